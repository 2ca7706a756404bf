//! Bounds on cost.

use num_traits::ToPrimitive;

use super::ast::{CostBound, Gauge, Measure, Selection};
use super::lexer::Token;
use super::parser::{Parsed, Parser};
use crate::arithmetic::formula::{Formula, Function, Join};
use crate::language::diagnostic::exceeded;

/// The most operands of one operator, and the highest power. Orders are multiplied out.
const OPERANDS: usize = 2_000;
const POWER: usize = 64;

impl<'a> Parser<'a, '_> {
    pub fn cost_bound(&mut self) -> Parsed<CostBound<'a>> {
        self.joined_bound(Token::Plus, Join::Sum, |parser| {
            parser.joined_bound(Token::Times, Join::Product, Self::raised)
        })
    }

    fn joined_bound(
        &mut self,
        separator: Token,
        how: Join,
        operand: fn(&mut Self) -> Parsed<CostBound<'a>>,
    ) -> Parsed<CostBound<'a>> {
        let mut bound = operand(self)?;
        for _ in 1..OPERANDS {
            if !self.eat(separator) {
                return Ok(bound);
            }
            bound = bound.join(how, operand(self)?);
        }
        let span = self.last_word().span;
        Err(self.report(exceeded("this bound is too long", span, OPERANDS, "operands")))
    }

    fn raised(&mut self) -> Parsed<CostBound<'a>> {
        let base = self.factor()?;
        let exponent = match (&base, self.peek(), self.ahead(1)) {
            (Formula::Number(base), Token::Caret, Token::Open | Token::Name) => {
                self.bump();
                return Ok(self.factor()?.under(Function::Exponential(base.clone())));
            }
            _ => match self.exponent()? {
                Some(exponent) => exponent.to_usize().filter(|&n| n <= POWER),
                None => return Ok(base),
            },
        };
        let span = self.last_word().span;
        exponent.map(|n| base.under(Function::Power(n as u32))).ok_or_else(|| {
            self.report(exceeded("this exponent is too large", span, POWER, "for an exponent"))
        })
    }

    fn factor(&mut self) -> Parsed<CostBound<'a>> {
        let word = self.next_word();
        if self.eat(Token::Number) {
            return self
                .natural(word, "write a product with `*`, as in `2*n`")
                .map(Formula::Number);
        }
        let is_applied = self.peek() == Token::Name && self.ahead(1) == Token::Open;
        let function = Some(word.text)
            .filter(|name| is_applied && ["max", "log", "sqrt", "nodes", "O"].contains(name));
        self.position += usize::from(function.is_some());
        if !self.eat(Token::Open) {
            return self.measure(Gauge::Size);
        }
        let inner = self.nested(|parser| match function {
            Some("max") => parser.joined_bound(Token::Comma, Join::Max, Self::cost_bound),
            Some("log") => Ok(parser.cost_bound()?.under(Function::Log)),
            Some("sqrt") => Ok(parser.cost_bound()?.under(Function::Sqrt)),
            Some("nodes") => parser.measure(Gauge::Nodes),
            _ => parser.cost_bound(),
        })?;
        self.expect(Token::Close, "`+`, `*` or `)`").map(|_| inner)
    }

    fn measure(&mut self, mut gauge: Gauge) -> Parsed<CostBound<'a>> {
        let input = self.expect(Token::Name, "an input, a number, `max`, `log` or `sqrt`")?;
        let mut path = vec![];
        loop {
            if self.eat(Token::OpenBracket) {
                self.expect(Token::CloseBracket, "`]`, as in `a[]` for the largest item")?;
                path.push(Selection::Items);
            } else if self.eat(Token::Dot) {
                path.push(Selection::Attribute(self.expect(Token::Name, "an attribute")?));
            } else {
                break;
            }
        }
        let is_length = |it: &mut _| {
            matches!(it, Selection::Attribute(super::ast::Name { text: "length", .. }))
        };
        if gauge == Gauge::Size && path.pop_if(is_length).is_some() {
            gauge = Gauge::Length;
        }
        Ok(Formula::Measure(Measure { input, path, gauge }))
    }
}
