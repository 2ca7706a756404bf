//! The bound table, which ranking functions and size bounds fill, and the means that both use.

mod local;
mod results;
mod synthesis;
mod table;
mod timing;

pub use self::local::highest;
pub use self::results::Results;
pub use self::synthesis::{Solution, Synthesis, Template, Templates};
pub use self::table::{
    Bound, BoundTable, Counter, Potential, Potentials, mentioned, newest_size_bound,
    size_bound_form,
};
pub use self::timing::timing;
