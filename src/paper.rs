//! The whole answer under the paper's criterion.

use crate::analysis::{self, Analysis};
use crate::answer::Answer;
use crate::brotherly::{Interpretation, Proof, apply};
use crate::claims;
use crate::program::{Program, VarId};

pub struct Brotherly<'p> {
    pub answer: Answer,
    /// There is one if the program is brotherly.
    pub proof: Option<Proof<'p>>,
    pub theta: Interpretation,
    /// The default criterion's search, which finds the thetas and checks the chosen ones.
    pub sharp: Analysis<'p>,
}

/// Applies the criterion, and checks the annotations, of the claims those about `only`.
pub fn analyse<'p>(program: &'p Program, only: &[VarId]) -> Brotherly<'p> {
    let sharp = analysis::analyse(program);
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
