(** * What the checker has certified holds on the machine *)

From Coq Require Import List NArith.
From OO Require Import Results Semantics Statements Embedding Forward Together.

Theorem finals_carry {p rs} :
  in_fragment p -> certified (lower p) rs -> each_within p (shared_parts rs) (final_bounds rs).
Proof. intros fragment [finals _] x q listed. now apply limit_carries, finals. Qed.

Theorem certified_peak {p rs q} :
  in_fragment p -> certified (lower p) rs -> peak_formula rs = Some q ->
  peak_bounded p (Polynomial (shared_parts rs) q).
Proof. intros fragment [_ peaks] claimed. now apply peak_carries, peaks. Qed.
