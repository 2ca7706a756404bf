(** * Rankings in phases

    A location has [depth] forms. A fall, which is a strict edge, lowers the first, raises each
    other one by less than the one before it, and needs the last to be positive. So they turn
    negative one after another, within a number of falls that is linear in their bound on entry
    (Ben-Amram and Genaim, CAV 2017). *)

From Coq Require Import List NArith BinInt Znat Lia FMapPositive.
From OO Require Import Semantics Statements BoolChecks Measures Forms Conditions Consequences.
From OO Require Import Farkas Explore Locations Walks.
From OO Require Import Counters Potentials.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Fixpoint choose (t j : nat) : Z :=
  match t, j with _, O => 1 | O, S _ => 0 | S t, S j' => choose t j' + choose t j end.

(** After [t] falls from at most [b], form number [i], counted from 1, is at most this. *)
Fixpoint worst (b : Z) (i t : nat) : Z :=
  match i with O => 0 | S j => worst b j t + b * choose t j - choose t i end.

Lemma choose_none t : choose t 0 = 1.
Proof. now destruct t. Qed.

Lemma choose_natural t : forall j, 0 <= choose t j.
Proof.
  induction t as [|t IH]; intros [|j]; try easy. cbn [choose]. pose proof (IH j).
  pose proof (IH (S j)). lia.
Qed.

Lemma choose_next t :
  forall j, choose t (S j) * Z.of_nat (S j) = choose t j * (Z.of_nat t - Z.of_nat j).
Proof.
  induction t as [|t IH]; intros [|j]; try reflexivity; cbn [choose].
  - specialize (IH 0%nat). rewrite choose_none in *. lia.
  - pose proof (IH j). pose proof (IH (S j)). lia.
Qed.

Lemma worst_start b i : worst b (S i) 0 = b.
Proof. induction i as [|i IH]; cbn [worst choose] in *; lia. Qed.

Lemma worst_next b t i : worst b (S i) (S t) = worst b (S i) t + worst b i t - 1.
Proof. induction i as [|i IH]; cbn [worst choose] in *; rewrite ?choose_none in *; lia. Qed.

Lemma worst_ends b t i : 0 <= b -> Z.of_nat i * (b + 1) <= Z.of_nat t -> worst b i t <= 0.
Proof.
  intros natural. induction i as [|j IH]; [easy|]. intros late. cbn [worst].
  pose proof (choose_next t j). pose proof (choose_natural t j).
  assert (choose t j * (b * Z.of_nat (S j)) <= choose t j * (Z.of_nat t - Z.of_nat j))
    by (apply Z.mul_le_mono_nonneg_l; lia).
  assert (b * choose t j <= choose t (S j))
    by (apply (Z.mul_le_mono_pos_r _ _ (Z.of_nat (S j))); lia).
  specialize (IH ltac:(lia)). lia.
Qed.

Section Check.
Variables (s : setting) (bt : bounds_table) (pt : potential) (depth : nat).
Local Notation table := (table_of (forms pt)).

(** Form number [i] of a location, after a form 0 that is 0. *)
Definition phase (fs : list form) (i : nat) : form := nth i ([] :: fs) [].

Definition phased_reach : poly var :=
  Mul (dearest s (charges s bt pt))
    (Mul (Const (N.of_nat depth)) (Add (highest s (bases pt)) (Const 1))).

Definition is_positive (f : form) : bool :=
  match as_constant f with Some z => 0 <? z | None => false end.

(** An edge that is charged enters, and is no fall. *)
Definition phase_demands (at_locations : PositiveMap.t (list form)) (due : list (tally * form))
    (l : link) : list obligation :=
  let e := snd l in
  let gain := among (strict_edges pt) l in
  let old i := carried (edge_facts e) Slot (phase (listed_at at_locations (origin e)) i) in
  let new i :=
    carried (edge_facts e) (passed e) (phase (listed_at at_locations (destination e)) i) in
  let each goals :=
    if listed_at at_locations (destination e) then []
    else map (fun i => on_edge bt e (goals i)) (seq 0 depth) in
  match listed_at at_locations (destination e), gain with
  | [], false => []
  | _, _ =>
      if negb gain &&& is_positive (paid due l)
      then each (fun i => map (fun b => below b (new (S i))) ([] :: bases pt))
      else if listed_at at_locations (origin e) then [on_edge bt e []]
      else if gain then on_edge bt e [minus [] (old depth)]
        :: each (fun i => [minus (new (S i)) (plus (old (S i)) (old i))])
      else each (fun i => [below (old (S i)) (new (S i))])
  end.

Definition phase_obligations : list obligation :=
  flat_map (phase_demands table (charges s bt pt)) (concerned s pt).

Variables (p : program) (first : valuation) (env : var -> N).
Hypothesis anchors : anchored s first env.
Hypothesis bt_true : true_table s p first env bt.
Hypothesis local_bounds : has_local_bounds s bt pt = true.
Hypothesis no_resets : resets pt = [].
Hypothesis entry_bare : listed_at table Entry = [].
Hypothesis shown : Forall (impossible p) phase_obligations.
Local Notation walks := (walk p (links s) first).
Local Notation base := (amount env (highest s (bases pt))).
Local Notation span := (Z.of_nat depth * (base + 1)).

(** [t] falls have been since the last entry. *)
Lemma phases_kept q es n h : walks es n h -> exists t : nat,
  Z.of_nat t <= span
    /\ tallied (own_tally pt q) es + span <= owed s env (charges s bt pt) es * span + Z.of_nat t /\
  (listed_at table n <> [] -> forall i, (i <= depth)%nat ->
   eval_form h (phase (listed_at table n) i) <= worst base i t).
Proof.
  pose proof (amount_natural env (highest s (bases pt))) as natural.
  apply both_true in local_bounds as [based inherited].
  assert (long : 0 <= span) by nia. intros walked.
  induction walked as [|es h k e g walked IH member same K_true premises].
  { exists (Z.to_nat span). rewrite owed_nothing, entry_bare. cbn [tallied].
    repeat split; [lia.. | easy]. }
  destruct IH as (t & early & counted & low).
  pose proof (path_keeps s p first walked same) as globals.
  destruct (owed_next s first env anchors g _ _ (k, e) es globals inherited) as [unsigned next].
  apply (Z.mul_le_mono_nonneg_r _ _ span long) in next.
  pose proof (Z.mul_nonneg_nonneg _ _ unsigned long).
  pose proof (demanded_of s pt shown member ltac:(unfold phase_demands; now intros -> ->))
    as demanded.
  pose proof (fun ds =>
      on_edge_refuted s p first env (why := Verdicts.Potential_not_kept) bt es h e g ds bt_true
        walked same K_true premises) as refuted.
  pose proof (fun f => eval_carried p K_true Slot h f same) as old.
  pose proof (fun f => eval_carried p K_true (passed e) _ f (fun _ => eq_refl)) as new.
  assert (each : forall goals i, listed_at table (destination e) <> [] -> (i < depth)%nat ->
            Forall (impossible p) (if listed_at table (destination e) then []
                                   else map (fun i => on_edge bt e (goals i)) (seq 0 depth)) ->
            exists f, In f (goals i) /\ eval_form g f < 0).
  { intros goals i active small all. destruct (listed_at table (destination e)); [easy|].
    rewrite Forall_map, Forall_forall in all. apply refuted, all, in_seq. lia. }
  unfold phase_demands in demanded. cbn [tallied own_tally gains tally_resets snd] in *.
  fold (own_tally pt q) in *. rewrite no_resets in *. change (among [] (k, e)) with false in *.
  cbv iota in *. destruct (among (strict_edges pt) (k, e)); cbn [negb Z.b2z] in *.
  - (* a fall *)
    assert (listed_at table (origin e) <> []
            /\ eval_form g
            (minus [] (carried (edge_facts e) Slot (phase (listed_at table (origin e)) depth))) < 0)
      as [active positive].
    { destruct (listed_at table (destination e)), (listed_at table (origin e));
        apply Forall_inv, refuted in demanded as (f' & listed & ?);
        try easy; now destruct listed as [<-|[]]. }
    specialize (low active). rewrite eval_minus, old, eval_nil in positive.
    pose proof (worst_ends base t depth natural). pose proof (low depth (le_n _)).
    exists (S t). repeat split; [lia..|]. intros arrived [|i] small; [easy|].
    destruct
      (each (fun i =>
        [minus (carried (edge_facts e) (passed e) (phase (listed_at table (destination e)) (S i)))
                                (plus
                                  (carried (edge_facts e) Slot
                                     (phase (listed_at table (origin e)) (S i)))
                                      (carried (edge_facts e) Slot
                                         (phase (listed_at table (origin e)) i)))]) i arrived small)
      as (f & [<-|[]] & lower).
    { destruct (listed_at table (destination e)), (listed_at table (origin e)); try easy.
      exact (Forall_inv_tail demanded). }
    rewrite eval_minus, eval_plus, !old, new in lower. rewrite worst_next.
    pose proof (low (S i) small). pose proof (low i ltac:(lia)). lia.
  - destruct (listed_at table (destination e)) as [|f0 fs] eqn:arrived;
      [exists t; repeat split; [lia.. | easy]|].
    destruct (is_positive _) eqn:enters.
    + (* an entry *) unfold is_positive in enters.
      destruct (as_constant _) as [z|] eqn:fixed; [apply Z.ltb_lt in enters | discriminate].
      rewrite (as_constant_sound g fixed) in next. assert (span <= z * span) by nia.
      exists 0%nat. repeat split; [lia..|]. intros active [|i] small; [easy|]. rewrite worst_start.
      destruct (each _ i active small demanded) as (f & (b & <- & source)%in_map_iff & lower).
      rewrite eval_below, new in lower.
      destruct source as [<-|source%(highest_above s first env anchors g _ _ globals based)];
        [rewrite eval_nil in lower|]; lia.
    + destruct (listed_at table (origin e)) eqn:left;
        [now destruct (refuted _ (Forall_inv demanded)) as (? & [] & _)|].
      exists t. repeat split; [lia..|]. intros active [|i] small; [easy|].
      destruct (each _ i active small demanded) as (f' & [<-|[]] & lower).
      rewrite eval_below, old, new in lower. specialize (low ltac:(easy) (S i) small). lia.
Qed.

Theorem phases_bound q es n h :
  walks es n h -> tallied (own_tally pt q) es <= amount env phased_reach.
Proof.
  intros walked. destruct (phases_kept q _ _ _ walked) as (t & early & counted & _).
  pose proof (charges_within s bt pt p first env anchors bt_true _ _ _ walked) as entries.
  apply (Z.mul_le_mono_nonneg_r _ _ span) in entries; [|lia]. unfold phased_reach, amount in *.
  cbn [eval]. lia.
Qed.

End Check.

Definition in_phases (depth : nat) : technique.
Proof.
  refine (Technique (fun _ pt => if resets pt then true else false) false
            (fun s bt pt => phased_reach s bt pt depth)
            (fun s bt pt => phase_obligations s bt pt depth) _).
  intros s bt pt p first env anchors bt_true local plain bare shown q es n h walked.
  split; [|discriminate]. destruct (resets pt) eqn:none; [|discriminate].
  exact (phases_bound s bt pt depth p first env anchors bt_true local none bare shown q es n h
           walked).
Defined.
