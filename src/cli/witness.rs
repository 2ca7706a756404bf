//! A family of inputs that no polynomial bounds, and what the interpreter measures on it.

use serde::Serialize;

use super::json::{Keyed, Natural};
use super::output::table;
use crate::analysis::flow::Explosion;
use crate::language::program::Program;

#[derive(Serialize)]
pub struct Witness {
    #[serde(skip_serializing_if = "Option::is_none")]
    attribute: Option<String>,
    inputs: Keyed<String>,
    /// The value of every `any`.
    #[serde(skip_serializing_if = "Option::is_none")]
    repeat: Option<[String; 1]>,
    #[serde(flatten)]
    rows: Keyed<Vec<Keyed<Natural>>>,
}

impl Witness {
    pub fn new(program: &Program, runaway: &Explosion) -> Witness {
        let attribute = runaway.attribute().map(|x| program.main.variable(x).name.clone());
        let what = if attribute.is_some() { "size" } else { "time" };
        let row = |(n, measured): (u64, _)| {
            Keyed(vec![("n".to_owned(), Natural(n.into())), (what.to_owned(), Natural(measured))])
        };
        Witness {
            attribute,
            inputs: Keyed(runaway.inputs(program)),
            repeat: program.chooses().then(|| [runaway.witness().choice.to_string()]),
            rows: Keyed(vec![(
                format!("{what}s"),
                runaway.measure(program).into_iter().map(row).collect(),
            )]),
        }
    }
}

pub fn text(program: &Program, runaway: &Explosion) -> String {
    let what = runaway
        .attribute()
        .map_or("time".to_owned(), |x| format!("final size of {}", program.main.variable(x).name));
    let rows = runaway
        .measure(program)
        .into_iter()
        .map(|(n, measured)| vec![n.to_string(), measured.to_string()]);
    format!(
        "witness: {}\n{}",
        runaway.words(program),
        table("  ", [vec!["n".to_owned(), what]].into_iter().chain(rows).collect())
    )
}
