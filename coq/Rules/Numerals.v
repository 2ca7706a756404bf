(** * The rules for [Unary] and [Digits]: the two kinds of numeral *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Definition unary_row (K : path_condition) (f : fact) : list premise :=
  let at_ := measured K Unary in
  match f with
  | Shape s d fields => [at_ s <== if Pos.eqb d class_S then offset (sum_of at_ fields) 1 else []]
  | Adds a b r => exactly (at_ r) (plus (at_ a) (at_ b))
  | Tested s b => [at_ s <== constant (Z.b2z b)]
  | _ => []
  end.

Definition digits_row (K : path_condition) (f : fact) : list premise :=
  let at_ := measured K Digits in
  let is_numeral s := exactly (measured K Size s) (plus (measured K Unary s) (at_ s)) in
  match f with
  | Shape s d fields =>
      let is_digit := orb (Pos.eqb d class_0) (Pos.eqb d class_1) in
      [at_ s <== if is_digit then offset (sum_of at_ fields) 1 else []]
  | Adds a b r =>
      [Or (at_ r <== offset (at_ b) 1) (at_ r <== offset (at_ a) 1); at_ r <== plus (at_ a) (at_ b)]
      ++ is_numeral a ++ is_numeral b ++ is_numeral r
  | Tested s _ => is_numeral s
  | _ => []
  end.

Lemma unary_build c vs : unary (build c vs) <= if Pos.eqb c class_S then added unary vs + 1 else 0.
Proof.
  assert (natural : 0 <= added unary vs)
    by (apply (added_within unary weigh), Forall_forall; intros; apply unary_within).
  unfold build.
  destruct (numeral c vs) as [z|] eqn:is_numeral; [|destruct (Pos.eqb c class_S); cbn [unary]; lia].
  destruct (numeral_cases is_numeral) as [(-> & -> & ->)|(-> & -> & positive)]; cbn; lia.
Qed.

Lemma digits_build c vs :
  digit_count (build c vs) <= if orb (Pos.eqb c class_0) (Pos.eqb c class_1)
  then added digit_count vs + 1 else 0.
Proof.
  assert (natural : 0 <= added digit_count vs)
    by (apply (added_within digit_count weigh), Forall_forall; intros; apply digits_within).
  unfold build. destruct (numeral c vs); [rewrite integer_digits; destruct (orb _ _); lia|].
  unfold digit_count at 1. rewrite weigh_object. cbn [digits].
  destruct vs as [|w [|]], (orb _ _); try lia. rewrite !added_cons in *. unfold digit_count in *.
  destruct (digits w); cbn [option_map added fold_right] in *; lia.
Qed.

Lemma unary_row_met p g K :
  satisfies p g K -> forall f, is_true p g f -> Forall (met g) (unary_row K f).
Proof.
  intros K_true [| |s d fields| |a b r| | |s b] yielded; try apply Forall_nil;
    cbn [is_true unary_row] in *.
  - pose proof (unary_build d (map g fields)).
    destruct (Pos.eqb d class_S); each_premise K_true; rewrite yielded;
      change (eval_measure Unary) with unary; lia.
  - apply sum_measured in yielded as (_ & _ & _ & added & _). each_premise K_true.
    cbn [eval_measure]. lia.
  - apply truth_measured in yielded. each_premise K_true. cbn [eval_measure]. lia.
Qed.

Lemma digits_row_met p g K :
  satisfies p g K -> forall f, is_true p g f -> Forall (met g) (digits_row K f).
Proof.
  intros K_true [| |s d fields| |a b r| | |s b] yielded; try apply Forall_nil;
    cbn [is_true digits_row] in *.
  - pose proof (digits_build d (map g fields)).
    destruct (orb _ _); each_premise K_true; rewrite yielded;
      change (eval_measure Digits) with digit_count; lia.
  - apply sum_measured in yielded. each_premise K_true. cbn [eval_measure]. lia.
  - apply truth_measured in yielded as [_ whole]. each_premise K_true. cbn [eval_measure]. lia.
Qed.

Definition unary_rule := Rule unary_row unary_row_met.
Definition digits_rule := Rule digits_row digits_row_met.
