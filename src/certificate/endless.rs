//! The certificate that some run never ends.

use num_bigint::BigInt;

use super::Certificate;
use super::flow::runs::{Followed, numbered, open};
use super::layout::{apply, by_script, checked, definition, list, proved, text};
use super::values;
use crate::analysis::flow::{Endless, Recurrence, RecurrentSet, Script};
use crate::language::program::Program;
use crate::language::run::Value;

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
    let inputs = &endless.start.inputs;
    let lemma = match &endless.recurrence {
        Recurrence::Set(set) => by_set(&mut certificate, program, inputs, set),
        Recurrence::Cycle { choices, lead, period } => {
            by_cycle(&mut certificate, program, (inputs, choices), [*lead, *period])
        }
    };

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

/// Adds a lemma of `endless`, and yields its name.
fn by_set(
    certificate: &mut Certificate,
    program: &Program,
    inputs: &[Value],
    set: &RecurrentSet,
) -> String {
    certificate.heading("The recurrent set");
    let section = open(certificate, &["Endless"]);
    let (names, stations) = (&certificate.names, &set.proof.stations);
    let followed =
        Followed { program, script: &Script::new(&set.proof, &[]), from: RecurrentSet::HEAD };
    let start = [
        values::input(names, program, inputs),
        values::choices(&set.choices),
        text(set.steps.to_string()),
        list(set.slots.iter().map(|slot| values::value(names, slot)).zip(1..).map(numbered)),
        followed.locations(|it| stations[it].is_afresh),
        text((stations[RecurrentSet::HEAD].layout.frames.len() - 1).to_string()),
    ];
    certificate.remark("The input, the steps to the first of some locations, and why no path from those fails or leaves.");
    let data = apply("RecurrentSet", start.into_iter().chain([followed.course(certificate)]));
    let [name, lemma] =
        ["the_recurrent_set", "set_is_recurrent"].map(|it| certificate.names.fresh(it));
    certificate.data(definition(&name, data).append(format!(" End {section}.")));
    let soundness = format!("Endless.recurrent_set_sound program {name}");
    certificate.data(checked(&lemma, text("Statements.endless program"), &soundness));
    lemma
}

/// The same for a state that comes back.
fn by_cycle(
    certificate: &mut Certificate,
    program: &Program,
    (inputs, choices): (&[Value], &[BigInt]),
    [lead, period]: [u64; 2],
) -> String {
    certificate.heading("The cycle");
    certificate.loads("Cycles");
    certificate.remark(&format!("The state after {lead} steps comes back {period} steps later."));
    let run = [
        values::input(&certificate.names, program, inputs),
        values::choices(choices),
        text(format!("{lead} {}", period - 1)),
    ];
    let script =
        apply("apply (Cycles.cycle_sound program", run).append("). vm_compute. reflexivity.");
    let lemma = certificate.names.fresh("state_comes_back");
    certificate.data(by_script(
        &format!("Lemma {lemma}"),
        text("Statements.endless program"),
        script,
    ));
    lemma
}
