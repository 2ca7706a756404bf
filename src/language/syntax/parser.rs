//! The parser's state: its place among the tokens, its errors, and how it goes on after one.

use super::ast::Name;
use super::lexer::Token;
use crate::language::diagnostic::Diagnostic;
use crate::language::diagnostic::exceeded;
use crate::language::limits;
use crate::language::span::Span;

/// Something could not be read, and the error has been recorded.
pub struct Failed;

pub type Parsed<T> = Result<T, Failed>;

pub struct Parser<'a, 'e> {
    text: &'a str,
    tokens: Vec<(Token, Span)>,
    /// The index of the next token.
    pub position: usize,
    /// The index of the first token of the command or declaration being read.
    pub item: usize,
    pub depth: usize,
    /// The greatest `depth` inside the expression being read.
    pub deepest: usize,
    errors: &'e mut Vec<Diagnostic>,
    stopped: bool,
    /// False once an error may have hidden a declaration.
    pub declarations_whole: bool,
}

impl<'a, 'e> Parser<'a, 'e> {
    pub fn new(text: &'a str, tokens: Vec<(Token, Span)>, errors: &'e mut Vec<Diagnostic>) -> Self {
        let (position, item, depth, deepest) = (0, 0, 0, 0);
        let (stopped, declarations_whole) = (false, true);
        Parser { text, tokens, position, item, depth, deepest, errors, stopped, declarations_whole }
    }

    /// The token with this index, and its text.
    pub fn token(&self, index: usize) -> (Token, Name<'a>) {
        let (token, span) = self.tokens[index.min(self.tokens.len() - 1)];
        (token, Name { text: &self.text[span.range()], span })
    }

    pub fn ahead(&self, distance: usize) -> Token {
        self.tokens.get(self.position + distance).map_or(Token::End, |&(token, _)| token)
    }

    pub fn peek(&self) -> Token {
        if self.stopped { Token::End } else { self.ahead(0) }
    }

    pub fn next_word(&self) -> Name<'a> {
        self.token(self.position).1
    }

    pub fn last_word(&self) -> Name<'a> {
        self.token(self.position.saturating_sub(1)).1
    }

    pub fn after(&self, token: Token) -> bool {
        self.position > 0 && self.token(self.position - 1).0 == token
    }

    /// Whether a line ends between the token with this index and the one before it.
    pub fn starts_line(&self, index: usize) -> bool {
        let (before, here) = (self.token(index.saturating_sub(1)).1, self.token(index).1);
        index == 0 || self.source(before.span.to(here.span)).contains('\n')
    }

    pub fn source(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// From `first` to the last token read.
    pub fn since(&self, first: Span) -> Span {
        first.to(self.last_word().span)
    }

    pub fn bump(&mut self) -> Name<'a> {
        self.position += 1;
        self.last_word()
    }

    pub fn eat(&mut self, token: Token) -> bool {
        let found = self.peek() == token;
        self.position += usize::from(found);
        found
    }

    pub fn skip_semicolons(&mut self) {
        while self.eat(Token::Semicolon) {}
    }

    pub fn expect(&mut self, token: Token, wanted: &str) -> Parsed<Name<'a>> {
        if self.peek() == token { Ok(self.bump()) } else { Err(self.unexpected(wanted)) }
    }

    /// `(a, b, c)`.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect(Token::Open, "`(`")?;
        let mut items = vec![];
        if !self.eat(Token::Close) {
            items.push(item(self)?);
            while self.eat(Token::Comma) {
                items.push(item(self)?);
            }
            self.expect(Token::Close, "`,` or `)`")?;
        }
        Ok(items)
    }

    /// Reads something one level further in.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.reach(self.depth + 1)?;
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// Notes that the tree gets this deep.
    pub fn reach(&mut self, depth: usize) -> Parsed<()> {
        self.deepest = self.deepest.max(depth);
        if depth <= limits::NESTING {
            return Ok(());
        }
        let span = self.next_word().span;
        let error = exceeded("the nesting is too deep", span, limits::NESTING, "levels");
        Err(self.stop(error))
    }

    pub fn report(&mut self, error: Diagnostic) -> Failed {
        if !self.stopped {
            self.errors.push(error);
        }
        if self.errors.len() > limits::ERRORS {
            (self.stopped, self.declarations_whole) = (true, false);
        }
        Failed
    }

    /// Reports an error after which nothing more is read.
    pub fn stop(&mut self, error: Diagnostic) -> Failed {
        self.report(error);
        (self.stopped, self.declarations_whole) = (true, false);
        Failed
    }

    /// Reports that the next token is not what is `wanted`.
    pub fn unexpected(&mut self, wanted: &str) -> Failed {
        let error = self.explain(wanted);
        if self.peek() == Token::End { self.stop(error) } else { self.report(error) }
    }

    /// Skips the rest of an item that could not be read: up to its `;`, or past its braces.
    pub fn recover(&mut self) {
        let for_loop = self.token(self.item).1.text == "for";
        let mut braces = 0;
        loop {
            match self.peek() {
                Token::End => return,
                Token::Class if self.ahead(2) == Token::OpenBrace => return,
                Token::CloseBrace if braces == 0 => return,
                Token::OpenBrace => braces += 1,
                Token::CloseBrace => braces -= 1,
                _ => {}
            }
            self.bump();
            let ended = self.after(Token::CloseBrace) || self.after(Token::Semicolon) && !for_loop;
            if braces == 0 && ended && !self.next_word().text.eq_ignore_ascii_case("else") {
                return;
            }
        }
    }

    /// Whether the braces being read end here, rightly or not.
    pub fn at_close(&mut self) -> bool {
        self.skip_semicolons();
        self.item = self.position;
        matches!(self.peek(), Token::CloseBrace | Token::End)
            || self.peek() == Token::Class && self.ahead(2) == Token::OpenBrace
    }

    /// Reads the `}` that matches `open`.
    pub fn close(&mut self, open: Span) {
        if !self.eat(Token::CloseBrace) {
            self.stop(
                Diagnostic::error("a `}` is missing")
                    .label(self.last_word().span, "expected `}` after this")
                    .label(open, "this `{` is still open"),
            );
        }
    }
}
