//! Walks over all the commands and expressions of a program.

use super::{Body, Command, CommandId, CommandKind, Expr, Operator, Program};
use crate::language::limits::deep;
use crate::language::span::Span;

impl Expr {
    /// Calls `visit` on this expression and on each one inside it.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        if let Expr::New(_, operands) | Expr::Apply(_, operands) = self {
            operands.iter().for_each(|operand| operand.walk(visit));
        }
    }
}

impl Command {
    /// Calls `visit` on this command and on each one inside it, in source order.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Command)) {
        visit(self);
        let blocks: [&[Command]; 2] = match &self.kind {
            CommandKind::If { yes, no, .. } => [yes, no],
            CommandKind::Loop { body, .. } => [body, &[]],
            CommandKind::While { test, body, .. } => [test, body],
            _ => return,
        };
        blocks.into_iter().flatten().for_each(|inner| inner.walk(visit));
    }

    /// The same, for changing them.
    pub(crate) fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Command)) {
        visit(self);
        let blocks: [&mut [Command]; 2] = match &mut self.kind {
            CommandKind::If { yes, no, .. } => [yes, no],
            CommandKind::Loop { body, .. } => [body, &mut []],
            CommandKind::While { test, body, .. } => [test, body],
            _ => return,
        };
        deep(|| blocks.into_iter().flatten().for_each(|inner| inner.walk_mut(visit)));
    }

    /// The expressions that stand in the command itself, and not in one inside it.
    fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            CommandKind::Assign(_, value)
            | CommandKind::Jump(_, value)
            | CommandKind::Charge(value) => vec![value],
            CommandKind::Store { place, value } => vec![place, value],
            CommandKind::Call(call) => call.arguments.iter().collect(),
            CommandKind::If { guard, .. } | CommandKind::While { guard, .. } => vec![guard],
            CommandKind::Loop { .. } => vec![],
        }
    }
}

impl Program {
    /// That of `main`, and then those of the methods.
    pub(crate) fn bodies(&self) -> impl Iterator<Item = &Body> {
        [&self.main].into_iter().chain(self.methods.iter().map(|method| &method.body))
    }

    /// Calls `visit` on each command, in the order of their numbers.
    pub(crate) fn each_command<'a>(&'a self, visit: &mut impl FnMut(&'a Command)) {
        self.bodies().flat_map(|body| &body.commands).for_each(|command| command.walk(visit));
    }

    /// The same, for changing them.
    pub(crate) fn each_command_mut(&mut self, visit: &mut impl FnMut(&mut Command)) {
        let methods = self.methods.iter_mut().map(|method| &mut method.body);
        let bodies = [&mut self.main].into_iter().chain(methods);
        bodies.flat_map(|body| &mut body.commands).for_each(|command| command.walk_mut(visit));
    }

    /// Gives each command its [`CommandId`].
    pub(crate) fn number_commands(&mut self) {
        let mut next = 0;
        self.each_command_mut(&mut |command| {
            command.id = CommandId(next);
            next += 1;
        });
    }

    /// Calls `visit` on each expression in a command, at all depths, with the place of that command.
    pub(crate) fn each_in_commands<'a>(&'a self, visit: &mut impl FnMut(&'a Expr, Span)) {
        self.each_command(&mut |command| {
            command.expressions().iter().for_each(|e| e.walk(&mut |e| visit(e, command.span)))
        });
    }

    /// The same, and then on those that the methods return at their ends.
    pub(crate) fn each_expression<'a>(&'a self, visit: &mut impl FnMut(&'a Expr, Span)) {
        self.each_in_commands(visit);
        for method in &self.methods {
            method.returns.walk(&mut |e| visit(e, method.span));
        }
    }

    /// Whether it has `any`.
    pub(crate) fn chooses(&self) -> bool {
        let mut found = false;
        self.each_expression(&mut |e, _| found |= matches!(e, Expr::Any));
        found
    }

    /// Whether it has `charge`.
    pub(crate) fn charges(&self) -> bool {
        let mut found = false;
        self.each_command(&mut |command| found |= matches!(command.kind, CommandKind::Charge(_)));
        found
    }

    /// The first construct outside the classic fragment, which is the language of the paper.
    pub(crate) fn beyond_classic(&self) -> Option<(String, Span)> {
        let mut found: Option<(String, Span)> = None;
        let mut note = |what: &str, span: Span| {
            if found.as_ref().is_none_or(|(_, first)| span.start < first.start) {
                found = Some((what.to_owned(), span));
            }
        };
        self.each_expression(&mut |e, span| match e {
            Expr::Any => note("any", span),
            Expr::Apply(Operator::Sign(sign), _) => note(sign.text(), span),
            Expr::Apply(Operator::Is(class), _) => {
                note(&format!("is {}", self.class(*class).name), span)
            }
            Expr::Apply(Operator::Field(field), _) => note(&format!(".{}", field.name(self)), span),
            Expr::Var(_) | Expr::Unary(_) | Expr::Binary(_) | Expr::New(..) => {}
        });
        self.each_command(&mut |command| match command.kind {
            CommandKind::Jump(jump, _) => note(jump.text(), command.span),
            CommandKind::Charge(_) => note("charge", command.span),
            _ => {}
        });
        self.methods
            .iter()
            .filter(|it| it.cycle.is_some())
            .for_each(|it| note("recursive", it.span));
        let declared = self.main.variables.iter().enumerate().skip(self.inputs().len());
        for (i, x) in declared.filter(|(_, x)| !x.temporary) {
            note(if i < self.main.attributes { "output" } else { "local" }, x.span);
        }
        found
    }
}

/// For the cases that [`Program::beyond_classic`] has ruled out before a search of the paper's language.
pub(crate) fn not_classic() -> ! {
    unreachable!("operators, stores and jumps are beyond the paper's language")
}
