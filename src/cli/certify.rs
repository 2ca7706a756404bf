//! The default command and `oo2coq refute`: a certificate, or why there is none.

use super::arguments::{Form, OneProgram, Search};
use super::input::{Input, explained};
use super::output::{self, Output};
use super::{Failure, Status};
use crate::analysis::time::TimeVerdict;
use crate::certificate::Certificate;
use crate::findings::{Findings, Question, Verdict};

pub fn certify(one: &OneProgram, search: &Search, form: &Form) -> Result<(), Failure> {
    let input = one.open()?;
    let certificate = positive(&input, &input.search(search)?)?;
    write(&one.output, form, &certificate)
}

pub fn refute(one: &OneProgram, time: bool, form: &Form) -> Result<(), Failure> {
    let input = one.open()?;
    let findings = input.ask(&Question { time, ..Question::default() })?;
    write(&one.output, form, &negative(&input, &findings)?)
}

fn write(output: &Output, form: &Form, certificate: &Certificate) -> Result<(), Failure> {
    output.write(if form.linked { certificate.linked() } else { certificate.standalone() })?;
    output.warn_unless_coq_accepts_name();
    Ok(())
}

/// The certificate of the bounds.
pub fn positive(input: &Input, findings: &Findings) -> Result<Certificate, Failure> {
    let certificate = findings.certificate().ok_or_else(|| no_bound(input, findings))?;
    warn_if_none_finishes(input, findings);
    Ok(certificate)
}

pub fn warn_if_none_finishes(input: &Input, findings: &Findings) {
    if findings.asks_sizes() && !findings.can_finish() {
        output::tell(&output::warning(&format!(
            "found no input on which `{}` finishes\nThe bounds on final sizes hold of every run \
             that finishes, but there may be none.",
            input.source.name
        )));
    }
}

/// The certificate that there is no bound.
pub fn negative(input: &Input, findings: &Findings) -> Result<Certificate, Failure> {
    let name = &input.source.name;
    if findings.asks_time() || findings.asks_cost() {
        return findings.time_refutation().or_else(|| findings.hang_certificate()).ok_or_else(|| {
            Status::No.because(match findings.time_verdict() {
                TimeVerdict::Polynomial => format!("cannot refute `{name}`: a polynomial bounds its time\n`oo2coq bounds` shows the bound."),
                _ => format!(
                    "cannot refute `{name}`: found no run without end, and no runs that outlast every polynomial\n`oo2coq bounds --time` says why no bound was found either."
                ),
            })
        });
    }
    findings.refutation_certificate().ok_or_else(|| {
        Status::No.because(match findings.verdict() {
            Verdict::Polynomial => format!(
                "cannot refute `{name}`: a polynomial bounds it\n`oo2coq bounds` shows the bounds."
            ),
            _ => format!(
                "cannot refute `{name}`: found no runs that outgrow every polynomial\nThe verdict \
                 is `unknown`; `oo2coq bounds` says why no bound was found either."
            ),
        })
    })
}

/// Why there is no certificate of the bounds, and what can be had instead.
pub fn no_bound(input: &Input, findings: &Findings) -> Failure {
    let answer = findings.answer();
    let reasons =
        findings.obstacles().filter(|_| findings.asks_sizes()).map(|obstacle| &obstacle.reason);
    let reasons = reasons.chain(findings.time().reason().filter(|_| findings.asks_time()));
    let reasons = reasons.chain(findings.asks_cost().then(|| findings.cost().reason()).flatten());
    let mut failure = explained(Status::No, &input.source, answer.failures.iter().chain(reasons));
    let mut note = |text: &str| failure.message += &output::note(text);
    if findings.endless().is_some() && !findings.asks_time() && !findings.asks_cost() {
        note(
            "some run never ends: `oo2coq refute --time` proves it, and `oo2coq archive --time` keeps that",
        );
    }
    match findings.verdict() {
        _ if !findings.asks_sizes() => return failure,
        Verdict::Polynomial => return failure,
        Verdict::Superpolynomial => note(
            "no polynomial bounds this program: `oo2coq bounds` shows runs that outgrow them all, \
             and `oo2coq refute` proves it",
        ),
        Verdict::Unknown => {
            note("the verdict is `unknown`: neither a bound nor a refutation was found")
        }
    }
    let bounded = findings.attributes.iter().filter(|&&x| answer.certifies(&[x]));
    let names: Vec<_> = bounded.map(|&x| input.program().main.variable(x).name.as_str()).collect();
    match names.len() {
        0 => {}
        1..=20 => note(&format!(
            "`--only {}` certifies the attributes that have a bound",
            names.join(",")
        )),
        count => {
            note(&format!("`--only` certifies any of the {count} attributes that have a bound"))
        }
    }
    if !findings.asks_time() && answer.failures.is_empty() && findings.time().bound().is_some() {
        note("`--time` certifies the time bound");
    }
    if !findings.asks_cost() && answer.failures.is_empty() && findings.cost().searched().is_some() {
        note("`--cost` certifies the bound on cost");
    }
    failure
}
