//! Strings: joining, comparing and printing.

use std::collections::BTreeMap;

use super::body::{Body, CHAR, INT, Value};
use crate::java::forms::Species;
use crate::java::ir::{Expr, Holds, Kind, Place, Referent, Refusal, Step};
use crate::java::javac::{self, Kind as Node, LocalId, Sort};
use crate::java::primitive::Primitive;
use crate::language::limits::deep;

/// The longest string that is compared unit by unit, with no loop.
const SPELT: usize = 100;
/// The most characters of a literal that the search for bounds is given.
const LONGEST: usize = 8192;
/// The most operands of `+` that are kept apart, each in a variable of its own.
const JOINED: usize = 8;

/// Whether the string at this place has just these units. It fails on `null`.
pub fn spells(text: &Place, units: &[u16]) -> Expr {
    let length = Expr::Length(text.clone()).with("==", Expr::number(units.len()));
    units.iter().enumerate().fold(length, |all, (at, &unit)| {
        let own = text.clone().then(Step::Item(Expr::number(at)), CHAR);
        all.with("&&", Expr::Read(own).with("==", Expr::number(unit)))
    })
}

impl<'w> Body<'_, 'w> {
    /// Java makes one string for a whole chain of `+`.
    pub fn joined(&mut self, node: &'w javac::Expr) -> Refusal<Value> {
        let (mut nodes, mut first) = (vec![], node);
        while let Node::Join(left, right) = &*first.kind {
            nodes.push(right);
            first = left;
        }
        nodes.push(first);
        nodes.reverse();
        let (mut parts, mut begun, mut apart) = (Vec::<Value>::new(), None::<Place>, 0);
        // A string that is named again is tested for `null` once, if nothing assigns it meanwhile.
        let is_still = nodes.iter().all(|it| self.is_plain(it));
        let mut spelt = BTreeMap::<LocalId, Expr>::new();
        let together = |parts: Vec<Value>| {
            parts
                .into_iter()
                .map(|it| it.expr)
                .reduce(|a, b| a.with("++", b))
                .unwrap_or(Expr::text([]))
        };
        for node in nodes {
            if apart == JOINED {
                apart = 0;
                let whole = begun.get_or_insert_with(|| self.temporary(Holds::Fixed)).clone();
                self.emit(Kind::Assign(whole.clone(), together(parts)));
                parts = vec![Value::read(whole)];
            }
            let variable = match *node.kind {
                Node::Local(local) if is_still && self.world.sort(node.of) == Sort::String => {
                    Some(local)
                }
                _ => None,
            };
            let part = match variable.and_then(|it| spelt.get(&it)) {
                Some(again) => again.clone(),
                None => self.after(&mut parts, |body| {
                    body.value(node).and_then(|it| body.as_text(it, body.world.sort(node.of)))
                })?,
            };
            let is_new = variable.is_none_or(|it| spelt.insert(it, part.clone()).is_none());
            apart += usize::from(is_new && !part.is_literal());
            parts.push(Value::new(part, Holds::Fixed));
        }
        Ok(self.new_text(together(parts)))
    }

    pub fn literal(&mut self, units: &[u16], holds: Holds) -> Refusal<Value> {
        let text = Value::new(Expr::text(units.iter().copied()), holds);
        if units.len() <= LONGEST {
            return Ok(text);
        }
        let length = Value::new(Expr::number(units.len()), INT);
        self.model("java.lang.String", ("lengthy", "String, int"), vec![text, length])
    }

    /// With a charge for its length.
    pub fn new_text(&mut self, units: Expr) -> Value {
        let text = self.copy(Value::new(units, Holds::Fixed));
        self.emit(Kind::Charge(Expr::Length(text.clone())));
        self.tagged(Value::read(text), Species::Text)
    }

    /// As an operand of `+`.
    pub fn as_text(&mut self, value: Value, sort: Sort) -> Refusal<Expr> {
        let null = || Expr::text("null".encode_utf16());
        let wanted = match (sort, &value.expr) {
            (_, Expr::Null) => return Ok(null()),
            (Sort::Primitive(Primitive::Char), _) => return Ok(Expr::Items(vec![value.expr])),
            (Sort::String, Expr::Read(_) | Expr::Opaque(..)) if value.known.is_none() => {
                let copy = self.copy(value);
                self.when(
                    Expr::IsNull(copy.clone(), Referent::Object),
                    Kind::Assign(copy.clone(), null()),
                );
                return Ok(Expr::Read(copy));
            }
            (Sort::String, _) => return Ok(value.expr),
            (Sort::Primitive(of), _) => ("valueOf", of.name()),
            (Sort::Floating, _) => ("valueOf", "double"),
            _ => ("operand", "Object"),
        };
        self.model("java.lang.String", wanted, vec![value]).map(|it| it.expr)
    }

    /// Evaluates what is only turned into text that nothing reads, and charges for that.
    pub fn printed(&mut self, nodes: impl IntoIterator<Item = &'w javac::Expr>) -> Refusal<()> {
        let (mut parts, nodes) = (vec![], Vec::from_iter(nodes));
        nodes.iter().for_each(|node| self.parts(node, &mut parts));
        // `+` turns each operand into text at once, and a method gets all its arguments first.
        let together = if nodes.len() > 1 { parts.len() } else { 1 };
        parts.chunks(together.max(1)).try_for_each(|some| self.shown(some))
    }

    fn shown(&mut self, parts: &[&'w javac::Expr]) -> Refusal<()> {
        for (value, node) in self.operands(vec![], parts.iter().copied())?.into_iter().zip(parts) {
            match self.world.sort(node.of) {
                Sort::String if !value.expr.is_literal() => {
                    let text = self.place(value);
                    let is_there = Expr::IsNull(text.clone(), Referent::Object).negated();
                    self.when(is_there, Kind::Charge(Expr::Length(text)));
                }
                Sort::Class(class) | Sort::Library(class) if self.is_quiet_exception(class) => {
                    self.discard(value)
                }
                Sort::Array(_)
                | Sort::Class(_)
                | Sort::Library(_)
                | Sort::Enum(_)
                | Sort::Missing => {
                    self.model("java.lang.String", ("print", "Object"), vec![value])?;
                }
                _ => self.discard(value),
            }
        }
        Ok(())
    }

    /// Whether it is an exception that runs none of the user's code as it is shown. Its message was charged as it was made.
    fn is_quiet_exception(&self, class: javac::ClassId) -> bool {
        let below = self.world.classes[class]
            .concrete
            .iter()
            .filter_map(|&it| self.world.classes[it].source.as_ref());
        self.world.is_throwable(class) && below.into_iter().all(|it| it.overrides.is_empty())
    }

    fn parts(&self, node: &'w javac::Expr, parts: &mut Vec<&'w javac::Expr>) {
        match &*node.kind {
            Node::Join(left, right) => {
                [left, right].into_iter().for_each(|it| deep(|| self.parts(it, parts)))
            }
            Node::Box(inner) | Node::Same(inner) | Node::Convert(inner)
                if matches!(self.world.sort(inner.of), Sort::Primitive(_) | Sort::Floating) =>
            {
                self.parts(inner, parts);
            }
            Node::Floating => {}
            _ => parts.push(node),
        }
    }

    /// `a.equals(b)`, if one of the two strings is short and written out.
    pub fn equal_to_literal(&mut self, operands: &[Value]) -> Option<Expr> {
        let (at, units) = [1, 0].into_iter().find_map(|at| match &operands[at].expr {
            Expr::Text(units) if units.len() <= SPELT => Some((at, units)),
            _ => None,
        })?;
        let other = self.place(operands[1 - at].clone());
        let is_there = if at == 1 {
            Expr::truth(true)
        } else {
            Expr::IsNull(other.clone(), Referent::Object).negated()
        };
        Some(is_there.with("&&", spells(&other, units)))
    }
}
