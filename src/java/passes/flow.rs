//! Where references can go. Places between which one can be copied form one *class*. Trusted.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::sharing::Member;
use crate::java::forms::{Form, FormId, Forms, Species};
use crate::java::ir::{Expr, Kind, Note, Place, Record, Root, Step, Unit, walk_mut};
use crate::java::primitive::Primitive;
use crate::language::limits::deep;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Holder {
    Local(usize, usize),
    Static(usize),
    Result(usize),
}

/// What the places of one class can hold.
#[derive(Clone, Default)]
pub struct Class {
    /// The class that it has become a part of.
    parent: Option<usize>,
    members: BTreeMap<Member, usize>,
    pub species: BTreeSet<Species>,
    pub has_numbers: bool,
    pub has_null: bool,
    /// Whether it can hold a `null` that is `Eps`, which an input brings.
    pub has_eps: bool,
    /// Whether some statement changes an object that it holds, or one inside that.
    pub is_changed: bool,
}

#[derive(Default)]
pub struct Flow {
    classes: Vec<Class>,
    holders: FxHashMap<Holder, usize>,
    asked: Vec<(u64, usize)>,
}

/// Is shown each expression with the class of its own place or, for `null`, of the place that it goes to; and whether it is stored.
type Visit<'a> = dyn FnMut(&mut Expr, &Class, bool) + 'a;

struct Walk<'a, 'v> {
    flow: &'a mut Flow,
    records: &'a [Record],
    method: usize,
    visit: &'a mut Visit<'v>,
}

pub fn holder(method: usize, root: Root) -> Holder {
    match root {
        Root::Local(variable) => Holder::Local(method, variable),
        Root::Static(field) => Holder::Static(field),
    }
}

pub fn member(step: &Step) -> Member {
    if let Step::Field(field) = step { Member::Field(*field) } else { Member::Item }
}

impl Flow {
    /// It leaves the unit as it is.
    pub fn of(unit: &mut Unit) -> Flow {
        let (mut flow, mut seen) = (Flow::default(), FxHashMap::default());
        let parameters =
            unit.forms.parameters.iter().enumerate().map(|(at, it)| (Holder::Local(0, at), it));
        let statics =
            unit.forms.statics.iter().enumerate().map(|(at, it)| (Holder::Static(at), it));
        for (holder, slot) in parameters.chain(statics.filter(|_| !unit.is_main)) {
            let class = flow.holder(holder);
            flow.given(class, slot.form, (&unit.forms, &unit.classes), &mut seen);
        }
        if unit.forms.result.is_some_and(|it| unit.forms.all[it].can_be_zero()) {
            let result = flow.holder(Holder::Result(0));
            flow.facts(result).has_numbers = true;
        }
        flow.revisit(unit, &mut |_, _, _| {});
        flow.spread();
        flow
    }

    pub fn revisit(&mut self, unit: &mut Unit, visit: &mut Visit) {
        for (method, own) in unit.methods.iter_mut().enumerate() {
            let mut walk = Walk { flow: self, records: &unit.classes, method, visit };
            walk_mut(&mut own.statements, &mut |statement| walk.statement(&mut statement.kind));
        }
    }

    /// What each place can hold that the lowering has asked about. A bare number counts as a box.
    pub fn answers(&self) -> impl Iterator<Item = (u64, Vec<Species>)> {
        self.asked.iter().map(|&(key, class)| {
            let own = self.class(class);
            let bare = (own.species.is_empty() && own.has_numbers)
                .then_some(Species::Boxed(Primitive::Long));
            (key, own.species.iter().copied().chain(bare).collect())
        })
    }

    /// What the entry's result is, if it can be only one thing.
    pub fn of_result(&self) -> Option<Species> {
        let all = &self.class(self.holders.get(&Holder::Result(0)).copied()?).species;
        all.first().copied().filter(|_| all.len() == 1)
    }

    pub fn class(&self, class: usize) -> &Class {
        &self.classes[self.root(class)]
    }

    /// One that no statement names has the class 0, with which nothing goes wrong.
    pub fn class_of(&self, holder: Holder) -> usize {
        self.holders.get(&holder).map_or(0, |&it| self.root(it))
    }

    pub fn class_below(&self, class: usize, member: Member) -> usize {
        self.class(class).members.get(&member).map_or(0, |&it| self.root(it))
    }

    /// Whether an object of the class can hold one of these classes, or is one.
    pub fn reaches(&self, class: usize, others: &BTreeSet<usize>) -> bool {
        let (mut seen, mut waiting) = (FxHashSet::default(), vec![class]);
        while let Some(next) = waiting.pop().map(|it| self.root(it)) {
            if seen.insert(next) {
                waiting.extend(self.classes[next].members.values());
            }
        }
        others.iter().any(|it| seen.contains(it))
    }

    /// The classes that hold nodes of the user's lists, trees and graphs. There are none unless
    /// those hold nothing else, and no input or output holds one of them.
    pub fn inner_nodes(&self, unit: &Unit) -> BTreeSet<usize> {
        let is_users = |species: &Species| {
            matches!(species, Species::Class(class) if !class.is_of_models())
                && unit.classes.iter().any(|record| record.species == Some(*species))
        };
        let all = || self.classes.iter().enumerate().filter(|it| it.1.species.iter().any(is_users));
        let is_linked = |(class, own): &(usize, &Class)| {
            own.members.values().any(|&below| self.reaches(below, &[*class].into()))
        };
        let mut found = BTreeMap::from_iter(all().filter(is_linked));
        // A `new` does not know its class, so each object of a record is a node if one is.
        while let Some((class, own)) = all().find(|(class, own)| {
            !found.contains_key(class)
                && found.values().any(|it| !it.species.is_disjoint(&own.species))
        }) {
            found.insert(class, own);
        }
        let is_pure =
            |own: &Class| !own.has_numbers && !own.has_eps && own.species.iter().all(is_users);
        let classes = BTreeSet::from_iter(found.keys().copied());
        let parameters = (0..unit.methods[0].parameters).map(|it| Holder::Local(0, it));
        let outer = parameters
            .chain((0..unit.statics.len()).map(Holder::Static))
            .chain([Holder::Result(0)]);
        let is_inner = found.values().all(|it| is_pure(it))
            && !outer
                .filter(|_| !classes.is_empty())
                .any(|it| self.reaches(self.class_of(it), &classes));
        if is_inner { classes } else { BTreeSet::new() }
    }

    /// A new variable gets what a place holds.
    pub fn add_copy(&mut self, method: usize, variable: usize, place: &Place) {
        let class = self.place(method, place);
        self.holders.insert(Holder::Local(method, variable), class);
    }

    fn fresh(&mut self) -> usize {
        self.classes.resize_with(self.classes.len().max(1) + 1, Class::default);
        self.classes.len() - 1
    }

    fn root(&self, class: usize) -> usize {
        std::iter::successors(Some(class), |&it| self.classes.get(it)?.parent)
            .last()
            .unwrap_or(class)
    }

    fn facts(&mut self, class: usize) -> &mut Class {
        let root = self.root(class);
        self.classes[class].parent = (root != class).then_some(root);
        &mut self.classes[root]
    }

    fn holder(&mut self, holder: Holder) -> usize {
        let class = self.holders.get(&holder).copied().unwrap_or_else(|| self.fresh());
        *self.holders.entry(holder).or_insert(class)
    }

    fn below(&mut self, class: usize, member: Member) -> usize {
        let below = self.facts(class).members.get(&member).copied().unwrap_or_else(|| self.fresh());
        *self.facts(class).members.entry(member).or_insert(below)
    }

    fn along(&mut self, holder: Holder, steps: &[Step]) -> usize {
        let root = self.holder(holder);
        steps.iter().fold(root, |class, step| self.below(class, member(step)))
    }

    fn place(&mut self, method: usize, place: &Place) -> usize {
        self.along(holder(method, place.root), &place.steps)
    }

    fn unite(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        if a == b {
            return;
        }
        let (kept, gone) = (a.min(b), Class { parent: Some(a.min(b)), ..Class::default() });
        let other = std::mem::replace(&mut self.classes[a.max(b)], gone);
        let own = &mut self.classes[kept];
        own.has_numbers |= other.has_numbers;
        own.has_null |= other.has_null;
        own.has_eps |= other.has_eps;
        own.is_changed |= other.is_changed;
        own.species.extend(other.species);
        for (member, below) in other.members {
            let own = *self.facts(kept).members.entry(member).or_insert(below);
            deep(|| self.unite(own, below));
        }
    }

    /// A new class, whose items are those of this one.
    fn with_items_of(&mut self, class: usize) -> usize {
        let (other, items) = (self.fresh(), self.below(class, Member::Item));
        self.classes[other].members.insert(Member::Item, items);
        other
    }

    fn given(
        &mut self,
        class: usize,
        form: FormId,
        (forms, records): (&Forms, &[Record]),
        seen: &mut FxHashMap<FormId, usize>,
    ) {
        if let Some(earlier) = seen.insert(form, class) {
            return self.unite(earlier, class);
        }
        let (own, shape) = (self.facts(class), &forms.all[form]);
        own.has_numbers |= shape.can_be_zero() || matches!(shape, Form::Primitive(_));
        own.has_null |= shape.can_be_zero();
        own.has_eps |= !shape.can_be_zero() && !matches!(shape, Form::Primitive(_));
        own.species.extend(forms.species[form]);
        match shape {
            Form::Array(item) => {
                let items = self.below(class, Member::Item);
                self.given(items, *item, (forms, records), seen);
            }
            Form::Object(classes) => {
                for (record, slots) in classes {
                    self.facts(class).species.extend(records[*record].species);
                    for (&field, slot) in records[*record].fields.iter().zip(slots) {
                        let below = self.below(class, Member::Field(field));
                        deep(|| self.given(below, slot.form, (forms, records), seen));
                    }
                }
            }
            _ => {}
        }
    }

    /// All that is inside something foreign is foreign, and what holds something that is changed is changed.
    fn spread(&mut self) {
        let mut has_spread = true;
        while std::mem::take(&mut has_spread) {
            for class in (0..self.classes.len()).rev() {
                let is_foreign = self.classes[class].species.contains(&Species::Foreign);

                for below in Vec::from_iter(self.classes[class].members.values().copied()) {
                    let below = self.facts(below);
                    has_spread |= is_foreign && below.species.insert(Species::Foreign);
                    below.has_numbers |= is_foreign;
                    below.has_null |= is_foreign;
                    has_spread |= below.is_changed
                        && !std::mem::replace(&mut self.classes[class].is_changed, true);
                }
            }
        }
    }
}

impl Walk<'_, '_> {
    fn statement(&mut self, kind: &mut Kind) {
        let (flow, method) = (&mut *self.flow, self.method);
        let target = kind.target().map(|place| flow.place(method, place));
        let changed = match &*kind {
            Kind::Assign(place, _) => {
                place.steps.split_last().map(|it| flow.along(holder(method, place.root), it.1))
            }
            _ => target,
        };
        changed.into_iter().for_each(|class| flow.facts(class).is_changed = true);
        let last = match (&mut *kind, target) {
            (Kind::Assign(..), _) => target,
            (Kind::Append(..), Some(list)) => Some(flow.below(list, Member::Item)),
            (Kind::Splice(..), Some(list)) => Some(flow.with_items_of(list)),
            (Kind::Return(_), _) => Some(flow.holder(Holder::Result(method))),
            (Kind::Ghost(variable, _), _) => Some(flow.holder(Holder::Local(method, *variable))),
            // A guard does not fail on an object.
            (Kind::If(..) | Kind::Loop { .. }, _) => Some(flow.fresh()),
            (Kind::Note(place, note), _) => {
                let class = flow.place(method, place);
                return match *note {
                    Note::Is(species) => _ = flow.facts(class).species.insert(species),
                    Note::Asked(key) => flow.asked.push((key, class)),
                };
            }
            (Kind::Call { method: callee, arguments, result }, _) => {
                if let Some(result) = result {
                    let both = [Holder::Local(method, *result), Holder::Result(*callee)]
                        .map(|it| flow.holder(it));
                    flow.unite(both[0], both[1]);
                }
                for (at, argument) in arguments.iter_mut().enumerate() {
                    let parameter = self.flow.holder(Holder::Local(*callee, at));
                    self.expr(argument, Some(parameter));
                }
                return;
            }
            _ => None,
        };
        let is_watch = matches!(kind, Kind::Ghost(_, Expr::Length(..)));
        let mut expressions = kind.expressions_mut();
        expressions.pop().into_iter().for_each(|it| self.expr(it, last.filter(|_| !is_watch)));
        expressions.into_iter().for_each(|it| self.expr(it, None));
    }

    /// The value goes to a place of the class `into`, or else to an operator.
    fn expr(&mut self, expr: &mut Expr, into: Option<usize>) {
        let flow = &mut *self.flow;
        let own = expr.place().map(|place| flow.place(self.method, place));
        let is_number = match &*expr {
            Expr::Read(place) => place.holds.is_number(),
            Expr::Binary(sign, _) => *sign != "++",
            Expr::Opaque(_, is_reference) => !is_reference,
            Expr::Null
            | Expr::Text(_)
            | Expr::New(..)
            | Expr::Items(_)
            | Expr::Filled(_)
            | Expr::Slice(..) => false,
            _ => true,
        };
        let looked_at = own.filter(|_| matches!(expr, Expr::Read(_) | Expr::Unboxed(_)));
        into.iter().chain(&looked_at).for_each(|&class| flow.facts(class).has_numbers |= is_number);
        let mut parts = vec![];
        if let Some(into) = into {
            match (&*expr, own) {
                (Expr::Read(_), Some(own)) if !is_number => flow.unite(into, own),
                (Expr::Slice(..), Some(own)) => {
                    let items = [into, own].map(|it| flow.below(it, Member::Item));
                    flow.unite(items[0], items[1]);
                }
                (Expr::Binary("++", _), _) => {
                    parts.extend([(); 2].map(|()| Some(flow.with_items_of(into))))
                }
                (Expr::Null, _) => flow.facts(into).has_null = true,
                (Expr::Opaque(_, true), _) => flow.facts(into).has_eps = true,
                (Expr::Text(_), _) => _ = flow.facts(into).species.insert(Species::Text),
                (Expr::Boxed(species, _), _) => {
                    flow.facts(into).species.insert(*species);
                    parts.push(Some(flow.fresh()));
                }
                (Expr::New(record, _), _) => {
                    let record = &self.records[*record];
                    flow.facts(into).species.extend(record.species);
                    parts.extend(
                        record.fields.iter().map(|&it| Some(flow.below(into, Member::Field(it)))),
                    );
                }
                (Expr::Items(items), _) => {
                    parts.resize(items.len(), Some(flow.below(into, Member::Item)))
                }
                (Expr::Filled(_), _) => parts.extend([None, Some(flow.below(into, Member::Item))]),
                _ => {}
            }
        }
        for (at, part) in expr.parts_mut().into_iter().enumerate() {
            deep(|| self.expr(part, parts.get(at).copied().flatten()));
        }
        if let Some(class) = if *expr == Expr::Null { into } else { own } {
            (self.visit)(expr, self.flow.class(class), into.is_some());
        }
    }
}
