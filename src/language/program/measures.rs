//! The measures of inputs that a bound on cost is stated in: see `coq/Trusted/Statements.v`.

use std::fmt;

use super::{Class, Program, VarId, annotations};
use crate::arithmetic::formula::Formula;
use crate::arithmetic::growth::{self, Growth};
use crate::language::diagnostic::{Diagnostic, spelling};
use crate::language::span::Span;
use crate::language::syntax::{self, ast};

/// A bound on cost.
pub type CostBound = Formula<InputMeasure>;

/// Such as `a.length*log(a.length)`.
pub type CostOrder = Growth<InputMeasure>;

/// Such as `T[].length`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct InputMeasure {
    pub input: VarId,
    /// That of the input.
    pub name: String,
    pub path: Vec<Selection<String>>,
    pub gauge: Gauge,
}

pub use ast::{Gauge, Selection};

/// `@bound(cost <= bound)`.
#[derive(Clone, Debug)]
pub struct CostClaim {
    pub bound: CostBound,
    pub span: Span,
}

impl fmt::Display for InputMeasure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let path = self.path.iter().fold(self.name.clone(), |path, selection| match selection {
            Selection::Attribute(name) => format!("{path}.{name}"),
            Selection::Items => path + "[]",
        });
        match self.gauge {
            Gauge::Size => f.write_str(&path),
            Gauge::Length => write!(f, "{path}.length"),
            Gauge::Nodes => write!(f, "nodes({path})"),
        }
    }
}

impl growth::Measure for InputMeasure {
    fn is_within(&self, other: &Self) -> bool {
        let is_part = self.input == other.input && self.path.starts_with(&other.path);
        let counts_it = other.gauge != Gauge::Length && self.gauge <= other.gauge;
        self == other || is_part && counts_it
    }
}

/// Resolves the names of a bound, among these inputs and classes.
pub(super) fn resolve(
    written: &ast::CostBound,
    inputs: &[&str],
    classes: &[Class],
) -> Result<CostBound, Diagnostic> {
    let attributes = || classes.iter().flat_map(|class| &class.attributes).map(String::as_str);
    let selection = |selection: &Selection<ast::Name>| match selection {
        Selection::Items => Ok(Selection::Items),
        Selection::Attribute(name) if attributes().any(|it| it == name.text) => {
            Ok(Selection::Attribute(name.text.to_owned()))
        }
        Selection::Attribute(name) => {
            let hint = spelling::hint(name.text, attributes().chain(["length"]), "");
            let error = Diagnostic::error(format!("no class has an attribute `{}`", name.text));
            let notes = Vec::from_iter((!hint.is_empty()).then_some(hint));
            Err(Diagnostic { notes, ..error.label(name.span, "") })
        }
    };
    written.try_map(&|ast::Measure { input, path, gauge }| {
        let position = inputs.iter().position(|name| *name == input.text);
        let unknown = || annotations::unknown(*input, inputs.iter().copied(), "the inputs");
        Ok(InputMeasure {
            input: VarId(position.ok_or_else(unknown)? as u32),
            name: input.text.to_owned(),
            path: path.iter().map(selection).collect::<Result<_, _>>()?,
            gauge: *gauge,
        })
    })
}

impl Program {
    /// Reads a bound on its cost, or an order such as `O(n*log(n))`.
    pub(crate) fn parse_cost(&self, text: &str) -> Result<CostBound, Diagnostic> {
        let inputs = Vec::from_iter(self.inputs().iter().map(|x| x.name.as_str()));
        resolve(&syntax::parse_cost(text)?, &inputs, &self.classes)
    }

    /// The size of an input.
    pub(crate) fn size_of(&self, input: VarId) -> InputMeasure {
        let name = self.main.variable(input).name.clone();
        InputMeasure { input, name, path: vec![], gauge: Gauge::Size }
    }
}
