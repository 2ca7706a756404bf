//! The theorem that some inputs cost at least an order: `coq/Runs/LowerBounds.v`.

use std::collections::BTreeMap;

use super::flow::runs::{Followed, numbered, open};
use super::flow::terms::Terms;
use super::layout::{Doc, apply, checked, definition, list, parens, text};
use super::{Certificate, Said, cost};
use crate::analysis::flow::{
    EdgeId, Factor, LowerBound, Purse, START, STEP_BITS, Script, Tier, moves,
};
use crate::analysis::least::Least;
use crate::language::program::Program;

pub const THEOREM: &str = "cost_at_least";

/// A certificate that has only the program so far.
pub fn alone(program: &Program) -> Certificate {
    Certificate::new(program, "A certificate that some inputs are costly:")
}

pub fn theorem(certificate: &mut Certificate, program: &Program, least: &Least) {
    certificate.summarise(format!(
        "  cost grows at least as {}, on {}",
        least.order,
        least.words()
    ));
    let lemma = certificate.before_theorems(|it| section(it, program, &least.found));
    let said = Said::AtLeast(least.measures.clone(), least.order.formula());
    let statement = cost::statement(&mut certificate.names, program, &said);
    certificate.scripted_theorem(
        THEOREM,
        statement,
        text(format!("LowerBounds.at_least {lemma}.")),
    );
    certificate.costs.push((THEOREM.to_owned(), said));
}

/// Adds the data, and yields the name of its lemma of `costs_at_least`.
fn section(certificate: &mut Certificate, program: &Program, found: &LowerBound) -> String {
    let (section, name) = ledger(certificate, program, found);
    let [measures, order, lemma] =
        ["the_measures", "the_order", "least_holds"].map(|it| certificate.names.fresh(it));
    let followed = Followed { program, script: &Script::new(&found.proof, &[]), from: START };
    let terms = followed.terms(&certificate.names);
    let each =
        list(found.measures.iter().map(|&(x, it)| terms.of_input(x, text(terms.measure(it)))));
    certificate.data(definition(&measures, each));
    let products =
        found.products.iter().map(|tiers| list(tiers.iter().map(|it| factor(it.factor))));
    certificate.data(definition(&order, list(products)).append(format!(" End {section}.")));
    let statement = format!(
        "LowerBounds.costs_at_least program (LowerBounds.stated_measures program {measures}) (LowerBounds.order_of {order})"
    );
    let soundness =
        format!("LowerBounds.cost_is_at_least program {name} {measures} {order} eq_refl");
    certificate.data(checked(&lemma, text(statement), &soundness));
    lemma
}

/// Defines the `lower_bound`. It yields the name of its module, which is still open, and its own.
pub(super) fn ledger(
    certificate: &mut Certificate,
    program: &Program,
    found: &LowerBound,
) -> (String, String) {
    let section =
        open(certificate, &["Summaries", "Families", "Ledger", "Spending", "LowerBounds"]);
    certificate.remark(
        "The inputs, the locations that their runs pass, and the credit that they have to spend.",
    );
    let followed = Followed { program, script: &Script::new(&found.proof, &[]), from: START };
    let (course, numbers) =
        (followed.course(certificate), BTreeMap::from_iter(moves(&found.proof.system).zip(1..)));
    let products = found.products.iter().enumerate().map(|(number, tiers)| {
        let proofs = followed.demands(certificate, number);
        let mut shares =
            tiers.iter().map(|it| share(followed.terms(&certificate.names), &numbers, it));
        let outer = parens(shares.next().expect("a product has a factor"));
        apply("Product", [outer, list(shares), proofs])
    });
    let products = list(products);
    let terms = followed.terms(&certificate.names);
    let ([returning, calling], resting) =
        (terms.calls().map(list), followed.locations(|it| found.proof.stations[it].rests));
    let fields = [
        terms.witness(&found.witness, &found.slots),
        parens(apply("Outline", [course, returning, calling, resting])),
        text(STEP_BITS.to_string()),
        products,
    ];
    let name = certificate.names.fresh("the_lower_bound");
    certificate.data(definition(&name, apply("LowerBound", fields)));
    (section, name)
}

fn factor(factor: Factor) -> Doc {
    text(match factor {
        Factor::Itself(i) => format!("Itself {i}"),
        Factor::Log(i) => format!("Log_of {i}"),
        Factor::TimesLog(i, j) => format!("Times_log {i} {j}"),
        Factor::TwoTo(i) => format!("Two_to {i}"),
        Factor::Power(i) => format!("Power_of {i}"),
    })
}

/// `numbers` has that of each move.
fn share(terms: Terms, numbers: &BTreeMap<EdgeId, usize>, tier: &Tier) -> Doc {
    let stashes = tier.stashes.iter().map(|(purse, stash)| {
        let purse = match *purse {
            Purse::Own(location) => format!("Own {}, ", terms.location_number(location)),
            Purse::Lent(location) => format!("Lent {}, ", terms.location_number(location)),
        };
        parens(text(purse).append(apply("Stash", stash.parts().map(|it| terms.form(&it.fixed)))))
    });
    let feeding = tier.feeding.iter().map(|edge| text(numbers[edge].to_string()));
    let turns =
        tier.turns.iter().map(|(edge, turn)| numbered((text(format!("{turn:?}")), numbers[edge])));
    apply("Share_of", [parens(factor(tier.factor)), list(feeding), list(stashes), list(turns)])
}
