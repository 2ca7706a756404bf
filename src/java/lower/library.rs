//! The part of Java's library that is known. A method is told by its class, its name and its parameter types.

use super::body::{BOOLEAN, Body, INT, NOTHING, Value, refuse};
use crate::java::ir::{Expr, Holds, Kind, Refusal, Step};
use crate::java::javac::{self, Call, ClassId, Kind as Node, MethodId, Sort, TypeId};
use crate::java::primitive::Primitive;
use crate::language::diagnostic::Diagnostic;
use crate::language::span::Span;

impl<'w> Body<'_, 'w> {
    fn unknown(&self, method: MethodId) -> Diagnostic {
        let what = if self.world.methods[method].form == javac::Form::Constructor {
            "constructor"
        } else {
            "method"
        };
        refuse(self.at, &format!("the {what} `{}`", self.world.method_name(method)))
    }

    /// Refuses a class of the library if an object of it could be of a subclass in the given files.
    pub fn modelled(&self, class: ClassId, at: Span) -> Refusal<()> {
        let Some(&own) = self.reached.made_below(class).first() else { return Ok(()) };
        let names = [own, class].map(|it| &self.world.classes[it].name);
        let refusal =
            refuse(at, &format!("`{}`, a subclass of the library's `{}`,", names[0], names[1]));
        Err(self.world.classes[own]
            .source
            .iter()
            .fold(refusal, |it, own| it.label(own.span, "it is declared here")))
    }

    /// Whether it is `System.` and one of these.
    fn is_stream(&self, node: &javac::Expr, names: &[&str]) -> bool {
        let Node::Static(field) = &*node.kind else { return false };
        let field = &self.world.fields[*field];
        self.world.classes[field.owner].qualified == "java.lang.System"
            && names.contains(&&*field.name)
    }

    pub fn library_call(&mut self, call: &'w Call, of: TypeId) -> Refusal<Value> {
        let (holds, id) = (self.holds(of), call.method);
        let Some(receiver) = &call.receiver else {
            let arguments = self.operands(vec![], &call.arguments)?;
            return self.static_call(id, arguments, holds);
        };
        if self.is_stream(receiver, &["out", "err"]) {
            return self.print(call).map(|()| NOTHING);
        }
        let sort = self.world.sort(receiver.of);
        match sort {
            Sort::List(class, _) | Sort::Chooser(class) => self.modelled(class, self.at)?,
            Sort::Enum(_) | Sort::Boxed(_) | Sort::String => {}
            _ => return Err(self.unknown(id)),
        }
        let mut arguments = self.operands(vec![], [receiver].into_iter().chain(&call.arguments))?;
        let (own, method) = (arguments.remove(0), &self.world.methods[id]);
        let is_text =
            |node: &javac::Expr| matches!(self.world.sort(node.of), Sort::String | Sort::Null);
        match (sort, &*method.name) {
            (Sort::Enum(_), "ordinal") => Ok(self.unbox(own, holds)),
            (Sort::Boxed(inside), name) if name == format!("{}Value", inside.name()) => {
                Ok(self.unbox(own, holds))
            }
            (Sort::String, "equals") if is_text(&call.arguments[0]) => {
                Ok(Value::new(self.equal_texts(own, arguments.remove(0)), holds))
            }
            (Sort::Chooser(_), _) => {
                self.require_object(&own, sort);
                self.discard(own);
                self.drawn(id, arguments)
            }
            (Sort::String | Sort::List(..), _) => {
                self.sequence_call(id, (own, sort != Sort::String), arguments, holds)
            }
            _ => Err(self.unknown(id)),
        }
    }

    fn print(&mut self, call: &'w Call) -> Refusal<()> {
        match (&*self.world.methods[call.method].name, &call.arguments[..]) {
            ("print" | "println", arguments) => self.printed(arguments),
            ("printf", [format, given]) => {
                let Node::Items(items) = &*given.kind else {
                    return Err(self.unknown(call.method));
                };
                self.printed([format].into_iter().chain(items))?;
                match call.format_fits {
                    Some(true) => {}
                    Some(false) => self.emit(Kind::Fail),
                    None => self.doubt("the format may not fit its arguments"),
                }
                Ok(())
            }
            _ => Err(self.unknown(call.method)),
        }
    }

    fn static_call(&mut self, id: MethodId, arguments: Vec<Value>, holds: Holds) -> Refusal<Value> {
        let method = &self.world.methods[id];
        let class = &self.world.classes[method.owner];
        let expr = match (&*class.qualified, &*method.name, holds, &arguments[..]) {
            ("java.lang.Math", "abs", Holds::Number(of), [value]) => {
                let result = self.copy(Value::new(value.expr.clone(), holds));
                let own = Expr::Read(result.clone());
                let opposite = self.wrap(Expr::Unary("-", own.clone().into()), of);
                self.when(own.clone().with("<", Expr::number(0)), Kind::Assign(result, opposite));
                own
            }
            ("java.lang.Math", name @ ("min" | "max"), Holds::Number(_), [first, second]) => {
                let result = self.copy(Value::new(first.expr.clone(), holds));
                let (own, other) = (Expr::Read(result.clone()), self.simple(second.clone()).expr);
                let is_beaten =
                    own.clone().with(if name == "min" { ">" } else { "<" }, other.clone());
                self.when(is_beaten, Kind::Assign(result, other));
                own
            }
            (name, "valueOf", _, [value])
                if Primitive::in_box(name).is_some_and(|it| it.name() == method.signature) =>
            {
                Expr::Boxed(value.expr.clone().into())
            }
            (_, "values", _, []) if class.constants.is_some() => {
                self.simple_enum(method.owner)?;
                self.reached.facts.made.insert(method.owner);
                self.touch(method.owner)?;
                Expr::Items(
                    (0..class.constants.iter().flatten().count())
                        .map(|it| Expr::Boxed(Expr::number(it).into()))
                        .collect(),
                )
            }
            _ => return Err(self.unknown(id)),
        };
        Ok(Value::new(expr, holds))
    }

    /// `any`, which is the least value where it is out of range.
    fn drawn(&mut self, id: MethodId, arguments: Vec<Value>) -> Refusal<Value> {
        let (method, int) = (&self.world.methods[id], Primitive::Int);
        let is_random = self.world.classes[method.owner].name != "Scanner";
        let (least, beyond, holds) = match (&*method.name, &arguments[..]) {
            ("nextBoolean", []) => (0, Expr::number(2), BOOLEAN),
            ("nextInt", []) => (int.least(), Expr::number(int.greatest() + 1), INT),
            ("nextInt", [limit]) if is_random => {
                let limit = self.simple(limit.clone()).expr;
                self.when(limit.clone().with("<=", Expr::number(0)), Kind::Fail);
                (0, limit, INT)
            }
            _ => return Err(self.unknown(id)),
        };
        let value = self.copy(Value::new(Expr::Any, holds));
        let own = Expr::Read(value.clone());
        let is_outside =
            own.clone().with("<", Expr::number(least)).with("||", own.with(">=", beyond));
        self.when(is_outside, Kind::Assign(value.clone(), Expr::number(least)));
        Ok(Value::read(value))
    }

    /// Of a string, or with `true` of a list.
    fn sequence_call(
        &mut self,
        id: MethodId,
        (own, is_list): (Value, bool),
        arguments: Vec<Value>,
        holds: Holds,
    ) -> Refusal<Value> {
        let (method, place) = (&self.world.methods[id], self.place(own));
        let length = Expr::Length(place.clone(), is_list);
        let at = |index: &Value| place.clone().then(Step::Item(index.expr.clone()), holds);
        let expr = match (is_list, &*method.name, &*method.signature, &arguments[..]) {
            (false, "length", ..) | (true, "size", ..) => length,
            (_, "isEmpty", ..) => length.with("==", Expr::number(0)),
            (false, "charAt", _, [index]) | (true, "get", _, [index]) => Expr::Read(at(index)),
            (false, "substring", _, [from]) => {
                self.charged(Expr::Slice(place, Box::new([from.expr.clone(), length])), holds)
            }
            (false, "substring", _, [from, to]) => self
                .charged(Expr::Slice(place, Box::new([from.expr.clone(), to.expr.clone()])), holds),
            (true, "add", _, [item]) => {
                self.emit(Kind::Append(place, item.expr.clone()));
                self.emit(Kind::Charge(Expr::number(1)));
                Expr::number(1)
            }
            (true, "set", _, [index, item]) => {
                let old = self.copy(Value::read(at(index)));
                self.emit(Kind::Assign(at(index), item.expr.clone()));
                Expr::Read(old)
            }
            (true, "remove", "int", [index]) => {
                let old = self.copy(Value::read(at(index)));
                self.emit(Kind::Charge(length.with("-", index.expr.clone())));
                self.emit(Kind::Remove(place, index.expr.clone()));
                Expr::Read(old)
            }
            _ => return Err(self.unknown(id)),
        };
        Ok(Value::new(expr, holds))
    }

    pub fn library_creation(
        &mut self,
        id: MethodId,
        nodes: &'w [javac::Expr],
        of: TypeId,
    ) -> Refusal<Value> {
        let (method, sort) = (&self.world.methods[id], self.world.sort(of));
        let expr = match (sort, &*method.signature, nodes) {
            (Sort::List(..), "", _) => Expr::Items(vec![]),
            (Sort::List(..), "int", [room]) => {
                let room = self.value(room)?.expr;
                self.when(room.with("<", Expr::number(0)), Kind::Fail);
                Expr::Items(vec![])
            }
            (Sort::Boxed(inside), signature, [value]) if signature == inside.name() => {
                Expr::Boxed(self.value(value)?.expr.into())
            }
            (Sort::Chooser(_), "" | "long" | "String" | "InputStream", _) => {
                if let [seed] = nodes
                    && !self.is_stream(seed, &["in"])
                {
                    self.reached.unit.seeded = Some(self.at);
                    self.value(seed).map(|it| self.discard(it))?;
                }
                Expr::Boxed(Expr::number(0).into())
            }
            (Sort::Library(class), ..)
                if self.world.is_throwable(class)
                    && self.world.classes[class].qualified.starts_with("java.") =>
            {
                self.printed(nodes).map(|()| Expr::Items(vec![]))?
            }
            (Sort::Library(class), ..)
                if self.world.classes[class].qualified == "java.lang.Object" =>
            {
                Expr::Items(vec![])
            }
            _ => return Err(self.unknown(id)),
        };
        Ok(Value::new(expr, self.holds(of)))
    }
}
