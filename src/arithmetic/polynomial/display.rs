//! Polynomials in the syntax of annotations.

use super::{Node, Poly};

/// How tightly the surroundings bind.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sum,
    Product,
    Power,
    Atom,
}

impl Poly {
    /// The text that an annotation reads back as this very polynomial, brackets included.
    pub(crate) fn show(&self, name: &impl Fn(u32) -> String) -> String {
        let mut text = String::new();
        self.write(Level::Sum, name, &mut text);
        text
    }

    fn write(&self, around: Level, name: &impl Fn(u32) -> String, out: &mut String) {
        let level = match self.node() {
            Node::Add(..) => Level::Sum,
            Node::Mul(..) => Level::Product,
            Node::Pow(..) => Level::Power,
            _ => Level::Atom,
        };
        if level < around {
            out.push('(');
        }
        match self.node() {
            Node::Const(n) => out.push_str(&n.to_string()),
            Node::Var(x) => out.push_str(&name(*x)),
            Node::Add(a, b) => {
                a.write(Level::Sum, name, out);
                out.push_str(" + ");
                b.write(Level::Product, name, out);
            }
            Node::Mul(a, b) => {
                a.write(Level::Product, name, out);
                out.push('*');
                b.write(Level::Power, name, out);
            }
            Node::Pow(a, n) => {
                a.write(Level::Atom, name, out);
                out.push_str(&format!("^{n}"));
            }
            Node::Max(..) => {
                out.push_str("max(");
                self.write_cases(name, out);
                out.push(')');
            }
        }
        if level < around {
            out.push(')');
        }
    }

    /// `max(a, b, c)` is `max(max(a, b), c)`.
    fn write_cases(&self, name: &impl Fn(u32) -> String, out: &mut String) {
        match self.node() {
            Node::Max(a, b) => {
                a.write_cases(name, out);
                out.push_str(", ");
                b.write(Level::Sum, name, out);
            }
            _ => self.write(Level::Sum, name, out),
        }
    }
}
