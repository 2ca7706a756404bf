//! The certificates that an archive keeps of one search: the answer, and all else that it proves.

use super::claims;
use super::java::{Translation, annotated};
use super::manifest::{Options, Proof};
use crate::certificate::Certificate;
use crate::program::Program;
use crate::verdict::{Criterion, Findings, Verdict};

/// A certificate that has no name yet.
pub struct Proved {
    pub proof: Proof,
    pub text: String,
}

/// The findings for the question that `options` ask.
pub fn ask<'p>(program: &'p Program, options: &Options) -> Result<Findings<'p>, String> {
    let selected = claims::selected(program, options)?;
    Ok(match (options.time, options.only.is_empty()) {
        (false, _) => Findings::new(program, options.criterion, selected),
        (true, true) => Findings::for_time(program, options.criterion, vec![]),
        (true, false) => Findings::for_time(program, options.criterion, selected),
    })
}

/// The answer to the question of the findings, if they have one.
pub fn answer(findings: &Findings, java: Option<&Translation>) -> Option<Proved> {
    Some(Proved::new(findings, question(findings), findings.proof()?, java))
}

/// What the findings prove besides: the refutation of what was not asked about, and the bounds
/// that hold although the answer is no.
pub fn besides(findings: &Findings, java: Option<&Translation>) -> Vec<Proved> {
    let (program, criterion, asked) = (findings.program, findings.criterion, question(findings));
    let other = match asked.time {
        false => findings.time_refutation().map(|it| (it, vec![])),
        true if findings.asks_sizes() => {
            findings.refutation_certificate().map(|it| (it, findings.only()))
        }
        true => None,
    };
    let mut all = Vec::from_iter(other.map(|(refutation, only)| {
        Proved::new(findings, Options { criterion, only, time: !asked.time }, refutation, java)
    }));
    if !findings.certifies() {
        let mut bounded = findings.attributes.clone();
        bounded.retain(|&x| findings.asks_sizes() && findings.answer().certifies(&[x]));
        let rest = match bounded.is_empty() {
            false => Some(Findings::new(program, criterion, bounded)),
            true => findings.time().bound().map(|_| Findings::for_time(program, criterion, vec![])),
        };
        all.extend(rest.filter(Findings::certifies).and_then(|rest| answer(&rest, java)));
    }
    all
}

fn question(findings: &Findings) -> Options {
    let (time, main) = (findings.asks_time(), &findings.program.main);
    let named = findings.attributes.iter().map(|&x| main.variable(x).name.clone());
    let only =
        if time { named.filter(|_| findings.asks_sizes()).collect() } else { findings.only() };
    Options { criterion: findings.criterion, only, time }
}

impl Proved {
    fn new(
        findings: &Findings,
        options: Options,
        certificate: Certificate,
        java: Option<&Translation>,
    ) -> Proved {
        let certificate = annotated(java, findings, certificate);
        let (shared, theorems) = claims::describe(findings.program, &certificate);
        let is_refutation = theorems.iter().any(|theorem| theorem.claim.refutes());
        let verdict = if is_refutation { Verdict::Superpolynomial } else { Verdict::Polynomial };
        let proof = Proof { name: String::new(), options, verdict, shared, theorems };
        Proved { proof, text: certificate.linked() }
    }

    /// What sets its name apart from that of its program.
    pub fn suffix(&self) -> &'static str {
        match &self.proof.options {
            Options { time: true, .. } => "time",
            Options { criterion: Criterion::Paper, .. } => "paper",
            Options { only, .. } if !only.is_empty() => "only",
            _ => "sizes",
        }
    }
}
