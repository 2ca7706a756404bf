(** * From a checked plan to the claims of a certificate *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Measure Table Compare Symbolic Reasons Safety Outcomes Sharp Calls Methods.
Import ListNotations.
Local Open Scope N_scope.

(** The bounds to prove, over the initial sizes and the shared parts. *)
Record results := Results {
  shared_parts : list (var * poly var);
  final_bounds : list (var * poly var);
  peak_formula : option (poly var) }.

(** Each attribute has a ghost for its initial size, and one for its input.
    The fact with the number of the latter bounds its measure by the former. *)
Record main_proof := MainProof {
  size_ghosts : list positive;
  shared_ghosts : list positive;
  input_ghosts : list positive;
  main_opening : opening;
  main_plan : plan }.

Definition embed : poly var -> term := subst (fun x => Var (Ghost x)).

Definition scaled (a : assignment) (t : term) : term :=
  match a with [] => t | _ => Mul (Const (largest_alpha a)) t end.

Fixpoint assume_inputs (a : assignment) (ks sizes : list positive) (st : state) : state :=
  match ks, sizes with
  | k :: ks, n :: sizes => assume_inputs a ks sizes (assume k (Le (Var (Ghost k)) (scaled a (Var (Ghost n)))) st)
  | _, _ => st
  end.

Definition main_target (a : assignment) (rs : results) (b : binding) : target := fun st e =>
  all2 (shows a st) (map (fun '(x, q) => Le (sizeof a (look (slots st) x)) (instance a b (embed q))) (final_bounds rs))
       (reasons e).

Definition check_main (cx : context) (rs : results) (proof : main_proof) : bool :=
  let a := constants cx in
  let xs := attributes (subject cx) in
  let given := map Ghost (input_ghosts proof) in
  same_length xs (size_ghosts proof) &&& same_length xs (input_ghosts proof) &&&
  and_then (declare (size_ghosts proof) no_state) (fun st =>
  and_then (declare (input_ghosts proof) st) (fun st =>
  and_then (give_names a (map (fun '(x, q) => (x, embed q)) (shared_parts rs)) (shared_ghosts proof)
              (enter_all Empty xs (map Ghost (size_ghosts proof)))
              (assume_inputs a (input_ghosts proof) (size_ghosts proof) st)) (fun '(b, st) =>
  and_then (watch a (option_map embed (peak_formula rs)) (main_opening proof) b st) (fun st =>
  all_under a st (map (sizeof a) given) (input_chains (main_opening proof)) &&&
  follows (main_plan proof) cx (main_target a rs b) (tasks (main (subject cx)) [])
          (with_slots st (enter_all Empty xs given)))))).

Definition certified (p : program) (rs : results) : Prop :=
  (forall x q, In (x, q) (final_bounds rs) -> bounded p [x] (Polynomial (shared_parts rs) q)) /\
  (forall q, peak_formula rs = Some q -> peak_bounded p (Polynomial (shared_parts rs) q)).

Lemma update_all_listed (f : store) x xs : forall s,
  update_all s xs (map f xs) x = if existsb (Pos.eqb x) xs then f x else s x.
Proof.
  induction xs as [|y xs IH]; intros s; [reflexivity|]. cbn [update_all map hd tl existsb]. rewrite IH. unfold update.
  destruct (Pos.eqb_spec x y) as [->|]; [now destruct (existsb (Pos.eqb y) xs) | reflexivity].
Qed.

Lemma shared_below a q parts : admissible a = true -> forall r env, (forall x, measure a (r x) <= env x) ->
  denote a (named a (map (fun '(x, q) => (x, embed q)) parts) r) (embed q) <= eval (define parts env) q.
Proof.
  intros additive.
  assert (plain : forall t r env, (forall x, measure a (r x) <= env x) -> denote a r (embed t) <= eval env t).
  { intros t r env below. unfold denote, embed. rewrite eval_subst. now apply eval_mono. }
  induction parts as [|[x t] parts IH]; intros r env below; [now apply plain|]. apply IH. intros y. unfold update.
  destruct (Pos.eqb y x); [rewrite measure_number by exact additive|]; auto.
Qed.

Lemma inputs_described a (input : store) r xs : admissible a = true -> forall ks sizes st,
  describes a None st r blank ->
  always st r (fun g => map g ks = map input xs /\ map g sizes = map (fun x => number (size (input x))) xs) ->
  describes a None (assume_inputs a ks sizes st) r blank /\ ghosts (assume_inputs a ks sizes st) = ghosts st.
Proof.
  intros additive. induction xs as [|x xs IH]; intros [|k ks] [|n sizes] st known values; try now split.
  - now destruct (values _ (own_world _ _ _ _ _ known)).
  - apply (IH ks sizes (assume _ _ st)); [|now intros g [[= _ ?] [= _ ?]]%values].
    apply (describes_assume _ _ _ _ _ _ _ known). intros g [[= object_is _] [= size_is _]]%values.
    replace (is_true _ _ _) with (measure a (g k) <= largest_alpha a * measure a (g n)).
    + rewrite object_is, size_is, measure_number by exact additive. apply measure_and_size.
    + destruct a; [now rewrite N.mul_1_l | reflexivity].
Qed.

Lemma main_sound cx rs proof : check_main cx rs proof = true -> trusty cx -> certified (subject cx) rs.
Proof.
  unfold check_main. set (a := constants cx). set (p := subject cx). set (xs := attributes p).
  intros [[count1%same_length_eq count2%same_length_eq]%both_true (st1 & sized & rest)%and_then_true]%both_true trusted.
  apply and_then_true in rest as (st2 & declared & ([b st3] & given & rest)%and_then_true).
  apply and_then_true in rest as (st4 & watched & [below passes]%both_true).
  pose (sizes (input : store) := update_all blank xs (map (fun x => number (size (input x))) xs)).
  pose (world input := named a (map (fun '(x, q) => (x, embed q)) (shared_parts rs)) (sizes input)).
  assert (real : forall input q v, measure a v <= denote a (world input) (embed q) ->
                                   size v <= at_sizes (Polynomial (shared_parts rs) q) input).
  { intros input q v within. apply (N.le_trans _ _ _ (proj1 (measure_and_size a v))), (N.le_trans _ _ _ within).
    apply (shared_below _ _ _ (proj1 trusted)). intros x. unfold sizes. rewrite update_all_listed.
    destruct (existsb _ _); [now rewrite measure_number by apply trusted | apply N.le_0_l]. }
  assert (counted : forall (f : store) ks, length xs = @length positive ks -> length (map f xs) = length ks).
  { intros f ks <-. clear. induction xs; cbn; congruence. }
  assert (all : forall input, safe p a (option_map (denote a (world input)) (option_map embed (peak_formula rs))) (main p)
                  (fun s' => forall x q, In (x, q) (final_bounds rs) -> measure a (s' x) <= denote a (world input) (embed q))
                  (start p input)).
  { intros input.
    destruct (watch_leads _ _ _ _ (world input) no_state blank _ _ (fun g => map g (input_ghosts proof) = map input xs)
                (proj1 trusted) watched) as (r & _ & known & stands).
    { apply (leads_on _ _ _ _ _ _ _ _ _ _ (declare_leads _ _ _ _ _ _ _ _ sized
               (counted (fun x => number (size (input x))) _ count1) (no_state_describes a))).
      intros r1 _ known1 numbers.
      apply (leads_on _ _ _ _ _ _ _ _ _ _ (declare_leads _ _ _ _ _ _ _ _ declared (counted input _ count2) known1)).
      intros r2 after known2 objects.
      destruct (inputs_described a input r2 xs (proj1 trusted) (input_ghosts proof) (size_ghosts proof) _ known2)
        as [known3 same]; [intros g w; auto|].
      edestruct (names_leads _ _ (proj1 trusted) _ _ _ _ (sizes input) _ _ _ _ given known3) as (r3 & further & known4 & outer).
      - intros g w. rewrite same in w. unfold sizes. rewrite <- (numbers g (after g w)), <- (map_map Ghost (value g)).
        apply stands_enter_all, stands_empty.
      - unfold later in further. rewrite same in further. exists r3. split; [exact further|]. split; [exact known4|].
        intros g w. auto. }
    assert (variables : always st4 r (fun g => stands_for g (enter_all Empty xs (map Ghost (input_ghosts proof))) (start p input))).
    { intros g [_ objects]%stands x. rewrite (stands_enter_all _ _ _ _ _ (stands_empty g) x), map_map.
      etransitivity; [|apply (update_all_listed input x xs blank)]. f_equal. exact objects. }
    assert (first : low a (option_map (denote a (world input)) (option_map embed (peak_formula rs))) (start p input)).
    { intros k x. rewrite <- (variables _ (own_world _ _ _ _ _ known) x), (stands_enter_all _ _ _ _ _ (stands_empty r) x).
      apply (low_inputs _ _ _ _ _ _ _ known); [|apply low_blank]. intros t listed.
      exact (object_under _ _ _ _ (describes_true _ _ _ _ _ known) _ _ t below (in_map _ _ _ listed)). }
    apply (safe_weaken _ _ _ _ _ _ _ (safe_tasks _ _ _ _ _ _ _ first
             (plan_sound _ _ _ _ _ passes trusted _ _ _ (describes_store _ _ _ _ _ _ _ known variables first)))).
    intros s' _ (last & e & hit & r' & after & ended & _) x q listed. pose proof (describes_true _ _ _ _ _ ended) as holds.
    apply (shows_all _ _ _ _ holds) in hit. rewrite Forall_map, Forall_forall in hit. specialize (hit _ listed). cbn [is_true] in hit.
    now rewrite denote_sizeof, (proj1 holds), (denote_instance _ _ _ _ _ (proj1 (stands _ (after _ (own_world _ _ _ _ _ ended))))) in hit. }
  split.
  - intros x q listed input final ran y [<-|[]]. now apply real, (proj1 (all input) _ ran).
  - intros q watching input t visited x. apply real, (proj2 (all input) _ visited). now rewrite watching.
Qed.

Theorem certify p a methods rs proof :
  and_then (prepare p a methods) (fun cx => check_main cx rs proof) = true -> certified p rs.
Proof. intros (cx & (trusted & <- & _)%prepare_sound & passes)%and_then_true. exact (main_sound _ _ _ passes trusted). Qed.

(** ** The theorems of a certificate *)

Definition bound_for (rs : results) (x : var) : option (poly var) :=
  option_map snd (find (fun entry => Pos.eqb (fst entry) x) (final_bounds rs)).

Lemma own_bound p rs x q : certified p rs -> bound_for rs x = Some q -> bounded p [x] (Polynomial (shared_parts rs) q).
Proof.
  intros [finals _]. unfold bound_for. destruct (find _ _) as [[y t]|] eqn:entry; [intros [= ->] | discriminate].
  apply find_some in entry as [member <-%Pos.eqb_eq]. exact (finals _ _ member).
Qed.

Theorem attribute_bounded p rs x q : certified p rs ->
  and_then (bound_for rs x) (same Pos.compare q) = true -> bounded p [x] (Polynomial (shared_parts rs) q).
Proof. intros proved (own & found & ->%(same_eq _ Pos.compare_eq))%and_then_true. now apply own_bound. Qed.

(** For each of [xs], each case of its bound is within the case of [q] that its hint is for. *)
Definition covers (rs : results) (xs : list var) (q : poly var) (hints : list (list (N * hint))) : bool :=
  let options := cases q [] in
  let within '(i, h) own := and_then (nth_error options (N.to_nat i)) (proves h [] own) in
  all2 (fun hs x => and_then (bound_for rs x) (fun own => all2 within hs (cases own []))) hints xs.

Theorem bounded_by p rs xs q hints :
  certified p rs -> covers rs xs q hints = true -> bounded p xs (Polynomial (shared_parts rs) q).
Proof.
  intros proved each input final ran x listed.
  destruct (all2_in _ _ _ _ each listed) as (hs & _ & (own & found & all)%and_then_true).
  apply (N.le_trans _ _ _ (own_bound _ _ _ _ proved found _ _ ran x (or_introl eq_refl))).
  unfold at_sizes. cbn [shared formula]. edestruct (@cases_reach var) as (c & case & ->).
  destruct (all2_in _ _ _ _ all case) as ([i h] & _ & (d & option%nth_error_In & below%proves_sound)%and_then_true).
  exact (N.le_trans _ _ _ (below _ (Forall_nil _)) (cases_below _ _ _ option)).
Qed.

Theorem peak_certified p rs q : certified p rs -> peak_formula rs = Some q -> peak_bounded p (Polynomial (shared_parts rs) q).
Proof. intros [_ peaks]. apply peaks. Qed.
