//! What the reader of an archive is told: each theorem, and what to read for it.

use crate::archive::manifest::{Claim, Entry, Options, Proof};
use crate::findings::{Criterion, Verdict};

/// The processor time that `make` was measured to take for each Coq file, and for each line.
const MILLISECONDS_A_FILE: usize = 600;
const MILLISECONDS_A_LINE: usize = 8;

/// For a project of so many Coq files with so many lines.
pub fn text(entries: &[Entry], files: usize, lines: usize) -> String {
    let duration =
        match (files * MILLISECONDS_A_FILE + lines * MILLISECONDS_A_LINE).div_ceil(60_000) {
            ..=1 => "a minute".to_owned(),
            minutes => format!("{minutes} minutes"),
        };
    let rows = entries.iter().map(|it| format!("| `{}` | {} |\n", it.name, verdict(it)));
    let summary = format!("| program | verdict |\n|---|---|\n{}\n", rows.collect::<String>());
    include_str!("../template/README.md")
        .replace("{duration}", &duration)
        .replace("{summary}\n", &summary)
        .replace("{programs}\n", &entries.iter().map(section).collect::<String>())
}

fn section(entry: &Entry) -> String {
    let mut text = format!(
        "### `{}`: {}\n\nThe program is {}, and {} states its theorems.\n",
        entry.name,
        verdict(entry),
        link(&entry.source()),
        link(&entry.statements())
    );
    text.extend(entry.java.iter().map(|java| java.described(entry) + "\n"));
    let mut proofs = Vec::from_iter(&entry.proofs);
    proofs.sort_by_key(|proof| proof.theorems.iter().all(|it| it.claim != Claim::Endless));
    for proof in proofs {
        let program = proof.version.as_ref().map(|_| entry.program_of(proof));
        let about = program.map(|it| {
            format!(" for the version {}, as {} states", link(&it.source()), link(&it.statements()))
        });
        text += &format!(
            "\n{} {}{}:\n\n",
            link(&proof.certificate()),
            purpose(proof),
            about.unwrap_or_default()
        );
        text += "| theorem | says | read for it |\n|---|---|---|\n";
        for (name, part) in &proof.shared {
            text += &format!("| | let `{name} = {part}` | `define` in `Statements.v` |\n");
        }
        for theorem in &proof.theorems {
            let (says, read) = (says(proof, &theorem.claim), reading(&theorem.claim));
            text += &format!("| `{}` | {says} | {read} |\n", theorem.name);
        }
        text.extend(
            entry.java.iter().filter_map(|java| java.range(proof)).map(|it| format!("\n{it}\n")),
        );
    }
    let gaps = Vec::from_iter(entry.gaps());
    text.extend((!gaps.is_empty()).then(|| format!("\nLeft open: {}.\n", gaps.join("; "))));
    text + "\n"
}

/// An order is full of signs that Markdown would read.
fn verdict(entry: &Entry) -> String {
    entry.answer().replace('*', "\\*").replace('[', "\\[")
}

fn link(file: &str) -> String {
    format!("[{file}]({file})")
}

fn purpose(proof: &Proof) -> &'static str {
    match (proof.verdict, &proof.options) {
        (_, Options { least: true, .. }) => "bounds cost from below",
        (_, Options { range: true, .. }) => "rules out an overflow",
        (Verdict::Superpolynomial, _) => "is a refutation",
        (_, options) if options.is_cost_alone() => "bounds cost",
        (_, Options { time: true, cost: true, only, .. }) if only.is_empty() => {
            "bounds time and cost"
        }
        (_, Options { time: true, only, .. }) if only.is_empty() => "bounds time",
        (_, Options { criterion: Criterion::Sharp, .. }) => {
            "proves bounds by the default criterion"
        }
        (_, Options { criterion: Criterion::Paper, .. }) => {
            "proves bounds by the paper's criterion, that of Marion and Péchoux's *Resource \
             control of object-oriented programs*"
        }
    }
}

/// A claim in words, which are the same in each format that has it.
pub fn says(proof: &Proof, claim: &Claim) -> String {
    match claim {
        Claim::Attribute { attribute, bound } => format!("`{attribute} <= {bound}`"),
        Claim::Attributes { bound } if proof.options.only.is_empty() => {
            format!("every attribute ends within `{bound}`")
        }
        Claim::Attributes { bound } => {
            format!("each of `{}` ends within `{bound}`", proof.options.only.join(", "))
        }
        Claim::Peak { bound } => format!("no variable ever exceeds `{bound}`"),
        Claim::Superpolynomial => "no polynomial bounds the final sizes".to_owned(),
        Claim::CanFinish => "some run finishes".to_owned(),
        Claim::Cost { bound, order } => {
            format!("no run costs more than `{bound}`, which is `O({order})`")
        }
        Claim::CostAtLeast { measures, order } => {
            format!(
                "for all large values of `{}`, some run costs `{order}`, up to a constant factor",
                measures.join("`, `")
            )
        }
        Claim::CostInRange { measures, limit } => {
            let each = measures.iter().map(|(measure, most)| format!(", if `{measure} <= {most}`"));
            format!("no run costs more than {limit}{}", String::from_iter(each))
        }
        Claim::Time { bound, shared } | Claim::CostAsTime { bound, shared } => {
            let parts: String =
                shared.iter().map(|(name, part)| format!(", where `{name} = {part}`")).collect();
            let what = if claim.bounds_cost() { "costs more" } else { "takes more time" };
            format!("no run {what} than `{bound}`{parts}")
        }
        Claim::NoOverflow { size, limit } => {
            format!(
                "while each input has a size of at most {size}, no variable or result exceeds {limit}"
            )
        }
        Claim::Terminates => "no run goes on for ever".to_owned(),
        Claim::Endless => "some run never ends".to_owned(),
        Claim::SuperpolynomialTime => "no polynomial bounds the time".to_owned(),
        Claim::Brotherly => {
            "*aside*: the program is brotherly, that is, it meets the paper's criterion".to_owned()
        }
        Claim::SupInterpretations => {
            "*aside*: each method's theta bounds its result, and its receiver after the call"
                .to_owned()
        }
        Claim::Auxiliary => "*aside*: a further step".to_owned(),
    }
}

/// The definitions that give a claim its meaning.
fn reading(claim: &Claim) -> &'static str {
    match claim {
        Claim::Attribute { .. } | Claim::Attributes { .. } => "`finishes`, `size` in `Semantics.v`",
        Claim::Peak { .. } | Claim::NoOverflow { .. } => {
            "`reaches`, `present`, `size` in `Semantics.v`"
        }
        Claim::Time { .. } => "`reaches`, `time` in `Semantics.v`",
        Claim::CostAsTime { .. } => "`reaches`, `cost` in `Semantics.v`",
        Claim::Cost { .. } | Claim::CostInRange { .. } | Claim::CostAtLeast { .. } => {
            "`reaches`, `cost` in `Semantics.v`; the measures in `Statements.v`"
        }
        Claim::Superpolynomial => "`superpolynomial` in `Statements.v`",
        Claim::CanFinish => "`can_finish` in `Statements.v`",
        Claim::Terminates => "`always_ends` in `Statements.v`",
        Claim::Endless => "`endless` in `Statements.v`",
        Claim::SuperpolynomialTime => "`superpolynomial_time` in `Statements.v`",
        Claim::Brotherly => {
            "`brotherly` in `PaperCriterion.v`, with `Measure.v`, `Builtins.v`, `Classic.v`, \
             `Embedding.v`"
        }
        Claim::SupInterpretations => {
            "`sup_interpretation` in `Measure.v`, with `Classic.v`, `Embedding.v`"
        }
        Claim::Auxiliary => "its statement in the certificate",
    }
}
