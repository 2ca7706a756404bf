//! A program as it is written. No name is resolved yet.

use num_bigint::BigUint;

use super::signs::{Jump, Sign};
use crate::arithmetic::formula::Formula;
use crate::arithmetic::polynomial::Poly;
use crate::language::span::Span;

#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

#[derive(Debug)]
pub struct Class<'a> {
    pub name: Name<'a>,
    pub attributes: Vec<Variable<'a>>,
    /// With the constructor, which is the one that has the name of the class.
    pub methods: Vec<Method<'a>>,
    /// Only `main` has commands and claims, and it has no methods.
    pub commands: Vec<Command<'a>>,
    pub claims: Vec<(Name<'a>, Polynomial<'a>)>,
    pub cost_claims: Vec<(CostBound<'a>, Span)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Variable<'a> {
    pub name: Name<'a>,
    pub class: Option<Name<'a>>,
    pub role: Role,
}

/// How `main` declares a variable: by `var`, `output` or `local`. Elsewhere there is only `var`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Var,
    Output,
    Local,
}

#[derive(Debug)]
pub struct Method<'a> {
    pub name: Name<'a>,
    pub theta: Option<Polynomial<'a>>,
    /// Whether it is marked `recursive`.
    pub may_recur: bool,
    pub parameters: Vec<Variable<'a>>,
    pub locals: Vec<Variable<'a>>,
    pub commands: Vec<Command<'a>>,
    pub returns: Option<Expr<'a>>,
}

#[derive(Debug)]
pub struct Command<'a> {
    pub kind: CommandKind<'a>,
    /// Only the head of a `loop`, `while` or `if`.
    pub span: Span,
    pub label: Option<&'a str>,
    pub weight: Option<Box<Polynomial<'a>>>,
}

#[derive(Debug)]
pub enum CommandKind<'a> {
    Assign(Name<'a>, Expr<'a>),
    /// To a place with at least one attribute or index.
    Store {
        place: Expr<'a>,
        value: Expr<'a>,
    },
    /// Only `return` can have a value.
    Jump(Jump, Option<Expr<'a>>),
    Charge(Expr<'a>),
    Call(Box<Call<'a>>),
    /// `skip` is the empty block.
    Block(Vec<Command<'a>>),
    Loop(Name<'a>, Vec<Command<'a>>),
    While(Expr<'a>, Vec<Command<'a>>),
    If(Expr<'a>, Box<Command<'a>>, Option<Box<Command<'a>>>),
}

/// Brackets leave no trace.
#[derive(Debug)]
pub struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind<'a> {
    Name(&'a str),
    Unary(BigUint),
    /// Lowest digit first.
    Binary(Vec<bool>),
    This,
    New(Name<'a>, Vec<Expr<'a>>),
    Apply(Sign, Vec<Expr<'a>>),
    /// `e.X`.
    Member(Box<Expr<'a>>, Name<'a>),
    /// `e is C`.
    Is(Box<Expr<'a>>, Name<'a>),
    Call(Box<Call<'a>>),
}

#[derive(Debug)]
pub struct Call<'a> {
    pub receiver: Expr<'a>,
    pub method: Name<'a>,
    pub arguments: Vec<Expr<'a>>,
}

/// A polynomial whose variable `i` is `names[i]`.
#[derive(Debug)]
pub struct Polynomial<'a> {
    pub poly: Poly,
    pub names: Vec<Name<'a>>,
    pub span: Span,
}

pub type CostBound<'a> = Formula<Measure<'a>>;

/// Such as `T[].length`.
#[derive(Debug)]
pub struct Measure<'a> {
    pub input: Name<'a>,
    pub path: Vec<Selection<Name<'a>>>,
    pub gauge: Gauge,
}

/// A step from a value to its parts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Selection<N> {
    Attribute(N),
    /// Of these, the largest counts.
    Items,
}

/// What is measured of a value. Each is at most the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Gauge {
    Length,
    Nodes,
    Size,
}

impl Expr<'_> {
    /// Whether it is a name or `this`, with any attributes and indices after that.
    pub fn is_place(&self) -> bool {
        match &self.kind {
            ExprKind::Member(whole, _) => whole.is_place(),
            ExprKind::Apply(Sign::Item, operands) => operands[0].is_place(),
            kind => matches!(kind, ExprKind::Name(_) | ExprKind::This),
        }
    }

    pub fn has_call(&self) -> bool {
        match &self.kind {
            ExprKind::Call(_) => true,
            ExprKind::New(_, operands) | ExprKind::Apply(_, operands) => {
                operands.iter().any(Expr::has_call)
            }
            ExprKind::Member(object, _) | ExprKind::Is(object, _) => object.has_call(),
            ExprKind::Name(_) | ExprKind::Unary(_) | ExprKind::Binary(_) | ExprKind::This => false,
        }
    }
}

impl Name<'_> {
    pub fn is_main(&self) -> bool {
        matches!(self.text, "main" | "Main")
    }
}

/// The one spelling of a class's name: every way to write epsilon is `Eps`.
pub fn class_spelling(name: &str) -> &str {
    if matches!(name, "ε" | "ϵ" | "𝜀" | "𝜖") { "Eps" } else { name }
}

impl<'a> Polynomial<'a> {
    /// The polynomial over the variables that `number` gives, or the first name that has none.
    pub fn resolve(&self, number: impl Fn(&str) -> Option<u32>) -> Result<Poly, Name<'a>> {
        let numbers = self.names.iter().map(|name| number(name.text).ok_or(*name));
        let numbers = numbers.collect::<Result<Vec<_>, _>>()?;
        Ok(self.poly.subst(|i| Poly::var(numbers[i as usize])))
    }
}
