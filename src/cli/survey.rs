//! `oo2coq survey`: a row for each Java method and each program in some files and folders.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;

use super::Failure;
use super::arguments::Survey;
use super::bounds::Summary;
use super::input::{self, Input};
use super::output::{Progress, table};
use crate::analysis::time::TimeVerdict;
use crate::findings::{Question, grouped};
use crate::java::{Entry, Project};
use crate::language::diagnostic::Diagnostic;
use crate::language::limits::with_deep_stack;
use crate::language::source::{Source, printable};
use crate::system::{parallel, walk};

/// A longer bound is shown by its order.
const WIDTH: usize = 40;

#[derive(Serialize)]
struct Row {
    file: String,
    line: u32,
    name: String,
    #[serde(flatten)]
    result: Outcome,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Outcome {
    Answered {
        #[serde(flatten)]
        summary: Option<Box<Summary>>,
        /// Time and peak, as the table has them.
        #[serde(skip)]
        cells: [String; 2],
        #[serde(skip)]
        total: &'static str,
    },
    Refused {
        refused: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        place: Option<String>,
    },
}

#[derive(Serialize)]
struct Rows<'a> {
    entries: &'a [Row],
}

enum Job<'a> {
    Program(&'a Path),
    Method(&'a Project, &'a Entry),
}

pub fn survey(arguments: &Survey) -> Result<(), Failure> {
    let mut paths = vec![];
    for path in &arguments.paths {
        let found = walk::find(path, &["java", "oo"], &arguments.java.exclude);
        paths.extend(found.map_err(|error| input::unreadable(path, error))?);
    }
    paths.sort();
    paths.dedup();
    paths.iter().try_for_each(|path| arguments.output.spare(path))?;
    let (java, programs): (Vec<_>, Vec<_>) =
        paths.iter().partition(|path| walk::has_extension(path, "java"));
    let (mut rows, mut texts) = (vec![], vec![]);
    for path in java {
        match input::read_java(path) {
            Ok((_, source)) => texts.push(source),
            Err(failure) => rows
                .push(Row::of_file(path, Outcome::Refused { refused: failure.cause, place: None })),
        }
    }
    let source = Arc::new(Source::together("", &texts));
    let read = || Project::read(source.clone(), &arguments.java.javac(), None);
    let project = (!texts.is_empty()).then(read).transpose()?;
    let entries =
        project.iter().flat_map(|project| project.entries.iter().map(move |it| (project, it)));
    let has_a_row = |error: &&Diagnostic| {
        let place = error.labels[0].0;
        let refuses = |(project, entry): (&Project, &Entry)| {
            source.file(entry.span.start) == source.file(place.start)
                && project.translate(entry, arguments.java.integers).is_err_and(|it| it == **error)
        };
        entries.clone().any(refuses)
    };
    rows.extend(project.iter().flat_map(|it| &it.broken).filter(|error| !has_a_row(error)).map(
        |error| {
            let at = error.labels[0].0.start;
            Row {
                line: source.line_in_file(at),
                ..Row::of_file(Path::new(source.file(at)), refusal(&source, error))
            }
        },
    ));
    let jobs: Vec<_> = programs
        .iter()
        .map(|path| Job::Program(path))
        .chain(entries.map(|(project, entry)| Job::Method(project, entry)))
        .collect();
    let progress = Progress::new("searching", jobs.len());
    let row = |job: &Job| match job {
        Job::Program(path) => Row::of_file(
            path,
            guarded(|| match Input::of_program(path) {
                Ok(input) => answer(&input, arguments),
                Err(failure) => Outcome::Refused { refused: failure.cause, place: None },
            }),
        ),
        Job::Method(project, entry) => {
            let result = guarded(|| match project.translate(entry, arguments.java.integers) {
                Ok(translation) => answer(&Input::of_java(translation), arguments),
                Err(error) => refusal(&source, &error),
            });
            Row {
                file: source.file(entry.span.start).to_owned(),
                line: source.line_in_file(entry.span.start),
                name: entry.name.clone(),
                result,
            }
        }
    };
    rows.extend(parallel::map(
        &jobs,
        arguments.jobs.map_or_else(parallel::cores, usize::from),
        |job| progress.step(|| row(job)),
    ));
    drop(progress);
    rows.sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
    if arguments.json {
        arguments.output.write_json(&Rows { entries: &rows })
    } else {
        arguments.output.write(text(&rows))
    }
}

impl Row {
    fn of_file(path: &Path, result: Outcome) -> Row {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Row { file: printable(&input::name(path)), line: 1, name: printable(&name), result }
    }
}

/// A fault of ours costs one row, and not the table.
fn guarded(work: impl FnOnce() -> Outcome) -> Outcome {
    catch_unwind(AssertUnwindSafe(|| with_deep_stack(work))).unwrap_or(Outcome::Refused {
        refused: "a bug in oo2coq; please report it".to_owned(),
        place: None,
    })
}

fn refusal(source: &Source, error: &Diagnostic) -> Outcome {
    Outcome::Refused {
        refused: error.title.clone(),
        place: error.labels.first().map(|label| source.place(label.0.start)),
    }
}

fn answer(input: &Input, arguments: &Survey) -> Outcome {
    let program = input.program();
    let findings =
        match input.ask(&Question { criterion: arguments.criterion, ..Question::default() }) {
            Ok(findings) => findings,
            Err(failure) => return Outcome::Refused { refused: failure.cause, place: None },
        };
    let range =
        |size: Option<u64>| size.map_or(String::new(), |it| format!(" (up to {})", grouped(it)));
    let (time, sizes) = (findings.time(), &findings.answer().bounds);
    let short = |(bound, order): (String, Option<String>)| {
        order
            .filter(|_| {
                bound.len() > WIDTH || !time.parts().shared.is_empty() || !sizes.shared.is_empty()
            })
            .unwrap_or(bound)
    };
    let total = match findings.time_verdict() {
        TimeVerdict::Polynomial => "time bounded",
        TimeVerdict::Endless => "endless",
        TimeVerdict::Superpolynomial => "superpolynomial time",
        TimeVerdict::Unknown => "no time bound found",
    };
    let place = time
        .reason()
        .and_then(|reason| reason.labels.first())
        .map(|label| format!(" (line {})", input.source.line_in_file(label.0.start)));
    let cells = [
        time.bound().map_or_else(
            || total.to_owned() + &place.unwrap_or_default(),
            |bound| {
                short(time.parts().readable(program)(bound)) + &range(findings.time_holds_up_to())
            },
        ),
        sizes.peak.as_ref().map_or("no bound found".to_owned(), |bound| {
            short(sizes.readable(program)(bound)) + &range(findings.sizes_hold_up_to())
        }),
    ];
    Outcome::Answered {
        summary: arguments.json.then(|| Box::new(Summary::new(input, &findings))),
        cells,
        total,
    }
}

fn text(rows: &[Row]) -> String {
    let (mut lines, mut totals) = (
        vec![["place", "name", "time", "peak"].map(str::to_owned).to_vec()],
        BTreeMap::<String, usize>::new(),
    );
    for Row { file, line, name, result } in rows {
        let (cells, total) = match result {
            Outcome::Answered { cells, total, .. } => (cells.clone(), (*total).to_owned()),
            Outcome::Refused { refused, place } => {
                let at = place.as_ref().map_or(String::new(), |place| format!(" ({place})"));
                (
                    ["refused".to_owned(), printable(&format!("{refused}{at}"))],
                    printable(&format!("refused: {refused}")),
                )
            }
        };
        *totals.entry(total).or_default() += 1;
        lines.push([[format!("{file}:{line}"), name.clone()], cells].concat());
    }
    let mut totals = Vec::from_iter(totals);
    totals.sort_by_key(|total| std::cmp::Reverse(total.1));
    let totals = totals
        .into_iter()
        .chain([("in all, none checked by Coq".to_owned(), rows.len())])
        .map(|(what, count)| vec![count.to_string(), what]);
    format!("{}\n{}", table("", lines), table("", totals.collect()))
}
