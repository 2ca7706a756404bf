//! All that an archive does about Java.
//!
//! Its theorems are about stored translations. `verify` ties those to the Java: they are today's
//! translations, or else today's are proved to have bounds that are as good.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::manifest::{Claim, Entry, Java, Proof, Theorem};
use super::{claims, load, proofs};
use crate::analysis::time::TimeVerdict;
use crate::arithmetic::polynomial::Poly;
use crate::certificate::names;
use crate::findings::{Findings, Verdict, grouped, most_without_overflow};
use crate::java::{Aim, Integers, Javac, JavacError, Project, Translation, Treatment, Version};
use crate::language::program::CostOrder;
use crate::language::source::Source;
use crate::language::syntax::continues_name;

/// The bytes of each file of an archive.
type Files = BTreeMap<String, Vec<u8>>;

#[derive(Debug, thiserror::Error)]
pub enum Untranslated {
    #[error(transparent)]
    Javac(#[from] JavacError),
    #[error("{0}")]
    Refused(String),
}

impl Java {
    pub(super) fn of(translation: &Translation) -> Java {
        Java { entry: translation.entry.clone(), integers: translation.integers }
    }

    /// Whether a stranger's text is safe to use as the name of an entry.
    pub(super) fn is_entry(name: &str) -> bool {
        name.chars().all(|c| continues_name(c) || ".$/@".contains(c))
    }

    /// The name that the program would like: that of the class and the method.
    pub(super) fn stem(&self) -> String {
        let start = self.entry.rmatch_indices('.').nth(1).map_or(0, |dot| dot.0 + 1);
        names::module(&self.entry[start..])
    }

    /// What tells it from the other programs of its file.
    pub(super) fn key(&self) -> String {
        format!("{}{}", self.entry, if self.integers == Integers::Exact { " exact" } else { "" })
    }

    /// What the README says of the program.
    pub(super) fn described(&self, entry: &Entry) -> String {
        let (method, file) = (&self.entry, entry.written());
        let integers = match self.integers {
            Integers::Wrapping => {
                "Its integers are exact and Java's wrap, so some certificates may be about other versions of it."
            }
            Integers::Exact => {
                "All this is about mathematical integers, and not Java's, which wrap."
            }
        };
        format!(
            "It is the translation of `{method}` in [{file}]({file}), which is trusted; its first \
             lines say what it assumes. {integers}"
        )
    }

    /// What the README says of the Java under one of its certificates.
    pub(super) fn range(&self, proof: &Proof) -> Option<String> {
        let has_bounds = proof.verdict == Verdict::Polynomial && !proof.options.is_attendant();
        let inputs = proof.holds_up_to.map_or("for all inputs".to_owned(), |size| {
            let most = grouped(size);
            match proof.options.cost {
                true => format!("while each integer and length in the inputs is at most {most}, by `cost_in_range`"),
                false => format!("while each input has a size of at most {most}, by `no_overflow`"),
            }
        });
        (has_bounds && self.integers == Integers::Wrapping)
            .then(|| format!("These bounds hold of the Java {inputs}."))
    }

    /// Today's translation of the Java that is kept in `file`.
    pub(super) fn translate(
        &self,
        file: &str,
        bytes: &[u8],
        javac: &Javac,
    ) -> Result<Translation, Untranslated> {
        let source = Source::decode_exactly(file, bytes)
            .map_err(|it| Untranslated::Refused(it.to_string()))?;
        let project = Project::read(
            source.into(),
            &Javac { class_path: None, ..javac.clone() },
            Some(&self.entry),
        )?;
        let translation =
            project.entry(Some(&self.entry)).and_then(|it| project.translate(it, self.integers));
        translation.map_err(|error| Untranslated::Refused(error.title))
    }
}

/// That of a certificate's program, if today's translation has it.
fn version(java: &Translation, proof: &Proof) -> Option<Version> {
    proof.version.as_ref().map_or(Some(java.plain().version.clone()), |it| it.parse().ok())
}

/// Whether each stored program is today's, byte for byte.
pub(super) fn is_current(entry: &Entry, files: &Files, java: &Translation) -> bool {
    let is_same = |proof: &Proof| {
        let rendering = version(java, proof).and_then(|it| java.rendering(it).ok());
        rendering.is_some_and(|it| it.text.as_bytes() == files[&entry.program_of(proof).source()])
    };
    java.plain().text.as_bytes() == files[&entry.source()] && entry.proofs.iter().all(is_same)
}

/// For a current entry: its certificates carry over to the Java, as far as the manifest says. An error is the cause.
pub(super) fn carries_over(entry: &Entry, files: &Files, java: &Translation) -> Result<(), String> {
    for proof in entry.proofs.iter().filter(|it| !it.options.range) {
        if proof.verdict != Verdict::Polynomial
            || proof.theorems.iter().any(|it| matches!(it.claim, Claim::CostAtLeast { .. }))
        {
            // Coq knows nothing of Java's types, so only a search shows that a witness is within them.
            holds(entry, proof, files, &proofs::ask_java(java, &proof.options)?)?;
        }
        if proof.verdict != Verdict::Polynomial || proof.options.least {
            continue;
        }
        let may_stop = |it: &Version| it.has(Treatment::Failing) || it.has(Treatment::Probed);
        let own = version(java, proof).filter(|it| it.aim == Aim::Bounds && !may_stop(it));
        let own = own.ok_or(format!(
            "`{}` is about a version that lacks some of its runs",
            proof.certificate()
        ))?;
        let shows_range = |guard: &Proof| match proof.options.cost {
            true => probes(java, guard, &own, proof.holds_up_to),
            false => limits_the_peak(java, guard, &own, proof.holds_up_to),
        };
        if java.peak_limit(&own).is_some() && !entry.proofs.iter().any(shows_range) {
            return Err(format!(
                "no theorem rules out an overflow on the inputs for which `{}` is said to hold",
                proof.certificate()
            ));
        }
    }
    Ok(())
}

/// Whether a peak of the guard shows that this version has Java's runs, on inputs up to that size.
fn limits_the_peak(java: &Translation, guard: &Proof, own: &Version, up_to: Option<u64>) -> bool {
    let (claimed, scaled) =
        (up_to.or(java.largest_input()), own.replacing(Treatment::Exact, Treatment::Scaled));
    let about = version(java, guard).filter(|it| it == own || *it == scaled);
    let most = about.and_then(|it| java.peak_limit(&it));
    guard.theorems.iter().any(|theorem| {
        matches!(&theorem.claim, Claim::NoOverflow { size, limit }
            if claimed.is_some_and(|it| it <= *size) && limit.parse::<BigUint>().is_ok_and(|it| Some(it) <= most))
    })
}

/// The same by a cost that is below the charge for an overflow, for integers and lengths up to that number.
fn probes(java: &Translation, guard: &Proof, own: &Version, up_to: Option<u64>) -> bool {
    let probed = own.replacing(Treatment::Exact, Treatment::Probed);
    let covers = |(name, most): &(String, u64)| {
        let widest =
            claims::measure(&java.plain().program, name).ok().and_then(|it| java.most_of(&it));
        widest.is_some_and(|it| it.min(up_to.unwrap_or(it)) <= *most)
    };
    let shows_it = |theorem: &Theorem| {
        matches!(&theorem.claim, Claim::CostInRange { measures, limit }
            if measures.iter().all(covers) && limit.parse::<BigUint>().is_ok_and(|it| it <= most_without_overflow()))
    };
    !own.has(Treatment::Scaled)
        && version(java, guard) == Some(probed)
        && guard.theorems.iter().any(shows_it)
}

/// Today's findings for each question of the entry, if each verdict holds at no higher degree. An error is the cause.
pub(super) fn today<'j>(
    entry: &Entry,
    files: &Files,
    java: &'j Translation,
) -> Result<Vec<Findings<'j>>, String> {
    let each = entry.proofs.iter().filter(|it| !it.options.range).map(|proof| {
        let findings = proofs::ask_java(java, &proof.options)?;
        holds(entry, proof, files, &findings).map(|()| findings)
    });
    each.collect()
}

fn holds(entry: &Entry, proof: &Proof, files: &Files, findings: &Findings) -> Result<(), String> {
    let file = entry.program_of(proof).source();
    let (stored, bounds) = (load(&file, &files[&file])?, &findings.answer().bounds);
    let size = |bound: Option<&Poly>| bound.map(bounds.degrees());
    for theorem in &proof.theorems {
        let is_within = |now: Option<BigUint>, shared, bound| {
            Ok::<_, String>(now.is_some() && now <= Some(claims::degree(&stored, shared, bound)?))
        };
        let is_true = match &theorem.claim {
            Claim::Attribute { attribute, bound } => {
                let now = findings
                    .program
                    .attribute(attribute)
                    .and_then(|x| bounds.attributes[x.0 as usize].as_ref());
                is_within(size(now), &proof.shared, bound)?
            }
            Claim::Peak { bound } => is_within(size(bounds.peak.as_ref()), &proof.shared, bound)?,
            Claim::Time { bound, shared } => is_within(findings.time().degree(), shared, bound)?,
            Claim::Cost { order, .. } => {
                findings.unmet(&claims::parse_cost(findings.program, order)?).is_none()
            }
            Claim::CostAtLeast { order, .. } => {
                let order = CostOrder::of(&claims::parse_cost(findings.program, order)?);
                findings.least().is_some_and(|it| order.is_within(&it.order))
            }
            Claim::CostAsTime { .. } => findings.cost().bound().is_some(),
            Claim::Superpolynomial => findings.verdict() == Verdict::Superpolynomial,
            Claim::Endless => findings.time_verdict() == TimeVerdict::Endless,
            Claim::SuperpolynomialTime => matches!(
                findings.time_verdict(),
                TimeVerdict::Endless | TimeVerdict::Superpolynomial
            ),
            _ => true,
        };
        if !is_true {
            return Err(format!("what `{}` says cannot be proved of it", theorem.name));
        }
    }
    Ok(())
}
