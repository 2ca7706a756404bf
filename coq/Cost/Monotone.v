(** * Logarithms, and that a bound on cost rises with its measures *)

From Coq Require Import NArith Lia.
From OO Require Import Statements.
Local Open Scope N_scope.
Local Unset Lia Cache.

Lemma log_within n k : log n <= k <-> n < 2 ^ k.
Proof.
  unfold log. destruct (N.eq_dec n 0) as [->|positive].
  - pose proof (N.pow_nonzero 2 k). cbn [N.size]. lia.
  - rewrite N.size_log2, N.le_succ_l by exact positive. symmetry. apply N.log2_lt_pow2. lia.
Qed.

Lemma below_power n : n < 2 ^ log n.
Proof. now apply log_within. Qed.

Lemma log_rises a b : a <= b -> log a <= log b.
Proof. intros low. apply log_within. pose proof (below_power b). lia. Qed.

Lemma log_below n : log n <= n.
Proof. now apply log_within, N.pow_gt_lin_r. Qed.

Lemma log_of_multiple a b c : a + 1 <= 2 ^ c * (b + 1) -> log a <= log b + c.
Proof.
  intros low. apply log_within. rewrite N.pow_add_r, N.mul_comm.
  pose proof (N.mul_le_mono_l (b + 1) (2 ^ log b) (2 ^ c)). pose proof (below_power b). lia.
Qed.

Lemma log_of_double a b : 2 * a <= b -> 1 <= b -> log a + 1 <= log b.
Proof.
  intros double positive. pose proof (below_power b) as high.
  destruct (N.zero_or_succ (log b)) as [none|[k digits]]; [rewrite none in high; cbn in high; lia|].
  rewrite digits, N.pow_succ_r' in *. enough (log a <= k) by lia. apply log_within. lia.
Qed.

Lemma log_of_power n c : c <> 0 -> log (n ^ c) <= c * log n.
Proof.
  intros positive. apply log_within. rewrite N.mul_comm, N.pow_mul_r.
  apply N.pow_lt_mono_l; [exact positive | apply below_power].
Qed.

Lemma power_rises k a b : a <= b -> N.pos k ^ a <= N.pos k ^ b.
Proof. now apply N.pow_le_mono_r. Qed.

(** For a goal [bound <= ?limit]: the limit is the bound with each measure at the most that a
    hypothesis allows. *)
Ltac at_the_limits :=
  first
    [ eassumption
    | lazymatch goal with
      | |- _ + _ <= _ => apply N.add_le_mono; at_the_limits
      | |- _ * _ <= _ => apply N.mul_le_mono; at_the_limits
      | |- N.max _ _ <= _ => apply N.max_le_compat; at_the_limits
      | |- N.pos _ ^ _ <= _ => apply power_rises; at_the_limits
      | |- _ ^ _ <= _ => apply N.pow_le_mono_l; at_the_limits
      | |- log _ <= _ => apply log_rises; at_the_limits
      | |- N.sqrt _ <= _ => apply N.sqrt_le_mono; at_the_limits
      | |- _ => apply N.le_refl
      end ].

(** Proves that the cost is within a number, from its [bound] and the hypotheses on measures. *)
Ltac within_limits bound :=
  intros; eapply N.le_trans; [eapply bound; eassumption|]; cbv zeta;
  eapply N.le_trans; [at_the_limits | apply N.leb_le; vm_compute; reflexivity].
