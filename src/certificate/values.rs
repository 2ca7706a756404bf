//! Values as terms of `coq/Trusted/Semantics.v`.

use num_bigint::{BigInt, Sign};

use super::layout::{Doc, apply, list, numeral, parens, text};
use super::names::Names;
use crate::language::program::{Program, VarId};
use crate::language::run::Value;

/// A term of type `Z`, whatever scopes are open.
pub fn integer(number: &BigInt) -> String {
    match number.sign() {
        Sign::NoSign => "Z0".to_owned(),
        Sign::Plus => format!("Zpos {}", numeral(number.magnitude())),
        Sign::Minus => format!("Zneg {}", numeral(number.magnitude())),
    }
}

pub fn value(names: &Names, given: &Value) -> Doc {
    let mut fields = vec![];
    if let Some(number) = given.as_integer() {
        return text(format!("Int ({})", integer(&number)));
    }
    given.push_fields(&mut fields);
    let fields = list(fields.iter().map(|field| value(names, field)));
    match given.as_array() {
        Some(_) => apply("Array", [fields]),
        None => apply("Object", [text(names.class(given.class())), fields]),
    }
}

/// The inputs that are not 0, as a `list (var * value)`.
pub fn input(names: &Names, program: &Program, values: &[Value]) -> Doc {
    let given = values
        .iter()
        .zip(0..program.inputs().len() as u32)
        .filter(|(value, _)| **value != Value::EPS);
    list(given.map(|(given, x)| {
        parens(
            text(format!("{}, ", names.variable(&program.main, VarId(x))))
                .append(value(names, given)),
        )
    }))
}

pub fn choices(choices: &[BigInt]) -> Doc {
    list(choices.iter().map(|choice| text(integer(choice))))
}
