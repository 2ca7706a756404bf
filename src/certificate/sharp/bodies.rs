//! The proof about one body: its contract, how it opens, and how theta follows.

use super::steps::{assertion, introductions, plan_from};
use super::terms::{Key, Writer, number};
use crate::analysis::weights::proof::Theta;
use crate::analysis::weights::transition::Routine;
use crate::arithmetic::polynomial::Poly;
use crate::certificate::layout::{Doc, apply, list, parens, text};

pub fn opening(writer: &mut Writer, routine: Routine) -> Doc {
    let interface = &writer.proof.transitions.interfaces[&routine];
    let Some(peak) = writer.proof.derivation.peaks.get(&routine).filter(|_| writer.with_peak)
    else {
        return text("(PeakProof 1 1 [])");
    };
    let numbers = [writer.symbol(peak.symbol), writer.numbered(Key::Peak, peak.cases.len().max(1))]
        .map(number);
    let inputs = writer.peak_obligations(interface.stores().take(interface.inputs.len()));
    parens(apply("PeakProof", numbers.into_iter().chain([inputs])))
}

/// The fields of a `method_proof`, after its class and name.
pub fn method(writer: &mut Writer, routine: Routine) -> [Doc; 4] {
    let interface = &writer.proof.transitions.interfaces[&routine];
    let inputs = writer.symbols(interface.inputs.iter().copied());
    let names = writer.own.iter().map(|&name| {
        let term = writer.proof.symbols.definition(name).expect("a name has a term");
        parens(text(format!("{}%positive, ", writer.symbol(name))).append(writer.term(term)))
    });
    let names = list(names.collect::<Vec<_>>());
    let peak = writer
        .proof
        .derivation
        .peaks
        .get(&routine)
        .filter(|_| writer.with_peak)
        .map(|peak| writer.term(&Poly::wide_maximum(&peak.cases)));
    let peak = peak.map_or(text("None"), |peak| parens(apply("Some", [peak])));
    let outcomes = list(
        interface.outcomes.iter().map(|&summary| assertion(writer, summary)).collect::<Vec<_>>(),
    );
    let class_fact = writer.id(Key::Told(interface.root), 1);
    [
        parens(apply("Contract", [inputs, names, peak, outcomes])),
        class_fact,
        opening(writer, routine),
        plan_from(writer, interface.root),
    ]
}

pub fn within(writer: &mut Writer, theta: &Theta) -> Doc {
    let outcomes = theta.outcomes.iter().map(|(instance, chains)| {
        let introduced = [
            introductions(writer, theta.root),
            introductions(writer, writer.proof.transitions.instances[*instance].point),
        ]
        .concat();
        apply("Within", [writer.first_id(*instance), list(introduced), writer.chains(chains)])
    });
    list(outcomes.collect::<Vec<_>>())
}
