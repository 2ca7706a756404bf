//! Archives: Coq projects that hold programs and their certificates, and need only Coq.

mod agreement;
mod claims;
mod commit;
mod install;
mod java;
mod journal;
mod manifest;
mod project;
mod proofs;
mod release;
mod update;
mod validate;
mod verify;

pub(crate) use commit::recover;
pub(crate) use install::install_library;
pub use manifest::Entry;
pub(crate) use update::{Addition, Placed, update};
pub use verify::{Fault, Opened};

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use crate::language::program::{self, Program};
use crate::language::source::Source;
use crate::system::files::read_up_to;

/// The most bytes in a file of an archive.
const FILE_BYTES: usize = 256 << 20;

/// Reads a file of an archive, which must not be a link, a pipe or a device.
fn read(folder: &Path, file: &str) -> io::Result<Vec<u8>> {
    let path = folder.join(file);
    if !fs::symlink_metadata(&path)?.is_file() {
        return Err(io::Error::new(ErrorKind::InvalidData, "it is not an ordinary file"));
    }
    let bytes = read_up_to(fs::File::open(path)?, FILE_BYTES)?;
    if bytes.len() > FILE_BYTES {
        let cause = format!("it is larger than the limit of {} MiB", FILE_BYTES >> 20);
        return Err(io::Error::new(ErrorKind::InvalidData, cause));
    }
    Ok(bytes)
}

/// The program in a file of `sources/`. An error is the cause, in words.
fn load(file: &str, bytes: &[u8]) -> Result<Program, String> {
    let source = Source::decode(file, bytes).map_err(|error| error.to_string())?;
    program::load(&source)
        .map_err(|errors| format!("it is not a well-formed program: {}", errors[0].title))
}
