(** * Running a program on shapes

    The run follows a list of hints, one for each loop and each undecided
    [if] that it meets. If it gets through, then the program finishes from
    every store that fits the shapes, and ends in one that fits the result. *)

From Coq Require Import List NArith Bool.
From OO Require Import Semantics Interpreter RefutationForms RefutationShapes.
Import ListNotations Run.
Local Open Scope N_scope.

(** Any number of rounds. The invariant lists the variables that a round
    assigns, and their shapes may mention the slots of the recurrence. *)
Record summary := Summary { invariant : list (var * shape); growth : recurrence }.

(** The unary numeral, inside a variable, that each round of a [while] lowers by 1. *)
Record countdown := Countdown { label : symbol; holder : var; path : list nat; stop : N }.

Inductive hint :=
| Rounds (n : N)                                   (* a loop of exactly [n] rounds *)
| Counted (first : N) (middle : summary) (last : N)
| Drained (first : N) (down : countdown) (middle : summary) (last : N)
| Merged (changes : list (var * shape)).           (* what all three ways of an [if] lead to *)

Definition knowledge := trie shape.
Definition action := knowledge * list hint -> option (knowledge * list hint).

Fixpoint covers_all u change (wide t : knowledge) : bool :=
  match wide, t with
  | Leaf, Leaf => true
  | Leaf, _ => false
  | Fork l w r, Leaf => covers_all u change l Leaf && covers u change w (Exactly 0) && covers_all u change r Leaf
  | Fork l w r, Fork l' v r' => covers_all u change l l' && covers u change w v && covers_all u change r r'
  end.

Fixpoint reform_all change (t : knowledge) : knowledge :=
  match t with Leaf => Leaf | Fork l w r => Fork (reform_all change l) (reform change w) (reform_all change r) end.

Definition provided {A} (check : bool) (a : option A) : option A := if check then a else None.

Definition times (n : N) (round : action) : action := fun now => N.iter n (fun a => andthen a round) (Some now).

Definition set_down (down : countdown) (part : shape) (t : knowledge) : knowledge :=
  assign shapes t (holder down) (put_at (path down) part (fetch shapes t (holder down))).

Definition look_down (down : countdown) (t : knowledge) : shape :=
  shape_at (path down) (fetch shapes t (holder down)).

Section Check.
Variables (p : program) (period : N).

Definition through (r : recurrence) (field : slot -> form) : form -> form :=
  substitute (among (column r field)).

(** At least [count] rounds. The one that is checked starts from [enter] of
    the invariant, and its end has to pass [leave]. *)
Definition summarise (middle : summary) (count : form) u enter leave (round : action) : action :=
  fun '(t, hints) =>
  let r := growth middle in
  let wide := assign_each shapes t (invariant middle) in
  andthen (less count (constant (warm_up r))) (fun rest =>
  andthen (round (enter wide, hints)) (fun '(t', hints) =>
  provided (grows period r rest && covers_all u (through r entering) wide t
            && covers_all u (fun f => f) wide wide
            && covers_all u (through r stepping) wide t' && leave t')
    (Some (reform_all (through r (at_last rest)) wide, hints)))).

Definition counted (counter : shape) (round : action) : action := fun '(t, hints) =>
  match hints, counter with
  | Rounds n :: hints, Exactly m => provided (m =? n) (times n round (t, hints))
  | Counted first middle last :: hints, _ =>
      andthen (less (least counter) (constant (first + last))) (fun count =>
      andthen (times first round (t, hints)) (fun now =>
      andthen (summarise middle count 1%positive (fun t => t) (fun _ => true) round now) (times last round)))
  | _, _ => None
  end.

Definition drained (down : countdown) (middle : summary) (round : action) : action := fun now =>
  let u := label down in
  let lowered t := match look_down down t with
                   | Counter x n => Pos.eqb x u && (n =? stop down)
                   | _ => false
                   end in
  andthen (count_of (look_down down (fst now))) (fun height =>
  andthen (less height (constant (stop down))) (fun count =>
  andthen (summarise middle count u (set_down down (Counter u (N.succ (stop down)))) lowered round now)
    (fun '(t, hints) => Some (set_down down (Exactly (stop down)) t, hints)))).

(** Runs the test of a [while], whose guard must then be 1, or must not. *)
Definition tested (test : action) (e : expr) (one : bool) : action := fun now =>
  andthen (test now) (fun now =>
  andthen (spelling (compute shapes (fst now) e)) (fun g => provided (Bool.eqb (is_one g) one) (Some now))).

Definition while_rounds (round : action) : action := fun '(t, hints) =>
  match hints with
  | Rounds n :: hints => times n round (t, hints)
  | Drained first down middle last :: hints =>
      andthen (times first round (t, hints)) (fun now =>
      andthen (drained down middle round now) (times last round))
  | _ => None
  end.

Definition merged (yes no : action) : action := fun '(t, hints) =>
  match hints with
  | Merged changes :: hints =>
      let wide := assign_each shapes t changes in
      andthen (yes (t, hints)) (fun '(t1, hints) =>
      andthen (no (t, hints)) (fun '(t2, hints) =>
      provided (forallb (covers_all 1%positive (fun f => f) wide) [t1; t2; t]) (Some (wide, hints))))
  | _ => None
  end.

Definition check_level (inner : command -> action) (c : command) : action := fun '(t, hints) =>
  match c with
  | Assign x e => Some (assign shapes t x (compute shapes t e), hints)
  | Call result r only f args =>
      match prepare shapes p t result r only f args with
      | Stuck => None
      | Summed t' => Some (t', hints)
      | Enters c inside back => andthen (inner c (inside, hints)) (fun '(t, hints) => Some (back t, hints))
      end
  | Block cs => in_turn inner cs (t, hints)
  | If e yes no =>
      match spelling (compute shapes t e) with
      | Some g => inner (branch g yes no) (t, hints)
      | None => merged (inner yes) (inner no) (t, hints)
      end
  | Loop x body => counted (fetch shapes t x) (inner body) (t, hints)
  | While test e body =>
      andthen (while_rounds (fun now => andthen (tested (inner test) e true now) (inner body)) (t, hints))
        (tested (inner test) e false)
  end.

Definition check_command (depth : nat) : command -> action := deep depth check_level (fun _ _ => None).

(** ** Soundness *)

Definition knows (counters env : valuation) := mirrors shapes (fits counters env).

(** Where [a] gets through, [R] leads from any store that fits to one that fits. *)
Definition simulates (R : store -> store -> Prop) (a : action) : Prop :=
  forall now later counters env s, a now = Some later -> sensible period env ->
  knows counters env (fst now) s -> exists s', R s s' /\ knows counters env (fst later) s'.

Inductive rounds (R : store -> store -> Prop) (s : store) : N -> store -> Prop :=
| no_round : rounds R s 0 s
| last_round n s1 s2 : rounds R s n s1 -> R s1 s2 -> rounds R s (N.succ n) s2.

Lemma rounds_add R s m s1 n s2 : rounds R s m s1 -> rounds R s1 n s2 -> rounds R s (m + n) s2.
Proof. intros first. induction 1; rewrite ?N.add_0_r, ?N.add_succ_r; eauto using rounds. Qed.

Lemma andthen_some {A B} (a : option A) (f : A -> option B) b :
  andthen a f = Some b -> exists x, a = Some x /\ f x = Some b.
Proof. destruct a; [eauto | discriminate]. Qed.

Lemma provided_some {A} check (a : option A) b : provided check a = Some b -> check = true /\ a = Some b.
Proof. destruct check; [auto | discriminate]. Qed.

Lemma times_sound R round n : simulates R round -> simulates (fun s => rounds R s n) (times n round).
Proof.
  intros sound now later counters env s ran fine known. revert later ran. unfold times.
  induction n as [|n IH] using N.peano_ind; intros later.
  - intros [= <-]. exists s. split; [constructor | exact known].
  - rewrite iter_next. intros (middle & (s1 & before & known1)%IH & last)%andthen_some.
    destruct (sound _ _ _ _ _ last fine known1) as (s2 & step & known2). eauto using rounds.
Qed.

Lemma covers_all_sound u change counters env counters' env' wide t s :
  sensible period env -> (forall x, x <> u -> counters' x = counters x) ->
  (forall f, worth env' f <= worth env (change f)) ->
  covers_all u change wide t = true -> knows counters env t s -> knows counters' env' wide s.
Proof.
  intros fine others changed covered known x.
  refine (covers_sound _ _ _ fine u change _ _ others changed _ _ _ _ (known x)).
  clear - covered. revert t x covered.
  induction wide as [|l on_left w r on_right]; intros [|l' v r'] x covered; try easy;
    apply andb_prop in covered as [[lower here]%andb_prop upper];
    (destruct x as [x|x|]; [exact (on_right _ x upper) | exact (on_left _ x lower) | exact here]).
Qed.

Lemma worth_through r field env f : worth (moved r field env) f <= worth env (through r field f).
Proof. unfold through. rewrite worth_substitute. apply N.le_refl. Qed.

(** [P j] is a further invariant, for the moment when [j] rounds are done. *)
Lemma summarise_sound R middle count u enter leave round (P : N -> store -> Prop)
    counters env now later n s :
  simulates R round -> sensible period env -> worth env count <= n ->
  (forall j, j < n -> exists counters', (forall x, x <> u -> counters' x = counters x) /\
     (forall env t s, P j s -> knows counters' env t s -> knows counters' env (enter t) s) /\
     (forall env t s, leave t = true -> knows counters' env t s -> P (N.succ j) s)) ->
  summarise middle count u enter leave round now = Some later ->
  knows counters env (fst now) s -> P 0 s ->
  exists s', rounds R s n s' /\ knows counters env (fst later) s' /\ P n s'.
Proof.
  intros sound fine enough each ran known start. destruct now as [t hints]. cbn [summarise fst] in *.
  set (r := growth middle) in *. set (wide := assign_each shapes t _) in *.
  apply andthen_some in ran as (rest & warmed & ([t' hints'] & stepped & ran)%andthen_some).
  apply provided_some in ran as [checks [= <-]].
  apply andb_prop in checks as [[[[grown entered]%andb_prop fresh]%andb_prop kept]%andb_prop left].
  assert (all : forall j, j <= n ->
    exists s', rounds R s j s' /\ knows counters (state r env j) wide s' /\ P j s').
  { induction j as [|j IH] using N.peano_ind; intros within.
    - exists s. split; [constructor|]. split; [|exact start].
      now apply (covers_all_sound _ _ _ _ _ _ _ _ _ fine (fun _ _ => eq_refl) (worth_through _ _ _) entered).
    - apply N.le_succ_l in within. destruct (IH (N.lt_le_incl _ _ within)) as (s1 & before & known1 & holds).
      destruct (each j within) as (counters' & others & enters & leaves).
      pose proof (state_sensible _ _ _ _ fine grown j) as fine1.
      apply (covers_all_sound _ _ _ _ _ _ _ _ _ fine1 others (fun _ => N.le_refl _) fresh) in known1.
      destruct (sound _ _ _ _ _ stepped fine1 (enters _ _ _ holds known1)) as (s2 & step & known2).
      exists s2. split; [eauto using rounds|]. split; [|exact (leaves _ _ _ left known2)].
      unfold state. rewrite iter_next.
      exact (covers_all_sound _ _ _ _ _ _ _ _ _ fine1 (fun x other => eq_sym (others x other))
               (worth_through _ _ _) kept known2). }
  destruct (all n (N.le_refl n)) as (s' & runs & known' & holds). exists s'. repeat split; trivial.
  assert (lowest : forall x, moved r (at_last rest) env x <= state r env n x).
  { rewrite (worth_less env _ _ _ warmed), (worth_constant _ _ _ fine) in enough.
    rewrite <- (N.sub_add (warm_up r) n), N.add_comm by exact (N.le_trans _ _ _ (N.le_add_r _ _) enough).
    intros x. now apply (at_last_sound period), N.le_add_le_sub_l. }
  intros x. cbn [fst]. replace (fetch _ _ x) with (reform (through r (at_last rest)) (fetch shapes wide x)).
  - refine (reform_sound _ _ _ _ _ _ _ (known' x)). intros f.
    unfold through. rewrite worth_substitute. now apply worth_monotone.
  - generalize wide. clear. intros t. revert x. induction t; intros [x|x|]; cbn; auto.
Qed.

Lemma counted_sound R counter round now later counters env o s :
  simulates R round -> counted counter round now = Some later -> sensible period env ->
  fits counters env counter o -> knows counters env (fst now) s ->
  exists s', rounds R s (size o) s' /\ knows counters env (fst later) s'.
Proof.
  intros sound ran fine fit known. destruct now as [t [|[n|first middle last| |] hints]]; try discriminate.
  - destruct fit; try discriminate. apply provided_some in ran as [->%N.eqb_eq ran].
    rewrite unary_size. exact (times_sound _ _ _ sound _ _ _ _ _ ran fine known).
  - apply andthen_some in ran as (count & peeled & (now1 & head & (now2 & body & tail)%andthen_some)%andthen_some).
    apply (least_sound _ _ _ fine) in fit.
    rewrite (worth_less env _ _ _ peeled), (worth_constant _ _ _ fine) in fit.
    destruct (times_sound _ _ _ sound _ _ _ _ _ head fine known) as (s1 & early & known1).
    edestruct (summarise_sound R) with (P := fun (_ : N) (_ : store) => True) (3 := N.le_add_le_sub_l _ _ _ fit)
      (5 := body) (6 := known1) as (s2 & many & known2 & _); eauto.
    destruct (times_sound _ _ _ sound _ _ _ _ _ tail fine known2) as (s3 & late & known3).
    exists s3. split; [|exact known3].
    rewrite <- (N.sub_add (first + last) (size o)) by exact (N.le_trans _ _ _ (N.le_add_r _ _) fit).
    rewrite N.add_assoc, (N.add_comm _ first). eauto using rounds_add.
Qed.

Lemma set_down_sound down part counters env t s :
  fits counters env part (object_at (path down) (s (holder down))) ->
  knows counters env t s -> knows counters env (set_down down part t) s.
Proof.
  intros fit known x. unfold set_down. rewrite fetch_assign.
  destruct (Pos.eqb_spec x (holder down)) as [->|]; [apply put_at_sound, fit|]; apply known.
Qed.

Lemma drained_sound R down middle round :
  simulates R round -> simulates (fun s s' => exists n, rounds R s n s') (drained down middle round).
Proof.
  intros sound now later counters env s ran fine known.
  apply andthen_some in ran
    as (height & numeral & (count & above & ([t hints] & body & [= <-])%andthen_some)%andthen_some).
  destruct (count_sound _ _ _ fine _ _ _ numeral (shape_at_sound _ _ _ _ _ (known _))) as (m & top & high).
  rewrite (worth_less env _ _ _ above), (worth_constant _ _ _ fine) in high.
  pose (n := m - stop down).
  edestruct (summarise_sound R)
    with (P := fun j s => object_at (path down) (s (holder down)) = unary (stop down + (n - j)))
      (3 := N.le_add_le_sub_l _ _ _ high) (5 := body) (6 := known) as (s' & many & known' & bottom); trivial.
  - intros j within. exists (fun x => if Pos.eqb x (label down) then n - N.succ j else counters x).
    split; [now intros x ->%Pos.eqb_neq|]. split.
    + intros env' t' s' here. apply set_down_sound. rewrite here.
      eapply eq_ind; [apply fits_counter|]. cbv beta.
      now rewrite Pos.eqb_refl, N.add_succ_comm, N.sub_succ_r, N.succ_pred by now apply N.sub_gt.
    + intros env' t' s' lowered known'.
      pose proof (fits_cases _ _ _ _ (shape_at_sound _ _ (path down) _ _ (known' (holder down)))) as here.
      unfold look_down in lowered. destruct (shape_at _ (fetch _ t' _)); try discriminate.
      apply andb_prop in lowered as [same ->%N.eqb_eq]. now rewrite same in here.
  - unfold n. now rewrite N.sub_0_r, N.add_comm, N.sub_add by exact (N.le_trans _ _ _ (N.le_add_r _ _) high).
  - exists s'. split; [eauto|]. apply set_down_sound, known'.
    rewrite bottom, N.sub_diag, N.add_0_r. constructor.
Qed.

Lemma while_rounds_sound R round :
  simulates R round -> simulates (fun s s' => exists n, rounds R s n s') (while_rounds round).
Proof.
  intros sound [t [|[n| |first down middle last|] hints]] later counters env s ran fine known; try discriminate.
  - destruct (times_sound _ _ _ sound _ _ _ _ _ ran fine known) as (s' & all & known'). eauto.
  - apply andthen_some in ran as (now1 & head & (now2 & body & tail)%andthen_some).
    destruct (times_sound _ _ _ sound _ _ _ _ _ head fine known) as (s1 & early & known1).
    destruct (drained_sound _ _ _ _ sound _ _ _ _ _ body fine known1) as (s2 & [n many] & known2).
    destruct (times_sound _ _ _ sound _ _ _ _ _ tail fine known2) as (s3 & late & known3).
    exists s3. split; [|exact known3]. exists (first + n + last). eauto using rounds_add.
Qed.

Lemma guard_sound counters env t s e g :
  sensible period env -> knows counters env t s -> spelling (compute shapes t e) = Some g ->
  spelled (evaluate s e) = g.
Proof.
  intros fine known told. apply (spelling_sound _ counters _ fine _ _ _ told).
  now apply compute_sound; [apply (shapes_faithful period)|].
Qed.

Lemma tested_sound R test e (one : bool) : simulates R test ->
  simulates (fun s s' => R s s' /\ if one then encodes (evaluate s' e) 1 else ~ encodes (evaluate s' e) 1)
    (tested test e one).
Proof.
  intros sound now later counters env s ran fine known.
  apply andthen_some in ran as (now1 & first & (g & told & [<-%eqb_prop [= <-]]%provided_some)%andthen_some).
  destruct (sound _ _ _ _ _ first fine known) as (s1 & runs & known1).
  exists s1. rewrite <- (guard_sound _ _ _ _ _ _ fine known1 told).
  repeat split; trivial. apply is_one_spec.
Qed.

Lemma skip_sound : simulates (exec p (Block [])) Some.
Proof. intros now later counters env s [= <-] _ known. exists s. split; [constructor | exact known]. Qed.

Lemma merged_sound e yes no first second :
  simulates (exec p yes) first -> simulates (exec p no) second ->
  simulates (exec p (If e yes no)) (merged first second).
Proof.
  intros on_yes on_no [t [|[| | |changes] hints]] later counters env s ran fine known; try discriminate.
  apply andthen_some in ran
    as ([t1 hints1] & ran1 & ([t2 hints2] & ran2 & [covered [= <-]]%provided_some)%andthen_some).
  assert (way : exists t' s', In t' [t1; t2; t] /\
    exec p (branch (spelled (evaluate s e)) yes no) s s' /\ knows counters env t' s').
  { destruct (on_yes _ _ _ _ _ ran1 fine known) as (s1 & taken1),
      (on_no _ _ _ _ _ ran2 fine known) as (s2 & taken2).
    destruct (spelled _) as [[|[| |]]|]; [exists t2, s2 | exists t, s | exists t, s | exists t1, s1 | exists t, s];
      cbn; auto 6 using exec_skip. }
  destruct way as (t' & s' & listed & runs%exec_branch & known'). exists s'. split; [exact runs|].
  exact (covers_all_sound _ _ _ _ _ _ _ _ _ fine (fun _ _ => eq_refl) (fun _ => N.le_refl _)
           (proj1 (forallb_forall _ _) covered _ listed) known').
Qed.

Lemma check_level_sound inner :
  (forall c, simulates (exec p c) (inner c)) -> forall c, simulates (exec p c) (check_level inner c).
Proof.
  intros IH c [t hints] later counters env s ran fine known.
  pose proof (shapes_faithful _ counters _ fine) as ok.
  destruct c as [x e|result r only f args|cs|e yes no|x body|test e body]; cbn [check_level] in ran.
  - injection ran as <-. now apply reaches_assign.
  - pose proof (prepare_sound _ p _ ok t s result r only f args known) as call.
    destruct (prepare _ _ _ _ _ _ _ _) as [|t1|c inside back]; [discriminate | now injection ran as <- |].
    destruct call as (s0 & entered & leaves). apply andthen_some in ran as ([t1 hints1] & ran & [= <-]).
    exact (leaves _ (IH _ _ _ _ _ _ ran fine entered)).
  - revert s ran known. generalize (t, hints).
    induction cs as [|c cs rest]; intros now s ran known; [exact (skip_sound _ _ _ _ _ ran fine known)|].
    apply (andthen_some (inner c now)) in ran as (now1 & first & ran).
    destruct (IH _ _ _ _ _ _ first fine known) as (s1 & head & known1).
    destruct (rest _ _ ran known1) as (s2 & tail & known2). eauto using exec_block.
  - destruct (spelling _) as [g|] eqn:told.
    + rewrite <- (guard_sound _ _ _ _ _ _ fine known told) in ran.
      destruct (IH _ _ _ _ _ _ ran fine known) as (s' & runs%exec_branch & known'). eauto.
    + exact (merged_sound _ _ _ _ _ (IH yes) (IH no) _ _ _ _ _ ran fine known).
  - destruct (counted_sound _ _ _ _ _ _ _ _ _ (IH body) ran fine (known x) known) as (s' & all & known').
    exists s'. split; [apply exec_loop | exact known']. clear - all.
    induction all; eauto using repeats_zero, repeats_last.
  - apply andthen_some in ran as (now1 & ran & stopped).
    pose (R s s2 := exists s1, (exec p test s s1 /\ encodes (evaluate s1 e) 1) /\ exec p body s1 s2).
    assert (sound : simulates R (fun now => andthen (tested (inner test) e true now) (inner body))).
    + clear - IH. intros now later counters env s (now1 & looked & ran)%andthen_some fine known.
      destruct (tested_sound _ _ _ _ (IH test) _ _ _ _ _ looked fine known) as (s1 & on & known1).
      destruct (IH _ _ _ _ _ _ ran fine known1) as (s2 & round & known2). unfold R. eauto.
    + destruct (while_rounds_sound _ _ sound _ _ _ _ _ ran fine known) as (s1 & [n all] & known1).
      destruct (tested_sound _ _ _ _ (IH test) _ _ _ _ _ stopped fine known1) as (s2 & [last off] & known2).
      exists s2. split; [|exact known2]. generalize (exec_while_stop p _ _ body _ _ last off). clear - all.
      induction all as [|n s3 s4 _ earlier (s5 & [looked on] & round)]; eauto using exec_while_round.
Qed.

Theorem check_command_sound depth c : simulates (exec p c) (check_command depth c).
Proof. apply (deep_ind (fun c => simulates (exec p c)) check_level check_level_sound). discriminate. Qed.

End Check.
