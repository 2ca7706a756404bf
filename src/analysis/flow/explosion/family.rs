//! Inputs that grow with a number n, and those of them on which runs seem to explode: `coq/Flow/Families.v`.

use std::rc::Rc;

use num_bigint::BigUint;

use crate::analysis::flow::logic::{Fact, Form, Hole, Kind, Measure, Sym};
use crate::analysis::flow::symbolic::{FrameLayout, Layout};
use crate::arithmetic::linear::to_big;
use crate::language::program::{ClassId, Domain, Program, Shape, ShapeId, VarId};
use crate::language::run::{self, ARRAY, Choices, Limits, Machine, Pattern, Value};

/// The least value of an integer that grows, and that of one which does not.
const BASE: u64 = 2;
/// How deep the inputs are from which families are made, and the most of those.
const SCALE: u64 = 4;
const PATTERNS: usize = 8;
/// The most integers of an input that are each tried as the only one to grow.
const ALONE: usize = 6;
/// How many families after those are drawn at random.
const RANDOM: usize = 80;
/// The values of n at which a family has to be a legal input.
const FITTED: [u64; 3] = [0, 1, 100];
/// The values of n at which runs are measured, with the steps for each. Each doubles `n + BASE`.
const SAMPLES: [(u64, u64); 5] =
    [(0, 4_000), (2, 20_000), (6, 60_000), (14, 100_000), (30, 100_000)];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Family {
    /// The integer `n + base`, or `base` if it does not grow.
    Count {
        grows: bool,
        base: u64,
    },
    Made(ClassId, Vec<Family>),
    /// A list of `n + 1` links.
    Chain(Rc<Kind>),
    /// An array of `n + 1` times this item.
    Row(u64),
}

/// All that decides a run, but n.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub inputs: Vec<Family>,
    /// The value of every `any`.
    pub choice: i8,
}

impl Family {
    pub const ZERO: Family = Family::Count { grows: false, base: 0 };

    pub fn at(&self, n: u64) -> Value {
        match self {
            Family::Count { grows, base } => (u64::from(*grows) * n + base).into(),
            Family::Made(class, fields) => {
                Value::object(*class, fields.iter().map(|field| field.at(n)).collect())
            }
            Family::Chain(kind) => {
                let end = Value::object(kind.end, vec![]);
                (0..=n).fold(end.clone(), |mut rest, _| {
                    let field = |hole: &Hole| match hole {
                        Hole::Link => std::mem::replace(&mut rest, end.clone()),
                        Hole::Fixed(number) => Value::integer(to_big(number)),
                        _ => BASE.into(),
                    };
                    Value::object(kind.class, kind.holes.iter().map(field).collect())
                })
            }
            Family::Row(item) => Value::array(vec![(*item).into(); n as usize + 1]),
        }
    }

    pub fn show(&self, program: &Program) -> String {
        match self {
            Family::Count { grows: false, base } => base.to_string(),
            Family::Count { base, .. } => format!("n+{base}"),
            Family::Made(class, fields) => {
                let fields: Vec<_> = fields.iter().map(|field| field.show(program)).collect();
                format!("{}({})", program.class(*class).name, fields.join(", "))
            }
            Family::Chain(_) => format!("<n+1 links like {}>", self.at(0).brief(program)),
            Family::Row(item) => format!("array(n+1, {item})"),
        }
    }

    /// `number` gives each integer in turn, from the value that a guard has asked for if one has.
    fn of(
        pattern: &Pattern,
        kinds: &[Rc<Kind>],
        number: &mut impl FnMut(Option<u64>) -> Family,
    ) -> Family {
        match pattern {
            Pattern::Numeral(asked) => number(Some(*asked)),
            Pattern::Object(ARRAY, _) => Family::Row(BASE),
            Pattern::Object(class, fields) => {
                match kinds.iter().find(|kind| kind.class == *class) {
                    Some(kind) => Family::Chain(kind.clone()),
                    None => Family::Made(
                        *class,
                        fields.iter().map(|field| Family::of(field, kinds, number)).collect(),
                    ),
                }
            }
            _ => number(None),
        }
    }

    /// The same or a plainer family, if all its values have this shape.
    fn fitted(&self, domain: &Domain, shape: ShapeId) -> Option<Family> {
        let own = match (self, &domain.shapes[shape]) {
            (Family::Made(..), Shape::Or(_, other)) => self.fitted(domain, *other),
            (Family::Made(class, fields), Shape::Object(classes)) => {
                let shapes = &classes.iter().find(|it| it.0 == *class)?.1;
                let each = fields.iter().zip(shapes).map(|(it, &shape)| it.fitted(domain, shape));
                Some(Family::Made(*class, each.collect::<Option<_>>()?))
            }
            (Family::Row(_), _) => Some(Family::Row(0)),
            _ => Some(Family::Count { grows: false, base: 1 }),
        };
        let fits = |it: &Family| FITTED.iter().all(|&n| run::has_shape(domain, shape, &it.at(n)));
        [Some(self.clone()), own, Some(Family::ZERO)].into_iter().flatten().find(fits)
    }

    /// The same with each list of the kind that these have for its class.
    pub fn with_kinds(&self, kinds: &[Rc<Kind>]) -> Family {
        match self {
            Family::Made(class, fields) => {
                Family::Made(*class, fields.iter().map(|field| field.with_kinds(kinds)).collect())
            }
            Family::Chain(own) => Family::Chain(
                kinds.iter().find(|kind| kind.class == own.class).unwrap_or(own).clone(),
            ),
            _ => self.clone(),
        }
    }

    /// Gives it the next slot.
    fn describe(&self, slots: &mut Vec<Family>, facts: &mut Vec<Fact>) -> Sym {
        slots.push(self.clone());
        let (sym, at) = (Sym::Slot(slots.len() as u32), facts.len());
        let longer = |measure: Measure| Fact::Nonneg(the_n().below(&Form::of(sym, measure)));
        let own = match self {
            Family::Count { grows, base } => {
                vec![Fact::Integer(sym, the_n().scaled(&u8::from(*grows).into()).offset(*base))]
            }
            Family::Made(class, fields) => vec![Fact::Shape(
                sym,
                *class,
                fields.iter().map(|field| field.describe(slots, facts)).collect(),
            )],
            Family::Chain(kind) => vec![Fact::Listed(kind.clone(), sym), longer(Measure::Size)],
            Family::Row(_) => vec![longer(Measure::Len)],
        };
        facts.splice(at..at, own);
        sym
    }
}

/// The first slot of the first location holds n.
pub fn the_n() -> Form {
    Form::of(Sym::Slot(1), Measure::Size)
}

impl Witness {
    pub fn at(&self, n: u64) -> Vec<Value> {
        self.inputs.iter().map(|family| family.at(n)).collect()
    }

    /// The final size of each attribute and then the time, if the run finishes in these steps.
    pub fn measure(&self, machine: &Machine, n: u64, steps: u64) -> Option<Vec<BigUint>> {
        let mut choices = Choices::default().repeating(vec![self.choice.into()]);
        let run =
            machine.run(self.at(n), &mut choices, Limits::steps(steps + 8 * machine.length()));
        Some(run.result.ok()?.iter().map(Value::size).chain([run.time.into()]).collect())
    }

    /// The positions in [`Self::measure`] that seem to outgrow every polynomial, the largest first.
    pub fn exploding(&self, machine: &Machine) -> Vec<usize> {
        let rows: Vec<_> =
            SAMPLES.iter().map_while(|&(n, steps)| self.measure(machine, n, steps)).collect();
        let bits = |row: &[BigUint], at: usize| (&row[at] + 1u32).pow(16).bits();
        let explodes = |&at: &usize| match &rows[..] {
            [first, second] => bits(second, at) > bits(first, at) + 32,
            [.., first, second, third] => {
                let [low, middle, high] = [first, second, third].map(|row| bits(row, at));
                high > middle + 40 && 10 * (high - middle) > 14 * middle.saturating_sub(low)
            }
            _ => false,
        };
        let Some(last) = rows.last() else { return vec![] };
        let mut found: Vec<_> = (0..last.len()).filter(explodes).collect();
        found.sort_by_key(|&at| std::cmp::Reverse(&last[at]));
        found
    }

    /// The first location of its runs, and what each slot holds.
    pub fn layout(&self, program: &Program) -> (Layout, Vec<Family>) {
        let (mut slots, mut facts) = (vec![Family::Count { grows: true, base: 0 }], vec![]);
        let mut held = |x: usize| {
            self.inputs.get(x).map_or(Sym::Zero, |family| family.describe(&mut slots, &mut facts))
        };
        let variables =
            (0..program.main.variables.len()).map(|x| (VarId(x as u32), held(x))).collect();
        let frames = vec![FrameLayout { method: None, variables, stack: vec![] }];
        (Layout { frames, facts, slots: slots.len() as u32 }, slots)
    }
}

/// The likeliest first.
pub fn witnesses(machine: &Machine) -> Vec<Witness> {
    let (program, patterns) = (machine.program(), run::patterns(machine, SCALE));
    let kinds = Kind::observed(patterns.iter().flatten().map(|pattern| pattern.at(BASE)));
    let choices: &[i8] = if program.chooses() { &[1, 0, -1] } else { &[0] };
    let (mut found, mut dice) = (vec![], fastrand::Rng::with_seed(0));
    let patterns = Vec::from_iter(patterns.iter().take(PATTERNS));
    for turn in 0..=ALONE + RANDOM {
        let all = patterns.iter().flat_map(|it| choices.iter().map(move |choice| (it, choice)));
        let some = all.clone().cycle().skip(turn).take(if turn <= ALONE { 2 } else { 1 });
        for (pattern, &choice) in if turn == 0 { Vec::from_iter(all) } else { Vec::from_iter(some) }
        {
            let mut count = 0;
            let mut number = |asked: Option<u64>| {
                count += usize::from(asked.is_none());
                match (asked, dice.u64(..6)) {
                    (_, base @ ..=BASE) if turn > ALONE => {
                        Family::Count { grows: false, base: base / 2 + base / 2 * dice.u64(..2) }
                    }
                    (Some(base), roll) if turn <= ALONE || roll < 5 => {
                        Family::Count { grows: false, base }
                    }
                    _ => Family::Count {
                        grows: turn == 0 || turn == count || turn > ALONE,
                        base: BASE,
                    },
                }
            };
            let inputs = pattern[..program.inputs().len()].iter().enumerate().map(|(x, it)| {
                let family = Family::of(it, &kinds, &mut number);
                let Some(domain) = &program.domain else { return Some(family) };
                family.fitted(domain, domain.attributes[x])
            });
            let Some(inputs) = inputs.collect() else { continue };
            let witness = Witness { inputs, choice };
            if !found.contains(&witness) {
                found.push(witness);
            }
        }
    }
    found
}
