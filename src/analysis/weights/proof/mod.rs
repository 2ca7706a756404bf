//! The finished proof by the default criterion. Whoever prints it can only read it.

mod chain;
mod derivation;
mod slice;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::chain::{Bound, Chain, Comparison, Link, among};
pub use self::derivation::{
    Definition, Derivation, Fact, Introduced, Kind, Obligation, Peak, Postcondition, Scope, Theta,
    Title,
};
pub use self::slice::Slice;
use crate::analysis::answer::Bounds;
use crate::analysis::weights::facts::Facts;
use crate::analysis::weights::outermost::{Interpretation, Weighed};
use crate::analysis::weights::transition::{Routine, SymId, Symbols, Transitions};
use crate::arithmetic::polynomial::Poly;
use crate::language::program::{Method, MethodId, Program, SelectorId, VarId};

pub struct Proof<'p> {
    pub program: &'p Program,
    pub symbols: Symbols,
    pub transitions: Transitions<'p>,
    pub facts: Facts,
    pub derivation: Derivation,
    /// The loops whose `@weight` holds.
    pub weighed: Vec<Weighed<'p>>,
}

impl Proof<'_> {
    /// The bounds, over the attributes by their indices.
    pub fn bounds(&self) -> Bounds {
        let Derivation { shared, finals, peaks, .. } = &self.derivation;
        let variables = self.transitions.sizes.iter().chain(shared).copied();
        let numbers: FxHashMap<SymId, u32> = variables.zip(0..).collect();
        let plain = |term: &Poly| term.subst(|symbol| Poly::var(numbers[&symbol]));
        let taken: FxHashSet<&str> = self.program.attributes().iter().map(|x| &*x.name).collect();
        let names = (1..).map(|n| format!("b{n}")).filter(|name| !taken.contains(name.as_str()));
        let parts = shared.iter().flat_map(|&name| self.symbols.definition(name));
        Bounds {
            shared: names.zip(parts.map(plain)).collect(),
            attributes: finals.iter().map(|chain| Some(plain(&chain.as_ref()?.top))).collect(),
            peak: peaks.get(&Routine::Main).map(|peak| plain(&Poly::wide_maximum(&peak.cases))),
        }
    }

    /// The thetas, with the additive constants.
    pub fn interpretation(&self) -> Interpretation {
        interpretation(self.program, &self.derivation)
    }

    /// What a proof of the thetas needs, and with `attributes` one of their bounds and the peak too.
    pub fn slice(&self, attributes: Option<&[VarId]>) -> Slice {
        Slice::of((&self.symbols, &self.transitions, &self.derivation), attributes)
    }

    /// What a reader would call an access path.
    pub fn label(&self, path: SymId) -> Rc<str> {
        self.facts.label(self.program, &self.symbols, path)
    }
}

/// The thetas that have been derived, with the additive constants.
pub fn interpretation(program: &Program, derivation: &Derivation) -> Interpretation {
    let theta = |id| Some(derivation.thetas.get(&MethodId(id))?.poly.clone());
    Interpretation::new(program, (0..program.methods.len() as u32).map(theta).collect())
}

/// What each method's theta is called. It has the class too, unless no other method has the same name.
pub fn theta_names(program: &Program) -> Vec<String> {
    let mut namesakes = vec![0; program.selectors.len()];
    namesakes[SelectorId::ADD.0 as usize] = 1;
    program.methods.iter().for_each(|method| namesakes[method.selector.0 as usize] += 1);
    let name = |(id, method): (MethodId, &Method)| match namesakes[method.selector.0 as usize] {
        1 => format!("theta_{}", program.selector(method.selector).name),
        _ => format!("theta_{}", program.method_name(id)),
    };
    (0..).map(MethodId).zip(&program.methods).map(name).collect()
}
