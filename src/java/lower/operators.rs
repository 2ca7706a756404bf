//! Operators on numbers and booleans, with Java's rounding and narrowing.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::body::{Body, Value};
use crate::java::ir::{Expr, Holds, Kind, Operation, Refusal};
use crate::java::javac::{self, Binary, Kind as Node, Sort, Unary};
use crate::java::primitive::Primitive;

const FLOATING: &str = "a number of floating point";

impl<'w> Body<'_, 'w> {
    /// The exact result of the operation at hand, which Java wraps.
    pub fn wrapping(&self, exact: Expr, of: Primitive) -> Expr {
        Expr::Wrap(Operation { span: self.at, of }, exact.into())
    }

    /// The same, unless it is in a model.
    fn wrap(&self, exact: Expr, of: Primitive) -> Expr {
        if self.frame.is_model() { exact } else { self.wrapping(exact, of) }
    }

    /// A step on or to floating point, with a result of this sort.
    pub fn floating(&mut self, operands: Vec<Value>, result: Sort) -> Expr {
        operands.into_iter().for_each(|it| self.discard(it));
        if result == Sort::Primitive(Primitive::Boolean) {
            Expr::undecided(FLOATING)
        } else {
            Expr::opaque(FLOATING)
        }
    }

    /// The `int` or `long` that has been converted to this `double`.
    fn integer_in(&self, node: &'w javac::Expr) -> Option<&'w javac::Expr> {
        let Node::Convert(inner) = &*node.kind else { return None };
        self.primitive(inner).map(|_| inner)
    }

    /// The integer of which it is `Math.sqrt`.
    fn radicand(&self, node: &'w javac::Expr) -> Option<&'w javac::Expr> {
        let Node::Call(call) = &*node.kind else { return None };
        let method = &self.world.methods[call.method];
        let is_root =
            method.name == "sqrt" && self.world.classes[method.owner].qualified == "java.lang.Math";
        call.arguments.first().filter(|_| is_root).and_then(|it| self.integer_in(it))
    }

    fn primitive(&self, node: &javac::Expr) -> Option<Primitive> {
        if let Sort::Primitive(it) = self.world.sort(node.of) { Some(it) } else { None }
    }

    pub fn unary(&mut self, operator: Unary, operand: &'w javac::Expr) -> Refusal<Expr> {
        let value = self.value(operand)?;
        let Some(of) = self.primitive(operand) else {
            return Ok(self.floating(vec![value], Sort::Floating));
        };
        let value = value.expr;
        Ok(match operator {
            Unary::Plus => value,
            Unary::Minus => self.wrap(Expr::Unary("-", value.into()), of),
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
        let is_int = |node: &&javac::Expr| self.primitive(node) == Some(Primitive::Int);
        if let (Binary::LessThanEqual, Some(root), Some(square)) =
            (operator, self.integer_in(left).filter(is_int), self.radicand(right).filter(is_int))
        {
            let [root, square] = self.pair(root, square)?.map(|it| self.simple(it).expr);
            let is_below = root
                .clone()
                .with("<=", Expr::number(0))
                .with("||", root.clone().with("*", root).with("<=", square.clone()));
            return Ok(square.with(">=", Expr::number(0)).with("&&", is_below));
        }
        let [a, b] = self.pair(left, right)?;
        let Some(of) = self.primitive(left) else {
            if self.world.sort(left.of) == Sort::Floating {
                let is_test = !matches!(sign, "+" | "-" | "*" | "/" | "%");
                return Ok(self.floating(
                    vec![a, b],
                    if is_test { Sort::Primitive(Primitive::Boolean) } else { Sort::Floating },
                ));
            }
            let same = self.identical([(a, left.of), (b, right.of)]);
            return Ok(if operator == Binary::EqualTo { same } else { same.negated() });
        };
        if matches!(operator, Binary::Divide | Binary::Remainder) {
            self.check(b.expr.clone().with("==", Expr::number(0)), "ArithmeticException");
        }
        Ok(match operator {
            Binary::And | Binary::Or | Binary::Xor if of == Primitive::Boolean => {
                self.simple(a).expr.with(sign, self.simple(b).expr)
            }
            Binary::LeftShift | Binary::RightShift | Binary::UnsignedRightShift
                if matches!(b.expr, Expr::Number(_)) =>
            {
                self.shifted(operator, a.expr, &b.expr, of)
            }
            Binary::And
            | Binary::Or
            | Binary::Xor
            | Binary::LeftShift
            | Binary::RightShift
            | Binary::UnsignedRightShift => self.on_bits(operator, [a, b], of)?,
            Binary::Divide if matches!(&b.expr, Expr::Number(by) if *by != BigInt::from(-1)) => {
                a.expr.with(sign, b.expr)
            }
            Binary::Plus | Binary::Minus | Binary::Multiply | Binary::Divide => {
                self.wrap(a.expr.with(sign, b.expr), of)
            }
            _ => a.expr.with(sign, b.expr),
        })
    }

    /// A mask of the lowest bits is a remainder, and a model does the rest.
    fn on_bits(&mut self, operator: Binary, [a, b]: [Value; 2], of: Primitive) -> Refusal<Expr> {
        let modulus = |mask: &Value| match &mask.expr {
            Expr::Number(mask) => mask
                .to_u64()
                .and_then(|it| it.checked_add(1))
                .filter(|it| it.is_power_of_two())
                .map(Expr::number),
            _ => None,
        };
        let masked = modulus(&b).map(|it| (&a, it)).or_else(|| Some((&b, modulus(&a)?)));
        if let Some((value, modulus)) = masked.filter(|_| operator == Binary::And) {
            return Ok(value
                .expr
                .clone()
                .with("%", modulus.clone())
                .with("+", modulus.clone())
                .with("%", modulus));
        }
        let wanted = match operator {
            Binary::And => ("and", "long, long"),
            Binary::Or => ("or", "long, long"),
            Binary::Xor => ("xor", "long, long"),
            Binary::LeftShift => {
                ("left", if of == Primitive::Int { "int, long" } else { "long, long" })
            }
            Binary::RightShift => ("right", "long, long, int"),
            _ => ("unsignedRight", "long, long, int"),
        };
        let bits =
            wanted.1.ends_with("int").then(|| Value::new(Expr::number(of.bits()), Holds::Whole));
        let value = self.model("models.Bits", wanted, [a, b].into_iter().chain(bits).collect())?;
        Ok(self.simple(value).held(Holds::Number(of)).expr)
    }

    fn shifted(&mut self, operator: Binary, value: Expr, by: &Expr, of: Primitive) -> Expr {
        let Expr::Number(by) = by else { unreachable!("the distance is a constant") };
        let by = (by & BigInt::from(of.bits() - 1)).to_u32().expect("it is below 64");
        let factor = 1i128 << by;
        let raise = match operator {
            _ if by == 0 => return value,
            Binary::LeftShift => return self.wrap(value.with("*", Expr::number(factor)), of),
            // A shift rounds down, and a division toward zero.
            Binary::RightShift => 1 - factor,
            _ => of.count(),
        };
        let copy = self.copy(Value::new(value, Holds::Whole));
        let own = Expr::Read(copy.clone());
        let raised = Kind::Assign(copy, own.clone().with("+", Expr::number(raise)));
        self.when(own.clone().with("<", Expr::number(0)), raised);
        own.with("/", Expr::number(factor))
    }

    /// From one primitive type to another. A cast wraps, whatever the integers are taken to be.
    pub fn converted(&mut self, node: &'w javac::Expr, to: Sort) -> Refusal<Expr> {
        if let Some(square) = self
            .radicand(node)
            .filter(|_| matches!(to, Sort::Primitive(Primitive::Int | Primitive::Long)))
        {
            let square = self.value(square)?;
            return self.model("java.lang.Math", ("root", "long"), vec![square]).map(|it| it.expr);
        }
        let value = self.value(node)?;
        let (Some(from), Sort::Primitive(to)) = (self.primitive(node), to) else {
            return Ok(self.floating(vec![value], to));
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
