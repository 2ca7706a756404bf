//! `for` over an array, a collection, or anything else that has an iterator.

use super::body::{BOOLEAN, Body, INT, Value};
use super::dispatch::Wanted;
use crate::java::forms::Species;
use crate::java::ir::{Expr, Holds, Kind, Place, Refusal, Role, Statement, Step};
use crate::java::javac::{self, Label, LocalId, Sort};

/// The parts of the loop.
pub struct Each<'w> {
    pub label: Label,
    pub variable: LocalId,
    pub over: &'w javac::Expr,
    pub item: &'w javac::Expr,
    pub inner: &'w javac::Statement,
}

impl<'w> Body<'_, 'w> {
    pub fn each(&mut self, each: &Each<'w>) -> Refusal<Kind> {
        let (all, sort) = (self.needed(each.over)?, self.world.sort(each.over.of));
        self.point_at(each.over);
        let all = self.kept(all);
        if let Sort::Array(item) = sort {
            let rows = self.place(all);
            self.check_present(&Value::read(rows.clone()));
            let holds = self.holds(item);
            return self.counted(each, &rows, vec![], |_, index| {
                Ok(Value::read(rows.clone().then(Step::Item(index), holds)))
            });
        }
        let species = self.species(&all, Some(sort));
        let is_modelled =
            |&it: &Species| it == Species::Array || self.is_below(it, "models.Items") == Some(true);
        if !species.iter().all(is_modelled) {
            return self.iterated(each, all, sort);
        }
        let wanted =
            |name, signature| Wanted::of("models.Items", name, signature, Some(Holds::Shared));
        if !self.frame.is_model() && self.is_guarded() {
            self.require_object(&all, sort);
        }
        let rows = self.dispatch(wanted("rows", ""), vec![all.clone()], None)?;
        let rows = self.copy(rows);
        // Java throws if the collection changes its size meanwhile. A second reference to it would miss that.
        let (watcher, number) = (self.temporary(Holds::Shared), |place: &Place| {
            place.as_local().expect("a temporary is local")
        });
        self.emit(Kind::Ghost(number(&watcher), Expr::Read(rows.clone())));
        let test = vec![self.statement_of(Kind::Ghost(number(&rows), Expr::Length(watcher)))];
        self.counted(each, &rows, test, |body, index| {
            let operands = vec![all, Value::read(rows.clone()), Value::new(index, INT)];
            body.dispatch(wanted("item", "Object[], int"), operands, None)
        })
    }

    fn counted(
        &mut self,
        each: &Each<'w>,
        rows: &Place,
        test: Vec<Statement>,
        item: impl FnOnce(&mut Self, Expr) -> Refusal<Value>,
    ) -> Refusal<Kind> {
        let counter = Place::local(
            self.variable(format!("index({})", self.excerpt(self.at)), Role::Position),
            INT,
        );
        let (index, label) = (Expr::Read(counter.clone()), self.label(each.label));
        self.set(counter.clone(), Expr::number(0));
        let body = self.round(each, |body| item(body, index.clone()))?;
        let update = vec![
            self.statement_of(Kind::Assign(counter, index.clone().with("+", Expr::number(1)))),
        ];
        Ok(self.looped(label, (test, index.with("<", Expr::Length(rows.clone()))), body, update))
    }

    fn iterated(&mut self, each: &Each<'w>, all: Value, sort: Sort) -> Refusal<Kind> {
        let through = if let Sort::Class(class) | Sort::Library(class) = sort {
            &*self.world.classes[class].qualified
        } else {
            "java.lang.Iterable"
        };
        let wanted = Wanted {
            through,
            ..Wanted::of("java.lang.Iterable", "iterator", "", Some(Holds::Shared))
        };
        let iterator = self.dispatch(wanted, vec![all], Some(sort))?;
        let (iterator, label) = (self.kept(iterator), self.label(each.label));
        let call = |body: &mut Self, name, holds| {
            body.dispatch(
                Wanted::of("java.util.Iterator", name, "", Some(holds)),
                vec![iterator.clone()],
                None,
            )
        };
        let (test, guard) = self.apart(|body| call(body, "hasNext", BOOLEAN))?;
        let body = self.round(each, |body| call(body, "next", Holds::Shared))?;
        Ok(self.looped(label, (test, guard.expr), body, vec![]))
    }

    fn round(
        &mut self,
        each: &Each<'w>,
        item: impl FnOnce(&mut Self) -> Refusal<Value>,
    ) -> Refusal<Vec<Statement>> {
        let (mut statements, ()) = self.apart(|body| {
            let current = item(body)?;
            let given = body.with_current(current, each.item)?;
            body.define(each.variable, given);
            Ok(())
        })?;
        statements.extend(self.block([each.inner])?);
        Ok(statements)
    }
}
