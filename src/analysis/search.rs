//! The state of the search, and what it knows at each point.

use std::rc::Rc;

use num_bigint::BigUint;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::blame::{Blame, Trouble};
use super::chain::{Bound, Source};
use super::plan::{Contract, InstanceId, Plan, Point, SummaryId};
use super::rounds::Rounds;
use super::symbols::{Sym, SymId};
use crate::diagnostic::Diagnostic;
use crate::paper::Weighed;
use crate::polynomial::Poly;
use crate::program::{ClassId, MethodId, Program};

pub type Found<T> = Result<T, Blame>;

/// That a place has a class, and from where on that is known.
#[derive(Clone, Debug)]
pub struct Known {
    pub class: ClassId,
    pub source: Source,
    pub since: Point,
}

/// That an object does or does not spell a number.
#[derive(Clone, Debug)]
pub struct Spelling {
    pub number: BigUint,
    pub does: bool,
    pub source: Source,
    pub since: Point,
}

/// A polynomial over the ghosts of a summary, and whether a constant in it is to be paid for.
pub type Measure = (Poly, bool);

pub struct Search<'p> {
    pub program: &'p Program,
    pub plan: Plan,
    pub built_in: Option<Contract>,
    pub classes: FxHashMap<SymId, Vec<Known>>,
    pub spellings: FxHashMap<SymId, Vec<Spelling>>,
    /// The loops, by their invariants.
    pub loops: FxHashMap<SummaryId, Rounds<'p>>,
    /// The promise that bounds a measure. `None` while it is being looked for.
    pub promised: FxHashMap<(SummaryId, Measure), Option<Found<usize>>>,
    /// How many measures of several places each summary has been asked for.
    pub joint_requests: FxHashMap<SummaryId, usize>,
    pub instance_bounds: FxHashMap<(InstanceId, Measure), Bound>,
    /// Each place's bound over what is born down to a floor.
    pub ceilings: FxHashMap<(SymId, Point), Found<Bound>>,
    /// The names that each floor has for large terms.
    pub names: FxHashMap<Point, FxHashMap<Poly, SymId>>,
    /// Whether the program is small enough for long bounds and a thorough search.
    pub small: bool,
    /// How often a promise was asked for while it was being looked for.
    pub waits: usize,
    /// The symbols of all the terms that were bounded so far, and how many may be before the search
    /// leaves out what only tightens a bound.
    pub work: u64,
    budget: u64,
    pub troubles: Vec<Trouble>,
    /// Why a method has no peak bound.
    pub peakless: FxHashMap<MethodId, Blame>,
    /// The same for the body being walked, if it calls such a method.
    pub unwatched: Option<Blame>,
    /// The loops whose `@weight` holds.
    pub weighed: Vec<Weighed<'p>>,
    pub failures: Vec<Diagnostic>,
}

/// Runs `work` on a stack that has room for it: bounds are found on demand, so
/// the search recurses along the longest chain of dependencies in the program.
pub fn deep<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 20, 8 << 20, work)
}

impl<'p> Search<'p> {
    pub fn new(program: &'p Program) -> Search<'p> {
        /// Programs with more commands name their bounds sooner, to keep the proof linear.
        const SMALL: usize = 150;
        let mut commands = 0;
        program.main.commands.iter().for_each(|command| command.walk(&mut |_| commands += 1));
        let in_methods: usize =
            program.methods.iter().map(|method| 4 + method.body.commands.len()).sum();
        Search {
            program,
            plan: Plan::new(program),
            built_in: None,
            classes: FxHashMap::default(),
            spellings: FxHashMap::default(),
            loops: FxHashMap::default(),
            promised: FxHashMap::default(),
            joint_requests: FxHashMap::default(),
            instance_bounds: FxHashMap::default(),
            ceilings: FxHashMap::default(),
            names: FxHashMap::default(),
            small: commands <= SMALL && program.methods.len() <= SMALL,
            waits: 0,
            work: 0,
            budget: 150_000 + 500 * (commands + in_methods) as u64,
            troubles: vec![],
            peakless: FxHashMap::default(),
            unwatched: None,
            weighed: vec![],
            failures: vec![],
        }
    }

    /// Whether only what a bound cannot do without is still tried.
    pub fn is_spent(&self) -> bool {
        self.work > self.budget
    }

    /// Whether the search gives up.
    pub fn is_exhausted(&self) -> bool {
        self.work > 8 * self.budget
    }

    pub fn arity(&self, class: ClassId) -> usize {
        self.program.class(class).attributes.len()
    }

    /// The class of an object, if it is known at a point.
    pub fn class_of(&self, sym: SymId, at: Point) -> Option<Known> {
        let built =
            |class| Some(Known { class, source: Source::Built(sym), since: Point::NOWHERE });
        match self.plan.symbols.get(sym) {
            Sym::Make(class, _) => built(*class),
            Sym::Count(n) => built(if n.is_zero() { ClassId::EPS } else { ClassId::S }),
            _ => self
                .classes
                .get(&sym)?
                .iter()
                .rev()
                .find(|known| self.plan.sees(at, known.since))
                .cloned(),
        }
    }

    pub fn learn(&mut self, place: SymId, known: Known) {
        self.plan.site_mut(known.since).learned.push(place);
        self.classes.entry(place).or_default().push(known);
    }

    /// The places whose class became known under `floor`, down to `at`.
    pub fn learned_since(&self, floor: Point, at: Point) -> Vec<SymId> {
        let points = std::iter::successors(Some(at), |&point| Some(self.plan.site(point).parent));
        let sites =
            points.take_while(|point| point.depth > floor.depth).map(|point| self.plan.site(point));
        sites.flat_map(|site| site.learned.iter().copied()).collect()
    }

    /// The fields of a place and its own node are within the place.
    pub fn opened(&mut self, place: SymId, known: &Known) -> Bound {
        let fields = self.plan.symbols.parts(place, self.arity(known.class));
        let rebuilt = self.plan.symbols.make(known.class, fields);
        let source = Source::Opened(Box::new(known.source.clone()));
        Bound {
            source,
            left: self.plan.symbols.size(rebuilt),
            right: Poly::var(place),
            since: known.since,
        }
    }

    /// What a reader would call a place, such as `P.Speed`.
    pub fn label(&self, place: SymId) -> Rc<str> {
        let Some((whole, i)) = self.plan.symbols.parent(place) else {
            return self.plan.symbols.ghost(place).name.clone();
        };
        let mut classes = self.classes.get(&whole).into_iter().flatten();
        let field =
            classes.find_map(|known| self.program.class(known.class).attributes.get(i as usize));
        match (&*self.label(whole), field) {
            ("self", Some(field)) => field.as_str().into(),
            (whole, Some(field)) => format!("{whole}.{field}").into(),
            (whole, None) => format!("{whole}.{}", i + 1).into(),
        }
    }

    pub fn contract(&self, method: Option<MethodId>) -> &Contract {
        match method {
            Some(id) => &self.plan.contracts[id.0 as usize],
            None => self.built_in.as_ref().expect("it is made first"),
        }
    }
}
