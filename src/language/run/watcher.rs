//! Views of a run from inside.

use super::value::Value;
use crate::language::program::{Call, ClassId, MethodId};

/// What a command is about to do with a value.
#[derive(Clone, Copy)]
pub(super) enum Use<'a> {
    Counter,
    IfGuard,
    WhileGuard,
    /// The receiver of a call in this method, or in `main`.
    Receiver(&'a Call, Option<MethodId>),
    /// An operand of the built-in `add`, with the other one.
    Summand(&'a Value),
    Integer,
    Truth,
    Array,
    /// Its attribute is read, which these classes have; or else the length, if it may be an array.
    Holder(&'a [(ClassId, usize)], bool),
    Tested(ClassId),
}

/// Sees a run from inside.
pub(super) trait Watcher {
    /// A variable gets this value, or an operator yields this integer.
    #[inline(always)]
    fn stored(&mut self, _value: &Value, _steps: &mut u64) {}

    /// A value to use in the place of this one.
    #[inline(always)]
    fn replace(&mut self, _value: &Value, _purpose: Use) -> Option<Value> {
        None
    }
}

impl Watcher for () {}
