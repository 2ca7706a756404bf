//! Sup-interpretations: one polynomial for a method's receiver and result, found or chosen.

use super::bound::bound;
use super::context::{Context, Query};
use super::failure::{Doubt, Found};
use super::known::primary;
use super::merge::common_top;
use super::parts::{anatomy, reach_by_anatomy};
use super::shown::apply;
use crate::analysis::weights::proof::{
    Chain, Definition, Fact, Kind, Obligation, Postcondition, Scope, Theta, Title,
};
use crate::analysis::weights::transition::{
    DefinitionId, End, Interface, Point, Probe, Role, SummaryId, SymId,
};
use crate::arithmetic::polynomial::{Inequality, Poly, prove, simplify};
use crate::language::program::MethodId;

const SHAPES: [&str; 2] = ["receiver", "result"];

pub const THETAS: &str =
    "Sup-interpretations: each bounds a method's result, and its receiver after a call.";

fn define_theta(cx: &mut Context, id: MethodId, inputs: &[SymId], body: Poly) -> DefinitionId {
    let method = cx.program.method(id);
    cx.derivation.definitions.push(Definition {
        title: Title::new(cx.theta_names[id.0 as usize].clone(), THETAS),
        span: method.span,
        parameters: [&inputs[1..], &inputs[..1]].concat(),
        body,
    })
}

/// Makes a lemma of the chain that takes the receiver or the result up to theta.
fn oblige_theta(
    cx: &mut Context,
    id: MethodId,
    definition: DefinitionId,
    shape: &str,
    chain: Chain,
    (scope, point): (Scope, Point),
) -> Chain {
    if chain.links.is_empty() {
        return chain;
    }
    let name = format!("{}_{shape}", cx.derivation.definitions[definition].title.name);
    let (left, right) = (chain.start.clone(), apply(cx, definition, |_, x| x.clone()));
    cx.derivation.oblige(Obligation {
        title: Title::new(
            name,
            "The receiver and the result of each method are within its sup-interpretation.",
        ),
        span: cx.program.method(id).span,
        left,
        right,
        chain,
        scope,
        point,
    })
}

/// Proves the user's `@theta` at each end of the body, as all that the method's one outcome says.
pub fn prove_chosen(cx: &mut Context, id: MethodId) -> Result<(), Doubt> {
    let Interface { root, inputs, outcomes, .. } = cx.transitions.method(id);
    let chosen = cx.program.method(id).theta.as_ref().expect("only a chosen theta is assumed");
    let theta = chosen.poly.subst(|i| Poly::var(inputs[i as usize]));
    let definition = define_theta(cx, id, inputs, theta.clone());
    let (outcome, scope) = (&cx.transitions.summaries[outcomes[0]], Scope::method(*root));
    for (unknown, shape) in outcome.unknowns.iter().zip(SHAPES) {
        let mut proofs = vec![];
        for End { point, updates } in &outcome.ends {
            let size = cx.symbols.size(updates[unknown]);
            let chain = within_chosen(cx, shape, &size, &theta, Query::new(scope, *point))?;
            proofs.push(oblige_theta(cx, id, definition, shape, chain, (scope, *point)));
        }
        let (fact, definition) = (Fact::Le(Poly::var(*unknown), theta.clone()), Some(definition));
        cx.derivation.establish(outcomes[0], Postcondition { fact, proofs, definition });
    }
    Ok(())
}

/// A chain from a size to the chosen theta.
fn within_chosen(
    cx: &mut Context,
    shape: &'static str,
    size: &Poly,
    theta: &Poly,
    query: Query,
) -> Result<Chain, Doubt> {
    let mut chain = bound(cx, size, query).map_err(|failure| Doubt::NoBound(shape, failure))?;
    while let Some(name) =
        chain.top.vars().into_iter().filter(|&x| cx.symbols.definition(x).is_some()).max()
        && chain.top.size() < 5_000
    {
        primary(cx, name).into_iter().for_each(|bound| chain.raise(bound));
    }
    if reach_by_anatomy(cx, &mut chain, theta, query.at) {
        return Ok(chain);
    }
    let facts = anatomy(cx, &chain.top, theta, query.at, true);
    if chain.reach_by(theta, &facts, prove) {
        return Ok(chain);
    }
    let claim = chain.claim(theta, &facts);
    let name = |x: u32| cx.label(x).to_string();
    let given: Vec<String> =
        claim.given.iter().map(|given: &Inequality| given.show(&name)).collect();
    let given =
        if given.is_empty() { String::new() } else { format!(", where {}", given.join(" and ")) };
    Err(Doubt::Gap(shape, format!("{}{given}", claim.goal.show(&name))))
}

/// Gives a method the sup-interpretation that follows from its contract, if one does.
pub fn interpret(cx: &mut Context, id: MethodId) {
    if let Ok(theta) = find(cx, id) {
        cx.derivation.thetas.insert(id, theta);
    }
}

fn find(cx: &mut Context, id: MethodId) -> Found<Theta> {
    let &Probe { root, ref inputs, ref instances } = &cx.transitions.probes[&id];
    let scope = Scope { point: root, kind: Kind::Theta };
    let mut chains = vec![];
    let is_fixed = |&summary: &SummaryId| cx.transitions.summaries[summary].role == Role::Fixed;
    let is_proved = cx.transitions.method(id).outcomes.iter().any(is_fixed);
    let chosen = cx.program.method(id).theta.as_ref().filter(|_| is_proved);
    for &instance in instances {
        let summary = cx.transitions.instances[instance].summary;
        for template in cx.transitions.summaries[summary].shapes.clone() {
            let (shape, at) =
                (cx.bind(instance, template), cx.transitions.instances[instance].point);
            chains.push(match chosen {
                Some(_) => Chain::of(primary(cx, shape)?),
                None => bound(cx, &cx.symbols.size(shape), Query::new(scope, at))?,
            });
        }
        if let Some(chosen) = chosen {
            let definition =
                cx.derivation.postconditions[summary][0].definition.expect("it has a name");
            let outcomes = vec![(instance, [chains.remove(0), chains.remove(0)])];
            return Ok(Theta { poly: chosen.poly.clone(), definition, root, outcomes });
        }
    }
    let point = |cx: &Context, i: usize| cx.transitions.instances[instances[i / 2]].point;
    // The receiver has a node, so its bound may cover a constant result too.
    let receiver =
        simplify(&Poly::maximum(chains.iter().step_by(2).map(|chain| chain.top.clone())));
    let mut covered = chains.clone();
    let body = if (0..chains.len())
        .all(|i| reach_by_anatomy(cx, &mut covered[i], &receiver, point(cx, i)))
    {
        chains = covered;
        receiver
    } else {
        common_top(cx, &mut chains)
    };
    let poly = body.subst(|x| {
        Poly::var(inputs.iter().position(|&input| input == x).expect("an input") as u32)
    });
    let definition = define_theta(cx, id, inputs, body);
    let mut chains = chains.into_iter().enumerate();
    let mut next = |cx: &mut Context| {
        let (i, chain) = chains.next().expect("two for each outcome");
        oblige_theta(cx, id, definition, SHAPES[i % 2], chain, (scope, point(cx, i)))
    };
    let outcomes = instances.iter().map(|&instance| (instance, [next(cx), next(cx)])).collect();
    Ok(Theta { poly, definition, root, outcomes })
}
