//! The commands by which values flow round a loop, for a reason to underline.

use std::collections::BTreeSet;

use crate::analysis::weights::transition::Transitions;
use crate::language::diagnostic::listed;
use crate::language::program::{
    Body, Command, CommandKind, Expr, Program, Receiver, VarId, not_classic,
};
use crate::language::span::Span;

/// The most commands that a reason underlines.
const LABELS: usize = 12;

/// An assignment or a call, with the variables that flow in and out.
pub struct Flow<'p> {
    command: &'p Command,
    /// The `loop`s around it whose counters decide how often it runs.
    loops: Vec<(&'p Command, VarId)>,
    reads: Vec<VarId>,
    writes: Vec<VarId>,
}

pub type Vars = BTreeSet<VarId>;

fn read_by(expr: &Expr, into: &mut Vec<VarId>) {
    expr.walk(&mut |inner| {
        if let Expr::Var(x) = inner {
            into.push(*x)
        }
    });
}

/// All that `start` flows into, or with `backwards` all that flows into it.
pub fn spread(flows: &[Flow], mut start: Vars, backwards: bool) -> Vars {
    for _ in 0..64 {
        let before = start.len();
        for flow in flows {
            let (from, to) =
                if backwards { (&flow.writes, &flow.reads) } else { (&flow.reads, &flow.writes) };
            if from.iter().any(|x| start.contains(x)) {
                start.extend(to);
            }
        }
        if start.len() == before {
            break;
        }
    }
    start
}

pub fn flows_of<'p>(
    transitions: &Transitions,
    body: &Body,
    commands: &'p [Command],
    loops: &[(&'p Command, VarId)],
    into: &mut Vec<Flow<'p>>,
) {
    for command in commands {
        let (mut reads, mut writes) =
            (loops.iter().map(|around| around.1).collect::<Vec<_>>(), vec![]);
        match &command.kind {
            CommandKind::Assign(x, expr) => {
                read_by(expr, &mut reads);
                writes.push(*x);
            }
            CommandKind::Store { .. } | CommandKind::Jump(..) | CommandKind::Charge(_) => {
                not_classic()
            }
            CommandKind::Call(call) => {
                call.arguments.iter().for_each(|argument| read_by(argument, &mut reads));
                reads.extend(body.holders(call.receiver));
                writes.extend(call.result);
                if !transitions.is_pure(call) {
                    writes.extend(body.holders(call.receiver));
                }
            }
            CommandKind::Loop { counter, body: round, .. } => {
                flows_of(transitions, body, round, &[loops, &[(command, *counter)]].concat(), into);
            }
            CommandKind::If { yes: first, no: second, .. }
            | CommandKind::While { test: first, body: second, .. } => {
                flows_of(transitions, body, first, loops, into);
                flows_of(transitions, body, second, loops, into);
            }
        }
        if !writes.is_empty() {
            into.push(Flow { command, loops: loops.to_vec(), reads, writes });
        }
    }
}

/// Labels the flows from what `sources` reaches to `sinks`, and those in the methods that they
/// call. Gives the words that name the first such call that changes its receiver.
pub fn underline(
    (program, transitions): (&Program, &Transitions),
    body: &Body,
    flows: &[Flow],
    sources: Vars,
    sinks: Option<Vars>,
    labels: &mut Vec<(Span, String)>,
) -> Option<String> {
    let reached = spread(flows, sources, false);
    let names = |xs: &mut dyn Iterator<Item = &VarId>| {
        let named = xs.map(|&x| body.variable(x)).filter(|x| !x.temporary).map(|x| x.name.clone());
        listed(&named.collect::<BTreeSet<_>>().into_iter().collect::<Vec<_>>())
    };
    let mut through = None;
    for flow in flows {
        let feeds = |x: &&VarId| sinks.as_ref().is_none_or(|sinks| sinks.contains(x));
        let known =
            labels.len() >= LABELS || labels.iter().any(|label| label.0 == flow.command.span);
        if known
            || !flow.reads.iter().any(|x| reached.contains(x))
            || !flow.writes.iter().any(|x| feeds(&x))
        {
            continue;
        }
        for (around, counter) in flow.loops.iter().filter(|around| reached.contains(&around.1)) {
            if labels.iter().all(|label| label.0 != around.span) {
                labels.push((
                    around.span,
                    format!("`{}` counts these rounds", body.variable(*counter).name),
                ));
            }
        }
        let (from, to) = (
            names(&mut flow.reads.iter().filter(|x| reached.contains(x))),
            names(&mut flow.writes.iter().filter(feeds)),
        );
        labels.push((
            flow.command.span,
            match (from.is_empty(), to.is_empty()) {
                (false, false) if from == to => format!("from {to} back into {to}"),
                (false, false) => format!("from {from} into {to}"),
                (false, true) => format!("this reads {from}"),
                (true, false) => format!("this goes into {to}"),
                (true, true) => "and on through here".to_owned(),
            },
        ));
        let CommandKind::Call(call) = &flow.command.kind else { continue };
        for &id in &call.targets {
            let callee = &program.method(id).body;
            let tainted = |expr: &Expr| {
                let mut reads = vec![];
                read_by(expr, &mut reads);
                reads.iter().any(|x| reached.contains(x))
            };
            let whole = body.holders(call.receiver).iter().any(|x| reached.contains(x));
            let fields = callee.holders(Receiver::This).into_iter().filter(|_| whole);
            let parameters = call
                .arguments
                .iter()
                .zip(callee.attributes as u32..)
                .filter(|(expr, _)| tainted(expr));
            let mut inner = vec![];
            flows_of(transitions, callee, &callee.commands, &[], &mut inner);
            underline(
                (program, transitions),
                callee,
                &inner,
                fields.chain(parameters.map(|(_, x)| VarId(x))).collect(),
                None,
                labels,
            );
            if !inner.is_empty() {
                let name = &program.selector(call.selector).name;
                through.get_or_insert(format!(", through `{name}` at line {}", flow.command.line));
            }
        }
    }
    through
}
