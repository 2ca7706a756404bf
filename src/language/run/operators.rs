//! What each operator yields, as `operate` in `coq/Trusted/Semantics.v` has it.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::error::{Fault, MAX_BITS, MAX_ITEMS};
use super::value::{Repr, Value};
use crate::language::program::{Arithmetic, Field, Operator, Sign};

pub type Yielded<T = Value> = Result<T, Box<Fault>>;

#[inline]
fn word(value: &Value) -> Option<i128> {
    match value.0 {
        Repr::Small(count) => Some(count.into()),
        Repr::Negative(size) => Some(-i128::from(size)),
        _ => None,
    }
}

#[inline]
fn from_word(number: i128) -> Value {
    match u64::try_from(number.unsigned_abs()) {
        Ok(size) if number < 0 => Value(Repr::Negative(size)),
        Ok(size) => size.into(),
        Err(_) => Value::integer(number.into()),
    }
}

fn integer(value: &Value) -> Yielded<BigInt> {
    value.as_integer().ok_or_else(|| Fault::NoInteger(value.clone()).into())
}

fn items(value: &Value) -> Yielded<&[Value]> {
    value.as_array().ok_or_else(|| Fault::NoArray(value.clone()).into())
}

pub fn bit(value: &Value) -> Yielded<bool> {
    match value.0 {
        Repr::Small(bit @ (0 | 1)) => Ok(bit == 1),
        _ => Err(Fault::NoTruth(value.clone()).into()),
    }
}

fn compares(operator: Arithmetic, order: std::cmp::Ordering) -> Value {
    Value::from(u64::from(match operator {
        Arithmetic::Equal => order.is_eq(),
        Arithmetic::Unequal => order.is_ne(),
        Arithmetic::Less => order.is_lt(),
        Arithmetic::AtMost => order.is_le(),
        Arithmetic::Greater => order.is_gt(),
        _ => order.is_ge(),
    }))
}

#[inline]
pub fn calculate(operator: Arithmetic, a: &Value, b: &Value, steps: &mut u64) -> Yielded {
    let quick = word(a).zip(word(b)).and_then(|(x, y)| {
        Some(from_word(match operator {
            Arithmetic::Plus => x + y,
            Arithmetic::Minus => x - y,
            Arithmetic::Times => x.checked_mul(y)?,
            Arithmetic::Quotient => x.checked_div(y)?,
            Arithmetic::Remainder => x.checked_rem(y)?,
            _ => return Some(compares(operator, x.cmp(&y))),
        }))
    });
    quick.map_or_else(|| calculate_long(operator, a, b, steps), Ok)
}

fn calculate_long(operator: Arithmetic, a: &Value, b: &Value, steps: &mut u64) -> Yielded {
    let (x, y) = (integer(a)?, integer(b)?);
    *steps += a.copy_steps() + b.copy_steps();
    if matches!(operator, Arithmetic::Times | Arithmetic::Quotient | Arithmetic::Remainder) {
        *steps += (x.bits() / 64) * (y.bits() / 64) / 64;
    }
    Ok(Value::integer(match operator {
        Arithmetic::Plus => x + y,
        Arithmetic::Minus => x - y,
        Arithmetic::Times if x.bits() + y.bits() > MAX_BITS => {
            return Err(Fault::TooManyDigits.into());
        }
        Arithmetic::Times => x * y,
        Arithmetic::Quotient | Arithmetic::Remainder if y.is_zero() => {
            return Err(Fault::ByZero { dividend: a.clone() }.into());
        }
        Arithmetic::Quotient => x / y,
        Arithmetic::Remainder => x % y,
        _ => return Ok(compares(operator, x.cmp(&y))),
    }))
}

/// An index that is at most the length, less `spare`.
fn index(array: &Value, at: &Value, spare: usize) -> Yielded<usize> {
    let length = items(array)?.len();
    let position = word(at).map_or_else(|| integer(at).map(|_| None), |i| Ok(i.to_usize()))?;
    let inside = position.filter(|i| i.saturating_add(spare) <= length);
    inside.ok_or_else(|| Fault::OutOfRange { index: at.clone(), length }.into())
}

pub fn item_position(array: &Value, at: &Value) -> Yielded<usize> {
    index(array, at, 1)
}

pub fn field_position(object: &Value, field: &Field) -> Yielded<usize> {
    field.position(object.class()).ok_or_else(|| Fault::NoAttribute(object.clone()).into())
}

fn array_of(length: usize, items: impl FnOnce() -> Vec<Value>, steps: &mut u64) -> Yielded {
    if length > MAX_ITEMS {
        return Err(Fault::TooManyItems.into());
    }
    *steps += 3 + length as u64 / 4;
    Ok(Value::array(items()))
}

/// Any operator but `&&` and `||`, which do not just take values.
pub fn operate(operator: &Operator, operands: &[Value], steps: &mut u64) -> Yielded {
    match (operator, operands) {
        (Operator::Sign(Sign::Arithmetic(operator)), [a, b]) => calculate(*operator, a, b, steps),
        (Operator::Sign(Sign::Negate), [a]) => {
            a.negated().ok_or_else(|| Fault::NoInteger(a.clone()).into())
        }
        (Operator::Sign(Sign::Not), [a]) => Ok(u64::from(!bit(a)?).into()),
        (Operator::Sign(Sign::Items), _) => array_of(operands.len(), || operands.to_vec(), steps),
        (Operator::Sign(Sign::Filled), [count, item]) => {
            let length =
                integer(count)?.to_biguint().ok_or_else(|| Fault::NegativeLength(count.clone()))?;
            let length = length.to_usize().unwrap_or(usize::MAX);
            array_of(length, || vec![item.clone(); length], steps)
        }
        (Operator::Sign(Sign::Item), [array, at]) => {
            Ok(items(array)?[item_position(array, at)?].clone())
        }
        (Operator::Sign(Sign::Slice), [array, from, to]) => {
            let part = items(array)?.get(index(array, from, 0)?..index(array, to, 0)?);
            let part =
                part.ok_or_else(|| Fault::Backward { from: from.clone(), to: to.clone() })?;
            array_of(part.len(), || part.to_vec(), steps)
        }
        (Operator::Sign(Sign::Join), [a, b]) => {
            let (a, b) = (items(a)?, items(b)?);
            array_of(a.len() + b.len(), || [a, b].concat(), steps)
        }
        (Operator::Is(class), [value]) => Ok(u64::from(value.class() == *class).into()),
        (Operator::Field(field), [value]) => match (&value.0, value.as_array()) {
            (_, Some(items)) if field.of_arrays => Ok((items.len() as u64).into()),
            (Repr::Node(node), _) => Ok(node.fields[field_position(value, field)?].clone()),
            _ => Ok(value.clone().exchange(field_position(value, field)?, Value::EPS, steps)),
        },
        _ => unreachable!("the parser gives each operator its operands"),
    }
}
