//! The certificate that some run never ends.

use super::Certificate;
use super::flow::{VOCABULARY, course, numbered, open};
use super::layout::{apply, checked, definition, list, proved, text};
use super::values;
use crate::analysis::flow::{Endless, Script};
use crate::language::program::Program;

/// `superpolynomial_time program`, spelled out.
pub const OUTRUNS: &str = "forall q, exists input st', legal program input /\\ reaches program input st' /\\ at_sizes q input < time st'";

pub fn certificate(program: &Program, endless: &Endless) -> Certificate {
    let mut certificate = Certificate::new(
        program,
        "A certificate that some run of the program never ends, so that its time has no bound.",
    );
    if let Some(words) = endless.start.words(program, 200).filter(|words| !words.is_empty()) {
        certificate.summarise(format!("The witness is the input  {words}"));
    }
    certificate.heading("The recurrent set");
    let section = open(&mut certificate, &[&VOCABULARY[..], &["Pursuit", "Endless"]].concat());
    let names = &certificate.names;
    let start = [
        values::input(names, program, &endless.start.inputs),
        values::choices(&endless.choices),
        text(endless.steps.to_string()),
        list(endless.slots.iter().map(|slot| values::value(names, slot)).zip(1..).map(numbered)),
    ];
    certificate.remark("The input, the steps to the first of some locations, and why no path from those fails or leaves.");
    let rest =
        [course(&mut certificate, program, &Script::new(&endless.proof, &[]), Endless::HEAD)];
    let name = certificate.names.fresh("the_recurrent_set");
    certificate.data(
        definition(&name, apply("RecurrentSet", start.into_iter().chain(rest)))
            .append(format!(" End {section}.")),
    );

    let lemma = certificate.names.fresh("set_is_recurrent");
    let soundness = format!("Endless.recurrent_set_sound program {name}");
    certificate.data(checked(&lemma, text("Statements.endless program"), &soundness));

    certificate.heading("The theorems");
    certificate.loads("Termination");
    let statement =
        text("exists input, legal program input /\\ goes_on program (start program input)");
    certificate.theorem("runs_forever", statement, text(lemma));
    certificate.theorem(
        "no_polynomial_time",
        text(OUTRUNS),
        text("Termination.endless_time runs_forever"),
    );
    let name = certificate.names.fresh("does_not_terminate");
    certificate.remark("So there can be no certificate with the theorem terminates.");
    let statement = text("~ forall input, ends program (start program input)");
    certificate.push(proved(
        "Corollary",
        &name,
        statement,
        text("Termination.endless_excludes_ending runs_forever"),
    ));
    certificate
}
