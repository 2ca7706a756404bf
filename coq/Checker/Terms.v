(** * Terms: polynomials in the measures of symbolic objects *)

From Coq Require Import List NArith Lia.
From OO Require Import Statements Classic Measure Compare Symbolic.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

Definition term := poly sym.

(** Terms are only ever tested for equality, so the order does not matter. *)
Definition compare_sym (s t : sym) : comparison := if same_sym s t then Eq else Lt.

Lemma compare_sym_eq s t : compare_sym s t = Eq -> s = t.
Proof.
  unfold compare_sym. destruct (same_sym s t) eqn:equal; [|discriminate].
  intros _. now apply same_sym_eq.
Qed.

Definition same_term : term -> term -> bool := same compare_sym.

Lemma same_term_eq t u : same_term t u = true -> t = u.
Proof. apply same_eq, compare_sym_eq. Qed.

Definition sum_terms (ts : list term) : term :=
  match ts with [] => Const 0 | t :: ts => fold_left Add ts t end.

(** A theta, with the symbols [ks] for the receiver and the arguments. *)
Definition theta_term (ks : list positive) : poly positive -> term :=
  subst (fun i => Var (nth (pred (Pos.to_nat i)) (map Symbol ks) (Count 0))).

(** A symbol that stands for a number is an object of that measure. *)
Definition number (n : N) : object := N.peano_rect _ eps (fun _ v => Object class_Eps [v]) n.

Lemma number_succ n : number (N.succ n) = Object class_Eps [number n].
Proof. apply (N.peano_rect_succ (fun _ => object)). Qed.

Section Measured.
Variable a : assignment.

Lemma measure_number n : admissible a = true -> measure a (number n) = n.
Proof.
  intros [unit%N.eqb_eq _]%andb_prop. induction n as [|n IH] using N.peano_ind; [reflexivity|].
  rewrite number_succ. cbn [measure fold_right]. rewrite IH, unit. apply N.add_1_r.
Qed.

(** ** The measures of fields *)

Fixpoint sum_measures (vs : list object) : N :=
  match vs with [] => 0 | v :: vs => measure a v + sum_measures vs end.

Lemma measure_node c vs : vs <> [] -> measure a (Object c vs) = sum_measures vs + alpha a c.
Proof.
  assert (sum : fold_right (fun w n => measure a w + n) (alpha a c) vs =
                sum_measures vs + alpha a c).
  { induction vs as [|v vs IH]; cbn; [reflexivity | now rewrite IH, N.add_assoc]. }
  now destruct vs.
Qed.

Lemma all_fields_within v : sum_measures (fields_of v) <= measure a v.
Proof.
  destruct v as [c [|v vs]]; [reflexivity|]. rewrite measure_node by discriminate. apply N.le_add_r.
Qed.

Lemma first_fields_within v n : sum_measures (padded (fields_of v) n) <= measure a v.
Proof.
  apply N.le_trans with (sum_measures (fields_of v)); [|apply all_fields_within].
  generalize (fields_of v). induction n as [|n IH]; intros vs; [apply N.le_0_l|].
  rewrite padded_succ. destruct vs as [|w vs]; [apply (IH []) | apply N.add_le_mono_l, IH].
Qed.

Lemma listed_field_within v w : In w (fields_of v) -> measure a w <= measure a v.
Proof.
  intros listed. apply N.le_trans with (sum_measures (fields_of v)); [|apply all_fields_within].
  induction (fields_of v) as [|u vs IH]; [destruct listed|].
  cbn [sum_measures]. destruct listed as [->|later%IH]; lia.
Qed.

Lemma field_within v i : measure a (field v i) <= measure a v.
Proof.
  unfold field. destruct (nth_in_or_default i (fields_of v) eps) as [listed| ->].
  - now apply listed_field_within.
  - apply N.le_0_l.
Qed.

(** ** What a term denotes *)

Definition denote (g : valuation) : term -> N := eval (fun s => measure a (value g s)).

Lemma denote_symbol g k : denote g (Var (Symbol k)) = measure a (g k).
Proof. reflexivity. Qed.

Lemma denote_sum g ts : denote g (sum_terms ts) = fold_right (fun t n => denote g t + n) 0 ts.
Proof.
  destruct ts as [|t ts]; [reflexivity|]. cbn [sum_terms]. revert t.
  induction ts as [|u ts IH]; intros t; cbn [fold_left].
  - symmetry. apply N.add_0_r.
  - rewrite IH. symmetry. apply N.add_assoc.
Qed.

(** The measure of [s], added up as far as [s] is written out. *)
Fixpoint sizeof (s : sym) : term :=
  match s with
  | Make _ [] => Const 0
  | Make c ss => Add (sum_terms (map sizeof ss)) (Const (alpha a c))
  | Count n => Const (n * alpha a class_S)
  | _ => Var s
  end.

Lemma denote_sizes g ss :
  (forall s, In s ss -> denote g (sizeof s) = measure a (value g s)) ->
  denote g (sum_terms (map sizeof ss)) = sum_measures (map (value g) ss).
Proof.
  rewrite denote_sum. induction ss as [|s ss IH]; intros each; [reflexivity|].
  cbn [map fold_right sum_measures]. rewrite each, IH; auto using in_eq, in_cons.
Qed.

Lemma denote_sizeof g s : denote g (sizeof s) = measure a (value g s).
Proof.
  induction s as [k|s i _|c [|s ss] IH|n] using sym_induction; try reflexivity; cbn [value].
  - rewrite measure_node by discriminate. now rewrite <- (denote_sizes g (s :: ss) IH).
  - now rewrite measure_unary.
Qed.

(** The template [t], with what [b] gives for each of its symbols. *)
Definition instantiate_term (b : binding) : term -> term :=
  subst (fun s => sizeof (instantiate b s)).

Lemma denote_instantiate {g b r} t :
  stands_for g b r -> denote g (instantiate_term b t) = denote r t.
Proof.
  intros stands. unfold denote, instantiate_term. rewrite eval_subst. apply eval_ext. intros s.
  rewrite <- (value_instantiate s stands). apply denote_sizeof.
Qed.

Lemma denote_theta {g ks self args} q :
  map g ks = self :: args -> denote g (theta_term ks q) = at_call a q self args.
Proof.
  intros values. unfold denote, theta_term, at_call. rewrite eval_subst. apply eval_ext. intros i.
  rewrite <- values, <- value_symbols. cbn [eval]. now rewrite <- (map_nth (value g)).
Qed.

End Measured.
