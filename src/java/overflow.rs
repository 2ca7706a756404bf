//! What a translation knows of its operations that may overflow, for the search among its versions.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::forms::{Form, FormId};
use super::ir::{Operation, Root};
use super::passes::steering::{Need, Steering};
use super::primitive::Primitive;
use super::translation::Translation;
use super::version::{Aim, SCALED_BITS, Treatment, Version};
use crate::language::diagnostic::{Diagnostic, listed};
use crate::language::program::VarId;
use crate::language::span::Span;

/// The most operations that a reason marks.
const MARKED: usize = 4;

impl Translation {
    pub fn may_overflow(&self) -> bool {
        !self.operations.is_empty()
    }

    /// Those whose results the version takes to be within their types.
    fn watched<'a>(&'a self, version: &'a Version) -> impl Iterator<Item = &'a Operation> {
        let treated = self.operations.iter().zip(&version.treatments);
        treated
            .filter(|it| matches!(it.1, Treatment::Exact | Treatment::Scaled | Treatment::Probed))
            .map(|it| it.0)
    }

    /// The types of the operations that may overflow, the narrowest first.
    pub fn overflowing_types(&self) -> Vec<&'static str> {
        BTreeSet::from_iter(self.operations.iter().map(|it| it.of))
            .into_iter()
            .map(Primitive::name)
            .collect()
    }

    /// Their binary digits.
    pub fn overflowing_widths(&self) -> Vec<u32> {
        BTreeSet::from_iter(self.operations.iter().map(|it| it.of.bits())).into_iter().collect()
    }

    /// While the peak of this version is at most so much, it has Java's runs. With none, it always has.
    pub fn peak_limit(&self, version: &Version) -> Option<BigUint> {
        let narrowest = self.watched(version).map(|it| it.of).min()?;
        let bits = if version.has(Treatment::Exact) { narrowest.bits() - 1 } else { SCALED_BITS };
        Some((BigUint::from(1u8) << bits) - 1u8)
    }

    /// The largest size that any input can have, if its type limits that to less than 2^64.
    pub fn largest_input(&self) -> Option<u64> {
        self.inputs().try_fold(0, |most, form| Some(self.largest(form)?.max(most)))
    }

    pub(super) fn largest(&self, form: FormId) -> Option<u64> {
        let row = |item: u64| item.checked_add(1)?.checked_mul(Primitive::Int.greatest() as u64);
        match &self.unit.forms.all[form] {
            Form::Primitive(of) | Form::Boxed(of) => {
                u64::try_from(of.greatest().max(-of.least())).ok()
            }
            Form::Enum(count) => Some(*count as u64),
            Form::Text => row(u16::MAX.into()),
            Form::Array(item) => row(self.largest(*item)?),
            Form::Object(_) | Form::Other => None,
        }
    }

    /// Versions in which ever more operations get the first treatment, and the others the second.
    /// Those are what the ends of loops and these outputs depend on, and then also what any branch does.
    pub fn sliced(
        &self,
        aim: Aim,
        outputs: &[VarId],
        [kept, other]: [Treatment; 2],
    ) -> Vec<Version> {
        let statics = (0..self.unit.statics.len())
            .filter(|&it| !(self.unit.is_main && self.unit.statics[it].is_flag));
        let roots =
            (0..self.unit.methods[0].parameters).map(Root::Local).chain(statics.map(Root::Static));
        let all = Vec::from_iter(roots.map(Need::Output).chain([Need::Result]));
        let (steering, mut needs) = (
            Steering::of(&self.unit, &self.for_bounds.calls),
            Vec::from_iter(outputs.iter().map(|x| all[x.0 as usize])),
        );
        let mut versions = Vec::from([Need::Loops, Need::Branches].map(|need| {
            needs.push(need);
            let needed = steering.operations(&needs);
            let each =
                self.operations.iter().map(|it| if needed.contains(it) { kept } else { other });
            Version { aim, treatments: each.collect() }
        }));
        versions.dedup();
        versions
    }

    /// A reason that marks the operations which this version takes to be exact. `outcome` is what holds if they are.
    pub fn overflow_reason(&self, version: &Version, title: &str, outcome: &str) -> Diagnostic {
        let mut operations = Vec::from_iter(self.watched(version));
        if operations.is_empty() {
            operations.extend(&self.operations);
        }
        let texts = Vec::from_iter(operations.iter().map(|it| self.quoted(it.span)));
        let reason = Diagnostic::error(format!(
            "{title}: an overflow in {} is not ruled out",
            listed(&texts)
        ));
        let marked = operations.iter().take(MARKED);
        marked
            .fold(reason, |reason, it| {
                reason.label(it.span, format!("this `{}` may wrap", it.of.name()))
            })
            .note(format!(
                "with mathematical integers {outcome}; `--integers exact` asks about those"
            ))
    }

    /// The start of some Java text, on one line.
    pub(super) fn quoted(&self, span: Span) -> String {
        Vec::from_iter(self.source.text[span.range()].split_whitespace().take(12)).join(" ")
    }

    /// The type of the operation at this place, if it may overflow.
    pub fn operation_at(&self, span: Span) -> Option<&'static str> {
        self.operations.iter().find(|it| it.span == span).map(|it| it.of.name())
    }
}
