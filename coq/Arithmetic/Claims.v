(** * From the bound that was found to the one that [@bound] claims *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Compare Shared.
Import ListNotations.
Local Open Scope N_scope.

(** Each step opens the shared parts by one level and goes on to something no smaller. *)
Fixpoint ascends (parts : list (var * poly var)) (q : poly var) (way : list (poly var * hint))
    (claimed : poly var) : bool :=
  match way with
  | [] => same Pos.compare q claimed
  | (next, h) :: way => andb (proves h [] (opened parts q) next) (ascends parts next way claimed)
  end.

Theorem claim_follows p x last parts found way claimed :
  (forall input final, finishes p input final -> size (final x) <= at_sizes (Polynomial parts found) input) ->
  andb (andb (in_order last parts) (only_up_to last claimed)) (ascends parts found way claimed) = true ->
  bounded p [x] (Polynomial [] claimed).
Proof.
  intros bound [[ordered low]%andb_prop climbs]%andb_prop input final run y [<-|[]].
  apply (N.le_trans _ _ _ (bound _ _ run)). unfold at_sizes. cbn [shared formula define]. clear bound.
  refine (N.le_trans _ _ _ _ (N.eq_le_incl _ _ (only_up_to_eval _ _ _ _ low (fun y => define_input _ _ _ y ordered)))).
  revert found climbs. induction way as [|[next h] way IH]; intros found.
  - intros ->%(same_eq _ Pos.compare_eq). reflexivity.
  - intros [step%proves_sound rest%IH]%andb_prop. rewrite <- (eval_opened _ _ _ found ordered).
    exact (N.le_trans _ _ _ (step _ (Forall_nil _)) rest).
Qed.
