//! One certificate from the results of both searches.

use super::layout::text;
use super::sizes::{self, COMPUTED, Proved};
use super::statements::Statements;
use super::{Certificate, claims, flow, sharp};
use crate::analysis::Analysis;
use crate::answer::{Bounds, Remark};
use crate::combined::Combined;
use crate::flow::Goal;
use crate::program::{Claim, Program, VarId};

/// What a certificate is to prove. Each of these has a bound.
pub struct Wanted<'a> {
    /// None if it is only about time.
    pub attributes: Option<&'a [VarId]>,
    pub peak: bool,
    pub time: bool,
    pub time_claims: Vec<&'a Claim>,
}

impl Wanted<'_> {
    fn goals(&self) -> Vec<Goal> {
        let finals = self.attributes.into_iter().flatten().map(|x| Goal::Final(x.0 as usize));
        finals
            .chain(self.peak.then_some(Goal::Peak))
            .chain(self.time.then_some(Goal::Time))
            .collect()
    }
}

/// By the default criterion.
pub fn sharp(
    program: &Program,
    (analysis, combined): (&Analysis, &Combined),
    bounds: &Bounds,
    wanted: &Wanted,
) -> Certificate {
    let mut certificate = match wanted.attributes {
        Some(_) => Certificate::of_bounds(program),
        None => Certificate::new(
            program,
            "A certificate that every run ends, within a time that is a polynomial of the initial sizes:",
        ),
    };
    let (goals, others): (Vec<_>, Vec<_>) =
        wanted.goals().into_iter().partition(|goal| combined.adopted.contains(goal));
    let classic: Vec<_> = others
        .iter()
        .filter_map(|goal| if let Goal::Final(x) = goal { Some(VarId(*x as u32)) } else { None })
        .collect();
    let is_needed = program.beyond_classic().is_none() && wanted.attributes.is_some();
    let first = is_needed.then(|| sharp::results(&mut certificate, analysis, &classic).1);
    let is_needed = !goals.is_empty() || first.is_none();
    let second = is_needed.then(|| by_flow(&mut certificate, program, combined, &goals)).flatten();
    certificate.heading("The theorems");
    let flow_proved = second.as_ref().map(|(statements, lemma)| Proved {
        statements: statements.about(&combined.table.parts),
        finals: format!("(Ledger.finals_bounded _ _ {lemma})"),
        peak: goals
            .contains(&Goal::Peak)
            .then(|| format!("Ledger.peak_within _ _ {lemma} _ eq_refl")),
    });
    let proved = match (first, flow_proved) {
        (Some(first), Some(second)) if combined.has_sizes() => {
            let peak = second.peak.clone().or(first.peak.clone());
            let (plain, shared) = if analysis.answer.bounds.shared.is_empty() {
                (first, second)
            } else {
                (second, first)
            };
            let finals = format!(
                "(joined {}%positive {} {} {COMPUTED})",
                program.main.attributes.max(1),
                plain.finals,
                shared.finals
            );
            Some(Proved { finals, peak, ..shared })
        }
        (first, second) => first.or(second),
    };
    if let Some((only, proved)) = wanted.attributes.zip(proved) {
        sizes::theorems(
            &mut certificate,
            program,
            bounds,
            only,
            &Proved { peak: proved.peak.filter(|_| wanted.peak), ..proved },
        );
    }
    if let Some((statements, lemma)) = second.filter(|_| wanted.time) {
        time_theorems(&mut certificate, program, combined, (&statements, &lemma), wanted);
    }
    certificate
}

/// Adds time to a certificate by the paper's criterion.
pub fn add_time(
    certificate: &mut Certificate,
    program: &Program,
    combined: &Combined,
    wanted: &Wanted,
) {
    if let Some((statements, lemma)) =
        wanted.time.then(|| by_flow(certificate, program, combined, &[Goal::Time])).flatten()
    {
        time_theorems(certificate, program, combined, (&statements, &lemma), wanted);
    }
}

/// The rankings and their lemmas.
pub fn remarks(program: &Program, combined: &Combined) -> (Vec<Remark>, Vec<Remark>) {
    combined
        .found
        .dossier
        .as_ref()
        .map(|dossier| flow::remarks(program, dossier, &combined.adopted))
        .unwrap_or_default()
}

fn by_flow<'a>(
    certificate: &mut Certificate,
    program: &'a Program,
    combined: &'a Combined,
    goals: &[Goal],
) -> Option<(Statements<'a>, String)> {
    let dossier = combined.found.dossier.as_ref()?;
    certificate.heading("Rankings and potentials");
    let statements = Statements::apart(certificate, program, &combined.table.parts);
    let lemma =
        flow::section(certificate, program, (dossier, goals), (&combined.table, &statements));
    Some((statements, lemma))
}

fn time_theorems(
    certificate: &mut Certificate,
    program: &Program,
    combined: &Combined,
    (statements, lemma): (&Statements, &str),
    wanted: &Wanted,
) {
    let Some(bound) = combined.time.bound() else { return };
    certificate.loads("Termination");
    let proof = format!("Ledger.time_within _ _ {lemma} _ eq_refl");
    statements.time(certificate, "time_bound", bound, text(&proof));
    certificate.summarise(format!("  time, in any run <= {}", combined.time.show(program, bound)));
    let statement = text("forall input, ends program (start program input)");
    certificate.theorem(
        "terminates",
        statement,
        text(format!("Termination.bounded_time_ends ({proof})")),
    );
    for claim in &wanted.time_claims {
        claims::about_time(certificate, program, (&combined.time, statements), claim);
    }
}
