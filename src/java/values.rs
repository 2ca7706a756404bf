//! Values as Java writes them, for `run` and for witnesses.

use std::fmt::Write;

use num_traits::ToPrimitive;

use super::domain::class;
use super::forms::{Form, FormId};
use super::primitive::Primitive;
use super::translation::{Integers, Translation};
use crate::language::limits::deep;
use crate::language::program::{ClassId, VarId};
use crate::language::run::Value;

/// Each with the letter after its backslash.
const ESCAPES: [(char, char); 8] = [
    ('\n', 'n'),
    ('\t', 't'),
    ('\r', 'r'),
    ('\x08', 'b'),
    ('\x0c', 'f'),
    ('\\', '\\'),
    ('"', '"'),
    ('\'', '\''),
];

impl Translation {
    fn form(&self, attribute: VarId) -> FormId {
        let forms = &self.unit.forms;
        let statics = forms
            .statics
            .iter()
            .zip(&self.unit.statics)
            .filter(|it| !(it.1.is_flag && self.unit.is_main));
        let mut all = forms
            .parameters
            .iter()
            .chain(statics.map(|it| it.0))
            .map(|it| it.form)
            .chain(forms.result);
        all.nth(attribute.0 as usize).expect("each attribute has a form")
    }

    /// Reads the value of an input. An error says what is wrong with it.
    pub fn parse(&self, attribute: VarId, text: &str) -> Result<Value, String> {
        let null = self.unit.null.map_or("Eps", |it| &self.names.classes[it]);
        let value = Value::parse(&self.plain().program, &without_literals(text, null)?)
            .map_err(|error| error.to_string())?;
        self.checked(self.form(attribute), &value)
    }

    fn is_null(&self, value: &Value) -> bool {
        self.unit.null.is_some_and(|null| value.class() == class(null))
    }

    /// The value with each `null` as its place has it, unless it is none that Java can have.
    fn checked(&self, form: FormId, value: &Value) -> Result<Value, String> {
        let (form, program) = (&self.unit.forms.all[form], &self.plain().program);
        let refuse = |what: &str| Err(format!("`{}` is no {what}", value.brief(program)));
        let number = value.as_integer();
        let is_within = |least: i128, greatest: i128| {
            number.as_ref().is_some_and(|it| *it >= least.into() && *it <= greatest.into())
        };
        match form {
            _ if self.is_null(value) && form.can_be_zero() => Ok(value.clone()),
            Form::Primitive(of) | Form::Boxed(of) => {
                let is_wide =
                    self.integers == Integers::Exact && *of >= Primitive::Int && number.is_some();
                if is_wide || is_within(of.least(), of.greatest()) {
                    Ok(value.clone())
                } else {
                    refuse(&format!("`{}`", of.name()))
                }
            }
            Form::Enum(count) if is_within(0, *count as i128 - 1) => Ok(value.clone()),
            Form::Enum(_) => refuse("ordinal of its type"),
            _ if self.is_null(value) || *value == Value::EPS => Ok(Value::EPS),
            Form::Other => Ok(value.clone()),
            Form::Text
                if value.as_array().is_some_and(|all| all.iter().all(|it| unit(it).is_some())) =>
            {
                Ok(value.clone())
            }
            Form::Text => refuse("string"),
            Form::Array(item) => match value.as_array() {
                Some(items) => items
                    .iter()
                    .map(|it| self.checked(*item, it))
                    .collect::<Result<_, _>>()
                    .map(Value::array),
                None => refuse("array or list"),
            },
            Form::Object(records) => {
                let Some((_, slots)) = records.iter().find(|it| class(it.0) == value.class())
                else {
                    return refuse("object of its type");
                };
                let fields = fields(value)
                    .into_iter()
                    .zip(slots)
                    .map(|(it, slot)| deep(|| self.checked(slot.form, &it)));
                Ok(Value::object(value.class(), fields.collect::<Result<_, _>>()?))
            }
        }
    }

    /// The value of an attribute as Java would write it. The caller has seen that it is not too long.
    pub fn show(&self, attribute: VarId, value: &Value) -> String {
        let mut text = String::new();
        self.write(Some(self.form(attribute)), value, &mut text);
        text
    }

    /// The value with `Eps` for each `null`, but for those that stand where 0 is a number.
    pub fn with_eps(&self, attribute: VarId, value: &Value) -> Value {
        let checked = self.unit.null.and_then(|_| self.checked(self.form(attribute), value).ok());
        checked.unwrap_or_else(|| value.clone())
    }

    fn write(&self, form: Option<FormId>, value: &Value, text: &mut String) {
        let form = form.map_or(&Form::Other, |it| &self.unit.forms.all[it]);
        let units = |all: &[Value]| all.iter().map(unit).collect::<Option<Vec<_>>>();
        match (form, value.as_integer(), value.as_array()) {
            _ if self.is_null(value) => *text += "null",
            (Form::Text | Form::Array(_) | Form::Object(_), ..)
                if value.class() == ClassId::EPS =>
            {
                *text += "null"
            }
            (Form::Primitive(Primitive::Boolean) | Form::Boxed(Primitive::Boolean), ..) => {
                *text += if *value == Value::EPS { "false" } else { "true" };
            }
            (Form::Primitive(Primitive::Char) | Form::Boxed(Primitive::Char), ..)
                if unit(value).is_some() =>
            {
                quote(&Vec::from_iter(unit(value)), '\'', text);
            }
            (_, Some(number), _) => *text += &number.to_string(),
            (Form::Text, _, Some(all)) if units(all).is_some() => {
                quote(&units(all).unwrap_or_default(), '"', text)
            }
            (_, _, Some(items)) => {
                let item = if let Form::Array(item) = form { Some(*item) } else { None };
                self.write_all(('[', ']'), items.iter().map(|it| (item, it)), text);
            }
            _ => {
                let records = if let Form::Object(records) = form { &records[..] } else { &[] };
                let slots = records
                    .iter()
                    .find(|it| class(it.0) == value.class())
                    .map_or(&[][..], |it| &it.1);
                *text += &self.plain().program.class(value.class()).name;
                let fields = fields(value);
                self.write_all(
                    ('(', ')'),
                    fields.iter().enumerate().map(|(at, it)| (slots.get(at).map(|it| it.form), it)),
                    text,
                );
            }
        }
    }

    fn write_all<'v>(
        &self,
        (open, close): (char, char),
        parts: impl Iterator<Item = (Option<FormId>, &'v Value)>,
        text: &mut String,
    ) {
        text.push(open);
        for (at, (form, part)) in parts.enumerate() {
            *text += if at > 0 { ", " } else { "" };
            deep(|| self.write(form, part, text));
        }
        text.push(close);
    }
}

fn fields(object: &Value) -> Vec<Value> {
    let mut fields = vec![];
    object.push_fields(&mut fields);
    fields
}

fn unit(value: &Value) -> Option<u16> {
    value.as_integer()?.to_u16()
}

/// Only what a terminal shows as it is stays unescaped.
fn quote(units: &[u16], mark: char, text: &mut String) {
    text.push(mark);
    for decoded in char::decode_utf16(units.iter().copied()) {
        // Writing to a string cannot fail.
        let _ = match decoded
            .map(|c| (c, ESCAPES.iter().find(|it| it.0 == c && (c == mark || !"\"'".contains(c)))))
        {
            Ok((_, Some((_, letter)))) => write!(text, "\\{letter}"),
            Ok((c, _)) if c.is_alphanumeric() || matches!(c, ' '..='~') => write!(text, "{c}"),
            Ok((c, _)) => {
                c.encode_utf16(&mut [0; 2]).iter().try_for_each(|it| write!(text, "\\u{it:04x}"))
            }
            Err(half) => write!(text, "\\u{:04x}", half.unpaired_surrogate()),
        };
    }
    text.push(mark);
}

/// The text with an array for each string, a number for each character, and this class for each `null`.
fn without_literals(text: &str, null: &str) -> Result<String, String> {
    let (mut out, mut rest) = (String::new(), text);
    loop {
        let (code, literal) = rest.split_at(rest.find(['"', '\'']).unwrap_or(rest.len()));
        for piece in code.split_inclusive(|c: char| !unicode_ident::is_xid_continue(c)) {
            let after = piece
                .strip_prefix("null")
                .filter(|it| !it.starts_with(unicode_ident::is_xid_continue));
            out += &after.map_or(piece.to_owned(), |after| format!("{null}{after}"));
        }
        let mut letters = literal.chars();
        let Some(mark) = letters.next() else { return Ok(out) };
        let units = Vec::from_iter(unquote(&mut letters, mark)?.iter().map(u16::to_string));
        out += &match (mark, &units[..]) {
            ('"', _) => format!("[{}]", units.join(", ")),
            (_, [one]) => one.clone(),
            _ => return Err("`'` encloses one character, and `\"` a string".to_owned()),
        };
        rest = letters.as_str();
    }
}

fn unquote(letters: &mut std::str::Chars, mark: char) -> Result<Vec<u16>, String> {
    let mut units = vec![];
    loop {
        match letters.next().ok_or(format!("a `{mark}` is never closed"))? {
            c if c == mark => return Ok(units),
            '\\' => units.push(match letters.next() {
                Some('u') => u16::from_str_radix(&String::from_iter(letters.take(4)), 16)
                    .map_err(|_| "`\\u` needs four hexadecimal digits")?,
                letter => {
                    ESCAPES
                        .iter()
                        .find(|it| Some(it.1) == letter)
                        .ok_or("a backslash stands before no escape")?
                        .0 as u16
                }
            }),
            c => units.extend(&*c.encode_utf16(&mut [0; 2])),
        }
    }
}
