(** * Locations: the cut points at which paths begin and end

    A location names the live values by slots, and says what is known of them. Its
    place in the program is that of the first path that arrives. *)

From Coq Require Import List NArith BinInt Lia FMapPositive.
From OO Require Import Semantics BoolChecks Measures Kinds Forms Conditions Abstract.
From OO Require Import Consequences Verdicts Farkas Explore Places.
Import ListNotations.
Local Unset Lia Cache.

(** The variables and the operands of one running method. *)
Definition layout := (list (var * sym) * list sym)%type.

Record location := Location {
  level : N;                             (* no edge leads to a lower one *)
  layouts : list layout;                 (* of the running method, and then of its callers *)
  assumed : list fact;                   (* its invariants come last *)
  route : plan                           (* for the paths that leave it *)
}.

Definition control := (list task * list (list task * receiver))%type.
Definition control_of (sy : symbolic_state) : control :=
  (tasks (current sy), map (fun w => (tasks (fst w), snd w)) (waiting sy)).
Definition real_control (st : state) : control :=
  (todo (running st), map (fun w => (todo (fst w), snd w)) (callers st)).

(** ** Leaving a location *)

Definition frame_of (l : layout) (ts : list task) : symbolic_frame :=
  SymbolicFrame (fold_right (fun entry => PositiveMap.add (fst entry) (rename Slot (snd entry)))
                   (PositiveMap.empty _) (fst l))
    false (map (rename Slot) (snd l)) ts.

Definition opening (loc : location) (c : control) : symbolic_state :=
  SymbolicState (frame_of (hd ([], []) (layouts loc)) (fst c))
    (map (fun '(l, w) => (frame_of l (fst w), snd w)) (combine (tl (layouts loc)) (snd c)))
    (map (carried_fact [] Slot) (assumed loc)) 1 0 [].

(** ** Arriving *)

Definition frames_in (sy : symbolic_state) : list symbolic_frame :=
  current sy :: map fst (waiting sy).

Definition with_slot (table : PositiveMap.t sym) (pair : sym * sym) : PositiveMap.t sym :=
  match fst pair with Slot k => PositiveMap.add k (snd pair) table | _ => table end.

Definition for_slot (other : positive -> sym) (table : PositiveMap.t sym) (k : positive) : sym :=
  match PositiveMap.find k table with Some s => s | None => other k end.

Definition with_fields (other : positive -> sym) (K : path_condition) (table : PositiveMap.t sym)
    (f : fact) : PositiveMap.t sym :=
  match f with
  | Shape s _ fields =>
      match shape K (rename (for_slot other table) s) with
      | Some (_, own) => fold_left with_slot (combine fields own) table
      | None => table
      end
  | _ => table
  end.

(** A symbol of the path for each slot: by these pairs, as an attribute of such a one, or else the
    [other]. *)
Definition matching (other : positive -> sym) (loc : location) (K : path_condition)
    (pairs : list (sym * sym)) : positive -> sym :=
  for_slot other (fold_left (with_fields other K) (assumed loc)
                    (fold_left with_slot pairs (PositiveMap.empty _))).

(** What the path passes for each slot. This is a guess, which [admits] checks. *)
Definition passing (loc : location) (sy : symbolic_state) : positive -> sym :=
  let pairs '(l, o) :=
    map (fun entry => (snd entry, cell_or o (fst entry) Zero)) (fst l)
    ++ combine (snd l) (stack o) in
  matching (fun _ => Zero) loc (known sy) (flat_map pairs (combine (layouts loc) (frames_in sy))).

Definition laid_out (name : sym -> sym) (l : layout) (o : symbolic_frame) : bool :=
  forallb (fun entry =>
    match cell o (fst entry) with
    | Some s => same_sym (name (snd entry)) s
    | None => false
    end) (fst l)
  &&& all2 same_sym (map name (snd l)) (stack o).

(** Inequalities are left to [required]. *)
Definition at_hand (K : path_condition) (f : fact) : bool :=
  match f with
  | Nonneg _ => true
  | Integer s f => match number K s with Some own => same_form own f | None => false end
  | Shape s c fields =>
      match shape K s with
      | Some (d, own) => Pos.eqb c d &&& all2 same_sym fields own
      | None => false
      end
  | Listed k s => is_listed 12 K k s
  | Holding o s => includes o (sort_of K s)
  | _ => false
  end.

Definition admits (loc : location) (c : control) (passed : positive -> sym)
    (sy : symbolic_state) : bool :=
  same_control (control_of sy) c
  &&& all2 (laid_out (rename passed)) (layouts loc) (frames_in sy)
  &&& forallb (fun f => at_hand (known sy) (carried_fact (known sy) passed f)) (assumed loc).

Definition required (why : fault) (loc : location) (passed : positive -> sym) (K : path_condition)
    (premises : list premise) : list obligation :=
  let is_kept f := Obligation why K [below (carried K passed f) []] [] premises in
  flat_map (fun f => match f with Nonneg f => [is_kept f] | _ => [] end) (assumed loc).

(** ** Finding the places *)

Record site := Site { site_location : location; site_control : control; site_exits : list exit }.

Definition with_arrivals (exits : list exit)
    (places : PositiveMap.t control) : PositiveMap.t control :=
  fold_left (fun places '(e, sy) =>
    match e with
    | Arrived n => PositiveMap.add n (control_of sy) places
    | _ => places
    end) exits places.

Section Survey.
Variable explorer : positive -> symbolic_state -> plan -> list exit.

(** The locations are numbered from [n]. Each is listed after one that leads to it. *)
Fixpoint survey (locs : list location) (n : positive) (places : PositiveMap.t control) : list
    (positive * site) :=
  match locs with
  | [] => []
  | loc :: locs =>
      let c := match PositiveMap.find n places with Some c => c | None => ([], []) end in
      let exits := explorer n (opening loc c) (route loc) in
      (n, Site loc c exits) :: survey locs (Pos.succ n) (with_arrivals exits places)
  end.

Lemma surveyed k s locs : forall n places,
  In (k, s) (survey locs n places) ->
  site_exits s = explorer k (opening (site_location s) (site_control s)) (route (site_location s)).
Proof. induction locs as [|loc locs IH]; [easy|]. intros n places [[= <- <-]|later]; eauto. Qed.

End Survey.

Definition table_of {A} : list (positive * A) -> PositiveMap.t A :=
  fold_right (fun entry => PositiveMap.add (fst entry) (snd entry)) (PositiveMap.empty A).

Lemma table_member {A} (entries : list (positive * A)) k a :
  PositiveMap.find k (table_of entries) = Some a -> In (k, a) entries.
Proof.
  induction entries as [|[j b] entries IH]; cbn [table_of fold_right fst snd];
    [now rewrite PositiveMap.gempty|].
  destruct (Pos.eq_dec k j) as [->|other]; [rewrite PositiveMap.gss; intros [= ->]; now left|].
  rewrite PositiveMap.gso by exact other. right. auto.
Qed.

(** ** Meaning *)

Section Meaning.
Variable p : program.

Definition fills (h : valuation) (l : layout) (fr : frame) : Prop :=
  (forall x s, In (x, s) (fst l) -> h s = get (variables fr) x) /\ operands fr = map h (snd l).

Record at_location (h : valuation) (loc : location) (c : control) (st : state) : Prop := {
  same_place : real_control st = c;
  all_filled : Forall2 (fills h) (layouts loc) (running st :: map fst (callers st));
  assumed_true : Forall (is_true p h) (assumed loc) }.

Lemma frame_of_fills h g l fr :
  continues h g -> fills h l fr -> describes_frame g (frame_of l (todo fr)) fr.
Proof.
  destruct l as [entries vs], fr as [m ws ts]. intros same [each pushed]. cbn in each, pushed.
  subst ws. rewrite <- (map_ext _ _ same), <- map_map. constructor. intros x s. unfold cell.
  cbn [cells cleared fst].
  induction entries as [|[y t] entries IH]; cbn [fold_right fst snd];
    [now rewrite PositiveMap.gempty|].
  destruct (Pos.eq_dec x y) as [->|other];
    [rewrite PositiveMap.gss; intros [= <-]; rewrite same; apply each; now left|].
  rewrite PositiveMap.gso by exact other. apply IH. intros. apply each. now right.
Qed.

Lemma opening_describes h g loc c st :
  h Zero = Int 0 -> continues h g -> at_location h loc c st ->
  describes p g (used st) (opening loc c) st.
Proof.
  intros zero same [<- filled facts]. unfold opening.
  inversion_clear filled as [|l ? ls ? first others].
  assert (nothing : satisfies p g []) by (constructor; now rewrite <- zero, <- same).
  split; [cbn; now apply frame_of_fills with h | cbn.. | apply has_used_nothing].
  - revert ls others.
    induction (callers st) as [|[fr r] cs IH]; intros ls others; inversion_clear others;
      constructor; auto.
    split; [now apply frame_of_fills with h | reflexivity].
  - induction facts; [exact nothing | constructor; [|assumption]].
    now apply (carried_true p nothing Slot h).
Qed.

Lemma laid_out_fills g name l o fr : laid_out name l o = true -> describes_frame g o fr ->
  fills (fun s => g (name s)) l fr.
Proof.
  intros [each pushed%(all2_same same_sym_eq)]%both_true described.
  destruct described as [m c vs ts real same]. cbn in pushed. subst vs. split; [|apply map_map].
  intros x s member. apply (proj1 (forallb_forall _ _) each) in member. cbn [fst snd] in member.
  destruct (cell _ x) as [t|] eqn:found; [apply same_sym_eq in member as -> | discriminate].
  now apply same.
Qed.

Lemma admitted g began loc c passed sy st why :
  describes p g began sy st -> admits loc c passed sy = true ->
  Forall (impossible p) (required why loc passed (known sy) (consequences (known sy))) ->
  at_location (fun s => g (rename passed s)) loc c st.
Proof.
  intros [here below K_true _] [[place frames]%both_true facts]%both_true inequalities. split.
  - apply same_control_equal in place as <-. unfold real_control, control_of.
    f_equal; [now destruct here|]. clear - below.
    induction below as [|[o r] [fr r'] ? ? [caller same] _ IH]; [reflexivity|].
    cbn in *. destruct caller. cbn. congruence.
  - assert (each : Forall2 (describes_frame g) (frames_in sy) (running st :: map fst (callers st))).
    { constructor; [exact here|]. clear - below.
      induction below as [|? ? ? ? [caller _]]; now constructor. }
    clear - each frames. revert frames. generalize (layouts loc).
    induction each; intros [|l0 ls]; try discriminate; [constructor|].
    intros [first others]%both_true. constructor; eauto using laid_out_fills.
  - apply Forall_forall. intros f member.
    apply (carried_true p K_true passed _ f (fun _ => eq_refl)).
    pose proof (proj1 (forallb_forall _ _) facts _ member) as found.
    pose proof (proj1 (Forall_forall _ _) (proj1 (Forall_flat_map _ _ _) inequalities) _ member)
      as shown.
    destruct f as [f|s f|s d fields| | |k s|o s|]; try discriminate;
      cbn [carried_fact at_hand is_true] in *.
    + pose proof (goal_follows (Forall_inv shown) K_true) as natural.
      rewrite eval_below, eval_nil in natural. clear - natural. lia.
    + destruct (number _ _) as [own|] eqn:integer; [|discriminate].
      now rewrite (number_sound p K_true integer), (same_form_sound g found).
    + destruct (shape _ _) as [[e own]|] eqn:shaped; [|discriminate].
      apply both_true in found as [->%Pos.eqb_eq ->%(all2_same same_sym_eq)].
      exact (shape_sound p K_true shaped).
    + exact (is_listed_sound p K_true _ _ _ found).
    + exact (includes_sound _ _ _ found (sort_of_sound p K_true _)).
Qed.

End Meaning.
