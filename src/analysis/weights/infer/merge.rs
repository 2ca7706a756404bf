//! The postconditions of a method's outcome and of a join: the largest of the bounds at the ends.

use super::bound::bound;
use super::context::{Context, Measure, Query, Technique};
use super::failure::Found;
use super::parts::{inside, rebuild};
use super::shown::apply;
use crate::analysis::weights::proof::{
    Chain, Definition, Fact, Obligation, Postcondition, Scope, Title, among,
};
use crate::analysis::weights::transition::{PostId, Role, SummaryId, Sym, SymId};
use crate::arithmetic::polynomial::{Normal, Poly, simplify};

pub struct Merge;

impl Technique for Merge {
    fn establish(&self, cx: &mut Context, summary: SummaryId, measure: &Measure) -> Found<PostId> {
        merge(cx, summary, measure)
    }

    fn tracks(&self, _: &mut Context, _: SummaryId, _: SymId) -> bool {
        true
    }
}

/// Establishes that a measure is at most the largest of its bounds at the ends.
fn merge(cx: &mut Context, summary: SummaryId, (measure, strict): &Measure) -> Found<PostId> {
    let (role, base) =
        (cx.transitions.summaries[summary].role, cx.transitions.summaries[summary].scope);
    let scope = if role == Role::Join { Scope::inner(base) } else { Scope::method(base) };
    let mut proofs = vec![];
    for end in 0..cx.transitions.summaries[summary].ends.len() {
        let at = cx.transitions.summaries[summary].ends[end].point;
        let term = cx.at_end(summary, end, measure);
        proofs.push(bound(cx, &term, Query { scope, at, strict: *strict })?);
    }
    if role == Role::Join {
        // What a branch knows of a class is gone where the branches join: spend it now.
        let wanted: Vec<SymId> = proofs.iter().flat_map(|chain| chain.top.vars()).collect();
        for (end, chain) in proofs.iter_mut().enumerate() {
            let at = cx.transitions.summaries[summary].ends[end].point;
            rebuild(cx, chain, at, &wanted, |cx, whole| {
                wanted.contains(&whole) || cx.class_of(whole, base).is_none()
            });
        }
    }
    let top = common_top(cx, &mut proofs);
    let mut definition = None;
    if let Role::Outcome(method, _) = role {
        let labels: Vec<_> =
            measure.vars().into_iter().map(|path| label_after(cx, summary, path)).collect();
        let span = cx.program.method(method).span;
        let name = format!("{}_{}", cx.theta_names[method.0 as usize], labels.join("_"));
        let mut parameters = top.vars();
        parameters.sort_by_key(|&path| (cx.symbols.depth(path), path));
        let id = cx.derivation.definitions.push(Definition {
            title: Title::new(
                name.clone(),
                "Bounds on single parts, and on sums of parts, after a method.",
            ),
            span,
            parameters,
            body: top.clone(),
        });
        let right = apply(cx, id, |_, x| x.clone());
        let (chain, point) = (proofs.remove(0), cx.transitions.summaries[summary].ends[0].point);
        let title = Title::new(
            format!("{name}_holds"),
            "The body of each method keeps the bounds on its parts.",
        );
        let obligation =
            Obligation { title, span, left: chain.start.clone(), right, chain, scope, point };
        proofs.push(cx.derivation.oblige(obligation));
        definition = Some(id);
    }
    Ok(cx.derivation.establish(
        summary,
        Postcondition { fact: Fact::Le(measure.clone(), top), proofs, definition },
    ))
}

/// Takes all the chains up to one term, and gives it.
pub fn common_top(cx: &mut Context, chains: &mut [Chain]) -> Poly {
    if let [only] = chains {
        return only.top.clone();
    }
    drop_covered_parts(cx, chains);
    let mut tops: Vec<Poly> = chains.iter().map(|chain| chain.top.clone()).collect();
    tops.sort();
    tops.dedup();
    let plain = Poly::maximum(tops);
    let simple = simplify(&plain);
    let mut raised: Vec<Chain> = chains.iter().map(|chain| Chain::new(chain.top.clone())).collect();
    if raised.iter_mut().all(|chain| chain.reach(&simple, &[])) {
        chains.iter_mut().zip(raised).for_each(|(chain, rest)| chain.append(rest));
        return simple;
    }
    chains.iter_mut().for_each(|chain| chain.up_to(plain.clone(), &[], among(&chain.top, &plain)));
    plain
}

/// Bounds parts by their wholes in each chain whose top is then within that of another.
pub fn drop_covered_parts(cx: &mut Context, chains: &mut [Chain]) {
    let tops: Vec<Option<Normal>> = chains.iter().map(|chain| Normal::of(&chain.top)).collect();
    let mentioned: rustc_hash::FxHashSet<SymId> =
        chains.iter().flat_map(|chain| chain.top.vars()).collect();
    for (i, chain) in chains.iter_mut().enumerate() {
        let mut coarse = Chain::new(chain.top.clone());
        for path in chain.top.vars() {
            let around: Vec<SymId> = cx.symbols.outwards(path).collect();
            let steps = around
                .iter()
                .skip(1)
                .position(|whole| mentioned.contains(whole))
                .map_or(0, |n| n + 1);
            around[..steps]
                .iter()
                .flat_map(|&part| inside(cx, part))
                .for_each(|inside| coarse.raise(inside));
        }
        let Some(own) = Normal::of(&coarse.top).filter(|_| !coarse.links.is_empty()) else {
            continue;
        };
        if tops
            .iter()
            .enumerate()
            .take(64)
            .any(|(j, top)| j != i && top.as_ref().is_some_and(|top| own.within(top)))
        {
            chain.append(coarse);
        }
    }
}

/// What a path of an outcome is called, with all the attributes that lead to it from the receiver.
fn label_after(cx: &Context, outcome: SummaryId, path: SymId) -> String {
    fn attributes<'c>(cx: &'c Context, shape: SymId, root: SymId) -> Option<Vec<&'c str>> {
        let Sym::Make(class, fields) = cx.symbols.get(shape) else {
            return (shape == root).then(Vec::new);
        };
        let mut each = fields.iter().zip(&cx.program.class(*class).attributes);
        each.find_map(|(&field, name)| {
            Some([vec![name.as_str()], attributes(cx, field, root)?].concat())
        })
    }
    let (root, label) = (cx.symbols.root(path), cx.label(path));
    let way = attributes(cx, cx.transitions.summaries[outcome].shapes[0], root)
        .filter(|way| !way.is_empty());
    let below = label.strip_prefix(&*cx.label(root));
    way.zip(below).map_or_else(|| label.to_string(), |(way, below)| way.join(".") + below)
}
