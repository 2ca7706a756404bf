//! The files that make an archive an ordinary Coq project.
//!
//! `verify` makes them afresh and compares them, so their text is part of the format.

use std::collections::{BTreeMap, BTreeSet};

use super::manifest::{Claim, Entry, library_path};
use super::release::Edition;
use crate::certificate::library::{dependencies, in_order};
use crate::prover::print_assumptions;
use crate::verdict::Verdict;

pub const README: &str = "README.md";
pub const FILES: [&str; 4] = [README, "_CoqProject", "Makefile", "Assumptions.v"];

/// All that the project files are made from.
pub struct Project<'a> {
    pub edition: Edition,
    /// That of the tool.
    pub version: &'a str,
    /// Names and texts. None requires itself, or a file that is not among them.
    pub library: BTreeMap<&'a str, &'a str>,
    /// Each program, with the text of its certificate.
    pub programs: Vec<(&'a Entry, &'a str)>,
}

impl<'a> Project<'a> {
    /// The library files that the certificates need, each after those that it needs itself.
    pub fn needed(&self) -> Vec<&'a str> {
        let direct = self.programs.iter().flat_map(|(_, text)| dependencies(text));
        let direct: BTreeSet<_> = direct.filter(|name| self.library.contains_key(name)).collect();
        in_order(direct, &|name| dependencies(self.library[name]))
    }

    /// The texts of [`FILES`].
    pub fn files(&self) -> [String; 4] {
        let libraries = self.needed().into_iter().map(|it| (library_path(it), self.library[it]));
        let certificates = self.programs.iter().map(|&(entry, text)| (entry.certificate(), text));
        let (mut listed, mut rules) = (vec![], String::new());
        for (path, text) in libraries.chain(certificates) {
            let needs = dependencies(text).into_iter().filter(|it| self.library.contains_key(it));
            let needs: BTreeSet<_> = needs.map(|it| format!(" {}o", library_path(it))).collect();
            rules += &format!("{path}o:{}\n", needs.into_iter().collect::<String>());
            listed.push(path);
        }
        let (readme, makefile, flags) = match self.edition {
            Edition::First => (
                include_str!("template/first/README.md"),
                include_str!("template/first/Makefile"),
                "",
            ),
            Edition::Second => (
                include_str!("template/README.md"),
                include_str!("template/Makefile"),
                "-arg -w -arg -deprecated-from-Coq,-deprecated-dirpath-Coq\n",
            ),
        };
        let entries: Vec<_> = self.programs.iter().map(|&(entry, _)| entry).collect();
        let readme = readme
            .replace("{version}", self.version)
            .replace("{table}\n", &table(&entries, self.edition));
        let project = format!(
            "-Q library OO\n-Q certificates Certificates\n{flags}{}\nAssumptions.v\n",
            listed.join("\n")
        );
        let makefile =
            makefile.replace("{files}", &listed.join(" \\\n  ")).replace("{rules}\n", &rules);
        [readme, project, makefile, assumptions(&entries)]
    }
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

/// The README's table of results.
fn table(entries: &[&Entry], edition: Edition) -> String {
    let mut table = "| program | verdict | theorem | says |\n|---|---|---|---|\n".to_owned();
    for entry in entries {
        let verdict = match edition {
            Edition::First => entry.verdict.to_string(),
            Edition::Second => entry.answer(),
        };
        let mut head = format!("[{}]({}) | {verdict}", entry.name, entry.source());
        let mut row = |theorem: &str, says: String| {
            table +=
                &format!("| {} | {theorem} | {says} |\n", std::mem::replace(&mut head, "|".into()));
        };
        if let Some((method, java)) = entry.options.entry.as_ref().zip(entry.java()) {
            row(
                "",
                format!(
                    "the translation of `{method}` in [{java}]({java}), which is trusted; its first lines say what it assumes"
                ),
            );
        }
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
                Claim::Time { bound, shared } => {
                    let parts: String = shared
                        .iter()
                        .map(|(name, part)| format!(", where `{name} = {part}`"))
                        .collect();
                    format!("no run takes more time than `{bound}`{parts}")
                }
                Claim::Terminates => "no run goes on for ever".to_owned(),
                Claim::Endless => "some run never ends".to_owned(),
                Claim::SuperpolynomialTime => "no polynomial bounds the time".to_owned(),
                Claim::Auxiliary => continue,
            };
            row(&format!("`{}`", theorem.name), says);
        }
        if edition != Edition::First {
            gaps(entry).for_each(|gap| row("none", gap.to_owned()));
        }
    }
    table + "\n"
}

/// What a reader could take for granted in a polynomial verdict, and the entry does not prove.
pub fn gaps(entry: &Entry) -> impl Iterator<Item = &'static str> {
    let gaps = [
        (
            entry.claims(|claim| matches!(claim, Claim::Peak { .. })),
            "no bound is proved for sizes during a run",
        ),
        (entry.claims(|claim| matches!(claim, Claim::Time { .. })), "no bound is proved for time"),
        (entry.claims(|claim| *claim == Claim::CanFinish), "no run is known to finish"),
    ];
    gaps.into_iter().filter(|gap| entry.verdict == Verdict::Polynomial && !gap.0).map(|gap| gap.1)
}
