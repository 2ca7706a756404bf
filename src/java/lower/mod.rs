//! From an entry to a [`Unit`]: each method that it reaches, and the first values of static fields.

mod body;
mod calls;
mod expressions;
mod library;
mod literals;
mod names;
mod operators;
mod statements;

use std::collections::BTreeSet;

use self::body::{Body, Reached, Value};
use self::expressions::{constant, construct, typed};
use self::operators::exact;
use self::statements::{statement, switch_value};
use super::classes::{Classes, Field, Member, Scope};
use super::ir::{Kind, Method, Place, Root, Step, Unit, walk};
use super::overflow::Watch;
use super::tree::{Node, Refusal};
use super::types::{BOOLEAN, Primitive, Type};
use crate::diagnostic::Diagnostic;
use crate::span::Span;

/// With the operations that could overflow.
pub fn lower<'s>(
    classes: &'s Classes<'s>,
    entry: Member<'s>,
    watch: Watch,
) -> Refusal<(Unit, Vec<(Span, Primitive)>)> {
    let is_main = entry.is_static()
        && entry.node.name() == "main"
        && classes.signature(entry)? == [Type::Array(Type::String.into())];
    // A `main` starts with the initialisers of what it reaches, which may reach more.
    let (mut statics, mut touched) = (vec![], BTreeSet::new());
    loop {
        let mut reached = Reached::new(classes, watch);
        reached.method(entry);
        while let Some(&member) = reached.members.get(reached.unit.methods.len()) {
            let start = reached.unit.methods.is_empty().then_some((&statics[..], &touched));
            let method = method(&mut reached, member, start)?;
            reached.unit.methods.push(method);
        }
        if !is_main || (reached.statics.len(), &reached.touched) == (statics.len(), &touched) {
            return finish(reached, is_main);
        }
        (statics, touched) = (reached.statics, reached.touched);
    }
}

fn finish(mut reached: Reached, is_main: bool) -> Refusal<(Unit, Vec<(Span, Primitive)>)> {
    let (classes, entry, mut seen) = (reached.classes, reached.members[0], BTreeSet::new());
    let statics = reached
        .statics
        .iter()
        .map(|field| classes.declared(field.declaration, field.declarator, field.scope()));
    let own = (!entry.is_static()).then(|| classes.own_type(entry.owner));
    let inputs = [classes.signature(entry)?, statics.chain(own).collect::<Refusal<_>>()?].concat();
    inputs.iter().try_for_each(|of| reached.admit(of, &mut seen))?;
    if let Some((number, null)) = reached.erased_number.zip(reached.erased_null) {
        let error = Diagnostic::error("a box that could be `null` is outside the Java subset")
            .label(null, "this erased type has to do with `null`");
        return Err(error
            .label(number, "and here a number gets an erased type")
            .note("as values, 0 and `null` are the same; keep a flag beside the value"));
    }
    Ok((Unit { is_main, ..reached.unit }, reached.operations))
}

/// The static fields and the classes to initialise.
type Start<'a, 's> = (&'a [Field<'s>], &'a BTreeSet<usize>);

fn method<'s>(
    reached: &mut Reached<'s>,
    member: Member<'s>,
    start: Option<Start<'_, 's>>,
) -> Refusal<Method> {
    let (classes, node, span) = (reached.classes, member.node, member.node.at("name")?.span);
    if node.is("native") || node.kind == "method_declaration" && node.get("body").is_none() {
        return Err(node.refuse("a method without a body"));
    }
    let mut body = Body::new(reached, member.scope(), span);
    body.switch = switch_value;
    if !member.is_static() {
        classes.require_plain(member.owner)?;
        body.this =
            Some(Value::local(body.variable("self", false), classes.own_type(member.owner)?));
    }
    let parameters: Vec<_> = classes
        .parameters(member)
        .into_iter()
        .zip(classes.signature(member)?)
        .map(|(it, of)| (it, body.declare(it.name(), of.clone()), of))
        .collect();
    let (count, code) = (
        body.variables.len(),
        if member.scope().method.is_some() {
            Some(node)
        } else {
            compact_constructor(classes, member.owner)
        },
    );
    for (parameter, variable, of) in parameters {
        let name = parameter.name();
        let target = |it: &Node| {
            it.get("left")
                .or(it.named().next())
                .is_some_and(|it| it.without_brackets().text == name)
        };
        if start.is_some() && of == BOOLEAN {
            body.copy(Value { expr: Value::local(variable, BOOLEAN).expr.negated(), of: BOOLEAN });
        }
        if let (Some(_), Watch::Failing, Type::Primitive(own)) = (start, body.reached.watch, &of)
            && of != BOOLEAN
        {
            exact(&mut body, Value::local(variable, of.clone()).expr, *own, parameter);
        }
        // The caller keeps what it passed.
        if code.is_some_and(|code| {
            code.holds(&|it| {
                matches!(it.kind, "assignment_expression" | "update_expression") && target(it)
            })
        }) {
            let copy = body.declare(name, of.clone());
            body.set(copy, Value::local(variable, of));
        }
    }
    start.map_or(Ok(()), |start| initialise_classes(&mut body, start))?;
    if member.is_constructor() {
        constructor(&mut body, member, code)?;
    } else {
        body.returns = classes.declared(node, node, member.scope())?;
        match node.get("body") {
            Some(block) => statement(&mut body, block)?,
            None => {
                let own = names::simple(&mut body, node.at("name")?, &constant)?;
                body.emit(Kind::Return(Some(own.expr)));
            }
        }
    }
    body.finish(
        [classes.name(member.owner), if member.is_constructor() { "new" } else { node.name() }]
            .map(str::to_owned),
        span,
        count,
    )
}

fn compact_constructor<'s>(classes: &Classes<'s>, class: usize) -> Option<&'s Node<'s>> {
    classes.all[class].members().find(|it| it.kind == "compact_constructor_declaration")
}

/// Lowers an initialiser, which sees no local variable.
fn outside<'s>(
    body: &mut Body<'_, 's>,
    class: usize,
    node: &Node,
    work: impl FnOnce(&mut Body<'_, 's>) -> Refusal<()>,
) -> Refusal<()> {
    let before = (
        std::mem::take(&mut body.names),
        std::mem::replace(&mut body.scope, Scope { class, method: None }),
    );
    body.span = node.span;
    work(body)?;
    (body.names, body.scope) = before;
    Ok(())
}

fn constructor<'s>(
    body: &mut Body<'_, 's>,
    member: Member<'s>,
    code: Option<&'s Node<'s>>,
) -> Refusal<()> {
    let (classes, class, this) =
        (body.classes, member.owner, body.this.clone().expect("a constructor has an object"));
    let mut written =
        code.and_then(|code| code.get("body")).into_iter().flat_map(Node::named).peekable();
    let chained = written.next_if(|it| it.kind == "explicit_constructor_invocation");
    let is_delegating =
        chained.is_some_and(|it| it.get("constructor").is_some_and(|it| it.kind == "this"));
    if let Some(other) = if is_delegating { Some(class) } else { classes.superclass(class) } {
        construct(
            body,
            other,
            |_| this.clone(),
            chained.and_then(|it| it.get("arguments")),
            chained.unwrap_or(member.node),
        )?;
    }
    let (object, fields) = (body.place(this), classes.own_fields(class));
    let store = |body: &mut Body<'_, 's>, field: Field<'s>, given: Value| {
        let place =
            object.clone().then(Step::Field(body.reached.field(field)), given.of.is_shared());
        body.emit(Kind::Assign(place, given.expr));
    };
    for declaration in classes.all[class].members().filter(|it| !is_delegating && !it.is("static"))
    {
        if declaration.kind == "block" {
            outside(body, class, declaration, |body| statement(body, declaration))?;
        }
        for &field in fields.iter().filter(|field| std::ptr::eq(field.declaration, declaration)) {
            let of = classes.declared(declaration, field.declarator, field.scope());
            match field.declarator.get("value") {
                Some(given) => outside(body, class, given, |body| {
                    typed(body, given, &of?).map(|given| store(body, field, given))
                })?,
                None if is_set_first(written.clone(), field.declarator.name()) => {}
                None => of.map_or(Ok(()), |of| starts_as_null(body, &of, field))?,
            }
        }
    }
    written.try_for_each(|node| statement(body, node))?;
    for field in fields.into_iter().filter(|field| {
        member.scope().method.is_none() && field.declaration.kind == "formal_parameter"
    }) {
        let given = names::simple(body, field.declarator.at("name")?, &constant)?;
        store(body, field, given);
    }
    Ok(())
}

fn starts_as_null(body: &mut Body, of: &Type, field: Field) -> Refusal<()> {
    if matches!(of, Type::Primitive(_)) {
        Ok(())
    } else {
        body.convert(Value::number(0, Type::Null), of, field.declarator).map(drop)
    }
}

/// Whether a constructor assigns the field before anything could read it.
fn is_set_first<'s>(statements: impl Iterator<Item = &'s Node<'s>>, name: &str) -> bool {
    let could_read = |node: &Node| {
        node.holds(&|it| matches!(it.kind, "method_invocation" | "this" | "return_statement"))
    };
    for statement in statements {
        let Some((left, right)) = statement
            .first()
            .ok()
            .filter(|it| it.kind == "assignment_expression")
            .and_then(|it| it.get("left").zip(it.get("right")))
        else {
            return false;
        };
        let is_field = left.text == format!("this.{name}");
        if could_read(right) || !is_field && right.holds(&|it| it.text == name) {
            return false;
        }
        if is_field || left.text == name {
            return true;
        }
    }
    false
}

/// Java initialises a class when it is first used. Doing it first is the same if that involves no other class's fields.
fn initialise_classes<'s>(
    body: &mut Body<'_, 's>,
    (statics, touched): Start<'_, 's>,
) -> Refusal<()> {
    let (classes, entry) = (body.classes, body.scope.class);
    statics.iter().for_each(|&field| _ = body.reached.field(field));
    body.reached.touched.extend(touched);
    let acts = |node: &Node| {
        node.holds(&|it| {
            matches!(it.kind, "assignment_expression" | "update_expression")
                || it.kind == "method_invocation"
                    && it
                        .get("object")
                        .is_none_or(|object| classes.find(object.text, entry).is_some())
        })
    };
    for class in
        touched.iter().copied().filter(|&it| it != entry).chain(touched.get(&entry).copied())
    {
        let before = body.out.len();
        for declaration in classes.all[class].members() {
            if declaration.kind == "static_initializer" {
                outside(body, class, declaration, |body| statement(body, declaration.first()?))?;
            }
            for field in classes
                .own_fields(class)
                .into_iter()
                .filter(|field| field.is_static() && std::ptr::eq(field.declaration, declaration))
            {
                let (is_used, given) = (
                    statics.iter().any(|it| std::ptr::eq(it.declarator, field.declarator)),
                    field.declarator.get("value"),
                );
                let creates = |node: &Node| {
                    node.holds(&|it| {
                        it.kind == "object_creation_expression"
                            && it
                                .get("type")
                                .is_some_and(|of| classes.find(of.text, class).is_some())
                    })
                };
                if is_used || given.is_some_and(|given| acts(given) || creates(given)) {
                    let of = classes.declared(declaration, field.declarator, field.scope())?;
                    let place = Place {
                        root: Root::Static(body.reached.field(field)),
                        steps: vec![],
                        is_shared: of.is_shared(),
                    };
                    match given {
                        Some(given) => outside(body, class, given, |body| {
                            typed(body, given, &of)
                                .map(|given| body.emit(Kind::Assign(place, given.expr)))
                        })?,
                        None => starts_as_null(body, &of, field)?,
                    }
                }
            }
        }
        let mut foreign = None;
        walk(&body.out[before..], &mut |it| {
            let mut is_foreign = matches!(it.kind, Kind::Loop { .. } | Kind::Fail);
            it.kind.each_place(&mut |place, _| is_foreign |= matches!(place.root, Root::Static(field) if body.reached.statics[field].owner != class));
            if let Kind::Call { method, .. } = it.kind {
                let callee = body.reached.members[method];
                is_foreign |= !callee.is_constructor()
                    || callee.node.holds(&|it| {
                        it.kind == "method_invocation"
                            || statics.iter().any(|field| field.declarator.name() == it.text)
                    });
            }
            foreign = foreign.or((is_foreign && class != entry).then_some(it.span));
        });
        foreign.map_or(Ok(()), |span| {
            Err(Diagnostic::error(
                "a static initialiser whose moment matters is outside the Java subset",
            )
            .label(span, "")
            .note("move it to the start of `main`"))
        })?;
    }
    Ok(())
}
