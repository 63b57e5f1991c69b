//! How a page is laid out in a heap, and a view for reading it.
//!
//! The unit builder writes the [slots](crate::slots) of nodes and of the page, and the models of the browser read and
//! update them. A recorded object of the browser that is no node has a slot for each attribute that was recorded.

use std::fmt::Write;

use foreclick_model::Selector;

use crate::{Address, Heap, Key, Object, Str, Value, slots};

/// No real tree is this deep, and a joined one may have a cycle.
const MAX_DEPTH: usize = 1000;

/// A node. What is not a constant in the heap reads as missing.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    heap: &'a Heap,
    pub address: Address,
    object: &'a Object,
}

impl<'a> Node<'a> {
    pub fn at(heap: &'a Heap, address: Address) -> Option<Self> {
        let object = heap.get(address)?;
        object.get(slots::node_type()).map(|_| Self { heap, address, object })
    }

    fn linked(&self, key: &Key) -> Option<Self> {
        Self::at(self.heap, self.object.get(key)?.as_object()?)
    }

    pub fn parent(&self) -> Option<Self> {
        self.linked(slots::parent())
    }

    pub fn children(&self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let heap = self.heap;
        let array = self.object.get(slots::children()).and_then(|array| heap.get(array.as_object()?));
        array
            .into_iter()
            .flat_map(|array| &array.elements)
            .filter_map(|child| Self::at(heap, child.as_object()?))
    }

    /// `None` unless it is an element.
    pub fn local_name(&self) -> Option<&'a Str> {
        self.object.get(slots::local_name())?.as_string()
    }

    pub fn attribute(&self, name: &str) -> Option<&'a Str> {
        let attributes = self.heap.get(self.object.get(slots::attributes())?.as_object()?)?;
        // An element has few, so this is quicker than making a key.
        let (_, found) =
            attributes.named().find(|(key, _)| matches!(key, Key::Name(other) if other.is(name)))?;
        found.value.as_string()
    }

    fn root(&self) -> Self {
        std::iter::successors(Some(*self), Self::parent).take(MAX_DEPTH).last().unwrap_or(*self)
    }

    /// Whether it is in a document, directly or through shadow roots.
    pub fn is_connected(&self) -> bool {
        let outwards = |node: &Self| node.parent().or_else(|| node.linked(slots::host()));
        let top = std::iter::successors(Some(*self), outwards).take(MAX_DEPTH).last();
        top.is_some_and(|top| top.object.get(slots::node_type()) == Some(&Value::Number(9.0)))
    }

    /// The id, if no other element of the same tree has it.
    fn unique_id(&self) -> Option<&'a Str> {
        let id = self.attribute("id").filter(|id| !id.is_empty())?;
        let mut pending = vec![(self.root(), 0)];
        while let Some((node, depth)) = pending.pop() {
            if depth > MAX_DEPTH || (node.address != self.address && node.attribute("id") == Some(id)) {
                return None;
            }
            pending.extend(node.children().map(|child| (child, depth + 1)));
        }
        Some(id)
    }

    /// A selector for this element alone. Without `positions` it also matches the element's like in
    /// the other rows of a list.
    pub fn selector(&self, positions: bool) -> Selector {
        let mut parts = Vec::new();
        let mut next = Some(*self);
        while let Some((node, name)) = next.and_then(|node| Some((node, node.local_name()?))) {
            next = node.parent().filter(|_| parts.len() < MAX_DEPTH);
            if let Some(id) = node.unique_id() {
                parts.push(format!("#{}", escape(id)));
                break;
            }
            let alike = next
                .iter()
                .filter(|_| positions)
                .flat_map(Self::children)
                .filter(|sibling| sibling.local_name() == Some(name));
            let alike: Vec<Address> = alike.map(|sibling| sibling.address).collect();
            parts.push(match alike.iter().position(|&sibling| sibling == node.address) {
                Some(index) if alike.len() > 1 => {
                    format!("{}:nth-of-type({})", escape(name), index + 1)
                }
                _ => escape(name),
            });
            if name.is("body") {
                break;
            }
        }
        parts.reverse();
        let host = self.root().linked(slots::host()).map(|host| format!("{} >>> ", host.selector(positions)));
        let frame =
            || self.heap.read(Address::GLOBAL, slots::way_into_frame())?.as_string().map(ToString::to_string);
        Selector(host.or_else(frame).unwrap_or_default() + &parts.join(" > "))
    }
}

/// An identifier as CSS writes it.
fn escape(name: &Str) -> String {
    let mut escaped = String::new();
    for (index, character) in name.to_string().chars().enumerate() {
        let inside = index > 0 && (character.is_ascii_digit() || character == '-');
        if inside || character.is_ascii_alphabetic() || character == '_' || !character.is_ascii() {
            escaped.push(character);
        } else {
            let _ = write!(escaped, "\\{:x} ", u32::from(character));
        }
    }
    escaped
}
