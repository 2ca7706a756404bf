//! Exceptions. Where nothing can catch one, the run fails. Elsewhere a static variable gets its code, and jumps do the rest.
//!
//! The code of an exception is 2 more than the place of the narrowest class that fits it, among those that some
//! `catch` names. It is 1 if none fits, and the variable is 0 while there is no exception.

use super::body::{Body, Value, refuse};
use crate::java::forms::Species;
use crate::java::ir::{
    Expr, Holds, Jump, Kind, Note, Place, Referent, Refusal, Root, Statement, walk_mut,
};
use crate::java::javac::{self, ClassId, Handler, Kind as Node, Sort};

const INDEX: &str = "IndexOutOfBoundsException";
const ARRAY_INDEX: &str = "ArrayIndexOutOfBoundsException";

impl<'w> Body<'_, 'w> {
    /// Whether a `try` may be under way.
    pub fn is_guarded(&self) -> bool {
        !self.handlers.is_empty() || self.is_called_guarded
    }

    fn thrown(&self) -> Place {
        Place {
            root: Root::Static(self.reached.facts.static_count),
            steps: vec![],
            holds: Holds::Whole,
        }
    }

    fn is_thrown(&self) -> Expr {
        Expr::Read(self.thrown()).with("!=", Expr::number(0))
    }

    fn code(&self, is_below: impl Fn(&str) -> bool) -> Expr {
        let caught = self.reached.facts.caught.iter().map(|&it| &self.world.classes[it]).zip(2..);
        let narrowest =
            caught.filter(|it| is_below(&it.0.qualified)).max_by_key(|it| it.0.supertypes.len());
        Expr::number(narrowest.map_or(1, |it| it.1))
    }

    fn code_of(&self, class: ClassId) -> Expr {
        self.code(|it| self.world.classes[class].is_below(it))
    }

    /// Goes on with the exception that is under way.
    fn onward(&self) -> Kind {
        match self.handlers.last() {
            Some(&label) => Kind::Jump(Jump::Break(label)),
            None if self.is_called_guarded => Kind::Return(None),
            None => Kind::Fail,
        }
    }

    fn raise_if(&mut self, guard: Expr, code: Expr) {
        let set = self.is_guarded().then(|| Kind::Assign(self.thrown(), code));
        let statements =
            Vec::from_iter(set.into_iter().chain([self.onward()]).map(|it| self.statement_of(it)));
        match guard.as_truth() {
            Some(holds) => self.out.extend(statements.into_iter().filter(|_| holds)),
            None => self.emit(Kind::If(guard, [statements, vec![]])),
        }
    }

    /// With an unchecked exception of `java.lang`.
    pub fn throw_if(&mut self, guard: Expr, name: &str) {
        let above = [
            name,
            if name == ARRAY_INDEX { INDEX } else { name },
            "RuntimeException",
            "Exception",
            "Throwable",
        ];
        let code =
            self.code(|it| it.strip_prefix("java.lang.").is_some_and(|it| above.contains(&it)));
        self.raise_if(guard, code);
    }

    /// With an exception of any class. Only the version for bounds gets here.
    fn throw_unknown_if(&mut self, guard: Expr) {
        let any = Expr::opaque("the class of this exception")
            .with("%", Expr::number(self.reached.facts.caught.len() + 1));
        let (statements, ()) = self
            .apart(|body| {
                let code = Expr::Read(body.copy(Value::new(any, Holds::Whole)));
                body.when(code.clone().with("<", Expr::number(0)), Kind::Fail);
                body.raise_if(Expr::truth(true), code.with("+", Expr::number(1)));
                Ok(())
            })
            .unwrap_or_default();
        self.emit(Kind::If(guard, [statements, vec![]]));
    }

    /// The version for bounds may throw anything here.
    pub fn may_throw(&mut self) {
        if self.is_guarded() {
            self.throw_unknown_if(
                Expr::Exact.negated().with("&&", Expr::Any.with(">", Expr::number(0))),
            );
        }
    }

    /// The branch of a model for bounds leaves out the tests on which the JDK throws.
    pub fn before_branch(&mut self, guard: &Expr) {
        if guard.has(|it| *it == Expr::Exact) {
            self.may_throw();
        }
    }

    /// What the statements after a call of the user's code start with.
    pub fn after_call(&mut self, callee: javac::MethodId) {
        if self.is_guarded() {
            self.reached.facts.guarded.insert(callee);
        }
        if self.reached.facts.guarded.contains(&callee) {
            self.when(self.is_thrown(), self.onward());
        }
    }

    /// The operations of the language fail by themselves, so these checks are only for where a `try` may be under way.
    pub fn check(&mut self, fails: Expr, name: &str) {
        if self.is_guarded() {
            self.throw_if(fails, name);
        }
    }

    pub fn check_present(&mut self, value: &Value) {
        if let Some(place) = value
            .expr
            .place()
            .filter(|_| matches!(value.expr, Expr::Read(_)) && value.known.is_none())
        {
            self.check(Expr::IsNull(place.clone(), Referent::Object), "NullPointerException");
        }
    }

    pub fn check_length(&mut self, length: &Expr) {
        self.check(length.clone().with("<", Expr::number(0)), "NegativeArraySizeException");
    }

    pub fn check_index(&mut self, array: &Place, index: &Expr) {
        self.check_range(array, [index.clone(), index.clone().with("+", Expr::number(1))]);
    }

    /// The library has several classes for an index out of range.
    pub fn check_range(&mut self, array: &Place, [from, to]: [Expr; 2]) {
        if !self.is_guarded() {
            return;
        }
        self.check_present(&Value::read(array.clone()));
        let is_beyond = to
            .clone()
            .with(">", Expr::Length(array.clone()))
            .with("||", from.clone().with(">", to));
        let fails = from.with("<", Expr::number(0)).with("||", is_beyond);
        let mut caught = self.reached.facts.caught.iter().map(|&it| &self.world.classes[it].name);
        match self.frame.is_model() {
            true if caught.any(|it| it.ends_with(INDEX) && it != INDEX) => {
                self.throw_unknown_if(fails)
            }
            is_model => self.throw_if(fails, if is_model { INDEX } else { ARRAY_INDEX }),
        }
    }

    pub fn throw(&mut self, node: &'w javac::Expr) -> Refusal<()> {
        let class = if let Node::New(constructor, ..) = &*node.kind {
            Some(self.world.methods[*constructor].owner)
        } else {
            None
        };
        if let (Node::Choice(guard, yes, no), true) = (&*node.kind, self.frame.is_model()) {
            let guard = self.value(guard)?.expr;
            let [yes, no] = [yes, no].map(|it| self.apart(|body| body.throw(it)));
            self.emit(Kind::If(guard, [yes?.0, no?.0]));
            return Ok(());
        }
        if class.is_none() || !self.frame.is_model() {
            self.exception(node)?;
        }
        match class {
            _ if !self.is_guarded() => self.emit(Kind::Fail),
            Some(class) => self.raise_if(Expr::truth(true), self.code_of(class)),
            None => self.throw_unknown_if(Expr::truth(true)),
        }
        Ok(())
    }

    pub fn attempt(
        &mut self,
        tried: &'w javac::Statement,
        handlers: &'w [Handler],
        last: Option<&'w javac::Statement>,
    ) -> Refusal<()> {
        self.reached.facts.catches = true;
        if self.reached.facts.has_flags {
            return Err(refuse(self.span, "`try` beside a static initialiser that runs code"));
        }
        let Some(last) = last else { return self.catching(tried, handlers) };
        let (label, first_inside) = (self.new_label(), self.labels);
        let mut statements = self.guarded(label, |body| body.catching(tried, handlers))?;
        // Each way out is put off until `finally` has run.
        let [way, pending, result] =
            [Holds::Whole, Holds::Whole, Holds::Shared].map(|it| self.temporary(it));
        let (mut ways, span) = (vec![], self.span);
        walk_mut(&mut statements, &mut |it| {
            let mut before = vec![];
            let later = match &mut it.kind {
                Kind::Jump(Jump::Break(to) | Jump::Continue(to))
                    if *to < first_inside && *to != label =>
                {
                    it.kind.clone()
                }
                Kind::Return(value) => {
                    before.extend(value.as_mut().map(|it| {
                        Kind::Assign(
                            result.clone(),
                            std::mem::replace(it, Expr::Read(result.clone())),
                        )
                    }));
                    it.kind.clone()
                }
                _ => return,
            };
            ways.push(later);
            before.extend([
                Kind::Assign(way.clone(), Expr::number(ways.len())),
                Kind::Jump(Jump::Break(label)),
            ]);
            it.kind = Kind::If(
                Expr::truth(true),
                [before.into_iter().map(|kind| Statement { kind, span }).collect(), vec![]],
            );
        });
        self.emit(Kind::Assign(way.clone(), Expr::number(0)));
        self.emit(Kind::Block(label, statements));
        self.emit(Kind::Assign(pending.clone(), Expr::Read(self.thrown())));
        self.emit(Kind::Assign(self.thrown(), Expr::number(0)));
        self.statement(last)?;
        self.raise_if(Expr::Read(pending.clone()).with("!=", Expr::number(0)), Expr::Read(pending));
        for (later, number) in ways.into_iter().zip(1..) {
            self.when(Expr::Read(way.clone()).with("==", Expr::number(number)), later);
        }
        Ok(())
    }

    /// An exception in it jumps to the end of the block with this label.
    fn guarded(
        &mut self,
        label: usize,
        work: impl FnOnce(&mut Self) -> Refusal<()>,
    ) -> Refusal<Vec<Statement>> {
        self.handlers.push(label);
        let statements = self.apart(work);
        self.handlers.pop();
        Ok(statements?.0)
    }

    fn catching(&mut self, tried: &'w javac::Statement, handlers: &'w [Handler]) -> Refusal<()> {
        let (label, world) = (self.new_label(), self.world);
        let statements = self.guarded(label, |body| body.statement(tried))?;
        self.emit(Kind::Block(label, statements));
        let mut rest = vec![self.statement_of(self.onward())];
        for handler in handlers.iter().rev() {
            let each = handler.caught.iter().map(|&it| match world.sort(it) {
                Sort::Class(class) | Sort::Library(class) => Ok(class),
                _ => Err(refuse(self.span, "a `catch` of a class that is missing")),
            });
            let classes = each.collect::<Refusal<Vec<_>>>()?;
            self.reached.facts.caught.extend(&classes);
            let fits = |it: &&ClassId| {
                classes
                    .iter()
                    .any(|&own| world.classes[**it].is_below(&world.classes[own].qualified))
            };
            let tests = self
                .reached
                .facts
                .caught
                .iter()
                .filter(fits)
                .map(|&it| Expr::Read(self.thrown()).with("==", self.code_of(it)));
            let test = tests.fold(Expr::truth(false), |a, b| a.with("||", b));
            let (statements, ()) = self.apart(|body| {
                let variable = body.declare(handler.variable);
                body.emit(Kind::Assign(body.thrown(), Expr::number(0)));
                body.emit(Kind::Assign(
                    variable.clone(),
                    Expr::Opaque("the exception that is caught".into(), true),
                ));
                body.emit(Kind::Note(variable, Note::Is(Species::Untold(classes[0]))));
                body.statement(&handler.statement)
            })?;
            rest = vec![self.statement_of(Kind::If(test, [statements, rest]))];
        }
        self.emit(Kind::If(self.is_thrown(), [rest, vec![]]));
        Ok(())
    }
}
