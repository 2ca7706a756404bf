//! The state of the lowering: what has been reached so far, and the method at hand.

use std::collections::{BTreeMap, BTreeSet};

use crate::diagnostic::Diagnostic;
use crate::java::classes::{Classes, Field, Member, Scope};
use crate::java::ir::{
    Expr, Kind, Method, Place, Record, Root, Statement, Step, Unit, Variable, walk,
};
use crate::java::overflow::Watch;
use crate::java::tree::{Node, Refusal};
use crate::java::types::{Primitive, Type};
use crate::span::Span;

/// The most statements in a unit.
const STATEMENTS: usize = 400_000;

pub struct Reached<'s> {
    pub classes: &'s Classes<'s>,
    pub unit: Unit,
    /// For each method of the unit.
    pub members: Vec<Member<'s>>,
    /// Their positions, by their nodes.
    numbers: BTreeMap<*const Node<'s>, usize>,
    pub statics: Vec<Field<'s>>,
    /// By where they are declared.
    fields: BTreeMap<u32, usize>,
    records: BTreeMap<usize, usize>,
    /// The classes that Java would initialise.
    pub touched: BTreeSet<usize>,
    /// Where a number is given an erased type, and where such a type has to do with `null`.
    pub erased_number: Option<Span>,
    pub erased_null: Option<Span>,
    /// Each operation that could overflow, with its type.
    pub operations: Vec<(Span, Primitive)>,
    pub watch: Watch,
    /// The constants that are being worked out.
    pub folding: Vec<u32>,
    statements: usize,
}

#[derive(Clone)]
pub struct Value {
    pub expr: Expr,
    pub of: Type,
}

/// What a `break`, a `continue` or a `yield` can go to.
pub struct Target<'s> {
    pub label: usize,
    pub names: Vec<&'s str>,
    pub kind: Goal,
}

pub enum Goal {
    Loop,
    Switch,
    Block,
    /// A `switch` as a value: its variable, and the types that it has been given.
    Value(usize, Vec<Value>),
}

pub struct Body<'r, 's> {
    pub reached: &'r mut Reached<'s>,
    pub classes: &'s Classes<'s>,
    pub scope: Scope<'s>,
    pub this: Option<Value>,
    pub returns: Type,
    pub variables: Vec<Variable>,
    temporaries: usize,
    /// The local variables in scope, the innermost last. A constant is its value.
    pub names: Vec<(&'s str, Value)>,
    pub targets: Vec<Target<'s>>,
    pub out: Vec<Statement>,
    /// That of the statement at hand.
    pub span: Span,
    /// Whether the expression at hand is only printed.
    pub is_printed: bool,
    /// Lowers a `switch` that is a value, since that holds statements.
    pub switch: for<'a> fn(&mut Body<'a, 's>, &'s Node<'s>) -> Refusal<Value>,
    labels: usize,
}

impl<'s> Reached<'s> {
    pub fn new(classes: &'s Classes<'s>, watch: Watch) -> Self {
        let (unit, members, statics, fields, records, touched, operations, folding) =
            Default::default();
        Reached {
            classes,
            unit,
            members,
            numbers: BTreeMap::new(),
            statics,
            fields,
            records,
            touched,
            erased_number: None,
            erased_null: None,
            operations,
            watch,
            folding,
            statements: 0,
        }
    }

    pub fn method(&mut self, member: Member<'s>) -> usize {
        self.touched.extend(self.classes.above(member.owner));
        *self.numbers.entry(std::ptr::from_ref(member.node)).or_insert_with(|| {
            self.members.push(member);
            self.members.len() - 1
        })
    }

    pub fn field(&mut self, field: Field<'s>) -> usize {
        *self.fields.entry(field.declarator.span.start).or_insert_with(|| {
            let name = field.declarator.name();
            if field.is_static() {
                self.touched.extend(self.classes.above(field.owner));
                self.statics.push(field);
                self.unit.statics.push(format!("{}_{name}", self.classes.name(field.owner)));
                return self.statics.len() - 1;
            }
            self.unit.fields.push(name.to_owned());
            self.unit.fields.len() - 1
        })
    }

    /// The number of a class that has objects.
    pub fn record(&mut self, class: usize) -> Refusal<usize> {
        if !self.records.contains_key(&class) {
            self.classes.require_plain(class)?;
            let fields =
                self.classes.fields(class).into_iter().map(|field| self.field(field)).collect();
            let node = self.classes.all[class].node;
            self.records.insert(class, self.unit.classes.len());
            self.unit.classes.push(Record {
                name: node.name().to_owned(),
                fields,
                span: node.at("name")?.span,
            });
        }
        Ok(self.records[&class])
    }

    /// Declares each class that a value of this type may hold, so that it can be an input.
    pub fn admit(&mut self, of: &Type, seen: &mut BTreeSet<usize>) -> Refusal<()> {
        match of.bound() {
            Type::Array(item) | Type::List(item) => self.admit(item, seen),
            Type::Class(class, arguments) => {
                arguments.iter().try_for_each(|argument| self.admit(argument, seen))?;
                for class in self.classes.concrete(*class) {
                    self.record(class)?;
                    for field in self
                        .classes
                        .fields(class)
                        .into_iter()
                        .filter(|_| !seen.contains(&class))
                        .collect::<Vec<_>>()
                    {
                        seen.insert(class);
                        self.classes
                            .declared(field.declaration, field.declarator, field.scope())
                            .map_or(Ok(()), |of| self.admit(&of, seen))?;
                    }
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

impl Value {
    pub fn number(number: impl Into<num_bigint::BigInt>, of: Type) -> Value {
        Value { expr: Expr::number(number), of }
    }

    pub fn local(variable: usize, of: Type) -> Value {
        Value { expr: Expr::Read(Place::local(variable, of.is_shared())), of }
    }
}

impl<'r, 's> Body<'r, 's> {
    pub fn new(reached: &'r mut Reached<'s>, scope: Scope<'s>, span: Span) -> Self {
        let (variables, names, targets, out) = Default::default();
        Body {
            classes: reached.classes,
            reached,
            scope,
            this: None,
            returns: Type::Void,
            variables,
            names,
            targets,
            out,
            span,
            is_printed: false,
            switch: |_, node| Err(node.unknown()),
            labels: 0,
            temporaries: 0,
        }
    }

    pub fn finish(self, names: [String; 2], span: Span, parameters: usize) -> Refusal<Method> {
        match self.reached.statements > STATEMENTS {
            true => Err(Diagnostic::error(format!(
                "the translation is too large: the limit is {STATEMENTS} statements"
            ))
            .label(span, "")),
            false => Ok(Method {
                names,
                span,
                parameters,
                variables: self.variables,
                statements: self.out,
                has_result: self.returns != Type::Void,
            }),
        }
    }

    pub fn emit(&mut self, kind: Kind) {
        self.reached.statements += 1;
        self.out.push(Statement { kind, span: self.span });
    }

    /// A second copy of some statements, unless the unit is too large already.
    pub fn repeat(&mut self, statements: &[Statement]) -> Vec<Statement> {
        walk(statements, &mut |_| self.reached.statements += 1);
        if self.reached.statements > STATEMENTS { vec![] } else { statements.to_vec() }
    }

    pub fn label(&mut self) -> usize {
        self.labels += 1;
        self.labels - 1
    }

    pub fn variable(&mut self, name: &str, is_temporary: bool) -> usize {
        self.temporaries += usize::from(is_temporary);
        self.variables.push(Variable { name: name.to_owned(), is_temporary });
        self.variables.len() - 1
    }

    pub fn temporary(&mut self) -> usize {
        self.variable(&format!("t{}", self.temporaries + 1), true)
    }

    pub fn declare(&mut self, name: &'s str, of: Type) -> usize {
        let variable = self.variable(name, false);
        self.names.push((name, Value::local(variable, of)));
        variable
    }

    /// The statements that `work` emits, apart from the others.
    pub fn apart<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Refusal<T>,
    ) -> Refusal<(Vec<Statement>, T)> {
        let (before, span) = (std::mem::take(&mut self.out), self.span);
        let result = crate::limits::deep(|| work(self));
        self.span = span;
        let own = std::mem::replace(&mut self.out, before);
        result.map(|result| (own, result))
    }

    pub fn when(&mut self, guard: Expr, then: Kind) {
        self.emit(Kind::If(guard, [vec![Statement { kind: then, span: self.span }], vec![]]));
    }

    /// Gives a local variable a value. The indices of a shared place are kept, so that the variable can stand for it.
    pub fn set(&mut self, variable: usize, mut value: Value) {
        if let Some(temporary) = value.expr.as_local().filter(|&it| {
            self.variables[it].is_temporary && it != variable && self.scope.method.is_some()
        }) && let Some(Statement { kind: Kind::Call { result, arguments, .. }, .. }) =
            self.out.last_mut()
            && *result == Some(temporary)
            && !self.variables[variable].is_temporary
            && !value.of.is_shared()
        {
            let mut is_read = false;
            arguments.iter().for_each(|it| {
                it.each_place(&mut |place, _| is_read |= place.root == Root::Local(variable))
            });
            if !is_read {
                *result = Some(variable);
                return;
            }
        }
        if let Expr::Read(place) = &mut value.expr {
            self.keep_indices(place, false);
        }
        self.emit(Kind::Assign(Place::local(variable, value.of.is_shared()), value.expr));
    }

    /// Puts each index of a shared place in a variable of its own. With `locals_last`, one that is a variable stays.
    pub fn keep_indices(&mut self, place: &mut Place, locals_last: bool) {
        for step in place.steps.iter_mut().filter(|_| place.is_shared) {
            if let Step::Item(index) = step
                && !matches!(index, Expr::Number(_))
                && !(locals_last && index.as_local().is_some())
            {
                *index = self.copy(Value { expr: index.clone(), of: crate::java::types::INT }).expr;
            }
        }
    }

    /// The value in a new variable.
    pub fn copy(&mut self, value: Value) -> Value {
        let (variable, of) = (self.temporary(), value.of.clone());
        self.set(variable, value);
        Value::local(variable, of)
    }

    /// The same, unless it is a number or a variable already.
    pub fn simple(&mut self, value: Value) -> Value {
        if matches!(value.expr, Expr::Number(_)) || value.expr.as_local().is_some() {
            value
        } else {
            self.copy(value)
        }
    }

    /// The value as it is now, for a use after these statements.
    pub fn before(&mut self, value: Value, later: &[Statement]) -> Value {
        let mut is_assigned = false;
        walk(later, &mut |statement| {
            is_assigned |=
                statement.kind.assigned().is_some_and(|it| Some(it) == value.expr.as_local())
        });
        match (later, is_assigned) {
            ([], _) => value,
            (_, true) => self.copy(value),
            _ => self.simple(value),
        }
    }

    /// Lowers one more operand, after which the earlier ones still have the values that they had.
    pub fn after(
        &mut self,
        earlier: &mut [&mut Value],
        next: impl FnOnce(&mut Self) -> Refusal<Value>,
    ) -> Refusal<Value> {
        let (statements, value) = self.apart(next)?;
        earlier.iter_mut().for_each(|it| **it = self.before((**it).clone(), &statements));
        self.out.extend(statements);
        Ok(value)
    }

    pub fn place(&mut self, value: Value) -> Place {
        match value.expr {
            Expr::Read(place) => place,
            _ => Place::local(
                self.copy(value.clone()).expr.as_local().expect("a copy is a variable"),
                value.of.is_shared(),
            ),
        }
    }

    /// Evaluates it only for the case that it fails.
    pub fn discard(&mut self, value: Value) {
        let is_safe = |expr: &Expr| matches!(expr, Expr::Read(place) if place.steps.is_empty());
        if value.of != Type::Void && !is_safe(&value.expr) && !is_text(&value.expr) {
            self.simple(value);
        }
    }

    /// The value where one of the type `wanted` is needed.
    pub fn convert(&mut self, value: Value, wanted: &Type, at: &Node) -> Refusal<Value> {
        match (value.of.bound(), wanted.bound()) {
            (Type::Void, _) => return Err(at.refuse("the value of a `void` method")),
            (Type::Null, _) if wanted.is_number() => {
                return Err(at
                    .refuse("a box or an enum that is `null`")
                    .note("use a value of its own for nothing, such as -1"));
            }
            (Type::Null, Type::Object) => self.reached.erased_null = Some(at.span),
            (given, Type::Object) if given.is_number() => {
                self.reached.erased_number = Some(at.span)
            }
            (Type::Array(given), Type::Array(own))
                if given.erased() != own.erased() && !matches!(**own, Type::Variable(..)) =>
            {
                return Err(at.refuse("an array that is used as one of another type"));
            }
            (Type::Object, other)
                if *other != Type::Object && !matches!(other, Type::Class(..)) =>
            {
                return Err(at
                    .refuse("a value whose type argument could not be inferred")
                    .note("give the value a variable with its full type"));
            }
            _ => {}
        }
        let expr = if let Expr::Read(place) = value.expr {
            Expr::Read(Place { is_shared: place.is_shared && wanted.is_shared(), ..place })
        } else {
            value.expr
        };
        Ok(Value { expr, of: wanted.clone() })
    }
}

/// Whether it is a string that is written out.
pub fn is_text(expr: &Expr) -> bool {
    matches!(expr, Expr::Items(items) if items.iter().all(|item| matches!(item, Expr::Number(_))))
}
