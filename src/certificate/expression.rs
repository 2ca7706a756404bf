//! The expressions of a program, in the notation of `coq/Trusted/Notations.v`. Trusted, as
//! [`super::program`] is.

use super::layout::{CHUNK, Doc, apply, fill, list, numeral, parens, text};
use super::names::Names;
use crate::language::limits::deep;
use crate::language::program::{Arithmetic, Body, Expr, Operator, Program, Sign};

/// The levels of the notation. The higher, the looser.
const POSTFIX: u8 = 1;
const PREFIX: u8 = 2;
const TEST: u8 = 5;
const LOOSEST: u8 = 7;

pub struct Expressions<'a> {
    pub program: &'a Program,
    pub names: &'a Names,
    pub body: &'a Body,
}

/// A Coq term inside the notation.
pub fn escape(term: Doc) -> Doc {
    text("<< ").append(term).append(" >>")
}

fn level(sign: Sign) -> u8 {
    match sign {
        Sign::Arithmetic(Arithmetic::Times | Arithmetic::Quotient | Arithmetic::Remainder) => 3,
        Sign::Arithmetic(Arithmetic::Plus | Arithmetic::Minus) | Sign::Join => 4,
        Sign::And => 6,
        Sign::Or => LOOSEST,
        _ => TEST,
    }
}

impl Expressions<'_> {
    pub fn whole(&self, e: &Expr) -> Doc {
        self.within(e, LOOSEST)
    }

    /// Where Coq expects a term.
    pub fn term(&self, e: &Expr) -> Doc {
        text("expr(").append(self.whole(e)).append(")")
    }

    pub fn arguments(&self, arguments: &[Expr]) -> Doc {
        parens(fill(arguments.iter().map(|e| self.whole(e)), ","))
    }

    fn within(&self, e: &Expr, around: u8) -> Doc {
        let (own, doc) = deep(|| match e {
            Expr::Any => (0, text("any")),
            Expr::Apply(operator, operands) => self.operation(operator, operands),
            Expr::Var(x) => (0, text(self.names.local_variable(self.body, *x))),
            Expr::Unary(n) => (0, text(format!("#{}", numeral(n)))),
            Expr::Binary(digits) => {
                let digits = list(digits.iter().map(|digit| text(digit.to_string())));
                (0, escape(apply("with_digits", [digits, text("expr(#0)")])))
            }
            Expr::New(class, fields) => (
                0,
                text(format!("new {}", self.names.local_class(*class)))
                    .append(self.arguments(fields)),
            ),
        });
        if own > around { parens(doc) } else { doc }
    }

    fn operation(&self, operator: &Operator, operands: &[Expr]) -> (u8, Doc) {
        let first = |around: u8| self.within(&operands[0], around);
        let terms = || list(operands.iter().map(|e| self.term(e)));
        let sign = match operator {
            Operator::Is(class) => {
                return (
                    TEST,
                    first(TEST - 1).append(format!(" is {}", self.names.local_class(*class))),
                );
            }
            Operator::Field(field) if field.holders.is_empty() => {
                return (POSTFIX, first(POSTFIX).append("->length"));
            }
            Operator::Field(field) => {
                let name = self.names.local_attribute(field.name(self.program));
                return match field.of_arrays {
                    true => (
                        0,
                        escape(apply(format!("Semantics.Apply (Length (Some {name}))"), [terms()])),
                    ),
                    false => (POSTFIX, first(POSTFIX).append(format!("->{name}"))),
                };
            }
            Operator::Sign(sign) => *sign,
        };
        match sign {
            Sign::Negate => (PREFIX, text("- ").append(first(PREFIX))),
            Sign::Not => (PREFIX, text("! ").append(first(PREFIX))),
            Sign::Items if operands.len() > CHUNK => {
                (0, escape(apply("Semantics.Apply Semantics.Items", [terms()])))
            }
            Sign::Items => (
                0,
                text("[")
                    .append(fill(operands.iter().map(|e| self.whole(e)), ",").nest(1))
                    .append("]"),
            ),
            Sign::Filled => (0, text("array").append(self.arguments(operands))),
            Sign::Item | Sign::Slice => {
                let indices = fill(operands[1..].iter().map(|e| self.whole(e)), " to");
                (POSTFIX, first(POSTFIX).append("[").append(indices).append("]"))
            }
            _ => {
                let own = level(sign);
                let right = Doc::line()
                    .append(format!("{} ", sign.text()))
                    .append(self.within(&operands[1], own - 1));
                (own, first(own - u8::from(own == TEST)).append(right.nest(2).group()))
            }
        }
    }
}
