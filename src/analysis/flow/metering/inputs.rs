//! Guesses at costly inputs: numbers, arrays that are constant, rising or falling, and lists.

use std::collections::BTreeSet;
use std::rc::Rc;

use num_traits::ToPrimitive;

use crate::analysis::flow::family::{Amount, Family, Witness};
use crate::analysis::flow::logic::{Hole, Kind, Measure, Part, fields};
use crate::language::program::{ClassId, Domain, Expr, Program, Shape, ShapeId, VarId};
use crate::language::run::{self, Value};

/// The least value of a parameter for which a run is followed.
pub const LEAST: u64 = 64;
/// How many objects and arrays deep an input is made.
const DEPTH: usize = 5;
/// How many of the first options are taken for all lengths, numbers or items at once, and how many guesses follow those.
const UNIFORM: usize = 4;
const RANDOM: u64 = 40;
/// The limits of an integer that can grow.
const WIDE: (i64, i64) = (i32::MIN as i64, i32::MAX as i64);

/// What an input is made of.
enum Mould {
    /// From the first to the second.
    Number(i64, i64),
    /// With its length, if that is fixed.
    Array(Box<Mould>, Option<usize>),
    Object(ClassId, Vec<Mould>),
    List(Kind),
}

/// What is left to choose.
#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Length,
    Number,
    Items,
}

pub struct Moulds {
    inputs: Vec<Mould>,
    /// Those among the program's constants that are small, but no flag.
    constants: Vec<i64>,
    choices: &'static [i8],
}

struct Maker<'m> {
    constants: &'m [i64],
    parameters: u8,
    /// The position of an option, among so many.
    pick: &'m mut dyn FnMut(Choice, usize) -> usize,
}

impl Mould {
    fn of_shape(domain: &Domain, id: ShapeId, depth: usize) -> Option<Mould> {
        let inner = |id: ShapeId| Mould::of_shape(domain, id, depth.checked_sub(1)?);
        Some(match &domain.shapes[id] {
            Shape::Any => Mould::Number(WIDE.0, WIDE.1),
            Shape::Integer(least, greatest) => Mould::Number(
                least.to_i64().unwrap_or(i64::MIN),
                greatest.to_i64().unwrap_or(i64::MAX),
            ),
            Shape::Array(item, length) => Mould::Array(inner(*item)?.into(), *length),
            Shape::Or(null, other) => {
                Mould::of_shape(domain, *other, depth).unwrap_or(match *null {
                    ClassId::EPS => Mould::Number(0, 0),
                    class => Mould::Object(class, vec![]),
                })
            }
            Shape::Object(classes) => {
                let (class, shapes) = classes.first()?;
                let hole = |&shape: &ShapeId| match (&domain.shapes[shape], inner(shape)) {
                    (Shape::Or(ClassId::EPS, _), _) => Some(Hole::Fixed(0.into())),
                    (_, Some(Mould::Number(least, greatest))) if least < 0 && greatest > 1 => {
                        Some(Hole::Numeric)
                    }
                    (_, Some(Mould::Number(least, _))) => Some(Hole::Fixed(least.into())),
                    _ => None,
                };
                let is_link = |&shape: &ShapeId| matches!(domain.shapes[shape], Shape::Or(ClassId::EPS, it) if it == id);
                match shapes.iter().any(is_link) {
                    true => {
                        let holes = shapes
                            .iter()
                            .map(|it| if is_link(it) { Some(Hole::Link) } else { hole(it) });
                        Mould::List(Kind {
                            class: *class,
                            holes: holes.collect::<Option<_>>()?,
                            end: ClassId::EPS,
                        })
                    }
                    false => Mould::Object(
                        *class,
                        shapes.iter().map(|&it| inner(it)).collect::<Option<_>>()?,
                    ),
                }
            }
            Shape::Items(_) | Shape::Unknown => return None,
        })
    }

    fn of_value(value: &Value, kinds: &[Rc<Kind>], depth: usize) -> Mould {
        let inner = |part: &Value| Mould::of_value(part, kinds, depth - 1);
        match (value.as_array(), kinds.iter().find(|kind| kind.class == value.class())) {
            _ if depth == 0 || value.as_integer().is_some() => Mould::Number(WIDE.0, WIDE.1),
            (Some(items), _) => {
                Mould::Array(inner(items.first().unwrap_or(&Value::EPS)).into(), None)
            }
            (_, Some(kind)) => {
                let open =
                    |hole: &Hole| if *hole == Hole::Link { Hole::Link } else { Hole::Numeric };
                Mould::List(Kind { holes: kind.holes.iter().map(open).collect(), ..**kind })
            }
            _ => Mould::Object(value.class(), fields(value).iter().map(inner).collect()),
        }
    }
}

impl Maker<'_> {
    fn one_of<T: Clone>(&mut self, choice: Choice, options: &[T]) -> Option<T> {
        options.get((self.pick)(choice, options.len().max(1))).cloned()
    }

    fn constants(&self, (least, greatest): (i64, i64)) -> Vec<Amount> {
        let is_letter = least == 0 && greatest == i64::from(u16::MAX);
        let own = self.constants.iter().copied();
        let some: Vec<i64> = match is_letter {
            true => [97].into_iter().chain(own.filter(|it| *it >= 32)).chain([49, 48]).collect(),
            false => [1, 0, 2, -1].into_iter().chain(own.take(2)).collect(),
        };
        let fitting = some.into_iter().filter(|it| (least..=greatest).contains(it));
        let all = Vec::from_iter(fitting.map(Amount::fixed));
        if all.is_empty() { vec![Amount::fixed(least)] } else { all }
    }

    /// Each of these measures of it is the parameter beside it.
    fn family(&mut self, mould: &Mould, wanted: &[(Measure, u8)], is_item: bool) -> Option<Family> {
        let inside = |part: Part| {
            let each = wanted.iter().filter_map(|&(measure, i)| match measure {
                Measure::Within(route) if route.split().0 == part => Some((route.split().1, i)),
                _ => None,
            });
            Vec::from_iter(each)
        };
        let given = |measure: Measure| {
            wanted.iter().find(|it| it.0 == measure).map(|it| Amount::of(it.1, 0))
        };
        let (first, last) = (Amount::of(0, 0), Amount::of(self.parameters - 1, 0));
        let lengths = [first, last, Amount::fixed(1), Amount::fixed(3)];
        let (family, met) = match mould {
            &Mould::Number(least, greatest) => {
                let mut options = self.constants((least, greatest));
                let is_wide = greatest >= WIDE.1;
                if is_wide && !is_item {
                    options.splice(..0, [first]);
                    options.extend([Amount::of(0, -1), last, Amount { times: 3, ..first }]);
                }
                let own = given(Measure::Size).filter(|_| is_wide);
                let choice = if is_item { Choice::Items } else { Choice::Number };
                (
                    Family::Count(own.or_else(|| self.one_of(choice, &options))?),
                    usize::from(own.is_some()),
                )
            }
            Mould::Array(item, fixed) => {
                let (own, below) =
                    (given(Measure::Len).filter(|_| fixed.is_none()), inside(Part::Items));
                let length = own
                    .or(fixed.map(|it| Amount::fixed(it as i64)))
                    .or_else(|| self.one_of(Choice::Length, &lengths))?;
                let row = Family::Row(length, self.family(item, &below, true)?.into());
                let ramps = [(1, Amount::fixed(1)), (-1, length), (1, Amount::fixed(0))]
                    .map(|it| Family::Ramp(length, it.0, it.1));
                let may_slope = below.is_empty()
                    && !is_item
                    && matches!(**item, Mould::Number(_, most) if most >= WIDE.1);
                let options =
                    [&[row.clone()][..], if may_slope { &ramps } else { &[] }, &[row]].concat();
                (self.one_of(Choice::Items, &options)?, usize::from(own.is_some()) + below.len())
            }
            Mould::Object(class, parts) => {
                let below =
                    Vec::from_iter((0..parts.len()).map(|at| inside(Part::Field(*class, at))));
                let each =
                    parts.iter().zip(&below).map(|(part, wanted)| self.family(part, wanted, false));
                (Family::Made(*class, each.collect::<Option<_>>()?), below.concat().len())
            }
            Mould::List(kind) => {
                let item = self.one_of(
                    Choice::Items,
                    &[Hole::Numeric, Hole::Fixed(1.into()), Hole::Fixed(0.into())],
                )?;
                let holes = kind
                    .holes
                    .iter()
                    .map(|it| if *it == Hole::Numeric { item.clone() } else { it.clone() });
                // A tree is a list along one of its links.
                let links = Vec::from_iter(
                    (0..kind.holes.len()).filter(|&at| kind.holes[at] == Hole::Link),
                );
                let only = if links.len() > 1 {
                    self.one_of(
                        Choice::Number,
                        &[None, links.first().copied(), links.last().copied()],
                    )?
                } else {
                    None
                };
                let holes = holes.enumerate().map(|(at, it)| {
                    if it == Hole::Link && only.is_some_and(|it| it != at) {
                        Hole::Fixed(0.into())
                    } else {
                        it
                    }
                });
                let own = given(Measure::Total);
                let links = own.or_else(|| self.one_of(Choice::Length, &lengths))?;
                (
                    Family::Chain(Kind { holes: holes.collect(), ..*kind }.into(), links),
                    usize::from(own.is_some()),
                )
            }
        };
        (met == wanted.len()).then_some(family)
    }
}

impl Moulds {
    /// None if some input has no family.
    pub fn of(program: &Program) -> Option<Moulds> {
        let count = program.inputs().len();
        let inputs = match &program.domain {
            Some(domain) => {
                let each =
                    domain.attributes[..count].iter().map(|&it| Mould::of_shape(domain, it, DEPTH));
                each.collect::<Option<_>>()?
            }
            None => {
                let values = run::inputs(program, 3).into_iter().next()?;
                let kinds = Kind::observed(values.clone());
                values[..count].iter().map(|it| Mould::of_value(it, &kinds, DEPTH)).collect()
            }
        };
        let mut constants = BTreeSet::new();
        program.each_in_commands(&mut |expression, _| {
            if let Expr::Unary(number) = expression {
                constants.extend(number.to_i64().filter(|it| (3..127).contains(it)));
            }
        });
        let choices: &[i8] =
            if program.domain.is_none() && program.chooses() { &[1, 0, -1] } else { &[0] };
        Some(Moulds { inputs, constants: constants.into_iter().collect(), choices })
    }

    fn made(
        &self,
        measures: &[(VarId, Measure)],
        pick: &mut dyn FnMut(Choice, usize) -> usize,
    ) -> Option<Witness> {
        let (parameters, choice) =
            (measures.len() as u8, self.choices[pick(Choice::Number, self.choices.len())]);
        let mut maker = Maker { constants: &self.constants, parameters, pick };
        let each = (0..).map(VarId).zip(&self.inputs).map(|(x, mould)| {
            let wanted = measures.iter().zip(0..).filter(|it| it.0.0 == x).map(|(it, i)| (it.1, i));
            maker.family(mould, &Vec::from_iter(wanted), false)
        });
        Some(Witness { inputs: each.collect::<Option<_>>()?, parameters, least: LEAST, choice })
    }

    /// Whether some family has this measure as a parameter.
    pub fn have(&self, measure: (VarId, Measure)) -> bool {
        self.made(&[measure], &mut |_, _| 0).is_some()
    }

    /// Those in which these measures are the parameters, the plainest first.
    pub fn witnesses(&self, measures: &[(VarId, Measure)]) -> Vec<Witness> {
        let kinds = [Choice::Items, Choice::Number, Choice::Length];
        let uniform =
            (0..=UNIFORM).flat_map(|at| kinds.map(|kind| (kind, at))).map(|(kind, at)| {
                self.made(measures, &mut |choice, count| {
                    if choice == kind { at.min(count - 1) } else { 0 }
                })
            });
        let random = (0..RANDOM).map(fastrand::Rng::with_seed).map(|mut dice| {
            self.made(measures, &mut |_, count| dice.usize(..count).min(dice.usize(..count + 2)))
        });
        let mut found = vec![];
        for witness in uniform.chain(random).flatten() {
            found.extend((!found.contains(&witness)).then_some(witness));
        }
        found
    }
}
