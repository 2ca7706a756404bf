//! Guesses at inputs that grow with a number n.

use std::rc::Rc;

use fastrand::Rng;

use crate::analysis::flow::family::{Amount, Family, Witness};
use crate::analysis::flow::logic::Kind;
use crate::language::program::{ClassId, Domain, Program, Shape, ShapeId};
use crate::language::run::{self, ARRAY, Machine, Pattern};

/// The least n, and the value of an integer that neither grows nor is a guard.
pub const BASE: u64 = 2;
/// How deep the inputs are from which families are made, with the most of each depth. A run on a deep one may not get far.
const SCALES: [(u64, usize); 2] = [(4, 8), (2, 4)];
/// The most integers of an input that are each tried as the only one to grow.
const ALONE: usize = 12;
/// How many families are drawn at random in each way.
const RANDOM: usize = 100;
/// The values of n at which a family has to be a legal input.
const FITTED: [u64; 3] = [BASE, BASE + 1, 100];

const N: Amount = Amount::of(0, 0);
pub const GROWING: Family = Family::Count(N);

/// How the integers of a pattern are chosen. Unless it is random, a guard gets what it has asked for.
#[derive(Clone, Copy, PartialEq)]
enum Recipe {
    AllGrow,
    /// The free one with this position grows, and the others have this value.
    Alone(usize, u64),
    /// About half of them grow.
    Random,
    /// The one with this position grows, and the others are small.
    Sparse(usize),
    /// The same, but it is a long binary 0 or 1, which is a guard and counts rounds too.
    Padded(usize, bool),
}

impl Recipe {
    /// The integer with this position among all and among the free ones.
    fn number(self, (at, free): (usize, usize), asked: Option<u64>, dice: &mut Rng) -> Family {
        let fixed = |number: u64| Family::number(number as i64);
        match (self, asked, dice.usize(..6)) {
            (Recipe::Sparse(own), ..) if own == at => GROWING,
            (Recipe::Padded(own, is_one), ..) if own == at => {
                let zeros = Family::Chain(Kind::zeros().into(), N);
                if is_one { Family::Made(ClassId::ONE, vec![zeros]) } else { zeros }
            }
            (Recipe::Sparse(_) | Recipe::Padded(..), _, roll) => fixed([0, 0, 1, 1, 1, BASE][roll]),
            (Recipe::Random, _, roll @ ..3) => fixed([0, 0, dice.u64(1..=BASE)][roll]),
            (Recipe::Random, _, 5) => GROWING,
            (_, Some(number), _) => fixed(number),
            (Recipe::Alone(own, others), ..) if own != free => fixed(others),
            _ => GROWING,
        }
    }
}

impl Family {
    /// `number` gives each integer in turn, from the value that a guard has asked for if one has.
    fn of(
        pattern: &Pattern,
        kinds: &[Rc<Kind>],
        number: &mut impl FnMut(Option<u64>) -> Family,
    ) -> Family {
        match pattern {
            Pattern::Numeral(asked) => number(Some(*asked)),
            Pattern::Binary => number(Some(0)),
            Pattern::Object(ARRAY, _) => Family::Row(N, Family::number(BASE as i64).into()),
            Pattern::Object(class, fields) => {
                match kinds.iter().find(|kind| kind.class == *class) {
                    Some(kind) => Family::Chain(kind.clone(), N),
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
            (Family::Row(..), _) => Some(Family::Row(N, Family::ZERO.into())),
            _ => Some(Family::number(1)),
        };
        let fits =
            |it: &Family| FITTED.iter().all(|&n| run::has_shape(domain, shape, &it.at(&[n])));
        [Some(self.clone()), own, Some(Family::ZERO)].into_iter().flatten().find(fits)
    }

    /// Its integers, but for those in lists and arrays.
    fn integers(&mut self) -> Vec<&mut Family> {
        match self {
            Family::Made(_, fields) => fields.iter_mut().flat_map(Family::integers).collect(),
            Family::Count(_) => vec![self],
            _ => vec![],
        }
    }
}

impl Witness {
    fn fitted(mut self, program: &Program) -> Option<Witness> {
        if let Some(domain) = &program.domain {
            for (family, &shape) in self.inputs.iter_mut().zip(&domain.attributes) {
                *family = family.fitted(domain, shape)?;
            }
        }
        Some(self)
    }

    fn integers(&mut self) -> Vec<&mut Family> {
        self.inputs.iter_mut().flat_map(Family::integers).collect()
    }

    /// With each integer in turn as 0 or else 1, if it then `still` does. That leaves fewer loops to follow.
    pub fn shrunk(mut self, program: &Program, still: &mut dyn FnMut(&Witness) -> bool) -> Witness {
        for at in 0..self.integers().len() {
            let smaller = [0, 1].into_iter().filter_map(|number| {
                let mut other = self.clone();
                **other.integers().get_mut(at)? = Family::number(number);
                other.fitted(program)
            });
            let found = smaller.take_while(|it| *it != self).find(|it| still(it));
            self = found.unwrap_or(self);
        }
        self
    }
}

fn integers(pattern: &Pattern) -> usize {
    if let Pattern::Object(_, fields) = pattern { fields.iter().map(integers).sum() } else { 1 }
}

/// The likeliest first.
pub fn witnesses(machine: &Machine) -> impl Iterator<Item = Witness> {
    let (program, mut patterns) = (machine.program(), vec![]);
    for (scale, most) in SCALES {
        let new = run::patterns(machine, scale).into_iter().filter(|it| !patterns.contains(it));
        patterns.extend(Vec::from_iter(new.take(most)));
    }
    let kinds = Kind::observed(patterns.iter().flatten().map(|pattern| pattern.at(BASE)));

    let choices: &[i8] = if program.chooses() { &[1, 0, -1] } else { &[0] };
    let starts = (0..patterns.len()).flat_map(|at| choices.iter().map(move |&choice| (at, choice)));
    let starts = Vec::from_iter(starts);
    let alone = [1, BASE].map(|others| (0..ALONE).map(move |at| Recipe::Alone(at, others)));
    let integers =
        patterns.iter().map(|all| all.iter().map(integers).sum()).max().unwrap_or(0usize);
    let is_classic = program.beyond_classic().is_none();
    let drawn = (0..RANDOM).flat_map(move |turn| {
        let at = turn % integers.max(1);
        let more = [Recipe::Sparse(at), Recipe::Padded(at, false), Recipe::Padded(at, true)];
        [Recipe::Random].into_iter().chain(more.into_iter().filter(move |_| is_classic))
    });
    let recipes = std::iter::repeat_n(Recipe::AllGrow, starts.len())
        .chain(alone.into_iter().flatten().flat_map(|it| [it; 2]))
        .chain(drawn);
    let (mut seen, mut dice) = (vec![], Rng::with_seed(0));
    recipes.enumerate().filter_map(move |(turn, recipe)| {
        let is_drawn = !matches!(recipe, Recipe::AllGrow | Recipe::Alone(..));
        let &(pattern, choice) = if is_drawn {
            dice.choice(&starts)?
        } else {
            starts.get(turn % starts.len().max(1))?
        };
        let (mut all, mut free) = (0, 0);
        let mut number = |asked: Option<u64>| {
            let position = (all, free);
            (all, free) = (all + 1, free + usize::from(asked.is_none()));
            recipe.number(position, asked, &mut dice)
        };
        let given = patterns[pattern][..program.inputs().len()].iter();
        let inputs = given.map(|it| Family::of(it, &kinds, &mut number)).collect();
        let witness = Witness { inputs, parameters: 1, least: BASE, choice }.fitted(program)?;
        (!seen.contains(&witness)).then(|| seen.push(witness.clone()))?;
        Some(witness)
    })
}
