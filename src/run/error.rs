//! Runs without a result, and what to tell the user about them.

use num_bigint::BigUint;

use super::value::{ARRAY, NEGATIVE, Value};
use crate::diagnostic::Diagnostic;
use crate::program::{Builtin, ClassId, MethodId, Program, SelectorId};
use crate::span::Span;

/// The most items in an array.
pub const MAX_ITEMS: usize = 1 << 24;
/// The most binary digits in a product.
pub const MAX_BITS: u64 = 1 << 22;
/// The innermost calls that a message underlines.
const CALLS_SHOWN: usize = 8;

/// A run that did not finish.
#[derive(Clone, Debug)]
pub struct RunError {
    pub fault: Box<Fault>,
    /// The command at which it stopped.
    pub span: Span,
    /// The running methods, innermost first, each with the call that started it.
    pub calls: Vec<(MethodId, Span)>,
    /// The largest size that any variable held until then, if it was tracked.
    pub peak: Option<BigUint>,
    pub steps: u64,
}

#[derive(Clone, Debug)]
pub enum Fault {
    /// The receiver's class has no such method.
    NoMethod {
        receiver: Value,
        selector: SelectorId,
    },
    /// The receiver's class is not among those that its declaration lets the call reach.
    NotDeclared {
        receiver: Value,
        selector: SelectorId,
        only: Vec<ClassId>,
    },
    /// The built-in `add` has operands that are not numerals of one kind.
    NotNumerals {
        receiver: Value,
        argument: Value,
    },
    OutOfSteps {
        limit: u64,
    },
    OutOfMemory {
        limit_bytes: usize,
    },
}

/// The errors of operators and of `fail`. [`Fault`] is released as it is, so they are stored as a
/// `NoMethod` whose selector no program has; [`Fault::misuse`] tells them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Misuse {
    Failed,
    NoInteger,
    NoTruth,
    NoArray,
    NoAttribute,
    ByZero,
    NegativeLength,
    OutOfRange,
    Backward,
    TooManyItems,
    TooManyDigits,
}

const MISUSES: [Misuse; 11] = {
    use Misuse::*;
    [
        Failed,
        NoInteger,
        NoTruth,
        NoArray,
        NoAttribute,
        ByZero,
        NegativeLength,
        OutOfRange,
        Backward,
        TooManyItems,
        TooManyDigits,
    ]
};

impl Misuse {
    #[cold]
    pub(super) fn of(self, culprit: &Value) -> Box<Fault> {
        Box::new(Fault::NoMethod {
            receiver: culprit.clone(),
            selector: SelectorId(u32::MAX - self as u32),
        })
    }

    fn explained(self, culprit: &Value, program: &Program, span: Span) -> Diagnostic {
        let part = |i: usize| {
            culprit
                .as_array()
                .and_then(|pair| pair.get(i))
                .map_or(String::new(), |it| it.brief(program))
        };
        let given = format!("it is given `{}`", culprit.brief(program));
        let (cause, detail) = match self {
            Misuse::Failed => ("the run comes to `fail`", String::new()),
            Misuse::NoInteger => ("an operator needs an integer", given),
            Misuse::NoTruth => ("`!`, `&&` and `||` need 0 or 1", given),
            Misuse::NoArray => ("an operator needs an array", given),
            Misuse::NoAttribute => (
                "the value has no such attribute",
                format!("the value is `{}`", culprit.brief(program)),
            ),
            Misuse::ByZero => {
                ("division by zero", format!("`{}` is divided", culprit.brief(program)))
            }
            Misuse::NegativeLength => ("an array cannot have a negative length", given),
            Misuse::OutOfRange => (
                "an index is out of range",
                format!("the index is {}, and the length {}", part(0), part(1)),
            ),
            Misuse::Backward => {
                ("a slice ends before it starts", format!("it is from {} to {}", part(0), part(1)))
            }
            Misuse::TooManyItems | Misuse::TooManyDigits => {
                let title = match self {
                    Misuse::TooManyItems => {
                        format!("out of memory: an array is past the limit of {MAX_ITEMS} items")
                    }
                    _ => format!(
                        "out of memory: a product is past the limit of {MAX_BITS} binary digits"
                    ),
                };
                return Diagnostic::error(title).label(span, "it was stopped here");
            }
        };
        let error = Diagnostic::error(format!("run-time error: {cause}")).label(span, detail);
        match self {
            Misuse::NoArray | Misuse::NoAttribute if *culprit == Value::EPS => {
                error.note("a variable that has no value yet holds 0")
            }
            _ => error,
        }
    }
}

impl Fault {
    /// The kind of error, if it comes from an operator or from `fail`.
    pub fn misuse(&self) -> Option<Misuse> {
        let Fault::NoMethod { selector, .. } = self else { return None };
        MISUSES.get((u32::MAX - selector.0) as usize).copied()
    }
}

impl RunError {
    pub fn is_out_of_steps(&self) -> bool {
        matches!(*self.fault, Fault::OutOfSteps { .. })
    }

    pub fn is_out_of_memory(&self) -> bool {
        matches!(*self.fault, Fault::OutOfMemory { .. })
            || matches!(self.fault.misuse(), Some(Misuse::TooManyItems | Misuse::TooManyDigits))
    }

    /// The cause, the command, and the calls that led there.
    pub fn diagnostic(&self, program: &Program) -> Diagnostic {
        let mut message = self.cause(program);
        for (method, call) in self.calls.iter().take(CALLS_SHOWN) {
            let method = program.method_name(*method);
            message = message.label(*call, format!("inside this call to `{method}`"));
        }
        if let Some((outermost, call)) = self.calls.iter().skip(CALLS_SHOWN).next_back() {
            let (method, depth) = (program.method_name(*outermost), self.calls.len());
            message =
                message.label(*call, format!("{depth} calls deep in this call to `{method}`"));
        }
        message
    }

    fn cause(&self, program: &Program) -> Diagnostic {
        if let (Some(misuse), Fault::NoMethod { receiver, .. }) =
            (self.fault.misuse(), &*self.fault)
        {
            return misuse.explained(receiver, program, self.span);
        }
        if let Fault::NoMethod { receiver, selector }
        | Fault::NotDeclared { receiver, selector, .. } = &*self.fault
            && matches!(receiver.class(), ARRAY | NEGATIVE)
        {
            let what = if receiver.class() == ARRAY { "an array" } else { "a negative integer" };
            return Diagnostic::error(format!(
                "run-time error: {what} has no method `{}`",
                program.selector(*selector).name
            ))
            .label(self.span, format!("the receiver is `{}`", receiver.brief(program)));
        }
        let name = |class: ClassId| program.class(class).name.as_str();
        let describe = |receiver: &Value| {
            let (text, class) = (receiver.brief(program), name(receiver.class()));
            format!("the receiver is `{text}`, of class `{class}`")
        };
        match &*self.fault {
            Fault::NoMethod { receiver, selector } => {
                let (class, method) = (name(receiver.class()), &program.selector(*selector).name);
                let owners = program.methods.iter().filter(|m| m.selector == *selector);
                let mut owners: Vec<_> = owners.map(|m| format!("`{}`", name(m.class))).collect();
                if let Some(row) = Builtin::of(*selector) {
                    owners.insert(0, row.receivers.into());
                }
                if owners.len() > CALLS_SHOWN {
                    owners.splice(CALLS_SHOWN.., ["others".into()]);
                }
                let message = Diagnostic::error(format!(
                    "run-time error: `{class}` has no method `{method}`"
                ))
                .label(self.span, describe(receiver))
                .note(format!("`{method}` is a method of {}", owners.join(", ")));
                match receiver.class() {
                    ClassId::EPS => message.note("an input that is not given starts as `Eps`"),
                    _ => message,
                }
            }
            Fault::NotDeclared { receiver, selector, only } => {
                let (class, method) = (name(receiver.class()), &program.selector(*selector).name);
                let declared = if let [one] = only[..] { name(one) } else { "Nat" };
                Diagnostic::error(format!(
                    "run-time error: the call to `{method}` reaches no method of `{class}`"
                ))
                .label(self.span, describe(receiver))
                .note(format!("the receiver is declared `: {declared}`, so calls reach only that"))
            }
            Fault::NotNumerals { receiver, argument } => {
                Diagnostic::error("run-time error: `add` needs two unary or two binary numerals")
                    .label(self.span, describe(receiver))
                    .note(format!("the argument is `{}`", argument.brief(program)))
            }
            Fault::OutOfSteps { limit } => {
                Diagnostic::error(format!("out of steps: the run is past the limit of {limit}"))
                    .label(self.span, "it was stopped here")
            }
            Fault::OutOfMemory { limit_bytes } => Diagnostic::error(format!(
                "out of memory: the run's objects are past the limit of {} MiB",
                limit_bytes >> 20
            ))
            .label(self.span, "it was stopped here"),
        }
    }
}
