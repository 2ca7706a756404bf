(** * The bound of a single attribute, in the form that a certificate states *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements.

Lemma one_attribute {p x q} :
  bounded p (x :: nil) q ->
  forall input final, finishes p input final -> (size (final x) <= at_sizes q input)%N.
Proof. intros bound input final run. apply (bound input final run), in_eq. Qed.
