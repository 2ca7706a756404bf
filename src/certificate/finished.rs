//! The theorem that some run finishes, proved by Coq's own interpreter.

use super::Certificate;
use super::layout::COMPUTED;
use super::layout::{Doc, apply, list, parens, text};
use super::names::Names;
use super::values;
use crate::language::program::{Program, VarId};
use crate::language::run::{Start, Value};

pub const THEOREM: &str = "some_run_finishes";

/// Proves [`THEOREM`] by this run.
pub fn by_run(certificate: &mut Certificate, program: &Program, start: &Start) {
    certificate.loads("Execute");
    certificate.remark("The theorems are not empty. An input that is not listed is 0.");
    let arguments = [
        text("program"),
        values::input(&certificate.names, program, &start.inputs),
        values::choices(&start.choices),
        text(COMPUTED),
    ];
    certificate.theorem(
        THEOREM,
        text("can_finish program"),
        apply("Execute.finishes_on_sound", arguments),
    );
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
