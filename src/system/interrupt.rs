//! What has to go if the process is interrupted.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::process::{Pid, Signal, WaitOptions, kill_process_group, waitpid};

/// The temporary folders and the process groups that exist now.
pub struct Leftovers {
    pub(super) folders: Vec<PathBuf>,
    pub(super) groups: Vec<Pid>,
}

static LEFTOVERS: Mutex<Leftovers> = Mutex::new(Leftovers { folders: vec![], groups: vec![] });

type LastWords = Option<Box<dyn FnOnce() + Send>>;

static LAST_WORDS: Mutex<LastWords> = Mutex::new(None);

/// Sets what an interrupt does before the process ends. It can make no file and start no process.
pub fn before_ending(last_words: LastWords) {
    *LAST_WORDS.lock().unwrap_or_else(PoisonError::into_inner) = last_words;
}

/// From now on [`before_ending`] blocks for good, so the caller must end the process.
pub fn say_last_words() {
    let mut last_words = LAST_WORDS.lock().unwrap_or_else(PoisonError::into_inner);
    last_words.take().into_iter().for_each(|say| say());
    std::mem::forget(last_words);
}

/// An interrupt waits for as long as the result is kept.
pub fn defer() -> MutexGuard<'static, Leftovers> {
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends every child and removes every temporary folder. Any thread that then tries to make or
/// finish one blocks for good, so the caller must end the process.
pub fn abandon() {
    let leftovers = defer();
    for &group in &leftovers.groups {
        end_group(group);
    }
    for folder in &leftovers.folders {
        // Another thread may be adding a last file.
        (0..3).any(|_| std::fs::remove_dir_all(folder).is_ok());
    }
    std::mem::forget(leftovers);
}

/// Kills what is left of a child's group, and waits for the child if nobody has yet.
pub(super) fn end_group(leader: Pid) {
    // Either fails only if there is nothing left to do.
    let _ = kill_process_group(leader, Signal::KILL);
    let _ = waitpid(Some(leader), WaitOptions::empty());
}
