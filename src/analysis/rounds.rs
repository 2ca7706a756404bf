//! One round of a loop: what it does to each place, and which places feed on each other.
//!
//! A *head* is a place of a ghost that stands for a variable as a round begins.

use std::rc::Rc;

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;

use super::ceiling::{Query, Scope};
use super::chain::{Bound, Chain};
use super::plan::{InstanceId, Point, SummaryId};
use super::search::{Found, Search, deep};
use super::symbols::SymId;
use crate::polynomial::Poly;
use crate::program::{Command, MethodId};

pub struct Rounds<'p> {
    pub command: &'p Command,
    pub method: Option<MethodId>,
    /// The invariant as a round begins, and the points where that is and where the loop is over.
    pub instance: InstanceId,
    pub start: Point,
    pub rest: Point,
    /// For a `loop`: the ghost of the rounds to go, and how many there are.
    pub time: Option<(SymId, Poly)>,
    pub outer: Option<SummaryId>,
    /// The bound of each head after one round.
    steps: FxHashMap<SymId, Found<Poly>>,
    /// For each place, the heads whose bound after one round mentions it.
    pub users: FxHashMap<SymId, Vec<SymId>>,
    cursors: FxHashMap<SymId, bool>,
    name_heads: FxHashMap<SymId, Rc<[SymId]>>,
    components: FxHashMap<SymId, Rc<[SymId]>>,
    /// That a head is within its cap after this round too.
    pub capped: FxHashMap<SymId, Option<Bound>>,
    /// A measure that every round makes smaller, and the proof.
    pub ranking: Option<Option<Bound>>,
}

impl<'p> Rounds<'p> {
    pub fn new(
        command: &'p Command,
        method: Option<MethodId>,
        instance: InstanceId,
        (start, rest): (Point, Point),
        time: Option<(SymId, Poly)>,
        outer: Option<SummaryId>,
    ) -> Self {
        let (steps, users, cursors, name_heads, components, capped, ranking) = Default::default();
        Rounds {
            command,
            method,
            instance,
            start,
            rest,
            time,
            outer,
            steps,
            users,
            cursors,
            name_heads,
            components,
            capped,
            ranking,
        }
    }

    /// Such as `the loop Cm2 at line 7`.
    pub fn title(&self) -> String {
        let label = self.command.label.as_ref().map_or(String::new(), |label| format!(" {label}"));
        format!(
            "the {}{label} at line {}",
            if self.time.is_some() { "loop" } else { "while" },
            self.command.line
        )
    }
}

impl<'p> Search<'p> {
    pub fn rounds(&mut self, summary: SummaryId) -> &mut Rounds<'p> {
        self.loops.get_mut(&summary).expect("the loop has been walked")
    }

    pub fn round_scope(&self, summary: SummaryId) -> Scope {
        self.scope(self.loops[&summary].start)
    }

    /// Where a round ends, unless none does.
    pub fn round_end(&self, summary: SummaryId) -> Option<Point> {
        self.plan.summaries[summary].ends.get(1).map(|end| end.point)
    }

    pub fn is_head(&self, summary: SummaryId, place: SymId) -> bool {
        self.instance_of(place) == Some(self.loops[&summary].instance)
    }

    /// The bound of a term over the heads after one round, in terms of the heads before it.
    pub fn after_round(&mut self, summary: SummaryId, term: &Poly, strict: bool) -> Found<Chain> {
        let Some(at) = self.round_end(summary) else { return Ok(Chain::new(Poly::zero())) };
        let after = self.plan.at_end(summary, 1, term);
        let mut chain =
            self.bound(&after, Query { scope: self.round_scope(summary), at, strict })?;
        self.rebuild(&mut chain, at, &term.vars(), |search, whole| search.is_head(summary, whole));
        Ok(chain)
    }

    pub fn step(&mut self, summary: SummaryId, head: SymId) -> Found<Poly> {
        if let Some(known) = self.loops[&summary].steps.get(&head) {
            return known.clone();
        }
        let found = self.after_round(summary, &Poly::var(head), false).map(|chain| chain.top);
        let rounds = self.rounds(summary);
        found
            .iter()
            .flat_map(Poly::vars)
            .for_each(|place| rounds.users.entry(place).or_default().push(head));
        rounds.steps.insert(head, found.clone());
        found
    }

    /// The heads that a term mentions, also through names.
    pub fn heads_in(&mut self, summary: SummaryId, term: &Poly) -> Vec<SymId> {
        let mut heads = vec![];
        for place in term.vars() {
            if self.is_head(summary, place) {
                heads.push(place);
            } else if self.plan.symbols.ghost(place).born == self.loops[&summary].start
                && let Some(named) = self.plan.symbols.definition(place).cloned()
            {
                if !self.loops[&summary].name_heads.contains_key(&place) {
                    let inner = deep(|| self.heads_in(summary, &named));
                    self.rounds(summary).name_heads.insert(place, inner.into());
                }
                heads.extend(self.loops[&summary].name_heads[&place].iter());
            }
        }
        heads.sort_unstable();
        heads.dedup();
        heads
    }

    /// Whether a head lies inside a place that walks down a structure, as in `L := L.tail()`.
    /// Each round it is another node, so it has no weight of its own.
    pub fn slides(&mut self, summary: SummaryId, head: SymId) -> bool {
        let around: Vec<SymId> = self.plan.symbols.outwards(head).skip(1).collect();
        around.into_iter().rev().any(|whole| {
            if let Some(&known) = self.loops[&summary].cursors.get(&whole) {
                return known;
            }
            let walks = self.descends(summary, whole, &[]) || self.descends(summary, whole, &[0]);
            self.rounds(summary).cursors.insert(whole, walks);
            walks
        })
    }

    /// Whether two rounds in a row take `whole.field` to `whole.down.field`, for the same `down`.
    fn descends(&mut self, summary: SummaryId, whole: SymId, field: &[u32]) -> bool {
        let fed_by = |search: &mut Self, down: &[u32]| {
            let place = down
                .iter()
                .chain(field)
                .fold(whole, |place, &i| search.plan.symbols.part(place, i));
            let heads = search
                .step(summary, place)
                .map(|step| search.heads_in(summary, &step))
                .unwrap_or_default();
            let paths = heads.into_iter().filter_map(|head| search.plan.symbols.path(whole, head));
            paths.filter_map(|path| Some(path.strip_suffix(field)?.to_vec())).collect::<Vec<_>>()
        };
        fed_by(self, &[]).iter().any(|down| {
            let next = down.iter().fold(whole, |place, &i| self.plan.symbols.part(place, i));
            !down.is_empty()
                && !self.of_other_classes(whole, next)
                && fed_by(self, down).contains(&down.repeat(2))
        })
    }

    /// Whether both places are called on, and never as objects of one class.
    fn of_other_classes(&self, first: SymId, second: SymId) -> bool {
        let (Some(first), Some(second)) = (self.classes.get(&first), self.classes.get(&second))
        else {
            return false;
        };
        let numeral =
            |known: &super::search::Known| crate::program::ClassId::NUMERALS.contains(&known.class);
        !first.iter().any(|a| second.iter().any(|b| a.class == b.class || numeral(a) && numeral(b)))
    }

    /// The nearest place around a head that can have a weight.
    pub fn weighable(&mut self, head: SymId) -> SymId {
        let around: Vec<SymId> = self.plan.symbols.outwards(head).collect();
        around.into_iter().find(|&place| self.tracked(place)).expect("a ghost is tracked")
    }

    /// The heads that feed this one and that it feeds, and itself.
    pub fn component(&mut self, summary: SummaryId, head: SymId) -> Rc<[SymId]> {
        if let Some(known) = self.loops[&summary].components.get(&head) {
            return known.clone();
        }
        let mut graph: DiGraphMap<SymId, ()> = DiGraphMap::new();
        let mut pending = vec![graph.add_node(head)];
        while let Some(place) = pending.pop() {
            for fed_by in self
                .step(summary, place)
                .map(|step| self.heads_in(summary, &step))
                .unwrap_or_default()
            {
                let fed_by = self.weighable(fed_by);
                if !self.loops[&summary].components.contains_key(&fed_by) {
                    pending.extend((!graph.contains_node(fed_by)).then_some(fed_by));
                    graph.add_edge(place, fed_by, ());
                }
            }
        }
        let components = &mut self.rounds(summary).components;
        for mut members in kosaraju_scc(&graph) {
            members.sort_unstable();
            let members: Rc<[SymId]> = members.into();
            components.extend(members.iter().map(|&member| (member, members.clone())));
        }
        components[&head].clone()
    }
}
