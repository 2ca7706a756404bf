//! The variables that may still be read, at each command.

use fixedbitset::FixedBitSet;

use crate::language::limits::deep;
use crate::language::program::{
    Arithmetic, Body, Command, CommandKind, Expr, Jump, MethodId, Operator, Program, Sign,
};

/// The first two tables go by the numbers of the commands.
pub struct Liveness {
    before: Vec<FixedBitSet>,
    inside: Vec<FixedBitSet>,
    /// By the numbers of the methods.
    on_entry: Vec<FixedBitSet>,
}

/// A body, with what is live where each jump in it leads.
#[derive(Clone, Copy)]
struct Scope<'a> {
    body: &'a Body,
    at_end: &'a FixedBitSet,
    on_break: &'a FixedBitSet,
    on_continue: &'a FixedBitSet,
}

impl Liveness {
    pub fn of(program: &Program) -> Self {
        let mut before = vec![];
        program.each_command(&mut |_| before.push(FixedBitSet::new()));
        let mut liveness = Liveness { inside: before.clone(), before, on_entry: vec![] };
        liveness.body(&program.main, None);
        let each = program.methods.iter().map(|it| liveness.body(&it.body, Some(&it.returns)));
        Liveness { on_entry: each.collect(), ..liveness }
    }

    pub fn on_entry(&self, method: MethodId) -> &FixedBitSet {
        &self.on_entry[method.0 as usize]
    }

    /// As the command starts.
    pub fn before(&self, command: &Command) -> &FixedBitSet {
        &self.before[command.id.0 as usize]
    }

    /// At the head of a loop, or while a call runs.
    pub fn inside(&self, command: &Command) -> &FixedBitSet {
        &self.inside[command.id.0 as usize]
    }

    fn body(&mut self, body: &Body, returns: Option<&Expr>) -> FixedBitSet {
        let mut at_end = FixedBitSet::with_capacity(body.variables.len());
        at_end.insert_range(..body.attributes);
        let mut live = at_end.clone();
        returns.into_iter().for_each(|value| reads(value, &mut live));
        let scope = Scope { body, at_end: &at_end, on_break: &at_end, on_continue: &at_end };
        self.block(scope, &body.commands, &mut live);
        live
    }

    /// Turns what is live after the commands into what is live before them.
    fn block(&mut self, scope: Scope, commands: &[Command], live: &mut FixedBitSet) {
        for command in commands.iter().rev() {
            deep(|| self.command(scope, command, live));
            self.before[command.id.0 as usize] = live.clone();
        }
    }

    fn command(&mut self, scope: Scope, command: &Command, live: &mut FixedBitSet) {
        let id = command.id.0 as usize;
        match &command.kind {
            CommandKind::Assign(x, value) => {
                live.remove(x.0 as usize);
                reads(value, live);
            }
            CommandKind::Store { place, value } => {
                reads(place, live);
                reads(value, live);
            }
            CommandKind::Call(call) => {
                let holders = scope.body.holders(call.receiver);
                holders.iter().chain(&call.result).for_each(|x| live.remove(x.0 as usize));
                self.inside[id] = live.clone();
                holders.iter().for_each(|x| live.insert(x.0 as usize));
                call.arguments.iter().for_each(|argument| reads(argument, live));
            }
            CommandKind::If { guard, yes, no } => {
                let after = live.clone();
                // A test takes one of the branches, but another guard may take neither.
                if is_test(guard) {
                    live.clear();
                }
                for branch in [yes, no] {
                    let mut own = after.clone();
                    self.block(scope, branch, &mut own);
                    live.union_with(&own);
                }
                reads(guard, live);
            }
            CommandKind::Loop { counter, body, .. } => {
                self.rounds(scope, id, (&[], None), body, live);
                live.insert(counter.0 as usize);
            }
            CommandKind::While { test, guard, body, .. } => {
                self.rounds(scope, id, (test, Some(guard)), body, live)
            }
            CommandKind::Charge(amount) => reads(amount, live),
            CommandKind::Jump(jump, value) => {
                live.clone_from(match jump {
                    Jump::Break => scope.on_break,
                    Jump::Continue => scope.on_continue,
                    Jump::Return | Jump::Fail => scope.at_end,
                });
                reads(value, live);
            }
        }
    }

    /// The head keeps what an earlier pass found, so a nest takes few passes.
    fn rounds(
        &mut self,
        scope: Scope,
        id: usize,
        (test, guard): (&[Command], Option<&Expr>),
        body: &[Command],
        live: &mut FixedBitSet,
    ) {
        let (after, mut head) = (live.clone(), std::mem::take(&mut self.inside[id]));
        head.grow(after.len());
        loop {
            live.clone_from(&head);
            self.block(Scope { on_break: &after, on_continue: &head, ..scope }, body, live);
            live.union_with(&after);
            guard.into_iter().for_each(|guard| reads(guard, live));
            self.block(scope, test, live);
            if live.is_subset(&head) {
                break;
            }
            head.union_with(live);
        }
        live.clone_from(&head);
        self.inside[id] = head;
    }
}

/// Whether its value is always 0 or 1.
fn is_test(expr: &Expr) -> bool {
    use Arithmetic::{Minus, Plus, Quotient, Remainder, Times};
    match expr {
        Expr::Apply(Operator::Sign(Sign::Arithmetic(operator)), _) => {
            !matches!(operator, Plus | Minus | Times | Quotient | Remainder)
        }
        Expr::Apply(Operator::Sign(Sign::Not | Sign::And | Sign::Or) | Operator::Is(_), _) => true,
        _ => false,
    }
}

fn reads(expr: &Expr, live: &mut FixedBitSet) {
    expr.walk(&mut |inner| {
        if let Expr::Var(x) = inner {
            live.insert(x.0 as usize);
        }
    });
}
