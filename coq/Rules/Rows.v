(** * The rule for [Cells]: the lengths of the rows of a table, added up *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences ArrayOperations.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

(** The length of the row [k] of [table]. *)
Definition row_at (K : path_condition) (table k : sym) : form :=
  minus (suffix_at K Cells table k 0) (suffix_at K Cells table k 1).

Definition cell_row (K : path_condition) (o : operation) : list premise :=
  let (len, cells) := (measured K Len, measured K Cells) in
  match o with
  | Listing items r => [cells r <== sum_of len items]
  | Filling n v r => [cells r <== times (measured K Val n) (len v)]
  | Reading a i r => exactly (row_at K a i) (len r)
  | Writing v a i r => [plus (cells r) (row_at K a i) <== plus (cells a) (len v)]
  | Slicing a _ _ r => [cells r <== cells a]
  | Joining a b r => [cells r <== plus (cells a) (cells b)]
  end.

Lemma cell_row_met p g K :
  satisfies p g K -> forall o, is_done g o -> Forall (met g) (cell_row K o).
Proof.
  intros K_true o
    [items r result|n v r k length result|a i r before after array index
    |v a i r before old after array index result|a i j r before middle after array _ _ result
    |a b r us vs first second result]; cbn [cell_row]; unfold row_at; each_premise K_true;
    change (eval_measure Len) with extent_of.
  - rewrite result. cbn [eval_measure]. lia.
  - rewrite length, result. cbn [eval_measure]. clear.
    induction k; cbn [repeat]; rewrite ?added_cons; [easy | lia].
  - rewrite array, index. cbn [eval_measure]. rewrite suffix_next, suffix_after by apply Z.add_0_r.
    cbn [eval_measure]. rewrite added_cons. lia.
  - rewrite array, index, result. cbn [eval_measure].
    rewrite suffix_next, suffix_after by apply Z.add_0_r.
    cbn [eval_measure]. rewrite !added_app, !added_cons. lia.
  - pose proof (cells_within (Array before)). pose proof (cells_within (Array after)).
    rewrite array, result. cbn [eval_measure] in *. rewrite !added_app. lia.
  - rewrite first, second, result. cbn [eval_measure]. rewrite added_app. lia.
Qed.

Definition rule :=
  Rule (fun K => on_arrays (cell_row K))
    (fun p g K K_true f => on_arrays_met p g _ f (cell_row_met p g K K_true)).
