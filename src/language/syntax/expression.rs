//! Expressions and numerals.

use num_bigint::BigUint;

use super::ast::{Call, Expr, ExprKind, Name};
use super::lexer::Token;
use super::mistakes;
use super::parser::{Parsed, Parser};
use super::signs::Sign;
use crate::language::diagnostic::Diagnostic;
use crate::language::diagnostic::exceeded;
use crate::language::limits;
use crate::language::span::Span;

/// The binary operators, from loose to tight.
const LEVELS: [&[&str]; 5] = [
    &["||"],
    &["&&"],
    &["==", "!=", "<", "<=", ">", ">=", "is"],
    &["+", "-", "++"],
    &["*", "/", "%"],
];
const COMPARISONS: usize = 2;

impl<'a> Parser<'a, '_> {
    pub fn expression(&mut self) -> Parsed<Expr<'a>> {
        let expr = self.joined_from(0)?;
        match self.foreign_operator(expr.span) {
            Some(error) => Err(self.report(error)),
            None => Ok(expr),
        }
    }

    /// An operation that has been read from `first` up to here.
    fn applied(&self, sign: Sign, operands: Vec<Expr<'a>>, first: Span) -> Expr<'a> {
        Expr { kind: ExprKind::Apply(sign, operands), span: self.since(first) }
    }

    /// The binary operator that comes next, and its level. `is` has no sign.
    fn binary(&self) -> Option<(Option<Sign>, usize)> {
        let text = match (self.peek(), self.next_word().text) {
            (Token::Name, "is") if matches!(self.ahead(1), Token::Name | Token::Number) => "is",
            (Token::Times, _) => "*",
            (Token::AtMost, _) => "<=",
            (Token::Operator, "−") => "-",
            (Token::Operator, "≥") => ">=",
            (Token::Operator, "≠") => "!=",
            (Token::Operator | Token::Plus, text) if !self.at_step() => text,
            _ => return None,
        };
        Some((Sign::spelt(text), LEVELS.iter().position(|level| level.contains(&text))?))
    }

    /// Operands with operators of this level, or tighter ones, between them.
    fn joined_from(&mut self, loosest: usize) -> Parsed<Expr<'a>> {
        let around = std::mem::replace(&mut self.deepest, self.depth);
        let first = self.next_word().span;
        let (mut expr, mut compared) = (self.signed()?, false);
        while let Some((sign, level)) = self.binary().filter(|(_, level)| *level >= loosest) {
            if compared && level == COMPARISONS {
                return Err(self.report(mistakes::chained_comparison(self.next_word().span)));
            }
            compared = level == COMPARISONS;
            // Each link of a chain puts all that came before it one level further in.
            self.reach(self.deepest + 1)?;
            self.bump();
            expr = match sign {
                Some(sign) => {
                    let right = self.nested(|parser| parser.joined_from(level + 1))?;
                    self.applied(sign, vec![expr, right], first)
                }
                None => {
                    let class = self.class_name()?;
                    Expr {
                        span: expr.span.to(class.span),
                        kind: ExprKind::Is(Box::new(expr), class),
                    }
                }
            };
        }
        self.deepest = self.deepest.max(around);
        Ok(expr)
    }

    fn signed(&mut self) -> Parsed<Expr<'a>> {
        let sign = match (self.peek(), self.next_word().text) {
            (Token::Operator, "-" | "−") => Sign::Negate,
            (Token::Operator, "!") => Sign::Not,
            _ => return self.chain(),
        };
        let first = self.bump().span;
        let operand = self.nested(Self::signed)?;
        Ok(self.applied(sign, vec![operand], first))
    }

    /// An operand, with the calls, attributes and indices that follow it.
    fn chain(&mut self) -> Parsed<Expr<'a>> {
        let first = self.next_word().span;
        let mut expr = self.operand()?;
        while matches!(self.peek(), Token::Dot | Token::OpenBracket) {
            self.reach(self.deepest + 1)?;
            if self.eat(Token::OpenBracket) {
                let mut operands = vec![expr, self.nested(Self::expression)?];
                let sign = if self.eat(Token::Dots) { Sign::Slice } else { Sign::Item };
                if sign == Sign::Slice {
                    operands.push(self.nested(Self::expression)?);
                }
                self.expect(Token::CloseBracket, "`]`")?;
                expr = self.applied(sign, operands, first);
                continue;
            }
            self.bump();
            let name = self.expect(Token::Name, "a method or attribute name")?;
            if self.peek() != Token::Open {
                let span = expr.span.to(name.span);
                expr = Expr { kind: ExprKind::Member(Box::new(expr), name), span };
                continue;
            }
            let call = Call { receiver: expr, method: name, arguments: self.arguments()? };
            expr = Expr { kind: ExprKind::Call(Box::new(call)), span: self.since(first) };
        }
        Ok(expr)
    }

    fn operand(&mut self) -> Parsed<Expr<'a>> {
        let first = self.next_word().span;
        let kind = match self.peek() {
            Token::Name if self.ahead(1) == Token::Open && self.next_word().text == "array" => {
                self.bump();
                let operands = self.arguments()?;
                if operands.len() != 2 {
                    return Err(self.report(mistakes::array_arguments(self.since(first))));
                }
                return Ok(self.applied(Sign::Filled, operands, first));
            }
            Token::OpenBracket => {
                self.bump();
                let mut items = vec![];
                while !self.eat(Token::CloseBracket) {
                    if !items.is_empty() {
                        self.expect(Token::Comma, "`,` or `]`")?;
                    }
                    items.push(self.nested(Self::expression)?);
                }
                return Ok(self.applied(Sign::Items, items, first));
            }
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
