(** * Sums along a journey

    A sum has a term for each edge, such as its time. An account bounds it: each edge pays its term
    from the credit of its location and from its funds, which are multiples of earlier sums. Each
    term and each credit counts as 0 where it is negative. *)

From Coq Require Import List NArith BinInt Znat Lia FMapPositive.
From OO Require Import Semantics Statements BoolChecks Measures Forms Conditions Consequences.
From OO Require Import Verdicts Farkas Explore Locations Walks Counters.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Record sum := Sum { term : link -> form; sum_bound : poly var }.

Definition times_taken (ks : list positive) (l : link) : form :=
  if among ks l then constant 1 else [].
Definition time_of (l : link) : form := constant (Z.of_N (duration (snd l))).
Definition cost_of (l : link) : form := plus (time_of l) (charge_of (snd l)).
Definition on_edges (ks : list positive) (term : link -> form) (l : link) : form :=
  if among ks l then term l else [].

Variant fund :=
| Outer (c : counter)                    (* its gains outside all calls that are summarised *)
| Earlier (k : positive).                (* the sum with that number *)

Record account := Account {
  held : list (positive * form);         (* the credit of each location *)
  lent : list (positive * form);         (* what a call has besides, to give to its method *)
  funds : list (fund * form)             (* each with the local size bound that multiplies it *)
}.

Definition form_at (table : PositiveMap.t form) (n : positive) : form :=
  match PositiveMap.find n table with Some f => f | None => [] end.

(** ** The largest of some forms *)

Definition positive_part (f : form) : list form :=
  match as_constant f with Some z => [constant (Z.max 0 z)] | None => [[]; f] end.

Definition sums (fs hs : list form) : list form := flat_map (fun f => map (plus f) hs) fs.

Definition is_largest (g : valuation) (fs : list form) (z : Z) : Prop :=
  (exists f, In f fs /\ eval_form g f = z) /\ forall f, In f fs -> eval_form g f <= z.

Lemma positive_part_largest g f : is_largest g (positive_part f) (Z.max 0 (eval_form g f)).
Proof.
  unfold positive_part. destruct (as_constant f) as [z|] eqn:fixed.
  - rewrite (as_constant_sound g fixed).
    split; [eexists; split; [apply in_eq|] | intros h [<-|[]]]; now rewrite eval_constant.
  - split; [|intros h [<-|[<-|[]]]; rewrite ?eval_nil; lia].
    destruct (Z.max_spec 0 (eval_form g f)) as [[_ ->]|[_ ->]]; [exists f | exists []]; cbn; auto.
Qed.

Lemma sums_largest {g fs hs a b} :
  is_largest g fs a -> is_largest g hs b -> is_largest g (sums fs hs) (a + b).
Proof.
  intros [(f & in_fs & <-) below_a] [(h & in_hs & <-) below_b]. split.
  - exists (plus f h). split; [apply in_flat_map; eauto using in_map | apply eval_plus].
  - intros sum (f' & low%below_a & (h' & <- & lower%below_b)%in_map_iff)%in_flat_map.
    rewrite eval_plus. lia.
Qed.

(** The obligations that the largest of [needs] is within the largest of [means]. Those that are
    plain are left out. *)
Definition affording (bt : bounds_table) (e : edge) (needs : list form)
    (means : unit -> list form) : list obligation :=
  match needs with
  | [[]] => []
  | _ =>
      let means := means tt in
      flat_map (fun need =>
        let goals := map (fun f => below f need) means in
        if existsb negative goals then [] else [on_edge_or Edge_not_paid_for bt e goals]) needs
  end.

(** The sums that have been bounded, and all that they were bounded with. *)
Record books := Books {
  setting_in : setting;
  table_in : bounds_table;
  earlier : PositiveMap.t sum
}.

Definition is_down (l : link) : bool := match slope_of (snd l) with Down => true | _ => false end.

(** Only an edge from an outer location leads to one, and it does not go down. *)
Definition nests (s : setting) (l : link) : bool :=
  if is_outer s (destination (snd l)) then is_outer s (origin (snd l)) &&& negb (is_down l)
  else true.

Section Books.
Variable b : books.
Local Notation s := (setting_in b).
Local Notation bt := (table_in b).

Definition sum_in (f : fund) : sum :=
  let nothing := Sum (fun _ => []) (Const 0) in
  match f with
  | Outer c =>
      let t := tally_of s bt c in
      if tally_resets t
      then Sum (fun l => if gains t l &&& is_outer s (origin (snd l)) &&& negb (is_down l)
                         then constant 1 else []) (most_gains t)
      else nothing
  | Earlier k => match PositiveMap.find k (earlier b) with Some own => own | None => nothing end
  end.

(** An account with its tables built. *)
Record ledger := Ledger {
  held_at : positive -> form;
  lent_at : positive -> form;
  drawn_on : list (sum * form)
}.

Definition ledger_of (a : account) : ledger :=
  Ledger (form_at (table_of (held a))) (form_at (table_of (lent a)))
    (map (fun f => (sum_in (fst f), snd f)) (funds a)).

Definition is_sound (a : account) : bool :=
  forallb (fun f => is_local_bound (snd f)) (funds a) &&&
  if form_at (table_of (held a)) Entry ++ form_at (table_of (lent a)) Entry then true else false.

Section Ledger.
Variable lg : ledger.

Definition all_funds : poly var :=
  fold_right (fun f => Add (Mul (as_poly s (snd f)) (sum_bound (fst f)))) (Const 0) (drawn_on lg).

Definition income (l : link) : form :=
  sum_of (fun f => match term (fst f) l with [] => [] | own => times (snd f) own end) (drawn_on lg).

(** The credit after an edge. *)
Definition credit_after (l : link) : list form :=
  let e := snd l in
  let after f := positive_part (carried (edge_facts e) (passed e) (f (destination e))) in
  sums (after (held_at lg)) (after (lent_at lg)).

(** What an edge has to pay with. *)
Definition means (refunds : bool) (l : link) (_ : unit) : list form :=
  let e := snd l in
  let before f := positive_part (carried (edge_facts e) Slot (f (origin e))) in
  sums (positive_part (income l))
    match slope_of e, refunds with
    | Down, _ => before (lent_at lg)
    | Back x results, true =>
        sums (before (held_at lg)) (positive_part (carried (edge_facts e) results (held_at lg x)))
    | _, _ => before (held_at lg)
    end.

End Ledger.

(** ** Meaning *)

Variables (p : program) (first : valuation) (env : var -> N).
Local Notation walks := (walk p (links s) first).
Local Notation crossing := (crosses p (links s)).

Definition weight_of (term : link -> form) (q : passage) : Z :=
  Z.max 0 (eval_form (snd q) (term (fst q))).

Definition is_bounded (term : link -> form) (q : poly var) : Prop :=
  forall j x hx, journey p (links s) [] Entry first j x hx ->
  total (weight_of term) j <= amount env q.

Record true_books : Prop := {
  books_anchored : anchored s first env;
  books_nest : forallb (nests s) (links s) = true;
  table_true : true_table s p first env bt;
  earlier_true : forall k own, PositiveMap.find k (earlier b) = Some own ->
    is_bounded (term own) (sum_bound own)
}.

Hypothesis b_true : true_books.

Lemma total_nothing j : total (fun _ => 0) j = 0.
Proof. now induction j. Qed.

(** What is left of the bound of a counter after a walk. *)
Definition spare (t : tally) (es : list link) : Z := amount env (most_gains t) - tallied t es.

Lemma spare_within c {es n h} : walks es n h ->
  0 <= spare (tally_of s bt c) es <= amount env (most_gains (tally_of s bt c)).
Proof.
  intros walked. pose proof (tallied_natural (tally_of s bt c) es). unfold spare.
  pose proof (tally_of_true s p first env (books_anchored b_true) bt c (table_true b_true) _ _ _
                walked). lia.
Qed.

Lemma spare_next t l es : tally_resets t = [] -> spare t (l :: es) = spare t es - Z.b2z (gains t l).
Proof. intros none. unfold spare. cbn [tallied]. rewrite none. cbn. lia. Qed.

Lemma sum_in_bounded f : is_bounded (term (sum_in f)) (sum_bound (sum_in f)).
Proof.
  assert (nothing : is_bounded (fun _ => []) (Const 0)).
  { intros j x hx _. now induction j. }
  destruct f as [c|k]; cbn [sum_in].
  2: destruct (PositiveMap.find k _) eqn:found; [now apply (earlier_true b_true k) | exact nothing].
  pose proof (@spare_within c) as within. set (t := tally_of s bt c) in *.
  destruct (tally_resets t) eqn:none; [|exact nothing]. intros j x hx travelled.
  cbn [term sum_bound]. set (weight := weight_of _).
  etransitivity; [apply (run_afforded p (links s) first weight (fun _ => 0)
    (fun es n _ => if is_outer s n then spare t es else 0) (fun _ _ _ => 0) (fun _ _ => 0))
    with (3 := travelled)|].
  - intros es n h walked%within. destruct (is_outer s n); lia.
  - intros es n h l g walked crossed. pose proof (within _ _ _ walked) as before.
    pose proof (within _ _ _ (walk_across _ _ _ walked crossed)) as after.
    pose proof (proj1 (forallb_forall _ _) (books_nest b_true) _ (is_linked _ _ _ _ _ _ crossed))
      as nested.
    unfold is_afforded, weight, weight_of, nests, is_down in *. cbn [fst snd].
    rewrite (spare_next _ _ _ none), (leaves_from _ _ _ _ _ _ crossed) in *.
    destruct (slope_of (snd l)), (is_outer s (destination _)), (is_outer s n), (gains t l);
      try discriminate nested; cbn [negb Z.b2z] in *; rewrite ?eval_constant, ?eval_nil; lia.
  - rewrite total_nothing. pose proof (within _ _ _ (walk_start _ _ _)).
    destruct (is_outer s Entry); lia.
Qed.

Lemma affording_sound {es n h l g needs means a z} :
  walks es n h -> crossing n h l g -> Forall (impossible p) (affording bt (snd l) needs means) ->
  is_largest g needs a -> is_largest g (means tt) z -> 0 <= z -> a <= z.
Proof.
  intros walked [<- _ same K_true premises] shown [(need & listed & <-) _] [_ within] natural.
  set (demands := flat_map (fun need =>
    let goals := map (fun f => below f need) (means tt) in
    if existsb negative goals then [] else [on_edge_or Edge_not_paid_for bt (snd l) goals]) needs).
  assert (need = [] \/ Forall (impossible p) demands) as [->|each]; [|exact natural|].
  { destruct needs as [|[|] [|]]; auto. destruct listed as [<-|[]]. now left. }
  apply Forall_flat_map in each. rewrite Forall_forall in each. specialize (each _ listed).
  assert (exists goal, In goal (map (fun f => below f need) (means tt)) /\ eval_form g goal < 0)
    as (goal & (f & <- & low%within)%in_map_iff & refuted); [|push_eval; lia].
  cbv zeta in each. destruct (existsb _ _) eqn:plain.
  - apply existsb_exists in plain as (goal & member & low). eauto using negative_sound.
  - exact (on_edge_refuted s p first env bt es h _ g _ (table_true b_true) walked same K_true
             premises (Forall_inv each)).
Qed.

Section Account.
Variable a : account.
Hypothesis sound : is_sound a = true.
Local Notation lg := (ledger_of a).

Definition credit (at_location : positive -> form) (n : positive) (h : valuation) : Z :=
  Z.max 0 (eval_form h (at_location n)).

Definition earned (q : passage) : Z :=
  fold_right (fun f z => amount env (as_poly s (snd f)) * weight_of (term (fst f)) q + z) 0
    (drawn_on lg).

Lemma starts_bare : credit (held_at lg) Entry first = 0 /\ credit (lent_at lg) Entry first = 0.
Proof.
  apply both_true in sound as [_ bare]. unfold credit. cbn [ledger_of held_at lent_at].
  now destruct (form_at _ Entry), (form_at _ Entry).
Qed.

Lemma all_earned {j x hx} : journey p (links s) [] Entry first j x hx ->
  total earned j <= amount env (all_funds lg).
Proof.
  intros travelled. unfold earned, all_funds. cbn [ledger_of drawn_on]. clear sound.
  induction (funds a) as [|[f times] rest IH]; cbn [map fold_right fst snd].
  { now rewrite total_nothing. }
  pose proof (sum_in_bounded f _ _ _ travelled) as within.
  assert (linear : forall k v w, total (fun q => k * v q + w q) j = k * total v j + total w j).
  { clear. intros k v w. induction j as [|q j IH]; rewrite ?total_cons; cbn; lia. }
  rewrite linear. unfold amount in *. cbn [eval]. nia.
Qed.

Lemma income_earned {es n h l g} : walks es n h -> crossing n h l g ->
  Z.max 0 (eval_form g (income lg l)) <= earned (l, g).
Proof.
  intros walked crossed.
  pose proof (path_keeps s p first walked (goes_on_from _ _ _ _ _ _ crossed)) as globals.
  apply both_true in sound as [local _]. unfold earned, income. cbn [ledger_of drawn_on].
  induction (funds a) as [|[f times] rest IH]; [easy|].
  apply andb_prop in local as
    [own%(eval_local_bound s first env (books_anchored b_true) g _ globals)
                               others%IH].
  cbn [map fold_right fst snd] in *. rewrite sum_of_cons. unfold weight_of at 1. cbn [fst snd].
  destruct (term (sum_in f) l); rewrite ?eval_times, ?eval_nil; nia.
Qed.

Lemma credit_after_largest {n h l g} : crossing n h l g ->
  is_largest g (credit_after lg l)
    (credit (held_at lg) (destination (snd l)) (arrival l g)
     + credit (lent_at lg) (destination (snd l)) (arrival l g)).
Proof.
  intros [_ _ _ K_true _]. unfold credit.
  rewrite <- !(eval_carried p K_true (passed (snd l)) (arrival l g) _ (fun _ => eq_refl)).
  apply sums_largest; apply positive_part_largest.
Qed.

(** What the obligations of an edge show, where it needs [z]. *)
Lemma afforded_by refunds {es n h l g needs z} :
  walks es n h -> crossing n h l g -> is_largest g needs z ->
  Forall (impossible p) (affording bt (snd l) needs (means lg refunds l)) ->
  0 <= earned (l, g) /\
  match slope_of (snd l), refunds with
  | Down, _ => z <= earned (l, g) + credit (lent_at lg) n h
  | Back x results, true => forall hx, (forall t, g (rename results t) = hx t) ->
      z <= earned (l, g) + credit (held_at lg) n h + credit (held_at lg) x hx
  | _, _ => z <= earned (l, g) + credit (held_at lg) n h
  end.
Proof.
  intros walked crossed largest shown. pose proof (income_earned walked crossed) as earns.
  split; [lia|]. pose proof (fun z => affording_sound (z := z) walked crossed shown largest)
    as paid.
  destruct crossed as [<- _ same K_true _]. unfold means, credit in *.
  rewrite <- !(eval_carried p K_true Slot h _ same).
  pose proof (positive_part_largest g) as part.
  destruct (slope_of (snd l)) as [| |x results], refunds;
    try (specialize (paid _ (sums_largest (part _) (part _))); lia).
  intros hx returned. rewrite <- (eval_carried p K_true results hx _ returned).
  specialize (paid _ (sums_largest (part _) (sums_largest (part _) (part _)))). lia.
Qed.

End Account.
End Books.

(** ** Methods of accounting

    One says which sum an account is about, what it has to satisfy, and which bound it gives. *)
Record accounting := Accounting {
  summed : ledger -> link -> form;
  fits : books -> bool;
  comes_to : books -> ledger -> poly var;
  duties : books -> ledger -> link -> list obligation;
  accounting_sound : forall b a p first env,
    true_books b p first env -> is_sound a = true -> fits b = true ->
    (forall l, In l (links (setting_in b)) -> Forall (impossible p) (duties b (ledger_of b a) l)) ->
    is_bounded b p first env (summed (ledger_of b a)) (comes_to b (ledger_of b a))
}.

(** The one of this file: each edge pays its term outright. *)
Definition paying (term : link -> form) : accounting.
Proof.
  refine (Accounting (fun _ => term) (fun _ => true) all_funds
            (fun b lg l => affording (table_in b) (snd l)
                             (sums (positive_part (term l)) (credit_after lg l)) (means lg true l))
            _).
  intros b a p first env b_true sound _ shown j x hx travelled. set (lg := ledger_of b a).
  pose proof (all_earned b p first env b_true a travelled) as earns.
  destruct (starts_bare b first a sound) as [no_credit no_loan].
  enough (total (weight_of term) j <= total (earned b env a) j + credit (held_at lg) Entry first
                                      + credit (lent_at lg) Entry first) by (subst lg; lia).
  apply (run_afforded p _ first _ _ (fun _ => credit (held_at lg)) (fun _ => credit (lent_at lg))
           (credit (held_at lg))) with (3 := travelled).
  - intros es n h _. unfold credit. lia.
  - intros es n h l g walked crossed.
    destruct (afforded_by b p first env b_true a sound true walked crossed
                (sums_largest (positive_part_largest g (term l))
                  (credit_after_largest b p a crossed))
                (shown l (is_linked _ _ _ _ _ _ crossed))) as [_ paid].
    unfold is_afforded, weight_of. cbn [fst snd]. subst lg.
    destruct (slope_of (snd l)); [| |intros hy returned; specialize (paid hy returned)]; lia.
Defined.
