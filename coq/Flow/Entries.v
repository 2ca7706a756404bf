(** * The numbers that can be measured of a memo table, whose entries have a row and a column *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Measures.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

(** What an entry holds until it is filled. *)
Variant marker :=
| Valued (z : Z)
| Blank.                                 (* an object without attributes, such as [null] *)

(** The order of the entries. The rows come in their own order. *)
Variant arrangement :=
| Flat                                   (* the array is the only row *)
| Along                                  (* its items are the rows *)
| Against.                               (* the same, and each is read from its end *)

Definition marks_it (k : marker) (v : value) : Z :=
  match k, v with Valued z, _ => mark z v | Blank, Object _ [] => 1 | Blank, _ => 0 end.

Definition bit_length (v : value) : Z := Z.log2_up (weigh v + 1).

Definition item_at (v : value) (k : Z) : option value :=
  if k <? 0 then None else nth_error (items_of v) (Z.to_nat k).

Definition if_there (f : value -> Z) (item : option value) : Z :=
  match item with Some v => f v | None => 0 end.

(** Joins 0 and the values of [f] below [n]. *)
Fixpoint up_to (join : Z -> Z -> Z) (n : nat) (f : Z -> Z) : Z :=
  match n with O => 0 | S n => join (f (Z.of_nat n)) (up_to join n f) end.

Definition on_square join n (f : Z -> Z -> Z) : Z := up_to join n (fun p => up_to join n (f p)).

Section Table.
Variable w : arrangement.

Definition rows_of (v : value) : value := match w with Flat => Array [v] | _ => v end.

Definition entry_at (v : value) (p q : Z) : option value :=
  match item_at (rows_of v) p with Some row => item_at row q | None => None end.

(** All entries lie in a square with this side. *)
Definition side_of (v : value) : nat := Z.to_nat (weigh (rows_of v)).

Definition is_ahead (i j p q : Z) : bool :=
  orb (i <? p) (andb (i =? p) match w with Against => q <=? j | _ => j <=? q end).

Definition marked_at (k : marker) (v : value) (p q : Z) : Z :=
  if_there (marks_it k) (entry_at v p q).

(** How many entries are marked, from that in row [i] and column [j] on. *)
Definition ahead (k : marker) (v : value) (i j : Z) : Z :=
  on_square Z.add (side_of v) (fun p q => if is_ahead i j p q then marked_at k v p q else 0).

(** How many are marked in [new], and not in [old]. *)
Definition regained (k : marker) (old new : value) : Z :=
  on_square Z.add (side_of new) (fun p q => Z.max 0 (marked_at k new p q - marked_at k old p q)).

Definition height_of (in_digits : bool) (v : value) : Z :=
  if in_digits then bit_length v else eval_measure Val v.

(** How far an entry that is higher than 1 is above the plane with the slopes [s] and [t]. *)
Definition excess (in_digits : bool) (s t : Z) (v : value) : Z :=
  on_square Z.max (side_of v) (fun p q =>
    let height := if_there (height_of in_digits) (entry_at v p q) in
    if height <=? 1 then 0 else height - (s * p + t * q)).

Lemma marked_at_within k v p q : 0 <= marked_at k v p q <= 1.
Proof.
  unfold marked_at. destruct (entry_at v p q) as [x|]; [|easy].
  destruct k; [apply mark_within | now destruct x as [| |? []]].
Qed.

Lemma up_to_natural n f : (forall k, 0 <= f k) -> 0 <= up_to Z.add n f.
Proof. intros each. induction n; [easy | now apply Z.add_nonneg_nonneg]. Qed.

Lemma ahead_natural k v i j : 0 <= ahead k v i j.
Proof.
  do 2 (apply up_to_natural; intros ?).
  destruct (is_ahead _ _ _ _); [apply marked_at_within | easy].
Qed.

Lemma regained_natural k old new : 0 <= regained k old new.
Proof. do 2 (apply up_to_natural; intros ?). apply Z.le_max_l. Qed.

End Table.

Lemma highest_natural n f : 0 <= up_to Z.max n f.
Proof. induction n; cbn [up_to]; lia. Qed.
