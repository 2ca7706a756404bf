//! Inequalities to prove, the hints that prove them, and sizes at which they fail.

use num_bigint::BigUint;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::Poly;

/// `left <= right`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Inequality {
    pub left: Poly,
    pub right: Poly,
}

/// Whenever all that is `given` holds, so does the `goal`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Claim {
    pub given: Vec<Inequality>,
    pub goal: Inequality,
}

/// The `hint` of `coq/Arithmetic/Compare.v`, which explains each step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Hint {
    Done,
    Use(Poly, usize, Box<Hint>),
    Swap(Poly, Inequality, Box<Hint>, Box<Hint>),
    Pick(Poly, Poly, usize, Box<Hint>),
    Split(Poly, Vec<Hint>),
    Order(Inequality, Box<Hint>, Box<Hint>),
    Shift(u32, Poly, Box<Hint>, Box<Hint>),
    Double(Box<Hint>),
}

impl Inequality {
    pub fn new(left: Poly, right: Poly) -> Inequality {
        Inequality { left, right }
    }

    pub fn map(&self, mut change: impl FnMut(&Poly) -> Poly) -> Inequality {
        Inequality::new(change(&self.left), change(&self.right))
    }

    pub fn show(&self, name: &impl Fn(u32) -> String) -> String {
        format!("{} <= {}", self.left.show(name), self.right.show(name))
    }
}

impl Claim {
    /// `left <= right`, with nothing given.
    pub fn new(left: Poly, right: Poly) -> Claim {
        Claim { given: vec![], goal: Inequality::new(left, right) }
    }

    /// The variables in the order in which they first occur, the goal's first.
    pub fn vars(&self) -> Vec<u32> {
        let all = std::iter::once(&self.goal).chain(&self.given);
        Poly::sum(all.flat_map(|i| [i.left.clone(), i.right.clone()])).vars()
    }

    fn fails_at(&self, sizes: &FxHashMap<u32, BigUint>) -> bool {
        let value = |x: u32| sizes[&x].clone();
        let holds = |i: &Inequality| i.left.eval(&value) <= i.right.eval(&value);
        !holds(&self.goal) && self.given.iter().all(holds)
    }
}

/// Small sizes, one for each variable in increasing order, at which the claim is false.
pub fn falsify(claim: &Claim) -> Option<Vec<(u32, BigUint)>> {
    const TRIES_PER_SCALE: usize = 400;
    let mut vars = claim.vars();
    vars.sort_unstable();
    let mut dice = fastrand::Rng::with_seed(1);
    for bits in [1u32, 2, 3, 5, 8, 12, 20, 48, 128, 512] {
        for _ in 0..TRIES_PER_SCALE {
            let usual = BigUint::from(dice.u64(..=1 << bits.min(20))) << bits.saturating_sub(20);
            let mut draw = || match dice.u8(..5) {
                0 => BigUint::zero(),
                1 => BigUint::from(dice.u8(..4)),
                2 => usual.clone(),
                _ => BigUint::from(dice.u8(1..8)) << dice.u32(..bits),
            };
            let mut sizes: FxHashMap<u32, BigUint> = vars.iter().map(|&x| (x, draw())).collect();
            satisfy_hypotheses(claim, &mut sizes);
            if claim.fails_at(&sizes) {
                shrink(claim, &vars, &mut sizes);
                return Some(vars.iter().map(|x| (*x, sizes[x].clone())).collect());
            }
        }
    }
    None
}

/// Sets each variable that a hypothesis bounds from below to just that bound.
fn satisfy_hypotheses(claim: &Claim, sizes: &mut FxHashMap<u32, BigUint>) {
    for hypothesis in claim.given.iter().rev() {
        if let Some(x) = hypothesis.right.as_var() {
            let least = hypothesis.left.eval(&|y| sizes[&y].clone());
            sizes.insert(x, least);
        }
    }
}

/// Lowers each size for as long as the claim stays false.
fn shrink(claim: &Claim, vars: &[u32], sizes: &mut FxHashMap<u32, BigUint>) {
    for x in vars.iter().cycle().take(3 * vars.len()) {
        let mut stride = sizes[x].clone();
        while !stride.is_zero() {
            let mut smaller = sizes.clone();
            smaller.insert(*x, &sizes[x] - (&stride).min(&sizes[x]));
            satisfy_hypotheses(claim, &mut smaller);
            if claim.fails_at(&smaller) {
                *sizes = smaller;
            }
            stride >>= 1;
        }
    }
}
