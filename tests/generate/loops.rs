//! Programs over unary numerals: nested loops, copies, `new S` and `add`, with no constant.

use fastrand::Rng;

use super::{block, pick, without};

const NAMES: [&str; 7] = ["A", "B", "C", "D", "E", "F", "G"];
const MAX_DEPTH: usize = 3;

/// A program with at least one loop and no guard. It finishes on all unary numerals.
pub fn loops(seed: u64) -> String {
    Writer { dice: Rng::with_seed(seed), branches: false }.program()
}

/// As [`loops`], with `if` too.
pub fn branching(seed: u64) -> String {
    Writer { dice: Rng::with_seed(seed), branches: true }.program()
}

struct Writer {
    dice: Rng,
    branches: bool,
}

impl Writer {
    fn program(&mut self) -> String {
        let names = &NAMES[..self.dice.usize(4..=NAMES.len())];
        let mut commands: Vec<_> =
            (0..self.dice.usize(0..=2)).map(|_| self.command(names, 0)).collect();
        commands.insert(self.dice.usize(..=commands.len()), self.repeat(names, 0));
        commands.insert(0, format!("var {};", names.join(", ")));
        format!("Class main {}\n", block(&commands))
    }

    fn body(&mut self, names: &[&str], depth: usize, longest: usize) -> String {
        let length = self.dice.usize(1..=longest);
        block(&(0..length).map(|_| self.command(names, depth)).collect::<Vec<_>>())
    }

    fn repeat(&mut self, names: &[&str], depth: usize) -> String {
        let counter = pick(&mut self.dice, names);
        format!("loop {counter} {}", self.body(&without(names, counter), depth + 1, 4 - depth))
    }

    fn command(&mut self, names: &[&str], depth: usize) -> String {
        let (x, y) = (pick(&mut self.dice, names), pick(&mut self.dice, names));
        let nests = depth < MAX_DEPTH && names.len() > 2;
        match self.dice.u32(0..if self.branches { 12 } else { 10 }) {
            0 | 1 if nests => self.repeat(names, depth),
            10 | 11 if nests => {
                let (yes, no) = (self.body(names, depth + 1, 2), self.body(names, depth + 1, 2));
                format!("if {x} then {yes} else {no}")
            }
            0 | 2..=4 => format!("{x} := {y};"),
            5 => format!("{x} := new S({x});"),
            6 => format!("{x} := new S({y});"),
            7 => format!("{} := {x}.add({y});", pick(&mut self.dice, names)),
            _ => format!("{x}.add({y});"),
        }
    }
}
