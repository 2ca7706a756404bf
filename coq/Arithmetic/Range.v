(** * A peak bound at the largest size of some inputs bounds the peak on all of them *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements.
Local Open Scope N_scope.

Definition pointwise_below (small large : var -> N) : Prop := forall x, small x <= large x.

Lemma eval_rises small large (q : poly var) :
  pointwise_below small large -> eval small q <= eval large q.
Proof.
  intros below. induction q as [n|x|a IHa b IHb|a IHa b IHb|a IHa b IHb|a IHa n]; simpl.
  - apply N.le_refl.
  - apply below.
  - apply N.add_le_mono; assumption.
  - apply N.mul_le_mono; assumption.
  - apply N.max_le_compat; assumption.
  - apply N.pow_le_mono_l; assumption.
Qed.

Lemma define_rises parts : forall small large,
  pointwise_below small large -> pointwise_below (define parts small) (define parts large).
Proof.
  induction parts as [|[x q] rest IH]; intros small large below; [exact below|].
  apply IH. intros y. destruct (Pos.eqb y x); [apply eval_rises, below|apply below].
Qed.

Theorem peak_in_range p q most limit :
  peak_bounded p q ->
  (eval (define (shared q) (fun _ => most)) (formula q) <=? limit) = true ->
  forall input st v, (forall x, size (input x) <= most) ->
  reaches p input st -> present p st v -> size v <= limit.
Proof.
  intros peak fits%N.leb_le input st v small reached held.
  apply (N.le_trans _ _ _ (peak input st v reached held)).
  apply N.le_trans with (2 := fits).
  apply eval_rises, define_rises. exact small.
Qed.
