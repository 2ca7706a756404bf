//! The paths through the bodies. Each step is a rule of the checker in `coq/Checker`.

use super::ids::{StoreId, SummaryId, TargetId};
use super::point::Point;
use super::source::Source;
use super::symbols::SymId;
use crate::language::program::VarId;

#[derive(Debug)]
pub enum Step {
    /// The end of `main`, or a point that is still being executed.
    Open,
    Pass(Point),
    /// The path meets a summary, as the end with this index.
    Finish(SummaryId, usize),
    /// No run gets here, since these two facts contradict each other.
    Absurd(Source, Source),
    Store(StoreId, Point),
    Guard(Point),
    Branch([Point; 3]),
    Dispatch {
        known: Option<Source>,
        targets: Vec<TargetId>,
    },
    Join {
        tasks: usize,
        summary: SummaryId,
        inner: Point,
        rest: Point,
    },
    /// The loop with this index among those with a chosen weight. Each variable that it
    /// changes has a point that stands for the fact that it is within the weight.
    ByWeight {
        index: usize,
        told: Vec<(VarId, Point)>,
        inner: Point,
    },
    /// A `loop`, with its symbol for the time, or a `while`.
    Loop {
        time: Option<SymId>,
        summary: SummaryId,
        entry: Point,
        round: Point,
        rest: Point,
    },
}

#[derive(Debug)]
struct Node {
    point: Point,
    parent: Point,
    /// A farther ancestor, so that a climb takes logarithmic time.
    jump: Point,
    step: Step,
}

#[derive(Debug)]
pub struct Tree(Vec<Node>);

impl Default for Tree {
    fn default() -> Tree {
        let top = Point::NOWHERE;
        Tree(vec![Node { point: top, parent: top, jump: top, step: Step::Open }])
    }
}

impl Tree {
    fn node(&self, point: Point) -> &Node {
        &self.0[point.index as usize]
    }

    pub fn step(&self, point: Point) -> &Step {
        &self.node(point).step
    }

    pub fn set(&mut self, point: Point, step: Step) {
        self.0[point.index as usize].step = step;
    }

    /// The points made from `first` up to but without `end`.
    pub fn between(&self, first: Point, end: Point) -> impl Iterator<Item = Point> {
        self.0[first.index as usize..end.index as usize].iter().map(|node| node.point)
    }

    /// The point and those above it, as far as they lie under `top`.
    pub fn upwards(&self, from: Point, top: Point) -> impl Iterator<Item = Point> {
        let points = std::iter::successors(Some(from), |&point| Some(self.node(point).parent));
        points.take_while(move |point| point.depth > top.depth)
    }

    pub fn child(&mut self, parent: Point) -> Point {
        let near = self.node(parent).jump;
        let far = self.node(near).jump;
        let jump = if parent.depth - near.depth == near.depth - far.depth { far } else { parent };
        let point = Point { index: self.0.len() as u32, depth: parent.depth + 1 };
        self.0.push(Node { point, parent, jump, step: Step::Open });
        point
    }

    /// A new point that `point` leads straight to.
    pub fn pass(&mut self, point: Point) -> Point {
        let next = self.child(point);
        self.set(point, Step::Pass(next));
        next
    }

    /// Whether what is known `since` one point is known `at` another.
    pub fn sees(&self, mut at: Point, since: Point) -> bool {
        while at.depth > since.depth {
            let node = self.node(at);
            at = if node.jump.depth >= since.depth { node.jump } else { node.parent };
        }
        at == since
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_sees_just_those_above_it() {
        let (mut tree, mut dice) = (Tree::default(), fastrand::Rng::with_seed(1));
        let mut points = vec![tree.child(Point::NOWHERE)];
        for _ in 0..200 {
            let parent = points[dice.usize(points.len().saturating_sub(3)..points.len())];
            points.push(tree.child(parent));
        }
        for &at in &points {
            let above: Vec<Point> = tree.upwards(at, Point::NOWHERE).collect();
            assert!(points.iter().all(|since| tree.sees(at, *since) == above.contains(since)));
        }
    }
}
