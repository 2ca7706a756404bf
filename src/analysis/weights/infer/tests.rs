use super::{Doubt, Failure, Gaps, Growth, Rejected, infer};
use crate::analysis::weights::proof::Proof;
use crate::analysis::weights::symbolic::{Assumed, execute};
use crate::language::program::{MethodId, Program, Usage, VarId, from_text};

const LIST: &str = "Class Nil { more() { return 0; } }
    Class Cons { var Head, Tail; more() { return 1; } tail() { return Tail; } }";

fn program(commands: &str) -> Program {
    from_text(&format!("{LIST} Class main {{ var X, N, Y; {commands} }}")).unwrap()
}

fn inferred<'p>(
    program: &'p Program,
    thetas: &[u32],
) -> Result<(Proof<'p>, Gaps), Vec<Rejected<'p>>> {
    let assumed =
        Assumed { thetas: thetas.iter().copied().map(MethodId).collect(), weights: vec![] };
    let usage = Usage::of(program);
    infer(execute(program, &usage, &assumed), &usage, &assumed)
}

/// The bound of `X`, or why it has none.
fn bound(commands: &str) -> Result<String, Failure> {
    let program = program(commands);
    let (proof, mut gaps) = inferred(&program, &[]).ok().unwrap();
    let bounds = proof.bounds();
    let shown = bounds.attributes[0].as_ref().map(|bound| bounds.show(&program, bound));
    shown.ok_or_else(|| gaps.attributes.remove(0).unwrap())
}

#[test]
fn each_part_of_a_weight_gives_its_bound() {
    for (commands, expected) in [
        ("loop N { X.add(Y); }", "X + N*Y"),
        ("loop N { X := Y; }", "max(X, Y)"),
        ("loop N { X.add(Y); Y := 0; }", "X + Y"),
        ("while Y.more() { X := new S(X); Y := Y.tail(); }", "X + Y"),
    ] {
        assert_eq!(bound(commands).as_deref(), Ok(expected), "{commands}");
    }
}

#[test]
fn a_sum_is_bounded_as_a_whole_across_a_join() {
    assert_eq!(bound("if N then { X.add(Y); Y := 0; } X.add(Y);").as_deref(), Ok("X + Y"));
}

#[test]
fn a_failure_names_the_values_and_how_they_may_grow() {
    for (commands, growth) in
        [("loop N { X.add(X); }", Growth::Added), ("while N { X := new S(X); }", Growth::Unpaid)]
    {
        let Err(Failure::NoWeight(trouble)) = bound(commands) else { panic!("{commands}") };
        assert_eq!((trouble.growth, &trouble.variables[..]), (growth, &[VarId(0)][..]));
    }
}

#[test]
fn a_theta_that_rests_on_a_rejected_one_is_not_tried() {
    let text = "Class C { var V; @theta(self) f() { V.add(1); } @theta(self) g() { this.f(); } }
        Class main { var X; X.g(); }";
    let program = from_text(text).unwrap();
    assert!(matches!(
        inferred(&program, &[0, 1]).err().unwrap()[..],
        [
            Rejected::Theta(MethodId(0), Doubt::Gap("receiver", _)),
            Rejected::Theta(_, Doubt::Untried)
        ]
    ));
}

#[test]
fn a_slice_holds_only_what_its_attributes_rest_on() {
    let program = program("loop N { X.add(X); Y.add(1); }");
    let (proof, _) = inferred(&program, &[]).ok().unwrap();
    let has_weight = |x| {
        let definitions = proof.slice(Some(&[VarId(x)])).definitions.into_iter();
        definitions
            .map(|id| &proof.derivation.definitions[id].title.name)
            .any(|name| name == "weight_Y")
    };
    assert_eq!([has_weight(1), has_weight(2)], [false, true]);
}
