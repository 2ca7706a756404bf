//! The tree of points of a body, as a `plan` of `coq/Checker/Plans.v`.

use super::terms::{Key, Writer, number};
use crate::analysis::weights::proof::Introduced;
use crate::analysis::weights::transition::{Case, Point, Role, Routine, Step, SummaryId, TargetId};
use crate::certificate::layout::{Doc, apply, definition, list, parens, render, text};
use crate::language::limits::deep;

/// A plan with more rules than this is cut into pieces: Coq recurses along a term as it reads it.
const PIECE: usize = 60;

/// The plan from a point on, in brackets.
pub fn plan_from(writer: &mut Writer, point: Point) -> Doc {
    rules(writer, point, true, &mut 0)
}

/// The derived facts and names of a point that something rests on.
pub fn introductions(writer: &mut Writer, point: Point) -> Vec<Doc> {
    let mut introduced = vec![];
    for item in writer.proof.derivation.introduced(point) {
        match *item {
            Introduced::Fact(id) if writer.slice.derived.contains(&id) => {
                let chain = &writer.proof.derivation.derived[id];
                introduced.push(apply(
                    "Fact",
                    [
                        writer.id(Key::Derived(id), 1),
                        writer.term(&chain.start),
                        writer.chain(chain),
                    ],
                ));
            }
            Introduced::Name(symbol)
                if writer.slice.names.contains(&symbol)
                    && writer.own.binary_search(&symbol).is_err() =>
            {
                let term = writer.proof.symbols.definition(symbol).expect("a name has a term");
                introduced.push(apply("Name", [writer.symbol_id(symbol), writer.term(term)]));
            }
            _ => {}
        }
    }
    introduced
}

/// The plan from a point on, whose derived facts and names it takes if they are still `to_note`. Adds its length to `around`.
fn rules(writer: &mut Writer, mut point: Point, mut to_introduce: bool, around: &mut usize) -> Doc {
    let mut rules: Vec<(String, usize)> = vec![];
    loop {
        for introduced in
            if to_introduce { introductions(writer, point) } else { vec![] }.chunks(PIECE / 4)
        {
            rules.push((render(&apply("Derive", [list(introduced.to_vec())])), introduced.len()));
        }
        let mut length = 1;
        let (rule, next) = deep(|| rule_at(writer, point, &mut length));
        rules.extend(rule.map(|rule| (render(&rule), length)));
        match next {
            Some(next) => (point, to_introduce) = next,
            None => break,
        }
    }
    let (mut rest, mut length): (Option<Doc>, usize) = (None, 0);
    for (rule, own) in rules.into_iter().rev() {
        let plan = text(rule).append(rest.map_or_else(Doc::nil, |rest| text(" ;; ").append(rest)));
        length += own;
        rest = Some(if length > PIECE {
            let name = writer.names.fresh(&format!("piece_{}", writer.pieces.len() + 1));
            writer.pieces.push(render(&definition(format!("{name} : plan"), plan)));
            length = 1;
            text(name)
        } else {
            plan
        });
    }
    *around += length;
    parens(rest.expect("a path ends in a rule"))
}

/// The rule at a point, if it has one, and where the plan goes on after it.
fn rule_at(
    writer: &mut Writer,
    point: Point,
    length: &mut usize,
) -> (Option<Doc>, Option<(Point, bool)>) {
    let proof = writer.proof;
    let told = |writer: &mut Writer| writer.id(Key::Told(point), 1);
    let (rule, next) = match proof.transitions.tree.step(point) {
        Step::Pass(next) => return (None, Some((*next, true))),
        Step::Open => (
            apply("Finish", [number(0), text("[]"), writer.chains(writer.finals.iter().copied())]),
            None,
        ),
        Step::Finish(summary, end) => (finish(writer, *summary, *end), None),
        Step::Absurd(first, second) => {
            (apply("Absurd", [parens(writer.source(first)), parens(writer.source(second))]), None)
        }
        Step::Store(store, next) => {
            (apply("Store", [writer.peak_obligations([*store])]), Some(*next))
        }
        Step::Guard(next) => (apply("Assume", [told(writer)]), Some(*next)),
        Step::Branch(targets) => {
            (apply("Branch", targets.map(|target| rules(writer, target, true, length))), None)
        }
        Step::Join { tasks, summary, inner, rest } => {
            let arguments = [
                number(tasks),
                summary_term(writer, *summary),
                rules(writer, *inner, true, length),
            ];
            (apply("Join", arguments), Some(*rest))
        }
        Step::ByWeight { index, told, inner } => {
            let told = told.iter().map(|&(x, point)| {
                let id = writer.numbered(Key::Told(point), 1);
                text(format!("({}, {id}%positive)", writer.names.variable(writer.body, x)))
            });
            let told = list(told.collect::<Vec<_>>());
            (apply(&writer.weighed[*index], [told]), Some(*inner))
        }
        Step::Loop { time, summary, entry, round, rest } => {
            let time = time.map(|symbol| writer.symbol_id(symbol));
            let head = if time.is_some() { "LoopInvariant" } else { "WhileInvariant" };
            let arguments = [
                summary_term(writer, *summary),
                rules(writer, *entry, true, length),
                rules(writer, *round, true, length),
            ];
            (apply(head, time.into_iter().chain(arguments)), Some(*rest))
        }
        Step::Dispatch { known, targets } => {
            let known =
                known.as_ref().map_or(text("AnyClass"), |known| parens(writer.source(known)));
            let opening = [known, told(writer)];
            if let [target] = targets[..]
                && let [case] = &proof.transitions.targets[target].cases[..]
                && !case.stores.is_empty()
            {
                let arguments = opening
                    .into_iter()
                    .chain(target_fields(writer, target))
                    .chain(case_fields(writer, case));
                return (
                    Some(apply("Invoke", arguments)),
                    Some((proof.transitions.instances[case.instance].point, false)),
                );
            }
            let targets = targets.iter().map(|&target| {
                let cases = proof.transitions.targets[target]
                    .cases
                    .iter()
                    .map(|case| whole_case(writer, case, length))
                    .collect::<Vec<_>>();
                apply("Target", target_fields(writer, target).into_iter().chain([list(cases)]))
            });
            (
                apply("Dispatch", opening.into_iter().chain([list(targets.collect::<Vec<_>>())])),
                None,
            )
        }
    };
    (Some(rule), next.map(|next| (next, true)))
}

fn target_fields(writer: &mut Writer, id: TargetId) -> [Doc; 3] {
    let (target, copies) = (&writer.proof.transitions.targets[id], &writer.proof.derivation.copies);
    let names = match target.callee {
        Routine::Method(method) => &writer.exported[method.0 as usize][..],
        _ => &[],
    };
    let symbol = |&name| match copies.get(&(id, name)) {
        Some(&symbol) => writer.symbol(symbol),
        None => {
            writer.used += 2;
            writer.used - 1
        }
    };
    let names: Vec<u32> = names.iter().map(symbol).collect();
    let names = writer.positives(&names);
    // The peak of a built-in is 0, which needs no reason.
    let peak = if matches!(target.callee, Routine::Builtin(_)) && writer.with_peak {
        text("[[]]")
    } else {
        writer.peak_obligations(target.during)
    };
    [names, list(introductions(writer, target.point)), peak]
}

/// The symbols of a case, and the number of its first fact.
fn adopted(writer: &mut Writer, case: &Case) -> [Doc; 2] {
    let instance = &writer.proof.transitions.instances[case.instance];
    let symbols = writer.proof.transitions.summaries[instance.summary]
        .unknowns
        .iter()
        .map(|template| instance.binding[template]);
    [writer.symbols(symbols), writer.first_id(case.instance)]
}

fn case_fields(writer: &mut Writer, case: &Case) -> [Doc; 4] {
    let [symbols, first] = adopted(writer, case);
    [
        symbols,
        first,
        list(introductions(writer, writer.proof.transitions.instances[case.instance].point)),
        writer.peak_obligations(case.stores.iter().copied()),
    ]
}

fn whole_case(writer: &mut Writer, case: &Case, length: &mut usize) -> Doc {
    let point = writer.proof.transitions.instances[case.instance].point;
    match writer.proof.transitions.tree.step(point) {
        Step::Absurd(first, second) if case.stores.is_empty() => apply(
            "Infeasible",
            adopted(writer, case)
                .into_iter()
                .chain([first, second].map(|source| parens(writer.source(source)))),
        ),
        _ => apply(
            "Feasible",
            case_fields(writer, case).into_iter().chain([rules(writer, point, false, length)]),
        ),
    }
}

fn finish(writer: &mut Writer, summary: SummaryId, end: usize) -> Doc {
    let of = &writer.proof.transitions.summaries[summary];
    let choice = if let Role::Outcome(_, i) = of.role { i } else { 0 };
    let updates: Vec<_> = of.unknowns.iter().map(|symbol| of.ends[end].updates[symbol]).collect();
    let chains = writer
        .postconditions(summary)
        .into_iter()
        .map(|index| &writer.proof.derivation.postconditions[summary][index].proofs[end]);
    apply("Finish", [number(choice), writer.syms(&updates), writer.chains(chains)])
}

pub fn assertion(writer: &mut Writer, summary: SummaryId) -> Doc {
    let of = &writer.proof.transitions.summaries[summary];
    let (unknowns, shapes) = (writer.symbols(of.unknowns.iter().copied()), writer.syms(&of.shapes));
    let facts: Vec<Doc> = writer
        .postconditions(summary)
        .into_iter()
        .map(|index| writer.fact(&writer.proof.derivation.postconditions[summary][index].fact))
        .collect();
    apply("Assertion", [unknowns, shapes, list(facts)])
}

fn summary_term(writer: &mut Writer, summary: SummaryId) -> Doc {
    let changed = writer.proof.transitions.summaries[summary]
        .changed
        .iter()
        .map(|&x| text(writer.names.variable(writer.body, x)));
    let changed = list(changed.collect::<Vec<_>>());
    let first = writer.numbered(Key::Summary(summary), writer.postconditions(summary).len().max(1));
    parens(apply("Summary", [changed, parens(assertion(writer, summary)), number(first)]))
}
