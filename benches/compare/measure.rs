//! The wall-clock time and the peak memory of a command.

use std::fmt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Status(i32),
    Signal(i32),
    TooSlow,
}

#[derive(Clone, Copy, Debug)]
pub struct Cost {
    pub seconds: f64,
    /// Of the largest process among the command and those that it waited for.
    pub megabytes: f64,
    pub end: End,
}

impl Cost {
    pub fn succeeded(&self) -> bool {
        self.end == End::Status(0)
    }

    /// This time over `other`'s, if both succeeded.
    pub fn over(&self, other: &Cost) -> Option<f64> {
        (self.succeeded() && other.succeeded()).then(|| self.seconds / other.seconds)
    }

    pub fn within(&self, seconds: f64, megabytes: f64) -> bool {
        self.succeeded() && self.seconds < seconds && self.megabytes < megabytes
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Cost { seconds, megabytes, end } = *self;
        match end {
            End::TooSlow => write!(f, "over {seconds:.0} s"),
            End::Signal(signal) => write!(f, "killed by signal {signal}"),
            End::Status(0) if seconds < 0.1 => {
                write!(f, "{:.1} ms, {megabytes:.0} MB", seconds * 1e3)
            }
            End::Status(0) => write!(f, "{seconds:.2} s, {megabytes:.0} MB"),
            End::Status(status) => write!(f, "failed with status {status}"),
        }
    }
}

/// The median of up to nine runs: as many as start within a second and a half.
pub fn measure(command: &mut Command, limit: Duration) -> Result<Cost> {
    let start = Instant::now();
    let mut costs = vec![once(command, limit)?];
    while costs[0].succeeded() && costs.len() < 9 && start.elapsed().as_secs_f64() < 1.5 {
        costs.push(once(command, limit)?);
    }
    costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(costs[(costs.len() - 1) / 2])
}

pub fn once(command: &mut Command, limit: Duration) -> Result<Cost> {
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).process_group(0);
    let start = Instant::now();
    let child = command.spawn().with_context(|| format!("cannot start {command:?}"))?;
    let pid = child.id() as libc::pid_t;
    let (ended, end) = mpsc::channel::<()>();
    let watch = std::thread::spawn(move || {
        let late = end.recv_timeout(limit) == Err(RecvTimeoutError::Timeout);
        if late {
            // SAFETY: `kill` takes no pointer, and the group is the one made above.
            unsafe { libc::kill(-pid, libc::SIGTERM) };
        }
        late
    });
    // SAFETY: `rusage` is plain data, and `wait4` writes only to the two places given.
    let (waited, status, usage) = unsafe {
        let (mut status, mut usage) = (0, std::mem::zeroed::<libc::rusage>());
        (libc::wait4(pid, &mut status, 0, &mut usage), status, usage)
    };
    let seconds = start.elapsed().as_secs_f64();
    drop(ended);
    ensure!(waited == pid, "cannot wait for {command:?}");
    let end = if watch.join().expect("the watch does not panic") {
        End::TooSlow
    } else if libc::WIFEXITED(status) {
        End::Status(libc::WEXITSTATUS(status))
    } else {
        End::Signal(libc::WTERMSIG(status))
    };
    Ok(Cost { seconds, megabytes: usage.ru_maxrss as f64 / 1024.0, end })
}
