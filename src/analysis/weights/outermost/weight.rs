//! An outermost loop with its weight, and the obligations that the weight meets.
//!
//! In a weight, variable [`TIME`] is the temporal one and variable `i + 1` is the `i`-th of `main`.

use super::interpretation::{Interpretation, Untimed, Update, untimed, update_count, updated};
use crate::arithmetic::polynomial::{Hint, Inequality, Poly};
use crate::language::diagnostic::Diagnostic;
use crate::language::program::{Command, Program, VarId};

pub const TIME: u32 = 0;

/// The variable of a weight that stands for the size of `x`.
pub fn slot(x: VarId) -> u32 {
    x.0 + 1
}

/// A command's label, or else its line, for the names in a certificate.
pub fn place(command: &Command) -> String {
    command.label.clone().unwrap_or_else(|| command.line.to_string())
}

/// An outermost loop or while of `main`, as the criterion sees it.
#[derive(Clone, Debug)]
pub struct Outermost<'a> {
    pub program: &'a Program,
    pub command: &'a Command,
    /// How many outermost loops come before it.
    pub index: usize,
    pub untimed: Option<Untimed<'a>>,
    pub updates: Vec<Update<'a>>,
    /// The attributes, and then the temporaries that it writes.
    pub variables: Vec<VarId>,
}

/// A weight, over the variables that it is written with.
#[derive(Clone, Debug)]
pub struct Weight {
    pub written: Poly,
    /// For each of its parameters, the variables whose maximum it is given: itself, and in a
    /// chosen weight the temporaries that the user could not name.
    pub parameters: Vec<Vec<u32>>,
}

/// How `update_lemma` in `coq/Paper/PaperCheck.v` proves one update.
#[derive(Clone, Debug)]
pub struct Absorption {
    /// Where it is given, the hint is for "the update is below this", and the shape does the rest.
    pub above: Option<Poly>,
    pub hint: Hint,
}

#[derive(Clone, Debug)]
pub struct Weighed<'a> {
    pub outermost: Outermost<'a>,
    pub weight: Weight,
    pub subterm: Hint,
    /// One for each update.
    pub absorptions: Vec<Absorption>,
}

impl<'a> Outermost<'a> {
    pub fn new(
        program: &'a Program,
        theta: &Interpretation,
        index: usize,
        command: &'a Command,
    ) -> Self {
        let attributes = program.main.attributes as u32;
        let temporaries = updated(command).into_iter().filter(|x| x.0 >= attributes);
        let variables = (0..attributes).map(VarId).chain(temporaries).collect();
        let (untimed, updates) = (untimed(command), theta.updates(command));
        Outermost { program, command, index, untimed, updates, variables }
    }

    pub fn ticks(&self) -> bool {
        self.untimed.is_none()
    }

    /// The name of a weight's variable.
    pub fn name(&self, variable: u32) -> String {
        match variable.checked_sub(1) {
            Some(x) => self.program.main.variable(VarId(x)).name.clone(),
            None if self.program.attributes().iter().any(|x| x.name == "T") => "T'".to_owned(),
            None => "T".to_owned(),
        }
    }

    pub fn show(&self, poly: &Poly) -> String {
        poly.show(&|variable| self.name(variable))
    }

    pub fn lemma_name(&self, update: &Update) -> String {
        format!("brotherly_{}_{}", place(update.command), self.name(slot(update.target)))
    }

    /// The paper's inequality for one update, where `weight` is any polynomial in the same variables.
    pub fn obligation(&self, weight: &Poly, update: &Update) -> Inequality {
        let (time, target) = (Poly::var(TIME), Poly::var(slot(update.target)));
        let later = if self.ticks() { time.clone() + Poly::one() } else { time.clone() };
        Inequality::new(weight.replace(&target, &update.in_slots()), weight.replace(&time, &later))
    }

    /// Adds to a refusal why `T` does not tick here, if it does not.
    pub fn explain_time(&self, refusal: Diagnostic) -> Diagnostic {
        match self.untimed {
            None => refusal,
            Some(Untimed::Whiled(whiled)) => refusal
                .label(whiled.span, "nothing limits the rounds of this `while`")
                .note("where a `while` is involved, no update may raise the weight: time does not count"),
            Some(Untimed::Unsteady { inner, counter, update }) => {
                let counter = &self.program.main.variable(counter).name;
                let refusal = refusal.label(inner.span, format!("this loop counts by `{counter}`"));
                refusal.label(update.span, format!("`{counter}` is updated here")).note(format!(
                    "the outer loop updates `{counter}`, the counter of a loop inside it, so it must \
                     meet the condition for `while`: no update may raise the weight"
                ))
            }
        }
    }
}

impl Update<'_> {
    /// Its value, over the variables of a weight.
    pub fn in_slots(&self) -> Poly {
        self.value.subst(|x| Poly::var(slot(VarId(x))))
    }
}

impl Weight {
    /// What each parameter is given.
    pub fn arguments(&self) -> impl Iterator<Item = Poly> {
        self.parameters.iter().map(|given| Poly::maximum(given.iter().copied().map(Poly::var)))
    }

    /// The weight over all the variables of its loop.
    pub fn whole(&self) -> Poly {
        let shared = self.parameters.iter().zip(self.arguments()).filter(|(xs, _)| xs.len() > 1);
        shared
            .fold(self.written.clone(), |weight, (xs, all)| weight.replace(&Poly::var(xs[0]), &all))
    }
}

impl Weighed<'_> {
    /// A bound on every attribute after the loop, over the variables of `main` before it:
    /// `weight_bound` in `coq/Paper/PaperWeight.v`.
    pub fn bound(&self) -> Poly {
        let Outermost { command, untimed, .. } = self.outermost;
        let time = if untimed.is_none() { update_count(command) } else { Poly::zero() };
        self.weight.whole().subst(|v| v.checked_sub(1).map_or_else(|| time.clone(), Poly::var))
    }
}
