//! What Coq's programs print.

/// The part of a message of Coq's that matters, cut short: it may quote a term of any size.
/// Warnings before the error are left out.
pub(super) fn excerpt(message: &str) -> String {
    let lines: Vec<&str> = message.trim().lines().collect();
    let is_error = |line: &&str| line.starts_with("Error") || line.starts_with("Fatal Error");
    let start = match lines.iter().position(is_error) {
        Some(at) if at > 0 && lines[at - 1].starts_with("File ") => at - 1,
        found => found.unwrap_or(0),
    };
    let kept = lines[start..].iter().take(20).map(|line| line.chars().take(200).collect());
    kept.collect::<Vec<String>>().join("\n")
}

/// Whether the compiler says that it cannot find a compiled library.
pub(super) fn misses_a_library(message: &str) -> bool {
    const SIGNS: [&str; 6] = [
        "physical path",
        "Unable to locate library",
        "Cannot find library",
        "Cannot load",
        "Can't find file",
        "cannot guess a path",
    ];
    let flowing = message.split_whitespace().collect::<Vec<_>>().join(" ");
    SIGNS.iter().any(|sign| flowing.contains(sign))
}

/// What the summary of `coqchk -o` lists.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Summary {
    /// The constants of which it has seen no proof.
    pub axioms: Vec<String>,
    /// All else that departs from Coq's logic, such as a check that was switched off.
    pub departures: Vec<String>,
}

/// What a summary says of Coq's logic as it comes.
const USUAL: [&str; 4] = ["", "<none>", "Set is predicative", "Rewrite rules are not allowed"];

/// The section of Rocq 9.3 that lists `eq` and its like, which only another logic would refuse.
const INDICES: &str = "Inductives relying on indices not mattering";

/// There is no answer without a summary. A section that is not known counts against the proof.
pub(super) fn summary(printed: &str) -> Option<Summary> {
    let (_, listing) = printed.split_once("CONTEXT SUMMARY")?;
    listing.contains("* Axioms:").then_some(())?;
    let (mut summary, mut section) = (Summary::default(), "");
    for mut line in listing.lines().map(|line| line.trim_matches([' ', '='])) {
        if let Some(heading) = line.strip_prefix("* ").and_then(|it| it.split_once(':')) {
            (section, line) = (heading.0, heading.1.trim());
        }
        match section {
            _ if USUAL.contains(&line) => {}
            INDICES => {}
            "Axioms" => summary.axioms.push(line.to_owned()),
            _ => summary.departures.push(line.to_owned()),
        }
    }
    Some(summary)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn warnings_do_not_push_the_error_out() {
        let warning = "File \"./A.v\", line 1, characters 0-9:\nWarning: old\n[deprecated]\n";
        let error = "File \"./A.v\", line 9, characters 0-5:\nError: no such thing";
        assert_eq!(excerpt(&format!("{}{error}\n", warning.repeat(7))), error);
    }

    #[test]
    fn every_section_of_the_summary_counts() {
        let printed = "CONTEXT SUMMARY\n====\n\n* Theory: Set is predicative\n  \n\
            * Theory: Rewrite rules are allowed\n* Axioms:\n    Coq.A.sealed\n    OO.A.oops\n  \n\
            * Constants/Inductives relying on type-in-type: <none>\n\
            * Constants/Inductives relying on unsafe (co)fixpoints:\n    OO.A.f\n\
            * Inductives relying on indices not mattering:\n    Corelib.Init.Logic.eq\n\
            * Something new: OO.A.g\n";
        let Summary { axioms, departures } = summary(printed).unwrap();
        assert_eq!(axioms, ["Coq.A.sealed", "OO.A.oops"]);
        assert_eq!(departures, ["Rewrite rules are allowed", "OO.A.f", "OO.A.g"]);
        assert_eq!(summary("all is well"), None);
    }
}
