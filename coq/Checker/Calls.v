(** * The rule for calls

    A call may reach each dispatch target that the receiver's class allows: a
    method, or a row of [builtins]. Each target ends in one of the
    postconditions of its contract. *)

From Coq Require Import List NArith.
From OO Require Import Statements Classic Measure Builtins Compare Checks Symbolic Terms Facts.
From OO Require Import Peak Safety States Sources Chains Derived Assertions Contracts Plans.
Import ListNotations.
Local Open Scope N_scope.

(** One postcondition, assumed with the symbols [ks] and with facts numbered from [id]. *)
Variant return_proof :=
| Infeasible (ks : list positive) (id : positive) (first second : source)
| Feasible (ks : list positive) (id : positive) (ds : list derived)
    (stored : list chain)           (* the peak obligations of the receiver and the result *)
    (rest : plan).

Record target_proof := Target {
  name_symbols : list positive;     (* for the names of the contract *)
  target_derived : list derived;
  peak_chains : list chain;         (* each case of the callee's peak is within the caller's *)
  return_proofs : list return_proof }.

(** ** Receivers and results in a binding *)

Definition load_sym (b : binding) (r : receiver) : sym :=
  match r with Held x => look b x | This c xs => Make c (map (look b) xs) end.

Definition bind_receiver (b : binding) (r : receiver) (self : sym) : binding :=
  match r with
  | Held x => bind b x self
  | This _ xs => bind_all b xs (projections self (length xs))
  end.

Definition bind_result (b : binding) (result : option var) (v : sym) : binding :=
  match result with Some x => bind b x v | None => b end.

Lemma value_load {g b s} r : stands_for g b s -> value g (load_sym b r) = load s r.
Proof.
  intros stands. destruct r as [x|c xs]; cbn; [apply stands | now rewrite (value_looks xs stands)].
Qed.

Lemma stands_for_receiver g b s r self :
  stands_for g b s -> stands_for g (bind_receiver b r self) (store_back s r (value g self)).
Proof.
  intros stands. destruct r as [x|c xs]; cbn [bind_receiver store_back].
  - now apply stands_for_bind.
  - rewrite <- update_all_padded. apply (stands_for_bind_all stands), value_projections.
Qed.

Lemma stands_for_result g b s result v :
  stands_for g b s -> stands_for g (bind_result b result v) (store_result s result (value g v)).
Proof. intros stands. destruct result; [now apply stands_for_bind | exact stands]. Qed.

(** ** The check *)

Section Call.
Variables (cx : context) (exit : exit_check) (todo : list task).
Variables (result : option var) (rc : receiver) (only : option (list class)).
Variables (f : method_name) (args : list expr).
Local Notation a := (constants cx).
Local Notation p := (subject cx).

(** Stores the changed receiver and the result, and goes on. *)
Definition check_stored (self v : sym) (chains : list chain) (rest : plan) (st : state) : bool :=
  under_peak a st (map (sizeof a) (self :: if result then [v] else [])) chains &&&
  follows rest cx exit todo
    (with_variables st (bind_result (bind_receiver (variables st) rc self) result v)).

Definition check_return (b : binding) (st : state) (proof : return_proof) (o : assertion) : bool :=
  match proof with
  | Infeasible ks id first second =>
      let? (_, st) := adopt a b o ks id st in contradict a st first second
  | Feasible ks id ds chains rest =>
      let? (returned, st) := adopt a b o ks id st in
      let? st := derive_all a ds st in
      match returned with [self; v] => check_stored self v chains rest st | _ => false end
  end.

Definition check_callee_peak (b : binding) (st : state) (top : option term) (chains : list chain)
  : bool :=
  match top with
  | Some top => under_peak a st (map (instantiate_term a b) (cases top [])) chains
  | None => if upper_bound st then false else true
  end.

Definition bind_inputs (b : binding) (ct : contract) : binding :=
  bind_all no_binding (inputs ct) (load_sym b rc :: map (evaluate_sym b) args).

Definition check_target (st : state) (proof : target_proof) (ct : contract) : bool :=
  let? (b, st) :=
    give_names a (abbreviations ct) (name_symbols proof) (bind_inputs (variables st) ct) st in
  let? st := derive_all a (target_derived proof) st in
  check_callee_peak b st (peak ct) (peak_chains proof) &&&
  all2 (check_return b st) (return_proofs proof) (postconditions ct).

(** The classes that the receiver may have, given a fact that may tell its class. *)
Definition possible_class (st : state) (known : source) : class -> bool :=
  match recall a st known with
  | HasClass t d _ =>
      if same_sym t (load_sym (variables st) rc)
      then fun c => Pos.eqb c d &&& allows only c
      else allows only
  | _ => allows only
  end.

Record dispatch_target := DispatchTarget {
  receiver_facts : list fact;       (* what reaching it tells of the receiver *)
  target_contract : option contract }.

Definition method_target (st : state) (m : method) : dispatch_target :=
  DispatchTarget [HasClass (load_sym (variables st) rc) (owner m) (length (own_attributes m))]
                 (contract_of cx (owner m) f).

Definition method_targets (st : state) (possible : class -> bool) : list dispatch_target :=
  map (method_target st) (filter (fun m => Pos.eqb (name m) f &&& possible (owner m)) (methods p)).

Definition builtin_target (b : builtin) : dispatch_target :=
  DispatchTarget [] (Some (contract_of_builtin b)).

Definition builtin_targets (possible : class -> bool) : list dispatch_target :=
  let inherits c := possible c &&& if lookup p c f then false else true in
  match find_builtin f with
  | Some b => if existsb inherits (builtin_classes b) then [builtin_target b] else []
  | None => []
  end.

Definition dispatch_targets (st : state) (known : source) : list dispatch_target :=
  let possible := possible_class st known in method_targets st possible ++ builtin_targets possible.

Definition check_targets (known : source) (id : positive) (proofs : list target_proof) (st : state)
  : bool :=
  let check proof target :=
    let? ct := target_contract target in
    check_target (assume_all id (receiver_facts target) st) proof ct in
  all2 check proofs (dispatch_targets st known).

(** ** Soundness *)

Variables (limit : option N) (s : store) (P : valuation -> Prop).
Hypothesis valid : valid_context cx.
Let additive := constants_admissible valid.
Local Notation self := (load s rc).
Local Notation values := (map (evaluate s) args).
Local Notation describes := (describes a limit).
Local Notation return_safe := (safe_return a limit result rc (safe_to_exit cx limit exit todo P) s).
Local Notation call_safe :=
  (safe_invocation p a limit result rc f values (safe_to_exit cx limit exit todo P) s).

Lemma stored_sound {t u chains rest st self' v} :
  check_stored t u chains rest st = true ->
  describes st s (fun g => P g /\ map (value g) [t; u] = [self'; v]) -> return_safe self' v.
Proof.
  intros [below passes]%both_true described.
  destruct (describes_witness described) as (g0 & holds & _ & [= receiver_is result_is]).
  apply (objects_fit holds) in below.
  assert (back : all_fit a limit (store_back s rc self')).
  { apply store_back_fits; [apply (store_fits holds)|].
    rewrite <- receiver_is. apply (Forall_inv below). }
  assert (stored : all_fit a limit (store_result (store_back s rc self') result v)).
  { destruct result as [x|]; [|exact back]. apply (update_fits _ _ _ back).
    rewrite <- result_is. apply (Forall_inv (Forall_inv_tail below)). }
  split; [exact back | exact stored |].
  eapply (follows_safe_forgetting passes valid), (describes_store described stored).
  intros g stands%variables_true [_ [= <- <-]]. now apply stands_for_result, stands_for_receiver.
Qed.

Lemma return_sound {b st proof o r self' v} :
  check_return b st proof o = true -> describes st s (fun g => P g /\ stands_for g b r) ->
  asserts a r o [self'; v] -> return_safe self' v.
Proof.
  intros passes described asserted.
  destruct proof as [ks id first second|ks id ds chains rest];
    apply and_then_true in passes as ([returned st1] & adopted & passes);
    apply (describes_adopt described) with (2 := asserted) in adopted; try tauto.
  - destruct (describes_witness adopted) as (g & holds & _).
    destruct (no_contradiction holds passes).
  - apply and_then_true in passes as (st2 & added%(describes_derive_all additive adopted) & passes).
    destruct returned as [|t [|u [|]]]; try discriminate.
    apply (stored_sound passes), (describes_weaken added). tauto.
Qed.

Lemma callee_peak_sound {b st top chains g r t} :
  check_callee_peak b st top chains = true -> satisfies a limit st g s -> stands_for g b r ->
  all_fit a (option_map (denote a r) top) t -> all_fit a limit t.
Proof.
  intros passes holds stands inside x. destruct top as [top|]; cbn [check_callee_peak] in passes.
  - destruct (cases_reach (fun u => measure a (value r u)) top) as (c & listed & largest).
    apply (under_peak_fits holds (instantiate_term a b c) _ passes); [now apply in_map|].
    rewrite (denote_instantiate a c stands). unfold denote. rewrite <- largest. apply inside.
  - rewrite <- (upper_bound_true holds). now destruct (upper_bound st).
Qed.

Lemma stands_for_inputs g b ct :
  stands_for g b s ->
  stands_for g (bind_inputs b ct) (update_all blank (inputs ct) (self :: values)).
Proof.
  intros stands. apply stands_for_bind_all; [apply stands_for_blank|].
  cbn [map]. rewrite (value_load rc stands), map_map. f_equal.
  apply map_ext. intros e. now apply value_evaluate.
Qed.

Lemma target_sound {st proof ct} :
  check_target st proof ct = true -> describes st s P -> keeps p a ct f self values -> call_safe.
Proof.
  intros ([b st1] & named & passes)%and_then_true described [ends highest].
  apply and_then_true in passes as (st2 & added & [below each]%both_true).
  pose proof (describes_variables described) as before.
  apply (describes_names additive (update_all blank (inputs ct) (self :: values)) before) in named;
    [|intros g [_ stands]; now apply stands_for_inputs].
  apply (describes_derive_all additive named) in added. split.
  - intros self' v (o & listed & asserted)%ends.
    destruct (all2_in _ _ _ _ each listed) as (returning & _ & passes).
    apply (return_sound passes) with (2 := asserted), (describes_weaken added). tauto.
  - intros m t picked visited. destruct (describes_witness added) as (g & holds & _ & stands).
    apply (callee_peak_sound below holds stands), (highest m t picked visited).
Qed.

Lemma receiver_possible {st g} known :
  satisfies a limit st g s -> allows only (class_of self) = true ->
  possible_class st known (class_of self) = true.
Proof.
  intros holds allowed. unfold possible_class. pose proof (recall_true holds known) as told.
  destruct (recall a st known) as [|t d n|]; try exact allowed.
  destruct (same_sym t _) eqn:is_receiver; [|exact allowed].
  apply same_sym_eq in is_receiver as ->. destruct told as [<- _].
  now rewrite (value_load rc (variables_true holds)), Pos.eqb_refl.
Qed.

Lemma method_listed st {possible m} :
  picks p f self values m -> possible (class_of self) = true ->
  In (method_target st m) (method_targets st possible).
Proof.
  intros (declared & named & owned)%picked_method may. apply in_map, filter_In.
  now rewrite named, owned, Pos.eqb_refl.
Qed.

Lemma builtin_listed {possible b v} :
  lookup p (class_of self) f = None -> find_builtin f = Some b -> builtin_yields b self values v ->
  possible (class_of self) = true -> In (builtin_target b) (builtin_targets possible).
Proof.
  intros undeclared row yielded may. unfold builtin_targets. rewrite row.
  destruct (find_builtin_listed row) as [listed _].
  destruct (builtin_applies listed yielded) as [has_it _].
  replace (existsb _ (builtin_classes b)) with true; [now left|].
  symmetry. apply existsb_exists. exists (class_of self). now rewrite may, undeclared.
Qed.

Section Targets.
Context {known : source} {id : positive} {proofs : list target_proof} {st : state}.
Hypothesis each : check_targets known id proofs st = true.
Hypothesis described : describes st s P.
Hypothesis may : possible_class st known (class_of self) = true.

Lemma method_call_safe m : picks p f self values m -> call_safe.
Proof.
  intros picked. destruct (all2_in _ _ (method_target st m) _ each) as (proof & _ & passes).
  { apply in_or_app. left. apply (method_listed st picked may). }
  apply and_then_true in passes as (ct & found & passes). apply (target_sound passes).
  - apply (describes_assume_all described). intros g stands%variables_true _.
    constructor; [|constructor]. apply (picked_class picked), (value_load rc stands).
  - apply (contracts_kept valid picked). now destruct (picked_method picked) as (_ & _ & <-).
Qed.

Lemma builtin_call_safe b v :
  lookup p (class_of self) f = None -> find_builtin f = Some b -> builtin_yields b self values v ->
  call_safe.
Proof.
  intros undeclared row yielded.
  destruct (all2_in _ _ (builtin_target b) _ each) as (proof & _ & passes).
  { apply in_or_app. right. apply (builtin_listed undeclared row yielded may). }
  apply (target_sound passes described), (builtin_keeps additive undeclared row).
Qed.

Lemma targets_sound : call_safe.
Proof.
  split.
  - intros self' v invoked. enough (is_safe : call_safe) by now apply is_safe.
    apply invokes_invocation in invoked as [m s' picked _|b w undeclared row yielded].
    + now apply method_call_safe with m.
    + now apply builtin_call_safe with b w.
  - intros m t picked. now apply (method_call_safe m picked).
Qed.

End Targets.
End Call.

Definition check_call (known : source) (id : positive) (proofs : list target_proof) : checker :=
  fun cx exit todo st =>
  match todo with
  | Do (Call result rc only f args) :: todo =>
      check_targets cx exit todo result rc only f args known id proofs st
  | _ => false
  end.

Lemma call_sound known id proofs : sound (check_call known id proofs).
Proof.
  intros cx exit [|[[|result rc only f args| | | |]|] todo] st limit s P; try discriminate.
  intros passes valid described. destruct (describes_witness described) as (g & holds & _).
  apply safe_call; [apply (store_fits holds)|]. intros allowed.
  eapply targets_sound; [exact valid | exact passes | exact described |].
  now apply receiver_possible with (1 := holds).
Qed.

(** [known] may tell the receiver's class. What a method tells of it becomes the fact [id]. *)
Definition Dispatch known id proofs : plan := Rule _ (call_sound known id proofs).
