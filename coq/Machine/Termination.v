(** * A run that goes on for ever uses time for ever

    Each step that takes no time makes the tasks that are left lighter. *)

From Coq Require Import List NArith BinInt Lia Wf_nat.
From OO Require Import Semantics Statements Steps.
Import ListNotations.
Local Unset Lia Cache.

Definition total {A} (weight : A -> nat) : list A -> nat := fold_right (fun x n => weight x + n) 0.

Fixpoint expr_weight (e : expr) : nat :=
  match e with
  | Read _ | Any => 1
  | Apply _ es => 2 + total expr_weight es
  | Lazy _ a b => 4 + expr_weight a + expr_weight b
  end.

Fixpoint command_weight (c : command) : nat :=
  match c with
  | Assign _ e | Return e | Charge e => 2 + expr_weight e
  | Call _ r _ _ args => 4 + expr_weight (load r) + total expr_weight args
  | Block cs => 1 + total (fun c => 1 + command_weight c) cs
  | If e yes no => 2 + expr_weight e + command_weight yes + command_weight no
  | While test e _ => 3 + command_weight test + expr_weight e
  | Loop _ _ | Break | Continue | Fail => 2
  end.

Definition task_weight (t : task) : nat :=
  match t with
  | Do c => command_weight c
  | Evaluate e => expr_weight e
  | Decide _ b => 3 + expr_weight b
  | Branch yes no => 1 + command_weight yes + command_weight no
  | Again test e _ => 2 + command_weight test + expr_weight e
  | _ => 1
  end.

Definition weight (st : state) : nat :=
  total task_weight (todo (running st)) + total (fun caller =>
    1 + total task_weight (todo (fst caller))) (callers st).

Lemma evaluations_weight es rest :
  total task_weight (map Evaluate es ++ rest) = total expr_weight es + total task_weight rest.
Proof. unfold total. induction es as [|e es IH]; cbn in *; lia. Qed.

Lemma next_round_lighter ts : total task_weight (next_round ts) <= total task_weight ts.
Proof. unfold total. induction ts as [|[] ts IH]; cbn in *; lia. Qed.

Lemma after_loop_lighter ts : total task_weight (after_loop ts) <= total task_weight ts.
Proof.
  pose proof (next_round_lighter ts) as lighter. unfold after_loop, total in *.
  destruct (next_round ts) as [|[] rest]; cbn in *; lia.
Qed.

Lemma unfold_lighter t rest ts :
  unfold t rest = Some ts -> total task_weight ts < task_weight t + total task_weight rest.
Proof.
  pose proof (next_round_lighter rest). pose proof (after_loop_lighter rest).
  destruct t as [[| |[|]| | | | | | | |]|[]| | | | | | | | | |]; try discriminate; intros [= <-];
    rewrite ?evaluations_weight; unfold total in *; cbn; unfold total; lia.
Qed.

Lemma task_weight_positive t : 0 < task_weight t.
Proof. destruct t as [[]|[]| | | | | | | | | |]; apply PeanoNat.Nat.lt_0_succ. Qed.

Lemma step_descends p choice st st' :
  step p choice st = Running st' -> time st' = N.succ (time st) \/ time st' = time st
    /\ weight st' < weight st.
Proof.
  destruct st as [[m vs [|t rest]] waiting now]; unfold weight.
  - destruct waiting as [|[[] r] waiting]; [discriminate|]. intros [= <-]. right.
    split; [reflexivity|]. unfold total. cbn. lia.
  - pose proof (task_weight_positive t) as positive.
    intros performed%step_inversion. revert positive.
    destruct performed as [t ts lighter%unfold_lighter| | | | | | |yes no []| | | |];
      intros positive;
      try (left; reflexivity); right; (split; [reflexivity|]);
      apply PeanoNat.Nat.add_lt_mono_r; unfold total in *; cbn in *; lia.
Qed.

(** Induction along runs whose time stays within [limit]. *)
Lemma within_limit p limit (P : state -> Prop) :
  (forall st,
   (forall choice st', step p choice st = Running st' -> (time st' <= limit)%N -> P st') -> P st) ->
  forall st, P st.
Proof.
  intros next st. remember (N.to_nat (limit - time st)) as spare eqn:left. revert st left.
  induction spare as [spare later] using lt_wf_ind. intros st.
  induction st as [st lighter] using (induction_ltof1 _ weight). intros ->.
  apply next. intros choice st' [ticked|[same less]]%step_descends inside.
  - eapply later; [|reflexivity]. lia.
  - apply lighter; [exact less | now rewrite same].
Qed.

Lemma limited_time_ends p input limit :
  (forall st, reaches p input st -> (time st <= limit)%N) -> ends p (start p input).
Proof.
  intros bound. generalize (reaches_start p input). generalize (start p input).
  apply (within_limit p limit (fun st => reaches p input st -> ends p st)).
  intros st IH reached. constructor. intros choice st' stepped.
  pose proof (reaches_next _ _ _ _ _ reached stepped). eauto.
Qed.

Theorem bounded_time_ends {p q} : time_bounded p q -> always_ends p.
Proof. intros bound input. exact (limited_time_ends p input _ (bound input)). Qed.

Theorem bounded_cost_ends {p bound} : cost_bounded p bound -> always_ends p.
Proof.
  intros within input. apply (limited_time_ends p input (bound input)).
  intros st low%within. unfold cost in low. lia.
Qed.

Theorem endless_time {p} : endless p -> superpolynomial_time p.
Proof.
  intros (input & fine & forever) q. exists input.
  generalize (reaches_start p input). revert forever. generalize (start p input).
  apply (within_limit p (at_sizes q input) (fun st => goes_on p st -> reaches p input st ->
           exists st, legal p input /\ reaches p input st /\ (at_sizes q input < time st)%N)).
  intros st IH [choice st' stepped forever] reached.
  pose proof (reaches_next _ _ _ _ _ reached stepped).
  destruct (N.le_gt_cases (time st') (at_sizes q input)); eauto.
Qed.

Theorem endless_excludes_ending {p} : endless p -> ~ always_ends p.
Proof.
  intros (input & _ & forever) all_end. specialize (all_end input).
  induction all_end as [st _ IH]. destruct forever. eauto.
Qed.
