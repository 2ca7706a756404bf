//! The machine on symbols: `coq/Flow/Abstract.v`. Coq takes the same steps, with the same branches.

use std::rc::Rc;

use super::operators::{Step, equal};
use super::task::{Task, Todo};
use crate::analysis::flow::logic::{Contract, Fact, Form, Measure, PathCondition, Sort, Sym};
use crate::language::program::{
    Call, ClassId, Command, CommandKind, MethodId, Program, Receiver, SelectorId, VarId,
};
use crate::language::span::Span;

#[derive(Clone)]
pub struct Frame<'c> {
    pub method: Option<MethodId>,
    /// None for a variable that is dead.
    pub cells: Rc<Vec<Option<Sym>>>,
    pub stack: Vec<Sym>,
    pub todo: Todo<'c>,
}

#[derive(Clone)]
pub struct SymbolicState<'c> {
    pub current: Frame<'c>,
    /// The outermost comes first.
    pub waiting: Rc<Vec<Frame<'c>>>,
    pub known: PathCondition,
    pub clock: u32,
    pub ticks: u32,
    /// The sum of the charges on the path.
    pub dues: Form,
    pub trace: Trace,
}

/// Each `if`, loop and method that a path has come to, with the way that it went.
pub type Trace = Rc<Vec<(Span, Turn)>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Turn {
    Then,
    Else,
    Neither,
    Round,
    Exit,
    Call,
    Charge,
}

/// The method of this class that a call reaches.
pub fn reached(program: &Program, call: &Call, class: ClassId) -> Option<MethodId> {
    let allowed = call.only.as_ref().is_none_or(|only| only.contains(&class));
    call.targets.iter().copied().find(|&id| allowed && program.method(id).class == class)
}

pub fn declares_add(program: &Program, class: ClassId) -> bool {
    program.methods.iter().any(|method| (method.class, method.selector) == (class, SelectorId::ADD))
}

impl<'c> Frame<'c> {
    fn entered(program: &'c Program, method: Option<MethodId>, mut given: Vec<Sym>) -> Self {
        given.resize(program.body(method).variables.len(), Sym::Zero);
        Frame {
            method,
            cells: Rc::new(given.into_iter().map(Some).collect()),
            stack: vec![],
            todo: Todo::of(program, method),
        }
    }

    fn cell_or(&self, x: VarId, other: Sym) -> Sym {
        self.cells[x.0 as usize].unwrap_or(other)
    }

    fn put(&mut self, x: VarId, sym: Sym) {
        if self.cells[x.0 as usize] != Some(sym) {
            Rc::make_mut(&mut self.cells)[x.0 as usize] = Some(sym);
        }
    }

    fn pop(&mut self) -> Sym {
        self.stack.pop().unwrap_or(Sym::Zero)
    }
}

impl<'c> SymbolicState<'c> {
    pub fn new(current: Frame<'c>, waiting: Vec<Frame<'c>>, known: PathCondition) -> Self {
        SymbolicState {
            current,
            waiting: Rc::new(waiting),
            known,
            clock: 1,
            ticks: 0,
            dues: Form::ZERO,
            trace: Rc::default(),
        }
    }

    pub fn entry(program: &'c Program) -> Self {
        let inputs = (0..program.inputs().len() as u32).map(|x| Sym::Input(VarId(x)));
        SymbolicState::new(
            Frame::entered(program, None, inputs.collect()),
            vec![],
            PathCondition::default(),
        )
    }

    /// The running method first.
    pub fn frames(&self) -> impl Iterator<Item = &Frame<'c>> {
        [&self.current].into_iter().chain(self.waiting.iter().rev())
    }

    pub fn is_over(&self) -> bool {
        self.current.todo.0.is_empty() && self.waiting.is_empty()
    }

    /// One state for each of `ways`.
    fn each<T>(
        self,
        ways: Vec<(PathCondition, T)>,
        out: &mut Vec<Self>,
        then: impl Fn(&mut Self, T),
    ) {
        let copies = std::iter::repeat_n(self, ways.len());
        for (mut next, (known, way)) in copies.zip(ways) {
            next.known = known;
            then(&mut next, way);
            out.push(next);
        }
    }

    /// Adds the states that one step leads to.
    pub fn step(mut self, program: &'c Program, out: &mut Vec<Self>) {
        let step = Step { program, now: self.clock };
        self.clock += 1;
        let Some(task) = self.current.todo.0.pop() else { return out.push(self.returned(step)) };
        if self.current.todo.unfold(program, self.current.method, task) {
            return out.push(self);
        }
        let here = &mut self.current;
        match task {
            Task::Do(command @ Command { kind: CommandKind::Loop { counter, .. }, .. }) => {
                let rounds = self.known.size(here.cell_or(*counter, Sym::Fresh(step.now, 1)));
                self.known = step.integer(rounds, &self.known).0;
                here.stack.push(step.made());
                here.todo.0.push(Task::Rounds(command));
            }
            Task::Read(x) => here.stack.push(here.cell_or(x, step.made())),
            Task::Evaluate(_) => {
                self.known = self.known.as_integer(step.made());
                here.stack.push(step.made());
            }
            Task::Put(x) => {
                let value = here.pop();
                x.into_iter().for_each(|x| here.put(x, value));
            }
            Task::PutBack(_, Receiver::Var(x)) => {
                let value = here.pop();
                here.put(x, value);
            }
            Task::PutBack(_, Receiver::This) => {
                let opened = || step.opened(program.body(here.method).attributes);
                let shape = here.stack.pop().and_then(|value| self.known.shape(value));
                let fields = shape.map_or_else(opened, |(_, fields)| fields.to_vec());
                (0..).map(VarId).zip(fields).for_each(|(x, field)| here.put(x, field));
            }
            Task::Operate(operation, count) => {
                let operands = here.stack.split_off(here.stack.len() - count);
                let ways = step.outcomes(operation, &operands, &self.known);
                return self.each(ways, out, |next, result| next.current.stack.push(result));
            }
            Task::Decide(decisive, right) => {
                let left = here.pop();
                let is = |bit: bool| {
                    Some((
                        self.known.as_integer(left).provided(equal(
                            &self.known.val(left),
                            &Form::constant(u8::from(bit)),
                        ))?,
                        bit,
                    ))
                };
                let ways = [decisive, !decisive].into_iter().filter_map(is).collect();
                return self.each(ways, out, |next, bit| match bit == decisive {
                    true => next.current.stack.push(left),
                    false => next.current.todo.undecided(right),
                });
            }
            Task::Branch(command) | Task::Enter(command) => {
                let is_if = matches!(task, Task::Branch(_));
                let ways = guard(is_if, here.pop(), &self.known);
                return self.each(ways, out, |next, truth| next.decide(command, truth, !is_if));
            }
            Task::Rounds(command) => {
                let counter = here.pop();
                let spare = self.known.val(counter).offset(-1);
                let more = self
                    .known
                    .provided([spare.clone()])
                    .map(|known| (step.integer(spare, &known).0, true));
                let done = self
                    .known
                    .provided(self.known.number(counter).map(|left| -left))
                    .map(|known| (known, false));
                return self.each(more.into_iter().chain(done).collect(), out, |next, more| {
                    next.current.stack.extend(more.then_some(step.made()));
                    next.decide(command, Some(more), true);
                });
            }
            Task::Pay(command) => {
                let top = here.pop();
                let (known, amount) = (self.known.as_integer(top), self.known.val(top));
                let ways = [(amount.clone(), amount.clone()), (amount.negated(), Form::ZERO)];
                let ways = ways
                    .into_iter()
                    .filter_map(|(test, paid)| Some((known.provided([test])?, paid)));
                return self.each(ways.collect(), out, |next, paid| {
                    next.dues = &next.dues + &paid;
                    if !paid.varying().is_empty() {
                        Rc::make_mut(&mut next.trace).push((command.span, Turn::Charge));
                    }
                });
            }
            Task::Dispatch(call) => {
                return self.dispatch(program, call, step, out);
            }
            _ => return,
        }
        out.push(self);
    }

    fn decide(&mut self, command: &'c Command, truth: Option<bool>, is_loop: bool) {
        truth.into_iter().for_each(|truth| self.current.todo.choose(command, truth));
        self.ticks += u32::from(is_loop && truth == Some(true));
        let turn = match (is_loop, truth) {
            (true, Some(true)) => Turn::Round,
            (true, _) => Turn::Exit,
            (false, Some(true)) => Turn::Then,
            (false, Some(false)) => Turn::Else,
            (false, None) => Turn::Neither,
        };
        Rc::make_mut(&mut self.trace).push((command.span, turn));
    }

    fn returned(mut self, step: Step) -> Self {
        let caller = Rc::make_mut(&mut self.waiting).pop().expect("the run is not over");
        let mut callee = std::mem::replace(&mut self.current, caller);
        let method = step.program.method(callee.method.expect("only a method returns"));
        let fields = (0..)
            .map(VarId)
            .zip(step.opened(method.body.attributes))
            .map(|(x, other)| callee.cell_or(x, other));
        let (known, receiver) = step.construct(method.class, fields.collect(), &self.known);
        self.current.stack.extend([callee.pop(), receiver]);
        SymbolicState { known, ..self }
    }

    fn dispatch(mut self, program: &'c Program, call: &Call, step: Step, out: &mut Vec<Self>) {
        let receiver = self.current.pop();
        let arguments =
            self.current.stack.split_off(self.current.stack.len() - call.arguments.len());
        let known = &self.known;
        let owners = call.targets.iter().map(|&id| program.method(id).class);
        let methods = step.examine(receiver, owners, known).into_iter();
        let mut ways: Vec<_> = methods
            .filter_map(|(class, fields, known)| {
                Some((known, Some((reached(program, call, class)?, fields))))
            })
            .collect();
        if call.selector == SelectorId::ADD
            && known.shape(receiver).is_none_or(|(class, _)| !declares_add(program, class))
        {
            let sum = match known.number(receiver).zip(known.number(arguments[0])) {
                Some((f, h)) => {
                    known.provided([f.clone(), h.clone()]).map(|known| step.integer(f + h, &known))
                }
                None => Some(step.by_contract(Contract::Add, &[receiver, arguments[0]], known)),
            };
            ways.extend(sum.map(|(known, _)| (known, None)));
        }
        self.each(ways, out, |next, way| match way {
            Some((method, fields)) => {
                let callee =
                    Frame::entered(program, Some(method), [fields, arguments.clone()].concat());
                Rc::make_mut(&mut next.waiting).push(std::mem::replace(&mut next.current, callee));
                next.ticks += 1;
                Rc::make_mut(&mut next.trace).push((program.method(method).span, Turn::Call));
            }
            None => next.current.stack.extend([step.made(); 2]),
        });
    }
}

/// Each truth that a guard may have. Only an `if` tells 0 from other values.
fn guard(is_if: bool, sym: Sym, known: &PathCondition) -> Vec<(PathCondition, Option<bool>)> {
    let one = Form::constant(1);
    if let Sort::Bits(Some(truth)) = known.sort(sym) {
        return vec![(known.clone(), (truth || is_if).then_some(truth))];
    }
    let ways = match known.number(sym) {
        Some(form) => vec![
            (known.provided(equal(form, &one)), Some(true)),
            (known.provided(equal(form, &Form::ZERO)), Some(false)),
            (known.provided([form.below(&Form::constant(u8::from(!is_if)))]), None),
            (known.provided([one.below(form)]), None),
        ],
        None => vec![
            (
                known
                    .with(Fact::Tested(sym, true))
                    .provided([Form::of(sym, Measure::Size).offset(-1)]),
                Some(true),
            ),
            (Some(known.with(Fact::Tested(sym, false))), Some(false)),
            (Some(known.clone()), None),
        ],
    };
    ways.into_iter()
        .filter(|way| is_if || way.1 != Some(false))
        .filter_map(|(known, truth)| Some((known?, truth)))
        .collect()
}
