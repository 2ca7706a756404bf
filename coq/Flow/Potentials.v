(** * Potentials

    A potential is, at each location, the largest of some forms and 0. An edge may
    raise it only by what the counters that it advances are charged, and each of
    the [strict_edges] lowers it. So the charges bound the forms, and also the number
    of strict edges that a run takes. A size and a ranking are both of this kind. *)

From Coq Require Import List NArith BinInt Lia FMapPositive.
From OO Require Import Semantics Statements BoolChecks Measures Forms Conditions Consequences.
From OO Require Import Verdicts Farkas Explore Locations Walks Counters.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

Record potential := Potential {
  forms : list (positive * list form);   (* by the location *)
  strict_edges : list positive;
  resets : list positive;                (* edges on which their count starts afresh *)
  bases : list form;                     (* its value after a reset; with no strict edges, ever *)
  charged : list (counter * form)        (* what each gain of a counter may add to it *)
}.

(** ** Many bases

    An edge is offered only those that rest on no size bound, or whose newest size bound its
    location has. That keeps a long program's check linear. *)

Definition newest_size_bound (f : form) : option positive :=
  fold_left (fun newest a => match a, newest with
                             | Of _ (SizeBound k), Some j => Some (Pos.max k j)
                             | Of _ (SizeBound k), None => Some k
                             | _, _ => newest
                             end) (flat_map fst f) None.

Definition by_size_bound : list form -> PositiveMap.t (list form) :=
  fold_right (fun f table =>
    match newest_size_bound f with
    | Some k => PositiveMap.add k (f :: listed_at table k) table
    | None => table
    end)
    (PositiveMap.empty _).

Definition offering (all : list form) : list form -> list form :=
  if skipn 12 all then fun _ => all else
  let (plain, table) :=
    (filter (fun f => if newest_size_bound f then false else true) all, by_size_bound all) in
  fun known =>
    plain ++ flat_map (fun f =>
      match newest_size_bound f with Some k => listed_at table k | None => [] end) known.

Lemma offered_are_bases all known f : In f (offering all known) -> In f all.
Proof.
  assert (listed : forall k, In f (listed_at (by_size_bound all) k) -> In f all).
  { induction all as [|h all IH]; intros k; unfold listed_at; cbn [by_size_bound fold_right];
      [now rewrite PositiveMap.gempty|].
    destruct (newest_size_bound h) as [j|]; [|right; now apply (IH k)].
    destruct (Pos.eq_dec k j) as [->|other];
      [rewrite PositiveMap.gss | rewrite PositiveMap.gso by exact other; right; now apply (IH k)].
    intros [->|later]; [now left | right; now apply (IH j)]. }
  unfold offering. destruct (skipn 12 all); [easy|].
  intros [[member _]%filter_In|(h & _ & member)%in_flat_map]%in_app_or; [exact member|].
  destruct (newest_size_bound h); [eauto | easy].
Qed.

Section Check.
Variables (s : setting) (bt : bounds_table) (pt : potential).

Definition charges : list (tally * form) :=
  map (fun c => (tally_of s bt (fst c), snd c)) (charged pt).
Definition own_tally (q : poly var) : tally := Tally (among (strict_edges pt)) (resets pt) q.
Definition reached : poly var := Add (highest s (bases pt)) (dearest s charges).
Definition has_local_bounds : bool :=
  forallb is_local_bound (bases pt) &&& proper (resets pt) charges.

Definition concerned : list link := links_near s (map fst (forms pt)) (strict_edges pt).

Lemma demanded_of {A} {P : A -> Prop} {demand : link -> list A} {l} :
  Forall P (flat_map demand concerned) -> In l (links s) ->
  (listed_at (table_of (forms pt)) (destination (snd l)) = [] ->
   among (strict_edges pt) l = false -> demand l = []) -> Forall P (demand l).
Proof.
  intros all member idle. rewrite Forall_flat_map, Forall_forall in all. unfold listed_at in idle.
  destruct (PositiveMap.find _ _) eqn:found;
    [apply table_member, (in_map fst) in found; apply all, near_enough; auto|].
  destruct (among (strict_edges pt) l) eqn:gain; [|now rewrite idle].
  apply existsb_exists in gain as (k & fall & <-%Pos.eqb_eq). apply all, near_enough; auto.
Qed.

Definition demands (table : PositiveMap.t (list form)) (due : list (tally * form))
    (offer : list form -> list form) (l : link) : list obligation :=
  let e := snd l in
  let gain := among (strict_edges pt) l in
  match map (carried (edge_facts e) (passed e)) (listed_at table (destination e)) ++ (if gain
    then [[]] else []) with
  | [] => []
  | targets =>
      let reset := among (resets pt) l in
      let before :=
        if reset then [] else map (carried (edge_facts e) Slot) (listed_at table (origin e)) in
      let afresh :=
        match reset, strict_edges pt with
        | false, _ :: _ => []
        | _, _ => offer (listed_at (size_bounds bt) (origin e))
        end in
      let allowed := map (plus (paid due l)) ([] :: before ++ afresh) in
      let state := on_edge bt e in
      map (fun f => state (map (fun h => below h (offset f (Z.b2z gain))) allowed)) targets
  end.

Definition potential_obligations : list obligation :=
  flat_map (demands (table_of (forms pt)) charges (offering (bases pt))) concerned.

Variables (p : program) (first : valuation) (env : var -> N).
Hypothesis anchors : anchored s first env.
Hypothesis bt_true : true_table s p first env bt.
Hypothesis local_bounds : has_local_bounds = true.
Local Notation walks := (walk p (links s) first).
Local Notation base := (amount env (highest s (bases pt))).

Lemma charges_within es n h :
  walks es n h -> owed s env charges es <= amount env (dearest s charges).
Proof. apply owed_within, Forall_map, Forall_forall. intros c _. now apply tally_of_true. Qed.

Hypothesis entry_bare : listed_at (table_of (forms pt)) Entry = [].
Hypothesis shown : Forall (impossible p) potential_obligations.

Lemma potential_kept q es n h : walks es n h ->
  forall f, In f ([] :: listed_at (table_of (forms pt)) n) ->
  tallied (own_tally q) es + eval_form h f <= base + owed s env charges es.
Proof.
  pose proof (amount_natural env (highest s (bases pt))) as base_natural.
  apply both_true in local_bounds as [based inherited]. intros walked.
  induction walked as [|es h k e g walked IH member same K_true premises]; intros f listed.
  { rewrite entry_bare, owed_nothing in *. destruct listed as [<-|[]]. cbn [tallied].
    rewrite eval_nil. lia. }
  pose proof (path_keeps s p first walked same) as globals.
  destruct (owed_next s first env anchors g _ _ (k, e) es globals inherited) as [natural next].
  pose proof (IH _ (or_introl eq_refl)) as bare. rewrite eval_nil in bare.
  pose proof (demanded_of shown member ltac:(unfold demands; now intros -> ->)) as demanded.
  unfold demands in demanded. cbn [tallied own_tally gains tally_resets snd] in *.
  fold (own_tally q) in *. set (targets := map _ _ ++ _) in demanded.
  assert (wanted :
          (exists t, In t targets /\ eval_form g t = eval_form (fun s => g (rename (passed e) s)) f)
                   \/ f = [] /\ among (strict_edges pt) (k, e) = false).
  { unfold targets. destruct listed as [<-|listed].
    - destruct (among (strict_edges pt) _);
        [left; exists []; split; [apply in_or_app; right; now left | reflexivity] | now right].
    - left. eexists.
      split; [apply in_or_app; left; apply in_map, listed | now apply (eval_carried p K_true)]. }
  destruct wanted as [(t & target & <-)|[-> ->]];
    [|rewrite eval_nil; destruct (among (resets pt) _); cbn [Z.b2z]; lia].
  destruct targets as [|t0 others]; [easy|]. rewrite Forall_map, Forall_forall in demanded.
  destruct (on_edge_refuted s p first env bt es h e g _ bt_true walked same K_true premises
              (demanded t target))
    as (goal & (allowed & <- & (start & <- & source)%in_map_iff)%in_map_iff & low).
  push_eval. destruct source as [<-|[before|afresh]%in_app_or].
  - rewrite eval_nil in low. destruct (among (resets pt) _); lia.
  - destruct (among (resets pt) _); [easy|]. apply in_map_iff in before as (old & <- & before).
    rewrite (eval_carried p K_true Slot h old same) in low. specialize (IH old (or_intror before)).
    lia.
  - assert (In start (bases pt) /\ (among (resets pt) (k, e) = true \/ strict_edges pt = []))
      as [is_base why].
    { destruct (among (resets pt) _), (strict_edges pt); eauto using offered_are_bases; easy. }
    apply (highest_above s first env anchors g _ _ globals based) in is_base.
    destruct (among (resets pt) (k, e)); [lia|]. destruct why as [|none]; [easy|].
    assert (tallied (own_tally q) es = 0).
    { clear - none. induction es as [|l es IH]; [reflexivity|]. cbn [tallied]. rewrite IH.
      cbn [own_tally gains]. rewrite none. now destruct (among (tally_resets _) l). }
    pose proof (owed_natural s env charges es). lia.
Qed.

Theorem potential_bounds q es n h : walks es n h ->
  tallied (own_tally q) es <= amount env reached /\
  forall f, In f (listed_at (table_of (forms pt)) n) -> eval_form h f <= amount env reached.
Proof.
  intros walked. pose proof (charges_within _ _ _ walked).
  pose proof (potential_kept q _ _ _ walked) as kept. pose proof (tallied_natural (own_tally q) es).
  unfold reached, amount in *. cbn [eval]. split.
  - specialize (kept _ (or_introl eq_refl)). rewrite eval_nil in kept. lia.
  - intros f listed. specialize (kept _ (or_intror listed)). lia.
Qed.

End Check.

(** ** Techniques

    A technique says what a potential has to satisfy, and which bound it then gives. *)

Record technique := Technique {
  suits : setting -> potential -> bool;
  bounds_forms : bool;                   (* beside the count of the strict edges *)
  reach : setting -> bounds_table -> potential -> poly var;
  obligations : setting -> bounds_table -> potential -> list obligation;
  technique_sound : forall s bt pt p first env,
    anchored s first env -> true_table s p first env bt -> has_local_bounds s bt pt = true ->
    suits s pt = true -> listed_at (table_of (forms pt)) Entry = [] ->
    Forall (impossible p) (obligations s bt pt) ->
    forall q es n h, walk p (links s) first es n h ->
    tallied (own_tally pt q) es <= amount env (reach s bt pt) /\
    (bounds_forms = true -> forall f, In f (listed_at (table_of (forms pt)) n) ->
     eval_form h f <= amount env (reach s bt pt))
}.

(** The one of this file. *)
Definition directly : technique.
Proof.
  refine (Technique (fun _ _ => true) true reached potential_obligations _).
  intros s bt pt p first env anchors bt_true local _ bare shown q es n h walked.
  destruct (potential_bounds s bt pt p first env anchors bt_true local bare shown q es n h walked).
  split; auto.
Defined.
