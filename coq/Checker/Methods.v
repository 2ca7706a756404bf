(** * Contracts, proved from the bodies of methods *)

From Coq Require Import List NArith FMapPositive.
From OO Require Import Classic Measure Builtins Compare Checks Symbolic Terms Facts Peak Safety.
From OO Require Import States Derived Assertions Contracts Plans Calls Bodies.
Import ListNotations.
Local Open Scope N_scope.

Record method_proof := MethodProof {
  of_class : class;
  of_name : method_name;
  method_contract : contract;
  receiver_fact : positive;         (* the number of the fact that tells the class of [this] *)
  method_peak : peak_proof;
  method_plan : plan }.

(** ** Entering a contract *)

(** The state in which a contract's inputs and names are in use, and their binding. *)
Definition enter_contract (a : assignment) (ct : contract) : option (binding * state) :=
  let b := bind_all no_binding (inputs ct) (map Symbol (inputs ct)) in
  match declare (inputs ct) empty_state with
  | Some st => give_names a (abbreviations ct) (map fst (abbreviations ct)) b st
  | None => None
  end.

(** Under [g], the inputs of the contract are those of this call. *)
Record in_call (a : assignment) (ct : contract) (b : binding) (self : object) (args : list object)
    (g : valuation) : Prop := {
  call_inputs : map g (inputs ct) = self :: args;
  call_binding : stands_for g b (call_valuation a ct self args) }.

Lemma describes_entry {a ct b st} self args :
  admissible a = true -> enter_contract a ct = Some (b, st) ->
  length (self :: args) = length (inputs ct) ->
  describes a None st blank (in_call a ct b self args).
Proof.
  intros additive entered count. unfold enter_contract in entered.
  destruct (declare (inputs ct) empty_state) as [st1|] eqn:declared; [|discriminate].
  pose proof (describes_declare (self :: args) (describes_empty a) declared count) as chosen.
  apply (describes_names additive (update_all blank (inputs ct) (self :: args)) chosen) in entered.
  - apply (describes_weaken entered). now intros g _ [[_ values] stands].
  - intros g [_ values]. now apply stands_for_symbols.
Qed.

(** ** One method *)

(** The receiver as the body leaves it: [self] itself if no attribute has changed. *)
Definition final_receiver (m : method) (self : sym) (b : binding) : sym :=
  let now := Make (owner m) (map (look b) (own_attributes m)) in
  if same_sym now (Make (owner m) (projections self (length (own_attributes m))))
  then self else now.

Lemma value_final_receiver {a g m self b s} :
  is_true a g (HasClass self (owner m) (length (own_attributes m))) -> stands_for g b s ->
  value g (final_receiver m self b) = Object (owner m) (map s (own_attributes m)).
Proof.
  intros has_class stands. rewrite <- (value_looks _ stands). unfold final_receiver.
  destruct (same_sym _ _) eqn:unchanged; [|reflexivity].
  apply same_sym_eq in unchanged. now rewrite <- (value_rebuilt has_class), <- unchanged.
Qed.

Definition method_exit (a : assignment) (m : method) (ct : contract) (self : sym) (b : binding)
  : exit_check := fun st e =>
  let returned := [final_receiver m self (variables st); evaluate_sym (variables st) (returns m)] in
  let? o := nth_error (postconditions ct) (choice e) in establishes a b o returned st e.

Definition frame_binding (m : method) (self : sym) (args : list sym) : binding :=
  bind_all (bind_receiver no_binding (This (owner m) (own_attributes m)) self) (parameters m) args.

Definition check_method (cx : context) (proof : method_proof) (m : method) : bool :=
  let a := constants cx in
  let ct := method_contract proof in
  match map Symbol (inputs ct) with
  | [] => false
  | self :: args =>
      same_length args (parameters m) &&&
      let? (b, st) := enter_contract a ct in
      let? st := claim_peak a (peak ct) (method_peak proof) b st in
      check_body cx (method_exit a m ct self b) (code m) (self :: args) (frame_binding m self args)
        (method_peak proof) (method_plan proof)
        (assume (receiver_fact proof) (HasClass self (owner m) (length (own_attributes m))) st)
  end.

(** What a contract asks of the store in which the body ends. *)
Definition ends_in_postcondition (a : assignment) (ct : contract) (r : valuation) (m : method)
    (s : store) : Prop :=
  exists o, In o (postconditions ct) /\
    asserts a r o [Object (owner m) (map s (own_attributes m)); evaluate s (returns m)].

Lemma method_exit_sound {a limit m ct self b st e g s r} :
  method_exit a m ct self b st e = true -> satisfies a limit st g s -> stands_for g b r ->
  is_true a g (HasClass self (owner m) (length (own_attributes m))) ->
  ends_in_postcondition a ct r m s.
Proof.
  intros (o & listed%nth_error_In & established)%and_then_true holds stands has_class.
  exists o. split; [exact listed|]. pose proof (variables_true holds) as final.
  rewrite <- (value_final_receiver has_class final), <- (value_evaluate (returns m) final).
  apply (establishes_asserts established holds stands).
Qed.

Lemma stands_for_frame g m self args :
  stands_for g (frame_binding m self args) (frame m (value g self) (map (value g) args)).
Proof.
  apply stands_for_bind_all; [|reflexivity].
  apply (stands_for_receiver g _ _ (This (owner m) (own_attributes m))), stands_for_blank.
Qed.

Lemma frame_fits a limit m self args :
  Forall (fits a limit) (self :: args) -> all_fit a limit (frame m self args).
Proof.
  intros given. apply update_all_fits; [|apply (Forall_inv_tail given)].
  apply update_all_fits; [apply blank_fits | apply fields_fit, (Forall_inv given)].
Qed.

Lemma safe_body_keeps {p a ct f self args m} :
  picks p f self args m ->
  let r := call_valuation a ct self args in
  safe p a (option_map (denote a r) (peak ct)) (code m) (ends_in_postcondition a ct r m)
    (frame m self args) ->
  keeps p a ct f self args.
Proof.
  intros found%picked_lookup r [ends highest]. split.
  - intros self' v invoked%invokes_invocation.
    destruct invoked as [m' s' again%picked_lookup ran|b w undeclared _ _]; [|congruence].
    assert (m' = m) as -> by congruence. now apply ends.
  - intros m' t again%picked_lookup. assert (m' = m) as -> by congruence. apply highest.
Qed.

Lemma method_sound {cx proof m f self args} :
  check_method cx proof m = true -> valid_context cx -> picks (subject cx) f self args m ->
  keeps (subject cx) (constants cx) (method_contract proof) f self args.
Proof.
  intros passes valid picked. pose proof (constants_admissible valid) as additive.
  unfold check_method in passes. set (ct := method_contract proof) in *.
  destruct (map Symbol (inputs ct)) as [|own others] eqn:given; [discriminate|].
  apply both_true in passes as [arity%same_length_eq passes].
  apply and_then_true in passes as ([b st1] & entered & passes).
  apply and_then_true in passes as (st2 & claimed & passes).
  apply (describes_entry self args additive) in entered.
  2: { rewrite <- (map_keeps_length Symbol), given. cbn. now rewrite arity, (picked_arity picked). }
  apply (describes_peak (call_valuation (constants cx) ct self args) additive entered) in claimed;
    [|apply call_binding].
  assert (objects : forall g, in_call (constants cx) ct b self args g ->
                              value g own = self /\ map (value g) others = args).
  { intros g [values _]. rewrite <- value_symbols, given in values. now injection values. }
  apply (safe_body_keeps picked). eapply safe_weaken; [eapply (body_safe _ passes valid)|].
  - apply (describes_assume claimed). intros g _ [is_self _]%objects.
    now apply (picked_class picked).
  - intros g [<- <-]%objects. apply stands_for_frame.
  - intros g [<- <-]%objects. apply frame_fits.
  - intros s' _ [last e g passed holds known].
    apply (method_exit_sound passed holds); [apply known|].
    now apply (picked_class picked), objects.
Qed.

(** ** All methods, callees first *)

Definition with_contract (cx : context) (proof : method_proof) : context :=
  let listed := (of_class proof, method_contract proof) :: contracts_named cx (of_name proof) in
  Context (subject cx) (constants cx) (PositiveMap.add (of_name proof) listed (contracts cx)).

Definition check_proof (cx : context) (proof : method_proof) : bool :=
  let? m := lookup (subject cx) (of_class proof) (of_name proof) in check_method cx proof m.

Fixpoint check_methods (cx : context) (proofs : list method_proof) : option context :=
  match proofs with
  | [] => Some cx
  | proof :: proofs =>
      if check_proof cx proof then check_methods (with_contract cx proof) proofs else None
  end.

(** The context with the contracts of [proofs], if they all check. *)
Definition prepare (p : program) (a : assignment) (proofs : list method_proof) : option context :=
  if admissible a then check_methods (empty_context p a) proofs else None.

Lemma contract_of_added cx proof c f :
  contract_of (with_contract cx proof) c f =
  if Pos.eqb f (of_name proof) &&& Pos.eqb (of_class proof) c
  then Some (method_contract proof) else contract_of cx c f.
Proof.
  unfold contract_of, contracts_named at 1. cbn [with_contract contracts]. rewrite find_add.
  destruct (Pos.eqb_spec f (of_name proof)) as [->|_]; [|reflexivity].
  cbn [find fst]. now destruct (Pos.eqb (of_class proof) c).
Qed.

Lemma with_contract_valid cx proof :
  check_proof cx proof = true -> valid_context cx -> valid_context (with_contract cx proof).
Proof.
  intros (m & found & passes)%and_then_true valid. split; [apply (constants_admissible valid)|].
  intros f self args m' ct picked. rewrite contract_of_added.
  cbn [with_contract subject constants] in *.
  destruct (Pos.eqb f (of_name proof) &&& Pos.eqb (of_class proof) (class_of self)) eqn:is_added;
    [|apply (contracts_kept valid picked)].
  apply both_true in is_added as [->%Pos.eqb_eq same_class%Pos.eqb_eq]. intros [= <-].
  rewrite same_class, (picked_lookup picked) in found. injection found as ->.
  apply (method_sound passes valid picked).
Qed.

Lemma check_methods_sound proofs : forall cx cx',
  check_methods cx proofs = Some cx' -> valid_context cx ->
  valid_context cx' /\ subject cx' = subject cx /\ constants cx' = constants cx.
Proof.
  induction proofs as [|proof proofs IH]; intros cx cx'; cbn [check_methods]; [now intros [= <-]|].
  destruct (check_proof cx proof) eqn:first; [|discriminate].
  intros rest valid. now apply (IH _ _ rest), with_contract_valid.
Qed.

Lemma prepare_sound p a proofs cx :
  prepare p a proofs = Some cx -> valid_context cx /\ subject cx = p /\ constants cx = a.
Proof.
  unfold prepare. destruct (admissible a) eqn:additive; [|discriminate].
  intros checked. now apply (check_methods_sound _ _ _ checked), empty_context_valid.
Qed.
