//! A graph as Coq retraces it: the plan of each location, and its edges and duties in Coq's order.
//! See `coq/Flow/Graph.v`.

use std::collections::BTreeMap;
use std::rc::Rc;

use index_vec::{IndexVec, index_vec};

use super::graph::{Arrival, Graph, with_summary};
use super::premises;
use crate::analysis::flow::components::numbered_components;
use crate::analysis::flow::goal::Goal;
use crate::analysis::flow::ids::{CutId, EdgeId, LocationId, START};
use crate::analysis::flow::logic::{Fact, Form, PathCondition, Refuter, Sym};
use crate::analysis::flow::measures::Model;
use crate::analysis::flow::symbolic::{Ending, Exit, Role, passages};
use crate::language::program::VarId;

#[derive(Clone, Debug)]
pub enum Plan {
    Absurd,
    Goto(u32, Arrival),
    Fork(Vec<Plan>),
}

#[derive(Clone, PartialEq)]
pub enum Slope {
    Level,
    /// From a call to the start of its method.
    Down,
    /// From a call that has returned at this summary, with these symbols for the slots there.
    Back(LocationId, Rc<[Sym]>),
}

#[derive(Clone)]
pub struct Edge {
    pub slope: Slope,
    pub from: LocationId,
    /// It may be a sink.
    pub to: LocationId,
    pub exit: Exit,
    pub known: PathCondition,
}

/// What Coq has to be shown before it trusts the edges.
#[derive(Clone)]
pub enum Duty {
    /// No run from this location comes to know this.
    Absurd(LocationId, PathCondition),
    /// The invariants hold at the end of this edge.
    Arrives(EdgeId),
    /// No item there breaks the claim with this position, of the band with that one, and so knows this.
    Keeps(EdgeId, [usize; 2], PathCondition),
}

#[derive(Clone)]
pub struct TransitionSystem {
    pub graph: Graph,
    pub plans: IndexVec<LocationId, Plan>,
    pub edges: IndexVec<EdgeId, Edge>,
    pub duties: Vec<Duty>,
    /// For each location, the number of its strongly connected component, and for the sinks one more than any.
    pub levels: IndexVec<LocationId, u32>,
    pub into: IndexVec<LocationId, Vec<EdgeId>>,
    /// For each location in a call that is summarised, the summary at which that returns.
    pub returns_at: IndexVec<LocationId, Option<LocationId>>,
    /// For each call, its summary and the edge down into its method.
    pub calls: IndexVec<LocationId, Option<(LocationId, EdgeId)>>,
    /// For each location, what its paths may assume: its invariants, and then those of its summary.
    pub assumed: IndexVec<LocationId, Vec<Form>>,
}

impl Edge {
    pub fn before(&self, form: &Form) -> Form {
        self.known.before(form)
    }

    pub fn after(&self, form: &Form) -> Form {
        self.known.after(&self.exit.passed, form)
    }
}

impl TransitionSystem {
    pub fn new(model: &Model, graph: Graph) -> Self {
        let (count, summaries) = (graph.locations.len(), graph.summaries(model));
        let cut = |location: LocationId| &model.cuts[graph.locations[location].cut];
        let exits = graph.locations.indices().filter(|&it| matches!(cut(it).role, Role::Summary));
        let method = |it: LocationId| (cut(it).within, graph.locations[it].context);
        let exits = BTreeMap::from_iter(exits.map(|location| (method(location), location)));
        let assumed = graph.locations.iter().zip(&summaries).map(|(own, summary)| {
            let told = summary.map_or(&[][..], |it| &graph.locations[it].invariants);
            with_summary(model, own.cut, &own.invariants, told)
        });
        let mut system = TransitionSystem {
            returns_at: graph
                .locations
                .indices()
                .map(|it| exits.get(&method(it)).copied())
                .collect(),
            calls: index_vec![None; count],
            assumed: assumed.collect(),
            graph,
            plans: index_vec![],
            edges: index_vec![],
            duties: vec![],
            levels: index_vec![],
            into: index_vec![vec![]; count + 3],
        };
        let inputs = (0..model.program.inputs().len() as u32).map(|x| Sym::Input(VarId(x)));
        for input in inputs {
            let exit = Exit::peak_obligation(input);
            system.edges.push(Edge {
                slope: Slope::Level,
                from: START,
                to: system.peak_sink(),
                known: exit.known.clone(),
                exit,
            });
        }
        for location in system.graph.locations.indices() {
            let cut = system.cut(location);
            let mut arrivals = vec![None; model.cuts[cut].segments.len()];
            passages(model.cuts, cut)
                .zip(&system.graph.locations[location].arrivals)
                .for_each(|(it, arrival)| arrivals[it.segment] = Some(arrival.clone()));
            let down = passages(model.cuts, cut).find(|it| it.descends(model.cuts));
            let mut slope = Slope::Level;
            if let (Some(down), Some(summary), Role::Call { results, .. }) =
                (down, summaries[location], &model.cuts[cut].role)
            {
                system.calls[location] = Some((summary, system.edges.next_idx()));
                let arrival = arrivals[down.segment].clone().unwrap_or(Arrival::Nowhere);
                system.arrive(model, (location, &Slope::Down), down.exit, arrival);
                slope = Slope::Back(summary, results[..].into());
            }
            let plan = system.plan(model, (location, &slope), 0, &arrivals);
            system.plans.push(plan);
        }
        let arcs = system.edges.iter().map(|edge| (edge.from, edge.to));
        system.levels = numbered_components(count, arcs);
        system.levels.extend([count as u32; 3]);
        system.edges.iter_enumerated().for_each(|(edge, own)| system.into[own.to].push(edge));
        system
    }

    pub fn cut(&self, location: LocationId) -> CutId {
        self.graph.locations[location].cut
    }

    /// Whether a run takes the edge outside all calls that are summarised.
    pub fn is_outer(&self, edge: EdgeId) -> bool {
        let own = &self.edges[edge];
        self.returns_at[own.from].is_none() && own.slope != Slope::Down
    }

    /// The edge from a call down into its method.
    pub fn descent(&self, location: LocationId) -> Option<EdgeId> {
        self.calls.get(location)?.map(|call| call.1)
    }

    /// The invariants that hold on an edge.
    pub fn assumed_on(&self, edge: EdgeId) -> &[Form] {
        match &self.edges[edge] {
            Edge { slope: Slope::Down, from, .. } => &self.graph.locations[*from].invariants,
            Edge { from, .. } => &self.assumed[*from],
        }
    }

    /// For a duty that something is absurd: its location, what it knows, and the invariants that it may assume.
    pub fn absurdity(&self, duty: usize) -> Option<(LocationId, &PathCondition, &[Form])> {
        match &self.duties[duty] {
            Duty::Absurd(location, known) => Some((*location, known, &self.assumed[*location])),
            Duty::Keeps(edge, _, known) => {
                Some((self.edges[*edge].from, known, self.assumed_on(*edge)))
            }
            Duty::Arrives(_) => None,
        }
    }

    /// The location that has one of the forms which another assumes, and its position there.
    pub fn origin(&self, location: LocationId, position: usize) -> (LocationId, usize) {
        match (self.calls[location], self.graph.locations[location].invariants.len()) {
            (Some((summary, _)), own) if position >= own => (summary, position - own),
            _ => (location, position),
        }
    }

    /// Where each path leads as its time goes up. The three sinks follow the other locations.
    pub fn time_sink(&self) -> LocationId {
        self.graph.locations.next_idx()
    }

    /// Where each value leads that the peak has to cover.
    pub fn peak_sink(&self) -> LocationId {
        self.time_sink() + 1
    }

    /// Where the paths lead that end the run.
    pub fn end_sink(&self) -> LocationId {
        self.time_sink() + 2
    }

    /// The sink for a goal, and the position in which its edges pass the value.
    pub fn sink(&self, goal: Goal) -> (LocationId, usize) {
        match goal {
            Goal::Final(x) => (self.end_sink(), x),
            Goal::Peak => (self.peak_sink(), 0),
            Goal::Time => (self.time_sink(), 0),
        }
    }

    fn plan(
        &mut self,
        model: &Model,
        (location, slope): (LocationId, &Slope),
        index: usize,
        arrivals: &[Option<Arrival>],
    ) -> Plan {
        let own = &self.graph.locations[location];
        let segment = &model.cuts[own.cut].segments[index];
        let refuted = || {
            let mut refuter = Refuter::new(&model.meter);
            let all =
                premises::of_path(model, own.cut, &segment.known, &[], &self.assumed[location]);
            all.iter().any(|(premise, reason)| refuter.learn(premise, reason).is_err())
                || refuter.refute(&[]).is_some()
        };
        if index > 0
            && (segment.is_absurd || !leads_on(model, own.cut, index, arrivals) && refuted())
        {
            self.duties.push(Duty::Absurd(location, segment.known.clone()));
            return Plan::Absurd;
        }
        for exit in &segment.exits {
            let to = match exit.ending {
                Ending::Ticked => self.time_sink(),
                Ending::Peak => self.peak_sink(),
                Ending::Ended => self.end_sink(),
                Ending::Impossible => {
                    self.duties.push(Duty::Absurd(location, exit.known.clone()));
                    continue;
                }
                Ending::Arrived(_) | Ending::Escaped => {
                    let arrival = arrivals[index].clone().unwrap_or(Arrival::Nowhere);
                    return Plan::Goto(
                        exit.clock,
                        self.arrive(model, (location, slope), exit, arrival),
                    );
                }
            };
            self.edges.push(Edge {
                slope: slope.clone(),
                from: location,
                to,
                exit: exit.clone(),
                known: exit.known.clone(),
            });
        }
        Plan::Fork(
            segment
                .branches
                .iter()
                .map(|&branch| self.plan(model, (location, slope), branch, arrivals))
                .collect(),
        )
    }

    fn arrive(
        &mut self,
        model: &Model,
        (from, slope): (LocationId, &Slope),
        exit: &Exit,
        mut arrival: Arrival,
    ) -> Arrival {
        arrival.each_end(&mut vec![], &mut |end, splits| {
            let known = splits
                .iter()
                .fold(exit.known.clone(), |known, form| known.with(Fact::Nonneg(form.clone())));
            let Arrival::To(to) = *end else { return self.duties.push(Duty::Absurd(from, known)) };
            let (edge, [source, target]) =
                (self.edges.next_idx(), [from, to].map(|it| &model.cuts[self.cut(it)]));
            self.duties.push(Duty::Arrives(edge));
            let earlier = Vec::from_iter(source.bands.iter().map(|it| it.carried(&known, None)));
            // Coq looks at the values themselves where a run is first followed.
            for (at, band) in
                target.bands.iter().enumerate().filter(|_| !matches!(source.role, Role::Lead))
            {
                let breaches = band.carried(&known, Some(&exit.passed)).breaches(&known, &earlier);
                self.duties.extend(
                    breaches
                        .into_iter()
                        .map(|(claim, known)| Duty::Keeps(edge, [at, claim], known)),
                );
            }
            self.edges.push(Edge { slope: slope.clone(), from, to, exit: exit.clone(), known });
        });
        arrival
    }
}

/// Whether some path through this segment has been found possible.
fn leads_on(model: &Model, cut: CutId, index: usize, arrivals: &[Option<Arrival>]) -> bool {
    let mut found = false;
    arrivals[index].clone().iter_mut().for_each(|it| {
        it.each_end(&mut vec![], &mut |end, _| found |= matches!(end, Arrival::To(_)))
    });
    found
        || model.cuts[cut].segments[index]
            .branches
            .iter()
            .any(|&branch| leads_on(model, cut, branch, arrivals))
}

/// The slot in which an edge to a sink passes its value with this position.
pub fn slot(position: usize) -> Sym {
    Sym::Slot(position as u32 + 1)
}
