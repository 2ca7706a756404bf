//! Programs with classes, calls, branches and `while` loops.
//!
//! Each variable keeps to one kind of object, so most runs on fitting inputs finish.

use fastrand::Rng;

use super::{block, pick, without};

const NUMERALS: &str = "\
Class Eps { positive() { return 0; } pred() { return 0; } }
Class S { var Less; positive() { return 1; } pred() { return Less; } }
";

const LISTS: &str = "\
Class Nil { more() { return 0; } }
Class Cons {
  var Head, Tail;
  more() { return 1; }
  head() { return Head; }
  tail() { return Tail; }
}
";

/// A program with getters, setters, nested objects, dispatch, sibling and nested calls,
/// branches, and `while` loops over lists and numerals.
pub fn rich(seed: u64) -> String {
    let mut dice = Rng::with_seed(seed);
    let (lists, countdowns) = (dice.bool(), dice.bool());
    let mut writer = Writer { dice, lists, countdowns };
    let mut text = [(lists, LISTS), (countdowns, NUMERALS)]
        .map(|(used, classes)| if used { classes } else { "" })
        .concat();
    text += &writer.cell("Cell");
    if writer.dice.bool() {
        text += &writer.cell("Jar");
    }
    text + &writer.pair() + &writer.main()
}

/// The variables that a command may use, by what they hold.
#[derive(Clone, Default)]
struct Scope {
    numerals: Vec<&'static str>,
    /// Objects that have `get`, `set` and `step`.
    cells: Vec<&'static str>,
    pairs: Vec<&'static str>,
    lists: Vec<&'static str>,
    guards: Vec<&'static str>,
    depth: usize,
}

struct Writer {
    dice: Rng,
    lists: bool,
    countdowns: bool,
}

impl Writer {
    fn cell(&mut self, name: &str) -> String {
        let scope = Scope { numerals: vec!["Value", "Spare", "x"], depth: 1, ..Scope::default() };
        let step = self.method("step(x)", &scope);
        let members = [
            "var Value, Spare;".into(),
            "get() { return Value; }".into(),
            "set(x) { Value := x; }".into(),
            step,
            "twice(x) { this.step(x); return this.step(x); }".into(),
        ];
        format!("Class {name} {}\n", block(&members))
    }

    fn pair(&mut self) -> String {
        let (numerals, cells) = (vec!["Count", "x"], vec!["Inner"]);
        let scope = Scope { numerals, cells, depth: 1, ..Scope::default() };
        let members = [
            "var Inner, Count;".into(),
            "inner() { return Inner; }".into(),
            self.method("work(x)", &scope),
        ];
        format!("Class Pair {}\n", block(&members))
    }

    fn method(&mut self, head: &str, scope: &Scope) -> String {
        let mut commands = self.commands(scope, 2);
        commands.push(format!("return {};", pick(&mut self.dice, &scope.numerals)));
        format!("{head} {}", block(&commands))
    }

    fn main(&mut self) -> String {
        let scope = Scope {
            numerals: vec!["N", "W", "X", "Y", "Z"],
            cells: vec!["C", "D"],
            pairs: vec!["P"],
            lists: if self.lists { vec!["L", "R"] } else { vec![] },
            guards: vec!["B"],
            depth: 0,
        };
        let names = [&scope.numerals, &scope.cells, &scope.pairs, &scope.lists, &scope.guards];
        let mut commands = self.commands(&scope, 3);
        commands.insert(self.dice.usize(..=commands.len()), self.repeat(&scope));
        commands.insert(0, format!("var {};", names.map(Vec::as_slice).concat().join(", ")));
        format!("Class main {}\n", block(&commands))
    }

    fn commands(&mut self, scope: &Scope, longest: usize) -> Vec<String> {
        (0..self.dice.usize(1..=longest)).map(|_| self.command(scope)).collect()
    }

    /// A variable to count with, and the scope of the body that it counts.
    fn counter(&mut self, scope: &Scope) -> (&'static str, Scope) {
        let counter = pick(&mut self.dice, &scope.numerals);
        let numerals = without(&scope.numerals, counter);
        (counter, Scope { numerals, depth: scope.depth + 1, ..scope.clone() })
    }

    fn repeat(&mut self, scope: &Scope) -> String {
        let (counter, inner) = self.counter(scope);
        format!("loop {counter} {}", block(&self.commands(&inner, 3)))
    }

    fn command(&mut self, scope: &Scope) -> String {
        match self.dice.u32(0..10) {
            0..=2 if scope.depth < 2 && scope.numerals.len() > 1 => self.compound(scope),
            3..=6 => self.on_object(scope).unwrap_or_else(|| self.on_numeral(scope)),
            _ => self.on_numeral(scope),
        }
    }

    fn compound(&mut self, scope: &Scope) -> String {
        let inner = Scope { depth: scope.depth + 1, ..scope.clone() };
        match self.dice.u32(0..7) {
            0 if self.countdowns => {
                let (n, inner) = self.counter(scope);
                let mut body = self.commands(&inner, 2);
                body.push(format!("{n} := {n}.pred();"));
                format!("while {n}.positive() {}", block(&body))
            }
            1 if scope.lists.len() == 2 => {
                let list = pick(&mut self.dice, &scope.lists);
                let inner = Scope { lists: without(&scope.lists, list), ..inner };
                let mut body = self.commands(&inner, 1);
                body.push(match self.dice.bool() {
                    true => format!("{0} := new Cons({list}.head(), {0});", inner.lists[0]),
                    false => {
                        format!("{}.add({list}.head());", pick(&mut self.dice, &inner.numerals))
                    }
                });
                body.push(format!("{list} := {list}.tail();"));
                format!("while {list}.more() {}", block(&body))
            }
            2 if !scope.guards.is_empty() => {
                let mut body = self.commands(&inner, 2);
                body.push(format!("{} := 0;", scope.guards[0]));
                format!("while {} {}", scope.guards[0], block(&body))
            }
            3 | 4 => {
                let guard = match scope.guards.first() {
                    Some(guard) if self.dice.bool() => guard.to_string(),
                    _ => self.numeral(scope),
                };
                let (yes, no) = (self.commands(&inner, 2), self.commands(&inner, 2));
                format!("if {guard} then {} else {}", block(&yes), block(&no))
            }
            _ => self.repeat(scope),
        }
    }

    fn on_numeral(&mut self, scope: &Scope) -> String {
        let (x, e) = (pick(&mut self.dice, &scope.numerals), self.numeral(scope));
        match self.dice.u32(0..5) {
            0 | 1 => format!("{x} := {e};"),
            2 => format!("{x} := new S({x});"),
            _ => format!("{x}.add({e});"),
        }
    }

    fn on_object(&mut self, scope: &Scope) -> Option<String> {
        let (x, e) = (pick(&mut self.dice, &scope.numerals), self.numeral(scope));
        let cell = self.dice.choice(&scope.cells)?;
        Some(match self.dice.u32(0..10) {
            0 => format!("{cell}.set({e});"),
            1 => format!("{cell}.step({e});"),
            2 => format!("{x} := {cell}.step({e});"),
            3 => format!("{cell}.twice({e});"),
            4 => format!("{cell} := new Cell({x}, {e});"),
            5 => format!("{cell} := {};", pick(&mut self.dice, &scope.cells)),
            6 => format!("{x} := {}.work({e});", scope.pairs.first()?),
            7 => format!("{} := new Pair({cell}, {e});", scope.pairs.first()?),
            8 => format!("{cell} := {}.inner();", scope.pairs.first()?),
            _ => format!("{0} := new Cons({e}, {0});", self.dice.choice(&scope.lists)?),
        })
    }

    /// An expression that yields a unary numeral.
    fn numeral(&mut self, scope: &Scope) -> String {
        let x = pick(&mut self.dice, &scope.numerals);
        match (self.dice.u32(0..12), self.dice.choice(&scope.cells), scope.pairs.first()) {
            (0, ..) => self.dice.u32(0..4).to_string(),
            (1, ..) => format!("new S({x})"),
            (2 | 3, Some(cell), _) => format!("{cell}.get()"),
            (4, _, Some(pair)) => format!("{pair}.inner().get()"),
            (5, ..) if self.countdowns => format!("{x}.pred()"),
            _ => x.into(),
        }
    }
}
