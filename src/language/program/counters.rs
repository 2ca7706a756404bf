//! The loop-counter rule: a counter occurs neither in its loop nor in a sibling method called there.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{MethodId, Program, VarId, report};
use crate::language::diagnostic::Diagnostic;
use crate::language::span::Span;
use crate::language::syntax::ast::Name;

/// What one body does with its variables.
#[derive(Default)]
pub struct Uses {
    /// The counters of the loops around the command at hand.
    counting: FxHashMap<VarId, Span>,
    first_occurrence: FxHashMap<VarId, Span>,
    sibling_calls: Vec<(MethodId, Span)>,
    loops: Vec<Counted>,
}

/// A loop, with the part of [`Uses::sibling_calls`] that is inside it.
pub struct Counted {
    counter: VarId,
    span: Span,
    calls: Range<usize>,
}

impl Uses {
    pub fn occurs(&mut self, x: VarId, name: Name, errors: &mut Vec<Diagnostic>) {
        self.first_occurrence.entry(x).or_insert(name.span);
        if let Some(&counter) = self.counting.get(&x) {
            report(errors, || {
                let title = format!("the counter `{}` occurs inside its own loop", name.text);
                with_remedy(Diagnostic::error(title).label(name.span, ""), name.text, counter)
            });
        }
    }

    pub fn calls_siblings(&mut self, targets: &[MethodId], span: Span) {
        self.sibling_calls.extend(targets.iter().map(|&target| (target, span)));
    }

    pub fn enter_loop(&mut self, counter: VarId, span: Span) -> Counted {
        self.counting.insert(counter, span);
        Counted { counter, span, calls: self.sibling_calls.len()..0 }
    }

    pub fn leave_loop(&mut self, mut counted: Counted) {
        self.counting.remove(&counted.counter);
        counted.calls.end = self.sibling_calls.len();
        self.loops.push(counted);
    }
}

fn with_remedy(error: Diagnostic, x: &str, counter: Span) -> Diagnostic {
    error
        .label(counter, "it counts this loop")
        .note(format!("count with a copy: `Rounds := {x}; loop Rounds {{ ... }}`"))
}

/// Follows the calls on `this`, through any number of methods. `order` has callees first.
pub fn check_siblings(
    program: &Program,
    uses: &[Uses],
    order: &[MethodId],
    errors: &mut Vec<Diagnostic>,
) {
    // Only attributes that count a loop with a sibling call are worth following.
    let mut watched = FxHashSet::default();
    for (method, used) in program.methods.iter().zip(uses) {
        let loops = used.loops.iter().filter(|counted| !counted.calls.is_empty());
        let counters = loops.filter(|it| (it.counter.0 as usize) < method.body.attributes);
        watched.extend(counters.map(|counted| (method.class, counted.counter)));
    }
    // For each method: where such an attribute occurs, in it or in a sibling that it calls.
    let mut reaches: Vec<BTreeMap<VarId, (MethodId, Span)>> = vec![BTreeMap::new(); uses.len()];
    // Only a cycle needs more than one pass, and another to see that.
    let mut changed = !watched.is_empty();
    while std::mem::take(&mut changed) {
        for &id in order {
            let (method, used) = (program.method(id), &uses[id.0 as usize]);
            let mut reached: BTreeMap<_, _> = (used.first_occurrence.iter())
                .filter(|(x, _)| watched.contains(&(method.class, **x)))
                .map(|(&x, &span)| (x, (id, span)))
                .collect();
            let mut followed = FxHashSet::default();
            for (callee, _) in used.sibling_calls.iter().filter(|call| followed.insert(call.0)) {
                for (&x, &place) in &reaches[callee.0 as usize] {
                    reached.entry(x).or_insert(place);
                }
            }
            changed |= reached.len() > reaches[id.0 as usize].len();
            reaches[id.0 as usize] = reached;
        }
    }
    for &id in order {
        let (method, used) = (program.method(id), &uses[id.0 as usize]);
        for counted in &used.loops {
            let fault =
                used.sibling_calls[counted.calls.clone()].iter().find_map(|(callee, call)| {
                    Some((*call, *reaches[callee.0 as usize].get(&counted.counter)?))
                });
            let Some((call, (sibling, occurrence))) = fault else { continue };
            let (x, sibling) =
                (&method.body.variable(counted.counter).name, program.method_name(sibling));
            report(errors, || {
                let title =
                    format!("the counter `{x}` occurs in `{sibling}`, which its loop calls");
                let error = Diagnostic::error(title).label(call, format!("this runs `{sibling}`"));
                with_remedy(error.label(occurrence, format!("`{x}` occurs here")), x, counted.span)
            });
        }
    }
}
