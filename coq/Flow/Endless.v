(** * Runs without end

    A set of nodes that no path leaves, and in which no step can fail, holds a
    run for ever. Each node says what [any] is on its paths. *)

From Coq Require Import List NArith BinInt Lia Bool PeanoNat FMapPositive.
From OO Require Import Semantics Statements Values Execute BoolChecks.
From OO Require Import Measures Forms Knowledge Operators Abstract Consequences Farkas Explore Nodes Hazards.
Import ListNotations.
Local Open Scope Z_scope.

(** The value of [any], by the time on the path's clock, over the symbols of the node. It is 0 at other times. *)
Definition policy := list (positive * form).
Definition chosen (pol : policy) (now : positive) : form :=
  match find (fun entry => Pos.eqb (fst entry) now) pol with Some entry => snd entry | None => [] end.

(** The run on [trap_input] is at node 1 after [trap_steps] steps, with [trap_slots] in its slots. *)
Record trap := Trap {
  trap_input : list (var * value); trap_choices : list Z; trap_steps : positive; trap_slots : list (positive * value);
  trap_longest : N; trap_nodes : list node; policies : list (positive * policy); trap_proofs : proofs }.

Fixpoint same_value (u v : value) : bool :=
  match u, v with
  | Int a, Int b => a =? b
  | Array us, Array vs => all2 same_value us vs
  | Object c us, Object d vs => Pos.eqb c d &&& all2 same_value us vs
  | _, _ => false
  end.

Lemma same_value_eq u : forall v, same_value u v = true -> u = v.
Proof.
  assert (lists : forall us, Forall (fun u => forall v, same_value u v = true -> u = v) us ->
                    forall vs, all2 same_value us vs = true -> us = vs).
  { intros us each. induction each as [|w us first _ IH]; intros [|v vs]; try easy. now intros [->%first ->%IH]%both_true. }
  induction u as [a|us IH|c us IH] using value_induction; intros []; try discriminate; cbn [same_value].
  - now intros ->%Z.eqb_eq.
  - now intros ->%(lists _ IH).
  - now intros [->%Pos.eqb_eq ->%(lists _ IH)]%both_true.
Qed.

Section Program.
Variables (p : program) (t : trap).

Definition with_choice (pol : policy) (sk sk' : sketch) : sketch :=
  match tasks (current sk) with
  | Evaluate Any :: _ => learning (Integer (made (clock sk)) (carried (known sk) Slot (chosen pol (clock sk)))) sk'
  | _ => sk'
  end.

(** A step that could fail is an impossible exit, with the opposite of its condition known. *)
Fixpoint pursue (pol : policy) (fuel : nat) (sk : sketch) (pl : plan) : list exit :=
  match fuel, pl, safeguards p sk with
  | S fuel, (Goto _ _ | Fork _), Some conditions =>
      map (fun f => (Impossible, learning (Nonneg (below f [])) sk)) conditions
      ++ flat_map (fun '(sk', pl) => follow (pursue pol fuel) (with_choice pol sk sk') pl) (planned (branches p sk) pl)
  | _, _, _ => [(Impossible, sk)]
  end.

Definition policy_at (n : positive) : policy :=
  match find (fun entry => Pos.eqb (fst entry) n) (policies t) with Some entry => snd entry | None => [] end.

Definition sites_from (st : state) : list (positive * site) :=
  survey (fun n => pursue (policy_at n) (N.to_nat (trap_longest t))) (trap_nodes t) 1
    (PositiveMap.add 1%positive (real_control st) (PositiveMap.empty _)).

Definition stays (sites : PositiveMap.t site) (e : exit) : list obligation :=
  let sk := snd e in
  let premises := consequences (known sk) [] in
  match match fst e with Arrived n => PositiveMap.find n sites | _ => None end with
  | Some s =>
      let passed := passing (site_node s) sk in
      if admits (site_node s) (site_control s) passed sk then required (site_node s) passed (known sk) premises
      else [Obligation (known sk) [[]] premises]
  | None => [Obligation (known sk) [[]] premises]
  end.

Definition entering (s : sym) : value := match s with Slot k => listed (trap_slots t) k | _ => Int 0 end.

Definition is_at (nd : node) (st : state) : bool :=
  all2 (fun (l : layout) fr => forallb (fun entry => same_value (entering (snd entry)) (get (variables fr) (fst entry))) (fst l)
                               &&& all2 same_value (operands fr) (map entering (snd l)))
    (layouts nd) (running st :: map fst (callers st))
  &&& forallb (fun f => match f with
                        | Nonneg f => 0 <=? worth entering f
                        | Integer s f => same_value (entering s) (Int (worth entering f))
                        | Shape s c fields => same_value (entering s) (build c (map entering fields))
                        | _ => false
                        end) (assumed nd).

Definition trap_checks : bool :=
  match execute p (trap_steps t) (start p (listed (trap_input t))) (trap_choices t), trap_nodes t with
  | At st _, nd :: _ =>
      let sites := sites_from st in
      let table := table_of sites in
      all_buildable p (trap_input t) &&& is_at nd st &&&
      discharged (flat_map (fun '(_, s) => flat_map (stays table) (site_exits s)) sites) (trap_proofs t)
  | _, _ => false
  end.

(** ** Soundness *)

Inductive comes_to (Goal : state -> Prop) (st : state) : Prop :=
| comes_next c st' : step p c st = Running st' -> Goal st' \/ comes_to Goal st' -> comes_to Goal st.

Fixpoint choices_by (h : valuation) (pol : policy) (now : positive) (n : nat) : list Z :=
  match n with O => [] | S n => worth h (chosen pol now) :: choices_by h pol (Pos.succ now) n end.

Lemma pursue_arrives h g pol began all :
  continues h g -> (forall sk, In (Impossible, sk) all -> ~ knows p g (known sk)) ->
  forall fuel sk pl st, describes p g began sk st -> incl (pursue pol fuel sk pl) all ->
  foresees p g (clock sk) st (choices_by h pol (clock sk) fuel) ->
  comes_to (fun st => exists n, taken p g began all (Arrived n) st) st.
Proof.
  intros same possible. induction fuel as [|fuel IH]; intros sk pl st described included foreseen;
    pose proof (known_true _ _ _ _ _ described) as K_true; [destruct (possible sk); [apply included; now left | exact K_true]|].
  assert (exists conditions, safeguards p sk = Some conditions /\
            incl (map (fun f => (Impossible, learning (Nonneg (below f [])) sk)) conditions
                  ++ flat_map (fun '(sk', pl) => follow (pursue pol fuel) (with_choice pol sk sk') pl) (planned (branches p sk) pl)) all)
    as (conditions & guarded & [risks onward]%incl_app_inv).
  { cbn [pursue] in included. destruct pl, (safeguards p sk); eauto; (destruct (possible sk); [apply included; now left | exact K_true]). }
  destruct foreseen as [told later]. set (c := worth h _) in *.
  destruct (safeguards_sound p g began sk st conditions c described guarded) as [st' stepped].
  { apply Forall_forall. intros f member. apply Z.nlt_ge. intros low.
    apply (possible (learning (Nonneg (below f [])) sk)); [now apply risks, (in_map (fun f => (Impossible, learning (Nonneg (below f [])) sk)))|].
    destruct sk. constructor; [|exact K_true]. cbn [is_true]. compute_worth. lia. }
  pose proof (branches_sound _ _ _ _ _ _ _ described told stepped) as (sk' & member & next & ticked)%Exists_exists.
  destruct (planned_member _ _ pl member) as [pl' paired].
  assert (informed : describes p g began (with_choice pol sk sk') st' /\ clock (with_choice pol sk sk') = Pos.succ (clock sk)).
  { unfold with_choice. destruct told as [value _]. unfold born in value.
    destruct (current_matches _ _ _ _ _ described) as [m cl vs [|[|[]| | | | | | | | |] rest]]; cbn [tasks]; auto.
    split; [apply learning_describes; [|exact next] | now destruct sk']. cbn [is_true]. now rewrite (worth_carried p K_true Slot h). }
  destruct informed as [described' ticked']. apply (comes_next _ _ c st' stepped).
  assert (exits : incl (follow (pursue pol fuel) (with_choice pol sk sk') pl') all).
  { intros e inside. apply onward, in_flat_map. now exists (sk', pl'). }
  specialize (later _ stepped). rewrite <- ticked' in later.
  destruct pl'; cbn [follow] in exits; [|destruct (Pos.eqb _ _); [left; eapply arrive_taken; eassumption|]|]; right; eapply IH; eassumption.
Qed.

Lemma comes_to_weaker (P Q : state -> Prop) : (forall st, P st -> Q st) -> forall st, comes_to P st -> comes_to Q st.
Proof.
  intros weaker. fix IH 2.
  intros st [c st' stepped [done|way]]; apply (comes_next _ _ c st' stepped); [left; auto | right; exact (IH _ way)].
Qed.

Lemma for_ever (Inside : state -> Prop) : (forall st, Inside st -> comes_to Inside st) -> forall st, comes_to Inside st -> goes_on p st.
Proof.
  intros again. cofix further. intros st [c st' stepped next]. apply (goes_on_next p st c st' stepped), further.
  destruct next; auto.
Qed.

Lemma is_at_sound nd st : is_at nd st = true -> at_node p entering nd (real_control st) st.
Proof.
  intros [frames facts]%both_true. split; [reflexivity| |].
  - revert frames. generalize (running st :: map fst (callers st)).
    induction (layouts nd) as [|l ls IH]; intros [|fr frs]; try discriminate; [constructor|].
    intros [[each pushed%(all2_same same_value_eq)]%both_true others]%both_true. constructor; [split; [|exact pushed] | auto].
    intros x s member. exact (same_value_eq _ _ (proj1 (forallb_forall _ _) each _ member)).
  - apply Forall_forall. intros f found%(proj1 (forallb_forall _ _) facts).
    destruct f; try discriminate; [now apply Z.leb_le | now apply same_value_eq..].
Qed.

Theorem trap_sound : trap_checks = true -> endless p.
Proof.
  unfold trap_checks. pose proof (execute_genuine p _ (trap_steps t) (start p (listed (trap_input t))) (trap_choices t) (leads_here _ _)) as led.
  destruct (execute _ _ _ _) as [st unused|]; [|discriminate]. destruct (trap_nodes t) as [|nd others] eqn:nodes; [discriminate|].
  intros [[built%listed_legal there%is_at_sound]%both_true shown%(discharged_sound p)]%both_true.
  exists (listed (trap_input t)). split; [exact built|].
  enough (forever : goes_on p st) by (clear - led forever; induction led; eauto using goes_on).
  pose (Inside now := exists n s h, In (n, s) (sites_from st) /\ h Zero = Int 0 /\ (forall k i, h (Fresh k i) = h Zero) /\
                                    at_node p h (site_node s) (site_control s) now).
  assert (again : forall now, Inside now -> comes_to Inside now).
  { intros now (n & s & h & member & zero & settled & here).
    destruct (foresight p h now (choices_by h (policy_at n) 1 (N.to_nat (trap_longest t))) settled) as (g & same & foreseen).
    assert (exits : forall e, In e (site_exits s) -> Forall (impossible p) (stays (table_of (sites_from st)) e)).
    { apply Forall_forall, Forall_flat_map. exact (proj1 (Forall_forall _ _) (proj1 (Forall_flat_map _ _ _) shown) _ member). }
    assert (absurd : forall K, knows p g K -> ~ Forall (impossible p) [Obligation K [[]] (consequences K [])]).
    { intros K K_true refuted. apply (Forall_inv refuted g K_true (consequences_met _ p g K_true [])). now repeat constructor. }
    apply comes_to_weaker with (fun next => exists k, taken p g (time now) (site_exits s) (Arrived k) next).
    - intros next (k & sk & kept%exits & described). pose proof (known_true _ _ _ _ _ described) as K_true.
      unfold stays in kept. cbn [fst snd] in kept.
      destruct (PositiveMap.find k _) as [s'|] eqn:found; [apply table_member in found | now destruct (absurd _ K_true)].
      destruct (admits _ _ _ _) eqn:fits; [|now destruct (absurd _ K_true)].
      eexists k, s', _. split; [exact found|]. split; [|split; [|exact (admitted _ _ _ _ _ _ _ _ _ described fits kept)]];
        [exact (knows_zero p K_true) | reflexivity].
    - apply (pursue_arrives h g (policy_at n) _ _ same) with (N.to_nat (trap_longest t)) (opening (site_node s) (site_control s)) (route (site_node s)).
      + intros sk refuted%exits K_true. exact (absurd _ K_true refuted).
      + now apply opening_describes with h.
      + rewrite (surveyed _ _ _ _ _ _ member). apply incl_refl.
      + exact foreseen. }
  apply (for_ever Inside again), again. unfold Inside, sites_from. rewrite nodes. eexists _, _, entering.
  split; [now left|]. now split; [|split].
Qed.

End Program.
