(** * Boolean checks on options, lists and maps, and what a passed check gives *)

From Coq Require Import List NArith FMapPositive.
From OO Require Import Compare.

Definition and_then {A} (first : option A) (rest : A -> bool) : bool :=
  match first with Some x => rest x | None => false end.

(** A step that may fail, inside a check. *)
Notation "'let?' x := first 'in' rest" := (and_then first (fun x => rest))
  (at level 200, x pattern, right associativity).

Lemma and_then_true {A} (first : option A) (rest : A -> bool) :
  and_then first rest = true -> exists x, first = Some x /\ rest x = true.
Proof. destruct first as [x|]; [now exists x | discriminate]. Qed.

Lemma option_map_some {A B} (f : A -> B) (first : option A) (y : B) :
  option_map f first = Some y -> exists x, first = Some x /\ f x = y.
Proof. destruct first as [x|]; [intros [= <-]; now exists x | discriminate]. Qed.

(** ** Lists *)

Lemma all2_Forall {A B} {check : A -> B -> bool} {P : A -> Prop} {xs ys} :
  all2 check xs ys = true -> (forall x y, check x y = true -> P x) -> Forall P xs.
Proof.
  intros passes sound. revert ys passes.
  induction xs as [|x xs IH]; [constructor|]. intros [|y ys]; [discriminate|].
  intros [first rest]%both_true. constructor; [now apply sound with y | now apply IH with ys].
Qed.

Lemma all2_eq {A} {same : A -> A -> bool} {xs ys} :
  all2 same xs ys = true -> (forall x y, In x xs -> same x y = true -> x = y) -> xs = ys.
Proof.
  revert ys. induction xs as [|x xs IH]; intros [|y ys]; try easy.
  intros [first rest]%both_true sound. f_equal.
  - apply sound; [now left | exact first].
  - apply (IH ys rest). intros u v listed. apply sound. now right.
Qed.

Definition same_length {A B} : list A -> list B -> bool := all2 (fun _ _ => true).

Lemma same_length_eq {A B} (xs : list A) (ys : list B) :
  same_length xs ys = true -> length xs = length ys.
Proof.
  revert ys. induction xs as [|x xs IH]; intros [|y ys]; try easy.
  intros rest. cbn [length]. now rewrite (IH ys rest).
Qed.

(** The standard library's name for this depends on its version. *)
Lemma map_keeps_length {A B} (f : A -> B) xs : length (map f xs) = length xs.
Proof. induction xs as [|x xs IH]; cbn; congruence. Qed.

(** ** Maps *)

Lemma find_add {A} j k (v : A) m :
  PositiveMap.find j (PositiveMap.add k v m) = if Pos.eqb j k then Some v else PositiveMap.find j m.
Proof.
  destruct (Pos.eqb_spec j k) as [->|other]; [apply PositiveMap.gss | now apply PositiveMap.gso].
Qed.
