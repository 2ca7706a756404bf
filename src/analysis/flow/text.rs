//! A text form of transition systems, in which the tests of each technique are written.
//!
//! ```text
//! inputs n
//! variables i
//! start -> head
//! head -> head: i < n, i := i + 1
//! head -> end: i >= n
//! ```
//!
//! Inputs never change, and variables start at 0. The tests and assignments of an edge all read the
//! old values. Each edge takes one unit of time, unless it leaves `start` or leads to `end`.

use std::collections::BTreeMap;

use super::attempt::Attempt;
use super::bounds::BoundTable;
use super::goal::Goal;
use super::ids::{CutId, LocationId};
use super::invariants::infer;
use super::logic::{Fact, Form, Measure, PathCondition, Sym};
use super::measures::Model;
use super::proof::audit;
use super::symbolic::paths::{CutPoint, CutPoints, Ending, Exit, Segment};
use super::symbolic::{FrameLayout, Layout, SymbolicState};
use super::symbolic::{Role, Stop};
use super::system::{Graph, TransitionSystem};
use crate::analysis::answer::Bounds;
use crate::arithmetic::linear::Meter;
use crate::language::program::{CommandId, Program, VarId, from_text};

pub struct Text<'t> {
    /// It only declares the names.
    program: Program,
    /// `start` comes first.
    locations: Vec<&'t str>,
    /// Each with its source, its target, and its tests and assignments.
    edges: Vec<[&'t str; 3]>,
}

/// More fuel than any of the tests needs.
pub const PLENTY: u64 = 10_000_000;

/// The plain graph of a model, with its invariants.
pub fn with_invariants(model: &Model) -> Graph {
    let mut graph = Graph::of(model);
    infer(model, &mut graph, true, &model.meter.fuel(PLENTY)).unwrap();
    graph
}

impl<'t> Text<'t> {
    pub fn new(text: &'t str) -> Self {
        let mut lines = text.lines().map(str::trim);
        let [inputs, variables] =
            ["inputs", "variables"].map(|word| lines.next().unwrap().strip_prefix(word).unwrap());
        let program = from_text(&format!("Class main {{ var {inputs}; output {variables}; }}"));
        let (mut locations, mut edges) = (vec!["start"], vec![]);
        for line in lines {
            let (ends, effects) = line.split_once(": ").unwrap_or((line, ""));
            let (from, to) = ends.split_once(" -> ").unwrap();
            locations.extend((to != "end" && !locations.contains(&to)).then_some(to));
            edges.push([from, to, effects]);
        }
        Text { program: program.unwrap(), locations, edges }
    }

    fn cut(&self, name: &str) -> CutId {
        CutId::new(self.locations.iter().position(|it| *it == name).unwrap())
    }

    /// The location in `graph` for this name, if a run can come there.
    pub fn location(&self, graph: &Graph, name: &str) -> Option<LocationId> {
        graph.locations.position(|location| location.cut == self.cut(name))
    }

    fn symbol(&self, x: VarId) -> Sym {
        x.0.checked_sub(self.program.inputs().len() as u32)
            .map_or(Sym::Input(x), |k| Sym::Slot(k + 1))
    }

    /// Such as `n - 2*i + 1`, with a space around each sign.
    pub fn form(&self, text: &str) -> Form {
        let factor = |word: &str| match self.program.attribute(word) {
            Some(x) => Form::of(self.symbol(x), Measure::Val),
            None => Form::constant(word.parse::<i32>().unwrap()),
        };
        let term = |term: &str| term.split('*').map(factor).fold(Form::constant(1), |a, b| &a * &b);
        Form::sum(text.replace(" - ", " + -1*").split(" + ").map(term))
    }

    fn exit(
        &self,
        [from, to, effects]: [&str; 3],
        mut known: PathCondition,
        mut held: Vec<Sym>,
    ) -> Exit {
        for (effect, step) in effects.split_terminator(", ").zip(1..) {
            let [left, sign, right] = Vec::from_iter(effect.splitn(3, ' '))[..] else {
                panic!("{effect}")
            };
            let [old, new] = [left, right].map(|side| self.form(side));
            known = known.with(match sign {
                "<" => Fact::Nonneg(old.below(&new)),
                ">" => Fact::Nonneg(new.below(&old)),
                "<=" => Fact::Nonneg(&new - &old),
                ">=" => Fact::Nonneg(&old - &new),
                ":=" => {
                    held[self.program.attribute(left).unwrap().0 as usize] = Sym::Fresh(step, 0);
                    Fact::Integer(Sym::Fresh(step, 0), new)
                }
                _ => panic!("{effect}"),
            });
        }
        let (ending, passed) = match to {
            "end" => (Ending::Ended, held),
            _ => (Ending::Arrived(self.cut(to)), held.split_off(self.program.inputs().len())),
        };
        let ticks = u32::from(from != "start" && to != "end");
        Exit {
            ending,
            known,
            passed,
            cost: ticks,
            ticks,
            charge: Form::ZERO,
            clock: 1,
            trace: Default::default(),
        }
    }

    fn cut_point(&self, name: &str) -> CutPoint<'_> {
        let held = |x| Some(self.symbol(x)).filter(|it| it.is_global() || name != "start");
        let all = (0..self.program.main.attributes as u32).map(VarId);
        let variables = Vec::from_iter(all.map(|x| (x, held(x).unwrap_or(Sym::Zero))));
        let held = Vec::from_iter(variables.iter().map(|it| it.1));
        let numbers = held.iter().filter(|&&sym| sym != Sym::Zero);
        let layout = Layout {
            facts: numbers.map(|&sym| Fact::Integer(sym, Form::of(sym, Measure::Val))).collect(),
            slots: held.iter().filter(|sym| !sym.is_global()).count() as u32,
            frames: vec![FrameLayout { method: None, variables, stack: vec![] }],
        };
        let opening = layout.opening(&SymbolicState::entry(&self.program));
        let mut segments = vec![Segment { known: opening.known.clone(), ..Segment::default() }];
        for (&edge, number) in self.edges.iter().filter(|edge| edge[0] == name).zip(1..) {
            let exit = self.exit(edge, opening.known.clone(), held.clone());
            segments[0].branches.push(number);
            segments.push(Segment {
                known: exit.known.clone(),
                exits: vec![exit],
                ..Segment::default()
            });
        }
        let place = (
            vec![CommandId(self.cut(name).raw())],
            if name == "start" { Stop::Command } else { Stop::Head },
        );
        CutPoint {
            bands: vec![],
            place,
            within: None,
            role: Role::Ordinary,
            layout,
            opening,
            segments,
            longest: 1,
            choices: BTreeMap::new(),
        }
    }

    pub fn with_model<T>(&self, ask: impl FnOnce(&Model) -> T) -> T {
        let cuts = CutPoints::from_iter(self.locations.iter().map(|name| self.cut_point(name)));
        ask(&Model::new(&self.program, &cuts, vec![], &Meter::default()))
    }

    /// The bound that has a proof in this graph, of `time` or of a variable at the end.
    pub fn bound_in(&self, model: &Model, graph: Graph, subject: &str) -> Option<String> {
        let goal =
            self.program.attribute(subject).map_or(Goal::Time, |x| Goal::Final(x.0 as usize));
        let system = TransitionSystem::new(model, graph);
        let table = BoundTable::new(model, &system, model.meter.fuel(PLENTY));
        let proof = audit(&mut Attempt::new(table, Goal::sizes(&self.program))).unwrap();
        Some(Bounds::default().show(&self.program, proof.bound(goal)?))
    }

    /// The same in the plain graph.
    pub fn bound(&self, subject: &str) -> Option<String> {
        self.with_model(|model| self.bound_in(model, with_invariants(model), subject))
    }
}
