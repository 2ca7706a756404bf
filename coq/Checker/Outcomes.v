(** * Ghosts, names and outcomes

    An outcome describes some objects: they have these shapes, for some ghosts
    of which these facts are true. It serves as a method's postcondition, as
    the place where branches meet, and as a loop's invariant. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Basics Measure Table Compare Symbolic Reasons Safety.
Import ListNotations.
Local Open Scope N_scope.

Record outcome := Outcome { unknowns : list positive; shapes : list sym; promises : list fact }.

(** How a path meets an outcome: which one, with what for its ghosts, and why each fact is true. *)
Record ending := Ending { choice : nat; witnesses : list sym; reasons : list (list link) }.

Definition names := list (positive * term).

Definition with_slots (st : state) (b : binding) : state := State (ghosts st) b (facts st) (ceiling st).

Definition assume (id : positive) (f : fact) (st : state) : state :=
  State (ghosts st) (slots st) (enter (facts st) id f) (ceiling st).

Fixpoint assume_all (id : positive) (fs : list fact) (st : state) : state :=
  match fs with [] => st | f :: fs => assume_all (Pos.succ id) fs (assume id f st) end.

(** Brings ghosts into use. It fails on one that is in use already. *)
Fixpoint declare (ks : list positive) (st : state) : option state :=
  match ks with
  | [] => Some st
  | k :: ks =>
      match fetch (ghosts st) k with
      | Some _ => None
      | None => declare ks (State (enter (ghosts st) k (Ghost k)) (slots st) (facts st) (ceiling st))
      end
  end.

Definition and_then {A} (first : option A) (rest : A -> bool) : bool :=
  match first with Some x => rest x | None => false end.

Lemma and_then_true {A} first (rest : A -> bool) :
  and_then first rest = true -> exists x, first = Some x /\ rest x = true.
Proof. destruct first as [x|]; [intros passes; exists x; exact (conj eq_refl passes) | failed]. Qed.

(** The same as a rule, which leaves a smaller proof than taking the [exists] apart. *)
Lemma after_first {A first} {rest : A -> bool} {P : Prop} :
  (forall x, first = Some x -> rest x = true -> P) -> and_then first rest = true -> P.
Proof. destruct first as [x|]; intros next; [exact (next x eq_refl) | failed]. Qed.

Definition same_length {A B} : list A -> list B -> bool := all2 (fun _ _ => true).

Lemma same_length_eq {A B} (xs : list A) : forall ys : list B, same_length xs ys = true ->
  length xs = length ys.
Proof.
  induction xs as [|x xs IH]; intros [|y ys]; try failed; [reflexivity|]. intros rest.
  exact (f_equal S (IH _ rest)).
Qed.

Section Outcomes.
Variable a : assignment.

(** Ghost [k] stands for the number [t]: facts [k] and [k + 1] say so. *)
Definition give_name (k : positive) (t : term) (st : state) : option state :=
  option_map (assume_all k [Le (Var (Ghost k)) t; Le t (Var (Ghost k))]) (declare [k] st).

(** Gives the names of a template to the ghosts [ks]. *)
Fixpoint give_names (ns : names) (ks : list positive) (b : binding) (st : state) : option (binding * state) :=
  match ns, ks with
  | [], _ => Some (b, st)
  | (n, t) :: ns, k :: ks =>
      match give_name k (instance a b t) st with
      | Some st => give_names ns ks (enter b n (Ghost k)) st
      | None => None
      end
  | _, _ => None
  end.

Fixpoint named (ns : names) (r : store) : store :=
  match ns with [] => r | (n, t) :: ns => named ns (update r n (number (denote a r t))) end.

Definition delivers (r : store) (o : outcome) (vs : list object) : Prop :=
  exists ws, length ws = length (unknowns o) /\
    let r := update_all r (unknowns o) ws in vs = map (value r) (shapes o) /\ Forall (is_true a r) (promises o).

Definition meets (b : binding) (o : outcome) (actual : list sym) (st : state) (e : ending) : bool :=
  let b := enter_all b (unknowns o) (witnesses e) in
  same_length (witnesses e) (unknowns o) &&& all2 same_sym actual (map (bind b) (shapes o)) &&&
  all2 (shows a st) (map (fact_instance a b) (promises o)) (reasons e).

(** Takes the outcome as true, with the new ghosts [ks] and facts numbered from [id]. *)
Definition adopt (b : binding) (o : outcome) (ks : list positive) (id : positive) (st : state)
    : option (list sym * state) :=
  let b := enter_all b (unknowns o) (map Ghost ks) in
  if same_length ks (unknowns o)
  then option_map (fun st => (map (bind b) (shapes o), assume_all id (map (fact_instance a b) (promises o)) st))
                  (declare ks st)
  else None.

Lemma meets_delivers b o actual st e g s r :
  meets b o actual st e = true -> true_of a st g s -> stands_for g b r -> delivers r o (map (value g) actual).
Proof.
  intros [[count same]%both_true shown]%both_true holds outer.
  pose proof (stands_enter_all _ (unknowns o) _ _ (witnesses e) outer) as stands.
  exists (map (value g) (witnesses e)). split; [|split].
  - exact (eq_trans (length_mapped _ _) (same_length_eq _ _ count)).
  - refine (eq_trans (f_equal _ (all2_eq _ _ _ _ same)) (value_binds _ _ _ _ stands)).
    exact (proj2 (Forall_forall _ _) (fun t _ => same_sym_eq t)).
  - apply Forall_forall. intros f listed. case (true_instance a _ _ _ f stands).
    exact (each_in (shows_all _ _ _ _ holds _ _ shown) (in_map _ _ _ listed)).
Qed.

(** ** Worlds

    [r] gives an object for each ghost in use. A state must be true whatever
    the other ghosts stand for, so that it stays true when they come into use. *)

Definition always (st : state) (r : store) (P : store -> Prop) : Prop :=
  forall g, stands_for g (ghosts st) r -> P g.

Definition later (st : state) (r : store) (st' : state) (r' : store) : Prop :=
  always st' r' (fun g => stands_for g (ghosts st) r).

Variable bound : option N.

Definition describes (st : state) (r s : store) : Prop :=
  (forall k, fetch (ghosts st) k = Some (Ghost k) \/ fetch (ghosts st) k = None /\ r k = eps) /\
  always st r (fun g => true_of a st g s /\ option_map (denote a g) (ceiling st) = bound).

(** From the world of [st] and [r] one can go on to a world in which [st'] describes [s] and [P] holds. *)
Definition leads (st : state) (r : store) (st' : state) (s : store) (P : store -> Prop) : Prop :=
  exists r', later st r st' r' /\ describes st' r' s /\ always st' r' P.

Lemma with_world {st r st' s P} {Q : Prop} : leads st r st' s P ->
  (forall r', later st r st' r' -> describes st' r' s -> always st' r' P -> Q) -> Q.
Proof. intros (r' & after & known & new) next. exact (next r' after known new). Qed.

Lemma own_world st r s : describes st r s -> stands_for r (ghosts st) r.
Proof.
  intros [canonical _] k. unfold look.
  destruct (canonical k) as [->|[-> unused]]; [reflexivity | exact (eq_sym unused)].
Qed.

Lemma describes_true st r s : describes st r s -> true_of a st r s.
Proof. intros known. exact (proj1 (proj2 known _ (own_world _ _ _ known))). Qed.

Lemma describes_slots st r s : describes st r s -> always st r (fun g => stands_for g (slots st) s).
Proof. intros known g world. exact (proj1 (proj1 (proj2 known g world))). Qed.

Lemma under_bound st r s v k : describes st r s -> under a st r v -> bound = Some k -> measure a v <= k.
Proof.
  intros known. case (proj2 (proj2 known r (own_world _ _ _ known))). unfold under.
  case (ceiling st); [intros top below | exact (fun _ => not_some)].
  exact (from_some (N.le _) (below top eq_refl)).
Qed.

Lemma describes_low st r s : describes st r s -> low a bound s.
Proof.
  intros known k x. exact (under_bound _ _ _ _ _ known (proj2 (proj2 (describes_true _ _ _ known)) x)).
Qed.

Lemma describes_store st r s b s' : describes st r s -> always st r (fun g => stands_for g b s') ->
  low a bound s' -> describes (with_slots st b) r s'.
Proof.
  intros [canonical holds] stands lows. split; [exact canonical|]. intros g world.
  destruct (holds g world) as [(_ & known & _) watched].
  refine (conj (conj (stands g world) (conj known _)) watched).
  intros x k hit. exact (lows _ x (eq_trans (eq_sym watched) (f_equal (option_map (denote a g)) hit))).
Qed.

Lemma describes_assume id f st r s :
  describes st r s -> always st r (fun g => is_true a g f) -> describes (assume id f st) r s.
Proof.
  intros [canonical holds] new. split; [exact canonical|]. intros g world.
  destruct (holds g world) as [(stands & known & lows) watched].
  refine (conj (conj stands (conj _ lows)) watched).
  intros j h. unfold assume, facts at 1. rewrite fetch_enter.
  case (Pos.eqb j id); [exact (from_some (is_true a g) (new g world)) | exact (known j h)].
Qed.

Lemma leads_assume st0 r s P fs : forall id st,
  leads st0 r st s (fun g => Forall (is_true a g) fs /\ P g) -> leads st0 r (assume_all id fs st) s P.
Proof.
  induction fs as [|f fs IH]; intros id st (r' & after & known & new).
  - exists r'. exact (conj after (conj known (fun g world => proj2 (new g world)))).
  - apply IH. exists r'. refine (conj after (conj (describes_assume _ _ _ _ _ known _) _)); intros g world.
    + exact (Forall_inv (proj1 (new g world))).
    + exact (conj (Forall_inv_tail (proj1 (new g world))) (proj2 (new g world))).
Qed.

Lemma leads_weaken st r st' s (P Q : store -> Prop) :
  leads st r st' s P -> always st r (fun g => P g -> Q g) -> leads st r st' s Q.
Proof.
  intros (r' & after & known & new) weaker. exists r'.
  exact (conj after (conj known (fun g world => weaker g (after g world) (new g world)))).
Qed.

Lemma leads_here st r s P : describes st r s -> always st r P -> leads st r st s P.
Proof. intros known new. exists r. exact (conj (fun g world => world) (conj known new)). Qed.

Lemma leads_on st r st1 st2 s s' P Q : leads st r st1 s P ->
  (forall r1, later st r st1 r1 -> describes st1 r1 s -> always st1 r1 P -> leads st1 r1 st2 s' Q) ->
  leads st r st2 s' Q.
Proof.
  intros (r1 & after & known & new) next. destruct (next r1 after known new) as (r2 & further & rest).
  exists r2. exact (conj (fun g world => after g (further g world)) rest).
Qed.

Lemma declare_one k v st r s : fetch (ghosts st) k = None -> describes st r s ->
  leads st r (State (enter (ghosts st) k (Ghost k)) (slots st) (facts st) (ceiling st)) s (fun g => g k = v).
Proof.
  intros unused [canonical holds]. exists (update r k v).
  assert (split : forall g, stands_for g (enter (ghosts st) k (Ghost k)) (update r k v) ->
                    stands_for g (ghosts st) r /\ g k = v).
  { unfold stands_for, look, update. intros g world. split.
    - intros j. generalize (world j). rewrite fetch_enter. case (Pos.eqb_spec j k); [intros -> _ | trivial].
      destruct (canonical k) as [used|[_ empty]]; [exact (not_some (eq_trans (eq_sym unused) used))|].
      rewrite unused. exact (eq_sym empty).
    - generalize (world k). rewrite fetch_enter, Pos.eqb_refl. trivial. }
  refine (conj (fun g world => proj1 (split g world)) (conj (conj _ _) (fun g world => proj2 (split g world)))).
  - intros j. unfold update. cbn [ghosts]. rewrite fetch_enter.
    case (Pos.eqb_spec j k); [intros []; exact (or_introl eq_refl) | intros _; exact (canonical j)].
  - intros g world. exact (holds g (proj1 (split g world))).
Qed.

Lemma declare_leads s ks : forall vs st r st', declare ks st = Some st' -> length vs = length ks ->
  describes st r s -> leads st r st' s (fun g => map g ks = vs).
Proof.
  induction ks as [|k ks IH]; intros [|v vs] st r st' declared count known; try discriminate count.
  - case (some_eq declared). exact (leads_here _ _ _ _ known (fun _ _ => eq_refl)).
  - revert declared. cbn [declare]. destruct (fetch (ghosts st) k) eqn:unused; [failed | intros declared].
    apply (leads_on _ _ _ _ _ _ _ _ (declare_one k v _ _ _ unused known)). intros r1 _ known1 new.
    apply (leads_weaken _ _ _ _ _ _ (IH vs _ _ _ declared (f_equal pred count) known1)).
    intros g world rest. exact (f_equal2 cons (new g world) rest).
Qed.

Lemma adopt_leads b o ks id st r s rb vs ss st' : adopt b o ks id st = Some (ss, st') ->
  describes st r s -> always st r (fun g => stands_for g b rb) -> delivers rb o vs ->
  leads st r st' s (fun g => map (value g) ss = vs).
Proof.
  intros adopted known stands (ws & enough & shaped & promised). revert adopted. unfold adopt.
  destruct (same_length _ _) eqn:count; [|failed]. destruct (declare ks st) as [st1|] eqn:declared; [|failed].
  refine (from_some (fun next => leads st r (snd next) s (fun g => map (value g) (fst next) = vs)) (y := (ss,
    st')) _).
  apply leads_assume.
  apply (leads_weaken _ _ _ _ _ _
           (declare_leads _ _ ws _ _ _ declared (eq_trans enough (eq_sym (same_length_eq _ _ count))) known)).
  intros g world values.
  pose proof (stands_enter_all _ (unknowns o) _ _ (map Ghost ks) (stands g world)) as inner.
  rewrite (eq_trans (map_map Ghost (value g) ks) values) in inner.
  refine (conj (each_mapped _ _ _ _) (eq_trans (value_binds _ _ _ _ inner) (eq_sym shaped))).
  intros f listed. case (eq_sym (true_instance a _ _ _ f inner)). exact (each_in promised listed).
Qed.

Hypothesis additive : admissible a = true.

Lemma name_leads k t n st r s st' : give_name k t st = Some st' -> describes st r s ->
  always st r (fun g => denote a g t = n) -> leads st r st' s (fun g => g k = number n).
Proof.
  intros given known fixed. revert given. unfold give_name.
  destruct (declare [k] st) as [st1|] eqn:declared; [|failed].
  apply (from_some (fun st' => leads st r st' s _)), leads_assume.
  apply (leads_weaken _ _ _ _ _ _ (declare_leads _ _ [number n] _ _ _ declared eq_refl known)).
  intros g world [hit _]%cons_eq.
  pose proof (eq_trans (f_equal (measure a) hit)
    (eq_trans (measure_number a n additive) (eq_sym (fixed g world)))) as equal.
  refine (conj (Forall_cons _ _ (Forall_cons _ _ (Forall_nil _))) hit);
    [exact (N.eq_le_incl _ _ equal) | exact (N.eq_le_incl _ _ (eq_sym equal))].
Qed.

Lemma names_leads s ns : forall ks b rb st r b' st', give_names ns ks b st = Some (b', st') ->
  describes st r s -> always st r (fun g => stands_for g b rb) ->
  leads st r st' s (fun g => stands_for g b' (named ns rb)).
Proof.
  induction ns as [|[n t] ns IH]; intros ks b rb st r b' st' given known stands; revert given.
  - exact (from_some (fun next => leads st r (snd next) s (fun g => stands_for g (fst next) rb)) (x := (b, st))
             (leads_here _ _ _ _ known stands)).
  - destruct ks as [|k ks]; [failed|]. cbn [give_names].
    destruct (give_name _ _ _) as [st1|] eqn:given; [intros rest | failed].
    apply (leads_on _ _ _ _ _ _ _ _
             (name_leads _ _ (denote a rb t) _ _ _ _ given known (fun g world =>
               denote_instance a _ _ _ t (stands g world)))).
    intros r1 after known1 new. apply (IH _ _ (update rb n (number (denote a rb t))) _ _ _ _ rest known1).
    intros g world.
    case (new g world). exact (stands_enter g b rb n (Ghost k) (stands g (after g world))).
Qed.

End Outcomes.

Arguments with_world {a bound st r st' s P Q}.
