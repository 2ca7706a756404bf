//! `oo2coq check`: every program's certificate, checked by Coq in parallel.

use std::path::Path;

use serde::Serialize;

use super::arguments::Check;
use super::bounds::{self, Summary};
use super::input::{self, Input};
use super::output::{self, Progress};
use super::prover::check_each;
use super::{Failure, Status, certify, cost};
use crate::analysis::time::TimeVerdict;
use crate::certificate::Certificate;
use crate::findings::{Findings, Verdict};
use crate::language::source::printable;

/// An answer that is no theorem: its key in JSON, and what the text calls it if that shows it.
type Unchecked = (&'static str, Option<&'static str>);

/// One program, and how far it has got.
struct Case {
    file: String,
    /// As people read it.
    verdict: Option<String>,
    /// What `bounds` prints, as text or as JSON.
    text: String,
    summary: Option<Summary>,
    unchecked: Vec<Unchecked>,
    /// The certificate, for as long as nothing has failed.
    proof: Result<Certificate, Failure>,
}

#[derive(Serialize)]
struct Results<'a> {
    programs: Vec<Checked<'a>>,
}

#[derive(Serialize)]
struct Checked<'a> {
    file: &'a str,
    status: u8,
    checked: bool,
    error: Option<&'a str>,
    unchecked: Vec<&'static str>,
    #[serde(flatten)]
    summary: &'a Option<Summary>,
}

pub fn check(arguments: &Check) -> Result<(), Failure> {
    arguments.files.iter().try_for_each(|file| arguments.output.spare(file))?;
    let progress = Progress::new("searching", arguments.files.len());
    let prepare = |file: &std::path::PathBuf| progress.step(|| Case::prepare(file, arguments));
    let mut cases: Vec<Case> = arguments.files.iter().map(prepare).collect();
    drop(progress);
    let version = prove(&mut cases, arguments);

    let failures: Vec<_> = cases.iter().filter_map(|case| case.proof.as_ref().err()).collect();
    if arguments.json {
        arguments
            .output
            .write_json(&Results { programs: cases.iter().map(Case::json).collect() })?;
    } else if cases.len() > 1 || failures.is_empty() {
        arguments.output.write(text(&cases, &version))?;
    }
    match failures.iter().map(|failure| failure.status).max() {
        Some(status) => Err(status.already_told()),
        None => Ok(()),
    }
}

/// Has Coq check each certificate, and returns its version.
fn prove(cases: &mut [Case], arguments: &Check) -> String {
    if cases.iter().all(|case| case.proof.is_err()) {
        return String::new();
    }
    let workspace = match arguments.prover.workspace() {
        Ok(workspace) => workspace,
        Err(error) => {
            let failure = Failure::from(error);
            output::tell(&failure.message);
            let pending = cases.iter_mut().filter(|case| case.proof.is_ok());
            pending.for_each(|case| case.proof = Err(failure.clone()));
            return String::new();
        }
    };
    let each = cases.iter().enumerate().filter_map(|(at, it)| Some((at, it.proof.as_ref().ok()?)));
    let (places, certificates): (Vec<_>, Vec<_>) = each.unzip();
    let failures = check_each(&workspace, &certificates, |at, result| {
        let failure = Failure::from(result.err()?);
        output::tell(&format!("{}: {}", cases[places[at]].file, failure.message));
        Some((places[at], failure))
    });
    failures.into_iter().flatten().for_each(|(at, failure)| cases[at].proof = Err(failure));
    workspace.coq.version
}

impl Case {
    fn prepare(file: &Path, arguments: &Check) -> Case {
        let (mut verdict, mut text, mut summary) = (None, String::new(), None);
        let mut unchecked = vec![];
        let proof = Input::open(file, &arguments.start).and_then(|input| {
            let findings = input.search(&arguments.search)?;
            let sizes = findings.verdict().about(&findings.only());
            verdict = Some(match findings.asks_time() {
                true => format!("time {}", findings.time_verdict()),
                false if findings.asks_cost() => format!("cost {}", cost::line(&findings)),
                false if findings.endless().is_some() => format!("time endless; sizes {sizes}"),
                false => sizes,
            });
            let make = if arguments.refute { certify::negative } else { certify::positive };
            let made = make(&input, &findings);
            unchecked.extend(made.iter().flat_map(|it| left_out(&input, &findings, it)));
            match arguments.json {
                true => summary = Some(Summary::new(&input, &findings)),
                false => text = bounds::text(&input, &findings) + &disclaimer(&unchecked),
            }
            made
        });
        if let Err(failure) = &proof {
            output::tell(&failure.message);
        }
        Case { file: printable(&input::name(file)), verdict, text, summary, unchecked, proof }
    }

    fn json(&self) -> Checked<'_> {
        let failure = self.proof.as_ref().err();
        Checked {
            file: &self.file,
            status: failure.map_or(0, |failure| failure.status as u8),
            checked: failure.is_none(),
            error: failure.map(|failure| failure.cause.as_str()),
            unchecked: self.unchecked.iter().map(|it| it.0).collect(),
            summary: &self.summary,
        }
    }

    fn row(&self) -> Vec<String> {
        let result = match &self.proof {
            Ok(_) => "checked".to_owned(),
            Err(failure) if failure.status == Status::Tool => {
                format!("not checked: {}", failure.cause)
            }
            Err(failure) => format!("no certificate: {}", failure.cause),
        };
        let verdict = self.verdict.clone().unwrap_or("-".to_owned());
        vec![self.file.clone(), verdict, printable(&result)]
    }
}

/// The answers of `bounds` that the certificate does not prove.
fn left_out(input: &Input, findings: &Findings, certificate: &Certificate) -> Vec<Unchecked> {
    let has = |name: &str| certificate.theorems.iter().any(|theorem| theorem.name == name);
    let (bounds, verdict) = (&findings.answer().bounds, findings.verdict());
    let mut left = vec![];
    if verdict != Verdict::Unknown && !has("polynomial_bound") && !has("no_polynomial_bound") {
        let is_negative = verdict == Verdict::Superpolynomial;
        left.push(("verdict", is_negative.then_some("that no polynomial bounds the sizes")));
    }
    let asked = findings.attributes.iter().filter(|x| bounds.attributes[x.0 as usize].is_some());
    let (asked, all) = (asked.count(), bounds.attributes.iter().flatten().count());
    if asked > 0 && !has("polynomial_bound") {
        left.push(("attributes", Some("the bounds on final sizes")));
    } else if asked < all {
        left.push(("attributes", None));
    }
    if bounds.peak.is_some() && !has("peak_bound") {
        left.push(("peak", Some("the peak")));
    }
    if findings.range_of_all().is_some() && !(has("no_overflow") && findings.proves_range_of_all())
    {
        left.push(("overflow", Some("the line on overflow")));
    }
    let is_timed =
        has(if findings.time().bound().is_some() { "time_bound" } else { "no_polynomial_time" });
    if findings.time_verdict() != TimeVerdict::Unknown && !is_timed {
        left.push(("time", Some("the answer on time")));
    }
    let is_costed = has("cost_bound") || findings.cost_is_time() && has("time_bound");
    if findings.cost().bound().is_some() && !is_costed {
        left.push(("cost", cost::is_notable(input, findings).then_some("the bound on cost")));
    }
    if findings.least().is_some() && !has("cost_at_least") {
        left.push(("least", cost::is_notable(input, findings).then_some("the lower bound")));
    }
    if !findings.asks_sizes() && !findings.asks_time() {
        left.iter_mut().for_each(|it| it.1 = None);
    }
    if findings.overflow_hang().is_some() && !has("runs_forever") {
        left.push(("hangs_on", Some("the endless run")));
    }
    left
}

fn disclaimer(unchecked: &[Unchecked]) -> String {
    match &Vec::from_iter(unchecked.iter().filter_map(|it| it.1))[..] {
        [] => String::new(),
        parts => format!("not part of this check: {}\n", parts.join(", ")),
    }
}

fn text(cases: &[Case], version: &str) -> String {
    if let [case] = cases {
        return format!("{}checked by Coq {version}; rests on no axiom\n", case.text);
    }
    let checked: Vec<_> = cases.iter().filter(|case| case.proof.is_ok()).collect();
    let each: String =
        checked.iter().map(|case| format!("{}\n{}\n", case.file, case.text)).collect();
    let head = ["program", "verdict", "result"].map(str::to_owned).to_vec();
    let table = output::table("", [head].into_iter().chain(cases.iter().map(Case::row)).collect());
    format!(
        "{each}{table}\n{} of {} checked by Coq, resting on no axiom\n",
        checked.len(),
        cases.len()
    )
}
