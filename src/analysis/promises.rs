//! What summaries promise. Nothing is promised until something asks for it.

use super::blame::Blame;
use super::ceiling::Query;
use super::chain::{Bound, Chain, Source, among};
use super::plan::{Definition, Fact, InstanceId, Obligation, Promise, Role, SummaryId};
use super::search::{Found, Measure, Search, deep};
use super::symbols::{Origin, SymId};
use crate::polynomial::{Normal, Poly, simplify};

/// A part that lies deeper in its ghost than this is bounded by the place around it.
const DEEPEST: u32 = 6;
/// The most measures of several places that one summary is asked for.
const JOINT_REQUESTS: usize = 64;

impl Search<'_> {
    /// A part is within the place around it.
    pub fn inside(&self, place: SymId) -> Option<Bound> {
        let (whole, i) = self.plan.symbols.parent(place)?;
        let since = self.plan.symbols.ghost(place).born;
        Some(Bound {
            source: Source::Inside(whole, i),
            left: Poly::var(place),
            right: Poly::var(whole),
            since,
        })
    }

    pub fn instance_of(&self, place: SymId) -> Option<InstanceId> {
        match self.plan.symbols.ghost(place).origin {
            Origin::Unknown { instance, .. } => Some(instance),
            _ => None,
        }
    }

    /// A term over the ghosts of an instance, over those of its summary.
    fn template(&mut self, instance: InstanceId, term: &Poly) -> Poly {
        term.subst(|place| match self.plan.symbols.ghost(place).origin {
            Origin::Unknown { instance: own, template } if own == instance => {
                Poly::var(self.plan.symbols.bind(place, &|_| Some(template)))
            }
            _ => Poly::var(place),
        })
    }

    /// Whether a place can have a bound of its own, apart from the place around it.
    pub fn tracked(&mut self, place: SymId) -> bool {
        let depth = self.plan.symbols.depth(place);
        let Some(instance) = self.instance_of(place).filter(|_| depth <= DEEPEST) else {
            return depth == 0;
        };
        let summary = self.plan.instances[instance].summary;
        match self.plan.summaries[summary].role {
            _ if depth == 0 => true,
            Role::Fixed => false,
            Role::Loop => {
                let template =
                    self.template(instance, &Poly::var(place)).as_var().expect("a place");
                !self.slides(summary, template)
            }
            Role::Outcome(..) | Role::Join => true,
        }
    }

    /// The bound of a place over what is older than it.
    pub fn primary(&mut self, place: SymId) -> Found<Bound> {
        let ghost = self.plan.symbols.ghost(place);
        let (since, left, inside) = (ghost.born, Poly::var(place), self.inside(place));
        match (ghost.origin.clone(), inside) {
            (Origin::Unknown { instance, .. }, None) => self.promised_at(instance, &(left, false)),
            (Origin::Unknown { instance, .. }, Some(inside)) if self.tracked(place) => {
                let whole = inside.right.as_var().expect("a place");
                self.promised_at(instance, &(left, false))
                    .or_else(|blame| self.primary(whole).map(|_| inside).or(Err(blame)))
            }
            (_, Some(inside)) => Ok(inside),
            (Origin::Input(right) | Origin::Name { term: right, .. }, None) => {
                Ok(Bound { source: Source::Below(place), left, right, since })
            }
            (Origin::Free, None) => Err(Blame::NONE),
        }
    }

    /// A bound whose left side is the measure, over the ghosts of an instance, once multiplied out.
    pub fn promised_at(&mut self, instance: InstanceId, measure: &Measure) -> Found<Bound> {
        if let Some(bound) = self.instance_bounds.get(&(instance, measure.clone())) {
            return Ok(bound.clone());
        }
        let summary = self.plan.instances[instance].summary;
        let template = self.template(instance, &measure.0);
        let index = deep(|| self.promise_for(summary, (template, measure.1)))?;
        let promised = self.promise_bound(instance, index);
        let bound = match self.plan.summaries[summary].role {
            Role::Loop => self.under_weight(instance, index, &measure.0, promised)?,
            Role::Fixed => return Ok(promised),
            _ => promised,
        };
        self.instance_bounds.insert((instance, measure.clone()), bound.clone());
        Ok(bound)
    }

    /// One promise of a summary, as an instance has it.
    pub fn promise_bound(&mut self, instance: InstanceId, index: usize) -> Bound {
        let of = &self.plan.instances[instance];
        let Fact::Le(left, right) = self.plan.summaries[of.summary].promises[index].fact.clone()
        else {
            unreachable!("only an inequality is a bound")
        };
        let (source, since) = (Source::Promise(instance, index), of.point);
        Bound {
            source,
            left: self.instantiate(instance, &left),
            right: self.instantiate(instance, &right),
            since,
        }
    }

    /// The index of the promise that bounds a measure of a summary's own ghosts.
    pub fn promise_for(&mut self, summary: SummaryId, measure: Measure) -> Found<usize> {
        let role = self.plan.summaries[summary].role;
        if role == Role::Fixed {
            let bounds = |promise: &Promise| matches!(&promise.fact, Fact::Le(left, _) if *left == measure.0);
            return self.plan.summaries[summary]
                .promises
                .iter()
                .position(bounds)
                .ok_or(Blame::NONE);
        }
        let key = (summary, measure);
        if let Some(&known) = self.promised.get(&key) {
            self.waits += usize::from(known.is_none());
            return known.unwrap_or(Err(Blame::NONE));
        }
        if key.1.0.as_var().is_none() {
            let requests = self.joint_requests.entry(summary).or_default();
            *requests += 1;
            if *requests > JOINT_REQUESTS {
                return Err(Blame::NONE);
            }
        }
        self.promised.insert(key.clone(), None);
        let waits = self.waits;
        let found = if role == Role::Loop {
            self.weigh(summary, &key.1.0)
        } else {
            self.merge(summary, &key.1)
        };
        // What failed for want of a promise that is still being looked for may succeed later.
        if found == Err(Blame::NONE) && self.waits > waits && !self.is_spent() {
            self.promised.remove(&key);
        } else {
            self.promised.insert(key, Some(found));
        }
        found
    }

    /// Promises that a measure is at most the largest of its bounds at the ends.
    fn merge(&mut self, summary: SummaryId, (measure, strict): &Measure) -> Found<usize> {
        let (role, floor) = (self.plan.summaries[summary].role, self.plan.summaries[summary].floor);
        let scope = if role == Role::Join { self.scope(floor) } else { self.method_scope(floor) };
        let mut proofs = vec![];
        for end in 0..self.plan.summaries[summary].ends.len() {
            let at = self.plan.summaries[summary].ends[end].point;
            let term = self.plan.at_end(summary, end, measure);
            proofs.push(self.bound(&term, Query { scope, at, strict: *strict })?);
        }
        if role == Role::Join {
            // What a branch knows of a class is gone where the branches meet: spend it now.
            let wanted: Vec<SymId> = proofs.iter().flat_map(|chain| chain.top.vars()).collect();
            for (end, chain) in proofs.iter_mut().enumerate() {
                let at = self.plan.summaries[summary].ends[end].point;
                self.rebuild(chain, at, &wanted, |search, whole| {
                    wanted.contains(&whole) || search.class_of(whole, floor).is_none()
                });
            }
        }
        let top = self.common_top(&mut proofs);
        let mut definition = None;
        if let Role::Outcome(method, _) = role {
            let labels: Vec<_> =
                measure.vars().into_iter().map(|place| self.label(place)).collect();
            let (span, owner) =
                (self.program.method(method).span, self.program.method_name(method));
            let name = format!(
                "theta_{}_{}",
                self.program.selector(self.program.method(method).selector).name,
                labels.join("_")
            );
            let subject = measure.show(&|place| self.label(place).to_string());
            let mut parameters = top.vars();
            parameters.sort_by_key(|&place| (self.plan.symbols.depth(place), place));
            let about = format!("{subject} after {owner}");
            let id = self.plan.define(Definition {
                name: name.clone(),
                about,
                span,
                parameters,
                body: top.clone(),
            });
            let right = self.plan.apply(id, |_, x| x.clone());
            let (chain, point) = (proofs.remove(0), self.plan.summaries[summary].ends[0].point);
            let (name, about) = (
                format!("{name}_holds"),
                format!("the body of {owner} keeps {subject} within its bound"),
            );
            let obligation = Obligation {
                name,
                about,
                span,
                left: chain.start.clone(),
                right,
                chain,
                scope,
                point,
            };
            proofs.push(self.plan.oblige(obligation));
            definition = Some(id);
        }
        Ok(self
            .plan
            .promise(summary, Promise { fact: Fact::Le(measure.clone(), top), proofs, definition }))
    }

    /// Takes all the chains up to one term, and gives it.
    pub fn common_top(&mut self, chains: &mut [Chain]) -> Poly {
        if let [only] = chains {
            return only.top.clone();
        }
        self.drop_covered_parts(chains);
        let mut tops: Vec<Poly> = chains.iter().map(|chain| chain.top.clone()).collect();
        tops.sort();
        tops.dedup();
        let plain = Poly::maximum(tops);
        let simple = simplify(&plain);
        let mut raised: Vec<Chain> =
            chains.iter().map(|chain| Chain::new(chain.top.clone())).collect();
        if raised.iter_mut().all(|chain| chain.reach(&simple, &[])) {
            chains.iter_mut().zip(raised).for_each(|(chain, rest)| chain.append(rest));
            return simple;
        }
        chains
            .iter_mut()
            .for_each(|chain| chain.up_to(plain.clone(), &[], among(&chain.top, &plain)));
        plain
    }

    /// Bounds parts by their wholes in each chain whose top is then within that of another.
    pub fn drop_covered_parts(&mut self, chains: &mut [Chain]) {
        let tops: Vec<Option<Normal>> = chains.iter().map(|chain| Normal::of(&chain.top)).collect();
        let mentioned: rustc_hash::FxHashSet<SymId> =
            chains.iter().flat_map(|chain| chain.top.vars()).collect();
        for (i, chain) in chains.iter_mut().enumerate() {
            let mut coarse = Chain::new(chain.top.clone());
            for place in chain.top.vars() {
                let around: Vec<SymId> = self.plan.symbols.outwards(place).collect();
                let steps = around
                    .iter()
                    .skip(1)
                    .position(|whole| mentioned.contains(whole))
                    .map_or(0, |n| n + 1);
                around[..steps]
                    .iter()
                    .flat_map(|&part| self.inside(part))
                    .for_each(|inside| coarse.raise(inside));
            }
            let Some(own) = Normal::of(&coarse.top).filter(|_| !coarse.links.is_empty()) else {
                continue;
            };
            if tops
                .iter()
                .enumerate()
                .take(64)
                .any(|(j, top)| j != i && top.as_ref().is_some_and(|top| own.within(top)))
            {
                chain.append(coarse);
            }
        }
    }
}
