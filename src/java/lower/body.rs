//! The method at hand: its variables, its statements so far, and the order in which operands are evaluated.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::reached::Reached;
use crate::java::forms::Species;
use crate::java::ir::{
    Expr, Holds, Kind, Owner, Place, Refusal, Role, Root, Statement, Variable, walk,
};
use crate::java::javac::{self, ClassId, Code, Label, LocalId, Sort, TypeId, World};
use crate::java::primitive::Primitive;
use crate::language::diagnostic::Diagnostic;
use crate::language::limits::deep;
use crate::language::span::Span;

/// The most statements in a unit.
const STATEMENTS: usize = 400_000;
/// The most characters of an expression that a message shows in the place of its variable.
const SHOWN: usize = 40;

pub const BOOLEAN: Holds = Holds::Number(Primitive::Boolean);
pub const CHAR: Holds = Holds::Number(Primitive::Char);
pub const INT: Holds = Holds::Number(Primitive::Int);
/// What a `void` method yields.
pub const NOTHING: Value = Value { expr: Expr::Null, holds: Holds::Fixed, known: None };

#[derive(Clone)]
pub struct Value {
    pub expr: Expr,
    pub holds: Holds,
    /// Then it is not `null`.
    pub known: Option<Rc<Known>>,
}

/// What the lowering has seen an object to be.
pub struct Known {
    pub species: Species,
    /// For a lambda or a record of a model, the variables that still hold what its fields were given.
    pub fields: Vec<Option<Value>>,
}

/// Where `return` leads in a model or a lambda.
pub struct Exit {
    pub label: usize,
    pub variable: Option<Place>,
    /// What has been returned so far.
    pub values: Vec<Value>,
}

/// What belongs to one piece of code. An initialiser, a model and a lambda have their own, inside the method that runs them.
pub struct Frame<'w> {
    pub class: ClassId,
    pub code: &'w Code,
    pub this: Option<Value>,
    pub locals: BTreeMap<LocalId, Value>,
    labels: BTreeMap<Label, usize>,
    /// The variable for the value of each `switch` that has one.
    pub yields: BTreeMap<Label, Place>,
    pub exit: Option<Exit>,
    /// How many frames are around it, and a number for the way here.
    pub depth: usize,
    pub site: u64,
    /// The address of the expression at hand, and how often that has asked what a value can be.
    pub node: usize,
    pub asked: usize,
    /// Whether a model has said that the JDK has the loops which follow.
    pub is_as_in_jdk: bool,
}

pub struct Body<'r, 'w> {
    pub reached: &'r mut Reached<'w>,
    pub world: &'w World,
    pub frame: Frame<'w>,
    /// The classes whose initialisation is sure to have begun.
    pub initialised: Vec<ClassId>,
    /// What `Kind::Current` stands for.
    pub current: Option<Value>,
    /// The expression whose value fails at once if it is `null`.
    pub needed: Option<&'w javac::Expr>,
    /// The label of each `try` that the statement at hand stands in.
    pub handlers: Vec<usize>,
    /// Whether the method may be called while a `try` is under way.
    pub is_called_guarded: bool,
    pub variables: Vec<Variable>,
    pub out: Vec<Statement>,
    /// That of the user's statement at hand.
    pub span: Span,
    /// That of the user's expression at hand.
    pub at: Span,
    pub labels: usize,
}

pub fn refuse(at: Span, what: &str) -> Diagnostic {
    Diagnostic::error(format!("{what} is outside the Java subset")).label(at, "")
}

/// The language skips both branches on a number that is no truth value, which an input could hold. `!` fails on one.
pub fn branch(guard: Expr, [yes, no]: [Vec<Statement>; 2]) -> Kind {
    match &guard {
        Expr::Read(place) if place.as_local().is_none() && !no.is_empty() => {
            Kind::If(guard.negated(), [no, yes])
        }
        _ => Kind::If(guard, [yes, no]),
    }
}

impl Value {
    pub fn new(expr: Expr, holds: Holds) -> Value {
        Value { expr, holds, known: None }
    }

    pub fn read(place: Place) -> Value {
        Value { holds: place.holds, expr: Expr::Read(place), known: None }
    }

    pub fn knowing(self, species: Species, fields: Vec<Option<Value>>) -> Value {
        Value { known: Some(Rc::new(Known { species, fields })), ..self }
    }

    pub fn field(&self, at: usize) -> Option<Value> {
        self.known.as_ref()?.fields.get(at)?.clone()
    }

    /// As a value of a type that says more than that in a model does.
    pub fn held(mut self, holds: Holds) -> Value {
        if holds == Holds::Shared || self.holds.is_number() && !matches!(holds, Holds::Number(_)) {
            return self;
        }
        match &mut self.expr {
            Expr::Read(place) => place.holds = holds,
            Expr::Boxed(_, number) if holds.is_number() => {
                return Value::new((**number).clone(), holds);
            }
            Expr::Opaque(_, is_reference) => *is_reference &= !holds.is_number(),
            _ => {}
        }
        Value { holds, ..self }
    }
}

impl<'w> Frame<'w> {
    pub fn new(class: ClassId, code: &'w Code) -> Self {
        let (this, locals, labels, yields, exit, depth, node, asked) = Default::default();
        let site = std::ptr::from_ref(code).addr() as u64;
        Frame {
            class,
            code,
            this,
            locals,
            labels,
            yields,
            exit,
            depth,
            site,
            node,
            asked,
            is_as_in_jdk: false,
        }
    }

    pub fn is_model(&self) -> bool {
        self.class.is_of_models()
    }
}

impl<'r, 'w> Body<'r, 'w> {
    pub fn new(reached: &'r mut Reached<'w>, frame: Frame<'w>, span: Span) -> Self {
        let (initialised, current, needed, handlers, is_called_guarded, variables, out, labels) =
            Default::default();
        reached.unit.files.extend(&frame.code.files);
        let world = reached.world;
        Body {
            world,
            reached,
            frame,
            initialised,
            current,
            needed,
            handlers,
            is_called_guarded,
            variables,
            out,
            span,
            at: span,
            labels,
        }
    }

    pub fn holds(&self, of: TypeId) -> Holds {
        match self.world.sort(of) {
            Sort::Primitive(Primitive::Boolean) => BOOLEAN,
            Sort::Primitive(primitive) if !self.frame.is_model() => Holds::Number(primitive),
            Sort::Primitive(_) | Sort::Floating => Holds::Whole,
            Sort::Array(_) | Sort::Class(_) | Sort::Library(_) => Holds::Shared,
            _ => Holds::Fixed,
        }
    }

    /// Makes it the expression at hand. In a model, messages go on pointing at the user's.
    pub fn point_at(&mut self, node: &javac::Expr) {
        (self.frame.node, self.frame.asked) = (std::ptr::from_ref(node).addr(), 0);
        self.at = if self.frame.is_model() { self.at } else { node.span };
    }

    /// What a field or an item of this type starts as.
    pub fn default(&self, of: TypeId) -> Expr {
        if self.holds(of).is_number() { Expr::number(0) } else { Expr::Null }
    }

    pub fn statement_of(&self, kind: Kind) -> Statement {
        Statement { kind, span: self.span }
    }

    pub fn emit(&mut self, kind: Kind) {
        self.reached.statements += 1;
        self.out.push(self.statement_of(kind));
    }

    pub fn when(&mut self, guard: Expr, then: Kind) {
        self.emit(Kind::If(guard, [vec![self.statement_of(then)], vec![]]));
    }

    pub fn looped(
        &self,
        label: usize,
        (test, guard): (Vec<Statement>, Expr),
        body: Vec<Statement>,
        update: Vec<Statement>,
    ) -> Kind {
        let owner = match self.frame.is_model() {
            false => Owner::User,
            true if self.frame.is_as_in_jdk => Owner::Jdk,
            true => Owner::Model,
        };
        Kind::Loop { label, test, guard, body, update, owner }
    }

    /// Java may throw at the expression at hand.
    pub fn doubt(&mut self, reason: &str) {
        self.out.push(Statement { kind: Kind::Doubt(reason.into()), span: self.at });
        self.may_throw();
    }

    pub fn within_limit(&self) -> Refusal<()> {
        let title =
            || format!("the translation is too large: the limit is {STATEMENTS} statements");
        if self.reached.statements > STATEMENTS {
            Err(Diagnostic::error(title()).label(self.span, ""))
        } else {
            Ok(())
        }
    }

    /// A second copy of some statements.
    pub fn repeat(&mut self, statements: &[Statement]) -> Refusal<Vec<Statement>> {
        walk(statements, &mut |_| self.reached.statements += 1);
        self.within_limit().map(|()| statements.to_vec())
    }

    pub fn new_label(&mut self) -> usize {
        self.labels += 1;
        self.labels - 1
    }

    pub fn label(&mut self, label: Label) -> usize {
        let fresh = self.new_label();
        *self.frame.labels.entry(label).or_insert(fresh)
    }

    pub fn variable(&mut self, name: String, role: Role) -> usize {
        self.variables.push(Variable { name, role });
        self.variables.len() - 1
    }

    /// The start of some Java text, on one line.
    pub fn excerpt(&self, span: Span) -> String {
        let words = self.reached.text[span.range()].split_whitespace().take(SHOWN);
        let text = Vec::from_iter(words).join(" ");
        match text.char_indices().nth(SHOWN) {
            Some((end, _)) => format!("{}...", &text[..end]),
            None => text,
        }
    }

    pub fn temporary(&mut self, holds: Holds) -> Place {
        Place::local(self.variable(self.excerpt(self.at), Role::Temporary), holds)
    }

    /// Gives a local variable of Java's a variable of the unit.
    pub fn declare(&mut self, local: LocalId) -> Place {
        let (own, is_model) = (&self.frame.code.locals[local], self.frame.is_model());
        let place = match is_model {
            true => self.temporary(self.holds(own.of)),
            false => {
                Place::local(self.variable(own.name.clone(), Role::Declared), self.holds(own.of))
            }
        };
        self.frame.locals.insert(local, Value::read(place.clone()));
        place
    }

    /// The same, with its first value.
    pub fn define(&mut self, local: LocalId, value: Value) {
        let is_final = !self.frame.code.locals[local].is_assigned;
        if is_final && self.frame.is_model() {
            let value = self.kept(value.held(self.holds(self.frame.code.locals[local].of)));
            self.frame.locals.insert(local, value);
            return;
        }
        let variable = self.declare(local);
        self.set(variable.clone(), value.expr);
        self.frame.locals.insert(
            local,
            Value { known: value.known.filter(|_| is_final), ..Value::read(variable) },
        );
    }

    /// A pattern's variable may be in scope before its test has been lowered.
    pub fn local(&mut self, local: LocalId) -> Value {
        self.frame.locals.get(&local).cloned().unwrap_or_else(|| Value::read(self.declare(local)))
    }

    /// The statements that `work` emits, apart from the others.
    pub fn apart<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Refusal<T>,
    ) -> Refusal<(Vec<Statement>, T)> {
        let (before, span) = (std::mem::take(&mut self.out), self.span);
        let result = deep(|| work(self));
        self.span = span;
        let own = std::mem::replace(&mut self.out, before);
        result.map(|result| (own, result))
    }

    /// Gives a local variable a value. The indices of a shared place are kept, so that the variable can stand for it.
    pub fn set(&mut self, variable: Place, mut value: Expr) {
        let is_temporary = |it: usize| self.variables[it].role == Role::Temporary;
        if let Some(own) =
            variable.as_local().filter(|&it| !is_temporary(it) && !variable.is_shared())
            && let Some(temporary) = value.as_local().filter(|&it| is_temporary(it))
            && let Some(Statement { kind: Kind::Call { result, arguments, .. }, .. }) =
                self.out.last_mut()
            && *result == Some(temporary)
        {
            // What the call copies back comes after its result, and may be at an index that this variable gives.
            let mut is_read = false;
            for argument in arguments {
                argument.each_place(&mut |place| is_read |= place.root == Root::Local(own));
            }
            if !is_read {
                *result = Some(own);
                return;
            }
        }
        if let Expr::Read(place) = &mut value {
            self.keep_indices(place, false);
        }
        self.emit(Kind::Assign(variable, value));
    }

    /// Puts each index of a shared place in a variable of its own. With `locals_last`, one that is a variable stays.
    pub fn keep_indices(&mut self, place: &mut Place, locals_last: bool) {
        let is_shared = place.is_shared();
        for index in place.indices_mut().filter(|_| is_shared) {
            if !(index.is_literal() || locals_last && index.as_local().is_some()) {
                let kept = self.copy(Value::new(index.clone(), INT));
                if let Some(original) = index.as_local() {
                    self.variables.last_mut().expect("it was just made").name =
                        self.variables[original].name.clone();
                }
                *index = Expr::Read(kept);
            }
        }
    }

    /// The value in a new variable.
    pub fn copy(&mut self, value: Value) -> Place {
        let variable = self.temporary(value.holds);
        self.set(variable.clone(), value.expr);
        variable
    }

    /// The same, unless it is a variable already, or a literal that nothing can change.
    pub fn simple(&mut self, value: Value) -> Value {
        if value.expr.as_local().is_some() { value } else { self.kept(value) }
    }

    /// The value as it is now, whatever is assigned later.
    pub fn kept(&mut self, value: Value) -> Value {
        if value.expr.is_literal() && !matches!(value.expr, Expr::Items(_)) {
            return value;
        }
        Value { known: value.known.clone(), ..Value::read(self.copy(value)) }
    }

    pub fn place(&mut self, value: Value) -> Place {
        match value.expr {
            Expr::Read(place) => place,
            _ => self.copy(value),
        }
    }

    /// Evaluates it only for the case that it fails.
    pub fn discard(&mut self, value: Value) {
        if value.expr.can_fail() {
            self.copy(value);
        }
    }

    /// The value as it is now, for a use after these statements. Which of two steps fails first makes no difference.
    pub fn before(&mut self, value: Value, later: &[Statement]) -> Value {
        let (mut is_assigned, mut is_quiet) = (false, true);
        walk(later, &mut |Statement { kind, .. }| {
            is_assigned |= kind.assigned().is_some_and(|it| Some(it) == value.expr.as_local());
            is_quiet &= match kind {
                Kind::Assign(..) => {
                    kind.assigned().is_some_and(|it| self.variables[it].role == Role::Temporary)
                }
                _ => matches!(
                    kind,
                    Kind::If(..) | Kind::Fail | Kind::Doubt(_) | Kind::Charge(_) | Kind::Note(..)
                ),
            };
        });
        match (is_assigned, is_quiet) {
            (true, _) => self.kept(value),
            (_, true) => value,
            _ => self.simple(value),
        }
    }

    /// Does some work, after which the earlier operands still have the values that they had.
    pub fn after<T>(
        &mut self,
        earlier: &mut [Value],
        work: impl FnOnce(&mut Self) -> Refusal<T>,
    ) -> Refusal<T> {
        let (statements, result) = self.apart(work)?;
        for value in earlier.iter_mut().filter(|_| !statements.is_empty()) {
            *value = self.before(value.clone(), &statements);
        }
        self.out.extend(statements);
        Ok(result)
    }
}
