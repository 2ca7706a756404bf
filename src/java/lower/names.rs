//! What names and fields stand for.

use super::body::{Body, Value};
use super::library;
use crate::java::classes::Field;
use crate::java::ir::{Expr, Place, Root, Step};
use crate::java::tree::{Node, Refusal};
use crate::java::types::{INT, Type};

/// Works out the initialiser of a final field, if that is a constant.
pub type Folder<'f, 's> = &'f dyn Fn(&mut Body<'_, 's>, Field<'s>) -> Option<Value>;

/// Whether it is a name, or names with dots between, of which the first is no variable or field.
pub fn is_type_name(body: &Body, node: &Node) -> bool {
    let (classes, from) = (body.classes, body.scope.class);
    match (node.kind, node.get("object"), node.get("field")) {
        ("identifier", ..) => {
            let is_field = classes
                .searched(node.text, from)
                .into_iter()
                .any(|class| has_member(body, class, node.text));
            !is_field && body.names.iter().all(|it| it.0 != node.text)
        }
        ("field_access", Some(object), Some(field)) if is_type_name(body, object) => {
            match classes.find(object.text, from) {
                Some(class) => !has_member(body, class, field.text),
                None => {
                    library::constant(classes.library_name(object.text, from), field.text).is_none()
                }
            }
        }
        _ => false,
    }
}

fn has_member(body: &Body, class: usize, name: &str) -> bool {
    body.classes.field(class, name, body.scope.class).is_some()
        || body.classes.all[class].constants().any(|it| it.name() == name)
}

pub fn enum_constant(body: &Body, class: usize, name: &str) -> Option<Refusal<Value>> {
    let ordinal = body.classes.all[class].constants().position(|it| it.name() == name)?;
    Some(body.classes.simple_enum(class).map(|of| Value::number(ordinal, of)))
}

pub fn simple<'s>(body: &mut Body<'_, 's>, node: &Node, fold: Folder<'_, 's>) -> Refusal<Value> {
    if let Some((_, value)) = body.names.iter().rfind(|it| it.0 == node.text) {
        return Ok(value.clone());
    }
    let (classes, from) = (body.classes, body.scope.class);
    match classes
        .searched(node.text, from)
        .into_iter()
        .find(|&class| has_member(body, class, node.text))
    {
        Some(class) => {
            of_class(body, class, body.this.clone().filter(|_| class == from), node, fold)
        }
        None => {
            let mut imported = classes.importers(node.text, from).into_iter();
            imported
                .find_map(|class| library::constant(classes.library_name(class, from), node.text))
                .ok_or_else(|| node.refuse("a name that is declared in none of these files"))
        }
    }
}

/// The field `name` of a class, or of an object of it.
pub fn of_class<'s>(
    body: &mut Body<'_, 's>,
    class: usize,
    object: Option<Value>,
    name: &Node,
    fold: Folder<'_, 's>,
) -> Refusal<Value> {
    if let Some(constant) = enum_constant(body, class, name.text) {
        return constant;
    }
    let field = body
        .classes
        .field(class, name.text, body.scope.class)
        .ok_or_else(|| name.refuse("a field that is declared in none of these files"))?;
    let declared = body.classes.declared(field.declaration, field.declarator, field.scope())?;
    if field.is_static() {
        object.into_iter().for_each(|object| body.discard(object));
        let place = |body: &mut Body<'_, 's>| Place {
            root: Root::Static(body.reached.field(field)),
            steps: vec![],
            is_shared: declared.is_shared(),
        };
        return Ok(fold(body, field)
            .unwrap_or_else(|| Value { expr: Expr::Read(place(body)), of: declared.clone() }));
    }
    let object = object.ok_or_else(|| {
        name.refuse("a field of an enclosing object").note("pass that object as an argument")
    })?;
    if let Some(constant) = fold(body, field) {
        let place = body.place(object);
        body.when(Expr::Is(place, None), crate::java::ir::Kind::Fail);
        return Ok(constant);
    }
    let of = declared.with(&body.classes.arguments(&object.of, field.owner));
    if of.is_number() && !declared.is_number() {
        body.reached.erased_number = Some(name.span);
    }
    body.classes
        .concrete(field.owner)
        .into_iter()
        .try_for_each(|class| body.reached.record(class).map(drop))?;
    if body.classes.concrete(field.owner).is_empty() {
        return Err(name.refuse("a field of a class that has no objects in these files"));
    }
    let step = Step::Field(body.reached.field(field));
    Ok(Value { expr: Expr::Read(body.place(object).then(step, of.is_shared())), of })
}

pub fn of_object<'s>(
    body: &mut Body<'_, 's>,
    object: Value,
    name: &Node,
    fold: Folder<'_, 's>,
) -> Refusal<Value> {
    match *object.of.bound() {
        Type::Array(_) if name.text == "length" => {
            Ok(Value { expr: Expr::Length(body.place(object), false), of: INT })
        }
        Type::Class(class, _) | Type::Enum(class) => {
            of_class(body, class, Some(object), name, fold)
        }
        _ => Err(name.refuse("a field of what is not known to be an object of the program")),
    }
}
