//! Calls of the program's own methods, once their operands have been evaluated.

use super::body::{Body, Value};
use super::library::NOTHING;
use crate::java::classes::{Classes, Member, type_parameters};
use crate::java::ir::{Expr, Kind, Place, Statement};
use crate::java::tree::{Node, Refusal};
use crate::java::types::Type;

/// The overload that Java picks: without boxing if that can be, and then the most specific.
pub fn choose<'s>(
    classes: &Classes<'s>,
    candidates: Vec<Member<'s>>,
    through: Option<&Type>,
    arguments: &[Value],
    call: &Node,
) -> Refusal<Member<'s>> {
    let is_spread = |member: &Member<'s>| {
        classes.parameters(*member).iter().any(|it| it.kind == "spread_parameter")
    };
    let possible = candidates
        .iter()
        .filter(|it| classes.parameters(**it).len() == arguments.len() || is_spread(it));
    let seen = |member: Member<'s>| {
        let given = through.map_or(vec![], |of| classes.arguments(of, member.owner));
        Ok((member, Vec::from_iter(classes.signature(member)?.iter().map(|it| it.with(&given)))))
    };
    let typed: Vec<(Member, Vec<Type>)> = possible.copied().map(seen).collect::<Refusal<_>>()?;
    if let [(only, _)] = typed[..] {
        return Ok(only);
    }
    let accepts = |wanted: &[Type], given: &mut dyn Iterator<Item = &Type>, boxing: bool| {
        given.zip(wanted).all(|(given, wanted)| classes.fits(given, wanted, boxing))
    };
    let is_clear = arguments.iter().all(|it| it.of != Type::Object)
        || typed.windows(2).all(|pair| pair[0].1 == pair[1].1);
    let phases = [false, true].map(|boxing| {
        Vec::from_iter(
            typed
                .iter()
                .filter(|it| accepts(&it.1, &mut arguments.iter().map(|it| &it.of), boxing)),
        )
    });
    let applicable =
        phases.into_iter().find(|all| !all.is_empty()).filter(|_| is_clear).unwrap_or_default();
    let best = applicable
        .iter()
        .find(|own| applicable.iter().all(|other| accepts(&other.1, &mut own.1.iter(), false)));
    best.map(|it| it.0).ok_or_else(|| {
        call.refuse("a call whose overload cannot be told")
            .note("give each argument a variable with its full type")
    })
}

/// The method with a body that an object of this class has for `member`.
fn implementation<'s>(
    classes: &Classes<'s>,
    class: usize,
    member: Member<'s>,
    call: &Node,
) -> Refusal<Member<'s>> {
    let own = classes.own_type(class)?;
    let erased = |it: Member<'s>, given: &[(String, Type)]| {
        Ok(Vec::from_iter(classes.signature(it)?.iter().map(|of| of.with(given).erased())))
    };
    let seen = |it: Member<'s>| erased(it, &classes.arguments(&own, it.owner));
    let package = |class: usize| classes.files[classes.all[class].file].package;
    if classes.all[member.owner].node.kind == "class_declaration"
        && !member.node.is("public")
        && !member.node.is("protected")
        && classes
            .above(class)
            .into_iter()
            .take_while(|&it| it != member.owner)
            .any(|it| package(it) != package(member.owner))
    {
        return Err(member
            .node
            .refuse("a method that is not public, with a subclass in another package"));
    }
    for other in classes.methods(class, member.node.name(), class) {
        let has_body = other.node.get("body").is_some()
            || other.node.kind == "formal_parameter"
            || other.node.is("native");
        if has_body
            && !other.is_static()
            && classes.parameters(other).len() == classes.parameters(member).len()
            && (seen(other)? == seen(member)? || erased(other, &[])? == erased(member, &[])?)
        {
            return Ok(other);
        }
    }
    Err(call.refuse(&format!("a method that `{}` inherits from a library", classes.name(class))))
}

/// With `dispatch`, the receiver's class picks the method.
pub fn invoke<'s>(
    body: &mut Body<'_, 's>,
    member: Member<'s>,
    (receiver, dispatch): (Option<Value>, bool),
    arguments: Vec<Value>,
    call: &Node,
) -> Refusal<Value> {
    let (classes, signature) = (body.classes, body.classes.signature(member)?);
    let mut given = vec![];
    signature
        .iter()
        .zip(&arguments)
        .for_each(|(wanted, argument)| wanted.infer(&argument.of, &mut given));
    let own: Vec<_> =
        member.scope().method.into_iter().flat_map(type_parameters).map(|it| it.0).collect();
    given.retain(|it| own.contains(&&*it.0));
    given.extend(
        receiver
            .iter()
            .flat_map(|it| classes.arguments(&it.of, member.owner))
            .filter(|it| !own.contains(&&*it.0)),
    );
    let declared = if member.is_constructor() {
        Type::Void
    } else {
        classes.declared(member.node, member.node, member.scope())?
    };
    let of = match &declared {
        Type::Variable(name, _) if given.iter().all(|it| it.0 != *name) => Type::Object,
        _ => declared.with(&given),
    };
    if of.is_number() && !declared.is_number() {
        body.reached.erased_number = Some(call.span);
    }
    let mut operands = Vec::from_iter(receiver.clone());
    for (argument, wanted) in arguments.into_iter().zip(&signature) {
        let argument = if argument.of == Type::Null {
            body.convert(argument, &wanted.with(&given), call)
                .map(|it| Value { of: Type::Null, ..it })?
        } else {
            argument
        };
        operands.push(body.convert(argument, wanted, call)?);
    }
    let operand = |value: Value| {
        let Some(mut place) = value.of.is_shared().then(|| body.place(value.clone())) else {
            return value.expr;
        };
        body.keep_indices(&mut place, true);
        Expr::Read(place)
    };
    let arguments: Vec<_> = operands.into_iter().map(operand).collect();
    let result = (of != Type::Void).then(|| body.temporary());
    let mut targets = vec![(member, vec![])];
    if let (Some(Type::Class(class, _)), Some(Expr::Read(place))) =
        (receiver.as_ref().map(|it| it.of.bound()), arguments.first())
    {
        if dispatch && !member.node.is("private") {
            targets = dispatched(body, *class, member, call)?;
        }
        if targets.len() <= 1
            && !member.is_constructor()
            && body.this.as_ref().is_none_or(|this| this.expr != arguments[0])
        {
            body.when(Expr::Is(place.clone(), None), Kind::Fail);
        }
    }
    let (span, is_certain) = (body.span, targets.len() == 1);
    let kind = targets.into_iter().rev().try_fold(Kind::Fail, |otherwise, (target, owners)| {
        let own = Kind::Call {
            method: body.reached.method(target),
            arguments: arguments.clone(),
            result,
        };
        match &arguments[..] {
            [Expr::Read(place), ..] if !is_certain => Ok(Kind::If(
                is_among(body, place, &owners)?,
                [own, otherwise].map(|kind| vec![Statement { kind, span }]),
            )),
            _ => Refusal::Ok(own),
        }
    })?;
    body.emit(kind);
    Ok(result.map_or(NOTHING, |result| Value::local(result, of)))
}

/// Each method that a call could reach, with the classes that have it.
fn dispatched<'s>(
    body: &Body<'_, 's>,
    class: usize,
    member: Member<'s>,
    call: &Node,
) -> Refusal<Vec<(Member<'s>, Vec<usize>)>> {
    let mut targets: Vec<(Member, Vec<usize>)> = vec![];
    for class in body.classes.concrete(class) {
        let own = implementation(body.classes, class, member, call)?;
        match targets.iter_mut().find(|it| std::ptr::eq(it.0.node, own.node)) {
            Some(target) => target.1.push(class),
            None => targets.push((own, vec![class])),
        }
    }
    Ok(targets)
}

pub fn is_among(body: &mut Body, place: &Place, classes: &[usize]) -> Refusal<Expr> {
    let each =
        classes.iter().map(|&class| Ok(Expr::Is(place.clone(), Some(body.reached.record(class)?))));
    Ok(each
        .collect::<Refusal<Vec<_>>>()?
        .into_iter()
        .reduce(|a, b| a.with("||", b))
        .unwrap_or(Expr::number(0)))
}
