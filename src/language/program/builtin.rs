//! The built-in operations, and their contracts. `coq/Arithmetic/Builtins.v` has the same table.

use super::{Call, ClassId, SelectorId};
use crate::arithmetic::polynomial::Poly;

/// An operation whose result is also its new receiver.
pub(crate) struct Builtin {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    /// What a lemma calls its result.
    pub result: &'static str,
    /// The classes that have it, unless they declare a method of that name.
    pub classes: &'static [ClassId],
    /// What a message calls those.
    pub receivers: &'static str,
    /// The contract: a bound of the result. Variable 0 is the receiver, and the parameters follow.
    pub theta: fn() -> Poly,
}

/// Row `i` has the selector `i` in every program.
static BUILTINS: [Builtin; 1] = [Builtin {
    name: "add",
    parameters: &["y"],
    result: "sum",
    classes: &ClassId::NUMERALS,
    receivers: "numerals",
    theta: || Poly::var(0) + Poly::var(1),
}];

impl Builtin {
    pub fn all() -> impl Iterator<Item = (SelectorId, &'static Builtin)> {
        (0..).map(SelectorId).zip(&BUILTINS)
    }

    /// The one that a call could reach.
    pub fn called(call: &Call) -> Option<&'static Builtin> {
        Builtin::of(call.selector).filter(|_| call.builtin)
    }

    /// Whether an object of this class has the operation, if it declares no such method.
    pub fn serves(selector: SelectorId, class: ClassId) -> bool {
        Builtin::of(selector).is_some_and(|row| row.classes.contains(&class))
    }

    pub fn of(selector: SelectorId) -> Option<&'static Builtin> {
        BUILTINS.get(selector.0 as usize)
    }
}
