//! The numbers that stand for a value or for its parts: `coq/Flow/Measures.v`.

use super::grid::{Grid, Plane};
use super::symbol::Sym;
use crate::language::program::{ClassId, Gauge};

/// The most steps on a route.
const STEPS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Measure {
    /// Of an integer itself, and of all else the size.
    Val,
    Size,
    Len,
    /// The largest size of an item this many arrays down.
    Largest(u8),
    /// The same for lengths.
    Longest(u8),
    Nodes(ClassId),
    Widest(ClassId, u32),
    /// How many objects of the class follow each other through this attribute.
    Spine(ClassId, u32),
    /// The size of an integer, and 0 of all else.
    Unary,
    /// The same for a binary numeral.
    Digits,
    /// The sizes of this attribute of the outermost objects of the class, added up.
    Share(ClassId, u32),
    /// The same, with the objects inside their other attributes.
    DeepShare(ClassId, u32),
    /// The items, and the objects with attributes, anywhere within it.
    Total,
    /// A measure of its items or of an attribute, and 0 where it has none.
    Within(Route),
    /// How many items of an array have this value.
    Marked(i8),
    /// How far the integers within it are below minus this number.
    Debt(u8),
    /// For each natural number n within it, the first n powers of this base. The size does not bound it.
    Powers(u8),
    /// The lengths of the items of an array, added up.
    Cells,
    /// The lengths of those rows of this table whose item in the array still has this value.
    Unseen(i8, Sym),
    /// The lengths of the rows of this table whose indices are items of the array. Only a suffix has it.
    Queued(Sym),
    /// The marked entries of a memo table from some column on, in the row with this offset and index and after it. Only a suffix has it.
    Ahead(Grid, i8, Sym),
    /// How many of its entries are marked, and were not in this earlier table.
    Regained(Grid, Sym),
    /// How far its entries are above a plane, but for those that are at most 1.
    Excess(Plane),
    /// The binary digits of its size.
    Log,
    /// 2 to the power of its size.
    Exp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    /// The largest of the items of an array.
    Items,
    /// The attribute with this position, if the value is of this class.
    Field(ClassId, usize),
}

/// A measure of what some parts lead to. It is packed, since each atom has room for one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Route {
    /// The outermost first. Each is 0 if it is not there, 1 for the items, and else a class and a position.
    steps: [[u8; 3]; STEPS],
    gauge: Gauge,
}

impl Route {
    /// The first part, and what is measured of it.
    pub fn split(self) -> (Part, Measure) {
        let [[high, low, position], second, third] = self.steps;
        let part = match u32::from(u16::from_be_bytes([high, low])) {
            0 => Part::Items,
            class => Part::Field(ClassId(class - 1), position.into()),
        };
        let rest = Route { steps: [second, third, [0; 3]], ..self };
        (part, if second == [0; 3] { Measure::of(self.gauge) } else { Measure::Within(rest) })
    }
}

impl Measure {
    /// What this measures of each item of an array, if it is a maximum over those.
    pub fn of_items(self) -> Option<Measure> {
        match self {
            Measure::Largest(1) => Some(Measure::Size),
            Measure::Longest(1) => Some(Measure::Len),
            Measure::Largest(depth) => Some(Measure::Largest(depth - 1)),
            Measure::Longest(depth) => Some(Measure::Longest(depth - 1)),
            Measure::Within(route) => {
                Some(route.split()).filter(|it| it.0 == Part::Items).map(|it| it.1)
            }
            _ => None,
        }
    }

    /// The symbol that it speaks of, beside its subject.
    pub fn other(self) -> Option<Sym> {
        match self {
            Measure::Unseen(_, sym)
            | Measure::Queued(sym)
            | Measure::Ahead(.., sym)
            | Measure::Regained(_, sym) => Some(sym),
            _ => None,
        }
    }

    /// Whether Coq has it as an atom of its own, which the size need not bound.
    pub fn is_apart(self) -> bool {
        self.other().is_some()
            || matches!(self, Measure::Powers(_) | Measure::Log | Measure::Exp | Measure::Excess(_))
    }

    pub fn renamed(self, name: impl Fn(Sym) -> Sym) -> Measure {
        match self {
            Measure::Unseen(mark, table) => Measure::Unseen(mark, name(table)),
            Measure::Queued(table) => Measure::Queued(name(table)),
            Measure::Ahead(grid, offset, row) => Measure::Ahead(grid, offset, name(row)),
            Measure::Regained(grid, old) => Measure::Regained(grid, name(old)),
            _ => self,
        }
    }

    pub fn of(gauge: Gauge) -> Measure {
        match gauge {
            Gauge::Length => Measure::Len,
            Gauge::Nodes => Measure::Total,
            Gauge::Size => Measure::Size,
        }
    }

    /// The parts that it goes through and what it measures there, if a bound can name it.
    pub fn stated(self) -> Option<(Vec<Part>, Gauge)> {
        let (mut parts, mut measure) = (vec![], self);
        while let Measure::Within(route) = measure {
            parts.push(route.split().0);
            measure = route.split().1;
        }
        Some((parts, measure.gauge()?))
    }

    /// What it measures in the end, if a bound can name it.
    pub fn gauge(self) -> Option<Gauge> {
        match self {
            Measure::Len => Some(Gauge::Length),
            Measure::Total => Some(Gauge::Nodes),
            Measure::Size => Some(Gauge::Size),
            Measure::Within(route) => Some(route.gauge),
            _ => None,
        }
    }

    /// The measure of a whole that is this one of its part. None if there is no room for it.
    pub fn within(self, part: Part) -> Option<Measure> {
        let first = match part {
            Part::Items => [0, 0, 1],
            Part::Field(class, position) => {
                let [high, low] = u16::try_from(class.0 + 1).ok()?.to_be_bytes();
                [high, low, u8::try_from(position).ok()?]
            }
        };
        let [second, third, fourth] =
            if let Measure::Within(route) = self { route.steps } else { Default::default() };
        let route = Route { steps: [first, second, third], gauge: self.gauge()? };
        (fourth == [0; 3]).then_some(Measure::Within(route))
    }
}
