//! Bounds on time, runs without end and explosions: against real runs, and edited into false claims.

use crate::language::run::{Choices, Limits, Machine, Value};
use crate::{Criterion, Findings, Verdict, tests::generate};
use num_bigint::BigUint;

use crate::tests::support::coq::Reason::{CheckFails, Fault, OtherStatement};
use crate::tests::support::{coq, edited, load, signed_inputs};

fn main_with(commands: &str) -> String {
    format!("Class main {{ var N, X; local I; {commands} }}")
}

/// The certificate about time, whichever way the verdict is.
fn about_time(source: &str) -> String {
    Findings::for_time(&load(source), Criterion::Sharp, vec![]).proof().expect(source).linked()
}

/// Compares each bound with runs, and has Coq check the proofs of the first few programs.
fn holds_on_runs(write: fn(u64) -> String, seeds: u64, checked: u64) {
    let (mut compared, mut certificates) = (0, vec![]);
    for seed in 0..seeds {
        let (text, limits) = (write(seed), Limits::steps(20_000));
        let program = load(&text);
        let (found, machine) = (Findings::of(&program), Machine::new(&program));
        let bounds = &found.answer().bounds;
        for input in signed_inputs(&program, seed) {
            let sizes: Vec<BigUint> = input.iter().map(Value::size).collect();
            let (run, peak) = machine.run_with_peak(input, &mut Choices::new(vec![], seed), limits);
            let mut pairs = vec![(run.time.into(), found.time().at(&sizes))];
            if let Ok(finals) = run.result {
                let measured = finals.iter().map(Value::size).chain([peak]);
                let allowed = bounds
                    .attributes
                    .iter()
                    .chain([&bounds.peak])
                    .map(|it| it.as_ref().map(bounds.at(&sizes)));
                pairs.extend(measured.zip(allowed));
            }
            for (measured, allowed) in
                pairs.into_iter().filter_map(|(measured, allowed)| Some((measured, allowed?)))
            {
                assert!(
                    measured <= allowed,
                    "{measured} exceeds {allowed} at {sizes:?} in\n{text}"
                );
                compared += 1;
            }
        }
        if seed < checked {
            certificates.extend([found.proof(), found.time_refutation()].into_iter().flatten());
        }
    }
    assert!(compared > 12 * seeds, "only {compared} bounds were compared");
    coq::accepts_all(certificates);
}

#[test]
fn no_run_with_operators_exceeds_a_bound() {
    holds_on_runs(generate::integers, 40, 16);
}

#[test]
fn no_recursive_run_exceeds_a_bound() {
    holds_on_runs(generate::recursive, 16, 6);
}

#[test]
fn no_run_with_classes_exceeds_a_bound() {
    holds_on_runs(|seed| generate::rich(seed + 10), 14, 6);
}

#[test]
fn no_run_with_branches_exceeds_a_bound() {
    holds_on_runs(|seed| generate::branching(seed + 10), 14, 8);
}

#[test]
fn coq_rejects_a_time_bound_that_was_lowered_or_moved_to_an_endless_program() {
    let text = about_time(&main_with("while I < 2 * N { I := I + 1; }"));
    let stated = ("2 * size (input Source.N)", "size (input Source.N)");
    coq::rejects(&edited(&text, &[stated]), "time_bound", OtherStatement);
    coq::rejects(
        &edited(&text, &[stated, ("poly(#2 * Source.N)", "poly(Source.N)")]),
        "analysis_holds",
        Fault("(In_entry 1 Bound_too_low)"),
    );
    coq::rejects(
        &edited(&text, &[("I' + #1", "I' + #0")]),
        "analysis_holds",
        Fault("(In_entry 1 (Potential_not_kept 5 5))"),
    );
}

#[test]
fn a_certificate_holds_only_the_rules_that_it_cites() {
    let rules = |commands: &str| {
        let program = load(&main_with(commands));
        let files =
            Findings::for_time(&program, Criterion::Sharp, vec![]).proof().unwrap().library();
        let optional = ["Arrays", "Divisions", "LargestItems", "NodeCounts", "Numerals", "Phases"];
        Vec::from_iter(optional.into_iter().filter(|&name| files.iter().any(|it| it.name == name)))
    };
    assert_eq!(rules("while I < N { I := I + 1; X := X[I] / 2; }"), [""; 0]);
    assert_eq!(rules("while N > 0 { N := N / 2; }"), ["Divisions"]);
    assert_eq!(rules("while X.length > 0 { X := X[1..X.length]; }"), ["Arrays"]);
    assert_eq!(rules("while N > 0 { N := N + X; X := X - 1; }"), ["Phases"]);
}

#[test]
fn a_large_program_is_counted_from_its_text() {
    let classes: String =
        (0..60).map(|i| format!("f{i}() {{ this.f{0}(); this.f{0}(); }}\n", i + 1)).collect();
    let source = format!(
        "Class C {{ {classes} f60() {{ }} }} Class main {{ var N, X, V; loop N {{ X.add(N2); }} loop X {{ V.f0(); }} {} }}",
        "V := V;".repeat(40)
    );
    let source = source.replace("N2", "3");
    let program = load(&source);
    let proofs = [Criterion::Sharp, Criterion::Paper].map(|criterion| {
        Findings::new(&program, criterion, crate::findings::all_attributes(&program))
            .proof()
            .unwrap()
    });
    assert!(proofs.iter().all(|proof| proof.linked().contains("Counting.counted_time")));
    coq::accepts_all(proofs);
    coq::rejects(
        &edited(&about_time(&source), &[("Source.N]", "Source.N; Source.X]")]),
        "time_is_counted",
        CheckFails,
    );
}

#[test]
fn coq_rejects_each_refutation_once_its_program_is_harmless() {
    let endless = about_time(&main_with("while N > 0 { N := N + 1; }"));
    coq::rejects(
        &edited(&endless, &[("N + #1", "N - #1")]),
        "set_is_recurrent",
        Fault("Run_does_not_reach_first_location"),
    );
    let slow = about_time(&main_with(
        "X := 1; while N > 0 { X := 3 * X; N := N - 1; } while X > 0 { X := X - 1; }",
    ));
    coq::rejects(
        &edited(&slow, &[("#3 * X", "#1 * X")]),
        "explosion_holds",
        Fault("(Invariant_not_kept 2 2)"),
    );
    coq::rejects(
        &edited(&slow, &[("X := X - #1", "X := X * #0")]),
        "explosion_holds",
        Fault("(Pace_not_kept 3)"),
    );
    let large = Findings::of(&load(&main_with("while I < N { X := 3 * X; I := I + 1; }")))
        .proof()
        .unwrap()
        .linked();
    coq::rejects(
        &edited(&large, &[("#3 * X", "#3 + X")]),
        "explosion_holds",
        Fault("(Invariant_not_kept 2 2)"),
    );
    coq::rejects(
        &edited(&large, &[("I' + #1", "I' + #0")]),
        "explosion_holds",
        Fault("(Pace_not_kept 2)"),
    );
}

#[test]
fn each_kind_of_explosion_is_refuted_and_coq_agrees() {
    const CLASSES: &str = "Class Eps { positive() { return 0; } pred() { return 0; } }
        Class S { var P; positive() { return 1; } pred() { return P; } }
        Class Nil { more() { return 0; } }
        Class Cons { var H, T; more() { return 1; } tail() { return T; } }";
    let kinds = [
        "while L.more() { X.add(X); L := L.tail(); }",
        "while N.positive() { X.add(X); N := N.pred().pred(); }",
        "loop N { if B then { X.add(X); B := 0; } else B := 1; }",
        "X := 1; Y := 0; loop N { X.add(X); T := X; X := Y; Y := T; }",
        "X := 1; while N > 1 { X := X * N; N := N - 1; }",
        "X := 1; B := 1; while B <= N { X := X * B; B := B + 1; }",
        "X := 1; while L is Cons { X := X * L.H; L := L.T; }",
        "L := [0]; loop N { L := array(2 * L.length, 0); }",
        "L := new Cons(0, new Nil()); loop N { T := L; L := new Nil();
           while T is Cons { L := new Cons(0, new Cons(0, L)); T := T.T; } }",
    ];
    let refute = |commands: &str| {
        let program = load(&format!("{CLASSES} Class main {{ var N, B, L, T, X, Y; {commands} }}"));
        let found = Findings::of(&program);
        (found.verdict() == Verdict::Superpolynomial)
            .then(|| found.proof().unwrap())
            .ok_or(commands.to_owned())
    };
    let (proofs, missed): (Vec<_>, Vec<_>) = kinds.map(refute).into_iter().partition(Result::is_ok);
    assert!(missed.is_empty(), "{missed:#?}");
    coq::accepts_all(proofs.into_iter().flatten());
}
