//! The forms that show a followed run to explode and to finish: `demands` in `coq/Flow/Explosion.v`.

use std::collections::{BTreeMap, BTreeSet};

use super::chart::Chart;
use super::components::components;
use super::family::the_n;
use super::form::{Form, Measure};
use super::ledger::Ledger;
use super::ranking::{after, before, ends_of, require_fall, rise};
use super::synthesis::{Synthesis, Template};
use crate::linear::Int;
use crate::program::VarId;

/// The search asks for a multiplication by `1 + 1/GROWTH`, and lets the height be this many times what it stands for.
const GROWTH: u32 = 16;
const SCALE: u32 = 1 << 12;

type Nodes = BTreeSet<usize>;

#[derive(Clone, Default)]
pub struct Pace {
    pub height: Form,
    pub to_come: Form,
    pub drains: bool,
    pub ranks: Vec<Form>,
}

#[derive(Clone)]
pub struct Paces {
    pub nodes: Vec<Pace>,
    /// For each edge between nodes, the position of the rank that falls.
    pub falling: BTreeMap<usize, usize>,
    /// The edges that multiply the height.
    pub growing: BTreeSet<usize>,
    /// The attributes whose sum explodes. With none, time does.
    pub grown: Vec<(VarId, Measure)>,
}

fn inner_edges(chart: &Chart) -> Vec<usize> {
    (0..chart.edges.len()).filter(|&edge| chart.edges[edge].to < chart.ticking()).collect()
}

impl Paces {
    /// Only the rankings, if there are any.
    pub fn ranked(ledger: &mut Ledger) -> Option<Paces> {
        let nodes = vec![Pace::default(); ledger.chart.ticking()];
        let mut paces =
            Paces { nodes, falling: BTreeMap::new(), growing: BTreeSet::new(), grown: vec![] };
        paces
            .rank(ledger, &(0..ledger.chart.ticking()).collect(), &inner_edges(ledger.chart))
            .map(|()| paces)
    }

    /// First the order of the components, and then a linear ranking in each.
    fn rank(&mut self, ledger: &mut Ledger, nodes: &Nodes, edges: &[usize]) -> Option<()> {
        let chart = ledger.chart;
        let parts = components(
            nodes.iter().copied(),
            edges.iter().map(|&edge| (chart.edges[edge].from, chart.edges[edge].to)),
        );
        for (later, part) in parts.iter().rev().enumerate() {
            let leaving =
                edges.iter().copied().filter(|&edge| part.contains(&chart.edges[edge].from));
            let (inside, crossing): (Vec<_>, Vec<_>) =
                leaving.partition(|&edge| part.contains(&chart.edges[edge].to));
            let depth = self.nodes[*part.first()?].ranks.len();
            part.iter().for_each(|&node| self.nodes[node].ranks.push(Form::constant(later)));
            self.falling.extend(crossing.into_iter().map(|edge| (edge, depth)));
            if inside.is_empty() {
                continue;
            }
            let forms = inside.iter().find_map(|&target| {
                let mut synthesis = Synthesis::default();
                let templates = synthesis.templates(ledger, part.iter().copied());
                inside.iter().for_each(|&edge| {
                    require_fall(&mut synthesis, ledger, edge, &templates, edge == target)
                });
                let solution = synthesis.solve(ledger)?;
                Some(BTreeMap::from_iter(
                    templates.iter().map(|(&node, template)| (node, solution.of(template))),
                ))
            })?;
            let (fallen, rest): (Vec<_>, Vec<_>) = inside.into_iter().partition(|&edge| {
                let [old, new] = ends_of(&chart.edges[edge], |node| forms[&node].clone());
                let region = &mut ledger.on(edge).plain;
                region.implies(&new.below(&old)) && region.implies(&old)
            });
            forms.into_iter().for_each(|(node, form)| self.nodes[node].ranks.push(form));
            self.falling.extend(
                Some(fallen).filter(|it| !it.is_empty())?.into_iter().map(|edge| (edge, depth + 1)),
            );
            self.rank(ledger, part, &rest)?;
        }
        Some(())
    }

    /// With the rounds of the loop at this cut as the edges that multiply, if there are as many as n.
    pub fn counted(&self, ledger: &mut Ledger, head: usize) -> Option<Paces> {
        let (chart, mut paces) = (ledger.chart, self.clone());
        let place = |node: usize| &ledger.model.cuts[chart.graph.nodes[node].cut].place;
        let comes_back = |&edge: &usize| {
            let own = &chart.edges[edge];
            chart.graph.nodes[own.to].cut == head
                && chart.levels[own.from] == chart.levels[own.to]
                && place(own.from) >= place(own.to)
        };
        paces.growing = inner_edges(chart).into_iter().filter(comes_back).collect();
        let last = paces.growing.iter().map(|&edge| chart.levels[chart.edges[edge].from]).max()?;
        let most = Form::constant(SCALE);
        let forms = solve(ledger, the_n(), |ledger, edge, templates| {
            match ledger.chart.edges[edge].to == chart.ending() {
                true => {
                    vec![Template::default().minus(&before(ledger, edge, templates)).less(&-&most)]
                }
                false => {
                    vec![rise(ledger, edge, templates).less(&if paces.growing.contains(&edge) {
                        -&most
                    } else {
                        Form::ZERO
                    })]
                }
            }
        })?;
        for ((pace, to_come), &level) in paces.nodes.iter_mut().zip(forms).zip(&chart.levels) {
            (pace.to_come, pace.drains) = (to_come, level > last);
        }
        Some(paces)
    }

    /// With heights that end in these attributes, or in time.
    pub fn rising(&self, ledger: &mut Ledger, grown: Vec<(VarId, Measure)>) -> Option<Paces> {
        let (mut paces, scale) = (Paces { grown, ..self.clone() }, Int::from(SCALE));
        let times =
            |template: Template, factor: u32| template.map(|form| form.scaled(&factor.into()));
        let forms = solve(ledger, Form::constant(1), |ledger, edge, templates| {
            let (old, step) = (before(ledger, edge, templates), rise(ledger, edge, templates));
            match ledger.chart.edges[edge].to == ledger.chart.ending() {
                true => vec![
                    Template::default()
                        .minus(&old)
                        .less(&-&paces.reached(ledger.chart, edge).scaled(&scale)),
                ],
                false if paces.growing.contains(&edge) => vec![
                    step,
                    times(after(ledger, edge, templates), GROWTH).minus(&times(old, GROWTH + 1)),
                ],
                false => vec![step.less(&-&paces.drained(ledger.chart, edge).scaled(&scale))],
            }
        })?;
        paces.nodes.iter_mut().zip(forms).for_each(|(pace, height)| pace.height = height);
        Some(paces)
    }

    /// One more than what an edge to the end has to show for the height.
    fn reached(&self, chart: &Chart, edge: usize) -> Form {
        let own = &chart.edges[edge];
        let sizes = self
            .grown
            .iter()
            .map(|(x, measure)| own.known.measured(own.exit.passed[x.0 as usize], *measure));
        Form::sum(sizes).offset(1 + if self.grown.is_empty() { own.exit.ticks } else { 0 })
    }

    /// The time of an edge, if the height may turn into that.
    fn drained(&self, chart: &Chart, edge: usize) -> Form {
        let own = &chart.edges[edge];
        Form::constant(if self.grown.is_empty() && self.nodes[own.to].drains {
            own.exit.ticks
        } else {
            0
        })
    }

    /// The forms that have to be natural on an edge, in Coq's order.
    pub fn demands(&self, chart: &Chart, edge: usize, slack: &Int) -> Vec<Form> {
        let own = &chart.edges[edge];
        if own.to == chart.ending() {
            let pace = &self.nodes[own.from];
            return vec![
                (-&own.before(&pace.to_come)).offset(slack.clone()),
                &self.reached(chart, edge).scaled(slack) - &own.before(&pace.height),
            ];
        }
        let Some(&falling) = self.falling.get(&edge) else { return vec![] };
        let [low, high] = ends_of(own, |node| self.nodes[node].height.clone());
        let [more, fewer] = ends_of(own, |node| self.nodes[node].to_come.clone());
        let rank = |i: usize| ends_of(own, |node| self.nodes[node].ranks[i].clone());
        let growth = match self.growing.contains(&edge) {
            true => [
                &high.scaled(slack) - &low.scaled(&(slack + 1)),
                (&fewer - &more).offset(slack.clone()),
            ],
            false => [&(&high - &low) + &self.drained(chart, edge).scaled(slack), &fewer - &more],
        };
        let [old, new] = rank(falling);
        growth
            .into_iter()
            .chain([new.below(&old), old])
            .chain((0..falling).map(rank).map(|[old, new]| &old - &new))
            .collect()
    }
}

/// A form for each node, with this at the first, such that the conditions of each edge are natural.
fn solve(
    ledger: &mut Ledger,
    first: Form,
    conditions: impl Fn(&Ledger, usize, &BTreeMap<usize, Template>) -> Vec<Template>,
) -> Option<Vec<Form>> {
    let (chart, mut synthesis) = (ledger.chart, Synthesis::default());
    let mut templates = synthesis.templates(ledger, 1..chart.ticking());
    templates.insert(0, Template { terms: vec![], fixed: first.clone() });
    for edge in inner_edges(chart).into_iter().chain(chart.into[chart.ending()].iter().copied()) {
        conditions(ledger, edge, &templates)
            .into_iter()
            .for_each(|condition| synthesis.require(edge, condition));
    }
    let solution = synthesis.solve(ledger)?;
    Some(
        [first]
            .into_iter()
            .chain(templates.values().skip(1).map(|template| solution.of(template)))
            .collect(),
    )
}
