//! The check that no change through one reference is seen through another. Trusted: `docs/java.md` has the argument.
//!
//! It runs the entry on [`Sharing`], follows each call into its method, and repeats each loop until nothing new is found.

use std::collections::{BTreeMap, BTreeSet};

use super::effects::{Effects, effects};
use super::sharing::{Cause, Part, Path, Sharing};
use crate::java::ir::{Expr, Jump, Kind, Place, Root, Statement, Step, Unit};
use crate::language::diagnostic::Diagnostic;
use crate::language::limits::deep;
use crate::language::span::Span;

/// The most facts that the check visits, statement by statement.
const WORK: usize = 20_000_000;
/// Holds a value on its way to a place.
const IN_HAND: usize = usize::MAX;

pub enum Fault {
    /// With the place at which the change would be seen.
    Seen(Cause, Span),
    Other(Diagnostic),
    /// This variable of this method cannot stand for its place, which gets another object meanwhile.
    Outlived(usize, usize),
}

#[derive(Clone, Default)]
struct State {
    sharing: Sharing,
    /// The variables whose place has got another object.
    outlived: BTreeSet<usize>,
}

/// None where no run comes.
type Flow = Option<State>;

/// One call that is under way.
struct Frame {
    method: usize,
    /// The number of its first variable. The one after its last holds its result.
    base: usize,
    /// The caller's place for each parameter that it changes something through.
    borrowed: BTreeMap<usize, Path>,
    /// By the jump, or with none for `return`.
    leaving: BTreeMap<Option<Jump>, Flow>,
}

struct Checker<'u> {
    unit: &'u Unit,
    effects: &'u [Effects],
    /// For all calls that are under way, each variable that stands for a place.
    aliases: Vec<(usize, Path)>,
    work: usize,
}

/// The effects under which copying values does what Java does.
pub fn check(unit: &Unit, order: &[usize]) -> Result<Vec<Effects>, Fault> {
    let (mut copies, mut work) = (BTreeSet::new(), 0);
    loop {
        let all = effects(unit, order, &copies);
        let mut checker = Checker { unit, effects: &all, aliases: vec![], work };
        let result = checker.entry();
        work = checker.work;
        match result {
            Err(Fault::Outlived(method, variable)) => copies.insert((method, variable)),
            result => return result.map(|()| all),
        };
    }
}

/// Yields whether that has added something.
fn join(flow: &mut Flow, other: Flow) -> bool {
    let size = |flow: &Flow| flow.as_ref().map(|state| state.sharing.len() + state.outlived.len());
    let before = size(flow);
    if let Some(other) = other {
        let own = flow.get_or_insert_default();
        own.sharing.join(other.sharing);
        own.outlived.extend(other.outlived);
    }
    size(flow) != before
}

impl Checker<'_> {
    fn entry(&mut self) -> Result<(), Fault> {
        let (entry, base) = (&self.unit.methods[0], self.unit.statics.len());
        let frame = Frame { method: 0, base, borrowed: BTreeMap::new(), leaving: BTreeMap::new() };
        let Some(last) = self.run(frame, State::default())? else { return Ok(()) };
        let mut outputs = (0..base + entry.parameters).chain([base + entry.variables.len()]);
        outputs
            .find_map(|variable| last.sharing.read_whole(variable))
            .map_or(Ok(()), |cause| Err(Fault::Seen(cause, entry.span)))
    }

    fn run(&mut self, mut frame: Frame, state: State) -> Result<Flow, Fault> {
        let (effects, outer) = (&self.effects[frame.method], self.aliases.len());
        for (variable, place) in &effects.aliases {
            self.aliases.push((frame.base + variable, self.path(&frame, place)));
        }
        let statements = &self.unit.methods[frame.method].statements;
        let mut flow = self.block(&mut frame, statements, Some(state))?;
        self.aliases.truncate(outer);
        join(&mut flow, frame.leaving.remove(&None).flatten());
        Ok(flow)
    }

    fn path(&self, frame: &Frame, place: &Place) -> Path {
        let place = self.effects[frame.method].resolve(place);
        let root = match place.root {
            Root::Static(field) => Path::of(field),
            Root::Local(variable) => {
                frame.borrowed.get(&variable).cloned().unwrap_or(Path::of(frame.base + variable))
            }
        };
        root.then(&Vec::from_iter(place.steps.iter().map(|step| {
            if let Step::Field(field) = step { Part::Field(*field) } else { Part::Item }
        })))
    }

    /// Each place that the statement reads, and the way to the one that it stores in, is as in Java.
    fn reads(
        &self,
        frame: &Frame,
        Statement { kind, span }: &Statement,
        state: &State,
    ) -> Result<(), Fault> {
        let mut fault = None;
        kind.each_place(&mut |place, of_size| {
            let mut path = self.path(frame, place);
            match kind {
                Kind::Assign(target, _)
                    if std::ptr::eq(target, place) && place.as_local().is_some() =>
                {
                    return;
                }
                Kind::Assign(target, _)
                    if std::ptr::eq(target, place) && path.steps.last() != Some(&Part::Item) =>
                {
                    _ = path.steps.pop()
                }
                Kind::Append(target, _) | Kind::Remove(target, _)
                    if std::ptr::eq(target, place) =>
                {
                    path.steps.push(Part::Size)
                }
                _ => path.steps.extend(of_size.then_some(Part::Size)),
            }
            let mut root = place.root;
            while let Root::Local(variable) = root
                && let Some(meant) = self.effects[frame.method].aliases.get(&variable)
            {
                if state.outlived.contains(&(frame.base + variable)) {
                    fault = Some(Fault::Outlived(frame.method, variable));
                }
                root = meant.root;
            }
            fault = fault.take().or_else(|| Some(Fault::Seen(state.sharing.read(&path)?, *span)));
        });
        fault.map_or(Ok(()), Err)
    }

    /// Puts the references of a value at this path of a variable that holds none yet.
    fn take(&self, frame: &Frame, value: &Expr, into: &Path, state: &mut State, span: Span) {
        match value {
            Expr::Read(place) if place.is_shared() => {
                state.sharing.copy(&self.path(frame, place), into, span)
            }
            Expr::Items(items) => items
                .iter()
                .for_each(|item| self.take(frame, item, &into.then(&[Part::Item]), state, span)),
            _ => {}
        }
    }

    fn store(&self, target: &Path, from: usize, state: &mut State) {
        state.sharing.store(from, target);
        state.outlived.extend(
            self.aliases.iter().filter(|alias| alias.1.starts_with(target)).map(|alias| alias.0),
        );
    }

    fn block(
        &mut self,
        frame: &mut Frame,
        statements: &[Statement],
        flow: Flow,
    ) -> Result<Flow, Fault> {
        statements.iter().try_fold(flow, |flow, statement| {
            flow.map_or(Ok(None), |state| deep(|| self.statement(frame, statement, state)))
        })
    }

    fn statement(
        &mut self,
        frame: &mut Frame,
        statement: &Statement,
        mut state: State,
    ) -> Result<Flow, Fault> {
        let (span, in_hand, method) =
            (statement.span, &Path::of(IN_HAND), &self.unit.methods[frame.method]);
        self.work += 20 + state.sharing.len();
        if self.work > WORK {
            return Err(Fault::Other(
                Diagnostic::error("the check on references has come to its limit of work")
                    .label(span, ""),
            ));
        }
        if !matches!(statement.kind, Kind::Loop { .. }) {
            self.reads(frame, statement, &state)?;
        }
        match &statement.kind {
            Kind::Assign(target, _)
                if target
                    .as_local()
                    .is_some_and(|it| self.effects[frame.method].aliases.contains_key(&it)) =>
            {
                target
                    .as_local()
                    .into_iter()
                    .for_each(|variable| _ = state.outlived.remove(&(frame.base + variable)));
            }
            Kind::Assign(target, value) => {
                let path = self.path(frame, target);
                self.take(frame, value, in_hand, &mut state, span);
                let mut holder = path.clone();
                holder
                    .steps
                    .pop()
                    .into_iter()
                    .for_each(|part| state.sharing.change(&holder, part, span));
                self.store(&path, IN_HAND, &mut state);
            }
            Kind::Ghost(variable, value) => {
                self.take(frame, value, in_hand, &mut state, span);
                self.store(&Path::of(frame.base + variable), IN_HAND, &mut state);
            }
            Kind::Append(list, value) | Kind::Remove(list, value) => {
                let path = self.path(frame, list);
                self.take(frame, value, in_hand, &mut state, span);
                [Part::Size, Part::Item]
                    .into_iter()
                    .for_each(|part| state.sharing.change(&path, part, span));
                self.store(&path.then(&[Part::Item]), IN_HAND, &mut state);
            }
            Kind::Call { method, arguments, result } => {
                return self.call(frame, (*method, arguments, *result), span, state);
            }
            Kind::If(_, [yes, no]) => {
                let mut flow = self.block(frame, yes, Some(state.clone()))?;
                join(&mut flow, self.block(frame, no, Some(state))?);
                return Ok(flow);
            }
            Kind::Loop { label, test, body, update, .. } => {
                let mut head = Some(state);
                loop {
                    let mut tested = self.block(frame, test, head.clone())?;
                    tested.iter().try_for_each(|state| self.reads(frame, statement, state))?;
                    let mut round = self.block(frame, body, tested.clone())?;
                    join(&mut round, frame.leaving.remove(&Some(Jump::Continue(*label))).flatten());
                    if !join(&mut head, self.block(frame, update, round)?) {
                        join(
                            &mut tested,
                            frame.leaving.remove(&Some(Jump::Break(*label))).flatten(),
                        );
                        return Ok(tested);
                    }
                }
            }
            Kind::Block(label, inner) => {
                let mut flow = self.block(frame, inner, Some(state))?;
                join(&mut flow, frame.leaving.remove(&Some(Jump::Break(*label))).flatten());
                return Ok(flow);
            }
            Kind::Jump(jump) => {
                join(frame.leaving.entry(Some(*jump)).or_default(), Some(state));
                return Ok(None);
            }
            Kind::Return(value) => {
                value.iter().for_each(|value| {
                    self.take(
                        frame,
                        value,
                        &Path::of(frame.base + method.variables.len()),
                        &mut state,
                        span,
                    )
                });
                join(frame.leaving.entry(None).or_default(), Some(state));
                return Ok(None);
            }
            Kind::Fail => return Ok(None),
            Kind::Doubt(_) | Kind::Observe(_) | Kind::Charge(_) => {}
        }
        Ok(Some(state))
    }

    /// The translation copies what a method changes in and out. That is a change in place if nothing else reaches it meanwhile.
    fn call(
        &mut self,
        frame: &Frame,
        (method, arguments, result): (usize, &[Expr], Option<usize>),
        span: Span,
        mut state: State,
    ) -> Result<Flow, Fault> {
        let (effects, base) = (
            &self.effects[method],
            frame.base + self.unit.methods[frame.method].variables.len() + 1,
        );
        let mut borrowed = BTreeMap::<usize, Path>::new();
        for (parameter, argument) in arguments.iter().enumerate() {
            match argument {
                Expr::Read(place) if effects.changed.contains(&Root::Local(parameter)) => {
                    let path = self.path(frame, place);
                    if effects.statics.contains(&path.variable)
                        || borrowed
                            .values()
                            .any(|other| other.starts_with(&path) || path.starts_with(other))
                    {
                        return Err(Fault::Seen([span, self.unit.methods[method].span], span));
                    }
                    borrowed.insert(parameter, path);
                }
                _ => self.take(frame, argument, &Path::of(base + parameter), &mut state, span),
            }
        }
        let Some(mut state) =
            self.run(Frame { method, base, borrowed, leaving: BTreeMap::new() }, state)?
        else {
            return Ok(None);
        };
        if let Some(result) = result {
            self.store(
                &Path::of(frame.base + result),
                base + self.unit.methods[method].variables.len(),
                &mut state,
            );
        }
        state.sharing.forget(|variable| variable >= base);
        state.outlived.retain(|&variable| variable < base);
        Ok(Some(state))
    }
}
