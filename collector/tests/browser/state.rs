//! Reads a recorded state the way a later stage would.

use std::collections::HashMap;

use foreclick_model::{
    BuiltinId, Content, Element, Key, NodeData, ObjectId, Page, Property, Record, RecordKind, Recording,
    Snapshot, Value,
};

pub struct State<'a> {
    recording: &'a Recording,
    pub snapshot: &'a Snapshot,
    records: HashMap<ObjectId, &'a Record>,
}

impl<'a> State<'a> {
    pub fn at(recording: &'a Recording, page: &'a Page, index: usize) -> Self {
        let deltas = page.snapshots[..=index].iter().flat_map(|snapshot| &snapshot.records);
        let records = deltas.map(|(id, record)| (*id, &**record)).collect();
        Self { recording, snapshot: &page.snapshots[index], records }
    }

    pub fn last(recording: &'a Recording) -> Self {
        let page = recording.pages.last().expect("a page was recorded");
        Self::at(recording, page, page.snapshots.len() - 1)
    }

    pub fn record(&self, value: &Value) -> &'a Record {
        let Value::Object(id) = value else { panic!("{value:?} is not an object") };
        self.records[id]
    }

    pub fn global(&self, name: &str) -> &'a Value {
        let patch = self.snapshot.patches.iter().find(|patch| patch.builtin == BuiltinId::GLOBAL).unwrap();
        data(&patch.changed, name)
    }

    /// The element with this id, and its record.
    pub fn element(&self, id: &str) -> (Value, &'a Element) {
        let found = self.records.iter().find_map(|(object, record)| match &record.kind {
            RecordKind::Node(node) => match &node.data {
                NodeData::Element(element) if element.attributes.contains(&("id".into(), id.into())) => {
                    Some((Value::Object(*object), element))
                }
                _ => None,
            },
            _ => None,
        });
        found.unwrap_or_else(|| panic!("there is no #{id}"))
    }

    /// Primitives as text, built-ins by name, and arrays by their elements.
    pub fn show(&self, value: &Value) -> String {
        match value {
            Value::String(text) => String::from_utf16_lossy(&text.code_units()),
            Value::Number(number) => number.get().to_string(),
            Value::Bool(truth) => truth.to_string(),
            Value::Builtin(id) => self.recording.builtins[id.0 as usize].name.clone(),
            Value::Object(_) => match self.record(value) {
                Record { kind: RecordKind::Array { length }, properties, .. } => {
                    let elements = (0..*length).map(|index| self.show(data(properties, &index.to_string())));
                    format!("[{}]", elements.collect::<Vec<_>>().join(", "))
                }
                Record { kind: RecordKind::Closure { function, .. }, .. } => {
                    format!("function {}", crate::support::name_of(self.recording, *function))
                }
                _ => "object".into(),
            },
            other => format!("{other:?}"),
        }
    }

    pub fn show_global(&self, name: &str) -> String {
        self.show(self.global(name))
    }

    pub fn attribute(&self, host: &Value, name: &str) -> &'a Value {
        let RecordKind::Host { attributes, .. } = &self.record(host).kind else {
            panic!("not a host object")
        };
        &attributes.iter().find(|(key, _)| key == name).unwrap_or_else(|| panic!("no attribute {name}")).1
    }
}

pub fn data<'a>(properties: &'a [Property], name: &str) -> &'a Value {
    match properties.iter().find(|property| property.key == Key::String(name.into())) {
        Some(Property { content: Content::Data { value, .. }, .. }) => value,
        _ => panic!("there is no data property {name}"),
    }
}
