//! Coq as a judge, with the library compiled once.

use std::collections::BTreeSet;
use std::process::Command;
use std::time::Duration;

use oo2coq::certificate::Certificate;
use oo2coq::prover::{Cache, Coq, Error, Workspace};
use oo2coq::system::parallel;

use super::{Folder, Ran};

fn chosen() -> Option<String> {
    std::env::var("COQC").ok().filter(|line| !line.is_empty())
}

pub fn workspace() -> Workspace {
    let chosen = chosen().map(std::path::PathBuf::from);
    let coq = Coq::find(chosen.as_deref(), Duration::from_secs(600), parallel::cores());
    let coq = coq.unwrap_or_else(|error| panic!("{error}"));
    Workspace::new(coq, Some(Cache(super::cache_home().join("oo2coq")))).unwrap()
}

/// Compiles a text as a user would, with nothing of ours installed. Coq must not warn, and must
/// leave no cache behind. Returns what it printed.
#[track_caller]
pub fn compiles_alone(text: &str) -> String {
    let folder = Folder::with(&[("Prog.v", text)]);
    let line = chosen().unwrap_or("$(command -v coqc || echo rocq)".to_owned());
    let script = format!(r#"c="{line}"; case $c in *rocq) c="$c compile"; esac; $c Prog.v"#);
    let ran = Ran::of(Command::new("sh").args(["-c", &script]).current_dir(folder.path(".")));
    assert_eq!((ran.status, ran.stderr.as_str()), (Some(0), ""));
    assert!(folder.contents(".").keys().all(|file| !file.ends_with(".cache")));
    ran.stdout
}

/// Coq accepts each certificate, in one process for all, and no theorem rests on an axiom.
#[track_caller]
pub fn accepts_all(certificates: &[(String, Certificate)]) {
    let files = certificates.iter().flat_map(|(_, it)| it.library()).map(|file| file.name);
    let files = Vec::from_iter(BTreeSet::from_iter(files)).join(" ");
    let mut text = format!("From Coq Require Import List NArith.\nFrom OO Require {files}.\n");
    let (mut theorems, mut starts) = (vec![], vec![]);
    for (index, (_, certificate)) in certificates.iter().enumerate() {
        let linked = certificate.linked();
        let (_, body) = linked.split_once("\nFrom OO Require ").unwrap();
        starts.push(text.lines().count());
        text += &format!("Module P{index}.\n{body}End P{index}.\n");
        theorems.extend(certificate.theorem_names().iter().map(|it| format!("P{index}.{it}")));
    }
    assert!(!theorems.is_empty());
    if let Err(error) = workspace().check(&text, &theorems) {
        let index = error.line().and_then(|line| starts.iter().rposition(|&start| start < line));
        panic!("{error}\nin {:?}", index.map(|index| &certificates[index].0));
    }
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
