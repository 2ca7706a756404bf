//! From an entry of the typed tree to a [`Unit`]. Each file but the first three adds to [`Body`] what one kind of node needs.

mod body;
mod inputs;
mod reached;

mod calls;
mod dispatch;
mod exceptions;
mod expressions;
mod initialisers;
mod inlining;
mod intrinsics;
mod library;
mod operators;
mod references;
mod statements;
mod strings;
mod switches;
mod walks;

use self::body::{BOOLEAN, Body, Frame, Value, refuse};
use self::inputs::Survey;
use self::reached::{Facts, Reached};
use super::ir::{Expr, Holds, Kind, Method, Place, Refusal, Role, Unit};
use super::javac::{Form, LocalId, MethodId, Sort, World};
use crate::language::diagnostic::Diagnostic;

/// `text` is what the spans of the tree point into.
pub fn lower(world: &World, text: &str, entry: MethodId) -> Refusal<Unit> {
    let own = &world.methods[entry];
    let is_main = own.form == Form::Static && own.name == "main" && own.signature == "String[]";
    let (mut facts, mut closures) = (Facts::default(), Default::default());
    loop {
        let mut reached = Reached::new(world, text, facts.clone(), is_main);
        reached.closures = closures;
        reached.unit.forms.parameters = Survey::new(&mut reached, true).parameters(entry);
        // A call of the entry goes to a second copy of it.
        reached.methods.push(entry);
        while let Some(&next) = reached.methods.get(reached.unit.methods.len()) {
            let method = method(&mut reached, next)?;
            reached.unit.methods.push(method);
        }
        let (globals, mut survey) = (reached.globals.clone(), Survey::new(&mut reached, !is_main));
        let statics = globals.into_iter().map(|global| survey.global(global)).collect();
        reached.unit.forms.statics = statics;
        reached.learn();
        if reached.facts == facts {
            reached.pending.take().map_or(Ok(()), Err)?;
            let has_result = world.sort(own.result) != Sort::Void;
            reached.unit.forms.result =
                has_result.then(|| Survey::new(&mut reached, false).form(own.result));
            return Ok(reached.unit);
        }
        (facts, closures) = (reached.facts, reached.closures);
    }
}

fn method(reached: &mut Reached, id: MethodId) -> Refusal<Method> {
    let (world, is_entry) = (reached.world, reached.unit.methods.is_empty());
    let (own, entry_class) = (&world.methods[id], world.methods[reached.methods[0]].owner);
    let span = own.span.expect("the given files declare it");
    let code = own.code.as_ref().ok_or_else(|| refuse(span, "a method without a body"))?;
    let code = code.as_ref().map_err(Diagnostic::from)?;
    let mut body = Body::new(reached, Frame::new(own.owner, code), span);
    body.is_called_guarded = !is_entry && body.reached.facts.guarded.contains(&id);
    if own.form != Form::Static {
        let is_enum = matches!(world.sort_of_class(own.owner), Sort::Enum(_));
        let variable = body.variable("self".into(), Role::Declared);
        body.frame.this = Some(Value::read(Place::local(
            variable,
            if is_enum { Holds::Fixed } else { Holds::Shared },
        )));
    }
    let given =
        (0..own.parameters.len()).map(LocalId::new).map(|local| (local, body.declare(local)));
    let (given, parameters) = (Vec::from_iter(given), body.variables.len());
    for (local, variable) in given {
        // `!` fails on any other number, which tells the search that there are just two cases.
        if is_entry && variable.holds == BOOLEAN {
            body.emit(Kind::Observe(Expr::Read(variable.clone()).negated()));
        }
        // The caller keeps what it passed.
        if code.locals[local].is_assigned {
            let copy = body.declare(local);
            body.set(copy, Expr::Read(variable));
        }
    }
    if is_entry && body.reached.unit.is_main {
        body.start(own.owner)?;
    }
    [entry_class, own.owner].into_iter().for_each(|class| body.assume_initialised(class));
    body.statement(&code.statement)?;
    body.within_limit()?;
    let name = if own.form == Form::Constructor { "new" } else { &own.name };
    Ok(Method {
        names: [world.classes[own.owner].name.clone(), name.to_owned()],
        span,
        parameters,
        variables: body.variables,
        statements: body.out,
        has_result: world.sort(own.result) != Sort::Void,
    })
}
