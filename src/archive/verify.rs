//! Checks an archive without trusting anything in it.
//!
//! The statements are made afresh from the source and the manifest, and compiled against the
//! released trusted files alone. A second file of ours, which imports nothing, then has the kernel
//! accept the archive's theorems as their proofs. No notation, name or message of the archive's
//! own files takes part. Last, `coqchk` checks all of it again and lists what it assumes.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use petgraph::graphmap::DiGraphMap;

use super::agreement::Agreement;
use super::commit::Transaction;
use super::java::{self, Untranslated};
use super::manifest::{self, Entry, Manifest, Proof, library_name, library_path};
use super::project::{self, Project};
use super::release::{self, Edition};
use super::{claims, load, read};
use crate::certificate::{library, scan};
use crate::findings::Findings;
use crate::java::{Javac, Translation};
use crate::prover::{self, Coq, Workspace};
use crate::system::files::sha256;
use crate::system::parallel;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Fault {
    /// The archive is not what it says.
    #[error("`{file}`: {cause}")]
    File { file: String, cause: String },
    /// Coq gave no answer.
    #[error(transparent)]
    Coq(prover::Error),
    /// javac gave none.
    #[error("{0}")]
    Javac(String),
}

fn fault(file: &str, cause: impl ToString) -> Fault {
    Fault::File { file: file.to_owned(), cause: cause.to_string() }
}

/// An archive in memory whose sums match, whose trusted files are released ones, and whose project
/// files are those that its manifest gives.
pub struct Opened {
    pub manifest: Manifest,
    files: BTreeMap<String, Vec<u8>>,
    /// What Coq is given of each Coq file.
    code: BTreeMap<String, String>,
    edition: Edition,
}

impl Opened {
    /// Makes all the checks that need neither Coq nor a program's meaning.
    pub fn open(folder: &Path) -> Result<Opened, Vec<Fault>> {
        let _whole = Transaction::open(folder)
            .map_err(|error| vec![fault(manifest::FILE, format!("{error:#}"))])?;
        let bytes = read(folder, manifest::FILE).map_err(|error| error.to_string());
        let manifest = bytes.and_then(|bytes| Manifest::parse(&bytes));
        let manifest = manifest.map_err(|cause| vec![fault(manifest::FILE, cause)])?;
        let (mut files, mut faults) = (BTreeMap::new(), vec![]);
        for (file, sum) in &manifest.files {
            match read(folder, file) {
                Ok(bytes) if sha256(&bytes) == *sum => drop(files.insert(file.clone(), bytes)),
                Ok(_) => faults.push(fault(file, "its SHA-256 sum is not the one in the manifest")),
                Err(error) => faults.push(fault(file, error)),
            }
        }
        faults.extend(strays(folder, &manifest));
        if !faults.is_empty() {
            return Err(faults);
        }
        if let Some(file) = release::unreleased(&manifest) {
            let cause = format!(
                "the theorems take their meaning from this file, and it is not the released one \
                 of format {}",
                manifest.format
            );
            return Err(vec![fault(&file, cause)]);
        }
        let edition = Edition::of(&manifest);
        let mut code = BTreeMap::new();
        for (file, bytes) in files.iter().filter(|(file, _)| file.ends_with(".v")) {
            match str::from_utf8(bytes).map_err(|error| error.to_string()).and_then(scan::screened)
            {
                Ok(text) => drop(code.insert(file.clone(), text)),
                Err(cause) => faults.push(fault(file, cause)),
            }
        }
        let opened = Opened { manifest, files, code, edition };
        if faults.is_empty() {
            faults = opened.requirements().map_or_else(|fault| vec![fault], |()| opened.project());
        }
        if faults.is_empty() { Ok(opened) } else { Err(faults) }
    }

    /// The paths of all that it consists of.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.files.keys().map(String::as_str).chain([manifest::FILE])
    }

    /// What a reader of this archive should know, although it verifies.
    pub fn cautions(&self) -> Vec<String> {
        let old = self.edition.flaw().map(|flaw| {
            format!(
                "this archive's Makefile {flaw}\nRenew it by archiving one of its sources again."
            )
        });
        let gaps = self
            .manifest
            .programs
            .iter()
            .flat_map(|entry| entry.gaps().map(|gap| format!("`{}`: {gap}", entry.source())));
        gaps.chain(old).collect()
    }

    fn library(&self) -> BTreeMap<&str, &str> {
        self.code.iter().filter_map(|(path, text)| Some((library_name(path)?, &**text))).collect()
    }

    /// Each library file that is required is there, none requires itself, and the statements
    /// require only trusted ones.
    fn requirements(&self) -> Result<(), Fault> {
        let (library, mut graph) = (self.library(), DiGraphMap::<&str, ()>::new());
        for (file, text) in &self.code {
            for needed in library::dependencies(text) {
                if !library.contains_key(needed) {
                    return Err(fault(file, format!("it requires `{needed}`, which is not here")));
                }
                if file.starts_with("theorems/") && !library::TRUSTED.contains(&needed) {
                    return Err(fault(
                        file,
                        format!("it requires `{needed}`, which is not trusted"),
                    ));
                }
                library_name(file).map(|name| graph.add_edge(name, needed, ()));
            }
        }
        let order = petgraph::algo::toposort(&graph, None);
        order.map(drop).map_err(|cycle| fault(&library_path(cycle.node_id()), "it requires itself"))
    }

    /// The project files that differ from fresh ones, and the library files that nothing needs.
    fn project(&self) -> Vec<Fault> {
        let project = Project {
            edition: self.edition,
            version: &self.manifest.version,
            library: self.library(),
            entries: &self.manifest.programs,
            code: self.code.iter().map(|(file, text)| (&**file, &**text)).collect(),
        };
        let needed = project.needed();
        let spare = project.library.keys().filter(|name| !needed.contains(name));
        let mut faults: Vec<_> = spare.map(|name| fault(&library_path(name), STRAY)).collect();
        for (file, fresh) in project.files() {
            let found = String::from_utf8_lossy(&self.files[file]);
            if found != fresh {
                let same = found.lines().zip(fresh.lines()).take_while(|(a, b)| a == b).count();
                let what = if file == project::README { "table and text" } else { "text" };
                let cause = format!(
                    "from line {} on, it is not the {what} that oo2coq writes for manifest.json",
                    same + 1
                );
                faults.push(fault(file, cause));
            }
        }
        faults
    }

    /// Ties the stored programs of an entry to its Java. Where they are not today's translations,
    /// it yields the translation, which has yet to be shown as good: see [`Self::today`].
    pub(crate) fn outdated(
        &self,
        entry: &Entry,
        javac: &Javac,
    ) -> Result<Option<Translation>, Fault> {
        let (Some(own), file) = (&entry.java, entry.written()) else { return Ok(None) };
        let translation =
            own.translate(&file, &self.files[&file], javac).map_err(|error| match error {
                Untranslated::Javac(error) => Fault::Javac(error.to_string()),
                Untranslated::Refused(cause) => not_today(entry, &cause),
            })?;
        if !java::is_current(entry, &self.files, &translation) {
            return Ok(Some(translation));
        }
        java::carries_over(entry, &self.files, &translation)
            .map(|()| None)
            .map_err(|cause| fault(&file, cause))
    }

    /// The findings about today's translation, if they bear out each verdict of the entry at no higher degree.
    pub(crate) fn today<'j>(
        &self,
        entry: &Entry,
        java: &'j Translation,
    ) -> Result<Vec<Findings<'j>>, Fault> {
        java::today(entry, &self.files, java).map_err(|cause| not_today(entry, &cause))
    }

    /// Rebuilds the archive in a scratch folder, and has Coq confirm what the manifest claims.
    /// `done` is called as each program is finished.
    pub fn verify(&self, coq: Coq, done: impl Fn() + Sync) -> Vec<Fault> {
        // What shows without Coq does not wait for the library.
        let programs = self.manifest.programs.iter().flat_map(Entry::programs);
        let unfit = Vec::from_iter(programs.filter_map(|it| self.expected(&it).err()));
        if !unfit.is_empty() {
            return unfit;
        }
        let library = self.library().into_iter().map(|(name, text)| (name.into(), text.into()));
        let workspace = match Workspace::with_library(coq, library) {
            Ok(workspace) => workspace,
            Err(error) => return vec![Fault::Coq(error)],
        };
        // A file that fails is blamed below, by the first program that needs it.
        let _ = workspace.prepare(&Vec::from_iter(self.library().into_keys()), || ());
        let results = parallel::map(&self.manifest.programs, workspace.coq.jobs, |entry| {
            let result = entry
                .programs()
                .iter()
                .try_for_each(|it| self.confirm(&workspace, it, &self.expected(it)?));
            done();
            result
        });
        let mut faults: Vec<_> = results.into_iter().filter_map(Result::err).collect();
        faults.dedup_by_key(|fault| fault.to_string());
        if faults.is_empty() {
            faults.extend(workspace.recheck().err().map(|error| match error {
                prover::Error::Rejected { message, .. } => {
                    fault("certificates/", format!("coqchk rejects these proofs:\n{message}"))
                }
                prover::Error::Assumptions(list) => {
                    fault("certificates/", format!("coqchk finds these assumptions:\n{list}"))
                }
                _ => Fault::Coq(error),
            }));
        }
        faults
    }

    /// The statements of an entry, made afresh from its source.
    fn expected(&self, entry: &Entry) -> Result<String, Fault> {
        let file = entry.source();
        let program = load(&file, &self.files[&file]).map_err(|cause| fault(&file, cause))?;
        claims::statements(&program, entry, self.edition.dialect()).map_err(|cause| {
            fault(manifest::FILE, format!("its entry does not fit `{file}`: {cause}"))
        })
    }

    fn confirm(&self, workspace: &Workspace, entry: &Entry, expected: &str) -> Result<(), Fault> {
        let name = &entry.name;
        let compile = |module: &str, file: &str, text: &str| {
            let compiled = workspace.compile(&format!("{}.v", module.replace('.', "/")), text);
            compiled.map(drop).map_err(|error| blame(file, error))
        };
        for proof in &entry.proofs {
            let file = proof.certificate();
            compile(&format!("Certificates.{}", proof.name), &file, &self.code[&file])?;
        }
        let ours = format!("Checks.Expected_{name}");
        compile(&ours, manifest::FILE, expected)?;
        agree(workspace, entry, &ours, |certificate, theorem| match theorem {
            None => fault(
                &entry.source(),
                format!("it is not the program that `{certificate}` is about"),
            ),
            Some(name) => fault(
                certificate,
                format!("its theorem `{name}` does not state what manifest.json claims"),
            ),
        })?;

        // Another release may word the same statements differently, so Coq compares those.
        let (file, theirs) = (entry.statements(), format!("Theorems.{name}"));
        if self.files.get(&file).is_none_or(|stored| stored == expected.as_bytes()) {
            return Ok(());
        }
        compile(&theirs, &file, &self.code[&file])?;
        agree(workspace, entry, &theirs, |certificate, theorem| {
            let name = theorem.unwrap_or("program");
            fault(&file, format!("its `{name}` is not that of `{certificate}`"))
        })
    }
}

fn not_today(entry: &Entry, cause: &str) -> Fault {
    let (file, method) = (entry.written(), entry.java.as_ref().map_or("", |java| &java.entry));
    let cure = format!(
        "`oo2coq bounds {file} --entry {method}` shows what holds of it. Archive it again with \
         `oo2coq archive . {file} --entry {method}`; what holds only of exact integers is then marked so."
    );
    fault(
        &file,
        format!("`{}` is not today's translation of it, and {cause}\n{cure}", entry.source()),
    )
}

/// Has Coq accept the entry's theorems as proofs of the propositions in the module `statements`.
/// `differs` is given a certificate, and its theorem unless the program is what differs.
fn agree(
    workspace: &Workspace,
    entry: &Entry,
    statements: &str,
    differs: impl Fn(&str, Option<&str>) -> Fault,
) -> Result<(), Fault> {
    let mut agreement = Agreement::default();
    agreement.add(entry, statements);
    workspace.check(&agreement.text, &agreement.theorems).map_err(|error| {
        match error.line().and_then(|line| agreement.compared.get(&line)) {
            Some((proof, theorem)) => differs(&proof.certificate(), *theorem),
            None => blame(
                &Vec::from_iter(entry.proofs.iter().map(Proof::certificate)).join("`, `"),
                error,
            ),
        }
    })
}

/// The fault of `file`, unless it is that of the library or of Coq.
fn blame(file: &str, error: prover::Error) -> Fault {
    match error {
        prover::Error::Rejected { file: rejected, message } => {
            let library = rejected.strip_prefix("OO/").map(|name| format!("library/{name}"));
            fault(library.as_deref().unwrap_or(file), format!("Coq rejects it:\n{message}"))
        }
        prover::Error::Assumptions(_) => fault(file, error),
        _ => Fault::Coq(error),
    }
}

const STRAY: &str = "it belongs to no program of the manifest";

/// The files that the manifest does not list, and that a reader or `make` would take for part of
/// the archive. Others, such as notes and compiled files, are the user's own.
fn strays(folder: &Path, manifest: &Manifest) -> Vec<Fault> {
    let mut found = vec![];
    let later = if manifest.format >= 3 { &["theorems/", "checks/"][..] } else { &[] };
    for &inner in ["", "library/", "certificates/", "sources/"].iter().chain(later) {
        for entry in fs::read_dir(folder.join(inner)).into_iter().flatten().flatten() {
            let name = entry.file_name().display().to_string();
            let misleads = match inner {
                "" => name == "GNUmakefile" || name == "makefile",
                _ => [".v", ".oo", ".java"].iter().any(|end| name.ends_with(end)),
            };
            found.extend(misleads.then(|| format!("{inner}{name}")));
        }
    }
    found.sort();
    found.retain(|file| !manifest.files.contains_key(file));
    found.iter().map(|file| fault(file, STRAY)).collect()
}
