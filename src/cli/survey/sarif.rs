//! A survey as SARIF 2.1.0, which code hosts show beside the lines of a pull request.

use serde_json::{Value, json};

use super::row::{Complaint, Row, Rule};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

const RULES: [(Rule, &str, &str); 6] = [
    (Rule::Exceeds, "exceeded-requirement", "The cost is proved to exceed the required order"),
    (Rule::Unmet, "unmet-requirement", "The cost is not shown to be within the required order"),
    (Rule::Unreadable, "unreadable-requirement", "A requirement cannot be read"),
    (Rule::Worse, "worse-than-before", "The order of the cost has risen, or its bound is lost"),
    (Rule::Endless, "endless", "Some run never ends"),
    (Rule::Unchecked, "not-checked", "Coq has not accepted the certificate"),
];

pub fn log(rows: &[&Row], is_whole: bool) -> Value {
    let rules =
        RULES.map(|(_, id, text)| json!({ "id": id, "shortDescription": { "text": text } }));
    let results = rows.iter().flat_map(|row| row.complaints.iter().map(move |it| result(row, it)));
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "oo2coq", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
            "invocations": [{ "executionSuccessful": is_whole }],
            "results": Vec::from_iter(results),
        }],
    })
}

fn result(row: &Row, complaint: &Complaint) -> Value {
    let rule = RULES.iter().find(|it| it.0 == complaint.rule).expect("each rule is listed");
    // In a message, square brackets make a link and braces a placeholder.
    let text = format!("{}: {}", row.name, complaint.message)
        .replace('[', "\\[")
        .replace(']', "\\]")
        .replace('{', "{{")
        .replace('}', "}}");
    json!({
        "ruleId": rule.1,
        "level": if complaint.rule.status().is_some() { "error" } else { "warning" },
        "message": { "text": text },
        "locations": [{
            "physicalLocation": {
                "artifactLocation": { "uri": uri(&row.file) },
                "region": { "startLine": row.line.max(1) },
            },
            "logicalLocations": [{ "name": row.name }],
        }],
    })
}

fn uri(path: &str) -> String {
    let escaped = path.trim_start_matches("./").bytes().map(|byte| match byte {
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => char::from(byte).into(),
        _ => format!("%{byte:02X}"),
    });
    let scheme = if path.starts_with('/') { "file://" } else { "" };
    format!("{scheme}{}", String::from_iter::<Vec<String>>(escaped.collect()))
}
