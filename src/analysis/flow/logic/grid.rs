//! What the measures of a memo table are told about it: `coq/Flow/Entries.v`.

/// What an entry holds until it is filled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Mark {
    MinusOne,
    Zero,
    /// An object without attributes, such as the `null` of a box.
    Blank,
}

/// The order of the entries. The rows come in their own order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Arrangement {
    /// The array is the only row.
    Flat,
    /// Its items are the rows.
    Along,
    /// The same, and each is read from its end.
    Against,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Grid {
    pub mark: Mark,
    pub arrangement: Arrangement,
}

/// How high the entries of a table may be, by their row and column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Plane {
    pub arrangement: Arrangement,
    /// Whether the height of an entry is its number of binary digits, or else its value.
    pub in_digits: bool,
    pub slopes: [i8; 2],
}
