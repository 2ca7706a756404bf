//! Strict precedence: no method can come to call itself, unless it is marked `recursive`.

use std::cell::LazyCell;
use std::collections::VecDeque;

use petgraph::graph::NodeIndex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::origins::Origins;
use super::remedy::{Adviser, Step};
use super::{Call, CallGraph, CommandKind, MethodId, Program};
use crate::language::diagnostic::Diagnostic;
use crate::language::limits;
use crate::language::span::Span;

/// The calls of a cycle that an error shows.
const SHOWN: usize = 12;

/// One error for each group of methods that call each other, and are not all marked.
pub fn cycles(program: &Program, graph: &CallGraph) -> Vec<Diagnostic> {
    let mut seen = FxHashSet::default();
    let adviser = LazyCell::new(|| Adviser { program, graph, origins: Origins::new(program) });
    (graph.edges())
        .filter(|&(caller, _, on_cycle)| on_cycle && !program.methods[caller].may_recur)
        .filter(|&(caller, ..)| seen.insert(graph.component[caller]))
        .take(limits::ERRORS + 1)
        .map(|(caller, ..)| {
            explain(program, &adviser, &shortest_cycle(graph, NodeIndex::new(caller)))
        })
        .collect()
}

/// The methods on a shortest way from `start` back to it, with `start` at both ends.
fn shortest_cycle(calls: &CallGraph, start: NodeIndex) -> Vec<MethodId> {
    let (mut reached_from, mut queue) = (FxHashMap::default(), VecDeque::from([start]));
    while let Some(caller) = queue.pop_front() {
        for callee in calls.graph.neighbors(caller) {
            if calls.component[callee.index()] == calls.component[start.index()] {
                reached_from.entry(callee).or_insert_with(|| {
                    queue.push_back(callee);
                    caller
                });
            }
        }
    }
    let mut cycle = vec![start, reached_from[&start]];
    while let Some(last) = cycle.last().filter(|&&last| last != start) {
        cycle.push(reached_from[last]);
    }
    cycle.iter().rev().map(|node| MethodId(node.index() as u32)).collect()
}

/// The calls in `caller` that could reach `callee`.
fn calls_between(program: &Program, caller: MethodId, callee: MethodId) -> Vec<(&Call, Span)> {
    let mut found = vec![];
    for command in &program.method(caller).body.commands {
        command.walk(&mut |command| match &command.kind {
            CommandKind::Call(call) if call.targets.contains(&callee) => {
                found.push((call, command.span));
            }
            _ => {}
        });
    }
    found
}

fn explain(program: &Program, adviser: &Adviser, cycle: &[MethodId]) -> Diagnostic {
    let name = |id: &MethodId| program.method_name(*id);
    let mut error = Diagnostic::error(format!("`{}` could call itself", name(&cycle[0])));
    for (i, step) in cycle.windows(2).take(SHOWN).enumerate() {
        let number = if cycle.len() > 2 { format!("{}. ", i + 1) } else { String::new() };
        let text = format!("{number}`{}` could call `{}`", name(&step[0]), name(&step[1]));
        error = error.label(calls_between(program, step[0], step[1])[0].1, text);
    }
    let mut names: Vec<_> = cycle.iter().take(SHOWN + 1).map(name).collect();
    if cycle.len() > SHOWN + 1 {
        names.push(format!("... ({} calls in all) -> {}", cycle.len() - 1, names[0]));
    }
    let step = |ends: &[MethodId]| {
        let calls = calls_between(program, ends[0], ends[1]).into_iter().map(|(call, _)| call);
        Step { caller: ends[0], callee: ends[1], calls: calls.collect() }
    };
    let steps: Vec<Step> = cycle.windows(2).take(SHOWN).map(step).collect();
    let error = error.note(format!("this cycle breaks strict precedence: {}", names.join(" -> ")));
    let error = adviser.advise(&steps).into_iter().fold(error, Diagnostic::note);
    error.note("if the recursion is meant, write `recursive` before each method on the cycle")
}

/// Puts the methods in this order.
pub fn renumber(program: &mut Program, order: &[MethodId]) {
    let mut numbers = vec![MethodId(0); order.len()];
    for (new, old) in order.iter().enumerate() {
        numbers[old.0 as usize] = MethodId(new as u32);
    }
    let mut methods: Vec<_> = numbers.iter().zip(program.methods.drain(..)).collect();
    methods.sort_by_key(|(number, _)| **number);
    program.methods = methods.into_iter().map(|(_, method)| method).collect();
    program.each_command_mut(&mut |command| {
        if let CommandKind::Call(call) = &mut command.kind {
            call.targets.iter_mut().for_each(|target| *target = numbers[target.0 as usize]);
            call.targets.sort_unstable();
        }
    });
}
