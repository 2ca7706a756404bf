(** * Tables indexed by positive numbers *)

From Coq Require Import NArith.

Local Unset Elimination Schemes.

Inductive table (A : Type) := Empty | Entry (left : table A) (here : option A) (right : table A).
Arguments Empty {A}. Arguments Entry {A}.

Fixpoint fetch {A} (t : table A) (k : positive) : option A :=
  match t, k with
  | Empty, _ => None
  | Entry l _ _, xO k => fetch l k
  | Entry _ here _, xH => here
  | Entry _ _ r, xI k => fetch r k
  end.

Fixpoint enter {A} (t : table A) (k : positive) (v : A) {struct k} : table A :=
  let '(l, here, r) := match t with Empty => (Empty, None, Empty) | Entry l here r => (l, here, r) end in
  match k with
  | xO k => Entry (enter l k v) here r
  | xH => Entry l (Some v) r
  | xI k => Entry l here (enter r k v)
  end.

Lemma fetch_enter {A} k (v : A) : forall t j, fetch (enter t k v) j = if Pos.eqb j k then Some v else fetch t j.
Proof.
  induction k as [k IH|k IH|]; intros [|l here r] [j|j|]; try exact eq_refl;
    [exact (IH Empty j) | exact (IH r j) | exact (IH Empty j) | exact (IH l j)].
Qed.
