//! Finds where a change through one reference could be seen through another. Trusted: `docs/java.md` has the argument.
//!
//! It runs the entry on [`Sharing`], follows each small call into its method, and repeats each loop until nothing new is found.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::calls::Calls;
use super::effects::Effects;
use super::flow::{self, Flow, Holder};
use super::lifetimes::{self, Ends};
use super::sharing::{Member, Path, Sharing};
use super::summaries::{self, Given, Summary};
use crate::java::ir::{Expr, Jump, Kind, Place, Refusal, Root, Statement, Unit};
use crate::language::diagnostic::Diagnostic;
use crate::language::limits::deep;

/// Holds a value on its way to a place.
const IN_HAND: usize = usize::MAX;

/// How closely the check looks.
pub struct Effort {
    /// The longest paths that it tells apart.
    pub steps: usize,
    /// How many more facts it may visit, statement by statement.
    pub work: usize,
}

/// Places in the unit, by their addresses.
pub type Places = FxHashSet<*const Place>;

#[derive(Default)]
pub struct Faults {
    /// The variables, by their methods, that cannot stand for their places, which get other objects meanwhile.
    pub outlived: BTreeSet<(usize, usize)>,
    /// The arguments that a call cannot copy in and out, since it reaches them in another way too.
    pub overlapping: Places,
    /// The places that may be other than in Java.
    pub stale: Places,
    /// The same for the outputs of the entry. `None` is its result.
    pub outputs: BTreeSet<Option<Root>>,
}

#[derive(Clone, Default)]
struct State {
    sharing: Sharing,
    /// The variables whose place has got another object.
    outlived: BTreeSet<usize>,
}

/// None where no run comes.
type Reach = Option<State>;

/// One call that is under way.
struct Frame {
    method: usize,
    /// The number of its first variable. The one after its last holds its result.
    base: usize,
    /// The caller's place for each parameter that it changes something through.
    borrowed: BTreeMap<usize, Path>,
    /// By the jump, or with none for `return`.
    leaving: BTreeMap<Option<Jump>, Reach>,
}

struct Checker<'u> {
    unit: &'u Unit,
    calls: &'u Calls,
    effects: &'u [Effects],
    flow: &'u Flow,
    ends: Ends,
    /// For all calls that are under way, each variable that stands for a place.
    aliases: Vec<(usize, Path)>,
    summaries: BTreeMap<usize, Summary>,
    /// Whether a summary has grown since it was used.
    has_grown: bool,
    faults: Faults,
    effort: &'u mut Effort,
}

/// It fails if it runs out of work. If there are no faults, copying values does what Java does.
pub fn check(
    unit: &Unit,
    (calls, effects, flow): (&Calls, &[Effects], &Flow),
    effort: &mut Effort,
) -> Refusal<Faults> {
    let (mut ends, aliases, summaries, faults) = Default::default();
    unit.methods
        .iter()
        .zip(effects)
        .for_each(|(method, own)| lifetimes::ends(method, own, &mut ends));
    let mut checker = Checker {
        unit,
        calls,
        effects,
        flow,
        ends,
        aliases,
        summaries,
        has_grown: true,
        faults,
        effort,
    };
    while std::mem::take(&mut checker.has_grown) {
        checker.summaries.values_mut().for_each(|it| it.is_current = false);
        checker.entry()?;
    }
    Ok(checker.faults)
}

/// Yields whether that has added something.
fn join(reach: &mut Reach, other: Reach) -> bool {
    let size =
        |reach: &Reach| reach.as_ref().map(|state| state.sharing.len() + state.outlived.len());
    let before = size(reach);
    if let Some(other) = other {
        let own = reach.get_or_insert_default();
        own.sharing.join(other.sharing);
        own.outlived.extend(other.outlived);
    }
    size(reach) != before
}

impl Frame {
    fn new(method: usize, base: usize) -> Frame {
        Frame { method, base, borrowed: BTreeMap::new(), leaving: BTreeMap::new() }
    }
}

impl Checker<'_> {
    /// The number of the first variable that is not static.
    fn first(&self) -> usize {
        self.unit.statics.len() + self.unit.own_statics.len()
    }

    fn entry(&mut self) -> Refusal<()> {
        let (entry, base) = (&self.unit.methods[0], self.first());
        let sharing = Sharing { steps: self.effort.steps, ..Sharing::default() };
        let Some(last) = self.run(Frame::new(0, base), State { sharing, ..State::default() })?
        else {
            return Ok(());
        };
        let statics = (0..self.unit.statics.len()).map(|it| (Some(Root::Static(it)), it));
        let parameters = (0..entry.parameters).map(|it| (Some(Root::Local(it)), base + it));
        let everywhere = BTreeSet::from_iter(last.sharing.everywhere.iter().map(|it| it.1));
        for (root, variable) in
            statics.chain(parameters).chain([(None, base + entry.variables.len())])
        {
            let class =
                self.flow.class_of(root.map_or(Holder::Result(0), |it| flow::holder(0, it)));
            if last.sharing.holds_stale(variable)
                || !everywhere.is_empty() && self.flow.reaches(class, &everywhere)
            {
                self.faults.outputs.insert(root);
            }
        }
        Ok(())
    }

    fn run(&mut self, mut frame: Frame, state: State) -> Refusal<Reach> {
        let (effects, outer) = (&self.effects[frame.method], self.aliases.len());
        for (variable, place) in &effects.aliases {
            self.aliases.push((frame.base + variable, self.path(&frame, place).0));
        }
        let statements = &self.unit.methods[frame.method].statements;
        let mut reach = self.block(&mut frame, statements, Some(state))?;
        self.aliases.truncate(outer);
        join(&mut reach, frame.leaving.remove(&None).flatten());
        Ok(reach)
    }

    /// With the class of what it holds.
    fn path(&self, frame: &Frame, place: &Place) -> (Path, usize) {
        let place = self.effects[frame.method].resolve(place);
        let mut path = match place.root {
            Root::Static(field) => Path::of(field),
            Root::Local(variable) => {
                frame.borrowed.get(&variable).cloned().unwrap_or(Path::of(frame.base + variable))
            }
        };
        let mut class = self.flow.class_of(flow::holder(frame.method, place.root));
        for member in place.steps.iter().map(flow::member) {
            path.steps.push((member, class));
            class = self.flow.class_below(class, member);
        }
        (path, class)
    }

    /// Notes each place that the statement reads, or finds the way to, and that may be other than in Java.
    fn reads(&mut self, frame: &Frame, kind: &Kind, state: &State) {
        let mut sized = Places::default();
        let mut note = |expr: &Expr| sized.extend(expr.place().map(std::ptr::from_ref));
        for expr in kind.expressions() {
            expr.walk(&mut |it| match it {
                Expr::Length(..) | Expr::Slice(..) => note(it),
                Expr::Binary("++", sides) => sides.iter().for_each(&mut note),
                _ => {}
            });
        }
        if let Kind::Splice(_, operands, _) = kind {
            note(&operands[2]);
        }
        kind.each_place(&mut |place| {
            let (mut path, class) = self.path(frame, place);
            match (kind, kind.target().is_some_and(|it| std::ptr::eq(it, place))) {
                (Kind::Assign(..), true) if place.steps.is_empty() => return,
                (Kind::Assign(..), true) => {
                    let last = path.steps.pop().filter(|it| it.0 == Member::Item);
                    path.steps.extend(last.map(|it| (Member::Size, it.1)));
                }
                (_, is_target) if is_target || sized.contains(&std::ptr::from_ref(place)) => {
                    path.steps.push((Member::Size, class))
                }
                _ => {}
            }
            let mut root = place.root;
            while let Root::Local(variable) = root
                && let Some(meant) = self.effects[frame.method].aliases.get(&variable)
            {
                if state.outlived.contains(&(frame.base + variable)) {
                    self.faults.outlived.insert((frame.method, variable));
                }
                root = meant.root;
            }
            if !matches!(kind, Kind::Forget(..)) && state.sharing.is_stale(&path) {
                self.faults.stale.insert(place);
            }
        });
    }

    /// Puts the references of a value at this path, which is of this class, in a variable that holds none yet.
    fn take(
        &self,
        frame: &Frame,
        value: &Expr,
        (into, class): (&Path, usize),
        sharing: &mut Sharing,
    ) {
        let mut below = |value: &Expr, member: Member| {
            let inner = (&into.then(&[(member, class)]), self.flow.class_below(class, member));
            deep(|| self.take(frame, value, inner, sharing));
        };
        match value {
            Expr::Items(items) => items.iter().for_each(|item| below(item, Member::Item)),
            // Twice, since its copies share.
            Expr::Filled(operands) if operands[1].place().is_some() => {
                (0..2).for_each(|_| below(&operands[1], Member::Item))
            }
            Expr::Filled(operands) => below(&operands[1], Member::Item),
            Expr::New(record, values) => {
                let fields = self.unit.classes.get(*record).into_iter().flat_map(|it| &it.fields);
                fields.zip(values).for_each(|(&field, value)| below(value, Member::Field(field)));
            }
            Expr::Read(place) if place.is_shared() => {
                sharing.copy(&self.path(frame, place).0, into)
            }
            Expr::Read(place) if !place.holds.is_number() => {
                sharing.carry(&self.path(frame, place).0, into)
            }
            Expr::Opaque(_, true) => sharing.spoil(into),
            Expr::Slice(..) | Expr::Binary("++", _) => {
                self.take_items(frame, value, (into, class), sharing)
            }
            _ => {}
        }
    }

    /// The same for the items of an array, which go into another.
    fn take_items(
        &self,
        frame: &Frame,
        array: &Expr,
        (into, class): (&Path, usize),
        sharing: &mut Sharing,
    ) {
        match array {
            Expr::Binary("++", sides) => sides
                .iter()
                .for_each(|it| deep(|| self.take_items(frame, it, (into, class), sharing))),
            Expr::Read(place) | Expr::Slice(place, _) => {
                let (path, own) = self.path(frame, place);
                let (source, copy) =
                    (path.then(&[(Member::Item, own)]), into.then(&[(Member::Item, class)]));
                if sharing.is_stale(&source) {
                    sharing.spoil(&copy);
                } else if self.flow.class(self.flow.class_below(class, Member::Item)).is_changed {
                    sharing.copy(&source, &copy);
                } else {
                    sharing.carry(&source, &copy);
                }
            }
            other => self.take(frame, other, (into, class), sharing),
        }
    }

    /// A variable that stands for one of these places, or for one inside it, can no longer do so.
    fn replace(&self, target: &Path, state: &mut State) {
        state
            .outlived
            .extend(self.aliases.iter().filter(|it| it.1.starts_with(target)).map(|it| it.0));
    }

    fn block(
        &mut self,
        frame: &mut Frame,
        statements: &[Statement],
        mut reach: Reach,
    ) -> Refusal<Reach> {
        for statement in statements {
            let Some(state) = reach else { break };
            reach = deep(|| self.statement(frame, statement, state))?;
            if let Some((state, ended)) =
                reach.as_mut().zip(self.ends.get(&std::ptr::from_ref(statement)))
            {
                let is_gone = |variable: usize| ended.contains(&variable.wrapping_sub(frame.base));
                state.sharing.forget(is_gone);
                state.outlived.retain(|&it| !is_gone(it));
            }
        }
        Ok(reach)
    }

    fn statement(
        &mut self,
        frame: &mut Frame,
        Statement { kind, span }: &Statement,
        mut state: State,
    ) -> Refusal<Reach> {
        self.effort.work =
            self.effort.work.saturating_sub(state.sharing.len().pow(2) / 200 + state.sharing.len());
        if self.effort.work == 0 {
            return Err(Diagnostic::error("the check on references has come to its limit of work")
                .label(*span, ""));
        }
        if !matches!(kind, Kind::Loop { .. }) {
            self.reads(frame, kind, &state);
        }
        match kind {
            Kind::Call { method, arguments, result } => {
                return self.call(frame, (*method, arguments, *result), state);
            }
            Kind::If(_, [yes, no]) => {
                let mut reach = self.block(frame, yes, Some(state.clone()))?;
                join(&mut reach, self.block(frame, no, Some(state))?);
                return Ok(reach);
            }
            Kind::Loop { label, test, body, update, .. } => {
                let mut head = Some(state);
                loop {
                    let mut tested = self.block(frame, test, head.clone())?;
                    tested.iter().for_each(|state| self.reads(frame, kind, state));
                    let mut round = self.block(frame, body, tested.clone())?;
                    join(&mut round, frame.leaving.remove(&Some(Jump::Continue(*label))).flatten());
                    if !join(&mut head, self.block(frame, update, round)?) {
                        join(
                            &mut tested,
                            frame.leaving.remove(&Some(Jump::Break(*label))).flatten(),
                        );
                        return Ok(tested);
                    }
                }
            }
            Kind::Block(label, inner) => {
                let mut reach = self.block(frame, inner, Some(state))?;
                join(&mut reach, frame.leaving.remove(&Some(Jump::Break(*label))).flatten());
                return Ok(reach);
            }
            Kind::Jump(jump) => {
                _ = join(frame.leaving.entry(Some(*jump)).or_default(), Some(state))
            }
            Kind::Return(value) => {
                let result = Path::of(frame.base + self.unit.methods[frame.method].variables.len());
                let class = self.flow.class_of(Holder::Result(frame.method));
                value
                    .iter()
                    .for_each(|it| self.take(frame, it, (&result, class), &mut state.sharing));
                join(frame.leaving.entry(None).or_default(), Some(state));
            }
            Kind::Fail => {}
            _ => {
                self.change(frame, kind, &mut state);
                return Ok(Some(state));
            }
        }
        Ok(None)
    }

    fn change(&self, frame: &Frame, kind: &Kind, state: &mut State) {
        let (in_hand, sharing) = (&Path::of(IN_HAND), &mut state.sharing);
        let members =
            |resizes: bool| [Member::Item].into_iter().chain(resizes.then_some(Member::Size));
        match kind {
            Kind::Assign(target, value) => {
                if let Some(alias) = target
                    .as_local()
                    .filter(|it| self.effects[frame.method].aliases.contains_key(it))
                {
                    state.outlived.remove(&(frame.base + alias));
                    return;
                }
                let (path, class) = self.path(frame, target);
                self.take(frame, value, (in_hand, class), sharing);
                let mut holder = path.clone();
                holder.steps.pop().into_iter().for_each(|part| sharing.change(&holder, part));
                sharing.store(IN_HAND, &path);
                self.replace(&path, state);
            }
            Kind::Ghost(variable, value @ Expr::Read(place)) => {
                self.take(frame, value, (in_hand, self.path(frame, place).1), sharing);
                sharing.store(IN_HAND, &Path::of(frame.base + variable));
            }
            Kind::Append(list, item) => {
                let (path, class) = self.path(frame, list);
                self.take(
                    frame,
                    item,
                    (in_hand, self.flow.class_below(class, Member::Item)),
                    sharing,
                );
                members(true).for_each(|it| sharing.change(&path, (it, class)));
                sharing.store(IN_HAND, &path.then(&[(Member::Item, class)]));
            }
            Kind::Splice(list, operands, resizes) => {
                let (path, class) = self.path(frame, list);
                self.take_items(frame, &operands[2], (in_hand, class), sharing);
                members(*resizes).for_each(|it| sharing.change(&path, (it, class)));
                sharing.merge(IN_HAND, &path);
                self.replace(&path.then(&[(Member::Item, class)]), state);
            }
            Kind::Forget(place, field, resizes) => {
                let (path, class) = self.path(frame, place);
                let is_lost = sharing.is_stale(&path);
                for member in members(*resizes).map(|it| field.map_or(it, Member::Field)) {
                    state.sharing.everywhere.extend(is_lost.then_some((member, class)));
                    state.sharing.change(&path, (member, class));
                    state.sharing.miss(&path, (member, class));
                }
            }
            _ => {}
        }
    }

    /// The translation copies what a method changes in and out. That is a change in place if nothing else reaches it meanwhile.
    fn call(
        &mut self,
        frame: &Frame,
        (method, arguments, result): (usize, &[Expr], Option<usize>),
        mut state: State,
    ) -> Refusal<Reach> {
        let effects = &self.effects[method];
        let mut callee =
            Frame::new(method, frame.base + self.unit.methods[frame.method].variables.len() + 1);
        let (base, is_followed) = (callee.base, !self.calls.is_summarised[method]);
        let places = Vec::from_iter(
            arguments.iter().map(|it| if let Expr::Read(place) = it { Some(place) } else { None }),
        );
        let paths = Vec::from_iter(places.iter().map(|it| Some(self.path(frame, (*it)?).0)));
        for (parameter, (place, path)) in places.iter().zip(&paths).enumerate() {
            let Some((&place, path)) = place.as_ref().zip(path.as_ref()) else { continue };
            let is_inside = |(other, outer): (usize, &Option<Path>)| {
                effects.changed.contains(&Root::Local(other))
                    && outer
                        .as_ref()
                        .is_some_and(|it| path.starts_with(it) && (path != it || other < parameter))
            };
            if !effects.changed.contains(&Root::Local(parameter)) {
                continue;
            } else if effects.statics.contains(&path.variable)
                || paths.iter().enumerate().any(is_inside)
            {
                self.faults.overlapping.insert(place);
            } else {
                callee.borrowed.insert(parameter, path.clone());
            }
        }
        let mut given = state.sharing.clone();
        for (at, argument) in arguments
            .iter()
            .enumerate()
            .filter(|it| !is_followed || !callee.borrowed.contains_key(&it.0))
        {
            let class = self.flow.class_of(Holder::Local(method, at));
            self.take(frame, argument, (&Path::of(base + at), class), &mut given);
        }
        let mut state = if is_followed {
            state.sharing = given;
            self.run(callee, state)?
        } else {
            self.summarised(&callee, &paths, &given, state)?
        };
        if let Some(state) = &mut state {
            if let Some(result) = result.map(|it| Path::of(frame.base + it)) {
                state.sharing.store(base + self.unit.methods[method].variables.len(), &result);
                self.replace(&result, state);
            }
            state.sharing.forget(|variable| (base..summaries::GHOSTS).contains(&variable));
            state.outlived.retain(|&variable| variable < base);
        }
        Ok(state)
    }

    /// One summary serves all calls of the method. `given` has the arguments in the variables of `callee`.
    fn summarised(
        &mut self,
        callee: &Frame,
        paths: &[Option<Path>],
        given: &Sharing,
        mut state: State,
    ) -> Refusal<Reach> {
        let (method, first, effects) = (callee.method, self.first(), &self.effects[callee.method]);
        let entry = given.renamed(|it| match it.checked_sub(callee.base) {
            Some(parameter) => (parameter < paths.len()).then(|| first + parameter),
            None => effects.statics.contains(&it).then_some(it),
        });
        let statics = effects.statics.iter().map(|&it| (Root::Static(it), it));
        let roots =
            Vec::from_iter(statics.chain((0..paths.len()).map(|it| (Root::Local(it), first + it))));
        let summary = self.summaries.entry(method).or_default();
        self.has_grown |= summary.enter(entry) && summary.is_current;
        if !std::mem::replace(&mut summary.is_current, true) {
            let is_shared = |root: Root| {
                self.flow.class(self.flow.class_of(flow::holder(method, root))).is_changed
            };
            let sharing = summary.start(roots.iter().filter(|it| is_shared(it.0)).map(|it| it.1));
            let outer = std::mem::take(&mut self.aliases);
            let last =
                self.run(Frame::new(method, first), State { sharing, ..State::default() })?;
            self.aliases = outer;
            let result = first + self.unit.methods[method].variables.len();
            let summary = self.summaries.entry(method).or_default();
            let is_kept = |it: usize| it < first + paths.len() || it >= result;
            self.has_grown |= last.is_some_and(|it| {
                summary.leave(it.sharing.renamed(|it| is_kept(it).then_some(it)))
            });
        }
        let each = roots.iter().filter_map(|&(root, variable)| {
            let (path, is_written) = match root {
                Root::Static(field) => (Path::of(field), effects.changed.contains(&root)),
                Root::Local(parameter) => {
                    (paths[parameter].clone()?, callee.borrowed.contains_key(&parameter))
                }
            };
            Some((
                variable,
                Given { path, is_written, is_assigned: effects.assigned.contains(&variable) },
            ))
        });
        let (roots, count) = (BTreeMap::from_iter(each), self.unit.methods[method].variables.len());
        let summary = &self.summaries[&method];
        for (&variable, given) in roots.iter().filter(|it| it.1.is_written) {
            let is_moved = |path: &Path| {
                given.is_assigned
                    || summary.changes(variable, &path.steps[given.path.steps.len()..])
            };
            let inside = self.aliases.iter().filter(|it| it.1.starts_with(&given.path));
            state.outlived.extend(inside.filter(|it| is_moved(&it.1)).map(|it| it.0));
        }
        let returns =
            summary.apply(&roots, [first + count, callee.base + count], &mut state.sharing);
        Ok(returns.then_some(state))
    }
}
