(** * How a certificate writes its plan

    Nothing here is trusted: a plan that is written wrongly does not check. *)

From Coq Require Import List NArith.
From OO Require Import Statements Compare Symbolic Reasons Sharp Calls.

(** [term($7 + #2 * $3@0)]: the size of ghost 7, and twice that of the first field of ghost 3. *)
Declare Custom Entry place.
Notation "$ k" := (Ghost k%positive) (in custom place at level 0, k bigint, only parsing).
Notation "s @ i" := (Part s i%nat) (in custom place at level 1, left associativity, i bigint, only parsing).
Notation "'sym(' s )" := s (at level 0, s custom place, only parsing).

Declare Custom Entry sizes.
Notation "'term(' q )" := q (at level 0, q custom sizes at level 3, only parsing).
Notation "( q )" := q (in custom sizes at level 0, q custom sizes at level 3, only parsing).
Notation "# n" := (@Const sym n) (in custom sizes at level 0, n bigint, only parsing).
Notation "s" := (@Var sym s) (in custom sizes at level 0, s custom place at level 1, only parsing).
Notation "'max(' a , b , .. , c )" := (@Max sym .. (@Max sym a b) .. c)
  (in custom sizes at level 0, a custom sizes at level 3, b custom sizes at level 3,
   c custom sizes at level 3, only parsing).
Notation "a ^ n" := (@Pow sym a n) (in custom sizes at level 1, n bigint, only parsing).
Notation "a * b" := (@Mul sym a b) (in custom sizes at level 2, left associativity, only parsing).
Notation "a + b" := (@Add sym a b) (in custom sizes at level 3, left associativity, only parsing).

(** One rule, and then the rest of the plan. *)
Notation "rule ;; rest" := (rule rest) (at level 100, right associativity, only parsing).

(** A fact that tells nothing of a receiver's class. *)
Definition AnyClass : source := Spelt (Count 0).

(** A call that can go only one way, and end in only one outcome. *)
Definition Invoke known id names notes chains ks first later stored (rest : plan) : plan :=
  Dispatch known id (Way names notes chains (Live ks first later stored rest :: nil) :: nil).

Definition By (id : positive) : link := Raise (Known id).

Definition ByLemma e proof : list sym -> list source -> link := Cite (cite e proof).
