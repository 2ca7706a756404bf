//! The commands that are timed: oo2coq, Coq and pymwp, in a scratch folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::measure::{Cost, measure, once};

const PYMWP: &str = "0.5.5";
pub const PEER_LIMIT: Duration = Duration::from_secs(30);
const LIMIT: Duration = Duration::from_secs(240);

pub struct Tools {
    scratch: TempDir,
    library_compiled: bool,
}

impl Tools {
    pub fn new() -> Result<Tools> {
        Ok(Tools { scratch: TempDir::new()?, library_compiled: false })
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) -> Result<PathBuf> {
        let path = self.scratch.path().join(name);
        fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(path)
    }

    fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.scratch.path()).env("XDG_CACHE_HOME", self.scratch.path());
        command
    }

    fn oo2coq(&self) -> Command {
        self.command(env!("CARGO_BIN_EXE_oo2coq"))
    }

    pub fn bounds(&self, program: &Path) -> Result<Cost> {
        measure(self.oo2coq().arg("bounds").arg(program), LIMIT)
    }

    pub fn run(&self, program: &Path, inputs: &[String]) -> Result<Cost> {
        let steps = u64::MAX.to_string();
        measure(self.oo2coq().args(["run", "--steps", &steps]).arg(program).args(inputs), LIMIT)
    }

    /// `oo2coq check`, with the library already in the cache.
    pub fn check(&mut self, program: &Path) -> Result<Cost> {
        measure(&mut self.checking(program)?, LIMIT)
    }

    pub fn check_once(&mut self, program: &Path) -> Result<Cost> {
        once(&mut self.checking(program)?, LIMIT)
    }

    pub fn check_all(&mut self, programs: &[PathBuf]) -> Result<Cost> {
        measure(self.checking(&programs[0])?.args(&programs[1..]), LIMIT)
    }

    /// With whatever the cache holds.
    pub fn first_check(&self, program: &Path) -> Result<Cost> {
        once(self.oo2coq().arg("check").arg(program), LIMIT)
    }

    pub fn survey(&self, files: &[PathBuf]) -> Result<Cost> {
        measure(self.oo2coq().arg("survey").args(files), LIMIT)
    }

    fn checking(&mut self, program: &Path) -> Result<Command> {
        if !self.library_compiled {
            let examples = ["multiply.oo", "position.oo", "queue.oo", "sort.oo", "counter.oo"]
                .map(|name| Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name));
            let cost = once(self.oo2coq().arg("check").args(examples), LIMIT)?;
            ensure!(cost.succeeded(), "`oo2coq check` {cost}: is Coq installed?");
            self.library_compiled = true;
        }
        let mut command = self.oo2coq();
        command.args(["check", "--timeout", &LIMIT.as_secs().to_string()]).arg(program);
        Ok(command)
    }

    /// The program's stand-alone certificate, if it has one.
    pub fn certificate(&self, program: &Path) -> Result<Option<Vec<u8>>> {
        let made = self.oo2coq().arg(program).output()?;
        Ok(made.status.success().then_some(made.stdout))
    }

    pub fn coqc(&self, text: &[u8]) -> Result<Cost> {
        let line = std::env::var("COQC").unwrap_or("coqc".to_owned());
        let mut words = line.split_whitespace();
        let mut command = self.command(words.next().unwrap_or("coqc"));
        command.args(words).args(line.ends_with("rocq").then_some("compile"));
        measure(command.arg(self.write("Timed.v", text)?), LIMIT)
    }

    /// What Coq takes to load `List` and `NArith`.
    pub fn floor(&self) -> Result<Cost> {
        self.coqc(b"From Coq Require Import List NArith.\n")
    }

    pub fn pymwp(&self, c: &str) -> Result<Cost> {
        let mut command = self.command(installed_pymwp()?);
        once(command.args(["--no_save", "--silent"]).arg(self.write("peer.c", c)?), PEER_LIMIT)
    }
}

/// Installs pymwp from PyPI into a virtual environment under `target/`, unless it is there.
fn installed_pymwp() -> Result<PathBuf> {
    let environment = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("pymwp-{PYMWP}"));
    let pymwp = environment.join("bin/pymwp");
    if !pymwp.exists() {
        eprintln!("installing pymwp {PYMWP} into {}", environment.display());
        let made = Command::new("python3").args(["-m", "venv"]).arg(&environment).status();
        ensure!(made.is_ok_and(|status| status.success()), "`python3 -m venv` failed");
        let mut pip = Command::new(environment.join("bin/pip"));
        let installed = pip.args(["install", "--quiet", &format!("pymwp=={PYMWP}")]).status()?;
        ensure!(installed.success(), "pip could not install pymwp {PYMWP}");
    }
    Ok(pymwp)
}
