//! What `oo2coq bounds` says of cost, as text and as JSON.

use serde::Serialize;

use super::input::Input;
use super::json::{Keyed, Reason};
use super::time;
use crate::analysis::cost::CostVerdict;
use crate::findings::{Findings, grouped};

#[derive(Serialize)]
pub struct Summary {
    verdict: CostVerdict,
    #[serde(rename = "let")]
    shared: Vec<(String, String)>,
    bound: Option<String>,
    order: Option<String>,
    /// Only for Java.
    #[serde(skip_serializing_if = "Option::is_none")]
    holds_up_to: Option<Option<u64>>,
    least: Option<Least>,
    tight: bool,
    /// For Java, an input past the range on which an overflow keeps it from ending.
    #[serde(skip_serializing_if = "Option::is_none")]
    hangs_on: Option<time::Endless>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<Reason>,
}

#[derive(Serialize)]
struct Least {
    order: String,
    inputs: Keyed<String>,
    /// A small one of them, as the arguments of `oo2coq run`.
    run: Option<String>,
}

/// Such as `O(a.length)`.
pub fn line(findings: &Findings) -> String {
    match (findings.cost().order(), findings.cost_verdict()) {
        (Some(order), _) => format!("O({order})"),
        (_, CostVerdict::Endless) => time::line(findings),
        _ => "no bound found".to_owned(),
    }
}

/// The order, and under it the bound.
pub fn text(findings: &Findings) -> String {
    let (cost, mut text) = (findings.cost(), format!("cost: {}\n", line(findings)));
    text.extend(cost.parts().iter().map(|(name, part)| format!("  let {name} = {part}\n")));
    let range = findings.cost_holds_up_to().map_or(String::new(), |most| {
        format!("   (for integers and lengths up to {})", grouped(most))
    });
    text.extend(cost.bound().map(|bound| format!("  cost <= {bound}{range}\n")));
    if let Some(least) = findings.least() {
        let order = if findings.is_tight() {
            "exactly that order".to_owned()
        } else {
            format!("at least {}", least.order())
        };
        text += &format!("  {order}, on {}\n", least.words());
        text.extend(least.example().map(|words| format!("  for example, run it with {words}\n")));
    }
    text.extend(hang(findings));
    text
}

/// The line on a run past the range of the bounds that never ends.
pub fn hang(findings: &Findings) -> Option<String> {
    let (found, program) = findings.overflow_hang()?;
    let words = found.start.words(program, time::PRINTED)?;
    Some(format!("  past that range, an overflow makes it endless, on {words}\n"))
}

/// Whether it has something to say that the line on time does not.
pub fn is_notable(input: &Input, findings: &Findings) -> bool {
    let is_own = || findings.program.charges() || findings.cost().searched().is_some();
    findings.asks_cost()
        || !findings.asks_time()
            && findings.endless().is_none()
            && (input.java().is_some() || is_own())
}

impl Summary {
    pub fn new(input: &Input, findings: &Findings) -> Summary {
        let cost = findings.cost();
        Summary {
            verdict: findings.cost_verdict(),
            shared: cost.parts().to_vec(),
            bound: cost.bound().map(str::to_owned),
            order: cost.order(),
            holds_up_to: input.java().map(|_| findings.cost_holds_up_to()),
            least: findings.least().map(|it| Least {
                order: it.order(),
                inputs: Keyed(it.inputs().to_vec()),
                run: it.example().map(str::to_owned),
            }),
            tight: findings.is_tight(),
            hangs_on: findings
                .overflow_hang()
                .map(|(found, program)| time::Endless::new(program, &found.start)),
            reason: cost.reason().map(|reason| Reason::new(&input.source, reason)),
        }
    }
}
