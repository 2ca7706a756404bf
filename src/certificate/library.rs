//! The Coq library of `coq/`, embedded at build time.

use std::sync::LazyLock;

use super::layout::without_comments;
use super::scan::words;

/// One file of the library.
#[derive(Debug, PartialEq, Eq)]
pub struct File {
    /// Its module name, without `.v`.
    pub name: &'static str,
    pub text: &'static str,
}

/// The files in the order of `coq/_CoqProject`.
pub static FILES: &[File] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// The files that give a certificate's statements their meaning.
pub const TRUSTED: [&str; 3] = ["Semantics", "Statements", "Notations"];

pub fn file(name: &str) -> &'static File {
    let found = FILES.iter().find(|file| file.name == name);
    found.unwrap_or_else(|| panic!("coq/_CoqProject does not list {name}.v"))
}

/// The files named and all that they need, each after what it needs.
pub fn closure<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<&'static File> {
    let order = in_order(names, &|name| dependencies(file(name).text));
    order.into_iter().map(file).collect()
}

/// The names and all that they need, each after what it needs. No name may need itself.
pub(crate) fn in_order<'a>(
    names: impl IntoIterator<Item = &'a str>,
    needs: &dyn Fn(&str) -> Vec<&'a str>,
) -> Vec<&'a str> {
    fn visit<'a>(next: &'a str, needs: &dyn Fn(&str) -> Vec<&'a str>, order: &mut Vec<&'a str>) {
        if !order.contains(&next) {
            needs(next).into_iter().for_each(|needed| visit(needed, needs, order));
            order.push(next);
        }
    }
    let mut order = vec![];
    names.into_iter().for_each(|name| visit(name, needs, &mut order));
    order
}

/// The library files that a Coq text requires directly.
pub fn dependencies(text: &str) -> Vec<&str> {
    requirements(text).filter(|line| line.root == "OO").flat_map(|line| line.modules).collect()
}

/// A sentence `From root Require [Import | Export] modules.` at the start of a line.
struct Requirement<'a> {
    sentence: &'a str,
    root: &'a str,
    opening: Option<&'a str>,
    modules: Vec<&'a str>,
}

fn requirements(text: &str) -> impl Iterator<Item = Requirement<'_>> {
    let starts = text.match_indices("From ").map(|(at, _)| at);
    starts.filter(|&at| at == 0 || text[..at].ends_with('\n')).filter_map(|at| {
        let rest = &text[at..];
        let ends = |&(dot, _): &(usize, &str)| !rest[dot + 1..].starts_with(char::is_alphabetic);
        let (end, _) = rest.match_indices('.').find(ends)?;
        let mut words = rest[..end].split_whitespace().skip(1).peekable();
        let root = words.next()?;
        words.next().filter(|&word| word == "Require")?;
        let opening = words.next_if(|&word| word == "Import" || word == "Export");
        Some(Requirement { sentence: &rest[..=end], root, opening, modules: words.collect() })
    })
}

/// The sentence that imports what every file and every certificate needs of the standard library.
pub const PRELUDE: &str = "From Coq Require Import List NArith.";

/// The warnings of Rocq 9 whose cure Coq 8.16 cannot read: to call its library `Stdlib`, to write
/// `Abbreviation` for a notation that is a name, and `Scheme All` before a nested inductive type.
pub const SILENCED: &str =
    "-deprecated-from-Coq,-deprecated-dirpath-Coq,-notation-for-abbreviation,-register-all";

pub(super) fn quiet() -> String {
    format!("Set Warnings\n  \"{SILENCED}\".")
}

/// Files, each a name and a text, as modules of one file. The prelude stands once, in front, since
/// importing it again in each module would take Coq longer than loading it does.
pub fn as_modules<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let modules: Vec<_> = files.into_iter().map(|(name, text)| as_module(name, text)).collect();
    format!("{}\n{PRELUDE}\n\n{}", quiet(), modules.join("\n"))
}

/// A file as a module of a larger one. `Require` may not stand inside a module, so what the
/// prelude lacks is loaded in front of it and imported where the file did so.
fn as_module(name: &str, whole: &str) -> String {
    let prelude: Vec<_> = requirements(PRELUDE).flat_map(|line| line.modules).collect();
    let (mut loads, mut text) = (String::new(), whole.to_owned());
    for mut line in requirements(whole) {
        line.modules.retain(|module| !prelude.contains(module));
        if line.modules.is_empty() {
            text = text.replacen(&format!("{}\n", line.sentence), "", 1);
            continue;
        }
        let modules = line.modules.join(" ");
        if line.root != "OO" {
            loads += &format!("From {} Require {modules}.\n", line.root);
        }
        let inside = line.opening.map(|word| format!("{word} {modules}.")).unwrap_or_default();
        text = text.replacen(line.sentence, &inside, 1);
    }
    format!("{loads}Module {name}.\n{}\nEnd {name}.\n", text.trim_end())
}

/// The names that a Coq text defines: constants, types, constructors and fields.
pub fn defined(text: &str) -> Vec<String> {
    const DEFINING: &str = "Definition Fixpoint Lemma Theorem Corollary Example Inductive CoInductive Variant Record Ltac";
    let code = without_comments(text).replace(['|', '{', ';'], " | ");
    let mut names = vec![];
    for sentence in code.split(".\n").flat_map(|part| part.split(". ")) {
        let mut words = sentence.split_whitespace().skip_while(|&word| word == "Local");
        let Some(kind) = words.next().filter(|&word| DEFINING.split(' ').any(|d| d == word)) else {
            continue;
        };
        let has_members = matches!(kind, "Inductive" | "Variant" | "Record");
        let mut wanted = true;
        for word in words {
            if wanted && word.starts_with(char::is_alphabetic) {
                names.extend(
                    self::words(word).next().filter(|name| name.len() > 1).map(str::to_owned),
                );
            }
            wanted = has_members && matches!(word, "|" | ":=" | "with");
        }
    }
    names
}

/// The names of the library that no name of a program may hide. That leaves out the constructors
/// of the semantics and of `coq/Flow`, and all of `coq/Runs`, which stand nowhere in the scope of such a name.
pub(super) fn unhidden() -> &'static [String] {
    static NAMES: LazyLock<Vec<String>> = LazyLock::new(|| {
        let of_flow = |file: &File| {
            closure([file.name])
                .iter()
                .any(|it| matches!(it.name, "Measures" | "Kinds" | "Verdicts"))
        };
        let of_runs = |file: &File| {
            closure([file.name])
                .iter()
                .any(|it| matches!(it.name, "Bands" | "SafetyConditions" | "Cycles"))
        };
        let each = FILES.iter().filter(|file| !of_runs(file)).flat_map(|file| {
            let apart = matches!(file.name, "Semantics" | "Execute" | "Steps") || of_flow(file);
            file.globals()
                .into_iter()
                .filter(move |name| !apart || !name.starts_with(char::is_uppercase))
        });
        each.collect()
    });
    &NAMES
}

impl File {
    /// The names that the file defines.
    pub fn globals(&self) -> Vec<String> {
        defined(self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_line_has_over_100_columns() {
        for file in FILES {
            let long = file.text.lines().find(|line| line.chars().count() > 100);
            assert_eq!(long, None, "{}.v", file.name);
        }
    }

    #[test]
    fn a_file_comes_after_what_it_needs() {
        let names: Vec<_> = closure(["Notations"]).iter().map(|file| file.name).collect();
        assert_eq!(names, TRUSTED);
    }

    #[test]
    fn constructors_and_fields_are_globals() {
        let globals = file("Semantics").globals();
        for name in ["size", "Object", "Assign", "reaches_next", "step", "Method", "returns"] {
            assert!(globals.iter().any(|global| global == name), "{name}");
        }
    }

    #[test]
    fn no_attribute_s_theorem_can_hide_a_library_name() {
        let globals = FILES.iter().flat_map(File::globals);
        let hidden: Vec<_> = globals.filter(|name| name.starts_with("bound_")).collect();
        assert_eq!(hidden, [""; 0]);
    }
}
