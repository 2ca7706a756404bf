//! Runs a program on shapes. `None` means that the shapes do not show the run to finish, or
//! that the work allowed is spent.

use super::form::POWER;
use super::hint::Hint;
use super::loops::{While, counted, guarded};
use super::search::{Frame, Search};
use super::shape::Shape;
use super::witness::Family;
use crate::language::program::{
    Call, Command, CommandKind, Expr, Receiver, SelectorId, VarId, not_classic,
};

/// The first attribute that is shown to end exponentially large on this family.
pub(super) fn exploding_attribute(search: &mut Search, witness: &[Family]) -> Option<VarId> {
    let main = &search.machine.program().main;
    let mut shapes: Vec<_> = witness.iter().map(|f| f.shape(search.effort.from)).collect();
    shapes.resize(main.variables.len(), Shape::EPS);
    search.spend(shapes.iter().map(Shape::weight).sum())?;
    let mut frame = Frame { method: None, shapes };
    block(search, &mut frame, &main.commands)?;
    (0..main.attributes as u32).map(VarId).find(|&x| frame[x].least().coefficient(POWER) > 0)
}

fn block(search: &mut Search, frame: &mut Frame, commands: &[Command]) -> Option<()> {
    search.nested(1, |search| commands.iter().try_for_each(|c| command(search, frame, c)))
}

fn command(search: &mut Search, frame: &mut Frame, command: &Command) -> Option<()> {
    match &command.kind {
        CommandKind::Assign(x, expr) => assign(search, frame, *x, expr),
        CommandKind::Store { .. } | CommandKind::Jump(..) | CommandKind::Charge(_) => not_classic(),
        CommandKind::Call(site) => call(search, frame, site),
        CommandKind::If { guard, yes, no } => branch(search, frame, command, guard, [yes, no]),
        CommandKind::Loop { counter, body, .. } => {
            search.nested(4, |search| counted(search, block, frame, command, *counter, body))
        }
        CommandKind::While { test, guard, body, .. } => search.nested(4, |search| {
            guarded(search, frame, While { run: block, whole: command, test, guard, body })
        }),
    }
}

fn assign(search: &mut Search, frame: &mut Frame, x: VarId, expr: &Expr) -> Option<()> {
    frame[x] = search.evaluate(frame, expr)?;
    Some(())
}

fn call(search: &mut Search, frame: &mut Frame, call: &Call) -> Option<()> {
    let mut inside = enter(search, frame, call)?;
    if let Some(inside) = &mut inside {
        let method = search.machine.program().method(inside.method?);
        block(search, inside, &method.body.commands)?;
        leave(search, frame, call, inside)?;
    }
    Some(())
}

/// Does the whole of a built-in `add`, or else gives the frame of the method.
fn enter(search: &mut Search, frame: &mut Frame, call: &Call) -> Option<Option<Frame>> {
    let arguments = search.evaluate_all(frame, &call.arguments)?;
    let receiver = match call.receiver {
        Receiver::Var(x) => frame[x].clone(),
        Receiver::This => search.this(frame)?,
    };
    let allows = |class| call.only.as_ref().is_none_or(|only| only.contains(&class));
    if call.selector == SelectorId::ADD
        && let Some((sum, classes)) = receiver.sum(&arguments[0])
        && classes.iter().all(|&c| allows(c) && search.machine.lookup(c, call.selector).is_none())
    {
        store_back(frame, call, sum.clone(), sum)?;
        return Some(None);
    }
    let (class, mut shapes) = receiver.parts().filter(|parts| allows(parts.0))?;
    let method = search.machine.lookup(class, call.selector)?;
    shapes.extend(arguments);
    shapes.resize(search.machine.program().method(method).body.variables.len(), Shape::EPS);
    search.spend(1 + shapes.len() as u64 / 4)?;
    Some(Some(Frame { method: Some(method), shapes }))
}

fn leave(search: &mut Search, frame: &mut Frame, call: &Call, inside: &Frame) -> Option<()> {
    let method = search.machine.program().method(inside.method?);
    let (receiver, result) = (search.this(inside)?, search.evaluate(inside, &method.returns)?);
    store_back(frame, call, receiver, result)
}

fn branch(
    search: &mut Search,
    frame: &mut Frame,
    whole: &Command,
    guard: &Expr,
    ways: [&[Command]; 2],
) -> Option<()> {
    let guard = search.evaluate(frame, guard)?;
    match guard.truth() {
        Some(Some(holds)) => return block(search, frame, ways[usize::from(!holds)]),
        Some(None) => return Some(()),
        // Coq may know a saturated numeral exactly, and would then not read the hint.
        None if guard.least().constant() > u64::MAX / 2 => return None,
        None => {}
    }
    let hint = search.reserve_hint();
    let written = search.written(frame, whole)?;
    let mut changes: Vec<_> = written.iter().map(|&x| (x, frame[x].clone())).collect();
    for way in ways {
        let mut after = search.copy(frame)?;
        block(search, &mut after, way)?;
        changes.iter_mut().for_each(|(x, shape)| *shape = shape.join(&after[*x]));
    }
    search.spend(changes.iter().map(|change| 4 * change.1.weight()).sum())?;
    changes.iter().for_each(|(x, shape)| frame[*x] = shape.clone());
    search.hints[hint] = Hint::Merged(frame.method, changes);
    Some(())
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
