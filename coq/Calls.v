(** * Calls

    A call goes every way that the receiver's class allows, and each way ends
    in one of the outcomes of the method's contract. *)

From Coq Require Import List NArith.
From OO Require Import Semantics Statements Measure Table Compare Symbolic Reasons Safety Outcomes Sharp.
Import ListNotations.
Local Open Scope N_scope.

(** One outcome, taken as true with the ghosts [ks] and facts numbered from [id]. *)
Inductive case :=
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
  (Contract [1; 2] [] (Some (Const 0%N)) [Outcome [3] [Ghost 3; Ghost 3] [Le (size 3) (Add (size 1) (size 2))]])%positive.

Definition symbolic_load (b : binding) (r : receiver) : sym :=
  match r with Held x => look b x | This c xs => Make c (map (look b) xs) end.

Definition symbolic_back (b : binding) (r : receiver) (self : sym) : binding :=
  match r with Held x => enter b x self | This _ xs => enter_all b xs (parts self (length xs)) end.

Lemma value_load g b s r : stands_for g b s -> value g (symbolic_load b r) = load s r.
Proof. intros stands. destruct r; cbn; [apply stands | f_equal; now apply stands_looks]. Qed.

Lemma update_all_fields xs : forall s vs,
  update_all s xs (map (fun i => nth i vs eps) (seq 0 (length xs))) = update_all s xs vs.
Proof.
  induction xs as [|x xs IH]; intros s vs; [reflexivity|]. cbn [length seq]. rewrite <- seq_shift.
  cbn [map update_all hd tl]. rewrite map_map, <- (IH _ (tl vs)).
  destruct vs; cbn [nth hd tl]; f_equal. apply map_ext. now intros [].
Qed.

Lemma stands_back g b s r self : stands_for g b s -> stands_for g (symbolic_back b r self) (store_back s r (value g self)).
Proof.
  intros stands. destruct r; cbn; [now apply stands_enter|]. rewrite <- update_all_fields.
  generalize (stands_enter_all _ xs _ _ (parts self (length xs)) stands). now rewrite value_parts.
Qed.

Lemma low_update_all a bound xs : forall s vs, low a bound s ->
  (forall i k, bound = Some k -> measure a (nth i vs eps) <= k) -> low a bound (update_all s xs vs).
Proof.
  induction xs as [|x xs IH]; intros s vs before new; [exact before|]. apply IH.
  - apply (low_update _ _ _ _ _ before). destruct vs; apply (new O).
  - intros i. destruct vs; [destruct i; apply (new O) | apply (new (S i))].
Qed.

Lemma low_fields a bound xs s v : low a bound s -> (forall k, bound = Some k -> measure a v <= k) ->
  low a bound (update_all s xs (fields_of v)).
Proof. intros before new. apply (low_update_all _ _ _ _ _ before). intros i k <-%new. apply field_below. Qed.

Section Call.
Variables (cx : context) (aim : target) (todo : list task).
Variables (result : option var) (rc : receiver) (only : option (list class)) (f : method_name) (args : list expr).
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
              follows rest cx aim todo (with_slots st match result with Some x => enter back x v | None => back end)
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
  | Is t d _ => if same_sym t (symbolic_load (slots st) rc) then fun c => Pos.eqb c d &&& allows only c else allows only
  | _ => allows only
  end.

(** Each method that the call may reach: what that tells of the receiver, and its contract. *)
Definition candidates (st : state) (known : source) : list (list fact * option contract) :=
  let may := possible st known in
  let built_in c := may c &&& if lookup p c method_add then false else true in
  map (fun m => ([Is (symbolic_load (slots st) rc) (owner m) (length (own_attributes m))], contract_of cx (owner m) f))
      (filter (fun m => Pos.eqb (name m) f &&& may (owner m)) (methods p)) ++
  if Pos.eqb f method_add &&& existsb built_in [class_Eps; class_S; class_0; class_1]
  then [([], Some add_contract)] else [].

Definition check_ways (known : source) (id : positive) (ways : list way) (st : state) : bool :=
  all2 (fun w next => and_then (snd next) (check_way (assume_all id (fst next) st) w)) ways (candidates st known).

Variables (bound : option N) (s : store).
Hypothesis trusted : trusty cx.
Let self := load s rc.
Let values := map (evaluate s) args.

(** What has to hold once the call has changed its receiver to [self'] and yielded [v]. *)
Definition returned (st : state) (r : store) (self' v : object) : Prop :=
  let s' := store_result (store_back s rc self') result v in
  low a bound (store_back s rc self') /\ low a bound s' /\ all_safe p a bound todo (reached a bound aim st r) s'.

Lemma case_sound b c o st0 r0 st rb self' v : check_case b st c o = true ->
  leads a bound st0 r0 st s (fun g => stands_for g b rb) -> delivers a rb o [self'; v] -> returned st0 r0 self' v.
Proof.
  intros passes (r & after & known & stands) delivered. destruct c as [ks id first second|ks id ns chains rest]; cbn in passes.
  - apply and_then_true in passes as ([ss st1] & adopted & clashes).
    destruct (adopt_leads _ _ _ _ _ _ _ _ _ _ _ _ _ adopted known stands delivered) as (r1 & _ & holds%describes_true & _).
    destruct (clash_false _ _ _ _ holds _ _ clashes).
  - destruct (adopt _ _ _ _ _ _) as [[[|t [|u [|]]] st1]|] eqn:adopted; try discriminate.
    apply and_then_true in passes as (st2 & noted & [below passes]%both_true).
    destruct (adopt_leads _ _ _ _ _ _ _ _ _ _ _ _ _ adopted known stands delivered) as (r1 & after1 & known1 & results).
    destruct (notes_lead _ _ _ _ (proj1 trusted) _ _ _ noted known1) as (r2 & after2 & known2 & _).
    injection (results _ (after2 _ (own_world _ _ _ _ _ known2))) as self_is result_is.
    pose proof (fun t listed k => under_bound _ _ _ _ _ _ k known2
                  (object_under _ _ _ _ (describes_true _ _ _ _ _ known2) _ _ t below listed)) as small.
    assert (back : low a bound (store_back s rc self')).
    { rewrite <- self_is. destruct rc; [apply low_update | apply low_fields];
        (exact (describes_low _ _ _ _ _ known) || apply small; now left). }
    assert (done : low a bound (store_result (store_back s rc self') result v)).
    { destruct result; [|exact back]. rewrite <- result_is. apply (low_update _ _ _ _ _ back), small. now right; left. }
    split; [exact back|]. split; [exact done|]. apply (go_on _ _ _ _ _ _ _ _ _ (fun _ => True) passes trusted).
    exists r2. split; [intros g world; apply after, after1, after2, world|]. split; [|easy].
    apply (describes_store _ _ _ _ _ _ _ known2); [|exact done]. intros g world.
    injection (results g (after2 g world)) as <- <-. pose proof (describes_slots _ _ _ _ _ known2 g world).
    destruct result; [apply stands_enter|]; now apply stands_back.
Qed.

Definition call_safe (st : state) (r : store) : Prop :=
  (forall self' v, invokes p f self values self' v -> returned st r self' v) /\
  (forall m t, picks p f self values m -> visits p (code m) (frame m self values) t -> low a bound t).

Lemma way_sound w ct st0 r0 st : check_way st w ct = true ->
  leads a bound st0 r0 st s (fun _ => True) -> keeps p a ct f self values -> call_safe st0 r0.
Proof.
  intros ([b st1] & given & (st2 & noted & [below each]%both_true)%and_then_true)%and_then_true began [ends peaks].
  assert (ready : leads a bound st0 r0 st2 s (fun g => stands_for g b (call_world a ct self values))).
  { apply (leads_on _ _ _ _ _ _ _ _ _ _ began). intros r _ known _. eapply leads_on.
    - apply (names_leads _ _ (proj1 trusted) _ _ _ _ (update_all blank (inputs ct) (self :: values)) _ _ _ _ given known).
      intros g stands%(describes_slots _ _ _ _ _ known).
      replace (self :: values) with (map (value g) (symbolic_load (slots st) rc :: map (symbolic (slots st)) args)).
      + apply stands_enter_all, stands_empty.
      + cbn [map]. rewrite map_map. f_equal; [now apply value_load | apply map_ext; intros e; now apply value_symbolic].
    - intros r1 _ known1 stands. apply (leads_weaken _ _ _ _ _ _ _ _ (notes_lead _ _ _ _ (proj1 trusted) _ _ _ noted known1)).
      intros g world _. now apply stands. }
  split.
  - intros self' v (o & listed & delivered)%ends. destruct (all2_in _ _ _ _ each listed) as (c & _ & passes).
    exact (case_sound _ _ _ _ _ _ _ _ _ passes ready delivered).
  - intros m t picked inside k x. destruct ready as (r & _ & known & stands). apply (under_bound _ _ _ _ _ _ _ known).
    intros top watched. destruct (peak ct) as [own|]; [|now rewrite watched in below].
    apply (N.le_trans _ _ _ (peaks m t picked inside _ x eq_refl)). unfold denote at 1.
    edestruct (@cases_reach sym) as (c & listed & ->). fold (denote a (call_world a ct self values)).
    rewrite <- (denote_instance _ _ _ _ c (stands _ (own_world _ _ _ _ _ known))).
    exact (all_under_true _ _ _ _ (describes_true _ _ _ _ _ known) _ _ _ _ below (in_map _ _ _ listed) watched).
Qed.

Lemma adds_class u w v : adds u w v -> In (class_of u) [class_Eps; class_S; class_0; class_1].
Proof.
  intros [m _|[|[] ds] _]; cbn; auto. induction m as [|m _] using N.peano_ind; [auto|]. rewrite unary_succ. auto.
Qed.

Lemma add_keeps u vs : lookup p (class_of u) method_add = None -> keeps p a add_contract method_add u vs.
Proof.
  intros none. split; [|intros m t [found _]; congruence].
  inversion 1 as [? ? ? m ? [found _]|? y ? _ summed]; subst; [congruence|].
  eexists. split; [now left|]. exists [v]. repeat constructor. exact (measure_adds _ _ _ _ (proj1 trusted) summed).
Qed.

Lemma ways_sound known id ways st r : check_ways known id ways st = true -> describes a bound st r s ->
  allows only (class_of self) = true -> call_safe st r.
Proof.
  intros each described allowed. pose proof (describes_true _ _ _ _ _ described) as holds.
  assert (may : possible st known (class_of self) = true).
  { unfold possible. generalize (recall_true _ _ _ _ holds known). destruct (recall a st known); auto.
    destruct (same_sym _ _) eqn:hit; auto. apply same_sym_eq in hit as ->. intros [<- _].
    now rewrite (value_load _ _ _ rc (proj1 holds)), Pos.eqb_refl. }
  assert (listed : forall fs ct, In (fs, ct) (candidates st known) -> always st r (fun g => Forall (is_true a g) fs) ->
                   (forall c, ct = Some c -> keeps p a c f self values) -> call_safe st r).
  { intros fs ct (w & _ & (c & found & passes)%and_then_true)%(all2_in _ _ _ _ each) told kept.
    apply (way_sound _ _ _ _ _ passes); [|now apply kept]. apply leads_assume, (leads_here _ _ _ _ _ _ described).
    intros g world. split; [now apply told | exact I]. }
  assert (own : forall m, picks p f self values m -> call_safe st r).
  { intros m picked. pose proof picked as ([declared [same_name same_class%Pos.eqb_eq]%andb_prop]%find_some & arity & _).
    eapply listed.
    - apply in_or_app, or_introl, in_map_iff. exists m. split; [reflexivity|].
      apply filter_In. now rewrite same_name, same_class.
    - intros g stands%(describes_slots _ _ _ _ _ described). constructor; [|constructor]. cbn [is_true].
      now rewrite (value_load _ _ _ rc stands).
    - rewrite same_class. intros c. exact (proj2 trusted _ _ _ _ _ picked). }
  split; [|intros m t picked; now apply (own m picked)]. intros self' v invoked. generalize invoked.
  inversion invoked as [? ? ? m ? picked|? y ? none summed is_add]; [now apply (own m picked)|].
  rewrite is_add. replace [y] with values. apply (listed [] (Some add_contract)); [|constructor|].
  - apply in_or_app. right. rewrite <- is_add, (proj2 (existsb_exists _ _)); [now left|].
    exists (class_of self). split; [exact (adds_class _ _ _ summed) | now rewrite may, none].
  - intros c [= <-]. rewrite <- is_add. now apply add_keeps.
Qed.

End Call.

Definition check_call (known : source) (id : positive) (ways : list way) : checker := fun cx aim todo st =>
  match todo with
  | Do (Call result rc only f args) :: todo => check_ways cx aim todo result rc only f args known id ways st
  | _ => false
  end.

Lemma call_sound known id ways : sound (check_call known id ways).
Proof.
  intros cx aim [|[[|result rc only f args| | | |]|] todo] st; try discriminate. intros passes trusted bound r s described.
  pose proof (ways_sound _ _ _ _ _ _ _ _ _ _ trusted _ _ _ _ _ passes described) as called. split.
  - inversion 1; subst. now apply called.
  - inversion 1 as [|? ? ? ran|? ? ? ? ? ? m|? ? ? ? ? ? ? ran| | | | | | | |]; subst.
    + exact (describes_low _ _ _ _ _ described).
    + inversion ran; subst. now apply called.
    + eapply called; eassumption.
    + inversion ran as [|? ? ? ? ? ? ? ? allowed invoked| | | | | | | |]; subst. apply (proj1 (called allowed) _ _ invoked).
Qed.

Definition Dispatch known id ways : plan := Rule _ (call_sound known id ways).
