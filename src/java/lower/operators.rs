//! Operators on numbers and booleans, with Java's rounding and narrowing.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::body::{Body, Value, refuse};
use crate::java::ir::{Expr, Holds, Kind, Operation, Refusal};
use crate::java::javac::{self, Binary, Sort, Unary};
use crate::java::primitive::Primitive;

impl<'w> Body<'_, 'w> {
    /// The exact result of the operation at hand, which Java wraps.
    pub fn wrap(&self, exact: Expr, of: Primitive) -> Expr {
        Expr::Wrap(Operation { span: self.at, of }, exact.into())
    }

    fn primitive(&self, node: &javac::Expr) -> Option<Primitive> {
        if let Sort::Primitive(it) = self.world.sort(node.of) { Some(it) } else { None }
    }

    pub fn unary(&mut self, operator: Unary, operand: &'w javac::Expr) -> Refusal<Expr> {
        let value = self.value(operand)?.expr;
        let of = self.primitive(operand).expect("an operand is unboxed");
        Ok(match operator {
            Unary::UnaryPlus => value,
            Unary::UnaryMinus => self.wrap(Expr::Unary("-", value.into()), of),
            Unary::BitwiseComplement => Expr::number(-1).with("-", value),
            Unary::LogicalComplement => value.negated(),
        })
    }

    pub fn binary(
        &mut self,
        operator: Binary,
        left: &'w javac::Expr,
        right: &'w javac::Expr,
    ) -> Refusal<Expr> {
        let sign = match operator {
            Binary::ConditionalAnd => return self.lazy("&&", left, right),
            Binary::ConditionalOr => return self.lazy("||", left, right),
            Binary::Plus => "+",
            Binary::Minus => "-",
            Binary::Multiply | Binary::LeftShift => "*",
            Binary::Divide | Binary::RightShift | Binary::UnsignedRightShift => "/",
            Binary::Remainder => "%",
            Binary::And => "&&",
            Binary::Or => "||",
            Binary::EqualTo => "==",
            Binary::NotEqualTo | Binary::Xor => "!=",
            Binary::LessThan => "<",
            Binary::LessThanEqual => "<=",
            Binary::GreaterThan => ">",
            Binary::GreaterThanEqual => ">=",
        };
        let [a, b] = self.pair(left, right)?;
        let Some(of) = self.primitive(left) else {
            let same = self.identical([(a, left.of), (b, right.of)])?;
            return Ok(if operator == Binary::EqualTo { same } else { same.negated() });
        };
        Ok(match operator {
            Binary::And | Binary::Or | Binary::Xor if of == Primitive::Boolean => {
                self.simple(a).expr.with(sign, self.simple(b).expr)
            }
            Binary::And | Binary::Or | Binary::Xor => {
                return Err(refuse(self.at, "a bit operation")
                    .note("`% 2` and `/ 2` reach the bits of a natural number"));
            }
            Binary::LeftShift | Binary::RightShift | Binary::UnsignedRightShift => {
                let Expr::Number(by) = &b.expr else {
                    return Err(refuse(self.at, "a shift by what is no constant")
                        .note("multiply or divide by 2 in a loop"));
                };
                self.shifted(operator, a.expr, by, of)
            }
            Binary::Divide if matches!(&b.expr, Expr::Number(by) if *by != BigInt::from(-1)) => {
                a.expr.with(sign, b.expr)
            }
            Binary::Plus | Binary::Minus | Binary::Multiply | Binary::Divide => {
                self.wrap(a.expr.with(sign, b.expr), of)
            }
            _ => a.expr.with(sign, b.expr),
        })
    }

    fn shifted(&mut self, operator: Binary, value: Expr, by: &BigInt, of: Primitive) -> Expr {
        let by = (by & BigInt::from(of.bits() - 1)).to_u32().expect("it is below 64");
        let factor = 1i128 << by;
        let raise = match operator {
            _ if by == 0 => return value,
            Binary::LeftShift => return self.wrap(value.with("*", Expr::number(factor)), of),
            // A shift rounds down, and a division toward zero.
            Binary::RightShift => 1 - factor,
            _ => of.count(),
        };
        let copy = self.copy(Value::new(value, Holds::Fixed));
        let own = Expr::Read(copy.clone());
        let raised = Kind::Assign(copy, own.clone().with("+", Expr::number(raise)));
        self.when(own.clone().with("<", Expr::number(0)), raised);
        own.with("/", Expr::number(factor))
    }

    /// From one primitive type to another. A cast wraps, whatever the integers are taken to be.
    pub fn converted(&mut self, node: &'w javac::Expr, to: Sort) -> Refusal<Expr> {
        let value = self.value(node)?;
        let (Some(from), Sort::Primitive(to)) = (self.primitive(node), to) else {
            unreachable!("floating point has been refused")
        };
        Ok(match &value.expr {
            Expr::Number(number) => Expr::Number(to.wrap(number)),
            _ if from.widens_to(to) => value.expr,
            _ => {
                let mut copy = self.copy(value);
                let own = Expr::Read(copy.clone());
                self.when(own.is_outside(to), Kind::Assign(copy.clone(), own.wrapped(to)));
                copy.holds = Holds::Number(to);
                Expr::Read(copy)
            }
        })
    }
}
