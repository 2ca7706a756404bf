//! Programs with one or two methods that call each other, on integers and an array.

use fastrand::Rng;

use super::{block, pick};

/// Most of its recursions end.
pub fn recursive(seed: u64) -> String {
    let dice = &mut Rng::with_seed(seed);
    let names = if dice.u8(..4) == 0 { &["f", "g"][..] } else { &["f"] };
    let methods = (0..names.len()).map(|at| {
        let body = block(&body(dice, names[(at + 1) % names.len()]));
        format!("recursive {}(n, a) {body}\n", names[at])
    });
    let methods = String::from_iter(methods);
    let call = "Z := new Worker().f(N, A);";
    let main = if dice.u8(..3) == 0 {
        format!("while I < X {{ {call} I := I + 1; }}")
    } else {
        call.to_owned()
    };
    format!(
        "Class Worker {{\n{methods}}}\nClass main {{ var N, X, A; output Z; local I; {main} }}\n"
    )
}

fn body(dice: &mut Rng, callee: &str) -> Vec<String> {
    let (base, smaller) = match dice.u8(..3) {
        0 => (
            "a.length < 2",
            &["n, a[1..a.length]", "n + 1, a[0..a.length / 2]", "n, a[a.length / 2..a.length]"],
        ),
        1 => ("n < 2", &["n / 2, a", "n - n / 2, a", "n - 1, a"]),
        _ => ("n <= 0", &["n - 1, a", "n - 2, a", "n / 3, a ++ [n]"]),
    };
    let calls =
        (0..dice.u8(1..=2)).map(|_| format!("r := r + this.{callee}({});", pick(dice, smaller)));
    let mut commands = Vec::from_iter(calls);
    let work = [
        "r := r + 1;",
        "charge n;",
        "charge a.length;",
        "while i < n { i := i + 1; }",
        "while i < a.length { i := i + 1; }",
    ];
    commands.insert(dice.usize(..=commands.len()), pick(dice, &work).to_owned());
    let opening = format!("var r, i; if {base} then return 1;");
    [vec![opening], commands, vec!["return r;".to_owned()]].concat()
}
