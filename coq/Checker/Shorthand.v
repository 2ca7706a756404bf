(** * How a certificate writes its plan

    Nothing here is trusted: a plan that is written wrongly does not check. *)

Local Set Warnings "-level-0-notation-not-closed".

From Coq Require Import List NArith.
From OO Require Import Statements Compare Routine Stated Symbolic Sources Chains Plans Calls.

(** ** Access paths: [sym($3@0)] is the first field of symbol 3 *)

Declare Custom Entry access_path.
Notation "'sym(' s )" := s (at level 0, s custom access_path, only parsing).
Notation "$ k" := (Symbol k%positive) (in custom access_path at level 0, k bigint, only parsing).
Notation "s @ i" := (Field s i%nat)
  (in custom access_path at level 1, left associativity, i bigint, only parsing).

Notation "'syms(' s , .. , t )" := (@cons sym s .. (@cons sym t (@nil sym)) ..)
  (at level 0, s custom access_path, t custom access_path, only parsing).

(** ** Terms: [term($7 + #2 * $3@0)], in which an access path stands for its measure *)

Declare Custom Entry sizes.
Notation "'term(' q )" := q (at level 0, q custom sizes at level 3, only parsing).
Notation "( q )" := q (in custom sizes at level 0, q custom sizes at level 3, only parsing).
Notation "# n" := (@Const sym n) (in custom sizes at level 0, n bigint, only parsing).
Notation "s" := (@Var sym s)
  (in custom sizes at level 0, s custom access_path at level 1, only parsing).
Notation "'max(' a , b , .. , c )" := (@Max sym .. (@Max sym a b) .. c)
  (in custom sizes at level 0, a custom sizes at level 3, b custom sizes at level 3,
   c custom sizes at level 3, only parsing).
Notation "a ^ n" := (@Pow sym a n) (in custom sizes at level 1, n bigint, only parsing).
Notation "a * b" := (@Mul sym a b) (in custom sizes at level 2, left associativity, only parsing).
Notation "a + b" := (@Add sym a b) (in custom sizes at level 3, left associativity, only parsing).

(** ** Plans *)

(** One rule, and then the rest of the plan. *)
Notation "rule ;; rest" := (rule rest) (at level 100, right associativity, only parsing).

(** A fact that tells nothing of a receiver's class. *)
Definition AnyClass : source := Literal (Count 0).

(** A call with one dispatch target, whose contract has one postcondition. *)
Definition Invoke known id names before chains ks first later stored (rest : plan) : plan :=
  let returning := Feasible ks first later stored rest in
  Dispatch known id (Target names before chains (returning :: nil) :: nil).

(** ** Links and sources *)

(** By the fact [id]. *)
Definition By (id : positive) : link := Raise (Known id).

(** From what a variable holds to the peak bound, and from a field to its object. *)
Definition Stored (x : Classic.var) : link := Raise (UnderPeak x).
Definition Outwards (whole : sym) (i : nat) : link := Raise (FieldWithin whole i).

(** Up to a term by a routine comparison, without premises or with some. *)
Definition Tidy (next : Terms.term) : link := UpTo next nil Routine.
Definition Using (premises : list source) (next : Terms.term) : link := UpTo next premises Routine.

(** The fields are within the object whose class the fact [id] tells. *)
Definition Opened (id : positive) : source := Unfolded (Known id).

(** By a lemma of the certificate, whose statement is the claim of [e]. *)
Definition ByEvidence (e : evidence) (proof : forall env, stated (binders e) (claim_of e) env)
  : list sym -> list source -> link :=
  Cite (Proved (claim_of e) (from_lemma e proof)).

Ltac cite_lemma l :=
  let statement := type of l in let e := read_evidence statement O Done in exact (ByEvidence e (fun _ => l)).

Notation "'lemma(' l )" := (ltac:(cite_lemma l) : list sym -> list source -> link) (at level 0, l global, only parsing).

(** ** Long plans

    Coq takes longer to turn a numeral into binary than to read all else in a plan.
    Where this module is imported, it leaves that to the check. *)
Module Decimals.
Definition of_decimal (digits : Number.uint) : positive := match N.of_num_uint digits with Npos p => p | N0 => xH end.
Definition to_decimal (p : positive) : option Number.uint := Some (Pos.to_num_uint p).
Number Notation positive of_decimal to_decimal (abstract after 100) : positive_scope.
End Decimals.
