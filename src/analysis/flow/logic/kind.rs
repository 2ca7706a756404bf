//! Kinds of lists and trees, of which every node has one class: `coq/Flow/Kinds.v`.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::arithmetic::linear::{Int, from_big};
use crate::language::program::ClassId;
use crate::language::run::Value;

/// The most nodes that are looked at to tell kinds, or that a value of a kind may have.
const NODES: usize = 2_000;

/// What an attribute holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Hole {
    /// More of the same kind.
    Link,
    Fixed(Int),
    Numeric,
    Whatever,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Kind {
    pub class: ClassId,
    pub holes: Vec<Hole>,
    /// The class without attributes in which it ends.
    pub end: ClassId,
}

pub fn fields(value: &Value) -> Vec<Value> {
    let mut fields = vec![];
    value.push_fields(&mut fields);
    fields
}

fn is_end(value: &Value) -> bool {
    *value == Value::EPS
        || value.as_integer().is_none() && value.as_array().is_none() && fields(value).is_empty()
}

impl Kind {
    /// That of a binary 0 of any length.
    pub fn zeros() -> Kind {
        Kind { class: ClassId::ZERO, holes: vec![Hole::Link], end: ClassId::EPS }
    }

    /// A kind for each class that these values nest in itself.
    pub fn observed(values: impl IntoIterator<Item = Value>) -> Vec<Rc<Kind>> {
        let (mut pending, mut nodes) = (
            std::collections::VecDeque::from_iter(values),
            BTreeMap::<ClassId, Vec<Vec<Value>>>::new(),
        );
        for _ in 0..NODES {
            let Some(value) = pending.pop_front() else { break };
            if value.as_integer().is_none() {
                pending.extend(
                    fields(&value).into_iter().filter(|field| field.as_integer().is_none()),
                );
                if value.as_array().is_none() && value.class() != ClassId::S {
                    nodes.entry(value.class()).or_default().push(fields(&value));
                }
            }
        }
        nodes.into_iter().filter_map(|(class, all)| Kind::of(class, &all)).map(Rc::new).collect()
    }

    fn of(class: ClassId, nodes: &[Vec<Value>]) -> Option<Kind> {
        let column = |i: usize| nodes.iter().map(move |fields| &fields[i]);
        let hole = |i: usize| match column(i).map(Value::as_integer).collect::<Option<Vec<_>>>() {
            Some(numbers) if numbers.iter().all(|it| *it == numbers[0]) => {
                Hole::Fixed(from_big(&numbers[0]))
            }
            Some(_) => Hole::Numeric,
            None if column(i).any(|field| field.class() == class) => Hole::Link,
            None => Hole::Whatever,
        };
        let holes: Vec<_> = (0..nodes[0].len()).map(hole).collect();
        let link = holes.iter().position(|hole| *hole == Hole::Link)?;
        Some(Kind {
            class,
            holes,
            end: column(link).find(|field| is_end(field)).map_or(ClassId::EPS, Value::class),
        })
    }

    pub fn admits(&self, value: &Value) -> bool {
        let mut pending = vec![value.clone()];
        for _ in 0..NODES {
            let Some(next) = pending.pop() else { return true };
            if next.class() != if is_end(&next) { self.end } else { self.class } {
                return false;
            }
            for (field, hole) in fields(&next).into_iter().zip(&self.holes) {
                match (hole, field.as_integer()) {
                    (Hole::Link, _) => pending.push(field),
                    (Hole::Fixed(number), Some(own)) if *number == from_big(&own) => {}
                    (Hole::Numeric, Some(_)) | (Hole::Whatever, _) => {}
                    _ => return false,
                }
            }
        }
        false
    }
}
