//! From text to words and symbols.

use logos::{Lexer, Logos};
use rustc_hash::FxHashSet;

use crate::language::diagnostic::Diagnostic;
use crate::language::diagnostic::exceeded;
use crate::language::limits;
use crate::language::span::Span;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"\s+")]
pub enum Token {
    #[token("Class")]
    #[token("class")]
    Class,
    #[token("var")]
    #[token("Var")]
    Var,
    #[token("skip")]
    Skip,
    #[token("loop")]
    Loop,
    #[token("while")]
    While,
    #[token("if")]
    If,
    #[token("then")]
    Then,
    #[token("else")]
    Else,
    #[token("return")]
    Return,
    #[token("new")]
    New,
    #[token("this")]
    This,
    #[regex(r"[_\p{XID_Start}][\p{XID_Continue}₀-₉]*")]
    Name,
    /// With any letters that cling to it, so that `2X` is one mistake.
    #[regex("[0-9][0-9A-Za-z_]*")]
    Number,
    #[regex("[⁰¹²³⁴⁵⁶⁷⁸⁹]+")]
    Superscript,
    #[regex(":=|≔|∶=")]
    Assign,
    #[token("=")]
    Equals,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token("..")]
    Dots,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("@")]
    At,
    #[token("+")]
    Plus,
    #[regex("[*×·⋅∗]")]
    Times,
    #[token("^")]
    Caret,
    #[regex("<=|≤|⩽|≦")]
    AtMost,
    #[regex("['′’]")]
    Prime,
    /// An operator that no polynomial has.
    #[regex(r"\+\+|[!=>]=|&&|\|\||[-−/%<>!≥≠]")]
    Operator,
    /// An assignment of other languages.
    #[regex(r"[-+*/%]=")]
    Compound,
    #[token("//", line_comment)]
    #[token("/*", block_comment)]
    Comment,
    /// What no token matches. The parser says what is wrong with it.
    Stray,
    End,
}

impl Token {
    pub fn is_keyword(self) -> bool {
        (self as u8) < Token::Name as u8
    }
}

/// Whether a [`Token::Name`] may hold this character after its first.
pub(crate) fn continues_name(c: char) -> bool {
    unicode_ident::is_xid_continue(c) || ('₀'..='₉').contains(&c)
}

fn line_comment(lexer: &mut Lexer<Token>) {
    lexer.bump(lexer.remainder().find('\n').unwrap_or(lexer.remainder().len()));
}

fn block_comment(lexer: &mut Lexer<Token>) -> bool {
    lexer.remainder().find("*/").map(|end| lexer.bump(end + 2)).is_some()
}

/// The tokens, of which the last is [`Token::End`]; none after an error that ends the reading.
/// `names` are declared outside the text.
pub fn lex(
    text: &str,
    names: &[String],
    errors: &mut Vec<Diagnostic>,
) -> Option<Vec<(Token, Span)>> {
    let mut tokens: Vec<(Token, Span)> = vec![];
    for (token, range) in Token::lexer(text).spanned() {
        let (word, span) = (&text[range.clone()], span(range.start, range.end));
        let error = match token {
            Ok(Token::Comment) => continue,
            Err(()) if word == "/*" => Diagnostic::error("this comment is never closed")
                .label(span, "it starts here")
                .note("end it with `*/`"),
            Ok(Token::Name) if word.chars().count() > limits::NAME_LENGTH => {
                exceeded("this name is too long", span, limits::NAME_LENGTH, "characters")
            }
            _ if tokens.len() == limits::TOKENS => {
                exceeded("the program is too long", span, tokens.len(), "words and symbols")
            }
            _ => {
                tokens.push((token.unwrap_or(Token::Stray), span));
                continue;
            }
        };
        errors.push(error);
        return None;
    }
    let end = tokens.last().map_or(0, |(_, last)| last.end);
    tokens.push((Token::End, Span { start: end, end }));
    Some(if text.contains('·') { split_products(text, names, &tokens) } else { tokens })
}

fn span(start: usize, end: usize) -> Span {
    Span { start: start as u32, end: end as u32 }
}

/// Unicode lets a name hold `·`, but a paper writes `T·X` for a product. In an annotation it
/// is a product, unless the program uses that very name elsewhere.
fn split_products(text: &str, known: &[String], tokens: &[(Token, Span)]) -> Vec<(Token, Span)> {
    let (mut annotating, mut depth) = (false, 0);
    let mut names: FxHashSet<_> = known.iter().map(String::as_str).collect();
    let mut split = vec![];
    for &(token, at) in tokens {
        match token {
            Token::At => (annotating, depth) = (true, 0),
            Token::Open => depth += 1,
            Token::Close if depth > 1 => depth -= 1,
            Token::Close => (annotating, depth) = (false, 0),
            Token::Name if !annotating => drop(names.insert(&text[at.range()])),
            _ => {}
        }
    }
    for &(token, at) in tokens {
        let word = &text[at.range()];
        if token != Token::Name || names.contains(word) {
            split.push((token, at));
            continue;
        }
        let mut start = at.start as usize;
        for (i, factor) in word.split('·').enumerate() {
            if i > 0 {
                split.push((Token::Times, span(start - '·'.len_utf8(), start)));
            }
            split.extend(Token::lexer(factor).spanned().map(|(token, range)| {
                (token.unwrap_or(Token::Stray), span(start + range.start, start + range.end))
            }));
            start += factor.len() + '·'.len_utf8();
        }
    }
    split
}
