//! Certificates by the sharp criterion, and the proof of the sup-interpretations that both criteria use.

mod bodies;
mod lemmas;
mod steps;
mod terms;

use rustc_hash::FxHashMap;

use self::lemmas::Lemmas;
use self::terms::Writer;
use super::interpreted::Interpreted;
use super::layout::COMPUTED;
use super::layout::{apply, definition, filled, list, parens, proved, render, text};
use super::sizes::Proved;
use super::statements::{Statements, deep, numbered};
use super::{Certificate, claims, weighing};
use crate::analysis::answer::Remark;
use crate::analysis::weights::Analysis;
use crate::analysis::weights::proof::{Chain, Fact, Proof, Slice, Theta};
use crate::analysis::weights::transition::{DefinitionId, Routine, SymId};
use crate::language::program::{Annotation, Body, MethodId, SelectorId, VarId};

/// With more bytes of plans than this, their numerals are left in decimal.
const LONG: usize = 50_000;
/// The bytes after which a list of proofs goes on in another definition.
const GATHERED: usize = 8_000;

const LIBRARY: [&str; 17] = [
    "Measure",
    "Compare",
    "Routine",
    "Stated",
    "Symbolic",
    "Facts",
    "Sources",
    "Chains",
    "Derived",
    "Assertions",
    "Contracts",
    "Plans",
    "Rules",
    "Joins",
    "Calls",
    "Bodies",
    "Shorthand",
];

/// What the sections of one certificate share.
struct Sections<'a> {
    analysis: &'a Analysis<'a>,
    slice: &'a Slice,
    lemmas: Lemmas<'a>,
    exported: Vec<Vec<SymId>>,
    /// The rule for each loop with a chosen weight.
    weighed: Vec<String>,
    pieces: Vec<String>,
    printed: usize,
}

/// Does what [`interpretation`] does, and proves these claims from the sharp bounds.
pub fn claims_only(
    certificate: &mut Certificate,
    analysis: &Analysis,
    claims: &[(VarId, &Annotation)],
) -> Interpreted {
    let only: Vec<VarId> = claims.iter().map(|claim| claim.0).collect();
    let (program, bounds) = (analysis.proof.program, &analysis.answer.bounds);
    let (interpreted, proved) = results(certificate, analysis, &only);
    certificate.catch_up();
    for &(x, claimed) in claims {
        let found = parens(proved.attribute(certificate, program, bounds, x));
        claims::theorem(certificate, program, (bounds, &proved.statements), (x, claimed), found);
    }
    interpreted
}

/// Adds the sections about the methods and about `main`, and the lemma that they check.
pub(super) fn results<'a>(
    certificate: &mut Certificate,
    analysis: &'a Analysis<'a>,
    only: &[VarId],
) -> (Interpreted, Proved<'a>) {
    let (program, bounds, slice) =
        (analysis.proof.program, &analysis.answer.bounds, analysis.proof.slice(Some(only)));
    let mut sections = Sections::new(certificate, analysis, &slice);
    let (interpreted, methods) = sections.methods(certificate);
    if !analysis.proof.weighed.is_empty() {
        let theta = (&analysis.proof.interpretation(), &interpreted);
        sections.weighed =
            weighing::chosen_weights(certificate, program, theta, &analysis.proof.weighed);
    }
    let proof = sections.main(certificate, only);

    let statements = Statements::new(certificate, program, bounds);
    let finals = only.iter().map(|&x| {
        let bound = bounds.attributes[x.0 as usize].as_ref().expect("it has a bound");
        let variable = text(certificate.names.variable(&program.main, x));
        parens(variable.append(", ").append(statements.formula(bound)))
    });
    let peak = bounds
        .peak
        .as_ref()
        .map_or(text("None"), |peak| parens(apply("Some", [statements.formula(peak)])));
    let claimed = apply("Results", [statements.table(), list(finals), peak]);
    let [results, checked] =
        ["results_claimed", "results_hold"].map(|name| certificate.names.fresh(name));
    certificate.data(definition(&results, claimed));
    let mut check = vec!["classic", &interpreted.assignment, &results, &proof, COMPUTED];
    let mut rule = "certify_main";
    if !program.methods.is_empty() {
        certificate.uses("Certify");
        rule = "certify";
        check.insert(2, &methods);
    }
    let check = apply(rule, check.into_iter().map(text));
    certificate.data(proved(
        "Lemma",
        &checked,
        text(format!("certified classic {results}")),
        check,
    ));
    certificate.uses("Carried");
    let peak =
        bounds.peak.as_ref().map(|_| format!("certified_peak classic_holds {checked} eq_refl"));
    (
        interpreted,
        Proved { statements, finals: format!("(finals_carry classic_holds {checked})"), peak },
    )
}

/// Adds the section that proves a sup-interpretation of each method that has one.
pub fn interpretation(certificate: &mut Certificate, analysis: &Analysis) -> Interpreted {
    let slice = analysis.proof.slice(None);
    let (interpreted, _) = Sections::new(certificate, analysis, &slice).methods(certificate);
    certificate.catch_up();
    interpreted
}

/// The chosen polynomials and the obligations of the certificate for the attributes `only`.
pub fn remarks(analysis: &Analysis, only: &[VarId]) -> (Vec<Remark>, Vec<Remark>) {
    let slice = analysis.proof.slice(Some(only));
    let mut names = super::names::Names::new(analysis.proof.program);
    let (chosen, stated) = Lemmas::new(&analysis.proof, &slice, &mut names).remarks();
    let (weights, obligations) = weighing::loop_remarks(&analysis.proof.weighed);
    ([chosen, weights].concat(), [stated, obligations].concat())
}

impl<'a> Sections<'a> {
    fn new(certificate: &mut Certificate, analysis: &'a Analysis<'a>, slice: &'a Slice) -> Self {
        certificate.open_data();
        certificate.classic();
        LIBRARY.into_iter().for_each(|module| certificate.uses(module));
        if !analysis.proof.transitions.loops.is_empty() {
            certificate.uses("Loops");
        }
        let proof = &analysis.proof;
        let exported = (0..proof.program.methods.len() as u32).map(MethodId).map(|id| {
            let facts = proof.transitions.method(id).outcomes.iter().flat_map(|&outcome| {
                let kept = slice.postconditions.get(&outcome).into_iter().flatten();
                kept.map(move |&index| &proof.derivation.postconditions[outcome][index].fact)
            });
            let sides = facts
                .filter_map(|fact| if let Fact::Le(_, right) = fact { Some(right) } else { None });
            let peak = proof.derivation.peaks.get(&Routine::Method(id)).filter(|_| slice.peak);
            proof.symbols.names_in(sides.chain(peak.into_iter().flat_map(|peak| &peak.cases)))
        });
        let lemmas = Lemmas::new(&analysis.proof, slice, &mut certificate.names);
        certificate.data(text("Local Strategy 1000 [N.add N.mul N.max N.pow N.le]."));
        Sections {
            analysis,
            slice,
            lemmas,
            exported: exported.collect(),
            weighed: vec![],
            pieces: vec![],
            printed: 0,
        }
    }

    /// Has `write` write about a body, and gives what it wrote as a definition.
    fn write<T>(
        &mut self,
        certificate: &mut Certificate,
        (routine, finals): (Routine, &[&'a Chain]),
        write: impl FnOnce(&mut Writer) -> T,
    ) -> T {
        let proof = &self.analysis.proof;
        let (body, own): (&Body, &[SymId]) = match routine {
            Routine::Method(id) => (&proof.program.method(id).body, &self.exported[id.0 as usize]),
            _ => (&proof.program.main, &proof.derivation.shared),
        };
        let mut writer = Writer {
            program: proof.program,
            proof,
            slice: self.slice,
            body,
            names: &mut certificate.names,
            lemmas: &mut self.lemmas,
            exported: &self.exported,
            own,
            with_peak: self.slice.peak && proof.derivation.peaks.contains_key(&routine),
            finals,
            weighed: &self.weighed,
            pieces: &mut self.pieces,
            numbers: FxHashMap::default(),
            used: 0,
        };
        write(&mut writer)
    }

    /// Defines a list as a piece, or as several, since Coq's time for each item grows with a definition.
    fn gather(
        &mut self,
        certificate: &mut Certificate,
        (name, kind): (&str, &str),
        items: Vec<String>,
    ) {
        let parts = filled(&items, GATHERED, String::len);
        let mut parts: Vec<_> = parts.map(|part| list(part.iter().map(text))).collect();
        let mut define = |name: &str, body| {
            self.pieces.push(render(&definition(format!("{name} : {kind}"), body)))
        };
        if parts.len() == 1 {
            return define(name, parts.remove(0));
        }
        let named = parts.into_iter().map(|part| {
            let own = certificate.names.fresh(name);
            define(&own, part);
            text(own)
        });
        let whole = apply("List.concat", [list(named.collect::<Vec<_>>())]);
        define(name, whole);
    }

    /// Prints the polynomials and the lemmas that the pieces so far need, and then those pieces.
    fn flush(&mut self, certificate: &mut Certificate, definitions: Vec<DefinitionId>) {
        self.lemmas.print(certificate, definitions);
        let pieces = &mut self.pieces[self.printed..];
        let section = (pieces.iter().map(String::len).sum::<usize>() > LONG)
            .then(|| certificate.names.fresh("LongPlans"));
        section.iter().for_each(|name| {
            certificate.data(text(format!("Module Import {name}. Import Decimals. Local Set Warnings \"-abstract-large-number\".")))
        });
        pieces.iter_mut().for_each(|piece| certificate.data(text(std::mem::take(piece))));
        section.iter().for_each(|name| certificate.data(text(format!("End {name}."))));
        self.printed = self.pieces.len();
    }

    /// The section about the methods. It gives the sup-interpretation, whose theorem it postpones, and the list of the methods' proofs.
    fn methods(&mut self, certificate: &mut Certificate) -> (Interpreted, String) {
        let program = self.analysis.proof.program;
        let constants = program
            .constants()
            .into_iter()
            .map(|(class, alpha)| text(format!("({}, {alpha})", certificate.names.class(class))));
        let constants = list(constants.collect::<Vec<_>>());
        let [alphas, methods, thetas, theorem] =
            ["constructor_constants", "method_proofs", "thetas", "sup_interpretations"]
                .map(|name| certificate.names.fresh(name));
        certificate.data(definition(format!("{alphas} : assignment"), constants));

        let (mut proofs, mut entries, mut reasons, mut definitions) =
            (vec![], vec![], vec![], vec![]);
        for (id, method) in (0..).map(MethodId).zip(&program.methods) {
            let (routine, theta) =
                (Routine::Method(id), self.analysis.proof.derivation.thetas.get(&id));
            let key = [
                certificate.names.class(method.class),
                certificate.names.selector(method.selector),
            ];
            let (proof, within) = self.write(certificate, (routine, &[]), |writer| {
                let proof = apply(
                    "MethodProof",
                    key.clone().map(text).into_iter().chain(bodies::method(writer, routine)),
                );
                (render(&proof), theta.map(|theta| render(&bodies::within(writer, theta))))
            });
            proofs.push(proof);
            reasons.extend(within);
            definitions.extend(theta.map(|theta| (Some(id), theta.definition)));
            let entry = |theta: &Theta| {
                parens(
                    text(format!("{}, {}, ", key[0], key[1])).append(deep(&theta.poly, &numbered)),
                )
            };
            entries.extend(theta.map(entry));
        }
        let found = &self.analysis.proof;
        let add = found.transitions.interfaces[&Routine::Builtin(SelectorId::ADD)].outcomes[0];
        let add = found.derivation.postconditions[add].iter().flat_map(|it| it.definition);
        definitions.extend(add.map(|definition| (None, definition)));
        definitions.retain(|(_, definition)| self.lemmas.name(*definition).is_some());
        let functions =
            definitions.iter().flat_map(|&(f, id)| Some((f, self.lemmas.name(id)?))).collect();
        if !proofs.is_empty() {
            certificate.uses("Methods");
            self.gather(certificate, (&methods, "list method_proof"), proofs);
        }
        let withins = certificate.names.fresh("theta_proofs");
        if !reasons.is_empty() {
            certificate.uses("Interpretation");
            self.gather(certificate, (&withins, "list (list within)"), reasons);
        }
        self.flush(
            certificate,
            definitions.into_iter().map(|(_, definition)| definition).collect(),
        );
        if entries.is_empty() {
            let [theta, listed, proofs] = ["(fun _ _ => None)", "[]", "[]"].map(str::to_owned);
            let theorem = format!("(no_interpretation classic {alphas})");
            return (
                Interpreted { assignment: alphas, theta, theorem, listed, proofs, functions },
                methods,
            );
        }
        certificate.remark("Each theta, in which $1 is the receiver and the parameters follow.");
        certificate.data(definition(format!("{thetas} : interpretation"), list(entries)));
        let (theta, proofs) = (format!("(theta_of {thetas})"), withins);
        let proof = apply(
            "interpreted",
            [
                text("classic"),
                text(&alphas),
                text(&methods),
                text(&thetas),
                text(&proofs),
                text(COMPUTED),
            ],
        );
        let statement = text(format!("sup_interpretation classic {alphas} {theta}"));
        certificate.postpone(&theorem, statement, proof);
        (
            Interpreted { assignment: alphas, theta, theorem, listed: thetas, proofs, functions },
            methods,
        )
    }

    /// The section about `main`. It gives the name of its proof.
    fn main(&mut self, certificate: &mut Certificate, only: &[VarId]) -> String {
        let Proof { transitions, derivation, .. } = &self.analysis.proof;
        let main = &transitions.interfaces[&Routine::Main];
        certificate.uses("Results");
        certificate.uses("MainBody");
        let finals: Vec<&Chain> =
            only.iter().flat_map(|x| &derivation.finals[x.0 as usize]).collect();
        let proof = self.write(certificate, (Routine::Main, &finals), |writer| {
            let symbols = [&transitions.sizes, &derivation.shared, &main.inputs].map(|symbols| {
                let listed = list(symbols.iter().map(|&symbol| writer.symbol_id(symbol)));
                if symbols.is_empty() { listed } else { listed.append("%positive") }
            });
            let proof = apply(
                "MainProof",
                symbols.into_iter().chain([
                    bodies::opening(writer, Routine::Main),
                    steps::plan_from(writer, main.root),
                ]),
            );
            writer.piece("proof_main", "main_proof", proof)
        });
        self.flush(certificate, vec![]);
        render(&proof)
    }
}
