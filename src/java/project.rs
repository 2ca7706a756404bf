//! The Java files of one source, typed once for any number of entries.

use std::sync::Arc;

use super::entry::{self, Entry};
use super::ir::Refusal;
use super::javac::{Error, Javac, World};
use super::lower;
use super::passes::checked;
use super::translation::{Integers, Translation};
use crate::analysis::cost::Cost;
use crate::analysis::flow::Effort;
use crate::language::diagnostic::Diagnostic;
use crate::language::limits::deep;
use crate::language::source::Source;
use crate::language::span::Span;

pub struct Project {
    pub source: Arc<Source>,
    worlds: Vec<World>,
    pub entries: Vec<Entry>,
    /// For each file that does not parse, its first error.
    pub broken: Vec<Diagnostic>,
}

impl Project {
    /// With the name of an entry, others may be missing.
    pub fn read(source: Arc<Source>, javac: &Javac, entry: Option<&str>) -> Result<Project, Error> {
        let reply = javac.read(&source, entry.map(entry::own_name))?;
        let broken =
            reply.broken.iter().map(|fault| with_encoding(&source, fault.into())).collect();
        Ok(Project {
            entries: entry::all(&reply.worlds, &source),
            worlds: reply.worlds,
            broken,
            source,
        })
    }

    /// Where there is none, a syntax error is the likely cause.
    pub fn entry(&self, name: Option<&str>) -> Refusal<&Entry> {
        match self.broken.iter().find(|error| self.could_hold(error, name)) {
            Some(error) if entry::candidates(&self.entries, name).is_empty() => Err(error.clone()),
            _ => entry::choose(&self.entries, name, &self.source),
        }
    }

    /// Whether the file of this error could hold a method of that name.
    pub fn could_hold(&self, error: &Diagnostic, name: Option<&str>) -> bool {
        let at = error.labels[0].0.start as usize;
        let file = self.source.files().find(|file| file.1.contains(&at) || file.1.end == at);
        file.is_none_or(|file| self.source.text[file.1].contains(name.map_or("", entry::own_name)))
    }

    pub fn translate(&self, entry: &Entry, integers: Integers) -> Refusal<Translation> {
        deep(|| {
            let unit = lower::lower(&self.worlds[entry.world], &self.source.text, entry.method)?;
            let (copying, indexed) = checked::versions(unit)?;
            let translated =
                |versions| Translation::new(self.source.clone(), entry, versions, integers);
            Ok(better(translated(copying)?, indexed.and_then(|it| translated(it).ok())))
        })
        .map_err(|error| with_encoding(&self.source, error))
    }
}

/// The search knows more of a list than of an array that holds one, so the second is taken only for a lower order.
fn better(copying: Translation, indexed: Option<Translation>) -> Translation {
    let order = |it: &Translation, effort: Effort| {
        Some(Cost::search(&it.plain().program, effort).bounded()?.order.clone())
    };
    let is_lower = |it: &Translation| {
        let known = order(&copying, Effort::WHOLE);
        known.as_ref().is_none_or(|its| !its.is_constant())
            && order(it, Effort::FAIR)
                .is_some_and(|own| known.is_none_or(|its| !its.is_within(&own)))
    };
    indexed.filter(is_lower).unwrap_or(copying)
}

/// An error of javac's at bytes that could not be decoded has those as its cause.
fn with_encoding(source: &Source, error: Diagnostic) -> Diagnostic {
    let line = |label: &(Span, String)| &source.text[source.line_range(source.line(label.0.start))];
    let code = error.labels.first().map(line).and_then(|line| line.split("//").next());
    match code.is_some_and(|it| it.contains(char::REPLACEMENT_CHARACTER)) && error.title.starts_with("does not compile") {
        true => error.note("this line holds bytes that are not UTF-8: the file has another encoding; save it as UTF-8"),
        false => error,
    }
}
