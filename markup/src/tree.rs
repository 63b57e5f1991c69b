//! A view of the nodes in a heap that tells what is certain from what is not.

use foreclick_domain::{Address, Heap, Key, Object, Reason, Str, Types, Value, name, slots};
use rustc_hash::FxHashSet;

pub const ELEMENT: f64 = 1.0;
pub const TEXT: f64 = 3.0;
pub const COMMENT: f64 = 8.0;
pub const DOCUMENT: f64 = 9.0;
pub const DOCTYPE: f64 = 10.0;
pub const FRAGMENT: f64 = 11.0;

/// No real tree is this deep, and a joined one may have a cycle.
pub const MAX_DEPTH: usize = 1000;

pub const CONTROLS: &[&str] = &["button", "fieldset", "input", "optgroup", "option", "select", "textarea"];

#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub heap: &'a Heap,
    pub address: Address,
    pub object: &'a Object,
}

/// One place among the children or descendants of a node.
#[derive(Clone, Copy)]
pub enum Child<'a> {
    Certain(Node<'a>),
    /// It is there in some of the states that were joined.
    Possible(Node<'a>),
    /// Whatever markup the user typed. The app has put no element there.
    Typed,
    /// Any nodes at all.
    Opaque,
}

impl<'a> Node<'a> {
    pub fn of(heap: &'a Heap, value: &Value) -> Option<Self> {
        let address = value.as_object()?;
        let object = heap.get(address)?;
        object.get(slots::node_type()).map(|_| Self { heap, address, object })
    }

    pub fn get(&self, key: &Key) -> &'a Value {
        self.object.get(key).unwrap_or(&Value::Absent)
    }

    pub fn kind(&self) -> Option<f64> {
        self.get(slots::node_type()).as_number()
    }

    pub fn is_element(&self) -> bool {
        self.kind() == Some(ELEMENT)
    }

    pub fn is_html(&self) -> bool {
        self.get(slots::namespace()).as_string().is_none()
    }

    pub fn local_name(&self) -> Option<&'a Str> {
        self.get(slots::local_name()).as_string()
    }

    pub fn is_one_of(&self, names: &[&str]) -> bool {
        self.is_html() && self.local_name().is_some_and(|name| names.iter().any(|other| name.is(other)))
    }

    pub fn attributes(&self) -> Option<&'a Object> {
        self.heap.get(self.get(slots::attributes()).as_object()?)
    }

    /// Absent if it has none of this name. An unknown value may be absent too.
    pub fn attribute(&self, name: &str) -> Value {
        let Some(attributes) = self.attributes() else { return Value::opaque(Reason::UnknownAttributes) };
        let named = attributes.named().find(|(key, _)| matches!(key, Key::Name(key) if key.is(name)));
        match named {
            Some((_, property)) => property.value.clone(),
            None if attributes.rest.is_absent() => Value::Absent,
            None => Value::opaque(Reason::UnknownAttributes),
        }
    }

    /// Whether it has an attribute, if that is known.
    pub fn has(&self, name: &str) -> Option<bool> {
        let value = self.attribute(name);
        let may_lack = value.types().contains(Types::ABSENT) || value.types() == Types::ANY;
        if value.is_absent() { Some(false) } else { (!may_lack).then_some(true) }
    }

    /// The node in a slot, if it is one node.
    pub fn linked(&self, key: &Key) -> Option<Self> {
        Self::of(self.heap, self.get(key))
    }

    /// The node itself and then its ancestors in its own tree, as far as they are known.
    fn upwards(&self) -> impl Iterator<Item = Self> + use<'a> {
        std::iter::successors(Some(*self), |node| node.linked(slots::parent())).take(MAX_DEPTH)
    }

    pub fn root(&self) -> Self {
        self.upwards().last().unwrap_or(*self)
    }

    /// Whether it is surely a disabled control.
    pub fn is_disabled(&self) -> bool {
        let is_marked = |node: &Self| node.has("disabled") == Some(true);
        let group = if self.is_one_of(&["option", "optgroup"]) { "optgroup" } else { "fieldset" };
        let disables = |(child, parent): (Self, Self)| {
            parent.is_one_of(&[group])
                && is_marked(&parent)
                && parent.child_named("legend").is_none_or(|legend| legend.address != child.address)
        };
        self.is_one_of(CONTROLS)
            && (is_marked(self) || self.upwards().zip(self.upwards().skip(1)).any(disables))
    }

    pub fn certain_children(&self) -> impl Iterator<Item = Self> + use<'a> {
        self.children()
            .into_iter()
            .filter_map(|it| if let Child::Certain(node) = it { Some(node) } else { None })
    }

    pub fn child_named(&self, name: &str) -> Option<Self> {
        self.certain_children().find(|child| child.is_one_of(&[name]))
    }

    /// The children, if each is one object.
    pub fn exact_children(&self) -> Option<&'a [Value]> {
        let array = self.heap.get(self.get(slots::children()).as_object()?)?;
        let is_exact = array.get(name!("length"))?.as_number() == Some(array.elements.len() as f64)
            && array.elements.iter().all(|child| child.as_object().is_some());
        is_exact.then_some(&array.elements)
    }

    pub fn children(&self) -> Vec<Child<'a>> {
        let certain = |child: &Value| Self::of(self.heap, child).map_or(Child::Opaque, Child::Certain);
        if let Some(children) = self.exact_children() {
            return children.iter().map(certain).collect();
        }
        let arrays = self.get(slots::children());
        let mut places = Vec::new();
        if arrays.set().has_untracked_objects() {
            let is_typed = self.get(slots::holds_typed_markup()).truthiness() == Some(true);
            places.push(if is_typed { Child::Typed } else { Child::Opaque });
        }
        for array in arrays.set().objects().iter().filter_map(|&address| self.heap.get(address)) {
            let least_length = array.get(name!("length")).map_or(0.0, |length| length.set().numbers.min);
            for (index, child) in array.elements.iter().chain([&array.rest]).enumerate() {
                let is_placed = index < array.elements.len() && (index as f64) < least_length;
                if is_placed && arrays.is_known() && child.as_object().is_some() {
                    places.push(certain(child));
                    continue;
                }
                let set = child.set();
                let nodes = set.objects().iter().filter_map(|&address| Self::of(self.heap, &address.into()));
                places.extend(nodes.map(Child::Possible));
                if set.has_untracked_objects() {
                    places.push(Child::Opaque);
                }
            }
        }
        places
    }

    /// In tree order. A node that is only possible comes once.
    pub fn descendants(&self) -> impl Iterator<Item = Child<'a>> + use<'a> {
        let mut pending = self.children();
        pending.reverse();
        let mut seen = FxHashSet::from_iter([self.address]);
        std::iter::from_fn(move || {
            loop {
                let place = pending.pop()?;
                let (Child::Certain(node) | Child::Possible(node)) = place else { return Some(place) };
                if !node.is_element() {
                    return Some(place);
                }
                if seen.insert(node.address) {
                    pending.extend(node.children().into_iter().rev().map(|child| match (place, child) {
                        (Child::Possible(_), Child::Certain(child)) => Child::Possible(child),
                        _ => child,
                    }));
                    return Some(place);
                }
            }
        })
    }
}
