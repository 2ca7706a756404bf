(** * How a certificate writes its plan

    Nothing here is trusted: a plan that is written wrongly does not check. *)

From Coq Require Import List NArith.
From OO Require Import Statements Compare Symbolic Reasons Sharp Calls.

(** [term($7 + #2 * $3@0)]: the size of ghost 7, and twice that of the first field of ghost 3. *)
Declare Custom Entry place.
Notation "$ k" := (Ghost k%positive) (in custom place at level 0, k constr at level 0, only parsing).
Notation "s @ i" := (Part s i%nat) (in custom place at level 1, left associativity, i constr at level 0, only parsing).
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

(** The hint that uses the first hypothesis, once. *)
Definition Once : hint := Use (Const 1) 0 Done.

Definition By (id : positive) : link := Raise (Known id).

Definition ByLemma e proof : list sym -> list source -> link := Cite (cite e proof).

(** ** Numbers in a long plan

    Coq reads a name five times as fast as a numeral, so these are the digits of base 32. *)

Definition digits (high low : positive) : positive := (high * 32 + low)%positive.
Definition n'1 := 1%positive.
Definition n'2 := 2%positive.
Definition n'3 := 3%positive.
Definition n'4 := 4%positive.
Definition n'5 := 5%positive.
Definition n'6 := 6%positive.
Definition n'7 := 7%positive.
Definition n'8 := 8%positive.
Definition n'9 := 9%positive.
Definition n'10 := 10%positive.
Definition n'11 := 11%positive.
Definition n'12 := 12%positive.
Definition n'13 := 13%positive.
Definition n'14 := 14%positive.
Definition n'15 := 15%positive.
Definition n'16 := 16%positive.
Definition n'17 := 17%positive.
Definition n'18 := 18%positive.
Definition n'19 := 19%positive.
Definition n'20 := 20%positive.
Definition n'21 := 21%positive.
Definition n'22 := 22%positive.
Definition n'23 := 23%positive.
Definition n'24 := 24%positive.
Definition n'25 := 25%positive.
Definition n'26 := 26%positive.
Definition n'27 := 27%positive.
Definition n'28 := 28%positive.
Definition n'29 := 29%positive.
Definition n'30 := 30%positive.
Definition n'31 := 31%positive.
Definition n'32 := 32%positive.
