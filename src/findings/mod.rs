//! The whole answer for a program: the search for bounds, a refutation if that fails, and the
//! certificate of either.

mod cost;
mod java;
mod least;
mod origin;

use std::cell::OnceCell;
use std::fmt;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use self::cost::Costed;
pub(crate) use self::cost::most_without_overflow;
use self::least::Witnessed;
use self::origin::{Origin, joined};
pub(crate) use self::origin::{Part, Role, grouped};
use crate::analysis::answer::{Answer, Bounds, Obstacle, Remark};
use crate::analysis::combined::Combined;
use crate::analysis::cost::Cost;
use crate::analysis::flow::{self, Effort, Endless, Explosion, Goal, Target};
use crate::analysis::least::Least;
use crate::analysis::paper::{self, Brotherly};
use crate::analysis::time::{Time, TimeVerdict};
use crate::analysis::weights::{self, Analysis};
use crate::arithmetic::linear::Meter;
use crate::certificate::whole::{self, Wanted};
use crate::certificate::{self, Certificate, finished, sharp};
use crate::java::Rendering;
use crate::language::diagnostic::Diagnostic;
use crate::language::limits::deep;
use crate::language::program::{Claim, CostBound, MethodId, Program, Subject, VarId};
use crate::{analysis::claims, language::run};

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
    pub(crate) program: &'p Program,
    pub(crate) criterion: Criterion,
    /// The attributes that were asked about, in the order of their declaration.
    pub(crate) attributes: Vec<VarId>,
    answer: Answer,
    found: Found<'p>,
    combined: Combined,
    /// For each `@theta` that the criterion could not prove, a certificate about a call of its method.
    thetas: Vec<(MethodId, Certificate)>,
    asked: Asked,
    costed: OnceCell<Costed<'p>>,
    least: OnceCell<Witnessed<'p, Least>>,
    hang: OnceCell<Option<(Endless, &'p Rendering)>>,
    /// The orders that the cost has to be within.
    required: Vec<CostBound>,
    /// Runs with large final sizes, unless the search for bounds has looked for those.
    explosion: OnceCell<Option<Explosion>>,
    finishing: OnceCell<Option<run::Start>>,
    /// For Java, which version of its translation the program is.
    origin: Option<Origin<'p>>,
    /// The findings about another version that answer in its place: on time, and on sizes without a bound.
    timed_by: Option<Rc<Findings<'p>>>,
    grown_by: Option<Rc<Findings<'p>>>,
    /// The bounds on sizes as they were found, and why the peak is not shown, if some do not carry over to Java.
    withheld: Option<(Bounds, Diagnostic)>,
}

/// What a command asks about.
#[derive(Clone, Default)]
pub(crate) struct Question {
    pub criterion: Criterion,
    /// Empty for all attributes, or with `time` for none.
    pub only: Vec<VarId>,
    pub time: bool,
    pub cost: bool,
    /// The orders that the cost has to be within.
    pub require: Vec<CostBound>,
}

#[derive(Clone, Copy)]
struct Asked {
    sizes: bool,
    time: bool,
    cost: bool,
    seeks: Seeks,
}

/// What is searched for about time and sizes, asked or not.
#[derive(Clone, Copy, PartialEq)]
enum Seeks {
    Nothing,
    EndlessRun,
    All,
}

impl Asked {
    const SIZES: Asked = Asked { sizes: true, time: false, cost: false, seeks: Seeks::All };
}

impl Question {
    fn is_cost_alone(&self) -> bool {
        self.cost && !self.time && self.only.is_empty()
    }
}

enum Found<'p> {
    Sharp(Box<Analysis<'p>>),
    Paper(Box<Brotherly<'p>>),
}

impl<'p> Found<'p> {
    fn sharp(&self) -> &Analysis<'p> {
        match self {
            Found::Sharp(analysis) => analysis,
            Found::Paper(found) => &found.sharp,
        }
    }
}

/// Takes away the failure of each `@theta` that holds as a claim about a program of one call.
fn prove_thetas(program: &Program, failures: &mut Vec<Diagnostic>) -> Vec<(MethodId, Certificate)> {
    let mut proved = vec![];
    if !program.constants().is_empty() {
        return proved;
    }
    for (id, method) in (0..).map(MethodId).zip(&program.methods) {
        let Some(theta) = &method.theta else { continue };
        let is_about = |failure: &Diagnostic| {
            failure.labels.first().is_some_and(|label| label.0 == theta.span)
        };
        let Some(at) = failures.iter().position(is_about) else { continue };
        match Findings::of(&claims::theta::claiming(program, id, theta)).certificate() {
            Some(certificate) => {
                failures.remove(at);
                proved.push((id, certificate));
            }
            None if program.beyond_classic().is_some() => {
                failures[at] = claims::theta::failure(
                    program,
                    id,
                    theta,
                    "the bounds that were found for a call are higher".to_owned(),
                );
            }
            None => {}
        }
    }
    proved
}

fn exploding_sizes(program: &Program) -> Option<Explosion> {
    deep(|| flow::explode(program, Target::Sizes, &Meter::default()))
}

impl<'p> Findings<'p> {
    pub fn new(program: &'p Program, criterion: Criterion, attributes: Vec<VarId>) -> Self {
        Findings::asking(program, criterion, attributes, Asked::SIZES).with_cost_claims()
    }

    /// The findings for someone who asks for the time bound, and for no sizes but these.
    pub fn for_time(program: &'p Program, criterion: Criterion, attributes: Vec<VarId>) -> Self {
        let question = Question { criterion, only: attributes, time: true, ..Question::default() };
        Findings::asked(program, &question)
    }

    /// The findings for someone who asks for the cost alone.
    pub fn for_cost(program: &'p Program) -> Self {
        Findings::asked(program, &Question { cost: true, ..Question::default() })
    }

    pub(crate) fn asked(program: &'p Program, question: &Question) -> Self {
        let is_quick = question.is_cost_alone() && program.beyond_classic().is_some();
        let cost =
            is_quick.then(|| Cost::unless_endless(program, Effort::WHOLE, &|| Some(program)));
        // A run without end and a bound by way of time both take the whole search.
        let is_settled = |it: &Cost| it.bound().is_some() || program.charges() && !it.seems_endless;
        let seeks = if cost.as_ref().is_some_and(is_settled) { Seeks::Nothing } else { Seeks::All };
        let findings = Findings::seeking(program, question, seeks);
        if let Some(cost) = cost {
            findings.costed.get_or_init(|| findings.best_cost(cost));
        }
        findings.with_cost_claims()
    }

    /// Without a thought for cost.
    fn seeking(program: &'p Program, question: &Question, seeks: Seeks) -> Self {
        let Question { criterion, ref only, time, cost, ref require } = *question;
        let asked = Asked { sizes: !(only.is_empty() && (time || cost)), time, cost, seeks };
        let attributes = if only.is_empty() { all_attributes(program) } else { only.clone() };
        Findings {
            required: require.clone(),
            ..Findings::asking(program, criterion, attributes, asked)
        }
    }

    fn asking(
        program: &'p Program,
        criterion: Criterion,
        mut attributes: Vec<VarId>,
        asked: Asked,
    ) -> Self {
        attributes.sort_unstable();
        attributes.dedup();
        let claimed = if asked.sizes { &attributes[..] } else { &[] };
        let (mut answer, found) = match criterion {
            Criterion::Sharp => {
                let analysis = weights::analyse(program);
                (analysis.answer.clone(), Found::Sharp(Box::new(analysis)))
            }
            Criterion::Paper => {
                let found = paper::analyse(program, claimed);
                (found.answer.clone(), Found::Paper(Box::new(found)))
            }
        };
        let (explosion, sharp) = (OnceCell::new(), &found.sharp().answer.bounds);
        let is_refuted = asked.seeks == Seeks::All
            && program.beyond_classic().is_none()
            && sharp.attributes.contains(&None)
            && explosion.get_or_init(|| exploding_sizes(program)).is_some();
        let goals = if criterion == Criterion::Sharp { Goal::sizes(program) } else { vec![] };
        let combined = match asked.seeks {
            Seeks::All => Combined::new(program, &mut answer, sharp, &goals, is_refuted),
            Seeks::EndlessRun => Combined::endless_alone(program),
            Seeks::Nothing => Combined::unsought(program),
        };
        let thetas = if criterion == Criterion::Sharp {
            prove_thetas(program, &mut answer.failures)
        } else {
            vec![]
        };
        if criterion == Criterion::Sharp {
            answer.failures.extend(claims::failures(program, &answer.bounds, claimed));
        }

        let mut findings = Findings {
            program,
            criterion,
            attributes,
            answer,
            found,
            combined,
            thetas,
            asked,
            costed: OnceCell::new(),
            least: OnceCell::new(),
            hang: OnceCell::new(),
            required: vec![],
            explosion,
            finishing: OnceCell::new(),
            origin: None,
            timed_by: None,
            grown_by: None,
            withheld: None,
        };
        let doubts: Vec<_> = findings
            .time_claims()
            .into_iter()
            .filter_map(|claim| claims::time_failure(program, findings.time(), claim))
            .collect();
        findings.answer.failures.extend(doubts);
        findings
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
        if let Some((_, reason)) = &self.withheld {
            return Some(reason.clone());
        }
        match &self.found {
            Found::Sharp(_) if self.answer.bounds.peak.is_some() => None,
            Found::Sharp(analysis) => {
                analysis.peak_obstacle.clone().or_else(|| self.combined.peak_obstacle())
            }
            Found::Paper(_) => Some(Diagnostic::error("the paper's criterion gives no peak bound")),
        }
    }

    /// Takes back the peak and the bounds of these attributes.
    fn withhold_sizes(&mut self, lost: &[VarId], obstacles: Vec<Obstacle>, peak: Diagnostic) {
        self.withheld = Some((self.answer.bounds.clone(), peak));
        lost.iter().for_each(|x| self.answer.bounds.attributes[x.0 as usize] = None);
        (self.answer.bounds.peak, self.answer.obstacles) = (None, obstacles);
    }

    /// The findings that answer on time.
    fn timed(&self) -> &Findings<'p> {
        self.timed_by.as_deref().unwrap_or(self)
    }

    pub fn time(&self) -> &Time {
        &self.timed().combined.time
    }

    pub fn time_verdict(&self) -> TimeVerdict {
        match (self.time().bound(), self.endless()) {
            (Some(_), _) => TimeVerdict::Polynomial,
            (_, Some(_)) => TimeVerdict::Endless,
            _ if self.time_runaway().is_some() => TimeVerdict::Superpolynomial,
            _ => TimeVerdict::Unknown,
        }
    }

    pub(crate) fn endless(&self) -> Option<&Endless> {
        self.timed().combined.found.endless.as_ref()
    }

    /// Whether the time bound was asked for.
    pub fn asks_time(&self) -> bool {
        self.asked.time
    }

    /// Whether bounds on the attributes were asked for.
    pub fn asks_sizes(&self) -> bool {
        self.asked.sizes
    }

    /// Whether the bound on cost was asked for.
    pub fn asks_cost(&self) -> bool {
        self.asked.cost
    }

    /// Whether there was a search for time and sizes. One for the cost alone may do without.
    pub(crate) fn has_sought(&self) -> bool {
        self.asked.seeks == Seeks::All
    }

    /// Like those about other attributes, they are left aside where only some attributes are asked about.
    fn time_claims(&self) -> Vec<&'p Claim> {
        let are_asked = self.asks_time() || self.only().is_empty() && self.asks_sizes();
        self.program
            .claims
            .iter()
            .filter(|claim| are_asked && claim.subject == Subject::Time)
            .collect()
    }

    /// A run that finishes, if a short search finds one.
    fn finishing_input(&self) -> Option<&run::Start> {
        let real =
            self.origin.as_ref().map(|it| it.real).filter(|&it| !std::ptr::eq(it, self.program));
        let is_real = || real.is_none_or(|real| run::finished_run(real).is_some());
        self.finishing
            .get_or_init(|| run::finished_run(self.program).filter(|_| is_real()))
            .as_ref()
    }

    /// The program on which the runs of a witness are measured. For Java it stops at an overflow.
    pub(crate) fn measured(&self) -> &'p Program {
        self.origin.as_ref().map_or(self.program, |it| it.strict)
    }

    /// Whether some run is known to finish.
    pub fn can_finish(&self) -> bool {
        self.finishing_input().is_some() || self.runaway().or(self.time_runaway()).is_some()
    }

    /// Whether there is a certificate of the bounds.
    pub fn certifies(&self) -> bool {
        let sizes = if self.asks_sizes() { &self.attributes[..] } else { &[] };
        self.answer.certifies(sizes)
            && (!self.asks_time() || self.time().bound().is_some())
            && (!self.asks_cost() || self.cost().bound().is_some())
    }

    /// The reasons why attributes that were asked about have no bound.
    pub fn obstacles(&self) -> impl Iterator<Item = &Obstacle> {
        let is_asked = |x: &VarId| self.attributes.binary_search(x).is_ok();
        self.answer.obstacles.iter().filter(move |it| it.attributes.iter().any(is_asked))
    }

    /// Runs whose final sizes outgrow every polynomial.
    pub(crate) fn runaway(&self) -> Option<&Explosion> {
        (self.has_sought() && self.attributes.iter().any(|&x| !self.is_bounded(x))).then_some(())?;
        if let Some(other) = &self.grown_by {
            return other.runaway();
        }
        if let Found::Paper(found) = &self.found
            && found.sharp.answer.bounds.attributes.contains(&None)
        {
            self.explosion.get_or_init(|| exploding_sizes(self.program));
        }
        self.explosion.get().unwrap_or(&self.combined.found.sizes_explode).as_ref()
    }

    /// Runs that finish, and outlast every polynomial.
    pub(crate) fn time_runaway(&self) -> Option<&Explosion> {
        self.timed().combined.found.time_explodes.as_ref()
    }

    pub fn verdict(&self) -> Verdict {
        match self.runaway() {
            Some(_) => Verdict::Superpolynomial,
            None if self.attributes.iter().all(|&x| self.is_bounded(x)) => Verdict::Polynomial,
            None => Verdict::Unknown,
        }
    }

    /// A certificate that bounds only the peak of a program with operators.
    fn peak_certificate(&self) -> Option<Certificate> {
        let bounds = self.withheld.as_ref().map_or(&self.answer.bounds, |it| &it.0);
        whole::of_peak(self.program, &self.combined, bounds)
    }

    /// The certificate of the bounds, with a finished run if one is found.
    pub fn certificate(&self) -> Option<Certificate> {
        joined(self.proved_parts())
    }

    /// Those of time and sizes. There are none without a bound.
    pub(crate) fn bound_parts(&self) -> Vec<Part<'p>> {
        let timed = self.timed_by.as_deref().filter(|_| self.time().bound().is_some());
        let own = |it: &Findings<'p>, role| it.with_range(it.own_certificate(), role);
        match timed {
            _ if !self.certifies() => vec![],
            _ if !self.asks_sizes() && !self.asks_time() && !self.cost_is_time() => vec![],
            Some(timed) if !self.asks_sizes() => own(timed, Role::Answer),
            _ => own(self, Role::Answer)
                .into_iter()
                .chain(timed.into_iter().flat_map(|it| own(it, Role::Time)))
                .collect(),
        }
    }

    /// That of the bounds which this very program has.
    fn own_certificate(&self) -> Certificate {
        let (program, bounds) = (self.program, &self.answer.bounds);
        let (attributes, peak) = (
            self.asks_sizes().then_some(&self.attributes[..]),
            self.asks_sizes() && !self.asks_time() && bounds.peak.is_some(),
        );
        let wanted = Wanted {
            attributes,
            peak,
            time: self.time().bound().is_some() && self.timed_by.is_none(),
            time_claims: self.time_claims(),
            cost: self.asks_cost() && self.cost_is_time(),
        };
        let mut certificate = match &self.found {
            Found::Sharp(analysis) => {
                whole::sharp(program, (analysis, &self.combined), bounds, &wanted)
            }
            Found::Paper(found) if !self.asks_sizes() => {
                whole::sharp(program, (&found.sharp, &self.combined), bounds, &wanted)
            }
            Found::Paper(found) => {
                let mut certificate = certificate::paper::certificate(found, &self.attributes);
                whole::add_time(&mut certificate, program, (&found.sharp, &self.combined), &wanted);
                certificate
            }
        };
        for (id, inner) in self.thetas.iter().filter(|_| self.asks_sizes()) {
            whole::add_theta(&mut certificate, program, *id, inner);
        }
        let gaps = [
            (
                !self.only().is_empty(),
                "The answer is partial: it bounds only the attributes listed.",
            ),
            (self.asks_sizes() && !peak, "No bound is proved for sizes during a run."),
            (
                !self.terminates() && self.endless().is_none(),
                "No bound is proved for time, and some runs may never end.",
            ),
            (self.finishing_input().is_none(), "No run is known to finish."),
        ];
        gaps.iter().filter(|gap| gap.0).for_each(|gap| certificate.summarise(gap.1));
        if self.endless().is_some() {
            certificate.lead_with(
                "Some run of this program never ends: `oo2coq refute --time` proves it.",
            );
        }
        self.finishing_input()
            .into_iter()
            .for_each(|start| finished::by_run(&mut certificate, program, start));
        certificate
    }

    pub fn refutation_certificate(&self) -> Option<Certificate> {
        self.refutation_part().map(|it| it.certificate)
    }

    pub(crate) fn refutation_part(&self) -> Option<Part<'p>> {
        let by = self.grown_by.as_deref().unwrap_or(self);
        let certificate = certificate::explosion::certificate(by.program, self.runaway()?);
        Some(by.part(certificate, Role::Answer))
    }

    /// The certificate that time has no bound.
    pub fn time_refutation(&self) -> Option<Certificate> {
        self.time_refutation_part().map(|it| it.certificate)
    }

    pub(crate) fn time_refutation_part(&self) -> Option<Part<'p>> {
        let by = self.timed();
        let endless =
            self.endless().map(|found| certificate::endless::certificate(by.program, found));
        let explosion =
            || Some(certificate::explosion::certificate(by.program, self.time_runaway()?));
        Some(by.part(endless.or_else(explosion)?, Role::Answer))
    }

    /// The certificate of the bounds that were asked for, or else the refutation.
    pub fn proof(&self) -> Option<Certificate> {
        self.certificate().or_else(|| {
            if self.asks_time() || self.asks_cost() {
                self.time_refutation()
            } else {
                self.refutation_certificate()
            }
        })
    }

    /// The chosen polynomials and the obligations, for the attributes that have a bound and for time.
    pub(crate) fn remarks(&self) -> (Vec<Remark>, Vec<Remark>) {
        let is_classic = |x: &VarId| {
            self.is_bounded(*x) && !self.combined.adopted.contains(&Goal::Final(x.0 as usize))
        };
        let (chosen, stated) = match &self.found {
            _ if self.program.beyond_classic().is_some() || !self.asks_sizes() => {
                Default::default()
            }
            Found::Sharp(analysis) => sharp::remarks(
                analysis,
                &Vec::from_iter(self.attributes.iter().copied().filter(is_classic)),
            ),
            Found::Paper(found) => certificate::paper::remarks(found),
        };
        let (rankings, lemmas) = whole::remarks(self.program, &self.combined);
        let mut both = ([chosen, rankings].concat(), [stated, lemmas].concat());
        for (origin, remark) in self.origin.iter().cycle().zip(both.0.iter_mut().chain(&mut both.1))
        {
            remark.text = origin.java.in_java(&remark.text);
        }
        both
    }

    fn is_bounded(&self, x: VarId) -> bool {
        self.answer.bounds.attributes[x.0 as usize].is_some()
    }
}
