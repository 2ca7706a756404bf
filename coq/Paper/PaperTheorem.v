(** * The paper's theorem

    The final sizes of a brotherly program are within a polynomial of its
    initial sizes. The polynomial is built by going through [main] with a bound
    for each variable: an assignment or a call gives theta*, a branch the
    maximum of its three paths, and a loop its weight. *)

From Coq Require Import List NArith.
From OO Require Import Statements Classic Measure PaperCriterion PaperWeight.
Import ListNotations.
Local Open Scope N_scope.

(** ** The construction *)

(** The bounds [b], with [q] for each of [xs]. *)
Definition raise_to (b : var -> poly var) (xs : list var) (q : poly var) : var -> poly var :=
  fun y => if among xs y then q else b y.

(** The weights that are left when the loops of [c] have taken theirs. *)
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
      fold_right (fun x rest => raise_to rest [x] (shorten (Max (Max (b x) (b1 x)) (b2 x))))
        b (updated c)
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

(** ** What the criterion says of the parts of [main] *)

(** The first weights of [ws] are for the loops [cs]. *)
Fixpoint first_weights (cs : list command) (ws : list weight) : Prop :=
  match cs with
  | [] => True
  | c :: cs => weighs p a theta (timed c) c (hd (Const 0) ws) /\ first_weights cs (tl ws)
  end.

Lemma first_weights_all cs ws :
  Forall2 (fun c => weighs p a theta (timed c) c) cs ws -> first_weights cs ws.
Proof. intros all. induction all as [|c w cs ws first _ rest]; [exact I | split; assumption]. Qed.

Lemma first_weights_app cs ds : forall ws,
  first_weights (cs ++ ds) ws -> first_weights cs ws /\ first_weights ds (skipn (length cs) ws).
Proof.
  induction cs as [|c cs IH]; intros ws.
  - intros rest. split; [exact I | exact rest].
  - intros [first [others rest]%IH]. split; [split; assumption|].
    destruct ws as [|w ws]; [rewrite skipn_nil in rest|]; exact rest.
Qed.

(** The part [c] of [main] meets the criterion, with the first weights of [ws]. *)
Record meets_criterion (c : command) (ws : list weight) : Prop := {
  thetas_defined : defined_over p theta c = true;
  loops_weighed : first_weights (outermost c) ws }.

Lemma block_meets_criterion {c cs ws} :
  meets_criterion (Block (c :: cs)) ws ->
  meets_criterion c ws /\ meets_criterion (Block cs) (weights_after c ws).
Proof.
  intros [defined [first_weighed rest_weighed]%first_weights_app].
  unfold defined_over in defined. cbn [inside flat_map forallb defined_on andb] in defined.
  rewrite forallb_app in defined. apply andb_prop in defined as [first_defined rest_defined].
  split; constructor; assumption.
Qed.

Lemma if_meets_criterion {e yes no ws} :
  meets_criterion (If e yes no) ws ->
  meets_criterion yes ws /\ meets_criterion no (weights_after yes ws).
Proof.
  intros [defined [yes_weighed no_weighed]%first_weights_app].
  unfold defined_over in defined. cbn [inside forallb defined_on andb] in defined.
  rewrite forallb_app in defined. apply andb_prop in defined as [yes_defined no_defined].
  split; constructor; assumption.
Qed.

(** ** The construction is sound *)

Hypotheses (additive : admissible a = true) (sound : sup_interpretation p a theta).

(** The sizes of the input, and the values of the shared parts. *)
Variable env : var -> N.
Hypothesis no_smaller : forall q, eval env q <= eval env (shorten q).

Definition store_within (b : var -> poly var) (s : store) : Prop :=
  forall x, measures a s x <= eval env (b x).

Lemma raise_within {b s s' xs q} :
  store_within b s -> writes_within a xs q s s' ->
  store_within (raise_to b xs (shorten (subst b q))) s'.
Proof.
  intros before effect y. specialize (effect y). unfold raise_to. destruct (among xs y).
  - rewrite effect, <- no_smaller, eval_subst. apply eval_mono, before.
  - unfold measures. rewrite effect. apply before.
Qed.

Lemma elementary_within c ws b s s' :
  elementary c = true -> meets_criterion c ws -> exec p c s s' -> store_within b s ->
  store_within (raise_to b (targets c) (shorten (subst b (star_command p a theta c)))) s'.
Proof.
  intros simple [defined _] run before. apply (raise_within before).
  apply (second_lemma_inside additive sound defined); [|exact simple | exact run].
  destruct c; apply in_eq.
Qed.

Lemma loop_within c ws b s s' :
  outermost c = [c] -> meets_criterion c ws -> exec p c s s' -> store_within b s ->
  store_within (raise_to b (updated c) (shorten (subst b (weight_bound c (hd (Const 0) ws))))) s'.
Proof.
  intros is_loop [defined weighed] run before. rewrite is_loop in weighed.
  destruct weighed as [weighed _]. apply (raise_within before). intros y.
  destruct (amongP (updated c) y) as [written|spared].
  - apply (weight_bounds p a theta); auto using in_or_app.
  - apply (exec_frame additive sound defined run spared).
Qed.

(** The join after a branch covers each of its three paths. *)
Lemma branch_within e yes no ws b s s' :
  meets_criterion (If e yes no) ws -> exec p (If e yes no) s s' -> store_within b s ->
  store_within b s' \/ store_within (bounds_after yes ws b) s' \/
    store_within (bounds_after no (weights_after yes ws) b) s' ->
  store_within (bounds_after (If e yes no) ws b) s'.
Proof.
  intros [defined _] run before path y.
  pose proof (exec_frame (y := y) additive sound defined run) as unchanged.
  cbn [bounds_after]. induction (updated (If e yes no)) as [|x xs IH]; cbn [fold_right].
  - unfold measures. rewrite unchanged by apply in_nil. apply before.
  - unfold raise_to at 1. destruct (amongP [x] y) as [[->|[]]|other].
    + rewrite <- no_smaller. cbn [eval]. rewrite !N.max_le_iff.
      destruct path as [neither|[first|second]]; auto.
    + apply IH. cbn [In] in other, unchanged. tauto.
Qed.

Lemma bounds_after_sound c s s' :
  exec p c s s' ->
  forall ws b, meets_criterion c ws -> store_within b s -> store_within (bounds_after c ws b) s'.
Proof.
  (* Most cases need the whole run, which [induction] takes apart: so keep a copy. *)
  intros derivation. generalize derivation.
  induction derivation as
    [ x e s | result r only f args s self' v _ _
    | s | c cs s s1 s2 run_first IHfirst run_rest IHrest
    | e yes no s s' _ run_yes IHyes | e yes no s s' _ run_no IHno | e yes no s _ _
    | x body s s' _ | test e body s s1 _ _ _ | test e body s s1 s2 s3 _ _ _ _ _ _ _ ];
    intros run ws b met before.
  - (* assignment *)
    apply elementary_within with ws s; trivial.
  - (* call *)
    apply elementary_within with ws s; trivial.
  - (* empty block *)
    exact before.
  - (* block *)
    destruct (block_meets_criterion met) as [first_met rest_met].
    apply (IHrest run_rest _ _ rest_met), IHfirst; assumption.
  - (* then *)
    destruct (if_meets_criterion met) as [yes_met _]. apply branch_within with s; auto.
  - (* else *)
    destruct (if_meets_criterion met) as [_ no_met]. apply branch_within with s; auto.
  - (* neither branch *)
    apply branch_within with s; auto.
  - (* loop *)
    apply loop_within with s; trivial.
  - (* a while without a round *)
    apply loop_within with s; trivial.
  - (* a while with a round *)
    apply loop_within with s; trivial.
Qed.

Lemma initial_bounds_sound input :
  (forall x, In x (attributes p) -> env x = size (input x)) ->
  store_within initial_bounds (start p input).
Proof.
  intros sizes y. unfold measures, start, initial_bounds. fold (among (attributes p) y).
  destruct (amongP (attributes p) y) as [listed|_]; [|apply N.le_refl].
  destruct (measure_and_size a (input y)) as [_ upper]. rewrite upper, <- (sizes y listed).
  destruct (N.eqb_spec (largest_alpha a) 1) as [->|_]; [rewrite N.mul_1_l|]; apply N.le_refl.
Qed.

Lemma final_bounds_sound ws input final :
  defined_over p theta (main p) = true ->
  Forall2 (fun c => weighs p a theta (timed c) c) (outermost (main p)) ws ->
  (forall x, In x (attributes p) -> env x = size (input x)) -> finishes p input final ->
  forall x, In x (attributes p) -> size (final x) <= eval env (final_bounds ws x).
Proof.
  intros defined weighed%first_weights_all sizes run x listed. unfold final_bounds.
  destruct (amongP (updated (main p)) x) as [_|spared].
  - destruct (measure_and_size a (final x)) as [lower _]. rewrite lower.
    apply (bounds_after_sound (main p) (start p input) final run).
    + constructor; assumption.
    + apply initial_bounds_sound, sizes.
  - rewrite (exec_frame additive sound defined run spared). cbn [eval]. rewrite (sizes x listed).
    unfold start. fold (among (attributes p) x). apply among_In in listed as ->. apply N.le_refl.
Qed.

End Construction.

(** ** The theorem *)

Definition paper_polynomial p a theta ws : polynomial :=
  Polynomial [] (poly_maximum (map (final_bounds p a theta (fun q => q) ws) (attributes p))).

Theorem paper_polynomial_bounds p a theta ws :
  criterion p a theta timed ws -> bounded p (attributes p) (paper_polynomial p a theta ws).
Proof.
  intros (additive & sound & defined & weighed) input final run x listed.
  apply N.le_trans with (eval (fun y => size (input y)) (final_bounds p a theta (fun q => q) ws x)).
  - apply final_bounds_sound with (input := input); auto using N.le_refl.
  - apply eval_poly_maximum, in_map, listed.
Qed.

Theorem paper_theorem p : brotherly p -> exists q, bounded p (attributes p) q.
Proof.
  intros (a & theta & ws & met). exists (paper_polynomial p a theta ws).
  apply paper_polynomial_bounds, met.
Qed.
