//! What can be asked of a reference: whether it is `null`, its class, and the number in its box.

use std::collections::BTreeSet;

use super::body::{Body, Value, refuse};
use super::inputs::Survey;
use crate::java::forms::Species;
use crate::java::ir::{Expr, Holds, Place, Referent, Refusal, SAME};
use crate::java::javac::{self, ClassId, LocalId, Sort, TypeId};
use crate::java::primitive::Primitive;

impl<'w> Body<'_, 'w> {
    pub fn boxed(&self, mut number: Expr, sort: Sort) -> Value {
        let world = self.world;
        let links_anything = |&class: &ClassId| {
            let fields = world.classes[class].source.iter().flat_map(|it| &it.fields);
            let mut sorts = fields.map(|&it| world.sort(world.fields[it].of));
            !class.is_of_models()
                && sorts.clone().any(|it| world.is_erased(it))
                && sorts.any(|it| it == Sort::Class(class))
        };
        // The sum shows that it is an integer, and so adds no node to a generic list.
        if matches!(number, Expr::Read(_)) && self.reached.facts.made.iter().any(links_anything) {
            number = Expr::Binary("+", [number, Expr::Number(0.into())].into());
        }
        let species =
            if let Sort::Boxed(of) = sort { Species::Boxed(of) } else { Species::Floating };
        Value::new(Expr::Boxed(species, number.into()), Holds::Fixed)
    }

    /// It fails on `null`.
    pub fn unbox(&mut self, value: Value, holds: Holds) -> Value {
        if value.holds.is_number() || matches!(value.expr, Expr::Boxed(..) | Expr::Opaque(..)) {
            return value.held(holds);
        }
        let place = Place { holds: Holds::Fixed, ..self.place(value) };
        self.check(Expr::IsNull(place.clone(), Referent::Number), "NullPointerException");
        Value::new(Expr::Unboxed(place), holds)
    }

    pub fn is_null(&mut self, value: &Value, sort: Sort) -> Expr {
        let is_this = self.frame.this.as_ref().is_some_and(|this| this.expr == value.expr);
        if value.expr.is_literal()
            || is_this
            || value.known.is_some()
            || value.holds.is_number()
            || matches!(value.expr, Expr::Boxed(..))
        {
            self.discard(value.clone());
            return Expr::truth(value.expr == Expr::Null);
        }
        let referent = match sort {
            _ if sort.is_number() => Referent::Number,
            _ if self.world.is_erased(sort) || sort == Sort::Missing => Referent::Either,
            _ => Referent::Object,
        };
        Expr::IsNull(self.place(value.clone()), referent)
    }

    pub fn require_object(&mut self, value: &Value, sort: Sort) {
        let guard = self.is_null(value, sort);
        self.throw_if(guard, "NullPointerException");
    }

    /// `==` on two references. Java keeps one box for each small number, and what else is one object is not known.
    pub fn identical(&mut self, sides: [(Value, TypeId); 2]) -> Expr {
        let [(a, first), (b, second)] = sides.map(|(value, of)| (value, self.world.sort(of)));
        if a.expr == Expr::Null || b.expr == Expr::Null {
            return if a.expr == Expr::Null {
                self.is_null(&b, second)
            } else {
                self.is_null(&a, first)
            };
        }
        let [a, b] = [a, b].map(|it| self.simple(it));
        let [no_a, no_b] = [(&a, first), (&b, second)].map(|it| self.is_null(it.0, it.1));
        let species = [self.species(&a, Some(first)), self.species(&b, Some(second))];
        let mut same = a.expr.clone().with(SAME, b.expr.clone());
        if let ([own], true) = (&species[0][..], species[0] == species[1])
            && self.is_number(*own)
            && !self.is_guarded()
        {
            let [a, b] = [a, b].map(|it| self.unbox(it, Holds::Whole).expr);
            let is_sure = Expr::truth(!matches!(own, Species::Boxed(_)));
            let is_small = a.is_outside(Primitive::Byte).negated();
            // `new Integer(1)` is no other box.
            let is_cached =
                if self.reached.facts.has_new_boxes { Expr::truth(false) } else { is_small };
            same = a.with("==", b).with("&&", is_sure.with("||", is_cached.with("||", same)));
        }
        let both = no_a.clone().negated().with("&&", no_b.clone().negated().with("&&", same));
        no_a.with("&&", no_b).with("||", both)
    }

    /// Refuses an enum whose constants are more than their ordinals.
    pub fn simple_enum(&self, class: ClassId) -> Refusal<()> {
        match &self.world.classes[class].source {
            Some(own) if own.is_rich => {
                Err(refuse(self.at, "an enum with fields, constructors or bodies")
                    .label(own.span, "it is declared here"))
            }
            _ => Ok(()),
        }
    }

    /// Refuses a type whose objects may come from the caller with code that is no class of the given files.
    pub fn require_closed(&self, class: ClassId) -> Refusal<()> {
        let own = &self.world.classes[class];
        let overlaps = |open: &&ClassId| {
            let lambda = self.world.classes[**open].lambda;
            **open == class
                || own.lambda.is_some() && lambda.is_some()
                || self.world.lineage(**open).any(|it| it == class)
        };
        match (self.reached.facts.open.iter().find(overlaps), own.lambda) {
            (None, _) => Ok(()),
            (_, Some(lambda)) => {
                Err(refuse(self.at, &format!("a lambda as an input of the type `{}`", own.name))
                    .label(lambda, "an input could be this one"))
            }
            _ => Err(refuse(
                self.at,
                &format!(
                    "an input of the type `{}`, which no class of these files implements,",
                    own.name
                ),
            )),
        }
    }

    /// The classes that an object of this type can have, all of which its class tells apart.
    pub fn classes_below(&mut self, class: ClassId) -> Refusal<Vec<ClassId>> {
        self.require_closed(class)?;
        let classes = self.reached.made_below(class);
        match classes.iter().find(|&&it| self.world.classes[it].constants.is_some()) {
            Some(&it) => {
                let names = [it, class].map(|it| &self.world.classes[it].name);
                Err(refuse(
                    self.at,
                    &format!("a constant of the enum `{}` as a `{}`", names[0], names[1]),
                ))
            }
            None => Ok(classes),
        }
    }

    pub fn is_among(&mut self, place: &Place, classes: &[ClassId]) -> Expr {
        let each = classes.iter().map(|&class| Expr::Is(place.clone(), self.reached.record(class)));
        each.reduce(|a, b| a.with("||", b)).unwrap_or_else(|| {
            self.discard(Value::read(place.clone()));
            Expr::number(0)
        })
    }

    /// Whether the object is of this type of the given files.
    fn has_type(&mut self, place: &Place, class: ClassId, of: TypeId) -> Refusal<Expr> {
        if self.reached.facts.takes_objects {
            Survey::new(self.reached, true).form(of);
        }
        let classes = self.classes_below(class)?;
        Ok(self.is_among(place, &classes))
    }

    /// Whether the object at this place, which may be `null`, is of this type.
    fn is_instance(&mut self, value: &Value, of: TypeId) -> Refusal<Expr> {
        let (world, sort) = (self.world, self.world.sort(of));
        let qualified = match (sort, world.class_of(of)) {
            (Sort::Class(class), _)
                if !world.is_erased(sort)
                    && self.require_closed(class).is_ok()
                    && world.classes[class].lambda.is_none() =>
            {
                let place = self.place(value.clone());
                return self.has_type(&place, class, of);
            }
            (_, Some(class)) => &*world.classes[class].qualified,
            _ => "",
        };
        let all = self.species(value, None);
        let answers = Vec::from_iter(all.iter().map(|&it| {
            if qualified.is_empty() && it == Species::Array {
                None
            } else {
                self.is_below(it, qualified)
            }
        }));
        let is_there = self.is_null(value, Sort::Missing).negated();
        if answers.iter().all(|it| *it == Some(false)) {
            return Ok(Expr::truth(false));
        } else if answers.iter().all(|it| *it == Some(true)) {
            return Ok(is_there);
        }
        let (place, mut known, mut others) = (self.place(value.clone()), vec![], BTreeSet::new());
        for (species, answer) in all.into_iter().zip(answers) {
            match self.record_of(species) {
                Some(record) => known.push((Expr::Is(place.clone(), record), answer == Some(true))),
                None => _ = others.insert(answer),
            }
        }
        let rest = match Vec::from_iter(others)[..] {
            [] | [Some(false)] => Expr::truth(false),
            [Some(true)] => is_there,
            _ => is_there.with("&&", Expr::undecided("the class of this object")),
        };
        Ok(known.into_iter().fold(rest, |rest, (test, fits)| {
            if fits { test.with("||", rest) } else { test.negated().with("&&", rest) }
        }))
    }

    pub fn instance_test(
        &mut self,
        subject: &'w javac::Expr,
        tested: TypeId,
        bound: Option<LocalId>,
    ) -> Refusal<Expr> {
        let mut subject = self.value(subject).map(|it| self.simple(it))?;
        if let Some(variable) = bound.map(|local| self.local(local)) {
            let variable = self.place(variable);
            self.set(variable.clone(), subject.expr);
            subject = Value::read(variable);
        }
        self.is_instance(&subject, tested)
    }

    pub fn cast(&mut self, node: &'w javac::Expr, to: TypeId) -> Refusal<Value> {
        let (value, holds) = (self.value(node)?, self.holds(to));
        let value = Value::read(self.place(value));
        if self.reached.facts.takes_objects {
            Survey::new(self.reached, true).form(to);
        }
        let (fits, is_null) =
            (self.is_instance(&value, to)?, self.is_null(&value, self.world.sort(node.of)));
        if fits.has(|it| matches!(it, Expr::Opaque(..))) {
            self.doubt("this cast may fail");
        } else if fits != is_null.clone().negated() {
            self.throw_if(is_null.with("||", fits).negated(), "ClassCastException");
        }
        Ok(value.held(holds))
    }

    /// An array of references refuses an item that is not of the type that it was made with.
    pub fn check_store(&mut self, item: TypeId) {
        let is_final = matches!(self.holds(item), Holds::Number(_) | Holds::Whole | Holds::Fixed);
        if !self.frame.is_model() && self.reached.facts.is_unchecked && !is_final {
            self.doubt("the array may be of a narrower type than this item");
        }
    }
}
