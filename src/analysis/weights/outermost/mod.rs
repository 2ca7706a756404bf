//! One weight for a whole outermost loop of `main`, as the paper has it and as `@weight` gives it.

mod chosen;
mod interpretation;
mod weight;

pub use interpretation::{Interpretation, Update, called, outermost, receiver, targets, updated};
pub use weight::{Absorption, Outermost, TIME, Weighed, Weight, place, slot};

use crate::language::diagnostic::Diagnostic;
use crate::language::program::{Annotation, Command, CommandKind, Program};

/// The `@weight` that stands before a command.
pub fn chosen_weight(command: &Command) -> Option<&Annotation> {
    match &command.kind {
        CommandKind::Loop { weight, .. } | CommandKind::While { weight, .. } => weight.as_ref(),
        _ => None,
    }
}

/// Checks the `@weight` of `command`, the outermost loop with this index.
/// [`Weighed::bound`] then bounds every attribute after it.
pub fn command_bound<'a>(
    program: &'a Program,
    theta: &Interpretation,
    index: usize,
    command: &'a Command,
) -> Result<Weighed<'a>, Vec<Diagnostic>> {
    if let Some(reason) = lacks_theta(program, theta, command) {
        return Err(vec![reason]);
    }
    let chosen = chosen_weight(command).expect("the loop has a chosen weight");
    chosen::check(Outermost::new(program, theta, index, command), chosen)
}

/// The complaint about a call in `command` that could reach a method without a theta.
pub fn lacks_theta(
    program: &Program,
    theta: &Interpretation,
    command: &Command,
) -> Option<Diagnostic> {
    let (call, method) = theta.first_uninterpreted(command)?;
    let name = program.method_name(method);
    let title = format!("the paper's criterion needs a sup-interpretation of `{name}`");
    let reason =
        Diagnostic::error(title).label(call.span, format!("this call could reach `{name}`"));
    Some(reason.label(program.method(method).span, "no polynomial is known to bound this method"))
}
