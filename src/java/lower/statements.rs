//! Statements.

use super::body::{Body, INT, Value, branch, refuse, unread};
use crate::java::ir::{Expr, Holds, Jump, Kind, Place, Refusal, Role, Statement, Step};
use crate::java::javac::{self, Action, Label, LocalId, Sort};
use crate::language::limits::deep;
use crate::language::span::Span;

impl<'w> Body<'_, 'w> {
    pub fn statement(&mut self, statement: &'w javac::Statement) -> Refusal<()> {
        let text = &self.reached.text[statement.span.range()];
        let first_line = text.lines().next().unwrap_or_default().trim_end();
        self.span = Span { end: statement.span.start + first_line.len() as u32, ..statement.span };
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
            Action::Block(inner) => return inner.iter().try_for_each(|it| self.statement(it)),
            Action::Effect(expr) => return self.effect(expr),
            Action::Declare(local, given) => {
                let variable = self.declare(*local);
                if let Some(given) = given {
                    let given = self.value(given)?;
                    self.set(variable, given.expr);
                }
                return Ok(());
            }
            Action::If(guard, yes, no) => {
                let guard = self.value(guard)?.expr;
                branch(guard, [self.block([&**yes])?, self.block(no.as_deref())?])
            }
            Action::While(label, guard, inner, update) => {
                let (test, guard) =
                    self.apart(|body| guard.as_ref().map(|it| body.value(it)).transpose())?;
                let guard = guard.map_or(Expr::number(1), |it| it.expr);
                let (label, body, update) =
                    (self.label(*label), self.block([&**inner])?, self.block(update)?);
                Kind::Loop { label, test, guard, body, update }
            }
            Action::Repeat(label, inner, guard) => {
                let (label, body) = (self.label(*label), self.block([&**inner])?);
                let (update, ()) = self.apart(|body| {
                    let guard = body.value(guard)?.expr;
                    body.when(guard.negated(), Kind::Jump(Jump::Break(label)));
                    Ok(())
                })?;
                Kind::Loop { label, test: vec![], guard: Expr::number(1), body, update }
            }
            Action::Each(label, local, all, item, inner) => {
                self.each((*label, *local), all, item, inner)?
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
                Kind::Return(given.as_ref().map(|it| self.value(it)).transpose()?.map(|it| it.expr))
            }
            Action::Throw(exception) => {
                self.exception(exception)?;
                Kind::Fail
            }
            Action::Unread(what) => return Err(unread(self.span, what)),
        };
        self.emit(kind);
        Ok(())
    }

    fn each(
        &mut self,
        (label, local): (Label, LocalId),
        over: &'w javac::Expr,
        item: &'w javac::Expr,
        inner: &'w javac::Statement,
    ) -> Refusal<Kind> {
        let (is_list, of) = match self.world.sort(over.of) {
            Sort::Array(of) => (false, Some(of)),
            Sort::List(class, of) => (self.modelled(class, over.span).map(|()| true)?, of),
            _ => return Err(refuse(over.span, "a loop over what is no array or list")),
        };
        let all = self.value(over)?;
        self.at = over.span;
        let all = self.copy(all);
        let index = self.variable(format!("index({})", self.excerpt(over.span)), Role::Position);
        let (counter, mut test) = (Place::local(index, INT), vec![]);
        let index = Expr::Read(counter.clone());
        self.set(counter.clone(), Expr::number(0));
        if is_list {
            // Java throws if the list changes its size meanwhile. A second reference to it would miss that, and is refused.
            let [watcher, size] = [Holds::Shared, INT].map(|holds| self.temporary(holds));
            let number = |place: &Place| place.as_local().expect("a temporary is local");
            self.emit(Kind::Ghost(number(&watcher), Expr::Read(all.clone())));
            test.push(self.statement_of(Kind::Ghost(number(&size), Expr::Length(watcher, true))));
        }
        let (mut body, ()) = self.apart(|body| {
            let holds = of.map_or(Holds::Shared, |of| body.holds(of));
            let current = Value::read(all.clone().then(Step::Item(index.clone()), holds));
            let (given, variable) = (body.with_current(current, item)?, body.declare(local));
            body.set(variable, given.expr);
            Ok(())
        })?;
        body.extend(self.block([inner])?);
        let update = vec![
            self.statement_of(Kind::Assign(counter, index.clone().with("+", Expr::number(1)))),
        ];
        let guard = index.with("<", Expr::Length(all, is_list));
        Ok(Kind::Loop { label: self.label(label), test, guard, body, update })
    }
}
