//! Which access paths may lead to one object, and which of them see an old copy of it. Trusted: `docs/java.md` has the argument.

use std::collections::BTreeMap;

use crate::language::span::Span;

/// A longer path is cut to this many steps, and stands for all that start so.
const STEPS: usize = 3;

/// A part of an object. All items of an array or a list count as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Field(usize),
    Item,
    /// Of a list.
    Size,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Path {
    pub variable: usize,
    pub steps: Vec<Part>,
    /// Whether any further steps may follow.
    is_open: bool,
}

/// Where a second reference was made, and where the object was then changed.
pub type Cause = [Span; 2];

#[derive(Clone, Default)]
pub struct Sharing {
    /// If two paths lead to one object, they are a pair here, or extend one by the same steps.
    pairs: BTreeMap<[Path; 2], Span>,
    /// The parts of objects that may differ from what Java has there.
    stale: BTreeMap<(Path, Part), Cause>,
}

impl Path {
    pub fn of(variable: usize) -> Path {
        Path { variable, steps: vec![], is_open: false }
    }

    /// With all these steps, however many.
    pub fn then(&self, more: &[Part]) -> Path {
        Path { steps: [&self.steps[..], if self.is_open { &[] } else { more }].concat(), ..*self }
    }

    fn opened(self, is_open: bool) -> Path {
        Path { is_open: self.is_open || is_open, ..self }
    }

    fn shortened(mut self) -> Path {
        self.is_open |= self.steps.len() > STEPS;
        self.steps.truncate(STEPS);
        self
    }

    pub fn starts_with(&self, other: &Path) -> bool {
        self.variable == other.variable && self.steps.starts_with(&other.steps)
    }

    fn is_one_place(&self) -> bool {
        !self.is_open && !self.steps.contains(&Part::Item)
    }

    /// The paths from `copy` that this one stands for, once that is a copy of `source`.
    fn copied(&self, source: &Path, copy: &Path) -> Option<Path> {
        match self.starts_with(source) {
            true => Some(copy.then(&self.steps[source.steps.len()..]).opened(self.is_open)),
            false => (self.is_open && source.starts_with(self)).then(|| copy.clone().opened(true)),
        }
    }
}

/// The pair that a pair gives, with its first side seen from a copy of `source`.
fn copied([own, other]: [&Path; 2], source: &Path, copy: &Path) -> Option<[Path; 2]> {
    let is_above = source.starts_with(own) && source.steps.len() > own.steps.len();
    let other = if is_above {
        other.then(&source.steps[own.steps.len()..]).opened(own.is_open)
    } else {
        other.clone()
    };
    Some([own.copied(source, copy).or(is_above.then(|| copy.clone()))?, other])
}

impl Sharing {
    pub fn len(&self) -> usize {
        self.pairs.len() + self.stale.len()
    }

    pub fn join(&mut self, other: Sharing) {
        other.pairs.into_iter().for_each(|(pair, span)| _ = self.pairs.entry(pair).or_insert(span));
        other
            .stale
            .into_iter()
            .for_each(|(part, cause)| _ = self.stale.entry(part).or_insert(cause));
    }

    fn add(&mut self, pair: [Path; 2], span: Span) {
        let mut pair = pair.map(Path::shortened);
        pair.sort();
        if pair[0] != pair[1] || !pair[0].is_one_place() {
            self.pairs.entry(pair).or_insert(span);
        }
    }

    fn both_ways(&self) -> impl Iterator<Item = ([&Path; 2], Span)> {
        self.pairs.iter().flat_map(|([a, b], &span)| [([a, b], span), ([b, a], span)])
    }

    /// Why some step of the path may lead elsewhere than in Java.
    pub fn read(&self, path: &Path) -> Option<Cause> {
        let is_passed = |(stale, part): &(Path, Part)| {
            let later = path
                .steps
                .get(stale.steps.len()..)
                .filter(|_| path.starts_with(stale))
                .unwrap_or_default();
            if stale.is_open { later.contains(part) } else { later.first() == Some(part) }
        };
        self.stale.iter().find(|it| is_passed(it.0)).map(|it| *it.1)
    }

    /// The same for anything that the variable holds.
    pub fn read_whole(&self, variable: usize) -> Option<Cause> {
        self.stale.iter().find(|it| it.0.0.variable == variable).map(|it| *it.1)
    }

    /// `copy`, of which nothing is known yet, gets the reference that `source` has.
    pub fn copy(&mut self, source: &Path, copy: &Path, span: Span) {
        let outside: Vec<_> = self
            .both_ways()
            .filter_map(|(pair, span)| Some((copied(pair, source, copy)?, span)))
            .collect();
        let inside: Vec<_> = outside
            .iter()
            .filter_map(|([own, other], span)| Some((copied([other, own], source, copy)?, *span)))
            .collect();
        outside
            .into_iter()
            .chain(inside)
            .chain([([copy.clone(), source.clone()], span)])
            .for_each(|(pair, span)| self.add(pair, span));
        let stale: Vec<_> = self
            .stale
            .iter()
            .filter_map(|((path, part), cause)| {
                Some(((path.copied(source, copy)?.shortened(), *part), *cause))
            })
            .collect();
        self.stale.extend(stale);
    }

    /// This part of the object at `path` is changed. No other path to that object sees it.
    pub fn change(&mut self, path: &Path, part: Part, span: Span) {
        let reaching = self.both_ways().filter(|([own, _], _)| path.starts_with(own));
        let others = reaching.map(|([own, other], shared)| {
            (
                other
                    .then(&path.steps[own.steps.len()..])
                    .opened(own.is_open && path.steps.len() > own.steps.len()),
                shared,
            )
        });
        for (other, shared) in Vec::from_iter(others) {
            self.stale.entry((other.shortened(), part)).or_insert([shared, span]);
        }
    }

    /// What `variable` holds moves to `target`. If that is one place, what it held before is gone.
    pub fn store(&mut self, variable: usize, target: &Path) {
        if target.is_one_place() {
            self.pairs.retain(|pair, _| !pair.iter().any(|side| side.starts_with(target)));
            self.stale.retain(|(path, part), _| {
                !path.starts_with(target) && path.then(&[*part]) != *target
            });
        }
        let moved = |path: Path| {
            if path.variable == variable {
                target.then(&path.steps).opened(path.is_open)
            } else {
                path
            }
        };
        for (pair, span) in std::mem::take(&mut self.pairs) {
            self.add(pair.map(moved), span);
        }
        self.stale = std::mem::take(&mut self.stale)
            .into_iter()
            .map(|((path, part), cause)| ((moved(path).shortened(), part), cause))
            .collect();
    }

    pub fn forget(&mut self, is_gone: impl Fn(usize) -> bool) {
        self.pairs.retain(|pair, _| !pair.iter().any(|side| is_gone(side.variable)));
        self.stale.retain(|(path, _), _| !is_gone(path.variable));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NEXT: Part = Part::Field(0);

    #[test]
    fn a_change_is_missed_through_the_holder_and_not_through_the_tail() {
        let (mut sharing, span, [list, cursor, tail]) =
            (Sharing::default(), Span::default(), [0, 1, 2].map(Path::of));
        sharing.copy(&list.then(&[NEXT]), &cursor, span);
        sharing.copy(&cursor.then(&[NEXT]), &tail, span);
        sharing.change(&cursor, NEXT, span);
        let is_stale =
            |path: &Path, steps: usize| sharing.read(&path.then(&vec![NEXT; steps])).is_some();
        assert_eq!(
            [is_stale(&list, 1), is_stale(&list, 2), is_stale(&cursor, 5), is_stale(&tail, 5)],
            [false, true, false, false]
        );
    }
}
