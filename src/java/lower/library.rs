//! Calls of Java's library. A model does the work, but for printing, random numbers and floating point.

use super::body::{BOOLEAN, Body, INT, NOTHING, Value, refuse};
use super::dispatch::Wanted;
use crate::java::forms::Species;
use crate::java::ir::{Expr, Holds, Kind, Refusal};
use crate::java::javac::{self, Call, ClassId, Form, Kind as Node, MethodId, Sort, TypeId};
use crate::java::primitive::Primitive;
use crate::language::diagnostic::Diagnostic;
use crate::language::span::Span;

/// The classes whose static methods on numbers of floating point take one step, and cannot fail.
const FLOATING: [&str; 4] =
    ["java.lang.Math", "java.lang.StrictMath", "java.lang.Double", "java.lang.Float"];

impl<'w> Body<'_, 'w> {
    fn unknown(&self, method: MethodId) -> Diagnostic {
        let what = if self.world.methods[method].form == Form::Constructor {
            "constructor"
        } else {
            "method"
        };
        refuse(self.at, &format!("the {what} `{}`", self.world.method_name(method)))
    }

    /// Refuses a class of the library if an object of it could be of a subclass in the given files.
    fn modelled(&self, class: ClassId, at: Span) -> Refusal<()> {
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

    /// With `is_needed`, the caller fails at once if it yields `null`.
    pub fn library_call(&mut self, call: &'w Call, of: TypeId, is_needed: bool) -> Refusal<Value> {
        let value = match &call.receiver {
            None => self.static_call(call, of)?,
            Some(receiver) if self.is_stream(receiver, &["out", "err"]) => {
                return self.print(call).map(|()| NOTHING);
            }
            Some(receiver) => self.instance_call(call, receiver, of, is_needed)?,
        };
        let is_new =
            matches!(self.world.sort(self.world.methods[call.method].result), Sort::Array(_));
        Ok(match self.world.sort(of) {
            Sort::Void => value,
            _ if is_new && !self.frame.is_model() => self.tagged(value, Species::Array),
            _ => value.held(self.holds(of)),
        })
    }

    pub fn instance_call(
        &mut self,
        call: &'w Call,
        receiver: &'w javac::Expr,
        of: TypeId,
        is_needed: bool,
    ) -> Refusal<Value> {
        let (world, method, sort) =
            (self.world, &self.world.methods[call.method], self.world.sort(receiver.of));
        let own = if call.arguments.iter().all(|it| self.is_plain(it)) {
            self.needed(receiver)
        } else {
            self.value(receiver)
        }?;
        let mut operands = self.operands(vec![own], &call.arguments)?;
        let (owner, is_text) = (&*world.classes[method.owner].qualified, |it: &javac::Expr| {
            world.sort(it.of) == Sort::String
        });
        match (sort, &*method.name) {
            (Sort::Chooser(class), _) => {
                self.modelled(class, self.at)?;
                let own = operands.remove(0);
                self.require_object(&own, sort);
                self.discard(own);
                return self.drawn(call.method, operands);
            }
            (Sort::Array(_), "clone") => {
                let copy = self.model("models.Core", ("copied", "Object"), operands)?;
                return Ok(if self.frame.is_model() {
                    copy
                } else {
                    self.tagged(copy, Species::Array)
                });
            }
            (Sort::String, "equals") if is_text(&call.arguments[0]) && !self.is_guarded() => {
                if let Some(equal) = self.equal_to_literal(&operands) {
                    return Ok(Value::new(equal, BOOLEAN));
                }
            }
            (_, "getMessage")
                if owner == "java.lang.Throwable"
                    && world.classes[method.owner].concrete.iter().all(|&it| {
                        world.classes[it].source.iter().all(|it| it.overrides.is_empty())
                    }) =>
            {
                self.require_object(&operands[0], sort);
                let message = Expr::Opaque("the message of an exception".into(), true);
                let message = self.tagged(Value::new(message, Holds::Fixed), Species::Text);
                return Ok(Value { known: None, ..message });
            }
            _ => {}
        }
        if !call.is_dispatched || method.is_private {
            let inherited = world
                .model(owner)
                .filter(|_| owner == "java.lang.Object" && method.name != "toString");
            let model = inherited.and_then(|it| {
                world.modelled(it, (&method.name, &method.signature), Form::Instance)
            });
            let target = model.or(world.is_model(method.owner).then_some(call.method));
            return self.inline(target.ok_or_else(|| self.unknown(call.method))?, operands);
        }
        let wanted = Wanted {
            through: if let Sort::Class(class) | Sort::Library(class) = sort {
                &world.classes[class].qualified
            } else {
                "java.lang.Object"
            },
            declared: self.is_declared(call.method).then_some(call.method),
            is_needed,
            ..Wanted::of(
                owner,
                &method.name,
                &method.signature,
                (world.sort(of) != Sort::Void).then(|| self.holds(of)),
            )
        };
        self.dispatch(wanted, operands, Some(sort))
    }

    /// A value that fails at once if it is `null`.
    pub fn needed(&mut self, node: &'w javac::Expr) -> Refusal<Value> {
        self.needed = (!self.is_guarded()).then_some(match &*node.kind {
            Node::Erased(inner) => inner,
            _ => node,
        });
        self.value(node)
    }

    /// Whether it takes a few steps and changes nothing, so that it makes no difference if the run fails before it.
    pub fn is_plain(&self, node: &javac::Expr) -> bool {
        match &*node.kind {
            Node::Number(_) | Node::Text(_) | Node::Null | Node::This | Node::Local(_) => true,
            Node::Field(it, _) | Node::Length(it) | Node::Unary(_, it) | Node::Convert(it) => {
                self.is_plain(it)
            }
            Node::Box(it) | Node::Unbox(it) | Node::Same(it) | Node::Erased(it) => {
                self.is_plain(it)
            }
            Node::Item(a, b) | Node::Binary(_, a, b) => self.is_plain(a) && self.is_plain(b),
            Node::Items(items) => items.iter().all(|it| self.is_plain(it)),
            Node::Call(call) => {
                let method = &self.world.methods[call.method];
                self.world.classes[method.owner].qualified == "java.lang.String"
                    && matches!(&*method.name, "charAt" | "length")
                    && call.receiver.iter().chain(&call.arguments).all(|it| self.is_plain(it))
            }
            _ => false,
        }
    }

    fn print(&mut self, call: &'w Call) -> Refusal<()> {
        let method = &self.world.methods[call.method];
        match (&*method.name, &call.arguments[..]) {
            ("print" | "println", [_]) if method.signature == "char[]" => {
                let operands = self.operands(vec![], &call.arguments)?;
                self.model("models.Core", ("made", "Object"), operands).map(|_| ())
            }
            ("print" | "println", arguments) => self.printed(arguments),
            ("printf" | "format", [format, given]) => {
                let Node::Items(items) = &*given.kind else {
                    return Err(self.unknown(call.method));
                };
                self.printed([format].into_iter().chain(items))?;
                match call.format_fits {
                    Some(true) => {}
                    Some(false) if !self.is_guarded() => self.emit(Kind::Fail),
                    _ => self.doubt("the format may not fit its arguments"),
                }
                Ok(())
            }
            _ => Err(self.unknown(call.method)),
        }
    }

    fn static_call(&mut self, call: &'w Call, of: TypeId) -> Refusal<Value> {
        let (world, method) = (self.world, &self.world.methods[call.method]);
        let class = &world.classes[method.owner];
        let operands = match Vec::from_iter(call.arguments.iter().map(|it| &*it.kind))[..] {
            // Nothing sees this array as one.
            [Node::Items(items)] if method.name == "asList" => vec![self.items(items)?],
            [_, Node::Items(items)]
                if class.qualified == "java.lang.String" && method.name == "format" =>
            {
                return self.formatted(&call.arguments[0], items);
            }
            _ => self.operands(vec![], &call.arguments)?,
        };
        if world.is_model(method.owner) {
            return self.inline(call.method, operands);
        }
        let sorts = Vec::from_iter(
            method.parameters.iter().chain([&method.result]).map(|&it| world.sort(it)),
        );
        if FLOATING.contains(&&*class.qualified)
            && sorts.contains(&Sort::Floating)
            && sorts.iter().all(|it| matches!(it, Sort::Floating | Sort::Primitive(_)))
        {
            return Ok(Value::new(self.floating(operands, world.sort(of)), self.holds(of)));
        }
        if let Some(constants) =
            class.constants.as_ref().filter(|_| method.name == "values" && operands.is_empty())
        {
            self.simple_enum(method.owner)?;
            self.reached.facts.made.insert(method.owner);
            self.touch(method.owner)?;
            let each = (0..constants.len())
                .map(|it| Expr::Boxed(Species::Class(method.owner), Expr::number(it).into()));
            return Ok(Value::new(Expr::Items(each.collect()), Holds::Shared));
        }
        let model = self.static_model(call.method, &method.name)?;
        self.inline(model, operands)
    }

    /// Each argument is taken on its own, since an array would mix up its numbers and its texts.
    fn formatted(&mut self, format: &'w javac::Expr, items: &'w [javac::Expr]) -> Refusal<Value> {
        let operands = self.operands(vec![], [format].into_iter().chain(items))?;
        let mut values = vec![];
        for (value, node) in operands.into_iter().zip([format].into_iter().chain(items)) {
            values.push(match self.species(&value, Some(self.world.sort(node.of)))[..] {
                [only] if value.known.is_none() => self.simple(value).knowing(only, vec![]),
                _ => self.simple(value),
            });
        }
        let mut room = self.model("models.Text", ("roomFor", "String"), vec![values.remove(0)])?;
        for value in values {
            room = self.model("models.Text", ("widened", "long, Object"), vec![room, value])?;
        }
        self.model("models.Text", ("unknown", "long"), vec![room])
    }

    /// The model of a class has its static methods, and `create` for its constructors. It inherits none of another class's.
    fn static_model(&self, id: MethodId, name: &str) -> Refusal<MethodId> {
        let (world, method) = (self.world, &self.world.methods[id]);
        let class = world
            .model(&world.classes[method.owner].qualified)
            .filter(|_| world.classes[method.owner].source.is_none());
        let model =
            class.and_then(|it| world.modelled(it, (name, &method.signature), Form::Static));
        model
            .filter(|&it| name != "create" || Some(world.methods[it].owner) == class)
            .ok_or_else(|| self.unknown(id))
    }

    /// `any`, which is the least value where it is out of range.
    fn drawn(&mut self, id: MethodId, arguments: Vec<Value>) -> Refusal<Value> {
        let (method, int) = (&self.world.methods[id], Primitive::Int);
        let is_random = self.world.classes[method.owner].name != "Scanner";
        if !is_random {
            self.may_throw();
        }
        let (least, beyond, holds) = match (&*method.name, &arguments[..]) {
            ("nextBoolean", []) => (0, Expr::number(2), BOOLEAN),
            ("nextInt", []) => (int.least(), Expr::number(int.greatest() + 1), INT),
            ("nextInt", [limit]) if is_random => {
                let limit = self.simple(limit.clone()).expr;
                self.throw_if(
                    limit.clone().with("<=", Expr::number(0)),
                    "IllegalArgumentException",
                );
                (0, limit, INT)
            }
            ("nextDouble" | "nextFloat" | "nextGaussian", []) => {
                return Ok(Value::new(self.floating(vec![], Sort::Floating), Holds::Whole));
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

    pub fn library_creation(
        &mut self,
        id: MethodId,
        nodes: &'w [javac::Expr],
        of: TypeId,
    ) -> Refusal<Value> {
        let (method, sort) = (&self.world.methods[id], self.world.sort(of));
        let qualified = &*self.world.classes[method.owner].qualified;
        let value = match (sort, &*method.signature, nodes) {
            _ if self.world.is_model(method.owner) => {
                let operands = self.operands(vec![], nodes)?;
                self.model_object(method.owner, operands)
            }
            (Sort::Boxed(inside), signature, [value]) if signature == inside.name() => {
                self.reached.facts.has_new_boxes = true;
                Value::new(
                    Expr::Boxed(Species::Boxed(inside), self.value(value)?.expr.into()),
                    Holds::Fixed,
                )
            }
            (Sort::Chooser(class), "" | "long" | "String" | "InputStream", _) => {
                if let [seed] = nodes
                    && !self.is_stream(seed, &["in"])
                {
                    self.reached.unit.seeded = Some(self.at);
                    self.value(seed).map(|it| self.discard(it))?;
                }
                Value::new(
                    Expr::Boxed(Species::Untold(class), Expr::number(0).into()),
                    Holds::Fixed,
                )
            }
            _ if self.world.is_throwable(method.owner) && qualified.starts_with("java.") => {
                self.printed(nodes)?;
                self.tagged(
                    Value::new(Expr::Items(vec![]), Holds::Fixed),
                    Species::Untold(method.owner),
                )
            }
            _ if qualified == "java.lang.Object" => {
                self.tagged(Value::new(Expr::Items(vec![]), Holds::Fixed), Species::Array)
            }
            _ => {
                let (model, operands) =
                    (self.static_model(id, "create")?, self.operands(vec![], nodes)?);
                self.inline(model, operands)?
            }
        };
        Ok(value.held(self.holds(of)))
    }
}
