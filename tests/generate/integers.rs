//! Programs with operators: negative numbers, choices, arrays, jumps and a class.

use fastrand::Rng;

use super::{block, pick};

const NAMES: [&str; 4] = ["N", "X", "Y", "Z"];
const COUNTERS: [&str; 2] = ["I", "J"];

/// Most of its loops end, and most runs on integers and a non-empty array `A` finish.
pub fn integers(seed: u64) -> String {
    let mut writer = Writer { dice: Rng::with_seed(seed) };
    let mut commands = writer.commands(0, 2);
    commands.insert(writer.dice.usize(..=commands.len()), writer.repeat(0));
    commands.insert(0, "var N, X, Y, A; output Z, M; local I, J; M := new Meter(0);".to_owned());
    let class = "Class Meter { var Total; count(x) { if x < 0 then return Total; Total := Total + x; return x; } }";
    format!("{class}\nClass main {}\n", block(&commands))
}

struct Writer {
    dice: Rng,
}

impl Writer {
    fn commands(&mut self, depth: usize, longest: usize) -> Vec<String> {
        (0..self.dice.usize(1..=longest)).map(|_| self.command(depth)).collect()
    }

    fn repeat(&mut self, depth: usize) -> String {
        let (i, x, step) = (COUNTERS[depth], pick(&mut self.dice, &NAMES), self.dice.u8(1..=2));
        let (start, guard, next) = match self.dice.u8(..6) {
            0 | 1 => ("0".to_owned(), format!("{i} < {x}"), format!("{i} + {step}")),
            2 => ("0".to_owned(), format!("{i} < A.length"), format!("{i} + 1")),
            3 => (x.to_owned(), format!("{i} > 0"), format!("{i} / 2")),
            4 => (x.to_owned(), format!("{i} > 0 && any > -5"), format!("{i} - 1")),
            _ => (x.to_owned(), format!("{i} != 0"), format!("{i} - {step}")),
        };
        let mut body = self.commands(depth + 1, 2);
        body.push(format!("{i} := {next};"));
        format!("{i} := {start};\nwhile {guard} {}", block(&body))
    }

    fn command(&mut self, depth: usize) -> String {
        let (x, value) = (pick(&mut self.dice, &NAMES[1..]), self.number());
        match self.dice.u8(..14) {
            0 | 1 if depth < COUNTERS.len() => self.repeat(depth),
            2 | 3 => format!(
                "if {x} < {value} then {} else {}",
                block(&[self.command(COUNTERS.len())]),
                block(&[self.simple()])
            ),
            4 if (1..COUNTERS.len()).contains(&depth) => {
                format!("if {x} == {value} || any > 6 then break;")
            }
            _ => self.simple(),
        }
    }

    fn simple(&mut self) -> String {
        let (x, value) = (pick(&mut self.dice, &NAMES[1..]), self.number());
        match self.dice.u8(..10) {
            0 => format!("A[I % A.length * (I > 0)] := {value};"),
            1 => format!("A := A ++ [{value}];"),
            2 => format!("{x} := M.count({value});"),
            3 | 4 => format!("{x} := {value};"),
            5 | 6 => format!("{x} := {x} - {value};"),
            _ => format!("{x} := {x} + {value};"),
        }
    }

    fn number(&mut self) -> String {
        let (x, y) = (pick(&mut self.dice, &NAMES), pick(&mut self.dice, &NAMES));
        match self.dice.u8(..14) {
            0..=2 => self.dice.i8(-3..=3).to_string(),
            3 => format!("{x} * {y}"),
            4 => format!("{x} / 3"),
            5 => "any % 4".to_owned(),
            6 => "A[0]".to_owned(),
            7 => format!("-{x}"),
            8 | 9 => "N".to_owned(),
            _ => x.to_owned(),
        }
    }
}
