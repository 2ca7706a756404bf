//! Which access paths may lead to one object, and which of them see an old copy of it. Trusted: `docs/java.md` has the argument.

use std::collections::BTreeSet;

/// All items of an array or a list count as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Member {
    Field(usize),
    Item,
    /// Of a list.
    Size,
}

/// A member of an object, with the class of places that hold that object.
pub type Part = (Member, usize);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Path {
    pub variable: usize,
    pub steps: Vec<Part>,
    /// Whether any further steps may follow.
    pub is_open: bool,
}

#[derive(Clone, Default)]
pub struct Sharing {
    /// A longer path is cut to this many steps, and stands for all that start so.
    pub steps: usize,
    /// If two paths lead to one object, they are a pair here, or extend one by the same steps.
    pub pairs: BTreeSet<[Path; 2]>,
    /// The parts of objects that may differ from what Java has there.
    pub stale: BTreeSet<(Path, Part)>,
    /// The variables that may hold anything but what Java has there.
    pub wild: BTreeSet<usize>,
    /// The parts that may differ in any object.
    pub everywhere: BTreeSet<Part>,
}

impl Path {
    pub fn of(variable: usize) -> Path {
        Path { variable, steps: vec![], is_open: false }
    }

    /// With all these steps, however many.
    pub fn then(&self, more: &[Part]) -> Path {
        Path { steps: [&self.steps[..], if self.is_open { &[] } else { more }].concat(), ..*self }
    }

    pub fn opened(self, is_open: bool) -> Path {
        Path { is_open: self.is_open || is_open, ..self }
    }

    fn shortened(mut self, steps: usize) -> Path {
        self.is_open |= self.steps.len() > steps;
        self.steps.truncate(steps);
        self
    }

    pub fn starts_with(&self, other: &Path) -> bool {
        self.variable == other.variable && self.steps.starts_with(&other.steps)
    }

    pub fn is_one_place(&self) -> bool {
        !self.is_open && self.steps.iter().all(|it| it.0 != Member::Item)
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
        self.pairs.len() + self.stale.len() + self.wild.len() + self.everywhere.len()
    }

    pub fn join(&mut self, other: Sharing) {
        self.steps = other.steps;
        self.pairs.extend(other.pairs);
        self.stale.extend(other.stale);
        self.wild.extend(other.wild);
        self.everywhere.extend(other.everywhere);
    }

    pub fn add(&mut self, pair: [Path; 2]) {
        let mut pair = pair.map(|it| it.shortened(self.steps));
        pair.sort();
        if pair[0] != pair[1] || !pair[0].is_one_place() {
            self.pairs.insert(pair);
        }
    }

    pub fn both_ways(&self) -> impl Iterator<Item = [&Path; 2]> {
        self.pairs.iter().flat_map(|[a, b]| [[a, b], [b, a]])
    }

    fn stale_in(&self, variable: usize) -> impl Iterator<Item = &(Path, Part)> {
        let later = self.stale.range((Path::of(variable), (Member::Field(0), 0))..);
        later.take_while(move |it| it.0.variable == variable)
    }

    /// Whether some step of the path may lead elsewhere than in Java.
    pub fn is_stale(&self, path: &Path) -> bool {
        let is_passed = |(stale, part): &(Path, Part)| {
            let later =
                if path.starts_with(stale) { &path.steps[stale.steps.len()..] } else { &[] };
            if stale.is_open { later.contains(part) } else { later.first() == Some(part) }
        };
        self.wild.contains(&path.variable)
            || path.steps.iter().any(|it| self.everywhere.contains(it))
            || self.stale_in(path.variable).any(is_passed)
    }

    /// The same for anything that the variable holds, apart from what is stale everywhere.
    pub fn holds_stale(&self, variable: usize) -> bool {
        self.wild.contains(&variable) || self.stale_in(variable).next().is_some()
    }

    /// What is at this path is not what Java has there.
    pub fn spoil(&mut self, path: &Path) {
        let mut holder = path.clone();
        match holder.steps.pop() {
            Some(part) => self.stale.insert((holder.shortened(self.steps), part)),
            None => self.wild.insert(path.variable),
        };
    }

    /// `copy` leads to what `source` does, and so to what any other path to that does. It is no pair with `source` yet.
    pub fn link(&mut self, source: &Path, copy: &Path) {
        if source.is_open || copy.is_open {
            let others = self.others(&source.clone().opened(true));
            let is_inside =
                others.iter().any(|it| it.starts_with(source) || source.starts_with(it));
            let others = others.into_iter().chain(is_inside.then(|| copy.clone()));
            return others
                .for_each(|other| self.add([copy.clone().opened(true), other.opened(true)]));
        }
        let outside =
            Vec::from_iter(self.both_ways().filter_map(|pair| copied(pair, source, copy)));
        let inside = Vec::from_iter(
            outside.iter().filter_map(|[own, other]| copied([other, own], source, copy)),
        );
        outside.into_iter().chain(inside).for_each(|pair| self.add(pair));
    }

    /// `copy` is stale where `source` is.
    pub fn carry(&mut self, source: &Path, copy: &Path) {
        let stale = self.stale_in(source.variable);
        let stale = stale.filter_map(|(path, part)| {
            Some((path.copied(source, copy)?.shortened(self.steps), *part))
        });
        self.stale.extend(Vec::from_iter(stale));
    }

    /// `copy` gets the reference that `source` has.
    pub fn copy(&mut self, source: &Path, copy: &Path) {
        self.link(source, copy);
        self.add([copy.clone(), source.clone()]);
        self.carry(source, copy);
    }

    /// The other paths that may lead to an object at this one.
    pub fn others(&self, path: &Path) -> Vec<Path> {
        let each = self.both_ways().filter_map(|[own, other]| match path.starts_with(own) {
            true => {
                let rest = &path.steps[own.steps.len()..];
                Some(other.then(rest).opened(path.is_open || own.is_open && !rest.is_empty()))
            }
            false => (path.is_open && own.starts_with(path)).then(|| other.clone().opened(true)),
        });
        each.map(|it| it.shortened(self.steps)).collect()
    }

    /// This part of the object at `path` is changed. No other path to that object sees it.
    pub fn change(&mut self, path: &Path, part: Part) {
        self.stale.extend(self.others(path).into_iter().map(|other| (other, part)));
    }

    /// The path itself does not see a change of this part either.
    pub fn miss(&mut self, path: &Path, part: Part) {
        self.stale.insert((path.clone().shortened(self.steps), part));
    }

    /// What `variable` holds moves to `target`. If that is one place, what it held before is gone.
    pub fn store(&mut self, variable: usize, target: &Path) {
        if target.is_one_place() {
            self.pairs.retain(|pair| !pair.iter().any(|side| side.starts_with(target)));
            self.stale
                .retain(|(path, part)| !path.starts_with(target) && path.then(&[*part]) != *target);
            self.wild.retain(|&it| Path::of(it) != *target);
        }
        self.merge(variable, target);
    }

    /// The same, with nothing gone.
    pub fn merge(&mut self, variable: usize, target: &Path) {
        let steps = self.steps;
        let moved = |path: Path| match path.variable == variable {
            true => target.then(&path.steps).opened(path.is_open).shortened(steps),
            false => path,
        };
        let pairs = self.pairs.iter().filter(|pair| pair.iter().any(|it| it.variable == variable));
        let (pairs, stale) =
            (Vec::from_iter(pairs.cloned()), Vec::from_iter(self.stale_in(variable).cloned()));
        let is_wild = self.wild.contains(&variable);
        self.forget(|it| it == variable);
        pairs.into_iter().for_each(|pair| self.add(pair.map(moved)));
        self.stale.extend(stale.into_iter().map(|(path, part)| (moved(path), part)));
        if is_wild {
            self.spoil(target);
        }
    }

    pub fn forget(&mut self, is_gone: impl Fn(usize) -> bool) {
        self.pairs.retain(|pair| !pair.iter().any(|side| is_gone(side.variable)));
        self.stale.retain(|(path, _)| !is_gone(path.variable));
        self.wild.retain(|&variable| !is_gone(variable));
    }

    /// The facts about the variables that have new numbers, under those.
    pub fn renamed(&self, number: impl Fn(usize) -> Option<usize>) -> Sharing {
        let renamed = |path: &Path| Some(Path { variable: number(path.variable)?, ..path.clone() });
        let mut own = Sharing {
            steps: self.steps,
            pairs: BTreeSet::new(),
            stale: self
                .stale
                .iter()
                .filter_map(|(path, part)| Some((renamed(path)?, *part)))
                .collect(),
            wild: self.wild.iter().filter_map(|&it| number(it)).collect(),
            everywhere: self.everywhere.clone(),
        };
        self.pairs
            .iter()
            .filter_map(|[a, b]| Some([renamed(a)?, renamed(b)?]))
            .for_each(|it| own.add(it));
        own
    }

    /// Drops each pair that extends another by the same fields.
    pub fn shorten(&mut self) {
        let all = self.pairs.clone();
        self.pairs.retain(|pair| {
            let mut pair = pair.clone();
            while pair.iter().all(Path::is_one_place)
                && let [Some(a), Some(b)] = pair.each_mut().map(|it| it.steps.pop())
                && a == b
            {
                if all.contains(&pair) {
                    return false;
                }
            }
            true
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NEXT: Part = (Member::Field(0), 0);

    #[test]
    fn a_change_is_missed_through_the_holder_and_not_through_the_tail() {
        let (mut sharing, [list, cursor, tail]) =
            (Sharing { steps: 3, ..Sharing::default() }, [0, 1, 2].map(Path::of));
        sharing.copy(&list.then(&[NEXT]), &cursor);
        sharing.copy(&cursor.then(&[NEXT]), &tail);
        sharing.change(&cursor, NEXT);
        let is_stale = |path: &Path, steps: usize| sharing.is_stale(&path.then(&vec![NEXT; steps]));
        assert_eq!(
            [is_stale(&list, 1), is_stale(&list, 2), is_stale(&cursor, 5), is_stale(&tail, 5)],
            [false, true, false, false]
        );
    }
}
