//! Lays out a graph, for a template to draw as SVG.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use foreclick_model::Automaton;
use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::{Point, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

const LONGEST_LABEL: usize = 30;
/// In pixels, of the style sheet's font.
const LETTER_WIDTH: f64 = 7.3;
const LINE_HEIGHT: f64 = 15.0;
const NODE_HEIGHT: f64 = 28.0;
const GAP: Point = Point { x: 50.0, y: 16.0 };
const MARGIN: f64 = 12.0;
/// The layout makes room for this many pixels for each letter of an edge's label.
const FONT_SIZE: usize = 8;
pub const MOST_STATES_DRAWN: usize = 24;

pub struct Node {
    pub label: String,
    pub title: String,
    pub class: &'static str,
    pub link: Option<String>,
}

pub struct Link {
    pub from: usize,
    pub to: usize,
    /// Its lines.
    pub label: Vec<String>,
    pub class: &'static str,
}

pub struct Shape {
    pub node: Node,
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

#[derive(Default)]
pub struct Diagram {
    pub shapes: Vec<Shape>,
    /// The class and the `d` of each path.
    pub curves: Vec<(String, String)>,
    /// Each with its middle.
    pub labels: Vec<(String, f64, f64)>,
    corners: Vec<Point>,
}

fn shortened(label: &str) -> String {
    let letters: Vec<char> = label.chars().map(|it| if it.is_control() { ' ' } else { it }).collect();
    match letters.len().checked_sub(LONGEST_LABEL / 2) {
        Some(tail) if letters.len() > LONGEST_LABEL => {
            format!(
                "{}…{}",
                String::from_iter(&letters[..LONGEST_LABEL / 2 - 1]),
                String::from_iter(&letters[tail..])
            )
        }
        _ => String::from_iter(letters),
    }
}

impl Diagram {
    /// From left to right. `None` if there is nothing to draw, or the layout fails.
    pub fn new(nodes: Vec<Node>, links: &[Link]) -> Option<Self> {
        let mut graph = VisualGraph::new(Orientation::LeftToRight);
        let look = StyleAttr { font_size: FONT_SIZE, ..StyleAttr::simple() };
        let size = |node: &Node| {
            Point::new(shortened(&node.label).chars().count() as f64 * LETTER_WIDTH + 20.0, NODE_HEIGHT)
        };
        let element = |node| Element {
            pos: Position::new(Point::zero(), size(node), Point::zero(), GAP),
            ..Element::create(
                ShapeKind::new_box(""),
                look.clone(),
                Orientation::LeftToRight.flip(),
                size(node),
            )
        };
        let handles: Vec<_> = nodes.iter().map(|node| graph.add_node(element(node))).collect();
        for link in links {
            // Blank lines make up for the font size, which is also the height that the layout gives a line.
            let label: String =
                link.label.iter().map(|line| format!(" \n{}\n \n", shortened(line))).collect();
            let arrow = Arrow { look: look.clone(), ..Arrow::simple_with_properties(&label, link.class) };
            graph.add_edge(arrow, handles[link.from], handles[link.to]);
        }
        let mut diagram = Self::default();
        handles.first()?;
        catch_unwind(AssertUnwindSafe(|| graph.do_it(false, false, false, &mut diagram))).ok()?;
        for (node, handle) in nodes.into_iter().zip(handles) {
            let (middle, Point { x: width, y: height }) = (graph.pos(handle).center(), size(&node));
            let (left, top) = ((middle.x - width / 2.0).round(), (middle.y - height / 2.0).round());
            diagram.corners.extend([Point::new(left, top), Point::new(left + width, top + height)]);
            diagram.shapes.push(Shape {
                node: Node { label: shortened(&node.label), ..node },
                left,
                top,
                width: width.round(),
                height,
            });
        }
        Some(diagram)
    }

    pub fn of_automaton(automaton: &Automaton) -> Option<Self> {
        let count =
            Some(automaton.transitions.len()).filter(|count| (2..=MOST_STATES_DRAWN).contains(count))?;
        let node = |state| {
            let (label, class) = match state {
                _ if state == automaton.accepting => ("fault".to_owned(), "event error"),
                0 => ("start".to_owned(), "event accent"),
                _ => (state.to_string(), "event"),
            };
            Node { title: label.clone(), label, class, link: None }
        };
        let mut labels: BTreeMap<_, Vec<String>> = BTreeMap::new();
        for (from, event, to) in automaton.arrows() {
            labels.entry((from, to)).or_default().push(automaton.events[event].clone());
        }
        let links: Vec<_> =
            labels.into_iter().map(|((from, to), label)| Link { from, to, label, class: "call" }).collect();
        Self::new((0..count).map(node).collect(), &links)
    }

    /// The left, top, width and height of all that is drawn.
    pub fn bounds(&self) -> [f64; 4] {
        let extent = |of: fn(&Point) -> f64| {
            let least = self.corners.iter().map(of).fold(f64::INFINITY, f64::min) - MARGIN;
            (least.floor(), (self.corners.iter().map(of).fold(least, f64::max) + MARGIN - least).ceil())
        };
        let ((left, width), (top, height)) = (extent(|it| it.x), extent(|it| it.y));
        [left, top, width, height]
    }
}

/// It takes down the edges and their labels. The nodes are asked for their places afterwards.
impl RenderBackend for Diagram {
    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_text(&mut self, middle: Point, text: &str, _: &StyleAttr) {
        let lines = || text.lines().filter(|line| !line.trim().is_empty());
        let first = middle.y - LINE_HEIGHT * (lines().count() as f64 - 1.0) / 2.0;
        for (index, line) in (0..).zip(lines()) {
            let (y, half) =
                (first + f64::from(index) * LINE_HEIGHT, line.chars().count() as f64 * LETTER_WIDTH / 2.0);
            self.corners.extend([
                Point::new(middle.x - half, y - LINE_HEIGHT),
                Point::new(middle.x + half, y + LINE_HEIGHT),
            ]);
            self.labels.push((line.to_owned(), middle.x.round(), y.round()));
        }
    }

    /// The first pair is a point and the handle that leaves it. Each other is a handle and the point that it enters.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        heads: (bool, bool),
        look: &StyleAttr,
        class: Option<String>,
        text: &str,
    ) {
        let pair = |(a, b): &(Point, Point)| format!("{:.0} {:.0} {:.0} {:.0}", a.x, a.y, b.x, b.y);
        let [(start, handle), second, rest @ ..] = path else { return };
        let mut curve =
            format!("M{:.0} {:.0}C{:.0} {:.0} {}", start.x, start.y, handle.x, handle.y, pair(second));
        curve.extend(rest.iter().map(|it| format!("S{}", pair(it))));
        self.corners.extend(path.iter().flat_map(|it| [it.0, it.1]));
        self.curves.push((
            format!("{} {}", class.unwrap_or_default(), if heads.0 { "backward" } else { "forward" }),
            curve,
        ));
        self.draw_text(second.1, text, look);
    }

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
