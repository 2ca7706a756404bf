//! A program node for node as Coq reads it, with the variables that are live at each command.

use fixedbitset::FixedBitSet;

use crate::limits::deep;
use crate::linear::{Int, from_big};
use crate::program::{
    self, Body, Call, ClassId, CommandKind, Effect, Field, Jump, MethodId, Operator, Program,
    Receiver, Sign, VarId,
};
use crate::span::Span;

#[derive(Clone, Debug)]
pub enum Operation {
    Number(Int),
    New(ClassId),
    /// Any other that the source has, but `any`, `&&` and `||`.
    Plain(Operator),
    WithField(Field),
    WithItem,
}

#[derive(Clone, Debug)]
pub enum Expr {
    Read(VarId),
    Any,
    Apply(Operation, Vec<Expr>),
    /// `||` if the flag is true, and else `&&`.
    Lazy(bool, Box<[Expr; 2]>),
}

pub struct Command<'p> {
    pub kind: Kind<'p>,
    /// Its number, in the order of the source.
    pub order: u32,
    pub span: Span,
    pub line: u32,
    /// The variables that may be read later: before it; at the head of a loop; and while a call runs.
    pub live: FixedBitSet,
    pub live_inside: FixedBitSet,
}

pub enum Kind<'p> {
    Assign(VarId, Expr),
    /// With the arguments, and then the receiver.
    Call(&'p Call, Vec<Expr>),
    If(Expr, [Vec<Command<'p>>; 2]),
    Loop(VarId, Vec<Command<'p>>),
    While {
        test: Vec<Command<'p>>,
        guard: Expr,
        body: Vec<Command<'p>>,
    },
    Jump(Jump, Expr),
}

pub struct Code<'p> {
    pub program: &'p Program,
    pub main: Vec<Command<'p>>,
    /// Each with what it returns.
    pub methods: Vec<(Vec<Command<'p>>, Expr)>,
    pub commands: u32,
}

impl<'p> Code<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut code = Code { program, main: vec![], methods: vec![], commands: 0 };
        code.main = code.body(&program.main, None, &Expr::Any);
        for (id, method) in (0..).map(MethodId).zip(&program.methods) {
            let returns = expr(&method.returns);
            let commands = code.body(&method.body, Some(id), &returns);
            code.methods.push((commands, returns));
        }
        code
    }

    fn body(
        &mut self,
        body: &'p Body,
        owner: Option<MethodId>,
        returns: &Expr,
    ) -> Vec<Command<'p>> {
        let mut commands = self.block(&body.commands, owner);
        let mut at_end = FixedBitSet::with_capacity(body.variables.len());
        at_end.insert_range(..body.attributes);
        let mut live = at_end.clone();
        reads(returns, &mut live);
        Liveness { body, at_end: &at_end, on_break: &at_end, on_continue: &at_end }
            .block(&mut commands, &mut live);
        commands
    }

    fn block(
        &mut self,
        commands: &'p [program::Command],
        owner: Option<MethodId>,
    ) -> Vec<Command<'p>> {
        deep(|| commands.iter().map(|command| self.command(command, owner)).collect())
    }

    fn command(&mut self, command: &'p program::Command, owner: Option<MethodId>) -> Command<'p> {
        self.commands += 1;
        let order = self.commands;
        let kind = match &command.kind {
            CommandKind::Assign(x, value) => match Effect::of(*x, value) {
                Effect::Assign(x, value) => Kind::Assign(x, expr(value)),
                Effect::Store { place, value } => stored(place, expr(value)),
                Effect::Jump(jump, value) => Kind::Jump(jump, expr(value)),
            },
            CommandKind::Call(call) => {
                let receiver = match (call.receiver, owner.map(|id| self.program.method(id))) {
                    (Receiver::This, Some(method)) => {
                        let fields =
                            method.body.holders(Receiver::This).into_iter().map(Expr::Read);
                        Expr::Apply(Operation::New(method.class), fields.collect())
                    }
                    (receiver, _) => Expr::Read(self.program.main.holders(receiver)[0]),
                };
                Kind::Call(call, call.arguments.iter().map(expr).chain([receiver]).collect())
            }
            CommandKind::If { guard, yes, no } => {
                Kind::If(expr(guard), [self.block(yes, owner), self.block(no, owner)])
            }
            CommandKind::Loop { counter, body, .. } => {
                Kind::Loop(*counter, self.block(body, owner))
            }
            CommandKind::While { test, guard, body, .. } => Kind::While {
                test: self.block(test, owner),
                guard: expr(guard),
                body: self.block(body, owner),
            },
        };
        let (live, live_inside) = Default::default();
        Command { kind, order, span: command.span, line: command.line, live, live_inside }
    }
}

fn expr(written: &program::Expr) -> Expr {
    let all = |operands: &[program::Expr]| deep(|| operands.iter().map(expr).collect());
    let number = |number: Int| Expr::Apply(Operation::Number(number), vec![]);
    match (written.operation(), written) {
        (Some((Operator::Any, _)), _) => Expr::Any,
        (Some((Operator::Sign(sign @ (Sign::And | Sign::Or)), [a, b])), _) => {
            Expr::Lazy(sign == Sign::Or, Box::new(deep(|| [expr(a), expr(b)])))
        }
        (Some((operator, operands)), _) => Expr::Apply(Operation::Plain(operator), all(operands)),
        (None, program::Expr::Var(x)) => Expr::Read(*x),
        (None, program::Expr::Unary(count)) => number(from_big(&count.clone().into())),
        (None, program::Expr::Binary(digits)) => {
            digits.iter().rev().fold(number(Int::ZERO), |rest, &digit| {
                Expr::Apply(
                    Operation::New(if digit { ClassId::ONE } else { ClassId::ZERO }),
                    vec![rest],
                )
            })
        }
        (None, program::Expr::New(class, fields)) => {
            Expr::Apply(Operation::New(*class), all(fields))
        }
    }
}

/// `store_in` of `coq/Trusted/Notations.v`.
fn stored<'p>(mut place: &program::Expr, mut value: Expr) -> Kind<'p> {
    while let Some((operator, operands)) = place.operation() {
        let operation = if let Operator::Field(field) = operator {
            Operation::WithField(field)
        } else {
            Operation::WithItem
        };
        value =
            Expr::Apply(operation, [value].into_iter().chain(operands.iter().map(expr)).collect());
        place = &operands[0];
    }
    let program::Expr::Var(x) = place else { unreachable!("a place starts with a variable") };
    Kind::Assign(*x, value)
}

fn is_test(expr: &Expr) -> bool {
    use program::Arithmetic::{Minus, Plus, Quotient, Remainder, Times};
    match expr {
        Expr::Apply(Operation::Plain(Operator::Sign(Sign::Arithmetic(operator))), _) => {
            !matches!(operator, Plus | Minus | Times | Quotient | Remainder)
        }
        Expr::Apply(Operation::Plain(Operator::Sign(Sign::Not) | Operator::Is(_)), _)
        | Expr::Lazy(..) => true,
        _ => false,
    }
}

fn reads(expr: &Expr, live: &mut FixedBitSet) {
    match expr {
        Expr::Read(x) => live.insert(x.0 as usize),
        Expr::Any => {}
        Expr::Apply(_, operands) => {
            deep(|| operands.iter().for_each(|operand| reads(operand, live)))
        }
        Expr::Lazy(_, sides) => deep(|| sides.iter().for_each(|side| reads(side, live))),
    }
}

#[derive(Clone, Copy)]
struct Liveness<'a> {
    body: &'a Body,
    at_end: &'a FixedBitSet,
    on_break: &'a FixedBitSet,
    on_continue: &'a FixedBitSet,
}

impl Liveness<'_> {
    /// Turns what is live after the commands into what is live before them.
    fn block(self, commands: &mut [Command], live: &mut FixedBitSet) {
        for command in commands.iter_mut().rev() {
            deep(|| self.command(command, live));
            command.live = live.clone();
        }
    }

    fn command(self, command: &mut Command, live: &mut FixedBitSet) {
        match &mut command.kind {
            Kind::Assign(x, value) => {
                live.remove(x.0 as usize);
                reads(value, live);
            }
            Kind::Call(call, operands) => {
                self.body
                    .holders(call.receiver)
                    .iter()
                    .chain(&call.result)
                    .for_each(|x| live.remove(x.0 as usize));
                command.live_inside = live.clone();
                operands.iter().for_each(|operand| reads(operand, live));
            }
            Kind::If(guard, branches) => {
                let after = live.clone();
                // A test takes one of the branches, but another guard may take neither.
                if is_test(guard) {
                    live.clear();
                }
                for branch in branches {
                    let mut own = after.clone();
                    self.block(branch, &mut own);
                    live.union_with(&own);
                }
                reads(guard, live);
            }
            Kind::Loop(counter, body) => {
                self.rounds(&mut [], None, body, &mut command.live_inside, live);
                live.insert(counter.0 as usize);
            }
            Kind::While { test, guard, body } => {
                self.rounds(test, Some(guard), body, &mut command.live_inside, live)
            }
            Kind::Jump(jump, value) => {
                live.clone_from(match jump {
                    Jump::Break => self.on_break,
                    Jump::Continue => self.on_continue,
                    Jump::Return | Jump::Fail => self.at_end,
                });
                reads(value, live);
            }
        }
    }

    /// `head` keeps what an earlier pass found, so a nest takes few passes.
    fn rounds(
        self,
        test: &mut [Command],
        guard: Option<&Expr>,
        body: &mut [Command],
        head: &mut FixedBitSet,
        live: &mut FixedBitSet,
    ) {
        let after = live.clone();
        head.grow(after.len());
        loop {
            live.clone_from(head);
            Liveness { on_break: &after, on_continue: head, ..self }.block(body, live);
            live.union_with(&after);
            guard.into_iter().for_each(|guard| reads(guard, live));
            self.block(test, live);
            if live.is_subset(head) {
                return live.clone_from(head);
            }
            head.union_with(live);
        }
    }
}
