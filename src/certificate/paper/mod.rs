//! Certificates by the paper's criterion, and the part of one that `@weight` needs under the default.

mod theorem;
mod thetas;
mod weights;

use self::thetas::Thetas;
use super::layout::{apply, text};
use super::sharp::{self, Interpreted};
use super::statements::Statements;
use super::{Certificate, claims};
use crate::answer::Remark;
use crate::claims::{about, derive};
use crate::paper::{Brotherly, Interpretation, Weighed, place};
use crate::program::{MethodId, Program, VarId};

const COMPUTED: &str = "ltac:(by_computation)";

/// The certificate of a brotherly program whose annotations hold, for the attributes `only`.
pub fn certificate(found: &mut Brotherly, only: &[VarId]) -> Certificate {
    let (program, bounds) = (found.sharp.search.program, &found.answer.bounds);
    let proof = found.proof.as_ref().expect("the program is brotherly");
    let mut certificate = Certificate::of_bounds(program);
    let (own, sharper): (Vec<_>, Vec<_>) =
        about(program, only).partition(|claim| derive(bounds, claim).is_some());
    let interpreted = if sharper.is_empty() {
        sharp::interpretation(&mut certificate, &mut found.sharp)
    } else {
        sharp::claims_only(&mut certificate, &mut found.sharp, &sharper)
    };

    let mut thetas = Thetas::new(&mut certificate, program, &found.theta, &interpreted);
    let met = theorem::brotherly(&mut certificate, &mut thetas, proof);
    certificate.heading("The paper's theorem");
    let statements = Statements::new(&mut certificate, program, bounds);
    theorem::bounds(&mut certificate, &statements, program, (bounds, proof), &met, only);
    for claim in own {
        let found = text(certificate.names.bound_theorem(claim.attribute));
        claims::theorem(&mut certificate, program, (bounds, &statements), claim, found);
    }
    certificate
}

/// Adds the lemmas of the loops with a chosen weight. Gives for each the rule `ByWeight` of
/// `coq/Weighed.v`, as far as it does not depend on the path.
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

/// The thetas and the weights, and the obligations, as a report shows them.
pub fn remarks(found: &Brotherly) -> (Vec<Remark>, Vec<Remark>) {
    let program = found.sharp.search.program;
    let methods = (0..).map(MethodId).zip(&found.theta.thetas).filter_map(|(id, theta)| {
        let method = program.method(id);
        let own = &method.body.variables[method.body.attributes..];
        let name = |x: u32| x.checked_sub(1).map_or("self", |x| &own[x as usize].name).to_owned();
        let selector = &program.selector(method.selector).name;
        let text = format!("theta({selector}) = {}", theta.as_ref()?.show(&name));
        Some(Remark { span: method.span, name: format!("theta_{selector}"), text })
    });
    let (weights, obligations) = loop_remarks(found.proof.as_ref().map_or(&[], |p| &p.loops));
    (methods.chain(weights).collect(), obligations)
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
