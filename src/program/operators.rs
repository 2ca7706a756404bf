//! Lowers operators and places. Trusted.

use super::expression::{Lowering, Operand};
use super::{ClassId, CommandKind, Expr, Field, Operator, Sign, VarId, report};
use crate::diagnostic::{Diagnostic, spelling};
use crate::span::Span;
use crate::syntax::ast::{self, ExprKind, Name};
use crate::syntax::signs::Written;

pub fn applied(
    cx: &mut Lowering,
    operator: Operator,
    operands: Vec<Operand>,
    span: Span,
) -> Operand {
    cx.steps.operators += 1;
    Operand::Applied {
        operator,
        operands,
        moment: cx.steps.commands.len(),
        rank: cx.steps.operators,
        span,
    }
}

pub fn operation(cx: &mut Lowering, written: Written, span: Span) -> Option<Operand> {
    let (operator, operands) = match written {
        Written::Sign(sign @ (Sign::And | Sign::Or), [left, right]) if right.has_call() => {
            return Some(lazy(cx, sign, left, right, span));
        }
        Written::Sign(sign, operands) => {
            (Operator::Sign(sign), operands.iter().map(|e| cx.operand(e)).collect())
        }
        Written::Member(ast::Expr { kind: ExprKind::This, .. }, name) => {
            return Some(Operand::Read(
                own_attribute(cx, name, span)?,
                cx.steps.commands.len(),
                span,
            ));
        }
        Written::Member(object, name) => {
            let object = cx.operand(object);
            (Operator::Field(field(cx, name)?), vec![object])
        }
        Written::Is(object, class) => {
            let object = cx.operand(object);
            (Operator::Is(cx.context.known.class(class, cx.context.errors)?), vec![object])
        }
    };
    Some(applied(cx, operator, operands, span))
}

/// `a && b` with a call in `b` is `t := a && true; if t then t := true && b`, and `||` is alike.
fn lazy(cx: &mut Lowering, sign: Sign, left: &ast::Expr, right: &ast::Expr, span: Span) -> Operand {
    let neutral = || Operand::Fixed(Expr::Unary(u32::from(sign == Sign::And).into()));
    let operands = vec![cx.operand(left), neutral()];
    let first = applied(cx, Operator::Sign(sign), operands, span);
    let result = cx.hold(first, span);
    let rest = cx.apart(|cx| {
        let operands = vec![neutral(), cx.operand(right)];
        let second = applied(cx, Operator::Sign(sign), operands, span);
        let value = cx.settle(second);
        cx.push(CommandKind::Assign(result, value), span);
    });
    let (yes, no) = if sign == Sign::And { (rest, vec![]) } else { (vec![], rest) };
    cx.push(CommandKind::If { guard: Expr::Var(result), yes, no }, span);
    Operand::Fixed(Expr::Var(result))
}

/// `this.X`.
fn own_attribute(cx: &mut Lowering, name: Name, span: Span) -> Option<VarId> {
    let class = cx.this(span)?;
    if cx.scope.find(name.text).is_some_and(|x| cx.scope.is_attribute(x)) {
        return cx.variable(name);
    }
    let class = &cx.context.known.classes[class.0 as usize];
    report(cx.context.errors, || {
        let hint = spelling::hint(
            name.text,
            class.attributes.iter().map(String::as_str),
            "a call needs `()`",
        );
        Diagnostic::error(format!("`{}` has no attribute `{}`", class.name, name.text))
            .label(name.span, "")
            .note(hint)
    });
    None
}

fn holders(cx: &Lowering, name: &str) -> Vec<(ClassId, usize)> {
    cx.context.known.holders.get(name).cloned().unwrap_or_default()
}

fn field(cx: &mut Lowering, name: Name) -> Option<Field> {
    let field = Field { holders: holders(cx, name.text), of_arrays: name.text == "length" };
    cx.context.use_attributes(field.holders.len(), name.span)?;
    if field.of_arrays || !field.holders.is_empty() {
        return Some(field);
    }
    let known = cx.context.known;
    report(cx.context.errors, || {
        let hint = match known.selectors.iter().any(|selector| selector.name == name.text) {
            true => format!("write `.{}(...)` to call the method", name.text),
            false => {
                let all =
                    known.classes.iter().flat_map(|class| &class.attributes).map(String::as_str);
                spelling::hint(
                    name.text,
                    all.chain(["length"]),
                    "declare it in its class, with `var`",
                )
            }
        };
        Diagnostic::error(format!("no class has an attribute `{}`", name.text))
            .label(name.span, "")
            .note(hint)
    });
    None
}

/// A place whose indices have been evaluated. Its variable is read only when it is used.
pub struct Place {
    variable: VarId,
    steps: Vec<(Operator, Option<Operand>)>,
}

/// Whether a call on this receiver changes a part of a variable.
pub fn is_part(cx: &Lowering, receiver: &ast::Expr) -> bool {
    let whole = |whole: &ast::Expr| match whole.kind {
        ExprKind::Name(name) => !cx.is_word(name),
        _ => is_part(cx, whole),
    };
    match receiver.operation() {
        Some(Written::Member(ast::Expr { kind: ExprKind::This, .. }, _)) => true,
        Some(Written::Member(object, name)) => whole(object) && !holders(cx, name.text).is_empty(),
        Some(Written::Sign(Sign::Item, [array, _])) => whole(array),
        _ => false,
    }
}

pub fn place(cx: &mut Lowering, written: &ast::Expr) -> Option<Place> {
    let refuse = |cx: &mut Lowering, title: &str, hint: &str| {
        report(cx.context.errors, || Diagnostic::error(title).label(written.span, "").note(hint));
        None
    };
    let (mut found, step) = match (written.operation(), &written.kind) {
        (Some(Written::Member(ast::Expr { kind: ExprKind::This, .. }, name)), _) => {
            return Some(Place { variable: own_attribute(cx, name, written.span)?, steps: vec![] });
        }
        (Some(Written::Member(object, name)), _) => {
            let (found, field) = (place(cx, object)?, field(cx, name)?);
            if field.holders.is_empty() {
                return refuse(
                    cx,
                    "the length of an array cannot be assigned",
                    "cut it with `A := A[0..N]`, or extend it with `++`",
                );
            }
            (found, (Operator::Field(field), None))
        }
        (Some(Written::Sign(Sign::Item, [array, index])), _) => {
            let (found, mut value) = (place(cx, array)?, cx.operand(index));
            if chooses(&value) {
                value = Operand::Fixed(Expr::Var(cx.hold(value, index.span)));
            }
            (found, (Operator::Sign(Sign::Item), Some(value)))
        }
        (_, ExprKind::Name(text)) => {
            return Some(Place {
                variable: cx.variable(Name { text, span: written.span })?,
                steps: vec![],
            });
        }
        _ => return refuse(cx, "`this` is no array", "name the attribute that holds the array"),
    };
    found.steps.push(step);
    Some(found)
}

fn chooses(operand: &Operand) -> bool {
    match operand {
        Operand::Applied { operator: Operator::Any, .. } => true,
        Operand::Applied { operands, .. } | Operand::New(_, operands) => {
            operands.iter().any(chooses)
        }
        Operand::Read(..) | Operand::Fixed(_) => false,
    }
}

impl Place {
    pub fn settled(self, cx: &mut Lowering) -> Expr {
        self.steps.into_iter().fold(Expr::Var(self.variable), |whole, (operator, index)| {
            operator.of([whole].into_iter().chain(index.map(|index| cx.settle(index))).collect())
        })
    }
}

/// The variable that holds a place.
pub fn root(place: &Expr) -> Option<VarId> {
    match place {
        Expr::Var(x) => Some(*x),
        _ => root(place.operation()?.1.first()?),
    }
}
