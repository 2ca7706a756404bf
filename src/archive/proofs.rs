//! The certificates that an archive keeps of one search: the answer, and all else that it proves.

use super::claims;
use super::manifest::{Options, Proof};
use crate::findings::{Criterion, Findings, Part, Question, Role, Verdict};
use crate::java::Translation;
use crate::language::program::Program;

/// A certificate that has no name yet.
pub struct Proved {
    pub proof: Proof,
    pub text: String,
    /// The text of its program, if that is a version of a translation.
    pub source: Option<String>,
}

/// The question that `options` ask.
pub fn question(program: &Program, options: &Options) -> Result<Question, String> {
    let only = if options.only.is_empty() { vec![] } else { claims::selected(program, options)? };
    Ok(Question {
        criterion: options.criterion,
        only,
        time: options.time,
        cost: options.cost,
        require: vec![],
    })
}

pub fn ask_java<'j>(java: &'j Translation, options: &Options) -> Result<Findings<'j>, String> {
    Findings::of_java(java, &question(&java.plain().program, options)?).map_err(|error| error.title)
}

/// The answer to the question of the findings, and what it rests on. There is none without one.
pub fn answer(findings: &Findings) -> Vec<Proved> {
    let asked = options(findings);
    let of_time = Options { only: vec![], time: true, cost: false, ..asked.clone() };
    if !findings.certifies() {
        let (options, refutation) = match asked.time || asked.cost {
            true => (Options { only: asked.only, ..of_time }, findings.time_refutation_part()),
            false => (asked, findings.refutation_part()),
        };
        return Vec::from_iter(refutation.map(|part| Proved::new(findings, options, part)));
    }
    let mut last = asked;
    let each = findings.proved_parts().into_iter().map(|part| {
        match part.role {
            Role::Answer => last.cost &= !part.certificate.costs.is_empty(),
            Role::Time => last = of_time.clone(),
            Role::Cost => last = Options { time: false, cost: true, ..of_time.clone() },
            Role::Least => {
                last = Options { time: false, cost: true, least: true, ..of_time.clone() }
            }
            Role::Range | Role::CostRange => last.range = true,
        }
        Proved::new(findings, last.clone(), part)
    });
    each.collect()
}

/// What the findings prove besides: the refutation of what was not asked about, and the bounds
/// that hold although the answer is no.
pub fn besides(findings: &Findings) -> Vec<Proved> {
    let (criterion, asked) = (findings.criterion, options(findings));
    let other = match asked.time {
        false => findings.time_refutation_part().map(|it| (it, vec![])),
        true if findings.asks_sizes() => findings.refutation_part().map(|it| (it, findings.only())),
        true => None,
    };
    let mut all = Vec::from_iter(other.map(|(refutation, only)| {
        Proved::new(
            findings,
            Options { criterion, only, time: !asked.time, cost: false, range: false, least: false },
            refutation,
        )
    }));
    if !findings.certifies() {
        let mut only = findings.attributes.clone();
        only.retain(|&x| findings.asks_sizes() && findings.answer().certifies(&[x]));
        let time = only.is_empty();
        let rest = (!time || findings.time().bound().is_some())
            .then(|| findings.again(&Question { criterion, only, time, ..Question::default() }));
        all.extend(rest.flatten().filter(Findings::certifies).iter().flat_map(answer));
        if (time || asked.time) && findings.cost().searched().is_some() {
            let cost = findings.again(&Question { criterion, cost: true, ..Question::default() });
            all.extend(cost.filter(Findings::certifies).iter().flat_map(answer));
        }
    }
    all
}

fn options(findings: &Findings) -> Options {
    let (time, cost, main) = (findings.asks_time(), findings.asks_cost(), &findings.program.main);
    let named = findings.attributes.iter().map(|&x| main.variable(x).name.clone());
    let only = if time || cost {
        named.filter(|_| findings.asks_sizes()).collect()
    } else {
        findings.only()
    };
    Options { criterion: findings.criterion, only, time, cost, range: false, least: false }
}

impl Proved {
    fn new(
        findings: &Findings,
        options: Options,
        Part { certificate, rendering, holds_up_to, .. }: Part,
    ) -> Proved {
        let (shared, theorems) = claims::describe(findings.program, &certificate);
        let is_refutation = theorems.iter().any(|theorem| theorem.claim.refutes());
        let verdict = if is_refutation { Verdict::Superpolynomial } else { Verdict::Polynomial };
        let (version, source) =
            rendering.map(|it| (it.version.to_string(), it.text.clone())).unzip();
        let proof =
            Proof { name: String::new(), options, version, holds_up_to, verdict, shared, theorems };
        Proved { proof, text: certificate.linked(), source }
    }

    /// What sets its name apart from that of its program.
    pub fn suffix(&self) -> &'static str {
        match &self.proof.options {
            Options { least: true, .. } => "least",
            Options { range: true, cost: true, .. } => "cost_range",
            Options { range: true, .. } => "range",
            Options { cost: true, .. } => "cost",
            Options { time: true, .. } => "time",
            Options { criterion: Criterion::Paper, .. } => "paper",
            Options { only, .. } if !only.is_empty() => "only",
            _ => "sizes",
        }
    }
}
