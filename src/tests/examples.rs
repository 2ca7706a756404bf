//! The programs in `examples/`: what they compute, and that their bounds are certified and tight.

use std::fs;

use crate::arithmetic::polynomial::{Claim, Node, Poly, falsify};
use crate::findings::{Criterion, Findings, Verdict, all_attributes};
use crate::language::program::Program;
use crate::language::run::{self, Limits, Value};
use num_traits::ToPrimitive;

use crate::tests::support::{coq, load, path, programs_in, run_once};

fn file(name: &str) -> String {
    path(&format!("examples/{name}.oo")).display().to_string()
}

fn program(name: &str) -> Program {
    load(&fs::read_to_string(file(name)).unwrap())
}

/// The final values and the time, on inputs such as `X=3 Y=Cons(1,Nil())`.
fn finished(program: &Program, inputs: &str) -> (Vec<Value>, u64) {
    let value = |name: &str| {
        let given = inputs.split(' ').find_map(|word| word.strip_prefix(name)?.strip_prefix('='));
        Value::parse(program, given.unwrap_or("0")).unwrap()
    };
    let inputs = program.attributes().iter().map(|x| value(&x.name)).collect();
    let outcome = run_once(program, inputs, Limits::default());
    (outcome.result.unwrap(), outcome.time)
}

#[track_caller]
fn computes(name: &str, inputs: &str, outputs: &str) {
    let program = program(name);
    let shown = run::show_all(&program, &finished(&program, inputs).0).unwrap();
    for (attribute, expected) in outputs.split(' ').map(|word| word.split_once('=').unwrap()) {
        let index = program.attributes().iter().position(|x| x.name == attribute).unwrap();
        assert_eq!(shown[index].replace(' ', ""), expected, "{attribute} of {name}");
    }
}

/// From the scale `n` to twice that, each attribute grows by the degree of its bound.
#[track_caller]
fn is_tight(name: &str, n: u64, inputs: impl Fn(u64) -> String) {
    let program = program(name);
    let bounds = Findings::of(&program).answer().bounds.clone();
    let [small, large] = [n, 2 * n].map(|n| finished(&program, &inputs(n)).0);
    for (index, attribute) in program.attributes().iter().enumerate() {
        let size = |values: &[Value]| values[index].size().to_f64().unwrap().max(1.0);
        let growth = (size(&large) / size(&small)).log2();
        let bound = bounds.attributes[index].as_ref().unwrap();
        let (found, degree) =
            (bounds.show(&program, bound), bounds.degrees()(bound).to_f64().unwrap());
        let attribute = &attribute.name;
        assert!((growth - degree).abs() < 0.3, "{attribute} grows as n^{growth:.2}, under {found}");
    }
}

fn list(length: u64, item: u64) -> String {
    (0..length).fold("Nil()".to_owned(), |tail, _| format!("Cons({item},{tail})"))
}

#[test]
fn coq_accepts_the_proof_of_each() {
    let proof = |file: std::path::PathBuf| {
        let program = load(&fs::read_to_string(&file).unwrap());
        Findings::of(&program).proof().unwrap()
    };
    coq::accepts_all(programs_in("examples").into_iter().map(proof));
}

/// Each case of each maximum is, at some sizes, above any one of the others.
#[test]
fn no_maximum_keeps_a_case_that_another_covers() {
    fn maxima(poly: &Poly) -> Vec<Vec<Poly>> {
        match poly.node() {
            Node::Const(_) | Node::Var(_) => vec![],
            Node::Add(a, b) | Node::Mul(a, b) => [maxima(a), maxima(b)].concat(),
            Node::Pow(a, _) => maxima(a),
            Node::Max(..) => poly.cases().iter().flat_map(maxima).chain([poly.cases()]).collect(),
        }
    }
    let mut compared = 0;
    for file in ["examples", "tests/corpus/sharp"].into_iter().flat_map(programs_in) {
        let program = load(&fs::read_to_string(&file).unwrap());
        let found = Findings::of(&program);
        let bounds = &found.answer().bounds;
        for cases in bounds
            .attributes
            .iter()
            .chain([&bounds.peak])
            .flatten()
            .chain(found.time().bound())
            .flat_map(maxima)
        {
            for (case, other) in cases
                .iter()
                .flat_map(|case| cases.iter().map(move |other| (case, other)))
                .filter(|it| !std::ptr::eq(it.0, it.1))
            {
                assert!(
                    falsify(&Claim::new(case.clone(), other.clone())).is_some(),
                    "{case:?} in {}",
                    file.display()
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 300, "only {compared} cases were compared");
}

#[test]
fn position() {
    computes("position", "W=2 U=5", "U=4 V=Position(4,7) Z=4");
    is_tight("position", 50, |n| format!("W={n} U={n}"));
}

#[test]
fn multiply() {
    computes("multiply", "X1=3 X2=4 X3=1", "X3=13");
    is_tight("multiply", 50, |n| format!("X1={n} X2={n}"));
}

#[test]
fn the_papers_examples_are_brotherly() {
    coq::accepts_all(["position", "multiply"].map(program).map(|program| {
        Findings::new(&program, Criterion::Paper, all_attributes(&program)).certificate().unwrap()
    }));
}

#[test]
fn rabbits() {
    computes("rabbits", "Months=10 Young=1", "Young=34 Adults=55");
    assert_eq!(Findings::of(&program("rabbits")).verdict(), Verdict::Superpolynomial);
}

#[test]
fn queue() {
    let served = "Served=Stack(Cons(3,Cons(2,Cons(1,Nil()))))";
    let waiting = "Waiting=Queue(Stack(Nil()),Stack(Cons(4,Nil())))";
    computes("queue", "Arrivals=4 Departures=3", &format!("{served} {waiting}"));
    is_tight("queue", 50, |n| format!("Arrivals={} Departures={n}", 2 * n));
}

#[test]
fn horner() {
    computes("horner", "P=Cubic(2,0,3,1) X=2 Steps=3", "Value=23 Slope=27 Sum=30");
    is_tight("horner", 30, |n| format!("P=Cubic({n},{n},{n},{n}) X={n} Steps={n}"));
}

#[test]
fn ledger() {
    let statement = "Statement=Line(2,10,Line(1,5,Nil()))";
    computes("ledger", "Months=2 Salary=5 Saver=1", &format!("Wealth=10 {statement}"));
    let spent = "Branch=Bank(Account(5,Credit(5,Nil())),Account(0,Nil()))";
    computes("ledger", "Months=1 Salary=5 Saver=0", &format!("Wealth=5 {spent}"));
    // `Saver` has to stay 1, which a binary numeral of any size can spell.
    let one = |n| format!("0b{}1", "0".repeat(n as usize));
    is_tight("ledger", 50, |n| format!("Months={n} Salary={n} Saver={}", one(n)));
}

#[test]
fn particles() {
    let film = "Film=Frame(Vector(0,12),Frame(Vector(0,6),Frame(Vector(0,2),Blank())))";
    computes("particles", "Steps=3 Gravity=2 Wind=1", &format!("Blown=6 {film}"));
    is_tight("particles", 50, |n| format!("Steps={n} Gravity={n} Wind={n}"));
}

#[test]
fn lists() {
    let joined = "Joined=List(Cons(1,Cons(2,Cons(3,Nil()))))";
    let reversed = "Reversed=List(Cons(3,Cons(2,Cons(1,Nil()))))";
    let inputs = "Front=Cons(1,Cons(2,Nil())) Back=Cons(3,Nil())";
    computes("lists", inputs, &format!("{joined} {reversed} Length=3 Sum=6"));
    is_tight("lists", 50, |n| format!("Front={} Back={}", list(n, 2), list(n, 3)));
}

#[test]
fn counter() {
    let log = "Log=Entry(0b1001,Entry(0b1000,Entry(0b111,Empty())))";
    computes("counter", "Start=0b110 Ticks=3", &format!("Clock=Counter(0b1001) {log}"));
    let start = |n| "1".repeat(n as usize);
    is_tight("counter", 50, |n| format!("Start=0b{} Ticks={n}", start(n)));
}

/// From the scale `n` to twice that, time grows by the degree of its bound.
#[track_caller]
fn time_is_tight(name: &str, n: u64, inputs: impl Fn(u64) -> String) {
    let program = program(name);
    let time = |n: u64| finished(&program, &inputs(n)).1.max(1) as f64;
    let growth = (time(2 * n) / time(n)).log2();
    let degree = Findings::of(&program).time().degree().unwrap().to_f64().unwrap();
    assert!(
        (growth - degree).abs() < 0.3,
        "the time of {name} grows as n^{growth:.2}, not n^{degree}"
    );
}

#[test]
fn each_has_a_time_bound_of_its_true_degree() {
    time_is_tight("position", 50, |n| format!("W={n}"));
    time_is_tight("multiply", 50, |n| format!("X1={n} X2={n}"));
    time_is_tight("rabbits", 50, |n| format!("Months={n}"));
    time_is_tight("queue", 50, |n| format!("Arrivals={} Departures={n}", 2 * n));
    time_is_tight("horner", 20, |n| format!("P=Cubic({n},{n},{n},{n}) X={n} Steps={n}"));
    time_is_tight("ledger", 50, |n| format!("Months={n} Salary={n} Saver=1"));
    time_is_tight("particles", 50, |n| format!("Steps={n} Gravity={n} Wind={n}"));
    time_is_tight("lists", 50, |n| format!("Front={} Back={}", list(n, 2), list(n, 3)));
    time_is_tight("counter", 50, |n| format!("Start=0b1 Ticks={n}"));
    time_is_tight("gcd", 50, |n| format!("A={n} B=1"));
    time_is_tight("stack", 200, |n| format!("Operations={n}"));
    time_is_tight("sort", 30, |n| format!("Input={}", ones_then_zeros(n)));
    time_is_tight("tree", 40, |n| format!("Keys={}", list(n, 1)));
    time_is_tight("shapes", 50, |n| format!("Shapes={}", list(n, 7).replace('7', "Square(2)")));
}

fn ones_then_zeros(n: u64) -> String {
    format!("[{}{}0]", "1,".repeat(n as usize), "0,".repeat(n as usize))
}

#[test]
fn sort() {
    computes("sort", "Input=[3,1,2]", "Swaps=2");
    is_tight("sort", 30, |n| format!("Input={}", ones_then_zeros(n)));
}

#[test]
fn gcd() {
    computes("gcd", "A=12 B=18", "A=6 B=6");
    is_tight("gcd", 50, |n| format!("A={n} B={n}"));
}

#[test]
fn tree() {
    computes(
        "tree",
        "Keys=Cons(2,Cons(1,Nil()))",
        "Sorted=Tree(Node(Node(Leaf(),1,Leaf()),2,Leaf()))",
    );
    is_tight("tree", 40, |n| {
        format!("Keys=Cons(1,{})", list(n, 1).replace("Nil()", &format!("{n}")))
    });
}

#[test]
fn shapes() {
    computes("shapes", "Shapes=Cons(Square(3),Cons(Rectangle(2,5),Nil()))", "Total=19");
    is_tight("shapes", 50, |n| format!("Shapes=Cons(Square({n}),Cons(Rectangle({n},{n}),{n}))"));
}
