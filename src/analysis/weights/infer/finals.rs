//! The final size of each attribute of `main`, over the initial sizes.

use super::bound::bound;
use super::context::{Context, Query};
use super::failure::{Failure, Found};
use crate::analysis::weights::proof::{Chain, Kind, Obligation, Scope, Title};
use crate::analysis::weights::transition::{Routine, State, SymId};
use crate::arithmetic::polynomial::{Normal, Poly};

/// Derives a bound for each attribute, and says for each why it has none.
pub fn finals(cx: &mut Context) -> Vec<Option<Failure>> {
    let scope = Scope { point: cx.transitions.interfaces[&Routine::Main].root, kind: Kind::Main };
    let mut failures = vec![];
    for (x, &size) in cx.transitions.sizes.iter().enumerate() {
        let found = match &cx.transitions.exit {
            Some(end) => final_bound(cx, x, size, end, scope),
            None => Ok(Chain::new(Poly::zero())),
        };
        failures.push(found.as_ref().err().cloned());
        cx.derivation.finals.push(found.ok());
    }
    let tops = cx.derivation.finals.iter().flatten().map(|chain| &chain.top);
    let peak = cx.derivation.peaks.get(&Routine::Main).into_iter().flat_map(|peak| &peak.cases);
    cx.derivation.shared = cx.symbols.names_in(tops.chain(peak));
    failures
}

fn final_bound(cx: &mut Context, x: usize, size: SymId, end: &State, scope: Scope) -> Found<Chain> {
    let (point, attribute) = (end.point, &cx.program.attributes()[x]);
    let mut chain = bound(cx, &cx.symbols.size(end.slots[x]), Query::new(scope, point))?;
    // People write an attribute's own size first.
    if let Some(all) = Normal::of(&chain.top) {
        let own = all.filter(|monomial, _| monomial.atoms() == [Poly::var(size)]);
        let rest = all.minus(&own);
        if !own.is_zero() && !rest.is_zero() {
            let terms = [own.written()].into_iter().chain(rest.written().summands());
            chain.reach(&Poly::sum(terms), &[]);
        }
    }
    if chain.top.size() == 1 && chain.links.len() <= 1 {
        return Ok(chain);
    }
    let title =
        Title::new(format!("final_{}", attribute.name), "Each final size is within its bound.");
    let (left, right) = (chain.start.clone(), chain.top.clone());
    Ok(cx.derivation.oblige(Obligation {
        title,
        span: attribute.span,
        left,
        right,
        chain,
        scope,
        point,
    }))
}
