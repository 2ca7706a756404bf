(** * Inputs that grow with some parameters *)

From Coq Require Import List NArith BinInt Znat Lia Bool.
From OO Require Import Semantics Statements Values Execute BoolChecks Measures Kinds Forms.
From OO Require Import Conditions Verdicts Explore Locations Bands Pursuit.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

(** [times] the parameter with this number, and then [more]. *)
Record amount := Amount { times_it : Z; parameter_number : nat; more : Z }.

Inductive family :=
| Count (a : amount)                     (* that integer *)
| Made (c : class) (fields : list family)
| Chain (k : kind) (links : amount)      (* a list *)
| Row (items : amount) (item : family)   (* an array of equal items *)
| Ramp (items : amount) (step : Z) (first : amount).  (* one of integers at equal distances *)

(** An input for all values of the parameters from [least] on, and what each slot of the first
    location then holds. *)
Record witness := Witness {
  least : N;
  given_inputs : list (var * family);
  given_slots : list (positive * family)
}.

(** The first two such symbols belong to [Bands]. *)
Definition parameter (i : nat) : form := single (Of Val (SizeBound (Pos.of_succ_nat (2 + i)))).
Definition as_form (a : amount) : form :=
  offset (scale (times_it a) (parameter (parameter_number a))) (more a).

(** The attributes of one link. The first that can holds [rest]. *)
Fixpoint linking (last rest : value) (hs : list hole) : list value :=
  match hs with
  | [] => []
  | Link :: hs => rest :: linking last last hs
  | h :: hs => Int match h with Fixed z => z | _ => 2 end :: linking last rest hs
  end.

Fixpoint chain (k : kind) (n : nat) : value :=
  let last := build (end_class k) [] in
  match n with O => last | S n => build (link_class k) (linking last (chain k n) (holes k)) end.

(** A binary 0 of any length. *)
Definition zeros : kind := Kind class_0 [Link] class_Eps.

Fixpoint ramp (n : nat) (step first : Z) : list value :=
  match n with O => [] | S n => Int first :: ramp n step (first + step) end.

Definition nothing : family := Count (Amount 0 0 0).
Definition family_at : list (positive * family) -> positive -> family := entry_or nothing.

Fixpoint family_equal (a b : family) : {a = b} + {a <> b}.
Proof.
  assert (forall a b : amount, {a = b} + {a <> b}) by repeat decide equality.
  decide equality; auto using Z.eq_dec, Pos.eq_dec, kind_equal, list_eq_dec.
Defined.

Definition same_family (a b : family) : bool := if family_equal a b then true else false.

Lemma same_family_eq {a b} : same_family a b = true -> a = b.
Proof. unfold same_family. now destruct (family_equal a b). Qed.

Lemma family_induction (P : family -> Prop) :
  (forall a, P (Count a)) -> (forall c fs, Forall P fs -> P (Made c fs)) ->
  (forall k a, P (Chain k a)) -> (forall a f, P f -> P (Row a f)) ->
  (forall a step first, P (Ramp a step first)) -> forall f, P f.
Proof.
  intros count made linked row rising. fix IH 1.
  intros [a|c fs|k a|a f|a step first];
    [apply count | apply made | apply linked | apply row, IH | apply rising].
  induction fs; constructor; [apply IH | assumption].
Qed.

(** ** Lists *)

Definition has_link (hs : list hole) : bool :=
  existsb (fun h => match h with Link => true | _ => false end) hs.

Definition is_chain (k : kind) : bool :=
  has_link (holes k) &&& negb (Pos.eqb (link_class k) class_S).

Lemma added_linking (f : value -> Z) last hs : f last = 0 -> exists c, forall rest,
  added f (linking last rest hs) = c + (if has_link hs then f rest else 0) /\
  ((forall z, 0 <= f (Int z)) -> 0 <= c) /\ ((forall z, f (Int z) = 0) -> c = 0).
Proof.
  intros empty. induction hs as [|h hs [c IH]]; [now exists 0|].
  destruct h as [|z| |]; [exists c | exists (f (Int z) + c) | exists (f (Int 2) + c)..];
    intros rest; unfold has_link in *; cbn [linking existsb orb]; rewrite added_cons;
    destruct (IH rest) as (own & natural & none), (IH last) as [other _];
    (split; [destruct (existsb _ hs); lia | split; intros each; auto]).
  all: first [specialize (natural each) | specialize (none each)];
    try (pose proof (each z)); pose proof (each 2); lia.
Qed.

Lemma chain_step k n : is_chain k = true -> exists v vs,
  chain k (S n) = Object (link_class k) (v :: vs) /\
  v :: vs = linking (build (end_class k) []) (chain k n) (holes k).
Proof.
  intros [linked other%negb_true_iff]%both_true. cbn [chain].
  destruct (linking _ _ _) as [|v vs] eqn:fields; [now destruct (holes k) as [|[]]|].
  exists v, vs. unfold build at 1. now rewrite link_built.
Qed.

Lemma chain_nodes k n : is_chain k = true -> all_nodes (chain k n) = Z.of_nat n.
Proof.
  intros fine. assert (empty : all_nodes (build (end_class k) []) = 0)
    by (unfold build; now destruct (numeral _ _)).
  destruct (added_linking all_nodes _ (holes k) empty) as [c each].
  induction n as [|n IH]; [exact empty|]. destruct (chain_step k n fine) as (v & vs & -> & fields).
  change (1 + added all_nodes (v :: vs) = Z.of_nat (S n)).
  destruct (each (chain k n)) as (own & _ & none). apply both_true in fine as [linked _].
  rewrite fields, own, linked, none by reflexivity. lia.
Qed.

Lemma chain_size k : exists c, 0 <= c /\ forall n, weigh (chain k n) <= c * Z.of_nat n.
Proof.
  destruct (added_linking weigh _ (holes k) (weigh_build (end_class k) [])) as [c each].
  assert (0 <= c) by (apply (each (Int 0)); intros z; apply weigh_natural).
  exists (c + 1). split; [lia|].
  induction n as [|n IH]; cbn [chain]; rewrite weigh_build; [cbn; lia|].
  rewrite (proj1 (each _)). destruct (linking _ _ _), (has_link _); nia.
Qed.

Lemma chain_conforms k n : is_chain k = true -> conforms k (chain k n) = true.
Proof.
  intros [linked other%negb_true_iff]%both_true. induction n as [|n IH]; [apply end_conforms|].
  assert (all : forall hs rest, conforms k rest = true ->
            all2 (fills_hole (conforms k)) (linking (build (end_class k) []) rest hs) hs = true).
  { induction hs as [|[] hs each]; intros rest fine; cbn [linking all2 fills_hole];
      rewrite ?fine, ?Z.eqb_refl; auto using end_conforms. }
  specialize (all (holes k) _ IH). cbn [chain].
  destruct (linking _ _ (holes k)); [now destruct (holes k) | now apply link_conforms].
Qed.

Lemma ramp_count n step : forall first, count (ramp n step first) = Z.of_nat n.
Proof. induction n as [|n IH]; intros first; cbn [ramp]; [easy|]. rewrite count_cons, IH. lia. Qed.

Lemma ramp_item n step v : forall first j,
  is_item (Array (ramp n step first)) j v -> v = Int (step * j + first).
Proof.
  induction n as [|n IH]; intros first j; cbn [ramp]; [now intros [_ []]%item_within|].
  intros [[-> ->]| ->%IH]%item_cons; f_equal; lia.
Qed.

Lemma ramp_integers n step :
  forall first, Forall (fun v => exists z, v = Int z) (ramp n step first).
Proof. induction n; intros first; constructor; eauto. Qed.

(** ** What is true of a witness, whatever its parameters *)

Section Witness.
Variables (p : program) (w : witness).

Definition is_at_least (z : Z) (a : amount) : bool :=
  (0 <=? times_it a) &&& (z <=? times_it a * Z.of_N (least w) + more a).

Fixpoint is_legal (f : family) : bool :=
  match f with
  | Made c fields => declares p c (length fields) &&& forallb is_legal fields
  | Chain k _ => declares p (link_class k) (length (holes k)) &&& declares p (end_class k) 0
  | Row _ item => is_legal item
  | _ => true
  end.

Definition family_of (s : sym) : family :=
  match s with
  | Slot k => family_at (given_slots w) k
  | SizeBound k => Count (Amount 1 (Pos.to_nat k - 3) 0)
  | _ => nothing
  end.

Fixpoint sort_for (f : family) : value_sort :=
  match f with
  | Count (Amount 0 _ z) => Exactly z
  | Count _ => Any_integer
  | Row _ item => Rows (sort_for item)
  | Ramp _ _ _ => Rows Any_integer
  | Made c [rest] => digit_sort c (sort_for rest)
  | Chain k _ => if kind_equal k zeros then Bits (Some false) else Unsorted
  | _ => Unsorted
  end.

(** A measure that it has exactly. *)
Definition extent (f : family) : option (measure * amount) :=
  match f with
  | Count a => Some (Val, a)
  | Chain k a => if is_chain k &&& is_at_least 0 a then Some (Total, a) else None
  | Row a _ | Ramp a _ _ => if is_at_least 0 a then Some (Len, a) else None
  | Made _ _ => None
  end.

Definition is_measure (m n : measure) : bool :=
  match compare_measure m n with Eq => true | _ => false end.

Lemma is_measure_eq m n : is_measure m n = true -> m = n.
Proof.
  unfold is_measure. destruct (compare_measure m n) eqn:order; now auto using compare_measure_eq.
Qed.

Definition known_of (s : sym) : list form :=
  match extent (family_of s) with
  | Some (m, a) =>
      minus (single (Of Size s)) (as_form a) :: Operators.equal (single (Of m s)) (as_form a)
  | None => []
  end.

Definition always (f : fact) : bool :=
  match f with
  | Integer s f => match family_of s with Count a => same_form f (as_form a) | _ => false end
  | Shape s c fields => same_family (family_of s) (Made c (map family_of fields))
  | Listed k s =>
      match family_of s with
      | Chain own _ => if kind_equal k own then is_chain k else false
      | _ => false
      end
  | Holding o s => includes o (sort_for (family_of s))
  | Nonneg f =>
      match as_index f with
      | Some (SizeBound _, z) => 0 <=? Z.of_N (least w) + z
      | _ => existsb (fun entry => existsb (same_form f) (known_of (Slot (fst entry))))
               (given_slots w)
      end
  | _ => false
  end.

(** Each claim is that a measure of the items is on the line that it is on. *)
Definition always_covered (b : band) : bool :=
  let exactly m step a c :=
    is_measure (claimed c) m &&& (sign c * step + slope (limit c) =? 0) &&&
    same_form (plus (scale (sign c) (as_form a)) (intercept (limit c))) [] in
  match family_of (banded b) with
  | Ramp _ step first => forallb (exactly Val step first) (claims b)
  | Row _ item =>
      match extent item with Some (m, a) => forallb (exactly m 0 a) (claims b) | None => false end
  | _ => false
  end.

Definition first_control : control := ([Do (main p)], []).

Definition begins (loc : location) : bool :=
  let given x := if existsb (Pos.eqb x) (inputs p) then family_at (given_inputs w) x else nothing in
  match layouts loc with
  | [(held, [])] =>
      forallb (fun '(x, s) => same_family (family_of s) (given x)) held
      &&& forallb always (assumed loc)
  | _ => false
  end.

Definition check_witness (t : course) : verdict :=
  ensure (forallb (fun entry => is_legal (snd entry)) (given_inputs w)) Input_not_legal >>>
  ensure (match course_locations t with loc :: _ => begins loc | [] => false end
          &&& forallb always_covered (bands_at t 1)) Run_does_not_reach_first_location.

(** How far each parameter is above the least. *)
Variable excess : nat -> N.

Definition number_at (i : nat) : Z := Z.of_N (least w + excess i).
Definition amounts_to (a : amount) : Z := times_it a * number_at (parameter_number a) + more a.

Fixpoint member (f : family) : value :=
  match f with
  | Count a => Int (amounts_to a)
  | Made c fields => build c (map member fields)
  | Chain k a => chain k (Z.to_nat (amounts_to a))
  | Row a item => Array (repeat (member item) (Z.to_nat (amounts_to a)))
  | Ramp a step first => Array (ramp (Z.to_nat (amounts_to a)) step (amounts_to first))
  end.

Definition input_at : store := fun x => member (family_at (given_inputs w) x).
Definition at_first : valuation := fun s => member (family_of s).

Lemma at_first_parameter k : at_first (SizeBound k) = Int (number_at (Pos.to_nat k - 3)).
Proof.
  unfold at_first, family_of, member, amounts_to. cbn [times_it more parameter_number]. f_equal.
  lia.
Qed.

Lemma eval_parameter i : eval_form at_first (parameter i) = number_at i.
Proof.
  unfold parameter. rewrite eval_single. cbn [eval_atom]. rewrite at_first_parameter.
  cbn [eval_measure]. f_equal. lia.
Qed.

Lemma eval_amount a : eval_form at_first (as_form a) = amounts_to a.
Proof. unfold as_form. now rewrite eval_offset, eval_scale, eval_parameter. Qed.

Lemma is_at_least_sound z a : is_at_least z a = true -> z <= amounts_to a.
Proof. intros [natural%Z.leb_le large%Z.leb_le]%both_true. unfold amounts_to, number_at. nia. Qed.

Lemma extent_sound f m a : extent f = Some (m, a) -> eval_measure m (member f) = amounts_to a.
Proof.
  destruct f as [b| |k b|b item|b step first]; cbn [extent member]; try easy;
    [now intros [= <- <-]|..].
  1: destruct (is_chain k) eqn:fine; [|easy].
  all: destruct (is_at_least 0 b) eqn:natural; [intros [= <- <-] | easy];
    apply is_at_least_sound in natural; cbn [eval_measure].
  - rewrite chain_nodes by exact fine. lia.
  - unfold count. rewrite repeat_length. lia.
  - rewrite ramp_count. lia.
Qed.

Lemma sort_for_sound f : has_sort (sort_for f) (member f) = true.
Proof.
  induction f as [[[] i z]|c fs each|k a|a f IH|a step first] using family_induction;
    try reflexivity.
  - apply Z.eqb_refl.
  - destruct each as [|f ? own [|]]; try reflexivity. exact (digit_sort_sound _ _ _ own).
  - cbn [sort_for member]. destruct (kind_equal k zeros) as [->|]; [|reflexivity].
    induction (Z.to_nat _) as [|n IH]; [reflexivity | exact (digit_sort_sound class_0 _ _ IH)].
  - apply forallb_forall. now intros v ->%repeat_spec.
  - apply forallb_forall, Forall_forall. eapply Forall_impl, ramp_integers. now intros v [z ->].
Qed.

Lemma known_of_true s f : In f (known_of s) -> 0 <= eval_form at_first f.
Proof.
  unfold known_of. destruct (extent _) as [[m a]|] eqn:exact; [apply extent_sound in exact | easy].
  pose proof (measure_within m (at_first s)). fold (at_first s) in exact.
  intros [<-|[<-|[<-|[]]]]; rewrite eval_minus, eval_amount, eval_single; cbn [eval_atom];
    change (eval_measure Size) with weigh; lia.
Qed.

Lemma always_true f : always f = true -> is_true p at_first f.
Proof.
  destruct f as [f|s f|s c fields| | |k s|o s|]; try discriminate; cbn [always is_true].
  - assert (listed : existsb (fun entry => existsb (same_form f) (known_of (Slot (fst entry))))
                       (given_slots w) = true -> 0 <= eval_form at_first f).
    { intros (entry & _ & (own & known%known_of_true & same)%existsb_exists)%existsb_exists.
      now rewrite (same_form_sound _ same). }
    destruct (as_index f) as [[[| |k| |] z]|] eqn:shifted; try exact listed. intros large%Z.leb_le.
    rewrite (as_index_sound p (satisfies_nil p at_first eq_refl) shifted), at_first_parameter.
    cbn [eval_measure]. unfold number_at. lia.
  - unfold at_first at 1. destruct (family_of s); try discriminate. intros fits.
    now rewrite (same_form_sound _ fits), eval_amount.
  - unfold at_first. intros ->%same_family_eq. cbn [member]. now rewrite map_map.
  - unfold at_first. destruct (family_of s) as [| |own a| |]; try discriminate.
    destruct (kind_equal k own) as [<-|]; [apply chain_conforms | discriminate].
  - intros wider. exact (includes_sound _ _ _ wider (sort_for_sound _)).
Qed.

Lemma always_covers b : always_covered b = true -> covers at_first b.
Proof.
  unfold always_covered. intros each j v inside _ c listed. unfold at_first in inside.
  unfold margin, height_at. destruct (family_of (banded b)) as [| | |a item|a step first]; try easy.
  1: destruct (extent item) as [[m own]|] eqn:exact; [apply extent_sound in exact | easy].
  all: apply (proj1 (forallb_forall _ _) each), both_true in listed
         as [[->%is_measure_eq level%Z.eqb_eq]%both_true zero%(same_form_sound at_first)];
    rewrite eval_plus, eval_scale, eval_amount, eval_nil in zero.
  - apply item_within in inside as [_ ->%repeat_spec]. fold member. rewrite exact. nia.
  - apply ramp_item in inside as ->. cbn [eval_measure]. nia.
Qed.

Lemma declared_built c vs : declares p c (length vs) = true -> Forall (well_formed p) vs ->
  well_formed p (build c vs).
Proof.
  intros ([d n] & listed & [<-%Pos.eqb_eq same%PeanoNat.Nat.eqb_eq]%andb_prop)%existsb_exists each.
  apply well_formed_object; [|exact each]. rewrite <- same. exact listed.
Qed.

Lemma member_legal f : is_legal f = true -> well_formed p (member f).
Proof.
  induction f as [a|c fs each|k a|a f IH|a step first] using family_induction;
    cbn [member is_legal].
  - constructor.
  - intros [class fields]%both_true. apply declared_built; [now rewrite mapped_length|].
    rewrite forallb_forall in fields. apply Forall_map. rewrite Forall_forall in *. auto.
  - intros [link last]%both_true. set (ending := build (end_class k) []).
    assert (ends : well_formed p ending)
      by (apply (declared_built _ []); [exact last | constructor]).
    assert (all : forall hs rest, well_formed p rest ->
              length (linking ending rest hs) = length hs /\
              Forall (well_formed p) (linking ending rest hs)).
    { induction hs as [|h hs IH]; intros rest fine; [split; constructor|].
      destruct (IH _ ends), (IH _ fine). destruct h; cbn [linking length]; auto using well_formed. }
    induction (Z.to_nat _) as [|m IH]; [exact ends|].
    destruct (all (holes k) _ IH) as [same fields].
    rewrite <- same in link. exact (declared_built _ _ link fields).
  - intros fine. constructor. apply Forall_forall. intros v ->%repeat_spec. auto.
  - intros _. constructor. eapply Forall_impl, ramp_integers. intros v [z ->]. constructor.
Qed.

Lemma begins_sound loc :
  begins loc = true -> at_location p at_first loc first_control (start p input_at).
Proof.
  unfold begins. destruct (layouts loc) as [|[held [|]] [|]] eqn:frames; try discriminate.
  intros [each facts]%both_true. rewrite forallb_forall in each, facts. split; [reflexivity| |].
  - rewrite frames. repeat constructor. intros y s listed%each. cbn [start running variables].
    unfold at_first. rewrite (same_family_eq listed), get_set_all, get_empty.
    now destruct (existsb _ _).
  - apply Forall_forall. auto using always_true.
Qed.

End Witness.

Theorem witness_begins p w t explorer excess : check_witness p w t = Accepted ->
  legal p (input_at w excess) /\
  exists s, is_inside p t (first_control p) explorer 1 s (at_first w excess)
              (start p (input_at w excess)).
Proof.
  intros [built%ensured [first covered]%ensured%both_true]%both_accepted.
  rewrite forallb_forall in built, covered. split.
  - intros x. apply member_legal. unfold family_at, entry_or.
    destruct (find _ _) eqn:found; [|reflexivity]. apply find_some in found as [listed _]. auto.
  - destruct (course_locations t) as [|loc others] eqn:locs; [discriminate|]. eexists.
    split; [unfold course_sites; rewrite locs; now left | reflexivity | reflexivity
            | now apply begins_sound | apply Forall_forall; auto using always_covers].
Qed.

(** ** Inputs whose size is linear in their parameters *)

Fixpoint is_flat (f : family) : bool :=
  match f with
  | Made _ fields => forallb is_flat fields
  | Count _ | Chain _ _ | Row _ (Count (Amount 0 _ _)) => true
  | _ => false
  end.

Definition is_linear (w : witness) : bool :=
  forallb (fun entry => is_flat (snd entry)) (given_inputs w).

Definition is_within_linear (f : N -> Z) : Prop :=
  exists c, 0 <= c /\ forall n, f n <= c * (Z.of_N n + 1).

Lemma amount_linear w a : is_within_linear (fun n => Z.abs (amounts_to w (fun _ => n) a)).
Proof.
  exists (Z.abs (times_it a) * (Z.of_N (least w) + 1) + Z.abs (more a)). split; [lia|]. intros n.
  unfold amounts_to, number_at. rewrite Z.abs_triangle, Z.abs_mul, (Z.abs_eq (Z.of_N _)) by lia.
  pose proof (Z.abs_nonneg (times_it a)). pose proof (Z.abs_nonneg (more a)).
  generalize dependent (Z.abs (times_it a)). generalize dependent (Z.abs (more a)). intros. nia.
Qed.

Lemma member_linear w f : is_flat f = true ->
  is_within_linear (fun n => weigh (member w (fun _ => n) f)).
Proof.
  induction f as [a|d fs each|k a|a f _|] using family_induction; cbn [member is_flat];
    try easy; intros flat; try destruct (amount_linear w a) as (c & natural & small).
  - exists c. split; [lia|]. intros n. now rewrite weigh_integer.
  - assert (is_within_linear (fun n => added weigh (map (member w (fun _ => n)) fs)))
      as (c & natural & total).
    { induction each as [|f fs first _ IH]; [now exists 0|].
      apply andb_prop in flat as [(c & ? & own)%first (e & ? & others)%IH]. exists (c + e).
      split; [lia|]. intros n. cbn [map]. rewrite added_cons.
      specialize (own n). specialize (others n). lia. }
    exists (c + 1). split; [lia|]. intros n. specialize (total n). rewrite weigh_build.
    destruct (map _ fs); lia.
  - destruct (chain_size k) as (e & ? & links). exists (e * c). split; [lia|]. intros n.
    rewrite links, <- Z.mul_assoc. apply Z.mul_le_mono_nonneg_l; [lia|]. specialize (small n). lia.
  - destruct f as [[[] i z]| | | |]; try discriminate. exists ((1 + Z.abs z) * c). split; [lia|].
    intros n. change (member _ _ (Count _)) with (Int z). specialize (small n).
    assert (row : forall m, weigh (Array (repeat (Int z) m)) = (1 + Z.abs z) * Z.of_nat m).
    { intros m. rewrite weigh_array. induction m as [|m IH]; cbn [repeat]; [now rewrite Z.mul_0_r|].
      rewrite count_cons, added_cons, weigh_integer. lia. }
    rewrite row, <- Z.mul_assoc. apply Z.mul_le_mono_nonneg_l; lia.
Qed.

Lemma inputs_linear w : is_linear w = true ->
  exists c, forall n x, (size (input_at w (fun _ => n) x) <= c * (n + 1))%N.
Proof.
  unfold is_linear, input_at, family_at, entry_or.
  induction (given_inputs w) as [|[y f] table IH]; [now exists 0%N|].
  intros [(e & natural & own)%(member_linear w) [c others]%IH]%andb_prop.
  exists (c + Z.to_N e)%N. intros n x. cbn [find fst]. specialize (others n x). specialize (own n).
  unfold weigh in own. destruct (Pos.eqb y x); cbn [snd] in *; nia.
Qed.
