(** * Runs of the classic fragment are runs of the machine, so its refutations hold there *)

From Coq Require Import List NArith BinInt Lia FMapPositive.
From OO Require Import Classic Measure Spelling Semantics Statements Values Execute Embedding Trees.
From OO Require Import Forward.
Import ListNotations.
Local Unset Lia Cache.

Fixpoint value_of (o : object) : value := let (c, os) := o in build c (map value_of os).

Lemma tree_value_of o : tree (value_of o) = o.
Proof.
  induction o as [c os IH] using object_induction. cbn [value_of]. rewrite tree_build, map_map.
  f_equal. induction IH; cbn; congruence.
Qed.

Lemma value_of_unary n : value_of (unary n) = Int (Z.of_N n).
Proof.
  induction n as [|n IH] using N.peano_ind; [reflexivity|]. rewrite unary_succ. cbn [value_of map].
  rewrite IH. unfold build. cbn [numeral]. destruct (Z.leb_spec 0 (Z.of_N n)); [cbn; f_equal|]; lia.
Qed.

Lemma value_of_binary ds : value_of (Classic.binary ds) = binary ds.
Proof.
  induction ds as [|d ds IH]; [reflexivity|].
  change (build (class_digit d) [value_of (Classic.binary ds)]
            = Object (class_digit d) [binary ds]).
  rewrite IH. now destruct d, (binary ds).
Qed.

Lemma sum_values u v w : adds u v w -> sum (value_of u) (value_of v) = Some (value_of w).
Proof.
  intros [m n|ds es].
  - rewrite !value_of_unary. now destruct m, n.
  - rewrite !value_of_binary. assert (spelt : forall fs, digits (binary fs) = Some fs).
    { intros fs. now rewrite <- tree_digits, tree_binary, digits_of_binary. }
    generalize (spelt ds) (spelt es). unfold sum.
    destruct ds, es; cbn [binary fold_right]; intros first second; now rewrite ?first, ?second.
Qed.

Definition matches (m : memory) (s : Classic.store) : Prop := forall x, get m x = value_of (s x).

Lemma matches_set m s x o : matches m s -> matches (set m x (value_of o)) (update s x o).
Proof. intros same y. unfold update. rewrite get_set. now destruct (Pos.eqb y x). Qed.

Lemma matches_set_all xs :
  forall m s os, matches m s -> matches (set_all m xs (map value_of os)) (update_all s xs os).
Proof.
  induction xs as [|x xs IH]; intros m s os same; [exact same|].
  destruct os as [|o os]; [apply (IH _ _ []), (matches_set _ _ _ eps) | apply IH, matches_set];
    exact same.
Qed.

Scheme exec_with := Minimality for exec Sort Prop
  with repeats_with := Minimality for repeats Sort Prop
  with invokes_with := Minimality for invokes Sort Prop.

Section Simulation.
Variable p : program.
Hypothesis fragment : in_fragment p.
Variable Goal : state -> Prop.

(** Some run from the state comes to the goal. *)
Inductive arrives (st : state) : Prop :=
| arrived : Goal st -> arrives st
| on_the_way st' : step p 0 st = Running st' -> arrives st' -> arrives st.

Ltac next_step := eapply on_the_way; [reflexivity|]; cbn [hd tl unfold].

Definition evaluates (e : Classic.expr) : Prop :=
  forall m s vs rest waiting now, matches m s ->
  arrives (State (Frame m (value_of (evaluate s e) :: vs) rest) waiting now) ->
  arrives (State (Frame m vs (Evaluate (embed_expr e) :: rest)) waiting now).

Lemma all_evaluate es m s rest waiting now : Forall evaluates es -> matches m s -> forall vs,
  arrives (State (Frame m (rev (map value_of (map (evaluate s) es)) ++ vs) rest) waiting now) ->
  arrives (State (Frame m vs (map Evaluate (map embed_expr es) ++ rest)) waiting now).
Proof.
  intros each same. induction each as [|e es first _ IH]; intros vs next; [exact next|].
  apply (first m s), IH; [exact same|]. cbn in next. now rewrite <- app_assoc in next.
Qed.

Lemma evaluation e : evaluates e.
Proof.
  induction e as [x|k|c es IH] using expr_induction; intros m s vs rest waiting now same next;
    cbn [embed_expr]; next_step.
  - now rewrite same.
  - next_step. cbn [evaluate] in next. now rewrite value_of_unary in next.
  - apply all_evaluate with s; try assumption. eapply on_the_way; [|exact next]. cbn [step].
    destruct (taken (map value_of (map (evaluate s) es)) vs (length (map embed_expr es)))
      as [-> ->]; [|reflexivity].
    now rewrite !mapped_length.
Qed.

Definition takes (pushed : list value) (t : task) (s s' : Classic.store) : Prop :=
  forall m vs rest waiting now, matches m s ->
  (forall m' now', matches m' s' -> arrives (State (Frame m' vs rest) waiting now')) ->
  arrives (State (Frame m (pushed ++ vs) (t :: rest)) waiting now).

(** A [while] is at its first step what it is in each later round. *)
Definition first_task (c : Classic.command) : task :=
  match c with
  | Classic.While test e body => Again (embed test) (embed_expr e) (embed body)
  | _ => Do (embed c)
  end.

Lemma from_first {c s s'} : takes [] (first_task c) s s' -> takes [] (Do (embed c)) s s'.
Proof.
  destruct c; auto. intros rounds m vs rest waiting now same next. next_step. now apply rounds.
Qed.

Definition dispatches (f : method_name) (self : object) (args : list object)
    (self' v : object) : Prop :=
  forall only m vs rest waiting now, allows only (class_of self) = true ->
  (forall now', arrives (State (Frame m (value_of self' :: value_of v :: vs) rest) waiting now')) ->
  arrives
    (State (Frame m (value_of self :: rev (map value_of args)
                     ++ vs) (Dispatch only f (length args) :: rest)) waiting now).

Lemma truth_value o : truth (value_of o) = truth_of o.
Proof. now rewrite <- tree_truth, tree_value_of. Qed.

Lemma parts_value o : parts (value_of o) = Some (class_of o, map value_of (fields_of o)).
Proof. destruct o. apply parts_build. Qed.

Lemma simulation : forall c s s', exec (lower p) c s s' -> takes [] (first_task c) s s'.
Proof.
  apply (exec_with (lower p) (fun c => takes [] (first_task c))
           (fun c n => takes [Int (Z.of_N n)] (Rounds (embed c))) dispatches).
  - intros x e s m vs rest waiting now same next. next_step.
    apply (evaluation e m s); [exact same|]. next_step. now apply next, matches_set.
  - intros result r only f args s self' v allowed _ call m vs rest waiting now same next. next_step.
    apply all_evaluate with s; [apply Forall_forall; intros e _; apply evaluation | exact same|].
    rewrite load_embedded. apply (evaluation _ m s); [exact same|].
    rewrite classic_load_value, mapped_length, <- (mapped_length (evaluate s) args).
    apply call; [exact allowed|]. intros now'.
    assert (put : forall m1, matches m1 (store_back s r self') ->
                    arrives
                    (State (Frame m1 (value_of v :: vs) (Put result :: rest)) waiting now')).
    { intros m1 same1.
      destruct result; next_step; apply next; [now apply matches_set | exact same1]. }
    destruct r; next_step; apply put; [now apply matches_set|]. rewrite parts_value.
    now apply matches_set_all.
  - intros s m vs rest waiting now same next. next_step. auto.
  - intros c cs s s1 s2 _ first%from_first _ others m vs rest waiting now same next. next_step.
    apply first; [exact same|]. intros m1 now1 same1. now apply others.
  - intros e yes no s s' one%(truth_of_complete _ true) _ branch%from_first m vs rest waiting now
      same next.
    next_step. apply (evaluation e m s); [exact same|]. next_step. rewrite truth_value, one.
    now apply branch.
  - intros e yes no s s' zero%(truth_of_complete _ false) _ branch%from_first m vs rest waiting now
      same next.
    next_step. apply (evaluation e m s); [exact same|]. next_step. rewrite truth_value, zero.
    now apply branch.
  - intros e yes no s not_one not_zero m vs rest waiting now same next.
    next_step. apply (evaluation e m s); [exact same|]. next_step. rewrite truth_value.
    destruct (truth_of _) as [b|] eqn:truth; [apply truth_of_sound in truth; now destruct b | auto].
  - intros x body s s' _ rounds m vs rest waiting now same next. next_step.
    rewrite same, <- tree_size, tree_value_of. now apply rounds.
  - intros test e body s s1 _ tested%from_first stops m vs rest waiting now same next. next_step.
    apply tested; [exact same|]. intros m1 now1 same1. apply (evaluation e m1 s1); [exact same1|].
    eapply on_the_way; [|apply (next m1 now1 same1)]. cbn [step hd tl]. rewrite truth_value.
    destruct (truth_of _) as [[|]|] eqn:truth; [now apply truth_of_sound in truth | reflexivity..].
  - intros test e body s s1 s2 s3 _ tested%from_first one%(truth_of_complete _ true) _
      round%from_first _ later.
    intros m vs rest waiting now same next. next_step.
    apply tested; [exact same|]. intros m1 now1 same1. apply (evaluation e m1 s1); [exact same1|].
    eapply on_the_way; [cbn [step hd tl]; now rewrite truth_value, one|].
    apply round; [exact same1|]. intros m2 now2 same2. now apply later.
  - intros c s m vs rest waiting now same next. next_step. auto.
  - intros c n s s1 s2 _ round%from_first _ later m vs rest waiting now same next.
    destruct (Z.of_N (N.succ n)) as [|k|k] eqn:positive; try lia. next_step.
    replace (Z.pos k - 1)%Z with (Z.of_N n) by lia.
    apply round; [exact same|]. intros m1 now1 same1. now apply later.
  - intros f self args callee s'
      (found & own & given) _ body%from_first only m vs rest waiting now allowed next.
    pose proof (find_some _ _ found) as [_ [_ owned%Pos.eqb_eq]%andb_prop].
    destruct callee as [o g xs ys c e]. cbn in owned, own, given. eapply on_the_way.
    { cbn [step hd tl].
      destruct (taken (map value_of args) vs (length args)) as [-> ->];
        [now rewrite mapped_length|].
      rewrite parts_value, allowed, (lookup_embedded _ _ fragment), found. cbn.
      now rewrite mapped_length, own, given, !PeanoNat.Nat.eqb_refl. }
    apply body; [apply matches_set_all, matches_set_all; intros x; apply get_empty|].
    intros m' now' same'. apply (evaluation e m' s'); [exact same'|]. next_step.
    rewrite (map_ext _ _ same'), <- map_map, <- owned. apply next.
  - intros self y v missing added%sum_values only m vs rest waiting now allowed next.
    eapply on_the_way; [|apply (next now)]. cbn [step hd tl].
    rewrite parts_value, allowed, (lookup_embedded _ _ fragment), missing. cbn -[sum].
    now rewrite added.
Qed.

Lemma arrives_reached input st :
  arrives st -> reaches p input st -> exists last, reaches p input last /\ Goal last.
Proof. intros way. induction way; eauto using reaches. Qed.

End Simulation.

Lemma well_formed_value p o : Classic.well_formed (lower p) o -> well_formed p (value_of o).
Proof.
  induction o as [c os IH] using object_induction. intros whole.
  inversion whole as [? ? known each]; subst. cbn [value_of].
  constructor; [now rewrite mapped_length|]. rewrite Forall_forall in *.
  intros v (o & <- & member)%in_map_iff. auto.
Qed.

Theorem refutation_carries {p} : in_fragment p -> Classic.superpolynomial (lower p) ->
  superpolynomial p.
Proof.
  intros fragment refuted q.
  destruct (refuted q) as (input & final & x & fine & ran & listed & above).
  pose (given y := value_of (input y)).
  pose (done st := step p 0 st = Finished /\ matches (variables (running st)) final).
  destruct (arrives_reached p done given (start p given)) as (last & reached & stopped & same);
    [|constructor|].
  - pose proof fragment as [= _ same_inputs same_main]. unfold start. rewrite same_main.
    apply (from_first p done (simulation p fragment done _ _ _ ran)); [|intros; now apply arrived].
    intros y. unfold Classic.start. rewrite get_set_all, same_inputs, get_empty. cbn.
    now destruct (existsb _ _).
  - exists given, (get (variables (running last))), x.
    repeat split; [|now exists last | exact listed|].
    + intros y. apply well_formed_value, fine.
    + rewrite same, <- tree_size, tree_value_of, <- at_tree_sizes. unfold Classic.at_sizes in *.
      erewrite eval_same; [exact above|]. apply define_same. intros y. unfold given.
      now rewrite tree_value_of.
Qed.

Corollary no_bound p : superpolynomial p -> forall q, ~ bounded p (attributes p) q.
Proof.
  intros refuted q bound. destruct (refuted q) as (input & final & x & _ & ran & listed & above).
  specialize (bound input final ran x listed). lia.
Qed.
