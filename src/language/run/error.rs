//! Runs without a result, and what to tell the user about them.

use super::value::{ARRAY, NEGATIVE, Value};
use crate::language::diagnostic::Diagnostic;
use crate::language::program::{Builtin, ClassId, MethodId, Program, SelectorId};
use crate::language::span::Span;

/// The most items in an array.
pub const MAX_ITEMS: usize = 1 << 24;
/// The most binary digits in a product.
pub const MAX_BITS: u64 = 1 << 22;
/// The innermost calls that a message underlines.
const CALLS_SHOWN: usize = 8;

/// Why and where a run stopped before its end.
#[derive(Clone, Debug)]
pub struct RunError {
    pub fault: Box<Fault>,
    /// The command at which it stopped.
    pub span: Span,
    /// The running methods, innermost first, each with the call that started it.
    pub calls: Vec<(MethodId, Span)>,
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
    /// The run came to `fail`.
    Failed,
    // Each of these has the operand that an operator could not take.
    NoInteger(Value),
    NoTruth(Value),
    NoArray(Value),
    NoAttribute(Value),
    NegativeLength(Value),
    ByZero {
        dividend: Value,
    },
    OutOfRange {
        index: Value,
        length: usize,
    },
    /// A slice that ends before it starts.
    Backward {
        from: Value,
        to: Value,
    },
    TooManyItems,
    TooManyDigits,
    OutOfSteps {
        limit: u64,
    },
    OutOfMemory {
        limit_bytes: usize,
    },
}

impl RunError {
    pub fn is_out_of_steps(&self) -> bool {
        matches!(*self.fault, Fault::OutOfSteps { .. })
    }

    pub fn is_out_of_memory(&self) -> bool {
        matches!(
            *self.fault,
            Fault::OutOfMemory { .. } | Fault::TooManyItems | Fault::TooManyDigits
        )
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
        let brief = |value: &Value| value.brief(program);
        let error = |cause: &str, detail: String| {
            Diagnostic::error(format!("run-time error: {cause}")).label(self.span, detail)
        };
        let given =
            |cause: &str, value: &Value| error(cause, format!("it is given `{}`", brief(value)));
        let unset = |error: Diagnostic, value: &Value| match *value == Value::EPS {
            true => error.note("a variable that has no value yet holds 0"),
            false => error,
        };
        let stopped =
            |title: String| Diagnostic::error(title).label(self.span, "it was stopped here");
        let name = |class: ClassId| program.class(class).name.as_str();
        let describe = |receiver: &Value| {
            format!("the receiver is `{}`, of class `{}`", brief(receiver), name(receiver.class()))
        };
        match &*self.fault {
            Fault::NoMethod { receiver, selector }
            | Fault::NotDeclared { receiver, selector, .. }
                if matches!(receiver.class(), ARRAY | NEGATIVE) =>
            {
                let what =
                    if receiver.class() == ARRAY { "an array" } else { "a negative integer" };
                let cause = format!("{what} has no method `{}`", program.selector(*selector).name);
                error(&cause, format!("the receiver is `{}`", brief(receiver)))
            }
            Fault::NoMethod { receiver, selector } => {
                let (class, method) = (name(receiver.class()), &program.selector(*selector).name);
                let message =
                    error(&format!("`{class}` has no method `{method}`"), describe(receiver))
                        .note(format!("`{method}` is a method of {}", owners(program, *selector)));
                match receiver.class() {
                    ClassId::EPS => message.note("an input that is not given starts as `Eps`"),
                    _ => message,
                }
            }
            Fault::NotDeclared { receiver, selector, only } => {
                let (class, method) = (name(receiver.class()), &program.selector(*selector).name);
                let declared = if let [one] = only[..] { name(one) } else { "Nat" };
                let cause = format!("the call to `{method}` reaches no method of `{class}`");
                error(&cause, describe(receiver)).note(format!(
                    "the receiver is declared `: {declared}`, so calls reach only that"
                ))
            }
            Fault::NotNumerals { receiver, argument } => {
                error("`add` needs two unary or two binary numerals", describe(receiver))
                    .note(format!("the argument is `{}`", brief(argument)))
            }
            Fault::Failed => error("the run comes to `fail`", String::new()),
            Fault::NoInteger(value) => given("an operator needs an integer", value),
            Fault::NoTruth(value) => given("`!`, `&&` and `||` need 0 or 1", value),
            Fault::NoArray(value) => unset(given("an operator needs an array", value), value),
            Fault::NoAttribute(value) => {
                let detail = format!("the value is `{}`", brief(value));
                unset(error("the value has no such attribute", detail), value)
            }
            Fault::NegativeLength(value) => given("an array cannot have a negative length", value),
            Fault::ByZero { dividend } => {
                error("division by zero", format!("`{}` is divided", brief(dividend)))
            }
            Fault::OutOfRange { index, length } => error(
                "an index is out of range",
                format!("the index is {}, and the length {length}", brief(index)),
            ),
            Fault::Backward { from, to } => error(
                "a slice ends before it starts",
                format!("it is from {} to {}", brief(from), brief(to)),
            ),
            Fault::TooManyItems => {
                stopped(format!("out of memory: an array is past the limit of {MAX_ITEMS} items"))
            }
            Fault::TooManyDigits => stopped(format!(
                "out of memory: a product is past the limit of {MAX_BITS} binary digits"
            )),
            Fault::OutOfSteps { limit } => {
                stopped(format!("out of steps: the run is past the limit of {limit}"))
            }
            Fault::OutOfMemory { limit_bytes } => stopped(format!(
                "out of memory: the run's objects are past the limit of {} MiB",
                limit_bytes >> 20
            )),
        }
    }
}

/// The first few classes that have this method.
fn owners(program: &Program, selector: SelectorId) -> String {
    let declaring = program.methods.iter().filter(|method| method.selector == selector);
    let declaring = declaring.map(|method| format!("`{}`", program.class(method.class).name));
    let built_in = Builtin::of(selector).map(|row| row.receivers.to_owned());
    let mut owners = Vec::from_iter(built_in.into_iter().chain(declaring));
    if owners.len() > CALLS_SHOWN {
        owners.splice(CALLS_SHOWN.., ["others".into()]);
    }
    owners.join(", ")
}
