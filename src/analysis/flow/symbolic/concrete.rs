//! The machine of `coq/Trusted/Semantics.v` on real values, step for step. It is slower than
//! [`crate::language::run`], but tells where Coq's machine is after a number of steps.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;

use super::layout::{Layout, Place, Stop};
use super::operators::equal;
use super::state::{Frame, SymbolicState, declares_add, reached};
use super::task::{Operation, Task, Todo};
use crate::analysis::flow::logic::{
    Fact, Form, Kind as Listing, Measure, PathCondition, Sort, Sym, fields,
};
use crate::arithmetic::linear::{Int, from_big, to_big};
use crate::language::program::{
    Call, Command, CommandId, CommandKind, Expr, MethodId, Operator, Program, Receiver, SelectorId,
};
use crate::language::run::Value;
use crate::language::run::operators::{bit, field_position, item_position, operate};
use crate::language::span::Span;

/// How deep the symbolic form of a state knows its objects.
const DEPTH: usize = 4;

#[derive(Clone)]
struct ConcreteFrame<'c> {
    method: Option<MethodId>,
    variables: Vec<Value>,
    stack: Vec<Value>,
    todo: Todo<'c>,
}

#[derive(Clone)]
pub struct ConcreteState<'c> {
    program: &'c Program,
    /// The running method is the last.
    frames: Vec<ConcreteFrame<'c>>,
    pub steps: u64,
    pub time: u64,
    pub charges: u64,
    /// Whether the last step has entered a method.
    is_entering: bool,
    /// What its operators have cost.
    pub effort: u64,
    /// The values of `any` so far.
    pub choices: Vec<BigInt>,
}

impl<'c> ConcreteFrame<'c> {
    fn new(program: &'c Program, method: Option<MethodId>, mut variables: Vec<Value>) -> Self {
        variables.resize(program.body(method).variables.len(), Value::EPS);
        ConcreteFrame { method, variables, stack: vec![], todo: Todo::of(program, method) }
    }

    fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or(Value::EPS)
    }
}

impl<'c> ConcreteState<'c> {
    pub fn new(program: &'c Program, mut inputs: Vec<Value>) -> Self {
        inputs.truncate(program.inputs().len());
        ConcreteState {
            program,
            frames: vec![ConcreteFrame::new(program, None, inputs)],
            steps: 0,
            time: 0,
            charges: 0,
            is_entering: false,
            effort: 0,
            choices: vec![],
        }
    }

    /// The calls that are under way since the latest of these methods, among the first `count` frames.
    fn calls(&self, count: usize, roots: &[bool]) -> Vec<CommandId> {
        let is_root = |frame: &ConcreteFrame| {
            frame.method.is_some_and(|it| roots.get(it.0 as usize) == Some(&true))
        };
        let frames =
            &self.frames[self.frames[..count].iter().rposition(is_root).unwrap_or(0)..count];
        frames.iter().filter_map(|it| Some(it.todo.pending_call()?.id)).collect()
    }

    /// Where it is, if a path could end there. Within each method of `roots` that leaves the callers out.
    pub fn place(&self, roots: &[bool]) -> Option<Place> {
        let running = self.frames.last()?;
        if let Some(method) =
            running.method.filter(|it| self.is_entering && roots.get(it.0 as usize) == Some(&true))
        {
            return Some((vec![], Stop::Entry(method)));
        }
        let (command, is_head) = running.todo.station()?;
        let mut calls = self.calls(self.frames.len(), roots);
        calls.push(command.id);
        Some((calls, if is_head { Stop::Head } else { Stop::Command }))
    }

    /// The same for a call that has just entered one of those methods.
    pub fn call(&self, roots: &[bool]) -> Option<Place> {
        let (_, Stop::Entry(method)) = self.is_entering.then(|| self.place(roots))?? else {
            return None;
        };
        Some((self.calls(self.frames.len() - 1, roots), Stop::Call(method)))
    }

    /// The same as [`Self::place`], if it is about to ask for a round or to start one of those methods.
    pub fn head(&self, roots: &[bool]) -> Option<Place> {
        let is_head = self.is_entering || self.frames.last()?.todo.station()?.1;
        is_head.then(|| self.place(roots))?
    }

    /// The command of `main` itself that is about to start.
    pub fn outermost(&self) -> Option<CommandId> {
        let [main] = &self.frames[..] else { return None };
        main.todo.station().filter(|it| !it.1).map(|it| it.0.id)
    }

    /// That of the command that is about to start, or of the loop that is about to be asked for a round.
    pub fn span(&self) -> Option<Span> {
        Some(self.frames.last()?.todo.station()?.0.span)
    }

    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    pub fn is_finished(&self) -> bool {
        self.frames.is_empty()
    }

    /// Whether another state at the same place has the same values.
    pub fn is_like(&self, other: &Self) -> bool {
        let mut pairs = self.frames.iter().zip(&other.frames);
        pairs.all(|(a, b)| a.variables == b.variables && a.stack == b.stack)
    }

    /// Without the callers of the running method.
    pub fn alone(&self) -> Self {
        ConcreteState { frames: self.frames[self.frames.len() - 1..].to_vec(), ..self.clone() }
    }

    /// What the variables hold that a layout of its place has, and their attributes.
    pub fn slots(&self, layout: &Layout) -> BTreeMap<Sym, Value> {
        let each = layout.frames.iter().zip(self.frames.iter().rev()).flat_map(|(own, frame)| {
            own.variables.iter().map(|(x, sym)| (*sym, frame.variables[x.0 as usize].clone()))
        });
        let mut held = BTreeMap::from_iter(each);
        for fact in &layout.facts {
            if let Fact::Shape(whole, _, parts) = fact {
                let values = held.get(whole).map(fields).unwrap_or_default();
                held.extend(parts.iter().copied().zip(values));
            }
        }
        held
    }

    /// The largest size in the running method, or the greatest that a word holds.
    pub fn largest(&self) -> u64 {
        self.frames
            .last()
            .into_iter()
            .flat_map(|frame| &frame.variables)
            .map(Value::capped_size)
            .max()
            .unwrap_or(0)
    }

    /// None if the run is over.
    pub fn step(&mut self, choice: &dyn Fn(&Expr) -> Int) -> Option<()> {
        let (program, here) = (self.program, self.frames.last_mut()?);
        (self.steps, self.is_entering) = (self.steps + 1, false);
        let Some(task) = here.todo.0.pop() else {
            let mut callee = self.frames.pop()?;
            let method = program.method(callee.method?);
            callee.variables.truncate(method.body.attributes);
            self.frames
                .last_mut()?
                .stack
                .extend([callee.pop(), Value::object(method.class, callee.variables)]);
            return Some(());
        };
        if here.todo.unfold(program, here.method, task) {
            return Some(());
        }
        match task {
            Task::Do(command @ Command { kind: CommandKind::Loop { counter, .. }, .. }) => {
                here.stack.push(Value::unary(here.variables[counter.0 as usize].size()));
                here.todo.0.push(Task::Rounds(command));
            }
            Task::Read(x) => here.stack.push(here.variables[x.0 as usize].clone()),
            Task::Evaluate(any) => {
                self.choices.push(to_big(&choice(any)));
                here.stack.push(Value::integer(self.choices.last()?.clone()));
            }
            Task::Put(None) => drop(here.pop()),
            Task::Pay(_) => {
                let amount = here.pop().as_integer()?.max(BigInt::ZERO);
                self.charges = self.charges.saturating_add(amount.try_into().unwrap_or(u64::MAX));
            }
            Task::Put(Some(x)) | Task::PutBack(_, Receiver::Var(x)) => {
                here.variables[x.0 as usize] = here.pop()
            }
            Task::PutBack(_, Receiver::This) => fields(&here.pop())
                .into_iter()
                .zip(&mut here.variables)
                .for_each(|(field, variable)| *variable = field),
            Task::Operate(operation, count) => {
                let operands = here.stack.split_off(here.stack.len() - count);
                here.stack.push(apply(operation, operands, &mut self.effort)?);
            }
            Task::Decide(decisive, right) => {
                if bit(here.stack.last()?).ok()? != decisive {
                    here.pop();
                    here.todo.undecided(right);
                }
            }
            Task::Branch(command) | Task::Enter(command) => {
                let truth = here.pop().truth();
                self.time += u64::from(matches!(task, Task::Enter(_)) && truth == Some(true));
                truth.into_iter().for_each(|truth| here.todo.choose(command, truth))
            }
            Task::Rounds(command) => {
                if let Some(fewer) = fields(&here.pop()).pop() {
                    self.time += 1;
                    here.stack.push(fewer);
                    here.todo.choose(command, true);
                }
            }
            Task::Dispatch(call) => {
                return self.dispatch(call);
            }
            _ => return None,
        }
        Some(())
    }

    fn dispatch(&mut self, call: &Call) -> Option<()> {
        let (program, here) = (self.program, self.frames.last_mut()?);
        let (receiver, arguments) =
            (here.pop(), here.stack.split_off(here.stack.len() - call.arguments.len()));
        let class = receiver.class();
        if let Some(method) = reached(program, call, class) {
            (self.time, self.is_entering) = (self.time + 1, true);
            self.frames.push(ConcreteFrame::new(
                self.program,
                Some(method),
                [fields(&receiver), arguments].concat(),
            ));
            return Some(());
        }
        let allowed = call.selector == SelectorId::ADD
            && call.only.as_ref().is_none_or(|only| only.contains(&class))
            && !declares_add(program, class);
        let sum = allowed.then(|| receiver.add(&arguments[0], &mut self.effort))??;
        here.stack.extend([sum.clone(), sum]);
        Some(())
    }

    /// This very state on symbols, and the value of each of its symbols.
    pub fn symbolic(&self, kinds: &[Rc<Listing>]) -> (SymbolicState<'c>, Vec<Value>) {
        let (mut known, mut values) = (PathCondition::default(), vec![]);
        let mut symbolic = |frame: &ConcreteFrame<'c>| {
            let mut name = |value: &Value| describe(value, 0, kinds, &mut known, &mut values);
            let cells =
                frame.variables.iter().map(|value| Some(name(value))).collect::<Vec<_>>().into();
            Frame {
                method: frame.method,
                cells,
                stack: frame.stack.iter().map(name).collect(),
                todo: frame.todo.clone(),
            }
        };
        let mut waiting: Vec<_> = self.frames.iter().map(&mut symbolic).collect();
        let current = waiting.pop().expect("the run is not over");
        (SymbolicState::new(current, waiting, known), values)
    }

    /// What the variables of all methods that are under way hold.
    pub fn values(&self) -> impl Iterator<Item = Value> {
        self.frames.iter().flat_map(|frame| frame.variables.iter().cloned())
    }
}

/// A symbol for a value. It is numbered by its position among `values`.
fn describe(
    value: &Value,
    depth: usize,
    kinds: &[Rc<Listing>],
    known: &mut PathCondition,
    values: &mut Vec<Value>,
) -> Sym {
    let sym = Sym::Fresh(0, values.len() as u32);
    values.push(value.clone());
    let exactly = |measure: Measure, number: Int| {
        equal(&Form::of(sym, measure), &Form::constant(number)).map(Fact::Nonneg)
    };
    let facts = match (value.as_integer(), value.as_array()) {
        (Some(number), _) => vec![Fact::Integer(sym, Form::constant(from_big(&number)))],
        (_, Some(items)) => {
            let [above, below] = exactly(Measure::Len, items.len().into());
            vec![above, below, Fact::Holding(Sort::of(value), sym)]
        }
        _ if depth < DEPTH => vec![Fact::Shape(
            sym,
            value.class(),
            fields(value)
                .iter()
                .map(|field| describe(field, depth + 1, kinds, known, values))
                .collect(),
        )],
        _ => Vec::from_iter(
            kinds
                .iter()
                .find(|kind| kind.admits(value))
                .map(|kind| Fact::Listed(kind.clone(), sym)),
        ),
    };
    *known = facts.into_iter().fold(known.clone(), |known, fact| known.with(fact));
    sym
}

fn apply(operation: Operation, mut operands: Vec<Value>, effort: &mut u64) -> Option<Value> {
    let position = match operation {
        Operation::Number(number) => return Some(Value::unary(number.clone())),
        Operation::New(class) => return Some(Value::object(class, operands)),
        Operation::Apply(operator) => return operate(operator, &operands, effort).ok(),
        Operation::Replace(Operator::Field(field)) => field_position(&operands[1], field),
        Operation::Replace(_) => item_position(&operands[1], &operands[2]),
    };
    let (mut whole, part) = (operands.swap_remove(1), operands.swap_remove(0));
    whole.exchange(position.ok()?, part, effort);
    Some(whole)
}
