//! Statements.

use super::body::{Body, branch, refuse};
use super::walks::Each;
use crate::java::ir::{Expr, Jump, Kind, Refusal, Statement, leaves};
use crate::java::javac::{self, Action};
use crate::language::limits::deep;
use crate::language::span::Span;

impl<'w> Body<'_, 'w> {
    pub fn statement(&mut self, statement: &'w javac::Statement) -> Refusal<()> {
        if !self.frame.is_model() {
            let text = &self.reached.text[statement.span.range()];
            let first_line = text.lines().next().unwrap_or_default().trim_end();
            self.span =
                Span { end: statement.span.start + first_line.len() as u32, ..statement.span };
        }
        deep(|| self.action(&statement.action))
    }

    pub fn block(
        &mut self,
        statements: impl IntoIterator<Item = &'w javac::Statement>,
    ) -> Refusal<Vec<Statement>> {
        let each = |body: &mut Self| statements.into_iter().try_for_each(|it| body.statement(it));
        Ok(self.apart(each)?.0)
    }

    fn action(&mut self, action: &'w Action) -> Refusal<()> {
        let kind = match action {
            Action::Block(inner) => {
                // What a model has no need of here may not fit its arguments.
                let is_over = |body: &Self| body.frame.is_model() && leaves(&body.out);
                return inner
                    .iter()
                    .try_for_each(|it| if is_over(self) { Ok(()) } else { self.statement(it) });
            }
            Action::Effect(expr) => return self.effect(expr),
            Action::Declare(local, Some(given)) => {
                if self.frame.code.locals[*local].is_assigned {
                    let variable = self.declare(*local);
                    return self.value(given).map(|it| self.set(variable, it.expr));
                }
                return self.value(given).map(|it| self.define(*local, it));
            }
            Action::Declare(local, None) => {
                self.declare(*local);
                return Ok(());
            }
            Action::If(guard, yes, no) => {
                let guard = self.value(guard)?.expr;
                if let Some(holds) = guard.as_truth().filter(|_| self.frame.is_model()) {
                    return if holds { Some(yes) } else { no.as_ref() }
                        .map_or(Ok(()), |it| self.statement(it));
                }
                self.before_branch(&guard);
                branch(guard, [self.block([&**yes])?, self.block(no.as_deref())?])
            }
            Action::While(label, guard, inner, update) => {
                let (test, guard) =
                    self.apart(|body| guard.as_ref().map(|it| body.value(it)).transpose())?;
                let guard = guard.map_or(Expr::number(1), |it| it.expr);
                let (label, body, update) =
                    (self.label(*label), self.block([&**inner])?, self.block(update)?);
                match is_fetching(&test, &guard) {
                    true => {
                        let leave = vec![self.statement_of(Kind::Jump(Jump::Break(label)))];
                        let check = self.statement_of(branch(guard.negated(), [leave, vec![]]));
                        let body = [test, vec![check], body].concat();
                        self.looped(label, (vec![], Expr::number(1)), body, update)
                    }
                    false => self.looped(label, (test, guard), body, update),
                }
            }
            Action::Repeat(label, inner, guard) => {
                let (label, body) = (self.label(*label), self.block([&**inner])?);
                let (update, ()) = self.apart(|body| {
                    let guard = body.value(guard)?.expr;
                    body.when(guard.negated(), Kind::Jump(Jump::Break(label)));
                    Ok(())
                })?;
                self.looped(label, (vec![], Expr::number(1)), body, update)
            }
            Action::Each(label, variable, over, item, inner) => {
                self.each(&Each { label: *label, variable: *variable, over, item, inner })?
            }
            Action::Switch(switch) => self.switch(switch, false)?,
            Action::Labelled(label, inner) => {
                Kind::Block(self.label(*label), self.block([&**inner])?)
            }
            Action::Break(label) => Kind::Jump(Jump::Break(self.label(*label))),
            Action::Continue(label) => Kind::Jump(Jump::Continue(self.label(*label))),
            Action::Yield(label, given) => {
                let given = self.value(given)?;
                self.emit(Kind::Assign(self.frame.yields[label].clone(), given.expr));
                Kind::Jump(Jump::Break(self.label(*label)))
            }
            Action::Return(given) => {
                let given = given.as_ref().map(|it| self.value(it)).transpose()?;
                self.leave(given)
            }
            Action::Throw(exception) => return self.throw(exception),
            Action::Try(tried, handlers, last) => {
                return self.attempt(tried, handlers, last.as_deref());
            }
            Action::Unread(what) => return Err(refuse(self.span, what)),
        };
        self.emit(kind);
        Ok(())
    }
}

/// Whether a loop goes on until a choice yields `null`, as `poll` does. Such a test is put
/// into the round, since the search does not know at a loop's head what is `null`.
fn is_fetching(test: &[Statement], guard: &Expr) -> bool {
    matches!(guard.clone().negated(), Expr::IsNull(..))
        && test.iter().any(|it| matches!(it.kind, Kind::If(..) | Kind::Block(..)))
}
