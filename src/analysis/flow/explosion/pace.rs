//! The forms that show a followed run to explode and to finish: `demands` in `coq/Runs/Explosion.v`.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, index_vec};

use crate::analysis::flow::bounds::{BoundTable, Synthesis, Template, Templates};
use crate::analysis::flow::components::components;
use crate::analysis::flow::ids::{CutId, EdgeId, LocationId, Locations, START};
use crate::analysis::flow::logic::{Form, Measure};
use crate::analysis::flow::measures::Model;
use crate::analysis::flow::ranking::{after, before, ends_of, require_fall, rise};
use crate::analysis::flow::system::{Edge, TransitionSystem};
use crate::arithmetic::linear::Int;
use crate::language::program::VarId;

/// The search asks for a multiplication by `1 + 1/GROWTH`, and lets the height be this many times what it stands for.
const GROWTH: u32 = 16;
const SCALE: u32 = 1 << 12;

#[derive(Clone, Default)]
pub struct Pace {
    pub height: Form,
    pub to_come: Form,
    pub drains: bool,
    pub ranks: Vec<Form>,
}

#[derive(Clone)]
pub struct Paces {
    pub locations: IndexVec<LocationId, Pace>,
    /// For each edge between locations, the position of the rank that falls.
    pub falling: BTreeMap<EdgeId, usize>,
    /// The edges that multiply the height.
    pub growing: BTreeSet<EdgeId>,
    /// The attributes whose sum explodes. With none, time does.
    pub grown: Vec<(VarId, Measure)>,
}

fn inner_edges(system: &TransitionSystem) -> Vec<EdgeId> {
    system.edges.indices().filter(|&edge| system.edges[edge].to < system.time_sink()).collect()
}

/// The edges that start another round of the loop at this cut: all, and then those of each copy of the loop, the last first.
pub fn rounds(model: &Model, system: &TransitionSystem, head: CutId) -> Vec<BTreeSet<EdgeId>> {
    let place = |location: LocationId| &model.cuts[system.cut(location)].place;
    let mut copies = BTreeMap::<u32, BTreeSet<EdgeId>>::new();
    for edge in inner_edges(system) {
        let Edge { from, to, .. } = system.edges[edge];
        let level = system.levels[to];
        if system.cut(to) == head && system.levels[from] == level && place(from) >= place(to) {
            copies.entry(level).or_default().insert(edge);
        }
    }
    let all = (copies.len() > 1).then(|| copies.values().flatten().copied().collect());
    all.into_iter().chain(copies.into_values().rev()).collect()
}

impl Paces {
    /// Only the rankings, if there are any.
    pub fn ranked(table: &mut BoundTable) -> Option<Paces> {
        let locations = index_vec![Pace::default(); table.system.graph.locations.len()];
        let mut paces =
            Paces { locations, falling: BTreeMap::new(), growing: BTreeSet::new(), grown: vec![] };
        paces
            .rank(
                table,
                &table.system.graph.locations.indices().collect(),
                &inner_edges(table.system),
            )
            .map(|()| paces)
    }

    /// First the order of the components, and then a linear ranking in each.
    fn rank(
        &mut self,
        table: &mut BoundTable,
        locations: &Locations,
        edges: &[EdgeId],
    ) -> Option<()> {
        let system = table.system;
        let parts = components(
            locations.iter().copied(),
            edges.iter().map(|&edge| (system.edges[edge].from, system.edges[edge].to)),
        );
        for (later, part) in parts.iter().rev().enumerate() {
            let leaving =
                edges.iter().copied().filter(|&edge| part.contains(&system.edges[edge].from));
            let (inside, crossing): (Vec<_>, Vec<_>) =
                leaving.partition(|&edge| part.contains(&system.edges[edge].to));
            let depth = self.locations[*part.first()?].ranks.len();
            part.iter()
                .for_each(|&location| self.locations[location].ranks.push(Form::constant(later)));
            self.falling.extend(crossing.into_iter().map(|edge| (edge, depth)));
            if inside.is_empty() {
                continue;
            }
            let forms = inside.iter().find_map(|&target| {
                let mut synthesis = Synthesis::default();
                let templates = synthesis.templates(table, part.iter().copied());
                inside.iter().for_each(|&edge| {
                    require_fall(&mut synthesis, table, edge, &templates, edge == target)
                });
                let solution = synthesis.solve(table)?;
                Some(BTreeMap::from_iter(
                    templates.iter().map(|(&location, template)| (location, solution.of(template))),
                ))
            })?;
            let (fallen, rest): (Vec<_>, Vec<_>) = inside.into_iter().partition(|&edge| {
                let [old, new] = ends_of(&system.edges[edge], |location| forms[&location].clone());
                let polyhedra = &mut table.on(edge).plain;
                polyhedra.implies(&new.below(&old)) && polyhedra.implies(&old)
            });
            forms
                .into_iter()
                .for_each(|(location, form)| self.locations[location].ranks.push(form));
            self.falling.extend(
                Some(fallen).filter(|it| !it.is_empty())?.into_iter().map(|edge| (edge, depth + 1)),
            );
            self.rank(table, part, &rest)?;
        }
        Some(())
    }

    /// With no edge that multiplies, for a height that is large from the start.
    pub fn draining(mut self) -> Paces {
        self.locations.iter_mut().for_each(|pace| pace.drains = true);
        self
    }

    /// With these as the edges that multiply, if a run takes them n times.
    pub fn counted(&self, table: &mut BoundTable, growing: BTreeSet<EdgeId>) -> Option<Paces> {
        let (system, mut paces) = (table.system, Paces { growing, ..self.clone() });
        let last =
            paces.growing.iter().map(|&edge| system.levels[system.edges[edge].from]).max()?;
        let most = Form::constant(SCALE);
        let forms = solve(table, Form::parameter(0), |table, edge, templates| {
            match table.system.edges[edge].to == system.end_sink() {
                true => {
                    vec![Template::default().minus(&before(table, edge, templates)).less(&-&most)]
                }
                false => {
                    vec![rise(table, edge, templates).less(&if paces.growing.contains(&edge) {
                        -&most
                    } else {
                        Form::ZERO
                    })]
                }
            }
        })?;
        for ((pace, to_come), &level) in paces.locations.iter_mut().zip(forms).zip(&system.levels) {
            (pace.to_come, pace.drains) = (to_come, level > last);
        }
        Some(paces)
    }

    /// With heights that start as `first`, and end in these attributes or in time.
    pub fn rising(
        &self,
        table: &mut BoundTable,
        first: &Form,
        grown: Vec<(VarId, Measure)>,
    ) -> Option<Paces> {
        let (mut paces, scale) = (Paces { grown, ..self.clone() }, Int::from(SCALE));
        let times =
            |template: Template, factor: u32| template.map(|form| form.scaled(&factor.into()));
        let forms = solve(table, first.clone(), |table, edge, templates| {
            let (old, step) = (before(table, edge, templates), rise(table, edge, templates));
            match table.system.edges[edge].to == table.system.end_sink() {
                true => vec![
                    Template::default()
                        .minus(&old)
                        .less(&-&paces.reached(table.system, edge).scaled(&scale)),
                ],
                false if paces.growing.contains(&edge) => vec![
                    step,
                    times(after(table, edge, templates), GROWTH).minus(&times(old, GROWTH + 1)),
                ],
                false => vec![step.less(&-&paces.drained(table.system, edge).scaled(&scale))],
            }
        })?;
        paces.locations.iter_mut().zip(forms).for_each(|(pace, height)| pace.height = height);
        Some(paces)
    }

    /// One more than what an edge to the end has to show for the height.
    fn reached(&self, system: &TransitionSystem, edge: EdgeId) -> Form {
        let own = &system.edges[edge];
        let sizes = self
            .grown
            .iter()
            .map(|(x, measure)| own.known.measured(own.exit.passed[x.0 as usize], *measure));
        Form::sum(sizes).offset(1 + if self.grown.is_empty() { own.exit.ticks } else { 0 })
    }

    /// The time of an edge, if the height may turn into that.
    fn drained(&self, system: &TransitionSystem, edge: EdgeId) -> Form {
        let own = &system.edges[edge];
        Form::constant(if self.grown.is_empty() && self.locations[own.to].drains {
            own.exit.ticks
        } else {
            0
        })
    }

    /// The forms that have to be natural on an edge, in Coq's order.
    pub fn demands(&self, system: &TransitionSystem, edge: EdgeId, slack: &Int) -> Vec<Form> {
        let own = &system.edges[edge];
        if own.to == system.end_sink() {
            let pace = &self.locations[own.from];
            return vec![
                (-&own.before(&pace.to_come)).offset(slack.clone()),
                &self.reached(system, edge).scaled(slack) - &own.before(&pace.height),
            ];
        }
        let Some(&falling) = self.falling.get(&edge) else { return vec![] };
        let [low, high] = ends_of(own, |location| self.locations[location].height.clone());
        let [more, fewer] = ends_of(own, |location| self.locations[location].to_come.clone());
        let rank = |i: usize| ends_of(own, |location| self.locations[location].ranks[i].clone());
        let growth = match self.growing.contains(&edge) {
            true => [
                &high.scaled(slack) - &low.scaled(&(slack + 1)),
                (&fewer - &more).offset(slack.clone()),
            ],
            false => [&(&high - &low) + &self.drained(system, edge).scaled(slack), &fewer - &more],
        };
        let [old, new] = rank(falling);
        growth
            .into_iter()
            .chain([new.below(&old), old])
            .chain((0..falling).map(rank).map(|[old, new]| &old - &new))
            .collect()
    }
}

/// A form for each location, with this at the first, such that the conditions of each edge are natural.
fn solve(
    table: &mut BoundTable,
    first: Form,
    conditions: impl Fn(&BoundTable, EdgeId, &Templates) -> Vec<Template>,
) -> Option<Vec<Form>> {
    let (system, mut synthesis) = (table.system, Synthesis::default());
    let mut templates = synthesis.templates(table, system.graph.locations.indices().skip(1));
    templates.insert(START, Template { terms: vec![], fixed: first.clone() });
    for edge in
        inner_edges(system).into_iter().chain(system.into[system.end_sink()].iter().copied())
    {
        conditions(table, edge, &templates)
            .into_iter()
            .for_each(|condition| synthesis.require(edge, condition));
    }
    let solution = synthesis.solve(table)?;
    Some(
        [first]
            .into_iter()
            .chain(templates.values().skip(1).map(|template| solution.of(template)))
            .collect(),
    )
}
