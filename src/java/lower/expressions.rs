//! Expressions: their effects become statements, in Java's order, and what is left has none.

use super::body::{Body, Value, is_text};
use super::calls::{choose, invoke, is_among};
use super::library::{self, NOTHING};
use super::operators::{binary, exact, narrowed, primitive};
use super::{literals, names};
use crate::java::classes::{Field, with_dimensions};
use crate::java::ir::{Expr, Kind, Place, Statement, Step};
use crate::java::overflow::Watch;
use crate::java::tree::{Node, Refusal};
use crate::java::types::{BOOLEAN, INT, Primitive, Type};
use crate::limits::deep;

pub fn value<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>) -> Refusal<Value> {
    let is_printed = body.is_printed;
    body.is_printed &= node.kind == "parenthesized_expression"
        || node.get("operator").is_some_and(|it| it.kind == "+");
    let result = deep(|| by_kind(body, node));
    body.is_printed = is_printed;
    result
}

/// Also an array's initialiser.
pub fn typed<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>, wanted: &Type) -> Refusal<Value> {
    let (Type::Array(item), "array_initializer") = (wanted, node.kind) else {
        let given = value(body, node)?;
        return body.convert(given, wanted, node);
    };
    let items = in_turn(body, vec![], node.named(), |body, node| typed(body, node, item))?;
    Ok(Value {
        expr: Expr::Items(items.into_iter().map(|it| it.expr).collect()),
        of: wanted.clone(),
    })
}

pub fn condition<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>) -> Refusal<Expr> {
    let given = value(body, node)?;
    primitive(&given, node).map(|_| given.expr)
}

/// For its effects alone.
pub fn effect<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>) -> Refusal<()> {
    let given = if matches!(node.kind, "assignment_expression" | "update_expression") {
        assignment(body, node, false)
    } else {
        value(body, node)
    };
    given.map(|given| body.discard(given))
}

/// Evaluates what is only printed, or only passed to an exception.
pub fn printed<'s>(body: &mut Body<'_, 's>, arguments: &'s Node<'s>) -> Refusal<()> {
    arguments.named().try_for_each(|argument| {
        body.is_printed = true;
        let given = value(body, argument);
        body.is_printed = false;
        match given? {
            given if given.of.is_shared() => {
                Err(argument.refuse("printing an object").note("print its fields"))
            }
            given => {
                body.discard(given);
                Ok(())
            }
        }
    })
}

fn in_turn<'s>(
    body: &mut Body<'_, 's>,
    mut values: Vec<Value>,
    nodes: impl Iterator<Item = &'s Node<'s>>,
    each: impl Fn(&mut Body<'_, 's>, &'s Node<'s>) -> Refusal<Value>,
) -> Refusal<Vec<Value>> {
    let mut settled = 0;
    for node in nodes {
        let next =
            body.after(&mut Vec::from_iter(&mut values[settled..]), |body| each(body, node))?;
        values.push(next);
        settled +=
            values[settled..].iter().take_while(|it| matches!(it.expr, Expr::Number(_))).count();
    }
    Ok(values)
}

/// The value of a final field whose initialiser is a constant expression.
pub fn constant<'s>(body: &mut Body<'_, 's>, field: Field<'s>) -> Option<Value> {
    let is_final =
        field.declaration.is("final") || field.declaration.kind == "constant_declaration";
    let (written, key) =
        (field.declarator.get("value").filter(|_| is_final)?, field.declarator.span.start);
    let of = body
        .classes
        .declared(field.declaration, field.declarator, field.scope())
        .ok()
        .filter(|of| matches!(of, Type::Primitive(_) | Type::String))?;
    let is_plain = !written.holds(&|it| {
        matches!(
            it.kind,
            "method_invocation"
                | "object_creation_expression"
                | "assignment_expression"
                | "update_expression"
        )
    });
    (is_plain && !body.reached.folding.contains(&key)).then_some(())?;
    let mut scratch = super::body::Reached::new(body.classes, Watch::Not);
    scratch.folding = [&body.reached.folding[..], &[key]].concat();
    let mut inner = Body::new(&mut scratch, field.scope(), written.span);
    typed(&mut inner, written, &of).ok().filter(|it| {
        inner.out.is_empty() && (matches!(it.expr, Expr::Number(_)) || is_text(&it.expr))
    })
}

fn by_kind<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>) -> Refusal<Value> {
    let (classes, from) = (body.classes, body.scope.class);
    match node.kind {
        "parenthesized_expression" => value(body, node.first()?),
        "true" | "false" => Ok(Value::number(u8::from(node.kind == "true"), BOOLEAN)),
        "null_literal" => Ok(Value::number(0, Type::Null)),
        kind if kind.ends_with("_integer_literal") => literals::integer(node),
        "string_literal" => literals::units(node).map(literals::text),
        "character_literal" => Ok(Value::number(
            *literals::units(node)?.first().ok_or_else(|| node.unknown())?,
            Type::Primitive(Primitive::Char),
        )),
        "this" => body.this.clone().ok_or_else(|| node.refuse("`this` without an object")),
        "super" => parent(body, node),
        "identifier" => names::simple(body, node, &constant),
        "field_access" => {
            let (object, name) = (node.at("object")?, node.at("field")?);
            if !names::is_type_name(body, object) {
                let object = value(body, object)?;
                return names::of_object(body, object, name, &constant);
            }
            match classes.find(object.text, from) {
                Some(class) => names::of_class(body, class, None, name, &constant),
                None => library::constant(classes.library_name(object.text, from), name.text)
                    .ok_or_else(|| node.refuse(&format!("the field `{}`", node.text))),
            }
        }
        "array_access" => {
            let mut array = value(body, node.at("array")?)?;
            let index = body.after(&mut [&mut array], |body| value(body, node.at("index")?))?;
            let Type::Array(item) = array.of.bound().clone() else {
                return Err(node.refuse("an index into what is not known to be an array"));
            };
            Ok(Value {
                expr: Expr::Read(body.place(array).then(Step::Item(index.expr), item.is_shared())),
                of: *item,
            })
        }
        "unary_expression" => unary(body, node),
        "binary_expression" => {
            let (sign, mut left) = (node.at("operator")?.kind, value(body, node.at("left")?)?);
            if matches!(sign, "&&" | "||") {
                return lazy(body, sign, left, node);
            }
            let right = body.after(&mut [&mut left], |body| value(body, node.at("right")?))?;
            binary(body, sign, left, right, node)
        }
        "assignment_expression" | "update_expression" => assignment(body, node, true),
        "ternary_expression" => ternary(body, node),
        "cast_expression" => cast(body, node),
        "instanceof_expression" => instance_test(body, node),
        "method_invocation" => call(body, node),
        "object_creation_expression" => creation(body, node),
        "array_creation_expression" => array(body, node),
        "switch_expression" => (body.switch)(body, node),
        _ => Err(node.unknown()),
    }
}

/// `this`, with the type of its superclass.
fn parent(body: &Body, node: &Node) -> Refusal<Value> {
    let class = body.scope.class;
    let written = body
        .classes
        .superclass(class)
        .map(|_| body.classes.all[class].parents[0].1)
        .ok_or_else(|| node.refuse("a member of a superclass from a library"))?;
    Ok(Value {
        of: body.classes.resolve(written, body.scope)?,
        ..body.this.clone().ok_or_else(|| node.unknown())?
    })
}

fn unary<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>) -> Refusal<Value> {
    let operand = value(body, node.at("operand")?)?;
    let of = primitive(&operand, node)?.max(Primitive::Int);
    Ok(match (node.at("operator")?.kind, operand.expr) {
        ("!", expr) => Value { expr: expr.negated(), of: BOOLEAN },
        ("+", expr) => Value { expr, of: Type::Primitive(of) },
        ("-", Expr::Number(number)) => Value::number(of.wrap(-number), Type::Primitive(of)),
        ("-", expr) => exact(body, Expr::Unary("-", expr.into()), of, node),
        _ => return Err(node.refuse("a bit operation").note("`~x` is `-x - 1`")),
    })
}

fn lazy<'s>(
    body: &mut Body<'_, 's>,
    sign: &'static str,
    left: Value,
    node: &'s Node<'s>,
) -> Refusal<Value> {
    let (mut statements, right) = body.apart(|body| condition(body, node.at("right")?))?;
    primitive(&left, node)?;
    if statements.is_empty() {
        let expr = match &left.expr {
            Expr::Number(truth) => {
                if (*truth == 1.into()) == (sign == "&&") {
                    right
                } else {
                    left.expr
                }
            }
            _ => left.expr.with(sign, right),
        };
        return Ok(Value { expr, of: BOOLEAN });
    }
    let result = body.copy(Value { of: BOOLEAN, ..left });
    statements
        .push(Statement { kind: Kind::Assign(body.place(result.clone()), right), span: body.span });
    body.emit(Kind::If(
        if sign == "&&" { result.expr.clone() } else { result.expr.clone().negated() },
        [statements, vec![]],
    ));
    Ok(result)
}

/// The type of a `?:` or a `switch` whose branches have these values.
pub fn common_type(body: &mut Body, values: &[Value], node: &Node) -> Refusal<Type> {
    let holds = |of: &Type, value: &Value| match (&value.expr, of.primitive()) {
        (Expr::Number(number), Some(own)) if value.of == INT && own != Primitive::Boolean => {
            own.wrap(number.clone()) == *number
        }
        _ => body.classes.fits(&value.of, of, true),
    };
    let mut candidates: Vec<_> = values.iter().map(|it| it.of.clone()).collect();
    candidates.sort_by_key(|of| (of.primitive(), !matches!(of, Type::Primitive(_))));
    let classes = values.iter().filter_map(|it| {
        if let Type::Class(class, _) = it.of.bound() { Some(*class) } else { None }
    });
    candidates.extend(
        classes
            .flat_map(|class| body.classes.above(class))
            .map(|class| Type::Class(class, vec![]))
            .chain([INT]),
    );
    let of = candidates
        .into_iter()
        .find(|of| values.iter().all(|it| holds(of, it)))
        .ok_or_else(|| node.refuse("a choice between values of different types"))?;
    values.iter().try_for_each(|it| body.convert(it.clone(), &of, node).map(drop)).map(|()| of)
}

fn ternary<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>) -> Refusal<Value> {
    let guard = condition(body, node.at("condition")?)?;
    let (yes, first) = body.apart(|body| value(body, node.at("consequence")?))?;
    let (no, second) = body.apart(|body| value(body, node.at("alternative")?))?;
    let of = common_type(body, &[first.clone(), second.clone()], node)?;
    if let (Expr::Number(truth), [], []) = (&guard, &yes[..], &no[..]) {
        return Ok(Value { expr: if *truth == 1.into() { first.expr } else { second.expr }, of });
    }
    let result = body.temporary();
    let branches = [(yes, first), (no, second)].map(|(mut statements, given)| {
        statements.push(Statement {
            kind: Kind::Assign(Place::local(result, of.is_shared()), given.expr),
            span: body.span,
        });
        statements
    });
    body.emit(Kind::If(guard, branches));
    Ok(Value::local(result, of))
}

fn assignment<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>, is_used: bool) -> Refusal<Value> {
    let target = value(body, node.get("left").map_or_else(|| node.first(), Ok)?)?;
    let Expr::Read(mut place) = target.expr.clone() else {
        return Err(node.refuse("an assignment to a constant"));
    };
    let sign = node
        .get("operator")
        .or(node.children.iter().find(|it| !it.is_named))
        .ok_or_else(|| node.unknown())?
        .kind;
    let (is_update, is_postfix) = (node.kind == "update_expression", node.children[0].is_named);
    let (statements, mut given) = body.apart(|body| {
        if is_update { Ok(Value::number(1, INT)) } else { value(body, node.at("right")?) }
    })?;
    // Java finds the object, the index and the old value before it evaluates the right side.
    if let Some(mut last) = place.steps.pop() {
        let holder = body.before(
            Value { expr: Expr::Read(Place { is_shared: true, ..place }), of: Type::Object },
            &statements,
        );
        if let Step::Item(index) = &mut last {
            *index = body.before(Value { expr: index.clone(), of: INT }, &statements).expr;
        }
        place = body.place(holder).then(last, target.of.is_shared());
    }
    let mut old = Value { expr: Expr::Read(place.clone()), of: target.of.clone() };
    if sign != "=" {
        old = if is_update && is_postfix && is_used {
            body.copy(old)
        } else {
            body.before(old, &statements)
        };
    }
    body.out.extend(statements);
    if sign != "=" {
        given = binary(body, &sign[..sign.len() - 1], old.clone(), given, node)?;
        given = target
            .of
            .primitive()
            .map_or(Ok(given.clone()), |to| narrowed(body, given, to, node))?;
    }
    let mut given = body.convert(given, &target.of, node)?;
    match place.as_local() {
        Some(variable) => {
            body.set(variable, given);
            given = target;
        }
        None => {
            given = if is_used { body.simple(given) } else { given };
            body.emit(Kind::Assign(place, given.expr.clone()));
        }
    }
    Ok(if !is_used {
        NOTHING
    } else if is_update && is_postfix {
        old
    } else {
        given
    })
}

fn cast<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>) -> Refusal<Value> {
    let (to, given) =
        (body.classes.resolve(node.at("type")?, body.scope)?, value(body, node.at("value")?)?);
    match (to.bound(), given.of.bound()) {
        (Type::Primitive(to), _) => narrowed(body, given, *to, node),
        _ if body.classes.fits(&given.of, &to, true) => {
            if *given.of.bound() == Type::Object && to.is_number()
                || matches!(to, Type::List(_) | Type::Class(..))
                    && given.of != to
                    && to.erased() != to
                    && given.of.erased() == to.erased()
            {
                return Err(node.refuse("an unchecked cast"));
            }
            body.convert(given, &to, node)
        }
        (Type::Class(class, _), Type::Class(..) | Type::Object) => {
            body.reached.erased_null = body
                .reached
                .erased_null
                .or((*given.of.bound() == Type::Object).then_some(node.span));
            let place = body.place(given);
            let fits = Expr::Is(place.clone(), None)
                .with("||", is_among(body, &place, &body.classes.concrete(*class))?);
            body.when(fits.negated(), Kind::Fail);
            Ok(Value { expr: Expr::Read(place), of: to })
        }
        _ => Err(node.refuse("a cast to a class of a library")),
    }
}

fn instance_test<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>) -> Refusal<Value> {
    let (given, of) =
        (value(body, node.at("left")?)?, body.classes.resolve(node.at("right")?, body.scope)?);
    let Type::Class(class, _) = of else {
        return Err(node.refuse("`instanceof` with a class of a library"));
    };
    let mut place = body.place(given);
    if let Some(name) = node.get("name") {
        if !names::is_type_name(body, name)
            && body
                .classes
                .searched(name.text, body.scope.class)
                .into_iter()
                .any(|it| body.classes.field(it, name.text, it).is_some())
        {
            return Err(name
                .refuse("a pattern variable with the name of a field")
                .note("rename it"));
        }
        let variable = body.declare(name.text, of.clone());
        body.set(variable, Value { expr: Expr::Read(place), of });
        place = Place::local(variable, true);
    }
    Ok(Value { expr: is_among(body, &place, &body.classes.concrete(class))?, of: BOOLEAN })
}

fn call<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>) -> Refusal<Value> {
    let (classes, from, name, written) =
        (body.classes, body.scope.class, node.name(), node.at("arguments")?);
    let (mut receiver, mut class, mut library) = (None, None, None);
    match node.get("object") {
        Some(_) if node.children.iter().any(|it| it.kind == "super" && it.field.is_none()) => {
            return Err(node.refuse("`super` of an interface"));
        }
        Some(object) if names::is_type_name(body, object) => {
            class = classes.find(object.text, from);
            library = Some(classes.library_name(object.text, from));
        }
        Some(object) => receiver = Some(value(body, object)?),
        None => {
            class = classes
                .searched(name, from)
                .into_iter()
                .find(|&it| !classes.methods(it, name, from).is_empty());
            receiver = body.this.clone().filter(|_| class == Some(from));
            library = classes
                .importers(name, from)
                .into_iter()
                .map(|it| classes.library_name(it, from))
                .find(|&it| it == "Math");
        }
    }
    if matches!(library, Some("System.out" | "System.err"))
        && class.is_none()
        && matches!(name, "print" | "println" | "printf")
    {
        return printed(body, written).map(|()| NOTHING);
    }
    let has_receiver = receiver.is_some();
    let mut arguments = in_turn(body, Vec::from_iter(receiver), written.named(), value)?;
    let receiver = has_receiver.then(|| arguments.remove(0));
    let class = class.or(receiver.as_ref().and_then(|it| {
        if let Type::Class(class, _) | Type::Enum(class) = it.of.bound() {
            Some(*class)
        } else {
            None
        }
    }));
    let candidates = class.map_or(vec![], |class| classes.methods(class, name, from));
    if candidates.is_empty() {
        return match receiver {
            Some(receiver) => library::method(body, receiver, arguments, node),
            None => library::static_call(body, library.unwrap_or("Object"), arguments, node),
        };
    }
    let member = choose(classes, candidates, receiver.as_ref().map(|it| &it.of), &arguments, node)?;
    if name == "equals"
        && arguments.len() == 1
        && !classes.fits(&arguments[0].of, &classes.signature(member)?[0], true)
    {
        return Err(node.refuse("the method `Object.equals`"));
    }
    let receiver = match (member.is_static(), receiver) {
        (true, receiver) => receiver.and_then(|it| {
            body.discard(it);
            None
        }),
        (false, None) => {
            return Err(node
                .refuse("a method of an enclosing object")
                .note("pass that object as an argument"));
        }
        (false, receiver) => receiver,
    };
    invoke(
        body,
        member,
        (receiver, node.get("object").is_none_or(|it| it.kind != "super")),
        arguments,
        node,
    )
}

/// Runs a constructor of `class` on the object.
pub fn construct<'s>(
    body: &mut Body<'_, 's>,
    class: usize,
    object: impl FnOnce(&mut Body<'_, 's>) -> Value,
    written: Option<&'s Node<'s>>,
    node: &Node,
) -> Refusal<Value> {
    let arguments = in_turn(body, vec![], written.into_iter().flat_map(Node::named), value)?;
    let (member, object) = (
        choose(body.classes, body.classes.constructors(class), None, &arguments, node)?,
        object(body),
    );
    invoke(body, member, (Some(object.clone()), false), arguments, node).map(|_| object)
}

fn creation<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>) -> Refusal<Value> {
    node.child("class_body").map_or(Ok(()), |anonymous| Err(anonymous.unknown()))?;
    let (of, written) =
        (body.classes.resolve(node.at("type")?, body.scope)?, node.at("arguments")?);
    let Type::Class(class, _) = of else {
        let arguments =
            written.named().filter(|it| of != Type::Chooser(false) || it.text != "System.in");
        let arguments = in_turn(body, vec![], arguments, value)?;
        return library::construct(body, of, arguments, node);
    };
    let blank = Expr::Blank(body.reached.record(class)?);
    construct(body, class, |body| body.copy(Value { expr: blank, of }), Some(written), node)
}

fn array<'s>(body: &mut Body<'_, 's>, node: &'s Node<'s>) -> Refusal<Value> {
    let item = with_dimensions(
        body.classes.resolve(node.at("type")?, body.scope)?,
        node.child("dimensions"),
    );
    if let Some(items) = node.get("value") {
        return typed(body, items, &item);
    }
    let lengths = in_turn(
        body,
        vec![],
        node.named().filter(|it| it.kind == "dimensions_expr"),
        |body, it| value(body, it.named().next_back().unwrap_or(it)),
    )?;
    let first = if matches!(item, Type::Primitive(_)) {
        Value::number(0, item)
    } else {
        body.convert(Value::number(0, Type::Null), &item, node)?
    };
    Ok(lengths.into_iter().rev().fold(first, |item, length| Value {
        expr: Expr::Filled(Box::new([length.expr, item.expr])),
        of: Type::Array(item.of.into()),
    }))
}
