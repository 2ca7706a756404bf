//! From the bytes of a file, however it was saved, to the one text that all else reads.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use crate::language::limits;

/// Stands for a control character that has no picture of its own.
const OTHER_CONTROL: char = '\u{2426}';

/// Starts the line before each file of a source that holds several.
const MARK: &str = "//// file: ";

/// A program's text: in NFC, with `\n` for line ends, and with no control character but tabs.
#[derive(Clone, Debug)]
pub struct Source {
    /// The file's name, as messages show it.
    pub name: String,
    pub text: String,
    line_starts: Vec<u32>,
    /// If it holds several files, the name of each, and the byte after its mark.
    files: Vec<(String, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("the file is too large: the limit is {} MiB", limits::FILE_BYTES >> 20)]
    TooLarge,
    #[error(
        "it holds zero bytes, so it is not a text file, or it is UTF-32, or UTF-16 without a \
         byte-order mark; save the program as UTF-8"
    )]
    Binary,
}

impl Source {
    pub fn new(name: impl AsRef<str>, text: &str) -> Source {
        let text = tidy(text);
        let ends = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts: Vec<u32> = std::iter::once(0).chain(ends).collect();
        let lines = text.lines().zip(&line_starts[1..]).take_while(|_| text.starts_with(MARK));
        let files = lines
            .filter_map(|(line, &next)| Some((line.strip_prefix(MARK)?.to_owned(), next)))
            .collect();
        Source {
            name: printable(name.as_ref()).replace('\n', "\u{240a}"),
            text,
            line_starts,
            files,
        }
    }

    /// Reads UTF-8, or UTF-16 with its byte-order mark. Bytes of any other encoding become U+FFFD,
    /// which a comment may hold and the rest of a program may not.
    pub fn decode(name: impl AsRef<str>, bytes: &[u8]) -> Result<Source, DecodeError> {
        Ok(Source::new(name, &Source::characters(bytes)?))
    }

    /// The same for Java. In a line that tidying would change, each unusual character becomes its Unicode escape.
    pub(crate) fn decode_exactly(
        name: impl AsRef<str>,
        bytes: &[u8],
    ) -> Result<Source, DecodeError> {
        let (text, mut exact) = (Source::characters(bytes)?, String::new());
        for line in text
            .trim_start_matches('\u{feff}')
            .trim_end_matches('\x1a')
            .split_inclusive(['\n', '\r'])
        {
            let body = line.trim_end_matches(['\n', '\r']);
            let is_kept = tidy(body) == body && !body.contains('\x1a');
            for c in line.chars() {
                match is_kept
                    || matches!(c, ' '..='~' | '\t' | '\n' | '\r' | char::REPLACEMENT_CHARACTER)
                {
                    true => exact.push(c),
                    false => exact.extend(
                        c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")),
                    ),
                }
            }
        }
        Ok(Source::new(name, &exact))
    }

    /// One source that holds all these, each after a line with its name.
    pub(crate) fn together(name: &str, files: &[Source]) -> Source {
        let each = files.iter().map(|file| {
            let text =
                format!("\n{}", file.text).replace(&format!("\n{MARK}"), &format!("\n {MARK}"));
            format!("{MARK}{}{text}\n", file.name)
        });
        Source::new(name, &String::from_iter(each))
    }

    /// The name and the bytes of each file in it.
    pub(crate) fn files(&self) -> impl Iterator<Item = (&str, Range<usize>)> {
        let ends = self
            .files
            .iter()
            .skip(1)
            .map(|next| next.1 as usize - next.0.len() - MARK.len() - 1)
            .chain([self.text.len()]);
        let several =
            self.files.iter().zip(ends).map(|((name, start), end)| (&**name, *start as usize..end));
        several.chain(self.files.is_empty().then_some((&*self.name, 0..self.text.len())))
    }

    /// The name of the file that holds this byte, and the number of lines before that file.
    pub(crate) fn file_at(&self, offset: u32) -> (&str, u32) {
        let before = &self.files[..self.files.partition_point(|file| file.1 <= offset)];
        before.last().map_or((&self.name, 0), |(name, start)| (name, self.line(*start) - 1))
    }

    pub(crate) fn file(&self, offset: u32) -> &str {
        self.file_at(offset).0
    }

    pub(crate) fn line_in_file(&self, offset: u32) -> u32 {
        self.line(offset) - self.file_at(offset).1
    }

    /// The number of each line in its own file. A line that names a file has 0.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = u32> {
        self.text.lines().scan(0, |number, line| {
            *number =
                if !self.files.is_empty() && line.starts_with(MARK) { 0 } else { *number + 1 };
            Some(*number)
        })
    }

    /// Such as `Sort.java:3:9`.
    pub(crate) fn place(&self, offset: u32) -> String {
        format!(
            "{}:{}:{}",
            self.file(offset),
            self.line_in_file(offset),
            self.line_column(offset).1
        )
    }

    fn characters(bytes: &[u8]) -> Result<Cow<'_, str>, DecodeError> {
        if bytes.len() > limits::FILE_BYTES {
            return Err(DecodeError::TooLarge);
        }
        let text = encoding_rs::UTF_8.decode(bytes).0;
        if text.chars().take(1024).filter(|&c| c == '\0').count() > 3 {
            return Err(DecodeError::Binary);
        }
        Ok(text)
    }

    /// The line that holds this byte, from 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// The line and the column of this byte, both from 1. Columns count characters.
    pub fn line_column(&self, offset: u32) -> (u32, u32) {
        let line = self.line(offset);
        let start = self.line_range(line).start;
        let before = self.text[start..].char_indices();
        (line, before.take_while(|(at, _)| start + at < offset as usize).count() as u32 + 1)
    }

    /// The bytes of a line, without its end.
    pub fn line_range(&self, line: u32) -> Range<usize> {
        let next = self.line_starts.get(line as usize);
        self.line_starts[line as usize - 1] as usize
            ..next.map_or(self.text.len(), |&next| next as usize - 1)
    }
}

/// The text with a visible stand-in for each character that could steer a terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(visible).collect()
}

/// Whether [`printable`] puts this character in the place of a control character.
pub(crate) fn stands_for_control(c: char) -> bool {
    ('\u{2400}'..=OTHER_CONTROL).contains(&c)
}

fn visible(c: char) -> char {
    match c {
        '\n' | '\t' => c,
        '\0'..='\x1f' => char::from_u32(0x2400 + c as u32).unwrap_or(OTHER_CONTROL),
        '\x7f'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => OTHER_CONTROL,
        _ => c,
    }
}

fn tidy(text: &str) -> String {
    let text = text.trim_end_matches('\x1a').replace("\r\r\n", "\n").replace("\r\n", "\n");
    let tidied = text.chars().filter_map(|c| match c {
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\x0b' | '\x0c' => Some(' '),
        // Byte-order marks, soft hyphens and the like take no room: nobody sees them.
        '\u{feff}' | '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' => None,
        _ => Some(visible(c)),
    });
    if text.is_ascii() { tidied.collect() } else { tidied.nfc().collect() }
}
