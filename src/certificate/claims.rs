//! The theorem `claim_X` for a `@bound`, with the polynomial as it was written.

use super::Certificate;
use super::layout::COMPUTED;
use super::layout::{Doc, apply, list, parens, text};
use super::lemma::hint;
use super::statements::Statements;
use crate::analysis::answer::Bounds;
use crate::analysis::claims::lead;
use crate::analysis::time::Time;
use crate::arithmetic::polynomial::Poly;
use crate::language::program::{Annotation, Claim, Program, VarId};

/// The claim follows from `bounds`, and `found` proves what `bound_X` says of its attribute.
pub fn theorem(
    certificate: &mut Certificate,
    program: &Program,
    (bounds, statements): (&Bounds, &Statements),
    (x, claimed): (VarId, &Annotation),
    found: Doc,
) {
    let claimed = &claimed.poly;
    let bound = bounds.attributes[x.0 as usize].as_ref().expect("the claim was checked");
    let subject = [text("program"), text(certificate.names.variable(&program.main, x))];
    let arguments = subject
        .into_iter()
        .chain(way(program, (bounds, statements), bound, claimed))
        .chain([found, text(COMPUTED)])
        .collect::<Vec<_>>();
    let attribute = &program.main.variable(x).name;
    let name = certificate.names.fresh(&format!("claim_{attribute}"));
    certificate.uses("Claims");
    // A claim has no shared parts, whatever the other theorems have.
    let (shared, none) = (std::mem::take(&mut certificate.shared), Bounds::default());
    let plain = Statements::new(certificate, program, &none);
    plain.claim(certificate, &name, x, claimed, apply("claim_follows", arguments));
    certificate.shared = shared;
    certificate.summarise(format!("  {attribute} <= {}, as claimed", none.show(program, claimed)));
}

/// The same for a claim about time, which follows from `time_bound`.
pub fn about_time(
    certificate: &mut Certificate,
    program: &Program,
    (time, statements): (&Time, &Statements),
    claim: &Claim,
) {
    let (bound, claimed, none) =
        (time.bound().expect("the claim was checked"), &claim.bound.poly, Bounds::default());
    let arguments = way(program, (time.parts(), statements), bound, claimed)
        .into_iter()
        .chain([text("time_bound"), text(COMPUTED)]);
    let name = certificate.names.fresh("claim_time");
    certificate.uses("Compare");
    certificate.uses("Claims");
    Statements::apart(certificate, program, &none).time(
        certificate,
        &name,
        claimed,
        apply("time_claim_follows program", arguments),
    );
    certificate.summarise(format!("  time <= {}, as claimed", none.show(program, claimed)));
}

/// The arguments that lead from the bound that was found to the claim.
fn way(
    program: &Program,
    (bounds, statements): (&Bounds, &Statements),
    found: &Poly,
    claimed: &Poly,
) -> [Doc; 5] {
    let steps = lead(bounds, found, claimed).expect("the claim was checked");
    let steps = steps
        .iter()
        .map(|(next, why)| parens(statements.formula(next).append(", ").append(hint(why))));
    let last = text(format!("{}%positive", program.main.attributes.max(1)));
    [last, statements.table(), statements.formula(found), list(steps), statements.formula(claimed)]
}
