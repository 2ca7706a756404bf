//! The tasks of the machine in `coq/Trusted/Semantics.v`, which symbolic and real runs share.

use super::code::{Code, Command, Expr, Kind, Operation};
use crate::program::{Jump, MethodId, Operator, Sign, VarId};

static NOT: Operation = Operation::Plain(Operator::Sign(Sign::Not));

#[derive(Clone, Copy)]
pub enum Task<'c> {
    Do(&'c Command<'c>),
    Block(&'c [Command<'c>]),
    Evaluate(&'c Expr),
    Operate(&'c Operation, usize),
    Decide(bool, &'c Expr),
    Put(Option<VarId>),
    // Each of these has the command that it is a part of.
    PutBack(&'c Command<'c>),
    Branch(&'c Command<'c>),
    Rounds(&'c Command<'c>),
    Again(&'c Command<'c>),
    Enter(&'c Command<'c>),
    Dispatch(&'c Command<'c>),
}

/// The next task is the last.
#[derive(Clone)]
pub struct Todo<'c>(pub Vec<Task<'c>>);

impl<'c> Todo<'c> {
    pub fn of(code: &'c Code<'c>, method: Option<MethodId>) -> Self {
        Todo(match method.map(|id| &code.methods[id.0 as usize]) {
            Some((commands, returns)) => vec![Task::Evaluate(returns), Task::Block(commands)],
            None => vec![Task::Block(&code.main)],
        })
    }

    fn first(&mut self, tasks: impl IntoIterator<Item = Task<'c>, IntoIter: DoubleEndedIterator>) {
        self.0.extend(tasks.into_iter().rev());
    }

    /// Does what `unfold` does with a task that has been taken off. False if it needs a value.
    pub fn unfold(&mut self, task: Task<'c>) -> bool {
        match task {
            Task::Block([]) => {}
            Task::Block([first, rest @ ..]) => self.first([Task::Do(first), Task::Block(rest)]),
            Task::Evaluate(Expr::Apply(operation, operands)) => {
                self.first(
                    operands
                        .iter()
                        .map(Task::Evaluate)
                        .chain([Task::Operate(operation, operands.len())]),
                );
            }
            Task::Evaluate(Expr::Lazy(decisive, sides)) => {
                self.first([Task::Evaluate(&sides[0]), Task::Decide(*decisive, &sides[1])])
            }
            Task::Again(command @ Command { kind: Kind::While { test, guard, .. }, .. }) => {
                self.first([Task::Block(test), Task::Evaluate(guard), Task::Enter(command)]);
            }
            Task::Do(command) => return self.start(command),
            _ => return false,
        }
        true
    }

    fn start(&mut self, command: &'c Command<'c>) -> bool {
        match &command.kind {
            Kind::Assign(x, value) => self.first([Task::Evaluate(value), Task::Put(Some(*x))]),
            Kind::Call(call, operands) => {
                let rest =
                    [Task::Dispatch(command), Task::PutBack(command), Task::Put(call.result)];
                self.first(operands.iter().map(Task::Evaluate).chain(rest));
            }
            Kind::If(guard, _) => self.first([Task::Evaluate(guard), Task::Branch(command)]),
            Kind::While { .. } => self.first([Task::Again(command)]),
            Kind::Jump(Jump::Return, value) => self.0 = vec![Task::Evaluate(value)],
            Kind::Jump(jump @ (Jump::Break | Jump::Continue), _) => {
                while self
                    .0
                    .pop_if(|task| !matches!(task, Task::Rounds(_) | Task::Again(_)))
                    .is_some()
                {}
                if *jump == Jump::Break && matches!(self.0.pop(), Some(Task::Rounds(_))) {
                    self.0.push(Task::Put(None));
                }
            }
            Kind::Loop(..) | Kind::Jump(Jump::Fail, _) => return false,
        }
        true
    }

    /// Goes on with the right side of `&&` or `||`.
    pub fn undecided(&mut self, right: &'c Expr) {
        self.first([Task::Evaluate(right), Task::Operate(&NOT, 1), Task::Operate(&NOT, 1)]);
    }

    /// Goes on with a branch of an `if`, or with a round of a loop.
    pub fn choose(&mut self, command: &'c Command<'c>, truth: bool) {
        match &command.kind {
            Kind::If(_, branches) => self.first([Task::Block(&branches[usize::from(!truth)])]),
            Kind::Loop(_, body) if truth => self.first([Task::Block(body), Task::Rounds(command)]),
            Kind::While { body, .. } if truth => {
                self.first([Task::Block(body), Task::Again(command)])
            }
            _ => {}
        }
    }

    /// The command that is about to start, or the loop that is about to be asked for a round, with
    /// `true`. Paths end only there.
    pub fn station(&self) -> Option<(&'c Command<'c>, bool)> {
        match self.0.last()? {
            Task::Do(command) => Some((command, false)),
            Task::Rounds(command) | Task::Again(command) => Some((command, true)),
            _ => None,
        }
    }

    /// The call that this frame waits for.
    pub fn pending_call(&self) -> Option<&'c Command<'c>> {
        if let Task::PutBack(call) = self.0.last()? { Some(call) } else { None }
    }
}
