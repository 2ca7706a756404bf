//! The sharp criterion: from a program to bounds and their proof, or to the reason for none.
//!
//! [`walk`] executes each body on symbolic objects and leaves a [`plan`] with empty
//! summaries. Asking for a bound ([`ceiling`]) then fills in just the promises that it
//! needs: of methods and branches ([`promises`]), and of loops ([`weights`]).

mod blame;
mod calls;
mod caps;
mod ceiling;
pub(crate) mod chain;
mod chosen;
mod fold;
mod joint;
mod live;
mod meet;
mod peak;
mod phrase;
pub(crate) mod plan;
mod potential;
mod promises;
mod results;
mod rounds;
mod search;
mod shown;
pub(crate) mod symbols;
mod theta;
mod walk;
mod weights;

use num_bigint::BigUint;

pub(crate) use self::live::Live;
pub(crate) use self::results::Main;
pub(crate) use self::search::{Search, deep};
pub(crate) use self::theta::Theta;
use crate::answer::Answer;
use crate::diagnostic::Diagnostic;
use crate::paper::{self, Interpretation};
use crate::polynomial::Poly;
use crate::program::{ClassId, MethodId, Program, VarId};

/// What the search found, and all that a certificate of it needs.
pub struct Analysis<'p> {
    pub answer: Answer,
    pub(crate) search: Search<'p>,
    pub(crate) main: Main,
    thetas: Option<Vec<Option<Theta>>>,
}

/// The classes whose additive constant is not 1.
pub fn assignment(program: &Program) -> Vec<(ClassId, BigUint)> {
    program.constants()
}

/// Looks for a bound of each attribute, and checks each `@theta` and `@weight`.
pub fn analyse(program: &Program) -> Analysis<'_> {
    let mut search = Search::new(program);
    if !program.digits_agree() {
        let chosen =
            [ClassId::ZERO, ClassId::ONE].into_iter().flat_map(|digit| &program.class(digit).alpha);
        let failure = Diagnostic::error("the digits `0` and `1` must have the same constant")
            .note("else a carry could make a sum larger than theta(add) = y + self allows");
        search
            .failures
            .push(chosen.fold(failure, |failure, (_, span)| failure.label(*span, "chosen here")));
    }
    search.describe_add();
    (0..program.methods.len() as u32).for_each(|id| search.describe(MethodId(id)));
    let weights =
        paper::outermost(&program.main.commands).into_iter().flat_map(paper::chosen_weight);
    let thetas = (weights.count() > 0).then(|| search.interpret_all());
    if let Some(thetas) = &thetas {
        let failures;
        (search.weighed, failures) =
            chosen::check(program, &Interpretation::new(program, plain(thetas)));
        search.failures.extend(failures);
    }
    let main = search.describe_main();
    let failures = std::mem::take(&mut search.failures);
    let answer =
        Answer { bounds: search.bounds(&main), obstacles: search.obstacles(&main), failures };
    Analysis { answer, search, main, thetas }
}

fn plain(thetas: &[Option<Theta>]) -> Vec<Option<Poly>> {
    thetas.iter().map(|theta| Some(theta.as_ref()?.poly.clone())).collect()
}

impl Analysis<'_> {
    /// The sup-interpretation of each method that has one. Variable 0 is `self`, and the parameters follow.
    pub fn thetas(&mut self) -> Vec<Option<Poly>> {
        self.interpret();
        plain(self.interpretations())
    }

    /// Why there is no peak bound, if there is none.
    pub(crate) fn peak_obstacle(&self) -> Option<Diagnostic> {
        let mut reason = self.search.explain(self.main.peakless?);
        reason.title = format!("no peak bound: {}", reason.title);
        Some(reason)
    }

    fn interpret(&mut self) {
        self.thetas.get_or_insert_with(|| self.search.interpret_all());
    }

    /// The thetas that have been looked for so far, with the additive constants.
    pub(crate) fn interpretation(&self) -> Interpretation {
        Interpretation::new(self.search.program, plain(self.interpretations()))
    }

    pub(crate) fn interpretations(&self) -> &[Option<Theta>] {
        self.thetas.as_deref().unwrap_or_default()
    }

    /// What a proof of the sup-interpretations needs, and with `attributes` one of their bounds and the peak too.
    pub(crate) fn live(&mut self, attributes: Option<&[VarId]>) -> Live {
        self.interpret();
        let thetas = self.thetas.iter().flatten().flatten();
        let definitions = thetas.clone().map(|theta| theta.definition).collect();
        let chains = thetas.flat_map(|theta| &theta.outcomes).flat_map(|outcome| &outcome.1);
        let finals = attributes.into_iter().flatten().flat_map(|x| &self.main.finals[x.0 as usize]);
        let main = attributes.map(|_| &self.main.contract);
        self.search.live(main, chains.chain(finals), definitions)
    }
}
