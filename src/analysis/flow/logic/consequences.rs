//! The inequalities that follow from facts: `coq/Flow/Consequences.v` and `coq/Rules`, row for row.

use std::rc::Rc;

use super::bit_lengths::{log_row, raised};
use super::condition::{Contract, Fact, PathCondition};
use super::form::{Atom, Form};
use super::graphs::{GraphLaw, cell_row};
use super::grid::{Grid, Plane};
use super::measure::{Measure, Part};
use super::memos::{GrowthLaw, MemoLaw};
use super::premise::{Premise, at_most, exactly, less, or, within_one};
use super::symbol::Sym;
use crate::language::program::{Arithmetic, ClassId};

/// A family of rows, which Coq has in a file of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    Divisions,
    Arrays,
    Graphs,
    Of(Measure),
}

/// Inequalities that hold of all values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Law {
    Within(Atom),
    Natural(Atom),
    Negated(Sym),
    Sign(Sym),
    Spread(Sym),
    /// The suffix from this index and offset is no larger. It starts no sooner.
    Further(Atom, Sym, i32),
    /// No more items have this mark than there are.
    Counted(i8, Sym),
    Triangle(Sym),
    Square(Form),
    /// Coq has this one and those below as rules.
    OfGraphs(Rc<GraphLaw>),
    OfMemos(Grid, Rc<MemoLaw>),
    OfGrowth(Plane, Rc<GrowthLaw>),
    /// The first is within 2 to the power of the second, unless it has more digits than that.
    Raised(Sym, Sym),
    /// The debt of an integer is 0, or how far it is below minus this number.
    Owed(u8, Sym),
}

fn natural(form: &Form) -> Premise {
    Premise::AtLeast0(form.clone())
}

const ZERO: &Form = &Form::ZERO;

fn leftover(r: &Form, a: &Form, b: &Form) -> Vec<Premise> {
    vec![
        Premise::Or(
            vec![natural(a), natural(r), at_most(r, a)],
            vec![less(a, ZERO), at_most(r, ZERO), at_most(a, r)],
        ),
        Premise::Or(vec![less(r, b), less(&-b, r)], vec![less(r, &-b), less(b, r)]),
    ]
}

fn quotient(q: &Form, a: &Form, b: &Form) -> Vec<Premise> {
    if b.as_constant().is_some() {
        return leftover(&(a - &(b * q)), a, b);
    }
    let halved = or(at_most(b, &Form::constant(1)), at_most(&(q + q), a));
    let by_positive = Premise::Or(
        vec![natural(a), natural(q), at_most(q, a), halved],
        vec![less(a, ZERO), at_most(q, ZERO), at_most(a, q)],
    );
    let by_negative = Premise::Or(
        vec![natural(a), at_most(q, ZERO), at_most(&-q, a)],
        vec![less(a, ZERO), natural(q), at_most(q, &-a)],
    );
    vec![Premise::Or(vec![less(ZERO, b), by_positive], vec![less(b, ZERO), by_negative])]
}

impl Law {
    /// The rule in whose file Coq has it, unless every certificate has it.
    pub fn rule(&self) -> Option<Rule> {
        match *self {
            Law::OfGraphs(_) => Some(Rule::Graphs),
            Law::OfMemos(grid, _) => Some(Rule::Of(Measure::Regained(grid, Sym::Zero))),
            Law::OfGrowth(plane, _) => Some(Rule::Of(Measure::Excess(plane))),
            Law::Owed(depth, _) => Some(Rule::Of(Measure::Debt(depth))),
            Law::Raised(..) => Some(Rule::Of(Measure::Exp)),
            _ => None,
        }
    }

    pub fn stated(&self, known: &PathCondition) -> Premise {
        let resolved = |atom: Atom| known.before(&atom.into());
        match *self {
            Law::Within(atom @ Atom::Of(sym, _)) => at_most(&resolved(atom), &known.size(sym)),
            Law::Within(atom @ Atom::Suffix(array, measure, ..)) => {
                at_most(&resolved(atom), &known.measured(array, measure))
            }
            Law::Natural(atom) => natural(&resolved(atom)),
            Law::Negated(sym) => natural(&(&known.size(sym) + &known.val(sym))),
            Law::Sign(sym) => or(
                at_most(&known.size(sym), &known.val(sym)),
                at_most(&known.size(sym), &-&known.val(sym)),
            ),
            Law::Spread(sym) => {
                let (length, largest) =
                    (known.measured(sym, Measure::Len), known.measured(sym, Measure::Largest(1)));
                or(
                    at_most(&known.size(sym), &largest),
                    at_most(&known.size(sym), &(&length + &(&length * &largest))),
                )
            }
            Law::Further(atom @ Atom::Suffix(array, measure, ..), index, offset) => {
                at_most(&resolved(Atom::Suffix(array, measure, index, offset)), &resolved(atom))
            }
            Law::Further(..) => natural(ZERO),
            Law::Counted(mark, sym) => at_most(
                &known.measured(sym, Measure::Marked(mark)),
                &known.measured(sym, Measure::Len),
            ),
            Law::Triangle(sym) => {
                let absolute = Form::sum(
                    known
                        .val(sym)
                        .terms()
                        .iter()
                        .map(|(monomial, k)| Form::term(monomial.clone(), k.abs())),
                );
                at_most(
                    &known.size(sym),
                    &absolute.substitute(|atom| {
                        if atom.is_unsigned() {
                            atom.into()
                        } else {
                            Form::of(atom.subject(), Measure::Size)
                        }
                    }),
                )
            }
            Law::OfGraphs(ref law) => law.stated(known),
            Law::OfMemos(grid, ref law) => law.stated(known, grid),
            Law::OfGrowth(plane, ref law) => law.stated(known, plane),
            Law::Owed(depth, sym) => {
                owed(known, sym, depth).map_or(natural(ZERO), |[_, most]| most)
            }
            Law::Raised(sym, exponent) => raised(known, sym, exponent),
            Law::Square(ref form) => natural(&(form * &form.offset(-1))),
        }
    }
}

/// That `least` and the first suffix are within `most` and the second.
fn by_suffixes([here, there]: [Option<Atom>; 2], most: Form, least: Form) -> Premise {
    here.zip(there).map_or(natural(ZERO), |(here, there)| {
        at_most(&(&least + &here.into()), &(&most + &there.into()))
    })
}

fn row(known: &PathCondition, fact: &Fact) -> Vec<Premise> {
    let (val, size, len) =
        (|s| known.val(s), |s| known.size(s), |s| known.measured(s, Measure::Len));
    let total = |all: &[Sym]| Form::sum(all.iter().map(|&sym| size(sym)));
    let index = |i, a| vec![natural(&val(i)), less(&val(i), &len(a))];
    let suffix = |a, i, offset| known.suffix(a, Measure::Size, i, offset);
    let (contract, operands, r) = match fact {
        Fact::Nonneg(form) => return vec![natural(form)],
        Fact::Integer(..) | Fact::Listed(..) | Fact::Holding(..) | Fact::Tested(..) => {
            return vec![];
        }
        Fact::Shape(s, _, fields) => {
            return [
                vec![at_most(&size(*s), &val(*s))],
                exactly(&size(*s), &total(fields).offset(u8::from(!fields.is_empty()))),
            ]
            .concat();
        }
        Fact::Yields(contract, operands, result) => (contract, &operands[..], *result),
    };
    match (contract, operands) {
        (Contract::Add, &[a, b]) => vec![
            at_most(&size(r), &total(operands)),
            at_most(&size(a), &size(r)),
            at_most(&size(b), &size(r)),
        ],
        (Contract::Arithmetic(Arithmetic::Times), &[a, b]) => {
            vec![at_most(&size(r), &(&size(a) * &size(b)))]
        }
        (Contract::Arithmetic(Arithmetic::Quotient), &[a, b]) => {
            [vec![at_most(&size(r), &size(a))], quotient(&val(r), &val(a), &val(b))].concat()
        }
        (Contract::Arithmetic(Arithmetic::Remainder), &[a, b]) => {
            [vec![at_most(&size(r), &size(b))], leftover(&val(r), &val(a), &val(b))].concat()
        }
        (Contract::Items, _) => [
            exactly(&len(r), &Form::constant(operands.len())),
            exactly(&size(r), &total(operands).offset(operands.len())),
        ]
        .concat(),
        (Contract::Filled, &[n, v]) => [
            vec![natural(&val(n))],
            exactly(&len(r), &val(n)),
            exactly(&size(r), &(&val(n) * &size(v).offset(1))),
        ]
        .concat(),
        (Contract::Item, &[a, i]) => {
            // Each is asked for once: at `opt-level = 1`, Rust 1.95 gives a repeated call a wrong index.
            let suffixes = match suffix(a, i, 0).zip(suffix(a, i, 1)) {
                Some((here, next)) => {
                    let mut rows = exactly(&here.into(), &(&size(r) + &next.into()).offset(1));
                    rows.push(at_most(&len(a), &(&val(i) + &next.into()).offset(1)));
                    rows
                }
                None => vec![natural(ZERO); 3],
            };
            [vec![at_most(&(&size(r) + &len(a)), &size(a))], index(i, a), suffixes].concat()
        }
        (Contract::WithItem, &[v, a, i]) => [
            vec![at_most(&size(r), &total(&[a, v]))],
            index(i, a),
            exactly(&len(r), &len(a)),
            vec![by_suffixes([0, 1].map(|d| suffix(a, i, d)), total(&[a, v]).offset(1), size(r))],
        ]
        .concat(),
        (Contract::Slice, &[a, i, j]) => {
            let order =
                vec![natural(&val(i)), at_most(&val(i), &val(j)), at_most(&val(j), &len(a))];
            [
                order,
                vec![at_most(&(&size(r) - &len(r)), &(&size(a) - &len(a)))],
                exactly(&len(r), &(&val(j) - &val(i))),
                vec![by_suffixes([j, i].map(|at| suffix(a, at, 0)), Form::ZERO, size(r))],
            ]
            .concat()
        }
        (Contract::Join, &[a, b]) => {
            [exactly(&len(r), &(&len(a) + &len(b))), exactly(&size(r), &total(operands))].concat()
        }
        _ => vec![],
    }
}

/// Unary numerals add up, and binary ones gain one digit at most. Only a binary one is both large and a guard.
fn numeral_row(known: &PathCondition, fact: &Fact, measure: Measure) -> Vec<Premise> {
    let at = |sym: Sym| known.measured(sym, measure);
    let is_numeral = |sym: Sym| {
        exactly(
            &known.size(sym),
            &(&known.measured(sym, Measure::Unary) + &known.measured(sym, Measure::Digits)),
        )
    };
    match (measure, fact) {
        (_, Fact::Shape(sym, class, fields)) => {
            let counts = matches!(
                (measure, *class),
                (Measure::Unary, ClassId::S) | (Measure::Digits, ClassId::ZERO | ClassId::ONE)
            );
            let most = if counts {
                Form::sum(fields.iter().copied().map(at)).offset(1)
            } else {
                Form::ZERO
            };
            vec![at_most(&at(*sym), &most)]
        }
        (Measure::Unary, &Fact::Tested(sym, truth)) => {
            vec![at_most(&at(sym), &Form::constant(u8::from(truth)))]
        }
        (_, &Fact::Tested(sym, _)) => is_numeral(sym),
        (_, &Fact::Yields(Contract::Add, ref operands, r)) => {
            let [a, b] = [operands[0], operands[1]];
            let both = &at(a) + &at(b);
            if measure == Measure::Unary {
                return exactly(&at(r), &both);
            }
            let carried =
                [within_one(&at(r), &at(a).offset(1), &[at(b).offset(1)]), at_most(&at(r), &both)];
            carried.into_iter().chain([a, b, r].into_iter().flat_map(is_numeral)).collect()
        }
        _ => vec![],
    }
}

/// Shares add up, except in an object of their own class.
fn share_row(
    known: &PathCondition,
    fact: &Fact,
    measure: Measure,
    class: ClassId,
    i: usize,
) -> Vec<Premise> {
    let at = |sym: Sym| known.measured(sym, measure);
    let total = |all: &[Sym]| Form::sum(all.iter().copied().map(at));
    let suffix = |a, index, offset| known.suffix(a, measure, index, offset);
    match fact {
        Fact::Shape(sym, its, fields) => {
            let own = fields.get(i).copied().unwrap_or(Sym::Zero);
            let whole = match measure {
                _ if *its != class => total(fields),
                Measure::Share(..) => known.size(own),
                _ => &known.size(own) + &(&total(fields) - &at(own)),
            };
            exactly(&at(*sym), &whole)
        }
        Fact::Yields(contract, operands, r) => vec![match (contract, &operands[..]) {
            (Contract::Add, _) => at_most(&at(*r), ZERO),
            (Contract::Items | Contract::Join, _) => at_most(&at(*r), &total(operands)),
            (Contract::Item, &[a, j]) => {
                by_suffixes([1, 0].map(|d| suffix(a, j, d)), Form::ZERO, at(*r))
            }
            (Contract::Slice, &[a, j, k]) => {
                by_suffixes([k, j].map(|from| suffix(a, from, 0)), Form::ZERO, at(*r))
            }
            _ => return vec![],
        }],
        _ => vec![],
    }
}

fn magnitude_row(known: &PathCondition, fact: &Fact) -> Vec<Premise> {
    let Fact::Yields(Contract::Arithmetic(operator), operands, r) = fact else { return vec![] };
    let [a, b, r] = [operands[0], operands[1], *r].map(|sym| known.size(sym));
    match operator {
        Arithmetic::Quotient if b.as_constant().is_some() => vec![at_most(&(&b * &r), &a)],
        Arithmetic::Remainder => vec![
            less(&r, &b),
            Premise::Or(vec![less(&a, &b), at_most(&r, &a)], vec![at_most(&(&r + &b), &a)]),
        ],
        _ => vec![],
    }
}

fn total_row(known: &PathCondition, fact: &Fact) -> Vec<Premise> {
    let at = |sym: Sym| known.measured(sym, Measure::Total);
    let total = |all: &[Sym]| Form::sum(all.iter().copied().map(at));
    let suffix = |a, index, offset| known.suffix(a, Measure::Total, index, offset);
    let (contract, operands, r) = match fact {
        Fact::Shape(sym, class, fields) if *class != ClassId::S => {
            let mut row = exactly(&at(*sym), &total(fields).offset(u8::from(!fields.is_empty())));
            row.extend(
                fields.iter().map(|&it| at_most(&known.measured(it, Measure::Len), &at(it))),
            );
            return row;
        }
        Fact::Yields(contract, operands, result) => (contract, &operands[..], at(*result)),
        _ => return vec![],
    };
    match (contract, operands) {
        (Contract::Items, _) => exactly(&r, &total(operands).offset(operands.len())),
        (Contract::Filled, &[n, v]) => vec![at_most(&r, &(&known.val(n) * &at(v).offset(1)))],
        (Contract::Item, &[a, i]) => {
            let [here, next] = [0, 1].map(|offset| suffix(a, i, offset));
            let split = here.zip(next).map_or(vec![natural(ZERO); 2], |(here, next)| {
                exactly(&here.into(), &(&r + &next.into()).offset(1))
            });
            [vec![at_most(&(&r + &known.measured(a, Measure::Len)), &at(a))], split].concat()
        }
        (Contract::WithItem, &[v, a, i]) => vec![
            at_most(&r, &total(&[a, v])),
            by_suffixes([0, 1].map(|d| suffix(a, i, d)), total(&[a, v]).offset(1), r),
        ],
        (Contract::Slice, &[a, i, j]) => {
            vec![by_suffixes([j, i].map(|from| suffix(a, from, 0)), Form::ZERO, r)]
        }
        (Contract::Join, _) => exactly(&r, &total(operands)),
        _ => vec![],
    }
}

fn mark_row(known: &PathCondition, fact: &Fact, mark: i8) -> Vec<Premise> {
    let Fact::Yields(contract, operands, r) = fact else { return vec![] };
    let (measure, mark) = (Measure::Marked(mark), &Form::constant(mark));
    let own = |a: Sym, i: Sym| {
        let [here, next] = [0, 1].map(|offset| known.suffix(a, measure, i, offset));
        Some(&Form::from(here?) - &next?.into())
    };
    match (contract, &operands[..]) {
        (Contract::Item, &[a, i]) => {
            let differs = or(less(&known.val(*r), mark), less(mark, &known.val(*r)));
            vec![
                own(a, i)
                    .map_or(natural(ZERO), |own| or(at_most(&Form::constant(1), &own), differs)),
            ]
        }
        (Contract::WithItem, &[v, a, i]) => own(a, i).map_or(vec![natural(ZERO); 3], |own| {
            let (new, others) = (known.measured(*r, measure), &known.measured(a, measure) - &own);
            let is_unmarked =
                Premise::Or(vec![at_most(&new, &others)], exactly(&known.val(v), mark));
            vec![natural(&own), at_most(&new, &others.offset(1)), is_unmarked]
        }),
        _ => vec![],
    }
}

/// Two items of an array are the same, if their indices are.
fn same_row(known: &PathCondition, fact: &Fact) -> Vec<Premise> {
    let reading = |fact: &Fact| match fact {
        Fact::Yields(Contract::Item, operands, item) => {
            Some((operands[0], known.val(operands[1]), *item))
        }
        _ => None,
    };
    let Some((array, i, r)) = reading(fact) else { return vec![] };
    let others = known.facts().filter_map(reading).filter(|it| it.0 == array && it.2 != r);
    let row = |(_, j, s): (Sym, Form, Sym)| {
        Premise::Or(exactly(&known.val(r), &known.val(s)), vec![or(less(&i, &j), less(&j, &i))])
    };
    others.map(row).collect()
}

/// The debt of an integer, from below and from above.
fn owed(known: &PathCondition, sym: Sym, depth: u8) -> Option<[Premise; 2]> {
    let (own, lack) = (Form::of(sym, Measure::Debt(depth)), -&known.number(sym)?.offset(depth));
    Some([at_most(&lack, &own), or(at_most(&own, ZERO), at_most(&own, &lack))])
}

fn debt_row(known: &PathCondition, fact: &Fact, depth: u8) -> Vec<Premise> {
    let debt = |&sym: &Sym| Form::of(sym, Measure::Debt(depth));
    let lack = |&sym: &Sym| -&known.val(sym).offset(depth);
    let unless_low = |v: &Sym, row: Premise| {
        vec![or(less(ZERO, &if known.number(*v).is_some() { lack(v) } else { debt(v) }), row)]
    };
    match fact {
        Fact::Shape(sym, _, fields) => {
            let whole = exactly(&debt(sym), &Form::sum(fields.iter().map(debt)));
            whole
                .into_iter()
                .chain(fields.iter().filter_map(|&it| owed(known, it, depth)).flatten())
                .collect()
        }
        Fact::Yields(contract, operands, r) => match (contract, &operands[..]) {
            (Contract::Filled, [_, v]) => unless_low(v, at_most(&debt(r), ZERO)),
            (Contract::Item, [a, _]) => {
                vec![at_most(&lack(r), &debt(a)), at_most(&debt(r), &debt(a))]
            }
            (Contract::WithItem, [v, a, _]) => unless_low(v, at_most(&debt(r), &debt(a))),
            _ => vec![],
        },
        _ => vec![],
    }
}

/// An item of a work list outweighs `base` items that are 1 smaller.
fn load_row(known: &PathCondition, fact: &Fact, base: u8) -> Vec<Premise> {
    let load = |&sym: &Sym| Form::of(sym, Measure::Powers(base));
    let stepped = |sym: &Sym, lesser: &Sym| {
        let own = known.number(*sym)?;
        let next = exactly(&load(sym), &load(lesser).scaled(&base.into()).offset(1));
        (*own == known.number(*lesser)?.offset(1))
            .then(|| Premise::Or(next, vec![at_most(own, ZERO)]))
    };
    let emptied = |sym: &Sym| Some(or(less(ZERO, known.number(*sym)?), at_most(&load(sym), ZERO)));
    match fact {
        Fact::Shape(sym, ClassId::S, fields) => Vec::from_iter(stepped(sym, &fields[0])),
        Fact::Shape(sym, _, fields) => {
            let whole = exactly(&load(sym), &Form::sum(fields.iter().map(load)));
            whole.into_iter().chain(fields.iter().filter_map(emptied)).collect()
        }
        Fact::Integer(sym, form) => {
            let greater = form.atoms().next().map(Atom::subject);
            let greater = greater.filter(|&it| *form == Form::of(it, Measure::Val).offset(-1));
            Vec::from_iter(greater.and_then(|it| stepped(&it, sym)))
        }
        _ => vec![],
    }
}

fn finer_row(known: &PathCondition, fact: &Fact, measure: Measure) -> Vec<Premise> {
    let at = |sym: Sym| known.measured(sym, measure);
    match (measure, fact, measure.of_items()) {
        (
            Measure::Nodes(ClassId::S)
            | Measure::Widest(ClassId::S, _)
            | Measure::Spine(ClassId::S, _),
            ..,
        ) => vec![],
        (Measure::Spine(class, i), Fact::Shape(sym, its, fields), _) => {
            let next = fields.get(i as usize).filter(|_| *its == class);
            exactly(&at(*sym), &next.map_or(Form::ZERO, |&next| at(next).offset(1)))
        }
        (Measure::Nodes(class), Fact::Shape(sym, its, fields), _) => exactly(
            &at(*sym),
            &Form::sum(fields.iter().copied().map(at))
                .offset(u8::from(*its == class && !fields.is_empty())),
        ),
        (Measure::Widest(class, i), Fact::Shape(sym, its, fields), _) => {
            let own = fields
                .get(i as usize)
                .filter(|_| *its == class)
                .map_or(Form::ZERO, |&field| known.size(field));
            let (whole, inner) = (at(*sym), Vec::from_iter(fields.iter().copied().map(at)));
            [within_one(&whole, &own, &inner)]
                .into_iter()
                .chain([&own].into_iter().chain(&inner).map(|part| at_most(part, &whole)))
                .collect()
        }
        (Measure::Size, ..) => magnitude_row(known, fact),
        (Measure::Total, ..) => total_row(known, fact),
        (Measure::Marked(mark), ..) => mark_row(known, fact, mark),
        (Measure::Log, ..) => log_row(fact),
        (Measure::Val, ..) => same_row(known, fact),
        (Measure::Cells, ..) => cell_row(known, fact),
        (Measure::Debt(depth), ..) => debt_row(known, fact, depth),
        (Measure::Powers(base), ..) => load_row(known, fact, base),
        (Measure::Within(route), Fact::Shape(sym, its, fields), None) => match route.split() {
            (Part::Field(class, _), _) if class != *its => vec![at_most(&at(*sym), ZERO)],
            (Part::Field(class, i), inner) if class != ClassId::S => {
                exactly(&at(*sym), &known.measured(fields[i], inner))
            }
            _ => vec![],
        },
        (Measure::Unary | Measure::Digits, ..) => numeral_row(known, fact, measure),
        (Measure::Share(class, i) | Measure::DeepShare(class, i), ..) => {
            share_row(known, fact, measure, class, i as usize)
        }
        (_, Fact::Yields(contract, operands, r), Some(inner)) => {
            let of = |sym: Sym| known.measured(sym, inner);
            vec![match (contract, &operands[..]) {
                (Contract::Items, _) => {
                    within_one(&at(*r), ZERO, &Vec::from_iter(operands.iter().copied().map(of)))
                }
                (Contract::Filled, &[_, v]) => within_one(&at(*r), ZERO, &[of(v)]),
                (Contract::Item, &[a, _]) => at_most(&of(*r), &at(a)),
                (Contract::WithItem, &[v, a, _]) => within_one(&at(*r), &at(a), &[of(v)]),
                (Contract::Slice, &[a, ..]) => at_most(&at(*r), &at(a)),
                (Contract::Join, &[a, b]) => within_one(&at(*r), &at(a), &[at(b)]),
                _ => return vec![],
            }]
        }
        _ => vec![],
    }
}

/// The rule that has the [`row`] of a fact, unless every certificate has it.
fn rule_of(fact: &Fact) -> Option<Rule> {
    let Fact::Yields(contract, ..) = fact else { return None };
    match contract {
        Contract::Arithmetic(Arithmetic::Quotient | Arithmetic::Remainder) => Some(Rule::Divisions),
        Contract::Arithmetic(_) | Contract::Add => None,
        _ => Some(Rule::Arrays),
    }
}

/// Each with its rule. Those of the latest fact come first.
pub fn by_rule(
    known: &PathCondition,
    finer: &[Measure],
) -> impl Iterator<Item = (Option<Rule>, Premise)> {
    known.facts().flat_map(move |fact| {
        let finer = finer.iter().flat_map(move |&measure| {
            finer_row(known, fact, measure).into_iter().map(move |it| (Some(Rule::Of(measure)), it))
        });
        row(known, fact).into_iter().map(|it| (rule_of(fact), it)).chain(finer)
    })
}

pub fn consequences(known: &PathCondition, finer: &[Measure]) -> Vec<Premise> {
    by_rule(known, finer).map(|it| it.1).collect()
}
