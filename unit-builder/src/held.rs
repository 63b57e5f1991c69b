//! Finds the handler of the app that a library's listener stands for.
//!
//! Vue and Lit keep it on the listener. jQuery and Preact keep it on the element, under the type of the event.

use foreclick_model::{Content, FunctionId, Key, Listener, RecordKind, Text, Value};

use crate::records::Records;

/// How many properties may lead from an element to the type's name, and from there to the handler.
const DEPTH_OF_A_TYPE: usize = 3;
const DEPTH_OF_A_HANDLER: usize = 2;
/// A table of handlers has no more entries. Anything larger is other data.
const MOST_PROPERTIES: usize = 64;

pub fn handler_behind(records: &Records, element: &Value, listener: &Listener) -> Option<FunctionId> {
    let own = members(records, &listener.callback).find_map(|(_, value)| records.app_function(value));
    own.or_else(|| under_type(records, element, &listener.event_type, DEPTH_OF_A_TYPE))
}

fn under_type(records: &Records, holder: &Value, event_type: &str, depth: usize) -> Option<FunctionId> {
    members(records, holder).find_map(|(key, value)| match key {
        Key::String(Text::WellFormed(name)) if name.starts_with(event_type) => {
            handler_in(records, value, DEPTH_OF_A_HANDLER)
        }
        _ if depth > 1 && is_plain(records, value) => under_type(records, value, event_type, depth - 1),
        _ => None,
    })
}

fn handler_in(records: &Records, value: &Value, depth: usize) -> Option<FunctionId> {
    if depth == 0 || !is_plain(records, value) {
        return records.app_function(value);
    }
    members(records, value).find_map(|(_, inner)| handler_in(records, inner, depth - 1))
}

fn is_plain(records: &Records, value: &Value) -> bool {
    records
        .of(value)
        .is_some_and(|record| matches!(record.kind, RecordKind::Ordinary | RecordKind::Array { .. }))
}

fn members<'a>(
    records: &Records<'a>,
    holder: &Value,
) -> impl Iterator<Item = (&'a Key, &'a Value)> + use<'a> {
    let properties = records.of(holder).map_or(&[][..], |record| &record.properties);
    properties.iter().take(MOST_PROPERTIES).filter_map(|property| match &property.content {
        Content::Data { value, .. } => Some((&property.key, value)),
        Content::Accessor { .. } => None,
    })
}
