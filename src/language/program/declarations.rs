//! The classes and methods of a program, by name.

use rustc_hash::FxHashMap;

use super::Builtin;
use super::{Class, ClassId, MethodId, Selector, SelectorId, constructor, declared_twice, report};
use crate::language::diagnostic::{Diagnostic, count, spelling};
use crate::language::span::Span;
use crate::language::syntax::ast::{self, Name, class_spelling};

pub struct Declarations<'a> {
    pub classes: Vec<Class>,
    /// For each class, its declaration if it has one.
    pub written: Vec<Option<&'a ast::Class<'a>>>,
    pub main: Option<&'a ast::Class<'a>>,
    /// In source order, which is what a [`MethodId`] counts until the program is renumbered.
    pub methods: Vec<(ClassId, SelectorId, &'a ast::Method<'a>)>,
    pub selectors: Vec<Selector>,
    /// For each name of an attribute, the classes that declare it, with its position there.
    pub holders: FxHashMap<&'a str, Vec<(ClassId, usize)>>,
    class_ids: FxHashMap<&'a str, ClassId>,
    selector_ids: FxHashMap<(&'a str, usize), SelectorId>,
    method_ids: FxHashMap<(ClassId, SelectorId), MethodId>,
    /// For each selector, its methods.
    implementations: Vec<Vec<MethodId>>,
}

/// What a call could run.
pub struct Reach {
    pub selector: SelectorId,
    pub targets: Vec<MethodId>,
    pub builtin: bool,
}

impl<'a> Declarations<'a> {
    pub fn new(classes: &'a [ast::Class<'a>], errors: &mut Vec<Diagnostic>) -> Self {
        let mut this = Declarations {
            classes: vec![],
            written: vec![],
            main: None,
            methods: vec![],
            selectors: vec![],
            holders: FxHashMap::default(),
            class_ids: FxHashMap::default(),
            selector_ids: FxHashMap::default(),
            method_ids: FxHashMap::default(),
            implementations: vec![],
        };
        this.add_class("Eps", &[]);
        this.add_class("S", &["Rest"]);
        this.add_class("0", &["Rest"]);
        this.add_class("1", &["Rest"]);
        for (_, row) in Builtin::all() {
            this.intern(row.name, row.parameters.len());
        }
        let declared: Vec<_> =
            classes.iter().filter_map(|c| Some((this.declare(c, errors)?, c))).collect();
        for (id, class) in declared {
            this.declare_methods(id, class, errors);
        }
        if this.main.is_none() {
            let near = classes.iter().find(|c| spelling::closest(c.name.text, ["main"]).is_some());
            let error = Diagnostic::error("the program has no class `main`");
            errors.push(match near {
                Some(class) => error.label(class.name.span, "is this meant to be `main`?"),
                None => error
                    .label(classes.last().map_or(Span::default(), |class| class.name.span), "")
                    .note("add `Class main { var X; ... }`, with the commands to run"),
            });
        }
        this
    }

    fn add_class(&mut self, name: &'a str, attributes: &[&str]) -> ClassId {
        let id = ClassId(self.classes.len() as u32);
        let attributes = attributes.iter().map(|name| name.to_string()).collect();
        self.classes.push(Class { name: name.into(), attributes, alpha: None });
        self.written.push(None);
        self.class_ids.insert(name, id);
        id
    }

    fn intern(&mut self, name: &'a str, arity: usize) -> SelectorId {
        *self.selector_ids.entry((name, arity)).or_insert_with(|| {
            self.selectors.push(Selector { name: name.into() });
            self.implementations.push(vec![]);
            SelectorId(self.selectors.len() as u32 - 1)
        })
    }

    /// The class's number, unless it is `main` or a second declaration.
    fn declare(&mut self, class: &'a ast::Class, errors: &mut Vec<Diagnostic>) -> Option<ClassId> {
        let name = class_spelling(class.name.text);
        let id = (!class.name.is_main()).then(|| {
            self.class_ids.get(name).copied().unwrap_or_else(|| self.add_class(name, &[]))
        });
        let slot = id.map_or(&mut self.main, |id| &mut self.written[id.0 as usize]);
        if let Some(first) = slot {
            report(errors, || declared_twice("the class", class.name, first.name.span));
            return None;
        }
        *slot = Some(class);
        let attributes = &mut self.classes[id?.0 as usize].attributes;
        if ClassId::NUMERALS.contains(&id?) && attributes.len() != class.attributes.len() {
            let wanted = count(attributes.len(), "attribute");
            errors.push(
                Diagnostic::error(format!("the built-in class `{name}` has {wanted}"))
                    .label(class.name.span, format!("declared with {}", class.attributes.len()))
                    .note("declare it with as many, or give your own class another name"),
            );
        }
        *attributes = class.attributes.iter().map(|x| x.name.text.into()).collect();
        for (position, x) in class.attributes.iter().enumerate() {
            self.holders.entry(x.name.text).or_default().push((id?, position));
        }
        id
    }

    fn declare_methods(
        &mut self,
        id: ClassId,
        class: &'a ast::Class,
        errors: &mut Vec<Diagnostic>,
    ) {
        let mut constructor: Option<Span> = None;
        for method in &class.methods {
            if class_spelling(method.name.text) == class_spelling(class.name.text) {
                if let Some(first) = constructor.replace(method.name.span) {
                    report(errors, || declared_twice("the constructor", method.name, first));
                    continue;
                }
                for parameter in &method.parameters {
                    self.narrowing(parameter, errors);
                }
                match constructor::check(class, method) {
                    Ok(alpha) => self.classes[id.0 as usize].alpha = alpha,
                    Err(error) => report(errors, || error),
                }
                continue;
            }
            let selector = self.intern(method.name.text, method.parameters.len());
            if let Some(first) = self.method_ids.get(&(id, selector)) {
                let first = self.methods[first.0 as usize].2.name.span;
                report(errors, || declared_twice("the method", method.name, first));
                continue;
            }
            let number = MethodId(self.methods.len() as u32);
            self.method_ids.insert((id, selector), number);
            self.implementations[selector.0 as usize].push(number);
            self.methods.push((id, selector, method));
        }
    }

    pub fn find_class(&self, name: &str) -> Option<ClassId> {
        self.class_ids.get(class_spelling(name)).copied()
    }

    pub fn class(&self, name: Name, errors: &mut Vec<Diagnostic>) -> Option<ClassId> {
        let found = self.find_class(name.text);
        if found.is_none() {
            report(errors, || self.unknown_class(name));
        }
        found
    }

    fn unknown_class(&self, name: Name) -> Diagnostic {
        let names = self.classes.iter().map(|class| class.name.as_str());
        let hint = match name.text {
            "main" | "Main" => "`main` is the program: it has no objects".into(),
            "Nat" => {
                "a numeral is written as `3` or `new S(X)`, and is of class `Eps` or `S`".into()
            }
            "int" | "Int" | "Integer" | "long" | "boolean" | "bool" | "nat" => {
                "the class of numerals is `Nat`".into()
            }
            x => spelling::hint(x, names, format!("declare it: `Class {x} {{ ... }}`")),
        };
        Diagnostic::error(format!("unknown class `{}`", name.text)).label(name.span, "").note(hint)
    }

    /// The classes to which its declaration narrows the calls on a variable.
    pub fn narrowing(
        &self,
        variable: &ast::Variable,
        errors: &mut Vec<Diagnostic>,
    ) -> Option<Vec<ClassId>> {
        let class = variable.class?;
        if class.text == "Nat" && self.find_class("Nat").is_none() {
            return Some(ClassId::NUMERALS.to_vec());
        }
        self.class(class, errors).map(|id| vec![id])
    }

    /// What a call could run if its receiver has one of `classes`, or any class.
    pub fn reach(&self, call: &ast::Call, classes: Option<&[ClassId]>) -> Option<Reach> {
        let selector = *self.selector_ids.get(&(call.method.text, call.arguments.len()))?;
        let own = |class: &ClassId| self.method_ids.get(&(*class, selector)).copied();
        let targets: Vec<_> = match classes {
            Some(classes) => classes.iter().filter_map(own).collect(),
            None => self.implementations[selector.0 as usize].clone(),
        };
        let builtin = Builtin::of(selector).is_some_and(|row| {
            let mut classes = classes.unwrap_or(row.classes).iter();
            classes.any(|class| row.classes.contains(class) && own(class).is_none())
        });
        (builtin || !targets.is_empty()).then_some(Reach { selector, targets, builtin })
    }

    /// Why a call has no [`Reach`].
    pub fn no_method(&self, call: &ast::Call, classes: Option<&[ClassId]>) -> Diagnostic {
        let allowed = |class: &ClassId| classes.is_none_or(|classes| classes.contains(class));
        let mut known: Vec<_> = (self.methods.iter().filter(|(class, ..)| allowed(class)))
            .map(|(.., method)| (method.name.text, method.parameters.len(), Some(method.name.span)))
            .collect();
        let builtins = Builtin::all().filter(|(_, row)| row.classes.iter().any(allowed));
        known.extend(builtins.map(|(_, row)| (row.name, row.parameters.len(), None)));
        let Name { text: name, span } = call.method;
        if let Some(&(_, arity, declared)) = known.iter().find(|known| known.0 == name) {
            let error = Diagnostic::error(format!("`{name}` takes {}", count(arity, "argument")))
                .label(span, format!("called with {}", call.arguments.len()));
            return declared.into_iter().fold(error, |error, at| error.label(at, "declared here"));
        }
        let title = match classes {
            None => format!("no class has a method `{name}`"),
            Some([one]) => {
                format!("`{}` has no method `{name}`", self.classes[one.0 as usize].name)
            }
            Some(_) => format!("numerals have no method `{name}`"),
        };
        let otherwise = match self.methods.iter().find(|(.., method)| method.name.text == name) {
            Some((class, ..)) => {
                format!("`{}` has one, but not this receiver", self.classes[class.0 as usize].name)
            }
            None if self.find_class(name).is_some() => {
                format!("to build one, write `new {name}(...)`")
            }
            None => "declare it in the receiver's class; only `add` is built in".into(),
        };
        let hint = spelling::hint(name, known.iter().map(|known| known.0), otherwise);
        Diagnostic::error(title).label(span, "").note(hint)
    }
}
