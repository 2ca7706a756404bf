(** * The rules of the sharp criterion

    A plan walks through a body, path by path. Each rule is a small checker
    that comes with its own proof of soundness, so any plan built from the
    rules is sound. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Basics Measure Table Compare Symbolic Reasons Safety Outcomes.
Import ListNotations.
Local Open Scope N_scope.

(** What a method guarantees. Its [inputs] are the ghosts of the receiver and
    the arguments; each outcome has two shapes, the changed receiver and the result. *)
Record contract := Contract {
  inputs : list positive;
  abbreviations : names;
  peak : option term;
  outcomes : list outcome }.

Record context := Context {
  subject : program;
  constants : assignment;
  contracts : table (list (class * contract)) }.     (* by method name *)

Definition call_world (a : assignment) (ct : contract) (self : object) (args : list object) : store :=
  named a (abbreviations ct) (update_all blank (inputs ct) (self :: args)).

Definition keeps (p : program) (a : assignment) (ct : contract) (f : method_name)
    (self : object) (args : list object) : Prop :=
  let r := call_world a ct self args in
  (forall self' v, invokes p f self args self' v -> exists o, In o (outcomes ct) /\
    delivers a r o [self'; v]) /\
  (forall m t, picks p f self args m -> visits p (code m) (frame m self args) t ->
     low a (option_map (denote a r) (peak ct)) t).

Definition contract_of (cx : context) (c : class) (f : method_name) : option contract :=
  match fetch (contracts cx) f with
  | Some listed => option_map snd (find (fun entry => Pos.eqb (fst entry) c) listed)
  | None => None
  end.

Definition trusty (cx : context) : Prop :=
  admissible (constants cx) = true /\
  forall f self args m ct, picks (subject cx) f self args m -> contract_of cx (class_of self) f = Some ct ->
    keeps (subject cx) (constants cx) ct f self args.

(** What the end of each path has to pass. *)
Definition target := state -> ending -> bool.

Definition reached (a : assignment) (bound : option N) (aim : target) (st : state) (r s' : store) : Prop :=
  exists st' e, aim st' e = true /\ leads a bound st r st' s' (fun _ => True).

Definition checker := context -> target -> list task -> state -> bool.

Definition sound (check : checker) : Prop :=
  forall cx aim todo st, check cx aim todo st = true -> trusty cx ->
  forall bound r s, describes (constants cx) bound st r s ->
  all_safe (subject cx) (constants cx) bound todo (reached (constants cx) bound aim st r) s.

Record plan := Rule { follows : checker; plan_sound : sound follows }.

Lemma go_on rest cx aim todo st r st' bound s P : follows rest cx aim todo st' = true -> trusty cx ->
  leads (constants cx) bound st r st' s P ->
  all_safe (subject cx) (constants cx) bound todo (reached (constants cx) bound aim st r) s.
Proof.
  intros passes trusted (r' & after & known & _).
  refine (all_safe_weaken _ _ _ _ _ _ _ _ (plan_sound rest _ _ _ _ passes trusted _ _ _ known)).
  intros s' (last & e & hit & r2 & further & more). exists last, e. split; [exact hit|].
  exists r2. exact (conj (fun g world => after g (further g world)) more).
Qed.

Lemma stay a bound st r st' s : ghosts st' = ghosts st -> describes a bound st' r s ->
  leads a bound st r st' s (fun _ => True).
Proof.
  intros same known. exists r. refine (conj _ (conj known (fun _ _ => I))).
  unfold later. case same. exact (fun g world => world).
Qed.

(** ** Notes: facts that follow, and names for shared terms *)

Variant note :=
| Fact (id : positive) (t : term) (chain : list link)
| Name (k : positive) (t : term).

Fixpoint take_notes (a : assignment) (ns : list note) (st : state) : option state :=
  match ns with
  | [] => Some st
  | n :: ns =>
      let noted :=
        match n with
        | Fact id t chain => option_map (fun top => assume id (Le t top) st) (climb a st t chain)
        | Name k t => give_name k (instance a (ghosts st) t) st
        end in
      match noted with Some st => take_notes a ns st | None => None end
  end.

Lemma notes_lead a bound s ns : admissible a = true -> forall st r st', take_notes a ns st = Some st' ->
  describes a bound st r s -> leads a bound st r st' s (fun _ => True).
Proof.
  intros additive. induction ns as [|[id t chain|k t] ns IH]; intros st r st' noted known; revert noted.
  - exact (from_some (fun st' => leads a bound st r st' s _) (stay _ _ _ _ _ _ eq_refl known)).
  - cbn [take_notes]. destruct (climb a st t chain) as [top|] eqn:climbed; [intros rest | failed].
    refine (IH (assume id (Le t top) st) _ _ rest (describes_assume _ _ _ _ _ _ _ known _)). intros g world.
    exact (climb_above _ _ _ _ (proj1 (proj2 known g world)) _ _ _ climbed).
  - cbn [take_notes]. destruct (give_name _ _ _) as [st1|] eqn:given; [intros rest | failed].
    exact (leads_on _ _ _ _ _ _ _ _ _ _
             (name_leads _ _ additive _ _ (denote a r t) _ _ _ _ given known (fun g =>
               denote_instance a g _ _ t))
             (fun r1 _ known1 _ => IH _ _ _ rest known1)).
Qed.

Definition check_notes (ns : list note) (rest : plan) : checker := fun cx aim todo st =>
  match take_notes (constants cx) ns st with Some st => follows rest cx aim todo st | None => false end.

Lemma notes_sound ns rest : sound (check_notes ns rest).
Proof.
  intros cx aim todo st (st' & noted & passes)%and_then_true trusted bound r s known.
  exact (go_on _ _ _ _ _ _ _ _ _ _ passes trusted (notes_lead _ _ _ _ (proj1 trusted) _ _ _ noted known)).
Qed.

Definition Notes ns rest : plan := Rule _ (notes_sound ns rest).

(** ** The end of a path, and a path that no run takes *)

Definition check_finish (e : ending) : checker := fun _ aim todo st =>
  match todo with [] => aim st e | _ => false end.

Lemma finish_sound e : sound (check_finish e).
Proof.
  intros cx aim [|] st; [|failed]. intros hit _ bound r s known. exists st, e.
  exact (conj hit (stay _ _ _ _ _ _ eq_refl known)).
Qed.

Definition Finish i ws chains : plan := Rule _ (finish_sound (Ending i ws chains)).

Definition check_absurd (first second : source) : checker := fun cx _ _ st =>
  clash (constants cx) st first second.

Lemma absurd_sound first second : sound (check_absurd first second).
Proof.
  intros cx aim todo st clashes _ bound r s known.
  case (clash_false _ _ _ _ (describes_true _ _ _ _ _ known) _ _ clashes).
Qed.

Definition Absurd first second : plan := Rule _ (absurd_sound first second).

(** ** Assignments and branches *)

Definition check_set (chains : list (list link)) (rest : plan) : checker := fun cx aim todo st =>
  match todo with
  | Do (Assign x e) :: todo =>
      let v := symbolic (slots st) e in
      all_under (constants cx) st [sizeof (constants cx) v] chains &&&
      follows rest cx aim todo (with_slots st (enter (slots st) x v))
  | _ => false
  end.

Lemma low_update a bound s x v :
  low a bound s -> (forall k, bound = Some k -> measure a v <= k) -> low a bound (update s x v).
Proof. intros before new k y. unfold update. case (Pos.eqb y x); [exact (new k) | exact (before k y)]. Qed.

Lemma set_sound chains rest : sound (check_set chains rest).
Proof.
  intros cx aim [|[[x e| | | | |]|] todo] st; try exact untrue.
  intros [below passes]%both_true trusted bound r s known.
  pose proof (describes_true _ _ _ _ _ known) as holds. pose proof (describes_low _ _ _ _ _ known) as start.
  assert (still : low (constants cx) bound (update s x (evaluate s e))).
  { apply (low_update _ _ _ _ _ start). intros k. case (value_symbolic _ _ _ e (proj1 holds)).
    exact (under_bound _ _ _ _ _ _ _ known (object_under _ _ _ _ holds _ _ _ below (or_introl eq_refl))). }
  apply (safe_by_inside _ _ _ _ _ _ start).
  refine (conj (go_on _ _ _ _ _ _ _ _ _ (fun _ => True) passes trusted _) still).
  refine (stay _ _ st _ (with_slots st _) _ eq_refl (describes_store _ _ _ _ _ _ _ known _ still)).
  intros g world.
  pose proof (describes_slots _ _ _ _ _ known g world) as stands.
  case (value_symbolic _ _ _ e stands). exact (stands_enter _ _ _ _ _ stands).
Qed.

Definition Store chains rest : plan := Rule _ (set_sound chains rest).

Definition check_guard (id : positive) (rest : plan) : checker := fun cx aim todo st =>
  match todo with
  | Guard e n spelt :: todo => follows rest cx aim todo (assume id (Spells (symbolic (slots st) e) n spelt) st)
  | _ => false
  end.

Lemma guard_sound id rest : sound (check_guard id rest).
Proof.
  intros cx aim [|[|e n spelt] todo] st; try exact untrue. intros passes trusted bound r s known went.
  apply (go_on rest _ _ _ _ _ _ _ _ (fun _ => True) passes trusted).
  refine (stay _ _ st _ (assume _ _ st) _ eq_refl (describes_assume _ _ _ _ _ _ _ known _)). intros g world.
  revert went. case (value_symbolic _ _ _ e (describes_slots _ _ _ _ _ known g world)).
  exact (fun went => went).
Qed.

Definition Given id rest : plan := Rule _ (guard_sound id rest).

Definition check_branch (one zero other : plan) : checker := fun cx aim todo st =>
  match todo with
  | Do (If e yes no) :: todo =>
      follows one cx aim (Guard e 1 true :: tasks yes todo) st &&&
      follows zero cx aim (Guard e 0 true :: tasks no todo) st &&&
      follows other cx aim (Guard e 1 false :: Guard e 0 false :: todo) st
  | _ => false
  end.

Lemma branch_sound one zero other : sound (check_branch one zero other).
Proof.
  intros cx aim [|[[| | |e yes no| |]|] todo] st; try exact untrue.
  intros [[first second]%both_true third]%both_true trusted bound r s known.
  exact (safe_if _ _ _ _ _ _ _ _ _ (describes_low _ _ _ _ _ known)
    (plan_sound _ _ _ _ _ first trusted _ _ _ known)
           (plan_sound _ _ _ _ _ second trusted _ _ _ known) (plan_sound _ _ _ _ _ third trusted _ _ _ known)).
Qed.

Definition Branch one zero other : plan := Rule _ (branch_sound one zero other).

(** ** Where paths meet

    A summary gives an outcome for the variables that some commands may
    change. Its ghosts keep their numbers, and its facts start at [first_id]. *)

Record summary := Summary { changed : list var; summed_up : outcome; first_id : positive }.

Definition among (xs : list var) : var -> bool :=
  let listed := fold_right (fun x t => enter t x tt) Empty xs in
  fun x => if fetch listed x then true else false.

Lemma update_all_among s' x xs : forall s, update_all s xs (map s' xs) x = if among xs x then s' x else s x.
Proof.
  unfold among. induction xs as [|y xs IH]; intros s; [reflexivity|]. apply (eq_trans (IH _)).
  cbn [fold_right]. rewrite fetch_enter. unfold update.
  case (Pos.eqb_spec x y); [intros []; case (fetch _ x) | ]; reflexivity.
Qed.

(** From [st], [inner] takes [todo] to the summary, read through [b]. *)
Definition arrives (cx : context) (sum : summary) (b : binding) (inner : plan) (todo : list task) (st : state)
  : bool :=
  forallb (task_changes_only (among (changed sum))) todo &&&
  follows inner cx (fun st => meets (constants cx) b (summed_up sum) (map (look (slots st)) (changed sum)) st)
    todo st.

(** The state in which only the summary is known of the changed variables. *)
Definition resume (a : assignment) (sum : summary) (b : binding) (st : state) : option state :=
  option_map (fun next => with_slots (snd next) (enter_all (slots st) (changed sum) (fst next)))
             (adopt a b (summed_up sum) (unknowns (summed_up sum)) (first_id sum) st).

Definition summarised (a : assignment) (bound : option N) (sum : summary) (rb s s' : store) : Prop :=
  delivers a rb (summed_up sum) (map s' (changed sum)) /\ low a bound s' /\
  forall x, among (changed sum) x = false -> s' x = s x.

Lemma arrives_safe cx sum b inner todo st bound r rb s s0 : arrives cx sum b inner todo st = true ->
  trusty cx ->
  describes (constants cx) bound st r s -> always st r (fun g => stands_for g b rb) ->
  (forall x, among (changed sum) x = false -> s x = s0 x) ->
  all_safe (subject cx) (constants cx) bound todo (summarised (constants cx) bound sum rb s0) s.
Proof.
  intros [framed passes]%both_true trusted known stands before.
  apply (all_safe_frame _ _ _ _ _ _ _ _ framed (plan_sound _ _ _ _ _ passes trusted _ _ _ known)).
  intros s' (last & e & hit & r' & after & ended & _) same.
  pose proof (describes_true _ _ _ _ _ ended) as holds.
  refine (conj _ (conj (describes_low _ _ _ _ _ ended) (fun x fixed =>
    eq_trans (same x fixed) (before x fixed)))).
  case (stands_looks _ _ _ (changed sum) (proj1 holds)).
  exact (meets_delivers _ _ _ _ _ _ _ _ _ hit holds (stands _ (after _ (own_world _ _ _ _ _ ended)))).
Qed.

Lemma resume_leads a sum b st st' bound r rb s s' : resume a sum b st = Some st' ->
  describes a bound st r s -> always st r (fun g => stands_for g b rb) -> summarised a bound sum rb s s' ->
  leads a bound st r st' s' (fun _ => True).
Proof.
  intros resumed known stands (delivered & lows & same). revert resumed. unfold resume.
  destruct (adopt _ _ _ _ _ _) as [[ss st1]|] eqn:adopted; [|failed].
  apply (from_some (fun st' => leads a bound st r st' s' _)).
  apply (leads_on _ _ _ _ _ _ _ _ _ _ (adopt_leads _ _ _ _ _ _ _ _ _ _ _ _ _ adopted known stands delivered)).
  intros r1 after known1 values.
  refine (stay _ _ st1 _ (with_slots st1 _) _ eq_refl (describes_store _ _ _ _ _ _ _ known1 _ lows)).
  intros g world x.
  apply (eq_trans (stands_enter_all _ _ _ _ ss (describes_slots _ _ _ _ _ known g (after g world)) x)).
  rewrite (values g world). apply (eq_trans (update_all_among _ _ _ _)). generalize (same x).
  case (among (changed sum) x); [reflexivity | intros kept; exact (eq_sym (kept eq_refl))].
Qed.

Definition check_join (n : nat) (sum : summary) (inner rest : plan) : checker := fun cx aim todo st =>
  arrives cx sum (ghosts st) inner (firstn n todo) st &&&
  match resume (constants cx) sum (ghosts st) st with
  | Some st => follows rest cx aim (skipn n todo) st
  | None => false
  end.

Lemma join_sound n sum inner rest : sound (check_join n sum inner rest).
Proof.
  intros cx aim todo st [arrived (st' & resumed & passes)%and_then_true]%both_true trusted bound r s known.
  case (firstn_skipn n todo). apply all_safe_app.
  refine (all_safe_weaken _ _ _ _ _ _ _ _
            (arrives_safe _ _ _ _ _ _ _ _ r _ s arrived trusted known (fun _ w => w) (fun _ _ => eq_refl))).
  intros s' summed.
  exact (go_on _ _ _ _ _ _ _ _ _ _ passes trusted (resume_leads _ _ _ _ _ _ _ _ _ _ resumed known (fun _ w =>
    w) summed)).
Qed.

(** The next [n] tasks end in the summary, on every path; [rest] goes on from there. *)
Definition Join n sum inner rest : plan := Rule _ (join_sound n sum inner rest).
