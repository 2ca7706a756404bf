//! Why a bound is missing, in the terms of the program.

use std::collections::BTreeSet;

use super::accounting::lacks_local_bound;
use super::attempt::Attempt;
use super::bounds::BoundTable;
use super::goal::Goal;
use super::ids::{EdgeId, LocationId, Locations};
use super::logic::{Atom, Fact, Form, Measure, Part, PathCondition, Sym};
use super::ranking;
use super::ranking::entering;
use super::size::{Item, items};
use super::symbolic::{Layout, Turn};
use super::system::Slope;
use crate::arithmetic::linear::{Int, is_negative};
use crate::language::diagnostic::Diagnostic;
use crate::language::program::{ClassId, Program};

/// The most branches of a path that a message marks.
const BRANCHES: usize = 8;

/// A reason for each result, in case it has no bound. A title is the cause alone.
pub struct Diagnosis {
    pub time: Diagnostic,
    /// For each attribute, and then for the peak.
    pub sizes: Vec<Diagnostic>,
}

/// A form as a sum, with what is added first.
pub fn written(form: &Form, name: &dyn Fn(Atom) -> String) -> String {
    let mut terms: Vec<_> = form.terms().iter().collect();
    terms.sort_by_key(|(monomial, k)| (is_negative(k), monomial.is_empty()));
    let mut text = String::new();
    for (monomial, k) in terms {
        let size: Int = k.abs();
        let factors: Vec<_> = (!size.is_one() || monomial.is_empty())
            .then(|| size.to_string())
            .into_iter()
            .chain(monomial.iter().map(|&atom| name(atom)))
            .collect();
        text += match (text.is_empty(), is_negative(k)) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &factors.join("*");
    }
    if text.is_empty() { "0".to_owned() } else { text }
}

/// What a symbol of a path is called: by its variable, or by the way to it from one.
pub fn symbol_name(
    program: &Program,
    layout: &Layout,
    known: &PathCondition,
    sym: Sym,
) -> Option<String> {
    let held = layout.names(program).into_iter().find(|it| it.0 == sym).map(|it| it.1);
    let inside = || {
        let mut facts: Vec<_> = known.facts().collect();
        facts.reverse();
        facts.into_iter().find_map(|fact| match (fact, sym) {
            (Fact::Shape(whole, class, fields), Sym::Fresh(..)) if *whole < sym => {
                let attribute = program
                    .class(*class)
                    .attributes
                    .get(fields.iter().position(|&field| field == sym)?)?;
                Some(format!("{}.{attribute}", symbol_name(program, layout, known, *whole)?))
            }
            _ => None,
        })
    };
    let initial = || {
        if let Sym::Input(x) = sym {
            Some(format!("{}.initial", program.main.variable(x).name))
        } else {
            None
        }
    };
    held.or_else(inside).or_else(initial)
}

/// An atom in words that a program would use, given the names of its symbols.
pub fn atom_name(program: &Program, atom: Atom, name: &dyn Fn(Sym) -> String) -> String {
    let subject = match atom {
        Atom::Of(sym, _) => name(sym),
        Atom::Suffix(array, _, index, 0) => format!("{}[{}..]", name(array), name(index)),
        Atom::Suffix(array, _, index, offset) => {
            format!("{}[{} + {offset}..]", name(array), name(index))
        }
    };
    let attribute = |class: ClassId, i: u32| &program.class(class).attributes[i as usize];
    match atom.measure() {
        Measure::Val => subject,
        Measure::Size => format!("|{subject}|"),
        Measure::Len => format!("{subject}.length"),
        Measure::Total => format!("nodes({subject})"),
        Measure::Within(route) => {
            let (part, inner) = route.split();
            let path = match part {
                Part::Items => format!("{subject}[]"),
                Part::Field(class, i) => format!("{subject}.{}", attribute(class, i as u32)),
            };
            atom_name(program, Atom::Of(Sym::Zero, inner), &|_| path.clone())
        }
        Measure::Cells => format!("cells({subject})"),
        Measure::Unseen(_, table) => format!("unseen({}, {subject})", name(table)),
        Measure::Queued(table) => format!("queued({}, {subject})", name(table)),
        Measure::Debt(depth) => format!("below({}, {subject})", -i16::from(depth)),
        Measure::Ahead(.., row) => format!("unfilled({}, {subject})", name(row)),
        Measure::Regained(_, old) => format!("regained({}, {subject})", name(old)),
        Measure::Log => format!("log({subject})"),
        Measure::Exp => format!("2^({subject})"),
        Measure::Excess(_) => format!("excess({subject})"),
        Measure::Powers(base) => format!("powers({base}, {subject})"),
        Measure::Marked(mark) => format!("count({mark}, {subject})"),
        Measure::Unary => format!("unary({subject})"),
        Measure::Digits => format!("digits({subject})"),
        Measure::Largest(_) => format!("largest({subject})"),
        Measure::Longest(_) => format!("longest({subject})"),
        Measure::Nodes(class) => format!("count({}, {subject})", program.class(class).name),
        Measure::Spine(class, i) => format!("links({}, {subject})", attribute(class, i)),
        Measure::Widest(class, i) => format!("largest({}, {subject})", attribute(class, i)),
        Measure::Share(class, i) => format!("outer({}, {subject})", attribute(class, i)),
        Measure::DeepShare(class, i) => format!("total({}, {subject})", attribute(class, i)),
    }
}

/// A form of a location with this layout.
pub fn in_layout(program: &Program, layout: &Layout, form: &Form) -> String {
    let name = |sym: Sym| {
        symbol_name(program, layout, &PathCondition::default(), sym)
            .unwrap_or_else(|| format!("{sym:?}"))
    };
    written(form, &|atom| atom_name(program, atom, &name))
}

pub fn at_location(table: &BoundTable, location: LocationId, form: &Form) -> String {
    in_layout(table.model.program, &table.cut(location).layout, form)
}

fn limit_reached() -> Diagnostic {
    Diagnostic::error("the search came to its limit of work").note("docs/limits.md says what costs most: paths, calls within calls, and variables that are live at once")
}

impl Diagnosis {
    pub fn too_large(program: &Program) -> Self {
        Diagnosis {
            time: limit_reached(),
            sizes: vec![limit_reached(); program.main.attributes + 1],
        }
    }

    pub fn of(attempt: &mut Attempt) -> Self {
        let (system, mut diagnosis) =
            (attempt.table.system, Diagnosis::too_large(attempt.table.model.program));
        if attempt.table.is_spent() {
            return diagnosis;
        }
        if let Some(reason) = attempt.results.timing.is_none().then(|| unpaid(attempt)).flatten() {
            diagnosis.time = reason;
        }
        for (goal, reason) in
            Goal::sizes(attempt.table.model.program).iter().zip(&mut diagnosis.sizes)
        {
            if attempt.goals.binary_search(goal).is_ok()
                && !attempt.results.sizes.contains_key(goal)
            {
                *reason = unsized_at(attempt, system.sink(*goal));
            }
        }
        diagnosis
    }
}

/// Why time or cost has no bound.
fn unpaid(attempt: &mut Attempt) -> Option<Diagnostic> {
    let system = attempt.table.system;
    let is_recursive = |edge: &EdgeId| {
        let own = &system.edges[*edge];
        own.slope == Slope::Down && system.levels[own.from] == system.levels[own.to]
    };
    let calls = Vec::from_iter(system.edges.indices().filter(is_recursive));
    let at =
        |table: &BoundTable, call: EdgeId| Some(table.cut(system.edges[call].from).command()?.span);
    let call = |table: &BoundTable, call: EdgeId| {
        let into =
            system.into[system.edges[call].from].iter().map(|&it| &system.edges[it].exit.trace);
        let spans = into.filter_map(|trace| trace.iter().rfind(|it| it.1 == Turn::Call));
        spans.map(|it| it.0).next().or_else(|| at(table, call))
    };
    if let Some(&deep) = calls.iter().find(|&&edge| attempt.table.counted[edge].is_none()) {
        let reason =
            Diagnostic::error("found nothing that falls from one recursive call to the next");
        return Some(reason.label(call(&attempt.table, deep)?, "this call may be made for ever"));
    }
    untimed(attempt).or_else(|| uncharged(&mut attempt.table)).or_else(|| {
        let reason = Diagnostic::error("found no bound on how many recursive calls are made");
        let reason =
            reason.label(call(&attempt.table, *calls.first()?)?, "the depth of this call has one");
        Some(match attempt.table.quantities {
            Some(_) => reason,
            None => reason.note("a bound on time is a polynomial; `--cost` also finds powers"),
        })
    })
}

/// The first charge that has no local bound.
fn uncharged(table: &mut BoundTable) -> Option<Diagnostic> {
    let system = table.system;
    table.quantities.as_ref()?;
    let edge = system.edges.indices().find(|&edge| lacks_local_bound(table, edge))?;
    let last = system.edges[edge].exit.trace.iter().rfind(|it| it.1 == Turn::Charge)?;
    let reason = Diagnostic::error("found no bound on what is charged here");
    Some(reason.label(last.0, "its amount may grow without a bound, or be unknown"))
}

/// The first loop in which an edge that takes time has no counter.
fn untimed(attempt: &mut Attempt) -> Option<Diagnostic> {
    let (table, system) = (&attempt.table, attempt.table.system);
    let open = |locations: &Locations| -> Vec<EdgeId> {
        entering(table, locations)
            .into_iter()
            .filter(|&edge| table.counted[edge].is_none())
            .collect()
    };
    let edges = attempt
        .components
        .iter()
        .map(open)
        .find(|edges| edges.iter().any(|&edge| system.edges[edge].exit.cost > 0))?;
    let (edge, falling) = ranking::culprit(&mut attempt.table, &edges)?;
    let (table, own) = (&attempt.table, &system.edges[edge]);
    let round = own.exit.trace.iter().position(|(_, turn)| *turn == Turn::Round);
    let head = table.cut(own.from).command().map(|command| command.span);
    let span = round.map(|at| own.exit.trace[at].0).or(head)?;
    if let Some(form) = falling {
        let reason = Diagnostic::error("found no bound on how long this loop runs")
            .label(span, format!("`{}` falls in each round", at_location(table, own.from, &form)));
        return Some(reason.note("no polynomial was found that bounds it when the loop starts"));
    }
    let mut reason = Diagnostic::error("found nothing that falls in each round of this loop")
        .label(span, "its guard may hold for ever");
    let branches =
        own.exit.trace.iter().skip(round.map_or(0, |at| at + 1)).filter_map(|(span, turn)| {
            match turn {
                Turn::Then => Some((*span, "on the path where this holds")),
                Turn::Else => Some((*span, "on the path where this fails")),
                Turn::Neither => Some((*span, "on the path where this is neither 0 nor 1")),
                _ => None,
            }
        });
    reason.labels.extend(branches.take(BRANCHES).map(|(span, text)| (span, text.to_owned())));
    let changes = changes(table, edge);
    reason
        .notes
        .extend((!changes.is_empty()).then(|| format!("on that path {}", changes.join(", and "))));
    Some(reason)
}

/// What a round does to the values that its tests read. Those that move are the likelier trouble.
fn changes(table: &BoundTable, edge: EdgeId) -> Vec<String> {
    let own = &table.system.edges[edge];
    let shaped = own.known.facts().filter_map(|fact| match fact {
        Fact::Shape(sym @ Sym::Slot(_), ..) => Some(Atom::Of(*sym, Measure::Val)),
        _ => None,
    });
    let read = own.known.conditions().flat_map(Form::atoms).chain(shaped);
    let read = BTreeSet::from_iter(read.filter(|atom| !atom.is_fresh() && own.from == own.to));
    let written = |form: &Form| at_location(table, own.from, form);
    let (staying, moving): (Vec<Atom>, Vec<Atom>) =
        read.into_iter().partition(|&atom| own.after(&atom.into()) == own.before(&atom.into()));
    let moves = |atom: Atom| match (written(&atom.into()), own.after(&atom.into())) {
        (name, after) if after.atoms().any(Atom::is_fresh) => {
            format!("`{name}` gets a value that is not known to be nearer an end")
        }
        (name, after) => format!("`{name}` becomes `{}`", written(&after)),
    };
    let is_lost = moving.iter().any(|&atom| own.after(&atom.into()).atoms().any(Atom::is_fresh));
    let stays = |atom: Atom| format!("`{}` stays as it is", written(&atom.into()));
    let staying = staying.into_iter().filter(|_| !is_lost).map(stays);
    moving.into_iter().map(moves).chain(staying).take(BRANCHES).collect()
}

/// The earliest value without a bound that flows into this position of a sink.
fn unsized_at(attempt: &Attempt, (location, position): (LocationId, usize)) -> Diagnostic {
    let (table, system) = (&attempt.table, attempt.table.system);
    let sources = |edge: EdgeId, form: Form| -> Vec<Item> {
        let own = &system.edges[edge];
        let mut syms: BTreeSet<Sym> = form.atoms().map(Atom::subject).collect();
        for fact in own.known.facts() {
            match fact {
                Fact::Integer(sym, form) if syms.contains(sym) => {
                    syms.extend(form.atoms().map(Atom::subject))
                }
                Fact::Yields(_, parts, sym) | Fact::Shape(sym, _, parts) if syms.contains(sym) => {
                    syms.extend(parts)
                }
                Fact::Shape(sym, _, parts)
                    if parts.iter().any(|part| syms.contains(part) && sym < part) =>
                {
                    _ = syms.insert(*sym)
                }
                _ => {}
            }
        }
        let read = items(table, own.from)
            .into_iter()
            .filter(|item| item.atoms().any(|atom| syms.contains(&atom.subject())));
        read.map(|form| (own.from, form))
            .filter(|item| !attempt.sizes.solved.contains_key(item))
            .collect()
    };
    let last = |&edge: &EdgeId| {
        sources(edge, Form::of(system.edges[edge].exit.passed[position], Measure::Size))
    };
    let (mut pending, mut seen): (Vec<Item>, BTreeSet<Item>) =
        (system.into[location].iter().flat_map(last).collect(), BTreeSet::new());
    while let Some(item) = pending.pop() {
        if seen.insert(item.clone()) {
            pending.extend(
                system.into[item.0]
                    .iter()
                    .flat_map(|&edge| sources(edge, system.edges[edge].after(&item.1))),
            );
        }
    }

    let first = seen.iter().min_by_key(|(location, form)| {
        (
            system.levels[*location],
            !table.cut(*location).is_head(),
            form.terms().iter().any(|term| is_negative(&term.1)),
        )
    });
    let Some(((location, form), command)) =
        first.and_then(|item| Some((item, table.cut(item.0).command()?)))
    else {
        return Diagnostic::error("it depends on a value that nothing bounds")
            .note("a value of `any` needs a test that limits it from both sides");
    };
    let what = at_location(table, *location, form);
    let is_timed = entering(table, &BTreeSet::from([*location]))
        .iter()
        .all(|&edge| table.counted[edge].is_some());
    let note = if is_timed {
        "it may grow by a factor from round to round, or come from `any`"
    } else {
        "no bound was found on the number of rounds either"
    };
    Diagnostic::error(format!("found no polynomial above `{what}`"))
        .label(command.span, format!("`{what}` has no bound here"))
        .note(note)
}
