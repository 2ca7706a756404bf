//! Java with each effect as a statement of its own. References are still Java's, and so are integers.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::Arc;

use num_bigint::BigInt;

use super::forms::{Forms, Species};
use super::primitive::Primitive;
use crate::language::diagnostic::Diagnostic;
use crate::language::limits::deep;
use crate::language::span::Span;

pub type Refusal<T> = Result<T, Diagnostic>;

/// The sign for `==` on two references that are not `null`. No unit has it once it is checked.
pub const SAME: &str = "is the same as";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Holds {
    /// A value of this type.
    Number(Primitive),
    /// A number of any size: one in a model, or the stand-in for one of floating point.
    Whole,
    /// Something else that cannot be changed, such as a string or a box.
    Fixed,
    Shared,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub root: Root,
    pub steps: Vec<Step>,
    pub holds: Holds,
}

/// What a reference is by its type, unless it is `null`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Referent {
    Number,
    Object,
    Either,
}

/// Arithmetic whose exact result Java wraps into a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Operation {
    pub span: Span,
    pub of: Primitive,
}

/// None has an effect, but one may fail.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(BigInt),
    Any,
    /// What is not worked out, in words, and whether it is a reference.
    Opaque(Arc<str>, bool),
    /// True in the version for runs, and false in that for bounds.
    Exact,
    Text(Vec<u16>),
    Null,
    Read(Place),
    Length(Place),
    /// With its sign in the translation. It is exact.
    Unary(&'static str, Box<Expr>),
    Binary(&'static str, Box<[Expr; 2]>),
    Wrap(Operation, Box<Expr>),
    /// An integer as a reference: a box, or an enum constant.
    Boxed(Species, Box<Expr>),
    Unboxed(Place),
    IsNull(Place, Referent),
    /// Whether it is an object of this very class.
    Is(Place, usize),
    /// An object with these first values of its fields.
    New(usize, Vec<Expr>),
    Items(Vec<Expr>),
    /// An item that is no place is new, and so is each copy of it.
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
    /// The items of the third take the place of those from the first up to the second. With `true`, the length changes.
    Splice(Place, Box<[Expr; 3]>, bool),
    /// Java changes the object at this place, and the translation does not: a field, the items, or with `true` a size too.
    Forget(Place, Option<usize>, bool),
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
        owner: Owner,
    },
    Block(usize, Vec<Statement>),
    Jump(Jump),
    Return(Option<Expr>),
    Fail,
    /// Java may throw here, for this reason, and the translation cannot tell whether it does.
    Doubt(Arc<str>),
    /// What a step of the library, or a new array, adds to the cost.
    Charge(Expr),
    /// Evaluates it, only so that the peak covers it.
    Observe(Expr),
    /// Only the check on references sees it. If that finds the value stale, the variable is forgotten.
    Ghost(usize, Expr),
    /// Only the analysis of flow sees it.
    Note(Place, Note),
}

/// Whose a loop is. The rounds of any but the user's are cost, and none of Java's time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Owner {
    User,
    /// It is in a model, and the JDK takes as many rounds.
    Jdk,
    /// It is only the model's way to the result.
    Model,
}

#[derive(Clone, Copy, Debug)]
pub enum Note {
    Is(Species),
    /// The lowering wants to know what the place can hold, under this key.
    Asked(u64),
}

/// To the end of the loop or the block with this label, or to the end of the loop's round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Jump {
    Break(usize),
    Continue(usize),
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// Its name in Java, or the text of the expression whose value it holds.
    pub name: String,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Declared,
    /// The translation has made it up, for one expression.
    Temporary,
    /// The position of a loop over an array or a list.
    Position,
}

#[derive(Clone)]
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

#[derive(Clone)]
pub struct Record {
    pub name: String,
    pub fields: Vec<usize>,
    pub species: Option<Species>,
    pub span: Span,
}

#[derive(Clone)]
pub struct Static {
    /// Those of its class and of itself.
    pub names: [String; 2],
    /// Whether it is no field, and only says that its class has been initialised.
    pub is_flag: bool,
}

/// An entry, and all that it reaches.
#[derive(Clone, Default)]
pub struct Unit {
    /// The first is the entry.
    pub methods: Vec<Method>,
    pub classes: Vec<Record>,
    /// The class of `null`, where that must differ from 0.
    pub null: Option<usize>,
    pub fields: Vec<String>,
    pub statics: Vec<Static>,
    /// The static variables after those, which are no input and no output. If there is a `try`, the first has the code of the exception that is under way.
    pub own_statics: Vec<String>,
    /// Whether the entry gives the static fields their first values.
    pub is_main: bool,
    /// What its inputs and outputs are in Java.
    pub forms: Forms,
    /// A source of `any` whose values Java has fixed, such as a `Random` with a seed.
    pub seeded: Option<Span>,
    pub relies: Relies,
    /// The files that declare what it reaches.
    pub files: BTreeSet<usize>,
}

/// What the answers take as given, because of the calls that the unit makes.
#[derive(Clone, Default)]
pub struct Relies {
    pub on_hashes: bool,
    /// The methods whose code the caller supplies.
    pub on_callbacks: BTreeSet<String>,
}

impl Holds {
    pub fn is_number(self) -> bool {
        matches!(self, Holds::Number(_) | Holds::Whole)
    }
}

impl Unit {
    pub fn has(&self, is_it: impl Fn(&Kind) -> bool) -> bool {
        let mut is_found = false;
        self.walk(&mut |it| is_found |= is_it(&it.kind));
        is_found
    }

    pub fn own_static(&mut self, name: String, holds: Holds) -> Place {
        let root = Root::Static(self.statics.len() + self.own_statics.len());
        self.own_statics.push(name);
        Place { root, steps: vec![], holds }
    }

    pub fn null_class(&mut self) -> usize {
        *self.null.get_or_insert_with(|| {
            self.classes.push(Record {
                name: "Null".into(),
                fields: vec![],
                species: None,
                span: Span::default(),
            });
            self.classes.len() - 1
        })
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Statement)) {
        self.methods.iter().for_each(|method| walk(&method.statements, visit));
    }
}

impl Place {
    pub fn local(variable: usize, holds: Holds) -> Place {
        Place { root: Root::Local(variable), steps: vec![], holds }
    }

    pub fn then(mut self, step: Step, holds: Holds) -> Place {
        self.steps.push(step);
        Place { holds, ..self }
    }

    pub fn is_shared(&self) -> bool {
        self.holds == Holds::Shared
    }

    pub fn as_local(&self) -> Option<usize> {
        match (self.root, &self.steps[..]) {
            (Root::Local(variable), []) => Some(variable),
            _ => None,
        }
    }

    pub fn indices(&self) -> impl Iterator<Item = &Expr> {
        self.steps.iter().filter_map(|step| if let Step::Item(it) = step { Some(it) } else { None })
    }

    pub fn indices_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let steps = self.steps.iter_mut();
        steps.filter_map(|step| if let Step::Item(it) = step { Some(it) } else { None })
    }
}

impl Expr {
    pub fn number(number: impl Into<BigInt>) -> Expr {
        Expr::Number(number.into())
    }

    pub fn text(units: impl IntoIterator<Item = u16>) -> Expr {
        Expr::Text(units.into_iter().collect())
    }

    pub fn opaque(what: &str) -> Expr {
        Expr::Opaque(what.into(), false)
    }

    /// A test that may go either way.
    pub fn undecided(what: &str) -> Expr {
        Expr::opaque(what).with(">", Expr::number(0))
    }

    pub fn truth(holds: bool) -> Expr {
        Expr::number(u8::from(holds))
    }

    pub fn as_truth(&self) -> Option<bool> {
        if let Expr::Number(truth) = self { Some(*truth != BigInt::ZERO) } else { None }
    }

    pub fn has(&self, is_it: impl Fn(&Expr) -> bool) -> bool {
        let mut is_found = false;
        self.walk(&mut |it| is_found |= is_it(it));
        is_found
    }

    pub fn can_fail(&self) -> bool {
        self.has(|it| match it {
            Expr::Read(place) | Expr::IsNull(place, _) | Expr::Is(place, _) => {
                !place.steps.is_empty()
            }
            Expr::Binary("/" | "%", sides) => sides[1].as_truth() != Some(true),
            Expr::Binary(sign, _) => *sign == "++",
            Expr::Length(_) | Expr::Unboxed(_) | Expr::Filled(_) | Expr::Slice(..) => true,
            _ => false,
        })
    }

    /// What constants decide is decided at once.
    pub fn with(self, sign: &'static str, other: Expr) -> Expr {
        let is_decisive = |side: &Expr| side.as_truth().map(|it| it == (sign == "||"));
        match (&self, sign, &other) {
            (Expr::Number(_), "&&" | "||", _) => {
                if is_decisive(&self) == Some(true) {
                    self
                } else {
                    other
                }
            }
            (_, "&&" | "||", _) if is_decisive(&other) == Some(true) && !self.can_fail() => other,
            (Expr::Exact | Expr::Unary(..) | Expr::Binary(..), "&&" | "||", _)
                if is_decisive(&other) == Some(false) =>
            {
                self
            }
            (Expr::Number(a), "+", Expr::Number(b)) => Expr::Number(a + b),
            (Expr::Number(a), "-", Expr::Number(b)) => Expr::Number(a - b),
            (Expr::Number(a), "<" | "<=" | ">" | ">=" | "==" | "!=", Expr::Number(b)) => {
                Expr::truth(match a.cmp(b) {
                    Ordering::Less => matches!(sign, "<" | "<=" | "!="),
                    Ordering::Equal => matches!(sign, "<=" | ">=" | "=="),
                    Ordering::Greater => matches!(sign, ">" | ">=" | "!="),
                })
            }
            _ => Expr::Binary(sign, Box::new([self, other])),
        }
    }

    pub fn negated(self) -> Expr {
        match self {
            Expr::Number(truth) => Expr::Number(1 - truth),
            Expr::Unary("!", inner) => *inner,
            other => Expr::Unary("!", other.into()),
        }
    }

    pub fn is_outside(&self, of: Primitive) -> Expr {
        let beyond = |sign, limit| self.clone().with(sign, Expr::number(limit));
        beyond("<", of.least()).with("||", beyond(">", of.greatest()))
    }

    /// The value of the type with the same lowest bits.
    pub fn wrapped(self, of: Primitive) -> Expr {
        let (count, shift) = (|| Expr::number(of.count()), || Expr::number(-of.least()));
        let rest = self.with("%", count()).with("+", Expr::number(of.count() - of.least()));
        if of.least() == 0 {
            rest.with("%", count())
        } else {
            rest.with("%", count()).with("-", shift())
        }
    }

    pub fn as_local(&self) -> Option<usize> {
        if let Expr::Read(place) = self { place.as_local() } else { None }
    }

    /// Whether it is written out, so that it cannot fail and nothing changes it.
    pub fn is_literal(&self) -> bool {
        match self {
            Expr::Number(_) | Expr::Null | Expr::Text(_) => true,
            Expr::Boxed(_, inner) => inner.is_literal(),
            Expr::Items(items) => items.iter().all(|item| matches!(item, Expr::Number(_))),
            _ => false,
        }
    }

    /// The place that it looks at itself.
    pub fn place(&self) -> Option<&Place> {
        match self {
            Expr::Read(place) | Expr::Length(place) | Expr::Unboxed(place) => Some(place),
            Expr::IsNull(place, _) | Expr::Is(place, _) | Expr::Slice(place, _) => Some(place),
            _ => None,
        }
    }

    pub fn place_mut(&mut self) -> Option<&mut Place> {
        match self {
            Expr::Read(place) | Expr::Length(place) | Expr::Unboxed(place) => Some(place),
            Expr::IsNull(place, _) | Expr::Is(place, _) | Expr::Slice(place, _) => Some(place),
            _ => None,
        }
    }

    /// The indices of its place, and then its operands.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let operands: &[Expr] = match self {
            Expr::Unary(_, it) | Expr::Wrap(_, it) | Expr::Boxed(_, it) => std::slice::from_ref(it),
            Expr::Binary(_, both) | Expr::Filled(both) | Expr::Slice(_, both) => &both[..],
            Expr::New(_, all) | Expr::Items(all) => all,
            _ => &[],
        };
        self.place().into_iter().flat_map(Place::indices).chain(operands)
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Expr::Number(_)
            | Expr::Any
            | Expr::Null
            | Expr::Opaque(..)
            | Expr::Exact
            | Expr::Text(_) => vec![],
            Expr::Read(place) | Expr::Length(place) | Expr::Unboxed(place) => {
                place.indices_mut().collect()
            }
            Expr::IsNull(place, _) | Expr::Is(place, _) => place.indices_mut().collect(),
            Expr::Slice(place, limits) => place.indices_mut().chain(&mut limits[..]).collect(),
            Expr::Unary(_, it) | Expr::Wrap(_, it) | Expr::Boxed(_, it) => vec![it],
            Expr::Binary(_, both) | Expr::Filled(both) => both.iter_mut().collect(),
            Expr::New(_, all) | Expr::Items(all) => all.iter_mut().collect(),
        }
    }

    /// Visits itself and all that is inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        deep(|| self.parts().for_each(|part| part.walk(visit)));
    }

    /// Visits each place that it reads.
    pub fn each_place<'a>(&'a self, visit: &mut impl FnMut(&'a Place)) {
        self.walk(&mut |expr| expr.place().into_iter().for_each(&mut *visit));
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

    pub fn blocks_mut(&mut self) -> Vec<&mut Vec<Statement>> {
        match self {
            Kind::If(_, [yes, no]) => vec![yes, no],
            Kind::Loop { test, body, update, .. } => vec![test, body, update],
            Kind::Block(_, inner) => vec![inner],
            _ => vec![],
        }
    }

    /// The place that it stores in.
    pub fn target(&self) -> Option<&Place> {
        match self {
            Kind::Assign(place, _) | Kind::Append(place, _) | Kind::Splice(place, ..) => {
                Some(place)
            }
            _ => None,
        }
    }

    /// Those that it evaluates itself, apart from those of its blocks.
    pub fn expressions(&self) -> Vec<&Expr> {
        match self {
            Kind::Assign(place, it) | Kind::Append(place, it) => {
                place.indices().chain([it]).collect()
            }
            Kind::Splice(place, operands, _) => place.indices().chain(&operands[..]).collect(),
            Kind::Call { arguments, .. } => arguments.iter().collect(),
            Kind::If(it, _) | Kind::Loop { guard: it, .. } => vec![it],
            Kind::Return(Some(it)) | Kind::Observe(it) | Kind::Ghost(_, it) => vec![it],
            Kind::Charge(it) => vec![it],
            _ => vec![],
        }
    }

    pub fn expressions_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Kind::Assign(place, it) | Kind::Append(place, it) => {
                place.indices_mut().chain([it]).collect()
            }
            Kind::Splice(place, operands, _) => {
                place.indices_mut().chain(&mut operands[..]).collect()
            }
            Kind::Call { arguments, .. } => arguments.iter_mut().collect(),
            Kind::If(it, _) | Kind::Loop { guard: it, .. } => vec![it],
            Kind::Return(Some(it)) | Kind::Observe(it) | Kind::Ghost(_, it) => vec![it],
            Kind::Charge(it) => vec![it],
            _ => vec![],
        }
    }

    /// Visits each place that it reads or stores in, apart from those of its blocks.
    pub fn each_place<'a>(&'a self, visit: &mut impl FnMut(&'a Place)) {
        if let Kind::Forget(place, ..) = self {
            visit(place);
        }
        self.target().into_iter().for_each(&mut *visit);
        self.expressions().into_iter().for_each(|expr| expr.each_place(visit));
    }

    /// Whether no statement after it is reached.
    pub fn leaves(&self) -> bool {
        match self {
            Kind::If(_, branches) => branches.iter().all(|it| deep(|| leaves(it))),
            _ => matches!(self, Kind::Jump(_) | Kind::Return(_) | Kind::Fail),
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

pub fn leaves(statements: &[Statement]) -> bool {
    statements.last().is_some_and(|it| it.kind.leaves())
}

pub fn walk<'a>(statements: &'a [Statement], visit: &mut impl FnMut(&'a Statement)) {
    for statement in statements {
        visit(statement);
        deep(|| statement.kind.blocks().into_iter().for_each(|block| walk(block, visit)));
    }
}

pub fn walk_mut(statements: &mut [Statement], visit: &mut impl FnMut(&mut Statement)) {
    for statement in statements {
        visit(statement);
        deep(|| statement.kind.blocks_mut().into_iter().for_each(|block| walk_mut(block, visit)));
    }
}
