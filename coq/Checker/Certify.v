(** * The sharp criterion for a program with methods *)

From OO Require Import Checks Results Methods MainBody.

Theorem certify p a methods rs proof :
  (let? cx := prepare p a methods in check_main cx rs proof) = true -> certified p rs.
Proof.
  intros (cx & (valid & <- & _)%prepare_sound & passes)%and_then_true.
  apply (main_sound passes valid).
Qed.
