(** * Boolean checks that stop at the first failure

    [vm_compute] evaluates both arguments of [andb], but one branch of an [if]. *)

From Coq Require Import List.
Import ListNotations.

Notation "a &&& b" := (if a then b else false) (at level 40, left associativity, only parsing).

Lemma both_true (a b : bool) : a &&& b = true -> a = true /\ b = true.
Proof. apply andb_prop. Qed.

(** The lists are equally long, and [f] accepts each pair. *)
Definition all2 {A B} (f : A -> B -> bool) : list A -> list B -> bool :=
  fix go xs ys :=
    match xs, ys with
    | [], [] => true
    | x :: xs, y :: ys => f x y &&& go xs ys
    | _, _ => false
    end.

Lemma all2_in {A B} (f : A -> B -> bool) xs y : forall ys,
  all2 f xs ys = true -> In y ys -> exists x, In x xs /\ f x y = true.
Proof.
  induction xs as [|x xs IH]; intros [|z ys]; try discriminate.
  - intros _ [].
  - intros [first rest]%both_true [<-|later].
    + exists x. split; [apply in_eq | exact first].
    + destruct (IH ys rest later) as (w & listed & passes).
      exists w. split; [apply in_cons, listed | exact passes].
Qed.

Lemma all2_each_same {A} (same : A -> A -> bool) xs :
  Forall (fun x => forall y, same x y = true -> x = y) xs ->
  forall ys, all2 same xs ys = true -> xs = ys.
Proof.
  induction 1 as [|x xs first _ IH]; intros [|y ys]; try easy.
  now intros [->%first ->%IH]%both_true.
Qed.

Lemma all2_same {A} {same : A -> A -> bool} (faithful : forall x y, same x y = true ->
  x = y) {xs ys} :
  all2 same xs ys = true -> xs = ys.
Proof. apply all2_each_same, Forall_forall. auto. Qed.
