//! What the lowering of all bodies shares, and the limits that count over all of them.

use super::declarations::Declarations;
use crate::language::diagnostic::{Diagnostic, exceeded};
use crate::language::limits;
use crate::language::source::Source;
use crate::language::span::Span;

pub struct Context<'a> {
    pub source: &'a Source,
    pub known: &'a Declarations<'a>,
    pub errors: &'a mut Vec<Diagnostic>,
    attribute_uses: usize,
    call_targets: usize,
}

impl<'a> Context<'a> {
    pub fn new(
        source: &'a Source,
        known: &'a Declarations<'a>,
        errors: &'a mut Vec<Diagnostic>,
    ) -> Self {
        Context { source, known, errors, attribute_uses: 0, call_targets: 0 }
    }

    pub fn use_attributes(&mut self, n: usize, span: Span) -> Option<()> {
        let limit = (limits::ATTRIBUTE_USES, "attributes, over all methods and uses of `this`");
        spend(&mut self.attribute_uses, n, limit, span, self.errors)
    }

    pub fn use_targets(&mut self, n: usize, span: Span) -> Option<()> {
        let limit = (limits::CALL_TARGETS, "methods that a call could reach, over all calls");
        spend(&mut self.call_targets, n, limit, span, self.errors)
    }

    pub fn has_targets_left(&self) -> bool {
        self.call_targets <= limits::CALL_TARGETS
    }
}

/// Adds `n` to `spent`, and reports the first time that this passes the limit.
fn spend(
    spent: &mut usize,
    n: usize,
    (limit, unit): (usize, &str),
    span: Span,
    errors: &mut Vec<Diagnostic>,
) -> Option<()> {
    if *spent <= limit && *spent + n > limit {
        errors.push(exceeded("the program is too large", span, limit, unit));
    }
    *spent += n;
    (*spent <= limit).then_some(())
}
