//! Where an event target is, in a form that holds across page loads and for all rows of a list.

use std::hash::{Hash, Hasher};

use foreclick_model::{BuiltinId, Element, NodeData, ObjectId, RecordKind, Text, Value};
use rustc_hash::FxHasher;

use crate::records::{MAX_CHAIN, Records};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TargetKey {
    Builtin(BuiltinId),
    /// A hash of the names from a node up to the nearest id, and likewise for the hosts around it.
    Node(u64),
    /// Any other target has only an id, which means nothing in the next page load, so it goes by its interface.
    Host(String),
    Unknown,
}

impl TargetKey {
    pub fn of(records: &Records, target: &Value) -> Self {
        match (target, records.of(target).map(|record| &record.kind)) {
            (Value::Builtin(id), _) => Self::Builtin(*id),
            (Value::Object(id), Some(RecordKind::Node(_))) => Self::Node(path(records, *id)),
            (_, Some(RecordKind::Host { interface, .. })) => Self::Host(interface.clone()),
            _ => Self::Unknown,
        }
    }
}

/// This follows `Node::selector(false)`, but does not ask whether an id is unique. That would take a walk
/// of the whole document, and the answer changes when a list whose rows share an id gets its second row.
fn path(records: &Records, start: ObjectId) -> u64 {
    let mut hasher = FxHasher::default();
    let (mut next, mut anchored) = (Some(start), false);
    for _ in 0..MAX_CHAIN {
        let Some(node) = next.and_then(|id| records.node(id)) else { break };
        next = node.parent;
        match &node.data {
            NodeData::ShadowRoot { host, .. } => {
                (next, anchored) = (Some(*host), false);
                ">>>".hash(&mut hasher);
            }
            NodeData::Element(element) if !anchored => match id_of(element) {
                Some(id) => {
                    anchored = true;
                    ('#', without_serials(id)).hash(&mut hasher);
                }
                None => element.local_name.hash(&mut hasher),
            },
            other if !anchored => std::mem::discriminant(other).hash(&mut hasher),
            _ => {}
        }
    }
    hasher.finish()
}

fn id_of(element: &Element) -> Option<&str> {
    element.attributes.iter().find_map(|attribute| match attribute {
        (name, Text::WellFormed(id)) if name == "id" && !id.is_empty() => Some(id.as_str()),
        _ => None,
    })
}

/// An id without its digits, and without the hexadecimal words of a generated one.
fn without_serials(id: &str) -> String {
    let is_serial = |word: &str| {
        word.len() >= 4
            && word.bytes().all(|byte| byte.is_ascii_hexdigit())
            && word.bytes().any(|byte| byte.is_ascii_digit())
    };
    let words = id.split(|character: char| !character.is_alphanumeric()).filter(|word| !is_serial(word));
    words.flat_map(str::chars).filter(|character| !character.is_ascii_digit()).collect()
}
