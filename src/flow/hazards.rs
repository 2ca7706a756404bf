//! When a step is sure to go on: `coq/Flow/Hazards.v`.

use super::code::{Command, Kind, Operation};
use super::form::{Form, Measure, Sym};
use super::knowledge::Knowledge;
use super::operators::equal;
use super::sketch::{Sketch, declares_add, reached};
use super::task::Task;
use crate::program::{Arithmetic, Call, ClassId, Field, Jump, Operator, Program, SelectorId, Sign};

/// Forms that keep the next step from stopping the run, if none is negative.
pub fn safeguards(program: &Program, sketch: &Sketch) -> Option<Vec<Form>> {
    let (known, stack) = (&sketch.known, &sketch.current.stack);
    let top = |count: usize| &stack[stack.len() - count..];
    match sketch.current.todo.0.last() {
        None if sketch.is_over() => None,
        Some(Task::Do(Command { kind: Kind::Jump(Jump::Fail, _), .. })) => None,
        Some(Task::Operate(operation, count)) => operable(known, operation, top(*count)),
        Some(Task::Decide(..)) => is_bit(known, top(1)[0]),
        Some(Task::Dispatch(Command { kind: Kind::Call(call, _), .. })) => {
            callable(program, known, call, top(call.arguments.len() + 1))
        }
        _ => Some(vec![]),
    }
}

fn is_bit(known: &Knowledge, sym: Sym) -> Option<Vec<Form>> {
    known.number(sym).map(|form| vec![form.clone(), (-form).offset(1)])
}

fn has_item(known: &Knowledge, array: Sym, index: Sym) -> Option<Vec<Form>> {
    known
        .number(index)
        .map(|form| vec![form.clone(), form.below(&known.measured(array, Measure::Len))])
}

fn has_field(known: &Knowledge, field: &Field, sym: Sym) -> Option<Vec<Form>> {
    field.position(known.shape(sym)?.0).map(|_| vec![])
}

fn operable(known: &Knowledge, operation: &Operation, operands: &[Sym]) -> Option<Vec<Form>> {
    match (operation, operands) {
        (Operation::Number(_) | Operation::New(_) | Operation::Plain(Operator::Is(_)), _) => {
            Some(vec![])
        }
        (Operation::WithItem, &[_, array, index]) => has_item(known, array, index),
        (Operation::Plain(Operator::Field(field)), &[array]) if field.of_arrays => {
            has_item(known, array, Sym::Zero)
        }
        (Operation::WithField(field) | Operation::Plain(Operator::Field(field)), &[.., sym]) => {
            has_field(known, field, sym)
        }
        (Operation::Plain(Operator::Sign(sign)), _) => match (sign, operands) {
            (Sign::Items, _) => Some(vec![]),
            (Sign::Arithmetic(operator), &[a, b]) => {
                let divisor = known.number(a).and(known.number(b))?;
                let divides = matches!(operator, Arithmetic::Quotient | Arithmetic::Remainder);
                Some(Vec::from_iter(divides.then(|| (divisor * divisor).offset(-1))))
            }
            (Sign::Negate, &[a]) => known.number(a).map(|_| vec![]),
            (Sign::Not, &[a]) => is_bit(known, a),
            (Sign::Filled, &[count, _]) => known.number(count).map(|form| vec![form.clone()]),
            (Sign::Item, &[array, index]) => has_item(known, array, index),
            _ => None,
        },
        _ => None,
    }
}

fn callable(
    program: &Program,
    known: &Knowledge,
    call: &Call,
    operands: &[Sym],
) -> Option<Vec<Form>> {
    let (&receiver, arguments) = operands.split_last()?;
    let has = |class: ClassId| reached(program, call, class).is_some();
    let Some(value) = known.number(receiver) else {
        return has(known.shape(receiver)?.0).then(Vec::new);
    };
    let built_in = |class: ClassId| {
        call.only.as_ref().is_none_or(|only| only.contains(&class)) && !declares_add(program, class)
    };
    match (has(ClassId::S), has(ClassId::EPS)) {
        (true, with_zero) => Some(vec![value.offset(i8::from(with_zero) - 1)]),
        (false, true) => Some(equal(value, &Form::ZERO).into()),
        _ if call.selector == SelectorId::ADD && built_in(ClassId::EPS) && built_in(ClassId::S) => {
            Some(vec![value.clone(), known.number(arguments[0])?.clone()])
        }
        _ => None,
    }
}
