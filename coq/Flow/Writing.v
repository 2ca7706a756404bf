(** * How a certificate writes the data of its analysis

    In [form(...)], [$3] is the value of slot 3, [@12:0] that of a fresh symbol, [X] that of an
    input and [%2] that of a size bound; [|s|] is a size, [{a}] any other atom and [#5] a number.

    In [sum(...)], [Path#5] is a premise by its [source] and its position there, [r^2] is [r] twice,
    a law stands in square brackets, and any other reason in braces. *)

From Coq Require Import List NArith.
From Coq Require Export BinInt.
From OO Require Export Semantics Measures Entries Kinds Forms Conditions Consequences Verdicts.
From OO Require Export Farkas Explore Locations.
Import ListNotations.

Local Set Warnings "-level-0-notation-not-closed".

Declare Custom Entry symbol.
Notation "'name(' s )" := s (at level 0, s custom symbol, only parsing).
Notation "x" := (Input x) (in custom symbol at level 0, x global, only parsing).
Notation "$ k" := (Slot k%positive) (in custom symbol at level 0, k bigint, only parsing).
Notation "% k" := (SizeBound k%positive) (in custom symbol at level 0, k bigint, only parsing).
Notation "@ n : i" :=
  (Fresh n%positive i%nat) (in custom symbol at level 0, n bigint, i bigint, only parsing).
Notation "'!'" := Zero (in custom symbol at level 0, only parsing).

Definition measure_form (m : measure) (s : sym) : form := single (Of m s).

Declare Custom Entry form.
(* A level takes its associativity from its first mention, so each loosest sign comes first. *)
Notation "f + g" := (plus f g) (in custom form at level 2, left associativity, only parsing).
Notation "f - g" := (minus f g) (in custom form at level 2, left associativity, only parsing).
Notation "'form(' f )" := f (at level 0, f custom form at level 2, only parsing).
Notation "# z" := (constant z%Z) (in custom form at level 0, z bigint, only parsing).
Notation "s" := (measure_form Val s) (in custom form at level 0, s custom symbol, only parsing).
Notation "| s |" :=
  (measure_form Size s) (in custom form at level 0, s custom symbol, only parsing).
Notation "{ a }" := (single a) (in custom form at level 0, a constr, only parsing).
Notation "f * g" := (times f g) (in custom form at level 1, left associativity, only parsing).

Declare Custom Entry reason.
Notation "a + b" := (Both a b) (in custom reason at level 2, left associativity, only parsing).
Notation "'sum(' r )" := (By r) (at level 0, r custom reason at level 2, only parsing).
Notation "'because(' r )" := r (at level 0, r custom reason at level 2, only parsing).
Notation "from # i" :=
  (Given from i%N) (in custom reason at level 0, from global, i bigint, only parsing).
Notation "[ l ]" := (Law l) (in custom reason at level 0, l constr, only parsing).
Notation "{ r }" := r (in custom reason at level 0, r constr, only parsing).
Notation "( r )" := r (in custom reason at level 0, r custom reason at level 2, only parsing).
Notation "r ^ k" :=
  (Scaled k%positive r) (in custom reason at level 1, k bigint, left associativity, only parsing).
Notation "r / k" :=
  (Rounded k%positive r) (in custom reason at level 1, k bigint, left associativity, only parsing).
Notation "a * b" :=
  (Multiplied a b) (in custom reason at level 1, left associativity, only parsing).

(** A slot that holds an integer. *)
Definition Whole (s : sym) : fact := Integer s (measure_form Val s).

(** ** Citing a lemma of the certificate

    The tactics write down the data that its statement stands for, and the kernel compares the
    two. *)

(** Takes the place of the variable that is bound [i]-th. *)
Definition nth_integer (i : nat) : Z := Z0.

Ltac read_expression t :=
  lazymatch t with
  | nth_integer ?i => uconstr:(Nth i)
  | Z.add ?a ?b => let a := read_expression a in let b := read_expression b in uconstr:(Sum a b)
  | Z.sub ?a ?b => let a := read_expression a in let b := read_expression b in uconstr:(Gap a b)
  | Z.mul ?a ?b => let a := read_expression a in let b := read_expression b in uconstr:(Prod a b)
  | _ => uconstr:(Lit t)
  end.

Ltac read_hypotheses statement :=
  lazymatch statement with
  | Z.le ?a ?b -> ?rest =>
      let a := read_expression a in let b := read_expression b in
      let rest := read_hypotheses rest in uconstr:((a, b) :: rest)
  | _ => uconstr:(@nil (expression * expression))
  end.

Ltac read_conclusion statement given proof :=
  lazymatch statement with
  | _ -> ?rest => read_conclusion rest given proof
  | Z.le ?a ?b => let a := read_expression a in let b := read_expression b in
      exact (Stating given a b proof)
  end.

(** [proof] takes the values of all variables, and has been applied to [i] of them. *)
Ltac read_lemma proof i :=
  lazymatch type of (proof nth_integer) with
  | forall _ : Z, _ => let next := eval cbv beta in (fun v : nat -> Z => proof v (v i)) in
      read_lemma next (S i)
  | ?statement =>
      let plain := eval cbv beta delta - [Z.add Z.sub Z.mul Z.le nth_integer] in statement in
      let given := read_hypotheses plain in read_conclusion plain given proof
  end.

Notation "'ranked(' l )" :=
  (Cite ltac:(read_lemma (fun _ : nat -> Z => l) O)) (at level 0, l global, only parsing).

Open Scope positive_scope.
