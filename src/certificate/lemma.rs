//! Claims and their hints, as terms of `coq/Arithmetic/Compare.v`.

use super::layout::{Doc, apply, list, parens, text};
use super::statements::deep;
use crate::arithmetic::polynomial::{Claim, Hint, Poly};

/// A `hint`, in which variable `i` has number `i + 1`. It needs brackets as an argument.
pub fn hint(hint: &Hint) -> Doc {
    hint_over(hint, &|x| x + 1)
}

/// A `hint` whose variables have the numbers that `number` gives.
pub fn hint_over(hint: &Hint, number: &dyn Fn(u32) -> u32) -> Doc {
    let poly = |poly: &Poly| deep(poly, &|x| variable(number(x)));
    let then = |hint: &Hint| match hint {
        Hint::Done => text("Done"),
        _ => parens(hint_over(hint, number)),
    };
    match hint {
        Hint::Done => text("Done"),
        Hint::Use(k, i, rest) => apply("Use", [poly(k), text(i.to_string()), then(rest)]),
        Hint::Swap(k, step, why, rest) => {
            apply("Swap", [poly(k), poly(&step.left), poly(&step.right), then(why), then(rest)])
        }
        Hint::Pick(k, maximum, i, rest) => {
            apply("Pick", [poly(k), poly(maximum), text(i.to_string()), then(rest)])
        }
        Hint::Split(maximum, each) => {
            apply("Split", [poly(maximum), list(each.iter().map(|hint| hint_over(hint, number)))])
        }
        Hint::Order(order, first, second) => {
            apply("Order", [poly(&order.left), poly(&order.right), then(first), then(second)])
        }
        Hint::Shift(x, least, why, rest) => {
            apply("Shift", [text(number(*x).to_string()), poly(least), then(why), then(rest)])
        }
        Hint::Double(rest) => apply("Double", [then(rest)]),
    }
}

/// `Routine` where that proves the claim, and else the hint. It needs no brackets.
pub(super) fn reason(claim: &Claim, hint: &Hint, number: &dyn Fn(u32) -> u32) -> Doc {
    match hint {
        Hint::Done => text("Done"),
        _ if claim.is_routine() => text("Routine"),
        _ => parens(hint_over(hint, number)),
    }
}

fn variable(number: u32) -> String {
    format!("${number}")
}

/// Gives each of `vars` its position, from 1.
pub fn by_position(vars: &[u32]) -> impl Fn(u32) -> u32 {
    move |x| vars.iter().position(|&y| y == x).map_or(vars.len(), |i| i) as u32 + 1
}
