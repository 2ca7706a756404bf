(** * Polynomials with integer coefficients, over the measures of symbols *)

From Coq Require Import List NArith BinInt Lia PeanoNat.
From OO Require Import Semantics Measures Entries.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

(** A name for a value. *)
Variant sym :=
| Zero
| Input (x : var)                        (* as the run starts *)
| SizeBound (k : positive)               (* the bound of potential [k], or another fixed number *)
| Slot (k : positive)                    (* as the path at hand starts *)
| Fresh (step : positive) (i : nat).     (* made by a step of that path *)

Definition valuation := sym -> value.

Variant atom :=
| Of (m : measure) (s : sym)
| Suffix (m : measure) (array index : sym) (offset : Z)
| Powers (base : positive) (s : sym)
| Unseen (z : Z) (table marks : sym)
| Queued (table keys index : sym) (offset : Z)
| Ahead (z : marker) (w : arrangement) (row_offset : Z) (row table column : sym) (offset : Z)
| Regained (z : marker) (w : arrangement) (old new : sym)
| Excess (w : arrangement) (in_digits : bool) (row_slope column_slope : Z) (table : sym)
| Log (s : sym)                          (* the binary digits of its size *)
| Exp (s : sym).                         (* 2 to the power of its size *)

(** The operations keep the terms in order, so equal polynomials are equal lists. No proof relies on
    that. *)
Definition monomial := list atom.
Definition form := list (monomial * Z).

(** ** Orders *)

Notation "a <+> b" :=
  (match a with Eq => b | Lt => Lt | Gt => Gt end) (at level 60, right associativity, only parsing).

Definition compare_sym (s t : sym) : comparison :=
  let rank s :=
    match s with Zero => 0 | Input _ => 1 | SizeBound _ => 2 | Slot _ => 3 | Fresh _ _ => 4 end in
  match s, t with
  | Input x, Input y | SizeBound x, SizeBound y | Slot x, Slot y => Pos.compare x y
  | Fresh m i, Fresh n j => Pos.compare m n <+> Nat.compare i j
  | _, _ => rank s ?= rank t
  end.

Definition compare_marker (j k : marker) : comparison :=
  match j, k with
  | Valued y, Valued z => y ?= z
  | Valued _, Blank => Lt
  | Blank, Valued _ => Gt
  | Blank, Blank => Eq
  end.

Definition compare_arrangement (v w : arrangement) : comparison :=
  let rank w := match w with Flat => 0 | Along => 1 | Against => 2 end in rank v ?= rank w.

Fixpoint compare_measure (m n : measure) : comparison :=
  let rank m :=
    match m with
    | Val => 0 | Size => 1 | Len => 2 | Largest _ => 3 | Nodes _ => 4 | Widest _ _ => 5
    | Spine _ _ => 6 | Unary => 7 | Digits => 8 | Share false _ _ => 9 | Share true _ _ => 10
    | Total => 11 | Each _ => 12 | Field _ _ _ => 13 | Marked _ => 14 | Debt _ => 15 | Cells => 16
    end in
  match m, n with
  | Largest m, Largest n | Each m, Each n => compare_measure m n
  | Field c i m, Field d j n => Pos.compare c d <+> Nat.compare i j <+> compare_measure m n
  | Nodes c, Nodes d => Pos.compare c d
  | Marked y, Marked z => y ?= z
  | Debt j, Debt k => N.compare j k
  | Widest c i, Widest d j | Spine c i, Spine d j => Pos.compare c d <+> Nat.compare i j
  | Share _ c i, Share _ d j => (rank m ?= rank n) <+> Pos.compare c d <+> Nat.compare i j
  | _, _ => rank m ?= rank n
  end.

Definition compare_atom (a b : atom) : comparison :=
  let rank a :=
    match a with
    | Of _ _ => 0 | Suffix _ _ _ _ => 1 | Powers _ _ => 2 | Unseen _ _ _ => 3 | Queued _ _ _ _ => 4
    | Ahead _ _ _ _ _ _ _ => 5 | Regained _ _ _ _ => 6 | Excess _ _ _ _ _ => 7 | Log _ => 8
    | Exp _ => 9
    end in
  match a, b with
  | Of m s, Of n t => compare_sym s t <+> compare_measure m n
  | Suffix m s j d, Suffix n t k e =>
      compare_sym s t <+> compare_measure m n <+> compare_sym j k <+> (d ?= e)
  | Powers b s, Powers c t => compare_sym s t <+> Pos.compare b c
  | Unseen y u s, Unseen z v t => compare_sym s t <+> compare_sym u v <+> (y ?= z)
  | Queued u s j d, Queued v t k e =>
      compare_sym s t <+> compare_sym u v <+> compare_sym j k <+> (d ?= e)
  | Ahead y v c i s j d, Ahead z w b h t k e =>
      compare_sym s t <+> compare_sym i h <+> compare_sym j k <+> (c ?= b) <+> (d ?= e)
      <+> compare_marker y z <+> compare_arrangement v w
  | Regained y v o s, Regained z w u t =>
      compare_sym s t <+> compare_sym o u <+> compare_marker y z <+> compare_arrangement v w
  | Excess v b i j s, Excess w c h k t =>
      compare_sym s t <+> compare_arrangement v w <+> (Z.b2z b ?= Z.b2z c) <+> (i ?= h) <+> (j ?= k)
  | Log s, Log t | Exp s, Exp t => compare_sym s t <+> Eq
  | _, _ => rank a ?= rank b
  end.

Fixpoint compare_monomial (a b : monomial) : comparison :=
  match a, b with
  | [], [] => Eq
  | [], _ => Lt
  | _, [] => Gt
  | x :: a, y :: b => compare_atom x y <+> compare_monomial a b
  end.

Lemma both_equal (a b : comparison) : a <+> b = Eq -> a = Eq /\ b = Eq.
Proof. now destruct a. Qed.

Lemma compare_sym_eq s t : compare_sym s t = Eq -> s = t.
Proof.
  destruct s, t; try easy; cbn; try (now intros ->%Pos.compare_eq).
  now intros [->%Pos.compare_eq ->%Nat.compare_eq]%both_equal.
Qed.

Lemma compare_marker_eq j k : compare_marker j k = Eq -> j = k.
Proof. destruct j, k; try easy. now intros ->%Z.compare_eq. Qed.

Lemma compare_arrangement_eq v w : compare_arrangement v w = Eq -> v = w.
Proof. now destruct v, w. Qed.

Lemma compare_measure_eq m : forall n, compare_measure m n = Eq -> m = n.
Proof.
  induction m as [| | |m IH| | | | | |[]| |m IH|c i m IH| | |];
    intros [| | | | | | | | |[]| | | | | |]; cbn;
    try exact (fun _ => eq_refl); try discriminate; try now intros ->%IH.
  1: now intros ->%Pos.compare_eq.
  1-4: now intros [->%Pos.compare_eq ->%Nat.compare_eq]%both_equal.
  - now intros [->%Pos.compare_eq [->%Nat.compare_eq ->%IH]%both_equal]%both_equal.
  - now intros ->%Z.compare_eq.
  - now intros ->%N.compare_eq.
Qed.

Lemma compare_monomial_eq a : forall b, compare_monomial a b = Eq -> a = b.
Proof.
  induction a as [|x a IH]; intros [|y b]; try easy. intros [same ->%IH]%both_equal. f_equal.
  destruct x, y; try discriminate; cbn [compare_atom] in same;
    repeat apply both_equal in same as [? same]; f_equal;
    auto using compare_sym_eq, compare_measure_eq, compare_marker_eq, compare_arrangement_eq,
      Z.compare_eq, Pos.compare_eq, Z.b2z_inj.
Qed.

Definition same_sym (s t : sym) : bool := match compare_sym s t with Eq => true | _ => false end.

Lemma same_sym_eq s t : same_sym s t = true -> s = t.
Proof.
  unfold same_sym. destruct (compare_sym s t) eqn:order; try easy. intros _.
  now apply compare_sym_eq.
Qed.

(** ** Operations *)

Definition constant (z : Z) : form := if z =? 0 then [] else [([], z)].
Definition single (a : atom) : form := [([a], 1)].

Fixpoint plus (f : form) : form -> form :=
  fix merge g :=
    match f, g with
    | [], h | h, [] => h
    | (a, x) :: f', (b, y) :: g' =>
        match compare_monomial a b with
        | Lt => (a, x) :: plus f' g
        | Gt => (b, y) :: merge g'
        | Eq => if x + y =? 0 then plus f' g' else (a, x + y) :: plus f' g'
        end
    end.

Definition scale (k : Z) (f : form) : form :=
  if k =? 0 then [] else map (fun t => (fst t, k * snd t)) f.
Definition minus (f g : form) : form := plus f (scale (-1) g).
Definition offset (f : form) (z : Z) : form := plus f (constant z).

(** [0 <= below f g] says that [f < g]. *)
Definition below (f g : form) : form := offset (minus g f) (-1).

Fixpoint insert (x : atom) (a : monomial) : monomial :=
  match a with
  | y :: rest => match compare_atom x y with Gt => y :: insert x rest | _ => x :: a end
  | [] => [x]
  end.

Definition sum_of {A} (part : A -> form) : list A -> form := fold_right (fun x => plus (part x)) [].

Definition times (f g : form) : form :=
  sum_of (fun s => sum_of (fun t => [(fold_right insert (fst t) (fst s), snd s * snd t)]) g) f.

Definition substituted (meaning : atom -> form) (t : monomial * Z) : form :=
  match fst t with
  | [a] => scale (snd t) (meaning a)
  | atoms => fold_right (fun a => times (meaning a)) (constant (snd t)) atoms
  end.

Definition substitute (meaning : atom -> form) : form -> form := sum_of (substituted meaning).

Definition as_constant (f : form) : option Z :=
  match f with [] => Some 0 | [([], z)] => Some z | _ => None end.
Definition same_form (f g : form) : bool := match minus f g with [] => true | _ => false end.

(** ** Meaning *)

Section Meaning.
Variable g : valuation.

Definition eval_atom (a : atom) : Z :=
  match a with
  | Of m s => eval_measure m (g s)
  | Suffix m s j d => suffix m (g s) (eval_measure Val (g j) + d)
  | Powers b s => powers b (g s)
  | Unseen z t s => unseen z (g t) 0 (items_of (g s))
  | Queued t s j d => queued (g t) (items_of (g s)) (eval_measure Val (g j) + d)
  | Ahead z w d i s j e => ahead w z (g s) (eval_measure Val (g i) + d) (eval_measure Val (g j) + e)
  | Regained z w old new => regained w z (g old) (g new)
  | Excess w in_digits i j s => excess w in_digits i j (g s)
  | Log s => bit_length (g s)
  | Exp s => 2 ^ weigh (g s)
  end.
Definition product (a : monomial) : Z := fold_right (fun x z => eval_atom x * z) 1 a.
Definition eval_form (f : form) : Z := fold_right (fun t z => snd t * product (fst t) + z) 0 f.

Lemma atom_natural a : (forall s, a <> Of Val s) -> 0 <= eval_atom a.
Proof.
  destruct a as [m s| | | | | | | | |]; intros unsigned;
    [|apply suffix_within | apply powers_natural | apply unseen_within | apply queued_natural
    | apply ahead_natural | apply regained_natural | apply highest_natural
    | apply Z.log2_up_nonneg | now apply Z.pow_nonneg].
  apply measure_natural. intros ->. now apply (unsigned s).
Qed.

Lemma eval_nil : eval_form [] = 0.
Proof. reflexivity. Qed.

Lemma eval_cons a x f : eval_form ((a, x) :: f) = x * product a + eval_form f.
Proof. reflexivity. Qed.

Lemma product_cons x a : product (x :: a) = eval_atom x * product a.
Proof. reflexivity. Qed.

Lemma eval_constant z : eval_form (constant z) = z.
Proof. unfold constant. destruct (Z.eqb_spec z 0); cbn; lia. Qed.

Lemma eval_single a : eval_form (single a) = eval_atom a.
Proof. unfold single. rewrite eval_cons, product_cons. cbn [product eval_form fold_right]. lia. Qed.

Lemma eval_plus f : forall h, eval_form (plus f h) = eval_form f + eval_form h.
Proof.
  induction f as [|[a x] f IH]; intros h; [now destruct h|].
  induction h as [|[b y] h IH']; [cbn [plus]; rewrite eval_nil; lia|].
  cbn [plus] in *. destruct (compare_monomial a b) eqn:order.
  - apply compare_monomial_eq in order as <-.
    destruct (Z.eqb_spec (x + y) 0); rewrite !eval_cons, IH; nia.
  - rewrite eval_cons, IH, !eval_cons. lia.
  - rewrite eval_cons, IH', !eval_cons. lia.
Qed.

Lemma eval_scale k f : eval_form (scale k f) = k * eval_form f.
Proof.
  unfold scale. destruct (Z.eqb_spec k 0) as [->|_]; [reflexivity|].
  induction f as [|[a x] f IH]; cbn [map fst snd]; rewrite ?eval_cons, ?eval_nil; lia.
Qed.

Lemma eval_minus f h : eval_form (minus f h) = eval_form f - eval_form h.
Proof. unfold minus. rewrite eval_plus, eval_scale. lia. Qed.

Lemma eval_offset f z : eval_form (offset f z) = eval_form f + z.
Proof. unfold offset. now rewrite eval_plus, eval_constant. Qed.

Lemma eval_below f h : eval_form (below f h) = eval_form h - eval_form f - 1.
Proof. unfold below. now rewrite eval_offset, eval_minus. Qed.

Lemma sum_of_cons {A} (part : A -> form) x xs :
  eval_form (sum_of part (x :: xs)) = eval_form (part x) + eval_form (sum_of part xs).
Proof. apply eval_plus. Qed.

Lemma product_merged a b : product (fold_right insert b a) = product a * product b.
Proof.
  assert (inserted : forall x c, product (insert x c) = eval_atom x * product c).
  { intros x c. induction c as [|y c IH]; [reflexivity|]. cbn [insert].
    destruct (compare_atom x y); rewrite !product_cons; lia. }
  induction a as [|x a IH]; cbn [fold_right];
    [change (product []) with 1 | rewrite inserted, product_cons]; lia.
Qed.

Lemma eval_times f h : eval_form (times f h) = eval_form f * eval_form h.
Proof.
  unfold times. induction f as [|[a x] f IH]; [reflexivity|].
  rewrite sum_of_cons, IH, eval_cons, Z.mul_add_distr_r. f_equal. clear IH.
  induction h as [|[b y] h IH]; [cbn; lia|]. rewrite sum_of_cons, IH, !eval_cons, eval_nil.
  cbn [fst snd]. rewrite product_merged. lia.
Qed.

Lemma as_constant_sound {f z} : as_constant f = Some z -> eval_form f = z.
Proof. destruct f as [|[[|] x] [|]]; try discriminate; intros [= <-]; cbn; lia. Qed.

Lemma same_form_sound {f h} : same_form f h = true -> eval_form f = eval_form h.
Proof.
  unfold same_form. pose proof (eval_minus f h) as gap.
  destruct (minus f h); [cbn in gap; lia | easy].
Qed.

End Meaning.

Lemma eval_substitute g h meaning f :
  (forall a, eval_form g (meaning a) = eval_atom h a) ->
  eval_form g (substitute meaning f) = eval_form h f.
Proof.
  intros each. unfold substitute. induction f as [|[atoms x] f IH]; [reflexivity|].
  rewrite sum_of_cons, IH, eval_cons. f_equal. unfold substituted. cbn [fst snd].
  assert (general :
          eval_form g (fold_right (fun a => times (meaning a)) (constant x) atoms)
          = x * product h atoms).
  { induction atoms as [|a atoms rest]; cbn [fold_right]; [rewrite eval_constant; cbn; lia|].
    rewrite eval_times, each, rest, product_cons. lia. }
  destruct atoms as [|a [|]]; try exact general. rewrite eval_scale, each. cbn [product fold_right].
  lia.
Qed.

(** The lemma that takes [eval_form g] through the outermost operation of [f]. *)
Ltac eval_equation g f :=
  lazymatch f with
  | below ?a ?b => constr:(eval_below g a b)
  | offset ?a ?z => constr:(eval_offset g a z)
  | minus ?a ?b => constr:(eval_minus g a b)
  | plus ?a ?b => constr:(eval_plus g a b)
  | times ?a ?b => constr:(eval_times g a b)
  | scale ?k ?a => constr:(eval_scale g k a)
  | constant ?z => constr:(eval_constant g z)
  | single ?a => constr:(eval_single g a)
  | [] => constr:(eval_nil g)
  end.

(** Takes it through all operations, in the goal and in the hypotheses. *)
Ltac push_eval :=
  repeat match goal with
         | |- context [eval_form ?g ?f] => let e := eval_equation g f in rewrite e
         end;
  repeat match goal with
         | H : context [eval_form ?g ?f] |- _ => let e := eval_equation g f in rewrite e in H
         end.

Global Arguments plus : simpl never.
Global Arguments eval_form : simpl never.
