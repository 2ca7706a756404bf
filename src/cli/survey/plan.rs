//! From the files of a survey to its jobs, and to the rows of what cannot be searched.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::job::{Job, Settings, Subject};
use super::row::{Outcome, Row, Rule};
use super::since::Baseline;
use crate::cli::arguments::Survey;
use crate::cli::{Failure, input};
use crate::java::{Project, Tags};
use crate::language::diagnostic::{Diagnostic, listed};
use crate::language::source::Source;
use crate::system::walk;

pub struct Plan<'a> {
    arguments: &'a Survey,
    baseline: &'a Baseline,
    settings: Arc<Settings>,
    pub jobs: Vec<Job>,
    pub rows: Vec<Row>,
}

impl<'a> Plan<'a> {
    pub fn new(
        files: &[PathBuf],
        arguments: &'a Survey,
        baseline: &'a Baseline,
        settings: Settings,
    ) -> Result<Self, Failure> {
        let settings = settings.into();
        let (mut plan, mut texts) =
            (Plan { arguments, baseline, settings, jobs: vec![], rows: vec![] }, vec![]);
        for path in files {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            if walk::has_extension(path, "java") {
                match input::read_java(path) {
                    Ok((_, source)) => texts.push(source),
                    Err(failure) => {
                        plan.refuse(Row::of_file(path, Outcome::because(failure.cause)), &[])
                    }
                }
            } else if arguments.entry.as_ref().is_none_or(|name| *name == stem) {
                plan.add(Subject::Program(path.clone()), &stem, &input::name(path));
            }
        }
        if !texts.is_empty() {
            let (source, javac) = (Source::together("", &texts).into(), arguments.java.javac());
            drop(texts);
            plan.add_java(&Project::read(source, &javac, arguments.entry.as_deref())?.into());
        }
        Ok(plan)
    }

    fn add(&mut self, subject: Subject, key: &str, file: &str) {
        let earlier = self.baseline.find(key, file).cloned();
        self.jobs.push(Job { subject, earlier, settings: self.settings.clone() });
    }

    fn add_java(&mut self, project: &Arc<Project>) {
        let (source, name) = (&project.source, self.arguments.entry.as_deref());
        let tags = Tags::read(source, &project.entries);
        let chosen = (0..project.entries.len())
            .filter(|&at| name.is_none_or(|it| project.entries[at].is_called(it)));
        let chosen = Vec::from_iter(chosen);
        for (at, entry) in chosen.iter().map(|&at| (at, &project.entries[at])) {
            let subject = Subject::Method(project.clone(), at, tags.of(entry));
            self.add(subject, &entry.signature, source.file(entry.span.start));
        }
        let file_of = |error: &Diagnostic| source.file(error.labels[0].0.start);
        let beside = |error: &Diagnostic| {
            let entries = chosen.iter().map(|&at| &project.entries[at]);
            Vec::from_iter(entries.filter(|it| source.file(it.span.start) == file_of(error)))
        };
        for error in project.broken.iter().filter(|it| project.could_hold(it, name)) {
            let (entries, integers) = (beside(error), self.settings.integers);
            if entries
                .iter()
                .any(|it| project.translate(it, integers).is_err_and(|own| own == *error))
            {
                continue;
            }
            let mut row = Row::of_error(source, error);
            let mut text =
                source.files().filter(|it| it.0 == file_of(error)).map(|it| &source.text[it.1]);
            if entries.is_empty() && text.any(|it| it.contains("@cost O(")) {
                row.requires.push("its `@cost`".to_owned());
            }
            self.refuse(row, &Vec::from_iter(entries.iter().map(|it| &*it.signature)));
        }
        for fault in tags.faults.iter().filter(|it| !beside(it).is_empty()) {
            let mut row = Row::of_error(source, fault);
            row.complain(Rule::Unreadable, &fault.title);
            self.rows.push(row);
        }
    }

    /// Adds the row of a file in which only the methods with these signatures could be found.
    fn refuse(&mut self, mut row: Row, found: &[&str]) {
        row.requires.extend(self.settings.require.clone().filter(|_| found.is_empty()));
        row.judge_refusal(None);
        let earlier = self.baseline.bounded_in(&row.file);
        let lost =
            earlier.filter(|it| it.signature.as_deref().is_some_and(|own| !found.contains(&own)));
        let lost = Vec::from_iter(lost.map(|it| it.name.clone()));
        if let Some(refusal) = row.refusal().filter(|_| !lost.is_empty()) {
            row.complain(Rule::Worse, format!("the bound of {} is lost: {refusal}", listed(&lost)));
        }
        self.rows.push(row);
    }

    /// The folders right below the given ones that hold some of the files, and will have no row.
    pub fn passed_over(&self, files: &[PathBuf]) -> Vec<String> {
        let folder = |file: &Path| {
            let top = self.arguments.paths.iter().find(|it| file.starts_with(it))?;
            let below = file.parent()?.strip_prefix(top).ok()?.components().next()?;
            Some(top.join(below).display().to_string())
        };
        let searched = self.jobs.iter().filter_map(|job| match &job.subject {
            Subject::Program(path) => folder(path),
            Subject::Method(project, at, _) => {
                folder(Path::new(project.source.file(project.entries[*at].span.start)))
            }
        });
        let refused = self.rows.iter().filter_map(|row| folder(Path::new(&row.file)));
        let seen = BTreeSet::from_iter(searched.chain(refused));
        BTreeSet::from_iter(files.iter().filter_map(|it| folder(it)))
            .difference(&seen)
            .cloned()
            .collect()
    }
}
