//! The cuts of a program, with the measures that are worth following at each.

use std::cell::RefCell;
use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::demand::{Demand, Reach, demand};
use super::memos::Memo;
use super::spread::spread;
use super::tuning::Tuning;
use crate::analysis::flow::ids::CutId;
use crate::analysis::flow::logic::Contract::{Filled, Item, Slice, WithItem};
use crate::analysis::flow::logic::{Atom, Fact, Form, Measure, PathCondition, Polyhedra, Sym};
use crate::analysis::flow::symbolic::{CutPoint, CutPoints, Ending, Exit, Passage, Role, passages};
use crate::arithmetic::linear::Meter;
use crate::language::program::{ClassId, Program, VarId};

/// How many objects and arrays deep a factor may lie.
const DEPTH: usize = 6;

pub struct Model<'m> {
    pub program: &'m Program,
    pub cuts: &'m CutPoints<'m>,
    /// The measures beyond value, size and length that facts speak of. With size among them, each integer has that too.
    pub finer: Vec<Measure>,
    pub tuning: Tuning,
    /// For each cut, the atoms of its invariants and potentials.
    pub atoms: IndexVec<CutId, Vec<Atom>>,
    /// For each cut, the integers whose size needs a bound of its own: attributes, and factors.
    pub sized: IndexVec<CutId, BTreeSet<Sym>>,
    /// For each cut, the products of its values that a test reads.
    pub products: IndexVec<CutId, Vec<Form>>,
    /// For each cut, the products of two measures out of which a round takes the factors of a product.
    pub stocks: IndexVec<CutId, Vec<Form>>,
    /// The inputs that some path takes for integers.
    pub integers: BTreeSet<VarId>,
    /// What is left, if all else is sliced away.
    pub slice: Option<Demand>,
    /// Counts the work of all that is asked about it.
    pub meter: Meter,
    polyhedra: RefCell<FxHashMap<(CutId, usize), Polyhedra>>,
}

impl<'m> Model<'m> {
    pub fn new(
        program: &'m Program,
        cuts: &'m CutPoints<'m>,
        finer: Vec<Measure>,
        meter: &Meter,
    ) -> Self {
        Model::with(program, cuts, finer, None, meter)
    }

    /// With only the atoms that cost depends on.
    pub fn sliced(
        program: &'m Program,
        cuts: &'m CutPoints<'m>,
        linked: &BTreeSet<ClassId>,
        reach: Reach,
        meter: &Meter,
    ) -> Self {
        let slice = demand(cuts, linked, reach, meter);
        Model::with(program, cuts, slice.finer.iter().copied().collect(), Some(slice), meter)
    }

    fn with(
        program: &'m Program,
        cuts: &'m CutPoints<'m>,
        finer: Vec<Measure>,
        slice: Option<Demand>,
        meter: &Meter,
    ) -> Self {
        let all: Vec<_> = cuts.indices().flat_map(|from| passages(cuts, from)).collect();
        let numeric = numeric(cuts, &all, program.beyond_classic().is_none());
        let mut wanted: IndexVec<CutId, _> = index_vec![BTreeSet::new(); cuts.len()];
        let mut sized: IndexVec<CutId, BTreeSet<Sym>> = index_vec![BTreeSet::new(); cuts.len()];
        for (at, cut) in cuts.iter_enumerated() {
            let known = &cut.opening.known;
            for sym in cut.layout.symbols().into_iter().filter(|&sym| known.shape(sym).is_none()) {
                let measure = if numeric[at].contains(&sym) { Measure::Val } else { Measure::Size };
                wanted[at].extend(known.measured(sym, measure).atoms());
            }
            let fields = cut.layout.facts.iter().filter_map(|fact| {
                if let Fact::Shape(_, _, fields) = fact { Some(fields) } else { None }
            });
            sized[at].extend(fields.flatten());
            for fact in cut.exits().flat_map(|exit| exit.known.facts()) {
                match fact {
                    Fact::Integer(_, form) | Fact::Nonneg(form) => {
                        sized[at].extend(
                            form.terms()
                                .iter()
                                .filter(|term| term.0.len() > 1)
                                .flat_map(|term| &term.0)
                                .map(|atom| atom.subject()),
                        );
                    }
                    Fact::Yields(_, operands, _) => sized[at].extend(
                        operands
                            .iter()
                            .flat_map(|&sym| known.val(sym).atoms().next())
                            .map(Atom::subject),
                    ),
                    Fact::Shape(..) | Fact::Listed(..) | Fact::Holding(..) | Fact::Tested(..) => {}
                }
            }
            if let Some(slice) = &slice {
                wanted[at].clone_from(&slice.wanted[at]);
            }
            sized[at].retain(|&sym| {
                !sym.is_global() && wanted[at].contains(&Atom::Of(sym, Measure::Val))
            });
        }
        if slice.is_none() {
            spread(cuts, &all, &finer, &numeric, &mut wanted, meter);
            add_sizes(cuts, &all, finer.contains(&Measure::Size).then_some(&numeric), &mut wanted);
        }
        let has_nodes =
            |sym: Sym| slice.iter().any(|it| it.traced[0].contains(&Atom::Of(sym, Measure::Total)));
        let inputs = numeric.iter().flatten().filter_map(|sym| match sym {
            Sym::Input(x) if !has_nodes(*sym) => Some(*x),
            _ => None,
        });
        let integers = inputs.collect();
        let atoms: IndexVec<CutId, _> = wanted.into_iter().map(Vec::from_iter).collect();
        Model {
            program,
            cuts,
            tuning: Tuning::of(&finer, slice.as_ref().and_then(|it| it.memo.as_ref())),
            finer,
            stocks: cuts.iter().zip(&atoms).map(|(cut, atoms)| stocks(cut, atoms)).collect(),
            atoms,
            sized,
            products: cuts.iter().map(products).collect(),
            integers,
            slice,
            polyhedra: RefCell::default(),
            meter: meter.clone(),
        }
    }

    /// The forms that the analysis may ask about on a path.
    pub fn wanted(&self, from: CutId, exit: &Exit) -> Vec<Form> {
        let known = &exit.known;
        let before = self.atoms[from].iter().map(|&atom| known.before(&atom.into()));
        let after: Vec<Form> = match exit.ending {
            Ending::Arrived(to) => {
                self.atoms[to].iter().map(|&atom| known.after(&exit.passed, &atom.into())).collect()
            }
            _ if self.slice.is_some() => vec![],
            _ => exit
                .passed
                .iter()
                .map(|&sym| {
                    if self.is_number(from, known, sym) { known.val(sym) } else { known.size(sym) }
                })
                .collect(),
        };
        let products = match exit.ending {
            Ending::Arrived(to) => [&self.products[to][..], &self.stocks[to]].concat(),
            _ => vec![],
        };
        let returned = match &self.cuts[from].role {
            Role::Call { summary, results, .. } => {
                self.atoms[*summary].iter().map(|&it| known.after(results, &it.into())).collect()
            }
            _ => vec![],
        };
        before
            .chain(returned)
            .chain((!exit.charge.varying().is_empty()).then(|| exit.charge.clone()))
            .chain(self.stocks[from].iter().map(|stock| known.before(stock)))
            .chain(after)
            .chain(products.iter().map(|product| known.after(&exit.passed, product)))
            .collect()
    }

    pub fn memo(&self) -> Option<&Memo> {
        self.slice.as_ref()?.memo.as_ref()
    }

    /// The atoms that count the marks of a memo table at a cut. They serve credit, and get no invariants.
    pub fn windows(&self, cut: CutId) -> &[Atom] {
        self.slice.iter().flat_map(|it| it.windows.get(cut)).next().map_or(&[], Vec::as_slice)
    }

    /// Those at both ends of a path, and at the summary that it resumes from.
    pub fn windows_on(&self, from: CutId, exit: &Exit) -> Vec<Form> {
        let Ending::Arrived(to) = exit.ending else { return vec![] };
        let at = |cut: CutId| self.windows(cut).iter().map(|&atom| Form::from(atom));
        let mut all = Vec::from_iter(at(from).map(|it| exit.known.before(&it)));
        all.extend(at(to).map(|it| exit.known.after(&exit.passed, &it)));
        if let Role::Call { summary, results, .. } = &self.cuts[from].role {
            all.extend(at(*summary).map(|it| exit.known.after(results, &it)));
        }
        all
    }

    /// Whether an atom of a path from this cut is not sliced away.
    pub fn reads(&self, from: CutId, atom: Atom) -> bool {
        self.slice.as_ref().is_none_or(|slice| {
            slice.traced[from].contains(&match atom {
                Atom::Suffix(array, measure @ (Measure::Total | Measure::Cells), ..) => {
                    Atom::Of(array, measure)
                }
                _ => atom,
            })
        })
    }

    /// Whether the size of a symbol is best bounded through its value.
    pub fn is_number(&self, from: CutId, known: &PathCondition, sym: Sym) -> bool {
        let by = |measure| self.atoms[from].binary_search(&Atom::Of(sym, measure)).is_ok();
        !sym.is_global() && (by(Measure::Val) || known.number(sym).is_some() && !by(Measure::Size))
    }

    /// The values with which a passage can be taken, whatever the invariants. `fresh` is asked once.
    pub fn polyhedra(&self, passage: Passage, fresh: impl FnOnce() -> Polyhedra) -> Polyhedra {
        let mut polyhedra = self.polyhedra.borrow_mut();
        polyhedra.entry((passage.from, passage.segment)).or_insert_with(fresh).clone()
    }
}

/// Follows the sizes of the integers that are stored as they are, and of those in `numeric`.
fn add_sizes(
    cuts: &CutPoints,
    all: &[Passage],
    numeric: Option<&IndexVec<CutId, FxHashSet<Sym>>>,
    wanted: &mut IndexVec<CutId, BTreeSet<Atom>>,
) {
    for ((at, own), stored) in wanted.iter_mut_enumerated().zip(stored(cuts, all)) {
        let slots = numeric.into_iter().flat_map(|it| &it[at]).filter(|sym| !sym.is_global());
        let held =
            stored.iter().chain(slots).filter(|&&sym| own.contains(&Atom::Of(sym, Measure::Val)));
        let sizes = Vec::from_iter(held.map(|&sym| Atom::Of(sym, Measure::Size)));
        own.extend(sizes);
    }
}

fn products(cut: &CutPoint) -> Vec<Form> {
    let terms = cut.segments.iter().flat_map(|it| it.known.conditions()).flat_map(Form::varying);
    let own = terms.filter(|(monomial, _)| {
        monomial.len() == 2
            && monomial.iter().all(|atom| matches!(atom, Atom::Of(Sym::Slot(_), Measure::Val)))
    });
    own.map(|(monomial, _)| Form::term(monomial.clone(), 1.into()))
        .collect::<BTreeSet<_>>()
        .into_iter()
        .take(2)
        .collect()
}

fn stocks(cut: &CutPoint, atoms: &[Atom]) -> Vec<Form> {
    let mut found = BTreeSet::new();
    for known in
        cut.segments.iter().filter_map(|segment| segment.exits.last()).map(|exit| &exit.known)
    {
        let whole = |&part: &Sym| {
            known.facts().find_map(|fact| match fact {
                Fact::Shape(whole, _, fields)
                    if matches!(part, Sym::Fresh(_, 1..)) && fields.contains(&part) =>
                {
                    Some(*whole)
                }
                Fact::Yields(Item, operands, item) if *item == part => Some(operands[0]),
                _ => None,
            })
        };
        let stock = |factor: &Atom| {
            let origin = std::iter::successors(whole(&factor.subject()), whole)
                .take(DEPTH)
                .find(|sym| !matches!(sym, Sym::Fresh(..)))?;
            atoms.iter().rfind(|atom| matches!(atom, Atom::Suffix(sym, Measure::Size, ..) | Atom::Of(sym, Measure::Size) if *sym == origin)).map(|&atom| Form::from(atom))
        };
        let terms = known
            .facts()
            .filter_map(
                |fact| if let Fact::Integer(_, form) = fact { Some(form.varying()) } else { None },
            )
            .flatten();
        found.extend(terms.filter_map(|(monomial, _)| {
            if let [a, b] = &monomial[..] { Some(&stock(a)? * &stock(b)?) } else { None }
        }));
    }
    found.into_iter().take(2).collect()
}

/// For each cut, the slots that are taken out of one object and later put into another, as they are.
fn stored(cuts: &CutPoints, all: &[Passage]) -> IndexVec<CutId, BTreeSet<Sym>> {
    let mut taken: IndexVec<CutId, _> = index_vec![BTreeSet::new(); cuts.len()];
    let (mut put, mut computed, mut changed) = (taken.clone(), taken.clone(), true);
    while std::mem::take(&mut changed) {
        for Passage { from, to, exit, .. } in all {
            for fact in exit.known.facts() {
                if let Fact::Shape(whole, _, fields) = fact
                    && (matches!(whole, Sym::Fresh(_, 0)) || put[*from].contains(whole))
                {
                    fields.iter().for_each(|&field| changed |= put[*from].insert(field));
                }
            }
            for (slot, given) in (1..).map(Sym::Slot).zip(&exit.passed) {
                changed |= (matches!(given, Sym::Fresh(_, 1..)) || taken[*from].contains(given))
                    && taken[*to].insert(slot);
                changed |= (matches!(given, Sym::Fresh(_, 0))
                    && exit.known.number(*given).is_some()
                    || computed[*from].contains(given))
                    && computed[*to].insert(slot);
                changed |= put[*to].contains(&slot) && put[*from].insert(*given);
            }
        }
    }
    cuts.indices().map(|at| &(&taken[at] & &put[at]) - &computed[at]).collect()
}

/// For each cut, the symbols that are integers on some path. Without operators, on all paths.
fn numeric(cuts: &CutPoints, all: &[Passage], classic: bool) -> IndexVec<CutId, FxHashSet<Sym>> {
    let integers = |known: &PathCondition| -> Vec<Sym> {
        known
            .facts()
            .filter_map(|fact| if let Fact::Integer(sym, _) = fact { Some(*sym) } else { None })
            .collect()
    };
    let mut found: IndexVec<CutId, FxHashSet<Sym>> =
        cuts.iter().map(|cut| integers(&cut.opening.known).into_iter().collect()).collect();
    if classic {
        return found;
    }
    for (at, cut) in cuts.iter_enumerated() {
        for exit in cut.segments.iter().filter_map(|segment| segment.exits.last()) {
            found[at].extend(integers(&exit.known));
            found[at].extend(exit.known.facts().flat_map(indices));
        }
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for passage in all.iter().chain(all.iter().rev()) {
            let globals = cuts[passage.to]
                .layout
                .symbols()
                .into_iter()
                .filter(|sym| sym.is_global())
                .map(|sym| (sym, sym));
            for (own, given) in
                (1..).map(Sym::Slot).zip(passage.exit.passed.iter().copied()).chain(globals)
            {
                // A 0 may be the end of a list.
                let computed = passage.exit.known.number(given).is_some_and(|form| !form.is_zero());
                if computed
                    || !matches!(given, Sym::Fresh(..))
                        && given != Sym::Zero
                        && passage.exit.known.number(given).is_none()
                        && found[passage.from].contains(&given)
                {
                    changed |= found[passage.to].insert(own);
                }
                if found[passage.to].contains(&own) && !matches!(given, Sym::Fresh(..)) {
                    changed |= found[passage.from].insert(given);
                }
            }
        }
    }
    found
}

/// The operands that an array operation takes as integers.
fn indices(fact: &Fact) -> Vec<Sym> {
    match fact {
        Fact::Yields(Item | Slice, operands, _) => operands[1..].to_vec(),
        Fact::Yields(WithItem, operands, _) => operands[2..].to_vec(),
        Fact::Yields(Filled, operands, _) => operands[..1].to_vec(),
        _ => vec![],
    }
}
