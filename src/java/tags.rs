//! `@cost O(...)` in the comment before a Java method. javac drops most comments, so they are found in the text.

use std::ops::Range;

use logos::Logos;

use super::entry::Entry;
use crate::language::diagnostic::Diagnostic;
use crate::language::source::Source;
use crate::language::span::Span;

const FORM: &str =
    "write `@cost O(...)` in the comment before a method, such as `/** @cost O(a.length) */`";

#[derive(Clone, Copy, Logos, PartialEq)]
#[logos(skip r"\s+")]
enum Token {
    #[regex(r"//[^\n]*", allow_greedy = true)]
    #[regex(r"/\*([^*]|\*+[^*/])*\*+/")]
    Comment,
    #[regex(r#""([^"\\\n]|\\.)*""#)]
    #[regex(r#""""("{0,2}([^"\\]|\\(.|\n)))*""""#)]
    #[regex(r"'([^'\\\n]|\\.)+'")]
    Literal,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    /// It ends the head of a declaration, unless it stands in brackets.
    #[regex("[;{}]")]
    End,
    #[regex(r"\w+")]
    Word,
}

/// The requirements in some files.
#[derive(Default)]
pub struct Tags {
    /// The place of a method's name, and that of its `O(...)`.
    orders: Vec<(Span, Span)>,
    /// Those that cannot be read, or that stand before no method.
    pub faults: Vec<Diagnostic>,
}

impl Tags {
    /// The entries are in the order of the text. A file that has none is passed over.
    pub fn read(source: &Source, entries: &[Entry]) -> Tags {
        let mut tags = Tags::default();
        let first_in = |range: &Range<usize>| {
            let at = entries.partition_point(|it| (it.span.start as usize) < range.start);
            entries.get(at).filter(|it| (it.span.start as usize) < range.end)
        };
        for (_, file) in source.files().filter(|file| first_in(&file.1).is_some()) {
            for (comment, head) in comments(&source.text, file) {
                for tag in tags_in(&source.text, comment) {
                    match (tag, first_in(&head)) {
                        (Ok(order), Some(entry)) => tags.orders.push((entry.span, order)),
                        (Ok(order), None) => tags.faults.push(fault(
                            "this `@cost` does not stand before a method that has a body",
                            order,
                        )),
                        (Err(error), _) => tags.faults.push(error),
                    }
                }
            }
        }
        tags
    }

    /// The place of each `O(...)` that is required of the entry.
    pub fn of(&self, entry: &Entry) -> Vec<Span> {
        self.orders.iter().filter(|it| it.0 == entry.span).map(|it| it.1).collect()
    }
}

fn fault(title: &str, span: Span) -> Diagnostic {
    Diagnostic::error(title).label(span, "").note(FORM)
}

fn span(range: Range<usize>) -> Span {
    Span { start: range.start as u32, end: range.end as u32 }
}

/// Each comment that holds an `@`, with the head of the declaration that follows it.
/// A comment at the end of a line of code is about that line, so it has none.
fn comments(text: &str, file: Range<usize>) -> Vec<(Range<usize>, Range<usize>)> {
    let (mut found, mut pending) = (vec![], Vec::<(Range<usize>, usize)>::new());
    let (mut depth, mut ended) = (0usize, None);
    for (token, at) in Token::lexer(&text[file.clone()]).spanned() {
        let at = file.start + at.start..file.start + at.end;
        match token {
            Ok(Token::Comment) if text[at.clone()].contains('@') => {
                let follows_code = ended.is_some_and(|end| !text[end..at.start].contains('\n'));
                let rest = text[at.end..file.end].split('\n').next().unwrap_or_default();
                match follows_code && rest.trim().is_empty() {
                    true => found.push((at, 0..0)),
                    false => pending.push((at, depth)),
                }
            }
            Ok(Token::Open) => depth += 1,
            Ok(Token::Close) => depth = depth.saturating_sub(1),
            Ok(Token::End) => {
                ended = Some(at.end);
                let over = pending.extract_if(.., |(_, level)| *level >= depth);
                found.extend(over.map(|(comment, _)| (comment.clone(), comment.end..at.start)));
            }
            _ => ended = None,
        }
    }
    found.extend(pending.into_iter().map(|(comment, _)| (comment, 0..0)));
    found
}

/// For each tag in a comment, the place of its `O(...)`.
fn tags_in(text: &str, comment: Range<usize>) -> impl Iterator<Item = Result<Span, Diagnostic>> {
    let starts = text[comment.clone()].match_indices('@').map(move |it| comment.start + it.0);
    // `{@code @cost}` and the like only speak of a tag.
    let opens_a_line = move |at: &usize| {
        let before = text[comment.start..*at].rsplit('\n').next().unwrap_or_default();
        before.ends_with([' ', '\t', '*', '/'])
            && before.matches('{').count() <= before.matches('}').count()
    };
    starts.filter(opens_a_line).filter_map(move |at| {
        let line = text[at..comment.end].lines().next().unwrap_or_default();
        let word = line[1..].split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
        let (tag, rest) = (span(at..at + 1 + word.len()), line[1 + word.len()..].trim_start());
        if ["bound", "theta", "weight"].contains(&word) && rest.starts_with('(') {
            return Some(Err(fault(&format!("`@{word}` is not read in Java"), tag)));
        }
        let start = at + line.len() - rest.len();
        let order = bracketed(rest).map(|length| span(start..start + length));
        let unread = || fault("`@cost` needs an order on its line, such as `O(n*log(n))`", tag);
        word.eq_ignore_ascii_case("cost").then(|| order.ok_or_else(unread))
    })
}

/// The length of the `O(...)` that the text starts with.
fn bracketed(text: &str) -> Option<usize> {
    let mut depth = 1;
    let close = text.strip_prefix("O(")?.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    });
    close.map(|at| at + "O()".len())
}
