(** * Contracts, proved from the bodies of methods *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Basics Measure Table Compare Symbolic Reasons Safety Outcomes Sharp Calls.
Import ListNotations.
Local Open Scope N_scope.

(** How a body begins: the ghost of its ceiling, the number of the first fact
    that puts a case of the peak under it, and why the inputs are under it. *)
Record opening := Opening { ceiling_ghost : positive; ceiling_facts : positive;
  input_chains : list (list link) }.

Definition no_state : state := State Empty Empty Empty None.

Lemma no_state_describes a : describes a None no_state blank blank.
Proof.
  split; [exact (fun _ => or_intror (conj eq_refl eq_refl))|]. intros g _.
  exact (conj (conj (stands_empty g) (conj (fun _ _ => not_some) (fun _ _ => not_some))) eq_refl).
Qed.

(** Sets the ceiling to the peak [top], read through [b]. *)
Definition watch (a : assignment) (top : option term) (o : opening) (b : binding) (st : state) : option state :=
  let k := ceiling_ghost o in
  match top with
  | None => Some st
  | Some top =>
      option_map (fun st =>
        assume_all (ceiling_facts o) (map (fun c => Le (instance a b c) (Var (Ghost k))) (cases top []))
                                       (State (ghosts st) (slots st) (facts st) (Some (Var (Ghost k)))))
                 (give_name k (instance a b top) st)
  end.

Lemma watch_leads a top o b rb st0 r0 st st' P : admissible a = true -> watch a top o b st = Some st' ->
  leads a None st0 r0 st blank (fun g => stands_for g b rb /\ P g) ->
  leads a (option_map (denote a rb) top) st0 r0 st' blank (fun g => stands_for g b rb /\ P g).
Proof.
  intros additive watched before. revert watched.
  destruct top as [top|]; [|exact (from_some (fun st' => leads a None st0 r0 st' _ _) before)]. unfold watch.
  destruct (give_name _ _ _) as [st1|] eqn:given; [|failed]. destruct before as (r & after & known & stands).
  apply (from_some (fun st' => leads a _ st0 r0 st' _ _)), leads_assume.
  destruct (name_leads _ _ additive _ _ (denote a rb top) _ _ _ _ given known
              (fun g world => denote_instance a _ _ _ top (proj1 (stands g world))))
                as (r1 & after1 & [canonical holds] & named).
  pose proof (fun g world => eq_trans (f_equal (measure a) (named g world)) (measure_number a _ additive))
    as ceiling_is.
  exists r1. refine (conj (fun g world => after g (after1 g world)) (conj (conj canonical _) _));
    intros g world.
  - destruct (holds g world) as [(slots_true & facts_true & _) _].
    exact (conj (conj slots_true (conj facts_true (fun x k _ => N.le_0_l _)))
      (f_equal Some (ceiling_is g world))).
  - pose proof (stands g (after1 g world)) as outer. refine (conj (each_mapped _ _ _ _) outer). intros c listed.
    exact (le_same (denote_instance a _ _ _ c (proj1 outer)) (ceiling_is g world) (cases_below _ _ _ listed)).
Qed.

(** The state in which a contract's inputs and names are in use. *)
Definition begin (a : assignment) (ct : contract) : option (binding * state) :=
  match declare (inputs ct) no_state with
  | Some st => give_names a (abbreviations ct) (map fst (abbreviations ct))
                          (enter_all Empty (inputs ct) (map Ghost (inputs ct))) st
  | None => None
  end.

Lemma begin_leads a ct b st self args : admissible a = true -> begin a ct = Some (b, st) ->
  length (self :: args) = length (inputs ct) ->
  leads a None no_state blank st blank
    (fun g => stands_for g b (call_world a ct self args) /\
      map (value g) (map Ghost (inputs ct)) = self :: args).
Proof.
  unfold begin. destruct (declare _ _) as [st1|] eqn:declared; [|exact (fun _ => not_some)].
  intros additive given count.
  apply (leads_on _ _ _ _ _ _ _ _ _ _ (declare_leads _ _ _ _ _ _ _ _ declared count (no_state_describes a))).
  intros r _ known values.
  pose proof (fun g world => eq_trans (map_map Ghost (value g) _) (values g world)) as objects.
  refine (leads_weaken _ _ _ _ _ _ _ _
            (names_leads _ _ additive _ _ _ _ (update_all blank (inputs ct) (self :: args))
              _ _ _ _ given known _)
            (fun g world stands => conj stands (objects g world))).
  intros g world. case (objects g world). exact (stands_enter_all _ _ _ _ _ (stands_empty g)).
Qed.

(** ** One method *)

Record method_proof := MethodProof {
  of_class : class;
  of_name : method_name;
  promised : contract;
  class_fact : positive;
  method_opening : opening;
  method_plan : plan }.

Definition method_target (a : assignment) (m : method) (ct : contract) (self : sym) (b : binding) : target :=
  fun st e =>
    let now := Make (owner m) (map (look (slots st)) (own_attributes m)) in
    let unchanged := same_sym now (Make (owner m) (parts self (length (own_attributes m)))) in
    and_then (nth_error (outcomes ct) (choice e)) (fun o =>
    meets a b o [if unchanged then self else now; symbolic (slots st) (returns m)] st e).

Definition check_method (cx : context) (proof : method_proof) (m : method) : bool :=
  let a := constants cx in
  let ct := promised proof in
  let given := map Ghost (inputs ct) in
  let self := hd (Count 0) given in
  same_length (tl given) (parameters m) &&& same_length (self :: tl given) (inputs ct) &&&
  and_then (begin a ct) (fun '(b, st) =>
  and_then (watch a (peak ct) (method_opening proof) b st) (fun st =>
  let st := assume (class_fact proof) (Is self (owner m) (length (own_attributes m))) st in
  let variables := enter_all (symbolic_back Empty (This (owner m) (own_attributes m)) self) (parameters m)
    (tl given) in
  all_under a st (map (sizeof a) (self :: tl given)) (input_chains (method_opening proof)) &&&
  follows (method_plan proof) cx (method_target a m ct self b) (tasks (code m) []) (with_slots st variables))).

Lemma low_blank a bound : low a bound blank.
Proof. intros k x _. apply N.le_0_l. Qed.

Lemma low_inputs a bound st r ts xs s : describes a bound st r blank ->
  (forall t, In t ts -> under a st r (value r t)) -> low a bound s ->
    low a bound (update_all s xs (map (value r) ts)).
Proof.
  intros known small before. apply (low_update_all _ _ _ _ _ before). intros i k.
  change eps with (value r (Count 0)). rewrite map_nth.
  destruct (nth_in_or_default i ts (Count 0)) as [listed| ->]; [|exact (fun _ => N.le_0_l _)].
  exact (under_bound _ _ _ _ _ _ _ known (small _ listed)).
Qed.

Lemma method_ends a m ct own b last e g s' rb : method_target a m ct own b last e = true ->
  true_of a last g s' -> stands_for g b rb -> is_true a g (Is own (owner m) (length (own_attributes m))) ->
  exists o, In o (outcomes ct) /\ delivers a rb o [Object (owner m) (map s' (own_attributes m));
    evaluate s' (returns m)].
Proof.
  intros (o & listed & hit)%and_then_true ended outer [same_class width]. exists o.
  split; [exact (nth_error_In _ _ listed)|].
  refine (eq_ind _ (delivers a rb o) (meets_delivers _ _ _ _ _ _ _ _ _ hit ended outer) _ _).
  refine (f_equal2 (fun u v => [u; v]) _ (value_symbolic _ _ _ _ (proj1 ended))). clear hit.
  refine (eq_trans _ (f_equal (Object _) (stands_looks _ _ _ _ (proj1 ended)))).
  destruct (same_sym _ _) eqn:unchanged; [|reflexivity].
  refine (eq_sym (eq_trans (f_equal (value g) (same_sym_eq _ _ unchanged)) _)). case same_class. case width.
  exact (eq_trans (f_equal (Object _) (value_parts g own _)) (all_fields _)).
Qed.

Lemma first_and_rest g given self args :
  map (value g) given = self :: args -> value g (hd (Count 0) given) = self /\ map (value g) (tl given) = args.
Proof. destruct given; [discriminate | exact cons_eq]. Qed.

Lemma method_runs cx m body aim chains own others self args bound st r : trusty cx ->
  describes (constants cx) bound st r blank ->
    always st r (fun g => value g own = self /\ map (value g) others = args) ->
  all_under (constants cx) st (map (sizeof (constants cx)) (own :: others)) chains = true ->
  follows body cx aim (tasks (code m) [])
    (with_slots st (enter_all (symbolic_back Empty (This (owner m) (own_attributes m)) own) (parameters m)
      others)) = true ->
  safe (subject cx) (constants cx) bound (code m) (reached (constants cx) bound aim st r) (frame m self args).
Proof.
  intros trusted known objects below passes.
  assert (start : low (constants cx) bound (frame m self args)).
  { pose proof (fun t listed =>
      object_under _ _ _ _ (describes_true _ _ _ _ _ known) _ _ t below (in_map _ _ _ listed)) as small.
    case (objects r (own_world _ _ _ _ _ known)). intros [] [].
    exact (low_inputs _ _ _ _ others (parameters m) _ known (fun t listed => small t (or_intror listed))
             (low_fields _ _ (own_attributes m) _ _ (low_blank _ _)
                (fun k => under_bound _ _ _ _ _ _ k known (small own (or_introl eq_refl))))). }
  refine (safe_tasks _ _ _ _ (code m) [] _ start
            (plan_sound _ _ _ _ _ passes trusted _ r _ (describes_store _ _ _ _ _ _ _ known _ start))).
  intros g world. case (objects g world). intros [] [].
  exact (stands_enter_all g _ _ _ _ (stands_back g _ _ (This (owner m) _) own (stands_empty g))).
Qed.

Lemma body_keeps p a ct f self args m post : picks p f self args m ->
  let r := call_world a ct self args in
  safe p a (option_map (denote a r) (peak ct)) (code m) post (frame m self args) ->
  (forall s', post s' -> exists o, In o (outcomes ct) /\
     delivers a r o [Object (owner m) (map s' (own_attributes m)); evaluate s' (returns m)]) ->
  keeps p a ct f self args.
Proof.
  intros picked r [ends peaks] delivered.
  pose proof (fun m' (other : picks p f self args m') =>
    some_eq (eq_trans (eq_sym (proj1 picked)) (proj1 other))) as only_one.
  split; [|intros m' t other; case (only_one m' other); exact (peaks t)].
  intros self' v invoked. case (invoked_how _ _ _ _ _ _ invoked).
  - intros (m' & s' & other & rest). revert rest. case (only_one m' other). intros [ran results].
    case (eq_sym results). exact (delivered _ (ends _ ran)).
  - intros (is_add & none & _).
    exact (not_some (eq_trans (eq_sym (eq_trans (f_equal _ is_add) none)) (proj1 picked))).
Qed.

Lemma method_sound cx proof m f self args : check_method cx proof m = true -> trusty cx ->
  picks (subject cx) f self args m -> keeps (subject cx) (constants cx) (promised proof) f self args.
Proof.
  intros passes trusted picked. revert passes. refine (after_both _). refine (after_both _). intros arity count.
  pose proof (eq_trans (f_equal S (eq_trans (proj2 (proj2 picked)) (eq_sym (same_length_eq _ _ arity))))
                       (same_length_eq _ _ count)) as complete.
  clear arity count. refine (after_first _). intros [b st2] given. refine (after_first _). intros st watched.
  refine (with_world (watch_leads _ _ _ _ _ _ _ _ _ _ (proj1 trusted) watched
                        (begin_leads _ _ _ _ self args (proj1 trusted) given complete)) _).
  clear complete given watched. intros r _ known stands.
  generalize (fun g world => first_and_rest g _ _ _ (proj2 (stands g world))).
  generalize (hd (Count 0) (map Ghost (inputs (promised proof)))) as own. intros own objects.
  assert (shape : always st r (fun g =>
    is_true (constants cx) g (Is own (owner m) (length (own_attributes m))))).
  { intros g world. unfold is_true. case (eq_sym (proj1 (objects g world))).
    exact (conj (eq_sym (proj2 (proj2 (picked_method _ _ _ _ _ picked)))) (proj1 (proj2 picked))). }
  refine (after_both _). intros below passes.
  apply (body_keeps _ _ _ _ _ _ _ _ picked (method_runs _ _ _ _ _ _ _ _ _ _ _ _ trusted
           (describes_assume _ _ (class_fact proof) _ _ _ _ known shape) objects below passes)).
  clear below passes. intros s' (last & e & hit & ended). apply (with_world ended). intros r' after holds _.
  pose proof (after _ (own_world _ _ _ _ _ holds)) as world.
  exact (method_ends _ _ _ _ _ _ _ _ _ _ hit (describes_true _ _ _ _ _ holds) (proj1 (stands _ world))
    (shape _ world)).
Qed.

(** ** All methods, callees first *)

Definition with_contract (cx : context) (proof : method_proof) : context :=
  let others := match fetch (contracts cx) (of_name proof) with Some listed => listed | None => [] end in
  Context (subject cx) (constants cx) (enter (contracts cx) (of_name proof) ((of_class proof,
    promised proof) :: others)).

Fixpoint check_methods (cx : context) (proofs : list method_proof) : option context :=
  match proofs with
  | [] => Some cx
  | proof :: proofs =>
      if and_then (lookup (subject cx) (of_class proof) (of_name proof)) (check_method cx proof)
      then check_methods (with_contract cx proof) proofs else None
  end.

Definition prepare (p : program) (a : assignment) (proofs : list method_proof) : option context :=
  if admissible a then check_methods (Context p a Empty) proofs else None.

Lemma one_more cx proof : and_then (lookup (subject cx) (of_class proof) (of_name proof))
  (check_method cx proof) = true ->
  trusty cx -> trusty (with_contract cx proof).
Proof.
  intros (m & found & passes)%and_then_true trusted. split; [exact (proj1 trusted)|].
  intros f self args m' ct picked.
  generalize (proj2 trusted _ _ _ _ ct picked). unfold contract_of. cbn [with_contract contracts].
  rewrite fetch_enter.
  case (Pos.eqb_spec f (of_name proof)); [intros same_name | exact (fun _ before => before)]. cbn [find fst].
  case (Pos.eqb_spec (of_class proof) (class_of self)); intros same_class.
  - intros _. apply (from_some (fun ct => keeps _ _ ct f self args)),
      (method_sound cx _ m _ _ _ passes trusted).
    pose proof (eq_trans (f_equal2 (lookup (subject cx)) (eq_sym same_class) same_name) found) as again.
    case (some_eq (eq_trans (eq_sym (proj1 picked)) again)). exact picked.
  - case same_name. case (fetch (contracts cx) f); [exact (fun _ before => before) | exact (fun _ => not_some)].
Qed.

Lemma prepare_sound p a proofs cx : prepare p a proofs = Some cx -> trusty cx /\ subject cx = p /\
  constants cx = a.
Proof.
  unfold prepare. destruct (admissible a) eqn:additive; [|failed].
  pose (good cx := trusty cx /\ subject cx = p /\ constants cx = a).
  assert (start : good (Context p a Empty))
    by exact (conj (conj additive (fun _ _ _ _ _ _ => not_some)) (conj eq_refl eq_refl)).
  revert start. generalize (Context p a Empty).
  induction proofs as [|proof proofs IH]; intros cx0 before; [exact (from_some good before)|].
  cbn [check_methods].
  generalize (one_more cx0 proof). destruct (and_then _ _); [intros more | exact (fun _ => not_some)].
  exact (IH (with_contract cx0 proof) (conj (more eq_refl (proj1 before)) (proj2 before))).
Qed.
