//! The criterion of Marion and Péchoux, repaired: one weight for each outermost loop of `main`.
//!
//! `docs/paper.md` explains it, and `coq/Paper/PaperCriterion.v` defines it.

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

/// Applies the criterion. `chosen` has the loops whose `@weight` holds.
pub fn apply<'a>(
    program: &'a Program,
    theta: &Interpretation,
    chosen: &[Weighed<'a>],
) -> (Answer, Option<Proof<'a>>) {
    let (commands, mut loops) = (outermost(&program.main.commands), vec![]);
    let lacking = program.main.commands.iter().find_map(|c| lacks_theta(program, theta, c));
    let mut reasons = Vec::from_iter(lacking);
    for (index, &command) in commands.iter().enumerate() {
        if chosen_weight(command).is_some() {
            loops.extend(chosen.iter().find(|weighed| weighed.outermost.index == index).cloned());
        } else if theta.first_uninterpreted(command).is_none() {
            match search::find(Outermost::new(program, theta, index, command)) {
                Ok(weighed) => loops.push(weighed),
                Err(reason) => reasons.push(reason),
            }
        }
    }
    if reasons.is_empty() && loops.len() == commands.len() {
        let (bounds, simplifications) = construction::construct(program, theta, &loops);
        return (Answer { bounds, ..Answer::default() }, Some(Proof { loops, simplifications }));
    }
    let all: Vec<VarId> = (0..program.main.attributes as u32).map(VarId).collect();
    let bounds = Bounds { attributes: vec![None; all.len()], ..Bounds::default() };
    let obstacles = reasons.into_iter().map(|reason| Obstacle { attributes: all.clone(), reason });
    (Answer { bounds, obstacles: obstacles.collect(), failures: vec![] }, None)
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
