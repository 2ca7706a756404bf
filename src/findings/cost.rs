//! The findings on cost. For Java they come from a version of their own, and may have a range.

use num_bigint::BigUint;

use super::origin::{Part, Role, grouped};
use super::{Findings, finished};
use crate::analysis::claims;
use crate::analysis::combined::Combined;
use crate::analysis::cost::{Bounded, Cost, CostVerdict};
use crate::analysis::flow::Effort;
use crate::certificate::{Certificate, Said, cost};
use crate::java::{Aim, Rendering, Translation, Treatment, Version};
use crate::language::diagnostic::Diagnostic;
use crate::language::program::{CostBound, CostClaim, CostOrder, InputMeasure, Program};

/// A run that is probed costs at least 2 to this power if it overflows.
const OVERFLOW_BITS: u32 = 127;
/// No larger limit is tried.
const LARGEST: u64 = 1 << 63;
/// A bound that is above this where each measure is 1 may lean on the width of a type.
const LEANING: u64 = 1 << 24;

pub(super) struct Costed<'p> {
    pub cost: Cost,
    /// For Java, the version that it is about.
    rendering: Option<&'p Rendering>,
    /// None if it holds whatever overflows.
    range: Option<Range<'p>>,
}

/// The inputs on which no operation overflows that the cost depends on.
struct Range<'p> {
    /// The version that charges for an overflow, and its cost.
    probed: &'p Rendering,
    cost: Cost,
    /// The most for each measure of that cost.
    limits: Vec<(InputMeasure, u64)>,
    /// The largest integer and length, unless the types allow none that is larger.
    up_to: Option<u64>,
}

pub(crate) fn most_without_overflow() -> BigUint {
    (BigUint::from(1u8) << OVERFLOW_BITS) - 1u8
}

impl<'p> Range<'p> {
    fn of(java: &'p Translation, version: Version, effort: Effort) -> Option<Range<'p>> {
        let probed = java.rendering(version).ok()?;
        let cost = Cost::search(&probed.program, effort.rough());
        let bound = cost.searched()?.0;
        let widths = bound.measures().into_iter().map(|it| Some((it.clone(), java.most_of(it)?)));
        let widths: Vec<(InputMeasure, u64)> = widths.collect::<Option<_>>()?;
        let is_safe = |most: u64| {
            let width = |measure: &InputMeasure| widths.iter().find(|it| it.0 == *measure);
            let measured = |it: &InputMeasure| width(it).map_or(0, |it| it.1).min(most).into();
            bound.value(&measured).is_some_and(|it| it <= most_without_overflow())
        };
        let (mut safe, mut beyond) = (Some(1).filter(|&it| is_safe(it))?, LARGEST + 1);
        while beyond - safe > 1 {
            let middle = safe + (beyond - safe) / 2;
            *(if is_safe(middle) { &mut safe } else { &mut beyond }) = middle;
        }
        let up_to = Some(safe).filter(|_| widths.iter().any(|it| it.1 > safe));
        let limits =
            widths.into_iter().map(|(measure, width)| (measure, width.min(safe))).collect();
        Some(Range { probed, cost, limits, up_to })
    }
}

impl<'p> Costed<'p> {
    fn plain(cost: Cost) -> Self {
        Costed { cost, rendering: None, range: None }
    }

    /// The versions that take ever more operations to be exact are tried in turn.
    pub fn of_java(java: &'p Translation, refutes: bool) -> Self {
        let plain = java.plain();
        let ask = |rendering: &'p Rendering, effort: Effort| {
            let runs = || {
                (refutes && std::ptr::eq(rendering, plain)).then_some(())?;
                Some(&java.rendering(java.uniform(Aim::Costly, Treatment::Exact)).ok()?.program)
            };
            let mut cost = Cost::unless_endless(&rendering.program, effort, &runs);
            cost.found.as_mut().err().into_iter().for_each(|reason| java.reword(reason));
            Costed { cost, rendering: Some(rendering), range: None }
        };
        let mut versions = java.sliced(Aim::Bounds, &[], [Treatment::Exact, Treatment::Unknown]);
        versions.push(plain.version.clone());
        versions.dedup();
        let unknown = |effort: Effort| {
            let version = java.uniform(Aim::Bounds, Treatment::Unknown);
            let rendering = java.rendering(version).ok().filter(|it| it.version != versions[0])?;
            Some(ask(rendering, effort)).filter(Costed::is_plausible)
        };
        let (mut exact, mut looser, mut wrapping) = (None::<Costed>, None, None);
        for version in &versions {
            let is_plain = *version == plain.version;
            let Ok(rendering) = java.rendering(version.clone()) else { continue };
            // Where the plain version has no bound, no other has one that is worth a long search.
            let effort = if is_plain || exact.is_some() { Effort::WHOLE } else { Effort::BRIEF };
            let mut found = exact.take_if(|_| is_plain).unwrap_or_else(|| ask(rendering, effort));
            let mut is_loose = false;
            if !found.is_plausible() && !is_plain {
                let best = exact.get_or_insert_with(|| ask(plain, Effort::WHOLE));
                if effort == Effort::BRIEF
                    && found.cost.bound().is_none()
                    && best.cost.bound().is_some()
                {
                    found = ask(rendering, Effort::WHOLE);
                }
                match (found.cost.bounded(), best.cost.bounded()) {
                    (_, None) => return exact.expect("it was just found"),
                    (None, _) => continue,
                    (Some(own), Some(its)) => is_loose = !own.order.is_within(&its.order),
                }
                if found.at_ones() > best.at_ones().map(|it| it + LEANING) {
                    continue;
                }
            } else if found.is_exponential() && !is_plain {
                // An unknown result may be the mark of a memo table.
                let best = exact.get_or_insert_with(|| ask(plain, Effort::WHOLE));
                is_loose = best.cost.bound().is_some() && !best.is_exponential();
            }
            let Some(Bounded { order, effort, .. }) = found.cost.bounded() else { return found };
            if version.has(Treatment::Exact) {
                let probed = version.replacing(Treatment::Exact, Treatment::Probed);
                found.range = Range::of(java, probed, *effort);
                if found.range.is_none() {
                    // More operations that are exact seldom have a range, so the version that needs none is tried first.
                    let is_as_low =
                        |it: &Costed| it.cost.bounded().is_some_and(|it| it.order.is_within(order));
                    if wrapping
                        .get_or_insert_with(|| unknown(*effort))
                        .as_ref()
                        .is_some_and(is_as_low)
                    {
                        return wrapping.flatten().expect("it has a bound");
                    }
                    continue;
                }
            }
            if !is_loose {
                return found;
            }
            looser = looser.or(Some(found));
        }
        looser.or_else(|| wrapping.unwrap_or_else(|| unknown(Effort::WHOLE))).unwrap_or_else(|| {
            let reason = java.overflow_reason(&versions[0], "no bound on cost", "there is one");
            Costed::plain(Cost::because(reason))
        })
    }

    fn is_exponential(&self) -> bool {
        self.cost.bounded().is_some_and(|it| it.order.is_exponential())
    }

    fn at_ones(&self) -> Option<BigUint> {
        self.cost.searched()?.0.value(&|_| 1u8.into())
    }

    /// Whether it has a bound, and not just because an unknown result is within its type.
    fn is_plausible(&self) -> bool {
        self.at_ones().is_some_and(|it| it <= LEANING.into())
    }
}

impl<'p> Findings<'p> {
    fn costed(&self) -> &Costed<'p> {
        self.costed.get_or_init(|| {
            if self.endless().is_some() {
                return self.best_cost(Cost::unknown(Diagnostic::error("some run never ends")));
            }
            if let Some(origin) = &self.origin {
                return Costed::of_java(origin.java, false);
            }
            let (program, time) = (self.program, self.time());
            let is_plain = program.beyond_classic().is_none()
                || Combined::is_large(program)
                || time.degree() == Some(BigUint::ZERO);
            let by_time = Cost::by_time(program, time);
            by_time
                .filter(|_| is_plain && self.cost_claims().is_empty())
                .map_or_else(|| self.best_cost(Cost::search(program, Effort::WHOLE)), Costed::plain)
        })
    }

    /// The one that was searched for, or else that of time.
    pub(super) fn best_cost(&self, searched: Cost) -> Costed<'p> {
        if let Some(reason) = self.endless().and(self.time().reason()) {
            let title = "no bound on cost: some run never ends".to_owned();
            return Costed::plain(Cost::because(Diagnostic { title, ..reason.clone() }));
        }
        let is_needed = searched.bound().is_some() && !self.cost_claims().is_empty();
        let by_time = Cost::by_time(self.program, self.time());
        Costed::plain(searched.or_else(by_time.filter(|_| !is_needed && self.origin.is_none())))
    }

    /// What is known of the cost. The search for it waits until this is first asked.
    pub fn cost(&self) -> &Cost {
        &self.costed().cost
    }

    pub fn cost_verdict(&self) -> CostVerdict {
        match (self.cost().bound(), self.endless()) {
            (Some(_), _) => CostVerdict::Bounded,
            (_, Some(_)) => CostVerdict::Endless,
            _ => CostVerdict::Unknown,
        }
    }

    /// For Java, the largest integer and length within the inputs for which the bound on cost is proved, unless that is any.
    pub fn cost_holds_up_to(&self) -> Option<u64> {
        self.costed().range.as_ref()?.up_to
    }

    /// The program that the bound on cost is about.
    pub(crate) fn costed_program(&self) -> &'p Program {
        self.costed().rendering.map_or(self.program, |it| &it.program)
    }

    /// Whether the bound on cost is just the one on time.
    pub(crate) fn cost_is_time(&self) -> bool {
        self.cost().bound().is_some() && self.cost().searched().is_none()
    }

    /// Whether each run is proved to end, wherever the bound on time or on cost holds.
    pub fn terminates(&self) -> bool {
        self.time().bound().is_some() || self.cost().bound().is_some()
    }

    /// Like those about other attributes, they are left aside where something else is asked about.
    fn cost_claims(&self) -> &'p [CostClaim] {
        let are_asked = self.asks_cost() || !self.asks_time() && self.only().is_empty();
        if are_asked { &self.program.cost_claims } else { &[] }
    }

    /// With a failure for each claim or requirement that the cost does not meet.
    pub(super) fn with_cost_claims(mut self) -> Self {
        let claims = self.cost_claims().iter();
        let mut failures = Vec::from_iter(
            claims.filter_map(|it| claims::cost::failure(self.program, self.cost(), it)),
        );
        failures.extend(self.required.iter().filter_map(|order| self.unmet(order)));
        self.answer.failures.extend(failures);
        self
    }

    /// Why the cost is not shown to be within this order, unless it is.
    pub(crate) fn unmet(&self, bound: &CostBound) -> Option<Diagnostic> {
        let (required, found) = (CostOrder::of(bound), self.cost().bounded());
        if found.is_some_and(|it| it.order.is_within(&required)) {
            return None;
        }
        if self.endless().is_some() {
            let title = format!("the cost is proved to exceed O({required}): some run never ends");
            return Some(Diagnostic::error(title));
        }
        let failure = Diagnostic::error(format!("the cost is not proved within O({required})"));
        let Some(found) = found else { return Some(failure.note("no bound was found for it")) };
        let failure = self.exceeding(bound).map_or(failure, |least| {
            let failure = Diagnostic::error(format!("the cost is proved to exceed O({required})"));
            failure.note(format!("it grows at least as {}, on {}", least.order, least.words()))
        });
        let dear = found.shares.iter().filter(|it| !it.1.is_within(&required));
        let labels =
            dear.map(|(span, order)| (*span, format!("its bound is O({order})"))).collect();
        let note = format!("the bound that was found is O({})", found.order);
        Some(Diagnostic { labels, ..failure }.note(note))
    }

    /// Those of time and sizes, and those of the cost. There are none without a bound.
    pub(crate) fn proved_parts(&self) -> Vec<Part<'p>> {
        let mut parts = self.upper_parts();
        if parts.iter().any(|it| it.certificate.has(cost::THEOREM)) {
            self.add_least(&mut parts);
        }
        parts
    }

    fn upper_parts(&self) -> Vec<Part<'p>> {
        let mut parts = self.bound_parts();
        let comes_along = self.certifies() && (self.asks_cost() || !self.asks_time());
        let Some(searched) = comes_along.then(|| self.cost().searched()).flatten() else {
            return parts;
        };
        let (Costed { rendering, range, .. }, program) = (self.costed(), self.costed_program());
        if let (None, Some(first)) = (rendering, parts.first_mut()) {
            cost::by_search(&mut first.certificate, program, searched);
            return parts;
        }
        let mut certificate = cost::open(program);
        cost::by_search(&mut certificate, program, searched);
        let is_alone = parts.is_empty();
        if is_alone && rendering.is_none() {
            let start = self.finishing_input();
            start.into_iter().for_each(|it| finished::by_run(&mut certificate, program, it));
        }
        let role = if is_alone { Role::Answer } else { Role::Cost };
        let mut own = self.part_about(*rendering, certificate, role);
        own.holds_up_to = self.cost_holds_up_to();
        if let Some(range) = range {
            own.certificate.summarise(range.in_words());
        }
        parts.push(own);
        parts.extend(range.as_ref().map(|range| {
            self.part_about(Some(range.probed), range.certificate(), Role::CostRange)
        }));
        parts
    }
}

impl Range<'_> {
    fn in_words(&self) -> String {
        match self.up_to.map(grouped) {
            Some(most) => format!(
                "So these bounds hold of the Java while each integer and length in the inputs is at most {most}."
            ),
            None => {
                "None of those overflows, so these bounds hold of the Java for all inputs.".into()
            }
        }
    }

    fn certificate(&self) -> Certificate {
        let (program, mut certificate) = (&self.probed.program, cost::open(&self.probed.program));
        cost::by_search(&mut certificate, program, self.cost.searched().expect("it has a range"));
        let said = Said::InRange(self.limits.clone(), most_without_overflow());
        cost::range(&mut certificate, program, said);
        certificate
    }
}
