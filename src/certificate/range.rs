//! The theorem that the peak is within a limit for as long as the inputs are within a size.

use num_bigint::BigUint;

use super::Certificate;
use super::layout::{COMPUTED, Doc, apply, fill, numeral, text};

pub const THEOREM: &str = "no_overflow";

pub fn statement(size: u64, limit: &BigUint) -> Doc {
    let lines = [
        format!("forall input st' v', (forall x', size (input x') <= {size}) ->"),
        "reaches program input st' -> present program st' v' ->".to_owned(),
        format!("size v' <= {}", numeral(limit)),
    ];
    fill(lines.map(text), "")
}

/// Adds it to a certificate that has `peak_bound`.
pub fn theorem(certificate: &mut Certificate, size: u64, limit: &BigUint) {
    let peak = certificate.peak.clone().expect("the certificate has a peak bound");
    certificate.loads("Range");
    certificate.remark("Up to this size of input, each result of an operation is within its type.");
    let arguments = [peak, size.to_string(), numeral(limit), "peak_bound".into(), COMPUTED.into()];
    certificate.theorem(
        THEOREM,
        statement(size, limit),
        apply("Range.peak_in_range program", arguments.map(text)),
    );
    certificate.range = Some((size, limit.clone()));
}
