(** * What many rounds make of linear lower bounds

    One round of a loop is a linear map on a few symbols, its slots. This file
    bounds the powers of that map: each slot stays put, grows linearly, or doubles. *)

From Coq Require Import List NArith Bool Lia.
From OO Require Import Actions RefutationForms.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

Record slot := Slot {
  slot_symbol : symbol;
  entering : form;      (* its value before the first round *)
  stepping : form;      (* its value after a round, over the values before *)
  settled : form;       (* it is at least this once the loop has warmed up *)
  rate : N;             (* from then on it gains this much in each round *)
  seed : N }.           (* or it is at least this, which doubles again and again *)

Record recurrence := Recurrence {
  slots : list slot;
  warm_up : N;          (* in rounds *)
  doubling : N }.       (* the rounds that double the seeds *)

(** The form that [v] lists for [x], or else [x] itself. *)
Fixpoint form_for (v : list (symbol * form)) (x : symbol) : form :=
  match v with [] => [(x, 1)] | (y, f) :: v => if Pos.eqb y x then f else form_for v x end.

Section Powers.
Variables (period : N) (r : recurrence).

(** ** The check *)

Definition column {A} (field : slot -> A) : list (symbol * A) :=
  map (fun s => (slot_symbol s, field s)) (slots r).

(** The valuation in which each slot has become its [field]. *)
Definition moved (field : slot -> form) (env : valuation) : valuation :=
  fun x => worth env (form_for (column field) x).

(** One round, on a form for each slot. *)
Definition advance (v : list (symbol * form)) :=
  column (fun s => substitute (form_for v) (stepping s)).

(** The same for numbers, which are 0 outside the slots. *)
Definition push (v : form) : form := column (fun s => worth (coefficient v) (stepping s)).

Definition warmed_up := N.iter (warm_up r) advance (column entering).
Definition settled_later := advance (column settled).
Definition rates_later := push (column rate).
Definition seeds_later := N.iter (doubling r) push (column seed).

(** [rest] bounds the rounds after the warm-up from below. *)
Definition grows (rest : form) : bool :=
  (* Computed once for all slots. *)
  let warm := warmed_up in
  let later := settled_later in
  let gained := rates_later in
  let doubled := seeds_later in
  forallb (fun s =>
    let x := slot_symbol s in
    Pos.ltb symbol_power x
    && at_most (settled s) (form_for warm x)
    && at_most (add_scaled 1 (constant (rate s)) (settled s)) (form_for later x)
    && (rate s <=? coefficient gained x)
    && at_most (constant (seed s)) (settled s)
    && (2 * seed s <=? coefficient doubled x)
    && ((seed s =? 0) || (1 <=? coefficient rest symbol_size) && (doubling r <=? period)))
  (slots r).

(** What a slot is at least after the last round. *)
Definition at_last (rest : form) (s : slot) : form :=
  if seed s =? 0 then add_scaled (rate s) rest (settled s)
  else [(symbol_one, seed s); (symbol_power, seed s)].

(** ** What the check shows of each slot *)

Definition slot_for (x : symbol) : option slot :=
  find (fun s => Pos.eqb (slot_symbol s) x) (slots r).

Lemma form_for_column field x :
  form_for (column field) x = match slot_for x with Some s => field s | None => [(x, 1)] end.
Proof.
  unfold column, slot_for. induction (slots r) as [|s l IH]; [reflexivity|].
  cbn. now destruct (Pos.eqb (slot_symbol s) x).
Qed.

Lemma coefficient_column field x :
  coefficient (column field) x = match slot_for x with Some s => field s | None => 0 end.
Proof.
  unfold column, slot_for. induction (slots r) as [|s l IH]; [reflexivity|].
  cbn. now destruct (Pos.eqb (slot_symbol s) x).
Qed.

Lemma moved_eq field env x :
  moved field env x = match slot_for x with Some s => worth env (field s) | None => env x end.
Proof.
  unfold moved. rewrite form_for_column. destruct (slot_for x); [reflexivity | apply worth_symbol].
Qed.

Variables (env : valuation) (rest : form).
Hypotheses (fine : sensible period env) (checked : grows rest = true).

Record slot_grows (x : symbol) (s : slot) : Prop := {
  slot_unreserved : (symbol_power < x)%positive;
  slot_settles : worth env (settled s) <= worth env (form_for warmed_up x);
  slot_gains : rate s + worth env (settled s) <= worth (moved settled env) (stepping s);
  slot_keeps_rate : rate s <= worth (coefficient (column rate)) (stepping s);
  slot_sown : seed s <= worth env (settled s);
  slot_doubles : 2 * seed s <= coefficient seeds_later x;
  slot_has_time : seed s <> 0 -> env symbol_size <= worth env rest /\ doubling r <= period }.

Lemma grows_slot {x s} : slot_for x = Some s -> slot_grows x s.
Proof.
  intros found. destruct (find_some _ _ found) as [listed named%Pos.eqb_eq].
  pose proof checked as check. unfold grows in check. rewrite forallb_forall in check.
  specialize (check s listed). rewrite named in check.
  apply andb_prop in check as [check has_time]. apply andb_prop in check as [check doubles].
  apply andb_prop in check as [check sown]. apply andb_prop in check as [check keeps_rate].
  apply andb_prop in check as [check gains]. apply andb_prop in check as [unreserved settles].
  split.
  - now apply Pos.ltb_lt.
  - now apply at_most_sound.
  - apply (at_most_sound env) in gains. unfold settled_later, advance in gains.
    rewrite form_for_column, found, worth_substitute, worth_add_scaled in gains.
    now rewrite (worth_constant fine), N.mul_1_l in gains.
  - unfold rates_later, push in keeps_rate. rewrite coefficient_column, found in keeps_rate.
    now apply N.leb_le.
  - apply (at_most_sound env) in sown. now rewrite (worth_constant fine) in sown.
  - now apply N.leb_le.
  - intros seeded%N.eqb_neq. rewrite seeded in has_time.
    apply andb_prop in has_time as [long%N.leb_le quick%N.leb_le].
    split; [now apply worth_occurring | exact quick].
Qed.

(** ** The symbols after [j] rounds *)

Definition after_rounds (j : N) : valuation := N.iter j (moved stepping) (moved entering env).

Lemma after_rounds_succ j : after_rounds (N.succ j) = moved stepping (after_rounds j).
Proof. apply iterate_succ. Qed.

Lemma after_rounds_outside {x} j : slot_for x = None -> after_rounds j x = env x.
Proof.
  intros outside. induction j as [|j IH] using N.peano_ind.
  - change (moved entering env x = env x). now rewrite moved_eq, outside.
  - now rewrite after_rounds_succ, moved_eq, outside.
Qed.

Lemma after_rounds_reserved j x : (x <= symbol_power)%positive -> after_rounds j x = env x.
Proof.
  intros reserved. destruct (slot_for x) as [s|] eqn:found; [|now apply after_rounds_outside].
  pose proof (slot_unreserved x s (grows_slot found)) as unreserved. lia.
Qed.

Lemma after_rounds_sensible j : sensible period (after_rounds j).
Proof. split; rewrite !after_rounds_reserved by discriminate; apply fine. Qed.

Lemma after_rounds_advanced j : forall x,
  worth env (form_for (N.iter j advance (column entering)) x) <= after_rounds j x.
Proof.
  induction j as [|j IH] using N.peano_ind; intros x; [reflexivity|].
  rewrite iterate_succ, after_rounds_succ, moved_eq. unfold advance at 1. rewrite form_for_column.
  destruct (slot_for x) as [s|] eqn:found.
  - rewrite worth_substitute. now apply worth_monotone.
  - now rewrite worth_symbol, (after_rounds_outside j found).
Qed.

(** After the warm-up, each slot gains its rate in each round. *)
Lemma after_rounds_linear j : forall x,
  moved settled env x + j * coefficient (column rate) x <= after_rounds (warm_up r + j) x.
Proof.
  induction j as [|j IH] using N.peano_ind; intros x; rewrite moved_eq, coefficient_column.
  - destruct (slot_for x) as [s|] eqn:found; [|rewrite (after_rounds_outside _ found); lia].
    rewrite !N.add_0_r, <- after_rounds_advanced. apply (grows_slot found).
  - destruct (slot_for x) as [s|] eqn:found; [|rewrite (after_rounds_outside _ found); lia].
    rewrite N.add_succ_r, after_rounds_succ, moved_eq, found.
    rewrite <- (worth_linear _ _ _ j (stepping s) IH).
    pose proof (slot_gains x s (grows_slot found)) as gains.
    pose proof (N.mul_le_mono_l _ _ j (slot_keeps_rate x s (grows_slot found))) as keeps_rate. lia.
Qed.

(** A multiple of [v] that lies below the slots stays below them when both go on. *)
Lemma after_rounds_pushed a v j : (forall x, a * coefficient v x <= after_rounds j x) ->
  forall k x, a * coefficient (N.iter k push v) x <= after_rounds (j + k) x.
Proof.
  intros before k. induction k as [|k IH] using N.peano_ind; intros x; [now rewrite N.add_0_r|].
  rewrite iterate_succ, N.add_succ_r, after_rounds_succ, moved_eq.
  unfold push at 1. rewrite coefficient_column.
  destruct (slot_for x) as [s|]; [now apply worth_scaled | lia].
Qed.

(** After the warm-up, the seeds double in every [doubling r] rounds. *)
Lemma after_rounds_doubled j i : forall x,
  2 ^ i * coefficient (column seed) x <= after_rounds (warm_up r + j + doubling r * i) x.
Proof.
  induction i as [|i IH] using N.peano_ind; intros x; rewrite coefficient_column.
  - destruct (slot_for x) as [s|] eqn:found; [|lia].
    rewrite N.mul_0_r, N.add_0_r, <- after_rounds_linear, moved_eq, found.
    pose proof (slot_sown x s (grows_slot found)) as sown. rewrite N.pow_0_r. lia.
  - destruct (slot_for x) as [s|] eqn:found; [|lia].
    rewrite N.mul_succ_r, N.add_assoc, <- (after_rounds_pushed _ _ _ IH).
    rewrite N.pow_succ_r', (N.mul_comm 2), <- N.mul_assoc.
    apply N.mul_le_mono_l, (grows_slot found).
Qed.

Lemma at_last_rising {x s} j : slot_for x = Some s -> worth env rest <= j ->
  worth env (add_scaled (rate s) rest (settled s)) <= after_rounds (warm_up r + j) x.
Proof.
  intros found enough%(N.mul_le_mono_l _ _ (rate s)).
  rewrite <- after_rounds_linear, moved_eq, coefficient_column, found, worth_add_scaled. lia.
Qed.

Lemma at_last_doubling {x s} j : slot_for x = Some s -> worth env rest <= j -> seed s <> 0 ->
  worth env [(symbol_one, seed s); (symbol_power, seed s)] <= after_rounds (warm_up r + j) x.
Proof.
  intros found enough seeded. destruct fine as [one (i & power & fraction)].
  destruct (slot_has_time x s (grows_slot found) seeded) as [long quick%(N.mul_le_mono_r _ _ i)].
  replace (warm_up r + j) with (warm_up r + (j - doubling r * i) + doubling r * i) by lia.
  rewrite <- after_rounds_doubled, coefficient_column, found, <- power.
  cbn [worth]. rewrite one. lia.
Qed.

Theorem at_last_sound n x :
  warm_up r + worth env rest <= n -> moved (at_last rest) env x <= after_rounds n x.
Proof.
  intros enough. replace n with (warm_up r + (n - warm_up r)) by lia. rewrite moved_eq.
  destruct (slot_for x) as [s|] eqn:found; [|now rewrite (after_rounds_outside _ found)].
  unfold at_last. destruct (N.eqb_spec (seed s) 0) as [_|seeded].
  - apply at_last_rising; [exact found | lia].
  - apply at_last_doubling; [exact found | lia | exact seeded].
Qed.

End Powers.
Arguments after_rounds_sensible {period r env rest}.
Arguments at_last_sound {period r env rest}.
