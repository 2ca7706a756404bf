//! From the draft of a weight to an invariant, with its definition and its obligations.

use super::amortise::{amortise, pay_by_branches};
use super::draft::{Draft, Request, largest, make_draft, no_weight, with_potential};
use super::ranking::ranking;
use super::rounds::{component, is_header, round_scope};
use crate::analysis::weights::infer::context::Context;
use crate::analysis::weights::infer::failure::{Failure, Found, Growth, is_settled};
use crate::analysis::weights::infer::known::{postcondition_bound, postcondition_for};
use crate::analysis::weights::infer::shown::{apply, apply_at, obligation_title, unfold};
use crate::analysis::weights::proof::{
    Bound, Chain, Definition, Fact, Obligation, Postcondition, Title,
};
use crate::analysis::weights::transition::{DefinitionId, PostId, Source, SummaryId, SymId};
use crate::arithmetic::polynomial::{Claim, Hint, Normal, Poly, dominators, prove};

/// Establishes that a weight, which is at least the measure, stays within its entry value.
pub fn weigh(cx: &mut Context, summary: SummaryId, measure: &Poly) -> Found<PostId> {
    let paths = measure.vars();
    let mut members: Vec<SymId> =
        paths.iter().flat_map(|&header| component(cx, summary, header).to_vec()).collect();
    members.sort_unstable();
    members.dedup();
    if paths.len() > 1 {
        paths.iter().try_for_each(|&header| {
            postcondition_for(cx, summary, (Poly::var(header), false)).map(drop)
        })?;
        let measures = vec![Normal::of(measure).ok_or(Failure::TooLarge)?];
        return find_weight(cx, &Request { summary, members, measures, bounded: true });
    }
    let measures = members.iter().map(|&member| Normal::atom(Poly::var(member))).collect();
    let found =
        find_weight(cx, &Request { summary, members: members.clone(), measures, bounded: false });
    if is_settled(&found) {
        let keys = members.into_iter().map(|member| (summary, (Poly::var(member), false)));
        cx.memo.postconditions.extend(keys.map(|key| (key, Some(found.clone()))));
    }
    found
}

fn find_weight(cx: &mut Context, request: &Request) -> Found<PostId> {
    let first = make_draft(cx, request, Normal::default(), false)?;
    let draft = amortise(cx, request, first);
    if draft.gain().is_zero() || cx.transitions.loops[&request.summary].time.is_some() {
        return commit(cx, request, draft, None);
    }
    if let Some(ranking) = ranking(cx, request.summary) {
        return commit(cx, request, draft, Some(ranking));
    }
    match pay_by_branches(cx, request, &draft) {
        Some(paid) => commit(cx, request, paid, None),
        None => Err(no_weight(cx, request.summary, &request.members, Growth::Unpaid)),
    }
}

/// Makes a weight of a draft, proves that it is one, and establishes it.
/// In a `while`, `ranking` shows that a measure is smaller after each round, and that takes the place of time.
fn commit(
    cx: &mut Context,
    request: &Request,
    draft: Draft,
    ranking: Option<Bound>,
) -> Found<PostId> {
    let summary = request.summary;
    let (gain, reset) = (draft.gain(), largest(draft.resets));
    let owners = dominators(&draft.steps.iter().map(|step| step.0.clone()).collect::<Vec<_>>());
    let (mut cases, mut chains, mut potential_step) = (vec![], vec![], None);
    for (i, (measure, chain)) in draft.steps.into_iter().enumerate() {
        if measure.is_zero() {
            potential_step = Some(chain);
        } else if owners[i] == i {
            cases.push(with_potential(&measure, &draft.potential));
            chains.push(chain);
        }
    }
    let rounds = &cx.transitions.loops[&summary];
    let (start, time) = (rounds.start, rounds.time.clone());
    if !reset.is_zero() {
        cases.push(
            potential_step
                .as_ref()
                .map_or(reset.clone(), |_| reset.clone() + draft.potential.written()),
        );
        chains.push(match potential_step {
            None => Chain::new(reset),
            Some(step) => {
                let (mut chain, next) =
                    (Chain::new(reset.clone() + step.start.clone()), reset + step.top.clone());
                chain.spend(next, &Normal::one(), cx.derivation.derive(step, start));
                chain
            }
        });
    }
    let clock = ranking
        .as_ref()
        .map(|ranking| ranking.right.clone())
        .or(time.as_ref().map(|time| Poly::var(time.0)));
    let weight = match clock.filter(|_| !gain.is_zero()) {
        None => Poly::maximum(cases),
        Some(clock) if gain == Poly::one() => Poly::maximum(cases) + clock,
        Some(clock) => Poly::maximum(cases) + clock * gain.clone(),
    };

    let (name, definition) = define_weight(cx, request, &weight);
    let at_entry = |cx: &mut Context, term: &Poly| {
        let term = cx.at_end(summary, 0, term);
        time.as_ref()
            .map_or(term.clone(), |(symbol, count)| term.replace(&Poly::var(*symbol), count))
    };
    let (term, shown) = (at_entry(cx, &weight), apply(cx, definition, at_entry));
    let entry_value =
        cx.name(&format!("entry_{name}"), term, shown, cx.transitions.summaries[summary].scope);
    let mut entry = Chain::new(cx.at_end(summary, 0, &weight));
    if let Some((symbol, count)) = time.filter(|time| weight.mentions(|x| x == time.0)) {
        let source = Source::Below(symbol);
        entry.raise(Bound { source, left: Poly::var(symbol), right: count, since: entry.since });
    }
    entry.raise(cx.above(entry_value));

    let step = match cx.transitions.round_end(summary) {
        Some(_) => Some(prove_step(
            cx,
            summary,
            (definition, &name),
            chains,
            ranking.map(|ranking| (ranking, gain)),
        )?),
        None => None,
    };
    let fact = Fact::Le(weight, Poly::var(entry_value));
    let index = cx.derivation.establish(
        summary,
        Postcondition { fact, proofs: vec![entry], definition: Some(definition) },
    );
    if let Some(mut step) = step {
        step.raise(postcondition_bound(cx, cx.transitions.loops[&summary].instance, index));
        cx.derivation.postconditions[summary][index].proofs.push(step);
    }
    Ok(index)
}

/// The weight's name, and its definition.
fn define_weight(cx: &mut Context, request: &Request, weight: &Poly) -> (String, DefinitionId) {
    let labels = |measure: &Normal| measure.written().show(&|path| cx.label(path).to_string());
    let subjects: Vec<String> = request.measures.iter().take(4).map(labels).collect();
    let name = subjects.join("_").replace(" + ", "_");
    let rounds = &cx.transitions.loops[&request.summary];
    let time = rounds.time.as_ref().map(|time| time.0);
    let mut parameters = weight.vars();
    parameters
        .sort_by_key(|&path| (Some(path) != time, is_header(cx, request.summary, path), path));
    let title = Title {
        name: format!("weight_{name}"),
        about: format!("The weights of {}.", rounds.title()),
        line: Some(rounds.command.line),
    };
    let definition =
        Definition { title, span: rounds.command.span, parameters, body: weight.clone() };
    (name, cx.derivation.definitions.push(definition))
}

/// The obligation that a round does not make the weight larger, from the chains of its cases.
fn prove_step(
    cx: &mut Context,
    summary: SummaryId,
    (definition, name): (DefinitionId, &str),
    cases: Vec<Chain>,
    ranking: Option<(Bound, Poly)>,
) -> Found<Chain> {
    let rounds = &cx.transitions.loops[&summary];
    let (instance, span, title) =
        (rounds.instance, rounds.command.span, obligation_title(rounds, format!("step_{name}")));
    let (scope, point) =
        (round_scope(cx, summary), cx.transitions.round_end(summary).expect("a round ends"));
    let left = apply(cx, definition, |cx, x| cx.at_end(summary, 1, x));
    let right = apply_at(cx, instance, definition);
    let (mut chain, before) = (Chain::new(unfold(cx, &left)), unfold(cx, &right));
    let cases = cx.derivation.case_by_case(cases, scope.point);
    if !cases.links.is_empty() {
        chain.raise(cx.derivation.derive(cases, scope.point));
    }
    let (given, hint) = match ranking {
        None => (vec![], prove(&chain.claim(&before, &[]))),
        Some((ranking, gain)) => {
            let spent = |side: &Poly, other: &Poly| side.clone() + gain.clone() * other.clone();
            let rest = prove(&Claim::new(
                spent(&chain.top, &ranking.right),
                spent(&before, &ranking.left),
            ));
            (vec![ranking], rest.map(|rest| Hint::Use(gain, 0, Box::new(rest))))
        }
    };
    chain.up_to(before, &given, hint.ok_or(Failure::Unproved)?);
    Ok(cx.derivation.oblige(Obligation { title, span, left, right, chain, scope, point }))
}
