//! What an event target is, and which events can get to it.

use foreclick_domain::dom::Node;
use foreclick_domain::{Address, Heap, Key, Symbol, Value, slots};

/// No real tree is this deep; a joined one may have a cycle.
const MAX_DEPTH: usize = 400;

/// The specifications send these to any element, and mean one that loads something.
const LOADING_TYPES: [&str; 2] = ["load", "error"];
const LOADING_ELEMENTS: &[&str] = &[
    "audio", "body", "embed", "feImage", "frame", "frameset", "iframe", "image", "img", "input", "link",
    "object", "script", "source", "style", "svg", "track", "use", "video",
];
/// Likewise for one that can have the focus.
const FOCUS_TYPES: [&str; 2] = ["focus", "blur"];
/// Elements that only group others, and that take the focus only by an attribute.
const GROUPS: &[&str] =
    &["fieldset", "footer", "form", "header", "label", "nav", "p", "span", "table", "tbody", "tr"];
/// These take it also if they scroll and hold no control.
const SCROLLERS: &[&str] = &["article", "aside", "div", "li", "main", "ol", "section", "ul"];
const CONTROLS: [&str; 4] = ["button", "input", "select", "textarea"];
/// These hold no control, form or media element, so no event of those rises to them.
const LEAVES: &[&str] =
    &["button", "hr", "img", "input", "meter", "option", "progress", "select", "textarea"];
/// The specifications send these to any element, and mean a field.
const FIELD_TYPES: [&str; 4] = ["input", "change", "beforeinput", "select"];
const FIELDS: [&str; 3] = ["input", "select", "textarea"];
/// These go to a form.
const FORM_TYPES: [&str; 3] = ["submit", "reset", "formdata"];
/// The table lacks popovers, and scripts in browsers of old.
const UNJUDGED_TYPES: [&str; 3] = ["toggle", "beforetoggle", "readystatechange"];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Target {
    pub label: String,
    /// Whether the names of its events are the app's and the browser's, and not a server's.
    pub is_local: bool,
    /// Extensions and native shells send their events to the window or the document, not to an element.
    pub is_element: bool,
    pub obstacle: Option<Obstacle>,
}

/// Why the browser will not send an event to a listener.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    /// It is sent once, and has been.
    Past,
    /// It goes to the window, or to what is not in the page at all.
    Elsewhere,
    /// It goes to elements that may be below, and does not bubble.
    Below,
}

fn document(heap: &Heap) -> Option<Address> {
    heap.read(Address::PAGE, slots::document())?.as_object()
}

fn interfaces(heap: &Heap, target: Address) -> Vec<String> {
    let tag = Key::Symbol(Symbol::well_known("toStringTag"));
    let chain =
        std::iter::successors(Some(target), |&it| heap.get(it)?.prototype.as_object()).take(MAX_DEPTH);
    chain.filter_map(|it| heap.read(it, &tag)?.as_string()).map(ToString::to_string).collect()
}

pub fn label(heap: &Heap, target: Address) -> String {
    match Node::at(heap, target).filter(|node| node.local_name().is_some()) {
        Some(element) => element.selector(false).0,
        None if target == Address::GLOBAL => "window".into(),
        None if Some(target) == document(heap) => "document".into(),
        None => interfaces(heap, target).into_iter().next().unwrap_or("object".into()),
    }
}

/// For people. Unlike a label, it may be shared by unrelated elements.
pub fn short_name(heap: &Heap, target: Address) -> String {
    let label = label(heap, target);
    let class = Node::at(heap, target)
        .and_then(|it| it.attribute("class"))
        .map(ToString::to_string)
        .unwrap_or_default();
    let parts: Vec<&str> = label.rsplit(" > ").collect();
    match (&parts[..], class.split_whitespace().next()) {
        ([own, _, ..], Some(class)) => format!("{own}.{class}"),
        ([own, parent, ..], None) => format!("{parent} > {own}"),
        _ => label,
    }
}

pub fn describe(heap: &Heap, target: Address, event_type: &str, capture: bool) -> Target {
    let interfaces = interfaces(heap, target);
    let obstacle = match is_past(heap, target, event_type) {
        true => Some(Obstacle::Past),
        false => misdirection(heap, target, &interfaces, event_type, capture),
    };
    Target {
        label: label(heap, target),
        is_local: !interfaces.iter().any(|it| it == "EventSource"),
        is_element: interfaces.iter().any(|it| it == "Element"),
        obstacle,
    }
}

fn is_past(heap: &Heap, target: Address, event_type: &str) -> bool {
    let is =
        |object, key, text| heap.read(object, key).and_then(Value::as_string).is_some_and(|it| it.is(text));
    let is_during = |event_type| is(Address::ENTRY, slots::event_type(), event_type);
    let Some(document) = document(heap) else { return false };
    // The document is complete a moment before the window's `load`.
    let is_complete = is(document, slots::ready_state(), "complete");
    match event_type {
        "DOMContentLoaded" if target == document => is_complete || is_during("DOMContentLoaded"),
        "DOMContentLoaded" if target == Address::GLOBAL => is_complete,
        "load" if target == Address::GLOBAL => is_complete && !is_during("readystatechange"),
        _ => false,
    }
}

fn misdirection(
    heap: &Heap,
    target: Address,
    interfaces: &[String],
    event_type: &str,
    capture: bool,
) -> Option<Obstacle> {
    let node = Node::at(heap, target);
    let name = node.and_then(|node| node.local_name()).map(ToString::to_string);
    let is_plain = target == Address::GLOBAL
        || Some(target) == document(heap)
        || name
            .as_ref()
            .is_some_and(|name| !name.contains('-') && interfaces.iter().any(|it| it == "Element"));
    let targets = foreclick_markup::event_targets(event_type)
        .filter(|_| is_plain && !UNJUDGED_TYPES.contains(&event_type))?;
    if let Some(name) = name.as_deref().filter(|name| LEAVES.contains(name))
        && (FORM_TYPES.contains(&event_type)
            || (FIELD_TYPES.contains(&event_type) && !FIELDS.contains(&name)))
    {
        return Some(Obstacle::Elsewhere);
    }
    let is_node = |interface: &str| {
        interface.ends_with("Element") || ["Document", "Node", "ShadowRoot", "Text"].contains(&interface)
    };
    let goes_to_nodes = targets.iter().any(|&(interface, _)| is_node(interface));
    let can_get_it = match (node, &name) {
        (Some(_), name) if LOADING_TYPES.contains(&event_type) => {
            name.as_ref().is_some_and(|it| LOADING_ELEMENTS.contains(&it.as_str()))
        }
        (Some(element), Some(name)) if FOCUS_TYPES.contains(&event_type) => may_take_focus(element, name),
        _ => true,
    };
    let is_sent_here =
        can_get_it && targets.iter().any(|(interface, _)| interfaces.iter().any(|it| it == interface));
    let passes_here = targets.iter().any(|&(interface, bubbles)| is_node(interface) && (bubbles || capture));
    let is_a_leaf = name.as_deref().is_some_and(|name| LEAVES.contains(&name));
    let is_for_others =
        !goes_to_nodes || is_a_leaf || event_type == "resize" || (event_type == "load" && name.is_none());
    (!is_sent_here && !passes_here).then_some(if is_for_others {
        Obstacle::Elsewhere
    } else {
        Obstacle::Below
    })
}

fn may_take_focus(element: Node, name: &str) -> bool {
    fn has_control(node: Node, depth: usize) -> bool {
        let is_control =
            |child: &Node| child.local_name().is_some_and(|name| CONTROLS.iter().any(|it| name.is(it)));
        depth < MAX_DEPTH && node.children().any(|child| is_control(&child) || has_control(child, depth + 1))
    }
    ["tabindex", "contenteditable"].iter().any(|it| element.attribute(it).is_some())
        || !((GROUPS.contains(&name) || SCROLLERS.contains(&name)) && has_control(element, 0))
}

/// The target and those above it. `None` if they are not all known.
pub fn path(heap: &Heap, target: Address, is_composed: bool) -> Option<Vec<Address>> {
    let mut path = vec![target];
    loop {
        let last = *path.last().filter(|_| path.len() < MAX_DEPTH)?;
        // An element in a shadow host may be shown in one of its slots.
        let host = heap.read(last, slots::host()).filter(|_| is_composed);
        match host.or(heap.read(last, slots::parent())) {
            _ if last == Address::GLOBAL => return Some(path),
            _ if Some(last) == document(heap) => path.push(Address::GLOBAL),
            Some(Value::Object(above))
                if host.is_some() || heap.read(*above, slots::shadow_root()).is_none() =>
            {
                path.push(*above)
            }
            Some(above) if !above.is_nullish() => return None,
            _ => return Some(path),
        }
    }
}

/// Whether a listener on the path may get an event.
pub fn is_heard(heap: &Heap, path: &[Address], event_type: &str, bubbles: bool) -> bool {
    path.iter().enumerate().any(|(index, &at)| {
        let is_target = index == 0 || heap.read(at, slots::shadow_root()).is_some();
        let hears = |listener: &Value| {
            let read = |key| heap.read(listener.as_object()?, key);
            let is_other =
                read(slots::event_type()).and_then(Value::as_string).is_some_and(|it| !it.is(event_type));
            !is_other
                && (bubbles || is_target || read(slots::capture()).and_then(Value::truthiness) != Some(false))
        };
        match heap.read(at, slots::listeners()) {
            None | Some(Value::Undefined(_)) => false,
            Some(list) => list
                .as_object()
                .and_then(|it| heap.get(it))
                .is_none_or(|it| !it.rest.is_absent() || it.elements.iter().any(hears)),
        }
    })
}
