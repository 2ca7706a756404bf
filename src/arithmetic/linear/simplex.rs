//! The simplex method, with constraints added one by one and a basis that stays feasible.

use std::rc::Rc;

use super::{Int, Meter, gcd, is_negative, is_positive, lcm};

/// Arithmetic on numbers of more bits counts as more work.
const LONG_BITS: usize = 128;

/// The dual method follows Bland's rule after the first number of steps, and gives up after the second.
const DUAL_STEPS: (usize, usize) = (200, 600);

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
    /// It has the [`Unknown::bit`] of each term. Most rows lack most unknowns, and this tells so at once.
    bits: u128,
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
    /// Its copies share the rows that they have not changed.
    rows: Vec<(Unknown, Rc<Row>)>,
}

impl Unknown {
    fn bit(self) -> u128 {
        let (Unknown::Free(number) | Unknown::Natural(number)) = self;
        1 << (number % u128::BITS)
    }
}

impl Row {
    pub fn new(mut terms: Vec<(Unknown, Int)>, constant: Int) -> Row {
        terms.retain(|term| !term.1.is_zero());
        terms.sort_by_key(|term| term.0);
        Row::over(terms, constant, Int::ONE)
    }

    fn over(terms: Vec<(Unknown, Int)>, constant: Int, denominator: Int) -> Row {
        Row {
            bits: terms.iter().fold(0, |all, term| all | term.0.bit()),
            terms,
            constant,
            denominator,
        }
    }

    #[inline]
    pub fn coefficient(&self, unknown: Unknown) -> Option<&Int> {
        (self.bits & unknown.bit() != 0).then_some(())?;
        self.terms.binary_search_by_key(&unknown, |term| term.0).ok().map(|at| &self.terms[at].1)
    }

    /// With `by` in the place of `unknown`, if it has that.
    #[inline]
    fn substituted(&self, unknown: Unknown, by: &Row, meter: &Meter) -> Option<Row> {
        Some(self.combined(unknown, self.coefficient(unknown)?, by, meter))
    }

    fn combined(&self, unknown: Unknown, factor: &Int, by: &Row, meter: &Meter) -> Row {
        let (scale, mut others) = (&by.denominator, &by.terms[..]);
        let mut terms = Vec::with_capacity(self.terms.len() + others.len());
        for (x, own) in self.terms.iter().filter(|term| term.0 != unknown) {
            let mut sum = own * scale;
            while let [(y, k), rest @ ..] = others
                && y <= x
            {
                if y == x {
                    sum += k * factor
                } else {
                    terms.push((*y, k * factor))
                }
                others = rest;
            }
            if !sum.is_zero() {
                terms.push((*x, sum));
            }
        }
        terms.extend(others.iter().map(|(y, k)| (*y, k * factor)));
        let words = 1 + (factor.bit_len().max(scale.bit_len()) / LONG_BITS) as u64;
        meter.spend((terms.len() as u64 + 4) * words * words);
        let constant = &self.constant * scale + &by.constant * factor;
        let mut row = Row::over(terms, constant, &self.denominator * scale);
        row.reduce(meter);
        row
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
                .for_each(|number| *number /= &divisor);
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
            return Row::over(self.terms, self.constant, -pivot);
        }
        let terms = self.terms.into_iter().map(|(x, k)| (x, -k)).collect();
        Row::over(terms, -self.constant, pivot)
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
        Tableau { meter: meter.clone(), rows: vec![] }
    }

    fn express(&self, mut row: Row) -> Row {
        self.meter.spend(4 + self.rows.len() as u64 / 4);
        for (basic, by) in &self.rows {
            if let Some(other) = row.substituted(*basic, by, &self.meter) {
                row = other;
            }
        }
        row
    }

    fn pivot(&mut self, basic: Unknown, row: Row, entering: Unknown) {
        let row = row.solved(basic, entering);
        self.meter.spend(self.rows.len() as u64 / 2);
        for (_, other) in &mut self.rows {
            match (other.substituted(entering, &row, &self.meter), Rc::get_mut(other)) {
                (Some(new), Some(old)) => *old = new,
                (Some(new), None) => *other = new.into(),
                _ => {}
            }
        }
        self.rows.push((entering, row.into()));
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
        self.pivot(basic, Rc::unwrap_or_clone(row), entering);
        if let Some(other) =
            outside.substituted(entering, &self.rows[self.rows.len() - 1].1, &self.meter)
        {
            *outside = other;
        }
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
        self.rows.push((slack, row.into()));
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

    /// Adds constraints on natural unknowns, and goes to a least point by the dual method.
    /// None if they are impossible, or if that takes too long.
    pub fn cut(&mut self, constraints: Vec<(u32, Row)>, objective: Row) -> Option<()> {
        let Least::At(mut objective) = self.minimise(objective) else { return None };

        let new = constraints
            .into_iter()
            .map(|(number, row)| (Unknown::Natural(number), self.express(row).into()));
        let new = Vec::from_iter(new);
        self.rows.extend(new);
        for step in 0..DUAL_STEPS.1 {
            let broken = self.rows.iter().enumerate().filter(|(_, it)| is_negative(&it.1.constant));
            let worst = broken.min_by(|(_, (x, a)), (_, (y, b))| match step < DUAL_STEPS.0 {
                true => (&a.constant * &b.denominator).cmp(&(&b.constant * &a.denominator)),
                false => x.cmp(y),
            });
            let Some((at, (_, row))) = worst else { return Some(()) };
            let price = |x: Unknown, times: &Int| {
                objective.coefficient(x).map_or(Int::ZERO, |it| it * times)
            };
            let raising = row.terms.iter().filter(|term| is_positive(&term.1));
            let entering = raising.min_by(|a, b| price(a.0, &b.1).cmp(&price(b.0, &a.1)))?.0;
            self.exchange(at, entering, &mut objective);
        }
        None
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
    fn the_dual_method_comes_to_the_same_least_value() {
        let mut dice = fastrand::Rng::with_seed(2);
        let mut natural = |least: i64| {
            let terms = (0..4).map(|x| (Unknown::Natural(x), dice.i64(least..=4).into()));
            Row::new(terms.collect(), dice.i64(-4..=1).into())
        };
        let mut impossible = 0;
        for _ in 0..500 {
            let (objective, rows) =
                (natural(0), Vec::from_iter((4..9).map(|it| (it, natural(-3)))));
            let least = |tableau: &mut Tableau| match tableau.minimise(objective.clone()) {
                Least::At(least) => least,
                Least::Unbounded(_) => panic!("no weight is negative"),
            };
            let [mut primal, mut dual] = [(); 2].map(|()| Tableau::new(&Meter::default()));
            let is_possible =
                rows.iter().all(|(number, row)| primal.constrain(*number, row.clone()).is_ok());
            assert_eq!(dual.cut(rows, objective.clone()).is_some(), is_possible);
            if is_possible {
                let [a, b] = [&mut primal, &mut dual].map(least);
                assert_eq!(a.constant * b.denominator, b.constant * a.denominator);
            }
            impossible += usize::from(!is_possible);
        }
        assert!((50..450).contains(&impossible), "{impossible}");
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
                        &(&x * r[0] + &y * r[1] + &point.denominator * r[2])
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
