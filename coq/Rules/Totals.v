(** * The rule for [Total]: how many items and objects a value holds *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences ArrayOperations.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Definition array_totals (K : path_condition) (o : operation) : list premise :=
  let '(val, total, len) := (measured K Val, measured K Total, measured K Len) in
  let from := suffix_at K Total in
  match o with
  | Listing items r =>
      exactly (total r) (plus (constant (Z.of_nat (length items))) (sum_of total items))
  | Filling n v r => [total r <== plus (val n) (times (val n) (total v))]
  | Reading a i r =>
      (plus (total r) (len a) <== total a)
      :: exactly (from a i 0) (offset (plus (total r) (from a i 1)) 1)
  | Writing v a i r =>
      [total r <== plus (total a) (total v);
       plus (total r) (from a i 0) <== offset (plus (plus (total a) (total v)) (from a i 1)) 1]
  | Slicing a i j r => [plus (total r) (from a j 0) <== from a i 0]
  | Joining a b r => exactly (total r) (plus (total a) (total b))
  end.

Definition total_row (K : path_condition) (f : fact) : list premise :=
  match f with
  | Shape s c fields =>
      if Pos.eqb c class_S then []
      else exactly (measured K Total s)
             (offset (sum_of (measured K Total) fields) (if fields then 0 else 1))
           ++ map (fun x => measured K Len x <== measured K Total x) fields
  | _ => on_arrays (array_totals K) f
  end.

Lemma parts_natural vs : 0 <= count vs /\ 0 <= added all_nodes vs.
Proof.
  split; [apply count_natural|]. apply (added_within _ weigh), Forall_forall. intros v _.
  apply all_nodes_within.
Qed.

Lemma length_within_total v : eval_measure Len v <= eval_measure Total v.
Proof.
  pose proof (all_nodes_within v). destruct v as [|vs|]; [easy | | easy].
  pose proof (parts_natural vs). cbn [eval_measure all_nodes]. lia.
Qed.

Local Ltac by_parts :=
  cbn [eval_measure all_nodes]; rewrite ?count_app, ?added_app, ?count_cons, ?added_cons.

Lemma array_totals_met p g K :
  satisfies p g K -> forall o, is_done g o -> Forall (met g) (array_totals K o).
Proof.
  intros K_true o
    [items r result|n v r k length result|a i r before after array index
    |v a i r before old after array index result|a i j r before middle after array first last result
    |a b r us vs first second result]; cbn [array_totals]; each_premise K_true.
  - rewrite result. change (eval_measure Total) with all_nodes. by_parts. unfold count.
    rewrite mapped_length. lia.
  - rewrite length, result. by_parts. clear.
    induction k; cbn [repeat]; rewrite ?count_cons, ?added_cons; [easy | lia].
  - rewrite array, index. cbn [eval_measure].
    rewrite suffix_next, suffix_after by apply Z.add_0_r.
    by_parts. pose proof (parts_natural before). pose proof (parts_natural after). lia.
  - rewrite array, index, result. cbn [eval_measure].
    rewrite suffix_next, suffix_after by apply Z.add_0_r.
    by_parts. pose proof (all_nodes_within old). lia.
  - rewrite array, first, last, result. cbn [eval_measure].
    rewrite (suffix_after _ _ _ (count before + 0)), suffix_later by apply Z.add_0_r.
    by_parts. lia.
  - rewrite first, second, result. by_parts. lia.
Qed.

Lemma total_row_met p g K :
  satisfies p g K -> forall f, is_true p g f -> Forall (met g) (total_row K f).
Proof.
  intros K_true f built. pose proof (on_arrays_met p g _ f (array_totals_met p g K K_true) built).
  destruct f as [| |s c fields| | | | |]; try assumption. cbn [is_true total_row] in *.
  destruct (Pos.eqb_spec c class_S) as [|other]; [constructor|].
  apply Forall_app. split.
  - each_premise K_true. rewrite built. change (eval_measure Total) with all_nodes. unfold build.
    destruct (numeral _ _) eqn:is_numeral; [|destruct fields; cbn [all_nodes map]; lia].
    now destruct (numeral_cases is_numeral) as [(_ & ->%map_eq_nil & _)|(same & _)].
  - apply Forall_map, Forall_forall. intros x _. apply (Forall_inv (l := [])).
    each_premise K_true. pose proof (length_within_total (g x)). lia.
Qed.

Definition rule := Rule total_row total_row_met.
