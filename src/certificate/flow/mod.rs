//! The sections of a certificate that `coq/Flow` checks.

mod analysis;
mod memos;
mod rankings;
pub(super) mod runs;
pub(super) mod terms;

pub(super) use self::analysis::Analysis;
use self::rankings::Rankings;
use self::terms::home;
use super::Certificate;
use super::layout::{Doc, apply, checked, definition, list, parens, text};
use super::names::Names;
use super::statements::Statements;
use crate::analysis::answer::Remark;
use crate::analysis::flow::{Goal, PotentialId, Proof, Script, Step};
use crate::analysis::shared::Table;

use crate::arithmetic::polynomial::Poly;
use crate::language::program::{Program, VarId};

/// The file through which the data of an analysis or of a refutation sees the names that they share.
pub const VOCABULARY: [&str; 1] = ["Writing"];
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

/// Adds the section for bounds on time and size, and yields the name of its lemma that the program is `analysed`.
pub fn section(
    certificate: &mut Certificate,
    program: &Program,
    (proof, goals): (&Proof, &[Goal]),
    (table, statements): (&Table, &Statements),
) -> String {
    let script = &Script::new(proof, goals);
    let formula = &|bound: &Poly| statements.formula(&table.renumber(bound));
    let analysis = Analysis { program, script, formula, variable: &|x| table.variable(x) + 1 };
    let written = analysis.write(certificate, &["Bounds"]);
    let number = |index: PotentialId| script.entry_number(index);
    let finals = goals.iter().filter_map(|goal| {
        let Goal::Final(x) = *goal else { return None };
        let name = certificate.names.variable(&program.main, VarId(x as u32));
        Some(text(format!("({name}, {})", number(*proof.results.sizes.get(goal)?))))
    });
    let peak = proof.results.sizes.get(&Goal::Peak).filter(|_| goals.contains(&Goal::Peak));
    let optional = |item: Option<Doc>| item.map_or(text("None"), |it| parens(apply("Some", [it])));
    let fields = [
        text(program.main.attributes.max(1).to_string()),
        statements.table(),
        list(finals),
        optional(peak.map(|&index| text(number(index).to_string()))),
        optional(written.spending),
    ];
    let [results, lemma] = ["the_results", "analysis_holds"].map(|it| certificate.names.fresh(it));
    let closing = format!(" End {}.", written.module);
    certificate.data(definition(&results, apply("Results", fields)).append(closing));
    let statement = text(format!("Bounds.analysed program {} {results}", written.name));
    certificate.data(checked(&lemma, statement, "Bounds.analysis_sound"));
    lemma
}
