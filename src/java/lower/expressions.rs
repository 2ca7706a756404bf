//! Expressions: their effects become statements, in Java's order, and what is left has none.

use super::body::{BOOLEAN, Body, INT, NOTHING, Value, branch, refuse};
use super::reached::Global;
use crate::java::forms::Species;
use crate::java::ir::{Expr, Holds, Kind, Note, Place, Refusal, Step};
use crate::java::javac::{self, FieldId, Kind as Node, Sort, TypeId};
use crate::java::primitive::Primitive;
use crate::language::diagnostic::Diagnostic;
use crate::language::limits::deep;

impl<'w> Body<'_, 'w> {
    pub fn value(&mut self, node: &'w javac::Expr) -> Refusal<Value> {
        let outer = (self.at, self.frame.node, self.frame.asked);
        self.point_at(node);
        let result = deep(|| self.by_kind(node));
        (self.at, self.frame.node, self.frame.asked) = outer;
        result
    }

    /// For its effects alone.
    pub fn effect(&mut self, node: &'w javac::Expr) -> Refusal<()> {
        self.point_at(node);
        let value = match &*node.kind {
            Node::Assign(target, given) => self.assignment(target, given, Yields::Nothing),
            Node::Update(target, given, _) => self.assignment(target, given, Yields::Nothing),
            // Java casts no result that is dropped.
            Node::Erased(inner) => return self.effect(inner),
            _ => self.value(node),
        };
        value.map(|value| self.discard(value))
    }

    /// From left to right, after those that have been evaluated.
    pub fn operands(
        &mut self,
        mut values: Vec<Value>,
        nodes: impl IntoIterator<Item = &'w javac::Expr>,
    ) -> Refusal<Vec<Value>> {
        let mut settled = 0;
        for node in nodes {
            let next = self.after(&mut values[settled..], |body| body.value(node))?;
            values.push(next);
            settled += values[settled..]
                .iter()
                .take_while(|it| matches!(it.expr, Expr::Number(_)))
                .count();
        }
        Ok(values)
    }

    pub fn pair(&mut self, first: &'w javac::Expr, second: &'w javac::Expr) -> Refusal<[Value; 2]> {
        let first = self.value(first)?;
        self.with_next(first, second)
    }

    fn with_next(&mut self, first: Value, second: &'w javac::Expr) -> Refusal<[Value; 2]> {
        let mut first = [first];
        let second = self.after(&mut first, |body| body.value(second))?;
        let [first] = first;
        Ok([first, second])
    }

    pub fn with_current(&mut self, current: Value, node: &'w javac::Expr) -> Refusal<Value> {
        let outer = self.current.replace(current);
        let result = self.value(node);
        self.current = outer;
        result
    }

    fn by_kind(&mut self, node: &'w javac::Expr) -> Refusal<Value> {
        let (holds, sort) = (self.holds(node.of), self.world.sort(node.of));
        let expr = match &*node.kind {
            Node::Number(number) => Expr::number(*number),
            Node::Text(units) => return self.literal(units, holds),
            Node::Null => Expr::Null,
            Node::Floating => self.floating(vec![], sort),
            Node::This => {
                return Ok(self.frame.this.clone().expect("javac has checked that there is one"));
            }
            Node::Local(local) => return Ok(self.local(*local)),
            Node::Current => {
                return Ok(self.current.clone().expect("an update or a loop gives it").held(holds));
            }
            Node::Static(field) => return self.static_field(*field, holds),
            Node::Field(object, field) => {
                let object = self.needed(object)?;
                self.check_present(&object);
                return self.field(object, *field, holds);
            }
            Node::Length(array) => {
                let array = self.needed(array)?;
                self.check_present(&array);
                Expr::Length(self.place(array))
            }
            Node::Item(array, index) => {
                let array =
                    if self.is_plain(index) { self.needed(array) } else { self.value(array) }?;
                let [array, index] = self.with_next(array, index)?;
                let array = self.place(array);
                self.check_index(&array, &index.expr);
                Expr::Read(array.then(Step::Item(index.expr), holds))
            }
            Node::Lambda(lambda) => return self.lambda(lambda),
            Node::Present(inner) => {
                let value = self.value(inner).map(|it| self.simple(it))?;
                self.require_object(&value, sort);
                return Ok(value);
            }
            Node::After(dropped, kept) => {
                self.value(dropped).map(|it| self.discard(it))?;
                return self.value(kept);
            }
            Node::Unary(operator, operand) => self.unary(*operator, operand)?,
            Node::Binary(operator, left, right) => self.binary(*operator, left, right)?,
            Node::Join(..) => return self.joined(node),
            Node::Choice(guard, yes, no) => return self.choice(guard, [yes, no], holds),
            Node::Switch(switch) => {
                let result = self.temporary(holds);
                self.frame.yields.insert(switch.label, result.clone());
                self.switch(switch, true).map(|kind| self.emit(kind))?;
                Expr::Read(result)
            }
            Node::Is(subject, tested, bound) => self.instance_test(subject, *tested, *bound)?,
            Node::Assign(target, given) | Node::Update(target, given, false) => {
                return self.assignment(target, given, Yields::New);
            }
            Node::Update(target, given, true) => {
                return self.assignment(target, given, Yields::Old);
            }
            Node::Convert(inner) => self.converted(inner, sort)?,
            Node::Box(inner) => return self.value(inner).map(|it| self.boxed(it.expr, sort)),
            Node::Unbox(inner) => return self.needed(inner).map(|it| self.unbox(it, holds)),
            Node::Cast(inner) | Node::Erased(inner) | Node::Unchecked(inner)
                if self.frame.is_model() =>
            {
                return self.value(inner);
            }
            Node::Cast(inner) => return self.cast(inner, node.of),
            Node::Erased(inner) if self.reached.facts.is_unchecked => {
                return self.cast(inner, node.of);
            }
            Node::Same(inner) | Node::Erased(inner) => {
                return self.value(inner).map(|it| it.held(holds));
            }
            Node::Unchecked(inner) => {
                self.reached.facts.is_unchecked = true;
                return self.value(inner);
            }
            Node::Call(call) => {
                let is_needed = self.needed.take().is_some_and(|it| std::ptr::eq(it, node));
                return self.call(call, node.of, is_needed);
            }
            Node::New(constructor, arguments, kept) => {
                return self.creation(*constructor, (arguments, kept), node.of);
            }
            Node::Construct(constructor, arguments) => {
                return self.chained(*constructor, arguments).map(|()| NOTHING);
            }
            Node::Filled(lengths) => return self.filled(lengths, node.of),
            Node::Items(items) => return self.items(items).map(|it| self.as_array(it)),
            Node::Unread(what) => return Err(refuse(node.span, what)),
        };
        Ok(Value::new(expr, holds))
    }

    fn static_field(&mut self, id: FieldId, holds: Holds) -> Refusal<Value> {
        let (field, world) = (&self.world.fields[id], self.world);
        let class = &world.classes[field.owner];
        let expr = match (&field.constant, world.sort(field.of)) {
            (Some(Node::Number(ordinal)), Sort::Enum(_)) => {
                self.simple_enum(field.owner)?;
                self.reached.facts.made.insert(field.owner);
                self.touch(field.owner)?;
                Expr::Boxed(Species::Class(field.owner), Expr::number(*ordinal).into())
            }
            (Some(Node::Number(number)), _) => Expr::number(*number),
            (Some(Node::Text(units)), _) => return self.literal(units, holds),
            _ if class.qualified == "java.lang.Boolean"
                && matches!(&*field.name, "TRUE" | "FALSE") =>
            {
                Expr::Boxed(
                    Species::Boxed(Primitive::Boolean),
                    Expr::truth(field.name == "TRUE").into(),
                )
            }
            _ if class.source.is_none() => {
                return Err(refuse(self.at, &format!("the field `{}.{}`", class.name, field.name)));
            }
            _ => {
                self.touch(field.owner)?;
                Expr::Read(self.global(Global::Field(id), holds))
            }
        };
        Ok(Value::new(expr, holds))
    }

    fn field(&mut self, object: Value, id: FieldId, holds: Holds) -> Refusal<Value> {
        let (field, class) =
            (&self.world.fields[id], &self.world.classes[self.world.fields[id].owner]);
        field.fault.as_ref().map_or(Ok(()), |fault| Err(Diagnostic::from(fault)))?;
        if class.source.is_none() {
            return Err(refuse(self.at, &format!("the field `{}.{}`", class.name, field.name)));
        }
        let at = || self.world.instance_fields(field.owner).iter().position(|&it| it == id);
        if let Some(kept) = object.known.as_ref().and_then(|_| object.field(at()?)) {
            return Ok(kept);
        }
        self.simple_enum(field.owner)?;
        let mut classes = self.reached.made_below(field.owner);
        if classes.is_empty() {
            self.require_closed(field.owner)?;
            classes.push(field.owner);
        }
        classes.into_iter().for_each(|class| _ = self.reached.record(class));
        Ok(Value::read(self.place(object).then(Step::Field(self.reached.field(id)), holds)))
    }

    pub fn items(&mut self, items: &'w [javac::Expr]) -> Refusal<Value> {
        let items = self.operands(vec![], items)?.into_iter().map(|it| it.expr);
        Ok(Value::new(Expr::Items(items.collect()), Holds::Shared))
    }

    /// The arrays of a model are the insides of other things.
    fn as_array(&mut self, value: Value) -> Value {
        if self.frame.is_model() { value } else { self.tagged(value, Species::Array) }
    }

    fn choice(
        &mut self,
        guard: &'w javac::Expr,
        nodes: [&'w javac::Expr; 2],
        holds: Holds,
    ) -> Refusal<Value> {
        let guard = self.value(guard)?.expr;
        if let Some(holds) = guard.as_truth().filter(|_| self.frame.is_model()) {
            return self.value(nodes[usize::from(!holds)]);
        }
        self.before_branch(&guard);
        let result = self.temporary(holds);
        let [yes, no] = nodes.map(|node| {
            self.apart(|body| {
                body.value(node).map(|it| body.emit(Kind::Assign(result.clone(), it.expr)))
            })
        });
        self.emit(branch(guard, [yes?.0, no?.0]));
        Ok(Value::read(result))
    }

    /// `&&` and `||`.
    pub fn lazy(
        &mut self,
        sign: &'static str,
        left: &'w javac::Expr,
        right: &'w javac::Expr,
    ) -> Refusal<Expr> {
        let left = self.value(left)?;
        if let Some(holds) = left.expr.as_truth().filter(|_| self.frame.is_model()) {
            return if holds == (sign == "||") {
                Ok(left.expr)
            } else {
                Ok(self.value(right)?.expr)
            };
        }
        let (mut statements, right) = self.apart(|body| body.value(right))?;
        if statements.iter().all(|it| matches!(it.kind, Kind::Note(..))) {
            self.out.extend(statements);
            return Ok(left.expr.with(sign, right.expr));
        }
        let result = self.copy(Value::new(left.expr, BOOLEAN));
        statements.push(self.statement_of(Kind::Assign(result.clone(), right.expr)));
        let so_far = Expr::Read(result.clone());
        self.emit(Kind::If(
            if sign == "&&" { so_far } else { so_far.negated() },
            [statements, vec![]],
        ));
        Ok(Expr::Read(result))
    }

    fn filled(&mut self, lengths: &'w [javac::Expr], array: TypeId) -> Refusal<Value> {
        let item = lengths.iter().fold(array, |of, _| match self.world.sort(of) {
            Sort::Array(item) => item,
            _ => unreachable!("it has a dimension for each length"),
        });
        let (first, lengths) = (self.default(item), self.operands(vec![], lengths)?);
        let lengths = Vec::from_iter(lengths.into_iter().map(|it| self.simple(it).expr));
        lengths.iter().for_each(|it| self.check_length(it));
        let nest = |item, length: &Expr| Expr::Filled(Box::new([length.clone(), item]));
        let made = self.copy(Value::new(lengths.iter().rev().fold(first, nest), Holds::Shared));
        let (mut level, mut items) = (made.clone(), None::<Expr>);
        for length in lengths {
            let count = items.map_or(length.clone(), |it| it.with("*", length));
            self.emit(Kind::Charge(count.clone()));
            self.emit(Kind::Note(level.clone(), Note::Is(Species::Array)));
            (level, items) = (level.then(Step::Item(Expr::number(0)), Holds::Shared), Some(count));
        }
        Ok(Value::read(made))
    }

    /// Java finds the object, the index and the old value before it evaluates the right side.
    fn assignment(
        &mut self,
        target: &'w javac::Expr,
        given: &'w javac::Expr,
        yields: Yields,
    ) -> Refusal<Value> {
        let (mut place, first_use) = self.assignable(target, given)?;
        let old = Value::read(place.clone());
        let old = if yields == Yields::Old { Value::read(self.copy(old)) } else { old };
        let (statements, given) = self.apart(|body| {
            let mut given = [body.with_current(old.clone(), given)?];
            body.after(&mut given, |body| first_use.map_or(Ok(()), |class| body.touch(class)))?;
            Ok(given[0].clone())
        })?;
        if let Some(mut last) = place.steps.pop() {
            let holder =
                self.before(Value::read(Place { holds: Holds::Shared, ..place }), &statements);
            if let Step::Item(index) = &mut last {
                *index = self.before(Value::new(index.clone(), INT), &statements).expr;
            }
            place = self.place(holder).then(last, old.holds);
        }
        self.out.extend(statements);
        if let Some((last, steps)) = place.steps.split_last().filter(|_| self.is_guarded()) {
            let holder = Place { root: place.root, steps: steps.to_vec(), holds: Holds::Shared };
            match last {
                Step::Item(index) => self.check_index(&holder, index),
                Step::Field(_) => self.check_present(&Value::read(holder)),
            }
        }
        if matches!(place.steps.last(), Some(Step::Item(_))) {
            self.check_store(target.of);
        }
        let new = if place.as_local().is_some() {
            self.set(place.clone(), given.expr);
            Value::read(place)
        } else {
            let given = if yields == Yields::New { self.simple(given) } else { given };
            self.emit(Kind::Assign(place, given.expr.clone()));
            given
        };
        Ok(match yields {
            Yields::Nothing => NOTHING,
            Yields::Old => old,
            Yields::New => new,
        })
    }

    /// With the class that is initialised only once the right side has been evaluated.
    fn assignable(
        &mut self,
        target: &'w javac::Expr,
        given: &javac::Expr,
    ) -> Refusal<(Place, Option<javac::ClassId>)> {
        let holds = self.holds(target.of);
        match &*target.kind {
            Node::After(dropped, kept) => {
                self.value(dropped).map(|it| self.discard(it))?;
                self.assignable(kept, given)
            }
            Node::Static(field)
                if !reads_current(given)
                    && self.world.classes[self.world.fields[*field].owner].source.is_some() =>
            {
                Ok((
                    self.global(Global::Field(*field), holds),
                    Some(self.world.fields[*field].owner),
                ))
            }
            // Java looks at the object and the index only once it has the right side.
            Node::Field(object, field) if !reads_current(given) => {
                let object = self.value(object)?;
                self.field(object, *field, holds).map(|it| (self.place(it), None))
            }
            Node::Item(array, index) if !reads_current(given) && self.is_guarded() => {
                let [array, index] = self.pair(array, index)?;
                Ok((self.place(array).then(Step::Item(index.expr), holds), None))
            }
            _ => self.value(target).map(|it| (self.place(it), None)),
        }
    }
}

/// Which value of its target an assignment has.
#[derive(Clone, Copy, PartialEq)]
enum Yields {
    Nothing,
    Old,
    New,
}

/// Whether it is the new value in an update, whose first operand is the old one.
fn reads_current(node: &javac::Expr) -> bool {
    match &*node.kind {
        Node::Current => true,
        Node::Convert(inner) | Node::Box(inner) | Node::Unbox(inner) | Node::Cast(inner) => {
            reads_current(inner)
        }
        Node::Binary(_, first, _) | Node::Join(first, _) => reads_current(first),
        _ => false,
    }
}
