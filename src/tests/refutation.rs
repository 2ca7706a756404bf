//! Refutations: what is refuted, what must never be, and what Coq makes of the certificates.

use num_bigint::BigUint;

use crate::analysis::flow::{Explosion, Target, explode};
use crate::analysis::weights;
use crate::arithmetic::linear::Meter;
use crate::certificate::explosion::certificate;
use crate::language::program::Program;
use crate::language::run::Machine;
use crate::tests::generate;
use crate::tests::support::coq::{self, Batch, Reason};
use crate::tests::support::{self, load};

const CLASSES: &str = "
    Class Eps { positive() { return 0; } }
    Class S { var P; positive() { return 1; } pred() { return P; } }
    Class Nil { more() { return 0; } }
    Class Cons { var H, T; more() { return 1; } head() { return H; } tail() { return T; } }
    Class Idle { step() { } }
    Class Cell {
      var V;
      get() { return V; }
      step() { V.add(V); }
      twice() { this.step(); this.step(); }
      repeat(n) { loop n { this.step(); } return V; }
      busy() { return V.positive(); }
      lower() { V := V.pred(); }
    }";

/// The commands of `main`, one program for each way of growing.
const EXPLOSIVE: &[&str] = &[
    "loop N { A.twice(); }",
    "loop N { A.step(); }",
    "X := A.repeat(N);",
    "loop N { X := new Cons(X, X); }",
    "loop N { X := new Cons(new Cell(X), new S(X)); }",
    "loop N { T := A; A := B; B := C; C := X; X := Y; Y.add(T); }",
    "A := 0; B := 0; C := 1; loop N { T := A; A := B; B := C; C.add(T); }",
    "loop N { if A then { if B then skip else X.add(X) } }",
    "loop N { X.add(A); if A then X.add(X); }",
    "loop N { if A then skip else X.add(X); A.add(B); }",
    "X := 2; loop N { Y := 0; T := X; loop T { Y.add(X); } X := Y; }",
    "X := 1; loop N { X.add(X); } loop X { A := new Cons(0, A); } X := 0;",
    "A := 0; loop N { A := new S(A); X := 1; loop A { X.add(X); } }",
    "A := 0; loop N { A := new S(A); } X := 1; loop A { X.add(X); }",
    "loop N { X.add(X); X := X.pred(); }",
    "while N.positive() { X.add(X); N := N.pred(); }",
    "while A.busy() { A.lower(); X.add(X); }",
    "B := 1; while B { N := N.pred(); B := N.positive(); X.add(X); }",
    "loop N { A := X; while A.positive() { A := A.pred(); X := new S(X); } }",
    "while N.positive() { N := N.pred(); A := X; while A.positive() { X.add(1); A := A.pred(); } }",
    "X := 1; loop N { X.add(X); } while X.positive() { X := X.pred(); Y := new S(Y); }",
    "while A.more() { Y.add(A.head()); A := A.tail(); } loop N { X.add(X); } while B { B := 0; }",
    "loop N { C.add(0b1); if C then Y := 1 else Y := 2; X.add(X); }",
    "loop N { X.add(X); X.add(100000000000000000000000); }",
    "loop B { A := new Cons(1, A); } while A.more() { A := A.tail(); } loop N { X.add(X); }",
    "loop N { A := new Cell(X); X := A.repeat(B); }",
    "loop N { loop C { B := new S(X); } C := new S(C); X.add(B); }",
    "if N then skip else loop N { X.add(X); }",
    "A := N; loop N { if A then X.add(X); }",
    "A := new Cons(N, new Nil()); X := 0; while A.more() { T := A.head(); A := A.tail(); \
     if T.positive() then { X.add(1); T := T.pred(); A := new Cons(T, new Cons(T, new Cons(T, A))); } }",
    "A := new Cons(N, new Nil()); X := 0; while A.more() { T := A.head(); A := A.tail(); \
     if T > 0 then A := new Cons(T - 1, new Cons(T - 1, A)) else X := X + 1; }",
];

/// They look explosive, and each is bounded or never finishes.
const HARMLESS: &[&str] = &[
    "B := 0; loop N { if B then X.add(X); }",
    "X := 0; loop N { X.add(X); }",
    "loop N { X.add(X); } X := 0;",
    "A := 100; loop A { X.add(X); }",
    "loop N { X.add(X); } while 1 { }",
    "loop N { X.add(X); } A := 3; A.get();",
    "X := 0b1; loop N { X.add(X); }",
    "X := 1; loop N { X.add(X); X := X.pred(); }",
    "A := new Idle(); loop N { A.step(); }",
    "A := new Cons(N, new Nil()); X := 0; while A.more() { T := A.head(); A := A.tail(); \
     if T.positive() then { X.add(1); A := new Cons(T.pred(), new Cons(0, A)); } }",
];

fn with_classes(commands: &str) -> Program {
    load(&format!("{CLASSES} Class main {{ var N, A, B, C, T, X, Y; {commands} }}"))
}

fn refute(program: &Program) -> Option<Explosion> {
    explode(program, Target::Sizes, &Meter::default())
}

fn is_bounded(analysis: &weights::Analysis) -> bool {
    analysis.answer.bounds.attributes.iter().all(Option::is_some)
}

/// Spares the search on bounded programs, as the commands do.
fn refute_unbounded(program: &Program) -> Option<Explosion> {
    if is_bounded(&weights::analyse(program)) { None } else { refute(program) }
}

#[test]
fn each_way_of_growing_is_refuted_and_coq_agrees() {
    let (mut batch, mut missed) = (Batch::default(), vec![]);
    for commands in EXPLOSIVE {
        let program = with_classes(commands);
        match refute(&program) {
            Some(found) => batch.accept(&certificate(&program, &found)),
            None => missed.push(commands),
        }
    }
    assert!(missed.is_empty(), "{missed:#?}");
    batch.check();
}

#[test]
fn a_harmless_program_is_not_refuted() {
    for commands in HARMLESS {
        assert!(refute(&with_classes(commands)).is_none(), "{commands}");
    }
}

#[test]
fn the_witness_and_its_table_show_the_growth() {
    let source = std::fs::read_to_string(support::path("tests/corpus/growth/through_fields.oo"));
    let program = load(&source.unwrap());
    let found = refute(&program).unwrap();
    assert_eq!(found.words(&program), "N=n V=Position(1, 0)");
    let rows = found.measure(&program);
    assert_eq!(rows.len(), 6);
    for (n, size) in rows {
        assert_eq!(size, BigUint::from(2u32) << n);
    }
}

#[test]
fn a_run_on_the_witness_is_as_large_as_promised() {
    let mut measured = 0;
    for source in (0..50).flat_map(|seed| [generate::branching(seed), generate::rich(seed)]) {
        let program = load(&source);
        let Some(Explosion::Paced(found)) = refute_unbounded(&program) else { continue };
        // A round multiplies the height by at least 17/16, so twelve of them double it.
        match found.witness.measure(&Machine::new(&program), 400, 200_000).0 {
            Err(error) => assert!(error.is_out_of_steps(), "{source}"),
            Ok(sizes) => {
                measured += 1;
                let sum: BigUint = found.paces.grown.iter().map(|it| &sizes[it.0.0 as usize]).sum();
                assert!(sum.bits() > 20, "{source}");
            }
        }
    }
    assert!(measured >= 8, "{measured}");
}

#[test]
fn coq_accepts_a_sample_of_each_verdict() {
    let mut batch = Batch::default();
    for write in [generate::loops, generate::branching, generate::rich] {
        let (mut refuted, mut bounded) = (0, false);
        for program in (0..).map(|seed| load(&write(seed))) {
            let analysis = weights::analyse(&program);
            if is_bounded(&analysis) {
                if !std::mem::replace(&mut bounded, true) {
                    batch.accept(&crate::Findings::of(&program).certificate().unwrap());
                }
            } else if refuted < 8
                && let Some(found) = refute(&program)
            {
                refuted += 1;
                batch.accept(&certificate(&program, &found));
            }
            if refuted == 8 && bounded {
                break;
            }
        }
    }
    batch.check();
}

#[test]
fn a_refutation_stands_alone_and_excludes_a_bound() {
    let program = load("Class main { var N, X; loop N { X.add(X); } }");
    let certificate = certificate(&program, &refute(&program).unwrap());
    let use_it = "Theorem unbounded q : ~ bounded program (attributes program) q.\n\
        Proof. exact (Explosion.no_bound _ no_polynomial_bound q). Qed.";
    coq::accepts_text(&format!("{}\n{use_it}\n", certificate.standalone()), &["unbounded"]);
}

#[test]
fn coq_rejects_a_refutation_whose_program_was_made_polynomial() {
    let main = |commands: &str| load(&format!("Class main {{ var N, X, Y; {commands} }}"));
    let mut batch = Batch::default();
    for (explosive, polynomial) in [
        ("loop N { X.add(X); }", "loop N { X.add(Y); }"),
        ("loop N { X.add(X); }", "loop N { X.add(X); } X := N;"),
        ("loop N { X.add(X); }", "N := 5; loop N { X.add(X); }"),
        ("loop N { X.add(X); }", "loop N { X.add(X); } while 1 { }"),
        ("loop N { if Y then X.add(X); }", "Y := 0; loop N { if Y then X.add(X); }"),
        (
            "loop N { loop Y { X := new S(X); } Y := X; }",
            "loop N { loop Y { X := new S(X); } Y := Y; }",
        ),
    ] {
        let found = refute(&main(explosive)).unwrap();
        batch.accept(&certificate(&main(explosive), &found));
        let edited = certificate(&main(polynomial), &found).linked();
        coq::rejects(&edited, "explosion_holds", Reason::Fault(""));
    }
    batch.check();
}
