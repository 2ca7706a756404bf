//! Guesses which operations an answer depends on. It is not trusted: a wrong guess only loses a bound.

use std::collections::BTreeSet;

use petgraph::graphmap::DiGraphMap;
use petgraph::visit::{Dfs, Walker};

use super::calls::Calls;
use crate::java::ir::{Expr, Kind, Operation, Place, Root, Statement, Step, Unit};
use crate::language::limits::deep;

/// How deep the items of arrays are told apart.
const DEPTH: usize = 3;

/// What an answer may depend on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Need {
    /// The ends of loops, and the charges.
    Loops,
    /// Each guard and each index.
    Branches,
    /// What the entry's parameter or static field holds at the end.
    Output(Root),
    Result,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Holder {
    Local(usize, usize),
    Static(usize),
    Field(usize),
    Result(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Node {
    Need(Need),
    /// What a holder has under so many indices: a number, or the length of an array.
    Cell(Holder, usize),
    Operation(Operation),
}

/// An edge leads to what its start is computed from.
#[derive(Default)]
pub struct Steering {
    graph: DiGraphMap<Node, ()>,
    method: usize,
    is_recursive: bool,
    /// The fields of each record.
    records: Vec<Vec<usize>>,
    /// The variables that get `any`, by their methods.
    chosen: BTreeSet<(usize, usize)>,
}

impl Steering {
    pub fn of(unit: &Unit, calls: &Calls) -> Steering {
        let records = unit.classes.iter().map(|it| it.fields.clone()).collect();
        let mut steering = Steering { records, ..Steering::default() };
        for (at, method) in unit.methods.iter().enumerate() {
            (steering.method, steering.is_recursive) = (at, calls.is_recursive[at]);
            steering.block(&method.statements, steering.is_recursive);
        }
        steering.method = 0;
        let roots = (0..unit.methods[0].parameters)
            .map(Root::Local)
            .chain((0..unit.statics.len()).map(Root::Static));
        let outputs = Vec::from_iter(roots.map(|root| (Need::Output(root), steering.root(root))));
        let forms = unit
            .forms
            .parameters
            .iter()
            .chain(&unit.forms.statics)
            .map(|slot| slot.form)
            .chain(unit.forms.result);
        for ((need, holder), form) in
            outputs.into_iter().chain([(Need::Result, Holder::Result(0))]).zip(forms)
        {
            let fields =
                (0..unit.fields.len()).filter(|_| unit.forms.has_objects(form)).map(Holder::Field);
            for (holder, depth) in
                fields.chain([holder]).flat_map(|it| (0..=DEPTH).map(move |depth| (it, depth)))
            {
                steering.graph.add_edge(Node::Need(need), Node::Cell(holder, depth), ());
            }
        }
        steering
    }

    fn needed(&self, needs: &[Need]) -> impl Iterator<Item = Node> {
        let mut search = Dfs::empty(&self.graph);
        search.stack.extend(
            needs.iter().map(|&need| Node::Need(need)).filter(|&it| self.graph.contains_node(it)),
        );
        search.iter(&self.graph)
    }

    pub fn operations(&self, needs: &[Need]) -> BTreeSet<Operation> {
        self.needed(needs)
            .filter_map(|it| if let Node::Operation(it) = it { Some(it) } else { None })
            .collect()
    }

    /// Those that the end of a loop may depend on.
    pub fn fields(&self) -> BTreeSet<usize> {
        let cells = self.needed(&[Need::Loops]);
        cells
            .filter_map(|it| {
                if let Node::Cell(Holder::Field(field), _) = it { Some(field) } else { None }
            })
            .collect()
    }

    fn root(&self, root: Root) -> Holder {
        match root {
            Root::Local(variable) => Holder::Local(self.method, variable),
            Root::Static(field) => Holder::Static(field),
        }
    }

    fn cell(&self, place: &Place) -> (Holder, usize) {
        place.steps.iter().fold((self.root(place.root), 0), |(holder, depth), step| match step {
            Step::Field(field) => (Holder::Field(*field), 0),
            Step::Item(_) => (holder, depth + 1),
        })
    }

    fn is_chosen(&self, guard: &Expr) -> bool {
        guard.has(|it| it.as_local().is_some_and(|it| self.chosen.contains(&(self.method, it))))
    }

    /// Whether a recursion compares an item with a constant, as it does those of a memo table. Their exact values seldom matter.
    fn tests_a_mark(&self, guard: &Expr) -> bool {
        let is_item = |place: &Place| matches!(place.steps.last(), Some(Step::Item(_)));
        self.is_recursive
            && match guard {
                Expr::Unary(_, inner) => self.tests_a_mark(inner),
                Expr::IsNull(place, _) | Expr::Is(place, _) => is_item(place),
                Expr::Binary(_, sides) => {
                    sides[0].place().is_some_and(is_item) && sides[1].is_literal()
                }
                _ => false,
            }
    }

    /// `is_open` inside a loop that only a jump ends, or a recursion.
    fn block(&mut self, statements: &[Statement], is_open: bool) {
        for Statement { kind, .. } in statements {
            let mut is_open = is_open;
            match kind {
                Kind::Assign(place, Expr::Any) => {
                    self.chosen.extend(place.as_local().map(|it| (self.method, it)))
                }
                Kind::Assign(place, value) => self.store(self.cell(place), value),
                Kind::Append(list, value) => {
                    let (holder, depth) = self.cell(list);
                    self.store((holder, depth + 1), value);
                }
                Kind::Splice(list, operands, _) => {
                    operands.iter().for_each(|it| self.store(self.cell(list), it))
                }
                Kind::Return(Some(value)) => self.store((Holder::Result(self.method), 0), value),
                Kind::Call { method, arguments, result } => {
                    arguments
                        .iter()
                        .enumerate()
                        .for_each(|(at, it)| self.store((Holder::Local(*method, at), 0), it));
                    result.iter().for_each(|&it| {
                        self.copy(
                            (Holder::Local(self.method, it), 0),
                            (Holder::Result(*method), 0),
                            false,
                        )
                    });
                }
                Kind::Charge(amount) => self.reads(Node::Need(Need::Loops), amount),
                Kind::Loop { guard, .. } => {
                    is_open = guard.is_literal();
                    self.reads(Node::Need(Need::Loops), guard);
                }
                Kind::If(guard, branches) => {
                    let inner = || branches.iter().flatten().map(|it| &it.kind);
                    let leaves = inner().any(|it| {
                        matches!(it, Kind::Jump(_) | Kind::Return(_) | Kind::Call { .. })
                    });
                    // What a model has chosen is limited by a test.
                    let limits = inner().any(|it| matches!(it, Kind::Fail));
                    self.reads(
                        Node::Need(
                            if is_open && leaves && !self.tests_a_mark(guard)
                                || limits && self.is_chosen(guard)
                            {
                                Need::Loops
                            } else {
                                Need::Branches
                            },
                        ),
                        guard,
                    );
                }
                _ => {}
            }
            kind.each_place(&mut |place| {
                place.indices().for_each(|it| self.reads(Node::Need(Need::Branches), it))
            });
            deep(|| kind.blocks().into_iter().for_each(|block| self.block(block, is_open)));
        }
    }

    fn store(&mut self, (holder, depth): (Holder, usize), value: &Expr) {
        let own = Node::Cell(holder, depth.min(DEPTH));
        match value {
            Expr::Read(place) if !place.holds.is_number() => {
                self.copy((holder, depth), self.cell(place), place.is_shared());
            }
            Expr::Items(items) => {
                items.iter().for_each(|item| self.store((holder, depth + 1), item))
            }
            Expr::New(record, values) => {
                for (field, value) in self.records[*record].clone().into_iter().zip(values) {
                    self.store((Holder::Field(field), 0), value);
                }
            }
            Expr::Filled(operands) => {
                self.reads(own, &operands[0]);
                self.store((holder, depth + 1), &operands[1]);
            }
            Expr::Binary("++", sides) => {
                sides.iter().for_each(|it| self.store((holder, depth), it))
            }
            _ => self.reads(own, value),
        }
    }

    /// What is stored through a copy that `is_shared` is in the original too.
    fn copy(&mut self, to: (Holder, usize), from: (Holder, usize), is_shared: bool) {
        for more in 0..=DEPTH {
            let [to, from] =
                [to, from].map(|(holder, depth)| Node::Cell(holder, (depth + more).min(DEPTH)));
            self.graph.add_edge(to, from, ());
            if is_shared && more > 0 {
                self.graph.add_edge(from, to, ());
            }
        }
    }

    fn reads(&mut self, reader: Node, expr: &Expr) {
        expr.walk(&mut |part| {
            let cell = part
                .place()
                .map(|it| self.cell(it))
                .map(|(holder, depth)| Node::Cell(holder, depth.min(DEPTH)));
            let source = if let Expr::Wrap(operation, _) = part {
                Some(Node::Operation(*operation))
            } else {
                cell
            };
            source.into_iter().for_each(|it| _ = self.graph.add_edge(reader, it, ()));
        });
    }
}
