//! Changes to several files that happen together or not at all, even if the process is killed.
//!
//! The new files are written to a hidden folder, and then a journal that lists them. Renaming
//! moves the old files in and the new ones out. Removing the journal makes that final: while it is
//! there, whoever comes next moves everything back.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::read;
use crate::system::files::sha256;
use crate::system::interrupt;

const STAGE: &str = ".oo2coq-update";
pub const FILE: &str = ".oo2coq-update/journal.json";

/// A file with its new bytes, or with none if it is to go.
pub type Change = (String, Option<Vec<u8>>);

#[derive(Serialize, Deserialize)]
struct Record {
    file: String,
    /// That of the new bytes.
    sum: Option<String>,
}

pub fn is_open(folder: &Path) -> bool {
    exists(&folder.join(FILE))
}

pub fn apply(folder: &Path, changes: &[Change]) -> io::Result<()> {
    let _uninterrupted = interrupt::defer();
    let applied = stage(folder, changes).and_then(|moves| {
        moves.iter().try_for_each(|(from, to)| shift(from, to))?;
        let mut folders = Vec::from_iter(moves.iter().filter_map(|(_, to)| to.parent()));
        folders.sort();
        folders.dedup();
        folders.into_iter().for_each(settle);
        fs::remove_file(folder.join(FILE))
    });
    // Without the journal, this only clears the stage.
    let undone = undo(folder);
    applied.and(undone)
}

/// Does all that can run out of room, and yields the moves that are left.
fn stage(folder: &Path, changes: &[Change]) -> io::Result<Vec<(PathBuf, PathBuf)>> {
    fs::create_dir(folder.join(STAGE))?;
    let (mut moves, mut records) = (vec![], vec![]);
    for (index, (file, bytes)) in changes.iter().enumerate() {
        let (target, [old, new]) = (folder.join(file), places(folder, index));
        if exists(&target) {
            moves.push((target.clone(), old));
        }
        if let Some(bytes) = bytes {
            write(&new, bytes)?;
            moves.push((new, target));
        }
        records.push(Record { file: file.clone(), sum: bytes.as_ref().map(sha256) });
    }
    let draft = folder.join(STAGE).join("draft");
    write(&draft, &serde_json::to_vec(&records)?)?;
    fs::rename(draft, folder.join(FILE))?;
    settle(&folder.join(STAGE));
    Ok(moves)
}

/// Moves back whatever an open journal lists, and clears the stage. It may be cut short itself.
pub fn undo(folder: &Path) -> io::Result<()> {
    let stage = folder.join(STAGE);
    if !is_open(folder) {
        // What is left there is of no use to anyone, and in the way of a writer only.
        let _ = fs::remove_dir_all(stage);
        return Ok(());
    }
    let records: Vec<Record> = serde_json::from_slice(&read(folder, FILE)?)?;
    if stage.is_symlink() || !records.iter().all(|record| is_inside(folder, &record.file)) {
        return Err(io::Error::other(format!("`{FILE}` leads out of the folder")));
    }
    for (index, Record { file, sum }) in records.iter().enumerate().rev() {
        let (target, [old, new]) = (folder.join(file), places(folder, index));
        let is_placed = sum.is_some() && !exists(&new);
        if is_placed || exists(&old) {
            match read(folder, file) {
                Ok(bytes) if is_placed && Some(sha256(&bytes)) == *sum => shift(&target, &new)?,
                Err(error) if error.kind() == ErrorKind::NotFound && is_placed => write(&new, b"")?,
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                _ => return Err(io::Error::other(format!("`{file}` has changed since; move it"))),
            }
        }
        if exists(&old) {
            shift(&old, &target)?;
        }
    }
    fs::remove_file(folder.join(FILE))?;
    fs::remove_dir_all(stage)
}

/// Where the old and the new file of a change wait.
fn places(folder: &Path, index: usize) -> [PathBuf; 2] {
    ["old", "new"].map(|age| folder.join(STAGE).join(format!("{age}{index}")))
}

/// Whether a path of a stranger's journal has no hidden part, and passes no link.
fn is_inside(folder: &Path, file: &str) -> bool {
    let is_plain = |part| matches!(part, Component::Normal(name) if !name.as_encoded_bytes().starts_with(b"."));
    let mut above = Path::new(file).ancestors().skip(1).filter(|it| !it.as_os_str().is_empty());
    Path::new(file).components().all(is_plain) && !above.any(|it| folder.join(it).is_symlink())
}

fn exists(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok()
}

fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = fs::File::create_new(path)?;
    file.write_all(bytes)?;
    file.sync_data()
}

fn shift(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to.parent().expect("a file is in a folder"))?;
    fs::rename(from, to)
}

/// Has the names in a folder reach the disk, on the file systems that can.
fn settle(folder: &Path) {
    let _ = fs::File::open(folder).and_then(|folder| folder.sync_all());
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILES: [&str; 3] = ["a", "gone", "inner/added"];

    fn contents(folder: &Path) -> [Option<String>; 3] {
        FILES.map(|file| fs::read_to_string(folder.join(file)).ok())
    }

    /// A folder whose update was killed after so many of its four moves.
    fn killed_after(count: usize) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        for file in &FILES[..2] {
            fs::write(folder.path().join(file), "old").unwrap();
        }
        let changes = FILES.map(|file| (file.to_owned(), (file != "gone").then(|| b"new".into())));
        let moves = stage(folder.path(), &changes).unwrap();
        assert_eq!(moves.len(), 4);
        moves[..count].iter().for_each(|(from, to)| shift(from, to).unwrap());
        folder
    }

    #[test]
    fn after_a_kill_at_any_step_the_old_files_or_the_new_ones_are_found() {
        let [old, new] = ["old", "new"].map(|text| Some(text.to_owned()));
        for count in 0..=4 {
            let folder = killed_after(count);
            undo(folder.path()).unwrap();
            assert_eq!(contents(folder.path()), [old.clone(), old.clone(), None]);
            assert!(!exists(&folder.path().join(STAGE)));
        }
        let folder = killed_after(4);
        fs::remove_file(folder.path().join(FILE)).unwrap();
        undo(folder.path()).unwrap();
        assert_eq!(contents(folder.path()), [new.clone(), None, new]);
        assert!(!exists(&folder.path().join(STAGE)));
    }

    #[test]
    fn an_edit_after_the_kill_is_not_lost() {
        let folder = killed_after(4);
        let edited = folder.path().join("a");
        fs::write(&edited, "mine").unwrap();
        assert!(undo(folder.path()).unwrap_err().to_string().contains("`a` has changed"));
        assert_eq!(fs::read_to_string(&edited).unwrap(), "mine");
        fs::remove_file(&edited).unwrap();
        undo(folder.path()).unwrap();
        assert_eq!(contents(folder.path()), [Some("old".into()), Some("old".into()), None]);
    }

    #[test]
    fn a_journal_reaches_nothing_outside_its_folder() {
        let folder = killed_after(0);
        std::os::unix::fs::symlink("..", folder.path().join("link")).unwrap();
        for file in ["../a", "/a", ".git/config", "link/a"] {
            let records = [Record { file: file.to_owned(), sum: None }];
            fs::write(folder.path().join(FILE), serde_json::to_vec(&records).unwrap()).unwrap();
            assert!(undo(folder.path()).unwrap_err().to_string().contains("leads out"), "{file}");
        }
    }
}
