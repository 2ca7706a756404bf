//! Guesses how the results of a method with a memo table grow. That matters where an overflow is charged for.

use super::Memo;
use crate::analysis::flow::ids::CutId;
use crate::analysis::flow::logic::{
    Atom, Contract, Fact, Form, Measure, Part, PathCondition, Plane, Sym,
};
use crate::analysis::flow::symbolic::{CutPoints, Exit, Passage, Role, Stop, passages};
use crate::arithmetic::linear::Int;
use crate::language::program::Arithmetic;

/// The constant of which an item is a remainder, if there is one.
fn modulus(known: &PathCondition, item: Sym) -> Option<i64> {
    known.facts().find_map(|fact| match fact {
        Fact::Yields(Contract::Arithmetic(Arithmetic::Remainder), operands, rest)
            if *rest == item =>
        {
            known.val(operands[1]).as_constant()?.word()
        }
        _ => None,
    })
}

/// For a measure of an item that a path has read, the largest among the items of its array.
fn of_any_row(known: &PathCondition, atom: Atom) -> Atom {
    let largest = known.read_at(atom.subject()).zip(atom.measure().within(Part::Items));
    largest.map_or(atom, |((array, _), measure)| Atom::Of(array, measure))
}

impl Memo {
    /// For each call of the method, the paths that are charged for its result.
    pub(super) fn charged<'m>(&self, cuts: &'m CutPoints<'m>) -> Vec<(CutId, Vec<&'m Exit>)> {
        let is_result = |atom: Atom| matches!(atom, Atom::Of(Sym::Fresh(1, _), Measure::Val));
        let exits =
            |at: CutId| cuts[at].exits().filter(|it| it.charge.atoms().any(is_result)).collect();
        let calls = cuts.indices().filter(|&it| cuts[it].place.1 == Stop::Call(self.method));
        calls.map(|at| (at, exits(at))).collect()
    }

    /// A result that is one other plus a constant is higher by that, and a sum of several by its carries.
    pub(super) fn guess_growth(&mut self, cuts: &CutPoints, directions: [i8; 2]) {
        self.modulus =
            self.all_accesses(cuts).filter_map(|(_, known, it)| modulus(known, it.item)).max();
        let sums = |exits: Vec<&Exit>| Vec::from_iter(exits.iter().map(|it| it.charge.rounded()));
        let sums = Vec::from_iter(self.charged(cuts).into_iter().map(|it| sums(it.1)));
        let all = || sums.iter().flatten();
        let in_digits = all().any(|it| it.varying().len() > 1);
        let step = match in_digits {
            true => {
                let carry = |sum: &Form| sum.without_constant().carry();
                Int::from(
                    sums.iter().filter_map(|it| it.iter().filter_map(carry).max()).sum::<usize>(),
                )
            }
            false => all().map(|it| it.constant_part().abs()).max().unwrap_or_default(),
        };
        let step = step.word().and_then(|it| i8::try_from(it.max(1)).ok());
        let step = step.filter(|_| self.modulus.is_none() && all().next().is_some());
        let arrangement = self.grid.arrangement;
        self.plane =
            step.map(|by| Plane { arrangement, in_digits, slopes: directions.map(|it| -it * by) });
        let slopes = self.plane.map_or([0; 2], |it| it.slopes);
        let rising = (0..2).filter(|&it| slopes[it] < 0);
        self.lift = Form::sum(
            rising.filter_map(|it| Some(self.end(cuts, it)?.scaled(&(-slopes[it]).into()))),
        );
    }

    /// The index of the row, or of the column, from which the method returns at once. Else that at which the table ends.
    fn end(&self, cuts: &CutPoints, which: usize) -> Option<Form> {
        let own = self.own_indices(&cuts[self.start])?;
        let index = Form::of(own[which], Measure::Val);
        let returns =
            passages(cuts, self.start).filter(|it| matches!(cuts[it.to].role, Role::Summary));
        let mut ends = returns.flat_map(|Passage { exit: Exit { known, .. }, .. }| {
            known
                .conditions()
                .map(|guard| (&index - guard).substitute(|it| of_any_row(known, it).into()))
        });
        let is_fixed = |atom: Atom| !atom.is_fresh() && !own.contains(&atom.subject());
        let is_outermost = self.keys[..which].iter().all(Option::is_none);
        let length =
            self.tables_at(self.start).find(|_| is_outermost).map(|it| Form::of(it, Measure::Len));
        ends.find(|end| !end.varying().is_empty() && end.atoms().all(is_fixed)).or(length)
    }

    /// Guesses at invariants: that the entries, and each value at a cut, are no higher than the plane allows for the method's own entry.
    pub fn guesses(&self, cuts: &CutPoints, at: CutId, atoms: &[Atom]) -> Vec<Form> {
        let Some((plane, own)) = self.plane.zip(self.own_indices(&cuts[at])) else { return vec![] };
        let [[first, _], [here, _]] = [self.start, at].map(|it| cuts[it].kept_and_held());
        let name =
            |sym: Sym| first.iter().zip(&here).find(|it| *it.0 == sym).map_or(sym, |it| *it.1);
        let lift = self.lift.substitute(|it| it.renamed(name).into());
        let level = &lift + &plane.over(&cuts[at].opening.known, own);
        let guess = |&atom: &Atom| match atom.measure() {
            Measure::Excess(_) => Some(&lift - &atom.into()),
            measure => (measure == plane.height()).then(|| &level - &atom.into()),
        };
        atoms.iter().filter_map(guess).collect()
    }
}
