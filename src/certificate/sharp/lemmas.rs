//! The part of a certificate that is meant to be read: the chosen polynomials, and the obligations.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::analysis::answer::Remark;
use crate::analysis::weights::proof::{Comparison, Link, Obligation, Proof, Slice, Title};
use crate::analysis::weights::transition::{DefinitionId, ObligationId, Origin, SymId};
use crate::arithmetic::polynomial::{Claim, Node, Poly, slack};
use crate::certificate::Certificate;
use crate::certificate::frame::Front;
use crate::certificate::layout::{
    Doc, apply, briefly_proved, definition, fill, parens, render, text,
};
use crate::certificate::lemma::{by_position, hint_over};
use crate::certificate::names::{Names, sizes};
use crate::certificate::statements::{shallow, shallow_argument};

/// The most lemmas, and the most symbols in one. Other obligations are steps of the plan, which Coq reads faster.
const NAMED: usize = 150;
const SYMBOLS: u32 = 200;

/// The Coq names of the definitions and the lemmas, and which of them are printed already.
pub struct Lemmas<'a> {
    proof: &'a Proof<'a>,
    definitions: BTreeMap<DefinitionId, String>,
    obligations: BTreeMap<ObligationId, String>,
    /// For each obligation that has a lemma, the first one that says the same.
    firsts: BTreeMap<ObligationId, ObligationId>,
    printed: BTreeSet<DefinitionId>,
    stated: BTreeSet<ObligationId>,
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

fn repeats_a_case(poly: &Poly) -> bool {
    let cases = poly.cases();
    match poly.node() {
        Node::Const(_) | Node::Var(_) => false,
        Node::Add(a, b) | Node::Mul(a, b) => repeats_a_case(a) || repeats_a_case(b),
        Node::Pow(a, _) => repeats_a_case(a),
        Node::Max(..) => {
            cases.iter().collect::<BTreeSet<_>>().len() < cases.len()
                || cases.iter().any(repeats_a_case)
        }
    }
}

/// Whether a lemma would tell a reader something, and Coq can read its claim off its statement.
fn deserves_a_name(proof: &Proof, obligation: &Obligation) -> bool {
    let Claim { given, goal } = &comparison(obligation).claim;
    let symbols = given
        .iter()
        .chain([goal])
        .fold(0u32, |all, it| all.saturating_add(it.left.size()).saturating_add(it.right.size()));
    let is_idle = || {
        let gap = slack(goal);
        let applies = obligation.left.mentions(|x| proof.symbols.application(x).is_some());
        obligation.left == obligation.right
            || goal.left.is_zero()
            || repeats_a_case(&goal.left)
            || !applies
                && (gap.as_ref().is_some_and(|gap| gap.is_zero())
                    || given.iter().any(|it| slack(it) == gap))
    };
    let unfolded = |side: &Poly| proof.derivation.unfold(&proof.symbols, side);
    symbols <= SYMBOLS
        && !is_idle()
        && (unfolded(&obligation.left), unfolded(&obligation.right))
            == (goal.left.clone(), goal.right.clone())
}

/// A name that occurs in several loops has the line of each.
fn distinct<K: Ord>(wanted: Vec<(K, &Title)>, names: &mut Names) -> BTreeMap<K, String> {
    let mut lines: FxHashMap<&str, BTreeSet<Option<u32>>> = FxHashMap::default();
    wanted
        .iter()
        .for_each(|(_, title)| _ = lines.entry(&title.name).or_default().insert(title.line));
    let name = |title: &Title| match title.line.filter(|_| lines[&*title.name].len() > 1) {
        Some(line) => format!("{}_line{line}", title.name),
        None => title.name.clone(),
    };
    wanted.into_iter().map(|(id, title)| (id, names.fresh(&name(title)))).collect()
}

/// Those under one comment stand together, in the order in which the comments first occur.
fn grouped<'t, K>(
    ids: impl IntoIterator<Item = K>,
    about: impl Fn(&K) -> &'t str,
) -> Vec<(&'t str, Vec<K>)> {
    let (mut groups, mut positions) = (Vec::<(&str, Vec<K>)>::new(), FxHashMap::default());
    for id in ids {
        let position = *positions.entry(about(&id)).or_insert(groups.len());
        groups.extend((position == groups.len()).then(|| (about(&id), vec![])));
        groups[position].1.push(id);
    }
    groups
}

impl<'a> Lemmas<'a> {
    pub fn new(proof: &'a Proof<'a>, slice: &Slice, names: &mut Names) -> Self {
        let derivation = &proof.derivation;
        // Statements are compared before any definition has its name.
        let definitions = slice.definitions.iter().map(|&id| (id, format!("{id:?}"))).collect();
        let (obligations, firsts, printed, stated, cited) = Default::default();
        let mut lemmas = Lemmas { proof, definitions, obligations, firsts, printed, stated, cited };
        let mut said = FxHashMap::default();
        for &id in &slice.obligations {
            let obligation = &derivation.obligations[id];
            if said.len() < NAMED && deserves_a_name(proof, obligation) {
                let paths = lemmas.binders(obligation);
                let numbered = paths
                    .iter()
                    .zip(0..)
                    .map(|(&path, i): (_, u32)| (path, format!("x{i}")))
                    .collect();
                // Sides that were built in different ways may still read the same.
                let [left, right] = [&obligation.left, &obligation.right]
                    .map(|side| render(&shallow(side, &|x| lemmas.variable(x, &numbered))));
                if left != right {
                    let statement = render(&lemmas.statement(obligation, &numbered));
                    lemmas.firsts.insert(id, *said.entry(statement).or_insert(id));
                }
            }
        }
        let mut shown = BTreeSet::new();
        lemmas.firsts.keys().for_each(|&id| {
            lemmas.each_shown(&derivation.obligations[id], &mut |_, applied| shown.extend(applied))
        });
        lemmas.definitions = distinct(
            shown.into_iter().map(|id| (id, &derivation.definitions[id].title)).collect(),
            names,
        );
        let own = lemmas.firsts.iter().filter(|(id, first)| id == first);
        lemmas.obligations =
            distinct(own.map(|(&id, _)| (id, &derivation.obligations[id].title)).collect(), names);
        lemmas
    }

    /// The name of an obligation's lemma, if it has one. [`Self::print`] is then to print it.
    pub fn cite(&mut self, id: ObligationId) -> Option<String> {
        let first = *self.firsts.get(&id)?;
        self.cited.extend(self.stated.insert(first).then_some(first));
        Some(self.obligations[&first].clone())
    }

    /// The name of a definition, if some lemma mentions it.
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
        for (about, ids) in grouped(needed, |&id| &proof.derivation.definitions[id].title.about) {
            certificate.group(Front::Chosen, about);
            ids.into_iter().for_each(|id| self.define(certificate, id));
        }
        for (about, ids) in grouped(cited, |&id| &proof.derivation.obligations[id].title.about) {
            certificate.group(Front::Obligations, about);
            ids.into_iter().for_each(|id| self.prove(certificate, id));
        }
    }

    fn define(&self, certificate: &mut Certificate, id: DefinitionId) {
        let chosen = &self.proof.derivation.definitions[id];
        let binders = self.labels(&chosen.parameters, |label| certificate.names.binder(label));
        let parameters: Vec<String> =
            chosen.parameters.iter().map(|x| binders[x].clone()).collect();
        let head = format!("{} {}", self.definitions[&id], sizes(&parameters));
        certificate.in_front(
            Front::Chosen,
            definition(head.trim_end(), shallow(&chosen.body, &|x| binders[&x].clone())),
        );
    }

    fn prove(&self, certificate: &mut Certificate, id: ObligationId) {
        let obligation = &self.proof.derivation.obligations[id];
        let (paths, Comparison { claim, hint, .. }) =
            (self.binders(obligation), comparison(obligation));
        let binders = self.labels(&paths, |label| certificate.names.binder(label));
        let bound: Vec<&str> = paths.iter().map(|x| binders[x].as_str()).collect();
        let quantifier = (!bound.is_empty()).then(|| text(format!("forall {},", bound.join(" "))));
        let statement =
            fill(quantifier.into_iter().chain([self.statement(obligation, &binders)]), "");
        let script = match claim.is_routine() {
            true => text("compare_routinely"),
            false => apply("compare_by", [parens(hint_over(hint, &by_position(&paths)))]),
        };
        let head = format!("Lemma {}", self.obligations[&id]);
        certificate
            .in_front(Front::Obligations, briefly_proved(&head, statement, script.append(".")));
    }

    /// The definitions and the lemmas, as a report shows them.
    pub fn remarks(&self) -> (Vec<Remark>, Vec<Remark>) {
        let proof = self.proof;
        let thetas = proof
            .derivation
            .thetas
            .values()
            .map(|it| (it.definition, &proof.derivation.definitions[it.definition].title.name));
        let all: BTreeMap<_, _> =
            thetas.chain(self.definitions.iter().map(|(&id, name)| (id, name))).collect();
        let chosen = all.into_iter().map(|(id, name)| {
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
        let stated = self.obligations.iter().map(|(&id, name)| {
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
            chosen.filter(|remark| remark.span != crate::language::span::Span::default()).collect(),
            stated.collect(),
        )
    }
}
