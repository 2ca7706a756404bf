//! For a nest whose inner loop is not always long: the rounds in which a counter is at a fraction of its way.

use super::ledger::Factor;
use super::tiers::{Rounds, rounds};
use crate::analysis::flow::bounds::BoundTable;
use crate::analysis::flow::ids::{CutId, LocationId};
use crate::analysis::flow::logic::{Atom, Form, Measure, Sym};
use crate::analysis::flow::pursuit::Samples;
use crate::analysis::flow::symbolic::CutPoint;
use crate::language::program::{MethodId, VarId};

/// A window is one of so many parts of a parameter.
const PARTS: i64 = 8;
/// For the outer loop and the one within it, the parts that come before its window.
const PLACES: [[i64; 2]; 2] = [[1, 3], [3, 1]];

/// The rounds of a loop in which a variable is between `before` parts of a parameter, and one more.
#[derive(Clone)]
pub struct Window {
    head: CutId,
    counter: (Option<MethodId>, VarId, Measure),
    parameter: u8,
    before: i64,
}

impl Window {
    /// The two forms that are natural within it, if the cut has its counter.
    pub fn tests(&self, table: &BoundTable, cut: CutId) -> Vec<Form> {
        let (own, (method, x, measure)): (&CutPoint, _) = (&table.model.cuts[cut], self.counter);
        let frame = own.layout.frames.iter().find(|it| it.method == method);
        let held = frame.and_then(|it| it.variables.iter().find(|it| it.0 == x));
        let atom =
            held.map(|it| Atom::Of(it.1, measure)).filter(|it| table.model.atoms[cut].contains(it));
        let Some(counter) = atom.map(|it| Form::from(it).scaled(&PARTS.into())) else {
            return vec![];
        };
        let part = |parts: i64| Form::parameter(self.parameter).scaled(&parts.into());
        vec![&counter - &part(self.before), &part(self.before + 1) - &counter]
    }

    /// Whether a location of this system, which has no copies, is in its loop.
    pub fn encloses(&self, table: &BoundTable, location: LocationId) -> bool {
        let system = table.system;
        let head = system.graph.locations.position(|it| it.cut == self.head);
        head.is_some_and(|it| system.levels[it] == system.levels[location])
            && (table.model.cuts[self.head].command().is_none()
                || table.cut(location).place >= table.model.cuts[self.head].place)
    }
}

/// One for each variable that runs through much of the parameter at this head.
fn at_head(table: &BoundTable, samples: &Samples, head: CutId, parameter: u8) -> Vec<Window> {
    let (frame, whole) = (
        &table.model.cuts[head].layout.frames[0],
        Atom::Of(Sym::Parameter(parameter), Measure::Val),
    );
    let each = frame
        .variables
        .iter()
        .flat_map(|&(x, sym)| [Measure::Val, Measure::Len].map(|it| (x, Atom::Of(sym, it))));
    let sweeps = |(_, atom): &(VarId, Atom)| {
        let values = || {
            samples[head]
                .iter()
                .filter_map(|it| Some((it.numbers.get(atom)?, it.numbers.get(&whole)?)))
        };
        table.model.atoms[head].contains(atom)
            && values().any(|(own, all)| 4 * own <= *all)
            && values().any(|(own, all)| 3 * own >= *all)
    };
    let window = |(x, atom): (VarId, Atom)| Window {
        head,
        counter: (frame.method, x, atom.measure()),
        parameter,
        before: 0,
    };
    each.filter(sweeps).map(window).collect()
}

/// Windows for a loop, or for two that are nested, which may feed the other factors. The busiest loops come first.
pub fn guesses(table: &BoundTable, samples: &Samples, factors: &[Factor]) -> Vec<Vec<Window>> {
    let mut parameters = Vec::from_iter(
        factors.iter().filter_map(|it| if let Factor::Itself(i) = it { Some(*i) } else { None }),
    );
    parameters.dedup();
    let heads = rounds(table).into_iter().map(|it| it.0);
    let all =
        Vec::from_iter(heads.flat_map(|head| {
            parameters.iter().flat_map(move |&it| at_head(table, samples, head, it))
        }));
    let locations = || table.system.graph.locations.indices();
    let inside = |outer: &Window| {
        Vec::from_iter(
            locations().filter(|&it| outer.encloses(table, it)).map(|it| table.system.cut(it)),
        )
    };
    let mut found = vec![];
    for outer in all.iter().filter(|_| factors.len() > 1) {
        let within = inside(outer);
        let placed = |window: &Window, before: i64| Window { before, ..window.clone() };
        let visits: usize = within.iter().map(|&cut| samples[cut].len()).sum();
        let is_inner = |it: &&Window| {
            it.head != outer.head && it.counter != outer.counter && within.contains(&it.head)
        };
        if let Some(inner) = all.iter().find(is_inner).filter(|_| factors.len() > 2) {
            found.extend(PLACES.map(|[first, second]| {
                (visits, vec![placed(outer, first), placed(inner, second)])
            }));
        }
        found.push((visits, vec![placed(outer, 1)]));
    }
    found.sort_by_key(|it| std::cmp::Reverse(it.0));
    found.into_iter().map(|it| it.1).collect()
}

/// The rounds of each loop that lie within all of these windows around it.
pub fn within(table: &mut BoundTable, windows: &[Window]) -> Vec<Rounds> {
    let mut all = rounds(table);
    for (head, moves) in &mut all {
        let own = windows.iter().position(|it| it.head == *head).map_or(windows.len(), |at| at + 1);
        let tests = Vec::from_iter(windows[..own].iter().flat_map(|it| it.tests(table, *head)));
        moves.retain(|&edge| {
            let own = &table.system.edges[edge];
            tests.iter().all(|test| table.on(edge).plain.implies(&own.before(test)))
        });
    }
    all
}
