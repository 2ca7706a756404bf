//! Programs read from files or from standard input, and messages about them.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;
use std::{fs, io};

use super::arguments::{JavaOptions, OneProgram, Search, Start};
use super::{Failure, Status, output};
use crate::findings::{Findings, Question};
use crate::java::{self, Javac, Project, Tags, Translation};
use crate::language::diagnostic::{self, Diagnostic};
use crate::language::limits;
use crate::language::program::{self, CostBound, Program, VarId};
use crate::language::source::{DecodeError, Source};
use crate::language::span::Span;
use crate::system::files::read_up_to;
use crate::system::walk::{find, has_extension};

/// A well-formed program.
pub struct Input {
    pub source: Arc<Source>,
    /// What its file holds. A folder has none.
    bytes: Option<Vec<u8>>,
    read: Read,
    /// The place of each order that the comment of a Java method requires.
    tags: Vec<Span>,
}

enum Read {
    Program(Box<Program>),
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

/// The same for a Java file.
pub fn read_java(path: &Path) -> Result<(Vec<u8>, Source), Failure> {
    read_with(path, |name, bytes| Source::decode_exactly(name, bytes))
}

pub fn unreadable(path: &Path, cause: impl ToString) -> Failure {
    Status::BadInput.because(format!("cannot read `{}`: {}", name(path), cause.to_string()))
}

/// All its Java files as one text. One that is no text is left out, as one that does not parse would be.
fn read_folder(path: &Path, options: &JavaOptions) -> Result<Source, Failure> {
    let (mut files, mut bytes) = (vec![], 0);
    for file in find(path, &["java"], &options.exclude).map_err(|error| unreadable(path, error))? {
        match read_java(&file) {
            Ok((_, source)) => {
                bytes += source.text.len();
                files.push(source);
            }
            Err(failure) => {
                output::tell(&output::warning(&format!("{}; it is left out", failure.cause)))
            }
        }
        if bytes > limits::FILE_BYTES {
            return Err(unreadable(
                path,
                format!("its Java files are past the limit of {} MiB", limits::FILE_BYTES >> 20),
            ));
        }
    }
    if files.is_empty() {
        return Err(unreadable(path, "it is a directory without Java files"));
    }
    Ok(Source::together(&name(path), &files))
}

fn read_with(
    path: &Path,
    decode: fn(&str, &[u8]) -> Result<Source, DecodeError>,
) -> Result<(Vec<u8>, Source), Failure> {
    let bytes = if path.as_os_str() == "-" {
        read_up_to(io::stdin(), limits::FILE_BYTES)
    } else {
        fs::File::open(path).and_then(|file| read_up_to(file, limits::FILE_BYTES))
    };
    let bytes = bytes.map_err(|error| unreadable(path, error))?;
    let source = decode(&name(path), &bytes).map_err(|error| unreadable(path, error))?;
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

impl Start {
    /// Standard input is Java if an entry is named.
    pub fn is_java(&self, path: &Path) -> bool {
        has_extension(path, "java")
            || path.is_dir()
            || self.entry.is_some() && !has_extension(path, "oo")
    }
}

impl JavaOptions {
    pub fn javac(&self) -> Javac {
        Javac { java: self.jdk.java.clone(), class_path: self.class_path.clone() }
    }
}

impl OneProgram {
    pub fn open(&self) -> Result<Input, Failure> {
        self.output.spare(&self.file)?;
        Input::open(&self.file, &self.start)
    }
}

impl Input {
    pub fn open(path: &Path, start: &Start) -> Result<Input, Failure> {
        let Start { entry, java } = start;
        if !start.is_java(path) {
            let refuse = || {
                Status::BadInput.because(format!(
                    "--entry chooses a Java method, and `{}` is not Java",
                    name(path)
                ))
            };
            return entry.as_ref().map_or_else(|| Input::of_program(path), |_| Err(refuse()));
        }
        let (bytes, source) = match path.is_dir() {
            true => (None, read_folder(path, java)?),
            false => read_java(path).map(|(bytes, source)| (Some(bytes), source))?,
        };
        let project = Project::read(source.into(), &java.javac(), entry.as_deref())?;
        let refuse = |error| explained(Status::BadInput, &project.source, [&error]);
        let entry = project.entry(entry.as_deref()).map_err(refuse)?;
        let translation = project.translate(entry, java.integers).map_err(refuse)?;
        let (tags, file) =
            (Tags::read(&project.source, &project.entries), |at| project.source.file(at));
        let is_near = |it: &&Diagnostic| file(it.labels[0].0.start) == file(entry.span.start);
        tags.faults.iter().find(is_near).cloned().map_or(Ok(()), |fault| Err(refuse(fault)))?;
        Ok(Input { bytes, ..Input::of_java(translation).tagged(tags.of(entry)) })
    }

    pub fn of_program(path: &Path) -> Result<Input, Failure> {
        let (bytes, source) = read(path)?;
        let program = program::load(&source)
            .map_err(|errors| explained(Status::BadInput, &source, &errors))?;
        Ok(Input {
            source: source.into(),
            bytes: Some(bytes),
            read: Read::Program(program.into()),
            tags: vec![],
        })
    }

    pub fn of_java(translation: Translation) -> Input {
        Input {
            source: translation.source.clone(),
            bytes: None,
            read: Read::Java(translation.into()),
            tags: vec![],
        }
    }

    pub fn tagged(self, tags: Vec<Span>) -> Input {
        Input { tags, ..self }
    }

    /// What an archive keeps of it: its file, or those files of a folder that the entry reaches.
    pub fn kept(&self, options: &JavaOptions) -> Result<Vec<u8>, Failure> {
        let (Some(java), true) =
            (self.java(), self.bytes.is_none() || options.class_path.is_some())
        else {
            return Ok(self.bytes.clone().unwrap_or_default());
        };
        let text = java::excerpt(java, &self.source.name, &options.javac())?.ok_or_else(|| {
            Status::BadInput.because(format!(
                "cannot archive `{}`: its translation rests on more than its Java files, such as the class path",
                java.entry
            ))
        })?;
        Ok(self.bytes.clone().unwrap_or(text.into_bytes()))
    }

    /// For Java it is the plain version, whose attributes and classes are those of each other one.
    pub fn program(&self) -> &Program {
        match &self.read {
            Read::Program(program) => program,
            Read::Java(translation) => &translation.plain().program,
        }
    }

    /// That program or another version of it, with the names that its author would know.
    pub fn shown<'a>(&self, program: &'a Program) -> Cow<'a, Program> {
        self.java().map_or(Cow::Borrowed(program), |java| Cow::Owned(java.shown(program)))
    }

    pub fn java(&self) -> Option<&Translation> {
        if let Read::Java(translation) = &self.read { Some(translation) } else { None }
    }

    pub fn search(&self, search: &Search) -> Result<Findings<'_>, Failure> {
        let only = search.only.iter().map(|name| self.attribute(name)).collect::<Result<_, _>>()?;
        let require = self.required(search.require.as_deref())?;
        let cost = search.cost || search.require.is_some();
        self.ask(&Question { criterion: search.criterion, only, time: search.time, cost, require })
    }

    /// The orders that its comment requires, and that of `--require`.
    pub fn required(&self, flag: Option<&str>) -> Result<Vec<CostBound>, Failure> {
        let tagged = self.tags.iter().map(|tag| {
            self.program().parse_cost(&self.source.text[tag.range()]).map_err(|mut error| {
                for (span, _) in &mut error.labels {
                    *span = Span { start: tag.start + span.start, end: tag.start + span.end };
                }
                explained(Status::BadInput, &self.source, [&error])
            })
        });
        tagged.chain(flag.map(|it| self.order(it))).collect()
    }

    fn order(&self, text: &str) -> Result<CostBound, Failure> {
        let source = Source::new("--require", text.trim());
        let order = self.program().parse_cost(&source.text);
        order.map_err(|error| explained(Status::BadInput, &source, [&error]))
    }

    pub fn ask(&self, question: &Question) -> Result<Findings<'_>, Failure> {
        match &self.read {
            Read::Program(program) => Ok(Findings::asked(program, question)),
            Read::Java(java) => Findings::of_java(java, question)
                .map_err(|error| explained(Status::BadInput, &self.source, [&error])),
        }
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
