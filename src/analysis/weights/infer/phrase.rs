//! How an obligation reads as a lemma.
//!
//! Where it can, a lemma goes in one step from the sup-interpretations to the weight or
//! the bound, as the paper writes it. Else it is the last step of the chain that the search found.

use std::collections::BTreeSet;

use super::context::Context;
use super::known::primary;
use super::parts::reach_by_anatomy;
use super::shown::{apply_at, replace_shown, unfold};
use crate::analysis::weights::proof::{Bound, Chain, Link, Slice};
use crate::analysis::weights::transition::{ObligationId, Origin, Source, SymId};
use crate::arithmetic::polynomial::{Hint, Poly};
use crate::language::program::VarId;

/// The most facts that are put into a lemma, and the most symbols that it may then have.
const FACTS: usize = 12;
const SYMBOLS: u32 = 60;

/// Phrases each obligation that some result rests on. A lemma in one step may rest on new ones.
pub fn all(cx: &mut Context) {
    let attributes: Vec<VarId> = (0..cx.program.main.attributes as u32).map(VarId).collect();
    let mut done = BTreeSet::new();
    loop {
        let slice = Slice::of((cx.symbols, cx.transitions, &cx.derivation), Some(&attributes));
        let open: Vec<_> = slice.obligations.into_iter().filter(|&id| done.insert(id)).collect();
        if open.is_empty() {
            return;
        }
        open.into_iter().rev().for_each(|id| phrase(cx, id));
    }
}

/// Makes the obligation's chain end in one comparison, whose left side its `left` shows.
fn phrase(cx: &mut Context, id: ObligationId) {
    let mut chain =
        in_one_step(cx, id).unwrap_or_else(|| cx.derivation.obligations[id].chain.clone());
    if !matches!(chain.links.last(), Some(Link::UpTo(_))) {
        chain.up_to(chain.top.clone(), &[], Hint::Done);
    }
    let mut left = cx.derivation.obligations[id].left.clone();
    for link in &chain.links {
        match link {
            Link::Raise(bound) => {
                let right = shown(cx, bound);
                left = replace_shown(cx, &left, &bound.left, &right);
            }
            Link::UpTo(last) if unfold(cx, &left) != last.claim.goal.left => {
                left = last.claim.goal.left.clone()
            }
            _ => {}
        }
    }
    let obligation = &mut cx.derivation.obligations[id];
    (obligation.left, obligation.chain) = (left, chain);
}

fn in_one_step(cx: &mut Context, id: ObligationId) -> Option<Chain> {
    let obligation = &cx.derivation.obligations[id];
    let (scope, point, goal) = (obligation.scope, obligation.point, obligation.chain.top.clone());
    let (mut chain, kept) = (Chain::new(obligation.chain.start.clone()), goal.vars());
    for _ in 0..FACTS {
        let lower_header = |x: SymId| {
            cx.symbols
                .instance_of(x)
                .is_some_and(|instance| cx.transitions.instances[instance].point == scope.point)
                && !cx.symbols.within(x, &kept)
        };
        let open = |x: SymId| cx.is_open(x, scope) && !cx.symbols.within(x, &kept);
        let symbols = &cx.symbols;
        let paths = chain.top.vars().into_iter().filter(|&x| open(x) || lower_header(x));
        let Some(newest) = paths.max_by_key(|&x| (symbols.symbol(x).born.depth, x)) else {
            return reach_by_anatomy(cx, &mut chain, &goal, point).then_some(chain);
        };
        chain.raise(primary(cx, newest).ok()?);
        (chain.top.size() <= SYMBOLS).then_some(())?;
    }
    None
}

/// The right side of a bound, as an application if it is one.
fn shown(cx: &mut Context, bound: &Bound) -> Poly {
    match bound.source {
        Source::Below(symbol) => match &cx.symbols.symbol(symbol).origin {
            Origin::Name { shown, .. } => shown.clone(),
            _ => bound.right.clone(),
        },
        Source::Postcondition(instance, index) => {
            let of = &cx.transitions.instances[instance];
            let definition = cx.derivation.postconditions[of.summary][index]
                .definition
                .filter(|_| of.target.is_some());
            definition.map_or(bound.right.clone(), |definition| apply_at(cx, instance, definition))
        }
        _ => bound.right.clone(),
    }
}
