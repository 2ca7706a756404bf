//! The Coq compiler as a child process.

use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io};

use crate::system::parallel::Slots;
use crate::system::process;

const INSTALL: &str = "Install it with `sudo apt-get install coq` (Debian, Ubuntu), `brew install \
    coq` or `opam install coq`, or name its compiler with --coqc or COQC";

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error("Coq is missing: neither `coqc` nor `rocq` is on the PATH\n{INSTALL}")]
    Missing,
    #[error("Coq is missing: cannot run `{program}`: {cause}\n{INSTALL}")]
    Unusable { program: String, cause: String },
    #[error("Coq did not finish within the time limit of {0} s; --timeout raises it")]
    TooSlow(f64),
    #[error("Coq was killed by signal {0}; it may have run out of memory")]
    Killed(i32),
    #[error("cannot use a temporary folder for Coq: {0}; TMPDIR names another place")]
    Scratch(String),
    #[error("Coq rejected {file}:\n{message}")]
    Rejected { file: String, message: String },
    #[error("Coq does not confirm that the theorems rest on no axiom:\n{0}")]
    Assumptions(String),
}

impl Error {
    /// The line at which Coq stopped reading a file, from 1.
    pub fn line(&self) -> Option<usize> {
        let Error::Rejected { message, .. } = self else { return None };
        let (before, _) = message.split_once("\nError")?;
        let (_, place) = before.rsplit_once("\", line ")?;
        place.split(',').next()?.parse().ok()
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        Error::Scratch(error.to_string())
    }
}

#[derive(Debug)]
pub struct Coq {
    program: PathBuf,
    /// Such as `8.16.1`.
    pub version: String,
    /// The most processes at a time.
    pub jobs: usize,
    slots: Slots,
    limit: Duration,
}

impl Coq {
    /// Finds `chosen`, or else `coqc` or `rocq`. Each run of it may take as long as `limit`.
    pub fn find(chosen: Option<&Path>, limit: Duration, jobs: usize) -> Result<Coq, Error> {
        let program = match chosen {
            Some(path) if path.components().count() > 1 => std::path::absolute(path)?,
            Some(name) => on_path(name).ok_or_else(|| unusable(name, "it is not on the PATH"))?,
            None => on_path("coqc").or_else(|| on_path("rocq")).ok_or(Error::Missing)?,
        };
        // A fault of the temporary folder must not pass for one of Coq.
        tempfile::tempfile()?;
        let mut coq = Coq { program, version: String::new(), jobs, slots: Slots::new(jobs), limit };
        let printed = match coq.run(coq.command().arg("--version"), "") {
            // Only a compilation shows whether this is a fault.
            Err(Error::Rejected { .. }) => String::new(),
            other => other?,
        };
        let number = printed.split_whitespace().skip_while(|&word| word != "version").nth(1);
        coq.version = number.unwrap_or("of unknown version").to_owned();
        Ok(coq)
    }

    /// Text that changes when the compiler does, whose compiled files no other can read.
    pub(super) fn identity(&self) -> String {
        let file = fs::metadata(&self.program).map(|file| (file.size(), file.mtime())).ok();
        let libraries = ["COQLIB", "ROCQLIB"].map(env::var_os);
        format!("{:?} {file:?} {} {libraries:?}", self.program, self.version)
    }

    /// Compiles `file` inside `folder`, whose subfolders `roots` have their own names in Coq,
    /// and returns what it printed.
    pub(super) fn compile(
        &self,
        folder: &Path,
        roots: &[&str],
        file: &str,
    ) -> Result<String, Error> {
        let mut command = self.command();
        command.current_dir(folder).args(["-q", "-noglob"]);
        for root in roots {
            command.args(["-Q", root, root]);
        }
        self.run(command.arg(file), file)
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        if self.program.file_name().is_some_and(|name| name == "rocq") {
            command.arg("compile");
        }
        command
    }

    fn run(&self, command: &mut Command, file: &str) -> Result<String, Error> {
        let ended = self.slots.occupy(|| process::run(command, self.limit));
        let ended = ended.map_err(|error| unusable(&self.program, error))?;
        let status = ended.status.ok_or(Error::TooSlow(self.limit.as_secs_f64()))?;
        // A shell script around Coq reports a signal as 128 plus its number.
        let relayed = status.code().filter(|code| [137, 139, 143].contains(code));
        if let Some(signal) = status.signal().or(relayed.map(|code| code - 128)) {
            return Err(Error::Killed(signal));
        }
        if !status.success() {
            return Err(Error::Rejected { file: file.to_owned(), message: excerpt(&ended.stderr) });
        }
        Ok(ended.stdout)
    }
}

/// The start of a message of Coq's, which may quote a term of any size.
pub(super) fn excerpt(message: &str) -> String {
    let lines = message.trim().lines().take(20).map(|line| line.chars().take(200).collect());
    lines.collect::<Vec<String>>().join("\n")
}

fn unusable(program: &Path, cause: impl ToString) -> Error {
    Error::Unusable { program: program.display().to_string(), cause: cause.to_string() }
}

fn on_path(name: impl AsRef<Path>) -> Option<PathBuf> {
    let runs = |file: fs::Metadata| file.is_file() && file.permissions().mode() & 0o111 != 0;
    let folders = env::var_os("PATH")?;
    let mut candidates = env::split_paths(&folders).map(|folder| folder.join(&name));
    std::path::absolute(candidates.find(|path| fs::metadata(path).is_ok_and(runs))?).ok()
}
