(** * The paper's theorem

    The final sizes of a brotherly program are within a polynomial of its
    initial sizes. The polynomial is built by going through [main] with a bound
    for each variable: an assignment or a call gives theta*, a branch the
    maximum of its three ways, and a loop its weight. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Measure PaperCriterion PaperWeight.
Import ListNotations.
Local Open Scope N_scope.

Definition raise_to (b : var -> poly var) (xs : list var) (q : poly var) : var -> poly var :=
  fun y => if among xs y then q else b y.

Definition weights_after (c : command) (ws : list weight) : list weight :=
  skipn (length (outermost c)) ws.

Section Construction.
Variables (p : program) (a : assignment) (theta : class -> method_name -> option (poly positive)).

(** Each new bound may be replaced by one that is shorter to write. *)
Variable shorten : poly var -> poly var.

Fixpoint bounds_after (c : command) (ws : list weight) (b : var -> poly var) : var -> poly var :=
  match c with
  | Assign _ _ | Call _ _ _ _ _ =>
      raise_to b (targets c) (shorten (subst b (star_command p a theta c)))
  | Block cs =>
      (fix block cs ws b :=
         match cs with
         | [] => b
         | c :: cs => block cs (weights_after c ws) (bounds_after c ws b)
         end) cs ws b
  | If _ yes no =>
      let b1 := bounds_after yes ws b in
      let b2 := bounds_after no (weights_after yes ws) b in
      fold_right (fun x rest => raise_to rest [x] (shorten (Max (Max (b x) (b1 x)) (b2 x)))) b (updated c)
  | Loop _ _ | While _ _ _ =>
      raise_to b (updated c) (shorten (subst b (weight_bound c (hd (Const 0) ws))))
  end.

(** By the first lemma. The fresh variables start empty. *)
Definition initial_bounds (x : var) : poly var :=
  if among (attributes p) x
  then if largest_alpha a =? 1 then Var x else Mul (Const (largest_alpha a)) (Var x)
  else Const 0.

Definition final_bounds (ws : list weight) : var -> poly var :=
  let b := bounds_after (main p) ws initial_bounds in
  let xs := updated (main p) in
  fun x => if among xs x then b x else Var x.

Hypotheses (additive : admissible a = true) (sound : sup_interpretation p a theta).
Variable env : var -> N.
Hypothesis no_smaller : forall q, eval env q <= eval env (shorten q).

Let within (b : var -> poly var) (s : store) : Prop := forall x, measures a s x <= eval env (b x).

(** The first weights of [ws] are for the commands [cs]. *)
Let Fixpoint weighted (cs : list command) (ws : list weight) : Prop :=
  match cs with
  | [] => True
  | c :: cs => weighs p a theta (timed c) c (hd (Const 0) ws) /\ weighted cs (tl ws)
  end.

Lemma weighted_app cs ds : forall ws,
  weighted (cs ++ ds) ws -> weighted cs ws /\ weighted ds (skipn (length cs) ws).
Proof.
  induction cs as [|c cs IH]; intros ws; [exact (conj I)|]. intros [here [first rest]%IH].
  split; [exact (conj here first)|]. destruct ws; [rewrite skipn_nil in rest|]; exact rest.
Qed.

Lemma raise_within b s s' xs q :
  within b s ->
  (forall y, if among xs y then measures a s' y <= eval (measures a s) q else s' y = s y) ->
  within (raise_to b xs (shorten (subst b q))) s'.
Proof.
  intros before effect y. specialize (effect y). unfold raise_to. destruct (among xs y).
  - refine (N.le_trans _ _ _ effect (N.le_trans _ _ _ _ (no_smaller _))).
    rewrite eval_subst. exact (eval_mono _ _ _ before).
  - unfold measures. rewrite effect. apply before.
Qed.

Lemma spared c s s' y :
  defined_over p theta c = true -> exec p c s s' -> among (updated c) y = false -> s' y = s y.
Proof.
  intros defined run absent. apply (exec_frame p a theta additive sound c defined _ _ _ run).
  intros written%among_In. congruence.
Qed.

Lemma loop_within c w b s s' :
  defined_over p theta c = true -> weighs p a theta (timed c) c w -> exec p c s s' -> within b s ->
  within (raise_to b (updated c) (shorten (subst b (weight_bound c w)))) s'.
Proof.
  intros defined weighed run before. apply (raise_within _ _ _ _ _ before). intros y.
  destruct (among (updated c) y) eqn:written; [|exact (spared _ _ _ _ defined run written)].
  apply (weight_bounds p a theta additive sound c defined w weighed _ _ run), in_or_app.
  right. apply among_In, written.
Qed.

Lemma branch_within e yes no ws b s s' :
  defined_over p theta (If e yes no) = true -> exec p (If e yes no) s s' -> within b s ->
  within b s' \/ within (bounds_after yes ws b) s' \/ within (bounds_after no (weights_after yes ws) b) s' ->
  within (bounds_after (If e yes no) ws b) s'.
Proof.
  intros defined run before way y. pose proof (spared _ _ _ y defined run) as same.
  cbn [bounds_after]. induction (updated (If e yes no)) as [|x xs IH]; cbn [fold_right].
  - unfold measures. rewrite (same eq_refl). apply before.
  - unfold raise_to at 1. cbn [among existsb] in same |- *.
    destruct (Pos.eqb_spec y x) as [->|_]; [|exact (IH same)].
    refine (N.le_trans _ _ _ _ (no_smaller _)). cbn [eval]. rewrite !N.max_le_iff.
    destruct way as [kept|[first|second]]; auto.
Qed.

Lemma bounds_after_sound c s s' :
  exec p c s s' -> defined_over p theta c = true ->
  forall ws b, weighted (outermost c) ws -> within b s -> within (bounds_after c ws b) s'.
Proof.
  assert (halves : forall cs ds, forallb (defined_on p theta) (cs ++ ds) = true ->
            forallb (defined_on p theta) cs = true /\ forallb (defined_on p theta) ds = true).
  { intros cs ds. rewrite forallb_app. apply andb_prop. }
  intros derivation. generalize derivation.
  induction derivation as [| |s|c cs s s1 s2 run1 first run2 rest|e yes no s s' _ run1 branch
                   |e yes no s s' _ run1 branch| | | |]; intros run defined ws b weighed before.
  1, 2: exact (raise_within _ _ _ _ _ before
          (second_lemma p a theta additive sound _ _ _ run eq_refl (proj1 (andb_prop _ _ defined)))).
  6-8: exact (loop_within _ _ _ _ _ defined (proj1 weighed) run before).
  3-5: apply (branch_within _ _ _ _ _ _ _ defined run before).
  - exact before.
  - destruct (halves _ _ defined) as [here later]. destruct (weighted_app _ _ _ weighed) as [now next].
    exact (rest run2 later _ _ next (first run1 here _ _ now before)).
  - right. left.
    exact (branch run1 (proj1 (halves _ _ defined)) _ _ (proj1 (weighted_app _ _ _ weighed)) before).
  - right. right.
    exact (branch run1 (proj2 (halves _ _ defined)) _ _ (proj2 (weighted_app _ _ _ weighed)) before).
  - left. exact before.
Qed.

Lemma final_bounds_sound ws input final :
  defined_over p theta (main p) = true ->
  Forall2 (fun c => weighs p a theta (timed c) c) (outermost (main p)) ws ->
  (forall x, In x (attributes p) -> env x = size (input x)) -> finishes p input final ->
  forall x, In x (attributes p) -> size (final x) <= eval env (final_bounds ws x).
Proof.
  intros defined weighed sizes run x listed. unfold final_bounds.
  destruct (among (updated (main p)) x) eqn:written.
  - apply (N.le_trans _ _ _ (proj1 (measure_and_size a _))), (bounds_after_sound _ _ _ run defined).
    + induction weighed; [exact I | split; assumption].
    + intros y. unfold measures, start, initial_bounds. fold (among (attributes p) y).
      destruct (among (attributes p) y) eqn:input_y; [|reflexivity].
      apply (N.le_trans _ _ _ (proj2 (measure_and_size a _))). rewrite <- sizes by apply among_In, input_y.
      destruct (N.eqb_spec (largest_alpha a) 1) as [->|_]; [rewrite N.mul_1_l|]; reflexivity.
  - rewrite (spared _ _ _ _ defined run written). unfold start. fold (among (attributes p) x).
    rewrite (proj2 (among_In _ _) listed), <- (sizes _ listed). reflexivity.
Qed.

End Construction.

Definition paper_polynomial p a theta ws : polynomial :=
  Polynomial [] (poly_maximum (map (final_bounds p a theta (fun q => q) ws) (attributes p))).

Theorem paper_polynomial_bounds p a theta ws :
  criterion p a theta timed ws -> bounded p (attributes p) (paper_polynomial p a theta ws).
Proof.
  intros (additive & sound & defined & weighed) input final run x listed.
  refine (N.le_trans _ _ _ _ (eval_poly_maximum _ _ _ (in_map _ _ _ listed))).
  apply final_bounds_sound with (input := input); auto using N.le_refl.
Qed.

Theorem paper_theorem p : brotherly p -> exists q, bounded p (attributes p) q.
Proof. intros (a & theta & ws & met). eexists. exact (paper_polynomial_bounds _ _ _ _ met). Qed.
