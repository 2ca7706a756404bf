//! Errors and warnings about a program, as data.

mod render;
pub(crate) mod spelling;

pub use render::render;

use crate::language::span::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// Something to tell the user about their program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    /// The cause, in one line.
    pub title: String,
    /// The text to underline. The first label is the place at fault.
    pub(crate) labels: Vec<(Span, String)>,
    /// Hints and further facts, shown under the source.
    pub notes: Vec<String>,
}

impl Diagnostic {
    pub(crate) fn error(title: impl Into<String>) -> Self {
        Self { severity: Severity::Error, title: title.into(), labels: vec![], notes: vec![] }
    }

    pub(crate) fn warning(title: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(title) }
    }

    pub(crate) fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    pub(crate) fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }
}

/// `1 argument`, `2 arguments`.
pub(crate) fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

/// `a`, `a and b`, or `a, b and c`, each in backquotes.
pub(crate) fn listed(names: &[String]) -> String {
    const SHOWN: usize = 6;
    let mut names: Vec<String> = names.iter().map(|name| format!("`{name}`")).collect();
    if names.len() > SHOWN {
        let more = names.split_off(SHOWN - 1).len();
        names.push(format!("{more} more"));
    }
    match names.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

/// The refusal of something that is past a limit, which is counted in `unit`.
pub(crate) fn exceeded(title: &str, span: Span, limit: usize, unit: &str) -> Diagnostic {
    Diagnostic::error(title).label(span, "").note(format!("the limit is {limit} {unit}"))
}
