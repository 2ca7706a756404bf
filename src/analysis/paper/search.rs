//! Finding a weight.
//!
//! The criterion allows the updates of a loop in any order and any number of times. So take
//! the groups of variables that feed each other. An update in a group must be at most one
//! member plus something from lower groups, else some order of updates doubles a size and no
//! weight exists. The group's weight is `max(members, fresh values) + T*max(increments)`, with
//! the weights of the lower groups put in, and the loop's weight is the maximum of them all.

use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::weights::outermost::{
    Absorption, Outermost, TIME, Update, Weighed, Weight, called, slot,
};
use crate::arithmetic::polynomial::{Claim, Hint, Node, Normal, Poly, dominated, prove, simplify};
use crate::language::diagnostic::Diagnostic;

/// The most symbols that a weight may have. It cannot name shared parts.
pub const MAX_WEIGHT_SIZE: u32 = 20_000;

/// An edge from each variable to those that its updates read, with the first such update.
type Feeds = DiGraphMap<u32, usize>;

pub fn find(outermost: Outermost) -> Result<Weighed, Diagnostic> {
    let values: Vec<Poly> = outermost.updates.iter().map(|u| simplify(&u.in_slots())).collect();
    let mut feeds = Feeds::new();
    let mut updates_of: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
    for &x in &outermost.variables {
        feeds.add_node(slot(x));
    }
    for (index, (update, value)) in outermost.updates.iter().zip(&values).enumerate().rev() {
        updates_of.entry(slot(update.target)).or_default().push(index);
        value.each_var(&mut |read| _ = feeds.add_edge(slot(update.target), read, index));
    }

    let mut weights: FxHashMap<u32, Poly> = FxHashMap::default();
    let mut absorptions = vec![None; values.len()];
    for mut members in kosaraju_scc(&feeds) {
        members.sort_unstable();
        let mut own: Vec<usize> =
            members.iter().filter_map(|x| updates_of.get(x)).flatten().copied().collect();
        own.sort_unstable();
        let mut group = Group { members, fresh: vec![], increments: vec![] };
        for &index in &own {
            let shaped = group.take(&values[index], Poly::zero());
            if !shaped || !outermost.ticks() && !group.increments.is_empty() {
                return Err(blame(&outermost, &feeds, &group, index, &values[index], shaped));
            }
        }
        let (above, weight) = group.weigh(&weights);
        if weight.size() > MAX_WEIGHT_SIZE {
            return Err(too_large(&outermost));
        }
        for index in own {
            let update = &outermost.updates[index];
            let hint = prove(&Claim::new(update.in_slots(), above.clone()));
            let hint = hint.ok_or_else(|| unproved(&outermost, update))?;
            absorptions[index] = Some(Absorption { above: Some(above.clone()), hint });
        }
        weights.extend(group.members.iter().map(|&x| (x, weight.clone())));
    }

    let written = overall(outermost.variables.iter().map(|&x| weights[&slot(x)].clone()));
    if written.size() > MAX_WEIGHT_SIZE {
        return Err(too_large(&outermost));
    }
    let time = outermost.ticks().then_some(TIME);
    let variables = time.into_iter().chain(outermost.variables.iter().copied().map(slot));
    let weight = Weight { written, parameters: variables.map(|x| vec![x]).collect() };
    let absorptions = absorptions.into_iter().flatten().collect();
    Ok(Weighed { outermost, weight, subterm: Hint::Done, absorptions })
}

/// Variables that feed each other, and what their updates take from lower groups.
struct Group {
    members: Vec<u32>,
    fresh: Vec<Poly>,
    increments: Vec<Poly>,
}

impl Group {
    fn holds(&self, x: u32) -> bool {
        self.members.binary_search(&x).is_ok()
    }

    /// Notes an update to `value + added`, unless it is more than one member plus something lower.
    fn take(&mut self, value: &Poly, added: Poly) -> bool {
        let feeds_back = |part: &Poly| part.mentions(|x| self.holds(x));
        match value.node() {
            _ if !feeds_back(value) => self.fresh.push(value.clone()),
            Node::Var(_) if added.is_zero() => {}
            Node::Var(_) => self.increments.push(added),
            Node::Max(a, b) => return self.take(a, added.clone()) && self.take(b, added),
            Node::Add(a, b) if !feeds_back(b) => return self.take(a, added + b.clone()),
            Node::Add(a, b) if !feeds_back(a) => return self.take(b, added + a.clone()),
            _ => return false,
        }
        true
    }

    /// What bounds each of the group's updates, and the group's weight.
    fn weigh(&self, lower: &FxHashMap<u32, Poly>) -> (Poly, Poly) {
        let rate = simplify(&Poly::maximum(self.increments.iter().cloned()));
        let paid = |value: &Poly| {
            Normal::of(value).zip(Normal::of(&rate)).is_some_and(|(v, rate)| dominated(&v, &rate))
        };
        let fresh = self.fresh.iter().filter(|value| !paid(value)).cloned();
        let fresh = simplify(&Poly::maximum(fresh)).cases().into_iter().filter(|q| !q.is_zero());
        let start = Poly::maximum(self.members.iter().copied().map(Poly::var).chain(fresh));
        let raised = |poly: &Poly| {
            let whole = poly.subst(|x| lower.get(&x).cloned().unwrap_or_else(|| Poly::var(x)));
            Poly::maximum(distinct_cases([whole]))
        };
        if rate.is_zero() {
            return (start.clone(), raised(&start));
        }
        let time = Poly::var(TIME);
        let growth = if rate == Poly::one() { time } else { time * raised(&rate) };
        (start.clone() + rate, raised(&start) + growth)
    }
}

/// The cases of these maxima, each once, the short ones first.
fn distinct_cases(maxima: impl IntoIterator<Item = Poly>) -> Vec<Poly> {
    let mut seen = FxHashSet::default();
    let cases = maxima.into_iter().flat_map(|maximum| maximum.cases());
    let mut cases: Vec<Poly> = cases.filter(|case| seen.insert(case.clone())).collect();
    cases.sort_by_key(|case| (case.size(), case.as_var()));
    cases
}

/// The maximum of the weights, without the cases that another case adds something to.
fn overall(weights: impl IntoIterator<Item = Poly>) -> Poly {
    let cases = distinct_cases(weights);
    let exceeded = cases.iter().flat_map(|case| match case.node() {
        Node::Add(start, _) => start.cases(),
        _ => vec![],
    });
    let exceeded: FxHashSet<Poly> = exceeded.collect();
    Poly::maximum(cases.into_iter().filter(|case| !exceeded.contains(case)))
}

/// Names the update that no weight absorbs, and those that lead back to it.
fn blame(
    outermost: &Outermost,
    feeds: &Feeds,
    group: &Group,
    index: usize,
    value: &Poly,
    only_grows: bool,
) -> Diagnostic {
    const SHOWN: usize = 6;
    let (program, update) = (outermost.program, &outermost.updates[index]);
    let target = called(program, update.target);
    let harm = if only_grows { "can make it grow" } else { "can multiply its size" };
    let mut refusal = Diagnostic::error(format!(
        "could not show that the program is brotherly: with the thetas at hand, no weight allows \
         for this update of {target}"
    ))
    .label(
        update.command.span,
        format!("{target} gets up to {}, which {harm}", outermost.show(value)),
    );

    let mut shown = vec![update.command.span];
    for read in value.vars().into_iter().filter(|&x| group.holds(x)).take(SHOWN) {
        let way = astar(feeds, read, |x| x == slot(update.target), |_| 1, |_| 0);
        for step in way.unwrap_or_default().1.windows(2) {
            let back = &outermost.updates[feeds[(step[0], step[1])]];
            if shown.len() < SHOWN && !shown.contains(&back.command.span) {
                shown.push(back.command.span);
                let text =
                    format!("`{}` feeds `{}`", outermost.name(step[1]), outermost.name(step[0]));
                refusal = refusal.label(back.command.span, text);
            }
        }
    }
    let refusal = match only_grows {
        true => outermost.explain_time(refusal),
        false => refusal.label(outermost.command.span, "in this loop"),
    };
    refusal.note(
        "the paper's criterion takes each update alone, with one size for each object and one \
         theta for both the result and the receiver of a call",
    )
}

fn too_large(outermost: &Outermost) -> Diagnostic {
    Diagnostic::error(format!("the weight of this loop has more than {MAX_WEIGHT_SIZE} symbols"))
        .label(outermost.command.span, "a weight is written out in full")
}

fn unproved(outermost: &Outermost, update: &Update) -> Diagnostic {
    let target = called(outermost.program, update.target);
    Diagnostic::error(format!(
        "no proof was found that a weight allows for this update of {target}"
    ))
    .label(update.command.span, "its polynomial is too large to compare")
}
