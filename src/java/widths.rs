//! What Java's types allow of the measures of an entry's inputs.

use super::Translation;
use super::forms::{Form, FormId};
use super::primitive::Primitive;
use crate::language::program::{Gauge, InputMeasure, Selection};

impl Translation {
    /// The most that a measure can be. None unless it is an integer, a length or a count of nodes.
    pub fn most_of(&self, measure: &InputMeasure) -> Option<u64> {
        let input = self.inputs().nth(measure.input.0 as usize);
        let reached = measure.path.iter().fold(Vec::from_iter(input), |forms, selection| {
            forms.into_iter().flat_map(|form| self.selected(form, selection)).collect()
        });
        let width = |form: FormId| match (&self.unit.forms.all[form], measure.gauge) {
            (_, Gauge::Length) => u64::try_from(Primitive::Int.greatest()).ok(),
            (_, Gauge::Nodes) => Some(u64::MAX),
            (Form::Primitive(_) | Form::Boxed(_) | Form::Enum(_), _) => self.largest(form),
            _ => None,
        };
        let is_character = measure.path.last() == Some(&Selection::Items) && reached.is_empty();
        let least = if is_character { u16::MAX.into() } else { 0 };
        reached.into_iter().try_fold(least, |most: u64, form| Some(most.max(width(form)?)))
    }

    /// The forms of those parts of a value. The items of a string have none.
    fn selected(&self, form: FormId, selection: &Selection<String>) -> Vec<FormId> {
        match (&self.unit.forms.all[form], selection) {
            (Form::Other, _) => vec![form],
            (Form::Array(item), Selection::Items) => vec![*item],
            (Form::Object(records), Selection::Attribute(name)) => {
                let fields = records.iter().flat_map(|(record, slots)| {
                    self.unit.classes[*record].fields.iter().zip(slots)
                });
                fields.filter(|it| self.names.fields[*it.0] == *name).map(|it| it.1.form).collect()
            }
            _ => vec![],
        }
    }
}
