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

/// All that the summary of `coqchk -o` lists as assumed. There is no answer without a summary.
pub(super) fn assumed(printed: &str) -> Option<Vec<String>> {
    let (_, summary) = printed.split_once("CONTEXT SUMMARY")?;
    summary.contains("* Axioms:").then_some(())?;
    let lines = summary.lines().map(str::trim).filter(|line| !line.trim_matches('=').is_empty());
    let is_finding = |line: &&str| match line.strip_prefix("* ") {
        Some(heading) => heading.contains("impredicative"),
        None => !is_sealed_in_coq(line),
    };
    Some(lines.filter(is_finding).map(str::to_owned).collect())
}

/// `Lia` loads one module that hides its proofs behind a signature. The checker lists its fields
/// whenever it takes Coq's own library as checked.
fn is_sealed_in_coq(name: &str) -> bool {
    name.split_once('.').is_some_and(|(root, rest)| {
        ["Coq", "Corelib", "Stdlib"].contains(&root) && rest.starts_with("ssr.ssrunder.Under_rel.")
    })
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
        let summary = "CONTEXT SUMMARY\n====\n\n* Theory: Set is predicative\n  \n* Axioms:\n    \
            Coq.ssr.ssrunder.Under_rel.over_rel\n    OO.ssr.ssrunder.Under_rel.oops\n  \n\
            * Constants/Inductives relying on type-in-type: <none>\n\
            * Constants/Inductives relying on unsafe (co)fixpoints:\n    OO.A.f\n";
        assert_eq!(assumed(summary).unwrap(), ["OO.ssr.ssrunder.Under_rel.oops", "OO.A.f"]);
        assert_eq!(assumed("all is well"), None);
    }
}
