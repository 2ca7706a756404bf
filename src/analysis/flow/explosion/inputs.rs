//! Guesses at inputs that grow with a number n, and those of them on which runs seem to explode.

use std::rc::Rc;

use num_bigint::BigUint;

use crate::analysis::flow::family::{Amount, Family, Witness};
use crate::analysis::flow::logic::Kind;
use crate::language::program::{Domain, Shape, ShapeId};
use crate::language::run::{self, ARRAY, Choices, Limits, Machine, Pattern, Value};

/// The least value of an integer that grows, and that of one which does not.
const BASE: u64 = 2;
/// How deep the inputs are from which families are made, and the most of those.
const SCALE: u64 = 4;
const PATTERNS: usize = 8;
/// The most integers of an input that are each tried as the only one to grow.
const ALONE: usize = 6;
/// How many families after those are drawn at random.
const RANDOM: usize = 80;
/// The values of n at which a family has to be a legal input.
const FITTED: [u64; 3] = [0, 1, 100];
/// The values of n at which runs are measured, with the steps for each. Each doubles `n + BASE`.
const SAMPLES: [(u64, u64); 5] =
    [(0, 4_000), (2, 20_000), (6, 60_000), (14, 100_000), (30, 100_000)];

/// The links of a list, and the items of an array.
const LENGTH: Amount = Amount::of(0, 1);

/// The integer `n + base`, or `base` if it does not grow.
fn count(grows: bool, base: u64) -> Family {
    Family::Count(Amount { times: grows.into(), parameter: 0, more: base as i64 })
}

impl Family {
    /// `number` gives each integer in turn, from the value that a guard has asked for if one has.
    fn of(
        pattern: &Pattern,
        kinds: &[Rc<Kind>],
        number: &mut impl FnMut(Option<u64>) -> Family,
    ) -> Family {
        match pattern {
            Pattern::Numeral(asked) => number(Some(*asked)),
            Pattern::Object(ARRAY, _) => Family::Row(LENGTH, count(false, BASE).into()),
            Pattern::Object(class, fields) => {
                match kinds.iter().find(|kind| kind.class == *class) {
                    Some(kind) => Family::Chain(kind.clone(), LENGTH),
                    None => Family::Made(
                        *class,
                        fields.iter().map(|field| Family::of(field, kinds, number)).collect(),
                    ),
                }
            }
            _ => number(None),
        }
    }

    /// The same or a plainer family, if all its values have this shape.
    fn fitted(&self, domain: &Domain, shape: ShapeId) -> Option<Family> {
        let own = match (self, &domain.shapes[shape]) {
            (Family::Made(..), Shape::Or(_, other)) => self.fitted(domain, *other),
            (Family::Made(class, fields), Shape::Object(classes)) => {
                let shapes = &classes.iter().find(|it| it.0 == *class)?.1;
                let each = fields.iter().zip(shapes).map(|(it, &shape)| it.fitted(domain, shape));
                Some(Family::Made(*class, each.collect::<Option<_>>()?))
            }
            (Family::Row(..), _) => Some(Family::Row(LENGTH, Family::ZERO.into())),
            _ => Some(Family::number(1)),
        };
        let fits =
            |it: &Family| FITTED.iter().all(|&n| run::has_shape(domain, shape, &it.at(&[n])));
        [Some(self.clone()), own, Some(Family::ZERO)].into_iter().flatten().find(fits)
    }
}

impl Witness {
    /// The final size of each attribute and then the time, if the run finishes in these steps.
    pub fn measure(&self, machine: &Machine, n: u64, steps: u64) -> Option<Vec<BigUint>> {
        let mut choices = Choices::default().repeating(vec![self.choice.into()]);
        let run =
            machine.run(self.at(&[n]), &mut choices, Limits::steps(steps + 8 * machine.length()));
        Some(run.result.ok()?.iter().map(Value::size).chain([run.time.into()]).collect())
    }

    /// The positions in [`Self::measure`] that seem to outgrow every polynomial, the largest first.
    pub fn exploding(&self, machine: &Machine) -> Vec<usize> {
        let rows: Vec<_> =
            SAMPLES.iter().map_while(|&(n, steps)| self.measure(machine, n, steps)).collect();
        let bits = |row: &[BigUint], at: usize| (&row[at] + 1u32).pow(16).bits();
        let explodes = |&at: &usize| match &rows[..] {
            [first, second] => bits(second, at) > bits(first, at) + 32,
            [.., first, second, third] => {
                let [low, middle, high] = [first, second, third].map(|row| bits(row, at));
                high > middle + 40 && 10 * (high - middle) > 14 * middle.saturating_sub(low)
            }
            _ => false,
        };
        let Some(last) = rows.last() else { return vec![] };
        let mut found: Vec<_> = (0..last.len()).filter(explodes).collect();
        found.sort_by_key(|&at| std::cmp::Reverse(&last[at]));
        found
    }
}

/// The likeliest first.
pub fn witnesses(machine: &Machine) -> Vec<Witness> {
    let (program, patterns) = (machine.program(), run::patterns(machine, SCALE));
    let kinds = Kind::observed(patterns.iter().flatten().map(|pattern| pattern.at(BASE)));
    let choices: &[i8] = if program.chooses() { &[1, 0, -1] } else { &[0] };
    let (mut found, mut dice) = (vec![], fastrand::Rng::with_seed(0));
    let patterns = Vec::from_iter(patterns.iter().take(PATTERNS));
    for turn in 0..=ALONE + RANDOM {
        let all = patterns.iter().flat_map(|it| choices.iter().map(move |choice| (it, choice)));
        let some = all.clone().cycle().skip(turn).take(if turn <= ALONE { 2 } else { 1 });
        for (pattern, &choice) in if turn == 0 { Vec::from_iter(all) } else { Vec::from_iter(some) }
        {
            let mut free = 0;
            let mut number = |asked: Option<u64>| {
                free += usize::from(asked.is_none());
                match (asked, dice.u64(..6)) {
                    (_, base @ ..=BASE) if turn > ALONE => {
                        count(false, base / 2 + base / 2 * dice.u64(..2))
                    }
                    (Some(base), roll) if turn <= ALONE || roll < 5 => count(false, base),
                    _ => count(turn == 0 || turn == free || turn > ALONE, BASE),
                }
            };
            let inputs = pattern[..program.inputs().len()].iter().enumerate().map(|(x, it)| {
                let family = Family::of(it, &kinds, &mut number);
                let Some(domain) = &program.domain else { return Some(family) };
                family.fitted(domain, domain.attributes[x])
            });
            let Some(inputs) = inputs.collect() else { continue };
            let witness = Witness { inputs, parameters: 1, least: 0, choice };
            if !found.contains(&witness) {
                found.push(witness);
            }
        }
    }
    found
}
