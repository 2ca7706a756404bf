//! Families of inputs: which to try, and what the interpreter measures on one.

use num_bigint::BigUint;

use super::Refutation;
use super::form::{Form, SIZE};
use super::shape::Shape;
use crate::language::program::{ClassId, Program};
use crate::language::run::{Choices, Limits, Machine, Pattern, Value, patterns};

/// How deep the lists in a witness are.
const LIST_LENGTH: u64 = 2;
/// The guesses at an input that are varied, and the numerals in each that are varied alone.
const VARIED_PATTERNS: usize = 3;
const VARIED_NUMERALS: usize = 24;
const RANDOM_VARIATIONS: usize = 200;
/// The numerals that are each tried as a long binary 0 or 1.
const PADDED_NUMERALS: usize = 10;
/// No more families are made once they hold this many numerals in all.
const MAX_NUMERALS: usize = 200_000;
/// A row of the table is left out if its run is longer, or its size has more bits.
const ROW_STEPS: u64 = 300_000;
const ROW_BITS: u64 = 128;

/// One input for each number `n`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Family {
    /// The unary numeral `n`.
    Growing,
    Fixed(u64),
    /// An object. The digit 0 without a field stands for `n` such digits.
    Made(ClassId, Vec<Family>),
}

/// The size that the refuted attribute ends with on input number `n`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub n: u64,
    pub size: BigUint,
}

impl Family {
    /// The binary numeral of `n` digits 0. As a guard it is 0, and it counts `n` rounds.
    pub(crate) const PADDING: Family = Family::Made(ClassId::ZERO, vec![]);

    pub fn at(&self, n: u64) -> Value {
        match self {
            _ if *self == Family::PADDING => {
                (0..n).fold(Value::EPS, |rest, _| Value::object(ClassId::ZERO, vec![rest]))
            }
            Family::Growing => n.into(),
            Family::Fixed(count) => (*count).into(),
            Family::Made(class, fields) => {
                Value::object(*class, fields.iter().map(|field| field.at(n)).collect())
            }
        }
    }

    /// Such as `Position(n, 1)`.
    pub fn show(&self, program: &Program) -> String {
        match self {
            _ if *self == Family::PADDING => "<n binary digits 0>".into(),
            Family::Made(ClassId::ONE, rest) if *rest == [Family::PADDING] => {
                "<n binary digits 0, then 1>".into()
            }
            Family::Growing => "n".into(),
            Family::Fixed(count) => count.to_string(),
            Family::Made(class, fields) => {
                let fields: Vec<_> = fields.iter().map(|field| field.show(program)).collect();
                format!("{}({})", program.class(*class).name, fields.join(", "))
            }
        }
    }

    /// Holds the inputs from number `from` on.
    pub(super) fn shape(&self, from: u64) -> Shape {
        let n = || Form::number(from).plus(&Form::term(SIZE, 1));
        match self {
            _ if *self == Family::PADDING => Shape::Zeros(n()),
            Family::Growing => Shape::AtLeast(n()),
            Family::Fixed(count) => Shape::Exactly(*count),
            Family::Made(class, fields) => {
                Shape::Built(*class, fields.iter().map(|field| field.shape(from)).collect())
            }
        }
    }

    /// `numeral` chooses each unary numeral of the pattern, from left to right.
    fn of(pattern: &Pattern, numeral: &mut impl FnMut(&Pattern) -> Family) -> Family {
        match pattern {
            Pattern::Binary => Family::Made(ClassId::ONE, vec![Family::Fixed(0)]),
            Pattern::Object(class, fields) => {
                Family::Made(*class, fields.iter().map(|f| Family::of(f, numeral)).collect())
            }
            leaf => numeral(leaf),
        }
    }
}

/// The families to try in groups, the likeliest first.
pub(super) fn candidates(machine: &Machine) -> [Vec<Vec<Family>>; 3] {
    const CHOICES: [Family; 3] = [Family::Fixed(0), Family::Fixed(1), Family::Growing];
    let patterns = patterns(machine, LIST_LENGTH);
    let mut found: Vec<Vec<Family>> = vec![];
    let mut total = 0;
    // `change` may overrule the choice for the numeral with a given index. It yields how many there are.
    let mut offer =
        |input: &[Pattern], change: &mut dyn FnMut(usize, &Pattern) -> Option<Family>| {
            if total > MAX_NUMERALS {
                return found.len();
            }
            let mut numerals = 0;
            let mut numeral = |leaf: &Pattern| {
                numerals += 1;
                change(numerals - 1, leaf).unwrap_or(match leaf {
                    Pattern::Numeral(count) => Family::Fixed(*count),
                    _ => Family::Growing,
                })
            };
            let family = input.iter().map(|pattern| Family::of(pattern, &mut numeral)).collect();
            total += numerals;
            if !found.contains(&family) {
                found.push(family);
            }
            found.len()
        };
    for input in &patterns {
        offer(input, &mut |_, leaf| (*leaf == Pattern::Unused).then_some(Family::Fixed(0)));
        offer(input, &mut |_, _| None);
    }
    for input in patterns.iter().take(VARIED_PATTERNS) {
        for (varied, choice) in (0..VARIED_NUMERALS).flat_map(|i| CHOICES.map(|c| (i, c))) {
            offer(input, &mut |index, _| (index == varied).then(|| choice.clone()));
        }
    }
    let mut dice = fastrand::Rng::with_seed(0);
    let mut drawn = || [0, 0, 0, 1, 2].get(dice.usize(0..8)).map(|&c| CHOICES[c].clone());
    let mut usual = 0;
    for input in patterns.iter().cycle().take(RANDOM_VARIATIONS) {
        usual = offer(input, &mut |_, _| drawn());
    }
    let padded = [Family::PADDING, Family::Made(ClassId::ONE, vec![Family::PADDING])];
    for (turn, input) in patterns.iter().cycle().take(RANDOM_VARIATIONS * 2).enumerate() {
        let (varied, choice) = (turn / 2 % PADDED_NUMERALS, &padded[turn % 2]);
        offer(input, &mut |index, _| if index == varied { Some(choice.clone()) } else { drawn() });
    }
    let (rare, rest) = (found.split_off(usual), found.split_off(usual.min(2)));
    [found, rest, rare]
}

impl Refutation {
    /// The family as `run` would be given it, such as `N=n V=Position(n, 1)`, without the `Eps`s.
    pub fn show_witness(&self, program: &Program) -> String {
        let inputs = program.attributes().iter().zip(&self.witness);
        let given = inputs.filter(|(_, family)| **family != Family::Fixed(0));
        let given = given.map(|(x, family)| format!("{}={}", x.name, family.show(program)));
        given.collect::<Vec<_>>().join(" ")
    }

    /// A short table of runs on the witness, as the interpreter measures them.
    pub fn measure(&self, program: &Program) -> Vec<Row> {
        let machine = Machine::new(program);
        let limits = Limits::steps(ROW_STEPS + 8 * machine.length());
        let row = |&n: &u64| {
            let input = self.witness.iter().map(|family| family.at(n)).collect();
            let finals = machine.run(input, &mut Choices::default(), limits).result.ok()?;
            let size = finals[self.attribute.0 as usize].size();
            (size.bits() <= ROW_BITS).then_some(Row { n, size })
        };
        let spread: Vec<_> = [1, 2, 4, 8, 16, 32].iter().filter_map(row).collect();
        if spread.len() >= 4 { spread } else { [0, 1, 2, 3, 4, 5].iter().filter_map(row).collect() }
    }
}
