//! Lowers expressions: each nested call moves in front of the command that held it. Trusted.
//!
//! The order is that of the language: arguments from left to right, then the receiver, then the
//! call. A variable that is read, and changed by a call before its value is used, is copied. An
//! operator that comes before a call is applied before it, since it may fail or choose.

use rustc_hash::FxHashMap;

use super::context::Context;
use super::counters::Uses;
use super::scope::Scope;
use super::{
    Call, ClassId, Command, CommandId, CommandKind, Expr, Field, Operator, Receiver, Sign, VarId,
    report,
};
use crate::language::diagnostic::{Diagnostic, count, spelling};
use crate::language::limits;
use crate::language::span::Span;
use crate::language::syntax::ast::{self, ExprKind, Name, class_spelling};

/// The lowering of one body. After an error it goes on, to find more, with a result that is unused.
pub struct Lowering<'a, 'c> {
    pub context: &'c mut Context<'a>,
    /// None in `main`.
    pub class: Option<ClassId>,
    pub scope: Scope<'a>,
    pub uses: Uses,
    pub(super) steps: Steps,
    /// The number of `loop`s and `while`s around the command at hand.
    pub loops: usize,
}

/// The commands that one expression needs first. A *moment* is a number of such commands done.
#[derive(Default)]
pub struct Steps {
    pub commands: Vec<Command>,
    /// What to store at each moment. Copies have rank 0, and operators count up as they are applied.
    copies: FxHashMap<usize, Vec<(usize, Command)>>,
    pub operators: usize,
    /// The moment just after the last call on each variable, and on `this`.
    changed: FxHashMap<VarId, usize>,
    this_changed: usize,
    /// The temporaries that commands outside loops share, and how many are now taken.
    shared: Vec<VarId>,
    taken: usize,
}

/// A value that has been evaluated and is not yet used.
#[derive(Clone)]
pub enum Operand {
    /// What a variable held at some moment.
    Read(VarId, usize, Span),
    /// A numeral or a temporary: no call changes it.
    Fixed(Expr),
    New(ClassId, Vec<Operand>),
    /// An operator that was applied at `moment`. Without one it is `any`, which chose then.
    Applied {
        operator: Option<Operator>,
        operands: Vec<Operand>,
        moment: usize,
        rank: usize,
        span: Span,
    },
}

impl Steps {
    fn ordered(&mut self) -> Vec<Command> {
        let mut out = vec![];
        for (moment, command) in std::mem::take(&mut self.commands).into_iter().enumerate() {
            let mut copies = self.copies.remove(&moment).unwrap_or_default();
            copies.sort_by_key(|(rank, _)| *rank);
            out.extend(copies.into_iter().map(|(_, copy)| copy));
            out.push(command);
        }
        out
    }
}

impl Operand {
    /// It also stands in for an expression that has an error.
    pub fn eps() -> Operand {
        Operand::Fixed(Expr::Unary(0u32.into()))
    }
}

impl<'a, 'c> Lowering<'a, 'c> {
    pub fn new(context: &'c mut Context<'a>, class: Option<ClassId>, scope: Scope<'a>) -> Self {
        Lowering { context, class, scope, uses: Uses::default(), steps: Steps::default(), loops: 0 }
    }

    pub fn checked<T>(&mut self, check: impl FnOnce(&Scope) -> Result<T, Diagnostic>) -> Option<T> {
        if self.context.errors.len() > limits::ERRORS {
            return None;
        }
        check(&self.scope).map_err(|error| self.context.errors.push(error)).ok()
    }

    pub fn located(&self, kind: CommandKind, span: Span) -> Command {
        let line = self.context.source.line(span.start);
        Command { id: CommandId::default(), kind, span, line, label: None }
    }

    /// Resolves one occurrence of a variable.
    pub fn variable(&mut self, name: ast::Name) -> Option<VarId> {
        let found = self.scope.find(name.text);
        match found {
            Some(x) => self.uses.occurs(x, name, self.context.errors),
            None => report(self.context.errors, || self.scope.unknown(name, self.context.known)),
        }
        found
    }

    /// The value of `written`, after the commands that this adds to `out`.
    pub fn value(&mut self, written: &ast::Expr, out: &mut Vec<Command>) -> Expr {
        let operand = self.operand(written);
        let value = self.settle(operand);
        self.flush(out);
        value
    }

    /// The call, to run after the commands that this adds to `out`.
    pub fn outermost_call(
        &mut self,
        result: Option<VarId>,
        written: &ast::Call,
        out: &mut Vec<Command>,
    ) -> Option<CommandKind> {
        let kind = self.call(written).and_then(|(call, place)| match (place, result) {
            (None, _) => Some(CommandKind::Call(Call { result, ..call })),
            (place, _) => {
                let span = written.receiver.span.to(written.method.span);
                let value = Expr::Var(self.nested_call(call, place, span));
                match result {
                    Some(x) => Some(CommandKind::Assign(x, value)),
                    None => self.steps.commands.pop().map(|store| store.kind),
                }
            }
        });
        self.flush(out);
        kind
    }

    pub(super) fn flush(&mut self, out: &mut Vec<Command>) {
        out.extend(self.steps.ordered());
        self.steps = Steps { shared: std::mem::take(&mut self.steps.shared), ..Steps::default() };
    }

    /// The steps that `lower` makes, for the caller to put into its next one.
    pub(super) fn apart(&mut self, lower: impl FnOnce(&mut Self)) -> Vec<Command> {
        let inner = Steps {
            shared: std::mem::take(&mut self.steps.shared),
            taken: self.steps.taken,
            ..Steps::default()
        };
        let outer = std::mem::replace(&mut self.steps, inner);
        lower(self);
        let mut inner = std::mem::replace(&mut self.steps, outer);
        let (commands, after) = (inner.ordered(), self.steps.commands.len() + 1);
        self.steps.changed.extend(inner.changed.keys().map(|&x| (x, after)));
        if inner.this_changed > 0 {
            self.steps.this_changed = after;
        }
        (self.steps.shared, self.steps.taken) = (inner.shared, inner.taken);
        commands
    }

    pub(super) fn push(&mut self, kind: CommandKind, span: Span) {
        self.steps.commands.push(self.located(kind, span));
    }

    /// A temporary that holds the operand's value from now on.
    pub(super) fn hold(&mut self, operand: Operand, span: Span) -> VarId {
        let value = self.settle(operand);
        let held = self.temporary(span);
        self.push(CommandKind::Assign(held, value), span);
        held
    }

    /// A temporary is dead once its command has read it, so the next command may take it.
    /// Inside a loop each is fresh: the paper's criterion would see a cycle through a shared one.
    fn temporary(&mut self, span: Span) -> VarId {
        if self.loops > 0 {
            return self.scope.fresh(span);
        }
        if self.steps.taken == self.steps.shared.len() {
            self.steps.shared.push(self.scope.fresh(span));
        }
        self.steps.taken += 1;
        self.steps.shared[self.steps.taken - 1]
    }

    pub(super) fn operand(&mut self, written: &ast::Expr) -> Operand {
        let (span, now) = (written.span, self.steps.commands.len());
        let operand = match &written.kind {
            ExprKind::Name("true") if self.is_word("true") => {
                Some(Operand::Fixed(Expr::Unary(1u32.into())))
            }
            ExprKind::Name("any") if self.is_word("any") => Some(applied(self, None, vec![], span)),
            ExprKind::Name(text) if self.is_word(text) => None,
            ExprKind::Name(text) => {
                self.variable(Name { text, span }).map(|x| Operand::Read(x, now, span))
            }
            ExprKind::Unary(n) => Some(Operand::Fixed(Expr::Unary(n.clone()))),
            ExprKind::Binary(digits) => Some(Operand::Fixed(Expr::Binary(digits.clone()))),
            ExprKind::This => self.this(span).and_then(|class| {
                self.context.use_attributes(self.scope.attributes, span)?;
                let fields = (0..self.scope.attributes as u32).map(VarId);
                Some(Operand::New(class, fields.map(|x| Operand::Read(x, now, span)).collect()))
            }),
            ExprKind::New(class, arguments) => {
                let fields = arguments.iter().map(|argument| self.operand(argument)).collect();
                self.constructor(*class, arguments.len(), span).map(|id| Operand::New(id, fields))
            }
            ExprKind::Apply(sign, operands) => Some(operate(self, *sign, operands, span)),
            ExprKind::Member(object, name) if matches!(object.kind, ExprKind::This) => {
                own_attribute(self, *name, span).map(|x| Operand::Read(x, now, span))
            }
            ExprKind::Member(object, name) => {
                let object = vec![self.operand(object)];
                field(self, *name).map(|it| applied(self, Some(Operator::Field(it)), object, span))
            }
            ExprKind::Is(object, class) => {
                let object = vec![self.operand(object)];
                let class = self.context.known.class(*class, self.context.errors);
                class.map(|class| applied(self, Some(Operator::Is(class)), object, span))
            }
            ExprKind::Call(call) => self.call(call).map(|(call, place)| {
                Operand::Fixed(Expr::Var(self.nested_call(call, place, span)))
            }),
        };
        operand.unwrap_or_else(Operand::eps)
    }

    /// Whether the name is a value, as it is unless a variable hides it.
    pub(super) fn is_word(&self, name: &str) -> bool {
        matches!(class_spelling(name), "Eps" | "true" | "false" | "any")
            && self.scope.find(name).is_none()
    }

    /// Yields the temporary with the result. The receiver goes back to `place`, if it came from one.
    fn nested_call(&mut self, call: Call, place: Option<Expr>, span: Span) -> VarId {
        let (result, receiver) = (self.temporary(span), call.receiver);
        self.push(CommandKind::Call(Call { result: Some(result), ..call }), span);
        let after = self.steps.commands.len();
        match (receiver, place) {
            (Receiver::Var(held), Some(place)) => {
                self.steps.changed.insert(place.root(), after + 1);
                self.push(CommandKind::store(place, Expr::Var(held)), span);
            }
            (Receiver::Var(x), None) => drop(self.steps.changed.insert(x, after)),
            (Receiver::This, _) => self.steps.this_changed = after,
        }
        result
    }

    /// The expression that has the operand's value at the present moment.
    pub(super) fn settle(&mut self, operand: Operand) -> Expr {
        self.settle_at(operand, self.steps.commands.len())
    }

    fn settle_at(&mut self, operand: Operand, now: usize) -> Expr {
        match operand {
            Operand::Fixed(value) => value,
            Operand::New(ClassId::EPS, _) => Expr::Unary(0u32.into()),
            Operand::New(class, fields) => Expr::New(
                class,
                fields.into_iter().map(|field| self.settle_at(field, now)).collect(),
            ),
            Operand::Applied { operator, operands, moment, rank, span } => {
                let operands = operands.into_iter().map(|it| self.settle_at(it, moment)).collect();
                let value = operator.map_or(Expr::Any, |operator| Expr::Apply(operator, operands));
                if moment == now { value } else { self.stored_at(moment, rank, value, span) }
            }
            Operand::Read(x, moment, span) => {
                let changed = self.steps.changed.get(&x).is_some_and(|&after| after > moment)
                    || self.scope.is_attribute(x) && self.steps.this_changed > moment;
                if changed { self.stored_at(moment, 0, Expr::Var(x), span) } else { Expr::Var(x) }
            }
        }
    }

    fn stored_at(&mut self, moment: usize, rank: usize, value: Expr, span: Span) -> Expr {
        let copy = self.temporary(span);
        let command = self.located(CommandKind::Assign(copy, value), span);
        self.steps.copies.entry(moment).or_default().push((rank, command));
        Expr::Var(copy)
    }

    /// The store, to run after the commands that this adds to `out`.
    pub fn store(
        &mut self,
        place: &ast::Expr,
        value: &ast::Expr,
        out: &mut Vec<Command>,
    ) -> Option<CommandKind> {
        let found = locate(self, place);
        let value = self.operand(value);
        let place = found.map(|found| found.settled(self));
        let value = self.settle(value);
        self.flush(out);
        Some(CommandKind::store(place?, value))
    }

    /// The call without a result, after the steps for its arguments and its receiver, and the place
    /// to which its receiver has to go back.
    fn call(&mut self, written: &ast::Call) -> Option<(Call, Option<Expr>)> {
        let (from, span) = (&written.receiver, written.receiver.span);
        let place = is_part(self, from).then(|| locate(self, from));
        let arguments: Vec<_> = written.arguments.iter().map(|a| self.operand(a)).collect();
        let (receiver, place) = match place.map(|place| Some(place?.settled(self))) {
            None => (self.receiver(from)?, None),
            Some(None) => return None,
            Some(Some(Expr::Var(x))) => (Receiver::Var(x), None),
            Some(Some(place)) => {
                (Receiver::Var(self.hold(Operand::Fixed(place.clone()), span)), Some(place))
            }
        };
        let arguments = arguments.into_iter().map(|argument| self.settle(argument)).collect();
        let (only, own) = match receiver {
            Receiver::Var(x) => (self.scope.only(x), None),
            Receiver::This => (None, self.class.map(|class| vec![class])),
        };
        let (known, classes) = (self.context.known, only.as_deref().or(own.as_deref()));
        if !self.context.has_targets_left() {
            return None;
        }
        let Some(reach) = known.reach(written, classes) else {
            report(self.context.errors, || known.no_method(written, classes));
            return None;
        };
        self.context.use_targets(reach.targets.len(), written.method.span)?;
        if receiver == Receiver::This {
            self.uses.calls_siblings(&reach.targets, written.receiver.span.to(written.method.span));
        }
        let (selector, targets, builtin) = (reach.selector, reach.targets, reach.builtin);
        Some((Call { result: None, receiver, only, selector, arguments, targets, builtin }, place))
    }

    /// Anything but a variable or `this` goes into a temporary, so a change to it is dropped.
    fn receiver(&mut self, written: &ast::Expr) -> Option<Receiver> {
        let span = written.span;
        match written.kind {
            ExprKind::This => return self.this(span).map(|_| Receiver::This),
            ExprKind::Name(text) if !self.is_word(text) => {
                return self.variable(Name { text, span }).map(Receiver::Var);
            }
            _ => {}
        }
        let operand = self.operand(written);
        if let Operand::Fixed(Expr::Var(result)) = operand {
            return Some(Receiver::Var(result));
        }
        Some(Receiver::Var(self.hold(operand, span)))
    }

    pub(super) fn this(&mut self, span: Span) -> Option<ClassId> {
        if self.class.is_none() {
            report(self.context.errors, || {
                Diagnostic::error("`main` has no `this`")
                    .label(span, "")
                    .note("`this` is the receiver of a method; in `main`, name an attribute")
            });
        }
        self.class
    }

    fn constructor(&mut self, name: Name, given: usize, span: Span) -> Option<ClassId> {
        let known = self.context.known;
        let id = known.class(name, self.context.errors)?;
        let wanted = known.classes[id.0 as usize].attributes.len();
        if given != wanted {
            report(self.context.errors, || {
                let title = format!("`new {}` takes {}", name.text, count(wanted, "argument"));
                let error = Diagnostic::error(title).label(span, format!("given {given}"));
                let declared = known.written[id.0 as usize].map(|class| class.name.span);
                (declared.into_iter().fold(error, |error, at| error.label(at, "declared here")))
                    .note("give one argument for each attribute of the class, in order")
            });
        }
        Some(id)
    }
}

fn applied(
    cx: &mut Lowering,
    operator: Option<Operator>,
    operands: Vec<Operand>,
    span: Span,
) -> Operand {
    cx.steps.operators += 1;
    Operand::Applied {
        operator,
        operands,
        moment: cx.steps.commands.len(),
        rank: cx.steps.operators,
        span,
    }
}

fn operate(cx: &mut Lowering, sign: Sign, operands: &[ast::Expr], span: Span) -> Operand {
    match (sign, operands) {
        (Sign::And | Sign::Or, [left, right]) if right.has_call() => {
            lazy(cx, sign, left, right, span)
        }
        _ => {
            let operands = operands.iter().map(|e| cx.operand(e)).collect();
            applied(cx, Some(Operator::Sign(sign)), operands, span)
        }
    }
}

/// `a && b` with a call in `b` is `t := a && true; if t then t := true && b`, and `||` is alike.
fn lazy(cx: &mut Lowering, sign: Sign, left: &ast::Expr, right: &ast::Expr, span: Span) -> Operand {
    let neutral = || Operand::Fixed(Expr::Unary(u32::from(sign == Sign::And).into()));
    let operands = vec![cx.operand(left), neutral()];
    let first = applied(cx, Some(Operator::Sign(sign)), operands, span);
    let result = cx.hold(first, span);
    let rest = cx.apart(|cx| {
        let operands = vec![neutral(), cx.operand(right)];
        let second = applied(cx, Some(Operator::Sign(sign)), operands, span);
        let value = cx.settle(second);
        cx.push(CommandKind::Assign(result, value), span);
    });
    let (yes, no) = if sign == Sign::And { (rest, vec![]) } else { (vec![], rest) };
    cx.push(CommandKind::If { guard: Expr::Var(result), yes, no }, span);
    Operand::Fixed(Expr::Var(result))
}

/// `this.X`.
fn own_attribute(cx: &mut Lowering, name: Name, span: Span) -> Option<VarId> {
    let class = cx.this(span)?;
    if cx.scope.find(name.text).is_some_and(|x| cx.scope.is_attribute(x)) {
        return cx.variable(name);
    }
    let class = &cx.context.known.classes[class.0 as usize];
    report(cx.context.errors, || {
        let hint = spelling::hint(
            name.text,
            class.attributes.iter().map(String::as_str),
            "a call needs `()`",
        );
        Diagnostic::error(format!("`{}` has no attribute `{}`", class.name, name.text))
            .label(name.span, "")
            .note(hint)
    });
    None
}

fn holders(cx: &Lowering, name: &str) -> Vec<(ClassId, usize)> {
    cx.context.known.holders.get(name).cloned().unwrap_or_default()
}

fn field(cx: &mut Lowering, name: Name) -> Option<Field> {
    let field = Field { holders: holders(cx, name.text), of_arrays: name.text == "length" };
    cx.context.use_attributes(field.holders.len(), name.span)?;
    if field.of_arrays || !field.holders.is_empty() {
        return Some(field);
    }
    let known = cx.context.known;
    report(cx.context.errors, || {
        let hint = match known.selectors.iter().any(|selector| selector.name == name.text) {
            true => format!("write `.{}(...)` to call the method", name.text),
            false => {
                let all =
                    known.classes.iter().flat_map(|class| &class.attributes).map(String::as_str);
                spelling::hint(
                    name.text,
                    all.chain(["length"]),
                    "declare it in its class, with `var`",
                )
            }
        };
        Diagnostic::error(format!("no class has an attribute `{}`", name.text))
            .label(name.span, "")
            .note(hint)
    });
    None
}

/// A place whose indices have been evaluated. Its variable is read only when it is used.
struct Place {
    variable: VarId,
    steps: Vec<(Operator, Option<Operand>)>,
}

/// Whether a call on this receiver changes a part of a variable.
fn is_part(cx: &Lowering, receiver: &ast::Expr) -> bool {
    let whole = |whole: &ast::Expr| match whole.kind {
        ExprKind::Name(name) => !cx.is_word(name),
        _ => is_part(cx, whole),
    };
    match &receiver.kind {
        ExprKind::Member(object, _) if matches!(object.kind, ExprKind::This) => true,
        ExprKind::Member(object, name) => whole(object) && !holders(cx, name.text).is_empty(),
        ExprKind::Apply(Sign::Item, operands) => whole(&operands[0]),
        _ => false,
    }
}

fn locate(cx: &mut Lowering, written: &ast::Expr) -> Option<Place> {
    let refuse = |cx: &mut Lowering, title: &str, hint: &str| {
        report(cx.context.errors, || Diagnostic::error(title).label(written.span, "").note(hint));
        None
    };
    let (mut found, step) = match &written.kind {
        ExprKind::Member(object, name) if matches!(object.kind, ExprKind::This) => {
            return Some(Place {
                variable: own_attribute(cx, *name, written.span)?,
                steps: vec![],
            });
        }
        ExprKind::Member(object, name) => {
            let (found, field) = (locate(cx, object)?, field(cx, *name)?);
            if field.holders.is_empty() {
                return refuse(
                    cx,
                    "the length of an array cannot be assigned",
                    "cut it with `A := A[0..N]`, or extend it with `++`",
                );
            }
            (found, (Operator::Field(field), None))
        }
        ExprKind::Apply(Sign::Item, operands) => {
            let (array, index) = (&operands[0], &operands[1]);
            let (found, mut value) = (locate(cx, array)?, cx.operand(index));
            if chooses(&value) {
                value = Operand::Fixed(Expr::Var(cx.hold(value, index.span)));
            }
            (found, (Operator::Sign(Sign::Item), Some(value)))
        }
        ExprKind::Name(text) => {
            return Some(Place {
                variable: cx.variable(Name { text, span: written.span })?,
                steps: vec![],
            });
        }
        _ => return refuse(cx, "`this` is no array", "name the attribute that holds the array"),
    };
    found.steps.push(step);
    Some(found)
}

fn chooses(operand: &Operand) -> bool {
    match operand {
        Operand::Applied { operator: None, .. } => true,
        Operand::Applied { operands, .. } | Operand::New(_, operands) => {
            operands.iter().any(chooses)
        }
        Operand::Read(..) | Operand::Fixed(_) => false,
    }
}

impl Place {
    fn settled(self, cx: &mut Lowering) -> Expr {
        self.steps.into_iter().fold(Expr::Var(self.variable), |whole, (operator, index)| {
            let index = index.map(|index| cx.settle(index));
            Expr::Apply(operator, [whole].into_iter().chain(index).collect())
        })
    }
}
