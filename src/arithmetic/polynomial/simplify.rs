//! Polynomials as a person would write them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::prove::{Effort, prove_briefly, prove_slack};
use super::{Claim, Hint, Normal, Poly};

const QUICK: Effort = Effort { work: 200, splits: 1, split_terms: 4 };

/// An equal polynomial, multiplied out, with no dominated case in a maximum and
/// with what the cases share taken out. One that is too large stays as it is.
pub fn simplify(poly: &Poly) -> Poly {
    simplified(poly).map_or_else(|| poly.clone(), |normal| normal.written())
}

/// The normal form of [`simplify`]'s answer.
pub fn simplified(poly: &Poly) -> Option<Normal> {
    Normal::with_maxima(poly, &mut |maximum| {
        let cases: Option<Vec<Normal>> = maximum.cases().iter().map(simplified).collect();
        Some(maximum_of(cases?))
    })
}

/// The simplified maximum of simplified cases.
fn maximum_of(cases: Vec<Normal>) -> Normal {
    let mut cases = undominated(cases.into_iter().flat_map(flatten).collect());
    if cases.len() <= 1 {
        return cases.pop().unwrap_or_default();
    }
    let common = cases[1..].iter().fold(cases[0].clone(), |common, case| common.common(case));
    if !common.is_zero() {
        return maximum_of(cases.into_iter().map(|case| case.minus(&common)).collect())
            .plus(common);
    }
    let mut written: Vec<Poly> = cases.iter().map(Normal::written).collect();
    written.sort_by(|a, b| (a.size(), a).cmp(&(b.size(), b)));
    Normal::atom(Poly::maximum(written))
}

/// The cases of a case that is itself a maximum.
fn flatten(case: Normal) -> Vec<Normal> {
    let inner = case.as_atom().filter(|atom| atom.as_var().is_none());
    let inner = inner.and_then(|maximum| maximum.cases().iter().map(Normal::of).collect());
    inner.unwrap_or_else(|| vec![case])
}

/// Whether a short search shows that `small` is nowhere above `large`.
pub fn dominated(small: &Normal, large: &Normal) -> bool {
    small.within(large) || prove_slack(&large.clone().minus(small), QUICK).is_some()
}

/// The cases that no other one dominates, in their order.
fn undominated(cases: Vec<Normal>) -> Vec<Normal> {
    let owners = dominators(&cases);
    cases.into_iter().enumerate().filter(|(i, _)| owners[*i] == *i).map(|(_, case)| case).collect()
}

/// For each case, the index of one that dominates it: its own if no other does.
pub fn dominators(cases: &[Normal]) -> Vec<usize> {
    /// How many rivals each case is compared with, so that long lists take linear time.
    const RIVALS: usize = 48;
    let vars: Vec<FxHashSet<u32>> = cases.iter().map(Normal::vars).collect();
    let mut holders: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
    for (i, set) in vars.iter().enumerate() {
        set.iter().for_each(|&x| holders.entry(x).or_default().push(i));
    }
    let all: Vec<usize> = (0..cases.len()).collect();
    let mut owners = all.clone();
    for (i, case) in cases.iter().enumerate() {
        let rarest = vars[i].iter().min_by_key(|x| (holders[x].len(), **x));
        let rivals = rarest.map_or(&all, |x| &holders[x]);
        let (earlier, later) = rivals.split_at(rivals.partition_point(|&j| j <= i));
        let rivals = later.iter().chain(earlier.iter().rev()).copied();
        let beats = |&j: &usize| vars[i].is_subset(&vars[j]) && dominated(case, &cases[j]);
        let live = rivals.take(4 * RIVALS).filter(|&j| j != i && owners[j] == j);
        owners[i] = live.take(RIVALS).find(beats).unwrap_or(i);
    }
    owners
}

/// The cases of the terms that no other dominates, and for each case which of them does and why.
pub fn covering<'a>(
    terms: impl Iterator<Item = &'a Poly>,
) -> (Vec<Poly>, FxHashMap<Poly, (usize, Hint)>) {
    let mut seen = FxHashSet::default();
    let all: Vec<Poly> =
        terms.flat_map(Poly::cases).filter(|case| seen.insert(case.clone())).collect();
    let normals: Vec<Normal> = all
        .iter()
        .map(|case| Normal::of(case).unwrap_or_else(|| Normal::atom(case.clone())))
        .collect();
    let owners = dominators(&normals);
    let last_owner = |i: usize| {
        std::iter::successors(Some(i), |&j| (owners[j] != j).then_some(owners[j]))
            .last()
            .unwrap_or(i)
    };
    let covered = |i: usize| {
        let owner = Some(last_owner(i)).filter(|&owner| owner != i)?;
        Some((owner, prove_briefly(&Claim::new(all[i].clone(), all[owner].clone()))?))
    };
    let reasons: Vec<(usize, Hint)> =
        (0..all.len()).map(|i| covered(i).unwrap_or((i, Hint::Done))).collect();
    let kept: Vec<usize> = (0..all.len()).filter(|&i| reasons[i].0 == i).collect();
    let position = |owner: usize| kept.partition_point(|&i| i < owner);
    let proofs = all
        .iter()
        .cloned()
        .zip(reasons)
        .map(|(case, (owner, hint))| (case, (position(owner), hint)))
        .collect();
    (kept.iter().map(|&i| all[i].clone()).collect(), proofs)
}
