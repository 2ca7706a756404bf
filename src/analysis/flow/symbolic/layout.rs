//! What a location says of its values: which are the same, which are integers, and of which class.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::liveness::Liveness;
use super::state::{Frame, SymbolicState};
use crate::analysis::flow::logic::{Fact, Form, Kind, Measure, PathCondition, Sort, Sym, rename};
use crate::language::program::{ClassId, CommandId, MethodId, Program, VarId};

/// How deep a location knows the classes of attributes, and of how many values.
const DEPTH: usize = 4;
const SLOTS: usize = 400;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FrameLayout {
    pub method: Option<MethodId>,
    pub variables: Vec<(VarId, Sym)>,
    /// The top is last.
    pub stack: Vec<Sym>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    /// The running method first.
    pub frames: Vec<FrameLayout>,
    /// An object comes before its attributes.
    pub facts: Vec<Fact>,
    pub slots: u32,
}

/// The numbers of the calls that are under way, then that of the command, and what it is.
pub type Place = (Vec<CommandId>, Stop);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Stop {
    #[default]
    Command,
    /// Of a loop.
    Head,
    /// A call that is summarised, which has just entered this method.
    Call(MethodId),
    /// Where such a method starts under its keeper, and where it has returned to that.
    Entry(MethodId),
    Summary(MethodId),
}

pub fn place(state: &SymbolicState) -> Option<Place> {
    let (command, is_head) = state.current.todo.station()?;
    let stop = if is_head { Stop::Head } else { Stop::Command };
    Some((calls(state).chain([command.id]).collect(), stop))
}

pub fn calls<'a>(state: &'a SymbolicState) -> impl Iterator<Item = CommandId> + 'a {
    state.waiting.iter().filter_map(|caller| caller.todo.pending_call()).map(|command| command.id)
}

fn live<'a>(liveness: &'a Liveness, frame: &Frame) -> impl Iterator<Item = VarId> + use<'a> {
    let set = match (frame.todo.station(), frame.todo.pending_call()) {
        (Some((command, false)), _) => Some(liveness.before(command)),
        (None, None) => frame.method.map(|method| liveness.on_entry(method)),
        (station, call) => station.map(|it| it.0).or(call).map(|command| liveness.inside(command)),
    };
    set.into_iter().flat_map(|set| set.ones()).map(|x| VarId(x as u32))
}

struct Joiner<'a> {
    known: [&'a PathCondition; 2],
    kinds: &'a [Rc<Kind>],
    named: FxHashMap<[Sym; 2], Sym>,
    layout: Layout,
}

impl Joiner<'_> {
    fn join(&mut self, pair @ [a, b]: [Sym; 2], depth: usize) -> Sym {
        if let Some(&sym) = self.named.get(&pair) {
            return sym;
        }
        let sym = if a == b && a.is_global() {
            a
        } else {
            self.layout.slots += 1;
            Sym::Slot(self.layout.slots)
        };
        self.named.insert(pair, sym);
        let [first, second] = self.known;
        if let Some((f, h)) = first.number(a).zip(second.number(b)) {
            let form = if f == h && f.is_fixed() { f.clone() } else { Form::of(sym, Measure::Val) };
            self.layout.facts.extend((sym != Sym::Zero).then_some(Fact::Integer(sym, form)));
            return sym;
        }
        if let Some(((class, left), (other, right))) = first.shape(a).zip(second.shape(b))
            && class == other
            && depth < DEPTH
            && self.named.len() + left.len() < SLOTS
        {
            let at = self.layout.facts.len();
            let fields =
                left.iter().zip(right).map(|(&a, &b)| self.join([a, b], depth + 1)).collect();
            self.layout.facts.insert(at, Fact::Shape(sym, class, fields));
        } else if let Some(kind) =
            self.kinds.iter().find(|kind| first.is_listed(kind, a) && second.is_listed(kind, b))
        {
            self.layout.facts.push(Fact::Listed(kind.clone(), sym));
        }
        if let sort @ (Sort::Rows(_) | Sort::Bits(_)) = first.sort(a).joined(&second.sort(b)) {
            self.layout.facts.push(Fact::Holding(sort, sym));
        }
        sym
    }
}

impl Layout {
    /// All that two states at one place have in common. None if a live variable has no symbol.
    pub fn common(
        liveness: &Liveness,
        a: &SymbolicState,
        b: &SymbolicState,
        kinds: &[Rc<Kind>],
    ) -> Option<Layout> {
        let mut joiner = Joiner {
            known: [&a.known, &b.known],
            kinds,
            named: FxHashMap::default(),
            layout: Layout::default(),
        };
        for (first, second) in a.frames().zip(b.frames()) {
            let mut cell = |x: VarId| {
                Some((x, joiner.join([first.cells[x.0 as usize]?, second.cells[x.0 as usize]?], 0)))
            };
            let variables = live(liveness, first).map(&mut cell).collect::<Option<_>>()?;
            let stack = first
                .stack
                .iter()
                .zip(&second.stack)
                .map(|(&a, &b)| joiner.join([a, b], 0))
                .collect();
            joiner.layout.frames.push(FrameLayout { method: first.method, variables, stack });
        }
        Some(joiner.layout)
    }

    /// Whether a variable holds an object of another class than it does here, so that a common layout would lose the attributes of both.
    pub fn clashes(&self, state: &SymbolicState) -> bool {
        let has_attributes = |class: ClassId, fields: &[Sym]| {
            !fields.is_empty() && !ClassId::NUMERALS.contains(&class)
        };
        let objects = self.facts.iter().filter_map(|fact| match fact {
            Fact::Shape(sym, class, fields) if has_attributes(*class, fields) => {
                Some((*sym, *class))
            }
            _ => None,
        });
        let objects = FxHashMap::from_iter(objects);
        self.frames.iter().zip(state.frames()).any(|(own, frame)| {
            own.variables.iter().any(|(x, sym)| {
                let given = || state.known.shape(frame.cells[x.0 as usize]?);
                objects.get(sym).is_some_and(|class| {
                    given().is_some_and(|it| it.0 != *class && has_attributes(it.0, it.1))
                })
            })
        })
    }

    /// The state in which paths leave a location, which is at the place of `like`.
    pub fn opening<'c>(&self, like: &SymbolicState<'c>) -> SymbolicState<'c> {
        let mut frames = like.frames().zip(&self.frames).map(|(frame, own)| {
            let mut cells = vec![None; frame.cells.len()];
            own.variables.iter().for_each(|(x, sym)| cells[x.0 as usize] = Some(*sym));
            Frame { cells: Rc::new(cells), stack: own.stack.clone(), ..frame.clone() }
        });
        let current = frames.next().expect("a layout has a frame");
        let mut waiting: Vec<_> = frames.collect();
        waiting.reverse();
        SymbolicState::new(current, waiting, PathCondition::default().with_all(self.facts.clone()))
    }

    /// What a path that arrives has for each slot.
    pub fn passed(&self, state: &SymbolicState) -> Vec<Sym> {
        let pairs = self.frames.iter().zip(state.frames()).flat_map(|(kept, frame)| {
            let cells = (kept.variables.iter())
                .filter_map(|(x, own)| Some((*own, frame.cells[x.0 as usize]?)));
            cells.chain(kept.stack.iter().copied().zip(frame.stack.iter().copied()))
        });
        self.matching(vec![Sym::Zero; self.slots as usize], &state.known, pairs)
    }

    /// A symbol of a path for each slot: by these pairs, as an attribute of such a one, or else that in `passed`.
    pub fn matching(
        &self,
        mut passed: Vec<Sym>,
        known: &PathCondition,
        pairs: impl Iterator<Item = (Sym, Sym)>,
    ) -> Vec<Sym> {
        let note = |passed: &mut [Sym], own: Sym, given: Sym| {
            if let Sym::Slot(k) = own {
                passed[k as usize - 1] = given;
            }
        };
        pairs.for_each(|(own, given)| note(&mut passed, own, given));
        for fact in &self.facts {
            if let Fact::Shape(sym, _, fields) = fact
                && let Some((_, given)) = known.shape(rename(&passed, *sym))
            {
                fields.iter().zip(given).for_each(|(&own, &given)| note(&mut passed, own, given));
            }
        }
        passed
    }

    /// The symbols that the location has, each with a name such as `Queue.In`.
    pub fn names(&self, program: &Program) -> Vec<(Sym, String)> {
        let [mut names, mut kept]: [Vec<(Sym, String)>; 2] = Default::default();
        for frame in self.frames.iter().rev() {
            let body = program.body(frame.method);
            names.extend(
                frame.variables.iter().map(|(x, sym)| (*sym, body.variable(*x).name.clone())),
            );
            let is_keeper = frame.method.is_none() && frame.variables.is_empty();
            let (all, name) =
                if is_keeper { (&mut kept, "argument") } else { (&mut names, "rounds") };
            all.extend(frame.stack.iter().map(|sym| (*sym, name.to_owned())));
        }
        names.extend(kept);
        for fact in &self.facts {
            let Fact::Shape(sym, class, fields) = fact else { continue };
            let whole =
                names.iter().find(|it| it.0 == *sym).map_or(String::new(), |it| it.1.clone());
            names.extend(
                fields
                    .iter()
                    .zip(&program.class(*class).attributes)
                    .map(|(field, name)| (*field, format!("{whole}.{name}"))),
            );
        }
        names
    }

    /// These symbols, and then level by level the attributes that it knows them to have.
    pub fn with_parts(&self, roots: impl IntoIterator<Item = Sym>) -> Vec<Sym> {
        let mut all = Vec::from_iter(roots);
        let mut done = 0;
        while let Some(&sym) = all.get(done) {
            let parts = self.facts.iter().find_map(|fact| match fact {
                Fact::Shape(whole, _, fields) if *whole == sym => Some(fields),
                _ => None,
            });
            all.extend(parts.into_iter().flatten());
            done += 1;
        }
        all
    }

    pub fn symbols(&self) -> Vec<Sym> {
        let held = self.frames.iter().flat_map(|frame| {
            frame.variables.iter().map(|it| it.1).chain(frame.stack.iter().copied())
        });
        let mut all: Vec<_> =
            held.chain((1..=self.slots).map(Sym::Slot)).filter(|sym| *sym != Sym::Zero).collect();
        all.sort_unstable();
        all.dedup();
        all
    }
}
