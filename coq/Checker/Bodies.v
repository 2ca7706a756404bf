(** * How the proof of a body begins, in a method and in [main] *)

From Coq Require Import List NArith.
From OO Require Import Statements Classic Measure Compare Checks Symbolic Terms Facts.
From OO Require Import Peak Safety States Chains Derived Contracts Plans.
Import ListNotations.
Local Open Scope N_scope.

Record peak_proof := PeakProof {
  peak_symbol : positive;           (* the name of the peak bound *)
  peak_facts : positive;            (* the first of the facts that put its cases within it *)
  input_chains : list chain }.      (* the peak obligations of the inputs *)

(** ** Claiming a bound on the peak *)

Definition with_upper_bound (top : term) (st : state) : state :=
  State (symbols st) (variables st) (facts st) (Some top).

(** Makes [top], read through [b], the upper bound of the state. *)
Definition claim_peak (a : assignment) (top : option term) (proof : peak_proof) (b : binding)
    (st : state) : option state :=
  match top with
  | None => Some st
  | Some top =>
      let named := Var (Symbol (peak_symbol proof)) in
      let below := map (fun c => Le (instantiate_term a b c) named) (cases top []) in
      option_map (fun st => assume_all (peak_facts proof) below (with_upper_bound named st))
        (give_name (peak_symbol proof) (instantiate_term a b top) st)
  end.

Lemma describes_upper_bound {a st top n} {P : valuation -> Prop} :
  describes a None st blank P -> (forall g, P g -> denote a g top = n) ->
  describes a (Some n) (with_upper_bound top st) blank P.
Proof.
  intros described denotes. apply (describes_step described); [reflexivity|].
  intros g holds known. split; [|exact known].
  split; [apply holds.. | | apply blank_fits]. cbn. now rewrite denotes.
Qed.

Lemma describes_peak {a top proof b st st'} {P : valuation -> Prop} r :
  admissible a = true -> describes a None st blank P -> claim_peak a top proof b st = Some st' ->
  (forall g, P g -> stands_for g b r) -> describes a (option_map (denote a r) top) st' blank P.
Proof.
  intros additive described claimed stands. destruct top as [top|]; [|now injection claimed as <-].
  apply option_map_some in claimed as (st1 & named & <-).
  apply (describes_name additive (denote a r top) described) in named;
    [|auto using denote_instantiate].
  set (k := peak_symbol proof) in *.
  assert (denotes : forall g, P g /\ g k = number (denote a r top) ->
                              denote a g (Var (Symbol k)) = denote a r top).
  { intros g [_ chosen]. now rewrite denote_symbol, chosen, measure_number. }
  apply (describes_weaken (P := fun g => P g /\ g k = number (denote a r top))); [|tauto].
  apply (describes_assume_all (describes_upper_bound named denotes)). intros g _ known.
  apply Forall_map, Forall_forall. intros c listed. cbn [is_true].
  rewrite (denotes g known), (denote_instantiate a (r := r)) by apply stands, known.
  now apply cases_below.
Qed.

(** ** Running the plan *)

(** The variables start as [b] says, and hold nothing larger than the objects [given]. *)
Definition check_body (cx : context) (exit : exit_check) (body : command) (given : list sym)
    (b : binding) (proof : peak_proof) (steps : plan) (st : state) : bool :=
  under_peak (constants cx) st (map (sizeof (constants cx)) given) (input_chains proof) &&&
  follows steps cx exit (tasks body []) (with_variables st b).

Lemma body_safe {cx exit body given b proof steps st limit} {P : valuation -> Prop} s :
  check_body cx exit body given b proof steps st = true -> valid_context cx ->
  describes (constants cx) limit st blank P ->
  (forall g, P g -> stands_for g b s) ->
  (forall g, P g -> Forall (fits (constants cx) limit) (map (value g) given) ->
             all_fit (constants cx) limit s) ->
  safe (subject cx) (constants cx) limit body (exits (constants cx) limit exit P) s.
Proof.
  intros [below passes]%both_true valid described stands only_given.
  destruct (describes_witness described) as (g & holds & known).
  pose proof (only_given g known (objects_fit holds below)) as fit.
  apply (safe_tasks body [] s fit), (follows_safe passes valid), (describes_store described fit).
  auto.
Qed.
