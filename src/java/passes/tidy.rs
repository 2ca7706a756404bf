//! Takes out what putting models in place leaves behind: decided tests, needless jumps, and values that nothing reads.

use crate::java::ir::{Expr, Jump, Kind, Method, Role, Root, Statement, Unit, leaves, walk};
use crate::language::limits::deep;

/// With `exact`, it also picks that branch of each model.
pub fn tidy(unit: &mut Unit, exact: Option<bool>) {
    for method in &mut unit.methods {
        let mut has_shrunk = true;
        while std::mem::take(&mut has_shrunk) {
            let is_needed = needed(method);
            block(&mut method.statements, exact, &is_needed, &mut has_shrunk);
        }
    }
}

/// A variable of the user's stays, unless all that it gets is a record that the lowering has looked through.
fn needed(method: &Method) -> Vec<bool> {
    let mut is_needed = vec![false; method.variables.len()];
    walk(&method.statements, &mut |Statement { kind, .. }| {
        let own = kind.target().filter(|_| kind.assigned().is_some());
        kind.each_place(&mut |place| {
            if let Root::Local(variable) = place.root {
                let is_kept = method.variables[variable].role == Role::Declared
                    && !matches!(kind, Kind::Assign(_, Expr::Opaque(..)))
                    && !matches!(kind, Kind::Assign(_, Expr::Read(it)) if it.as_local().is_some_and(|it| method.variables[it].role == Role::Temporary));
                is_needed[variable] |= is_kept || own.is_none_or(|it| !std::ptr::eq(it, place));
            }
        });
    });
    is_needed
}

fn fold(expr: &mut Expr, exact: Option<bool>) {
    expr.parts_mut().into_iter().for_each(|part| deep(|| fold(part, exact)));
    *expr = match (std::mem::replace(expr, Expr::Null), exact) {
        (Expr::Exact, Some(exact)) => Expr::truth(exact),
        (Expr::Unary("!", inner), _) if inner.as_truth().is_some() => inner.negated(),
        (Expr::Binary(sign, sides), _) => {
            let [left, right] = *sides;
            left.with(sign, right)
        }
        (other, _) => other,
    };
}

fn block(
    statements: &mut Vec<Statement>,
    exact: Option<bool>,
    is_needed: &[bool],
    has_shrunk: &mut bool,
) {
    for Statement { mut kind, span } in std::mem::take(statements) {
        if leaves(statements) {
            *has_shrunk = true;
            break;
        }
        kind.expressions_mut().into_iter().for_each(|it| fold(it, exact));
        deep(|| {
            kind.blocks_mut().into_iter().for_each(|it| block(it, exact, is_needed, has_shrunk))
        });
        let is_idle = match &mut kind {
            Kind::Note(..) => true,
            Kind::Charge(amount) => amount.as_truth() == Some(false),
            Kind::Assign(place, value) => {
                place.as_local().is_some_and(|it| !is_needed[it]) && !value.can_fail()
            }
            Kind::If(guard, branches) => match guard.as_truth() {
                Some(holds) => {
                    statements.append(&mut branches[usize::from(!holds)]);
                    true
                }
                None => branches.iter().all(Vec::is_empty) && !guard.can_fail(),
            },
            Kind::Block(label, inner) => {
                let is_plain = without_jumps(inner, *label);
                statements.extend(if is_plain { std::mem::take(inner) } else { vec![] });
                is_plain
            }
            _ => false,
        };
        *has_shrunk |= is_idle;
        statements.extend((!is_idle).then_some(Statement { kind, span }));
    }
}

/// Turns jumps to the end of a block into branches where it can. Yields whether none is left.
fn without_jumps(statements: &mut Vec<Statement>, label: usize) -> bool {
    let jumps = |statements: &[Statement]| {
        let mut is_found = false;
        walk(statements, &mut |it| {
            is_found |= matches!(it.kind, Kind::Jump(it) if it == Jump::Break(label))
        });
        is_found
    };
    let Some(first) = statements.iter().position(|it| jumps(std::slice::from_ref(it))) else {
        return true;
    };
    let mut rest = statements.split_off(first + 1);
    match &mut statements[first].kind {
        Kind::Jump(_) => statements.pop().is_some(),
        Kind::If(_, branches) if rest.is_empty() || branches.iter().any(|it| leaves(it)) => {
            let goes_on = usize::from(leaves(&branches[0]));
            branches[goes_on].append(&mut rest);
            let [yes, no] = branches.each_mut().map(|it| deep(|| without_jumps(it, label)));
            yes && no
        }
        _ => {
            statements.append(&mut rest);
            false
        }
    }
}
