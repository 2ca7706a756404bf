(** * Showing that an input is made of the program's own classes *)

From Coq Require Import List NArith.
From OO Require Import Classic Measure.
Import ListNotations.

Definition declares (p : program) (c : class) (arity : nat) : bool :=
  existsb (fun entry => andb (Pos.eqb (fst entry) c) (Nat.eqb (snd entry) arity))
    ([(class_Eps, 0); (class_S, 1); (class_0, 1); (class_1, 1)]%nat ++ classes p).

(** The fields may be given as anything that [f] turns into objects. *)
Lemma well_formed_node {A} p c (f : A -> object) (test : A -> bool) fields :
  Forall (fun a => test a = true -> well_formed p (f a)) fields ->
  andb (declares p c (length fields)) (forallb test fields) = true ->
  well_formed p (Object c (map f fields)).
Proof.
  intros test_sound [declared passed]%andb_prop.
  apply existsb_exists in declared as ([d n] & listed & [named counted]%andb_prop).
  apply Pos.eqb_eq in named as <-. apply PeanoNat.Nat.eqb_eq in counted.
  apply well_formed_object.
  - replace (length (map f fields)) with n; [exact listed|].
    cbn [snd] in counted. rewrite counted. clear. induction fields as [|a l IH]; cbn; congruence.
  - rewrite forallb_forall in passed. rewrite Forall_forall in test_sound.
    apply Forall_map, Forall_forall. intros a among. now apply test_sound, passed.
Qed.

Lemma well_formed_unary p n : well_formed p (unary n).
Proof.
  induction n as [|n IH] using N.peano_ind.
  - apply well_formed_object; [now left | constructor].
  - rewrite unary_succ. apply well_formed_object; [right; now left | now constructor].
Qed.
