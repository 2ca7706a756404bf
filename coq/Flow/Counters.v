(** * Counters of edges, and the table of the bounds that are proved so far *)

From Coq Require Import List NArith BinInt Znat ZArith_dec Lia FMapPositive.
From OO Require Import Semantics Statements BoolChecks Measures Forms Conditions Consequences.
From OO Require Import Quantities Verdicts Farkas Explore Locations Walks.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Variant counter :=
| Once (level : N)                       (* the edges that reach this level; a walk takes one *)
| Ranking (potential : positive).        (* the strict edges of that potential *)

(** What a counter counts, where it starts afresh, and its bound. *)
Record tally := Tally { gains : link -> bool; tally_resets : list positive; most_gains : poly var }.

Definition among (ks : list positive) (l : link) : bool := existsb (Pos.eqb (fst l)) ks.

Fixpoint tallied (t : tally) (es : list link) : Z :=
  match es with
  | [] => 0
  | l :: es => (if among (tally_resets t) l then 0 else tallied t es) + Z.b2z (gains t l)
  end.

(** At each location, the [size_bounds] are not negative. *)
Record bounds_table := BoundTable {
  tallies : PositiveMap.t tally;
  size_bounds : PositiveMap.t (list form)
}.

Definition listed_at {A} (table : PositiveMap.t (list A)) (n : positive) : list A :=
  match PositiveMap.find n table with Some found => found | None => [] end.

(** A local size bound is a polynomial with natural coefficients, over the measures of the inputs
    and the size bounds. *)
Definition is_local_bound (f : form) : bool :=
  forallb (fun t => (0 <=? snd t) &&&
           forallb (fun a => match a with
                             | Of Val _ => false
                             | Of _ (Input _) | Of Size (SizeBound _) => true
                             | _ => false
                             end) (fst t)) f.

(** ** Finding the links that matter to a potential

    They are kept in batches of 32, so that it can pass over most of a long program. *)

Definition batches : list link -> list (list link) :=
  fold_right (fun l rest => match fst l, rest with
                            | (_~0~0~0~0~0)%positive, _ | _, [] => [l] :: rest
                            | _, batch :: rest => (l :: batch) :: rest
                            end) [].

Lemma batches_whole all : concat (batches all) = all.
Proof.
  induction all as [|[k e] all IH]; [reflexivity|].
  transitivity ((k, e) :: concat (batches all)); [|now rewrite IH].
  cbn [batches fold_right fst]. fold (batches all).
  destruct (batches all); do 5 try destruct k as [k|k|]; reflexivity.
Qed.

Definition has_any (key : link -> positive) (batch : list link) : list positive -> bool :=
  let keys := table_of (map (fun l => (key l, tt)) batch) in
  existsb (fun k => if PositiveMap.find k keys then true else false).

Lemma has_key key batch l ks : In l batch -> In (key l) ks -> has_any key batch ks = true.
Proof.
  intros member wanted. apply existsb_exists. exists (key l). split; [exact wanted|].
  induction batch as [|m batch IH]; [easy|]. cbn [map table_of fold_right fst snd].
  destruct (Pos.eq_dec (key l) (key m)) as [->|other];
    [now rewrite PositiveMap.gss | rewrite PositiveMap.gso by exact other].
  destruct member as [->|later]; [easy | now apply IH].
Qed.

(** In their order, some links that include those to one of the locations, and those with one of the
    numbers. *)
Definition indexed (all : list link) : list positive -> list positive -> list link :=
  let index :=
    map (fun batch => (batch, has_any (fun l => destination (snd l)) batch, has_any fst batch))
      (batches all) in
  fun locs numbers =>
    flat_map (fun b : _ * (_ -> bool) * (_ -> bool) => if snd (fst b) locs then fst (fst b)
              else if snd b numbers then fst (fst b) else []) index.

Definition finds (all : list link) (near : list positive -> list positive -> list link) : Prop :=
  forall locs numbers l, In l all -> In (destination (snd l)) locs \/ In (fst l) numbers ->
  In l (near locs numbers).

Lemma indexed_finds all : finds all (indexed all).
Proof.
  intros locs numbers l member wanted. rewrite <- batches_whole in member.
  apply in_concat in member as (batch & listed & member). apply in_flat_map. eexists.
  split; [apply in_map, listed|]. cbn [fst snd]. destruct wanted as [arrives|numbered].
  - now rewrite (has_key (fun l => destination (snd l)) batch l locs).
  - rewrite (has_key fst batch l numbers) by assumption. now destruct (has_any _ _ _).
Qed.

Record setting := Setting {
  links : list link;
  links_near : list positive -> list positive -> list link;
  near_enough : finds links links_near;
  level_of : positive -> N;
  is_outer : positive -> bool;           (* whether a location lies in no call that is summarised *)
  size_bound : positive -> poly var;
  of_input : var -> measure -> var;      (* the variable that bounds this measure of an input *)
  meaning : var -> option quantity       (* of a variable that is no size *)
}.

Definition setting_of (all : list link) := Setting all (indexed all) (indexed_finds all).

Section Setting.
Variable s : setting.

Definition as_poly (f : form) : poly var :=
  let factor a :=
    match a with
    | Of m (Input x) => Var (of_input s x m)
    | Of _ (SizeBound k) => size_bound s k
    | _ => Const 0
    end in
  fold_right (fun t => Add (fold_right (fun a => Mul (factor a)) (Const (Z.to_N (snd t))) (fst t)))
    (Const 0) f.

Definition highest (fs : list form) : poly var :=
  fold_right (fun f => Max (as_poly f)) (Const 0) fs.

Definition tally_of (bt : bounds_table) (c : counter) : tally :=
  match c with
  | Once n =>
      Tally (fun l => N.ltb (level_of s (origin (snd l))) n &&&
             N.leb n (level_of s (destination (snd l)))) [] (Const 1)
  | Ranking k =>
      match PositiveMap.find k (tallies bt) with
      | Some t => t
      | None => Tally (fun _ => false) [] (Const 0)
      end
  end.

(** A local size bound for each gain of a counter. *)
Local Notation charge := (tally * form)%type.

Definition paid (charges : list charge) (l : link) : form :=
  sum_of (fun c => if gains (fst c) l then snd c else []) charges.
Definition dearest (charges : list charge) : poly var :=
  fold_right (fun c => Add (Mul (as_poly (snd c)) (most_gains (fst c)))) (Const 0) charges.

(** No counter starts afresh, unless at one of [resets]. *)
Definition proper (resets : list positive) (charges : list charge) : bool :=
  forallb (fun c => is_local_bound (snd c) &&&
           forallb (fun k => existsb (Pos.eqb k) resets) (tally_resets (fst c))) charges.

Definition on_edge_or (why : positive -> positive -> fault) (bt : bounds_table) (e : edge)
    : list form -> obligation :=
  let known :=
    map (fun f => AtLeast0 (carried (edge_facts e) Slot f))
      (listed_at (size_bounds bt) (origin e)) in
  fun goals =>
    Obligation (why (origin e) (destination e)) (edge_facts e) goals known (edge_premises e).

Definition on_edge := on_edge_or Potential_not_kept.

Definition ascends (l : link) : bool :=
  N.leb (level_of s (origin (snd l))) (level_of s (destination (snd l))).

(** ** Meaning *)

Variables (p : program) (first : valuation) (env : var -> N).
Local Notation walks := (walk p (links s) first).

Definition amount (q : poly var) : Z := Z.of_N (eval env q).

Record anchored : Prop := {
  levels_ascend : forallb ascends (links s) = true;
  inputs_anchored : forall x m, eval_measure m (first (Input x)) <= Z.of_N (env (of_input s x m));
  meanings_anchored : forall x q, meaning s x = Some q -> stands_for env x q;
  size_bounds_anchored : forall k, first (SizeBound k) = Int (amount (size_bound s k)) }.

Definition true_tally (t : tally) : Prop :=
  forall es n h, walks es n h -> tallied t es <= amount (most_gains t).

Record true_table (bt : bounds_table) : Prop := {
  tallies_true : forall k t, PositiveMap.find k (tallies bt) = Some t -> true_tally t;
  size_bounds_true : forall es n h f, walks es n h -> In f (listed_at (size_bounds bt) n) ->
    0 <= eval_form h f
}.

Definition owed (charges : list charge) (es : list link) : Z :=
  fold_right (fun c z => amount (as_poly (snd c)) * tallied (fst c) es + z) 0 charges.

Hypothesis anchors : anchored.

Lemma amount_natural q : 0 <= amount q.
Proof. unfold amount. lia. Qed.

Lemma tallied_natural t es : 0 <= tallied t es.
Proof.
  induction es as [|l es IH]; [easy|]. cbn [tallied].
  destruct (among _ l), (gains t l); cbn [Z.b2z]; lia.
Qed.

Lemma tally_of_true bt c : true_table bt -> true_tally (tally_of bt c).
Proof.
  intros [counted _]. destruct c as [lv|k]; cbn [tally_of].
  - intros es n h walked. set (t := Tally _ _ _).
    enough (tallied t es <= Z.b2z (N.leb lv (level_of s n)))
      by (destruct (N.leb _ _); unfold amount; cbn in *; lia).
    induction walked as [|es h k e g _ IH member]; [now destruct (N.leb _ _)|].
    apply (proj1 (forallb_forall _ _) (levels_ascend anchors)), N.leb_le in member.
    cbn [tallied among tally_resets gains existsb t snd] in *.
    destruct (N.ltb_spec (level_of s (origin e)) lv), (N.leb_spec lv (level_of s (origin e))),
      (N.leb_spec lv (level_of s (destination e))); cbn [Z.b2z] in *; lia.
  - destruct (PositiveMap.find k _) eqn:found; [eauto|]. intros es n h _.
    now induction es as [|l es IH]; [|cbn in *; rewrite Z.add_0_r].
Qed.

Lemma eval_local_bound g f : (forall t, is_global t -> g t = first t) -> is_local_bound f = true ->
  0 <= eval_form g f <= amount (as_poly f).
Proof.
  intros same. unfold amount. induction f as [|[atoms k] f IH]; [easy|].
  intros [[natural%Z.leb_le each]%both_true others%IH]%andb_prop. rewrite eval_cons.
  cbn [as_poly fold_right eval fst snd] in *. rewrite N2Z.inj_add. fold (as_poly f).
  set (term := fold_right _ (Const (Z.to_N k)) atoms).
  enough (0 <= k * product g atoms <= Z.of_N (eval env term)) by lia. clear IH others. subst term.
  induction atoms as [|a atoms IH]; [cbn; lia|]. apply andb_prop in each as [global others%IH].
  rewrite product_cons. cbn [fold_right eval]. rewrite N2Z.inj_mul. set (factor := eval env _).
  enough (0 <= eval_atom g a <= Z.of_N factor) by nia. subst factor. clear IH others.
  destruct a as [m [|x|j| |]| | | | | | | | |]; try (now destruct m); try discriminate;
    cbn [eval_atom eval]; rewrite same by exact I.
  - split; [apply measure_natural; now intros -> | apply (inputs_anchored anchors)].
  - destruct m; try discriminate. cbn [eval_measure].
    rewrite (size_bounds_anchored anchors), weigh_integer. unfold amount. lia.
Qed.

Lemma path_keeps {es n h g} : walks es n h -> continues h g -> forall t, is_global t ->
  g t = first t.
Proof.
  intros walked same t global. rewrite <- (walk_keeps p _ _ walked t global), <- same.
  now destruct t.
Qed.

Lemma highest_above g fs f :
  (forall t, is_global t -> g t = first t) -> forallb is_local_bound fs = true -> In f fs ->
  eval_form g f <= amount (highest fs).
Proof.
  intros same. induction fs as [|h fs IH]; [easy|].
  intros [local%(eval_local_bound g _ same) others]%andb_prop.
  unfold amount in *. cbn [highest fold_right eval]. fold (highest fs).
  intros [<-|later%(IH others)]; lia.
Qed.

Lemma owed_natural charges es : 0 <= owed charges es.
Proof.
  induction charges as [|c charges IH]; [easy|]. apply Z.add_nonneg_nonneg; [|exact IH].
  apply Z.mul_nonneg_nonneg; [apply amount_natural | apply tallied_natural].
Qed.

Lemma owed_nothing charges : owed charges [] = 0.
Proof. unfold owed. induction charges; cbn [fold_right tallied] in *; lia. Qed.

Lemma owed_next g resets charges l es :
  (forall t, is_global t -> g t = first t) -> proper resets charges = true ->
  0 <= eval_form g (paid charges l) /\
  (if among resets l then 0 else owed charges es) + eval_form g (paid charges l)
    <= owed charges (l :: es).
Proof.
  intros same. unfold paid, owed.
  induction charges as [|[t f] charges IH]; [now destruct (among _ _)|].
  intros [[local%(eval_local_bound g _ same) inherited]%both_true others%IH]%andb_prop.
  rewrite sum_of_cons. cbn [fold_right fst snd tallied] in *.
  pose proof (amount_natural (as_poly f)).
  assert (among (tally_resets t) l = true -> among resets l = true) as is_reset.
  { intros (k & member & <-%Pos.eqb_eq)%existsb_exists.
    exact (proj1 (forallb_forall _ _) inherited _ member). }
  pose proof (Z.mul_nonneg_nonneg _ _ (amount_natural (as_poly f)) (tallied_natural t es)).
  destruct (among (tally_resets t) l), (among resets l), (gains t l);
    try discriminate (is_reset eq_refl);
    rewrite ?eval_nil; cbn [Z.b2z]; lia.
Qed.

Lemma owed_within charges es n h :
  Forall (fun c => true_tally (fst c)) charges -> walks es n h ->
  owed charges es <= amount (dearest charges).
Proof.
  intros each walked. induction each as [|c charges counted _ IH]; [easy|].
  specialize (counted _ _ _ walked). unfold owed, dearest, amount in *. cbn [fold_right eval]. nia.
Qed.

Lemma on_edge_refuted {why} bt es h e g goals :
  true_table bt -> walks es (origin e) h -> continues h g -> satisfies p g (edge_facts e) ->
  Forall (met g) (edge_premises e) ->
  impossible p (on_edge_or why bt e goals) -> exists f, In f goals /\ eval_form g f < 0.
Proof.
  intros [_ bounded_there] walked same K_true premises refuted.
  destruct
    (Forall_Exists_dec (fun f => 0 <= eval_form g f) (fun f => Z_le_dec 0 (eval_form g f)) goals)
    as [all|(f & member & low)%Exists_exists].
  - destruct (refuted g K_true); [|exact premises | exact all].
    apply Forall_map, Forall_forall. intros f member. cbn [met].
    rewrite (eval_carried p K_true Slot h f same). eauto.
  - exists f. split; [exact member | lia].
Qed.

End Setting.
