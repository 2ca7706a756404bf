//! Results go to standard output or to a file; everything else goes to standard error.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::{Failure, Status};
use crate::source::printable;
use crate::system::files::write_whole;

#[derive(clap::Args, Debug, Default)]
pub struct Output {
    /// Write the result to FILE, whole or not at all
    #[arg(short, long = "output", value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Output {
    fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| path != "-")
    }

    pub fn write(&self, result: impl AsRef<[u8]>) -> Result<(), Failure> {
        let (target, written) = match self.file() {
            Some(path) => (format!("`{}`", path.display()), write_whole(path, result.as_ref())),
            None => {
                let mut stdout = io::stdout().lock();
                let written = stdout.write_all(result.as_ref()).and_then(|()| stdout.flush());
                ("to standard output".to_owned(), written)
            }
        };
        match written {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Status::BadInput.because(format!("cannot write {target}: {error}")))
            }
            _ => Ok(()),
        }
    }

    pub fn write_json(&self, result: &impl Serialize) -> Result<(), Failure> {
        self.write(serde_json::to_string_pretty(result).expect("every key is a string") + "\n")
    }

    /// Refuses to write a result in the place of the program that it is about.
    pub fn spare(&self, program: &Path) -> Result<(), Failure> {
        match (self.file().map(Path::canonicalize), program.canonicalize()) {
            (Some(Ok(target)), Ok(source)) if target == source && source.is_file() => {
                let name = program.display();
                Err(Status::BadInput.because(format!("-o would overwrite the program `{name}`")))
            }
            _ => Ok(()),
        }
    }
}

/// Whether messages are coloured.
pub fn colour() -> bool {
    let refused = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    !refused && env::var_os("TERM").is_none_or(|term| term != "dumb") && io::stderr().is_terminal()
}

/// Writes to standard error, of whose own failure nobody can be told.
pub fn tell(message: &str) {
    let _ = io::stderr().write_all(message.as_bytes());
}

pub fn error(text: &str) -> String {
    headed("error", 31, text)
}

fn headed(word: &str, ansi: u8, text: &str) -> String {
    let word = if colour() { format!("\x1b[1;{ansi}m{word}\x1b[0m") } else { word.to_owned() };
    format!("{word}: {}\n", printable(text).replace('\n', "\n  "))
}
