//! The part of a certificate that is meant to be read: the chosen polynomials, and the obligations.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::answer::Remark;
use crate::certificate::Certificate;
use crate::certificate::layout::{Doc, concat, definition, fill, render, text};
use crate::certificate::lemma::evidence;
use crate::certificate::names::{Names, sizes};
use crate::certificate::statements::{shallow, shallow_argument};
use crate::polynomial::Poly;
use crate::proof::{Comparison, Link, Obligation, Proof, Slice};
use crate::transition::{DefinitionId, ObligationId, Origin, SymId};

/// The Coq names of the definitions and the lemmas, and which of them are printed already.
pub struct Lemmas<'a> {
    proof: &'a Proof<'a>,
    definitions: BTreeMap<DefinitionId, String>,
    /// Each lemma, and its evidence.
    obligations: BTreeMap<ObligationId, (String, String)>,
    printed: BTreeSet<DefinitionId>,
    /// Those that the plan so far cites, and that are not printed yet.
    cited: BTreeSet<ObligationId>,
}

/// The comparison that a lemma states.
pub fn comparison(obligation: &Obligation) -> &Comparison {
    match obligation.chain.links.last() {
        Some(Link::UpTo(comparison)) => comparison,
        _ => unreachable!("a phrased obligation ends in a comparison"),
    }
}

impl<'a> Lemmas<'a> {
    pub fn new(proof: &'a Proof<'a>, slice: &Slice, names: &mut Names) -> Self {
        let wanted = slice.definitions.iter().map(|&id| &proof.derivation.definitions[id].name);
        let wanted: Vec<&String> = wanted
            .chain(slice.obligations.iter().map(|&id| &proof.derivation.obligations[id].name))
            .collect();
        let mut counts: FxHashMap<&String, (usize, usize)> = FxHashMap::default();
        wanted.iter().for_each(|name| counts.entry(name).or_default().0 += 1);
        let mut unique = wanted.iter().map(|&name| {
            let (all, so_far) = counts.get_mut(name).expect("it was counted");
            *so_far += 1;
            let lemma =
                names.fresh(&if *all == 1 { name.clone() } else { format!("{name}_{so_far}") });
            (lemma.clone(), names.fresh(&format!("{lemma}_claim")))
        });
        let definitions = slice
            .definitions
            .iter()
            .copied()
            .zip(unique.by_ref().map(|names| names.0).take(slice.definitions.len()))
            .collect();
        let obligations = slice.obligations.iter().copied().zip(unique).collect();
        Lemmas { proof, definitions, obligations, printed: BTreeSet::new(), cited: BTreeSet::new() }
    }

    /// The names of a lemma and of its evidence, which [`Self::print`] is then to print.
    pub fn cite(&mut self, id: ObligationId) -> &(String, String) {
        self.cited.insert(id);
        &self.obligations[&id]
    }

    /// The name of a definition, if something rests on it.
    pub fn name(&self, id: DefinitionId) -> Option<String> {
        self.definitions.get(&id).cloned()
    }

    /// The access paths that a lemma binds: the time first, and then the oldest.
    pub fn binders(&self, obligation: &Obligation) -> Vec<SymId> {
        let mut paths: BTreeSet<SymId> = comparison(obligation).claim.vars().into_iter().collect();
        self.each_shown(obligation, &mut |x, applied| paths.extend(applied.is_none().then_some(x)));
        let mut paths: Vec<SymId> = paths.into_iter().collect();
        paths.sort_by_key(|&path| !matches!(self.proof.symbols.symbol(path).origin, Origin::Time));
        paths
    }

    /// Visits each variable of the sides of an obligation, with the definition that it applies if it does.
    fn each_shown(
        &self,
        obligation: &Obligation,
        visit: &mut impl FnMut(u32, Option<DefinitionId>),
    ) {
        let mut pending = vec![&obligation.left, &obligation.right];
        while let Some(term) = pending.pop() {
            term.each_var(&mut |x| {
                let application = self.proof.symbols.application(x);
                visit(x, application.map(|application| application.0));
                pending.extend(application.into_iter().flat_map(|application| application.1));
            });
        }
    }

    /// Distinct names for access paths: the same label gets a prime each time that it comes again.
    fn labels(
        &self,
        paths: &[SymId],
        mut spell: impl FnMut(&str) -> String,
    ) -> FxHashMap<SymId, String> {
        let mut seen: FxHashMap<String, usize> = FxHashMap::default();
        let name = |&path: &SymId| {
            let label = self.proof.label(path).to_string();
            let earlier = seen.entry(label.clone()).or_default();
            *earlier += 1;
            (
                path,
                spell(&match *earlier {
                    1 => label,
                    2 => format!("{label}'"),
                    n => format!("{label}'{n}"),
                }),
            )
        };
        paths.iter().map(name).collect()
    }

    /// A variable of a shown term in Coq.
    fn variable(&self, x: u32, binders: &FxHashMap<SymId, String>) -> String {
        let Some((id, arguments)) = self.proof.symbols.application(x) else {
            return binders[&x].clone();
        };
        let arguments = arguments
            .iter()
            .map(|argument| render(&shallow_argument(argument, &|y| self.variable(y, binders))));
        [self.definitions[&id].clone()].into_iter().chain(arguments).collect::<Vec<_>>().join(" ")
    }

    /// The hypotheses and the conclusion of a lemma.
    fn statement(&self, obligation: &Obligation, binders: &FxHashMap<SymId, String>) -> Doc {
        let side = |side: &Poly| shallow(side, &|x| self.variable(x, binders));
        let at_most = |left: &Poly, right: &Poly| fill([side(left), side(right)], " <=").nest(2);
        let given = comparison(obligation)
            .claim
            .given
            .iter()
            .map(|given| at_most(&given.left, &given.right));
        fill(given.chain([at_most(&obligation.left, &obligation.right)]), " ->")
    }

    /// Prints `more` definitions and those that the lemmas cited so far need, and then those lemmas.
    pub fn print(
        &mut self,
        certificate: &mut Certificate,
        more: impl IntoIterator<Item = DefinitionId>,
    ) {
        let (proof, cited) = (self.proof, std::mem::take(&mut self.cited));
        let mut needed: BTreeSet<DefinitionId> = more.into_iter().collect();
        cited.iter().for_each(|&id| {
            self.each_shown(&proof.derivation.obligations[id], &mut |_, applied| {
                needed.extend(applied)
            })
        });
        needed.retain(|&id| self.printed.insert(id));
        for id in needed {
            let chosen = &proof.derivation.definitions[id];
            let binders = self.labels(&chosen.parameters, |label| certificate.names.binder(label));
            let parameters: Vec<String> =
                chosen.parameters.iter().map(|x| binders[x].clone()).collect();
            let head = format!("{} {}", self.definitions[&id], sizes(&parameters));
            certificate.remark(&chosen.about);
            certificate
                .push(definition(head.trim_end(), shallow(&chosen.body, &|x| binders[&x].clone())));
        }
        if cited.is_empty() {
            return;
        }
        let claims = cited.iter().map(|id| {
            let (obligation, last) = (
                &proof.derivation.obligations[*id],
                comparison(&proof.derivation.obligations[*id]),
            );
            text(render(&definition(
                &self.obligations[id].1,
                evidence(&last.claim, &last.hint, &self.binders(obligation), false),
            )))
        });
        certificate.remark("The lemmas that follow, as data for the proved comparison.");
        certificate.push(concat(
            claims
                .enumerate()
                .map(|(i, claim)| if i == 0 { claim } else { Doc::hardline().append(claim) }),
        ));
        for id in cited {
            let (obligation, (name, claim)) =
                (&proof.derivation.obligations[id], &self.obligations[&id]);
            let paths = self.binders(obligation);
            let binders = self.labels(&paths, |label| certificate.names.binder(label));
            let bound: Vec<&str> = paths.iter().map(|x| binders[x].as_str()).collect();
            let quantifier = if bound.is_empty() {
                String::new()
            } else {
                format!(" forall {},", bound.join(" "))
            };
            let statement = Doc::line().append(self.statement(obligation, &binders)).nest(2);
            let lemma =
                text(format!("Lemma {name} :{quantifier}")).append(statement).append(".").group();
            certificate.remark(&obligation.about);
            certificate.push(
                lemma.append(Doc::hardline()).append(format!("Proof. compare_sizes {claim}. Qed.")),
            );
        }
    }

    /// The definitions and the lemmas, as a report shows them.
    pub fn remarks(&self) -> (Vec<Remark>, Vec<Remark>) {
        let proof = self.proof;
        let chosen = self.definitions.iter().map(|(&id, name)| {
            let chosen = &proof.derivation.definitions[id];
            let labels = self.labels(&chosen.parameters, str::to_owned);
            let parameters: Vec<&str> =
                chosen.parameters.iter().map(|x| labels[x].as_str()).collect();
            let text = format!(
                "{name}({}) = {}",
                parameters.join(", "),
                chosen.body.show(&|x| labels[&x].clone())
            );
            Remark { span: chosen.span, name: name.clone(), text }
        });
        let stated = self.obligations.iter().map(|(&id, (name, _))| {
            let obligation = &proof.derivation.obligations[id];
            let statement = render(
                &self.statement(obligation, &self.labels(&self.binders(obligation), str::to_owned)),
            );
            Remark {
                span: obligation.span,
                name: name.clone(),
                text: statement.split_whitespace().collect::<Vec<_>>().join(" "),
            }
        });
        (
            chosen.filter(|remark| remark.span != crate::span::Span::default()).collect(),
            stated.collect(),
        )
    }
}
