//! Writes what the classes of places say into the unit. Trusted.
//!
//! `null` is `Eps`, and so is 0. In a class that can hold a number, `null` is the object `Null()` instead.
//! A reference to what nothing ever changes is no longer shared.

use super::flow::Flow;
use crate::java::ir::{Expr, Holds, Referent, Unit};

pub fn separate(unit: &mut Unit, flow: &mut Flow) {
    let (null, mut is_used) = (unit.null.unwrap_or(unit.classes.len()), false);
    flow.revisit(unit, &mut |expr, class, is_stored| {
        let rewritten = match expr {
            Expr::Read(place) if place.is_shared() && !class.is_changed => {
                return place.holds = Holds::Fixed;
            }
            Expr::IsNull(place, _)
                if place.steps.is_empty() && !class.has_null && !class.has_eps =>
            {
                return *expr = Expr::truth(false);
            }
            _ if !class.has_numbers => return,
            Expr::Null => Expr::New(null, vec![]),
            // An operator fails on `Null()`.
            Expr::Unboxed(_) if class.has_null && is_stored => {
                expr.clone().with("+", Expr::number(0))
            }
            Expr::IsNull(place, referent) => {
                let (own, referent) = (Expr::Is(place.clone(), null), *referent);
                match referent {
                    Referent::Object if class.has_eps => own.with("||", expr.clone()),
                    Referent::Either if class.has_eps => own.with(
                        "||",
                        expr.clone().with("&&", Expr::undecided("whether this is `null` or 0")),
                    ),
                    _ => own,
                }
            }
            _ => return,
        };
        (*expr, is_used) = (rewritten, true);
    });
    if is_used {
        unit.null_class();
    }
}
