use super::{Assumed, Execution, execute};
use crate::analysis::weights::transition::{Role, Routine, Step, SymId};
use crate::language::program::{MethodId, Program, Usage, from_text};

const LIST: &str = "Class Nil { more() { return 0; } }
    Class Cons { var Head, Tail; more() { return 1; } tail() { return Tail; } }";

fn program(commands: &str) -> Program {
    from_text(&format!("{LIST} Class main {{ var N, X, Y; {commands} }}")).unwrap()
}

fn run(program: &Program) -> Execution<'_> {
    execute(program, &Usage::of(program), &Assumed::default())
}

fn size(out: &Execution, sym: SymId) -> String {
    out.symbols.size(sym).show(&|x| out.facts.label(out.program, &out.symbols, x).to_string())
}

#[test]
fn a_getter_and_a_constructor_lose_nothing() {
    let program = program("Y := X.tail(); N := new Cons(Y, 2);");
    let out = run(&program);
    let last = &out.transitions.exit.as_ref().unwrap().slots;
    assert_eq!([0, 1, 2].map(|x| size(&out, last[x])), ["X.Tail + 2 + 1", "X", "X.Tail"]);
    assert!((0..3).all(|id| out.transitions.method(MethodId(id)).pure));
}

#[test]
fn a_round_is_one_transition_between_headers() {
    let program = program("while X.more() { Y := new S(Y); X := X.tail(); }");
    let out = run(&program);
    let [header] = out.transitions.loops.keys().collect::<Vec<_>>()[..] else { panic!() };
    let header = &out.transitions.summaries[*header];
    let round = |x: usize| size(&out, header.ends[1].updates[&header.unknowns[x]]);
    assert_eq!((header.ends.len(), round(0), round(1)), (2, "X.Tail".into(), "Y + 1".into()));
}

#[test]
fn a_constant_guard_leaves_one_path_and_a_free_one_a_join() {
    let shape = |commands| {
        let program = program(commands);
        let transitions = run(&program).transitions;
        let main = &transitions.interfaces[&Routine::Main];
        let steps =
            transitions.tree.between(main.root, main.end).map(|at| transitions.tree.step(at));
        let joins = transitions.summaries.iter().filter(|summary| summary.role == Role::Join);
        (steps.filter(|step| matches!(step, Step::Absurd(..))).count(), joins.count())
    };
    assert_eq!(shape("N := 1; if N then X := Y;"), (2, 0));
    assert_eq!(shape("if N then X := Y;"), (0, 1));
}
