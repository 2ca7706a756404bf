//! What findings about one version of a translation say of its Java, and the certificates that show it.

use std::rc::Rc;

use num_bigint::BigUint;

use super::Findings;
use crate::analysis::answer::Bounds;
use crate::certificate::{Certificate, cost, least, range};
use crate::java::{Rendering, Translation};
use crate::language::program::Program;

/// No larger size is tried.
const LARGEST: u64 = 1 << 63;

/// The Java that a program is a version of.
pub(crate) struct Origin<'p> {
    pub java: &'p Translation,
    pub rendering: &'p Rendering,
    /// None if no bound is carried over, or if each holds whatever overflows.
    pub range: Option<Range<'p>>,
    /// The version whose runs are Java's, and that in which an overflow is an error besides.
    pub real: &'p Program,
    pub strict: &'p Program,
}

/// The inputs on which a version has Java's runs, as its peak shows.
#[derive(Clone)]
pub(crate) struct Range<'p> {
    /// The largest size of each input.
    pub size: u64,
    /// Whether the types of the inputs allow no larger one.
    pub is_all: bool,
    /// What the peak is within, up to that size.
    pub limit: BigUint,
    /// The findings with that peak, unless they are those that have this range.
    pub by: Option<Rc<Findings<'p>>>,
}

/// One of the certificates that make up an answer, each about a program of its own.
pub(crate) struct Part<'p> {
    pub certificate: Certificate,
    /// The version of a translation that it is about, unless that is the plain one.
    pub rendering: Option<&'p Rendering>,
    pub role: Role,
    /// For Java, the largest size of input for which its bounds are carried over, unless that is any.
    pub holds_up_to: Option<u64>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// It answers the question.
    Answer,
    /// It has the time bound that comes along.
    Time,
    /// It shows the range of the one before it.
    Range,
    /// It has the bound on cost that comes along.
    Cost,
    /// It shows the range of the bound on cost before it.
    CostRange,
    /// It has the lower bound on cost.
    Least,
}

impl Origin<'_> {
    fn is_plain(&self) -> bool {
        std::ptr::eq(self.rendering, self.java.plain())
    }
}

impl Range<'_> {
    /// Up to which size the peak of these bounds is within `limit`, if that is at least 1.
    pub fn of(java: &Translation, bounds: &Bounds, limit: BigUint) -> Option<Self> {
        let peak = bounds.peak.as_ref()?;
        // Past this degree, the value at 2 is out of range, and may be too large to work out.
        let most = if bounds.degrees()(peak) > limit.bits().into() { 1 } else { LARGEST };
        let is_safe =
            |size: u64| bounds.at(&vec![size.into(); bounds.attributes.len()])(peak) <= limit;
        let least = java.largest_input().unwrap_or(1).min(1);
        let (mut safe, mut beyond) = (Some(least).filter(|&it| is_safe(it))?, most + 1);
        while beyond - safe > 1 {
            let middle = safe + (beyond - safe) / 2;
            *(if is_safe(middle) { &mut safe } else { &mut beyond }) = middle;
        }
        Some(Range {
            size: safe,
            is_all: java.largest_input().is_some_and(|it| it <= safe),
            limit,
            by: None,
        })
    }

    pub fn holds_up_to(&self) -> Option<u64> {
        (!self.is_all).then_some(self.size)
    }
}

/// Such as `46,340`.
pub(crate) fn grouped(number: u64) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", grouped(number / 1000), number % 1000)
    }
}

impl<'p> Findings<'p> {
    /// For Java, the largest size of each input for which the bounds on sizes are proved, unless that is any.
    pub fn sizes_hold_up_to(&self) -> Option<u64> {
        self.origin.as_ref()?.range.as_ref()?.holds_up_to()
    }

    /// The same for the bound on time.
    pub fn time_holds_up_to(&self) -> Option<u64> {
        self.timed().sizes_hold_up_to()
    }

    /// The size up to which no operation at all overflows, if the bounds on sizes rest on that.
    pub(crate) fn range_of_all(&self) -> Option<&Range<'p>> {
        let origin = self.origin.as_ref()?;
        origin.range.as_ref().filter(|_| origin.is_plain())
    }

    /// Whether the certificate of the bounds proves [`Self::range_of_all`].
    pub(crate) fn proves_range_of_all(&self) -> bool {
        self.asks_sizes() || self.timed_by.is_none()
    }

    /// A certificate about this program, with what it has to say of Java.
    pub(super) fn part(&self, certificate: Certificate, role: Role) -> Part<'p> {
        self.part_about(self.origin.as_ref().map(|it| it.rendering), certificate, role)
    }

    /// The same about any version.
    pub(super) fn part_about(
        &self,
        rendering: Option<&'p Rendering>,
        mut certificate: Certificate,
        role: Role,
    ) -> Part<'p> {
        let both = self.origin.as_ref().map(|it| it.java).zip(rendering);
        if let Some((java, rendering)) = both {
            certificate.summarise(format!("\n{}", java.preamble(&rendering.version).join("\n")));
        }
        let other = both.filter(|(java, rendering)| !std::ptr::eq(*rendering, java.plain()));
        Part { certificate, rendering: other.map(|it| it.1), role, holds_up_to: None }
    }

    /// A certificate of bounds, and that of their range if it needs another.
    pub(super) fn with_range(&self, certificate: Certificate, role: Role) -> Vec<Part<'p>> {
        let mut own = self.part(certificate, role);
        let Some(range) = self.origin.as_ref().and_then(|it| it.range.as_ref()) else {
            return vec![own];
        };
        own.holds_up_to = range.holds_up_to();
        own.certificate.summarise(match range.holds_up_to() {
            Some(size) => format!(
                "So these bounds hold of the Java while each input has a size of at most {}.",
                grouped(size)
            ),
            None => "None of those overflows, so these bounds hold of the Java for all inputs."
                .to_owned(),
        });
        if range.by.is_none() && own.certificate.has("peak_bound") {
            range::theorem(&mut own.certificate, range.size, &range.limit);
            return vec![own];
        }
        let by = range.by.as_deref().unwrap_or(self);
        let mut guard = by.peak_certificate().expect("the range comes from a peak");
        range::theorem(&mut guard, range.size, &range.limit);
        vec![own, by.part(guard, Role::Range)]
    }
}

/// One file: the first part, with each other as a module whose theorems have names at the top level.
pub(super) fn joined(parts: Vec<Part>) -> Option<Certificate> {
    let mut parts = parts.into_iter();
    let (mut whole, mut has_time_part) = (parts.next()?.certificate, false);
    for Part { certificate, role, .. } in parts {
        let (module, names): (_, &[_]) = match role {
            Role::Range if has_time_part => ("Time_range", &[(range::THEOREM, "time_no_overflow")]),
            Role::Range => {
                ("Scaled", &[("peak_bound", "scaled_peak_bound"), (range::THEOREM, range::THEOREM)])
            }
            Role::Cost if whole.has("terminates") => ("Costed", &[(cost::THEOREM, cost::THEOREM)]),
            Role::Cost => {
                ("Costed", &[(cost::THEOREM, cost::THEOREM), ("terminates", "terminates")])
            }
            Role::Least => ("Costly", &[(least::THEOREM, least::THEOREM)]),
            Role::CostRange => ("Probed", &[(cost::RANGE, cost::RANGE)]),
            _ => ("Timed", &[("time_bound", "time_bound"), ("terminates", "terminates")]),
        };
        has_time_part |= role == Role::Time;
        whole.include(module, &certificate, names);
    }
    Some(whole)
}
