//! Calls: the contract of each method, and its use where the method is called.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::chain::{Chain, Source};
use super::plan::{
    Case, Contract, Definition, Fact, Instance, InstanceId, Point, Promise, Role, Step, Watch, Way,
    WayId,
};
use super::search::{Known, Search, deep};
use super::symbols::{Ghost, Origin, SymId};
use super::walk::{Path, Walk, tasks};
use crate::polynomial::Poly;
use crate::program::{Call, ClassId, Expr, MethodId, Receiver, SelectorId, VarId};
use crate::span::Span;

impl Search<'_> {
    /// The `add_contract` of `coq/Calls.v`.
    pub fn describe_add(&mut self) {
        let root = self.plan.child(Point::NOWHERE);
        let [own, other, sum] = ["self", "y", "sum"]
            .map(|name| self.plan.symbols.fresh(&name.into(), root, Origin::Free));
        let body = Poly::var(own) + Poly::var(other);
        let definition = self.plan.define(Definition {
            name: "theta_add".into(),
            about: "the sup-interpretation of the built-in add".into(),
            span: Span::default(),
            parameters: vec![other, own],
            body: body.clone(),
        });
        let summary = self.plan.summary(Role::Fixed, root);
        (self.plan.summaries[summary].unknowns, self.plan.summaries[summary].shapes) =
            (vec![sum], vec![sum, sum]);
        let promise = Promise {
            fact: Fact::Le(Poly::var(sum), body),
            proofs: vec![],
            definition: Some(definition),
        };
        self.plan.promise(summary, promise);
        let (inputs, outcomes) = (vec![own, other], vec![summary]);
        self.built_in = Some(Contract {
            root,
            end: root,
            inputs,
            watches: 0..0,
            outcomes,
            peak: None,
            pure: false,
        });
    }

    /// Has the peak cover each of a body's inputs.
    pub fn watch_inputs(&mut self, inputs: &[SymId], point: Point) {
        let watch =
            |&x: &SymId| Watch { point, chain: Chain::new(Poly::var(x)), kept: None, inside: None };
        self.plan.watches.extend(inputs.iter().map(watch));
    }

    /// Walks a method, whose callees have their contracts, and gives it its own.
    pub fn describe(&mut self, id: MethodId) {
        let method = self.program.method(id);
        let body = &method.body;
        let root = self.plan.child(Point::NOWHERE);
        let parameters =
            body.variables[body.attributes..][..body.parameters].iter().map(|x| x.name.as_str());
        let names = ["self"].into_iter().chain(parameters);
        let inputs: Vec<SymId> =
            names.map(|name| self.plan.symbols.fresh(&name.into(), root, Origin::Free)).collect();
        self.learn(
            inputs[0],
            Known { class: method.class, source: Source::Told(root), since: root },
        );
        let fields = self.plan.symbols.parts(inputs[0], body.attributes);
        let mut slots = [&fields, &inputs[1..]].concat();
        slots.resize(body.variables.len(), self.plan.symbols.eps());
        let first_watch = self.plan.watches.len();
        self.watch_inputs(&inputs, root);

        let start = Path { point: self.plan.pass(root), slots };
        let todo: Vec<_> = tasks(&body.commands).collect();
        let mut walk = Walk::new(self, Some(id));
        let reads_only = walk.changed(&todo, true).iter().all(|x| x.0 as usize >= body.attributes);
        let mut ends = vec![];
        for end in walk.block(&todo, start, Some(&method.returns)) {
            let now = &end.slots[..body.attributes];
            let receiver = if now == fields {
                inputs[0]
            } else {
                walk.search.plan.symbols.make(method.class, now.to_vec())
            };
            ends.push((end.point, [receiver, walk.evaluate(&method.returns, &end.slots)]));
        }
        // A theta without a proof is left out, so that nothing rests on it.
        let chosen =
            method.theta.as_ref().and_then(|it| self.chosen_outcome(id, it, &inputs, &ends));
        let pure = reads_only && chosen.is_none();
        let outcomes = match chosen {
            Some(outcome) => vec![outcome],
            None => ends
                .into_iter()
                .enumerate()
                .map(|(i, end)| self.outcome(Role::Outcome(id, i), root, end))
                .collect(),
        };
        let peak = self.peak(first_watch, self.method_scope(root));
        let peak = peak.inspect_err(|&blame| _ = self.peakless.insert(id, blame)).ok();
        let end = self.plan.child(root);
        self.plan.contracts.push(Contract {
            root,
            end,
            inputs,
            watches: first_watch..self.plan.watches.len(),
            outcomes,
            peak,
            pure,
        });
    }

    /// The outcome that says just how one path ends. Its bounds are added as callers ask for them.
    fn outcome(&mut self, role: Role, root: Point, (point, shapes): (Point, [SymId; 2])) -> usize {
        let summary = self.plan.summary(role, root);
        let symbols = &self.plan.symbols;
        let mut unknowns: Vec<SymId> =
            shapes.iter().flat_map(|&shape| symbols.ghosts_in(shape)).collect();
        unknowns.retain(|&ghost| symbols.ghost(ghost).born != root);
        unknowns.sort_unstable();
        unknowns.dedup();
        for place in self.learned_since(Point::NOWHERE, point).into_iter().rev() {
            let symbols = &self.plan.symbols;
            if symbols.ghost(place).born == root || unknowns.contains(&symbols.root(place)) {
                let known = self.class_of(place, point).expect("it was learned");
                let proofs = vec![Chain::citing(known.source)];
                self.plan.promise(
                    summary,
                    Promise { fact: Fact::Is(place, known.class), proofs, definition: None },
                );
            }
        }
        self.plan.add_end(summary, point, unknowns.iter().map(|&ghost| (ghost, ghost)).collect());
        (self.plan.summaries[summary].unknowns, self.plan.summaries[summary].shapes) =
            (unknowns, shapes.to_vec());
        summary
    }

    /// Whether a call always leaves its receiver as it was.
    pub fn is_pure(&self, call: &Call) -> bool {
        !call.builtin && call.targets.iter().all(|&id| self.contract(Some(id)).pure)
    }

    pub fn open_way(
        &mut self,
        method: Option<MethodId>,
        inputs: &[SymId],
        point: Point,
        aliased: bool,
    ) -> WayId {
        let binding =
            self.contract(method).inputs.iter().copied().zip(inputs.iter().copied()).collect();
        self.plan.ways.push(Way {
            method,
            point,
            binding,
            watches: vec![],
            cases: vec![],
            aliased,
        });
        self.plan.ways.len() - 1
    }

    /// Takes an outcome as true, under a way. `name` says what to call the ghosts of its two shapes.
    pub fn adopt(
        &mut self,
        way: WayId,
        summary: usize,
        names: [Option<&Rc<str>>; 2],
    ) -> InstanceId {
        let (point, instance) =
            (self.plan.child(self.plan.ways[way].point), self.plan.instances.len());
        let of = &self.plan.summaries[summary];
        let mut binding = FxHashMap::default();
        for &template in &of.unknowns {
            let given = of
                .shapes
                .iter()
                .zip(names)
                .find_map(|(&shape, name)| name.filter(|_| shape == template));
            let name = given.unwrap_or(&self.plan.symbols.ghost(template).name).clone();
            let alias = self.plan.ways[way].aliased.then_some(template);
            let origin = Origin::Unknown { instance, template };
            binding.insert(
                template,
                self.plan.symbols.add_ghost(Ghost { name, born: point, origin, alias }),
            );
        }
        self.plan.instances.push(Instance { summary, point, way: Some(way), binding });
        instance
    }

    /// Learns the classes that an instance promises. If one cannot be, its point is absurd.
    pub fn learn_promised(&mut self, instance: InstanceId) -> bool {
        let Instance { summary, point, .. } = self.plan.instances[instance];
        for i in 0..self.plan.summaries[summary].promises.len() {
            let Fact::Is(template, class) = self.plan.summaries[summary].promises[i].fact else {
                break;
            };
            let (place, source) = (self.bind(instance, template), Source::Promise(instance, i));
            match self.class_of(place, point) {
                None => self.learn(place, Known { class, source, since: point }),
                Some(known) if known.class == class => {}
                Some(known) => {
                    self.plan.site_mut(point).step = Step::Absurd(known.source, source);
                    return false;
                }
            }
        }
        true
    }

    /// An object of a summary, as an instance has it.
    pub fn bind(&mut self, instance: InstanceId, template: SymId) -> SymId {
        let Instance { binding, way, .. } = &self.plan.instances[instance];
        let outer = way.map(|way| &self.plan.ways[way].binding);
        self.plan
            .symbols
            .bind(template, &|ghost| binding.get(&ghost).or_else(|| outer?.get(&ghost)).copied())
    }

    /// A term of a summary, as an instance has it.
    pub fn instantiate(&mut self, instance: InstanceId, term: &Poly) -> Poly {
        if let Some(way) = self.plan.instances[instance].way {
            self.copy_names(way, term);
        }
        term.subst(|place| {
            let bound = self.bind(instance, place);
            self.plan.symbols.size(bound)
        })
    }

    /// A term over the inputs and names of a contract, as a way has it.
    pub fn along(&mut self, way: WayId, term: &Poly) -> Poly {
        self.copy_names(way, term);
        let binding = &self.plan.ways[way].binding;
        self.plan.symbols.instance(term, &|ghost| binding.get(&ghost).copied())
    }

    /// Gives the way its own ghost for each name of the contract that the term mentions.
    fn copy_names(&mut self, way: WayId, term: &Poly) {
        for name in term.vars() {
            let Way { point, aliased, ref binding, .. } = self.plan.ways[way];
            let Some(term) = self
                .plan
                .symbols
                .definition(name)
                .filter(|_| !binding.contains_key(&name))
                .cloned()
            else {
                continue;
            };
            let term = deep(|| self.along(way, &term));
            let origin = Origin::Name { shown: term.clone(), term };
            let copy = Ghost {
                born: point,
                origin,
                alias: aliased.then_some(name),
                ..self.plan.symbols.ghost(name).clone()
            };
            let copy = self.plan.symbols.add_ghost(copy);
            self.plan.ways[way].binding.insert(name, copy);
        }
    }
}

impl Walk<'_, '_> {
    /// The methods that `candidates` in `coq/Calls.v` lists; `None` is the built-in `add`.
    fn candidates(&self, call: &Call, class: Option<ClassId>) -> Vec<Option<MethodId>> {
        let program = self.search.program;
        let may = |c: ClassId| {
            class.is_none_or(|known| known == c)
                && call.only.as_ref().is_none_or(|only| only.contains(&c))
        };
        let own: Vec<MethodId> =
            call.targets.iter().copied().filter(|&id| may(program.method(id).class)).collect();
        let served: FxHashSet<ClassId> = own.iter().map(|&id| program.method(id).class).collect();
        let built_in = call.selector == SelectorId::ADD
            && ClassId::NUMERALS.iter().any(|c| may(*c) && !served.contains(c));
        own.into_iter().map(Some).chain(built_in.then_some(None)).collect()
    }

    pub fn call(&mut self, call: &Call, path: Path) -> Vec<Path> {
        let holders = self.body.holders(call.receiver);
        let fields: Vec<SymId> = holders.iter().map(|x| path.slots[x.0 as usize]).collect();
        let mut inputs = vec![match (call.receiver, self.method) {
            (Receiver::This, Some(id)) => {
                self.search.plan.symbols.make(self.search.program.method(id).class, fields)
            }
            _ => fields[0],
        }];
        let mut held = holders.clone();
        for argument in &call.arguments {
            inputs.push(self.evaluate(argument, &path.slots));
            held.extend(if let Expr::Var(x) = argument { Some(*x) } else { None });
        }
        let known = self.search.class_of(inputs[0], path.point);
        let candidates = self.candidates(call, known.as_ref().map(|known| known.class));
        let (from, mut path) = (path.point, path);
        let (mut ways, mut paths) = (vec![], vec![]);
        for method in candidates {
            path.point = self.search.plan.child(from);
            if let (Some(id), None) = (method, &known) {
                let class = self.search.program.method(id).class;
                self.search.learn(
                    inputs[0],
                    Known { class, source: Source::Told(from), since: path.point },
                );
            }
            let way = self.search.open_way(method, &inputs, path.point, false);
            ways.push(way);
            for case in
                self.search.contract(method).peak.clone().map(|peak| peak.cases).unwrap_or_default()
            {
                let size = self.search.along(way, &case);
                let watch = self.watch(size, &held, &path);
                self.search.plan.ways[way].watches.push(watch);
            }
            if let Some(&blame) = method.and_then(|id| self.search.peakless.get(&id)) {
                self.search.unwatched.get_or_insert(blame);
            }
            for summary in self.search.contract(method).outcomes.clone() {
                paths.extend(self.returned(call, way, summary, &held, path.slots.clone()));
            }
        }
        self.search.plan.site_mut(from).step =
            Step::Dispatch { known: known.map(|known| known.source), ways };
        paths
    }

    /// The path on which the call ends in this outcome, if it can.
    fn returned(
        &mut self,
        call: &Call,
        way: WayId,
        summary: usize,
        held: &[VarId],
        slots: Vec<SymId>,
    ) -> Option<Path> {
        let own = if let Receiver::Var(x) = call.receiver { Some(x) } else { None };
        let names = [own, call.result].map(|x| x.map(|x| self.name(x).clone()));
        let instance = self.search.adopt(way, summary, [names[0].as_ref(), names[1].as_ref()]);
        let mut path = Path { point: self.search.plan.instances[instance].point, slots };
        if !self.search.learn_promised(instance) {
            self.search.plan.ways[way].cases.push(Case { instance, watches: vec![] });
            return None;
        }
        let [receiver, result] = [0, 1]
            .map(|i| self.search.bind(instance, self.search.plan.summaries[summary].shapes[i]));
        let stored = [receiver].into_iter().chain(call.result.map(|_| result));
        let watches = stored
            .map(|value| self.watch(self.search.plan.symbols.size(value), held, &path))
            .collect();
        self.search.plan.ways[way].cases.push(Case { instance, watches });

        let values = match own {
            Some(_) => vec![receiver],
            None => self.search.plan.symbols.parts(receiver, self.body.attributes),
        };
        let mut changed = vec![];
        for (x, value) in self
            .body
            .holders(call.receiver)
            .into_iter()
            .zip(values)
            .chain(call.result.map(|x| (x, result)))
        {
            if std::mem::replace(&mut path.slots[x.0 as usize], value) != value {
                changed.push(x);
            }
        }
        changed.sort_unstable();
        Some(self.lighten(changed, path))
    }
}
