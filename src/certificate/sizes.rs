//! The theorems about sizes, from the lemma that a checker has proved each bound.

use super::layout::{COMPUTED, Doc, apply, list, parens, text};
use super::lemma::hint;
use super::statements::Statements;
use super::{Certificate, claims};
use crate::answer::Bounds;
use crate::claims::about;
use crate::polynomial::{Poly, covering};
use crate::program::{Program, VarId};

/// The terms by which a certificate has proved some bounds.
pub struct Proved<'a> {
    pub statements: Statements<'a>,
    /// Of `each_within`, in brackets.
    pub finals: String,
    /// Of `peak_bounded`.
    pub peak: Option<String>,
}

impl Proved<'_> {
    /// The proof that `x` is `bounded` by its bound.
    pub fn attribute(
        &self,
        certificate: &mut Certificate,
        program: &Program,
        bounds: &Bounds,
        x: VarId,
    ) -> Doc {
        certificate.uses("Together");
        let bound = self
            .statements
            .formula(bounds.attributes[x.0 as usize].as_ref().expect("it has a bound"));
        apply(
            "attribute_bounded",
            [
                text(certificate.names.variable(&program.main, x)),
                bound,
                text(&self.finals),
                text(COMPUTED),
            ],
        )
    }
}

/// Adds the theorems about the attributes `only`, the claims about them, and the peak if it is proved.
pub fn theorems(
    certificate: &mut Certificate,
    program: &Program,
    bounds: &Bounds,
    only: &[VarId],
    proved: &Proved,
) {
    let statements = &proved.statements.about(bounds);
    certificate.shared.clone_from(&bounds.shared);
    certificate.uses("Compare");
    certificate.uses("Together");
    let bound = |x: VarId| bounds.attributes[x.0 as usize].as_ref().expect("it has a bound");
    for &x in only {
        let proof = proved.attribute(certificate, program, bounds, x);
        statements.bound(certificate, x, proof);
    }
    let (cases, reasons) = covering(only.iter().map(|&x| bound(x)));
    let reason =
        |case: &Poly| parens(text(format!("{}, ", reasons[case].0)).append(hint(&reasons[case].1)));
    let hints = list(only.iter().map(|&x| list(bound(x).cases().iter().map(reason))));
    let overall = Poly::wide_maximum(&cases);
    let arguments = [
        statements.attributes(only),
        statements.formula(&overall),
        hints,
        text(&proved.finals),
        text(COMPUTED),
    ];
    statements.polynomial_bound(certificate, only, &overall, apply("bounded_by", arguments));
    if let Some(peak) = &proved.peak {
        statements.peak_bound(certificate, text(peak));
    }
    for claim in about(program, only) {
        let found = text(certificate.names.bound_theorem(claim.attribute));
        claims::theorem(certificate, program, (bounds, statements), claim, found);
    }
}
