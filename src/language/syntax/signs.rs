//! The operators and the jumps, with their spelling.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Plus,
    Minus,
    Times,
    Quotient,
    Remainder,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// The operators whose operands are all values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Arithmetic(Arithmetic),
    Negate,
    Not,
    And,
    Or,
    Items,
    Filled,
    Item,
    Slice,
    Join,
}

/// Each sign as messages write it.
const SIGNS: [(Sign, &str); 20] = {
    use self::Arithmetic::*;
    [
        (Sign::Arithmetic(Plus), "+"),
        (Sign::Arithmetic(Minus), "-"),
        (Sign::Arithmetic(Times), "*"),
        (Sign::Arithmetic(Quotient), "/"),
        (Sign::Arithmetic(Remainder), "%"),
        (Sign::Arithmetic(Equal), "=="),
        (Sign::Arithmetic(Unequal), "!="),
        (Sign::Arithmetic(Less), "<"),
        (Sign::Arithmetic(AtMost), "<="),
        (Sign::Arithmetic(Greater), ">"),
        (Sign::Arithmetic(AtLeast), ">="),
        (Sign::Negate, "-..."),
        (Sign::Not, "!"),
        (Sign::And, "&&"),
        (Sign::Or, "||"),
        (Sign::Items, "[...]"),
        (Sign::Filled, "array(...)"),
        (Sign::Item, "...[i]"),
        (Sign::Slice, "...[i..j]"),
        (Sign::Join, "++"),
    ]
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Jump {
    Break,
    Continue,
    Fail,
    Return,
}

impl Sign {
    pub fn text(self) -> &'static str {
        SIGNS.iter().find(|row| row.0 == self).map_or("", |row| row.1)
    }

    pub fn spelt(text: &str) -> Option<Sign> {
        SIGNS.iter().find(|row| row.1 == text).map(|row| row.0)
    }
}

impl Jump {
    pub fn text(self) -> &'static str {
        match self {
            Jump::Break => "break",
            Jump::Continue => "continue",
            Jump::Fail => "fail",
            Jump::Return => "return",
        }
    }
}
