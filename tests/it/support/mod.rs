//! What the tests of the binary share.

#[path = "../../common/mod.rs"]
mod common;
mod tool;

use sha2::{Digest, Sha256};

pub use common::*;
pub use tool::{Folder, Ran, oo2coq};

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// `X3` ends within `X3 + X1*X2`.
pub const MULTIPLY: &str = "Class main { var X1, X2, X3;\n  loop X1 { X3 := X3.add(X2); }\n}\n";

/// `X` doubles in each round, and `Y` has a bound.
pub const DOUBLING: &str = "Class main { var N, D, X, Y;\n  loop N { X.add(X); Y.add(D); }\n}\n";

/// It never ends if `N` is odd, and else leaves `N` at 0.
pub const ENDLESS: &str = "Class main { var N; while N != 0 { N := N - 2; } }";
