//! The files of a folder that a translation rests on, which are all that an archive keeps of it.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::javac::{Error, Javac};
use super::project::Project;
use super::translation::Translation;
use crate::language::source::Source;

/// One text with those files, named as from `folder`, whose translation is the same.
/// There is none if that needs more than the files, such as a constant from the class path.
pub fn excerpt(
    translation: &Translation,
    folder: &str,
    javac: &Javac,
) -> Result<Option<String>, Error> {
    let alone = Javac { class_path: None, ..javac.clone() };
    let files = Vec::from_iter(translation.source.files());
    let text = |at: usize| &translation.source.text[files[at].1.clone()];
    let mut kept = translation.unit.files.clone();
    loop {
        let each = kept.iter().map(|&at| {
            let name = files[at].0.strip_prefix(folder).unwrap_or(files[at].0);
            Source::new(
                name.trim_start_matches('/'),
                text(at).strip_suffix('\n').unwrap_or(text(at)),
            )
        });
        let source = Arc::new(Source::together("", &Vec::from_iter(each)));
        let project = Project::read(source.clone(), &alone, Some(&translation.entry))?;
        let again = project
            .entry(Some(&translation.entry))
            .and_then(|it| project.translate(it, translation.integers));
        if again.is_ok_and(|it| it.plain().text == translation.plain().text) {
            return Ok(Some(source.text.clone()));
        }
        // javac may need a class that the code only passes by, as in an overload that it does not call.
        let words = BTreeSet::from_iter(
            kept.iter().flat_map(|&at| text(at).split(|c: char| !c.is_alphanumeric() && c != '_')),
        );
        let is_named = |at: &usize| {
            files[*at].0.rsplit(['/', '.']).nth(1).is_some_and(|stem| words.contains(stem))
        };
        let before = kept.len();
        kept.extend(Vec::from_iter((0..files.len()).filter(is_named)));
        if kept.len() == before {
            return Ok(None);
        }
    }
}
