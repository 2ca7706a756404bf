//! The values of literals.

use num_bigint::BigInt;

use super::body::Value;
use crate::java::ir::Expr;
use crate::java::tree::{Node, Refusal};
use crate::java::types::{Primitive, Type};

pub fn integer(node: &Node) -> Refusal<Value> {
    let text = node.text.replace('_', "").to_ascii_lowercase();
    let (digits, of) =
        text.strip_suffix('l').map_or((&*text, Primitive::Int), |digits| (digits, Primitive::Long));
    let (digits, radix) = match (digits.strip_prefix("0x"), digits.strip_prefix("0b")) {
        (Some(digits), _) => (digits, 16),
        (_, Some(digits)) => (digits, 2),
        _ => (digits, if digits.starts_with('0') { 8 } else { 10 }),
    };
    let number = BigInt::parse_bytes(digits.as_bytes(), radix)
        .filter(|it| it.bits() <= of.bits().into())
        .ok_or_else(|| node.refuse("a number that its type cannot hold"))?;
    Ok(Value::number(of.wrap(number), Type::Primitive(of)))
}

pub fn text(units: impl IntoIterator<Item = u16>) -> Value {
    Value { expr: Expr::Items(units.into_iter().map(Expr::number).collect()), of: Type::String }
}

/// The UTF-16 units between the quotes.
pub fn units(node: &Node) -> Refusal<Vec<u16>> {
    if node.text.starts_with("\"\"\"") {
        return Err(node.refuse("a text block").note("write it as one string"));
    }
    let (mut found, mut rest) =
        (vec![], node.text.get(1..node.text.len().saturating_sub(1)).unwrap_or_default());
    let unclear = || node.refuse("a literal with an escape or a character that cannot be read");
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        if first != '\\' {
            found.extend(
                Some(first)
                    .filter(|&c| c != char::REPLACEMENT_CHARACTER)
                    .ok_or_else(unclear)?
                    .encode_utf16(&mut [0; 2])
                    .iter(),
            );
            continue;
        }
        let octal = rest
            .bytes()
            .take(if rest < "4" { 3 } else { 2 })
            .take_while(|byte| (b'0'..=b'7').contains(byte))
            .count();
        let (unit, length) = match rest.bytes().next().ok_or_else(unclear)? {
            b'u' => {
                let start = rest.len() - rest.trim_start_matches('u').len();
                let unit = rest
                    .get(start..start + 4)
                    .and_then(|digits| u16::from_str_radix(digits, 16).ok());
                // Java reads these before the literal, which they then end or change.
                (unit.filter(|unit| ![0x22, 0x27, 0x5c].contains(unit)), start + 4)
            }
            _ if octal > 0 => (u16::from_str_radix(&rest[..octal], 8).ok(), octal),
            letter => (
                b"btnfrs\"'\\"
                    .iter()
                    .position(|&it| it == letter)
                    .map(|at| [8, 9, 10, 12, 13, 32, 34, 39, 92][at]),
                1,
            ),
        };
        found.push(unit.ok_or_else(unclear)?);
        rest = &rest[length..];
    }
    Ok(found)
}
