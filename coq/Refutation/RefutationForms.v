(** * Linear lower bounds, and what many rounds make of them

    A refutation bounds sizes from below by linear forms. One round of a loop
    is then a linear map on a few symbols, its slots, and this file bounds the
    powers of that map: each slot stays put, grows linearly, or doubles. *)

From Coq Require Import List NArith Bool Lia.
Import ListNotations.
Local Open Scope N_scope.

(** ** Forms *)

Definition symbol := positive.
Definition form := list (symbol * N).
Definition valuation := symbol -> N.

(** Symbol 1 is the number 1, symbol 2 grows with the input, and symbol 3 is
    [2 ^ i - 1] for an [i] that is a fixed fraction of symbol 2. *)
Definition sensible (period : N) (env : valuation) : Prop :=
  env 1%positive = 1 /\ exists i, env 3%positive + 1 = 2 ^ i /\ period * i <= env 2%positive.

Definition constant (n : N) : form := [(1%positive, n)].

Fixpoint worth (env : valuation) (f : form) : N :=
  match f with [] => 0 | (x, a) :: f => a * env x + worth env f end.

Fixpoint coefficient (f : form) (x : symbol) : N :=
  match f with [] => 0 | (y, a) :: f => if Pos.eqb y x then a else coefficient f x end.

Fixpoint add_term (x : symbol) (a : N) (f : form) : form :=
  match f with
  | [] => [(x, a)]
  | (y, b) :: f => if Pos.eqb y x then (y, a + b) :: f else (y, b) :: add_term x a f
  end.

(** [k * f + g] *)
Fixpoint add_scaled (k : N) (f g : form) : form :=
  match f with [] => g | (x, a) :: f => add_term x (k * a) (add_scaled k f g) end.

Fixpoint take_term (x : symbol) (a : N) (f : form) : option form :=
  match f with
  | [] => if a =? 0 then Some [] else None
  | (y, b) :: f =>
      if Pos.eqb y x then if a <=? b then Some ((y, b - a) :: f) else None
      else option_map (cons (y, b)) (take_term x a f)
  end.

(** [f - g], if no coefficient becomes negative. *)
Fixpoint less (f g : form) : option form :=
  match g with
  | [] => Some f
  | (x, a) :: g => match take_term x a f with Some f' => less f' g | None => None end
  end.

Definition at_most (g f : form) : bool := if less f g then true else false.

Fixpoint substitute (by_symbol : symbol -> form) (f : form) : form :=
  match f with [] => [] | (x, a) :: f => add_scaled a (by_symbol x) (substitute by_symbol f) end.

Lemma worth_constant period env n : sensible period env -> worth env (constant n) = n.
Proof. intros [one _]. cbn. now rewrite one, N.mul_1_r, N.add_0_r. Qed.

Lemma worth_coefficient env f x : coefficient f x * env x <= worth env f.
Proof.
  induction f as [|[y a] f IH]; [reflexivity|]. cbn. destruct (Pos.eqb_spec y x) as [->|]; lia.
Qed.

Lemma worth_add_scaled env k f g : worth env (add_scaled k f g) = k * worth env f + worth env g.
Proof.
  assert (term : forall x a h, worth env (add_term x a h) = a * env x + worth env h).
  { induction h as [|[y b] h IH]; [reflexivity|]. cbn. destruct (Pos.eqb_spec y x) as [->|]; cbn; lia. }
  induction f as [|[x a] f IH]; cbn; rewrite ?term; lia.
Qed.

Lemma worth_less env g : forall f h, less f g = Some h -> worth env f = worth env g + worth env h.
Proof.
  assert (term : forall x a f h, take_term x a f = Some h -> worth env f = a * env x + worth env h).
  { induction f as [|[y b] f IH]; cbn; intros h.
    - destruct (N.eqb_spec a 0) as [->|]; now intros [= <-].
    - destruct (Pos.eqb_spec y x) as [->|].
      + destruct (N.leb_spec a b) as [fits|]; intros [= <-]. cbn.
        now rewrite N.add_assoc, <- N.mul_add_distr_r, (N.add_comm a), N.sub_add.
      + destruct (take_term x a f); intros [= <-]. cbn. rewrite (IH _ eq_refl). lia. }
  induction g as [|[x a] g IH]; cbn; intros f h; [now intros [= <-]|].
  destruct (take_term x a f) eqn:taken; [intros rest%IH | discriminate].
  now rewrite (term _ _ _ _ taken), rest, N.add_assoc.
Qed.

Lemma at_most_sound env g f : at_most g f = true -> worth env g <= worth env f.
Proof.
  unfold at_most. destruct (less f g) eqn:rest; [intros _ | discriminate].
  rewrite (worth_less env _ _ _ rest). apply N.le_add_r.
Qed.

Lemma worth_substitute env by_symbol f :
  worth env (substitute by_symbol f) = worth (fun x => worth env (by_symbol x)) f.
Proof. induction f as [|[x a] f IH]; cbn; now rewrite ?worth_add_scaled, ?IH. Qed.

Lemma worth_linear (u v w : valuation) j k f :
  (forall x, j * u x + k * v x <= w x) -> j * worth u f + k * worth v f <= worth w f.
Proof.
  intros below. induction f as [|[x a] f IH]; cbn; [lia|].
  pose proof (N.mul_le_mono_l _ _ a (below x)). lia.
Qed.

Lemma worth_scaled (u w : valuation) k f : (forall x, k * u x <= w x) -> k * worth u f <= worth w f.
Proof. apply (worth_linear u u w 0 k). Qed.

Lemma worth_monotone (u w : valuation) f : (forall x, u x <= w x) -> worth u f <= worth w f.
Proof.
  intros below. rewrite <- (N.mul_1_l (worth u f)). apply worth_scaled.
  intros x. now rewrite N.mul_1_l.
Qed.

(** ** Many rounds *)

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

Fixpoint among (v : list (symbol * form)) (x : symbol) : form :=
  match v with [] => [(x, 1)] | (y, f) :: v => if Pos.eqb y x then f else among v x end.

Lemma iter_next {A} (f : A -> A) a n : N.iter (N.succ n) f a = f (N.iter n f a).
Proof. now rewrite !N2Nat.inj_iter, N2Nat.inj_succ. Qed.

Section Powers.
Variables (period : N) (r : recurrence).

Definition column {A} (field : slot -> A) : list (symbol * A) :=
  map (fun s => (slot_symbol s, field s)) (slots r).

Definition moved (field : slot -> form) (env : valuation) : valuation :=
  fun x => worth env (among (column field) x).

Definition advance (v : list (symbol * form)) := column (fun s => substitute (among v) (stepping s)).

(** The same for numbers, which are 0 outside the slots. *)
Definition push (v : form) : form := column (fun s => worth (coefficient v) (stepping s)).

(** [rest] bounds the rounds after the warm-up from below. *)
Definition grows (rest : form) : bool :=
  let warm := N.iter (warm_up r) advance (column entering) in
  let later := advance (column settled) in
  let gained := push (column rate) in
  let doubled := N.iter (doubling r) push (column seed) in
  forallb (fun s =>
    let x := slot_symbol s in
    Pos.ltb 3 x && at_most (settled s) (among warm x)
    && at_most (add_scaled 1 (constant (rate s)) (settled s)) (among later x)
    && (rate s <=? coefficient gained x)
    && at_most (constant (seed s)) (settled s) && (2 * seed s <=? coefficient doubled x)
    && ((seed s =? 0) || (1 <=? coefficient rest 2%positive) && (doubling r <=? period))) (slots r).

Definition at_last (rest : form) (s : slot) : form :=
  if seed s =? 0 then add_scaled (rate s) rest (settled s)
  else [(1%positive, seed s); (3%positive, seed s)].

Lemma slot_cases x :
  (exists s, In s (slots r) /\ slot_symbol s = x /\
     (forall field, among (column field) x = field s) /\
     (forall field, coefficient (column field) x = field s)) \/
  (forall field, among (column field) x = [(x, 1)]) /\ (forall field, coefficient (column field) x = 0).
Proof.
  unfold column. induction (slots r) as [|s l IH]; [now right|]. cbn.
  destruct (Pos.eqb_spec (slot_symbol s) x); [left; exists s; auto|].
  destruct IH as [(t & listed & found)|]; [left; exists t|]; auto.
Qed.

Variables (env : valuation) (rest : form).
Hypotheses (fine : sensible period env) (checked : grows rest = true).

(** The symbols after [j] rounds. *)
Definition state (j : N) : valuation := N.iter j (moved stepping) (moved entering env).

Local Definition checks s (listed : In s (slots r)) := proj1 (forallb_forall _ _) checked s listed.

Lemma state_outside x : (forall field, among (column field) x = [(x, 1)]) -> forall j, state j x = env x.
Proof.
  intros outside j. unfold state. induction j as [|j IH] using N.peano_ind.
  - cbn. unfold moved. rewrite outside. cbn [worth]. lia.
  - rewrite iter_next. unfold moved at 1. rewrite outside. cbn [worth]. lia.
Qed.

Lemma state_next j x : state (N.succ j) x = worth (state j) (among (column stepping) x).
Proof. unfold state. now rewrite iter_next. Qed.

Lemma state_sensible j : sensible period (state j).
Proof.
  assert (fixed : forall x, Pos.ltb 3 x = false -> state j x = env x).
  { intros x small. destruct (slot_cases x) as [(s & listed & <- & _)|[outside _]].
    - pose proof (checks s listed) as check. cbv beta zeta in check. now rewrite small in check.
    - now apply state_outside. }
  unfold sensible. now rewrite !fixed.
Qed.

Lemma state_warm j x : worth env (among (N.iter j advance (column entering)) x) <= state j x.
Proof.
  revert x. induction j as [|j IH] using N.peano_ind; intros x; [reflexivity|].
  rewrite iter_next. unfold advance at 1. destruct (slot_cases x) as [(s & _ & _ & at_s & _)|[outside _]].
  - rewrite state_next, !at_s, worth_substitute. now apply worth_monotone.
  - rewrite outside, state_outside by exact outside. cbn [worth]. lia.
Qed.

Lemma state_linear j x : moved settled env x + j * coefficient (column rate) x <= state (warm_up r + j) x.
Proof.
  revert x. induction j as [|j IH] using N.peano_ind; intros x; unfold moved;
    (destruct (slot_cases x) as [(s & listed & <- & at_s & number)|[outside zero]];
     [|rewrite outside, zero, state_outside by exact outside; cbn [worth]; lia]);
    pose proof (checks s listed) as check; cbv beta zeta in check; rewrite at_s, number;
    do 3 apply andb_prop, proj1 in check;
    apply andb_prop in check as [[[_ warm]%andb_prop later]%andb_prop gained%N.leb_le].
  - rewrite !N.add_0_r. eapply N.le_trans, state_warm. now apply at_most_sound.
  - apply (at_most_sound env) in later. unfold advance, push in later, gained.
    rewrite at_s, worth_substitute, worth_add_scaled, (worth_constant _ _ _ fine) in later.
    rewrite number in gained. apply (N.mul_le_mono_l _ _ j) in gained.
    rewrite N.add_succ_r, state_next, at_s.
    eapply N.le_trans, (worth_linear (moved settled env) (coefficient (column rate)) _ 1 j).
    + unfold moved. clear - later gained. lia.
    + intros y. now rewrite N.mul_1_l.
Qed.

Lemma state_pushed a v j : (forall x, a * coefficient v x <= state j x) ->
  forall k x, a * coefficient (N.iter k push v) x <= state (j + k) x.
Proof.
  intros before k. induction k as [|k IH] using N.peano_ind; intros x; [now rewrite N.add_0_r|].
  rewrite iter_next, N.add_succ_r, state_next. unfold push at 1.
  destruct (slot_cases x) as [(s & _ & _ & at_s & number)|[_ zero]].
  - rewrite at_s, number. now apply worth_scaled.
  - rewrite zero, N.mul_0_r. apply N.le_0_l.
Qed.

Lemma state_doubled i : forall j x,
  2 ^ i * coefficient (column seed) x <= state (warm_up r + j + doubling r * i) x.
Proof.
  induction i as [|i IH] using N.peano_ind; intros j x;
    (destruct (slot_cases x) as [(s & listed & <- & at_s & number)|[_ zero]];
     [|rewrite zero, N.mul_0_r; apply N.le_0_l]);
    pose proof (checks s listed) as check; cbv beta zeta in check; rewrite number;
    apply andb_prop in check as [[[_ sown]%andb_prop doubled%N.leb_le]%andb_prop _].
  - apply (at_most_sound env) in sown. rewrite (worth_constant _ _ _ fine) in sown.
    rewrite N.mul_0_r, N.add_0_r, N.pow_0_r, N.mul_1_l. eapply N.le_trans, state_linear.
    unfold moved. rewrite at_s. apply (N.le_trans _ _ _ sown), N.le_add_r.
  - rewrite N.mul_succ_r, N.add_assoc. eapply N.le_trans, state_pushed, IH.
    rewrite N.pow_succ_r', (N.mul_comm 2), <- N.mul_assoc. now apply N.mul_le_mono_l.
Qed.

Theorem at_last_sound j x : worth env rest <= j -> moved (at_last rest) env x <= state (warm_up r + j) x.
Proof.
  intros enough. unfold moved.
  destruct (slot_cases x) as [(s & listed & <- & at_s & number)|[outside _]];
    [|rewrite outside, state_outside by exact outside; cbn [worth]; lia].
  pose proof (checks s listed) as check. apply andb_prop, proj2 in check.
  rewrite at_s. unfold at_last. destruct (seed s =? 0).
  - eapply N.le_trans, state_linear. rewrite worth_add_scaled, number. unfold moved.
    rewrite at_s, N.add_comm, (N.mul_comm j). now apply N.add_le_mono_l, N.mul_le_mono_l.
  - apply andb_prop in check as [long%N.leb_le quick%N.leb_le].
    destruct fine as (one & i & power & fraction).
    assert (fits : doubling r * i <= j).
    { pose proof (worth_coefficient env rest 2%positive) as part.
      apply (N.mul_le_mono_r _ _ (env 2%positive)) in long. apply (N.mul_le_mono_r _ _ i) in quick.
      clear - enough part long quick fraction. lia. }
    rewrite <- (N.sub_add _ _ fits), N.add_assoc. eapply N.le_trans, state_doubled.
    rewrite number, <- power. cbn [worth]. rewrite one. clear. lia.
Qed.

End Powers.
