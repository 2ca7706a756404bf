//! `--criterion paper`: the weights that it finds, its refusals, and its certificates.

use std::fs;

use crate::certificate::Certificate;
use crate::findings::{Criterion, Findings, all_attributes};
use crate::language::program::Program;
use crate::language::run::{Limits, Value};
use crate::tests::generate;
use num_bigint::BigUint;

use crate::tests::support::coq::Batch;
use crate::tests::support::coq::Reason::{CheckFails, OtherStatement};
use crate::tests::support::{coq, load, path};

const POSITION: &str = "Class Position {
  var X, Y;
  move(x, y) { X := X.add(x); Y := Y.add(y); return X; }
  getX() { return X; }
}";

fn by_the_paper(program: &Program) -> Findings<'_> {
    Findings::new(program, Criterion::Paper, all_attributes(program))
}

fn certify(text: &str) -> Certificate {
    let program = load(text);
    let found = by_the_paper(&program);
    found.certificate().unwrap_or_else(|| panic!("{:#?}", found.answer()))
}

/// The certificate of a program in which the bound of `X` has this degree.
#[track_caller]
fn brotherly(classes: &str, commands: &str, degree: u32) -> Certificate {
    let text = format!("{classes} Class main {{ var N, M, G, A, B, X; {commands} }}");
    let program = load(&text);
    let found = by_the_paper(&program);
    let (bounds, certificate) = (&found.answer().bounds, found.certificate().unwrap());
    assert_eq!(bounds.attributes[5].as_ref().map(bounds.degrees()), Some(degree.into()));
    assert!(certificate.theorem_names().iter().any(|name| *name == "program_is_brotherly"));
    certificate
}

#[test]
fn copies_accumulators_branches_and_nested_loops() {
    coq::accepts_all([
        brotherly("", "loop N { X := A; A := B; B := X; }", 1),
        brotherly("", "loop N { X := A; A := new S(B); B := X; B.add(M); }", 2),
        brotherly("", "loop N { B.add(A); X.add(B); }", 3),
        brotherly("", "loop N { loop M { if G then X.add(A) else X := B; } }", 3),
        brotherly("", "if G then loop N { X.add(A); } else loop N { A.add(X); }", 2),
    ]);
}

#[test]
fn whiles_and_unsteady_loops_that_only_copy() {
    coq::accepts_all([
        brotherly("", "while G { X := new S(A); loop N { A := B; } G := X; }", 1),
        brotherly("", "loop N { loop M { X := A; } M := B; }", 1),
    ]);
}

#[test]
fn nested_calls_dispatch_and_heavy_constructors() {
    let shapes = "Class Dot { more() { return 0; } next() { return 0; } }
        Class Link { var Next; more() { return 1; } next() { return Next; } }";
    let meter = "Class Meter { var V : Nat; add(x) { V.add(x); V.add(x); } }";
    let cons = "Class Cons { var H, T; @theta(h + t + 3) Cons(h, t) { H := h; T := t; } }";
    coq::accepts_all([
        brotherly(POSITION, "loop N { X.add(A.getX()); B := A.move(M, G.getX()); }", 3),
        brotherly(shapes, "while X.more() { X := X.next(); }", 1),
        brotherly(meter, "loop N { X.add(A); }", 2),
        brotherly(cons, "loop N { X := new Cons(new Cons(A, 0b10), X); }", 2),
    ]);
}

#[test]
fn long_bounds_are_shared() {
    let square = "N := X; A := 0; loop N { A.add(X); } X := A; B := 0; G := 0; M := 0;";
    coq::accepts(&brotherly("", &square.repeat(12), 4096));
}

#[test]
fn the_certificate_stands_alone_and_has_the_papers_lemma() {
    let certificate = certify(&fs::read_to_string(path("examples/multiply.oo")).unwrap());
    let lemma = "weight_9 T X1 X2 (theta_add X2 X3) <= weight_9 (T + 1) X1 X2 X3.";
    assert!(certificate.linked().contains(lemma));
    coq::accepts_text(&certificate.standalone(), &certificate.theorem_names());
}

#[test]
fn coq_rejects_an_edited_certificate() {
    let main = "Class main { var N, W, V, Z;\n loop N { Z := V.move(W, W); } }";
    let text = certify(&format!("{POSITION}\n{main}")).linked();
    let edited = |edits: &[(&str, &str)]| {
        edits.iter().fold(text.clone(), |text, (old, new)| {
            assert!(text.contains(old), "no `{old}` in\n{text}");
            text.replace(old, new)
        })
    };
    // The program, a theta, the weight in either form or both, and the final bound.
    coq::rejects(&edited(&[("move(W, W)", "move(W, V)")]), "loop_7_is_weighed", CheckFails);
    coq::rejects(&edited(&[("loop N {", "while N {")]), "loop_7_is_weighed", CheckFails);
    coq::rejects(
        &edited(&[(":= self + x + y.", ":= self + x.")]),
        "theta_move_receiver",
        CheckFails,
    );
    let (plain, deep) = (("V + T * (2 * W)", "V + T * W"), ("$4 + $1 * (#2 * $3)", "$4 + $1 * $3"));
    coq::rejects(&edited(&[plain]), "subterm_7", OtherStatement);
    coq::rejects(&edited(&[deep]), "subterm_7", OtherStatement);
    coq::rejects(&edited(&[plain, deep]), "brotherly_7_V", CheckFails);
    coq::rejects(
        &edited(&[("4 * N * W", "N * W"), ("#4 * Source.N", "Source.N")]),
        "theorem_applied",
        CheckFails,
    );
    // An obligation taken out, with and without its citation.
    let start = text.find("Lemma brotherly_7_Z").unwrap();
    let lemma = &text[start..start + text[start..].find("Qed.").unwrap() + 4];
    coq::rejects(
        &edited(&[(lemma, "Lemma brotherly_7_Z : True. Proof. exact I. Qed.")]),
        "lemmas_7",
        OtherStatement,
    );
    let before = &text[..text.rfind("brotherly_7_Z)").unwrap() + "brotherly_7_Z)".len()];
    let citation = &before[before.rfind("(one_update").unwrap()..];
    coq::rejects(&edited(&[(lemma, ""), (citation, "(")]), "loop_7_is_weighed", CheckFails);
}

#[test]
fn the_library_has_each_name_that_the_manual_lists() {
    let manual = fs::read_to_string(path("docs/paper.md")).unwrap();
    let rows = manual.lines().filter_map(|row| row.strip_suffix(".v` |")?.rsplit_once(" | `"));
    let mut checks = vec![];
    for (row, file) in rows {
        let names = row.rsplit_once(" | ").unwrap().1.split(", ");
        checks.extend(names.map(|name| format!("Check @{file}.{}.\n", name.trim_matches('`'))));
    }
    assert!(checks.len() > 30);
    let imports = "From OO Require PaperTheorem PaperPrinted.\n";
    let theorems = ["PaperTheorem.paper_theorem", "PaperPrinted.printed_theorem_is_false"];
    let silent = checks.iter().map(|check| check.replace("Check", "Goal True. pose") + "Abort.\n");
    coq::accepts_text(&(imports.to_owned() + &silent.collect::<String>()), &theorems);
}

/// Checks one generated program, and says whether it is brotherly.
fn agrees_with_runs_and_the_default(text: &str, seed: u64, batch: Option<&mut Batch>) -> bool {
    let program = load(text);
    let attributes = all_attributes(&program);
    let found = crate::analysis::paper::analyse(&program, &attributes);
    if !found.answer.certifies(&attributes) {
        return false;
    }
    let (paper, sharp) = (&found.answer.bounds, &found.sharp.answer.bounds);
    let (paper_degree, sharp_degree) = (paper.degrees(), sharp.degrees());
    for (loose, tight) in paper.attributes.iter().flatten().zip(&sharp.attributes) {
        let tight = tight.as_ref().unwrap_or_else(|| panic!("the default refuses\n{text}"));
        let (shown, other) = (sharp.show(&program, tight), paper.show(&program, loose));
        assert!(sharp_degree(tight) <= paper_degree(loose), "{shown} is above {other} in\n{text}");
    }
    for input in crate::tests::support::inputs(&program, seed) {
        let sizes: Vec<BigUint> = input.iter().map(Value::size).collect();
        let run = crate::tests::support::run_once(&program, input, Limits::steps(20_000));
        let Ok(finals) = run.result else { continue };
        let allowed = paper.at(&sizes);
        for (value, bound) in finals.iter().zip(paper.attributes.iter().flatten()) {
            assert!(value.size() <= allowed(bound), "a run from {sizes:?} is too large in\n{text}");
        }
    }
    if let Some(batch) = batch {
        batch.accept(&by_the_paper(&program).certificate().unwrap());
    }
    true
}

#[test]
fn what_is_brotherly_the_default_bounds_at_no_higher_degree() {
    let mut batch = Batch::default();
    for generator in [generate::loops, generate::branching, generate::rich] {
        let mut brotherly = 0;
        for seed in 0..120 {
            let ask_coq = (brotherly < 3).then_some(&mut batch);
            brotherly +=
                u32::from(agrees_with_runs_and_the_default(&generator(seed), seed, ask_coq));
        }
        assert!(brotherly >= 15, "only {brotherly} programs are brotherly");
    }
    batch.check();
}
