//! Parses markup into nodes that lack only their prototypes and parents.

use foreclick_domain::{Data, Key, Reason, Value, slots};
use html5ever::driver::{self, ParseOpts};
use html5ever::tendril::TendrilSink;
use html5ever::{QualName, ns};
use scraper::node::Element;
use scraper::{ElementRef, Html, HtmlTreeSink, Node};

use super::holes::{Template, is_typed, may_hold_tags};
use crate::text::string_of;
use crate::tree::{COMMENT, DOCTYPE, ELEMENT, FRAGMENT, TEXT};

/// Chromium stops nesting elements at about this depth.
const MAX_DEPTH: usize = 512;

/// The elements in which no tag opens.
const RAW_TEXT: [&str; 4] = ["script", "style", "textarea", "title"];

/// A fragment with the nodes of `markup`, as the content of an element or, with no name, of a document.
pub fn parse([markup, context_name, namespace]: [Value; 3]) -> Data {
    let context = context_name.as_string().map(|name| {
        let namespace = namespace.as_string().map_or(ns!(html), |url| url.to_string().into());
        QualName::new(None, namespace, name.to_string().into())
    });
    let Some(template) = Template::of(&markup).filter(|_| context_name.is_known()) else {
        return node(FRAGMENT, unknown_children(false));
    };
    let mut html = run_parser(&template.text, context.clone());
    if !RAW_TEXT.contains(&string_of(&context_name).as_str()) {
        match set_apart_tag_holes(&template, &html) {
            Some(text) if text == template.text => {}
            Some(text) => html = run_parser(&text, context.clone()),
            None => return node(FRAGMENT, unknown_children(false)),
        }
    }
    let builder = NodeBuilder { template: &template };
    let members = match context {
        Some(_) => builder.content(html.root_element(), 0),
        None => vec![(slots::children().clone(), Data::Array(builder.document_nodes(&html)))],
    };
    node(FRAGMENT, members)
}

/// Whether the markup makes an element or an attribute with this name.
pub fn makes_name(markup: &str, name: &str) -> bool {
    let html = Html::parse_fragment(markup);
    let mut elements = html.tree.nodes().filter_map(|node| node.value().as_element());
    elements.any(|element| element.name() == name || element.attr(name).is_some())
}

fn run_parser(text: &str, context: Option<QualName>) -> Html {
    let Some(context) = context else { return Html::parse_document(text) };
    let sink = HtmlTreeSink::new(Html::new_fragment());
    driver::parse_fragment(sink, ParseOpts::default(), context, Vec::new(), true).one(text)
}

/// The markup with each hole that may hold tags in a comment, which unlike text stays in place in a table.
/// `None` if a hole is in the name of a tag.
fn set_apart_tag_holes(template: &Template, html: &Html) -> Option<String> {
    let mut text = template.text.clone();
    if !template.has_holes(&text) {
        return Some(text);
    }
    let mut pairs = text.chars().zip(text.chars().skip(1));
    if pairs.any(|(first, second)| first == '<' && template.hole(second).is_some()) {
        return None;
    }
    for node in html.tree.nodes() {
        let parent = node.parent().and_then(ElementRef::wrap);
        match node.value() {
            Node::Element(element) if template.has_holes(element.name()) => return None,
            Node::Text(content) if !parent.is_some_and(|it| RAW_TEXT.contains(&it.value().name())) => {
                for mark in content.chars().filter(|&mark| template.hole(mark).is_some_and(may_hold_tags)) {
                    text = text.replace(mark, &format!("<!--{mark}-->"));
                }
            }
            _ => {}
        }
    }
    Some(text)
}

type Members = Vec<(Key, Data)>;

fn node(kind: f64, mut members: Members) -> Data {
    members.push((slots::node_type().clone(), kind.into()));
    Data::Object(members)
}

fn leaf(kind: f64, data: Value) -> Data {
    node(
        kind,
        vec![(slots::data().clone(), data.into()), (slots::children().clone(), Data::Array(Vec::new()))],
    )
}

fn unknown_children(is_typed: bool) -> Members {
    vec![
        (slots::children().clone(), Value::opaque(Reason::UnknownMarkup).into()),
        (slots::holds_typed_markup().clone(), is_typed.into()),
    ]
}

struct NodeBuilder<'a> {
    template: &'a Template,
}

impl NodeBuilder<'_> {
    fn document_nodes(&self, html: &Html) -> Vec<Data> {
        html.tree
            .root()
            .children()
            .filter_map(|child| self.child(child.value(), ElementRef::wrap(child), 0))
            .collect()
    }

    /// The hole, if the node is a comment that [`set_apart_tag_holes`] made.
    fn tag_hole(&self, node: &Node) -> Option<&Value> {
        let mut characters = node.as_comment()?.chars();
        self.template.hole(characters.next()?).filter(|_| characters.next().is_none())
    }

    /// The slots that hold the children of an element, or those of a template's content.
    fn content(&self, parent: ElementRef, depth: usize) -> Members {
        let holder = parent.first_child().filter(|first| first.value().is_fragment()).unwrap_or(*parent);
        let holes: Vec<&Value> = holder.children().filter_map(|child| self.tag_hole(child.value())).collect();
        let has_elements = holder.children().any(|child| child.value().is_element());
        if depth > MAX_DEPTH || !(holes.is_empty() || has_elements) {
            return unknown_children(depth <= MAX_DEPTH && holes.into_iter().all(is_typed));
        }
        let children = holder.children().filter_map(|child| match self.tag_hole(child.value()) {
            // Among the app's elements typed text counts as text, so that those stay known.
            Some(hole) if is_typed(hole) => Some(leaf(TEXT, hole.clone())),
            _ => self.child(child.value(), ElementRef::wrap(child), depth + 1),
        });
        if holes.iter().copied().all(is_typed) {
            vec![(slots::children().clone(), Data::Array(children.collect()))]
        } else {
            unknown_children(false)
        }
    }

    fn child(&self, value: &Node, element: Option<ElementRef>, depth: usize) -> Option<Data> {
        Some(match value {
            Node::Text(text) => leaf(TEXT, self.template.fill(text)),
            Node::Comment(text) => leaf(COMMENT, self.template.fill(text)),
            Node::Doctype(_) => leaf(DOCTYPE, Value::UNDEFINED),
            _ => self.element(element?, depth),
        })
    }

    fn element(&self, element: ElementRef, depth: usize) -> Data {
        let name = &element.value().name;
        let mut members = self.content(element, depth);
        if name.ns == ns!(html) && &*name.local == "template" {
            members = vec![
                (slots::content().clone(), node(FRAGMENT, members)),
                (slots::children().clone(), Data::Array(Vec::new())),
            ];
        }
        members.push((slots::local_name().clone(), (&*name.local).into()));
        members.push((slots::namespace().clone(), (name.ns != ns!(html)).then_some(&*name.ns).into()));
        self.push_attributes(element.value(), &mut members);
        node(ELEMENT, members)
    }

    fn push_attributes(&self, element: &Element, members: &mut Members) {
        let mut attributes = Vec::new();
        for (name, value) in &element.attrs {
            if self.template.has_holes(&name.local) {
                members.push((slots::has_unknown_attributes().clone(), true.into()));
                continue;
            }
            let name = match name.prefix.as_deref() {
                None | Some("") => name.local.to_string(),
                Some(prefix) => format!("{prefix}:{}", &*name.local),
            };
            attributes.push((name.as_str().into(), self.template.fill(value).into()));
        }
        members.push((slots::attributes().clone(), Data::Object(attributes)));
    }
}
