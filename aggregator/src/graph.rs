//! The event graph with the names and places that the app's author knows.

use std::collections::BTreeSet;

use foreclick_model::{Analysis, Edge, EventGraph, FunctionIndex, GraphNode, Recording, Span, Vertex};

use crate::source::Sources;

const MOST_EDGES: usize = 2000;

pub fn graph(recording: &Recording, analysis: &Analysis, sources: &Sources) -> EventGraph {
    let node = |vertex: &Vertex| match vertex {
        Vertex::Event(label) => Some(GraphNode { id: label.clone(), label: label.clone(), location: None }),
        Vertex::Function(function) => {
            let site =
                recording.script(function.script)?.functions.iter().find(|it| it.index == function.index);
            let start = site.map_or(0, |site| site.start);
            let location = sources.location(Span { script: function.script, start, end: start })?;
            let file = location.file.rsplit('/').next().unwrap_or_default();
            let (id, label) = match site.and_then(|site| site.name.clone()) {
                _ if function.index == FunctionIndex::TOP_LEVEL => {
                    (format!("{location} script"), file.to_owned())
                }
                name => (location.to_string(), name.unwrap_or_else(|| format!("{file}:{}", location.line))),
            };
            Some(GraphNode { id, label, location: Some(location) })
        }
    };
    let (mut nodes, mut edges) = (Vec::new(), Vec::new());
    for Edge { kind, from, to, label } in analysis.edges.iter().take(MOST_EDGES) {
        if let Some((from, to)) = node(from).zip(node(to)) {
            edges.push(Edge { kind: *kind, from: from.id.clone(), to: to.id.clone(), label: label.clone() });
            nodes.extend([from, to]);
        }
    }
    tidy(nodes, edges, analysis.edges.len().saturating_sub(MOST_EDGES))
}

pub fn unite(one: EventGraph, other: EventGraph) -> EventGraph {
    let left_out = one.edges_left_out.max(other.edges_left_out);
    tidy([one.nodes, other.nodes].concat(), [one.edges, other.edges].concat(), left_out)
}

/// Sorts them, each once. If there are too many edges, those of the most telling kinds stay.
fn tidy(mut nodes: Vec<GraphNode>, edges: Vec<Edge<String>>, left_out: usize) -> EventGraph {
    let mut edges = Vec::from_iter(BTreeSet::from_iter(edges));
    let edges_left_out = left_out + edges.len().saturating_sub(MOST_EDGES);
    edges.truncate(MOST_EDGES);
    let ends: BTreeSet<&String> = edges.iter().flat_map(|edge| [&edge.from, &edge.to]).collect();
    nodes.retain(|node| ends.contains(&node.id));
    nodes.sort();
    nodes.dedup_by(|one, other| one.id == other.id);
    EventGraph { nodes, edges, edges_left_out }
}
