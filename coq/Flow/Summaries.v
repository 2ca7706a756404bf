(** * Calls that are summarised

    Such a call has a location of its own, at which its method has just been entered. One edge goes
    down into the method, which then runs under a keeper that holds its arguments. The location at
    which it returns to that keeper is the summary: its facts relate the results to the arguments.
    The caller's paths resume with those facts. *)

From Coq Require Import List NArith BinInt Lia FMapPositive.
From OO Require Import Semantics Values Activations Measures Forms Conditions Operators Abstract.
From OO Require Import Explore Locations.
Import ListNotations.
Local Unset Lia Cache.

Record call_site := CallSite {
  callee_entry : positive;
  kept : list sym                        (* what the keeper holds, over the symbols of the call *)
}.

Section Call.
Variables (site : call_site) (sy : symbolic_state).
Variables (caller : symbolic_frame) (r : receiver) (below : list (symbolic_frame * receiver)).

Definition kept_here : list sym := map (rename Slot) (kept site).

Definition descended : symbolic_state :=
  SymbolicState (current sy) [(SymbolicFrame (PositiveMap.empty _) false kept_here [], r)]
    (known sy) 1 0 [].

Variable summary : location.

(** The changed object, the result, and what was kept. *)
Definition returned : list sym := snd (hd ([], []) (layouts summary)).

(** A slot of the summary that is no part of what was kept gets a fresh symbol. *)
Definition results : positive -> sym :=
  matching (fun k => Fresh 1 (Pos.to_nat k)) summary (known sy)
    (combine (skipn 2 returned) kept_here).

(** The summary's invariants come last, after those of the call's own location. *)
Definition resumed : symbolic_state :=
  let (K, name) := (known sy, results) in
  let told := map (carried_fact K name) (assumed summary) in
  SymbolicState
    (SymbolicFrame (cells caller) (cleared caller)
       (map (rename name) (firstn 2 returned) ++ stack caller) (tasks caller))
    below
    (filter (fun f => negb (at_hand K f)) told ++ K
     ++ filter (fun f => match f with Nonneg _ => true | _ => false end) told) 2 0 [].

(** ** Soundness *)

Variables (p : program) (h g : valuation).
Hypothesis same : continues h g.
Hypothesis K_true : satisfies p g (known sy).

Lemma kept_values : map g kept_here = map h (kept site).
Proof. unfold kept_here. rewrite map_map. apply map_ext, same. Qed.

Lemma descended_describes fr u : describes_frame g (current sy) fr ->
  describes p g u descended (State fr [(keeper (map h (kept site)), r)] u).
Proof.
  intros here. split; [exact here | | exact K_true | apply has_used_nothing].
  repeat constructor. cbn [fst]. rewrite <- kept_values. constructor.
  apply agrees_empty, (satisfies_zero p K_true).
Qed.

Variables (hx : valuation) (c : control) (self result : value) (u : usage).
Hypothesis at_summary :
  at_location p hx summary c (State (keeper (self :: result :: map h (kept site))) [] u).
Hypothesis fresh_results : forall k, g (Fresh 1 (Pos.to_nat k)) = hx (Slot k).
Hypothesis same_globals : forall s, match s with Slot _ => True | _ => g (rename Slot s) = hx s end.

Definition is_faithful (table : PositiveMap.t sym) : Prop :=
  forall s, g (rename (for_slot (fun k => Fresh 1 (Pos.to_nat k)) table) s) = hx s.

Lemma with_slots_faithful slots : forall own table,
  map hx slots = map g own -> is_faithful table ->
  is_faithful (fold_left with_slot (combine slots own) table).
Proof.
  induction slots as [|s slots IH]; intros [|t own] table; try easy. intros [= first others] old.
  apply (IH _ _ others). destruct s as [| | |k|]; try exact old.
  intros s. specialize (old s). destruct s as [| | |j|]; try exact old. unfold for_slot in *. cbn.
  destruct (Pos.eq_dec j k) as [->|other];
    [now rewrite PositiveMap.gss | now rewrite PositiveMap.gso].
Qed.

Lemma returned_values : map hx returned = self :: result :: map g kept_here.
Proof.
  rewrite kept_values. unfold returned. destruct at_summary as [_ filled _].
  inversion_clear filled as [|l ? ls ? [_ pushed] _]. now symmetry.
Qed.

Lemma results_faithful s : g (rename results s) = hx s.
Proof.
  revert s. unfold results, matching.
  assert (kept_slots :
    is_faithful (fold_left with_slot (combine (skipn 2 returned) kept_here) (PositiveMap.empty _))).
  { apply with_slots_faithful; [now rewrite <- skipn_map, returned_values|].
    intros s. specialize (same_globals s). destruct s; try exact same_globals.
    unfold for_slot. cbn. now rewrite PositiveMap.gempty. }
  revert kept_slots. generalize (fold_left with_slot (combine (skipn 2 returned) kept_here)
                                   (PositiveMap.empty _)).
  induction (assumed_true _ _ _ _ _ at_summary) as [|f facts fine _ IH]; [easy|].
  intros table old. apply IH. destruct f as [| |s d fields| | | | |]; try exact old.
  cbn [with_fields].
  destruct (shape _ _) as [[e own]|] eqn:shaped; [|exact old].
  apply (shape_sound p K_true) in shaped. rewrite old, (fine : hx s = _) in shaped.
  apply (f_equal parts) in shaped. rewrite !parts_build in shaped.
  apply with_slots_faithful; [congruence | exact old].
Qed.

Lemma resumed_describes real_caller real_below :
  describes_frame g caller real_caller -> Forall2 (waits g) below real_below ->
  describes p g u resumed (State (with_results [self; result] real_caller) real_below u).
Proof.
  intros here others. split; [|exact others | | apply has_used_nothing].
  - cbn [resumed current running]. destruct here as [m cl vs ts real agreed]. unfold with_results.
    cbn [cells cleared stack tasks variables operands todo].
    replace [self; result] with (map g (map (rename results) (firstn 2 returned)));
      [rewrite <- map_app; now constructor|].
    now rewrite map_map, (map_ext _ _ results_faithful), <- firstn_map, returned_values.
  - assert (each : forall K, (forall f, In f K -> is_true p g f) -> satisfies p g K).
    { induction K as [|f K IH]; constructor; auto using in_eq, in_cons.
      exact (satisfies_zero p K_true). }
    assert (told :
      forall f, In f (map (carried_fact (known sy) results) (assumed summary)) -> is_true p g f).
    { apply Forall_forall, Forall_map. generalize (assumed_true _ _ _ _ _ at_summary).
      apply Forall_impl. intros f. apply (carried_true p K_true), results_faithful. }
    apply each. intros f [[member _]%filter_In|[member|[member _]%filter_In]%in_app_or]%in_app_or;
      auto. exact (satisfies_each p K_true _ member).
Qed.

End Call.

(** The valuation of a path that resumes: its first step is the call. *)
Lemma foresight_after_call p h hx st choices : (forall n i, h (Fresh n i) = h Zero) ->
  exists g, continues h g /\ (forall k, g (Fresh 1 (Pos.to_nat k)) = hx (Slot k)) /\
    foresees p g 2 st choices.
Proof.
  intros settled.
  exists (fun s => match s with
                   | Fresh 1 i => hx (Slot (Pos.of_nat i))
                   | Fresh n i => prophecy p 2 st choices n i
                   | _ => h s
                   end).
  split; [intros []; cbn; auto|]. split; [intros k; now rewrite Pnat.Pos2Nat.id|].
  apply prophecy_foresees. intros [n|n|] i later; [reflexivity.. | lia].
Qed.
