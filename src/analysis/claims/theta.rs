//! A `@theta` that has no proof: it is called false only if a real call exceeds it.

use num_bigint::BigUint;

use super::counterexample::{self, Counterexample, Ran};
use crate::language::diagnostic::Diagnostic;
use crate::language::program::{
    Annotation, Body, Call, Claim, ClassId, Command, CommandId, CommandKind, Expr, MethodId,
    Program, Receiver, Subject, VarId, Variable,
};
use crate::language::run::Value;

/// The most nodes of an object that is measured with chosen constants.
const NODES: usize = 10_000;

/// The message for a chosen theta. `doubt` says what the search could not show.
pub fn failure(program: &Program, id: MethodId, chosen: &Annotation, doubt: String) -> Diagnostic {
    let (name, inputs) = (program.method_name(id), program.method(id).body.parameters + 1);
    let constants = program.constants();
    let judge = |ran: &Ran| {
        let (input, last) = (ran.input, ran.last?);
        let measure = |value| measure(&constants, value);
        let sizes: Vec<BigUint> = input.iter().map(measure).collect::<Option<_>>()?;
        let allowed = chosen.poly.eval(&|x| sizes[x as usize].clone());
        [("receiver", &last[0]), ("result", &last[inputs])].into_iter().find_map(|(what, value)| {
            Some((what, measure(value).filter(|size| *size > allowed)?, allowed.clone()))
        })
    };
    // Sizes above the theta's own constants show a wrong degree or factor at once.
    let large = chosen.poly.eval(&|_| BigUint::from(2u32)) + 2u32;
    let gap: Vec<_> = (0..inputs as u32).map(|x| (x, large.clone())).collect();
    match counterexample::find(&calling(program, id), &judge, Some(&gap)) {
        Some(Counterexample { input, excess: (what, size, allowed) }) => {
            let input = input.rsplit_once(" result=").map_or(&*input, |(given, _)| given);
            Diagnostic::error(format!("the chosen theta of `{name}` is false"))
                .label(chosen.span, "a call exceeds this bound")
                .note(format!("on the input {input}"))
                .note(format!("its {what} ends with size {size}, and the theta allows {allowed}"))
        }
        None => Diagnostic::error(format!("could not prove the chosen theta of `{name}`"))
            .label(chosen.span, "no proof was found, and no call that exceeds it")
            .note(doubt),
    }
}

/// The program of one call, without its chosen thetas. It claims this one of the receiver and of the result.
pub fn claiming(program: &Program, id: MethodId, chosen: &Annotation) -> Program {
    let mut calling = calling(program, id);
    calling.methods.iter_mut().for_each(|method| method.theta = None);
    calling.claims = [0, calling.main.attributes as u32 - 1]
        .map(|x| Claim { subject: Subject::Attribute(VarId(x)), bound: chosen.clone() })
        .into();
    calling
}

/// The program with a `main` that only calls the method. Its attributes are the receiver and the
/// arguments, and the result is left in one more.
fn calling(program: &Program, id: MethodId) -> Program {
    let method = program.method(id);
    let (body, span) = (&method.body, method.span);
    let named = |name: &str| Variable { name: name.to_owned(), temporary: false, span };
    let parameters = body.variables[body.attributes..][..body.parameters].iter().cloned();
    let variables: Vec<_> =
        [named("self")].into_iter().chain(parameters).chain([named("result")]).collect();
    let call = Call {
        result: Some(VarId(body.parameters as u32 + 1)),
        receiver: Receiver::Var(VarId(0)),
        only: Some(vec![method.class]),
        selector: method.selector,
        arguments: (1..=body.parameters as u32).map(|x| Expr::Var(VarId(x))).collect(),
        targets: vec![id],
        builtin: false,
    };
    let kind = CommandKind::Call(call);
    let commands = vec![Command { id: CommandId::default(), kind, span, line: 0, label: None }];
    let main = Body { attributes: variables.len(), parameters: 0, variables, commands };
    let mut calling = Program { main, outputs: 0, claims: vec![], domain: None, ..program.clone() };
    calling.number_commands();
    calling
}

/// The size of an object in which a node of each of these classes counts for its constant.
fn measure(constants: &[(ClassId, BigUint)], value: &Value) -> Option<BigUint> {
    if constants.is_empty() {
        return Some(value.size());
    }
    let alpha =
        |class| constants.iter().find(|it| it.0 == class).map_or(1u32.into(), |it| it.1.clone());
    let (mut total, mut pending) = (BigUint::ZERO, vec![value.clone()]);
    for _ in 0..NODES {
        let Some(next) = pending.pop() else { return Some(total) };
        match next.as_unary() {
            Some(count) => total += count * alpha(ClassId::S),
            None if next.capped_size() == 0 => {}
            None => {
                total += alpha(next.class());
                next.push_fields(&mut pending);
            }
        }
    }
    None
}
