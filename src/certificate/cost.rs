//! The theorems on cost: its bound, the claims that follow, and the range in which it is small.

use super::flow::Analysis;
use super::layout::{COMPUTED, Doc, apply, checked, definition, fill, list, numeral, parens, text};
use super::lemma::hint;
use super::names::Names;
use super::statements::{Statements, deep, numbered};
use super::{Certificate, Said};
use crate::analysis::claims;
use crate::analysis::cost::proved_by;
use crate::analysis::flow::{Goal, Proof, Quantities, Quantity, Script};
use crate::arithmetic::formula::{Formula, Function, Join};
use crate::arithmetic::polynomial::Poly;
use crate::language::program::{CostBound, Gauge, InputMeasure, Program, Selection};

pub const THEOREM: &str = "cost_bound";
pub const RANGE: &str = "cost_in_range";

/// A bound with more measures than this names them first.
const DIRECT: usize = 2;

/// A certificate that has only the program so far.
pub fn open(program: &Program) -> Certificate {
    Certificate::new(program, "A certificate that every run ends, within this cost:")
}

/// Adds `cost_bound` to a certificate that has `time_bound` for this bound, and no charges.
pub(super) fn by_time(certificate: &mut Certificate, statements: &Statements, bound: &Poly) {
    certificate.loads("Uncharged");
    let arguments = [statements.polynomial(bound), text(format!("time_bound {COMPUTED}"))];
    let proof = apply("@Uncharged.cost_is_time program", arguments);
    certificate.theorem(THEOREM, statements.about_runs(&certificate.names, "cost", bound), proof);
    certificate.costs.push((THEOREM.to_owned(), Said::AsTime));
    certificate.summarise("  cost is time, since nothing is charged");
}

/// Adds `cost_bound` with the claims that follow from it, and `terminates` unless it is there.
pub fn by_search(
    certificate: &mut Certificate,
    program: &Program,
    (bound, proof): (&CostBound, &Proof),
) {
    certificate.summarise(format!("  cost, in any run <= {bound}"));
    let (found, quantities) = proved_by(proof);
    let mut quantities = quantities.clone();
    let ways = Vec::from_iter(program.cost_claims.iter().filter_map(|claim| {
        Some((claim, claims::cost::lead(program, (found, &mut quantities), claim)?))
    }));
    let (costing, lemma) =
        certificate.before_theorems(|it| section(it, program, proof, &quantities));
    state(certificate, program, (THEOREM, Said::Within(bound.clone())), text(&lemma));
    if !certificate.has("terminates") {
        certificate.loads("Termination");
        let statement = text("forall input, ends program (start program input)");
        let proof = text(format!("Termination.bounded_cost_ends {lemma}"));
        certificate.theorem("terminates", statement, proof);
    }
    for (claim, way) in ways {
        certificate.uses("Compare");
        certificate.loads("CostClaims");
        let steps = way.steps.iter().map(|(x, ceiling, why)| {
            parens(fill([text(format!("{}%positive", x + 1)), formula(ceiling), hint(why)], ","))
        });
        let arguments = [
            text(format!("program {costing} {COMPUTED}")),
            list(steps),
            parens(hint(&way.last)),
            formula(found),
            formula(&way.claimed),
            text(format!("{lemma} {COMPUTED}")),
        ];
        let name = certificate.names.fresh("claim_cost");
        let proof = apply("CostClaims.cost_claim_follows", arguments);
        state(certificate, program, (&name, Said::Within(claim.bound.clone())), proof);
        certificate.summarise(format!("  cost <= {}, as claimed", claim.bound));
    }
}

fn formula(poly: &Poly) -> Doc {
    deep(poly, &numbered)
}

/// Adds the data, and yields the names of its `costing` and of its lemma of `cost_bounded`.
fn section(
    certificate: &mut Certificate,
    program: &Program,
    proof: &Proof,
    quantities: &Quantities,
) -> (String, String) {
    let script = &Script::new(proof, &[Goal::Time]);
    let analysis = Analysis { program, script, formula: &formula, variable: &|x| x + 1 };
    let written = analysis.write(certificate, &["Quantities", "Costs"]);
    let terms = analysis.terms(&certificate.names);
    let listed = quantities.numbered().map(|(x, quantity)| {
        let head = match quantity {
            Quantity::Measured(input, measure) => {
                let input = certificate.names.variable(&program.main, *input);
                format!("Measured {input} {}", terms.measure(*measure))
            }
            Quantity::Logarithm(_) => "Logarithm".to_owned(),
            Quantity::Root(_) => "Root".to_owned(),
            Quantity::Power(base, _) => format!("Power {}", numeral(base)),
            Quantity::Binary(..) => "Binary".to_owned(),
        };
        let arguments = quantity.arguments().into_iter().map(formula);
        parens(text(format!("{}, ", x + 1)).append(apply(head, arguments)))
    });
    let fields = [
        text(program.main.attributes.max(1).to_string()),
        list(listed),
        written.spending.expect("the cost is its goal"),
    ];
    let [costing, lemma] = ["the_costing", "cost_holds"].map(|it| certificate.names.fresh(it));
    let closing = format!(" End {}.", written.module);
    certificate.data(definition(&costing, apply("Costing", fields)).append(closing));
    let bound =
        apply(format!("Costs.at_measures program {costing}"), [formula(proved_by(proof).0)]);
    let soundness = format!("Costs.cost_sound program {} {costing}", written.name);
    certificate.data(checked(&lemma, apply("cost_bounded program", [parens(bound)]), &soundness));
    // Else the kernel unfolds the arithmetic first, which copies its operands.
    certificate.data(text(
        "Local Strategy expand [Costs.at_measures eval Costs.values_on Measuring.derive \
         Measuring.of_inputs Measuring.as_stated Quantities.quantity_value].",
    ));
    certificate.loads("Measuring");
    (costing, lemma)
}

fn state(certificate: &mut Certificate, program: &Program, (name, said): (&str, Said), proof: Doc) {
    let statement = statement(&mut certificate.names, program, &said);
    certificate.theorem(name, statement, proof);
    certificate.costs.push((name.to_owned(), said));
}

/// Adds [`RANGE`] to a certificate that has a bound by a search.
pub fn range(certificate: &mut Certificate, program: &Program, said: Said) {
    certificate.loads("Monotone");
    certificate.remark("In this range of inputs, no run pays the charge for an overflow.");
    let statement = statement(&mut certificate.names, program, &said);
    let script = text(format!("Monotone.within_limits {THEOREM}."));
    certificate.scripted_theorem(RANGE, statement, script);
    certificate.costs.push((RANGE.to_owned(), said));
}

/// The proposition. [`Said::AsTime`] has that of [`Statements::about_runs`].
pub fn statement(names: &mut Names, program: &Program, said: &Said) -> Doc {
    const REACHED: &str = "forall input st', reaches program input st' ->";
    let within = |bound: Doc| text("cost st' <=").append(Doc::line().append(bound).nest(2)).group();
    match said {
        Said::Within(bound) if bound.measures().len() <= 1 && occurrences(bound) <= DIRECT => {
            let bound = written(bound, &|it| (3, applied(names, program, it)), 0);
            fill([text(REACHED), within(bound)], "")
        }
        Said::Within(bound) => {
            let mut all = bound.measures();
            all.sort();
            let binders = Vec::from_iter(all.iter().map(|it| names.binder(&binder(it))));
            let lets = all.iter().zip(&binders).map(|(measure, binder)| {
                text(format!("let {binder} := {} in", applied(names, program, measure)))
            });
            let lets = fill(lets, "");
            let named = |it: &InputMeasure| (4, binders[all.partition_point(|x| *x < it)].clone());
            Doc::intersperse(
                [text(REACHED), lets, within(written(bound, &named, 0))],
                Doc::hardline(),
            )
        }
        Said::InRange(limits, most) => {
            let limits = limits.iter().map(|(measure, limit)| {
                text(format!("{} <= {limit} ->", applied(names, program, measure)))
            });
            fill([text(REACHED)].into_iter().chain(limits).chain([within(text(numeral(most)))]), "")
        }
        Said::AtLeast(measures, order) => {
            let binders = Vec::from_iter(measures.iter().map(|it| names.binder(&binder(it))));
            let opening = text(format!("exists c', forall {},", binders.join(" ")));
            let large = binders.iter().map(|it| text(format!("c' <= {it} ->")));
            let given = measures.iter().zip(&binders).map(|(measure, binder)| {
                text(format!("{} = {binder} /\\", applied(names, program, measure)))
            });
            let named = |it: &InputMeasure| {
                (4, binders[measures.iter().take_while(|&other| other != it).count()].clone())
            };
            let lines = [
                fill([opening].into_iter().chain(large), ""),
                text("exists input st', legal program input /\\ reaches program input st' /\\"),
                fill(given, ""),
                written(order, &named, 0).append(" <= c' * cost st'").group(),
            ];
            Doc::intersperse(lines, Doc::hardline())
        }
        Said::AsTime => unreachable!("it is stated with the time bound"),
    }
}

fn occurrences(bound: &CostBound) -> usize {
    match bound {
        Formula::Number(_) => 0,
        Formula::Measure(_) => 1,
        Formula::Binary(_, sides) => sides.iter().map(occurrences).sum(),
        Formula::Unary(_, inner) => occurrences(inner),
    }
}

/// Such as `a.length`, or `a.item` for `a[]`, which [`Names::binder`] makes an identifier of.
fn binder(measure: &InputMeasure) -> String {
    let text = measure.to_string().replace("[]", ".item").replace('(', ".");
    text.trim_end_matches(')').to_owned()
}

/// Such as `largest_item length_of (input Source.T)`.
fn applied(names: &Names, program: &Program, measure: &InputMeasure) -> String {
    let gauge = match measure.gauge {
        Gauge::Size => "size",
        Gauge::Length => "length_of",
        Gauge::Nodes => "nodes_in",
    };
    let function = measure.path.iter().rev().fold(gauge.to_owned(), |inner, selection| {
        let inner = if inner.contains(' ') { format!("({inner})") } else { inner };
        match selection {
            Selection::Items => format!("largest_item {inner}"),
            Selection::Attribute(x) => {
                format!("of_attribute program {} {inner}", names.attribute(x))
            }
        }
    });
    format!("{function} (input {})", names.variable(&program.main, measure.input))
}

/// A sum has level 0, a product 1, a power 2, an application 3, and an atom 4.
fn written(bound: &CostBound, measure: &dyn Fn(&InputMeasure) -> (u8, String), around: u8) -> Doc {
    let inner = |it: &CostBound, around| written(it, measure, around);
    let chain =
        |how, level, sign| fill(bound.operands(how).into_iter().map(|it| inner(it, level)), sign);
    let (level, doc) = match bound {
        Formula::Number(number) => (4, text(numeral(number))),
        Formula::Measure(it) => {
            let (level, name) = measure(it);
            (level, text(name))
        }
        Formula::Binary(Join::Sum, _) => (0, chain(Join::Sum, 1, " +")),
        Formula::Binary(Join::Product, _) => (1, chain(Join::Product, 2, " *")),
        Formula::Binary(Join::Max, sides) => {
            (3, apply("N.max", sides.iter().map(|it| inner(it, 4))))
        }
        Formula::Unary(Function::Power(n), it) => (2, inner(it, 3).append(format!(" ^ {n}"))),
        Formula::Unary(Function::Exponential(base), it) => {
            (2, text(format!("{} ^ ", numeral(base))).append(inner(it, 3)))
        }
        Formula::Unary(Function::Log, it) => (3, apply("log", [inner(it, 4)])),
        Formula::Unary(Function::Sqrt, it) => (3, apply("N.sqrt", [inner(it, 4)])),
    };
    if level < around { parens(doc) } else { doc }
}
