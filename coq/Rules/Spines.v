(** * The rule for [Spine c i]: the length of a chain of objects through one attribute *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Definition spine_row (c : class) (i : nat) (K : path_condition) (f : fact) : list premise :=
  let at_ := measured K (Spine c i) in
  match f with
  | Shape s d fields =>
      if Pos.eqb c class_S then [] else
      exactly (at_ s)
        (if Pos.eqb d c then offset (at_ (nth i fields Zero)) (own_node c d fields) else [])
  | _ => []
  end.

Lemma spine_build c i d vs : c <> class_S -> spine c i (build d vs) = spine c i (Object d vs).
Proof.
  intros other. unfold build. destruct (numeral d vs) as [z|] eqn:is_numeral; [|reflexivity].
  cbn [spine]. destruct (numeral_cases is_numeral) as [(_ & -> & _)|(-> & -> & _)].
  - now destruct (Pos.eqb d c), i.
  - destruct (Pos.eqb_spec class_S c); [congruence | reflexivity].
Qed.

Lemma spine_row_met c i p g K :
  satisfies p g K -> forall f, is_true p g f -> Forall (met g) (spine_row c i K f).
Proof.
  intros K_true [| |s d fields| | | | |] yielded; try apply Forall_nil.
  cbn [is_true spine_row] in *.
  destruct (Pos.eqb_spec c class_S) as [_|other]; [constructor|].
  assert (whole : spine c i (g s) = if Pos.eqb d c
          then own_node c d fields + spine c i (g (nth i fields Zero)) else 0).
  { rewrite yielded, (spine_build c i _ _ other). cbn [spine].
    rewrite <- (map_nth g), (satisfies_zero p K_true), <- (map_nth (spine c i)).
    now destruct fields. }
  destruct (Pos.eqb d c); each_premise K_true; cbn [eval_measure]; lia.
Qed.

Definition rule (c : class) (i : nat) := Rule (spine_row c i) (spine_row_met c i).
