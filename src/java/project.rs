//! The Java files of one source, parsed once for any number of entries.

use super::classes::Classes;
use super::entry::{self, Entry};
use super::overflow::Watch;
use super::references::{self, Fault};
use super::translation::Translation;
use super::tree::{self, Node, Refusal};
use super::{effects, lower, print};
use crate::diagnostic::Diagnostic;
use crate::limits::with_deep_stack;
use crate::source::Source;
use crate::span::Span;

/// The syntax tree of each file, or why it has none.
pub struct Trees<'s>(Vec<(&'s str, Refusal<Node<'s>>)>);

pub struct Project<'s> {
    source: &'s Source,
    classes: Classes<'s>,
    pub entries: Vec<Entry<'s>>,
}

impl<'s> Trees<'s> {
    pub fn new(source: &'s Source) -> Self {
        Trees(
            source
                .files()
                .map(|(name, bytes)| {
                    (name, tree::parse(&source.text[bytes.clone()], bytes.start as u32))
                })
                .collect(),
        )
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter().filter_map(|it| it.1.as_ref().err())
    }
}

pub fn translate(source: &Source, entry: Option<&str>, watch: Watch) -> Refusal<Translation> {
    with_deep_stack(|| {
        let trees = Trees::new(source);
        // Any file could hold a subclass that a call reaches.
        trees.errors().next().cloned().map_or(Ok(()), Err)?;
        let project = Project::new(source, &trees);
        project.translate(entry::choose(&project.entries, entry)?, watch)
    })
}

/// The translation of a file as an archive keeps it. An error is one line.
pub fn translate_kept(
    name: &str,
    bytes: &[u8],
    entry: Option<&str>,
) -> Result<Translation, String> {
    let source = Source::decode_exactly(name, bytes).map_err(|error| error.to_string())?;
    translate(&source, entry, Watch::Not).map_err(|error| error.title)
}

impl<'s> Project<'s> {
    /// Leaves out the files that have no tree.
    pub fn new(source: &'s Source, trees: &'s Trees<'s>) -> Self {
        let folder = |name: &'s str| name.rsplit_once('/').map_or("", |it| it.0);
        let classes = Classes::new(
            trees.0.iter().filter_map(|(name, tree)| Some((tree.as_ref().ok()?, folder(name)))),
        );
        Project { source, entries: entry::all(&classes, source), classes }
    }

    pub fn translate(&'s self, entry: &Entry<'s>, watch: Watch) -> Refusal<Translation> {
        let mut translation = self.watching(entry, watch)?;
        if watch == Watch::Not && translation.could_overflow() {
            // It is longer, so it may be past a limit where the other is not.
            translation.scaled = self.watching(entry, Watch::Scaling).ok().map(|it| it.program);
        }
        Ok(translation)
    }

    fn watching(&'s self, entry: &Entry<'s>, watch: Watch) -> Refusal<Translation> {
        let (unit, operations) = lower::lower(&self.classes, entry.member, watch)?;
        let order = effects::callees_first(&unit)?;
        let effects = references::check(&unit, &order).map_err(|fault| match fault {
            Fault::Seen([shared, changed], seen) => self.seen(shared, changed, seen),
            Fault::Other(error) => error,
            Fault::Outlived(..) => unreachable!("the check tries again with a copy"),
        })?;
        Translation::new(
            self.source,
            entry,
            &unit,
            print::print(&unit, &effects, &order),
            operations,
        )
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
