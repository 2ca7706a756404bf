//! Symbolic objects, as the checker in `coq/Checker` has them.
//!
//! A *symbol* stands for an unknown object, and an *access path* is a symbol or a field of an
//! access path. The variables of a polynomial are access paths, by [`SymId`].

use std::collections::BTreeSet;
use std::rc::Rc;

use num_bigint::BigUint;
use num_traits::{CheckedSub, One, Zero};
use rustc_hash::FxHashMap;

use super::ids::{DefinitionId, InstanceId};
use super::point::Point;
use crate::arithmetic::polynomial::Poly;
use crate::language::program::{ClassId, Program};

/// An index into [`Symbols`], and as such a variable of a [`Poly`]. Equal objects have equal ones.
pub type SymId = u32;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sym {
    /// An index into the symbols.
    Symbol(u32),
    Part(SymId, u32),
    Make(ClassId, Vec<SymId>),
    Count(BigUint),
    /// No object, but a definition with its arguments, in a term as a lemma shows it.
    Applied(DefinitionId, Vec<Poly>),
}

#[derive(Clone, Debug)]
pub struct Symbol {
    /// What a reader would call it.
    pub name: Rc<str>,
    pub born: Point,
    pub origin: Origin,
    /// The symbol whose number it has in Coq, on another path.
    pub alias: Option<SymId>,
}

#[derive(Clone, Debug)]
pub enum Origin {
    /// Nothing bounds it.
    Free,
    /// The rounds of a `loop` that are still to go.
    Time,
    /// An input of `main`, within this term of its initial size.
    Input(Poly),
    /// A name for a term, and how a lemma writes that term.
    Name { term: Poly, shown: Poly },
    /// It stands for the symbol `template` of a summary.
    Unknown { instance: InstanceId, template: SymId },
}

#[derive(Debug)]
struct Entry {
    sym: Sym,
    size: Poly,
    /// The symbol that an access path belongs to.
    root: SymId,
    /// The number of steps from that symbol.
    depth: u32,
    /// The number of symbols when written out.
    weight: u32,
}

#[derive(Debug)]
pub struct Symbols {
    entries: Vec<Entry>,
    index: FxHashMap<Sym, SymId>,
    symbols: Vec<Symbol>,
    alphas: Vec<BigUint>,
}

impl Symbols {
    pub fn new(program: &Program) -> Symbols {
        let mut alphas = vec![BigUint::one(); program.classes.len()];
        for (class, alpha) in program.constants() {
            alphas[class.0 as usize] = alpha;
        }
        Symbols { entries: vec![], index: FxHashMap::default(), symbols: vec![], alphas }
    }

    pub fn alpha(&self, class: ClassId) -> &BigUint {
        &self.alphas[class.0 as usize]
    }

    pub fn get(&self, id: SymId) -> &Sym {
        &self.entries[id as usize].sym
    }

    /// The measure of an object, over access paths.
    pub fn size(&self, id: SymId) -> Poly {
        self.entries[id as usize].size.clone()
    }

    pub fn root(&self, path: SymId) -> SymId {
        self.entries[path as usize].root
    }

    pub fn depth(&self, path: SymId) -> u32 {
        self.entries[path as usize].depth
    }

    pub fn weight(&self, id: SymId) -> u32 {
        self.entries[id as usize].weight
    }

    /// The access path that a part is a field of, and which field.
    pub fn parent(&self, path: SymId) -> Option<(SymId, u32)> {
        match self.get(path) {
            Sym::Part(whole, i) => Some((*whole, *i)),
            _ => None,
        }
    }

    /// The access path, and each access path around it.
    pub fn outwards(&self, path: SymId) -> impl Iterator<Item = SymId> {
        std::iter::successors(Some(path), |&inner| Some(self.parent(inner)?.0))
    }

    /// Whether an access path is one of `access paths`, or lies inside one.
    pub fn within(&self, path: SymId, paths: &[SymId]) -> bool {
        self.outwards(path).any(|around| paths.contains(&around))
    }

    /// The instance whose symbol an access path belongs to.
    pub fn instance_of(&self, path: SymId) -> Option<InstanceId> {
        match self.symbol(path).origin {
            Origin::Unknown { instance, .. } => Some(instance),
            _ => None,
        }
    }

    /// The fields that lead from `whole` down to `access path`, if it lies there.
    pub fn route(&self, whole: SymId, path: SymId) -> Option<Vec<u32>> {
        let steps = self.outwards(path).position(|around| around == whole)?;
        let mut fields: Vec<u32> =
            self.outwards(path).take(steps).flat_map(|part| Some(self.parent(part)?.1)).collect();
        fields.reverse();
        Some(fields)
    }

    /// The symbol that an access path belongs to.
    pub fn symbol(&self, path: SymId) -> &Symbol {
        match self.get(self.root(path)) {
            Sym::Symbol(k) => &self.symbols[*k as usize],
            _ => unreachable!("only a path has a symbol"),
        }
    }

    /// The term that an access path is a name for.
    pub fn definition(&self, path: SymId) -> Option<&Poly> {
        match &self.symbol(path).origin {
            Origin::Name { term, .. } => Some(term),
            _ => None,
        }
    }

    /// The index that the next new object gets.
    pub fn next(&self) -> SymId {
        self.entries.len() as SymId
    }

    pub fn fresh(&mut self, name: &Rc<str>, born: Point, origin: Origin) -> SymId {
        self.add_symbol(Symbol { name: name.clone(), born, origin, alias: None })
    }

    pub fn add_symbol(&mut self, symbol: Symbol) -> SymId {
        self.symbols.push(symbol);
        self.add(Sym::Symbol(self.symbols.len() as u32 - 1))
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

    /// The object with `with`'s answer in the place of each symbol that it has one for.
    pub fn bind(&mut self, id: SymId, with: &impl Fn(SymId) -> Option<SymId>) -> SymId {
        match self.get(id).clone() {
            Sym::Symbol(_) => with(id).unwrap_or(id),
            Sym::Part(whole, i) => {
                let whole = self.bind(whole, with);
                self.part(whole, i)
            }
            Sym::Make(class, fields) => {
                let fields = fields.into_iter().map(|field| self.bind(field, with)).collect();
                self.make(class, fields)
            }
            Sym::Count(_) | Sym::Applied(..) => id,
        }
    }

    pub fn instance(&mut self, term: &Poly, with: &impl Fn(SymId) -> Option<SymId>) -> Poly {
        term.subst(|path| {
            let bound = self.bind(path, with);
            self.size(bound)
        })
    }

    /// The symbols that an object mentions.
    pub fn symbols_in(&self, id: SymId) -> Vec<SymId> {
        self.entries[id as usize].size.vars().into_iter().map(|path| self.root(path)).collect()
    }

    /// The names that the terms mention, and those that these mention, oldest first.
    pub fn names_in<'a>(&self, terms: impl IntoIterator<Item = &'a Poly>) -> Vec<SymId> {
        let mut pending: Vec<SymId> = terms.into_iter().flat_map(Poly::vars).collect();
        let mut names = BTreeSet::new();
        while let Some(path) = pending.pop() {
            if let Some(term) = self.definition(path)
                && names.insert(path)
            {
                pending.extend(term.vars());
            }
        }
        names.into_iter().collect()
    }

    /// A definition with its arguments, as a term.
    pub fn applied(&mut self, id: DefinitionId, arguments: Vec<Poly>) -> Poly {
        Poly::var(self.add(Sym::Applied(id, arguments)))
    }

    /// The application that a variable of a shown term is, if it is one.
    pub fn application(&self, x: SymId) -> Option<(DefinitionId, &[Poly])> {
        match self.get(x) {
            Sym::Applied(id, arguments) => Some((*id, arguments)),
            _ => None,
        }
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
        let mut entry = Entry { sym, size: Poly::var(id), root: id, depth: 0, weight: 1 };
        match &entry.sym {
            Sym::Symbol(_) | Sym::Applied(..) => {}
            Sym::Part(whole, _) => {
                let whole = &self.entries[*whole as usize];
                (entry.root, entry.depth, entry.weight) =
                    (whole.root, whole.depth + 1, whole.weight + 1);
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
