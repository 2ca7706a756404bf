//! The state of one run on shapes: the hints so far, and the work that is left.

use num_traits::ToPrimitive;

use super::form::{FIRST_FREE, Symbol};
use super::hint::Hint;
use super::shape::Shape;
use crate::language::program::{
    ClassId, Command, CommandKind, Expr, MethodId, Receiver, VarId, not_classic,
};
use crate::language::run::Machine;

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
    pub machine: &'a Machine<'a>,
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

    pub fn spend(&mut self, work: u64) -> Option<()> {
        self.work = self.work.saturating_sub(work);
        (self.work > 0).then_some(())
    }

    pub fn copy(&mut self, frame: &Frame) -> Option<Frame> {
        self.spend(1 + frame.shapes.iter().map(Shape::weight).sum::<u64>() / 4)?;
        Some(frame.clone())
    }

    /// Goes deeper by `levels`, which stand for the native stack that `inner` takes.
    pub fn nested(
        &mut self,
        levels: usize,
        inner: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        self.depth += levels;
        let done =
            if self.depth > MAX_DEPTH { None } else { self.spend(1).and_then(|()| inner(self)) };
        self.depth -= levels;
        done
    }

    pub fn paid(&mut self, shape: Shape) -> Option<Shape> {
        let weight = Some(shape.weight()).filter(|&weight| weight <= MAX_WEIGHT)?;
        self.spend(weight).map(|()| shape)
    }

    pub fn evaluate(&mut self, frame: &Frame, expr: &Expr) -> Option<Shape> {
        let shape = match expr {
            Expr::Any | Expr::Apply(..) => not_classic(),
            Expr::Var(x) => frame[*x].clone(),
            Expr::Unary(count) => Shape::numeral(count.to_u64()),
            Expr::Binary(digits) => digits.iter().rev().fold(Shape::EPS, |rest, &digit| {
                Shape::build(if digit { ClassId::ONE } else { ClassId::ZERO }, vec![rest])
            }),
            Expr::New(class, fields) => Shape::build(*class, self.evaluate_all(frame, fields)?),
        };
        self.paid(shape)
    }

    pub fn evaluate_all(&mut self, frame: &Frame, exprs: &[Expr]) -> Option<Vec<Shape>> {
        exprs.iter().map(|expr| self.evaluate(frame, expr)).collect()
    }

    /// The object that a method's attributes make up.
    pub fn this(&mut self, frame: &Frame) -> Option<Shape> {
        let method = self.machine.program().method(frame.method?);
        self.paid(Shape::build(method.class, frame.shapes[..method.body.attributes].to_vec()))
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
