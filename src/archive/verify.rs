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

use super::claims::{self, Expected};
use super::manifest::{self, Entry, Manifest, library_name, library_path};
use super::project::{self, Project};
use super::read;
use super::release::Edition;
use crate::certificate::{library, scan};
use crate::program;
use crate::prover::{self, Coq, Workspace};
use crate::source::Source;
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
        let unreleased =
            "the theorems take their meaning from this file, and it is not a released one";
        let edition = Edition::of(&manifest).map_err(|file| vec![fault(&file, unreleased)])?;
        if manifest.format != edition.format() {
            return Err(vec![fault(
                manifest::FILE,
                format!(
                    "it has format {}, and its library that of format {}",
                    manifest.format,
                    edition.format()
                ),
            )]);
        }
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

    /// What a reader of this archive should know, although it verifies.
    pub fn cautions(&self) -> Vec<String> {
        let old = (self.edition == Edition::First).then(|| {
            "this archive's Makefile trusts any compiled file that it finds\nRun `make clean` \
             before `make validate`, or renew it by archiving one of its sources again."
                .to_owned()
        });
        let gaps = self.manifest.programs.iter().flat_map(|entry| {
            project::gaps(entry).map(|gap| format!("`{}`: {gap}", entry.source()))
        });
        gaps.chain(old).collect()
    }

    fn library(&self) -> BTreeMap<&str, &str> {
        self.code.iter().filter_map(|(path, text)| Some((library_name(path)?, &**text))).collect()
    }

    /// Each library file that is required is there, and none requires itself.
    fn requirements(&self) -> Result<(), Fault> {
        let (library, mut graph) = (self.library(), DiGraphMap::<&str, ()>::new());
        for (file, text) in &self.code {
            for needed in library::dependencies(text) {
                if !library.contains_key(needed) {
                    return Err(fault(file, format!("it requires `{needed}`, which is not here")));
                }
                library_name(file).map(|name| graph.add_edge(name, needed, ()));
            }
        }
        let order = petgraph::algo::toposort(&graph, None);
        order.map(drop).map_err(|cycle| fault(&library_path(cycle.node_id()), "it requires itself"))
    }

    /// The project files that differ from fresh ones, and the library files that nothing needs.
    fn project(&self) -> Vec<Fault> {
        let entries = self.manifest.programs.iter();
        let project = Project {
            edition: self.edition,
            version: &self.manifest.version,
            library: self.library(),
            programs: entries.map(|entry| (entry, &*self.code[&entry.certificate()])).collect(),
        };
        let needed = project.needed();
        let spare = project.library.keys().filter(|name| !needed.contains(name));
        let mut faults: Vec<_> = spare.map(|name| fault(&library_path(name), STRAY)).collect();
        for (file, fresh) in project::FILES.into_iter().zip(project.files()) {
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

    /// Rebuilds the archive in a scratch folder, and has Coq confirm what the manifest claims.
    /// `done` is called as each program is finished.
    pub fn verify(&self, coq: Coq, done: impl Fn() + Sync) -> Vec<Fault> {
        let library = self.library().into_iter().map(|(name, text)| (name.into(), text.into()));
        let workspace = match Workspace::with_library(coq, library) {
            Ok(workspace) => workspace,
            Err(error) => return vec![Fault::Coq(error)],
        };
        let programs = &self.manifest.programs;
        let expected: Vec<_> = programs.iter().map(|entry| (entry, self.expected(entry))).collect();
        let results = parallel::map(&expected, workspace.coq.jobs, |(entry, expected)| {
            let expected = expected.as_ref().map_err(Fault::clone);
            let result = expected.and_then(|expected| self.confirm(&workspace, entry, expected));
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

    fn expected<'a>(&self, entry: &'a Entry) -> Result<Expected<'a>, Fault> {
        let file = entry.source();
        if let Some(java) = entry.java() {
            let again = crate::java::translate_kept(
                &java,
                &self.files[&java],
                entry.options.entry.as_deref(),
            )
            .map_err(|cause| fault(&java, cause))?;
            if again.text.as_bytes() != self.files[&file] {
                return Err(fault(&file, format!("it is not the translation of `{java}`")));
            }
        }
        let source =
            Source::decode(&file, &self.files[&file]).map_err(|error| fault(&file, error))?;
        let ill_formed = |errors: Vec<crate::diagnostic::Diagnostic>| {
            fault(&file, format!("it is not a well-formed program: {}", errors[0].title))
        };
        let program = program::load(&source).map_err(ill_formed)?;
        claims::expect(&program, entry, self.edition.dialect()).map_err(|cause| {
            fault(manifest::FILE, format!("its entry does not fit `{file}`: {cause}"))
        })
    }

    fn confirm(
        &self,
        workspace: &Workspace,
        entry: &Entry,
        expected: &Expected,
    ) -> Result<(), Fault> {
        let (name, certificate) = (&entry.name, entry.certificate());
        let blame = |error| match error {
            prover::Error::Rejected { file, message } => {
                let library = file.strip_prefix("OO/").map(|file| format!("library/{file}"));
                fault(
                    library.as_ref().unwrap_or(&certificate),
                    format!("Coq rejects it:\n{message}"),
                )
            }
            prover::Error::Assumptions(_) => fault(&certificate, error),
            _ => Fault::Coq(error),
        };
        workspace
            .compile(&format!("Certificates/{name}.v"), &self.code[&certificate])
            .map_err(blame)?;
        workspace.compile(&format!("Checks/Expected_{name}.v"), &expected.text).map_err(blame)?;

        // One comparison to a line, so that Coq's error tells which has failed.
        let ours = format!("Checks.Expected_{name}");
        let mut text = format!("Require {ours} Certificates.{name}.\n");
        let mut failures = vec![fault(&certificate, "Coq cannot load it")];
        let mut theorems: Vec<_> =
            entry.theorems.iter().map(|t| entry.qualified(&t.name)).collect();
        let mut compare = |statement: String, proof: String, failure: Fault| {
            let lemma = format!("agrees_{}", failures.len());
            text += &format!("Lemma {lemma} : {statement}. Proof. exact_no_check {proof}. Qed.\n");
            failures.push(failure);
            theorems.push(lemma);
        };
        compare(
            format!("Coq.Init.Logic.eq {ours}.program {}", entry.qualified("program")),
            format!("(Coq.Init.Logic.eq_refl {ours}.program)"),
            fault(&entry.source(), format!("it is not the program that `{certificate}` is about")),
        );
        for (theorem, statement) in &expected.statements {
            let cause =
                format!("its theorem `{}` does not state what manifest.json claims", theorem.name);
            compare(
                format!("{ours}.{statement}"),
                entry.qualified(&theorem.name),
                fault(&certificate, cause),
            );
        }
        workspace.check(&text, &theorems).map_err(|error| {
            let failure = error.line().and_then(|line| failures.get(line.checked_sub(1)?));
            failure.cloned().unwrap_or_else(|| blame(error))
        })
    }
}

const STRAY: &str = "it belongs to no program of the manifest";

/// The files that the manifest does not list, and that a reader or `make` would take for part of
/// the archive. Others, such as notes and compiled files, are the user's own.
fn strays(folder: &Path, manifest: &Manifest) -> Vec<Fault> {
    let mut found = vec![];
    for inner in ["", "library/", "certificates/", "sources/"] {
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
