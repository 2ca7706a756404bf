(** * A proved comparison of max-polynomials

    [proves] follows a hint that the search found. At the leaves it multiplies
    both sides out, keeping each maximum as an atom, and compares
    coefficients. *)

From Coq Require Import List NArith.
From OO Require Import Statements Basics Measure.
Import ListNotations.
Local Open Scope N_scope.

(** [a] and then [b]; unlike [andb], it stops at the first [false]. *)
Notation "a &&& b" := (if a then b else false) (at level 40, left associativity, only parsing).

Lemma both_true (a b : bool) : a &&& b = true -> a = true /\ b = true.
Proof. destruct a; [exact (conj eq_refl) | failed]. Qed.

Lemma after_both {a b : bool} {P : Prop} : (a = true -> b = true -> P) -> a &&& b = true -> P.
Proof. destruct a; intros next; [exact (next eq_refl) | failed]. Qed.

Definition next_compare (first : comparison) (second : unit -> comparison) : comparison :=
  match first with Eq => second tt | other => other end.

Lemma not_less {P : Prop} : Lt = Eq -> P.
Proof. discriminate. Qed.

Lemma not_greater {P : Prop} : Gt = Eq -> P.
Proof. discriminate. Qed.

Lemma next_compare_eq first second : next_compare first second = Eq -> first = Eq /\ second tt = Eq.
Proof. destruct first; [exact (conj eq_refl) | exact not_less | exact not_greater]. Qed.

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
  enough (decided : forall r, match compare_poly q r with Eq => q = r | _ => True end).
  { intros r same. generalize (decided r). rewrite same. exact (fun equal => equal). }
  assert (pair : forall A (f : poly V -> A -> poly V) a c b d first second,
            match first with Eq => a = c | _ => True end -> match second with Eq => b = d | _ => True end ->
            match next_compare first (fun _ => second) with Eq => f a b = f c d | _ => True end).
  { intros A f a c b d [] second one; [|exact (fun _ => I)..].
    case second; [exact (f_equal2 f one) | exact (fun _ => I)..]. }
  assert (one : forall A (x y : A) order, (order = Eq -> x = y) -> match order with Eq => x = y | _ =>
    True end).
  { intros A x y [] equal; [exact (equal eq_refl) | exact I..]. }
  induction q as [m|x|a IHa b IHb|a IHa b IHb|a IHa b IHb|a IHa m]; intros [n|y|c d|c d|c d|c n]; try exact I.
  - exact (one _ _ _ (m ?= n) (fun same => f_equal Const (N.compare_eq m n same))).
  - exact (one _ _ _ (compare_var x y) (fun same => f_equal Var (compare_var_eq x y same))).
  - exact (pair _ Add _ _ _ _ _ _ (IHa c) (IHb d)).
  - exact (pair _ Mul _ _ _ _ _ _ (IHa c) (IHb d)).
  - exact (pair _ Max _ _ _ _ _ _ (IHa c) (IHb d)).
  - exact (pair _ Pow _ _ _ _ _ _ (IHa c) (one _ _ _ _ (N.compare_eq m n))).
Qed.

Definition same (q r : poly V) : bool := match compare_poly q r with Eq => true | _ => false end.

Lemma same_eq q r : same q r = true -> q = r.
Proof.
  unfold same. generalize (compare_poly_eq q r). case (compare_poly q r); intros equal; try failed.
  exact (fun _ => equal eq_refl).
Qed.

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
  assert (here : forall q r, eval env q <= eval env r ->
    eval env q <= eval env (if same q old then new else r)).
  { intros t r inner. destruct (same t old) eqn:hit; [rewrite (same_eq _ _ hit); exact above | exact inner]. }
  induction q as [n|x|a IHa b IHb|a IHa b IHb|a IHa b IHb|a IHa n].
  - exact (here (Const n) _ (N.le_refl _)).
  - exact (here (Var x) _ (N.le_refl _)).
  - exact (here (Add a b) (Add _ _) (N.add_le_mono _ _ _ _ IHa IHb)).
  - exact (here (Mul a b) (Mul _ _) (N.mul_le_mono _ _ _ _ IHa IHb)).
  - exact (here (Max a b) (Max _ _) (N.max_le_compat _ _ _ _ IHa IHb)).
  - exact (here (Pow a n) (Pow _ n) (N.pow_le_mono_l _ _ n IHa)).
Qed.

Fixpoint cases (q : poly V) (rest : list (poly V)) : list (poly V) :=
  match q with Max a b => cases a (cases b rest) | _ => q :: rest end.

Lemma cases_below env c q : In c (cases q []) -> eval env c <= eval env q.
Proof.
  enough (general : forall top rest, eval env q <= top -> Forall (fun c => eval env c <= top) rest ->
                      Forall (fun c => eval env c <= top) (cases q rest))
    by exact (each_in (general _ [] (N.le_refl _) (Forall_nil _))).
  intros top. induction q as [| | | |a IHa b IHb|]; intros rest below later;
    try exact (Forall_cons (P := fun c => eval env c <= top) _ below later).
  exact (IHa _ (le_via (N.le_max_l _ _) below) (IHb _ (le_via (N.le_max_r _ _) below) later)).
Qed.

Lemma cases_reach env q : exists c, In c (cases q []) /\ eval env q = eval env c.
Proof.
  pose (reaches n := Exists (fun c => n = eval env c)).
  enough (general : forall n rest, n = eval env q \/ reaches n rest -> reaches n (cases q rest))
    by exact (proj1 (Exists_exists _ _) (general _ [] (or_introl eq_refl))).
  intros n. induction q as [| | | |a IHa b IHb|]; intros rest; try exact (proj2 (Exists_cons _ _ rest)).
  intros [equal|later]; [|exact (IHa _ (or_intror (IHb _ (or_intror later))))].
  case (N.max_dec (eval env a) (eval env b)); intros larger.
  - exact (IHa _ (or_introl (eq_trans equal larger))).
  - exact (IHa _ (or_intror (IHb _ (or_introl (eq_trans equal larger))))).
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
  induction m as [|a m IH]; intros [|b n]; [reflexivity | exact not_less | exact not_greater |]. intros same.
  destruct (next_compare_eq (compare_poly Pos.compare a b) _ same) as [first rest].
  exact (f_equal2 cons (compare_poly_eq _ Pos.compare_eq _ _ first) (IH n rest)).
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

Lemma insert_all_value m n : factor (fold_right insert n m) = factor m * factor n.
Proof.
  assert (one : forall a l, factor (insert a l) = eval env a * factor l).
  { intros a l. induction l as [|b l IH]; [reflexivity|]. cbn [insert].
    case (compare_poly Pos.compare a b); try exact eq_refl.
    exact (eq_trans (f_equal (N.mul (eval env b)) IH) (N.mul_shuffle3 _ _ _)). }
  induction m as [|a m IH]; [exact (eq_sym (N.mul_1_l _))|].
  exact (eq_trans (one a _) (eq_trans (f_equal (N.mul (eval env a)) IH) (N.mul_assoc _ _ _))).
Qed.

Lemma plus_value s : forall t, value (plus s t) = value s + value t.
Proof.
  induction s as [|[j m] s IHs]; [reflexivity|].
  induction t as [|[k n] t IHt]; [exact (eq_sym (N.add_0_r _))|].
  cbn [plus]. generalize (compare_monomial_eq m n). case (compare_monomial m n); intros equal.
  - case (equal eq_refl).
    exact (eq_trans (f_equal2 N.add (N.mul_add_distr_r j k (factor m)) (IHs t)) (N.add_shuffle1 _ _ _ _)).
  - exact (eq_trans (f_equal (N.add (j * factor m)) (IHs ((k, n) :: t))) (N.add_assoc _ _ _)).
  - exact (eq_trans (f_equal (N.add (k * factor n)) IHt) (N.add_shuffle3 _ _ _)).
Qed.

Lemma times_value s t : value (times s t) = value s * value t.
Proof.
  assert (scaled : forall j m, value (scale (j, m) t) = j * factor m * value t).
  { intros j m. induction t as [|[k n] t IH]; [exact (eq_sym (N.mul_0_r _))|].
    apply (eq_trans (plus_value [(j * k, fold_right insert n m)] (scale (j, m) t))).
    refine (eq_trans (f_equal2 N.add _ IH) (eq_sym (N.mul_add_distr_l _ (k * factor n) _))).
    exact (eq_trans (N.add_0_r _) (eq_trans (f_equal (N.mul (j * k)) (insert_all_value m n))
      (N.mul_shuffle1 _ _ _ _))). }
  induction s as [|[j m] s IH]; [reflexivity|]. apply (eq_trans (plus_value (scale (j, m) t) (times s t))).
  exact (eq_trans (f_equal2 N.add (scaled j m) IH) (eq_sym (N.mul_add_distr_r _ _ _))).
Qed.

Lemma normalise_value q : value (normalise q) = eval env q.
Proof.
  assert (atom : forall a, value [(1, [a])] = eval env a).
  { intros a. exact (eq_trans (N.add_0_r _) (eq_trans (N.mul_1_l _) (N.mul_1_r (eval env a)))). }
  induction q as [[|n]|x|a IHa b IHb|a IHa b IHb|a _ b _|a IH n].
  - reflexivity.
  - exact (N.mul_1_r (N.pos n)).
  - exact (atom (Var x)).
  - exact (eq_trans (plus_value _ _) (f_equal2 N.add IHa IHb)).
  - exact (eq_trans (times_value _ _) (f_equal2 N.mul IHa IHb)).
  - exact (atom (Max a b)).
  - induction n as [|n IHn] using N.peano_ind; [reflexivity|]. cbn [normalise]. rewrite N.peano_rect_succ.
    exact (eq_trans (times_value _ _) (eq_trans (f_equal2 N.mul IH IHn) (eq_sym (N.pow_succ_r' _ n)))).
Qed.

Lemma cancel_value s : forall t, value s + value (snd (cancel s t)) = value t + value (fst (cancel s t)).
Proof.
  assert (kept : forall k m t, value (keep k m t) = k * factor m + value t) by (intros [] m t; reflexivity).
  assert (rests : forall j k, j <= k -> j + (k - j) = k + (j - k)).
  { intros j k below. rewrite (proj2 (N.sub_0_le j k) below).
    exact (eq_trans (N.add_comm _ _) (eq_trans (N.sub_add _ _ below) (eq_sym (N.add_0_r k)))). }
  assert (moved : forall x a b c d, a + b = c + d -> x + a + b = c + (x + d)).
  { intros x a b c d equal.
    exact (eq_trans (eq_sym (N.add_assoc x a b)) (eq_trans (f_equal (N.add x) equal) (N.add_shuffle3 x c d))). }
  assert (joined : forall j k x a b, j * x + a + (k * x + b) = (j + k) * x + (a + b)).
  { intros j k x a b. rewrite N.mul_add_distr_r. apply N.add_shuffle1. }
  induction s as [|[j m] s IHs]; [intros t; exact (N.add_comm 0 _)|].
  induction t as [|[k n] t IHt]; [exact (N.add_comm _ 0)|].
  cbn [cancel]. generalize (compare_monomial_eq m n). case (compare_monomial m n); intros equal.
  - case (equal eq_refl). generalize (IHs t). case (cancel s t). intros l r balance. cbn [fst snd].
    rewrite 2 kept.
    refine (eq_trans (joined j _ _ _ _) (eq_trans (f_equal2 (fun c d => c * factor m + d) _ balance)
      (eq_sym (joined k _ _ _ _)))).
    destruct (N.le_ge_cases j k) as [order|order]; [exact (rests _ _ order) | exact (eq_sym (rests _ _ order))].
  - generalize (IHs ((k, n) :: t)). case (cancel s _). intros l r. exact (moved (j * factor m) _ _ _ _).
  - revert IHt. cbn [cancel]. match goal with |- context [let (_, _) := ?later in _] => case later end.
    intros l r balance. exact (eq_sym (moved (k * factor n) _ _ _ _ (eq_sym balance))).
Qed.

Lemma cancel_sound l r s t :
  cancel (normalise l) (normalise r) = (s, t) ->
  eval env (written s) <= eval env (written t) -> eval env l <= eval env r.
Proof.
  intros cancelled below. generalize (cancel_value (normalise l) (normalise r)). rewrite cancelled.
  intros balance.
  apply (le_same (eq_sym (normalise_value l)) (eq_sym (normalise_value r))).
  apply (proj2 (N.add_le_mono_r _ _ (value t))), (le_same balance eq_refl).
  exact (proj1 (N.add_le_mono_l _ _ _) below).
Qed.

End Values.

(** ** Claims and hints *)

Definition inequality := (arith * arith)%type.
Definition holds (env : positive -> N) (i : inequality) : Prop := eval env (fst i) <= eval env (snd i).

(** Whenever all that is [given] holds, so does the [goal]. *)
Record claim := Claim { given : list inequality; goal : inequality }.
Definition valid (c : claim) : Prop := forall env, Forall (holds env) (given c) -> holds env (goal c).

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
  induction xs as [|x xs IH]; intros [|z ys]; try failed; [intros _ []|].
  intros [first rest]%both_true [[]|later].
  - exists x. exact (conj (or_introl eq_refl) first).
  - destruct (IH ys rest later) as (w & listed & passes). exists w. exact (conj (or_intror listed) passes).
Qed.

Definition only_valid (check : list inequality -> arith -> arith -> bool) : Prop :=
  forall known l r, check known l r = true -> valid (Claim known (l, r)).

(** Each kind of hint is a small checker that comes with its own proof of soundness. *)
Record hint := Checked {
  proves : list inequality -> arith -> arith -> bool;
  proves_sound : forall known l r, proves known l r = true -> valid (Claim known (l, r)) }.

Lemma done_sound :
  only_valid (fun _ l r => match cancel (normalise l) (normalise r) with ([], _) => true | _ => false end).
Proof.
  intros known l r passes env _. revert passes. generalize (cancel_sound env l r).
  destruct (cancel _ _) as [[|] t]; intros cancelled; [intros _ | failed].
  exact (cancelled _ _ eq_refl (N.le_0_l _)).
Qed.

(** Compare coefficients. *)
Definition Done : hint := Checked _ done_sound.

Definition adding (k : arith) (i : inequality) (h : hint) known (l r : arith) : bool :=
  proves h known (Add l (Mul k (snd i))) (Add r (Mul k (fst i))).

Lemma adding_sound k i h known l r : adding k i h known l r = true -> valid (Claim known i) ->
  valid (Claim known (l, r)).
Proof.
  intros passes below env all.
  apply (proj2 (N.add_le_mono_r _ _ (eval env k * eval env (snd i)))),
    (le_via (proves_sound h _ _ _ passes env all)).
  exact (proj1 (N.add_le_mono_l _ _ _) (N.mul_le_mono_l _ _ (eval env k) (below env all))).
Qed.

Lemma use_sound k i h : only_valid (fun known => adding k (nth i known (Const 0, Const 0)) h known).
Proof.
  intros known l r passes. apply (adding_sound _ _ _ _ _ _ passes). intros env all.
  destruct (nth_in_or_default i known (Const 0, Const 0)) as [listed|none]; [exact (each_in all listed)|].
  exact (eq_ind_r (holds env) (x := (Const 0, Const 0)) (N.le_refl 0) none).
Qed.

(** Add [k] times the [i]-th hypothesis. *)
Definition Use (k : arith) (i : nat) h : hint := Checked _ (use_sound k i h).

Lemma swap_sound k a b why h : only_valid (fun known l r => proves why known a b &&&
  adding k (a, b) h known l r).
Proof.
  intros known l r [first second]%both_true.
  exact (adding_sound _ _ _ _ _ _ second (proves_sound why _ _ _ first)).
Qed.

(** Add [k] times [a <= b], proved by [why]. *)
Definition Swap k a b why h : hint := Checked _ (swap_sound k a b why h).

Lemma pick_sound k m i h : only_valid (fun known => adding k (nth i (cases m []) m, m) h known).
Proof.
  intros known l r passes. apply (adding_sound _ _ _ _ _ _ passes). intros env _.
  destruct (nth_in_or_default i (cases m []) m) as [listed|none];
    [exact (cases_below env _ m listed) | exact (N.eq_le_incl _ _ (f_equal (eval env) none))].
Qed.

(** Add [k] times: the [i]-th case of [m] is at most [m]. *)
Definition Pick k (m : arith) (i : nat) h : hint := Checked _ (pick_sound k m i h).

Lemma split_sound m hs : only_valid (fun known l r =>
  let (s, t) := cancel (normalise l) (normalise r) in
  all2 (fun h c => proves h known (replace Pos.compare m c (written s)) (written t)) hs (cases m [])).
Proof.
  intros known l r passes env all. revert passes. generalize (cancel_sound env l r).
  destruct (cancel _ _) as [s t].
  intros cancelled each. apply (cancelled _ _ eq_refl). destruct (cases_reach env m) as (c & listed & value).
  destruct (all2_in _ _ _ _ each listed) as (h & _ & passes).
  exact (le_via (replace_above _ Pos.compare_eq env m c _ (N.eq_le_incl _ _ value))
    (proves_sound h _ _ _ passes env all)).
Qed.

(** Each case of [m] on the left, in turn. *)
Definition Split m hs : hint := Checked _ (split_sound m hs).

Lemma order_sound (a b : arith) h1 h2 :
  only_valid (fun known l r => proves h1 ((a, b) :: known) l r &&&
    proves h2 ((Add b (Const 1), a) :: known) l r).
Proof.
  intros known l r [first second]%both_true env all.
  destruct (N.le_gt_cases (eval env a) (eval env b)) as [order|order].
  - exact (proves_sound h1 _ _ _ first env (Forall_cons (P := holds env) (a, b) order all)).
  - refine (proves_sound h2 _ _ _ second env (Forall_cons _ _ all)).
    exact (le_same (N.add_1_r _) eq_refl (proj2 (N.le_succ_l _ _) order)).
Qed.

(** Assume [a <= b], then [b + 1 <= a]. *)
Definition Order a b h1 h2 : hint := Checked _ (order_sound a b h1 h2).

Definition put (x : positive) (t : arith) : arith -> arith :=
  subst (fun y => if Pos.eqb y x then t else Var y).

Lemma shifted_values env x t : let t := put x (Const 0) t in
  eval env t <= env x -> exists env', forall q, eval env' (put x (Add t (Var x)) q) = eval env q.
Proof.
  intros t' below. exists (fun y => if Pos.eqb y x then env x - eval env t' else env y). intros q.
  apply (eq_trans (eval_subst _ _ q)), eval_ext. intros y.
  destruct (Pos.eqb y x) eqn:hit; cbn [eval]; [|rewrite hit; reflexivity].
  rewrite (same_number hit), Pos.eqb_refl.
  refine (eq_trans (N.add_comm _ _) (eq_trans (f_equal (N.add _) _) (N.sub_add _ _ below))).
  refine (eq_trans (eval_subst _ _ t) (eq_trans (eval_ext _ _ t _) (eq_sym (eval_subst _ _ t)))). intros z.
  destruct (Pos.eqb z x) eqn:again; cbn [eval]; [|rewrite again]; reflexivity.
Qed.

Lemma shift_sound x t why h : only_valid (fun known l r =>
  let t := put x (Const 0) t in
  let shift := put x (Add t (Var x)) in
  proves why known t (Var x) &&&
  proves h (map (fun i => (shift (fst i), shift (snd i))) known) (shift l) (shift r)).
Proof.
  intros known l r [first second]%both_true env all.
  destruct (shifted_values env x t (proves_sound why _ _ _ first env all)) as [env' shifted].
  refine (le_same (eq_sym (shifted l)) (eq_sym (shifted r)) (proves_sound h _ _ _ second env' _)).
  apply each_mapped. intros i listed. exact (le_same (shifted _) (shifted _) (each_in all listed)).
Qed.

(** [t <= x] by [why], so write [t + x] for [x]. *)
Definition Shift (x : positive) t why h : hint := Checked _ (shift_sound x t why h).

Lemma double_sound h : only_valid (fun known l r => proves h known (Add l l) (Add r r)).
Proof.
  intros known l r passes env all. apply N.nlt_ge. intros above.
  exact (proj2 (N.nlt_ge _ _) (proves_sound h _ _ _ passes env all) (N.add_lt_mono _ _ _ _ above above)).
Qed.

(** Compare twice each side. *)
Definition Double h : hint := Checked _ (double_sound h).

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
  destruct e as [xs [known [l r]] h]. intros passes. pose proof (proves_sound h known l r passes) as true_claim.
  clear passes. cbn [binders claim_of]. generalize (fun _ : positive => 0).
  induction xs as [|x xs IH]; intros env; [|intros n; exact (IH _)].
  change (implies env known (l, r)). generalize (true_claim env : Forall (holds env) known -> holds env (l, r)).
  clear. induction known as [|k known IH]; intros follows; [exact (follows (Forall_nil _))|].
  intros first. exact (IH (fun rest => follows (Forall_cons k first rest))).
Qed.

Theorem from_lemma (e : evidence) : (forall env, stated (binders e) (claim_of e) env) -> valid (claim_of e).
Proof.
  destruct e as [xs [known i] h]. intros lemma env.
  enough (general : forall env', (forall y, env' y = env y) -> stated xs (Claim known i) env' ->
                      Forall (holds env) known -> holds env i)
                        by exact (general env (fun _ => eq_refl) (lemma env)).
  clear. induction xs as [|x xs IH]; intros env' agree lemma.
  - pose proof (fun q => eval_ext _ _ q agree) as equal. intros all. revert lemma.
    induction all as [|k known first _ IH]; [exact (le_same (eq_sym (equal _)) (eq_sym (equal _)))|].
    intros lemma. exact (IH (lemma (le_same (equal _) (equal _) first))).
  - refine (IH _ _ (lemma (env x))). intros y.
    case (Pos.eqb_spec y x); intros hit; [exact (f_equal env (eq_sym hit)) | exact (agree y)].
Qed.

(** Proves a lemma whose statement is the claim of [e]. *)
Ltac compare_sizes e := refine (by_comparison e _); vm_cast_no_check (@eq_refl bool true).
