//! The project files of formats 1 and 2, in which a program has one certificate. Their text is fixed.

use crate::archive::manifest::{Claim, Entry};
use crate::archive::release::Edition;
use crate::prover::print_assumptions;

pub fn templates(entries: &[Entry], edition: Edition) -> [String; 4] {
    let (readme, makefile, flags) = match edition {
        Edition::First => (
            include_str!("../template/first/README.md"),
            include_str!("../template/first/Makefile"),
            "",
        ),
        _ => (
            include_str!("../template/second/README.md"),
            include_str!("../template/second/Makefile"),
            "-arg -w -arg -deprecated-from-Coq,-deprecated-dirpath-Coq\n",
        ),
    };
    [
        readme.replace("{table}\n", &table(entries, edition)),
        format!("-Q library OO\n-Q certificates Certificates\n{flags}{{files}}\nAssumptions.v\n"),
        makefile.to_owned(),
        assumptions(entries),
    ]
}

fn assumptions(entries: &[Entry]) -> String {
    let mut text =
        "(* Has Coq list all that the theorems of this archive assume. *)\n\n".to_owned();
    let mut theorems = vec![];
    for proof in entries.iter().flat_map(|entry| &entry.proofs) {
        text += &format!("Require Certificates.{}.\n", proof.name);
        theorems.extend(proof.theorems.iter().map(|theorem| proof.qualified(&theorem.name)));
    }
    format!("{text}\n{}", print_assumptions(&theorems))
}

/// The README's table of results.
fn table(entries: &[Entry], edition: Edition) -> String {
    let mut table = "| program | verdict | theorem | says |\n|---|---|---|---|\n".to_owned();
    for entry in entries {
        let proof = &entry.proofs[0];
        let verdict = match edition {
            Edition::First => proof.verdict.to_string(),
            _ => entry.answer(),
        };
        let mut head = format!("[{}]({}) | {verdict}", entry.name, entry.source());
        let mut row = |theorem: &str, says: String| {
            table +=
                &format!("| {} | {theorem} | {says} |\n", std::mem::replace(&mut head, "|".into()));
        };
        if let Some(java) = &entry.java {
            let (method, java) = (&java.entry, entry.written());
            row(
                "",
                format!(
                    "the translation of `{method}` in [{java}]({java}), which is trusted; its first lines say what it assumes"
                ),
            );
        }
        for (name, part) in &proof.shared {
            row("", format!("let `{name} = {part}`"));
        }
        for theorem in proof.theorems.iter().filter(|it| it.claim != Claim::Auxiliary) {
            row(&format!("`{}`", theorem.name), super::readme::says(proof, &theorem.claim));
        }
        if edition != Edition::First {
            entry.gaps().for_each(|gap| row("none", gap.to_owned()));
        }
    }
    table + "\n"
}
