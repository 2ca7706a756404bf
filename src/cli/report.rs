//! `oo2coq report`.

use super::arguments::Report;
use super::prover::check_one;
use super::{Failure, certify, cost, time};
use crate::findings::grouped;
use crate::prover;
use crate::report::{self, Check, Costing, Timing};

/// The page is written whatever the verdict, and with or without Coq. The status is the answer's.
pub fn report(arguments: &Report) -> Result<(), Failure> {
    let input = arguments.one.open()?;
    let findings = input.search(&arguments.search)?;
    let mut trouble = None;
    let check = match findings.proof() {
        None => Check::NotMade("there is no certificate to check".to_owned()),
        Some(_) if arguments.no_check => Check::NotMade("--no-check was given".to_owned()),
        Some(certificate) => {
            let theorems = certificate.theorem_names();
            match check_one(&arguments.prover, &certificate) {
                Ok(version) => Check::Accepted { version, theorems },
                Err(error @ (prover::Error::Missing | prover::Error::Unusable { .. }))
                    if !error.lacks_library() =>
                {
                    Check::NotMade("Coq was not found".to_owned())
                }
                Err(error) => Check::NotMade(trouble.insert(Failure::from(error)).cause.clone()),
            }
        }
    };
    let (polynomials, obligations) = findings.remarks();
    let runaway = if findings.asks_time() { findings.time_runaway() } else { findings.runaway() };
    let witness = runaway.map(|runaway| move |n| runaway.witness().at(&[n]));
    let timing = Timing {
        time: findings.time(),
        verdict: findings.time_verdict(),
        with_sizes: findings.asks_sizes(),
        choice: runaway.map_or(0, |it| it.witness().choice),
    };
    let is_cost_alone = !findings.asks_sizes() && !findings.asks_time();
    let costing = cost::is_notable(&input, &findings).then(|| Costing {
        cost: findings.cost(),
        verdict: findings.cost_verdict(),
        range: findings.cost_holds_up_to().map(grouped),
        least: findings.least(),
        is_tight: findings.is_tight(),
        hang: findings
            .overflow_hang()
            .and_then(|(it, program)| it.start.words(program, time::PRINTED)),
    });
    arguments.one.output.write(report::page(
        &report::Findings {
            source: &input.source,
            program: &input.shown(findings.measured()),
            answer: findings.answer(),
            attributes: if findings.asks_sizes() { &findings.attributes } else { &[] },
            verdict: findings.verdict().name(),
            criterion: findings.criterion.name(),
            check,
            polynomials,
            obligations,
            witness: witness.as_ref().map(|inputs| inputs as _),
        },
        (!is_cost_alone).then_some(&timing),
        costing.as_ref(),
        input.java().map(|java| report::Java {
            entry: &java.entry,
            assumes: java.assumes(),
            is_exact: java.is_exact(),
            ranges: [findings.sizes_hold_up_to(), findings.time_holds_up_to()]
                .map(|it| it.map(grouped)),
        }),
    ))?;
    match trouble {
        Some(failure) => Err(failure),
        None if findings.certifies() => Ok(()),
        None => Err(certify::no_bound(&input, &findings)),
    }
}
