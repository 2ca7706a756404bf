//! The atoms that cost depends on, found backwards from the tests that make a difference to it.
//!
//! All else is sliced away: it gets no invariant and no bound, and its rows are left out.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::memos::Memo;
use crate::analysis::flow::ids::CutId;
use crate::analysis::flow::logic::{
    Atom, Contract, Fact, Form, Measure, Part, PathCondition, Sym, graph_laws,
};
use crate::analysis::flow::symbolic::{CutPoints, Ending, Exit, Role, Stop, passages};
use crate::arithmetic::linear::Meter;
use crate::language::program::{Arithmetic, ClassId, Gauge};

/// How much is taken to matter. Each takes in more than the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// For a run that is followed: all that a test or a safety condition reads. Items are left to bands.
    Safety,
    /// Integers, lengths and counts of nodes, as far as a test that changes the cost reads them.
    Lengths,
    /// Also the sizes of those integers.
    Magnitudes,
    /// Beside lengths, how many items still have a value that is tested for, and that one index has one item.
    Items,
    /// The same with the length of each row of a table, for a search of a graph that reads each row once.
    Rows,
    /// Beside lengths, the marks of a memo table, and what shows that no result is one.
    Memo,
    /// All tests, and the values of items.
    Contents,
}

pub struct Demand {
    /// For each cut, the atoms of its invariants and potentials.
    pub wanted: IndexVec<CutId, BTreeSet<Atom>>,
    /// For each cut, those and the ones that its paths make of them.
    pub traced: IndexVec<CutId, FxHashSet<Atom>>,
    /// The measures beyond value and length among them.
    pub finer: BTreeSet<Measure>,
    /// Whether a quotient or a remainder is among them.
    pub divides: bool,
    /// Whether the rows of a table that a path extends are.
    pub gathers_rows: bool,
    pub memo: Option<Memo>,
    /// With a memo table, the atoms that count its marks at each cut.
    pub windows: IndexVec<CutId, Vec<Atom>>,
}

/// What a path comes to, as far as it matters.
type Outcome = (Option<CutId>, u32, Form, Vec<Form>);

struct Slicer<'s> {
    cuts: &'s CutPoints<'s>,
    /// The classes of lists and trees.
    linked: &'s BTreeSet<ClassId>,
    reach: Reach,
    /// Whether some path stores an item.
    stores: bool,
    memo: Option<&'s Memo>,
    symbols: IndexVec<CutId, Vec<Sym>>,
    demand: Demand,
    changed: bool,
}

pub fn demand(cuts: &CutPoints, linked: &BTreeSet<ClassId>, reach: Reach, meter: &Meter) -> Demand {
    let demand = Demand {
        wanted: index_vec![BTreeSet::new(); cuts.len()],
        traced: index_vec![FxHashSet::default(); cuts.len()],
        finer: BTreeSet::from_iter((reach == Reach::Magnitudes).then_some(Measure::Size)),
        divides: false,
        gathers_rows: false,
        memo: None,
        windows: index_vec![],
    };
    let symbols = cuts.iter().map(|cut| cut.layout.symbols()).collect();
    let mut facts = cuts.iter().flat_map(|cut| cut.exits()).flat_map(|exit| exit.known.facts());
    let stores = matches!(reach, Reach::Items | Reach::Rows)
        && facts.any(|it| matches!(it, Fact::Yields(Contract::WithItem, ..)));
    let memo = (reach == Reach::Memo).then(|| Memo::of(cuts)).flatten();
    let mut slicer =
        Slicer { cuts, linked, reach, stores, memo: memo.as_ref(), symbols, demand, changed: true };
    for (at, known, sym, measure) in memo.iter().flat_map(|it| it.wants(cuts)) {
        slicer.measure(at, known, sym, measure, &mut FxHashSet::default());
    }
    let given = cuts[0].opening.known.conditions().filter(|form| form.is_fixed());
    for parameter in given.flat_map(Form::atoms) {
        for (at, _) in
            cuts.iter_enumerated().filter(|it| !matches!(it.1.role, Role::Summary | Role::Rest))
        {
            slicer.demand.wanted[at].insert(parameter);
            slicer.demand.traced[at].insert(parameter);
        }
    }
    while std::mem::take(&mut slicer.changed) {
        for at in cuts.indices().rev() {
            meter.spend(10 * (cuts[at].segments.len() + slicer.demand.wanted[at].len()) as u64);
            slicer.visit(at);
        }
    }
    let mut demand = slicer.demand;
    if let Some(memo) = &memo {
        let each = cuts.iter_enumerated().zip(&mut demand.wanted);
        demand.windows = each.map(|(cut, wanted)| memo.windows(cut, wanted)).collect();
    }
    Demand { memo, ..demand }
}

/// A store leaves the length of an array as it is.
fn unstored(known: &PathCondition, atom: Atom) -> Atom {
    match atom {
        Atom::Of(array, Measure::Len) => Atom::Of(known.unstored(array), Measure::Len),
        _ => atom,
    }
}

/// Whether the path reads an item of this array.
fn reads(known: &PathCondition, array: Sym) -> bool {
    known.facts().any(|it| matches!(it, Fact::Yields(Contract::Item, of, _) if of[0] == array))
}

impl Slicer<'_> {
    fn visit(&mut self, at: CutId) {
        for passage in passages(self.cuts, at) {
            for atom in self.demand.wanted[passage.to].clone() {
                let after = passage.exit.known.after(&passage.exit.passed, &atom.into());
                self.form(at, &passage.exit.known, &after, &mut FxHashSet::default());
            }
        }
        if self.reach == Reach::Safety {
            self.conditions(at)
        } else {
            drop(self.outcomes(at, 0))
        }
        // A summary relates what is wanted of its results to what its method wants at the start.
        let Role::Call { summary, .. } = self.cuts[at].role else { return };
        if !self.demand.wanted[summary].is_empty() {
            for atom in self.demand.wanted[at].clone() {
                if let Atom::Of(sym, measure) = atom {
                    self.want_of_summary(at, sym, measure)
                }
            }
        }
    }

    /// For a symbol of the paths from a call.
    fn want_of_summary(&mut self, at: CutId, sym: Sym, measure: Measure) {
        let Role::Call { summary, results, .. } = &self.cuts[at].role else { return };
        let names = |sym: Sym| {
            let slots = (1..).map(Sym::Slot).zip(results).filter(move |it| *it.1 == sym);
            slots.map(|it| it.0).chain(sym.is_global().then_some(sym))
        };
        let Some(table) = measure.other().map_or(Some(Sym::Zero), |it| names(it).next()) else {
            return;
        };
        names(sym).for_each(|own| self.want(*summary, Atom::Of(own, measure.renamed(|_| table))));
    }

    /// Wants all that the paths of a run test, pay, or put into an array that has a band.
    fn conditions(&mut self, at: CutId) {
        let cut = &self.cuts[at];
        for band in &cut.bands {
            let (known, seen) = (&cut.opening.known, &mut FxHashSet::default());
            self.measure(at, known, band.array, Measure::Len, seen);
            band.forms().for_each(|form| self.form(at, known, &known.before(form), seen));
        }
        for Exit { ending, known, charge, .. } in cut.exits() {
            let seen = &mut FxHashSet::default();
            self.form(at, known, charge, seen);
            let bands =
                if let Ending::Arrived(to) = ending { &self.cuts[*to].bands[..] } else { &[] };
            let measures =
                BTreeSet::from_iter(bands.iter().flat_map(|it| &it.claims).map(|it| it.measure));
            // The earlier facts of a safety condition are those of the path that goes on.
            let is_condition = *ending == Ending::Impossible
                && matches!(known.facts().next(), Some(Fact::Nonneg(_)));
            for fact in known.facts().take(if is_condition { 1 } else { usize::MAX }) {
                let stored = match fact {
                    Fact::Yields(Contract::WithItem, operands, _) => &operands[..1],
                    Fact::Yields(Contract::Filled | Contract::Items, operands, _) => operands,
                    _ => &[],
                };
                for (&item, &measure) in
                    stored.iter().flat_map(|it| measures.iter().map(move |m| (it, m)))
                {
                    self.measure(at, known, item, measure, seen);
                }
                self.test(at, known, fact);
            }
        }
    }

    fn outcome(&self, exit: &Exit) -> Option<Outcome> {
        let (to, passed) = match exit.ending {
            Ending::Arrived(to) => {
                let after = |&atom: &Atom| exit.known.after(&exit.passed, &atom.into());
                let plain = |form: Form| form.substitute(|it| unstored(&exit.known, it).into());
                (Some(to), self.demand.wanted[to].iter().map(after).map(plain).collect())
            }
            Ending::Ended => (None, vec![]),
            Ending::Ticked if !exit.charge.varying().is_empty() => (None, vec![]),
            _ => return None,
        };
        Some((to, exit.cost, exit.charge.clone(), passed))
    }

    /// Those of the paths through a segment. On the way it wants each test that makes them differ.
    fn outcomes(&mut self, at: CutId, index: usize) -> BTreeSet<Outcome> {
        let segments = &self.cuts[at].segments;
        let own = &segments[index];
        for exit in own.exits.iter().filter(|exit| exit.ending == Ending::Ticked) {
            self.form(at, &exit.known, &exit.charge, &mut FxHashSet::default());
        }
        let each = Vec::from_iter(own.branches.iter().map(|&branch| self.outcomes(at, branch)));
        let distinct = BTreeSet::from_iter(each.iter().filter(|it| !it.is_empty()));
        if distinct.len() > 1 || self.reach == Reach::Contents {
            let shared = own.known.facts().count();
            for known in own.branches.iter().map(|&branch| &segments[branch].known) {
                let news = known.facts().take(known.facts().count() - shared);
                news.take(3).for_each(|fact| self.test(at, known, fact));
            }
        }
        each.into_iter()
            .flatten()
            .chain(own.exits.iter().filter_map(|it| self.outcome(it)))
            .collect()
    }

    fn test(&mut self, at: CutId, known: &PathCondition, fact: &Fact) {
        let seen = &mut FxHashSet::default();
        match fact {
            Fact::Nonneg(form) => {
                self.form(at, known, form, seen);
                if matches!(self.reach, Reach::Items | Reach::Rows) {
                    self.items(at, known, form, seen);
                }
            }
            Fact::Shape(sym, class, fields)
                if !self.linked.is_empty()
                    && (fields.is_empty() || self.linked.contains(class)) =>
            {
                self.measure(at, known, *sym, Measure::Total, seen)
            }
            _ => {}
        }
    }

    /// For a test that compares an item with a mark, or with another of its array.
    fn items(&mut self, at: CutId, known: &PathCondition, test: &Form, seen: &mut FxHashSet<Atom>) {
        let read = |atom: Atom| known.read_at(atom.subject());
        match Vec::from_iter(test.atoms().map(read))[..] {
            [Some((first, _)), Some((second, _))] if first == second => {
                _ = self.demand.finer.insert(Measure::Val)
            }
            [Some((array, index))] if self.stores => {
                let is_below_zero =
                    |form: &Form| *form == Form::sum(test.atoms().map(Form::from)).offset(1);
                let mut tests = self.cuts[at].segments.iter().flat_map(|it| it.known.conditions());
                let mark = -i8::from(tests.any(is_below_zero));
                self.item(at, known, (array, index), Measure::Marked(mark), seen);
                let rows = self.demand.wanted[at]
                    .iter()
                    .filter(|it| matches!(it, Atom::Of(_, Measure::Cells)));
                for table in BTreeSet::from_iter(rows.map(|it| it.subject())) {
                    self.measure(at, known, array, Measure::Unseen(mark, table), seen);
                }
            }
            _ => {}
        }
    }

    /// Wants the share of one item in a measure of its array.
    fn item(
        &mut self,
        at: CutId,
        known: &PathCondition,
        (array, index): (Sym, Sym),
        measure: Measure,
        seen: &mut FxHashSet<Atom>,
    ) {
        for suffix in
            [0, 1].into_iter().filter_map(|offset| known.suffix(array, measure, index, offset))
        {
            self.atom(at, known, suffix, seen);
        }
    }

    fn want(&mut self, at: CutId, atom: Atom) {
        let has = |sym: &Sym| self.symbols[at].binary_search(sym).is_ok();
        let is_there = match atom {
            Atom::Suffix(keys, Measure::Queued(table), Sym::Zero, _) => has(&keys) && has(&table),
            _ => atom.symbols().iter().all(has),
        };
        let known = &self.cuts[at].opening.known;
        let is_opaque = known.shape(atom.subject()).is_none();
        let is_idle = self.memo.is_some_and(|it| it.can_spare(self.cuts, at, atom));
        if is_there && !is_idle && is_opaque && known.before(&atom.into()) == atom.into() {
            self.changed |= self.demand.wanted[at].insert(atom);
            self.demand.traced[at].insert(atom);
        }
    }

    fn form(&mut self, at: CutId, known: &PathCondition, form: &Form, seen: &mut FxHashSet<Atom>) {
        form.atoms().for_each(|atom| self.atom(at, known, atom, seen));
    }

    fn measure(
        &mut self,
        at: CutId,
        known: &PathCondition,
        sym: Sym,
        measure: Measure,
        seen: &mut FxHashSet<Atom>,
    ) {
        self.form(at, known, &known.measured(sym, measure), seen);
    }

    /// Wants all that an atom of a path comes from.
    fn atom(&mut self, at: CutId, known: &PathCondition, atom: Atom, seen: &mut FxHashSet<Atom>) {
        if !seen.insert(atom) {
            return;
        }
        self.demand.traced[at].insert(atom);
        let (sym, measure) = (atom.subject(), atom.measure());
        if measure.other().is_some() {
            return self.of_graph(at, known, atom, seen);
        }
        if !matches!(measure, Measure::Val | Measure::Size | Measure::Len) {
            self.demand.finer.insert(measure);
        }
        let mut sources = vec![];
        match atom {
            Atom::Suffix(array, _, index, offset) => {
                // A method may mark the item that its caller has tested.
                let starts = matches!(self.cuts[at].place.1, Stop::Call(_) | Stop::Entry(_));
                match measure {
                    Measure::Marked(_)
                        if starts && (0..=1).contains(&offset) && index != Sym::Zero =>
                    {
                        self.want(at, atom)
                    }
                    Measure::Marked(_) => {}
                    Measure::Cells => {
                        [0, 1]
                            .into_iter()
                            .for_each(|it| self.want(at, Atom::Suffix(array, measure, index, it)));
                        // A recursion has no queue, and the items of a row are none.
                        let is_queue = |it: &(Sym, Sym)| {
                            self.cuts[at].within.is_none() && known.read_at(it.0).is_none()
                        };
                        if let Some(queue) = known.read_at(index).filter(is_queue) {
                            self.item(at, known, queue, Measure::Queued(array), seen);
                        }
                    }
                    // Within a round, what counts is the items after the one that it has read.
                    _ if offset == 1 && !reads(known, array) => self.want(at, atom),
                    _ => self.want(at, Atom::Suffix(array, measure, index, 0)),
                }
                sources.extend([(array, measure), (index, Measure::Val)]);
            }
            Atom::Of(..) => {
                self.want(at, atom);
                self.sources(at, known, (sym, measure), &mut sources);
            }
        }
        match measure {
            Measure::Val if self.reach == Reach::Magnitudes => sources.push((sym, Measure::Size)),
            Measure::Size | Measure::Debt(_) if known.number(sym).is_some() => {
                sources.push((sym, Measure::Val))
            }
            Measure::Marked(_) => sources.push((sym, Measure::Len)),
            Measure::Log => {
                sources.push((sym, Measure::Val));
                sources.extend(known.val(sym).atoms().map(|it| (it.subject(), measure)));
            }
            _ => {}
        }
        sources.into_iter().for_each(|(sym, measure)| self.measure(at, known, sym, measure, seen));
        for fact in known.facts() {
            if let Atom::Of(_, Measure::Marked(mark)) = atom
                && let Fact::Yields(Contract::WithItem, operands, array) = fact
                && *array == sym
            {
                // What is stored may be made of an item, as a distance is. Then it is above the mark if all items are at least that.
                for part in
                    known.val(operands[0]).atoms().filter_map(|it| known.read_at(it.subject()))
                {
                    self.measure(at, known, part.0, Measure::Debt(mark.unsigned_abs()), seen);
                }
                self.measure(at, known, operands[0], Measure::Val, seen);
                self.item(at, known, (operands[1], operands[2]), measure, seen);
            }
        }
        if self.reach == Reach::Rows
            && atom == Atom::Of(sym, Measure::Len)
            && let Some(place) = known.read_at(sym)
        {
            self.item(at, known, place, Measure::Cells, seen);
        }
        let is_total = atom == Atom::Of(sym, Measure::Total) && self.reach != Reach::Safety;
        let place = is_total.then(|| known.read_at(sym)).flatten();
        if let Some(rest) = place.and_then(|(array, index)| known.suffix(array, measure, index, 0))
        {
            self.atom(at, known, rest, seen);
        }
    }

    /// The same for an atom about the rows of a table.
    fn of_graph(
        &mut self,
        at: CutId,
        known: &PathCondition,
        atom: Atom,
        seen: &mut FxHashSet<Atom>,
    ) {
        match atom {
            Atom::Suffix(keys, measure, index, _) => {
                self.want(at, Atom::Suffix(keys, measure, index, 0));
                self.measure(at, known, index, Measure::Val, seen);
            }
            Atom::Of(marks, measure) => {
                self.want(at, atom);
                if let Sym::Fresh(1, _) = marks {
                    self.want_of_summary(at, marks, measure)
                }
            }
        }
        for (row, _) in graph_laws(known, [atom].into_iter()) {
            row.each_form(&mut |form| self.form(at, known, form, seen));
        }
    }

    /// The measures of other symbols that the facts about this one tie it to.
    fn sources(
        &mut self,
        at: CutId,
        known: &PathCondition,
        (sym, measure): (Sym, Measure),
        found: &mut Vec<(Sym, Measure)>,
    ) {
        let inner = if let Measure::Within(route) = measure { Some(route.split()) } else { None };
        let unsigned = if measure == Measure::Val { Measure::Size } else { measure };
        let mut is_opened = matches!(sym, Sym::Fresh(_, 1..));
        if let (Role::Call { .. }, Sym::Fresh(1, _)) = (&self.cuts[at].role, sym) {
            self.want_of_summary(at, sym, measure);
            is_opened = false;
        }
        if measure == Measure::Cells && is_opened {
            found.push((sym, Measure::Total));
        }
        for fact in known.facts() {
            match fact {
                Fact::Shape(whole, class, fields) if *whole == sym => match inner {
                    Some((Part::Field(its, i), inner)) if its == *class => {
                        found.push((fields[i], inner))
                    }
                    None => found.extend(fields.iter().map(|&field| (field, unsigned))),
                    _ => {}
                },
                Fact::Shape(whole, class, fields) if is_opened => {
                    let Some(i) = fields.iter().position(|it| *it == sym && *whole < sym) else {
                        continue;
                    };
                    let outer = match unsigned {
                        Measure::Size | Measure::Len if self.reach == Reach::Safety => None,
                        _ if !self.linked.contains(class) => {
                            unsigned.within(Part::Field(*class, i))
                        }
                        Measure::Size => (self.reach == Reach::Contents).then_some(unsigned),
                        _ => Some(Measure::Total),
                    };
                    found.extend(outer.into_iter().flat_map(|it| [(*whole, it), (sym, unsigned)]));
                    found.extend(outer.filter(|it| *it == Measure::Total).map(|it| (sym, it)));
                }
                Fact::Yields(contract, operands, result) if *result == sym => {
                    self.operands((at, known), (*contract, operands), (sym, unsigned), found)
                }
                _ => {}
            }
        }
    }

    fn operands(
        &mut self,
        (at, known): (CutId, &PathCondition),
        (contract, operands): (Contract, &[Sym]),
        (result, measure): (Sym, Measure),
        found: &mut Vec<(Sym, Measure)>,
    ) {
        let of_item = match measure {
            Measure::Len | Measure::Marked(_) => None,
            Measure::Cells => Some(Measure::Len),
            Measure::Debt(_) => Some(Measure::Val),
            Measure::Within(route) => Some(route.split().1),
            _ => Some(measure),
        };
        let of = |item: Sym| match measure {
            Measure::Debt(_) if known.number(item).is_none() => Some((item, measure)),
            _ => Some((item, of_item?)),
        };
        let items = |some: &[Sym]| Vec::from_iter(some.iter().copied().filter_map(of));
        match (contract, operands) {
            (Contract::Arithmetic(operator), _) => {
                self.demand.divides |= operator != Arithmetic::Times;
                found.extend(operands.iter().map(|&it| (it, Measure::Val)));
            }
            (Contract::Item, &[array, index]) => {
                let outermost = known.outermost(array);
                let memo = self.memo.filter(|it| it.is_table(at, known.unstored(outermost)));
                found.extend(memo.is_none().then_some((array, Measure::Len)));
                found.push((index, Measure::Val));
                let is_floor =
                    |it: &Atom| matches!(it, Atom::Of(own, Measure::Debt(_)) if *own == array);
                let reads_contents = match self.reach {
                    Reach::Contents => true,
                    Reach::Memo => {
                        outermost.is_global() || memo.is_some_and(|it| it.modulus.is_some())
                    }
                    _ => self.demand.wanted[at].iter().any(is_floor),
                };
                let outer = match measure {
                    _ if self.reach == Reach::Safety => None,
                    Measure::Len if self.reach == Reach::Rows => None,
                    Measure::Total | Measure::Debt(_) => Some(measure),
                    _ if measure.gauge() == Some(Gauge::Size) && !reads_contents => None,
                    _ => measure.within(Part::Items),
                };
                found.extend(outer.into_iter().flat_map(|it| [(array, it), (result, measure)]));
            }
            (Contract::WithItem, &[item, array, _]) => {
                found.extend([(array, measure)].into_iter().chain(items(&[item])))
            }
            (Contract::Slice, &[array, from, to]) => found.extend([
                (array, measure),
                (array, Measure::Len),
                (from, Measure::Val),
                (to, Measure::Val),
            ]),
            (Contract::Filled, &[count, item]) => {
                found.extend([(count, Measure::Val)].into_iter().chain(items(&[item])))
            }
            (Contract::Items, _) => found.extend(items(operands)),
            _ => {
                self.demand.gathers_rows |= measure == Measure::Cells;
                found.extend(operands.iter().map(|&it| (it, measure)))
            }
        }
    }
}
