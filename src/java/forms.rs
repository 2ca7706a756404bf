//! What the inputs and the outputs of a translation are in Java.

use index_vec::{IndexVec, define_index_type};

use super::primitive::Primitive;

define_index_type! { pub struct FormId = u32; }

#[derive(Clone, Default)]
pub struct Forms {
    pub all: IndexVec<FormId, Form>,
    pub parameters: Vec<Slot>,
    pub statics: Vec<Slot>,
    pub result: Option<FormId>,
    /// Whether an input may hold a list.
    pub takes_lists: bool,
}

#[derive(Clone, PartialEq)]
pub enum Form {
    Primitive(Primitive),
    Boxed(Primitive),
    /// With the number of its constants. A `Random` or a `Scanner` is like an enum of one.
    Enum(usize),
    Text,
    /// An array or a list.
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
    /// Whether it is an integer, unless it is `null`.
    pub fn is_number(&self) -> bool {
        matches!(self, Form::Boxed(_) | Form::Enum(_))
    }
}

impl Forms {
    pub fn has_objects(&self, form: FormId) -> bool {
        match self.all[form] {
            Form::Array(item) => self.has_objects(item),
            ref other => matches!(other, Form::Object(_) | Form::Other),
        }
    }
}
