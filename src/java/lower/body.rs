//! The method at hand: its variables, its statements so far, and the order in which operands are evaluated.

use std::collections::BTreeMap;

use super::reached::Reached;
use crate::java::ir::{
    Expr, Holds, Kind, Place, Refusal, Role, Root, Statement, Step, Variable, walk,
};
use crate::java::javac::{ClassId, Code, Label, LocalId, Sort, TypeId, World};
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
pub const NOTHING: Value = Value { expr: Expr::Null, holds: Holds::Fixed };

#[derive(Clone)]
pub struct Value {
    pub expr: Expr,
    pub holds: Holds,
}

/// What belongs to one piece of code. An initialiser has its own, inside the method that runs it.
pub struct Frame<'w> {
    pub class: ClassId,
    code: &'w Code,
    pub locals: BTreeMap<LocalId, usize>,
    labels: BTreeMap<Label, usize>,
    /// The variable for the value of each `switch` that has one.
    pub yields: BTreeMap<Label, Place>,
}

pub struct Body<'r, 'w> {
    pub reached: &'r mut Reached<'w>,
    pub world: &'w World,
    pub frame: Frame<'w>,
    pub this: Option<Value>,
    /// The classes whose initialisation is sure to have begun.
    pub initialised: Vec<ClassId>,
    /// What `Kind::Current` stands for.
    pub current: Option<Value>,
    pub variables: Vec<Variable>,
    pub out: Vec<Statement>,
    /// That of the statement at hand.
    pub span: Span,
    /// That of the expression at hand.
    pub at: Span,
    labels: usize,
}

pub fn refuse(at: Span, what: &str) -> Diagnostic {
    Diagnostic::error(format!("{what} is outside the Java subset")).label(at, "")
}

/// The same for a construct that the helper names, with the usual way around it.
pub fn unread(at: Span, what: &str) -> Diagnostic {
    let cure = match what {
        "a lambda" => Some("write a class that implements the interface"),
        "a method reference" => Some("call the method directly"),
        "`try`" => Some("test for the failure with `if`; an exception ends the run"),
        "`synchronized`" => Some("leave it out: there is only one thread"),
        "floating point" => Some("compute with `long`, in a smaller unit"),
        _ => what.contains("enclosing").then_some("pass it as an argument"),
    };
    Diagnostic { notes: Vec::from_iter(cure.map(str::to_owned)), ..refuse(at, what) }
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

/// Whether the string at this place has just these units. It fails on `null`.
pub fn spells(text: &Place, units: Vec<Expr>) -> Expr {
    let length = Expr::Length(text.clone(), false).with("==", Expr::number(units.len()));
    units.into_iter().enumerate().fold(length, |all, (at, unit)| {
        let own = text.clone().then(Step::Item(Expr::number(at)), CHAR);
        all.with("&&", Expr::Read(own).with("==", unit))
    })
}

impl Value {
    pub fn new(expr: Expr, holds: Holds) -> Value {
        Value { expr, holds }
    }

    pub fn read(place: Place) -> Value {
        Value { holds: place.holds, expr: Expr::Read(place) }
    }
}

impl<'w> Frame<'w> {
    pub fn new(class: ClassId, code: &'w Code) -> Self {
        let (locals, labels, yields) = Default::default();
        Frame { class, code, locals, labels, yields }
    }
}

impl<'r, 'w> Body<'r, 'w> {
    pub fn new(reached: &'r mut Reached<'w>, frame: Frame<'w>, span: Span) -> Self {
        let (this, initialised, current, variables, out) = Default::default();
        reached.unit.files.extend(&frame.code.files);
        Body {
            world: reached.world,
            reached,
            frame,
            this,
            initialised,
            current,
            variables,
            out,
            span,
            at: span,
            labels: 0,
        }
    }

    pub fn holds(&self, of: TypeId) -> Holds {
        match self.world.sort(of) {
            Sort::Primitive(primitive) => Holds::Number(primitive),
            Sort::Array(_) | Sort::List(..) | Sort::Class(_) | Sort::Library(_) => Holds::Shared,
            _ => Holds::Fixed,
        }
    }

    /// What a field or an item of this type starts as.
    pub fn default(&self, of: TypeId) -> Expr {
        if let Sort::Primitive(_) = self.world.sort(of) { Expr::number(0) } else { Expr::Null }
    }

    pub fn statement_of(&self, kind: Kind) -> Statement {
        Statement { kind, span: self.span }
    }

    pub fn emit(&mut self, kind: Kind) {
        self.reached.statements += 1;
        self.out.push(self.statement_of(kind));
    }

    /// Charges for the items of a new array or string, once it has been made.
    pub fn charged(&mut self, made: Expr, holds: Holds) -> Expr {
        let made = self.copy(Value::new(made, holds));
        self.emit(Kind::Charge(Expr::Length(made.clone(), false)));
        Expr::Read(made)
    }

    pub fn when(&mut self, guard: Expr, then: Kind) {
        self.emit(Kind::If(guard, [vec![self.statement_of(then)], vec![]]));
    }

    /// Java may throw at the expression at hand.
    pub fn doubt(&mut self, reason: &'static str) {
        self.out.push(Statement { kind: Kind::Doubt(reason), span: self.at });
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
        let variable = self.variable(self.frame.code.locals[local].name.clone(), Role::Declared);
        self.frame.locals.insert(local, variable);
        self.local(local)
    }

    /// A pattern's variable may be in scope before its test has been lowered.
    pub fn local(&mut self, local: LocalId) -> Place {
        match self.frame.locals.get(&local) {
            Some(&variable) => Place::local(variable, self.holds(self.frame.code.locals[local].of)),
            None => self.declare(local),
        }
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
                argument.each_place(&mut |place, _| is_read |= place.root == Root::Local(own));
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
        let is_literal = value.expr.is_literal() && !matches!(value.expr, Expr::Items(_));
        if is_literal || value.expr.as_local().is_some() {
            value
        } else {
            Value::read(self.copy(value))
        }
    }

    pub fn place(&mut self, value: Value) -> Place {
        match value.expr {
            Expr::Read(place) => place,
            _ => self.copy(value),
        }
    }

    /// Evaluates it only for the case that it fails.
    pub fn discard(&mut self, value: Value) {
        let mut is_safe = true;
        value.expr.walk(&mut |it| {
            is_safe &= it.is_literal()
                || matches!(it, Expr::Boxed(_) | Expr::Items(_))
                || matches!(it, Expr::Read(place) if place.steps.is_empty());
        });
        if !is_safe {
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
                _ => matches!(kind, Kind::If(..) | Kind::Fail | Kind::Doubt(_) | Kind::Charge(_)),
            };
        });
        match (is_assigned, is_quiet) {
            (true, _) => Value::read(self.copy(value)),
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
