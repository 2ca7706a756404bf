//! The theorem that some run finishes, proved by Coq's own interpreter.

use super::Certificate;
use super::layout::{Doc, apply, definition, list, parens, text};
use super::names::Names;
use crate::program::{Program, VarId};
use crate::run::Value;

pub const THEOREM: &str = "some_run_finishes";

/// Coq's interpreter and the check of a refutation recurse up to 2 to this power deep.
pub(super) const DEPTH: &str = "40%nat";

/// Proves [`THEOREM`] by a run on `input`, such as [`crate::run::find_finished`] gives.
pub fn section(certificate: &mut Certificate, program: &Program, input: &[Value]) {
    certificate.uses("Interpreter");
    certificate.heading("The theorems are not empty");
    let name = certificate.names.fresh("finishing_input");
    certificate
        .remark("The program finishes on this input. An attribute that is not listed is Eps.");
    let entries = store(&certificate.names, program, input);
    certificate.push(definition(format!("{name} : list (var * Compact.compact)"), entries));
    let check = format!("(@eq_refl bool true <: finishes_on program {DEPTH} {name} = true)");
    let proof = apply("finishes_on_sound", ["program", DEPTH, &name, &check].map(text));
    certificate.theorem(THEOREM, text("can_finish program"), proof);
}

/// The attributes of `main` that are not `Eps`, as a `list (var * Compact.compact)`.
pub fn store(names: &Names, program: &Program, values: &[Value]) -> Doc {
    let given = values.iter().zip(0..).filter(|(value, _)| **value != Value::EPS);
    list(given.map(|(value, x)| {
        let attribute = names.variable(&program.main, VarId(x));
        parens(text(format!("{attribute}, ")).append(compact(names, value)))
    }))
}

/// A small value as a `Compact.compact`.
pub fn compact(names: &Names, value: &Value) -> Doc {
    if let Some(count) = value.as_unary() {
        return text(format!("Compact.Count {count}"));
    }
    let mut fields = Vec::new();
    value.push_fields(&mut fields);
    let fields = list(fields.iter().map(|field| compact(names, field)));
    apply("Compact.Tree", [text(names.class(value.class())), fields])
}
