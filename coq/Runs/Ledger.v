(** * Credit that a run has yet to spend

    A lower bound is a product, with a tier for each factor. The first tier starts with its income
    as credit. A tier can get rid of credit only on a move that feeds the next one, which then gains
    its whole income, and the last only by what a move costs. None has credit at the end. *)

From Coq Require Import List NArith BinInt Lia Bool.
From OO Require Import Semantics BoolChecks Measures Forms Conditions Pursuit.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

(** Credit is [plain], and [weight] times a logarithm of [top / bottom] or a power of [top]. *)
Record stash := Stash { plain : form; weight : form; top : form; bottom : form }.
Definition no_credit : stash := Stash [] [] [] [].

(** What a move does with the weighted credit. *)
Variant turn :=
| Weightless                             (* there is none *)
| Keeps                                  (* the ratio does not fall *)
| Lowers                                 (* it falls by one step at most *)
| Exhausts.                              (* it is so small that it is worth nothing *)

(** A location has one purse, and a call has another for what it lends to its method. *)
Variant purse := Own (location : positive) | Lent (location : positive).
Definition purse_key (u : purse) : positive := match u with Own n => xO n | Lent n => xI n end.

Record tier := Tier {
  is_power : bool;                       (* or else its weights are of logarithms *)
  income : stash;                        (* over the parameters *)
  feeding : list positive;               (* the moves on which it gains that *)
  stashes : list (purse * stash);
  turns : list (positive * turn)         (* by the number of the move *)
}.

Definition stash_in (t : tier) (u : purse) : stash :=
  entry_or no_credit (map (fun '(u, s) => (purse_key u, s)) (stashes t)) (purse_key u).

Record move := Move {
  move_number : positive;
  source : purse;
  targets : list purse;
  before : form -> form;                 (* from the symbols of the source to those of the path *)
  after : form -> form;                  (* the same for the targets *)
  outlay : form
}.

Definition is_nil (f : form) : bool := if f then true else false.

Definition changed (change : form -> form) (s : stash) : stash :=
  Stash (change (plain s)) (change (weight s)) (change (top s)) (change (bottom s)).

Section Ledger.
(** One step is a factor of [2 ^ bits] in a ratio, or that much in an exponent. *)
Variable bits : positive.
Local Notation k := (2 ^ Zpos bits).
Local Notation steep := (2 * Zpos bits).

(** ** The pairs of forms, of which the first must be at most the second *)

Definition near (power : bool) (how : turn) (old new : stash) : list (form * form) :=
  ([], weight new) ::
  match how with
  | Keeps => [(top old, top new); (bottom new, bottom old)]
  | Lowers =>
      if power then [(top old, offset (top new) k)]
      else [(top old, scale k (top new)); (bottom new, scale k (bottom old))]
  | _ => []
  end.

Definition shifts (power : bool) (how : turn) (old : stash) (news : list stash) (spent : form) :=
  let weighted := filter (fun new => negb (is_nil (weight new))) news in
  let (left, weights) := (plus (sum_of plain news) (scale k spent), sum_of weight weighted) in
  match how with
  | Weightless => [(plain old, left); (weight old, [])]
  | Keeps => [(plain old, left); (weight old, weights)]
  | Lowers =>
      [(plus (plain old) (weight old), left); ([], weight old);
       (scale (if power then 2 else 1) (weight old), weights)]
  | Exhausts => [(plain old, left); (top old, if power then [] else scale k (bottom old))]
  end ++ flat_map (near power how old) weighted.

Definition is_fed (t : tier) (m : move) : bool := existsb (Pos.eqb (move_number m)) (feeding t).

(** What a move has to show for the credit that the tier before these gets rid of. *)
Definition passed_down (tiers : list tier) (m : move) : form :=
  match tiers with [] => outlay m | t :: _ => constant (Z.b2z (is_fed t m)) end.

Definition tier_demands (t : tier) (m : move) (spent : form) : list (form * form) :=
  let old := changed (before m) (stash_in t (source m)) in
  let check old :=
    shifts (is_power t) (entry_or Weightless (turns t) (move_number m)) old
      (map (fun u => changed (after m) (stash_in t u)) (targets m)) spent in
  let with_weight_of s := Stash (plus (plain old) (plain (income t))) (weight s) (top s) (bottom s)
    in
  if is_fed t m then
    if is_nil (weight (income t)) then check (with_weight_of old)
    else (weight old, []) :: check (with_weight_of (income t))
  else check old.

Fixpoint demands (tiers : list tier) (m : move) : list (form * form) :=
  match tiers with
  | [] => []
  | t :: lower => tier_demands t m (passed_down lower m) ++ demands lower m
  end.

(** ** What credit is worth *)

Definition gauge (power : bool) (top bottom : Z) : Z :=
  if power then 2 ^ Z.max 0 (top / k) - 1 else Z.max 0 (Z.log2 top - Z.log2 bottom - Zpos bits).

Definition gauged (power : bool) (g : valuation) (s : stash) : Z :=
  gauge power (eval_form g (top s)) (eval_form g (bottom s)).

Definition credit (power : bool) (g : valuation) (s : stash) : Z :=
  steep * eval_form g (plain s) + eval_form g (weight s) * gauged power g s.

Definition all_credit (power : bool) (g : valuation) : list stash -> Z :=
  fold_right (fun s z => credit power g s + z) 0.

Lemma step_positive : 0 < k.
Proof. now apply Z.pow_pos_nonneg. Qed.

Lemma gauge_natural power a b : 0 <= gauge power a b.
Proof.
  unfold gauge. destruct power; [|lia]. pose proof (Z.pow_pos_nonneg 2 (Z.max 0 (a / k))). lia.
Qed.

Lemma log_step x y : x <= k * y -> Z.log2 x <= Zpos bits + Z.log2 y.
Proof.
  intros small. pose proof step_positive. pose proof (Z.log2_nonneg y).
  destruct (Z.le_gt_cases y 0); [rewrite Z.log2_nonpos; nia|].
  rewrite <- Z.log2_mul_pow2 by lia. apply Z.log2_le_mono. lia.
Qed.

Lemma gauge_keeps power a b a' b' : a <= a' -> b' <= b -> gauge power a b <= gauge power a' b'.
Proof.
  intros higher lower. unfold gauge. destruct power.
  - apply (Z.div_le_mono _ _ _ step_positive) in higher.
    apply Z.sub_le_mono_r, Z.pow_le_mono_r; lia.
  - apply Z.log2_le_mono in higher, lower. lia.
Qed.

Lemma power_lowers a b a' b' : a <= a' + k -> gauge true a b <= 2 * gauge true a' b' + 1.
Proof.
  intros close%(Z.div_le_mono _ _ _ step_positive). pose proof step_positive.
  replace (a' + k) with (a' + 1 * k) in close by lia. rewrite Z.div_add in close by lia.
  unfold gauge.
  enough (2 ^ Z.max 0 (a / k) <= 2 * 2 ^ Z.max 0 (a' / k)) by lia.
  rewrite <- Z.pow_succ_r by lia. apply Z.pow_le_mono_r; lia.
Qed.

Local Notation are_met g := (Forall (fun pair => eval_form g (fst pair) <= eval_form g (snd pair))).

Lemma are_met_inversion g pairs : are_met g pairs ->
  fold_right (fun pair => and (eval_form g (fst pair) <= eval_form g (snd pair))) True pairs.
Proof. now induction 1. Qed.

Ltac inequalities each := apply are_met_inversion in each; cbn [fold_right fst snd] in each;
  push_eval.

(** If each weighted stash has a gauge of at least [least], then so has their sum. *)
Lemma credit_at_least power g least news :
  let weighted := filter (fun new => negb (is_nil (weight new))) news in
  Forall (fun new => 0 <= eval_form g (weight new) /\ least <= gauged power g new) weighted ->
  steep * eval_form g (sum_of plain news) + eval_form g (sum_of weight weighted) * least
    <= all_credit power g news.
Proof.
  cbv zeta. induction news as [|new news IH];
    [intros _; cbn [filter sum_of fold_right all_credit]; push_eval; lia|].
  cbn [filter all_credit fold_right]. fold (all_credit power g news). rewrite sum_of_cons.
  unfold credit. destruct (weight new) eqn:own; cbn [is_nil negb].
  - intros others%IH. rewrite eval_nil. lia.
  - intros [[natural large] others%IH]%Forall_cons_iff. rewrite sum_of_cons, <- own.
    apply (Z.mul_le_mono_nonneg_l _ _ _ natural) in large. lia.
Qed.

Lemma shifts_sound power how old news spent g : are_met g (shifts power how old news spent) ->
  credit power g old <= all_credit power g news + steep * k * eval_form g spent.
Proof.
  intros [own each%Forall_flat_map]%Forall_app.
  pose proof (fun s => gauge_natural power (eval_form g (top s)) (eval_form g (bottom s))
                : 0 <= gauged power g s) as natural.
  pose (half := if power then gauged power g old / 2 else Z.max 0 (gauged power g old - steep)).
  pose (least := match how with Keeps => gauged power g old | Lowers => half | _ => 0 end).
  lapply (credit_at_least power g least news); [intros enough_left; clear each|].
  - pose proof (natural old). unfold credit. set (G := gauged power g old) in *.
    destruct how; inequalities own; subst least; cbv iota in enough_left;
      set (w := eval_form g (weight old)) in *; set (weights := eval_form g (sum_of weight _)) in *.
    + nia.
    + nia.
    + enough (w * G <= weights * half + steep * w) by nia. clear enough_left. subst half.
      destruct power; [|nia]. pose proof (Z.div_mod G 2). pose proof (Z.mod_pos_bound G 2).
      assert (0 <= G / 2 /\ G <= 2 * (G / 2) + steep) as [] by lia. generalize dependent (G / 2).
      nia.
    + enough (G = 0) by nia. destruct own as (_ & small & _). subst G. unfold gauged, gauge.
      destruct power; push_eval; [|apply log_step in small; lia].
      apply (Z.div_le_mono _ _ _ step_positive) in small. rewrite Zdiv.Zdiv_0_l in small.
      now rewrite Z.max_l.
  - revert each. apply Forall_impl. intros new [weighs close]%Forall_cons_iff.
    split; [exact weighs|]. pose proof (natural new). subst least half.
    destruct how; try assumption; [inequalities close; now apply gauge_keeps|].
    destruct power; inequalities close.
    + apply Z.lt_succ_r, Z.div_lt_upper_bound; [reflexivity|]. unfold gauged.
      pose proof (power_lowers _ (eval_form g (bottom old)) _ (eval_form g (bottom new))
        (proj1 close)).
      lia.
    + destruct close as (high%log_step & low%log_step & _). unfold gauged, gauge. lia.
Qed.

Section Move.
Variables (first h g h' : valuation) (m : move).
Hypothesis from_source : forall f, eval_form g (before m f) = eval_form h f.
Hypothesis to_target : forall f, eval_form g (after m f) = eval_form h' f.

Definition earned (t : tier) : Z := credit (is_power t) first (income t).

Definition all_earned : list tier -> Z := fold_right (fun t z => earned t * z) 1.

Fixpoint worth (now : valuation) (purses : list purse) (tiers : list tier) : Z :=
  match tiers with
  | [] => 0
  | t :: lower =>
      all_credit (is_power t) now (map (stash_in t) purses) * all_earned lower
      + steep * k * worth now purses lower
  end.

Definition dearness (tiers : list tier) : Z := fold_right (fun _ z => steep * k * z) 1 tiers.

Lemma dearness_positive tiers : 0 < dearness tiers.
Proof.
  pose proof step_positive. induction tiers; cbn [dearness fold_right];
    [lia | now apply Z.mul_pos_pos; [lia|]].
Qed.

Lemma worth_nothing now tiers : worth now [] tiers = 0.
Proof. induction tiers as [|t lower IH]; cbn [worth map all_credit fold_right]; lia. Qed.

Lemma worth_cons now u purses tiers :
  worth now (u :: purses) tiers = worth now [u] tiers + worth now purses tiers.
Proof.
  induction tiers as [|t lower IH]; [reflexivity|]. cbn [worth map all_credit fold_right].
  rewrite IH. unfold all_credit. lia.
Qed.

Lemma credit_changed power change now s : (forall f, eval_form g (change f) = eval_form now f) ->
  credit power g (changed change s) = credit power now s.
Proof.
  intros same. unfold credit, gauged. cbn [changed plain weight top bottom]. now rewrite !same.
Qed.

Lemma tier_sound t spent : are_met g (tier_demands t m spent) ->
  credit (is_power t) h (stash_in t (source m))
    + Z.b2z (is_fed t m) * credit (is_power t) g (income t)
    <= all_credit (is_power t) h' (map (stash_in t) (targets m)) + steep * k * eval_form g spent.
Proof.
  unfold tier_demands. rewrite <- (credit_changed _ _ _ _ from_source).
  set (old := changed (before m) _). set (news := map _ (targets m)).
  replace (all_credit _ h' _) with (all_credit (is_power t) g news).
  2: { subst news. induction (targets m) as [|u others IH]; [reflexivity|].
       cbn [map all_credit fold_right]. now rewrite (credit_changed _ _ _ _ to_target), <- IH. }
  clearbody old. destruct (is_fed t m); cbn [Z.b2z]; [|intros <-%shifts_sound; lia].
  pose proof (gauge_natural (is_power t) (eval_form g (top old)) (eval_form g (bottom old))).
  destruct (is_nil _) eqn:unweighted;
    [intros <-%shifts_sound | intros [none <-%shifts_sound]%Forall_cons_iff; cbn [fst snd] in none];
    unfold credit, gauged; cbn [plain weight top bottom]; push_eval; [|nia].
  destruct (weight (income t)); [rewrite eval_nil; lia | discriminate].
Qed.

Lemma all_earned_natural tiers : Forall (fun t => 0 <= earned t) tiers -> 0 <= all_earned tiers.
Proof. induction 1; cbn [all_earned fold_right]; [lia | now apply Z.mul_nonneg_nonneg]. Qed.

Lemma tiers_sound tiers :
  Forall (fun t => 0 <= earned t) tiers ->
  Forall (fun t => credit (is_power t) g (income t) = earned t) tiers ->
    are_met g (demands tiers m) ->
  worth h [source m] tiers + eval_form g (passed_down tiers m) * all_earned tiers
    <= worth h' (targets m) tiers + dearness tiers * eval_form g (outlay m).
Proof.
  induction tiers as [|t lower IH]; [cbn [worth passed_down all_earned dearness fold_right]; lia|].
  intros [_ natural]%Forall_cons_iff [same others]%Forall_cons_iff [own%tier_sound rest]%Forall_app.
  specialize (IH natural others rest). rewrite same in own. pose proof step_positive.
  apply (Z.mul_le_mono_nonneg_r _ _ _ (all_earned_natural _ natural)) in own.
  apply (Z.mul_le_mono_nonneg_l _ _ (steep * k)) in IH; [|lia].
  cbn [worth passed_down all_earned dearness map fold_right].
  fold (all_earned lower) (dearness lower).
  unfold all_credit at 1. cbn [fold_right]. rewrite eval_constant. lia.
Qed.

Theorem move_sound t lower : let tiers := t :: lower in
  Forall (fun t => 0 <= earned t) tiers ->
  Forall (fun t => credit (is_power t) g (income t) = earned t) tiers ->
    are_met g (demands tiers m) ->
  worth h [source m] tiers <= worth h' (targets m) tiers + dearness tiers * eval_form g (outlay m).
Proof.
  intros tiers natural same met. rewrite <- (tiers_sound tiers natural same met).
  apply all_earned_natural in natural. cbn [passed_down tiers]. rewrite eval_constant.
  destruct (is_fed t m); cbn [Z.b2z]; lia.
Qed.

End Move.
End Ledger.
