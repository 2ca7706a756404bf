//! The `analysis` of `coq/Flow/Audit.v`: a transition system, its potentials and its accounts.

use std::collections::BTreeMap;

use super::rankings::Rankings;
use super::terms::{FIRST_LOCATION, Terms};
use super::{VOCABULARY, in_parts, load_rules, open, rankings};
use crate::analysis::flow::{
    AccountId, Accounting, Bound, Form, Fund, LocationId, Pace, Potential, PotentialId, START,
    Script, Step, Term,
};
use crate::arithmetic::polynomial::{Claim, Hint, Poly};
use crate::certificate::Certificate;
use crate::certificate::frame::Front;
use crate::certificate::layout::{Doc, apply, definition, list, parens, render, text};
use crate::certificate::lemma::{hint_over, reason};
use crate::certificate::names::Names;
use crate::language::program::Program;

const CHECKER: [&str; 6] = ["Summaries", "Graph", "Counters", "Potentials", "Accounts", "Audit"];

#[derive(Clone, Copy)]
pub struct Analysis<'a> {
    pub program: &'a Program,
    pub script: &'a Script<'a>,
    /// A bound of the proof as a term.
    pub formula: &'a dyn Fn(&Poly) -> Doc,
    /// The number that Coq has for a variable of such a bound.
    pub variable: &'a dyn Fn(u32) -> u32,
}

pub struct Written {
    pub name: String,
    /// The module that it stands in, which is still open.
    pub module: String,
    /// The `balance` of time or cost, if that is wanted.
    pub spending: Option<Doc>,
}

struct Writer<'a> {
    analysis: Analysis<'a>,
    terms: Terms<'a>,
    rankings: &'a Rankings,
}

impl<'a> Analysis<'a> {
    pub fn terms(self, names: &'a Names) -> Terms<'a> {
        Terms { program: self.program, names, script: self.script, first: FIRST_LOCATION }
    }

    /// Defines it in a module that also sees these files of the library.
    pub fn write(self, certificate: &mut Certificate, files: &[&'static str]) -> Written {
        let Analysis { program, script, .. } = self;
        let proof = script.proof;
        let (rankings, steps) = rankings(program, &mut certificate.names, script);
        state(certificate, &rankings);
        let seen = [&["Compare", "Routine"], &VOCABULARY[..], &CHECKER, files].concat();
        let module = open(certificate, &seen);
        let system_steps = script.system_steps(START);
        let payments = Vec::from_iter(script.accounts.iter().map(|&id| script.account_steps(id)));
        for steps in steps.iter().chain(&payments).chain([&system_steps]) {
            load_rules(certificate, steps);
        }
        self.techniques().for_each(|file| certificate.loads(file));

        let terms = self.terms(&certificate.names);
        let writer = Writer { analysis: self, terms, rankings: &rankings };
        let locations = proof.stations.indices().skip(1).map(|it| terms.location(it)).collect();
        let [summaries, sites] = terms.calls();
        let proofs = terms.proofs(&system_steps, |_| None);
        let entries = script.entries.iter().zip(&steps);
        let entries = entries.map(|(&index, steps)| writer.entry(index, steps)).collect();
        let mut accounts = Vec::from_iter(script.accounts.iter().copied().zip(&payments));
        let spending = accounts.pop().map(|(id, steps)| parens(writer.balance(id, steps)));
        let balances = accounts.iter().map(|&(id, steps)| {
            parens(writer.accounting(id).append(", ").append(writer.balance(id, steps)))
        });
        let balances = balances.collect();
        let system = [
            text(format!("{} {}", script.watching, proof.longest)),
            parens(terms.plan(&proof.system.plans[START])),
            in_parts(certificate, ("some_locations", "list location"), locations),
            list(summaries),
            list(sites),
        ];
        let fields = [
            parens(apply("System", system)),
            in_parts(certificate, ("some_proofs", "proofs"), proofs),
            in_parts(certificate, ("some_entries", "list entry"), entries),
            in_parts(certificate, ("some_balances", "list (accounting * balance)"), balances),
        ];
        let name = certificate.names.fresh("the_analysis");
        certificate.data(definition(&name, apply("Analysis", fields)));
        Written { name, module, spending }
    }

    /// The files of the library that have its less usual techniques.
    fn techniques(self) -> impl Iterator<Item = &'static str> {
        let (script, proof) = (self.script, self.script.proof);
        let potentials = script.entries.iter().map(|&index| &proof.potentials[index].0);
        let rankings = potentials.filter_map(|it| match it {
            Potential { pace: Some(_), .. } => Some("Paces"),
            Potential { power: Some(_), .. } => Some("Raising"),
            _ => (it.phases > 0).then_some("Phases"),
        });
        let accounts =
            script.accounts.iter().filter_map(|&id| match proof.accounts[id].0.accounting {
                Accounting::Paying => None,
                Accounting::Levels(_) => Some("Levels"),
                Accounting::Branching(..) => Some("Branching"),
            });
        rankings.chain(accounts)
    }
}

/// Puts the rankings and their lemmas where people read them.
fn state(certificate: &mut Certificate, rankings: &Rankings) {
    if rankings.sentences.is_empty() {
        return;
    }
    certificate.uses("Integers");
    certificate.group(Front::Chosen, "The rankings of the loops, which are integers.");
    certificate.group(
        Front::Obligations,
        "Each round of its loop lowers a ranking, and needs it to be positive.",
    );
    for sentence in &rankings.sentences {
        let part = if sentence.is_lemma { Front::Obligations } else { Front::Chosen };
        certificate.in_front(part, sentence.coq.clone());
    }
}

impl Writer<'_> {
    /// `claimed` is the bound's polynomial, or its name.
    fn bound(&self, claimed: &Poly, bound: &Bound) -> [Doc; 2] {
        let claim = Claim::new(bound.computed.clone(), bound.poly.clone());
        let hint = bound.hint.as_ref().map_or("Routine".to_owned(), |hint| {
            render(&reason(&claim, hint, self.analysis.variable))
        });
        let scope = if hint.starts_with('(') { "%N" } else { "" };
        [(self.analysis.formula)(claimed), text(hint + scope)]
    }

    fn hint(&self, hint: &Hint) -> Doc {
        match hint {
            Hint::Done => text("Done"),
            _ => parens(hint_over(hint, self.analysis.variable)).append("%N"),
        }
    }

    fn variable(&self, x: u32) -> Doc {
        text((self.analysis.variable)(x).to_string())
    }

    fn at(&self, location: LocationId, item: Doc) -> Doc {
        parens(text(format!("{}, ", self.terms.location_number(location))).append(item))
    }

    fn entry(&self, index: PotentialId, steps: &[Step]) -> Doc {
        let (terms, script) = (self.terms, self.terms.script);
        let (potential, bound) = &script.proof.potentials[index];
        let forms = potential.forms.iter().filter_map(|(&location, forms)| {
            let kept = Some(script.forms(index, location)).filter(|kept| !kept.is_empty())?;
            Some(self.at(location, list(kept.into_iter().map(|i| terms.form(&forms[i])))))
        });
        let data = [
            list(forms),
            terms.edges(&potential.strict_edges),
            terms.edges(&potential.resets),
            list(potential.bases.iter().map(|base| terms.form(base))),
            list(potential.charges.iter().map(|charge| terms.charge(charge))),
        ];
        let cited = |position: usize| {
            let step = &steps[position];
            let citing = |sum: &_, splits: &_| {
                let citation = self.rankings.citations.get(&std::ptr::from_ref(sum))?;
                Some(citation.sum(terms, step, splits))
            };
            self.rankings
                .cites(step.proof)
                .then(|| terms.proof(step, &mut vec![], step.proof, &citing))
        };
        let technique = match (potential.pace.zip(potential.rounds.as_ref()), potential.phases) {
            (Some((pace, (x, hint))), _) => {
                let pace = match pace {
                    Pace::Shrinks(c) => format!("(Paces.Shrinks {c})"),
                    Pace::Grows(c) => format!("(Paces.Grows {c})"),
                    Pace::Climbs => "Paces.Climbs".to_owned(),
                };
                parens(apply("Paces.at_pace", [text(pace), self.variable(*x), self.hint(hint)]))
            }
            (None, 0) => {
                potential.power.as_ref().map_or(text("directly"), |(exponent, x, hint)| {
                    let exponent = text(script.entry_number(*exponent).to_string());
                    parens(apply("Raising.raising", [exponent, self.variable(*x), self.hint(hint)]))
                })
            }
            (None, depth) => text(format!("(Phases.in_phases {depth})")),
        };
        let name = Poly::var((self.terms.program.main.attributes + index.index()) as u32);
        let [claimed, hint] = self.bound(if bound.is_named { &name } else { &bound.poly }, bound);
        let proofs = list(terms.proofs(steps, cited));
        apply("Entered", [parens(apply("Potential", data)), technique, claimed, hint, proofs])
    }

    fn accounting(&self, id: AccountId) -> Doc {
        let (terms, account) = (self.terms, &self.terms.script.proof.accounts[id].0);
        let edges = || terms.edges(account.edges.iter().flatten());
        let depth = |counter| parens(text(terms.counter(counter)));
        match &account.accounting {
            Accounting::Paying => {
                let term = text(if account.term == Term::Cost { "cost_of" } else { "time_of" });
                let term = match (account.term, &account.edges) {
                    (Term::One, _) => parens(apply("times_taken", [edges()])),
                    (_, Some(_)) => parens(apply("on_edges", [edges(), term])),
                    (_, None) => term,
                };
                apply("paying", [term])
            }
            Accounting::Levels(counter) => apply("Levels.by_levels", [edges(), depth(*counter)]),
            Accounting::Branching(counter, fan, power) => {
                let (x, hints) = power.as_ref().expect("the table has filled it in");
                let known = [edges(), depth(*counter), terms.form(fan), self.variable(*x)];
                let hints = hints.iter().map(|hint| self.hint(hint));
                apply("Branching.by_branching", known.into_iter().chain(hints))
            }
        }
    }

    fn balance(&self, id: AccountId, steps: &[Step]) -> Doc {
        let (terms, script) = (self.terms, self.terms.script);
        let (account, bound) = &script.proof.accounts[id];
        let credit = |forms: &BTreeMap<LocationId, Form>| {
            list(forms.iter().map(|(&location, form)| self.at(location, terms.form(form))))
        };
        let funds = account.funds.iter().map(|(fund, times)| {
            let fund = match *fund {
                Fund::Outer(counter) => format!("Outer ({}), ", terms.counter(counter)),
                Fund::Earlier(id) => format!("Earlier {}, ", script.account_number(id)),
            };
            parens(text(fund).append(terms.form(times)))
        });
        let data = apply("Account", [credit(&account.held), credit(&account.lent), list(funds)]);
        let [claimed, hint] = self.bound(&bound.poly, bound);
        apply("Balance", [parens(data), claimed, hint, list(terms.proofs(steps, |_| None))])
    }
}
