//! The whole answer for a program: the search for bounds, a refutation if that fails, and the
//! certificate of either.

use std::cell::OnceCell;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::analysis::{self, Analysis};
use crate::answer::{Answer, Obstacle, Remark};
use crate::certificate::{self, Certificate, finished, refutation, sharp};
use crate::diagnostic::Diagnostic;
use crate::paper::{self, Brotherly};
use crate::program::{Program, VarId};
use crate::refute::{Refutation, refute};
use crate::{claims, run};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Criterion {
    /// A weight for each attribute and each loop
    #[default]
    Sharp,
    /// That of Marion and Péchoux: one weight for each outermost loop
    Paper,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Each attribute that was asked about has a bound.
    Polynomial,
    /// There is a refutation.
    Superpolynomial,
    Unknown,
}

impl Criterion {
    pub fn name(self) -> &'static str {
        match self {
            Criterion::Sharp => "sharp",
            Criterion::Paper => "paper",
        }
    }
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Polynomial => "polynomial",
            Verdict::Superpolynomial => "superpolynomial",
            Verdict::Unknown => "unknown",
        }
    }
}

impl Verdict {
    /// The verdict as people read it, if `only` these attributes were asked about; none is all.
    /// A refutation is about the whole program either way.
    pub(crate) fn about(self, only: &[String]) -> String {
        match (self, only) {
            (Verdict::Superpolynomial, _) | (_, []) => self.to_string(),
            _ => format!("{self} (partial: only {})", only.join(", ")),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

pub fn all_attributes(program: &Program) -> Vec<VarId> {
    (0..program.main.attributes as u32).map(VarId).collect()
}

/// What is known of a program. Refutations and certificates are made only when asked for.
pub struct Findings<'p> {
    pub program: &'p Program,
    pub criterion: Criterion,
    /// The attributes that were asked about, in the order of their declaration.
    pub attributes: Vec<VarId>,
    answer: Answer,
    found: Found<'p>,
    refutation: OnceCell<Option<Refutation>>,
    finishing: OnceCell<Option<Vec<run::Value>>>,
}

enum Found<'p> {
    Sharp(Box<Analysis<'p>>),
    Paper(Box<Brotherly<'p>>),
}

impl<'p> Findings<'p> {
    pub fn new(program: &'p Program, criterion: Criterion, mut attributes: Vec<VarId>) -> Self {
        attributes.sort_unstable();
        attributes.dedup();
        let (answer, found) = match criterion {
            Criterion::Sharp => {
                let analysis = analysis::analyse(program);
                let mut answer = analysis.answer.clone();
                answer.failures.extend(claims::failures(program, &answer.bounds, &attributes));
                (answer, Found::Sharp(Box::new(analysis)))
            }
            Criterion::Paper => {
                let found = paper::analyse(program, &attributes);
                (found.answer.clone(), Found::Paper(Box::new(found)))
            }
        };
        let (refutation, finishing) = Default::default();
        Findings { program, criterion, attributes, answer, found, refutation, finishing }
    }

    /// The findings about every attribute, by the default criterion.
    pub fn of(program: &'p Program) -> Self {
        Findings::new(program, Criterion::default(), all_attributes(program))
    }

    pub fn answer(&self) -> &Answer {
        &self.answer
    }

    /// The names of the attributes that were asked about, or none if those are all.
    pub fn only(&self) -> Vec<String> {
        self.program.some_attributes(&self.attributes)
    }

    /// Why there is no peak bound, if there is none.
    pub fn peak_obstacle(&self) -> Option<Diagnostic> {
        match &self.found {
            Found::Sharp(analysis) => analysis.peak_obstacle.clone(),
            Found::Paper(_) => Some(Diagnostic::error("the paper's criterion gives no peak bound")),
        }
    }

    /// An input on which the program finishes, if a short search finds one.
    fn finishing_input(&self) -> Option<&[run::Value]> {
        self.finishing.get_or_init(|| run::find_finished(self.program)).as_deref()
    }

    /// Whether some run is known to finish.
    pub fn can_finish(&self) -> bool {
        self.finishing_input().is_some() || self.refutation().is_some()
    }

    /// Whether there is a certificate of the bounds.
    pub fn certifies(&self) -> bool {
        self.answer.certifies(&self.attributes)
    }

    /// The reasons why attributes that were asked about have no bound.
    pub fn obstacles(&self) -> impl Iterator<Item = &Obstacle> {
        let is_asked = |x: &VarId| self.attributes.binary_search(x).is_ok();
        self.answer.obstacles.iter().filter(move |it| it.attributes.iter().any(is_asked))
    }

    pub fn refutation(&self) -> Option<&Refutation> {
        if self.attributes.iter().all(|&x| self.is_bounded(x)) {
            return None;
        }
        self.refutation.get_or_init(|| refute(self.program)).as_ref()
    }

    pub fn verdict(&self) -> Verdict {
        match self.refutation() {
            Some(_) => Verdict::Superpolynomial,
            None if self.attributes.iter().all(|&x| self.is_bounded(x)) => Verdict::Polynomial,
            None => Verdict::Unknown,
        }
    }

    /// The certificate of the bounds, with a finished run if one is found.
    pub fn certificate(&self) -> Option<Certificate> {
        if !self.certifies() {
            return None;
        }
        let mut certificate = match &self.found {
            Found::Sharp(analysis) => sharp::certificate(analysis, &self.attributes),
            Found::Paper(found) => certificate::paper::certificate(found, &self.attributes),
        };
        if !self.only().is_empty() {
            certificate.summarise("The answer is partial: it bounds only the attributes listed.");
        }
        if self.answer.bounds.peak.is_none() {
            certificate.summarise("No bound is proved for sizes during a run.");
        }
        match self.finishing_input() {
            Some(input) => finished::section(&mut certificate, self.program, input),
            None => certificate.summarise("No run is known to finish."),
        }
        Some(certificate)
    }

    pub fn refutation_certificate(&self) -> Option<Certificate> {
        Some(refutation::certificate(self.program, self.refutation()?))
    }

    /// The certificate of the bounds, or else the refutation.
    pub fn proof(&self) -> Option<Certificate> {
        self.certificate().or_else(|| self.refutation_certificate())
    }

    /// The chosen polynomials and the obligations, for the attributes that have a bound.
    pub fn remarks(&self) -> (Vec<Remark>, Vec<Remark>) {
        let bounded = self.attributes.iter().copied().filter(|&x| self.is_bounded(x));
        match &self.found {
            Found::Sharp(analysis) => sharp::remarks(analysis, &bounded.collect::<Vec<_>>()),
            Found::Paper(found) => certificate::paper::remarks(found),
        }
    }

    fn is_bounded(&self, x: VarId) -> bool {
        self.answer.bounds.attributes[x.0 as usize].is_some()
    }
}
