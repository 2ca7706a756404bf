(** * Ghosts, names and outcomes

    An outcome describes some objects: they have these shapes, for some ghosts
    of which these facts are true. It serves as a method's postcondition, as
    the place where branches meet, and as a loop's invariant. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Measure Table Compare Symbolic Reasons Safety.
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
Proof. destruct first; [eauto | discriminate]. Qed.

Definition same_length {A B} : list A -> list B -> bool := all2 (fun _ _ => true).

Lemma same_length_eq {A B} (xs : list A) : forall ys : list B, same_length xs ys = true -> length xs = length ys.
Proof. induction xs as [|x xs IH]; intros [|y ys]; try easy. intros rest. exact (f_equal S (IH _ rest)). Qed.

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
  intros [[count%same_length_eq same]%both_true shown]%both_true holds stands.
  apply (stands_enter_all _ (unknowns o) _ _ (witnesses e)) in stands.
  exists (map (value g) (witnesses e)). split; [|split].
  - rewrite <- count. clear. induction (witnesses e); cbn; congruence.
  - apply all2_eq in same as ->; [now apply value_binds|]. apply Forall_forall. intros t _. apply same_sym_eq.
  - apply (shows_all _ _ _ _ holds) in shown. rewrite Forall_map in shown. revert shown. apply Forall_impl.
    intros f. now rewrite (true_instance _ _ _ _ _ stands).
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

Lemma own_world st r s : describes st r s -> stands_for r (ghosts st) r.
Proof. intros [canonical _] k. unfold look. now destruct (canonical k) as [->|[-> ->]]. Qed.

Lemma describes_true st r s : describes st r s -> true_of a st r s.
Proof. intros known. apply known, (own_world _ _ _ known). Qed.

Lemma describes_slots st r s : describes st r s -> always st r (fun g => stands_for g (slots st) s).
Proof. intros [_ holds] g world. apply (holds g world). Qed.

Lemma under_bound st r s v k : describes st r s -> under a st r v -> bound = Some k -> measure a v <= k.
Proof.
  intros known below. destruct (proj2 known r (own_world _ _ _ known)) as [_ <-].
  unfold under in below. destruct (ceiling st); [intros [= <-]; auto | discriminate].
Qed.

Lemma describes_low st r s : describes st r s -> low a bound s.
Proof. intros known k x. apply (under_bound _ _ _ _ _ known), (describes_true _ _ _ known). Qed.

Lemma describes_store st r s b s' : describes st r s -> always st r (fun g => stands_for g b s') ->
  low a bound s' -> describes (with_slots st b) r s'.
Proof.
  intros [canonical holds] stands lows. split; [exact canonical|]. intros g world.
  destruct (holds g world) as [(_ & known & _) watched]. repeat split; auto.
  intros x k hit. apply lows. cbn in hit. now rewrite <- watched, hit.
Qed.

Lemma describes_assume id f st r s :
  describes st r s -> always st r (fun g => is_true a g f) -> describes (assume id f st) r s.
Proof.
  intros [canonical holds] new. split; [exact canonical|]. intros g world.
  destruct (holds g world) as [(stands & known & lows) watched]. repeat split; auto.
  intros j h. cbn. rewrite fetch_enter. destruct (Pos.eqb j id); [intros [= <-]; auto | apply known].
Qed.

Lemma leads_assume st0 r s P fs : forall id st,
  leads st0 r st s (fun g => Forall (is_true a g) fs /\ P g) -> leads st0 r (assume_all id fs st) s P.
Proof.
  induction fs as [|f fs IH]; intros id st (r' & after & known & new).
  - exists r'. repeat split; try apply known; auto. intros g world. apply (new g world).
  - apply IH. exists r'. split; [exact after|]. split.
    + apply describes_assume; [exact known|]. intros g world. exact (Forall_inv (proj1 (new g world))).
    + intros g world. destruct (new g world) as [all more]. exact (conj (Forall_inv_tail all) more).
Qed.

Lemma leads_weaken st r st' s (P Q : store -> Prop) :
  leads st r st' s P -> always st r (fun g => P g -> Q g) -> leads st r st' s Q.
Proof. intros (r' & after & known & new) weaker. exists r'. unfold later, always in *. auto 6. Qed.

Lemma leads_here st r s P : describes st r s -> always st r P -> leads st r st s P.
Proof. intros known new. exists r. now split; [intros g|]. Qed.

Lemma leads_on st r st1 st2 s s' P Q : leads st r st1 s P ->
  (forall r1, later st r st1 r1 -> describes st1 r1 s -> always st1 r1 P -> leads st1 r1 st2 s' Q) ->
  leads st r st2 s' Q.
Proof.
  intros (r1 & after & known & new) next. destruct (next r1 after known new) as (r2 & further & rest).
  exists r2. split; [intros g world; apply after, further, world | exact rest].
Qed.

Lemma declare_leads s ks : forall vs st r st', declare ks st = Some st' -> length vs = length ks ->
  describes st r s -> leads st r st' s (fun g => map g ks = vs).
Proof.
  induction ks as [|k ks IH]; intros [|v vs] st r st'; try discriminate; cbn [declare].
  - intros [= <-] _ known. now apply leads_here.
  - destruct (fetch (ghosts st) k) eqn:unused; [discriminate|]. intros declared [= count] [canonical holds].
    set (st1 := State _ _ _ _) in declared. apply (leads_on _ _ st1 _ s _ (fun g => g k = v)).
    + assert (after : later st r st1 (update r k v)).
      { intros g world j. specialize (world j). unfold look, update in *. cbn in world. rewrite fetch_enter in world.
        destruct (Pos.eqb_spec j k) as [hit|]; [|exact world]. rewrite hit, unused.
        destruct (canonical k) as [|[_ ->]]; [congruence | reflexivity]. }
      exists (update r k v). split; [exact after|]. split; [split|].
      * intros j. unfold update. cbn. rewrite fetch_enter. destruct (Pos.eqb_spec j k); subst; auto.
      * intros g world. exact (holds g (after g world)).
      * intros g world. specialize (world k). unfold look, update in world. cbn in world.
        now rewrite fetch_enter, Pos.eqb_refl in world.
    + intros r1 _ known new. apply (leads_weaken _ _ _ _ _ _ (IH vs _ _ _ declared count known)).
      intros g world rest. cbn. now rewrite rest, (new g world).
Qed.

Lemma adopt_leads b o ks id st r s rb vs ss st' : adopt b o ks id st = Some (ss, st') ->
  describes st r s -> always st r (fun g => stands_for g b rb) -> delivers rb o vs ->
  leads st r st' s (fun g => map (value g) ss = vs).
Proof.
  unfold adopt. destruct (same_length _ _) eqn:count; [|discriminate].
  destruct (declare ks st) as [st1|] eqn:declared; [|discriminate].
  intros [= <- <-] known stands (ws & enough & -> & promised). apply same_length_eq in count.
  apply leads_assume, (leads_weaken _ _ _ _ _ _ (declare_leads _ _ ws _ _ _ declared (eq_trans enough (eq_sym count)) known)).
  intros g world <-. pose proof (stands_enter_all _ (unknowns o) _ _ (map Ghost ks) (stands g world)) as inner.
  rewrite map_map in inner. split; [|now apply value_binds].
  apply Forall_map. revert promised. apply Forall_impl. intros f. now rewrite (true_instance _ _ _ _ _ inner).
Qed.

Hypothesis additive : admissible a = true.

Lemma name_leads k t n st r s st' : give_name k t st = Some st' -> describes st r s ->
  always st r (fun g => denote a g t = n) -> leads st r st' s (fun g => g k = number n).
Proof.
  unfold give_name. destruct (declare [k] st) as [st1|] eqn:declared; [|discriminate].
  intros given known fixed. replace st' with (assume_all k [Le (Var (Ghost k)) t; Le t (Var (Ghost k))] st1) by (cbn in *; congruence).
  apply leads_assume, (leads_weaken _ _ _ _ _ _ (declare_leads _ _ [number n] _ _ _ declared eq_refl known)).
  intros g world [= hit]. assert (equal : denote a g (Var (Ghost k)) = denote a g t).
  { rewrite (fixed g world). cbn. rewrite hit. now apply measure_number. }
  repeat constructor; [..|exact hit]; now apply N.eq_le_incl.
Qed.

Lemma names_leads s ns : forall ks b rb st r b' st', give_names ns ks b st = Some (b', st') ->
  describes st r s -> always st r (fun g => stands_for g b rb) ->
  leads st r st' s (fun g => stands_for g b' (named ns rb)).
Proof.
  induction ns as [|[n t] ns IH]; intros ks b rb st r b' st'; cbn [give_names named].
  - intros [= <- <-]. apply leads_here.
  - destruct ks as [|k ks]; [discriminate|]. destruct (give_name _ _ _) as [st1|] eqn:given; [|discriminate].
    intros rest known stands. eapply leads_on.
    + apply (name_leads _ _ (denote a rb t) _ _ _ _ given known). intros g world. now apply denote_instance, stands.
    + intros r1 after known1 new. apply (IH _ _ _ _ _ _ _ rest known1). intros g world.
      rewrite <- (new g world). apply (stands_enter g b rb n (Ghost k)), stands, after, world.
Qed.

End Outcomes.
