(** * Kinds of lists and trees, of which every node has one class, and sorts of arrays *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Semantics Values BoolChecks.
Import ListNotations.
Local Open Scope Z_scope.

(** What an attribute holds: more of the same kind, this integer, some integer, or anything. *)
Variant hole := Link | Fixed (z : Z) | Numeric | Whatever.

Record kind := Kind { link_class : class; holes : list hole; end_class : class }.

Definition kind_equal (a b : kind) : {a = b} + {a <> b}.
Proof. repeat decide equality. Defined.

Definition fills_hole (linked : value -> bool) (v : value) (h : hole) : bool :=
  match h, v with
  | Link, _ => linked v
  | Fixed z, Int own => own =? z
  | Numeric, Int _ | Whatever, _ => true
  | _, _ => false
  end.

Fixpoint conforms (k : kind) (v : value) {struct v} : bool :=
  match v with
  | Int z => (z =? 0) &&& Pos.eqb (end_class k) class_Eps
  | Array _ => false
  | Object c vs =>
      if numeral c vs then false
      else if vs then Pos.eqb c (end_class k) else Pos.eqb c (link_class k) &&&
      all2 (fills_hole (conforms k)) vs (holes k)
  end.

Lemma conforming_cases k v : conforms k v = true ->
  v = build (end_class k) [] \/ exists vs, v = build (link_class k) vs
    /\ all2 (fills_hole (conforms k)) vs (holes k) = true.
Proof.
  destruct v as [z| |c vs]; cbn [conforms]; [|discriminate|].
  - intros [->%Z.eqb_eq ->%Pos.eqb_eq]%both_true. now left.
  - unfold build. destruct (numeral c vs) eqn:plain; [discriminate|]. destruct vs as [|v vs].
    + intros <-%Pos.eqb_eq. rewrite plain. now left.
    + intros [<-%Pos.eqb_eq each]%both_true. right. exists (v :: vs). now rewrite plain.
Qed.

Lemma end_conforms k : conforms k (build (end_class k) []) = true.
Proof.
  unfold build, numeral.
  destruct (Pos.eqb _ class_Eps) eqn:zero; cbn [conforms numeral]; rewrite zero;
    [reflexivity | apply Pos.eqb_refl].
Qed.

Lemma link_built c v vs : Pos.eqb c class_S = false -> numeral c (v :: vs) = None.
Proof. intros other. cbn [numeral]. rewrite other. now destruct v, vs. Qed.

Lemma link_conforms k v vs :
  Pos.eqb (link_class k) class_S = false ->
  all2 (fills_hole (conforms k)) (v :: vs) (holes k) = true ->
  conforms k (build (link_class k) (v :: vs)) = true.
Proof.
  intros other each. unfold build. rewrite (link_built _ _ _ other). cbn [conforms].
  now rewrite (link_built _ _ _ other), Pos.eqb_refl.
Qed.

(** ** Sorts *)

Inductive value_sort :=
| Never                                  (* no value, as an item of an empty array *)
| Exactly (z : Z)
| Any_integer
| Rows (item : value_sort)               (* an array *)
| Of_class (c : class) (hs : list hole)  (* an object, whose attributes are no links *)
| Bits (as_guard : option bool)          (* a binary numeral, which may be known to be 1 or 0 *)
| Unsorted.

Notation fill_holes := (all2 (fills_hole (fun _ => false))).

Definition hole_includes (wide narrow : hole) : bool :=
  match wide, narrow with
  | Whatever, _ | Numeric, (Fixed _ | Numeric) => true
  | Fixed y, Fixed z => z =? y
  | _, _ => false
  end.

Lemma holes_include wide : forall narrow vs,
  all2 hole_includes wide narrow = true -> fill_holes vs narrow = true -> fill_holes vs wide = true.
Proof.
  induction wide as [|h wide IH]; intros [|k narrow] [|v vs]; try easy.
  intros [own others]%both_true [fits rest]%both_true. cbn [all2]. rewrite (IH _ _ others rest).
  destruct h, k, v; try easy; cbn in *. apply Z.eqb_eq in own as <-. now rewrite fits.
Qed.

Definition is_bits (t : option bool) (v : value) : bool :=
  match digits v, t with
  | Some ds, Some b => (binary_value ds =? N.b2n b)%N
  | Some _, None => true
  | None, _ => false
  end.

Fixpoint has_sort (o : value_sort) (v : value) : bool :=
  match o, v with
  | Exactly z, Int own => own =? z
  | Any_integer, Int _ | Unsorted, _ => true
  | Rows item, Array vs => forallb (has_sort item) vs
  | Bits t, _ => is_bits t v
  | Of_class c hs, Object d vs => if numeral d vs then false else Pos.eqb d c &&& fill_holes vs hs
  | _, _ => false
  end.

Fixpoint includes (wide narrow : value_sort) : bool :=
  match wide, narrow with
  | Unsorted, _ | _, Never | Any_integer, (Exactly _ | Any_integer) => true
  | Exactly y, Exactly z => z =? y
  | Rows a, Rows b => includes a b
  | Bits None, Bits _ | Bits (None | Some false), Exactly 0 => true
  | Bits (Some a), Bits (Some b) => Bool.eqb a b
  | Of_class c hs, Of_class d ks => Pos.eqb d c &&& all2 hole_includes hs ks
  | _, _ => false
  end.

Lemma bits_include t narrow v :
  includes (Bits t) narrow = true -> has_sort narrow v = true -> is_bits t v = true.
Proof.
  destruct narrow as [|z| | | |s|], t as [[]|]; try easy; cbn [includes has_sort].
  1-2: destruct z, v; try easy; now intros _ ->%Z.eqb_eq.
  1-2: now destruct s as [[]|].
  unfold is_bits. now destruct (digits v).
Qed.

Lemma includes_sound wide : forall narrow v,
  includes wide narrow = true -> has_sort narrow v = true -> has_sort wide v = true.
Proof.
  induction wide as [|y| |a IH|c hs|t|]; [..|apply bits_include|];
    intros [|z| |b|d ks|s|] [own|vs|e vs]; try easy; cbn [includes has_sort].
  - now intros ->%Z.eqb_eq.
  - rewrite !forallb_forall. eauto.
  - destruct (numeral e vs); [easy|]. intros [->%Pos.eqb_eq each]%both_true [-> fits]%both_true.
    exact (holes_include _ _ _ each fits).
Qed.

(** ** Binary numerals *)

Lemma bits_truth b v : is_bits (Some b) v = true -> truth v = Some b.
Proof.
  unfold is_bits, truth. destruct (digits v) as [ds|] eqn:spelt; [intros value%N.eqb_eq | easy].
  destruct v as [[| |]| |]; try discriminate spelt.
  - injection spelt as <-. now destruct b.
  - rewrite ?spelt, value. now destruct b.
Qed.

Definition is_digit (c : class) : bool := orb (Pos.eqb c class_0) (Pos.eqb c class_1).

(** That of an object whose one attribute has the sort [rest]. *)
Definition digit_sort (c : class) (rest : value_sort) : value_sort :=
  if is_digit c &&& includes (Bits None) rest
  then Bits (if includes (Bits (Some false)) rest then Some (Pos.eqb c class_1) else None)
  else Unsorted.

Lemma digit_sort_sound c rest v :
  has_sort rest v = true -> has_sort (digit_sort c rest) (build c [v]) = true.
Proof.
  intros sorted. unfold digit_sort. destruct (is_digit c) eqn:digit; [|reflexivity].
  destruct (includes (Bits None) rest) eqn:binary; [|reflexivity].
  unfold build. rewrite link_built by now destruct c as [|[]|].
  apply (bits_include _ _ v) in binary; [|exact sorted].
  pose proof (fun zeros => bits_include (Some false) rest v zeros sorted) as zero.
  cbn [has_sort]. unfold is_bits, is_digit in *. cbn [digits]. rewrite digit.
  destruct (digits v) as [ds|]; [|easy]. destruct (includes _ rest); [|reflexivity].
  apply N.eqb_eq in zero; [|reflexivity]. apply N.eqb_eq.
  change (N.b2n (Pos.eqb c class_1) + 2 * binary_value ds = N.b2n (Pos.eqb c class_1))%N.
  rewrite zero. apply N.add_0_r.
Qed.
