//! Whole certificates: the linked part as a snapshot, and the stand-alone text as users compile it.
//!
//! After a change that is meant, `INSTA_UPDATE=always cargo test certificates` renews the snapshots.

use oo2coq::certificate::Certificate;
use oo2coq::prover::print_assumptions;
use oo2coq::verdict::{Criterion, Findings, all_attributes};

use crate::support::{coq, load, path};

fn proof(text: &str, criterion: Criterion) -> Certificate {
    let program = load(text);
    Findings::new(&program, criterion, all_attributes(&program)).proof().unwrap()
}

fn example(name: &str) -> String {
    std::fs::read_to_string(path(&format!("examples/{name}.oo"))).unwrap()
}

#[test]
fn the_linked_text_is_as_it_was() {
    for (name, criterion) in [
        ("multiply", Criterion::Sharp),
        ("position", Criterion::Sharp),
        ("position", Criterion::Paper),
        ("queue", Criterion::Sharp),
        ("rabbits", Criterion::Sharp),
    ] {
        let linked = proof(&example(name), criterion).linked();
        insta::assert_snapshot!(format!("{name}_{}", criterion.name()), linked);
    }
}

#[track_caller]
fn stands_alone(certificate: &Certificate) {
    let text = certificate.standalone() + &print_assumptions(&certificate.theorem_names());
    assert_eq!(coq::compiles_alone(&text), "Closed under the global context\n");
}

#[test]
fn one_with_methods_a_weight_and_a_claim_stands_alone() {
    let text = "Class Box { var V; get() { return V; } put(x) { V.add(x); } }
        Class main { var N, A, X; @bound(N <= 2*N)
          @weight(N + X + (T + 1)*A) loop N { X.add(A); }
          A := new Box(N); loop N { A.put(X); } while X { X := 0; } }";
    stands_alone(&proof(text, Criterion::Sharp));
}

#[test]
fn one_by_the_papers_criterion_stands_alone() {
    stands_alone(&proof(&example("position"), Criterion::Paper));
}

#[test]
fn a_refutation_with_methods_stands_alone() {
    let text = "Class Box { var V; twice() { V.add(V); } }
        Class main { var N, R; R := new Box(1); loop N { R.twice(); } }";
    let refutation = proof(text, Criterion::Sharp);
    assert!(refutation.theorem_names().contains(&"no_polynomial_bound".to_owned()));
    stands_alone(&refutation);
}
