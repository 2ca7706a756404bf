//! What can be asked of a reference: whether it is `null`, its class, and the number in its box.

use super::body::{Body, INT, Value, refuse};
use super::inputs::Survey;
use crate::java::ir::{Expr, Holds, Kind, Place, Referent, Refusal};
use crate::java::javac::{self, ClassId, LocalId, Sort, TypeId};

impl<'w> Body<'_, 'w> {
    /// It fails on `null`.
    pub fn unbox(&mut self, value: Value, holds: Holds) -> Value {
        let expr = match value.expr {
            Expr::Boxed(number) => *number,
            _ => Expr::Unboxed(Place { holds: Holds::Fixed, ..self.place(value) }),
        };
        Value::new(expr, holds)
    }

    pub fn is_null(&mut self, value: &Value, sort: Sort) -> Expr {
        if value.expr.is_literal() || self.this.as_ref().is_some_and(|this| this.expr == value.expr)
        {
            return Expr::number(u8::from(value.expr == Expr::Null));
        }
        let referent = match sort {
            _ if sort.is_number() => Referent::Number,
            _ if self.world.is_erased(sort) => Referent::Either,
            _ => Referent::Object,
        };
        Expr::IsNull(self.place(value.clone()), referent)
    }

    pub fn require_object(&mut self, value: &Value, sort: Sort) {
        match self.is_null(value, sort) {
            guard if guard == Expr::number(0) => {}
            guard => self.when(guard, Kind::Fail),
        }
    }

    /// `==` on two references.
    pub fn identical(&mut self, sides: [(Value, TypeId); 2]) -> Refusal<Expr> {
        let [(a, first), (b, second)] = sides.map(|(value, of)| (value, self.world.sort(of)));
        match (first, second) {
            (Sort::Null, _) if a.expr == Expr::Null => Ok(self.is_null(&b, second)),
            (_, Sort::Null) if b.expr == Expr::Null => Ok(self.is_null(&a, first)),
            (Sort::Enum(_), Sort::Enum(_)) => {
                let [a, b] = [a, b].map(|it| self.simple(it));
                let [no_a, no_b] = [&a, &b].map(|it| self.is_null(it, first));
                let same = self.unbox(a, INT).expr.with("==", self.unbox(b, INT).expr);
                let both =
                    no_a.clone().negated().with("&&", no_b.clone().negated().with("&&", same));
                let neither = if no_b == Expr::number(0) { no_b } else { no_a.with("&&", no_b) };
                Ok(neither.with("||", both))
            }
            _ => Err(refuse(self.at, "`==` on two objects").note(
                "compare their fields, or use `equals` for strings and `intValue()` for boxes",
            )),
        }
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

    pub fn instance_test(
        &mut self,
        subject: &'w javac::Expr,
        tested: TypeId,
        bound: Option<LocalId>,
    ) -> Refusal<Expr> {
        let Sort::Class(class) = self.world.sort(tested) else {
            return Err(refuse(
                self.at,
                "`instanceof` with a class of a library, an enum or an array",
            ));
        };
        let subject = self.value(subject)?;
        let place = match bound.map(|local| self.local(local)) {
            Some(variable) => {
                self.set(variable.clone(), subject.expr);
                variable
            }
            None => self.place(subject),
        };
        self.has_type(&place, class, tested)
    }

    pub fn cast(&mut self, node: &'w javac::Expr, to: TypeId) -> Refusal<Value> {
        let (value, holds) = (self.value(node)?, self.holds(to));
        let place = self.place(value);
        match self.world.sort(to) {
            sort @ Sort::Class(class) if !self.world.is_erased(sort) => {
                let fits = Expr::IsNull(place.clone(), Referent::Object)
                    .with("||", self.has_type(&place, class, to)?);
                self.when(fits.negated(), Kind::Fail);
            }
            _ => {
                if self.reached.facts.takes_objects {
                    Survey::new(self.reached, true).form(to);
                }
                self.doubt("this cast may fail");
            }
        }
        Ok(Value::read(Place { holds, ..place }))
    }

    /// An array of references refuses an item that is not of the type that it was made with.
    pub fn check_store(&mut self, item: TypeId) {
        let is_final = matches!(self.holds(item), Holds::Number(_) | Holds::Fixed);
        if self.reached.facts.is_unchecked && !is_final {
            self.doubt("the array may be of a narrower type than this item");
        }
    }
}
