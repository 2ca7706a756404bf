use crate::analysis::flow::text::Text;

#[test]
fn an_inner_loop_that_starts_afresh_multiplies() {
    let text = Text::new(
        "inputs n
         variables i, j
         start -> outer
         outer -> inner: i < n, i := i + 1, j := 0
         inner -> inner: j < n, j := j + 1
         inner -> outer: j >= n",
    );
    assert_eq!(text.bound("time").unwrap(), "2*n + n^2");
}

#[test]
fn pops_are_paid_for_by_pushes() {
    let text = Text::new(
        "inputs n
         variables i, stack
         start -> head
         head -> head: i < n, i := i + 1, stack := stack + 1
         head -> head: stack > 0, stack := stack - 1",
    );
    assert_eq!(text.bound("time").unwrap(), "2*n");
}

#[test]
fn a_value_that_rises_before_it_falls_is_ranked_in_phases() {
    let text = Text::new(
        "inputs n
         variables x, y
         start -> head: x := n, y := n
         head -> head: x > 0, x := x + y, y := y - 1",
    );
    assert_eq!(text.bound("time").unwrap(), "2*n + 4");
}

#[test]
fn a_loop_that_may_stall_has_no_ranking() {
    let text = Text::new(
        "inputs n, step
         variables i
         start -> head
         head -> head: i < n, i := i + step",
    );
    assert_eq!(text.bound("time"), None);
}
