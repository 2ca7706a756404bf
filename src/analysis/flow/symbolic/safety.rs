//! When a step is sure to go on: `coq/Runs/SafetyConditions.v`.

use std::rc::Rc;

use super::bands::{Band, Cases, learnt};
use super::operators::{Step, equal};
use super::state::{SymbolicState, declares_add, reached};
use super::task::{Operation, Task};
use crate::analysis::flow::logic::{
    Contract, Fact, Form, Hole, Kind, Measure, PathCondition, Sort, Sym,
};
use crate::language::program::{
    Arithmetic, Call, ClassId, Command, CommandKind, Field, Jump, Operator, Program, SelectorId,
    Sign,
};

/// Forms that keep the next step from stopping the run, if none is negative.
pub fn safety_conditions(program: &Program, state: &SymbolicState) -> Option<Vec<Form>> {
    let (known, stack) = (&state.known, &state.current.stack);
    let top = |count: usize| &stack[stack.len() - count..];
    match state.current.todo.0.last() {
        None if state.is_over() => None,
        Some(Task::Do(Command { kind: CommandKind::Jump(Jump::Fail, _), .. })) => None,
        Some(Task::Operate(operation, count)) => operable(known, *operation, top(*count)),
        Some(Task::Pay(_)) => known.number(top(1)[0]).map(|_| vec![]),
        Some(Task::Decide(..)) => is_bit(known, top(1)[0]),
        Some(Task::Dispatch(call)) => callable(program, known, call, top(call.arguments.len() + 1)),
        _ => Some(vec![]),
    }
}

/// What a path learns before a step, where that would know too little: `alternatives` in `coq/Runs/Pursuit.v`.
pub fn alternatives(program: &Program, state: &SymbolicState, bands: &[Band]) -> Cases {
    let known = &state.known;
    let is_misread =
        |fact: &Fact| matches!(fact, Fact::Shape(sym, ..) if known.sort(*sym).is_array());
    if known.facts().take(2).any(is_misread) {
        return vec![];
    }
    let each = learnt(known, bands)
        .unwrap_or_else(|| vec![Vec::from_iter(as_bits(known))])
        .into_iter()
        .flat_map(|earlier| {
            let later =
                by_class(program, state, &known.with_all(earlier.clone())).unwrap_or(vec![vec![]]);
            later.into_iter().map(move |facts| [facts, earlier.clone()].concat())
        });
    each.collect()
}

/// Whether it has just made the successor of a negative integer. That is no integer, so a location
/// that admitted it would know too little. A run that is followed is shown not to make one.
pub fn is_shunned(state: &SymbolicState, known: &PathCondition) -> bool {
    let top = state.current.stack.last().filter(|&&top| known.number(top).is_none());
    matches!(top.and_then(|&it| known.shape(it)), Some((ClassId::S, &[less])) if known.number(less).is_some())
}

/// A digit in front of a binary numeral makes one, as does the sum of two.
fn as_bits(known: &PathCondition) -> Option<Fact> {
    match known.facts().next()? {
        Fact::Shape(sym @ Sym::Fresh(_, 0), class @ (ClassId::ZERO | ClassId::ONE), rest) => {
            Some(Fact::Holding(Sort::digit(*class, &known.sort(rest[0]))?, *sym))
        }
        Fact::Yields(Contract::Add, operands, sum) if are_binary(known, operands) => {
            Some(Fact::Holding(Sort::Bits(None), *sum))
        }
        _ => None,
    }
}

fn are_binary(known: &PathCondition, all: &[Sym]) -> bool {
    all.iter().all(|&it| known.sort(it).bits().is_some())
}

/// The successor of a natural number is an integer, and a list is a link or an end.
fn by_class(program: &Program, state: &SymbolicState, known: &PathCondition) -> Option<Cases> {
    let top = *state.current.stack.last().filter(|&&top| known.number(top).is_none())?;
    if let Some((class, fields)) = known.shape(top) {
        let less = known.number(*fields.first().filter(|_| class == ClassId::S)?)?;
        let natural = vec![Fact::Integer(top, less.offset(1)), Fact::Nonneg(less.clone())];
        return Some(vec![natural, vec![Fact::Nonneg(less.negated())]]);
    }
    match state.current.todo.0.last()? {
        Task::Dispatch(_) | Task::Operate(Operation::Apply(Operator::Is(_)), _) => {}
        Task::Operate(Operation::Apply(Operator::Field(field)), _) if !field.of_arrays => {}
        Task::Operate(Operation::Replace(Operator::Field(_)), _) => {}
        _ => return None,
    }
    let opened = |class: ClassId, holes: &[Hole], kind: Option<&Rc<Kind>>| {
        let fields = Step { program, now: state.clock }.opened(holes.len());
        let held = fields.iter().zip(holes).filter_map(|(&field, hole)| match hole {
            Hole::Link => Some(Fact::Listed(kind?.clone(), field)),
            Hole::Fixed(number) => Some(Fact::Integer(field, Form::constant(number.clone()))),
            Hole::Numeric => Some(Fact::Integer(field, Form::of(field, Measure::Val))),
            Hole::Whatever => None,
        });
        Vec::from_iter([Fact::Shape(top, class, fields.clone())].into_iter().chain(held))
    };
    known.facts().find_map(|fact| match fact {
        Fact::Listed(kind, sym) if *sym == top => Some(vec![
            opened(kind.class, &kind.holes, Some(kind)),
            vec![Fact::Shape(top, kind.end, vec![])],
        ]),
        Fact::Holding(Sort::OfClass(class, holes), sym) if *sym == top => {
            Some(vec![opened(*class, holes, None)])
        }
        _ => None,
    })
}

/// Only an array has a positive length.
fn is_array(known: &PathCondition, sym: Sym) -> Vec<Form> {
    Vec::from_iter(
        (!known.sort(sym).is_array()).then(|| known.measured(sym, Measure::Len).offset(-1)),
    )
}

fn is_bit(known: &PathCondition, sym: Sym) -> Option<Vec<Form>> {
    known.number(sym).map(|form| vec![form.clone(), (-form).offset(1)])
}

fn has_item(known: &PathCondition, array: Sym, index: Sym) -> Option<Vec<Form>> {
    known
        .number(index)
        .map(|form| vec![form.clone(), form.below(&known.measured(array, Measure::Len))])
}

fn has_field(known: &PathCondition, field: &Field, sym: Sym) -> Option<Vec<Form>> {
    field.position(known.shape(sym)?.0).map(|_| vec![])
}

fn operable(known: &PathCondition, operation: Operation, operands: &[Sym]) -> Option<Vec<Form>> {
    match (operation, operands) {
        (Operation::Number(_) | Operation::New(_) | Operation::Apply(Operator::Is(_)), _) => {
            Some(vec![])
        }
        (Operation::Replace(Operator::Sign(Sign::Item)), &[_, array, index]) => {
            has_item(known, array, index)
        }
        (Operation::Apply(Operator::Field(field)), &[array]) if field.of_arrays => {
            Some(is_array(known, array))
        }
        (
            Operation::Replace(Operator::Field(field)) | Operation::Apply(Operator::Field(field)),
            &[.., sym],
        ) => has_field(known, field, sym),
        (Operation::Apply(Operator::Sign(sign)), _) => match (sign, operands) {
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
            (Sign::Slice, &[array, from, to]) => {
                let (from, to) = (known.number(from)?, known.number(to)?);
                let order = [from.clone(), to - from, &known.measured(array, Measure::Len) - to];
                Some([is_array(known, array), order.into()].concat())
            }
            (Sign::Join, _) => Some(operands.iter().flat_map(|&it| is_array(known, it)).collect()),
            _ => None,
        },
        _ => None,
    }
}

fn callable(
    program: &Program,
    known: &PathCondition,
    call: &Call,
    operands: &[Sym],
) -> Option<Vec<Form>> {
    let (&receiver, arguments) = operands.split_last()?;
    let has = |class: ClassId| reached(program, call, class).is_some();
    let built_in = |class: ClassId| {
        call.selector == SelectorId::ADD
            && call.only.as_ref().is_none_or(|only| only.contains(&class))
            && !declares_add(program, class)
    };
    if [ClassId::EPS, ClassId::ZERO, ClassId::ONE].into_iter().all(built_in)
        && are_binary(known, operands)
    {
        return Some(vec![]);
    }
    let Some(value) = known.number(receiver) else {
        return has(known.shape(receiver)?.0).then(Vec::new);
    };
    match (has(ClassId::S), has(ClassId::EPS)) {
        (true, with_zero) => Some(vec![value.offset(i8::from(with_zero) - 1)]),
        (false, true) => Some(equal(value, &Form::ZERO).into()),
        _ if built_in(ClassId::EPS) && built_in(ClassId::S) => {
            Some(vec![value.clone(), known.number(arguments[0])?.clone()])
        }
        _ => None,
    }
}
