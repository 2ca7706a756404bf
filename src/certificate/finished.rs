//! The theorem that some run finishes, proved by Coq's own interpreter.

use super::Certificate;
use super::layout::COMPUTED;
use super::layout::{apply, text};
use super::values;
use crate::language::program::Program;
use crate::language::run::Start;

pub const THEOREM: &str = "some_run_finishes";

/// Proves [`THEOREM`] by this run.
pub fn by_run(certificate: &mut Certificate, program: &Program, start: &Start) {
    certificate.loads("Execute");
    certificate.remark("The theorems are not empty. An input that is not listed is 0.");
    let arguments = [
        text("program"),
        values::input(&certificate.names, program, &start.inputs),
        values::choices(&start.choices),
        text(COMPUTED),
    ];
    certificate.theorem(
        THEOREM,
        text("can_finish program"),
        apply("Execute.finishes_on_sound", arguments),
    );
}
