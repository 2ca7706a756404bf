//! Lowers methods and commands. Trusted: a certificate speaks of what this makes of the source.

use super::counters::Uses;
use super::declarations::Declarations;
use super::expression::Steps;
use super::scope::Scope;
use super::{
    Annotation, Body, ClassId, Command, CommandKind, Expr, Method, Program, SelectorId, VarId,
    annotations, report,
};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::exceeded;
use crate::limits;
use crate::source::Source;
use crate::span::Span;
use crate::syntax::ast;

/// What the lowering of all bodies shares.
pub struct Context<'a> {
    pub source: &'a Source,
    pub known: &'a Declarations<'a>,
    pub errors: &'a mut Vec<Diagnostic>,
    attribute_uses: usize,
    call_targets: usize,
}

/// The lowering of one body. After an error it goes on, to find more, with a result that is unused.
pub struct Lowering<'a, 'c> {
    pub context: &'c mut Context<'a>,
    /// None in `main`.
    pub class: Option<ClassId>,
    pub scope: Scope<'a>,
    pub uses: Uses,
    pub steps: Steps,
    /// The number of `loop`s and `while`s around the command at hand.
    pub loops: usize,
}

/// The program with its methods in source order; none if it is too large or has no `main`.
pub fn program(
    source: &Source,
    known: Declarations,
    errors: &mut Vec<Diagnostic>,
) -> Option<(Program, Vec<Uses>)> {
    let scopes: Vec<_> = (known.written.iter())
        .map(|class| class.map(|class| Scope::new(class, &known, errors)).unwrap_or_default())
        .collect();
    let mut context = Context { source, known: &known, errors, attribute_uses: 0, call_targets: 0 };
    let (mut methods, mut uses) = (vec![], vec![]);
    for &(class, selector, written) in &known.methods {
        let scope = &scopes[class.0 as usize];
        let long_names: usize = scope.names().map(|name| name.len() / 64).sum();
        context.use_attributes(scope.attributes + long_names, written.name.span)?;
        let lowering = Lowering::new(&mut context, Some(class), scope.clone());
        let (method, used) = lowering.method(class, selector, written);
        methods.push(method);
        uses.push(used);
    }
    let written = known.main?;
    let scope = Scope::new(written, &known, context.errors);
    let mut lowering = Lowering::new(&mut context, None, scope);
    let claims = (written.claims.iter())
        .filter_map(|(x, bound)| lowering.checked(|scope| annotations::claim(scope, *x, bound)))
        .collect();
    let commands = lowering.block(&written.commands);
    let Scope { variables, attributes, .. } = lowering.scope;
    let main = Body { variables, attributes, parameters: 0, commands };
    let Declarations { classes, selectors, .. } = known;
    Some((Program { classes, methods, selectors, main, claims }, uses))
}

impl Context<'_> {
    pub fn use_attributes(&mut self, n: usize, span: Span) -> Option<()> {
        let limit = (limits::ATTRIBUTE_USES, "attributes, over all methods and uses of `this`");
        spend(&mut self.attribute_uses, n, limit, span, self.errors)
    }

    pub fn use_targets(&mut self, n: usize, span: Span) -> Option<()> {
        let limit = (limits::CALL_TARGETS, "methods that a call could reach, over all calls");
        spend(&mut self.call_targets, n, limit, span, self.errors)
    }

    pub fn has_targets_left(&self) -> bool {
        self.call_targets <= limits::CALL_TARGETS
    }
}

/// Adds `n` to `spent`, and reports the first time that this passes the limit.
fn spend(
    spent: &mut usize,
    n: usize,
    (limit, unit): (usize, &str),
    span: Span,
    errors: &mut Vec<Diagnostic>,
) -> Option<()> {
    if *spent <= limit && *spent + n > limit {
        errors.push(exceeded("the program is too large", span, limit, unit));
    }
    *spent += n;
    (*spent <= limit).then_some(())
}

impl<'a, 'c> Lowering<'a, 'c> {
    fn new(context: &'c mut Context<'a>, class: Option<ClassId>, scope: Scope<'a>) -> Self {
        Lowering { context, class, scope, uses: Uses::default(), steps: Steps::default(), loops: 0 }
    }

    fn checked<T>(&mut self, check: impl FnOnce(&Scope) -> Result<T, Diagnostic>) -> Option<T> {
        if self.context.errors.len() > limits::ERRORS {
            return None;
        }
        check(&self.scope).map_err(|error| self.context.errors.push(error)).ok()
    }

    fn method(
        mut self,
        class: ClassId,
        selector: SelectorId,
        written: &ast::Method<'a>,
    ) -> (Method, Uses) {
        self.scope.declare(&written.parameters, self.context.known, self.context.errors);
        self.scope.declare(&written.locals, self.context.known, self.context.errors);
        let theta = written.theta.as_ref();
        let theta = theta.and_then(|theta| self.checked(|_| annotations::theta(written, theta)));
        let mut commands = self.block(&written.commands);
        let returns = match &written.returns {
            Some(value) => self.value(value, &mut commands),
            None => Expr::Unary(0u32.into()),
        };
        let Scope { variables, attributes, .. } = self.scope;
        let body = Body { variables, attributes, parameters: written.parameters.len(), commands };
        (Method { class, selector, body, returns, theta, span: written.name.span }, self.uses)
    }

    fn block(&mut self, written: &[ast::Command]) -> Vec<Command> {
        let mut commands = Vec::with_capacity(written.len());
        for command in written {
            self.command(command, &mut commands);
        }
        commands
    }

    fn command(&mut self, written: &ast::Command, out: &mut Vec<Command>) {
        let weight = self.weight(written);
        let label = written.label.map(String::from);
        let kind = match &written.kind {
            ast::CommandKind::Block(inner) => {
                let first = out.len();
                inner.iter().for_each(|command| self.command(command, out));
                if let Some(first) = out.get_mut(first) {
                    first.label = first.label.take().or(label);
                }
                return;
            }
            ast::CommandKind::Assign(target, value) => {
                let target = self.variable(*target);
                match &value.kind {
                    ast::ExprKind::Call(call) => self.outermost_call(target, call, out),
                    _ => {
                        let value = self.value(value, out);
                        target.map(|target| CommandKind::Assign(target, value))
                    }
                }
            }
            ast::CommandKind::Call(call) => self.outermost_call(None, call, out),
            ast::CommandKind::If(guard, yes, no) => {
                let guard = self.value(guard, out);
                let yes = self.block(std::slice::from_ref(yes));
                let no = self.block(no.as_deref().map_or(&[], std::slice::from_ref));
                Some(CommandKind::If { guard, yes, no })
            }
            ast::CommandKind::Loop(name, body) => {
                let counter = self.variable(*name);
                let counting = counter.map(|counter| self.uses.enter_loop(counter, name.span));
                self.loops += 1;
                let body = self.block(body);
                self.loops -= 1;
                counting.into_iter().for_each(|counting| self.uses.leave_loop(counting));
                counter.map(|counter| CommandKind::Loop { counter, body, weight })
            }
            ast::CommandKind::While(guard, body) => {
                self.loops += 1;
                let mut test = vec![];
                let guard = self.value(guard, &mut test);
                let body = self.block(body);
                self.loops -= 1;
                Some(CommandKind::While { test, guard, body, weight })
            }
        };
        out.extend(kind.map(|kind| Command { label, ..self.located(kind, written.span) }));
    }

    fn weight(&mut self, command: &ast::Command) -> Option<Annotation> {
        let written = command.weight.as_ref()?;
        let looping =
            matches!(command.kind, ast::CommandKind::Loop(..) | ast::CommandKind::While(..));
        let outermost = looping && self.loops == 0 && self.class.is_none();
        self.checked(|scope| match outermost {
            true => annotations::weight(scope, written),
            false => Err(annotations::misplaced_weight(command)),
        })
    }

    pub fn located(&self, kind: CommandKind, span: Span) -> Command {
        Command { kind, span, line: self.context.source.line(span.start), label: None }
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
}
