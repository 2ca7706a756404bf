//! theta* on expressions and calls, and the updates of a loop.
//!
//! Each polynomial here is, symbol for symbol, the one that `coq/Paper/PaperCriterion.v` computes.
//! Variable `i` is the `i`-th variable of `main`.

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use crate::arithmetic::polynomial::{Node, Poly};
use crate::language::program::{
    Builtin, Call, ClassId, Command, CommandKind, Expr, MethodId, Program, Receiver, VarId,
    not_classic,
};

/// A sup-interpretation of a program.
#[derive(Clone, Debug)]
pub struct Interpretation {
    /// The additive constant of each class.
    pub alphas: Vec<BigUint>,
    /// For each method that has one, over `self` and then the parameters.
    pub thetas: Vec<Option<Poly>>,
}

/// `target := value`, as the criterion sees an assignment, or one half of a call.
#[derive(Clone, Debug)]
pub struct Update<'a> {
    pub command: &'a Command,
    pub target: VarId,
    pub value: Poly,
}

/// Why a loop's weight may not count on the temporal variable.
#[derive(Clone, Copy, Debug)]
pub enum Untimed<'a> {
    Whiled(&'a Command),
    /// The loop `inner` counts by a variable that `update` writes.
    Unsteady {
        inner: &'a Command,
        counter: VarId,
        update: &'a Command,
    },
}

impl Interpretation {
    pub fn new(program: &Program, thetas: Vec<Option<Poly>>) -> Interpretation {
        let mut alphas = vec![BigUint::from(1u32); program.classes.len()];
        for (class, alpha) in program.constants() {
            alphas[class.0 as usize] = alpha;
        }
        Interpretation { alphas, thetas }
    }

    fn alpha(&self, class: ClassId) -> &BigUint {
        &self.alphas[class.0 as usize]
    }

    pub fn star(&self, e: &Expr) -> Poly {
        match e {
            Expr::Any | Expr::Apply(..) => not_classic(),
            Expr::Var(x) => Poly::var(x.0),
            Expr::Unary(n) => Poly::constant(n * self.alpha(ClassId::S)),
            Expr::Binary(digits) => Poly::constant(digits.len() * self.alpha(ClassId::ONE)),
            Expr::New(_, arguments) if arguments.is_empty() => Poly::zero(),
            Expr::New(class, arguments) => {
                let constant = Poly::constant(self.alpha(*class).clone());
                sum(arguments.iter().map(|e| self.star(e)).chain([constant]))
            }
        }
    }

    /// theta* of an assignment or a call, all of whose methods have a theta.
    pub fn star_command(&self, command: &Command) -> Poly {
        let call = match &command.kind {
            CommandKind::Assign(_, e) => return self.star(e),
            CommandKind::Call(call) => call,
            _ => unreachable!("only assignments and calls have a theta*"),
        };
        let mut actuals = vec![Poly::var(receiver(call).0)];
        actuals.extend(call.arguments.iter().map(|e| self.star(e)));
        let thetas = call.targets.iter().map(|m| {
            let theta = self.thetas[m.0 as usize].as_ref().expect("the call is interpreted");
            theta.subst(|i| actuals[i as usize].clone())
        });
        let builtin =
            Builtin::called(call).map(|row| (row.theta)().subst(|i| actuals[i as usize].clone()));
        Poly::maximum(thetas.chain(builtin))
    }

    /// The first call in `command` that could reach a method without a theta.
    pub fn first_uninterpreted<'a>(&self, command: &'a Command) -> Option<(&'a Command, MethodId)> {
        inside(command).into_iter().find_map(|inner| {
            let CommandKind::Call(call) = &inner.kind else { return None };
            let lacking = call.targets.iter().find(|m| self.thetas[m.0 as usize].is_none())?;
            Some((inner, *lacking))
        })
    }

    pub fn updates<'a>(&self, command: &'a Command) -> Vec<Update<'a>> {
        let each = |command| {
            let update =
                move |target| Update { command, target, value: self.star_command(command) };
            targets(command).into_iter().map(update)
        };
        inside(command).into_iter().flat_map(each).collect()
    }
}

/// A sum in which constants that meet are added up.
fn sum(terms: impl IntoIterator<Item = Poly>) -> Poly {
    let plus = |a: Poly, b: Poly| match (a.node(), b.node()) {
        (Node::Const(m), Node::Const(n)) => Poly::constant(m + n),
        _ => a + b,
    };
    terms.into_iter().reduce(plus).unwrap_or_else(Poly::zero)
}

fn larger(a: Poly, b: Poly) -> Poly {
    match (a.node(), b.node()) {
        (Node::Const(m), Node::Const(n)) => Poly::constant(m.max(n).clone()),
        _ => a.max(b),
    }
}

pub fn receiver(call: &Call) -> VarId {
    match call.receiver {
        Receiver::Var(x) => x,
        Receiver::This => unreachable!("main has no `this`"),
    }
}

pub fn inside(command: &Command) -> Vec<&Command> {
    let mut all = vec![];
    command.walk(&mut |inner| all.push(inner));
    all
}

/// The loops and whiles that no other one holds, in source order.
pub fn outermost<'a>(commands: &'a [Command]) -> Vec<&'a Command> {
    let each = |command: &'a Command| match &command.kind {
        CommandKind::If { yes, no, .. } => [outermost(yes), outermost(no)].concat(),
        CommandKind::Loop { .. } | CommandKind::While { .. } => vec![command],
        _ => vec![],
    };
    commands.iter().flat_map(each).collect()
}

/// What one assignment or call writes: the receiver, then the result.
pub fn targets(command: &Command) -> Vec<VarId> {
    match &command.kind {
        CommandKind::Assign(x, _) => vec![*x],
        CommandKind::Call(call) => {
            let x = receiver(call);
            [x].into_iter().chain(call.result.filter(|&z| z != x)).collect()
        }
        _ => vec![],
    }
}

/// All that `command` writes, each once.
pub fn updated(command: &Command) -> Vec<VarId> {
    let mut seen = FxHashSet::default();
    inside(command).into_iter().flat_map(targets).filter(|&x| seen.insert(x)).collect()
}

pub fn untimed(command: &Command) -> Option<Untimed<'_>> {
    let all = inside(command);
    if let Some(whiled) = all.iter().find(|c| matches!(c.kind, CommandKind::While { .. })) {
        return Some(Untimed::Whiled(whiled));
    }
    let written: FxHashSet<VarId> = updated(command).into_iter().collect();
    all.iter().find_map(|&inner| match inner.kind {
        CommandKind::Loop { counter, .. } if written.contains(&counter) => {
            let update = all.iter().find(|c| targets(c).contains(&counter))?;
            Some(Untimed::Unsteady { inner, counter, update })
        }
        _ => None,
    })
}

/// At most how many updates a looped and steady command makes.
pub fn update_count(command: &Command) -> Poly {
    let block = |commands: &[Command]| sum(commands.iter().map(update_count));
    match &command.kind {
        CommandKind::Assign(..) | CommandKind::Call(_) => Poly::constant(targets(command).len()),
        CommandKind::Store { .. } | CommandKind::Jump(..) | CommandKind::Charge(_) => not_classic(),
        CommandKind::If { yes, no, .. } => larger(block(yes), block(no)),
        CommandKind::Loop { counter, body, .. } => Poly::var(counter.0) * block(body),
        CommandKind::While { .. } => Poly::zero(),
    }
}

/// The name of a variable of `main` in a message.
pub fn called(program: &Program, x: VarId) -> String {
    match program.main.variable(x) {
        variable if variable.temporary => format!("the intermediate result `{}`", variable.name),
        variable => format!("`{}`", variable.name),
    }
}
