//! What all certificates share: the printed program, the names, and the statements.

use crate::analysis::answer::Bounds;
use crate::arithmetic::polynomial::Poly;
use crate::certificate::Certificate;
use crate::certificate::layout::{apply, text};
use crate::certificate::statements::Statements;
use crate::language::limits;
use crate::language::program::{self, VarId};
use crate::prover::Error;

use crate::tests::support::{self, coq, load, programs_in};

/// Coq accepts the printed program, and finds this equation true of it by computation.
fn computes(source: &str, equation: &str) {
    let mut certificate = Certificate::new(&load(source), "A test.");
    certificate.theorem("holds", text(equation), text("ltac:(vm_compute; reflexivity)"));
    coq::accepts(&certificate);
}

#[test]
fn the_notation_stands_for_the_lowered_program() {
    computes(
        "Class P { var A; get() { return A; } }
         Class main { var X; var V : P;
           V := new P(0b10); X := V.get();
           if X then X.add(2); loop X { } while V { skip; } }",
        "main program = Block [
           Assign Source.V (Apply (New Source.P) [Apply (New class_0) [Apply (New class_1) [Apply (Number Z0) []]]]);
           Call (Some Source.X) (Held Source.V) (Some [Source.P]) Source.get' [];
           If (Read Source.X) (Block [Call None (Held Source.X) None method_add [Apply (Number (Zpos 2)) []]]) (Block []);
           Loop Source.X (Block []); While (Block []) (Read Source.V) (Block [])]",
    );
}

#[test]
fn coq_reads_every_program_of_the_corpus() {
    let folders = ["core", "growth", "language", "paper", "sharp", "operators"];
    let files = folders.iter().flat_map(|folder| programs_in(&format!("tests/corpus/{folder}")));
    let programs =
        files.filter_map(|file| program::from_text(&std::fs::read_to_string(file).unwrap()).ok());
    let mut all = "From Coq Require Import List NArith.\nFrom OO Require Import Semantics Statements Notations.\n".to_owned();
    for (index, program) in programs.enumerate() {
        let linked = Certificate::new(&program, "A test.").linked();
        let body = &linked[linked.find("Import ListNotations").unwrap()..];
        all += &format!("Module P{index}.\n{body}End P{index}.\n");
    }
    coq::accepts_text(&all, &["P0.program", "P50.program"]);
}

#[test]
fn any_legal_name_works() {
    let names = "N, O, T, _, __, fix, Type, size, exec, program, Source, bound_N, Größe, 名前, שם, ª, \
                 u05E9u05DD, max, call, after, commands, expr, main_, Admitted, Load, true_, List, λ, Π";
    let commands: String =
        names.split(", ").map(|x| format!("{x}: {x} := {x}.{x}({x});")).collect();
    let methods: String =
        names.split(", ").map(|x| format!("{x}({x}) {{ return {x}; }}")).collect();
    let source = format!(
        "Class Block {{ {methods} }} Class N {{ }} Class main {{ var {names}; {commands} }}"
    );
    computes(
        &source,
        &format!(
            "length (nodup Pos.eq_dec (attributes program)) = {}%nat",
            names.split(", ").count()
        ),
    );
    let names = Certificate::new(&load(&source), "").names;
    assert_eq!([0, 11].map(|x| names.bound_theorem(VarId(x))), ["bound_N", "bound_bound_N"]);
}

#[test]
fn a_long_block_is_cut_into_parts_that_compute_to_the_whole() {
    let source = format!("Class main {{ var X; {} }}", "X.add(1);".repeat(10_050));
    computes(
        &source,
        "match main program with Block cs => N.of_nat (length cs) | _ => 0 end = 10050",
    );
}

#[test]
fn coq_reads_the_deepest_and_widest_programs() {
    let depth = limits::NESTING - 5;
    let nested =
        |open: &str, close: &str| format!("{}X{}", open.repeat(depth), close.repeat(depth));
    let source = format!(
        "Class main {{ var X; X := {}; X := 0b{}; X := {}; {} }}",
        nested("new S(", ")"),
        "1".repeat(limits::DIGITS),
        "9".repeat(limits::DIGITS),
        nested("while X { ", "}").replace("X}", "skip}"),
    );
    let deep = std::thread::Builder::new().stack_size(256 << 20);
    deep.spawn(move || computes(&source, "attributes program = [Source.X]"))
        .unwrap()
        .join()
        .unwrap();
}

/// A certificate for `X := 0`, in which a lemma proves any bound of `X`.
fn stating(bounds: &Bounds) -> Certificate {
    let program = load("Class main { var X, N; X := 0; }");
    let mut certificate = Certificate::of_bounds(&program);
    certificate.push(text(format!("Definition X := Source.X.\n{}\nLemma any_bound q : bounded program [Source.X] q.
         Proof. intros i f run x [<-|[]]. unfold X in *. pose proof (zero i f run) as low. exact (N.le_trans _ _ _ low (N.le_0_l _)). Qed.", support::ENDS_AT_ZERO)));
    let statements = Statements::new(&mut certificate, &program, bounds);
    let bound = bounds.attributes[0].as_ref().unwrap();
    let proof = || apply("any_bound", [statements.polynomial(bound)]);
    statements.bound(&mut certificate, VarId(0), proof());
    statements.polynomial_bound(&mut certificate, &[VarId(0)], bound, proof());
    certificate
}

#[test]
fn a_maximum_of_many_cases_is_not_unfolded() {
    let cases = (0..40u32).map(|i| Poly::var(i % 2).pow(2) + Poly::constant(i));
    coq::accepts(&stating(&Bounds {
        attributes: vec![Some(Poly::maximum(cases)), None],
        ..Bounds::default()
    }));
}

#[test]
fn shared_parts_are_not_multiplied_out() {
    let shared = (1..=64).map(|i| (format!("b{i}"), Poly::var(i) * Poly::var(i))).collect();
    let certificate =
        stating(&Bounds { shared, attributes: vec![Some(Poly::var(65)), None], peak: None });
    coq::accepts_text(&certificate.standalone(), &["bound_X", "polynomial_bound"]);
}

#[test]
fn an_axiom_under_any_theorem_is_found() {
    let text = "Axiom oops : False. Theorem fine : True. Proof. exact I. Qed.
                Theorem bad : False. Proof. exact oops. Qed.";
    let mut theorems = vec!["fine"; 250];
    coq::accepts_text(text, &theorems);
    theorems[3] = "bad";
    let error = coq::workspace().check(text, &theorems).unwrap_err();
    assert!(matches!(&error, Error::Assumptions(list) if list.contains("oops")), "{error}");
}
