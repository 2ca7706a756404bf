//! The Java files of one source, typed once for any number of entries.

use std::sync::Arc;

use super::entry::{self, Entry};
use super::ir::Refusal;
use super::javac::{Error, Javac, World};
use super::lower;
use super::passes::references::{self, Fault};
use super::passes::{effects, nulls};
use super::translation::{Integers, Translation};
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
            let mut unit =
                lower::lower(&self.worlds[entry.world], &self.source.text, entry.method)?;
            let order = effects::callees_first(&unit)?;
            nulls::separate(&mut unit)?;
            let effects = references::check(&unit, &order).map_err(|fault| match fault {
                Fault::Seen([shared, changed], seen) => self.seen(shared, changed, seen),
                Fault::Other(error) => error,
                Fault::Outlived(..) => unreachable!("the check tries again with a copy"),
            })?;
            Translation::new(self.source.clone(), entry, (unit, effects, order), integers)
        })
        .map_err(|error| with_encoding(&self.source, error))
    }

    fn seen(&self, shared: Span, changed: Span, seen: Span) -> Diagnostic {
        let places = [
            (shared, "a second reference is made"),
            (changed, "the object is changed"),
            (seen, "the change could be seen"),
        ];
        let error = Diagnostic::error(
            "a change that is seen through another reference is outside the Java subset",
        );
        let error = places.iter().fold(error, |error, (span, what)| {
            error
                .label(*span, format!("here {what}"))
                .note(format!("{}: {what}", self.source.place(span.start)))
        });
        error.note("give each holder a copy of its own, or keep the objects in an array and share their indices")
    }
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
