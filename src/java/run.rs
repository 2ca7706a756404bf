//! Runs of a translation that give Java's results.

use super::ir::Refusal;
use super::translation::Translation;
use super::version::{Aim, ROUND_BITS, Treatment};
use crate::language::diagnostic::Diagnostic;
use crate::language::program::{Program, VarId};
use crate::language::run::{Choices, Limits, Machine, Outcome, Value};

pub struct Run<'j> {
    /// The version that ran.
    pub program: &'j Program,
    pub outcome: Outcome,
    /// A warning at the first value that wraps.
    pub overflow: Option<Diagnostic>,
    /// Whether it has made up a value of a `Random` or a `Scanner`.
    pub is_made_up: bool,
}

impl Translation {
    /// The start of a run, from the inputs that are given. A class whose fields are given has been initialised.
    pub fn start(&self, mut given: Vec<Option<Value>>) -> Vec<Value> {
        let statics = || {
            let all = (self.unit.forms.parameters.len()..).zip(&self.unit.statics);
            all.filter(|_| !self.unit.is_main)
        };
        for (at, flag) in statics().filter(|it| it.1.is_flag) {
            let is_given =
                statics().any(|it| it.1.names[0] == flag.names[0] && given[it.0].is_some());
            given[at].get_or_insert(u64::from(is_given).into());
        }
        given.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// It runs a version that stops at an overflow, and only if that does, one that wraps.
    /// An error is a step at which the translation cannot tell what Java does.
    pub fn run(&self, inputs: &[Value], choices: &Choices, limits: Limits) -> Refusal<Run<'_>> {
        let on = |treatment| {
            let (program, mut choices) =
                (&self.rendering(self.uniform(Aim::Timed, treatment))?.program, choices.clone());
            let mut outcome = Machine::new(program).run(inputs.to_vec(), &mut choices, limits);
            let rounds = &outcome.charges >> ROUND_BITS;
            outcome.time -= u64::try_from(&rounds).unwrap_or_default();
            outcome.charges = outcome.charges - (&rounds << ROUND_BITS) + rounds;
            Refusal::Ok(Run { program, outcome, overflow: None, is_made_up: choices.has_made_up() })
        };
        let stop = |run: &Run| run.outcome.result.as_ref().err().map(|error| error.span);
        let mut run = on(Treatment::Failing)?;
        if let Some((span, of)) = stop(&run).and_then(|span| Some((span, self.operation_at(span)?)))
        {
            run = on(Treatment::Wrapped)?;
            let warning = Diagnostic::warning(format!("a value leaves the range of `{of}`"));
            run.overflow = Some(warning.label(span, "it wraps, as in Java"));
        }
        let unknown = |(span, why): (_, &str)| {
            Diagnostic::error("cannot tell what Java does in this run").label(span, why)
        };
        if let Some(span) = self.unit.seeded.filter(|_| run.is_made_up) {
            let error = unknown((span, "what this yields is not worked out"));
            return Err(error.note("--choose gives its values"));
        }
        if let Some(doubt) = self.doubts(Aim::Run).into_iter().find(|it| Some(it.0) == stop(&run)) {
            return Err(unknown((doubt.0, &doubt.1)));
        }
        for (x, value) in (0..).map(VarId).zip(run.outcome.result.iter_mut().flatten()) {
            *value = self.with_eps(x, value);
        }
        Ok(run)
    }
}
