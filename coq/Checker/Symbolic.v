(** * Symbolic objects, and facts about them

    A ghost stands for an object that is fixed but unknown: an input, what a
    call returned, what a variable holds as some round of a loop begins. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Basics Measure Table Compare.
Import ListNotations.
Local Open Scope N_scope.

Local Unset Elimination Schemes.

Inductive sym :=
| Ghost (k : positive)
| Part (s : sym) (i : nat)              (* the [i]-th field, or [Eps] *)
| Make (c : class) (fields : list sym)
| Count (n : N).                        (* a unary numeral *)

(** A polynomial in the measures of symbolic objects. *)
Definition term := poly sym.

Inductive fact :=
| Le (l r : term)
| Is (s : sym) (c : class) (arity : nat)
| Spells (s : sym) (n : N) (does : bool).

Lemma sym_induction (P : sym -> Prop) :
  (forall k, P (Ghost k)) -> (forall s i, P s -> P (Part s i)) ->
  (forall c ss, Forall P ss -> P (Make c ss)) -> (forall n, P (Count n)) -> forall s, P s.
Proof.
  intros ghost part make count. fix go 1. intros [k|s i|c ss|n]; [apply ghost|apply part, go| |apply count].
  apply make. induction ss as [|s ss IH]; constructor; [apply go | exact IH].
Qed.

Fixpoint same_sym (s t : sym) : bool :=
  match s, t with
  | Ghost j, Ghost k => Pos.eqb j k
  | Part s i, Part t j => Nat.eqb i j &&& same_sym s t
  | Make c ss, Make d ts => Pos.eqb c d &&& all2 same_sym ss ts
  | Count m, Count n => m =? n
  | _, _ => false
  end.

Lemma all2_eq {A} (f : A -> A -> bool) xs :
  Forall (fun x => forall y, f x y = true -> x = y) xs -> forall ys, all2 f xs ys = true -> xs = ys.
Proof.
  induction 1 as [|x xs first _ IH]; intros [|y ys]; try failed; [reflexivity|].
  intros [head rest]%both_true. exact (f_equal2 cons (first y head) (IH ys rest)).
Qed.

Lemma same_sym_eq s : forall t, same_sym s t = true -> s = t.
Proof.
  induction s as [k|s i IH|c ss IH|n] using sym_induction; intros [j|t j|d ts|m]; try exact untrue; intros hit.
  - exact (f_equal Ghost (same_number hit)).
  - destruct (both_true (Nat.eqb i j) _ hit) as [place whole].
    exact (f_equal2 Part (IH t whole) (proj1 (PeanoNat.Nat.eqb_eq i j) place)).
  - destruct (both_true (Pos.eqb c d) _ hit) as [node rest].
    exact (f_equal2 Make (same_number node) (all2_eq _ _ IH ts rest)).
  - exact (f_equal Count (proj1 (N.eqb_eq n m) hit)).
Qed.

Definition compare_sym (s t : sym) : comparison := if same_sym s t then Eq else Lt.

Lemma compare_sym_eq s t : compare_sym s t = Eq -> s = t.
Proof.
  unfold compare_sym. generalize (same_sym_eq s t). case (same_sym s t); intros equal; [|exact not_less].
  exact (fun _ => equal eq_refl).
Qed.

Definition same_fact (f g : fact) : bool :=
  match f, g with
  | Le a b, Le c d => same compare_sym a c &&& same compare_sym b d
  | Is s c m, Is t d n => same_sym (Make c [Part s m]) (Make d [Part t n])
  | Spells s m x, Spells t n y => same_sym s t &&& (m =? n) &&& Bool.eqb x y
  | _, _ => false
  end.

Lemma same_fact_eq f g : same_fact f g = true -> f = g.
Proof.
  destruct f as [l r|s c m|s m x], g as [l' r'|t d n|t n y]; try exact untrue; unfold same_fact.
  - intros [first second]%both_true.
    exact (f_equal2 Le (same_eq _ compare_sym_eq _ _ first) (same_eq _ compare_sym_eq _ _ second)).
  - intros equal%same_sym_eq.
    exact (f_equal (fun u => match u with Make c (Part s m :: _) => Is s c m | _ => Is s c m end) equal).
  - intros [[first second]%both_true third]%both_true.
    exact (f_equal3 Spells (same_sym_eq _ _ first) (proj1 (N.eqb_eq m n) second) (Bool.eqb_prop _ _ third)).
Qed.

(** ** What they stand for, given an object for each ghost *)

Definition field (v : object) (i : nat) : object := nth i (fields_of v) eps.

Fixpoint value (g : store) (s : sym) : object :=
  match s with
  | Ghost k => g k
  | Part s i => field (value g s) i
  | Make c ss => Object c (map (value g) ss)
  | Count n => unary n
  end.

Definition part (s : sym) (i : nat) : sym :=
  match s with
  | Make _ ss => nth i ss (Count 0)
  | Count n => Count (if i then N.pred n else 0)
  | _ => Part s i
  end.

Definition parts (s : sym) (n : nat) : list sym := map (part s) (seq 0 n).

Lemma value_part g s i : value g (part s i) = field (value g s) i.
Proof.
  destruct s as [| |c ss|n]; [reflexivity | reflexivity | exact (eq_sym (map_nth (value g) ss (Count 0) i))|].
  induction n as [|n _] using N.peano_ind; [case i; reflexivity|].
  cbn [part value]. rewrite N.pred_succ, unary_succ. destruct i as [|[|]]; reflexivity.
Qed.

Lemma value_parts g s n : map (value g) (parts s n) = map (field (value g s)) (seq 0 n).
Proof. exact (map_through _ _ _ _ (value_part g s)). Qed.

Lemma all_fields v : Object (class_of v) (map (field v) (seq 0 (length (fields_of v)))) = v.
Proof.
  destruct v as [c vs]. apply (f_equal (Object c)). unfold field, fields_of.
  induction vs as [|v vs IH]; [reflexivity|].
  exact (f_equal (cons v) (eq_trans (map_next (fun i => nth i (v :: vs) eps) _) IH)).
Qed.

(** A table of symbolic objects: for a store, or for the ghosts of a template. *)
Definition binding := table sym.
Definition look (b : binding) (k : positive) : sym := match fetch b k with Some s => s | None => Count 0 end.
Definition stands_for (g : store) (b : binding) (s : store) : Prop := forall k, value g (look b k) = s k.

Fixpoint enter_all (b : binding) (ks : list positive) (ss : list sym) : binding :=
  match ks with
  | [] => b
  | k :: ks => enter_all (enter b k (hd (Count 0) ss)) ks (tl ss)
  end.

Lemma stands_enter g b s k t : stands_for g b s -> stands_for g (enter b k t) (update s k (value g t)).
Proof.
  intros before j. unfold look, update. rewrite fetch_enter.
  case (Pos.eqb j k); [reflexivity | exact (before j)].
Qed.

Lemma stands_enter_all g ks : forall b s ts,
  stands_for g b s -> stands_for g (enter_all b ks ts) (update_all s ks (map (value g) ts)).
Proof.
  induction ks as [|k ks IH]; intros b s ts before; [exact before|]. destruct ts as [|t ts].
  - exact (IH _ _ [] (stands_enter g b s k (Count 0) before)).
  - exact (IH _ _ ts (stands_enter g b s k t before)).
Qed.

Lemma stands_empty g : stands_for g Empty blank.
Proof. exact (fun _ => eq_refl). Qed.

Lemma stands_looks g b s xs : stands_for g b s -> map (value g) (map (look b) xs) = map s xs.
Proof. exact (map_through _ _ _ xs). Qed.

Fixpoint bind (b : binding) (s : sym) : sym :=
  match s with
  | Ghost k => look b k
  | Part s i => part (bind b s) i
  | Make c ss => Make c (map (bind b) ss)
  | Count n => Count n
  end.

Lemma value_bind g b r s : stands_for g b r -> value g (bind b s) = value r s.
Proof.
  intros stands. induction s as [k|s i IH|c ss IH|n] using sym_induction.
  - exact (stands k).
  - exact (eq_trans (value_part g _ i) (f_equal (fun v => field v i) IH)).
  - exact (f_equal (Object c) (eq_trans (map_map _ _ ss) (map_ext_Forall _ _ IH))).
  - reflexivity.
Qed.

Lemma value_binds g b r ss : stands_for g b r -> map (value g) (map (bind b) ss) = map (value r) ss.
Proof. intros stands. exact (map_through _ _ _ ss (fun s => value_bind g b r s stands)). Qed.

(** An expression is a template whose ghosts are the variables. *)
Fixpoint template (e : expr) : sym :=
  match e with
  | Read x => Ghost x
  | Numeral n => Count n
  | New c args => Make c (map template args)
  end.

Definition symbolic (b : binding) (e : expr) : sym := bind b (template e).

Lemma value_symbolic g b s e : stands_for g b s -> value g (symbolic b e) = evaluate s e.
Proof.
  intros stands. apply (eq_trans (value_bind _ _ _ _ stands)). revert e.
  fix go 1. intros [x|n|c args]; try exact eq_refl. apply (f_equal (Object c)).
  induction args as [|e args IH]; [reflexivity | exact (f_equal2 cons (go e) IH)].
Qed.

Section Measured.
Variable a : assignment.

Definition denote (g : store) : term -> N := eval (fun s => measure a (value g s)).

Definition is_true (g : store) (f : fact) : Prop :=
  match f with
  | Le l r => denote g l <= denote g r
  | Is s c n => class_of (value g s) = c /\ length (fields_of (value g s)) = n
  | Spells s n does => if does then encodes (value g s) n else ~ encodes (value g s) n
  end.

Definition total (ts : list term) : term :=
  match ts with [] => Const 0 | t :: ts => fold_left Add ts t end.

Fixpoint sizeof (s : sym) : term :=
  match s with
  | Make _ [] => Const 0
  | Make c ss => Add (total (map sizeof ss)) (Const (alpha a c))
  | Count n => Const (n * alpha a class_S)
  | _ => Var s
  end.

Definition sum_measures (vs : list object) (last : N) : N := fold_right (fun w n => measure a w + n) last vs.

Lemma denote_total g ss last : Forall (fun s => denote g (sizeof s) = measure a (value g s)) ss ->
  denote g (total (map sizeof ss)) + last = sum_measures (map (value g) ss) last.
Proof.
  destruct 1 as [|s ss first rest]; [reflexivity|].
  refine (eq_trans _ (f_equal (fun n => n + sum_measures (map (value g) ss) last) first)).
  cbn [map total]. generalize (sizeof s). clear first.
  induction rest as [|t ss next _ IH]; intros so_far; [reflexivity|].
  apply (eq_trans (IH (Add so_far (sizeof t)))), (eq_trans (eq_sym (N.add_assoc (denote g so_far) _ _))).
  exact (f_equal (fun n => denote g so_far + (n + _)) next).
Qed.

Lemma denote_sizeof g s : denote g (sizeof s) = measure a (value g s).
Proof.
  induction s as [k|s i _|c [|s ss] IH|n] using sym_induction; [reflexivity..| |].
  - exact (denote_total g (s :: ss) (alpha a c) IH).
  - exact (eq_sym (measure_unary a n)).
Qed.

Lemma first_fields v n : sum_measures (map (field v) (seq 0 n)) 0 <= measure a v.
Proof.
  destruct v as [c vs]. apply (le_via (m := sum_measures vs 0)).
  - unfold field, fields_of. revert vs. induction n as [|n IH]; intros vs; [apply N.le_0_l|].
    cbn [seq map]. rewrite map_next. destruct vs as [|v vs]; [|exact (proj1 (N.add_le_mono_l _ _ _) (IH vs))].
    rewrite (map_ext _ (fun i => nth i [] eps)); [exact (IH []) | intros []; reflexivity].
  - destruct vs as [|v vs]; [apply N.le_refl|]. cbn [measure]. generalize (v :: vs). intros l.
    induction l as [|w l IH]; [apply N.le_0_l | exact (proj1 (N.add_le_mono_l _ _ _) IH)].
Qed.

Lemma field_below v i : measure a (field v i) <= measure a v.
Proof.
  refine (le_via _ (first_fields v (S i))).
  generalize (in_map (field v) _ i (proj2 (in_seq (S i) 0 i) (conj (le_0_n i) (le_n _)))).
  generalize (map (field v) (seq 0 (S i))). intros l. induction l as [|w l IH]; [intros []|].
  intros [[]|later]; [exact (N.le_add_r _ _) | exact (N.add_le_mono 0 _ _ _ (N.le_0_l _) (IH later))].
Qed.

Definition instance (b : binding) : term -> term := subst (fun s => sizeof (bind b s)).

Lemma denote_instance g b r t : stands_for g b r -> denote g (instance b t) = denote r t.
Proof.
  intros stands. apply (eq_trans (eval_subst _ _ t)), eval_ext. intros s.
  exact (eq_trans (denote_sizeof g _) (f_equal (measure a) (value_bind _ _ _ s stands))).
Qed.

Definition fact_instance (b : binding) (f : fact) : fact :=
  match f with
  | Le l r => Le (instance b l) (instance b r)
  | Is s c n => Is (bind b s) c n
  | Spells s n does => Spells (bind b s) n does
  end.

Lemma true_instance g b r f : stands_for g b r -> is_true g (fact_instance b f) = is_true r f.
Proof.
  intros stands. destruct f as [l m|s c n|s n does].
  - exact (f_equal2 N.le (denote_instance _ _ _ l stands) (denote_instance _ _ _ m stands)).
  - exact (f_equal (fun v => class_of v = c /\ length (fields_of v) = n) (value_bind _ _ _ s stands)).
  - exact (f_equal (fun v => if does then encodes v n else ~ encodes v n) (value_bind _ _ _ s stands)).
Qed.

(** A ghost that stands for a number is an object of that measure. *)
Definition number (n : N) : object := N.peano_rect _ eps (fun _ v => Object class_Eps [v]) n.

Lemma number_succ n : number (N.succ n) = Object class_Eps [number n].
Proof. apply (N.peano_rect_succ (fun _ => object)). Qed.

Lemma measure_number n : admissible a = true -> measure a (number n) = n.
Proof.
  intros [unit%N.eqb_eq _]%andb_prop. induction n as [|n IH] using N.peano_ind; [reflexivity|].
  exact (eq_trans (f_equal (measure a) (number_succ n)) (eq_trans (f_equal2 N.add IH unit) (N.add_1_r n))).
Qed.

End Measured.

(** ** A guard spells at most one number *)

Fixpoint reading (v : object) : N :=
  match v with
  | Object 2%positive [w] => N.succ (reading w)
  | Object c [w] => N.b2n (Pos.eqb c class_1) + 2 * reading w
  | _ => 0
  end.

Lemma encodes_reading v n : encodes v n -> reading v = n.
Proof.
  intros [spelt|(ds & spelt & [])]; apply (eq_trans (f_equal reading spelt)); clear.
  - induction n as [|n IH] using N.peano_ind; [reflexivity|].
    exact (eq_trans (f_equal reading (unary_succ n)) (f_equal N.succ IH)).
  - induction ds as [|[] ds IH];
      [reflexivity | exact (f_equal (fun m => 1 + 2 * m) IH) | exact (f_equal (N.mul 2) IH)].
Qed.
