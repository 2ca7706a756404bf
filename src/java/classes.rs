//! The classes of some Java files, and what names and types mean in them. Nothing is looked at before it is asked for.

use rustc_hash::FxHashMap;

use super::tree::{Node, Refusal};
use super::types::{PRIMITIVES, Type};

/// The most classes above a class, and the most type variables that bound each other.
const HEIGHT: usize = 60;

pub struct File<'s> {
    pub package: &'s str,
    /// Each with whether it is static.
    imports: Vec<(&'s str, bool)>,
    folder: &'s str,
}

pub struct Class<'s> {
    pub node: &'s Node<'s>,
    pub file: usize,
    pub outer: Option<usize>,
    /// Its superclass and its interfaces among the classes of the program, as they are written.
    pub parents: Vec<(usize, &'s Node<'s>)>,
    pub children: Vec<usize>,
}

/// A field, or a component of a record.
#[derive(Clone, Copy)]
pub struct Field<'s> {
    pub owner: usize,
    pub declaration: &'s Node<'s>,
    pub declarator: &'s Node<'s>,
}

/// A method or a constructor.
#[derive(Clone, Copy)]
pub struct Member<'s> {
    pub owner: usize,
    /// For a constructor that is not written, its class.
    pub node: &'s Node<'s>,
}

#[derive(Default)]
pub struct Classes<'s> {
    pub files: Vec<File<'s>>,
    pub all: Vec<Class<'s>>,
    by_name: FxHashMap<&'s str, Vec<usize>>,
}

/// Where a name stands: in a class, and perhaps in one of its methods.
#[derive(Clone, Copy)]
pub struct Scope<'s> {
    pub class: usize,
    pub method: Option<&'s Node<'s>>,
}

const DECLARATIONS: [&str; 4] =
    ["class_declaration", "interface_declaration", "enum_declaration", "record_declaration"];

impl<'s> Class<'s> {
    pub fn members(&self) -> impl Iterator<Item = &'s Node<'s>> + use<'s> {
        let body = self.node.get("body");
        body.map(|body| body.child("enum_body_declarations").unwrap_or(body))
            .into_iter()
            .flat_map(Node::named)
    }

    /// Whether it can have objects of its own.
    pub fn is_concrete(&self) -> bool {
        matches!(self.node.kind, "class_declaration" | "record_declaration")
            && !self.node.is("abstract")
    }

    pub fn constants(&self) -> impl Iterator<Item = &'s Node<'s>> + use<'s> {
        self.node
            .get("body")
            .into_iter()
            .flat_map(Node::named)
            .filter(|it| it.kind == "enum_constant")
    }

    fn written_parents(&self) -> Vec<&'s Node<'s>> {
        let lists = self
            .node
            .named()
            .filter(|it| ["super_interfaces", "extends_interfaces"].contains(&it.kind))
            .flat_map(Node::named);
        self.node.get("superclass").into_iter().chain(lists).flat_map(Node::named).collect()
    }
}

impl<'s> Field<'s> {
    pub fn is_static(self) -> bool {
        self.declaration.is("static") || self.declaration.kind == "constant_declaration"
    }

    pub fn scope(self) -> Scope<'s> {
        Scope { class: self.owner, method: None }
    }
}

impl<'s> Member<'s> {
    pub fn scope(self) -> Scope<'s> {
        Scope {
            class: self.owner,
            method: Some(self.node).filter(|node| !DECLARATIONS.contains(&node.kind)),
        }
    }

    pub fn is_constructor(self) -> bool {
        !matches!(self.node.kind, "method_declaration" | "formal_parameter")
    }

    pub fn is_static(self) -> bool {
        !self.is_constructor() && self.node.is("static")
    }
}

impl<'s> Classes<'s> {
    /// Each file comes with its folder.
    pub fn new(files: impl IntoIterator<Item = (&'s Node<'s>, &'s str)>) -> Self {
        let mut classes = Classes::default();
        for (root, folder) in files {
            let path = |node: &'s Node<'s>| {
                node.named().find(|it| it.kind.ends_with("identifier")).map_or("", |it| it.text)
            };
            let imports = root
                .named()
                .filter(|it| it.kind == "import_declaration")
                .map(|it| (path(it), it.child("static").is_some()));
            classes.files.push(File {
                package: root.child("package_declaration").map_or("", path),
                imports: imports.collect(),
                folder,
            });
            root.named().for_each(|node| classes.declare(node, None));
        }
        for class in 0..classes.all.len() {
            for written in classes.all[class].written_parents() {
                let name = if written.kind == "generic_type" {
                    written.first().unwrap_or(written)
                } else {
                    written
                };
                let Some(parent) = classes
                    .find(name.text, class)
                    .filter(|&it| !classes.above(it).contains(&class))
                else {
                    continue;
                };
                classes.all[class].parents.push((parent, written));
                classes.all[parent].children.push(class);
            }
        }
        classes
    }

    fn declare(&mut self, node: &'s Node<'s>, outer: Option<usize>) {
        if DECLARATIONS.contains(&node.kind) {
            let id = self.all.len();
            self.by_name.entry(node.name()).or_default().push(id);
            self.all.push(Class {
                node,
                file: self.files.len() - 1,
                outer,
                parents: vec![],
                children: vec![],
            });
            self.all[id].members().for_each(|member| self.declare(member, Some(id)));
        }
    }

    pub fn name(&self, class: usize) -> &'s str {
        self.all[class].node.name()
    }

    pub fn full_name(&self, class: usize) -> String {
        let own = &self.all[class];
        let before = own
            .outer
            .map_or(self.files[own.file].package.to_owned(), |outer| self.full_name(outer));
        format!("{before}{}{}", if before.is_empty() { "" } else { "." }, self.name(class))
    }

    /// The class, and those that it stands in.
    pub fn around(&self, class: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(class), |&class| self.all[class].outer)
    }

    fn closure(&self, class: usize, next: impl Fn(&Class) -> Vec<usize>) -> Vec<usize> {
        let (mut found, mut done) = (vec![class], 0);
        while let Some(&class) = found.get(done) {
            found.extend(Vec::from_iter(
                next(&self.all[class]).into_iter().filter(|it| !found.contains(it)),
            ));
            done += 1;
        }
        found
    }

    /// The class, its superclasses in order, and then its interfaces, each before those that it extends.
    pub fn above(&self, class: usize) -> Vec<usize> {
        let parents = |class: usize| {
            self.closure(class, |it| it.parents.iter().map(|parent| parent.0).collect())
        };
        let mut all = parents(class);
        all[1..].sort_by_cached_key(|&it| {
            (
                self.all[it].node.kind == "interface_declaration",
                std::cmp::Reverse(parents(it).len()),
            )
        });
        all
    }

    /// The classes that an object of this type may have.
    pub fn concrete(&self, class: usize) -> Vec<usize> {
        self.closure(class, |it| it.children.clone())
            .into_iter()
            .filter(|&it| self.all[it].is_concrete())
            .collect()
    }

    pub fn superclass(&self, class: usize) -> Option<usize> {
        self.all[class]
            .parents
            .first()
            .map(|it| it.0)
            .filter(|&it| self.all[it].node.kind == "class_declaration")
    }

    /// Refuses a class whose objects hold more than their fields.
    pub fn require_plain(&self, class: usize) -> Refusal<()> {
        self.above(class).into_iter().try_for_each(|class| {
            let own = &self.all[class];
            let is_inner =
                own.outer.is_some_and(|it| self.all[it].node.kind != "interface_declaration");
            match own.node.get("superclass") {
                _ if is_inner && own.node.kind == "class_declaration" && !own.node.is("static") => {
                    Err(own.node.refuse("an inner class").note("declare it `static`"))
                }
                Some(written)
                    if self.superclass(class).is_none() && written.first()?.text != "Object" =>
                {
                    Err(written.refuse("a superclass from a library"))
                }
                _ => Ok(()),
            }
        })
    }

    /// The class that a simple or a qualified name means inside a class.
    pub fn find(&self, name: &str, from: usize) -> Option<usize> {
        let (before, last) =
            name.rsplit_once('.').map_or((None, name), |(before, last)| (Some(before), last));
        let candidates = self.by_name.get(last)?;
        let such = |is_it: &dyn Fn(usize) -> bool| candidates.iter().copied().find(|&it| is_it(it));
        let nested = |outer: usize| {
            self.above(outer)
                .into_iter()
                .find_map(|outer| such(&|it| self.all[it].outer == Some(outer)))
        };
        if let Some(before) = before {
            return self
                .find(before, from)
                .and_then(nested)
                .or_else(|| such(&|it| self.full_name(it) == name));
        }
        let (file, is_top) =
            (&self.files[self.all[from].file], |it: usize| self.all[it].outer.is_none());
        let is_mate =
            |it: usize| is_top(it) && self.files[self.all[it].file].package == file.package;
        let near = self
            .around(from)
            .find_map(nested)
            .or_else(|| such(&|it| is_top(it) && self.all[it].file == self.all[from].file));
        near.or_else(|| {
            match file.imports.iter().find(|it| it.0.rsplit('.').next() == Some(name)) {
                Some(import) => such(&|it| self.full_name(it) == import.0),
                None => {
                    such(&|it| is_mate(it) && self.files[self.all[it].file].folder == file.folder)
                        .or_else(|| such(&is_mate))
                        .or_else(|| {
                            such(&|it| {
                                file.imports.iter().any(|import| {
                                    self.full_name(it) == format!("{}.{name}", import.0)
                                })
                            })
                        })
                }
            }
        })
    }

    /// The names of the classes from which a static import may bring this name.
    pub fn importers(&self, name: &str, from: usize) -> Vec<&'s str> {
        let imports = self.files[self.all[from].file].imports.iter().filter(|it| it.1);
        imports
            .map(|it| {
                it.0.rsplit_once('.').filter(|(_, last)| *last == name).map_or(it.0, |it| it.0)
            })
            .collect()
    }

    /// The classes in which a simple name of a member is looked for, in order.
    pub fn searched(&self, name: &str, from: usize) -> Vec<usize> {
        self.around(from)
            .chain(self.importers(name, from).into_iter().filter_map(|path| self.find(path, from)))
            .collect()
    }

    pub fn own_fields(&self, owner: usize) -> Vec<Field<'s>> {
        let class = &self.all[owner];
        let components = class
            .node
            .get("parameters")
            .into_iter()
            .flat_map(Node::named)
            .map(|it| Field { owner, declaration: it, declarator: it });
        let declared = class.members().flat_map(|declaration| {
            declaration.all("declarator").map(move |declarator| Field {
                owner,
                declaration,
                declarator,
            })
        });
        components.chain(declared).collect()
    }

    /// Those of an object, inherited ones first.
    pub fn fields(&self, class: usize) -> Vec<Field<'s>> {
        self.above(class)
            .into_iter()
            .rev()
            .flat_map(|it| self.own_fields(it))
            .filter(|field| !field.is_static())
            .collect()
    }

    /// Whether code in the class `from` finds a member of `owner` by looking in `class`.
    fn is_visible(&self, member: &Node, owner: usize, class: usize, from: usize) -> bool {
        let package = |class: usize| self.files[self.all[class].file].package;
        match member.is("private") {
            true => owner == class && self.around(owner).last() == self.around(from).last(),
            false => {
                package(owner) == package(from)
                    || member.is("public")
                    || member.is("protected")
                    || self.all[owner].node.kind != "class_declaration"
            }
        }
    }

    pub fn field(&self, class: usize, name: &str, from: usize) -> Option<Field<'s>> {
        let mut all = self.above(class).into_iter().flat_map(|it| self.own_fields(it));
        all.find(|field| {
            field.declarator.name() == name
                && self.is_visible(field.declaration, field.owner, class, from)
        })
    }

    /// Those that a class declares or inherits, the lowest first. The component of a record stands for its accessor.
    pub fn methods(&self, class: usize, name: &str, from: usize) -> Vec<Member<'s>> {
        let own = |owner: usize| {
            let components =
                self.all[owner].node.get("parameters").into_iter().flat_map(Node::named);
            self.all[owner]
                .members()
                .filter(|it| it.kind == "method_declaration")
                .chain(components)
                .map(move |node| Member { owner, node })
        };
        self.above(class)
            .into_iter()
            .flat_map(own)
            .filter(|it| it.node.name() == name && self.is_visible(it.node, it.owner, class, from))
            .collect()
    }

    pub fn constructors(&self, owner: usize) -> Vec<Member<'s>> {
        let class = &self.all[owner];
        let mut all: Vec<_> = class
            .members()
            .filter(|it| it.kind == "constructor_declaration")
            .map(|node| Member { owner, node })
            .collect();
        let implied = Member { owner, node: class.node };
        let is_written = |it: &Member<'s>| {
            class.node.kind != "record_declaration"
                || self.signature(*it).ok() == self.signature(implied).ok()
        };
        all.extend((!all.iter().any(is_written)).then_some(implied));
        all
    }

    pub fn parameters(&self, member: Member<'s>) -> Vec<&'s Node<'s>> {
        member
            .node
            .get("parameters")
            .into_iter()
            .flat_map(Node::named)
            .filter(|it| it.kind != "receiver_parameter")
            .collect()
    }

    pub fn signature(&self, member: Member<'s>) -> Refusal<Vec<Type>> {
        let each = |parameter: &'s Node<'s>| match parameter.kind {
            "formal_parameter" => self.declared(parameter, parameter, member.scope()),
            _ => Err(parameter.refuse("a variable number of arguments").note("pass an array")),
        };
        self.parameters(member).into_iter().map(each).collect()
    }

    /// The type of a variable, a field or a method's result, with the brackets after its name.
    pub fn declared(&self, declaration: &Node, declarator: &Node, scope: Scope) -> Refusal<Type> {
        Ok(with_dimensions(
            self.resolve(declaration.at("type")?, scope)?,
            declarator.get("dimensions"),
        ))
    }

    pub fn resolve(&self, written: &Node, scope: Scope) -> Refusal<Type> {
        self.resolve_within(written, scope, 0)
    }

    fn resolve_within(&self, written: &Node, scope: Scope, bounds: usize) -> Refusal<Type> {
        let inner = |node: &Node| self.resolve_within(node, scope, bounds);
        match written.kind {
            "void_type" => Ok(Type::Void),
            "integral_type" | "boolean_type" => PRIMITIVES
                .iter()
                .find(|it| it.1 == written.text)
                .map(|it| Type::Primitive(it.0))
                .ok_or_else(|| written.unknown()),
            "array_type" => {
                Ok(with_dimensions(inner(written.at("element")?)?, written.get("dimensions")))
            }
            "annotated_type" => inner(written.named().next_back().unwrap_or(written)),
            "wildcard" => written
                .named()
                .next_back()
                .filter(|_| written.child("extends").is_some())
                .map_or(Ok(Type::Object), inner),
            "generic_type" => {
                let arguments = written
                    .child("type_arguments")
                    .into_iter()
                    .flat_map(Node::named)
                    .filter(|_| bounds == 0);
                Ok(
                    match (
                        inner(written.first()?)?,
                        arguments.map(inner).collect::<Refusal<Vec<_>>>()?,
                    ) {
                        (Type::List(_), arguments) if !arguments.is_empty() => {
                            Type::List(arguments[0].clone().into())
                        }
                        (Type::Class(class, _), arguments) => Type::Class(class, arguments),
                        (other, _) => other,
                    },
                )
            }
            "type_identifier" | "scoped_type_identifier" => {
                let owners = scope
                    .method
                    .into_iter()
                    .chain(self.around(scope.class).map(|class| self.all[class].node));
                let Some(variable) =
                    owners.flat_map(type_parameters).find(|it| it.0 == written.text)
                else {
                    return self.by_name(written, scope);
                };
                let bound = variable
                    .1
                    .filter(|_| bounds < HEIGHT)
                    .map(|bound| self.resolve_within(bound, scope, bounds + 1));
                Ok(Type::Variable(
                    variable.0.to_owned(),
                    bound.and_then(Result::ok).unwrap_or(Type::Object).into(),
                ))
            }
            _ => Err(written.unknown()),
        }
    }

    fn by_name(&self, written: &Node, scope: Scope) -> Refusal<Type> {
        if let Some(class) = self.find(written.text, scope.class) {
            return if self.all[class].node.kind == "enum_declaration" {
                self.simple_enum(class)
            } else {
                Ok(Type::Class(class, vec![]))
            };
        }
        match self.library_name(written.text, scope.class) {
            "String" => Ok(Type::String),
            "Object" => Ok(Type::Object),
            "List" | "ArrayList" => Ok(Type::List(Type::Object.into())),
            name @ ("Random" | "Scanner") => Ok(Type::Chooser(name == "Random")),
            name => PRIMITIVES.iter().find(|it| it.2 == name).map(|it| Type::Boxed(it.0)).ok_or_else(|| {
                written.refuse(&format!("the class `{}`", written.text)).note("if it is one of the program's own, give the folder that holds all its files")
            }),
        }
    }

    /// The simple name of a class of `java.lang` or `java.util`. Any other comes out in full.
    pub fn library_name<'n>(&self, name: &'n str, from: usize) -> &'n str
    where
        's: 'n,
    {
        let import = self.files[self.all[from].file]
            .imports
            .iter()
            .find(|it| it.0.rsplit('.').next() == Some(name));
        let full = import.map_or(name, |it| it.0);
        full.strip_prefix("java.lang.").or(full.strip_prefix("java.util.")).unwrap_or(full)
    }

    pub fn simple_enum(&self, class: usize) -> Refusal<Type> {
        let own = &self.all[class];
        let rich = own.constants().find(|it| it.get("arguments").or(it.get("body")).is_some());
        let rich = rich
            .or(own.members().find(|it| {
                !["method_declaration", "enum_constant"].contains(&it.kind) && !it.is("static")
            }))
            .or(own.node.get("interfaces"));
        rich.map_or(Ok(Type::Enum(class)), |node| {
            Err(node.refuse("an enum with more than constants and methods"))
        })
    }

    /// The type of `this`.
    pub fn own_type(&self, class: usize) -> Refusal<Type> {
        let (node, scope) = (self.all[class].node, Scope { class, method: None });
        let variables = node
            .get("type_parameters")
            .into_iter()
            .flat_map(Node::named)
            .filter_map(|it| it.child("type_identifier"));
        match node.kind {
            "enum_declaration" => self.simple_enum(class),
            _ => Ok(Type::Class(
                class,
                variables.map(|it| self.resolve(it, scope)).collect::<Refusal<_>>()?,
            )),
        }
    }

    /// What the type variables of `owner` stand for in a value of this type.
    pub fn arguments(&self, given: &Type, owner: usize) -> Vec<(String, Type)> {
        let Type::Class(class, arguments) = given.bound() else { return vec![] };
        let Ok(Type::Class(_, variables)) = self.own_type(*class) else { return vec![] };
        let names = type_parameters(self.all[*class].node).map(|it| it.0.to_owned());
        let own: Vec<_> = names
            .zip(
                variables
                    .iter()
                    .enumerate()
                    .map(|(i, it)| arguments.get(i).cloned().unwrap_or_else(|| it.erased())),
            )
            .collect();
        match self.all[*class].parents.iter().find(|parent| self.above(parent.0).contains(&owner)) {
            Some((parent, written)) => {
                let parent = self
                    .resolve(written, Scope { class: *class, method: None })
                    .unwrap_or(Type::Class(*parent, vec![]));
                self.arguments(&parent.with(&own), owner)
            }
            None => own,
        }
    }

    /// Whether a value of one type may be given for the other, with or without putting it in a box or taking it out.
    pub fn fits(&self, given: &Type, wanted: &Type, boxing: bool) -> bool {
        match (given.erased(), wanted.erased()) {
            (Type::Primitive(a), Type::Primitive(b)) => a.widens_to(b),
            (Type::Boxed(a), Type::Primitive(b)) => boxing && a.widens_to(b),
            (Type::Primitive(a), Type::Boxed(b)) => boxing && a == b,
            (Type::Primitive(_), other) => boxing && other == Type::Object,
            (_, Type::Primitive(_)) | (Type::Void, _) => false,
            (Type::Null, _) | (_, Type::Object) => true,
            (Type::Class(a, _), Type::Class(b, _)) => self.above(a).contains(&b),
            (Type::Array(a), Type::Array(b)) => {
                a == b || !matches!(*a, Type::Primitive(_)) && self.fits(&a, &b, false)
            }
            (a, b) => a == b,
        }
    }
}

/// Each with its first bound.
pub fn type_parameters<'n>(
    owner: &'n Node<'n>,
) -> impl Iterator<Item = (&'n str, Option<&'n Node<'n>>)> {
    let all = owner.child("type_parameters").into_iter().flat_map(Node::named);
    all.filter_map(|it| {
        Some((
            it.child("type_identifier")?.text,
            it.child("type_bound").and_then(|bound| bound.first().ok()),
        ))
    })
}

pub fn with_dimensions(item: Type, dimensions: Option<&Node>) -> Type {
    dimensions
        .into_iter()
        .flat_map(|it| &it.children)
        .filter(|it| it.kind == "[")
        .fold(item, |item, _| Type::Array(item.into()))
}
