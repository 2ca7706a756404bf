//! The section of a certificate that `coq/Flow/Bounds.v` checks.

mod rankings;
pub(super) mod terms;

use self::rankings::Rankings;
use self::terms::{FIRST_LOCATION, Terms, home};
use super::Certificate;
use super::frame::Front;
use super::layout::{Doc, apply, checked, definition, list, parens, render, text};
use super::lemma::reason;
use super::names::Names;
use super::statements::Statements;
use crate::analysis::answer::Remark;
use crate::analysis::flow::{
    Bound, Form, Goal, LocationId, PotentialId, Proof, START, Script, Step,
};
use crate::analysis::shared::Table;
use crate::arithmetic::linear::Int;
use crate::arithmetic::polynomial::{Claim, Poly};
use crate::language::program::{Program, VarId};

/// The file through which the data of an analysis or of a refutation sees the names that they share.
pub const VOCABULARY: [&str; 1] = ["Writing"];
const CHECKER: [&str; 4] = ["Graph", "Counters", "Potentials", "Bounds"];
/// Coq's time for each item grows with the size of a definition, so a longer list is cut into several.
const ITEMS: usize = 25;

/// Opens a module that sees these library files, and in which a number is positive.
pub fn open(certificate: &mut Certificate, modules: &[&'static str]) -> String {
    modules.iter().for_each(|module| certificate.loads(module));
    let name = certificate.names.fresh("Flow");
    let imports = modules.join(" ");
    certificate.data(text(format!("Module Import {name}. Import {imports}.")));
    name
}

/// Loads the rules that these steps cite.
pub fn load_rules(certificate: &mut Certificate, steps: &[Step]) {
    steps.iter().flat_map(Step::rules).for_each(|rule| certificate.loads(home(rule).0));
}

/// A term for a list, of which a long one is defined in parts.
pub fn in_parts(certificate: &mut Certificate, (stem, kind): (&str, &str), items: Vec<Doc>) -> Doc {
    if items.len() <= ITEMS {
        return list(items);
    }
    let parts = items.chunks(ITEMS).map(|chunk| {
        let name = certificate.names.fresh(stem);
        certificate.data(definition(format!("{name} : {kind}"), list(chunk.to_vec())));
        text(name)
    });
    parens(apply("List.concat", [list(parts.collect::<Vec<_>>())]))
}

/// The pair of a number and an item.
pub fn numbered((item, number): (Doc, usize)) -> Doc {
    parens(text(format!("{number}, ")).append(item))
}

/// The `course` of a run that is followed from this location on, which gets the number 1.
pub fn course(
    certificate: &mut Certificate,
    program: &Program,
    script: &Script,
    from: LocationId,
) -> Doc {
    let steps = script.system_steps(from);
    load_rules(certificate, &steps);
    let (proof, terms) = (
        script.proof,
        Terms { program, names: &certificate.names, script, first: 2 - from.index() },
    );
    let choice = |(time, value): (&u32, &Int)| {
        numbered((terms.form(&Form::constant(value.clone())), *time as usize))
    };
    let policies = proof.stations[from..].iter().zip(1..).filter(|it| !it.0.choices.is_empty());
    let policies =
        list(policies.map(|(station, location)| {
            numbered((list(station.choices.iter().map(choice)), location))
        }));
    let locations = proof
        .stations
        .indices()
        .skip(from.index())
        .map(|location| terms.location(location))
        .collect();
    let proofs = terms.proofs(&steps, |_| None);
    let locations = in_parts(certificate, ("some_locations", "list location"), locations);
    let proofs = in_parts(certificate, ("some_proofs", "proofs"), proofs);
    parens(apply("Course", [text(proof.longest.to_string()), locations, policies, proofs]))
}

fn rankings<'d>(
    program: &Program,
    names: &mut Names,
    script: &Script<'d>,
) -> (Rankings, Vec<Vec<Step<'d>>>) {
    let (mut rankings, steps) = (
        Rankings::default(),
        Vec::from_iter(script.entries.iter().map(|&index| script.entry_steps(index))),
    );
    script
        .entries
        .iter()
        .zip(&steps)
        .for_each(|(&index, steps)| rankings.add(program, names, script, index, steps));
    (rankings, steps)
}

/// The rankings and their lemmas, as a report shows them.
pub fn remarks(program: &Program, proof: &Proof, goals: &[Goal]) -> (Vec<Remark>, Vec<Remark>) {
    let (found, _) = rankings(program, &mut Names::new(program), &Script::new(proof, goals));
    let (lemmas, definitions): (Vec<_>, Vec<_>) =
        found.sentences.into_iter().partition(|it| it.is_lemma);
    let remarks = |all: Vec<rankings::Sentence>| {
        all.into_iter().map(|it| Remark { span: it.span, name: it.name, text: it.shown }).collect()
    };
    (remarks(definitions), remarks(lemmas))
}

/// Adds the section, and yields the name of its lemma that the program is `analysed`.
pub fn section(
    certificate: &mut Certificate,
    program: &Program,
    (proof, goals): (&Proof, &[Goal]),
    (table, statements): (&Table, &Statements),
) -> String {
    let script = Script::new(proof, goals);
    let (rankings, steps) = rankings(program, &mut certificate.names, &script);
    if !rankings.sentences.is_empty() {
        certificate.uses("Integers");
        certificate.group(Front::Chosen, "The rankings of the loops, which are integers.");
        certificate.group(
            Front::Obligations,
            "Each round of its loop lowers a ranking, and needs it to be positive.",
        );
        for sentence in &rankings.sentences {
            certificate.in_front(
                if sentence.is_lemma { Front::Obligations } else { Front::Chosen },
                sentence.coq.clone(),
            );
        }
    }
    let section = open(certificate, &[&["Compare", "Routine"], &VOCABULARY[..], &CHECKER].concat());
    let system_steps = script.system_steps(START);
    steps.iter().chain([&system_steps]).for_each(|steps| load_rules(certificate, steps));
    if script.entries.iter().any(|&index| proof.potentials[index].0.phases > 0) {
        certificate.loads("Phases");
    }
    let terms =
        Terms { program, names: &certificate.names, script: &script, first: FIRST_LOCATION };
    let writer = Writer { terms, table, statements, rankings: &rankings };
    let locations =
        proof.stations.indices().skip(1).map(|location| terms.location(location)).collect();
    let proofs = terms.proofs(&system_steps, |_| None);
    let entries = script
        .entries
        .iter()
        .zip(&steps)
        .map(|(&index, steps)| writer.entry(index, steps))
        .collect();
    let system = [
        text(format!("{} {}", script.watching, proof.longest)),
        parens(terms.plan(&proof.system.plans[START])),
    ];
    let results = writer.results(goals);

    let locations = in_parts(certificate, ("some_locations", "list location"), locations);
    let system = parens(apply("System", system.into_iter().chain([locations])));
    let data = [
        system,
        in_parts(certificate, ("some_proofs", "proofs"), proofs),
        in_parts(certificate, ("some_entries", "list entry"), entries),
    ];
    let [name, lemma] =
        ["the_analysis", "analysis_holds"].map(|name| certificate.names.fresh(name));
    let analysis = definition(&name, apply("Analysis", data.into_iter().chain(results)));
    certificate.data(analysis.append(format!(" End {section}.")));
    let statement = text(format!("Bounds.analysed program {name}"));
    certificate.data(checked(&lemma, statement, "Bounds.analysis_sound"));
    lemma
}

struct Writer<'a> {
    terms: Terms<'a>,
    table: &'a Table,
    statements: &'a Statements<'a>,
    rankings: &'a Rankings,
}

impl Writer<'_> {
    /// `claimed` is the bound's polynomial, or its name.
    fn bound(&self, claimed: &Poly, bound: &Bound) -> [Doc; 2] {
        let claim = Claim::new(bound.computed.clone(), bound.poly.clone());
        let hint = bound.hint.as_ref().map_or("Routine".to_owned(), |hint| {
            render(&reason(&claim, hint, &|x| self.table.variable(x) + 1))
        });
        let scope = if hint.starts_with('(') { "%N" } else { "" };
        [self.statements.formula(&self.table.renumber(claimed)), text(hint + scope)]
    }

    fn entry(&self, index: PotentialId, steps: &[Step]) -> Doc {
        let (terms, script) = (self.terms, self.terms.script);
        let (potential, bound) = &script.proof.potentials[index];
        let forms = potential.forms.iter().filter_map(|(&location, forms)| {
            let kept = Some(script.forms(index, location)).filter(|kept| !kept.is_empty())?;
            Some(parens(
                text(format!("{}, ", terms.location_number(location)))
                    .append(list(kept.into_iter().map(|i| terms.form(&forms[i])))),
            ))
        });
        let edges = [&potential.strict_edges, &potential.resets].map(|edges| {
            list(edges.iter().map(|&edge| text(script.edge_numbers[edge].to_string())))
        });
        let local_bounds = [
            list(potential.bases.iter().map(|base| terms.form(base))),
            list(potential.charges.iter().map(|charge| terms.charge(charge))),
        ];
        let data =
            parens(apply("Potential", [list(forms)].into_iter().chain(edges).chain(local_bounds)));
        let cited = |position: usize| {
            let step = &steps[position];
            let citing = |sum: &_, splits: &_| {
                Some(
                    self.rankings.citations.get(&std::ptr::from_ref(sum))?.sum(terms, step, splits),
                )
            };
            self.rankings
                .cites(step.proof)
                .then(|| terms.proof(step, &mut vec![], step.proof, &citing))
        };
        let technique = match potential.phases {
            0 => "directly".to_owned(),
            depth => format!("(Phases.in_phases {depth})"),
        };
        let claimed = self.bound(&self.table.reference(script.proof, index), bound);
        apply(
            "Entered",
            [data, text(technique)]
                .into_iter()
                .chain(claimed)
                .chain([list(terms.proofs(steps, cited))]),
        )
    }

    /// The last five fields of the analysis.
    fn results(&self, goals: &[Goal]) -> [Doc; 5] {
        let (terms, program, proof) = (self.terms, self.terms.program, self.terms.script.proof);
        let number = |index: PotentialId| terms.script.entry_number(index);
        let finals = goals.iter().filter_map(|goal| {
            let Goal::Final(x) = *goal else { return None };
            Some(text(format!(
                "({}, {})",
                terms.names.variable(&program.main, VarId(x as u32)),
                number(*proof.results.sizes.get(goal)?)
            )))
        });
        let peak = proof
            .results
            .sizes
            .get(&Goal::Peak)
            .filter(|_| goals.contains(&Goal::Peak))
            .map_or("None".to_owned(), |&index| format!("(Some {})", number(index)));
        let timing = proof.results.timing.as_ref().filter(|_| goals.contains(&Goal::Time)).map_or(
            text("None"),
            |timing| {
                let rates = list(timing.rates.iter().map(|rate| terms.charge(rate)));
                parens(apply(
                    "Some",
                    [parens(apply(
                        "Timing",
                        [rates].into_iter().chain(self.bound(&timing.bound.poly, &timing.bound)),
                    ))],
                ))
            },
        );
        [
            text(program.main.attributes.max(1).to_string()),
            self.statements.table(),
            list(finals),
            text(peak),
            timing,
        ]
    }
}
