(** * The rule for [Field c i inner]: a measure of one attribute *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Definition field_row (c : class) (i : nat) (inner : measure) (K : path_condition)
    (f : fact) : list premise :=
  match f, inner with
  | _, Val => []
  | Shape s d fields, _ =>
      let whole := measured K (Field c i inner) s in
      match Pos.eqb d c, Pos.eqb c class_S, nth_error fields i with
      | false, _, _ => [whole <== []]
      | true, false, Some own => exactly whole (measured K inner own)
      | _, _, _ => []
      end
  | _, _ => []
  end.

Lemma field_row_met c i inner p g K :
  satisfies p g K -> forall f, is_true p g f -> Forall (met g) (field_row c i inner K f).
Proof.
  intros K_true [| |s d fields| | | | |] built; try (destruct inner; apply Forall_nil).
  assert (inner = Val \/ inner <> Val) as [->|unsigned] by (destruct inner; auto; now right).
  { constructor. }
  enough (Forall (met g) match Pos.eqb d c, Pos.eqb c class_S, nth_error fields i with
                         | false, _, _ => [measured K (Field c i inner) s <== []]
                         | true, false, Some own =>
                             exactly (measured K (Field c i inner) s) (measured K inner own)
                         | _, _, _ => []
                         end) by now destruct inner.
  cbn [is_true] in built. unfold build in built. destruct (Pos.eqb d c) eqn:class.
  - destruct (Pos.eqb_spec c class_S) as [|other]; [constructor|].
    destruct (nth_error fields i) as [own|] eqn:found; [|constructor].
    each_premise K_true. rewrite built. destruct (numeral _ _) eqn:is_numeral.
    + apply Pos.eqb_eq in class as ->.
      destruct (numeral_cases is_numeral) as [(_ & ->%map_eq_nil & _)|(same & _)]; now destruct i.
    + cbn [eval_measure]. rewrite class, (nth_error_nth _ _ _ (map_nth_error g _ _ found)).
      pose proof (measure_natural inner (g own) unsigned). lia.
  - each_premise K_true. rewrite built.
    destruct (numeral _ _); cbn [eval_measure]; now rewrite ?class.
Qed.

Definition rule (c : class) (i : nat) (inner : measure) :=
  Rule (field_row c i inner) (field_row_met c i inner).
