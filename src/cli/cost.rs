//! What `oo2coq bounds` says of cost, as text and as JSON.

use serde::Serialize;

use super::input::Input;
use super::json::Reason;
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
    least: Option<()>,
    tight: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<Reason>,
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
    text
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
            least: None,
            tight: false,
            reason: cost.reason().map(|reason| Reason::new(&input.source, reason)),
        }
    }
}
