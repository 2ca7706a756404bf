//! A program as flat instructions, so that a run needs no native stack.

use super::value::Value;
use crate::language::program::{
    Arithmetic, Body, Call, ClassId, Command, CommandKind, Expr, Field, Jump, Operator, Program,
    Receiver, Sign,
};
use crate::language::span::Span;

/// An expression with its constants built once.
pub(super) enum Operand {
    Var(usize),
    Constant(Value),
    Any,
    Successor(Box<Operand>),
    New(ClassId, Box<[Operand]>),
    Arithmetic(Arithmetic, Box<[Operand; 2]>),
    Apply(Operator, Box<[Operand]>),
}

/// One step from a variable to a place in it.
pub(super) enum Selection {
    Item(Operand),
    Field(Field),
}

/// Each `usize` that is not a variable is the address of an instruction.
pub(super) enum Instruction<'p> {
    Assign(usize, Operand),
    Store(usize, Box<[Selection]>, Operand),
    Call(&'p Call, Box<[Operand]>),
    /// `X.add(y)` in a program where only the built-in can answer it.
    Sum {
        receiver: usize,
        argument: Operand,
        call: &'p Call,
    },
    If {
        guard: Operand,
        no: usize,
        end: usize,
    },
    While {
        guard: Operand,
        end: usize,
    },
    Jump(usize),
    Loop {
        counter: usize,
        end: usize,
    },
    /// The end of a round of the innermost `loop`.
    Again(usize),
    /// Leaves the innermost `loop`.
    Break(usize),
    /// Leaves the method, and this many `loop`s.
    Return(Operand, usize),
    Charge(Operand),
    Fail,
    Halt,
}

/// `main` starts at address 0.
#[derive(Default)]
pub(super) struct Code<'p> {
    pub instructions: Vec<Instruction<'p>>,
    /// The source of each instruction.
    pub spans: Vec<Span>,
    /// The address of each method.
    pub entries: Vec<usize>,
    /// The loops around the command at hand: whether each is a `loop`, and the jumps out of it.
    open: Vec<(bool, Vec<(Jump, usize)>)>,
}

impl<'p> Code<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut code = Code::default();
        let last = program.main.commands.last().map(|command| command.span);
        code.body(&program.main, Instruction::Halt, last.unwrap_or_default());
        for method in &program.methods {
            code.entries.push(code.instructions.len());
            code.body(&method.body, Instruction::Return(operand(&method.returns), 0), method.span);
        }
        code
    }

    fn body(&mut self, body: &'p Body, last: Instruction<'p>, span: Span) {
        self.block(&body.commands);
        self.push(last, span);
    }

    /// Returns the address after the instruction.
    fn push(&mut self, instruction: Instruction<'p>, span: Span) -> usize {
        self.instructions.push(instruction);
        self.spans.push(span);
        self.instructions.len()
    }

    /// Returns the address after the block.
    fn block(&mut self, commands: &'p [Command]) -> usize {
        commands.iter().for_each(|command| self.command(command));
        self.instructions.len()
    }

    /// The body of a loop, and the instruction that ends a round. Returns the address after that.
    fn rounds(&mut self, body: &'p [Command], last: Instruction<'p>, span: Span) -> usize {
        self.open.push((matches!(last, Instruction::Again(_)), vec![]));
        self.block(body);
        let end = self.push(last, span);
        let (counted, jumps) = self.open.pop().unwrap_or_default();
        for (jump, address) in jumps {
            self.instructions[address] = match jump {
                Jump::Continue => Instruction::Jump(end - 1),
                _ if counted => Instruction::Break(end),
                _ => Instruction::Jump(end),
            };
        }
        end
    }

    fn jump(&mut self, jump: Jump, value: &Expr) -> Instruction<'p> {
        match jump {
            Jump::Fail => Instruction::Fail,
            Jump::Return if self.entries.is_empty() => Instruction::Halt,
            Jump::Return => {
                Instruction::Return(operand(value), self.open.iter().filter(|open| open.0).count())
            }
            Jump::Break | Jump::Continue => {
                let address = self.instructions.len();
                self.open.last_mut().into_iter().for_each(|(_, jumps)| jumps.push((jump, address)));
                Instruction::Halt
            }
        }
    }

    /// An instruction that jumps forward is written once its target is known.
    fn command(&mut self, command: &'p Command) {
        let (start, span) = (self.instructions.len(), command.span);
        match &command.kind {
            CommandKind::Assign(x, value) => {
                self.push(Instruction::Assign(x.0 as usize, operand(value)), span);
            }
            CommandKind::Store { place, value } => {
                let (x, path) =
                    (place.root().0 as usize, place.selections().into_iter().map(selection));
                self.push(Instruction::Store(x, path.collect(), operand(value)), span);
            }
            CommandKind::Charge(amount) => {
                self.push(Instruction::Charge(operand(amount)), span);
            }
            CommandKind::Jump(jump, value) => {
                let instruction = self.jump(*jump, value);
                self.push(instruction, span);
            }
            CommandKind::Call(call @ Call { receiver: Receiver::Var(x), builtin: true, .. })
                if call.targets.is_empty()
                    && call.only.as_ref().is_none_or(|only| *only == ClassId::NUMERALS) =>
            {
                let (receiver, argument) = (x.0 as usize, operand(&call.arguments[0]));
                self.push(Instruction::Sum { receiver, argument, call }, span);
            }
            CommandKind::Call(call) => {
                self.push(
                    Instruction::Call(call, call.arguments.iter().map(operand).collect()),
                    span,
                );
            }
            CommandKind::If { guard, yes, no } => {
                self.push(Instruction::Halt, span);
                let jump = self.block(yes);
                self.push(Instruction::Halt, span);
                let end = self.block(no);
                self.instructions[jump] = Instruction::Jump(end);
                self.instructions[start] =
                    Instruction::If { guard: operand(guard), no: jump + 1, end };
            }
            CommandKind::Loop { counter, body, .. } => {
                self.push(Instruction::Halt, span);
                let end = self.rounds(body, Instruction::Again(start + 1), span);
                self.instructions[start] = Instruction::Loop { counter: counter.0 as usize, end };
            }
            CommandKind::While { test, guard, body, .. } => {
                let look = self.block(test);
                self.push(Instruction::Halt, span);
                let end = self.rounds(body, Instruction::Jump(start), span);
                self.instructions[look] = Instruction::While { guard: operand(guard), end };
            }
        }
    }
}

fn selection((operator, operands): (&Operator, &[Expr])) -> Selection {
    match operator {
        Operator::Field(field) => Selection::Field(field.clone()),
        _ => Selection::Item(operand(&operands[1])),
    }
}

fn operand(expr: &Expr) -> Operand {
    match expr {
        Expr::Any => Operand::Any,
        Expr::Apply(Operator::Sign(Sign::Arithmetic(operator)), sides) => {
            Operand::Arithmetic(*operator, Box::new([operand(&sides[0]), operand(&sides[1])]))
        }
        Expr::Apply(operator, operands) => {
            Operand::Apply(operator.clone(), operands.iter().map(operand).collect())
        }
        Expr::Var(x) => Operand::Var(x.0 as usize),
        Expr::Unary(count) => Operand::Constant(Value::unary(count.clone())),
        Expr::Binary(digits) => Operand::Constant(Value::binary(digits)),
        Expr::New(class, fields) => match (*class, fields.as_slice()) {
            (_, []) => Operand::Constant(Value::object(*class, Vec::new())),
            (ClassId::S, [field]) => Operand::Successor(Box::new(operand(field))),
            _ => Operand::New(*class, fields.iter().map(operand).collect()),
        },
    }
}

impl Operand {
    /// The value, if there is nothing to build.
    #[inline(always)]
    pub fn peek<'a>(&'a self, variables: &'a [Value]) -> Option<&'a Value> {
        match self {
            Operand::Var(x) => Some(&variables[*x]),
            Operand::Constant(value) => Some(value),
            _ => None,
        }
    }
}
