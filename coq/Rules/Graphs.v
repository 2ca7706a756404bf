(** * The rules for [Unseen] and [Queued]: a search of a graph reads each list of neighbours once

    A row of the table counts as unseen until its node is marked, and then as queued until the node
    is taken. Each rule is about one atom. *)

From Coq Require Import List NArith BinInt Znat Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences ArrayOperations.
From OO Require Import Marks Rows.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Definition both_ways (f h : form) : premise := And (f <== h) (h <== f).

(** ** Marks *)

Definition marking (K : path_condition) (z : Z) (t s : sym) (o : operation) : list premise :=
  match o with
  | Writing v a i r =>
      let (new, old) := (single (Unseen z t s), single (Unseen z t a)) in
      let was_unseen := minus (suffix_at K (Marked z) a i 0) (suffix_at K (Marked z) a i 1) in
      if same_sym s r
      then [Or (both_ways (measured K Val v) (constant z))
              (And (new <== old) (Or (was_unseen <== []) (plus new (row_at K t i) <== old)))]
      else []
  | _ => []
  end.

Lemma unseen_around z t v after before : forall k,
  unseen z t k (before ++ v :: after) =
  unseen z t k before + mark z v * row_length t (k + count before)
    + unseen z t (k + count before + 1) after.
Proof.
  induction before as [|u before IH]; intros k; cbn [app unseen].
  - now rewrite Z.add_0_r.
  - rewrite IH, count_cons, !Z.add_assoc. reflexivity.
Qed.

Lemma marking_met p g K z t s :
  satisfies p g K -> forall o, is_done g o -> Forall (met g) (marking K z t s o).
Proof.
  intros K_true o [| | |v a i r before old after whole index new| |]; try apply Forall_nil.
  cbn [marking]. destruct (same_sym s r) eqn:same; [apply same_sym_eq in same as -> | constructor].
  unfold both_ways, row_at. each_premise K_true. cbn [eval_atom]. rewrite whole, new, index.
  change (eval_measure Val (Int ?x)) with x. cbn [items_of].
  rewrite !unseen_around, (suffix_next (Marked z)), (suffix_after (Marked z)) by lia.
  rewrite Z.add_0_l, Z.add_0_r. fold (row_length (g t) (count before)).
  pose proof (row_natural (g t) (count before)). pose proof (mark_within z old).
  assert (mark z (g v) = 0 \/ eval_measure Val (g v) = z) as [->| ->].
  { destruct (mark_cases z (g v)); tauto. }
  - cbn [eval_measure]. rewrite added_cons.
    assert (mark z old = 0 \/ mark z old = 1) as [->| ->] by lia; lia.
  - lia.
Qed.

(** ** Queues and stacks *)

Definition queueing (K : path_condition) (t s j : sym) (d : Z) (o : operation) : list premise :=
  let '(own, from, val) := (single (Queued t s j d), queued_at K t, measured K Val) in
  let if_it r (rows : list premise) := if same_sym s r then rows else [] in
  let whole a := single (Queued t a Zero 0) in
  match o with
  | Reading a i r => if_it a (exactly (from a i 0) (plus (row_at K t r) (from a i 1)))
  | Writing v a i r =>
      let (old, start) := (single (Queued t a j d), offset (val j) d) in
      if_it r
        [Or (And (start <== val i)
               (both_ways (plus own (from a i 0)) (plus (plus old (row_at K t v)) (from a i 1))))
            (And (AtLeast0 (below (val i) start)) (both_ways own old))]
  | Listing items r => if_it r [own <== sum_of (row_at K t) items]
  | Slicing a i k r => if_it r [plus own (from a k 0) <== from a i 0]
  | Joining a b r => if_it r [own <== plus (whole a) (whole b)]
  | Filling _ _ _ => []
  end.

Section Queued.
Variable t : value.

Lemma queued_app us vs k : queued t (us ++ vs) k = queued t us k + queued t vs (k - count us).
Proof.
  unfold queued, count. rewrite skipn_app, added_app. do 3 f_equal. lia.
Qed.

Lemma queued_early vs k : k <= 0 -> queued t vs k = queued t vs 0.
Proof. intros early. unfold queued. now replace (Z.to_nat k) with 0%nat by lia. Qed.

Lemma queued_late vs k : count vs <= k -> queued t vs k = 0.
Proof. unfold queued, count. intros late. now rewrite skipn_all2 by lia. Qed.

Lemma queued_cons v vs k :
  queued t (v :: vs) k =
  if k <=? 0 then row_length t (eval_measure Val v) + queued t vs 0 else queued t vs (k - 1).
Proof.
  destruct (Z.leb_spec k 0); [now rewrite queued_early|]. unfold queued.
  now replace (Z.to_nat k) with (S (Z.to_nat (k - 1))) by lia.
Qed.

Lemma queued_further vs : forall j k, j <= k -> queued t vs k <= queued t vs j.
Proof.
  induction vs as [|v vs IH]; intros j k later; [unfold queued; now rewrite !skipn_nil|].
  rewrite !queued_cons. pose proof (row_natural t (eval_measure Val v)).
  pose proof (IH 0 (k - 1)). pose proof (IH (j - 1) (k - 1)).
  destruct (Z.leb_spec j 0), (Z.leb_spec k 0); lia.
Qed.

Lemma queued_within vs k : queued t vs k <= queued t vs 0.
Proof.
  destruct (Z.le_ge_cases k 0); [now rewrite queued_early | now apply queued_further].
Qed.

Lemma queued_from us vs k : count us <= k -> queued t (us ++ vs) k = queued t vs (k - count us).
Proof. intros late. now rewrite queued_app, queued_late. Qed.

Lemma queued_here before v after :
  queued t (before ++ v :: after) (count before + 0)
    = row_length t (eval_measure Val v) + queued t after 0 /\
  queued t (before ++ v :: after) (count before + 1) = queued t after 0.
Proof. rewrite !queued_from, !Z.add_simpl_l by lia. now rewrite !queued_cons. Qed.

End Queued.

Lemma eval_row {p g K} (K_true : satisfies p g K) t k :
  eval_form g (row_at K t k) = row_length (g t) (eval_measure Val (g k)).
Proof. unfold row_at. numbers K_true. now rewrite Z.add_0_r. Qed.

Lemma queueing_met p g K t s j d :
  satisfies p g K -> forall o, is_done g o -> Forall (met g) (queueing K t s j d o).
Proof.
  intros K_true o
    [items r result| |a i r before after array index|v a i r before old after array index result
    |a i k r before middle after array first last result|a b r us vs first second result];
    try apply Forall_nil; cbn [queueing];
    (destruct (same_sym s _) eqn:same; [apply same_sym_eq in same as -> | constructor]);
    unfold both_ways; each_premise K_true; rewrite ?(eval_row K_true); cbn [eval_atom];
    set (start := eval_measure Val (g j) + d) || idtac.
  - rewrite result. split; [apply Z.le_0_sub | exact I]. etransitivity; [apply queued_within|].
    clear - K_true. induction items as [|x items IH]; [easy|]. cbn [map items_of] in *.
    rewrite queued_cons, sum_of_cons, (eval_row K_true). now apply Z.add_le_mono_l.
  - rewrite array, index. change (eval_measure Val (Int ?x)) with x. cbn [items_of].
    destruct (queued_here (g t) before (g r) after) as [-> ->]. lia.
  - rewrite array, index, result. change (eval_measure Val (Int ?x)) with x. cbn [items_of].
    destruct (queued_here (g t) before old after) as [-> ->]. rewrite !queued_app, !queued_cons.
    destruct (Z.leb_spec (start - count before) 0); lia.
  - rewrite array, first, last, result. change (eval_measure Val (Int ?x)) with x. cbn [items_of].
    pose proof (count_natural middle). pose proof (queued_within (g t) middle start).
    rewrite !(queued_from _ before), (queued_from _ middle after (_ + _ + _ - _)) by lia.
    rewrite Z.add_simpl_l, queued_app, (queued_early _ after), (queued_early _ after (_ - count _))
      by lia.
    lia.
  - rewrite first, second, result, (satisfies_zero p K_true). cbn [items_of eval_measure Z.add].
    pose proof (queued_within (g t) us start).
    pose proof (queued_within (g t) vs (start - count us)). rewrite queued_app. lia.
Qed.

(** ** The rule. Its first row compares a queue with the same from the position [k + e] on. *)

Definition graph_rows (a : atom) (k : sym) (e : Z) (K : path_condition) : list premise :=
  let val := measured K Val in
  match a with
  | Of Cells s => [single a <== measured K Total s]
  | Unseen z t s => (single a <== measured K Cells t) :: flat_map (on_arrays (marking K z t s)) K
  | Queued t s j d =>
      Or (AtLeast0 (below (offset (val k) e) (offset (val j) d)))
        (single (Queued t s k e) <== single a)
      :: flat_map (on_arrays (queueing K t s j d)) K
  | _ => []
  end.

Lemma graph_rows_met a k e p g K : satisfies p g K -> Forall (met g) (graph_rows a k e K).
Proof.
  intros K_true. assert (each : forall row, (forall o, is_done g o -> Forall (met g) (row o)) ->
                                            Forall (met g) (flat_map (on_arrays row) K)).
  { intros row sound. apply Forall_flat_map, Forall_forall. intros f fine%(satisfies_each p K_true).
    exact (on_arrays_met p g row f sound fine). }
  destruct a as [[] s| | |z t s|t s j d| | | | |]; try apply Forall_nil; cbn [graph_rows];
    (constructor; [numbers K_true; cbn [eval_atom] | eauto using marking_met, queueing_met]).
  - apply Z.le_0_sub, cells_within.
  - apply Z.le_0_sub. etransitivity; [apply unseen_within | apply (suffix_within Cells)].
  - pose proof (queued_further (g t) (items_of (g s))
                  (eval_measure Val (g j) + d) (eval_measure Val (g k) + e)). lia.
Qed.

Definition about (a : atom) (k : sym) (e : Z) :=
  Rule (fun K _ => graph_rows a k e K) (fun p g K K_true _ _ => graph_rows_met a k e p g K K_true).
