(** * Reads and stores of one entry of a table, as the facts of a path show them *)

From Coq Require Import List NArith BinInt Znat Lia.
From OO Require Import Semantics Values BoolChecks Measures Entries Forms Conditions.
From OO Require Import ArrayOperations.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

(** In a flat table the row is the table itself, and its index is 0. *)
Record access := Access {
  in_table : sym; in_row : sym; its_row : sym; in_column : sym; its_item : sym }.

Definition has_done (K : path_condition) (is_it : operation -> bool) : bool :=
  existsb (fun f => match as_operation f with Some o => is_it o | None => false end) K.

Section Facts.
Variables (w : arrangement) (K : path_condition).

Definition same_value (i j : sym) : bool := same_form (measured K Val i) (measured K Val j).

Definition has_read (a i r : sym) : bool :=
  has_done K (fun o => match o with
                       | Reading b j s => same_sym a b &&& same_value i j &&& same_sym r s
                       | _ => false
                       end).

Definition has_written (v a i r : sym) : bool :=
  has_done K (fun o => match o with
                       | Writing u b j s =>
                           same_sym v u &&& same_sym a b &&& same_value i j &&& same_sym r s
                       | _ => false
                       end).

Definition has_row (x : access) : bool :=
  match w with
  | Flat => same_sym (in_table x) (its_row x) &&& same_sym (in_row x) Zero
  | _ => has_read (in_table x) (in_row x) (its_row x)
  end.

Definition is_read (x : access) : bool :=
  has_row x &&& has_read (its_row x) (in_column x) (its_item x).

(** Its item is stored, which yields this row and this table. *)
Definition is_stored (x : access) (row table : sym) : bool :=
  has_row x &&& has_written (its_item x) (its_row x) (in_column x) row &&&
  match w with
  | Flat => same_sym table row
  | _ => has_written row (in_table x) (in_row x) table
  end.

End Facts.

(** ** Items *)

Lemma item_member {v k x} : item_at v k = Some x ->
  exists vs, v = Array vs /\ In x vs /\ 0 <= k < count vs.
Proof.
  unfold item_at. destruct (Z.ltb_spec k 0); [discriminate|].
  destruct v as [|vs|]; try now destruct (Z.to_nat k).
  intros there. exists vs. split; [reflexivity|]. split; [eapply nth_error_In, there|].
  assert (Z.to_nat k < length vs)%nat by (apply nth_error_Some; cbn in there; congruence).
  unfold count. lia.
Qed.

Lemma item_within {v k x} : item_at v k = Some x -> 0 <= k < weigh v /\ weigh x <= weigh v.
Proof.
  intros (vs & -> & member%member_within & inside)%item_member. rewrite weigh_array.
  pose proof (added_natural vs). lia.
Qed.

Lemma entry_inside w v p q x : entry_at w v p q = Some x ->
  0 <= p < Z.of_nat (side_of w v) /\ 0 <= q < Z.of_nat (side_of w v).
Proof.
  unfold entry_at, side_of. destruct (item_at _ p) eqn:row; [|discriminate].
  apply item_within in row. intros item%item_within. lia.
Qed.

Lemma item_replaced before old new after k :
  item_at (Array (before ++ new :: after)) k
  = if k =? count before then Some new else item_at (Array (before ++ old :: after)) k.
Proof.
  unfold item_at, count. cbn [items_of].
  destruct (Z.ltb_spec k 0), (Z.eqb_spec k (Z.of_nat (length before))) as [->|other];
    try easy; [lia | now rewrite Nat2Z.id, nth_error_app2, PeanoNat.Nat.sub_diag|].
  assert (apart : Z.to_nat k <> length before) by lia. revert apart. generalize (Z.to_nat k). clear.
  induction before as [|u before IH]; intros [|n] apart; try easy. apply IH. cbn in apart. lia.
Qed.

(** ** Soundness *)

Section Sound.
Context {p : program} {g : valuation} {K : path_condition}.
Hypothesis K_true : satisfies p g K.
Local Notation value_of s := (eval_measure Val (g s)).

Lemma has_done_sound is_it : has_done K is_it = true -> exists o, is_it o = true /\ is_done g o.
Proof.
  intros (f & fine%(satisfies_each p K_true) & found)%existsb_exists.
  destruct (as_operation f) eqn:known; [eauto using as_operation_done | discriminate].
Qed.

Lemma same_value_sound i j : same_value K i j = true -> value_of i = value_of j.
Proof. intros same%(same_form_sound g). now rewrite !(eval_measured p K_true) in same. Qed.

Lemma has_read_sound a i r : has_read K a i r = true -> item_at (g a) (value_of i) = Some (g r).
Proof.
  intros (o & found & done)%has_done_sound.
  destruct done as [| |b j s before after whole index| | |]; try discriminate.
  apply both_true in found as [[->%same_sym_eq ->%same_value_sound]%both_true ->%same_sym_eq].
  rewrite whole, index, (item_replaced _ (g s)). cbn [eval_measure]. now rewrite Z.eqb_refl.
Qed.

Lemma has_written_sound v a i r : has_written K v a i r = true ->
  forall k, item_at (g r) k = if k =? value_of i then Some (g v) else item_at (g a) k.
Proof.
  intros (o & found & done)%has_done_sound.
  destruct done as [| | |u b j s before old after whole index new| |]; try discriminate.
  apply both_true in found
    as [[[->%same_sym_eq ->%same_sym_eq]%both_true ->%same_value_sound]%both_true ->%same_sym_eq].
  rewrite whole, index, new. apply item_replaced.
Qed.

Lemma has_row_sound w x : has_row w K x = true ->
  item_at (rows_of w (g (in_table x))) (value_of (in_row x)) = Some (g (its_row x)).
Proof.
  destruct w; [|apply has_read_sound..]. intros [->%same_sym_eq ->%same_sym_eq]%both_true.
  now rewrite (satisfies_zero p K_true).
Qed.

Lemma is_read_sound {w x} : is_read w K x = true ->
  entry_at w (g (in_table x)) (value_of (in_row x)) (value_of (in_column x))
  = Some (g (its_item x)).
Proof.
  intros [row%has_row_sound item%has_read_sound]%both_true. unfold entry_at. now rewrite row.
Qed.

Lemma is_stored_sound {w x row new} : is_stored w K x row new = true -> forall i j,
  entry_at w (g new) i j =
  if andb (i =? value_of (in_row x)) (j =? value_of (in_column x))
  then Some (g (its_item x)) else entry_at w (g (in_table x)) i j.
Proof.
  intros [[taken changed]%both_true put]%both_true i j. unfold entry_at.
  assert (item_at (rows_of w (g new)) i
          = if i =? value_of (in_row x) then Some (g row)
            else item_at (rows_of w (g (in_table x))) i) as ->.
  { destruct w; [|now apply has_written_sound..]. apply same_sym_eq in put as ->.
    apply both_true in taken as [_ ->%same_sym_eq]. rewrite (satisfies_zero p K_true).
    apply (item_replaced []). }
  destruct (Z.eqb_spec i (value_of (in_row x))) as [->|]; [|reflexivity].
  rewrite (has_row_sound _ _ taken). now apply has_written_sound.
Qed.

End Sound.
