//! Linear forms with natural coefficients, used as lower bounds.
//!
//! Coefficients saturate. That only weakens a lower bound, so whatever holds here holds in Coq.

pub type Symbol = u32;

/// The number 1.
pub const UNIT: Symbol = 1;
/// How far the input's number is above the first that the proof covers.
pub const SIZE: Symbol = 2;
/// `2^(SIZE / period) - 1`.
pub const POWER: Symbol = 3;
/// Symbols from here on belong to loops.
pub const FIRST_FREE: Symbol = 4;

/// Terms in the order of their symbols, none with the coefficient 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Form(Vec<(Symbol, u64)>);

impl Form {
    pub fn term(symbol: Symbol, coefficient: u64) -> Form {
        Form(if coefficient == 0 { vec![] } else { vec![(symbol, coefficient)] })
    }

    pub fn number(n: u64) -> Form {
        Form::term(UNIT, n)
    }

    pub fn terms(&self) -> &[(Symbol, u64)] {
        &self.0
    }

    pub fn coefficient(&self, symbol: Symbol) -> u64 {
        self.0.binary_search_by_key(&symbol, |term| term.0).map_or(0, |at| self.0[at].1)
    }

    pub fn constant(&self) -> u64 {
        self.coefficient(UNIT)
    }

    /// Adds `k * other`.
    pub fn add_scaled(&mut self, k: u64, other: &Form) {
        for &(symbol, coefficient) in other.0.iter().filter(|_| k > 0) {
            let more = coefficient.saturating_mul(k);
            match self.0.binary_search_by_key(&symbol, |term| term.0) {
                Ok(at) => self.0[at].1 = self.0[at].1.saturating_add(more),
                Err(at) => self.0.insert(at, (symbol, more)),
            }
        }
    }

    pub fn plus(mut self, other: &Form) -> Form {
        self.add_scaled(1, other);
        self
    }

    pub fn map(&self, change: impl Fn(Symbol, u64) -> u64) -> Form {
        let terms = self.0.iter().map(|&(symbol, a)| (symbol, change(symbol, a)));
        Form(terms.filter(|term| term.1 > 0).collect())
    }

    /// The difference, if no coefficient becomes negative.
    pub fn less(&self, other: &Form) -> Option<Form> {
        let fits = other.0.iter().all(|&(symbol, a)| a <= self.coefficient(symbol));
        fits.then(|| self.map(|symbol, a| a - other.coefficient(symbol)))
    }

    /// The greatest form below both.
    pub fn meet(&self, other: &Form) -> Form {
        self.map(|symbol, a| a.min(other.coefficient(symbol)))
    }

    /// Lowers the constant to `constant` and the other coefficients to `factor`.
    pub fn capped(&self, constant: u64, factor: u64) -> Form {
        self.map(|symbol, a| a.min(if symbol == UNIT { constant } else { factor }))
    }

    /// Puts `forms[i]` in the place of the symbol `first + i`.
    pub fn substitute(&self, first: Symbol, forms: &[Form]) -> Form {
        let mut result = Form::default();
        for &(symbol, a) in &self.0 {
            match symbol.checked_sub(first).and_then(|index| forms.get(index as usize)) {
                Some(form) => result.add_scaled(a, form),
                None => result.add_scaled(a, &Form::term(symbol, 1)),
            }
        }
        result
    }
}
