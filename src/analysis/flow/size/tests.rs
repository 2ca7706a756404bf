use crate::analysis::flow::text::Text;

#[test]
fn a_sum_is_within_its_count_times_its_steps_and_a_doubling_has_no_bound() {
    let text = Text::new(
        "inputs n, a
         variables i, sum, power
         start -> head: power := 1
         head -> head: i < n, i := i + 1, sum := sum + a, power := 2*power
         head -> end: i >= n",
    );
    assert_eq!(text.bound("sum").unwrap(), "n*a");
    assert_eq!(text.bound("power"), None);
}
