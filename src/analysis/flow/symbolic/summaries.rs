//! Calls that are summarised instead of followed: `coq/Flow/Summaries.v`.

use std::rc::Rc;

use super::layout::Layout;
use super::state::{Frame, SymbolicState};
use super::task::Todo;
use crate::analysis::flow::logic::{Fact, PathCondition, Sym, rename};
use crate::language::program::{MethodId, Program, callees};

/// While following all calls comes to no more commands than this, only recursion is summarised.
const FOLLOWED: usize = 3_000;

/// Beyond that, a method is summarised once it comes to so many commands, or so many calls deep.
const COMMANDS: usize = 120;
const DEPTH: usize = 24;

/// For each method, whether it is summarised.
pub fn summarised(program: &Program) -> Vec<bool> {
    let choose = |is_too_large: &dyn Fn(usize, usize) -> bool| {
        let mut chosen = Vec::from_iter(program.methods.iter().map(|it| it.cycle.is_some()));
        let mut sizes = vec![(0usize, 0usize); chosen.len()];
        let mut total = 0usize;
        for method in program.used_methods().into_iter().map(Some).chain([None]) {
            let (body, mut size) = (program.body(method), (0, 0));
            body.commands.iter().for_each(|command| command.walk(&mut |_| size.0 += 1));
            for callee in callees(program, body).into_iter().filter(|it| !chosen[it.0 as usize]) {
                let (commands, depth) = sizes[callee.0 as usize];
                size = (commands.saturating_add(size.0), size.1.max(depth + 1));
            }
            total = total.max(size.0);
            if let Some(MethodId(id)) = method {
                chosen[id as usize] |= is_too_large(size.0, size.1);
                sizes[id as usize] = size;
            }
        }
        (chosen, total)
    };
    match choose(&|_, _| false) {
        (chosen, total) if total <= FOLLOWED => chosen,
        _ => choose(&|commands, depth| depth > 0 && (commands > COMMANDS || depth > DEPTH)).0,
    }
}

impl<'c> SymbolicState<'c> {
    /// What the keeper of a call holds: the live attributes and arguments of its method. The top is last.
    pub fn kept(&self, program: &Program) -> Vec<Sym> {
        let body = program.body(self.current.method);
        self.current.cells[..body.attributes + body.parameters].iter().flatten().copied().collect()
    }

    /// From the location of a call, into its method.
    pub fn descended(&self, program: &Program) -> Self {
        let stack = self.kept(program);
        let keeper = Frame { method: None, cells: Rc::default(), stack, todo: Todo(vec![]) };
        SymbolicState::new(self.current.clone(), vec![keeper], self.known.clone())
    }

    /// A symbol of the call for each slot of its summary.
    pub fn results(&self, program: &Program, summary: &Layout) -> Vec<Sym> {
        let fresh = (1..=summary.slots).map(|k| Sym::Fresh(1, k)).collect();
        let (kept, returned) = (self.kept(program), &summary.frames[0].stack);
        let pairs = returned[..kept.len()].iter().copied().zip(kept).rev();
        summary.matching(fresh, &self.known, pairs)
    }

    /// From the location of a call, to just after it.
    pub fn resumed(&self, summary: &Layout, results: &[Sym]) -> Self {
        let mut waiting = self.waiting.to_vec();
        let mut caller = waiting.pop().expect("a call has a caller");
        let returned = &summary.frames[0].stack;
        caller.stack.extend(returned[returned.len() - 2..].iter().map(|&it| rename(results, it)));
        let told = summary.facts.iter().rev().filter_map(|fact| news(&self.known, results, fact));
        let known = told.fold(self.known.clone(), |known, fact| known.with(fact));
        SymbolicState { clock: 2, ..SymbolicState::new(caller, waiting, known) }
    }
}

/// A fact of a summary in the terms of the call, unless that knows it already.
fn news(known: &PathCondition, results: &[Sym], fact: &Fact) -> Option<Fact> {
    match fact {
        Fact::Integer(sym, form) => {
            let (sym, form) = (rename(results, *sym), known.after(results, form));
            (known.number(sym) != Some(&form)).then_some(Fact::Integer(sym, form))
        }
        Fact::Shape(sym, class, fields) => {
            let sym = rename(results, *sym);
            let fields = Vec::from_iter(fields.iter().map(|&field| rename(results, field)));
            (known.shape(sym) != Some((*class, &fields)))
                .then_some(Fact::Shape(sym, *class, fields))
        }
        Fact::Listed(kind, sym) => Some(rename(results, *sym))
            .filter(|&sym| !known.is_listed(kind, sym))
            .map(|sym| Fact::Listed(kind.clone(), sym)),
        Fact::Holding(sort, sym) => Some(rename(results, *sym))
            .filter(|&sym| !sort.includes(&known.sort(sym)))
            .map(|sym| Fact::Holding(sort.clone(), sym)),
        _ => unreachable!("a layout has no other fact"),
    }
}
