(** * A proved comparison of max-polynomials

    [proves] follows a hint that the search found. At the leaves it multiplies
    both sides out, keeping each maximum as an atom, and compares
    coefficients. *)

From Coq Require Import List NArith Lia.
From OO Require Import Statements Measure.
Import ListNotations.
Local Open Scope N_scope.

(** [a] and then [b]; unlike [andb], it stops at the first [false]. *)
Notation "a &&& b" := (if a then b else false) (at level 40, left associativity, only parsing).

Lemma both_true (a b : bool) : a &&& b = true -> a = true /\ b = true.
Proof. now destruct a. Qed.

Definition next_compare (first : comparison) (second : unit -> comparison) : comparison :=
  match first with Eq => second tt | other => other end.

Lemma next_compare_eq first second : next_compare first second = Eq -> first = Eq /\ second tt = Eq.
Proof. now destruct first. Qed.

(** ** Written forms *)

Section Written.
Context {V : Type} (compare_var : V -> V -> comparison).
Hypothesis compare_var_eq : forall x y, compare_var x y = Eq -> x = y.

Definition rank (q : poly V) : N :=
  match q with Var _ => 0 | Const _ => 1 | Add _ _ => 2 | Mul _ _ => 3 | Max _ _ => 4 | _ => 5 end.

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
  induction q; intros [] same; try discriminate same; cbn [compare_poly] in same;
    try apply next_compare_eq in same as [first second]; f_equal; auto using N.compare_eq.
Qed.

Definition same (q r : poly V) : bool := match compare_poly q r with Eq => true | _ => false end.

Lemma same_eq q r : same q r = true -> q = r.
Proof. unfold same. destruct (compare_poly q r) eqn:order; try discriminate. auto using compare_poly_eq. Qed.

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
  intros above. induction q; cbn [replace];
    (destruct (same _ old) eqn:hit; [apply same_eq in hit as ->; exact above|]); cbn [eval];
    auto using N.le_refl, N.add_le_mono, N.mul_le_mono, N.max_le_compat, N.pow_le_mono_l.
Qed.

Fixpoint cases (q : poly V) (rest : list (poly V)) : list (poly V) :=
  match q with Max a b => cases a (cases b rest) | _ => q :: rest end.

Lemma cases_below env c q : In c (cases q []) -> eval env c <= eval env q.
Proof.
  enough (general : forall rest, In c (cases q rest) -> eval env c <= eval env q \/ In c rest)
    by (intros [below|[]]%general; exact below).
  induction q as [| | | |a IHa b IHb|]; intros rest;
    try (intros [<-|later]; [left; reflexivity | right; exact later]).
  cbn [eval]. rewrite N.max_le_iff. intros [|[|]%IHb]%IHa; auto.
Qed.

Lemma cases_reach env q : exists c, In c (cases q []) /\ eval env q = eval env c.
Proof.
  assert (kept : forall c r rest, In c rest -> In c (cases r rest)).
  { intros c r. induction r; cbn; auto. }
  generalize (@nil (poly V)).
  induction q as [| | | |a IHa b IHb|]; intros rest; try (eexists; split; [left|]; reflexivity).
  cbn [eval cases]. destruct (N.max_dec (eval env a) (eval env b)) as [->| ->]; [apply IHa|].
  destruct (IHb rest) as (c & listed & value). eauto.
Qed.

End Written.

(** ** Normal forms: sums of products of atoms *)

Definition arith := poly positive.
Definition monomial := list arith.
Definition normal := list (N * monomial).

Fixpoint compare_monomial (m n : monomial) : comparison :=
  match m, n with
  | [], [] => Eq
  | [], _ => Lt
  | _, [] => Gt
  | a :: m, b :: n => next_compare (compare_poly Pos.compare a b) (fun _ => compare_monomial m n)
  end.

Lemma compare_monomial_eq m : forall n, compare_monomial m n = Eq -> m = n.
Proof.
  induction m as [|a m IH]; intros [|b n]; try easy.
  intros [->%(compare_poly_eq _ Pos.compare_eq) ->%IH]%next_compare_eq. reflexivity.
Qed.

Fixpoint insert (a : arith) (m : monomial) : monomial :=
  match m with
  | b :: rest => match compare_poly Pos.compare a b with Gt => b :: insert a rest | _ => a :: m end
  | [] => [a]
  end.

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

Definition scale (term : N * monomial) (t : normal) : normal :=
  fold_right (fun other => plus [(fst term * fst other, fold_right insert (snd other) (snd term))]) [] t.

Definition times (s t : normal) : normal := fold_right (fun term => plus (scale term t)) [] s.

Fixpoint normalise (q : arith) : normal :=
  match q with
  | Const 0 => []
  | Const n => [(n, [])]
  | Add a b => plus (normalise a) (normalise b)
  | Mul a b => times (normalise a) (normalise b)
  | Pow a n => let base := normalise a in N.peano_rect _ [(1, [])] (fun _ => times base) n
  | _ => [(1, [q])]
  end.

Definition keep (k : N) (m : monomial) (s : normal) : normal := if k =? 0 then s else (k, m) :: s.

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

Definition product (m : monomial) : arith := fold_right Mul (Const 1) m.
Definition written (s : normal) : arith :=
  fold_right (fun term => Add (Mul (Const (fst term)) (product (snd term)))) (Const 0) s.

Section Values.
Variable env : positive -> N.
Let factor (m : monomial) : N := eval env (product m).
Let value (s : normal) : N := eval env (written s).

Lemma value_cons k m s : value ((k, m) :: s) = k * factor m + value s.
Proof. reflexivity. Qed.

Lemma insert_all_value m n : factor (fold_right insert n m) = factor m * factor n.
Proof.
  assert (one : forall a l, factor (insert a l) = eval env a * factor l).
  { intros a l. induction l as [|b l IH]; [reflexivity|]. cbn [insert].
    destruct (compare_poly _ a b); try reflexivity.
    change (eval env b * factor (insert a l) = eval env a * (eval env b * factor l)).
    rewrite IH. ring. }
  induction m as [|a m IH]; [symmetry; apply N.mul_1_l|].
  cbn [fold_right]. rewrite one, IH. apply N.mul_assoc.
Qed.

Lemma plus_value s : forall t, value (plus s t) = value s + value t.
Proof.
  induction s as [|[j m] s IHs]; [reflexivity|].
  induction t as [|[k n] t IHt]; [symmetry; apply N.add_0_r|].
  cbn [plus] in *. destruct (compare_monomial m n) eqn:order;
    [apply compare_monomial_eq in order as ->| |]; rewrite value_cons, ?IHs, ?IHt, !value_cons; ring.
Qed.

Lemma times_value s t : value (times s t) = value s * value t.
Proof.
  induction s as [|[j m] s IH]; [reflexivity|]. cbn [times fold_right].
  fold (times s t). rewrite plus_value, IH, value_cons, N.mul_add_distr_r. f_equal. clear IH.
  induction t as [|[k n] t IH]; [symmetry; apply N.mul_0_r|]. cbn [scale fold_right].
  fold (scale (j, m) t). rewrite plus_value, IH, !value_cons, insert_all_value.
  change (value []) with 0. cbn [fst snd]. ring.
Qed.

Lemma normalise_value q : value (normalise q) = eval env q.
Proof.
  assert (atom : forall a, value [(1, [a])] = eval env a).
  { intros a. change (1 * (eval env a * 1) + 0 = eval env a). ring. }
  induction q as [[|n]|x|a IHa b IHb|a IHa b IHb|a _ b _|a IH n]; cbn [normalise]; auto.
  - change (N.pos n * 1 + 0 = N.pos n). ring.
  - now rewrite plus_value, IHa, IHb.
  - now rewrite times_value, IHa, IHb.
  - cbn [eval]. induction n as [|n IHn] using N.peano_ind; [reflexivity|].
    now rewrite N.peano_rect_succ, times_value, IHn, IH, N.pow_succ_r'.
Qed.

Lemma cancel_value s : forall t, value s + value (snd (cancel s t)) = value t + value (fst (cancel s t)).
Proof.
  assert (kept : forall k m t, value (keep k m t) = k * factor m + value t) by now intros [] m t.
  induction s as [|[j m] s IHs]; [intros t; apply N.add_comm|].
  induction t as [|[k n] t IHt]; [apply N.add_comm|].
  cbn [cancel] in *. destruct (compare_monomial m n) eqn:order.
  - apply compare_monomial_eq in order as ->. specialize (IHs t). destruct (cancel s t).
    cbn [fst snd] in *. rewrite !kept, !value_cons, !N.mul_sub_distr_r. lia.
  - specialize (IHs ((k, n) :: t)). destruct (cancel s _). cbn [fst snd] in *.
    now rewrite 2 (value_cons j), <- N.add_assoc, IHs, N.add_shuffle3.
  - match goal with |- context [let (_, _) := ?later in _] => destruct later end.
    cbn [fst snd] in *. now rewrite 2 (value_cons k), <- N.add_assoc, <- IHt, N.add_shuffle3.
Qed.

Lemma cancel_sound l r s t :
  cancel (normalise l) (normalise r) = (s, t) ->
  eval env (written s) <= eval env (written t) -> eval env l <= eval env r.
Proof.
  intros cancelled below. pose proof (cancel_value (normalise l) (normalise r)) as balance.
  rewrite cancelled, !normalise_value in balance. unfold value in balance. cbn [fst snd] in balance. lia.
Qed.

End Values.

(** ** Claims and hints *)

Definition inequality := (arith * arith)%type.
Definition holds (env : positive -> N) (i : inequality) : Prop := eval env (fst i) <= eval env (snd i).

(** Whenever all that is [given] holds, so does the [goal]. *)
Record claim := Claim { given : list inequality; goal : inequality }.
Definition valid (c : claim) : Prop := forall env, Forall (holds env) (given c) -> holds env (goal c).

Inductive hint :=
| Done                                          (* compare coefficients *)
| Use (k : arith) (i : nat) (h : hint)          (* add [k] times the [i]-th hypothesis *)
| Swap (k a b : arith) (why h : hint)           (* add [k] times [a <= b], proved by [why] *)
| Pick (k m : arith) (i : nat) (h : hint)       (* add [k] times: the [i]-th case of [m] is at most [m] *)
| Split (m : arith) (hs : list hint)            (* each case of [m] on the left, in turn *)
| Order (a b : arith) (h1 h2 : hint)            (* assume [a <= b], then [b + 1 <= a] *)
| Shift (x : positive) (t : arith) (why h : hint) (* [t <= x] by [why], so write [t + x] for [x] *)
| Double (h : hint).                            (* compare twice each side *)

Definition all2 {A B} (f : A -> B -> bool) : list A -> list B -> bool :=
  fix go xs ys :=
    match xs, ys with
    | [], [] => true
    | x :: xs, y :: ys => f x y &&& go xs ys
    | _, _ => false
    end.

Lemma all2_in {A B} (f : A -> B -> bool) xs y : forall ys,
  all2 f xs ys = true -> In y ys -> exists x, In x xs /\ f x y = true.
Proof.
  induction xs as [|x xs IH]; intros [|z ys]; try easy. intros [first rest]%both_true [->|later].
  - exists x. split; [now left | exact first].
  - destruct (IH ys rest later) as (w & listed & passes). exists w. split; [now right | exact passes].
Qed.

Definition put (x : positive) (t : arith) : arith -> arith :=
  subst (fun y => if Pos.eqb y x then t else Var y).

Fixpoint proves (h : hint) (known : list inequality) (l r : arith) {struct h} : bool :=
  let add k (i : inequality) h := proves h known (Add l (Mul k (snd i))) (Add r (Mul k (fst i))) in
  match h with
  | Done => match cancel (normalise l) (normalise r) with ([], _) => true | _ => false end
  | Use k i h => add k (nth i known (Const 0, Const 0)) h
  | Swap k a b why h => proves why known a b &&& add k (a, b) h
  | Pick k m i h => add k (nth i (cases m []) m, m) h
  | Split m hs =>
      let (s, t) := cancel (normalise l) (normalise r) in
      all2 (fun h c => proves h known (replace Pos.compare m c (written s)) (written t)) hs (cases m [])
  | Order a b h1 h2 =>
      proves h1 ((a, b) :: known) l r &&& proves h2 ((Add b (Const 1), a) :: known) l r
  | Shift x t why h =>
      let t := put x (Const 0) t in
      let shift := put x (Add t (Var x)) in
      proves why known t (Var x) &&&
      proves h (map (fun i => (shift (fst i), shift (snd i))) known) (shift l) (shift r)
  | Double h => proves h known (Add l l) (Add r r)
  end.

Lemma add_sound (env : positive -> N) l r k a b :
  eval env (Add l (Mul k b)) <= eval env (Add r (Mul k a)) -> eval env a <= eval env b ->
  eval env l <= eval env r.
Proof. cbn [eval]. intros sum below%(N.mul_le_mono_l _ _ (eval env k)). lia. Qed.

Lemma shift_sound env x t : let t := put x (Const 0) t in
  eval env t <= env x -> exists env', forall q, eval env' (put x (Add t (Var x)) q) = eval env q.
Proof.
  intros t' below. exists (fun y => if Pos.eqb y x then env x - eval env t' else env y). intros q.
  unfold put at 1. rewrite eval_subst. apply eval_ext. intros y.
  destruct (Pos.eqb y x) eqn:hit; cbn [eval]; [|now rewrite hit].
  apply Pos.eqb_eq in hit as ->. rewrite Pos.eqb_refl, N.add_comm.
  etransitivity; [|exact (N.sub_add _ _ below)]. f_equal.
  unfold t', put. rewrite !eval_subst. apply eval_ext. intros y.
  destruct (Pos.eqb y x) eqn:hit; cbn [eval]; now rewrite ?hit.
Qed.

Lemma proves_sound : forall h known l r, proves h known l r = true -> valid (Claim known (l, r)).
Proof.
  fix sound 1. intros h known l r passes env all. cbn [given] in all. unfold holds. cbn [goal fst snd].
  destruct h as [|k i h|k a b why h|k m i h|m hs|a b h1 h2|x t why h|h]; cbn [proves] in passes.
  - destruct (cancel _ _) as [[|] t] eqn:cancelled; [|discriminate].
    apply (cancel_sound _ _ _ _ _ cancelled), N.le_0_l.
  - apply (add_sound _ _ _ _ _ _ (sound h _ _ _ passes env all)).
    destruct (nth_in_or_default i known (Const 0, Const 0)) as [listed| ->]; [|reflexivity].
    exact (proj1 (Forall_forall _ _) all _ listed).
  - apply both_true in passes as [first second].
    exact (add_sound _ _ _ _ _ _ (sound h _ _ _ second env all) (sound why _ _ _ first env all)).
  - apply (add_sound _ _ _ _ _ _ (sound h _ _ _ passes env all)). cbn [fst snd].
    destruct (nth_in_or_default i (cases m []) m) as [listed| ->]; [now apply cases_below | reflexivity].
  - destruct (cancel _ _) as [s t] eqn:cancelled. apply (cancel_sound _ _ _ _ _ cancelled).
    destruct (cases_reach env m) as (c & listed & value%N.eq_le_incl).
    apply (N.le_trans _ _ _ (replace_above _ Pos.compare_eq env m c _ value)).
    revert passes listed. generalize (cases m []).
    induction hs as [|h hs IH]; intros [|d ds]; try easy. intros [first rest]%both_true [->|later].
    + exact (sound h _ _ _ first env all).
    + exact (IH ds rest later).
  - apply both_true in passes as [first second].
    destruct (N.le_gt_cases (eval env a) (eval env b)) as [order|order%N.le_succ_l].
    + apply (sound h1 _ _ _ first). now constructor.
    + apply (sound h2 _ _ _ second). rewrite <- N.add_1_r in order. now constructor.
  - apply both_true in passes as [first second].
    destruct (shift_sound env x t (sound why _ _ _ first env all)) as [env' shifted].
    rewrite <- (shifted l), <- (shifted r). apply (sound h _ _ _ second), Forall_map.
    revert all. apply Forall_impl. intros i. unfold holds. cbn [fst snd]. now rewrite !shifted.
  - pose proof (sound h _ _ _ passes env all) as twice. unfold holds in twice. cbn in twice. lia.
Qed.

(** ** Claims as plain arithmetic

    [stated xs c] computes to [forall x1 .. xn, given -> .. -> l <= r], so a
    certificate can state a lemma in ordinary words and use it as a claim. *)

Fixpoint implies (env : positive -> N) (known : list inequality) (i : inequality) : Prop :=
  match known with [] => holds env i | k :: known => holds env k -> implies env known i end.

Fixpoint stated (xs : list positive) (c : claim) (env : positive -> N) : Prop :=
  match xs with
  | [] => implies env (given c) (goal c)
  | x :: xs => forall n : N, stated xs c (fun y => if Pos.eqb y x then n else env y)
  end.

(** A claim with the order of its quantifiers and the hint that proves it. *)
Record evidence := Evidence { binders : list positive; claim_of : claim; hint_of : hint }.

Definition compares (e : evidence) : bool :=
  let (known, i) := claim_of e in proves (hint_of e) known (fst i) (snd i).

Theorem by_comparison (e : evidence) : compares e = true -> stated (binders e) (claim_of e) (fun _ => 0).
Proof.
  destruct e as [xs [known [l r]] h]. intros true_claim%proves_sound. cbn [binders claim_of] in *.
  generalize (fun _ : positive => 0). induction xs as [|x xs IH]; intros env; [|intros n; apply IH].
  specialize (true_claim env). cbn in *. clear h.
  induction known as [|k known IH]; cbn [implies]; auto.
Qed.

Theorem from_lemma (e : evidence) : (forall env, stated (binders e) (claim_of e) env) -> valid (claim_of e).
Proof.
  destruct e as [xs [known i] h]. cbn [binders claim_of]. intros lemma env. specialize (lemma env).
  revert lemma. assert (agree : forall y, env y = env y) by reflexivity. revert agree.
  generalize env at 1 3. induction xs as [|x xs IH]; intros env' agree lemma.
  - cbn in *. assert (equal : forall k, holds env' k <-> holds env k).
    { intros k. unfold holds. now rewrite !(eval_ext _ _ _ agree). }
    induction 1 as [|k known first _ IH]; [now apply equal | now apply IH, lemma, equal].
  - refine (IH _ _ (lemma (env x))). intros y. now destruct (Pos.eqb_spec y x) as [->|].
Qed.

(** Proves a lemma whose statement is the claim of [e]. *)
Ltac compare_sizes e := exact (by_comparison e (@eq_refl bool true <: compares e = true)).
