//! Child processes with a time limit.

use std::io::{self, Seek};
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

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
