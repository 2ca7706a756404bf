//! What every certificate consists of: an opening comment, the library, the program, a body.

use num_bigint::BigUint;

use super::layout::{Doc, by_script, comment, definition, inert, packed, proved, render, text};
use super::library::{self, File};
use super::names::Names;
use super::program::Dialect;
use super::volumes;
use crate::arithmetic::polynomial::Poly;
use crate::language::program::{CostBound, InputMeasure, Program, VarId};

const TRUST: &str = "\
Coq checks everything here. To trust the result, read only:
  1. Semantics: values, their size, what each command does and what it costs;
  2. Statements: polynomials, and what it is to be bounded;
  3. Notations, and the module Source: the program, to compare with its source;
  4. the statements of the theorems at the end.
The rest is proof. Print Assumptions shows that no theorem rests on an axiom.";

type Parts = Vec<(String, Poly)>;

const SCOPES: &str = "Import ListNotations.\nLocal Open Scope N_scope.\n";
const COMPUTING: &str =
    "Local Notation computed := ltac:(vm_cast_no_check (eq_refl true)) (only parsing).\n";

/// The parts that are read before the machine data, whenever they are written.
#[derive(Clone, Copy)]
pub(super) enum Front {
    Chosen,
    Obligations,
}

/// A Coq file about one program. Its body sees `List`, `ListNotations`, `NArith` with `N_scope`
/// open, the library files that it [`uses`](Self::uses), the module `Source`, and `program`.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub(crate) names: Names,
    /// The theorems so far, in order.
    pub(crate) theorems: Vec<Theorem>,
    /// The shared parts that the theorems' bounds refer to.
    pub(crate) shared: Vec<(String, Poly)>,
    summary: Vec<String>,
    imports: Vec<&'static str>,
    /// The library files that it names without importing them.
    loads: Vec<&'static str>,
    /// Each theorem that bounds time, with the shared parts of its bound.
    pub(crate) times: Vec<(String, Parts, Poly)>,
    /// Each theorem on cost.
    pub(crate) costs: Vec<(String, Said)>,
    /// The bound in `peak_bound`, as a term of type `polynomial`.
    pub(super) peak: Option<String>,
    /// The size of the inputs and the limit in `no_overflow`.
    pub(crate) range: Option<(u64, BigUint)>,
    pub(super) dialect: Dialect,
    source: String,
    front: [String; 2],
    /// What follows those: machine data, and the theorems.
    body: String,
    /// The names and the texts of theorems that wait for the machine data to end.
    postponed: Vec<(String, String)>,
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

/// What a theorem says of cost.
#[derive(Clone, Debug, PartialEq)]
pub enum Said {
    /// That of every run is at most this.
    Within(CostBound),
    /// It is at most the number, while each of these measures is at most its own.
    InRange(Vec<(InputMeasure, u64)>, BigUint),
    /// It is within the bound of `time_bound`.
    AsTime,
    /// Whatever large values these measures are given, some run costs this order of them.
    AtLeast(Vec<InputMeasure>, CostBound),
}

impl Certificate {
    /// A certificate that holds the program. `title` says in a sentence what it proves.
    pub(crate) fn new(program: &Program, title: &str) -> Certificate {
        Certificate::in_dialect(program, title, Dialect::Timed)
    }

    pub(crate) fn in_dialect(program: &Program, title: &str, dialect: Dialect) -> Certificate {
        let mut certificate = Certificate {
            names: Names::new(program),
            theorems: vec![],
            shared: vec![],
            summary: vec![title.to_owned(), String::new()],
            imports: library::TRUSTED.to_vec(),
            loads: vec![],
            times: vec![],
            costs: vec![],
            peak: None,
            range: None,
            dialect,
            source: heading("The program"),
            front: Default::default(),
            body: String::new(),
            postponed: vec![],
        };
        certificate.source += &super::program::print(program, &mut certificate.names, dialect);
        certificate
    }

    /// A certificate whose opening comment is to list bounds.
    pub(crate) fn of_bounds(program: &Program) -> Certificate {
        let title = "A certificate of polynomial size bounds. In every run that finishes, each final\n\
                     size (on the left) is at most a polynomial of the initial sizes (on the right):";
        Certificate::new(program, title)
    }

    /// Adds a line to the opening comment.
    pub(crate) fn summarise(&mut self, line: impl Into<String>) {
        self.summary.push(line.into());
    }

    /// Puts a paragraph in front of the opening comment.
    pub(crate) fn lead_with(&mut self, words: &str) {
        self.summary.insert(0, format!("{words}\n"));
    }

    /// Imports a file of the library, such as `Measure`.
    pub(crate) fn uses(&mut self, module: &'static str) {
        if !self.imports.contains(&module) {
            self.imports.push(module);
        }
    }

    /// Loads a file of the library, whose names then need its own in front.
    pub(super) fn loads(&mut self, module: &'static str) {
        if !self.loads.contains(&module) {
            self.loads.push(module);
        }
    }

    /// Defines `classic`, the program as the checkers of the paper's language read it, and proves
    /// `classic_holds`: that nothing is lost in it.
    pub(super) fn classic(&mut self) {
        if !self.loads.contains(&"Embedding") {
            self.loads("Embedding");
            self.remark(
                "The program has no operators. What is proved of this reading of it carries over.",
            );
            self.data(text("Definition classic := Embedding.lower program."));
            let same = "ltac:(vm_cast_no_check (eq_refl (methods program, Semantics.inputs program, main program)))";
            self.data(proved(
                "Lemma",
                "classic_holds",
                text("Embedding.in_fragment program"),
                text(same),
            ));
        }
    }

    pub(crate) fn heading(&mut self, title: &str) {
        if !self.body.is_empty() && !self.body.ends_with("\n\n") {
            self.body.push('\n');
        }
        self.body += &heading(title);
        self.catch_up();
    }

    /// Starts the machine data, unless something has.
    pub(super) fn open_data(&mut self) {
        if self.body.is_empty() {
            self.heading("Machine data, which the library checks against the program");
        }
    }

    /// Has `write` add machine data in front of the theorems so far. More theorems can follow.
    pub(super) fn before_theorems<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let theorems = self.body.find(&heading("The theorems")).map(|at| self.body.split_off(at));
        self.body.truncate(self.body.trim_end().len() + usize::from(!self.body.is_empty()));
        self.open_data();
        let written = write(self);
        match theorems {
            Some(text) => self.body += &format!("\n{text}"),
            None => self.heading("The theorems"),
        }
        written
    }

    /// Adds sentences that nobody has to read.
    pub(super) fn data(&mut self, sentences: Doc) {
        self.body += &packed(&sentences);
        self.body.push('\n');
    }

    /// Adds a definition or a lemma that rests only on the library and on others of its kind.
    pub(super) fn in_front(&mut self, part: Front, sentence: Doc) {
        self.front[part as usize] += &(render(&sentence) + "\n");
    }

    /// Starts a group of those with a comment.
    pub(super) fn group(&mut self, part: Front, words: &str) {
        let own = &mut self.front[part as usize];
        own.extend((!own.is_empty()).then_some('\n'));
        self.in_front(part, comment(words));
    }

    /// All that follows the library.
    fn own_part(&self) -> String {
        let titles = ["The chosen polynomials", "The obligations"];
        let front = titles.iter().zip(&self.front).filter(|it| !it.1.is_empty());
        let front: String =
            front.map(|(title, part)| format!("{}{part}\n", heading(title))).collect();
        format!("{}{front}{}", self.source, self.body)
    }

    /// Adds a comment that the next sentence follows directly.
    pub(crate) fn remark(&mut self, words: &str) {
        self.body += &render(&comment(words));
        self.body.push('\n');
    }

    /// Adds one or more whole sentences, and an empty line.
    pub(crate) fn push(&mut self, sentences: Doc) {
        self.body += &render(&sentences);
        self.body += "\n\n";
    }

    /// Adds a theorem whose assumptions `check` and `verify` look at, with its proof term.
    pub(crate) fn theorem(&mut self, name: &str, statement: Doc, proof: Doc) {
        self.postpone(name, statement, proof);
        self.catch_up();
    }

    /// The same with a script.
    pub(super) fn scripted_theorem(&mut self, name: &str, statement: Doc, script: Doc) {
        let sentences = render(&by_script(&format!("Theorem {name}"), statement, script));
        self.postponed.push((name.to_owned(), sentences));
        self.catch_up();
    }

    /// The same with a term, but not before the next heading or theorem.
    pub(super) fn postpone(&mut self, name: &str, statement: Doc, proof: Doc) {
        self.postponed.push((name.to_owned(), render(&proved("Theorem", name, statement, proof))));
    }

    /// Adds the theorems that were postponed.
    pub(super) fn catch_up(&mut self) {
        for (name, sentences) in std::mem::take(&mut self.postponed) {
            self.body += &(sentences + "\n\n");
            self.theorems.push(Theorem { name, bound: None });
        }
    }

    /// Adds another certificate as a module.
    pub(super) fn embed(&mut self, module: &str, inner: &Certificate) {
        inner.imports.iter().chain(&inner.loads).for_each(|file| self.loads(file));
        self.body += &inner.as_module(module);
    }

    /// Adds a certificate about another program as a module. Each of these theorems of it gets the second name here.
    pub(crate) fn include(&mut self, module: &str, inner: &Certificate, names: &[(&str, &str)]) {
        let module = self.names.fresh(module);
        let summary = inner.summary.join("\n");
        self.heading(&format!("The module {module}, about another version of the program"));
        self.remark(&summary);
        self.embed(&module, inner);
        for &(own, name) in names {
            self.push(definition(name, text(format!("{module}.{own}"))));
            self.theorems.push(Theorem { name: name.to_owned(), bound: None });
        }
        self.summarise(format!(
            "\nThe module {module} is about another version, and has {}:",
            Vec::from_iter(names.iter().map(|it| it.1)).join(" and ")
        ));
        let results = inner
            .summary
            .iter()
            .filter(|line| line.starts_with("  ") || line.contains("hold of the Java"));
        self.summary.extend(results.cloned());
    }

    pub(crate) fn has(&self, theorem: &str) -> bool {
        self.theorems.iter().any(|it| it.name == theorem)
    }

    fn as_module(&self, name: &str) -> String {
        format!(
            "Module {name}.\nImport {}.\n{SCOPES}{COMPUTING}\n{}End {name}.\n\n",
            self.imports.join(" "),
            self.own_part()
        )
    }

    /// One file that needs the volumes of the library and holds each certificate as a module,
    /// with the names of all their theorems.
    pub(crate) fn together(certificates: &[&Certificate]) -> (String, Vec<String>) {
        let mut text = loading(&Certificate::volumes(certificates));
        let mut theorems = vec![];
        for (index, certificate) in certificates.iter().enumerate() {
            text += &certificate.as_module(&format!("Case'{index}"));
            theorems.extend(
                certificate.theorems.iter().map(|theorem| format!("Case'{index}.{}", theorem.name)),
            );
        }
        (text, theorems)
    }

    /// The volumes of the library that these certificates need.
    pub(crate) fn volumes(certificates: &[&Certificate]) -> Vec<&'static str> {
        let files = certificates.iter().flat_map(|it| it.imports.iter().chain(&it.loads));
        volumes::needed_for(files.copied())
    }

    /// The stand-alone file, with the volumes of the library in the place of its copy.
    pub(crate) fn on_volumes(&self) -> String {
        self.around(&loading(&Certificate::volumes(&[self])), "Import")
    }

    /// The bytes of its own part.
    pub(crate) fn length(&self) -> usize {
        self.source.len() + self.front.iter().map(String::len).sum::<usize>() + self.body.len()
    }

    pub fn theorem_names(&self) -> Vec<String> {
        self.theorems.iter().map(|theorem| theorem.name.clone()).collect()
    }

    /// The library files that the certificate needs, each after those that it needs itself.
    pub(crate) fn library(&self) -> Vec<&'static File> {
        library::closure(self.imports.iter().chain(&self.loads).copied())
    }

    /// One file that needs only Coq's standard library, and holds the files that it needs of ours.
    pub fn standalone(&self) -> String {
        let modules = library::as_modules(self.library().iter().map(|file| (file.name, file.text)));
        self.around(&format!("(** * The library *)\n\n{modules}"), "Import")
    }

    /// A file that needs the library compiled under the name `OO`.
    pub fn linked(&self) -> String {
        let loads = if self.loads.is_empty() {
            String::new()
        } else {
            format!("\nFrom OO Require {}.", self.loads.join(" "))
        };
        self.around(
            &format!("{}\n{}{loads}", library::quiet(), library::PRELUDE),
            "From OO Require Import",
        )
    }

    /// A file with no proofs, which needs only the trusted files compiled under the name `OO`.
    pub(crate) fn on_trusted_files(&self, opening: &str) -> String {
        format!(
            "{}\n\n{}\n{}\nFrom OO Require Import {}.\n{SCOPES}\n{}\n",
            render(&comment(opening)),
            library::quiet(),
            library::PRELUDE,
            library::TRUSTED.join(" "),
            self.own_part().trim_end(),
        )
    }

    fn around(&self, library: &str, import: &str) -> String {
        let made = format!("Made by oo2coq {}.", env!("CARGO_PKG_VERSION"));
        let opening = format!("{}\n\n{made} {TRUST}", self.summary.join("\n").trim_end());
        format!(
            "{}\n\n{library}\n{import} {}.\n{SCOPES}{COMPUTING}\n{}\n",
            render(&comment(&opening)),
            self.imports.join(" "),
            self.own_part().trim_end(),
        )
    }
}

fn heading(title: &str) -> String {
    format!("(** * {} *)\n", inert(title))
}

fn loading(needed: &[&str]) -> String {
    format!("{}\n{}\n{}", library::quiet(), library::PRELUDE, volumes::importing(needed))
}
