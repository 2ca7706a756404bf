//! Terms as a lemma shows them: with definitions applied, not unfolded.

use super::context::Context;
use crate::analysis::weights::proof::Title;
use crate::analysis::weights::transition::{DefinitionId, InstanceId, Loop};
use crate::arithmetic::polynomial::Poly;

/// A definition applied to what `argument` gives for each parameter, as a shown term.
pub fn apply(
    cx: &mut Context,
    id: DefinitionId,
    mut argument: impl FnMut(&mut Context, &Poly) -> Poly,
) -> Poly {
    let parameters = cx.derivation.definitions[id].parameters.clone();
    let arguments = parameters.into_iter().map(|x| argument(cx, &Poly::var(x))).collect();
    cx.symbols.applied(id, arguments)
}

/// A definition of a summary, applied to what an instance has for its parameters.
pub fn apply_at(cx: &mut Context, instance: InstanceId, definition: DefinitionId) -> Poly {
    let parameters = cx.derivation.definitions[definition].parameters.clone();
    let arguments: Vec<Poly> =
        parameters.into_iter().map(|x| cx.instantiate(instance, &Poly::var(x))).collect();
    cx.symbols.applied(definition, arguments)
}

/// The term that a shown term stands for.
pub fn unfold(cx: &Context, shown: &Poly) -> Poly {
    cx.derivation.unfold(cx.symbols, shown)
}

/// A shown term with `new` for `old`, in the arguments of its applications too.
pub fn replace_shown(cx: &mut Context, shown: &Poly, old: &Poly, new: &Poly) -> Poly {
    shown.rewrite(&mut |part| {
        if part == old {
            return Some(new.clone());
        }
        let (id, arguments) = cx.symbols.application(part.as_var()?)?;
        let arguments = arguments.to_vec();
        let arguments =
            arguments.iter().map(|argument| replace_shown(cx, argument, old, new)).collect();
        Some(cx.symbols.applied(id, arguments))
    })
}

/// The title of a lemma about a weight of this loop.
pub fn obligation_title(rounds: &Loop, name: String) -> Title {
    let about = format!(
        "In {}, no round raises a weight, and each size is within its weight.",
        rounds.title()
    );
    Title { name, about, line: Some(rounds.command.line) }
}
