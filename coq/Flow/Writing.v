(** * How a certificate writes the data of its analysis

    In [form(...)], [$3] is the value of slot 3, [@12:0] that of a fresh symbol,
    [X] that of an input and [%2] that of a limit; [|s|] is a size, [{a}] any other
    atom and [#5] a number. In [sum(...)], [#5] is premise 5, and [#5^2] is it twice. *)

From Coq Require Import List NArith BinInt.
From OO Require Import Semantics Measures Forms Knowledge Consequences Farkas.
Import ListNotations.

Local Set Warnings "-level-0-notation-not-closed".

Declare Custom Entry symbol.
Notation "'name(' s )" := s (at level 0, s custom symbol, only parsing).
Notation "x" := (Input x) (in custom symbol at level 0, x global, only parsing).
Notation "$ k" := (Slot k%positive) (in custom symbol at level 0, k bigint, only parsing).
Notation "% k" := (Limit k%positive) (in custom symbol at level 0, k bigint, only parsing).
Notation "@ n : i" := (Fresh n%positive i%nat) (in custom symbol at level 0, n bigint, i bigint, only parsing).
Notation "'!'" := Zero (in custom symbol at level 0, only parsing).

Definition of (m : measure) (s : sym) : form := single (Of m s).

Declare Custom Entry form.
Notation "'form(' f )" := f (at level 0, f custom form at level 2, only parsing).
Notation "# z" := (constant z%Z) (in custom form at level 0, z bigint, only parsing).
Notation "s" := (of Val s) (in custom form at level 0, s custom symbol, only parsing).
Notation "| s |" := (of Size s) (in custom form at level 0, s custom symbol, only parsing).
Notation "{ a }" := (single a) (in custom form at level 0, a constr, only parsing).
Notation "f * g" := (times f g) (in custom form at level 1, left associativity, only parsing).
Notation "f + g" := (plus f g) (in custom form at level 2, left associativity, only parsing).
Notation "f - g" := (minus f g) (in custom form at level 2, left associativity, only parsing).

Declare Custom Entry reason.
Notation "'sum(' r )" := (By r) (at level 0, r custom reason at level 2, only parsing).
Notation "'because(' r )" := r (at level 0, r custom reason at level 2, only parsing).
Notation "# i" := (Given i%N) (in custom reason at level 0, i bigint, only parsing).
Notation "{ r }" := r (in custom reason at level 0, r constr, only parsing).
Notation "( r )" := r (in custom reason at level 0, r custom reason at level 2, only parsing).
Notation "r ^ k" := (Scaled k%positive r) (in custom reason at level 1, k bigint, left associativity, only parsing).
Notation "r / k" := (Rounded k%positive r) (in custom reason at level 1, k bigint, left associativity, only parsing).
Notation "a * b" := (Multiplied a b) (in custom reason at level 1, left associativity, only parsing).
Notation "a + b" := (Both a b) (in custom reason at level 2, left associativity, only parsing).

(** The two sides of an inequality of a lemma, in which [$0] is the first variable. *)
Declare Custom Entry expression.
Notation "'side(' e )" := e (at level 0, e custom expression at level 2, only parsing).
Notation "( e )" := e (in custom expression at level 0, e custom expression at level 2, only parsing).
Notation "$ i" := (Nth i%nat) (in custom expression at level 0, i bigint, only parsing).
Notation "# z" := (Lit z%Z) (in custom expression at level 0, z bigint, only parsing).
Notation "a * b" := (Prod a b) (in custom expression at level 1, left associativity, only parsing).
Notation "a + b" := (Sum a b) (in custom expression at level 2, left associativity, only parsing).
Notation "a - b" := (Gap a b) (in custom expression at level 2, left associativity, only parsing).
