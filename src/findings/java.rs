//! The search among the versions of a translation, for answers that are true of its Java.
//!
//! The plain version, whose integers are exact, says what there is to find. Each answer is then
//! carried over by a version that has Java's runs, for all inputs or for a proved range.

use std::rc::Rc;

use num_bigint::BigUint;

use super::cost::Costed;
use super::origin::{Origin, Range};
use super::{Criterion, Findings, Question, Seeks};
use crate::analysis::answer::{Bounds, Obstacle};
use crate::analysis::cost::Cost;
use crate::analysis::flow::seems_endless;
use crate::analysis::time::TimeVerdict;
use crate::arithmetic::polynomial::Poly;
use crate::java::{Aim, Rendering, Translation, Treatment, Version};
use crate::language::diagnostic::{Diagnostic, listed};
use crate::language::limits::deep;
use crate::language::program::VarId;

/// The ranges that are good enough, with one type and with two. The first is below what a square gives.
const AMPLE: [u64; 2] = [1 << 15, 1 << 24];
/// A bound that has gained this much at small inputs leans on the width of a type.
const LEANING: u64 = 1 << 30;

struct Search<'p> {
    java: &'p Translation,
    criterion: Criterion,
    /// The versions for runs.
    real: &'p Rendering,
    strict: &'p Rendering,
}

impl<'p> Findings<'p> {
    pub(crate) fn of_java(
        java: &'p Translation,
        question: &Question,
    ) -> Result<Findings<'p>, Diagnostic> {
        let [real, strict] = [Treatment::Wrapped, Treatment::Failing]
            .map(|it| java.rendering(java.uniform(Aim::Run, it)));
        let search = Search { java, criterion: question.criterion, real: real?, strict: strict? };
        let mut costed = question.is_cost_alone().then(|| Costed::of_java(java, true));
        if let Some(costed) =
            costed.as_mut().filter(|it| it.cost.seems_endless && !search.may_hang())
        {
            costed.cost = Cost::because(search.ended_by_overflow("no bound on cost"));
        }
        let mut findings = match &costed {
            Some(costed) if costed.cost.seems_endless => search.endless_run(question),
            Some(_) => search.seek(java.plain(), question, Seeks::Nothing),
            None => search.all(question),
        };
        if let Some(costed) = costed.filter(|_| findings.endless().is_none()) {
            findings.costed = costed.into();
        }
        Ok(findings.with_cost_claims())
    }

    /// The findings for another question about the same program, or the same Java.
    pub(crate) fn again(&self, question: &Question) -> Option<Findings<'p>> {
        match &self.origin {
            Some(origin) => Findings::of_java(origin.java, question).ok(),
            None => Some(Findings::asked(self.program, question)),
        }
    }

    fn with_time(mut self, timed: Timed<'p>) -> Self {
        match timed {
            Timed::Same => {}
            Timed::By(mut other) => {
                other.combined.name_parts_apart(self.program, &self.answer.bounds);
                self.timed_by = Some(other.into());
            }
            Timed::Withheld(reason) => self.withhold_time(reason),
        }
        self.reword();
        self
    }

    fn withhold_time(&mut self, reason: Diagnostic) {
        self.timed_by = None;
        self.combined.withhold_time(reason);
    }

    /// Gives each reason Java's words for what the translation has made up.
    fn reword(&mut self) {
        let Some(java) = self.origin.as_ref().map(|it| it.java) else { return };
        let obstacles = self.answer.obstacles.iter_mut().map(|it| &mut it.reason);
        obstacles.chain(self.combined.reasons()).for_each(|reason| java.reword(reason));
    }
}

/// Where the answer on time comes from.
enum Timed<'p> {
    /// The plain version.
    Same,
    By(Box<Findings<'p>>),
    Withheld(Diagnostic),
}

impl<'p> Search<'p> {
    /// The answers on time and sizes.
    fn all(&self, question: &Question) -> Findings<'p> {
        let mut plain = self.ask(self.java.plain(), question);
        let range = self.range(&plain);
        let timed = self.time(&plain, range.as_ref());
        let grown = self.growth(&plain, question);
        let has_sizes = plain
            .answer
            .bounds
            .attributes
            .iter()
            .chain([&plain.answer.bounds.peak])
            .any(Option::is_some);
        let is_carried = range.is_some() || !self.java.may_overflow() || !has_sizes;
        plain.origin.as_mut().expect("it was asked about Java").range = range;
        let mut findings = if is_carried { plain } else { self.sizes(plain, question) };
        findings.grown_by = grown.or(findings.grown_by);
        findings.with_time(timed)
    }

    /// The only answer on time that bears on the cost.
    fn endless_run(&self, question: &Question) -> Findings<'p> {
        let plain = self.seek(self.java.plain(), question, Seeks::EndlessRun);
        let timed = self.time(&plain, None);
        plain.with_time(timed)
    }

    fn ask(&self, rendering: &'p Rendering, question: &Question) -> Findings<'p> {
        self.seek(rendering, question, Seeks::All)
    }

    fn seek(&self, rendering: &'p Rendering, question: &Question, seeks: Seeks) -> Findings<'p> {
        let mut findings = Findings::seeking(&rendering.program, question, seeks);
        let (real, strict) = (&self.real.program, &self.strict.program);
        findings.origin = Some(Origin { java: self.java, rendering, range: None, real, strict });
        findings
    }

    fn ask_time(&self, version: Version) -> Option<Findings<'p>> {
        self.seek_time(version, Seeks::All)
    }

    fn seek_time(&self, version: Version, seeks: Seeks) -> Option<Findings<'p>> {
        let question = Question { time: true, ..Question::default() };
        let mut findings = self.seek(self.java.rendering(version).ok()?, &question, seeks);
        findings.criterion = self.criterion;
        findings.reword();
        Some(findings)
    }

    fn version<'f>(findings: &'f Findings) -> &'f Version {
        &findings.origin.as_ref().expect("it was asked about Java").rendering.version
    }

    /// By the peak of these findings alone.
    fn own_range(&self, findings: &Findings) -> Option<Range<'p>> {
        Range::of(
            self.java,
            &findings.answer.bounds,
            self.java.peak_limit(Self::version(findings))?,
        )
    }

    /// That of the plain version. Its peak also covers constants, arrays and wider types, so a scaled one may do better.
    fn range(&self, plain: &Findings<'p>) -> Option<Range<'p>> {
        let has_bound = plain.time().bound().is_some()
            || plain.answer.bounds.attributes.iter().any(Option::is_some);
        let could_have_peak =
            plain.answer.bounds.peak.is_some() || self.criterion == Criterion::Paper;
        (self.java.may_overflow() && has_bound && could_have_peak).then_some(())?;
        let (own, ample) =
            (self.own_range(plain), AMPLE[usize::from(self.java.overflowing_types().len() > 1)]);
        if own.as_ref().is_some_and(|it| it.is_all || it.size >= ample) {
            return own;
        }
        let scaled = self.ask_time(self.java.uniform(Aim::Bounds, Treatment::Scaled));
        let finer = scaled.and_then(|scaled| {
            self.own_range(&scaled).map(|it| Range { by: Some(scaled.into()), ..it })
        });
        finer.filter(|it| beats(Some(it), own.as_ref())).or(own)
    }

    /// The findings with their range, unless they need one and have none.
    fn ranged(&self, mut findings: Findings<'p>) -> Option<Findings<'p>> {
        if self.java.peak_limit(Self::version(&findings)).is_some() {
            findings.origin.as_mut()?.range = Some(self.own_range(&findings)?);
        }
        Some(findings)
    }

    /// The versions for bounds in which only what these outputs and time may need has to stay within its type.
    /// Where nothing has to, no peak is needed. As a `last_resort`, the last is such a one.
    fn slices(&self, outputs: &[VarId], last_resort: bool) -> Vec<Version> {
        let mut all =
            self.java.sliced(Aim::Bounds, outputs, [Treatment::Scaled, Treatment::Limited]);
        all.retain(|it| it.has(Treatment::Limited));
        all.extend(
            last_resort
                .then(|| self.java.uniform(Aim::Bounds, Treatment::Limited))
                .filter(|it| !all.contains(it)),
        );
        for version in all.iter_mut().filter(|it| !it.has(Treatment::Scaled)) {
            *version = version.replacing(Treatment::Limited, Treatment::Unknown);
        }
        all
    }

    fn time(&self, plain: &Findings<'p>, range: Option<&Range<'p>>) -> Timed<'p> {
        match plain.time_verdict() {
            TimeVerdict::Polynomial if self.java.may_overflow() => self.time_bound(plain, range),
            TimeVerdict::Endless if self.java.may_overflow() || !self.java.is_exact() => {
                self.endless(plain)
            }
            TimeVerdict::Superpolynomial if !self.java.is_exact() => {
                let found = self.ask_time(self.java.uniform(Aim::Witness, Treatment::Exact));
                let found = found.filter(|it| it.time_verdict() == TimeVerdict::Superpolynomial);
                found.map_or_else(|| Timed::Withheld(unwitnessed(plain)), |it| Timed::By(it.into()))
            }
            _ => Timed::Same,
        }
    }

    fn time_bound(&self, plain: &Findings<'p>, range: Option<&Range<'p>>) -> Timed<'p> {
        let (slices, mut looser) = (self.slices(&[], range.is_none()), None);
        for version in slices.into_iter().filter(|_| !range.is_some_and(|it| it.is_all)) {
            let Some(found) = self.ask_time(version).and_then(|it| self.ranged(it)) else {
                continue;
            };
            let (own, its) = (plain.time(), found.time());
            let Some((old, new)) = own
                .bound()
                .zip(its.bound())
                .filter(|(old, new)| !leans((own.parts(), old), (its.parts(), new)))
            else {
                continue;
            };
            if its.parts().degrees()(new) > own.parts().degrees()(old) {
                looser = looser.or(Some(found));
            } else if beats(found.origin.as_ref().and_then(|it| it.range.as_ref()), range) {
                return Timed::By(found.into());
            } else {
                break;
            }
        }
        match (range, looser) {
            (Some(_), _) => Timed::Same,
            (_, Some(found)) => Timed::By(found.into()),
            _ => Timed::Withheld(self.java.overflow_reason(
                &self.needed(),
                "no time bound",
                "there is one",
            )),
        }
    }

    /// The version that watches just what the ends of loops seem to depend on.
    fn needed(&self) -> Version {
        self.java.sliced(Aim::Bounds, &[], [Treatment::Exact, Treatment::Unknown]).remove(0)
    }

    /// The versions whose endless runs are Java's. An overflow that steers the run is an error at first, which keeps the arithmetic linear.
    fn faithful(&self) -> Vec<Version> {
        let mut versions =
            self.java.sliced(Aim::Costly, &[], [Treatment::Failing, Treatment::Wrapped]);
        versions.reverse();
        versions.push(self.java.uniform(Aim::Costly, Treatment::Wrapped));
        versions.dedup();
        versions
    }

    /// For a method that has an endless run with exact integers.
    fn may_hang(&self) -> bool {
        let mut each = self.faithful().into_iter().filter_map(|it| self.java.rendering(it).ok());
        !self.java.may_overflow() || each.any(|it| deep(|| seems_endless(&it.program)))
    }

    fn ended_by_overflow(&self, title: &str) -> Diagnostic {
        self.java.overflow_reason(&self.needed(), title, "some run never ends")
    }

    fn endless(&self, plain: &Findings<'p>) -> Timed<'p> {
        let mut found =
            self.faithful().into_iter().filter_map(|it| self.seek_time(it, Seeks::EndlessRun));
        if let Some(found) = found.find(|it| it.endless().is_some()) {
            return Timed::By(found.into());
        }
        Timed::Withheld(match self.java.is_exact() {
            true => {
                let mut reason = self.ended_by_overflow("no time bound");
                reason.labels.splice(..0, plain.time().reason().into_iter().flat_map(loop_of));
                reason
            }
            false => unwitnessed(plain),
        })
    }

    /// Findings that show sizes to outgrow every polynomial, where those of the plain version would not do.
    fn growth(&self, plain: &Findings<'p>, question: &Question) -> Option<Rc<Findings<'p>>> {
        plain.runaway().filter(|_| !self.java.is_exact())?;
        let version = self.java.uniform(Aim::Witness, Treatment::Exact);
        Some(self.ask(self.java.rendering(version).unwrap_or(self.strict), question).into())
    }

    /// For a plain version without a range: those of its bounds on final sizes that some slice has too.
    fn sizes(&self, mut plain: Findings<'p>, question: &Question) -> Findings<'p> {
        plain.reword();
        let old = &plain.answer.bounds;
        let bounded = |x: &VarId| old.attributes[x.0 as usize].is_some();
        let wanted = Vec::from_iter(plain.attributes.iter().copied().filter(bounded));
        let carried = |found: &Findings, x: VarId| {
            let (new, at) = (&found.answer.bounds, x.0 as usize);
            let both = old.attributes[at].as_ref().zip(new.attributes[at].as_ref());
            both.is_some_and(|(its, own)| !leans((old, its), (new, own)))
        };
        let mut best: Option<(usize, Findings)> = None;
        for version in self.slices(&wanted, true) {
            let found = self
                .java
                .rendering(version)
                .ok()
                .and_then(|it| self.ranged(self.ask(it, question)));
            let Some(found) = found else { continue };
            let count = wanted.iter().filter(|&&x| carried(&found, x)).count();
            best = best.filter(|it| it.0 >= count).or(Some((count, found)));
            if count == wanted.len() {
                break;
            }
        }
        let mut findings = best.map_or_else(|| self.ask(self.java.plain(), question), |it| it.1);
        let is_slice = !std::ptr::eq(findings.program, plain.program);
        let lost = Vec::from_iter(
            super::all_attributes(plain.program)
                .into_iter()
                .filter(|&x| !is_slice || !carried(&findings, x)),
        );
        let reason = |title: &str| {
            self.java.overflow_reason(&self.java.plain().version, title, "there is one")
        };
        let peak_obstacle = plain.peak_obstacle().unwrap_or_else(|| reason("no peak bound"));
        let attributes = Vec::from_iter(lost.iter().copied().filter(bounded));
        let names =
            Vec::from_iter(attributes.iter().map(|&x| plain.program.main.variable(x).name.clone()));
        let more = (!names.is_empty()).then(|| Obstacle {
            attributes,
            reason: reason(&format!("no bound for {}", listed(&names))),
        });
        let obstacles = plain.answer.obstacles.iter().cloned().chain(more).collect();
        findings.withhold_sizes(&lost, obstacles, peak_obstacle);
        let plain = Rc::new(plain);
        (findings.timed_by, findings.grown_by) = (Some(plain.clone()), Some(plain));
        findings
    }
}

/// Whether the first range is worth a longer certificate. None of the first holds for all inputs.
fn beats(new: Option<&Range>, old: Option<&Range>) -> bool {
    match (new.and_then(Range::holds_up_to), old) {
        (None, _) | (_, None) => true,
        (Some(size), Some(old)) => size > old.size.saturating_mul(2),
    }
}

fn leans((parts, old): (&Bounds, &Poly), (others, new): (&Bounds, &Poly)) -> bool {
    let ones = vec![BigUint::from(1u8); parts.attributes.len()];
    others.at(&ones)(new) > parts.at(&ones)(old) + LEANING
}

fn loop_of(reason: &Diagnostic) -> Option<(crate::language::span::Span, String)> {
    reason.labels.first().map(|label| (label.0, "nothing is known to end this loop".to_owned()))
}

/// The reason where a refutation needs what the translation cannot tell.
fn unwitnessed(plain: &Findings) -> Diagnostic {
    let title = "no time bound: it depends on what the translation cannot tell, such as input or a random number";
    Diagnostic {
        labels: Vec::from_iter(plain.time().reason().and_then(loop_of)),
        ..Diagnostic::error(title)
    }
}
