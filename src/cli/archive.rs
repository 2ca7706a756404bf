//! `oo2coq archive`, `oo2coq verify` and `oo2coq library`.

use std::path::{Path, PathBuf};

use super::arguments::{Jdk, Prover, Search, Start};
use super::input::Input;
use super::output::{self, Output, Progress};
use super::prover::check_one;
use super::{Failure, Status, bounds, certify};
use crate::archive::{self, Addition, Entry, Fault, Opened, Placed};
use crate::java::{Javac, JavacError};
use crate::system::parallel;

pub fn archive(
    folder: &Path,
    files: &[PathBuf],
    start: &Start,
    search: &Search,
) -> Result<(), Failure> {
    recover(folder)?;
    let (mut additions, mut gravest) = (vec![], None);
    for file in files {
        match addition(file, start, search) {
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
    let placed = archive::update(folder, additions, &start.java.javac()).map_err(unwritable)?;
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

fn addition(file: &Path, start: &Start, search: &Search) -> Result<Addition, Failure> {
    let input = Input::open(file, start)?;
    let findings = input.search(search)?;
    let addition = Addition::new(file, input.kept(&start.java)?, input.java(), &findings)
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
    match error.downcast::<JavacError>() {
        Ok(error) => error.into(),
        Err(error) => Status::BadInput.because(format!("{error:#}")),
    }
}

pub fn library(folder: &Path) -> Result<(), Failure> {
    archive::install_library(folder).map_err(unwritable)?;
    let name = folder.display();
    Output::default().write(format!(
        "`make -j -C {name}` compiles the library, and `coqc -Q {name} OO` then finds it\n"
    ))
}

pub fn verify(folder: &Path, prover: &Prover, jdk: &Jdk, output: &Output) -> Result<(), Failure> {
    if let Err(error) = folder.read_dir() {
        let name = folder.display();
        return Err(Status::BadInput.because(format!("cannot read the folder `{name}`: {error}")));
    }
    recover(folder)?;
    let opened = Opened::open(folder).map_err(|faults| refuse(folder, &faults))?;
    opened.files().try_for_each(|file| output.spare(&folder.join(file)))?;
    let (coq, programs) = (prover.coq()?, &opened.manifest.programs);
    let version = coq.version.clone();
    let javac = Javac { java: jdk.java.clone(), class_path: None };
    let again =
        parallel::map(programs, coq.jobs, |entry| proved_again(&opened, entry, &javac, prover));
    let mut faults = Vec::from_iter(again.iter().filter_map(|it| it.clone().err()));
    if faults.is_empty() {
        let progress = Progress::new("Coq is checking", programs.len());
        faults = opened.verify(coq, || progress.step(|| ()));
    }
    if !faults.is_empty() {
        return Err(refuse(folder, &faults));
    }
    opened.cautions().iter().for_each(|caution| output::tell(&output::note(caution)));
    let rows = programs.iter().map(|e| vec!["verified".to_owned(), e.written(), e.answer()]);
    output.write(format!(
        "{}Coq {version} confirms the manifest's claims, on the released semantics and no axiom\n\
         coqchk has checked all but Coq's own library again; assumed: nothing\n{}",
        output::table("", rows.collect()),
        String::from_iter(again.into_iter().flatten())
    ))
}

/// Where the entry's Java has another translation by now, has Coq check that one too, and yields its bounds.
fn proved_again(
    opened: &Opened,
    entry: &Entry,
    javac: &Javac,
    prover: &Prover,
) -> Result<String, Fault> {
    let Some(translation) = opened.outdated(entry, javac)? else { return Ok(String::new()) };
    let input = Input::of_java(translation);
    let all = opened.today(entry, input.java().expect("it is Java"))?;
    let mut texts = vec![];
    for findings in &all {
        findings.proof().map(|it| check_one(prover, &it)).transpose().map_err(Fault::Coq)?;
        texts.extend(Some(bounds::text(&input, findings)).filter(|it| !texts.contains(it)));
    }
    let heading = format!(
        "`{}` has another translation by now. Coq has checked this of that one:",
        entry.written()
    );
    Ok(format!("\n{heading}\n{}", texts.concat()))
}

fn refuse(folder: &Path, faults: &[Fault]) -> Failure {
    let mut messages = Vec::from_iter(faults.iter().map(Fault::to_string));
    messages.dedup();
    messages.iter().for_each(|message| output::tell(&output::error(message)));
    if faults.iter().any(|fault| matches!(fault, Fault::File { .. })) {
        return Status::No.because(format!("`{}` does not verify", folder.display()));
    }
    Status::Tool.because(format!("`{}` could not be checked", folder.display()))
}
