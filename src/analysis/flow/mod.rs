//! Bounds on time and size for the whole language, and runs that explode or never end.
//!
//! [`symbolic`] execution cuts the program at the heads of its loops. With some [`measures`] of its
//! values that is a transition [`system`], whose locations get linear [`invariants`] and may be copied
//! by [`refinement`]. [`ranking`] functions then count its edges, [`size`] bounds its values, and [`accounting`] adds up
//! time or cost. The [`proof`] has each inequality that a result rests on, as `coq/Flow` checks it. The [`strategy`]
//! says what to try. The [`pursuit`] of single runs shows [`nontermination`], an [`explosion`], or by [`metering`] a lower bound.

mod accounting;
mod attempt;
mod bounds;
mod components;
mod diagnosis;
mod explosion;
mod family;
mod goal;
mod ids;
mod invariants;
mod logic;
mod measures;
mod metering;
mod nontermination;
mod proof;
mod pursuit;
mod ranking;
mod refinement;
mod size;
mod strategy;
mod symbolic;
mod system;
#[cfg(test)]
mod text;

pub use self::bounds::{
    Accounting, Bound, Counter, Fund, Pace, Potential, Quantities, Quantity, Term, routed, stated,
};
pub use self::diagnosis::{atom_name, symbol_name};
pub use self::explosion::{Explosion, Paced, Target, search as explode};
pub use self::family::{Amount, Family, Witness};
pub use self::goal::Goal;
pub use self::ids::{AccountId, EdgeId, LocationId, PotentialId, START};
pub use self::logic::{
    Access, Atom, Fact, FarkasProof, Form, Given, Grid, GrowthLaw, Hole, Kind, Law, Measure,
    MemoLaw, Part, Plane, Precedence, Premise, Reason, Rule, Sort, Spot, Stretch, Sym,
};
pub use self::metering::{
    Confirming, Factor, LowerBound, Purse, STEP_BITS, Tier, moves, search as meter,
};
pub use self::nontermination::{
    Endless, Recurrence, RecurrentSet, at_the_edges, search as endless_run, seems_endless,
};
pub use self::proof::{Proof, Script, Source, Step};
pub use self::strategy::{Costing, Effort, Found, KnownBounds, fuel_for, search, search_cost};
pub use self::symbolic::{Band, Line};
pub use self::system::{Arrival, Plan};
