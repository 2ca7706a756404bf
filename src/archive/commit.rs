//! Writes the files of an archive all together or not at all, and never over a stranger's.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::read;
use crate::system::files::{Scratch, sha256};
use crate::system::interrupt;

/// The sole right to change an archive.
pub struct Transaction<'a> {
    folder: &'a Path,
    _lock: fs::File,
}

impl<'a> Transaction<'a> {
    pub fn begin(folder: &'a Path) -> Result<Self> {
        let lock = fs::create_dir_all(folder).and_then(|()| fs::File::open(folder));
        let lock =
            lock.with_context(|| format!("cannot make the folder `{}`", folder.display()))?;
        // Some network file systems have no locks; one writer at a time is then the user's care.
        let _ = lock.lock();
        Ok(Transaction { folder, _lock: lock })
    }

    /// Writes `files` and then their `index`. Of the files with `old` sums it removes those that are
    /// neither written nor `kept`.
    pub fn commit(
        self,
        old: &BTreeMap<String, String>,
        files: BTreeMap<String, Vec<u8>>,
        kept: impl Fn(&str) -> bool,
        index: (&str, String),
    ) -> Result<()> {
        let is_ours = |file: &str, bytes: &[u8]| old.get(file) == Some(&sha256(bytes));
        let stale: Vec<_> =
            old.keys().filter(|&file| !files.contains_key(file) && !kept(file)).collect();
        let mut changes = vec![];
        for (file, bytes) in files {
            match read(self.folder, &file) {
                Ok(present) if present == bytes => continue,
                Ok(present) if is_ours(&file, &present) => {}
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                _ => bail!(
                    "`{}` is in the way: oo2coq did not write it as it stands, and will not \
                     overwrite it; move it, or choose another folder",
                    self.folder.join(&file).display()
                ),
            }
            changes.push((file, Some(bytes)));
        }
        let stale = stale
            .into_iter()
            .filter(|file| read(self.folder, file).is_ok_and(|b| is_ours(file, &b)));
        changes.extend(stale.map(|file| (file.clone(), None)));
        changes.push((index.0.to_owned(), Some(index.1.into_bytes())));
        self.apply(&changes).with_context(|| format!("cannot write to `{}`", self.folder.display()))
    }

    /// All that can run out of room happens in a scratch folder; what follows is renaming, which
    /// no interrupt splits and a failure undoes.
    fn apply(&self, changes: &[(String, Option<Vec<u8>>)]) -> io::Result<()> {
        let scratch = Scratch::inside(self.folder)?;
        let mut moves: Vec<(PathBuf, PathBuf)> = vec![];
        for (index, (file, bytes)) in changes.iter().enumerate() {
            let target = self.folder.join(file);
            if target.exists() {
                moves.push((target.clone(), scratch.path().join(format!("old{index}"))));
            }
            if let Some(bytes) = bytes {
                let staged = scratch.path().join(format!("new{index}"));
                fs::write(&staged, bytes)?;
                moves.push((staged, target));
            }
        }
        let _uninterrupted = interrupt::defer();
        for (done, (from, to)) in moves.iter().enumerate() {
            let parent = to.parent().expect("a file is in a folder");
            if let Err(error) = fs::create_dir_all(parent).and_then(|()| fs::rename(from, to)) {
                moves[..done].iter().rev().try_for_each(|(from, to)| fs::rename(to, from))?;
                return Err(error);
            }
        }
        Ok(())
    }
}
