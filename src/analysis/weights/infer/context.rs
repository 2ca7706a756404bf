//! What all of inference works on: the earlier stages' results to read, and a derivation to add to.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::failure::Found;
use super::samples::Samples;
use crate::analysis::weights::budget::Budget;
use crate::analysis::weights::facts::{Facts, Known};
use crate::analysis::weights::proof::{
    Bound, Chain, Derivation, Fact, Introduced, Kind, Postcondition, Scope,
};
use crate::analysis::weights::transition::{
    InstanceId, Origin, Point, PostId, Role, Source, SummaryId, SymId, Symbol, Symbols, TargetId,
    Transitions,
};
use crate::arithmetic::polynomial::Poly;
use crate::language::limits::deep;
use crate::language::program::{ClassId, Program};

/// A polynomial over the symbols of a summary, and whether a constant in it is to be paid for.
pub type Measure = (Poly, bool);

/// A way to find the postconditions of one kind of summary.
///
/// Bounding a term asks for postconditions, and finding one bounds terms. That recursion goes
/// through here, so neither side has to know the other.
pub trait Technique {
    /// Adds a postcondition that bounds the measure.
    fn establish(&self, cx: &mut Context, summary: SummaryId, measure: &Measure) -> Found<PostId>;

    /// Whether a part of one of the summary's symbols can have a bound of its own.
    fn tracks(&self, cx: &mut Context, summary: SummaryId, part: SymId) -> bool;
}

#[derive(Clone, Copy, Debug)]
pub struct Query {
    pub scope: Scope,
    /// Where the bound has to be known.
    pub at: Point,
    /// Whether a constant should be paid for by an object that loses a node.
    pub strict: bool,
}

impl Query {
    pub fn new(scope: Scope, at: Point) -> Query {
        Query { scope, at, strict: false }
    }
}

pub struct Context<'a> {
    pub program: &'a Program,
    pub transitions: &'a Transitions<'a>,
    pub facts: &'a Facts,
    /// By method.
    pub theta_names: Vec<String>,
    pub symbols: &'a mut Symbols,
    pub derivation: Derivation,
    pub technique: fn(Role) -> &'static dyn Technique,
    pub budget: Budget,
    pub memo: Memo,
}

/// Answers that are kept, so that the whole search is linear.
#[derive(Default)]
pub struct Memo {
    /// The postcondition that bounds a measure. `None` while it is being looked for.
    pub postconditions: FxHashMap<(SummaryId, Measure), Option<Found<PostId>>>,
    /// How often one was asked for while it was being looked for.
    pub waits: usize,
    /// How many measures of several access paths each summary has been asked for.
    pub joint_requests: FxHashMap<SummaryId, usize>,
    pub instance_bounds: FxHashMap<(InstanceId, Measure), Bound>,
    /// Each access path's bound over what is born down to a point.
    pub upper_bounds: FxHashMap<(SymId, Point), Found<Bound>>,
    /// The names that each point has for large terms.
    pub names: FxHashMap<Point, FxHashMap<Poly, SymId>>,
    pub samples: Samples,
    rounds: FxHashMap<SummaryId, Rounds>,
}

/// What is known of the rounds of one loop.
#[derive(Default)]
pub struct Rounds {
    /// The bound of each header value after one round.
    pub steps: FxHashMap<SymId, Found<Poly>>,
    /// For each access path, the header values whose bound after one round mentions it.
    pub users: FxHashMap<SymId, Vec<SymId>>,
    /// Whether an access path walks down a structure.
    pub cursors: FxHashMap<SymId, bool>,
    /// The header values behind each name.
    pub named: FxHashMap<SymId, Rc<[SymId]>>,
    pub components: FxHashMap<SymId, Rc<[SymId]>>,
    /// That a header value is within the entry value of its weight after this round too.
    pub absorbed: FxHashMap<SymId, Option<Bound>>,
    /// A measure that every round makes smaller, and the proof.
    pub ranking: Option<Option<Bound>>,
}

impl Context<'_> {
    /// Makes the classes that all ends of a summary agree on its first postconditions.
    pub fn adopt_facts(&mut self) {
        for summary in self.transitions.summaries.indices() {
            let classes = self.facts.agreed(summary).iter().map(|agreed| Postcondition {
                fact: Fact::Is(agreed.path, agreed.class),
                proofs: agreed.sources.iter().cloned().map(Chain::citing).collect(),
                definition: None,
            });
            self.derivation.postconditions.push(classes.collect());
        }
    }

    pub fn rounds(&mut self, header: SummaryId) -> &mut Rounds {
        self.memo.rounds.entry(header).or_default()
    }

    pub fn arity(&self, class: ClassId) -> usize {
        self.program.class(class).attributes.len()
    }

    pub fn class_of(&self, sym: SymId, at: Point) -> Option<Known> {
        self.facts.class_of(&self.transitions.tree, self.symbols, sym, at)
    }

    pub fn label(&self, path: SymId) -> Rc<str> {
        self.facts.label(self.program, self.symbols, path)
    }

    /// Whether `new` is the better bound to go on with.
    pub fn prefers(&mut self, new: &Poly, old: &Poly) -> bool {
        self.memo.samples.prefers(self.symbols, new, old)
    }

    /// Whether a bound in this scope must not mention the access path.
    pub fn is_open(&self, path: SymId, scope: Scope) -> bool {
        let (symbol, part) = (self.symbols.symbol(path), self.symbols.depth(path) > 0);
        symbol.born.depth > scope.point.depth
            || match scope.kind {
                Kind::Inner | Kind::Method => false,
                Kind::Main => matches!(symbol.origin, Origin::Input(_)),
                Kind::Theta => part || matches!(symbol.origin, Origin::Name { .. }),
            }
    }

    pub fn open_paths(&self, term: &Poly, scope: Scope) -> Vec<SymId> {
        let mut paths = term.vars();
        paths.retain(|&path| self.is_open(path, scope));
        paths
    }

    /// A symbol that stands for `term` from `point` on.
    pub fn name(&mut self, name: &str, term: Poly, shown: Poly, point: Point) -> SymId {
        let symbol = self.symbols.fresh(&name.into(), point, Origin::Name { term, shown });
        self.derivation.introduce(point, Introduced::Name(symbol));
        symbol
    }

    /// A name's term is at most the name.
    pub fn above(&self, name: SymId) -> Bound {
        let left = self.symbols.definition(name).expect("a name has a term").clone();
        let since = self.symbols.symbol(name).born;
        Bound { source: Source::Above(name), left, right: Poly::var(name), since }
    }

    /// A term of a summary as it stands at one of its ends.
    pub fn at_end(&mut self, summary: SummaryId, end: usize, term: &Poly) -> Poly {
        let updates = &self.transitions.summaries[summary].ends[end].updates;
        self.symbols.instance(term, &|symbol| updates.get(&symbol).copied())
    }

    /// An object of a summary, as an instance has it.
    pub fn bind(&mut self, instance: InstanceId, template: SymId) -> SymId {
        let (copies, target) =
            (&self.derivation.copies, self.transitions.instances[instance].target);
        self.symbols.bind(template, &|symbol| {
            self.transitions
                .meaning(instance, symbol)
                .or_else(|| copies.get(&(target?, symbol)).copied())
        })
    }

    /// A term of a summary, as an instance has it.
    pub fn instantiate(&mut self, instance: InstanceId, term: &Poly) -> Poly {
        if let Some(target) = self.transitions.instances[instance].target {
            self.copy_names(target, term);
        }
        term.subst(|path| {
            let bound = self.bind(instance, path);
            self.symbols.size(bound)
        })
    }

    /// A term over the inputs and names of a contract, as a dispatch target has it.
    pub fn along(&mut self, target: TargetId, term: &Poly) -> Poly {
        self.copy_names(target, term);
        let (binding, copies) =
            (&self.transitions.targets[target].binding, &self.derivation.copies);
        self.symbols.instance(term, &|it| binding.get(&it).or(copies.get(&(target, it))).copied())
    }

    /// Gives the target its own symbol for each name of the contract that the term mentions.
    fn copy_names(&mut self, target: TargetId, term: &Poly) {
        let of = &self.transitions.targets[target];
        for name in term.vars() {
            let is_new = |_: &&Poly| !self.derivation.copies.contains_key(&(target, name));
            let Some(term) = self.symbols.definition(name).filter(is_new).cloned() else {
                continue;
            };
            let term = deep(|| self.along(target, &term));
            let copy = Symbol {
                born: of.point,
                origin: Origin::Name { shown: term.clone(), term },
                alias: of.during.is_none().then_some(name),
                ..self.symbols.symbol(name).clone()
            };
            self.derivation.copies.insert((target, name), self.symbols.add_symbol(copy));
        }
    }
}
