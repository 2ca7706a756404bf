//! What is compiled once and kept between runs: the Coq library, and the helper that runs javac.
//!
//! An entry is named after all that its content depends on, and carries its own checksum. So it
//! is never stale, a damaged one is made again, and a cache that cannot be written costs only time.

use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::PathBuf;
use std::{env, fs};

use super::files::{sha256, write_whole};

/// Coq takes compiled files on trust, so only their owner may reach them.
const PRIVATE: u32 = 0o700;

#[derive(Clone, Debug)]
pub struct Cache(pub PathBuf);

impl Cache {
    /// `oo2coq` in the user's cache folder, if the environment names one.
    pub fn of_user() -> Option<Cache> {
        let folder = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
        let base = folder("XDG_CACHE_HOME").or_else(|| Some(folder("HOME")?.join(".cache")))?;
        Some(Cache(base.join("oo2coq")))
    }

    /// Closes a cache folder that is open to others.
    fn keep_private(&self) {
        if fs::metadata(&self.0).is_ok_and(|it| it.is_dir() && it.permissions().mode() & 0o77 != 0)
        {
            let _ = fs::set_permissions(&self.0, fs::Permissions::from_mode(PRIVATE));
        }
    }

    /// The folder for what depends on `key`, unless it cannot be made.
    pub(crate) fn folder(&self, key: &str) -> Option<PathBuf> {
        let folder = self.0.join(&sha256(key)[..32]);
        self.keep_private();
        fs::DirBuilder::new().recursive(true).mode(PRIVATE).create(&folder).ok().map(|()| folder)
    }

    /// The file kept under `key`, or else the one that `make` yields.
    /// Of several processes that miss at once, one makes it while the others wait.
    pub(crate) fn get<E>(
        &self,
        key: &str,
        name: &str,
        make: impl FnOnce() -> Result<Vec<u8>, E>,
    ) -> Result<Vec<u8>, E> {
        let Some(folder) = self.folder(key) else { return make() };
        let (file, sum) = (folder.join(name), folder.join("sha256"));
        let kept = || {
            let bytes = fs::read(&file).ok()?;
            (fs::read_to_string(&sum).ok()? == sha256(&bytes)).then_some(bytes)
        };
        if let Some(bytes) = kept() {
            return Ok(bytes);
        }
        let _lock = fs::File::open(&folder).and_then(|lock| lock.lock().map(|()| lock));
        if let Some(bytes) = kept() {
            return Ok(bytes);
        }
        let bytes = make()?;
        let _ =
            write_whole(&file, &bytes).and_then(|()| write_whole(&sum, sha256(&bytes).as_bytes()));
        Ok(bytes)
    }
}
