//! The tasks of the machine in `coq/Trusted/Semantics.v`, which symbolic and real runs share.
//!
//! Binary numerals, stores and `this` are notations there. Their tasks take the steps of what they stand for.

use num_bigint::BigUint;

use crate::language::program::{
    Call, ClassId, Command, CommandKind, Expr, Jump, MethodId, Operator, Program, Receiver, Sign,
    VarId,
};

static NOT: Operator = Operator::Sign(Sign::Not);
static ZERO: BigUint = BigUint::ZERO;

/// What makes one value from those on top of the stack.
#[derive(Clone, Copy)]
pub enum Operation<'c> {
    Number(&'c BigUint),
    New(ClassId),
    Apply(&'c Operator),
    /// The whole in which the part that this operator reads is a new value. That comes before its operands.
    Replace(&'c Operator),
}

#[derive(Clone, Copy)]
pub enum Task<'c> {
    Do(&'c Command),
    Block(&'c [Command]),
    Evaluate(&'c Expr),
    Read(VarId),
    /// Evaluates a binary numeral.
    Digits(&'c [bool]),
    /// Evaluates `this` of this class, which has so many attributes.
    This(ClassId, u32),
    /// Evaluates what is this many selections into the variable of a place, once the value is stored there.
    Updated {
        place: &'c Expr,
        value: &'c Expr,
        depth: u32,
    },
    Operate(Operation<'c>, usize),
    /// Ends `||` if the flag is true, and else `&&`, unless its right side is needed.
    Decide(bool, &'c Expr),
    Put(Option<VarId>),
    Dispatch(&'c Call),
    // Each of these has the command that it is a part of.
    PutBack(&'c Command, Receiver),
    Branch(&'c Command),
    Rounds(&'c Command),
    Again(&'c Command),
    Enter(&'c Command),
    Pay(&'c Command),
}

impl<'c> Task<'c> {
    fn evaluate(expr: &'c Expr) -> Self {
        match expr {
            Expr::Var(x) => Task::Read(*x),
            Expr::Binary(digits) => Task::Digits(digits),
            _ => Task::Evaluate(expr),
        }
    }
}

/// The next task is the last.
#[derive(Clone)]
pub struct Todo<'c>(pub Vec<Task<'c>>);

impl<'c> Todo<'c> {
    pub fn of(program: &'c Program, method: Option<MethodId>) -> Self {
        let returns = method.map(|id| Task::evaluate(&program.method(id).returns));
        Todo(returns.into_iter().chain([Task::Block(&program.body(method).commands)]).collect())
    }

    fn first(&mut self, tasks: impl IntoIterator<Item = Task<'c>, IntoIter: DoubleEndedIterator>) {
        self.0.extend(tasks.into_iter().rev());
    }

    /// Goes on with these operands, and then with the operation on them.
    fn operate(
        &mut self,
        operation: Operation<'c>,
        operands: impl DoubleEndedIterator<Item = Task<'c>> + Clone,
    ) {
        self.0.push(Task::Operate(operation, operands.clone().count()));
        self.first(operands);
    }

    /// Does what `unfold` does with a task of this method that has been taken off. False if it needs a value.
    pub fn unfold(&mut self, program: &Program, method: Option<MethodId>, task: Task<'c>) -> bool {
        let all = |operands: &'c [Expr]| operands.iter().map(Task::evaluate);
        match task {
            Task::Block([]) => {}
            Task::Block([first, rest @ ..]) => self.first([Task::Do(first), Task::Block(rest)]),
            Task::Evaluate(Expr::Unary(number)) => {
                self.operate(Operation::Number(number), all(&[]))
            }
            Task::Evaluate(Expr::New(class, fields)) => {
                self.operate(Operation::New(*class), all(fields))
            }
            Task::Evaluate(Expr::Apply(Operator::Sign(sign @ (Sign::And | Sign::Or)), sides)) => {
                self.first([Task::evaluate(&sides[0]), Task::Decide(*sign == Sign::Or, &sides[1])])
            }
            Task::Evaluate(Expr::Apply(operator, operands)) => {
                self.operate(Operation::Apply(operator), all(operands))
            }
            Task::Digits([]) => self.operate(Operation::Number(&ZERO), all(&[])),
            Task::Digits([digit, rest @ ..]) => {
                let class = if *digit { ClassId::ONE } else { ClassId::ZERO };
                self.operate(Operation::New(class), [Task::Digits(rest)].into_iter())
            }
            Task::This(class, count) => {
                self.operate(Operation::New(class), (0..count).map(VarId).map(Task::Read))
            }
            Task::Updated { place, value, depth } => {
                let selections = &place.selections()[depth as usize..];
                let part = match selections.len() {
                    1 => Task::evaluate(value),
                    _ => Task::Updated { place, value, depth: depth + 1 },
                };
                let (operator, operands) = selections[0];
                self.operate(Operation::Replace(operator), [part].into_iter().chain(all(operands)))
            }
            Task::Again(command @ Command { kind: CommandKind::While { test, guard, .. }, .. }) => {
                self.first([Task::Block(test), Task::evaluate(guard), Task::Enter(command)]);
            }
            Task::Do(command) => return self.start(program, method, command),
            _ => return false,
        }
        true
    }

    fn start(&mut self, program: &Program, method: Option<MethodId>, command: &'c Command) -> bool {
        match &command.kind {
            CommandKind::Assign(x, value) => {
                self.first([Task::evaluate(value), Task::Put(Some(*x))])
            }
            CommandKind::Store { place, value } => self
                .first([Task::Updated { place, value, depth: 0 }, Task::Put(Some(place.root()))]),
            CommandKind::Call(call) => {
                let receiver = match call.receiver {
                    Receiver::Var(x) => Task::Read(x),
                    Receiver::This => {
                        let method = program.method(method.expect("only a method has `this`"));
                        Task::This(method.class, method.body.attributes as u32)
                    }
                };
                let back = [Task::PutBack(command, call.receiver), Task::Put(call.result)];
                let arguments = call.arguments.iter().map(Task::evaluate);
                self.first(arguments.chain([receiver, Task::Dispatch(call)]).chain(back));
            }
            CommandKind::If { guard, .. } => {
                self.first([Task::evaluate(guard), Task::Branch(command)])
            }
            CommandKind::Charge(amount) => self.first([Task::evaluate(amount), Task::Pay(command)]),
            CommandKind::While { .. } => self.first([Task::Again(command)]),
            CommandKind::Jump(Jump::Return, value) => self.0 = vec![Task::evaluate(value)],
            CommandKind::Jump(jump @ (Jump::Break | Jump::Continue), _) => {
                while self
                    .0
                    .pop_if(|task| !matches!(task, Task::Rounds(_) | Task::Again(_)))
                    .is_some()
                {}
                if *jump == Jump::Break && matches!(self.0.pop(), Some(Task::Rounds(_))) {
                    self.0.push(Task::Put(None));
                }
            }
            CommandKind::Loop { .. } | CommandKind::Jump(Jump::Fail, _) => return false,
        }
        true
    }

    /// Goes on with the right side of `&&` or `||`.
    pub fn undecided(&mut self, right: &'c Expr) {
        let not = Task::Operate(Operation::Apply(&NOT), 1);
        self.first([Task::evaluate(right), not, not]);
    }

    /// Goes on with a branch of an `if`, or with a round of a loop.
    pub fn choose(&mut self, command: &'c Command, truth: bool) {
        match &command.kind {
            CommandKind::If { yes, no, .. } => {
                self.first([Task::Block(if truth { yes } else { no })])
            }
            CommandKind::Loop { body, .. } if truth => {
                self.first([Task::Block(body), Task::Rounds(command)])
            }
            CommandKind::While { body, .. } if truth => {
                self.first([Task::Block(body), Task::Again(command)])
            }
            _ => {}
        }
    }

    /// The command that is about to start, or the loop that is about to be asked for a round, with
    /// `true`. Paths end only there.
    pub fn station(&self) -> Option<(&'c Command, bool)> {
        match self.0.last()? {
            Task::Do(command) => Some((command, false)),
            Task::Rounds(command) | Task::Again(command) => Some((command, true)),
            _ => None,
        }
    }

    /// The call that this frame waits for.
    pub fn pending_call(&self) -> Option<&'c Command> {
        if let Task::PutBack(call, _) = self.0.last()? { Some(call) } else { None }
    }
}
