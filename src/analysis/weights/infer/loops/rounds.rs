//! One round of a loop: what it does to each header value, and which of them feed on each other.

use std::rc::Rc;

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use crate::analysis::weights::facts::Known;
use crate::analysis::weights::infer::bound::bound;
use crate::analysis::weights::infer::context::{Context, Query};
use crate::analysis::weights::infer::failure::Found;
use crate::analysis::weights::infer::known::tracked;
use crate::analysis::weights::infer::parts::rebuild;
use crate::analysis::weights::proof::{Chain, Scope};
use crate::analysis::weights::transition::{SummaryId, SymId};
use crate::arithmetic::polynomial::Poly;
use crate::language::limits::deep;
use crate::language::program::ClassId;

pub fn round_scope(cx: &Context, summary: SummaryId) -> Scope {
    Scope::inner(cx.transitions.loops[&summary].start)
}

pub fn is_header(cx: &Context, summary: SummaryId, path: SymId) -> bool {
    cx.symbols.instance_of(path) == Some(cx.transitions.loops[&summary].instance)
}

/// The bound of a term over the header values after one round, in terms of the header values before it.
pub fn after_round(
    cx: &mut Context,
    summary: SummaryId,
    term: &Poly,
    strict: bool,
) -> Found<Chain> {
    let Some(at) = cx.transitions.round_end(summary) else { return Ok(Chain::new(Poly::zero())) };
    let after = cx.at_end(summary, 1, term);
    let mut chain = bound(cx, &after, Query { scope: round_scope(cx, summary), at, strict })?;
    rebuild(cx, &mut chain, at, &term.vars(), |cx, whole| is_header(cx, summary, whole));
    Ok(chain)
}

pub fn step(cx: &mut Context, summary: SummaryId, header: SymId) -> Found<Poly> {
    if let Some(known) = cx.rounds(summary).steps.get(&header) {
        return known.clone();
    }
    let found = after_round(cx, summary, &Poly::var(header), false).map(|chain| chain.top);
    let rounds = cx.rounds(summary);
    found
        .iter()
        .flat_map(Poly::vars)
        .for_each(|path| rounds.users.entry(path).or_default().push(header));
    rounds.steps.insert(header, found.clone());
    found
}

/// The header values that a term mentions, also through names.
pub fn headers_in(cx: &mut Context, summary: SummaryId, term: &Poly) -> Vec<SymId> {
    let mut headers = vec![];
    for path in term.vars() {
        if is_header(cx, summary, path) {
            headers.push(path);
        } else if cx.symbols.symbol(path).born == cx.transitions.loops[&summary].start
            && let Some(named) = cx.symbols.definition(path).cloned()
        {
            if !cx.rounds(summary).named.contains_key(&path) {
                let inner = deep(|| headers_in(cx, summary, &named));
                cx.rounds(summary).named.insert(path, inner.into());
            }
            headers.extend(cx.rounds(summary).named[&path].iter());
        }
    }
    headers.sort_unstable();
    headers.dedup();
    headers
}

/// Whether a header value lies inside an access path that walks down a structure, as in `L := L.tail()`.
/// Each round it is another node, so it has no weight of its own.
pub fn slides(cx: &mut Context, summary: SummaryId, header: SymId) -> bool {
    let around: Vec<SymId> = cx.symbols.outwards(header).skip(1).collect();
    around.into_iter().rev().any(|whole| {
        if let Some(&known) = cx.rounds(summary).cursors.get(&whole) {
            return known;
        }
        let walks = descends(cx, summary, whole, &[]) || descends(cx, summary, whole, &[0]);
        cx.rounds(summary).cursors.insert(whole, walks);
        walks
    })
}

/// Whether two rounds in a row take `whole.field` to `whole.down.field`, for the same `down`.
fn descends(cx: &mut Context, summary: SummaryId, whole: SymId, field: &[u32]) -> bool {
    let fed_by = |cx: &mut Context, down: &[u32]| {
        let path = down.iter().chain(field).fold(whole, |path, &i| cx.symbols.part(path, i));
        let headers =
            step(cx, summary, path).map(|step| headers_in(cx, summary, &step)).unwrap_or_default();
        let paths = headers.into_iter().filter_map(|header| cx.symbols.route(whole, header));
        paths.filter_map(|path| Some(path.strip_suffix(field)?.to_vec())).collect::<Vec<_>>()
    };
    fed_by(cx, &[]).iter().any(|down| {
        let next = down.iter().fold(whole, |path, &i| cx.symbols.part(path, i));
        !down.is_empty()
            && !of_other_classes(cx, whole, next)
            && fed_by(cx, down).contains(&down.repeat(2))
    })
}

/// Whether both access paths are called on, and never as objects of one class.
fn of_other_classes(cx: &Context, first: SymId, second: SymId) -> bool {
    let (first, second) = (cx.facts.classes(first), cx.facts.classes(second));
    if first.is_empty() || second.is_empty() {
        return false;
    }
    let numeral = |known: &Known| ClassId::NUMERALS.contains(&known.class);
    !first.iter().any(|a| second.iter().any(|b| a.class == b.class || numeral(a) && numeral(b)))
}

/// The nearest access path around a header value that can have a weight.
pub fn weighable(cx: &mut Context, header: SymId) -> SymId {
    let around: Vec<SymId> = cx.symbols.outwards(header).collect();
    around.into_iter().find(|&path| tracked(cx, path)).expect("a symbol is tracked")
}

/// The header values that feed this one and that it feeds, and itself.
pub fn component(cx: &mut Context, summary: SummaryId, header: SymId) -> Rc<[SymId]> {
    if let Some(known) = cx.rounds(summary).components.get(&header) {
        return known.clone();
    }
    let mut graph: DiGraphMap<SymId, ()> = DiGraphMap::new();
    let mut pending = vec![graph.add_node(header)];
    while let Some(path) = pending.pop() {
        for fed_by in
            step(cx, summary, path).map(|step| headers_in(cx, summary, &step)).unwrap_or_default()
        {
            let fed_by = weighable(cx, fed_by);
            if !cx.rounds(summary).components.contains_key(&fed_by) {
                pending.extend((!graph.contains_node(fed_by)).then_some(fed_by));
                graph.add_edge(path, fed_by, ());
            }
        }
    }
    let components = &mut cx.rounds(summary).components;
    for mut members in kosaraju_scc(&graph) {
        members.sort_unstable();
        let members: Rc<[SymId]> = members.into();
        components.extend(members.iter().map(|&member| (member, members.clone())));
    }
    components[&header].clone()
}
