(** * The operations on arrays, as their rules see them *)

From Coq Require Import List NArith BinInt Znat Lia.
From OO Require Import Semantics Values Measures Forms Conditions Consequences.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

(** Each has its operands in the order of its operator, and then its result. *)
Variant operation :=
| Listing (items : list sym) (r : sym)
| Filling (n v r : sym)
| Reading (a i r : sym)
| Writing (v a i r : sym)
| Slicing (a i j r : sym)
| Joining (a b r : sym).

Definition as_operation (f : fact) : option operation :=
  match f with
  | Yields Items items r => Some (Listing items r)
  | Yields Filled [n; v] r => Some (Filling n v r)
  | Yields Item [a; i] r => Some (Reading a i r)
  | Yields WithItem [v; a; i] r => Some (Writing v a i r)
  | Yields Slice [a; i; j] r => Some (Slicing a i j r)
  | Yields Join [a; b] r => Some (Joining a b r)
  | _ => None
  end.

Definition on_arrays (row : operation -> list premise) (f : fact) : list premise :=
  match as_operation f with Some o => row o | None => [] end.

(** What the values are if the operation has succeeded. *)
Variant is_done (g : valuation) : operation -> Prop :=
| listing_done items r : g r = Array (map g items) -> is_done g (Listing items r)
| filling_done n v r k :
    g n = Int (Z.of_nat k) -> g r = Array (repeat (g v) k) -> is_done g (Filling n v r)
| reading_done a i r before after :
    g a = Array (before ++ g r :: after) -> g i = Int (count before) -> is_done g (Reading a i r)
| writing_done v a i r before old after :
    g a = Array (before ++ old :: after) -> g i = Int (count before) ->
    g r = Array (before ++ g v :: after) -> is_done g (Writing v a i r)
| slicing_done a i j r before middle after :
    g a = Array (before ++ middle ++ after) -> g i = Int (count before) ->
    g j = Int (count before + count middle) -> g r = Array middle -> is_done g (Slicing a i j r)
| joining_done a b r us vs :
    g a = Array us -> g b = Array vs -> g r = Array (us ++ vs) -> is_done g (Joining a b r).

Lemma count_app us vs : count (us ++ vs) = count us + count vs.
Proof. induction us; cbn [app]; rewrite ?count_cons; [reflexivity | lia]. Qed.

Lemma skipped_before (before after : list value) :
  skipn (Z.to_nat (count before)) (before ++ after) = after.
Proof. unfold count. rewrite Nat2Z.id. now induction before. Qed.

Lemma taken_before (before after : list value) :
  firstn (Z.to_nat (count before)) (before ++ after) = before.
Proof. unfold count. rewrite Nat2Z.id. induction before; cbn; congruence. Qed.

(** A suffix that starts where [before] ends. *)
Lemma suffix_after m before after k :
  k = count before -> suffix m (Array (before ++ after)) k = eval_measure m (Array after).
Proof. intros ->. cbn [suffix]. now rewrite skipped_before. Qed.

Lemma suffix_later m before middle after k : k = count before + count middle ->
  suffix m (Array (before ++ middle ++ after)) k = eval_measure m (Array after).
Proof. rewrite app_assoc, <- count_app. apply suffix_after. Qed.

Lemma suffix_next m before v after :
  suffix m (Array (before ++ v :: after)) (count before + 1) = eval_measure m (Array after).
Proof. now apply (suffix_later m before [v]). Qed.

Lemma split_at vs i :
  0 <= i <= count vs -> exists before after, vs = before ++ after /\ i = count before.
Proof.
  intros inside. exists (firstn (Z.to_nat i) vs), (skipn (Z.to_nat i) vs).
  unfold count in *. rewrite firstn_skipn, taken_length. split; [reflexivity | lia].
Qed.

Lemma split_around vs i : andb (0 <=? i) (i <? count vs) = true ->
  exists before after, vs = before ++ nth (Z.to_nat i) vs (Int 0) :: after /\ i = count before /\
    forall v, replace vs (Z.to_nat i) v = before ++ v :: after.
Proof.
  intros [low%Z.leb_le high%Z.ltb_lt]%andb_prop.
  destruct (split_at vs i) as (before & [|old after] & -> & ->);
    [lia | rewrite app_nil_r in high; lia|].
  exists before, after. unfold replace. rewrite taken_before. unfold count.
  rewrite Nat2Z.id, nth_middle. repeat split. intros v. do 2 f_equal. clear. now induction before.
Qed.

Lemma as_operation_done p g f done : as_operation f = Some done -> is_true p g f -> is_done g done.
Proof.
  destruct f as [| | |o ss r| | | |]; try discriminate.
  destruct o; try discriminate; [intros [= <-] [= result]; now apply listing_done|..].
  all: destruct ss as [|a [|b [|c [|]]]]; try discriminate.
  all: intros [= <-]; cbn [is_true map operate].
  - destruct (g a) as [z| |] eqn:length; try discriminate.
    destruct (Z.leb_spec 0 z); [intros [= result] | discriminate].
    apply filling_done with (Z.to_nat z); [now rewrite Z2Nat.id | now symmetry].
  - destruct (g a) as [|vs|] eqn:array; try discriminate.
    destruct (g b) as [i| |] eqn:index; try discriminate.
    destruct (andb _ _) eqn:inside; [intros [= result] | discriminate].
    apply split_around in inside as (before & after & whole & position & _).
    apply reading_done with before after; congruence.
  - destruct (g b) as [|vs|] eqn:array; try discriminate.
    destruct (g c) as [i| |] eqn:index; try discriminate.
    destruct (andb _ _) eqn:inside; [intros [= result] | discriminate].
    apply split_around in inside as (before & after & whole & position & changed).
    rewrite changed in result.
    apply writing_done with before (nth (Z.to_nat i) vs (Int 0)) after; congruence.
  - destruct (g a) as [|vs|] eqn:array; try discriminate.
    destruct (g b) as [i| |] eqn:first; try discriminate.
    destruct (g c) as [j| |] eqn:last; try discriminate.
    destruct (andb _ _) eqn:inside; [intros [= result] | discriminate].
    apply andb_prop in inside as [[low%Z.leb_le order%Z.leb_le]%andb_prop high%Z.leb_le].
    destruct (split_at vs j) as (front & after & -> & ->); [lia|].
    destruct (split_at front i) as (before & middle & -> & ->); [lia|].
    rewrite taken_before, skipped_before in result. rewrite <- app_assoc in array.
    rewrite count_app in last. now apply slicing_done with before middle after.
  - destruct (g a) as [|us|] eqn:first; try discriminate.
    destruct (g b) as [|vs|] eqn:second; try discriminate. intros [= result].
    now apply joining_done with us vs.
Qed.

Theorem on_arrays_met p g row f :
  (forall o, is_done g o -> Forall (met g) (row o)) -> is_true p g f ->
  Forall (met g) (on_arrays row f).
Proof.
  intros each yielded. unfold on_arrays.
  destruct (as_operation f) eqn:known; eauto using as_operation_done.
Qed.
