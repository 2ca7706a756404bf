//! The versions of a translation. The language's integers are exact and Java's wrap, so no one program serves every answer.
//!
//! Trusted: each version has the relation to Java that `docs/java.md` gives it, whichever operations get which treatment.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;

use super::ir::{Expr, Kind, Operation, Owner, Statement, Unit};
use crate::language::limits::deep;
use crate::language::span::Span;

/// A scaled value is within its type while it has fewer binary digits than this.
pub const SCALED_BITS: u32 = 127;

/// No run has other charges with so many binary digits.
pub const ROUND_BITS: u32 = 192;

/// What a version does with an operation that may overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Treatment {
    /// The result is exact, so the run is Java's until it leaves the type.
    Exact,
    /// The same, and it is also multiplied until it dwarfs all else that the peak covers.
    Scaled,
    /// The result is `any`.
    Unknown,
    /// The result is any value that is no larger than those of the type, so that a peak can exist.
    Limited,
    /// The result is Java's.
    Wrapped,
    /// The run fails where it leaves the type.
    Failing,
    /// The same, after a charge that dwarfs all other cost. So a cost of fewer than [`SCALED_BITS`] digits rules that out.
    Probed,
}

const LETTERS: [(Treatment, char); 7] = [
    (Treatment::Exact, 'e'),
    (Treatment::Scaled, 's'),
    (Treatment::Unknown, 'u'),
    (Treatment::Limited, 'l'),
    (Treatment::Wrapped, 'w'),
    (Treatment::Failing, 'f'),
    (Treatment::Probed, 'p'),
];

/// What a version does where the translation cannot tell what Java does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Aim {
    /// It has each of Java's runs, and maybe more.
    Bounds,
    /// It fails there, so that each run that goes on is Java's.
    Witness,
    /// The same, but it keeps the loops that the JDK has too. So its runs have Java's cost, if not its time.
    Costly,
    /// It takes the choices that it is given, and fails where Java may throw.
    Run,
    /// The same, with a charge of 2 to the power [`ROUND_BITS`] for each round of a model, by which a run tells those from its time.
    Timed,
}

const AIMS: [(Aim, &str); 5] = [
    (Aim::Bounds, "bounds"),
    (Aim::Witness, "witness"),
    (Aim::Costly, "costly"),
    (Aim::Run, "run"),
    (Aim::Timed, "timed"),
];

/// It is written as its aim and a letter for each operation, such as `bounds/eeu`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Version {
    pub aim: Aim,
    /// For each operation that may overflow, in order.
    pub treatments: Vec<Treatment>,
}

impl Version {
    pub fn has(&self, treatment: Treatment) -> bool {
        self.treatments.contains(&treatment)
    }

    pub fn replacing(&self, old: Treatment, new: Treatment) -> Version {
        let treatments = self.treatments.iter().map(|&it| if it == old { new } else { it });
        Version { treatments: treatments.collect(), ..*self }
    }

    /// `operations` are in order, and any other stays exact.
    pub fn apply(&self, unit: &Unit, operations: &[Operation]) -> Unit {
        let (mut unit, rewriter) = (unit.clone(), Rewriter { version: self, operations });
        unit.methods.iter_mut().for_each(|method| rewriter.block(&mut method.statements));
        unit
    }
}

struct Rewriter<'a> {
    version: &'a Version,
    operations: &'a [Operation],
}

impl Rewriter<'_> {
    fn treatment(&self, operation: &Operation) -> Treatment {
        self.operations
            .binary_search(operation)
            .map_or(Treatment::Exact, |at| self.version.treatments[at])
    }

    fn block(&self, statements: &mut Vec<Statement>) {
        for Statement { mut kind, span } in std::mem::take(statements) {
            let chooses = kind.expressions().into_iter().any(|it| it.has(|it| *it == Expr::Any));
            match (self.version.aim, &mut kind) {
                (Aim::Bounds, _) => {}
                (_, Kind::Doubt(_) | Kind::Forget(..))
                | (Aim::Witness, Kind::Loop { owner: Owner::Jdk | Owner::Model, .. })
                | (Aim::Costly, Kind::Loop { owner: Owner::Model, .. }) => kind = Kind::Fail,
                (Aim::Timed, Kind::Loop { owner: Owner::Jdk | Owner::Model, body, .. }) => {
                    body.insert(
                        0,
                        Statement {
                            kind: Kind::Charge(Expr::Number(BigInt::from(1) << ROUND_BITS)),
                            span,
                        },
                    );
                }
                (Aim::Witness | Aim::Costly, _) if chooses => kind = Kind::Fail,
                _ => {}
            }
            deep(|| kind.blocks_mut().into_iter().for_each(|block| self.block(block)));
            let mut checks = vec![];
            kind.expressions_mut().into_iter().for_each(|it| self.expr(it, span, &mut checks));
            match &mut kind {
                Kind::Loop { test, .. } => test.extend(checks),
                _ => statements.extend(checks),
            }
            statements.push(Statement { kind, span });
        }
    }

    /// Adds what has to run before the expression. It has no effect, so its parts can be evaluated twice.
    fn expr(&self, expr: &mut Expr, at: Span, checks: &mut Vec<Statement>) {
        if let Expr::Binary(sign @ ("&&" | "||"), sides) = expr {
            let mut later = vec![];
            deep(|| self.expr(&mut sides[0], at, checks));
            deep(|| self.expr(&mut sides[1], at, &mut later));
            let guard = if *sign == "&&" { sides[0].clone() } else { sides[0].clone().negated() };
            let span = later.first().map(|it| it.span);
            return checks.extend(
                span.map(|span| Statement { kind: Kind::If(guard, [later, vec![]]), span }),
            );
        }
        let mut inner = vec![];
        if matches!(expr, Expr::Opaque(..)) && self.version.aim != Aim::Bounds {
            checks.push(Statement { kind: Kind::Fail, span: at });
        }
        expr.parts_mut().into_iter().for_each(|part| deep(|| self.expr(part, at, &mut inner)));
        let Expr::Wrap(operation @ Operation { span, of }, exact) = &*expr else {
            return checks.extend(inner);
        };
        let (treatment, statement) =
            (self.treatment(operation), |kind| Statement { kind, span: *span });
        let scale = Expr::Number(BigInt::from(1) << (SCALED_BITS + 1 - of.bits()));
        match treatment {
            Treatment::Probed => {
                let (value, opposite) = (|| (**exact).clone(), Expr::Unary("-", exact.clone()));
                let sides = [
                    (value().with(">", Expr::number(of.greatest())), value()),
                    (
                        value().with("<", Expr::number(of.least())),
                        opposite.with("-", Expr::number(1)),
                    ),
                ];
                inner.extend(sides.map(|(is_beyond, size)| {
                    let probe = [Kind::Charge(scale.clone().with("*", size)), Kind::Fail];
                    statement(Kind::If(is_beyond, [probe.map(statement).into(), vec![]]))
                }));
            }
            Treatment::Scaled => {
                inner.push(statement(Kind::Observe(exact.clone().with("*", scale))));
            }
            Treatment::Failing => inner.push(statement(Kind::If(
                exact.is_outside(*of),
                [vec![statement(Kind::Fail)], vec![]],
            ))),
            _ => {}
        }
        checks.extend(inner);
        *expr = match treatment {
            Treatment::Unknown => Expr::Any,
            Treatment::Limited => Expr::Any.with("%", Expr::number(1 - of.least())),
            Treatment::Wrapped => exact.clone().wrapped(*of),
            _ => return,
        };
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let letters = self.treatments.iter().map(|&it| LETTERS[it as usize].1);
        write!(f, "{}/{}", AIMS[self.aim as usize].1, String::from_iter(letters))
    }
}

impl FromStr for Version {
    type Err = ();

    fn from_str(text: &str) -> Result<Version, ()> {
        let (aim, letters) = text.split_once('/').ok_or(())?;
        let treatments =
            letters.chars().map(|c| LETTERS.iter().find(|it| it.1 == c).map(|it| it.0));
        Ok(Version {
            aim: AIMS.iter().find(|it| it.1 == aim).ok_or(())?.0,
            treatments: treatments.collect::<Option<_>>().ok_or(())?,
        })
    }
}
