//! Operators on symbols: `coq/Flow/Operators.v`. Coq makes the same facts, in the same order.

use super::task::Operation;
use crate::analysis::flow::logic::{Contract, Fact, Form, Measure, PathCondition, Sym};
use crate::arithmetic::linear::from_big;
use crate::language::program::{Arithmetic, ClassId, Field, Operator, Program, Sign};

/// The most atoms in a product that is multiplied out.
const SHORT: usize = 24;

/// One way in which an operation succeeds, with its result.
pub type Way = (PathCondition, Sym);

/// The step of a path at this time on its clock.
#[derive(Clone, Copy)]
pub struct Step<'p> {
    pub program: &'p Program,
    pub now: u32,
}

pub fn equal(a: &Form, b: &Form) -> [Form; 2] {
    [a - b, b - a]
}

impl Step<'_> {
    pub fn made(self) -> Sym {
        Sym::Fresh(self.now, 0)
    }

    pub fn opened(self, count: usize) -> Vec<Sym> {
        (1..=count as u32).map(|i| Sym::Fresh(self.now, i)).collect()
    }

    pub fn integer(self, form: Form, known: &PathCondition) -> Way {
        (known.with(Fact::Integer(self.made(), form)), self.made())
    }

    fn test<const N: usize>(
        self,
        conditions: [Form; N],
        truth: bool,
        known: &PathCondition,
    ) -> Option<Way> {
        Some(self.integer(Form::constant(u8::from(truth)), &known.provided(conditions)?))
    }

    pub fn by_contract(self, contract: Contract, operands: &[Sym], known: &PathCondition) -> Way {
        (known.with(Fact::Yields(contract, operands.to_vec(), self.made())), self.made())
    }

    pub fn construct(self, class: ClassId, fields: Vec<Sym>, known: &PathCondition) -> Way {
        let built = known.facts().find_map(|fact| match fact {
            Fact::Shape(sym, its, others) if *its == class && *others == fields => Some(*sym),
            _ => None,
        });
        built.map_or_else(
            || (known.with(Fact::Shape(self.made(), class, fields)), self.made()),
            |sym| (known.clone(), sym),
        )
    }

    /// Each of these classes that `sym` may have, with its attributes.
    pub fn examine(
        self,
        sym: Sym,
        candidates: impl Iterator<Item = ClassId>,
        known: &PathCondition,
    ) -> Vec<(ClassId, Vec<Sym>, PathCondition)> {
        if let Some((class, fields)) = known.shape(sym) {
            return vec![(class, fields.to_vec(), known.clone())];
        }
        let each = |class: ClassId| {
            let known = match (known.number(sym), class) {
                (None, _) => known.clone(),
                (Some(form), ClassId::EPS) => known.provided(equal(form, &Form::ZERO))?,
                (Some(form), ClassId::S) => known
                    .provided([form.offset(-1)])?
                    .with(Fact::Integer(Sym::Fresh(self.now, 1), form.offset(-1))),
                _ => return None,
            };
            let fields = self.opened(self.program.class(class).attributes.len());
            Some((class, fields.clone(), known.with(Fact::Shape(sym, class, fields))))
        };
        candidates.filter_map(each).collect()
    }

    fn at_field(
        self,
        field: &Field,
        sym: Sym,
        known: &PathCondition,
        then: impl Fn(ClassId, Vec<Sym>, usize, PathCondition) -> Way,
    ) -> Vec<Way> {
        let mut classes: Vec<_> = field.holders.iter().map(|holder| holder.0).collect();
        classes.sort_unstable();
        let found = self.examine(sym, classes.into_iter(), known).into_iter();
        found
            .filter_map(|(class, fields, known)| {
                Some(then(class, fields, field.position(class)?, known))
            })
            .collect()
    }

    fn class_test(self, class: ClassId, sym: Sym, known: &PathCondition) -> Vec<Way> {
        let found = self.examine(sym, [class].into_iter(), known).into_iter();
        let mut ways: Vec<_> =
            found.filter_map(|(its, _, known)| self.test([], its == class, &known)).collect();
        match (known.shape(sym), known.number(sym)) {
            (Some(_), _) => {}
            (None, Some(form)) if class == ClassId::EPS => {
                ways.extend(
                    [form.offset(-1), form.negated()]
                        .into_iter()
                        .filter_map(|other| self.test([other], false, known)),
                );
            }
            _ => ways.extend(self.test([], false, known)),
        }
        ways
    }

    fn computed(self, operator: Arithmetic, [a, b]: [Sym; 2], known: &PathCondition) -> Vec<Way> {
        let known = &known.as_integer(a).as_integer(b);
        let (f, h) = (&known.val(a), &known.val(b));
        let either = |yes: Form| {
            [self.test([yes.clone()], true, known), self.test([yes.negated()], false, known)]
        };
        let same = |truth: bool| {
            [
                self.test(equal(f, h), truth, known),
                self.test([f.below(h)], !truth, known),
                self.test([h.below(f)], !truth, known),
            ]
        };
        let exact = match (operator, f.as_constant().zip(h.as_constant())) {
            (Arithmetic::Plus, _) => Some(f + h),
            (Arithmetic::Minus, _) => Some(f - h),
            (Arithmetic::Times, _) => {
                Some(f * h).filter(|product| product.atoms().count() <= SHORT)
            }
            // Coq's division is total. No run comes this way.
            (Arithmetic::Quotient, Some((_, y))) if y.is_zero() => Some(Form::ZERO),
            (Arithmetic::Remainder, Some((x, y))) if y.is_zero() => Some(Form::constant(x)),
            (Arithmetic::Quotient, both) => both.map(|(x, y)| Form::constant(x / y)),
            (Arithmetic::Remainder, both) => both.map(|(x, y)| Form::constant(x % y)),
            (Arithmetic::Equal, _) => return same(true).into_iter().flatten().collect(),
            (Arithmetic::Unequal, _) => return same(false).into_iter().flatten().collect(),
            (Arithmetic::Less, _) => return either(f.below(h)).into_iter().flatten().collect(),
            (Arithmetic::AtMost, _) => return either(h - f).into_iter().flatten().collect(),
            (Arithmetic::Greater, _) => return either(h.below(f)).into_iter().flatten().collect(),
            (Arithmetic::AtLeast, _) => return either(f - h).into_iter().flatten().collect(),
        };
        vec![match exact {
            Some(form) => self.integer(form, known),
            None => self.integer(
                Form::of(self.made(), Measure::Val),
                &self.by_contract(Contract::Arithmetic(operator), &[a, b], known).0,
            ),
        }]
    }

    pub fn outcomes(
        self,
        operation: Operation,
        operands: &[Sym],
        known: &PathCondition,
    ) -> Vec<Way> {
        let contract = match (operation, operands) {
            (Operation::Number(number), _) => {
                return vec![self.integer(Form::constant(from_big(&number.clone().into())), known)];
            }
            (Operation::New(class), _) => {
                return vec![self.construct(class, operands.to_vec(), known)];
            }
            (Operation::Replace(Operator::Field(field)), &[value, object]) => {
                return self.at_field(field, object, known, |class, mut fields, at, known| {
                    fields[at] = value;
                    self.construct(class, fields, &known)
                });
            }
            (Operation::Apply(Operator::Is(class)), &[sym]) => {
                return self.class_test(*class, sym, known);
            }
            (Operation::Apply(Operator::Field(field)), &[sym]) => {
                let of_array = field.of_arrays && known.shape(sym).is_none();
                let length =
                    of_array.then(|| self.integer(known.measured(sym, Measure::Len), known));
                return length
                    .into_iter()
                    .chain(
                        self.at_field(field, sym, known, |_, fields, at, known| {
                            (known, fields[at])
                        }),
                    )
                    .collect();
            }
            (Operation::Apply(Operator::Sign(sign)), _) => match (sign, operands) {
                (Sign::Arithmetic(operator), &[a, b]) => {
                    return self.computed(*operator, [a, b], known);
                }
                (Sign::Negate, &[a]) => {
                    return vec![self.integer(-&known.val(a), &known.as_integer(a))];
                }
                (Sign::Not, &[a]) => {
                    let is = |bit: u8| {
                        self.test(
                            equal(&known.val(a), &Form::constant(bit)),
                            bit == 0,
                            &known.as_integer(a),
                        )
                    };
                    return [0, 1].into_iter().filter_map(is).collect();
                }
                (Sign::Items, _) => Contract::Items,
                (Sign::Filled, _) => Contract::Filled,
                (Sign::Item, _) => Contract::Item,
                (Sign::Slice, _) => Contract::Slice,
                _ => Contract::Join,
            },
            _ => Contract::WithItem,
        };
        vec![self.by_contract(contract, operands, known)]
    }
}
