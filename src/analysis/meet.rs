//! Where the paths of a walk meet: after branches, and at the head of a loop.

use super::chain::Chain;
use super::plan::End;
use super::plan::{Fact, Instance, Promise, Role, Step, SummaryId};
use super::rounds::Rounds;
use super::search::Search;
use super::symbols::{Ghost, Origin, SymId};
use super::walk::{Path, Task, Walk};
use crate::program::{ClassId, Command, VarId};
use rustc_hash::FxHashMap;

impl<'p> Walk<'_, 'p> {
    /// A summary in which each of the `changed` variables holds its `shape`, or else a new ghost.
    pub fn summarise(
        &mut self,
        role: Role,
        changed: Vec<VarId>,
        before: &Path,
        shape: impl Fn(&Search, VarId) -> Option<SymId>,
    ) -> (SummaryId, Path) {
        let summary = self.search.plan.summary(role, before.point);
        let mut path =
            Path { point: self.search.plan.child(before.point), slots: before.slots.clone() };
        let instance = self.search.plan.instances.len();
        self.search.plan.instances.push(Instance {
            summary,
            point: path.point,
            way: None,
            binding: FxHashMap::default(),
        });
        for &x in &changed {
            let kept = shape(self.search, x);
            let plan = &mut self.search.plan;
            path.slots[x.0 as usize] = kept.unwrap_or_else(|| {
                let origin = Origin::Unknown { instance, template: plan.symbols.next() };
                let ghost = plan.symbols.fresh(&self.names[x.0 as usize], path.point, origin);
                plan.summaries[summary].unknowns.push(ghost);
                ghost
            });
            plan.summaries[summary].shapes.push(path.slots[x.0 as usize]);
        }
        self.search.plan.summaries[summary].changed = changed;
        (summary, path)
    }

    pub fn meet(&mut self, summary: SummaryId, end: &Path) {
        let plan = &mut self.search.plan;
        let of = &plan.summaries[summary];
        let unknown = |shape: &SymId| of.unknowns.binary_search(shape).is_ok();
        let held = of.shapes.iter().zip(&of.changed).filter(|(shape, _)| unknown(shape));
        let witnesses = held.map(|(shape, x)| (*shape, end.slots[x.0 as usize])).collect();
        plan.add_end(summary, end.point, witnesses);
    }

    /// Makes the paths that left `before` meet, `tasks` tasks later.
    pub fn join(&mut self, before: Path, tasks: usize, changed: Vec<VarId>, ends: &[Path]) -> Path {
        let Step::Pass(inner) = self.search.plan.site(before.point).step else {
            unreachable!("a fork is passed to")
        };
        let outer = |search: &Search, sym| {
            let symbols = &search.plan.symbols;
            symbols
                .ghosts_in(sym)
                .into_iter()
                .all(|ghost| symbols.ghost(ghost).born.depth <= before.point.depth)
        };
        let (summary, path) = self.summarise(Role::Join, changed, &before, |search, x| {
            let first = ends[0].slots[x.0 as usize];
            let same = tasks > 0 && ends.iter().all(|end| end.slots[x.0 as usize] == first);
            (same && outer(search, first)).then_some(first)
        });
        ends.iter().for_each(|end| self.meet(summary, end));
        self.search.plan.site_mut(before.point).step =
            Step::Join { tasks, summary, inner, rest: path.point };

        // Keep the classes that all paths agree on.
        let mut places = self.search.learned_since(before.point, ends[0].point);
        places.retain(|&place| outer(self.search, place));
        places.extend(&self.search.plan.summaries[summary].unknowns);
        for place in places {
            let known = |end: &End| {
                self.search.class_of(*end.witnesses.get(&place).unwrap_or(&place), end.point)
            };
            let known: Option<Vec<_>> =
                self.search.plan.summaries[summary].ends.iter().map(known).collect();
            if let Some(known) =
                known.filter(|known| known.iter().all(|each| each.class == known[0].class))
            {
                let fact = Fact::Is(place, known[0].class);
                let proofs = known.into_iter().map(|each| Chain::citing(each.source)).collect();
                self.search.plan.promise(summary, Promise { fact, proofs, definition: None });
            }
        }
        self.search.learn_promised(self.search.plan.instances.len() - 1);
        path
    }

    /// Walks one round of a loop, and gives the path on which no round is left to run.
    pub fn repeat(
        &mut self,
        command: &'p Command,
        counter: Option<VarId>,
        round: &[Task<'p>],
        mut before: Path,
    ) -> Path {
        before.point = self.search.plan.pass(before.point);
        let (changed, really) = (self.changed(round, false), self.changed(round, true));
        let (summary, mut head) = self.summarise(Role::Loop, changed, &before, |_, x| {
            really.binary_search(&x).is_err().then(|| before.slots[x.0 as usize])
        });
        let plan = &mut self.search.plan;
        let (instance, start, entry) =
            (plan.instances.len() - 1, head.point, plan.child(before.point));
        let time = counter.map(|x| {
            let time = plan.symbols.fresh(&"T".into(), start, Origin::Free);
            let later = plan.symbols.make(ClassId::EPS, vec![time]);
            plan.instances[instance].binding.insert(time, later);
            (time, plan.symbols.size(before.slots[x.0 as usize]))
        });
        self.meet(summary, &Path { point: entry, slots: before.slots.clone() });

        let outer = self.inside.replace(summary);
        head.point = self.search.plan.pass(start);
        self.block(round, head, None).iter().for_each(|end| self.meet(summary, end));
        self.inside = outer;

        let plan = &mut self.search.plan;
        let rest = plan.child(before.point);
        let mut binding = FxHashMap::default();
        for template in plan.summaries[summary].unknowns.clone() {
            let origin = Origin::Unknown { instance: plan.instances.len(), template };
            let name = plan.symbols.ghost(template).name.clone();
            binding.insert(
                template,
                plan.symbols.add_ghost(Ghost { name, born: rest, origin, alias: Some(template) }),
            );
        }
        let of = &plan.summaries[summary];
        for (x, shape) in of.changed.iter().zip(&of.shapes) {
            before.slots[x.0 as usize] = *binding.get(shape).unwrap_or(shape);
        }
        plan.instances.push(Instance { summary, point: rest, way: None, binding });
        let ghost = time.as_ref().map(|time| time.0);
        plan.site_mut(before.point).step =
            Step::Loop { time: ghost, summary, entry, round: start, rest };
        let rounds = Rounds::new(command, self.method, instance, (start, rest), time, outer);
        self.search.loops.insert(summary, rounds);
        Path { point: rest, slots: before.slots }
    }
}
