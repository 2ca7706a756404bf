//! From a certificate to the claims in a manifest, and from those back to statements in Coq.

use num_bigint::BigUint;

use super::manifest::{Claim, Entry, Options, Proof, Theorem};
use crate::analysis::answer::Bounds;
use crate::arithmetic::formula::Formula;
use crate::arithmetic::polynomial::Poly;

use crate::certificate::layout::{definition, text};
use crate::certificate::statements::Statements;
use crate::certificate::{Certificate, Dialect, Said, Subject, cost, least, range};
use crate::findings::{Verdict, all_attributes};
use crate::language::program::{CostBound, CostOrder, InputMeasure, Program, VarId};
use crate::language::syntax::parse_polynomial;

/// The shared parts and the theorems of a certificate, as a manifest has them.
pub fn describe(
    program: &Program,
    certificate: &Certificate,
) -> (Vec<(String, String)>, Vec<Theorem>) {
    let bounds = Bounds { shared: certificate.shared.clone(), ..Bounds::default() };
    let theorems = certificate.theorems.iter().map(|theorem| {
        let claim = match &theorem.bound {
            Some((subject, bound)) => {
                let bound = bounds.show(program, bound);
                match subject {
                    Subject::Attribute(x) => Claim::Attribute {
                        attribute: program.main.variable(*x).name.clone(),
                        bound,
                    },
                    Subject::Attributes(_) => Claim::Attributes { bound },
                    Subject::Peak => Claim::Peak { bound },
                }
            }
            None => of_time(program, certificate, &theorem.name)
                .map(|(bound, shared)| Claim::Time { bound, shared })
                .or_else(|| of_cost(program, certificate, &theorem.name))
                .unwrap_or_else(|| by_name(certificate, &theorem.name)),
        };
        Theorem { name: theorem.name.clone(), claim }
    });
    (bounds.written_parts(program), theorems.collect())
}

/// The bound and its shared parts, if this theorem bounds time.
fn of_time(
    program: &Program,
    certificate: &Certificate,
    name: &str,
) -> Option<(String, Vec<(String, String)>)> {
    let (_, shared, bound) = certificate.times.iter().find(|it| it.0 == name)?;
    let parts = Bounds { shared: shared.clone(), ..Bounds::default() };
    Some((parts.show(program, bound), parts.written_parts(program)))
}

fn of_cost(program: &Program, certificate: &Certificate, name: &str) -> Option<Claim> {
    Some(match &certificate.costs.iter().find(|it| it.0 == name)?.1 {
        Said::Within(bound) => {
            Claim::Cost { bound: bound.to_string(), order: CostOrder::of(bound).to_string() }
        }
        Said::InRange(limits, limit) => Claim::CostInRange {
            measures: limits.iter().map(|(measure, most)| (measure.to_string(), *most)).collect(),
            limit: limit.to_string(),
        },
        Said::AtLeast(measures, order) => Claim::CostAtLeast {
            measures: measures.iter().map(ToString::to_string).collect(),
            order: order.to_string(),
        },
        Said::AsTime => {
            let (bound, shared) = of_time(program, certificate, "time_bound")?;
            Claim::CostAsTime { bound, shared }
        }
    })
}

fn by_name(certificate: &Certificate, name: &str) -> Claim {
    match name.split('\'').next().unwrap_or(name) {
        "no_polynomial_bound" => Claim::Superpolynomial,
        "some_run_finishes" => Claim::CanFinish,
        range::THEOREM => {
            let (size, limit) = certificate.range.as_ref().expect("it has the theorem");
            Claim::NoOverflow { size: *size, limit: limit.to_string() }
        }
        "terminates" => Claim::Terminates,
        "runs_forever" => Claim::Endless,
        "no_polynomial_time" => Claim::SuperpolynomialTime,
        "program_is_brotherly" => Claim::Brotherly,
        "sup_interpretations" => Claim::SupInterpretations,
        _ => Claim::Auxiliary,
    }
}

pub fn parse_cost(program: &Program, bound: &str) -> Result<CostBound, String> {
    program.parse_cost(bound).map_err(|error| format!("in a bound on cost: {}", error.title))
}

pub fn measure(program: &Program, name: &str) -> Result<InputMeasure, String> {
    match parse_cost(program, name)? {
        Formula::Measure(measure) => Ok(measure),
        _ => Err(format!("`{name}` is no measure")),
    }
}

fn number(limit: &str) -> Result<BigUint, String> {
    limit.parse().map_err(|_| "a limit is no number".to_owned())
}

fn parse(bound: &str, names: &[String]) -> Result<Poly, String> {
    parse_polynomial(bound, names).map_err(|error| format!("in a bound: {}", error.title))
}

/// The shared parts, and the names that a bound with them may use.
fn parts(program: &Program, shared: &[(String, String)]) -> Result<(Bounds, Vec<String>), String> {
    let (mut bounds, mut names) =
        (Bounds::default(), Vec::from_iter(program.attributes().iter().map(|x| x.name.clone())));
    for (name, part) in shared {
        if names.contains(name) {
            return Err(format!("`{name}` is defined twice"));
        }
        bounds.shared.push((name.clone(), parse(part, &names)?));
        names.push(name.clone());
    }
    Ok((bounds, names))
}

/// That of a bound with these shared parts.
pub fn degree(
    program: &Program,
    shared: &[(String, String)],
    bound: &str,
) -> Result<BigUint, String> {
    let (parts, names) = parts(program, shared)?;
    let parts = Bounds { attributes: vec![None; program.main.attributes], ..parts };
    Ok(parts.degrees()(&parse(bound, &names)?))
}

fn attribute(program: &Program, name: &str) -> Result<VarId, String> {
    program.attribute(name).ok_or_else(|| format!("the program has no attribute `{name}`"))
}

/// The attributes that the options select.
pub fn selected(program: &Program, options: &Options) -> Result<Vec<VarId>, String> {
    match &options.only[..] {
        [] => Ok(all_attributes(program)),
        only => only.iter().map(|name| attribute(program, name)).collect(),
    }
}

/// A Coq file that needs only the trusted library files. It defines `program`, and for each
/// certificate a module with the proposition of each theorem, under that theorem's name.
/// An error says in words what is wrong with the entry.
pub fn statements(program: &Program, entry: &Entry, dialect: Dialect) -> Result<String, String> {
    let mut file = Certificate::in_dialect(program, "", dialect);
    for proof in &entry.proofs {
        file.heading(&format!("What {} proves", proof.certificate()));
        file.push(text(format!("Module {}.", proof.module())));
        state(program, proof, &mut file)?;
        file.push(text(format!("End {}.", proof.module())));
    }
    Ok(file.on_trusted_files(&format!(
        "The program {}, and what is proved of it, in the terms of the trusted files alone.",
        entry.source()
    )))
}

fn state(program: &Program, proof: &Proof, file: &mut Certificate) -> Result<(), String> {
    let selected = selected(program, &proof.options)?;
    let (bounds, names) = parts(program, &proof.shared)?;
    complete(program, proof, &selected, file)?;
    let writer = Statements::new(file, program, &bounds);
    for theorem in &proof.theorems {
        let stated = |subject, bound| {
            parse(bound, &names).map(|bound| writer.statement(&file.names, &subject, &bound))
        };
        let statement = match &theorem.claim {
            Claim::Attribute { attribute: x, bound } => {
                stated(Subject::Attribute(attribute(program, x)?), bound)?
            }
            Claim::Attributes { bound } => stated(Subject::Attributes(selected.clone()), bound)?,
            Claim::Peak { bound } => stated(Subject::Peak, bound)?,
            Claim::Superpolynomial => text("superpolynomial program"),
            Claim::CanFinish => text("can_finish program"),
            Claim::Time { bound, shared } | Claim::CostAsTime { bound, shared } => {
                let (parts, names) = parts(program, shared)?;
                let used = if theorem.claim.bounds_cost() { "cost" } else { "time" };
                let bound = parse(bound, &names)?;
                Statements::apart(file, program, &parts).about_runs(&file.names, used, &bound)
            }
            Claim::Cost { bound, order } => {
                let [bound, order] = [parse_cost(program, bound)?, parse_cost(program, order)?];
                if !CostOrder::of(&bound).is_within(&CostOrder::of(&order)) {
                    return Err(format!("`{bound}` is not within O({order})"));
                }
                cost::statement(&mut file.names, program, &Said::Within(bound))
            }
            Claim::CostInRange { measures, limit } => {
                let limits =
                    measures.iter().map(|(name, most)| Ok((measure(program, name)?, *most)));
                let said = Said::InRange(limits.collect::<Result<_, String>>()?, number(limit)?);
                cost::statement(&mut file.names, program, &said)
            }
            Claim::CostAtLeast { measures, order } => {
                let measures: Vec<_> =
                    measures.iter().map(|it| measure(program, it)).collect::<Result<_, _>>()?;
                let order = parse_cost(program, order)?;
                let is_listed_once =
                    |it: &InputMeasure| measures.iter().filter(|&other| other == it).count() == 1;
                if measures.is_empty()
                    || !order.measures().into_iter().chain(&measures).all(is_listed_once)
                {
                    return Err(format!("the measures do not fit the order `{order}`"));
                }
                cost::statement(&mut file.names, program, &Said::AtLeast(measures, order))
            }
            Claim::NoOverflow { size, limit } => range::statement(*size, &number(limit)?),
            Claim::Terminates => text("always_ends program"),
            Claim::Endless => text("endless program"),
            Claim::SuperpolynomialTime => text("superpolynomial_time program"),
            Claim::Brotherly | Claim::SupInterpretations | Claim::Auxiliary => continue,
        };
        file.push(definition(format!("{} : Prop", theorem.name), statement));
    }
    Ok(())
}

/// The certificate has the theorems that its verdict calls for, each with the claim that its name implies.
fn complete(
    program: &Program,
    proof: &Proof,
    selected: &[VarId],
    file: &Certificate,
) -> Result<(), String> {
    let require = |name: &str, fits: &dyn Fn(&Claim) -> bool| {
        let listed = proof.theorems.iter().any(|t| t.name == name && fits(&t.claim));
        listed
            .then_some(())
            .ok_or_else(|| format!("the verdict needs the theorem `{name}` and its claim"))
    };
    match proof.verdict {
        Verdict::Unknown => Err("no theorem goes with the verdict `unknown`".to_owned()),
        _ if proof.options.least => {
            require(least::THEOREM, &|c| matches!(c, Claim::CostAtLeast { .. }))
        }
        _ if proof.options.range && proof.options.cost => {
            require(cost::RANGE, &|c| matches!(c, Claim::CostInRange { .. }))
        }
        _ if proof.options.range => {
            require(range::THEOREM, &|c| matches!(c, Claim::NoOverflow { .. }))
        }
        Verdict::Superpolynomial if proof.options.cost => {
            Err("no refutation goes with a question about cost".to_owned())
        }
        Verdict::Superpolynomial if proof.options.time => {
            require("no_polynomial_time", &|c| *c == Claim::SuperpolynomialTime)
        }
        Verdict::Superpolynomial => {
            require("no_polynomial_bound", &|c| *c == Claim::Superpolynomial)
        }
        Verdict::Polynomial => {
            if proof.options.time {
                require("time_bound", &|c| matches!(c, Claim::Time { .. }))?;
            }
            if proof.options.cost {
                require(cost::THEOREM, &Claim::bounds_cost)?;
            }
            if proof.options.time || proof.options.cost {
                require("terminates", &|c| *c == Claim::Terminates)?;
                if proof.options.only.is_empty() {
                    return Ok(());
                }
            }
            require("polynomial_bound", &|c| matches!(c, Claim::Attributes { .. }))?;
            selected.iter().try_for_each(|&x| {
                let name = &program.main.variable(x).name;
                let fits = |c: &Claim| matches!(c, Claim::Attribute { attribute, .. } if attribute == name);
                require(file.names.bound_theorem(x), &fits)
            })
        }
    }
}
