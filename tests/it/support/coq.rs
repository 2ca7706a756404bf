//! Coq as a judge, with the library compiled once.

use std::time::Duration;

use oo2coq::certificate::Certificate;
use oo2coq::prover::{Cache, Coq, Error, Workspace};
use oo2coq::system::parallel;

pub fn workspace() -> Workspace {
    let chosen = std::env::var_os("COQC").map(std::path::PathBuf::from);
    let coq = Coq::find(chosen.as_deref(), Duration::from_secs(600), parallel::cores());
    let coq = coq.unwrap_or_else(|error| panic!("{error}"));
    Workspace::new(coq, Some(Cache(super::cache_home().join("oo2coq")))).unwrap()
}

/// Coq accepts the certificate, and its theorems rest on no axiom.
#[track_caller]
pub fn accepts(certificate: &Certificate) {
    accepts_text(&certificate.linked(), &certificate.theorem_names());
}

/// The same for any text, linked or stand-alone.
#[track_caller]
pub fn accepts_text(text: &str, theorems: &[impl AsRef<str>]) {
    if let Err(error) = workspace().check(text, theorems) {
        let last: Vec<_> = text.lines().zip(1..).map(|(line, n)| format!("{n:4} {line}")).collect();
        panic!("{error}\nin\n{}", last[last.len().saturating_sub(300)..].join("\n"));
    }
}

/// Coq rejects the text itself, not the library. Returns its message.
#[track_caller]
pub fn rejects(text: &str) -> String {
    match workspace().compile("Checks/Edited.v", text) {
        Err(Error::Rejected { file, message }) if file == "Checks/Edited.v" => message,
        other => panic!("Coq should reject this, but: {other:?}\n{text}"),
    }
}

/// A linked certificate as a module, so that one run of Coq checks many. Only the `first` keeps
/// its imports, which the others must share.
pub fn as_module(name: &str, certificate: &Certificate, first: bool) -> String {
    let text = certificate.linked();
    let (imports, body) = text.split_at(text.find("(** * The program").unwrap());
    format!("{}Module {name}.\n{body}End {name}.\n", if first { imports } else { "" })
}
