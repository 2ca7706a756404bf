//! Operators and jumps in the syntax tree.
//!
//! [`ExprKind`] and [`CommandKind`] are released as they are, so an operator is stored as a `new`,
//! and a jump as an assignment, under a name that no program can spell. Only this file knows that.

use super::ast::{CommandKind, Expr, ExprKind, Name};
use crate::span::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Plus,
    Minus,
    Times,
    Quotient,
    Remainder,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// The operators whose operands are all values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Arithmetic(Arithmetic),
    Negate,
    Not,
    And,
    Or,
    Items,
    Filled,
    Item,
    Slice,
    Join,
}

/// Each sign as messages write it. All differ, and none is a name.
pub const SIGNS: [(Sign, &str); 20] = {
    use self::Arithmetic::*;
    [
        (Sign::Arithmetic(Plus), "+"),
        (Sign::Arithmetic(Minus), "-"),
        (Sign::Arithmetic(Times), "*"),
        (Sign::Arithmetic(Quotient), "/"),
        (Sign::Arithmetic(Remainder), "%"),
        (Sign::Arithmetic(Equal), "=="),
        (Sign::Arithmetic(Unequal), "!="),
        (Sign::Arithmetic(Less), "<"),
        (Sign::Arithmetic(AtMost), "<="),
        (Sign::Arithmetic(Greater), ">"),
        (Sign::Arithmetic(AtLeast), ">="),
        (Sign::Negate, "-..."),
        (Sign::Not, "!"),
        (Sign::And, "&&"),
        (Sign::Or, "||"),
        (Sign::Items, "[...]"),
        (Sign::Filled, "array(...)"),
        (Sign::Item, "...[i]"),
        (Sign::Slice, "...[i..j]"),
        (Sign::Join, "++"),
    ]
};

const MEMBER: &str = ".";
const IS: &str = "is ...";
const STORE: &str = ":=";
const JUMPS: [(Jump, &str); 4] = [
    (Jump::Break, "break;"),
    (Jump::Continue, "continue;"),
    (Jump::Fail, "fail;"),
    (Jump::Return, "return;"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Jump {
    Break,
    Continue,
    Fail,
    Return,
}

pub enum Written<'e, 'a> {
    Sign(Sign, &'e [Expr<'a>]),
    Member(&'e Expr<'a>, Name<'a>),
    Is(&'e Expr<'a>, Name<'a>),
}

pub enum Order<'e, 'a> {
    /// Only `return` has a value.
    Jump(Jump, Option<&'e Expr<'a>>),
    Store {
        place: &'e Expr<'a>,
        value: &'e Expr<'a>,
    },
}

impl Sign {
    pub fn text(self) -> &'static str {
        SIGNS.iter().find(|row| row.0 == self).map_or("", |row| row.1)
    }

    pub fn spelt(text: &str) -> Option<Sign> {
        SIGNS.iter().find(|row| row.1 == text).map(|row| row.0)
    }

    pub(super) fn of(self, operands: Vec<Expr>, span: Span) -> Expr {
        packed(self.text(), operands, span)
    }
}

impl Jump {
    pub fn text(self) -> &'static str {
        JUMPS[self as usize].1.trim_end_matches(';')
    }

    pub(super) fn with(self, value: Option<Expr>, span: Span) -> CommandKind {
        let text = JUMPS[self as usize].1;
        CommandKind::Assign(Name { text, span }, packed(text, Vec::from_iter(value), span))
    }
}

fn packed<'a>(text: &'a str, operands: Vec<Expr<'a>>, span: Span) -> Expr<'a> {
    Expr { kind: ExprKind::New(Name { text, span }, operands), span }
}

fn named<'a>(text: &'a str, object: Expr<'a>, name: Name<'a>) -> Expr<'a> {
    let span = object.span.to(name.span);
    packed(text, vec![object, Expr { kind: ExprKind::Name(name.text), span: name.span }], span)
}

pub(super) fn member<'a>(object: Expr<'a>, attribute: Name<'a>) -> Expr<'a> {
    named(MEMBER, object, attribute)
}

pub(super) fn class_test<'a>(object: Expr<'a>, class: Name<'a>) -> Expr<'a> {
    named(IS, object, class)
}

pub(super) fn store<'a>(place: Expr<'a>, value: Expr<'a>) -> CommandKind<'a> {
    let span = place.span;
    CommandKind::Assign(Name { text: STORE, span }, packed(STORE, vec![place, value], span))
}

/// The value of a `return`.
pub(super) fn returned(command: CommandKind) -> Option<Expr> {
    match command {
        CommandKind::Assign(_, Expr { kind: ExprKind::New(_, mut value), .. }) => value.pop(),
        _ => None,
    }
}

impl<'a> Expr<'a> {
    pub(crate) fn operation(&self) -> Option<Written<'_, 'a>> {
        let ExprKind::New(name, operands) = &self.kind else { return None };
        match (name.text, &operands[..]) {
            (MEMBER, [object, Expr { kind: ExprKind::Name(text), span }]) => {
                Some(Written::Member(object, Name { text, span: *span }))
            }
            (IS, [object, Expr { kind: ExprKind::Name(text), span }]) => {
                Some(Written::Is(object, Name { text, span: *span }))
            }
            (text, _) => Some(Written::Sign(Sign::spelt(text)?, operands)),
        }
    }

    /// Whether it is a name or `this`, with any attributes and indices after that.
    pub(crate) fn is_place(&self) -> bool {
        match self.operation() {
            Some(Written::Member(whole, _) | Written::Sign(Sign::Item, [whole, _])) => {
                whole.is_place()
            }
            _ => matches!(self.kind, ExprKind::Name(_) | ExprKind::This),
        }
    }

    pub(crate) fn has_call(&self) -> bool {
        match &self.kind {
            ExprKind::Call(_) => true,
            ExprKind::New(_, operands) => operands.iter().any(Expr::has_call),
            _ => false,
        }
    }
}

impl<'a> CommandKind<'a> {
    pub(crate) fn order(&self) -> Option<Order<'_, 'a>> {
        let CommandKind::Assign(name, Expr { kind: ExprKind::New(_, operands), .. }) = self else {
            return None;
        };
        match (name.text, &operands[..]) {
            (STORE, [place, value]) => Some(Order::Store { place, value }),
            (text, _) => {
                Some(Order::Jump(JUMPS.iter().find(|row| row.1 == text)?.0, operands.first()))
            }
        }
    }
}
