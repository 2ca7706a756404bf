//! The certificate that some runs exceed every polynomial, in a size or in time.

use super::endless::OUTRUNS;
use super::flow::runs::{Followed, numbered, open};
use super::flow::terms::magnitude;
use super::layout::{apply, checked, definition, list, text};
use super::{Certificate, least, refutation};
use crate::analysis::flow::{Explosion, LocationId, Paced, START, Script};
use crate::analysis::runaway::Runaway;
use crate::language::program::Program;

const OF_TIME: &str =
    "A certificate that no polynomial of the initial sizes bounds the time of the program.";

pub fn certificate(program: &Program, explosion: &Explosion) -> Certificate {
    let (title, theorem, statement, claim, rule) = match explosion.attribute() {
        None => {
            (OF_TIME, "no_polynomial_time", text(OUTRUNS), "superpolynomial_time", "time_explodes")
        }
        Some(_) => (
            refutation::TITLE,
            refutation::THEOREM,
            refutation::statement(),
            "superpolynomial",
            "size_explodes",
        ),
    };
    let mut certificate = Certificate::new(program, title);
    certificate.summarise(format!(
        "The witness is the input  {}",
        Runaway::Explosion(explosion).words(program)
    ));
    certificate.heading("The witness");
    let soundness = match explosion {
        Explosion::Paced(found) => {
            format!("Explosion.{rule} program {}", paces(&mut certificate, program, found))
        }
        Explosion::Metered(found) => {
            let (section, name) = least::ledger(&mut certificate, program, found);
            certificate.data(text(format!("End {section}.")));
            format!("LowerBounds.time_is_exponential program {name}")
        }
    };
    let lemma = certificate.names.fresh("explosion_holds");
    certificate.data(checked(&lemma, text(format!("Statements.{claim} program")), &soundness));
    certificate.heading("The theorems");
    certificate.theorem(theorem, statement, text(lemma));
    certificate
}

/// Defines the `explosion`, and yields its name.
fn paces(certificate: &mut Certificate, program: &Program, found: &Paced) -> String {
    let (paces, system) = (&found.paces, &found.proof.system);
    let section = open(certificate, &["Families", "Explosion"]);
    certificate.remark("The inputs, the locations that their runs pass, and at each a height that the rounds multiply.");
    let followed = Followed { program, script: &Script::new(&found.proof, &[]), from: START };
    let (course, proofs) = (followed.course(certificate), followed.demands(certificate, 0));
    let terms = followed.terms(&certificate.names);
    let pace = |location: LocationId| {
        let own = &paces.locations[location];
        let turns = paces.falling.iter().filter(|(edge, _)| system.edges[**edge].from == location);
        let turns =
            list(turns.map(|(edge, rank)| {
                text(format!("({rank}%nat, {})", paces.growing.contains(edge)))
            }));
        let ranks = list(own.ranks.iter().map(|rank| terms.form(rank)));
        let [height, to_come] = [&own.height, &own.to_come].map(|it| terms.form(it));
        apply("Pace", [height, to_come, text(own.drains.to_string()), ranks, turns])
    };
    let fields = [
        terms.witness(&found.witness, &found.slots),
        course,
        text(magnitude(&found.slack)),
        list(
            paces.grown.iter().map(|&(x, measure)| terms.of_input(x, text(terms.measure(measure)))),
        ),
        text(paces.locations.iter().map(|pace| pace.ranks.len()).max().unwrap_or(0).to_string()),
        list(paces.locations.indices().map(pace).zip(1..).map(numbered)),
        proofs,
    ];
    let name = certificate.names.fresh("the_explosion");
    certificate
        .data(definition(&name, apply("Explosion", fields)).append(format!(" End {section}.")));
    name
}
