//! The invariants of loops. A *header value* is an access path of a symbol that stands for a
//! variable as a round begins.

mod amortise;
mod draft;
pub mod entry;
mod ranking;
pub mod rounds;
mod weight;

use super::context::{Context, Measure, Technique};
use super::failure::Found;
use crate::analysis::weights::transition::{PostId, SummaryId, SymId};

/// The technique that bounds a measure by a polynomial that no round makes larger.
pub struct Weights;

impl Technique for Weights {
    fn establish(&self, cx: &mut Context, header: SummaryId, measure: &Measure) -> Found<PostId> {
        weight::weigh(cx, header, &measure.0)
    }

    fn tracks(&self, cx: &mut Context, header: SummaryId, part: SymId) -> bool {
        !rounds::slides(cx, header, part)
    }
}
