//! Annotations and their polynomials.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::ast::{CostBound, Name, Polynomial};
use super::lexer::Token;
use super::parser::{Failed, Parsed, Parser};
use crate::arithmetic::polynomial::{Node, Poly};
use crate::language::diagnostic::exceeded;
use crate::language::diagnostic::{Diagnostic, spelling};
use crate::language::limits;
use crate::language::span::Span;

pub enum Annotation<'a> {
    Theta(Polynomial<'a>),
    Weight(Polynomial<'a>),
    Bound(Name<'a>, Polynomial<'a>),
    Cost(CostBound<'a>, Span),
}

impl Annotation<'_> {
    pub fn misplaced(&self, span: Span) -> Diagnostic {
        let (name, place) = match self {
            Self::Theta(_) => ("theta", "one may stand before a method or a constructor"),
            Self::Weight(_) => ("weight", "one may stand before an outermost loop of `main`"),
            Self::Bound(..) | Self::Cost(..) => {
                ("bound", "it stands before the commands of `main`")
            }
        };
        Diagnostic::error(format!("`@{name}` cannot stand here")).label(span, "").note(place)
    }
}

/// The polynomial being read.
#[derive(Default)]
struct Reading<'a> {
    names: Vec<Name<'a>>,
    numbers: FxHashMap<&'a str, u32>,
    /// Whether the limits on annotations hold for it.
    limited: bool,
}

impl<'a> Parser<'a, '_> {
    /// Reads from `@` to `)`, and yields the span of the `@name` too.
    pub fn annotation(&mut self) -> Parsed<(Annotation<'a>, Span)> {
        self.annotation_where(false)
    }

    /// The same where an attribute may be called `cost`.
    pub fn annotation_where(&mut self, cost_is_taken: bool) -> Parsed<(Annotation<'a>, Span)> {
        const KINDS: [&str; 3] = ["theta", "weight", "bound"];
        let at = self.bump().span;
        let name = self.expect(Token::Name, "`theta`, `weight` or `bound`")?;
        let (kind, span) = (if name.text == "θ" { "theta" } else { name.text }, at.to(name.span));
        if !KINDS.contains(&kind) {
            let all = "the annotations are `@theta`, `@weight` and `@bound`";
            let error = Diagnostic::error(format!("unknown annotation `@{kind}`")).label(span, "");
            return Err(self.report(error.note(spelling::hint(kind, KINDS, all))));
        }
        self.expect(Token::Open, "`(`")?;
        let mut annotation = match kind {
            "theta" => Annotation::Theta(self.polynomial(true)?),
            "weight" => Annotation::Weight(self.polynomial(true)?),
            _ => {
                let mut attribute = self.expect(Token::Name, "an attribute, `time` or `cost`")?;
                if attribute.text == "cost" && (self.eat(Token::Prime) || !cost_is_taken) {
                    self.expect(Token::AtMost, "`<=`")?;
                    let bound = self.cost_bound()?;
                    self.expect(Token::Close, "`+`, `*` or `)`")?;
                    return Ok((Annotation::Cost(bound, self.since(at)), span));
                }
                if attribute.text == "time" && self.eat(Token::Prime) {
                    attribute = Name { text: "time'", span: self.since(attribute.span) };
                }
                self.expect(Token::AtMost, "`<=`")?;
                Annotation::Bound(attribute, self.polynomial(true)?)
            }
        };
        self.expect(Token::Close, "`+`, `*` or `)`")?;
        if let Annotation::Theta(poly) | Annotation::Weight(poly) | Annotation::Bound(_, poly) =
            &mut annotation
        {
            poly.span = self.since(at);
        }
        Ok((annotation, span))
    }

    pub fn polynomial(&mut self, limited: bool) -> Parsed<Polynomial<'a>> {
        let first = self.next_word().span;
        let mut reading = Reading { limited, ..Reading::default() };
        let poly = self.sum(&mut reading)?;
        let span = self.since(first);
        let (degree, digits) = if limited { growth(&poly) } else { (0.0, 0.0) };
        let (title, limit, unit) = if degree > limits::DEGREE as f64 {
            ("the degree of this polynomial is too high", limits::DEGREE, "for the degree")
        } else if digits > limits::DIGITS as f64 {
            ("the numbers in this polynomial are too large", limits::DIGITS, "digits")
        } else {
            return Ok(Polynomial { poly, names: reading.names, span });
        };
        Err(self.report(exceeded(title, span, limit, unit)))
    }

    /// Operands with `separator` between them, joined from the left.
    fn joined(
        &mut self,
        reading: &mut Reading<'a>,
        (separator, join): (Token, fn(Poly, Poly) -> Node),
        operand: fn(&mut Self, &mut Reading<'a>) -> Parsed<Poly>,
    ) -> Parsed<Poly> {
        let mut poly = operand(self, reading)?;
        while self.eat(separator) {
            poly = Poly::new(join(poly, operand(self, reading)?));
            let most = limits::POLYNOMIAL_SYMBOLS * if reading.limited { 1 } else { 10 };
            if poly.size() as usize > most {
                let (title, span) = ("this polynomial is too long", self.last_word().span);
                return Err(self.report(exceeded(title, span, most, "symbols")));
            }
        }
        Ok(poly)
    }

    fn sum(&mut self, reading: &mut Reading<'a>) -> Parsed<Poly> {
        self.joined(reading, (Token::Plus, Node::Add), |parser, reading| {
            parser.joined(reading, (Token::Times, Node::Mul), Self::power)
        })
    }

    fn power(&mut self, reading: &mut Reading<'a>) -> Parsed<Poly> {
        let base = self.atom(reading)?;
        let Some(exponent) = self.exponent()? else { return Ok(base) };
        match exponent.to_u32() {
            Some(n) if !reading.limited || n as usize <= limits::DEGREE => Ok(base.pow(n)),
            _ => Err(self.exponent_too_large()),
        }
    }

    /// That of `^2` or `²`, if one comes next.
    pub fn exponent(&mut self) -> Parsed<Option<BigUint>> {
        if self.eat(Token::Caret) {
            let word = self.expect(Token::Number, "a number for the exponent")?;
            return self.natural(word, "an exponent is a natural number, such as `2`").map(Some);
        }
        Ok(self.eat(Token::Superscript).then(|| {
            let digit = |c| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == c).unwrap_or(0) as u64;
            let digits = self.last_word().text.chars();
            digits.fold(0u64, |n, c| n.saturating_mul(10).saturating_add(digit(c))).into()
        }))
    }

    fn exponent_too_large(&mut self) -> Failed {
        let (title, span) = ("this exponent is too large", self.last_word().span);
        self.report(exceeded(title, span, limits::DEGREE, "for an exponent"))
    }

    fn atom(&mut self, reading: &mut Reading<'a>) -> Parsed<Poly> {
        let word = self.next_word();
        if self.eat(Token::Number) {
            return self.natural(word, "write a product with `*`, as in `2*X`").map(Poly::constant);
        }
        let maximum = word.text == "max" && self.ahead(1) == Token::Open;
        self.position += usize::from(maximum);
        if self.eat(Token::Open) {
            let inner = self.nested(|parser| match maximum {
                true => parser.joined(reading, (Token::Comma, Node::Max), Self::sum),
                false => parser.sum(reading),
            })?;
            return self.expect(Token::Close, "`+`, `*` or `)`").map(|_| inner);
        }
        let mut name = self.expect(Token::Name, "a name, a number or `max(...)`")?;
        if name.text == "T" && self.eat(Token::Prime) {
            name = Name { text: "T'", span: self.since(name.span) };
        }
        Ok(Poly::var(*reading.numbers.entry(name.text).or_insert_with(|| {
            reading.names.push(name);
            reading.names.len() as u32 - 1
        })))
    }
}

/// The highest degree of any part, and about how many digits its largest product of numbers has.
fn growth(poly: &Poly) -> (f64, f64) {
    let digits = |n: &BigUint| n.bits().saturating_sub(1) as f64 * std::f64::consts::LOG10_2;
    match poly.node() {
        Node::Const(n) => (0.0, digits(n)),
        Node::Var(_) => (1.0, 0.0),
        Node::Pow(a, n) => {
            // A sum of ones has no digits to speak of, but its powers do.
            let ((degree, digits), n) = (growth(a), f64::from((*n).max(1)));
            (degree * n, digits.max(std::f64::consts::LOG10_2) * n)
        }
        Node::Add(a, b) | Node::Max(a, b) | Node::Mul(a, b) => {
            let join = if matches!(poly.node(), Node::Mul(..)) { |x, y| x + y } else { f64::max };
            let (a, b) = (growth(a), growth(b));
            (join(a.0, b.0), join(a.1, b.1))
        }
    }
}
