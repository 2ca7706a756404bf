//! Symbolic execution of a body: it builds the tree of points, and bounds nothing yet.

use std::collections::BTreeSet;
use std::rc::Rc;

use num_bigint::BigUint;
use num_traits::Zero;

use super::chain::{Chain, Source};
use super::plan::{Point, Step, SummaryId, Watch, WatchId};
use super::search::{Search, Spelling, deep};
use super::symbols::{Sym, SymId};
use crate::polynomial::Poly;
use crate::program::{Body, ClassId, Command, CommandKind, Expr, MethodId, VarId};

/// An object with more symbols than this is replaced by a ghost.
const HEAVY: u32 = 48;
/// The most times that a command is walked, on paths that are kept apart.
const COPIES: usize = 8;
/// How many tasks ahead a second test of a guard is looked for.
const APART: usize = 200;

#[derive(Clone, Copy)]
pub enum Task<'p> {
    Do(&'p Command),
    /// The guard does, or does not, spell the number.
    Guard(&'p Expr, u8, bool),
}

#[derive(Clone)]
pub struct Path {
    pub point: Point,
    pub slots: Vec<SymId>,
}

pub struct Walk<'s, 'p> {
    pub search: &'s mut Search<'p>,
    pub method: Option<MethodId>,
    pub body: &'p Body,
    pub names: Vec<Rc<str>>,
    /// The innermost loop so far.
    pub inside: Option<SummaryId>,
    copies: usize,
    /// Whether the next guard is the one way out of a `while`.
    leaving: bool,
}

pub fn tasks(commands: &[Command]) -> impl Iterator<Item = Task<'_>> {
    commands.iter().map(Task::Do)
}

impl<'s, 'p> Walk<'s, 'p> {
    pub fn new(search: &'s mut Search<'p>, method: Option<MethodId>) -> Self {
        let body = method.map_or(&search.program.main, |id| &search.program.method(id).body);
        let names = body.variables.iter().map(|x| x.name.as_str().into()).collect();
        Walk { search, method, body, names, inside: None, copies: 1, leaving: false }
    }

    pub fn name(&self, x: VarId) -> &Rc<str> {
        &self.names[x.0 as usize]
    }

    pub fn evaluate(&mut self, expr: &Expr, slots: &[SymId]) -> SymId {
        match expr {
            Expr::Var(x) => slots[x.0 as usize],
            Expr::Unary(n) => self.search.plan.symbols.count(n.clone()),
            Expr::Binary(digits) => {
                let symbols = &mut self.search.plan.symbols;
                let class = |digit: bool| if digit { ClassId::ONE } else { ClassId::ZERO };
                digits
                    .iter()
                    .rfold(symbols.eps(), |rest, &digit| symbols.make(class(digit), vec![rest]))
            }
            Expr::New(class, fields) => {
                let fields = fields.iter().map(|field| self.evaluate(field, slots)).collect();
                self.search.plan.symbols.make(*class, fields)
            }
        }
    }

    /// The paths that reach the end of the tasks. There is at most one, unless
    /// they differ in the constant that `result` has there.
    pub fn block(
        &mut self,
        tasks: &[Task<'p>],
        mut path: Path,
        result: Option<&Expr>,
    ) -> Vec<Path> {
        let mut next = 0;
        while let Some(&task) = tasks.get(next) {
            let before = self.may_fork(task).then(|| path.clone());
            if before.is_some() {
                path.point = self.search.plan.pass(path.point);
            }
            let mut paths = deep(|| self.step(task, path));
            let first = next;
            next += 1;
            if let Some(last) = self
                .same_guard(&tasks[first..])
                .filter(|_| paths.len() > 1 && self.copies * paths.len() <= COPIES)
            {
                next = first + last + 1;
                paths = self.each(&tasks[first + 1..next], paths, None, 0);
            }
            while paths.len() > 1 {
                let guard = match tasks.get(next) {
                    Some(Task::Guard(guard, ..)) => Some(*guard),
                    Some(Task::Do(Command { kind: CommandKind::If { guard, .. }, .. })) => {
                        Some(guard)
                    }
                    Some(_) => None,
                    None => result,
                };
                if !guard.is_some_and(|guard| self.tells_apart(guard, &paths)) {
                    break;
                }
                if next == tasks.len() {
                    return paths;
                }
                // What a guard told of a class holds for the whole round that it starts.
                let end =
                    if matches!(tasks[next], Task::Guard(..)) { tasks.len() } else { next + 1 };
                paths =
                    self.each(&tasks[next..end], paths, result.filter(|_| end == tasks.len()), 1);
                next = end;
            }
            path = match (paths.len(), before) {
                (0, _) => return paths,
                (1, _) => paths.remove(0),
                (_, before) => {
                    let changed = self.changed(&tasks[first..next], false);
                    self.join(before.expect("it forked"), next - first, changed, &paths)
                }
            };
        }
        vec![path]
    }

    /// If the tasks start with an `if` on a variable, the last of them that tests the same value again.
    fn same_guard(&self, tasks: &[Task]) -> Option<usize> {
        let tested = |task: &Task| match task {
            Task::Do(Command { kind: CommandKind::If { guard: Expr::Var(x), .. }, .. }) => Some(*x),
            _ => None,
        };
        let x = tested(&tasks[0]).filter(|_| self.search.small || self.inside.is_some())?;
        let last = tasks
            .iter()
            .take(APART)
            .rposition(|task| tested(task) == Some(x))
            .filter(|&last| last > 0)?;
        (!self.changed(&tasks[..last], true).contains(&x)).then_some(last)
    }

    /// Walks the tasks on each path. As many paths as are `exclusive` share no command with the others.
    fn each(
        &mut self,
        tasks: &[Task<'p>],
        paths: Vec<Path>,
        result: Option<&Expr>,
        exclusive: usize,
    ) -> Vec<Path> {
        let copies = self.copies;
        self.copies *= paths.len() - exclusive;
        let ends = paths.into_iter().flat_map(|path| self.block(tasks, path, result)).collect();
        self.copies = copies;
        ends
    }

    /// Whether the expression is one constant on one path and another on another.
    fn tells_apart(&mut self, expr: &Expr, paths: &[Path]) -> bool {
        let mut spelt = BTreeSet::new();
        for path in paths {
            let value = self.evaluate(expr, &path.slots);
            spelt.extend(self.literal(value));
        }
        spelt.len() > 1 && self.copies * (paths.len() - 1) <= COPIES
    }

    /// The number that `Spelt` in `coq/Reasons.v` reads off an object.
    fn literal(&self, value: SymId) -> Option<BigUint> {
        let symbols = &self.search.plan.symbols;
        match symbols.get(value) {
            Sym::Count(n) => Some(n.clone()),
            Sym::Make(class @ (ClassId::S | ClassId::ZERO | ClassId::ONE), fields) => {
                let last = matches!(symbols.get(fields[0]), Sym::Count(n) if n.is_zero());
                last.then(|| u8::from(*class != ClassId::ZERO).into())
            }
            _ => None,
        }
    }

    fn may_fork(&self, task: Task) -> bool {
        match task {
            Task::Do(Command { kind: CommandKind::If { .. }, .. }) => true,
            Task::Do(Command { kind: CommandKind::Call(call), .. }) => {
                let outcomes =
                    call.targets.iter().map(|&id| self.search.contract(Some(id)).outcomes.len());
                outcomes.sum::<usize>() + usize::from(call.builtin) > 1
            }
            _ => false,
        }
    }

    fn step(&mut self, task: Task<'p>, path: Path) -> Vec<Path> {
        let command = match task {
            Task::Guard(guard, number, does) => {
                return self.guard(guard, number, does, path).into_iter().collect();
            }
            Task::Do(command) => command,
        };
        match &command.kind {
            CommandKind::Assign(x, expr) => vec![self.assign(*x, expr, path)],
            CommandKind::Call(call) => self.call(call, path),
            CommandKind::If { guard, yes, no } => self.branch(guard, yes, no, &path),
            CommandKind::Loop { counter, body, .. } => {
                self.by_weight(command, path, |walk, path| {
                    vec![walk.repeat(
                        command,
                        Some(*counter),
                        &tasks(body).collect::<Vec<_>>(),
                        path,
                    )]
                })
            }
            CommandKind::While { test, guard, body, .. } => {
                self.by_weight(command, path, |walk, path| {
                    let going = |on| tasks(test).chain([Task::Guard(guard, 1, on)]);
                    let round: Vec<_> = going(true).chain(tasks(body)).collect();
                    let head = walk.repeat(command, None, &round, path);
                    walk.leaving = test.is_empty();
                    walk.block(&going(false).collect::<Vec<_>>(), head, None)
                })
            }
        }
    }

    /// Has the peak cover `size`, which may be that of one of the variables `held`, or of a part of it.
    pub fn watch(&mut self, size: Poly, held: &[VarId], path: &Path) -> WatchId {
        let symbols = &self.search.plan.symbols;
        let holder = |size: &Poly| {
            held.iter().copied().find(|x| symbols.size(path.slots[x.0 as usize]) == *size)
        };
        let mut climbed = Chain::new(size.clone());
        while holder(&climbed.top).is_none()
            && let Some(inside) = climbed.top.as_var().and_then(|place| self.search.inside(place))
        {
            climbed.raise(inside);
        }
        let kept = holder(&climbed.top);
        let chain = if kept.is_some() { climbed } else { Chain::new(size) };
        self.search.plan.watch(Watch { point: path.point, chain, kept, inside: self.inside })
    }

    fn assign(&mut self, x: VarId, expr: &Expr, mut path: Path) -> Path {
        let value = self.evaluate(expr, &path.slots);
        let held = if let Expr::Var(y) = expr { vec![*y] } else { vec![] };
        let watch = self.watch(self.search.plan.symbols.size(value), &held, &path);
        let next = self.search.plan.child(path.point);
        self.search.plan.site_mut(path.point).step = Step::Store(watch, next);
        path.point = next;
        path.slots[x.0 as usize] = value;
        self.lighten(vec![x], path)
    }

    /// Puts ghosts in the place of those of the variables that hold heavy objects.
    pub fn lighten(&mut self, mut stored: Vec<VarId>, mut path: Path) -> Path {
        stored.retain(|x| self.search.plan.symbols.weight(path.slots[x.0 as usize]) > HEAVY);
        stored.dedup();
        if stored.is_empty() {
            return path;
        }
        path.point = self.search.plan.pass(path.point);
        let end = Path { point: self.search.plan.pass(path.point), slots: path.slots.clone() };
        self.join(path, 0, stored, &[end])
    }

    fn guard(&mut self, guard: &Expr, number: u8, does: bool, mut path: Path) -> Option<Path> {
        let value = self.evaluate(guard, &path.slots);
        let literal = self.literal(value);
        let Search { plan, spellings, .. } = &mut *self.search;
        let (source, next) = (Source::Told(path.point), plan.child(path.point));
        plan.site_mut(path.point).step = Step::Given(next);
        let new = Spelling { number: number.into(), does, source, since: next };
        let known = match literal {
            Some(number) => &mut vec![Spelling {
                number,
                does: true,
                source: Source::Spelt(value),
                since: next,
            }],
            None => spellings.entry(value).or_default(),
        };
        let clash = |a: &Spelling, b: &Spelling| {
            (a.does && (a.number == b.number) != b.does)
                .then(|| Step::Absurd(a.source.clone(), b.source.clone()))
        };
        // What follows `while 1` is never reached, but its bounds are not to hold for that reason alone.
        let endless = std::mem::take(&mut self.leaving);
        let mut recent = known
            .iter()
            .rev()
            .take(if endless { 0 } else { 64 })
            .filter(|old| plan.sees(next, old.since));
        if let Some(absurd) = recent.find_map(|old| clash(old, &new).or_else(|| clash(&new, old))) {
            plan.site_mut(next).step = absurd;
            return None;
        }
        known.push(new);
        path.point = next;
        Some(path)
    }

    fn branch(
        &mut self,
        guard: &'p Expr,
        yes: &'p [Command],
        no: &'p [Command],
        path: &Path,
    ) -> Vec<Path> {
        let points = [(); 3].map(|()| self.search.plan.child(path.point));
        self.search.plan.site_mut(path.point).step = Step::Branch(points);
        let ways: [Vec<Task>; 3] = [
            [Task::Guard(guard, 1, true)].into_iter().chain(tasks(yes)).collect(),
            [Task::Guard(guard, 0, true)].into_iter().chain(tasks(no)).collect(),
            vec![Task::Guard(guard, 1, false), Task::Guard(guard, 0, false)],
        ];
        let start = |point| Path { point, slots: path.slots.clone() };
        points
            .into_iter()
            .zip(ways)
            .flat_map(|(point, way)| self.block(&way, start(point), None))
            .collect()
    }

    /// The variables that the tasks may store to; with `really`, without the receivers of pure calls.
    pub fn changed(&self, tasks: &[Task], really: bool) -> Vec<VarId> {
        let mut changed = BTreeSet::new();
        let mut visit = |command: &Command| match &command.kind {
            CommandKind::Assign(x, _) => drop(changed.insert(*x)),
            CommandKind::Call(call) => {
                changed.extend(call.result);
                if !(really && self.search.is_pure(call)) {
                    changed.extend(self.body.holders(call.receiver));
                }
            }
            _ => {}
        };
        for task in tasks {
            if let Task::Do(command) = task {
                command.walk(&mut visit);
            }
        }
        changed.into_iter().collect()
    }
}
