(** * The rule for the sizes and the lengths of arrays *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences ArrayOperations.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Definition array_row (K : path_condition) (o : operation) : list premise :=
  let '(val, size, len) := (measured K Val, measured K Size, measured K Len) in
  let from := suffix_at K Size in
  let index i a := [AtLeast0 (val i); AtLeast0 (below (val i) (len a))] in
  match o with
  | Listing items r =>
      let n := constant (Z.of_nat (length items)) in
      exactly (len r) n ++ exactly (size r) (plus n (sum_of size items))
  | Filling n v r =>
      AtLeast0 (val n) :: exactly (len r) (val n)
      ++ exactly (size r) (plus (val n) (times (val n) (size v)))
  | Reading a i r =>
      (plus (size r) (len a) <== size a) :: index i a
      ++ exactly (from a i 0) (offset (plus (size r) (from a i 1)) 1)
      ++ [len a <== offset (plus (val i) (from a i 1)) 1]
  | Writing v a i r =>
      (size r <== plus (size a) (size v)) :: index i a ++ exactly (len r) (len a)
      ++ [plus (size r) (from a i 0) <== offset (plus (plus (size a) (size v)) (from a i 1)) 1]
  | Slicing a i j r =>
      [AtLeast0 (val i); val i <== val j; val j <== len a;
       minus (size r) (len r) <== minus (size a) (len a)]
      ++ exactly (len r) (minus (val j) (val i)) ++ [plus (size r) (from a j 0) <== from a i 0]
  | Joining a b r =>
      exactly (len r) (plus (len a) (len b)) ++ exactly (size r) (plus (size a) (size b))
  end.

Lemma repeated v n :
  count (repeat v n) = Z.of_nat n /\ added weigh (repeat v n) = Z.of_nat n * weigh v.
Proof. induction n; cbn [repeat]; rewrite ?count_cons, ?added_cons; [easy | lia]. Qed.

Lemma list_natural vs : 0 <= count vs /\ 0 <= added weigh vs.
Proof. split; [apply count_natural | apply added_natural]. Qed.

(** Writes the size and the length of each array in terms of its parts. *)
Local Ltac by_parts :=
  cbn [eval_measure]; rewrite ?weigh_array, ?count_app, ?added_app, ?count_cons, ?added_cons.

Lemma array_row_met p g K :
  satisfies p g K -> forall o, is_done g o -> Forall (met g) (array_row K o).
Proof.
  intros K_true o
    [items r result|n v r k length result|a i r before after array index
    |v a i r before old after array index result|a i j r before middle after array first last result
    |a b r us vs first second result]; cbn [array_row]; each_premise K_true.
  - rewrite result. change (eval_measure Size) with weigh. by_parts. unfold count.
    rewrite mapped_length. lia.
  - rewrite length, result. by_parts. destruct (repeated (g v) k) as [-> ->]. lia.
  - rewrite array, index. cbn [eval_measure].
    rewrite suffix_next, suffix_after by apply Z.add_0_r.
    by_parts. pose proof (list_natural before). pose proof (list_natural after). lia.
  - rewrite array, index, result. cbn [eval_measure].
    rewrite suffix_next, suffix_after by apply Z.add_0_r.
    by_parts. pose proof (count_natural before). pose proof (count_natural after).
    pose proof (weigh_natural old). lia.
  - rewrite array, first, last, result. cbn [eval_measure].
    rewrite (suffix_after _ _ _ (count before + 0)), suffix_later by apply Z.add_0_r.
    by_parts. pose proof (list_natural before). pose proof (count_natural middle).
    pose proof (list_natural after). lia.
  - rewrite first, second, result. by_parts. lia.
Qed.

Definition rule :=
  Rule (fun K => on_arrays (array_row K))
    (fun p g K K_true f => on_arrays_met p g _ f (array_row_met p g K K_true)).
