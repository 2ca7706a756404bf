//! Values as text: `3`, `-3`, `[1, 2]`, `0b110`, `Nil()`, `Cons(2, Nil())`.

use std::fmt::{self, Write};

use num_bigint::BigUint;
use unicode_normalization::UnicodeNormalization;

use super::value::{ARRAY, Repr, Value};
use crate::language::program::{ClassId, Program};

/// The most text that a final store may be printed as.
pub const MAX_PRINTED_BYTES: usize = 64 << 20;

/// A value whose text is past [`MAX_PRINTED_BYTES`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the value of `{attribute}` is too large to print: the limit is {} MiB of text", MAX_PRINTED_BYTES >> 20)]
pub struct TooLong {
    pub attribute: String,
}

/// Text that is not a value of the program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at character {column}: {cause}")]
pub struct ValueError {
    /// From 1.
    pub column: usize,
    pub cause: String,
}

/// The text of each attribute of `main`, within [`MAX_PRINTED_BYTES`] in all.
pub fn show_all(program: &Program, values: &[Value]) -> Result<Vec<String>, TooLong> {
    let mut room = MAX_PRINTED_BYTES;
    let show = |(value, attribute): (&Value, &crate::language::program::Variable)| {
        let text = value.show(program, room);
        room -= text.as_ref().map_or(0, String::len);
        text.ok_or_else(|| TooLong { attribute: attribute.name.clone() })
    };
    values.iter().zip(program.attributes()).map(show).collect()
}

impl Value {
    /// The text that [`Value::parse`] reads back, unless it is longer than `limit` bytes.
    pub fn show(&self, program: &Program, limit: usize) -> Option<String> {
        let text = self.write(&|class| program.class(class).name.as_str(), limit);
        (text.len() <= limit).then_some(text)
    }

    /// The start of the text, for a message.
    pub fn brief(&self, program: &Program) -> String {
        shorten(self.write(&|class| program.class(class).name.as_str(), BRIEF))
    }

    /// Stops soon after `limit` bytes.
    fn write<N: fmt::Display>(&self, name: &dyn Fn(ClassId) -> N, limit: usize) -> String {
        let mut text = String::new();
        let mut open: Vec<(std::slice::Iter<Value>, char)> = Vec::new();
        let mut decimals = rustc_hash::FxHashMap::default();
        let mut next = Some(self);
        while let Some(value) = next.take().filter(|_| text.len() <= limit) {
            // Writing to a string cannot fail.
            let _ = match &value.0 {
                Repr::Small(count) => write!(text, "{count}"),
                Repr::Negative(size) => write!(text, "-{size}"),
                Repr::BigNegative(big) => write!(text, "-{}", big.0),
                Repr::Node(node) if node.class == ARRAY => {
                    open.push((node.fields.iter(), ']'));
                    write!(text, "[")
                }
                Repr::Open(_) => write!(text, "_"),
                Repr::Big(big) => text.write_str(
                    decimals.entry(std::rc::Rc::as_ptr(big)).or_insert_with(|| big.0.to_string()),
                ),
                Repr::Node(node) if node.binary.is_some() => {
                    let digits = std::iter::successors(value.split_digit(), |d| d.1.split_digit());
                    let digits: Vec<char> = digits.map(|d| if d.0 { '1' } else { '0' }).collect();
                    write!(text, "0b{}", digits.iter().rev().collect::<String>())
                }
                Repr::Node(node) => {
                    open.push((node.fields.iter(), ')'));
                    write!(text, "{}(", name(node.class))
                }
            };
            while let (None, Some((fields, close))) = (next, open.last_mut()) {
                next = fields.next();
                if next.is_none() {
                    text.push(*close);
                    open.pop();
                } else if !text.ends_with(['(', '[']) {
                    text.push_str(", ");
                }
            }
        }
        text
    }

    /// Reads a value. `new` may stand before a class, and a class without attributes needs no `()`.
    pub fn parse(program: &Program, text: &str) -> Result<Value, ValueError> {
        let text: String = text.nfc().collect();
        Reader { program, text: &text, at: 0 }.value()
    }
}

const BRIEF: usize = 60;

fn shorten(text: String) -> String {
    match text.len() > BRIEF {
        true => text.chars().take(BRIEF).chain("...".chars()).collect(),
        false => text,
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&shorten(self.write(&|class| format!("#{}", class.0), BRIEF)))
    }
}

struct Reader<'a> {
    program: &'a Program,
    text: &'a str,
    at: usize,
}

/// An object whose `)` is still to come.
struct Unfinished {
    start: usize,
    class: ClassId,
    fields: Vec<Value>,
}

enum Begun {
    Whole(Value),
    Open(Unfinished),
}

impl<'a> Reader<'a> {
    fn value(&mut self) -> Result<Value, ValueError> {
        let mut open: Vec<Unfinished> = Vec::new();
        loop {
            let mut value = match self.opening()? {
                Begun::Whole(value) => value,
                Begun::Open(object) => {
                    open.push(object);
                    continue;
                }
            };
            loop {
                let Some(mut object) = open.pop() else {
                    self.skip_spaces();
                    let whole = self.at == self.text.len();
                    return if whole { Ok(value) } else { Err(self.expected("nothing more")) };
                };
                object.fields.push(value);
                if self.eat(',') {
                    open.push(object);
                    break;
                }
                let close = if object.class == ARRAY { ']' } else { ')' };
                if !self.eat(close) {
                    return Err(self.expected(&format!("`,` or `{close}`")));
                }
                value = self.finish(object)?;
            }
        }
    }

    /// Reads up to the first part of a value, or all of one that has none.
    fn opening(&mut self) -> Result<Begun, ValueError> {
        if self.eat('[') {
            let array = Unfinished { start: self.at, class: ARRAY, fields: vec![] };
            return Ok(if self.eat(']') {
                Begun::Whole(Value::array(vec![]))
            } else {
                Begun::Open(array)
            });
        }
        if self.eat('-') || self.eat('−') {
            let (start, word) = self.word();
            let negative = numeral(word).and_then(|size| size.negated());
            return negative
                .map(Begun::Whole)
                .ok_or_else(|| self.error(start, "expected digits after `-`".into()));
        }
        let (start, word) = match self.word() {
            (_, "new") => self.word(),
            other => other,
        };
        if word.is_empty() {
            return Err(self.expected("a value, such as `-3`, `[1, 2]` or `S(Eps)`"));
        }
        let bracket = self.eat('(');
        if !bracket && word.starts_with(|c: char| c.is_ascii_digit()) {
            return numeral(word)
                .map(Begun::Whole)
                .ok_or_else(|| self.error(start, format!("`{word}` is not a numeral")));
        }
        let class = match (self.class(start, word), word) {
            (Err(_), "true" | "false" | "null") if !bracket => {
                return Ok(Begun::Whole(u64::from(word == "true").into()));
            }
            (class, _) => class?,
        };
        let object = Unfinished { start, class, fields: vec![] };
        if bracket && !self.eat(')') {
            Ok(Begun::Open(object))
        } else {
            self.finish(object).map(Begun::Whole)
        }
    }

    fn class(&self, start: usize, word: &str) -> Result<ClassId, ValueError> {
        let names = || self.program.classes.iter().map(|class| class.name.as_str());
        if let Some(index) = names().position(|name| name == word) {
            return Ok(ClassId(index as u32));
        }
        if matches!(word, "Eps" | "ε" | "ϵ") {
            return Ok(ClassId::EPS);
        }
        let distance =
            |name: &str| strsim::osa_distance(&name.to_lowercase(), &word.to_lowercase());
        let nearest = names().min_by_key(|name| distance(name));
        let hint = nearest
            .filter(|name| distance(name) <= word.len() / 3)
            .map_or(String::new(), |name| format!("; did you mean `{name}`?"));
        Err(self.error(start, format!("the program has no class `{word}`{hint}")))
    }

    fn finish(&self, object: Unfinished) -> Result<Value, ValueError> {
        if object.class == ARRAY {
            return Ok(Value::array(object.fields));
        }
        let class = self.program.class(object.class);
        let (wanted, given) = (class.attributes.len(), object.fields.len());
        if wanted == given {
            return Ok(Value::object(object.class, object.fields));
        }
        let plural = if wanted == 1 { "" } else { "s" };
        let cause =
            format!("`{}` has {wanted} attribute{plural}, but is given {given}", class.name);
        Err(self.error(object.start, cause))
    }

    fn skip_spaces(&mut self) {
        self.at = self.text.len() - self.text[self.at..].trim_start().len();
    }

    fn word(&mut self) -> (usize, &'a str) {
        self.skip_spaces();
        let (start, rest) = (self.at, &self.text[self.at..]);
        self.at += rest.find(|c| !crate::language::syntax::continues_name(c)).unwrap_or(rest.len());
        (start, &self.text[start..self.at])
    }

    fn eat(&mut self, sign: char) -> bool {
        self.skip_spaces();
        let found = self.text[self.at..].starts_with(sign);
        self.at += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> ValueError {
        let found = self.text[self.at..].chars().next();
        let found = found.map_or("the end".into(), |c| format!("`{}`", c.escape_debug()));
        self.error(self.at, format!("expected {what}, found {found}"))
    }

    fn error(&self, at: usize, cause: String) -> ValueError {
        ValueError { column: self.text[..at].chars().count() + 1, cause }
    }
}

fn numeral(word: &str) -> Option<Value> {
    match word.strip_prefix("0b") {
        Some("") => None,
        Some(digits) => {
            let digits = digits.chars().rev().map(|c| c.to_digit(2).map(|digit| digit == 1));
            Some(Value::binary(&digits.collect::<Option<Vec<bool>>>()?))
        }
        None => word.parse::<BigUint>().ok().map(Value::unary),
    }
}
