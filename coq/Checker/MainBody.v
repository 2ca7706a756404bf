(** * From the plan of [main] to the claimed bounds *)

From Coq Require Import List NArith.
From OO Require Import Statements Classic Measure Compare Checks Symbolic Terms Facts Peak Safety.
From OO Require Import States Chains Derived Assertions Contracts Plans Bodies Results.
Import ListNotations.
Local Open Scope N_scope.

(** Each attribute has a symbol for its initial size, and one for its input.
    The fact with the number of the latter bounds its measure by the former. *)
Record main_proof := MainProof {
  size_symbols : list positive;
  shared_symbols : list positive;
  input_symbols : list positive;
  main_peak : peak_proof;
  main_plan : plan }.

(** ** A claimed bound as a template, whose symbols are the attributes and the shared parts *)

Definition embed : poly var -> term := subst (fun x => Var (Symbol x)).

Definition embed_parts : list (var * poly var) -> names := map (fun '(x, q) => (x, embed q)).

Definition initial_sizes (xs : list var) (input : store) : list object :=
  map (fun x => number (size (input x))) xs.

Definition main_valuation (a : assignment) (xs : list var) (rs : results) (input : store)
  : valuation :=
  with_names a (embed_parts (shared_parts rs)) (update_all blank xs (initial_sizes xs input)).

Lemma update_all_listed (f : store) x xs : forall s,
  update_all s xs (map f xs) x = if existsb (Pos.eqb x) xs then f x else s x.
Proof.
  induction xs as [|y xs IH]; intros s; [reflexivity|]. cbn [update_all map hd tl existsb].
  rewrite IH. unfold update.
  destruct (Pos.eqb_spec x y) as [->|_]; [now destruct (existsb (Pos.eqb y) xs) | reflexivity].
Qed.

Lemma embed_below a r env q :
  (forall x, measure a (r x) <= env x) -> denote a r (embed q) <= eval env q.
Proof. intros below. unfold denote, embed. rewrite eval_subst. now apply eval_mono. Qed.

Lemma shared_below a parts : admissible a = true -> forall r env,
  (forall x, measure a (r x) <= env x) ->
  forall x, measure a (with_names a (embed_parts parts) r x) <= define parts env x.
Proof.
  intros additive. induction parts as [|[y q] parts IH]; intros r env below; [exact below|].
  apply IH. intros x. unfold update. destruct (Pos.eqb x y); [|apply below].
  rewrite measure_number by exact additive. now apply embed_below.
Qed.

Lemma size_within a xs rs input q v :
  admissible a = true -> measure a v <= denote a (main_valuation a xs rs input) (embed q) ->
  size v <= at_sizes (Polynomial (shared_parts rs) q) input.
Proof.
  intros additive below. apply N.le_trans with (measure a v); [apply measure_and_size|].
  apply (N.le_trans _ _ _ below), embed_below, (shared_below a _ additive).
  intros x. unfold initial_sizes. rewrite update_all_listed.
  destruct (existsb (Pos.eqb x) xs); [now rewrite measure_number | apply N.le_0_l].
Qed.

(** ** The inputs *)

(** The largest measure that an object of size [t] can have. *)
Definition scaled (a : assignment) (t : term) : term :=
  match a with [] => t | _ => Mul (Const (largest_alpha a)) t end.

Lemma denote_scaled a g t : denote a g (scaled a t) = largest_alpha a * denote a g t.
Proof. destruct a; [symmetry; apply N.mul_1_l | reflexivity]. Qed.

Fixpoint assume_inputs (a : assignment) (ks sizes : list positive) (st : state) : state :=
  match ks, sizes with
  | k :: ks, n :: sizes =>
      assume_inputs a ks sizes (assume k (Le (Var (Symbol k)) (scaled a (Var (Symbol n)))) st)
  | _, _ => st
  end.

Lemma describes_inputs {a input s} {P : valuation -> Prop} :
  admissible a = true -> forall ks sizes xs st, describes a None st s P ->
  (forall g, P g -> map g ks = map input xs /\ map g sizes = initial_sizes xs input) ->
  describes a None (assume_inputs a ks sizes st) s P.
Proof.
  intros additive. induction ks as [|k ks IH]; intros [|n sizes] xs st described values; try easy.
  apply IH with (tl xs).
  - apply (describes_assume described). intros g _ [objects numbers]%values.
    destruct xs as [|x xs]; [discriminate|]. injection objects as input_is _.
    injection numbers as size_is _.
    cbn [is_true]. rewrite denote_scaled, !denote_symbol, input_is, size_is.
    rewrite measure_number by exact additive. apply measure_and_size.
  - intros g [objects numbers]%values. destruct xs as [|x xs]; [discriminate|].
    injection objects as _ objects. now injection numbers as _ numbers.
Qed.

(** The state in which the inputs, their sizes and the shared parts are in use, and the binding
    through which a claimed bound is read. *)
Definition enter_main (a : assignment) (xs : list var) (rs : results) (proof : main_proof)
  : option (binding * state) :=
  let sizes := size_symbols proof in
  let ks := input_symbols proof in
  match declare sizes empty_state with
  | Some st =>
      match declare ks st with
      | Some st =>
          give_names a (embed_parts (shared_parts rs)) (shared_symbols proof)
            (bind_all no_binding xs (map Symbol sizes)) (assume_inputs a ks sizes st)
      | None => None
      end
  | None => None
  end.

Lemma describes_main {a xs rs proof b st} input :
  admissible a = true -> enter_main a xs rs proof = Some (b, st) ->
  length xs = length (size_symbols proof) -> length xs = length (input_symbols proof) ->
  describes a None st blank
    (fun g => map g (input_symbols proof) = map input xs /\
              stands_for g b (main_valuation a xs rs input)).
Proof.
  intros additive entered size_count input_count. unfold enter_main in entered.
  destruct (declare (size_symbols proof) empty_state) as [st1|] eqn:sized; [|discriminate].
  destruct (declare (input_symbols proof) st1) as [st2|] eqn:declared; [|discriminate].
  apply (describes_declare (initial_sizes xs input) (describes_empty a)) in sized;
    [|unfold initial_sizes; now rewrite map_keeps_length].
  apply (describes_declare (map input xs) sized) in declared; [|now rewrite map_keeps_length].
  apply (describes_inputs (input := input) additive (input_symbols proof) (size_symbols proof) xs)
    in declared; [|tauto].
  apply (describes_names additive (update_all blank xs (initial_sizes xs input)) declared)
    in entered.
  - apply (describes_weaken entered). tauto.
  - intros g [[_ numbers] _]. now apply stands_for_symbols.
Qed.

(** ** The check *)

Definition main_exit (a : assignment) (rs : results) (b : binding) : exit_check := fun st e =>
  let wanted '(x, q) := Le (sizeof a (look (variables st) x)) (instantiate_term a b (embed q)) in
  shows_all a st (map wanted (final_bounds rs)) (reasons e).

Definition check_main (cx : context) (rs : results) (proof : main_proof) : bool :=
  let a := constants cx in
  let xs := attributes (subject cx) in
  let given := map Symbol (input_symbols proof) in
  same_length xs (size_symbols proof) &&& same_length xs (input_symbols proof) &&&
  let? (b, st) := enter_main a xs rs proof in
  let? st := claim_peak a (option_map embed (peak_formula rs)) (main_peak proof) b st in
  check_body cx (main_exit a rs b) (main (subject cx)) given (bind_all no_binding xs given)
    (main_peak proof) (main_plan proof) st.

Definition ends_within (a : assignment) (rs : results) (r : valuation) (s : store) : Prop :=
  forall x q, In (x, q) (final_bounds rs) -> measure a (s x) <= denote a r (embed q).

Lemma main_exit_sound {a limit rs b st e g s r} :
  main_exit a rs b st e = true -> satisfies a limit st g s -> stands_for g b r ->
  ends_within a rs r s.
Proof.
  intros shown holds stands x q listed.
  rewrite <- (denote_variable x holds), <- (denote_instantiate a _ stands).
  apply (shows_each holds shown listed).
Qed.

Lemma start_is_update p input x :
  start p input x = update_all blank (attributes p) (map input (attributes p)) x.
Proof. now rewrite update_all_listed. Qed.

Lemma main_safe {cx rs proof} input :
  check_main cx rs proof = true -> valid_context cx ->
  let a := constants cx in
  let r := main_valuation a (attributes (subject cx)) rs input in
  safe (subject cx) a (option_map (denote a r) (option_map embed (peak_formula rs)))
    (main (subject cx)) (ends_within a rs r) (start (subject cx) input).
Proof.
  intros [counts passes]%both_true valid a r.
  apply both_true in counts as [size_count%same_length_eq input_count%same_length_eq].
  apply and_then_true in passes as ([b st1] & entered & passes).
  apply and_then_true in passes as (st2 & claimed & passes).
  pose proof (constants_admissible valid) as additive.
  pose proof (describes_main input additive entered size_count input_count) as described.
  apply (describes_peak r additive described) in claimed; [|tauto].
  eapply safe_weaken; [apply (body_safe _ passes valid claimed)|].
  - intros g [values _] x. rewrite start_is_update. now apply stands_for_symbols.
  - intros g [values _] given x. rewrite value_symbols, values in given.
    rewrite start_is_update. apply update_all_fits; [apply blank_fits | exact given].
  - intros s' _ [last e g passed holds [_ stands]]. apply (main_exit_sound passed holds stands).
Qed.

Lemma main_sound {cx rs proof} :
  check_main cx rs proof = true -> valid_context cx -> certified (subject cx) rs.
Proof.
  intros passes valid. pose proof (constants_admissible valid) as additive. split.
  - intros x q listed input final ran y [<-|[]]. eapply size_within; [exact additive|].
    apply (safe_ends (main_safe input passes valid) ran), listed.
  - intros q claimed input t visited x. eapply size_within; [exact additive|].
    pose proof (safe_peak (main_safe input passes valid) visited x) as fit.
    rewrite claimed in fit. exact fit.
Qed.

(** The theorem for a program without methods. [Certify] has the general one. *)
Theorem certify_main p a rs proof :
  admissible a &&& check_main (empty_context p a) rs proof = true -> certified p rs.
Proof. intros [additive passes]%both_true. now apply (main_sound passes), empty_context_valid. Qed.
