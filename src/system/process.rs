//! Child processes with a time limit.

use std::io::{self, Seek};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;
use std::{env, fs};

use rustix::process::{Pid, Signal};
use wait_timeout::ChildExt;

use super::{files, interrupt};

/// The most that is kept of what a child prints.
const KEPT_BYTES: usize = 16 << 20;

pub struct Ended {
    /// `None` if the time ran out.
    pub status: Option<ExitStatus>,
    pub stdout: String,
    pub stderr: String,
}

/// Runs a command in a process group of its own, so that all that it starts can be ended with it.
pub fn run(command: &mut Command, limit: Duration) -> io::Result<Ended> {
    let outputs = [tempfile::tempfile()?, tempfile::tempfile()?];
    command.stdin(Stdio::null()).stdout(outputs[0].try_clone()?).stderr(outputs[1].try_clone()?);
    command.process_group(0);
    #[cfg(target_os = "linux")]
    // SAFETY: it is one system call, which ends the child if this process is killed outright.
    unsafe {
        command
            .pre_exec(|| Ok(rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?));
    }
    let mut leftovers = interrupt::defer();
    let mut child = command.spawn()?;
    let group = Pid::from_child(&child);
    leftovers.groups.push(group);
    drop(leftovers);
    let status = child.wait_timeout(limit);
    let mut leftovers = interrupt::defer();
    interrupt::end_group(group);
    leftovers.groups.retain(|&other| other != group);
    drop(leftovers);
    let [stdout, stderr] = outputs.map(|mut file| {
        file.rewind()?;
        io::Result::Ok(String::from_utf8_lossy(&files::read_up_to(file, KEPT_BYTES)?).into_owned())
    });
    Ok(Ended { status: status?, stdout: stdout?, stderr: stderr? })
}

pub(crate) fn runs(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

pub(crate) fn on_path(name: impl AsRef<Path>) -> Option<PathBuf> {
    let folders = env::var_os("PATH")?;
    let mut candidates = env::split_paths(&folders).map(|folder| folder.join(&name));
    std::path::absolute(candidates.find(|path| runs(path))?).ok()
}
