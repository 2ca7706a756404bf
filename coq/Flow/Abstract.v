(** * The machine on symbols

    [branches] follows [step] task for task. Where a step makes or opens a
    value, the symbols [Fresh now _] stand for what is [born] in it. *)

From Coq Require Import List NArith BinInt Lia Bool PeanoNat FMapPositive.
From OO Require Import Semantics Values BoolChecks Measures Kinds Forms Conditions Operators.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.

(** A variable without a cell is 0 if the frame is [cleared], and unknown otherwise. *)
Record symbolic_frame := SymbolicFrame {
  cells : PositiveMap.t sym;
  cleared : bool;
  stack : list sym;
  tasks : list task
}.

Record symbolic_state := SymbolicState {
  current : symbolic_frame;
  waiting : list (symbolic_frame * receiver);
  known : path_condition;
  clock : positive;                      (* the number of the next step on this path *)
  ticks : N;                             (* the time that the path has taken *)
  dues : form                            (* the sum of its charges *)
}.

Definition cell (o : symbolic_frame) (x : var) : option sym :=
  match PositiveMap.find x (cells o) with
  | None => if cleared o then Some Zero else None
  | found => found
  end.

Definition cell_or (o : symbolic_frame) (x : var) (s : sym) : sym :=
  match cell o x with Some t => t | None => s end.

Fixpoint fill (m : PositiveMap.t sym) (xs : list var) (ss : list sym) : PositiveMap.t sym :=
  match xs with [] => m | x :: xs => fill (PositiveMap.add x (hd Zero ss) m) xs (tl ss) end.

Fixpoint cells_or (o : symbolic_frame) (xs : list var) (ss : list sym) : list sym :=
  match xs, ss with x :: xs, s :: ss => cell_or o x s :: cells_or o xs ss | _, _ => [] end.

(** Goes on for each truth that the guard [s] may have. Only an [if] tells 0 from other values. *)
Definition guard {A} (three_ways : bool) (s : sym) (K : path_condition)
    (next : option bool -> path_condition -> list A) : list A :=
  let zero conditions := if three_ways then provided conditions K (next (Some false)) else [] in
  match number K s, sort_of K s with
  | Some f, _ =>
      provided (equal f (constant 1)) K (next (Some true)) ++ zero (equal f [])
      ++ provided [below f (constant (Z.b2z (negb three_ways)))] K (next None)
      ++ provided [below (constant 1) f] K (next None)
  | None, Bits (Some b) => next (if b || three_ways then Some b else None) K
  | None, _ =>
      provided [offset (single (Of Size s)) (-1)] (Tested s true :: K) (next (Some true))
      ++ (if three_ways then next (Some false) (Tested s false :: K) else []) ++ next None K
  end.

Section Program.
Variable p : program.

Definition owners (f : method_name) : list (class * nat) :=
  map (fun m => (owner m, length (own_attributes m)))
    (filter (fun m => Pos.eqb (name m) f) (methods p)).

Definition summed (now : positive) (a b : sym) (K : path_condition) : list result :=
  match number K a, number K b with
  | Some f, Some h => provided [f; h] K (integer now (plus f h))
  | _, _ => [(Adds a b (made now) :: K, made now)]
  end.

Definition branches (st : symbolic_state) : list symbolic_state :=
  let '(SymbolicState (SymbolicFrame m c vs ts as here) below K now t due) := st in
  let go m vs ts K := [SymbolicState (SymbolicFrame m c vs ts) below K (Pos.succ now) t due] in
  let round vs ts K :=
    [SymbolicState (SymbolicFrame m c vs ts) below K (Pos.succ now) (N.succ t) due] in
  let top := hd Zero vs in
  let new := made now in
  match ts with
  | [] =>
      match below with
      | [] => []
      | (SymbolicFrame m' c' vs' ts', r) :: below =>
          let (K, self) := match r with
                           | Held _ => (K, new)
                           | This d xs =>
                               construct now d (cells_or here xs (opened now (length xs))) K
                           end in
          [SymbolicState (SymbolicFrame m' c' (self :: top :: vs') ts') below K (Pos.succ now) t
             due]
      end
  | task :: rest =>
      match task with
      | Do Fail => []
      | Do (Loop x body) =>
          go m (new :: vs) (Rounds body :: rest)
            (Integer new (measured K Size (cell_or here x (Fresh now 1))) :: K)
      | Evaluate (Read x) => go m (cell_or here x new :: vs) rest K
      | Evaluate Any => go m (new :: vs) rest (Integer new (single (Of Val new)) :: K)
      | Operate o n =>
          flat_map (fun r => go m (snd r :: skipn n vs) rest (fst r))
            (outcomes p now o (rev (firstn n vs)) K)
      | Decide decisive b =>
          let holds (b : bool) :=
            provided (equal (measured K Val top) (constant (Z.b2z b))) (as_integer top K) in
          holds decisive (go m vs rest)
          ++ holds (negb decisive)
            (go m (tl vs) (Evaluate b :: Operate Not 1 :: Operate Not 1 :: rest))
      | Put None => go m (tl vs) rest K
      | Put (Some x) | PutBack (Held x) => go (PositiveMap.add x top m) (tl vs) rest K
      | PutBack (This _ xs) =>
          go (fill m xs
              match shape K top with
              | Some (_, fields) => fields
              | None => opened now (length xs)
              end) (tl vs) rest K
      | Branch yes no =>
          guard true top K (fun truth => go m (tl vs)
            match truth with Some b => Do (if b then yes else no) :: rest | None => rest end)
      | Rounds body =>
          let spare := offset (measured K Val top) (-1) in
          provided [spare] K (fun K =>
            round (new :: tl vs) (Do body :: Rounds body :: rest) (Integer new spare :: K))
          ++ provided (match number K top with Some f => [minus [] f] | None => [] end) K
            (go m (tl vs) rest)
      | Enter test e body =>
          guard false top K (fun truth => match truth with
                                          | Some true =>
                                              round (tl vs) (Do body :: Again test e body :: rest)
                                          | _ => go m (tl vs) rest
                                          end)
      | Dispatch only f n =>
          let args := rev (firstn n (tl vs)) in
          let others := skipn n (tl vs) in
          examine now top (filter (fun candidate => allows only (fst candidate)) (owners f)) K
            (fun d fields K =>
            match allows only d, lookup p d f with
            | true, Some callee =>
                let inside :=
                  fill (fill (PositiveMap.empty _) (own_attributes callee) fields)
                    (parameters callee) args in
                let body := [Do (code callee); Evaluate (returns callee)] in
                let caller := (SymbolicFrame m c others rest, This d (own_attributes callee)) in
                [SymbolicState (SymbolicFrame inside true [] body) (caller :: below) K
                   (Pos.succ now) (N.succ t) due]
            | _, _ => []
            end)
          ++ match Pos.eqb f method_add, args,
                match shape K top with Some (d, _) => lookup p d f | None => None end with
             | true, [y], None =>
                 flat_map (fun r => go m (snd r :: snd r :: others) rest (fst r))
                   (summed now top y K)
             | _, _, _ => []
             end
      | Pay =>
          let (K, f) := (as_integer top K, measured K Val top) in
          provided [f] K (fun K =>
            [SymbolicState (SymbolicFrame m c (tl vs) rest) below K (Pos.succ now) t (plus due f)])
          ++ provided [Forms.below f []] K (go m (tl vs) rest)
      | _ => go m vs match unfold task rest with Some ts => ts | None => rest end K
      end
  end.

(** The value that a step makes, and the values that it opens. *)
Definition born (choice : Z) (st : state) : value * list value :=
  let '(Frame m vs ts) := running st in
  let top := hd (Int 0) vs in
  let or_zero (v : option value) := match v with Some v => v | None => Int 0 end in
  match ts, callers st with
  | [], (_, Held x) :: _ => (get m x, [])
  | [], (_, This c xs) :: _ => (build c (map (get m) xs), map (get m) xs)
  | Do (Loop x _) :: _, _ => (Int (weigh (get m x)), [get m x])
  | Evaluate (Read x) :: _, _ => (get m x, [])
  | Operate o n :: _, _ =>
      (or_zero (operate p o (rev (firstn n vs))), fields_in (last (rev (firstn n vs)) (Int 0)))
  | Rounds _ :: _, _ => (Int (eval_measure Val top - 1), [])
  | Dispatch _ _ n :: _, _ =>
      (or_zero (sum top (hd (Int 0) (rev (firstn n (tl vs))))), fields_in top)
  | _, _ => (Int choice, fields_in top)
  end.

Variable g : valuation.

Definition agrees (m : PositiveMap.t sym) (c : bool) (real : memory) : Prop :=
  forall x s, cell (SymbolicFrame m c [] []) x = Some s -> g s = get real x.

Variant describes_frame : symbolic_frame -> frame -> Prop :=
| frame_described m c vs ts real :
    agrees m c real -> describes_frame (SymbolicFrame m c vs ts) (Frame real (map g vs) ts).

Definition waits (a : symbolic_frame * receiver) (b : frame * receiver) : Prop :=
  describes_frame (fst a) (fst b) /\ snd a = snd b.

(** The usage after a path that began with [began], and took so much time and so many charges. *)
Definition has_used (began : usage) (expense : N * Z) (u : usage) : Prop :=
  time_used u = (time_used began + fst expense)%N /\
  Z.of_N (charges_paid u) = Z.of_N (charges_paid began) + snd expense.

Definition expense (st : symbolic_state) : N * Z := (ticks st, eval_form g (dues st)).

Record describes (began : usage) (st : symbolic_state) (real : state) : Prop := Describes {
  current_matches : describes_frame (current st) (running real);
  waiting_match : Forall2 waits (waiting st) (callers real);
  known_true : satisfies p g (known st);
  usage_matches : has_used began (expense st) (used real) }.

Lemma has_used_nothing u : has_used u (0%N, 0) u.
Proof. split; cbn; lia. Qed.

Lemma has_ticked began t z u : has_used began (t, z) u -> has_used began (N.succ t, z) (tick u).
Proof. unfold has_used. cbn. lia. Qed.

Lemma agrees_add m c real x s :
  agrees m c real -> agrees (PositiveMap.add x s m) c (set real x (g s)).
Proof.
  intros same y t. unfold cell. cbn [cells cleared]. rewrite get_set.
  destruct (Pos.eqb_spec y x) as [->|other].
  - rewrite PositiveMap.gss. now intros [= <-].
  - rewrite PositiveMap.gso by exact other. apply same.
Qed.

Lemma agrees_empty c : g Zero = Int 0 -> agrees (PositiveMap.empty _) c (PositiveMap.empty _).
Proof.
  intros zero x s. unfold cell. cbn [cells]. rewrite PositiveMap.gempty, get_empty.
  destruct c; now intros [= <-].
Qed.

Lemma agrees_fill c xs : forall m real ss vs,
  (forall i, (i < length xs)%nat -> g (nth i ss Zero) = nth i vs (Int 0)) -> agrees m c real ->
  agrees (fill m xs ss) c (set_all real xs vs).
Proof.
  induction xs as [|x xs IH]; intros m real ss vs each same; [exact same|]. apply IH.
  - intros i small. specialize (each (S i) ltac:(cbn; lia)). now destruct ss, vs, i.
  - replace (hd (Int 0) vs) with (g (hd Zero ss)); [now apply agrees_add|].
    specialize (each 0%nat ltac:(cbn; lia)). now destruct ss, vs.
Qed.

Lemma agrees_all c xs m real ss :
  g Zero = Int 0 -> agrees m c real -> agrees (fill m xs ss) c (set_all real xs (map g ss)).
Proof. intros zero. apply agrees_fill. intros i _. now rewrite <- zero, map_nth. Qed.

Lemma cell_or_sound {m c real} vs ts x s :
  agrees m c real -> g s = get real x -> g (cell_or (SymbolicFrame m c vs ts) x s) = get real x.
Proof.
  intros same other. unfold cell_or. specialize (same x). unfold cell in *. cbn in *.
  destruct (match PositiveMap.find x m with Some _ => _ | _ => _ end); auto.
Qed.

Lemma cells_or_sound {m c real} vs ts xs : agrees m c real -> forall ss,
  map g ss = map (get real) xs ->
  map g (cells_or (SymbolicFrame m c vs ts) xs ss) = map (get real) xs.
Proof.
  intros same. induction xs as [|x xs IH]; intros [|s ss]; try easy. intros [= first others].
  cbn [cells_or map]. now rewrite (cell_or_sound _ _ _ _ same), IH.
Qed.

Ltac arithmetic := repeat constructor; push_eval; cbn [Z.b2z negb]; lia.

Lemma guard_sound {A} (P : A -> Prop) three_ways s K next :
  satisfies p g K ->
  (forall K, satisfies p g K ->
   Exists P (next match truth (g s), three_ways with Some false, false => None | t, _ => t end K))
    ->
  Exists P (guard three_ways s K next).
Proof.
  intros K_true after. unfold guard. destruct (number K s) as [f|] eqn:is_integer.
  - rewrite !Exists_app. rewrite (number_sound p K_true is_integer) in after. cbn [truth] in after.
    destruct (Z.eqb_spec (eval_form g f) 1);
      [left | right; destruct (Z.eqb_spec (eval_form g f) 0), three_ways;
      [left | right; left | right; destruct (Z.lt_ge_cases (eval_form g f) 0); [left | right]..]];
      (apply (provided_sound p g); [exact K_true | arithmetic | exact after]).
  - set (ways := provided _ _ _ ++ _). enough (Exists P ways) as any.
    { pose proof (sort_of_sound p K_true s) as sorted.
      destruct (sort_of K s) as [| | | | |[b|]|]; try exact any.
      rewrite (bits_truth _ _ sorted) in after. destruct b, three_ways; exact (after K K_true). }
    unfold ways. rewrite !Exists_app. destruct (truth (g s)) as [[|]|] eqn:value;
      [left | destruct three_ways; right; [left | right] | right; right];
      try exact (after K K_true); [|now apply after, satisfies_cons].
    apply (provided_sound p g); [now apply satisfies_cons | | exact after].
    apply truth_measured in value. repeat constructor. push_eval.
    cbn [eval_atom eval_measure Z.b2z] in *. lia.
Qed.

Lemma summed_sound now a b K v :
  satisfies p g K -> sum (g a) (g b) = Some v -> g (made now) = v ->
  Exists (gives p g v) (summed now a b K).
Proof.
  intros K_true added value. unfold summed.
  assert (unknown : Exists (gives p g v) [(Adds a b (made now) :: K, made now)]).
  { left. split; [constructor; [|exact K_true] | exact value]. cbn [is_true]. now rewrite value. }
  destruct (number K a) as [f|] eqn:first, (number K b) as [h|] eqn:second; try exact unknown.
  rewrite (number_sound p K_true first), (number_sound p K_true second) in added.
  cbn [sum] in added.
  destruct (Z.leb_spec 0 (eval_form g f)), (Z.leb_spec 0 (eval_form g h)); try discriminate.
  injection added as <-. apply (provided_sound p g); auto using integer_sound, eval_plus.
Qed.

Lemma owner_listed {c f m} : lookup p c f = Some m -> In (c, length (own_attributes m)) (owners f).
Proof.
  intros [member [named <-%Pos.eqb_eq]%andb_prop]%find_some.
  now apply (in_map (fun m => (owner m, length (own_attributes m)))), filter_In.
Qed.

Lemma each_result {A} (P : A -> Prop) v results next :
  Exists (gives p g v) results ->
  (forall r, satisfies p g (fst r) -> g (snd r) = v -> Exists P (next r)) ->
  Exists P (flat_map next results).
Proof.
  intros some after. apply Exists_flat_map. revert some. apply Exists_impl. intros r []. auto.
Qed.

Definition foretells (now : positive) (choice : Z) (real : state) : Prop :=
  g (made now) = fst (born choice real) /\ opens now g (snd (born choice real)).

(** [st'] stands for the state after a step from [st]. *)
Definition succeeds (began : usage) (st : symbolic_state) (real' : state)
    (st' : symbolic_state) : Prop :=
  describes began st' real' /\ clock st' = Pos.succ (clock st).

Lemma one_branch began st m c vs ts below K t due real values callers' now :
  agrees m c real -> Forall2 waits below callers' -> satisfies p g K -> values = map g vs ->
  has_used began (t, eval_form g due) now ->
  Exists (succeeds began st (State (Frame real values ts) callers' now))
    [SymbolicState (SymbolicFrame m c vs ts) below K (Pos.succ (clock st)) t due].
Proof. intros ? ? ? -> ?. left. split; [split; [constructor|..] | reflexivity]; assumption. Qed.

Theorem branches_sound began st real choice real' :
  describes began st real -> foretells (clock st) choice real ->
  step p choice real = Running real' ->
  Exists (succeeds began st real') (branches st).
Proof.
  intros [here below K_true timed] [value each].
  pose proof (one_branch began st) as go. set (P := succeeds began st) in *. clearbody P.
  destruct st as [o ws K now t due], real as [fr cs u]. unfold expense in timed.
  cbn [current waiting known clock ticks dues running callers used] in *.
  pose proof (has_ticked _ _ _ _ timed) as ticked.
  destruct here as [m c vs ts real same]. pose proof (satisfies_zero p K_true) as zero.
  assert (on_top : hd (Int 0) (map g vs) = g (hd Zero vs)) by now destruct vs.
  assert (popped : tl (map g vs) = map g (tl vs)) by now destruct vs.
  unfold born in value, each. cbn [step branches running callers] in *.
  rewrite on_top, ?popped in *. destruct ts as [|task rest].
  { (* a method returns *)
    destruct below as [|[o r] [fr r'] ws cs [caller sames] others]; [discriminate|].
    cbn in caller, sames. subst r'. destruct caller as [m' c' vs' ts' real_caller same'].
    intros [= <-]. destruct r as [x|d xs]; cbn [fst snd] in *.
    - apply go; auto. cbn [map]. now rewrite value.
    - destruct
        (construct_sound p now g d (cells_or (SymbolicFrame m c vs []) xs (opened now (length xs)))
           K _ K_true value) as [K' self].
      { rewrite (cells_or_sound _ _ _ same); [reflexivity|].
        rewrite <- (mapped_length (get real) xs). now apply opened_sound. }
      destruct (construct _ _ _ _). apply go; auto. cbn [map snd] in *. now rewrite self. }
  destruct task
    as [[| | | |x body| | | | | |]|[x|
      | |]|o n|decisive b|[x|]|[x|d xs]|yes no|body| |test e body|only f n|];
    cbn [fst snd] in value, each; try (intros [= <-]; apply go; auto using agrees_add; fail);
    try discriminate.
  - (* a loop starts *) intros [= <-].
    apply go; auto; [constructor; [|exact K_true] | cbn [map]; now rewrite value].
    cbn [is_true].
    rewrite (eval_measured p K_true), (cell_or_sound _ _ _ _ same); [exact value | apply each].
  - (* a variable *) intros [= <-]. apply go; auto. cbn [map].
    now rewrite (cell_or_sound _ _ _ _ same).
  - (* any *) intros [= <-].
    apply go; auto; [constructor; [|exact K_true] | cbn [map]; now rewrite value].
    cbn [is_true]. rewrite eval_single. cbn [eval_atom]. now rewrite value.
  - (* an operator *) rewrite firstn_map, <- map_rev, skipn_map in *.
    destruct (operate p o _) as [v|] eqn:operated; [intros [= <-] | discriminate].
    apply each_result with v; [apply outcomes_sound; auto | intros r K' <-; now apply go].
    replace (g (last (rev (firstn n vs)) Zero)) with (last (map g (rev (firstn n vs))) (Int 0));
      [exact each|].
    clear - zero. induction (rev (firstn n vs)) as [|s [|] IH]; auto.
  - (* the left side of a lazy operator *) pose proof (eval_measured p K_true Val (hd Zero vs))
      as operand.
    destruct (g (hd Zero vs)) as [z| |] eqn:integer; try discriminate.
    cbn [eval_measure] in operand. pose proof (as_integer_sound p g K_true integer).
    rewrite Exists_app.
    destruct (Z.eqb_spec z (Z.b2z decisive));
      [|destruct (Z.eqb_spec z (Z.b2z (negb decisive))); [|discriminate]];
      intros [= <-]; [left | right];
      (apply (provided_sound p g);
       [assumption | repeat constructor; push_eval; lia | intros; now apply go]).
  - (* the attributes of [this] come back *) intros [= <-]. apply go; auto.
    destruct (shape K (hd Zero vs)) as [[e fields]|] eqn:found.
    + rewrite (shape_sound p K_true found), parts_build. now apply agrees_all.
    + apply agrees_fill; [|exact same]. intros i small. unfold opened.
      rewrite (nth_indep _ Zero (Fresh now 1)), (map_nth (fun i => Fresh now (S i)) _ 0%nat),
        seq_nth;
        [apply each | exact small | now rewrite mapped_length, range_length].
  - (* if *) intros [= <-]. apply guard_sound; [exact K_true|]. intros K' K'_true.
    destruct (truth _) as [[|]|]; now apply go.
  - (* a round of a loop *) pose proof (eval_measured p K_true Val (hd Zero vs)) as operand.
    rewrite Exists_app.
    assert (leaves : (forall z, g (hd Zero vs) = Int z -> z <= 0) ->
              Exists (P (State (Frame real (map g (tl vs)) rest) cs u))
                (provided match number K (hd Zero vs) with Some f => [minus [] f] | None => [] end K
                   (fun K =>
                     [SymbolicState (SymbolicFrame m c (tl vs) rest) ws K (Pos.succ now) t due]))).
    { intros low. apply (provided_sound p g); [exact K_true | | intros; now apply go].
      destruct (number K _) as [f|] eqn:integer; [|constructor].
      apply (number_sound p K_true), low in integer. arithmetic. }
    destruct (g (hd Zero vs)) as [[|k|k]| |]; intros stepped;
      apply (f_equal (fun o => match o with Running s => s | _ => real' end)) in stepped as <-;
      try (right; apply leaves; intros z [= <-]; lia).
    left. cbn [eval_measure] in *. apply (provided_sound p g); [exact K_true | arithmetic|].
    intros K' K'_true.
    apply go; auto; [constructor; [|exact K'_true] | cbn [map]; now rewrite value].
    cbn [is_true]. now rewrite eval_offset, operand.
  - (* a round of a while *) intros stepped. apply guard_sound; [exact K_true|]. intros K' K'_true.
    destruct (truth _) as [[|]|]; injection stepped as <-; apply go; auto.
  - (* a call *) rewrite firstn_map, <- map_rev, skipn_map, Exists_app in *.
    destruct (parts (g (hd Zero vs))) as [[d fields]|] eqn:whole; [|discriminate].
    destruct (allows only d) eqn:allowed; [|discriminate].
    destruct (lookup p d f) as [callee|] eqn:found.
    + destruct (Nat.eqb_spec (length fields) (length (own_attributes callee))) as [count|];
        [|discriminate].
      destruct (Nat.eqb n _); [intros [= <-] | discriminate]. left.
      apply (examine_sound p now g) with d fields; auto.
      * left. rewrite count. apply filter_In. now split; [apply owner_listed|].
      * intros ss K' K'_true <-. rewrite allowed, found.
        apply go; auto using agrees_all, agrees_empty. now repeat constructor.
    + destruct (rev (firstn n (tl vs))) as [|y [|]]; try discriminate. cbn [map hd] in *.
      destruct (Pos.eqb f method_add); [|discriminate].
      destruct (sum _ (g y)) as [v|] eqn:added; [intros [= <-] | discriminate]. right.
      replace (match shape K (hd Zero vs) with Some (d, _) => lookup p d f | None => None end)
        with (@None method).
      * apply each_result with v; [now apply summed_sound | intros r K' <-; now apply go].
      * destruct (shape K _) as [[e ss]|] eqn:shaped; [|reflexivity].
        rewrite (shape_sound p K_true shaped), parts_build in whole. congruence.
  - (* a charge *) pose proof (eval_measured p K_true Val (hd Zero vs)) as operand.
    destruct (g (hd Zero vs)) as [z| |] eqn:integer; try discriminate. intros [= <-].
    cbn [eval_measure] in operand. pose proof (as_integer_sound p g K_true integer).
    apply Exists_app.
    destruct (Z.le_gt_cases 0 z); [left | right];
      (apply (provided_sound p g); [assumption | arithmetic|]); intros; apply go; auto;
      unfold has_used in *; cbn [pay time_used charges_paid fst snd] in *; push_eval; lia.
Qed.

End Program.
