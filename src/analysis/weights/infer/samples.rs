//! Which of two bounds to prefer, where neither is below the other everywhere.
//!
//! They are compared exactly at a few fixed points. A point depends on what a symbol is called and
//! where it is born, never on its number, so that no other code in the program can move it.

use std::hash::{Hash, Hasher};

use num_bigint::BigUint;
use num_traits::One;
use rustc_hash::{FxHashMap, FxHasher};

use crate::analysis::weights::transition::{SymId, Symbols};
use crate::arithmetic::polynomial::Poly;
use crate::language::limits::deep;

const POINTS: usize = 6;
/// All values with more bits than this count as one and the same.
const BITS: u64 = 1_024;

/// The size of each access path at each point: a name has the value of its term, and a part is a
/// fraction of its whole.
#[derive(Default)]
pub struct Samples(FxHashMap<SymId, [BigUint; POINTS]>);

impl Samples {
    /// Whether `new` is the smaller, on the geometric mean of the points.
    pub fn prefers(&mut self, symbols: &Symbols, new: &Poly, old: &Poly) -> bool {
        let mut total =
            |term| self.of(symbols, term).into_iter().map(|n| n + 1u32).product::<BigUint>();
        total(new) < total(old)
    }

    fn of(&mut self, symbols: &Symbols, term: &Poly) -> [BigUint; POINTS] {
        term.each_var(&mut |path| self.draw(symbols, path));
        std::array::from_fn(|k| {
            let value = term.eval_within(BITS, &|x| self.0[&x][k].clone());
            value.unwrap_or_else(|| BigUint::one() << BITS)
        })
    }

    fn draw(&mut self, symbols: &Symbols, path: SymId) {
        if self.0.contains_key(&path) {
            return;
        }
        let (symbol, mut seed) = (symbols.symbol(path), FxHasher::default());
        (&symbol.name, symbol.born.depth, symbols.route(symbols.root(path), path)).hash(&mut seed);
        let mut dice = fastrand::Rng::with_seed(seed.finish());
        let sizes = match (symbols.parent(path), symbols.definition(path)) {
            (Some((whole, _)), _) => {
                let wholes = deep(|| self.of(symbols, &Poly::var(whole)));
                wholes.map(|size| size * dice.u32(20..40) / 100u32)
            }
            (None, Some(term)) => deep(|| self.of(symbols, term)),
            (None, None) => {
                [(); POINTS].map(|()| (dice.u64(64..4_096) << (2 * dice.u32(0..3))).into())
            }
        };
        self.0.insert(path, sizes);
    }
}
