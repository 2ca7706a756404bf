//! Operators on values that have been evaluated, with Java's promotion, rounding and narrowing.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::body::{Body, Value, is_text};
use super::literals::text;
use crate::java::ir::{Expr, Kind, Place, Statement, Step};
use crate::java::overflow::{Watch, scale};
use crate::java::tree::{Node, Refusal};
use crate::java::types::{BOOLEAN, INT, Primitive, Type};

const SIGNS: [&str; 11] = ["+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!="];

pub fn primitive(value: &Value, at: &Node) -> Refusal<Primitive> {
    value
        .of
        .primitive()
        .ok_or_else(|| at.refuse("an operand that is not known to be a number or a boolean"))
}

fn fold(sign: &str, a: &BigInt, b: &BigInt) -> Option<BigInt> {
    Some(match sign {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" | "%" if b.is_zero() => return None,
        "/" => a / b,
        "%" => a % b,
        _ => BigInt::from(match a.cmp(b) {
            std::cmp::Ordering::Less => sign.starts_with('<') || sign == "!=",
            std::cmp::Ordering::Equal => ["<=", ">=", "=="].contains(&sign),
            std::cmp::Ordering::Greater => sign.starts_with('>') || sign == "!=",
        }),
    })
}

fn outside(value: &Expr, of: Primitive) -> Expr {
    value
        .clone()
        .with("<", Expr::Number(of.least()))
        .with("||", value.clone().with(">", Expr::Number(of.greatest())))
}

/// The result of an operation that could overflow.
pub fn exact(body: &mut Body, expr: Expr, of: Primitive, at: &Node) -> Value {
    let value = Value { expr, of: Type::Primitive(of) };
    body.reached.operations.push((at.span, of));
    if body.reached.watch == Watch::Not {
        return value;
    }
    let value = body.copy(value);
    if body.reached.watch == Watch::Failing {
        let fail = Statement { kind: Kind::Fail, span: at.span };
        body.emit(Kind::If(outside(&value.expr, of), [vec![fail], vec![]]));
    } else {
        let expr = value.expr.clone().with("*", Expr::Number(scale(of)));
        body.copy(Value { expr, ..value.clone() });
    }
    value
}

pub fn binary(body: &mut Body, sign: &str, a: Value, b: Value, at: &Node) -> Refusal<Value> {
    if sign == "+" && [&a, &b].iter().any(|it| *it.of.bound() == Type::String) {
        return joined(body, a, b, at);
    }
    let is_primitive = |value: &Value| matches!(value.of, Type::Primitive(_));
    if matches!(sign, "==" | "!=") && !is_primitive(&a) && !is_primitive(&b) {
        let same = identical(body, a, b, at)?;
        return Ok(Value { expr: if sign == "==" { same } else { same.negated() }, of: BOOLEAN });
    }
    let (left, right) = (primitive(&a, at)?, primitive(&b, at)?);
    let of = left.max(right).max(Primitive::Int);
    match (sign, &b.expr) {
        ("&" | "|" | "^", _) if left == Primitive::Boolean => {
            let [a, b] = [a, b].map(|it| body.simple(it).expr);
            return Ok(Value {
                expr: a.with(
                    if sign == "&" {
                        "&&"
                    } else if sign == "|" {
                        "||"
                    } else {
                        "!="
                    },
                    b,
                ),
                of: BOOLEAN,
            });
        }
        ("<<" | ">>" | ">>>", Expr::Number(by)) => {
            return Ok(shifted(body, sign, a, by, left.max(Primitive::Int), at));
        }
        ("<<" | ">>" | ">>>", _) => {
            return Err(at
                .refuse("a shift by what is no constant")
                .note("multiply or divide by 2 in a loop"));
        }
        _ => {}
    }
    let sign = SIGNS.into_iter().find(|&it| it == sign).ok_or_else(|| {
        at.refuse("a bit operation").note("`% 2` and `/ 2` reach the bits of a natural number")
    })?;
    let is_test = !SIGNS[..5].contains(&sign);
    if let (Expr::Number(a), Expr::Number(b)) = (&a.expr, &b.expr)
        && let Some(number) = fold(sign, a, b)
    {
        return Ok(Value::number(
            of.wrap(number),
            if is_test { BOOLEAN } else { Type::Primitive(of) },
        ));
    }
    let is_safe = sign == "%"
        || sign == "/" && matches!(&b.expr, Expr::Number(by) if *by != BigInt::from(-1));
    let expr = a.expr.with(sign, b.expr);
    Ok(match (is_test, is_safe) {
        (true, _) => Value { expr, of: BOOLEAN },
        (_, true) => Value { expr, of: Type::Primitive(of) },
        _ => exact(body, expr, of, at),
    })
}

fn identical(body: &mut Body, a: Value, b: Value, at: &Node) -> Refusal<Expr> {
    let other = match (a.of.bound(), b.of.bound()) {
        (Type::Null, Type::Null) => return Ok(Expr::number(1)),
        (Type::Enum(_), Type::Enum(_)) => return Ok(a.expr.with("==", b.expr)),
        (Type::Null, _) => b,
        (_, Type::Null) => a,
        _ => {
            return Err(at.refuse("`==` on two objects").note(
                "compare their fields, or use `equals` for strings and `intValue()` for boxes",
            ));
        }
    };
    if other.of.is_number() {
        body.discard(other);
        return Ok(Expr::number(0));
    }
    if *other.of.bound() == Type::Object {
        body.reached.erased_null = Some(at.span);
    }
    Ok(Expr::Is(body.place(other), None))
}

fn shifted(
    body: &mut Body,
    sign: &str,
    value: Value,
    by: &BigInt,
    of: Primitive,
    at: &Node,
) -> Value {
    let by = (by & BigInt::from(of.bits() - 1)).to_u32().unwrap_or(0);
    let (factor, whole) = (BigInt::from(1) << by, BigInt::from(1) << of.bits());
    let raise = if sign == ">>" { 1 - &factor } else { whole };
    let expr = match (sign, value.expr) {
        (_, expr) if by == 0 => expr,
        ("<<", Expr::Number(number)) => Expr::Number(of.wrap(number * factor)),
        ("<<", expr) => return exact(body, expr.with("*", Expr::Number(factor)), of, at),
        (_, Expr::Number(number)) => {
            Expr::Number(if number < BigInt::ZERO { number + raise } else { number } / factor)
        }
        (_, expr) => {
            // A shift rounds down, and a division toward zero.
            let copy = body.copy(Value { expr, of: Type::Primitive(of) });
            let place = body.place(copy.clone());
            body.when(
                copy.expr.clone().with("<", Expr::number(0)),
                Kind::Assign(place, copy.expr.clone().with("+", Expr::Number(raise))),
            );
            copy.expr.with("/", Expr::Number(factor))
        }
    };
    Value { expr, of: Type::Primitive(of) }
}

pub fn narrowed(body: &mut Body, value: Value, to: Primitive, at: &Node) -> Refusal<Value> {
    let of = Type::Primitive(to);
    let expr = match value.expr {
        Expr::Number(ref number) => {
            Expr::Number(primitive(&value, at).map(|_| to.wrap(number.clone()))?)
        }
        _ if primitive(&value, at)?.widens_to(to) => value.expr,
        _ => {
            let copy = body.copy(value);
            let (place, whole, least) = (
                body.place(copy.clone()),
                Expr::Number(BigInt::from(1) << to.bits()),
                Expr::Number(to.least()),
            );
            let rest = copy.expr.clone().with("-", least.clone()).with("%", whole.clone());
            body.when(
                outside(&copy.expr, to),
                Kind::Assign(
                    place,
                    rest.with("+", whole.clone()).with("%", whole).with("+", least),
                ),
            );
            copy.expr
        }
    };
    Ok(Value { expr, of })
}

fn joined(body: &mut Body, a: Value, b: Value, at: &Node) -> Refusal<Value> {
    let mut part = |value: Value| match (value.of.bound(), &value.expr) {
        (Type::Primitive(_) | Type::Boxed(_) | Type::String, _) if body.is_printed => {
            body.discard(value);
            Ok(Expr::Items(vec![]))
        }
        (Type::String, Expr::Read(_)) => {
            let copy = body.copy(value);
            let place = body.place(copy.clone());
            body.when(
                Expr::Is(place.clone(), None),
                Kind::Assign(place, text("null".encode_utf16()).expr),
            );
            Ok(copy.expr)
        }
        (Type::String, _) if !matches!(value.expr, Expr::Number(_)) => Ok(value.expr),
        (Type::String | Type::Null, _) => Ok(text("null".encode_utf16()).expr),
        _ if value.of.primitive() == Some(Primitive::Char) => Ok(Expr::Items(vec![value.expr])),
        _ => Err(at
            .refuse("joining a string and what is no string or char")
            .note("only what is printed may hold numbers")),
    };
    let expr = match (part(a)?, part(b)?) {
        (Expr::Items(a), Expr::Items(b)) => Expr::Items([a, b].concat()),
        (a, b) => a.with("++", b),
    };
    Ok(Value { expr, of: Type::String })
}

/// `a.equals(b)`. Two strings of which none is written out are compared in a loop.
pub fn equal_texts(body: &mut Body, a: Value, b: Value) -> Expr {
    let item =
        |place: &Place, index: Expr| Expr::Read(place.clone().then(Step::Item(index), false));
    let spells = |place: &Place, text: Vec<Expr>| {
        let length = Expr::Length(place.clone(), false).with("==", Expr::number(text.len()));
        text.into_iter().enumerate().fold(length, |all, (i, unit)| {
            all.with("&&", item(place, Expr::number(i)).with("==", unit))
        })
    };
    let is_short =
        |expr: &Expr| is_text(expr) && matches!(expr, Expr::Items(units) if units.len() <= 100);
    match (a.expr.clone(), b.expr.clone()) {
        (_, Expr::Items(text)) if is_short(&b.expr) => return spells(&body.place(a), text),
        (Expr::Items(text), _) if is_short(&a.expr) => {
            let other = body.place(b);
            return Expr::Is(other.clone(), None).negated().with("&&", spells(&other, text));
        }
        _ => {}
    }
    let [a, b] = [a, b].map(|it| body.place(it));
    let length = body.copy(Value { expr: Expr::Length(a.clone(), false), of: INT }).expr;
    let fits = Expr::Is(b.clone(), None)
        .negated()
        .with("&&", length.clone().with("==", Expr::Length(b.clone(), false)));
    let index = body.copy(Value::number(0, INT));
    let (place, index, label) = (body.place(index.clone()), index.expr, body.label());
    let agrees = index
        .clone()
        .with("<", length.clone())
        .with("&&", item(&a, index.clone()).with("==", item(&b, index.clone())));
    let update = vec![Statement {
        kind: Kind::Assign(place, index.clone().with("+", Expr::number(1))),
        span: body.span,
    }];
    body.when(
        fits.clone(),
        Kind::Loop { label, test: vec![], guard: agrees, body: vec![], update },
    );
    fits.with("&&", index.with("==", length))
}
