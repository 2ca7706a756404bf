(** * What a run that is followed knows of the items of its arrays

    The sort of an array says which items are integers. A band says between which lines their
    values or their lengths lie, over some span of indices. *)

From Coq Require Import List NArith BinInt Znat Lia Bool.
From OO Require Import Semantics Values BoolChecks Measures Kinds Forms Conditions Operators.
From OO Require Import Consequences Verdicts Farkas ArrayOperations.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

(** A function of the index. *)
Record line := Line { slope : Z; intercept : form }.
Definition on (l : line) (j : form) : form := plus (scale (slope l) j) (intercept l).

(** [sign] times the measure of the item, plus [limit] at its index, is not negative. *)
Record claim := Claim { sign : Z; claimed : measure; limit : line }.
Definition claim_on (j : form) (item : sym) (c : claim) : form :=
  plus (scale (sign c) (single (Of (claimed c) item))) (on (limit c) j).

(** The claims hold at each index at which [span] is not negative. *)
Record band := Band { banded : sym; span : line; claims : list claim }.

Definition is_item (a : value) (j : Z) (v : value) : Prop :=
  exists before after, a = Array (before ++ v :: after) /\ j = count before.

Definition height_at (g : valuation) (l : line) (j : Z) : Z :=
  slope l * j + eval_form g (intercept l).
Definition margin (g : valuation) (j : Z) (v : value) (c : claim) : Z :=
  sign c * eval_measure (claimed c) v + height_at g (limit c) j.

Definition covers (g : valuation) (b : band) : Prop :=
  forall j v, is_item (g (banded b)) j v -> 0 <= height_at g (span b) j ->
  forall c, In c (claims b) -> 0 <= margin g j v c.

Lemma eval_on g l j : eval_form g (on l j) = height_at g l (eval_form g j).
Proof. unfold on. now push_eval. Qed.

Lemma eval_claim g j item c : eval_form g (claim_on j item c) = margin g (eval_form g j) (g item) c.
Proof. unfold claim_on. push_eval. now rewrite eval_on. Qed.

(** ** From the symbols of a location to those of a path *)

Definition renamed_band (name : sym -> sym) (change : form -> form) (b : band) : band :=
  let line l := Line (slope l) (change (intercept l)) in
  Band (name (banded b)) (line (span b))
    (map (fun c => Claim (sign c) (claimed c) (line (limit c))) (claims b)).

Definition carried_band (K : path_condition) (passed : positive -> sym) : band -> band :=
  renamed_band (rename passed) (carried K passed).

Lemma carried_covers p g K passed h b : satisfies p g K -> (forall s, g (rename passed s) = h s) ->
  covers g (carried_band K passed b) <-> covers h b.
Proof.
  intros K_true same. pose proof (fun f => eval_carried p K_true passed h f same) as equal.
  unfold covers, margin, height_at. cbn. rewrite same, equal.
  split; intros holds j v item spanned c member.
  - rewrite <- equal. exact (holds j v item spanned _ (in_map _ _ _ member)).
  - apply in_map_iff in member as (own & <- & member). cbn. rewrite equal. auto.
Qed.

(** ** Items of arrays that are put together *)

Lemma item_within vs j v : is_item (Array vs) j v -> 0 <= j < count vs /\ In v vs.
Proof.
  intros (before & after & [= ->] & ->). split; [|apply in_elt]. rewrite count_app, count_cons.
  pose proof (count_natural before). pose proof (count_natural after). lia.
Qed.

Lemma item_cons u vs j v :
  is_item (Array (u :: vs)) j v <-> j = 0 /\ v = u \/ is_item (Array vs) (j - 1) v.
Proof.
  split.
  - intros ([|w before] & after & [= -> ->] & ->); [now left | right].
    exists before, after. rewrite count_cons. split; [reflexivity | lia].
  - intros [[-> ->]|(before & after & [= ->] & index)]; [now exists [], vs|].
    exists (u :: before), after. rewrite count_cons. split; [reflexivity | lia].
Qed.

Lemma item_app us vs v : forall j,
  is_item (Array (us ++ vs)) j v <-> is_item (Array us) j v \/ is_item (Array vs) (j - count us) v.
Proof.
  induction us as [|u us IH]; intros j; cbn [app].
  - rewrite Z.sub_0_r. split; [auto | now intros [[_ []]%item_within|]].
  - rewrite !item_cons, IH, count_cons, Z.sub_add_distr. tauto.
Qed.

(** ** The ways in which an item may have come about *)

Definition cases := list (list fact).

Definition is_blank (all : cases) : bool := match all with [[]] => true | _ => false end.

Definition given (f : form) (all : cases) : cases :=
  match as_constant f with
  | Some z => if 0 <=? z then all else []
  | None => map (cons (Nonneg f)) all
  end.

Definition result_of (o : operation) : sym :=
  let '(Listing _ r | Filling _ _ r | Reading _ _ r | Writing _ _ _ r | Slicing _ _ _ r
        | Joining _ _ r) := o in r.

Section Cases.
Variables (K : path_condition) (bands : list band) (item : sym).

Definition alike (v : sym) : cases :=
  let m := if number K v then Val else Len in
  [map Nonneg (equal (single (Of m item)) (measured K m v))].

Definition by_band (a : sym) (j : form) (b : band) (others : cases) : cases :=
  if same_sym (banded b) a
  then given (on (span b) j)
         (map (app (map (fun c => Nonneg (claim_on j item c)) (claims b))) others)
       ++ given (below (on (span b) j) []) others
  else others.

(** For the item of [a] at [j]. It goes back through the facts to an array of the location. *)
Fixpoint origins (facts : path_condition) (a : sym) (j : form) : cases :=
  match facts with
  | [] => fold_right (by_band a j) [[]] bands
  | f :: earlier =>
      match as_operation f with
      | Some o =>
          if same_sym (result_of o) a then
            match o with
            | Listing [] _ => []
            | Listing [v] _ | Filling _ v _ => alike v
            | Writing v old i _ =>
                let (before, k) := (origins earlier old j, measured K Val i) in
                if is_blank before then before
                else given (minus j k) (given (minus k j) (alike v))
                     ++ given (below j k) before ++ given (below k j) before
            | Slicing old i _ _ => origins earlier old (plus j (measured K Val i))
            | Joining front back _ =>
                let (before, k) := (origins earlier front j, measured K Len front) in
                if is_blank before then before
                else given (below j k) before
                     ++ given (minus j k) (origins earlier back (minus j k))
            | _ => [[]]
            end
          else origins earlier a j
      | None => origins earlier a j
      end
  end.

Variables (p : program) (g : valuation).
Hypothesis K_true : satisfies p g K.
Hypothesis all_covered : Forall (covers g) bands.

Local Notation one_holds := (Exists (Forall (is_true p g))).

Lemma blank_holds : one_holds [[]].
Proof. now left. Qed.

Lemma blank_or all other : one_holds other -> one_holds (if is_blank all then all else other).
Proof. destruct all as [|[|] [|]]; auto using blank_holds. Qed.

Lemma with_facts fs all :
  Forall (is_true p g) fs -> one_holds all -> one_holds (map (app fs) all).
Proof.
  intros each some. apply Exists_map. revert some. apply Exists_impl. now intros; apply Forall_app.
Qed.

Lemma given_holds f all : 0 <= eval_form g f -> one_holds all -> one_holds (given f all).
Proof.
  intros natural some. unfold given. destruct (as_constant f) as [z|] eqn:fixed.
  - rewrite (as_constant_sound g fixed) in natural. now apply Z.leb_le in natural as ->.
  - apply (with_facts [Nonneg f]); [now repeat constructor | exact some].
Qed.

Lemma alike_holds v : g item = g v -> one_holds (alike v).
Proof.
  intros same. left. repeat constructor; cbn [is_true]; push_eval; cbn [eval_atom];
    rewrite (eval_measured p K_true), same; lia.
Qed.

Lemma by_bands_hold a j :
  is_item (g a) (eval_form g j) (g item) -> one_holds (fold_right (by_band a j) [[]] bands).
Proof.
  intros inside. elim all_covered; [apply blank_holds | intros b others covered _ IH].
  cbn [fold_right]. unfold by_band at 1. destruct (same_sym _ a) eqn:same; [|exact IH].
  apply same_sym_eq in same as <-. apply Exists_app.
  destruct (Z.le_gt_cases 0 (eval_form g (on (span b) j))) as [spanned|]; [left | right];
    apply given_holds; try (push_eval; lia); [|exact IH].
  apply with_facts; [|exact IH]. apply Forall_map, Forall_forall. intros c member. cbn [is_true].
  rewrite eval_claim. rewrite eval_on in spanned. now apply covered.
Qed.

Ltac some_case := apply given_holds; [push_eval; lia|].

Lemma origins_hold facts : satisfies p g facts -> forall a j,
  is_item (g a) (eval_form g j) (g item) -> one_holds (origins facts a j).
Proof.
  induction 1 as [|f earlier fine _ IH]; intros a j inside; [now apply by_bands_hold|].
  cbn [origins]. destruct (as_operation f) as [o|] eqn:known; [|auto].
  destruct (same_sym _ a) eqn:same; [apply same_sym_eq in same as <- | auto].
  pose proof (eval_measured p K_true Val) as val.
  destruct (as_operation_done _ _ _ _ known fine)
    as [items r new|n v r k _ new| |v old i r before was after whole index new
       |old i k r before middle after whole index _ new|front back r us vs first second new];
    cbn [result_of] in inside; try rewrite new in inside.
  - apply item_within in inside as [_ member].
    destruct items as [|v [|]]; [easy | | apply blank_holds].
    apply alike_holds. now destruct member.
  - apply item_within in inside as [_ member%repeat_spec]. now apply alike_holds.
  - apply blank_holds.
  - specialize (val i). rewrite index in val. cbn [eval_measure] in val.
    assert (kept := IH old j). rewrite whole, item_app, item_cons in kept.
    rewrite item_app, item_cons in inside. apply blank_or. rewrite !Exists_app.
    destruct inside as [early|[[here same]|late]].
    + destruct (item_within _ _ _ early). right. left. some_case. auto.
    + left. do 2 some_case. now apply alike_holds.
    + destruct (item_within _ _ _ late). right. right. some_case. auto.
  - apply IH. rewrite eval_plus, val, index, whole, !item_app. cbn [eval_measure].
    rewrite Z.add_simpl_r. auto.
  - pose proof (eval_measured p K_true Len front) as len. rewrite first in len.
    cbn [eval_measure] in len. apply blank_or, Exists_app.
    apply item_app in inside as [inside|inside]; destruct (item_within _ _ _ inside);
      [left | right]; some_case; apply IH; [now rewrite first|].
    now rewrite eval_minus, len, second.
Qed.

End Cases.

(** ** What is learnt just after an operation on arrays *)

Definition joined_hole (pair : hole * hole) : hole :=
  match pair with
  | (Fixed y, Fixed z) => if y =? z then Fixed y else Numeric
  | (Fixed _, Numeric) | (Numeric, (Fixed _ | Numeric)) => Numeric
  | _ => Whatever
  end.

Lemma joined_holes_include hs : forall ks, length hs = length ks ->
  let both := map joined_hole (combine hs ks) in
  all2 hole_includes both hs = true /\ all2 hole_includes both ks = true.
Proof.
  induction hs as [|h hs IH]; intros [|k ks]; try easy. intros [= [first second]%IH].
  cbn [combine map all2]. rewrite first, second. destruct h as [|y| |], k as [|z| |]; try easy.
  cbn. destruct (Z.eqb_spec y z) as [->|]; cbn; now rewrite ?Z.eqb_refl.
Qed.

Definition common_bits (a b : value_sort) : value_sort :=
  hd Unsorted
    (filter (fun o => includes o a && includes o b) (map Bits [Some false; Some true; None])).

Lemma common_bits_sound a b v :
  has_sort a v = true \/ has_sort b v = true -> has_sort (common_bits a b) v = true.
Proof.
  unfold common_bits. induction (map Bits _) as [|o others IH]; [reflexivity|]. cbn [filter].
  destruct (_ && _) eqn:both; [apply andb_prop in both as [first second] | exact IH].
  intros [fits|fits]; eauto using includes_sound.
Qed.

Fixpoint joined (a b : value_sort) : value_sort :=
  match a, b with
  | Never, o | o, Never => o
  | Exactly y, Exactly z => if y =? z then a else Any_integer
  | Exactly _, Any_integer | Any_integer, (Exactly _ | Any_integer) => Any_integer
  | Rows a, Rows b => Rows (joined a b)
  | Of_class c hs, Of_class d ks =>
      if Pos.eqb c d && Nat.eqb (length hs) (length ks)
      then Of_class c (map joined_hole (combine hs ks)) else Unsorted
  | _, _ => common_bits a b
  end.

Lemma joined_sound a : forall b v,
  has_sort a v = true \/ has_sort b v = true -> has_sort (joined a b) v = true.
Proof.
  induction a as [|y| |a IH|c hs|s|]; intros [|z| |b|d ks|t|] v fits; cbn [joined];
    try exact (common_bits_sound _ _ _ fits); try now destruct v, fits.
  - destruct (Z.eqb_spec y z) as [->|], v, fits; easy.
  - destruct v, fits; try easy; cbn in *; rewrite forallb_forall in *; auto.
  - destruct (Pos.eqb_spec c d) as [<-|]; [|reflexivity].
    destruct (PeanoNat.Nat.eqb_spec (length hs) (length ks))
      as [[first second]%joined_holes_include|]; [|reflexivity].
    destruct fits as [fits|fits]; revert fits; apply includes_sound; cbn;
      now rewrite Pos.eqb_refl.
Qed.

Definition item_sort (K : path_condition) (a : sym) : value_sort :=
  match sort_of K a with Rows o => o | _ => Unsorted end.

Definition of_sort (o : value_sort) (s : sym) : list fact :=
  match o with
  | Exactly z => [Integer s (constant z)]
  | Any_integer => [Integer s (single (Of Val s))]
  | Rows _ | Of_class _ _ | Bits _ => [Holding o s]
  | Never => [Nonneg (constant (-1))]
  | Unsorted => []
  end.

Definition learnt (K : path_condition) (bands : list band) (o : operation) : cases :=
  let holding item := [[Holding (Rows item) (result_of o)]] in
  match o with
  | Reading a i r =>
      map (app (of_sort (item_sort K a) r)) (origins K bands r K a (measured K Val i))
  | Listing items _ => holding (fold_right (fun v => joined (sort_of K v)) Never items)
  | Filling _ v _ => holding (sort_of K v)
  | Writing v a _ _ => holding (joined (sort_of K v) (item_sort K a))
  | Slicing a _ _ _ => holding (item_sort K a)
  | Joining a b _ => holding (joined (item_sort K a) (item_sort K b))
  end.

Section Learning.
Variables (p : program) (g : valuation) (K : path_condition).
Hypothesis K_true : satisfies p g K.

Lemma item_sort_sound a vs v : g a = Array vs -> In v vs -> has_sort (item_sort K a) v = true.
Proof.
  intros array. pose proof (sort_of_sound p K_true a) as sorted. unfold item_sort.
  rewrite array in sorted. destruct (sort_of K a); try reflexivity. now apply forallb_forall.
Qed.

Lemma of_sort_true o s : has_sort o (g s) = true -> Forall (is_true p g) (of_sort o s).
Proof.
  destruct o; try easy; intros fits; repeat constructor; cbn [is_true]; push_eval; cbn [eval_atom];
    try exact fits; destruct (g s); try easy. now apply Z.eqb_eq in fits as ->.
Qed.

Theorem learnt_holds bands o :
  Forall (covers g) bands -> is_done g o -> Exists (Forall (is_true p g)) (learnt K bands o).
Proof.
  intros covered done. pose proof (sort_of_sound p K_true) as sorted.
  assert (holding : forall item r vs, g r = Array vs ->
            (forall v, In v vs -> has_sort item v = true) ->
            Exists (Forall (is_true p g)) [[Holding (Rows item) r]]).
  { intros item r vs array each. left. repeat constructor. cbn. rewrite array.
    now apply forallb_forall. }
  destruct done as [items r new|n v r k _ new|a i r before after whole index
                   |v a i r before old after whole _ new|a i j r before middle after whole _ _ new
                   |a b r us vs first second new]; try (apply (holding _ _ _ new); intros w member).
  - clear new. induction items as [|v items IH]; [easy|]. apply joined_sound.
    destruct member as [<-|]; auto.
  - now apply repeat_spec in member as ->.
  - apply with_facts; [apply of_sort_true, (item_sort_sound _ _ _ whole), in_elt|].
    apply origins_hold; try assumption. exists before, after.
    now rewrite (eval_measured p K_true), index.
  - apply joined_sound. apply in_elt_inv in member as [->|member]; [now left | right].
    apply (item_sort_sound _ _ _ whole). rewrite in_app_iff in *. cbn. tauto.
  - apply (item_sort_sound _ _ _ whole). rewrite !in_app_iff. auto.
  - apply joined_sound. apply in_app_iff in member as []; eauto using item_sort_sound.
Qed.

End Learning.

(** ** Showing a band on arrival

    Two symbols that nothing else mentions stand for any index, and for the item there. *)

Definition any_index : sym := SizeBound 1.
Definition any_item : sym := SizeBound 2.

Definition is_other (s : sym) : bool := match s with SizeBound (1 | 2) => false | _ => true end.

Definition other_form (f : form) : bool :=
  forallb (fun t => forallb (fun a => match a with
                                      | Of _ s => is_other s
                                      | Suffix _ s j _ => is_other s && is_other j
                                      | Powers _ s => is_other s
                                      | _ => false
                                      end) (fst t)) f.

Definition other_fact (f : fact) : bool :=
  match f with
  | Nonneg f => other_form f
  | Integer s f => is_other s && other_form f
  | Shape s _ ss | Yields _ ss s => is_other s && forallb is_other ss
  | Adds a b r => is_other a && (is_other b && is_other r)
  | Listed _ s | Holding _ s | Tested s _ => is_other s
  end.

Definition other_band (b : band) : bool :=
  is_other (banded b) && (other_form (intercept (span b))
  && forallb (fun c => other_form (intercept (limit c))) (claims b)).

(** Each way in which an item could break a claim of [b] has to be absurd. *)
Definition band_kept (why : fault) (K : path_condition) (bands : list band) (b : band)
    : list obligation :=
  let j := single (Of Val any_index) in
  let inside := map Nonneg [on (span b) j; below j (measured K Len (banded b)); j] in
  if forallb other_fact K && (other_band b && forallb other_band bands)
  then flat_map (fun origin =>
         map (fun c =>
           absurdity why (Nonneg (below (claim_on j any_item c) []) :: origin ++ inside ++ K))
           (claims b)) (origins K bands any_item K (banded b) j)
  else [absurdity why K].

Section Independence.
Variables (p : program) (g : valuation) (j : Z) (v : value).

Definition pointing : valuation :=
  fun s => match s with SizeBound 1 => Int j | SizeBound 2 => v | _ => g s end.

Lemma other_value s : is_other s = true -> pointing s = g s.
Proof. now destruct s as [| |[|[]|]| |]. Qed.

Lemma other_values ss : forallb is_other ss = true -> map pointing ss = map g ss.
Proof. rewrite forallb_forall. auto using map_ext_in, other_value. Qed.

Lemma other_evaluates f : other_form f = true -> eval_form pointing f = eval_form g f.
Proof.
  induction f as [|[atoms x] f IH]; [reflexivity|]. intros [own same%IH]%andb_prop.
  rewrite !eval_cons, same. do 2 f_equal. clear - own. cbn [fst] in own.
  induction atoms as [|a atoms IH]; [reflexivity|]. apply andb_prop in own as [first same%IH].
  rewrite !product_cons, same. f_equal.
  destruct a; [|apply andb_prop in first as []| |easy..]; cbn [eval_atom];
    now rewrite !other_value.
Qed.

Lemma other_satisfied K : satisfies p g K -> forallb other_fact K = true -> satisfies p pointing K.
Proof.
  induction 1 as [|f K fine _ IH]; [now constructor|]. intros [own others%IH]%andb_prop.
  constructor; [|exact others].
  destruct f; cbn [other_fact is_true] in *; rewrite ?andb_true_iff in own;
    now rewrite ?other_value, ?other_values, ?other_evaluates by tauto.
Qed.

Lemma other_covered b : other_band b = true -> covers pointing b <-> covers g b.
Proof.
  intros [array [spanning each]%andb_prop]%andb_prop. rewrite forallb_forall in each.
  unfold covers, margin, height_at. rewrite (other_value _ array), (other_evaluates _ spanning).
  split; intros holds i w inside spanned c member; specialize (holds i w inside spanned c member);
    now rewrite (other_evaluates _ (each c member)) in *.
Qed.

End Independence.

Theorem band_kept_sound p g why K bands b : satisfies p g K -> Forall (covers g) bands ->
  Forall (impossible p) (band_kept why K bands b) -> covers g b.
Proof.
  intros K_true covered shown. unfold band_kept in shown.
  destruct (_ && _) eqn:others; [|destruct (not_taken shown K_true)].
  apply andb_prop in others as [facts [own earlier]%andb_prop].
  intros j v inside spanned c member. pose (g' := pointing g j v).
  pose proof (other_satisfied p g j v K K_true facts) as K_still.
  destruct (andb_prop _ _ own) as [array [spanning each]%andb_prop].
  rewrite forallb_forall in each, earlier.
  assert (index : eval_form g' (single (Of Val any_index)) = j) by apply eval_single.
  assert (Exists (Forall (is_true p g'))
            (origins K bands any_item K (banded b) (single (Of Val any_index))))
    as (origin & listed & fine)%Exists_exists.
  { apply origins_hold; try assumption; [|rewrite index; unfold g'; now rewrite other_value].
    rewrite Forall_forall in *. intros other known. apply other_covered; auto. }
  apply Z.nlt_ge. intros broken. rewrite Forall_flat_map, Forall_forall in shown.
  specialize (shown _ listed). rewrite Forall_map, Forall_forall in shown.
  apply (not_taken (g := g') (Forall_cons _ (shown _ member) (Forall_nil _))). constructor.
  { cbn [is_true]. rewrite eval_below, eval_nil, eval_claim, index. unfold margin, height_at in *.
    unfold g'. rewrite (other_evaluates _ _ _ _ (each c member)). cbn [pointing any_item]. lia. }
  clear listed shown. induction fine; [|now constructor].
  destruct inside as (before & after & whole & ->). pose proof (count_natural before).
  repeat constructor; try exact K_still; cbn [is_true].
  - rewrite eval_on, index. unfold height_at, g'. now rewrite other_evaluates.
  - rewrite eval_below, index, (eval_measured p K_still), other_value, whole by exact array.
    cbn [eval_measure]. rewrite count_app, count_cons. pose proof (count_natural after). lia.
  - now rewrite index.
Qed.

(** ** A band on the values themselves *)

Fixpoint each_from (fine : Z -> value -> bool) (j : Z) (vs : list value) : bool :=
  match vs with [] => true | v :: vs => fine j v && each_from fine (j + 1) vs end.

Definition is_covered (g : valuation) (b : band) : bool :=
  let fine j v := (height_at g (span b) j <? 0)
    || forallb (fun c => 0 <=? margin g j v c) (claims b)
  in match g (banded b) with Array vs => each_from fine 0 vs | _ => true end.

Lemma is_covered_sound g b : is_covered g b = true -> covers g b.
Proof.
  unfold is_covered. intros each j v (before & after & whole & ->) spanned c member.
  rewrite whole in each. clear whole. set (fine := fun _ _ => _) in each.
  assert (all : forall first, each_from fine first (before ++ v :: after) = true ->
            fine (first + count before) v = true).
  { clear. induction before as [|w before IH]; intros first [own others]%andb_prop;
      [now rewrite Z.add_0_r | rewrite count_cons, Z.add_assoc; now apply IH]. }
  apply all, orb_prop in each as [outside%Z.ltb_lt|each]; [cbn [Z.add] in outside; lia|].
  now apply Z.leb_le, (proj1 (forallb_forall _ _) each).
Qed.
