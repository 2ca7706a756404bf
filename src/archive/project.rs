//! The files that make an archive an ordinary Coq project.

use std::collections::BTreeSet;

use super::manifest::{Claim, Entry, library_path};
use crate::certificate::library::File;
use crate::prover::print_assumptions;

pub const README: &str = "README.md";
pub const FILES: [&str; 4] = [README, "_CoqProject", "Makefile", "Assumptions.v"];

/// The texts of [`FILES`]. Each program comes with the library files that it requires directly.
pub fn files(library: &[&File], programs: &[(&Entry, Vec<&str>)]) -> [String; 4] {
    let libraries = library.iter().map(|file| {
        (library_path(file.name), crate::certificate::library::dependencies(file.text))
    });
    let certificates = programs.iter().map(|(entry, needs)| (entry.certificate(), needs.clone()));
    let (mut listed, mut rules) = (vec![], String::new());
    for (path, needs) in libraries.chain(certificates) {
        let needs: BTreeSet<_> =
            needs.iter().map(|name| format!(" {}o", library_path(name))).collect();
        rules += &format!("{path}o:{}\n", needs.into_iter().collect::<String>());
        listed.push(path);
    }
    let entries: Vec<_> = programs.iter().map(|&(entry, _)| entry).collect();
    let readme = include_str!("template/README.md")
        .replace("{version}", env!("CARGO_PKG_VERSION"))
        .replace("{table}\n", &table(entries.iter().copied()));
    let project = format!(
        "-Q library OO\n-Q certificates Certificates\n{}\nAssumptions.v\n",
        listed.join("\n")
    );
    let makefile = include_str!("template/Makefile")
        .replace("{files}", &listed.join(" \\\n  "))
        .replace("{rules}\n", &rules);
    [readme, project, makefile, assumptions(&entries)]
}

fn assumptions(entries: &[&Entry]) -> String {
    let mut text =
        "(* Has Coq list all that the theorems of this archive assume. *)\n\n".to_owned();
    let mut theorems = vec![];
    for entry in entries {
        text += &format!("Require Certificates.{}.\n", entry.name);
        theorems.extend(entry.theorems.iter().map(|theorem| entry.qualified(&theorem.name)));
    }
    format!("{text}\n{}", print_assumptions(&theorems))
}

/// The README's table of results. `verify` looks for it, so it is part of the format.
pub fn table<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> String {
    let mut table = "| program | verdict | theorem | says |\n|---|---|---|---|\n".to_owned();
    for entry in entries {
        let mut head = format!("[{}]({}) | {}", entry.name, entry.source(), entry.verdict);
        let mut row = |theorem: &str, says: String| {
            table +=
                &format!("| {} | {theorem} | {says} |\n", std::mem::replace(&mut head, "|".into()));
        };
        for (name, part) in &entry.shared {
            row("", format!("let `{name} = {part}`"));
        }
        for theorem in &entry.theorems {
            let says = match &theorem.claim {
                Claim::Attribute { attribute, bound } => format!("`{attribute} <= {bound}`"),
                Claim::Attributes { bound } if entry.options.only.is_empty() => {
                    format!("every attribute ends within `{bound}`")
                }
                Claim::Attributes { bound } => {
                    format!("each of `{}` ends within `{bound}`", entry.options.only.join(", "))
                }
                Claim::Peak { bound } => format!("no variable ever exceeds `{bound}`"),
                Claim::Superpolynomial => "no polynomial bounds the final sizes".to_owned(),
                Claim::CanFinish => "some run finishes".to_owned(),
                Claim::Auxiliary => continue,
            };
            row(&format!("`{}`", theorem.name), says);
        }
    }
    table + "\n"
}
