//! The bound table, which ranking functions and size bounds fill, and the means that both use.

mod accounts;
mod funds;
mod local;
mod potential;
mod quantities;
mod results;
mod synthesis;
mod table;

pub use self::accounts::{Account, Accounting, Accounts, Books, Fund, Term, positive_part, sums};
pub use self::local::highest;
pub use self::potential::{
    Bound, Counter, Pace, Potential, Potentials, mentioned, newest_size_bound, size_bound_form,
};
pub use self::quantities::{Quantities, Quantity, routed, stated};
pub use self::results::{Results, Timing};
pub use self::synthesis::{Solution, Synthesis, Template, Templates};
pub use self::table::BoundTable;
