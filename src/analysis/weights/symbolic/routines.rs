//! Whole routines: the built-ins, each method, and `main`.

use std::rc::Rc;

use super::block::block;
use super::calls::{adopt, open_target};
use super::execution::{Assumed, Execution};
use super::walk::{Walk, tasks};
use crate::analysis::weights::budget::Budget;
use crate::analysis::weights::facts::{Agreed, Facts, Known};
use crate::analysis::weights::transition::{
    Interface, Origin, Point, Probe, Role, Routine, Source, State, Stored, SummaryId, SymId,
    Symbol, Symbols, Transitions,
};
use crate::arithmetic::polynomial::Poly;
use crate::language::program::{Builtin, MethodId, Program, SelectorId, Usage};

/// Executes what `main` uses, then `main`, and then the rest, which so has no say in its proof.
pub fn execute<'p>(program: &'p Program, usage: &Usage, assumed: &Assumed<'p>) -> Execution<'p> {
    let (symbols, transitions) = (Symbols::new(program), Transitions::default());
    let mut out = Execution { program, symbols, transitions, facts: Facts::default() };
    Builtin::all().for_each(|(selector, row)| builtin(&mut out, selector, row));
    let mut budget = Budget::new(program, &usage.used);
    let methods = |out: &mut Execution<'p>, ids: &[MethodId], thorough: bool| {
        ids.iter().for_each(|id| method(out, *id, assumed.thetas.contains(id), thorough));
    };
    methods(&mut out, &usage.used, budget.is_thorough());
    main(&mut out, assumed, budget.is_thorough());
    budget.renew(program, &usage.unused);
    methods(&mut out, &usage.unused, budget.is_thorough());
    out
}

fn free<'a>(
    out: &mut Execution,
    names: impl IntoIterator<Item = &'a str>,
    at: Point,
) -> Vec<SymId> {
    names.into_iter().map(|name| out.symbols.fresh(&name.into(), at, Origin::Free)).collect()
}

/// An outcome of which only given postconditions are known. Its last unknown is the result.
fn fixed_outcome(out: &mut Execution, names: &[&str], root: Point) -> SummaryId {
    let (summary, unknowns) =
        (out.transitions.summary(Role::Fixed, root), free(out, names.to_vec(), root));
    let of = &mut out.transitions.summaries[summary];
    (of.shapes, of.unknowns) = (vec![unknowns[0], unknowns[names.len() - 1]], unknowns);
    summary
}

fn builtin(out: &mut Execution, selector: SelectorId, row: &Builtin) {
    let root = out.transitions.tree.child(Point::NOWHERE);
    let inputs = free(out, ["self"].into_iter().chain(row.parameters.iter().copied()), root);
    let (outcomes, none) =
        (vec![fixed_outcome(out, &[row.result], root)], out.transitions.stores.next_idx());
    let interface =
        Interface { root, end: root, inputs, stores: none..none, outcomes, pure: false };
    out.transitions.interfaces.insert(Routine::Builtin(selector), interface);
}

/// The state in which a body starts, with `first` in its first variables.
fn start(walk: &mut Walk, root: Point, inputs: &[SymId], mut first: Vec<SymId>) -> State {
    for &input in inputs {
        walk.store(root, Stored::Object(input), Rc::default());
    }
    first.resize(walk.body.variables.len(), walk.out.symbols.eps());
    State { point: walk.tree().pass(root), slots: first }
}

fn method(out: &mut Execution, id: MethodId, by_theta: bool, thorough: bool) {
    let method = out.program.method(id);
    let (body, root) = (&method.body, out.transitions.tree.child(Point::NOWHERE));
    let parameters = body.variables[body.attributes..][..body.parameters].iter();
    let inputs = free(out, ["self"].into_iter().chain(parameters.map(|x| &*x.name)), root);
    out.facts
        .learn(inputs[0], Known { class: method.class, source: Source::Told(root), since: root });
    let (fields, first) =
        (out.symbols.parts(inputs[0], body.attributes), out.transitions.stores.next_idx());

    let (mut walk, todo) =
        (Walk::new(out, Some(id), thorough), Vec::from_iter(tasks(&body.commands)));
    let state = start(&mut walk, root, &inputs, [&fields, &inputs[1..]].concat());
    let pure =
        !by_theta && walk.changed(&todo, true).iter().all(|x| x.0 as usize >= body.attributes);
    let mut ends = vec![];
    for end in block(&mut walk, &todo, state, Some(&method.returns)) {
        let receiver = match &end.slots[..body.attributes] {
            now if now == fields => inputs[0],
            now => walk.out.symbols.make(method.class, now.to_vec()),
        };
        ends.push((end.point, [receiver, walk.evaluate(&method.returns, &end.slots)]));
    }
    let outcomes = if by_theta {
        let summary = fixed_outcome(out, &["receiver", "result"], root);
        for (point, shapes) in ends {
            let updates = out.transitions.summaries[summary].unknowns.iter().copied().zip(shapes);
            out.transitions.add_end(summary, point, updates.collect());
        }
        vec![summary]
    } else {
        let numbered = ends.into_iter().enumerate();
        numbered.map(|(i, end)| outcome(out, Role::Outcome(id, i), root, end)).collect()
    };
    let (end, stores) =
        (out.transitions.tree.child(root), first..out.transitions.stores.next_idx());
    let interface = Interface { root, end, inputs, stores, outcomes, pure };
    out.transitions.interfaces.insert(Routine::Method(id), interface);
    probe(out, id);
}

/// The outcome that says just how one path ends.
fn outcome(
    out: &mut Execution,
    role: Role,
    root: Point,
    (point, shapes): (Point, [SymId; 2]),
) -> SummaryId {
    let (summary, symbols) = (out.transitions.summary(role, root), &out.symbols);
    let mut unknowns: Vec<SymId> = shapes.iter().flat_map(|&it| symbols.symbols_in(it)).collect();
    unknowns.retain(|&symbol| symbols.symbol(symbol).born != root);
    unknowns.sort_unstable();
    unknowns.dedup();
    for path in out.learned_since(Point::NOWHERE, point).into_iter().rev() {
        if symbols.symbol(path).born == root || unknowns.contains(&symbols.root(path)) {
            let Known { class, source, .. } = out.class_of(path, point).expect("it was learned");
            out.facts.agree(summary, Agreed { path, class, sources: vec![source] });
        }
    }
    out.transitions.add_end(summary, point, unknowns.iter().map(|&it| (it, it)).collect());
    let of = &mut out.transitions.summaries[summary];
    (of.unknowns, of.shapes) = (unknowns, shapes.to_vec());
    summary
}

fn probe(out: &mut Execution, id: MethodId) {
    let root = out.transitions.tree.child(Point::NOWHERE);
    let copy = |&input: &SymId| {
        let copy = Symbol { born: root, alias: Some(input), ..out.symbols.symbol(input).clone() };
        out.symbols.add_symbol(copy)
    };
    let inputs: Vec<SymId> = out.transitions.method(id).inputs.iter().map(copy).collect();
    let (target, mut instances) = (open_target(out, Routine::Method(id), &inputs, root), vec![]);
    for outcome in out.transitions.method(id).outcomes.clone() {
        let instance = adopt(out, target, outcome, &[]);
        out.enter(instance);
        instances.push(instance);
    }
    out.transitions.probes.insert(id, Probe { root, inputs, instances });
}

fn main<'p>(out: &mut Execution<'p>, assumed: &Assumed<'p>, thorough: bool) {
    let (program, root) = (out.program, out.transitions.tree.child(Point::NOWHERE));
    let names = || program.attributes().iter().map(|x| x.name.as_str());
    let (sizes, first) = (free(out, names(), root), out.transitions.stores.next_idx());
    let largest = program.constants().into_iter().map(|(_, alpha)| alpha).max();
    let input = |(name, &size): (&str, &SymId)| {
        let scaled =
            largest.iter().fold(Poly::var(size), |it, alpha| Poly::constant(alpha.clone()) * it);
        out.symbols.fresh(&name.into(), root, Origin::Input(scaled))
    };
    let inputs: Vec<SymId> = names().zip(&sizes).map(input).collect();

    let mut walk = Walk::new(out, None, thorough);
    walk.weights = &assumed.weights;
    let state = start(&mut walk, root, &inputs, inputs.clone());
    let exit = block(&mut walk, &Vec::from_iter(tasks(&program.main.commands)), state, None).pop();
    let (end, stores) =
        (out.transitions.tree.child(root), first..out.transitions.stores.next_idx());
    let interface = Interface { root, end, inputs, stores, outcomes: vec![], pure: false };
    out.transitions.interfaces.insert(Routine::Main, interface);
    (out.transitions.sizes, out.transitions.exit) = (sizes, exit);
}
