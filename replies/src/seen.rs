//! What objects of each kind have held, in all replies.

use std::collections::{BTreeMap, BTreeSet};

use foreclick_model::Change;
use serde_json::Value;

use crate::places::{Fields, Place, tag_of};

const MOST_OBJECTS_OF_A_REPLY: usize = 2000;
const MOST_SHAPES: usize = 5000;
/// Objects with different keys are of one kind if they share this many, and three in four of the fewer.
const LEAST_SHARED_KEYS: usize = 3;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Shape {
    /// The kind of request, and the keys that lead to the object.
    source: (String, Vec<String>),
    is_root: bool,
    tag: String,
    keys: BTreeSet<String>,
    nulls: BTreeSet<String>,
    empty_lists: BTreeSet<String>,
}

/// Each shape, with the address of the first reply that had it.
#[derive(Default)]
pub struct Seen(BTreeMap<Shape, String>);

impl Seen {
    pub fn add(&mut self, json: &Value, kind_of_request: &str, address: &str) {
        let mut pending = vec![(json, Vec::new())];
        for _ in 0..MOST_OBJECTS_OF_A_REPLY {
            let Some((value, path)) = pending.pop().filter(|_| self.0.len() < MOST_SHAPES) else { break };
            pending.extend(value.as_array().into_iter().flatten().map(|row| (row, path.clone())));
            let Some(fields) = value.as_object() else { continue };
            let keys_where = |holds: fn(&Value) -> bool| {
                fields.iter().filter(|(_, value)| holds(value)).map(|(key, _)| key.clone()).collect()
            };
            let shape = Shape {
                source: (kind_of_request.to_owned(), path.clone()),
                is_root: std::ptr::eq(value, json),
                tag: tag_of(fields),
                keys: keys_where(|_| true),
                nulls: keys_where(Value::is_null),
                empty_lists: keys_where(|value| value.as_array().is_some_and(Vec::is_empty)),
            };
            self.0.entry(shape).or_insert_with(|| address.to_owned());
            let inner = fields.iter().filter(|(_, value)| value.is_object() || value.is_array());
            pending
                .extend(inner.map(|(key, value)| (value, [&path[..], std::slice::from_ref(key)].concat())));
        }
    }

    /// What like objects have had in this place, each with the address of its reply.
    pub fn changes(&self, place: &Place, kind_of_request: &str) -> Vec<(Change, &str)> {
        let (Some(key), Some(holder)) = (place.key(), place.holder) else { return Vec::new() };
        let tag = tag_of(holder);
        // Many servers wrap all their replies alike, whatever is inside.
        let is_comparable = |shape: &Shape| !shape.is_root || shape.source.0 == kind_of_request;
        let alike = Vec::from_iter(
            self.0.iter().filter(|(it, _)| it.tag == tag && is_comparable(it) && is_alike(&it.keys, holder)),
        );
        let mut changes = Vec::new();
        for (shape, address) in &alike {
            // A summary lacks fields that the whole object always has, so only its own neighbours count.
            let is_optional = !shape.keys.contains(key)
                && alike.iter().any(|(other, _)| other.source == shape.source && other.keys.contains(key));
            for (holds, change) in [
                (shape.nulls.contains(key), Change::null()),
                (shape.empty_lists.contains(key) && place.value.is_array(), Change::Keep { rows: 0 }),
                (is_optional, Change::Remove),
            ] {
                if holds && changes.iter().all(|(other, _)| *other != change) {
                    changes.push((change, address.as_str()));
                }
            }
        }
        changes
    }
}

fn is_alike(keys: &BTreeSet<String>, fields: &Fields) -> bool {
    let shared = keys.iter().filter(|key| fields.contains_key(*key)).count();
    let (fewer, more) = (keys.len().min(fields.len()), keys.len().max(fields.len()));
    shared == more || (shared >= LEAST_SHARED_KEYS && shared * 4 >= fewer * 3)
}
