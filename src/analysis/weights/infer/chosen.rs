//! Postconditions that are given and not searched for: by the table of built-ins, or by a `@weight`.

use super::context::{Context, Measure, Technique};
use super::failure::{Failure, Found, Rejected};
use crate::analysis::weights::outermost::{self, Weighed};
use crate::analysis::weights::proof::{self, Bound, Chain, Definition, Fact, Postcondition, Title};
use crate::analysis::weights::transition::{
    ChosenLoop, End, PostId, Routine, Source, SummaryId, SymId,
};
use crate::arithmetic::polynomial::Poly;
use crate::language::program::{Builtin, Command, Program};
use crate::language::span::Span;

/// The technique that only looks up what is there.
pub struct Given;

impl Technique for Given {
    fn establish(&self, cx: &mut Context, summary: SummaryId, measure: &Measure) -> Found<PostId> {
        let bounds =
            |it: &Postcondition| matches!(&it.fact, Fact::Le(left, _) if *left == measure.0);
        cx.derivation.postconditions[summary].position(bounds).ok_or(Failure::Unconstrained)
    }

    fn tracks(&self, _: &mut Context, _: SummaryId, _: SymId) -> bool {
        false
    }
}

/// Gives each built-in operation the contract of its row.
pub fn builtins(cx: &mut Context) {
    for (selector, row) in Builtin::all() {
        let interface = &cx.transitions.interfaces[&Routine::Builtin(selector)];
        let (inputs, outcome) = (&interface.inputs, interface.outcomes[0]);
        let body = (row.theta)().subst(|i| Poly::var(inputs[i as usize]));
        let definition = Some(cx.derivation.definitions.push(Definition {
            title: Title::new(format!("theta_{}", row.name), super::theta::THETAS),
            span: Span::default(),
            parameters: [&inputs[1..], &inputs[..1]].concat(),
            body: body.clone(),
        }));
        let fact = Fact::Le(Poly::var(cx.transitions.summaries[outcome].unknowns[0]), body);
        cx.derivation.establish(outcome, Postcondition { fact, proofs: vec![], definition });
    }
}

/// Checks these chosen weights by the paper's criterion, and bounds by each what its loop changes.
pub fn weights<'p>(
    cx: &mut Context,
    program: &'p Program,
    chosen: &[&'p Command],
) -> Result<Vec<Weighed<'p>>, Vec<Rejected<'p>>> {
    let theta = proof::interpretation(program, &cx.derivation);
    let (mut weighed, mut rejected) = (vec![], vec![]);
    for (index, command) in outermost::outermost(&program.main.commands).into_iter().enumerate() {
        if chosen.iter().any(|&it| std::ptr::eq(it, command)) {
            match outermost::command_bound(program, &theta, index, command) {
                Ok(holds) => weighed.push(holds),
                Err(failures) => rejected.push(Rejected::Weight(command, failures)),
            }
        }
    }
    if !rejected.is_empty() {
        return Err(rejected);
    }
    for ChosenLoop { index, summary, entry, told } in &cx.transitions.chosen_loops {
        let top = weighed[*index].bound().subst(|y| cx.symbols.size(entry[y as usize]));
        let after = &cx.transitions.summaries[*summary];
        for (symbol, &told) in after.unknowns.iter().zip(told) {
            let proof = |end: &End| {
                let (left, right) = (cx.symbols.size(end.updates[symbol]), top.clone());
                Chain::of(Bound { source: Source::Told(told), left, right, since: end.point })
            };
            let (fact, proofs) =
                (Fact::Le(Poly::var(*symbol), top.clone()), after.ends.iter().map(proof).collect());
            cx.derivation.establish(*summary, Postcondition { fact, proofs, definition: None });
        }
    }
    Ok(weighed)
}
