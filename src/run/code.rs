//! A program as flat instructions, so that a run needs no native stack.

use super::value::Value;
use crate::program::{Body, Call, ClassId, Command, CommandKind, Expr, Program, Receiver};
use crate::span::Span;

/// An expression with its constants built once.
pub(super) enum Operand {
    Var(usize),
    Constant(Value),
    Successor(Box<Operand>),
    New(ClassId, Box<[Operand]>),
}

/// Each `usize` that is not a variable is the address of an instruction.
pub(super) enum Instruction<'p> {
    Assign(usize, Operand),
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
    Return(Operand),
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
}

impl<'p> Code<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut code = Code::default();
        let last = program.main.commands.last().map(|command| command.span);
        code.body(&program.main, Instruction::Halt, last.unwrap_or_default());
        for method in &program.methods {
            code.entries.push(code.instructions.len());
            code.body(&method.body, Instruction::Return(operand(&method.returns)), method.span);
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

    /// An instruction that jumps forward is written once its target is known.
    fn command(&mut self, command: &'p Command) {
        let (start, span) = (self.instructions.len(), command.span);
        match &command.kind {
            CommandKind::Assign(x, expr) => {
                self.push(Instruction::Assign(x.0 as usize, operand(expr)), span);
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
                self.block(body);
                let end = self.push(Instruction::Again(start + 1), span);
                self.instructions[start] = Instruction::Loop { counter: counter.0 as usize, end };
            }
            CommandKind::While { test, guard, body, .. } => {
                let look = self.block(test);
                self.push(Instruction::Halt, span);
                self.block(body);
                let end = self.push(Instruction::Jump(start), span);
                self.instructions[look] = Instruction::While { guard: operand(guard), end };
            }
        }
    }
}

fn operand(expr: &Expr) -> Operand {
    match expr {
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

    /// The value, with work beyond one step added to `steps`.
    #[inline(always)]
    pub fn evaluate(&self, variables: &[Value], steps: &mut u64) -> Value {
        match self {
            Operand::Var(x) => variables[*x].clone(),
            Operand::Constant(value) => value.clone(),
            _ => self.build(variables, steps),
        }
    }

    fn build(&self, variables: &[Value], steps: &mut u64) -> Value {
        match self {
            Operand::Successor(field) => {
                let value = field.evaluate(variables, steps).successor();
                *steps += value.copy_steps() + u64::from(!matches!(**field, Operand::Var(_)));
                value
            }
            Operand::New(class, fields) => {
                *steps += 3 + fields.len() as u64 / 4;
                Value::object(*class, fields.iter().map(|e| e.evaluate(variables, steps)).collect())
            }
            _ => self.evaluate(variables, steps),
        }
    }
}
