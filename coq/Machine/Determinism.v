(** * A program without [any] has one run on each input

    No certificate includes this file. *)

From Coq Require Import List NArith BinInt Bool.
From OO Require Import Semantics Steps.
Import ListNotations.

Fixpoint fixed_expr (e : expr) : bool :=
  match e with
  | Read _ => true
  | Any => false
  | Apply _ es => forallb fixed_expr es
  | Lazy _ a b => fixed_expr a && fixed_expr b
  end.

Fixpoint fixed_command (c : command) : bool :=
  match c with
  | Assign _ e | Return e | Charge e => fixed_expr e
  | Call _ _ _ _ args => forallb fixed_expr args
  | Block cs => forallb fixed_command cs
  | If e a b | While a e b => fixed_expr e && (fixed_command a && fixed_command b)
  | Loop _ body => fixed_command body
  | Break | Continue | Fail => true
  end.

Definition without_any (p : program) : bool :=
  fixed_command (main p)
    && forallb (fun m => fixed_command (code m) && fixed_expr (returns m)) (methods p).

Definition fixed_task (t : task) : bool :=
  match t with
  | Do c | Rounds c => fixed_command c
  | Evaluate e | Decide _ e => fixed_expr e
  | Branch a b => fixed_command a && fixed_command b
  | Again a e b | Enter a e b => fixed_expr e && (fixed_command a && fixed_command b)
  | _ => true
  end.

Definition fixed_state (st : state) : bool :=
  forallb fixed_task (todo (running st))
    && forallb (fun caller => forallb fixed_task (todo (fst caller))) (callers st).

Lemma fixed_evaluations es rest :
  forallb fixed_task (map Evaluate es ++ rest) = forallb fixed_expr es && forallb fixed_task rest.
Proof. induction es as [|e es IH]; [reflexivity|]. cbn. now rewrite IH, andb_assoc. Qed.

Lemma fixed_load r : fixed_expr (load r) = true.
Proof. destruct r as [x|c xs]; [reflexivity | now induction xs]. Qed.

Lemma fixed_next_round ts :
  forallb fixed_task ts = true -> forallb fixed_task (next_round ts) = true.
Proof. induction ts as [|[] ts IH]; cbn; rewrite ?andb_true_iff; tauto. Qed.

Lemma fixed_after_loop ts :
  forallb fixed_task ts = true -> forallb fixed_task (after_loop ts) = true.
Proof.
  intros fixed%fixed_next_round. unfold after_loop.
  destruct (next_round ts) as [|[] rest]; cbn in *; rewrite ?andb_true_iff in *; tauto.
Qed.

Lemma fixed_unfold t rest ts :
  unfold t rest = Some ts -> fixed_task t = true -> forallb fixed_task rest = true ->
  forallb fixed_task ts = true.
Proof.
  pose proof (fixed_next_round rest). pose proof (fixed_after_loop rest).
  destruct t as [[| |[|]| | | | | | | |]|[]| | | | | | | | | |]; try discriminate; intros [= <-];
    rewrite ?fixed_evaluations; cbn; rewrite ?fixed_load, ?andb_true_iff; tauto.
Qed.

Section Program.
Variable p : program.
Hypothesis no_any : without_any p = true.

Lemma fixed_method c f m :
  lookup p c f = Some m -> fixed_command (code m) = true /\ fixed_expr (returns m) = true.
Proof.
  intros [member _]%find_some. apply andb_prop in no_any as [_ each].
  apply andb_prop, (proj1 (forallb_forall _ _) each m member).
Qed.

Lemma fixed_step choice st st' : step p choice st = Running st' -> fixed_state st = true ->
  fixed_state st' = true.
Proof.
  destruct st as [[m vs [|t rest]] waiting now]; unfold fixed_state.
  - destruct waiting as [|[[] r] waiting]; [discriminate | now intros [= <-]].
  - intros [u ts unfolded| | | | | | |yes no []|
            | | |only f n c fields callee _ found%fixed_method]%step_inversion;
      [pose proof (fixed_unfold _ _ _ unfolded)|..]; cbn; rewrite ?andb_true_iff; tauto.
Qed.

Theorem choices_do_not_matter input st choice :
  reaches p input st -> step p choice st = step p 0 st.
Proof.
  intros reached. assert (fixed : fixed_state st = true).
  { induction reached; [|eauto using fixed_step]. apply andb_prop in no_any as [in_main _].
    unfold fixed_state. cbn. now rewrite in_main. }
  now destruct st as [[m vs [|[|[]| | | | | | | | | |] rest]] waiting now].
Qed.

Definition after (n : nat) (input : store) : outcome :=
  Nat.iter n (fun now => match now with Running st => step p 0 st | _ => now end)
    (Running (start p input)).

Lemma reached_after input st : reaches p input st -> exists n, after n input = Running st.
Proof.
  intros reached. induction reached as [|st choice st' reached [n IH] stepped]; [now exists 0|].
  exists (S n). unfold after in *. cbn [Nat.iter nat_rect]. unfold Nat.iter in IH.
  now rewrite IH, <- (choices_do_not_matter input st choice).
Qed.

Lemma stays_finished input n k st :
  after n input = Running st -> step p 0 st = Finished -> n < k -> after k input = Finished.
Proof.
  unfold after, Nat.iter. intros at_n stopped later.
  induction later as [|k _ IH]; cbn [nat_rect]; [now rewrite at_n | now rewrite IH].
Qed.

Theorem deterministic input a b : finishes p input a -> finishes p input b -> a = b.
Proof.
  intros (s & [n at_n]%reached_after & s_stops & ->) (t & [k at_k]%reached_after & t_stops & ->).
  destruct (PeanoNat.Nat.lt_trichotomy n k) as [order|[->|order]].
  - now rewrite (stays_finished input n k s) in at_k.
  - congruence.
  - now rewrite (stays_finished input k n t) in at_n.
Qed.

End Program.
