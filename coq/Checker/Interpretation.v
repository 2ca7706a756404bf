(** * Sup-interpretations, derived from the proved contracts *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Basics Measure Table Compare Symbolic Reasons Outcomes Sharp Calls Methods.
Import ListNotations.
Local Open Scope N_scope.

Definition interpretation := list (class * method_name * poly positive).

Definition is_for (c : class) (f : method_name) (entry : class * method_name * poly positive) : bool :=
  Pos.eqb (snd (fst entry)) f &&& Pos.eqb (fst (fst entry)) c.

Definition theta_of (listed : interpretation) (c : class) (f : method_name) : option (poly positive) :=
  option_map snd (find (is_for c f) listed).

(** For one outcome, with its facts numbered from [id]: why the receiver and the result are within theta. *)
Variant within := Within (id : positive) (ns : list note) (chains : list (list link)).

Definition check_within (a : assignment) (top : term) (b : binding) (st : state) (w : within) (o : outcome)
  : bool :=
  let (id, ns, chains) := w in
  and_then (adopt a b o (unknowns o) id st) (fun '(ss, st) =>
  and_then (take_notes a ns st) (fun st => all2 (shows a st) (map (fun s => Le (sizeof a s) top) ss) chains)).

Definition check_theta (cx : context) (ws : list within) (entry : class * method_name * poly positive) : bool :=
  let '(c, f, q) := entry in
  and_then (lookup (subject cx) c f) (fun m =>
  and_then (contract_of cx c f) (fun ct =>
  and_then (begin (constants cx) ct) (fun '(b, st) =>
  let top := subst (fun i => Var (nth (pred (Pos.to_nat i)) (map Ghost (inputs ct)) (Count 0))) q in
  same_length (xH :: parameters m) (inputs ct) &&&
    all2 (check_within (constants cx) top b st) ws (outcomes ct)))).

Lemma within_sound a top b st w o r rb vs n : admissible a = true -> check_within a top b st w o = true ->
  describes a None st r blank -> always st r (fun g => stands_for g b rb /\ denote a g top = n) ->
    delivers a rb o vs ->
  forall v, In v vs -> measure a v <= n.
Proof.
  destruct w as [id ns chains]. intros additive passes known stands delivered v. revert passes.
  refine (after_first _). intros [ss st1] adopted. refine (after_first _). intros st2 noted shown.
  refine (with_world (adopt_leads _ _ _ _ _ _ _ _ _ _ _ _ _ adopted known (fun g w =>
    proj1 (stands g w)) delivered) _).
  intros r1 after1 known1 results. refine (with_world (notes_lead _ _ _ _ additive _ _ _ noted known1) _).
  intros r2 after2 known2 _. pose proof (after2 _ (own_world _ _ _ _ _ known2)) as world.
  case (results _ world).
  refine (each_in (each_mapped (fun v => measure a v <= n) _ _ _)). intros t member.
  exact (le_same (eq_sym (denote_sizeof a r2 t)) (eq_sym (proj2 (stands _ (after1 _ world))))
           (each_in (shows_all _ _ _ _ (describes_true _ _ _ _ _ known2) _ _ shown) (in_map _ _ _ member))).
Qed.

Lemma theta_sound cx ws f self args m q self' v : trusty cx -> picks (subject cx) f self args m ->
  invokes (subject cx) f self args self' v -> check_theta cx ws (class_of self, f, q) = true ->
  forall u, In u [self'; v] -> measure (constants cx) u <= at_call (constants cx) q self args.
Proof.
  intros trusted picked invoked. refine (after_first _). intros m' found.
  case (some_eq (eq_trans (eq_sym (proj1 picked)) found)). clear found. refine (after_first _). intros ct has.
  refine (after_first _). intros [b st] began. refine (after_both _). intros count all.
  destruct (proj1 (proj2 trusted _ _ _ _ _ picked has) _ _ invoked) as (o & possible & delivered).
  destruct (all2_in _ _ _ _ all possible) as (w & _ & passes).
  refine (with_world (begin_leads _ _ _ _ self args (proj1 trusted) began
            (eq_trans (f_equal S (proj2 (proj2 picked))) (same_length_eq _ _ count))) _).
            intros r _ known stands.
  refine (within_sound _ _ _ _ _ _ _ _ _ _ (proj1 trusted) passes known _ delivered). clear - stands.
  intros g world.
  refine (conj (proj1 (stands _ world)) (eq_trans (eval_subst _ _ _) (eval_ext _ _ _ _))). intros i.
  case (proj2 (stands _ world)). exact (f_equal _ (eq_sym (map_nth (value g) _ (Count 0) _))).
Qed.

Theorem thetas_sound cx listed proofs : trusty cx -> all2 (check_theta cx) proofs listed = true ->
  sup_interpretation (subject cx) (constants cx) (theta_of listed).
Proof.
  intros trusted each f self args m q self' v picked chosen invoked. revert chosen. unfold theta_of.
  generalize (find_some (is_for (owner m) f) listed).
  case (find (is_for (owner m) f) listed); [|exact (fun _ => not_some)].
  intros [[c g] q'] entry. refine (from_some (fun q => _ <= at_call _ q self args) _).
  case (entry _ eq_refl). intros member. refine (after_both _). intros named owned.
  case (all2_in _ _ _ _ each member). intros ws [_ passes].
  pose proof (theta_sound cx ws _ _ _ _ q' _ _ trusted picked invoked
    (eq_trans (eq_sym (f_equal2 (fun c g => check_theta cx ws (c, g, q'))
    (eq_trans (same_number owned) (proj2 (proj2 (picked_method _ _ _ _ _ picked)))) (same_number named)))
      passes)) as within.
  exact (N.max_lub _ _ _ (within _ (or_intror (or_introl eq_refl))) (within _ (or_introl eq_refl))).
Qed.

Theorem interpreted p a methods listed proofs :
  and_then (prepare p a methods) (fun cx => all2 (check_theta cx) proofs listed) = true ->
  sup_interpretation p a (theta_of listed).
Proof.
  intros (cx & (trusted & [] & [])%prepare_sound & each)%and_then_true. exact (thetas_sound _ _ _ trusted each).
Qed.
