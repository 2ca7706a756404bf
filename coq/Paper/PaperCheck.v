(** * Checking a weight

    A certificate writes a weight with variable 1 for [T] and [x + 1] for [x],
    and proves one lemma for the subterm property and one for each update.
    A weight that the search built is checked by its shape, with nothing
    multiplied out; any other by the comparison of [Compare]. *)

From Coq Require Import List Bool NArith.
From OO Require Import Semantics Statements Basics Measure Compare PaperCriterion PaperWeight.
Import ListNotations.
Local Open Scope N_scope.

(** ** Comparing by shape *)

Local Notation "a &&& b" := (if a then b else false) (at level 40, left associativity).
Local Notation "a ||| b" := (if a then true else b) (at level 50, left associativity).

Lemma either_true (a b : bool) : a ||| b = true -> a = true \/ b = true.
Proof. destruct a; auto. Qed.

(** [r] is [l] with some of its parts made larger. *)
Fixpoint embeds (l : arith) : arith -> bool :=
  fix into r :=
    match l, r with
    | Max a b, _ => embeds a r &&& embeds b r
    | _, Max c d => into c ||| into d
    | _, Add c d => match l with Add a b => embeds a c &&& embeds b d | _ => false end ||| into c
    | Mul a b, Mul c d => embeds a c &&& embeds b d
    | Pow a m, Pow c n => (m =? n) &&& embeds a c
    | _, _ => same Pos.compare l r
    end.

Lemma embeds_below env l : forall r, embeds l r = true -> eval env l <= eval env r.
Proof.
  pose (sound l r := embeds l r = true -> eval env l <= eval env r).
  assert (in_max : forall l c d, sound l c -> sound l d ->
            embeds l c ||| embeds l d = true -> eval env l <= eval env (Max c d)).
  { intros t c d IHc IHd [first|second]%either_true;
      [exact (le_via (IHc first) (N.le_max_l _ _)) | exact (le_via (IHd second) (N.le_max_r _ _))]. }
  pose proof (fun l c d (IHc : sound l c) hit => le_via (IHc hit) (N.le_add_r _ (eval env d))) as in_sum.
  pose proof (fun l r hit => N.eq_le_incl _ _ (f_equal (eval env) (same_eq _ Pos.compare_eq l r hit))) as equal.
  induction l as [n|x|a IHa b IHb|a IHa b IHb|a IHa b IHb|a IHa n]; intros r.
  5: destruct r; intros hit; pose proof (both_true (embeds a _) (embeds b _) hit) as both;
       exact (N.max_lub _ _ _ (IHa _ (proj1 both)) (IHb _ (proj2 both))).
  all: induction r as [m|y|c IHc d _|c _ d _|c IHc d IHd|c _ m];
    try first [exact untrue | exact (in_max _ c d IHc IHd) | exact (in_sum _ c d IHc)].
  - exact (equal (Const n) (Const m)).
  - exact (equal (Var x) (Var y)).
  - intros [[first second]%both_true|first]%(either_true (embeds a c &&& embeds b d) (embeds (Add a b) c)).
    + exact (N.add_le_mono _ _ _ _ (IHa _ first) (IHb _ second)).
    + exact (in_sum _ c d IHc first).
  - intros [first second]%(both_true (embeds a c)). exact (N.mul_le_mono _ _ _ _ (IHa _ first) (IHb _ second)).
  - intros [exponent first]%(both_true (n =? m)). case (proj1 (N.eqb_eq n m) exponent).
    exact (N.pow_le_mono_l _ _ _ (IHa _ first)).
Qed.

Section Shape.
(** The update puts at most [above] in [x]. *)
Variables (tick : bool) (x : positive) (above : arith).

Fixpoint is_case (w : arith) : bool :=
  match w with Var y => Pos.eqb y x | Max a b => is_case a ||| is_case b | _ => false end.

Definition covered (w : arith) : bool := negb (is_case w) ||| embeds above w.

(** Wherever [x] is a case of a maximum [m], short of [w] itself, the update
    stays within [m], or within [m + r] where the weight says [m + T * r]. *)
Fixpoint shaped (w : arith) : bool :=
  match w with
  | Const _ | Var _ => true
  | Max a b => shaped a &&& shaped b
  | Pow a _ => shaped a &&& covered a
  | Mul a b => (shaped a &&& covered a) &&& (shaped b &&& covered b)
  | Add a b =>
      shaped a &&&
      if covered a then shaped b &&& covered b else
      tick &&& match b with
               | Var 1%positive => embeds above (Add a (Const 1))
               | Mul (Var 1%positive) r => (shaped r &&& covered r) &&& embeds above (Add a r)
               | _ => false
               end
  end.

Variables (env : positive -> N) (new : N).
Hypotheses (not_time : Pos.eqb 1 x = false) (new_below : new <= eval env above).
Let updated_env y := if Pos.eqb y x then new else env y.
Let later_env y := if Pos.eqb y 1 then if tick then env y + 1 else env y else env y.
Let absorbed w := eval updated_env w <= eval later_env w.
Let nearly w := absorbed w \/ is_case w = true /\ eval updated_env w <= new.

Lemma later_above y : env y <= later_env y.
Proof. unfold later_env. destruct (Pos.eqb y 1), tick; auto using N.le_refl, N.le_add_r. Qed.

Lemma new_within w : embeds above w = true -> new <= eval later_env w.
Proof.
  intros below%(embeds_below env).
  exact (N.le_trans _ _ _ new_below (N.le_trans _ _ _ below (eval_mono _ _ _ later_above))).
Qed.

Lemma covered_absorbed w : (shaped w = true -> nearly w) -> shaped w &&& covered w = true -> absorbed w.
Proof.
  intros known [[done|[case small]]%known cover]%both_true; [exact done|].
  unfold covered in cover. rewrite case in cover. exact (N.le_trans _ _ _ small (new_within _ cover)).
Qed.

Lemma tick_pays m r :
  tick = true -> nearly m -> absorbed r -> embeds above (Add m r) = true ->
  absorbed (Add m (Mul (Var 1%positive) r)).
Proof.
  intros ticks near rate enough%new_within. unfold absorbed. cbn [eval] in *.
  replace (updated_env 1%positive) with (env 1%positive) by (unfold updated_env; now rewrite not_time).
  replace (later_env 1%positive) with (1 + env 1%positive)
    by (unfold later_env; rewrite ticks; apply N.add_comm).
  rewrite N.mul_add_distr_r, N.mul_1_l, N.add_assoc. apply N.add_le_mono; [|exact (N.mul_le_mono_l _ _ _ rate)].
  destruct near as [done|[_ small]].
  - exact (N.le_trans _ _ _ done (N.le_add_r _ _)).
  - exact (N.le_trans _ _ _ small enough).
Qed.

Lemma shaped_nearly : forall w, shaped w = true -> nearly w.
Proof.
  fix IH 1. intros [n|y|a b|a b|a b|a n]; cbn [shaped].
  - left. apply N.le_refl.
  - intros _. unfold nearly, absorbed, updated_env. cbn [eval is_case].
    destruct (Pos.eqb y x); auto using later_above, N.le_refl.
  - intros [first rest]%both_true. left. destruct (covered a) eqn:cover.
    + apply N.add_le_mono; apply covered_absorbed; try apply IH; [rewrite first|]; assumption.
    + apply both_true in rest as [ticks paid]. apply IH in first.
      destruct b as [|[| |]| |[|[| |]| | | |] r| |]; try discriminate paid.
      * generalize (tick_pays a (Const 1) ticks first (N.le_refl _) paid).
        unfold absorbed. cbn [eval]. now rewrite !N.mul_1_r.
      * apply both_true in paid as [rate%(covered_absorbed _ (IH r)) paid].
        exact (tick_pays _ _ ticks first rate paid).
  - intros [first%(covered_absorbed _ (IH a)) second%(covered_absorbed _ (IH b))]%both_true.
    left. exact (N.mul_le_mono _ _ _ _ first second).
  - intros [first%IH second%IH]%both_true. unfold nearly, absorbed. cbn [eval is_case].
    destruct (N.max_dec (eval updated_env a) (eval updated_env b)) as [-> | ->]; rewrite N.max_le_iff.
    + destruct first as [|[-> small]]; auto.
    + destruct second as [|[-> small]], (is_case a); auto.
  - intros first%(covered_absorbed _ (IH a)). left. exact (N.pow_le_mono_l _ _ _ first).
Qed.

Lemma shaped_absorbed w : shaped w &&& covered w = true -> absorbed w.
Proof. exact (covered_absorbed w (shaped_nearly w)). Qed.

End Shape.

(** ** The obligations of a weight, as claims *)

(** Whether [T] ticks, the variables in the order of a lemma's quantifiers, and the weight. *)
Record weighting := Weighting { ticking : bool; ranges_over : list positive; omega : arith }.

Definition weight_of (w : weighting) : weight :=
  subst (fun v => Var (if Pos.eqb v 1 then None else Some (Pos.pred v))) (omega w).

Definition renumbered : poly var -> arith := subst (fun x => Var (Pos.succ x)).

Definition sized (w : weighting) : list positive := filter (fun v => negb (Pos.eqb v 1)) (ranges_over w).

Definition subterm_claim (w : weighting) : claim := Claim [] (poly_maximum (map Var (sized w)), omega w).

Definition update_claim (w : weighting) (u : var * poly var) : claim :=
  Claim [] (put (Pos.succ (fst u)) (renumbered (snd u)) (omega w),
            if ticking w then put 1 (Add (Var 1%positive) (Const 1)) (omega w) else omega w).

Definition plainly (w : weighting) (c : claim) : Prop := stated (ranges_over w) c (fun _ => 0).

Lemma plainly_valid w l r : (forall env, eval env l <= eval env r) -> plainly w (Claim [] (l, r)).
Proof.
  intros below. unfold plainly. generalize (fun _ : positive => 0).
  induction (ranges_over w) as [|x xs IH]; intros env; [apply below | intros n; apply IH].
Qed.

Lemma succ_not_time x : Pos.eqb (Pos.succ x) 1 = false.
Proof. apply Pos.eqb_neq, Pos.succ_not_1. Qed.

Theorem subterm_lemma w h :
  (let (l, r) := goal (subterm_claim w) in embeds l r ||| proves h [] l r) = true ->
  plainly w (subterm_claim w).
Proof.
  intros [by_shape|by_hint%proves_sound]%either_true; apply plainly_valid; intros env.
  - exact (embeds_below env _ _ by_shape).
  - exact (by_hint env (Forall_nil _)).
Qed.

(** With [Some above], the hint shows that the update stays below it, and the shape does the rest. *)
Definition update_checks (w : weighting) (u : var * poly var) (above : option arith) (h : hint) : bool :=
  let x := Pos.succ (fst u) in
  match above with
  | Some q => proves h [] (renumbered (snd u)) q &&&
    (shaped (ticking w) x q (omega w) &&& covered x q (omega w))
  | None => let (l, r) := goal (update_claim w u) in proves h [] l r
  end.

Theorem update_lemma w u above h : update_checks w u above h = true -> plainly w (update_claim w u).
Proof.
  intros passes. apply plainly_valid. intros env.
  destruct above as [q|]; [|exact (proves_sound _ _ _ _ passes env (Forall_nil _))].
  apply both_true in passes as [small%proves_sound shape].
  eapply N.le_trans; [|eapply N.le_trans].
  2: exact (shaped_absorbed _ _ _ env _ (eq_trans (Pos.eqb_sym _ _) (succ_not_time _))
              (small env (Forall_nil _)) _ shape).
  - unfold put. rewrite eval_subst. apply eval_mono. intros y. now destruct (Pos.eqb y _).
  - unfold put. destruct (ticking w); rewrite ?eval_subst; apply eval_mono; intros y;
      now destruct (Pos.eqb_spec y 1) as [->|_].
Qed.

(** ** From the lemmas to the criterion *)

Definition cited (w : weighting) (c : claim) : Prop := forall env, stated (ranges_over w) c env.

Inductive update_lemmas (w : weighting) : list (var * poly var) -> Prop :=
| no_more_updates : update_lemmas w []
| one_update u us : cited w (update_claim w u) -> update_lemmas w us -> update_lemmas w (u :: us).

Definition proved_weight (w : weighting) (us : list (var * poly var)) : Prop :=
  cited w (subterm_claim w) /\ update_lemmas w us.

Definition joined (T : N) (X : var -> N) (v : positive) : N := if Pos.eqb v 1 then T else X (Pos.pred v).

Lemma joined_succ T X x : joined T X (Pos.succ x) = X x.
Proof. unfold joined. now rewrite succ_not_time, Pos.pred_succ. Qed.

Lemma weigh_joined w T X : weigh (weight_of w) T X = eval (joined T X) (omega w).
Proof.
  unfold weigh, weight_of, joined. rewrite eval_subst. apply eval_ext. intros v. now destruct (Pos.eqb v 1).
Qed.

Lemma update_absorbed w x q : cited w (update_claim w (x, q)) -> absorbs (weight_of w) (ticking w) x q.
Proof.
  intros lemma%(from_lemma (Evidence _ _ Done)) T X. rewrite !weigh_joined.
  refine (N.le_trans _ _ _ _ (N.le_trans _ _ _ (lemma (joined T X) (Forall_nil _)) _));
    cbn [claim_of update_claim goal fst snd]; unfold put.
  - rewrite eval_subst. apply eval_mono. intros v. destruct (Pos.succ_pred_or v) as [-> | <-].
    + now rewrite Pos.eqb_sym, succ_not_time.
    + generalize (Pos.pred v). clear v. intros v. rewrite joined_succ.
      destruct (Pos.eqb_spec v x) as [->|other].
      * rewrite Pos.eqb_refl. unfold renumbered. rewrite eval_subst. apply eval_mono.
        intros y. cbn [eval]. now rewrite joined_succ.
      * destruct (Pos.eqb_spec (Pos.succ v) (Pos.succ x)) as [equal%Pos.succ_inj|_]; [contradiction|].
        cbn [eval]. now rewrite joined_succ.
  - destruct (ticking w); [|reflexivity]. rewrite eval_subst. apply eval_mono. now intros [v|v|].
Qed.

Definition weighing_facts p a theta (w : weighting) (c : command) : bool * bool * list (var * poly var) :=
  let xs := sized w in
  (forallb (fun x => among xs (Pos.succ x)) (attributes p ++ updated c), timed c, updates p a theta c).

Theorem weighs_by_lemmas p a theta c {w us} :
  proved_weight w us -> weighing_facts p a theta w c = (true, ticking w, us) ->
  weighs p a theta (timed c) c (weight_of w).
Proof.
  intros [subterm%(from_lemma (Evidence _ _ Done)) lemmas] [= listed -> computed]. split.
  - intros x wanted%(proj1 (forallb_forall _ _) listed)%among_In T X.
    rewrite weigh_joined, <- (joined_succ T X x).
    exact (N.le_trans _ _ _ (eval_poly_maximum _ _ _ (in_map Var _ _ wanted)) (subterm _ (Forall_nil _))).
  - rewrite computed. clear computed. intros x q. induction lemmas as [|u us lemma _ IH]; [intros []|].
    intros [->|later]; [exact (update_absorbed _ _ _ lemma) | exact (IH later)].
Qed.

Inductive weighed_loops p a theta : list command -> list weight -> Prop :=
| no_more_loops : weighed_loops p a theta [] []
| one_loop c w cs ws :
    weighs p a theta (timed c) c w -> weighed_loops p a theta cs ws ->
      weighed_loops p a theta (c :: cs) (w :: ws).
Arguments one_loop {p a theta c w cs ws}. Arguments one_update w u {us}.

Definition weight_lemmas w {us} (subterm : cited w (subterm_claim w)) (rest : update_lemmas w us) :
  proved_weight w us := conj subterm rest.

Theorem criterion_by_lemmas {p a theta cs ws} :
  sup_interpretation p a theta -> weighed_loops p a theta cs ws ->
  (admissible a, defined_over p theta (main p), outermost (main p)) = (true, true, cs) ->
  criterion p a theta timed ws.
Proof.
  intros sound weighed [= additive defined loops]. repeat split; try assumption.
  rewrite loops. clear loops. induction weighed; constructor; assumption.
Qed.

(** Leaves an equation to the kernel, which checks it by computing at [Qed]. *)
Ltac by_computation := match goal with |- @eq ?A _ ?r => vm_cast_no_check (@eq_refl A r) end.
