//! A call: the routines that it may dispatch to, and a path for each of their outcomes.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::execution::Execution;
use super::joins::lighten;
use super::walk::{Walk, holding};
use crate::analysis::weights::facts::Known;
use crate::analysis::weights::transition::{
    Case, Instance, InstanceId, Origin, Point, Routine, Source, State, Step, Stored, SummaryId,
    SymId, Symbol, Target, TargetId,
};
use crate::language::program::{Builtin, Call, ClassId, Expr, MethodId, Program, Receiver, VarId};

pub fn call(walk: &mut Walk, call: &Call, state: State) -> Vec<State> {
    let (program, from) = (walk.out.program, state.point);
    let mut held = walk.body.holders(call.receiver);
    let fields: Vec<SymId> = held.iter().map(|x| state.slots[x.0 as usize]).collect();
    let mut inputs = vec![match (call.receiver, walk.method) {
        (Receiver::This, Some(id)) => walk.out.symbols.make(program.method(id).class, fields),
        _ => fields[0],
    }];
    for argument in &call.arguments {
        inputs.push(walk.evaluate(argument, &state.slots));
        held.extend(if let Expr::Var(x) = argument { Some(*x) } else { None });
    }
    let (known, held) = (walk.out.class_of(inputs[0], from), holding(held, &state));
    let (mut targets, mut states) = (vec![], vec![]);
    for callee in candidates(program, call, known.as_ref().map(|known| known.class)) {
        let point = walk.tree().child(from);
        if let (Routine::Method(id), None) = (callee, &known) {
            let (class, source) = (program.method(id).class, Source::Told(from));
            walk.out.facts.note_usual(program, &walk.out.symbols, inputs[0], class);
            walk.out.facts.learn(inputs[0], Known { class, source, since: point });
        }
        let target = open_target(walk.out, callee, &inputs, point);
        let during = walk.store(point, Stored::ByCallee(target), held.clone());
        walk.out.transitions.targets[target].during = Some(during);
        targets.push(target);
        for outcome in walk.out.transitions.interfaces[&callee].outcomes.clone() {
            states.extend(returned(walk, call, (target, outcome), &held, &state.slots));
        }
    }
    // The checker takes them in the order of the program, the built-in last.
    targets.sort_by_key(|&target| walk.out.transitions.targets[target].callee);
    walk.tree().set(from, Step::Dispatch { known: known.map(|known| known.source), targets });
    states
}

/// The routines that the checker expects of a call whose receiver has this class, or any.
fn candidates(program: &Program, call: &Call, class: Option<ClassId>) -> Vec<Routine> {
    let may = |c: ClassId| {
        class.is_none_or(|known| known == c)
            && call.only.as_ref().is_none_or(|only| only.contains(&c))
    };
    let mut own: Vec<MethodId> =
        call.targets.iter().copied().filter(|&id| may(program.method(id).class)).collect();
    // The numbers of methods depend on unused ones too, and those of classes do not.
    own.sort_by_key(|&id| program.method(id).class);
    let served: FxHashSet<ClassId> = own.iter().map(|&id| program.method(id).class).collect();
    let builtin = Builtin::of(call.selector)
        .filter(|row| row.classes.iter().any(|c| may(*c) && !served.contains(c)))
        .map(|_| Routine::Builtin(call.selector));
    own.into_iter().map(Routine::Method).chain(builtin).collect()
}

pub fn open_target(
    out: &mut Execution,
    callee: Routine,
    inputs: &[SymId],
    point: Point,
) -> TargetId {
    let own = out.transitions.interfaces[&callee].inputs.iter().copied();
    let binding = own.zip(inputs.iter().copied()).collect();
    out.transitions.targets.push(Target { callee, point, binding, during: None, cases: vec![] })
}

/// Takes an outcome as true, under a target. `names` are for the symbols of its two shapes.
pub fn adopt(
    out: &mut Execution,
    target: TargetId,
    summary: SummaryId,
    names: &[Option<Rc<str>>],
) -> InstanceId {
    let Execution { symbols, transitions, .. } = out;
    let Target { point, during, .. } = transitions.targets[target];
    let (point, instance) = (transitions.tree.child(point), transitions.instances.next_idx());
    let (of, mut binding) = (&transitions.summaries[summary], FxHashMap::default());
    for &template in &of.unknowns {
        let mut named = of.shapes.iter().zip(names).filter(|(shape, _)| **shape == template);
        let name = named.find_map(|(_, name)| name.clone());
        let name = name.unwrap_or_else(|| symbols.symbol(template).name.clone());
        // In Coq, the symbols of a probe keep the numbers of the method's own.
        let alias = during.is_none().then_some(template);
        let origin = Origin::Unknown { instance, template };
        binding.insert(template, symbols.add_symbol(Symbol { name, born: point, origin, alias }));
    }
    transitions.instances.push(Instance { summary, point, target: Some(target), binding })
}

/// The state in which the call ends in this outcome, if it can.
fn returned(
    walk: &mut Walk,
    call: &Call,
    (target, outcome): (TargetId, SummaryId),
    held: &Rc<[(VarId, SymId)]>,
    slots: &[SymId],
) -> Option<State> {
    let own = if let Receiver::Var(x) = call.receiver { Some(x) } else { None };
    let names = [own, call.result].map(|x| x.map(|x| walk.name(x)));
    let instance = adopt(walk.out, target, outcome, &names);
    if !walk.out.enter(instance) {
        walk.out.transitions.targets[target].cases.push(Case { instance, stores: vec![] });
        return None;
    }
    let point = walk.out.transitions.instances[instance].point;
    let [receiver, result] =
        [0, 1].map(|i| walk.out.bind(instance, walk.out.transitions.summaries[outcome].shapes[i]));
    let stored = [receiver].into_iter().chain(call.result.map(|_| result));
    let stores = stored.map(|it| walk.store(point, Stored::Object(it), held.clone())).collect();
    walk.out.transitions.targets[target].cases.push(Case { instance, stores });

    let values = match own {
        Some(_) => vec![receiver],
        None => walk.out.symbols.parts(receiver, walk.body.attributes),
    };
    let (mut slots, mut changed) = (slots.to_vec(), vec![]);
    let updates = walk.body.holders(call.receiver).into_iter().zip(values);
    for (x, value) in updates.chain(call.result.map(|x| (x, result))) {
        if std::mem::replace(&mut slots[x.0 as usize], value) != value {
            changed.push(x);
        }
    }
    changed.sort_unstable();
    Some(lighten(walk, changed, State { point, slots }))
}
