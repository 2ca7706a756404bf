(** * Rankings that take a logarithm or a root of rounds

    A location has one form. Each strict edge moves it at a pace, and no edge but one that is
    charged moves it the other way. The linear arithmetic never sees the logarithm. *)

From Coq Require Import List NArith BinInt Znat Lia FMapPositive.
From OO Require Import Semantics Statements BoolChecks Compare Measures Forms Conditions.
From OO Require Import Verdicts Farkas Explore Locations Walks Quantities Counters Potentials.
From OO Require Import Monotone.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Variant pace :=
| Shrinks (c : positive)     (* from a base, to [c / (c + 1)] of itself at most, while positive *)
| Grows (c : positive)       (* to [(c + 1) / c] of itself at least, while between 1 and a base *)
| Climbs.                    (* by 1 at least, while it is natural and its square within a base *)

(** So many steps at that pace make a factor of 2. *)
Definition doubles (c : positive) : bool := (2 * N.pos c ^ N.pos c <=? (N.pos c + 1) ^ N.pos c)%N.

Definition digits_of (c : positive) (f : Z) : Z := Z.of_N (log (Z.to_N f ^ N.pos c)).

Lemma digits_rise c a b : a <= b -> digits_of c a <= digits_of c b.
Proof. intros low. apply N2Z.inj_le, log_rises, N.pow_le_mono_l. lia. Qed.

Lemma digits_step c a b : doubles c = true -> (Z.pos c + 1) * a <= Z.pos c * b -> 1 <= b ->
  digits_of c a + 1 <= digits_of c b.
Proof.
  intros double%N.leb_le paced positive. unfold digits_of.
  enough (log (Z.to_N a ^ N.pos c) + 1 <= log (Z.to_N b ^ N.pos c))%N by lia.
  assert (natural : ((N.pos c + 1) * Z.to_N a <= N.pos c * Z.to_N b)%N) by nia.
  apply (N.pow_le_mono_l _ _ (N.pos c)) in natural. rewrite !N.pow_mul_l in natural.
  pose proof (N.pow_nonzero (N.pos c) (N.pos c)). pose proof (N.pow_nonzero (Z.to_N b) (N.pos c)).
  apply log_of_double; [|lia]. apply (N.mul_le_mono_pos_l _ _ (N.pos c ^ N.pos c)); [lia|].
  apply (N.mul_le_mono_r _ _ (Z.to_N a ^ N.pos c)) in double. lia.
Qed.

Lemma digits_positive c f : 1 <= f -> 1 <= digits_of c f.
Proof.
  intros low%(digits_rise c). unfold digits_of at 1 in low. now rewrite N.pow_1_l in low.
Qed.

Section Pace.
Variable how : pace.

(** How many strict edges are left where the form is [f], and the bases are within [b]. *)
Definition left (b f : Z) : Z :=
  match how with
  | Shrinks c => digits_of c f
  | Grows c => Z.max 0 (digits_of c b + 1 - Z.max 1 (digits_of c f))
  | Climbs => Z.max 0 (Z.sqrt b + 1 - Z.max 0 f)
  end.

Definition at_first (b : Z) : Z :=
  match how with Shrinks c | Grows c => digits_of c b | Climbs => Z.sqrt b + 1 end.

Definition may_enter (b f : Z) : Prop := match how with Shrinks _ => f <= b | _ => True end.
Definition may_stay (f f' : Z) : Prop := match how with Shrinks _ => f' <= f | _ => f <= f' end.

Definition may_fall (b f : Z) : Prop :=
  match how with Shrinks _ => 1 <= f | Grows _ => 1 <= f <= b | Climbs => 0 <= f /\ f * f <= b end.

Definition is_paced (f f' : Z) : Prop :=
  match how with
  | Shrinks c => (Z.pos c + 1) * f' <= Z.pos c * f
  | Grows c => (Z.pos c + 1) * f <= Z.pos c * f'
  | Climbs => f + 1 <= f'
  end.

Definition is_steep : bool := match how with Shrinks c | Grows c => doubles c | Climbs => true end.

Lemma left_natural b f : 0 <= left b f.
Proof. unfold left, digits_of. destruct how; lia. Qed.

Lemma at_first_natural b : 0 <= at_first b.
Proof. pose proof (Z.sqrt_nonneg b). unfold at_first, digits_of. destruct how; lia. Qed.

Lemma left_on_entry b f : may_enter b f -> left b f <= at_first b.
Proof.
  pose proof (at_first_natural b). unfold may_enter, left, at_first in *.
  destruct how; [apply digits_rise | lia..].
Qed.

Lemma left_stays b f f' : may_stay f f' -> left b f' <= left b f.
Proof.
  unfold may_stay, left. destruct how as [c|c|]; [apply digits_rise | | lia].
  intros ?%(digits_rise c). lia.
Qed.

Lemma left_falls b f : is_steep = true -> may_fall b f ->
  1 <= left b f /\ forall f', is_paced f f' -> left b f' + 1 <= left b f.
Proof.
  unfold is_steep, may_fall, is_paced, left. destruct how as [c|c|]; intros steep.
  - intros positive. split; [now apply digits_positive | intros; now apply digits_step].
  - intros [positive low]. pose proof (digits_positive c f positive).
    pose proof (digits_rise c _ _ low). split; [lia|]. intros f' paced.
    pose proof (digits_step c f f' steep paced ltac:(nia)). lia.
  - intros [natural low]. apply Z.sqrt_le_square in low; [|nia..]. split; intros; lia.
Qed.

Section Check.
Variables (s : setting) (bt : bounds_table) (pt : potential).
Local Notation table := (table_of (forms pt)).

(** For each obligation, its negated goals. *)
Definition within_bases (f : form) : list form := map (fun b => below b f) ([] :: bases pt).

Definition on_entry (new : form) : list (list form) :=
  match how with Shrinks _ => [within_bases new] | _ => [] end.

Definition on_stay (old new : form) : list (list form) :=
  match how with Shrinks _ => [[below old new]] | _ => [[below new old]] end.

Definition before_fall (old : form) : list (list form) :=
  match how with
  | Shrinks _ => [[minus [] old]]
  | Grows _ => [[minus [] old]; within_bases old]
  | Climbs => [[below old []]; within_bases (times old old)]
  end.

Definition on_fall (old new : form) : list (list form) :=
  match how with
  | Shrinks c => [[below (scale (Z.pos c) old) (scale (Z.pos c + 1) new)]]
  | Grows c => [[below (scale (Z.pos c) new) (scale (Z.pos c + 1) old)]]
  | Climbs => [[minus old new]]
  end.

Definition is_entry (due : list (tally * form)) (l : link) : bool :=
  match as_constant (paid due l) with Some z => 0 <? z | None => false end.

Definition pace_demands (at_locations : PositiveMap.t (list form)) (due : list (tally * form))
    (l : link) : list obligation :=
  let e := snd l in
  let olds := map (carried (edge_facts e) Slot) (listed_at at_locations (origin e)) in
  let news := map (carried (edge_facts e) (passed e)) (listed_at at_locations (destination e)) in
  match among (strict_edges pt) l, news with
  | false, [] => []
  | true, _ =>
      map (on_edge bt e) match olds, news with
                         | [], _ => [[]]
                         | old :: _, [] => before_fall old
                         | old :: _, new :: _ => before_fall old ++ on_fall old new
                         end
  | false, new :: _ =>
      map (on_edge bt e) (if is_entry due l then on_entry new
                          else match olds with [] => [[]] | old :: _ => on_stay old new end)
  end.

Definition pace_obligations : list obligation :=
  flat_map (pace_demands table (charges s bt pt)) (concerned s pt).

Variables (p : program) (first : valuation) (env : var -> N).
Hypothesis anchors : anchored s first env.
Hypothesis bt_true : true_table s p first env bt.
Hypothesis local_bounds : has_local_bounds s bt pt = true.
Hypothesis no_resets : resets pt = [].
Hypothesis steep : is_steep = true.
Hypothesis entry_bare : listed_at table Entry = [].
Hypothesis shown : Forall (impossible p) pace_obligations.
Local Notation base := (amount env (highest s (bases pt))).

Section Goals.
Variable g : valuation.
Hypothesis globals : forall t, is_global t -> g t = first t.
Local Notation refuted := (Forall (fun goals => exists f, In f goals /\ eval_form g f < 0)).

Lemma within_base f :
  (exists goal, In goal (within_bases f) /\ eval_form g goal < 0) -> eval_form g f <= base.
Proof.
  apply both_true in local_bounds as [based _].
  pose proof (amount_natural env (highest s (bases pt))).
  intros (goal & (b & <- & [<-|member%(highest_above s first env anchors g _ _ globals based)])
                   %in_map_iff & low); push_eval; lia.
Qed.

Lemma one_goal f rest : refuted ([f] :: rest) -> eval_form g f < 0 /\ refuted rest.
Proof.
  intros each. split; [|exact (Forall_inv_tail each)].
  now destruct (Forall_inv each) as (goal & [<-|[]] & low).
Qed.

Lemma entry_shown new : refuted (on_entry new) -> may_enter base (eval_form g new).
Proof. unfold on_entry, may_enter. destruct how; try easy. now intros ?%Forall_inv%within_base. Qed.

Lemma stay_shown old new : refuted (on_stay old new) ->
  may_stay (eval_form g old) (eval_form g new).
Proof. unfold on_stay, may_stay. destruct how; intros [low _]%one_goal; push_eval; lia. Qed.

Lemma fall_shown old : refuted (before_fall old) -> may_fall base (eval_form g old).
Proof.
  unfold before_fall, may_fall. destruct how; intros [low others]%one_goal;
    try apply Forall_inv, within_base in others; push_eval; lia.
Qed.

Lemma pace_shown old new : refuted (on_fall old new) ->
  is_paced (eval_form g old) (eval_form g new).
Proof. unfold on_fall, is_paced. destruct how; intros [low _]%one_goal; push_eval; lia. Qed.

End Goals.

Definition left_at (n : positive) (h : valuation) : Z :=
  match listed_at table n with [] => 0 | f :: _ => left base (eval_form h f) end.

Lemma left_at_natural n h : 0 <= left_at n h.
Proof. unfold left_at. destruct (listed_at table n); [lia | apply left_natural]. Qed.

Lemma pace_kept q es n h : walk p (links s) first es n h ->
  tallied (own_tally pt q) es + left_at n h <= owed s env (charges s bt pt) es * at_first base.
Proof.
  pose proof (at_first_natural base) as long.
  pose proof (both_true _ _ local_bounds) as [_ inherited].
  intros walked. induction walked as [|es h k e g walked IH member same K_true premises].
  { unfold left_at. now rewrite owed_nothing, entry_bare. }
  pose proof (path_keeps s p first walked same) as globals.
  destruct (owed_next s first env anchors g _ _ (k, e) es globals inherited) as [unsigned next].
  apply (Z.mul_le_mono_nonneg_r _ _ _ long) in next.
  pose proof (Z.mul_nonneg_nonneg _ _ unsigned long).
  pose proof (demanded_of s pt shown member ltac:(unfold pace_demands; now intros -> ->))
    as demanded.
  assert (each : forall goals, Forall (impossible p) (map (on_edge bt e) goals) ->
                   Forall (fun goals => exists f, In f goals /\ eval_form g f < 0) goals).
  { intros goals. rewrite Forall_map. apply Forall_impl. intros own.
    exact (on_edge_refuted s p first env bt es h e g own bt_true walked same K_true premises). }
  pose proof (fun f => eval_carried p K_true Slot h f same) as old.
  pose proof (fun f => eval_carried p K_true (passed e) _ f (fun _ => eq_refl)) as new.
  pose proof (left_at_natural (origin e) h) as natural.
  unfold pace_demands, left_at in *. cbn [tallied own_tally gains tally_resets snd] in *.
  fold (own_tally pt q) in *. rewrite no_resets in *. change (among [] (k, e)) with false in *.
  cbv iota in *. destruct (among (strict_edges pt) (k, e)); cbn [Z.b2z].
  - (* a fall *) apply each in demanded.
    destruct (listed_at table (origin e)) as [|f fs];
      [now destruct (Forall_inv demanded) as (? & [] & _)|].
    destruct (listed_at table (destination e)) as [|f' fs']; cbn [map] in demanded.
    + apply (fall_shown g globals), (left_falls _ _ steep) in demanded. rewrite old in demanded.
      lia.
    + apply Forall_app in demanded
        as [[_ falls]%(fall_shown g globals)%(left_falls _ _ steep) paced%pace_shown].
      apply falls in paced. rewrite old, new in paced. lia.
  - destruct (listed_at table (destination e)) as [|f' fs']; [lia|]. apply each in demanded.
    unfold is_entry in demanded.
    destruct (match as_constant _ with Some _ => _ | _ => _ end) eqn:enters.
    + (* an entry *) destruct (as_constant _) as [z|] eqn:fixed; [apply Z.ltb_lt in enters | easy].
      rewrite (as_constant_sound g fixed) in next.
      apply (entry_shown g globals), left_on_entry in demanded. rewrite new in demanded. nia.
    + destruct (listed_at table (origin e)) as [|f fs];
        [now destruct (Forall_inv demanded) as (? & [] & _)|].
      apply stay_shown, (left_stays base) in demanded. rewrite old, new in demanded. lia.
Qed.

End Check.

(** The variable [x] stands for the logarithm or the root of at least the bases, as [h] shows. *)
Variables (x : var) (h : hint).

Definition rounds : poly var :=
  match how with
  | Shrinks c | Grows c => Mul (Const (N.pos c)) (Var x)
  | Climbs => Add (Var x) (Const 1)
  end.

Definition covers_bases (s : setting) (pt : potential) : bool :=
  match how, meaning s x with
  | (Shrinks _ | Grows _), Some (Logarithm q) | Climbs, Some (Root q) =>
      proves h [] (highest s (bases pt)) q
  | _, _ => false
  end.

Lemma rounds_suffice s pt first env : anchored s first env -> covers_bases s pt = true ->
  at_first (amount env (highest s (bases pt))) <= amount env rounds.
Proof.
  intros anchors. unfold covers_bases, at_first, rounds, digits_of, amount. rewrite N2Z.id.
  destruct (meaning s x) as [d|] eqn:means; [|now destruct how].
  destruct (meanings_anchored _ _ _ anchors _ _ means) as [measured value].
  destruct how, d; try discriminate; intros low%(proved_outright env); cbn [eval]; rewrite value;
    cbn [quantity_value].
  1, 2: apply N2Z.inj_le; rewrite log_of_power by easy; now apply N.mul_le_mono_l, log_rises.
  apply N.sqrt_le_mono in low. set (b := eval env _) in *.
  replace (Z.sqrt (Z.of_N b)) with (Z.of_N (N.sqrt b)) by now destruct b.
  rewrite N2Z.inj_add. now apply Z.add_le_mono_r, N2Z.inj_le.
Qed.

Definition at_pace : technique.
Proof.
  refine (Technique (fun s pt => if resets pt then is_steep &&& covers_bases s pt else false) false
            (fun s bt pt => Mul (dearest s (charges s bt pt)) rounds) pace_obligations _).
  intros s bt pt p first env anchors bt_true local suited bare shown q es n g walked.
  split; [|discriminate]. destruct (resets pt) eqn:none; [|discriminate].
  apply both_true in suited as [steep enough%(rounds_suffice _ _ _ _ anchors)].
  pose proof (pace_kept s bt pt p first env anchors bt_true local none steep bare shown q _ _ _
    walked).
  pose proof (left_at_natural s pt env n g).
  pose proof (Z.mul_le_mono_nonneg _ _ _ _ (owed_natural s env _ es)
                (charges_within s bt pt p first env anchors bt_true _ _ _ walked)
                (at_first_natural _) enough).
  unfold amount in *. cbn [eval]. lia.
Defined.

End Pace.
