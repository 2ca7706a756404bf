//! Coq as a judge, with the library compiled once.

use std::collections::BTreeSet;
use std::time::Duration;

use crate::certificate::library::{self, PRELUDE};
use crate::certificate::{Certificate, volumes};
use crate::prover::{Coq, Error, Workspace};
use crate::system::cache::Cache;
use crate::system::parallel;

use super::chosen;
pub use super::compiles_alone;

pub fn workspace() -> Workspace {
    let chosen = chosen().map(std::path::PathBuf::from);
    let coq = Coq::find(chosen.as_deref(), Duration::from_secs(600), parallel::cores());
    let coq = coq.unwrap_or_else(|error| panic!("{error}"));
    Workspace::new(coq, Some(Cache(super::cache_home().join("oo2coq")))).unwrap()
}

/// A linked text, for the library in the volumes that the binary compiles too.
pub fn on_volumes(text: &str) -> String {
    let each = text.split_inclusive('\n').map(|line| {
        let Some(names) = line.strip_prefix("From OO Require ") else { return line.to_owned() };
        let needed = volumes::needed_for(library::dependencies(line)).join(" ");
        let imports = if names.starts_with("Import ") { names } else { "\n" };
        format!("From OO Require Import {needed}. {imports}")
    });
    each.collect()
}

/// Certificates for one process of Coq, each as a module with its own imports.
#[derive(Default)]
pub struct Batch {
    files: BTreeSet<&'static str>,
    modules: Vec<String>,
    theorems: Vec<String>,
}

impl Batch {
    /// Coq is to accept the certificate, and its theorems are to rest on no axiom.
    pub fn accept(&mut self, certificate: &Certificate) {
        let module = self.add(certificate, &certificate.linked());
        self.theorems.extend(certificate.theorem_names().iter().map(|it| format!("{module}.{it}")));
    }

    /// Coq is to accept the certificate up to the proof of `theorem`, whose proof then fails
    /// because `check`, which it computes, yields `false`.
    pub fn reject(&mut self, certificate: &Certificate, theorem: &str, check: &str) {
        let text = certificate.linked();
        let (before, _) = text.split_once(&format!("Theorem {theorem} :")).unwrap();
        let written = text
            .split_once(&format!("<: {check} "))
            .and_then(|(_, rest)| rest.split_once(" = true"));
        let arguments = written.map_or("", |it| it.0);
        let refused = format!(
            "{before}Goal {check} {arguments} = false.\nProof. vm_compute. reflexivity. Qed.\n"
        );
        self.add(certificate, &refused);
    }

    fn add(&mut self, certificate: &Certificate, linked: &str) -> String {
        self.files.extend(certificate.library().iter().map(|file| file.name));
        let (_, body) = linked.split_once("\nFrom OO Require Import ").unwrap();
        let name = format!("Case{}", self.modules.len());
        self.modules.push(format!("Module {name}.\nImport {body}End {name}.\n"));
        name
    }

    #[track_caller]
    pub fn check(self) {
        let files = Vec::from_iter(self.files).join(" ");
        let text = format!("{PRELUDE}\nFrom OO Require {files}.\n{}", self.modules.concat());
        if let Err(error) = workspace().check(&on_volumes(&text), &self.theorems) {
            let before = text.lines().take(error.line().unwrap_or(0));
            let begun = before.filter(|line| line.starts_with("Module Case")).count();
            panic!("{error}\nin\n{}", self.modules[begun.saturating_sub(1)]);
        }
    }
}

/// Coq accepts each certificate, in one process for all, and no theorem rests on an axiom.
#[track_caller]
pub fn accepts_all(certificates: impl IntoIterator<Item = Certificate>) {
    let mut batch = Batch::default();
    certificates.into_iter().for_each(|certificate| batch.accept(&certificate));
    assert!(!batch.theorems.is_empty());
    batch.check();
}

/// Coq accepts the certificate, and its theorems rest on no axiom.
#[track_caller]
pub fn accepts(certificate: &Certificate) {
    accepts_text(&certificate.linked(), &certificate.theorem_names());
}

/// The same for any text, linked or stand-alone.
#[track_caller]
pub fn accepts_text(text: &str, theorems: &[impl AsRef<str>]) {
    if let Err(error) = workspace().check(&on_volumes(text), theorems) {
        let last: Vec<_> = text.lines().zip(1..).map(|(line, n)| format!("{n:4} {line}")).collect();
        panic!("{error}\nin\n{}", last[last.len().saturating_sub(300)..].join("\n"));
    }
}

/// Why Coq refuses a proof.
#[derive(Clone, Copy)]
pub enum Reason {
    /// A check of the library ran, and did not yield `true`.
    CheckFails,
    /// A checker of `coq/Flow` ran, and its answer has this fault.
    Fault(&'static str),
    /// A proof is of another statement than the one that is needed.
    OtherStatement,
}

/// Coq accepts the text up to the definition or the lemma `name`, and refuses that for this reason.
#[track_caller]
pub fn rejects(text: &str, name: &str, reason: Reason) {
    let error = workspace().compile("Checks/Edited.v", &on_volumes(text)).expect_err(text);
    let Error::Rejected { file, message } = &error else { panic!("{error}") };
    assert_eq!(file, "Checks/Edited.v");
    let before = text.lines().take(error.line().unwrap());
    let named = before.filter_map(|line| {
        let (keyword, rest) = line.split_once(' ')?;
        ["Definition", "Lemma", "Theorem"].contains(&keyword).then(|| rest.split(' ').next())?
    });
    let message = Vec::from_iter(message.split_whitespace()).join(" ");
    let check = message.contains("The term \"eq_refl\"");
    let mismatch = message.contains("The term") && message.contains("has type")
        || message.contains("of type \"True\" cannot be applied");
    let fits = match reason {
        Reason::CheckFails => mismatch && check,
        Reason::Fault(fault) => {
            message.replace("Verdicts.", "").contains(&format!("Rejected {fault}"))
        }
        Reason::OtherStatement => mismatch && !check,
    };
    assert_eq!((named.last(), fits), (Some(name), true), "{message}");
}
