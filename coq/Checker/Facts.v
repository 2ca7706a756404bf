(** * Facts about symbolic objects

    A new kind of fact is a constructor, with a case in each definition and
    lemma of this file. *)

From Coq Require Import List NArith.
From OO Require Import Statements Classic Measure Compare Symbolic Terms.
Local Open Scope N_scope.

Variant fact :=
| Le (l r : term)
| HasClass (s : sym) (c : class) (arity : nat)
| Encodes (s : sym) (n : N) (does : bool).      (* [s] is, or is not, a numeral for [n] *)

Definition is_true (a : assignment) (g : valuation) (f : fact) : Prop :=
  match f with
  | Le l r => denote a g l <= denote a g r
  | HasClass s c n => class_of (value g s) = c /\ length (fields_of (value g s)) = n
  | Encodes s n does => if does then encodes (value g s) n else ~ encodes (value g s) n
  end.

Definition same_fact (f g : fact) : bool :=
  match f, g with
  | Le l r, Le l' r' => same_term l l' &&& same_term r r'
  | HasClass s c m, HasClass t d n => Pos.eqb c d &&& Nat.eqb m n &&& same_sym s t
  | Encodes s m x, Encodes t n y => same_sym s t &&& (m =? n) &&& Bool.eqb x y
  | _, _ => false
  end.

Lemma same_fact_eq f g : same_fact f g = true -> f = g.
Proof.
  destruct f as [l r|s c m|s m x], g as [l' r'|t d n|t n y]; try discriminate; cbn [same_fact].
  - now intros [->%same_term_eq ->%same_term_eq]%both_true.
  - now intros [[->%Pos.eqb_eq ->%PeanoNat.Nat.eqb_eq]%both_true ->%same_sym_eq]%both_true.
  - now intros [[->%same_sym_eq ->%N.eqb_eq]%both_true ->%Bool.eqb_prop]%both_true.
Qed.

(** The template [f], with what [b] gives for each of its symbols. *)
Definition instantiate_fact (a : assignment) (b : binding) (f : fact) : fact :=
  match f with
  | Le l r => Le (instantiate_term a b l) (instantiate_term a b r)
  | HasClass s c n => HasClass (instantiate b s) c n
  | Encodes s n does => Encodes (instantiate b s) n does
  end.

Lemma instantiate_fact_true {a g b r} f :
  stands_for g b r -> is_true a g (instantiate_fact a b f) <-> is_true a r f.
Proof.
  intros stands. destruct f as [t u|s c n|s n does]; cbn [instantiate_fact is_true].
  - now rewrite (denote_instantiate a t stands), (denote_instantiate a u stands).
  - now rewrite (value_instantiate s stands).
  - now rewrite (value_instantiate s stands).
Qed.

Lemma instantiate_facts_true {a g b r} fs :
  stands_for g b r ->
  Forall (is_true a g) (map (instantiate_fact a b) fs) <-> Forall (is_true a r) fs.
Proof.
  intros stands. apply (iff_trans (Forall_map _ _ fs)).
  split; apply Forall_impl; intros f; now apply instantiate_fact_true.
Qed.

(** An object of a known class is its fields, put together again. *)
Lemma value_rebuilt {a g s c n} :
  is_true a g (HasClass s c n) -> value g (Make c (projections s n)) = value g s.
Proof.
  intros [<- <-]. cbn [value]. rewrite value_projections, padded_all. now destruct (value g s).
Qed.
