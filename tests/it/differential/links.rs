//! Generated methods that change lists in place: by cursors, splices, sharing and cycles.

use super::grammar::Grammar;
use super::{Bounds, generated};

const PROGRAMS: u64 = 80;
const CLASSES: &str = "class Node { int key; Node next; Node(int key, Node next) { this.key = key; this.next = next; } }\n";

/// `S` changes the list `head`, `T` tests the node `c`, `B` changes it, and `K` is a key.
const RULES: [(&str, &str); 4] = [
    ("K", "0 ¦ 1 ¦ k ¦ k % 3"),
    ("T", "c.key > K ¦ c.key == K ¦ c.key % 2 == 0"),
    (
        "B",
        "c.key = K; ¦ c.key /= 2; ¦ if (c.next != null) c.next = c.next.next; ¦ if (T) break; ¦ \
           if (T) { c.next = new Node(K, c.next); c = c.next; } ¦ if (T) c.next = null; ¦ if (T && k == 1) c.next = head;",
    ),
    (
        "S",
        "for (Node c = head; c != null; c = c.next) { B } ¦ for (Node c = head; c != null; c = c.next) { B B } ¦ \
           if (head != null) { Node c = head; while (c.next != null) c = c.next; c.next = new Node(K, null); } ¦ \
           { Node p = null, c = head; while (c != null) { Node n = c.next; c.next = p; p = c; c = n; } head = p; } ¦ \
           { Node p = null, c = head; while (c != null && !(T)) { p = c; c = c.next; } \
             if (c != null) { if (p == null) head = c.next; else p.next = c.next; } } ¦ \
           { Node d = new Node(0, null), t = d; for (Node c = head; c != null; c = c.next) \
             if (T) { t.next = new Node(c.key, null); t = t.next; } head = d.next; } ¦ \
           if (head != null && head.next != null) { Node s = head.next; head.next = s.next; s.next = head; head = s; } ¦ \
           head = new Node(K, head); ¦ if (head != null && k == 2) head.next = head; ¦ \
           if (head != null) { Node s = head.next; head.next = new Node(K, s); if (s != null) s.key = K; }",
    ),
];

fn method(seed: u64) -> String {
    let mut grammar = Grammar::new(&RULES, "KT", seed);
    let statements = Vec::from_iter((0..=seed % 2).map(|_| grammar.expand("S", 0))).join("\n");
    format!(
        "static int f{seed}(int[] keys, int k) {{
           Node head = null;
           for (int key : keys) head = new Node(key, head);
           {statements}
           int seen = 0;
           for (Node c = head; c != null; c = c.next) seen = (3 * seen + c.key % 7) % 1000;
           return seen;
         }}\n"
    )
}

#[test]
fn each_runs_as_under_java_and_within_its_cost() {
    let tally = generated(CLASSES, &Vec::from_iter((0..PROGRAMS).map(method)), 8, Bounds::Cost);
    assert_eq!(tally.refusals, [""; 0]);
    assert!(tally.compared as u64 > 6 * PROGRAMS, "{} runs compared", tally.compared);
    let (exact, bounded) = (tally.exact as u64, tally.bounded as u64);
    assert!(
        exact > PROGRAMS / 4 && bounded > 2 * PROGRAMS,
        "{exact} exact, {bounded} runs bounded"
    );
}

/// The search for sizes takes seconds on each, so it gets a part of them.
#[test]
fn each_runs_within_its_time_and_its_sizes() {
    let tally = generated(CLASSES, &Vec::from_iter((0..PROGRAMS / 5).map(method)), 8, Bounds::All);
    assert!(tally.timed as u64 > PROGRAMS / 5, "{} runs with a time bound", tally.timed);
}
