//! Bounds on time and size for the whole language, and runs that explode or never end.
//!
//! [`symbolic`] execution cuts the program at the heads of its loops. With some [`measures`] of its
//! values that is a transition [`system`], whose locations get linear [`invariants`] and may be copied
//! by [`refinement`]. [`ranking`] functions then count its edges, [`size`] bounds its values, and [`accounting`] adds up
//! time or cost. The [`proof`] has each inequality that a result rests on, as `coq/Flow` checks it. The [`strategy`]
//! says what to try.

mod accounting;
mod attempt;
mod bounds;
mod components;
mod diagnosis;
mod explosion;
mod goal;
mod ids;
mod invariants;
mod logic;
mod measures;
mod nontermination;
mod proof;
mod ranking;
mod refinement;
mod size;
mod strategy;
mod symbolic;
mod system;
#[cfg(test)]
mod text;

pub use self::bounds::{Accounting, Bound, Counter, Fund, Pace, Quantities, Quantity, Term};
pub use self::diagnosis::{atom_name, symbol_name};
pub use self::explosion::{Explosion, Family, Target, search as explode};
pub use self::goal::Goal;
pub use self::ids::{AccountId, EdgeId, LocationId, PotentialId, START};
pub use self::logic::{
    Atom, Fact, FarkasProof, Form, Given, Hole, Kind, Law, Measure, Part, Premise, Reason, Rule,
    Sym,
};
pub use self::nontermination::Endless;
pub use self::proof::{Proof, Script, Source, Step};
pub use self::strategy::{Costing, Found, KnownBounds, fuel_for, search, search_cost};
pub use self::system::{Arrival, Plan};
