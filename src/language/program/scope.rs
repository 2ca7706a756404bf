//! The variables of one method, or of `main`.

use rustc_hash::FxHashMap;

use super::declarations::Declarations;
use super::{
    Annotation, Claim, ClassId, Subject, VarId, Variable, annotations, declared_twice, report,
};
use crate::language::diagnostic::{Diagnostic, spelling};
use crate::language::span::Span;
use crate::language::syntax::ast::{self, Role};
use crate::language::syntax::miscased_keyword;

#[derive(Clone, Default)]
pub struct Scope<'a> {
    pub variables: Vec<Variable>,
    pub attributes: usize,
    /// How many of the attributes, at their end, are outputs of `main`.
    pub outputs: usize,
    ids: FxHashMap<&'a str, VarId>,
    /// The variables that are declared with a class.
    narrowed: FxHashMap<VarId, Vec<ClassId>>,
    /// The number in the name of the last temporary.
    temporaries: usize,
}

impl<'a> Scope<'a> {
    /// The scope that holds the attributes of a class.
    pub fn new(class: &ast::Class<'a>, known: &Declarations, errors: &mut Vec<Diagnostic>) -> Self {
        let mut scope = Scope { attributes: class.attributes.len(), ..Scope::default() };
        scope.declare(&class.attributes, known, errors);
        scope
    }

    /// The inputs, then the outputs, then the local variables.
    pub fn of_main(
        main: &ast::Class<'a>,

        known: &Declarations,
        errors: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut scope = Scope::default();
        for role in [Role::Var, Role::Output, Role::Local] {
            let declared =
                Vec::from_iter(main.attributes.iter().filter(|x| x.role == role).copied());
            scope.declare(&declared, known, errors);
            if role == Role::Output {
                (scope.attributes, scope.outputs) = (scope.variables.len(), declared.len());
            }
        }
        scope
    }

    pub fn declare(
        &mut self,
        variables: &[ast::Variable<'a>],
        known: &Declarations,
        errors: &mut Vec<Diagnostic>,
    ) {
        for variable in variables {
            let (name, id) = (variable.name, VarId(self.variables.len() as u32));
            if let Some(first) = self.ids.insert(name.text, id) {
                let first = self.variables[first.0 as usize].span;
                report(errors, || declared_twice("the name", name, first));
            }
            self.narrowed.extend(known.narrowing(variable, errors).map(|classes| (id, classes)));
            self.variables.push(Variable {
                name: name.text.into(),
                temporary: false,
                span: name.span,
            });
        }
    }

    pub fn find(&self, name: &str) -> Option<VarId> {
        self.ids.get(name).copied()
    }

    pub fn only(&self, variable: VarId) -> Option<Vec<ClassId>> {
        self.narrowed.get(&variable).cloned()
    }

    pub fn is_attribute(&self, variable: VarId) -> bool {
        (variable.0 as usize) < self.attributes
    }

    /// The declared names, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.variables.iter().take_while(|x| !x.temporary).map(|x| x.name.as_str())
    }

    /// A new variable, with a name that no other has.
    pub fn fresh(&mut self, span: Span) -> VarId {
        loop {
            self.temporaries += 1;
            let name = format!("tmp{}", self.temporaries);
            if self.find(&name).is_none() {
                self.variables.push(Variable { name, temporary: true, span });
                return VarId(self.variables.len() as u32 - 1);
            }
        }
    }

    /// A `@weight` over the variables of `main`.
    pub fn weight(&self, written: &ast::Polynomial) -> Result<Annotation, Diagnostic> {
        let time = |name: &str| matches!(name, "T" | "T'").then_some(self.attributes as u32);
        match written.resolve(|name| self.find(name).map(|x| x.0).or_else(|| time(name))) {
            Ok(poly) => Ok(Annotation { poly, span: written.span }),
            Err(name) => Err(annotations::unknown(
                name,
                self.names().chain(["T"]),
                "the attributes of `main` and `T`",
            )),
        }
    }

    /// A `@bound` over the variables of `main`.
    pub fn claim(
        &self,
        attribute: ast::Name,
        written: &ast::Polynomial,
    ) -> Result<Claim, Diagnostic> {
        let among = |count: usize, name: &str| self.find(name).filter(|x| (x.0 as usize) < count);
        let unknown =
            |count, name, what| annotations::unknown(name, self.names().take(count), what);
        let time = matches!(attribute.text, "time" | "time'").then_some(Subject::Time);
        let subject = (among(self.attributes, attribute.text).map(Subject::Attribute).or(time))
            .ok_or_else(|| unknown(self.attributes, attribute, "the attributes of `main`"))?;
        let inputs = self.attributes - self.outputs;
        let over = if inputs == self.names().count() {
            "the attributes of `main`"
        } else {
            "the inputs of `main`"
        };
        let poly = written
            .resolve(|name| among(inputs, name).map(|x| x.0))
            .map_err(|name| unknown(inputs, name, over))?;
        Ok(Claim { subject, bound: Annotation { poly, span: written.span } })
    }

    /// The error for a name that is not in this scope.
    pub fn unknown(&self, name: ast::Name, known: &Declarations) -> Diagnostic {
        let x = name.text;
        if x.eq_ignore_ascii_case("this")
            && let Some(error) = miscased_keyword(name)
        {
            return error;
        }
        let class = known.find_class(x).map(|id| &known.classes[id.0 as usize]);
        let hint = match (x, class) {
            ("True" | "TRUE", _) => "write `true`".into(),
            ("False" | "FALSE", _) => "write `false`".into(),
            ("null" | "nil" | "None" | "NULL", None) => "write `Eps` for the empty object".into(),
            ("self", _) => "write `this` for the object itself".into(),
            (_, Some(class)) if x.len() > 1 => {
                let arguments = if class.attributes.is_empty() { "" } else { "..." };
                format!("`{x}` is a class: write `new {x}({arguments})` to build an object")
            }
            _ => spelling::look_alike(x, self.names()).unwrap_or_else(|| {
                spelling::hint(x, self.names().chain(["Eps"]), format!("declare it: `var {x};`"))
            }),
        };
        Diagnostic::error(format!("unknown variable `{x}`")).label(name.span, "").note(hint)
    }
}
