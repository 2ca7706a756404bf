//! The proof about one body: its contract, how it opens, and how theta follows.

use super::terms::{Key, Writer, number};
use crate::analysis::Theta;
use crate::analysis::plan::Contract;
use crate::certificate::layout::{Doc, apply, definition, list, parens, render, text};
use crate::polynomial::Poly;

impl Writer<'_, '_> {
    /// Defines a piece of the proof, and gives its name.
    pub fn piece(&mut self, name: &str, kind: &str, body: Doc) -> Doc {
        let name = self.names.fresh(name);
        self.pieces.push(render(&definition(format!("{name} : {kind}"), body)));
        text(name)
    }

    pub fn opening(&mut self, contract: &Contract) -> Doc {
        let Some(peak) = contract.peak.as_ref().filter(|_| self.watched) else {
            return text("(PeakProof 1 1 [])");
        };
        let numbers = [self.ghost(peak.ceiling), self.numbered(Key::Peak, peak.cases.len().max(1))]
            .map(number);
        let inputs = self.watches(contract.watches.clone().take(contract.inputs.len()));
        parens(apply("PeakProof", numbers.into_iter().chain([inputs])))
    }

    /// The fields of a `method_proof`, after its class and name.
    pub fn method(&mut self, contract: &Contract) -> [Doc; 4] {
        let inputs = self.ghosts(contract.inputs.iter().copied());
        let names = self.own.iter().map(|&name| {
            let term = self.plan.symbols.definition(name).expect("a name has a term");
            parens(text(format!("{}%positive, ", self.ghost(name))).append(self.term(term)))
        });
        let names = list(names.collect::<Vec<_>>());
        let peak = contract
            .peak
            .as_ref()
            .filter(|_| self.watched)
            .map(|peak| self.term(&Poly::wide_maximum(&peak.cases)));
        let peak = peak.map_or(text("None"), |peak| parens(apply("Some", [peak])));
        let outcomes = list(
            contract.outcomes.iter().map(|&summary| self.outcome(summary)).collect::<Vec<_>>(),
        );
        let class_fact = self.id(Key::Told(contract.root), 1);
        [
            parens(apply("Contract", [inputs, names, peak, outcomes])),
            class_fact,
            self.opening(contract),
            self.plan(contract.root),
        ]
    }

    pub fn within(&mut self, theta: &Theta) -> Doc {
        let outcomes = theta.outcomes.iter().map(|(instance, chains)| {
            let notes =
                [self.notes(theta.root), self.notes(self.plan.instances[*instance].point)].concat();
            apply("Within", [self.first_id(*instance), list(notes), self.chains(chains)])
        });
        list(outcomes.collect::<Vec<_>>())
    }
}
