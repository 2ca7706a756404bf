//! What symbolic execution makes of a program: for each body a tree of points, and the summaries
//! at which its paths meet. It holds no bound, and no later stage changes it.

mod ids;
mod point;
mod source;
mod symbols;
mod tree;

use std::ops::Range;
use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

pub use self::ids::*;
pub use self::point::Point;
pub use self::source::Source;
pub use self::symbols::{Origin, Sym, SymId, Symbol, Symbols};
pub use self::tree::{Step, Tree};
use crate::arithmetic::polynomial::Poly;
use crate::language::program::{Call, Command, MethodId, SelectorId, VarId};

#[derive(Debug, Default)]
pub struct Transitions<'p> {
    pub tree: Tree,
    pub summaries: IndexVec<SummaryId, Summary>,
    pub instances: IndexVec<InstanceId, Instance>,
    pub targets: IndexVec<TargetId, Target>,
    pub stores: IndexVec<StoreId, Store>,
    /// The loops, by the summaries of their headers.
    pub loops: FxHashMap<SummaryId, Loop<'p>>,
    pub chosen_loops: Vec<ChosenLoop>,
    pub interfaces: FxHashMap<Routine, Interface>,
    /// For each method, a call on unknown inputs. Its sup-interpretation is read off there.
    pub probes: FxHashMap<MethodId, Probe>,
    /// The symbols of the initial sizes of `main`'s attributes.
    pub sizes: Vec<SymId>,
    /// How `main` ends, if some path reaches its end.
    pub exit: Option<State>,
}

/// What has inputs and outcomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Routine {
    Main,
    Method(MethodId),
    Builtin(SelectorId),
}

/// Where a routine starts, and how it can end.
#[derive(Debug)]
pub struct Interface {
    /// Its first point, and one made after its last.
    pub root: Point,
    pub end: Point,
    /// The receiver and the arguments, or the inputs of `main`.
    pub inputs: Vec<SymId>,
    /// Those of the inputs come first.
    pub stores: Range<StoreId>,
    pub outcomes: Vec<SummaryId>,
    /// Whether it always leaves its receiver as it was.
    pub pure: bool,
}

/// A point, and the object in each variable there.
#[derive(Clone, Debug)]
pub struct State {
    pub point: Point,
    pub slots: Vec<SymId>,
}

/// Where paths meet: an outcome of a routine, the join after branches, or the header of a loop.
#[derive(Debug)]
pub struct Summary {
    pub role: Role,
    /// The point whose symbols its postconditions may mention, besides its own.
    pub scope: Point,
    pub changed: Vec<VarId>,
    /// Its own symbols, in increasing order.
    pub unknowns: Vec<SymId>,
    /// What the changed variables hold, or the receiver and the result.
    pub shapes: Vec<SymId>,
    /// For a loop, the entry and then the end of a round.
    pub ends: Vec<End>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The outcome with this index.
    Outcome(MethodId, usize),
    /// Its postconditions are given, by an annotation or by the table of built-ins.
    Fixed,
    Join,
    Loop,
}

/// One transition into a summary.
#[derive(Debug)]
pub struct End {
    pub point: Point,
    /// The object that each unknown stands for.
    pub updates: FxHashMap<SymId, SymId>,
}

/// A summary taken as true at a point.
#[derive(Debug)]
pub struct Instance {
    pub summary: SummaryId,
    pub point: Point,
    pub target: Option<TargetId>,
    /// What its symbols stand for, where that is not themselves.
    pub binding: FxHashMap<SymId, SymId>,
}

/// One routine that a call may dispatch to.
#[derive(Debug)]
pub struct Target {
    pub callee: Routine,
    pub point: Point,
    /// What the callee's inputs stand for.
    pub binding: FxHashMap<SymId, SymId>,
    /// All that the callee stores. A probe has none.
    pub during: Option<StoreId>,
    pub cases: Vec<Case>,
}

/// One outcome of a dispatch target.
#[derive(Debug)]
pub struct Case {
    pub instance: InstanceId,
    /// The receiver and the result; none where the case is absurd.
    pub stores: Vec<StoreId>,
}

#[derive(Debug)]
pub struct Probe {
    pub root: Point,
    pub inputs: Vec<SymId>,
    pub instances: Vec<InstanceId>,
}

/// Something that a variable comes to hold, which the peak bound has to cover.
#[derive(Debug)]
pub struct Store {
    pub point: Point,
    pub stored: Stored,
    /// Variables that may hold as much already, with their objects.
    pub held: Rc<[(VarId, SymId)]>,
    /// The innermost loop around it.
    pub inside: Option<SummaryId>,
}

#[derive(Clone, Copy, Debug)]
pub enum Stored {
    Object(SymId),
    /// Whatever this dispatch target stores while it runs.
    ByCallee(TargetId),
}

#[derive(Debug)]
pub struct Loop<'p> {
    pub command: &'p Command,
    pub method: Option<MethodId>,
    /// The header as a round begins, the point where that is, and the one after the loop.
    pub instance: InstanceId,
    pub start: Point,
    pub rest: Point,
    /// For a `loop`: the symbol of the rounds to go, and how many there are.
    pub time: Option<(SymId, Poly)>,
    pub outer: Option<SummaryId>,
}

/// A pass through a loop with a `@weight`, after which only that weight is known.
#[derive(Debug)]
pub struct ChosenLoop {
    /// Its index among the loops whose weight is assumed.
    pub index: usize,
    pub summary: SummaryId,
    /// The objects on entry.
    pub entry: Vec<SymId>,
    /// For each changed variable, the point that tells that it is within the weight.
    pub told: Vec<Point>,
}

impl Transitions<'_> {
    pub fn summary(&mut self, role: Role, scope: Point) -> SummaryId {
        let (changed, unknowns, shapes, ends) = Default::default();
        self.summaries.push(Summary { role, scope, changed, unknowns, shapes, ends })
    }

    pub fn add_end(&mut self, summary: SummaryId, point: Point, updates: FxHashMap<SymId, SymId>) {
        let ends = &mut self.summaries[summary].ends;
        ends.push(End { point, updates });
        self.tree.set(point, Step::Finish(summary, ends.len() - 1));
    }

    pub fn method(&self, id: MethodId) -> &Interface {
        &self.interfaces[&Routine::Method(id)]
    }

    /// Whether a call always leaves its receiver as it was.
    pub fn is_pure(&self, call: &Call) -> bool {
        !call.builtin && call.targets.iter().all(|&id| self.method(id).pure)
    }

    /// What a symbol of a summary, or an input of its routine, stands for in an instance.
    pub fn meaning(&self, instance: InstanceId, symbol: SymId) -> Option<SymId> {
        let Instance { binding, target, .. } = &self.instances[instance];
        binding.get(&symbol).or_else(|| self.targets[(*target)?].binding.get(&symbol)).copied()
    }

    /// Where a round of a loop ends, unless none does.
    pub fn round_end(&self, summary: SummaryId) -> Option<Point> {
        self.summaries[summary].ends.get(1).map(|end| end.point)
    }
}

impl Interface {
    pub fn stores(&self) -> impl Iterator<Item = StoreId> + use<> {
        (self.stores.start.index()..self.stores.end.index()).map(StoreId::new)
    }
}

impl Loop<'_> {
    /// Such as `the loop Cm2 at line 7`.
    pub fn title(&self) -> String {
        let label = self.command.label.as_ref().map_or(String::new(), |label| format!(" {label}"));
        let keyword = if self.time.is_some() { "loop" } else { "while" };
        format!("the {keyword}{label} at line {}", self.command.line)
    }
}
