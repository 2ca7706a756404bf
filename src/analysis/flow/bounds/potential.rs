//! Potentials, counters and their bounds: `coq/Flow/Potentials.v`.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;
use num_bigint::BigUint;

use crate::analysis::flow::ids::{EdgeId, LocationId, PotentialId};
use crate::analysis::flow::logic::{Form, Measure, Sym};
use crate::analysis::flow::system::TransitionSystem;
use crate::arithmetic::linear::Int;
use crate::arithmetic::polynomial::{Hint, Poly};

/// With more bases than this, an edge may only take those that rest on no size bound, or whose newest size bound its location has.
pub const BASES: usize = 12;

/// `pace` of `coq/Cost/Paces.v`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    Shrinks(u32),
    Grows(u32),
    Climbs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Counter {
    Once(u32),
    Ranking(PotentialId),
}

#[derive(Clone, Debug, Default)]
pub struct Potential {
    pub forms: BTreeMap<LocationId, Vec<Form>>,
    pub strict_edges: BTreeSet<EdgeId>,
    pub resets: BTreeSet<EdgeId>,
    /// If they are many, they are in the order of their newest size bounds.
    pub bases: Vec<Form>,
    /// Then, for each location, the positions of those that its edges may take.
    pub offered: BTreeMap<LocationId, Vec<usize>>,
    pub charges: BTreeMap<Counter, Form>,
    /// How many forms a location has, if it is a ranking in phases, and else 0.
    pub phases: usize,
    pub pace: Option<Pace>,
    /// With a pace: the variable for its logarithm or root, and why the argument of that is at least the bases.
    pub rounds: Option<(u32, Hint)>,
    /// `coq/Recursion/Raising.v`: the potential whose bound is the exponent, the variable for the power, and why that suffices.
    pub power: Option<(PotentialId, u32, Hint)>,
}

/// A polynomial as it is claimed, and why it is at least the one that Coq works out.
#[derive(Clone)]
pub struct Bound {
    /// Variable `i` is attribute `i`. The one after those stands for the bound of the first potential, and so on.
    pub poly: Poly,
    pub computed: Poly,
    /// None if it is routine.
    pub hint: Option<Hint>,
    /// Whether others refer to it by its variable.
    pub is_named: bool,
    pub value: Int,
    /// Its value where each input is 100, unless that is astronomical.
    pub estimate: Option<BigUint>,
}

pub type Potentials = IndexVec<PotentialId, (Potential, Bound)>;

impl Counter {
    pub fn potential(self) -> Option<PotentialId> {
        if let Counter::Ranking(index) = self { Some(index) } else { None }
    }

    pub fn gains(self, system: &TransitionSystem, potentials: &Potentials, edge: EdgeId) -> bool {
        let own = &system.edges[edge];
        match self {
            Counter::Once(level) => {
                system.levels[own.from] < level && level <= system.levels[own.to]
            }
            Counter::Ranking(index) => potentials[index].0.strict_edges.contains(&edge),
        }
    }
}

impl Potential {
    pub fn forms_at(&self, location: LocationId) -> &[Form] {
        self.forms.get(&location).map_or(&[], Vec::as_slice)
    }

    /// Whether it bounds its forms, as `directly` does in Coq.
    pub fn is_direct(&self) -> bool {
        self.phases == 0 && self.pace.is_none()
    }

    pub fn has_many_bases(&self) -> bool {
        self.is_direct() && self.bases.len() > BASES
    }

    /// `offering` of `Potentials.v`: the positions of the bases for a location with these size bounds.
    pub fn offering(&self, size_bounds: impl IntoIterator<Item = PotentialId>) -> Vec<usize> {
        let before = |key: Option<PotentialId>| {
            self.bases.partition_point(|base| newest_size_bound(base) < key)
        };
        match self.has_many_bases() {
            true => (0..before(Some(PotentialId::new(0))))
                .chain(size_bounds.into_iter().flat_map(|k| before(Some(k))..before(Some(k + 1))))
                .collect(),
            false => (0..self.bases.len()).collect(),
        }
    }

    /// Those that the search has for an edge from this location.
    pub fn bases_at(&self, location: LocationId) -> Vec<usize> {
        self.offered.get(&location).cloned().unwrap_or_else(|| self.offering([]))
    }

    pub fn charge(&mut self, counter: Counter, local_bounds: &[Form]) {
        for local_bound in local_bounds.iter().filter(|local_bound| !local_bound.is_zero()) {
            let own = self.charges.entry(counter).or_default();
            *own = own.cover(local_bound);
        }
    }
}

/// The potentials whose bounds a local bound mentions.
pub fn mentioned(local_bound: &Form) -> impl Iterator<Item = PotentialId> {
    local_bound.atoms().filter_map(|atom| {
        if let Sym::SizeBound(index) = atom.subject() { Some(index) } else { None }
    })
}

pub fn newest_size_bound(local_bound: &Form) -> Option<PotentialId> {
    mentioned(local_bound).max()
}

pub fn size_bound_form(index: PotentialId) -> Form {
    Form::of(Sym::SizeBound(index), Measure::Size)
}
