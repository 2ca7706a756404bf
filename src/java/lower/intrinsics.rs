//! The native methods of `models/Core.java`.

use num_bigint::BigInt;

use super::body::{BOOLEAN, Body, NOTHING, Value, refuse};
use crate::java::forms::Species;
use crate::java::ir::{Expr, Holds, Kind, Refusal};
use crate::java::javac::Method;
use crate::java::primitive::Primitive;

impl Body<'_, '_> {
    pub fn intrinsic(&mut self, method: &Method, operands: Vec<Value>) -> Refusal<Value> {
        let whole = |expr| Ok(Value::new(expr, Holds::Whole));
        let (truth, array) =
            (|expr| Ok(Value::new(expr, BOOLEAN)), |expr| Ok(Value::new(expr, Holds::Shared)));
        let expr = |at: usize| operands[at].expr.clone();
        let text = match operands.first().map(|it| &it.expr) {
            Some(Expr::Text(units)) => Some(String::from_utf16_lossy(units)),
            _ => None,
        };
        let kind = match (&*method.name, &operands[..]) {
            ("exact", []) => return truth(Expr::Exact),
            ("asInJdk", []) => {
                self.frame.is_as_in_jdk = true;
                return Ok(NOTHING);
            }
            ("any", []) => return Ok(Value::read(self.copy(Value::new(Expr::Any, Holds::Whole)))),
            ("opaque", [_]) => {
                return Ok(Value::new(
                    Expr::Opaque(text.unwrap_or_default().into(), true),
                    Holds::Fixed,
                ));
            }
            ("as", [value]) => return Ok(value.clone()),
            ("number", [value]) => return Ok(self.unbox(value.clone(), Holds::Whole)),
            ("wrap", [_]) => {
                return whole(self.wrapping(
                    expr(0),
                    if method.signature == "int" { Primitive::Int } else { Primitive::Long },
                ));
            }
            ("isNumber", [value]) => {
                return truth(Expr::truth(
                    self.species(value, None).iter().all(|&it| self.is_number(it)),
                ));
            }
            ("isUsers", [value]) => {
                return truth(Expr::truth(
                    self.species(value, None).iter().any(|&it| self.has_own_equality(it)),
                ));
            }
            ("separator", [_]) => {
                return whole(Expr::number(text.as_deref().and_then(separator).ok_or_else(
                    || {
                        refuse(self.at, "`split` by a regular expression")
                            .note("split by one character, by \"\" or by \"\\\\s+\"")
                    },
                )?));
            }
            ("room", [_]) => {
                return whole(Expr::Number(text.as_deref().and_then(room).ok_or_else(|| {
                    refuse(self.at, "a format that is no constant, or that uses an argument twice,")
                })?));
            }
            ("slice", [whole, ..]) => {
                let place = self.place(whole.clone());
                self.check_range(&place, [expr(1), expr(2)]);
                return array(Expr::Slice(place, Box::new([expr(1), expr(2)])));
            }
            ("join", [_, _]) => {
                operands.iter().for_each(|it| self.check_present(it));
                return array(expr(0).with("++", expr(1)));
            }
            ("filled", [length, item]) => {
                let (length, item) =
                    (self.simple(length.clone()).expr, self.simple(item.clone()).expr);
                self.check_length(&length);
                return array(Expr::Filled(Box::new([length, item])));
            }
            ("charge", [_]) => Kind::Charge(expr(0)),
            ("doubt", [_]) => {
                self.doubt(&text.unwrap_or_default());
                return Ok(NOTHING);
            }
            ("assume", [_]) => {
                Kind::If(expr(0).negated(), [vec![self.statement_of(Kind::Fail)], vec![]])
            }
            ("append", [list, _]) => Kind::Append(self.place(list.clone()), expr(1)),
            (name @ ("splice" | "overwrite"), [list, _, _, items]) => {
                let place = self.place(list.clone());
                self.check_range(&place, [expr(1), expr(2)]);
                self.check_present(items);
                // Two slices would not fail on this.
                if expr(1) != expr(2)
                    && expr(1) != Expr::number(0)
                    && expr(2) != expr(1).with("+", Expr::number(1))
                {
                    self.when(expr(1).with(">", expr(2)), Kind::Fail);
                }
                Kind::Splice(place, Box::new([expr(1), expr(2), expr(3)]), name == "splice")
            }
            _ => return Err(refuse(self.at, &format!("the model's `{}`", method.name))),
        };
        self.emit(kind);
        Ok(NOTHING)
    }

    pub fn is_number(&self, species: Species) -> bool {
        match species {
            Species::Class(class) => self.world.classes[class].constants.is_some(),
            _ => matches!(species, Species::Boxed(_)),
        }
    }

    fn has_own_equality(&self, species: Species) -> bool {
        let Species::Class(class) = species else { return false };
        let overrides = self.world.classes[class].source.iter().flat_map(|it| &it.overrides);
        let mut own =
            overrides.filter(|it| self.is_declared(it.1)).map(|it| &*self.world.methods[it.1].name);
        !class.is_of_models() && own.any(|it| matches!(it, "equals" | "hashCode"))
    }
}

fn separator(pattern: &str) -> Option<i32> {
    match Vec::from_iter(pattern.chars())[..] {
        [] => Some(-1),
        ['\\', 's', '+'] => Some(-2),
        [only] if only.is_ascii() && !".$|()[{^?*+\\".contains(only) => Some(only as i32),
        ['\\', only] if only.is_ascii_punctuation() => Some(only as i32),
        _ => None,
    }
}

fn room(format: &str) -> Option<BigInt> {
    let is_plain = |it: &str| {
        !it.trim_start_matches(|c: char| c.is_ascii_digit() || "-#+ ,(".contains(c))
            .starts_with(['$', '<'])
    };
    let widths =
        format.split(|c: char| !c.is_ascii_digit()).filter_map(|it| it.parse::<BigInt>().ok());
    format.split('%').skip(1).all(is_plain).then(|| widths.sum::<BigInt>() + format.len())
}
