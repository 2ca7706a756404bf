//! Where paths meet: after branches, and at the header of a loop.

use rustc_hash::FxHashMap;

use super::execution::Execution;
use super::walk::{Task, Walk};
use crate::analysis::weights::facts::{Agreed, Known};
use crate::analysis::weights::transition::{
    ChosenLoop, End, Instance, InstanceId, Loop, Origin, Point, Role, State, Step, SummaryId,
    SymId, Symbol,
};
use crate::language::program::{ClassId, Command, VarId};

/// An object with more nodes than this is replaced by a symbol.
const HEAVY: u32 = 48;

/// A summary in which each of the `changed` variables holds its `shape`, or else a new symbol.
fn summarise(
    walk: &mut Walk,
    role: Role,
    changed: Vec<VarId>,
    before: &State,
    shape: impl Fn(&Execution, VarId) -> Option<SymId>,
) -> (SummaryId, InstanceId, State) {
    let summary = walk.out.transitions.summary(role, before.point);
    let (point, mut slots) = (walk.tree().child(before.point), before.slots.clone());
    let instance = Instance { summary, point, target: None, binding: FxHashMap::default() };
    let instance = walk.out.transitions.instances.push(instance);
    for &x in &changed {
        let (kept, name) = (shape(walk.out, x), walk.name(x));
        let (symbols, of) = (&mut walk.out.symbols, &mut walk.out.transitions.summaries[summary]);
        slots[x.0 as usize] = kept.unwrap_or_else(|| {
            let origin = Origin::Unknown { instance, template: symbols.next() };
            let symbol = symbols.fresh(&name, point, origin);
            of.unknowns.push(symbol);
            symbol
        });
        of.shapes.push(slots[x.0 as usize]);
    }
    walk.out.transitions.summaries[summary].changed = changed;
    (summary, instance, State { point, slots })
}

/// Adds the transition from `end` into a summary.
fn arrive(walk: &mut Walk, summary: SummaryId, end: &State) {
    let of = &walk.out.transitions.summaries[summary];
    let unknown = |shape: &SymId| of.unknowns.binary_search(shape).is_ok();
    let held = of.shapes.iter().zip(&of.changed).filter(|(shape, _)| unknown(shape));
    let updates = held.map(|(shape, x)| (*shape, end.slots[x.0 as usize])).collect();
    walk.out.transitions.add_end(summary, end.point, updates);
}

/// Joins the paths that left `before`, `tasks` tasks later.
pub fn join(
    walk: &mut Walk,
    before: State,
    tasks: usize,
    changed: Vec<VarId>,
    ends: &[State],
) -> State {
    let &Step::Pass(inner) = walk.tree().step(before.point) else {
        unreachable!("a fork is passed to")
    };
    let outer = |out: &Execution, sym| {
        let is_older = |symbol| out.symbols.symbol(symbol).born.depth <= before.point.depth;
        out.symbols.symbols_in(sym).into_iter().all(is_older)
    };
    let (summary, instance, after) = summarise(walk, Role::Join, changed, &before, |out, x| {
        let first = ends[0].slots[x.0 as usize];
        let same = tasks > 0 && ends.iter().all(|end| end.slots[x.0 as usize] == first);
        (same && outer(out, first)).then_some(first)
    });
    ends.iter().for_each(|end| arrive(walk, summary, end));
    walk.tree().set(before.point, Step::Join { tasks, summary, inner, rest: after.point });

    let out = &mut *walk.out;
    let mut paths = out.learned_since(before.point, ends[0].point);
    paths.retain(|&path| outer(out, path));
    paths.extend(&out.transitions.summaries[summary].unknowns);
    for path in paths {
        let known = |end: &End| out.class_of(*end.updates.get(&path).unwrap_or(&path), end.point);
        let known: Option<Vec<Known>> =
            out.transitions.summaries[summary].ends.iter().map(known).collect();
        if let Some(known) = known.filter(|all| all.iter().all(|it| it.class == all[0].class)) {
            let (class, sources) =
                (known[0].class, known.into_iter().map(|it| it.source).collect());
            out.facts.agree(summary, Agreed { path, class, sources });
        }
    }
    out.enter(instance);
    after
}

/// Puts symbols into those of the variables that hold heavy objects.
pub fn lighten(walk: &mut Walk, mut stored: Vec<VarId>, mut state: State) -> State {
    stored.retain(|x| walk.out.symbols.weight(state.slots[x.0 as usize]) > HEAVY);
    stored.dedup();
    if stored.is_empty() {
        return state;
    }
    state.point = walk.tree().pass(state.point);
    let end = State { point: walk.tree().pass(state.point), slots: state.slots.clone() };
    join(walk, state, 0, stored, &[end])
}

/// Has `run` execute one round of a loop, and gives the state in which no round is left.
pub fn repeat<'p>(
    walk: &mut Walk<'_, 'p>,
    (command, counter): (&'p Command, Option<VarId>),
    round: &[Task<'p>],
    mut before: State,
    run: impl FnOnce(&mut Walk<'_, 'p>, State) -> Vec<State>,
) -> State {
    before.point = walk.tree().pass(before.point);
    let (changed, really) = (walk.changed(round, false), walk.changed(round, true));
    let (summary, instance, mut header) = summarise(walk, Role::Loop, changed, &before, |_, x| {
        really.binary_search(&x).is_err().then(|| before.slots[x.0 as usize])
    });
    let (start, entry) = (header.point, walk.tree().child(before.point));
    let time = counter.map(|x| {
        let Execution { symbols, transitions, .. } = &mut *walk.out;
        let time = symbols.fresh(&"T".into(), start, Origin::Time);
        // As a round begins, one more is to go than after it: any node adds 1 to a size.
        transitions.instances[instance]
            .binding
            .insert(time, symbols.make(ClassId::EPS, vec![time]));
        (time, symbols.size(before.slots[x.0 as usize]))
    });
    arrive(walk, summary, &State { point: entry, slots: before.slots.clone() });

    let outer = walk.inside.replace(summary);
    header.point = walk.tree().pass(start);
    run(walk, header).iter().for_each(|end| arrive(walk, summary, end));
    walk.inside = outer;

    let Execution { symbols, transitions, .. } = &mut *walk.out;
    let (rest, of) = (transitions.tree.child(before.point), &transitions.summaries[summary]);
    let mut binding = FxHashMap::default();
    for &template in &of.unknowns {
        let origin = Origin::Unknown { instance: transitions.instances.next_idx(), template };
        let name = symbols.symbol(template).name.clone();
        let copy = symbols.add_symbol(Symbol { name, born: rest, origin, alias: Some(template) });
        binding.insert(template, copy);
    }
    for (x, shape) in of.changed.iter().zip(&of.shapes) {
        before.slots[x.0 as usize] = *binding.get(shape).unwrap_or(shape);
    }
    transitions.instances.push(Instance { summary, point: rest, target: None, binding });
    let symbol = time.as_ref().map(|time| time.0);
    transitions
        .tree
        .set(before.point, Step::Loop { time: symbol, summary, entry, round: start, rest });
    let method = walk.method;
    transitions.loops.insert(summary, Loop { command, method, instance, start, rest, time, outer });
    State { point: rest, slots: before.slots }
}

/// Has `run` execute a loop. If its `@weight` is assumed, only that is known afterwards.
pub fn by_weight<'p>(
    walk: &mut Walk<'_, 'p>,
    command: &'p Command,
    mut before: State,
    run: impl FnOnce(&mut Walk<'_, 'p>, State) -> Vec<State>,
) -> Vec<State> {
    let Some(index) = walk.weights.iter().position(|&chosen| std::ptr::eq(chosen, command)) else {
        return run(walk, before);
    };
    before.point = walk.tree().pass(before.point);
    let rule = walk.tree().child(before.point);
    let inner = walk.tree().child(rule);
    let ends = run(walk, State { point: inner, slots: before.slots.clone() });
    let changed = walk.changed(&[Task::Do(command)], false);
    let (summary, _, after) = summarise(walk, Role::Fixed, changed.clone(), &before, |_, _| None);
    ends.iter().for_each(|end| arrive(walk, summary, end));

    let told: Vec<Point> = changed.iter().map(|_| walk.tree().child(rule)).collect();
    let step =
        Step::ByWeight { index, told: changed.into_iter().zip(told.clone()).collect(), inner };
    walk.tree().set(rule, step);
    walk.tree().set(before.point, Step::Join { tasks: 1, summary, inner: rule, rest: after.point });
    walk.out.transitions.chosen_loops.push(ChosenLoop {
        index,
        summary,
        entry: before.slots,
        told,
    });
    vec![after]
}
