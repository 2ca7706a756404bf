//! Checks an archive without trusting anything in it.
//!
//! The statements are made afresh from the source and the manifest, and compiled against the
//! released trusted files alone. A second file of ours, which imports nothing, then has the kernel
//! accept the archive's theorems as their proofs. No notation, name or message of the archive's
//! own files takes part.

use std::collections::BTreeMap;
use std::path::Path;

use petgraph::graphmap::DiGraphMap;

use super::claims::{self, Expected};
use super::manifest::{self, Entry, Manifest, library_name, library_path};
use super::{project, read};
use crate::certificate::library::{self, TRUSTED};
use crate::program;
use crate::prover::{self, Coq, Workspace};
use crate::source::Source;
use crate::system::files::sha256;
use crate::system::parallel;

/// For each release, the SHA-256 sums of its [`TRUSTED`] files. Lines are added, never changed.
pub const RELEASED: &[[&str; 3]] = &[[
    "187f7a442cc3bf5d53eede61506dba0467772f4bb2ffb945c94ca3584ec819ce",
    "84406d0081e10628cb0a3be0797693041d8918899158c18425a4c4580f437c1d",
    "b1955fd28eeb34e342789fecd8b033e7537d88e62ca75b69ffe47eb482667c48",
]];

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

/// An archive in memory whose sums match and whose trusted files are released ones.
pub struct Opened {
    pub manifest: Manifest,
    files: BTreeMap<String, Vec<u8>>,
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
        let opened = Opened { manifest, files };
        if faults.is_empty() {
            faults.extend(opened.released().and_then(|()| opened.acyclic()).err());
            faults.extend(opened.files.keys().filter_map(|file| opened.harmless(file).err()));
        }
        if faults.is_empty() { Ok(opened) } else { Err(faults) }
    }

    fn text(&self, file: &str) -> String {
        self.files.get(file).map(|bytes| String::from_utf8_lossy(bytes).into()).unwrap_or_default()
    }

    fn library(&self) -> Vec<(String, String)> {
        let named = |path: &String| Some((library_name(path)?.to_owned(), self.text(path)));
        self.files.keys().filter_map(named).collect()
    }

    fn released(&self) -> Result<(), Fault> {
        let mut releases = RELEASED.to_vec();
        for (index, name) in TRUSTED.iter().enumerate() {
            let file = library_path(name);
            releases
                .retain(|sums| self.manifest.files.get(&file).is_some_and(|s| s == sums[index]));
            if releases.is_empty() {
                return Err(fault(
                    &file,
                    "the theorems take their meaning from this file, and it is not a released one",
                ));
            }
        }
        Ok(())
    }

    fn acyclic(&self) -> Result<(), Fault> {
        let library = self.library();
        let edges = library.iter().flat_map(|(name, text)| {
            library::dependencies(text).into_iter().map(move |needed| (name.as_str(), needed))
        });
        let order = petgraph::algo::toposort(&DiGraphMap::<_, ()>::from_edges(edges), None);
        order.map(drop).map_err(|cycle| fault(&library_path(cycle.node_id()), "it requires itself"))
    }

    fn harmless(&self, file: &str) -> Result<(), Fault> {
        match file.ends_with(".v").then(|| library::forbidden_word(&self.text(file))).flatten() {
            Some(word) => Err(fault(
                file,
                format!(
                    "it holds `{word}`: a proof may assume no axiom, switch off no check and touch no other file"
                ),
            )),
            None => Ok(()),
        }
    }

    /// Rebuilds the archive in a scratch folder, and has Coq confirm what the manifest claims.
    /// `done` is called as each program is finished.
    pub fn verify(&self, coq: Coq, done: impl Fn() + Sync) -> Vec<Fault> {
        let workspace = match Workspace::with_library(coq, self.library()) {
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
        if faults.is_empty() && !self.text(project::README).contains(&project::table(programs)) {
            faults
                .push(fault(project::README, "its table of results is not that of manifest.json"));
        }
        faults
    }

    fn expected<'a>(&self, entry: &'a Entry) -> Result<Expected<'a>, Fault> {
        let file = entry.source();
        let source =
            Source::decode(&file, &self.files[&file]).map_err(|error| fault(&file, error))?;
        let ill_formed = |errors: Vec<crate::diagnostic::Diagnostic>| {
            fault(&file, format!("it is not a well-formed program: {}", errors[0].title))
        };
        let program = program::load(&source).map_err(ill_formed)?;
        claims::expect(&program, entry).map_err(|cause| {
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
            .compile(&format!("Certificates/{name}.v"), &self.text(&certificate))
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
