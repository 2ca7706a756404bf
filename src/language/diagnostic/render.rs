//! A diagnostic as text: the cause, the place, the source underlined, and the hints.

use std::ops::Range;

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, termcolor::Buffer};

use super::{Diagnostic, Severity};
use crate::language::source::{Source, printable};

/// A line of more bytes than this is shown only around the ends of its labels.
const LONG_LINE: usize = 240;
/// The bytes kept on each side of such an end.
const MARGIN: usize = 40;

/// The text ends with an empty line, so that several can follow each other.
pub fn render(source: &Source, diagnostic: &Diagnostic, colour: bool) -> String {
    let inside = |offset: usize| boundary(&source.text, offset);
    let ranges: Vec<_> = (diagnostic.labels.iter())
        .map(|(span, _)| inside(span.start as usize)..inside(span.end.max(span.start) as usize))
        .collect();
    let excerpt = Excerpt::new(source, &ranges);
    let labels =
        diagnostic.labels.iter().zip(&ranges).enumerate().map(|(i, ((_, text), range))| {
            let make = if i == 0 { codespan::Label::primary } else { codespan::Label::secondary };
            make(
                source.file_at(range.start as u32),
                excerpt.place(range.start)..excerpt.place(range.end),
            )
            .with_message(printable(text))
        });
    let severity = match diagnostic.severity {
        Severity::Error => codespan::Severity::Error,
        Severity::Warning => codespan::Severity::Warning,
    };
    let message = codespan::Diagnostic::new(severity)
        .with_message(printable(&diagnostic.title))
        .with_labels(labels.collect())
        .with_notes(diagnostic.notes.iter().map(|note| printable(note)).collect());
    let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
    term::emit_to_write_style(&mut buffer, &term::Config::default(), &excerpt, &message)
        .expect("every label lies inside the excerpt");
    String::from_utf8_lossy(buffer.as_slice()).into_owned()
}

/// The last character boundary at or before `offset`.
fn boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

/// The lines around some labels, with the long ones shortened. Lines and columns keep the
/// numbers that they have in the source.
struct Excerpt<'a> {
    source: &'a Source,
    text: String,
    /// Each line's index in the source, and its start in `text`.
    lines: Vec<(usize, usize)>,
    /// Each piece's start in the source, and its start in `text`.
    pieces: Vec<(usize, usize)>,
}

impl<'a> Excerpt<'a> {
    fn new(source: &'a Source, labels: &[Range<usize>]) -> Self {
        let mut ends: Vec<usize> = labels.iter().flat_map(|at| [at.start, at.end]).collect();
        ends.sort_unstable();
        let last = source.line(source.text.len() as u32);
        let mut lines: Vec<u32> = (ends.iter().map(|&end| source.line(end as u32)))
            .flat_map(|line| line.saturating_sub(3).max(1)..=last.min(line + 3))
            .collect();
        lines.sort_unstable();
        lines.dedup();
        let mut excerpt = Excerpt { source, text: String::new(), lines: vec![], pieces: vec![] };
        for line in lines {
            excerpt.lines.push((line as usize - 1, excerpt.text.len()));
            excerpt.push_line(source.line_range(line), &ends);
        }
        excerpt
    }

    fn push_line(&mut self, line: Range<usize>, ends: &[usize]) {
        let text = &self.source.text;
        let mut kept = vec![];
        if line.len() <= LONG_LINE {
            kept.push(line.clone());
        } else {
            for &end in ends.iter().filter(|&&end| line.start <= end && end <= line.end) {
                let from = boundary(text, end.saturating_sub(MARGIN).max(line.start));
                kept.push(from..boundary(text, line.end.min(end + MARGIN)));
            }
        }
        let mut done = line.start;
        for piece in kept {
            if piece.start > done {
                self.text.push('…');
                done = piece.start;
            }
            self.pieces.push((done, self.text.len()));
            self.text.push_str(&text[done..piece.end]);
            done = piece.end;
        }
        self.text.push_str(if done < line.end { "…\n" } else { "\n" });
    }

    /// Where an end of a label stands in `text`.
    fn place(&self, offset: usize) -> usize {
        let (old, new) = self.pieces[self.pieces.partition_point(|piece| piece.0 <= offset) - 1];
        new + offset - old
    }
}

impl<'a> Files<'a> for Excerpt<'a> {
    /// A file's name, and the number of lines before it.
    type FileId = (&'a str, u32);
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, file: Self::FileId) -> Result<&'a str, Error> {
        Ok(file.0)
    }

    fn line_number(&'a self, file: Self::FileId, index: usize) -> Result<usize, Error> {
        Ok((index + 1).saturating_sub(file.1 as usize))
    }

    fn source(&'a self, _: Self::FileId) -> Result<&'a str, Error> {
        Ok(&self.text)
    }

    fn line_index(&'a self, _: Self::FileId, offset: usize) -> Result<usize, Error> {
        Ok(self.lines[self.lines.partition_point(|line| line.1 <= offset) - 1].0)
    }

    /// A line that is far from every label is never shown, and counts as empty.
    fn line_range(&'a self, _: Self::FileId, index: usize) -> Result<Range<usize>, Error> {
        let start = |i: usize| self.lines.get(i).map_or(self.text.len(), |line| line.1);
        Ok(match self.lines.binary_search_by_key(&index, |line| line.0) {
            Ok(i) => start(i)..start(i + 1),
            Err(i) => start(i)..start(i),
        })
    }

    fn column_number(&'a self, _: Self::FileId, _: usize, offset: usize) -> Result<usize, Error> {
        let (old, new) = self.pieces[self.pieces.partition_point(|piece| piece.1 <= offset) - 1];
        Ok(self.source.line_column((old + offset - new) as u32).1 as usize)
    }
}
