(** * Max-polynomials as they are written

    An order on terms, the replacement of a subterm, and the cases of a maximum. *)

From Coq Require Import List NArith.
From OO Require Import Statements.
Import ListNotations.
Local Open Scope N_scope.

(** The lexicographic order. [second] is computed only where [first] is a tie. *)
Definition next_compare (first : comparison) (second : unit -> comparison) : comparison :=
  match first with Eq => second tt | other => other end.

Lemma next_compare_eq first second : next_compare first second = Eq -> first = Eq /\ second tt = Eq.
Proof. destruct first; [auto | discriminate | discriminate]. Qed.

Section Written.
Context {V : Type} (compare_var : V -> V -> comparison).
Hypothesis compare_var_eq : forall x y, compare_var x y = Eq -> x = y.

(** ** The order *)

Definition rank (q : poly V) : N :=
  match q with
  | Var _ => 0 | Const _ => 1 | Add _ _ => 2 | Mul _ _ => 3 | Max _ _ => 4 | Pow _ _ => 5
  end.

Fixpoint compare_poly (q r : poly V) : comparison :=
  match q, r with
  | Const m, Const n => m ?= n
  | Var x, Var y => compare_var x y
  | Add a b, Add c d | Mul a b, Mul c d | Max a b, Max c d =>
      next_compare (compare_poly a c) (fun _ => compare_poly b d)
  | Pow a m, Pow b n => next_compare (compare_poly a b) (fun _ => m ?= n)
  | _, _ => rank q ?= rank r
  end.

Lemma compare_poly_eq q : forall r, compare_poly q r = Eq -> q = r.
Proof.
  induction q as [m|x|a IHa b IHb|a IHa b IHb|a IHa b IHb|a IHa m];
    intros [n|y|c d|c d|c d|c n] tie; try discriminate tie; cbn [compare_poly] in tie.
  - apply N.compare_eq in tie as ->. reflexivity.
  - apply compare_var_eq in tie as ->. reflexivity.
  - apply next_compare_eq in tie as [->%IHa ->%IHb]. reflexivity.
  - apply next_compare_eq in tie as [->%IHa ->%IHb]. reflexivity.
  - apply next_compare_eq in tie as [->%IHa ->%IHb]. reflexivity.
  - apply next_compare_eq in tie as [->%IHa ->%N.compare_eq]. reflexivity.
Qed.

Definition same (q r : poly V) : bool := match compare_poly q r with Eq => true | _ => false end.

Lemma same_eq q r : same q r = true -> q = r.
Proof.
  unfold same. destruct (compare_poly q r) eqn:order; try discriminate.
  intros _. apply compare_poly_eq, order.
Qed.

(** ** Replacing a subterm *)

(** [q] with [new] wherever [old] is written. *)
Fixpoint replace (old new q : poly V) : poly V :=
  if same q old then new else
  match q with
  | Add a b => Add (replace old new a) (replace old new b)
  | Mul a b => Mul (replace old new a) (replace old new b)
  | Max a b => Max (replace old new a) (replace old new b)
  | Pow a n => Pow (replace old new a) n
  | _ => q
  end.

Lemma replace_above env old new q :
  eval env old <= eval env new -> eval env q <= eval env (replace old new q).
Proof.
  intros above.
  assert (at_root : forall t r,
            eval env t <= eval env r -> eval env t <= eval env (if same t old then new else r)).
  { intros t r below. destruct (same t old) eqn:hit.
    - apply same_eq in hit as ->. exact above.
    - exact below. }
  induction q as [n|x|a IHa b IHb|a IHa b IHb|a IHa b IHb|a IHa n]; cbn [replace]; apply at_root.
  - apply N.le_refl.
  - apply N.le_refl.
  - apply N.add_le_mono; assumption.
  - apply N.mul_le_mono; assumption.
  - apply N.max_le_compat; assumption.
  - apply N.pow_le_mono_l; assumption.
Qed.

(** ** The cases of a maximum *)

(** The operands of the maxima at the root of [q], in front of [rest]. *)
Fixpoint cases (q : poly V) (rest : list (poly V)) : list (poly V) :=
  match q with Max a b => cases a (cases b rest) | _ => q :: rest end.

Lemma cases_app q : forall rest, cases q rest = cases q [] ++ rest.
Proof.
  induction q as [| | | |a IHa b IHb|]; intros rest; try reflexivity.
  cbn [cases]. rewrite (IHa (cases b rest)), (IHa (cases b [])), IHb. apply app_assoc.
Qed.

Lemma cases_of_max a b : cases (Max a b) [] = cases a [] ++ cases b [].
Proof. apply (cases_app a). Qed.

Lemma cases_below env c q : In c (cases q []) -> eval env c <= eval env q.
Proof.
  induction q as [| | | |a IHa b IHb|].
  (* Any other term is its own only case. *)
  1-4, 6: intros [<-|[]]; apply N.le_refl.
  rewrite cases_of_max. intros listed%in_app_or. apply N.max_le_iff. tauto.
Qed.

Lemma cases_reach env q : exists c, In c (cases q []) /\ eval env q = eval env c.
Proof.
  induction q as [| | | |a (c & in_a & value_a) b (d & in_b & value_b)|].
  1-4, 6: eexists; split; [apply in_eq | reflexivity].
  rewrite cases_of_max. cbn [eval]. destruct (N.max_dec (eval env a) (eval env b)) as [-> | ->].
  - exists c. auto using in_or_app.
  - exists d. auto using in_or_app.
Qed.

End Written.
