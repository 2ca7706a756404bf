//! All that an archive does about Java.

use std::collections::BTreeMap;

use super::manifest::{Entry, Java};
use crate::certificate::{Certificate, names};
pub use crate::java::Translation;
use crate::java::translate_kept;
use crate::syntax::continues_name;
use crate::verdict::Findings;

impl Java {
    pub(super) fn of(translation: &Translation) -> Java {
        Java { entry: translation.entry.clone() }
    }

    /// Whether a stranger's text is safe to use as the name of an entry.
    pub(super) fn is_entry(name: &str) -> bool {
        name.chars().all(|c| continues_name(c) || ".$/@".contains(c))
    }

    /// The name that the program would like: that of the class and the method.
    pub(super) fn stem(&self) -> String {
        let start = self.entry.rmatch_indices('.').nth(1).map_or(0, |dot| dot.0 + 1);
        names::module(&self.entry[start..])
    }

    /// What the README says of the program.
    pub(super) fn described(&self, entry: &Entry) -> String {
        let (method, file) = (&self.entry, entry.written());
        format!(
            "It is the translation of `{method}` in [{file}]({file}), which is trusted; its first \
             lines say what it assumes."
        )
    }

    /// Today's translation of the Java that is kept in `file`.
    pub(super) fn translate(&self, file: &str, bytes: &[u8]) -> Result<Translation, String> {
        translate_kept(file, bytes, Some(&self.entry))
    }

    /// What `verify` asks of the Java among `files`. An error is a file, and what is wrong with it.
    pub(super) fn confirm(
        &self,
        entry: &Entry,
        files: &BTreeMap<String, Vec<u8>>,
    ) -> Result<(), (String, String)> {
        let (java, source) = (entry.written(), entry.source());
        let again = self.translate(&java, &files[&java]).map_err(|cause| (java.clone(), cause))?;
        if again.text.as_bytes() != files[&source] {
            return Err((source, format!("it is not the translation of `{java}`")));
        }
        Ok(())
    }
}

/// The certificate with what it has to say of Java, if it is about that.
pub fn annotated(
    java: Option<&Translation>,
    findings: &Findings,
    mut certificate: Certificate,
) -> Certificate {
    java.into_iter().for_each(|java| java.annotate(&mut certificate, findings));
    certificate
}
