//! What the results rest on. Only that goes into a certificate.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::chain::{Chain, Link, Source};
use super::plan::{Contract, DefinitionId, Fact, NoteId, ObligationId, Step, SummaryId};
use super::search::Search;
use super::symbols::SymId;
use crate::polynomial::Poly;

#[derive(Debug, Default)]
pub struct Live {
    /// Whether the peak is proved.
    pub watched: bool,
    pub notes: FxHashSet<NoteId>,
    pub names: FxHashSet<SymId>,
    pub promises: BTreeMap<SummaryId, BTreeSet<usize>>,
    pub obligations: BTreeSet<ObligationId>,
    pub definitions: BTreeSet<DefinitionId>,
}

impl Live {
    /// Whether the plan is so long that it is written for Coq to read quickly, not for people.
    pub fn is_long(&self) -> bool {
        self.notes.len() + self.obligations.len() > 50
    }
}

enum Need {
    Links(Vec<Link>),
    Source(Source),
    Term(Poly),
}

impl Search<'_> {
    /// All that the bodies, the chains and the definitions need. Each obligation among it gets its lemma.
    pub fn live<'a>(
        &mut self,
        main: Option<&Contract>,
        chains: impl Iterator<Item = &'a Chain>,
        definitions: BTreeSet<DefinitionId>,
    ) -> Live {
        let mut live = Live {
            definitions,
            watched: main.is_some_and(|main| main.peak.is_some()),
            ..Live::default()
        };
        let mut needs: Vec<Need> = chains.map(|chain| Need::Links(chain.links.clone())).collect();
        for contract in self.plan.contracts.iter().chain(main).filter(|_| live.watched) {
            let Some(peak) = &contract.peak else { continue };
            needs.extend(peak.cases.iter().cloned().map(Need::Term));
            needs.extend(
                self.plan.watches[contract.watches.clone()]
                    .iter()
                    .map(|watch| Need::Links(watch.chain.links.clone())),
            );
        }
        let bodies =
            self.plan.contracts.iter().chain(main).map(|contract| (contract.root, contract.end));
        for site in bodies.flat_map(|(first, end)| self.plan.sites_between(first, end)) {
            match &site.step {
                Step::Absurd(first, second) => {
                    needs.extend([first, second].map(|source| Need::Source(source.clone())))
                }
                Step::Dispatch { known: Some(known), .. } => {
                    needs.push(Need::Source(known.clone()))
                }
                _ => {}
            }
        }
        while let Some(need) = needs.pop() {
            match need {
                Need::Links(links) => {
                    links.into_iter().for_each(|link| self.need_link(link, &mut live, &mut needs))
                }
                Need::Source(source) => self.need_source(source, &mut live, &mut needs),
                Need::Term(term) => term.each_var(&mut |x| match self.plan.application(x) {
                    Some((id, arguments)) => {
                        live.definitions.insert(*id);
                        needs.extend(arguments.iter().cloned().map(Need::Term));
                    }
                    None => needs.extend(
                        self.plan
                            .symbols
                            .definition(x)
                            .filter(|_| live.names.insert(x))
                            .cloned()
                            .map(Need::Term),
                    ),
                }),
            }
        }
        live
    }

    fn need_link(&mut self, link: Link, live: &mut Live, needs: &mut Vec<Need>) {
        match link {
            Link::Raise(bound) => {
                needs.extend([Need::Source(bound.source), Need::Term(bound.right)])
            }
            Link::UpTo(comparison) => {
                needs.push(Need::Term(comparison.claim.goal.right));
                needs.extend(comparison.sources.into_iter().map(Need::Source));
            }
            Link::Lemma(id) if live.obligations.insert(id) => {
                self.phrase(id);
                let obligation = &self.plan.obligations[id];
                needs.push(Need::Links(obligation.chain.links.clone()));
                needs.extend(
                    [&obligation.left, &obligation.right].map(|side| Need::Term(side.clone())),
                );
            }
            Link::Lemma(_) => {}
        }
    }

    fn need_source(&self, source: Source, live: &mut Live, needs: &mut Vec<Need>) {
        match source {
            Source::Note(id) if live.notes.insert(id) => {
                let note = &self.plan.notes[id];
                needs.extend([Need::Term(note.start.clone()), Need::Links(note.links.clone())]);
            }
            Source::Promise(instance, index) => {
                let summary = self.plan.instances[instance].summary;
                if live.promises.entry(summary).or_default().insert(index) {
                    let promise = &self.plan.summaries[summary].promises[index];
                    live.definitions.extend(promise.definition);
                    needs.extend(
                        promise.proofs.iter().map(|proof| Need::Links(proof.links.clone())),
                    );
                    if let Fact::Le(left, right) = &promise.fact {
                        needs.extend([left, right].map(|side| Need::Term(side.clone())));
                    }
                }
            }
            Source::Below(ghost) | Source::Above(ghost) => needs.push(Need::Term(Poly::var(ghost))),
            Source::Opened(inner) | Source::Closed(inner) => needs.push(Need::Source(*inner)),
            _ => {}
        }
    }
}
