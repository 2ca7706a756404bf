(** * Potentials

    A potential is, at each node, the largest of some forms and 0. An edge may
    raise it only by what the counters that it advances are charged, and each of
    the [falls] lowers it. So the charges bound the forms, and also the number
    of falls. A size and a ranking are both of this kind. *)

From Coq Require Import List NArith BinInt Lia FMapPositive.
From OO Require Import Semantics Statements BoolChecks Measures Forms Knowledge Consequences Farkas Explore Nodes Graph Counters.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

(** On one of the [restarts] the count of falls starts afresh, and the potential from one of the [bases].
    Without [falls], it may take one of the [bases] at any time. *)
Record potential := Potential {
  forms : list (positive * list form); falls : list positive; restarts : list positive;
  bases : list form; charged : list (counter * form) }.

(** ** Many bases

    An edge is offered only those that rest on no limit, or whose newest limit its node has. That keeps a long program's check linear. *)

Definition newest_limit (f : form) : option positive :=
  fold_left (fun newest a => match a, newest with
                             | Of _ (Limit k), Some j => Some (Pos.max k j)
                             | Of _ (Limit k), None => Some k
                             | _, _ => newest
                             end) (flat_map fst f) None.

Definition by_limit : list form -> PositiveMap.t (list form) :=
  fold_right (fun f table => match newest_limit f with Some k => PositiveMap.add k (f :: listed_at table k) table | None => table end)
    (PositiveMap.empty _).

Definition offering (all : list form) : list form -> list form :=
  if skipn 12 all then fun _ => all else
  let (plain, table) := (filter (fun f => if newest_limit f then false else true) all, by_limit all) in
  fun known => plain ++ flat_map (fun f => match newest_limit f with Some k => listed_at table k | None => [] end) known.

Lemma offered_are_bases all known f : In f (offering all known) -> In f all.
Proof.
  assert (listed : forall k, In f (listed_at (by_limit all) k) -> In f all).
  { induction all as [|h all IH]; intros k; unfold listed_at; cbn [by_limit fold_right]; [now rewrite PositiveMap.gempty|].
    destruct (newest_limit h) as [j|]; [|right; now apply (IH k)].
    destruct (Pos.eq_dec k j) as [->|other]; [rewrite PositiveMap.gss | rewrite PositiveMap.gso by exact other; right; now apply (IH k)].
    intros [->|later]; [now left | right; now apply (IH j)]. }
  unfold offering. destruct (skipn 12 all); [easy|]. intros [[member _]%filter_In|(h & _ & member)%in_flat_map]%in_app_or; [exact member|].
  destruct (newest_limit h); [eauto | easy].
Qed.

Section Check.
Variables (s : setting) (book : ledger) (pt : potential).

Definition charges : list (tally * form) := map (fun c => (tally_of s book (fst c), snd c)) (charged pt).
Definition own_tally (q : poly var) : tally := Tally (among (falls pt)) (restarts pt) q.
Definition reached : poly var := Add (highest s (bases pt)) (dearest s charges).
Definition priced : bool := forallb is_price (bases pt) &&& proper (restarts pt) charges.

Definition concerned : list link := links_near s (map fst (forms pt)) (falls pt).

Lemma demanded_of {A} {P : A -> Prop} {demand : link -> list A} {l} : Forall P (flat_map demand concerned) -> In l (links s) ->
  (listed_at (table_of (forms pt)) (destination (snd l)) = [] -> among (falls pt) l = false -> demand l = []) -> Forall P (demand l).
Proof.
  intros all member idle. rewrite Forall_flat_map, Forall_forall in all. unfold listed_at in idle.
  destruct (PositiveMap.find _ _) eqn:found; [apply table_member, (in_map fst) in found; apply all, near_enough; auto|].
  destruct (among (falls pt) l) eqn:gain; [|now rewrite idle].
  apply existsb_exists in gain as (k & fall & <-%Pos.eqb_eq). apply all, near_enough; auto.
Qed.

Definition demands (table : PositiveMap.t (list form)) (due : list (tally * form)) (offer : list form -> list form) (l : link) : list obligation :=
  let e := snd l in
  let gain := among (falls pt) l in
  match map (carried (edge_facts e) (passed e)) (listed_at table (destination e)) ++ (if gain then [[]] else []) with
  | [] => []
  | targets =>
      let restart := among (restarts pt) l in
      let before := if restart then [] else map (carried (edge_facts e) Slot) (listed_at table (origin e)) in
      let afresh := match restart, falls pt with false, _ :: _ => [] | _, _ => offer (listed_at (limits book) (origin e)) end in
      let allowed := map (plus (paid due l)) ([] :: before ++ afresh) in
      let state := on_edge book e in
      map (fun f => state (map (fun h => below h (offset f (Z.b2z gain))) allowed)) targets
  end.

Definition potential_obligations : list obligation := flat_map (demands (table_of (forms pt)) charges (offering (bases pt))) concerned.

Variables (p : program) (first : valuation) (env : var -> N).
Hypothesis anchors : anchored s first env.
Hypothesis book_true : true_ledger s p first env book.
Hypothesis prices : priced = true.
Local Notation walks := (walk p (links s) first).
Local Notation base := (amount env (highest s (bases pt))).

Lemma charges_within es n h : walks es n h -> owed s env charges es <= amount env (dearest s charges).
Proof. apply owed_within, Forall_map, Forall_forall. intros c _. now apply tally_of_true. Qed.

Hypothesis entry_bare : listed_at (table_of (forms pt)) Entry = [].
Hypothesis shown : Forall (impossible p) potential_obligations.

Lemma potential_kept q es n h : walks es n h ->
  forall f, In f ([] :: listed_at (table_of (forms pt)) n) -> tallied (own_tally q) es + worth h f <= base + owed s env charges es.
Proof.
  pose proof (amount_natural env (highest s (bases pt))) as base_natural. apply both_true in prices as [based inherited].
  intros walked. induction walked as [|es h k e g walked IH member same K_true premises]; intros f listed.
  { rewrite entry_bare, owed_nothing in *. destruct listed as [<-|[]]. cbn [tallied]. rewrite worth_nil. lia. }
  pose proof (path_keeps s p first walked same) as globals.
  destruct (owed_next s first env anchors g _ _ (k, e) es globals inherited) as [natural next].
  pose proof (IH _ (or_introl eq_refl)) as bare. rewrite worth_nil in bare.
  pose proof (demanded_of shown member ltac:(unfold demands; now intros -> ->)) as demanded.
  unfold demands in demanded. cbn [tallied own_tally gains resets snd] in *. fold (own_tally q) in *.
  set (targets := map _ _ ++ _) in demanded.
  assert (wanted : (exists t, In t targets /\ worth g t = worth (fun s => g (rename (passed e) s)) f)
                   \/ f = [] /\ among (falls pt) (k, e) = false).
  { unfold targets. destruct listed as [<-|listed].
    - destruct (among (falls pt) _); [left; exists []; split; [apply in_or_app; right; now left | reflexivity] | now right].
    - left. eexists. split; [apply in_or_app; left; apply in_map, listed | now apply (worth_carried p K_true)]. }
  destruct wanted as [(t & target & <-)|[-> ->]]; [|rewrite worth_nil; destruct (among (restarts pt) _); cbn [Z.b2z]; lia].
  destruct targets as [|t0 others]; [easy|]. rewrite Forall_map, Forall_forall in demanded.
  destruct (on_edge_refuted s p first env book es h e g _ book_true walked same K_true premises (demanded t target))
    as (denial & (allowed & <- & (start & <- & source)%in_map_iff)%in_map_iff & low).
  compute_worth. destruct source as [<-|[before|afresh]%in_app_or].
  - rewrite worth_nil in low. destruct (among (restarts pt) _); lia.
  - destruct (among (restarts pt) _); [easy|]. apply in_map_iff in before as (old & <- & before).
    rewrite (worth_carried p K_true Slot h old same) in low. specialize (IH old (or_intror before)). lia.
  - assert (In start (bases pt) /\ (among (restarts pt) (k, e) = true \/ falls pt = [])) as [is_base why].
    { destruct (among (restarts pt) _), (falls pt); eauto using offered_are_bases; easy. }
    apply (highest_above s first env anchors g _ _ globals based) in is_base.
    destruct (among (restarts pt) (k, e)); [lia|]. destruct why as [|none]; [easy|].
    assert (tallied (own_tally q) es = 0).
    { clear - none. induction es as [|l es IH]; [reflexivity|]. cbn [tallied]. rewrite IH. cbn [own_tally gains].
      rewrite none. now destruct (among (resets _) l). }
    pose proof (owed_natural s env charges es). lia.
Qed.

Theorem potential_bounds q es n h : walks es n h ->
  tallied (own_tally q) es <= amount env reached /\
  forall f, In f (listed_at (table_of (forms pt)) n) -> worth h f <= amount env reached.
Proof.
  intros walked. pose proof (charges_within _ _ _ walked). pose proof (potential_kept q _ _ _ walked) as kept.
  pose proof (tallied_natural (own_tally q) es). unfold reached, amount in *. cbn [eval]. split.
  - specialize (kept _ (or_introl eq_refl)). rewrite worth_nil in kept. lia.
  - intros f listed. specialize (kept _ (or_intror listed)). lia.
Qed.

End Check.
