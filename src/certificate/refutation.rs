//! The certificate that no polynomial bounds a program.

use super::Certificate;
use super::layout::{CHUNK, Doc, apply, definition, list, parens, proved, text};
use super::names::Names;
use crate::analysis::refute::{Countdown, Family, Form, Hint, Refutation, Shape, Summary};
use crate::language::program::{MethodId, Program, VarId};

pub const THEOREM: &str = "no_polynomial_bound";

pub(super) const TITLE: &str = "A certificate that no polynomial bounds the program: for every polynomial of the\n\
    initial sizes, some run finishes with an attribute above it.";

/// The check recurses up to 2 to this power deep.
const DEPTH: &str = "40%nat";

/// The files of the library whose names the certificate mentions.
const MODULES: [&str; 5] = [
    "RefutationRecurrence",
    "RefutationShapes",
    "RefutationLoops",
    "RefutationGrowth",
    "Refutation",
];

/// `superpolynomial program`, spelled out.
const STATEMENT: &str = "\
forall q : polynomial, exists (input final : store) (x : var),
  (forall y, well_formed program (input y)) /\\ finishes program input final /\\
  In x (attributes program) /\\ at_sizes q input < size (final x)";

pub fn certificate(program: &Program, refutation: &Refutation) -> Certificate {
    let Refutation { attribute, from, period, .. } = *refutation;
    let mut certificate = Certificate::new(program, TITLE);
    let exponent =
        if period == 1 { format!("n - {from}") } else { format!("(n - {from}) / {period}") };
    certificate
        .summarise(format!("The witness is the input  {}", refutation.show_witness(program)));
    certificate.summarise(format!(
        "For n >= {from} its run finishes, and {} ends with a size of at least 2^({exponent}) - 1.",
        program.main.variable(attribute).name
    ));
    for module in MODULES {
        certificate.uses(module);
    }
    certificate.classic();
    certificate.loads("Backward");
    let [witness, hints, explodes] =
        ["witness", "hints", "witness_explodes"].map(|name| certificate.names.fresh(name));
    let x = certificate.names.variable(&program.main, attribute);

    certificate.heading("The witness");
    certificate.remark("Growing is the numeral n. An attribute that is not listed is Eps.");
    let families = Printer { program, names: &certificate.names }.witness(&refutation.witness);
    certificate.push(definition(format!("{witness} : list (var * family)"), families));
    certificate
        .remark("For each loop that the run meets: an invariant, and how fast its bounds grow.");
    define_hints(&mut certificate, program, &hints, &refutation.hints);

    certificate.heading("The theorems");
    let arguments = format!("classic {witness} {x} {from} {period}");
    let checked = |check: String| text(format!("(@eq_refl bool true <: {check} = true)"));
    let growth = format!(
        "forall n i, {from} + {period} * i <= n ->\n\
         exists final, Classic.finishes classic (witness_input {witness} n) final /\\\n  \
         2 ^ i <= Classic.size (final {x}) + 1"
    );
    let run = format!("{arguments} {DEPTH} {hints}");
    let proof =
        apply(format!("check_explodes_sound {run}"), [checked(format!("check_explodes {run}"))]);
    certificate.theorem(&explodes, lines(&growth), proof);
    let legal = checked(format!("check_witness classic {witness} {x}"));
    let proof = apply(format!("explodes_superpolynomial {arguments}"), [text(explodes), legal]);
    certificate.theorem(
        THEOREM,
        statement(),
        apply("Backward.refutation_carries classic_holds", [parens(proof)]),
    );

    let name = certificate.names.fresh("not_bounded");
    let statement = text("forall q, ~ bounded program (attributes program) q");
    let proof = format!("Backward.no_bound program {THEOREM}");
    certificate.remark("So there can be no certificate of a bound.");
    certificate.push(proved("Corollary", &name, statement, text(proof)));
    certificate
}

pub(super) fn statement() -> Doc {
    lines(STATEMENT)
}

fn lines(statement: &str) -> Doc {
    Doc::intersperse(statement.lines().map(text), Doc::hardline())
}

/// A long list is cut into definitions, since Coq's time per hint grows with their size.
fn define_hints(certificate: &mut Certificate, program: &Program, name: &str, hints: &[Hint]) {
    let whole = if hints.len() <= CHUNK {
        let printer = Printer { program, names: &certificate.names };
        list(hints.iter().map(|hint| printer.hint(hint)))
    } else {
        let parts = hints.chunks(CHUNK).map(|chunk| {
            let part = certificate.names.fresh(name);
            define_hints(certificate, program, &part, chunk);
            text(part)
        });
        apply("List.concat", [list(parts)])
    };
    certificate.push(definition(format!("{name} : list hint"), whole));
}

struct Printer<'a> {
    program: &'a Program,
    names: &'a Names,
}

impl Printer<'_> {
    fn variable(&self, method: Option<MethodId>, x: VarId) -> String {
        self.names
            .variable(method.map_or(&self.program.main, |id| &self.program.method(id).body), x)
    }

    fn entry(&self, method: Option<MethodId>, x: VarId, value: Doc) -> Doc {
        parens(text(format!("{}, ", self.variable(method, x))).append(value))
    }

    fn witness(&self, families: &[Family]) -> Doc {
        let given = families.iter().zip(0..).filter(|(family, _)| **family != Family::Fixed(0));
        list(given.map(|(family, x)| self.entry(None, VarId(x), self.family(family))))
    }

    fn family(&self, family: &Family) -> Doc {
        match family {
            _ if *family == Family::PADDING => text("Padding"),
            Family::Growing => text("Growing"),
            Family::Fixed(count) => text(format!("Fixed {count}")),
            Family::Made(class, fields) => {
                let fields = list(fields.iter().map(|field| self.family(field)));
                apply("Made", [text(self.names.class(*class)), fields])
            }
        }
    }

    fn hint(&self, hint: &Hint) -> Doc {
        match hint {
            Hint::Rounds(rounds) => text(format!("Rounds {rounds}")),
            Hint::Merged(method, changes) => apply("Merged", [self.shapes(*method, changes)]),
            Hint::Summarised { first, down, middle, last } => {
                let head = if down.is_some() { "Drained" } else { "Counted" };
                let down = down.iter().map(|down| self.countdown(middle.method, down));
                let rest = [self.summary(middle), text(last.to_string())];
                apply(format!("{head} {first}"), down.chain(rest))
            }
        }
    }

    fn countdown(&self, method: Option<MethodId>, down: &Countdown) -> Doc {
        let head =
            format!("Countdown {}%positive {}", down.label, self.variable(method, down.holder));
        let path = list(down.path.iter().map(|index| text(format!("N.to_nat {index}"))));
        parens(apply(head, [path, text(down.stop.to_string())]))
    }

    fn summary(&self, summary: &Summary) -> Doc {
        let growth = &summary.growth;
        let slots = (0..growth.entering.len()).map(|slot| {
            let forms =
                [&growth.entering, &growth.stepping, &growth.settled].map(|f| form(&f[slot]));
            let speed = text(format!("{} {}", u8::from(growth.rising[slot]), growth.seeds[slot]));
            let head = format!("Slot {}%positive", growth.first as usize + slot);
            apply(head, forms.into_iter().chain([speed]))
        });
        let rounds = text(format!("{} {}", growth.warm_up, growth.doubling));
        let growth = parens(apply("Recurrence", [list(slots), rounds]));
        parens(apply("Summary", [self.shapes(summary.method, &summary.invariant), growth]))
    }

    fn shapes(&self, method: Option<MethodId>, shapes: &[(VarId, Shape)]) -> Doc {
        list(shapes.iter().map(|(x, shape)| self.entry(method, *x, self.shape(shape))))
    }

    fn shape(&self, shape: &Shape) -> Doc {
        match shape {
            Shape::Exactly(count) => text(format!("Exactly {count}")),
            Shape::Counter(label, count) => text(format!("Counter {label}%positive {count}")),
            Shape::AtLeast(bound) => apply("AtLeast", [form(bound)]),
            Shape::Bits => text("Bits"),
            Shape::Zeros(bound) => apply("Zeros", [form(bound)]),
            Shape::Anything(bound) => apply("Anything", [form(bound)]),
            Shape::Built(class, fields) => {
                let fields = list(fields.iter().map(|field| self.shape(field)));
                apply("Built", [text(self.names.class(*class)), fields])
            }
        }
    }
}

fn form(form: &Form) -> Doc {
    list(form.terms().iter().map(|(symbol, a)| text(format!("({symbol}%positive, {a})"))))
}
