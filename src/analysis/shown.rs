//! Terms as a lemma shows them: with definitions applied, not unfolded.

use super::plan::{DefinitionId, Plan};
use crate::polynomial::Poly;

/// In a shown term, the variables from this one on are applications.
const APPLIED: u32 = 1 << 31;

impl Plan {
    /// A definition applied to what `argument` gives for each parameter, as a shown term.
    pub fn apply(
        &mut self,
        id: DefinitionId,
        mut argument: impl FnMut(&mut Plan, &Poly) -> Poly,
    ) -> Poly {
        let parameters = self.definitions[id].parameters.clone();
        let arguments = parameters.into_iter().map(|x| argument(self, &Poly::var(x))).collect();
        self.applied(id, arguments)
    }

    pub fn applied(&mut self, id: DefinitionId, arguments: Vec<Poly>) -> Poly {
        self.applications.push((id, arguments));
        Poly::var(APPLIED + self.applications.len() as u32 - 1)
    }

    /// The application that a variable of a shown term is, if it is one.
    pub fn application(&self, x: u32) -> Option<&(DefinitionId, Vec<Poly>)> {
        self.applications.get(x.checked_sub(APPLIED)? as usize)
    }

    /// The term that a shown term stands for.
    pub fn unfold(&self, shown: &Poly) -> Poly {
        shown.subst(|x| match self.application(x) {
            None => Poly::var(x),
            Some((id, arguments)) => {
                let definition = &self.definitions[*id];
                let position = |y| definition.parameters.iter().position(|&p| p == y);
                definition
                    .body
                    .subst(|y| self.unfold(&arguments[position(y).expect("a parameter")]))
            }
        })
    }

    /// A shown term with `new` for `old`, in the arguments of its applications too.
    pub fn replace_shown(&mut self, shown: &Poly, old: &Poly, new: &Poly) -> Poly {
        shown.rewrite(&mut |part| {
            if part == old {
                return Some(new.clone());
            }
            let (id, arguments) = self.application(part.as_var()?)?.clone();
            let arguments =
                arguments.iter().map(|argument| self.replace_shown(argument, old, new)).collect();
            Some(self.applied(id, arguments))
        })
    }
}
