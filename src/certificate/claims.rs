//! The theorem `claim_X` for a `@bound`, with the polynomial as it was written.

use super::Certificate;
use super::layout::{Doc, apply, list, parens, text};
use super::lemma::hint;
use super::statements::Statements;
use crate::answer::Bounds;
use crate::claims::derive;
use crate::program::{Claim, Program};

/// The claim follows from `bounds`, and `found` proves what `bound_X` says of its attribute.
pub fn theorem(
    certificate: &mut Certificate,
    program: &Program,
    (bounds, statements): (&Bounds, &Statements),
    claim: &Claim,
    found: Doc,
) {
    let (x, claimed) = (claim.attribute, &claim.bound.poly);
    let way = derive(bounds, claim).expect("the claim was checked");
    let way = way
        .iter()
        .map(|(next, why)| parens(statements.formula(next).append(", ").append(hint(why))));
    let arguments = [
        text("program"),
        text(certificate.names.variable(&program.main, x)),
        text(format!("{}%positive", program.main.attributes)),
        statements.table(),
        statements
            .formula(bounds.attributes[x.0 as usize].as_ref().expect("the claim was checked")),
        list(way),
        statements.formula(claimed),
        found,
        text("ltac:(vm_cast_no_check (eq_refl true))"),
    ];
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
