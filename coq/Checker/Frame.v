(** * The frame rule: commands keep the variables that they do not write *)

From Coq Require Import List NArith.
From OO Require Import Classic Measure Safety.
Import ListNotations.

Definition receiver_variables (r : receiver) : list var :=
  match r with Held x => [x] | This _ xs => xs end.

(** The command writes only variables that [allowed] accepts. *)
Fixpoint writes_only (allowed : var -> bool) (c : command) : bool :=
  match c with
  | Assign x _ => allowed x
  | Call result r _ _ _ =>
      match result with Some x => allowed x | None => true end
      && forallb allowed (receiver_variables r)
  | Block cs => forallb (writes_only allowed) cs
  | If _ c d | While c _ d => writes_only allowed c && writes_only allowed d
  | Loop _ c => writes_only allowed c
  end.

Definition task_writes_only (allowed : var -> bool) (t : task) : bool :=
  match t with Do c => writes_only allowed c | Guard _ _ _ => true end.

Scheme exec_induction := Minimality for exec Sort Prop
  with repeats_induction := Minimality for repeats Sort Prop.

Section Outside.
Context {allowed : var -> bool} {x : var}.
Hypothesis outside : allowed x = false.

Lemma update_outside s y v : allowed y = true -> update s y v x = s x.
Proof. intros inside. unfold update. destruct (Pos.eqb_spec x y); congruence. Qed.

Lemma update_all_outside ys : forall s vs, forallb allowed ys = true -> update_all s ys vs x = s x.
Proof.
  induction ys as [|y ys IH]; intros s vs; [reflexivity|]. intros [first rest]%andb_prop.
  cbn [update_all]. now rewrite IH, update_outside.
Qed.

Lemma store_back_outside s r v :
  forallb allowed (receiver_variables r) = true -> store_back s r v x = s x.
Proof.
  destruct r as [y|c ys]; [apply (update_all_outside [y] s [v]) | apply update_all_outside].
Qed.

Lemma exec_outside {p} : forall c s s', exec p c s s' -> writes_only allowed c = true -> s' x = s x.
Proof.
  pose (kept c (s s' : store) := writes_only allowed c = true -> s' x = s x).
  apply (exec_induction p kept (fun c _ => kept c)); unfold kept.
  - (* assignment *) intros y e s. apply update_outside.
  - (* call *) intros [y|] r only f args s self' v _ _; cbn [store_result].
    + intros [result receiver]%andb_prop. now rewrite update_outside, store_back_outside.
    + apply store_back_outside.
  - (* skip *) reflexivity.
  - (* block *) intros c cs s s1 s2 _ IH1 _ IH2 [first rest]%andb_prop. now rewrite IH2, IH1.
  - (* then *) intros e yes no s s' _ _ IH [taken _]%andb_prop. now apply IH.
  - (* else *) intros e yes no s s' _ _ IH [_ taken]%andb_prop. now apply IH.
  - (* neither *) reflexivity.
  - (* loop *) intros y body s s' _ IH. exact IH.
  - (* while, at its end *) intros test e body s s1 _ IH _ [tested _]%andb_prop. now apply IH.
  - (* while, one round *) intros test e body s s1 s2 s3 _ IH1 _ _ IH2 _ IH3 whole.
    destruct (andb_prop _ _ whole) as [tested inner]. now rewrite IH3, IH2, IH1.
  - (* no repetition *) reflexivity.
  - (* one more *) intros c n s s1 s2 _ IH1 _ IH2 inner. now rewrite IH2, IH1.
Qed.

End Outside.

Definition same_outside (allowed : var -> bool) (s s' : store) : Prop :=
  forall x, allowed x = false -> s' x = s x.

Lemma all_safe_frame {p a limit allowed todo post s0 s} :
  forallb (task_writes_only allowed) todo = true ->
  all_safe p a limit todo post s -> same_outside allowed s0 s ->
  all_safe p a limit todo (fun s' => post s' /\ same_outside allowed s0 s') s.
Proof.
  revert s. induction todo as [|[c|e n does] todo IH]; intros s writes before same.
  - now split.
  - apply andb_prop in writes as [first rest]. apply (safe_weaken before). intros s1 ran later.
    apply (IH s1 rest later). intros x outside.
    rewrite (exec_outside outside c s s1 ran first). now apply same.
  - intros went. apply IH; auto.
Qed.
