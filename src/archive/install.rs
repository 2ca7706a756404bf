//! The library alone as a Coq project, for certificates that leave it out.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;

use super::commit::Transaction;
use super::read;
use crate::certificate::library::{FILES, SILENCED, dependencies};
use crate::system::files::sha256;

/// Lists what was written, in the format of `sha256sum`, so that a later release may replace it.
const SUMS: &str = "SHA256SUMS";

/// Writes the project as a whole or not at all, and never over a file that someone else wrote or changed.
pub fn install_library(folder: &Path) -> Result<()> {
    let transaction = Transaction::begin(folder)?;
    let listing = read(folder, SUMS).unwrap_or_default();
    let listing = String::from_utf8_lossy(&listing);
    let lines = listing
        .lines()
        .filter_map(|line| line.split_once("  "))
        .filter(|(_, file)| !file.contains('/'));
    let old = lines.map(|(sum, file)| (file.to_owned(), sum.to_owned())).collect();

    let sources: Vec<_> = FILES.iter().map(|file| format!("{}.v", file.name)).collect();
    let rules = FILES.iter().map(|file| {
        let needs: String =
            dependencies(file.text).iter().map(|name| format!(" {name}.vo")).collect();
        format!("{}.vo:{needs}\n", file.name)
    });
    let makefile = include_str!("template/library/Makefile")
        .replace("{silenced}", SILENCED)
        .replace("{files}", &sources.join(" \\\n  "))
        .replace("{rules}\n", &rules.collect::<String>());
    let project = [
        ("Makefile".to_owned(), makefile),
        (
            "_CoqProject".to_owned(),
            format!("-Q . OO\n-arg -w -arg {SILENCED}\n{}\n", sources.join("\n")),
        ),
    ];
    let texts =
        sources.into_iter().zip(FILES.iter().map(|file| file.text.to_owned())).chain(project);
    let files: BTreeMap<_, _> = texts.map(|(file, text)| (file, text.into_bytes())).collect();
    let sums: String =
        files.iter().map(|(file, bytes)| format!("{}  {file}\n", sha256(bytes))).collect();
    transaction.commit(&old, files, |_| false, (SUMS, sums))
}
