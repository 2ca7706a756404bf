(** * Bounds of the classic fragment hold on the machine

    The machine passes only through stores that the big-step semantics visits. *)

From Coq Require Import List NArith BinInt Lia.
From OO Require Import Classic Spelling Semantics Statements Values Embedding Trees.
Import ListNotations.
Local Unset Lia Cache.

Section Simulation.
Variable p : program.
Hypothesis fragment : in_fragment p.
Variables (Seen Final : Classic.store -> Prop).
Local Notation q := (lower p).

Definition seen (m : memory) : Prop := exists s, mirrors m s /\ Seen s.

Definition quiet (ts : list task) : Prop :=
  match ts with
  | Operate (Number _ | New _) _ :: _ => True
  | Operate _ _ :: _ => False
  | _ => True
  end.

(** All is well for the next [n] steps. *)
Fixpoint safe (n : nat) (st : state) : Prop :=
  match n with
  | O => True
  | S n =>
      seen (variables (running st)) /\ quiet (todo (running st)) /\
      forall choice, match step p choice st with
                     | Running st' => safe n st'
                     | Finished => exists s, mirrors (variables (running st)) s /\ Final s
                     | Error _ => True
                     end
  end.

Lemma safe_less n : forall st, safe (S n) st -> safe n st.
Proof.
  induction n as [|n IH]; [easy|]. intros st (visible & calm & next). repeat split; try assumption.
  intros choice. specialize (next choice). destruct (step p choice st); auto.
Qed.

Lemma safe_step n st :
  seen (variables (running st)) -> quiet (todo (running st)) ->
  (forall choice,
   match step p choice st with
   | Running st' => safe n st'
   | Finished => False
   | Error _ => True
   end) ->
  safe n st.
Proof.
  intros visible calm next. apply safe_less. repeat split; try assumption.
  intros choice. specialize (next choice). now destruct (step p choice st).
Qed.

Definition evaluates (e : Classic.expr) : Prop :=
  forall n m vs rest waiting now, seen m ->
  safe n (State (Frame m (value_in m e :: vs) rest) waiting now) ->
  safe n (State (Frame m vs (Evaluate (embed_expr e) :: rest)) waiting now).

Lemma all_evaluate es n m rest waiting now : Forall evaluates es -> seen m -> forall vs,
  safe n (State (Frame m (rev (map (value_in m) es) ++ vs) rest) waiting now) ->
  safe n (State (Frame m vs (map Evaluate (map embed_expr es) ++ rest)) waiting now).
Proof.
  intros each visible. induction each as [|e es first _ IH]; intros vs next; [exact next|].
  apply first, IH; [exact visible|]. cbn in next. now rewrite <- app_assoc in next.
Qed.

Lemma evaluation e : evaluates e.
Proof.
  induction e as [x|k|c es IH] using expr_induction; intros n m vs rest waiting now visible next;
    cbn [embed_expr]; apply safe_step; try easy; intros choice; cbn [step unfold].
  - apply safe_step; easy.
  - apply all_evaluate; try assumption. apply safe_step; try easy. intros choice'. cbn [step].
    destruct (taken (map (value_in m) es) vs (length (map embed_expr es))) as [-> ->];
      [|exact next].
    now rewrite !mapped_length.
Qed.

(** For [n] steps, the task behaves as the command does. *)
Definition behaves (n : nat) (t : task) (c : Classic.command) : Prop :=
  forall m s vs rest waiting now, mirrors m s -> (forall t, visits q c s t -> Seen t) ->
  (forall m' s' now', exec q c s s' -> mirrors m' s' ->
   safe n (State (Frame m' vs rest) waiting now')) ->
  safe n (State (Frame m vs (t :: rest)) waiting now).

Local Notation follows n c := (behaves n (Do (embed c)) c).
Local Notation loops n test e body :=
  (behaves n (Again (embed test) (embed_expr e) (embed body)) (Classic.While test e body)).

Lemma seen_mirrored {m s} : mirrors m s -> Seen s -> seen m.
Proof. now exists s. Qed.

Ltac next_step :=
  apply safe_step; [eauto using seen_mirrored | exact I | intro; cbn [step unfold hd tl]].

Section Rules.
Variable n : nat.
Hypothesis shorter : forall c, follows n c.
Hypothesis looping : forall test e body, loops n test e body.

Lemma follows_rounds x body s vs rest waiting :
  (forall t, visits q (Classic.Loop x body) s t -> Seen t) ->
  (forall m' s' now', exec q (Classic.Loop x body) s s' -> mirrors m' s' ->
   safe n (State (Frame m' vs rest) waiting now')) ->
  forall spare done m s1 now, (done + spare = Classic.size (s x))%N -> repeats q body done s s1 ->
  mirrors m s1 ->
  safe n (State (Frame m (Int (Z.of_N spare) :: vs) (Rounds (embed body) :: rest)) waiting now).
Proof.
  intros visited next spare.
  induction spare as [|spare IH] using N.peano_ind; intros done m s1 now count ran same.
  - rewrite N.add_0_r in count. subst done.
    assert (exec q (Classic.Loop x body) s s1) by now constructor.
    assert (Seen s1) by now apply visited, visits_end. next_step. cbn [Z.of_N]. eauto.
  - assert (inside : forall t, visits q body s1 t -> Seen t).
    { intros t within. apply visited. apply visits_loop with done s1; [lia | assumption..]. }
    pose proof (inside _ (visits_start _ _ _)). next_step.
    destruct (Z.of_N (N.succ spare)) as [|k|k] eqn:positive; try lia.
    replace (Z.pos k - 1)%Z with (Z.of_N spare) by lia. apply (shorter body m s1); try assumption.
    intros m' s' now' round same'. apply (IH (N.succ done) m' s'); [lia | | exact same'].
    clear - ran round. induction ran; eauto using repeats.
Qed.

Lemma follows_return r result m s self v vs rest waiting now c fields :
  mirrors m s -> Seen s -> parts self = Some (c, fields) ->
  let s1 := store_back s r (tree self) in Seen s1 ->
  (forall m', mirrors m' (store_result s1 result (tree v)) ->
   safe n (State (Frame m' vs rest) waiting now)) ->
  safe n (State (Frame m (self :: v :: vs) (PutBack r :: Put result :: rest)) waiting now).
Proof.
  intros same visible shape s1 stored next.
  assert (put :
          forall m1,
          mirrors m1 s1 -> safe n (State (Frame m1 (v :: vs) (Put result :: rest)) waiting now)).
  { intros m1 same1. next_step.
    destruct result; apply next; [now apply mirrors_set | exact same1]. }
  next_step. destruct r as [x|d xs]; apply put; [now apply mirrors_set|].
  unfold s1. rewrite shape, (build_parts shape), tree_build.
  now apply mirrors_set_all.
Qed.

Lemma sum_has_parts u v w : sum u v = Some w -> exists c fields, parts w = Some (c, fields).
Proof.
  assert (in_binary : forall ds, exists c fields, parts (binary ds) = Some (c, fields)).
  { intros [|[|] ds]; cbn; [|fold (binary ds); destruct (binary ds)..]; cbn; eauto. }
  unfold sum.
  destruct u as [a| |], v as [b| |]; try (destruct (digits _); [destruct (digits _)|]);
    try discriminate;
    try (intros [= <-]; apply in_binary).
  destruct (Z.leb_spec 0 a), (Z.leb_spec 0 b); try discriminate. intros [= <-].
  destruct (a + b)%Z eqn:total; cbn; eauto. lia.
Qed.

Lemma follows_call result r only f args m s vs rest waiting now :
  let c := Classic.Call result r only f args in
  mirrors m s -> (forall t, visits q c s t -> Seen t) ->
  (forall m' s' now', exec q c s s' -> mirrors m' s' ->
   safe n (State (Frame m' vs rest) waiting now')) ->
  safe n (State (Frame m (value_in m (classic_load r) :: rev (map (value_in m) args) ++ vs)
                   (Dispatch only f (length (map embed_expr args)) :: PutBack r :: Put result
                      :: rest)) waiting now).
Proof.
  intros c same visited next. pose proof (visited _ (visits_start _ _ _)) as visible. next_step.
  destruct (taken (map (value_in m) args) vs (length (map embed_expr args))) as [-> ->];
    [now rewrite !mapped_length|].
  pose proof (tree_value (classic_load r) same) as loaded. rewrite classic_load_value in loaded.
  pose proof (tree_values args same) as passed.
  destruct (parts (value_in m (classic_load r))) as [[d fields]|] eqn:shape; [|exact I].
  assert (receiver : Classic.load s r = Classic.Object d (map tree fields)).
  { now rewrite <- loaded, (build_parts shape), tree_build. }
  destruct (allows only d) eqn:allowed; [|exact I].
  assert (permitted : allows only (class_of (Classic.load s r)) = true) by now rewrite receiver.
  assert (returning : forall self v now' e ws, parts self = Some (e, ws) ->
            invokes q f (Classic.load s r) (map (evaluate s) args) (tree self) (tree v) ->
            safe n
            (State (Frame m (self :: v :: vs) (PutBack r :: Put result :: rest)) waiting now')).
  { intros self v now' e ws whole invoked.
    apply (follows_return r result m s self v vs rest waiting now' e ws); auto.
    - apply visited, visits_receiver. now apply (exec_call q None) with (v := tree v).
    - intros m'. apply next. now constructor. }
  rewrite (lookup_embedded d f fragment).
  destruct (Classic.lookup q d f) as [callee|] eqn:found; cbn [option_map].
  - destruct (andb _ _) eqn:arities; [|exact I].
    apply andb_prop in arities as [own%PeanoNat.Nat.eqb_eq given%PeanoNat.Nat.eqb_eq].
    assert (picked : picks q f (Classic.load s r) (map (evaluate s) args) callee).
    { unfold picks. rewrite receiver. cbn. rewrite !mapped_length in *. now destruct callee. }
    assert (inside :
            forall t,
            visits q (Classic.code callee)
            (Classic.frame callee (Classic.load s r) (map (evaluate s) args)) t -> Seen t).
    { intros t within. apply visited. now apply visits_method with callee. }
    apply find_some in found as [_ [_ owned%Pos.eqb_eq]%andb_prop].
    destruct callee as [o g xs ys body e]. cbn in owned. subst o. unfold entered.
    cbn [embed_method code returns own_attributes parameters].
    eapply shorter; [|exact inside|].
    { unfold Classic.frame. rewrite receiver, <- passed.
      apply mirrors_set_all, mirrors_set_all, mirrors_empty. }
    intros m' s' now' ran same'. pose proof (inside _ (visits_end _ _ _ _ ran)).
    apply evaluation; [eauto using seen_mirrored|]. next_step.
    eapply returning; [apply parts_build|].
    rewrite tree_build, map_map, (tree_value e same'), (map_ext _ _ same').
    exact (invokes_method _ _ _ _ _ _ picked ran).
  - destruct (map (value_in m) args) as [|y [|]]; try exact I.
    destruct (Pos.eqb_spec f method_add) as [->|_]; [|exact I].
    destruct (sum _ y) as [v|] eqn:added; [|exact I].
    destruct (sum_has_parts _ _ _ added) as (e & ws & whole).
    apply (returning _ _ _ _ _ whole). rewrite <- passed.
    apply invokes_add; [now rewrite receiver|]. rewrite <- loaded. now apply tree_sum.
Qed.

Lemma follows_longer c : follows (S n) c.
Proof.
  intros m s vs rest waiting now same visited next'.
  pose proof (visited _ (visits_start _ _ _)) as visible.
  pose proof (seen_mirrored same visible) as present.
  assert (next : forall m' s' now',
          exec q c s s' -> mirrors m' s' -> safe n (State (Frame m' vs rest) waiting now'))
    by eauto using safe_less.
  clear next'. split; [exact present|]. split; [exact I|]. intros choice.
  destruct c as [x e|result r only f args|[|c cs]|e yes no|x body|test e body];
    cbn [embed map step unfold].
  - apply evaluation; [exact present|]. next_step. eapply next; [constructor|].
    rewrite <- (tree_value e same). now apply mirrors_set.
  - apply all_evaluate; [apply Forall_forall; intros e _; apply evaluation | exact present|].
    rewrite load_embedded. apply evaluation; [exact present|]. now apply follows_call with s.
  - eapply next; [constructor | exact same].
  - apply (shorter c m s); eauto using visits. intros m1 s1 now1 first same1.
    apply (shorter (Classic.Block cs) m1 s1); eauto using visits, exec.
  - apply evaluation; [exact present|]. next_step. rewrite <- tree_truth, (tree_value e same).
    pose proof (exec_branch q e yes no s) as chosen.
    destruct (truth_of (evaluate s e)) as [b|] eqn:truth.
    + apply truth_of_sound in truth. destruct b; eapply shorter; eauto using visits.
    + eapply next; [apply chosen; constructor | exact same].
  - rewrite <- tree_size, same.
    apply (follows_rounds x body s vs rest waiting visited next _ 0%N m s); auto using repeats_zero.
  - now apply looping with s.
Qed.

Lemma loops_longer test e body : loops (S n) test e body.
Proof.
  intros m s vs rest waiting now same visited next'.
  pose proof (visited _ (visits_start _ _ _)) as visible.
  assert (next : forall m' s' now', exec q (Classic.While test e body) s s' -> mirrors m' s' ->
                   safe n (State (Frame m' vs rest) waiting now')) by eauto using safe_less.
  clear next'. split; [now exists s|]. split; [exact I|]. intros choice. cbn [step unfold].
  apply (shorter test m s); eauto using visits. intros m1 s1 now1 tested same1.
  assert (Seen s1) by eauto using visits. apply evaluation; [now exists s1|]. next_step.
  rewrite <- tree_truth, (tree_value e same1). pose proof (goes_on_spec (evaluate s1 e)) as guard.
  destruct (truth_of (evaluate s1 e)) as [[|]|]; inversion guard; [|eauto using exec..].
  apply (shorter body m1 s1); eauto using visits. intros m2 s2 now2 round same2.
  apply looping with s2; eauto using visits, exec.
Qed.

End Rules.

Lemma always_follows n : (forall c, follows n c) /\ forall test e body, loops n test e body.
Proof.
  induction n as [|n [commands rounds]]; [now repeat split|].
  split; intros; [now apply follows_longer | now apply loops_longer].
Qed.

Lemma reached_safe input :
  let s := Classic.start q (fun x => tree (input x)) in
  (forall t, visits q (Classic.main q) s t -> Seen t) ->
  (forall t, exec q (Classic.main q) s t -> Final t) ->
  forall st, reaches p input st -> forall n, safe n st.
Proof.
  intros s visited ended st reached. induction reached as [|st choice st' _ IH stepped]; intros n.
  - pose proof (f_equal snd fragment) as same. cbn [snd] in same. unfold start. rewrite same.
    apply (proj1 (always_follows n) _ _ s);
      [exact (mirrors_start p input fragment) | exact visited|].
    intros m t now ran mirrored. apply safe_less.
    repeat split; [|intro]; exists t; auto using visits_end.
  - destruct (IH (S n)) as (_ & _ & next). specialize (next choice). now rewrite stepped in next.
Qed.

End Simulation.

Lemma eval_same (r : poly var) e1 e2 : (forall x, e1 x = e2 x) -> eval e1 r = eval e2 r.
Proof. intros same. induction r; cbn; congruence. Qed.

Lemma define_same table :
  forall e1 e2, (forall x, e1 x = e2 x) -> forall x, define table e1 x = define table e2 x.
Proof.
  induction table as [|[y r] table IH]; intros e1 e2 same; [exact same|].
  apply IH. intros x. now rewrite (eval_same r e1 e2), same.
Qed.

Lemma at_tree_sizes q input : Classic.at_sizes q (fun x => tree (input x)) = at_sizes q input.
Proof. apply eval_same, define_same. intros x. apply tree_size. Qed.

Theorem limit_carries {p xs q} : in_fragment p -> Classic.bounded (lower p) xs q -> bounded p xs q.
Proof.
  intros fragment bound input final (st & reached & stopped & ->) x listed.
  destruct
    (reached_safe p fragment (fun _ => True) (Classic.finishes (lower p) (fun x => tree (input x)))
              input (fun _ _ => I) (fun _ ran => ran) st reached 1) as (_ & _ & next).
  specialize (next 0%Z). rewrite stopped in next. destruct next as (s & same & ran).
  rewrite <- tree_size, same, <- at_tree_sizes. now apply bound.
Qed.

Theorem peak_carries {p q} : in_fragment p -> Classic.peak_bounded (lower p) q -> peak_bounded p q.
Proof.
  intros fragment bound input st v reached held.
  destruct (reached_safe p fragment _ (fun _ => True) input (bound _) (fun _ _ => I) st reached 1)
    as ((s & same & within) & calm & _).
  destruct held as [x ->|o n rest z operating proper _ _].
  - now rewrite <- tree_size, same, <- at_tree_sizes.
  - rewrite operating in calm. now destruct o.
Qed.
