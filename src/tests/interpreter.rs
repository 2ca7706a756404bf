//! The interpreter: its results, its limits, and its agreement with Coq's.

use crate::certificate::layout::text;
use crate::certificate::{Certificate, finished};
use crate::language::program::{ClassId, Program, VarId};
use crate::language::run::{self, Choices, Limits, Machine, RunError, Start, Value};
use crate::tests::generate;
use num_bigint::BigUint;

use crate::tests::support::coq::Batch;
use crate::tests::support::{self, load, run_once};

const LISTS: &str = "Class Nil { } Class Cons { var Head, Tail; } Class main { var L; }";

fn with_peak(program: &Program, inputs: Vec<Value>) -> (run::Outcome, BigUint) {
    Machine::new(program).run_with_peak(inputs, &mut Choices::default(), Limits::default())
}

fn values(program: &Program, texts: &[&str]) -> Vec<Value> {
    texts.iter().map(|text| Value::parse(program, text).unwrap()).collect()
}

fn finals(source: &str, inputs: &[&str]) -> Vec<String> {
    let program = load(source);
    let outcome = run_once(&program, values(&program, inputs), Limits::default());
    run::show_all(&program, &outcome.result.unwrap()).unwrap()
}

fn failure(source: &str, inputs: &[&str], limits: Limits) -> RunError {
    let program = load(source);
    run_once(&program, values(&program, inputs), limits).result.unwrap_err()
}

fn random_value(dice: &mut fastrand::Rng, program: &Program, depth: u32) -> Value {
    if depth == 0 || dice.u32(0..6) == 0 {
        return Value::unary(BigUint::from(dice.u32(0..3)) << (40 * dice.u32(0..3)));
    }
    let class = ClassId(dice.u32(..program.classes.len() as u32));
    let fields = program.class(class).attributes.iter();
    Value::object(class, fields.map(|_| random_value(dice, program, depth - 1)).collect())
}

#[test]
fn a_printed_value_reads_back_as_the_same() {
    let program = load(LISTS);
    let mut dice = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let value = random_value(&mut dice, &program, 6);
        let printed = value.show(&program, usize::MAX).unwrap();
        assert_eq!(Value::parse(&program, &printed), Ok(value), "{printed}");
    }
}

#[test]
fn every_spelling_of_a_value_prints_as_one() {
    for (given, printed) in [
        ("new S(3)", "4"),
        ("ε", "0"),
        ("1(0(Eps()))", "0b01"),
        ("S(0b1)", "S(0b1)"),
        ("0(2)", "0(2)"),
        (" Cons( 2 ,Nil ) ", "Cons(2, Nil())"),
    ] {
        assert_eq!(finals(LISTS, &[given]), [printed]);
    }
}

#[test]
fn a_bad_value_gets_its_place_and_cause() {
    let program = load(LISTS);
    for (given, message) in [
        ("Cons(1)", "at character 1: `Cons` has 2 attributes, but is given 1"),
        ("S(cons(1, 2))", "at character 3: the program has no class `cons`; did you mean `Cons`?"),
        ("Cons(1, 2", "at character 10: expected `,` or `)`, found the end"),
        ("0b12", "at character 1: `0b12` is not a numeral"),
        ("1 2", "at character 3: expected nothing more, found `2`"),
    ] {
        assert_eq!(Value::parse(&program, given).unwrap_err().to_string(), message);
    }
}

#[test]
fn a_list_of_a_million_cells_is_built_printed_read_and_dropped() {
    let source =
        "Class Cons { var H, T; } Class main { var N, L; loop N { L := new Cons(1, L); } }";
    let printed = finals(source, &["1000000"]).remove(1);
    assert_eq!(printed.len(), "Cons(1, )".len() * 1_000_000 + 1);
    assert_eq!(Value::parse(&load(source), &printed).unwrap().size(), 2_000_000u32.into());
}

#[test]
fn a_call_chain_may_be_ten_thousand_deep() {
    let links = (0..10_000).map(|i| format!("f{i}() {{ X := new S(X); this.f{}(); }}\n", i + 1));
    let class = format!("Class C {{ var X; {} f10000() {{ }} }}", links.collect::<String>());
    assert_eq!(
        finals(&format!("{class} Class main {{ var V; V.f0(); }}"), &["C(0)"]),
        ["C(10000)"]
    );
}

#[test]
fn a_shared_tree_is_cheap_to_build_and_refused_in_print() {
    let program =
        load("Class P { var L, R; } Class main { var N, T; loop N { T := new P(T, T); } }");
    let (outcome, peak) = with_peak(&program, vec![300.into()]);
    assert_eq!(peak, (BigUint::from(1u32) << 300) - 1u32);
    assert_eq!(outcome.result.unwrap()[1].show(&program, 10_000), None);
}

#[test]
fn runs_stop_at_their_limits() {
    let steps = Limits::steps(10_000);
    let huge = "100000000000000000000000";
    assert!(failure("Class main { var N; loop N { } }", &[huge], steps).is_out_of_steps());
    assert!(failure("Class main { while 1 { } }", &[], steps).is_out_of_steps());
    let memory = Limits { memory_bytes: 1 << 20, ..Limits::default() };
    for body in ["L := new P(1, L);", "X.add(X); L := new P(X, L);", "L := new 1(L);"] {
        let source =
            format!("Class P {{ var A, B; }} Class main {{ var X, L; while 1 {{ {body} }} }}");
        assert!(failure(&source, &["1"], memory).is_out_of_memory(), "{body}");
    }
}

#[test]
fn the_peak_covers_methods_and_failed_runs() {
    let class = "Class W { f(x) { var T; T := x; T.add(x); } }";
    let program = load(&format!("{class} Class main {{ var V, X; V.f(X); X.f(X); }}"));
    let (outcome, peak) = with_peak(&program, values(&program, &["W()", "5"]));
    assert!(outcome.result.is_err());
    assert_eq!(peak, 10u32.into());
}

#[test]
fn a_run_time_error_shows_the_class_and_the_calls() {
    let source = "Class Box { var Item; get() { return Item; } }\n\
                  Class Shelf { var Top; peek() { return Top.get(); } }\n\
                  Class main { var V, R; R := V.peek(); }";
    let message = failure(source, &["Shelf(4)"], Limits::default()).diagnostic(&load(source));
    assert_eq!(message.title, "run-time error: `S` has no method `get`");
    let [(place, receiver), (call, inside)] = &message.labels[..] else { panic!("{message:?}") };
    assert!(
        source[place.range()].contains("Top.get()") && source[call.range()].contains("V.peek()")
    );
    assert_eq!(receiver, "the receiver is `4`, of class `S`");
    assert_eq!(inside, "inside this call to `Shelf.peek`");
}

#[test]
fn a_finished_run_is_found_for_every_example_and_most_generated_programs() {
    for file in support::programs_in("examples") {
        let program = load(&std::fs::read_to_string(&file).unwrap());
        assert!(run::finished_run(&program).is_some(), "{}", file.display());
    }
    let missed: Vec<_> = (0..300)
        .filter(|&seed| run::finished_run(&load(&generate::rich(seed))).is_none())
        .collect();
    assert!(missed.len() <= 3, "{missed:?}");
    assert!(run::finished_run(&load("Class main { while 1 { } }")).is_none());
}

#[test]
fn the_finished_run_enters_its_loops() {
    let program = load(
        "Class Nil { more() { return 0; } }
         Class Cons { var H, T; more() { return 1; } head() { return H; } tail() { return T; } }
         Class main { var L, Sum; while L.more() { Sum.add(L.head()); L := L.tail(); } }",
    );
    let input = run::finished_run(&program).unwrap().inputs;
    assert_eq!(run::show_all(&program, &input).unwrap(), ["Cons(2, Cons(2, Nil()))", "2"]);
}

#[test]
fn coq_accepts_a_finished_run_and_rejects_a_failed_one() {
    let program = load(
        "Class Box { var X; grow() { X.add(1000000000000); } }
         Class main { var N, V, B; loop N { V.grow(); B.add(0b11); } }",
    );
    let certify = |input: &[Value]| {
        let mut certificate = Certificate::new(&program, "A run.");
        finished::by_run(&mut certificate, &program, &Start::new(input.to_vec(), vec![]));
        certificate
    };
    let mut batch = Batch::default();
    batch.accept(&certify(&run::finished_run(&program).unwrap().inputs));
    batch.accept(&certify(&values(&program, &["20000", "Box(0)", "0"])));
    let failing = certify(&values(&program, &["1", "0", "0"]));
    batch.reject(
        &failing,
        finished::THEOREM,
        "Execute.finishes_on program [(Source.N, Int (Zpos 1))] []",
    );
    batch.check();
}

fn in_coq(certificate: &Certificate, value: &Value) -> String {
    let mut fields = vec![];
    if let Some(number) = value.as_integer() {
        return format!("Int ({number})%Z");
    }
    value.push_fields(&mut fields);
    let fields = Vec::from_iter(fields.iter().map(|field| in_coq(certificate, field))).join("; ");
    match value.as_array() {
        Some(_) => format!("Array [{fields}]"),
        None => format!("Object {} [{fields}]", certificate.names.class(value.class())),
    }
}

/// Claims what Coq's machine gives on each input: Rust's time, and its final values or its failure.
/// Returns how many of the runs finished and how many failed.
fn claim_runs(certificate: &mut Certificate, program: &Program, seed: u64) -> [usize; 2] {
    let (machine, mut counts, mut dice) =
        (Machine::new(program), [0, 0], fastrand::Rng::with_seed(seed));
    for (turn, mut input) in support::signed_inputs(program, seed).into_iter().enumerate() {
        if turn >= 4 {
            let (spoiled, value) =
                (dice.usize(..program.inputs().len()), random_value(&mut dice, program, 2));
            input[spoiled] = if value.capped_size() < 100 { value } else { Value::binary(&[true]) };
        }
        let named = |(value, x)| {
            format!(
                "({}, {})",
                certificate.names.variable(&program.main, VarId(x)),
                in_coq(certificate, value)
            )
        };
        let given = Vec::from_iter(input.iter().zip(0..).map(named)).join("; ");
        let mut choices = Choices::new(vec![], seed);
        let run = machine.run(input, &mut choices, Limits::steps(2_000));
        let expected = match run.result {
            Err(error) if error.is_out_of_steps() || error.is_out_of_memory() => continue,
            Err(_) => "None".to_owned(),
            Ok(finals)
                if run::show_all(program, &finals).is_ok_and(|it| it.concat().len() < 2_000) =>
            {
                format!(
                    "Some [{}]",
                    Vec::from_iter(finals.iter().map(|it| in_coq(certificate, it))).join("; ")
                )
            }
            Ok(_) => continue,
        };
        counts[usize::from(expected == "None")] += 1;
        let chosen = Vec::from_iter(choices.used().iter().map(ToString::to_string)).join("; ");
        certificate.push(text(format!("Goal result [{given}] [{chosen}]%Z = Some ({}, {expected}).\nProof. vm_compute. reflexivity. Qed.", run.time)));
    }
    counts
}

#[test]
fn the_rust_and_the_coq_interpreter_agree_on_values_errors_and_time() {
    const RESULT: &str = "Import BinInt. Definition result input choices :=
        match execute program 1000000 (start program (listed input)) choices with
        | Stopped st Finished => Some (time st, Some (map (Semantics.get (variables (running st))) (attributes program)))
        | Stopped st _ => Some (time st, None)
        | At _ _ => None
        end.";
    let binary = "Class S { var P; bump(y) { this.add(y); } } Class main { var N, A, B, U;
        loop N { A.add(B); B := new 1(A); if A then U.bump(2) else B.add(0b01); } }";
    let generated = (0..16)
        .map(generate::rich)
        .chain((0..4).map(generate::branching))
        .chain((0..24).map(generate::integers));
    let written = support::programs_in("tests/corpus/operators")
        .into_iter()
        .map(|file| std::fs::read_to_string(file).unwrap());
    let (mut batch, mut counts) = (Batch::default(), [0, 0]);
    for (source, seed) in generated.chain(written).chain([binary.to_owned()]).zip(0..) {
        let program = load(&source);
        if program.inputs().is_empty() {
            continue;
        }
        let mut certificate = Certificate::new(&program, "Runs.");
        certificate.uses("Execute");
        certificate.push(text(RESULT));
        let [ended, failed] = claim_runs(&mut certificate, &program, seed);
        counts = [counts[0] + ended, counts[1] + failed];
        batch.accept(&certificate);
    }
    assert!(counts[0] > 120 && counts[1] > 20, "{counts:?}");
    batch.check();
}
