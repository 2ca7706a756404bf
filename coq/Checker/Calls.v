(** * Calls

    A call goes every way that the receiver's class allows, and each way ends
    in one of the outcomes of the method's contract. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Basics Measure Table Compare Symbolic Reasons Safety Outcomes Sharp.
Import ListNotations.
Local Open Scope N_scope.

(** One outcome, taken as true with the ghosts [ks] and facts numbered from [id]. *)
Variant case :=
| Dead (ks : list positive) (id : positive) (first second : source)
| Live (ks : list positive) (id : positive) (ns : list note) (chains : list (list link)) (rest : plan).

(** One method: ghosts for its names, why its peak is under the ceiling, and its outcomes. *)
Record way := Way {
  name_ghosts : list positive;
  way_notes : list note;
  peak_chains : list (list link);
  way_cases : list case }.

Definition add_contract : contract :=
  let size k := Var (Ghost k) in
  (Contract [1; 2] [] (Some (Const 0%N)) [Outcome [3] [Ghost 3;
    Ghost 3] [Le (size 3) (Add (size 1) (size 2))]])%positive.

Definition symbolic_load (b : binding) (r : receiver) : sym :=
  match r with Held x => look b x | This c xs => Make c (map (look b) xs) end.

Definition symbolic_back (b : binding) (r : receiver) (self : sym) : binding :=
  match r with Held x => enter b x self | This _ xs => enter_all b xs (parts self (length xs)) end.

Lemma value_load g b s r : stands_for g b s -> value g (symbolic_load b r) = load s r.
Proof.
  intros stands. destruct r
    as [x|c xs]; [exact (stands x) | exact (f_equal (Object c) (stands_looks _ _ _ xs stands))].
Qed.

Lemma update_all_fields xs : forall s vs,
  update_all s xs (map (fun i => nth i vs eps) (seq 0 (length xs))) = update_all s xs vs.
Proof.
  induction xs as [|x xs IH]; intros s vs; [reflexivity|]. refine (eq_trans _ (IH _ (tl vs))).
  refine (f_equal2 (fun v => update_all (update s x v) xs) _ (eq_trans (map_next _ _) (map_ext _ _ _ _)));
    destruct vs; try exact eq_refl; intros []; reflexivity.
Qed.

Lemma stands_back g b s r self : stands_for g b s ->
  stands_for g (symbolic_back b r self) (store_back s r (value g self)).
Proof.
  intros stands. destruct r as [x|c xs]; [exact (stands_enter _ _ _ _ _ stands)|].
  unfold store_back. case (update_all_fields xs s (fields_of (value g self))).
  generalize (stands_enter_all _ xs _ _ (parts self (length xs)) stands). rewrite value_parts.
  exact (fun same => same).
Qed.

Lemma low_update_all a bound xs : forall s vs, low a bound s ->
  (forall i k, bound = Some k -> measure a (nth i vs eps) <= k) -> low a bound (update_all s xs vs).
Proof.
  induction xs as [|x xs IH]; intros s vs before new; [exact before|].
  destruct vs; refine (IH _ _ (low_update _ _ _ _ _ before (new O)) _); [|exact (fun i => new (S i))].
  intros []; exact (new O).
Qed.

Lemma low_fields a bound xs s v : low a bound s -> (forall k, bound = Some k -> measure a v <= k) ->
  low a bound (update_all s xs (fields_of v)).
Proof.
  intros before new.
  exact (low_update_all _ _ _ _ _ before (fun i k watched => le_via (field_below a v i) (new k watched))).
Qed.

Lemma picked_method p f self args m :
  picks p f self args m -> In m (methods p) /\ Pos.eqb (name m) f = true /\ owner m = class_of self.
Proof.
  intros [found _]. destruct (find_some _ _ found) as [declared [named owned]%andb_prop].
  exact (conj declared (conj named (same_number owned))).
Qed.

Lemma invoked_how p f self args self' v : invokes p f self args self' v ->
  (exists m s', picks p f self args m /\ exec p (code m) (frame m self args) s' /\
     [self'; v] = [Object (owner m) (map s' (own_attributes m)); evaluate s' (returns m)]) \/
  (f = method_add /\ lookup p (class_of self) method_add = None /\ exists y, args = [y] /\ adds self y v /\
    self' = v).
Proof.
  intros [? ? ? m s' picked ran|? y ? none summed].
  - left. exists m, s'. exact (conj picked (conj ran eq_refl)).
  - right. refine (conj eq_refl (conj none _)). exists y. exact (conj eq_refl (conj summed eq_refl)).
Qed.

Section Call.
Variables (cx : context) (aim : target) (todo : list task).
Variables (result : option var) (rc : receiver) (only : option (list class)) (f : method_name)
  (args : list expr).
Let a := constants cx.
Let p := subject cx.

Definition check_case (b : binding) (st : state) (c : case) (o : outcome) : bool :=
  match c with
  | Dead ks id first second => and_then (adopt a b o ks id st) (fun next => clash a (snd next) first second)
  | Live ks id ns chains rest =>
      match adopt a b o ks id st with
      | Some ([self; v], st) =>
          match take_notes a ns st with
          | Some st =>
              let back := symbolic_back (slots st) rc self in
              all_under a st (sizeof a self :: if result then [sizeof a v] else []) chains &&&
              follows rest cx aim todo (with_slots st match result with Some x => enter back x v | None =>
                back end)
          | None => false
          end
      | _ => false
      end
  end.

Definition check_way (st : state) (w : way) (ct : contract) : bool :=
  let b := enter_all Empty (inputs ct) (symbolic_load (slots st) rc :: map (symbolic (slots st)) args) in
  and_then (give_names a (abbreviations ct) (name_ghosts w) b st) (fun '(b, st) =>
  and_then (take_notes a (way_notes w) st) (fun st =>
  match peak ct with
  | Some top => all_under a st (map (instance a b) (cases top [])) (peak_chains w)
  | None => if ceiling st then false else true
  end &&& all2 (check_case b st) (way_cases w) (outcomes ct))).

(** The classes that the receiver may have, given a fact [known] that may tell its class. *)
Definition possible (st : state) (known : source) : class -> bool :=
  match recall a st known with
  | Is t d _ => if same_sym t (symbolic_load (slots st) rc) then fun c => Pos.eqb c d &&&
    allows only c else allows only
  | _ => allows only
  end.

(** Each method that the call may reach: what that tells of the receiver, and its contract. *)
Definition candidates (st : state) (known : source) : list (list fact * option contract) :=
  let may := possible st known in
  let built_in c := may c &&& if lookup p c method_add then false else true in
  map (fun m => ([Is (symbolic_load (slots st) rc) (owner m) (length (own_attributes m))],
    contract_of cx (owner m) f))
      (filter (fun m => Pos.eqb (name m) f &&& may (owner m)) (methods p)) ++
  if Pos.eqb f method_add &&& existsb built_in [class_Eps; class_S; class_0; class_1]
  then [([], Some add_contract)] else [].

Definition check_ways (known : source) (id : positive) (ways : list way) (st : state) : bool :=
  all2 (fun w next => and_then (snd next) (check_way (assume_all id (fst next) st) w)) ways
    (candidates st known).

Variables (bound : option N) (s : store).
Hypothesis trusted : trusty cx.
Let self := load s rc.
Let values := map (evaluate s) args.

(** What has to hold once the call has changed its receiver to [self'] and yielded [v]. *)
Definition returned (st : state) (r : store) (self' v : object) : Prop :=
  let s' := store_result (store_back s rc self') result v in
  low a bound (store_back s rc self') /\ low a bound s' /\
    all_safe p a bound todo (reached a bound aim st r) s'.

Lemma results_stored st0 r0 st r t u self' v chains rest :
  later st0 r0 st r -> describes a bound st r s -> always st r (fun g => map (value g) [t; u] = [self'; v]) ->
  all_under a st (sizeof a t :: if result then [sizeof a u] else []) chains = true ->
  let back := symbolic_back (slots st) rc t in
  follows rest cx aim todo (with_slots st match result with Some x => enter back x u | None =>
    back end) = true ->
  returned st0 r0 self' v.
Proof.
  intros after known results below changed passes.
  assert (self_is : always st r (fun g => value g t = self'))
    by exact (fun g w => f_equal (hd eps) (results g w)).
  assert (result_is : always st r (fun g => value g u = v))
    by exact (fun g w => f_equal (fun vs => hd eps (tl vs)) (results g w)).
  pose proof (own_world _ _ _ _ _ known) as here.
  pose proof (fun t listed k => under_bound _ _ _ _ _ _ k known
                (object_under _ _ _ _ (describes_true _ _ _ _ _ known) _ _ t below listed)) as small.
  assert (back : low a bound (store_back s rc self')).
  { case (self_is r here). generalize (describes_low _ _ _ _ _ known) (small t (or_introl eq_refl)).
    case rc; [intros x; exact (low_update a bound s x _) | intros c xs; exact (low_fields a bound xs s _)]. }
  assert (done : low a bound (store_result (store_back s rc self') result v)).
  { revert small. case (result_is r here). case result; [intros x small | exact (fun _ => back)].
    exact (low_update _ _ _ _ _ back (small u (or_intror (or_introl eq_refl)))). }
  refine (conj back (conj done (go_on _ _ _ _ _ _ _ _ _ (fun _ => True) passes trusted
            (ex_intro _ r (conj after (conj (describes_store _ _ _ _ _ _ _ known _ done) (fun _ _ => I))))))).
  intros g world. case (self_is g world). case (result_is g world).
  pose proof (stands_back _ _ _ rc t (describes_slots _ _ _ _ _ known g world)) as stands.
  case result; [intros x; exact (stands_enter _ _ _ x u stands) | exact stands].
Qed.

Lemma case_sound b c o st0 r0 st rb self' v : check_case b st c o = true ->
  leads a bound st0 r0 st s (fun g => stands_for g b rb) -> delivers a rb o [self'; v] ->
    returned st0 r0 self' v.
Proof.
  intros passes began delivered. apply (with_world began). intros r after known stands. revert passes.
  case c; intros ks id; [intros first second | intros ns chains rest]; refine (after_first _);
    intros [ss st1] adopted;
    refine (with_world (adopt_leads _ _ _ _ _ _ _ _ _ _ _ _ _ adopted known stands delivered) _);
    clear - trusted after; intros r1 after1 known1.
  - intros _ clashes. case (clash_false _ _ _ _ (describes_true _ _ _ _ _ known1) _ _ clashes).
  - destruct ss as [|t [|u [|]]]; intros results; try exact untrue.
    refine (after_first _). intros st2 noted. refine (after_both _).
    refine (with_world (notes_lead _ _ _ _ (proj1 trusted) _ _ _ noted known1) _). intros r2 after2 known2 _.
    exact (results_stored _ _ _ _ _ _ _ _ _ _ (fun g w => after g (after1 g (after2 g w))) known2
             (fun g w => results g (after2 g w))).
Qed.

Definition call_safe (st : state) (r : store) : Prop :=
  (forall self' v, invokes p f self values self' v -> returned st r self' v) /\
  (forall m t, picks p f self values m -> visits p (code m) (frame m self values) t -> low a bound t).

Lemma inputs_bound ks g b : stands_for g b s ->
  stands_for g (enter_all Empty ks (symbolic_load b rc :: map (symbolic b) args))
    (update_all blank ks (self :: values)).
Proof.
  intros stands. exact (eq_ind _ (fun vs => stands_for g _ (update_all blank ks vs))
    (stands_enter_all g ks _ _ (symbolic_load b rc :: map (symbolic b) args) (stands_empty g)) _
    (f_equal2 cons (value_load _ _ _ rc stands) (map_through _ _ _ args (fun e =>
      value_symbolic _ _ _ e stands)))).
Qed.

Lemma peak_under top b rb st r chains t :
  match top with
  | Some top => all_under a st (map (instance a b) (cases top [])) chains
  | None => if ceiling st then false else true
  end = true ->
  describes a bound st r s -> stands_for r b rb -> low a (option_map (denote a rb) top) t -> low a bound t.
Proof.
  intros below known stands highest k x. apply (under_bound _ _ _ _ _ _ _ known). intros limit watched.
  destruct top as [own|]; [|rewrite watched in below; exact (untrue below)].
  apply (le_via (highest _ x eq_refl)).
  destruct (cases_reach (fun u => measure a (value rb u)) own) as (c & listed & equal).
  exact (le_same (eq_trans equal (eq_sym (denote_instance a _ _ _ c stands))) eq_refl
           (all_under_true _ _ _ _ (describes_true _ _ _ _ _ known) _ _ _ _ below (in_map _ _ _ listed)
             watched)).
Qed.

Lemma way_sound w ct st0 r0 st : check_way st w ct = true ->
  leads a bound st0 r0 st s (fun _ => True) -> keeps p a ct f self values -> call_safe st0 r0.
Proof.
  intros passes began kept. revert passes.
  refine (after_first _). intros [b st1] given. refine (after_first _). intros st2 noted. refine (after_both _).
  assert (ready : leads a bound st0 r0 st2 s (fun g => stands_for g b (call_world a ct self values))).
  { apply (leads_on _ _ _ _ _ _ _ _ _ _ began). intros r _ known _.
    apply (leads_on _ _ _ _ _ _ _ _ _ _ (names_leads _ _ (proj1 trusted) _ _ _ _ _ _ _ _ _ given known
             (fun g world => inputs_bound _ g _ (describes_slots _ _ _ _ _ known g world)))).
    intros r1 _ known1 stands.
    exact (leads_weaken _ _ _ _ _ _ _ _ (notes_lead _ _ _ _ (proj1 trusted) _ _ _ noted known1) (fun g w _ =>
      stands g w)). }
  clear given noted began. intros below each. split.
  - intros self' v invoked. destruct (proj1 kept _ _ invoked) as (o & listed & delivered).
    destruct (all2_in _ _ _ _ each listed) as (c & _ & passes).
    exact (case_sound _ _ _ _ _ _ _ _ _ passes ready delivered).
  - intros m t picked inside. exact (with_world ready (fun r _ known stands =>
      peak_under _ _ _ _ _ _ _ below known (stands r (own_world _ _ _ _ _ known))
        (proj2 kept m t picked inside))).
Qed.

Lemma adds_class u w v : adds u w v -> In (class_of u) [class_Eps; class_S; class_0; class_1].
Proof.
  intros [m _|[|[] ds] _]; [|left | do 3 right; left | do 2 right; left]; try exact eq_refl.
  induction m as [|m _] using N.peano_ind; [left | rewrite unary_succ; right; left]; reflexivity.
Qed.

Lemma add_keeps u vs : lookup p (class_of u) method_add = None -> keeps p a add_contract method_add u vs.
Proof.
  intros none. pose proof (fun m (picked : picks p method_add u vs m) => eq_trans (eq_sym none) (proj1 picked))
    as no_method.
  split; [|intros m t picked; exact (not_some (no_method m picked))].
  intros self' v [(m & _ & picked & _)|(_ & _ & y & -> & summed & ->)]%invoked_how;
    [exact (not_some (no_method m picked))|].
  eexists. split; [exact (or_introl eq_refl)|]. exists [v].
  refine (conj eq_refl (conj eq_refl (Forall_cons _ _ (Forall_nil _)))).
  exact (measure_adds _ _ _ _ (proj1 trusted) summed).
Qed.

Lemma ways_sound known id ways st r : check_ways known id ways st = true -> describes a bound st r s ->
  allows only (class_of self) = true -> call_safe st r.
Proof.
  intros each described allowed. pose proof (describes_true _ _ _ _ _ described) as holds.
  assert (may : possible st known (class_of self) = true).
  { unfold possible. generalize (recall_true _ _ _ _ holds known).
    destruct (recall a st known) as [|t d n|]; intros told; try exact allowed.
    destruct (same_sym t _) eqn:hit; [|exact allowed]. case (proj1 told).
    rewrite (eq_trans (f_equal (value r) (same_sym_eq _ _ hit)) (value_load _ _ _ rc (proj1 holds))),
      Pos.eqb_refl.
    exact allowed. }
  assert (listed : forall fs ct, In (fs, ct) (candidates st known) ->
    always st r (fun g => Forall (is_true a g) fs) ->
                   (forall c, ct = Some c -> keeps p a c f self values) -> call_safe st r).
  { intros fs ct member told kept.
    destruct (all2_in _ _ _ _ each member) as (w & _ & (c & found & passes)%and_then_true).
    refine (way_sound _ _ _ _ _ passes (leads_assume _ _ _ _ _ _ _ _ _ _) (kept c found)).
    exact (leads_here _ _ _ _ _ _ described (fun g world => conj (told g world) I)). }
  assert (own : forall m, picks p f self values m -> call_safe st r).
  { intros m picked. destruct (picked_method _ _ _ _ _ picked) as (declared & same_name & same_class).
    refine (listed _ _ (in_or_app _ _ _ (or_introl (in_map _ _ m (proj2 (filter_In _ m _) (conj declared _)))))
      _ _).
    - rewrite same_name, same_class. exact may.
    - intros g world. refine (Forall_cons _ _ (Forall_nil _)). unfold is_true.
      rewrite (value_load _ _ _ rc (describes_slots _ _ _ _ _ described g world)).
      exact (conj (eq_sym same_class) (proj1 (proj2 picked))).
    - rewrite same_class. intros c. exact (proj2 trusted _ _ _ _ _ picked). }
  split; [|intros m t picked; exact (proj2 (own m picked) m t picked)]. intros self' v invoked.
  refine (proj1 (_ : call_safe st r) _ _ invoked).
  destruct (invoked_how _ _ _ _ _ _ invoked) as [(m & _ & picked & _)|(is_add & none & y & _ & summed & _)];
    [exact (own m picked)|].
  refine (listed [] (Some add_contract) (in_or_app _ _ _ (or_intror _)) (fun _ _ => Forall_nil _) _);
    rewrite is_add.
  - rewrite (proj2 (existsb_exists _ _)); [exact (or_introl eq_refl)|].
    exists (class_of self). split; [exact (adds_class _ _ _ summed)|]. rewrite may, none. reflexivity.
  - intros c. exact (from_some (fun c => keeps p a c method_add self values) (add_keeps _ _ none)).
Qed.

End Call.

Definition check_call (known : source) (id : positive) (ways : list way) : checker := fun cx aim todo st =>
  match todo with
  | Do (Call result rc only f args) :: todo => check_ways cx aim todo result rc only f args known id ways st
  | _ => false
  end.

Lemma call_sound known id ways : sound (check_call known id ways).
Proof.
  intros cx aim [|[[|result rc only f args| | | |]|] todo] st; try exact untrue.
  intros passes trusted bound r s described.
  apply (safe_by_inside _ _ _ _ _ _ (describes_low _ _ _ _ _ described)). intros allowed.
  destruct (ways_sound _ _ _ _ _ _ _ _ _ _ trusted _ _ _ _ _ passes described allowed) as [ends peak].
  split; [|exact peak]. intros self' v invoked. destruct (ends _ _ invoked) as (back & done & rest).
  exact (conj back (conj rest done)).
Qed.

Definition Dispatch known id ways : plan := Rule _ (call_sound known id ways).
