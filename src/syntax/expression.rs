//! Expressions and numerals.

use num_bigint::BigUint;

use super::ast::{Call, Expr, ExprKind, Name};
use super::lexer::Token;
use super::mistakes;
use super::parser::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::exceeded;
use crate::limits;

impl<'a> Parser<'a, '_> {
    pub fn expression(&mut self) -> Parsed<Expr<'a>> {
        let around = std::mem::replace(&mut self.deepest, self.depth);
        let first = self.next_word().span;
        let mut expr = self.operand()?;
        while self.eat(Token::Dot) {
            // Each call of a chain puts all that came before it one level further in.
            self.reach(self.deepest + 1)?;
            let method = self.expect(Token::Name, "a method name")?;
            if self.peek() != Token::Open {
                return Err(self.report(mistakes::field_access(&expr, method)));
            }
            let call = Call { receiver: expr, method, arguments: self.arguments()? };
            expr = Expr { kind: ExprKind::Call(Box::new(call)), span: self.since(first) };
        }
        self.deepest = self.deepest.max(around);
        match self.operator(self.since(first)) {
            Some(error) => Err(self.report(error)),
            None => Ok(expr),
        }
    }

    fn operand(&mut self) -> Parsed<Expr<'a>> {
        let first = self.next_word().span;
        let kind = match self.peek() {
            Token::Name if self.ahead(1) == Token::Open => {
                return Err(self.report(mistakes::bare_call(self.next_word())));
            }
            Token::Name => ExprKind::Name(self.bump().text),
            Token::Number => self.numeral()?,
            Token::This => {
                self.bump();
                ExprKind::This
            }
            Token::New => {
                self.bump();
                ExprKind::New(self.class_name()?, self.arguments()?)
            }
            Token::Open => {
                self.bump();
                let inner = self.nested(Self::expression)?;
                self.expect(Token::Close, "`)`")?;
                return Ok(inner);
            }
            _ => return Err(self.unexpected("an expression")),
        };
        Ok(Expr { kind, span: self.since(first) })
    }

    fn arguments(&mut self) -> Parsed<Vec<Expr<'a>>> {
        self.list(|parser| parser.nested(Self::expression))
    }

    fn numeral(&mut self) -> Parsed<ExprKind<'a>> {
        let word = self.bump();
        if self.peek() == Token::Dot && self.ahead(1) == Token::Number {
            return Err(self.report(
                Diagnostic::error("numerals are whole numbers")
                    .label(word.span.to(self.token(self.position + 1).1.span), "")
                    .note("count in a smaller unit, and write the digits with no `.` between"),
            ));
        }
        match word.text.strip_prefix("0b") {
            Some(digits) if !digits.is_empty() && digits.bytes().all(|d| b"01".contains(&d)) => {
                self.within_digits(word, digits)?;
                Ok(ExprKind::Binary(digits.bytes().rev().map(|digit| digit == b'1').collect()))
            }
            _ => self
                .natural(word, "write a numeral as `12` (unary) or `0b1100` (binary)")
                .map(ExprKind::Unary),
        }
    }

    /// The number that `word` spells in decimal.
    pub fn natural(&mut self, word: Name, hint: &str) -> Parsed<BigUint> {
        self.within_digits(word, word.text)?;
        match word.text.parse() {
            Ok(number) if !word.text.contains('_') => Ok(number),
            _ => Err(self.report(
                Diagnostic::error("this is neither a number nor a name")
                    .label(word.span, "")
                    .note(hint),
            )),
        }
    }

    fn within_digits(&mut self, word: Name, digits: &str) -> Parsed<()> {
        if digits.len() <= limits::DIGITS {
            return Ok(());
        }
        let title = "this number is too long";
        Err(self.report(exceeded(title, word.span, limits::DIGITS, "digits")))
    }
}
