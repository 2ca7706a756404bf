//! What `oo2coq bounds` says of time, as text and as JSON.

use serde::Serialize;

use super::input::Input;
use super::json::{Keyed, Natural, Reason};
use super::output::beside;
use super::{java, witness};
use crate::analysis::time::TimeVerdict;
use crate::findings::Findings;
use crate::language::program::Program;
use crate::language::run::Start;

/// The most bytes that a value of a witness may take.
pub const PRINTED: usize = 20_000;

#[derive(Serialize)]
pub struct Summary {
    verdict: TimeVerdict,
    bound: Option<String>,
    degree: Option<Natural>,
    /// Only for Java.
    #[serde(skip_serializing_if = "Option::is_none")]
    holds_up_to: Option<Option<u64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<Reason>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Witness>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Witness {
    Endless(Endless),
    Runaway(witness::Witness),
}

/// A run without end.
#[derive(Serialize)]
pub struct Endless {
    inputs: Keyed<Option<String>>,
    choose: Vec<String>,
    repeat: Vec<String>,
    /// All that as the arguments of `oo2coq run`.
    run: Option<String>,
}

pub fn line(findings: &Findings) -> String {
    let (program, time) = (findings.program, findings.time());
    match (time.bound(), findings.endless().map(|endless| endless.start.words(program, PRINTED))) {
        (Some(bound), _) => {
            beside(time.parts().readable(program)(bound))
                + &java::range(findings.time_holds_up_to())
        }
        (_, Some(Some(words))) if !words.is_empty() => format!("endless, on {words}"),
        (_, Some(_)) => "endless".to_owned(),
        _ if findings.time_verdict() == TimeVerdict::Superpolynomial => {
            "superpolynomial".to_owned()
        }
        _ => "no bound found".to_owned(),
    }
}

impl Endless {
    pub fn new(program: &Program, start: &Start) -> Endless {
        let inputs = program
            .inputs()
            .iter()
            .zip(&start.inputs)
            .map(|(x, value)| (x.name.clone(), value.show(program, PRINTED)));
        let [choose, repeat] = [&start.choices, &start.repeated]
            .map(|values| values.iter().map(ToString::to_string).collect());
        Endless {
            inputs: Keyed(inputs.collect()),
            choose,
            repeat,
            run: start.words(program, PRINTED),
        }
    }
}

impl Summary {
    pub fn new(input: &Input, findings: &Findings) -> Summary {
        let (program, time) = (findings.program, findings.time());
        let witness =
            findings.endless().map(|it| Witness::Endless(Endless::new(program, &it.start)));
        let witness = witness.or_else(|| {
            Some(Witness::Runaway(witness::Witness::new(
                findings.measured(),
                findings.time_runaway()?,
            )))
        });
        Summary {
            verdict: findings.time_verdict(),
            bound: time.bound().map(|bound| time.show(program, bound)),
            degree: time.degree().map(Natural),
            holds_up_to: input.java().map(|_| time.bound().and(findings.time_holds_up_to())),
            reason: time.reason().map(|reason| Reason::new(&input.source, reason)),
            witness,
        }
    }
}
