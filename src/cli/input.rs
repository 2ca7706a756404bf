//! Programs read from files or from standard input, and messages about them.

use std::path::Path;
use std::{fs, io};

use super::arguments::{OneProgram, Search};
use super::{Failure, Status, output};
use crate::diagnostic::{self, Diagnostic};
use crate::limits;
use crate::program::{self, Program, VarId};
use crate::source::Source;
use crate::system::files::read_up_to;
use crate::verdict::{Findings, all_attributes};

/// A well-formed program.
pub struct Input {
    pub source: Source,
    pub program: Program,
}

/// A program's name in messages.
pub fn name(path: &Path) -> String {
    if path.as_os_str() == "-" { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// The bytes of a file, or of standard input for `-`, and the text that they hold.
pub fn read(path: &Path) -> Result<(Vec<u8>, Source), Failure> {
    let name = name(path);
    let bytes = if path.as_os_str() == "-" {
        read_up_to(io::stdin(), limits::FILE_BYTES)
    } else {
        fs::File::open(path).and_then(|file| read_up_to(file, limits::FILE_BYTES))
    };
    let refuse = |cause: String| Status::BadInput.because(format!("cannot read `{name}`: {cause}"));
    let bytes = bytes.map_err(|error| refuse(error.to_string()))?;
    let source = Source::decode(&name, &bytes).map_err(|error| refuse(error.to_string()))?;
    Ok((bytes, source))
}

/// A failure that these diagnostics explain.
pub fn explained<'a>(
    status: Status,
    source: &Source,
    diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
) -> Failure {
    let mut diagnostics = diagnostics.into_iter().peekable();
    let cause = diagnostics.peek().map(|first| first.title.clone()).unwrap_or_default();
    let message = diagnostics.map(|each| diagnostic::render(source, each, output::colour()));
    Failure { status, cause, message: message.collect() }
}

impl OneProgram {
    pub fn open(&self) -> Result<Input, Failure> {
        self.output.spare(&self.file)?;
        Input::open(&self.file)
    }
}

impl Input {
    pub fn open(path: &Path) -> Result<Input, Failure> {
        Input::load(read(path)?.1)
    }

    pub fn load(source: Source) -> Result<Input, Failure> {
        match program::load(&source) {
            Ok(program) => Ok(Input { source, program }),
            Err(errors) => Err(explained(Status::BadInput, &source, &errors)),
        }
    }

    pub fn search(&self, search: &Search) -> Result<Findings<'_>, Failure> {
        let only = search.only.iter().map(|name| self.attribute(name));
        let only = only.collect::<Result<Vec<_>, _>>()?;
        if search.time {
            return Ok(Findings::for_time(&self.program, search.criterion, only));
        }
        let attributes = if only.is_empty() { all_attributes(&self.program) } else { only };
        Ok(Findings::new(&self.program, search.criterion, attributes))
    }

    /// The attribute of `main` that the command line names.
    pub fn attribute(&self, name: &str) -> Result<VarId, Failure> {
        let name = Source::new("", name.trim()).text;
        self.program.attribute(&name).ok_or_else(|| {
            let names = || self.program.attributes().iter().map(|x| x.name.as_str());
            let listed = match names().len() {
                0 => "it has none".to_owned(),
                1..=12 => format!("it has {}", names().collect::<Vec<_>>().join(", ")),
                _ => "see its `var` lines".to_owned(),
            };
            let hint = diagnostic::spelling::hint(&name, names(), listed);
            let file = &self.source.name;
            Status::BadInput
                .because(format!("`main` in `{file}` has no attribute `{name}`: {hint}"))
        })
    }
}
