(** * The paper's second lemma

    An assignment or a call stores at most theta* of its right-hand side. *)

From Coq Require Import List NArith.
From OO Require Import Statements Classic Measure Builtins PaperCriterion.
Import ListNotations.
Local Open Scope N_scope.

Definition measures (a : assignment) (s : store) : var -> N := fun x => measure a (s x).

Lemma among_In xs x : among xs x = true <-> In x xs.
Proof.
  unfold among. rewrite existsb_exists. split.
  - intros (y & found & ->%Pos.eqb_eq). exact found.
  - intros found. exists x. split; [exact found | apply Pos.eqb_refl].
Qed.

Lemma amongP xs x : Bool.reflect (In x xs) (among xs x).
Proof. apply Bool.iff_reflect. symmetry. apply among_In. Qed.

(** ** The values of written polynomials *)

Lemma eval_poly_plus X q r : eval X (poly_plus q r) = eval X q + eval X r.
Proof. destruct q; try reflexivity. destruct r; reflexivity. Qed.

Lemma eval_poly_larger X q r : eval X (poly_larger q r) = N.max (eval X q) (eval X r).
Proof. destruct q; try reflexivity. destruct r; reflexivity. Qed.

Lemma eval_poly_sum X qs : eval X (poly_sum qs) = fold_right (fun q n => eval X q + n) 0 qs.
Proof.
  destruct qs as [|q qs]; [reflexivity|]. cbn [poly_sum fold_right]. revert q.
  induction qs as [|r qs IH]; intros q; cbn [fold_left fold_right].
  - symmetry. apply N.add_0_r.
  - rewrite IH, eval_poly_plus. symmetry. apply N.add_assoc.
Qed.

Lemma eval_poly_maximum X qs q : In q qs -> eval X q <= eval X (poly_maximum qs).
Proof.
  destruct qs as [|first qs]; [intros []|]. cbn [poly_maximum].
  induction qs as [|last qs IH] using rev_ind.
  - intros [->|[]]. apply N.le_refl.
  - rewrite fold_left_app, app_comm_cons. intros [earlier|[->|[]]]%in_app_or.
    + rewrite (IH earlier). apply N.le_max_l.
    + apply N.le_max_r.
Qed.

(** ** Expressions *)

Lemma expr_induction (P : expr -> Prop) :
  (forall x, P (Read x)) -> (forall n, P (Numeral n)) ->
  (forall c args, Forall P args -> P (New c args)) -> forall e, P e.
Proof.
  intros read numeral new. fix IHexpr 1. intros [x|n|c args].
  - apply read.
  - apply numeral.
  - apply new. induction args as [|e args IHargs].
    + apply Forall_nil.
    + apply Forall_cons; [apply IHexpr | exact IHargs].
Qed.

Lemma star_evaluate a s e : eval (measures a s) (star a e) = measure a (evaluate s e).
Proof.
  induction e as [x|n|c args IH] using expr_induction.
  - reflexivity.
  - symmetry. apply measure_unary.
  - assert (sums : eval (measures a s) (poly_sum (map (star a) args)) + alpha a c
                   = fold_right (fun w n => measure a w + n) (alpha a c) (map (evaluate s) args)).
    { rewrite eval_poly_sum. induction IH as [|e es first _ others]; cbn [map fold_right].
      - reflexivity.
      - rewrite <- others, first. symmetry. apply N.add_assoc. }
    destruct args as [|e es]; [reflexivity|]. cbn [star]. rewrite eval_poly_plus. exact sums.
Qed.

(** ** Calls *)

Lemma eval_applied a s x args q :
  eval (measures a s) (applied (Var x :: map (star a) args) (Some q))
  = at_call a q (s x) (map (evaluate s) args).
Proof.
  cbn [applied]. rewrite eval_subst. apply eval_ext. intros i.
  destruct (pred (Pos.to_nat i)) as [|n]; [reflexivity|]. cbn [nth].
  (* A missing argument counts as [Eps] on both sides. *)
  change (Const 0) with (star a (Numeral 0)). change eps with (evaluate s (Numeral 0)).
  rewrite !map_nth. apply star_evaluate.
Qed.

Definition elementary (c : command) : bool :=
  match c with Assign _ _ | Call _ _ _ _ _ => true | _ => false end.

(** From [s] to [s'], only the variables [xs] change, and they end within [q] at [s]. *)
Definition writes_within (a : assignment) (xs : list var) (q : poly var) (s s' : store) : Prop :=
  forall y, if among xs y then measures a s' y <= eval (measures a s) q else s' y = s y.

Section SecondLemma.
Context {p : program} {a : assignment} {theta : class -> method_name -> option (poly positive)}.
Hypotheses (additive : admissible a = true) (sound : sup_interpretation p a theta).

Lemma method_reached only f self args m :
  allows only (class_of self) = true -> picks p f self args m ->
  In (theta (owner m) f) (reached p theta only f).
Proof.
  intros allowed [found _]. apply find_some in found as [declared [named owned]%andb_prop].
  apply Pos.eqb_eq in owned. apply in_or_app. left.
  apply (in_map (fun m => theta (owner m) f)), filter_In. rewrite named, owned. auto.
Qed.

Lemma builtin_reached only f self args b v :
  allows only (class_of self) = true -> lookup p (class_of self) f = None ->
  find_builtin f = Some b -> builtin_yields b self args v ->
  In (Some (builtin_theta b)) (reached p theta only f).
Proof.
  intros allowed undeclared row yielded. destruct (find_builtin_listed row) as [listed named].
  assert (reaches : reaches_builtin p only b = true).
  { apply existsb_exists. exists (class_of self). split.
    - apply (builtin_applies listed yielded).
    - rewrite named, undeclared. exact allowed. }
  apply in_or_app. right. rewrite row, reaches. apply in_eq.
Qed.

(** The theta of some dispatch target bounds the call. *)
Lemma some_theta_bounds only f self args self' v :
  ~ In None (reached p theta only f) -> allows only (class_of self) = true ->
  invokes p f self args self' v ->
  exists q, In (Some q) (reached p theta only f) /\
            N.max (measure a v) (measure a self') <= at_call a q self args.
Proof.
  intros defined allowed call. pose proof call as dispatched.
  apply invokes_invocation in dispatched.
  destruct dispatched as [m s' picked _|b v undeclared row yielded].
  - pose proof (method_reached only f self args m allowed picked) as listed.
    destruct (theta (owner m) f) as [q|] eqn:chosen; [|contradiction].
    exists q. split; [exact listed|]. apply (sound f self args m); assumption.
  - exists (builtin_theta b). split.
    + apply (builtin_reached only f self args b v); assumption.
    + rewrite N.max_id. apply (builtin_contract additive); [|exact yielded].
      apply (find_builtin_listed row).
Qed.

(** theta* of a call bounds what it yields and what it leaves in its receiver. *)
Lemma star_call {result x only f args s self' v} (c := Call result (Held x) only f args) :
  defined_on p theta c = true -> allows only (class_of (s x)) = true ->
  invokes p f (s x) (map (evaluate s) args) self' v ->
  N.max (measure a v) (measure a self') <= eval (measures a s) (star_command p a theta c).
Proof.
  intros defined allowed call. cbn [c defined_on] in defined. rewrite forallb_forall in defined.
  apply (some_theta_bounds only) in call as (q & listed & bound).
  - rewrite bound, <- eval_applied. apply eval_poly_maximum, in_map, listed.
  - intros missing%defined. discriminate missing.
  - exact allowed.
Qed.

(** An assignment or a call leaves its targets within theta*, and the rest alone. *)
Lemma second_lemma {c s s'} :
  exec p c s s' -> elementary c = true -> defined_on p theta c = true ->
  writes_within a (targets c) (star_command p a theta c) s s'.
Proof.
  intros run simple defined y. unfold measures at 1.
  destruct run as [x e s|result r only f args s self' v allowed call| | | | | | | |];
    try discriminate simple.
  - cbn [targets among existsb star_command]. unfold update. destruct (Pos.eqb y x); cbn [orb].
    + rewrite star_evaluate. apply N.le_refl.
    + reflexivity.
  - destruct r as [x|]; [|discriminate defined].
    pose proof (star_call defined allowed call) as [result_within receiver_within]%N.max_lub_iff.
    destruct result as [z|]; cbn [targets store_result store_back]; unfold update.
    + destruct (Pos.eqb_spec z x) as [<-|_]; cbn [among existsb].
      * destruct (Pos.eqb y z); cbn [orb]; trivial.
      * destruct (Pos.eqb y z), (Pos.eqb y x); cbn [orb]; trivial.
    + cbn [among existsb]. destruct (Pos.eqb y x); cbn [orb]; trivial.
Qed.

Lemma second_lemma_inside {whole c s s'} :
  defined_over p theta whole = true -> In c (inside whole) -> elementary c = true ->
  exec p c s s' -> writes_within a (targets c) (star_command p a theta c) s s'.
Proof.
  unfold defined_over. rewrite forallb_forall. intros defined listed simple run.
  apply (second_lemma run simple), defined, listed.
Qed.

End SecondLemma.
