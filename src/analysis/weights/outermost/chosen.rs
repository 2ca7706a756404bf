//! Checking a weight that `@weight` chose.

use rustc_hash::FxHashMap;

use super::interpretation::{Update, called, receiver};
use super::weight::{Absorption, Outermost, TIME, Weighed, Weight, slot};
use crate::arithmetic::polynomial::{Claim, Hint, Inequality, Poly, falsify, prove};
use crate::language::diagnostic::Diagnostic;
use crate::language::program::{Annotation, CommandKind, VarId};

/// How many of a weight's failures are shown.
const SHOWN: usize = 4;

pub fn check<'a>(
    outermost: Outermost<'a>,
    chosen: &Annotation,
) -> Result<Weighed<'a>, Vec<Diagnostic>> {
    let weight = extend(&outermost, &chosen.poly);
    let checker = Checker { outermost: &outermost, chosen, weight: weight.whole() };
    let (mut absorptions, mut failures) = (vec![], vec![]);
    for update in &outermost.updates {
        match checker.absorbs(update) {
            Ok(hint) => absorptions.push(Absorption { above: None, hint }),
            Err(failure) => failures.push(failure),
        }
        if failures.len() == SHOWN {
            return Err(failures);
        }
    }
    match checker.subterm() {
        Ok(subterm) if failures.is_empty() => {
            Ok(Weighed { outermost, weight, subterm, absorptions })
        }
        subterm => Err(failures.into_iter().chain(subterm.err()).collect()),
    }
}

/// The user cannot name temporaries, so each counts as an attribute that it goes with.
fn extend(outermost: &Outermost, chosen: &Poly) -> Weight {
    let attributes = outermost.program.main.attributes as u32;
    let written = chosen.subst(|x| Poly::var(if x == attributes { TIME } else { slot(VarId(x)) }));
    let mut parameters: Vec<Vec<u32>> = (0..attributes).map(|x| vec![slot(VarId(x))]).collect();
    let mut homes: FxHashMap<u32, u32> = (0..attributes).map(|x| (x, x)).collect();
    for (index, update) in outermost.updates.iter().enumerate() {
        if homes.contains_key(&update.target.0) || attributes == 0 {
            continue;
        }
        let source = match &update.command.kind {
            CommandKind::Call(call) => Some(receiver(call).0),
            _ => update.value.as_var(),
        };
        let candidates = source.into_iter().chain(reach(&outermost.updates[index..]));
        let home = candidates.chain(update.value.vars()).find_map(|x| homes.get(&x).copied());
        homes.insert(update.target.0, home.unwrap_or(0));
        parameters[home.unwrap_or(0) as usize].push(slot(update.target));
    }
    if outermost.ticks() || written.mentions(|x| x == TIME) {
        parameters.insert(0, vec![TIME]);
    }
    Weight { written, parameters }
}

/// The variables that the value of the first update goes on to, in order.
fn reach(updates: &[Update]) -> Vec<u32> {
    let mut reached = vec![updates[0].target.0];
    for update in updates {
        if update.value.mentions(|x| reached.contains(&x)) && !reached.contains(&update.target.0) {
            reached.push(update.target.0);
        }
    }
    reached
}

struct Checker<'a> {
    outermost: &'a Outermost<'a>,
    chosen: &'a Annotation,
    weight: Poly,
}

impl Checker<'_> {
    fn absorbs(&self, update: &Update) -> Result<Hint, Diagnostic> {
        let goal = self.outermost.obligation(&self.weight, update);
        prove(&Claim { given: vec![], goal: goal.clone() }).ok_or_else(|| {
            let target = called(self.outermost.program, update.target);
            let (failure, _) = self.failure(
                &format!("does not meet the paper's criterion at the update of {target}"),
                goal,
            );
            let value = self.outermost.show(&update.in_slots());
            let failure =
                failure.label(update.command.span, format!("{target} gets up to {value}"));
            self.outermost.explain_time(failure)
        })
    }

    fn subterm(&self) -> Result<Hint, Diagnostic> {
        let sizes = || self.outermost.variables.iter().map(|&x| Poly::var(slot(x)));
        let below = |left| Inequality::new(left, self.weight.clone());
        prove(&Claim::new(Poly::maximum(sizes()), self.weight.clone())).ok_or_else(|| {
            let each = self.outermost.variables.iter().zip(sizes()).map(|(&x, size)| {
                let x = called(self.outermost.program, x);
                self.failure(&format!("can be smaller than {x}"), below(size))
            });
            let whole =
                || self.failure("can be smaller than an attribute", below(Poly::maximum(sizes())));
            let (failure, _) = { each }.find(|(_, falsified)| *falsified).unwrap_or_else(whole);
            failure.note("a weight must be at least the size of each attribute of `main`")
        })
    }

    /// The message for an obligation that has no proof, and whether it is false.
    fn failure(&self, fault: &str, goal: Inequality) -> (Diagnostic, bool) {
        let name = |x| self.outermost.name(x);
        let obligation = format!("the obligation is {}", goal.show(&name));
        let claim = Claim { given: vec![], goal };
        let Some(sizes) = falsify(&claim) else {
            let title = "oo2coq can neither prove nor falsify an obligation of this weight";
            return (
                Diagnostic::error(title).label(self.chosen.span, "chosen here").note(obligation),
                false,
            );
        };
        let at: Vec<_> = sizes.iter().map(|(x, size)| format!("{} = {size}", name(*x))).collect();
        let sizes: FxHashMap<_, _> = sizes.into_iter().collect();
        let [left, right] =
            [&claim.goal.left, &claim.goal.right].map(|side| side.eval(&|x| sizes[&x].clone()));
        let failure = Diagnostic::error(format!("this weight {fault}"))
            .label(self.chosen.span, "chosen here")
            .note(obligation)
            .note(format!(
                "that inequality fails at {}, where it says {left} <= {right}",
                at.join(", ")
            ));
        (failure, true)
    }
}
