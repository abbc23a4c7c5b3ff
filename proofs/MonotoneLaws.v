(** Every softmax rule, JSSQ and JSQ is a monotone routing law. *)

From Driftcert Require Export Weights.

Lemma share_le a b whole whole' : 0 <= a <= b -> 0 < whole' <= whole -> a / whole <= b / whole'.
Proof.
  intros [] []. apply Rmult_le_compat; auto using Rinv_le_contravar. apply Rlt_le, Rinv_0_lt_compat. lra.
Qed.

Section Laws.
Context (s : system) {s_valid : valid s}.
Local Notation N := (servers s).

Section Weight.
Variable weight : nat -> nat -> R.
Hypothesis weight_pos : forall i q, 0 < weight i q.
Hypothesis weight_falls : forall i q r, (q <= r)%nat -> weight i r <= weight i q.

Let whole_pos (Q : state) : 0 < \sum_(j < N) weight j (Q j).
Proof. apply sum_pos; auto using servers_pos. Qed.

Theorem by_weight_is_law : is_law s (by_weight s weight).
Proof.
  intros Q. unfold by_weight. split; [auto using Rlt_le, div_nonneg|].
  rewrite sum_div. apply Rinv_r, Rgt_not_eq, whole_pos.
Qed.

Theorem by_weight_is_monotone : is_monotone s (by_weight s weight).
Proof.
  intros x y i order _ same. unfold by_weight. rewrite same.
  apply share_le; split; auto using Rlt_le, Rle_refl, sum_le.
Qed.

End Weight.

Theorem reflected_uas_is_monotone : is_monotone s (reflected_uas s).
Proof.
  apply (by_weight_is_monotone (fun i q => w s (fun _ => INR q) i)); [auto using w_pos|].
  intros i q r order%le_INR. pose proof (alpha_pos s s_valid).
  apply Rmult_le_compat_l, exp_le, div_le_div; [apply Rlt_le, exp_pos | apply D_pos | nra].
Qed.

Section Score.
Variable score : nat -> nat -> R.
Hypothesis score_rises : forall i q r, (i < N)%nat -> (q <= r)%nat -> score i q <= score i r.

Let least (Q : state) := \min_(k < N) score k (Q k).
Let wins (Q : state) j := if Rle_dec (score j (Q j)) (least Q) then 1 else 0.

Let wins_nonneg Q j : 0 <= wins Q j.
Proof. unfold wins. destruct Rle_dec; lra. Qed.

Let winners_pos Q : 0 < sum N (wins Q).
Proof.
  destruct (minimum_attained N (fun k => score k (Q k)) (servers_pos s)) as (k & in_range & attained).
  apply Rlt_le_trans with (wins Q k); [|now apply term_le_sum]. unfold wins, least. destruct Rle_dec; lra.
Qed.

Theorem by_least_score_is_law : is_law s (by_least_score s score).
Proof.
  intros Q. change (by_least_score s score Q) with (fun i => wins Q i / sum N (wins Q)).
  split; [auto using div_nonneg|]. rewrite sum_div. apply Rinv_r, Rgt_not_eq, winners_pos.
Qed.

(** A winner whose queue stays put still wins, and it gains no new rival. *)
Theorem by_least_score_is_monotone : is_monotone s (by_least_score s score).
Proof.
  intros x y i order in_range same. change (wins x i / sum N (wins x) <= wins y i / sum N (wins y)).
  assert (least_rises : least x <= least y).
  { destruct (minimum_attained N (fun k => score k (y k)) (servers_pos s)) as (k & ? & attained).
    unfold least. rewrite attained. apply Rle_trans with (score k (x k)); auto.
    now apply (minimum_le N (fun k => score k (x k))). }
  pose proof (minimum_le N (fun k => score k (y k)) i in_range : least y <= score i (y i)).
  unfold wins at 1. rewrite same. destruct Rle_dec.
  - apply share_le; [unfold wins; destruct Rle_dec; lra|]. split; [apply winners_pos|].
    apply sum_le. intros j j_in_range. pose proof (score_rises j _ _ j_in_range (order j j_in_range)).
    unfold wins. repeat destruct Rle_dec; lra.
  - pose proof (div_nonneg _ _ (wins_nonneg y i) (winners_pos y)). lra.
Qed.

End Score.
End Laws.
