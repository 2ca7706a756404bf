//! What a survey says of one method, one program, or one file that cannot be read.

use std::path::Path;

use serde::Serialize;

use crate::cli::bounds::Summary;
use crate::cli::{Status, input};
use crate::language::diagnostic::Diagnostic;
use crate::language::source::{Source, printable};

#[derive(Serialize)]
pub struct Row {
    pub file: String,
    pub line: u32,
    pub name: String,
    /// Such as `util.Sort.max(int, int)`, which stays while lines move and parameters are renamed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub signature: Option<String>,
    #[serde(flatten)]
    pub outcome: Outcome,
    /// Each order that is required of it.
    pub requires: Vec<String>,
    pub complaints: Vec<Complaint>,
    /// Whether Coq has accepted its answer.
    pub checked: bool,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Outcome {
    Answered {
        parameters: Vec<String>,
        /// Only for JSON.
        #[serde(flatten)]
        summary: Option<Box<Summary>>,
        /// The cost, and unless that alone was sought, time and the peak.
        #[serde(skip)]
        cells: Vec<String>,
        /// What it counts as in the totals.
        #[serde(skip)]
        kind: &'static str,
    },
    Refused {
        refused: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        place: Option<String>,
    },
}

#[derive(Serialize)]
pub struct Complaint {
    pub rule: Rule,
    pub message: String,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Rule {
    Unmet,
    Exceeds,
    Unreadable,
    Worse,
    Endless,
    Unchecked,
}

impl Rule {
    /// That of a survey with such a complaint, unless it is only a warning.
    pub fn status(self) -> Option<Status> {
        match self {
            Rule::Unmet | Rule::Exceeds | Rule::Worse => Some(Status::No),
            Rule::Unreadable => Some(Status::BadInput),
            Rule::Unchecked => Some(Status::Tool),
            Rule::Endless => None,
        }
    }
}

impl Outcome {
    pub fn because(cause: impl Into<String>) -> Outcome {
        Outcome::Refused { refused: cause.into(), place: None }
    }

    pub fn of(source: &Source, error: &Diagnostic) -> Outcome {
        let place = error.labels.first().map(|label| source.place(label.0.start));
        Outcome::Refused { refused: error.title.clone(), place }
    }
}

impl Row {
    pub fn of_file(path: &Path, outcome: Outcome) -> Row {
        Row {
            file: printable(&input::name(path)),
            line: 1,
            name: printable(&path.file_stem().unwrap_or_default().to_string_lossy()),
            signature: None,
            outcome,
            requires: vec![],
            complaints: vec![],
            checked: false,
        }
    }

    /// For an error that is no method's own.
    pub fn of_error(source: &Source, error: &Diagnostic) -> Row {
        let at = error.labels[0].0.start;
        let row = Row::of_file(Path::new(source.file(at)), Outcome::of(source, error));
        Row { line: source.line_in_file(at), ..row }
    }

    pub fn complain(&mut self, rule: Rule, message: impl Into<String>) {
        self.complaints.push(Complaint { rule, message: message.into() });
    }

    pub fn has(&self, rule: Rule) -> bool {
        self.complaints.iter().any(|it| it.rule == rule)
    }

    /// Whether something is required of it, and it is shown to meet all that.
    pub fn meets(&self) -> bool {
        let faults = [Rule::Unmet, Rule::Exceeds, Rule::Unreadable];
        !self.requires.is_empty() && !faults.into_iter().any(|it| self.has(it))
    }

    pub fn status(&self) -> Option<Status> {
        self.complaints.iter().filter_map(|it| it.rule.status()).max()
    }

    /// Why it has no answer, with the place.
    pub fn refusal(&self) -> Option<String> {
        let Outcome::Refused { refused, place } = &self.outcome else { return None };
        Some(place.as_ref().map_or(refused.clone(), |place| format!("{refused} ({place})")))
    }

    /// A row without an answer meets no requirement, and has lost any bound that it had.
    pub fn judge_refusal(&mut self, earlier: Option<&str>) {
        let Some(refusal) = self.refusal() else { return };
        if !self.requires.is_empty() {
            let orders = self.requires.join(" and ");
            self.complain(Rule::Unmet, format!("not shown to meet {orders}: {refusal}"));
        }
        if let Some(order) = earlier {
            self.complain(Rule::Worse, format!("it was O({order}), and is now refused: {refusal}"));
        }
    }
}
