//! Evaluates operands, and stores in places.

use super::choices::Choices;
use super::code::{Operand, Selection};
use super::operators::{Yielded, bit, calculate, field_position, item_position, operate};
use super::value::{Repr, Value};
use super::watcher::{Use, Watcher};
use crate::language::program::{Field, Operator, Sign};

/// What an evaluation may change.
pub(super) struct Effects<'m, W> {
    pub watcher: &'m mut W,
    pub choices: &'m mut Choices,
    pub steps: u64,
}

fn holding(field: &Field) -> Use<'_> {
    Use::Holder(&field.holders, field.of_arrays)
}

impl<W: Watcher> Effects<'_, W> {
    #[inline(always)]
    pub fn evaluate(&mut self, operand: &Operand, variables: &[Value]) -> Yielded {
        match operand.peek(variables) {
            Some(value) => Ok(value.clone()),
            None => self.build(operand, variables),
        }
    }

    #[inline(always)]
    pub fn used(&mut self, value: Value, purpose: Use) -> Value {
        self.watcher.replace(&value, purpose).unwrap_or(value)
    }

    #[inline(always)]
    pub fn evaluate_for(
        &mut self,
        operand: &Operand,
        variables: &[Value],
        purpose: Use,
    ) -> Yielded {
        self.evaluate(operand, variables).map(|value| self.used(value, purpose))
    }

    fn build(&mut self, operand: &Operand, variables: &[Value]) -> Yielded {
        let value = match operand {
            Operand::Var(_) | Operand::Constant(_) => return self.evaluate(operand, variables),
            Operand::Successor(field) => {
                let value = self.evaluate(field, variables)?.successor();
                self.steps += value.copy_steps() + u64::from(!matches!(**field, Operand::Var(_)));
                return Ok(value);
            }
            Operand::New(class, fields) => {
                self.steps += 3 + fields.len() as u64 / 4;
                let mut values = Vec::with_capacity(fields.len());
                for field in fields {
                    values.push(self.evaluate(field, variables)?);
                }
                return Ok(Value::object(*class, values));
            }
            Operand::Any => return Ok(self.choices.draw()),
            Operand::Apply(Operator::Sign(sign @ (Sign::And | Sign::Or)), sides) => {
                let first = self.evaluate_for(&sides[0], variables, Use::Truth)?;
                if bit(&first)? == (*sign == Sign::Or) {
                    return Ok(first);
                }
                let second = self.evaluate_for(&sides[1], variables, Use::Truth)?;
                bit(&second).map(|_| second)?
            }
            Operand::Arithmetic(operator, sides) => {
                let a = self.evaluate_for(&sides[0], variables, Use::Integer)?;
                let b = self.evaluate_for(&sides[1], variables, Use::Integer)?;
                calculate(*operator, &a, &b, &mut self.steps)?
            }
            Operand::Apply(operator, operands) => self.apply(operator, operands, variables)?,
        };
        self.steps += 1;
        if !matches!(value.0, Repr::Node(_)) {
            self.watcher.stored(&value, &mut self.steps);
        }
        Ok(value)
    }

    fn apply(&mut self, operator: &Operator, operands: &[Operand], variables: &[Value]) -> Yielded {
        let mut values = Vec::with_capacity(operands.len());
        for (position, operand) in operands.iter().enumerate() {
            let value = self.evaluate(operand, variables)?;
            values.push(match (operator, position) {
                (Operator::Sign(Sign::Items), _) | (Operator::Sign(Sign::Filled), 1) => value,
                (Operator::Sign(Sign::Item | Sign::Slice), 0) | (Operator::Sign(Sign::Join), _) => {
                    self.used(value, Use::Array)
                }
                (Operator::Sign(Sign::Not), _) => self.used(value, Use::Truth),
                (Operator::Field(field), _) => self.used(value, holding(field)),
                (Operator::Is(class), _) => self.used(value, Use::Tested(*class)),
                _ => self.used(value, Use::Integer),
            });
        }
        operate(operator, &values, &mut self.steps)
    }

    /// Evaluates the indices, then the value, and then finds the place in variable `x`.
    pub fn store(
        &mut self,
        x: usize,
        path: &[Selection],
        value: &Operand,
        variables: &mut [Value],
    ) -> Yielded<()> {
        let mut indices = Vec::with_capacity(path.len());
        for selection in path {
            indices.push(match selection {
                Selection::Item(index) => self.evaluate_for(index, variables, Use::Integer)?,
                Selection::Field(_) => Value::EPS,
            });
        }
        let mut part = self.evaluate(value, variables)?;
        let (mut whole, mut around) =
            (std::mem::take(&mut variables[x]), Vec::with_capacity(path.len()));
        for (selection, index) in path.iter().zip(&indices) {
            let position = match selection {
                Selection::Item(_) => {
                    whole = self.used(whole, Use::Array);
                    item_position(&whole, index)?
                }
                Selection::Field(field) => {
                    whole = self.used(whole, holding(field));
                    field_position(&whole, field)?
                }
            };
            let inner = whole.exchange(position, Value::EPS, &mut self.steps);
            around.push((std::mem::replace(&mut whole, inner), position));
        }
        for (mut outer, position) in around.into_iter().rev() {
            outer.exchange(position, part, &mut self.steps);
            part = outer;
        }
        self.steps += 2 * path.len() as u64;
        self.watcher.stored(&part, &mut self.steps);
        variables[x] = part;
        Ok(())
    }
}
