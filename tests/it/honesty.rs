//! Nothing that is printed says more than was shown, or leaves out what would change its meaning.

use serde_json::json;

use crate::support::{DOUBLING, Folder, Ran};

fn run(program: &str, line: &str) -> Ran {
    let words: Vec<_> = line.split(' ').chain(["p.oo"]).filter(|word| !word.is_empty()).collect();
    Folder::with(&[("p.oo", program)]).run(&words)
}

fn boxed(method: &str) -> String {
    format!("Class Box {{ var V; {method} }} Class main {{ var N, R; loop N {{ R.f(); }} }}")
}

#[test]
fn nothing_rests_on_a_theta_that_fails() {
    let program = boxed("@theta(self) f() { V.add(V); }");
    for criterion in ["sharp", "paper"] {
        let answer =
            run(&program, &format!("bounds --json --criterion {criterion}")).ends(1).json();
        assert_ne!(answer["verdict"], "polynomial");
        assert_eq!(
            [&answer["attributes"]["R"]["bound"], &answer["peak"]["bound"]],
            [&json!(null); 2]
        );
        let page = run(&program, &format!("report --no-check --criterion {criterion}")).ends(1);
        assert!(
            !page.stdout.contains("Verdict: polynomial") && !page.stdout.contains("(self) = self")
        );
    }
    let answer = run(&boxed("@theta(self) f() { V.add(3); }"), "bounds --json").ends(1).json();
    assert_eq!(answer["attributes"]["R"]["bound"], "R + 3*N");
}

#[test]
fn nothing_rests_on_constants_that_are_refused() {
    let digit = "Class 1 { var W; @theta(w + 5) 1(w) { W := w; } }";
    let program = format!("{digit} Class main {{ var X; X := 0b1; X.add(0b10); }}");
    let refused = run(&program, "bounds").ends(1).says(&["the same constant"]);
    assert_eq!(refused.stdout, run(&program.replace("@theta(w + 5)", ""), "bounds").ends(0).stdout);
}

#[test]
fn a_theta_is_false_only_with_a_call_that_exceeds_it() {
    run(&boxed("@theta(self) f() { V.add(V); }"), "").refuses(
        1,
        &[
            "`Box.f` is false",
            "self='Box(1)'\n",
            "receiver ends with size 3, and the theta allows 2",
        ],
    );
    run(&boxed("@theta(self + 1000000) f() { V.add(V); }"), "").refuses(1, &["is false"]);
    run(&boxed("@theta(self) f() { return 9; }"), "").refuses(1, &["its result ends with size 9"]);
    // It doubles in binary, which outside a loop is bounded as in unary.
    let true_one = "@theta(self + 4) f() { var K; K := 0b11; K.add(K); K.add(K); V := K; }";
    let ran = run(&boxed(true_one), "").refuses(1, &["could not prove the chosen theta"]);
    assert!(!ran.stderr.contains("false"), "{}", ran.stderr);
}

#[test]
fn a_reason_says_what_the_search_could_not_show() {
    let program = "Class main { var N, X; N := 100; loop N { X.add(X); } }";
    let ran = run(program, "bounds").ends(1).says(&["could not show that a round adds only"]);
    assert!(!ran.stderr.contains("itself"));
}

#[test]
fn a_partial_answer_says_so_wherever_it_is_read() {
    const SAID: &str = "polynomial (partial: only N, Y)";
    let folder = Folder::with(&[("p.oo", DOUBLING)]);
    let printed = |command: &[&str]| {
        folder.run(&[command, &["--only", "Y,N", "p.oo"]].concat()).ends(0).stdout
    };
    for command in [&["bounds"][..], &["report", "--no-check"], &["archive", "out"]] {
        assert!(printed(command).contains(SAID), "{command:?}");
    }
    assert!(folder.read("out/README.md").contains(SAID));
    assert!(printed(&[]).contains("The answer is partial"));
    assert!(printed(&["bounds", "--json"]).contains("\"only\": [\n    \"N\",\n    \"Y\"\n  ]"));
    assert!(!run(DOUBLING, "bounds --only Y,N,D,X").stdout.contains("partial"));
}

#[test]
fn a_program_that_never_finishes_gets_a_warning() {
    for endless in ["while 1 { skip; }", "X := new Box(0); X.add(1);"] {
        let program = format!("Class Box {{ var V; }} Class main {{ var X; {endless} }}");
        let ran = run(&program, "").ends(0).says(&["warning", "finishes"]);
        assert!(ran.stdout.contains("No run is known") && !ran.stdout.contains("Theorem some_run"));
        run(&program, "bounds").ends(0).says(&["warning", "finishes"]);
        assert_eq!(run(&program, "bounds --json").json()["finishes"], false);
        assert!(run(&program, "report --no-check").stdout.contains("there may be none"));
        let folder = Folder::with(&[("p.oo", &program)]);
        folder.run(&["archive", "out", "p.oo"]).ends(0).says(&["warning"]);
        assert!(folder.read("out/README.md").contains("no run is known to finish"));
    }
}

#[test]
fn a_missing_peak_bound_is_said_with_its_reason() {
    let program = "Class main { var N, X; loop N { X.add(X); } X := 0; }";
    let ran = run(program, "bounds").ends(0).says(&["warning: no peak bound", "p.oo:1:"]);
    assert!(ran.stdout.contains("peak: no bound found\n"));
    let peak = &run(program, "bounds --json").json()["peak"];
    assert_eq!((&peak["bound"], &peak["reason"]["places"][0]["line"]), (&json!(null), &json!(1)));
}

const LIST: &str = "Class Nil { nonEmpty() { return 0; } }
    Class Cons { var Head, Tail; nonEmpty() { return 1; } }
    Class Stack { var Items;
      push(x) { Items := new Cons(x, Items); }
      nonEmpty() { return Items.nonEmpty(); } }
    Class main { var B, X; B := new Stack(new Nil()); B.push(1); X := B.nonEmpty(); }";

const TREE: &str = "Class Leaf { height() { return 0; } }
    Class Node { var Left; height() { return new S(Left.height()); } }
    Class main { var T, X; T := new Node(new Leaf()); T := new Node(T); X := T.height(); }";

#[test]
fn a_declaration_is_suggested_only_where_the_program_allows_it() {
    let hint = |program: &str| run(program, "bounds").ends(2).stderr;
    let given = TREE.replace("T := new Node(new Leaf()); T := new Node(T);", "");
    for (program, advice) in [(LIST, "rename it"), (TREE, "on a stack"), (&given, "on a stack")] {
        let hint = hint(program);
        assert!(hint.contains(advice) && !hint.contains("`var "), "{hint}");
    }
    assert!(!hint(TREE).contains("rename"));

    let flat = TREE.replace("T := new Node(T);", "");
    assert!(hint(&flat).contains("declare `var Left : Leaf`"));
    let mended = run(&flat.replace("var Left;", "var Left : Leaf;"), "run").ends(0);
    assert!(mended.stdout.contains("X = 1"));
}
