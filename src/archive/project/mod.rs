//! The files that make an archive an ordinary Coq project.
//!
//! `verify` makes them afresh and compares them, so their text is part of the format.

mod earlier;
mod readme;

use std::collections::{BTreeMap, BTreeSet};

use super::agreement::Agreement;
use super::journal;
use super::manifest::{Entry, Proof, library_path};
use super::release::Edition;
use crate::certificate::library::{SILENCED, dependencies, in_order};
use crate::prover::print_assumptions;

pub const README: &str = "README.md";

const PATHS: [&str; 4] =
    ["-Q library OO", "-Q theorems Theorems", "-Q certificates Certificates", "-Q checks Checks"];

pub fn files(edition: Edition) -> [&'static str; 4] {
    let check = if edition == Edition::Third { "checks/Agreement.v" } else { "Assumptions.v" };
    [README, "_CoqProject", "Makefile", check]
}

/// All that the project files are made from.
pub struct Project<'a> {
    pub edition: Edition,
    /// That of the tool.
    pub version: &'a str,
    /// Names and texts. None requires itself, or a file that is not among them.
    pub library: BTreeMap<&'a str, &'a str>,
    pub entries: &'a [Entry],
    /// The text of each Coq file of those, by its path.
    pub code: BTreeMap<&'a str, &'a str>,
}

impl<'a> Project<'a> {
    /// The Coq files of the programs, with their texts.
    fn own(&self) -> impl Iterator<Item = (String, &'a str)> {
        let paths = self.entries.iter().flat_map(Entry::programs).flat_map(|entry| {
            Vec::from_iter(
                [entry.statements()].into_iter().chain(entry.proofs.iter().map(Proof::certificate)),
            )
        });
        paths.filter_map(|path| self.code.get(&*path).map(|&text| (path, text)))
    }

    /// The library files that the programs need, each after those that it needs itself.
    pub fn needed(&self) -> Vec<&'a str> {
        let direct = self.own().flat_map(|(_, text)| dependencies(text));
        let direct: BTreeSet<_> = direct.filter(|name| self.library.contains_key(name)).collect();
        in_order(direct, &|name| dependencies(self.library[name]))
    }

    /// Each of [`files`] with its text.
    pub fn files(&self) -> impl Iterator<Item = (&'static str, String)> + use<> {
        let libraries = self.needed().into_iter().map(|it| (library_path(it), self.library[it]));
        let (mut listed, mut rules, mut lines) = (vec![], String::new(), 0);
        for (path, text) in libraries.chain(self.own()) {
            let needs = dependencies(text).into_iter().filter(|it| self.library.contains_key(it));
            let needs: BTreeSet<_> = needs.map(|it| format!(" {}o", library_path(it))).collect();
            rules += &format!("{path}o:{}\n", needs.into_iter().collect::<String>());
            lines += text.lines().count();
            listed.push(path);
        }
        let [readme, project, makefile, check] = match self.edition {
            Edition::Third => self.templates(listed.len(), lines),
            edition => earlier::templates(self.entries, edition),
        };
        let texts = [
            readme.replace("{version}", self.version),
            project.replace("{files}", &listed.join("\n")),
            makefile.replace("{files}", &listed.join(" \\\n  ")).replace("{rules}\n", &rules),
            check,
        ];
        files(self.edition).into_iter().zip(texts)
    }

    /// Those of today, for so many Coq files with so many lines.
    fn templates(&self, files: usize, lines: usize) -> [String; 4] {
        let (programs, mut agreement) =
            (Vec::from_iter(self.entries.iter().flat_map(Entry::programs)), Agreement::default());
        for entry in &programs {
            agreement.add(entry, &format!("Theorems.{}", entry.name));
        }
        [
            readme::text(self.entries, files, lines),
            format!(
                "{}\n-arg -w -arg {SILENCED}\n{{files}}\n\
                 checks/Agreement.v\n",
                PATHS.join("\n")
            ),
            include_str!("../template/Makefile")
                .replace("{paths}", &PATHS.join(" "))
                .replace("{silenced}", SILENCED)
                .replace("{journal}", journal::FILE),
            format!(
                "(* The certificates prove what theorems/ states. Nothing is imported here, so none \
                 of their\n   notations or names has a say. Last, Coq lists all that they assume. \
                 *)\n\n{}\n{}",
                agreement.text,
                print_assumptions(&agreement.theorems)
            ),
        ]
    }
}
