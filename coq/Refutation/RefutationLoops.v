(** * Hints, and any number of rounds on shapes

    The run on shapes follows a list of hints, one for each loop and each
    undecided [if] that it meets. For a loop, the hint gives an invariant, which
    one round has to keep, and a recurrence for the symbols in it. *)

From Coq Require Import List NArith Bool Lia FMapPositive.
From OO Require Import Classic Actions Spelling Descriptions.
From OO Require Import RefutationForms RefutationRecurrence RefutationShapes RefutationKnowledge.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

(** The invariant lists the variables that a round assigns, and their shapes
    may mention the slots of the recurrence. *)
Record summary := Summary { invariant : list (var * shape); growth : recurrence }.

(** The unary numeral, inside a variable, that each round of a [while] lowers by 1. *)
Record countdown := Countdown { label : symbol; holder : var; path : list nat; stop : N }.

(** The [first] and the [last] rounds of a loop are run one by one. *)
Inductive hint :=
| Rounds (n : N)                                   (* a loop of exactly [n] rounds *)
| Counted (first : N) (middle : summary) (last : N)
| Drained (first : N) (down : countdown) (middle : summary) (last : N)
| Merged (changes : list (var * shape)).           (* the join of all three branches of an [if] *)

(** What the run knows, and the hints that it has not used. *)
Definition shape_state : Type := knowledge * list hint.

Definition state_knows (counters env : valuation) (now : shape_state) : store -> Prop :=
  knows counters env (fst now).

Definition shape_sound (period : N) (R : store -> store -> Prop) (a : action shape_state) : Prop :=
  forall counters env, sensible period env -> simulates (state_knows counters env) R a.

Lemma rounds_add {R s m s1 n s2} : rounds R s m s1 -> rounds R s1 n s2 -> rounds R s (m + n) s2.
Proof.
  intros first second. induction second as [|n s2 s3 _ IH last].
  - now rewrite N.add_0_r.
  - rewrite N.add_succ_r. now apply last_round with s2.
Qed.

Definition some_rounds (R : store -> store -> Prop) (s s' : store) : Prop :=
  exists n, rounds R s n s'.

(** ** Summaries *)

(** Puts the [field] of each slot in place of its symbol. *)
Definition through (r : recurrence) (field : slot -> form) : form -> form :=
  substitute (form_for (column r field)).

Lemma worth_through r field env f : worth env (through r field f) = worth (moved r field env) f.
Proof. apply worth_substitute. Qed.

(** What the round that is checked may assume of one counter, and has to show of it. *)
Record bracket := Bracket {
  bracket_label : symbol;
  bracket_open : knowledge -> knowledge;
  bracket_close : knowledge -> bool }.

(** With its counter as in [counters'], the bracket leads from [before] to [after]. *)
Record bracket_leads b (counters counters' : valuation) (before after : store -> Prop) : Prop := {
  other_counters : forall x, x <> bracket_label b -> counters' x = counters x;
  open_keeps : forall env t s,
    before s -> knows counters' env t s -> knows counters' env (bracket_open b t) s;
  close_shows : forall env t s, bracket_close b t = true -> knows counters' env t s -> after s }.

(** The invariant [wide] is free of the counter, and a round that ends in [t'] has kept it. *)
Definition round_closes (b : bracket) (r : recurrence) (wide t' : knowledge) : bool :=
  covers_all (bracket_label b) (fun f => f) wide wide
  && covers_all (bracket_label b) (through r stepping) wide t'
  && bracket_close b t'.

Section Loops.
Variables (period : N) (round : action shape_state).

(** At least [count] rounds. *)
Definition summarise (b : bracket) (middle : summary) (count : form) : action shape_state :=
  fun '(t, hints) =>
  let r := growth middle in
  let wide := assign_each t (invariant middle) in
  let? rest := less count (constant (warm_up r)) in
  let? (t', hints) := round (bracket_open b wide, hints) in
  if grows period r rest
     && covers_all (bracket_label b) (through r entering) wide t
     && round_closes b r wide t'
  then Some (reform_all (through r (at_last rest)) wide, hints)
  else None.

Context {R : store -> store -> Prop} (round_sound : shape_sound period R round).

Lemma round_closes_sound {b r wide hints later counters counters' env before after s} :
  round (bracket_open b wide, hints) = Some later -> round_closes b r wide (fst later) = true ->
  bracket_leads b counters counters' before after -> sensible period env ->
  knows counters env wide s -> before s ->
  exists s', R s s' /\ knows counters (moved r stepping env) wide s' /\ after s'.
Proof.
  intros ran [[free kept]%andb_prop closed]%andb_prop [others opens closes] fine known holds.
  assert (opened : knows counters' env (bracket_open b wide) s).
  { apply opens; [exact holds|]. now apply (covers_all_sound free fine known). }
  destruct (round_sound counters' env fine _ later s ran opened) as (s' & step & known').
  exists s'. split; [exact step|]. split; [|now apply closes with env (fst later)].
  apply (covers_all_sound kept fine known').
  - intros x other. symmetry. now apply others.
  - intros f. now rewrite worth_through.
Qed.

(** [P j] is a further invariant, for the moment when [j] rounds are done. *)
Lemma summarise_sound (P : N -> store -> Prop) n {b middle count counters env now later s} :
  summarise b middle count now = Some later -> sensible period env ->
  state_knows counters env now s -> worth env count <= n -> P 0 s ->
  (forall j, j < n -> exists counters', bracket_leads b counters counters' (P j) (P (N.succ j))) ->
  exists s', rounds R s n s' /\ state_knows counters env later s' /\ P n s'.
Proof.
  intros ran fine known enough first each. destruct now as [t hints]. cbn [summarise] in ran.
  set (r := growth middle) in ran. set (wide := assign_each t _) in ran.
  destruct (less count _) as [rest|] eqn:warmed; [|discriminate].
  destruct (round _) as [[t' hints']|] eqn:ran_round; [|discriminate].
  destruct (grows period r rest) eqn:grown; [|discriminate].
  destruct (covers_all _ _ wide t) eqn:initially; [|discriminate].
  destruct (round_closes b r wide t') eqn:closes; [injection ran as <- | discriminate].
  assert (up_to : forall j, j <= n ->
    exists s', rounds R s j s' /\ knows counters (after_rounds r env j) wide s' /\ P j s').
  { induction j as [|j IH] using N.peano_ind; intros within.
    - exists s. split; [apply no_round|]. split; [|exact first].
      apply (covers_all_sound initially fine known); [reflexivity|].
      intros f. now rewrite worth_through.
    - destruct IH as (s1 & earlier & known1 & holds1); [lia|].
      destruct (each j) as [counters' leads]; [lia|].
      pose proof (after_rounds_sensible fine grown j) as fine1.
      destruct (round_closes_sound ran_round closes leads fine1 known1 holds1)
        as (s2 & step & kept).
      exists s2. rewrite after_rounds_succ. split; [now apply last_round with s1 | exact kept]. }
  destruct (up_to n (N.le_refl n)) as (s' & all & known' & holds).
  exists s'. split; [exact all|]. split; [|exact holds].
  apply reform_all_sound with (2 := known'). intros f. rewrite worth_through.
  apply worth_monotone. intros x. apply (at_last_sound fine grown).
  now rewrite <- (worth_less_constant fine warmed).
Qed.

Lemma times_shape_sound {n counters env now later s} :
  times n round now = Some later -> sensible period env -> state_knows counters env now s ->
  exists s', rounds R s n s' /\ state_knows counters env later s'.
Proof. intros ran fine. now apply (times_sound _ n (round_sound counters env fine)). Qed.

(** ** [loop] *)

Definition no_bracket : bracket := Bracket symbol_one (fun t => t) (fun _ => true).

(** As many rounds as an object of the shape [counter] is large. *)
Definition loop_rounds (counter : shape) : action shape_state := fun '(t, hints) =>
  match hints, counter with
  | Rounds n :: hints, Exactly m => if m =? n then times n round (t, hints) else None
  | Counted first middle last :: hints, _ =>
      let? count := less (least counter) (constant (first + last)) in
      let? now := times first round (t, hints) in
      let? now := summarise no_bracket middle count now in
      times last round now
  | _, _ => None
  end.

Lemma loop_rounds_sound {counter counters env o} :
  sensible period env -> fits counters env counter o ->
  simulates (state_knows counters env) (fun s => rounds R s (size o)) (loop_rounds counter).
Proof.
  intros fine fitting [t [|[n|first middle last| |] hints]] later s ran known;
    cbn [loop_rounds] in ran; try discriminate.
  - destruct fitting as [m| | | | | |]; try discriminate.
    destruct (N.eqb_spec m n) as [->|_]; [|discriminate].
    rewrite unary_size. exact (times_shape_sound ran fine known).
  - destruct (less _ _) as [count|] eqn:peeled; [|discriminate].
    destruct (times first _ _) as [now1|] eqn:ran_first; [|discriminate].
    destruct (summarise _ _ _ now1) as [now2|] eqn:ran_middle; [|discriminate].
    pose proof (least_sound fine fitting) as large.
    rewrite (worth_less_constant fine peeled) in large.
    pose (n := size o - (first + last)).
    destruct (times_shape_sound ran_first fine known) as (s1 & early & known1).
    destruct (summarise_sound (fun _ _ => True) n ran_middle fine known1)
      as (s2 & many & known2 & _); [lia | exact I | intros j _; now exists counters |].
    destruct (times_shape_sound ran fine known2) as (s3 & late & known3).
    exists s3. split; [|exact known3]. replace (size o) with (first + n + last) by lia.
    exact (rounds_add (rounds_add early many) late).
Qed.

(** ** [while] *)

Definition counted_part (down : countdown) (s : store) : object :=
  object_at (path down) (s (holder down)).

Definition look_down (down : countdown) (t : knowledge) : shape :=
  shape_at (path down) (fetch shapes t (holder down)).

Lemma look_down_sound down {counters env t s} :
  knows counters env t s -> fits counters env (look_down down t) (counted_part down s).
Proof. intros known. apply shape_at_sound, known. Qed.

Definition set_down (down : countdown) (part : shape) (t : knowledge) : knowledge :=
  PositiveMap.add (holder down) (put_at (path down) part (fetch shapes t (holder down))) t.

Lemma set_down_sound down part counters env t s :
  fits counters env part (counted_part down s) ->
  knows counters env t s -> knows counters env (set_down down part t) s.
Proof.
  intros fitting known x. unfold set_down. rewrite fetch_add.
  destruct (Pos.eqb_spec x (holder down)) as [->|_]; [now apply put_at_sound | apply known].
Qed.

(** A round starts with the numeral one higher than it leaves it. *)
Definition countdown_bracket (down : countdown) : bracket := {|
  bracket_label := label down;
  bracket_open := set_down down (Counter (label down) (N.succ (stop down)));
  bracket_close t :=
    match look_down down t with
    | Counter x n => Pos.eqb x (label down) && (n =? stop down)
    | _ => false
    end |}.

Definition rounds_left (down : countdown) (k : N) (s : store) : Prop :=
  counted_part down s = unary (stop down + k).

Lemma countdown_leads down counters k : exists counters',
  bracket_leads (countdown_bracket down) counters counters'
    (rounds_left down (N.succ k)) (rounds_left down k).
Proof.
  pose (counters' x := if Pos.eqb x (label down) then k else counters x).
  assert (own : counters' (label down) = k) by (unfold counters'; now rewrite Pos.eqb_refl).
  exists counters'. unfold rounds_left.
  split; cbn [countdown_bracket bracket_label bracket_open bracket_close].
  - intros x other%Pos.eqb_neq. unfold counters'. now rewrite other.
  - intros env t s height. apply set_down_sound.
    rewrite height, <- N.add_succ_comm. rewrite <- own. apply fits_counter.
  - intros env t s lowered known. destruct (look_down_sound down known); try discriminate.
    apply andb_prop in lowered as [->%Pos.eqb_eq ->%N.eqb_eq]. now rewrite own.
Qed.

(** The rounds that bring the numeral down to [stop]. *)
Definition drained (down : countdown) (middle : summary) : action shape_state := fun now =>
  let? height := count_of (look_down down (fst now)) in
  let? count := less height (constant (stop down)) in
  let? (t, hints) := summarise (countdown_bracket down) middle count now in
  Some (set_down down (Exactly (stop down)) t, hints).

Lemma drained_sound down middle : shape_sound period (some_rounds R) (drained down middle).
Proof.
  intros counters env fine now later s ran known. unfold drained in ran.
  destruct (count_of _) as [height|] eqn:numeral; [|discriminate].
  destruct (less height _) as [count|] eqn:above; [|discriminate].
  destruct (summarise _ _ _ now) as [[t hints]|] eqn:ran_middle; [|discriminate].
  injection ran as <-.
  destruct (count_of_sound fine numeral (look_down_sound down known)) as (m & top & high).
  rewrite (worth_less_constant fine above) in high. pose (n := m - stop down).
  destruct (summarise_sound (fun j => rounds_left down (n - j)) n ran_middle fine known)
    as (s' & many & known' & bottom).
  - lia.
  - unfold rounds_left. rewrite top. f_equal. lia.
  - intros j within. replace (n - j) with (N.succ (n - N.succ j)) by lia. apply countdown_leads.
  - exists s'. split; [now exists n|]. apply set_down_sound; [|exact known'].
    rewrite bottom, N.sub_diag, N.add_0_r. apply fits_exactly.
Qed.

Definition while_rounds : action shape_state := fun '(t, hints) =>
  match hints with
  | Rounds n :: hints => times n round (t, hints)
  | Drained first down middle last :: hints =>
      let? now := times first round (t, hints) in
      let? now := drained down middle now in
      times last round now
  | _ => None
  end.

Lemma while_rounds_sound : shape_sound period (some_rounds R) while_rounds.
Proof.
  intros counters env fine [t [|[n| |first down middle last|] hints]] later s ran known;
    cbn [while_rounds] in ran; try discriminate.
  - destruct (times_shape_sound ran fine known) as (s' & all & known').
    exists s'. split; [now exists n | exact known'].
  - destruct (times first _ _) as [now1|] eqn:ran_first; [|discriminate].
    destruct (drained down middle now1) as [now2|] eqn:ran_middle; [|discriminate].
    destruct (times_shape_sound ran_first fine known) as (s1 & early & known1).
    destruct (drained_sound down middle counters env fine now1 now2 s1 ran_middle known1)
      as (s2 & [n many] & known2).
    destruct (times_shape_sound ran fine known2) as (s3 & late & known3).
    exists s3. split; [|exact known3].
    exists (first + n + last). exact (rounds_add (rounds_add early many) late).
Qed.

End Loops.
Arguments loop_rounds_sound {period round R} _ {counter counters env o}.
Arguments while_rounds_sound {period round R}.
