//! Loops on shapes.
//!
//! An invariant gives each variable that a round assigns a shape that every round keeps. Each
//! bound in it is a fixed part plus a symbol of its own, so running the body once yields a linear
//! map on those symbols, which `recurrence` takes to a power.

use super::form::{Form, SIZE};
use super::hint::{Countdown, Hint, Summary};
use super::recurrence::Recurrence;
use super::search::{Frame, Search};
use super::shape::Shape;
use crate::language::program::{Command, Expr, VarId};

/// A bound that is still falling after this many rounds is given up.
const PATIENCE: usize = 6;
/// The rounds of a `while` that are followed one by one, if it is not a countdown.
const WHILE_ROUNDS: u64 = 64;
/// The rounds that may follow a countdown.
const AFTER_COUNTDOWN: u64 = 4;
/// The numerals that are tried as the counter of one `while`.
const COUNTERS: usize = 6;

type Round<'r> = &'r dyn Fn(&mut Search, &mut Frame) -> Option<()>;
/// What runs the commands inside a loop.
type Run = fn(&mut Search, &mut Frame, &[Command]) -> Option<()>;

/// The parts of a `while` loop.
#[derive(Clone, Copy)]
pub(super) struct While<'c> {
    pub run: Run,
    pub whole: &'c Command,
    pub test: &'c [Command],
    pub guard: &'c Expr,
    pub body: &'c [Command],
}

pub(super) fn counted(
    search: &mut Search,
    run: Run,
    frame: &mut Frame,
    whole: &Command,
    counter: VarId,
    body: &[Command],
) -> Option<()> {
    let round = |search: &mut Search, frame: &mut Frame| run(search, frame, body);
    let hint = search.reserve_hint();
    if let Shape::Exactly(rounds) = frame[counter]
        && rounds <= search.effort.unrolled
    {
        search.hints[hint] = Hint::Rounds(rounds);
        return (0..rounds).try_for_each(|_| round(search, frame));
    }
    let count = frame[counter].least();
    let first = search.effort.first.min(count.constant());
    let last = search.effort.last.min(count.constant() - first);
    let count = count.less(&Form::number(first + last))?;
    (0..first).try_for_each(|_| round(search, frame))?;
    let middle = summarise(search, frame, whole, &count, &round)?;
    search.hints[hint] = Hint::Summarised { first, down: None, middle, last };
    (0..last).try_for_each(|_| round(search, frame))
}

/// Takes `frame` through at least `count` rounds.
fn summarise(
    search: &mut Search,
    frame: &mut Frame,
    whole: &Command,
    count: &Form,
    round: Round,
) -> Option<Box<Summary>> {
    let written = search.written(frame, whole)?;
    // Products and doubling need to know that a size is positive, or as large as the input.
    let ceiling = Form::number(search.effort.from / 2).plus(&Form::term(SIZE, 1));
    let mut fixed_part = |form: &Form| form.meet(&ceiling);
    let mut bases: Vec<_> = written.iter().map(|&x| frame[x].reform(&mut fixed_part)).collect();
    let (first, hints) = (search.free, search.hints.len());
    for tries in 0.. {
        let mut after = search.copy(frame)?;
        for (&x, base) in written.iter().zip(&bases) {
            after[x] = base.reform(&mut |form| {
                search.free += 1;
                Form::term(search.free - 1, 1).plus(form)
            });
        }
        let invariant: Vec<_> = written.iter().map(|&x| (x, after[x].clone())).collect();
        let done = round(search, &mut after);
        search.free = first;
        done?;
        let widen = |(&x, base): (&VarId, &Shape)| match base.join(&after[x]) {
            wider if wider == *base => wider,
            wider if tries < PATIENCE => wider.reform(&mut fixed_part),
            wider => wider.reform(&mut |_| Form::default()),
        };
        let wider: Vec<_> = written.iter().zip(&bases).map(widen).collect();
        if wider != bases {
            bases = wider;
            search.hints.truncate(hints);
            continue;
        }
        let excesses = |frame: &Frame| {
            let mut forms = vec![];
            written.iter().zip(&bases).try_for_each(|(&x, b)| b.excesses(&frame[x], &mut forms))?;
            Some(forms.iter().map(|form| form.capped(1_000, 2)).collect())
        };
        let (entering, stepping) = (excesses(frame)?, excesses(&after)?);
        let spend = &mut |work| search.spend(work);
        let (growth, at_last) = Recurrence::solve(first, entering, stepping, count, spend)?;
        search.period = search.period.max(growth.doubling);
        for (x, shape) in &invariant {
            frame[*x] = shape.reform(&mut |form| form.substitute(first, &at_last));
            search.spend(4 * frame[*x].weight())?;
        }
        return Some(Box::new(Summary { method: frame.method, invariant, growth }));
    }
    None
}

/// Follows a `while` round by round, and tries a countdown after its first few.
pub(super) fn guarded(search: &mut Search, frame: &mut Frame, parts: While) -> Option<()> {
    let hint = search.reserve_hint();
    for first in 0..WHILE_ROUNDS {
        let early = (search.effort.first.min(1)..=2).contains(&first);
        let before = if early { Some(search.copy(frame)?) } else { None };
        let mark = search.hints.len();
        let went_on = while_round(search, frame, parts);
        if went_on == Some(false) {
            search.hints[hint] = Hint::Rounds(first);
            return Some(());
        }
        if let Some(before) = before {
            let followed = search.hints.split_off(mark);
            for down in countdowns(search, &before, went_on.map(|_| &*frame), parts.whole)? {
                let mut after = search.copy(&before)?;
                if let Some((middle, last)) = count_down(search, &mut after, parts, &down) {
                    search.hints[hint] = Hint::Summarised { first, down: Some(down), middle, last };
                    *frame = after;
                    return Some(());
                }
                search.hints.truncate(mark);
            }
            search.hints.extend(followed);
        }
        went_on?;
    }
    None
}

/// Runs the test, and the body if the guard is 1. Tells whether it was.
fn while_round(search: &mut Search, frame: &mut Frame, parts: While) -> Option<bool> {
    (parts.run)(search, frame, parts.test)?;
    let holds = search.evaluate(frame, parts.guard)?.truth()? == Some(true);
    if holds {
        (parts.run)(search, frame, parts.body)?;
    }
    Some(holds)
}

/// The numerals that a round lowered by 1, or all of them if no round could be followed.
fn countdowns(
    search: &mut Search,
    before: &Frame,
    after: Option<&Frame>,
    whole: &Command,
) -> Option<Vec<Countdown>> {
    let written = search.written(before, whole)?;
    let places =
        written.iter().flat_map(|&x| before[x].numerals().into_iter().map(move |p| (x, p)));
    let lowered = places.filter(|(x, path)| match (before[*x].at(path), after) {
        (Some(Shape::Exactly(n)), _) if *n <= search.effort.unrolled => false,
        (Some(old), Some(after)) => {
            old.parts().is_some_and(|(_, fields)| fields.first() == after[*x].at(path))
        }
        _ => true,
    });
    let label = search.free;
    let each_stop = |(holder, path): (VarId, Vec<usize>)| {
        (0..3).map(move |stop| Countdown { label, holder, path: path.clone(), stop })
    };
    Some(lowered.take(COUNTERS).flat_map(each_stop).collect())
}

/// The rounds that take the numeral down to its stop, and how many more end the loop.
fn count_down(
    search: &mut Search,
    frame: &mut Frame,
    parts: While,
    down: &Countdown,
) -> Option<(Box<Summary>, u64)> {
    let Countdown { label, holder, ref path, stop } = *down;
    let count = frame[holder].at(path)?.least().less(&Form::number(stop))?;
    let round = |search: &mut Search, frame: &mut Frame| {
        frame[holder].put(path, Shape::Counter(label, stop + 1))?;
        let went_on = while_round(search, frame, parts)?;
        (went_on && *frame[holder].at(path)? == Shape::Counter(label, stop)).then_some(())
    };
    search.free = label + 1;
    let middle = summarise(search, frame, parts.whole, &count, &round);
    search.free = label;
    let middle = middle?;
    frame[holder].put(path, Shape::Exactly(stop))?;
    for last in 0..=AFTER_COUNTDOWN {
        if !while_round(search, frame, parts)? {
            return Some((middle, last));
        }
    }
    None
}
