//! The criterion of Marion and Péchoux, repaired: one weight for each outermost loop of `main`.
//!
//! `docs/paper.md` explains it, and `coq/PaperCriterion.v` defines it.

mod chosen;
mod construction;
mod interpretation;
mod search;
mod weight;

pub use construction::Simplification;
pub use interpretation::{Interpretation, Update, outermost, receiver};
pub use weight::{Absorption, Outermost, TIME, Weighed, place, slot};

use crate::answer::{Answer, Bounds, Obstacle};
use crate::diagnostic::Diagnostic;
use crate::program::{Annotation, Command, CommandKind, Program, VarId};

/// Why a program is brotherly, and how the theorem's polynomial was made short.
#[derive(Clone, Debug)]
pub struct Proof<'a> {
    pub loops: Vec<Weighed<'a>>,
    pub simplifications: Vec<Simplification>,
}

/// Applies the criterion with these thetas. There is a proof if the answer has bounds.
pub fn apply<'a>(program: &'a Program, theta: &Interpretation) -> (Answer, Option<Proof<'a>>) {
    let commands = &program.main.commands;
    let mut reasons = Vec::from_iter(commands.iter().find_map(|c| lacks_theta(program, theta, c)));
    let (mut loops, mut failures) = (vec![], vec![]);
    for (index, command) in outermost(commands).into_iter().enumerate() {
        if chosen_weight(command).is_some() {
            match command_bound(program, theta, index, command) {
                Ok(weighed) => loops.push(weighed),
                Err(more) => failures.extend(more),
            }
        } else if theta.first_uninterpreted(command).is_none() {
            match search::find(Outermost::new(program, theta, index, command)) {
                Ok(weighed) => loops.push(weighed),
                Err(reason) => reasons.push(reason),
            }
        }
    }
    if reasons.is_empty() && failures.is_empty() {
        let (bounds, simplifications) = construction::construct(program, theta, &loops);
        return (Answer { bounds, ..Answer::default() }, Some(Proof { loops, simplifications }));
    }
    failures.retain(|failure| !reasons.contains(failure));
    let all: Vec<VarId> = (0..program.main.attributes as u32).map(VarId).collect();
    let bounds = Bounds { attributes: vec![None; all.len()], ..Bounds::default() };
    let obstacles = reasons.into_iter().map(|reason| Obstacle { attributes: all.clone(), reason });
    (Answer { bounds, obstacles: obstacles.collect(), failures }, None)
}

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

fn lacks_theta(program: &Program, theta: &Interpretation, command: &Command) -> Option<Diagnostic> {
    let (call, method) = theta.first_uninterpreted(command)?;
    let name = program.method_name(method);
    let title = format!("the paper's criterion needs a sup-interpretation of `{name}`");
    let reason =
        Diagnostic::error(title).label(call.span, format!("this call could reach `{name}`"));
    Some(reason.label(program.method(method).span, "no polynomial is known to bound this method"))
}
