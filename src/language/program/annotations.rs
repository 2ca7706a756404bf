//! What the names in an annotation stand for.

use super::Annotation;
use crate::language::diagnostic::{Diagnostic, spelling};
use crate::language::syntax::ast::{Command, Method, Name, Polynomial};

/// The polynomial over `names`, which a hint calls `described`.
pub fn resolve(
    written: &Polynomial,
    names: &[&str],
    described: &str,
) -> Result<Annotation, Diagnostic> {
    let number = |name: &str| names.iter().position(|&known| known == name).map(|i| i as u32);
    match written.resolve(number) {
        Ok(poly) => Ok(Annotation { poly, span: written.span }),
        Err(name) => Err(unknown(name, names.iter().copied(), described)),
    }
}

pub fn unknown<'a>(
    name: Name,
    known: impl Iterator<Item = &'a str>,
    described: &str,
) -> Diagnostic {
    let error = Diagnostic::error(format!("unknown name `{}` in an annotation", name.text))
        .label(name.span, "")
        .note(format!("this polynomial is over {described}"));
    match spelling::closest(name.text, known) {
        Some(meant) => error.note(format!("did you mean `{meant}`?")),
        None => error,
    }
}

pub fn theta(method: &Method, written: &Polynomial) -> Result<Annotation, Diagnostic> {
    let mut parameters = method.parameters.iter().map(|parameter| parameter.name);
    let names: Vec<_> = ["self"].into_iter().chain(parameters.clone().map(|p| p.text)).collect();
    let used = written.names.iter().find(|name| name.text == "self");
    if let Some((used, parameter)) = used.zip(parameters.find(|p| p.text == "self")) {
        return Err(Diagnostic::error("`self` could be the receiver or the parameter")
            .label(used.span, "")
            .label(parameter.span, "rename this parameter"));
    }
    resolve(written, &names, "the method's parameters and `self`")
}

pub fn misplaced_weight(command: &Command) -> Diagnostic {
    let span = command.weight.as_ref().map_or(command.span, |weight| weight.span);
    Diagnostic::error("`@weight` cannot stand here")
        .label(span, "")
        .label(command.span, "not an outermost `loop` or `while` of `main`")
        .note("one weight covers an outermost loop with all that is inside it")
}
