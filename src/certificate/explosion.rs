//! The certificate that some runs exceed every polynomial, in a size or in time.

use super::endless::OUTRUNS;
use super::flow::runs::{Followed, numbered, open};
use super::flow::terms::magnitude;
use super::layout::{Doc, apply, checked, definition, list, proved, text};
use super::{Certificate, least};
use crate::analysis::flow::{Explosion, LocationId, Paced, START, Script};
use crate::language::program::Program;

const OF_TIME: &str =
    "A certificate that no polynomial of the initial sizes bounds the time of the program.";

const OF_SIZES: &str = "A certificate that no polynomial bounds the program: for every polynomial of the\n\
    initial sizes, some run finishes with an attribute above it.";

/// `superpolynomial program`, spelled out.
const OUTGROWS: &str = "\
forall q : polynomial, exists (input final : store) (x : var),
  (forall y, well_formed program (input y)) /\\ finishes program input final /\\
  In x (attributes program) /\\ at_sizes q input < size (final x)";

pub fn certificate(program: &Program, explosion: &Explosion) -> Certificate {
    let is_of_time = explosion.attribute().is_none();
    let mut certificate = Certificate::new(program, if is_of_time { OF_TIME } else { OF_SIZES });
    certificate.summarise(format!("The witness is the input  {}", explosion.words(program)));
    certificate.heading("The witness");
    let soundness = match explosion {
        Explosion::Paced(found) if !is_of_time => return of_sizes(certificate, program, found),
        Explosion::Paced(found) => {
            format!(
                "Explosion.time_explodes program {}",
                paces(&mut certificate, program, found)[0]
            )
        }
        Explosion::Metered(found) => {
            let (section, name) = least::ledger(&mut certificate, program, found);
            certificate.data(text(format!("End {section}.")));
            format!("LowerBounds.time_is_exponential program {name}")
        }
    };
    let lemma = certificate.names.fresh("explosion_holds");
    certificate.data(checked(&lemma, text("Statements.superpolynomial_time program"), &soundness));
    certificate.heading("The theorems");
    certificate.theorem("no_polynomial_time", text(OUTRUNS), text(lemma));
    certificate
}

fn of_sizes(mut certificate: Certificate, program: &Program, found: &Paced) -> Certificate {
    let [data, witness] = paces(&mut certificate, program, found);
    let [lemma, explodes, corollary] = ["explosion_holds", "witness_explodes", "not_bounded"]
        .map(|it| certificate.names.fresh(it));
    let both = format!("Explosion.doubles program {data} /\\ Statements.superpolynomial program");
    certificate.data(checked(
        &lemma,
        text(both),
        &format!("Explosion.size_explodes program {data}"),
    ));
    certificate.heading("The theorems");
    let (slack, least) = (magnitude(&found.slack), found.witness.least);
    let sum = found.paces.grown.iter().rfold("1".to_owned(), |others, &(x, _)| {
        format!("(size (final {}) + {others})", certificate.names.variable(&program.main, x))
    });
    let growth = format!(
        "forall i : N, exists final : store,\n  \
         finishes program (Families.input_at {witness} (fun _ => {slack} * {slack} * (i + 1))) final /\\\n  \
         2 ^ i <= {slack} * {sum}"
    );
    certificate.remark(&format!("The function says how far n is above {least}."));
    certificate.theorem(&explodes, lines(&growth), text(format!("proj1 {lemma}")));
    certificate.theorem("no_polynomial_bound", lines(OUTGROWS), text(format!("proj2 {lemma}")));
    certificate.remark("So there can be no certificate of a bound.");
    let statement = text("forall q, ~ bounded program (attributes program) q");
    let proof = text("Explosion.no_bound program no_polynomial_bound");
    certificate.push(proved("Corollary", &corollary, statement, proof));
    certificate
}

fn lines(statement: &str) -> Doc {
    Doc::intersperse(statement.lines().map(text), Doc::hardline())
}

/// Defines the `explosion` and its `witness`, and yields their names.
fn paces(certificate: &mut Certificate, program: &Program, found: &Paced) -> [String; 2] {
    let (paces, system) = (&found.paces, &found.proof.system);
    let section = open(certificate, &["Families", "Explosion"]);
    certificate.remark("The inputs, the locations that their runs pass, and at each a height that the rounds multiply.");
    let followed = Followed { program, script: &Script::new(&found.proof, &[]), from: START };
    let (course, proofs) = (followed.course(certificate), followed.demands(certificate, 0));
    let [name, witness] = ["the_explosion", "witness"].map(|it| certificate.names.fresh(it));
    let inputs = followed.terms(&certificate.names).witness(&found.witness, &found.slots);
    certificate.data(definition(&witness, inputs));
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
        text(&witness),
        course,
        text(magnitude(&found.slack)),
        list(
            paces.grown.iter().map(|&(x, measure)| terms.of_input(x, text(terms.measure(measure)))),
        ),
        text(paces.locations.iter().map(|pace| pace.ranks.len()).max().unwrap_or(0).to_string()),
        list(paces.locations.indices().map(pace).zip(1..).map(numbered)),
        proofs,
    ];

    certificate
        .data(definition(&name, apply("Explosion", fields)).append(format!(" End {section}.")));
    [name, witness]
}
