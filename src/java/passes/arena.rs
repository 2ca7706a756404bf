//! Keeps the nodes of a structure that no input or output holds in one array. Trusted: `docs/java.md` has the argument.
//!
//! A reference to one becomes its index, and `null` is 0, so any sharing among them is exact.

use std::collections::{BTreeMap, BTreeSet};

use super::calls::Calls;
use super::flow::{self, Flow};
use super::sharing::Member;
use super::steering::Steering;
use crate::java::ir::{Expr, Holds, Kind, Place, Role, SAME, Statement, Step, Unit, Variable};
use crate::language::limits::deep;
use crate::language::span::Span;

/// For a link that a loop follows: the variables that become 1 once it has led to no newer node, and to no older one.
type Flags = [Place; 2];

struct Arena<'a> {
    flow: &'a Flow,
    /// The classes of the places that hold nodes.
    classes: &'a BTreeSet<usize>,
    /// The fields of each record of a node.
    records: BTreeMap<usize, Vec<usize>>,
    nodes: Place,
    links: BTreeMap<usize, Flags>,
    method: usize,
    variables: Vec<Variable>,
    out: Vec<Statement>,
    span: Span,
}

pub fn rewrite(unit: &mut Unit, flow: &Flow, classes: &BTreeSet<usize>) {
    let steering = Steering::of(unit, &Calls::of(unit)).fields();
    let is_link = |field: &usize| {
        classes.iter().any(|&it| classes.contains(&flow.class_below(it, Member::Field(*field))))
    };
    let is_node = |species| classes.iter().any(|&it| flow.class(it).species.contains(&species));
    let records = unit.classes.iter().enumerate().filter(|it| it.1.species.is_some_and(is_node));
    let records = records.map(|(at, record)| (at, record.fields.clone())).collect();
    let (nodes, mut links) = (unit.own_static("nodes".into(), Holds::Shared), BTreeMap::new());
    for field in steering.into_iter().filter(is_link) {
        let names = ["falls", "rises"].map(|it| format!("{}_{it}", unit.fields[field]));
        links.insert(field, names.map(|name| unit.own_static(name, Holds::Whole)));
    }
    let (method, variables, out, span) = Default::default();
    let mut arena = Arena { flow, classes, records, nodes, links, method, variables, out, span };
    for (at, method) in unit.methods.iter_mut().enumerate() {
        (arena.method, arena.variables) = (at, std::mem::take(&mut method.variables));
        arena.block(&mut method.statements);
        method.variables = std::mem::take(&mut arena.variables);
    }
    let (kind, entry) =
        (Kind::Assign(arena.nodes, Expr::Items(vec![Expr::Null])), &mut unit.methods[0]);
    entry.statements.insert(0, Statement { kind, span: entry.span });
}

impl Arena<'_> {
    fn statements(&self, kinds: impl IntoIterator<Item = Kind>) -> Vec<Statement> {
        kinds.into_iter().map(|kind| Statement { kind, span: self.span }).collect()
    }

    fn emit(&mut self, kind: Kind) {
        self.out.push(Statement { kind, span: self.span });
    }

    fn when(&self, guard: Expr, target: &Place, value: u8) -> Kind {
        Kind::If(
            guard,
            [self.statements([Kind::Assign(target.clone(), Expr::number(value))]), vec![]],
        )
    }

    fn temporary(&mut self) -> Place {
        self.variables.push(Variable { name: "a node".into(), role: Role::Temporary });
        Place::local(self.variables.len() - 1, Holds::Whole)
    }

    /// Puts the value in a variable of its own, and yields that.
    fn keep(&mut self, value: &mut Expr) -> Expr {
        let variable = self.temporary();
        let old = std::mem::replace(value, Expr::Read(variable.clone()));
        self.emit(Kind::Assign(variable, old));
        value.clone()
    }

    fn node(&self, reference: Place) -> Place {
        let index = Expr::Read(Place { holds: Holds::Whole, ..reference });
        self.nodes.clone().then(Step::Item(index), Holds::Shared)
    }

    /// Yields whether it holds a node.
    fn place(&mut self, place: &mut Place) -> bool {
        let mut class = self.flow.class_of(flow::holder(self.method, place.root));
        let holds = place.holds;
        for mut step in std::mem::take(&mut place.steps) {
            if self.classes.contains(&class) {
                *place = self.node(place.clone());
            }
            class = self.flow.class_below(class, flow::member(&step));
            if let Step::Item(index) = &mut step {
                self.expr(index);
            }
            place.steps.push(step);
        }
        place.holds = if self.classes.contains(&class) { Holds::Whole } else { holds };
        self.classes.contains(&class)
    }

    /// The same. Only a value that is stored makes a node, so no test stands in the way of that.
    fn expr(&mut self, expr: &mut Expr) -> bool {
        let is_node = expr.place_mut().map(|place| self.place(place));
        let indices = expr.place().map_or(0, |it| it.indices().count());
        let parts = expr.parts_mut().into_iter().skip(indices);
        let parts = Vec::from_iter(parts.map(|part| deep(|| self.expr(part))));
        match expr {
            Expr::Is(place, _) if is_node == Some(true) => *place = self.node(place.clone()),
            Expr::IsNull(place, _) if is_node == Some(true) => {
                *expr = Expr::Read(place.clone()).with("<", Expr::number(1))
            }
            Expr::Binary(sign @ SAME, _) if parts == [true; 2] => *sign = "==",
            Expr::New(record, values) if self.records.contains_key(record) => {
                let given =
                    self.records[record].iter().zip(values).filter(|it| *it.1 != Expr::Null);
                for [falls, _] in
                    Vec::from_iter(given.filter_map(|it| self.links.get(it.0).cloned()))
                {
                    self.emit(Kind::Assign(falls, Expr::number(1)));
                }
                let node = std::mem::replace(expr, Expr::Length(self.nodes.clone()));
                self.keep(expr);
                self.emit(Kind::Append(self.nodes.clone(), node));
                return true;
            }
            _ => {}
        }
        is_node == Some(true) && matches!(expr, Expr::Read(_))
    }

    /// For a place that holds a node and is a field of another: the index of that, and the flags of the field.
    fn link(&mut self, place: &mut Place) -> Option<(Expr, Flags)> {
        let [Step::Item(index), Step::Field(field)] = &mut place.steps[..] else { return None };
        let flags = self.links.get(field).filter(|_| place.root == self.nodes.root)?.clone();
        Some((self.keep(index), flags))
    }

    /// A value that is stored or passed.
    fn value(&mut self, value: &mut Expr) {
        let is_node = self.expr(value);
        let Expr::Read(place) = value else { return };
        // A call copies it back, and a variable may stand for it.
        if place.is_shared() && place.root == self.nodes.root {
            place.indices_mut().take(1).for_each(|index| drop(self.keep(index)));
        }
        let Some((own, flags)) = is_node.then(|| self.link(place)).flatten() else { return };
        let next = self.temporary();
        let read = Kind::Assign(next.clone(), std::mem::replace(value, Expr::Read(next.clone())));
        // Until its flag is set, a link that does not lead that way is `null`. This tells the search so.
        let ways = flags.into_iter().zip(["<=", ">="]).rev();
        let told = ways.fold(read.clone(), |otherwise, (flag, sign)| {
            let known = [read.clone(), self.when(value.clone().with(sign, own.clone()), &next, 0)];
            let is_unset = Expr::Read(flag).with("<", Expr::number(1));
            Kind::If(is_unset, [self.statements(known), self.statements([otherwise])])
        });
        self.emit(told);
    }

    fn store(&mut self, target: &mut Place, value: &mut Expr) {
        self.value(value);
        let is_node = self.place(target) && *value != Expr::Null;
        let Some((own, flags)) = is_node.then(|| self.link(target)).flatten() else { return };
        let next = self.keep(value);
        let each = flags.iter().zip(["<=", ">="]);
        let each =
            each.map(|(flag, sign)| self.when(next.clone().with(sign, own.clone()), flag, 1));
        self.emit(Kind::If(
            next.clone().with(">", Expr::number(0)),
            [self.statements(each), vec![]],
        ));
    }

    fn block(&mut self, statements: &mut Vec<Statement>) {
        let outer = std::mem::take(&mut self.out);
        for Statement { mut kind, span } in std::mem::take(statements) {
            deep(|| kind.blocks_mut().into_iter().for_each(|block| self.block(block)));
            self.span = span;
            match &mut kind {
                Kind::Assign(target, value) => self.store(target, value),
                Kind::Append(list, item) => {
                    self.value(item);
                    self.place(list);
                }
                Kind::Splice(list, operands, _) => {
                    operands.iter_mut().for_each(|it| _ = self.expr(it));
                    self.place(list);
                }
                Kind::Call { .. } | Kind::Return(_) => {
                    kind.expressions_mut().into_iter().for_each(|it| self.value(it))
                }
                _ => kind.expressions_mut().into_iter().for_each(|it| _ = self.expr(it)),
            }
            self.emit(kind);
        }
        *statements = std::mem::replace(&mut self.out, outer);
    }
}
