(** * Objects, with unary numerals stored by their count

    This is the interpreter's domain: exact, and able to hold huge numerals. *)

From Coq Require Import List NArith.
From OO Require Import Classic Measure Builtins Actions Spelling Descriptions.
Import ListNotations.
Local Open Scope N_scope.

Inductive compact := Count (n : N) | Tree (c : class) (vs : list compact).

Fixpoint expand (v : compact) : object :=
  match v with Count n => unary n | Tree c vs => Object c (map expand vs) end.

Definition expands (v : compact) (o : object) : Prop := o = expand v.

Lemma compact_induction (P : compact -> Prop) :
  (forall n, P (Count n)) -> (forall c vs, Forall P vs -> P (Tree c vs)) -> forall v, P v.
Proof.
  intros count tree. fix go 1. intros [n|c vs]; [apply count | apply tree].
  induction vs as [|v vs IH]; constructor; [apply go | exact IH].
Qed.

Lemma expands_all {vs os} : Forall2 expands vs os -> os = map expand vs.
Proof.
  intros all. induction all as [|v o vs os first _ rest]; [reflexivity | now rewrite first, rest].
Qed.

(** ** Size *)

Fixpoint compact_size (v : compact) : N :=
  match v with
  | Count n => n
  | Tree _ [] => 0
  | Tree _ vs => fold_right (fun w n => compact_size w + n) 1 vs
  end.

Lemma compact_size_sound v : size (expand v) = compact_size v.
Proof.
  induction v as [n|c vs IH] using compact_induction; [apply unary_size|].
  assert (sums : fold_right (fun w n => size w + n) 1 (map expand vs)
               = fold_right (fun w n => compact_size w + n) 1 vs).
  { induction IH as [|v vs first _ rest]; [reflexivity|].
    cbn [map fold_right]. now rewrite first, rest. }
  destruct vs; [reflexivity | exact sums].
Qed.

(** ** Guards and digits *)

(** As much of an object as [truth_of] and [digits_of] look at. *)
Fixpoint outline (v : compact) : object :=
  match v with
  | Count n => if n =? 0 then eps else if N.pred n =? 0 then unary 1 else unary 2
  | Tree c [] => Object c []
  | Tree c [w] => Object c [outline w]
  | Tree c _ => Object c [eps; eps]
  end.

Lemma outline_digits v : digits_of (outline v) = digits_of (expand v).
Proof.
  induction v as [n|c vs IH] using compact_induction.
  - cbn [outline expand]. rewrite (unary_unfold n). now destruct (n =? 0), (N.pred n =? 0).
  - destruct IH as [|w [|] IH _]; [reflexivity | | reflexivity].
    cbn [outline expand map digits_of]. now rewrite IH.
Qed.

Lemma outline_truth v : truth_of (outline v) = truth_of (expand v).
Proof.
  destruct v as [n|c [|w [|w' others]]]; cbn [outline expand map].
  - rewrite (unary_unfold n), (unary_unfold (N.pred n)). now destruct (n =? 0), (N.pred n =? 0).
  - reflexivity.
  - unfold truth_of. cbn [class_of fields_of map digits_of]. now rewrite outline_digits.
  - unfold truth_of. cbn [class_of fields_of map]. now destruct (digits_of (expand w)) as [[|]|].
Qed.

Definition compact_digits (v : compact) : option (list bool) := digits_of (outline v).

Lemma compact_digits_sound {v ds} : compact_digits v = Some ds -> expand v = binary ds.
Proof. unfold compact_digits. rewrite outline_digits. apply digits_of_sound. Qed.

Definition compact_binary (ds : list bool) : compact :=
  fold_right (fun d v => Tree (class_digit d) [v]) (Count 0) ds.

Lemma compact_binary_sound ds : expand (compact_binary ds) = binary ds.
Proof. induction ds as [|d ds IH]; [reflexivity|]. cbn. do 2 f_equal. exact IH. Qed.

(** ** Building and taking apart *)

Definition compact_node (c : class) (vs : list compact) : compact :=
  match vs with
  | [] => if Pos.eqb c class_Eps then Count 0 else Tree c vs
  | [Count n] => if Pos.eqb c class_S then Count (N.succ n) else Tree c vs
  | _ => Tree c vs
  end.

Lemma compact_node_sound c vs : expand (compact_node c vs) = Object c (map expand vs).
Proof.
  destruct vs as [|[n|d ws] [|]]; try reflexivity; cbn [compact_node].
  - destruct (Pos.eqb_spec c class_Eps) as [->|_]; reflexivity.
  - destruct (Pos.eqb_spec c class_S) as [->|_]; [apply unary_succ | reflexivity].
Qed.

Definition compact_parts (v : compact) : class * list compact :=
  match v with
  | Count n => if n =? 0 then (class_Eps, []) else (class_S, [Count (N.pred n)])
  | Tree c vs => (c, vs)
  end.

Lemma compact_parts_sound v :
  expand v = Object (fst (compact_parts v)) (map expand (snd (compact_parts v))).
Proof.
  destruct v as [n|c vs]; [|reflexivity].
  cbn [expand compact_parts]. rewrite unary_unfold. now destruct (n =? 0).
Qed.

(** ** The built-in operations

    The interpreter's own code for each row of [builtins]. A new operation
    needs a function, its lemma, and an entry in [compact_operations]. *)

Definition binary_sum (u v : compact) : option compact :=
  let? ds := compact_digits u in
  let? es := compact_digits v in
  Some (compact_binary (add_digits ds es false)).

Lemma binary_sum_sound u v w : binary_sum u v = Some w -> adds (expand u) (expand v) (expand w).
Proof.
  unfold binary_sum. destruct (compact_digits u) as [ds|] eqn:first; [|discriminate].
  destruct (compact_digits v) as [es|] eqn:second; [intros [= <-] | discriminate].
  rewrite (compact_digits_sound first), (compact_digits_sound second), compact_binary_sound.
  apply adds_binary.
Qed.

Definition compact_add : operation compact := fun u args =>
  match args with
  | [v] => match u, v with Count m, Count n => Some (Count (m + n)) | _, _ => binary_sum u v end
  | _ => None
  end.

Lemma compact_add_sound : implements expands builtin_add compact_add.
Proof.
  intros u vs w self args computed -> ->%expands_all. destruct vs as [|v [|]]; try discriminate.
  exists (expand w). split; [|reflexivity]. exists (expand v). split; [reflexivity|].
  destruct u as [m|], v as [n|]; [|now apply binary_sum_sound ..].
  injection computed as <-. apply adds_unary.
Qed.

Definition compact_operations : list (operation compact) := [compact_add].

Lemma compact_operations_sound : Forall2 (implements expands) builtins compact_operations.
Proof. repeat constructor. exact compact_add_sound. Qed.

(** ** The domain *)

Definition compacts : domain compact := {|
  of_count := Count;
  of_parts := compact_node;
  parts_of v := Some (compact_parts v);
  classes_of v := Some [fst (compact_parts v)];
  operations := compact_operations |}.

Lemma compacts_faithful : faithful compacts expands.
Proof.
  split; cbn [compacts of_count of_parts parts_of classes_of].
  - reflexivity.
  - intros c vs os ->%expands_all. symmetry. apply compact_node_sound.
  - intros v c vs o [= parts] ->. exists (map expand vs). split.
    + now rewrite compact_parts_sound, parts.
    + rewrite <- (map_id vs) at 1. now apply describes_map.
  - intros v cs o [= <-] ->. rewrite compact_parts_sound. now left.
  - exact compact_operations_sound.
Qed.
