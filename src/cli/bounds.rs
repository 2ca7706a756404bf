//! `oo2coq bounds`: the verdict and the bounds, as text and as JSON.

use serde::Serialize;

use super::arguments::{OneProgram, Search};
use super::certify::{no_bound, warn_if_none_finishes};
use super::input::Input;
use super::json::{Keyed, Natural, Reason};
use super::output::{self, beside};
use super::witness::{self, Witness};
use super::{Failure, cost, java, time};
use crate::arithmetic::polynomial::Poly;
use crate::findings::{Findings, Verdict};
use crate::language::diagnostic::{self, Diagnostic, Severity};

pub fn bounds(one: &OneProgram, search: &Search, json: bool) -> Result<(), Failure> {
    let input = one.open()?;
    let findings = input.search(search)?;
    match json {
        true => one.output.write_json(&Summary::new(&input, &findings))?,
        false => one.output.write(text(&input, &findings))?,
    }
    warn_if_none_finishes(&input, &findings);
    if !findings.certifies() {
        return Err(no_bound(&input, &findings));
    }
    let peak = findings.peak_obstacle().filter(|reason| !reason.labels.is_empty());
    let peak = peak.filter(|_| !findings.asks_time() && !findings.asks_cost());
    let time = findings.time().reason().filter(|_| !findings.asks_cost());
    let cost = || cost::is_notable(&input, &findings).then(|| findings.cost().reason()).flatten();
    for reason in peak.into_iter().chain(time.or_else(cost).cloned()) {
        let warning = Diagnostic { severity: Severity::Warning, ..reason };
        output::tell(&diagnostic::render(&input.source, &warning, output::colour()));
    }
    Ok(())
}

pub fn text(input: &Input, findings: &Findings) -> String {
    let cost = if cost::is_notable(input, findings) { cost::text(findings) } else { String::new() };
    let java = input.java().map(|java| java::Summary::new(java, findings));
    let rest = match findings.asks_sizes() || findings.asks_time() {
        true => sizes_and_time(findings, java),
        false => java.map(|it| it.assumptions()).unwrap_or_default(),
    };
    java::heading(input.java()) + &cost + &rest
}

fn sizes_and_time(findings: &Findings, java: Option<java::Summary>) -> String {
    let (program, bounds) = (findings.program, &findings.answer().bounds);
    let mut text = format!("verdict: {}\n", findings.verdict().about(&findings.only()));
    let range = java::range(findings.sizes_hold_up_to());
    for (name, part) in shared(findings) {
        text += &format!("  let {name} = {part}\n");
    }
    let readable = bounds.readable(program);
    let rows = findings.attributes.iter().map(|&x| {
        let bound = match &bounds.attributes[x.0 as usize] {
            Some(bound) => format!("<= {}{range}", beside(readable(bound))),
            None => "has no bound".to_owned(),
        };
        format!("  {} {bound}\n", program.main.variable(x).name)
    });
    text.extend(rows);
    let peak = bounds.peak.as_ref().map(|peak| beside(readable(peak)) + &range);
    text += &format!("peak: {}\n", peak.as_deref().unwrap_or("no bound found"));
    let place = if findings.endless().is_some() { 0 } else { text.len() };
    let is_partial = program.charges() && findings.time().bound().is_some();
    let remark = if is_partial { "   (without what is charged)" } else { "" };
    let hang = (findings.asks_time() && !findings.asks_cost()).then(|| cost::hang(findings));
    let hang = hang.flatten().unwrap_or_default();
    text.insert_str(place, &format!("time: {}{remark}\n{hang}", time::line(findings)));
    text.extend(java.map(|it| it.text()));
    let runaways = findings.runaway().into_iter().chain(findings.time_runaway());
    text.extend(runaways.map(|runaway| witness::text(findings.measured(), runaway)));
    text
}

/// The shared parts of the sizes, and then those that only time has.
fn shared(findings: &Findings) -> Vec<(String, String)> {
    let (sizes, time) = (&findings.answer().bounds, findings.time().parts());
    let tables = [sizes].into_iter().chain((sizes.shared != time.shared).then_some(time));
    tables.flat_map(|table| table.written_parts(findings.program)).collect()
}

#[derive(Serialize)]
pub struct Summary {
    /// Like the next three, it is none where only the cost was sought.
    verdict: Option<Verdict>,
    #[serde(rename = "let")]
    shared: Vec<(String, String)>,
    attributes: Option<Keyed<Bound>>,
    peak: Option<Bound>,
    time: Option<time::Summary>,
    cost: cost::Summary,
    /// The attributes that the verdict is about, unless those are all.
    only: Vec<String>,
    /// Whether a run was found that finishes.
    finishes: Option<bool>,
    /// The annotations that fail.
    failures: Vec<Reason>,
    witness: Option<Witness>,
    /// Whether each run is proved to end, wherever the bound on time or on cost holds.
    terminates: bool,
    #[serde(flatten)]
    java: Option<java::Summary>,
}

#[derive(Serialize)]
struct Bound {
    bound: Option<String>,
    degree: Option<Natural>,
    /// Only for Java.
    #[serde(skip_serializing_if = "Option::is_none")]
    holds_up_to: Option<Option<u64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<Reason>,
}

impl Summary {
    pub fn new(input: &Input, findings: &Findings) -> Summary {
        let (program, answer) = (findings.program, findings.answer());
        let (bounds, degree) = (&answer.bounds, answer.bounds.degrees());
        let entry = |bound: &Option<Poly>| Bound {
            bound: bound.as_ref().map(|bound| bounds.show(program, bound)),
            degree: bound.as_ref().map(|bound| Natural(degree(bound))),
            holds_up_to: input.java().map(|_| bound.as_ref().and(findings.sizes_hold_up_to())),
            reason: None,
        };
        let names = program.attributes().iter().map(|x| x.name.clone());
        let mut attributes: Vec<_> = names.zip(bounds.attributes.iter().map(entry)).collect();
        for obstacle in &answer.obstacles {
            let reason = Reason::new(&input.source, &obstacle.reason);
            for x in &obstacle.attributes {
                attributes[x.0 as usize].1.reason.get_or_insert_with(|| reason.clone());
            }
        }
        let is_sought = findings.has_sought();
        Summary {
            verdict: is_sought.then(|| findings.verdict()),
            shared: shared(findings),
            time: (is_sought || findings.endless().is_some())
                .then(|| time::Summary::new(input, findings)),
            cost: cost::Summary::new(input, findings),
            attributes: is_sought.then_some(Keyed(attributes)),
            peak: is_sought.then(|| Bound {
                reason: findings.peak_obstacle().map(|it| Reason::new(&input.source, &it)),
                ..entry(&bounds.peak)
            }),
            only: findings.only(),
            finishes: is_sought.then(|| findings.can_finish()),
            terminates: findings.terminates(),
            java: input.java().map(|java| java::Summary::new(java, findings)),
            failures: answer.failures.iter().map(|f| Reason::new(&input.source, f)).collect(),
            witness: findings.runaway().map(|runaway| Witness::new(findings.measured(), runaway)),
        }
    }
}
