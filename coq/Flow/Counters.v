(** * Counters of edges, and the ledger of what has been bounded so far *)

From Coq Require Import List NArith BinInt Znat ZArith_dec Lia FMapPositive.
From OO Require Import Semantics Statements BoolChecks Measures Forms Knowledge Consequences Farkas Explore Nodes Graph.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

(** Levels never go down along an edge, so a walk passes each one [Once]. *)
Variant counter := Once (level : N) | Falls (potential : positive).

Record tally := Tally { gains : link -> bool; resets : list positive; most_gains : poly var }.

Definition among (ks : list positive) (l : link) : bool := existsb (Pos.eqb (fst l)) ks.

Fixpoint tallied (t : tally) (es : list link) : Z :=
  match es with [] => 0 | l :: es => (if among (resets t) l then 0 else tallied t es) + Z.b2z (gains t l) end.

(** At each node, the [limits] are not negative. *)
Record ledger := Ledger { tallies : PositiveMap.t tally; limits : PositiveMap.t (list form) }.

Definition listed_at {A} (table : PositiveMap.t (list A)) (n : positive) : list A :=
  match PositiveMap.find n table with Some found => found | None => [] end.

(** A price is a polynomial with natural coefficients, over the sizes of the inputs and the limits. *)
Definition is_price (f : form) : bool :=
  forallb (fun t => (0 <=? snd t) &&& forallb (fun a => match a with Of Size (Input _ | Limit _) => true | _ => false end) (fst t)) f.

(** ** Finding the links that matter to a potential

    They are kept in batches of 32, so that it can pass over most of a long program. *)

Definition batches : list link -> list (list link) :=
  fold_right (fun l rest => match fst l, rest with
                            | (_~0~0~0~0~0)%positive, _ | _, [] => [l] :: rest
                            | _, batch :: rest => (l :: batch) :: rest
                            end) [].

Lemma batches_whole all : concat (batches all) = all.
Proof.
  induction all as [|[k e] all IH]; [reflexivity|]. transitivity ((k, e) :: concat (batches all)); [|now rewrite IH].
  cbn [batches fold_right fst]. fold (batches all). do 5 try destruct k as [k|k|]; now destruct (batches all).
Qed.

Definition has_any (key : link -> positive) (batch : list link) : list positive -> bool :=
  let keys := table_of (map (fun l => (key l, tt)) batch) in existsb (fun k => if PositiveMap.find k keys then true else false).

Lemma has_key key batch l ks : In l batch -> In (key l) ks -> has_any key batch ks = true.
Proof.
  intros member wanted. apply existsb_exists. exists (key l). split; [exact wanted|].
  induction batch as [|m batch IH]; [easy|]. cbn [map table_of fold_right fst snd].
  destruct (Pos.eq_dec (key l) (key m)) as [->|other]; [now rewrite PositiveMap.gss | rewrite PositiveMap.gso by exact other].
  destruct member as [->|later]; [easy | now apply IH].
Qed.

(** In their order, some links that include those to one of the nodes, and those with one of the numbers. *)
Definition indexed (all : list link) : list positive -> list positive -> list link :=
  let index := map (fun batch => (batch, has_any (fun l => destination (snd l)) batch, has_any fst batch)) (batches all) in
  fun nodes numbers =>
    flat_map (fun b : _ * (_ -> bool) * (_ -> bool) => if snd (fst b) nodes then fst (fst b) else if snd b numbers then fst (fst b) else []) index.

Definition finds (all : list link) (near : list positive -> list positive -> list link) : Prop :=
  forall nodes numbers l, In l all -> In (destination (snd l)) nodes \/ In (fst l) numbers -> In l (near nodes numbers).

Lemma indexed_finds all : finds all (indexed all).
Proof.
  intros nodes numbers l member wanted. rewrite <- batches_whole in member. apply in_concat in member as (batch & listed & member).
  apply in_flat_map. eexists. split; [apply in_map, listed|]. cbn [fst snd]. destruct wanted as [arrives|numbered].
  - now rewrite (has_key (fun l => destination (snd l)) batch l nodes).
  - rewrite (has_key fst batch l numbers) by assumption. now destruct (has_any _ _ _).
Qed.

Record setting := Setting {
  links : list link; links_near : list positive -> list positive -> list link; near_enough : finds links links_near;
  level_of : positive -> N; limit : positive -> poly var }.

Definition setting_of (all : list link) := Setting all (indexed all) (indexed_finds all).

Section Setting.
Variable s : setting.

Definition ceiling (f : form) : poly var :=
  let factor a := match a with Of _ (Input x) => Var x | Of _ (Limit k) => limit s k | _ => Const 0 end in
  fold_right (fun t => Add (fold_right (fun a => Mul (factor a)) (Const (Z.to_N (snd t))) (fst t))) (Const 0) f.

Definition highest (fs : list form) : poly var := fold_right (fun f => Max (ceiling f)) (Const 0) fs.

Definition tally_of (book : ledger) (c : counter) : tally :=
  match c with
  | Once n => Tally (fun l => N.ltb (level_of s (origin (snd l))) n &&& N.leb n (level_of s (destination (snd l)))) [] (Const 1)
  | Falls k => match PositiveMap.find k (tallies book) with Some t => t | None => Tally (fun _ => false) [] (Const 0) end
  end.

(** A price for each gain of a counter. *)
Local Notation charge := (tally * form)%type.

Definition paid (charges : list charge) (l : link) : form := sum_of (fun c => if gains (fst c) l then snd c else []) charges.
Definition dearest (charges : list charge) : poly var :=
  fold_right (fun c => Add (Mul (ceiling (snd c)) (most_gains (fst c)))) (Const 0) charges.

(** No counter starts afresh, unless at one of [restarts]. *)
Definition proper (restarts : list positive) (charges : list charge) : bool :=
  forallb (fun c => is_price (snd c) &&& forallb (fun k => existsb (Pos.eqb k) restarts) (resets (fst c))) charges.

Definition on_edge (book : ledger) (e : edge) : list form -> obligation :=
  let known := map (fun f => AtLeast0 (carried (edge_facts e) Slot f)) (listed_at (limits book) (origin e)) ++ edge_premises e in
  fun denials => Obligation (edge_facts e) denials known.

Definition ascending : bool := forallb (fun l => N.leb (level_of s (origin (snd l))) (level_of s (destination (snd l)))) (links s).

(** ** Meaning *)

Variables (p : program) (first : valuation) (env : var -> N).
Local Notation walks := (walk p (links s) first).

Definition amount (q : poly var) : Z := Z.of_N (eval env q).

Record anchored : Prop := {
  levels_ascend : ascending = true;
  inputs_anchored : forall x, size (first (Input x)) = env x;
  limits_anchored : forall k, first (Limit k) = Int (amount (limit s k)) }.

Definition true_tally (t : tally) : Prop := forall es n h, walks es n h -> tallied t es <= amount (most_gains t).

Record true_ledger (book : ledger) : Prop := {
  tallies_true : forall k t, PositiveMap.find k (tallies book) = Some t -> true_tally t;
  limits_true : forall es n h f, walks es n h -> In f (listed_at (limits book) n) -> 0 <= worth h f }.

Definition owed (charges : list charge) (es : list link) : Z :=
  fold_right (fun c z => amount (ceiling (snd c)) * tallied (fst c) es + z) 0 charges.

Hypothesis anchors : anchored.

Lemma amount_natural q : 0 <= amount q.
Proof. unfold amount. lia. Qed.

Lemma tallied_natural t es : 0 <= tallied t es.
Proof. induction es as [|l es IH]; [easy|]. cbn [tallied]. destruct (among _ l), (gains t l); cbn [Z.b2z]; lia. Qed.

Lemma tally_of_true book c : true_ledger book -> true_tally (tally_of book c).
Proof.
  intros [counted _]. destruct c as [lv|k]; cbn [tally_of].
  - intros es n h walked. set (t := Tally _ _ _).
    enough (tallied t es <= Z.b2z (N.leb lv (level_of s n))) by (destruct (N.leb _ _); unfold amount; cbn in *; lia).
    induction walked as [|es h k e g _ IH member]; [now destruct (N.leb _ _)|].
    apply (proj1 (forallb_forall _ _) (levels_ascend anchors)), N.leb_le in member.
    cbn [tallied among resets gains existsb t snd] in *.
    destruct (N.ltb_spec (level_of s (origin e)) lv), (N.leb_spec lv (level_of s (origin e))),
      (N.leb_spec lv (level_of s (destination e))); cbn [Z.b2z] in *; lia.
  - destruct (PositiveMap.find k _) eqn:found; [eauto|]. intros es n h _. now induction es as [|l es IH]; [|cbn in *; rewrite Z.add_0_r].
Qed.

Lemma price_worth g f : (forall t, is_global t -> g t = first t) -> is_price f = true -> worth g f = amount (ceiling f).
Proof.
  intros same. unfold amount. induction f as [|[atoms k] f IH]; [reflexivity|].
  intros [[natural%Z.leb_le each]%both_true others%IH]%andb_prop. rewrite worth_cons, others.
  cbn [ceiling fold_right eval fst snd] in *. rewrite N2Z.inj_add. f_equal. clear IH others.
  induction atoms as [|a atoms IH]; [cbn; lia|]. apply andb_prop in each as [global others%IH].
  rewrite product_cons. cbn [fold_right eval]. rewrite N2Z.inj_mul, <- others.
  destruct a as [[] []|]; try discriminate; cbn [atom_value gauge eval]; rewrite same by exact I.
  - unfold weigh. rewrite (inputs_anchored anchors). lia.
  - rewrite (limits_anchored anchors), weigh_integer, Z.abs_eq by apply amount_natural. unfold amount. lia.
Qed.

Lemma path_keeps {es n h g} : walks es n h -> continues h g -> forall t, is_global t -> g t = first t.
Proof. intros walked same t global. rewrite <- (walk_keeps p _ _ walked t global), <- same. now destruct t. Qed.

Lemma highest_above g fs f :
  (forall t, is_global t -> g t = first t) -> forallb is_price fs = true -> In f fs -> worth g f <= amount (highest fs).
Proof.
  intros same. induction fs as [|h fs IH]; [easy|]. intros [price%(price_worth g _ same) others]%andb_prop.
  unfold amount in *. cbn [highest fold_right eval]. fold (highest fs). intros [<-|later%(IH others)]; lia.
Qed.

Lemma owed_natural charges es : 0 <= owed charges es.
Proof.
  induction charges as [|c charges IH]; [easy|]. apply Z.add_nonneg_nonneg; [|exact IH].
  apply Z.mul_nonneg_nonneg; [apply amount_natural | apply tallied_natural].
Qed.

Lemma owed_nothing charges : owed charges [] = 0.
Proof. unfold owed. induction charges; cbn [fold_right tallied] in *; lia. Qed.

Lemma owed_next g restarts charges l es :
  (forall t, is_global t -> g t = first t) -> proper restarts charges = true ->
  0 <= worth g (paid charges l) /\
  (if among restarts l then 0 else owed charges es) + worth g (paid charges l) <= owed charges (l :: es).
Proof.
  intros same. unfold paid, owed. induction charges as [|[t f] charges IH]; [now destruct (among _ _)|].
  intros [[price%(price_worth g _ same) inherited]%both_true others%IH]%andb_prop. rewrite sum_of_cons.
  cbn [fold_right fst snd tallied] in *. pose proof (amount_natural (ceiling f)).
  assert (among (resets t) l = true -> among restarts l = true) as restarted.
  { intros (k & member & <-%Pos.eqb_eq)%existsb_exists. exact (proj1 (forallb_forall _ _) inherited _ member). }
  pose proof (Z.mul_nonneg_nonneg _ _ (amount_natural (ceiling f)) (tallied_natural t es)).
  destruct (among (resets t) l), (among restarts l), (gains t l); try discriminate (restarted eq_refl);
    rewrite ?worth_nil; cbn [Z.b2z]; lia.
Qed.

Lemma owed_within charges es n h :
  Forall (fun c => true_tally (fst c)) charges -> walks es n h -> owed charges es <= amount (dearest charges).
Proof.
  intros each walked. induction each as [|c charges counted _ IH]; [easy|]. specialize (counted _ _ _ walked).
  unfold owed, dearest, amount in *. cbn [fold_right eval]. nia.
Qed.

Lemma on_edge_refuted book es h e g denials :
  true_ledger book -> walks es (origin e) h -> continues h g -> knows p g (edge_facts e) -> Forall (met g) (edge_premises e) ->
  impossible p (on_edge book e denials) -> exists f, In f denials /\ worth g f < 0.
Proof.
  intros [_ limited] walked same K_true premises refuted.
  destruct (Forall_Exists_dec (fun f => 0 <= worth g f) (fun f => Z_le_dec 0 (worth g f)) denials) as [all|(f & member & low)%Exists_exists].
  - destruct (refuted g K_true); [|exact all]. apply Forall_app. split; [|exact premises].
    apply Forall_map, Forall_forall. intros f member. cbn [met]. rewrite (worth_carried p K_true Slot h f same). eauto.
  - exists f. split; [exact member | lia].
Qed.

End Setting.
