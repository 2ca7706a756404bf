//! The bound of one access path over what is older. It asks the summary that made the path, and
//! no summary has a postcondition until something asks for it.

use super::context::{Context, Measure};
use super::failure::{Failure, Found, is_settled};
use super::parts::inside;
use super::shown::{apply_at, obligation_title};
use crate::analysis::weights::proof::{Bound, Chain, Fact, Obligation, Scope};
use crate::analysis::weights::transition::{
    InstanceId, Origin, PostId, Role, Source, SummaryId, SymId,
};
use crate::arithmetic::polynomial::{Poly, prove};
use crate::language::limits::deep;

/// A part that lies deeper in its symbol than this is bounded by the access path around it.
const DEEPEST: u32 = 6;
/// The most measures of several access paths that one summary is asked for.
const JOINT_REQUESTS: usize = 64;

/// A term over the symbols of an instance, over those of its summary.
fn template(cx: &mut Context, instance: InstanceId, term: &Poly) -> Poly {
    term.subst(|path| match cx.symbols.symbol(path).origin {
        Origin::Unknown { instance: own, template } if own == instance => {
            Poly::var(cx.symbols.bind(path, &|_| Some(template)))
        }
        _ => Poly::var(path),
    })
}

/// Whether an access path can have a bound of its own, apart from the access path around it.
pub fn tracked(cx: &mut Context, path: SymId) -> bool {
    let depth = cx.symbols.depth(path);
    let Some(instance) = cx.symbols.instance_of(path).filter(|_| depth <= DEEPEST) else {
        return depth == 0;
    };
    let summary = cx.transitions.instances[instance].summary;
    let technique = (cx.technique)(cx.transitions.summaries[summary].role);
    depth == 0 || {
        let part = template(cx, instance, &Poly::var(path)).as_var().expect("an access path");
        technique.tracks(cx, summary, part)
    }
}

/// The bound of an access path over what is older than it.
pub fn primary(cx: &mut Context, path: SymId) -> Found<Bound> {
    let symbol = cx.symbols.symbol(path);
    let (since, left, inside) = (symbol.born, Poly::var(path), inside(cx, path));
    match (symbol.origin.clone(), inside) {
        (Origin::Unknown { instance, .. }, None) => established_at(cx, instance, &(left, false)),
        (Origin::Unknown { instance, .. }, Some(inside)) if tracked(cx, path) => {
            let whole = inside.right.as_var().expect("an access path");
            established_at(cx, instance, &(left, false))
                .or_else(|failure| primary(cx, whole).map(|_| inside).or(Err(failure)))
        }
        (_, Some(inside)) => Ok(inside),
        (Origin::Input(right) | Origin::Name { term: right, .. }, None) => {
            Ok(Bound { source: Source::Below(path), left, right, since })
        }
        (Origin::Free | Origin::Time, None) => Err(Failure::Unconstrained),
    }
}

/// A bound whose left side is the measure, over the symbols of an instance, once multiplied out.
pub fn established_at(cx: &mut Context, instance: InstanceId, measure: &Measure) -> Found<Bound> {
    if let Some(bound) = cx.memo.instance_bounds.get(&(instance, measure.clone())) {
        return Ok(bound.clone());
    }
    let summary = cx.transitions.instances[instance].summary;
    let template = template(cx, instance, &measure.0);
    let index = deep(|| postcondition_for(cx, summary, (template, measure.1)))?;
    let established = postcondition_bound(cx, instance, index);
    let bound = match cx.transitions.summaries[summary].role {
        Role::Loop => under_weight(cx, instance, index, &measure.0, established)?,
        Role::Fixed => return Ok(established),
        _ => established,
    };
    cx.memo.instance_bounds.insert((instance, measure.clone()), bound.clone());
    Ok(bound)
}

/// A measure is within the weight that was established for it, and so within the entry value.
fn under_weight(
    cx: &mut Context,
    instance: InstanceId,
    index: PostId,
    measure: &Poly,
    established: Bound,
) -> Found<Bound> {
    let (summary, point) = (cx.transitions.instances[instance].summary, established.since);
    let mut chain = Chain::new(measure.clone());
    if !chain.reach_by(&established.left, &[], prove) {
        return Err(Failure::Unproved);
    }
    let rounds = &cx.transitions.loops[&summary];
    if instance != rounds.instance && !chain.links.is_empty() {
        let subject = measure.show(&|path| cx.label(path).to_string());
        let (name, span) = (format!("start_{}", subject.replace(" + ", "_")), rounds.command.span);
        let title = obligation_title(rounds, name);
        let definition =
            cx.derivation.postconditions[summary][index].definition.expect("a weight has a name");
        let (left, right) = (measure.clone(), apply_at(cx, instance, definition));
        chain = cx.derivation.oblige(Obligation {
            title,
            span,
            left,
            right,
            chain,
            scope: Scope::inner(point),
            point,
        });
    }
    chain.raise(established);
    Ok(cx.derivation.derive(chain, point))
}

/// One postcondition of a summary, as an instance has it.
pub fn postcondition_bound(cx: &mut Context, instance: InstanceId, index: PostId) -> Bound {
    let of = &cx.transitions.instances[instance];
    let Fact::Le(left, right) = cx.derivation.postconditions[of.summary][index].fact.clone() else {
        unreachable!("only an inequality is a bound")
    };
    let (source, since) = (Source::Postcondition(instance, index), of.point);
    Bound {
        source,
        left: cx.instantiate(instance, &left),
        right: cx.instantiate(instance, &right),
        since,
    }
}

/// The index of the postcondition that bounds a measure of a summary's own symbols.
pub fn postcondition_for(cx: &mut Context, summary: SummaryId, measure: Measure) -> Found<PostId> {
    let role = cx.transitions.summaries[summary].role;
    let technique = (cx.technique)(role);
    if role == Role::Fixed {
        return technique.establish(cx, summary, &measure);
    }
    let key = (summary, measure);
    if let Some(known) = cx.memo.postconditions.get(&key).cloned() {
        cx.memo.waits += usize::from(known.is_none());
        return known.unwrap_or(Err(Failure::Circular));
    }
    if key.1.0.as_var().is_none() {
        let requests = cx.memo.joint_requests.entry(summary).or_default();
        *requests += 1;
        if *requests > JOINT_REQUESTS {
            return Err(Failure::OutOfBudget);
        }
    }
    cx.memo.postconditions.insert(key.clone(), None);
    let waits = cx.memo.waits;
    let found = technique.establish(cx, summary, &key.1);
    // What failed for want of a postcondition that is still being looked for may succeed later.
    if !is_settled(&found) && cx.memo.waits > waits && !cx.budget.is_spent() {
        cx.memo.postconditions.remove(&key);
    } else {
        cx.memo.postconditions.insert(key, Some(found.clone()));
    }
    found
}
