//! `@weight` and `@bound`, under both criteria.

use crate::certificate::Certificate;
use crate::findings::{Criterion, Findings, all_attributes};

use crate::tests::support::coq::Reason::CheckFails;
use crate::tests::support::{coq, load};

const MULTIPLY: &str = "loop N { X := X.add(A); }";

fn source(commands: &str) -> String {
    let class = "Class Box { var Item; get() { return Item; } }";
    format!("{class}\nClass main {{ var N, A, B, X;\n{commands} }}")
}

/// The certificates of both criteria, which hold this text and these further theorems.
#[track_caller]
fn certified(commands: &str, holds: &str, theorems: &[&str]) -> [Certificate; 2] {
    let program = load(&source(commands));
    [Criterion::Sharp, Criterion::Paper].map(|criterion| {
        let found = Findings::new(&program, criterion, all_attributes(&program));
        let certificate = found.certificate().expect(commands);
        assert!(certificate.linked().contains(holds), "no `{holds}` under {criterion:?}");
        for &theorem in theorems {
            let names = certificate.theorem_names();
            assert!(names.contains(&theorem.to_owned()), "no {theorem} under {criterion:?}");
        }
        certificate
    })
}

#[test]
fn a_weight_stands_as_written() {
    let commands = format!("@weight(T*A + N + A + B + X) {MULTIPLY}");
    coq::accepts_all(certified(&commands, ":= T * A + N + A + B + X.", &[]));
}

#[test]
fn a_weight_may_have_maxima_under_products_and_powers() {
    let commands = "@weight(N + X + (T + 1)*max(A, B)) loop N { X.add(A); A := B; X.add(B); }";
    let chain = "@weight(max(N, (T + 1)^2*A + (T + 1)*B + X)) loop N { B.add(A); X.add(B); }";
    let certificates =
        [certified(commands, "(T + 1) * N.max A B", &[]), certified(chain, "(T + 1) ^ 2 * A", &[])];
    coq::accepts_all(certificates.into_iter().flatten());
}

#[test]
fn a_weight_covers_a_while_a_nested_call_and_a_loop_in_a_branch() {
    let nested = "@weight(N + B + X + (T + 1)*A) loop N { X.add(A.get()); }";
    let mixed = format!("loop A {{ X.add(B); }} if B then @weight(T*A + N + A + B + X) {MULTIPLY}");
    let certificates = [
        certified("@weight(N + max(A, B, X)) while X { X := A; A := B; }", "N.max", &[]),
        certified(nested, "(T + 1) * A", &[]),
        certified(&mixed, "T * A + N", &[]),
    ];
    coq::accepts_all(certificates.into_iter().flatten());
}

#[test]
fn a_true_claim_is_a_theorem_as_written() {
    let claims = "@bound(X <= (N + 1)*(A + X) + N) @bound(A <= A^2) @bound(X <= (N + A + X)^2)";
    let theorems = ["claim_X", "claim_A", "claim_X'"];
    coq::accepts_all(certified(
        &format!("{claims} {MULTIPLY}"),
        "(N + 1) * (A + X) + N",
        &theorems,
    ));
}

#[test]
fn a_claim_below_the_papers_bound_is_still_proved() {
    coq::accepts_all(certified(
        &format!("@bound(X <= X + N*A) {MULTIPLY}"),
        "X + N * A",
        &["claim_X"],
    ));
}

#[test]
fn a_claim_is_proved_through_shared_parts() {
    let square = "N := X; A := 0; B := 0; loop N { A.add(X); } X := A;";
    coq::accepts_all(certified(
        &format!("@bound(X <= X^32 + 1) {}", square.repeat(5)),
        "32",
        &["claim_X"],
    ));
}

#[test]
fn a_claim_edited_into_a_false_one_is_rejected() {
    let [sharp, _] = certified(&format!("@bound(X <= X + 7*N*A) {MULTIPLY}"), "7 * size", &[]);
    let text = sharp.linked().replace("7 * size", "0 * size").replace("#7 * ", "#0 * ");
    coq::rejects(&text, "claim_X", CheckFails);
}
