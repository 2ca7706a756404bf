//! The search for one row, and how its answer stands to what is required and to what it was.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::row::{Outcome, Row, Rule};
use super::since::Earlier;
use crate::analysis::cost::CostVerdict;
use crate::analysis::time::TimeVerdict;
use crate::certificate::Certificate;
use crate::cli::bounds::Summary;
use crate::cli::input::Input;
use crate::cli::{Failure, cost};
use crate::findings::{Findings, Question, grouped};
use crate::java::{Integers, Project};
use crate::language::diagnostic::Diagnostic;
use crate::language::limits::with_deep_stack;
use crate::language::program::{CostBound, CostOrder};
use crate::language::span::Span;
use crate::system::parallel;

/// A longer bound is shown by its order.
const WIDTH: usize = 40;

/// What is the same for each job.
pub struct Settings {
    pub question: Question,
    pub integers: Integers,
    pub require: Option<String>,
    pub patience: Duration,
    pub wants_json: bool,
    pub wants_proofs: bool,
}

#[derive(Clone)]
pub struct Job {
    pub subject: Subject,
    pub earlier: Option<Earlier>,
    pub settings: Arc<Settings>,
}

#[derive(Clone)]
pub enum Subject {
    Program(PathBuf),
    /// With its number among the entries, and the place of each order that its comment requires.
    Method(Arc<Project>, usize, Vec<Span>),
}

impl Job {
    /// A slow search, or a fault of ours, costs one row and not the table.
    pub fn run(&self) -> (Row, Option<Certificate>) {
        let (job, patience) = (self.clone(), self.settings.patience);
        let work =
            move || catch_unwind(AssertUnwindSafe(|| with_deep_stack(|| job.searched()))).ok();
        let cause = match parallel::within(patience, work) {
            Ok(Some(Some(done))) => return done,
            Ok(Some(None)) => "a bug in oo2coq; please report it".to_owned(),
            Ok(None) => format!("no answer within {patience:?}; --patience gives it longer"),
            Err(error) => format!("cannot start a search: {error}"),
        };
        self.refused(Outcome::because(cause))
    }

    fn row(&self, outcome: Outcome) -> Row {
        let mut row = match &self.subject {
            Subject::Program(path) => Row::of_file(path, outcome),
            Subject::Method(project, at, tags) => {
                let (source, entry) = (&project.source, &project.entries[*at]);
                Row {
                    line: source.line_in_file(entry.span.start),
                    name: entry.name.clone(),
                    signature: Some(entry.signature.clone()),
                    requires: tags.iter().map(|it| source.text[it.range()].to_owned()).collect(),
                    ..Row::of_file(Path::new(source.file(entry.span.start)), outcome)
                }
            }
        };
        row.requires.extend(self.settings.require.clone());
        row
    }

    fn refused(&self, outcome: Outcome) -> (Row, Option<Certificate>) {
        let mut row = self.row(outcome);
        row.judge_refusal(self.earlier.as_ref().and_then(Earlier::order));
        (row, None)
    }

    fn open(&self) -> Result<Input, Outcome> {
        match &self.subject {
            Subject::Program(path) => {
                Input::of_program(path).map_err(|it| Outcome::because(it.cause))
            }
            Subject::Method(project, at, tags) => project
                .translate(&project.entries[*at], self.settings.integers)
                .map(|translation| Input::of_java(translation).tagged(tags.clone()))
                .map_err(|error| Outcome::of(&project.source, &error)),
        }
    }

    fn searched(&self) -> (Row, Option<Certificate>) {
        let input = match self.open() {
            Ok(input) => input,
            Err(outcome) => return self.refused(outcome),
        };
        let findings = match input.ask(&self.settings.question) {
            Ok(findings) => findings,
            Err(failure) => return self.refused(Outcome::because(failure.cause)),
        };
        let parameters = self.parameters(&input);
        let change =
            self.earlier.as_ref().and_then(|it| change(it, &input, &findings, &parameters));
        let mut row = self.row(Outcome::Answered {
            parameters,
            summary: self.settings.wants_json.then(|| Summary::new(&input, &findings).into()),
            cells: cells(&input, &findings),
            kind: kind(&findings),
        });
        if findings.endless().is_some() {
            row.complain(Rule::Endless, cost::line(&findings));
        }
        judge(&mut row, &input, &findings, input.required(self.settings.require.as_deref()));
        change.into_iter().for_each(|message| row.complain(Rule::Worse, message));
        (row, self.settings.wants_proofs.then(|| findings.proof()).flatten())
    }

    /// The inputs that a caller knows by their position.
    fn parameters(&self, input: &Input) -> Vec<String> {
        let Subject::Method(project, at, _) = &self.subject else { return vec![] };
        let names = input.program().inputs().iter().map(|x| x.name.clone());
        names.filter(|name| name != "self").take(project.entries[*at].arity).collect()
    }
}

fn judge(
    row: &mut Row,
    input: &Input,
    findings: &Findings,
    required: Result<Vec<CostBound>, Failure>,
) {
    let required = match required {
        Ok(required) => required,
        Err(failure) => {
            let message = format!("the requirement cannot be read: {}", failure.cause);
            return row.complain(Rule::Unreadable, message);
        }
    };
    for (bound, unmet) in required.iter().filter_map(|it| Some((it, findings.unmet(it)?))) {
        let order = CostOrder::of(bound);
        if let Some(least) = findings.exceeding(bound) {
            let (own, inputs, place) = (least.order(), least.words(), line(input, &unmet));
            row.complain(
                Rule::Exceeds,
                format!("proved to exceed O({order}): it grows as {own} on {inputs}{place}"),
            );
            continue;
        }
        let message = match (findings.cost().order(), findings.cost_verdict()) {
            (_, CostVerdict::Endless) => format!("hangs, so it does not meet O({order})"),
            (Some(own), _) => {
                format!(
                    "not shown to meet O({order}): its bound is O({own}){}",
                    line(input, &unmet)
                )
            }
            _ => format!("not shown to meet O({order}): {}", why_none(input, findings)),
        };
        row.complain(Rule::Unmet, message);
    }
}

/// How the cost has got worse, if it has.
fn change(
    earlier: &Earlier,
    input: &Input,
    findings: &Findings,
    parameters: &[String],
) -> Option<String> {
    let old = earlier.order()?;
    let Some(now) = findings.cost().bounded() else {
        return Some(format!("it was O({old}), and now has {}", why_none(input, findings)));
    };
    let old = earlier.exceeded_by(&now.order, findings.program, parameters)?;
    let place = findings.unmet(&old.formula()).map(|it| line(input, &it)).unwrap_or_default();
    Some(format!("it was O({old}), and is now O({}){place}", now.order))
}

fn why_none(input: &Input, findings: &Findings) -> String {
    findings.cost().reason().map(|it| it.title.clone() + &line(input, it)).unwrap_or_default()
}

fn line(input: &Input, reason: &Diagnostic) -> String {
    let line = reason.labels.first().map(|label| input.source.line_in_file(label.0.start));
    line.map(|line| format!(" (line {line})")).unwrap_or_default()
}

fn kind(findings: &Findings) -> &'static str {
    match (findings.asks_cost(), findings.cost_verdict(), findings.time_verdict()) {
        (_, CostVerdict::Endless, _) => "endless",
        (true, CostVerdict::Bounded, _) => "cost bounded",
        (true, ..) => "no bound on cost found",
        (.., TimeVerdict::Polynomial) => "time bounded",
        (.., TimeVerdict::Superpolynomial) => "superpolynomial time",
        _ => "no time bound found",
    }
}

fn cells(input: &Input, findings: &Findings) -> Vec<String> {
    let range =
        |most: Option<u64>| most.map(|it| format!(" (up to {})", grouped(it))).unwrap_or_default();
    let place = |reason: Option<&Diagnostic>| reason.map(|it| line(input, it)).unwrap_or_default();
    let cost = cost::line(findings)
        + &range(findings.cost_holds_up_to())
        + &place(findings.cost().reason());
    if findings.asks_cost() {
        return vec![cost];
    }
    let (program, time, sizes) = (findings.program, findings.time(), &findings.answer().bounds);
    let has_parts = !time.parts().shared.is_empty() || !sizes.shared.is_empty();
    let short = |(bound, order): (String, Option<String>)| {
        order.filter(|_| bound.len() > WIDTH || has_parts).unwrap_or(bound)
    };
    let time = time.bound().map_or_else(
        || kind(findings).to_owned() + &place(time.reason()),
        |bound| short(time.parts().readable(program)(bound)) + &range(findings.time_holds_up_to()),
    );
    let peak = sizes.peak.as_ref().map_or("no bound found".to_owned(), |bound| {
        short(sizes.readable(program)(bound)) + &range(findings.sizes_hold_up_to())
    });
    vec![cost, time, peak]
}
