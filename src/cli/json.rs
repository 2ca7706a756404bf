//! The pieces that several commands write in JSON.

use num_bigint::BigUint;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// A number of any size, written exactly.
pub struct Natural(pub BigUint);

impl Serialize for Natural {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.to_string()).expect("digits are JSON").serialize(serializer)
    }
}

/// An object whose keys keep their order.
pub struct Keyed<T>(pub Vec<(String, T)>);

impl<T: Serialize> Serialize for Keyed<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

#[derive(Clone, Serialize)]
pub struct Reason {
    message: String,
    places: Vec<Place>,
    notes: Vec<String>,
}

#[derive(Clone, Serialize)]
struct Place {
    line: u32,
    column: u32,
    message: String,
}

impl Reason {
    pub fn new(source: &Source, diagnostic: &Diagnostic) -> Reason {
        let places = diagnostic.labels.iter().map(|(span, message)| {
            let (line, column) = source.line_column(span.start);
            Place { line, column, message: message.clone() }
        });
        Reason {
            message: diagnostic.title.clone(),
            places: places.collect(),
            notes: diagnostic.notes.clone(),
        }
    }
}
