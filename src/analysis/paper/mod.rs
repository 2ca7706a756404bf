//! The criterion of Marion and Péchoux, repaired: one weight for each outermost loop of `main`.
//!
//! `docs/paper.md` explains it, and `coq/Paper/PaperCriterion.v` defines it.

mod construction;
mod search;

pub use self::construction::Simplification;
use crate::analysis::answer::{Answer, Bounds, Obstacle};
use crate::analysis::claims;
use crate::analysis::weights::outermost::{
    Interpretation, Outermost, Weighed, chosen_weight, lacks_theta, outermost,
};
use crate::analysis::weights::{self, Analysis};
use crate::language::program::{Program, VarId};

pub struct Brotherly<'p> {
    pub answer: Answer,
    /// There is one if the program is brotherly.
    pub proof: Option<Proof<'p>>,
    pub theta: Interpretation,
    /// The default criterion's search, which finds the thetas and checks the chosen ones.
    pub sharp: Analysis<'p>,
}

/// Why a program is brotherly, and how the theorem's polynomial was made short.
#[derive(Clone, Debug)]
pub struct Proof<'a> {
    pub loops: Vec<Weighed<'a>>,
    pub simplifications: Vec<Simplification>,
}

/// Applies the criterion. `chosen` has the loops whose `@weight` holds.
fn apply<'a>(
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

/// Applies the criterion, and checks the annotations, of the claims those about `only`.
pub fn analyse<'p>(program: &'p Program, only: &[VarId]) -> Brotherly<'p> {
    let sharp = weights::analyse(program);
    let theta = sharp.proof.interpretation();
    if program.beyond_classic().is_some() {
        let mut answer = sharp.answer.clone();
        answer.obstacles[0].reason.notes.push(
            "the default criterion takes the whole language: leave out `--criterion paper`"
                .to_owned(),
        );
        answer
            .failures
            .extend(program.attributes().is_empty().then(|| answer.obstacles[0].reason.clone()));
        return Brotherly { answer, proof: None, theta, sharp };
    }
    let (mut answer, proof) = apply(program, &theta, &sharp.proof.weighed);
    answer.failures.clone_from(&sharp.answer.failures);

    let bounded = only.iter().all(|x| sharp.answer.bounds.attributes[x.0 as usize].is_some());
    let advice = match bounded {
        true => "the default criterion bounds this program: leave out `--criterion paper`",
        false => "the default criterion finds no bound either",
    };
    answer.obstacles.retain(|obstacle| !answer.failures.contains(&obstacle.reason));
    for obstacle in &mut answer.obstacles {
        obstacle.reason.notes.push(advice.to_owned());
    }
    // The paper's one bound for a whole loop is loose, so a claim may need the sharp one.
    for claim in
        claims::about(program, only).filter(|&claim| !claims::follows(&answer.bounds, claim))
    {
        answer.failures.extend(claims::failure(program, &sharp.answer.bounds, claim));
    }
    Brotherly { answer, proof, theta, sharp }
}
