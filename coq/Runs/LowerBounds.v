(** * Lower bounds on cost, and on time *)

From Coq Require Import List NArith BinInt Znat Lia Bool PeanoNat.
From OO Require Import Semantics Statements Execute BoolChecks Outgrow Measures Kinds Forms.
From OO Require Import Verdicts Farkas Locations Measuring Pursuit Families Ledger Spending.
Import ListNotations.
Local Unset Lia Cache.
Local Unset Nia Cache.

(** For all large values of these measures, some input has just those, and a run on it costs the
    order of them, up to a constant factor. *)
Definition costs_at_least (p : program) (measures : list (store -> N)) (order : list N -> N) :
  Prop :=
  exists c, forall ns, length ns = length measures -> Forall (N.le c) ns ->
  exists input st, legal p input /\ reaches p input st /\
    map (fun measure => measure input) measures = ns /\ (order ns <= c * cost st)%N.

(** So no lower bound stands above an upper one. *)
Theorem least_within_bound p measures order bound :
  costs_at_least p measures order -> cost_bounded p bound ->
  exists c, forall ns, length ns = length measures -> Forall (N.le c) ns ->
  exists input, map (fun measure => measure input) measures = ns /\ (order ns <= c * bound input)%N.
Proof.
  intros [c each] within. exists c. intros ns many large.
  destruct (each ns many large) as (input & st & _ & reached%within & measured & costly).
  exists input. split; [exact measured|]. rewrite costly. now apply N.mul_le_mono_l.
Qed.

(** A factor of an order, by the numbers of its parameters. *)
Variant factor :=
| Itself (i : nat)
| Log_of (i : nat)
| Times_log (i j : nat)                  (* the first times the logarithm of the second *)
| Two_to (i : nat)
| Power_of (i : nat).                    (* some number above 1 to that power *)

(** The tier of a factor, as in [Ledger]. *)
Record share := Share_of {
  factor_of : factor;
  fed_by : list positive;
  held_in : list (purse * stash);
  turned_by : list (positive * turn)
}.

(** One term of the order. *)
Record product := Product { outer : share; inner : list share; product_proofs : proofs }.

Record lower_bound := LowerBound {
  costly : witness;
  followed : outline;
  step_bits : positive;
  products : list product
}.

Definition factor_value (ns : list N) (f : factor) : N :=
  let at_ i := nth i ns 0%N in
  match f with
  | Itself i => at_ i
  | Log_of i => log (at_ i)
  | Times_log i j => at_ i * log (at_ j)
  | Two_to i => 2 ^ at_ i
  | Power_of _ => 0
  end.

Definition factors (q : product) : list factor := map factor_of (outer q :: inner q).

Definition order_of (terms : list (list factor)) (ns : list N) : N :=
  fold_right (fun term sum => fold_right (fun f n => factor_value ns f * n) 1 term
    + sum)%N 0%N terms.

Local Open Scope Z_scope.

Section Program.
Variables (p : program) (b : lower_bound).
Local Notation w := (costly b).
Local Notation bits := (step_bits b).

Definition income_of (f : factor) : stash :=
  let step := constant (2 ^ Zpos bits) in
  match f with
  | Itself i => Stash (parameter i) [] [] []
  | Log_of i | Power_of i => Stash [] (constant 1) (parameter i) step
  | Times_log i j => Stash [] (parameter i) (parameter j) step
  | Two_to i =>                        (* the last rounds of a recursion need not double *)
      Stash (constant 64) (constant 256) (scale (2 ^ Zpos bits) (offset (parameter i) (-7))) step
  end.

(** At the first location the outer tier has its income, and the others have nothing. *)
Definition tier_of (is_outer : bool) (s : share) : tier :=
  let f := factor_of s in
  Tier match f with Power_of _ | Two_to _ => true | _ => false end (income_of f) (fed_by s)
    ((Own 1, if is_outer then income_of f else no_credit) :: held_in s) (turned_by s).

Definition tiers_of (q : product) : list tier :=
  tier_of true (outer q) :: map (tier_of false) (inner q).

Definition check_spending (timed : bool) : verdict :=
  let (o, sites) := (followed b, all_sites p (followed b) (first_control p)) in
  check_witness p w (outlined o) >>>
  ensure match purses o 1 with [_] => true | _ => false end Run_does_not_reach_first_location >>>
  check_outline o sites >>>
  fold_right (fun q rest => check_ledger o timed bits sites (tiers_of q) (product_proofs q) >>>
    rest)
    Accepted (products b).

Definition is_parameter (i : nat) (a : amount) : bool :=
  (times_it a =? 1) &&& Nat.eqb (parameter_number a) i &&& (more a =? 0).

(** Whether this measure of the family is the parameter. *)
Fixpoint is_gauge (i : nat) (m : measure) (f : family) : bool :=
  match m, f with
  | Size, Count a | Len, (Row a _ | Ramp a _ _) => is_parameter i a
  | Total, Chain k a => is_chain k &&& is_parameter i a
  | Each m, Row a item => is_at_least w 1 a &&& is_gauge i m item
  | Field c j m, Made d fields =>
      Pos.eqb d c &&& Pos.ltb class_S c &&& (if attribute_at p c j then true else false) &&&
      match nth_error fields j with Some field => is_gauge i m field | None => false end
  | _, _ => false
  end.

Fixpoint are_gauges (i : nat) (measures : list (var * measure)) : bool :=
  match measures with
  | [] => true
  | (x, m) :: others => is_gauge i m (family_at (given_inputs w) x) &&& are_gauges (S i) others
  end.

Definition check_cost (measures : list (var * measure)) : verdict :=
  ensure (are_gauges 0 measures) Measure_not_a_parameter >>> check_spending false.

Definition check_time : verdict :=
  ensure (is_linear w &&& match map factors (products b) with [[Power_of _]] => true
    | _ => false end)
    Wrong_quantity_grows >>> check_spending true.

(** ** Each product is spent *)

Section WithParameters.
Variable excess : nat -> N.
Local Notation first := (at_first w excess).
Local Notation number := (number_at w excess).

Definition earns (f : factor) : Z :=
  let logarithm i := gauge bits false (number i) (2 ^ Zpos bits) in
  match f with
  | Itself i => 2 * Zpos bits * number i
  | Log_of i => logarithm i
  | Times_log i j => number i * logarithm j
  | Power_of i => gauge bits true (number i) (2 ^ Zpos bits)
  | Two_to i =>
      128 * Zpos bits + 256 * gauge bits true (2 ^ Zpos bits * (number i + -7)) (2 ^ Zpos bits)
  end.

Lemma income_earns g is_outer s : has_globals first g ->
  credit bits (is_power (tier_of is_outer s)) g (income_of (factor_of s)) = earns (factor_of s).
Proof.
  intros same. assert (given : forall i, eval_form g (parameter i) = number i).
  { intros i. rewrite <- eval_parameter. unfold parameter. rewrite !eval_single. cbn [eval_atom].
    now rewrite (same (SizeBound _)). }
  unfold credit, gauged, tier_of.
  destruct (factor_of s); cbn [is_power income_of earns plain weight top bottom];
    rewrite ?eval_scale, ?eval_offset, ?given, ?eval_constant, ?eval_nil; lia.
Qed.

Lemma earns_natural f : 0 <= earns f.
Proof.
  destruct f; cbn [earns];
    repeat (apply gauge_natural || apply Z.add_nonneg_nonneg || apply Z.mul_nonneg_nonneg);
    unfold number_at; lia.
Qed.

Definition all_earns : list factor -> Z := fold_right (fun f z => earns f * z) 1.

Lemma first_has_globals : has_globals first first.
Proof. now intros []. Qed.

Lemma worth_at_start q : worth bits first first [Own 1] (tiers_of q) = all_earns (factors q).
Proof.
  assert (lower : let tiers := map (tier_of false) (inner q) in
            worth bits first first [Own 1] tiers = 0 /\
            all_earned bits first tiers = all_earns (map factor_of (inner q))).
  { induction (inner q) as [|s others [none same]]; [easy|].
    cbn [map worth all_earned all_earns fold_right].
    split; [rewrite none; change (stash_in _ _) with no_credit; unfold all_credit, credit;
      cbn [fold_right plain weight no_credit]; rewrite eval_nil; lia|].
    f_equal; [apply income_earns, first_has_globals | exact same]. }
  destruct lower as [none same]. unfold tiers_of, factors.
  cbn [worth map all_credit all_earns fold_right].
  change (stash_in _ _) with (income_of (factor_of (outer q))).
  rewrite none, same, (income_earns _ _ _ first_has_globals). unfold all_earns. lia.
Qed.

Lemma product_spent timed q : check_spending timed = Accepted -> In q (products b) ->
  legal p (input_at w excess) /\ exists st, reaches p (input_at w excess) st /\
    all_earns (factors q) <= dearness bits (tiers_of q) * spent timed (used st).
Proof.
  intros [[[begins one%ensured]%both_accepted closed]%both_accepted each]%both_accepted listed.
  destruct (witness_begins p w _ (explorer p (followed b)) excess begins) as (fine & s & there).
  split; [exact fine|].
  assert (shown : check_ledger (followed b) timed bits (all_sites p (followed b) (first_control p))
                    (tiers_of q) (product_proofs q) = Accepted).
  { clear - each listed. induction (products b) as [|other rest IH]; [easy|].
    apply both_accepted in each as [own others]. destruct listed as [->|]; auto. }
  assert (incomes : forall g, has_globals first g -> Forall (fun t =>
            exists f, credit bits (is_power t) g (income t) = earns f /\
              earned bits first t = earns f) (tiers_of q)).
  { intros g same. constructor; [|apply Forall_map, Forall_forall; intros share _]; eexists;
      split; apply income_earns; auto using first_has_globals. }
  destruct (site_spends p (followed b) (first_control p) timed bits first _ _
              (Z.to_N (all_earns (factors q))) closed (discharge_sound p _ _ shown))
    with (3 := there) as (last & led & outcome).
  - eapply Forall_impl, (incomes _ first_has_globals). intros t (f & _ & ->). apply earns_natural.
  - intros g same. eapply Forall_impl, (incomes _ same). now intros t (f & -> & ->).
  - exact first_has_globals.
  - exists last. split; [exact (leads_reaches _ _ _ _ (reaches_start _ _) led)|].
    fold (tiers_of q) in outcome. pose proof (dearness_positive bits (tiers_of q)).
    destruct outcome as [late|[paid _]].
    + assert (Z.of_N (time last) <= spent timed (used last))
        by (unfold spent, time; destruct timed; lia).
      nia.
    + assert (alone : purses (followed b) 1 = [Own 1]).
      { revert one. unfold purses. destruct (is_last (followed b) 1); [discriminate|].
        now destruct (call_at (followed b) 1). }
      rewrite alone in paid.
      rewrite worth_at_start in paid.
      replace (spent timed (used (start _ _))) with 0 in paid by now destruct timed.
      lia.
Qed.

(** ** The parameters are the measures *)

Lemma is_parameter_sound i a : is_parameter i a = true -> amounts_to w excess a = number i.
Proof.
  intros [[once%Z.eqb_eq <-%Nat.eqb_eq]%both_true exact%Z.eqb_eq]%both_true. unfold amounts_to. lia.
Qed.

Lemma is_gauge_sound i m : forall f,
  is_gauge i m f = true -> Z.of_N (as_stated p m (member w excess f)) = number i.
Proof.
  assert (0 <= number i) by (unfold number_at; lia).
  induction m as [| | | | | | | | | | |m IH|c j m IH| |floor|];
    intros [a|d fields|k a|a item|a step low];
    try discriminate; cbn [is_gauge as_stated member].
  - intros ->%is_parameter_sound. cbn [size]. lia.
  - intros ->%is_parameter_sound. cbn [length_of]. rewrite repeat_length. lia.
  - intros ->%is_parameter_sound. cbn [length_of].
    pose proof (ramp_count (Z.to_nat (number i)) step (amounts_to w excess low)). unfold count in *.
    lia.
  - intros [linked ->%is_parameter_sound]%both_true.
    rewrite <- all_nodes_stated, chain_nodes by easy. lia.
  - intros [some%(is_at_least_sound w excess) <-%IH]%both_true. f_equal. cbn [largest_item].
    destruct (Z.to_nat _) as [|n] eqn:many; [lia | clear many].
    induction n as [|n others]; cbn [repeat fold_right] in *; lia.
  - intros [[[->%Pos.eqb_eq declared%Pos.ltb_lt]%both_true named]%both_true inner]%both_true.
    destruct (nth_error fields j) as [field|] eqn:found; [rewrite <- (IH _ inner) | discriminate].
    unfold attribute_at in *. destruct (place p c _) as [own|] eqn:placed; [|discriminate].
    destruct (Nat.eqb_spec own j) as [->|]; [|discriminate].
    apply (map_nth_error (member w excess)) in found.
    destruct (map _ fields) as [|v vs]; [now destruct j|].
    unfold build. rewrite link_built by (apply Pos.eqb_neq; lia). cbn [of_attribute].
    now rewrite placed, (nth_error_nth _ _ _ found).
Qed.

Lemma are_gauges_sound measures : forall i ns, length ns = length measures ->
  (forall j, (j < length ns)%nat -> number (i + j) = Z.of_N (nth j ns 0%N)) ->
  are_gauges i measures = true ->
  map (fun '(x, m) => as_stated p m (input_at w excess x)) measures = ns.
Proof.
  induction measures as [|[x m] others IH]; intros i [|n ns]; try easy.
  intros [= many] each [own%is_gauge_sound rest]%both_true. cbn [map]. f_equal.
  - apply N2Z.inj. rewrite <- (Nat.add_0_r i), each in own by apply Nat.lt_0_succ. exact own.
  - apply (IH (S i)); try assumption. intros j early. rewrite Nat.add_succ_comm.
    apply (each (S j)). cbn [length]. lia.
Qed.

(** ** What is earned is the order *)

Variable ns : list N.
Hypothesis measured : forall i, nth i ns 0%N = 0%N \/
  number i = Z.of_N (nth i ns 0%N) /\ 2 ^ (4 * Zpos bits + 1) <= number i.

Lemma logarithm_earned i :
  Z.of_N (log (nth i ns 0%N)) <= 2 * gauge bits false (number i) (2 ^ Zpos bits).
Proof.
  destruct (measured i) as [->|[same large%Z.log2_le_mono]];
    [pose proof (gauge_natural bits false (number i) (2 ^ Zpos bits)); cbn [log N.size]; lia|].
  unfold gauge. rewrite Z.log2_pow2 in * by lia.
  enough (Z.of_N (log (nth i ns 0%N)) <= Z.log2 (number i) + 1) by lia. rewrite same.
  destruct (nth i ns 0%N) as [|[]]; cbn -[Z.add]; lia.
Qed.

Lemma power_earned i n : Z.of_N n <= number i -> Z.of_N (2 ^ n) <= 2 * earns (Two_to i).
Proof.
  intros within. cbn [earns gauge]. pose proof (step_positive bits).
  rewrite (Z.mul_comm (2 ^ _)), Z.div_mul, N2Z.inj_pow by lia.
  set (e := Z.max 0 (number i + -7)). pose proof (Z.pow_pos_nonneg 2 e).
  transitivity (2 ^ (7 + e)); [apply Z.pow_le_mono_r; lia|].
  rewrite Z.pow_add_r by lia. lia.
Qed.

Lemma product_earned term :
  Z.of_N (fold_right (fun f n => factor_value ns f * n)%N 1%N term)
    <= fold_right (fun _ z => 2 * z) 1 term * all_earns term.
Proof.
  assert (itself : forall i, Z.of_N (nth i ns 0%N) <= number i).
  { intros i. destruct (measured i); unfold number_at in *; lia. }
  induction term as [|f term IH]; [easy|]. cbn [fold_right all_earns]. fold (all_earns term).
  assert (own : Z.of_N (factor_value ns f) <= 2 * earns f).
  { pose proof (earns_natural f). destruct f as [i|i|i j|i|i];
      [..|now apply power_earned|]; cbn [factor_value earns] in *; try lia.
    - specialize (itself i). nia.
    - apply logarithm_earned.
    - specialize (itself i). pose proof (logarithm_earned j). nia. }
  pose proof (Z.mul_le_mono_nonneg _ _ _ _ (N2Z.is_nonneg _) own (N2Z.is_nonneg _) IH). lia.
Qed.

End WithParameters.

Definition stated_measures (measures : list (var * measure)) : list (store -> N) :=
  map (fun '(x, m) input => as_stated p m (input x)) measures.

(** The constant factor for some of the products. *)
Definition constant_for : list product -> Z :=
  fold_right (fun q z => fold_right (fun _ z => 2 * z) 1 (factors q) * dearness bits (tiers_of q)
    + z) 0.

Lemma products_spent excess ns : check_spending false = Accepted ->
  (forall i, nth i ns 0%N = 0%N \/
     number_at w excess i = Z.of_N (nth i ns 0%N) /\ 2 ^ (4 * Zpos bits + 1)
       <= number_at w excess i) ->
  forall some, incl some (products b) -> 0 <= constant_for some /\
  exists st, reaches p (input_at w excess) st /\
    Z.of_N (order_of (map factors some) ns) <= constant_for some * Z.of_N (cost st).
Proof.
  intros checked measured. induction some as [|q some IH].
  { intros _. split; [easy|]. eexists. split; [constructor | easy]. }
  intros [listed (natural & other & reached & rest)%IH]%incl_cons_inv.
  destruct (product_spent excess false q checked listed) as (_ & st & own & paid).
  pose proof (product_earned excess ns measured (factors q)) as earned.
  replace (spent false (used st)) with (Z.of_N (cost st)) in paid
    by (unfold spent, cost, time; lia).
  cbn [map order_of constant_for fold_right].
  fold (constant_for some) (order_of (map factors some) ns).
  set (twos := fold_right (fun _ z => 2 * z) 1 (factors q)) in *.
  assert (0 < twos) by (clear; subst twos; induction (factors q); cbn [fold_right]; lia).
  pose proof (dearness_positive bits (tiers_of q)). rewrite N2Z.inj_add.
  apply (Z.mul_le_mono_nonneg_l _ _ twos) in paid; [|lia]. rewrite Z.mul_assoc in paid.
  assert (0 <= twos * dearness bits (tiers_of q)) by lia. set (dear := twos * dearness _ _) in *.
  clearbody dear twos. split; [lia|].
  destruct (N.le_gt_cases (cost st) (cost other)); [exists other | exists st];
    (split; [assumption | nia]).
Qed.

Theorem cost_is_at_least measures terms : terms = map factors (products b) ->
  check_cost measures = Accepted -> costs_at_least p (stated_measures measures) (order_of terms).
Proof.
  intros -> [gauges%ensured checked]%both_accepted. set (large := 2 ^ (4 * Zpos bits + 1)).
  exists (least w + Z.to_N large + Z.to_N (constant_for (products b)))%N. intros ns many each.
  pose (excess i := (nth i ns 0 - least w)%N). unfold stated_measures in *.
  rewrite Values.mapped_length in many.
  assert (given : forall i, (i < length ns)%nat ->
            number_at w excess i = Z.of_N (nth i ns 0%N) /\ large <= number_at w excess i).
  { intros i early%(proj1 (Forall_nth _ _) each i 0%N). unfold number_at, excess. lia. }
  destruct (products_spent excess ns checked) with (some := products b)
    as (natural & st & reached & paid); [|apply incl_refl|].
  { intros i. destruct (Nat.le_gt_cases (length ns) i); auto using nth_overflow. }
  exists (input_at w excess), st. split; [|split; [exact reached | split; [|nia]]].
  - apply both_accepted in checked as [[[begins _]%both_accepted _]%both_accepted _].
    apply (witness_begins p w _ (fun _ _ _ => []) excess begins).
  - rewrite map_map, <- (are_gauges_sound excess measures 0 ns many
      (fun i early => proj1 (given i early)) gauges).
    apply map_ext. now intros [].
Qed.

Theorem time_is_exponential : check_time = Accepted -> superpolynomial_time p.
Proof.
  intros [[[c linear]%inputs_linear power]%ensured%both_true checked]%both_accepted q.
  destruct (products b) as [|own [|]] eqn:one;
    [discriminate | | cbn [map] in power; now destruct (factors own) as [|[] []]].
  cbn [map] in power. destruct (factors own) as [|[| | | |i] [|]] eqn:alone; try discriminate.
  pose proof (dearness_positive bits (tiers_of own)). pose proof (step_positive bits).
  set (dear := dearness _ _) in *. set (k := 2 ^ Zpos bits) in *.
  destruct (exponential_outgrows (Polynomial (shared q) (Mul (Const (Z.to_N dear)) (formula q)))
              (c * Z.to_N k)) as [e steep].
  pose (n := (Z.to_N k * e)%N).
  destruct (product_spent (fun _ => n) true own checked) as (fine & st & reached & paid);
    [rewrite one; now left|].
  exists (input_at w (fun _ => n)), st. repeat (split; [assumption|]).
  specialize (steep (fun x => size (input_at w (fun _ => n) x))).
  cbn [shared formula eval] in steep.
  fold (at_sizes q (input_at w (fun _ => n))) in steep.
  lapply steep; [intros small%N2Z.inj_lt | intros x; specialize (linear n x); subst n; nia].
  rewrite N2Z.inj_pow in small. change (Z.of_N 2) with 2 in small.
  rewrite alone in paid. unfold all_earns, earns, gauge, spent, fold_right in paid.
  fold k dear in paid.
  assert (2 ^ Z.of_N e <= 2 ^ Z.max 0 (number_at w (fun _ => n) i / k)).
  { apply Z.pow_le_mono_r, Z.max_le_iff; [reflexivity | right]. apply Z.div_le_lower_bound; [easy|].
    unfold number_at, n. lia. }
  clear steep linear. unfold time. clearbody dear k n. nia.
Qed.

End Program.

(** Proves the statement of [cost_at_least], which names each of the measures, from [holds]. *)
Ltac from_measures each ns :=
  lazymatch goal with
  | |- forall _ : N, _ => let n := fresh "n" in intros n; from_measures each (n :: ns)
  | |- _ =>
      let input := fresh "input" in let st := fresh "st" in let measured := fresh "measured" in
      let large := fresh "large" in let ns := eval cbn [rev app] in (rev ns) in
      intros; destruct (each ns eq_refl) as (input & st & ? & ? & measured & large);
      [now repeat constructor|]; exists input, st; repeat (split; [assumption|]);
      repeat (split; [exact (f_equal (hd 0%N) measured) | apply (f_equal (@tl N)) in measured]);
      refine (N.le_trans _ _ _ _ large); cbv - [N.add N.mul N.pow N.le log]; clear; lia
  end.

Ltac at_least holds :=
  let c := fresh "c" in let each := fresh "each" in
  destruct holds as [c each]; exists c; from_measures each (@nil N).
