//! How a command ends when it is not simply done.

use std::fmt::Display;

use super::output;
use crate::java::JavacError;
use crate::prover;

/// The exit statuses other than 0, the graver ones last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// The program is well formed, but the answer is no.
    No = 1,
    /// Bad usage, an unreadable or ill-formed program, or input past a limit.
    BadInput = 2,
    /// Coq or the JDK is missing, or Coq did not accept a certificate.
    Tool = 3,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub status: Status,
    /// The cause, in one line.
    pub cause: String,
    /// All that goes to standard error.
    pub message: String,
}

impl Status {
    /// The end of a command that has said what is wrong as it went.
    pub fn already_told(self) -> Failure {
        Failure { status: self, cause: String::new(), message: String::new() }
    }

    pub fn because(self, cause: impl Display) -> Failure {
        let cause = cause.to_string();
        let first = cause.lines().next().unwrap_or_default().trim_end_matches(':').to_owned();
        Failure { status: self, message: output::error(&cause), cause: first }
    }
}

impl From<prover::Error> for Failure {
    fn from(error: prover::Error) -> Failure {
        match error {
            prover::Error::Rejected { .. } | prover::Error::Assumptions(_) => Status::Tool.because(
                format!("{error}\nThis is a bug in oo2coq, not in your program; please report it."),
            ),
            prover::Error::Scratch(_) => Status::BadInput.because(error),
            _ => Status::Tool.because(error),
        }
    }
}

impl From<JavacError> for Failure {
    fn from(error: JavacError) -> Failure {
        let status =
            if matches!(error, JavacError::Scratch(_)) { Status::BadInput } else { Status::Tool };
        status.because(error)
    }
}
