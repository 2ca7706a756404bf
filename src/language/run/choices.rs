//! The values of `any`.

use num_bigint::BigInt;

use super::value::Value;

/// The largest size of a value that is drawn.
const SMALL: i64 = 8;
/// How many of the values that a run used are kept.
const KEPT: usize = 100_000;

/// Given values in turn, and after those small ones that a seed decides.
#[derive(Clone, Debug)]
pub struct Choices {
    used: Vec<BigInt>,
    given: std::vec::IntoIter<BigInt>,
    repeated: std::iter::Cycle<std::vec::IntoIter<BigInt>>,
    dice: fastrand::Rng,
    has_made_up: bool,
}

impl Choices {
    pub fn new(given: Vec<BigInt>, seed: u64) -> Self {
        Choices {
            used: vec![],
            given: given.into_iter(),
            repeated: vec![].into_iter().cycle(),
            dice: fastrand::Rng::with_seed(seed),
            has_made_up: false,
        }
    }

    /// With these values over and over, in the place of drawn ones.
    pub fn repeating(self, values: Vec<BigInt>) -> Self {
        Choices { repeated: values.into_iter().cycle(), ..self }
    }

    pub(super) fn draw(&mut self) -> Value {
        let given = self.given.next().or_else(|| self.repeated.next());
        self.has_made_up |= given.is_none();
        let value = given.unwrap_or_else(|| self.dice.i64(-SMALL..=SMALL).into());
        if self.used.len() < KEPT {
            self.used.push(value.clone());
        }
        Value::integer(value)
    }

    /// Whether a value has come from the seed.
    pub fn has_made_up(&self) -> bool {
        self.has_made_up
    }

    /// The values that have been drawn, up to the first 100,000.
    pub fn used(&self) -> &[BigInt] {
        &self.used
    }
}

impl Default for Choices {
    fn default() -> Self {
        Choices::new(vec![], 0)
    }
}
