//! The inputs that Java can have, which are all that a witness may be.

use num_bigint::BigInt;

use super::forms::{Form, FormId, Known, Slot};
use super::ir::Unit;
use super::primitive::Primitive;
use crate::language::program::{ClassId, Domain, Shape, ShapeId};

/// The binary digits that stand for an integer without a limit.
const WIDE: u32 = 4096;

/// The class of a record in the program, which declares the records first.
pub fn class(record: usize) -> ClassId {
    ClassId((ClassId::NUMERALS.len() + record) as u32)
}

/// With `is_exact`, an `int` or a `long` is any integer.
pub fn domain(unit: &Unit, is_exact: bool) -> Domain {
    // The shape of a form has its number, and that without `null` has the next block of numbers.
    let count = unit.forms.all.len();
    let mut builder = Builder { unit, is_exact, domain: Domain::default() };
    builder.domain.shapes.resize(2 * count, Shape::Any);
    for (id, form) in unit.forms.all.iter_enumerated() {
        let (mut own, bare) = (builder.bare(form), ShapeId::new(count + id.index()));
        if let Shape::Array(_, length) = &mut own
            && unit.forms.constrained.contains(&id)
        {
            *length = Some(0);
        }
        builder.domain.shapes[ShapeId::new(id.index())] = match (form, unit.null) {
            (_, Some(null)) if form.can_be_zero() => Shape::Or(class(null), bare),
            (Form::Text | Form::Array(_) | Form::Object(_), _) => Shape::Or(ClassId::EPS, bare),
            _ => own.clone(),
        };
        builder.domain.shapes[bare] = own;
    }
    let statics = unit.forms.statics.iter().filter(|_| !unit.is_main);
    builder.domain.attributes =
        unit.forms.parameters.iter().chain(statics).map(|it| builder.slot(it)).collect();
    builder.domain
}

struct Builder<'u> {
    unit: &'u Unit,
    is_exact: bool,
    domain: Domain,
}

impl Builder<'_> {
    fn integer(&self, of: Primitive) -> Shape {
        match of >= Primitive::Int && self.is_exact {
            true => Shape::Integer(BigInt::from(-1) << WIDE, BigInt::from(1) << WIDE),
            false => Shape::Integer(of.least().into(), of.greatest().into()),
        }
    }

    fn bare(&mut self, form: &Form) -> Shape {
        match form {
            Form::Primitive(of) | Form::Boxed(of) => self.integer(*of),
            Form::Enum(0) => Shape::Unknown,
            Form::Enum(count) => Shape::Integer(0.into(), (count - 1).into()),
            Form::Text => {
                Shape::Array(self.domain.shapes.push(self.integer(Primitive::Char)), None)
            }
            Form::Array(item) => Shape::Array(ShapeId::new(item.index()), None),
            Form::Object(records) => {
                let each = records.iter().map(|(record, slots)| {
                    (class(*record), slots.iter().map(|it| self.slot(it)).collect())
                });
                Shape::Object(each.collect())
            }
            // It is something that is none of the program's objects.
            Form::Other => Shape::Integer(0.into(), 1.into()),
        }
    }

    fn slot(&mut self, slot: &Slot) -> ShapeId {
        self.known(slot.form, &slot.known)
    }

    fn known(&mut self, id: FormId, known: &Known) -> ShapeId {
        let forms = &self.unit.forms.all;
        let shape = match (known, &forms[id]) {
            (Known::Any, _) => return ShapeId::new(id.index()),
            (_, Form::Other) => Shape::Integer(1.into(), 1.into()),
            (Known::NotNull, _) => return ShapeId::new(forms.len() + id.index()),
            // Among several classes it would have to be that one.
            (Known::Record(record), Form::Object(records))
                if records.iter().all(|it| it.0 == *record) =>
            {
                return ShapeId::new(forms.len() + id.index());
            }
            (Known::Number(number), _) => Shape::Integer((*number).into(), (*number).into()),
            (Known::Length(length), Form::Array(item)) => {
                Shape::Array(ShapeId::new(item.index()), Some(*length))
            }
            (Known::Items(items), Form::Array(item)) => {
                Shape::Items(items.iter().map(|it| self.known(*item, it)).collect())
            }
            (Known::Items(units), Form::Text) => {
                Shape::Items(units.iter().map(|it| self.known(id, it)).collect())
            }
            _ => Shape::Unknown,
        };
        self.domain.shapes.push(shape)
    }
}
