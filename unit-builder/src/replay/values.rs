//! Recorded values, keys and properties as abstract ones.

use std::sync::Arc;

use foreclick_domain::{Attributes, Key, Object, Property, Reason, Str, Symbol, Value, mix};
use foreclick_model::{self as model, Content, ObjectId, Text};

use super::Replay;

/// Keeps recorded symbols apart from those that the analysis makes.
const RECORDED_SYMBOL: u64 = u64::from_be_bytes(*b"a symbol");

/// Elements stay in a vector while it has at most this many places for each of them.
const MAX_SPARSENESS: usize = 16;

pub fn unrecorded() -> Value {
    Value::opaque(Reason::ValueNotRecorded)
}

impl<'a> Replay<'a> {
    fn next_unrecorded(&mut self) -> Value {
        let Some((address, count)) = &mut self.owner else { return unrecorded() };
        let known = self.versions.unrecorded.entry(*address).or_default();
        if *count == known.len() {
            known.push(unrecorded());
        }
        *count += 1;
        known[*count - 1].clone()
    }

    pub(super) fn string(&mut self, text: &'a str) -> Str {
        self.texts.entry(text).or_insert_with(|| text.into()).clone()
    }

    pub(super) fn text(&mut self, text: &'a Text) -> Str {
        match text {
            Text::WellFormed(text) => self.string(text),
            Text::CodeUnits(_) => text.into(),
        }
    }

    pub fn reference(&self, id: ObjectId) -> Value {
        self.records.address(id).map_or_else(unrecorded, Value::Object)
    }

    pub fn value(&mut self, value: &'a model::Value) -> Value {
        match value {
            model::Value::Undefined => Value::UNDEFINED,
            model::Value::Null => Value::NULL,
            model::Value::Bool(flag) => Value::Bool(*flag),
            model::Value::Number(number) => number.get().into(),
            model::Value::String(text) => self.text(text).into(),
            model::Value::BigInt(digits) => {
                digits.parse().map_or_else(|_| unrecorded(), |number| Value::BigInt(Arc::new(number)))
            }
            model::Value::Symbol(recorded) => Value::Symbol(symbol(recorded)),
            model::Value::Object(id) => self.reference(*id),
            model::Value::Builtin(id) => {
                self.records.realm.builtin(*id).map_or_else(unrecorded, Value::Object)
            }
            model::Value::Uninitialized => Value::Absent,
            model::Value::Unavailable => self.next_unrecorded(),
        }
    }

    pub fn values(&mut self, values: impl IntoIterator<Item = &'a model::Value>) -> Vec<Value> {
        values.into_iter().map(|value| self.value(value)).collect()
    }

    pub(super) fn key(&mut self, key: &'a model::Key) -> Key {
        match key {
            model::Key::String(text) => self.text(text).into(),
            model::Key::Symbol(recorded) => Key::Symbol(symbol(recorded)),
            model::Key::Private { script, class, name } => Key::private(*script, *class, name),
        }
    }

    fn property(&mut self, recorded: &'a model::Property) -> Property {
        let mut attributes = Attributes::empty();
        attributes.set(Attributes::ENUMERABLE, recorded.enumerable);
        attributes.set(Attributes::CONFIGURABLE, recorded.configurable);
        match &recorded.content {
            Content::Data { value, writable } => {
                attributes.set(Attributes::WRITABLE, *writable);
                Property::data(self.value(value), attributes)
            }
            Content::Accessor { get, set } => match self.value(set) {
                // A setter cannot be opaque, and to have none would make each write fail.
                Value::Unknown(_) => Property::data(unrecorded(), attributes | Attributes::WRITABLE),
                setter => Property {
                    value: self.value(get),
                    setter: setter.as_object(),
                    attributes: attributes | Attributes::ACCESSOR,
                },
            },
        }
    }

    pub(super) fn define_all(&mut self, object: &mut Object, properties: &'a [model::Property]) {
        let mut scattered = Vec::new();
        for (count, recorded) in properties.iter().enumerate() {
            match (self.key(&recorded.key), self.property(recorded)) {
                (Key::Index(index), property) if index as usize > (count + 1) * MAX_SPARSENESS => {
                    scattered.push((index, property));
                }
                (key, property) => object.define(key, property),
            }
        }
        // From the lowest up, each would be near enough to the one before to stretch the elements to it.
        scattered.sort_by_key(|(index, _)| std::cmp::Reverse(*index));
        for (index, property) in scattered {
            object.define(Key::Index(index), property);
        }
    }

    /// Writes the attributes of a host object. The collector's `[[Owner]]` becomes the slot `owner`.
    pub(super) fn set_slots(&mut self, object: &mut Object, attributes: &'a [(String, model::Value)]) {
        for (name, value) in attributes {
            let key = match name.strip_prefix("[[").and_then(|name| name.strip_suffix("]]")) {
                Some(internal) => Key::slot(&internal.to_lowercase()),
                None => Key::Slot(self.string(name)),
            };
            object.set(&key, self.value(value));
        }
    }
}

fn symbol(recorded: &model::Symbol) -> Symbol {
    match recorded {
        model::Symbol::WellKnown(name) => Symbol::well_known(name),
        model::Symbol::Registered(key) => Symbol::registered(key.as_str().into()),
        model::Symbol::Unique { id, description } => {
            Symbol::unique(mix(RECORDED_SYMBOL, (*id).into()), description.as_deref().map(Str::from))
        }
    }
}
