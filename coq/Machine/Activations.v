(** * A method runs alike under all callers

    So a call can be looked at by itself, under a [keeper]: a caller that has nothing left to do. *)

From Coq Require Import List NArith BinInt Lia FMapPositive.
From OO Require Import Semantics Steps Watching.
Import ListNotations.
Local Unset Lia Cache.

(** The state with further callers below its own. *)
Definition above (below : list (frame * receiver)) (st : state) : state :=
  State (running st) (callers st ++ below) (used st).

Definition keeper (kept : list value) : frame := Frame (PositiveMap.empty _) kept [].

(** The caller, once it has got these operands back. *)
Definition with_results (results : list value) (caller : frame) : frame :=
  Frame (variables caller) (results ++ operands caller) (todo caller).

(** The values that the peak has to bound at a step. *)
Definition watched_at (st st' : state) : list value :=
  watched (todo (running st)) (operands (running st)) (operands (running st')).

Section Program.
Variable p : program.

Fixpoint runs (choices : list Z) (st last : state) : Prop :=
  match choices with
  | [] => st = last
  | c :: rest => exists st', step p c st = Running st' /\ runs rest st' last
  end.

Lemma reached_by_choices input st :
  reaches p input st -> exists choices, runs choices (start p input) st.
Proof.
  induction 1 as [|st c st' _ [choices ran] stepped]; [now exists []|].
  exists (choices ++ [c]). revert ran. generalize (start p input).
  induction choices as [|k ks IH]; intros from; [intros <-; now exists st'|].
  intros (next & first_step & ran). exists next. auto.
Qed.

Definition is_spent (st : state) : Prop := todo (running st) = [] /\ callers st = [].

Lemma spent_or_not st : is_spent st \/ ~ is_spent st.
Proof. unfold is_spent. destruct (todo _), (callers st); auto; right; now intros []. Qed.

Lemma step_under below c st : ~ is_spent st ->
  step p c (above below st)
  = match step p c st with Running st' => Running (above below st') | other => other end.
Proof.
  destruct st as [[m vs [|t rest]] waiting now]; intros busy.
  { destruct waiting as [|[[] r] waiting]; [now destruct busy | reflexivity]. }
  destruct t as [[]|[]|o n|decisive b|[|]|[|]| |body| | |only f n|];
    cbn [step above running callers used]; try reflexivity.
  - now destruct (operate _ _ _).
  - destruct (hd _ vs) as [z| |]; try reflexivity. destruct (Z.eqb z _); [reflexivity|].
    now destruct (Z.eqb z _).
  - now destruct (hd _ vs) as [[]| |].
  - now destruct (truth _) as [[]|].
  - destruct (parts _) as [[d fields]|]; [|reflexivity]. destruct (allows _ _); [|reflexivity].
    destruct (lookup p d f); [now destruct (andb _ _)|].
    destruct (rev _) as [|y [|]]; try reflexivity. destruct (Pos.eqb _ _); [|reflexivity].
    now destruct (sum _ _).
  - now destruct (hd _ vs).
Qed.

Lemma step_returns c st r : is_spent st -> exists self result, forall caller below,
  step p c (above ((caller, r) :: below) st)
  = Running (State (with_results [self; result] caller) below (used st)).
Proof.
  destruct st as [[m vs ts] waiting now]. intros [[= ->] [= ->]]. eexists _, _. now intros [] below.
Qed.

Section Call.
Variables (caller : frame) (r : receiver) (below : list (frame * receiver)) (kept : list value).
Local Notation really := (above ((caller, r) :: below)).
Local Notation alone := (above [(keeper kept, r)]).

(** A run that starts in a call stays in it, or returns from it and goes on. *)
Variant call_ends (choices : list Z) (st last : state) : Prop :=
| is_pending inner : last = really inner -> runs choices (alone st) (alone inner) ->
    call_ends choices st last
| has_returned inside after self result u :
    runs inside (alone st) (State (keeper (self :: result :: kept)) [] u) ->
    runs after (State (with_results [self; result] caller) below u) last ->
    length inside <= length choices -> length after < length choices -> call_ends choices st last.

Theorem call_splits last choices : forall st, runs choices (really st) last ->
  call_ends choices st last.
Proof.
  induction choices as [|c choices IH]; intros st; [intros <-; now apply is_pending with st|].
  intros (next & stepped & ran). destruct (spent_or_not st) as [done|busy].
  - destruct (step_returns c st r done) as (self & result & returns).
    rewrite returns in stepped. injection stepped as <-.
    apply (has_returned _ _ _ [c] choices self result (used st)); cbn [length]; try lia; [|easy].
    eexists. split; [apply returns | reflexivity].
  - pose proof (step_under [(keeper kept, r)] c st busy) as same.
    rewrite step_under in stepped by exact busy.
    destruct (step p c st) as [st'| |]; try discriminate. injection stepped as <-.
    destruct (IH _ ran) as [inner -> pending|inside after self result u returned later short less].
    + apply is_pending with inner; [reflexivity | now exists (alone st')].
    + apply (has_returned _ _ _ (c :: inside) after self result u); cbn [length]; try lia; [|easy].
      now exists (alone st').
Qed.

Lemma pending_is_not_finished c st : step p c (really st) <> Finished.
Proof. intros [_ none]%finished_inversion. cbn in none. now destruct (callers st). Qed.

Lemma pending_is_watched c st next : step p c (really st) = Running next ->
  exists own, step p c (alone st) = Running own /\
    watched_at (really st) next = watched_at (alone st) own.
Proof.
  destruct (spent_or_not st) as [done|busy].
  - destruct (step_returns c st r done) as (self & result & returns). intros _. eexists.
    split; [apply returns|]. unfold watched_at. cbn [above running]. now rewrite (proj1 done).
  - rewrite !step_under by exact busy. destruct (step p c st); try discriminate. intros [= <-].
    eauto.
Qed.

End Call.
End Program.
