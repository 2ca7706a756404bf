//! Loops with a `@weight`: the paper's criterion bounds what they change.

use super::chain::{Bound, Chain, Source};
use super::plan::{Fact, Point, Promise, Role, Step};
use super::walk::{Path, Task, Walk};
use crate::diagnostic::Diagnostic;
use crate::paper::{self, Interpretation, Weighed};
use crate::polynomial::Poly;
use crate::program::{Command, Program};

/// The loops whose chosen weight holds, and why the others fail.
pub fn check<'p>(
    program: &'p Program,
    theta: &Interpretation,
) -> (Vec<Weighed<'p>>, Vec<Diagnostic>) {
    let (mut loops, mut failures) = (vec![], vec![]);
    for (index, command) in paper::outermost(&program.main.commands).into_iter().enumerate() {
        if paper::chosen_weight(command).is_some() {
            match paper::command_bound(program, theta, index, command) {
                Ok(weighed) => loops.push(weighed),
                Err(more) => failures.extend(more),
            }
        }
    }
    (loops, failures)
}

impl<'p> Walk<'_, 'p> {
    /// Has `walk` go through a loop. If it has a chosen weight, only that is known afterwards.
    pub fn by_weight(
        &mut self,
        command: &'p Command,
        mut before: Path,
        walk: impl FnOnce(&mut Self, Path) -> Vec<Path>,
    ) -> Vec<Path> {
        let chosen = |weighed: &Weighed| std::ptr::eq(weighed.outermost.command, command);
        let Some(index) = self.search.weighed.iter().position(chosen) else {
            return walk(self, before);
        };
        let plan = &mut self.search.plan;
        before.point = plan.pass(before.point);
        let rule = plan.child(before.point);
        let inner = plan.child(rule);
        let ends = walk(self, Path { point: inner, slots: before.slots.clone() });
        let changed = self.changed(&[Task::Do(command)], false);
        let (summary, after) = self.summarise(Role::Fixed, changed.clone(), &before, |_, _| None);
        ends.iter().for_each(|end| self.meet(summary, end));

        let bound = self.search.weighed[index].bound();
        let plan = &mut self.search.plan;
        let top = bound.subst(|y| plan.symbols.size(before.slots[y as usize]));
        let told: Vec<(_, Point)> = changed.into_iter().map(|x| (x, plan.child(rule))).collect();
        for &(x, point) in &told {
            let proof = |end: &Path| {
                let left = plan.symbols.size(end.slots[x.0 as usize]);
                let (source, since) = (Source::Told(point), end.point);
                Chain::of(Bound { source, left, right: top.clone(), since })
            };
            let proofs = ends.iter().map(proof).collect();
            let fact = Fact::Le(Poly::var(after.slots[x.0 as usize]), top.clone());
            plan.promise(summary, Promise { fact, proofs, definition: None });
        }
        plan.site_mut(rule).step = Step::ByWeight { index, told, inner };
        plan.site_mut(before.point).step =
            Step::Join { tasks: 1, summary, inner: rule, rest: after.point };
        vec![after]
    }
}
