//! The largest size in a run, which the tests hold against the peak bound.

use num_bigint::BigUint;

use super::watcher::Watcher;
use super::{Choices, Limits, Machine, Outcome, Value};

#[derive(Default)]
struct Peak {
    small: u64,
    big: BigUint,
}

impl Watcher for Peak {
    fn stored(&mut self, value: &Value, steps: &mut u64) {
        match value.capped_size() {
            u64::MAX => {
                *steps += value.copy_steps();
                self.big = std::mem::take(&mut self.big).max(value.size_counting(steps));
            }
            size => self.small = self.small.max(size),
        }
    }
}

impl Machine<'_> {
    pub fn run_with_peak(
        &self,
        inputs: Vec<Value>,
        choices: &mut Choices,
        limits: Limits,
    ) -> (Outcome, BigUint) {
        let mut peak = Peak::default();
        (self.watch(inputs, choices, limits, &mut peak), peak.big.max(peak.small.into()))
    }
}
