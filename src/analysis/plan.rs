//! The proof as data: a tree of points for each body, and the summaries that join them.
//!
//! It mirrors the rules of `coq/Sharp.v`, `Calls.v` and `Loops.v`. The search
//! only adds to it; whatever no result rests on is left out when it is printed.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::ceiling::Scope;
use super::chain::{Bound, Chain, Link, Source, among};
use super::symbols::{Origin, SymId, Symbols};
use crate::polynomial::{Hint, Poly};
use crate::program::{ClassId, MethodId, Program, VarId};
use crate::span::Span;

pub type NoteId = usize;
pub type SummaryId = usize;
pub type InstanceId = usize;
pub type WayId = usize;
pub type WatchId = usize;
pub type ObligationId = usize;
pub type DefinitionId = usize;

/// A point on a path through a body. What is known there is known at all points under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    index: u32,
    pub depth: u32,
}

#[derive(Debug)]
pub struct Site {
    pub parent: Point,
    /// A farther ancestor, so that a climb takes logarithmic time.
    jump: Point,
    /// Taken before the step, in order.
    pub notes: Vec<Noted>,
    pub step: Step,
    /// The places whose class becomes known here.
    pub learned: Vec<SymId>,
}

#[derive(Clone, Copy, Debug)]
pub enum Noted {
    Fact(NoteId),
    Name(SymId),
}

#[derive(Debug)]
pub enum Step {
    /// The end of `main`, or a point that is still being walked.
    Open,
    Pass(Point),
    /// The path meets a summary, as the end with this index.
    Finish(SummaryId, usize),
    Absurd(Source, Source),
    Store(WatchId, Point),
    Given(Point),
    Branch([Point; 3]),
    Dispatch {
        known: Option<Source>,
        ways: Vec<WayId>,
    },
    Join {
        tasks: usize,
        summary: SummaryId,
        inner: Point,
        rest: Point,
    },
    /// The loop with this index among those with a chosen weight. Each variable that it
    /// changes has a point that stands for the fact that it is within the weight.
    ByWeight {
        index: usize,
        told: Vec<(VarId, Point)>,
        inner: Point,
    },
    /// A `loop`, with its ghost for the time, or a `while`.
    Loop {
        time: Option<SymId>,
        summary: SummaryId,
        entry: Point,
        round: Point,
        rest: Point,
    },
}

/// One method that a call may reach.
#[derive(Debug)]
pub struct Way {
    /// `None` for the built-in `add`.
    pub method: Option<MethodId>,
    pub point: Point,
    /// What the inputs and the names of the contract stand for.
    pub binding: FxHashMap<SymId, SymId>,
    /// The cases of the method's peak.
    pub watches: Vec<WatchId>,
    pub cases: Vec<Case>,
    /// Whether its ghosts keep the numbers of the contract's own.
    pub aliased: bool,
}

#[derive(Debug)]
pub struct Case {
    pub instance: InstanceId,
    /// The receiver and the result; none where the case is absurd.
    pub watches: Vec<WatchId>,
}

/// A size that must stay under the peak.
#[derive(Debug)]
pub struct Watch {
    pub point: Point,
    pub chain: Chain,
    /// The chain ends at the size of this variable, so nothing is left to prove.
    pub kept: Option<VarId>,
    /// The innermost loop around it.
    pub inside: Option<SummaryId>,
}

#[derive(Clone, Debug)]
pub enum Fact {
    Le(Poly, Poly),
    Is(SymId, ClassId),
}

#[derive(Debug)]
pub struct Promise {
    pub fact: Fact,
    /// One for each end of the summary.
    pub proofs: Vec<Chain>,
    /// The definition that the right side is.
    pub definition: Option<DefinitionId>,
}

#[derive(Debug)]
pub struct End {
    pub point: Point,
    pub witnesses: FxHashMap<SymId, SymId>,
}

/// An outcome of a method, the place where branches meet, or the invariant of a loop.
#[derive(Debug)]
pub struct Summary {
    pub role: Role,
    /// The point whose ghosts its promises may mention.
    pub floor: Point,
    pub changed: Vec<VarId>,
    pub unknowns: Vec<SymId>,
    pub shapes: Vec<SymId>,
    pub promises: Vec<Promise>,
    pub ends: Vec<End>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The outcome with this index.
    Outcome(MethodId, usize),
    /// An outcome that promises nothing beyond what it started with.
    Fixed,
    Join,
    Loop,
}

/// A summary taken as true at a point.
#[derive(Debug)]
pub struct Instance {
    pub summary: SummaryId,
    pub point: Point,
    pub way: Option<WayId>,
    /// What its ghosts stand for, where that is not themselves.
    pub binding: FxHashMap<SymId, SymId>,
}

/// What the proof of a method, or of `main`, starts from and guarantees.
#[derive(Debug)]
pub struct Contract {
    /// Its first point, and one made after its last.
    pub root: Point,
    pub end: Point,
    /// The receiver and the arguments, or the inputs of `main`.
    pub inputs: Vec<SymId>,
    /// Those of the inputs come first.
    pub watches: Range<WatchId>,
    pub outcomes: Vec<SummaryId>,
    pub peak: Option<Peak>,
    /// Whether it always leaves its receiver as it was.
    pub pure: bool,
}

#[derive(Clone, Debug)]
pub struct Peak {
    pub ceiling: SymId,
    pub cases: Vec<Poly>,
}

/// A chosen polynomial, which the certificate names.
#[derive(Debug)]
pub struct Definition {
    pub name: String,
    /// What it is, for a comment.
    pub about: String,
    pub span: Span,
    pub parameters: Vec<SymId>,
    pub body: Poly,
}

/// An inequality that the certificate states as a named lemma.
#[derive(Debug)]
pub struct Obligation {
    pub name: String,
    pub about: String,
    pub span: Span,
    /// The two sides as they are shown, with applications of definitions.
    pub left: Poly,
    pub right: Poly,
    /// Its last link is the lemma.
    pub chain: Chain,
    /// The lemma may mention what is in `scope`, and what is known at `point`.
    pub scope: Scope,
    pub point: Point,
}

#[derive(Debug)]
pub struct Plan {
    pub symbols: Symbols,
    sites: Vec<Site>,
    pub notes: Vec<Chain>,
    pub summaries: Vec<Summary>,
    pub instances: Vec<Instance>,
    pub ways: Vec<Way>,
    pub watches: Vec<Watch>,
    /// One for each method so far.
    pub contracts: Vec<Contract>,
    pub definitions: Vec<Definition>,
    pub obligations: Vec<Obligation>,
    pub applications: Vec<(DefinitionId, Vec<Poly>)>,
}

impl Point {
    /// Above the root of every tree.
    pub const NOWHERE: Point = Point { index: 0, depth: 0 };

    /// The lower of two points on one path.
    pub fn latest(self, other: Point) -> Point {
        if other.depth > self.depth { other } else { self }
    }
}

impl Plan {
    pub fn new(program: &Program) -> Plan {
        let nowhere = Point::NOWHERE;
        let top = Site {
            parent: nowhere,
            jump: nowhere,
            notes: vec![],
            step: Step::Open,
            learned: vec![],
        };
        Plan {
            symbols: Symbols::new(program),
            sites: vec![top],
            notes: vec![],
            summaries: vec![],
            instances: vec![],
            ways: vec![],
            watches: vec![],
            contracts: vec![],
            definitions: vec![],
            obligations: vec![],
            applications: vec![],
        }
    }

    pub fn site(&self, point: Point) -> &Site {
        &self.sites[point.index as usize]
    }

    pub fn site_mut(&mut self, point: Point) -> &mut Site {
        &mut self.sites[point.index as usize]
    }

    /// The sites made from `first` up to but without `end`.
    pub fn sites_between(&self, first: Point, end: Point) -> &[Site] {
        &self.sites[first.index as usize..end.index as usize]
    }

    pub fn child(&mut self, parent: Point) -> Point {
        let near = self.site(parent).jump;
        let far = self.site(near).jump;
        let jump = if parent.depth - near.depth == near.depth - far.depth { far } else { parent };
        self.sites.push(Site { parent, jump, notes: vec![], step: Step::Open, learned: vec![] });
        Point { index: self.sites.len() as u32 - 1, depth: parent.depth + 1 }
    }

    /// A new point that `point` leads straight to.
    pub fn pass(&mut self, point: Point) -> Point {
        let next = self.child(point);
        self.site_mut(point).step = Step::Pass(next);
        next
    }

    /// Whether what is known `since` one point is known `at` another.
    pub fn sees(&self, mut at: Point, since: Point) -> bool {
        while at.depth > since.depth {
            let site = self.site(at);
            at = if site.jump.depth >= since.depth { site.jump } else { site.parent };
        }
        at == since
    }

    /// Records what a chain proves as a fact, as early as can be but not above `floor`.
    pub fn note(&mut self, mut chain: Chain, floor: Point) -> Bound {
        if let [Link::Raise(bound)] = &chain.links[..]
            && bound.left == chain.start
        {
            return bound.clone();
        }
        let since = floor.latest(chain.since);
        let (left, right, id) = (chain.start.clone(), chain.top.clone(), self.notes.len());
        chain.links.shrink_to_fit();
        self.notes.push(chain);
        self.site_mut(since).notes.push(Noted::Fact(id));
        Bound { source: Source::Note(id), left, right, since }
    }

    /// The chain from the maximum of the starts to that of the tops.
    pub fn case_by_case(&mut self, mut cases: Vec<Chain>, floor: Point) -> Chain {
        if cases.len() == 1 {
            return cases.remove(0);
        }
        let mut chain = Chain::new(Poly::maximum(cases.iter().map(|case| case.start.clone())));
        let top = Poly::maximum(cases.iter().map(|case| case.top.clone()));
        let (mut given, mut hints) = (vec![], vec![]);
        for case in cases {
            let (start, hint) = (case.start.clone(), among(&case.top, &top));
            if case.start == case.top {
                hints.extend(start.cases().iter().map(|inner| among(inner, &top)));
                continue;
            }
            let hint = Hint::Use(Poly::one(), given.len(), Box::new(hint));
            given.push(self.note(case, floor));
            match start.cases().len() {
                1 => hints.push(hint),
                n => hints
                    .extend((0..n).map(|i| {
                        Hint::Pick(Poly::one(), start.clone(), i, Box::new(hint.clone()))
                    })),
            }
        }
        if chain.top != top {
            chain.up_to(top, &given, Hint::Split(chain.start.clone(), hints));
        }
        chain
    }

    /// A ghost that stands for `term` from `point` on.
    pub fn name(&mut self, name: &str, term: Poly, shown: Poly, point: Point) -> SymId {
        let ghost = self.symbols.fresh(&name.into(), point, Origin::Name { term, shown });
        self.site_mut(point).notes.push(Noted::Name(ghost));
        ghost
    }

    /// A name's term is at most the name.
    pub fn above(&self, name: SymId) -> Bound {
        let left = self.symbols.definition(name).expect("a name has a term").clone();
        let since = self.symbols.ghost(name).born;
        Bound { source: Source::Above(name), left, right: Poly::var(name), since }
    }

    pub fn watch(&mut self, watch: Watch) -> WatchId {
        self.watches.push(watch);
        self.watches.len() - 1
    }

    pub fn summary(&mut self, role: Role, floor: Point) -> SummaryId {
        let (changed, unknowns, shapes, promises, ends) = Default::default();
        self.summaries.push(Summary { role, floor, changed, unknowns, shapes, promises, ends });
        self.summaries.len() - 1
    }

    pub fn add_end(
        &mut self,
        summary: SummaryId,
        point: Point,
        witnesses: FxHashMap<SymId, SymId>,
    ) {
        let ends = &mut self.summaries[summary].ends;
        ends.push(End { point, witnesses });
        self.sites[point.index as usize].step = Step::Finish(summary, ends.len() - 1);
    }

    /// A term of a summary as it stands at one of its ends.
    pub fn at_end(&mut self, summary: SummaryId, end: usize, term: &Poly) -> Poly {
        let witnesses = &self.summaries[summary].ends[end].witnesses;
        self.symbols.instance(term, &|ghost| witnesses.get(&ghost).copied())
    }

    pub fn promise(&mut self, summary: SummaryId, promise: Promise) -> usize {
        let promises = &mut self.summaries[summary].promises;
        promises.push(promise);
        promises.len() - 1
    }

    pub fn define(&mut self, definition: Definition) -> DefinitionId {
        self.definitions.push(definition);
        self.definitions.len() - 1
    }

    /// The chain that proves the obligation by its lemma.
    pub fn oblige(&mut self, obligation: Obligation) -> Chain {
        let Chain { start, top, since, .. } = &obligation.chain;
        let links = vec![Link::Lemma(self.obligations.len())];
        let chain = Chain { start: start.clone(), top: top.clone(), links, since: *since };
        self.obligations.push(obligation);
        chain
    }
}
