//! Java's types, by what their values are in a translation.

use super::tree::{ClassId, FieldId, MethodId, Type, TypeId, World};
use crate::java::primitive::Primitive;

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Void,
    Null,
    /// Floating point, or a class that is missing.
    Unmodelled,
    Primitive(Primitive),
    Boxed(Primitive),
    Enum(ClassId),
    /// A `Random` or a `Scanner`.
    Chooser(ClassId),
    String,
    Array(TypeId),
    /// A raw one has no type of items.
    List(ClassId, Option<TypeId>),
    /// A class or an interface of the given files.
    Class(ClassId),
    /// Any other class, such as `Object`.
    Library(ClassId),
}

impl World {
    pub fn sort(&self, of: TypeId) -> Sort {
        match &self.types[of] {
            Type::Void => Sort::Void,
            Type::Null => Sort::Null,
            Type::Missing | Type::Floating => Sort::Unmodelled,
            Type::Primitive(primitive) => Sort::Primitive(*primitive),
            Type::Array(item) => Sort::Array(*item),
            Type::Variable(_, bound) => self.sort(*bound),
            Type::Class(class, arguments) => self.sort_of_class(*class, arguments.first().copied()),
        }
    }

    pub fn sort_of_class(&self, id: ClassId, argument: Option<TypeId>) -> Sort {
        let class = &self.classes[id];
        match &*class.qualified {
            _ if class.constants.is_some() => Sort::Enum(id),
            _ if class.source.is_some() => Sort::Class(id),
            "java.lang.String" => Sort::String,
            "java.util.List" | "java.util.ArrayList" => Sort::List(id, argument),
            "java.util.Random" | "java.util.Scanner" => Sort::Chooser(id),
            name => Primitive::in_box(name).map_or(Sort::Library(id), Sort::Boxed),
        }
    }

    /// Whether a reference of this sort could be a number, beside other things.
    pub fn is_erased(&self, sort: Sort) -> bool {
        match sort {
            Sort::Class(class) => {
                self.classes[class].concrete.iter().any(|&it| self.classes[it].constants.is_some())
            }
            _ => matches!(sort, Sort::Library(_)),
        }
    }

    /// The class, and then its superclasses.
    pub fn lineage(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&it| self.classes[it].superclass)
    }

    /// Those that the given files declare for an object of the class, inherited ones first.
    pub fn instance_fields(&self, class: ClassId) -> Vec<FieldId> {
        let declared = self.lineage(class).filter_map(|it| self.classes[it].source.as_ref());
        let all = Vec::from_iter(declared).into_iter().rev().flat_map(|it| &it.fields);
        all.copied().filter(|&field| !self.fields[field].is_static).collect()
    }

    pub fn is_throwable(&self, class: ClassId) -> bool {
        self.lineage(class).any(|it| self.classes[it].qualified == "java.lang.Throwable")
    }

    /// Such as `List.add(int, Object)`.
    pub fn method_name(&self, id: MethodId) -> String {
        let method = &self.methods[id];
        let class = &self.classes[method.owner].name;
        match &*method.name {
            "<init>" => format!("new {class}({})", method.signature),
            name => format!("{class}.{name}({})", method.signature),
        }
    }
}

impl Sort {
    /// Whether a reference of this sort is an integer, unless it is `null`.
    pub fn is_number(self) -> bool {
        matches!(self, Sort::Boxed(_) | Sort::Enum(_) | Sort::Chooser(_))
    }
}
