(** * The rule for [Widest c i]: the largest size of one attribute in the objects of a class *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences Maxima.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Definition greatest (f first : form) (others : list form) : list premise :=
  within_one f first others :: map (fun h => h <== f) (first :: others).

Definition widest_row (c : class) (i : nat) (K : path_condition) (f : fact) : list premise :=
  let at_ := measured K (Widest c i) in
  match f with
  | Shape s d fields =>
      if Pos.eqb c class_S then [] else
      greatest (at_ s) (if Pos.eqb d c then measured K Size (nth i fields Zero) else [])
        (map at_ fields)
  | _ => []
  end.

Lemma widest_build c i d vs : c <> class_S -> widest c i (build d vs) = widest c i (Object d vs).
Proof.
  intros other. unfold build. destruct (numeral d vs) as [z|] eqn:is_numeral; [|reflexivity].
  cbn [widest]. destruct (numeral_cases is_numeral) as [(_ & -> & _)|(-> & -> & _)].
  - now destruct (Pos.eqb d c), i.
  - destruct (Pos.eqb_spec class_S c); [congruence | reflexivity].
Qed.

Lemma widest_row_met c i p g K :
  satisfies p g K -> forall f, is_true p g f -> Forall (met g) (widest_row c i K f).
Proof.
  intros K_true [| |s d fields| | | | |] yielded; try apply Forall_nil.
  cbn [is_true widest_row] in *.
  destruct (Pos.eqb_spec c class_S) as [_|other]; [constructor|].
  set (own := if Pos.eqb d c then _ else _).
  assert (whole :
          eval_form g (measured K (Widest c i) s)
          = most (eval_measure (Widest c i)) (eval_form g own) (map g fields)).
  { numbers K_true. rewrite yielded. change (eval_measure (Widest c i)) with (widest c i).
    rewrite (widest_build c i _ _ other). cbn [widest]. f_equal. unfold own.
    destruct (Pos.eqb d c); [|reflexivity]. numbers K_true.
    now rewrite <- (satisfies_zero p K_true), map_nth. }
  constructor; [now apply (most_within_one K_true), Z.eq_le_incl|].
  apply Forall_map, Forall_forall. intros h member. cbn [met at_most].
  rewrite eval_minus, whole. apply Z.le_0_sub.
  destruct member as [<-|(t & <- & member)%in_map_iff]; [apply most_least|]. numbers K_true.
  now apply most_above, in_map.
Qed.

Definition rule (c : class) (i : nat) := Rule (widest_row c i) (widest_row_met c i).
