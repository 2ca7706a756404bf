//! Polynomials in Coq, and the theorems that state a program's bounds.

use super::Certificate;
use super::frame::Subject;
use super::layout::{Doc, apply, concat, definition, fill, list, numeral, parens, render, text};
use super::names::Names;
use super::program::Dialect;
use crate::analysis::answer::Bounds;
use crate::arithmetic::polynomial::{Node, Poly};
use crate::language::program::{Program, VarId};

/// The most symbols that a bound may have and be stated in plain arithmetic.
const PLAIN: u32 = 200;
/// The most symbols that a bound may have and be stated without naming the initial sizes.
const DIRECT: u32 = 7;

/// How tightly the surroundings bind.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sum,
    Product,
    Power,
    Application,
    Atom,
}

/// Arithmetic on `N` that `eval` of the [`deep`] form computes to, symbol for symbol.
/// A variable's text may be an application, such as `theta_add X Y`.
pub fn shallow(poly: &Poly, variable: &dyn Fn(u32) -> String) -> Doc {
    Writer { variable, deep: false }.write(poly, Level::Sum)
}

/// The same where it is the argument of a function.
pub fn shallow_argument(poly: &Poly, variable: &dyn Fn(u32) -> String) -> Doc {
    Writer { variable, deep: false }.write(poly, Level::Atom)
}

/// A term of type `poly positive`, which needs no brackets. A variable's text is the name of a
/// constant, or a number as [`numbered`] writes it.
pub fn deep(poly: &Poly, variable: &dyn Fn(u32) -> String) -> Doc {
    deep_in("poly", poly, variable)
}

/// The same in another notation of that shape, whose variables are of another type.
pub fn deep_in(notation: &'static str, poly: &Poly, variable: &dyn Fn(u32) -> String) -> Doc {
    Doc::text(notation).append(parens(Writer { variable, deep: true }.write(poly, Level::Sum)))
}

/// Variable `i` as the `positive` number `i + 1`, for [`deep`].
pub fn numbered(x: u32) -> String {
    format!("${}", x + 1)
}

struct Writer<'a> {
    variable: &'a dyn Fn(u32) -> String,
    deep: bool,
}

impl Writer<'_> {
    fn write(&self, poly: &Poly, around: Level) -> Doc {
        let (level, doc) = match poly.node() {
            Node::Const(n) if self.deep => (Level::Atom, text(format!("#{}", numeral(n)))),
            Node::Const(n) => (Level::Atom, text(numeral(n))),
            Node::Var(x) => {
                let name = (self.variable)(*x);
                (if name.contains(' ') { Level::Application } else { Level::Atom }, text(name))
            }
            Node::Add(..) => (Level::Sum, fill(self.operands(poly, Level::Product), " +")),
            Node::Mul(..) => (Level::Product, fill(self.operands(poly, Level::Power), " *")),
            Node::Pow(a, n) => {
                (Level::Power, self.write(a, Level::Application).append(format!(" ^ {n}")))
            }
            Node::Max(..) if self.deep => {
                let cases = parens(fill(self.operands(poly, Level::Sum), ","));
                (Level::Atom, text("max").append(cases))
            }
            Node::Max(..) => {
                let cases = self.operands(poly, Level::Atom);
                let opening = text("N.max ").append("(N.max ".repeat(cases.len() - 2));
                let last = cases.len() - 1;
                let cases = cases.into_iter().enumerate().map(|(index, case)| {
                    if index == 0 || index == last { case } else { case.append(")") }
                });
                (Level::Application, opening.append(fill(cases, "").nest(2)))
            }
        };
        if level < around { parens(doc) } else { doc }
    }

    /// The operands of a chain of one operator that associates to the left.
    fn operands(&self, poly: &Poly, around: Level) -> Vec<Doc> {
        let operator = std::mem::discriminant(poly.node());
        let (mut operands, mut first) = (vec![], poly);
        while let Node::Add(a, b) | Node::Mul(a, b) | Node::Max(a, b) = first.node()
            && std::mem::discriminant(first.node()) == operator
        {
            operands.push(self.write(b, around));
            first = a;
        }
        operands.push(self.write(first, around));
        operands.reverse();
        operands
    }
}

/// States the theorems about one set of [`Bounds`].
#[derive(Clone)]
pub struct Statements<'a> {
    program: &'a Program,
    bounds: &'a Bounds,
    /// The Coq names of the attributes and then of the shared parts, as terms of type `var`.
    variables: Vec<String>,
    /// The table of the shared parts, as a term.
    table: String,
    dialect: Dialect,
}

impl<'a> Statements<'a> {
    /// Defines the shared parts, if there are any. Variable `i` of a bound has number `i + 1`.
    pub fn new(certificate: &mut Certificate, program: &'a Program, bounds: &'a Bounds) -> Self {
        certificate.shared.clone_from(&bounds.shared);
        Statements::apart(certificate, program, bounds)
    }

    /// The same for bounds that are not those of the certificate's sizes.
    pub(crate) fn apart(
        certificate: &mut Certificate,
        program: &'a Program,
        bounds: &'a Bounds,
    ) -> Self {
        let attributes = 0..program.main.attributes as u32;
        let variables = attributes.map(|x| certificate.names.variable(&program.main, VarId(x)));
        let variables = variables.collect();
        let mut this = Statements {
            program,
            bounds,
            variables,
            table: "[]".to_owned(),
            dialect: certificate.dialect,
        };
        if !bounds.shared.is_empty() {
            this.table = this.define_shared(certificate, "shared_parts");
        }
        this
    }

    /// The same for bounds whose shared parts go on after these. It also yields the table of the
    /// further ones, if there are any.
    pub(super) fn extended(
        &self,
        certificate: &mut Certificate,
        bounds: &'a Bounds,
    ) -> (Self, Option<String>) {
        let mut this = self.about(bounds);
        let is_longer = bounds.shared.len() > self.bounds.shared.len();
        let further = is_longer.then(|| this.define_shared(certificate, "further_parts"));
        match &further {
            Some(further) if self.bounds.shared.is_empty() => this.table.clone_from(further),
            Some(further) => this.table = format!("({} ++ {further})", self.table),
            None => {}
        }
        (this, further)
    }

    /// The number of its last variable, as a term.
    pub(super) fn last(&self) -> String {
        format!("{}%positive", self.variables.len().max(1))
    }

    /// Defines the parts that have no name yet, and yields the name of their table.
    fn define_shared(&mut self, certificate: &mut Certificate, stem: &str) -> String {
        let (mut numbers, mut entries) = (vec![], vec![]);
        let defined = self.variables.len() - self.program.main.attributes;
        for (name, part) in &self.bounds.shared[defined..] {
            certificate
                .summarise(format!("  let {name} = {}", self.bounds.show(self.program, part)));
            let name = certificate.names.fresh(name);
            self.variables.push(name.clone());
            let number = text(format!("{}%positive", self.variables.len()));
            numbers.push(definition(format!("{name} : var"), number).append(Doc::hardline()));
            entries.push(parens(text(format!("{name}, ")).append(self.formula(part))));
        }
        let name = certificate.names.fresh(stem);
        let table = definition(format!("{name} : list (var * poly var)"), list(entries));
        certificate.push(concat(numbers).append(table));
        name
    }

    /// The table of the shared parts, of type `list (var * poly var)`.
    pub fn table(&self) -> Doc {
        text(&self.table)
    }

    /// A bound as a term of type `poly var`.
    pub fn formula(&self, bound: &Poly) -> Doc {
        deep(bound, &|x| self.variables[x as usize].clone())
    }

    /// A bound as a term of type `polynomial`, in brackets.
    pub fn polynomial(&self, bound: &Poly) -> Doc {
        parens(apply("Polynomial", [self.table(), self.formula(bound)]))
    }

    /// Attributes as a term of type `list var`, which needs no brackets.
    pub fn attributes(&self, xs: &[VarId]) -> Doc {
        if xs.iter().map(|x| x.0).eq(0..self.program.main.attributes as u32) {
            return text("(attributes program)");
        }
        list(xs.iter().map(|x| text(&self.variables[x.0 as usize])))
    }

    /// Adds `bound_X`, from a proof of `bounded program [X] q` for the attribute's bound `q`.
    pub fn bound(&self, certificate: &mut Certificate, x: VarId, proof: Doc) {
        certificate.uses("Single");
        self.final_size(certificate, x, apply("one_attribute", [parens(proof)]));
    }

    /// The same from a proof of its statement.
    pub(super) fn final_size(&self, certificate: &mut Certificate, x: VarId, proof: Doc) {
        let bound = self.bounds.attributes[x.0 as usize].as_ref().expect("x has a bound");
        let name = certificate.names.bound_theorem(x).to_owned();
        self.state(certificate, &name, Subject::Attribute(x), bound, proof);
        let attribute = &self.program.main.variable(x).name;
        certificate
            .summarise(format!("  {attribute} <= {}", self.bounds.show(self.program, bound)));
    }

    /// Adds a theorem like `bound_X` for any name and bound, from `bounded program [X] bound`.
    pub fn claim(
        &self,
        certificate: &mut Certificate,
        name: &str,
        x: VarId,
        bound: &Poly,
        proof: Doc,
    ) {
        certificate.uses("Single");
        let proof = apply("one_attribute", [parens(proof)]);
        self.state(certificate, name, Subject::Attribute(x), bound, proof);
    }

    /// Adds `polynomial_bound`, from a proof of `bounded program xs bound`.
    pub fn polynomial_bound(
        &self,
        certificate: &mut Certificate,
        xs: &[VarId],
        bound: &Poly,
        proof: Doc,
    ) {
        self.state(certificate, "polynomial_bound", Subject::Attributes(xs.to_vec()), bound, proof);
    }

    /// Adds `peak_bound`, from a proof of `peak_bounded program q` for the peak bound `q`.
    pub fn peak_bound(&self, certificate: &mut Certificate, proof: Doc) {
        let bound = self.bounds.peak.as_ref().expect("there is a peak bound");
        self.state(certificate, "peak_bound", Subject::Peak, bound, proof);
        certificate.peak = Some(render(&self.polynomial(bound)));
        let bound = self.bounds.show(self.program, bound);
        certificate.summarise(format!("  any variable, at any moment of any run <= {bound}"));
    }

    /// Adds a theorem with this subject and bound.
    pub fn state(
        &self,
        certificate: &mut Certificate,
        name: &str,
        subject: Subject,
        bound: &Poly,
        proof: Doc,
    ) {
        expand_first(certificate);
        let statement = self.statement(&certificate.names, &subject, bound);
        certificate.theorem(name, statement, proof);
        certificate.theorems.last_mut().expect("just added").bound = Some((subject, bound.clone()));
    }

    /// The proposition that `bound` holds of `subject`.
    pub fn statement(&self, names: &Names, subject: &Subject, bound: &Poly) -> Doc {
        const FINISHED: &str = "forall input final, finishes program input final ->";
        let (lines, bounded) = match subject {
            Subject::Attribute(x) => {
                (vec![text(FINISHED)], format!("size (final {})", self.variables[x.0 as usize]))
            }
            Subject::Attributes(xs) => {
                let each = text("forall x', In x' ").append(self.attributes(xs)).append(" ->");
                (vec![text(FINISHED), each], "size (final x')".to_owned())
            }
            Subject::Peak if self.dialect == Dialect::Classic => {
                let runs =
                    "forall input t', visits program (main program) (start program input) t' ->";
                (vec![text(runs), text("forall x',")], "size (t' x')".to_owned())
            }
            Subject::Peak => (
                vec![text(
                    "forall input st' v', reaches program input st' -> present program st' v' ->",
                )],
                "size v'".to_owned(),
            ),
        };
        self.inequality(names, lines, bounded, bound)
    }

    /// The proposition that no run takes longer than `bound`.
    pub(crate) fn about_time(&self, names: &Names, bound: &Poly) -> Doc {
        self.about_runs(names, "time", bound)
    }

    /// The same for `time` or `cost`.
    pub(crate) fn about_runs(&self, names: &Names, used: &str, bound: &Poly) -> Doc {
        let reached = text("forall input st', reaches program input st' ->");
        self.inequality(names, vec![reached], format!("{used} st'"), bound)
    }

    /// Adds a theorem that bounds time, from a proof of `time_bounded program q` for that bound.
    pub(super) fn time(&self, certificate: &mut Certificate, name: &str, bound: &Poly, proof: Doc) {
        expand_first(certificate);
        certificate.theorem(name, self.about_time(&certificate.names, bound), proof);
        certificate.times.push((name.to_owned(), self.bounds.shared.clone(), bound.clone()));
    }

    /// The same for other bounds, which have the same shared parts.
    pub(super) fn about<'b>(&self, bounds: &'b Bounds) -> Statements<'b>
    where
        'a: 'b,
    {
        self.of(self.program, bounds)
    }

    pub(super) fn of<'b>(&self, program: &'b Program, bounds: &'b Bounds) -> Statements<'b> {
        Statements {
            program,
            bounds,
            variables: self.variables.clone(),
            table: self.table.clone(),
            dialect: self.dialect,
        }
    }

    fn inequality(&self, names: &Names, lines: Vec<Doc>, bounded: String, bound: &Poly) -> Doc {
        let initial = |x: u32| format!("size (input {})", self.variables[x as usize]);
        let binder = |x: u32| names.local_variable(&self.program.main, VarId(x)).to_owned();
        let mut names_sizes = None;
        let value = if !self.bounds.shared.is_empty() || bound.size() > PLAIN {
            apply("at_sizes", [self.polynomial(bound), text("input")])
        } else if bound.size() <= DIRECT {
            shallow(bound, &initial)
        } else {
            let mut xs = bound.vars();
            xs.sort_unstable();
            let named = |&x: &u32| text(format!("let {} := {} in", binder(x), initial(x)));
            names_sizes = Some(fill(xs.iter().map(named), "")).filter(|_| !xs.is_empty());
            shallow(bound, &binder)
        };
        let inequality = text(bounded).append(" <=").append(Doc::line().append(value).nest(2));
        match names_sizes {
            Some(sizes) => {
                Doc::intersperse([fill(lines, ""), sizes, inequality.group()], Doc::hardline())
            }
            None => fill(lines.into_iter().chain([inequality]), ""),
        }
    }
}

/// Else the kernel unfolds `N.add` and `N.max` first, which copies their operands.
fn expand_first(certificate: &mut Certificate) {
    if certificate.times.is_empty()
        && certificate.theorems.iter().all(|theorem| theorem.bound.is_none())
    {
        certificate.data(text("Local Strategy expand [at_sizes eval formula]."));
    }
}
