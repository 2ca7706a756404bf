(** * Runs without end

    A recurrent set has locations that no path leaves, and in which no step can fail. It holds a
    run for ever. *)

From Coq Require Import List NArith BinInt Lia Bool FMapPositive.
From OO Require Import Semantics Statements Values Execute BoolChecks.
From OO Require Import Measures Kinds Forms Conditions Abstract Verdicts Explore Locations Pursuit.
Import ListNotations.
Local Open Scope Z_scope.

(** The run on [lead_input] is at location 1 after [lead_steps] steps, with [lead_slots] in its
    slots. *)
Record recurrent_set := RecurrentSet {
  lead_input : list (var * value);
  lead_choices : list Z;
  lead_steps : positive;
  lead_slots : list (positive * value);
  recurrent_course : course
}.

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
  { intros us each. induction each as [|w us first _ IH]; intros [|v vs]; try easy.
    now intros [->%first ->%IH]%both_true. }
  induction u as [a|us IH|c us IH] using value_induction; intros []; try discriminate;
    cbn [same_value].
  - now intros ->%Z.eqb_eq.
  - now intros ->%(lists _ IH).
  - now intros [->%Pos.eqb_eq ->%(lists _ IH)]%both_true.
Qed.

Section Program.
Variables (p : program) (t : recurrent_set).

Definition entering (s : sym) : value :=
  match s with Slot k => listed (lead_slots t) k | _ => Int 0 end.

Definition is_at (loc : location) (st : state) : bool :=
  all2 (fun (l : layout) fr =>
    forallb (fun entry => same_value (entering (snd entry)) (get (variables fr) (fst entry)))
    (fst l)
                               &&& all2 same_value (operands fr) (map entering (snd l)))
    (layouts loc) (running st :: map fst (callers st))
  &&& forallb (fun f => match f with
                        | Nonneg f => 0 <=? eval_form entering f
                        | Integer s f => same_value (entering s) (Int (eval_form entering f))
                        | Shape s c fields =>
                            same_value (entering s) (build c (map entering fields))
                        | Listed k s => conforms k (entering s)
                        | _ => false
                        end) (assumed loc).

Definition check_recurrent_set : verdict :=
  let (first, c) := (start p (listed (lead_input t)), recurrent_course t) in
  match execute p (lead_steps t) first (lead_choices t), course_locations c with
  | At st _, loc :: _ =>
      ensure (all_buildable p (lead_input t)) Input_not_legal >>>
      ensure (is_at loc st) Run_does_not_reach_first_location >>>
      check_closed c false (course_sites p c (real_control st))
  | _, _ => Rejected Run_does_not_reach_first_location
  end.

(** ** Soundness *)

Lemma for_ever (Inside : state -> Prop) :
  (forall st, Inside st -> comes_to p Inside st) -> forall st, comes_to p Inside st -> goes_on p st.
Proof.
  intros again. cofix further. intros st [c st' stepped next].
  apply (goes_on_next p st c st' stepped), further. destruct next; auto.
Qed.

Lemma is_at_sound loc st : is_at loc st = true -> at_location p entering loc (real_control st) st.
Proof.
  intros [frames facts]%both_true. split; [reflexivity| |].
  - revert frames. generalize (running st :: map fst (callers st)).
    induction (layouts loc) as [|l ls IH]; intros [|fr frs]; try discriminate; [constructor|].
    intros [[each pushed%(all2_same same_value_eq)]%both_true others]%both_true.
    constructor; [split; [|exact pushed] | auto]. intros x s member.
    exact (same_value_eq _ _ (proj1 (forallb_forall _ _) each _ member)).
  - apply Forall_forall. intros f found%(proj1 (forallb_forall _ _) facts).
    destruct f; try discriminate; [now apply Z.leb_le | now apply same_value_eq.. | exact found].
Qed.

Theorem recurrent_set_sound : check_recurrent_set = Accepted -> endless p.
Proof.
  unfold check_recurrent_set.
  pose proof (execute_genuine p _ (lead_steps t) (start p (listed (lead_input t))) (lead_choices t)
                (leads_here _ _)) as ran.
  destruct (execute _ _ _ _) as [st unused|]; [|discriminate].
  destruct (course_locations _) as [|loc others] eqn:locs; [discriminate|].
  intros [[built%ensured%listed_legal there%ensured%is_at_sound]%both_accepted
          closed]%both_accepted.
  exists (listed (lead_input t)). split; [exact built|].
  enough (forever : goes_on p st) by (clear - ran forever; induction ran; eauto using goes_on).
  pose (Inside now := exists n s h, is_inside p (recurrent_course t) (real_control st) n s h now).
  assert (again : forall now, Inside now -> comes_to p Inside now).
  { intros now (n & s & h & inside).
    destruct (closed_sound _ _ _ _ _ _ _ _ closed inside) as (g & _ & [[[=] _]|onward]).
    revert onward. apply comes_to_weaker. intros next [sy [=]|k sy s' _ _ _ arrived].
    eexists _, _, _. exact arrived. }
  apply (for_ever Inside again), again. eexists _, _, entering.
  split; [unfold course_sites; rewrite locs; now left | reflexivity | reflexivity | exact there].
Qed.

End Program.
