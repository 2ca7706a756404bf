//! Whole certificates: the linked part as a snapshot, and the stand-alone text as users compile it.
//!
//! After a change that is meant, `INSTA_UPDATE=always cargo test certificates` renews the snapshots.

use std::sync::LazyLock;

use crate::certificate::Certificate;
use crate::findings::{Criterion, Findings, all_attributes};
use crate::prover::print_assumptions;

use crate::tests::support::{coq, load, path, programs_in};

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

/// The part of each example's certificate that follows the library, with its source.
static OWN_PARTS: LazyLock<Vec<(String, String)>> = LazyLock::new(|| {
    let own = |file: std::path::PathBuf| {
        let source = std::fs::read_to_string(file).unwrap();
        let linked = proof(&source, Criterion::Sharp).linked();
        (linked[linked.find("(** * The program").unwrap()..].to_owned(), source)
    };
    programs_in("examples").into_iter().map(own).collect()
});

#[test]
fn an_example_gets_at_most_twelve_lines_for_each_of_its_own() {
    for (own, source) in &*OWN_PARTS {
        let source = source.lines().count();
        assert!(
            own.lines().count() <= 12 * source,
            "{} lines for {source}:\n{own}",
            own.lines().count()
        );
    }
}

#[test]
fn the_parts_stand_in_the_order_in_which_they_are_read() {
    const ORDER: [&str; 5] = [
        "The program",
        "The chosen polynomials",
        "The obligations",
        "Machine data",
        "The theorems",
    ];
    for (own, source) in OWN_PARTS.iter().filter(|it| it.0.contains("Theorem polynomial_bound")) {
        let headings = Vec::from_iter(own.lines().filter_map(|line| line.strip_prefix("(** * ")));
        // The credit of a recursion is all machine data.
        let is_named = |part: &&str| !source.contains("recursive") || !ORDER[1..3].contains(part);
        let order = Vec::from_iter(ORDER.into_iter().filter(is_named));
        assert!(
            headings.len() == order.len()
                && headings.iter().zip(order).all(|(a, b)| a.starts_with(b)),
            "{headings:?}"
        );
        assert!(own.find("\nTheorem ") > own.find("* The theorems"));
    }
}

#[test]
fn no_lemma_is_idle_and_no_name_is_numbered() {
    let mut lemmas = 0;
    for (own, _) in &*OWN_PARTS {
        let Some((start, end)) = own.find("* The chosen").zip(own.find("* Machine data")) else {
            continue;
        };
        let front = Vec::from_iter(own[start..end].split_whitespace()).join(" ");
        for word in front.split(|c: char| !c.is_alphanumeric() && c != '_') {
            // The two classes of binary numerals are called 0 and 1.
            let of_digit = ["theta_0_", "theta_1_", "count_0_", "count_1_"];
            let word = of_digit.iter().find_map(|it| word.strip_prefix(it)).unwrap_or(word);
            assert!(word.split('_').skip(1).all(|part| part.parse::<u32>().is_err()), "{word}");
        }
        for lemma in front.split(" Lemma ").skip(1) {
            let statement = lemma.split(". Proof").next().unwrap();
            let conclusion = statement.rsplit([',', ':', '>']).next().unwrap().trim();
            let (left, right) = conclusion.split_once(" <= ").unwrap();
            let words = Vec::from_iter(left.split([' ', '(', ')']));
            assert!(
                left != right
                    && left != "0"
                    && !words.windows(3).any(|it| it[0] == "N.max" && it[1] == it[2]),
                "{lemma}"
            );
            lemmas += 1;
        }
        for name in front.split(" Definition ").skip(1).flat_map(|it| it.split(' ').next()) {
            assert!(
                front.split([' ', '(']).filter(|word| *word == name).count() > 1,
                "no lemma mentions {name}"
            );
        }
    }
    assert!(lemmas > 100);
}

#[test]
fn a_long_plan_keeps_its_numerals_in_decimal_and_stands_alone() {
    let commands = "loop N { X.add(Y); } if N then Y := Z else Z := Y; X := 0;".repeat(130);
    let certificate =
        proof(&format!("Class main {{ var N, X, Y, Z; {commands} }}"), Criterion::Sharp);
    assert!(certificate.linked().contains("Import Decimals."));
    stands_alone(&certificate);
}

/// The scope of an argument does not reach into the chunks of a long list.
#[test]
fn a_loop_that_changes_more_variables_than_a_chunk_holds_stands_alone() {
    let variables = String::from_iter((0..110).map(|i| format!(", X{i}")));
    let commands = String::from_iter((0..110).map(|i| format!("X{i}.add(Y); ")));
    let program = format!("Class main {{ var N, Y{variables}; loop N {{ {commands} }} }}");
    let certificate = proof(&program, Criterion::Sharp);
    let words = certificate.linked().split_whitespace().collect::<String>();
    assert!(words.contains("Assertion(List.concat"));
    stands_alone(&certificate);
}

/// The bound of each loop rests on that of the one before, and the peak on all of them.
#[test]
fn a_long_program_with_operators_has_short_bounds() {
    let part = |i: usize| {
        let (a, b, r) = (i % 3, (i + 1) % 3, i / 3 % 2);
        format!(
            "i := 0; while i < a{a} {{ r{r} := r{r} + 2; i := i + 1; }}
             if a{a} < a{b} then {{ r{r} := r{r} + a{b}; }} else {{ r{r} := r{r} - 1; }}"
        )
    };
    let commands = String::from_iter((0..30).map(part));
    let program =
        load(&format!("Class main {{ var a0, a1, a2; output r0, r1; local i; {commands} }}"));
    let found = Findings::of(&program);
    let bounds = &found.answer().bounds;
    let peak = bounds.show(&program, bounds.peak.as_ref().unwrap());
    assert!(peak.len() < 300, "{peak}");
    for bound in [bounds.peak.as_ref(), found.time().bound()] {
        assert_eq!(bounds.degrees()(bound.unwrap()), 1u8.into());
    }
    let certificate = found.proof().unwrap();
    assert!(certificate.linked().len() < 200_000, "{} bytes", certificate.linked().len());
    coq::accepts(&certificate);
}
