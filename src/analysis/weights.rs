//! Weights: for the heads that feed on each other, a polynomial that no round makes larger.
//!
//! A weight is `max(measures, resets) + potential + time * gain`. The *measures*
//! are sums of heads: whatever a round makes of one is another, plus at most the
//! *gain*, or a *reset* that does not depend on them. The *potential* is a sum of
//! other heads that pays for part of the gain as it shrinks.

use num_traits::One;

use super::blame::{Blame, Growth};
use super::chain::{Bound, Chain};
use super::fold::Fold;
use super::plan::{Definition, Fact, InstanceId, Obligation, Promise, SummaryId};
use super::search::{Found, Search};
use super::symbols::SymId;
use crate::polynomial::{Claim, Hint, Normal, Poly, dominators, prove};

/// The most measures that a weight has beyond those that it was asked for.
const MEASURES: usize = 24;

/// What a weight is wanted for.
#[derive(Clone)]
pub struct Request {
    pub summary: SummaryId,
    pub members: Vec<SymId>,
    pub measures: Vec<Normal>,
    /// Whether the members have weights already, so that their caps can bound what is left over.
    pub capped: bool,
}

/// The parts of a weight.
pub struct Draft {
    /// Each measure, and what a round makes of it plus the potential.
    steps: Vec<(Normal, Chain)>,
    pub potential: Normal,
    resets: Vec<Poly>,
    /// The gains over the heads, and over the caps.
    pub gains: Vec<(Normal, Poly)>,
}

impl Draft {
    pub fn gain(&self) -> Poly {
        largest(self.gains.iter().map(|gain| gain.1.clone()).collect())
    }
}

/// The maximum, simplified if the prover can follow.
fn largest(mut cases: Vec<Poly>) -> Poly {
    cases.retain(|case| !case.is_zero());
    cases.sort();
    cases.dedup();
    let mut chain = Chain::new(Poly::maximum(cases));
    chain.simplify();
    chain.top
}

impl Search<'_> {
    /// Promises that a weight, which is at least the measure, stays within its cap.
    pub fn weigh(&mut self, summary: SummaryId, measure: &Poly) -> Found<usize> {
        let places = measure.vars();
        let mut members: Vec<SymId> =
            places.iter().flat_map(|&head| self.component(summary, head).to_vec()).collect();
        members.sort_unstable();
        members.dedup();
        if places.len() > 1 {
            places.iter().try_for_each(|&head| {
                self.promise_for(summary, (Poly::var(head), false)).map(drop)
            })?;
            let measures = vec![Normal::of(measure).ok_or(Blame::NONE)?];
            return self.find_weight(&Request { summary, members, measures, capped: true });
        }
        let measures = members.iter().map(|&member| Normal::atom(Poly::var(member))).collect();
        let found = self.find_weight(&Request {
            summary,
            members: members.clone(),
            measures,
            capped: false,
        });
        if found != Err(Blame::NONE) {
            let keys = members.into_iter().map(|member| (summary, (Poly::var(member), false)));
            self.promised.extend(keys.map(|key| (key, Some(found))));
        }
        found
    }

    fn find_weight(&mut self, request: &Request) -> Found<usize> {
        let first = self.draft(request, Normal::default(), false)?;
        let draft = self.pour(request, first);
        if draft.gain().is_zero() || self.loops[&request.summary].time.is_some() {
            return self.commit(request, draft, None);
        }
        if let Some(ranking) = self.ranking(request.summary) {
            return self.commit(request, draft, Some(ranking));
        }
        match self.pay_by_branches(request, &draft) {
            Some(paid) => self.commit(request, paid, None),
            None => Err(self.blame_loop(request.summary, &request.members, Growth::Unpaid)),
        }
    }

    /// Finds the measures, resets and gains that go with a potential.
    pub fn draft(&mut self, request: &Request, potential: Normal, strict: bool) -> Found<Draft> {
        let summary = request.summary;
        let (mut members, mut measures) = (request.members.clone(), request.measures.clone());
        let payers: Vec<SymId> = self.heads_in(summary, &potential.written());
        let at = self.round_end(summary).unwrap_or(self.loops[&summary].start);
        // Folding loses too much under a power, as in `Head^2 + Tail^2 <= L^2`.
        let squares = potential.terms().any(|(m, _)| {
            m.atoms().iter().filter(|atom| atom.mentions(|x| payers.contains(&x))).count() > 1
        });
        let mut draft = Draft { steps: vec![], potential, resets: vec![], gains: vec![] };
        while let Some(measure) = measures.get(draft.steps.len()).cloned() {
            let mut chain =
                self.after_round(summary, &with_potential(&measure, &draft.potential), strict)?;
            if measure.as_atom().is_none() {
                // Parts that are added up may have been folded into the place around them.
                let around = |&head: &SymId| {
                    request.members.iter().any(|&member| self.within(member, &[head]))
                };
                members.extend(chain.top.vars().into_iter().filter(around));
            }
            self.by_cases(
                summary,
                &mut chain,
                &[&members[..], &payers].concat(),
                |search, case| {
                    if squares
                        && search.reach_by_anatomy(
                            case,
                            &with_potential(&measure, &draft.potential),
                            at,
                        )
                    {
                        return Ok(());
                    }
                    search.fold(case, at, |search, part, _| match search.is_head(summary, part) {
                        false => Fold::Never,
                        true if members.contains(&part) || payers.contains(&part) => Fold::Never,
                        true if !search.tracked(part) || search.within(part, &payers) => {
                            Fold::Always
                        }
                        true => Fold::Never,
                    });
                    let whole = Normal::of(&case.top).ok_or(Blame::NONE)?;
                    let paid = whole.common(&draft.potential);
                    let fed =
                        whole.minus(&paid).filter(|m, _| m.mentions(|x| members.contains(&x)));
                    let linear =
                        fed.filter(|m, _| matches!(m.atoms(), [atom] if atom.as_var().is_some()));
                    let once = linear.terms().fold(Normal::default(), |sum, (m, _)| {
                        sum.plus(Normal::term(m.clone(), One::one()))
                    });
                    if once != fed && !request.capped {
                        let growth = if linear == fed { Growth::Added } else { Growth::Multiplied };
                        return Err(search.blame_loop(summary, &request.members, growth));
                    }
                    let (rest, lifted) =
                        search.lift_rest(summary, case, paid.plus(once.clone()))?;
                    if once.is_zero() && !measure.is_zero() {
                        // A reset beside a potential is a measure without heads.
                        if !lifted.is_zero()
                            && !draft.potential.is_zero()
                            && !measures.contains(&once)
                        {
                            measures.push(once);
                        }
                        draft.resets.push(lifted);
                        return Ok(());
                    }
                    draft.gains.push((rest, lifted));
                    if !measures.iter().any(|known| once.within(known)) {
                        measures.push(once);
                    }
                    Ok(())
                },
            )?;
            if measures.len() > request.measures.len() + MEASURES {
                return Err(self.blame_loop(summary, &request.members, Growth::Added));
            }
            draft.steps.push((measure, chain));
        }
        Ok(draft)
    }

    /// Makes a weight of a draft, proves that it is one, and promises it.
    /// In a `while`, `ranking` shows that a measure is smaller after each round, and that takes the place of time.
    fn commit(&mut self, request: &Request, draft: Draft, ranking: Option<Bound>) -> Found<usize> {
        let summary = request.summary;
        let (gain, reset) = (draft.gain(), largest(draft.resets));
        let owners = dominators(&draft.steps.iter().map(|step| step.0.clone()).collect::<Vec<_>>());
        let (mut cases, mut chains, mut potential_step) = (vec![], vec![], None);
        for (i, (measure, chain)) in draft.steps.into_iter().enumerate() {
            if measure.is_zero() {
                potential_step = Some(chain);
            } else if owners[i] == i {
                cases.push(with_potential(&measure, &draft.potential));
                chains.push(chain);
            }
        }
        let rounds = &self.loops[&summary];
        let (start, time) = (rounds.start, rounds.time.clone());
        if !reset.is_zero() {
            cases.push(
                potential_step
                    .as_ref()
                    .map_or(reset.clone(), |_| reset.clone() + draft.potential.written()),
            );
            chains.push(match potential_step {
                None => Chain::new(reset),
                Some(step) => {
                    let (mut chain, next) =
                        (Chain::new(reset.clone() + step.start.clone()), reset + step.top.clone());
                    chain.spend(next, &Normal::one(), self.plan.note(step, start));
                    chain
                }
            });
        }
        let clock = ranking
            .as_ref()
            .map(|ranking| ranking.right.clone())
            .or(time.as_ref().map(|time| Poly::var(time.0)));
        let weight = match clock.filter(|_| !gain.is_zero()) {
            None => Poly::maximum(cases),
            Some(clock) if gain == Poly::one() => Poly::maximum(cases) + clock,
            Some(clock) => Poly::maximum(cases) + clock * gain.clone(),
        };

        let (name, subject, definition) = self.define_weight(request, &weight);
        let at_entry = |plan: &mut super::plan::Plan, term: &Poly| {
            let term = plan.at_end(summary, 0, term);
            time.as_ref()
                .map_or(term.clone(), |(ghost, count)| term.replace(&Poly::var(*ghost), count))
        };
        let (term, shown) =
            (at_entry(&mut self.plan, &weight), self.plan.apply(definition, at_entry));
        let cap =
            self.plan.name(&format!("cap_{name}"), term, shown, self.plan.summaries[summary].floor);
        let mut entry = Chain::new(self.plan.at_end(summary, 0, &weight));
        if let Some((ghost, count)) = time.filter(|time| weight.mentions(|x| x == time.0)) {
            let source = super::chain::Source::Below(ghost);
            entry.raise(Bound { source, left: Poly::var(ghost), right: count, since: entry.since });
        }
        entry.raise(self.plan.above(cap));

        let step = match self.round_end(summary) {
            Some(_) => Some(self.prove_step(
                summary,
                (definition, &name, &subject),
                chains,
                ranking.map(|ranking| (ranking, gain)),
            )?),
            None => None,
        };
        let fact = Fact::Le(weight, Poly::var(cap));
        let index = self
            .plan
            .promise(summary, Promise { fact, proofs: vec![entry], definition: Some(definition) });
        if let Some(mut step) = step {
            step.raise(self.promise_bound(self.loops[&summary].instance, index));
            self.plan.summaries[summary].promises[index].proofs.push(step);
        }
        Ok(index)
    }

    /// The weight's name, what it bounds, and its definition.
    fn define_weight(&mut self, request: &Request, weight: &Poly) -> (String, String, usize) {
        let labels =
            |measure: &Normal| measure.written().show(&|place| self.label(place).to_string());
        let subjects: Vec<String> = request.measures.iter().take(4).map(labels).collect();
        let (name, subject) = (subjects.join("_").replace(" + ", "_"), subjects.join(", "));
        let rounds = &self.loops[&request.summary];
        let time = rounds.time.as_ref().map(|time| time.0);
        let mut parameters = weight.vars();
        parameters.sort_by_key(|&place| {
            (Some(place) != time, self.is_head(request.summary, place), place)
        });
        let about = format!("the weight of {subject} in {}", rounds.title());
        let definition = Definition {
            name: format!("weight_{name}"),
            about,
            span: rounds.command.span,
            parameters,
            body: weight.clone(),
        };
        (name, subject, self.plan.define(definition))
    }

    /// The obligation that a round does not make the weight larger, from the chains of its cases.
    fn prove_step(
        &mut self,
        summary: SummaryId,
        (definition, name, subject): (usize, &str, &str),
        cases: Vec<Chain>,
        ranking: Option<(Bound, Poly)>,
    ) -> Found<Chain> {
        let rounds = &self.loops[&summary];
        let (instance, span, title) = (rounds.instance, rounds.command.span, rounds.title());
        let (scope, point) =
            (self.round_scope(summary), self.round_end(summary).expect("a round ends"));
        let left = self.plan.apply(definition, |plan, x| plan.at_end(summary, 1, x));
        let right = self.apply_at(instance, definition);
        let (mut chain, before) = (Chain::new(self.plan.unfold(&left)), self.plan.unfold(&right));
        let cases = self.plan.case_by_case(cases, scope.floor);
        if !cases.links.is_empty() {
            chain.raise(self.plan.note(cases, scope.floor));
        }
        let (given, hint) = match ranking {
            None => (vec![], prove(&chain.claim(&before, &[]))),
            Some((ranking, gain)) => {
                let spent = |side: &Poly, other: &Poly| side.clone() + gain.clone() * other.clone();
                let rest = prove(&Claim::new(
                    spent(&chain.top, &ranking.right),
                    spent(&before, &ranking.left),
                ));
                (vec![ranking], rest.map(|rest| Hint::Use(gain, 0, Box::new(rest))))
            }
        };
        chain.up_to(before, &given, hint.ok_or(Blame::NONE)?);
        let (name, about) = (
            format!("step_{name}"),
            format!("a round of {title} does not raise the weight of {subject}"),
        );
        Ok(self.plan.oblige(Obligation { name, about, span, left, right, chain, scope, point }))
    }

    /// A definition of a summary, applied to what an instance has for its parameters.
    pub fn apply_at(&mut self, instance: InstanceId, definition: usize) -> Poly {
        let parameters = self.plan.definitions[definition].parameters.clone();
        let arguments: Vec<Poly> =
            parameters.into_iter().map(|x| self.instantiate(instance, &Poly::var(x))).collect();
        self.plan.applied(definition, arguments)
    }

    /// A measure is within the weight that was promised for it, and so within the cap.
    pub fn under_weight(
        &mut self,
        instance: InstanceId,
        index: usize,
        measure: &Poly,
        promised: Bound,
    ) -> Found<Bound> {
        let (summary, point) = (self.plan.instances[instance].summary, promised.since);
        let mut chain = Chain::new(measure.clone());
        if !chain.reach_by(&promised.left, &[], prove) {
            return Err(Blame::NONE);
        }
        let rounds = &self.loops[&summary];
        if instance != rounds.instance && !chain.links.is_empty() {
            let subject = measure.show(&|place| self.label(place).to_string());
            let (name, span) =
                (format!("start_{}", subject.replace(" + ", "_")), rounds.command.span);
            let about = format!("{subject} is within its weight in {}", rounds.title());
            let definition = self.plan.summaries[summary].promises[index]
                .definition
                .expect("a weight has a name");
            let (left, right) = (measure.clone(), self.apply_at(instance, definition));
            chain = self.plan.oblige(Obligation {
                name,
                about,
                span,
                left,
                right,
                chain,
                scope: self.scope(point),
                point,
            });
        }
        chain.raise(promised);
        Ok(self.plan.note(chain, point))
    }
}

fn with_potential(measure: &Normal, potential: &Normal) -> Poly {
    Poly::sum([measure, potential].into_iter().filter(|part| !part.is_zero()).map(Normal::written))
}
