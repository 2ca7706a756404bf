//! Bounds on time and size for the whole language, and runs that explode or never end.
//!
//! The program is cut at the heads of its loops into a graph of paths ([`paths`]). Its nodes get
//! linear [`invariants`]. Potentials then count its edges ([`ranking`]) and bound its values
//! ([`sizes`]). The [`audit`] proves each inequality that a result rests on, as `coq/Flow` checks it.

mod attempt;
mod audit;
mod chart;

mod components;
mod concrete;
mod consequences;
mod dossier;
mod endless;
mod explosion;
mod family;
mod farkas;
mod finer;
mod form;
mod graph;
mod hazards;
mod invariants;
mod kind;
mod knowledge;
mod ladder;
mod layout;
mod ledger;
mod liveness;
mod model;
mod operators;
mod pace;
mod passage;
mod paths;
mod premises;
mod prices;
mod project;
mod ranking;
mod refine;
mod region;
mod script;
mod sizes;
mod sketch;
mod spread;
mod synthesis;
mod task;
mod timing;
mod trouble;

pub use self::chart::Plan;
pub use self::consequences::{Law, Premise};
pub use self::dossier::{Dossier, Goal};
pub use self::endless::Endless;
pub use self::explosion::{Explosion, Target};
pub use self::family::Family;
pub use self::farkas::{Given, Proof, Reason};
pub use self::form::{Atom, Form, Measure, Sym};
pub use self::graph::Arrival;
pub use self::kind::{Hole, Kind};
pub use self::knowledge::Fact;
pub use self::ladder::{Found, Rivals, explode, search};
pub use self::ledger::{Bound, Counter};
pub use self::script::{Script, Step};
pub use self::trouble::{atom_name, symbol_name};
