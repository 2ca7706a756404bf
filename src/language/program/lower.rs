//! Lowers methods and commands. Trusted: a certificate speaks of what this makes of the source.

use super::context::Context;
use super::counters::Uses;
use super::declarations::Declarations;
use super::expression::Lowering;
use super::scope::Scope;
use super::{
    Annotation, Body, ClassId, Command, CommandKind, CostClaim, Expr, Method, Program, SelectorId,
    annotations, measures,
};
use crate::language::diagnostic::Diagnostic;
use crate::language::source::Source;
use crate::language::syntax::ast;
use crate::language::syntax::signs::Jump;

/// The program with its methods in source order; none if it is too large or has no `main`.
pub fn program(
    source: &Source,
    known: Declarations,

    errors: &mut Vec<Diagnostic>,
) -> Option<(Program, Vec<Uses>)> {
    let scopes: Vec<_> = (known.written.iter())
        .map(|class| class.map(|class| Scope::new(class, &known, errors)).unwrap_or_default())
        .collect();
    let mut context = Context::new(source, &known, errors);
    let (mut methods, mut uses) = (vec![], vec![]);
    for &(class, selector, written) in &known.methods {
        let scope = &scopes[class.0 as usize];
        let long_names: usize = scope.names().map(|name| name.len() / 64).sum();
        context.use_attributes(scope.attributes + long_names, written.name.span)?;
        let lowering = Lowering::new(&mut context, Some(class), scope.clone());
        let (lowered, used) = method(lowering, class, selector, written);
        methods.push(lowered);
        uses.push(used);
    }
    let written = known.main?;
    let scope = Scope::of_main(written, &known, context.errors);
    let mut lowering = Lowering::new(&mut context, None, scope);
    let claims = (written.claims.iter())
        .filter_map(|(x, bound)| lowering.checked(|scope| scope.claim(*x, bound)))
        .collect();
    let cost_claims = (written.cost_claims.iter())
        .filter_map(|(bound, span)| {
            lowering.checked(|scope| {
                let inputs = Vec::from_iter(scope.names().take(scope.attributes - scope.outputs));
                Ok(CostClaim {
                    bound: measures::resolve(bound, &inputs, &known.classes)?,
                    span: *span,
                })
            })
        })
        .collect();
    let commands = block(&mut lowering, &written.commands);
    let Scope { variables, attributes, outputs, .. } = lowering.scope;
    let main = Body { variables, attributes, parameters: 0, commands };
    let Declarations { classes, selectors, .. } = known;
    Some((
        Program { classes, methods, selectors, main, outputs, claims, cost_claims, domain: None },
        uses,
    ))
}

fn method<'a>(
    mut cx: Lowering<'a, '_>,
    class: ClassId,
    selector: SelectorId,
    written: &ast::Method<'a>,
) -> (Method, Uses) {
    cx.scope.declare(&written.parameters, cx.context.known, cx.context.errors);
    cx.scope.declare(&written.locals, cx.context.known, cx.context.errors);
    let theta = written.theta.as_ref();
    let theta = theta.and_then(|theta| cx.checked(|_| annotations::theta(written, theta)));
    let mut commands = block(&mut cx, &written.commands);
    let returns = match &written.returns {
        Some(value) => cx.value(value, &mut commands),
        None => Expr::Unary(0u32.into()),
    };
    let Scope { variables, attributes, .. } = cx.scope;
    let body = Body { variables, attributes, parameters: written.parameters.len(), commands };
    let (may_recur, span) = (written.may_recur, written.name.span);
    (Method { class, selector, body, returns, theta, cycle: None, may_recur, span }, cx.uses)
}

fn block(cx: &mut Lowering, written: &[ast::Command]) -> Vec<Command> {
    let mut commands = Vec::with_capacity(written.len());
    for written in written {
        command(cx, written, &mut commands);
    }
    commands
}

fn command(cx: &mut Lowering, written: &ast::Command, out: &mut Vec<Command>) {
    let weight = weight(cx, written);
    let label = written.label.map(String::from);
    let kind = match &written.kind {
        ast::CommandKind::Block(inner) => {
            let first = out.len();
            inner.iter().for_each(|inner| command(cx, inner, out));
            if let Some(first) = out.get_mut(first) {
                first.label = first.label.take().or(label);
            }
            return;
        }
        ast::CommandKind::Assign(target, value) => {
            let target = cx.variable(*target);
            match &value.kind {
                ast::ExprKind::Call(call) => cx.outermost_call(target, call, out),
                _ => {
                    let value = cx.value(value, out);
                    target.map(|target| CommandKind::Assign(target, value))
                }
            }
        }
        ast::CommandKind::Store { place, value } => cx.store(place, value, out),
        ast::CommandKind::Jump(kind, value) => jump(cx, *kind, value.as_ref(), written, out),
        ast::CommandKind::Charge(amount) => Some(CommandKind::Charge(cx.value(amount, out))),
        ast::CommandKind::Call(call) => cx.outermost_call(None, call, out),
        ast::CommandKind::If(guard, yes, no) => {
            let guard = cx.value(guard, out);
            let yes = block(cx, std::slice::from_ref(yes));
            let no = block(cx, no.as_deref().map_or(&[], std::slice::from_ref));
            Some(CommandKind::If { guard, yes, no })
        }
        ast::CommandKind::Loop(name, body) => {
            let counter = cx.variable(*name);
            let counting = counter.map(|counter| cx.uses.enter_loop(counter, name.span));
            cx.loops += 1;
            let body = block(cx, body);
            cx.loops -= 1;
            counting.into_iter().for_each(|counting| cx.uses.leave_loop(counting));
            counter.map(|counter| CommandKind::Loop { counter, body, weight })
        }
        ast::CommandKind::While(guard, body) => {
            cx.loops += 1;
            let mut test = vec![];
            let guard = cx.value(guard, &mut test);
            let body = block(cx, body);
            cx.loops -= 1;
            Some(CommandKind::While { test, guard, body, weight })
        }
    };
    out.extend(kind.map(|kind| Command { label, ..cx.located(kind, written.span) }));
}

fn jump(
    cx: &mut Lowering,
    jump: Jump,
    value: Option<&ast::Expr>,
    written: &ast::Command,
    out: &mut Vec<Command>,
) -> Option<CommandKind> {
    let fault = match jump {
        Jump::Break | Jump::Continue if cx.loops == 0 => Some((
            format!("`{}` stands in no loop", jump.text()),
            "it acts on the innermost `loop` or `while` of its method",
        )),
        Jump::Return if value.is_some() && cx.class.is_none() => Some((
            "`main` returns no value".into(),
            "store the value in an `output`, and write `return;`",
        )),
        _ => None,
    };
    cx.checked(|_| {
        fault.map_or(Ok(()), |(title, hint)| {
            Err(Diagnostic::error(title).label(written.span, "").note(hint))
        })
    })?;
    let value = value.map_or(Expr::Unary(0u32.into()), |value| cx.value(value, out));
    Some(CommandKind::Jump(jump, value))
}

fn weight(cx: &mut Lowering, command: &ast::Command) -> Option<Annotation> {
    let written = command.weight.as_ref()?;
    let looping = matches!(command.kind, ast::CommandKind::Loop(..) | ast::CommandKind::While(..));
    let outermost = looping && cx.loops == 0 && cx.class.is_none();
    cx.checked(|scope| match outermost {
        true => scope.weight(written),
        false => Err(annotations::misplaced_weight(command)),
    })
}
