//! Coq's compiler and checker as child processes.

use std::os::unix::fs::MetadataExt;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io};

use super::command::Launcher;
use super::message::{self, Summary, excerpt};
use crate::certificate::library::SILENCED;
use crate::system::files::sha256;
use crate::system::process::{self, Ended, on_path};
use crate::system::walk;

const NO_LIBRARY: &str = "its standard library is missing; since Rocq 9 that is a package of its \
    own, `libcoq-stdlib` for apt-get and `rocq-stdlib` for opam";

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
    /// Whether Coq runs, but without its standard library.
    pub(crate) fn lacks_library(&self) -> bool {
        matches!(self, Error::Unusable { cause, .. } if cause.starts_with(NO_LIBRARY))
    }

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
    compiler: Launcher,
    /// Such as `8.16.1`.
    pub version: String,
    /// The most processes at a time.
    pub jobs: usize,
    limit: Duration,
}

impl Coq {
    /// Finds `chosen`, which is a path or a command such as `rocq compile`, or else `coqc` or
    /// `rocq`. Each run of it may take as long as `limit`.
    pub fn find(chosen: Option<&Path>, limit: Duration, jobs: usize) -> Result<Coq, Error> {
        let found = || on_path("coqc").or_else(|| on_path("rocq")).ok_or(Error::Missing);
        let line = chosen.map_or_else(found, |line| Ok(line.to_owned()))?;
        let compiler = Launcher::parse(&line, "compile")
            .ok_or_else(|| unusable(&line, "it is not on the PATH"))?;
        // A fault of the temporary folder must not pass for one of Coq.
        tempfile::tempfile()?;
        let mut coq = Coq { compiler, version: String::new(), jobs, limit };
        let printed = match coq.run(coq.compiler.command().arg("--version"), "") {
            // Only a compilation shows whether this is a fault.
            Err(Error::Rejected { .. }) => String::new(),
            other => other?.stdout,
        };
        let number = printed.split_whitespace().skip_while(|&word| word != "version").nth(1);
        coq.version = number.unwrap_or("of unknown version").to_owned();
        Ok(coq)
    }

    /// Text that changes when the compiler or its standard library does: a compiled file is of no
    /// use with any other.
    pub(super) fn identity(&self) -> String {
        let mut files = vec![self.compiler.program.clone()];
        for folder in self.library_folders() {
            files.extend(walk::every(&folder, "vo"));
        }
        let stamp = |file| {
            let stamp = fs::metadata(file).map(|it| (it.size(), it.mtime(), it.mtime_nsec()));
            format!("{file:?} {:?}\n", stamp.ok())
        };
        let stamps = sha256(files.iter().map(stamp).collect::<String>());
        format!("{:?} {} {stamps}", self.compiler, self.version)
    }

    /// Where the standard library may be. Since Rocq 9 it is installed like any other package.
    fn library_folders(&self) -> Vec<PathBuf> {
        let home = self.run(self.compiler.command().arg("-where"), "").ok();
        let home = home.map(|ended| PathBuf::from(ended.stdout.trim()));
        let lists = ["COQPATH", "ROCQPATH"].into_iter().filter_map(env::var_os);
        let packages = lists.flat_map(|list| Vec::from_iter(env::split_paths(&list)));
        let packages = packages.chain(home.iter().map(|home| home.join("user-contrib")));
        let core = home.iter().map(|home| home.join("theories"));
        packages.map(|folder| folder.join("Stdlib")).chain(core).collect()
    }

    /// Compiles `file` inside `folder`, whose subfolders `roots` have their own names in Coq,
    /// and returns what it printed.
    pub(super) fn compile(
        &self,
        folder: &Path,
        roots: &[&str],
        file: &str,
    ) -> Result<String, Error> {
        let compile = |file: &str| {
            let mut command = self.compiler.command();
            inside(&mut command, folder, roots).args(["-q", "-noglob", "-w", SILENCED]);
            self.run(command.arg(file), file)
        };
        let error = match compile(file) {
            Ok(ended) => return Ok(ended.stdout),
            Err(error) => error,
        };
        // The file may ask for a library that no Coq has, so ask for those that every Coq has.
        if matches!(&error, Error::Rejected { message, .. } if message::misses_a_library(message)) {
            let probe =
                tempfile::Builder::new().prefix("Probe").suffix(".v").tempfile_in(folder)?;
            fs::write(&probe, "From Coq Require List NArith Lia FMapPositive.\n")?;
            if let Err(Error::Rejected { message, .. }) = compile(&probe.path().to_string_lossy()) {
                let said = message.find("Error").map_or(&*message, |at| &message[at..]);
                return Err(unusable(&self.compiler.program, format!("{NO_LIBRARY}\n{said}")));
            }
        }
        Err(error)
    }

    /// Has the stand-alone checker go through these compiled files again, taking only Coq's own
    /// library as checked, and returns what they assume.
    pub(super) fn recheck(
        &self,
        folder: &Path,
        roots: &[&str],
        files: &[String],
    ) -> Result<Summary, Error> {
        let checker = match env::var_os("COQCHK").filter(|line| !line.is_empty()) {
            Some(line) => Launcher::parse(line.as_ref(), "check"),
            None => self.compiler.checker(),
        };
        let missing = "it is neither beside the compiler nor on the PATH; COQCHK names it";
        let mut command = checker.ok_or_else(|| unusable("coqchk".as_ref(), missing))?.command();
        // The proofs compute, hence the bytecode compiler.
        inside(&mut command, folder, roots).args(["-silent", "-o", "-bytecode-compiler", "yes"]);
        command.args(files.iter().flat_map(|file| ["-norec", file]));
        let ended = self.run(&mut command, "the compiled files")?;
        let silent = || unusable(command.get_program().as_ref(), "it does not say what is assumed");
        message::summary(&(ended.stdout + &ended.stderr)).ok_or_else(silent)
    }

    fn run(&self, command: &mut Command, file: &str) -> Result<Ended, Error> {
        if env::var_os("OCAMLRUNPARAM").is_none() {
            // With Coq's own minor heap of 256 MB, a short run spends much of its time on fresh pages.
            command.env("OCAMLRUNPARAM", "s=4M,o=200");
        }
        let ended = process::run(command, self.limit);
        let ended = ended.map_err(|error| unusable(command.get_program().as_ref(), error))?;
        let status = ended.status.ok_or(Error::TooSlow(self.limit.as_secs_f64()))?;
        // A shell script around Coq reports a signal as 128 plus its number.
        let relayed = status.code().filter(|code| [137, 139, 143].contains(code));
        if let Some(signal) = status.signal().or(relayed.map(|code| code - 128)) {
            return Err(Error::Killed(signal));
        }
        if !status.success() {
            return Err(Error::Rejected { file: file.to_owned(), message: excerpt(&ended.stderr) });
        }
        Ok(ended)
    }
}

fn inside<'a>(command: &'a mut Command, folder: &Path, roots: &[&str]) -> &'a mut Command {
    command.current_dir(folder).args(roots.iter().flat_map(|root| ["-Q", root, root]))
}

fn unusable(program: &Path, cause: impl ToString) -> Error {
    Error::Unusable { program: program.display().to_string(), cause: cause.to_string() }
}
