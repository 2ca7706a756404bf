(** * Exponential growth, in the paper's language *)

From Coq Require Import List NArith Lia.
From OO Require Import Statements Classic.
From OO Require Export Outgrow.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

(** A program cannot be both bounded and superpolynomial. *)
Theorem bounded_excludes_superpolynomial p q : bounded p (attributes p) q -> ~ superpolynomial p.
Proof.
  intros within beyond. destruct (beyond q) as (input & final & x & _ & finished & listed & above).
  specialize (within input final finished x listed). lia.
Qed.

Theorem exponential_wins q c : exists i, forall input,
  (forall x, size (input x) <= c * (i + 1)) -> at_sizes q input + 1 < 2 ^ i.
Proof. destruct (exponential_outgrows q c) as [i steep]. exists i. intros input. apply steep. Qed.
