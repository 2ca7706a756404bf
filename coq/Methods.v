(** * Contracts, proved from the bodies of methods *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Measure Table Compare Symbolic Reasons Safety Outcomes Sharp Calls.
Import ListNotations.
Local Open Scope N_scope.

(** How a body begins: the ghost of its ceiling, the number of the first fact
    that puts a case of the peak under it, and why the inputs are under it. *)
Record opening := Opening { ceiling_ghost : positive; ceiling_facts : positive; input_chains : list (list link) }.

Definition no_state : state := State Empty Empty Empty None.

Lemma no_state_describes a : describes a None no_state blank blank.
Proof. split; [intros []; auto|]. intros g _. split; [split; [apply stands_empty | split; [intros []|]; discriminate] | reflexivity]. Qed.

(** Sets the ceiling to the peak [top], read through [b]. *)
Definition watch (a : assignment) (top : option term) (o : opening) (b : binding) (st : state) : option state :=
  let k := ceiling_ghost o in
  match top with
  | None => Some st
  | Some top =>
      option_map (fun st => assume_all (ceiling_facts o) (map (fun c => Le (instance a b c) (Var (Ghost k))) (cases top []))
                                       (State (ghosts st) (slots st) (facts st) (Some (Var (Ghost k)))))
                 (give_name k (instance a b top) st)
  end.

Lemma watch_leads a top o b rb st0 r0 st st' P : admissible a = true -> watch a top o b st = Some st' ->
  leads a None st0 r0 st blank (fun g => stands_for g b rb /\ P g) ->
  leads a (option_map (denote a rb) top) st0 r0 st' blank (fun g => stands_for g b rb /\ P g).
Proof.
  intros additive. destruct top as [top|]; [|now intros [= <-]]. cbn [watch].
  destruct (give_name _ _ _) as [st1|] eqn:given; [|discriminate]. intros [= <-] (r & after & known & stands).
  destruct (name_leads _ _ additive _ _ (denote a rb top) _ _ _ _ given known) as (r1 & after1 & [canonical holds] & named).
  { intros g world. now apply denote_instance, stands. }
  assert (ceiling_is : always st1 r1 (fun g => denote a g (Var (Ghost (ceiling_ghost o))) = denote a rb top)).
  { intros g world. cbn. rewrite (named g world). now apply measure_number. }
  apply leads_assume. exists r1. split; [intros g world; apply after, after1, world|]. split; [split|].
  - exact canonical.
  - intros g world. split; [|exact (f_equal Some (ceiling_is g world))].
    destruct (holds g world) as [(slots_true & facts_true & _) _]. repeat split; auto. intros x k _. apply N.le_0_l.
  - intros g world. split; [|now apply stands, after1]. apply Forall_map, Forall_forall. intros c listed. cbn [is_true].
    rewrite (ceiling_is g world), (denote_instance _ _ _ rb) by now apply stands, after1. now apply cases_below.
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
    (fun g => stands_for g b (call_world a ct self args) /\ map (value g) (map Ghost (inputs ct)) = self :: args).
Proof.
  unfold begin. destruct (declare _ _) as [st1|] eqn:declared; [|discriminate]. intros additive given count.
  apply (leads_on _ _ _ _ _ _ _ _ _ _ (declare_leads _ _ _ _ _ _ _ _ declared count (no_state_describes a))).
  intros r _ known values. eapply leads_weaken.
  - apply (names_leads _ _ additive _ _ _ _ (update_all blank (inputs ct) (self :: args)) _ _ _ _ given known).
    intros g <-%values. rewrite <- (map_map Ghost (value g)). apply stands_enter_all, stands_empty.
  - intros g objects%values stands. now rewrite map_map.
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
  let variables := enter_all (symbolic_back Empty (This (owner m) (own_attributes m)) self) (parameters m) (tl given) in
  all_under a st (map (sizeof a) (self :: tl given)) (input_chains (method_opening proof)) &&&
  follows (method_plan proof) cx (method_target a m ct self b) (tasks (code m) []) (with_slots st variables))).

Lemma low_blank a bound : low a bound blank.
Proof. intros k x _. apply N.le_0_l. Qed.

Lemma low_inputs a bound st r ts xs s : describes a bound st r blank ->
  (forall t, In t ts -> under a st r (value r t)) -> low a bound s -> low a bound (update_all s xs (map (value r) ts)).
Proof.
  intros known small before. apply (low_update_all _ _ _ _ _ before). intros i k.
  destruct (nth_in_or_default i (map (value r) ts) eps) as [(t & <- & listed)%in_map_iff| ->]; [|intros _; apply N.le_0_l].
  now apply (under_bound _ _ _ _ _ _ _ known), small.
Qed.

Lemma method_sound cx proof m f self args : check_method cx proof m = true -> trusty cx ->
  picks (subject cx) f self args m -> keeps (subject cx) (constants cx) (promised proof) f self args.
Proof.
  unfold check_method. set (a := constants cx). set (ct := promised proof).
  set (rb := call_world a ct self args). set (bound := option_map (denote a rb) (peak ct)).
  intros [[arity%same_length_eq count%same_length_eq]%both_true ([b st2] & given & rest)%and_then_true]%both_true trusted picked.
  apply and_then_true in rest as (st3 & watched & [below passes]%both_true).
  pose proof picked as ([_ [_ same_class%Pos.eqb_eq]%andb_prop]%find_some & width & enough).
  assert (complete : length (self :: args) = length (inputs ct)) by (cbn in *; congruence).
  destruct (watch_leads _ _ _ _ _ _ _ _ _ _ (proj1 trusted) watched (begin_leads _ _ _ _ _ _ (proj1 trusted) given complete))
    as (r & _ & known & stands).
  destruct (map Ghost (inputs ct)) as [|own others]; [now destruct (stands _ (own_world _ _ _ _ _ known))|]. cbn [hd tl] in *.
  set (st := assume _ _ st3) in *. assert (known' : describes a bound st r blank).
  { apply (describes_assume _ _ _ _ _ _ _ known). intros g [_ [= hit _]]%stands. cbn [is_true]. now rewrite hit. }
  pose proof (fun t listed => object_under _ _ _ _ (describes_true _ _ _ _ _ known') _ _ t below (in_map _ _ _ listed)) as small.
  assert (start : low a bound (frame m self args)).
  { destruct (stands _ (own_world _ _ _ _ _ known)) as [_ [= <- <-]].
    apply (low_inputs _ _ _ _ _ _ _ known'); [intros t listed; apply small; now right|].
    apply low_fields; [apply low_blank|]. intros k. apply (under_bound _ _ _ _ _ _ _ known'), small. now left. }
  edestruct (safe_tasks (subject cx) a bound) with (c := code m) (rest := @nil task) as [ends peaks]; [exact start| |].
  { apply (plan_sound _ _ _ _ _ passes trusted _ r), (describes_store _ _ _ _ _ _ _ known'); [|exact start].
    intros g [_ [= <- <-]]%stands. apply stands_enter_all, (stands_back g _ _ (This (owner m) _)), stands_empty. }
  assert (only_one : forall m', picks (subject cx) f self args m' -> m' = m) by (intros m' [found _]; destruct picked; congruence).
  split; [|intros m' t ->%only_one; apply peaks].
  inversion 1 as [? ? ? m' s' other ran|? ? ? none]; subst; [|destruct picked; congruence].
  apply only_one in other as ->.
  destruct (ends _ ran) as (last & e & (o & listed%nth_error_In & hit)%and_then_true & r' & after & ended & _).
  exists o. split; [exact listed|]. destruct (stands r' (after _ (own_world _ _ _ _ _ ended))) as [outer [= self_is _]].
  apply describes_true in ended. generalize (meets_delivers _ _ _ _ _ _ _ _ _ hit ended outer). cbn [map].
  rewrite (value_symbolic _ _ _ _ (proj1 ended)), <- (stands_looks _ _ _ _ (proj1 ended)).
  destruct (same_sym _ _) eqn:unchanged; [|easy]. apply same_sym_eq in unchanged as [= ->].
  now rewrite value_parts, self_is, same_class, <- width, all_fields.
Qed.

(** ** All methods, callees first *)

Definition with_contract (cx : context) (proof : method_proof) : context :=
  let others := match fetch (contracts cx) (of_name proof) with Some listed => listed | None => [] end in
  Context (subject cx) (constants cx) (enter (contracts cx) (of_name proof) ((of_class proof, promised proof) :: others)).

Fixpoint check_methods (cx : context) (proofs : list method_proof) : option context :=
  match proofs with
  | [] => Some cx
  | proof :: proofs =>
      if and_then (lookup (subject cx) (of_class proof) (of_name proof)) (check_method cx proof)
      then check_methods (with_contract cx proof) proofs else None
  end.

Definition prepare (p : program) (a : assignment) (proofs : list method_proof) : option context :=
  if admissible a then check_methods (Context p a Empty) proofs else None.

Lemma prepare_sound p a proofs cx : prepare p a proofs = Some cx -> trusty cx /\ subject cx = p /\ constants cx = a.
Proof.
  unfold prepare. destruct (admissible a) eqn:additive; [|discriminate].
  assert (start : trusty (Context p a Empty)) by (split; [exact additive | now intros []]).
  change (subject cx = p) with (subject cx = subject (Context p a Empty)).
  change (constants cx = a) with (constants cx = constants (Context p a Empty)).
  revert start. generalize (Context p a Empty).
  induction proofs as [|proof proofs IH]; intros cx0 trusted; cbn [check_methods]; [now intros [= <-]|].
  destruct (and_then _ _) eqn:passes; [|discriminate]. apply and_then_true in passes as (m & found & passes).
  apply (IH (with_contract cx0 proof)). split; [apply trusted|]. intros f self args m' ct picked.
  generalize (proj2 trusted _ _ _ _ ct picked). unfold contract_of. cbn [with_contract contracts].
  rewrite fetch_enter. destruct (Pos.eqb_spec f (of_name proof)) as [->|]; [|easy]. cbn [find fst].
  destruct (Pos.eqb_spec (of_class proof) (class_of self)) as [same_class|]; [|now destruct (fetch _ _)].
  intros _ [= <-]. replace m' with m in picked by (destruct picked as [again _]; cbn in again; congruence).
  exact (method_sound _ _ _ _ _ _ passes trusted picked).
Qed.
