//! Files, processes and threads, handled so that a failure or an interrupt leaves nothing behind.

pub mod cache;
pub mod files;
pub mod interrupt;
pub mod parallel;
pub mod process;
pub mod walk;
