//! The analysis of `main`, and its bounds over the initial sizes.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::blame::{Blame, listed};
use super::ceiling::{Kind, Query, Scope};
use super::chain::Chain;
use super::plan::{Contract, Obligation, Plan, Point};
use super::search::{Found, Search};
use super::symbols::{Origin, SymId};
use super::walk::{Path, Walk, tasks};
use crate::answer::{Bounds, Obstacle};
use crate::polynomial::{Normal, Poly};
use crate::program::VarId;

/// The proof about `main`.
#[derive(Debug)]
pub struct Main {
    pub contract: Contract,
    /// The ghosts of the initial sizes, and of the shared parts that the bounds mention.
    pub sizes: Vec<SymId>,
    pub shared: Vec<SymId>,
    /// For each attribute, the chain from its final size to its bound.
    pub finals: Vec<Found<Chain>>,
    /// Why the contract has no peak.
    pub peakless: Option<Blame>,
}

impl Plan {
    /// The names that the terms mention, and those that these mention, oldest first.
    pub fn names_in<'a>(&self, terms: impl IntoIterator<Item = &'a Poly>) -> Vec<SymId> {
        let mut pending: Vec<SymId> = terms.into_iter().flat_map(Poly::vars).collect();
        let mut names = BTreeSet::new();
        while let Some(place) = pending.pop() {
            if let Some(term) = self.symbols.definition(place)
                && names.insert(place)
            {
                pending.extend(term.vars());
            }
        }
        names.into_iter().collect()
    }
}

impl Search<'_> {
    pub fn describe_main(&mut self) -> Main {
        let (program, root) = (self.program, self.plan.child(Point::NOWHERE));
        let largest = super::assignment(program).into_iter().map(|(_, alpha)| alpha).max();
        let symbols = &mut self.plan.symbols;
        let names = || program.attributes().iter().map(|x| x.name.as_str().into());
        let sizes: Vec<SymId> =
            names().map(|name| symbols.fresh(&name, root, Origin::Free)).collect();
        let scaled = |size: SymId| {
            largest.iter().fold(Poly::var(size), |size, alpha| Poly::constant(alpha.clone()) * size)
        };
        let inputs: Vec<SymId> = names()
            .zip(&sizes)
            .map(|(name, &size)| symbols.fresh(&name, root, Origin::Input(scaled(size))))
            .collect();
        let mut slots = inputs.clone();
        slots.resize(program.main.variables.len(), symbols.eps());
        let first_watch = self.plan.watches.len();
        self.watch_inputs(&inputs, root);

        let start = Path { point: self.plan.pass(root), slots };
        let end = Walk::new(self, None)
            .block(&tasks(&program.main.commands).collect::<Vec<_>>(), start, None)
            .pop();
        let scope = Scope { floor: root, kind: Kind::Main };
        // The peak goes first: it meets the places in order, so the search never goes deep.
        let peak = self.peak(first_watch, scope);
        let (peakless, peak) = (peak.as_ref().err().copied(), peak.ok());
        let last = |x: usize| match &end {
            Some(end) => self.final_bound(x, sizes[x], end, scope),
            None => Ok(Chain::new(Poly::zero())),
        };
        let finals: Vec<Found<Chain>> = (0..inputs.len()).map(last).collect();
        let tops = finals.iter().flatten().map(|chain| &chain.top);
        let shared = self.plan.names_in(tops.chain(peak.iter().flat_map(|peak| &peak.cases)));
        let watches = first_watch..self.plan.watches.len();
        Main {
            contract: Contract {
                root,
                end: self.plan.child(root),
                inputs,
                watches,
                outcomes: vec![],
                peak,
                pure: false,
            },
            sizes,
            shared,
            finals,
            peakless,
        }
    }

    fn final_bound(&mut self, x: usize, size: SymId, end: &Path, scope: Scope) -> Found<Chain> {
        let (point, attribute) = (end.point, &self.program.attributes()[x]);
        let mut chain =
            self.bound(&self.plan.symbols.size(end.slots[x]), Query::new(scope, point))?;
        // People write an attribute's own size first.
        if let Some(all) = Normal::of(&chain.top) {
            let own = all.filter(|monomial, _| monomial.atoms() == [Poly::var(size)]);
            let rest = all.minus(&own);
            if !own.is_zero() && !rest.is_zero() {
                let terms = [own.written()].into_iter().chain(rest.written().summands());
                chain.reach(&Poly::sum(terms), &[]);
            }
        }
        if chain.top.size() == 1 && chain.links.len() <= 1 {
            return Ok(chain);
        }
        let (name, about) = (
            format!("final_{}", attribute.name),
            format!("the final size of {} is within its bound", attribute.name),
        );
        let (left, right) = (chain.start.clone(), chain.top.clone());
        Ok(self.plan.oblige(Obligation {
            name,
            about,
            span: attribute.span,
            left,
            right,
            chain,
            scope,
            point,
        }))
    }

    /// The bounds, over the attributes by their indices.
    pub fn bounds(&self, main: &Main) -> Bounds {
        let numbers: FxHashMap<SymId, u32> =
            main.sizes.iter().chain(&main.shared).copied().zip(0..).collect();
        let plain = |term: &Poly| term.subst(|ghost| Poly::var(numbers[&ghost]));
        let taken: FxHashSet<&str> =
            self.program.attributes().iter().map(|x| x.name.as_str()).collect();
        let names = (1..).map(|n| format!("b{n}")).filter(|name| !taken.contains(name.as_str()));
        let parts = main.shared.iter().flat_map(|&name| self.plan.symbols.definition(name));
        Bounds {
            shared: names.zip(parts.map(plain)).collect(),
            attributes: main
                .finals
                .iter()
                .map(|chain| Some(plain(&chain.as_ref().ok()?.top)))
                .collect(),
            peak: main.contract.peak.as_ref().map(|peak| plain(&Poly::wide_maximum(&peak.cases))),
        }
    }

    /// The reasons, each with the attributes that it leaves without a bound.
    pub fn obstacles(&self, main: &Main) -> Vec<Obstacle> {
        let mut blamed: Vec<(Blame, Vec<VarId>)> = vec![];
        for (x, blame) in (0..)
            .map(VarId)
            .zip(&main.finals)
            .filter_map(|(x, found)| Some((x, *found.as_ref().err()?)))
        {
            match blamed.iter_mut().find(|entry| entry.0 == blame) {
                Some(entry) => entry.1.push(x),
                None => blamed.push((blame, vec![x])),
            }
        }
        let obstacle = |(blame, attributes): (Blame, Vec<VarId>)| {
            let names: Vec<String> =
                attributes.iter().map(|&x| self.program.main.variable(x).name.clone()).collect();
            let mut reason = self.explain(blame);
            reason.title = format!("no bound for {}: {}", listed(&names), reason.title);
            if reason.labels.is_empty() {
                reason =
                    reason.label(self.program.main.variable(attributes[0]).span, "declared here");
            }
            Obstacle { attributes, reason }
        };
        blamed.into_iter().map(obstacle).collect()
    }
}
