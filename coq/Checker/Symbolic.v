(** * Symbolic objects

    A symbol stands for an object that is fixed but unknown: an input, the
    result of a call, the value of a variable at a loop header. A valuation
    gives an object for each symbol. *)

From Coq Require Import List NArith FMapPositive.
From OO Require Import Classic Measure Compare Checks.
Import ListNotations.
Local Open Scope N_scope.

(* The generated principle would say nothing about [fields]: see [sym_induction]. *)
Local Unset Elimination Schemes.

(** An access path is a [Symbol] under any number of [Field]s. *)
Inductive sym :=
| Symbol (k : positive)
| Field (s : sym) (i : nat)             (* the [i]-th field, or [Eps] *)
| Make (c : class) (fields : list sym)
| Count (n : N).                        (* a unary numeral *)

Lemma sym_induction (P : sym -> Prop) :
  (forall k, P (Symbol k)) -> (forall s i, P s -> P (Field s i)) ->
  (forall c ss, (forall s, In s ss -> P s) -> P (Make c ss)) -> (forall n, P (Count n)) ->
  forall s, P s.
Proof.
  intros on_symbol on_field on_make on_count. fix IH 1. intros [k|s i|c ss|n].
  - apply on_symbol.
  - apply on_field, IH.
  - apply on_make, Forall_forall.
    induction ss as [|s ss rest]; constructor; [apply IH | exact rest].
  - apply on_count.
Qed.

Fixpoint same_sym (s t : sym) : bool :=
  match s, t with
  | Symbol j, Symbol k => Pos.eqb j k
  | Field s i, Field t j => Nat.eqb i j &&& same_sym s t
  | Make c ss, Make d ts => Pos.eqb c d &&& all2 same_sym ss ts
  | Count m, Count n => m =? n
  | _, _ => false
  end.

Lemma same_sym_eq s : forall t, same_sym s t = true -> s = t.
Proof.
  induction s as [k|s i IH|c ss IH|n] using sym_induction;
    intros [j|t j|d ts|m]; try discriminate; cbn [same_sym].
  - now intros ->%Pos.eqb_eq.
  - now intros [->%PeanoNat.Nat.eqb_eq ->%IH]%both_true.
  - intros [->%Pos.eqb_eq fields]%both_true. f_equal. apply (all2_eq fields). auto.
  - now intros ->%N.eqb_eq.
Qed.

(** ** The fields of an object *)

Definition field (v : object) (i : nat) : object := nth i (fields_of v) eps.

(** The first [n] of [vs], padded with [Eps]. *)
Definition padded (vs : list object) (n : nat) : list object :=
  map (fun i => nth i vs eps) (seq 0 n).

Lemma padded_succ vs n : padded vs (S n) = hd eps vs :: padded (tl vs) n.
Proof.
  unfold padded. cbn [seq map]. rewrite <- seq_shift, map_map.
  destruct vs as [|v vs]; [|reflexivity]. f_equal. apply map_ext. now intros [|i].
Qed.

Lemma padded_all vs : padded vs (length vs) = vs.
Proof.
  induction vs as [|v vs IH]; [reflexivity|]. cbn [length]. rewrite padded_succ. cbn.
  now rewrite IH.
Qed.

Lemma update_all_padded xs : forall s vs,
  update_all s xs (padded vs (length xs)) = update_all s xs vs.
Proof.
  induction xs as [|x xs IH]; intros s vs; [reflexivity|].
  cbn [length]. rewrite padded_succ. apply IH.
Qed.

(** ** Values *)

Definition valuation := positive -> object.

Fixpoint value (g : valuation) (s : sym) : object :=
  match s with
  | Symbol k => g k
  | Field s i => field (value g s) i
  | Make c ss => Object c (map (value g) ss)
  | Count n => unary n
  end.

Lemma value_symbols g ks : map (value g) (map Symbol ks) = map g ks.
Proof. apply map_map. Qed.

(** [Field s i], simplified where [s] is written out. *)
Definition project (s : sym) (i : nat) : sym :=
  match s with
  | Make _ ss => nth i ss (Count 0)
  | Count n => Count (if i then N.pred n else 0)
  | _ => Field s i
  end.

Definition projections (s : sym) (n : nat) : list sym := map (project s) (seq 0 n).

Lemma value_project g s i : value g (project s i) = field (value g s) i.
Proof.
  destruct s as [k|s j|c ss|n]; try reflexivity.
  - symmetry. apply (map_nth (value g) ss (Count 0)).
  - destruct n as [|n _] using N.peano_ind; [now destruct i|].
    cbn [project value]. rewrite N.pred_succ, unary_succ. now destruct i as [|[|i]].
Qed.

Lemma value_projections g s n : map (value g) (projections s n) = padded (fields_of (value g s)) n.
Proof. unfold projections. rewrite map_map. apply map_ext, value_project. Qed.

(** ** Bindings

    A binding gives a symbolic object for each variable of a store, or for
    each symbol of a template. What it does not list is [Eps]. *)

Definition binding := PositiveMap.t sym.

Definition no_binding : binding := PositiveMap.empty sym.

Definition look (b : binding) (k : positive) : sym :=
  match PositiveMap.find k b with Some s => s | None => Count 0 end.

Definition bind (b : binding) (k : positive) (s : sym) : binding := PositiveMap.add k s b.

Fixpoint bind_all (b : binding) (ks : list positive) (ss : list sym) : binding :=
  match ks with
  | [] => b
  | k :: ks => bind_all (bind b k (hd (Count 0) ss)) ks (tl ss)
  end.

(** Under [g], the binding [b] is the store or the valuation [s]. *)
Definition stands_for (g : valuation) (b : binding) (s : store) : Prop :=
  forall k, value g (look b k) = s k.

Lemma stands_for_blank g : stands_for g no_binding blank.
Proof. intros k. unfold look, no_binding. now rewrite PositiveMap.gempty. Qed.

Lemma stands_for_bind {g b s k t v} :
  stands_for g b s -> value g t = v -> stands_for g (bind b k t) (update s k v).
Proof.
  intros stands <- j. unfold look, bind, update. rewrite find_add.
  destruct (Pos.eqb j k); [reflexivity | apply stands].
Qed.

Lemma stands_for_bind_all {g b s ks ts vs} :
  stands_for g b s -> map (value g) ts = vs -> stands_for g (bind_all b ks ts) (update_all s ks vs).
Proof.
  intros stands <-. revert b s ts stands.
  induction ks as [|k ks IH]; intros b s ts stands; [exact stands|].
  destruct ts as [|t ts]; now apply IH, stands_for_bind.
Qed.

(** The symbols [ks] in the place of the keys [xs]. *)
Lemma stands_for_symbols {g xs ks vs} :
  map g ks = vs -> stands_for g (bind_all no_binding xs (map Symbol ks)) (update_all blank xs vs).
Proof.
  intros values. apply stands_for_bind_all; [apply stands_for_blank | now rewrite value_symbols].
Qed.

Lemma value_looks {g b s} xs : stands_for g b s -> map (value g) (map (look b) xs) = map s xs.
Proof. intros stands. rewrite map_map. apply map_ext, stands. Qed.

(** ** Templates *)

(** The template [s], with what [b] gives for each of its symbols. *)
Fixpoint instantiate (b : binding) (s : sym) : sym :=
  match s with
  | Symbol k => look b k
  | Field s i => project (instantiate b s) i
  | Make c ss => Make c (map (instantiate b) ss)
  | Count n => Count n
  end.

Lemma value_instantiate {g b r} s : stands_for g b r -> value g (instantiate b s) = value r s.
Proof.
  intros stands. induction s as [k|s i IH|c ss IH|n] using sym_induction; cbn [instantiate value].
  - apply stands.
  - now rewrite value_project, IH.
  - rewrite map_map. f_equal. apply map_ext_in, IH.
  - reflexivity.
Qed.

Lemma value_instantiate_all {g b r} ss :
  stands_for g b r -> map (value g) (map (instantiate b) ss) = map (value r) ss.
Proof. intros stands. rewrite map_map. apply map_ext. intros s. now apply value_instantiate. Qed.

(** An expression is a template whose symbols are the variables. *)
Fixpoint template (e : expr) : sym :=
  match e with
  | Read x => Symbol x
  | Numeral n => Count n
  | New c args => Make c (map template args)
  end.

Lemma value_template s : forall e, value s (template e) = evaluate s e.
Proof.
  fix IH 1. intros [x|n|c args]; cbn; try reflexivity.
  f_equal. induction args as [|e args rest]; cbn; [reflexivity | now rewrite IH, rest].
Qed.

Definition evaluate_sym (b : binding) (e : expr) : sym := instantiate b (template e).

Lemma value_evaluate {g b s} e : stands_for g b s -> value g (evaluate_sym b e) = evaluate s e.
Proof. intros stands. rewrite <- value_template. now apply value_instantiate. Qed.
