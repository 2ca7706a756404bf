//! Programs read from files or from standard input, and messages about them.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;
use std::{fs, io};

use super::arguments::{OneProgram, Search};
use super::{Failure, Status, output};
use crate::diagnostic::{self, Diagnostic};
use crate::java::{self, Translation, Watch};
use crate::limits;
use crate::program::{self, Program, VarId};
use crate::source::{DecodeError, Source};
use crate::system::files::{find, read_up_to};
use crate::verdict::{Findings, all_attributes};

/// A well-formed program.
pub struct Input {
    pub source: Arc<Source>,
    read: Read,
}

enum Read {
    Program(Program),
    Java(Box<Translation>),
}

/// A program's name in messages.
pub fn name(path: &Path) -> String {
    if path.as_os_str() == "-" { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// The bytes of a file, or of standard input for `-`, and the text that they hold.
pub fn read(path: &Path) -> Result<(Vec<u8>, Source), Failure> {
    read_with(path, |name, bytes| Source::decode(name, bytes))
}

pub fn is_java(path: &Path) -> bool {
    path.extension() == Some("java".as_ref()) || path.is_dir()
}

/// The same for a Java file. All those of a folder become one text.
pub fn read_java(path: &Path) -> Result<(Vec<u8>, Source), Failure> {
    if !path.is_dir() {
        return read_with(path, |name, bytes| Source::decode_exactly(name, bytes));
    }
    let refuse = |cause: &dyn ToString| {
        Status::BadInput.because(format!("cannot read `{}`: {}", name(path), cause.to_string()))
    };
    let (mut files, mut inside) = (vec![], vec![]);
    for file in find(path, &["java"]).map_err(|error| refuse(&error))? {
        let source = read_java(&file)?.1;
        inside.push(Source::new(name(file.strip_prefix(path).unwrap_or(&file)), &source.text));
        files.push(source);
    }
    match Source::together("", &inside).text {
        _ if files.is_empty() => Err(refuse(&"it is a directory without Java files")),
        text if text.len() > limits::FILE_BYTES => Err(refuse(&format!(
            "its Java files are past the limit of {} MiB",
            limits::FILE_BYTES >> 20
        ))),
        text => Ok((text.into_bytes(), Source::together(&name(path), &files))),
    }
}

fn read_with(
    path: &Path,
    decode: fn(&str, &[u8]) -> Result<Source, DecodeError>,
) -> Result<(Vec<u8>, Source), Failure> {
    let name = name(path);
    let bytes = if path.as_os_str() == "-" {
        read_up_to(io::stdin(), limits::FILE_BYTES)
    } else {
        fs::File::open(path).and_then(|file| read_up_to(file, limits::FILE_BYTES))
    };
    let refuse = |cause: String| Status::BadInput.because(format!("cannot read `{name}`: {cause}"));
    let bytes = bytes.map_err(|error| refuse(error.to_string()))?;
    let source = decode(&name, &bytes).map_err(|error| refuse(error.to_string()))?;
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
        Input::open(&self.file, self.start.entry.as_deref())
    }
}

impl Input {
    pub fn open(path: &Path, entry: Option<&str>) -> Result<Input, Failure> {
        Input::with_bytes(path, entry).map(|it| it.1)
    }

    /// Standard input is Java if an entry is named.
    pub fn with_bytes(path: &Path, entry: Option<&str>) -> Result<(Vec<u8>, Input), Failure> {
        if is_java(path) || entry.is_some() && path.extension() != Some("oo".as_ref()) {
            let (bytes, source) = read_java(path)?;
            let translation = java::translate(&source, entry, Watch::Not)
                .map_err(|error| explained(Status::BadInput, &source, [&error]))?;
            return Ok((bytes, Input::of_java(source.into(), translation)));
        }
        if entry.is_some() {
            return Err(Status::BadInput.because(format!(
                "--entry chooses a Java method, and `{}` is not Java",
                name(path)
            )));
        }
        let (bytes, source) = read(path)?;
        let program = program::load(&source)
            .map_err(|errors| explained(Status::BadInput, &source, &errors))?;
        Ok((bytes, Input { source: source.into(), read: Read::Program(program) }))
    }

    pub fn of_java(source: Arc<Source>, translation: Translation) -> Input {
        Input { source, read: Read::Java(translation.into()) }
    }

    pub fn program(&self) -> &Program {
        match &self.read {
            Read::Program(program) => program,
            Read::Java(translation) => &translation.program,
        }
    }

    /// The same, with the names that its author would know.
    pub fn shown(&self) -> Cow<'_, Program> {
        self.java().map_or(Cow::Borrowed(self.program()), |java| Cow::Owned(java.shown()))
    }

    pub fn java(&self) -> Option<&Translation> {
        if let Read::Java(translation) = &self.read { Some(translation) } else { None }
    }

    pub fn search(&self, search: &Search) -> Result<Findings<'_>, Failure> {
        let only = search.only.iter().map(|name| self.attribute(name));
        let only = only.collect::<Result<Vec<_>, _>>()?;
        if search.time {
            return Ok(Findings::for_time(self.program(), search.criterion, only));
        }
        let attributes = if only.is_empty() { all_attributes(self.program()) } else { only };
        Ok(Findings::new(self.program(), search.criterion, attributes))
    }

    /// The attribute of `main` that the command line names.
    pub fn attribute(&self, name: &str) -> Result<VarId, Failure> {
        let name = Source::new("", name.trim()).text;
        self.program().attribute(&name).ok_or_else(|| {
            let names = || self.program().attributes().iter().map(|x| x.name.as_str());
            let listed = match names().len() {
                0 => "it has none".to_owned(),
                1..=12 => format!("it has {}", names().collect::<Vec<_>>().join(", ")),
                _ => "see its `var` lines".to_owned(),
            };
            let hint = diagnostic::spelling::hint(&name, names(), listed);
            let file = &self.source.name;
            Status::BadInput.because(match self.java() {
                Some(java) => format!("`{}` has no input or output `{name}`: {hint}", java.entry),
                None => format!("`main` in `{file}` has no attribute `{name}`: {hint}"),
            })
        })
    }
}
