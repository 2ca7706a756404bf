//! Weights by the paper's criterion, in Coq. Its own certificates need them, and so does `@weight`.

pub(super) mod thetas;
pub(super) mod weights;

use self::thetas::Thetas;
use super::Certificate;
use super::interpreted::Interpreted;
use super::layout::{apply, text};
use crate::analysis::answer::Remark;
use crate::analysis::weights::outermost::{Interpretation, Weighed, place};
use crate::language::program::Program;

pub(super) const COMPUTED: &str = "ltac:(by_computation)";

/// Adds the lemmas of the loops with a chosen weight. Gives for each the rule `ByWeight` of
/// `coq/Checker/Weighed.v`, as far as it does not depend on the path.
pub fn chosen_weights(
    certificate: &mut Certificate,
    program: &Program,
    (theta, interpreted): (&Interpretation, &Interpreted),
    loops: &[Weighed],
) -> Vec<String> {
    let mut thetas = Thetas::new(certificate, program, theta, interpreted);
    certificate.uses("Weighed");
    let rule = |weighed| {
        let lemmas = weights::section(certificate, &mut thetas, weighed).lemmas;
        let arguments = [&interpreted.listed, &interpreted.proofs, &lemmas].map(text);
        super::layout::render(&apply("ByWeight", arguments))
    };
    loops.iter().map(rule).collect()
}

/// The weights of these loops, and their obligations.
pub fn loop_remarks(loops: &[Weighed]) -> (Vec<Remark>, Vec<Remark>) {
    let (mut weights, mut obligations) = (vec![], vec![]);
    for Weighed { outermost, weight, .. } in loops {
        let (name, whole) = (format!("weight_{}", place(outermost.command)), weight.whole());
        let text = format!("{name} = {}", outermost.show(&weight.written));
        weights.push(Remark { span: outermost.command.span, name, text });
        obligations.extend(outermost.updates.iter().map(|update| Remark {
            span: update.command.span,
            name: outermost.lemma_name(update),
            text: outermost.obligation(&whole, update).show(&|x| outermost.name(x)),
        }));
    }
    (weights, obligations)
}
