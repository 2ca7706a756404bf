//! Coq rejects a certificate that was edited into something false.

use crate::findings::Findings;

use crate::tests::support::coq::Reason::{self, CheckFails, OtherStatement};
use crate::tests::support::{coq, load};

const MULTIPLY: &str = "Class main { var X1, X2, X3; loop X1 { X3 := X3.add(X2); } }";
const MOVE: &str = "
    Class Position { var X, Y; move(x, y) { X.add(x); Y.add(y); return X; } }
    Class main { var N, V, W; loop N { V.move(W, W); } }";

fn certificate(source: &str) -> String {
    Findings::of(&load(source)).certificate().unwrap().linked()
}

/// Makes each edit wherever it applies. Coq must then refuse `name` for this reason.
#[track_caller]
fn rejected(source: &str, edits: &[(&str, &str)], name: &str, reason: Reason) {
    let mut text = certificate(source);
    for (old, new) in edits {
        assert!(text.contains(old), "the certificate lacks {old}:\n{text}");
        text = text.replace(old, new);
    }
    coq::rejects(&text, name, reason);
}

#[test]
fn the_unedited_certificates_are_accepted() {
    for source in [MULTIPLY, MOVE] {
        coq::accepts_text(
            &certificate(source),
            &["polynomial_bound", "peak_bound", "some_run_finishes"],
        );
    }
}

#[test]
fn an_obligation_reads_as_in_the_paper() {
    let lemma = "forall T X2 X3, weight_X3 T X2 (theta_add X2 X3) <= weight_X3 (T + 1) X2 X3.";
    assert!(certificate(MULTIPLY).contains(lemma));
}

#[test]
fn an_edited_program() {
    rejected(MULTIPLY, &[("X3->add(X2)", "X3->add(X3)")], "results_hold", CheckFails);
    rejected(MOVE, &[("call Y->add(y)", "call Y->add(Y)")], "results_hold", CheckFails);
}

#[test]
fn an_edited_sup_interpretation() {
    // A lemma about a smaller theta still holds, but is not the one that the plan needs.
    rejected(
        MULTIPLY,
        &[("(y self : N) := self + y.", "(y self : N) := self.")],
        "results_hold",
        CheckFails,
    );
    rejected(
        MOVE,
        &[("(x y self : N) := self + x + y.", "(x y self : N) := self + x.")],
        "theta_move_receiver",
        CheckFails,
    );
    rejected(
        MOVE,
        &[("Source.move, poly($1 + $2 + $3)", "Source.move, poly($1 + $2)")],
        "sup_interpretations",
        CheckFails,
    );
}

#[test]
fn an_edited_weight() {
    rejected(MULTIPLY, &[(":= X3 + T * X2.", ":= X3 + T.")], "step_X3", CheckFails);
    rejected(MULTIPLY, &[(":= X3 + T * X2.", ":= X3 + X2 * T.")], "results_hold", CheckFails);
}

#[test]
fn an_edited_final_bound() {
    let stated = ("size (input Source.X1) * size (input Source.X2)", "size (input Source.X1)");
    rejected(MULTIPLY, &[stated], "bound_X3", OtherStatement);
    rejected(
        MULTIPLY,
        &[stated, ("Source.X1 * Source.X2", "Source.X1"), ("(X3 + X1 * X2)", "(X3 + X1)")],
        "results_hold",
        CheckFails,
    );
}

#[test]
fn an_edited_peak_bound() {
    let source = "Class main { var X, Y; Y := X; Y.add(X); Y := 0; }";
    rejected(
        source,
        &[("#2 * Source.X", "Source.X"), ("2 * size", "size")],
        "results_hold",
        CheckFails,
    );
}

/// Each lemma is replaced by a true one that says nothing.
#[test]
fn each_obligation_is_needed() {
    let text = certificate(MOVE);
    let obligations = text.find("* The obligations").unwrap()..text.find("* Machine data").unwrap();
    let lemmas = Vec::from_iter(
        text.match_indices("\nLemma ").map(|(at, _)| at).filter(|at| obligations.contains(at)),
    );
    assert!(lemmas.len() >= 6, "{text}");
    for at in lemmas {
        let end = at + text[at..].find("Qed.").unwrap() + "Qed.".len();
        let name = text[at..].split_whitespace().nth(1).unwrap();
        let is_about_theta = name.ends_with("_receiver") || name.ends_with("_result");
        coq::rejects(
            &format!(
                "{}\nLemma {name} : 0 <= 1. Proof. compare_routinely. Qed.{}",
                &text[..at],
                &text[end..]
            ),
            if is_about_theta { "sup_interpretations" } else { "results_hold" },
            CheckFails,
        );
    }
}

#[test]
fn an_obligation_that_was_taken_out() {
    let text = certificate(MULTIPLY);
    let cited = text.find("lemma(step_X3)").unwrap();
    let end = cited + text[cited..].find("By").unwrap();
    coq::rejects(&format!("{}{}", &text[..cited], &text[end..]), "results_hold", CheckFails);
}
