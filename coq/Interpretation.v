(** * Sup-interpretations, derived from the proved contracts *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Measure Table Compare Symbolic Reasons Outcomes Sharp Methods.
Import ListNotations.
Local Open Scope N_scope.

Definition interpretation := list (class * method_name * poly positive).

Definition is_for (c : class) (f : method_name) (entry : class * method_name * poly positive) : bool :=
  Pos.eqb (snd (fst entry)) f &&& Pos.eqb (fst (fst entry)) c.

Definition theta_of (listed : interpretation) (c : class) (f : method_name) : option (poly positive) :=
  option_map snd (find (is_for c f) listed).

(** For one outcome, with its facts numbered from [id]: why the receiver and the result are within theta. *)
Inductive within := Within (id : positive) (ns : list note) (chains : list (list link)).

Definition check_within (a : assignment) (top : term) (b : binding) (st : state) (w : within) (o : outcome) : bool :=
  let (id, ns, chains) := w in
  and_then (adopt a b o (unknowns o) id st) (fun '(ss, st) =>
  and_then (take_notes a ns st) (fun st => all2 (shows a st) (map (fun s => Le (sizeof a s) top) ss) chains)).

Definition check_theta (cx : context) (ws : list within) (entry : class * method_name * poly positive) : bool :=
  let '(c, f, q) := entry in
  and_then (lookup (subject cx) c f) (fun m =>
  and_then (contract_of cx c f) (fun ct =>
  and_then (begin (constants cx) ct) (fun '(b, st) =>
  let top := subst (fun i => Var (nth (pred (Pos.to_nat i)) (map Ghost (inputs ct)) (Count 0))) q in
  same_length (xH :: parameters m) (inputs ct) &&& all2 (check_within (constants cx) top b st) ws (outcomes ct)))).

Theorem thetas_sound cx listed proofs : trusty cx -> all2 (check_theta cx) proofs listed = true ->
  sup_interpretation (subject cx) (constants cx) (theta_of listed).
Proof.
  intros trusted each f self args m q self' v picked chosen invoked.
  pose proof picked as (found & _ & enough).
  pose proof found as [_ [_ same_class%Pos.eqb_eq]%andb_prop]%find_some.
  unfold theta_of in chosen. destruct (find (is_for (owner m) f) listed) as [[[c g] q']|] eqn:entry; [injection chosen as -> | discriminate].
  apply find_some in entry as [member [named%Pos.eqb_eq owned%Pos.eqb_eq]%both_true]. cbn in named, owned. subst g c.
  destruct (all2_in _ _ _ _ each member) as (ws & _ & passes). cbn [check_theta] in passes.
  rewrite same_class, found in passes. cbn [and_then] in passes.
  apply and_then_true in passes as (ct & has & ([b st] & began & [count%same_length_eq all]%both_true)%and_then_true).
  destruct (proj1 (proj2 trusted _ _ _ _ _ picked has) _ _ invoked) as (o & possible & delivered).
  destruct (all2_in _ _ _ _ all possible) as ([id ns chains] & _ & passes).
  apply and_then_true in passes as ([ss st1] & adopted & (st2 & noted & shown)%and_then_true).
  destruct (begin_leads _ _ _ _ self args (proj1 trusted) began) as (r & _ & known & stands); [rewrite <- count; exact (f_equal S enough)|].
  destruct (adopt_leads _ _ _ _ _ _ _ _ _ _ _ _ _ adopted known (fun g w => proj1 (stands g w)) delivered)
    as (r1 & after1 & known1 & results).
  destruct (notes_lead _ _ _ _ (proj1 trusted) _ _ _ noted known1) as (r2 & after2 & known2 & _).
  pose proof (after2 _ (own_world _ _ _ _ _ known2)) as world.
  apply (shows_all _ _ _ _ (describes_true _ _ _ _ _ known2)) in shown. rewrite Forall_map, Forall_forall in shown.
  assert (each_within : forall w, In w [self'; v] -> measure (constants cx) w <= at_call (constants cx) q self args).
  { rewrite <- (results _ world). intros w (t & <- & below%shown)%in_map_iff. cbn [is_true] in below.
    rewrite denote_sizeof in below. apply (N.le_trans _ _ _ below), N.eq_le_incl. unfold denote, at_call.
    rewrite eval_subst, <- (proj2 (stands _ (after1 _ world))). apply eval_ext. intros i. cbn [eval].
    f_equal. symmetry. apply (map_nth (value r2) _ (Count 0)). }
  apply N.max_lub; apply each_within; cbn; auto.
Qed.

Theorem interpreted p a methods listed proofs :
  and_then (prepare p a methods) (fun cx => all2 (check_theta cx) proofs listed) = true ->
  sup_interpretation p a (theta_of listed).
Proof. intros (cx & (trusted & <- & <-)%prepare_sound & each)%and_then_true. exact (thetas_sound _ _ _ trusted each). Qed.
