(** * The rules for deriving facts, ending a path, assignments and branches *)

From Coq Require Import List NArith.
From OO Require Import Classic Measure Compare Checks Symbolic Terms Facts Peak Safety.
From OO Require Import States Sources Chains Derived Assertions Contracts Plans.
Import ListNotations.
Local Open Scope N_scope.

(** ** Derived facts and names *)

Definition check_derive (ds : list derived) (rest : plan) : checker := fun cx exit todo st =>
  let? st := derive_all (constants cx) ds st in follows rest cx exit todo st.

Lemma derive_sound ds rest : sound (check_derive ds rest).
Proof.
  intros cx exit todo st limit s P (st' & added & passes)%and_then_true valid described.
  apply (follows_safe passes valid).
  apply (describes_derive_all (constants_admissible valid) described added).
Qed.

Definition Derive ds rest : plan := Rule _ (derive_sound ds rest).

(** ** The end of a path *)

Definition check_finish (e : ending) : checker := fun _ exit todo st =>
  match todo with [] => exit st e | _ => false end.

Lemma finish_sound e : sound (check_finish e).
Proof.
  intros cx exit [|next todo] st limit s P; [|discriminate].
  intros passed _ (g & holds & known)%describes_witness. now exists st e g.
Qed.

Definition Finish i ws chains : plan := Rule _ (finish_sound (Ending i ws chains)).

(** ** A path that no run takes *)

Definition check_absurd (first second : source) : checker := fun cx _ _ st =>
  contradict (constants cx) st first second.

Lemma absurd_sound first second : sound (check_absurd first second).
Proof.
  intros cx exit todo st limit s P clash _ (g & holds & _)%describes_witness.
  destruct (no_contradiction holds clash).
Qed.

Definition Absurd first second : plan := Rule _ (absurd_sound first second).

(** ** An assignment, with the chain for its peak obligation *)

Definition check_store (chains : list chain) (rest : plan) : checker := fun cx exit todo st =>
  match todo with
  | Do (Assign x e) :: todo =>
      let v := evaluate_sym (variables st) e in
      under_peak (constants cx) st [sizeof (constants cx) v] chains &&&
      follows rest cx exit todo (with_variables st (bind (variables st) x v))
  | _ => false
  end.

Lemma store_sound chains rest : sound (check_store chains rest).
Proof.
  intros cx exit [|[[x e| | | | |]|] todo] st limit s P; try discriminate.
  intros [below passes]%both_true valid described.
  assert (fit : all_fit (constants cx) limit (update s x (evaluate s e))).
  { destruct (describes_witness described) as (g & holds & _).
    apply update_fits; [apply (store_fits holds)|].
    rewrite <- (value_evaluate e (variables_true holds)).
    apply (objects_fit holds (ss := [_])), Forall_inv in below. exact below. }
  apply safe_assign; [apply (describes_fits described) | exact fit |].
  apply (follows_safe passes valid), (describes_store described fit).
  intros g stands%variables_true _. apply (stands_for_bind stands), (value_evaluate e stands).
Qed.

Definition Store chains rest : plan := Rule _ (store_sound chains rest).

(** ** The way that a guard went becomes the fact [id] *)

Definition check_guard (id : positive) (rest : plan) : checker := fun cx exit todo st =>
  match todo with
  | Guard e n does :: todo =>
      follows rest cx exit todo (assume id (Encodes (evaluate_sym (variables st) e) n does) st)
  | _ => false
  end.

Lemma guard_sound id rest : sound (check_guard id rest).
Proof.
  intros cx exit [|[|e n does] todo] st limit s P; try discriminate.
  intros passes valid described went.
  apply (follows_safe passes valid), (describes_assume described).
  intros g stands%variables_true _. cbn [is_true]. now rewrite (value_evaluate e stands).
Qed.

Definition Assume id rest : plan := Rule _ (guard_sound id rest).

(** ** The three ways through an [if] *)

Definition check_branch (one zero other : plan) : checker := fun cx exit todo st =>
  match todo with
  | Do (If e yes no) :: todo =>
      follows one cx exit (Guard e 1 true :: tasks yes todo) st &&&
      follows zero cx exit (Guard e 0 true :: tasks no todo) st &&&
      follows other cx exit (Guard e 1 false :: Guard e 0 false :: todo) st
  | _ => false
  end.

Lemma branch_sound one zero other : sound (check_branch one zero other).
Proof.
  intros cx exit [|[[| | |e yes no| |]|] todo] st limit s P; try discriminate.
  intros [[on_one on_zero]%both_true on_other]%both_true valid described. apply safe_if.
  - apply (describes_fits described).
  - apply (follows_safe on_one valid described).
  - apply (follows_safe on_zero valid described).
  - apply (follows_safe on_other valid described).
Qed.

Definition Branch one zero other : plan := Rule _ (branch_sound one zero other).
