use super::*;
use crate::analysis::flow::text::{Text, with_invariants};

const COUNTING: &str = "inputs n
    variables i, j
    start -> head
    head -> head: i < n, i := i + 1, j := j + 2
    head -> dead: j < i";

#[test]
fn two_counters_keep_their_ratio() {
    let text = Text::new(COUNTING);
    let graph = text.with_model(with_invariants);
    let mut values = Polyhedra::new(&Meter::default());
    let head = &graph.locations[text.location(&graph, "head").unwrap()];
    head.invariants.iter().for_each(|form| _ = values.require(form));
    let holds = ["i", "j - 2*i", "2*i - j", "n - i"].map(|form| values.implies(&text.form(form)));
    assert_eq!(holds, [true, true, true, false]);
    assert_eq!(text.location(&graph, "dead"), None);
}

#[test]
fn there_are_none_without_fuel() {
    let text = Text::new(COUNTING);
    let found = text.with_model(|it| infer(it, &mut Graph::of(it), true, &it.meter.fuel(1)));
    assert_eq!(found, None);
}
