//! Which classes the program's own `new`s and numerals can bring into a variable.
//!
//! The order of commands is ignored, an attribute is one place for all objects of its class, and
//! inputs bring nothing. That suits a hint; no proof uses it.

use std::collections::BTreeSet;

use petgraph::graphmap::DiGraphMap;
use petgraph::visit::{Dfs, Walker};

use super::{
    Body, Builtin, Call, ClassId, CommandKind, Expr, Jump, MethodId, Operator, Program, Receiver,
    VarId,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Holder {
    Made(ClassId),
    Attribute(ClassId, VarId),
    /// Of a method, or of `main`.
    Variable(Option<MethodId>, VarId),
    Result(MethodId),
}

pub struct Origins<'p> {
    program: &'p Program,
    /// An edge leads from each holder to those that it gets objects from.
    sources: DiGraphMap<Holder, ()>,
    calls: Vec<(Holder, &'p Call)>,
}

impl<'p> Origins<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut this = Origins { program, sources: DiGraphMap::new(), calls: vec![] };
        for (id, method) in (0..).map(MethodId).zip(&program.methods) {
            this.follow(Some(id), &method.body);
            this.store(Holder::Result(id), Some(id), &method.returns);
        }
        this.follow(None, &program.main);
        this
    }

    /// The classes that reach a variable of a method, and that answer some call on it.
    pub fn answering(&self, method: MethodId, x: VarId) -> BTreeSet<ClassId> {
        let holder = self.holder(Some(method), x);
        let calls = || self.calls.iter().filter(|call| call.0 == holder).map(|call| call.1);
        let targets = calls().flat_map(|call| &call.targets);
        let mut answer: BTreeSet<_> = targets.map(|&id| self.program.method(id).class).collect();
        answer.extend(calls().filter_map(Builtin::called).flat_map(|row| row.classes));
        let made = Dfs::new(&self.sources, holder).iter(&self.sources).filter_map(|it| match it {
            Holder::Made(class) => Some(class),
            _ => None,
        });
        made.filter(|class| answer.contains(class)).collect()
    }

    fn holder(&self, owner: Option<MethodId>, x: VarId) -> Holder {
        match owner.map(|id| self.program.method(id)) {
            Some(method) if (x.0 as usize) < method.body.attributes => {
                Holder::Attribute(method.class, x)
            }
            _ => Holder::Variable(owner, x),
        }
    }

    fn follow(&mut self, owner: Option<MethodId>, body: &'p Body) {
        for command in &body.commands {
            command.walk(&mut |command| match &command.kind {
                CommandKind::Assign(x, value) => self.store(self.holder(owner, *x), owner, value),
                CommandKind::Jump(Jump::Return, value) => {
                    owner.into_iter().for_each(|id| self.store(Holder::Result(id), owner, value))
                }
                CommandKind::Call(call) => self.call(owner, call),
                _ => {}
            });
        }
    }

    fn call(&mut self, owner: Option<MethodId>, call: &'p Call) {
        if let Receiver::Var(x) = call.receiver {
            self.calls.push((self.holder(owner, x), call));
        }
        for &target in &call.targets {
            let parameters = (self.program.method(target).body.attributes as u32..).map(VarId);
            for (parameter, argument) in parameters.zip(&call.arguments) {
                self.store(Holder::Variable(Some(target), parameter), owner, argument);
            }
        }
        if let Some(result) = call.result.map(|x| self.holder(owner, x)) {
            let results = call.targets.iter().map(|&target| Holder::Result(target));
            for source in results.chain(call.builtin.then_some(Holder::Made(ClassId::S))) {
                self.sources.add_edge(result, source, ());
            }
        }
    }

    fn store(&mut self, into: Holder, owner: Option<MethodId>, value: &Expr) {
        let source = match value {
            Expr::Apply(Operator::Field(field), _) => {
                for &(class, x) in &field.holders {
                    self.sources.add_edge(into, Holder::Attribute(class, VarId(x as u32)), ());
                }
                return;
            }
            Expr::Any | Expr::Apply(..) => return,
            Expr::Var(x) => self.holder(owner, *x),
            Expr::Unary(n) if n.bits() == 0 => Holder::Made(ClassId::EPS),
            Expr::Unary(_) => Holder::Made(ClassId::S),
            Expr::Binary(digits) if digits.first() == Some(&true) => Holder::Made(ClassId::ONE),
            Expr::Binary(_) => Holder::Made(ClassId::ZERO),
            Expr::New(class, fields) => {
                for (x, field) in (0..).map(VarId).zip(fields) {
                    self.store(Holder::Attribute(*class, x), owner, field);
                }
                Holder::Made(*class)
            }
        };
        self.sources.add_edge(into, source, ());
    }
}
