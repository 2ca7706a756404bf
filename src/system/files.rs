//! Temporary folders, and files that are written whole or not at all.

use std::io::{self, Read, Write};
use std::os::fd::{BorrowedFd, RawFd};
use std::path::{Path, PathBuf};
use std::{env, fs};

use atomic_write_file::AtomicWriteFile;
use sha2::{Digest, Sha256};

use super::interrupt;

/// A temporary folder that goes when it is dropped, and also on an interrupt.
#[derive(Debug)]
pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new() -> io::Result<Scratch> {
        Scratch::inside(&env::temp_dir())
    }

    pub fn inside(parent: &Path) -> io::Result<Scratch> {
        let mut leftovers = interrupt::defer();
        // The library's own message would name the random folder, which the user never chose.
        let folder = tempfile::Builder::new().prefix(".oo2coq-").tempdir_in(parent);
        let path = folder.map_err(|error| io::Error::from(error.kind()))?.keep();
        leftovers.folders.push(path.clone());
        Ok(Scratch(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut leftovers = interrupt::defer();
        // There is nobody to tell if this fails, and the result does not depend on it.
        let _ = fs::remove_dir_all(&self.0);
        leftovers.folders.retain(|folder| *folder != self.0);
    }
}

/// What a path leads to, once its links are followed.
pub enum Destination {
    /// A place in a folder, where there may be no file yet.
    Path(PathBuf),
    /// A descriptor that this process has open, such as `/dev/stdout`.
    Descriptor(RawFd),
    /// One that another process has open.
    Foreign,
}

/// As many as Linux follows.
const LINKS: usize = 40;

impl Destination {
    pub fn of(path: &Path) -> io::Result<Destination> {
        let mut path = std::path::absolute(path)?;
        for _ in 0..LINKS {
            let Some(folder) = path.parent() else { return Ok(Destination::Path(path)) };
            let folder = fs::canonicalize(folder)?;
            let number = path.file_name().and_then(|name| name.to_str()?.parse().ok());
            let is_own = ["/dev/fd", "/proc/self/fd"]
                .iter()
                .any(|own| fs::canonicalize(own).is_ok_and(|own| own == folder));
            if let Some(number) = number.filter(|_| is_own) {
                return fs::symlink_metadata(path).map(|_| Destination::Descriptor(number));
            }
            if folder.starts_with("/proc") && folder.ends_with("fd") {
                return Ok(Destination::Foreign);
            }
            match fs::read_link(&path) {
                Ok(target) => path = folder.join(target),
                Err(_) => return Ok(Destination::Path(path)),
            }
        }
        Err(io::Error::from_raw_os_error(libc::ELOOP))
    }
}

/// Replaces a file in one step. A link is followed, even to a file that is not there yet.
/// A device, a pipe or an open descriptor is written to, and keeps what it has.
pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    let path = match Destination::of(path)? {
        Destination::Path(path) if old.as_ref().is_none_or(fs::Metadata::is_file) => path,
        Destination::Descriptor(number) => {
            // SAFETY: it was found open just now, and is only duplicated.
            let own = unsafe { BorrowedFd::borrow_raw(number) }.try_clone_to_owned()?;
            return fs::File::from(own).write_all(bytes);
        }
        _ => return fs::File::options().append(true).open(path)?.write_all(bytes),
    };
    if old.is_some() {
        // Renaming would get round a write protection.
        fs::File::options().append(true).open(&path)?;
    }
    let _uninterrupted = interrupt::defer();
    let mut file = AtomicWriteFile::open(path)?;
    file.write_all(bytes)?;
    file.commit()
}

/// Reads to the end, or to one byte past `limit`.
pub fn read_up_to(reader: impl Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![];
    reader.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The SHA-256 sum, as `sha256sum` prints it.
pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
