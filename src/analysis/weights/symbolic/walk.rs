//! The execution of one body: what all its commands share.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::execution::Execution;
use crate::analysis::weights::transition::{
    Point, State, Store, StoreId, Stored, SummaryId, SymId, Tree,
};
use crate::language::program::{
    Body, ClassId, Command, CommandKind, Expr, MethodId, VarId, not_classic,
};

#[derive(Clone, Copy)]
pub enum Task<'p> {
    Do(&'p Command),
    /// The guard does, or does not, spell the number.
    Guard(&'p Expr, u8, bool),
}

pub fn tasks(commands: &[Command]) -> impl Iterator<Item = Task<'_>> {
    commands.iter().map(Task::Do)
}

pub struct Walk<'s, 'p> {
    pub out: &'s mut Execution<'p>,
    pub method: Option<MethodId>,
    pub body: &'p Body,
    names: Vec<Rc<str>>,
    /// The loops that are known by their `@weight`.
    pub weights: &'s [&'p Command],
    /// Whether paths are kept apart between two tests of one variable outside loops too.
    pub thorough: bool,
    /// The innermost loop so far.
    pub inside: Option<SummaryId>,
    /// On how many paths the present command is executed.
    pub copies: usize,
    /// Whether the next guard is the one way out of a `while`.
    pub leaving: bool,
}

impl<'s, 'p> Walk<'s, 'p> {
    pub fn new(out: &'s mut Execution<'p>, method: Option<MethodId>, thorough: bool) -> Self {
        let body = method.map_or(&out.program.main, |id| &out.program.method(id).body);
        let names = body.variables.iter().map(|x| x.name.as_str().into()).collect();
        let (weights, inside, leaving) = Default::default();
        Walk { out, method, body, names, weights, thorough, inside, copies: 1, leaving }
    }

    pub fn name(&self, x: VarId) -> Rc<str> {
        self.names[x.0 as usize].clone()
    }

    pub fn tree(&mut self) -> &mut Tree {
        &mut self.out.transitions.tree
    }

    pub fn evaluate(&mut self, expr: &Expr, slots: &[SymId]) -> SymId {
        match expr {
            Expr::Any | Expr::Apply(..) => not_classic(),
            Expr::Var(x) => slots[x.0 as usize],
            Expr::Unary(n) => self.out.symbols.count(n.clone()),
            Expr::Binary(digits) => {
                let symbols = &mut self.out.symbols;
                let class = |digit: bool| if digit { ClassId::ONE } else { ClassId::ZERO };
                let eps = symbols.eps();
                digits.iter().rfold(eps, |rest, &digit| symbols.make(class(digit), vec![rest]))
            }
            Expr::New(class, fields) => {
                let fields = fields.iter().map(|field| self.evaluate(field, slots)).collect();
                self.out.symbols.make(*class, fields)
            }
        }
    }

    pub fn store(&mut self, point: Point, stored: Stored, held: Rc<[(VarId, SymId)]>) -> StoreId {
        self.out.transitions.stores.push(Store { point, stored, held, inside: self.inside })
    }

    /// The variables that the tasks may store to; with `really`, without the receivers of pure calls.
    pub fn changed(&self, tasks: &[Task], really: bool) -> Vec<VarId> {
        let mut changed = BTreeSet::new();
        let mut visit = |command: &Command| match &command.kind {
            CommandKind::Assign(x, _) => drop(changed.insert(*x)),
            CommandKind::Call(call) => {
                changed.extend(call.result);
                if !(really && self.out.transitions.is_pure(call)) {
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

/// These variables with their objects.
pub fn holding(variables: impl IntoIterator<Item = VarId>, state: &State) -> Rc<[(VarId, SymId)]> {
    variables.into_iter().map(|x| (x, state.slots[x.0 as usize])).collect()
}
