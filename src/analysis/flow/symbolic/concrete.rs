//! The machine of `coq/Trusted/Semantics.v` on real values, step for step. It is slower than
//! [`crate::language::run`], but tells where Coq's machine is after a number of steps.

use std::rc::Rc;

use num_bigint::BigInt;

use super::operators::equal;
use super::state::{Frame, SymbolicState, declares_add, reached};
use super::task::{Operation, Task, Todo};
use crate::analysis::flow::logic::{
    Fact, Form, Kind as Listing, Measure, PathCondition, Sym, fields,
};
use crate::arithmetic::linear::{Int, from_big, to_big};
use crate::language::program::{
    Call, Command, CommandId, CommandKind, Expr, MethodId, Operator, Program, Receiver, SelectorId,
};
use crate::language::run::Value;
use crate::language::run::operators::{bit, field_position, item_position, operate};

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
            effort: 0,
            choices: vec![],
        }
    }

    /// The numbers of the calls that are under way and of the loop, if it is about to ask for a round.
    pub fn head(&self) -> Option<Vec<CommandId>> {
        let (running, callers) = self.frames.split_last()?;
        let (command, true) = running.todo.station()? else { return None };
        Some(
            callers
                .iter()
                .filter_map(|caller| caller.todo.pending_call())
                .chain([command])
                .map(|command| command.id)
                .collect(),
        )
    }

    /// The largest size in the running method, or the greatest that a word holds.
    pub fn largest(&self) -> u64 {
        self.frames
            .iter()
            .flat_map(|frame| &frame.variables)
            .map(Value::capped_size)
            .max()
            .unwrap_or(0)
    }

    /// None if the run is over.
    pub fn step(&mut self, choice: &dyn Fn(&Expr) -> Int) -> Option<()> {
        let (program, here) = (self.program, self.frames.last_mut()?);
        self.steps += 1;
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
            Task::Pay(_) => drop(here.pop().as_integer()?),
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
                here.pop().truth().into_iter().for_each(|truth| here.todo.choose(command, truth))
            }
            Task::Rounds(command) => {
                if let Some(fewer) = fields(&here.pop()).pop() {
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
        (_, Some(items)) => exactly(Measure::Len, items.len().into()).into(),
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
