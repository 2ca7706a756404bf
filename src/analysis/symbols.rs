//! Symbolic objects, as `coq/Symbolic.v` has them.
//!
//! A *place* is a ghost or a part of one. The variables of a polynomial are places, by [`SymId`].

use std::rc::Rc;

use num_bigint::BigUint;
use num_traits::{CheckedSub, One, Zero};
use rustc_hash::FxHashMap;

use super::plan::{InstanceId, Point};
use crate::polynomial::Poly;
use crate::program::{ClassId, Program};

/// An index into [`Symbols`]. Equal objects have equal indices.
pub type SymId = u32;

/// How many points [`Symbols::samples`] tries.
pub const SAMPLES: usize = 6;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sym {
    /// An index into the ghosts.
    Ghost(u32),
    Part(SymId, u32),
    Make(ClassId, Vec<SymId>),
    Count(BigUint),
}

#[derive(Clone, Debug)]
pub struct Ghost {
    /// What a reader would call it.
    pub name: Rc<str>,
    pub born: Point,
    pub origin: Origin,
    /// The ghost whose number it has in Coq, on another path.
    pub alias: Option<SymId>,
}

#[derive(Clone, Debug)]
pub enum Origin {
    /// Nothing bounds it.
    Free,
    /// An input of `main`, within this term of its initial size.
    Input(Poly),
    /// A name for a term, and how a lemma writes that term.
    Name { term: Poly, shown: Poly },
    /// It stands for the ghost `template` of a summary.
    Unknown { instance: InstanceId, template: SymId },
}

#[derive(Debug)]
struct Entry {
    sym: Sym,
    size: Poly,
    /// The ghost that a place belongs to.
    root: SymId,
    /// The number of steps from that ghost.
    depth: u32,
    /// The number of symbols when written out.
    weight: u32,
    samples: [f64; SAMPLES],
}

#[derive(Debug)]
pub struct Symbols {
    entries: Vec<Entry>,
    index: FxHashMap<Sym, SymId>,
    ghosts: Vec<Ghost>,
    alphas: Vec<BigUint>,
}

impl Symbols {
    pub fn new(program: &Program) -> Symbols {
        let mut alphas = vec![BigUint::one(); program.classes.len()];
        for (class, alpha) in super::assignment(program) {
            alphas[class.0 as usize] = alpha;
        }
        Symbols { entries: vec![], index: FxHashMap::default(), ghosts: vec![], alphas }
    }

    pub fn alpha(&self, class: ClassId) -> &BigUint {
        &self.alphas[class.0 as usize]
    }

    pub fn get(&self, id: SymId) -> &Sym {
        &self.entries[id as usize].sym
    }

    /// The measure of an object, over places.
    pub fn size(&self, id: SymId) -> Poly {
        self.entries[id as usize].size.clone()
    }

    pub fn root(&self, place: SymId) -> SymId {
        self.entries[place as usize].root
    }

    pub fn depth(&self, place: SymId) -> u32 {
        self.entries[place as usize].depth
    }

    pub fn weight(&self, id: SymId) -> u32 {
        self.entries[id as usize].weight
    }

    /// The place that a part is a field of, and which field.
    pub fn parent(&self, place: SymId) -> Option<(SymId, u32)> {
        match self.get(place) {
            Sym::Part(whole, i) => Some((*whole, *i)),
            _ => None,
        }
    }

    /// The place, and each place around it.
    pub fn outwards(&self, place: SymId) -> impl Iterator<Item = SymId> {
        std::iter::successors(Some(place), |&inner| Some(self.parent(inner)?.0))
    }

    /// The fields that lead from `whole` down to `place`, if it lies there.
    pub fn path(&self, whole: SymId, place: SymId) -> Option<Vec<u32>> {
        let steps = self.outwards(place).position(|around| around == whole)?;
        let mut path: Vec<u32> =
            self.outwards(place).take(steps).flat_map(|part| Some(self.parent(part)?.1)).collect();
        path.reverse();
        Some(path)
    }

    /// The ghost that a place belongs to.
    pub fn ghost(&self, place: SymId) -> &Ghost {
        match self.get(self.root(place)) {
            Sym::Ghost(k) => &self.ghosts[*k as usize],
            _ => unreachable!("only a place has a ghost"),
        }
    }

    /// The term that a place is a name for.
    pub fn definition(&self, place: SymId) -> Option<&Poly> {
        match &self.ghost(place).origin {
            Origin::Name { term, .. } => Some(term),
            _ => None,
        }
    }

    /// The index that the next new object gets.
    pub fn next(&self) -> SymId {
        self.entries.len() as SymId
    }

    pub fn fresh(&mut self, name: &Rc<str>, born: Point, origin: Origin) -> SymId {
        self.add_ghost(Ghost { name: name.clone(), born, origin, alias: None })
    }

    pub fn add_ghost(&mut self, ghost: Ghost) -> SymId {
        self.ghosts.push(ghost);
        self.add(Sym::Ghost(self.ghosts.len() as u32 - 1))
    }

    pub fn count(&mut self, n: BigUint) -> SymId {
        self.intern(Sym::Count(n))
    }

    pub fn eps(&mut self) -> SymId {
        self.count(BigUint::zero())
    }

    pub fn make(&mut self, class: ClassId, fields: Vec<SymId>) -> SymId {
        self.intern(Sym::Make(class, fields))
    }

    pub fn part(&mut self, whole: SymId, i: u32) -> SymId {
        match self.get(whole) {
            Sym::Make(_, fields) => fields.get(i as usize).copied().unwrap_or_else(|| self.eps()),
            Sym::Count(n) if i == 0 => self.count(n.checked_sub(&One::one()).unwrap_or_default()),
            Sym::Count(_) => self.eps(),
            _ => self.intern(Sym::Part(whole, i)),
        }
    }

    pub fn parts(&mut self, whole: SymId, arity: usize) -> Vec<SymId> {
        (0..arity as u32).map(|i| self.part(whole, i)).collect()
    }

    /// The object with `with`'s answer in the place of each ghost that it has one for.
    pub fn bind(&mut self, id: SymId, with: &impl Fn(SymId) -> Option<SymId>) -> SymId {
        match self.get(id).clone() {
            Sym::Ghost(_) => with(id).unwrap_or(id),
            Sym::Part(whole, i) => {
                let whole = self.bind(whole, with);
                self.part(whole, i)
            }
            Sym::Make(class, fields) => {
                let fields = fields.into_iter().map(|field| self.bind(field, with)).collect();
                self.make(class, fields)
            }
            Sym::Count(_) => id,
        }
    }

    pub fn instance(&mut self, term: &Poly, with: &impl Fn(SymId) -> Option<SymId>) -> Poly {
        term.subst(|place| {
            let bound = self.bind(place, with);
            self.size(bound)
        })
    }

    /// The ghosts that an object mentions.
    pub fn ghosts_in(&self, id: SymId) -> Vec<SymId> {
        self.entries[id as usize].size.vars().into_iter().map(|place| self.root(place)).collect()
    }

    /// The values of a term at a few fixed points, at which each name has the
    /// value of its term and each part is a fraction of its whole.
    pub fn samples(&self, term: &Poly) -> [f64; SAMPLES] {
        std::array::from_fn(|k| term.estimate(&|x| self.entries[x as usize].samples[k]))
    }

    fn intern(&mut self, sym: Sym) -> SymId {
        if let Some(&id) = self.index.get(&sym) {
            return id;
        }
        let id = self.add(sym.clone());
        self.index.insert(sym, id);
        id
    }

    fn add(&mut self, sym: Sym) -> SymId {
        let id = self.next();
        let mut dice = fastrand::Rng::with_seed(id.into());
        let samples = std::array::from_fn(|_| f64::from(dice.u8(4..)) * 4f64.powi(dice.i32(0..3)));
        let mut entry = Entry { sym, size: Poly::var(id), root: id, depth: 0, weight: 1, samples };
        match &entry.sym {
            Sym::Ghost(k) => {
                if let Origin::Name { term, .. } = &self.ghosts[*k as usize].origin {
                    entry.samples = self.samples(term);
                }
            }
            Sym::Part(whole, _) => {
                let whole = &self.entries[*whole as usize];
                (entry.root, entry.depth, entry.weight) =
                    (whole.root, whole.depth + 1, whole.weight + 1);
                entry.samples = whole.samples.map(|size| size * (0.2 + 0.2 * dice.f64()));
            }
            Sym::Make(_, fields) if fields.is_empty() => entry.size = Poly::zero(),
            Sym::Make(class, fields) => {
                let total = Poly::sum(fields.iter().map(|&field| self.size(field)));
                entry.size = total + Poly::constant(self.alpha(*class).clone());
                entry.weight =
                    fields.iter().fold(1, |sum, &field| sum.saturating_add(self.weight(field)));
            }
            Sym::Count(n) => entry.size = Poly::constant(n * self.alpha(ClassId::S)),
        }
        self.entries.push(entry);
        id
    }
}
