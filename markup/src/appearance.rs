//! Whether an element shows, from the cascade along its ancestors and from what was recorded.

use foreclick_domain::{Address, Heap, Key, Object, Value, mix, slots};

use crate::cascade::{OTHER, Property, Style, TreeStyles};
use crate::tree::{Child, DOCUMENT, MAX_DEPTH, Node};

/// A fingerprint of an element's place and attributes. A recorded element has it in its slot `recordedLook`.
pub fn look(parent: Option<Address>, attributes: &Object) -> Value {
    let hashes =
        attributes.named().filter(|(_, it)| !it.value.is_absent()).map(|(key, property)| match key {
            Key::Name(name) => mix(name.fingerprint(), property.value.fingerprint()),
            _ => 0,
        });
    // So few bits fit in a number.
    ((hashes.fold(parent.map_or(0, Address::bits), u64::wrapping_add) >> 11) as f64).into()
}

fn is_as_recorded(element: Node) -> bool {
    let parent = element.get(slots::parent()).as_object();
    element
        .attributes()
        .is_some_and(|attributes| *element.get(slots::recorded_look()) == look(parent, attributes))
}

/// In each field, `None` is not known.
pub struct Appearance<'a> {
    /// The element and its ancestors as they are rendered, through slots and hosts, as far as they are known.
    pub line: Vec<Node<'a>>,
    pub is_connected: Option<bool>,
    pub lets_pointer_through: Option<bool>,
    /// Whether it has a box.
    is_displayed: Option<bool>,
    visibility: Option<&'static str>,
    own_style: Option<Style>,
    is_local: bool,
    is_partial: bool,
}

fn both(a: Option<bool>, b: Option<bool>) -> Option<bool> {
    if a == Some(false) || b == Some(false) { Some(false) } else { a.and(b) }
}

/// The slot in a shadow root that shows a child of its host. The outer `None` is not known.
fn assigned_slot<'a>(root: Node<'a>, child: Node) -> Option<Option<Node<'a>>> {
    let name = |value: Value| if value.is_absent() { Some("".into()) } else { value.as_string().cloned() };
    let wanted = name(child.attribute("slot"))?;
    for place in root.descendants() {
        let Child::Certain(node) = place else { return None };
        if node.is_one_of(&["slot"]) && name(node.attribute("name"))? == wanted {
            return Some(Some(node));
        }
    }
    Some(None)
}

impl<'a> Appearance<'a> {
    pub fn of(element: Node<'a>) -> Self {
        let mut appearance = Self {
            line: vec![element],
            is_connected: None,
            lets_pointer_through: Some(false),
            is_displayed: Some(true),
            visibility: Some("visible"),
            own_style: None,
            is_local: true,
            is_partial: false,
        };
        appearance.climb();
        if appearance.is_connected != Some(false) {
            appearance.cascade();
        }
        appearance
    }

    fn climb(&mut self) {
        let mut node = self.line[0];
        while self.line.len() < MAX_DEPTH {
            let Some(mut parent) = node.linked(slots::parent()) else {
                self.is_connected = node.get(slots::parent()).is_known().then_some(false);
                return;
            };
            if !parent.is_element() {
                let Some(host) = parent.linked(slots::host()) else {
                    self.is_connected = parent.kind().map(|kind| kind == DOCUMENT);
                    return;
                };
                parent = host;
            } else if let Some(root) = parent.linked(slots::shadow_root()) {
                let slot = assigned_slot(root, node);
                self.is_local = false;
                self.is_displayed = both(self.is_displayed, slot.map(|slot| slot.is_some()));
                parent = slot.flatten().unwrap_or(parent);
            } else if parent.is_one_of(&["details"])
                && parent.child_named("summary").is_none_or(|summary| summary.address != node.address)
            {
                self.is_displayed = both(self.is_displayed, parent.has("open"));
            }
            self.line.push(parent);
            node = parent;
        }
    }

    fn cascade(&mut self) {
        self.is_partial = self.is_connected.is_none();
        let mut tree: Option<TreeStyles> = None;
        for (height, &node) in self.line.iter().enumerate().rev() {
            let above = self.line.get(height + 1).map(|above| above.address);
            if above != node.get(slots::parent()).as_object() {
                tree = None;
            }
            let tree = tree.get_or_insert_with(|| TreeStyles::of(node.root()));
            let style = Style::of(node, tree);
            self.is_partial |= tree.is_partial;
            self.is_local &= style.is_local;
            self.is_displayed =
                both(self.is_displayed, style.decide(Property::Display, |it| Some(it != "none")));
            if height > 0 {
                let shows_content = style.decide(Property::ContentVisibility, |it| Some(it != "hidden"));
                self.is_displayed = both(self.is_displayed, shows_content);
            }
            self.visibility = style.decide(Property::Visibility, |keyword| match keyword {
                "hidden" | "collapse" | "visible" => Some(keyword),
                "initial" => Some("visible"),
                _ => self.visibility,
            });
            self.lets_pointer_through = style.decide(Property::PointerEvents, |keyword| match keyword {
                "inherit" | "unset" => self.lets_pointer_through,
                _ => Some(keyword == "none"),
            });
            self.own_style = Some(style);
        }
    }

    fn shows_by_cascade(&self) -> Option<bool> {
        both(self.is_displayed, self.visibility.map(|keyword| keyword == "visible"))
    }

    /// What the browser said, if it overrules the cascade: nothing that the cascade looked at has changed since.
    fn correction(&self) -> Option<bool> {
        let Value::Bool(recorded) = *self.line[0].get(slots::visible()) else { return None };
        let differs = self.shows_by_cascade().is_none_or(|shows| shows != recorded && self.is_local);
        (differs && self.line.iter().all(|&node| is_as_recorded(node))).then_some(recorded)
    }

    pub fn is_hidden(&self) -> bool {
        self.correction().or(self.shows_by_cascade()) == Some(false)
    }
}

/// The computed `display`, `visibility` or `opacity` of an element, with no CSS animation under way. `true` stands for
/// some `display` other than `none`, and undefined for any value.
pub fn computed(heap: &Heap, [element, property]: [Value; 2]) -> Value {
    let keyword = || {
        let appearance = Appearance::of(Node::of(heap, &element).filter(Node::is_element)?);
        let is_refuted = appearance.shows_by_cascade().is_some() && appearance.correction().is_some();
        if appearance.is_partial || is_refuted {
            return None;
        }
        let style = appearance.own_style.as_ref()?;
        if property == "visibility".into() {
            return appearance.visibility;
        }
        if property == "opacity".into() {
            let read = |keyword| match keyword {
                "0" | "1" => Some(keyword),
                "initial" | "unset" => Some("1"),
                _ => None,
            };
            return style.decide(Property::Opacity, read).filter(|_| appearance.is_connected == Some(true));
        }
        // The other keywords depend on the layout around the element.
        let exact = |it| ["none", "block", "flex", "grid", "table"].contains(&it).then_some(it);
        let shown = |it| (it != "none" && it != "inherit").then_some(OTHER);
        style.decide(Property::Display, exact).or_else(|| style.decide(Property::Display, shown))
    };
    keyword().map_or(Value::UNDEFINED, |keyword| if keyword == OTHER { true.into() } else { keyword.into() })
}
