(** * From a checked plan to the claims of a certificate *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Basics Measure Table Compare Symbolic Reasons Safety Outcomes Sharp Calls Methods.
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
  | k :: ks, n :: sizes =>
    assume_inputs a ks sizes (assume k (Le (Var (Ghost k)) (scaled a (Var (Ghost n)))) st)
  | _, _ => st
  end.

Definition main_target (a : assignment) (rs : results) (b : binding) : target := fun st e =>
  all2 (shows a st) (map (fun '(x, q) => Le (sizeof a (look (slots st) x)) (instance a b (embed q)))
    (final_bounds rs))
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
  induction xs as [|y xs IH]; intros s; [reflexivity|]. apply (eq_trans (IH _)). cbn [existsb]. unfold update.
  case (Pos.eqb_spec x y); [intros []; case (existsb (Pos.eqb x) xs) | ]; reflexivity.
Qed.

Lemma shared_below a q parts : admissible a = true -> forall r env, (forall x, measure a (r x) <= env x) ->
  denote a (named a (map (fun '(x, q) => (x, embed q)) parts) r) (embed q) <= eval (define parts env) q.
Proof.
  intros additive.
  assert (plain : forall t r env, (forall x, measure a (r x) <= env x) -> denote a r (embed t) <= eval env t).
  { intros t r env below. apply (le_same (eval_subst _ _ t) eq_refl). exact (eval_mono _ _ t below). }
  induction parts as [|[x t] parts IH]; intros r env below; [exact (plain q r env below)|].
  refine (IH _ _ _). intros y. unfold update.
  case (Pos.eqb y x); [exact (le_same (measure_number a _ additive) eq_refl (plain t r env below))
    | exact (below y)].
Qed.

Lemma input_within a g k n v : admissible a = true -> g k = v -> g n = number (size v) ->
  is_true a g (Le (Var (Ghost k)) (scaled a (Var (Ghost n)))).
Proof.
  intros additive object_is size_is.
  refine (le_same (f_equal (measure a) object_is) _ (proj2 (measure_and_size a v))).
  case (eq_trans (f_equal (measure a) size_is) (measure_number a _ additive)).
  case a; [exact (eq_sym (N.mul_1_l _)) | reflexivity].
Qed.

Lemma inputs_described a (input : store) r xs : admissible a = true -> forall ks sizes st,
  describes a None st r blank ->
  always st r (fun g => map g ks = map input xs /\ map g sizes = map (fun x => number (size (input x))) xs) ->
  describes a None (assume_inputs a ks sizes st) r blank /\ ghosts (assume_inputs a ks sizes st) = ghosts st.
Proof.
  intros additive. induction xs as [|x xs IH]; intros [|k ks] sizes st known;
    try exact (fun _ => conj known eq_refl).
  { intros values. discriminate (proj1 (values _ (own_world _ _ _ _ _ known))). }
  destruct sizes as [|n sizes]; intros values; [exact (conj known eq_refl)|].
  refine (IH ks sizes (assume _ _ st) (describes_assume _ _ _ _ _ _ _ known _)
            (fun g w => conj (f_equal (@tl _) (proj1 (values g w))) (f_equal (@tl _) (proj2 (values g w))))).
  intros g w. exact (input_within a g k n _ additive (f_equal (hd eps) (proj1 (values g w)))
    (f_equal (hd eps) (proj2 (values g w)))).
Qed.

(** The objects of the ghosts for the initial sizes and the shared parts. *)
Definition main_world (a : assignment) (xs : list var) (rs : results) (input : store) : store :=
  named a (map (fun '(x, q) => (x, embed q)) (shared_parts rs))
    (update_all blank xs (map (fun x => number (size (input x))) xs)).

Lemma within_real a xs rs input q v : admissible a = true ->
  measure a v <= denote a (main_world a xs rs input) (embed q) ->
  size v <= at_sizes (Polynomial (shared_parts rs) q) input.
Proof.
  intros additive within.
  apply (le_via (proj1 (measure_and_size a v))), (le_via within), (shared_below _ _ _ additive).
  intros x. rewrite update_all_listed.
  case (existsb (Pos.eqb x) xs); [exact (N.eq_le_incl _ _ (measure_number a _ additive)) | apply N.le_0_l].
Qed.

Lemma main_begins a xs rs input sizes ks shared st1 st2 b st3 : admissible a = true ->
  same_length xs sizes = true -> same_length xs ks = true -> declare sizes no_state = Some st1 ->
    declare ks st1 = Some st2 ->
  give_names a (map (fun '(x, q) => (x, embed q)) (shared_parts rs)) shared
    (enter_all Empty xs (map Ghost sizes))
             (assume_inputs a ks sizes st2) = Some (b, st3) ->
  leads a None no_state blank st3 blank (fun g => stands_for g b (main_world a xs rs input) /\
    map g ks = map input xs).
Proof.
  intros additive count1 count2 sized declared given.
  apply (leads_on _ _ _ _ _ _ _ _ _ _ (declare_leads _ _ _ _ _ _ _ _ sized
           (eq_trans (length_mapped (fun x => number (size (input x))) xs) (same_length_eq _ _ count1))
             (no_state_describes a))).
  intros r1 _ known1 numbers.
  apply (leads_on _ _ _ _ _ _ _ _ _ _ (declare_leads _ _ _ _ _ _ _ _ declared
           (eq_trans (length_mapped input xs) (same_length_eq _ _ count2)) known1)).
  intros r2 after known2 objects.
  destruct (inputs_described a input r2 xs additive ks sizes _ known2 (fun g w =>
    conj (objects g w) (numbers g (after g w))))
    as [known3 same].
  assert (back : later st2 r2 (assume_inputs a ks sizes st2) r2)
    by (unfold later; case same; exact (fun g w => w)).
  apply (leads_on _ _ _ _ _ _ _ _ (fun _ => True) _ (ex_intro _ r2 (conj back (conj known3 (fun _ _ => I))))).
  intros r3 further known4 _.
  refine (leads_weaken _ _ _ _ _ _ _ _ (names_leads _ _ additive _ _ _ _ _ _ _ _ _ given known4 _)
            (fun g w stands => conj stands (objects g (further g w)))).
  intros g w. case (eq_trans (map_map Ghost (value g) sizes) (numbers g (after g (further g w)))).
  exact (stands_enter_all _ _ _ _ _ (stands_empty g)).
Qed.

Lemma main_runs cx body aim chains ks input bound st r : trusty cx ->
  describes (constants cx) bound st r blank ->
  let p := subject cx in always st r (fun g => map g ks = map input (attributes p)) ->
  all_under (constants cx) st (map (sizeof (constants cx)) (map Ghost ks)) chains = true ->
  follows body cx aim (tasks (main p) []) (with_slots st (enter_all Empty (attributes p) (map Ghost ks)))
    = true ->
  safe p (constants cx) bound (main p) (reached (constants cx) bound aim st r) (start p input).
Proof.
  intros trusted known p objects below passes.
  assert (started : always st r (fun g => forall x,
            update_all blank (attributes p) (map (value g) (map Ghost ks)) x = start p input x)).
  { intros g w x. case (eq_sym (eq_trans (map_map Ghost (value g) ks) (objects g w))).
    exact (update_all_listed input x _ _). }
  assert (first : low (constants cx) bound (start p input)).
  { intros k x. case (started _ (own_world _ _ _ _ _ known) x).
    refine (low_inputs _ _ _ _ _ _ _ known _ (low_blank _ _) k x). intros t listed.
    exact (object_under _ _ _ _ (describes_true _ _ _ _ _ known) _ _ t below (in_map _ _ _ listed)). }
  exact (safe_tasks _ _ _ _ _ [] _ first
    (plan_sound _ _ _ _ _ passes trusted _ _ _ (describes_store _ _ _ _ _ _ _ known
           (fun g w x => eq_trans (stands_enter_all _ _ _ _ _ (stands_empty g) x) (started g w x)) first))).
Qed.

Lemma main_ends a rs b rb bound st r s' : always st r (fun g => stands_for g b rb) ->
  reached a bound (main_target a rs b) st r s' ->
  forall x q, In (x, q) (final_bounds rs) -> measure a (s' x) <= denote a rb (embed q).
Proof.
  intros stands (last & e & hit & ended) x q listed. apply (with_world ended). intros g after known _.
  pose proof (describes_true _ _ _ _ _ known) as holds.
  exact (le_same (eq_sym (eq_trans (denote_sizeof a g _) (f_equal (measure a) (proj1 holds x))))
           (eq_sym (denote_instance a _ _ _ (embed q) (stands _ (after _ (own_world _ _ _ _ _ known)))))
           (each_in (shows_all _ _ _ _ holds _ _ hit) (in_map _ _ _ listed))).
Qed.

Lemma main_safe cx rs proof input : check_main cx rs proof = true -> trusty cx ->
  let a := constants cx in let p := subject cx in let world := main_world a (attributes p) rs input in
  safe p a (option_map (denote a world) (option_map embed (peak_formula rs))) (main p)
    (fun s' => forall x q, In (x, q) (final_bounds rs) ->
      measure a (s' x) <= denote a world (embed q)) (start p input).
Proof.
  intros passes trusted. revert passes. refine (after_both (after_both _)). intros count1 count2.
  refine (after_first _). intros st1 sized. refine (after_first _). intros st2 declared.
  refine (after_first _). intros [b st3] given. refine (after_first _). intros st watched.
  refine (after_both _).
  refine (with_world (watch_leads _ _ _ _ _ _ _ _ _ _ (proj1 trusted) watched
            (main_begins _ _ rs input _ _ _ _ _ _ _ (proj1 trusted) count1 count2 sized declared given)) _).
  intros r _ known stands below passes.
  exact (safe_weaken _ _ _ _ _ _ _ (main_runs _ _ _ _ _ _ _ _ _ trusted known (fun g w =>
    proj2 (stands g w)) below passes)
           (fun s' _ => main_ends _ _ _ _ _ _ _ s' (fun g w => proj1 (stands g w)))).
Qed.

Lemma main_sound cx rs proof : check_main cx rs proof = true -> trusty cx -> certified (subject cx) rs.
Proof.
  intros passes trusted. pose proof (fun input => main_safe cx rs proof input passes trusted) as all. split.
  - intros x q listed input final ran y [[]|[]].
    exact (within_real _ _ _ _ _ _ (proj1 trusted) (proj1 (all input) _ ran _ _ listed)).
  - intros q watching input t visited x.
    refine (within_real _ (attributes (subject cx)) _ _ _ _ (proj1 trusted)
      (proj2 (all input) _ visited _ x _)).
    rewrite watching. reflexivity.
Qed.

Theorem certify p a methods rs proof :
  and_then (prepare p a methods) (fun cx => check_main cx rs proof) = true -> certified p rs.
Proof.
  intros (cx & (trusted & [] & _)%prepare_sound & passes)%and_then_true.
  exact (main_sound _ _ _ passes trusted).
Qed.

(** The same for a program without methods. *)
Theorem certify_main p a rs proof : admissible a &&& check_main (Context p a Empty) rs proof = true ->
  certified p rs.
Proof.
  intros [additive passes]%both_true.
  exact (main_sound _ _ _ passes (conj additive (fun _ _ _ _ _ _ => not_some))).
Qed.

(** ** The theorems of a certificate *)

Definition claimed_for (rs : results) (x : var) : option (poly var) :=
  option_map snd (find (fun entry => Pos.eqb (fst entry) x) (final_bounds rs)).

Lemma own_bound p rs x q : certified p rs -> claimed_for rs x = Some q ->
  bounded p [x] (Polynomial (shared_parts rs) q).
Proof.
  intros [finals _]. unfold claimed_for. destruct (find _ _) as [[y t]|] eqn:entry; [|failed].
  apply (from_some (fun q => bounded p [x] (Polynomial _ q))).
  destruct (find_some _ _ entry) as [member hit]. case (same_number hit). exact (finals _ _ member).
Qed.

Theorem attribute_bounded p rs x q : certified p rs ->
  and_then (claimed_for rs x) (same Pos.compare q) = true -> bounded p [x] (Polynomial (shared_parts rs) q).
Proof.
  intros proved (own & found & hit)%and_then_true.
  exact (own_bound _ _ _ _ proved (eq_trans found (f_equal Some (eq_sym (same_eq _ Pos.compare_eq _ _ hit))))).
Qed.

(** For each of [xs], each case of its bound is within the case of [q] that its hint is for. *)
Definition covers (rs : results) (xs : list var) (q : poly var) (hints : list (list (N * hint))) : bool :=
  let options := cases q [] in
  let within '(i, h) own := and_then (nth_error options (N.to_nat i)) (proves h [] own) in
  all2 (fun hs x => and_then (claimed_for rs x) (fun own => all2 within hs (cases own []))) hints xs.

Theorem bounded_by p rs xs q hints :
  certified p rs -> covers rs xs q hints = true -> bounded p xs (Polynomial (shared_parts rs) q).
Proof.
  intros proved each input final ran x listed.
  destruct (all2_in _ _ _ _ each listed) as (hs & _ & (own & found & all)%and_then_true).
  apply (le_via (own_bound _ _ _ _ proved found _ _ ran x (or_introl eq_refl))).
  destruct (cases_reach (define (shared_parts rs) (fun x => size (input x))) own) as (c & case & equal).
  destruct (all2_in _ _ _ _ all case) as ([i h] & _ & (d & option & below)%and_then_true).
  exact (le_same equal eq_refl (le_via (proves_sound _ _ _ _ below _ (Forall_nil _))
    (cases_below _ _ _ (nth_error_In _ _ option)))).
Qed.

Theorem peak_certified p rs q : certified p rs -> peak_formula rs = Some q ->
  peak_bounded p (Polynomial (shared_parts rs) q).
Proof. intros [_ peaks]. apply peaks. Qed.
