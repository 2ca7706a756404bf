(** * A run that comes back to a state never ends *)

From Coq Require Import List NArith BinInt.
From OO Require Import Semantics Statements Execute Activations.
Import ListNotations.

(** All of a state that its steps depend on. *)
Definition without_usage (st : state) : frame * list (frame * receiver) := (running st, callers st).

Section Program.
Variable p : program.

(** After [lead] steps on this input, the run comes back to its state in one step and [more]. *)
Definition comes_back (input : list (var * value)) (choices : list Z) (lead more : positive) :
  Prop :=
  match execute p lead (start p (listed input)) choices with
  | At st choices =>
      match advance p st choices with
      | At next choices =>
          match execute p more next choices with
          | At last _ => (all_buildable p input, without_usage last) = (true, without_usage st)
          | _ => False
          end
      | _ => False
      end
  | _ => False
  end.

Lemma step_alike c st next other : step p c st = Running next ->
  without_usage other = without_usage st ->
  exists own, step p c other = Running own /\ without_usage own = without_usage next.
Proof.
  destruct st as [[m vs ts] waiting now], other as [fr others usage]. intros stepped [= -> ->].
  revert stepped. cbv beta iota zeta delta [step].
  repeat lazymatch goal with
         | |- Running _ = _ -> _ => intros [= <-]; now eexists
         | |- match ?x with _ => _ end = _ -> _ => destruct x; try discriminate
         end.
Qed.

Lemma leads_by_choices first st : leads p first st -> exists choices, runs p choices first st.
Proof.
  induction 1 as [|st c st' _ [choices ran] stepped]; [now exists []|]. exists (choices ++ [c]).
  revert first ran. induction choices as [|d choices IH]; [intros first ->; now exists st'|].
  intros first (next & step & ran). exists next. auto.
Qed.

Lemma round_and_round c round st last :
  runs p (c :: round) st last -> without_usage last = without_usage st ->
  forall choices middle other, runs p choices middle last ->
  without_usage other = without_usage middle -> goes_on p other.
Proof.
  intros (second & first_step & around) same. cofix again. intros [|d choices] middle other.
  - intros over alike. assert (back : without_usage other = without_usage st) by congruence.
    destruct (step_alike _ _ _ _ first_step back) as (own & stepped & still).
    exact (goes_on_next p _ _ _ stepped (again _ _ _ around still)).
  - intros (next & step & rest) alike.
    destruct (step_alike _ _ _ _ step alike) as (own & stepped & still).
    exact (goes_on_next p _ _ _ stepped (again _ _ _ rest still)).
Qed.

Theorem cycle_sound input choices lead more : comes_back input choices lead more -> endless p.
Proof.
  unfold comes_back, advance.
  pose proof (execute_genuine p _ lead (start p (listed input)) choices (leads_here _ _)) as ran.
  destruct (execute p lead _ _) as [st unused|]; [|easy].
  destruct (match todo _ with [] => _ | _ => _ end) as [c rest].
  destruct (step p c st) as [next| |] eqn:stepped; try easy.
  pose proof (execute_genuine p _ more next rest (leads_here _ _)) as around.
  destruct (execute p more _ _) as [last ?|]; [|easy].
  intros [built%listed_legal same]%pair_equal_spec. exists (listed input). split; [exact built|].
  apply leads_by_choices in around as [round around].
  assert (whole : runs p (c :: round) st last) by now exists next.
  pose proof (round_and_round _ _ _ _ whole same _ _ _ whole eq_refl) as forever.
  clear - ran forever. cbn in ran. induction ran; eauto using goes_on.
Qed.

End Program.
