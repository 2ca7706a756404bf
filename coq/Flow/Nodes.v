(** * Nodes: the points at which paths begin and end

    A node names the live values by slots, and says what is known of them. Its
    place in the program is that of the first path that arrives. *)

From Coq Require Import List NArith BinInt Lia FMapPositive.
From OO Require Import Semantics BoolChecks Measures Forms Knowledge Abstract Consequences Farkas Explore Places.
Import ListNotations.
Local Unset Lia Cache.

(** The variables and the operands of one running method. *)
Definition layout := (list (var * sym) * list sym)%type.

Record node := Node { level : N; layouts : list layout; assumed : list fact; route : plan }.

Definition control := (list task * list (list task * receiver))%type.
Definition control_of (sk : sketch) : control := (tasks (current sk), map (fun w => (tasks (fst w), snd w)) (waiting sk)).
Definition real_control (st : state) : control := (todo (running st), map (fun w => (todo (fst w), snd w)) (callers st)).

(** ** Leaving a node *)

Definition outline_of (l : layout) (ts : list task) : outline :=
  Outline (fold_right (fun entry => PositiveMap.add (fst entry) (rename Slot (snd entry))) (PositiveMap.empty _) (fst l))
    false (map (rename Slot) (snd l)) ts.

Definition opening (nd : node) (c : control) : sketch :=
  Sketch (outline_of (hd ([], []) (layouts nd)) (fst c))
    (map (fun '(l, w) => (outline_of l (fst w), snd w)) (combine (tl (layouts nd)) (snd c)))
    (map (carried_fact [] Slot) (assumed nd)) 1 0.

(** ** Arriving *)

Definition outlines_in (sk : sketch) : list outline := current sk :: map fst (waiting sk).

(** What the path passes for each slot. This is a guess, which [admits] checks. *)
Definition passing (nd : node) (sk : sketch) : positive -> sym :=
  let note table (pair : sym * sym) := match fst pair with Slot k => PositiveMap.add k (snd pair) table | _ => table end in
  let look table k := match PositiveMap.find k table with Some s => s | None => Zero end in
  let from_layout table '(l, o) :=
    fold_left note (map (fun entry => (snd entry, cell_or o (fst entry) Zero)) (fst l) ++ combine (snd l) (stack o)) table in
  let from_fact table f :=
    match f with
    | Shape s _ fields =>
        match shape (known sk) (rename (look table) s) with Some (_, own) => fold_left note (combine fields own) table | None => table end
    | _ => table
    end in
  let table := fold_left from_layout (combine (layouts nd) (outlines_in sk)) (PositiveMap.empty sym) in
  look (fold_left from_fact (assumed nd) table).

Definition laid_out (name : sym -> sym) (l : layout) (o : outline) : bool :=
  forallb (fun entry => match cell o (fst entry) with Some s => same_sym (name (snd entry)) s | None => false end) (fst l)
  &&& all2 same_sym (map name (snd l)) (stack o).

(** Inequalities are left to [required]. *)
Definition at_hand (K : knowledge) (f : fact) : bool :=
  match f with
  | Nonneg _ => true
  | Integer s f => match number K s with Some own => same_form own f | None => false end
  | Shape s c fields => match shape K s with Some (d, own) => Pos.eqb c d &&& all2 same_sym fields own | None => false end
  | Listed k s => is_listed 12 K k s
  | _ => false
  end.

Definition admits (nd : node) (c : control) (passed : positive -> sym) (sk : sketch) : bool :=
  same_control (control_of sk) c
  &&& all2 (laid_out (rename passed)) (layouts nd) (outlines_in sk)
  &&& forallb (fun f => at_hand (known sk) (carried_fact (known sk) passed f)) (assumed nd).

Definition required (nd : node) (passed : positive -> sym) (K : knowledge) (premises : list premise) : list obligation :=
  flat_map (fun f => match f with Nonneg f => [Obligation K [below (carried K passed f) []] premises] | _ => [] end) (assumed nd).

(** ** Finding the places *)

Record site := Site { site_node : node; site_control : control; site_exits : list exit }.

Definition with_arrivals (exits : list exit) (places : PositiveMap.t control) : PositiveMap.t control :=
  fold_left (fun places '(e, sk) => match e with Arrived n => PositiveMap.add n (control_of sk) places | _ => places end) exits places.

Section Survey.
Variable explorer : positive -> sketch -> plan -> list exit.

(** The nodes are numbered from [n]. Each is listed after one that leads to it. *)
Fixpoint survey (nodes : list node) (n : positive) (places : PositiveMap.t control) : list (positive * site) :=
  match nodes with
  | [] => []
  | nd :: nodes =>
      let c := match PositiveMap.find n places with Some c => c | None => ([], []) end in
      let exits := explorer n (opening nd c) (route nd) in
      (n, Site nd c exits) :: survey nodes (Pos.succ n) (with_arrivals exits places)
  end.

Lemma surveyed k s nodes : forall n places,
  In (k, s) (survey nodes n places) -> site_exits s = explorer k (opening (site_node s) (site_control s)) (route (site_node s)).
Proof. induction nodes as [|nd nodes IH]; [easy|]. intros n places [[= <- <-]|later]; eauto. Qed.

End Survey.

Definition table_of {A} : list (positive * A) -> PositiveMap.t A :=
  fold_right (fun entry => PositiveMap.add (fst entry) (snd entry)) (PositiveMap.empty A).

Lemma table_member {A} (entries : list (positive * A)) k a : PositiveMap.find k (table_of entries) = Some a -> In (k, a) entries.
Proof.
  induction entries as [|[j b] entries IH]; cbn [table_of fold_right fst snd]; [now rewrite PositiveMap.gempty|].
  destruct (Pos.eq_dec k j) as [->|other]; [rewrite PositiveMap.gss; intros [= ->]; now left|].
  rewrite PositiveMap.gso by exact other. right. auto.
Qed.

(** ** Meaning *)

Section Meaning.
Variable p : program.

Definition fills (h : valuation) (l : layout) (fr : frame) : Prop :=
  (forall x s, In (x, s) (fst l) -> h s = get (variables fr) x) /\ operands fr = map h (snd l).

Record at_node (h : valuation) (nd : node) (c : control) (st : state) : Prop := {
  same_place : real_control st = c;
  all_filled : Forall2 (fills h) (layouts nd) (running st :: map fst (callers st));
  assumed_true : Forall (is_true p h) (assumed nd) }.

Lemma outline_of_fills h g l fr : continues h g -> fills h l fr -> outlines g (outline_of l (todo fr)) fr.
Proof.
  destruct l as [entries vs], fr as [m ws ts]. intros same [each pushed]. cbn in each, pushed. subst ws.
  rewrite <- (map_ext _ _ same), <- map_map. constructor. intros x s. unfold cell. cbn [cells cleared fst].
  induction entries as [|[y t] entries IH]; cbn [fold_right fst snd]; [now rewrite PositiveMap.gempty|].
  destruct (Pos.eq_dec x y) as [->|other]; [rewrite PositiveMap.gss; intros [= <-]; rewrite same; apply each; now left|].
  rewrite PositiveMap.gso by exact other. apply IH. intros. apply each. now right.
Qed.

Lemma opening_describes h g nd c st :
  h Zero = Int 0 -> continues h g -> at_node h nd c st -> describes p g (time st) (opening nd c) st.
Proof.
  intros zero same [<- filled facts]. unfold opening. inversion_clear filled as [|l ? ls ? first others].
  assert (nothing : knows p g []) by (constructor; now rewrite <- zero, <- same).
  split; cbn; [now apply outline_of_fills with h | | | lia].
  - revert ls others. induction (callers st) as [|[fr r] cs IH]; intros ls others; inversion_clear others; constructor; auto.
    split; [now apply outline_of_fills with h | reflexivity].
  - induction facts; [exact nothing | constructor; [|assumption]]. now apply (carried_true p nothing Slot h).
Qed.

Lemma laid_out_fills g name l o fr : laid_out name l o = true -> outlines g o fr -> fills (fun s => g (name s)) l fr.
Proof.
  intros [each pushed%(all2_same same_sym_eq)]%both_true described. destruct described as [m c vs ts real same].
  cbn in pushed. subst vs. split; [|apply map_map]. intros x s member.
  apply (proj1 (forallb_forall _ _) each) in member. cbn [fst snd] in member.
  destruct (cell _ x) as [t|] eqn:found; [apply same_sym_eq in member as -> | discriminate]. now apply same.
Qed.

Lemma admitted g began nd c passed sk st finer :
  describes p g began sk st -> admits nd c passed sk = true ->
  Forall (impossible p) (required nd passed (known sk) (consequences (known sk) finer)) ->
  at_node (fun s => g (rename passed s)) nd c st.
Proof.
  intros [here below K_true _] [[place frames]%both_true facts]%both_true inequalities. split.
  - apply same_control_equal in place as <-. unfold real_control, control_of. f_equal; [now destruct here|].
    clear - below. induction below as [|[o r] [fr r'] ? ? [caller same] _ IH]; [reflexivity|].
    cbn in *. destruct caller. cbn. congruence.
  - assert (each : Forall2 (outlines g) (outlines_in sk) (running st :: map fst (callers st))).
    { constructor; [exact here|]. clear - below. induction below as [|? ? ? ? [caller _]]; now constructor. }
    clear - each frames. revert frames. generalize (layouts nd).
    induction each; intros [|l0 ls]; try discriminate; [constructor|].
    intros [first others]%both_true. constructor; eauto using laid_out_fills.
  - apply Forall_forall. intros f member. apply (carried_true p K_true passed _ f (fun _ => eq_refl)).
    pose proof (proj1 (forallb_forall _ _) facts _ member) as found.
    pose proof (proj1 (Forall_forall _ _) (proj1 (Forall_flat_map _ _ _) inequalities) _ member) as shown.
    destruct f as [f|s f|s d fields| | |k s|]; try discriminate; cbn [carried_fact at_hand is_true] in *.
    + apply Z.nlt_ge. intros low. apply (Forall_inv shown g K_true (consequences_met _ p g K_true finer)).
      repeat constructor. compute_worth. lia.
    + destruct (number _ _) as [own|] eqn:integer; [|discriminate].
      now rewrite (number_sound p K_true integer), (same_form_sound g found).
    + destruct (shape _ _) as [[e own]|] eqn:shaped; [|discriminate].
      apply both_true in found as [->%Pos.eqb_eq ->%(all2_same same_sym_eq)]. exact (shape_sound p K_true shaped).
    + exact (is_listed_sound p K_true _ _ _ found).
Qed.

End Meaning.
