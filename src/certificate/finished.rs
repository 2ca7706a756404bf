//! The theorem that some run finishes, proved by Coq's own interpreter.

use super::Certificate;
use super::layout::{Doc, apply, definition, list, parens, text};
use super::names::Names;
use crate::program::{CommandKind, Expr, Program, VarId};
use crate::run::{Limits, Value, run};

pub const THEOREM: &str = "some_run_finishes";

/// Coq's interpreters recurse up to 2 to this power deep.
pub(super) const DEPTH: &str = "40%nat";

/// The most steps, and the largest size, of a short run.
const SHORT: u64 = 1000;

/// Proves [`THEOREM`] by a run on `input`, such as [`crate::run::find_finished`] gives.
pub fn section(certificate: &mut Certificate, program: &Program, input: &[Value]) {
    certificate.uses("Interpreter");
    certificate.uses("Direct");
    certificate.heading("The theorems are not empty");
    let name = certificate.names.fresh("finishing_input");
    certificate
        .remark("The program finishes on this input. An attribute that is not listed is Eps.");
    let entries = store(&certificate.names, program, input);
    certificate.push(definition(format!("{name} : list (var * Run.compact)"), entries));
    let runner = if is_short(program, input) { "finishes_directly" } else { "Run.finishes_on" };
    let check = format!("(@eq_refl bool true <: {runner} program {DEPTH} {name} = true)");
    let proof = apply(format!("{runner}_sound"), ["program", DEPTH, &name, &check].map(text));
    certificate.theorem(THEOREM, text("can_finish program"), proof);
}

/// Whether the run suits `Direct.v`, which Coq compiles much sooner than the full interpreter.
fn is_short(program: &Program, input: &[Value]) -> bool {
    fn is_small(expression: &Expr) -> bool {
        match expression {
            Expr::Unary(count) => *count <= SHORT.into(),
            Expr::New(_, fields) => fields.iter().all(is_small),
            Expr::Var(_) | Expr::Binary(_) => true,
        }
    }
    let mut small = program.methods.iter().all(|method| is_small(&method.returns));
    let bodies = program.methods.iter().map(|method| &method.body).chain([&program.main]);
    for outermost in bodies.flat_map(|body| &body.commands) {
        outermost.walk(&mut |command| {
            small &= match &command.kind {
                CommandKind::Assign(_, value) => is_small(value),
                CommandKind::Call(call) => call.arguments.iter().all(is_small),
                CommandKind::If { guard, .. } | CommandKind::While { guard, .. } => is_small(guard),
                CommandKind::Loop { .. } => true,
            }
        });
    }
    let limits = Limits::steps(SHORT).with_peak();
    small && run(program, input.to_vec(), limits).is_ok_and(|end| end.peak <= Some(SHORT.into()))
}

/// The attributes of `main` that are not `Eps`, as a `list (var * Run.compact)`.
pub fn store(names: &Names, program: &Program, values: &[Value]) -> Doc {
    let given = values.iter().zip(0..).filter(|(value, _)| **value != Value::EPS);
    list(given.map(|(value, x)| {
        let attribute = names.variable(&program.main, VarId(x));
        parens(text(format!("{attribute}, ")).append(compact(names, value)))
    }))
}

/// A small value as a `Run.compact`.
pub fn compact(names: &Names, value: &Value) -> Doc {
    if let Some(count) = value.as_unary() {
        return text(format!("Run.Count {count}"));
    }
    let mut fields = Vec::new();
    value.push_fields(&mut fields);
    let fields = list(fields.iter().map(|field| compact(names, field)));
    apply("Run.Tree", [text(names.class(value.class())), fields])
}
