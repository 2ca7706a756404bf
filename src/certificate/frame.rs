//! What every certificate consists of: an opening comment, the library, the program, a body.

use super::layout::{Doc, comment, inert, proved, render};
use super::library::{self, File};
use super::names::Names;
use crate::polynomial::Poly;
use crate::program::{Program, VarId};

const TRUST: &str = "\
Coq checks everything here. To trust the result, read only:
  1. Semantics: objects, their size, and what each command does;
  2. Statements: polynomials, and what it is to be bounded;
  3. Notations, and the module Source: the program, to compare with its source;
  4. the statements of the theorems at the end.
The rest is proof. Print Assumptions shows that no theorem rests on an axiom.";

/// A Coq file about one program. Its body sees `List`, `ListNotations`, `NArith` with `N_scope`
/// open, the library files that it [`uses`](Self::uses), the module `Source`, and `program`.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub names: Names,
    /// The theorems so far, in order.
    pub theorems: Vec<Theorem>,
    /// The shared parts that the theorems' bounds refer to.
    pub shared: Vec<(String, Poly)>,
    summary: Vec<String>,
    imports: Vec<&'static str>,
    body: String,
}

#[derive(Clone, Debug)]
pub struct Theorem {
    pub name: String,
    /// What it bounds and by what, if it states a bound.
    pub bound: Option<(Subject, Poly)>,
}

/// What one of a certificate's theorems says of the sizes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    /// `polynomial_bound`
    Attributes(Vec<VarId>),
    /// `bound_X`
    Attribute(VarId),
    /// `peak_bound`
    Peak,
}

impl Certificate {
    /// A certificate that holds the program. `title` says in a sentence what it proves.
    pub fn new(program: &Program, title: &str) -> Certificate {
        let mut certificate = Certificate {
            names: Names::new(program),
            theorems: vec![],
            shared: vec![],
            summary: vec![title.to_owned(), String::new()],
            imports: library::TRUSTED.to_vec(),
            body: String::new(),
        };
        certificate.heading("The program");
        certificate.body += &super::program::print(program, &mut certificate.names);
        certificate
    }

    /// A certificate whose opening comment is to list bounds.
    pub fn of_bounds(program: &Program) -> Certificate {
        let title = "A certificate of polynomial size bounds. In every run that finishes, each final\n\
                     size (on the left) is at most a polynomial of the initial sizes (on the right):";
        Certificate::new(program, title)
    }

    /// Adds a line to the opening comment.
    pub fn summarise(&mut self, line: impl Into<String>) {
        self.summary.push(line.into());
    }

    /// Imports a file of the library, such as `Measure`.
    pub fn uses(&mut self, module: &'static str) {
        if !self.imports.contains(&module) {
            self.imports.push(module);
        }
    }

    pub fn heading(&mut self, title: &str) {
        self.body += &format!("(** * {} *)\n\n", inert(title));
    }

    /// Adds a comment that the next sentence follows directly.
    pub fn remark(&mut self, words: &str) {
        self.body += &render(&comment(words));
        self.body.push('\n');
    }

    /// Adds one or more whole sentences, and an empty line.
    pub fn push(&mut self, sentences: Doc) {
        self.body += &render(&sentences);
        self.body += "\n\n";
    }

    /// Adds a theorem whose assumptions `check` and `verify` look at, with its proof term.
    pub fn theorem(&mut self, name: &str, statement: Doc, proof: Doc) {
        self.push(proved("Theorem", name, statement, proof));
        self.theorems.push(Theorem { name: name.to_owned(), bound: None });
    }

    pub fn theorem_names(&self) -> Vec<String> {
        self.theorems.iter().map(|theorem| theorem.name.clone()).collect()
    }

    /// The library files that the certificate needs, each after those that it needs itself.
    pub fn library(&self) -> Vec<&'static File> {
        library::closure(self.imports.iter().copied())
    }

    /// One file that needs only Coq's standard library, and holds the files that it needs of ours.
    pub fn standalone(&self) -> String {
        let modules = library::as_modules(self.library().iter().map(|file| (file.name, file.text)));
        self.around(&format!("(** * The library *)\n\n{modules}"), "Import")
    }

    /// A file that needs the library compiled under the name `OO`.
    pub fn linked(&self) -> String {
        self.around(&format!("{}\n{}", library::QUIET, library::PRELUDE), "From OO Require Import")
    }

    fn around(&self, library: &str, import: &str) -> String {
        let made = format!("Made by oo2coq {}.", env!("CARGO_PKG_VERSION"));
        let opening = format!("{}\n\n{made} {TRUST}", self.summary.join("\n").trim_end());
        format!(
            "{}\n\n{library}\n{import} {}.\n\
             Import ListNotations.\nLocal Open Scope N_scope.\n\n{}\n",
            render(&comment(&opening)),
            self.imports.join(" "),
            self.body.trim_end(),
        )
    }
}
