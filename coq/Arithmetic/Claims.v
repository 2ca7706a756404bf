(** * From the bound that was found to the one that [@bound] claims *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Compare Shared.
Import ListNotations.
Local Open Scope N_scope.

(** Each step of [chain] opens the shared parts by one level and goes on to something no smaller. *)
Fixpoint ascends (parts : list (var * poly var)) (q : poly var) (chain : list (poly var * hint))
    (claimed : poly var) : bool :=
  match chain with
  | [] => same Pos.compare q claimed
  | (next, h) :: chain =>
      andb (proves h [] (opened parts q) next) (ascends parts next chain claimed)
  end.

Lemma ascends_sound last parts env chain claimed :
  in_order last parts = true ->
  forall q, ascends parts q chain claimed = true ->
  eval (define parts env) q <= eval (define parts env) claimed.
Proof.
  intros ordered. induction chain as [|[next h] chain IH]; intros q; cbn [ascends].
  - intros ->%(same_eq _ Pos.compare_eq). apply N.le_refl.
  - intros [step rest]%andb_prop. apply N.le_trans with (eval (define parts env) next).
    + rewrite <- (eval_opened last parts env q ordered). apply (proved_outright _ step).
    + apply IH, rest.
Qed.

Definition follows (last : var) (parts : list (var * poly var)) found chain claimed : bool :=
  andb (andb (in_order last parts) (only_up_to last claimed)) (ascends parts found chain claimed).

Lemma follows_sound {last parts found chain claimed} input :
  follows last parts found chain claimed = true ->
  at_sizes (Polynomial parts found) input <= at_sizes (Polynomial [] claimed) input.
Proof.
  intros [[ordered low]%andb_prop climbs]%andb_prop. unfold at_sizes. cbn [shared formula define].
  rewrite <- (eval_over_inputs last parts _ claimed ordered low).
  now apply (ascends_sound last) with chain.
Qed.

Theorem claim_follows p x last parts found chain claimed :
  (forall input final, finishes p input final ->
   size (final x) <= at_sizes (Polynomial parts found) input) ->
  follows last parts found chain claimed = true -> bounded p [x] (Polynomial [] claimed).
Proof.
  intros bound climbs input final run y [<-|[]]. rewrite (bound input final run).
  exact (follows_sound input climbs).
Qed.

Theorem time_claim_follows p last parts found chain claimed :
  time_bounded p (Polynomial parts found) -> follows last parts found chain claimed = true ->
  time_bounded p (Polynomial [] claimed).
Proof.
  intros bound climbs input st reached. rewrite (bound input st reached).
  exact (follows_sound input climbs).
Qed.
