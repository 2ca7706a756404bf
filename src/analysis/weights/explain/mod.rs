//! From the failures of inference to diagnostics. Only a refutation shows that something does grow,
//! so a reason says what the search could not show.

mod flows;

use self::flows::{Vars, flows_of, spread, underline};
use crate::analysis::answer::{Answer, Bounds, Obstacle};
use crate::analysis::claims;
use crate::analysis::weights::infer::{Doubt, Failure, Gaps, Growth, Trouble};
use crate::analysis::weights::proof::Proof;
use crate::language::diagnostic::{Diagnostic, listed};
use crate::language::program::{ClassId, CommandKind, MethodId, Program, VarId};
use crate::language::span::Span;

/// The reasons, each with the attributes that it leaves without a bound.
pub fn obstacles(proof: &Proof, gaps: &Gaps) -> Vec<Obstacle> {
    let mut groups: Vec<(&Failure, Vec<VarId>)> = vec![];
    for (x, failure) in (0..).map(VarId).zip(&gaps.attributes) {
        let Some(failure) = failure else { continue };
        match groups.iter_mut().find(|group| group.0 == failure) {
            Some(group) => group.1.push(x),
            None => groups.push((failure, vec![x])),
        }
    }
    let obstacle = |(failure, attributes): (&Failure, Vec<VarId>)| {
        let variable = |x: &VarId| proof.program.main.variable(*x);
        let names: Vec<String> = attributes.iter().map(|x| variable(x).name.clone()).collect();
        let mut reason = reason(proof, &format!("no bound for {}", listed(&names)), failure);
        if reason.labels.is_empty() {
            reason = reason.label(variable(&attributes[0]).span, "declared here");
        }
        Obstacle { attributes, reason }
    };
    groups.into_iter().map(obstacle).collect()
}

pub fn reason(proof: &Proof, headline: &str, failure: &Failure) -> Diagnostic {
    let reason = Diagnostic::error(format!("{headline}: {}", cause(failure)));
    match failure {
        Failure::NoWeight(trouble) => in_loop(proof, trouble, reason),
        _ => {
            reason.note("the program may have a bound all the same; docs/limits.md has the limits")
        }
    }
}

fn cause(failure: &Failure) -> String {
    let Trouble { names, growth, .. } = match failure {
        Failure::NoWeight(trouble) => &**trouble,
        Failure::TooLarge => return "the polynomial grows past what the search handles".into(),
        Failure::OutOfBudget => return "the search has used up its budget".into(),
        Failure::Circular => return "the search needs this very bound in order to find it".into(),
        Failure::Unproved => return "could not prove a comparison that the bound needs".into(),
        Failure::Unconstrained => return "found nothing that speaks of its size".into(),
    };
    let subject = listed(names);
    match growth {
        Growth::Added => format!("could not show that a round adds only a polynomial to {subject}"),
        Growth::Multiplied => format!("could not show that a round does not multiply {subject}"),
        Growth::Unpaid => {
            format!("found nothing that shrinks in a `while` whose rounds may add to {subject}")
        }
    }
}

/// Points at the loop, and at the commands that feed on themselves in it.
fn in_loop(proof: &Proof, trouble: &Trouble, reason: Diagnostic) -> Diagnostic {
    let Proof { program, transitions, .. } = proof;
    let rounds = &transitions.loops[&trouble.header];
    let body = rounds.method.map_or(&program.main, |id| &program.method(id).body);
    let parts = match &rounds.command.kind {
        CommandKind::While { test, body, .. } => vec![test, body],
        CommandKind::Loop { body, .. } => vec![body],
        _ => unreachable!("only loops have rounds"),
    };
    let (mut flows, mut labels) = (vec![], vec![]);
    parts.into_iter().for_each(|part| flows_of(transitions, body, part, &[], &mut flows));
    let culprits: Vars = trouble.variables.iter().copied().collect();
    let sinks = Some(spread(&flows, culprits.clone(), true));
    let through = underline((program, transitions), body, &flows, culprits, sinks, &mut labels);
    let mut reason = reason.label(rounds.command.span, "in this loop");
    reason.title.extend(through);
    reason.labels.extend(labels);
    match trouble.growth {
        Growth::Unpaid => reason.note(
            "a `while` may build only as it takes a list or a numeral apart; `loop N` runs at most N times",
        ),
        _ => reason,
    }
}

/// The message for a `@theta` without a proof, if it was tried.
pub fn theta(program: &Program, id: MethodId, doubt: &Doubt) -> Option<Diagnostic> {
    let doubt = match doubt {
        Doubt::NoBound(shape, failure) => format!("no bound for its {shape}: {}", cause(failure)),
        Doubt::Gap(shape, gap) => {
            format!("for its {shape}, the search's estimate leaves {gap} to show")
        }
        Doubt::Untried => return None,
    };
    Some(claims::theta::failure(program, id, program.method(id).theta.as_ref()?, doubt))
}

/// The message for digits whose chosen constants differ, if they do.
pub fn digits(program: &Program) -> Option<Diagnostic> {
    let chosen = [ClassId::ZERO, ClassId::ONE].into_iter().flat_map(|it| &program.class(it).alpha);
    let failure = Diagnostic::error("the digits `0` and `1` must have the same constant")
        .note("else a carry could make a sum larger than theta(add) = y + self allows");
    let failure = chosen.fold(failure, |failure, (_, span)| failure.label(*span, "chosen here"));
    (!program.digits_agree()).then_some(failure)
}

/// The answer for a program with a construct that the paper's language lacks.
pub fn beyond(program: &Program, (what, span): (String, Span)) -> Answer {
    let lacks = format!("`{what}` is no part of it");
    let reason = Diagnostic::error(format!(
        "the paper's criterion takes only the paper's language, which has no `{what}`"
    ))
    .label(span, "");
    let mut chosen: Vec<Span> =
        program.methods.iter().filter_map(|method| Some(method.theta.as_ref()?.span)).collect();
    chosen.extend(program.classes.iter().filter_map(|class| Some(class.alpha.as_ref()?.1)));
    chosen.extend(
        crate::analysis::weights::outermost::outermost(&program.main.commands)
            .into_iter()
            .filter_map(|command| {
                Some(crate::analysis::weights::outermost::chosen_weight(command)?.span)
            }),
    );
    let unusable = |at: Span| {
        let error =
            Diagnostic::error("a chosen theta or weight needs a program in the paper's language")
                .label(at, "")
                .label(span, &lacks);
        error.note(
            "remove the annotation: bounds are found without it, and `@bound` still checks a claim",
        )
    };
    Answer {
        bounds: Bounds { attributes: vec![None; program.main.attributes], ..Bounds::default() },
        obstacles: vec![Obstacle {
            attributes: (0..program.main.attributes as u32).map(VarId).collect(),
            reason,
        }],
        failures: chosen.into_iter().map(unusable).collect(),
    }
}
