//! From any guess at an input to the nearest one that the program's [`Domain`] allows.

use num_bigint::BigInt;

use super::value::Value;
use crate::language::limits::deep;
use crate::language::program::{Domain, Program, Shape, ShapeId};

/// The most parts that are made up for one input.
const PARTS: usize = 100_000;

/// It is the input itself if that is allowed, and none if no allowed one is found.
pub(crate) fn fitted(program: &Program, input: Vec<Value>) -> Option<Vec<Value>> {
    let Some(domain) = &program.domain else { return Some(input) };
    let (mut room, shapes) = (PARTS, &domain.attributes[..program.inputs().len()]);
    let given = input.iter().chain(std::iter::repeat(&Value::EPS)).zip(shapes);
    let own = given.map(|(value, &shape)| fit(domain, shape, value, &mut room));
    own.chain(input.iter().skip(shapes.len()).cloned().map(Some)).collect()
}

/// Whether the value has the shape.
pub(crate) fn has_shape(domain: &Domain, shape: ShapeId, value: &Value) -> bool {
    fit(domain, shape, value, &mut PARTS.clone()).as_ref() == Some(value)
}

fn fit(domain: &Domain, shape: ShapeId, value: &Value, room: &mut usize) -> Option<Value> {
    let mut parts = |shapes: &mut dyn Iterator<Item = ShapeId>, given: &[Value]| {
        let each = shapes.enumerate().map(|(at, shape)| {
            *room = room.checked_sub(usize::from(at >= given.len()))?;
            deep(|| fit(domain, shape, given.get(at).unwrap_or(&Value::EPS), room))
        });
        each.collect::<Option<Vec<_>>>()
    };
    let items = value.as_array().unwrap_or_default();
    match &domain.shapes[shape] {
        Shape::Any => Some(value.clone()),
        Shape::Unknown => None,
        Shape::Integer(least, greatest) => {
            let (given, count) = (value.as_integer().unwrap_or_default(), greatest - least + 1);
            let given =
                if *least >= BigInt::ZERO { given.magnitude().clone().into() } else { given };
            Some(Value::integer(((given - least) % &count + &count) % &count + least))
        }
        Shape::Array(item, length) => {
            let shapes = &mut std::iter::repeat_n(*item, length.unwrap_or(items.len()));
            parts(shapes, items).map(Value::array)
        }
        Shape::Items(shapes) => parts(&mut shapes.iter().copied(), items).map(Value::array),
        Shape::Object(classes) => {
            let own = classes.iter().find(|it| it.0 == value.class());
            let (mut fields, (class, shapes)) = (vec![], own.or(classes.first())?);
            own.into_iter().for_each(|_| value.push_fields(&mut fields));
            Some(Value::object(*class, parts(&mut shapes.iter().copied(), &fields)?))
        }
        Shape::Or(class, _) if value.class() == *class => Some(value.clone()),
        Shape::Or(class, other) => {
            fit(domain, *other, value, room).or_else(|| Some(Value::object(*class, vec![])))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::program::{ClassId, from_text};

    #[test]
    fn a_guess_is_brought_into_the_domain_and_then_stays() {
        let mut program = from_text("Class P { var F; } Class main { var A, B, C; }").unwrap();
        let mut domain = Domain::default();
        let bit = domain.shapes.push(Shape::Integer(0.into(), 1.into()));
        let bits = domain.shapes.push(Shape::Array(bit, None));
        let object = domain.shapes.push(Shape::Object(vec![(ClassId(4), vec![bits])]));
        domain.attributes = vec![bit, bits, domain.shapes.push(Shape::Or(ClassId::EPS, object))];
        program.domain = Some(domain);
        let read = |texts: [&str; 3]| texts.map(|text| Value::parse(&program, text).unwrap());
        for (guess, allowed) in
            [(["-3", "[2, 5]", "7"], ["1", "[0, 1]", "P([])"]), (["0", "4", "0"], ["0", "[]", "0"])]
        {
            assert_eq!(fitted(&program, read(guess).into()).unwrap(), read(allowed));
            assert_eq!(fitted(&program, read(allowed).into()).unwrap(), read(allowed));
        }
    }
}
