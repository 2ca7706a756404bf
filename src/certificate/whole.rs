//! One certificate from the results of both searches.

use super::layout::COMPUTED;
use super::layout::{apply, definition, list, parens, proved, text};
use super::sizes::{self, Proved};
use super::statements::{Statements, deep, numbered};
use super::{Certificate, Theorem, claims, cost, flow, sharp};
use crate::analysis::answer::{Bounds, Remark};
use crate::analysis::combined::Combined;
use crate::analysis::counting::Counted;
use crate::analysis::flow::Goal;
use crate::analysis::time::Time;
use crate::analysis::weights::Analysis;
use crate::language::program::{Claim, MethodId, Program, VarId};

/// What a certificate is to prove. Each of these has a bound.
pub struct Wanted<'a> {
    /// None if it is only about time.
    pub attributes: Option<&'a [VarId]>,
    pub peak: bool,
    pub time: bool,
    pub time_claims: Vec<&'a Claim>,
    /// Whether the time bound is to be that of cost too.
    pub cost: bool,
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
    let counted = combined.counted.as_ref().filter(|_| wanted.time);
    let is_needed = program.beyond_classic().is_none() && wanted.attributes.is_some()
        || counted.is_some_and(Counted::needs_peak);
    let first = is_needed.then(|| sharp::results(&mut certificate, analysis, &classic).1);
    let is_needed = !goals.is_empty() || first.is_none() && counted.is_none();
    let by_count = counted.map(|counted| {
        by_counting(
            &mut certificate,
            program,
            (counted, &combined.time),
            (&analysis.answer.bounds, first.as_ref()),
        )
    });
    let is_joined = combined.has_sizes() && wanted.attributes.is_some() && first.is_some();
    let first = first.map(|first| match is_joined {
        true => first.extended(&mut certificate, &combined.table.parts),
        false => first,
    });
    let table = first.as_ref().filter(|_| is_joined).map(|first| first.statements.clone());
    let second =
        is_needed.then(|| by_flow(&mut certificate, program, (combined, table), &goals)).flatten();
    let flow_proved = second.as_ref().map(|(statements, lemma)| Proved {
        statements: statements.about(&combined.table.parts),
        finals: format!("(Bounds.finals_bounded _ _ _ {lemma})"),
        peak: goals
            .contains(&Goal::Peak)
            .then(|| format!("Bounds.peak_within _ _ _ {lemma} _ eq_refl")),
    });
    let proved = match (first, flow_proved) {
        (Some(first), Some(second)) if is_joined => {
            let finals = format!("(joined {} {})", first.finals, second.finals);
            Some(Proved { finals, peak: second.peak.or(first.peak), ..second })
        }
        (first, second) => first.or(second),
    };
    let proved =
        wanted.attributes.zip(proved).map(|(only, proved)| (only, proved.named(&mut certificate)));
    certificate.heading("The theorems");
    if let Some((only, proved)) = proved {
        sizes::theorems(
            &mut certificate,
            program,
            bounds,
            only,
            &Proved { peak: proved.peak.filter(|_| wanted.peak), ..proved },
        );
    }
    if let Some((statements, proof)) = by_count.or(second.filter(|_| wanted.time).map(timed)) {
        time_theorems(&mut certificate, program, combined, (&statements, &proof), wanted);
    }
    certificate
}

/// Adds time to a certificate by the paper's criterion.
pub fn add_time(
    certificate: &mut Certificate,
    program: &Program,
    (analysis, combined): (&Analysis, &Combined),
    wanted: &Wanted,
) {
    let proved = match &combined.counted {
        _ if !wanted.time => None,
        Some(counted) => {
            let first = counted.needs_peak().then(|| sharp::results(certificate, analysis, &[]).1);
            Some(by_counting(
                certificate,
                program,
                (counted, &combined.time),
                (&analysis.answer.bounds, first.as_ref()),
            ))
        }
        None => by_flow(certificate, program, (combined, None), &[Goal::Time]).map(timed),
    };
    if let Some((statements, proof)) = proved {
        time_theorems(certificate, program, combined, (&statements, &proof), wanted);
    }
}

/// Adds the proof of a `@theta`, which is the certificate of a program that only calls the method.
pub fn add_theta(
    certificate: &mut Certificate,
    program: &Program,
    id: MethodId,
    inner: &Certificate,
) {
    let method = program.method_name(id);
    certificate.heading(&format!("The chosen theta of {method}"));
    certificate.remark("The same classes, with a main that calls the method once. The theta bounds its receiver and its result.");
    let [module, name] = [format!("{method}_alone"), format!("theta_{method}_holds")]
        .map(|name| certificate.names.fresh(&name));
    certificate.embed(&module, inner);
    let claims = inner
        .theorems
        .iter()
        .filter(|it| it.name.starts_with("claim_"))
        .map(|it| text(format!("{module}.{}", it.name)));
    certificate.push(definition(&name, apply("conj", claims)));
    certificate.theorems.push(Theorem { name, bound: None });
}

/// With the peak bound alone, if the graph of paths has found it.
pub fn of_peak(program: &Program, combined: &Combined, bounds: &Bounds) -> Option<Certificate> {
    combined.adopted.contains(&Goal::Peak).then_some(())?;
    let mut certificate = Certificate::of_bounds(program);
    let (statements, lemma) = by_flow(&mut certificate, program, (combined, None), &[Goal::Peak])?;
    certificate.heading("The theorem");
    let proof = text(format!("Bounds.peak_within _ _ _ {lemma} _ eq_refl"));
    statements.about(bounds).peak_bound(&mut certificate, proof);
    Some(certificate)
}

/// The rankings and their lemmas.
pub fn remarks(program: &Program, combined: &Combined) -> (Vec<Remark>, Vec<Remark>) {
    combined
        .found
        .proof
        .as_ref()
        .map(|proof| flow::remarks(program, proof, &combined.adopted))
        .unwrap_or_default()
}

/// `defined` has the table of shared parts, if the certificate has it already.
fn by_flow<'a>(
    certificate: &mut Certificate,
    program: &'a Program,
    (combined, defined): (&'a Combined, Option<Statements<'a>>),
    goals: &[Goal],
) -> Option<(Statements<'a>, String)> {
    let proof = combined.found.proof.as_ref()?;
    certificate.open_data();
    let statements =
        defined.unwrap_or_else(|| Statements::apart(certificate, program, &combined.table.parts));
    let lemma = flow::section(certificate, program, (proof, goals), (&combined.table, &statements));
    Some((statements, lemma))
}

/// From the lemma that the program is `analysed` to a proof of `time_bounded`.
fn timed((statements, lemma): (Statements, String)) -> (Statements, String) {
    (statements, format!("Bounds.time_within _ _ _ {lemma} _ eq_refl"))
}

/// Adds a lemma of `time_bounded`, and yields its name. `first` proves `sizes`.
fn by_counting<'a>(
    certificate: &mut Certificate,
    program: &'a Program,
    (counted, time): (&Counted, &'a Time),
    (sizes, first): (&Bounds, Option<&Proved>),
) -> (Statements<'a>, String) {
    certificate.loads("Counting");
    certificate.open_data();
    let (peak, peaked, statements) = match (first.filter(|_| counted.needs_peak()), &sizes.peak) {
        (Some(Proved { statements, peak: Some(proof), .. }), Some(peak)) => (
            parens(apply("Some", [statements.polynomial(peak)])),
            format!("({proof})"),
            statements.of(program, time.parts()),
        ),
        _ => (text("None"), "I".to_owned(), Statements::apart(certificate, program, time.parts())),
    };
    let steady =
        list(counted.steady.iter().map(|&x| text(certificate.names.variable(&program.main, x))));
    let arguments = [
        text(format!("{}%positive", counted.top + 1)),
        peak,
        steady,
        deep(&counted.formula, &numbered),
        text(peaked),
        text(COMPUTED),
    ];
    let (name, bound) =
        (certificate.names.fresh("time_is_counted"), time.bound().expect("it was counted"));
    let statement = apply("time_bounded program", [statements.polynomial(bound)]);
    certificate.data(proved(
        "Lemma",
        &name,
        statement,
        apply("Counting.counted_time program", arguments),
    ));
    (statements, name)
}

fn time_theorems(
    certificate: &mut Certificate,
    program: &Program,
    combined: &Combined,
    (statements, proof): (&Statements, &str),
    wanted: &Wanted,
) {
    let Some(bound) = combined.time.bound() else { return };
    certificate.loads("Termination");
    statements.about(combined.time.parts()).time(certificate, "time_bound", bound, text(proof));
    certificate.summarise(format!("  time, in any run <= {}", combined.time.show(program, bound)));
    let statement = text("forall input, ends program (start program input)");
    certificate.theorem(
        "terminates",
        statement,
        text(format!("Termination.bounded_time_ends ({proof})")),
    );
    if wanted.cost {
        cost::by_time(certificate, &statements.about(combined.time.parts()), bound);
    }
    for claim in &wanted.time_claims {
        claims::about_time(certificate, program, (&combined.time, statements), claim);
    }
}
