(** * An exponential outgrows every polynomial *)

From Coq Require Import List NArith Lia.
From OO Require Import Semantics Statements.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

Lemma power_monotone a b : a <= b -> 2 ^ a <= 2 ^ b.
Proof. now apply N.pow_le_mono_r. Qed.

Lemma below_power n : n < 2 ^ n.
Proof. now apply N.pow_gt_lin_r. Qed.

Lemma power_raised {v a} b : v <= 2 ^ a -> a <= b -> v <= 2 ^ b.
Proof. intros small higher%power_monotone. lia. Qed.

(** Where the variables have [e] bits, the value has at most this many times [e]. *)
Fixpoint bit_factor (q : poly var) : N :=
  match q with
  | Const n => n
  | Var _ => 1
  | Add a b => bit_factor a + bit_factor b + 1
  | Mul a b | Max a b => bit_factor a + bit_factor b
  | Pow a n => bit_factor a * n
  end.

Lemma bit_factor_sound env e q :
  1 <= e -> (forall x, env x <= 2 ^ e) -> eval env q <= 2 ^ (bit_factor q * e).
Proof.
  intros positive small.
  induction q as [n|x|a IHa b IHb|a IHa b IHb|a IHa b IHb|a IHa n]; cbn [eval bit_factor].
  - apply (power_raised (a := n)); [apply N.lt_le_incl, below_power|].
    apply (N.mul_le_mono_l _ _ n) in positive. lia.
  - rewrite N.mul_1_l. apply small.
  - pose (both := (bit_factor a + bit_factor b) * e).
    apply (power_raised both) in IHa, IHb; [|lia ..].
    apply (power_raised (a := N.succ both)); [rewrite N.pow_succ_r'|]; lia.
  - rewrite N.mul_add_distr_r, N.pow_add_r. now apply N.mul_le_mono.
  - apply N.max_lub; [apply (power_raised _ IHa) | apply (power_raised _ IHb)]; lia.
  - rewrite N.mul_shuffle0, (N.pow_mul_r 2 (bit_factor a * e)). now apply N.pow_le_mono_l.
Qed.

(** The same with shared parts. *)
Lemma shared_bit_factor parts q : exists d, forall env e,
  1 <= e -> (forall x, env x <= 2 ^ e) -> eval (define parts env) q <= 2 ^ (d * e).
Proof.
  induction parts as [|[x part] parts [d IH]].
  - exists (bit_factor q). intros env e. apply bit_factor_sound.
  - exists (d * (bit_factor part + 1)). intros env e positive small.
    rewrite <- N.mul_assoc. apply IH; [lia|]. intros y. destruct (Pos.eqb y x).
    + apply (power_raised _ (bit_factor_sound env e part positive small)). lia.
    + apply (power_raised _ (small y)). lia.
Qed.

Lemma power_above_linear d c : exists k, d * k + c <= 2 ^ k.
Proof.
  pose (a := 2 * d + c). exists (a + a). rewrite N.pow_add_r.
  transitivity (N.succ a * N.succ a); [subst a; lia|].
  apply N.mul_le_mono; apply N.le_succ_l, below_power.
Qed.

Theorem exponential_outgrows q c : exists i, forall sizes,
  (forall x, sizes x <= c * (i + 1)) -> eval (define (shared q) sizes) (formula q) + 1 < 2 ^ i.
Proof.
  destruct (shared_bit_factor (shared q) (formula q)) as [d few_bits].
  destruct (power_above_linear d (d * (c + 1) + 2)) as [k steep].
  exists (2 ^ k). intros sizes linear. pose (e := c + N.succ k).
  assert (small : eval (define (shared q) sizes) (formula q) <= 2 ^ (d * e)).
  { apply few_bits; [lia|]. intros x. rewrite linear. unfold e. rewrite N.pow_add_r, N.pow_succ_r'.
    pose proof (below_power k) as positive.
    apply N.mul_le_mono; [apply N.lt_le_incl, below_power | lia]. }
  assert (room : 2 ^ N.succ (N.succ (d * e)) <= 2 ^ 2 ^ k) by (apply power_monotone; lia).
  rewrite !N.pow_succ_r' in room. pose proof (below_power (d * e)) as positive. lia.
Qed.
