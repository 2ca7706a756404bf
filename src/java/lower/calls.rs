//! Calls of the given files' own methods and constructors.

use super::body::{Body, NOTHING, Value, refuse};
use crate::java::ir::{Expr, Holds, Kind, Refusal};
use crate::java::javac::{
    self, Action, Call, ClassId, FieldId, Kind as Node, MethodId, Sort, TypeId,
};
use crate::language::diagnostic::Diagnostic;

impl<'w> Body<'_, 'w> {
    pub fn call(&mut self, call: &'w Call, of: TypeId, is_needed: bool) -> Refusal<Value> {
        let method = &self.world.methods[call.method];
        if !self.is_declared(call.method) {
            return self.library_call(call, of, is_needed);
        }
        if let Some(receiver) = call
            .receiver
            .as_ref()
            .filter(|it| call.is_dispatched && !method.is_private && self.is_open(it.of))
        {
            return self.instance_call(call, receiver, of, false);
        }
        let of = (self.world.sort(of) != Sort::Void).then(|| self.holds(of));
        let mut operands = self.operands(vec![], call.receiver.iter().chain(&call.arguments))?;
        let Some(receiver) = &call.receiver else {
            self.after(&mut operands, |body| body.touch(method.owner))?;
            return self.invoke(&[(call.method, vec![])], operands, of);
        };
        let sort = self.world.sort(receiver.of);
        let targets = match sort {
            _ if !call.is_dispatched => vec![(call.method, vec![])],
            Sort::Enum(class) => {
                self.simple_enum(class).and_then(|()| self.targets(call.method, &[class]))?
            }
            _ => {
                let class = if let Sort::Class(class) = sort { class } else { method.owner };
                let classes = self.classes_below(class)?;
                self.targets(call.method, &classes)?
            }
        };
        if operands[0].holds == Holds::Shared {
            operands[0] = Value::read(self.place(operands[0].clone()));
        }
        if targets.len() == 1 || self.is_guarded() {
            self.require_object(&operands[0].clone(), sort);
        }
        self.invoke(&targets, operands, of)
    }

    /// Whether an object of this type may be a lambda, an enum constant, or of a class that the caller has written.
    fn is_open(&self, of: TypeId) -> bool {
        let sort @ Sort::Class(class) = self.world.sort(of) else { return false };
        self.world.classes[class].lambda.is_some()
            || self.require_closed(class).is_err()
            || self.world.is_erased(sort)
    }

    /// Whether the given files declare it. javac makes up some methods of enums and records, at the place of their class.
    pub fn is_declared(&self, method: MethodId) -> bool {
        let method = &self.world.methods[method];
        let class = self.world.classes[method.owner].source.as_ref();
        !method.owner.is_of_models()
            && class.is_some_and(|it| method.code.is_some() || Some(it.span) != method.span)
    }

    /// Each method that the call runs on an object of one of these classes, with those that have it.
    fn targets(
        &self,
        called: MethodId,
        classes: &[ClassId],
    ) -> Refusal<Vec<(MethodId, Vec<ClassId>)>> {
        let mut targets: Vec<(MethodId, Vec<ClassId>)> = vec![];
        let each = self.world.methods[called].implementations.iter();
        for &(class, method) in each.filter(|it| classes.contains(&it.0)) {
            let own = &self.world.methods[method];
            if !self.is_declared(method) {
                return Err(refuse(
                    self.at,
                    &format!("the method `{}`", self.world.method_name(method)),
                ));
            }
            self.require_superclasses(class)
                .or_else(|missing| if own.owner == class { Ok(()) } else { Err(missing) })?;
            match targets.iter_mut().find(|it| it.0 == method) {
                Some(target) => target.1.push(class),
                None => targets.push((method, vec![class])),
            }
        }
        Ok(targets)
    }

    pub fn require_superclasses(&self, class: ClassId) -> Refusal<()> {
        let mut declared =
            self.world.lineage(class).filter_map(|it| self.world.classes[it].source.as_ref());
        declared
            .find_map(|it| it.missing_superclass.as_ref())
            .map_or(Ok(()), |it| Err(Diagnostic::from(it)))
    }

    /// Unless there is just one target, the class of the first operand picks it.
    pub fn invoke(
        &mut self,
        targets: &[(MethodId, Vec<ClassId>)],
        operands: Vec<Value>,
        holds: Option<Holds>,
    ) -> Refusal<Value> {
        let operand = |value: Value| {
            if value.holds != Holds::Shared || value.expr == Expr::Null {
                return value.expr;
            }
            let mut place = self.place(value);
            self.keep_indices(&mut place, true);
            Expr::Read(place)
        };
        let arguments: Vec<_> = operands.into_iter().map(operand).collect();
        let result = holds.map(|it| self.temporary(it));
        let mut kind = Kind::Fail;
        for (target, classes) in targets.iter().rev() {
            let result = result.as_ref().and_then(|it| it.as_local());
            let call = Kind::Call {
                method: self.reached.method(*target),
                arguments: arguments.clone(),
                result,
            };
            kind = match &arguments[..] {
                [Expr::Read(object), ..] if targets.len() > 1 => Kind::If(
                    self.is_among(object, classes),
                    [call, kind].map(|it| vec![self.statement_of(it)]),
                ),
                _ => call,
            };
        }
        self.emit(kind);
        targets.iter().for_each(|it| self.after_call(it.0));
        Ok(result.map_or(NOTHING, Value::read))
    }

    pub fn creation(
        &mut self,
        constructor: MethodId,
        (arguments, kept): (&'w [javac::Expr], &'w [(FieldId, javac::Expr)]),
        of: TypeId,
    ) -> Refusal<Value> {
        if !self.is_declared(constructor) {
            return self.library_creation(constructor, arguments, of);
        }
        self.made_with((constructor, kept), |body| body.operands(vec![], arguments))
    }

    fn made_with(
        &mut self,
        (constructor, kept): (MethodId, &'w [(FieldId, javac::Expr)]),
        arguments: impl FnOnce(&mut Self) -> Refusal<Vec<Value>>,
    ) -> Refusal<Value> {
        let class = self.world.methods[constructor].owner;
        self.require_superclasses(class)?;
        self.touch(class)?;
        self.reached.facts.made.insert(class);
        let arguments = arguments(self)?;
        let fields = self.world.instance_fields(class).into_iter();
        let firsts = fields.map(|field| match kept.iter().find(|it| it.0 == field) {
            Some((_, node)) => self.value(node).map(|it| it.expr),
            None => Ok(self.default(self.world.fields[field].of)),
        });
        let firsts = firsts.collect::<Refusal<_>>()?;
        let blank = Expr::New(self.reached.record(class), firsts);
        let object = Value::read(self.copy(Value::new(blank, Holds::Shared)));
        self.invoke(&[(constructor, vec![])], [vec![object.clone()], arguments].concat(), None)?;
        Ok(object)
    }

    /// `this(...)`, or `super(...)` and then the initialisers.
    pub fn chained(&mut self, constructor: MethodId, arguments: &'w [javac::Expr]) -> Refusal<()> {
        let (world, class) = (self.world, self.world.methods[constructor].owner);
        match &*world.classes[class].qualified {
            _ if world.classes[class].source.is_some() => {
                let operands = self.operands(Vec::from_iter(self.frame.this.clone()), arguments)?;
                self.invoke(&[(constructor, vec![])], operands, None)?;
            }
            "java.lang.Object" | "java.lang.Record" => {}
            _ if world.is_throwable(class) && !self.is_called_back(class) => {
                self.printed(arguments)?
            }
            name => {
                let span =
                    world.classes[self.frame.class].source.as_ref().map_or(self.at, |it| it.span);
                return Err(refuse(span, &format!("the superclass `{name}`, from a library,")));
            }
        }
        if class == self.frame.class { Ok(()) } else { self.initialise_object() }
    }

    /// Whether the constructor of this exception could run the user's code.
    fn is_called_back(&self, exception: ClassId) -> bool {
        let classes =
            self.reached.made_below(exception).into_iter().flat_map(|it| self.world.lineage(it));
        let mut callbacks = classes
            .filter_map(|it| self.world.classes[it].source.as_ref())
            .flat_map(|it| &it.callbacks);
        callbacks.any(|&it| self.world.methods[it].name == "fillInStackTrace")
    }

    /// Evaluates what is thrown. A `catch` gets an opaque value, so a text that it only keeps is never read.
    pub fn exception(&mut self, node: &'w javac::Expr) -> Refusal<()> {
        self.point_at(node);
        let made = match &*node.kind {
            Node::New(constructor, arguments, kept)
                if self.is_declared(*constructor) && self.only_keeps(*constructor) =>
            {
                self.made_with((*constructor, kept), |body| {
                    let mut values = vec![];
                    for argument in arguments {
                        let next =
                            body.after(&mut values, |body| match body.world.sort(argument.of) {
                                Sort::String => body
                                    .printed([argument])
                                    .map(|()| Value::new(Expr::text([]), Holds::Fixed)),
                                _ => body.value(argument),
                            })?;
                        values.push(next);
                    }
                    Ok(values)
                })
            }
            _ => self.value(node),
        };
        made.map(|it| self.discard(it))
    }

    /// Whether a constructor does no more with its parameters than to hand them on and to store them.
    fn only_keeps(&self, constructor: MethodId) -> bool {
        let method = &self.world.methods[constructor];
        let Some(Ok(code)) = &method.code else { return method.span.is_none() };
        let has_initialisers =
            self.world.classes[method.owner].source.iter().any(|it| !it.initialisers.is_empty());
        !has_initialisers && self.keeps(&code.statement)
    }

    fn keeps(&self, statement: &javac::Statement) -> bool {
        fn is_plain(node: &javac::Expr) -> bool {
            match &*node.kind {
                Node::Join(left, right) => is_plain(left) && is_plain(right),
                kind => matches!(
                    kind,
                    Node::Local(_) | Node::Number(_) | Node::Text(_) | Node::Null | Node::This
                ),
            }
        }
        match &statement.action {
            Action::Block(inner) => inner.iter().all(|it| self.keeps(it)),
            Action::Effect(effect) => match &*effect.kind {
                Node::Construct(next, arguments) => {
                    arguments.iter().all(is_plain) && self.only_keeps(*next)
                }
                Node::Assign(target, given) => {
                    matches!(&*target.kind, Node::Field(object, _) if is_plain(object))
                        && is_plain(given)
                }
                _ => false,
            },
            _ => false,
        }
    }
}
