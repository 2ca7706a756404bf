//! Bounds on the values at each location.
//!
//! An item is a measure at a location, or minus a value. On each edge an item is within a local bound, or
//! within an earlier item plus a local bound. Items that depend on each other share one potential. Where
//! that fails or is loose, a linear program looks for a sum that the loop keeps.

mod powers;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::powers::raise;
use super::bounds::{BoundTable, Counter, Potential, Synthesis, highest, size_bound_form};
use super::components::components;
use super::ids::{EdgeId, LocationId, Locations, PotentialId};
use super::logic::{Atom, Form, Measure, Sym};
use super::ranking;
use super::ranking::entering;
use crate::arithmetic::linear::{Int, is_positive};

/// The most earlier items that are tried for one item on one edge.
const SOURCES: usize = 8;

/// The weight of a product in a sum, which is above that of any atom.
const PRODUCT: u32 = 20;

pub type Item = (LocationId, Form);

#[derive(Clone)]
enum Local {
    Closed(Vec<Form>),
    /// In each case, within one of these items of the edge's start plus the local bound, or within a base.
    Follows {
        sources: Vec<Form>,
        rise: Vec<Form>,
        bases: Vec<Form>,
    },
    Unknown,
}

#[derive(Default)]
pub struct Sizes {
    /// The potential that bounds each item.
    pub solved: FxHashMap<Item, PotentialId>,
    /// With the number of premises that the edge had.
    locals: FxHashMap<(EdgeId, Form), (usize, Local)>,
    /// The items for which a sum has been looked for, with the number of counted edges at that time.
    summed: FxHashSet<(Item, usize)>,
    /// Whether the program has more than integers, so that a sum is worth a try even for a linear bound.
    pub prefers_sums: bool,
    /// Whether it leaves out for now what time seldom rests on: sums, steep bounds, and the contents of arrays.
    pub is_frugal: bool,
    /// The items that it has left out as steep.
    postponed: FxHashSet<Item>,
}

pub fn items(table: &BoundTable, location: LocationId) -> Vec<Form> {
    let own = table
        .atoms(location)
        .iter()
        .filter(|atom| matches!(atom, Atom::Of(Sym::Slot(_), measure) if !measure.is_apart()));
    own.flat_map(|&atom| {
        [Some(Form::from(atom)), (!atom.is_unsigned()).then(|| -&Form::from(atom))]
    })
    .flatten()
    .chain(table.model.products[table.system.cut(location)].iter().cloned())
    .collect()
}

/// The loops around a location within a component, the innermost first.
fn nest(table: &BoundTable, component: &Locations, location: LocationId) -> Vec<Locations> {
    let (system, mut all) = (table.system, vec![component.clone()]);
    let place = |location: LocationId| &table.cut(location).place;
    loop {
        let around = &all[all.len() - 1];
        let head = around.iter().map(|&location| place(location)).min();
        let arcs: Vec<_> = entering(table, around)
            .into_iter()
            .map(|edge| (system.edges[edge].from, system.edges[edge].to))
            .filter(|arc| Some(place(arc.1)) != head)
            .collect();
        let inner = components(around.iter().copied(), arcs.iter().copied())
            .into_iter()
            .find(|part| part.contains(&location));
        match inner.filter(|part| part.len() > 1 || arcs.contains(&(location, location))) {
            Some(part) => all.push(part),
            None => return all.into_iter().rev().collect(),
        }
    }
}

impl Sizes {
    pub fn open(&self, table: &BoundTable, locations: &Locations) -> Vec<Item> {
        let all = locations.iter().flat_map(|&location| {
            items(table, location).into_iter().map(move |form| (location, form))
        });
        all.filter(|item| !self.solved.contains_key(item)).collect()
    }

    /// Local bounds for the size of a symbol on an edge.
    pub fn of_symbol(&self, table: &mut BoundTable, edge: EdgeId, sym: Sym) -> Option<Vec<Form>> {
        let own = &table.system.edges[edge];
        let is_number = table.model.is_number(table.system.cut(own.from), &own.known, sym);
        let (value, size) = (own.known.val(sym), own.known.size(sym));
        // A test may have left an input within a constant.
        let fixed = |table: &mut BoundTable, form: &Form| {
            table.on(edge).plain.least(form).map(|least| Form::constant(-least).cover(&Form::ZERO))
        };
        if matches!(sym, Sym::Input(_))
            && own.known.number(sym).is_some()
            && table.system.graph.locations.len() == 1
            && let Some((above, below)) = fixed(table, &-&value).zip(fixed(table, &value))
        {
            return Some(vec![above, below]);
        }
        let forms = if is_number { vec![-&value, value] } else { vec![size] };
        let each = forms.into_iter().map(|form| {
            match (self.solved.get(&(own.from, form.clone())), form.terms()) {
                (_, [(monomial, k)])
                    if monomial.iter().all(|atom| table.is_parameter(*atom)) && is_positive(k) =>
                {
                    Some(vec![form])
                }
                (Some(&index), _)
                    if own.to == table.system.peak_sink()
                        || table.degree(&table.count(Counter::Ranking(index))) == 0
                            && own.exit.trace.is_empty() =>
                {
                    Some(vec![size_bound_form(index)])
                }
                _ => table.local_bound(edge, &form),
            }
        });
        Some(each.collect::<Option<Vec<_>>>()?.concat())
    }

    fn local(&mut self, table: &mut BoundTable, edge: EdgeId, form: &Form) -> Local {
        let own = &table.system.edges[edge];
        let after = own.after(form);
        let sources = items(table, own.from);
        if let Some(same) = sources.iter().find(|source| own.before(source) == after) {
            let tested =
                !self.solved.contains_key(&(own.from, same.clone())) && own.exit.trace.len() > 1;
            if !tested || table.local_bound(edge, &after).is_none() {
                return Local::Follows { sources: vec![same.clone()], rise: vec![], bases: vec![] };
            }
        }
        let version = if after.varying().is_empty() { 0 } else { table.on(edge).premises.len() };
        if let Some((_, local)) =
            self.locals.get(&(edge, form.clone())).filter(|it| it.0 == version)
        {
            return local.clone();
        }
        let local = table.local_bound(edge, &after).map(Local::Closed).unwrap_or_else(|| {
            let mut open: Vec<_> = sources
                .into_iter()
                .filter(|source| !self.solved.contains_key(&(own.from, source.clone())))
                .collect();
            open.sort_by_key(|source| {
                (
                    !source.atoms().all(|atom| after.coefficient(&[atom]).is_some()),
                    source != form,
                    source.atoms().map(coarseness).max(),
                )
            });
            let mut finer = open.clone();
            finer.retain(|source| !is_whole_of(source, form));
            let mut each = [&finer, &open].into_iter().skip(usize::from(finer == open));
            each.find_map(|open| follows(table, edge, &after, &open[..open.len().min(SOURCES)]))
                .unwrap_or(Local::Unknown)
        });
        self.locals.insert((edge, form.clone()), (version, local.clone()));
        local
    }

    /// Bounds all items of a component that can be bounded with the counters so far.
    pub fn settle(&mut self, table: &mut BoundTable, component: &Locations) {
        while !table.is_spent() && self.round(table, component) {}
    }

    fn round(&mut self, table: &mut BoundTable, component: &Locations) -> bool {
        let mut open = self.open(table, component);
        open.retain(|item| {
            !(self.is_frugal && (self.postponed.contains(item) || is_contents(table, item)))
        });
        let numbers: FxHashMap<&Item, usize> = open.iter().zip(0..).collect();
        let system = table.system;
        let locals: Vec<Vec<(EdgeId, Local)>> = open
            .iter()
            .map(|(location, form)| {
                system.into[*location]
                    .iter()
                    .map(|&edge| (edge, self.local(table, edge, form)))
                    .collect()
            })
            .collect();
        let mut arcs = vec![];
        for (item, (edge, local)) in
            locals.iter().enumerate().flat_map(|(item, all)| all.iter().map(move |it| (item, it)))
        {
            let Local::Follows { sources, .. } = local else { continue };
            arcs.extend(sources.iter().filter_map(|source| {
                Some((*numbers.get(&(system.edges[*edge].from, source.clone()))?, item))
            }));
        }
        let before = table.potentials.len() + self.solved.len();
        for group in components(0..open.len(), arcs) {
            let members: Vec<_> =
                group.iter().map(|&item| (&open[item], &locals[item][..])).collect();
            let Some(potential) = self.together(table, component, &members) else { continue };
            let (estimate, first) = (table.eval(&potential), members[0].0);
            let is_steep = table.degree(&estimate) > 1;
            if is_steep && self.is_frugal {
                self.postponed.extend(members.iter().map(|it| it.0.clone()));
                continue;
            }
            let is_loose = is_steep || self.prefers_sums && !potential.charges.is_empty();
            if is_loose && self.by_sum(table, component, first, Some(&estimate)) {
                return true;
            }
            let mut spares = [1, 0].into_iter().skip(usize::from(!self.prefers_sums));
            let index = match spares
                .find_map(|spare| Some((inherited(table, &potential, &members, spare)?, spare)))
            {
                Some((index, spare)) => {
                    members.iter().for_each(|((location, form), _)| {
                        table.extend(index, *location, form.offset(spare))
                    });
                    index
                }
                None => table.enter(potential),
            };
            self.solved.extend(members.into_iter().map(|(item, _)| (item.clone(), index)));
        }
        table.potentials.len() + self.solved.len() > before
    }

    /// The potential of items that depend on each other, if all that they need is known.
    fn together(
        &self,
        table: &mut BoundTable,
        component: &Locations,
        members: &[(&Item, &[(EdgeId, Local)])],
    ) -> Option<Potential> {
        let (mut potential, mut rises, mut alive) =
            (Potential::default(), BTreeMap::<EdgeId, Vec<Form>>::new(), Locations::new());
        for ((location, form), locals) in members {
            potential.forms.entry(*location).or_default().push(form.clone());
            for (edge, local) in *locals {
                let (sources, rise, bases) = match local {
                    Local::Closed(bases) => (&[][..], &[][..], bases),
                    Local::Follows { sources, rise, bases } => (&sources[..], &rise[..], bases),
                    Local::Unknown => return None,
                };
                potential.bases.extend(bases.iter().cloned());
                for source in
                    sources.iter().map(|source| (table.system.edges[*edge].from, source.clone()))
                {
                    if members.iter().any(|(item, _)| **item == source) {
                        alive.insert(source.0);
                        rises.entry(*edge).or_default().extend(rise.iter().cloned());
                    } else {
                        let size_bound = size_bound_form(*self.solved.get(&source)?);
                        potential.bases.extend(
                            rise.iter().chain([&Form::ZERO]).map(|rise| &size_bound + rise),
                        );
                    }
                }
            }
        }
        alive.extend(rises.keys().map(|&edge| table.system.edges[edge].to));
        rises.retain(|_, rise| !rise.is_empty());
        let counters: Option<Vec<_>> = rises.keys().map(|&edge| table.counted[edge]).collect();
        let most = counters
            .iter()
            .flatten()
            .map(|&counter| table.count(counter))
            .max()
            .unwrap_or_default();
        // A counter of many edges may be above one for just these.
        let is_shared = most >= &table.unit * 2
            && rises.values().flatten().any(|rise| !rise.varying().is_empty());
        if counters.is_none() || table.degree(&most) > 1 || is_shared {
            let around = nest(table, component, members[0].0.0)
                .into_iter()
                .find(|it| alive.is_subset(it) && (is_shared || it != component));
            let local = around.and_then(|locations| {
                ranking::local(table, &locations, &Vec::from_iter(rises.keys().copied()))
            });
            if let Some(local) =
                local.filter(|local| counters.is_none() || table.eval(local) < most)
            {
                potential.resets = local.resets.clone();
                let counter = Counter::Ranking(table.enter(local));
                rises.values().for_each(|rise| potential.charge(counter, rise));
                return Some(potential);
            }
        }
        rises.values().zip(counters?).for_each(|(rise, counter)| potential.charge(counter, rise));
        Some(potential)
    }

    /// Looks for a sum for some item that has no bound. Yields whether it has found one.
    pub fn unstick(&mut self, table: &mut BoundTable, component: &Locations) -> bool {
        let is_head = |location: LocationId| table.cut(location).is_head();
        let open: Vec<_> =
            self.open(table, component).into_iter().filter(|item| is_head(item.0)).collect();
        open.iter().any(|item| !table.is_spent() && self.by_sum(table, component, item, None))
    }

    /// Enters a linear potential that is at least the item, if there is one below `known`.
    fn by_sum(
        &mut self,
        table: &mut BoundTable,
        component: &Locations,
        item: &Item,
        known: Option<&Int>,
    ) -> bool {
        let counted = entering(table, component)
            .into_iter()
            .filter(|&edge| table.counted[edge].is_some())
            .count();
        let is_needless = self.is_frugal
            || known.is_some() && table.is_short()
            || table.model.tuning.sums_unary_parts
                && (known.is_some() || !item.1.atoms().any(is_unary));
        if is_needless || !self.summed.insert((item.clone(), counted)) {
            return false;
        }
        let mut best = None::<(Int, Potential)>;
        for locations in nest(table, component, item.0) {
            let is_steep = |table: &BoundTable, location: LocationId, form: &Form| {
                let bound = self
                    .solved
                    .get(&(location, form.clone()))
                    .map(|&index| &table.potentials[index].1.value);
                form.atoms().any(|atom| !atom.subject().is_global())
                    && bound.is_none_or(|value| table.degree(value) > 1)
            };
            let search = |table: &mut BoundTable| {
                kept_sum(table, &locations, item, &|_, _, _| true)?
                    .or_else(|| kept_sum(table, &locations, item, &is_steep)?)
            };
            let found = match known.is_some() && table.model.tuning.limits_improving {
                true => table.improving(search),
                false => search(table),
            };
            let Some(potential) = found else { continue };
            let estimate = table.eval(&potential);
            if best.as_ref().map(|it| &it.0).or(known).is_none_or(|least| estimate < *least) {
                best = Some((estimate, potential));
            }
            if best.as_ref().is_some_and(|it| table.degree(&it.0) <= 1) {
                break;
            }
        }
        best.map(|(_, potential)| table.enter(potential)).is_some()
    }
}

/// Whether it measures the items of an array, and not just their number.
fn is_contents(table: &BoundTable, (location, form): &Item) -> bool {
    let atoms = table.atoms(*location);
    form.atoms().any(|atom| {
        matches!(atom.measure(), Measure::Size | Measure::Largest(_))
            && atoms.contains(&Atom::Of(atom.subject(), Measure::Largest(1)))
    })
}

fn is_unary(atom: Atom) -> bool {
    matches!(atom, Atom::Of(_, Measure::Unary))
}

/// A value is best followed to the finest measure that it is within.
fn coarseness(atom: Atom) -> u8 {
    match atom {
        Atom::Of(_, Measure::Val) => 0,
        Atom::Of(_, Measure::Largest(depth) | Measure::Longest(depth)) => 10 - depth,
        Atom::Of(_, Measure::Within(_)) => 9,
        Atom::Of(_, Measure::Size) => 12,
        _ => 11,
    }
}

/// Whether `part` is the largest item of an array, and `whole` the size of that array or of its rows.
/// The bound of the whole rests on the part, so the part had better not rest on the whole.
fn is_whole_of(whole: &Form, part: &Form) -> bool {
    part.atoms().filter(|part| matches!(part, Atom::Of(_, Measure::Largest(_)))).any(|part| {
        whole.atoms().any(|whole| {
            matches!(whole, Atom::Of(_, Measure::Size | Measure::Largest(_)))
                && whole.subject() == part.subject()
                && coarseness(part) < coarseness(whole)
        })
    })
}

/// How a form of an edge depends on items that have no bound yet.
fn follows(table: &mut BoundTable, edge: EdgeId, after: &Form, open: &[Form]) -> Option<Local> {
    let own = &table.system.edges[edge];
    let mut best = None::<(&Form, Vec<Form>)>;
    for source in open {
        let Some(rise) = table.local_bound(edge, &(after - &own.before(source))) else { continue };
        let degree = table.degree(&table.dearer(&rise));
        if best.as_ref().is_none_or(|(_, least)| degree < table.degree(&table.dearer(least))) {
            best = Some((source, rise));
        }
        if degree == 0 {
            break;
        }
    }
    let whole = best.map(|(source, rise)| {
        (rise.is_empty(), Local::Follows { sources: vec![source.clone()], rise, bases: vec![] })
    });
    match whole {
        Some((true, local)) => Some(local),
        // A maximum is within the sum of its cases too, so those are looked at first.
        _ => by_cases(table, edge, after, open).or(whole.map(|it| it.1)),
    }
}

/// The same where each case of the edge has its own answer.
fn by_cases(table: &mut BoundTable, edge: EdgeId, after: &Form, open: &[Form]) -> Option<Local> {
    let own = &table.system.edges[edge];
    let mut cases = table.local_bound_each(edge, after).filter(|cases| cases.len() > 1)?;
    let (mut sources, mut rise, bases) =
        (vec![], vec![], cases.iter().flatten().cloned().collect());
    let answers: Vec<_> = open
        .iter()
        .map(|source| table.local_bound_each(edge, &(after - &own.before(source))))
        .collect::<Option<_>>()?;
    answers.iter().all(|local_bounds| local_bounds.len() == cases.len()).then_some(())?;
    for (case, _) in cases.iter_mut().enumerate().filter(|it| it.1.is_none()) {
        let each = open
            .iter()
            .zip(&answers)
            .filter_map(|(source, local_bounds)| Some((source, local_bounds.get(case)?.clone()?)));
        let (source, local_bound) = each.min_by_key(|(source, local_bound)| {
            let value = table.value(local_bound);
            (table.degree(&value), open.iter().any(|part| is_whole_of(source, part)), value)
        })?;
        sources.extend((!sources.contains(source)).then(|| source.clone()));
        rise.extend((!local_bound.is_zero()).then_some(local_bound));
    }
    Some(Local::Follows { sources, rise, bases })
}

/// The earlier potential that can take these items in, since each is within one of its own or of them,
/// with this much to spare.
fn inherited(
    table: &mut BoundTable,
    potential: &Potential,
    members: &[(&Item, &[(EdgeId, Local)])],
    spare: u8,
) -> Option<PotentialId> {
    let bases = highest(potential.bases.clone());
    let Sym::SizeBound(index) = bases.first()?.atoms().next()?.subject() else { return None };
    let system = table.system;
    let is_within = |(edge, form): (EdgeId, &Form)| {
        let (own, earlier) = (&system.edges[edge], &table.potentials[index].0);
        let ours = members.iter().filter(|it| it.0.0 == own.from).map(|it| it.0.1.offset(spare));
        let olds = earlier.forms_at(own.from).iter().cloned().chain(ours);
        let gaps: Vec<_> =
            olds.map(|old| &own.before(&old) - &own.after(&form.offset(spare))).collect();
        !earlier.resets.contains(&edge)
            && (gaps.iter().any(Form::is_zero)
                || gaps.iter().take(SOURCES).any(|gap| table.on(edge).plain.implies(gap)))
    };
    let mut each =
        members.iter().flat_map(|(item, locals)| locals.iter().map(|it| (it.0, &item.1)));
    (bases == [size_bound_form(index)] && potential.charges.is_empty() && each.all(is_within))
        .then_some(index)
}

/// A linear potential on `nodes` that is at least the item, and that only edges with a counter raise.
/// Its terms are among those that `takes` accepts. The inner result is none if they would need huge coefficients.
fn kept_sum(
    table: &mut BoundTable,
    locations: &Locations,
    (location, form): &Item,
    takes: &dyn Fn(&BoundTable, LocationId, &Form) -> bool,
) -> Option<Option<Potential>> {
    let (mut synthesis, edges, system) =
        (Synthesis::for_sum(), entering(table, locations), table.system);
    let mut templates = synthesis.templates(table, locations.iter().copied());
    for (&location, template) in &mut templates {
        let cut = system.cut(location);
        // The unary parts take the place of the sizes.
        for (_, term) in template.terms.iter_mut().filter(|_| table.model.tuning.sums_unary_parts) {
            *term = term.substitute(|atom| {
                let own = Atom::Of(atom.subject(), Measure::Unary);
                if table.model.atoms[cut].contains(&own) { own } else { atom }.into()
            });
        }
        let stocks = &table.model.stocks[cut];
        template
            .terms
            .extend(stocks.iter().map(|stock| (synthesis.unknown(PRODUCT.into()), stock.clone())));
    }
    templates.iter_mut().for_each(|(&location, template)| {
        template.terms.retain(|term| takes(table, location, &term.1))
    });
    for &edge in &edges {
        let (own, rise) = (&system.edges[edge], ranking::rise(table, edge, &templates));
        if own.to == *location {
            synthesis.require(edge, ranking::after(table, edge, &templates).less(&own.after(form)));
        }
        match (locations.contains(&own.from), table.counted[edge]) {
            (false, _) => synthesis.pay(table, edge, [rise], None)?,
            (true, Some(counter)) => synthesis.pay(table, edge, [rise], Some(counter))?,
            (true, None) => synthesis.require(edge, rise.map(|form| -form)),
        }
    }
    let mut potential = Potential {
        forms: ranking::solved(&synthesis.solve(table)?, &templates),
        ..Potential::default()
    };
    // A huge coefficient only stands in for the value that the search gives a parameter.
    if potential.forms.values().flatten().flat_map(Form::terms).any(|(_, k)| k.abs() > table.least)
    {
        return Some(None);
    }
    for &edge in &edges {
        let [old, new] = ranking::ends(table, &potential, edge);
        match (locations.contains(&system.edges[edge].from), table.counted[edge]) {
            (false, _) => potential.bases.extend(table.local_bound(edge, &new)?),
            (true, Some(counter)) => {
                potential.charge(counter, &table.local_bound(edge, &(&new - &old))?)
            }
            (true, None) => {}
        }
    }
    // A bound has no negative terms, so the forms take up what it has to spare.
    if let [base] = &highest(potential.bases.clone())[..] {
        let spare = edges
            .iter()
            .filter(|&&edge| !locations.contains(&system.edges[edge].from))
            .map(|&edge| {
                let [_, new] = ranking::ends(table, &potential, edge);
                table.with_size_bounds(edge).least(&(base - &new)).unwrap_or_default()
            });
        if let Some(spare) = spare.min().filter(is_positive) {
            potential.forms = locations
                .iter()
                .map(|&location| {
                    (
                        location,
                        vec![
                            Form::sum(potential.forms_at(location).iter().cloned())
                                .offset(spare.clone()),
                        ],
                    )
                })
                .collect();
        }
    }
    Some(Some(potential))
}

/// Bounds the size of each integer that needs it, once its value is bounded on both sides. Yields whether it has.
pub fn of_integers(sizes: &mut Sizes, table: &mut BoundTable, component: &Locations) -> bool {
    let before = sizes.solved.len();
    for &location in component {
        for &sym in &table.model.sized[table.system.cut(location)] {
            let (value, item) =
                (Form::of(sym, Measure::Val), (location, Form::of(sym, Measure::Size)));
            if sizes.solved.contains_key(&item)
                || ![-&value, value]
                    .into_iter()
                    .all(|form| sizes.solved.contains_key(&(location, form)))
            {
                continue;
            }
            let system = table.system;
            let each = system.into[location].iter().map(|&edge| {
                let after = system.edges[edge].after(&Form::of(sym, Measure::Val));
                Some(
                    [table.local_bound(edge, &after)?, table.local_bound(edge, &-&after)?].concat(),
                )
            });
            let Some(bases) = each.collect::<Option<Vec<_>>>() else { continue };
            let forms = BTreeMap::from([(location, vec![item.1.clone()])]);
            sizes.solved.insert(
                item,
                table.enter(Potential { forms, bases: bases.concat(), ..Potential::default() }),
            );
        }
    }
    sizes.solved.len() > before
}
