//! Why there is no bound: the loop, and the commands that feed on themselves.

use std::collections::BTreeSet;

use super::plan::SummaryId;
use super::search::Search;
use super::symbols::SymId;
use crate::diagnostic::Diagnostic;
use crate::program::{Body, Command, CommandKind, Expr, Receiver, VarId};

/// The most commands that a reason underlines.
const LABELS: usize = 12;

/// An index into [`Search::troubles`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Blame(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Growth {
    Added,
    Multiplied,
    /// It grows in a `while`, and nothing was found to shrink.
    Unpaid,
}

/// The heads of a loop that have no weight.
#[derive(Debug)]
pub struct Trouble {
    summary: SummaryId,
    members: Vec<SymId>,
    growth: Growth,
}

impl Blame {
    /// No loop is at fault: a term is too large, or a way of bounding does not apply.
    pub const NONE: Blame = Blame(u32::MAX);
}

/// An assignment or a call, with the variables that flow in and out.
struct Flow<'p> {
    command: &'p Command,
    /// The `loop`s around it whose counters decide how often it runs.
    loops: Vec<(&'p Command, VarId)>,
    reads: Vec<VarId>,
    writes: Vec<VarId>,
}

type Vars = BTreeSet<VarId>;

fn read_by(expr: &Expr, into: &mut Vec<VarId>) {
    match expr {
        Expr::Var(x) => into.push(*x),
        Expr::New(_, fields) => fields.iter().for_each(|field| read_by(field, into)),
        Expr::Unary(_) | Expr::Binary(_) => {}
    }
}

/// All that `start` flows into, or with `backwards` all that flows into it.
fn spread(flows: &[Flow], mut start: Vars, backwards: bool) -> Vars {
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

/// `a`, `a and b`, or `a, b and c`, each in backquotes.
pub fn listed(names: &[String]) -> String {
    const SHOWN: usize = 6;
    let mut names: Vec<String> = names.iter().map(|name| format!("`{name}`")).collect();
    if names.len() > SHOWN {
        let more = names.split_off(SHOWN - 1).len();
        names.push(format!("{more} more"));
    }
    match names.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

impl<'p> Search<'p> {
    pub fn blame_loop(&mut self, summary: SummaryId, members: &[SymId], growth: Growth) -> Blame {
        self.troubles.push(Trouble { summary, members: members.to_vec(), growth });
        Blame(self.troubles.len() as u32 - 1)
    }

    pub fn explain(&self, blame: Blame) -> Diagnostic {
        let Some(Trouble { summary, members, growth }) = self.troubles.get(blame.0 as usize) else {
            return Diagnostic::error("the polynomial grows past what the search handles")
                .note("the program may have a bound all the same; docs/limits.md has the limits");
        };
        let (rounds, of) = (&self.loops[summary], &self.plan.summaries[*summary]);
        let body = rounds.method.map_or(&self.program.main, |id| &self.program.method(id).body);
        let holds =
            |shape: &SymId| members.iter().any(|&member| self.plan.symbols.root(member) == *shape);
        let culprits: Vars = of
            .changed
            .iter()
            .zip(&of.shapes)
            .filter(|(_, shape)| holds(shape))
            .map(|(x, _)| *x)
            .collect();
        let mut flows = vec![];
        match &rounds.command.kind {
            CommandKind::While { test, body: round, .. } => {
                [test, round].iter().for_each(|part| self.flows(body, part, &[], &mut flows))
            }
            CommandKind::Loop { body: round, .. } => self.flows(body, round, &[], &mut flows),
            _ => unreachable!("only loops have rounds"),
        }
        let mut labels = vec![];
        let through = self.underline(
            body,
            &flows,
            culprits.clone(),
            Some(spread(&flows, culprits, true)),
            &mut labels,
        );

        let names: Vec<String> =
            members.iter().map(|&member| self.label(member).to_string()).collect();
        let subject = listed(&names);
        // Only a refutation shows that something does grow, so these say what the search missed.
        let cause = match growth {
            Growth::Added => {
                format!("could not show that a round adds only a polynomial to {subject}")
            }
            Growth::Multiplied => {
                format!("could not show that a round does not multiply {subject}")
            }
            Growth::Unpaid => {
                format!("found nothing that shrinks in a `while` whose rounds may add to {subject}")
            }
        };
        let mut reason = Diagnostic::error(cause + &through.unwrap_or_default())
            .label(rounds.command.span, "in this loop");
        reason.labels.extend(labels);
        match growth {
            Growth::Unpaid => reason.note("a `while` may build only as it takes a list or a numeral apart; `loop N` runs at most N times"),
            _ => reason,
        }
    }

    fn flows(
        &self,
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
                CommandKind::Call(call) => {
                    call.arguments.iter().for_each(|argument| read_by(argument, &mut reads));
                    reads.extend(body.holders(call.receiver));
                    writes.extend(call.result);
                    if !self.is_pure(call) {
                        writes.extend(body.holders(call.receiver));
                    }
                }
                CommandKind::Loop { counter, body: round, .. } => {
                    self.flows(body, round, &[loops, &[(command, *counter)]].concat(), into);
                }
                CommandKind::If { yes: first, no: second, .. }
                | CommandKind::While { test: first, body: second, .. } => {
                    self.flows(body, first, loops, into);
                    self.flows(body, second, loops, into);
                }
            }
            if !writes.is_empty() {
                into.push(Flow { command, loops: loops.to_vec(), reads, writes });
            }
        }
    }

    /// Labels the flows from what `sources` reaches to `sinks`, and those in the methods that they
    /// call. Gives the words that name the first such call that changes its receiver.
    fn underline(
        &self,
        body: &Body,
        flows: &[Flow],
        sources: Vars,
        sinks: Option<Vars>,
        labels: &mut Vec<(crate::span::Span, String)>,
    ) -> Option<String> {
        let reached = spread(flows, sources, false);
        let names = |xs: &mut dyn Iterator<Item = &VarId>| {
            let named =
                xs.map(|&x| body.variable(x)).filter(|x| !x.temporary).map(|x| x.name.clone());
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
            for (around, counter) in flow.loops.iter().filter(|around| reached.contains(&around.1))
            {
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
                let callee = &self.program.method(id).body;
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
                self.flows(callee, &callee.commands, &[], &mut inner);
                self.underline(
                    callee,
                    &inner,
                    fields.chain(parameters.map(|(_, x)| VarId(x))).collect(),
                    None,
                    labels,
                );
                if !inner.is_empty() {
                    let name = &self.program.selector(call.selector).name;
                    through
                        .get_or_insert(format!(", through `{name}` at line {}", flow.command.line));
                }
            }
        }
        through
    }
}
