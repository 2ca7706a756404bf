//! Runs a program on shapes. `None` means that the shapes do not show the run to finish, or
//! that the work allowed is spent.

use num_traits::ToPrimitive;

use super::form::{FIRST_FREE, POWER, Symbol};
use super::loops::{Countdown, Summary};
use super::shape::Shape;
use super::witness::Family;
use crate::program::{
    Call, ClassId, Command, CommandKind, Expr, MethodId, Receiver, SelectorId, VarId,
};
use crate::run::Machine;

/// Calls and blocks, one inside another.
const MAX_DEPTH: usize = 12_000;
/// Coq goes through a shape node by node, shared or not.
const MAX_WEIGHT: u64 = 2_000;

/// How many rounds of each loop to follow one by one.
pub(super) struct Effort {
    /// The first input that the proof covers: that many rounds are sure to happen.
    pub from: u64,
    /// A loop with a known count of at most this is followed whole.
    pub unrolled: u64,
    /// Of any other, so many at its start and at its end.
    pub first: u64,
    pub last: u64,
}

pub(super) const EFFORTS: [Effort; 3] = [
    Effort { from: 16, unrolled: 2, first: 0, last: 0 },
    Effort { from: 32, unrolled: 8, first: 1, last: 1 },
    Effort { from: 128, unrolled: 32, first: 4, last: 2 },
];

/// As `hint` in `coq/RefutationCheck.v`.
#[derive(Clone, Debug)]
pub(crate) enum Hint {
    Rounds(u64),
    Summarised { first: u64, down: Option<Countdown>, middle: Box<Summary>, last: u64 },
    Merged(Option<MethodId>, Vec<(VarId, Shape)>),
}

/// The variables of `main` or of a running method.
#[derive(Clone)]
pub(super) struct Frame {
    pub method: Option<MethodId>,
    pub shapes: Vec<Shape>,
}

impl std::ops::Index<VarId> for Frame {
    type Output = Shape;

    fn index(&self, x: VarId) -> &Shape {
        &self.shapes[x.0 as usize]
    }
}

impl std::ops::IndexMut<VarId> for Frame {
    fn index_mut(&mut self, x: VarId) -> &mut Shape {
        &mut self.shapes[x.0 as usize]
    }
}

pub(super) struct Search<'a> {
    machine: &'a Machine<'a>,
    pub effort: &'a Effort,
    /// What is left.
    pub work: u64,
    pub hints: Vec<Hint>,
    /// The most rounds that any loop takes to double.
    pub period: u64,
    /// The symbols below this belong to the loops that are being summarised.
    pub free: Symbol,
    depth: usize,
}

impl<'a> Search<'a> {
    pub fn new(machine: &'a Machine<'a>, effort: &'a Effort, work: u64) -> Self {
        Search { machine, effort, work, hints: vec![], period: 1, free: FIRST_FREE, depth: 0 }
    }

    /// The first attribute that is shown to end exponentially large on this family.
    pub fn exploding_attribute(&mut self, witness: &[Family]) -> Option<VarId> {
        let main = &self.machine.program().main;
        let mut shapes: Vec<_> = witness.iter().map(|f| f.shape(self.effort.from)).collect();
        shapes.resize(main.variables.len(), Shape::EPS);
        self.spend(shapes.iter().map(Shape::weight).sum())?;
        let mut frame = Frame { method: None, shapes };
        self.block(&mut frame, &main.commands)?;
        (0..main.attributes as u32).map(VarId).find(|&x| frame[x].least().coefficient(POWER) > 0)
    }

    pub fn spend(&mut self, work: u64) -> Option<()> {
        self.work = self.work.saturating_sub(work);
        (self.work > 0).then_some(())
    }

    pub fn copy(&mut self, frame: &Frame) -> Option<Frame> {
        self.spend(1 + frame.shapes.iter().map(Shape::weight).sum::<u64>() / 4)?;
        Some(frame.clone())
    }

    pub fn block(&mut self, frame: &mut Frame, commands: &[Command]) -> Option<()> {
        self.nested(1, |search| commands.iter().try_for_each(|c| search.command(frame, c)))
    }

    /// Goes deeper by `levels`, which stand for the native stack that `inner` takes.
    fn nested(&mut self, levels: usize, inner: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        self.depth += levels;
        let done =
            if self.depth > MAX_DEPTH { None } else { self.spend(1).and_then(|()| inner(self)) };
        self.depth -= levels;
        done
    }

    fn command(&mut self, frame: &mut Frame, command: &Command) -> Option<()> {
        match &command.kind {
            CommandKind::Assign(x, expr) => self.assign(frame, *x, expr),
            CommandKind::Call(call) => self.call(frame, call),
            CommandKind::If { guard, yes, no } => self.branch(frame, command, guard, [yes, no]),
            CommandKind::Loop { counter, body, .. } => {
                self.nested(4, |search| search.counted(frame, command, *counter, body))
            }
            CommandKind::While { test, guard, body, .. } => {
                self.nested(4, |search| search.guarded(frame, command, test, guard, body))
            }
        }
    }

    fn assign(&mut self, frame: &mut Frame, x: VarId, expr: &Expr) -> Option<()> {
        frame[x] = self.evaluate(frame, expr)?;
        Some(())
    }

    fn paid(&mut self, shape: Shape) -> Option<Shape> {
        let weight = Some(shape.weight()).filter(|&weight| weight <= MAX_WEIGHT)?;
        self.spend(weight).map(|()| shape)
    }

    pub fn evaluate(&mut self, frame: &Frame, expr: &Expr) -> Option<Shape> {
        let shape = match expr {
            Expr::Var(x) => frame[*x].clone(),
            Expr::Unary(count) => Shape::numeral(count.to_u64()),
            Expr::Binary(digits) => digits.iter().rev().fold(Shape::EPS, |rest, &digit| {
                Shape::build(if digit { ClassId::ONE } else { ClassId::ZERO }, vec![rest])
            }),
            Expr::New(class, fields) => Shape::build(*class, self.evaluate_all(frame, fields)?),
        };
        self.paid(shape)
    }

    fn evaluate_all(&mut self, frame: &Frame, exprs: &[Expr]) -> Option<Vec<Shape>> {
        exprs.iter().map(|expr| self.evaluate(frame, expr)).collect()
    }

    /// The object that a method's attributes make up.
    fn this(&mut self, frame: &Frame) -> Option<Shape> {
        let method = self.machine.program().method(frame.method?);
        self.paid(Shape::build(method.class, frame.shapes[..method.body.attributes].to_vec()))
    }

    fn call(&mut self, frame: &mut Frame, call: &Call) -> Option<()> {
        let mut inside = self.enter(frame, call)?;
        if let Some(inside) = &mut inside {
            let method = self.machine.program().method(inside.method?);
            self.block(inside, &method.body.commands)?;
            self.leave(frame, call, inside)?;
        }
        Some(())
    }

    /// Does the whole of a built-in `add`, or else gives the frame of the method.
    fn enter(&mut self, frame: &mut Frame, call: &Call) -> Option<Option<Frame>> {
        let arguments = self.evaluate_all(frame, &call.arguments)?;
        let receiver = match call.receiver {
            Receiver::Var(x) => frame[x].clone(),
            Receiver::This => self.this(frame)?,
        };
        let allows = |class| call.only.as_ref().is_none_or(|only| only.contains(&class));
        if call.selector == SelectorId::ADD
            && let Some((sum, classes)) = receiver.sum(&arguments[0])
            && classes.iter().all(|&c| allows(c) && self.machine.lookup(c, call.selector).is_none())
        {
            store_back(frame, call, sum.clone(), sum)?;
            return Some(None);
        }
        let (class, mut shapes) = receiver.parts().filter(|parts| allows(parts.0))?;
        let method = self.machine.lookup(class, call.selector)?;
        shapes.extend(arguments);
        shapes.resize(self.machine.program().method(method).body.variables.len(), Shape::EPS);
        self.spend(1 + shapes.len() as u64 / 4)?;
        Some(Some(Frame { method: Some(method), shapes }))
    }

    fn leave(&mut self, frame: &mut Frame, call: &Call, inside: &Frame) -> Option<()> {
        let method = self.machine.program().method(inside.method?);
        let (receiver, result) = (self.this(inside)?, self.evaluate(inside, &method.returns)?);
        store_back(frame, call, receiver, result)
    }

    fn branch(
        &mut self,
        frame: &mut Frame,
        whole: &Command,
        guard: &Expr,
        ways: [&[Command]; 2],
    ) -> Option<()> {
        let guard = self.evaluate(frame, guard)?;
        match guard.truth() {
            Some(Some(holds)) => return self.block(frame, ways[usize::from(!holds)]),
            Some(None) => return Some(()),
            // Coq may know a saturated numeral exactly, and would then not read the hint.
            None if guard.least().constant() > u64::MAX / 2 => return None,
            None => {}
        }
        let hint = self.reserve_hint();
        let written = self.written(frame, whole)?;
        let mut changes: Vec<_> = written.iter().map(|&x| (x, frame[x].clone())).collect();
        for way in ways {
            let mut after = self.copy(frame)?;
            self.block(&mut after, way)?;
            changes.iter_mut().for_each(|(x, shape)| *shape = shape.join(&after[*x]));
        }
        self.spend(changes.iter().map(|change| 4 * change.1.weight()).sum())?;
        changes.iter().for_each(|(x, shape)| frame[*x] = shape.clone());
        self.hints[hint] = Hint::Merged(frame.method, changes);
        Some(())
    }

    /// Makes room for a hint that is known only after those that follow it.
    pub fn reserve_hint(&mut self) -> usize {
        self.hints.push(Hint::Rounds(0));
        self.hints.len() - 1
    }

    /// The variables that a command may store to, in order.
    pub fn written(&mut self, frame: &Frame, whole: &Command) -> Option<Vec<VarId>> {
        let (mut written, mut this) = (vec![], false);
        whole.walk(&mut |command| match &command.kind {
            CommandKind::Assign(x, _) => written.push(*x),
            CommandKind::Call(call) => {
                written.extend(call.result);
                match call.receiver {
                    Receiver::Var(x) => written.push(x),
                    Receiver::This => this = true,
                }
            }
            _ => {}
        });
        if this {
            let method = self.machine.program().method(frame.method?);
            written.extend((0..method.body.attributes as u32).map(VarId));
        }
        self.spend(written.len() as u64 / 4)?;
        written.sort_unstable();
        written.dedup();
        Some(written)
    }
}

fn store_back(frame: &mut Frame, call: &Call, receiver: Shape, result: Shape) -> Option<()> {
    match call.receiver {
        Receiver::Var(x) => frame[x] = receiver,
        Receiver::This => {
            frame.shapes.iter_mut().zip(receiver.parts()?.1).for_each(|(old, new)| *old = new);
        }
    }
    if let Some(x) = call.result {
        frame[x] = result;
    }
    Some(())
}
