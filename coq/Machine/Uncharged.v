(** * The cost of a program without [charge] is its time *)

From Coq Require Import List NArith Bool.
From OO Require Import Semantics Statements Steps.
Import ListNotations.

Fixpoint free_command (c : command) : bool :=
  match c with
  | Charge _ => false
  | Block cs => forallb free_command cs
  | If _ a b | While a _ b => free_command a && free_command b
  | Loop _ body => free_command body
  | _ => true
  end.

Definition without_charges (p : program) : bool :=
  free_command (main p) && forallb (fun m => free_command (code m)) (methods p).

Definition free_task (t : task) : bool :=
  match t with
  | Pay => false
  | Do c | Rounds c => free_command c
  | Branch a b | Again a _ b | Enter a _ b => free_command a && free_command b
  | _ => true
  end.

Definition free_state (st : state) : Prop :=
  charges_paid (used st) = 0%N /\ forallb free_task (todo (running st)) = true /\
  forallb (fun caller => forallb free_task (todo (fst caller))) (callers st) = true.

Lemma free_unfold t rest ts : unfold t rest = Some ts -> free_task t = true ->
  forallb free_task rest = true -> forallb free_task ts = true.
Proof.
  assert (operands : forall es ts, forallb free_task (map Evaluate es ++ ts) = forallb free_task
    ts).
  { now induction es. }
  assert (continued : forallb free_task rest = true -> forallb free_task (next_round rest) = true).
  { clear. induction rest as [|[] others IH]; cbn; try easy; rewrite ?andb_true_iff; tauto. }
  assert (broken : forallb free_task rest = true -> forallb free_task (after_loop rest) = true).
  { intros free%continued. unfold after_loop. clear - free.
    destruct (next_round rest) as [|[] others]; cbn in *; try easy; rewrite ?andb_true_iff in *;
      tauto. }
  destruct t as [[| |[|]| | | | | | | |]|[]| | | | | | | | | |]; try discriminate; intros [= <-];
    rewrite ?operands; cbn; rewrite ?andb_true_iff; tauto.
Qed.

Theorem cost_is_time {p q} :
  time_bounded p q -> without_charges p = true -> cost_bounded p (at_sizes q).
Proof.
  intros timed [in_main in_methods]%andb_prop input st reached. unfold cost.
  enough (free_state st) as [-> _] by (rewrite N.add_0_r; auto). clear timed.
  induction reached as [|st choice st' _ IH stepped];
    [unfold free_state; cbn; now rewrite in_main|].
  revert stepped IH. destruct st as [[m vs [|t rest]] waiting now]; unfold free_state.
  - destruct waiting as [|[[] r] waiting]; [discriminate|]. intros [= <-]. cbn.
    rewrite andb_true_iff. tauto.
  - intros [u ts unfolded| | | | | | |yes no []| | | |only f n c fields callee _
      found]%step_inversion;
      [pose proof (free_unfold _ _ _ unfolded)|..|
       pose proof (proj1 (forallb_forall _ _) in_methods _ (proj1 (find_some _ _ found)))];
      cbn; rewrite ?andb_true_iff; tauto || easy.
Qed.
