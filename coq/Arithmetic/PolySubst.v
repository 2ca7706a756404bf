(** * Max-polynomials are monotone, and closed under substitution *)

From Coq Require Import NArith.
From OO Require Import Statements.
Local Open Scope N_scope.

Lemma eval_mono {V} (e1 e2 : V -> N) q : (forall x, e1 x <= e2 x) -> eval e1 q <= eval e2 q.
Proof.
  intros below. induction q as [n|x|a IHa b IHb|a IHa b IHb|a IHa b IHb|a IHa n]; cbn [eval].
  - apply N.le_refl.
  - apply below.
  - apply N.add_le_mono; assumption.
  - apply N.mul_le_mono; assumption.
  - apply N.max_le_compat; assumption.
  - apply N.pow_le_mono_l; assumption.
Qed.

Lemma eval_ext {V} (e1 e2 : V -> N) q : (forall x, e1 x = e2 x) -> eval e1 q = eval e2 q.
Proof.
  intros equal. apply N.le_antisymm; apply eval_mono; intros x; rewrite equal; apply N.le_refl.
Qed.

(** [q] with [f x] in the place of each variable [x]. *)
Fixpoint subst {V W} (f : V -> poly W) (q : poly V) : poly W :=
  match q with
  | Const n => Const n
  | Var x => f x
  | Add a b => Add (subst f a) (subst f b)
  | Mul a b => Mul (subst f a) (subst f b)
  | Max a b => Max (subst f a) (subst f b)
  | Pow a n => Pow (subst f a) n
  end.

Lemma eval_subst {V W} (f : V -> poly W) env q :
  eval env (subst f q) = eval (fun x => eval env (f x)) q.
Proof.
  induction q as [n|x|a IHa b IHb|a IHa b IHb|a IHa b IHb|a IHa n]; cbn [subst eval]; congruence.
Qed.
