(** * Linear forms, with which a refutation bounds sizes from below *)

From Coq Require Import List NArith Lia.
Import ListNotations.
Local Open Scope N_scope.
Local Unset Lia Cache.

Definition symbol := positive.
Definition form := list (symbol * N).
Definition valuation := symbol -> N.

(** Three symbols have a fixed meaning: the number 1, a number that grows with
    the input, and [2 ^ i - 1] for an [i] that is a fixed fraction of that number. *)
Definition symbol_one : symbol := 1%positive.
Definition symbol_size : symbol := 2%positive.
Definition symbol_power : symbol := 3%positive.

Record sensible (period : N) (env : valuation) : Prop := {
  sensible_one : env symbol_one = 1;
  sensible_power : exists i, env symbol_power + 1 = 2 ^ i /\ period * i <= env symbol_size }.

Definition constant (n : N) : form := [(symbol_one, n)].

Fixpoint worth (env : valuation) (f : form) : N :=
  match f with [] => 0 | (x, a) :: f => a * env x + worth env f end.

Fixpoint coefficient (f : form) (x : symbol) : N :=
  match f with [] => 0 | (y, a) :: f => if Pos.eqb y x then a else coefficient f x end.

Lemma worth_constant {period env} : sensible period env -> forall n, worth env (constant n) = n.
Proof. intros [one _] n. cbn [constant worth]. lia. Qed.

Lemma worth_symbol env x : worth env [(x, 1)] = env x.
Proof. cbn [worth]. lia. Qed.

Lemma worth_coefficient env f x : coefficient f x * env x <= worth env f.
Proof.
  induction f as [|[y a] f IH]; [reflexivity|].
  cbn [coefficient worth]. destruct (Pos.eqb_spec y x) as [->|_]; lia.
Qed.

(** A form is worth at least each symbol that occurs in it. *)
Lemma worth_occurring env f x : 1 <= coefficient f x -> env x <= worth env f.
Proof.
  intros occurs%(N.mul_le_mono_r _ _ (env x)). pose proof (worth_coefficient env f x) as part. lia.
Qed.

(** ** Sums *)

Fixpoint add_term (x : symbol) (a : N) (f : form) : form :=
  match f with
  | [] => [(x, a)]
  | (y, b) :: f => if Pos.eqb y x then (y, a + b) :: f else (y, b) :: add_term x a f
  end.

Lemma worth_add_term env x a f : worth env (add_term x a f) = a * env x + worth env f.
Proof.
  induction f as [|[y b] f IH]; [reflexivity|].
  cbn [add_term]. destruct (Pos.eqb_spec y x) as [->|_]; cbn [worth]; lia.
Qed.

(** [k * f + g] *)
Fixpoint add_scaled (k : N) (f g : form) : form :=
  match f with [] => g | (x, a) :: f => add_term x (k * a) (add_scaled k f g) end.

Lemma worth_add_scaled env k f g : worth env (add_scaled k f g) = k * worth env f + worth env g.
Proof. induction f as [|[x a] f IH]; cbn [add_scaled worth]; rewrite ?worth_add_term; lia. Qed.

(** ** Differences and comparison *)

Fixpoint take_term (x : symbol) (a : N) (f : form) : option form :=
  match f with
  | [] => if a =? 0 then Some [] else None
  | (y, b) :: f =>
      if Pos.eqb y x then if a <=? b then Some ((y, b - a) :: f) else None
      else option_map (cons (y, b)) (take_term x a f)
  end.

Lemma worth_take_term env {x a f h} :
  take_term x a f = Some h -> worth env f = a * env x + worth env h.
Proof.
  revert h. induction f as [|[y b] f IH]; intros h; cbn [take_term].
  - destruct (N.eqb_spec a 0) as [->|_]; [now intros [= <-] | discriminate].
  - destruct (Pos.eqb_spec y x) as [->|_].
    + destruct (N.leb_spec a b) as [enough|_]; [intros [= <-] | discriminate].
      cbn [worth]. rewrite <- (N.sub_add a b enough) at 1. lia.
    + destruct (take_term x a f) as [rest|]; [intros [= <-] | discriminate].
      cbn [worth]. rewrite (IH rest eq_refl). lia.
Qed.

(** [f - g], if no coefficient becomes negative. *)
Fixpoint less (f g : form) : option form :=
  match g with
  | [] => Some f
  | (x, a) :: g => match take_term x a f with Some f' => less f' g | None => None end
  end.

Lemma worth_less env {f g h} : less f g = Some h -> worth env f = worth env g + worth env h.
Proof.
  revert f. induction g as [|[x a] g IH]; intros f; cbn [less worth]; [now intros [= <-]|].
  destruct (take_term x a f) as [f'|] eqn:taken; [intros rest%IH | discriminate].
  rewrite (worth_take_term env taken). lia.
Qed.

Lemma worth_less_constant {period env f n h} :
  sensible period env -> less f (constant n) = Some h -> worth env f = n + worth env h.
Proof. intros fine rest. now rewrite (worth_less env rest), (worth_constant fine). Qed.

Definition at_most (g f : form) : bool := if less f g then true else false.

Lemma at_most_sound env {g f} : at_most g f = true -> worth env g <= worth env f.
Proof.
  unfold at_most. destruct (less f g) as [h|] eqn:rest; [intros _ | discriminate].
  rewrite (worth_less env rest). apply N.le_add_r.
Qed.

(** ** Substitution, and change of the valuation *)

Fixpoint substitute (by_symbol : symbol -> form) (f : form) : form :=
  match f with [] => [] | (x, a) :: f => add_scaled a (by_symbol x) (substitute by_symbol f) end.

Lemma worth_substitute env by_symbol f :
  worth env (substitute by_symbol f) = worth (fun x => worth env (by_symbol x)) f.
Proof.
  induction f as [|[x a] f IH]; [reflexivity|]. cbn [substitute]. now rewrite worth_add_scaled, IH.
Qed.

Lemma worth_linear (u v w : valuation) k f :
  (forall x, u x + k * v x <= w x) -> worth u f + k * worth v f <= worth w f.
Proof.
  intros below. induction f as [|[x a] f IH]; cbn [worth]; [lia|].
  pose proof (N.mul_le_mono_l _ _ a (below x)) as first. lia.
Qed.

Lemma worth_scaled (u w : valuation) k f :
  (forall x, k * u x <= w x) -> k * worth u f <= worth w f.
Proof. intros below. pose proof (worth_linear (fun _ => 0) u w k f below) as sum. lia. Qed.

Lemma worth_monotone (u w : valuation) f : (forall x, u x <= w x) -> worth u f <= worth w f.
Proof.
  intros below. rewrite <- (N.mul_1_l (worth u f)). apply worth_scaled.
  intros x. now rewrite N.mul_1_l.
Qed.
