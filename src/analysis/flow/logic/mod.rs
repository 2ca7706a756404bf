//! What is known of symbols, and how linear arithmetic decides and proves its consequences.

mod bit_lengths;
mod condition;
mod consequences;
mod entries;
mod farkas;
mod form;
mod graphs;
mod grid;
mod kind;
mod measure;
mod memos;
mod polyhedra;
mod premise;
mod sort;
mod symbol;

pub use self::condition::{Contract, Fact, PathCondition, rename};
pub use self::consequences::{Law, Rule, by_rule, consequences};
pub use self::entries::{Access, Spot};
pub use self::farkas::{FarkasProof, Given, Known, Reason, Refuter};
pub use self::form::{Atom, Form, Monomial};
pub use self::graphs::graph_laws;
pub use self::grid::{Arrangement, Grid, Mark, Plane};
pub use self::kind::{Hole, Kind, fields};
pub use self::measure::{Measure, Part};
pub use self::memos::{GrowthLaw, MemoLaw, Precedence, Stretch};
pub use self::polyhedra::Polyhedra;
pub use self::premise::Premise;
pub use self::sort::Sort;
pub use self::symbol::Sym;
