//! Java's types, by what their values are in a translation.

use super::tree::{Class, ClassId, FIRST_OF_MODELS, FieldId, MethodId, Type, TypeId, World};
use crate::java::primitive::Primitive;

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Void,
    Null,
    /// Its class is in none of the files.
    Missing,
    Floating,
    Primitive(Primitive),
    Boxed(Primitive),
    Enum(ClassId),
    /// A `Random` or a `Scanner`.
    Chooser(ClassId),
    String,
    Array(TypeId),
    /// A class or an interface of the given files.
    Class(ClassId),
    /// Any other class, such as `Object`, `List` or a model.
    Library(ClassId),
}

impl World {
    pub fn sort(&self, of: TypeId) -> Sort {
        match &self.types[of] {
            Type::Void => Sort::Void,
            Type::Null => Sort::Null,
            Type::Missing => Sort::Missing,
            Type::Floating => Sort::Floating,
            Type::Primitive(primitive) => Sort::Primitive(*primitive),
            Type::Array(item) => Sort::Array(*item),
            Type::Variable(_, bound) => self.sort(*bound),
            Type::Class(class, _) => self.sort_of_class(*class),
        }
    }

    pub fn class_of(&self, of: TypeId) -> Option<ClassId> {
        match &self.types[of] {
            Type::Class(class, _) => Some(*class),
            Type::Variable(_, bound) => self.class_of(*bound),
            _ => None,
        }
    }

    /// Whether the given files have a comparator of their own.
    pub fn has_comparators(&self) -> bool {
        self.classes.own.iter().any(|it| {
            it.is_below("java.util.Comparator") && (it.lambda.is_some() || it.source.is_some())
        })
    }

    pub fn sort_of_class(&self, id: ClassId) -> Sort {
        let class = &self.classes[id];
        match &*class.qualified {
            _ if class.constants.is_some() => Sort::Enum(id),
            _ if class.source.is_some() && !id.is_of_models() => Sort::Class(id),
            "java.lang.String" => Sort::String,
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
            Sort::Library(class) => {
                !self.classes[class].is_below("java.lang.Iterable")
                    && !self.classes[class].is_below("java.util.Map")
            }
            _ => false,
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

impl Class {
    pub fn is_below(&self, qualified: &str) -> bool {
        self.supertypes.iter().any(|it| it == qualified)
    }
}

impl ClassId {
    /// Whether it is a model, or a class of the JDK as the models see it.
    pub fn is_of_models(self) -> bool {
        self.index() >= FIRST_OF_MODELS
    }
}

impl Sort {
    /// Whether a reference of this sort is an integer, unless it is `null`.
    pub fn is_number(self) -> bool {
        matches!(self, Sort::Boxed(_) | Sort::Enum(_) | Sort::Chooser(_))
    }
}
