//! Operators, jumps and stores in the lowered program.
//!
//! [`Expr`] and [`CommandKind`] are released as they are, so an operator is stored as a `New`, and
//! a jump as an `Assign`, under numbers that no class or variable has. Only this file knows that.

use num_traits::ToPrimitive;

use super::{Body, Claim, ClassId, Command, CommandKind, Expr, Program, VarId, Variable};
use crate::span::Span;
use crate::syntax::signs::SIGNS;
pub(crate) use crate::syntax::signs::{Arithmetic, Jump, Sign};

const FIRST_SIGN: u32 = u32::MAX - 100;
const ANY: ClassId = ClassId(FIRST_SIGN - 1);
const IS: ClassId = ClassId(FIRST_SIGN - 2);
const ATTRIBUTE: ClassId = ClassId(FIRST_SIGN - 3);
const LENGTH: ClassId = ClassId(FIRST_SIGN - 4);
const JUMPS: [Jump; 4] = [Jump::Break, Jump::Continue, Jump::Fail, Jump::Return];
const STORE: VarId = VarId(FIRST_SIGN - 1);
const TIME: VarId = VarId(FIRST_SIGN - 2);

/// What `e.X` reads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    /// The classes that declare the attribute, each with its position there.
    pub holders: Vec<(ClassId, usize)>,
    /// Whether it is called `length`, which arrays have too.
    pub of_arrays: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Sign(Sign),
    Any,
    Is(ClassId),
    Field(Field),
}

/// What an `Assign` stands for.
pub(crate) enum Effect<'p> {
    Assign(VarId, &'p Expr),
    /// The place is a variable with at least one attribute or index after it. No index has `any`.
    Store {
        place: &'p Expr,
        value: &'p Expr,
    },
    /// Only `return` makes use of the value.
    Jump(Jump, &'p Expr),
}

impl Field {
    pub fn position(&self, class: ClassId) -> Option<usize> {
        self.holders.iter().find(|holder| holder.0 == class).map(|holder| holder.1)
    }

    pub fn name<'p>(&self, program: &'p Program) -> &'p str {
        self.holders.first().map_or("length", |&(class, i)| &program.class(class).attributes[i])
    }
}

impl Operator {
    pub fn of(self, mut operands: Vec<Expr>) -> Expr {
        let class = match self {
            Operator::Sign(sign) => {
                ClassId(FIRST_SIGN + SIGNS.iter().take_while(|row| row.0 != sign).count() as u32)
            }
            Operator::Any => ANY,
            Operator::Is(class) => {
                operands.push(Expr::New(class, vec![]));
                IS
            }
            Operator::Field(Field { holders, of_arrays }) => {
                operands.extend(
                    holders.iter().map(|&(class, i)| Expr::New(class, vec![Expr::Unary(i.into())])),
                );
                if of_arrays { LENGTH } else { ATTRIBUTE }
            }
        };
        Expr::New(class, operands)
    }

    /// As messages write it.
    pub fn text(&self, program: &Program) -> String {
        match self {
            Operator::Sign(sign) => sign.text().into(),
            Operator::Any => "any".into(),
            Operator::Is(class) => format!("is {}", program.class(*class).name),
            Operator::Field(field) => format!(".{}", field.name(program)),
        }
    }
}

impl Expr {
    /// The operator and its operands, unless this is a variable, a numeral or a true `new`.
    pub(crate) fn operation(&self) -> Option<(Operator, &[Expr])> {
        let Expr::New(class, operands) = self else { return None };
        let holder = |holder: &Expr| match holder {
            Expr::New(class, position) => match position.first() {
                Some(Expr::Unary(i)) => Some((*class, i.to_usize()?)),
                _ => Some((*class, 0)),
            },
            _ => None,
        };
        Some(match *class {
            ANY => (Operator::Any, &[]),
            IS => (Operator::Is(holder(&operands[1])?.0), &operands[..1]),
            ATTRIBUTE | LENGTH => {
                let holders = operands[1..].iter().filter_map(holder).collect();
                (Operator::Field(Field { holders, of_arrays: *class == LENGTH }), &operands[..1])
            }
            ClassId(code) => {
                (Operator::Sign(SIGNS.get(code.checked_sub(FIRST_SIGN)? as usize)?.0), operands)
            }
        })
    }

    /// Calls `visit` on this expression and on each one inside it.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        if let Expr::New(_, fields) = self {
            let operands = self.operation().map_or(&fields[..], |(_, operands)| operands);
            operands.iter().for_each(|operand| operand.walk(visit));
        }
    }
}

impl<'p> Effect<'p> {
    pub fn of(target: VarId, value: &'p Expr) -> Self {
        match (target, value) {
            (STORE, Expr::New(_, pair)) => Effect::Store { place: &pair[0], value: &pair[1] },
            (VarId(code @ FIRST_SIGN..), _) => {
                Effect::Jump(JUMPS[(code - FIRST_SIGN) as usize], value)
            }
            _ => Effect::Assign(target, value),
        }
    }
}

impl CommandKind {
    pub(super) fn jump(jump: Jump, value: Expr) -> Self {
        CommandKind::Assign(VarId(FIRST_SIGN + jump as u32), value)
    }

    pub(super) fn store(place: Expr, value: Expr) -> Self {
        match place {
            Expr::Var(x) => CommandKind::Assign(x, value),
            _ => CommandKind::Assign(STORE, Expr::New(ClassId::EPS, vec![place, value])),
        }
    }
}

impl Command {
    /// The expressions that stand in the command itself, and not in one inside it.
    pub(crate) fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            CommandKind::Assign(x, value) => match Effect::of(*x, value) {
                Effect::Store { place, value } => vec![place, value],
                _ => vec![value],
            },
            CommandKind::Call(call) => call.arguments.iter().collect(),
            CommandKind::If { guard, .. } | CommandKind::While { guard, .. } => vec![guard],
            CommandKind::Loop { .. } => vec![],
        }
    }
}

impl Claim {
    pub(super) const TIME: VarId = TIME;

    /// Whether it is `@bound(time <= ...)`. Its `attribute` is then no attribute.
    pub fn is_about_time(&self) -> bool {
        self.attribute == TIME
    }
}

impl Program {
    /// The attributes that are declared with `var`. They come first, and the outputs follow.
    pub fn inputs(&self) -> &[Variable] {
        &self.attributes()[..self.main.attributes - self.main.parameters]
    }

    pub(crate) fn bodies(&self) -> impl Iterator<Item = &Body> {
        [&self.main].into_iter().chain(self.methods.iter().map(|method| &method.body))
    }

    /// Calls `visit` on each operator, with the place of its command.
    pub(crate) fn each_operator(&self, visit: &mut impl FnMut(Operator, Span)) {
        let mut inside = |e: &Expr, span| {
            e.walk(&mut |e| e.operation().into_iter().for_each(|it| visit(it.0, span)))
        };
        for command in self.bodies().flat_map(|body| &body.commands) {
            command.walk(&mut |command| {
                command.expressions().iter().for_each(|e| inside(e, command.span))
            });
        }
        self.methods.iter().for_each(|method| inside(&method.returns, method.span));
    }

    /// The first construct outside the classic fragment, which is the language of the paper.
    pub(crate) fn beyond_classic(&self) -> Option<(String, Span)> {
        let mut found: Option<(String, Span)> = None;
        let mut note = |what: String, span: Span| {
            if found.as_ref().is_none_or(|(_, first)| span.start < first.start) {
                found = Some((what, span));
            }
        };
        self.each_operator(&mut |operator, span| note(operator.text(self), span));
        for command in self.bodies().flat_map(|body| &body.commands) {
            command.walk(&mut |command| {
                if let CommandKind::Assign(x, value) = &command.kind
                    && let Effect::Jump(jump, _) = Effect::of(*x, value)
                {
                    note(jump.text().into(), command.span);
                }
            });
        }
        let declared = self.main.variables.iter().enumerate().skip(self.inputs().len());
        for (i, x) in declared.filter(|(_, x)| !x.temporary) {
            note(if i < self.main.attributes { "output" } else { "local" }.into(), x.span);
        }
        found
    }
}
