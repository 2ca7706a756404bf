//! The prover, the simplifier and the search for counterexamples, with Coq as the judge of hints.

use crate::arithmetic::polynomial::{Claim, Inequality, Poly, falsify, prove, simplify};
use crate::certificate::layout::render;
use crate::certificate::lemma;
use crate::certificate::statements::{deep, numbered};
use crate::language::syntax::parse_polynomial;
use num_bigint::BigUint;

use crate::tests::support::coq;

const NAMES: [&str; 4] = ["A", "B", "C", "T"];

fn poly(text: &str) -> Poly {
    parse_polynomial(text, &NAMES.map(str::to_owned)).unwrap()
}

fn claim(text: &str) -> Claim {
    let (left, right) = text.split_once("<=").unwrap();
    Claim::new(poly(left), poly(right))
}

fn show(poly: &Poly) -> String {
    poly.show(&|x| NAMES[x as usize].to_owned())
}

fn random(dice: &mut fastrand::Rng, depth: u32) -> Poly {
    match dice.u8(..if depth == 0 { 4 } else { 10 }) {
        0 => Poly::constant(dice.u32(..3)),
        1..4 => Poly::var(dice.u32(..4)),
        4..6 => random(dice, depth - 1) + random(dice, depth - 1),
        6..8 => random(dice, depth - 1) * random(dice, depth - 1),
        _ => random(dice, depth - 1).max(random(dice, depth - 1)),
    }
}

fn coq_checks(claims: &[Claim]) {
    let mut text = "From Coq Require Import List NArith.\nFrom OO Require Import Statements Notations Compare.\n\
                    Import ListNotations.\n".to_owned();
    for claim in claims {
        let goal = claim.goal.show(&|x| NAMES[x as usize].to_owned());
        let hint = prove(claim).unwrap_or_else(|| panic!("no proof of {goal}"));
        let sides =
            |it: &Inequality| [&it.left, &it.right].map(|side| render(&deep(side, &numbered)));
        let given =
            Vec::from_iter(claim.given.iter().map(|it| format!("({})", sides(it).join(", "))));
        let (hint, given, goal) =
            (render(&lemma::hint(&hint)), given.join("; "), sides(&claim.goal).join(" "));
        text += &format!(
            "Goal proves ({hint}) [{given}] {goal} = true. Proof. vm_compute. reflexivity. Qed.\n"
        );
    }
    coq::accepts_text(&text, &["by_comparison"]);
}

#[test]
fn what_people_write_is_proved() {
    let claims = [
        "A + max(B, C) + T*max(B, C) <= A + (T + 1)*max(B, C)",
        "A*max(B, C) <= max(A*B, A*C)",
        "max(A*B, A*C) <= A*max(B, C)",
        "A*B <= max(A, B)^2",
        "A*B <= max(A^2, B^2)",
        "max(A, B)*max(B, C) <= max(A, B, C)^2",
        "max(A, B)*max(A, C) <= max(B, A)*max(C, A, 1)",
        "A + B <= 2*max(A, B)",
        "A + B + C <= max(2*A + 2*B, 2*C)",
        "2*A*B <= A^2 + B^2",
        "A*B + B*C + A*C <= A^2 + B^2 + C^2",
        "A <= A^2",
        "2*A <= A^2 + 1",
        "A + B*C <= (max(A, B, C) + 1)^2",
        "max(A, B) + max(B, C) + max(A, C) <= 2*(A + B + C)",
    ];
    coq_checks(&claims.map(claim));
}

#[test]
fn a_false_claim_gets_sizes_at_which_it_fails() {
    for text in
        ["A <= A*B", "A + B <= max(A, B)", "A^2 <= 1000000*A", "1 <= A", "A*B <= max(A, B) + 50"]
    {
        let claim = claim(text);
        assert_eq!(prove(&claim), None, "{text}");
        let sizes = falsify(&claim).unwrap_or_else(|| panic!("{text} was not falsified"));
        let at = |x: u32| sizes.iter().find(|size| size.0 == x).unwrap().1.clone();
        assert!(claim.goal.left.eval(&at) > claim.goal.right.eval(&at), "{text} at {sizes:?}");
    }
}

#[test]
fn bounds_are_written_as_a_person_would() {
    for (long, short) in [
        ("max(A, A + B, A + C)", "A + max(B, C)"),
        ("max(max(A, B), A, 0)", "max(A, B)"),
        ("(A + 0)*1 + A*A + A", "2*A + A^2"),
        ("max(A, A*A)", "A^2"),
        ("max(A, A*B)", "max(A, A*B)"),
        ("1 + max(A + B, max(A, B))", "A + B + 1"),
    ] {
        assert_eq!(show(&simplify(&poly(long))), short);
    }
}

#[test]
fn simplifying_keeps_the_value_and_can_be_proved() {
    let mut dice = fastrand::Rng::with_seed(1);
    let mut claims = vec![];
    for _ in 0..150 {
        let long = random(&mut dice, 3);
        let short = simplify(&long);
        for _ in 0..10 {
            let sizes = NAMES.map(|_| BigUint::from(dice.u8(..4)));
            let at = |x: u32| sizes[x as usize].clone();
            assert_eq!(long.eval(&at), short.eval(&at), "{} and {}", show(&long), show(&short));
        }
        claims.push(Claim::new(long, short));
    }
    coq_checks(&claims);
}

#[test]
fn a_power_too_large_to_multiply_out_is_left_undecided() {
    assert!(prove(&claim("A + B <= (A + B + 1)^20")).is_some());
    let huge = claim("A + B <= (A + B + 1)^1000");
    assert_eq!(prove(&huge), None);
    assert_eq!(simplify(&huge.goal.right), huge.goal.right);
}
