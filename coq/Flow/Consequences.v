(** * The inequalities that follow from facts

    [row] is the table of the operators' contracts: a new one is a new row. *)

From Coq Require Import List NArith BinInt Znat Lia ZifyBool.
From OO Require Import Semantics Values Measures Forms Knowledge.
Import ListNotations.
Local Open Scope Z_scope.
Local Unset Lia Cache.
Local Unset Nia Cache.

Inductive premise := AtLeast0 (f : form) | And (a b : premise) | Or (a b : premise).

Definition at_most (f h : form) : premise := AtLeast0 (minus h f).
Local Infix "<==" := at_most (at level 70).
Local Infix "&" := And (at level 80, right associativity).
Definition exactly (f h : form) : list premise := [f <== h; h <== f].

(** [f] is at most one of [first :: others]. *)
Fixpoint within_one (f first : form) (others : list form) : premise :=
  match others with [] => f <== first | h :: others => Or (f <== h) (within_one f first others) end.

Definition greatest (f first : form) (others : list form) : list premise :=
  within_one f first others :: map (fun h => h <== f) (first :: others).

(** Inequalities that hold of all values. *)
Variant law :=
| Within (a : atom)                      (* a measure is within the size, and that of a suffix within that of the array *)
| Natural (a : atom)
| Negated (s : sym)                      (* so is minus the value *)
| Sign (s : sym)                         (* the size is the value, or minus the value *)
| Spread (s : sym)                       (* the size is within the length times the largest item *)
| Further (m : measure) (s j : sym) (d : Z) (k : sym) (e : Z)  (* the suffix from [k + e] is no larger, if it starts no sooner *)
| Triangle (s : sym)                     (* the size of an integer is within those of its terms *)
| Square (f : form).                     (* [f * (f - 1)] is not negative *)

Definition sized (a : atom) : atom := match a with Of Val s => Of Size s | _ => a end.
Definition absolute : form -> form := sum_of (fun t => fold_right (fun a => times (single (sized a))) (constant (Z.abs (snd t))) (fst t)).

Lemma worth_absolute g f : Z.abs (worth g f) <= worth g (absolute f).
Proof.
  induction f as [|[atoms k] f IH]; [easy|]. unfold absolute in *. rewrite sum_of_cons, worth_cons. cbn [fst snd].
  rewrite Z.abs_triangle. apply Z.add_le_mono; [apply Z.eq_le_incl; symmetry; clear IH | exact IH].
  induction atoms as [|a atoms others]; cbn [fold_right]; [rewrite worth_constant; cbn; lia|].
  rewrite worth_times, worth_single, product_cons, others, !Z.abs_mul.
  enough (atom_value g (sized a) = Z.abs (atom_value g a)) as -> by lia.
  destruct a as [m s|m s j d]; [|symmetry; apply Z.abs_eq, suffix_within].
  destruct m; try (symmetry; now apply Z.abs_eq, gauge_natural). pose proof (size_of_val (g s)).
  cbn [sized atom_value]. change (gauge Size (g s)) with (weigh (g s)). lia.
Qed.

Section Rows.
Variable K : knowledge.
Local Notation at_ := (measured K).
Local Notation val := (measured K Val).
Local Notation size := (measured K Size).
Local Notation len := (measured K Len).

Definition stated (l : law) : premise :=
  match l with
  | Within a => resolve K id a <== match a with Of _ s => size s | Suffix m s _ _ => at_ (unsigned m) s end
  | Natural (Of Val _) => AtLeast0 []
  | Natural a => AtLeast0 (resolve K id a)
  | Negated s => AtLeast0 (plus (size s) (val s))
  | Sign s => Or (size s <== val s) (size s <== minus [] (val s))
  | Spread s => Or (size s <== at_ (Largest Size) s) (size s <== plus (len s) (times (len s) (at_ (Largest Size) s)))
  | Further m s j d k e =>
      match as_constant (minus (val j) (val k)) with
      | Some gap => if gap + d <=? e then suffix_at K m s k e <== suffix_at K m s j d else AtLeast0 []
      | None => AtLeast0 []
      end
  | Triangle s => size s <== absolute (val s)
  | Square f => AtLeast0 (times f (offset f (-1)))
  end.

(** [r] is what is left of [a] after a division by [b], which rounds toward zero. *)
Definition leftover (r a b : form) : list premise :=
  [Or (AtLeast0 a & AtLeast0 r & r <== a) (AtLeast0 (below a []) & r <== [] & a <== r);
   Or (AtLeast0 (below r b) & AtLeast0 (below (minus [] b) r)) (AtLeast0 (below r (minus [] b)) & AtLeast0 (below b r))].

Definition quotient (q a b : form) : list premise :=
  if as_constant b then leftover (minus a (times b q)) a b
  else [Or (AtLeast0 (below [] b) & Or (AtLeast0 a & AtLeast0 q & q <== a & Or (b <== constant 1) (scale 2 q <== a))
                                       (AtLeast0 (below a []) & q <== [] & a <== q))
           (AtLeast0 (below b []) & Or (AtLeast0 a & q <== [] & minus [] q <== a) (AtLeast0 (below a []) & AtLeast0 q & q <== minus [] a))].

Definition index (i a : sym) : list premise := [AtLeast0 (val i); AtLeast0 (below (val i) (len a))].

Definition row (f : fact) : list premise :=
  match f with
  | Nonneg f => [AtLeast0 f]
  | Shape s _ fields => (size s <== val s) :: exactly (size s) (offset (sum_of size fields) (if fields then 0 else 1))
  | Adds a b r => [size r <== plus (size a) (size b); size a <== size r; size b <== size r]
  | Yields (Arithmetic Times) [a; b] r => [size r <== times (size a) (size b)]
  | Yields (Arithmetic Quotient) [a; b] r => (size r <== size a) :: quotient (val r) (val a) (val b)
  | Yields (Arithmetic Remainder) [a; b] r => (size r <== size b) :: leftover (val r) (val a) (val b)
  | Yields Items items r =>
      let n := constant (Z.of_nat (length items)) in exactly (len r) n ++ exactly (size r) (plus n (sum_of size items))
  | Yields Filled [n; v] r => AtLeast0 (val n) :: exactly (len r) (val n) ++ exactly (size r) (plus (val n) (times (val n) (size v)))
  | Yields Item [a; i] r =>
      (plus (size r) (len a) <== size a) :: index i a
      ++ exactly (suffix_at K Size a i 0) (offset (plus (size r) (suffix_at K Size a i 1)) 1) ++ [len a <== offset (plus (val i) (suffix_at K Size a i 1)) 1]
  | Yields WithItem [v; a; i] r =>
      (size r <== plus (size a) (size v)) :: index i a ++ exactly (len r) (len a)
      ++ [plus (size r) (suffix_at K Size a i 0) <== offset (plus (plus (size a) (size v)) (suffix_at K Size a i 1)) 1]
  | Yields Slice [a; i; j] r =>
      [AtLeast0 (val i); val i <== val j; val j <== len a; minus (size r) (len r) <== minus (size a) (len a)]
      ++ exactly (len r) (minus (val j) (val i)) ++ [plus (size r) (suffix_at K Size a j 0) <== suffix_at K Size a i 0]
  | Yields Join [a; b] r => exactly (len r) (plus (len a) (len b)) ++ exactly (size r) (plus (size a) (size b))
  | _ => []
  end.

Definition is_numeral (s : sym) : list premise := exactly (size s) (plus (at_ Unary s) (at_ Digits s)).

(** Shares add up, except in a node of their own class. *)
Definition share_row (deep : bool) (c : class) (i : nat) (f : fact) : list premise :=
  let m := Share deep c i in
  match f with
  | Shape s d fields =>
      let inside := sum_of (at_ m) fields in
      let own := nth i fields Zero in
      exactly (at_ m s) (if Pos.eqb d c then plus (size own) (if deep then minus inside (at_ m own) else []) else inside)
  | Adds _ _ r => [at_ m r <== []]
  | Yields Items items r => [at_ m r <== sum_of (at_ m) items]
  | Yields Item [a; j] r => [plus (at_ m r) (suffix_at K m a j 1) <== suffix_at K m a j 0]
  | Yields Slice [a; j; k] r => [plus (at_ m r) (suffix_at K m a k 0) <== suffix_at K m a j 0]
  | Yields Join [a; b] r => [at_ m r <== plus (at_ m a) (at_ m b)]
  | _ => []
  end.

(** What follows for one of the measures that a certificate asks for. *)
Definition finer_row (f : fact) (m : measure) : list premise :=
  match m, f with
  | Nodes c, Shape s d fields =>
      if Pos.eqb c class_S then [] else exactly (at_ m s) (offset (sum_of (at_ m) fields) (own_node c d fields))
  | Widest c i, Shape s d fields =>
      if Pos.eqb c class_S then []
      else greatest (at_ m s) (if Pos.eqb d c then size (nth i fields Zero) else []) (map (at_ m) fields)
  | Spine c i, Shape s d fields =>
      if Pos.eqb c class_S then []
      else exactly (at_ m s) (if Pos.eqb d c then offset (at_ m (nth i fields Zero)) (own_node c d fields) else [])
  | Largest inner, Yields Items items r => [within_one (at_ m r) [] (map (at_ inner) items)]
  | Largest inner, Yields Filled [_; v] r => [within_one (at_ m r) [] [at_ inner v]]
  | Largest inner, Yields Item [a; _] r => [at_ inner r <== at_ m a]
  | Largest inner, Yields WithItem [v; a; _] r => [within_one (at_ m r) (at_ m a) [at_ inner v]]
  | Largest _, Yields Slice [a; _; _] r => [at_ m r <== at_ m a]
  | Largest _, Yields Join [a; b] r => [within_one (at_ m r) (at_ m a) [at_ m b]]
  | Unary, Shape s d fields => [at_ m s <== if Pos.eqb d class_S then offset (sum_of (at_ m) fields) 1 else []]
  | Unary, Adds a b r => exactly (at_ m r) (plus (at_ m a) (at_ m b))
  | Unary, Tested s b => [at_ m s <== constant (Z.b2z b)]
  | Digits, Shape s d fields =>
      [at_ m s <== if orb (Pos.eqb d class_0) (Pos.eqb d class_1) then offset (sum_of (at_ m) fields) 1 else []]
  | Digits, Adds a b r =>
      [within_one (at_ m r) (offset (at_ m a) 1) [offset (at_ m b) 1]; at_ m r <== plus (at_ m a) (at_ m b)] ++ flat_map is_numeral [a; b; r]
  | Digits, Tested s _ => is_numeral s
  | Share deep c i, _ => if Pos.ltb class_1 c then share_row deep c i f else []
  | _, _ => []
  end.

Definition consequences (finer : list measure) : list premise := flat_map (fun f => row f ++ flat_map (finer_row f) finer) K.

(** ** They are true *)

Variables (p : program) (g : valuation).

Fixpoint met (a : premise) : Prop :=
  match a with AtLeast0 f => 0 <= worth g f | And a b => met a /\ met b | Or a b => met a \/ met b end.

Hypothesis K_true : knows p g K.

Ltac numbers :=
  cbn [met at_most] in *; compute_worth; rewrite ?(worth_measured p K_true), ?(worth_suffix p K_true) in *.
Ltac each_premise := cbn [exactly index app]; repeat apply Forall_cons; try apply Forall_nil; numbers.

Lemma stated_met l : met (stated l).
Proof.
  pose proof (fun a => worth_resolve p K_true id g a (fun _ => eq_refl)) as resolved.
  destruct l as [a|a|s|s|s|m s j d k e|s|f]; cbn [stated].
  - destruct a; numbers; rewrite resolved; apply Z.le_0_sub; [apply gauge_within | apply suffix_within].
  - destruct a as [[]|]; [easy | ..]; cbn [met]; rewrite resolved; first [now apply gauge_natural | apply suffix_within].
  - numbers. pose proof (size_of_val (g s)). change (gauge Size (g s)) with (weigh (g s)). lia.
  - numbers. pose proof (size_of_val (g s)). change (gauge Size (g s)) with (weigh (g s)). lia.
  - numbers. pose proof (size_spread (g s)). change (gauge Size (g s)) with (weigh (g s)). lia.
  - destruct (as_constant _) as [gap|] eqn:fixed; [apply (as_constant_sound g) in fixed | easy].
    destruct (Z.leb_spec (gap + d) e); [|easy]. rewrite worth_minus in fixed. numbers. apply Z.le_0_sub, suffix_further. lia.
  - pose proof (worth_absolute g (val s)). numbers. pose proof (size_of_val (g s)). change (gauge Size (g s)) with (weigh (g s)). lia.
  - numbers. nia.
Qed.

Lemma within_one_met f first others :
  worth g f <= worth g first \/ (exists h, In h others /\ worth g f <= worth g h) -> met (within_one f first others).
Proof.
  induction others as [|h others IH]; cbn [within_one met at_most]; compute_worth.
  - intros [low|(h & [] & _)]. lia.
  - intros [low|(k & [<-|member] & low)]; [| left; lia |]; right; eauto.
Qed.

Lemma most_within_one f first m ss least :
  worth g f <= most (gauge m) least (map g ss) -> least <= worth g first -> met (within_one f first (map (at_ m) ss)).
Proof.
  intros low base. apply within_one_met.
  destruct (most_reached (gauge m) least (map g ss)) as [same|(v & (s & <- & member)%in_map_iff & same)]; [left; lia|].
  right. exists (at_ m s). split; [now apply in_map | numbers; lia].
Qed.

Lemma worth_sum m ss : worth g (sum_of (at_ m) ss) = added (gauge m) (map g ss).
Proof. induction ss as [|s ss IH]; [reflexivity|]. now rewrite sum_of_cons, IH, (worth_measured p K_true). Qed.

Lemma leftover_met r a b :
  worth g b <> 0 -> worth g r = Z.rem (worth g a) (worth g b) -> Forall met (leftover r a b).
Proof.
  intros nonzero rest. pose proof (Z.rem_bound_abs (worth g a) _ nonzero).
  assert (sign : forall x y, 0 <= x -> y <> 0 -> 0 <= Z.rem x y <= x).
  { intros x y natural proper. rewrite <- Z.rem_abs_r by exact proper. split; [apply Z.rem_nonneg | apply Z.rem_le]; lia. }
  pose proof (sign (worth g a) (worth g b)). pose proof (sign (- worth g a) (worth g b)) as negated.
  rewrite Z.rem_opp_l' in negated. unfold leftover. each_premise; lia.
Qed.

Lemma quotient_met q a b :
  worth g b <> 0 -> worth g q = Z.quot (worth g a) (worth g b) -> Forall met (quotient q a b).
Proof.
  intros nonzero divided. pose proof (Z.quot_rem' (worth g a) (worth g b)) as whole. rewrite <- divided in whole.
  assert (rest : Forall met (leftover (minus a (times b q)) a b)) by (apply leftover_met; [exact nonzero | compute_worth; lia]).
  unfold quotient. destruct (as_constant b); [exact rest|].
  pose proof (Forall_inv rest) as sign. pose proof (Forall_inv (Forall_inv_tail rest)) as small.
  clear rest whole divided. each_premise. destruct sign as [sign|sign], small as [small|small];
    [left | right | left | right]; (split; [lia|]); [left | left | right | right]; repeat split; try nia.
Qed.

Lemma replaced_around vs i v : 0 <= i < count vs ->
  exists before old after, vs = before ++ old :: after /\ replace vs (Z.to_nat i) v = before ++ v :: after
                           /\ nth (Z.to_nat i) vs (Int 0) = old.
Proof.
  intros proper. exists (firstn (Z.to_nat i) vs), (nth (Z.to_nat i) vs (Int 0)), (skipn (S (Z.to_nat i)) vs).
  now rewrite <- (around vs i proper), firstn_skipn.
Qed.

Lemma sliced_around vs i j : 0 <= i <= j -> j <= count vs ->
  let middle := skipn (Z.to_nat i) (firstn (Z.to_nat j) vs) in
  count middle = j - i /\ exists before after, vs = before ++ middle ++ after.
Proof.
  intros low high middle. split.
  - unfold middle, count in *. rewrite skipped_length, taken_length. lia.
  - exists (firstn (Z.to_nat i) (firstn (Z.to_nat j) vs)), (skipn (Z.to_nat j) vs).
    unfold middle. now rewrite app_assoc, !firstn_skipn.
Qed.

Lemma repeated v n : count (repeat v n) = Z.of_nat n /\ added weigh (repeat v n) = Z.of_nat n * weigh v.
Proof. induction n; cbn [repeat]; rewrite ?count_cons, ?added_cons; [easy | lia]. Qed.

(** Leaves the one case in which the operator yields a value. *)
Ltac operands yielded :=
  cbn [map operate calculate] in yielded;
  repeat match type of yielded with
         | context [match g ?s with _ => _ end] => destruct (g s) eqn:?; try discriminate yielded
         | context [if ?b then _ else _] => destruct b eqn:?; try discriminate yielded
         end;
  apply (f_equal (fun v => match v with Some v => v | None => Int 0 end)) in yielded; symmetry in yielded.
Ltac values := repeat match goal with known : g _ = _ |- _ => rewrite known end; cbn [gauge].

Lemma row_met f : is_true p g f -> Forall met (row f).
Proof.
  destruct f as [f|s f|s c fields|o ss r|a b r|k s|s b]; cbn [is_true row]; intros yielded; [now repeat constructor.. | | | | constructor | constructor].
  - pose proof (val_build c (map g fields)). pose proof (weigh_build c (map g fields)).
    each_premise; rewrite ?worth_sum, yielded; change (gauge Size) with weigh; destruct fields; cbn [map] in *; lia.
  - destruct o as [|[]| | | | | | | | | | | | |]; try apply Forall_nil.
    4: { operands yielded. each_premise; rewrite ?worth_sum, yielded; change (gauge Size) with weigh; cbn [gauge];
           rewrite ?weigh_array; unfold count; rewrite mapped_length; lia. }
    all: destruct ss as [|a [|b [|c [|]]]]; try apply Forall_nil; operands yielded.
    + each_premise. values. rewrite !weigh_integer, Z.abs_mul. lia.
    + constructor; [|apply quotient_met; numbers; values; lia]. numbers. values. rewrite !weigh_integer, <- Z.quot_abs by lia.
      apply Z.le_0_sub, Z.quot_le_upper_bound; nia.
    + constructor; [|apply leftover_met; numbers; values; lia]. numbers. values. rewrite !weigh_integer.
      pose proof (Z.rem_bound_abs z z0). lia.
    + destruct (repeated (g b) (Z.to_nat z)) as [length total]. rewrite Z2Nat.id in * by lia.
      each_premise; values; rewrite ?weigh_array, ?length, ?total; lia.
    + assert (proper : 0 <= z < count items) by lia. pose proof (suffix_item items z proper).
      pose proof (nth_within (Z.to_nat z) items). pose proof (suffix_long items (z + 1)).
      each_premise; values; rewrite ?Z.add_0_r, ?weigh_array; lia.
    + assert (proper : 0 <= z < count items) by lia. pose proof (suffix_item items z proper) as item.
      destruct (replaced_around items z (g a) proper) as (before & old & after & -> & changed & was).
      pose proof (weigh_natural old). rewrite changed in yielded. rewrite was in item.
      each_premise; values; rewrite ?Z.add_0_r, ?weigh_array, ?added_app, ?added_cons; rewrite ?count_app, ?count_cons in *; lia.
    + pose proof (suffix_slice items z z0) as rest.
      destruct (sliced_around items z z0) as (length & before & after & whole); [lia..|].
      set (middle := skipn _ _) in *. clearbody middle. subst items. rewrite weigh_array in rest.
      pose proof (added_natural before). pose proof (added_natural after).
      each_premise; values; rewrite ?Z.add_0_r, ?weigh_array, ?added_app; lia.
    + each_premise; values; rewrite ?weigh_app, ?count_app; lia.
  - apply sum_measured in yielded. pose proof (unary_within (g a)). pose proof (unary_within (g b)).
    each_premise; change (gauge Size) with weigh; lia.
Qed.

Lemma share_row_met deep c i f : (class_1 < c)%positive -> is_true p g f -> Forall met (share_row deep c i f).
Proof.
  intros declared. destruct f as [f|s f|s d fields|o ss r|a b r|k s|s b]; try (intros _; apply Forall_nil);
    cbn [is_true share_row]; intros yielded.
  - assert (whole : share deep c i (g s) = share deep c i (Object d (map g fields))) by (rewrite yielded; now apply share_build).
    pose proof (map_nth (share deep c i) (map g fields) (Int 0) i) as own. cbn [share] in whole, own.
    rewrite own, <- (knows_zero p K_true), map_nth in whole.
    destruct (Pos.eqb d c), deep; each_premise; rewrite ?worth_sum; change (gauge (Share ?b c i)) with (share b c i); cbn [gauge]; lia.
  - destruct o; try apply Forall_nil.
    1: { operands yielded. each_premise. rewrite worth_sum, yielded. apply Z.le_0_sub, Z.le_refl. }
    all: destruct ss as [|a [|b [|e [|]]]]; try apply Forall_nil; operands yielded; each_premise; values; cbn [suffix gauge share].
    + rewrite Z.add_0_r, (around items z), added_cons by lia. replace (Z.to_nat (z + 1)) with (S (Z.to_nat z)); lia.
    + rewrite !Z.add_0_r, (sliced_rest items z z0), added_app; lia.
    + rewrite added_app. lia.
  - apply (share_of_sum deep c i) in yielded; [|exact declared]. each_premise. cbn [gauge]. lia.
Qed.

Lemma finer_row_met f m : is_true p g f -> Forall met (finer_row f m).
Proof.
  destruct m as [| | |m|c|c i|c i| | |deep c i].
  10: { cbn [finer_row]. destruct (Pos.ltb_spec class_1 c); [now apply share_row_met | constructor]. }
  all: destruct f as [f|s f|s d fields|o ss r|a b r|k s|s b]; try (intros _; apply Forall_nil);
    cbn [is_true finer_row]; intros yielded.
  - assert (largest : forall vs v, In v vs -> gauge m v <= most (gauge m) 0 vs) by (intros; now apply most_above).
    assert (within : forall us vs, incl us vs -> most (gauge m) 0 us <= most (gauge m) 0 vs).
    { intros us vs part. apply most_below; [apply most_least | auto]. }
    destruct o; try apply Forall_nil.
    1: { operands yielded. apply Forall_cons; [|apply Forall_nil]. apply most_within_one with 0; numbers; now rewrite ?yielded. }
    all: destruct ss as [|a [|b [|c [|]]]]; try apply Forall_nil; operands yielded;
      (apply Forall_cons; [|apply Forall_nil]).
    + apply (most_within_one _ _ m [b] 0); numbers; values; [|easy]. apply within. intros v ->%repeat_spec. now left.
    + numbers. values. apply Z.le_0_sub, largest, nth_In. unfold count in *. lia.
    + destruct (replaced_around items z (g a)) as (before & old & after & -> & changed & _); [lia|].
      apply (most_within_one _ _ m [a] (most (gauge m) 0 (before ++ old :: after))); numbers; values; [|easy].
      rewrite changed. pose proof (most_least (gauge m) 0 (before ++ old :: after)). cbn [map]. unfold most at 2. cbn [fold_right].
      apply most_below; [lia|]. intros v [member|[<-|member]]%in_app_or; [|lia|];
        apply Z.max_le_iff; right; apply largest, in_or_app; cbn; auto.
    + destruct (sliced_around items z z0) as (_ & before & after & whole); [lia..|]. numbers. values.
      apply Z.le_0_sub, within. rewrite whole at 2. apply incl_appr, incl_appl, incl_refl.
    + apply within_one_met. numbers. values.
      destruct (most_reached (gauge m) 0 (items ++ items0)) as [->|(v & [member|member]%in_app_or & ->)];
        [left; apply most_least | auto|].
      right. eexists. split; [now left|]. numbers. values. auto.
  - destruct (Pos.eqb_spec c class_S) as [_|other]; [constructor|].
    each_premise; rewrite worth_sum, yielded; change (gauge (Nodes c)) with (nodes c); rewrite (nodes_build c _ _ other);
      destruct fields; cbn [map own_node]; lia.
  - destruct (Pos.eqb_spec c class_S) as [_|other]; [constructor|]. set (own := if Pos.eqb d c then _ else _).
    assert (whole : worth g (at_ (Widest c i) s) = most (gauge (Widest c i)) (worth g own) (map g fields)).
    { numbers. rewrite yielded. change (gauge (Widest c i)) with (widest c i). rewrite (widest_build c i _ _ other).
      cbn [widest]. f_equal. unfold own. destruct (Pos.eqb d c); [|reflexivity].
      numbers. now rewrite <- (knows_zero p K_true), map_nth. }
    constructor; [apply most_within_one with (worth g own); lia|].
    apply Forall_forall. intros a (h & <- & member)%in_map_iff. cbn [met at_most]. rewrite worth_minus, whole. apply Z.le_0_sub.
    destruct member as [<-|(t & <- & member)%in_map_iff]; [apply most_least|]. numbers. now apply most_above, in_map.
  - destruct (Pos.eqb_spec c class_S) as [_|other]; [constructor|].
    assert (whole : spine c i (g s) = if Pos.eqb d c then own_node c d fields + spine c i (g (nth i fields Zero)) else 0).
    { rewrite yielded, (spine_build c i _ _ other). cbn [spine].
      rewrite <- (map_nth g), (knows_zero p K_true), <- (map_nth (spine c i)). now destruct fields. }
    destruct (Pos.eqb d c); each_premise; change (gauge (Spine c i)) with (spine c i); lia.
  - pose proof (unary_build d (map g fields)).
    destruct (Pos.eqb d class_S); each_premise; rewrite ?worth_sum, yielded; change (gauge Unary) with unary; lia.
  - apply sum_measured in yielded. each_premise; cbn [gauge]; lia.
  - apply truth_measured in yielded. each_premise; cbn [gauge]; lia.
  - pose proof (digits_build d (map g fields)).
    destruct (orb _ _); each_premise; rewrite ?worth_sum, yielded; change (gauge Digits) with digit_count; lia.
  - apply sum_measured in yielded. cbn [flat_map within_one]. unfold is_numeral. each_premise; cbn [gauge]; lia.
  - apply truth_measured in yielded. unfold is_numeral. each_premise; cbn [gauge]; lia.
Qed.

Theorem consequences_met finer : Forall met (consequences finer).
Proof.
  apply Forall_flat_map, Forall_forall. intros f fine%(knows_each p K_true). apply Forall_app.
  split; [now apply row_met|]. apply Forall_flat_map, Forall_forall. intros m _. now apply finer_row_met.
Qed.

End Rows.
