//! An earlier survey, and whether a method has got worse since.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::fs;
use std::path::Path;

use serde::Deserialize;

use crate::cli::{Failure, input};
use crate::language::program::{CostOrder, InputMeasure, Program, Selection, VarId};
use crate::language::source::Source;
use crate::language::syntax::{self, ast};

/// Its entries, by their signature, or without one by their name.
#[derive(Default)]
pub struct Baseline(BTreeMap<String, Vec<Earlier>>);

#[derive(Deserialize)]
struct Stored {
    entries: Vec<Earlier>,
    #[serde(default)]
    interrupted: bool,
}

#[derive(Clone, Deserialize)]
pub struct Earlier {
    pub file: String,
    pub name: String,
    pub signature: Option<String>,
    #[serde(default)]
    parameters: Vec<String>,
    cost: Option<StoredCost>,
    refused: Option<String>,
}

#[derive(Clone, Deserialize)]
struct StoredCost {
    order: Option<String>,
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Baseline, Failure> {
        let bytes = fs::read(path).map_err(|error| input::unreadable(path, error))?;
        let refuse = |cause: &str| {
            input::unreadable(path, format!("{cause}\n`oo2coq survey --cost --json` writes one."))
        };
        let stored: Stored = serde_json::from_str(&encoding_rs::UTF_8.decode(&bytes).0)
            .map_err(|error| refuse(&format!("it is no survey in JSON: {error}")))?;
        if stored.interrupted {
            return Err(refuse("it is not a whole survey, since that was interrupted"));
        }
        let mut baseline = Baseline::default();
        for entry in stored.entries {
            let is_unread = |order| syntax::parse_cost(&Source::new("", order).text).is_err();
            if entry.cost.is_none() && entry.refused.is_none()
                || entry.order().is_some_and(is_unread)
            {
                return Err(refuse(&format!(
                    "it has no cost for `{}` that can be read",
                    entry.name
                )));
            }
            let key = entry.signature.clone().unwrap_or(entry.name.clone());
            baseline.0.entry(key).or_default().push(entry);
        }
        Ok(baseline)
    }

    /// Of those with this signature, the one whose path ends most alike, if there is just one.
    pub fn find(&self, key: &str, file: &str) -> Option<&Earlier> {
        let likeness = |it: &Earlier| {
            let [own, other] = [&it.file, file].map(|path| Path::new(path).components().rev());
            own.zip(other).take_while(|(a, b)| a == b).count()
        };
        let all = self.0.get(key)?;
        let best = all.iter().map(likeness).max()?;
        let mut alike = all.iter().filter(|it| likeness(it) == best);
        alike.next().filter(|_| alike.next().is_none())
    }

    /// The methods with a bound in a file of this name, wherever it lay.
    pub fn bounded_in<'b>(&'b self, file: &'b str) -> impl Iterator<Item = &'b Earlier> {
        let name = Path::new(file).file_name();
        let found = self.0.keys().filter_map(|key| self.find(key, file));
        found.filter(move |it| it.order().is_some() && Path::new(&it.file).file_name() == name)
    }
}

impl Earlier {
    pub fn order(&self) -> Option<&str> {
        self.cost.as_ref()?.order.as_deref()
    }

    /// Its order in today's names, if today's order is not within that.
    pub fn exceeded_by(
        &self,
        now: &CostOrder,
        program: &Program,
        parameters: &[String],
    ) -> Option<CostOrder> {
        let renamed = |ast::Measure { input, path, gauge }: &ast::Measure| {
            let position = self.parameters.iter().position(|it| it == input.text);
            let name = position.and_then(|at| parameters.get(at)).map_or(input.text, |it| it);
            let path = path.iter().map(|selection| match selection {
                Selection::Attribute(field) => Selection::Attribute(field.text.to_owned()),
                Selection::Items => Selection::Items,
            });
            let input = program.attribute(name).unwrap_or(VarId(u32::MAX));
            let (name, path) = (name.to_owned(), path.collect());
            Ok::<_, Infallible>(InputMeasure { input, name, path, gauge: *gauge })
        };
        let text = Source::new("", self.order()?).text;
        let Ok(formula) = syntax::parse_cost(&text).ok()?.try_map(&renamed);
        let old = CostOrder::of(&formula);
        let steepness = |order: &CostOrder| {
            let (explodes, power, logs, _) = order.rank(|_| 1);
            (explodes, power, logs)
        };
        // Where a field has another name by now, all that can be compared is how steep the two are.
        let is_within = match program.parse_cost(&formula.to_string()) {
            Ok(_) => now.is_within(&old),
            Err(_) => steepness(now) <= steepness(&old),
        };
        (!is_within).then_some(old)
    }
}
