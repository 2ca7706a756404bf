//! What the tests share: the binary, Coq, and the programs on disk.

pub mod coq;
mod tool;

use std::fs;
use std::path::{Path, PathBuf};

use oo2coq::language::program::{self, Program};
use oo2coq::language::run::{Choices, Limits, Machine, Outcome, Value};

pub use tool::{Folder, Ran, oo2coq};

/// A path inside the repository.
pub fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// The `.oo` files in a folder of the repository, sorted. In one for Java, the `.java` files.
pub fn programs_in(relative: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(path(relative)).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = entries
        .filter(|file| {
            file.extension() == Some(if relative.contains("java") { "java" } else { "oo" }.as_ref())
        })
        .collect();
    files.sort();
    assert!(!files.is_empty(), "{relative} holds no program");
    files
}

/// A program that must be well formed.
#[track_caller]
pub fn load(text: &str) -> Program {
    program::from_text(text).unwrap_or_else(|errors| panic!("{errors:#?}\nin\n{text}"))
}

/// One run, with the values of `any` that the seed 0 gives.
pub fn run_once(program: &Program, inputs: Vec<Value>, limits: Limits) -> Outcome {
    Machine::new(program).run(inputs, &mut Choices::default(), limits)
}

/// Small inputs on which a program is likely to finish. If it has operators, some integers are negative.
pub fn signed_inputs(program: &Program, seed: u64) -> Vec<Vec<Value>> {
    let (mut inputs, mut dice) =
        (oo2coq::language::generate::inputs(program, seed), fastrand::Rng::with_seed(seed));
    let has_operators = program.inputs().len() < program.attributes().len();
    for input in &mut inputs {
        input[program.inputs().len()..].fill(Value::EPS);
        for value in input[..program.inputs().len()]
            .iter_mut()
            .filter(|it| has_operators && it.as_integer().is_some())
        {
            *value = Value::integer(dice.i8(-4..=7).into());
        }
    }
    inputs
}

/// Where the tests keep the compiled library, from one run to the next.
pub fn cache_home() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache")
}

/// `X3` ends within `X3 + X1*X2`.
pub const MULTIPLY: &str = "Class main { var X1, X2, X3;\n  loop X1 { X3 := X3.add(X2); }\n}\n";

/// `X` doubles in each round, and `Y` has a bound.
pub const DOUBLING: &str = "Class main { var N, D, X, Y;\n  loop N { X.add(X); Y.add(D); }\n}\n";

/// It never ends if `N` is odd, and else leaves `N` at 0.
pub const ENDLESS: &str = "Class main { var N; while N != 0 { N := N - 2; } }";

/// Coq's proof, from the trusted files alone, that `X := 0` leaves `X` at 0.
pub const ENDS_AT_ZERO: &str = "
Lemma zero : forall input final, finishes program input final -> size (final X) <= 0.
Proof.
  intros input final (st & reached & over & ->).
  pose (next st := match step program Z0 st with Running st' => st' | _ => st end).
  pose (run := map (fun n => Nat.iter n next (start program input)) (seq 0 7)).
  assert (member : In st run).
  { clear over. induction reached as [|st c st' _ IH stepped]; [now left|]. vm_compute in IH.
    repeat destruct IH as [<-|IH]; try contradiction; vm_compute in stepped; try discriminate; injection stepped as <-; vm_compute; tauto. }
  vm_compute in member. repeat destruct member as [<-|member]; try contradiction; try discriminate over. apply N.le_0_l.
Qed.";
