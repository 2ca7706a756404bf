//! `oo2coq report`.

use super::arguments::Report;
use super::prover::compile_library;
use super::{Failure, certify};
use crate::prover;
use crate::report::{self, Check, Timing};
use crate::runaway::Runaway;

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
            let checked = arguments.prover.workspace().and_then(|workspace| {
                compile_library(&workspace, &[&certificate])?;
                workspace
                    .check(&certificate.on_volumes(), &theorems)
                    .map(|()| workspace.coq.version)
            });
            match checked {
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
    let witness = runaway.map(|runaway| move |n| runaway.at(n));
    let timing = Timing {
        time: findings.time(),
        verdict: findings.time_verdict(),
        with_sizes: findings.asks_sizes(),
        choice: runaway.map_or(0, Runaway::choice),
    };
    arguments.one.output.write(report::page_with_time(
        &report::Findings {
            source: &input.source,
            program: &input.shown(),
            answer: findings.answer(),
            attributes: if findings.asks_sizes() { &findings.attributes } else { &[] },
            verdict: findings.verdict().name(),
            criterion: findings.criterion.name(),
            check,
            polynomials,
            obligations,
            witness: witness.as_ref().map(|inputs| inputs as _),
        },
        Some(&timing),
    ))?;
    match trouble {
        Some(failure) => Err(failure),
        None if findings.certifies() => Ok(()),
        None => Err(certify::no_bound(&input, &findings)),
    }
}
