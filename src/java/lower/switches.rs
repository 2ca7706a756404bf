//! `switch`, as tests of its subject. A case that falls through is followed by a copy of the next.

use num_bigint::BigInt;

use super::body::{Body, INT, Value, refuse};
use super::strings::spells;
use crate::java::ir::{Expr, Jump, Kind, Refusal, Statement};
use crate::java::javac::{Sort, Switch};

/// More cases than this are halved by their constants, so that a run passes few tests.
const IN_A_ROW: usize = 16;

/// The constants that lead to some statements.
type Arm = (Vec<Expr>, Vec<Statement>);

impl<'w> Body<'_, 'w> {
    /// One that `has_value` covers all cases, or else throws.
    pub fn switch(&mut self, switch: &'w Switch, has_value: bool) -> Refusal<Kind> {
        let (label, sort) = (self.label(switch.label), self.world.sort(switch.subject.of));
        let subject = self.value(&switch.subject)?;
        let subject = match sort {
            Sort::Primitive(_) => self.simple(subject),
            Sort::Enum(_) => {
                let ordinal = self.unbox(subject, INT);
                self.simple(ordinal)
            }
            Sort::String => {
                let text = self.simple(subject);
                self.require_object(&text, sort);
                text
            }
            _ => return Err(refuse(switch.subject.span, "a `switch` on an object")),
        };
        let (mut arms, mut constants, mut default) = (vec![], vec![], None);
        for (at, case) in switch.cases.iter().enumerate() {
            for constant in &case.constants {
                match self.value(constant)?.expr {
                    Expr::Null => return Err(refuse(constant.span, "`case null`")),
                    value => constants.push(value),
                }
            }
            default = default.or(case.is_default.then_some(arms.len()));
            let statements = self.block(&case.statements)?;
            if !statements.is_empty() || at + 1 == switch.cases.len() {
                arms.push((std::mem::take(&mut constants), statements));
            }
        }
        self.fall_through(&mut arms, label)?;
        let otherwise = match default {
            Some(at) => arms.remove(at).1,
            None => Vec::from_iter(has_value.then(|| self.statement_of(Kind::Fail))),
        };
        if sort == Sort::String || arms.len() <= IN_A_ROW {
            return Ok(Kind::Block(label, self.in_a_row(&subject, arms, otherwise)));
        }
        let mut each: Vec<(BigInt, Vec<Statement>)> = vec![];
        for (constants, statements) in arms {
            for constant in constants {
                let Expr::Number(number) = constant else { unreachable!("a case is a constant") };
                each.push((number, self.repeat(&statements)?));
            }
        }
        each.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(Kind::Block(label, self.halved(&subject.expr, each, &otherwise, [false; 2])?))
    }

    fn fall_through(&mut self, arms: &mut [Arm], label: usize) -> Refusal<()> {
        let leaves =
            |it: &Statement| matches!(it.kind, Kind::Jump(_) | Kind::Return(_) | Kind::Fail);
        for at in (0..arms.len()).rev() {
            let ([.., (_, own)], later) = arms.split_at_mut(at + 1) else { continue };
            match own.iter().position(leaves) {
                Some(end) => {
                    let is_needed =
                        !matches!(own[end].kind, Kind::Jump(it) if it == Jump::Break(label));
                    own.truncate(end + usize::from(is_needed));
                }
                None => own.extend(self.repeat(later.first().map_or(&[], |next| &next.1))?),
            }
        }
        Ok(())
    }

    fn in_a_row(
        &mut self,
        subject: &Value,
        arms: Vec<Arm>,
        otherwise: Vec<Statement>,
    ) -> Vec<Statement> {
        arms.into_iter().rev().fold(otherwise, |rest, (constants, statements)| {
            let tests = constants.into_iter().map(|constant| match constant {
                Expr::Text(units) => spells(&self.place(subject.clone()), &units),
                number => subject.expr.clone().with("==", number),
            });
            let guard = tests.reduce(|a, b| a.with("||", b)).unwrap_or(Expr::number(0));
            vec![self.statement_of(Kind::If(guard, [statements, rest]))]
        })
    }

    /// `is_tight` says for each side whether the subject is known not to lie beyond these cases.
    fn halved(
        &mut self,
        subject: &Expr,
        mut cases: Vec<(BigInt, Vec<Statement>)>,
        otherwise: &[Statement],
        is_tight: [bool; 2],
    ) -> Refusal<Vec<Statement>> {
        let upper = cases.split_off(cases.len() / 2);
        let (guard, branches) = match cases.last() {
            Some((last, _)) => {
                let (first, meets) = (upper[0].0.clone(), last + 1 == upper[0].0);
                let below = self.halved(subject, cases, otherwise, [is_tight[0], meets])?;
                let above = self.halved(subject, upper, otherwise, [true, is_tight[1]])?;
                (subject.clone().with("<", Expr::Number(first)), [below, above])
            }
            None => {
                let (only, statements) = upper.into_iter().next().expect("there is a case");
                if is_tight == [true; 2] {
                    return Ok(statements);
                }
                (
                    subject.clone().with("==", Expr::Number(only)),
                    [statements, self.repeat(otherwise)?],
                )
            }
        };
        Ok(vec![self.statement_of(Kind::If(guard, branches))])
    }
}
