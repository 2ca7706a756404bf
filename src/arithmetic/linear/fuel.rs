//! Budgets of work. Work is counted in arithmetic and never in time, so that every machine gives
//! the same answer.

use std::cell::Cell;
use std::rc::Rc;

/// The work that one search has done. Its copies share the count.
#[derive(Clone, Debug, Default)]
pub struct Meter(Rc<Cell<u64>>);

/// How far a meter may run.
#[derive(Clone, Debug)]
pub struct Fuel {
    pub meter: Meter,
    limit: u64,
}

impl Meter {
    pub fn spent(&self) -> u64 {
        self.0.get()
    }

    pub fn spend(&self, work: u64) {
        self.0.set(self.0.get() + work);
    }

    /// This much work from now on.
    pub fn fuel(&self, work: u64) -> Fuel {
        Fuel { meter: self.clone(), limit: self.spent() + work }
    }
}

impl Fuel {
    pub fn left(&self) -> u64 {
        self.limit.saturating_sub(self.meter.spent())
    }

    /// The work that has been done beyond it.
    pub fn debt(&self) -> u64 {
        self.meter.spent().saturating_sub(self.limit)
    }

    pub fn is_spent(&self) -> bool {
        self.left() == 0
    }

    /// At most this much of what is left. What the share spends, the whole spends too.
    pub fn share(&self, work: u64) -> Fuel {
        Fuel { meter: self.meter.clone(), limit: self.limit.min(self.meter.spent() + work) }
    }

    pub fn add(&mut self, work: u64) {
        self.limit += work;
    }
}
