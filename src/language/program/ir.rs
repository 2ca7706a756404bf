//! The checked, lowered program: what `coq/Trusted/Semantics.v` gives a meaning to.
//!
//! Every name is resolved, and every call is a command.

use num_bigint::BigUint;
use num_traits::One;

use super::class::ClassId;
use crate::arithmetic::polynomial::Poly;
use crate::language::span::Span;
use crate::language::syntax::signs::{Jump, Sign};

/// An index into [`Program::methods`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct MethodId(pub u32);

/// An index into [`Program::selectors`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SelectorId(pub u32);

impl SelectorId {
    /// `add` with one argument.
    pub const ADD: SelectorId = SelectorId(0);
}

/// An index into the [`Body::variables`] of the enclosing method or `main`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(pub u32);

/// The number of a command: those of `main` and then those of each method, in the order of the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CommandId(pub u32);

#[derive(Clone, Debug)]
pub struct Program {
    /// The four numeral classes, then the declared ones in source order, without `main`.
    pub(crate) classes: Vec<Class>,
    /// Callees come before their callers, except on a cycle.
    pub(crate) methods: Vec<Method>,
    pub(crate) selectors: Vec<Selector>,
    pub(crate) main: Body,
    /// How many of the attributes of `main`, at their end, are outputs. The others are inputs.
    pub(crate) outputs: usize,
    /// The `@bound` annotations.
    pub(crate) claims: Vec<Claim>,
    pub(crate) cost_claims: Vec<super::CostClaim>,
    /// For a translation, the inputs that a witness may have.
    pub(crate) domain: Option<super::domain::Domain>,
}

#[derive(Clone, Debug)]
pub struct Class {
    pub name: String,
    pub attributes: Vec<String>,
    /// The additive constant that `@theta` on the constructor chose, at least 1.
    pub alpha: Option<(BigUint, Span)>,
}

/// A method name with its number of parameters.
#[derive(Clone, Debug)]
pub struct Selector {
    pub name: String,
}

#[derive(Clone, Debug)]
pub struct Method {
    pub class: ClassId,
    pub selector: SelectorId,
    pub body: Body,
    /// What it yields, read after the body; `Eps` if it has no `return`.
    pub returns: Expr,
    /// Variable 0 is `self`, and the parameters follow.
    pub theta: Option<Annotation>,
    /// The number that it shares with the others on its cycles of calls, if it lies on one.
    pub(crate) cycle: Option<usize>,
    /// Whether it is marked `recursive`.
    pub(crate) may_recur: bool,
    /// The method's name where it is declared.
    pub span: Span,
}

/// The variables and the commands of a method or of `main`.
#[derive(Clone, Debug)]
pub struct Body {
    /// Attributes, then parameters, then local variables, then temporaries.
    pub variables: Vec<Variable>,
    pub attributes: usize,

    pub parameters: usize,
    pub commands: Vec<Command>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// Unique in its body, for temporaries too.
    pub name: String,
    /// Made by lowering, and always assigned before it is read.
    pub(crate) temporary: bool,
    /// The declaration, or the expression that a temporary holds.
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub struct Command {
    pub id: CommandId,
    pub kind: CommandKind,
    /// The whole of an assignment or a call; only the head of a `loop`, `while` or `if`.
    pub span: Span,
    /// The line on which `span` starts, from 1.
    pub line: u32,
    pub label: Option<String>,
}

/// `skip` and spare braces leave no trace.
#[derive(Clone, Debug)]
pub enum CommandKind {
    Assign(VarId, Expr),
    /// The place is a variable with at least one attribute or index after it. No index has `any`.
    Store {
        place: Expr,
        value: Expr,
    },
    /// Only `return` makes use of the value.
    Jump(Jump, Expr),
    Charge(Expr),
    Call(Call),
    If {
        guard: Expr,
        yes: Vec<Command>,
        no: Vec<Command>,
    },
    Loop {
        counter: VarId,
        body: Vec<Command>,
        weight: Option<Annotation>,
    },
    /// `test` holds the calls of the guard, and runs before each look at `guard`.
    While {
        test: Vec<Command>,
        guard: Expr,
        body: Vec<Command>,
        weight: Option<Annotation>,
    },
}

#[derive(Clone, Debug)]
pub struct Call {
    pub result: Option<VarId>,
    pub receiver: Receiver,
    /// The classes that a declared class narrows the call to.
    pub only: Option<Vec<ClassId>>,
    pub selector: SelectorId,
    pub arguments: Vec<Expr>,
    /// The methods that the call could reach, in increasing order.
    pub targets: Vec<MethodId>,
    /// Whether it could reach the built-in `add`: the selector is `add`, and some
    /// numeral class that the receiver may have has no `add` of its own.
    pub builtin: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receiver {
    Var(VarId),
    This,
}

/// An expression without calls. `this` is `New` of the method's class and attributes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    Var(VarId),
    /// A unary numeral; zero is `Eps`.
    Unary(BigUint),
    /// A binary numeral, lowest digit first.
    Binary(Vec<bool>),
    New(ClassId, Vec<Expr>),
    /// Any integer.
    Any,
    /// `&&` and `||` evaluate their second operand only if the first leaves the result open.
    Apply(Operator, Vec<Expr>),
}

/// What `e.X` reads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    /// The classes that declare the attribute, each with its position there.
    pub holders: Vec<(ClassId, usize)>,
    /// Whether it is called `length`, which arrays have too.
    pub of_arrays: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operator {
    Sign(Sign),
    Is(ClassId),
    Field(Field),
}

/// A polynomial that the user chose, as written.
///
/// In `@weight` and `@bound`, variable `i` is the `i`-th attribute of `main`;
/// the one after the last attribute is the temporal variable of a weight.
#[derive(Clone, Debug)]
pub struct Annotation {
    pub poly: Poly,
    pub span: Span,
}

/// `@bound(subject <= bound)`.
#[derive(Clone, Debug)]
pub struct Claim {
    pub subject: Subject,
    pub bound: Annotation,
}

/// What a claim bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The final size of this attribute of `main`.
    Attribute(VarId),
    Time,
}

impl Program {
    pub(crate) fn class(&self, id: ClassId) -> &Class {
        &self.classes[id.0 as usize]
    }

    pub(crate) fn method(&self, id: MethodId) -> &Method {
        &self.methods[id.0 as usize]
    }

    pub(crate) fn selector(&self, id: SelectorId) -> &Selector {
        &self.selectors[id.0 as usize]
    }

    /// The attributes of `main`: the inputs and the outputs.
    pub fn attributes(&self) -> &[Variable] {
        &self.main.variables[..self.main.attributes]
    }

    /// The attributes that are declared with `var`. They come first, and the outputs follow.
    pub fn inputs(&self) -> &[Variable] {
        &self.attributes()[..self.main.attributes - self.outputs]
    }

    /// The body of a method, or else that of `main`.
    pub(crate) fn body(&self, method: Option<MethodId>) -> &Body {
        method.map_or(&self.main, |id| &self.method(id).body)
    }

    /// The attribute of `main` with this name.
    pub fn attribute(&self, name: &str) -> Option<VarId> {
        self.attributes().iter().position(|x| x.name == name).map(|x| VarId(x as u32))
    }

    /// The classes whose additive constant is not 1. Those of the digits count only if they agree.
    pub(crate) fn constants(&self) -> Vec<(ClassId, BigUint)> {
        let is_digit = |id| [ClassId::ZERO, ClassId::ONE].contains(&id);
        let classes = (0..).map(ClassId).zip(&self.classes);
        let counting = classes.filter(|(id, class)| {
            !class.attributes.is_empty() && (self.digits_agree() || !is_digit(*id))
        });
        let chosen = counting.filter_map(|(id, class)| Some((id, class.alpha.clone()?.0)));
        chosen.filter(|(_, alpha)| !alpha.is_one()).collect()
    }

    /// Whether the two digits have the same additive constant, as the contract of `add` needs.
    pub(crate) fn digits_agree(&self) -> bool {
        let chosen = |id| self.class(id).alpha.as_ref().map(|it| &it.0).filter(|it| !it.is_one());
        chosen(ClassId::ZERO) == chosen(ClassId::ONE)
    }

    /// The names of these distinct attributes of `main`, or none if they are all that it has.
    pub(crate) fn some_attributes(&self, attributes: &[VarId]) -> Vec<String> {
        let some = attributes.iter().filter(|_| attributes.len() < self.main.attributes);
        some.map(|&x| self.main.variable(x).name.clone()).collect()
    }

    /// A method's name with its class, such as `Position.move`.
    pub(crate) fn method_name(&self, id: MethodId) -> String {
        let method = self.method(id);
        format!("{}.{}", self.class(method.class).name, self.selector(method.selector).name)
    }
}

impl Body {
    /// The variables that hold a receiver.
    pub fn holders(&self, receiver: Receiver) -> Vec<VarId> {
        match receiver {
            Receiver::Var(x) => vec![x],
            Receiver::This => (0..self.attributes as u32).map(VarId).collect(),
        }
    }

    pub fn variable(&self, id: VarId) -> &Variable {
        &self.variables[id.0 as usize]
    }
}

impl CommandKind {
    /// A store, or an assignment if the place is a whole variable.
    pub(super) fn store(place: Expr, value: Expr) -> Self {
        match place {
            Expr::Var(x) => CommandKind::Assign(x, value),
            _ => CommandKind::Store { place, value },
        }
    }
}

impl Expr {
    /// The variable that holds this place.
    pub(crate) fn root(&self) -> VarId {
        match self {
            Expr::Var(x) => *x,
            Expr::Apply(_, operands) => operands[0].root(),
            _ => unreachable!("a place starts with a variable"),
        }
    }

    /// The attributes and indices of this place, from its variable on, each with its operands.
    pub(crate) fn selections(&self) -> Vec<(&Operator, &[Expr])> {
        let (mut place, mut selections) = (self, vec![]);
        while let Expr::Apply(operator, operands) = place {
            selections.push((operator, &operands[..]));
            place = &operands[0];
        }
        selections.reverse();
        selections
    }
}

impl Field {
    pub fn position(&self, class: ClassId) -> Option<usize> {
        self.holders.iter().find(|holder| holder.0 == class).map(|holder| holder.1)
    }

    pub fn name<'p>(&self, program: &'p Program) -> &'p str {
        self.holders.first().map_or("length", |&(class, i)| &program.class(class).attributes[i])
    }
}

impl Claim {
    /// The attribute that it bounds, unless it is about time.
    pub fn attribute(&self) -> Option<VarId> {
        match self.subject {
            Subject::Attribute(x) => Some(x),
            Subject::Time => None,
        }
    }
}
