(** * The rule that two items of an array are the same, if their indices are *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences ArrayOperations.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

(** For the item [r] of [a] at [i], and another operation. *)
Definition beside (K : path_condition) (a i r : sym) (other : operation) : list premise :=
  let val := measured K Val in
  match other with
  | Reading b j s =>
      if same_sym a b && negb (same_sym r s)
      then [Or (And (val r <== val s) (val s <== val r))
              (Or (AtLeast0 (below (val i) (val j))) (AtLeast0 (below (val j) (val i))))]
      else []
  | _ => []
  end%bool.

Definition same_row (K : path_condition) (o : operation) : list premise :=
  match o with Reading a i r => flat_map (on_arrays (beside K a i r)) K | _ => [] end.

Lemma same_item us : forall vs (u v : value) after later,
  us ++ u :: after = vs ++ v :: later -> length us = length vs -> u = v.
Proof. induction us as [|? us IH]; intros [|? vs] ? ? ? ? [=] [=]; eauto. Qed.

Lemma same_row_met p g K :
  satisfies p g K -> forall o, is_done g o -> Forall (met g) (same_row K o).
Proof.
  intros K_true o [| |a i r before after array index| | |]; try apply Forall_nil.
  apply Forall_flat_map, Forall_forall. intros f listed%(satisfies_each p K_true).
  revert listed. apply on_arrays_met.
  intros other [| |b j s sooner later whole place| | |]; try apply Forall_nil. cbn [beside].
  destruct (same_sym a b) eqn:same, (same_sym r s); try apply Forall_nil. cbn [andb negb].
  apply same_sym_eq in same as <-. each_premise K_true. rewrite index, place. cbn [eval_measure].
  rewrite array in whole. injection whole as whole. unfold count.
  destruct (PeanoNat.Nat.eq_dec (length before) (length sooner)) as [equal|];
    [rewrite (same_item _ _ _ _ _ _ whole equal)|]; lia.
Qed.

Definition rule :=
  Rule (fun K => on_arrays (same_row K))
    (fun p g K K_true f => on_arrays_met p g _ f (same_row_met p g K K_true)).
