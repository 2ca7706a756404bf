//! Certificates by the paper's criterion.

mod theorem;

use super::layout::text;
use super::statements::Statements;
use super::weighing::loop_remarks;
use super::weighing::thetas::Thetas;
use super::{Certificate, claims, sharp};
use crate::analysis::answer::Remark;
use crate::analysis::claims::{about, follows};
use crate::analysis::paper::Brotherly;
use crate::language::program::{MethodId, VarId};

/// The certificate of a brotherly program whose annotations hold, for the attributes `only`.
pub fn certificate(found: &Brotherly, only: &[VarId]) -> Certificate {
    let (program, bounds) = (found.sharp.proof.program, &found.answer.bounds);
    let proof = found.proof.as_ref().expect("the program is brotherly");
    let mut certificate = Certificate::of_bounds(program);
    let (own, sharper): (Vec<_>, Vec<_>) =
        about(program, only).partition(|&claim| follows(bounds, claim));
    let interpreted = if sharper.is_empty() {
        sharp::interpretation(&mut certificate, &found.sharp)
    } else {
        sharp::claims_only(&mut certificate, &found.sharp, &sharper)
    };

    let mut thetas = Thetas::new(&mut certificate, program, &found.theta, &interpreted);
    let met = theorem::brotherly(&mut certificate, &mut thetas, proof);
    certificate.heading("The paper's theorem");
    let statements = Statements::new(&mut certificate, program, bounds);
    theorem::bounds(&mut certificate, &statements, program, (bounds, proof), &met, only);
    for claim in own {
        let found = text(certificate.names.bound_theorem(claim.0));
        claims::theorem(&mut certificate, program, (bounds, &statements), claim, found);
    }
    certificate
}

/// The thetas and the weights, and the obligations, as a report shows them.
pub fn remarks(found: &Brotherly) -> (Vec<Remark>, Vec<Remark>) {
    let program = found.sharp.proof.program;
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
