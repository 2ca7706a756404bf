//! That the program is brotherly, and the bounds that the paper's theorem then gives.

use crate::analysis::answer::Bounds;
use crate::analysis::paper::{Proof, Simplification};
use crate::analysis::weights::outermost::place;
use crate::arithmetic::polynomial::{Claim, Poly};
use crate::certificate::Certificate;
use crate::certificate::layout::{Doc, apply, concat, definition, list, parens, proved, text};
use crate::certificate::lemma::reason;
use crate::certificate::statements::Statements;
use crate::certificate::weighing::thetas::Thetas;
use crate::certificate::weighing::{COMPUTED, weights};
use crate::language::program::{Program, VarId};

/// Adds the weights and `program_is_brotherly`. Gives the name of the lemma that says `criterion`.
pub fn brotherly(certificate: &mut Certificate, thetas: &mut Thetas, proof: &Proof) -> String {
    let (context, mut lemmas, mut weights) = (thetas.context(), vec![], vec![]);
    for weighed in &proof.loops {
        let section = weights::section(certificate, thetas, weighed);
        let name = certificate.names.fresh(&format!("loop_{}", place(weighed.outermost.command)));
        let index = format!("(N.to_nat {})", weighed.outermost.index);
        let nth = [&index, "(outermost (Classic.main classic))", "(Classic.Block [])"].map(text);
        certificate.data(definition(format!("{name} : Classic.command"), apply("List.nth", nth)));
        let weight = format!("weight_of {}", section.weighting);
        let statement = text(format!("weighs {context} (timed {name}) {name} ({weight})"));
        let derivation =
            apply("weighs_by_lemmas", [&context, &name, &section.lemmas, COMPUTED].map(text));
        let lemma = certificate.names.fresh(&format!("{name}_is_weighed"));
        certificate.data(proved("Lemma", &lemma, statement, derivation));
        lemmas.push(text(format!("(one_loop {lemma}")).append(Doc::line()).group());
        weights.push(text(weight));
    }
    let last = format!("(no_more_loops {context}){}", ")".repeat(lemmas.len()));
    let arguments = [text(thetas.soundness()), concat(lemmas).append(last), text(COMPUTED)];
    let met = certificate.names.fresh("criterion_is_met");
    let statement = apply(format!("criterion {context} timed"), [list(weights)]);
    certificate.data(proved("Lemma", &met, statement, apply("criterion_by_lemmas", arguments)));
    certificate.heading("The program is brotherly");
    let name = certificate.names.fresh("program_is_brotherly");
    certificate.theorem(&name, text("brotherly classic"), text(format!("is_brotherly {met}")));
    met
}

/// Adds `polynomial_bound` and `bound_X` for the attributes in `only`.
pub fn bounds(
    certificate: &mut Certificate,
    statements: &Statements,
    program: &Program,
    (bounds, proof): (&Bounds, &Proof),
    met: &str,
    only: &[VarId],
) {
    certificate.uses("PaperBounds");
    certificate.uses("Routine");
    certificate.loads("Forward");
    let why = |step: &Simplification| {
        reason(&Claim::new(step.built.clone(), step.simpler.clone()), &step.hint, &|x| x + 1)
    };
    let steps = proof.simplifications.iter().map(|step| {
        let (built, simpler) = (statements.formula(&step.built), statements.formula(&step.simpler));
        apply("Simplify", [built, simpler, why(step)])
    });
    let simplifications = certificate.names.fresh("simplifications");
    certificate.remark("Each bound that the theorem constructs, with a shorter form of it.");
    certificate.data(definition(format!("{simplifications} : list simplification"), list(steps)));

    let bound = |x: usize| bounds.attributes[x].clone().expect("the program is brotherly");
    let each = certificate.names.fresh("attribute_bounds");
    let formulas = (0..bounds.attributes.len()).map(|x| statements.formula(&bound(x)));
    certificate.data(definition(format!("{each} : list (poly var)"), list(formulas)));
    let last = text(format!("{}%positive", program.main.attributes.max(1)));
    let (table, all) = (statements.table(), certificate.names.fresh("theorem_applied"));
    let statement = apply("each_bounded classic", [table.clone(), text(&each)]);
    let arguments = [text(simplifications), last, table, text(each), text(met), text(COMPUTED)];
    certificate.data(proved("Lemma", &all, statement, apply("by_the_theorem", arguments)));

    certificate.heading("The theorems");
    let together = |xs: &[VarId], bound: &Poly, why: Doc| {
        let (xs, bound) = (statements.attributes(xs), statements.formula(bound));
        let proof = apply("bounded_together", [xs, bound, why, text(&all), text(COMPUTED)]);
        apply("Forward.limit_carries classic_holds", [parens(proof)])
    };
    let mut ordered: Vec<usize> = only.iter().map(|x| x.0 as usize).collect();
    ordered.sort_unstable();
    ordered.dedup();
    let overall = Simplification::of(Poly::maximum(ordered.into_iter().map(bound)));
    let derivation = together(only, &overall.simpler, why(&overall));
    statements.polynomial_bound(certificate, only, &overall.simpler, derivation);
    for &x in only {
        statements.bound(certificate, x, together(&[x], &bound(x.0 as usize), text("Done")));
    }
}
