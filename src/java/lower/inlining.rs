//! Models and lambdas, whose code is put in the place of each call.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use super::body::{Body, Exit, Frame, Known, NOTHING, Value, refuse};
use super::reached::Closure;
use crate::java::forms::Species;
use crate::java::ir::{Expr, Holds, Jump, Kind, Note, Refusal, Statement, Step};
use crate::java::javac::{self, ClassId, Form, Lambda, LocalId, MethodId, Sort, TypeId};
use crate::language::diagnostic::Diagnostic;

/// The most models and lambdas that are in place one inside the other. A lambda that calls itself gets here.
const DEPTH: usize = 60;

impl<'w> Body<'_, 'w> {
    /// A static method of a model, by its name and the types of its parameters.
    pub fn model(
        &mut self,
        class: &str,
        wanted: (&str, &str),
        operands: Vec<Value>,
    ) -> Refusal<Value> {
        let method =
            self.world.model(class).and_then(|it| self.world.modelled(it, wanted, Form::Static));
        self.inline(
            method.ok_or_else(|| refuse(self.at, &format!("`{class}.{}`", wanted.0)))?,
            operands,
        )
    }

    /// The receiver, if it has one, is the first operand.
    pub fn inline(&mut self, id: MethodId, mut operands: Vec<Value>) -> Refusal<Value> {
        let method = &self.world.methods[id];
        let Some(code) = &method.code else { return self.intrinsic(method, operands) };
        let code = code.as_ref().map_err(|it| {
            refuse(self.at, &format!("a model that {}", Diagnostic::from(it).title))
        })?;
        let mut frame = Frame::new(method.owner, code);
        frame.this = (method.form == Form::Instance).then(|| self.simple(operands.remove(0)));
        let parameters = (0..).map(LocalId::new).zip(operands).collect();
        self.in_frame(frame, parameters, &code.statement, method.result)
    }

    fn in_frame(
        &mut self,
        mut frame: Frame<'w>,
        parameters: Vec<(LocalId, Value)>,
        statement: &'w javac::Statement,
        result: TypeId,
    ) -> Refusal<Value> {
        if self.frame.depth >= DEPTH {
            return Err(refuse(self.at, "a lambda or a library call that leads back to itself")
                .note("let a method do the recursion"));
        }
        (frame.depth, frame.site) =
            (self.frame.depth + 1, self.key(std::ptr::from_ref(statement).addr()));
        let (outer, span, label) =
            (std::mem::replace(&mut self.frame, frame), self.span, self.new_label());
        for (local, given) in parameters {
            let own = &self.frame.code.locals[local];
            let given = given.held(self.holds(own.of));
            let value =
                if own.is_assigned { Value::read(self.copy(given)) } else { self.simple(given) };
            self.frame.locals.insert(local, value);
        }
        let variable =
            (self.world.sort(result) != Sort::Void).then(|| self.temporary(self.holds(result)));
        self.frame.exit = Some(Exit { label, variable: variable.clone(), values: vec![] });
        let lowered = self.apart(|body| body.statement(statement));
        let exit = std::mem::replace(&mut self.frame, outer).exit;
        let (mut statements, mut values) = (lowered?.0, exit.map_or(vec![], |it| it.values));
        self.span = span;
        let ends_so = matches!(statements.last(), Some(Statement { kind: Kind::Jump(Jump::Break(it)), .. }) if *it == label);
        if values.is_empty() || values.len() == 1 && ends_so {
            statements
                .truncate(statements.len() - values.len() * (1 + usize::from(variable.is_some())));
            self.out.extend(statements);
            return self
                .within_limit()
                .map(|()| values.pop().or(variable.map(Value::read)).unwrap_or(NOTHING));
        }
        self.emit(Kind::Block(label, statements));
        self.within_limit().map(|()| variable.map_or(NOTHING, Value::read))
    }

    /// `return`, in a model or a lambda. Yields what is left to emit.
    pub fn leave(&mut self, value: Option<Value>) -> Kind {
        let Some(exit) = &mut self.frame.exit else { return Kind::Return(value.map(|it| it.expr)) };
        let (label, stored) = (exit.label, exit.variable.clone().zip(value.clone()));
        exit.values.push(value.unwrap_or(NOTHING));
        stored
            .into_iter()
            .for_each(|(variable, value)| self.emit(Kind::Assign(variable, value.expr)));
        Kind::Jump(Jump::Break(label))
    }

    /// A number for a step of the code at hand, which is the same in each round of the lowering.
    pub fn key(&self, step: usize) -> u64 {
        FxBuildHasher.hash_one((self.frame.site, self.frame.node, step)).rotate_left(23)
    }

    /// The value, in a place that is noted to hold this.
    pub fn tagged(&mut self, value: Value, species: Species) -> Value {
        let place = self.place(value);
        self.emit(Kind::Note(place.clone(), Note::Is(species)));
        Value::read(place).knowing(species, vec![])
    }

    /// `new` in a model.
    pub fn model_object(&mut self, class: ClassId, mut operands: Vec<Value>) -> Value {
        if self.world.is_bare(class) {
            let is_text = self.world.model("java.lang.String") == Some(class);
            let array = self.simple(Value { holds: Holds::Shared, ..operands.remove(0) });
            let value =
                self.tagged(array, if is_text { Species::Text } else { Species::Class(class) });
            return if is_text { value.held(Holds::Fixed) } else { value };
        }
        let (fields, mut values, mut known) = (self.world.instance_fields(class), vec![], vec![]);
        for (field, value) in fields.into_iter().map(|it| &self.world.fields[it]).zip(operands) {
            // What the object itself goes on to change is read from the object.
            let is_state = matches!(self.world.sort(field.of), Sort::Array(_))
                || value.known.as_ref().is_some_and(|it| it.fields.iter().any(Option::is_none));
            let is_kept = field.is_final
                && !is_state
                && self.world.classes[class].is_below("java.lang.Record");
            let value = if is_kept { self.kept(value) } else { value };
            values.push(value.expr.clone());
            known.push(is_kept.then_some(value));
        }
        let object = Value::new(Expr::New(self.reached.record(class), values), Holds::Shared);
        Value::read(self.copy(object)).knowing(Species::Class(class), known)
    }

    /// A lambda is a record of what it captures.
    pub fn lambda(&mut self, lambda: &'w Lambda) -> Refusal<Value> {
        if let Some((local, node)) = &lambda.bound {
            let object = self.value(node)?;
            let object = self.kept(object);
            self.require_object(&object, self.world.sort(node.of));
            self.frame.locals.insert(*local, object);
        }
        let captured = Vec::from_iter(lambda.captured.iter().map(|&it| self.local(it)));
        let this = self.frame.this.clone().filter(|_| lambda.uses_this);
        let values = Vec::from_iter(captured.into_iter().chain(this).map(|it| self.kept(it)));
        self.reached.closures.insert(
            lambda.number,
            Closure { lambda, code: self.frame.code, class: self.frame.class },
        );
        let record = self.reached.closure_record(lambda.number);
        let object = Value::new(
            Expr::New(record, values.iter().map(|it| it.expr.clone()).collect()),
            Holds::Shared,
        );
        let known = Known {
            species: Species::Lambda(lambda.number),
            fields: values.into_iter().map(Some).collect(),
        };
        Ok(Value { known: Some(Rc::new(known)), ..Value::read(self.copy(object)) })
    }

    /// Runs the lambda that is the first operand.
    pub fn apply(&mut self, number: u32, mut operands: Vec<Value>) -> Refusal<Value> {
        let (Closure { lambda, code, class }, object) =
            (self.reached.closures[&number], operands.remove(0));
        let (record, mut frame) = (self.reached.closure_record(number), Frame::new(class, code));
        let fields = self.reached.unit.classes[record].fields.clone().into_iter().enumerate();
        let mut captured = Vec::from_iter(fields.map(|(at, field)| {
            object.field(at).unwrap_or_else(|| {
                Value::read(self.place(object.clone()).then(Step::Field(field), Holds::Shared))
            })
        }));
        frame.this = captured.split_off(lambda.captured.len()).pop().map(|it| self.simple(it));
        if !frame.is_model() {
            self.reached.unit.files.extend(&code.files);
            self.emit(Kind::Charge(Expr::number(1)));
        }
        let given =
            lambda.captured.iter().zip(captured).chain(lambda.parameters.iter().zip(operands));
        self.in_frame(
            frame,
            given.map(|(&local, value)| (local, value)).collect(),
            &lambda.statement,
            lambda.result,
        )
    }
}
