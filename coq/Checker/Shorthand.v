(** * How a certificate writes its plan

    Nothing here is trusted: a plan that is written wrongly does not check.

    Coq reads a constant of one fixed type faster than a constructor that serves
    every type. So the notations for lists and terms stand for such constants. *)

Local Set Warnings "-level-0-notation-not-closed,-argument-scope-delimiter".

From Coq Require Import List NArith.
From OO Require Import Statements Compare Routine Stated Symbolic Sources Chains Derived.
From OO Require Import Assertions Contracts Plans Rules Calls.
Import ListNotations.

(** ** Lists: [[a; b]] has its usual meaning in each of these scopes *)

Declare Scope numbers_scope.
Definition numbers_nil : list positive := nil.
Definition numbers_cons (x : positive) (rest : list positive) : list positive := x :: rest.
Definition numbers_one (x : positive) : list positive := x :: nil.
Notation "[ ]" := numbers_nil (only parsing) : numbers_scope.
Notation "[ x ]" := (numbers_one x) (only parsing) : numbers_scope.
Notation "[ x ; y ; .. ; z ]" :=
  (numbers_cons x (numbers_cons y .. (numbers_cons z numbers_nil) ..)) (only parsing) :
    numbers_scope.

Declare Scope syms_scope.
Definition syms_nil : list sym := nil.
Definition syms_cons (x : sym) (rest : list sym) : list sym := x :: rest.
Definition syms_one (x : sym) : list sym := x :: nil.
Notation "[ ]" := syms_nil (only parsing) : syms_scope.
Notation "[ x ]" := (syms_one x) (only parsing) : syms_scope.
Notation "[ x ; y ; .. ; z ]" :=
  (syms_cons x (syms_cons y .. (syms_cons z syms_nil) ..)) (only parsing) : syms_scope.

Declare Scope sources_scope.
Definition sources_nil : list source := nil.
Definition sources_cons (x : source) (rest : list source) : list source := x :: rest.
Definition sources_one (x : source) : list source := x :: nil.
Notation "[ ]" := sources_nil (only parsing) : sources_scope.
Notation "[ x ]" := (sources_one x) (only parsing) : sources_scope.
Notation "[ x ; y ; .. ; z ]" :=
  (sources_cons x (sources_cons y .. (sources_cons z sources_nil) ..)) (only parsing) :
    sources_scope.

Declare Scope links_scope.
Definition links_nil : list link := nil.
Definition links_cons (x : link) (rest : list link) : list link := x :: rest.
Definition links_one (x : link) : list link := x :: nil.
Notation "[ ]" := links_nil (only parsing) : links_scope.
Notation "[ x ]" := (links_one x) (only parsing) : links_scope.
Notation "[ x ; y ; .. ; z ]" :=
  (links_cons x (links_cons y .. (links_cons z links_nil) ..)) (only parsing) : links_scope.

Declare Scope chains_scope.
Definition chains_nil : list chain := nil.
Definition chains_cons (x : chain) (rest : list chain) : list chain := x :: rest.
Definition chains_one (x : chain) : list chain := x :: nil.
Arguments chains_one x%links_scope.
Arguments chains_cons x%links_scope rest.
Notation "[ ]" := chains_nil (only parsing) : chains_scope.
Notation "[ x ]" := (chains_one x) (only parsing) : chains_scope.
Notation "[ x ; y ; .. ; z ]" :=
  (chains_cons x (chains_cons y .. (chains_cons z chains_nil) ..)) (only parsing) : chains_scope.

Declare Scope derived_scope.
Definition derived_nil : list derived := nil.
Definition derived_cons (x : derived) (rest : list derived) : list derived := x :: rest.
Definition derived_one (x : derived) : list derived := x :: nil.
Notation "[ ]" := derived_nil (only parsing) : derived_scope.
Notation "[ x ]" := (derived_one x) (only parsing) : derived_scope.
Notation "[ x ; y ; .. ; z ]" :=
  (derived_cons x (derived_cons y .. (derived_cons z derived_nil) ..)) (only parsing) :
    derived_scope.

(** ** Access paths: [sym($3@0)] is the first field of symbol 3 *)

Declare Custom Entry access_path.
Notation "'sym(' s )" := s (at level 0, s custom access_path, only parsing).
Notation "$ k" := (Symbol k%positive) (in custom access_path at level 0, k bigint, only parsing).
Notation "s @ i" := (Field s i%nat)
  (in custom access_path at level 1, left associativity, i bigint, only parsing).

Notation "'syms(' s , .. , t )" := (syms_cons s .. (syms_cons t syms_nil) ..)
  (at level 0, s custom access_path, t custom access_path, only parsing).

(** ** Terms: [term($7 + #2 * $3@0)], in which an access path stands for its measure *)

Definition term_symbol (k : positive) : Terms.term := Var (Symbol k).
Definition term_field (path : Terms.term) (i : nat) : Terms.term :=
  match path with Var s => Var (Field s i) | _ => path end.
Definition term_const (n : N) : Terms.term := Const n.
Definition term_add (a b : Terms.term) : Terms.term := Add a b.
Definition term_mul (a b : Terms.term) : Terms.term := Mul a b.

Declare Custom Entry sizes.
(* A level takes its associativity from its first mention, so each loosest sign comes first. *)
Notation "a + b" := (term_add a b) (in custom sizes at level 3, left associativity, only parsing).
Notation "'term(' q )" := q (at level 0, q custom sizes at level 3, only parsing).
Notation "( q )" := q (in custom sizes at level 0, q custom sizes at level 3, only parsing).
Notation "# n" := (term_const n) (in custom sizes at level 0, n bigint, only parsing).
Notation "$ k" := (term_symbol k) (in custom sizes at level 0, k bigint, only parsing).
Notation "path @ i" := (term_field path i)
  (in custom sizes at level 1, left associativity, i bigint, only parsing).
Notation "'max(' a , b , .. , c )" := (@Max sym .. (@Max sym a b) .. c)
  (in custom sizes at level 0, a custom sizes at level 3, b custom sizes at level 3,
   c custom sizes at level 3, only parsing).
Notation "a ^ n" := (@Pow sym a n)
  (in custom sizes at level 1, left associativity, n bigint, only parsing).
Notation "a * b" := (term_mul a b) (in custom sizes at level 2, left associativity, only parsing).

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
  let statement := type of l in let e := read_evidence statement O Done in
  exact (ByEvidence e (fun _ => l)).

Notation "'lemma(' l )" :=
  (ltac:(cite_lemma l) : list sym -> list source -> link) (at level 0, l global, only parsing).

(** ** The scope of each list

    A list of numbers has to be in its scope, since a bare numeral is an [N]. *)

Arguments Make c fields%syms_scope.
Arguments Using premises%sources_scope next.
Arguments Fact _%positive_scope _ _%links_scope.
Arguments Assertion _%numbers_scope _%syms_scope _.
Arguments Contract _%numbers_scope _ _ _.
Arguments Derive _%derived_scope _.
Arguments Store _%chains_scope _.
Arguments Finish _%nat_scope _%syms_scope _%chains_scope.
Arguments Target _%numbers_scope _%derived_scope _%chains_scope _.
Arguments Infeasible _%numbers_scope _%positive_scope _ _.
Arguments Feasible _%numbers_scope _%positive_scope _%derived_scope _%chains_scope _.
Arguments Invoke _ _%positive_scope _%numbers_scope _%derived_scope _%chains_scope
  _%numbers_scope _%positive_scope _%derived_scope _%chains_scope _.

(** ** Long plans

    Coq takes longer to turn a numeral into binary than to read all else in a plan.
    Where this module is imported, it leaves that to the check. *)
Module Decimals.
Definition of_decimal (digits : Number.uint) : positive :=
  match N.of_num_uint digits with Npos p => p | N0 => xH end.
Definition to_decimal (p : positive) : option Number.uint := Some (Pos.to_num_uint p).
Number Notation positive of_decimal to_decimal (abstract after 100) : positive_scope.
End Decimals.
