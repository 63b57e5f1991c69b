//! A scan's event graph, or the part of it around one node.

use std::collections::{BTreeMap, BTreeSet};

use askama::Template;
use axum::extract::{Path, Query, State};
use foreclick_model::{Edge, EdgeKind, EventGraph, GraphNode};
use foreclick_store::{App, Scan, Store};
use serde::Deserialize;

use super::{Page, render};
use crate::diagram::{Diagram, Link, Node};
use crate::lookup::{self, Failure};
use crate::view;

const MOST_EDGES_DRAWN: usize = 90;
const MOST_EDGES_LISTED: usize = 400;

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Choice {
    /// A node's id.
    around: String,
    /// The name of a kind of edge, or `all`. By default, those that events take.
    edges: String,
}

#[derive(Template)]
#[template(path = "graph.html")]
struct GraphPage {
    app: App,
    scan: Scan,
    graph: EventGraph,
    choice: Choice,
    /// Those that the choice selects.
    edges: Vec<Edge<String>>,
    diagram: Option<Diagram>,
}

impl GraphPage {
    fn node(&self, id: &str) -> Option<&GraphNode> {
        self.graph.nodes.iter().find(|node| node.id == id)
    }

    fn label<'a>(&'a self, id: &'a str) -> &'a str {
        self.node(id).map_or(id, |node| &node.label)
    }

    /// A function leads to its source, and an event to the part of the graph around it.
    fn link(&self, id: &str) -> String {
        match self.node(id).and_then(|node| node.location.as_ref()) {
            Some(place) => {
                format!("/scans/{}/coverage?file={}#L{}", self.scan.id, view::in_url(&place.file), place.line)
            }
            None => format!("/scans/{}/graph?around={}", self.scan.id, view::in_url(id)),
        }
    }

    fn select(&self) -> Vec<Edge<String>> {
        let Choice { around, edges: kind } = &self.choice;
        let all = || self.graph.edges.iter();
        let is_wired = |id: &String| {
            all().any(|it| it.from == *id && matches!(it.kind, EdgeKind::Emit | EdgeKind::Listen))
        };
        let is_wanted = |edge: &&Edge<String>| match (kind.as_str(), edge.kind) {
            ("", EdgeKind::Call) => !around.is_empty() || is_wired(&edge.to),
            ("", other) => other != EdgeKind::MayHappenBefore,
            (kind, other) => kind == "all" || kind == other.name(),
        };
        let wanted: Vec<_> = all().filter(is_wanted).collect();
        let touching = || wanted.iter().filter(|edge| edge.from == *around || edge.to == *around);
        let next: BTreeSet<&String> = touching().map(|edge| &edge.to).collect();
        let further = wanted
            .iter()
            .filter(|edge| next.contains(&edge.from) && edge.from != *around && edge.to != *around);
        if around.is_empty() {
            wanted.into_iter().cloned().collect()
        } else {
            touching().chain(further).map(|&it| it.clone()).collect()
        }
    }

    fn draw(&self) -> Option<Diagram> {
        let (mut nodes, mut numbers, mut links) = (Vec::new(), BTreeMap::new(), BTreeMap::new());
        for edge in self.edges.iter().take(MOST_EDGES_DRAWN) {
            let [from, to] = [&edge.from, &edge.to].map(|id| {
                *numbers.entry(id).or_insert_with(|| {
                    let class = if self.node(id).is_some_and(|it| it.location.is_some()) {
                        "function"
                    } else {
                        "event accent"
                    };
                    nodes.push(Node {
                        label: self.label(id).to_owned(),
                        title: id.clone(),
                        class,
                        link: Some(self.link(id)),
                    });
                    nodes.len() - 1
                })
            });
            let label = Vec::from_iter(
                (edge.kind == EdgeKind::Emit && !edge.label.is_empty()).then(|| edge.label.clone()),
            );
            links.entry((from, to, edge.kind)).or_insert(Link { from, to, label, class: edge.kind.name() });
        }
        Diagram::new(nodes, &Vec::from_iter(links.into_values()))
    }
}

pub(super) async fn page(
    State(store): State<Store>,
    Path(name): Path<String>,
    Query(choice): Query<Choice>,
) -> Page {
    let (scan, report) = lookup::report(&store, &name).await?;
    let app = lookup::app(&store, &scan.app_id.to_string()).await?;
    let mut page =
        GraphPage { app, scan, graph: report.event_graph, choice, edges: Vec::new(), diagram: None };
    if !page.choice.around.is_empty() && page.node(&page.choice.around).is_none() {
        return Err(
            Failure::not_found(&format!("node {} in scan {}", page.choice.around, page.scan.id)).into()
        );
    }
    page.edges = page.select();
    page.diagram = page.draw();
    render(page)
}
