//! Bounds on cost: against real runs, and edited into false claims.

use crate::findings::Findings;
use crate::language::run::{Choices, Limits, Machine};
use crate::tests::generate;
use crate::tests::support::coq::Reason::Fault;
use crate::tests::support::{coq, edited, load, signed_inputs};

fn about_cost(source: &str) -> String {
    Findings::for_cost(&load(source)).certificate().expect(source).linked()
}

/// Compares each bound with runs, and has Coq check the first few. Yields how many programs have one.
fn holds_on_runs(write: fn(u64) -> String, seeds: u64, checked: usize) -> u64 {
    let (mut bounded, mut certificates) = (0, vec![]);
    for (seed, text) in (0..seeds).map(|seed| (seed, write(seed))) {
        let program = load(&text);
        let (found, machine) = (Findings::for_cost(&program), Machine::new(&program));
        let Some((bound, _)) = found.cost().searched() else { continue };
        for input in (0..4).flat_map(|round| signed_inputs(&program, seed + round)) {
            let run =
                machine.run(input.clone(), &mut Choices::new(vec![], seed), Limits::steps(20_000));
            let most = bound.value(&|measure| measure.on(&program, &input)).unwrap();
            assert!(run.cost() <= most, "{} exceeds {bound} in\n{text}", run.cost());
        }
        bounded += 1;
        certificates.extend((certificates.len() < checked).then(|| found.certificate().unwrap()));
    }
    coq::accepts_all(certificates);
    bounded
}

#[test]
fn no_loop_costs_more_than_its_bound() {
    let bounded = holds_on_runs(generate::integers, 40, 10);
    assert!(bounded >= 20, "{bounded}");
}

#[test]
fn no_recursion_costs_more_than_its_bound() {
    let bounded = holds_on_runs(generate::recursive, 36, 12);
    assert!(bounded >= 24, "{bounded}");
}

#[test]
fn coq_rejects_a_bound_whose_program_was_made_dearer() {
    let halving = about_cost(
        "Class main { var A; local N; N := A.length; while N > 0 { N := N / 2; charge 3; } }",
    );
    for (edit, fault) in
        [(("N / #2", "N - #2"), "(In_entry"), (("charge #3", "charge #4"), "(In_cost_bound")]
    {
        coq::rejects(&edited(&halving, &[edit]), "cost_holds", Fault(fault));
    }
}

#[test]
fn coq_rejects_a_summary_that_is_false() {
    let text = about_cost(
        "Class C { recursive copy(n) { if n <= 0 then return 0; return this.copy(n - 1) + 1; } }
         Class main { var N; local I; if N < 0 then fail; I := new C().copy(N); while I > 0 { I := I - 1; } }",
    );
    coq::rejects(
        &edited(&text, &[("return #0", "return #9")]),
        "cost_holds",
        Fault("(Invariant_not_kept"),
    );
}

#[test]
fn coq_rejects_a_memo_table_that_does_not_keep_its_results() {
    let text = about_cost(
        "Class Table { var T; recursive ways(n) { var a, b;
           if n < 2 then return 1;
           if T[n] == 0 then { a := this.ways(n - 1); b := this.ways(n - 2); T[n] := a + b + 7; }
           return T[n]; } }
         Class main { var N; local M, R; M := new Table(array(N + 1, 0)); R := M.ways(N); }",
    );
    assert!(text.contains("Memos.about"));
    coq::rejects(
        &edited(&text, &[("a + b + #7", "a + b - #7")]),
        "cost_holds",
        Fault("(Invariant_not_kept"),
    );
}
