//! Lowering is trusted, so it is compared with the language's rules applied directly.

use crate::language::program::{self, ClassId, CommandKind, Program, from_text};
use crate::language::run::{Limits, Value};

/// Random expressions over the attributes of a `Pair`, evaluated as they are written out.
struct Model {
    random: fastrand::Rng,
    /// `A`, `B` and the local variable `c`.
    store: [u64; 3],
}

const CLASS: &str = "Class Pair { var A, B;
    sum() { var total; total.add(A); total.add(B); return total; }
    shift(x) { var old; old := A; A := B; B := x; return old; }";

impl Model {
    fn number(&mut self, depth: u32) -> (String, u64) {
        let x = self.random.usize(..3);
        let name = ["A", "B", "c"][x];
        match self.random.u8(..if depth == 0 { 2 } else { 7 }) {
            0 => (x.to_string(), x as u64),
            1 => (name.into(), self.store[x]),
            2 => {
                let (argument, n) = self.number(depth - 1);
                self.store[x] += n;
                (format!("{name}.add({argument})"), self.store[x])
            }
            3 => {
                let (argument, n) = self.number(depth - 1);
                let (receiver, m) = self.number(depth - 1);
                (format!("new S({receiver}).add({argument})"), m + 1 + n)
            }
            4 => {
                let (argument, n) = self.number(depth - 1);
                let [old, b, c] = self.store;
                self.store = [b, n, c];
                (format!("this.shift({argument})"), old)
            }
            5 => {
                let (pair, sum) = self.pair(depth - 1);
                (format!("{pair}.weighted()"), sum)
            }
            _ => {
                let sum = self.store[0] + self.store[1];
                let (other, n) = self.number(depth - 1);
                (format!("new Wrap(this, {other}).total()"), sum + n)
            }
        }
    }

    /// A pair, and a sum that tells its two halves apart.
    fn pair(&mut self, depth: u32) -> (String, u64) {
        let ((left, m), (right, n)) = (self.number(depth), self.number(depth));
        (format!("new Uneven({left}, {right})"), m + 2 * n)
    }
}

fn results(program: &Program) -> Vec<String> {
    let inputs = vec![Value::EPS; program.attributes().len()];
    let values =
        crate::tests::support::run_once(program, inputs, Limits::steps(1_000_000)).result.unwrap();
    crate::language::run::show_all(program, &values).unwrap()
}

#[test]
fn nested_calls_keep_the_order_of_the_language() {
    for seed in 0..400 {
        let mut model = Model { random: fastrand::Rng::with_seed(seed), store: [5, 11, 0] };
        let (first, n) = model.number(4);
        model.store[0] = n;
        let (second, result) = model.number(4);
        let text = format!(
            "{CLASS} test() {{ var c; A := {first}; return {second}; }} }}
            Class Uneven {{ var L, R; weighted() {{ L.add(R); return L.add(R); }} }}
            Class Wrap {{ var P : Pair, N; total() {{ return N.add(P.sum()); }} }}
            Class main {{ var P, R; P := new Pair(5, 11); R := P.test(); }}"
        );
        let [a, b, _] = model.store;
        let expected = [format!("Pair({a}, {b})"), result.to_string()];
        assert_eq!(results(&from_text(&text).unwrap()), expected, "{text}");
    }
}

fn main_with(commands: &str) -> Program {
    let classes = "Class Pair { var L, R; left() { return L; } }";
    from_text(&format!("{classes} Class main {{ var A, B, C; A := 1; B := 2; {commands} }}"))
        .unwrap()
}

#[test]
fn effects_happen_where_the_language_says() {
    for (commands, expected) in [
        ("C := new Pair(A, A.add(B))", ["3", "2", "Pair(1, 3)"]),
        ("C := A.add(A.add(B))", ["6", "2", "6"]),
        ("C := A.add(B).add(B.add(A))", ["4", "3", "7"]),
        ("C := new Pair(A, B); C := C.left()", ["1", "2", "1"]),
        ("if C.add(A) then B := 0 else B := 9", ["1", "0", "1"]),
        ("while C.add(A) { B.add(B) }", ["1", "4", "2"]),
        ("if 0 then if 1 then A := 7 else A := 8", ["1", "2", "0"]),
        ("C := Eps.add(B); A := new ε()", ["0", "2", "2"]),
    ] {
        assert_eq!(results(&main_with(commands)), expected, "{commands}");
    }
}

#[test]
fn temporaries_are_few_and_their_names_are_free() {
    for (commands, expected) in [
        ("A := A.add(B); C := new Pair(A, new S(B))", 0),
        ("C := new Pair(B, A.add(B))", 1),
        ("C := new Pair(A.add(B), A)", 1),
        ("C := new Pair(A, A.add(B))", 2),
        ("C.add(A.add(B)); C.add(A.add(B))", 1),
    ] {
        assert_eq!(main_with(commands).main.variables.len() - 3, expected, "{commands}");
    }
    let program = from_text("Class main { var tmp1; tmp1.add(tmp1.add(1)) }").unwrap();
    assert_eq!(program.main.variables[1].name, "tmp2");
}

#[test]
fn a_variable_hides_the_class_of_its_name() {
    let program = from_text("Class main { var Eps, S; Eps := 4; S := new S(Eps); Eps := ε }");
    assert_eq!(results(&program.unwrap()), ["0", "5"]);
}

#[test]
fn a_declared_class_narrows_what_a_call_reaches() {
    let reach = |declared: &str| {
        let classes = "Class S { var P; add(y) { } } Class Box { add(y) { } }";
        let text = format!("{classes} Class main {{ var X {declared}; X.add(1) }}");
        let program = from_text(&text).unwrap();
        let CommandKind::Call(call) = &program.main.commands[0].kind else { panic!() };
        let program::Call { only, targets, builtin, .. } = call.clone();
        (
            only,
            targets.iter().map(|&id| program.method_name(id)).collect::<Vec<_>>().join(" "),
            builtin,
        )
    };
    assert_eq!(reach(""), (None, "S.add Box.add".into(), true));
    assert_eq!(reach(": Nat"), (Some(ClassId::NUMERALS.into()), "S.add".into(), true));
    assert_eq!(reach(": S"), (Some(vec![ClassId::S]), "S.add".into(), false));
    assert_eq!(reach(": ε"), (Some(vec![ClassId::EPS]), String::new(), true));
    assert_eq!(reach(": Box"), (Some(vec![ClassId(4)]), "Box.add".into(), false));
}
