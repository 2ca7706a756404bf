//! The search for weights, which takes the paper's language: its stages, one after another.

mod budget;
mod explain;
mod facts;
mod infer;
pub(crate) mod outermost;
pub(crate) mod proof;
mod symbolic;
pub(crate) mod transition;

use std::sync::LazyLock;

use self::infer::{Doubt, Rejected, infer};
use self::outermost::{chosen_weight, outermost};
use crate::analysis::answer::Answer;
use crate::language::diagnostic::Diagnostic;

use self::proof::Proof;
use self::symbolic::{Assumed, execute};
use crate::language::program::{MethodId, Program, Usage, from_text};

/// How often the thetas that rest on a rejected one get another try.
const RETRIES: usize = 8;

/// What the search found, and its proof.
pub struct Analysis<'p> {
    pub answer: Answer,
    pub(crate) proof: Proof<'p>,
    /// Why there is no peak bound, if there is none.
    pub(crate) peak_obstacle: Option<Diagnostic>,
}

/// Looks for a bound of each attribute, and checks each `@theta` and `@weight`.
///
/// It assumes them all at first, and starts again without those that have no proof.
/// It bounds nothing in a program that is beyond the paper's language.
pub fn analyse(program: &Program) -> Analysis<'_> {
    if let Some(beyond) = program.beyond_classic() {
        static EMPTY: LazyLock<Program> =
            LazyLock::new(|| from_text("Class main {}").expect("it is well formed"));
        return Analysis { answer: explain::beyond(program, beyond), ..analyse(&EMPTY) };
    }
    let (usage, mut failures) = (Usage::of(program), Vec::from_iter(explain::digits(program)));
    let methods = (0..).map(MethodId).zip(&program.methods);
    let mut assumed = Assumed {
        thetas: methods.filter(|(_, method)| method.theta.is_some()).map(|(id, _)| id).collect(),
        weights: outermost(&program.main.commands),
    };
    assumed.weights.retain(|command| chosen_weight(command).is_some());
    let mut tries = 0;
    let (proof, gaps) = loop {
        let rejected = match infer(execute(program, &usage, &assumed), &usage, &assumed) {
            Ok(found) => break found,
            Err(rejected) => rejected,
        };
        tries += 1;
        for annotation in rejected {
            match annotation {
                Rejected::Theta(_, Doubt::Untried) if tries < RETRIES => {}
                Rejected::Theta(id, doubt) => {
                    assumed.thetas.remove(&id);
                    // Each message costs a search for a call that exceeds the theta.
                    if failures.len() < crate::language::limits::ERRORS {
                        failures.extend(explain::theta(program, id, &doubt));
                    }
                }
                Rejected::Weight(command, reasons) => {
                    assumed.weights.retain(|&other| !std::ptr::eq(other, command));
                    failures.extend(reasons);
                }
            }
        }
    };
    let (bounds, obstacles) = (proof.bounds(), explain::obstacles(&proof, &gaps));
    let peak_obstacle = gaps.peak.map(|failure| explain::reason(&proof, "no peak bound", &failure));
    Analysis { answer: Answer { bounds, obstacles, failures }, proof, peak_obstacle }
}
