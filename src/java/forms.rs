//! What the inputs and the outputs of a translation are in Java.

use std::collections::BTreeSet;

use index_vec::{IndexVec, define_index_type};

use super::javac::ClassId;
use super::primitive::Primitive;

define_index_type! { pub struct FormId = u32; }

#[derive(Clone, Default)]
pub struct Forms {
    pub all: IndexVec<FormId, Form>,
    /// For each of those, what its values are besides the records that it lists.
    pub species: IndexVec<FormId, Option<Species>>,
    /// The sets, maps and heaps, for which not every array will do.
    pub constrained: Vec<FormId>,
    pub parameters: Vec<Slot>,
    pub statics: Vec<Slot>,
    pub result: Option<FormId>,
    /// The collections in the inputs that are known only by their interfaces, each with its usual class.
    pub usual: BTreeSet<[String; 2]>,
}

/// What an object is, as far as a call on it has to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Species {
    Boxed(Primitive),
    /// A `Double` or a `Float`.
    Floating,
    Text,
    Array,
    /// A class or an enum of the given files or a library, or a model.
    Class(ClassId),
    /// By its number in the typed tree.
    Lambda(u32),
    /// It comes from the caller, with code of the caller's.
    Foreign,
    /// It is of this type, and may have code of the given files that the translation cannot tell.
    Untold(ClassId),
}

#[derive(Clone, PartialEq)]
pub enum Form {
    Primitive(Primitive),
    Boxed(Primitive),
    /// With the number of its constants. A `Random` or a `Scanner` is like an enum of one.
    Enum(usize),
    Text,
    /// An array or a collection.
    Array(FormId),
    /// Of one of these records, each with its fields.
    Object(Vec<(usize, Vec<Slot>)>),
    /// Nothing is known of its values.
    Other,
}

/// A variable or a field.
#[derive(Clone, PartialEq)]
pub struct Slot {
    pub form: FormId,
    pub known: Known,
}

/// What a slot holds in any state that Java can have.
#[derive(Clone, PartialEq)]
pub enum Known {
    Any,
    NotNull,
    Number(i64),
    Items(Vec<Known>),
    Length(usize),
    /// An object of this record.
    Record(usize),
    /// One value, which only a run would tell.
    Computed,
}

impl Form {
    /// Whether it may be the integer 0, which its `null` then has to differ from.
    pub fn can_be_zero(&self) -> bool {
        matches!(self, Form::Boxed(_) | Form::Enum(_) | Form::Other)
    }
}

impl Forms {
    /// A result whose type says nothing, such as `Object`, is shown as what it is found to be.
    pub fn narrow_result(&mut self, species: Option<Species>) {
        let Some(form) = self.result.map(|it| &mut self.all[it]) else { return };
        match (&*form, species) {
            (Form::Other, Some(Species::Text)) => *form = Form::Text,
            (Form::Other, Some(Species::Boxed(of))) => *form = Form::Boxed(of),
            _ => {}
        }
    }

    pub fn has_objects(&self, form: FormId) -> bool {
        match self.all[form] {
            Form::Array(item) => self.has_objects(item),
            ref other => matches!(other, Form::Object(_) | Form::Other),
        }
    }
}
