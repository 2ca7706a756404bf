(** * Polynomials with integer coefficients, over the measures of symbols *)

From Coq Require Import List NArith BinInt Lia PeanoNat.
From OO Require Import Semantics Measures.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

(** A name for a value. *)
Variant sym :=
| Zero
| Input (x : var)                        (* as the run starts *)
| Limit (k : positive)                   (* the bound of the potential numbered [k] *)
| Slot (k : positive)                    (* as the path at hand starts *)
| Fresh (step : positive) (i : nat).     (* made by a step of that path *)

Definition valuation := sym -> value.

Variant atom := Of (m : measure) (s : sym) | Suffix (m : measure) (array index : sym) (offset : Z).

(** The operations keep the terms in order, so equal polynomials are equal lists. No proof relies on that. *)
Definition monomial := list atom.
Definition form := list (monomial * Z).

(** ** Orders *)

Notation "a <+> b" := (match a with Eq => b | Lt => Lt | Gt => Gt end) (at level 60, right associativity, only parsing).

Definition compare_sym (s t : sym) : comparison :=
  let rank s := match s with Zero => 0 | Input _ => 1 | Limit _ => 2 | Slot _ => 3 | Fresh _ _ => 4 end in
  match s, t with
  | Input x, Input y | Limit x, Limit y | Slot x, Slot y => Pos.compare x y
  | Fresh m i, Fresh n j => Pos.compare m n <+> Nat.compare i j
  | _, _ => rank s ?= rank t
  end.

Fixpoint compare_measure (m n : measure) : comparison :=
  let rank m := match m with
                | Val => 0 | Size => 1 | Len => 2 | Largest _ => 3 | Nodes _ => 4 | Widest _ _ => 5 | Spine _ _ => 6 | Unary => 7 | Digits => 8
                | Share false _ _ => 9 | Share true _ _ => 10
                end in
  match m, n with
  | Largest m, Largest n => compare_measure m n
  | Nodes c, Nodes d => Pos.compare c d
  | Widest c i, Widest d j | Spine c i, Spine d j => Pos.compare c d <+> Nat.compare i j
  | Share _ c i, Share _ d j => (rank m ?= rank n) <+> Pos.compare c d <+> Nat.compare i j
  | _, _ => rank m ?= rank n
  end.

Definition compare_atom (a b : atom) : comparison :=
  match a, b with
  | Of m s, Of n t => compare_sym s t <+> compare_measure m n
  | Suffix m s j d, Suffix n t k e => compare_sym s t <+> compare_measure m n <+> compare_sym j k <+> (d ?= e)
  | Of _ _, _ => Lt
  | _, _ => Gt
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

Lemma compare_measure_eq m : forall n, compare_measure m n = Eq -> m = n.
Proof.
  induction m as [| | |m IH| | | | | |[]]; intros [| | | | | | | | |[]]; try easy; cbn; [now intros ->%IH | now intros ->%Pos.compare_eq|..].
  all: now intros [->%Pos.compare_eq ->%Nat.compare_eq]%both_equal.
Qed.

Lemma compare_monomial_eq a : forall b, compare_monomial a b = Eq -> a = b.
Proof.
  induction a as [|x a IH]; intros [|y b]; try easy. intros [same ->%IH]%both_equal. f_equal.
  destruct x, y; try discriminate; apply both_equal in same as [->%compare_sym_eq rest].
  - now apply compare_measure_eq in rest as ->.
  - now apply both_equal in rest as [->%compare_measure_eq [->%compare_sym_eq ->%Z.compare_eq]%both_equal].
Qed.

Definition same_sym (s t : sym) : bool := match compare_sym s t with Eq => true | _ => false end.

Lemma same_sym_eq s t : same_sym s t = true -> s = t.
Proof. unfold same_sym. destruct (compare_sym s t) eqn:order; try easy. intros _. now apply compare_sym_eq. Qed.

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

Definition scale (k : Z) (f : form) : form := if k =? 0 then [] else map (fun t => (fst t, k * snd t)) f.
Definition minus (f g : form) : form := plus f (scale (-1) g).
Definition offset (f : form) (z : Z) : form := plus f (constant z).

(** [0 <= below f g] says that [f < g]. *)
Definition below (f g : form) : form := offset (minus g f) (-1).

Fixpoint insert (x : atom) (a : monomial) : monomial :=
  match a with y :: rest => match compare_atom x y with Gt => y :: insert x rest | _ => x :: a end | [] => [x] end.

Definition sum_of {A} (part : A -> form) : list A -> form := fold_right (fun x => plus (part x)) [].

Definition times (f g : form) : form :=
  sum_of (fun s => sum_of (fun t => [(fold_right insert (fst t) (fst s), snd s * snd t)]) g) f.

Definition substituted (meaning : atom -> form) (t : monomial * Z) : form :=
  match fst t with
  | [a] => scale (snd t) (meaning a)
  | atoms => fold_right (fun a => times (meaning a)) (constant (snd t)) atoms
  end.

Definition substitute (meaning : atom -> form) : form -> form := sum_of (substituted meaning).

Definition as_constant (f : form) : option Z := match f with [] => Some 0 | [([], z)] => Some z | _ => None end.
Definition same_form (f g : form) : bool := match minus f g with [] => true | _ => false end.

(** ** Meaning *)

Section Meaning.
Variable g : valuation.

Definition atom_value (a : atom) : Z :=
  match a with Of m s => gauge m (g s) | Suffix m s j d => suffix m (g s) (gauge Val (g j) + d) end.
Definition product (a : monomial) : Z := fold_right (fun x z => atom_value x * z) 1 a.
Definition worth (f : form) : Z := fold_right (fun t z => snd t * product (fst t) + z) 0 f.

Lemma worth_nil : worth [] = 0.
Proof. reflexivity. Qed.

Lemma worth_cons a x f : worth ((a, x) :: f) = x * product a + worth f.
Proof. reflexivity. Qed.

Lemma product_cons x a : product (x :: a) = atom_value x * product a.
Proof. reflexivity. Qed.

Lemma worth_constant z : worth (constant z) = z.
Proof. unfold constant. destruct (Z.eqb_spec z 0); cbn; lia. Qed.

Lemma worth_single a : worth (single a) = atom_value a.
Proof. unfold single. rewrite worth_cons, product_cons. cbn [product worth fold_right]. lia. Qed.

Lemma worth_plus f : forall h, worth (plus f h) = worth f + worth h.
Proof.
  induction f as [|[a x] f IH]; intros h; [now destruct h|].
  induction h as [|[b y] h IH']; [cbn [plus]; rewrite worth_nil; lia|].
  cbn [plus] in *. destruct (compare_monomial a b) eqn:order.
  - apply compare_monomial_eq in order as <-. destruct (Z.eqb_spec (x + y) 0); rewrite !worth_cons, IH; nia.
  - rewrite worth_cons, IH, !worth_cons. lia.
  - rewrite worth_cons, IH', !worth_cons. lia.
Qed.

Lemma worth_scale k f : worth (scale k f) = k * worth f.
Proof.
  unfold scale. destruct (Z.eqb_spec k 0) as [->|_]; [reflexivity|].
  induction f as [|[a x] f IH]; cbn [map fst snd]; rewrite ?worth_cons, ?worth_nil; lia.
Qed.

Lemma worth_minus f h : worth (minus f h) = worth f - worth h.
Proof. unfold minus. rewrite worth_plus, worth_scale. lia. Qed.

Lemma worth_offset f z : worth (offset f z) = worth f + z.
Proof. unfold offset. now rewrite worth_plus, worth_constant. Qed.

Lemma worth_below f h : worth (below f h) = worth h - worth f - 1.
Proof. unfold below. now rewrite worth_offset, worth_minus. Qed.

Lemma sum_of_cons {A} (part : A -> form) x xs : worth (sum_of part (x :: xs)) = worth (part x) + worth (sum_of part xs).
Proof. apply worth_plus. Qed.

Lemma product_merged a b : product (fold_right insert b a) = product a * product b.
Proof.
  assert (inserted : forall x c, product (insert x c) = atom_value x * product c).
  { intros x c. induction c as [|y c IH]; [reflexivity|]. cbn [insert].
    destruct (compare_atom x y); rewrite !product_cons; lia. }
  induction a as [|x a IH]; cbn [fold_right]; [change (product []) with 1 | rewrite inserted, product_cons]; lia.
Qed.

Lemma worth_times f h : worth (times f h) = worth f * worth h.
Proof.
  unfold times. induction f as [|[a x] f IH]; [reflexivity|]. rewrite sum_of_cons, IH, worth_cons, Z.mul_add_distr_r.
  f_equal. clear IH. induction h as [|[b y] h IH]; [cbn; lia|].
  rewrite sum_of_cons, IH, !worth_cons, worth_nil. cbn [fst snd]. rewrite product_merged. lia.
Qed.

Lemma as_constant_sound {f z} : as_constant f = Some z -> worth f = z.
Proof. destruct f as [|[[|] x] [|]]; try discriminate; intros [= <-]; cbn; lia. Qed.

Lemma same_form_sound {f h} : same_form f h = true -> worth f = worth h.
Proof. unfold same_form. pose proof (worth_minus f h) as gap. destruct (minus f h); [cbn in gap; lia | easy]. Qed.

End Meaning.

Lemma worth_substitute g h meaning f :
  (forall a, worth g (meaning a) = atom_value h a) -> worth g (substitute meaning f) = worth h f.
Proof.
  intros each. unfold substitute. induction f as [|[atoms x] f IH]; [reflexivity|].
  rewrite sum_of_cons, IH, worth_cons. f_equal. unfold substituted. cbn [fst snd].
  assert (general : worth g (fold_right (fun a => times (meaning a)) (constant x) atoms) = x * product h atoms).
  { induction atoms as [|a atoms rest]; cbn [fold_right]; [rewrite worth_constant; cbn; lia|].
    rewrite worth_times, each, rest, product_cons. lia. }
  destruct atoms as [|a [|]]; try exact general. rewrite worth_scale, each. cbn [product fold_right]. lia.
Qed.

(** Takes [worth] through the operations. *)
Ltac compute_worth :=
  repeat first [rewrite worth_below in * | rewrite worth_offset in * | rewrite worth_minus in * | rewrite worth_plus in *
               | rewrite worth_times in * | rewrite worth_scale in * | rewrite worth_constant in *
               | rewrite worth_single in * | rewrite worth_nil in *].

Global Arguments plus : simpl never.
Global Arguments worth : simpl never.
