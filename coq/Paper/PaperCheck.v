(** * Checking a weight

    A certificate writes a weight with variable 1 for [T] and [x + 1] for [x],
    and proves one lemma for the subterm property and one for each update.
    A weight that the search built is checked by [PaperShape], and any other by
    the comparison of [Compare]. *)

From Coq Require Import List NArith.
From OO Require Import Statements Classic Measure Compare PaperCriterion PaperStar PaperShape.
Import ListNotations.
Local Open Scope N_scope.

(** ** The obligations of a weight, as claims *)

(** Whether [T] ticks, the variables in the order of a lemma's quantifiers, and the weight. *)
Record weighting := Weighting { ticking : bool; ranges_over : list positive; omega : arith }.

Definition weight_of (w : weighting) : weight :=
  subst (fun v => Var (if Pos.eqb v 1 then None else Some (Pos.pred v))) (omega w).

Definition renumbered : poly var -> arith := subst (fun x => Var (Pos.succ x)).

(** The variables of [w] other than [T]. *)
Definition sized (w : weighting) : list positive :=
  filter (fun v => negb (Pos.eqb v 1)) (ranges_over w).

Definition subterm_claim (w : weighting) : claim :=
  Claim [] (poly_maximum (map Var (sized w)), omega w).

Definition update_claim (w : weighting) (u : var * poly var) : claim :=
  Claim [] (put (Pos.succ (fst u)) (renumbered (snd u)) (omega w),
            if ticking w then put 1 (Add (Var 1%positive) (Const 1)) (omega w) else omega w).

Lemma update_claim_holds w x q env :
  holds env (goal (update_claim w (x, q))) <->
  is_absorbed (ticking w) (Pos.succ x) env (eval env (renumbered q)) (omega w).
Proof.
  unfold holds, is_absorbed, after_tick. cbn [update_claim goal fst snd].
  destruct (ticking w); rewrite !eval_put; reflexivity.
Qed.

(** ** Proving the lemmas *)

(** The claim as a certificate states it. *)
Definition plainly (w : weighting) (c : claim) : Prop := stated (ranges_over w) c (fun _ => 0).

Theorem subterm_lemma w h :
  (let (l, r) := goal (subterm_claim w) in if embeds l r then true else proves h [] l r) = true ->
  plainly w (subterm_claim w).
Proof.
  intros passes. apply valid_stated. intros env _.
  apply either_true in passes as [by_shape|by_hint].
  - apply embeds_below, by_shape.
  - apply (proved_outright env by_hint).
Qed.

(** With [Some q], the hint shows that the update stays below [q], and the shape does the rest. *)
Definition update_checks (w : weighting) (u : var * poly var) (above : option arith) (h : hint)
    : bool :=
  let x := Pos.succ (fst u) in
  match above with
  | Some q =>
      proves h [] (renumbered (snd u)) q &&&
      (shaped (ticking w) x q (omega w) &&& covered x q (omega w))
  | None => let (l, r) := goal (update_claim w u) in proves h [] l r
  end.

Theorem update_lemma w u above h : update_checks w u above h = true -> plainly w (update_claim w u).
Proof.
  intros passes. apply valid_stated. intros env _. destruct above as [q|].
  - destruct u as [x value]. apply both_true in passes as [small [shape cover]%both_true].
    apply update_claim_holds, shaped_absorbed with (above := q).
    + apply Pos.succ_not_1.
    + apply (proved_outright env small).
    + exact shape.
    + exact cover.
  - apply (proved_outright env passes).
Qed.

(** ** From the numbering of a certificate to that of the criterion *)

Definition time_and_sizes (T : N) (X : var -> N) (v : positive) : N :=
  if Pos.eqb v 1 then T else X (Pos.pred v).

Lemma time_and_sizes_succ T X x : time_and_sizes T X (Pos.succ x) = X x.
Proof.
  unfold time_and_sizes. destruct (Pos.eqb_spec (Pos.succ x) 1) as [[]%Pos.succ_not_1|_].
  rewrite Pos.pred_succ. reflexivity.
Qed.

Lemma weigh_weight_of w T X : weigh (weight_of w) T X = eval (time_and_sizes T X) (omega w).
Proof.
  unfold weigh, weight_of, time_and_sizes. rewrite eval_subst. apply eval_ext.
  intros v. destruct (Pos.eqb v 1); reflexivity.
Qed.

Lemma eval_renumbered T X q : eval (time_and_sizes T X) (renumbered q) = eval X q.
Proof. unfold renumbered. rewrite eval_subst. apply eval_ext, time_and_sizes_succ. Qed.

Lemma time_and_sizes_update T X x n v :
  time_and_sizes T (env_with X x n) v = after_update (Pos.succ x) (time_and_sizes T X) n v.
Proof.
  unfold after_update, env_with at 2. destruct (Pos.eqb_spec v (Pos.succ x)) as [->|other].
  - rewrite time_and_sizes_succ. unfold env_with. rewrite Pos.eqb_refl. reflexivity.
  - unfold time_and_sizes, env_with. destruct (Pos.eqb_spec v 1) as [_|not_time]; [reflexivity|].
    destruct (Pos.eqb_spec (Pos.pred v) x) as [<-|_]; [|reflexivity].
    rewrite Pos.succ_pred in other by exact not_time. contradiction.
Qed.

Lemma time_and_sizes_tick (tick : bool) T X v :
  time_and_sizes (if tick then T + 1 else T) X v = after_tick tick (time_and_sizes T X) v.
Proof. destruct tick, v; reflexivity. Qed.

(** ** From the lemmas to the criterion *)

(** The type of a certificate's lemma for the claim [c]. *)
Definition cited (w : weighting) (c : claim) : Prop := forall env, stated (ranges_over w) c env.

Lemma cited_subterm w x T X :
  cited w (subterm_claim w) -> In (Pos.succ x) (sized w) -> X x <= weigh (weight_of w) T X.
Proof.
  intros lemma%stated_valid listed. rewrite weigh_weight_of, <- (time_and_sizes_succ T X x).
  apply N.le_trans with (eval (time_and_sizes T X) (poly_maximum (map Var (sized w)))).
  - apply (in_map Var) in listed. apply (eval_poly_maximum (time_and_sizes T X) _ _ listed).
  - apply lemma, Forall_nil.
Qed.

Lemma cited_update w x q : cited w (update_claim w (x, q)) -> absorbs (weight_of w) (ticking w) x q.
Proof.
  intros lemma%stated_valid T X. change (fun y => _) with (env_with X x (eval X q)).
  rewrite !weigh_weight_of.
  rewrite (eval_ext _ _ (omega w) (time_and_sizes_update T X x (eval X q))).
  rewrite (eval_ext _ _ (omega w) (time_and_sizes_tick (ticking w) T X)).
  rewrite <- (eval_renumbered T X q). apply update_claim_holds, lemma, Forall_nil.
Qed.

Inductive update_lemmas (w : weighting) : list (var * poly var) -> Prop :=
| no_more_updates : update_lemmas w []
| one_update u us : cited w (update_claim w u) -> update_lemmas w us -> update_lemmas w (u :: us).
Arguments one_update w u {us}.

(** The lemmas of a weight whose loop makes the updates [us]. *)
Record proved_weight (w : weighting) (us : list (var * poly var)) : Prop := weight_lemmas {
  subterm_cited : cited w (subterm_claim w);
  updates_cited : update_lemmas w us }.
Arguments weight_lemmas w {us}.

Lemma update_lemmas_absorb w us x q :
  update_lemmas w us -> In (x, q) us -> absorbs (weight_of w) (ticking w) x q.
Proof.
  intros lemmas. induction lemmas as [|u us lemma _ IH].
  - intros [].
  - intros [->|later]; [apply cited_update, lemma | apply IH, later].
Qed.

(** Whether [w] ranges over all that it must, whether [c] is timed, and the updates of [c]. *)
Definition weighing_facts p a theta (w : weighting) (c : command)
    : bool * bool * list (var * poly var) :=
  let xs := sized w in
  (forallb (fun x => among xs (Pos.succ x)) (attributes p ++ updated c),
   timed c, updates p a theta c).

Theorem weighs_by_lemmas p a theta c {w us} :
  proved_weight w us -> weighing_facts p a theta w c = (true, ticking w, us) ->
  weighs p a theta (timed c) c (weight_of w).
Proof.
  intros [subterm lemmas] [= ranges -> <-]. rewrite forallb_forall in ranges. split.
  - intros x listed%ranges%among_In T X. apply cited_subterm; assumption.
  - intros x q. apply update_lemmas_absorb, lemmas.
Qed.

Inductive weighed_loops p a theta : list command -> list weight -> Prop :=
| no_more_loops : weighed_loops p a theta [] []
| one_loop c w cs ws :
    weighs p a theta (timed c) c w -> weighed_loops p a theta cs ws ->
    weighed_loops p a theta (c :: cs) (w :: ws).
Arguments one_loop {p a theta c w cs ws}.

Theorem criterion_by_lemmas {p a theta cs ws} :
  sup_interpretation p a theta -> weighed_loops p a theta cs ws ->
  (admissible a, defined_over p theta (main p), outermost (main p)) = (true, true, cs) ->
  criterion p a theta timed ws.
Proof.
  intros sound weighed [= additive defined loops]. repeat split; try assumption.
  rewrite loops. clear loops. induction weighed as [|c w cs ws first _ rest].
  - apply Forall2_nil.
  - apply Forall2_cons; assumption.
Qed.

(** Leaves an equation to the kernel, which checks it by computing at [Qed]. *)
Ltac by_computation := match goal with |- @eq ?A _ ?r => vm_cast_no_check (@eq_refl A r) end.
