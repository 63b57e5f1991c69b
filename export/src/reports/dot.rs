//! The event graph in Graphviz's language.

use std::collections::HashMap;

use foreclick_model::{EdgeKind, EventGraph};

pub fn dot(graph: &EventGraph) -> String {
    let mut text = "digraph events {\n  rankdir=LR;\n".to_owned();
    if graph.edges_left_out > 0 {
        text += &format!("  label=\"{} edges are left out for the graph's size\";\n", graph.edges_left_out);
    }
    let mut numbers = HashMap::new();
    for (number, node) in graph.nodes.iter().enumerate() {
        numbers.insert(&node.id, number);
        let shape = if node.location.is_some() { "box" } else { "ellipse" };
        text += &format!(
            "  n{number} [shape={shape}, label={}, tooltip={}];\n",
            quoted(&node.label),
            quoted(&node.id)
        );
    }
    for edge in &graph.edges {
        let Some((from, to)) = numbers.get(&edge.from).zip(numbers.get(&edge.to)) else { continue };
        let style = match edge.kind {
            EdgeKind::Emit => "bold",
            EdgeKind::Listen => "dashed",
            EdgeKind::Call => "solid",
            EdgeKind::MayHappenBefore => "dotted",
        };
        let label = quoted(format!("{} {}", edge.kind.name(), edge.label).trim_end());
        text += &format!("  n{from} -> n{to} [style={style}, label={label}];\n");
    }
    text + "}\n"
}

/// In a label, a backslash starts an escape and an ampersand an entity.
fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(char::is_control, " ")
    )
}
