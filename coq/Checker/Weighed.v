(** * The rule for a loop with a chosen weight

    The paper's lemma about weights gives a bound for each variable that the
    loop updates, and the plan may use it after the loop. *)

From Coq Require Import List NArith.
From OO Require Import Statements Classic Measure Compare PaperCriterion PaperWeight PaperCheck.
From OO Require Import Checks Symbolic Terms Facts Safety States Contracts Plans Interpretation.
Import ListNotations.
Local Open Scope N_scope.

Definition same_update (u v : var * poly var) : bool :=
  Pos.eqb (fst u) (fst v) &&& same Pos.compare (snd u) (snd v).

Lemma same_updates_eq us vs : all2 same_update us vs = true -> us = vs.
Proof.
  intros each. apply (all2_eq each). intros [x q] [y r] _. unfold same_update. cbn [fst snd].
  now intros [->%Pos.eqb_eq ->%(same_eq _ Pos.compare_eq)]%both_true.
Qed.

(** A polynomial over the variables, at the sizes that they have in [st]. *)
Definition at_state (a : assignment) (st : state) : poly var -> term :=
  subst (fun x => sizeof a (look (variables st) x)).

Lemma denote_at_state a st g s q :
  stands_for g (variables st) s -> denote a g (at_state a st q) = eval (measures a s) q.
Proof.
  intros stands. unfold denote, at_state. rewrite eval_subst. apply eval_ext. intros x.
  unfold measures. rewrite <- stands. apply denote_sizeof.
Qed.

(** Each variable of [told] gets the fact with its number: that it is within [top]. *)
Definition assume_within (a : assignment) (top : term) (told : list (var * positive)) (st : state)
  : state :=
  fold_right (fun '(x, id) => assume id (Le (sizeof a (look (variables st) x)) top)) st told.

Lemma satisfies_within a limit top told st g s :
  satisfies a limit st g s -> (forall x id, In (x, id) told -> measure a (s x) <= denote a g top) ->
  satisfies a limit (assume_within a top told st) g s.
Proof.
  intros satisfied. induction told as [|[x id] told IH]; intros below; [exact satisfied|].
  apply satisfies_assume.
  - apply IH. intros y j listed. apply below with j. now right.
  - cbn [is_true]. rewrite (denote_variable x satisfied). apply below with id. now left.
Qed.

Section Rule.
Variables (listed : interpretation) (proofs : list (list within)).
Variables (w : weighting) (us : list (var * poly var)).
Hypothesis lemmas : proved_weight w us.

(** The thetas hold in this context, and the lemmas are the obligations of [c]. *)
Definition lemmas_apply (cx : context) (c : command) : bool :=
  let '(covered, tick, own) := weighing_facts (subject cx) (constants cx) (theta_of listed) w c in
  all2 (check_theta cx) proofs listed &&& defined_over (subject cx) (theta_of listed) c &&&
  covered &&& Bool.eqb tick (ticking w) &&& all2 same_update own us.

Lemma lemmas_bound {cx c s s' x} :
  lemmas_apply cx c = true -> valid_context cx -> exec (subject cx) c s s' -> In x (updated c) ->
  measure (constants cx) (s' x) <= eval (measures (constants cx) s) (weight_bound c (weight_of w)).
Proof.
  unfold lemmas_apply. destruct (weighing_facts _ _ _ w c) as [[covered tick] own] eqn:computed.
  intros [[passes ->%Bool.eqb_prop]%both_true ->%same_updates_eq]%both_true valid ran written.
  apply both_true in passes as [[interprets%(thetas_sound valid) defined]%both_true ->].
  apply (weight_bounds _ _ _ (constants_admissible valid) interprets c defined).
  - apply (weighs_by_lemmas _ _ _ c lemmas computed).
  - exact ran.
  - apply in_or_app. now right.
Qed.

Definition check_weighed (told : list (var * positive)) (inner : plan) : checker :=
  fun cx exit todo st =>
  match todo with
  | [Do c] =>
      let a := constants cx in
      let top := at_state a st (weight_bound c (weight_of w)) in
      lemmas_apply cx c &&& forallb (fun u => among (updated c) (fst u)) told &&&
      follows inner cx (fun last => exit (assume_within a top told last)) todo st
  | _ => false
  end.

Lemma weighed_sound told inner : sound (check_weighed told inner).
Proof.
  intros cx exit [|[c|] [|]] st limit s P; try discriminate.
  intros [[applies written]%both_true passes]%both_true valid described.
  rewrite forallb_forall in written.
  apply (safe_weaken (follows_safe passes valid (describes_variables described))).
  intros s' ran [last e g passed satisfied [known before]].
  eapply exits_by; [exact passed | | exact known].
  apply satisfies_within; [exact satisfied|]. intros x id is_updated%written%among_In.
  rewrite denote_at_state with (1 := before). apply (lemmas_bound applies valid ran is_updated).
Qed.

(** The one task left is a loop. [inner] goes through it, which the peak needs,
    and at its end also knows what the weight says. *)
Definition ByWeight told inner : plan := Rule _ (weighed_sound told inner).

End Rule.

Arguments ByWeight listed proofs {w us}.
