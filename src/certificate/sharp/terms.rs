//! Symbolic objects, facts and chains in Coq, and the numbers that they go by.

use rustc_hash::FxHashMap;

use super::lemmas::{Lemmas, comparison};
use crate::certificate::layout::{Doc, apply, definition, list, parens, render, text};
use crate::certificate::lemma::{by_position, hint_over};
use crate::certificate::names::Names;
use crate::certificate::statements::deep_in;
use crate::polynomial::{Hint, Poly};
use crate::program::{Body, Program};
use crate::proof::{Chain, Fact, Link, Proof, Slice};
use crate::transition::{
    DerivedId, InstanceId, Point, PostId, Source, StoreId, SummaryId, Sym, SymId,
};

/// What has a number, or a run of them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
    Symbol(SymId),
    Derived(DerivedId),
    Told(Point),
    Summary(SummaryId),
    Instance(InstanceId),
    Peak,
}

/// Writes the proof of one body. Symbols and facts are numbered as they are first written.
pub struct Writer<'w, 'a> {
    pub program: &'a Program,
    pub proof: &'a Proof<'a>,
    pub slice: &'a Slice,
    pub body: &'a Body,
    pub names: &'w mut Names,
    pub lemmas: &'w mut Lemmas<'a>,
    /// For each method, the names that its contract has.
    pub exported: &'w [Vec<SymId>],
    /// The names that the contract of this body has, or the shared parts.
    pub own: &'w [SymId],
    /// Whether this body's peak is proved.
    pub with_peak: bool,
    /// The chains that `main` ends with.
    pub finals: &'w [&'a Chain],
    /// The rule for each loop with a chosen weight.
    pub weighed: &'w [String],
    /// The pieces of long plans, each before its use.
    pub pieces: &'w mut Vec<String>,
    pub numbers: FxHashMap<Key, u32>,
    pub used: u32,
}

pub fn number(n: impl ToString) -> Doc {
    text(n.to_string())
}

impl Writer<'_, '_> {
    /// The first of the `count` numbers of a key.
    pub fn numbered(&mut self, key: Key, count: usize) -> u32 {
        *self.numbers.entry(key).or_insert_with(|| {
            self.used += count as u32;
            self.used + 1 - count as u32
        })
    }

    pub fn positives(&self, numbers: &[u32]) -> Doc {
        let listed = list(numbers.iter().map(number));
        if numbers.is_empty() { listed } else { listed.append("%positive") }
    }

    /// The number of a key, as a term.
    pub fn id(&mut self, key: Key, count: usize) -> Doc {
        number(self.numbered(key, count))
    }

    /// A symbol has two numbers, since a name comes with two facts.
    pub fn symbol(&mut self, symbol: SymId) -> u32 {
        self.numbered(Key::Symbol(self.proof.symbols.symbol(symbol).alias.unwrap_or(symbol)), 2)
    }

    pub fn symbol_id(&mut self, symbol: SymId) -> Doc {
        number(self.symbol(symbol))
    }

    pub fn first_id(&mut self, instance: InstanceId) -> Doc {
        number(self.first_fact(instance))
    }

    pub fn symbols(&mut self, symbols: impl IntoIterator<Item = SymId>) -> Doc {
        let numbers: Vec<u32> = symbols.into_iter().map(|symbol| self.symbol(symbol)).collect();
        self.positives(&numbers)
    }

    /// The postconditions of a summary that something rests on.
    pub fn postconditions(&self, summary: SummaryId) -> Vec<PostId> {
        self.slice.postconditions.get(&summary).into_iter().flatten().copied().collect()
    }

    /// The number of the first fact of an instance.
    pub fn first_fact(&mut self, instance: InstanceId) -> u32 {
        let of = &self.proof.transitions.instances[instance];
        let key =
            if of.target.is_some() { Key::Instance(instance) } else { Key::Summary(of.summary) };
        self.numbered(
            key,
            self.slice.postconditions.get(&of.summary).map_or(1, |slice| slice.len()),
        )
    }

    fn path(&mut self, path: SymId) -> String {
        match self.proof.symbols.parent(path) {
            Some((whole, i)) => format!("{}@{i}", self.path(whole)),
            None => format!("${}", self.symbol(path)),
        }
    }

    pub fn sym(&mut self, sym: SymId) -> Doc {
        match self.proof.symbols.get(sym) {
            Sym::Symbol(_) | Sym::Part(..) => text(format!("sym({})", self.path(sym))),
            Sym::Make(class, fields) => {
                parens(apply("Make", [text(self.names.class(*class)), self.syms(fields)]))
            }
            Sym::Applied(..) => unreachable!("only a lemma shows an application"),
            Sym::Count(n) => text(format!("(Count {n})")),
        }
    }

    pub fn syms(&mut self, syms: &[SymId]) -> Doc {
        list(syms.iter().map(|&sym| self.sym(sym)).collect::<Vec<_>>())
    }

    pub fn term(&mut self, term: &Poly) -> Doc {
        let paths: FxHashMap<u32, String> =
            term.vars().into_iter().map(|path| (path, self.path(path))).collect();
        deep_in("term", term, &|path| paths[&path].clone())
    }

    pub fn fact(&mut self, fact: &Fact) -> Doc {
        match fact {
            Fact::Le(left, right) => apply("Le", [self.term(left), self.term(right)]),
            Fact::Is(sym, class) => apply(
                "HasClass",
                [
                    self.sym(*sym),
                    text(self.names.class(*class)),
                    number(self.program.class(*class).attributes.len()),
                ],
            ),
        }
    }

    /// The number of a fact that is in the table.
    fn known(&mut self, source: &Source) -> Option<String> {
        let n = match *source {
            Source::Derived(id) => self.numbered(Key::Derived(id), 1),
            Source::Postcondition(instance, index) => {
                let earlier = self.slice.postconditions
                    [&self.proof.transitions.instances[instance].summary]
                    .range(..index)
                    .count();
                self.first_fact(instance) + earlier as u32
            }
            Source::Below(symbol) => self.symbol(symbol),
            Source::Above(symbol) => self.symbol(symbol) + 1,
            Source::Told(point) => self.numbered(Key::Told(point), 1),
            Source::PeakCase(i) => self.numbers[&Key::Peak] + i as u32,
            _ => return None,
        };
        Some(n.to_string())
    }

    pub fn source(&mut self, source: &Source) -> Doc {
        let (head, arguments) = match source {
            Source::Built(sym) => ("ClassOf", vec![self.sym(*sym)]),
            Source::Spelt(sym) => ("Literal", vec![self.sym(*sym)]),
            Source::Opened(class) => ("Unfolded", vec![parens(self.source(class))]),
            Source::Closed(class) => ("Folded", vec![parens(self.source(class))]),
            Source::Inside(whole, i) => ("FieldWithin", vec![self.sym(*whole), number(i)]),
            Source::Together(whole, n) => ("FieldsWithin", vec![self.sym(*whole), number(n)]),
            Source::Kept(x) => ("UnderPeak", vec![text(self.names.variable(self.body, *x))]),
            _ => {
                return text(format!(
                    "Known {}",
                    self.known(source).expect("the others are in the table")
                ));
            }
        };
        apply(head, arguments)
    }

    fn sources(&mut self, sources: &[Source]) -> Doc {
        list(sources.iter().map(|source| self.source(source)).collect::<Vec<_>>())
    }

    fn links(&mut self, links: &[Link], into: &mut Vec<Doc>) {
        for link in links {
            let written = match link {
                Link::Raise(bound) => match self.known(&bound.source) {
                    Some(id) => text(format!("By {id}")),
                    None => apply("Raise", [parens(self.source(&bound.source))]),
                },
                Link::UpTo(step) => {
                    let hint = match &step.hint {
                        Hint::Done => text("Done"),
                        Hint::Use(k, 0, rest) if *k == Poly::one() && **rest == Hint::Done => {
                            text("Once")
                        }
                        hint => parens(hint_over(hint, &by_position(&step.claim.vars()), false)),
                    };
                    apply(
                        "UpTo",
                        [self.term(&step.claim.goal.right), self.sources(&step.sources), hint],
                    )
                }
                Link::Lemma(id) => {
                    let obligation = &self.proof.derivation.obligations[*id];
                    self.links(&obligation.chain.links[..obligation.chain.links.len() - 1], into);
                    let (lemma, claim) = self.lemmas.cite(*id).clone();
                    let paths = self.syms(&self.lemmas.binders(obligation));
                    apply(
                        "ByLemma",
                        [
                            text(claim),
                            text(format!("(fun _ => {lemma})")),
                            paths,
                            self.sources(&comparison(obligation).sources),
                        ],
                    )
                }
            };
            into.push(written);
        }
    }

    pub fn chain(&mut self, chain: &Chain) -> Doc {
        let mut links = vec![];
        self.links(&chain.links, &mut links);
        list(links)
    }

    /// Why each size of these stores is within the peak bound, if that is proved.
    pub fn peak_obligations(&mut self, stores: impl IntoIterator<Item = StoreId>) -> Doc {
        let (all, with_peak) = (&self.proof.derivation.peak_obligations, self.with_peak);
        self.chains(stores.into_iter().filter(|_| with_peak).flat_map(|id| &all[&id]))
    }

    /// Defines a piece of the proof, and gives its name.
    pub fn piece(&mut self, name: &str, kind: &str, body: Doc) -> Doc {
        let name = self.names.fresh(name);
        self.pieces.push(render(&definition(format!("{name} : {kind}"), body)));
        text(name)
    }

    pub fn chains<'c>(&mut self, chains: impl IntoIterator<Item = &'c Chain>) -> Doc {
        list(chains.into_iter().map(|chain| self.chain(chain)).collect::<Vec<_>>())
    }
}
