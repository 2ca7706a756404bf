//! A survey for people: as text, as Markdown and as a page.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::row::{Outcome, Row, Rule};
use crate::cli::output;
use crate::language::source::printable;

pub struct Table {
    pub head: Vec<String>,
    /// The cells of each row, and whether it fails the survey.
    pub rows: Vec<(Vec<String>, bool)>,
    /// A count and what it counts, the commonest first. The last is that of all rows.
    pub totals: Vec<(usize, String)>,
}

/// What stands in the last column.
fn remarks(row: &Row) -> String {
    let faults = row.complaints.iter().filter(|it| it.rule.status().is_some());
    let mut all = Vec::from_iter(faults.map(|it| it.message.clone()));

    all.splice(..0, row.meets().then(|| format!("meets {}", row.requires.join(" and "))));
    all.extend(row.refusal().filter(|_| row.complaints.is_empty()));
    all.extend(row.checked.then(|| "checked by Coq".to_owned()));
    all.join("; ")
}

fn kind(row: &Row) -> String {
    let is_required = !row.requires.is_empty();
    match &row.outcome {
        _ if row.has(Rule::Unreadable) => "with a requirement that cannot be read",
        _ if row.has(Rule::Worse) => "worse than before",
        Outcome::Refused { .. } if does_not_compile(row) => "not compiling",
        Outcome::Refused { refused, .. } => return format!("refused: {refused}"),
        _ if row.meets() => "within the required order",
        _ if row.has(Rule::Exceeds) => "proved to exceed the required order",
        _ if is_required && !row.has(Rule::Endless) => "not shown to be within the required order",
        Outcome::Answered { kind, .. } => kind,
    }
    .to_owned()
}

fn does_not_compile(row: &Row) -> bool {
    row.refusal().is_some_and(|it| it.starts_with("does not compile"))
}

impl Table {
    pub fn new(rows: &[&Row], is_cost_alone: bool, is_whole: bool) -> Table {
        let answers = if is_cost_alone { &["cost"][..] } else { &["cost", "time", "peak"] };
        let head = [&["place", "name"], answers, &["remarks"]].concat();
        let mut kinds = BTreeMap::<String, usize>::new();
        let each = rows.iter().map(|row| {
            *kinds.entry(printable(&kind(row))).or_default() += 1;
            let mut cells = vec![format!("{}:{}", row.file, row.line), row.name.clone()];
            match &row.outcome {
                Outcome::Answered { cells: own, .. } => cells.extend(own.iter().cloned()),
                _ if does_not_compile(row) => cells.push("does not compile".to_owned()),
                Outcome::Refused { .. } => cells.push("refused".to_owned()),
            }
            cells.resize(head.len() - 1, String::new());
            cells.push(remarks(row));
            let cells = cells.iter().map(|it| printable(it).replace(['\n', '\t'], " "));
            (cells.collect(), row.status().is_some())
        });
        let lines = each.collect();
        let mut totals = Vec::from_iter(kinds.into_iter().map(|(kind, count)| (count, kind)));
        totals.sort_by_key(|total| Reverse(total.0));
        let checked = match rows.iter().filter(|row| row.checked).count() {
            0 => "none".to_owned(),
            count => count.to_string(),
        };
        let extent = if is_whole { "in all" } else { "before the interrupt" };
        totals.push((rows.len(), format!("{extent}, {checked} checked by Coq")));
        Table { head: head.into_iter().map(Into::into).collect(), rows: lines, totals }
    }

    pub fn text(&self) -> String {
        let lines = [&self.head].into_iter().chain(self.rows.iter().map(|it| &it.0)).cloned();
        let totals = self.totals.iter().map(|(count, what)| vec![count.to_string(), what.clone()]);
        format!("{}\n{}", output::table("", lines.collect()), output::table("", totals.collect()))
    }

    /// The rows that fail come first, and the others are folded away.
    pub fn markdown(&self) -> String {
        let line = |cells: &Vec<String>| {
            format!("| {} |\n", Vec::from_iter(cells.iter().map(|it| escaped(it))).join(" | "))
        };
        let table = |fails: bool| {
            let rows = self.rows.iter().filter(|it| it.1 == fails).map(|it| line(&it.0));
            format!(
                "{}|{}\n{}",
                line(&self.head),
                "---|".repeat(self.head.len()),
                String::from_iter(rows)
            )
        };
        let (all, failed) = (self.rows.len(), self.rows.iter().filter(|it| it.1).count());
        let mut text = format!("### oo2coq: {failed} of {all} fail\n\n");
        text.extend((failed > 0).then(|| table(true) + "\n"));
        text.extend(
            self.totals.iter().map(|(count, what)| format!("- {count} {}\n", escaped(what))),
        );
        text.extend((failed < all).then(|| {
            format!(
                "\n<details><summary>The other {}</summary>\n\n{}\n</details>\n",
                all - failed,
                table(false)
            )
        }));
        text
    }
}

fn escaped(text: &str) -> String {
    let each = text.chars().flat_map(|c| ["\\`*_[]<>|&~$#@!".contains(c).then_some('\\'), Some(c)]);
    each.flatten().collect()
}
