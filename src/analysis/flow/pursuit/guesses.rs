//! Bands that fit some samples closely.

use super::samples::Sample;
use crate::analysis::flow::logic::{Atom, Form, Measure, Sort, Sym};
use crate::analysis::flow::symbolic::{Band, Claim, CutPoint, Line};

/// The most bands of one array that do not span all of it. Each doubles the cases of a read.
const PARTIAL: usize = 3;
/// The most integers and lengths that a band may be stated in.
const NUMBERS: usize = 10;
const SLOPES: [i64; 3] = [0, 1, -1];

/// How much the bands say. Each takes in the one before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Detail {
    /// The lengths of rows.
    Lengths,
    /// The values of all items of an array.
    Whole,
    /// Those before an index, and from one on.
    Parts,
}

/// A form, with its value in each sample.
#[derive(Clone)]
struct Column(Form, Vec<i64>);

/// The indices from `first` up to `beyond`, in each sample.
struct Stretch {
    span: Line,
    limits: Vec<(i64, i64)>,
}

/// That `sign` times an item is at least `sign` times this slope and its index, plus the column.
struct Guess<'g> {
    stretch: &'g Stretch,
    sign: i64,
    slope: i64,
    least: Column,
}

impl Column {
    fn map(&self, times: i64, more: i64) -> Column {
        let values = self.1.iter().map(|value| times * value + more);
        Column(self.0.scaled(&times.into()).offset(more), values.collect())
    }

    fn minus(&self, other: &Column) -> Column {
        Column(&self.0 - &other.0, self.1.iter().zip(&other.1).map(|(a, b)| a - b).collect())
    }
}

impl Guess<'_> {
    fn at(&self, sample: usize, index: i64) -> i64 {
        self.sign * self.slope * index + self.least.1[sample]
    }

    /// Whether it says all that the other says of the samples.
    fn implies(&self, other: &Guess) -> bool {
        let mut each = self.stretch.limits.iter().zip(&other.stretch.limits).enumerate();
        // A part that lies on a slanting line may be kept only within a level one.
        let is_fallback = self.slope != 0
            && other.slope == 0
            && std::ptr::eq(self.stretch, other.stretch)
            && self.stretch.span.slope < 0;
        self.sign == other.sign
            && !is_fallback
            && each.all(|(sample, (own, &(first, beyond)))| {
                let is_tighter = |index| self.at(sample, index) >= other.at(sample, index);
                first >= beyond
                    || own.0 <= first
                        && beyond <= own.1
                        && is_tighter(first)
                        && is_tighter(beyond - 1)
            })
    }
}

/// The first column that the least of `extremes` stays within 1 of, moved to be no higher.
fn fitted(extremes: &[Option<i64>], sign: i64, columns: &[Column]) -> Option<Column> {
    let each = columns.iter().filter_map(|column| {
        let gaps = extremes.iter().zip(&column.1).filter_map(|(it, own)| Some((*it)? - sign * own));
        let (least, most) = (gaps.clone().min()?, gaps.max()?);
        (most - least <= 1).then_some((most - least, column, least))
    });
    each.min_by_key(|it| it.0).map(|(_, column, least)| column.map(sign, least))
}

fn stretches(lengths: &[i64], indices: &[Column]) -> Vec<Stretch> {
    let whole = Stretch { span: Line::ZERO, limits: lengths.iter().map(|&it| (0, it)).collect() };
    let fits = |index: &&Column| {
        index.1.iter().zip(lengths).all(|(at, most)| (-1..=most + 1).contains(at))
    };
    let moves = |index: &&Column| index.1.iter().zip(lengths).any(|(at, most)| at != most);
    let cuts = indices.iter().filter(fits).filter(moves).flat_map(|it| [it.clone(), it.map(1, 1)]);
    let parts = cuts.flat_map(|Column(form, values)| {
        let each =
            || values.iter().zip(lengths).map(|(&at, &length)| (at.clamp(0, length), length));
        [
            Stretch {
                span: Line { slope: -1, intercept: form.offset(-1) },
                limits: each().map(|it| (0, it.0)).collect(),
            },
            Stretch { span: Line { slope: 1, intercept: -&form }, limits: each().collect() },
        ]
    });
    [whole].into_iter().chain(parts).collect()
}

fn of_array(
    (array, measure): (Sym, Measure),
    items: &[&Vec<i64>],
    columns: &[Column],
    indices: &[Column],
) -> Vec<Band> {
    let lengths = Vec::from_iter(items.iter().map(|it| it.len() as i64));
    let (stretches, mut kept) = (stretches(&lengths, indices), Vec::<Guess>::new());
    let lines = SLOPES.iter().flat_map(|&slope| [(1, slope), (-1, slope)]);
    for (stretch, (sign, slope)) in
        stretches.iter().flat_map(|it| lines.clone().map(move |line| (it, line)))
    {
        let extreme = |sign: i64, (all, &(first, beyond)): (&&Vec<i64>, &(i64, i64))| {
            (first..beyond).map(|at| sign * (all[at as usize] - slope * at)).min()
        };
        let [extremes, opposite] = [sign, -sign].map(|sign| {
            Vec::from_iter(items.iter().zip(&stretch.limits).map(|it| extreme(sign, it)))
        });
        // A slanting line is kept only if the items lie on it.
        if slope != 0
            && extremes.iter().zip(&opposite).any(|(low, high)| *low != high.map(|it| -it))
        {
            continue;
        }
        let Some(least) = fitted(&extremes, sign, columns) else { continue };
        let guess = Guess { stretch, sign, slope, least };
        if !kept.iter().any(|other| other.implies(&guess)) {
            kept.retain(|other| !guess.implies(other));
            kept.push(guess);
        }
    }
    let bands = kept.chunk_by(|a, b| std::ptr::eq(a.stretch, b.stretch)).map(|guesses| {
        let claims = guesses.iter().map(|Guess { sign, slope, least, .. }| Claim {
            sign: *sign,
            measure,
            limit: Line { slope: -sign * slope, intercept: -&least.0 },
        });
        Band { array, span: guesses[0].stretch.span.clone(), claims: claims.collect() }
    });
    bands.take(1 + PARTIAL).collect()
}

/// The bands of a cut that has these samples.
pub fn guess(cut: &CutPoint, samples: &[Sample], detail: Detail) -> Vec<Band> {
    let Some(first) = samples.first() else { return vec![] };
    let column = |atom: &Atom| {
        let values = samples.iter().map(|it| it.numbers.get(atom).copied());
        Some(Column((*atom).into(), values.collect::<Option<_>>()?))
    };
    let numbers = first.numbers.keys().filter_map(column).take(NUMBERS);
    let (parameters, others): (Vec<_>, Vec<_>) = numbers.partition(|it| it.0.is_fixed());
    let gaps = parameters.iter().flat_map(|whole| others.iter().map(|it| whole.minus(it)));
    let zero = Column(Form::ZERO, vec![0; samples.len()]);
    let columns = [vec![zero], parameters.clone(), others.clone(), gaps.collect()].concat();
    let each = first.arrays.keys().filter_map(|&array| {
        let measure = match cut.opening.known.sort(array).item() {
            Sort::Rows(_) => Measure::Len,
            Sort::Exactly(_) | Sort::AnyInteger if detail > Detail::Lengths => Measure::Val,
            _ => return None,
        };
        let items: Vec<_> =
            samples.iter().map(|it| it.arrays.get(&array)).collect::<Option<_>>()?;
        let indices = if detail == Detail::Parts { &others[..] } else { &[] };
        Some(of_array((array, measure), &items, &columns, indices))
    });
    each.flatten().collect()
}
