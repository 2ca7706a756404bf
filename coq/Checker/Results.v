(** * The bounds that a certificate claims *)

From Coq Require Import List NArith.
From OO Require Import Statements Classic.
Import ListNotations.
Local Open Scope N_scope.

(** The bounds to prove, over the initial sizes and the shared parts. *)
Record results := Results {
  shared_parts : list (var * poly var);
  final_bounds : list (var * poly var);
  peak_formula : option (poly var) }.

Record certified (p : program) (rs : results) : Prop := {
  finals_hold : forall x q,
    In (x, q) (final_bounds rs) -> bounded p [x] (Polynomial (shared_parts rs) q);
  peak_holds : forall q,
    peak_formula rs = Some q -> peak_bounded p (Polynomial (shared_parts rs) q) }.
