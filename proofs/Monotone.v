(** Under a monotone law, a test function may borrow its value at a neighbour from a comparable
    state. These are the two theorems behind the claim mean_queue. In both, [v] is the test
    function as it is seen from [Q], with the borrowed values in place. *)

From Driftcert Require Export MeanFromBelow.

(** A least upper bound, as a function of a parameter. *)
Lemma pointwise_sup (related : state -> state -> Prop) (h : state -> R) ceiling :
  (forall x y, related x y -> h y <= ceiling) -> (forall x, exists y, related x y) ->
  exists f, forall x, (forall y, related x y -> h y <= f x) /\
                      (forall b, (forall y, related x y -> h y <= b) -> f x <= b).
Proof.
  intros bounded inhabited. set (values x r := exists y, related x y /\ r = h y).
  assert (sup : forall x, {m | is_lub (values x) m}).
  { intros x. apply completeness.
    - exists ceiling. intros r (y & ? & ->). eauto.
    - destruct (inhabited x) as [y ?]. now exists (h y), y. }
  exists (fun x => proj1_sig (sup x)). intros x. destruct (sup x) as [m [upper least]]. split.
  - intros y ?. apply upper. now exists y.
  - intros b above. apply least. intros r (y & ? & ->). auto.
Qed.

Section Monotone.
Context (s : system) {s_valid : valid s} (route : law).
Hypothesis route_is_law : is_law s route.
Hypothesis route_is_monotone : is_monotone s route.
Local Notation N := (servers s).

Definition increasing (f : state -> R) := forall x y, below s x y -> f x <= f y.

Let below_refl x : below s x x.
Proof. now intros i _. Qed.

Let below_trans x y z : below s x y -> below s y z -> below s x z.
Proof. intros low high i in_range. specialize (low i in_range). specialize (high i in_range). lia. Qed.

Lemma total_increasing : increasing (total s).
Proof. intros x y order. apply sum_le. auto using le_INR. Qed.

Theorem P_increasing f : increasing f -> increasing (P s route f).
Proof.
  intros rises x y order. destruct (route_is_law x) as [nonneg_x one_x], (route_is_law y) as [nonneg_y _].
  assert (arrivals : forall i, (i < N)%nat ->
    route x i * (f (arrive x i) - f x) <= route y i * (f (arrive y i) - f y) + (f y - f x) * route x i).
  { intros i in_range. specialize (nonneg_x i in_range). specialize (nonneg_y i in_range).
    assert (f y <= f (arrive y i)) by (apply rises; intros j _; unfold arrive; destruct (j =? i); lia).
    destruct (Nat.eq_dec (x i) (y i)) as [same | shorter].
    - pose proof (route_is_monotone x y i order in_range same).
      enough (f (arrive x i) <= f (arrive y i)) by nra.
      apply rises. intros j ?%order. unfold arrive. destruct (j =? i); lia.
    - enough (f (arrive x i) <= f y) by nra.
      apply rises. intros j ?%order. unfold arrive. destruct (Nat.eqb_spec j i); subst; lia. }
  assert (departures : forall i, (i < N)%nat ->
    (if x i =? 0 then 0 else mu s i * (f (depart x i) - f x)) <=
    (if y i =? 0 then 0 else mu s i * (f (depart y i) - f y)) + (f y - f x) * mu s i).
  { intros i in_range. pose proof (mu_pos s s_valid i in_range). pose proof (order i in_range).
    enough (after : f (if x i =? 0 then x else depart x i) <= f (if y i =? 0 then y else depart y i))
      by (destruct (x i =? 0), (y i =? 0); nra).
    apply rises. intros j ?%order.
    destruct (Nat.eqb_spec (x i) 0), (Nat.eqb_spec (y i) 0); unfold depart; destruct (Nat.eqb_spec j i); subst; lia. }
  enough ((L s route f x - L s route f y) / rate s <= f y - f x) by (unfold P; lra).
  apply div_le_iff; [now apply rate_pos|]. unfold L, rate, capacity. sum_up arrivals. sum_up departures.
  change (sum N (route x) = 1) in one_x. rewrite one_x in arrivals. pose proof (lambda_pos s s_valid). nra.
Qed.

Let P_from_L f Q : rate s * P s route f Q = rate s * f Q + L s route f Q.
Proof. unfold P. field. now apply Rgt_not_eq, rate_pos. Qed.

(** The proof takes f(x) = inf {h(y) : y >= x}, which is increasing and lies below each v. *)
Theorem borrowed_mean_at_most (h : state -> R) floor g : (forall Q, floor <= h Q) ->
  (forall Q, exists v, v Q = h Q /\ (forall x, exists z, below s x z /\ h z <= v x) /\
                       total s Q + L s route v Q <= g) ->
  long_run_mean_at_most s route g.
Proof.
  intros bounded local. pose proof (rate_pos s) as rate_positive.
  destruct (pointwise_sup (below s) (fun y => - h y) (- floor)) as [opposite sup]; eauto using Ropp_le_contravar.
  set (f x := - opposite x).
  assert (lower : forall x y, below s x y -> f x <= h y) by (intros x y ?%sup; unfold f; lra).
  assert (greatest : forall x b, (forall y, below s x y -> b <= h y) -> b <= f x).
  { intros x b ?. enough (opposite x <= - b) by (unfold f; lra). apply sup. auto using Ropp_le_contravar. }
  assert (rises : increasing f) by (intros x y order; eauto).
  apply (mean_at_most s route route_is_law f floor); [intros x | auto].
  enough (step : (rate s * P s route f x + total s x - g) / rate s <= f x)
    by (apply div_le_iff in step; [rewrite P_from_L in step; lra | assumption]).
  apply greatest. intros y order. apply div_le_iff; [assumption|].
  destruct (local y) as (v & <- & borrowed & bound).
  assert (P s route f y <= P s route v y).
  { apply P_monotone; trivial. intros x'. destruct (borrowed x') as (z & ?%lower & ?). lra. }
  pose proof (P_increasing f rises x y order). pose proof (total_increasing x y order).
  pose proof (P_from_L v y). nra.
Qed.

(** The proof takes f(x) = sup {d(y) : y <= x, y in the table}. Nothing is asked outside the table. *)
Theorem borrowed_mean_at_least (table : state -> Prop) (d : state -> R) ceiling g :
  table (fun _ => O) -> (forall Q, table Q -> 0 <= d Q <= ceiling) ->
  (forall Q, table Q -> exists v, v Q = d Q /\ (forall x, exists z, table z /\ below s z x /\ v x <= d z) /\
                                  g <= total s Q + L s route v Q) ->
  long_run_mean_at_least s route g.
Proof.
  intros has_empty bounded local. pose proof (rate_pos s) as rate_positive.
  assert (empty_below : forall x, below s (fun _ => O) x) by (intros x i _; lia).
  destruct (pointwise_sup (fun x y => table y /\ below s y x) d ceiling) as [f sup];
    [intros x y [? _]; now apply bounded | eauto |].
  assert (upper : forall x y, table y -> below s y x -> d y <= f x) by (intros; now apply sup).
  assert (rises : increasing f) by (intros x y order; apply sup; intros z []; eauto).
  apply (mean_at_least s route route_is_law f ceiling); intros x.
  - assert (0 <= f x) by (apply Rle_trans with (d (fun _ => O)); [now apply bounded | auto]).
    assert (f x <= ceiling) by (apply sup; intros y [? _]; now apply bounded).
    pose proof (total_nonneg s x). assert (1 <= (1 + total s x) ^ 2) by nra. rewrite Rabs_pos_eq; nra.
  - enough (step : f x <= (rate s * P s route f x + total s x - g) / rate s)
      by (apply le_div_iff in step; [rewrite P_from_L in step; lra | assumption]).
    apply sup. intros y [in_table order]. apply le_div_iff; [assumption|].
    destruct (local y in_table) as (v & <- & borrowed & bound).
    assert (P s route v y <= P s route f y).
    { apply P_monotone; trivial. intros x'. destruct (borrowed x') as (z & ? & ? & ?).
      apply Rle_trans with (d z); auto. }
    pose proof (P_increasing f rises y x order). pose proof (total_increasing y x order).
    pose proof (P_from_L v y). nra.
Qed.

End Monotone.
