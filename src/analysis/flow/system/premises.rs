//! The premises of a path: the consequences of its facts, its invariants, and the laws that help.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;

use super::memo_laws::memo_laws;
use crate::analysis::flow::ids::CutId;
use crate::analysis::flow::logic::{
    Atom, Contract, Fact, Form, Given, Known, Law, Measure, Monomial, PathCondition, Polyhedra,
    Premise, Reason, Sym, consequences, graph_laws,
};
use crate::analysis::flow::measures::Model;
use crate::arithmetic::linear::{Int, Meter, is_negative};
use crate::language::program::Arithmetic;

/// The most products of two premises that a path gets.
const PRODUCTS: usize = 40;
/// The work after which a path's other alternatives are left out.
const ON_ALTERNATIVES: u64 = 2_000_000;

pub fn by_law(known: &PathCondition, law: Law) -> Known {
    (law.stated(known), Reason::Law(law))
}

pub fn linear(premises: &[Known]) -> impl DoubleEndedIterator<Item = (&Form, &Reason)> {
    premises.iter().filter_map(|(premise, reason)| {
        if let Premise::AtLeast0(form) = premise { Some((form, reason)) } else { None }
    })
}

pub fn monomials<'a>(premises: &'a [Known], wanted: &'a [Form]) -> BTreeSet<&'a Monomial> {
    let mut all = BTreeSet::new();
    let mut note = |form: &'a Form| all.extend(form.varying().iter().map(|term| &term.0));
    premises.iter().for_each(|(premise, _)| premise.each_form(&mut note));
    wanted.iter().for_each(note);
    all
}

/// Alternatives come last, so that as few as possible make cases. Those of maxima are left out, unless they have invariants.
pub fn polyhedra(premises: &[Known], model: &Model) -> Polyhedra {
    let meter = &model.meter;
    let mut polyhedra = Polyhedra::new(meter);
    linear(premises).for_each(|(form, _)| _ = polyhedra.require(form));
    let mut alternatives = vec![];
    for known in premises.iter().filter(|it| matches!(it.0, Premise::Or(..))) {
        match known {
            // Its spots were found to be in order.
            (law, Reason::Law(Law::OfMemos(_, own))) if own.is_about_order() => {
                polyhedra.assume(law.last_case())
            }
            _ => alternatives.push(known),
        }
    }
    let fuel = meter.fuel(ON_ALTERNATIVES);
    alternatives
        .into_iter()
        .take_while(|_| !fuel.is_spent())
        .filter(|it| model.tuning.guesses_maxima || it.0.maximum().is_none())
        .for_each(|(premise, _)| polyhedra.assume(premise));
    polyhedra
}

/// The consequences of a path's facts, and its invariants.
pub fn given(model: &Model, known: &PathCondition, invariants: &[Form]) -> Vec<Known> {
    let rows = consequences(known, &model.finer).into_iter().zip((0..).map(Given::Consequence));
    let held = invariants.iter().cloned().map(Premise::AtLeast0).zip((0..).map(Given::Invariant));
    rows.chain(held).map(|(premise, given)| (premise, Reason::Given(given))).collect()
}

/// `wanted` are the forms that will be asked about.
pub fn of_path(
    model: &Model,
    from: CutId,
    known: &PathCondition,
    wanted: &[Form],
    invariants: &[Form],
) -> Vec<Known> {
    let mut premises = given(model, known, invariants);
    if model.slice.is_some() || model.tuning.shuns_widths {
        premises.retain(|(premise, reason)| {
            let mut is_read = true;
            premise.each_form(&mut |form| {
                is_read &= !(model.tuning.shuns_widths && leans_on_a_type(form))
                    && form.atoms().all(|it| model.reads(from, it))
            });
            is_read || matches!(reason, Reason::Given(Given::Invariant(_)))
        });
    }
    completed(model, from, (known, wanted), premises)
}

/// These premises without those that are idle, and with the laws that help.
pub fn completed(
    model: &Model,
    from: CutId,
    (known, wanted): (&PathCondition, &[Form]),
    mut premises: Vec<Known>,
) -> Vec<Known> {
    model.meter.spend(30 * premises.len() as u64);
    drop_idle(&mut premises, known, wanted);
    drop_quotients(&mut premises, known, wanted);
    if model.tuning.drops_unread_maxima {
        drop_unread_maxima(&mut premises, wanted);
    }
    let atoms_in = |premises: &[Known]| -> BTreeSet<Atom> {
        monomials(premises, wanted).into_iter().flatten().copied().collect()
    };
    let (mut atoms, given) = (atoms_in(&premises), premises.len());
    if model.tuning.weighs_rows {
        let laws = graph_laws(known, atoms.iter().copied()).into_iter();
        premises.extend(laws.map(|(row, law)| (row, Reason::Law(Law::OfGraphs(law.into())))));
    }
    if let Some(memo) = model.memo() {
        let plain = Vec::from_iter(linear(&premises).map(|it| it.0));
        let laws = memo_laws((model, memo), (from, known), atoms.clone(), &plain);
        premises.extend(laws.into_iter().map(|law| by_law(known, law)));
    }
    atoms.extend(atoms_in(&premises[given..]));
    let needed = bounded_above(&premises, &[wanted, &stored_items(known, wanted)].concat(), &atoms);
    let mut laws = vec![];
    for &atom in &atoms {
        match atom {
            Atom::Of(_, Measure::Val) => {}
            Atom::Of(sym, Measure::Size)
                if known.number(sym).is_some() || atoms.contains(&Atom::Of(sym, Measure::Val)) =>
            {
                laws.extend([Law::Within(Atom::Of(sym, Measure::Val)), Law::Negated(sym)]);
                let has_own_bound =
                    model.sized[from].contains(&sym) && model.cuts[from].layout.facts.len() > 8;
                if needed.contains(&atom)
                    && known.shape(sym).is_none()
                    && !sym.is_global()
                    && !has_own_bound
                    && !is_read_only(known, wanted, sym)
                {
                    laws.push(Law::Sign(sym));
                }
            }
            Atom::Of(_, Measure::Size) => {}
            _ if atom.measure().is_apart() => {}
            Atom::Of(sym, Measure::Marked(mark)) => laws.push(Law::Counted(mark, sym)),
            Atom::Of(..) => laws.push(Law::Within(atom)),
            Atom::Suffix(..) => {
                laws.extend(next_suffixes(known, &atoms, atom));
                laws.push(Law::Within(atom));
            }
        }
    }
    let has_factors = monomials(&premises, wanted)
        .iter()
        .any(|it| it.len() > 1 && it.iter().any(|atom| atom.is_fresh()));
    let sums = atoms.iter().filter(|atom| matches!(atom, Atom::Of(sym, Measure::Size) if known.number(*sym).is_some_and(|form| *form != Form::of(*sym, Measure::Val))));
    laws.extend(sums.filter(|_| has_factors).map(|atom| Law::Triangle(atom.subject())));
    premises.extend(laws.into_iter().map(|law| by_law(known, law)));
    let more = products(&premises, known, wanted, &model.meter);
    premises.extend(more);
    if !model.stocks[from].is_empty() {
        premises.extend(drawn(&premises, known, wanted));
    }
    premises
}

/// Whether its constant is about as large as an `int` can be. A bound on cost is stated in the inputs.
pub fn leans_on_a_type(form: &Form) -> bool {
    form.constant_part().bit_len() > 30
}

/// Whether it is an item of an array that goes nowhere as it is. The array bounds its size,
/// so asking for its sign would double the cases for nothing.
fn is_read_only(known: &PathCondition, wanted: &[Form], sym: Sym) -> bool {
    let is_stored = |fact: &Fact| match fact {
        Fact::Yields(_, parts, _) | Fact::Shape(_, _, parts) => parts.contains(&sym),
        _ => false,
    };
    known.read_at(sym).is_some()
        && !known.facts().any(is_stored)
        && !wanted.iter().flat_map(Form::atoms).any(|atom| atom == Atom::Of(sym, Measure::Size))
}

/// That the suffixes which start where this one does, and the next one after that, are no larger.
fn next_suffixes(known: &PathCondition, atoms: &BTreeSet<Atom>, own: Atom) -> Vec<Law> {
    let start = |atom: Atom| match atom {
        Atom::Suffix(array, measure, index, offset)
            if (array, measure) == (own.subject(), own.measure()) =>
        {
            Some((known.val(index).offset(offset), Law::Further(own, index, offset)))
        }
        _ => None,
    };
    let Some((from, _)) = start(own) else { return vec![] };
    let others = atoms.iter().filter(|&&atom| atom != own).filter_map(|&atom| start(atom));
    let gaps = others.filter_map(|(to, law)| Some(((&to - &from).as_constant()?, law)));
    let (level, later): (Vec<_>, Vec<_>) =
        gaps.filter(|(gap, _)| !is_negative(gap)).partition(|(gap, _)| gap.is_zero());
    level.into_iter().chain(later.into_iter().min_by(|a, b| a.0.cmp(&b.0))).map(|it| it.1).collect()
}

/// Drops the rows that say nothing, and those that tie the size of an object to a value that nothing reads.
fn drop_idle(premises: &mut Vec<Known>, known: &PathCondition, wanted: &[Form]) {
    let tie = |form: &Form| match form.terms() {
        [(a, _), (b, _)] if a.len() == 1 && b.len() == 1 => {
            let sym = a[0].subject();
            (known.shape(sym).is_some()
                && *form == &Form::of(sym, Measure::Val) - &Form::of(sym, Measure::Size))
                .then_some(a[0])
        }
        _ => None,
    };
    let mut read: BTreeSet<Atom> = wanted.iter().flat_map(Form::atoms).collect();
    premises.iter().for_each(|(premise, _)| {
        premise.each_form(&mut |form| read.extend(form.atoms().filter(|_| tie(form).is_none())))
    });
    premises.retain(|(premise, _)| !matches!(premise, Premise::AtLeast0(form) if form.is_zero() || tie(form).is_some_and(|it| !read.contains(&it))));
}

/// Drops the alternatives for each maximum over a new array that bounds nothing, such as the longest item of a row.
fn drop_unread_maxima(premises: &mut Vec<Known>, wanted: &[Form]) {
    let mut read: BTreeSet<Atom> = wanted.iter().flat_map(Form::atoms).collect();
    // The latest fact comes first, so a row comes before those that it rests on.
    premises.retain(|(premise, _)| {
        let mut terms = vec![];
        premise.each_form(&mut |form| terms.extend(form.varying()));
        let is_unread = |(monomial, k): &&(Monomial, Int)| {
            matches!(monomial[..], [atom @ Atom::Of(Sym::Fresh(..), measure)]
                if measure.of_items().is_some() && is_negative(k) && !read.contains(&atom))
        };
        let is_idle = matches!(premise, Premise::Or(..)) && terms.iter().any(is_unread);
        read.extend(terms.iter().filter(|_| !is_idle).flat_map(|term| &term.0));
        !is_idle
    });
}

/// Drops the row on the size of a quotient or a remainder, unless that is a factor.
fn drop_quotients(premises: &mut Vec<Known>, known: &PathCondition, wanted: &[Form]) {
    if monomials(premises, wanted)
        .iter()
        .any(|it| it.len() > 1 && it.iter().any(|atom| atom.is_fresh()))
    {
        return;
    }
    for fact in known.facts() {
        let Fact::Yields(
            Contract::Arithmetic(operator @ (Arithmetic::Quotient | Arithmetic::Remainder)),
            operands,
            result,
        ) = fact
        else {
            continue;
        };
        let row = &known.size(operands[usize::from(*operator == Arithmetic::Remainder)])
            - &known.size(*result);
        premises.retain(|(premise, _)| !matches!(premise, Premise::AtLeast0(form) if *form == row));
    }
}

/// The size of each item in a wanted integer, if the path has stored into its array: what it stored bounds the item.
fn stored_items(known: &PathCondition, wanted: &[Form]) -> Vec<Form> {
    let is_changed = |array: &Sym| {
        known
            .facts()
            .any(|it| matches!(it, Fact::Yields(Contract::WithItem, _, new) if new == array))
    };
    let is_wanted = |item: Sym| {
        let mut atoms = wanted.iter().flat_map(Form::atoms);
        atoms.any(|it| known.val(it.subject()).atoms().any(|part| part.subject() == item))
    };
    let items = known.facts().filter_map(|fact| match fact {
        Fact::Yields(Contract::Item, operands, item) if operands.iter().any(is_changed) => {
            Some(*item)
        }
        _ => None,
    });
    items.filter(|&item| is_wanted(item)).map(|item| Form::of(item, Measure::Size)).collect()
}

/// The measures that rows connect with a wanted one.
fn bounded_above(premises: &[Known], wanted: &[Form], atoms: &BTreeSet<Atom>) -> BTreeSet<Atom> {
    let unsigned: Vec<Atom> = atoms.iter().copied().filter(|atom| atom.is_unsigned()).collect();
    let mut classes = UnionFind::new(unsigned.len() + 1);
    let indices = |form: &Form| -> Vec<usize> {
        form.atoms().filter_map(|atom| unsigned.binary_search(&atom).ok()).collect()
    };
    for (premise, _) in premises {
        premise.each_form(&mut |form| {
            indices(form).windows(2).for_each(|pair| _ = classes.union(pair[0], pair[1]))
        });
    }
    wanted.iter().flat_map(indices).for_each(|index| _ = classes.union(index, unsigned.len()));
    unsigned
        .iter()
        .enumerate()
        .filter(|(index, _)| classes.equiv(*index, unsigned.len()))
        .map(|it| *it.1)
        .collect()
}

/// Whether it may be a factor. A product leads to new invariants, whose numbers would else be squared again and again.
fn is_small(form: &Form) -> bool {
    form.terms().iter().all(|(_, k)| k.bit_len() < 32)
}

/// What is known of the products that occur: squares are not negative, nor are products of premises.
fn products(
    premises: &[Known],
    known: &PathCondition,
    wanted: &[Form],
    meter: &Meter,
) -> Vec<Known> {
    let present = monomials(premises, wanted);
    let mut found = vec![];
    for monomial in present
        .iter()
        .filter(|it| it.len() > 1 && it.chunks(2).all(|pair| pair.len() == 2 && pair[0] == pair[1]))
    {
        let root = Form::term(monomial.iter().step_by(2).copied().collect(), 1.into());
        found.extend([Law::Square(-&root), Law::Square(root)].map(|law| by_law(known, law)));
    }
    let factors: BTreeSet<Atom> =
        present.iter().filter(|it| it.len() > 1).flat_map(|it| it.iter().copied()).collect();
    let signs: Vec<_> = factors
        .iter()
        .filter(|atom| atom.is_unsigned())
        .map(|&atom| by_law(known, Law::Natural(atom)))
        .collect();
    let is_factor = |(form, _): &(&Form, &Reason)| {
        !form.varying().is_empty()
            && form.atoms().all(|atom| factors.contains(&atom))
            && is_small(form)
    };
    let rows: Vec<_> = linear(premises)
        .chain(linear(&signs))
        .chain(linear(&found))
        .filter(is_factor)
        .take(PRODUCTS)
        .collect();
    let pairs = rows.iter().enumerate().flat_map(|(i, a)| rows[i..].iter().map(move |b| (a, b)));
    let useful = pairs.filter_map(|((a, first), (b, second))| {
        let product = *a * *b;
        meter.spend(10 * product.terms().len() as u64);
        let fits =
            product.varying().iter().all(|term| term.0.len() == 1 || present.contains(&term.0));
        fits.then(|| (Premise::AtLeast0(product), first.times(second)))
    });
    let useful: Vec<_> = useful.take(PRODUCTS).collect();
    found.extend(useful);
    found
}

/// What lets a product of two measures pay for a product of their parts: each row about measures
/// times each measure, and that a product of integers is within that of their sizes.
fn drawn(premises: &[Known], known: &PathCondition, wanted: &[Form]) -> Vec<Known> {
    let is_of_parts = |form: &Form| {
        form.varying().len() > 1
            && form.varying().iter().all(|term| term.0.len() == 1 && term.0[0].is_unsigned())
    };
    let rows: Vec<_> =
        linear(premises).filter(|row| is_of_parts(row.0)).take(PRODUCTS / 2).collect();
    let measures: BTreeSet<Atom> = rows.iter().flat_map(|row| row.0.atoms()).collect();
    let mut found = vec![];
    for (&measure, (form, reason)) in measures
        .iter()
        .take(PRODUCTS / 3)
        .flat_map(|measure| rows.iter().map(move |row| (measure, row)))
    {
        found.push((
            Premise::AtLeast0(*form * &measure.into()),
            reason.times(&Reason::Law(Law::Natural(measure))),
        ));
    }
    for monomial in monomials(premises, wanted)
        .into_iter()
        .filter(|it| it.len() == 2 && !it.iter().any(|atom| atom.is_unsigned()))
    {
        let sides = |atom: Atom| {
            [Law::Within(atom), Law::Negated(atom.subject())].map(|law| by_law(known, law))
        };
        let [first, second] = [monomial[0], monomial[1]].map(sides);
        for (a, why) in linear(&first) {
            found.extend(
                linear(&second).map(|(b, because)| (Premise::AtLeast0(a * b), why.times(because))),
            );
        }
    }
    found
}

/// For each measure of an input, that it is within the input's size.
pub fn of_inputs(known: &PathCondition, atoms: impl Iterator<Item = Atom>) -> Vec<Known> {
    let signed = atoms.filter(|atom| matches!(atom, Atom::Of(Sym::Input(_), Measure::Val)));
    signed
        .flat_map(|atom| [Law::Within(atom), Law::Negated(atom.subject())])
        .map(|law| by_law(known, law))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_premise_with_a_huge_number_is_no_factor() {
        let (x, known) = (Form::of(Sym::Slot(1), Measure::Val), PathCondition::default());
        let count = |least: i64| {
            let premise = (Premise::AtLeast0(x.offset(-least)), Reason::Given(Given::Invariant(0)));
            products(&[premise], &known, &[&x * &x], &Meter::default()).len()
        };
        assert_eq!([count(5), count(1 << 40)], [3, 2]);
    }
}
