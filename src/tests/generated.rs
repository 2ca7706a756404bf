//! Seeded programs: no run exceeds its bound, and Coq accepts every certificate.

use num_bigint::BigUint;

use crate::language::program::VarId;
use crate::language::run::{Choices, Limits, Machine};
use crate::{Criterion, Findings, analysis::weights, tests::generate};

use crate::tests::support::{coq, load};

const KINDS: [fn(u64) -> String; 3] = [generate::loops, generate::branching, generate::rich];

#[test]
fn no_run_exceeds_its_bound() {
    let limits = Limits::steps(20_000);
    let mut compared = 0;
    for (generate, seed) in KINDS.into_iter().flat_map(|kind| (0..80).map(move |seed| (kind, seed)))
    {
        let text = generate(seed);
        let program = load(&text);
        let bounds = weights::analyse(&program).answer.bounds;
        for input in crate::tests::support::inputs(&program, seed) {
            let sizes: Vec<BigUint> = input.iter().map(|value| value.size()).collect();
            let (run, peak) =
                Machine::new(&program).run_with_peak(input, &mut Choices::default(), limits);
            let Ok(values) = run.result else { continue };
            let at = bounds.at(&sizes);
            let finals = values.iter().map(|value| value.size()).zip(&bounds.attributes);
            for (size, bound) in finals.chain([(peak, &bounds.peak)]) {
                let Some(bound) = bound else { continue };
                let shown = bounds.show(&program, bound);
                assert!(size <= at(bound), "{size} exceeds {shown} at {sizes:?} in\n{text}");
                compared += 1;
            }
        }
    }
    assert!(compared > 2_000, "only {compared} sizes were compared");
}

fn coq_accepts(generate: fn(u64) -> String, seeds: u64) {
    let certificate = |seed| {
        let program = load(&generate(seed));
        let found = weights::analyse(&program);
        let all = (0..).map(VarId).zip(&found.answer.bounds.attributes);
        let bounded: Vec<VarId> =
            all.filter(|(_, bound)| bound.is_some()).map(|(x, _)| x).collect();
        Findings::new(&program, Criterion::Sharp, bounded).certificate().unwrap()
    };
    coq::accepts_all((0..seeds).map(certificate));
}

#[test]
fn coq_accepts_the_certificates_of_nested_loops() {
    coq_accepts(generate::loops, 16);
}

#[test]
fn coq_accepts_the_certificates_of_branches() {
    coq_accepts(generate::branching, 16);
}

#[test]
fn coq_accepts_the_certificates_of_objects() {
    coq_accepts(generate::rich, 12);
}

#[test]
fn a_loop_that_is_never_left_does_not_make_every_bound_zero() {
    for guard in ["1", "Go"] {
        let program =
            load(&format!("Class main {{ var X, Go; Go := 1; while {guard} {{ skip; }} }}"));
        let bounds = weights::analyse(&program).answer.bounds;
        assert_eq!(bounds.show(&program, bounds.attributes[0].as_ref().unwrap()), "X");
    }
}
