//! Each ranking as a named definition, with lemmas that a person can read. The checker cites them.

use std::collections::{BTreeMap, BTreeSet};

use super::terms::{Splits, Terms, magnitude};
use crate::analysis::flow::{
    Atom, EdgeId, FarkasProof, Form, Given, Law, LocationId, Measure, PotentialId, Premise, Reason,
    Script, Step, Sym, atom_name, symbol_name,
};
use crate::arithmetic::linear::{Int, is_negative};
use crate::certificate::layout::{
    Doc, apply, briefly_proved, definition, fill, list, parens, text,
};
use crate::certificate::names::Names;
use crate::language::program::Program;
use crate::language::span::Span;

/// A potential with more falls than this keeps them as data, as do all after so many lemmas.
const LEMMAS: usize = 24;
const ALL_LEMMAS: usize = 60;

/// One side of an inequality.
#[derive(Clone)]
enum Side {
    Atom(Atom),
    Number(Int),
    Binary(char, Box<[Side; 2]>),
    /// A ranking with its arguments.
    Ranked(String, Vec<Side>),
}

/// A lemma in the place of one sum of a proof.
pub struct Citation {
    name: String,
    atoms: Vec<Atom>,
    hypotheses: Vec<([Side; 2], Reason)>,
    conclusion: [Side; 2],
    negated_goal: Given,
}

/// A definition or a lemma, at the loop that it is about.
pub struct Sentence {
    pub span: Span,
    pub name: String,
    /// As a report shows it.
    pub shown: String,
    pub is_lemma: bool,
    pub coq: Doc,
}

#[derive(Default)]
pub struct Rankings {
    pub sentences: Vec<Sentence>,
    /// By the potential, the location and the phase.
    defined: BTreeMap<(PotentialId, LocationId, usize), String>,
    /// By the statement.
    proved: BTreeMap<String, String>,
    /// By the address of the sum.
    pub citations: BTreeMap<*const Reason, Citation>,
}

struct Scene<'a> {
    program: &'a Program,
    script: &'a Script<'a>,
    step: &'a Step<'a>,
    index: PotentialId,
    edge: EdgeId,
    target: Option<usize>,
}

impl Side {
    fn of(form: &Form, atom: &dyn Fn(Atom) -> Side) -> Side {
        let mut terms: Vec<_> = form.terms().iter().collect();
        terms.sort_by_key(|(monomial, k)| (is_negative(k), monomial.is_empty()));
        let sum = terms.into_iter().fold(None::<Side>, |sum, (monomial, k)| {
            let number = Some(k * k.signum())
                .filter(|it| !it.is_one() || monomial.is_empty())
                .map(Side::Number);
            let term = number
                .into_iter()
                .chain(monomial.iter().map(|&it| atom(it)))
                .reduce(|a, b| a.with('*', b))?;
            Some(match (sum, is_negative(k)) {
                (None, false) => term,
                (sum, negative) => sum
                    .unwrap_or(Side::Number(Int::ZERO))
                    .with(if negative { '-' } else { '+' }, term),
            })
        });
        sum.unwrap_or(Side::Number(Int::ZERO))
    }

    fn with(self, operator: char, other: Side) -> Side {
        Side::Binary(operator, Box::new([self, other]))
    }

    fn atoms(&self, found: &mut BTreeSet<Atom>) {
        match self {
            Side::Atom(atom) => drop(found.insert(*atom)),
            Side::Number(_) => {}
            Side::Binary(_, sides) => sides.iter().for_each(|side| side.atoms(found)),
            Side::Ranked(_, arguments) => arguments.iter().for_each(|side| side.atoms(found)),
        }
    }

    /// A sum has level 3, and an argument 0.
    fn show(&self, name: &dyn Fn(Atom) -> String, around: u8) -> String {
        let (level, shown) = match self {
            Side::Atom(atom) => (0, name(*atom)),
            Side::Number(number) => (0, magnitude(number)),
            Side::Binary(operator, sides) => {
                let level = if *operator == '*' { 2 } else { 3 };
                (
                    level,
                    format!(
                        "{} {operator} {}",
                        sides[0].show(name, level),
                        sides[1].show(name, level - 1)
                    ),
                )
            }
            Side::Ranked(ranking, arguments) => (
                1,
                arguments
                    .iter()
                    .fold(ranking.clone(), |all, it| format!("{all} {}", it.show(name, 0))),
            ),
        };
        if level > around { format!("({shown})") } else { shown }
    }
}

impl Scene<'_> {
    fn drawn(&self, reason: &Reason, cases: &BTreeMap<u32, Vec<Premise>>) -> Option<Premise> {
        let form = |inner: &Reason| self.inequality(inner, cases);
        Some(Premise::AtLeast0(match reason {
            Reason::Given(Given::Case(split, i)) => {
                return cases.get(split)?.get(*i as usize).cloned();
            }
            Reason::Given(Given::NegatedGoal(i)) => self
                .script
                .negated_goals(self.index, self.edge, self.target)
                .swap_remove(*i as usize),
            Reason::Given(given) => return self.script.premise(self.step, *given),
            Reason::Law(law) => return Some(law.stated(self.step.known)),
            Reason::Sum(terms) => Form::sum(
                terms
                    .iter()
                    .map(|(term, k)| Some(form(term)?.scaled(k)))
                    .collect::<Option<Vec<_>>>()?,
            ),
            Reason::Product(factors) => &form(&factors[0])? * &form(&factors[1])?,
            Reason::Rounded(_, inner) => form(inner)?.rounded(),
        }))
    }

    fn inequality(&self, reason: &Reason, cases: &BTreeMap<u32, Vec<Premise>>) -> Option<Form> {
        if let Premise::AtLeast0(form) = self.drawn(reason, cases)? { Some(form) } else { None }
    }

    /// An identifier for each atom, on the path or else at a location.
    fn binders(&self, names: &mut Names, location: LocationId, atoms: &[Atom]) -> Vec<String> {
        let layout = &self.script.proof.stations[location].layout;
        let name = |sym: Sym| {
            symbol_name(self.program, layout, self.step.known, sym).unwrap_or("value".to_owned())
        };
        let mut binders: Vec<String> = vec![];
        for &atom in atoms {
            let plain = matches!(atom, Atom::Of(sym, Measure::Size) if !atoms.contains(&Atom::Of(sym, Measure::Val)));
            let words = atom_name(self.program, atom, &name).replacen(
                '|',
                if plain { "" } else { "size." },
                1,
            );
            let mut wanted = words
                .split(|c: char| "|()[], +.".contains(c))
                .filter(|it| !it.is_empty())
                .collect::<Vec<_>>()
                .join(".");
            while binders.contains(&names.binder(&wanted)) {
                wanted.push('\'');
            }
            binders.push(names.binder(&wanted));
        }
        binders
    }
}

fn bind(binders: &[String]) -> String {
    match binders {
        [] => String::new(),
        _ => format!(
            " ({} : {})",
            binders.join(" "),
            if binders.iter().any(|name| name == "Z") { "BinNums.Z" } else { "Z" }
        ),
    }
}

impl Rankings {
    /// Makes the lemmas for the falls of a potential on edges that take time.
    pub fn add(
        &mut self,
        program: &Program,
        names: &mut Names,
        script: &Script,
        index: PotentialId,
        steps: &[Step],
    ) {
        let (system, potential) = (&script.proof.system, &script.proof.potentials[index].0);
        let is_round = |edge: EdgeId| {
            potential.pace.is_none()
                && potential.strict_edges.contains(&edge)
                && system.edges[edge].to < system.time_sink()
                && system.edges[edge].exit.cost > 0
        };
        let falls =
            steps.iter().filter_map(|step| Some((step, step.about.filter(|it| is_round(it.0))?)));
        for (step, (edge, target)) in
            falls.take(if self.proved.len() < ALL_LEMMAS { LEMMAS } else { 0 })
        {
            if potential
                .forms_at(system.edges[edge].from)
                .iter()
                .any(|form| !form.varying().is_empty())
            {
                self.visit(
                    &Scene { program, script, step, index, edge, target },
                    names,
                    step.proof,
                    &mut BTreeMap::new(),
                );
            }
        }
    }

    fn visit(
        &mut self,
        scene: &Scene,
        names: &mut Names,
        proof: &FarkasProof,
        cases: &mut BTreeMap<u32, Vec<Premise>>,
    ) {
        match proof {
            FarkasProof::By(sum) => {
                let citation = self.cite(scene, names, sum, cases);
                self.citations.extend(citation.map(|citation| (std::ptr::from_ref(sum), citation)));
            }
            FarkasProof::Cases(alternative, split, proofs) => {
                let Some(Premise::Or(first, second)) = scene.drawn(alternative, cases) else {
                    return;
                };
                for (side, (_, proof)) in [first, second].into_iter().zip(proofs.iter()) {
                    cases.insert(*split, side);
                    self.visit(scene, names, proof, cases);
                }
            }
        }
    }

    /// The form of a location with this position, at one end of the edge.
    fn ranked(&mut self, scene: &Scene, names: &mut Names, position: usize, later: bool) -> Side {
        let (proof, edge) = (scene.script.proof, &scene.script.proof.system.edges[scene.edge]);
        let (location, potential) =
            (if later { edge.to } else { edge.from }, &proof.potentials[scene.index].0);
        let form = &potential.forms_at(location)[position];
        let atoms = Vec::from_iter(form.atoms().collect::<BTreeSet<_>>());
        let argument = |atom: Atom| {
            Side::of(
                &if later { edge.after(&atom.into()) } else { edge.before(&atom.into()) },
                &Side::Atom,
            )
        };
        if atoms.is_empty() {
            return Side::of(form, &argument);
        }
        let name = self.defined.entry((scene.index, location, position)).or_insert_with(|| {
            let (station, binders) =
                (&proof.stations[location], scene.binders(names, location, &atoms));
            let phase = if potential.phases > 0 {
                format!("_phase{}", position + 1)
            } else {
                String::new()
            };
            let name = names.fresh(&format!("ranking_line{}{phase}", station.line));
            let body = Side::of(form, &Side::Atom)
                .show(&|atom| binders[atoms.partition_point(|it| *it < atom)].clone(), 3);
            let (coq, shown) = (
                definition(format!("{name}{}", bind(&binders)), text(format!("({body})%Z"))),
                format!("{name} = {body}"),
            );
            self.sentences.push(Sentence {
                span: station.span,
                name: name.clone(),
                shown,
                is_lemma: false,
                coq,
            });
            name
        });
        Side::Ranked(name.clone(), atoms.into_iter().map(argument).collect())
    }

    fn cite(
        &mut self,
        scene: &Scene,
        names: &mut Names,
        sum: &Reason,
        cases: &BTreeMap<u32, Vec<Premise>>,
    ) -> Option<Citation> {
        let (proof, edge) = (scene.script.proof, &scene.script.proof.system.edges[scene.edge]);
        let potential = &proof.potentials[scene.index].0;
        let negated_goal = Given::NegatedGoal(u32::from(potential.phases == 0));
        let denied = |reason: &Reason| {
            let mut all = vec![];
            reason.each_given(&mut |given| {
                all.extend(matches!(given, Given::NegatedGoal(_)).then_some(given))
            });
            all
        };
        let is_paid = potential
            .charges
            .keys()
            .any(|counter| counter.gains(&proof.system, &proof.potentials, scene.edge));
        (denied(sum) == [negated_goal] && !is_paid && !potential.resets.contains(&scene.edge))
            .then_some(())?;
        let terms = if let Reason::Sum(terms) = sum { &terms[..] } else { &[] };
        let mut reasons: Vec<_> = terms
            .iter()
            .map(|term| term.0.clone())
            .filter(|term| denied(term).is_empty())
            .collect();
        for (monomial, _) in scene.inequality(sum, cases)?.varying() {
            reasons.extend(
                monomial
                    .iter()
                    .map(|&atom| Reason::Law(Law::Natural(atom)))
                    .reduce(|a, b| a.times(&b)),
            );
        }
        let hypothesis = |reason: Reason| {
            let form = scene.inequality(&reason, cases)?;
            Some((
                [-&form, form].map(|side| Side::of(&side.cover(&Form::ZERO), &Side::Atom)),
                reason,
            ))
        };
        let hypotheses: Vec<_> = reasons.into_iter().map(hypothesis).collect::<Option<_>>()?;
        let (one, last) = (Side::Number(Int::ONE), potential.forms_at(edge.from).len() - 1);
        let mut larger = self.ranked(scene, names, scene.target.unwrap_or(last), false);
        if let Some(earlier) = scene.target.and_then(|position| position.checked_sub(1)) {
            larger = larger.with('+', self.ranked(scene, names, earlier, false));
        }
        let conclusion = [
            scene.target.map_or(one.clone(), |position| {
                self.ranked(scene, names, position, true).with('+', one)
            }),
            larger,
        ];
        let mut atoms = BTreeSet::new();
        hypotheses
            .iter()
            .flat_map(|it| &it.0)
            .chain(&conclusion)
            .for_each(|side| side.atoms(&mut atoms));
        let mut citation = Citation {
            name: String::new(),
            atoms: atoms.into_iter().collect(),
            hypotheses,
            conclusion,
            negated_goal,
        };
        citation.name = self.state(scene, names, &citation);
        Some(citation)
    }

    /// The name of the lemma with this statement.
    fn state(&mut self, scene: &Scene, names: &mut Names, citation: &Citation) -> String {
        let from = scene.script.proof.system.edges[scene.edge].from;
        let (station, binders) =
            (&scene.script.proof.stations[from], scene.binders(names, from, &citation.atoms));
        let name = |atom: Atom| binders[citation.atoms.partition_point(|it| *it < atom)].clone();
        let all = citation.hypotheses.iter().map(|it| &it.0).chain([&citation.conclusion]);
        let lines: Vec<_> =
            all.map(|[a, b]| format!("{} <= {}", a.show(&name, 3), b.show(&name, 3))).collect();
        let shown = lines.join(" -> ");
        let lemma = self.proved.entry(format!("{binders:?}{shown}")).or_insert_with(|| {
            let lemma = names.fresh(&format!(
                "line{}_{}",
                station.line,
                if scene.target.is_some() { "falls" } else { "is_positive" }
            ));
            let used = self
                .defined
                .values()
                .filter(|it| shown.split([' ', '(']).any(|word| word == *it))
                .cloned()
                .collect::<Vec<_>>();
            let unfold = if used.is_empty() {
                String::new()
            } else {
                format!("unfold {}. ", used.join(", "))
            };
            let statement = parens(fill(lines.iter().map(text), " ->")).append("%Z");
            let coq = briefly_proved(
                &format!("Lemma {lemma}{}", bind(&binders)),
                statement,
                text(format!("{unfold}linear_arithmetic.")),
            );
            self.sentences.push(Sentence {
                span: station.span,
                name: lemma.clone(),
                shown,
                is_lemma: true,
                coq,
            });
            lemma
        });
        lemma.clone()
    }

    /// Whether a lemma stands for some sum of the proof.
    pub fn cites(&self, proof: &FarkasProof) -> bool {
        match proof {
            FarkasProof::By(sum) => self.citations.contains_key(&std::ptr::from_ref(sum)),
            FarkasProof::Cases(_, _, cases) => cases.iter().any(|(_, case)| self.cites(case)),
        }
    }
}

impl Citation {
    /// Inside `sum(...)`.
    pub fn sum(&self, terms: Terms, step: &Step, splits: &Splits) -> Doc {
        let reasons =
            list(self.hypotheses.iter().map(|(_, reason)| {
                text("because").append(parens(terms.reason(step, splits, reason)))
            }));
        let cited = apply(
            format!("ranked({})", self.name),
            [list(self.atoms.iter().map(|&atom| terms.form(&atom.into()))), reasons],
        );
        terms
            .reason(step, splits, &Reason::Given(self.negated_goal))
            .append(" + {")
            .append(cited)
            .append("}")
    }
}
