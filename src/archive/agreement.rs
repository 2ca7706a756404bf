//! The Coq text that has the kernel accept theorems as proofs of statements made elsewhere.
//!
//! It imports nothing and gives each name in full, so no notation or name of a certificate has a say.

use std::collections::BTreeMap;

use super::manifest::{Entry, Proof};

#[derive(Default)]
pub struct Agreement<'a> {
    pub text: String,
    /// All whose assumptions are to be looked at.
    pub theorems: Vec<String>,
    /// What each line compares: a theorem of a certificate, or else its program.
    pub compared: BTreeMap<usize, (&'a Proof, Option<&'a str>)>,
    lines: usize,
}

impl<'a> Agreement<'a> {
    /// Compares the entry's certificates with the module `statements`.
    pub fn add(&mut self, entry: &'a Entry, statements: &str) {
        for proof in &entry.proofs {
            self.line(format!("Require {statements} Certificates.{}.", proof.name));
            self.compare(
                (proof, None),
                format!("Coq.Init.Logic.eq {statements}.program {}", proof.qualified("program")),
                format!("(Coq.Init.Logic.eq_refl {statements}.program)"),
            );
            for theorem in &proof.theorems {
                let (name, qualified) = (&*theorem.name, proof.qualified(&theorem.name));
                if theorem.claim.is_aside() {
                    self.theorems.push(qualified);
                } else {
                    let statement = format!("{statements}.{}.{name}", proof.module());
                    self.compare((proof, Some(name)), statement, qualified);
                }
            }
        }
    }

    fn compare(&mut self, what: (&'a Proof, Option<&'a str>), statement: String, proof: String) {
        let lemma = format!("agrees_{}", self.compared.len() + 1);
        self.line(format!("Lemma {lemma} : {statement}. Proof. exact_no_check {proof}. Qed."));
        self.compared.insert(self.lines, what);
        self.theorems.push(lemma);
    }

    fn line(&mut self, line: String) {
        self.text += &(line + "\n");
        self.lines += 1;
    }
}
