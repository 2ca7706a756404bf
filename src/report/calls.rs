//! The call graph, laid out for the page to draw.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use minijinja::{Value, context};

use super::list;
use crate::language::program::{CallGraph, Program};

/// A larger graph is slow to lay out and too tangled to read, so its calls are listed instead.
const MOST_NODES: usize = 60;
const MOST_EDGES: usize = 120;
const MOST_LISTED: usize = 2_000;
/// Of the page's fixed-width font, in pixels.
const CHARACTER_WIDTH: f64 = 8.0;

/// The `entry` of Java takes the place of `main`.
pub fn drawing(program: &Program, entry: Option<&str>) -> Value {
    let graph = CallGraph::new(program);
    let labels: Vec<_> = (graph.nodes())
        .map(|node| match &node.class {
            Some((_, class)) => format!("{class}.{}", node.signature()),
            None => entry.filter(|_| node.name == "main").map_or(node.signature(), str::to_owned),
        })
        .collect();
    let edges = graph.edges().count();
    if labels.len() > MOST_NODES || edges > MOST_EDGES {
        let call = |(from, to, _): (usize, usize, _)| format!("{} → {}", labels[from], labels[to]);
        let listed = list(graph.edges().take(MOST_LISTED).map(|edge| call(edge).into()));
        return context! { listed, edges };
    }
    let mut visual = VisualGraph::new(Orientation::LeftToRight);
    let nodes: Vec<_> = (labels.iter())
        .map(|label| {
            let size = Point::new(label.chars().count() as f64 * CHARACTER_WIDTH + 20.0, 30.0);
            let (shape, style) = (ShapeKind::new_box(label), StyleAttr::simple());
            visual.add_node(Element::create(shape, style, Orientation::LeftToRight, size))
        })
        .collect();
    for (caller, callee, _) in graph.edges() {
        visual.add_edge(Arrow::simple(""), nodes[caller], nodes[callee]);
    }
    let mut shapes = Shapes::default();
    visual.do_it(false, false, false, &mut shapes);
    let Shapes { boxes, texts, arrows, points } = shapes;
    let extent = |along: fn(&Point) -> f64| {
        let places = points.iter().map(|point| along(point) as i64);
        let (least, most) = (places.clone().min().unwrap_or(0), places.max().unwrap_or(0));
        (least - 4, most - least + 8)
    };
    let ((x, width), (y, height)) = (extent(|point| point.x), extent(|point| point.y));
    context! { x, y, width, height, boxes, texts, arrows }
}

/// Collects what the layout draws, so that the template escapes it like all other text.
#[derive(Default)]
struct Shapes {
    boxes: Vec<Value>,
    texts: Vec<Value>,
    arrows: Vec<Value>,
    /// All of them lie inside the picture.
    points: Vec<Point>,
}

impl RenderBackend for Shapes {
    fn draw_rect(
        &mut self,
        at: Point,
        size: Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
        self.points.extend([at, at.add(size)]);
        let [x, y, width, height] = [at.x, at.y, size.x, size.y].map(|pixels| pixels as i64);
        self.boxes.push(context! { x, y, width, height });
    }

    fn draw_text(&mut self, at: Point, text: &str, _: &StyleAttr) {
        self.texts.push(context! { x => at.x as i64, y => at.y as i64, text });
    }

    /// The path is a start with its control point, then each further point after its own.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        _: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let mut commands = String::new();
        for (i, &(a, b)) in path.iter().enumerate() {
            self.points.extend([a, b]);
            let (before, between) = [("M", " C"), ("", "")].get(i).copied().unwrap_or(("S", ""));
            commands += &format!("{before}{:.0},{:.0}{between} {:.0},{:.0} ", a.x, a.y, b.x, b.y);
        }
        self.arrows.push(commands.trim_end().into());
    }

    // A graph of boxes and arrows has none of these.

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
