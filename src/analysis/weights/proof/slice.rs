//! What some of the results rest on. Only that goes into a certificate.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::chain::{Chain, Link};
use super::derivation::{Derivation, Fact};
use crate::analysis::weights::transition::{
    DefinitionId, DerivedId, ObligationId, PostId, Routine, Source, Step, SummaryId, SymId,
    Symbols, Transitions,
};
use crate::arithmetic::polynomial::Poly;
use crate::language::program::VarId;

#[derive(Debug, Default)]
pub struct Slice {
    /// Whether the peak is proved.
    pub peak: bool,
    pub derived: FxHashSet<DerivedId>,
    pub names: FxHashSet<SymId>,
    pub postconditions: BTreeMap<SummaryId, BTreeSet<PostId>>,
    pub obligations: BTreeSet<ObligationId>,
    pub definitions: BTreeSet<DefinitionId>,
}

type Parts<'a> = (&'a Symbols, &'a Transitions<'a>, &'a Derivation);

enum Need<'a> {
    Chain(&'a Chain),
    Source(&'a Source),
    Term(&'a Poly),
    Variable(SymId),
}

impl Slice {
    /// All that the thetas and the bodies need, and with `attributes` their bounds and the peak.
    pub fn of(parts: Parts, attributes: Option<&[VarId]>) -> Slice {
        let (symbols, transitions, derivation) = parts;
        let mut slice = Slice {
            peak: attributes.is_some() && derivation.peaks.contains_key(&Routine::Main),
            definitions: derivation.thetas.values().map(|theta| theta.definition).collect(),
            ..Slice::default()
        };
        let outcomes = derivation.thetas.values().flat_map(|theta| &theta.outcomes);
        let finals =
            attributes.into_iter().flatten().flat_map(|x| &derivation.finals[x.0 as usize]);
        let mut needs: Vec<Need> =
            outcomes.flat_map(|it| &it.1).chain(finals).map(Need::Chain).collect();
        for (routine, interface) in &transitions.interfaces {
            if *routine == Routine::Main && attributes.is_none() {
                continue;
            }
            if let Some(peak) = derivation.peaks.get(routine).filter(|_| slice.peak) {
                let chains = interface.stores().flat_map(|id| &derivation.peak_obligations[&id]);
                needs.extend(peak.cases.iter().map(Need::Term).chain(chains.map(Need::Chain)));
            }
            for point in transitions.tree.between(interface.root, interface.end) {
                match transitions.tree.step(point) {
                    Step::Absurd(first, second) => needs.extend([first, second].map(Need::Source)),
                    Step::Dispatch { known: Some(known), .. } => needs.push(Need::Source(known)),
                    _ => {}
                }
            }
        }
        while let Some(need) = needs.pop() {
            match need {
                Need::Chain(chain) => {
                    chain.links.iter().for_each(|link| slice.link(derivation, link, &mut needs))
                }
                Need::Source(source) => slice.source(parts, source, &mut needs),
                Need::Term(term) => term.each_var(&mut |x| needs.push(Need::Variable(x))),
                Need::Variable(x) => match symbols.application(x) {
                    Some((id, arguments)) => {
                        slice.definitions.insert(id);
                        needs.extend(arguments.iter().map(Need::Term));
                    }
                    None => needs.extend(
                        symbols.definition(x).filter(|_| slice.names.insert(x)).map(Need::Term),
                    ),
                },
            }
        }
        slice
    }

    fn link<'a>(&mut self, derivation: &'a Derivation, link: &'a Link, needs: &mut Vec<Need<'a>>) {
        match link {
            Link::Raise(bound) => {
                needs.extend([Need::Source(&bound.source), Need::Term(&bound.right)])
            }
            Link::UpTo(comparison) => {
                needs.push(Need::Term(&comparison.claim.goal.right));
                needs.extend(comparison.sources.iter().map(Need::Source));
            }
            Link::Lemma(id) if self.obligations.insert(*id) => {
                let obligation = &derivation.obligations[*id];
                needs.push(Need::Chain(&obligation.chain));
                needs.extend([&obligation.left, &obligation.right].map(Need::Term));
            }
            Link::Lemma(_) => {}
        }
    }

    fn source<'a>(&mut self, parts: Parts<'a>, source: &'a Source, needs: &mut Vec<Need<'a>>) {
        let (_, transitions, derivation) = parts;
        match source {
            Source::Derived(id) if self.derived.insert(*id) => {
                let chain = &derivation.derived[*id];
                needs.extend([Need::Term(&chain.start), Need::Chain(chain)]);
            }
            &Source::Postcondition(instance, id) => {
                let summary = transitions.instances[instance].summary;
                if self.postconditions.entry(summary).or_default().insert(id) {
                    let postcondition = &derivation.postconditions[summary][id];
                    self.definitions.extend(postcondition.definition);
                    needs.extend(postcondition.proofs.iter().map(Need::Chain));
                    if let Fact::Le(left, right) = &postcondition.fact {
                        needs.extend([left, right].map(Need::Term));
                    }
                }
            }
            Source::Below(symbol) | Source::Above(symbol) => needs.push(Need::Variable(*symbol)),
            Source::Opened(inner) | Source::Closed(inner) => needs.push(Need::Source(inner)),
            _ => {}
        }
    }
}
