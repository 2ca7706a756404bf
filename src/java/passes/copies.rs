//! Takes out temporaries that only hand a value on.

use crate::java::ir::{Expr, Kind, Method, Place, Role, Root, Statement, Unit, walk};
use crate::language::limits::deep;

struct Uses {
    /// For each variable, whether it is a temporary that one statement assigns.
    is_single: Vec<bool>,
    /// How many places start with it.
    places: Vec<usize>,
    /// The temporary whose number it has.
    originals: Vec<Option<usize>>,
}

pub fn shorten(unit: &mut Unit) {
    for method in &mut unit.methods {
        let mut uses = Uses::of(method);
        uses.block(&mut method.statements);
    }
}

impl Uses {
    fn of(method: &Method) -> Uses {
        let (mut assignments, mut places) =
            (vec![0; method.variables.len()], vec![0; method.variables.len()]);
        walk(&method.statements, &mut |Statement { kind, .. }| {
            let ghost = if let Kind::Ghost(variable, _) = kind { Some(*variable) } else { None };
            kind.assigned().or(ghost).into_iter().for_each(|it| assignments[it] += 1);
            kind.each_place(&mut |place| {
                if let Root::Local(variable) = place.root {
                    places[variable] += 1
                }
            });
        });
        let each = method.variables.iter().zip(assignments);
        let is_single =
            each.map(|(variable, count)| variable.role == Role::Temporary && count == 1).collect();
        Uses { is_single, originals: vec![None; places.len()], places }
    }

    fn rename(&self, expr: &mut Expr) {
        if let Some(Place { root: Root::Local(variable), .. }) = expr.place_mut() {
            *variable = self.originals[*variable].unwrap_or(*variable);
        }
        expr.parts_mut().into_iter().for_each(|part| deep(|| self.rename(part)));
    }

    fn block(&mut self, statements: &mut Vec<Statement>) {
        for Statement { mut kind, span } in std::mem::take(statements) {
            deep(|| kind.blocks_mut().into_iter().for_each(|it| self.block(it)));
            kind.expressions_mut().into_iter().for_each(|it| self.rename(it));
            if let Kind::Assign(target, Expr::Read(source)) = &kind
                && let (Some(own), Some(original)) =
                    (target.as_local(), source.as_local().filter(|&it| self.is_single[it]))
            {
                if self.is_single[own] && source.holds.is_number() && target.holds.is_number() {
                    self.originals[own] = Some(original);
                    self.places[original] += self.places[own];
                    continue;
                }
                // Its two places are those of these two statements.
                if self.places[original] == 2
                    && let Some(Kind::Assign(earlier, value)) =
                        statements.last_mut().map(|it| &mut it.kind)
                    && earlier.as_local() == Some(original)
                    && !matches!(value, Expr::Read(place) if place.is_shared())
                {
                    *earlier = target.clone();
                    continue;
                }
            }
            statements.push(Statement { kind, span });
        }
    }
}
