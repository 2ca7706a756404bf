//! Commands in a row, and when their paths are joined or kept apart.

use std::collections::BTreeSet;

use super::calls::call;
use super::joins::{by_weight, join, lighten, repeat};
use super::walk::{Task, Walk, holding, tasks};
use crate::analysis::weights::facts::{Spelling, literal};
use crate::analysis::weights::transition::{Source, State, Step, Stored};
use crate::language::limits::deep;
use crate::language::program::{Command, CommandKind, Expr, VarId, not_classic};

/// The most times that a command is executed, on paths that are kept apart.
const COPIES: usize = 8;
/// How many tasks ahead a second test of a guard is looked for.
const APART: usize = 200;

/// The states at the end of the tasks. There is at most one, unless they differ in the constant
/// that `result` has there.
pub fn block<'p>(
    walk: &mut Walk<'_, 'p>,
    tasks: &[Task<'p>],
    mut state: State,
    result: Option<&Expr>,
) -> Vec<State> {
    let mut next = 0;
    while let Some(&task) = tasks.get(next) {
        let before = may_fork(walk, task).then(|| state.clone());
        if before.is_some() {
            state.point = walk.tree().pass(state.point);
        }
        let mut states = deep(|| step(walk, task, state));
        let first = next;
        next += 1;
        if states.len() > 1
            && walk.copies * states.len() <= COPIES
            && let Some(last) = same_guard(walk, &tasks[first..])
        {
            next = first + last + 1;
            states = each(walk, &tasks[first + 1..next], states, None, 0);
        }
        while states.len() > 1 {
            let guard = match tasks.get(next) {
                Some(Task::Guard(guard, ..)) => Some(*guard),
                Some(Task::Do(Command { kind: CommandKind::If { guard, .. }, .. })) => Some(guard),
                Some(_) => None,
                None => result,
            };
            if !guard.is_some_and(|guard| tells_apart(walk, guard, &states)) {
                break;
            }
            if next == tasks.len() {
                return states;
            }
            // What a guard told of a class holds for the whole round that it starts.
            let end = if matches!(tasks[next], Task::Guard(..)) { tasks.len() } else { next + 1 };
            states =
                each(walk, &tasks[next..end], states, result.filter(|_| end == tasks.len()), 1);
            next = end;
        }
        state = match (states.len(), before) {
            (0, _) => return states,
            (1, _) => states.remove(0),
            (_, before) => {
                let changed = walk.changed(&tasks[first..next], false);
                join(walk, before.expect("it forked"), next - first, changed, &states)
            }
        };
    }
    vec![state]
}

/// If the tasks start with an `if` on a variable, the last of them that tests the same value again.
fn same_guard(walk: &Walk, tasks: &[Task]) -> Option<usize> {
    let tested = |task: &Task| match task {
        Task::Do(Command { kind: CommandKind::If { guard: Expr::Var(x), .. }, .. }) => Some(*x),
        _ => None,
    };
    let x = tested(&tasks[0]).filter(|_| walk.thorough || walk.inside.is_some())?;
    let last = tasks.iter().take(APART).rposition(|task| tested(task) == Some(x))?;
    (last > 0 && !walk.changed(&tasks[..last], true).contains(&x)).then_some(last)
}

/// Executes the tasks in each state. As many as are `exclusive` share no command with the others.
fn each<'p>(
    walk: &mut Walk<'_, 'p>,
    tasks: &[Task<'p>],
    states: Vec<State>,
    result: Option<&Expr>,
    exclusive: usize,
) -> Vec<State> {
    let copies = walk.copies;
    walk.copies *= states.len() - exclusive;
    let ends = states.into_iter().flat_map(|state| block(walk, tasks, state, result)).collect();
    walk.copies = copies;
    ends
}

/// Whether the expression is one constant in one state and another in another.
fn tells_apart(walk: &mut Walk, expr: &Expr, states: &[State]) -> bool {
    let mut spelt = BTreeSet::new();
    for state in states {
        let value = walk.evaluate(expr, &state.slots);
        spelt.extend(literal(&walk.out.symbols, value));
    }
    spelt.len() > 1 && walk.copies * (states.len() - 1) <= COPIES
}

fn may_fork(walk: &Walk, task: Task) -> bool {
    match task {
        Task::Do(Command { kind: CommandKind::If { .. }, .. }) => true,
        Task::Do(Command { kind: CommandKind::Call(call), .. }) => {
            let outcomes = |&id| walk.out.transitions.method(id).outcomes.len();
            call.targets.iter().map(outcomes).sum::<usize>() + usize::from(call.builtin) > 1
        }
        _ => false,
    }
}

fn step<'p>(walk: &mut Walk<'_, 'p>, task: Task<'p>, state: State) -> Vec<State> {
    let command = match task {
        Task::Guard(expr, number, does) => {
            return Vec::from_iter(guard(walk, expr, number, does, state));
        }
        Task::Do(command) => command,
    };
    let rounds = |walk: &mut Walk<'_, 'p>, counter, round: Vec<Task<'p>>, state| {
        repeat(walk, (command, counter), &round, state, |walk, at| block(walk, &round, at, None))
    };
    match &command.kind {
        CommandKind::Assign(x, expr) => vec![assign(walk, *x, expr, state)],
        CommandKind::Store { .. } | CommandKind::Jump(..) | CommandKind::Charge(_) => not_classic(),
        CommandKind::Call(made) => call(walk, made, state),
        CommandKind::If { guard, yes, no } => branch(walk, guard, yes, no, &state),
        CommandKind::Loop { counter, body, .. } => {
            by_weight(walk, command, state, |walk, state| {
                vec![rounds(walk, Some(*counter), tasks(body).collect(), state)]
            })
        }
        CommandKind::While { test, guard, body, .. } => {
            by_weight(walk, command, state, |walk, state| {
                let going = |on| tasks(test).chain([Task::Guard(guard, 1, on)]);
                let header = rounds(walk, None, going(true).chain(tasks(body)).collect(), state);
                walk.leaving = test.is_empty();
                block(walk, &going(false).collect::<Vec<_>>(), header, None)
            })
        }
    }
}

fn assign(walk: &mut Walk, x: VarId, expr: &Expr, mut state: State) -> State {
    let value = walk.evaluate(expr, &state.slots);
    let copied = if let Expr::Var(y) = expr { Some(*y) } else { None };
    let store = walk.store(state.point, Stored::Object(value), holding(copied, &state));
    let next = walk.tree().child(state.point);
    walk.tree().set(state.point, Step::Store(store, next));
    state.point = next;
    state.slots[x.0 as usize] = value;
    lighten(walk, vec![x], state)
}

fn guard(walk: &mut Walk, expr: &Expr, number: u8, does: bool, state: State) -> Option<State> {
    let (value, next) = (walk.evaluate(expr, &state.slots), walk.tree().child(state.point));
    walk.tree().set(state.point, Step::Guard(next));
    let new =
        Spelling { number: number.into(), does, source: Source::Told(state.point), since: next };
    // What follows `while 1` is never reached, but its bounds are not to hold for that reason alone.
    let (endless, out) = (std::mem::take(&mut walk.leaving), &mut *walk.out);
    let absurd = out.facts.against((&out.transitions.tree, &out.symbols), value, &new);
    if let Some((first, second)) = absurd.filter(|_| !endless) {
        out.transitions.tree.set(next, Step::Absurd(first, second));
        return None;
    }
    out.facts.spell(value, new);
    Some(State { point: next, ..state })
}

fn branch<'p>(
    walk: &mut Walk<'_, 'p>,
    guard: &'p Expr,
    yes: &'p [Command],
    no: &'p [Command],
    state: &State,
) -> Vec<State> {
    let points = [(); 3].map(|()| walk.tree().child(state.point));
    walk.tree().set(state.point, Step::Branch(points));
    let sides: [Vec<Task>; 3] = [
        [Task::Guard(guard, 1, true)].into_iter().chain(tasks(yes)).collect(),
        [Task::Guard(guard, 0, true)].into_iter().chain(tasks(no)).collect(),
        vec![Task::Guard(guard, 1, false), Task::Guard(guard, 0, false)],
    ];
    let run = |(point, side): (_, Vec<Task<'p>>)| {
        block(walk, &side, State { point, slots: state.slots.clone() }, None)
    };
    points.into_iter().zip(sides).flat_map(run).collect()
}
