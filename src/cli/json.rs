//! The pieces that several commands write in JSON.

use num_bigint::BigUint;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::language::diagnostic::Diagnostic;
use crate::language::source::Source;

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
    /// Only in a folder of files.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    line: u32,
    column: u32,
    message: String,
}

impl Reason {
    pub fn new(source: &Source, diagnostic: &Diagnostic) -> Reason {
        let places = diagnostic.labels.iter().map(|(span, message)| {
            let (line, column) =
                (source.line_in_file(span.start), source.line_column(span.start).1);
            let file = Some(source.file(span.start).to_owned()).filter(|file| *file != source.name);
            Place { file, line, column, message: message.clone() }
        });
        Reason {
            message: diagnostic.title.clone(),
            places: places.collect(),
            notes: diagnostic.notes.clone(),
        }
    }
}
