//! Nodes and listeners, laid out as [`foreclick_domain::dom`] describes.

use std::hash::BuildHasher;

use foreclick_domain::{Address, Object, Value, slots};
use foreclick_model::{Element, Listener, Node, NodeData, ObjectId};
use rustc_hash::FxBuildHasher;

use super::{Part, Replay};

impl<'a> Replay<'a> {
    pub(super) fn node(&mut self, address: Address, node: &'a Node) -> Object {
        let children = node.children.iter().map(|child| self.reference(*child)).collect();
        let object = Object::bare()
            .with(slots::node_type(), node_type(&node.data))
            .with(slots::parent(), self.link(node.parent))
            .with(slots::children(), self.put_array(Part::Children.of(address), children));
        match &node.data {
            NodeData::Document { ready_state, active_element } => object
                .with(slots::ready_state(), self.string(ready_state))
                .with(slots::active_element(), self.link(*active_element)),
            NodeData::Doctype | NodeData::Fragment => object,
            NodeData::ShadowRoot { host, open } => {
                object.with(slots::host(), self.reference(*host)).with(slots::open(), *open)
            }
            NodeData::Text(data) | NodeData::Comment(data) => object.with(slots::data(), self.text(data)),
            NodeData::Element(element) => self.element(address, object, element),
        }
    }

    fn link(&self, id: Option<ObjectId>) -> Value {
        id.map(|id| self.reference(id)).into()
    }

    fn element(&mut self, address: Address, node: Object, element: &'a Element) -> Object {
        let mut attributes = Object::bare();
        for (name, text) in &element.attributes {
            attributes.set(&self.string(name).into(), self.text(text).into());
        }
        let parent = node.get(slots::parent()).and_then(Value::as_object);
        let mut object = node
            .with(slots::recorded_look(), foreclick_markup::look(parent, &attributes))
            .with(slots::local_name(), self.string(&element.local_name))
            .with(slots::namespace(), element.namespace.as_deref().map(|namespace| self.string(namespace)))
            .with(slots::attributes(), self.put(Part::Attributes.of(address), attributes));
        self.set_slots(&mut object, &element.state);
        if let Some(root) = element.shadow_root {
            object.set(slots::shadow_root(), self.reference(root));
        }
        if let Some(content) = element.template_content {
            object.set(slots::content(), self.reference(content));
        }
        if let Some(visible) = element.visible {
            object.set(slots::visible(), visible.into());
        }
        object
    }

    pub(super) fn listeners(&mut self, target: Address, listeners: &'a [Listener]) -> Value {
        let list = Part::Listeners.of(target);
        let mut elements = Vec::with_capacity(listeners.len());
        for listener in listeners.iter().filter(|listener| listener.held_type().is_none()) {
            let object = Object::bare()
                .with(slots::event_type(), self.string(&listener.event_type))
                .with(slots::callback(), self.value(&listener.callback))
                .with(slots::capture(), listener.capture)
                .with(slots::once(), listener.once)
                .with(slots::handler(), listener.handler);
            // An address by content keeps a join from pairing one listener's type with another's callback.
            elements.push(self.put(list.part(FxBuildHasher.hash_one(listener)), object));
        }
        self.put_array(list, elements)
    }
}

fn node_type(data: &NodeData) -> f64 {
    match data {
        NodeData::Element(_) => 1.0,
        NodeData::Text(_) => 3.0,
        NodeData::Comment(_) => 8.0,
        NodeData::Document { .. } => 9.0,
        NodeData::Doctype => 10.0,
        NodeData::Fragment | NodeData::ShadowRoot { .. } => 11.0,
    }
}
