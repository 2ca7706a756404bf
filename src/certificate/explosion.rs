//! The certificate that some finished runs exceed every polynomial, in a size or in time.

use super::endless::OUTRUNS;
use super::flow::terms::{Terms, magnitude};
use super::flow::{VOCABULARY, course, in_parts, load_rules, numbered, open};
use super::layout::{Doc, apply, checked, definition, list, parens, text};
use super::{Certificate, refutation};
use crate::analysis::flow::{Explosion, Family, LocationId, START, Script};
use crate::analysis::runaway::Runaway;
use crate::language::program::{Program, VarId};

pub fn certificate(program: &Program, explosion: &Explosion) -> Certificate {
    let (paces, system) = (&explosion.paces, &explosion.proof.system);
    let title = match paces.grown[..] {
        [] => {
            "A certificate that no polynomial of the initial sizes bounds the time of the program."
        }
        _ => refutation::TITLE,
    };
    let mut certificate = Certificate::new(program, title);
    certificate.summarise(format!(
        "The witness is the input  {}",
        Runaway::Explosion(explosion).words(program)
    ));
    certificate.heading("The witness");
    let section =
        open(&mut certificate, &[&VOCABULARY[..], &["Pursuit", "Families", "Explosion"]].concat());
    certificate.remark("The inputs, the locations that their runs pass, and at each a height that the rounds multiply.");
    let script = &Script::new(&explosion.proof, &[]);
    let course = course(&mut certificate, program, script, START);
    let steps = script.pace_steps();
    load_rules(&mut certificate, &steps);

    let terms = Terms { program, names: &certificate.names, script, first: 2 };
    let of = |x: VarId, item: Doc| {
        parens(text(format!("{}, ", terms.names.variable(&program.main, x))).append(item))
    };
    let pace = |location: LocationId| {
        let own = &paces.locations[location];
        let turns = paces.falling.iter().filter(|(edge, _)| system.edges[**edge].from == location);
        let turns =
            list(turns.map(|(edge, rank)| {
                text(format!("({rank}%nat, {})", paces.growing.contains(edge)))
            }));
        let ranks = list(own.ranks.iter().map(|rank| terms.form(rank)));
        apply(
            "Pace",
            [
                terms.form(&own.height),
                terms.form(&own.to_come),
                text(own.drains.to_string()),
                ranks,
                turns,
            ],
        )
    };
    let fields = [
        list(
            (0..)
                .map(VarId)
                .zip(&explosion.witness.inputs)
                .map(|(x, input)| of(x, family(terms, input))),
        ),
        list(explosion.slots.iter().map(|slot| family(terms, slot)).zip(1..).skip(1).map(numbered)),
        course,
        text(magnitude(&explosion.slack)),
        list(paces.grown.iter().map(|&(x, measure)| of(x, text(terms.measure(measure))))),
        text(paces.locations.iter().map(|pace| pace.ranks.len()).max().unwrap_or(0).to_string()),
        list(paces.locations.indices().map(pace).zip(1..).map(numbered)),
    ];
    let proofs = terms.proofs(&steps, |_| None);
    let proofs = in_parts(&mut certificate, ("some_proofs", "proofs"), proofs);
    let name = certificate.names.fresh("the_explosion");
    let data = definition(&name, apply("Explosion", fields.into_iter().chain([proofs])));
    certificate.data(data.append(format!(" End {section}.")));

    let (theorem, statement, claim, rule) = match paces.grown[..] {
        [] => ("no_polynomial_time", text(OUTRUNS), "superpolynomial_time", "time_explodes"),
        _ => (refutation::THEOREM, refutation::statement(), "superpolynomial", "size_explodes"),
    };
    let lemma = certificate.names.fresh("explosion_holds");
    let soundness = format!("Explosion.{rule} program {name}");
    certificate.data(checked(&lemma, text(format!("Statements.{claim} program")), &soundness));

    certificate.heading("The theorems");
    certificate.theorem(theorem, statement, text(lemma));
    certificate
}

fn family(terms: Terms, given: &Family) -> Doc {
    match given {
        Family::Count { grows, base } => text(format!("Count {} {base}", u8::from(*grows))),
        Family::Made(class, fields) => apply(
            "Made",
            [
                text(terms.names.class(*class)),
                list(fields.iter().map(|field| family(terms, field))),
            ],
        ),
        Family::Chain(kind) => apply("Chain", [terms.kind(kind)]),
        Family::Row(item) => text(format!("Row {item}")),
    }
}
