//! `oo2coq translate`.

use super::arguments::OneProgram;
use super::{Failure, Status};

pub fn translate(one: &OneProgram) -> Result<(), Failure> {
    let input = one.open()?;
    let refuse = || {
        Status::BadInput
            .because(format!("`{}` is not Java: there is nothing to translate", input.source.name))
    };
    one.output.write(&input.java().ok_or_else(refuse)?.plain().text)
}
