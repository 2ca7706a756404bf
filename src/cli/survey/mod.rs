//! `oo2coq survey`: a row for each Java method and each program in some files and folders.

mod files;
mod job;
mod plan;
mod row;
mod sarif;
mod since;
mod table;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Serialize;

use self::job::Settings;
use self::plan::Plan;
use self::row::{Row, Rule};
use self::since::Baseline;
use self::table::Table;
use super::arguments::{Format, Survey};
use super::input::explained;
use super::output::{self, Output, Progress};
use super::{Failure, Status, prover};
use crate::certificate::Certificate;
use crate::findings::Question;
use crate::language::diagnostic::listed;
use crate::language::source::Source;
use crate::language::syntax;
use crate::report;
use crate::system::{interrupt, parallel};

/// The rows so far, which an interrupt prints.
struct Sheet {
    rows: Mutex<Vec<Row>>,
    format: Format,
    is_cost_alone: bool,
}

#[derive(Serialize)]
struct Json<'a> {
    entries: &'a [&'a Row],
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    interrupted: bool,
}

pub fn survey(arguments: &Survey) -> Result<(), Failure> {
    let settings = settings(arguments)?;
    arguments.since.iter().try_for_each(|file| arguments.output.spare(file))?;
    let baseline = arguments.since.as_deref().map(Baseline::read).transpose()?.unwrap_or_default();
    let workspace = arguments.check.then(|| arguments.prover.workspace()).transpose()?;
    let (files, is_cost_alone) = (files::chosen(arguments)?, settings.question.cost);
    let plan = Plan::new(&files, arguments, &baseline, settings)?;
    tell_what_is_missing(arguments, &plan, &files)?;

    let format = if arguments.json { Format::Json } else { arguments.format };
    let sheet = Arc::new(Sheet { rows: plan.rows.into(), format, is_cost_alone });
    let so_far = sheet.clone();
    // A file is written whole or not at all, so these go to standard output.
    interrupt::before_ending(Some(Box::new(move || {
        drop(Output::default().write(so_far.written(false)))
    })));
    let progress = Progress::new("searching", plan.jobs.len());
    let proofs = parallel::map(&plan.jobs, arguments.prover.jobs(), |job| {
        let ((row, proof), mut rows) = (progress.step(|| job.run()), sheet.rows());
        rows.push(row);
        Some((rows.len() - 1, proof?))
    });
    drop(progress);
    if let Some(workspace) = workspace {
        let (places, certificates): (Vec<usize>, Vec<&Certificate>) =
            proofs.iter().flatten().map(|(at, proof)| (*at, proof)).unzip();
        prover::check_each(&workspace, &certificates, |at, result| {
            let row = &mut sheet.rows()[places[at]];
            match result.map_err(Failure::from) {
                Ok(()) => row.checked = true,
                Err(failure) => {
                    output::tell(&format!("{}:{}: {}", row.file, row.line, failure.message));
                    row.complain(Rule::Unchecked, format!("not checked: {}", failure.cause));
                }
            }
        });
    }
    interrupt::before_ending(None);
    arguments.output.write(sheet.written(true))?;
    let statuses = Vec::from_iter(sheet.rows().iter().map(Row::status));
    let failed = statuses.iter().flatten();
    failed.clone().max().map_or(Ok(()), |status| {
        Err(status.because(format!("{} of {} rows fail", failed.count(), statuses.len())))
    })
}

fn settings(arguments: &Survey) -> Result<Settings, Failure> {
    let require = arguments.require.as_deref().map(|it| Source::new("--require", it.trim()));
    if let Some(source) = &require {
        syntax::parse_cost(&source.text)
            .map_err(|it| explained(Status::BadInput, source, [&it]))?;
    }
    let cost = arguments.cost || arguments.check || require.is_some() || arguments.since.is_some();
    Ok(Settings {
        question: Question { criterion: arguments.criterion, cost, ..Question::default() },
        integers: arguments.java.integers,
        require: require.map(|it| it.text),
        patience: arguments.patience,
        wants_json: arguments.json || arguments.format == Format::Json,
        wants_proofs: arguments.check,
    })
}

/// A gate over nothing would pass, and a submission without the method would go unnoticed.
fn tell_what_is_missing(
    arguments: &Survey,
    plan: &Plan,
    files: &[std::path::PathBuf],
) -> Result<(), Failure> {
    let is_gate = arguments.require.is_some() || arguments.since.is_some();
    let is_empty = plan.jobs.is_empty() && plan.rows.is_empty();
    match &arguments.entry {
        Some(name) if is_empty => {
            Err(Status::BadInput.because(format!("there is no method `{name}`")))
        }
        None if is_empty && is_gate => Err(Status::BadInput.because("there is nothing to survey")),
        Some(name) if is_gate => {
            for folders in plan.passed_over(files).chunks(5) {
                output::tell(&output::warning(&format!(
                    "no method `{name}` in {}",
                    listed(folders)
                )));
            }
            Ok(())
        }
        _ => Ok(()),
    }
}

impl Sheet {
    fn rows(&self) -> MutexGuard<'_, Vec<Row>> {
        self.rows.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn written(&self, is_whole: bool) -> String {
        let held = self.rows();
        let mut rows = Vec::from_iter(held.iter());
        rows.sort_by_key(|row| (&row.file, row.line, &row.name, &row.signature));
        let table = || Table::new(&rows, self.is_cost_alone, is_whole);
        match self.format {
            Format::Text => table().text(),
            Format::Markdown => table().markdown(),
            Format::Html => {
                let Table { head, rows, totals } = table();
                report::survey(&head, &rows, &totals)
            }
            Format::Json => output::json(&Json { entries: &rows, interrupted: !is_whole }),
            Format::Sarif => output::json(&sarif::log(&rows, is_whole)),
        }
    }
}
