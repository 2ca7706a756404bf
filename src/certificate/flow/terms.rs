//! Forms, locations and proofs, in the notation of `coq/Flow/Writing.v`.

use super::memos::{Laws, grid, plane};
use crate::analysis::flow::{
    Arrival, Atom, Band, Counter, EdgeId, Fact, FarkasProof, Form, Given, Hole, Kind, Law, Line,
    LocationId, Measure, Part, Plan, Reason, Rule, Script, Sort, Source, Step, Sym,
};
use crate::arithmetic::linear::{Int, is_negative, to_big};
use crate::certificate::layout::{Doc, apply, fill, list, numeral, parens, text};
use crate::certificate::names::Names;
use crate::certificate::values;
use crate::language::program::Program;

/// The numbers that Coq gives the locations that are always there, and the first of the others.
const TIME_SINK: usize = 2;
pub const FIRST_LOCATION: usize = 5;

#[derive(Clone, Copy)]
pub struct Terms<'a> {
    pub program: &'a Program,
    pub names: &'a Names,
    pub script: &'a Script<'a>,
    /// The number of the location after the entry.
    pub first: usize,
}

/// The case splits around a part of a proof, the innermost last, each with the premises that it adds.
pub type Splits = Vec<(u32, usize)>;

/// What stands for the sum at the end of a case, if not the sum itself.
pub type Citing<'c> = &'c dyn Fn(&Reason, &Splits) -> Option<Doc>;

pub fn magnitude(number: &Int) -> String {
    numeral(to_big(number).magnitude())
}

fn hole(hole: &Hole) -> String {
    match hole {
        Hole::Fixed(number) => format!("Fixed ({})", values::integer(&to_big(number))),
        _ => format!("{hole:?}"),
    }
}

/// The file of `coq/Rules` that has a rule, and its name there.
pub fn home(rule: Rule) -> (&'static str, &'static str) {
    match rule {
        Rule::Divisions => ("Divisions", "rule"),
        Rule::Arrays | Rule::Of(Measure::Len) => ("Arrays", "rule"),
        Rule::Of(Measure::Val) => ("SameItems", "rule"),
        Rule::Of(Measure::Marked(_)) => ("Marks", "rule"),
        Rule::Of(Measure::Cells) => ("Rows", "rule"),
        Rule::Graphs | Rule::Of(Measure::Unseen(..) | Measure::Queued(_)) => ("Graphs", "about"),
        Rule::Of(Measure::Ahead(..) | Measure::Regained(..)) => ("Memos", "about"),
        Rule::Of(Measure::Log) => ("BitLengths", "log_rule"),
        Rule::Of(Measure::Exp) => ("BitLengths", "raised"),
        Rule::Of(Measure::Excess(_)) => ("Excesses", "about"),
        Rule::Of(Measure::Debt(_)) => ("Debts", "rule"),
        Rule::Of(Measure::Powers(_)) => ("WorkLists", "rule"),
        Rule::Of(Measure::Size) => ("Magnitudes", "rule"),
        Rule::Of(Measure::Total) => ("Totals", "rule"),
        Rule::Of(Measure::Within(route)) => match route.split().0 {
            Part::Items => ("LargestItems", "each_rule"),
            Part::Field(..) => ("Fields", "rule"),
        },
        Rule::Of(Measure::Largest(_) | Measure::Longest(_)) => ("LargestItems", "rule"),
        Rule::Of(Measure::Nodes(_)) => ("NodeCounts", "rule"),
        Rule::Of(Measure::Widest(..)) => ("WidestAttributes", "rule"),
        Rule::Of(Measure::Spine(..)) => ("Spines", "rule"),
        Rule::Of(Measure::Unary) => ("Numerals", "unary_rule"),
        Rule::Of(Measure::Digits) => ("Numerals", "digits_rule"),
        Rule::Of(Measure::Share(..) | Measure::DeepShare(..)) => ("Shares", "rule"),
    }
}

impl Terms<'_> {
    pub fn location_number(self, location: LocationId) -> usize {
        match location.index().checked_sub(self.script.proof.stations.len()) {
            Some(fixed) => TIME_SINK + fixed,
            None => location.index() + self.first - 1,
        }
    }

    fn symbol(self, sym: Sym) -> String {
        match sym {
            Sym::Zero => "!".to_owned(),
            Sym::Input(x) => self.names.variable(&self.program.main, x),
            Sym::SizeBound(index) => format!("%{}", self.script.entry_number(index)),
            Sym::AnyIndex => "%1".to_owned(),
            Sym::AnyItem => "%2".to_owned(),
            Sym::Parameter(number) => format!("%{}", usize::from(number) + 3),
            Sym::Slot(k) => format!("${k}"),
            Sym::Fresh(step, i) => format!("@{step}:{i}"),
        }
    }

    fn sym(self, sym: Sym) -> String {
        format!("name({})", self.symbol(sym))
    }

    /// The constructor of a measure, and its arguments. Its rule takes those too.
    fn measure_parts(self, measure: Measure) -> (&'static str, Option<String>) {
        let attribute = |class, i| format!("{} {i}", self.names.class(class));
        match measure {
            Measure::Val => ("Val", None),
            Measure::Size => ("Size", None),
            Measure::Len => ("Len", None),
            Measure::Total => ("Total", None),
            Measure::Within(route) => match route.split() {
                (Part::Items, inner) => ("Each", Some(self.measure(inner))),
                (Part::Field(class, i), inner) => (
                    "Field",
                    Some(format!("{} {}", attribute(class, i as u32), self.measure(inner))),
                ),
            },
            Measure::Debt(depth) => ("Debt", Some(format!("{depth}%N"))),
            Measure::Cells => ("Cells", None),
            Measure::Unseen(mark, _) => ("Unseen", Some(format!("({mark})"))),
            Measure::Queued(_) => ("Queued", None),
            Measure::Ahead(own, down, _) => ("Ahead", Some(format!("{} ({down})", grid(own)))),
            Measure::Regained(own, _) => ("Regained", Some(grid(own))),
            Measure::Log => ("Log", None),
            Measure::Exp => ("Exp", None),
            Measure::Excess(own) => ("Excess", Some(plane(own))),
            Measure::Powers(base) => ("Powers", Some(base.to_string())),
            Measure::Marked(mark) => ("Marked", Some(format!("({mark})"))),
            Measure::Unary => ("Unary", None),
            Measure::Digits => ("Digits", None),
            Measure::Nodes(class) => ("Nodes", Some(self.names.class(class))),
            Measure::Spine(class, i) => ("Spine", Some(attribute(class, i))),
            Measure::Widest(class, i) => ("Widest", Some(attribute(class, i))),
            Measure::Share(class, i) => ("Share", Some(format!("false {}", attribute(class, i)))),
            Measure::DeepShare(class, i) => {
                ("Share", Some(format!("true {}", attribute(class, i))))
            }
            Measure::Largest(_) | Measure::Longest(_) => {
                ("Largest", measure.of_items().map(|inner| self.measure(inner)))
            }
        }
    }

    pub fn measure(self, measure: Measure) -> String {
        match self.measure_parts(measure) {
            (name, None) => name.to_owned(),
            (name, Some(arguments)) => format!("({name} {arguments})"),
        }
    }

    fn premise(self, (source, position): (Source, usize)) -> String {
        let Source::Rule(rule) = source else { return format!("{source:?}#{position}") };
        let (file, name) = home(rule);
        match if let Rule::Of(measure) = rule { self.measure_parts(measure).1 } else { None } {
            Some(arguments) => format!("{{Given ({file}.{name} {arguments}) {position}}}"),
            None => format!("{file}.{name}#{position}"),
        }
    }

    fn atom(self, atom: Atom) -> String {
        let head = match (atom, atom.measure()) {
            (_, own) if own.is_apart() => {
                let (name, arguments) = self.measure_parts(own);
                let words = arguments.into_iter().chain(own.other().map(|it| self.sym(it)));
                words.fold(name.to_owned(), |head, word| format!("{head} {word}"))
            }
            (Atom::Of(..), measure) => format!("Of {}", self.measure(measure)),
            (Atom::Suffix(..), measure) => format!("Suffix {}", self.measure(measure)),
        };
        match atom {
            Atom::Of(sym, _) => format!("{head} {}", self.sym(sym)),
            Atom::Suffix(array, _, index, offset) => {
                format!("{head} {} {} ({offset})", self.sym(array), self.sym(index))
            }
        }
    }

    pub fn form(self, form: &Form) -> Doc {
        let mut terms: Vec<_> = form.terms().iter().collect();
        terms.sort_by_key(|(monomial, k)| (is_negative(k), monomial.is_empty()));
        let factor = |&atom: &Atom| match atom {
            Atom::Of(sym, Measure::Val) => self.symbol(sym),
            Atom::Of(sym, Measure::Size) => format!("|{}|", self.symbol(sym)),
            _ => format!("{{{}}}", self.atom(atom)),
        };
        let zero = terms.first().is_none_or(|(_, k)| is_negative(k)).then(|| text("#0"));
        let terms = terms.iter().enumerate().map(|(position, (monomial, k))| {
            let number = Some(magnitude(k))
                .filter(|it| it != "1" || monomial.is_empty())
                .map(|it| format!("#{it}"));
            let sign = if is_negative(k) {
                "- "
            } else if position > 0 {
                "+ "
            } else {
                ""
            };
            text(
                sign.to_owned()
                    + &number
                        .into_iter()
                        .chain(monomial.iter().map(factor))
                        .collect::<Vec<_>>()
                        .join(" * "),
            )
        });
        text("form").append(parens(fill(zero.into_iter().chain(terms), "")))
    }

    pub fn counter(self, counter: Counter) -> String {
        match counter {
            Counter::Once(level) => format!("Once {level}"),
            Counter::Ranking(index) => format!("Ranking {}", self.script.entry_number(index)),
        }
    }

    pub fn charge(self, (counter, local_bound): (&Counter, &Form)) -> Doc {
        parens(text(self.counter(*counter) + ", ").append(self.form(local_bound)))
    }

    pub fn edges<'e>(self, edges: impl IntoIterator<Item = &'e EdgeId>) -> Doc {
        list(edges.into_iter().map(|&edge| text(self.script.edge_numbers[edge].to_string())))
    }

    /// The fields `summaries` and `call_sites` of the transition system.
    pub fn calls(self) -> [Vec<Doc>; 2] {
        let (system, stations) = (&self.script.proof.system, &self.script.proof.stations);
        let at = |location: LocationId, item: Doc| {
            parens(text(format!("{}, ", self.location_number(location))).append(item))
        };
        let number = |location: LocationId| text(self.location_number(location).to_string());
        let summaries =
            stations.indices().filter_map(|it| Some(at(it, number(system.returns_at[it]?))));
        let sites = stations.iter_enumerated().filter_map(|(location, station)| {
            let entry = number(system.edges[system.descent(location)?].to);
            let kept = list(station.kept.iter().rev().map(|&sym| text(self.sym(sym))));
            Some(at(location, apply("CallSite", [entry, kept])))
        });
        [summaries.collect(), sites.collect()]
    }

    pub fn kind(self, kind: &Kind) -> Doc {
        parens(apply(
            "Kind",
            [
                text(self.names.class(kind.class)),
                list(kind.holes.iter().map(hole).map(text)),
                text(self.names.class(kind.end)),
            ],
        ))
    }

    fn sort(self, of: &Sort) -> String {
        match of {
            Sort::Never => "Never".to_owned(),
            Sort::Exactly(number) => format!("(Exactly ({}))", values::integer(&to_big(number))),
            Sort::AnyInteger => "Any_integer".to_owned(),
            Sort::Rows(item) => format!("(Rows {})", self.sort(item)),
            Sort::OfClass(class, holes) => {
                let holes = Vec::from_iter(holes.iter().map(hole)).join("; ");
                format!("(Of_class {} [{holes}])", self.names.class(*class))
            }
            Sort::Bits(None) => "(Bits None)".to_owned(),
            Sort::Bits(Some(truth)) => format!("(Bits (Some {truth}))"),
            Sort::Unsorted => "Unsorted".to_owned(),
        }
    }

    fn fact(self, fact: &Fact) -> Doc {
        match fact {
            Fact::Nonneg(form) => apply("Nonneg", [self.form(form)]),
            Fact::Integer(sym, form) if *form == Form::of(*sym, Measure::Val) => {
                text(format!("Whole {}", self.sym(*sym)))
            }
            Fact::Integer(sym, form) => apply("Integer", [text(self.sym(*sym)), self.form(form)]),
            Fact::Shape(sym, class, fields) => apply(
                "Shape",
                [
                    text(self.sym(*sym)),
                    text(self.names.class(*class)),
                    list(fields.iter().map(|&field| text(self.sym(field)))),
                ],
            ),
            Fact::Listed(kind, sym) => apply("Listed", [self.kind(kind), text(self.sym(*sym))]),
            Fact::Holding(of, sym) => text(format!("Holding {} {}", self.sort(of), self.sym(*sym))),
            Fact::Yields(..) | Fact::Tested(..) => unreachable!("a location assumes no operation"),
        }
    }

    pub fn band(self, band: &Band) -> Doc {
        let line =
            |it: &Line| parens(apply(format!("Line ({})", it.slope), [self.form(&it.intercept)]));
        let claims = band.claims.iter().map(|it| {
            apply(format!("Claim ({}) {}", it.sign, self.measure(it.measure)), [line(&it.limit)])
        });
        apply("Band", [text(self.sym(band.array)), line(&band.span), list(claims)])
    }

    pub fn location(self, location: LocationId) -> Doc {
        let (system, layout) =
            (&self.script.proof.system, &self.script.proof.stations[location].layout);
        let frames = layout.frames.iter().map(|frame| {
            let body = self.program.body(frame.method);
            let variables = frame.variables.iter().map(|&(x, sym)| {
                text(format!("({}, {})", self.names.variable(body, x), self.sym(sym)))
            });
            parens(fill(
                [list(variables), list(frame.stack.iter().rev().map(|&sym| text(self.sym(sym))))],
                ",",
            ))
        });
        let invariants = self
            .script
            .invariants(location)
            .into_iter()
            .map(|i| Fact::Nonneg(system.graph.locations[location].invariants[i].clone()));
        let facts = layout.facts.iter().cloned().chain(invariants).map(|fact| self.fact(&fact));
        apply(
            format!("Location {}", system.levels[location]),
            [list(frames), list(facts), parens(self.plan(&system.plans[location]))],
        )
    }

    pub fn plan(self, plan: &Plan) -> Doc {
        match plan {
            Plan::Absurd => text("Absurd"),
            Plan::Goto(time, arrival) => {
                apply(format!("Goto {time}"), [parens(self.arrival(arrival))])
            }
            Plan::Fork(plans) if plans.is_empty() => text("Finish"),
            Plan::Fork(plans) => apply("Fork", [list(plans.iter().map(|plan| self.plan(plan)))]),
        }
    }

    fn arrival(self, arrival: &Arrival) -> Doc {
        match arrival {
            Arrival::To(location) => text(format!("To {}", self.location_number(*location))),
            Arrival::Nowhere => text("Nowhere"),
            Arrival::Split(form, sides) => apply(
                "Whether",
                [self.form(form)]
                    .into_iter()
                    .chain(sides.iter().map(|side| parens(self.arrival(side)))),
            ),
        }
    }

    fn law(self, law: &Law) -> Doc {
        let given = |rule: String, position: usize| text(format!("{{Given ({rule}) {position}}}"));
        let sym = &|it: Sym| self.sym(it);
        let own = match *law {
            Law::OfGraphs(ref law) => {
                let (atom, (index, offset)) = (self.atom(law.atom), law.later);
                return given(
                    format!("Graphs.about ({atom}) {} ({offset})", sym(index)),
                    law.position,
                );
            }
            Law::OfMemos(own, ref law) => return given(Laws(sym).of_marks(own, law), 0),
            Law::OfGrowth(own, ref law) => return given(Laws(sym).of_growth(own, law), 0),
            Law::Owed(depth, it) => return given(format!("Debts.about {depth}%N {}", sym(it)), 1),
            Law::Raised(it, exponent) => {
                return given(format!("BitLengths.raised {} {}", sym(it), sym(exponent)), 0);
            }
            Law::Within(atom) => text(format!("Within ({})", self.atom(atom))),
            Law::Natural(atom) => text(format!("Natural ({})", self.atom(atom))),
            Law::Negated(sym) => text(format!("Negated {}", self.sym(sym))),
            Law::Sign(sym) => text(format!("Sign {}", self.sym(sym))),
            Law::Counted(mark, sym) => text(format!("Counted ({mark}) {}", self.sym(sym))),
            Law::Triangle(sym) => text(format!("Triangle {}", self.sym(sym))),
            Law::Spread(sym) => text(format!("Spread {}", self.sym(sym))),
            Law::Further(Atom::Suffix(array, measure, index, offset), later, more) => {
                let (measure, [array, index, later]) =
                    (self.measure(measure), [array, index, later].map(|sym| self.sym(sym)));
                text(format!("Further {measure} {array} {index} ({offset}) {later} ({more})"))
            }
            Law::Further(..) => apply("Square", [self.form(&Form::ZERO)]),
            Law::Square(ref form) => apply("Square", [self.form(form)]),
        };
        text("[").append(own).append("]")
    }

    /// Inside `sum(...)`.
    pub fn reason(self, step: &Step, splits: &Splits, reason: &Reason) -> Doc {
        let tight = |inner: &Reason| match inner {
            Reason::Given(_) | Reason::Law(_) => self.reason(step, splits, inner),
            _ => parens(self.reason(step, splits, inner)),
        };
        match reason {
            Reason::Given(Given::Case(split, position)) => {
                let newer = splits.iter().rev().take_while(|it| it.0 != *split);
                text(format!("Case#{}", newer.map(|it| it.1).sum::<usize>() + *position as usize))
            }
            Reason::Given(given) => text(self.premise(step.positions[given])),
            Reason::Law(law) => self.law(law),
            Reason::Sum(terms) => fill(
                terms.iter().map(|(term, k)| {
                    if k.is_one() {
                        tight(term)
                    } else {
                        tight(term).append(format!("^{}", magnitude(k)))
                    }
                }),
                " +",
            ),
            Reason::Product(factors) => fill(factors.iter().map(tight), " *"),
            Reason::Rounded(divisor, inner) => {
                tight(inner).append(format!(" / {}", magnitude(divisor)))
            }
        }
    }

    pub fn proof(
        self,
        step: &Step,
        splits: &mut Splits,
        proof: &FarkasProof,
        citing: Citing,
    ) -> Doc {
        let (alternative, split, cases) = match proof {
            FarkasProof::By(sum) => {
                return text("sum").append(parens(
                    citing(sum, splits).unwrap_or_else(|| self.reason(step, splits, sum)),
                ));
            }
            FarkasProof::Cases(alternative, split, cases) => (
                text("because").append(parens(self.reason(step, splits, alternative))),
                *split,
                cases,
            ),
        };
        let cases = cases.iter().map(|(added, case)| {
            splits.push((split, *added));
            let case = parens(self.proof(step, splits, case, citing));
            splits.pop();
            case
        });
        apply("Cases", [alternative].into_iter().chain(cases))
    }

    /// A term of type `proofs`. A routine step is left to Coq, unless `special` writes its proof.
    pub fn proofs(self, steps: &[Step], mut special: impl FnMut(usize) -> Option<Doc>) -> Vec<Doc> {
        let (mut skipped, mut proofs) = (0, vec![]);
        for (position, step) in steps.iter().enumerate() {
            match special(position).or_else(|| {
                (!step.is_routine())
                    .then(|| self.proof(step, &mut vec![], step.proof, &|_, _| None))
            }) {
                Some(proof) => proofs.push(parens(
                    text(format!("{}%N, ", std::mem::take(&mut skipped))).append(proof),
                )),
                None => skipped += 1,
            }
        }
        proofs
    }
}
