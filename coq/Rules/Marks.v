(** * The rule for [Marked z]: how many items still have the value that marks them as unseen *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences ArrayOperations.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Definition mark_row (z : Z) (K : path_condition) (o : operation) : list premise :=
  let (val, marked) := (measured K Val, measured K (Marked z)) in
  let own a i := minus (suffix_at K (Marked z) a i 0) (suffix_at K (Marked z) a i 1) in
  match o with
  | Reading a i r =>
      [Or (constant 1 <== own a i)
         (Or (AtLeast0 (below (val r) (constant z))) (AtLeast0 (below (constant z) (val r))))]
  | Writing v a i r =>
      let others := minus (marked a) (own a i) in
      [AtLeast0 (own a i); marked r <== offset others 1;
       Or (marked r <== others) (And (val v <== constant z) (constant z <== val v))]
  | _ => []
  end.

Lemma mark_cases z v :
  mark z v = 1 /\ eval_measure Val v = z \/ mark z v = 0 /\ eval_measure Val v <> z.
Proof.
  unfold mark. replace (match v with Int x => x | _ => _ end) with (eval_measure Val v)
    by now destruct v.
  destruct (Z.eqb_spec (eval_measure Val v) z); auto.
Qed.

Lemma mark_row_met z p g K :
  satisfies p g K -> forall o, is_done g o -> Forall (met g) (mark_row z K o).
Proof.
  intros K_true o [| |a i r before after whole index|v a i r before old after whole index new| |];
    try apply Forall_nil; cbn [mark_row]; each_premise K_true;
    rewrite ?new, whole, index; change (eval_measure Val (Int ?x)) with x;
    rewrite suffix_next, suffix_after by lia.
  - pose proof (mark_cases z (g r)). set (value := eval_measure Val (g r)) in *.
    cbn [eval_measure]. rewrite added_cons. lia.
  - pose proof (mark_cases z (g v)). pose proof (mark_within z old).
    set (value := eval_measure Val (g v)) in *.
    cbn [eval_measure]. rewrite !added_app, !added_cons. lia.
Qed.

Definition rule (z : Z) :=
  Rule (fun K => on_arrays (mark_row z K))
    (fun p g K K_true f => on_arrays_met p g _ f (mark_row_met z p g K K_true)).
