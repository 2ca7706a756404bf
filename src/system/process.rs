//! Child processes with a time limit.

use std::io::{self, Seek};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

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
    // SAFETY: `prctl` is async-signal-safe. It ends the child if this process is killed outright.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
    let mut child = {
        let mut leftovers = interrupt::defer();
        let child = command.spawn()?;
        leftovers.groups.push(child.id());
        child
    };
    let started = Instant::now();
    let status = loop {
        let mut leftovers = interrupt::defer();
        let status = child.try_wait();
        if !matches!(status, Ok(None)) || started.elapsed() >= limit {
            interrupt::end_group(child.id());
            leftovers.groups.retain(|&group| group != child.id());
            break status?;
        }
        drop(leftovers);
        std::thread::sleep(Duration::from_millis(3));
    };
    let [stdout, stderr] = outputs.map(|mut file| {
        file.rewind()?;
        io::Result::Ok(String::from_utf8_lossy(&files::read_up_to(file, KEPT_BYTES)?).into_owned())
    });
    Ok(Ended { status, stdout: stdout?, stderr: stderr? })
}

pub(crate) fn runs(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

pub(crate) fn on_path(name: impl AsRef<Path>) -> Option<PathBuf> {
    let folders = env::var_os("PATH")?;
    let mut candidates = env::split_paths(&folders).map(|folder| folder.join(&name));
    std::path::absolute(candidates.find(|path| runs(path))?).ok()
}
