//! Statements.

use super::body::{Body, Goal, Target, Value, is_text};
use super::expressions::{common_type, condition, effect, printed, typed, value};
use super::names::enum_constant;
use super::operators::equal_texts;
use crate::java::classes::with_dimensions;
use crate::java::ir::{Expr, Jump, Kind, Place, Statement, Step};
use crate::java::tree::{Node, Refusal};
use crate::java::types::{INT, Type};
use crate::limits::deep;
use crate::span::Span;

pub fn statement<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>) -> Refusal<()> {
    deep(|| labelled(body, node, vec![]))
}

/// With its variables to itself.
fn scoped<'s>(
    body: &mut Body<'_, 's>,
    nodes: impl IntoIterator<Item = &'s Node<'s>>,
) -> Refusal<Vec<Statement>> {
    let names = body.names.len();
    let (statements, ()) =
        body.apart(|body| nodes.into_iter().try_for_each(|node| statement(body, node)))?;
    body.names.truncate(names);
    Ok(statements)
}

fn within<'s, T>(
    body: &mut Body<'_, 's>,
    kind: Goal,
    names: Vec<&'s str>,
    inside: impl FnOnce(&mut Body<'_, 's>, usize) -> Refusal<T>,
) -> Refusal<(T, Target<'s>)> {
    let label = body.label();
    body.targets.push(Target { label, names, kind });
    let result = inside(body, label)?;
    Ok((result, body.targets.pop().expect("it was just pushed")))
}

fn labelled<'s>(
    body: &mut Body<'_, 's>,
    node: &'s Node<'s>,
    mut names: Vec<&'s str>,
) -> Refusal<()> {
    let head = node.get("body").or(node.get("consequence")).filter(|_| node.kind != "do_statement");
    let length = head.map_or(node.text.len(), |it| (it.span.start - node.span.start) as usize);
    let text = node.text[..length].lines().next().unwrap_or_default().trim_end();
    body.span = Span { start: node.span.start, end: node.span.start + text.len() as u32 };
    let kind = match node.kind {
        "labeled_statement" => {
            names.push(node.first()?.text);
            return node.named().nth(1).map_or(Ok(()), |inner| labelled(body, inner, names));
        }
        "while_statement" | "do_statement" | "for_statement" | "enhanced_for_statement" => {
            let known = body.names.len();
            within(body, Goal::Loop, names, |body, label| {
                if node.get("value").is_some() {
                    each(body, node, label)
                } else {
                    repeat(body, node, label)
                }
            })?;
            body.names.truncate(if node.kind.ends_with("for_statement") {
                known
            } else {
                usize::MAX
            });
            return Ok(());
        }
        _ if !names.is_empty() => {
            within(body, Goal::Block, names, |body, label| {
                Ok(Kind::Block(label, scoped(body, [node])?))
            })?
            .0
        }
        "block" => return scoped(body, node.named()).map(|statements| body.out.extend(statements)),
        ";" | "assert_statement" => return Ok(()),
        "local_variable_declaration" => {
            return node
                .all("declarator")
                .try_for_each(|declarator| declare(body, node, declarator));
        }
        "expression_statement" if node.first()?.kind == "switch_expression" => {
            return statement(body, node.first()?);
        }
        "expression_statement" => return effect(body, node.first()?),
        "if_statement" => Kind::If(
            condition(body, node.at("condition")?)?,
            [scoped(body, node.get("consequence"))?, scoped(body, node.get("alternative"))?],
        ),
        "switch_expression" => {
            within(body, Goal::Switch, vec![], |body, label| cases(body, node, label))?.0
        }
        "break_statement" | "continue_statement" => {
            let is_break = node.kind == "break_statement";
            let is_it = |target: &&Target| match node.named().next() {
                Some(name) => target.names.contains(&name.text),
                None => {
                    matches!(target.kind, Goal::Loop)
                        || is_break && matches!(target.kind, Goal::Switch)
                }
            };
            let label = body
                .targets
                .iter()
                .rfind(is_it)
                .ok_or_else(|| node.refuse("a jump without a target"))?
                .label;
            Kind::Jump(if is_break { Jump::Break(label) } else { Jump::Continue(label) })
        }
        "yield_statement" => return yields(body, node.first()?),
        "return_statement" => Kind::Return(
            node.named()
                .next()
                .map(|given| typed(body, given, &body.returns.clone()))
                .transpose()?
                .map(|it| it.expr),
        ),
        "throw_statement" => {
            let made = Some(node.first()?.without_brackets())
                .filter(|it| it.kind == "object_creation_expression");
            printed(
                body,
                made.ok_or_else(|| node.refuse("throwing what is not `new`"))?.at("arguments")?,
            )?;
            Kind::Fail
        }
        _ => return Err(node.unknown()),
    };
    body.emit(kind);
    Ok(())
}

fn declare<'s>(
    body: &mut Body<'_, 's>,
    node: &'s Node<'s>,
    declarator: &'s Node<'s>,
) -> Refusal<()> {
    let (name, written) = (declarator.name(), declarator.get("value"));
    if let Some(written) = written.filter(|_| node.get("type").is_some_and(|it| it.text == "var")) {
        let given = value(body, written)?;
        let variable = body.declare(name, given.of.clone());
        body.set(variable, given);
        return Ok(());
    }
    let of = body.classes.declared(node, declarator, body.scope)?;
    let variable = body.declare(name, of.clone());
    match written.map(|written| typed(body, written, &of)).transpose()? {
        Some(given)
            if node.is("final")
                && (matches!((&of, &given.expr), (Type::Primitive(_), Expr::Number(_)))
                    || of == Type::String && is_text(&given.expr)) =>
        {
            body.names.push((name, given))
        }
        given => given.into_iter().for_each(|given| body.set(variable, given)),
    }
    Ok(())
}

fn repeat<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>, label: usize) -> Refusal<()> {
    let span = body.span;
    node.all("init").try_for_each(|it| {
        if it.kind == "local_variable_declaration" { statement(body, it) } else { effect(body, it) }
    })?;
    body.span = span;
    let (mut test, mut guard) = body.apart(|body| {
        node.get("condition").map_or(Ok(Expr::number(1)), |it| condition(body, it))
    })?;
    let (mut update, ()) =
        body.apart(|body| node.all("update").try_for_each(|it| effect(body, it)))?;
    let inner = scoped(body, node.get("body"))?;
    if node.kind == "do_statement" {
        let leave = vec![Statement { kind: Kind::Jump(Jump::Break(label)), span }];
        update = std::mem::take(&mut test);
        update.push(Statement {
            kind: Kind::If(
                std::mem::replace(&mut guard, Expr::number(1)).negated(),
                [leave, vec![]],
            ),
            span,
        });
    }
    body.emit(Kind::Loop { label, test, guard, body: inner, update });
    Ok(())
}

fn each<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>, label: usize) -> Refusal<()> {
    let (all, span) = (value(body, node.at("value")?)?, body.span);
    let (Type::Array(item) | Type::List(item)) = all.of.bound().clone() else {
        return Err(node.at("value")?.refuse("a loop over what is no array or list"));
    };
    let (is_list, all) = (matches!(all.of.bound(), Type::List(_)), body.copy(all));
    let (place, index) = (body.place(all.clone()), body.variable("index", false));
    let (counter, mut test) = (Value::local(index, INT), vec![]);
    body.set(index, Value::number(0, INT));
    if is_list {
        // Java throws if the list changes its size meanwhile. A second reference to it would miss that, and is refused.
        let [watcher, size] = [(); 2].map(|()| body.temporary());
        body.emit(Kind::Ghost(watcher, all.expr));
        test.push(Statement {
            kind: Kind::Ghost(size, Expr::Length(Place::local(watcher, true), true)),
            span,
        });
    }
    let of = if node.at("type")?.text == "var" {
        (*item).clone()
    } else {
        with_dimensions(body.classes.resolve(node.at("type")?, body.scope)?, node.get("dimensions"))
    };
    let (mut inner, ()) = body.apart(|body| {
        let given = Value {
            expr: Expr::Read(
                place.clone().then(Step::Item(counter.expr.clone()), item.is_shared()),
            ),
            of: *item,
        };
        let (given, variable) =
            (body.convert(given, &of, node)?, body.declare(node.name(), of.clone()));
        body.set(variable, given);
        Ok(())
    })?;
    inner.extend(scoped(body, node.get("body"))?);
    let update = vec![Statement {
        kind: Kind::Assign(
            Place::local(index, false),
            counter.expr.clone().with("+", Expr::number(1)),
        ),
        span,
    }];
    body.emit(Kind::Loop {
        label,
        test,
        guard: counter.expr.with("<", Expr::Length(place, is_list)),
        body: inner,
        update,
    });
    Ok(())
}

fn yields<'s>(body: &mut Body<'_, 's>, written: &'s Node<'s>) -> Refusal<()> {
    let given = value(body, written)?;
    let target = body.targets.iter_mut().rfind(|it| matches!(it.kind, Goal::Value(..)));
    let Some(Target { label, kind: Goal::Value(result, values), .. }) = target else {
        return Err(written.refuse("`yield` outside a `switch`"));
    };
    values.push(given.clone());
    let (label, place) = (*label, Place::local(*result, given.of.is_shared()));
    body.emit(Kind::Assign(place, given.expr));
    body.emit(Kind::Jump(Jump::Break(label)));
    Ok(())
}

pub fn switch_value<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>) -> Refusal<Value> {
    let result = body.temporary();
    let (kind, target) =
        within(body, Goal::Value(result, vec![]), vec![], |body, label| cases(body, node, label))?;
    body.emit(kind);
    let Goal::Value(_, values) = target.kind else { unreachable!("it keeps its kind") };
    Ok(Value::local(result, common_type(body, &values, node)?))
}

/// A chain of `if`s, in which a case that falls through is followed by a copy of the next.
fn cases<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>, label: usize) -> Refusal<Kind> {
    let is_value = matches!(body.targets.last(), Some(Target { kind: Goal::Value(..), .. }));
    let (subject, span, known) = (value(body, node.at("condition")?)?, body.span, body.names.len());
    let subject = body.simple(subject);
    if subject.of == Type::String {
        let place = body.place(subject.clone());
        body.when(Expr::Is(place, None), Kind::Fail);
    }
    let (mut groups, mut tests, mut is_default) = (vec![], vec![], false);
    for group in node.at("body")?.named() {
        for written in group.named().filter(|it| it.kind == "switch_label") {
            is_default |= written.named().next().is_none();
            written.named().try_for_each(|constant| {
                is_case(body, &subject, constant).map(|test| tests.push(test))
            })?;
        }
        let (mut statements, ()) = body.apart(|body| {
            group.named().filter(|it| it.kind != "switch_label").try_for_each(|inner| {
                match (group.kind, inner.kind) {
                    ("switch_rule", "expression_statement") if is_value => {
                        yields(body, inner.first()?)
                    }
                    _ => statement(body, inner),
                }
            })
        })?;
        statements.extend(
            (group.kind == "switch_rule")
                .then_some(Statement { kind: Kind::Jump(Jump::Break(label)), span }),
        );
        if !statements.is_empty()
            || node.at("body")?.named().next_back().is_some_and(|last| std::ptr::eq(last, group))
        {
            groups.push((std::mem::take(&mut tests), std::mem::take(&mut is_default), statements));
        }
    }
    body.names.truncate(known);
    let mut following: Vec<Statement> = vec![];
    for (_, _, statements) in groups.iter_mut().rev() {
        match statements
            .iter()
            .position(|it| matches!(it.kind, Kind::Jump(_) | Kind::Return(_) | Kind::Fail))
        {
            Some(end) => statements.truncate(
                end + usize::from(
                    !matches!(statements[end].kind, Kind::Jump(jump) if jump == Jump::Break(label)),
                ),
            ),
            None => statements.append(&mut following),
        }
        following = body.repeat(statements);
    }
    let otherwise = groups
        .iter()
        .position(|it| it.1)
        .map(|at| groups.remove(at).2)
        .unwrap_or(Vec::from_iter(is_value.then_some(Statement { kind: Kind::Fail, span })));
    let chain = groups.into_iter().rev().fold(otherwise, |rest, (tests, _, statements)| {
        let guard = tests.into_iter().reduce(|a, b| a.with("||", b)).unwrap_or(Expr::number(0));
        vec![Statement { kind: Kind::If(guard, [statements, rest]), span }]
    });
    Ok(Kind::Block(label, chain))
}

fn is_case<'s>(body: &mut Body<'_, 's>, subject: &Value, written: &'s Node<'s>) -> Refusal<Expr> {
    let of_enum = if let Type::Enum(class) = subject.of {
        enum_constant(body, class, written.text)
    } else {
        None
    };
    match of_enum.unwrap_or_else(|| value(body, written))? {
        given if given.of == Type::String && is_text(&given.expr) => {
            Ok(equal_texts(body, subject.clone(), given))
        }
        Value { expr: number @ Expr::Number(_), of }
            if of.is_number() && subject.of.is_number() =>
        {
            Ok(subject.expr.clone().with("==", number))
        }
        _ => Err(written.refuse("a case that is no constant")),
    }
}
