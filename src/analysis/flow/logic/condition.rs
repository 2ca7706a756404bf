//! What is known of the symbols along a path: `coq/Flow/Conditions.v`.

use std::rc::Rc;

use super::form::{Atom, Form};
use super::kind::{Hole, Kind};
use super::measure::Measure;
use super::sort::Sort;
use super::symbol::Sym;
use crate::arithmetic::linear::{Int, is_negative};
use crate::language::program::{Arithmetic, ClassId};

/// How deep the shapes of a value are followed to tell its kind.
const LISTED_DEPTH: usize = 12;

/// An operation that is known by its contract alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contract {
    Arithmetic(Arithmetic),
    Items,
    Filled,
    Item,
    WithItem,
    Slice,
    Join,
    /// The built-in `add`.
    Add,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fact {
    Nonneg(Form),
    Integer(Sym, Form),
    Shape(Sym, ClassId, Vec<Sym>),
    Yields(Contract, Vec<Sym>, Sym),
    Listed(Rc<Kind>, Sym),
    /// It is an array or an object of this sort.
    Holding(Sort, Sym),
    /// As a guard it is 1 or 0.
    Tested(Sym, bool),
}

/// The latest fact comes first. Paths share what they have in common.
#[derive(Clone, Debug, Default)]
pub struct PathCondition(Option<Rc<(Fact, PathCondition)>>);

impl Drop for PathCondition {
    fn drop(&mut self) {
        while let Some((_, mut rest)) = self.0.take().and_then(Rc::into_inner) {
            self.0 = rest.0.take();
        }
    }
}

/// From the symbols of a location to those of a path that passes it these for its slots.
pub fn rename(passed: &[Sym], sym: Sym) -> Sym {
    match sym {
        Sym::Slot(k) => passed.get(k as usize - 1).copied().unwrap_or(Sym::Zero),
        _ => sym,
    }
}

impl PathCondition {
    pub fn with(&self, fact: Fact) -> PathCondition {
        PathCondition(Some(Rc::new((fact, self.clone()))))
    }

    /// The first of these becomes the latest.
    pub fn with_all(&self, facts: Vec<Fact>) -> PathCondition {
        facts.into_iter().rev().fold(self.clone(), |known, fact| known.with(fact))
    }

    pub fn facts(&self) -> impl Iterator<Item = &Fact> {
        std::iter::successors(self.0.as_deref(), |(_, rest)| rest.0.as_deref())
            .map(|(fact, _)| fact)
    }

    /// The forms that tests have shown not to be negative, the latest first.
    pub fn conditions(&self) -> impl Iterator<Item = &Form> {
        self.facts()
            .filter_map(|fact| if let Fact::Nonneg(form) = fact { Some(form) } else { None })
    }

    /// With these forms not negative, unless one plainly is.
    pub fn provided(&self, conditions: impl IntoIterator<Item = Form>) -> Option<PathCondition> {
        conditions.into_iter().try_fold(self.clone(), |known, form| match form.as_constant() {
            Some(number) => (!is_negative(&number)).then_some(known),
            None => Some(known.with(Fact::Nonneg(form))),
        })
    }

    pub fn number(&self, sym: Sym) -> Option<&Form> {
        static ZERO: Form = Form::ZERO;
        let found = self.facts().find_map(|fact| match fact {
            Fact::Integer(it, form) if *it == sym => Some(form),
            _ => None,
        });
        found.or((sym == Sym::Zero).then_some(&ZERO))
    }

    pub fn shape(&self, sym: Sym) -> Option<(ClassId, &[Sym])> {
        self.facts().find_map(|fact| match fact {
            Fact::Shape(it, class, fields) if *it == sym => Some((*class, &fields[..])),
            _ => None,
        })
    }

    /// The array and the index from which the path has read this item.
    pub fn read_at(&self, sym: Sym) -> Option<(Sym, Sym)> {
        self.facts().find_map(|fact| match fact {
            Fact::Yields(Contract::Item, operands, item) if *item == sym => {
                Some((operands[0], operands[1]))
            }
            _ => None,
        })
    }

    /// The array out of whose items, at any depth, the path has read this one. Else itself.
    pub fn outermost(&self, sym: Sym) -> Sym {
        self.read_at(sym).map_or(sym, |(array, _)| self.outermost(array))
    }

    /// The array that the stores of the path have made this one of.
    pub fn unstored(&self, sym: Sym) -> Sym {
        self.facts().fold(sym, |array, fact| match fact {
            Fact::Yields(Contract::WithItem, operands, new) if *new == array => operands[1],
            _ => array,
        })
    }

    /// Whether it is an object without attributes, and no number.
    pub fn is_blank(&self, sym: Sym) -> bool {
        matches!(self.shape(sym), Some((class, [])) if class != ClassId::EPS)
    }

    pub fn sort(&self, sym: Sym) -> Sort {
        let of_number = |sym: Sym| {
            self.number(sym).map(|form| form.as_constant().map_or(Sort::AnyInteger, Sort::Exactly))
        };
        if let Some(sort) = of_number(sym) {
            return sort;
        }
        let held = self.facts().find_map(|fact| match fact {
            Fact::Holding(sort, it) if *it == sym => Some(sort.clone()),
            _ => None,
        });
        let hole = |&field: &Sym| of_number(field).map_or(Hole::Whatever, Sort::number);
        let object =
            || self.shape(sym).map(|(class, fields)| Sort::object(class, fields.iter().map(hole)));
        held.or_else(object).unwrap_or(Sort::Unsorted)
    }

    pub fn is_listed(&self, kind: &Kind, sym: Sym) -> bool {
        self.is_listed_within(LISTED_DEPTH, kind, sym)
    }

    fn is_listed_within(&self, depth: usize, kind: &Kind, sym: Sym) -> bool {
        let fits = |(&field, hole): (&Sym, &Hole)| match hole {
            Hole::Link => self.is_listed_within(depth - 1, kind, field),
            Hole::Fixed(number) => {
                self.number(field).and_then(Form::as_constant).as_ref() == Some(number)
            }
            Hole::Numeric => self.number(field).is_some(),
            Hole::Whatever => true,
        };
        self.facts()
            .any(|fact| matches!(fact, Fact::Listed(own, it) if *it == sym && **own == *kind))
            || match self.shape(sym) {
                Some((class, [])) => class == kind.end,
                Some((class, fields)) => {
                    depth > 0 && class == kind.class && fields.iter().zip(&kind.holes).all(fits)
                }
                None => kind.end == ClassId::EPS && self.number(sym).is_some_and(Form::is_zero),
            }
    }

    pub fn as_integer(&self, sym: Sym) -> PathCondition {
        match self.number(sym) {
            Some(_) => self.clone(),
            None => self.with(Fact::Integer(sym, Form::of(sym, Measure::Val))),
        }
    }

    pub fn measured(&self, sym: Sym, measure: Measure) -> Form {
        match (self.number(sym), measure) {
            (Some(form), Measure::Val) => form.clone(),
            (Some(_), Measure::Unary) => self.size(sym),
            (Some(form), Measure::Size) if form.varying().is_empty() => {
                Form::constant(form.constant_part().abs())
            }
            (
                Some(_),
                Measure::Len
                | Measure::Nodes(_)
                | Measure::Widest(..)
                | Measure::Spine(..)
                | Measure::Digits
                | Measure::Share(..)
                | Measure::DeepShare(..)
                | Measure::Total
                | Measure::Within(_)
                | Measure::Marked(_),
            ) => Form::ZERO,
            _ => Form::of(sym, measure),
        }
    }

    pub fn val(&self, sym: Sym) -> Form {
        self.measured(sym, Measure::Val)
    }

    pub fn size(&self, sym: Sym) -> Form {
        self.measured(sym, Measure::Size)
    }

    /// None if the offset does not fit.
    pub fn suffix(&self, array: Sym, measure: Measure, index: Sym, offset: i32) -> Option<Atom> {
        let form = self.val(index);
        let (from, more): (Sym, Int) = match form.varying() {
            [] => (Sym::Zero, form.constant_part()),
            [(monomial, k)] if k.is_one() && monomial.len() == 1 && !monomial[0].is_unsigned() => {
                (monomial[0].subject(), form.constant_part())
            }
            _ => (index, Int::ZERO),
        };
        Some(Atom::Suffix(array, measure, from, (more + offset).word()?.try_into().ok()?))
    }

    fn resolve(&self, atom: Atom) -> Form {
        match atom {
            Atom::Of(sym, measure) => self.measured(sym, measure),
            // An atom that no fact mentions proves nothing.
            Atom::Suffix(array, measure, index, offset) => self
                .suffix(array, measure, index, offset)
                .unwrap_or(Atom::Suffix(array, measure, Sym::Fresh(0, 0), 0))
                .into(),
        }
    }

    /// A form of the location at which the path starts.
    pub fn before(&self, form: &Form) -> Form {
        form.substitute(|atom| self.resolve(atom))
    }

    /// A form of the location at which the path arrives.
    pub fn after(&self, passed: &[Sym], form: &Form) -> Form {
        form.substitute(|atom| self.resolve(atom.renamed(|sym| rename(passed, sym))))
    }
}
