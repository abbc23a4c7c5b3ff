(** Every definition that a theorem of this library or of an exported file mentions.
    There are no proofs here. To audit a statement, read it and this file. *)

From Coq Require Export Reals List.
Export ListNotations.
Open Scope R_scope.

(** * Sums and extremes over the indices 0, ..., n-1 (extremes are used for n >= 1 only) *)

Fixpoint sum (n : nat) (f : nat -> R) : R :=
  match n with O => 0 | S k => sum k f + f k end.
Fixpoint minimum (n : nat) (f : nat -> R) : R :=
  match n with O => f O | S k => Rmin (minimum k f) (f k) end.
Fixpoint maximum (n : nat) (f : nat -> R) : R :=
  match n with O => f O | S k => Rmax (maximum k f) (f k) end.

Notation "\sum_ ( i < n ) e" := (sum n (fun i => e)) (at level 41, e at level 41, i, n at level 50).
Notation "\min_ ( i < n ) e" := (minimum n (fun i => e)) (at level 41, e at level 41, i, n at level 50).
Notation "\max_ ( i < n ) e" := (maximum n (fun i => e)) (at level 41, e at level 41, i, n at level 50).

(** * Systems and states. Servers count from 0; entries from [servers] on play no part. *)

Record system := { servers : nat; lambda : R; mu : nat -> R; alpha : R; beta : R; gamma : R; c : R }.

Definition state := nat -> nat.
Definition vector (Q : state) : nat -> R := fun i => INR (Q i).
Definition arrive (Q : state) i : state := fun j => if j =? i then S (Q j) else Q j.
Definition depart (Q : state) i : state := fun j => if j =? i then pred (Q j) else Q j.

(** A routing law gives, in each state, the probability that an arrival joins each server. *)
Definition law := state -> nat -> R.

Section System.
Variable s : system.
Local Notation N := (servers s).

Definition capacity := \sum_(i < N) mu s i.
Definition total (Q : state) := \sum_(i < N) INR (Q i).

Record valid : Prop := {
  lambda_pos : 0 < lambda s;
  mu_pos : forall i, (i < N)%nat -> 0 < mu s i;
  underloaded : lambda s < capacity;
  alpha_pos : 0 < alpha s;
  beta_pos : 0 < beta s;
  c_nonneg : 0 <= c s }.

(** * Routing *)

Definition D i := Rpower (mu s i) (beta s).
Definition w (q : nat -> R) i := Rpower (mu s i) (gamma s) * exp (- alpha s * (q i + c s) / D i).
Definition W q := \sum_(i < N) w q i.
Definition p q i := w q i / W q.

Definition is_law (route : law) :=
  forall Q, (forall i, (i < N)%nat -> 0 <= route Q i) /\ \sum_(i < N) route Q i = 1.

Definition reflected_uas : law := fun Q => p (vector Q).

(** The same rule after any function [u] of the state is added to the energies. *)
Definition corrected (u : state -> nat -> R) : law := fun Q i =>
  w (vector Q) i * exp (- alpha s * u Q i) / \sum_(j < N) w (vector Q) j * exp (- alpha s * u Q j).
Definition bounded_by (delta : R) (u : state -> nat -> R) :=
  forall Q i, (i < N)%nat -> Rabs (u Q i) <= delta.

(** * The generator *)

Definition L (route : law) (f : state -> R) (Q : state) :=
  lambda s * (\sum_(i < N) route Q i * (f (arrive Q i) - f Q))
  + \sum_(i < N) (if Q i =? 0 then 0 else mu s i * (f (depart Q i) - f Q)).

(** * The equilibrium of the reflected ODE, and its potential *)

Definition theta i := Rpower (mu s i) (gamma s - 1) * exp (- alpha s * c s / D i).
Definition G (K : R) := \sum_(i < N) Rmin (mu s i) (mu s i * theta i / K).
Definition is_K_star (K : R) := 0 < K /\ G K = lambda s.
Definition q_star (K : R) i := Rmax 0 (D i / alpha s * ln (theta i / K)).

(** The ODE rests at q: no queue grows, and only an empty one has service to spare. *)
Definition complementary (q : nat -> R) := forall i, (i < N)%nat ->
  0 <= q i /\ lambda s * p q i <= mu s i /\ q i * (mu s i - lambda s * p q i) = 0.

Definition H (q : nat -> R) := \sum_(i < N) mu s i / D i * q i + lambda s / alpha s * ln (W q).
Definition dH q i := (mu s i - lambda s * p q i) / D i.
Definition LH := L reflected_uas (fun Q => H (vector Q)).
Definition boundary_term (Q : state) :=
  \sum_(i < N) (if Q i =? 0 then lambda s * p (vector Q) i * dH (vector Q) i else 0).

(** * Drift. [delta] bounds the correction, and is 0 for Reflected UAS itself. *)

Definition V (Q : state) := 1 / 2 * \sum_(i < N) INR (Q i) ^ 2 / D i.
Definition kappa i := c s / D i - gamma s / alpha s * ln (mu s i).
Definition C1 delta := ln (INR N) / alpha s + \max_(i < N) kappa i - \min_(i < N) kappa i + 2 * delta.
Definition epsilon := Rmin ((capacity - lambda s) / \sum_(i < N) D i) (\min_(i < N) mu s i / D i).
Definition paper_R delta :=
  lambda s * C1 delta + lambda s / 2 * (\max_(i < N) 1 / D i) + 1 / 2 * \sum_(i < N) mu s i / D i.

Definition drift (route : law) (eps : R) (Q : state) := L route V Q + eps * total Q.

(** The tight R, from weights [nu] and a point [x], for arrival rates up to [top]. *)
Definition tangent_R delta top (nu x : nat -> R) :=
  \max_(i < N) ((nu i / x i - top * ln (x i)) / alpha s + top * (1 / (2 * D i) - kappa i))
  + (\sum_(i < N) nu i * ln (x i) + top * (\sum_(i < N) x i - 2)) / alpha s
  + \sum_(i < N) nu i * kappa i + 1 / 2 * (\sum_(i < N) mu s i / D i) + 2 * top * delta.

(** * The uniformised chain, which takes [rate] steps in a unit of time *)

Definition rate := lambda s + capacity.
(** The expectation of [f] one step after [Q]. *)
Definition P (route : law) (f : state -> R) (Q : state) := f Q + L route f Q / rate.
(** The expectation of [f], averaged over the first [n] steps from [start]. *)
Definition average route f (n : nat) start := (\sum_(k < n) Nat.iter k (P route) f start) / INR n.

Definition long_run_mean_at_most route (g : R) := forall start margin, 0 < margin ->
  exists n0, forall n, (n0 <= n)%nat -> average route total n start <= g + margin.
Definition long_run_mean_at_least route (g : R) := forall start margin, 0 < margin ->
  exists n0, forall n, (n0 <= n)%nat -> g - margin <= average route total n start.

(** The expected time from [Q] until at most [level] jobs remain, cut off after [n] steps. *)
Fixpoint hitting_time route (level : R) (n : nat) (Q : state) : R :=
  match n with
  | O => 0
  | S k => if Rle_dec (total Q) level then 0 else 1 / rate + P route (hitting_time route level k) Q
  end.

(** * Monotone routing, on which certified means rest *)

Definition below (x y : state) := forall i, (i < N)%nat -> (x i <= y i)%nat.

(** Longer queues elsewhere never make a server less likely to be chosen. *)
Definition is_monotone (route : law) :=
  forall x y i, below x y -> (i < N)%nat -> x i = y i -> route x i <= route y i.

(** Two kinds of law, from a weight or a score for each server and queue length. *)
Definition by_weight (weight : nat -> nat -> R) : law := fun Q i =>
  weight i (Q i) / \sum_(j < N) weight j (Q j).
Definition by_least_score (score : nat -> nat -> R) : law := fun Q i =>
  let wins j := if Rle_dec (score j (Q j)) (\min_(k < N) score k (Q k)) then 1 else 0 in
  wins i / sum N wins.

End System.

(** * What exported files use to write a certificate down *)

Definition entries (values : list R) : nat -> R := fun i => nth i values 0.
Definition queues (lengths : list N) : state := fun i => N.to_nat (nth i lengths 0%N).

(** [s] has the policy of [nominal], and rates within the share [t] of its rates. *)
Definition within_tolerance (t : R) (nominal s : system) :=
  servers s = servers nominal /\
  alpha s = alpha nominal /\ beta s = beta nominal /\ gamma s = gamma nominal /\ c s = c nominal /\
  (1 - t) * lambda nominal <= lambda s <= (1 + t) * lambda nominal /\
  forall i, (i < servers s)%nat -> (1 - t) * mu nominal i <= mu s i <= (1 + t) * mu nominal i.

Definition in_brackets (q : nat -> R) (brackets : list (R * R)) :=
  forall i lo hi, nth_error brackets i = Some (lo, hi) -> lo <= q i <= hi.

Inductive status := Active | Inactive | Undecided.
Definition has_statuses (q : nat -> R) (statuses : list status) := forall i,
  match nth i statuses Undecided with Active => 0 < q i | Inactive => q i = 0 | Undecided => True end.

Definition is_boundary_witness (s : system) '(Q, lo, hi) :=
  (exists i, (i < servers s)%nat /\ Q i = O) /\ 0 < lo /\ lo <= boundary_term s Q <= hi.

Definition is_interior_witness (s : system) '(Q, lo, hi) :=
  (forall i, (i < servers s)%nat -> (1 <= Q i)%nat) /\ 0 < lo /\ lo <= LH s Q <= hi.
