use super::*;
use crate::analysis::flow::invariants::infer;
use crate::analysis::flow::text::{PLENTY, Text, with_invariants};

#[test]
fn a_copy_for_each_direction_shows_a_loop_to_end() {
    let text = Text::new(
        "inputs n, a, up
         variables i
         start -> head: i := a
         head -> head: i > 0, i < n, up > 0, i := i + 1
         head -> head: i > 0, i < n, up <= 0, i := i - 1",
    );
    assert_eq!(text.bound("time"), None);
    text.with_model(|model| {
        let (plain, fuel) = (with_invariants(model), &model.meter.fuel(PLENTY));
        let all = plain.locations.indices().collect();
        let mut finer = refine(model, &plain, &all, Refinement::Guards, fuel).unwrap();
        infer(model, &mut finer, true, fuel).unwrap();
        assert!(text.bound_in(model, finer, "time").is_some());
    });
}
