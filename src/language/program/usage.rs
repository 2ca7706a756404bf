//! The methods that a run of `main` could reach, and the others.

use super::{Body, CommandKind, MethodId, Program};

/// Each list has callees before their callers.
pub(crate) struct Usage {
    /// In an order that the unused methods have no say in.
    pub used: Vec<MethodId>,
    pub unused: Vec<MethodId>,
}

impl Usage {
    pub fn of(program: &Program) -> Usage {
        let (mut seen, mut used) = (vec![false; program.methods.len()], vec![]);
        let mut open = vec![(None, callees(program, &program.main).into_iter())];
        while let Some((caller, rest)) = open.last_mut() {
            match rest.find(|id| !std::mem::replace(&mut seen[id.0 as usize], true)) {
                Some(id) => {
                    open.push((Some(id), callees(program, &program.method(id).body).into_iter()))
                }
                None => {
                    used.extend(*caller);
                    open.pop();
                }
            }
        }
        let unused = (0..).map(MethodId).zip(seen).filter(|(_, seen)| !seen).map(|(id, _)| id);
        Usage { used, unused: unused.collect() }
    }
}

/// The methods that the calls of a body could reach, call by call and class by class.
pub(crate) fn callees(program: &Program, body: &Body) -> Vec<MethodId> {
    let mut all = vec![];
    for command in &body.commands {
        command.walk(&mut |command| {
            if let CommandKind::Call(call) = &command.kind {
                let first = all.len();
                all.extend(&call.targets);
                all[first..].sort_by_key(|&id| program.method(id).class);
            }
        });
    }
    all
}

impl Program {
    /// Whether `main` can come to a recursive method.
    pub(crate) fn recurs(&self) -> bool {
        self.used_methods().into_iter().any(|id| self.method(id).cycle.is_some())
    }

    pub(crate) fn used_methods(&self) -> Vec<MethodId> {
        Usage::of(self).used
    }

    /// The commands, at all depths, of `main` and of the methods that it could reach.
    pub(crate) fn used_commands(&self) -> usize {
        let (used, mut count) = (self.used_methods(), 0);
        let bodies = used.iter().map(|&id| &self.method(id).body).chain([&self.main]);
        bodies
            .flat_map(|body| &body.commands)
            .for_each(|command| command.walk(&mut |_| count += 1));
        count
    }
}
