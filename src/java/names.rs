//! The names in a translation, and the way back from those that it makes up to the Java text.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ir::{Role, Unit};
use crate::language::diagnostic::Diagnostic;

/// The words that the language, or a value of `run`, gives a meaning of their own.
const TAKEN: &str = "Class class var Var skip loop while if then else return new this main Main Eps ε Nat any true false array \
                     output local is break continue fail charge recursive";

/// The variables that any method may need.
#[derive(Clone, Copy)]
pub enum Own {
    Call,
    Jump,
    Observed,
}

pub struct Names {
    pub classes: Vec<String>,
    pub fields: Vec<String>,
    pub statics: Vec<String>,
    /// For each method, its class, itself, and its variables.
    pub methods: Vec<([String; 2], Vec<String>)>,
    pub own: [String; 3],
    pub result: String,
    /// What Java calls each variable that has another name here. No two methods give such a name different meanings.
    in_java: FxHashMap<String, String>,
}

#[derive(Clone, Default)]
struct Pool {
    taken: FxHashSet<String>,
    /// The last number that each stem has had.
    counts: FxHashMap<String, usize>,
}

fn spelt(name: &str) -> String {
    name.chars().map(|c| if unicode_ident::is_xid_continue(c) { c } else { '_' }).collect()
}

impl Pool {
    fn new(more: &str) -> Pool {
        let taken = TAKEN.split_whitespace().chain(more.split_whitespace()).map(str::to_owned);
        Pool { taken: taken.collect(), counts: FxHashMap::default() }
    }

    /// A name that is taken gets a `_`, and after that a number.
    fn fresh(&mut self, wanted: &str) -> String {
        let stem = spelt(wanted);
        let plain =
            [stem.clone(), format!("{stem}_")].into_iter().find(|it| self.taken.insert(it.clone()));
        plain.unwrap_or_else(|| self.numbered(&format!("{stem}_"), 2))
    }

    fn numbered(&mut self, stem: &str, first: usize) -> String {
        let count = self.counts.entry(stem.to_owned()).or_insert(first - 1);
        loop {
            *count += 1;
            if self.taken.insert(format!("{stem}{count}")) {
                return format!("{stem}{count}");
            }
        }
    }
}

impl Names {
    pub fn new(unit: &Unit) -> Names {
        let (mut types, mut selectors, mut shared) =
            (Pool::new("S"), Pool::new("add"), Pool::new(""));
        let classes: Vec<_> = unit.classes.iter().map(|class| types.fresh(&class.name)).collect();
        let mut fields = unit.fields.clone();
        for class in &unit.classes {
            let mut pool = Pool::new("");
            class.fields.iter().for_each(|&field| fields[field] = pool.fresh(&unit.fields[field]));
        }
        let result = shared.fresh("result");
        let statics = unit.statics.iter().map(|it| it.names.join("_"));
        let statics =
            statics.chain(unit.own_statics.iter().cloned()).map(|it| shared.fresh(&it)).collect();
        let mut entry = shared.clone();
        let parameters = &unit.methods[0].variables[..unit.methods[0].parameters];
        let inputs: Vec<_> = parameters.iter().map(|it| entry.fresh(&it.name)).collect();

        // What is made up is unlike any name of the Java, in any method.
        let mut made_up = entry.clone();
        let declared =
            unit.methods.iter().flat_map(|it| &it.variables).filter(|it| it.role == Role::Declared);
        let others = unit.methods.iter().flat_map(|it| &it.names).chain(&classes).chain(&fields);
        made_up.taken.extend(declared.map(|it| &it.name).chain(others).cloned());
        let own = ["call", "jump", "observed"].map(|name| made_up.fresh(name));
        let (mut in_java, mut methods) = (FxHashMap::default(), vec![]);
        for (at, method) in unit.methods.iter().enumerate() {
            let (mut variables, outer) =
                if at == 0 { (inputs.clone(), &entry) } else { (vec![], &shared) };
            let mut here = FxHashSet::default();
            for variable in &method.variables[variables.len()..] {
                let name = &variable.name;
                let is_free = variable.role == Role::Declared
                    && spelt(name) == *name
                    && !outer.taken.contains(name);
                let own = match variable.role {
                    _ if is_free && here.insert(name) => name.clone(),
                    Role::Declared => made_up.fresh(name),
                    Role::Temporary => made_up.numbered("t", 1),
                    Role::Position => made_up.numbered("index", 1),
                };
                in_java.extend((own != *name).then(|| (own.clone(), name.clone())));
                variables.push(own);
            }
            let class = types.fresh(&method.names.join("_"));
            selectors.taken.insert(class.clone());
            let selector = selectors.fresh(if method.names[1] == "new" {
                "construct"
            } else {
                &method.names[1]
            });
            methods.push(([class, selector], variables));
        }
        Names { classes, fields, statics, methods, own, result, in_java }
    }

    /// The text with Java's own words in the place of each name that the translation has made up.
    pub fn in_java(&self, text: &str) -> String {
        let is_apart = |c: char| !unicode_ident::is_xid_continue(c);
        let mut out = String::new();
        for piece in text.split_inclusive(is_apart) {
            let (word, after) = piece.split_at(piece.trim_end_matches(is_apart).len());
            let is_alone = out.ends_with('`') && after == "`";
            match self.in_java.get(word) {
                Some(java) if !is_alone && needs_brackets(java) => out += &format!("({java})"),
                java => out += java.map_or(word, String::as_str),
            }
            out += after;
        }
        out
    }

    pub fn reword(&self, diagnostic: &mut Diagnostic) {
        let labels = diagnostic.labels.iter_mut().map(|label| &mut label.1);
        for text in labels.chain(&mut diagnostic.notes).chain([&mut diagnostic.title]) {
            *text = self.in_java(text);
        }
    }
}

/// Whether it has an operator outside all brackets.
fn needs_brackets(expression: &str) -> bool {
    let mut depth = 0;
    expression.chars().any(|c| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        depth == 0 && " +-*/%<>=!&|?".contains(c)
    })
}
