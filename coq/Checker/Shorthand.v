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

    Coq reads a name five times as fast as a numeral, so these are the digits of base 128. *)

Definition digits (high low : positive) : positive := (high * 128 + low)%positive.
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
Definition n'33 := 33%positive.
Definition n'34 := 34%positive.
Definition n'35 := 35%positive.
Definition n'36 := 36%positive.
Definition n'37 := 37%positive.
Definition n'38 := 38%positive.
Definition n'39 := 39%positive.
Definition n'40 := 40%positive.
Definition n'41 := 41%positive.
Definition n'42 := 42%positive.
Definition n'43 := 43%positive.
Definition n'44 := 44%positive.
Definition n'45 := 45%positive.
Definition n'46 := 46%positive.
Definition n'47 := 47%positive.
Definition n'48 := 48%positive.
Definition n'49 := 49%positive.
Definition n'50 := 50%positive.
Definition n'51 := 51%positive.
Definition n'52 := 52%positive.
Definition n'53 := 53%positive.
Definition n'54 := 54%positive.
Definition n'55 := 55%positive.
Definition n'56 := 56%positive.
Definition n'57 := 57%positive.
Definition n'58 := 58%positive.
Definition n'59 := 59%positive.
Definition n'60 := 60%positive.
Definition n'61 := 61%positive.
Definition n'62 := 62%positive.
Definition n'63 := 63%positive.
Definition n'64 := 64%positive.
Definition n'65 := 65%positive.
Definition n'66 := 66%positive.
Definition n'67 := 67%positive.
Definition n'68 := 68%positive.
Definition n'69 := 69%positive.
Definition n'70 := 70%positive.
Definition n'71 := 71%positive.
Definition n'72 := 72%positive.
Definition n'73 := 73%positive.
Definition n'74 := 74%positive.
Definition n'75 := 75%positive.
Definition n'76 := 76%positive.
Definition n'77 := 77%positive.
Definition n'78 := 78%positive.
Definition n'79 := 79%positive.
Definition n'80 := 80%positive.
Definition n'81 := 81%positive.
Definition n'82 := 82%positive.
Definition n'83 := 83%positive.
Definition n'84 := 84%positive.
Definition n'85 := 85%positive.
Definition n'86 := 86%positive.
Definition n'87 := 87%positive.
Definition n'88 := 88%positive.
Definition n'89 := 89%positive.
Definition n'90 := 90%positive.
Definition n'91 := 91%positive.
Definition n'92 := 92%positive.
Definition n'93 := 93%positive.
Definition n'94 := 94%positive.
Definition n'95 := 95%positive.
Definition n'96 := 96%positive.
Definition n'97 := 97%positive.
Definition n'98 := 98%positive.
Definition n'99 := 99%positive.
Definition n'100 := 100%positive.
Definition n'101 := 101%positive.
Definition n'102 := 102%positive.
Definition n'103 := 103%positive.
Definition n'104 := 104%positive.
Definition n'105 := 105%positive.
Definition n'106 := 106%positive.
Definition n'107 := 107%positive.
Definition n'108 := 108%positive.
Definition n'109 := 109%positive.
Definition n'110 := 110%positive.
Definition n'111 := 111%positive.
Definition n'112 := 112%positive.
Definition n'113 := 113%positive.
Definition n'114 := 114%positive.
Definition n'115 := 115%positive.
Definition n'116 := 116%positive.
Definition n'117 := 117%positive.
Definition n'118 := 118%positive.
Definition n'119 := 119%positive.
Definition n'120 := 120%positive.
Definition n'121 := 121%positive.
Definition n'122 := 122%positive.
Definition n'123 := 123%positive.
Definition n'124 := 124%positive.
Definition n'125 := 125%positive.
Definition n'126 := 126%positive.
Definition n'127 := 127%positive.
Definition n'128 := 128%positive.
