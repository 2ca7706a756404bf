//! The simplex method, with constraints added one by one and a basis that stays feasible.

use dashu_int::ops::BitTest;

use super::{Combination, Int, Meter, divide, gcd, is_negative, is_positive, lcm};

/// Arithmetic on numbers of more bits counts as more work.
const LONG_BITS: usize = 128;

/// An unknown, or the slack of a constraint. Free unknowns sort first, which Bland's rule relies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Unknown {
    Free(u32),
    /// It is never negative. The caller numbers these, and its constraints among them.
    Natural(u32),
}

/// `(constant + the terms) / denominator`, with the terms in order.
#[derive(Clone, Debug)]
pub struct Row {
    pub terms: Vec<(Unknown, Int)>,
    pub constant: Int,
    pub denominator: Int,
}

/// A point, or with a denominator of 0 a direction. What is not listed is 0.
#[derive(Clone, Debug)]
pub struct Vector {
    values: Vec<(Unknown, Int)>,
    pub denominator: Int,
}

pub enum Least {
    /// The objective over constraints that are tight: its constant is the least value, and its
    /// terms are the multipliers that prove it.
    At(Row),
    /// It falls for ever in this direction.
    Unbounded(Vector),
}

/// Each basic unknown as a row over the others, which are 0. No natural one depends on a free one.
#[derive(Clone, Debug)]
pub struct Tableau {
    meter: Meter,
    rows: Vec<(Unknown, Row)>,
    spare: Vec<(Unknown, Int)>,
}

impl Row {
    pub fn new(mut terms: Vec<(Unknown, Int)>, constant: Int) -> Row {
        terms.retain(|term| !term.1.is_zero());
        terms.sort_by_key(|term| term.0);
        Row { terms, constant, denominator: Int::ONE }
    }

    pub fn coefficient(&self, unknown: Unknown) -> Option<&Int> {
        self.terms.binary_search_by_key(&unknown, |term| term.0).ok().map(|at| &self.terms[at].1)
    }

    /// Puts `by` in the place of `unknown`. `spare` is empty, and saves an allocation for each row.
    fn substitute(
        &mut self,
        unknown: Unknown,
        by: &Row,
        meter: &Meter,
        spare: &mut Vec<(Unknown, Int)>,
    ) {
        let Ok(at) = self.terms.binary_search_by_key(&unknown, |term| term.0) else { return };
        let factor = std::mem::take(&mut self.terms[at].1);
        let (scale, zero) = (&by.denominator, &Int::ZERO);
        let sum = Combination::new(scale, &factor);
        let mut merged = std::mem::take(spare);
        merged.reserve(self.terms.len() + by.terms.len());
        let mut others = by.terms.iter().peekable();
        for (x, own) in self.terms.drain(..) {
            while let Some((y, k)) = others.next_if(|other| other.0 < x) {
                merged.push((*y, sum.of(zero, k)));
            }
            let sum = match others.next_if(|other| other.0 == x) {
                Some((_, k)) => sum.of(&own, k),
                None if scale.is_one() => own,
                None => sum.of(&own, zero),
            };
            if !sum.is_zero() {
                merged.push((x, sum));
            }
        }
        merged.extend(others.map(|(y, k)| (*y, sum.of(zero, k))));
        *spare = std::mem::replace(&mut self.terms, merged);
        self.constant = sum.of(&self.constant, &by.constant);
        self.denominator = sum.of(&self.denominator, zero);
        let words = 1 + (factor.bit_len().max(scale.bit_len()) / LONG_BITS) as u64;
        meter.spend((self.terms.len() as u64 + 4) * words * words);
        self.reduce(meter);
    }

    fn reduce(&mut self, meter: &Meter) {
        let mut divisor = self.denominator.clone();
        for number in self.terms.iter().map(|term| &term.1).chain([&self.constant]) {
            if divisor.is_one() {
                return;
            }
            divisor = gcd(&divisor, number);
        }
        if !divisor.is_one() {
            let terms = self.terms.iter_mut().map(|term| &mut term.1);
            terms
                .chain([&mut self.constant, &mut self.denominator])
                .for_each(|number| divide(number, &divisor));
            meter.spend(4 * self.terms.len() as u64);
        }
    }

    /// From `basic = self`, the row of `entering`.
    fn solved(mut self, basic: Unknown, entering: Unknown) -> Row {
        let at = self.terms.partition_point(|term| term.0 < entering);
        let pivot = self.terms.remove(at).1;
        self.terms
            .insert(self.terms.partition_point(|term| term.0 < basic), (basic, -self.denominator));
        if is_negative(&pivot) {
            return Row { denominator: -pivot, ..self };
        }
        let terms = self.terms.into_iter().map(|(x, k)| (x, -k)).collect();
        Row { terms, constant: -self.constant, denominator: pivot }
    }
}

impl Vector {
    fn new(fractions: Vec<(Unknown, Int, &Int)>) -> Vector {
        let denominator = fractions.iter().fold(Int::ONE, |all, (.., own)| lcm(&all, own));
        let mut values: Vec<_> =
            fractions.into_iter().map(|(x, k, own)| (x, k * (&denominator / own))).collect();
        values.sort_by_key(|value| value.0);
        Vector { values, denominator }
    }

    /// The value, times the denominator.
    pub fn get(&self, unknown: Unknown) -> Option<&Int> {
        self.values
            .binary_search_by_key(&unknown, |value| value.0)
            .ok()
            .map(|at| &self.values[at].1)
    }
}

impl Tableau {
    /// Without constraints. Its arithmetic counts on the meter.
    pub fn new(meter: &Meter) -> Tableau {
        Tableau { meter: meter.clone(), rows: vec![], spare: vec![] }
    }

    fn express(&mut self, mut row: Row) -> Row {
        self.meter.spend(4 + self.rows.len() as u64 / 4);
        let spare = &mut self.spare;
        self.rows.iter().for_each(|(basic, by)| row.substitute(*basic, by, &self.meter, spare));
        row
    }

    fn pivot(&mut self, basic: Unknown, row: Row, entering: Unknown) {
        let row = row.solved(basic, entering);
        self.meter.spend(self.rows.len() as u64 / 2);
        for (_, other) in &mut self.rows {
            other.substitute(entering, &row, &self.meter, &mut self.spare);
        }
        self.rows.push((entering, row));
    }

    /// The row that first becomes 0 as `entering` grows.
    fn blocking(&self, entering: Unknown) -> Option<usize> {
        let natural = self
            .rows
            .iter()
            .enumerate()
            .filter(|(_, (basic, _))| matches!(basic, Unknown::Natural(_)));
        let falling = natural.filter_map(|(at, (basic, row))| {
            Some((at, basic, &row.constant, row.coefficient(entering).filter(|k| is_negative(k))?))
        });
        falling.min_by(|a, b| (b.2 * a.3).cmp(&(a.2 * b.3)).then(a.1.cmp(b.1))).map(|first| first.0)
    }

    /// Exchanges `entering` for the row at `at`, in `outside` too.
    fn exchange(&mut self, at: usize, entering: Unknown, outside: &mut Row) {
        let (basic, row) = self.rows.swap_remove(at);
        self.pivot(basic, row, entering);
        outside.substitute(
            entering,
            &self.rows[self.rows.len() - 1].1,
            &self.meter,
            &mut self.spare,
        );
    }

    /// Adds the constraint that `row` is not negative. If that is impossible, the error lists
    /// multiples of constraints, and of natural unknowns, whose sum is a negative number.
    pub fn constrain(&mut self, number: u32, row: Row) -> Result<(), Vec<(u32, Int)>> {
        let (slack, mut row) = (Unknown::Natural(number), self.express(row));
        if let Some(&(free @ Unknown::Free(_), _)) = row.terms.first() {
            self.pivot(slack, row, free);
            return Ok(());
        }
        while is_negative(&row.constant) {
            let Some((entering, rate)) = row.terms.iter().find(|term| is_positive(&term.1)) else {
                let others = row
                    .terms
                    .into_iter()
                    .map(|(Unknown::Natural(i) | Unknown::Free(i), k)| (i, -k));
                return Err(others.chain([(number, row.denominator)]).collect());
            };
            let entering = *entering;
            let sooner = self.blocking(entering).filter(|&at| {
                let other = &self.rows[at].1;
                other
                    .coefficient(entering)
                    .is_some_and(|falls| &other.constant * rate < &row.constant * falls)
            });
            let Some(at) = sooner else {
                self.pivot(slack, row, entering);
                return Ok(());
            };
            self.exchange(at, entering, &mut row);
        }
        self.rows.push((slack, row));
        Ok(())
    }

    pub fn minimise(&mut self, objective: Row) -> Least {
        let mut row = self.express(objective);
        loop {
            let improves =
                |term: &&(Unknown, Int)| matches!(term.0, Unknown::Free(_)) || is_negative(&term.1);
            let Some((entering, rate)) = row.terms.iter().find(improves) else {
                return Least::At(row);
            };
            let (entering, sign) = (*entering, -rate.signum());
            let Some(at) = self.blocking(entering) else {
                let moved = self.rows.iter().filter_map(|(x, row)| {
                    Some((*x, row.coefficient(entering)? * &sign, &row.denominator))
                });
                let direction =
                    Vector::new(moved.chain([(entering, sign.clone(), &Int::ONE)]).collect());
                return Least::Unbounded(Vector { denominator: Int::ZERO, ..direction });
            };
            self.exchange(at, entering, &mut row);
        }
    }

    /// A point that meets the constraints. After [`Self::minimise`] it is a least one.
    pub fn point(&self) -> Vector {
        let nonzero = self.rows.iter().filter(|(_, row)| !row.constant.is_zero());
        Vector::new(nonzero.map(|(x, row)| (*x, row.constant.clone(), &row.denominator)).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row([x, y, constant]: [i64; 3]) -> Row {
        Row::new(vec![(Unknown::Free(0), x.into()), (Unknown::Free(1), y.into())], constant.into())
    }

    #[test]
    fn the_least_value_is_exact() {
        let mut tableau = Tableau::new(&Meter::default());
        for (constraint, number) in
            [[1, 0, 0], [0, 1, 0], [-2, -1, 4], [-1, -3, 6]].into_iter().zip(0..)
        {
            tableau.constrain(number, row(constraint)).unwrap();
        }
        let Least::At(least) = tableau.minimise(row([-1, -1, 0])) else { panic!() };
        assert_eq!((least.constant, least.denominator), ((-14).into(), 5.into()));
    }

    #[test]
    fn each_answer_comes_with_its_evidence() {
        let mut dice = fastrand::Rng::with_seed(1);
        let mut refuted = 0;
        for _ in 0..500 {
            let rows: Vec<[i64; 3]> = (0..6).map(|_| [(); 3].map(|()| dice.i64(-4..=4))).collect();
            let mut tableau = Tableau::new(&Meter::default());
            match rows
                .iter()
                .zip(0..)
                .try_for_each(|(&it, number)| tableau.constrain(number, row(it)))
            {
                Ok(()) => {
                    let point = tableau.point();
                    let [x, y] =
                        [0, 1].map(|i| point.get(Unknown::Free(i)).cloned().unwrap_or_default());
                    assert!(rows.iter().all(|r| !is_negative(
                        &(r[0] * &x + r[1] * &y + r[2] * &point.denominator)
                    )));
                }
                Err(multiples) => {
                    let sum = |column: usize| {
                        multiples.iter().map(|(i, k)| k * rows[*i as usize][column]).sum::<Int>()
                    };
                    assert!(multiples.iter().all(|(_, k)| is_positive(k)));
                    assert!(sum(0).is_zero() && sum(1).is_zero() && is_negative(&sum(2)));
                    refuted += 1;
                }
            }
        }
        assert!(refuted > 100);
    }
}
