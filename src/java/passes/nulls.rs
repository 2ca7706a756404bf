//! Keeps `null` apart from the number 0. Trusted.
//!
//! `null` is `Eps`, and so is 0. Places between which a reference can be copied form one *class*.
//! In a class that can hold a box or an enum constant, `null` is the object `Null()` instead.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::java::forms::{Form, FormId};
use crate::java::ir::{
    Expr, Holds, Kind, Place, Record, Referent, Refusal, Root, Step, Unit, walk_mut,
};
use crate::language::diagnostic::Diagnostic;
use crate::language::limits::deep;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Local(usize, usize),
    Static(usize),
    Field(usize),
    Result(usize),
}

/// What the places of one class can hold.
#[derive(Clone, Copy, Default)]
struct Class {
    /// The class that it has become a part of.
    parent: Option<usize>,
    items: Option<usize>,
    has_numbers: bool,
    has_null: bool,
    /// Whether it can hold a `null` that is `Eps`, which an input of another type brings.
    has_eps: bool,
}

struct Nulls<'u> {
    records: &'u [Record],
    classes: Vec<Class>,
    holders: FxHashMap<Holder, usize>,
    method: usize,
    /// The record of `Null()`, once the classes are known. Only then is anything rewritten.
    null: Option<usize>,
    is_used: bool,
    is_ambiguous: bool,
}

pub fn separate(unit: &mut Unit) -> Refusal<()> {
    let (classes, holders) = Default::default();
    let mut nulls = Nulls {
        records: &unit.classes,
        classes,
        holders,
        method: 0,
        null: None,
        is_used: false,
        is_ambiguous: false,
    };
    let parameters =
        unit.forms.parameters.iter().enumerate().map(|(at, it)| (Holder::Local(0, at), it));
    let statics = unit.forms.statics.iter().enumerate().map(|(at, it)| (Holder::Static(at), it));
    let mut seen = FxHashSet::default();
    for (holder, slot) in parameters.chain(statics.filter(|_| !unit.is_main)) {
        let class = nulls.holder(holder);
        nulls.given(class, slot.form, &unit.forms.all, &mut seen);
    }
    let mut ambiguous = None;
    for null in [None, Some(unit.null.unwrap_or(unit.classes.len()))] {
        nulls.null = null;
        for (at, method) in unit.methods.iter_mut().enumerate() {
            nulls.method = at;
            walk_mut(&mut method.statements, &mut |statement| {
                nulls.statement(&mut statement.kind);
                ambiguous = ambiguous.or(nulls.is_ambiguous.then_some(statement.span));
            });
        }
    }
    if nulls.is_used {
        unit.null_class();
    }
    ambiguous.map_or(Ok(()), |span| {
        let what = "a test for `null` where an input's `null` and a number can meet";
        Err(Diagnostic::error(format!("{what} is outside the Java subset"))
            .label(span, "")
            .note("give the variable a narrower type"))
    })
}

impl Nulls<'_> {
    fn fresh(&mut self) -> usize {
        self.classes.push(Class::default());
        self.classes.len() - 1
    }

    fn root(&mut self, class: usize) -> usize {
        let root = std::iter::successors(Some(class), |&it| self.classes[it].parent)
            .last()
            .unwrap_or(class);
        self.classes[class].parent = (root != class).then_some(root);
        root
    }

    fn facts(&mut self, class: usize) -> &mut Class {
        let root = self.root(class);
        &mut self.classes[root]
    }

    fn holder(&mut self, holder: Holder) -> usize {
        if let Some(&class) = self.holders.get(&holder) {
            return class;
        }
        let class = self.fresh();
        *self.holders.entry(holder).or_insert(class)
    }

    fn items(&mut self, class: usize) -> usize {
        let items = self.facts(class).items.unwrap_or_else(|| self.fresh());
        *self.facts(class).items.insert(items)
    }

    fn unite(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        if a == b {
            return;
        }
        let (kept, other) = (a.min(b), self.classes[a.max(b)]);
        self.classes[a.max(b)].parent = Some(kept);
        let own = &mut self.classes[kept];
        own.has_numbers |= other.has_numbers;
        own.has_null |= other.has_null;
        own.has_eps |= other.has_eps;
        match (own.items, other.items) {
            (Some(own), Some(other)) => deep(|| self.unite(own, other)),
            (items, other) => own.items = items.or(other),
        }
    }

    fn given(
        &mut self,
        class: usize,
        form: FormId,
        all: &IndexVec<FormId, Form>,
        seen: &mut FxHashSet<FormId>,
    ) {
        let own = self.facts(class);
        own.has_numbers |= all[form].is_number();
        own.has_null |= all[form].is_number();
        own.has_eps |= !all[form].is_number() && !matches!(all[form], Form::Primitive(_));
        match &all[form] {
            Form::Array(item) => {
                let items = self.items(class);
                self.given(items, *item, all, seen);
            }
            Form::Object(records) if seen.insert(form) => {
                for (record, slots) in records {
                    for (&field, slot) in self.records[*record].fields.iter().zip(slots) {
                        let class = self.holder(Holder::Field(field));
                        deep(|| self.given(class, slot.form, all, seen));
                    }
                }
            }
            _ => {}
        }
    }

    fn place(&mut self, place: &Place) -> usize {
        let root = self.holder(match place.root {
            Root::Local(variable) => Holder::Local(self.method, variable),
            Root::Static(field) => Holder::Static(field),
        });
        place.steps.iter().fold(root, |class, step| match step {
            Step::Field(field) => self.holder(Holder::Field(*field)),
            Step::Item(_) => self.items(class),
        })
    }

    fn statement(&mut self, kind: &mut Kind) {
        let target = kind.target().map(|place| self.place(place));
        let last = match (&*kind, target) {
            (Kind::Assign(..), _) => target,
            (Kind::Append(..), Some(list)) => Some(self.items(list)),
            (Kind::Return(_), _) => Some(self.holder(Holder::Result(self.method))),
            // A guard does not fail on an object.
            (Kind::If(..) | Kind::Loop { .. }, _) => Some(self.fresh()),
            _ => None,
        };
        if let Kind::Call { method, arguments, result } = kind {
            for (at, argument) in arguments.iter_mut().enumerate() {
                let parameter = self.holder(Holder::Local(*method, at));
                self.flow(argument, Some(parameter));
            }
            if let Some(result) = result {
                let both = [Holder::Local(self.method, *result), Holder::Result(*method)]
                    .map(|it| self.holder(it));
                self.unite(both[0], both[1]);
            }
            return;
        }
        let mut expressions = kind.expressions_mut();
        expressions.pop().into_iter().for_each(|it| self.flow(it, last));
        expressions.into_iter().for_each(|it| self.flow(it, None));
    }

    /// The value goes to a place of the class `into`, or else to an operator, which fails on `Null()` by itself.
    fn flow(&mut self, expr: &mut Expr, into: Option<usize>) {
        let own = expr.place().map(|place| self.place(place));
        let parts: Vec<Option<usize>> = match (&*expr, into, own) {
            (Expr::Read(Place { holds: Holds::Number(_), .. }), ..) => vec![],
            (Expr::Read(_) | Expr::Slice(..), Some(into), Some(own)) => {
                self.unite(into, own);
                vec![]
            }
            (Expr::Null, Some(into), _) => {
                self.facts(into).has_null = true;
                vec![]
            }
            (Expr::Boxed(_), Some(class), _) | (Expr::Unboxed(_), _, Some(class)) => {
                self.facts(class).has_numbers = true;
                Vec::from_iter(own.is_none().then(|| Some(self.fresh())))
            }
            (Expr::New(record, _), ..) => self.records[*record]
                .fields
                .iter()
                .map(|&it| Some(self.holder(Holder::Field(it))))
                .collect(),
            (Expr::Items(items), Some(into), _) => vec![Some(self.items(into)); items.len()],
            (Expr::Filled(_), Some(into), _) => vec![None, Some(self.items(into))],
            _ => vec![],
        };
        for (at, part) in expr.parts_mut().into_iter().enumerate() {
            deep(|| self.flow(part, parts.get(at).copied().flatten()));
        }
        if let Some((null, class)) = self.null.zip(if *expr == Expr::Null { into } else { own }) {
            let class = *self.facts(class);
            self.rewrite(expr, class, null, into.is_some());
        }
    }

    fn rewrite(&mut self, expr: &mut Expr, class: Class, null: usize, is_stored: bool) {
        *expr = match &*expr {
            _ if !class.has_numbers => return,
            Expr::Null => Expr::New(null, vec![]),
            Expr::Unboxed(_) if class.has_null && is_stored => {
                expr.clone().with("+", Expr::number(0))
            }
            Expr::IsNull(place, referent) => {
                self.is_ambiguous |= class.has_eps && *referent == Referent::Either;
                let own = Expr::Is(place.clone(), null);
                if class.has_eps && *referent == Referent::Object {
                    own.with("||", expr.clone())
                } else {
                    own
                }
            }
            _ => return,
        };
        self.is_used = true;
    }
}
