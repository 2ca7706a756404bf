//! Rewrites what the check on references has found, so that the translation no longer claims to know it. Trusted.

use std::collections::BTreeSet;

use super::flow::Flow;
use super::references::Places;
use crate::java::ir::{
    Expr, Holds, Kind, Place, Role, Root, SAME, Statement, Step, Unit, Variable, leaves, walk_mut,
};
use crate::language::limits::deep;

const SHARED: &str = "what may have been changed through another reference";

const IDENTITY: &str = "`==` on two objects";

fn is_forgotten(expr: &Expr) -> bool {
    matches!(expr, Expr::Opaque(what, _) if [SHARED, IDENTITY].contains(&&**what))
}

/// How many statements do not know what a reference leads to.
pub fn losses(unit: &Unit) -> usize {
    let mut count = 0;
    unit.walk(&mut |it| {
        let reads = it.kind.expressions().into_iter().any(|it| it.has(is_forgotten));
        count += usize::from(reads || matches!(it.kind, Kind::Forget(..)));
    });
    count
}

/// Copies do not tell which objects are the same.
pub fn forget_identities(unit: &mut Unit) {
    fn forget(expr: &mut Expr) {
        match expr {
            Expr::Binary(SAME, _) => *expr = Expr::undecided(IDENTITY),
            _ => expr.parts_mut().into_iter().for_each(|part| deep(|| forget(part))),
        }
    }
    for method in &mut unit.methods {
        walk_mut(&mut method.statements, &mut |it| {
            it.kind.expressions_mut().into_iter().for_each(forget)
        });
    }
}

/// Each of these reads yields an opaque value, and each of these changes is left out.
pub fn forget_places(unit: &mut Unit, stale: &Places) {
    for method in &mut unit.methods {
        walk_mut(&mut method.statements, &mut |Statement { kind, .. }| {
            let mut is_lost =
                kind.target().is_some_and(|it| stale.contains(&std::ptr::from_ref(it)));
            kind.expressions_mut().into_iter().for_each(|it| forget(it, stale));
            is_lost |= matches!(kind, Kind::Splice(_, operands, _) if matches!(operands[2], Expr::Opaque(..)));
            *kind = match kind {
                Kind::Ghost(variable, Expr::Opaque(..)) => Kind::Assign(
                    Place::local(*variable, Holds::Shared),
                    Expr::Opaque(SHARED.into(), true),
                ),
                Kind::Assign(place, _) if is_lost => {
                    let field = if let Some(Step::Field(field)) = place.steps.pop() {
                        Some(field)
                    } else {
                        None
                    };
                    Kind::Forget(place.clone(), field, false)
                }
                Kind::Append(list, _) if is_lost => Kind::Forget(list.clone(), None, true),
                Kind::Splice(list, _, resizes) if is_lost => {
                    Kind::Forget(list.clone(), None, *resizes)
                }
                _ => return,
            };
        });
    }
}

fn forget(expr: &mut Expr, stale: &Places) {
    if expr.place().is_some_and(|it| stale.contains(&std::ptr::from_ref(it))) {
        *expr = match &*expr {
            Expr::IsNull(..) | Expr::Is(..) => Expr::undecided(SHARED),
            Expr::Read(place) => Expr::Opaque(SHARED.into(), !place.holds.is_number()),
            other => Expr::Opaque(SHARED.into(), matches!(other, Expr::Slice(..))),
        };
    }
    expr.parts_mut().into_iter().for_each(|part| deep(|| forget(part, stale)));
    if let Expr::Binary("++", sides) = expr
        && sides.iter().any(|it| matches!(it, Expr::Opaque(..)))
    {
        *expr = Expr::Opaque(SHARED.into(), true);
    }
}

fn temporary(variables: &mut Vec<Variable>, name: &str) -> usize {
    variables.push(Variable { name: name.to_owned(), role: Role::Temporary });
    variables.len() - 1
}

/// Each of these arguments becomes a second reference, in a variable of its own. Yields those, with their methods.
pub fn copy_arguments(unit: &mut Unit, flow: &mut Flow, arguments: &Places) -> Vec<(usize, usize)> {
    let mut copies = vec![];
    for (at, method) in unit.methods.iter_mut().enumerate() {
        precede(&mut method.statements, &mut |kind| {
            let Kind::Call { arguments: given, .. } = kind else { return vec![] };
            let each = given.iter_mut().filter_map(|argument| {
                let place =
                    argument.place().filter(|&it| arguments.contains(&std::ptr::from_ref(it)))?;
                let variable = temporary(&mut method.variables, "an argument");
                flow.add_copy(at, variable, place);
                copies.push((at, variable));
                let copy = Place::local(variable, Holds::Shared);
                Some(Kind::Assign(copy.clone(), std::mem::replace(argument, Expr::Read(copy))))
            });
            each.collect()
        });
    }
    copies
}

/// These outputs of the entry are opaque when it returns. `None` is its result.
pub fn forget_outputs(unit: &mut Unit, outputs: &BTreeSet<Option<Root>>) {
    let (entry, opaque) = (&mut unit.methods[0], Expr::Opaque(SHARED.into(), true));
    if outputs.is_empty() {
        return;
    }
    if !leaves(&entry.statements) {
        entry.statements.push(Statement { kind: Kind::Return(None), span: entry.span });
    }
    let result = Place::local(temporary(&mut entry.variables, "the result"), Holds::Fixed);
    precede(&mut entry.statements, &mut |kind| {
        let Kind::Return(value) = kind else { return vec![] };
        let given =
            if outputs.contains(&None) { opaque.clone() } else { Expr::Read(result.clone()) };
        let kept =
            value.as_mut().map(|it| Kind::Assign(result.clone(), std::mem::replace(it, given)));
        let places = outputs.iter().flatten().map(|&root| Place {
            root,
            steps: vec![],
            holds: Holds::Fixed,
        });
        kept.into_iter().chain(places.map(|it| Kind::Assign(it, opaque.clone()))).collect()
    });
}

/// Puts what `before` yields for a statement in front of it.
fn precede(statements: &mut Vec<Statement>, before: &mut impl FnMut(&mut Kind) -> Vec<Kind>) {
    for Statement { mut kind, span } in std::mem::take(statements) {
        deep(|| kind.blocks_mut().into_iter().for_each(|block| precede(block, before)));
        statements.extend(
            before(&mut kind).into_iter().chain([kind]).map(|kind| Statement { kind, span }),
        );
    }
}
