//! The one shape that a constructor may have, and that of its `@theta`.

use num_bigint::BigUint;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::{annotations, declared_twice};
use crate::arithmetic::polynomial::Node;
use crate::language::diagnostic::{Diagnostic, count};
use crate::language::span::Span;
use crate::language::syntax::ast::{
    Class, Command, CommandKind, Expr, ExprKind, Method, Polynomial,
};

/// Checks a constructor, and yields the additive constant that it chooses.
pub fn check(class: &Class, method: &Method) -> Result<Option<(BigUint, Span)>, Diagnostic> {
    let wrong = |span, fault: String| {
        Diagnostic::error("a constructor gives each attribute its parameter, and does no more")
            .label(span, fault)
            .note(format!("write `{}`, or leave the constructor out", model(class)))
    };
    if method.parameters.len() != class.attributes.len() {
        let parameters = count(method.parameters.len(), "parameter");
        let attributes = count(class.attributes.len(), "attribute");
        return Err(wrong(method.name.span, format!("{parameters} for {attributes}")));
    }
    let mut seen: FxHashMap<_, _> =
        class.attributes.iter().map(|x| (x.name.text, x.name.span)).collect();
    for parameter in &method.parameters {
        if let Some(first) = seen.insert(parameter.name.text, parameter.name.span) {
            return Err(declared_twice("the name", parameter.name, first));
        }
    }
    let extra = method.locals.first().map(|local| local.name.span);
    if let Some(span) = extra.or(method.returns.as_ref().map(|returns| returns.span)) {
        return Err(wrong(span, "this has no place here".into()));
    }
    let pairs = class.attributes.iter().zip(&method.parameters);
    let mut owed: FxHashMap<_, _> = pairs.map(|(x, p)| (x.name.text, p.name.text)).collect();
    let mut pending: Vec<&Command> = method.commands.iter().rev().collect();
    while let Some(command) = pending.pop() {
        match &command.kind {
            _ if command.weight.is_some() => return Err(annotations::misplaced_weight(command)),
            CommandKind::Block(inner) => pending.extend(inner.iter().rev()),
            CommandKind::Assign(x, value) => match (owed.remove(x.text), value) {
                (Some(p), Expr { kind: ExprKind::Name(given), .. }) if p == *given => {}
                (Some(p), _) => return Err(wrong(value.span, format!("expected `{p}`"))),
                (None, _) => return Err(wrong(x.span, "not an attribute still to be set".into())),
            },
            _ => return Err(wrong(command.span, "this has no place here".into())),
        }
    }
    if let Some(x) = class.attributes.iter().find(|x| owed.contains_key(x.name.text)) {
        return Err(wrong(method.name.span, format!("`{}` is never set", x.name.text)));
    }
    method.theta.as_ref().map_or(Ok(None), |theta| additive_constant(method, theta))
}

/// The constructor that the class could have.
fn model(class: &Class) -> String {
    let names: Vec<_> = class.attributes.iter().map(|x| x.name.text).collect();
    if names.len() > 6 {
        return format!("{}(x1, x2, ...) {{ {} := x1; ... }}", class.name.text, names[0]);
    }
    let parameter = |x: &str| match x.to_lowercase() {
        lower if names.contains(&lower.as_str()) => format!("new_{x}"),
        lower => lower,
    };
    let parameters: Vec<_> = names.iter().map(|x| parameter(x)).collect();
    let body: String = names.iter().map(|x| format!("{x} := {}; ", parameter(x))).collect();
    format!("{}({}) {{ {body}}}", class.name.text, parameters.join(", "))
}

fn additive_constant(
    method: &Method,
    theta: &Polynomial,
) -> Result<Option<(BigUint, Span)>, Diagnostic> {
    let names: Vec<_> = method.parameters.iter().map(|p| p.name.text).collect();
    let poly = annotations::resolve(theta, &names, "the constructor's parameters")?.poly;
    let (mut constant, mut uses) = (BigUint::zero(), vec![0; names.len()]);
    let (mut additive, mut pending) = (true, vec![&poly]);
    while let Some(term) = pending.pop() {
        match term.node() {
            Node::Add(a, b) => pending.extend([a, b]),
            Node::Var(x) => uses[*x as usize] += 1,
            _ if term.mentions(|_| true) => additive = false,
            _ => constant += term.eval(&|_| BigUint::zero()),
        }
    }
    if additive && uses.iter().all(|&n| n == 1) && constant.is_zero() == names.is_empty() {
        return Ok((!names.is_empty()).then_some((constant, theta.span)));
    }
    let hint = match names.as_slice() {
        [] => "an object without attributes counts 0: write `@theta(0)`, or nothing".into(),
        _ => format!(
            "write each parameter once and a constant of at least 1, as in `@theta({} + 1)`",
            names.join(" + ")
        ),
    };
    let error = Diagnostic::error("a constructor's `@theta` must be additive");
    Err(error.label(theta.span, "").note(hint))
}
