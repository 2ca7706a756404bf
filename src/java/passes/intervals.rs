//! Finds the operations that no run of the Java makes overflow, such as `i + 1` where `i < n`. Trusted.
//!
//! It keeps an interval for each local variable. All else is known by its type alone, and a length fits an `int`.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use crate::java::ir::{Expr, Holds, Jump, Kind, Operation, Statement, Unit};
use crate::java::primitive::Primitive;
use crate::language::limits::deep;

/// From the first to the second. The ends of `i128` stand for no limit.
#[derive(Clone, Copy, PartialEq)]
struct Interval(i128, i128);

const ALL: Interval = Interval(-i128::MAX, i128::MAX);

/// A variable that is not listed may hold anything. None is where no run comes.
type State = Option<FxHashMap<usize, Interval>>;

#[derive(Default)]
struct Walk {
    may_overflow: BTreeSet<Operation>,
    jumps: BTreeMap<Jump, State>,
    /// What held at the head of each loop, so that an inner one does not start anew in each outer round.
    heads: BTreeMap<usize, State>,
}

/// The operations that are not shown to stay within their types.
pub fn may_overflow(unit: &Unit) -> BTreeSet<Operation> {
    let each = unit.methods.iter().flat_map(|method| {
        let mut walk = Walk::default();
        walk.block(&method.statements, Some(FxHashMap::default()));
        walk.may_overflow
    });
    each.collect()
}

impl Interval {
    fn of(primitive: Primitive) -> Interval {
        Interval(primitive.least(), primitive.greatest())
    }

    fn meet(self, other: Interval) -> Interval {
        Interval(self.0.max(other.0), self.1.min(other.1))
    }

    fn join(self, other: Interval) -> Interval {
        Interval(self.0.min(other.0), self.1.max(other.1))
    }

    fn size(self) -> i128 {
        self.0.abs().max(self.1.abs())
    }

    /// For an operator that takes its extremes at the corners.
    fn corners(self, other: Interval, apply: fn(i128, i128) -> Option<i128>) -> Interval {
        let pairs = [(self.0, other.0), (self.0, other.1), (self.1, other.0), (self.1, other.1)];
        let each = pairs.map(|(a, b)| apply(a, b).filter(|it| it.unsigned_abs() < 1 << 100));
        let is_limited = self.size().max(other.size()) < ALL.1;
        each.into_iter()
            .map(|it| it.filter(|_| is_limited).map_or(ALL, |it| Interval(it, it)))
            .reduce(Interval::join)
            .unwrap_or(ALL)
    }

    fn apply(self, sign: &str, other: Interval) -> Interval {
        match sign {
            "+" => self.corners(other, i128::checked_add),
            "-" => self.corners(other, i128::checked_sub),
            "*" => self.corners(other, i128::checked_mul),
            "/" if other.0 > 0 || other.1 < 0 => self.corners(other, i128::checked_div),
            "/" if other.0 == 0 => self.join(Interval(0, 0)),
            "/" => Interval(-self.size(), self.size()),
            "%" => self
                .join(Interval(0, 0))
                .meet(Interval(1 - other.size().max(1), other.size().max(1) - 1)),
            "++" => ALL,
            _ => Interval(0, 1),
        }
    }
}

fn join(state: &mut State, other: State) {
    match (state.as_mut(), other) {
        (Some(own), Some(other)) => own.retain(|variable, interval| {
            other.get(variable).map(|it| *interval = interval.join(*it)).is_some()
        }),
        (None, other) => *state = other,
        _ => {}
    }
}

/// The join, with no limit on a side that has moved. Yields whether one has.
fn widen(head: &mut State, other: State) -> bool {
    let before = head.clone();
    join(head, other);
    for (variable, interval) in head.iter_mut().flatten() {
        if let Some(old) = before.as_ref().map(|it| it[variable]) {
            *interval = Interval(
                if interval.0 < old.0 { ALL.0 } else { old.0 },
                if interval.1 > old.1 { ALL.1 } else { old.1 },
            );
        }
    }
    *head != before
}

impl Walk {
    fn value(&mut self, expr: &Expr, state: &State) -> Interval {
        let Some(known) = state else { return ALL };
        if let Expr::Binary("&&" | "||", _) = expr {
            self.split(expr, state.clone());
            return Interval(0, 1);
        }
        let parts: Vec<_> = expr.parts().map(|part| deep(|| self.value(part, state))).collect();
        match expr {
            Expr::Number(number) => number.to_i128().map_or(ALL, |it| Interval(it, it)),
            Expr::Read(place) => {
                let own = place.as_local().and_then(|it| known.get(&it)).copied().unwrap_or(ALL);
                if let Holds::Number(of) = place.holds { own.meet(Interval::of(of)) } else { own }
            }
            Expr::Length(..) => Interval(0, Primitive::Int.greatest()),
            Expr::Unary("-", _) => Interval(-parts[0].1, -parts[0].0),
            Expr::Binary(sign, _) => parts[0].apply(sign, parts[1]),
            Expr::Wrap(operation, _) => {
                let whole = Interval::of(operation.of);
                if parts[0].join(whole) == whole {
                    return parts[0];
                }
                self.may_overflow.insert(*operation);
                whole
            }
            _ => ALL,
        }
    }

    /// The states in which a guard holds, and in which it fails.
    fn split(&mut self, guard: &Expr, state: State) -> [State; 2] {
        match guard {
            Expr::Number(truth) => {
                if *truth == 1.into() {
                    [state, None]
                } else {
                    [None, state]
                }
            }
            Expr::Unary("!", inner) => {
                let [yes, no] = self.split(inner, state);
                [no, yes]
            }
            Expr::Binary(sign @ ("&&" | "||"), sides) => {
                let (goes_on, mut first) =
                    (usize::from(*sign == "||"), deep(|| self.split(&sides[0], state)));
                let mut second = deep(|| self.split(&sides[1], first[goes_on].take()));
                join(&mut second[1 - goes_on], first[1 - goes_on].take());
                second
            }
            Expr::Binary(sign @ ("<" | "<=" | ">" | ">=" | "==" | "!="), sides) => {
                let values = [0, 1].map(|side| self.value(&sides[side], &state));
                let opposite = match *sign {
                    "<" => ">=",
                    "<=" => ">",
                    ">" => "<=",
                    ">=" => "<",
                    "==" => "!=",
                    _ => "==",
                };
                [sign, opposite].map(|sign| compared(state.clone(), sign, sides, values))
            }
            _ => {
                self.value(guard, &state);
                [state.clone(), state]
            }
        }
    }

    fn block(&mut self, statements: &[Statement], state: State) -> State {
        statements
            .iter()
            .try_fold(state?, |known, it| deep(|| self.statement(&it.kind, Some(known))))
    }

    fn statement(&mut self, kind: &Kind, mut state: State) -> State {
        match kind {
            Kind::If(guard, [yes, no]) => {
                let [holds, fails] = self.split(guard, state);
                let mut after = self.block(yes, holds);
                join(&mut after, self.block(no, fails));
                after
            }
            Kind::Loop { label, test, guard, body, update, .. } => {
                let mut head = self.heads.remove(label).flatten();
                join(&mut head, state);
                loop {
                    let tested = self.block(test, head.clone());
                    let [holds, mut after] = self.split(guard, tested);
                    let mut round = self.block(body, holds);
                    join(&mut round, self.jumps.remove(&Jump::Continue(*label)).flatten());
                    if !widen(&mut head, self.block(update, round)) {
                        self.heads.insert(*label, head);
                        join(&mut after, self.jumps.remove(&Jump::Break(*label)).flatten());
                        return after;
                    }
                }
            }
            Kind::Block(label, inner) => {
                let mut after = self.block(inner, state);
                join(&mut after, self.jumps.remove(&Jump::Break(*label)).flatten());
                after
            }
            Kind::Jump(jump) => {
                join(self.jumps.entry(*jump).or_default(), state);
                None
            }
            _ => {
                let values: Vec<_> =
                    kind.expressions().into_iter().map(|it| self.value(it, &state)).collect();
                match (kind.assigned(), kind) {
                    (_, Kind::Return(_) | Kind::Fail) => return None,
                    (Some(variable), Kind::Assign(..)) if values[0] != ALL => {
                        state.as_mut()?.insert(variable, values[0])
                    }
                    (variable, _) => variable.and_then(|it| state.as_mut()?.remove(&it)),
                };
                state
            }
        }
    }
}

/// The state in which the two sides, which lie in these intervals, compare so.
fn compared(state: State, sign: &str, sides: &[Expr; 2], [a, b]: [Interval; 2]) -> State {
    let below = |other: Interval, gap: i128| {
        Interval(ALL.0, if other.1 == ALL.1 { ALL.1 } else { other.1.saturating_sub(gap) })
    };
    let above = |other: Interval, gap: i128| {
        Interval(if other.0 == ALL.0 { ALL.0 } else { other.0.saturating_add(gap) }, ALL.1)
    };
    let apart = |own: Interval, other: Interval| match other.0 == other.1 {
        true => {
            Interval(own.0 + i128::from(own.0 == other.0), own.1 - i128::from(own.1 == other.0))
        }
        false => own,
    };
    let gap = i128::from(sign.len() == 1);
    let narrowed = match sign {
        "<" | "<=" => [a.meet(below(b, gap)), b.meet(above(a, gap))],
        ">" | ">=" => [a.meet(above(b, gap)), b.meet(below(a, gap))],
        "==" => [a.meet(b); 2],
        _ => [apart(a, b), apart(b, a)],
    };
    let mut known = state.filter(|_| narrowed.iter().all(|it| it.0 <= it.1))?;
    known.extend(sides.iter().zip(narrowed).filter_map(|(side, it)| Some((side.as_local()?, it))));
    Some(known)
}
