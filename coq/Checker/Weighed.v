(** * A loop with a chosen weight, inside a plan of the sharp criterion *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Measure Compare PaperCriterion PaperWeight PaperCheck.
From OO Require Import Table Symbolic Reasons Safety Outcomes Sharp Interpretation.
Import ListNotations.
Local Open Scope N_scope.

Definition same_update (u v : var * poly var) : bool :=
  andb (Pos.eqb (fst u) (fst v)) (same Pos.compare (snd u) (snd v)).

Lemma same_updates us : forall vs, all2 same_update us vs = true -> us = vs.
Proof.
  induction us as [|[x q] us IH]; intros [|[y r] vs]; try easy.
  intros [[target%Pos.eqb_eq value%(same_eq _ Pos.compare_eq)]%andb_prop ->%IH]%both_true.
  cbn in target, value. congruence.
Qed.

Section Rule.
Variables (listed : interpretation) (proofs : list (list within)) (w : weighting) (us : list (var * poly var)).
Hypothesis lemmas : proved_weight w us.

(** The thetas hold in this context, and the lemmas are the obligations of [c]. *)
Definition lemmas_apply (cx : context) (c : command) : bool :=
  let '(covers, tick, own) := weighing_facts (subject cx) (constants cx) (theta_of listed) w c in
  andb (andb (all2 (check_theta cx) proofs listed) (defined_over (subject cx) (theta_of listed) c))
       (andb covers (andb (Bool.eqb tick (ticking w)) (all2 same_update own us))).

Lemma lemmas_bound cx c s s' x :
  trusty cx -> lemmas_apply cx c = true -> exec (subject cx) c s s' -> In x (updated c) ->
  measure (constants cx) (s' x) <= eval (measures (constants cx) s) (weight_bound c (weight_of w)).
Proof.
  unfold lemmas_apply. destruct (weighing_facts _ _ _ w c) as [[covers tick] own] eqn:computed.
  intros trusted [[sound%(thetas_sound _ _ _ trusted) defined]%andb_prop rest]%andb_prop run written.
  apply andb_prop in rest as [-> [->%Bool.eqb_prop ->%same_updates]%andb_prop].
  exact (weight_bounds _ _ _ (proj1 trusted) sound c defined _ (weighs_by_lemmas _ _ _ _ lemmas computed)
           _ _ run x (in_or_app _ _ _ (or_intror written))).
Qed.

(** Each variable of [told] gets the fact with its number: that it is within [top]. *)
Definition tell (a : assignment) (top : term) (told : list (var * positive)) (st : state) : state :=
  fold_right (fun u => assume (snd u) (Le (sizeof a (look (slots st) (fst u))) top)) st told.

Definition check_weighed (told : list (var * positive)) (inner : plan) : checker := fun cx aim todo st =>
  match todo with
  | [Do c] =>
      let a := constants cx in
      let top := subst (fun y : positive => sizeof a (look (slots st) y)) (weight_bound c (weight_of w)) in
      andb (andb (lemmas_apply cx c) (forallb (fun u => PaperCriterion.among (updated c) (fst u)) told))
           (follows inner cx (fun last => aim (tell a top told last)) todo st)
  | _ => false
  end.

Lemma weighed_sound told inner : sound (check_weighed told inner).
Proof.
  intros cx aim [|[c|] [|]] st; try discriminate.
  intros [[applies written]%andb_prop passes]%andb_prop trusted bound r s known.
  apply (safe_weaken _ _ _ _ _ _ _ (plan_sound _ _ _ _ _ passes trusted _ _ _ known)).
  intros s' run (last & e & hit & r' & after & ended & _). clear passes.
  set (top := @subst positive _ _ _) in hit. exists (tell (constants cx) top told last), e.
  split; [exact hit | clear hit].
  enough (ghosts (tell (constants cx) top told last) = ghosts last /\
          describes (constants cx) bound (tell (constants cx) top told last) r' s') as [same described].
  { exists r'. split; [intros g; rewrite same; apply after | now split]. }
  induction told as [|[x id] told IH]; [now split|].
  apply andb_prop in written as [here%among_In [same described]%IH]. split; [exact same|].
  apply (describes_assume _ _ _ _ _ _ _ described). intros g world. rewrite same in world.
  cbn [is_true fst]. rewrite denote_sizeof, (describes_slots _ _ _ _ _ ended g world x).
  apply (N.le_trans _ _ _ (lemmas_bound _ _ _ _ _ trusted applies run here)).
  unfold denote, top. rewrite eval_subst. apply eval_mono. intros y.
  change (measure (constants cx) (s y) <= denote (constants cx) g (sizeof (constants cx) (look (slots st) y))).
  now rewrite denote_sizeof, (describes_slots _ _ _ _ _ known g (after g world) y).
Qed.

(** The one task left is a loop. [inner] goes through it, which the peak needs,
    and at its end also knows what the weight says. *)
Definition ByWeight told inner : plan := Rule _ (weighed_sound told inner).

End Rule.

Arguments ByWeight listed proofs {w us}.
