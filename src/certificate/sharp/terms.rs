//! Symbolic objects, facts and chains in Coq, and the numbers that they go by.

use rustc_hash::FxHashMap;

use super::lemmas::{Lemmas, comparison};
use crate::analysis::weights::proof::{Chain, Comparison, Fact, Link, Obligation, Proof, Slice};
use crate::analysis::weights::transition::{
    DerivedId, InstanceId, Point, PostId, Source, StoreId, SummaryId, Sym, SymId,
};
use crate::arithmetic::polynomial::{Claim, Hint, Inequality, Poly};
use crate::certificate::layout::{CHUNK, Doc, apply, definition, list, parens, render, text};
use crate::certificate::lemma::{by_position, hint_over};
use crate::certificate::names::Names;
use crate::certificate::statements::deep_in;
use crate::language::program::{Body, Program};

/// The most premises of comparisons that are merged.
const PREMISES: usize = 10;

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

/// A link as it is printed.
enum Written<'c> {
    Raise(&'c Source),
    UpTo(Comparison),
    Lemma(String, &'c Obligation),
}

impl Written<'_> {
    /// This and the next comparison as one, if Coq finds that by itself.
    fn merged(&self, next: &Comparison) -> Option<Comparison> {
        let Written::UpTo(first) = self else { return None };
        let given = [&first.claim.given[..], &next.claim.given].concat();
        let claim = Claim {
            given,
            goal: Inequality::new(first.claim.goal.left.clone(), next.claim.goal.right.clone()),
        };
        let is_routine = claim.given.len() <= PREMISES && claim.is_routine();
        is_routine.then(|| Comparison {
            claim,
            sources: [&first.sources[..], &next.sources].concat(),
            hint: Hint::Done,
        })
    }
}

impl<'a> Writer<'_, 'a> {
    /// The first of the `count` numbers of a key.
    pub fn numbered(&mut self, key: Key, count: usize) -> u32 {
        *self.numbers.entry(key).or_insert_with(|| {
            self.used += count as u32;
            self.used + 1 - count as u32
        })
    }

    /// A list for a place that `Shorthand.v` puts in the scope of numbers, which does not reach into chunks.
    pub fn positives(&self, numbers: &[u32]) -> Doc {
        let listed = list(numbers.iter().map(number));
        if numbers.len() <= CHUNK { listed } else { listed.append("%positive") }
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
            Sym::Make(..) | Sym::Count(_) => parens(self.item(sym)),
            Sym::Applied(..) => unreachable!("only a lemma shows an application"),
        }
    }

    /// The same where it needs no brackets.
    fn item(&mut self, sym: SymId) -> Doc {
        match self.proof.symbols.get(sym) {
            Sym::Make(class, fields) => {
                apply("Make", [text(self.names.class(*class)), self.syms(fields)])
            }
            Sym::Count(n) => text(format!("Count {n}")),
            _ => self.sym(sym),
        }
    }

    pub fn syms(&mut self, syms: &[SymId]) -> Doc {
        let is_path =
            |&sym: &SymId| matches!(self.proof.symbols.get(sym), Sym::Symbol(_) | Sym::Part(..));
        if (2..=CHUNK).contains(&syms.len()) && syms.iter().all(is_path) {
            return text(format!(
                "syms({})",
                Vec::from_iter(syms.iter().map(|&path| self.path(path))).join(", ")
            ));
        }
        list(syms.iter().map(|&sym| self.item(sym)).collect::<Vec<_>>())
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
            Source::Opened(class) => match self.known(class) {
                Some(id) => ("Opened", vec![text(id)]),
                None => ("Unfolded", vec![parens(self.source(class))]),
            },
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

    fn raise(&mut self, source: &Source) -> Doc {
        match (self.known(source), source) {
            (Some(id), _) => text(format!("By {id}")),
            (_, Source::Kept(x)) => text(format!("Stored {}", self.names.variable(self.body, *x))),
            (_, Source::Inside(whole, i)) => apply("Outwards", [self.sym(*whole), number(i)]),
            _ => apply("Raise", [parens(self.source(source))]),
        }
    }

    fn up_to(&mut self, Comparison { claim, sources, hint }: &Comparison) -> Doc {
        let next = self.term(&claim.goal.right);
        match (*hint == Hint::Done || claim.is_routine(), sources.is_empty()) {
            (true, true) => apply("Tidy", [next]),
            (true, false) => apply("Using", [self.sources(sources), next]),
            (false, _) => apply(
                "UpTo",
                [next, self.sources(sources), parens(hint_over(hint, &by_position(&claim.vars())))],
            ),
        }
    }

    /// The links, with those of each obligation in its place. One with a lemma keeps only its last.
    fn spelt_out<'c>(&mut self, links: &'c [Link], into: &mut Vec<Written<'c>>)
    where
        'a: 'c,
    {
        for link in links {
            match link {
                Link::Raise(bound) => into.push(Written::Raise(&bound.source)),
                Link::UpTo(step) if step.claim.goal.left == step.claim.goal.right => {}
                Link::UpTo(step) => match into.last().and_then(|last| last.merged(step)) {
                    Some(both) => *into.last_mut().expect("it was merged") = Written::UpTo(both),
                    None => into.push(Written::UpTo((**step).clone())),
                },
                Link::Lemma(id) => {
                    let obligation = &self.proof.derivation.obligations[*id];
                    let (all, lemma) = (&obligation.chain.links, self.lemmas.cite(*id));
                    self.spelt_out(&all[..all.len() - usize::from(lemma.is_some())], into);
                    into.extend(lemma.map(|name| Written::Lemma(name, obligation)));
                }
            }
        }
    }

    pub fn chain(&mut self, chain: &Chain) -> Doc {
        let mut links = vec![];
        self.spelt_out(&chain.links, &mut links);
        let each = links.into_iter().map(|link| match link {
            Written::Raise(source) => self.raise(source),
            Written::UpTo(step) => self.up_to(&step),
            Written::Lemma(name, obligation) => {
                let paths = self.syms(&self.lemmas.binders(obligation));
                apply(
                    format!("lemma({name})"),
                    [paths, self.sources(&comparison(obligation).sources)],
                )
            }
        });
        list(each.collect::<Vec<_>>())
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
