//! A graph as Coq retraces it: the plan of each node, and its edges and duties in Coq's order.
//! See `coq/Flow/Graph.v`.

use super::components::components;
use super::farkas::Refuter;
use super::form::{Form, Sym};
use super::graph::{Arrival, Graph};
use super::knowledge::{Fact, Knowledge};
use super::model::Model;
use super::passage::passages;
use super::paths::{Ending, Exit};
use super::premises;
use crate::program::VarId;

#[derive(Clone, Debug)]
pub enum Plan {
    Absurd,
    Goto(u32, Arrival),
    Fork(Vec<Plan>),
}

#[derive(Clone)]
pub struct Edge {
    pub from: usize,
    /// A node, or one of the three that follow those.
    pub to: usize,
    pub exit: Exit,
    pub known: Knowledge,
}

/// What Coq has to be shown before it trusts the edges.
#[derive(Clone)]
pub enum Duty {
    /// No run from this node comes to know this.
    Absurd(usize, Knowledge),
    /// The invariants hold at the end of this edge.
    Arrives(usize),
}

#[derive(Clone)]
pub struct Chart {
    pub graph: Graph,
    pub plans: Vec<Plan>,
    pub edges: Vec<Edge>,
    pub duties: Vec<Duty>,
    /// For each node, the number of its strongly connected component, and for the last three one more than any.
    pub levels: Vec<u32>,
    pub into: Vec<Vec<usize>>,
}

impl Edge {
    pub fn before(&self, form: &Form) -> Form {
        self.known.before(form)
    }

    pub fn after(&self, form: &Form) -> Form {
        self.known.after(&self.exit.passed, form)
    }
}

impl Chart {
    pub fn new(model: &Model, graph: Graph) -> Self {
        let count = graph.nodes.len();
        let mut chart = Chart {
            graph,
            plans: vec![],
            edges: vec![],
            duties: vec![],
            levels: vec![count as u32; count + 3],
            into: vec![vec![]; count + 3],
        };
        let inputs = (0..model.program.inputs().len() as u32).map(|x| Sym::Input(VarId(x)));
        for input in inputs {
            let exit = Exit::sighting(input);
            chart.edges.push(Edge { from: 0, to: count + 1, known: exit.known.clone(), exit });
        }
        for node in 0..count {
            let cut = chart.graph.nodes[node].cut;
            let mut arrivals = vec![None; model.cuts[cut].stretches.len()];
            passages(model.cuts, cut)
                .zip(&chart.graph.nodes[node].arrivals)
                .for_each(|(it, arrival)| arrivals[it.stretch] = Some(arrival.clone()));
            let plan = chart.plan(model, node, 0, &arrivals);
            chart.plans.push(plan);
        }
        for (level, members) in
            (0..).zip(components(0..count, chart.edges.iter().map(|edge| (edge.from, edge.to))))
        {
            members.into_iter().for_each(|node| chart.levels[node] = level);
        }
        (0..chart.edges.len()).for_each(|index| chart.into[chart.edges[index].to].push(index));
        chart
    }

    pub fn ticking(&self) -> usize {
        self.graph.nodes.len()
    }

    pub fn sighting(&self) -> usize {
        self.ticking() + 1
    }

    pub fn ending(&self) -> usize {
        self.ticking() + 2
    }

    /// The longest path, in steps.
    pub fn longest(&self, model: &Model) -> u32 {
        self.graph.nodes.iter().map(|node| model.cuts[node.cut].longest).max().unwrap_or(0)
    }

    fn plan(
        &mut self,
        model: &Model,
        node: usize,
        index: usize,
        arrivals: &[Option<Arrival>],
    ) -> Plan {
        let own = &self.graph.nodes[node];
        let stretch = &model.cuts[own.cut].stretches[index];
        let refuted = || {
            let mut refuter = Refuter::default();
            let all = premises::of_path(model, own.cut, &stretch.known, &[], &own.invariants);
            all.iter().any(|(premise, reason)| refuter.learn(premise, reason).is_err())
                || refuter.refute(&[]).is_some()
        };
        if index > 0
            && (stretch.is_absurd || !leads_on(model, own.cut, index, arrivals) && refuted())
        {
            self.duties.push(Duty::Absurd(node, stretch.known.clone()));
            return Plan::Absurd;
        }
        for exit in &stretch.exits {
            let to = match exit.ending {
                Ending::Ticked => self.ticking(),
                Ending::Sighted => self.sighting(),
                Ending::Ended => self.ending(),
                Ending::Impossible => {
                    self.duties.push(Duty::Absurd(node, exit.known.clone()));
                    continue;
                }
                Ending::Arrived(_) => {
                    return Plan::Goto(
                        exit.clock,
                        self.arrive(
                            node,
                            exit,
                            arrivals[index].clone().unwrap_or(Arrival::Nowhere),
                        ),
                    );
                }
            };
            self.edges.push(Edge { from: node, to, exit: exit.clone(), known: exit.known.clone() });
        }
        Plan::Fork(
            stretch
                .branches
                .iter()
                .map(|&branch| self.plan(model, node, branch, arrivals))
                .collect(),
        )
    }

    fn arrive(&mut self, from: usize, exit: &Exit, mut arrival: Arrival) -> Arrival {
        arrival.each_end(&mut vec![], &mut |end, splits| {
            let known = splits
                .iter()
                .fold(exit.known.clone(), |known, form| known.with(Fact::Nonneg(form.clone())));
            let Arrival::To(to) = *end else { return self.duties.push(Duty::Absurd(from, known)) };
            self.duties.push(Duty::Arrives(self.edges.len()));
            self.edges.push(Edge { from, to, exit: exit.clone(), known });
        });
        arrival
    }
}

/// Whether some path through this stretch has been found possible.
fn leads_on(model: &Model, cut: usize, index: usize, arrivals: &[Option<Arrival>]) -> bool {
    let mut found = false;
    arrivals[index].clone().iter_mut().for_each(|it| {
        it.each_end(&mut vec![], &mut |end, _| found |= matches!(end, Arrival::To(_)))
    });
    found
        || model.cuts[cut].stretches[index]
            .branches
            .iter()
            .any(|&branch| leads_on(model, cut, branch, arrivals))
}

/// The slot in which an edge to the last two nodes passes its value with this position.
pub fn slot(position: usize) -> Sym {
    Sym::Slot(position as u32 + 1)
}
