(** * Programs of the classic fragment, as programs of the whole language *)

From Coq Require Import List NArith BinInt.
From OO Require Import Semantics.
From OO Require Classic.
Import ListNotations.

Fixpoint embed_expr (e : Classic.expr) : expr :=
  match e with
  | Classic.Read x => Read x
  | Classic.Numeral n => Apply (Number (Z.of_N n)) []
  | Classic.New c es => Apply (New c) (map embed_expr es)
  end.

Fixpoint embed (c : Classic.command) : command :=
  match c with
  | Classic.Assign x e => Assign x (embed_expr e)
  | Classic.Call result r only f args => Call result r only f (map embed_expr args)
  | Classic.Block cs => Block (map embed cs)
  | Classic.If e yes no => If (embed_expr e) (embed yes) (embed no)
  | Classic.Loop x body => Loop x (embed body)
  | Classic.While test e body => While (embed test) (embed_expr e) (embed body)
  end.

Definition embed_method (m : Classic.method) : method :=
  let (c, f, xs, ys, body, e) := m in Method c f xs ys (embed body) (embed_expr e).

(** The other way. What it makes of a construct outside the fragment does not matter. *)
Fixpoint lower_expr (e : expr) : Classic.expr :=
  match e with
  | Read x => Classic.Read x
  | Apply (Number z) _ => Classic.Numeral (Z.to_N z)
  | Apply (New c) es => Classic.New c (map lower_expr es)
  | _ => Classic.Numeral 0
  end.

Fixpoint lower_command (c : command) : Classic.command :=
  match c with
  | Assign x e => Classic.Assign x (lower_expr e)
  | Call result r only f args => Classic.Call result r only f (map lower_expr args)
  | Block cs => Classic.Block (map lower_command cs)
  | If e yes no => Classic.If (lower_expr e) (lower_command yes) (lower_command no)
  | Loop x body => Classic.Loop x (lower_command body)
  | While test e body => Classic.While (lower_command test) (lower_expr e) (lower_command body)
  | _ => Classic.Block []
  end.

Definition lower_method (m : method) : Classic.method :=
  let (c, f, xs, ys, body, e) := m in Classic.Method c f xs ys (lower_command body) (lower_expr e).

Definition lower (p : program) : Classic.program :=
  Classic.Program (map (fun entry => (fst entry, length (snd entry))) (classes p))
    (map lower_method (methods p)) (attributes p) (lower_command (main p)).

(** Lowering loses nothing. *)
Definition in_fragment (p : program) : Prop :=
  (methods p, inputs p, main p)
  = (map embed_method (Classic.methods (lower p)), attributes p, embed (Classic.main (lower p))).

Lemma lookup_embedded {p} c f :
  in_fragment p -> lookup p c f = option_map embed_method (Classic.lookup (lower p) c f).
Proof.
  intros same%(f_equal (fun triple => fst (fst triple))). cbn [fst] in same.
  unfold lookup, Classic.lookup. rewrite same. clear same.
  induction (Classic.methods (lower p)) as [|[d g xs ys body e] rest IH]; [reflexivity|].
  cbn. now destruct (andb _ _).
Qed.

Definition classic_load (r : receiver) : Classic.expr :=
  match r with Held x => Classic.Read x | This c xs => Classic.New c (map Classic.Read xs) end.

Lemma load_embedded r : load r = embed_expr (classic_load r).
Proof. destruct r; [reflexivity|]. cbn. now rewrite map_map. Qed.

Lemma classic_load_value s r : Classic.evaluate s (classic_load r) = Classic.load s r.
Proof. destruct r; [reflexivity|]. cbn. now rewrite map_map. Qed.

(** What an expression of the fragment evaluates to on the machine. *)
Fixpoint value_in (m : memory) (e : Classic.expr) : value :=
  match e with
  | Classic.Read x => get m x
  | Classic.Numeral n => Int (Z.of_N n)
  | Classic.New c es => build c (map (value_in m) es)
  end.

Lemma expr_induction (P : Classic.expr -> Prop) :
  (forall x, P (Classic.Read x)) -> (forall n, P (Classic.Numeral n)) ->
  (forall c es, Forall P es -> P (Classic.New c es)) -> forall e, P e.
Proof.
  intros read number object. fix go 1.
  intros [x|n|c es]; [apply read | apply number | apply object].
  induction es as [|e es IH]; constructor; [apply go | exact IH].
Qed.
