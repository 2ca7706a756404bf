//! Java with each effect as a statement of its own, and with names and overloads resolved. References are still Java's.

use num_bigint::BigInt;

use crate::limits::deep;
use crate::span::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Root {
    Local(usize),
    Static(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// By its number in [`Unit::fields`].
    Field(usize),
    Item(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub root: Root,
    pub steps: Vec<Step>,
    /// Whether it may hold something that can be changed.
    pub is_shared: bool,
}

/// None has an effect, but one may fail.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(BigInt),
    Any,
    Read(Place),
    /// Of an array or a string, or with `true` of a list.
    Length(Place, bool),
    /// With its sign in the translation.
    Unary(&'static str, Box<Expr>),
    Binary(&'static str, Box<[Expr; 2]>),
    /// Whether it is an object of this very class, or else `null`.
    Is(Place, Option<usize>),
    /// An object whose fields are all 0.
    Blank(usize),
    Items(Vec<Expr>),
    /// The item is new, and so is each copy of it.
    Filled(Box<[Expr; 2]>),
    Slice(Place, Box<[Expr; 2]>),
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Assign(Place, Expr),
    Append(Place, Expr),
    Remove(Place, Expr),
    /// An argument that is shared is a place, whose indices are numbers or local variables.
    Call {
        method: usize,
        arguments: Vec<Expr>,
        result: Option<usize>,
    },
    If(Expr, [Vec<Statement>; 2]),
    /// `test` comes before each look at the guard, and `update` after each round.
    Loop {
        label: usize,
        test: Vec<Statement>,
        guard: Expr,
        body: Vec<Statement>,
        update: Vec<Statement>,
    },
    Block(usize, Vec<Statement>),
    Jump(Jump),
    Return(Option<Expr>),
    Fail,
    /// Only the check on references sees it.
    Ghost(usize, Expr),
}

/// To the end of the loop or the block with this label, or to the end of the loop's round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Jump {
    Break(usize),
    Continue(usize),
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    /// Whether the translation has made it up.
    pub is_temporary: bool,
}

#[derive(Clone, Default)]
pub struct Method {
    /// Those of its class and of itself.
    pub names: [String; 2],
    pub span: Span,
    /// The first variables, of which none is ever assigned. `self` is one.
    pub parameters: usize,
    pub variables: Vec<Variable>,
    pub statements: Vec<Statement>,
    pub has_result: bool,
}

pub struct Record {
    pub name: String,
    pub fields: Vec<usize>,
    pub span: Span,
}

/// An entry, and all that it reaches.
#[derive(Default)]
pub struct Unit {
    /// The first is the entry.
    pub methods: Vec<Method>,
    pub classes: Vec<Record>,
    pub fields: Vec<String>,
    pub statics: Vec<String>,
    /// Whether the entry gives the static fields their first values.
    pub is_main: bool,
}

impl Place {
    pub fn local(variable: usize, is_shared: bool) -> Place {
        Place { root: Root::Local(variable), steps: vec![], is_shared }
    }

    pub fn then(mut self, step: Step, is_shared: bool) -> Place {
        self.steps.push(step);
        Place { is_shared, ..self }
    }

    pub fn as_local(&self) -> Option<usize> {
        if let (Root::Local(variable), []) = (self.root, &self.steps[..]) {
            Some(variable)
        } else {
            None
        }
    }

    /// Visits itself and each place in its indices.
    pub fn each_place(&self, visit: &mut impl FnMut(&Place, bool)) {
        visit(self, false);
        self.steps.iter().for_each(|step| {
            if let Step::Item(index) = step {
                index.each_place(visit)
            }
        });
    }
}

impl Expr {
    pub fn number(number: impl Into<BigInt>) -> Expr {
        Expr::Number(number.into())
    }

    pub fn with(self, sign: &'static str, other: Expr) -> Expr {
        Expr::Binary(sign, Box::new([self, other]))
    }

    pub fn negated(self) -> Expr {
        match self {
            Expr::Number(truth) => Expr::Number(1 - truth),
            Expr::Unary("!", inner) => *inner,
            other => Expr::Unary("!", other.into()),
        }
    }

    pub fn as_local(&self) -> Option<usize> {
        if let Expr::Read(place) = self { place.as_local() } else { None }
    }

    /// Visits each place that it reads, with whether it asks for the size of a list there.
    pub fn each_place(&self, visit: &mut impl FnMut(&Place, bool)) {
        let (place, operands): (_, &[Expr]) = match self {
            Expr::Number(_) | Expr::Any | Expr::Blank(_) => return,
            Expr::Read(place) | Expr::Length(place, _) | Expr::Is(place, _) => (Some(place), &[]),
            Expr::Unary(_, operand) => (None, std::slice::from_ref(operand)),
            Expr::Binary(_, operands) | Expr::Filled(operands) => (None, &operands[..]),
            Expr::Items(items) => (None, items),
            Expr::Slice(place, limits) => (Some(place), &limits[..]),
        };
        place.into_iter().for_each(|place| place.each_place(visit));
        place
            .filter(|_| matches!(self, Expr::Length(_, true)))
            .into_iter()
            .for_each(|list| visit(list, true));
        deep(|| operands.iter().for_each(|operand| operand.each_place(visit)));
    }
}

impl Kind {
    pub fn blocks(&self) -> Vec<&[Statement]> {
        match self {
            Kind::If(_, [yes, no]) => vec![yes, no],
            Kind::Loop { test, body, update, .. } => vec![test, body, update],
            Kind::Block(_, inner) => vec![inner],
            _ => vec![],
        }
    }

    /// Visits each place that it reads or stores in, apart from those of its blocks.
    pub fn each_place(&self, visit: &mut impl FnMut(&Place, bool)) {
        match self {
            Kind::Assign(place, value)
            | Kind::Append(place, value)
            | Kind::Remove(place, value) => {
                place.each_place(visit);
                value.each_place(visit);
            }
            Kind::Call { arguments, .. } => {
                arguments.iter().for_each(|argument| argument.each_place(visit))
            }
            Kind::If(value, _)
            | Kind::Loop { guard: value, .. }
            | Kind::Return(Some(value))
            | Kind::Ghost(_, value) => value.each_place(visit),
            _ => {}
        }
    }

    /// The local variable that it assigns.
    pub fn assigned(&self) -> Option<usize> {
        match self {
            Kind::Assign(place, _) => place.as_local(),
            Kind::Call { result, .. } => *result,
            _ => None,
        }
    }
}

pub fn walk<'a>(statements: &'a [Statement], visit: &mut impl FnMut(&'a Statement)) {
    for statement in statements {
        visit(statement);
        deep(|| statement.kind.blocks().into_iter().for_each(|block| walk(block, visit)));
    }
}
