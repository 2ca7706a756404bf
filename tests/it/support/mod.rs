//! What the tests share: the binary, Coq, and the programs on disk.

pub mod coq;
mod tool;

use std::fs;
use std::path::{Path, PathBuf};

use oo2coq::program::{self, Program};

pub use tool::{Folder, Ran, oo2coq};

/// A path inside the repository.
pub fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// The `.oo` files in a folder of the repository, sorted.
pub fn programs_in(relative: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(path(relative)).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        entries.filter(|file| file.extension() == Some("oo".as_ref())).collect();
    files.sort();
    assert!(!files.is_empty(), "{relative} holds no program");
    files
}

/// A program that must be well formed.
#[track_caller]
pub fn load(text: &str) -> Program {
    program::from_text(text).unwrap_or_else(|errors| panic!("{errors:#?}\nin\n{text}"))
}

/// Where the tests keep the compiled library, from one run to the next.
fn cache_home() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache")
}

/// `X3` ends within `X3 + X1*X2`.
pub const MULTIPLY: &str = "Class main { var X1, X2, X3;\n  loop X1 { X3 := X3.add(X2); }\n}\n";

/// `X` doubles in each round, and `Y` has a bound.
pub const DOUBLING: &str = "Class main { var N, D, X, Y;\n  loop N { X.add(X); Y.add(D); }\n}\n";
