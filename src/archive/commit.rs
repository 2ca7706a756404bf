//! Writes the files of an archive all together or not at all, and never over a stranger's.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result, bail};

use super::{journal, read};
use crate::system::files::sha256;

/// The sole right to read or change an archive, which is whole while it lasts.
pub struct Transaction<'a> {
    folder: &'a Path,
    /// Whether it found an update that was cut short.
    has_undone: bool,
    _lock: fs::File,
}

/// Undoes an update that was cut short, if the folder has one, and says whether it had.
pub fn recover(folder: &Path) -> Result<bool> {
    Ok(journal::is_open(folder) && Transaction::open(folder)?.has_undone)
}

impl<'a> Transaction<'a> {
    /// Makes the folder if it is not there.
    pub fn begin(folder: &'a Path) -> Result<Self> {
        let made = fs::create_dir_all(folder);
        made.with_context(|| format!("cannot make the folder `{}`", folder.display()))?;
        Transaction::open(folder)
    }

    pub fn open(folder: &'a Path) -> Result<Self> {
        let name = folder.display();
        let lock = fs::File::open(folder).with_context(|| format!("cannot open `{name}`"))?;
        // Some network file systems have no locks; one command at a time is then the user's care.
        let _ = lock.lock();
        let has_undone = journal::is_open(folder);
        journal::undo(folder).with_context(|| {
            format!("an update of `{name}` was cut short, and cannot be undone")
        })?;
        Ok(Transaction { folder, has_undone, _lock: lock })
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
        journal::apply(self.folder, &changes)
            .with_context(|| format!("cannot write to `{}`", self.folder.display()))
    }
}
