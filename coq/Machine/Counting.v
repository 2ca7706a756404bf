(** * Time from the text alone, for programs whose only loop is [loop]

    A loop runs as often as its counter is large. That is an initial size if nothing
    in [main] assigns the counter, and else it is within the peak bound. *)

From Coq Require Import List NArith BinInt Lia Bool PeanoNat.
From OO Require Import Semantics Statements Values PolySubst Compare.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

Definition both (a b : option arith) : option arith :=
  match a, b with Some q, Some r => Some (Add q r) | _, _ => None end.
Definition in_all {A} (cost : A -> option arith) : list A -> option arith :=
  fold_right (fun x => both (cost x)) (Some (Const 0)).

Definition assigned_by (result : option var) (r : receiver) : list var :=
  match r with Held x => [x] | This _ xs => xs end ++
    match result with Some x => [x] | None => [] end.

Section Program.

(** The variable [top] stands for the peak bound, if there is one. *)
Variables (p : program) (top : var) (peak : option polynomial).

Definition prices := list (class * method_name * arith).

Definition price (table : prices) (m : method) : option arith :=
  option_map (fun entry => Add (Const 1) (snd entry))
    (find (fun '(c, f, _) => Pos.eqb f (name m) &&& Pos.eqb c (owner m)) table).

Fixpoint time_of (table : prices) (steady : var -> bool) (c : command) : option arith :=
  match c with
  | Assign x _ => if steady x then None else Some (Const 0)
  | Call result r only f _ =>
      if existsb steady (assigned_by result r) then None
      else in_all (price table)
        (filter (fun m => Pos.eqb (name m) f &&& allows only (owner m)) (methods p))
  | Block cs => in_all (time_of table steady) cs
  | If _ yes no => both (time_of table steady yes) (time_of table steady no)
  | Loop x body =>
      match time_of table steady body, steady x, peak with
      | Some q, true, _ => Some (Mul (Var x) (Add (Const 1) q))
      | Some q, false, Some _ => Some (Mul (Var top) (Add (Const 1) q))
      | _, _, _ => None
      end
  | _ => None
  end.

(** A method is listed after those that it calls. *)
Definition priced (table : prices) (m : method) : prices :=
  match match lookup p (owner m) (name m) with Some own => time_of table (fun _ =>
    false) (code own) | None => None end with
  | Some q => (owner m, name m, written (normalise q)) :: table
  | None => table
  end.

Definition top_bound : polynomial :=
  match peak with Some q => q | None => Polynomial [] (Const 0) end.
Definition with_top : arith -> poly var :=
  subst (fun y => if Pos.eqb y top then formula top_bound else Var y).

Definition counts (steady : list var) (claimed : arith) : bool :=
  forallb (fun x => negb (existsb (Pos.eqb x) (top :: map fst (shared top_bound)))) steady &&&
  match time_of (fold_left priced (methods p) []) (fun x =>
    existsb (Pos.eqb x) steady) (main p) with
  | Some q => proves Done [] q claimed
  | None => false
  end.

(** ** Soundness *)

Section Run.
Variables (input : store) (env : var -> N) (limit : N).
Hypothesis under_top : peak <> None -> forall st x, reaches p input st ->
  size (get (variables (running st)) x) <= env top.

Fixpoint calm (n : nat) (st : state) : Prop :=
  time st <= limit /\
    match n with O => True | S n => forall c st', step p c st = Running st' -> calm n st' end.

Definition in_time (st : state) : Prop := reaches p input st -> forall n, calm n st.

Lemma in_time_step st :
  time st <= limit ->
  (forall c st', reaches p input st -> step p c st = Running st' -> in_time st') -> in_time st.
Proof.
  intros early next reached [|n]; split; auto. intros c st' stepped.
  eapply next; eauto using reaches.
Qed.

Definition keeps (steady : var -> bool) (m : memory) : Prop :=
  forall x, steady x = true -> size (get m x) <= env x.

(** With these operands, tasks and callers, what is left of the run takes at most [n]. *)
Definition ready steady vs ts waiting (n : N) : Prop :=
  forall m now, keeps steady m -> time_used now + n <= limit ->
  in_time (State (Frame m vs ts) waiting now).

Ltac one_step :=
  intros m now kept early; apply in_time_step; [unfold time; cbn [used]; lia|];
    intros choice st' reached; cbn [step unfold].

Lemma popped {A} (ws vs : list A) n : length ws = n -> skipn n (ws ++ vs) = vs.
Proof. intros <-. now induction ws. Qed.

Lemma operate_ready steady o ws vs ts waiting n :
  (forall v, ready steady (v :: vs) ts waiting n) ->
  ready steady (ws ++ vs) (Operate o (length ws) :: ts) waiting n.
Proof.
  intros goes. one_step. destruct (operate _ _ _); intros [= <-]. rewrite popped by reflexivity.
  now apply goes.
Qed.

Definition is_free (e : expr) : Prop := forall steady vs ts waiting n,
  (forall v, ready steady (v :: vs) ts waiting n) -> ready steady vs (Evaluate e :: ts) waiting n.

Lemma all_free es : Forall is_free es -> forall steady vs ts waiting n,
  (forall ws, length ws = length es -> ready steady (ws ++ vs) ts waiting n) ->
  ready steady vs (map Evaluate es ++ ts) waiting n.
Proof.
  intros each.
  induction each as [|e es free _ IH]; intros steady vs ts waiting n goes; [now apply (goes [])|].
  apply free. intros v. apply IH. intros ws same. specialize (goes (ws ++ [v])).
  rewrite <- app_assoc in goes. apply goes. cbn [length]. rewrite <- same. clear.
  now induction ws; cbn; auto.
Qed.

Lemma expr_free : forall e, is_free e.
Proof.
  fix IH 1.
  intros [x| |o es|decisive a b] steady vs ts waiting n goes; one_step; intros [= <-];
    try now apply goes.
  - apply all_free with steady n; try assumption;
      [clear - IH; induction es; constructor; [apply IH | assumption]|].
    intros ws <-. now apply operate_ready.
  - apply (IH a) with steady n; try assumption. clear m now kept early reached choice. intros v.
    one_step. cbn [hd tl]. destruct v as [z| |]; try discriminate.
    destruct (Z.eqb z _); [intros [= <-]; now apply goes|]. destruct (Z.eqb z _); intros [= <-].
    apply (IH b) with steady n; try assumption. intros v. apply (operate_ready _ _ [v]). intros w.
    now apply (operate_ready _ _ [w]).
Qed.

Lemma keeps_set steady m x v : steady x = false -> keeps steady m -> keeps steady (set m x v).
Proof.
  intros other kept y own. rewrite get_set. destruct (Pos.eqb_spec y x); [congruence | auto].
Qed.

Lemma put_ready steady x v vs ts waiting n :
  existsb steady match x with Some x => [x] | None => [] end = false ->
  ready steady vs ts waiting n -> ready steady (v :: vs) (Put x :: ts) waiting n.
Proof.
  intros other goes. one_step. destruct x as [x|]; intros [= <-]; apply goes; auto.
  apply keeps_set; [|exact kept]. now apply orb_false_elim in other.
Qed.

Lemma stored_ready steady result r self v vs ts waiting n :
  existsb steady (assigned_by result r) = false ->
  ready steady vs ts waiting n ->
  ready steady (self :: v :: vs) (PutBack r :: Put result :: ts) waiting n.
Proof.
  unfold assigned_by. rewrite existsb_app. intros [others other]%orb_false_elim goes. one_step.
  destruct r as [x|c xs]; intros [= <-]; apply put_ready with steady n; try assumption.
  - apply keeps_set; [|exact kept]. now apply orb_false_elim in others.
  - generalize match parts self with Some (_, ws) => ws | None => [] end. clear - others kept.
    revert m kept. induction xs as [|x xs IH]; intros m kept ws; [exact kept|].
    apply orb_false_elim in others as [own others]. now apply IH, keeps_set.
Qed.

Definition takes steady (c : command) (q : N) : Prop :=
  forall vs ts waiting n, ready steady vs ts waiting n ->
  ready steady vs (Do c :: ts) waiting (q + n).

Definition true_prices (table : prices) : Prop :=
  forall c f q m, In (c, f, q) table -> lookup p c f = Some m ->
  takes (fun _ => false) (code m) (eval env q).

Lemma in_all_member {A} (cost : A -> option arith) x xs : In x xs -> forall total,
  in_all cost xs = Some total -> exists q, cost x = Some q /\ eval env q <= eval env total.
Proof.
  induction xs as [|y xs IH]; [easy|]. intros member total. unfold in_all in *. cbn [fold_right].
  destruct (cost y) as [q|] eqn:own, (fold_right _ _ xs) as [rest|]; intros [= <-]. cbn [eval].
  destruct member as [->|later];
    [exists q | destruct (IH later _ eq_refl) as (r & ? & ?); exists r];
    (split; [assumption | lia]).
Qed.

Lemma call_takes table steady result r only f args q :
  true_prices table -> time_of table steady (Call result r only f args) = Some q ->
  takes steady (Call result r only f args) (eval env q).
Proof.
  cbn [time_of]. destruct (existsb steady _) eqn:others; [discriminate|].
  intros honest total vs ts waiting n goes.
  pose proof (fun self v => stored_ready _ _ _ self v _ _ _ _ others goes) as back. clear goes.
  one_step. intros [= <-].
  apply all_free with steady (eval env q + n); try assumption;
    [apply Forall_forall; auto using expr_free|].
  clear m now kept early reached choice. intros ws count. apply expr_free. intros self. one_step.
  cbn [hd tl]. rewrite (popped _ _ _ count).
  destruct (parts self) as [[c fields]|]; [|discriminate].
  destruct (allows only c) eqn:allowed; [|discriminate].
  destruct (lookup p c f) as [callee|] eqn:found.
  - destruct (_ && _); intros [= <-].
    pose proof (find_some _ _ found) as [member [named <-%Pos.eqb_eq]%andb_prop].
    eapply (in_all_member (price table) callee) in total as (own & listed & within);
      [|apply filter_In; now rewrite named].
    apply Pos.eqb_eq in named as <-. unfold price in listed.
    match type of listed with context [find ?is_it table] => destruct (find is_it table)
     as [[[d g] cost]|] eqn:entry end;
      [|discriminate].
    injection listed as <-.
    apply find_some in entry as [entry [->%Pos.eqb_eq ->%Pos.eqb_eq]%both_true].
    cbn [eval] in within. eapply (honest _ _ _ _ entry found) with (n := n);
      [|easy | cbn [tick time_used]; lia].
    apply expr_free. intros v m' later _ soon. apply in_time_step; [unfold time; cbn [used]; lia|].
    intros c' st' _ [= <-]. now apply back.
  - destruct (rev _) as [|y [|]]; try discriminate. destruct (Pos.eqb f _); [|discriminate].
    destruct (sum _ _); intros [= <-]. apply back; [exact kept | lia].
Qed.

Lemma rounds_ready steady body q vs ts waiting n :
  takes steady body q -> ready steady vs ts waiting n ->
  forall r, ready steady (Int (Z.of_N r) :: vs) (Rounds body :: ts) waiting (r * (1 + q) + n).
Proof.
  intros each goes r. induction r as [|r IH] using N.peano_ind; one_step; cbn [hd tl].
  - intros [= <-]. now apply goes.
  - destruct (Z.of_N (N.succ r)) as [|k|] eqn:count; try lia.
    replace (Zpos k - 1)%Z with (Z.of_N r) by lia. intros [= <-].
    apply (each _ _ _ _ IH); [exact kept | cbn [tick time_used]; lia].
Qed.

Lemma time_of_sound table steady :
  true_prices table -> forall c q, time_of table steady c = Some q -> takes steady c (eval env q).
Proof.
  intros honest. fix IH 1.
  intros [x e|result r only f args|cs|e yes no|x body| | | | | |] q; try discriminate;
    [|now apply call_takes|..]; cbn [time_of].
  - destruct (steady x) eqn:other; intros [= <-] vs ts waiting n goes. one_step. intros [= <-].
    apply expr_free with steady n; try assumption. intros v.
    apply put_ready; [cbn; now rewrite other | exact goes].
  - revert q. unfold in_all. induction cs as [|c cs others]; cbn [fold_right]; intros q.
    + intros [= <-] vs ts waiting n goes. one_step. intros [= <-]. now apply goes.
    + specialize (IH c).
      destruct (time_of _ _ c), (fold_right _ _ cs); intros [= <-] vs ts waiting n goes. cbn [eval].
      one_step. intros [= <-].
      apply (IH _ eq_refl _ _ _ _ (others _ eq_refl _ _ _ _ goes)); [exact kept | lia].
  - pose proof (IH yes) as first. pose proof (IH no) as second. clear IH.
    destruct (time_of _ _ yes) as [a|], (time_of _ _ no) as [b|];
      intros [= <-] vs ts waiting n goes.
    cbn [eval]. one_step. intros [= <-].
    apply expr_free with steady (eval env a + eval env b + n); try assumption.
    clear m now kept early reached choice. intros v. one_step. intros [= <-].
    destruct (truth v) as [[|]|];
      [apply (first _ eq_refl _ _ _ _ goes) | apply (second _ eq_refl _ _ _ _ goes) | apply goes];
      try exact kept; lia.
  - specialize (IH body).
    destruct (time_of _ _ body) as [a|]; [specialize (IH _ eq_refl) | discriminate].
    intros total vs ts waiting n goes. one_step. intros [= <-].
    apply (rounds_ready _ _ _ _ _ _ _ IH goes); [exact kept|].
    enough (size (get m x) * (1 + eval env a) <= eval env q) by lia. destruct (steady x) eqn:own.
    + injection total as <-. apply N.mul_le_mono_r, kept, own.
    + destruct peak; [injection total as <- | discriminate]. apply N.mul_le_mono_r.
      now apply (under_top ltac:(discriminate) _ x reached).
Qed.

Lemma all_priced ms : forall table, true_prices table -> true_prices (fold_left priced ms table).
Proof.
  induction ms as [|m ms IH]; intros table honest; [exact honest|]. apply IH. unfold priced.
  destruct (lookup p (owner m) (name m)) as [own|] eqn:found; [|exact honest].
  destruct (time_of _ _ _) as [q|] eqn:total; [|exact honest].
  intros c f r callee [[= <- <- <-]|earlier]; [|now apply honest]. rewrite found, normalise_value.
  intros [= <-]. now apply time_of_sound with table.
Qed.

End Run.

Lemma define_other x parts :
  existsb (Pos.eqb x) (map fst parts) = false -> forall env, define parts env x = env x.
Proof.
  induction parts as [|[y q] parts IH]; [reflexivity|]. intros [other others]%orb_false_elim env.
  cbn [define fst] in *. now rewrite (IH others), other.
Qed.

Theorem counted_time steady claimed :
  match peak with Some q => peak_bounded p q | None => True end -> counts steady claimed = true ->
  time_bounded p (Polynomial (shared top_bound) (with_top claimed)).
Proof.
  intros peaked [apart checked]%both_true input.
  destruct (time_of _ _ _) as [q|] eqn:total; [|discriminate].
  unfold at_sizes, with_top. cbn [shared formula]. rewrite eval_subst.
  set (env := fun y => eval _ _).
  assert (under_top : peak <> None -> forall st x,
          reaches p input st -> size (get (variables (running st)) x) <= env top).
  { unfold env, top_bound. rewrite Pos.eqb_refl. destruct peak; [|easy]. intros _ st x reached.
    apply (peaked _ _ _ reached). now apply in_variable with x. }
  assert (first : in_time input (eval env claimed) (start p input)).
  { apply (time_of_sound input env _ under_top _ _
             (all_priced _ _ _ under_top _ [] ltac:(easy)) _ _ total [] [] [] 0).
    - intros m now _ early. apply in_time_step; [unfold time; cbn [used]; lia | discriminate].
    - intros x (y & listed & <-%Pos.eqb_eq)%existsb_exists.
      apply (proj1 (forallb_forall _ _) apart), negb_true_iff, orb_false_elim in listed
        as [other others].
      unfold env. rewrite other. cbn [eval].
      rewrite (define_other _ _ others), get_set_all, get_empty.
      destruct (existsb _ _); [reflexivity | apply N.le_0_l].
    - rewrite N.add_0_r. exact (proved_outright env checked). }
  intros st reached. enough (all : forall n, calm (eval env claimed) n st) by apply (all O).
  induction reached as [|st c st' _ IH stepped]; [apply first; constructor|]. intros n.
  exact (proj2 (IH (S n)) _ _ stepped).
Qed.

End Program.
