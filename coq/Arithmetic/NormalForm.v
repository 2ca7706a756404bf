(** * Multiplying max-polynomials out

    A normal form is a sum of products of atoms, where an atom is a variable or
    a maximum. The operations keep sums and products sorted, so that equal terms
    are found; no lemma depends on that. *)

From Coq Require Import List NArith Lia.
From OO Require Import Statements PolySyntax.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

Definition arith := poly positive.
Definition monomial := list arith.

(** Each monomial with its coefficient. *)
Definition normal := list (N * monomial).

Definition product (m : monomial) : arith := fold_right Mul (Const 1) m.

(** The polynomial that a normal form stands for. *)
Definition written (s : normal) : arith :=
  fold_right (fun term => Add (Mul (Const (fst term)) (product (snd term)))) (Const 0) s.

Lemma eval_product_cons env a m : eval env (product (a :: m)) = eval env a * eval env (product m).
Proof. reflexivity. Qed.

Lemma eval_written_cons env k m s :
  eval env (written ((k, m) :: s)) = k * eval env (product m) + eval env (written s).
Proof. reflexivity. Qed.

(** ** Monomials *)

Fixpoint compare_monomial (m n : monomial) : comparison :=
  match m, n with
  | [], [] => Eq
  | [], _ => Lt
  | _, [] => Gt
  | a :: m, b :: n => next_compare (compare_poly Pos.compare a b) (fun _ => compare_monomial m n)
  end.

Lemma compare_monomial_eq m : forall n, compare_monomial m n = Eq -> m = n.
Proof.
  induction m as [|a m IH]; intros [|b n] tie; try discriminate tie.
  - reflexivity.
  - cbn [compare_monomial] in tie. apply next_compare_eq in tie as [first ->%IH].
    apply (compare_poly_eq _ Pos.compare_eq) in first as ->. reflexivity.
Qed.

Fixpoint insert (a : arith) (m : monomial) : monomial :=
  match m with
  | b :: rest => match compare_poly Pos.compare a b with Gt => b :: insert a rest | _ => a :: m end
  | [] => [a]
  end.

Lemma insert_value env a m : eval env (product (insert a m)) = eval env a * eval env (product m).
Proof.
  induction m as [|b m IH]; cbn [insert].
  - reflexivity.
  - destruct (compare_poly Pos.compare a b); try reflexivity.
    rewrite !eval_product_cons, IH. apply N.mul_shuffle3.
Qed.

Lemma insert_all_value env m n :
  eval env (product (fold_right insert n m)) = eval env (product m) * eval env (product n).
Proof.
  induction m as [|a m IH]; cbn [fold_right].
  - symmetry. apply N.mul_1_l.
  - rewrite insert_value, IH, eval_product_cons. apply N.mul_assoc.
Qed.

(** ** Sums and products *)

Fixpoint plus (s : normal) : normal -> normal :=
  match s with
  | [] => fun t => t
  | (j, m) :: s' =>
      fix merge t :=
        match t with
        | [] => s
        | (k, n) :: t' =>
            match compare_monomial m n with
            | Eq => (j + k, m) :: plus s' t'
            | Lt => (j, m) :: plus s' t
            | Gt => (k, n) :: merge t'
            end
        end
  end.

Lemma plus_step j m s k n t :
  plus ((j, m) :: s) ((k, n) :: t) =
  match compare_monomial m n with
  | Eq => (j + k, m) :: plus s t
  | Lt => (j, m) :: plus s ((k, n) :: t)
  | Gt => (k, n) :: plus ((j, m) :: s) t
  end.
Proof. reflexivity. Qed.

Lemma plus_value env s : forall t,
  eval env (written (plus s t)) = eval env (written s) + eval env (written t).
Proof.
  induction s as [|[j m] s IHs]; [reflexivity|]. induction t as [|[k n] t IHt].
  - symmetry. apply N.add_0_r.
  - rewrite plus_step. destruct (compare_monomial m n) eqn:order.
    + apply compare_monomial_eq in order as <-. rewrite !eval_written_cons, IHs. ring.
    + rewrite !eval_written_cons, IHs. apply N.add_assoc.
    + rewrite !eval_written_cons, IHt. apply N.add_shuffle3.
Qed.

Definition scale (term : N * monomial) (t : normal) : normal :=
  fold_right
    (fun other => plus [(fst term * fst other, fold_right insert (snd other) (snd term))]) [] t.

Lemma scale_value env j m t :
  eval env (written (scale (j, m) t)) = j * eval env (product m) * eval env (written t).
Proof.
  unfold scale. cbn [fst snd]. induction t as [|[k n] t IH]; cbn [fold_right fst snd].
  - symmetry. apply N.mul_0_r.
  - rewrite plus_value, IH, !eval_written_cons, insert_all_value.
    change (eval env (written [])) with 0. ring.
Qed.

Definition times (s t : normal) : normal := fold_right (fun term => plus (scale term t)) [] s.

Lemma times_value env s t :
  eval env (written (times s t)) = eval env (written s) * eval env (written t).
Proof.
  unfold times. induction s as [|[j m] s IH]; cbn [fold_right].
  - reflexivity.
  - rewrite plus_value, scale_value, IH, eval_written_cons. symmetry. apply N.mul_add_distr_r.
Qed.

(** ** The normal form of a polynomial *)

Fixpoint normalise (q : arith) : normal :=
  match q with
  | Const 0 => []
  | Const n => [(n, [])]
  | Add a b => plus (normalise a) (normalise b)
  | Mul a b => times (normalise a) (normalise b)
  | Pow a n => let base := normalise a in N.peano_rect _ [(1, [])] (fun _ => times base) n
  | _ => [(1, [q])]
  end.

Lemma single_atom_value env a : eval env (written [(1, [a])]) = eval env a.
Proof. change (1 * (eval env a * 1) + 0 = eval env a). ring. Qed.

Lemma normalise_value env q : eval env (written (normalise q)) = eval env q.
Proof.
  induction q as [n|x|a IHa b IHb|a IHa b IHb|a _ b _|a IHa n]; cbn [normalise].
  - destruct n as [|n]; [reflexivity | apply (N.mul_1_r (N.pos n))].
  - apply single_atom_value.
  - rewrite plus_value, IHa, IHb. reflexivity.
  - rewrite times_value, IHa, IHb. reflexivity.
  - apply single_atom_value.
  - cbn [eval]. induction n as [|n IHn] using N.peano_ind.
    + reflexivity.
    + rewrite N.peano_rect_succ, times_value, IHa, IHn, N.pow_succ_r'. reflexivity.
Qed.

(** ** Cancelling *)

Definition keep (k : N) (m : monomial) (s : normal) : normal := if k =? 0 then s else (k, m) :: s.

Lemma keep_value env k m s :
  eval env (written (keep k m s)) = k * eval env (product m) + eval env (written s).
Proof. destruct k; reflexivity. Qed.

(** Both sides, less the terms that they share. *)
Fixpoint cancel (s : normal) : normal -> normal * normal :=
  match s with
  | [] => fun t => ([], t)
  | (j, m) :: s' =>
      fix merge t :=
        match t with
        | [] => (s, [])
        | (k, n) :: t' =>
            match compare_monomial m n with
            | Eq => let (l, r) := cancel s' t' in (keep (j - k) m l, keep (k - j) m r)
            | Lt => let (l, r) := cancel s' t in ((j, m) :: l, r)
            | Gt => let (l, r) := merge t' in (l, (k, n) :: r)
            end
        end
  end.

Lemma cancel_step j m s k n t :
  cancel ((j, m) :: s) ((k, n) :: t) =
  match compare_monomial m n with
  | Eq => let (l, r) := cancel s t in (keep (j - k) m l, keep (k - j) m r)
  | Lt => let (l, r) := cancel s ((k, n) :: t) in ((j, m) :: l, r)
  | Gt => let (l, r) := cancel ((j, m) :: s) t in (l, (k, n) :: r)
  end.
Proof. reflexivity. Qed.

(** Cancelling keeps the difference of the two sides. *)
Lemma cancel_value env s : forall t,
  let (l, r) := cancel s t in
  eval env (written s) + eval env (written r) = eval env (written t) + eval env (written l).
Proof.
  induction s as [|[j m] s IHs]; [intros t; apply N.add_comm|]. induction t as [|[k n] t IHt].
  - apply N.add_comm.
  - rewrite cancel_step. destruct (compare_monomial m n) eqn:order.
    + apply compare_monomial_eq in order as <-.
      specialize (IHs t). destruct (cancel s t) as [l r]. rewrite !keep_value, !eval_written_cons.
      assert (coefficients : j + (k - j) = k + (j - k)) by lia.
      rewrite N.add_shuffle1, <- N.mul_add_distr_r, coefficients, IHs. ring.
    + specialize (IHs ((k, n) :: t)). destruct (cancel s _) as [l r].
      rewrite !(eval_written_cons env j m), <- N.add_assoc, IHs. apply N.add_shuffle3.
    + destruct (cancel _ t) as [l r].
      rewrite !(eval_written_cons env k n), <- N.add_assoc, <- IHt. apply N.add_shuffle3.
Qed.

Lemma cancel_sound env l r s t :
  cancel (normalise l) (normalise r) = (s, t) ->
  eval env (written s) <= eval env (written t) -> eval env l <= eval env r.
Proof.
  intros cancelled below. pose proof (cancel_value env (normalise l) (normalise r)) as balance.
  rewrite cancelled, !normalise_value in balance. lia.
Qed.
