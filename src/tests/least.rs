//! Lower bounds on cost: against real runs and `java`, and edited into false claims.

use std::process::Command;

use num_traits::ToPrimitive;

use crate::analysis::least::Least;
use crate::findings::Findings;
use crate::java_files::JavaFiles;
use crate::language::program::{CostOrder, Program};
use crate::language::run::{Limits, Value};
use crate::tests::support::coq::Reason::Fault;
use crate::tests::support::{coq, edited, load, run_once};

const SQUARE: &str = "Class main { var N; local I, J; while I < N { J := 0; while J < N { J := J + 1; } I := I + 1; } }";

/// The values of the parameters at which costs are compared. No run could finish at the larger pair if the order is a power.
fn scales(least: &Least) -> [u64; 2] {
    let most = least.order.formula().value(&|_| 128u8.into()).unwrap();
    if most.bits() > 64 { [6, 10] } else { [32, 128] }
}

/// A method of loops that are nested at most three deep, which returns how many rounds it has taken.
fn nest(seed: u64) -> String {
    let (mut dice, mut code) = (fastrand::Rng::with_seed(seed), "rounds++;".to_owned());
    for (i, outer) in [("k", "j"), ("j", "i"), ("i", "n")].into_iter().skip(dice.usize(..3)) {
        let head = match dice.u8(..6) {
            0 => format!("int {i} = 0; {i} < n; {i} += 2"),
            1 => format!("int {i} = n; {i} > 0; {i} /= 2"),
            2 => format!("int {i} = 0; {i} < {outer}; {i}++"),
            3 => format!("int {i} = 1; {i} < a.length && a[{i} - 1] < a[{i}]; {i}++"),
            _ => format!("int {i} = 0; {i} < a.length; {i}++"),
        };
        code = format!("for ({head}) {{ rounds++; {code} }}");
    }
    format!("static long f{seed}(int[] a, int n) {{ long rounds = 0; {code} return rounds; }}\n")
}

/// Asserts that these costs at its [`scales`] grow as the order does, within a half.
#[track_caller]
fn grows_at_its_order(least: &Least, program: &Program, costs: [f64; 2], text: &str) {
    let orders = scales(least)
        .map(|n| least.order.formula().value(&|_| n.into()).unwrap().to_f64().unwrap());
    let ratio = (costs[1] / costs[0]) / (orders[1] / orders[0]);
    assert!(
        ratio > 0.67,
        "{costs:?} against {} on {:?} in {text}",
        least.order,
        least.start(program, 4, 0).words(program, 99)
    );
}

#[test]
fn each_family_grows_at_its_order_under_java() {
    let methods = Vec::from_iter((0..24).map(nest));
    let source = |main: &str| format!("class Made {{\n{main}{}}}", methods.concat());
    let files = JavaFiles::read(&[("Made.java".into(), source("").into())]).unwrap();
    let translated = Vec::from_iter(files.entries().map(|it| it.translate().unwrap()));
    let all = Vec::from_iter(translated.iter().map(|it| it.findings_on_cost().unwrap()));
    let proved =
        Vec::from_iter(all.iter().zip(0..).filter_map(|(it, at)| Some((it, it.least()?, at))));
    let calls = proved.iter().flat_map(|&(found, least, at): &(&Findings, &Least, usize)| {
        scales(least).map(|n| {
            let shown = |value: &Value| value.show(found.program, 9_999).unwrap();
            let [a, n] = &least.start(found.program, n, 0).inputs[..] else { unreachable!() };
            let items = shown(a).replace('[', "{").replace(']', "}");
            format!("System.out.println(f{at}(new int[] {items}, {}));\n", shown(n))
        })
    });
    let (folder, main) = (tempfile::tempdir().unwrap(), String::from_iter(calls));
    let file = folder.path().join("Made.java");
    std::fs::write(&file, source(&format!("public static void main(String[] words) {{ {main} }}")))
        .unwrap();
    let printed =
        String::from_utf8(Command::new("java").arg(file).output().unwrap().stdout).unwrap();
    let rounds = Vec::from_iter(printed.lines().map(|it| it.parse::<f64>().unwrap()));
    assert_eq!(rounds.len(), 2 * proved.len());
    for (&(found, least, at), costs) in proved.iter().zip(rounds.chunks(2)) {
        grows_at_its_order(least, found.program, [costs[0], costs[1]], &methods[at]);
    }
    let tight = all.iter().filter(|it| it.is_tight()).count();
    assert!(tight >= 14, "{tight}");
    coq::accepts_all(proved.iter().take(10).map(|it| it.0.certificate().unwrap()));
}

#[test]
fn each_family_of_a_recursion_grows_at_its_order() {
    let mut certificates = vec![];
    for text in (0..24).map(crate::tests::generate::recursive) {
        let program = load(&text);
        let found = Findings::for_cost(&program);
        let Some(least) = found.least() else { continue };
        let costs = scales(least).map(|n| {
            let mut inputs = least.start(&program, n, 0).inputs;
            inputs.resize(program.main.attributes, Value::EPS);
            run_once(&program, inputs, Limits::default()).cost().to_f64().unwrap()
        });
        grows_at_its_order(least, &program, costs, &text);
        certificates.push(found.certificate().unwrap());
    }
    assert!(certificates.len() >= 4, "{}", certificates.len());
    coq::accepts_all(certificates);
}

#[test]
fn coq_rejects_a_lower_bound_that_was_raised_or_moved_to_a_faster_program() {
    let text = Findings::for_cost(&load(SQUARE)).certificate().unwrap().linked();
    let raised = edited(&text, &[("N ^ 2 <= c' *", "N ^ 3 <= c' *")]);
    let error = coq::workspace().compile("Checks/Edited.v", &coq::on_volumes(&raised)).unwrap_err();
    assert!(raised.lines().nth(error.line().unwrap() - 1).unwrap().contains("at_least"), "{error}");
    let faster = load(&SQUARE.replace("J := 0;", "J := N;"));
    let slow = load(SQUARE);
    let mut moved = crate::certificate::least::alone(&faster);
    crate::certificate::least::theorem(
        &mut moved,
        &faster,
        Findings::for_cost(&slow).least().unwrap(),
    );
    coq::rejects(&moved.linked(), "least_holds", Fault("("));
}

#[test]
fn an_order_exceeds_only_what_it_outgrows() {
    let program = load("Class main { var A, B; }");
    let order = |text: &str| CostOrder::of(&program.parse_cost(text).unwrap());
    for (own, other, exceeds) in [
        ("A*B", "A^2 + B^2", false),
        ("A*B", "A + B", true),
        ("A*log(A)", "A", true),
        ("A*log(B)", "A*B", false),
        ("A^9", "2^(A)", false),
        ("A*B", "2^(A)", true),
        ("A", "A", false),
    ] {
        assert_eq!(order(own).exceeds(&order(other)), exceeds, "{own} and {other}");
    }
}
