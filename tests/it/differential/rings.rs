//! Generated methods that build nodes of their own, and link them in any way.

use super::grammar::Grammar;
use super::{Bounds, generated};

const PROGRAMS: u64 = 60;

const CLASSES: &str = "
class Node {
  int key; Node next = this, back = this; int[] marks = {0, 0};
  Node(int key) { this.key = key; }
  Node insert(Node fresh) { fresh.next = next; fresh.back = this; next.back = fresh; next = fresh; return fresh; }
  Node unlink() { back.next = next; next.back = back; return next; }
  int weight() { return key; }
}
class Heavy extends Node {
  Heavy(int key) { super(key); }
  int weight() { return 2 * key + marks[0]++; }
}
";

/// `V` is a variable, `C` a node, `K` a key, `T` a test and `S` a statement.
const RULES: [(&str, &str); 5] = [
    ("V", "x ¦ y ¦ pair[0] ¦ pair[1]"),
    ("K", "0 ¦ 3 ¦ k % 5 ¦ V.key ¦ V.back.weight()"),
    (
        "C",
        "V ¦ V ¦ V.next ¦ V.back ¦ new Node(K) ¦ new Heavy(K) ¦ V.insert(new Node(K)) ¦ V.unlink()",
    ),
    ("T", "V == C ¦ V.next != V ¦ K > 1 ¦ C instanceof Heavy"),
    (
        "S",
        "V = C; ¦ V.next = C; ¦ V.back = C; ¦ C.key = K; ¦ C.key++; ¦ C.marks[1] += K; ¦ V.next.next = C; ¦ \
         if (T) { S } else { S } ¦ for (int t# = 0; t# < k % 4; t#++) { S } ¦ \
         for (Node t# = x.next; t# != x; t# = t#.next) t#.key /= 2;",
    ),
];

fn method(seed: u64) -> String {
    let mut grammar = Grammar::new(&RULES, "VKCT", seed);
    let statements = Vec::from_iter((0..3).map(|_| grammar.expand("S", 0))).join("\n");
    format!(
        "static int f{seed}(int k) {{
           Node x = new Node(1), y = x.insert(new Node(2));
           Node[] pair = {{y, y.insert(new Heavy(3))}};
           {statements}
           int seen = 0;
           for (int i = 0; i < 4; i++, x = x.next) seen = (3 * seen + x.key + x.back.marks[1] + (x == y ? 1 : 0)) % 1000;
           return seen;
         }}\n"
    )
}

#[test]
fn each_runs_as_under_java_and_within_its_cost() {
    let tally = generated(CLASSES, &Vec::from_iter((0..PROGRAMS).map(method)), 6, Bounds::Cost);
    assert_eq!(tally.refusals, [""; 0]);
    let (compared, bounded) = (tally.compared as u64, tally.bounded as u64);
    assert!(
        compared > 4 * PROGRAMS && bounded > 3 * PROGRAMS,
        "{compared} runs, {bounded} bounded"
    );
}
