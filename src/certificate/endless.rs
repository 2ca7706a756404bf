//! The certificate that some run never ends.

use super::Certificate;
use super::flow::terms::Terms;
use super::flow::{VOCABULARY, in_parts, open};
use super::layout::{Doc, apply, definition, list, parens, proved, text};
use super::sizes::COMPUTED;
use super::values;
use crate::flow::{Endless, Form, Script};
use crate::linear::Int;
use crate::program::Program;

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
    certificate.heading("The trap");
    let section = open(&mut certificate, &[&VOCABULARY[..], &["Endless"]].concat());
    let (script, names) = (Script::new(&endless.dossier, &[]), &certificate.names);
    let terms = Terms { program, names, script: &script, first: 1 };
    let numbered = |(item, number): (Doc, usize)| parens(text(format!("{number}, ")).append(item));
    let slots =
        list(endless.slots.iter().map(|slot| values::value(names, slot)).zip(1..).map(numbered));
    let policy = |choices: &[(u32, Int)]| {
        list(choices.iter().map(|(time, value)| {
            numbered((terms.form(&Form::constant(value.clone())), *time as usize))
        }))
    };
    let policies = list(
        endless
            .policies
            .iter()
            .zip(0..)
            .filter(|it| !it.0.is_empty())
            .map(|(choices, node)| numbered((policy(choices), node))),
    );
    let start = [
        values::input(names, program, &endless.start.inputs),
        values::choices(&endless.choices),
        text(endless.steps.to_string()),
    ];
    let (nodes, proofs) = (
        (1..endless.policies.len()).map(|node| terms.node(node)).collect(),
        terms.proofs(&script.chart_steps(1..), |_| None),
    );

    certificate.remark("The input, the steps to the first of some nodes, and why no path from those fails or leaves.");
    certificate.push(text("Local Open Scope positive_scope."));
    let nodes = in_parts(&mut certificate, ("some_nodes", "list node"), nodes);
    let rest = [
        slots,
        text(endless.dossier.longest.to_string()),
        nodes,
        policies,
        in_parts(&mut certificate, ("some_proofs", "proofs"), proofs),
    ];
    let name = certificate.names.fresh("the_trap");
    certificate.push(
        definition(&name, apply("Trap", start.into_iter().chain(rest)))
            .append(Doc::hardline())
            .append(format!("End {section}.")),
    );

    certificate.heading("The theorems");
    certificate.loads("Termination");
    let statement =
        text("exists input, legal program input /\\ goes_on program (start program input)");
    certificate.theorem(
        "runs_forever",
        statement,
        text(format!("Endless.trap_sound program {name} {COMPUTED}")),
    );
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
