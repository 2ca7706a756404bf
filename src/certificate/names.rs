//! Coq identifiers for the names of a program, and for what a certificate adds to them.
//!
//! All come from one pool, so no two are the same and none hides a keyword or a name of the
//! library. A name stays as in the source where it can, and gets a prime where it cannot.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::library;
use super::scan::FORBIDDEN;
use crate::language::program::{
    Body, ClassId, Expr, MethodId, Operator, Program, SelectorId, VarId,
};

const KEYWORDS: &str = "_ CoFixpoint Definition Fixpoint Hypothesis Prop SProp \
    Set Theorem Type Variable Eval Inline IF as at by cofix else end exists exists2 fix for forall \
    fun if in is let match mod of return struct then using where with";

/// The keywords of `Notations.v`, and the names that certificates use as they are.
const RESERVED: &str = "after any array break call charge commands continue expr fail loop max new poly set to while \
    Block Length Method Program This classic classic_holds computed c' st' v' no_overflow time_no_overflow scaled_peak_bound time_bound cost_bound cost_at_least cost_in_range terminates runs_forever no_polynomial_time \
    O S I In Some None True False true false nil cons pair fst snd tt eq eq_refl conj \
    list option bool nat positive app map concat length ltac \
    Source program input final x' t' polynomial_bound peak_bound no_polynomial_bound some_run_finishes";

/// The module that holds the program's own names.
pub const MODULE: &str = "Source";

#[derive(Clone, Debug, Default)]
pub struct Names {
    taken: FxHashSet<String>,
    /// How often each wanted name has been refused.
    refusals: FxHashMap<String, u32>,
    binders: FxHashMap<String, String>,
    /// The distinct names of variables in the order of their numbers, `main`'s first.
    variables: Vec<String>,
    numbers: FxHashMap<String, u32>,
    classes: Vec<String>,
    selectors: Vec<String>,
    methods: Vec<String>,
    theorems: Vec<String>,
}

impl Names {
    pub fn new(program: &Program) -> Names {
        let mut names = Names::default();
        names.taken.extend(
            [KEYWORDS, RESERVED, FORBIDDEN]
                .iter()
                .flat_map(|list| list.split_whitespace())
                .map(str::to_owned),
        );
        names.taken.extend(library::unhidden().iter().cloned());

        let wanted = program.attributes().iter().map(|x| format!("bound_{}", x.name));
        names.theorems = names.fresh_ascii_first(wanted.collect());

        let variables = program.bodies().flat_map(|body| &body.variables).map(|x| &x.name);
        let classes = listed_classes(program).into_iter().map(|id| program.class(id));
        for name in variables.chain(classes.flat_map(|class| &class.attributes)) {
            if !names.numbers.contains_key(name) {
                names.variables.push(name.clone());
                names.numbers.insert(name.clone(), names.variables.len() as u32);
            }
        }
        let binders = names.fresh_ascii_first(names.variables.clone());
        names.binders = names.variables.iter().cloned().zip(binders).collect();

        let declared = &program.classes[ClassId::NUMERALS.len()..];
        names.classes = ["class_Eps", "class_S", "class_0", "class_1"].map(str::to_owned).into();
        let declared: Vec<_> = declared.iter().map(|class| names.fresh(&class.name)).collect();
        names.classes.extend(declared);
        names.selectors = program.selectors.iter().map(|f| names.fresh(&f.name)).collect();
        let methods = (0..program.methods.len() as u32).map(|m| program.method_name(MethodId(m)));
        names.methods = methods.map(|name| names.fresh(&name)).collect();
        names
    }

    /// An identifier that nothing else has, as close to `wanted` as can be.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let stem = identifier(wanted);
        let mut name = stem.clone();
        while !self.taken.insert(name.clone()) {
            let refusals = self.refusals.entry(stem.clone()).or_default();
            *refusals += 1;
            name = if *refusals == 1 { format!("{stem}'") } else { format!("{stem}'{refusals}") };
        }
        name
    }

    /// Identifiers for distinct names, where the respelling of one never displaces another.
    fn fresh_ascii_first(&mut self, mut wanted: Vec<String>) -> Vec<String> {
        let mut order: Vec<usize> = (0..wanted.len()).collect();
        order.sort_by_cached_key(|&index| identifier(&wanted[index]) != wanted[index]);
        for index in order {
            wanted[index] = self.fresh(&wanted[index]);
        }
        wanted
    }

    /// The identifier that lemmas and definitions bind for a size: that of a variable, of a part
    /// such as `P.Speed`, or of `self`. The same name always gives the same identifier.
    pub fn binder(&mut self, name: &str) -> String {
        if !self.binders.contains_key(name) {
            let fresh = self.fresh(name);
            self.binders.insert(name.to_owned(), fresh);
        }
        self.binders[name].clone()
    }

    /// Such as `Source.X`.
    pub fn variable(&self, body: &Body, x: VarId) -> String {
        qualified(self.local_variable(body, x))
    }

    /// The same for an attribute of a class.
    pub fn attribute(&self, name: &str) -> String {
        qualified(self.local_attribute(name))
    }

    /// Such as `Source.Position`, or `class_S`. Its number is `id + 1`.
    pub fn class(&self, id: ClassId) -> String {
        let name = self.local_class(id);
        if ClassId::NUMERALS.contains(&id) { name.to_owned() } else { qualified(name) }
    }

    /// Such as `Source.move`, of type `method_name`. Its number is `id + 1`.
    pub fn selector(&self, id: SelectorId) -> String {
        qualified(self.local_selector(id))
    }

    /// `bound_X`, for an attribute of `main`.
    pub fn bound_theorem(&self, x: VarId) -> &str {
        &self.theorems[x.0 as usize]
    }

    /// The variables as they are called inside [`MODULE`], in the order of their numbers.
    pub(super) fn local_variables(&self) -> impl Iterator<Item = &str> {
        self.variables.iter().map(|name| self.binders[name].as_str())
    }

    pub(super) fn local_variable(&self, body: &Body, x: VarId) -> &str {
        &self.binders[&body.variable(x).name]
    }

    pub(super) fn local_attribute(&self, name: &str) -> &str {
        &self.binders[name]
    }

    pub(super) fn local_class(&self, id: ClassId) -> &str {
        &self.classes[id.0 as usize]
    }

    pub(super) fn local_selector(&self, id: SelectorId) -> &str {
        &self.selectors[id.0 as usize]
    }

    pub(super) fn local_method(&self, id: MethodId) -> &str {
        &self.methods[id.0 as usize]
    }
}

/// The declared classes, after each numeral class of which an operator reads an attribute.
pub(super) fn listed_classes(program: &Program) -> BTreeSet<ClassId> {
    let mut classes: BTreeSet<_> =
        (ClassId::NUMERALS.len() as u32..program.classes.len() as u32).map(ClassId).collect();
    program.each_expression(&mut |e, _| {
        if let Expr::Apply(Operator::Field(field), _) = e {
            classes.extend(field.holders.iter().map(|holder| holder.0));
        }
    });
    classes
}

fn qualified(name: &str) -> String {
    format!("{MODULE}.{name}")
}

/// `(a b : N)`, also where one of the binders is itself called `N`. Empty for no binders.
pub fn sizes(binders: &[String]) -> String {
    match binders {
        [] => String::new(),
        _ if binders.iter().any(|name| name == "N") => {
            format!("({} : BinNums.N)", binders.join(" "))
        }
        _ => format!("({} : N)", binders.join(" ")),
    }
}

/// A name for a Coq file, in ASCII, as close to `stem` as can be.
pub fn module(stem: &str) -> String {
    let letters = stem.nfd().filter(|&c| !is_combining_mark(c)).take(100);
    let name: String = letters.map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    let starts = name.starts_with(|c: char| c.is_ascii_alphabetic());
    let is_keyword =
        [KEYWORDS, FORBIDDEN].iter().any(|list| list.split_whitespace().any(|w| w == name));
    if starts && !is_keyword { name } else { format!("Program_{name}") }
}

/// `name` in the letters that Coq reads: any other is spelled by its code point.
fn identifier(name: &str) -> String {
    let mut out = String::new();
    for c in name.chars() {
        match c {
            '0'..='9' | '\'' if out.is_empty() => out.extend(['_', c]),
            'a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '\'' => out.push(c),
            'À'..='Ö'
            | 'Ø'..='ö'
            | 'ø'..='ž'
            | 'Α'..='Ρ'
            | 'Σ'..='Ω'
            | 'α'..='ω'
            | 'А'..='я'
            | '一'..='龥' => {
                out.push(c);
            }
            _ if c.is_ascii() => out.push('_'),
            _ => out += &format!("u{:04X}", c as u32),
        }
    }
    if out.is_empty() { "_".to_owned() } else { out }
}

/// Whether `name` is an identifier in the letters that every Coq is known to read.
pub fn is_identifier(name: &str) -> bool {
    identifier(name) == name
}
