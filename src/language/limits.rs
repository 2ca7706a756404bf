//! How large a program may be. `docs/limits.md` lists these with the limits of the other stages.

/// Bytes in a program's file.
pub const FILE_BYTES: usize = 16 << 20;
/// Words and symbols in a program.
pub const TOKENS: usize = 4_000_000;
/// Blocks, branches, brackets and chained calls, one inside another.
pub const NESTING: usize = 1_000;
/// Characters in a name.
pub const NAME_LENGTH: usize = 1_000;
/// Digits in a numeral.
pub const DIGITS: usize = 4_096;
/// An exponent in an annotation, and the degree of its polynomial.
pub const DEGREE: usize = 1_000;
/// Names, numbers and operations in an annotation.
pub const POLYNOMIAL_SYMBOLS: usize = 10_000;
/// Attributes, counted once for each method of their class and for each `this` read as a value.
pub const ATTRIBUTE_USES: usize = 4_000_000;
/// Methods that a call could reach, added up over all calls.
pub const CALL_TARGETS: usize = 10_000_000;
/// Errors reported in one run.
pub const ERRORS: usize = 30;

/// Runs `work` on a stack that holds [`NESTING`] levels, however small the caller's is.
pub(crate) fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(24 << 20, 32 << 20, work)
}

/// Runs `work` on a stack that has room for it. Bounds are found on demand, so the search recurses
/// along the longest chain of dependencies in the program.
pub(crate) fn deep<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 20, 8 << 20, work)
}
