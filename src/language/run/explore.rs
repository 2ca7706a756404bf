//! Chooses an input while the program runs on it.
//!
//! Every attribute starts open. The first command that looks at an open part chooses it: a call
//! makes it an object of a class that has the method, with open fields; a guard makes it 0 or 1;
//! a count or a sum makes it a numeral. If a later call fails on the choice, the choice is
//! revised and the run repeated. This is only a guess: the caller runs the input for real.

use rustc_hash::FxHashMap;

use super::choices::Choices;
use super::machine::{Limits, Machine};
use super::pattern::Pattern;
use super::value::{ARRAY, Repr, Value};
use super::watcher::{Use, Watcher};
use crate::language::program::{
    Builtin, Call, ClassId, CommandKind, MethodId, Receiver, SelectorId, VarId,
};

/// The most runs in which to revise choices.
const PASSES: usize = 4;
/// Below this depth an input has only numerals.
const MAX_DEPTH: u64 = 200;
/// The most parts that the arrays of an input have in all, and a hundred times the most in one.
const MAX_PARTS: usize = 100_000;
/// How far down a chain of `S` and digits an open part is looked for.
const MAX_CHAIN: usize = 64;

/// How to choose where the program leaves a choice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Temper {
    /// Take `then`, enter `while` loops, and nest objects as deep as the scale.
    Bold,
    /// Take `else`, stay out of `while` loops, and pick the smallest classes.
    Timid,
    Random(u64),
}

/// The selectors that each body calls on each of its variables, without repeats.
pub(super) struct Habits(FxHashMap<(Option<MethodId>, VarId), Vec<SelectorId>>);

impl Habits {
    pub fn new(machine: &Machine) -> Self {
        let program = machine.program();
        let methods = program.methods.iter().zip(0..).map(|(m, id)| (Some(MethodId(id)), &m.body));
        let mut habits: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (owner, body) in methods.chain([(None, &program.main)]) {
            for command in &body.commands {
                command.walk(&mut |command| {
                    if let CommandKind::Call(Call {
                        receiver: Receiver::Var(x), selector, ..
                    }) = command.kind
                    {
                        habits.entry((owner, x)).or_default().push(selector);
                    }
                });
            }
        }
        for selectors in habits.values_mut() {
            selectors.sort_unstable();
            selectors.dedup();
        }
        Self(habits)
    }
}

enum Choice {
    Leaf(Pattern),
    /// An object or an array, with the numbers of its parts.
    Object {
        class: ClassId,
        fields: std::ops::Range<usize>,
    },
}

struct Part {
    depth: u64,
    chosen: Option<(Choice, Value)>,
    /// The calls that made or revised the choice.
    needs: Vec<SelectorId>,
    revisions: usize,
}

struct Explorer<'a> {
    machine: &'a Machine<'a>,
    habits: &'a Habits,
    scale: u64,
    temper: Temper,
    dice: fastrand::Rng,
    parts: Vec<Part>,
    revised: bool,
}

/// A guess at an input, and the steps that it took.
pub(super) fn explore(
    machine: &Machine,
    habits: &Habits,
    scale: u64,
    temper: Temper,
    limits: Limits,
) -> (Vec<Pattern>, u64) {
    let dice = fastrand::Rng::with_seed(if let Temper::Random(seed) = temper { seed } else { 0 });
    let mut explorer =
        Explorer { machine, habits, scale, temper, dice, parts: Vec::new(), revised: false };
    let attributes = machine.program().main.attributes;
    let inputs = explorer.open(attributes, 0);
    let mut steps = 0;
    for _ in 0..PASSES {
        steps +=
            machine.watch(inputs.clone(), &mut Choices::default(), limits, &mut explorer).steps;
        if !std::mem::take(&mut explorer.revised) {
            break;
        }
    }
    ((0..attributes).map(|part| explorer.pattern(part)).collect(), steps)
}

impl Watcher for Explorer<'_> {
    fn replace(&mut self, value: &Value, purpose: Use) -> Option<Value> {
        match (&value.0, purpose) {
            (Repr::Open(part), Use::Receiver(call, caller)) => {
                Some(self.receiver(*part as usize, call, caller))
            }
            (Repr::Open(part), Use::Array | Use::Holder(..) | Use::Tested(_)) => {
                Some(self.container(*part as usize, purpose))
            }
            (_, Use::Receiver(..) | Use::Array | Use::Holder(..) | Use::Tested(_)) => None,
            _ => self.numeral(value, purpose, MAX_CHAIN),
        }
    }
}

impl Explorer<'_> {
    fn open(&mut self, count: usize, depth: u64) -> Vec<Value> {
        let first = self.parts.len();
        let part = || Part { depth, chosen: None, needs: Vec::new(), revisions: 0 };
        self.parts.resize_with(first + count, part);
        (first..first + count).map(|part| Value(Repr::Open(part as u64))).collect()
    }

    fn pattern(&self, part: usize) -> Pattern {
        match &self.parts[part].chosen {
            None => Pattern::Unused,
            Some((Choice::Leaf(leaf), _)) => leaf.clone(),
            Some((Choice::Object { class, fields }, _)) => {
                Pattern::Object(*class, fields.clone().map(|field| self.pattern(field)).collect())
            }
        }
    }

    fn arity(&self, class: ClassId) -> usize {
        self.machine.program().class(class).attributes.len()
    }

    fn choose_leaf(&mut self, part: usize, leaf: Pattern) -> Value {
        let value = leaf.at(self.scale);
        self.parts[part].chosen = Some((Choice::Leaf(leaf), value.clone()));
        value
    }

    /// The value with the open part at the end of its chain of `S` and digits chosen.
    fn numeral(&mut self, value: &Value, purpose: Use, chain: usize) -> Option<Value> {
        match &value.0 {
            Repr::Open(part) => Some(match &self.parts[*part as usize].chosen {
                Some((_, chosen)) => {
                    let chosen = chosen.clone();
                    self.numeral(&chosen, purpose, chain).unwrap_or(chosen)
                }
                None => {
                    let leaf = self.leaf_for(*part as usize, purpose);
                    self.choose_leaf(*part as usize, leaf)
                }
            }),
            Repr::Node(node) if node.binary.is_none() && chain > 0 => {
                let like = match node.class {
                    ClassId::S => Value::from(1),
                    ClassId::ZERO | ClassId::ONE => Value::binary(&[true]),
                    _ => return None,
                };
                let purpose =
                    if let Use::Summand(_) = purpose { Use::Summand(&like) } else { purpose };
                let rest = self.numeral(&node.fields[0], purpose, chain - 1)?;
                Some(Value::object(node.class, vec![rest]))
            }
            _ => None,
        }
    }

    fn leaf_for(&mut self, part: usize, purpose: Use) -> Pattern {
        let shallow = self.parts[part].depth < self.scale;
        match (purpose, self.temper) {
            (Use::Summand(other), _) if matches!(other.class(), ClassId::ZERO | ClassId::ONE) => {
                Pattern::Binary
            }
            (Use::IfGuard | Use::Truth, Temper::Bold) => Pattern::Numeral(1),
            (Use::WhileGuard, Temper::Bold) => Pattern::Numeral(shallow.into()),
            (Use::IfGuard | Use::WhileGuard | Use::Truth, Temper::Timid) => Pattern::Numeral(0),
            (Use::IfGuard | Use::WhileGuard | Use::Truth, Temper::Random(_)) => {
                match self.dice.u64(0..5) {
                    4 => Pattern::Unary,
                    roll => Pattern::Numeral(roll % 2),
                }
            }
            _ => Pattern::Unary,
        }
    }

    fn answers(&self, class: ClassId, selector: SelectorId) -> bool {
        self.machine.lookup(class, selector).is_some() || Builtin::serves(selector, class)
    }

    fn receiver(&mut self, part: usize, call: &Call, caller: Option<MethodId>) -> Value {
        let allowed = |class: &ClassId| call.only.as_ref().is_none_or(|only| only.contains(class));
        if let Some((_, value)) = &self.parts[part].chosen {
            let fits = allowed(&value.class()) && self.answers(value.class(), call.selector);
            if fits || self.parts[part].revisions == PASSES {
                return value.clone();
            }
            self.parts[part].revisions += 1;
            self.revised = true;
        }
        self.parts[part].needs.push(call.selector);
        let program = self.machine.program();
        let mut classes: Vec<_> = call.targets.iter().map(|&m| program.method(m).class).collect();
        classes.sort_unstable();
        if call.builtin {
            let plain = |&class: &ClassId| self.machine.lookup(class, call.selector).is_none();
            classes.extend([ClassId::S, ClassId::ONE, ClassId::EPS].into_iter().find(plain));
        }
        let habits = match call.receiver {
            Receiver::Var(x) => self.habits.0.get(&(caller, x)).map_or(&[][..], Vec::as_slice),
            Receiver::This => &[],
        };
        self.keep_best(&mut classes, &self.parts[part].needs);
        // A variable may well hold objects of several classes in turn, so this is only a hint.
        let ending = self.temper != Temper::Bold || self.parts[part].depth >= self.scale;
        if !(ending && classes.iter().any(|&class| self.arity(class) == 0)) {
            self.keep_best(&mut classes, habits);
        }
        let class = match self.temper {
            Temper::Random(_) => self.dice.choice(&classes),
            _ if call.builtin && classes.contains(&ClassId::S) => Some(&ClassId::S),
            _ if ending => classes.iter().min_by_key(|&&class| self.arity(class)),
            _ => classes.iter().rev().max_by_key(|&&class| self.arity(class)),
        };
        self.choose_object(part, class.copied().unwrap_or(ClassId::EPS), call.builtin)
    }

    /// Keeps the classes that have the most of these methods.
    fn keep_best(&self, classes: &mut Vec<ClassId>, selectors: &[SelectorId]) {
        let score = |class| selectors.iter().take(16).filter(|&&f| self.answers(class, f)).count();
        let best = classes.iter().map(|&class| score(class)).max();
        classes.retain(|&class| Some(score(class)) == best);
    }

    fn choose_object(&mut self, part: usize, class: ClassId, summed: bool) -> Value {
        let depth = self.parts[part].depth;
        match class {
            // The argument will tell which kind of numeral the sum needs.
            ClassId::S if summed && self.parts[part].needs.len() == 1 => {
                self.parts[part].needs.clear();
                Value(Repr::Open(part as u64))
            }
            ClassId::S => self.choose_leaf(part, Pattern::Unary),
            ClassId::ONE if summed => self.choose_leaf(part, Pattern::Binary),
            _ if class == ClassId::EPS || depth == MAX_DEPTH => {
                self.choose_leaf(part, Pattern::Numeral(0))
            }
            _ => self.choose_parts(part, class, self.arity(class)),
        }
    }

    fn choose_parts(&mut self, part: usize, class: ClassId, count: usize) -> Value {
        let fields = self.parts.len()..self.parts.len() + count;
        let value = Value::object(class, self.open(count, self.parts[part].depth + 1));
        self.parts[part].chosen = Some((Choice::Object { class, fields }, value.clone()));
        value
    }

    /// An open part whose class is tested, or whose items or attributes are read.
    fn container(&mut self, part: usize, purpose: Use) -> Value {
        if let Some((_, value)) = &self.parts[part].chosen {
            return value.clone();
        }
        let depth = self.parts[part].depth;
        let ending = match self.temper {
            Temper::Random(_) => self.dice.bool() || depth > 2 * self.scale,
            temper => temper == Temper::Timid || depth >= self.scale,
        };
        let class = match purpose {
            Use::Holder(holders @ [_, ..], false) => holders[self.dice.usize(..holders.len())].0,
            Use::Tested(class) if (self.arity(class) == 0) == ending => class,
            // Whatever else it is, the next use will tell.
            Use::Tested(ClassId::EPS) => return Value::from(1),
            Use::Tested(_) => return Value::EPS,
            _ => {
                let room = MAX_PARTS.saturating_sub(self.parts.len()).min(MAX_PARTS / 100);
                return self.choose_parts(part, ARRAY, room.min(self.scale as usize));
            }
        };
        self.choose_object(part, class, false)
    }
}
