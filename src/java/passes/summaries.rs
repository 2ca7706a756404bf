//! What a method does to the sharing among its arguments, for the calls that are not followed. Trusted.
//!
//! Each parameter and static field gets a *ghost*: a second reference from the start of the call, through which nothing
//! is changed. What is stale in a ghost at the end is what the call has changed, and its pairs say where objects have gone.

use std::collections::BTreeMap;

use super::sharing::{Part, Path, Sharing};

/// The ghost of a variable has this much more as its number.
pub const GHOSTS: usize = usize::MAX / 4;
/// The same for what a call yields for a variable, on its way back to the caller's place.
const RETURNING: usize = usize::MAX / 2;

#[derive(Default)]
pub struct Summary {
    /// What holds at the start of any call.
    entry: Sharing,
    /// None while no call is known to return.
    exit: Option<Sharing>,
    /// Whether the method has been run in this round of the check.
    pub is_current: bool,
}

/// The caller's place for a variable of the method.
pub struct Given {
    pub path: Path,
    /// Whether the call copies it back.
    pub is_written: bool,
    /// Whether it is a static field that may get another object.
    pub is_assigned: bool,
}

impl Summary {
    /// Yields whether that has added something.
    pub fn enter(&mut self, sharing: Sharing) -> bool {
        let before = self.entry.len();
        self.entry.join(sharing);
        self.entry.len() != before
    }

    pub fn leave(&mut self, mut sharing: Sharing) -> bool {
        let before = self.exit.as_ref().map(Sharing::len);
        sharing.shorten();
        self.exit.get_or_insert_default().join(sharing);
        self.exit.as_ref().map(Sharing::len) != before
    }

    /// With a ghost for each of these variables.
    pub fn start(&self, shared: impl Iterator<Item = usize>) -> Sharing {
        let mut sharing = self.entry.clone();
        for [own, ghost] in shared.map(|it| [it, GHOSTS + it].map(Path::of)) {
            sharing.link(&own, &ghost);
            sharing.add([own, ghost]);
        }
        sharing
    }

    /// Whether a call may change one of these steps from a variable.
    pub fn changes(&self, variable: usize, steps: &[Part]) -> bool {
        self.exit.as_ref().is_some_and(|it| it.is_stale(&Path::of(GHOSTS + variable).then(steps)))
    }

    /// Does to the caller's facts what a call does, and yields whether one can return. `result` has the method's variable and the caller's.
    pub fn apply(
        &self,
        roots: &BTreeMap<usize, Given>,
        result: [usize; 2],
        sharing: &mut Sharing,
    ) -> bool {
        let Some(exit) = &self.exit else { return false };
        let haunted = |path: &Path| {
            let given = roots.get(&path.variable.checked_sub(GHOSTS)?)?;
            Some((given, given.path.then(&path.steps).opened(path.is_open)))
        };
        let returning = |variable: usize| match roots.get(&variable) {
            Some(given) => given.is_written.then_some(RETURNING + variable),
            None => (variable == result[0]).then_some(result[1]),
        };
        let mut missed = vec![];
        for ((given, path), part) in
            exit.stale.iter().filter_map(|(path, part)| Some((haunted(path)?, *part)))
        {
            let own = (!given.is_written).then(|| path.clone());
            missed.extend(sharing.others(&path).into_iter().chain(own).map(|it| (it, part)));
        }
        let (before, mut yielded) = (sharing.clone(), exit.renamed(returning));
        for [own, ghost] in exit.both_ways() {
            let Some((variable, (given, source))) = returning(own.variable).zip(haunted(ghost))
            else {
                continue;
            };
            let (copy, mut linked) = (Path { variable, ..own.clone() }, before.clone());
            linked.link(&source, &copy);
            if !given.is_written
                || given.is_assigned
                || !given.path.is_one_place()
                    && *ghost != (Path { variable: GHOSTS + own.variable, ..own.clone() })
            {
                linked.add([source, copy]);
            }
            yielded.pairs.extend(linked.pairs);
        }
        // A parameter is never assigned, so the caller's reference stays as good as it was.
        yielded.wild.retain(|it| it.checked_sub(RETURNING).is_none_or(|it| roots[&it].is_assigned));
        sharing.join(yielded);
        missed.into_iter().for_each(|(path, part)| sharing.miss(&path, part));
        for (variable, given) in roots.iter().filter(|it| it.1.is_written) {
            sharing.store(RETURNING + variable, &given.path);
        }
        true
    }
}
