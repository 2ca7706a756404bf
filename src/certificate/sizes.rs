//! The theorems about sizes, from the lemma that a checker has proved each bound.

use super::layout::{COMPUTED, Doc, apply, definition, list, parens, render, text};
use super::lemma::reason;
use super::statements::Statements;
use super::{Certificate, claims};
use crate::analysis::answer::Bounds;
use crate::analysis::claims::about;
use crate::arithmetic::polynomial::{Claim, Poly, covering};
use crate::language::program::{Program, VarId};

/// The terms by which a certificate has proved some bounds.
pub struct Proved<'a> {
    pub statements: Statements<'a>,
    /// Of `each_within`, in brackets.
    pub finals: String,
    /// Of `peak_bounded`.
    pub peak: Option<String>,
}

impl<'a> Proved<'a> {
    /// The same over the table of `bounds`, which starts with its own.
    pub fn extended(self, certificate: &mut Certificate, bounds: &'a Bounds) -> Self {
        let (statements, further) = self.statements.extended(certificate, bounds);
        let Some(further) = further else { return Proved { statements, ..self } };
        let last = self.statements.last();
        let extend = |rule, proof| format!("({rule} {last} {further} ({proof}) {COMPUTED})");
        let peak = self.peak.map(|proof| extend("peak_extended", proof));
        Proved { statements, finals: extend("each_extended", self.finals), peak }
    }

    /// The proof of what `bound_X` says.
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
            "final_size",
            [
                text(certificate.names.variable(&program.main, x)),
                bound,
                text(&self.finals),
                text(COMPUTED),
            ],
        )
    }

    /// Gives `finals` a name, and a type that mentions the very table that the theorems do.
    pub fn named(self, certificate: &mut Certificate) -> Self {
        certificate.uses("Together");
        let finals = certificate.names.fresh("finals");
        let head = format!("{finals} : each_within program {} _", render(&self.statements.table()));
        certificate.data(definition(head, text(self.finals)));
        Proved { finals, ..self }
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
        statements.final_size(certificate, x, proof);
    }
    let (cases, reasons) = covering(only.iter().map(|&x| bound(x)));
    certificate.uses("Routine");
    let reason = |case: &Poly| {
        let (position, hint) = &reasons[case];
        let claim = Claim::new(case.clone(), cases[*position].clone());
        parens(text(format!("{position}, ")).append(reason(&claim, hint, &|x| x + 1)))
    };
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
    for (x, claimed) in about(program, only) {
        let found = text(certificate.names.bound_theorem(x));
        claims::theorem(certificate, program, (bounds, statements), (x, claimed), found);
    }
}
