//! Inputs that grow with some parameters: `coq/Runs/Families.v`.

use std::rc::Rc;

use num_bigint::BigInt;

use super::diagnosis::written;
use super::logic::{Atom, Fact, Form, Hole, Kind, Measure, Sort, Sym};
use super::symbolic::{Band, Claim, FrameLayout, Layout, Line};
use crate::arithmetic::linear::to_big;
use crate::language::program::{ClassId, Program, VarId};
use crate::language::run::Value;

/// What an attribute of a list holds, unless its kind says.
const FILLER: u64 = 2;

/// `times` the parameter with this number, and then `more`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Amount {
    pub times: i64,
    pub parameter: u8,
    pub more: i64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Family {
    Count(Amount),
    Made(ClassId, Vec<Family>),
    /// A list of so many links.
    Chain(Rc<Kind>, Amount),
    /// An array of so many equal items.
    Row(Amount, Box<Family>),
    /// One of so many integers, with the step between them and the first.
    Ramp(Amount, i64, Amount),
}

/// All that decides a run, but the parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub inputs: Vec<Family>,
    /// How many parameters it has, and the least value of each for which it is followed.
    pub parameters: u8,
    pub least: u64,
    /// The value of every `any`.
    pub choice: i8,
}

/// The first location of its runs.
pub struct Opening {
    pub layout: Layout,
    /// What each slot holds.
    pub slots: Vec<Family>,
}

impl Amount {
    pub const fn fixed(more: i64) -> Amount {
        Amount { times: 0, parameter: 0, more }
    }

    pub const fn of(parameter: u8, more: i64) -> Amount {
        Amount { times: 1, parameter, more }
    }

    pub fn form(self) -> Form {
        Form::parameter(self.parameter).scaled(&self.times.into()).offset(self.more)
    }

    fn at(self, parameters: &[u64]) -> i64 {
        self.times * parameters[usize::from(self.parameter)] as i64 + self.more
    }
}

impl Family {
    pub const ZERO: Family = Family::number(0);

    pub const fn number(number: i64) -> Family {
        Family::Count(Amount::fixed(number))
    }

    pub fn at(&self, parameters: &[u64]) -> Value {
        let integer = |number: i64| Value::integer(BigInt::from(number));
        match self {
            Family::Count(amount) => integer(amount.at(parameters)),
            Family::Made(class, fields) => {
                Value::object(*class, fields.iter().map(|field| field.at(parameters)).collect())
            }
            Family::Chain(kind, links) => {
                let end = Value::object(kind.end, vec![]);
                (0..links.at(parameters)).fold(end.clone(), |mut rest, _| {
                    let field = |hole: &Hole| match hole {
                        Hole::Link => std::mem::replace(&mut rest, end.clone()),
                        Hole::Fixed(number) => Value::integer(to_big(number)),
                        _ => FILLER.into(),
                    };
                    Value::object(kind.class, kind.holes.iter().map(field).collect())
                })
            }
            Family::Row(items, item) => {
                Value::array(vec![item.at(parameters); items.at(parameters) as usize])
            }
            Family::Ramp(items, step, first) => {
                let each = (0..items.at(parameters)).map(|at| first.at(parameters) + step * at);
                Value::array(each.map(integer).collect())
            }
        }
    }

    /// For people, with these names for the parameters.
    pub fn show(&self, program: &Program, names: &[String]) -> String {
        let name = |atom: Atom| match atom.subject() {
            Sym::Parameter(number) => names[usize::from(number)].clone(),
            _ => unreachable!("an amount is over parameters"),
        };
        let shown = |form: &Form| written(form, &name).replace(' ', "");
        match self {
            Family::Count(amount) => shown(&amount.form()),
            Family::Made(ClassId::ONE, rest) if rest[0].is_zeros() => {
                rest[0].show(program, names).replace('>', ", then 1>")
            }
            Family::Made(class, fields) => {
                let fields = Vec::from_iter(fields.iter().map(|field| field.show(program, names)));
                format!("{}({})", program.class(*class).name, fields.join(", "))
            }
            Family::Chain(_, links) if self.is_zeros() => {
                format!("<{} binary digits 0>", shown(&links.form()))
            }
            Family::Chain(kind, links) => {
                let link = Family::Chain(kind.clone(), Amount::fixed(1)).at(&[0]).brief(program);
                format!("<{} links like {link}>", shown(&links.form()))
            }
            Family::Row(items, item) => {
                format!("array({}, {})", shown(&items.form()), item.show(program, names))
            }
            Family::Ramp(items, step, first) => {
                let last = &first.form() + &items.form().offset(-1).scaled(&(*step).into());
                let [first, second] = [0, *step].map(|by| shown(&first.form().offset(by)));
                format!("[{first}, {second}, ..., {}]", shown(&last))
            }
        }
    }

    /// The same with each list of the kind that these have for its class.
    pub fn with_kinds(&self, kinds: &[Rc<Kind>]) -> Family {
        match self {
            Family::Made(class, fields) => {
                Family::Made(*class, fields.iter().map(|field| field.with_kinds(kinds)).collect())
            }
            Family::Chain(own, links) => {
                let kind = kinds.iter().find(|kind| kind.class == own.class).unwrap_or(own);
                Family::Chain(kind.clone(), *links)
            }
            _ => self.clone(),
        }
    }

    /// Whether it is a run of binary zeros.
    fn is_zeros(&self) -> bool {
        matches!(self, Family::Chain(kind, _) if **kind == Kind::zeros())
    }

    fn sort(&self) -> Sort {
        match self {
            Family::Count(Amount { times: 0, more, .. }) => Sort::Exactly((*more).into()),
            Family::Count(_) => Sort::AnyInteger,
            Family::Row(_, item) => Sort::rows([item.sort()]),
            Family::Ramp(..) => Sort::rows([Sort::AnyInteger]),
            Family::Made(class, fields) if fields.len() == 1 => {
                Sort::digit(*class, &fields[0].sort()).unwrap_or(Sort::Unsorted)
            }
            Family::Chain(..) if self.is_zeros() => Sort::Bits(Some(false)),
            Family::Made(..) | Family::Chain(..) => Sort::Unsorted,
        }
    }

    /// That its items lie on a line, if it is an array in this slot.
    pub fn band(&self, array: Sym) -> Option<Band> {
        let (measure, step, first) = match self {
            Family::Ramp(_, step, first) => (Measure::Val, *step, first),
            Family::Row(_, item) => match &**item {
                Family::Count(amount) => (Measure::Val, 0, amount),
                Family::Row(items, _) | Family::Ramp(items, ..) => (Measure::Len, 0, items),
                _ => return None,
            },
            _ => return None,
        };
        let claim = |sign: i64| {
            let limit =
                Line { slope: -sign * step, intercept: first.form().scaled(&(-sign).into()) };
            Claim { sign, measure, limit }
        };
        Some(Band { array, span: Line::ZERO, claims: [1, -1].map(claim).into() })
    }

    /// Gives it the next slot. A list is known by this measure.
    fn describe(&self, of_lists: Measure, opening: &mut Opening) -> Sym {
        opening.slots.push(self.clone());
        let (sym, at) = (Sym::Slot(opening.slots.len() as u32), opening.layout.facts.len());
        let measuring = |measure: Measure, amount: &Amount, own: Fact| {
            let gap = &Form::of(sym, measure) - &amount.form();
            let below = (measure != Measure::Size).then(|| Fact::Nonneg(-&gap));
            [own, Fact::Nonneg(gap)].into_iter().chain(below).collect()
        };
        let own: Vec<Fact> = match self {
            Family::Count(amount) => vec![Fact::Integer(sym, amount.form())],
            Family::Made(class, fields) => {
                let fields = fields.iter().map(|field| field.describe(of_lists, opening));
                vec![Fact::Shape(sym, *class, fields.collect())]
            }
            Family::Chain(kind, links) => {
                measuring(of_lists, links, Fact::Listed(kind.clone(), sym))
            }
            Family::Row(items, _) | Family::Ramp(items, ..) => {
                measuring(Measure::Len, items, Fact::Holding(self.sort(), sym))
            }
        };
        let bits = matches!(self.sort(), Sort::Bits(_)).then(|| Fact::Holding(self.sort(), sym));
        opening.layout.facts.splice(at..at, own.into_iter().chain(bits));
        sym
    }
}

impl Witness {
    /// Values for its parameters, of which each is above the one before it by `gap`.
    pub fn spaced(&self, first: u64, gap: u64) -> Vec<u64> {
        (0..u64::from(self.parameters)).map(|at| first + at * gap).collect()
    }

    pub fn at(&self, parameters: &[u64]) -> Vec<Value> {
        self.inputs.iter().map(|family| family.at(parameters)).collect()
    }

    /// A list is known by its size, or by its count of nodes.
    pub fn opening(&self, program: &Program, of_lists: Measure) -> Opening {
        let large =
            |number: u8| Fact::Nonneg(&Form::parameter(number) - &Form::constant(self.least));
        let layout =
            Layout { facts: (0..self.parameters).map(large).collect(), ..Layout::default() };
        let mut opening = Opening { layout, slots: vec![] };
        let mut held = |x: usize| {
            self.inputs.get(x).map_or(Sym::Zero, |it| it.describe(of_lists, &mut opening))
        };
        let variables =
            (0..program.main.variables.len()).map(|x| (VarId(x as u32), held(x))).collect();
        opening.layout.frames = vec![FrameLayout { method: None, variables, stack: vec![] }];
        opening.layout.slots = opening.slots.len() as u32;
        opening
    }
}
