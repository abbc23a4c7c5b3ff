(** The lower bound of a certified mean: if |Q| + Lh >= g everywhere and h grows at most
    quadratically, the long-run mean is at least g. The chain need not be stable.

    Telescoping needs an h that is bounded above. So h is faded out on a logarithmic scale,
    which changes Lh by an arbitrarily small multiple of 1 + |Q|. *)

From Driftcert Require Export Averages.

Section Fade.
Variables (knee slope : R).
Hypothesis knee_nonneg : 0 <= knee.
Hypothesis slope_pos : 0 < slope.

Definition fade x := Rmax 0 (Rmin 1 (1 - slope * (ln (1 + x) - ln (1 + knee)))).

Lemma fade_range x : 0 <= fade x <= 1.
Proof. unfold fade, Rmax, Rmin. repeat destruct Rle_dec; lra. Qed.

Lemma fade_start x : 0 <= x <= knee -> fade x = 1.
Proof.
  intros early. assert (ln (1 + x) <= ln (1 + knee)) by (apply ln_le; lra).
  unfold fade. rewrite Rmin_left, Rmax_right; nra.
Qed.

Lemma fade_ends : exists far, forall x, far <= 1 + x -> fade x = 0.
Proof.
  exists (exp (ln (1 + knee) + 1 / slope)). intros x late%ln_le; [|apply exp_pos].
  rewrite ln_exp in late. assert (slope * (1 / slope) = 1) by (field; lra).
  apply Rmax_left. eapply Rle_trans; [apply Rmin_r | nra].
Qed.

Lemma fade_step x : 0 <= x -> Rabs (fade (x + 1) - fade x) * (1 + x) <= slope.
Proof.
  intros nonneg. apply le_div_iff; [lra|].
  assert (rises : ln (1 + x) <= ln (1 + (x + 1))) by (apply ln_le; lra).
  assert (slowly : ln (1 + (x + 1)) <= ln (1 + x) + / (1 + x)).
  { eapply Rle_trans; [apply (ln_le_tangent (1 + x)); lra | right; field; lra]. }
  apply (Rmult_le_compat_l slope) in rises, slowly; try lra.
  apply Rabs_le_iff. unfold fade, Rmax, Rmin. repeat destruct Rle_dec; lra.
Qed.

End Fade.

Section MeanFromBelow.
Context (s : system) {s_valid : valid s} (route : law) (route_is_law : is_law s route).
Variables (h : state -> R) (growth g : R).
Hypothesis quadratic : forall Q, Rabs (h Q) <= growth * (1 + total s Q) ^ 2.
Hypothesis bound : forall Q, g <= total s Q + L s route h Q.

Let growth_nonneg : 0 <= growth.
Proof.
  pose proof (quadratic (fun _ => O)). pose proof (Rabs_pos (h (fun _ => O))).
  pose proof (total_nonneg s (fun _ => O)). assert (0 < (1 + total s (fun _ => O)) ^ 2) by nra. nra.
Qed.

Section Faded.
Variable slope : R.
Hypothesis slope_pos : 0 < slope.
Let weight Q := fade (Rabs g) slope (total s Q).
Definition faded Q := weight Q * h Q.

Lemma faded_bounded : exists ceiling, forall Q, faded Q <= ceiling.
Proof.
  destruct (fade_ends (Rabs g) slope slope_pos) as [far ends].
  exists (growth * far ^ 2). intros Q. unfold faded, weight. pose proof (total_nonneg s Q).
  assert (0 <= growth * far ^ 2) by auto using Rmult_le_pos, pow2_ge_0.
  destruct (Rle_dec far (1 + total s Q)); [rewrite ends; lra|].
  assert (h Q <= growth * far ^ 2).
  { eapply Rle_trans; [apply Rle_abs|]. eapply Rle_trans; [apply quadratic|].
    apply Rmult_le_compat_l; [assumption | nra]. }
  pose proof (fade_range (Rabs g) slope (total s Q)). nra.
Qed.

Let jump_cost Q Q' : total s Q' = total s Q + 1 \/ total s Q = total s Q' + 1 ->
  - (4 * growth * slope * (1 + total s Q)) <= (weight Q' - weight Q) * h Q'.
Proof.
  intros neighbours. pose proof (total_nonneg s Q) as here. pose proof (total_nonneg s Q') as there.
  pose proof (Rabs_pos (weight Q' - weight Q)).
  assert (step : Rabs (weight Q' - weight Q) * (1 + total s Q') <= 2 * slope).
  { unfold weight in *. destruct neighbours as [up | down]; [rewrite up in * | rewrite down].
    - pose proof (fade_step (Rabs g) slope slope_pos _ here). nra.
    - pose proof (fade_step (Rabs g) slope slope_pos _ there). rewrite Rabs_minus_sym. lra. }
  eapply proj1, Rabs_le_iff. rewrite Rabs_mult.
  eapply Rle_trans; [apply Rmult_le_compat_l, quadratic; assumption|].
  apply Rle_trans with (growth * (2 * slope * (2 * (1 + total s Q)))); [|lra].
  apply Rle_trans with (growth * (Rabs (weight Q' - weight Q) * (1 + total s Q') * (1 + total s Q'))); [lra|].
  apply Rmult_le_compat_l, Rmult_le_compat; nra.
Qed.

Lemma faded_drift Q :
  g - 4 * growth * rate s * slope * (1 + total s Q) <= total s Q + L s route faded Q.
Proof.
  pose proof (total_nonneg s Q).
  assert (error : - (4 * growth * slope * (1 + total s Q)) * rate s <=
                  L s route (fun Q' => 1 * faded Q' + - weight Q * h Q') Q).
  { apply L_at_least; auto; [repeat apply Rmult_le_pos; lra | |]; intros i **; unfold faded.
    - eapply Rle_trans; [apply (jump_cost Q (arrive Q i)); rewrite total_arrive by assumption|]; lra.
    - eapply Rle_trans; [apply (jump_cost Q (depart Q i)); rewrite total_depart by assumption|]; lra. }
  rewrite L_linear in error. enough (g - total s Q <= weight Q * L s route h Q) by lra.
  specialize (bound Q). unfold weight. destruct (Rle_dec (total s Q) (Rabs g)).
  - rewrite fade_start; lra.
  - pose proof (Rle_abs g). pose proof (fade_range (Rabs g) slope (total s Q)). nra.
Qed.

End Faded.

Theorem mean_at_least : long_run_mean_at_least s route g.
Proof.
  intros start margin margin_pos. pose proof (rate_pos s). pose proof (Rle_abs g). pose proof (Rabs_pos g).
  assert (0 <= 4 * growth * rate s) by nra.
  set (slope := margin / 2 / ((4 * growth * rate s + 1) * (1 + Rabs g))).
  assert (slope_pos : 0 < slope) by (apply Rdiv_lt_0_compat; nra).
  set (loss := 4 * growth * rate s * slope). assert (0 <= loss) by (unfold loss; nra).
  assert (small_loss : loss * (1 + Rabs g) <= margin / 2).
  { assert (slope * ((4 * growth * rate s + 1) * (1 + Rabs g)) = margin / 2) by (unfold slope; field; lra).
    assert (0 <= slope * (1 + Rabs g)) by nra. unfold loss. lra. }
  destruct (faded_bounded slope slope_pos) as [ceiling bounded].
  set (reversed Q := -1 * faded slope Q + 0 * 0).
  destruct (eventually_small (rate s * (reversed start - - ceiling)) (margin / 2)) as [n0 small]; [lra|].
  exists n0. intros n [steps late]%small.
  assert (- (1 + loss) * average s route (total s) n start <=
          loss - g + rate s * (reversed start - - ceiling) / INR n).
  { apply average_bound; auto; intros Q; unfold reversed.
    - rewrite L_linear. pose proof (faded_drift slope slope_pos Q). unfold loss. lra.
    - specialize (bounded Q). lra. }
  destruct (Rle_dec (average s route (total s) n start) (Rabs g)); nra.
Qed.

End MeanFromBelow.
