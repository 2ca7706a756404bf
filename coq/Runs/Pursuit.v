(** * Following a run that cannot fail

    Each location says what [any] is on its paths. If no step on those can fail, a run
    from a location comes to a location again, or finishes. *)

From Coq Require Import List NArith BinInt Lia Bool PeanoNat FMapPositive.
From OO Require Import Semantics Values BoolChecks.
From OO Require Import Measures Kinds Forms Conditions Operators Abstract Consequences Verdicts.
From OO Require Import Farkas Explore Locations ArrayOperations SafetyConditions Bands.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

(** The value of [any], by the time on the path's clock, over the symbols of the location. It is 0
    at other times. *)
Definition policy := list (positive * form).

Definition entry_or {A} (otherwise : A) (entries : list (positive * A)) (k : positive) : A :=
  match find (fun entry => Pos.eqb (fst entry) k) entries with
  | Some entry => snd entry
  | None => otherwise
  end.

Definition chosen : policy -> positive -> form := entry_or [].

(** ** Looking at the top operand, where a step would know too little of it *)

Fixpoint held (k : kind) (fields : list sym) (hs : list hole) : list fact :=
  match fields, hs with
  | s :: fields, h :: hs =>
      match h with
      | Link =>
          [Listed k s] | Fixed z => [Integer s (constant z)]
            | Numeric => [Integer s (single (Of Val s))] | Whatever => []
      end ++ held k fields hs
  | _, _ => []
  end.

Definition asks_class (ts : list task) : bool :=
  match ts with
  | (Dispatch _ _ _ | Operate (Is _ | Attribute _) 1 | Operate (WithAttribute _) 2) :: _ => true
  | _ => false
  end.

Definition tells_class (s : sym) (f : fact) : bool :=
  match f with Listed _ t | Holding (Of_class _ _) t => same_sym s t | _ => false end.

Definition with_attributes (now : positive) (s : sym) (k : kind) : list fact :=
  let fields := opened now (length (holes k)) in
  Shape s (link_class k) fields :: held k fields (holes k).

(** The successor of a natural number is an integer, and a list is a link or an end. *)
Definition by_class (sy : symbolic_state) : cases :=
  let (K, s) := (known sy, hd Zero (stack (current sy))) in
  match number K s, shape K s with
  | None, Some (c, [t]) =>
      match Pos.eqb c class_S, number K t with
      | true, Some f => [[Integer s (offset f 1); Nonneg f]; [Nonneg (below f [])]]
      | _, _ => [[]]
      end
  | None, None =>
      match asks_class (tasks (current sy)), find (tells_class s) K with
      | true, Some (Listed k _) => [with_attributes (clock sy) s k; [Shape s (end_class k) []]]
      | true, Some (Holding (Of_class c hs) _) => [with_attributes (clock sy) s (Kind c hs c)]
      | _, _ => [[]]
      end
  | _, _ => [[]]
  end.

(** A digit in front of a binary numeral makes one, as does the sum of two. *)
Definition as_bits (K : path_condition) : list fact :=
  let is_binary s := includes (Bits None) (sort_of K s) in
  match K with
  | Shape (Fresh _ 0 as s) c [t] :: _ =>
      if is_digit c && is_binary t then [Holding (digit_sort c (sort_of K t)) s] else []
  | Adds a b r :: _ => if is_binary a && is_binary b then [Holding (Bits None) r] else []
  | _ => []
  end.

(** An array has no class. *)
Definition is_misread (K : path_condition) (f : fact) : bool :=
  match f with
  | Shape s _ _ => match sort_of K s with Rows _ => true | _ => false end
  | _ => false
  end.

Definition alternatives (bands : list band) (sy : symbolic_state) : cases :=
  let K := known sy in
  if existsb (is_misread K) (firstn 2 K) then [] else
  flat_map (fun fs => map (fun more => more ++ fs) (by_class (fold_right learning sy fs)))
    match as_operation (hd (Nonneg []) K) with
    | Some o => learnt K (map (carried_band K Slot) bands) o
    | None => [as_bits K]
    end.

Section Program.
Variable p : program.

Definition with_choice (pol : policy) (sy sy' : symbolic_state) : symbolic_state :=
  match tasks (current sy) with
  | Evaluate Any :: _ =>
      learning (Integer (made (clock sy)) (carried (known sy) Slot (chosen pol (clock sy)))) sy'
  | _ => sy'
  end.

(** A step that could fail is an impossible exit, with the opposite of its condition known. *)
Definition one_more (pol : policy) (further : symbolic_state -> plan -> list exit)
    (sy : symbolic_state) (pl : plan) : list exit :=
  match pl, safety_conditions p sy with
  | Absurd, _ => [(Impossible, sy)]
  | _, None => [(if is_over sy then Ended else Impossible, sy)]
  | _, Some conditions =>
      map (fun f => (Impossible, learning (Nonneg (below f [])) sy)) conditions
      ++ flat_map (fun '(sy', pl) => follow further (with_choice pol sy sy') pl)
        (planned (branches p sy) pl)
  end.

Fixpoint pursue (pol : policy) (bands : list band) (fuel : nat) (sy : symbolic_state) (pl : plan)
    : list exit :=
  match fuel, pl with
  | O, _ | _, Absurd => [(Impossible, sy)]
  | S fuel, _ =>
      flat_map (fun '(sy, pl) => one_more pol (pursue pol bands fuel) sy pl)
        (planned (map (fold_right learning sy) (alternatives bands sy)) pl)
  end.

(** The locations of a run that is followed. No path takes more than [most_steps]. *)
Record course := Course {
  most_steps : N;
  course_locations : list location;
  policies : list (positive * policy);
  course_bands : list (positive * list band);
  course_proofs : proofs
}.

Variables (t : course) (may_end : bool) (first : control).

Definition policy_at : positive -> policy := entry_or [] (policies t).
Definition bands_at : positive -> list band := entry_or [] (course_bands t).

Definition paths (n : positive) : symbolic_state -> plan -> list exit :=
  pursue (policy_at n) (bands_at n) (N.to_nat (most_steps t)).

(** It yields the exits of each location. For most those are just their [paths]. *)
Variable explorer : positive -> symbolic_state -> plan -> list exit.

Definition course_sites : list (positive * site) :=
  survey explorer (course_locations t) 1 (PositiveMap.add 1%positive first (PositiveMap.empty _)).

Definition stays (sites : PositiveMap.t site) (from : positive) (e : exit) : list obligation :=
  let (sy, K) := (snd e, known (snd e)) in
  match fst e with
  | Arrived n =>
      match PositiveMap.find n sites with
      | Some s =>
          let passed := passing (site_location s) sy in
          if admits (site_location s) (site_control s) passed sy
          then required (Invariant_not_kept from n) (site_location s) passed K (consequences K)
               ++ flat_map (fun b =>
                    band_kept (Band_not_kept from n) K (map (carried_band K Slot) (bands_at from))
                      (carried_band K passed b)) (bands_at n)
          else [absurdity (Path_does_not_fit_location from n) K]
      | None => [absurdity (Path_does_not_fit_location from n) K]
      end
  | Ended => if may_end then [] else [absurdity (Path_not_refuted from) K]
  | _ => [absurdity (Path_not_refuted from) K]
  end.

Definition check_closed (sites : list (positive * site)) : verdict :=
  let table := table_of sites in
  discharge (flat_map (fun '(n, s) => flat_map (stays table n) (site_exits s)) sites)
    (course_proofs t).

(** ** Soundness *)

Inductive comes_to (Goal : state -> Prop) (st : state) : Prop :=
| comes_next c st' : step p c st = Running st' -> Goal st' \/ comes_to Goal st' -> comes_to Goal st.

Lemma comes_to_weaker (P Q : state -> Prop) :
  (forall st, P st -> Q st) -> forall st, comes_to P st -> comes_to Q st.
Proof.
  intros weaker. fix IH 2.
  intros st [c st' stepped [done|way]]; apply (comes_next _ _ c st' stepped);
    [left; auto | right; exact (IH _ way)].
Qed.

Fixpoint choices_by (h : valuation) (pol : policy) (now : positive) (n : nat) : list Z :=
  match n with
  | O => []
  | S n => eval_form h (chosen pol now) :: choices_by h pol (Pos.succ now) n
  end.

Lemma held_true g k fields : forall hs,
  all2 (fills_hole (conforms k)) (map g fields) hs = true ->
  Forall (is_true p g) (held k fields hs).
Proof.
  induction fields as [|s fields IH]; intros [|h hs]; try constructor.
  intros [own others%IH]%both_true. apply Forall_app. split; [|exact others].
  destruct h; repeat constructor; cbn [is_true]; [exact own | |];
    rewrite ?eval_constant, ?eval_single; cbn [eval_atom]; destruct (g s); try discriminate;
    [now apply Z.eqb_eq in own as -> | reflexivity].
Qed.

Lemma without_links linked vs : forall hs,
  fill_holes vs hs = true -> all2 (fills_hole linked) vs hs = true.
Proof.
  induction vs as [|v vs IH]; intros [|h hs]; try easy. intros [own others%IH]%both_true.
  cbn [all2]. rewrite others. now destruct h, v; cbn in *; rewrite ?own.
Qed.

Lemma all2_length {A B} (f : A -> B -> bool) xs :
  forall ys, all2 f xs ys = true -> length xs = length ys.
Proof.
  induction xs as [|x xs IH]; intros [|y ys]; try easy. intros [_ same%IH]%both_true. cbn.
  now rewrite same.
Qed.

Lemma by_class_covers g began sy st c :
  describes p g began sy st -> foretells p g (clock sy) c st ->
  Exists (Forall (is_true p g)) (by_class sy).
Proof.
  intros [here _ K_true _] [_ each]. unfold by_class, born in *.
  destruct here as [m cl vs ts real _]. cbn [stack tasks].
  assert (nothing : Exists (Forall (is_true p g)) [[]]) by now left.
  destruct (number (known sy) (hd Zero vs)) eqn:opaque; [exact nothing|].
  destruct (shape _ _) as [[d [|u [|]]]|] eqn:shaped; try exact nothing.
  - destruct (Pos.eqb_spec d class_S) as [->|]; [|exact nothing].
    destruct (number _ u) as [f|] eqn:integer; [|exact nothing].
    destruct (Z.leb_spec 0 (eval_form g f)) as [natural|]; [left | right; left]; repeat constructor;
      cbn [is_true]; push_eval; try lia.
    rewrite (shape_sound p K_true shaped). cbn [map]. rewrite (number_sound p K_true integer).
    unfold build, numeral. apply Z.leb_le in natural. now rewrite natural.
  - destruct (asks_class ts) eqn:asks; [|exact nothing].
    assert (opens : forall k ws, g (hd Zero vs) = build (link_class k) ws ->
      all2 (fills_hole (conforms k)) ws (holes k) = true ->
      Forall (is_true p g) (with_attributes (clock sy) (hd Zero vs) k)).
    { intros k ws whole fits.
      assert (fields : map g (opened (clock sy) (length (holes k))) = ws).
      { rewrite <- (all2_length _ _ _ fits). apply opened_sound.
        replace ws with (fields_in (g (hd Zero vs)))
          by (unfold fields_in; now rewrite whole, parts_build).
        pose proof (satisfies_zero p K_true) as zero.
        destruct ts as [|[| |[] [|[|[|]]]| | | | | | | | |] rest]; try discriminate asks;
          destruct vs as [|? [|]]; cbn in each |- *; now rewrite ?zero. }
      constructor; [cbn [is_true] | apply held_true]; now rewrite fields. }
    destruct (find _ (known sy)) as [[| | | | |k s|[| | | |d hs| |] s|]|] eqn:found;
      try exact nothing;
      apply find_some in found as [told%(satisfies_each p K_true) <-%same_sym_eq].
    + destruct (conforming_cases _ _ told) as [last|(ws & whole & fits)];
        [right; left; now repeat constructor | left; eauto].
    + left. cbn [is_true] in told. destruct (g (hd Zero vs)) as [| |e ws]; try discriminate.
      cbn [has_sort] in told. destruct (numeral e ws) eqn:plain; [discriminate|].
      apply both_true in told as [->%Pos.eqb_eq fits].
      apply (opens _ ws); [unfold build; cbn; now rewrite plain | now apply without_links].
Qed.

Lemma as_bits_true g K : satisfies p g K -> Forall (is_true p g) (as_bits K).
Proof.
  intros K_true. pose proof (sort_of_sound p K_true) as sorted.
  destruct K_true as [|[| |[| | | |now [|]] c [|u [|]]| |a b r| | |] K latest _];
    try apply Forall_nil;
    cbn [as_bits]; (destruct (_ && _) eqn:binary; repeat constructor); cbn [is_true map] in *.
  - rewrite latest. apply digit_sort_sound, sorted.
  - apply andb_prop in binary as [own other].
    destruct (bits_summed (g a) (g b)) as (w & added & fits); eauto using bits_include.
    now replace (g r) with w by congruence.
Qed.

Lemma carried_cover h g K bands : satisfies p g K -> continues h g -> Forall (covers h) bands ->
  Forall (covers g) (map (carried_band K Slot) bands).
Proof.
  intros K_true same each. apply Forall_map. revert each. apply Forall_impl. intros b.
  now apply (carried_covers p).
Qed.

Lemma learning_all g began sy st fs :
  Forall (is_true p g) fs -> describes p g began sy st ->
  describes p g began (fold_right learning sy fs) st
    /\ clock (fold_right learning sy fs) = clock sy.
Proof.
  intros each described. induction each as [|f fs fine _ [IH same]]; [easy|]. cbn [fold_right].
  split; [now apply learning_describes | now destruct (fold_right learning sy fs)].
Qed.

Lemma alternatives_cover h g bands began sy st c :
  continues h g -> Forall (covers h) bands -> describes p g began sy st ->
  foretells p g (clock sy) c st -> Exists (Forall (is_true p g)) (alternatives bands sy).
Proof.
  intros same covered described told. pose proof (known_true _ _ _ _ _ described) as K_true.
  unfold alternatives. destruct (existsb _ _) eqn:misread.
  { apply existsb_exists in misread as (f & early & wrong). destruct f as [| |s d fields| | | | |];
      try discriminate.
    assert (listed : In (Shape s d fields) (known sy)).
    { rewrite <- (firstn_skipn 2). apply in_or_app. now left. }
    apply (satisfies_each p K_true) in listed. cbn [is_true is_misread] in listed, wrong.
    pose proof (sort_of_sound p K_true s) as sorted. rewrite listed in sorted.
    unfold build in sorted.
    now destruct (sort_of _ s), (numeral _ _). }
  set (read := match as_operation _ with Some o => _ | None => _ end).
  assert (Exists (Forall (is_true p g)) read) as (fs & listed & fine)%Exists_exists.
  { subst read. destruct (as_operation _) as [o|] eqn:latest; [|left; now apply as_bits_true].
    apply learnt_holds; [exact K_true | now apply (carried_cover h) |].
    apply (as_operation_done p _ _ _ latest). now destruct K_true. }
  destruct (learning_all _ _ _ _ _ fine described) as [informed unmoved].
  rewrite <- unmoved in told. apply Exists_flat_map, Exists_exists. exists fs.
  split; [exact listed|]. apply Exists_map. generalize (by_class_covers _ _ _ _ _ informed told).
  apply Exists_impl. intros more also. now apply Forall_app.
Qed.

Section Path.
Variables (h g : valuation) (pol : policy) (bands : list band) (began : usage) (all : list exit).
Hypothesis same : continues h g.
Hypothesis covered : Forall (covers h) bands.
Hypothesis possible : forall sy, In (Impossible, sy) all -> ~ satisfies p g (known sy).

Definition finishing (st : state) : Prop := taken p g began all Ended st /\ step p 0 st = Finished.
Definition stopping (st : state) : Prop :=
  finishing st \/ exists n, taken p g began all (Arrived n) st.

Lemma pursue_arrives fuel : forall sy pl st,
  describes p g began sy st -> incl (pursue pol bands fuel sy pl) all ->
  foresees p g (clock sy) st (choices_by h pol (clock sy) fuel) ->
  finishing st \/ comes_to stopping st.
Proof.
  assert (dead : forall sy st, describes p g began sy st -> ~ incl [(Impossible, sy)] all).
  { intros sy st described included.
    apply (possible sy); [apply included; now left | apply described]. }
  induction fuel as [|fuel IH]; intros veiled route st seen included foreseen;
    [now destruct (dead _ _ seen)|].
  assert (exists sy pl, describes p g began sy st /\ clock sy = clock veiled
          /\ incl (one_more pol (pursue pol bands fuel) sy pl) all)
    as (sy & pl & described & unmoved & exits).
  { pose proof (alternatives_cover _ _ _ _ _ _ _ same covered seen (proj1 foreseen))
      as (fs & member & fine)%Exists_exists.
    destruct (learning_all _ _ _ _ _ fine seen).
    destruct (planned_member _ _ route (in_map (fold_right learning veiled) _ _ member))
      as [pl paired].
    exists (fold_right learning veiled fs), pl. repeat (split; [assumption|]). intros e inside.
    destruct route; [now destruct (dead _ _ seen) | ..]; apply included, in_flat_map; eexists;
      (split; [exact paired | exact inside]). }
  rewrite <- unmoved in foreseen. clear veiled route seen included unmoved.
  pose proof (known_true _ _ _ _ _ described) as K_true. unfold one_more in exits.
  destruct (safety_conditions p sy) as [conditions|] eqn:guarded.
  2: { left. destruct (is_over sy) eqn:over, pl; try now destruct (dead _ _ described).
       all: split;
         [exists sy; split; [apply exits; now left | exact described]
          | now apply (over_finished p g began sy)]. }
  right. assert (incl (map (fun f => (Impossible, learning (Nonneg (below f [])) sy)) conditions
                       ++ flat_map (fun '(sy', pl) =>
                         follow (pursue pol bands fuel) (with_choice pol sy sy') pl)
                         (planned (branches p sy) pl)) all)
    as [risks onward]%incl_app_inv
    by (destruct pl; [now destruct (dead _ _ described) | exact exits..]).
  clear exits.
  destruct foreseen as [told later]. set (c := eval_form h _) in *.
  destruct (safety_conditions_sound p g began sy st conditions c described guarded)
    as [st' stepped].
  { apply Forall_forall. intros f member. apply Z.nlt_ge. intros low.
    apply (possible (learning (Nonneg (below f [])) sy));
      [now apply risks, (in_map (fun f => (Impossible, learning (Nonneg (below f [])) sy)))|].
    destruct sy. constructor; [|exact K_true]. cbn [is_true]. push_eval. lia. }
  pose proof (branches_sound _ _ _ _ _ _ _ described told stepped)
    as (sy' & member & next & ticked)%Exists_exists.
  destruct (planned_member _ _ pl member) as [pl' paired].
  assert (informed : describes p g began (with_choice pol sy sy') st'
          /\ clock (with_choice pol sy sy') = Pos.succ (clock sy)).
  { unfold with_choice. destruct told as [value _]. unfold born in value.
    destruct (current_matches _ _ _ _ _ described) as [m cl vs [|[|[]| | | | | | | | | |] rest]];
      cbn [tasks]; auto.
    split; [apply learning_describes; [|exact next] | now destruct sy']. cbn [is_true].
    now rewrite (eval_carried p K_true Slot h). }
  destruct informed as [described' ticked']. apply (comes_next _ _ c st' stepped).
  assert (exits : incl (follow (pursue pol bands fuel) (with_choice pol sy sy') pl') all).
  { intros e inside. apply onward, in_flat_map. now exists (sy', pl'). }
  specialize (later _ stepped). rewrite <- ticked' in later.
  assert (goes : incl (pursue pol bands fuel (with_choice pol sy sy') pl') all -> stopping st'
          \/ comes_to stopping st').
  { intros further. destruct (IH _ _ _ described' further later); [left; now left | now right]. }
  destruct pl'; cbn [follow] in exits;
    [|destruct (Pos.eqb _ _); [left; right; eapply arrive_taken; eassumption|]|]; now apply goes.
Qed.

End Path.

(** The run is at the site [s], whose slots have the values [h]. *)
Record is_inside (n : positive) (s : site) (h : valuation) (st : state) : Prop := {
  site_listed : In (n, s) course_sites;
  zero_kept : h Zero = Int 0;
  nothing_fresh : forall k i, h (Fresh k i) = h Zero;
  at_site : at_location p h (site_location s) (site_control s) st;
  within_bands : Forall (covers h) (bands_at n) }.

(** The values of the slots of the site at which a path arrives. *)
Definition passed_on (g : valuation) (s : site) (sy : symbolic_state) : valuation :=
  fun u => g (rename (passing (site_location s) sy) u).

Section Closed.
Hypothesis closed : check_closed course_sites = Accepted.
Context {n : positive} {s : site} {h : valuation} {st : state} (there : is_inside n s h st).

Lemma exit_stays e : In e (site_exits s) ->
  Forall (impossible p) (stays (table_of course_sites) n e).
Proof.
  revert e. apply Forall_forall, Forall_flat_map.
  exact (proj1 (Forall_forall _ _) (proj1 (Forall_flat_map _ _ _) (discharge_sound p _ _ closed)) _
           (site_listed _ _ _ _ there)).
Qed.

Lemma exits_explored :
  site_exits s = explorer n (opening (site_location s) (site_control s)) (route (site_location s)).
Proof. exact (surveyed _ _ _ _ _ _ (site_listed _ _ _ _ there)). Qed.

Lemma site_opens g :
  continues h g -> describes p g (used st) (opening (site_location s) (site_control s)) st.
Proof. intros same. apply opening_describes with h; [apply there | exact same | apply there]. Qed.

Lemma exit_refuted g sy : In (Impossible, sy) (site_exits s) -> ~ satisfies p g (known sy).
Proof. intros refuted%exit_stays. exact (not_taken refuted). Qed.

Lemma exit_ends g sy : In (Ended, sy) (site_exits s) -> satisfies p g (known sy) -> may_end = true.
Proof.
  intros ends%exit_stays K_true. unfold stays in ends. cbn [fst snd] in ends.
  destruct may_end; [reflexivity | destruct (not_taken ends K_true)].
Qed.

Lemma exit_arrives g began k sy next :
  continues h g -> In (Arrived k, sy) (site_exits s) -> describes p g began sy next ->
  exists s', PositiveMap.find k (table_of course_sites) = Some s' /\
    is_inside k s' (passed_on g s' sy) next.
Proof.
  intros same kept%exit_stays described. pose proof (known_true _ _ _ _ _ described) as K_true.
  unfold stays in kept. cbn [fst snd] in kept.
  destruct (PositiveMap.find k _) as [s'|] eqn:found; [|destruct (not_taken kept K_true)].
  destruct (admits _ _ _ _) eqn:fits; [|destruct (not_taken kept K_true)].
  apply Forall_app in kept as [kept each%Forall_flat_map]. exists s'. split; [reflexivity|].
  split; [now apply table_member | exact (satisfies_zero p K_true) | reflexivity
          | exact (admitted _ _ _ _ _ _ _ _ _ described fits kept) |].
  revert each. apply Forall_impl. intros b shown.
  apply (carried_covers p g _ _ _ b K_true (fun _ => eq_refl)).
  exact (band_kept_sound _ _ _ _ _ _ K_true (carried_cover _ _ _ _ K_true same
                                               (within_bands _ _ _ _ there)) shown).
Qed.

(** The choices that a path from this site makes, from this time on its clock. *)
Definition choices_from (now : positive) : list Z :=
  choices_by h (policy_at n) now (N.to_nat (most_steps t)).

Lemma paths_stop g began sy pl now :
  continues h g -> describes p g began sy now ->
    foresees p g (clock sy) now (choices_from (clock sy)) ->
  (forall last, In (Impossible, last) (paths n sy pl) -> In (Impossible, last) (site_exits s)) ->
  finishing g began (paths n sy pl) now \/ comes_to (stopping g began (paths n sy pl)) now.
Proof.
  intros same described foreseen listed.
  apply (pursue_arrives h g (policy_at n) (bands_at n) _ _ same (within_bands _ _ _ _ there))
    with (fuel := N.to_nat (most_steps t)) (sy := sy) (pl := pl);
    [|exact described | apply incl_refl | exact foreseen].
  intros last refuted%listed. now apply exit_refuted.
Qed.

End Closed.
End Program.
