//! `oo2coq archive`, `oo2coq verify` and `oo2coq library`.

use std::path::{Path, PathBuf};

use super::arguments::{Prover, Search};
use super::input::Input;
use super::output::{self, Output, Progress};
use super::{Failure, Status, certify};
use crate::archive::{self, Addition, Fault, Opened, Placed};

pub fn archive(
    folder: &Path,
    files: &[PathBuf],
    entry: Option<&str>,
    search: &Search,
) -> Result<(), Failure> {
    recover(folder)?;
    let (mut additions, mut gravest) = (vec![], None);
    for file in files {
        match addition(file, entry, search) {
            Ok(addition) => additions.push(addition),
            Err(failure) => {
                output::tell(&failure.message);
                gravest = gravest.max(Some(failure.status));
            }
        }
    }
    if let Some(status) = gravest {
        return Err(
            status.because("nothing was archived: each program needs a bound or a refutation")
        );
    }
    let placed = archive::update(folder, additions).map_err(unwritable)?;
    for Placed { entry, dropped, .. } in placed.iter().filter(|it| !it.dropped.is_empty()) {
        output::tell(&output::note(&format!(
            "`{}` has changed, so what `{}` proved of its old text is gone",
            entry.written(),
            dropped.join("`, `")
        )));
    }
    let rows = placed.iter().map(|Placed { entry, replaces, .. }| {
        let done = if *replaces { "updated" } else { "added" };
        vec![done.to_owned(), entry.written(), entry.answer()]
    });
    Output::default().write(output::table("", rows.collect()))
}

fn addition(file: &Path, entry: Option<&str>, search: &Search) -> Result<Addition, Failure> {
    let (bytes, input) = Input::with_bytes(file, entry)?;
    let findings = input.search(search)?;
    let addition = Addition::new(file, bytes, input.java(), &findings)
        .ok_or_else(|| certify::no_bound(&input, &findings))?;
    if findings.certifies() {
        certify::warn_if_none_finishes(&input, &findings);
    }
    Ok(addition)
}

/// Comes before anything is read, since a program may be the archive's own copy.
fn recover(folder: &Path) -> Result<(), Failure> {
    if archive::recover(folder).map_err(unwritable)? {
        let name = folder.display();
        output::tell(&output::note(&format!(
            "an update of `{name}` was cut short, and is now undone"
        )));
    }
    Ok(())
}

fn unwritable(error: anyhow::Error) -> Failure {
    Status::BadInput.because(format!("{error:#}"))
}

pub fn library(folder: &Path) -> Result<(), Failure> {
    archive::install_library(folder).map_err(unwritable)?;
    let name = folder.display();
    Output::default().write(format!(
        "`make -j -C {name}` compiles the library, and `coqc -Q {name} OO` then finds it\n"
    ))
}

pub fn verify(folder: &Path, prover: &Prover, output: &Output) -> Result<(), Failure> {
    if let Err(error) = folder.read_dir() {
        let name = folder.display();
        return Err(Status::BadInput.because(format!("cannot read the folder `{name}`: {error}")));
    }
    recover(folder)?;
    let opened = Opened::open(folder).map_err(|faults| refuse(folder, &faults))?;
    opened.files().try_for_each(|file| output.spare(&folder.join(file)))?;
    let (coq, programs) = (prover.coq()?, &opened.manifest.programs);
    let version = coq.version.clone();
    let progress = Progress::new("Coq is checking", programs.len());
    let faults = opened.verify(coq, || progress.step(|| ()));
    drop(progress);
    if !faults.is_empty() {
        return Err(refuse(folder, &faults));
    }
    opened.cautions().iter().for_each(|caution| output::tell(&output::note(caution)));
    let rows = programs.iter().map(|e| vec!["verified".to_owned(), e.written(), e.answer()]);
    output.write(format!(
        "{}Coq {version} confirms the manifest's claims, on the released semantics and no axiom\n\
         coqchk has checked all but Coq's own library again; assumed: nothing\n",
        output::table("", rows.collect())
    ))
}

fn refuse(folder: &Path, faults: &[Fault]) -> Failure {
    for fault in faults {
        output::tell(&output::error(&fault.to_string()));
    }
    if faults.iter().any(|fault| matches!(fault, Fault::File { .. })) {
        return Status::No.because(format!("`{}` does not verify", folder.display()));
    }
    Status::Coq.because(format!("`{}` could not be checked", folder.display()))
}
