//! Strings: joining, comparing and printing.

use super::body::{Body, CHAR, INT, Value, refuse, spells};
use crate::java::ir::{Expr, Holds, Kind, Place, Referent, Refusal, Step};
use crate::java::javac::{self, Kind as Node, Sort};
use crate::java::primitive::Primitive;

/// The longest string that is compared unit by unit, with no loop.
const SPELT: usize = 100;

impl<'w> Body<'_, 'w> {
    pub fn joined(&mut self, left: &'w javac::Expr, right: &'w javac::Expr) -> Refusal<Expr> {
        let [a, b] = self.pair(left, right)?;
        Ok(match (self.as_text(a, left)?, self.as_text(b, right)?) {
            (Expr::Items(a), Expr::Items(b)) => Expr::Items([a, b].concat()),
            (a, b) => self.charged(a.with("++", b), Holds::Fixed),
        })
    }

    fn as_text(&mut self, value: Value, node: &javac::Expr) -> Refusal<Expr> {
        let (sort, null) = (self.world.sort(node.of), || Expr::text("null".encode_utf16()));
        match (sort, &value.expr) {
            (_, Expr::Null) => Ok(null()),
            (Sort::Primitive(Primitive::Char), _) => Ok(Expr::Items(vec![value.expr])),
            (Sort::String, Expr::Read(_)) => {
                let copy = self.copy(value);
                self.when(
                    Expr::IsNull(copy.clone(), Referent::Object),
                    Kind::Assign(copy.clone(), null()),
                );
                Ok(Expr::Read(copy))
            }
            (Sort::String, _) => Ok(value.expr),
            (Sort::Boxed(Primitive::Char), _) => {
                let (unit, text) = (self.simple(value), self.temporary(Holds::Fixed));
                let (guard, unit) = (self.is_null(&unit, sort), self.unbox(unit, CHAR).expr);
                let branches = [null(), Expr::Items(vec![unit])];
                self.emit(Kind::If(
                    guard,
                    branches.map(|it| vec![self.statement_of(Kind::Assign(text.clone(), it))]),
                ));
                Ok(Expr::Read(text))
            }
            _ => Err(refuse(node.span, "joining a string and what is no string or char")
                .note("only what is printed may hold numbers")),
        }
    }

    /// Evaluates what is only turned into text that nothing reads.
    pub fn printed(&mut self, nodes: impl IntoIterator<Item = &'w javac::Expr>) -> Refusal<()> {
        nodes.into_iter().try_for_each(|node| match &*node.kind {
            Node::Join(left, right) => {
                crate::language::limits::deep(|| self.printed([left, right]))
            }
            Node::Box(inner) | Node::Same(inner) | Node::Convert(inner)
                if self.is_integral(inner) =>
            {
                self.printed([inner])
            }
            _ => {
                self.require_plain_text(node)?;
                let value = self.value(node)?;
                if self.world.sort(node.of) == Sort::String && !value.expr.is_literal() {
                    let text = self.place(value);
                    let is_there = Expr::IsNull(text.clone(), Referent::Object).negated();
                    self.when(is_there, Kind::Charge(Expr::Length(text, false)));
                } else {
                    self.discard(value);
                }
                Ok(())
            }
        })
    }

    fn is_integral(&self, node: &javac::Expr) -> bool {
        matches!(self.world.sort(node.of), Sort::Primitive(_))
    }

    /// Refuses a value that runs the user's code, or may fail, as it is turned into text.
    fn require_plain_text(&self, node: &javac::Expr) -> Refusal<()> {
        let is_plain = match self.world.sort(node.of) {
            Sort::Enum(class) => self.world.classes[class]
                .source
                .iter()
                .all(|it| it.callbacks.is_empty() && !it.is_rich),
            Sort::Array(_)
            | Sort::List(..)
            | Sort::Class(_)
            | Sort::Library(_)
            | Sort::Chooser(_) => false,
            _ => true,
        };
        if is_plain {
            Ok(())
        } else {
            Err(refuse(node.span, "printing an object").note("print its fields"))
        }
    }

    /// `a.equals(b)`. Two strings of which none is written out are compared in a loop.
    pub fn equal_texts(&mut self, a: Value, b: Value) -> Expr {
        let short = |value: &Value| match &value.expr {
            Expr::Items(units) if value.expr.is_literal() && units.len() <= SPELT => {
                Some(units.clone())
            }
            _ => None,
        };
        let is_there = |place: &Place| Expr::IsNull(place.clone(), Referent::Object).negated();
        match (short(&a), short(&b)) {
            (_, Some(units)) => return spells(&self.place(a), units),
            (Some(units), _) => {
                let other = self.place(b);
                return is_there(&other).with("&&", spells(&other, units));
            }
            _ => {}
        }
        let [a, b] = [a, b].map(|it| self.place(it));
        let length = Expr::Read(self.copy(Value::new(Expr::Length(a.clone(), false), INT)));
        let fits =
            is_there(&b).with("&&", length.clone().with("==", Expr::Length(b.clone(), false)));
        let counter = self.copy(Value::new(Expr::number(0), INT));
        let index = Expr::Read(counter.clone());
        let [own, other] = [a, b].map(|it| Expr::Read(it.then(Step::Item(index.clone()), CHAR)));
        let guard = index.clone().with("<", length.clone()).with("&&", own.with("==", other));
        let update = vec![
            self.statement_of(Kind::Assign(counter, index.clone().with("+", Expr::number(1)))),
        ];
        let label = self.new_label();
        self.when(fits.clone(), Kind::Loop { label, test: vec![], guard, body: vec![], update });
        fits.with("&&", index.with("==", length))
    }
}
