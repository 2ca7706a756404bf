//! A point on a path through a body.

/// What is known at a point is known at all points under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    pub(super) index: u32,
    pub depth: u32,
}

impl Point {
    /// Above the root of every body.
    pub const NOWHERE: Point = Point { index: 0, depth: 0 };

    /// The lower of two points on one path.
    pub fn latest(self, other: Point) -> Point {
        if other.depth > self.depth { other } else { self }
    }
}
