//! What the commands say of `@weight` and `@bound`, and of programs that the paper's criterion refuses.

use crate::support::{Folder, Ran};

const CRITERIA: [&str; 2] = ["sharp", "paper"];
const MULTIPLY: &str = "loop N { X := X.add(A); }";

fn folder(commands: &str) -> Folder {
    let class = "Class Box { var Item; get() { return Item; } }";
    Folder::with(&[("p.oo", &format!("{class}\nClass main {{ var N, A, B, X;\n{commands} }}"))])
}

#[track_caller]
fn fails(commands: &str, words: &[&str]) -> [Ran; 2] {
    let folder = folder(commands);
    CRITERIA.map(|criterion| folder.run(&["--criterion", criterion, "p.oo"]).refuses(1, words))
}

#[test]
fn a_weight_gives_the_bound() {
    let commands = format!("@weight(T*A + N + A + B + X) {MULTIPLY}");
    for criterion in CRITERIA {
        let answer = folder(&commands).run(&["bounds", "--json", "--criterion", criterion, "p.oo"]);
        let answer = answer.ends(0).json();
        let mut terms: Vec<_> =
            answer["attributes"]["X"]["bound"].as_str().unwrap().split(" + ").collect();
        terms.sort_unstable();
        assert_eq!(terms, ["A", "B", "N", "N*A", "X"]);
    }
}

#[test]
fn a_false_weight_gets_its_obligation_and_sizes() {
    fails(
        &format!("@weight(T*X + N + A + B) {MULTIPLY}"),
        &[
            "T*(X + A) + N + A + B <= (T + 1)*X + N + A + B",
            "T = 1, N = 0, A = 1, B = 0, X = 0, where it says 2 <= 1",
            "can be smaller than `X`",
        ],
    );
    let unsteady = "@weight(T + N + A + max(B, X)) loop N { loop B { X := new S(X) }; B := X }";
    fails(unsteady, &["1 <= 0", "updates `B`, the counter"]);
}

#[test]
fn a_false_claim_gets_an_input_that_exceeds_it() {
    // A claim, the commands, and the claim's factor of `A` and its constant.
    let claims = [
        ("5", MULTIPLY, 0, 5),
        ("X + 1000*A", MULTIPLY, 1000, 0),
        ("X + 100*A", "loop N { X.add(A.get()); }", 100, 0),
        ("X + 1000000", "loop N { X.add(X); }", 0, 1_000_000),
    ];
    for (claim, commands, factor, constant) in claims {
        let commands = format!("@bound(X <= {claim}) {commands}");
        for refusal in fails(&commands, &["is false"]) {
            let line = refusal.stderr.lines().find_map(|line| line.split_once("on the input "));
            let input = line.unwrap().1.replace('\'', "");
            let arguments: Vec<_> =
                ["run", "--json", "p.oo"].into_iter().chain(input.split(' ')).collect();
            let last = &folder(&commands).run(&arguments).ends(0).json()["attributes"];
            let size = |name: &str| last[name]["size"].as_u64().unwrap();
            assert!(size("X") > factor * size("A") + constant, "{input} does not exceed {claim}");
        }
    }
}

#[test]
fn a_true_claim_out_of_reach_is_neither_proved_nor_falsified() {
    // The guard is 1 in one round at most.
    let commands = "@bound(X <= X + N + 1) loop N { if X then X.add(X); X := new S(X); }";
    fails(commands, &["neither prove nor falsify the claim X <= X + N + 1"]);
}

fn refusal(text: &str) -> Ran {
    Folder::with(&[("p.oo", text)]).run(&["--criterion", "paper", "p.oo"])
}

#[test]
fn a_refusal_names_the_update_and_asks_the_default_criterion() {
    let reset = "Class main { var N, X, A; loop N {\n A := X;\n A.add(A);\n} }";
    refusal(reset).refuses(
        1,
        &[
            "could not show that the program is brotherly",
            "`A`",
            "p.oo:3:",
            "default criterion bounds",
        ],
    );
    let doubling = "Class main { var N, X, A; loop N {\n A := X;\n X.add(A);\n} }";
    refusal(doubling).refuses(1, &["`X`", "p.oo:3:", "`X` feeds `A`", "no bound either"]);
    let unsteady = "Class main { var X, Y, Z; loop X { loop Y { Z := new S(Z) }; Y := Z } }";
    refusal(unsteady).refuses(1, &["`Z`", "updates `Y`, the counter"]);
    let whiled = "Class main { var G, X; while G { X := new S(X) } }";
    refusal(whiled).refuses(1, &["`X`", "`while`"]);
    let method =
        "Class C { var V; blow(n) { loop n { V.add(V); } } } Class main { var X; X.blow(X) }";
    refusal(method).refuses(1, &["sup-interpretation of `C.blow`"]);
}
