//! The part of Java's library that is known.

use super::body::{Body, Value};
use super::operators::{equal_texts, exact, primitive};
use crate::diagnostic::Diagnostic;
use crate::java::ir::{Expr, Kind, Step};
use crate::java::tree::{Node, Refusal};
use crate::java::types::{BOOLEAN, INT, PRIMITIVES, Primitive, Type};

pub const NOTHING: Value = Value { expr: Expr::Items(vec![]), of: Type::Void };

fn unknown(call: &Node, class: &str) -> Diagnostic {
    call.refuse(&format!("the method `{class}.{}`", call.name()))
}

/// Such as `Integer.MAX_VALUE`.
pub fn constant(class: &str, name: &str) -> Option<Value> {
    let of = PRIMITIVES[1..].iter().find(|it| it.2 == class)?.0;
    Some(Value::number(
        if name == "MAX_VALUE" {
            of.greatest()
        } else {
            (name == "MIN_VALUE").then(|| of.least())?
        },
        Type::Primitive(of),
    ))
}

pub fn static_call(
    body: &mut Body,
    class: &str,
    arguments: Vec<Value>,
    call: &Node,
) -> Refusal<Value> {
    let ("Math", name @ ("abs" | "min" | "max"), 1..=2) = (class, call.name(), arguments.len())
    else {
        return match (PRIMITIVES.iter().find(|it| it.2 == class), call.name(), &arguments[..]) {
            (Some(own), "valueOf", [value])
                if value.of.primitive().is_some_and(|it| it.widens_to(own.0)) =>
            {
                Ok(Value { expr: value.expr.clone(), of: Type::Boxed(own.0) })
            }
            _ => Err(unknown(call, class)),
        };
    };
    let of = arguments
        .iter()
        .try_fold(Primitive::Int, |of, it| primitive(it, call).map(|own| of.max(own)))?;
    let result = body.copy(Value { expr: arguments[0].expr.clone(), of: Type::Primitive(of) });
    let (place, own) = (body.place(result.clone()), result.expr.clone());
    let other = arguments
        .get(1)
        .map_or(Expr::Unary("-", own.clone().into()), |it| body.simple(it.clone()).expr);
    body.when(
        own.clone().with(if name == "min" { ">" } else { "<" }, other.clone()),
        Kind::Assign(place, other),
    );
    Ok(if name == "abs" { exact(body, own, of, call) } else { result })
}

/// `any`, which is the least value where it is out of range.
fn choice(body: &mut Body, least: Expr, beyond: Expr, of: Type) -> Value {
    let value = body.copy(Value { expr: Expr::Any, of });
    let (place, own) = (body.place(value.clone()), value.expr.clone());
    body.when(
        own.clone().with("<", least.clone()).with("||", own.with(">=", beyond)),
        Kind::Assign(place, least),
    );
    value
}

pub fn method(
    body: &mut Body,
    receiver: Value,
    arguments: Vec<Value>,
    call: &Node,
) -> Refusal<Value> {
    let (of, name) = (receiver.of.bound().clone(), call.name());
    let is_index =
        |value: &Value| value.of.primitive().is_some_and(|it| it.widens_to(Primitive::Int));
    match (&of, name, &arguments[..]) {
        (Type::Enum(_), "ordinal", []) => return Ok(Value { expr: receiver.expr, of: INT }),
        (Type::Boxed(own), _, []) if name == format!("{}Value", own.name()) => {
            return Ok(Value { expr: receiver.expr, of: Type::Primitive(*own) });
        }
        (Type::String, "equals", [other])
            if matches!(other.of.bound(), Type::String | Type::Null) =>
        {
            return Ok(Value { expr: equal_texts(body, receiver, other.clone()), of: BOOLEAN });
        }
        (Type::Chooser(_), "nextBoolean", []) => {
            return Ok(choice(body, Expr::number(0), Expr::number(2), BOOLEAN));
        }
        (Type::Chooser(_), "nextInt", []) => {
            return Ok(choice(
                body,
                Expr::Number(Primitive::Int.least()),
                Expr::Number(Primitive::Int.greatest() + 1),
                INT,
            ));
        }
        (Type::Chooser(_), "nextInt", [limit]) if of == Type::Chooser(true) => {
            let limit = body.simple(limit.clone()).expr;
            body.when(limit.clone().with("<=", Expr::number(0)), Kind::Fail);
            return Ok(choice(body, Expr::number(0), limit, INT));
        }
        (Type::String | Type::List(_), ..) => {}
        (Type::Chooser(_), ..) => return Err(unknown(call, "Random")),
        _ => return Err(unknown(call, "Object")),
    }
    let place = body.place(receiver);
    let item = if let Type::List(item) = &of {
        (**item).clone()
    } else {
        Type::Primitive(Primitive::Char)
    };
    let (length, at) = (Expr::Length(place.clone(), of != Type::String), |index: &Value| {
        place.clone().then(Step::Item(index.expr.clone()), item.is_shared())
    });
    let (expr, of) = match (of == Type::String, name, &arguments[..]) {
        (true, "length", []) | (false, "size", []) => (length, INT),
        (_, "isEmpty", []) => (length.with("==", Expr::number(0)), BOOLEAN),
        (true, "charAt", [index]) | (false, "get", [index]) => (Expr::Read(at(index)), item),
        (true, "substring", [from]) => {
            (Expr::Slice(place, Box::new([from.expr.clone(), length])), of)
        }
        (true, "substring", [from, to]) => {
            (Expr::Slice(place, Box::new([from.expr.clone(), to.expr.clone()])), of)
        }
        (false, "add", [new]) => {
            let new = body.convert(new.clone(), &item, call)?;
            body.emit(Kind::Append(place, new.expr));
            (Expr::number(1), BOOLEAN)
        }
        (false, "set", [index, new]) => {
            let (new, old) = (
                body.convert(new.clone(), &item, call)?,
                body.copy(Value { expr: Expr::Read(at(index)), of: item.clone() }),
            );
            body.emit(Kind::Assign(at(index), new.expr));
            return Ok(old);
        }
        (false, "remove", [index]) if is_index(index) && matches!(index.of, Type::Primitive(_)) => {
            let old = body.copy(Value { expr: Expr::Read(at(index)), of: item.clone() });
            body.emit(Kind::Remove(place, index.expr.clone()));
            return Ok(old);
        }
        (is_text, ..) => return Err(unknown(call, if is_text { "String" } else { "List" })),
    };
    Ok(Value { expr, of })
}

/// `new` of a class that is none of the program's.
pub fn construct(body: &mut Body, of: Type, arguments: Vec<Value>, node: &Node) -> Refusal<Value> {
    let expr = match (&of, &arguments[..]) {
        (Type::List(_), []) => Expr::Items(vec![]),
        (Type::List(_), [room]) if room.of.primitive().is_some() => {
            body.when(room.expr.clone().with("<", Expr::number(0)), Kind::Fail);
            Expr::Items(vec![])
        }
        (Type::Boxed(own), [value])
            if value.of.primitive().is_some_and(|it| it.widens_to(*own)) =>
        {
            value.expr.clone()
        }
        (Type::Object, []) => Expr::Items(vec![]),
        (Type::Chooser(_), _) => {
            arguments.into_iter().for_each(|seed| body.discard(seed));
            Expr::number(0)
        }
        _ => return Err(node.refuse(&format!("this constructor of `{}`", node.at("type")?.text))),
    };
    Ok(Value { expr, of })
}
