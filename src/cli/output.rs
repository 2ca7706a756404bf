//! Results go to standard output or to a file; everything else goes to standard error.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use super::{Failure, Status};
use crate::certificate::names;
use crate::language::source::printable;
use crate::language::{limits, program};
use crate::system::files::{Destination, read_up_to, write_whole};

#[derive(clap::Args, Debug, Default)]
pub struct Output {
    /// Write the result to FILE, whole or not at all
    #[arg(short, long = "output", value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Output {
    fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| path.as_os_str() != "-")
    }

    pub fn write(&self, result: impl AsRef<[u8]>) -> Result<(), Failure> {
        let (target, written) = match self.file() {
            Some(path) if replaces_a_program(path, result.as_ref()) => {
                return Err(overwriting(path, "the program"));
            }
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

    /// Writes a file whose usual folder a fresh home does not have yet.
    pub fn install(&self, result: Vec<u8>) -> Result<(), Failure> {
        if let Some(folder) = self.file().and_then(Path::parent) {
            let refuse = |error| format!("cannot make the folder `{}`: {error}", folder.display());
            fs::create_dir_all(folder).map_err(|error| Status::BadInput.because(refuse(error)))?;
        }
        self.write(result)
    }

    pub fn write_json(&self, result: &impl Serialize) -> Result<(), Failure> {
        self.write(json(result))
    }

    pub fn warn_unless_coq_accepts_name(&self) {
        let Some(path) = self.file().filter(|path| path.is_file() && !path.starts_with("/dev"))
        else {
            return;
        };
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        if path.extension() != Some("v".as_ref()) || !names::is_identifier(&stem) {
            let verb = if stem.is_ascii() { "will" } else { "may" };
            tell(&warning(&format!(
                "coqc {verb} refuse the file name `{}`\nIt needs a letter, then letters, digits or `_`, \
                 then `.v`, such as `{}.v`.",
                path.display(),
                names::module(&stem)
            )));
        }
    }

    /// Refuses to write a result in the place of a file that it is about, which may be `-`.
    pub fn spare(&self, input: &Path) -> Result<(), Failure> {
        let identity = |path: &Path| {
            fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|it| (it.dev(), it.ino()))
        };
        let read = identity(if input.as_os_str() == "-" { "/dev/stdin".as_ref() } else { input });
        match self.file() {
            Some(path) if read.is_some() && identity(path) == read => {
                let is_program = replaces_a_program(path, b"");
                Err(overwriting(path, if is_program { "the program" } else { "the input" }))
            }
            _ => Ok(()),
        }
    }
}

pub fn json(result: &impl Serialize) -> String {
    serde_json::to_string_pretty(result).expect("every key is a string") + "\n"
}

fn overwriting(path: &Path, what: &str) -> Failure {
    let name = path.display();
    Status::BadInput.because(format!("-o would overwrite {what} `{name}`"))
}

/// Whether `result` would take the place of a program, known by its name or by its text. Only a
/// translation may, and only that of an earlier one: its first line is the same comment.
fn replaces_a_program(path: &Path, result: &[u8]) -> bool {
    let Ok(Destination::Path(target)) = Destination::of(path) else { return false };
    let read = || read_up_to(fs::File::open(&target).ok()?, limits::FILE_BYTES).ok();
    let Some(old) = target.is_file().then(read).flatten().filter(|old| !old.is_empty()) else {
        return false;
    };
    let heading = result.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
    if heading.starts_with(b"//") && old.starts_with(heading) {
        return false;
    }
    let mut extensions = [path, &target].into_iter().filter_map(Path::extension);
    extensions.any(|it| it.eq_ignore_ascii_case("oo") || it.eq_ignore_ascii_case("java"))
        || str::from_utf8(&old).is_ok_and(|text| program::from_text(text).is_ok())
}

/// Whether messages are coloured.
pub fn colour() -> bool {
    io::stderr().is_terminal()
        && anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never
}

/// Writes to standard error, of whose own failure nobody can be told.
pub fn tell(message: &str) {
    let write = || drop(io::stderr().write_all(message.as_bytes()));
    match shown_bar().clone() {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

pub fn warning(text: &str) -> String {
    headed("warning", 33, text)
}

pub fn note(text: &str) -> String {
    headed("note", 36, text)
}

pub fn error(text: &str) -> String {
    headed("error", 31, text)
}

fn headed(word: &str, ansi: u8, text: &str) -> String {
    let word = if colour() { format!("\x1b[1;{ansi}m{word}\x1b[0m") } else { word.to_owned() };
    format!("{word}: {}\n", printable(text).replace('\n', "\n  "))
}

/// A bound with its order, if that is shown.
pub fn beside((bound, order): (String, Option<String>)) -> String {
    order.map_or(bound.clone(), |order| format!("{bound}   = {order}"))
}

/// Rows with their columns aligned.
pub fn table(indent: &str, rows: Vec<Vec<String>>) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let padded = |(cell, width): (&String, &usize)| {
            cell.clone() + &" ".repeat(width + 2 - cell.chars().count())
        };
        format!("{indent}{}\n", row.iter().zip(&widths).map(padded).collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}

/// A progress bar, which only a terminal shows.
pub struct Progress(ProgressBar);

/// The bar that messages have to make room for.
fn shown_bar() -> MutexGuard<'static, Option<ProgressBar>> {
    static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Progress {
    pub fn new(activity: &'static str, steps: usize) -> Progress {
        let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len} {elapsed}");
        let style = style.expect("the template is well formed").progress_chars("=> ");
        let bar = ProgressBar::new(steps as u64).with_style(style).with_message(activity);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(250));
        }
        *shown_bar() = Some(bar.clone());
        Progress(bar)
    }

    pub fn step<R>(&self, work: impl FnOnce() -> R) -> R {
        let result = work();
        self.0.inc(1);
        result
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        shown_bar().take();
        self.0.finish_and_clear();
    }
}
