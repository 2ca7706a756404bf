(** * Runs without end

    A set of nodes that no path leaves, and in which no step can fail, holds a run for ever. *)

From Coq Require Import List NArith BinInt Lia Bool FMapPositive.
From OO Require Import Semantics Statements Values Execute BoolChecks.
From OO Require Import Measures Kinds Forms Knowledge Abstract Explore Nodes Pursuit.
Import ListNotations.
Local Open Scope Z_scope.

(** The run on [trap_input] is at node 1 after [trap_steps] steps, with [trap_slots] in its slots. *)
Record trap := Trap {
  trap_input : list (var * value); trap_choices : list Z; trap_steps : positive; trap_slots : list (positive * value);
  trap_course : course }.

Fixpoint same_value (u v : value) : bool :=
  match u, v with
  | Int a, Int b => a =? b
  | Array us, Array vs => all2 same_value us vs
  | Object c us, Object d vs => Pos.eqb c d &&& all2 same_value us vs
  | _, _ => false
  end.

Lemma same_value_eq u : forall v, same_value u v = true -> u = v.
Proof.
  assert (lists : forall us, Forall (fun u => forall v, same_value u v = true -> u = v) us ->
                    forall vs, all2 same_value us vs = true -> us = vs).
  { intros us each. induction each as [|w us first _ IH]; intros [|v vs]; try easy. now intros [->%first ->%IH]%both_true. }
  induction u as [a|us IH|c us IH] using value_induction; intros []; try discriminate; cbn [same_value].
  - now intros ->%Z.eqb_eq.
  - now intros ->%(lists _ IH).
  - now intros [->%Pos.eqb_eq ->%(lists _ IH)]%both_true.
Qed.

Section Program.
Variables (p : program) (t : trap).

Definition entering (s : sym) : value := match s with Slot k => listed (trap_slots t) k | _ => Int 0 end.

Definition is_at (nd : node) (st : state) : bool :=
  all2 (fun (l : layout) fr => forallb (fun entry => same_value (entering (snd entry)) (get (variables fr) (fst entry))) (fst l)
                               &&& all2 same_value (operands fr) (map entering (snd l)))
    (layouts nd) (running st :: map fst (callers st))
  &&& forallb (fun f => match f with
                        | Nonneg f => 0 <=? worth entering f
                        | Integer s f => same_value (entering s) (Int (worth entering f))
                        | Shape s c fields => same_value (entering s) (build c (map entering fields))
                        | Listed k s => conforms k (entering s)
                        | _ => false
                        end) (assumed nd).

Definition trap_checks : bool :=
  match execute p (trap_steps t) (start p (listed (trap_input t))) (trap_choices t), course_nodes (trap_course t) with
  | At st _, nd :: _ =>
      all_buildable p (trap_input t) &&& is_at nd st &&& is_closed (trap_course t) false (course_sites p (trap_course t) (real_control st))
  | _, _ => false
  end.

(** ** Soundness *)

Lemma for_ever (Inside : state -> Prop) : (forall st, Inside st -> comes_to p Inside st) -> forall st, comes_to p Inside st -> goes_on p st.
Proof.
  intros again. cofix further. intros st [c st' stepped next]. apply (goes_on_next p st c st' stepped), further.
  destruct next; auto.
Qed.

Lemma is_at_sound nd st : is_at nd st = true -> at_node p entering nd (real_control st) st.
Proof.
  intros [frames facts]%both_true. split; [reflexivity| |].
  - revert frames. generalize (running st :: map fst (callers st)).
    induction (layouts nd) as [|l ls IH]; intros [|fr frs]; try discriminate; [constructor|].
    intros [[each pushed%(all2_same same_value_eq)]%both_true others]%both_true. constructor; [split; [|exact pushed] | auto].
    intros x s member. exact (same_value_eq _ _ (proj1 (forallb_forall _ _) each _ member)).
  - apply Forall_forall. intros f found%(proj1 (forallb_forall _ _) facts).
    destruct f; try discriminate; [now apply Z.leb_le | now apply same_value_eq.. | exact found].
Qed.

Theorem trap_sound : trap_checks = true -> endless p.
Proof.
  unfold trap_checks. pose proof (execute_genuine p _ (trap_steps t) (start p (listed (trap_input t))) (trap_choices t) (leads_here _ _)) as ran.
  destruct (execute _ _ _ _) as [st unused|]; [|discriminate]. destruct (course_nodes _) as [|nd others] eqn:nodes; [discriminate|].
  intros [[built%listed_legal there%is_at_sound]%both_true closed]%both_true.
  exists (listed (trap_input t)). split; [exact built|].
  enough (forever : goes_on p st) by (clear - ran forever; induction ran; eauto using goes_on).
  pose (Inside now := exists n s h, is_inside p (trap_course t) (real_control st) n s h now).
  assert (again : forall now, Inside now -> comes_to p Inside now).
  { intros now (n & s & h & inside). destruct (closed_sound _ _ _ _ _ _ _ _ closed inside) as (g & _ & [[[=] _]|onward]).
    revert onward. apply comes_to_weaker. intros next [sk [=]|k sk s' _ _ _ arrived]. eexists _, _, _. exact arrived. }
  apply (for_ever Inside again), again. eexists _, _, entering.
  split; [unfold course_sites; rewrite nodes; now left | reflexivity | reflexivity | exact there].
Qed.

End Program.
