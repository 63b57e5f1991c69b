//! Merges the models with the built-ins that the browser really has.
//!
//! A built-in that has a model is that model. Any other becomes an object of its own, so that feature
//! detection sees what the browser showed, and calling it gives an opaque result.

use foreclick_domain::{
    Address, Attributes, Heap, Key, Kind, Object, Property, Realm, Reason, Symbol, Value, mix, name, slots,
};
use foreclick_model::{self as model, Builtin, Content, RecordKind};

use crate::Models;

pub fn build_realm(models: &Models, catalogue: &[Builtin]) -> Realm {
    let models = &models.heap;
    let paired = pair(models, catalogue);
    let address = |(index, builtin): (usize, &Builtin)| {
        let callable = builtin.record.kind == RecordKind::ForeignFunction;
        paired[index].unwrap_or(Address::new(mix(6, index as u64), callable))
    };
    let mut realm =
        Realm { heap: models.clone(), builtins: catalogue.iter().enumerate().map(address).collect() };
    for (builtin, address) in catalogue.iter().zip(realm.builtins.clone()) {
        let mut object = realm.heap.get(address).cloned().unwrap_or_else(|| unmodelled(builtin, address));
        if !matches!(builtin.record.prototype, model::Value::Unavailable) {
            object.prototype = value(&realm, &builtin.record.prototype);
        }
        for property in &builtin.record.properties {
            let Some(key) = key(&property.key) else { continue };
            let recorded = self::property(&realm, property);
            match object.property(&key) {
                None => object.define(key, recorded),
                Some(modelled) if modelled.is_accessor() && recorded.is_accessor() => {
                    object.define(key, Property { setter: modelled.setter.or(recorded.setter), ..modelled });
                }
                Some(_) => {}
            }
        }
        realm.heap.insert(address, object);
    }
    realm.heap = realm.heap.settled();
    realm
}

/// The model of each built-in, found by walking both from the global object and from the named intrinsics.
fn pair(models: &Heap, catalogue: &[Builtin]) -> Vec<Option<Address>> {
    let intrinsics = models.read(Address::MODELS, name!("intrinsics")).and_then(Value::as_object);
    let named = |builtin: &Builtin| models.read(intrinsics?, &builtin.name.as_str().into())?.as_object();
    let mut pending: std::collections::VecDeque<(usize, Address)> = [(0, Address::GLOBAL)].into();
    pending
        .extend(catalogue.iter().enumerate().filter_map(|(index, builtin)| Some((index, named(builtin)?))));
    let mut paired = vec![None; catalogue.len()];
    while let Some((index, address)) = pending.pop_front() {
        let (Some(builtin), Some(object)) = (catalogue.get(index), models.get(address)) else { continue };
        if paired[index].is_some() {
            continue;
        }
        paired[index] = Some(address);
        for property in &builtin.record.properties {
            let Some(modelled) = key(&property.key).and_then(|key| object.property(&key)) else { continue };
            let sides = match (&property.content, modelled.is_accessor()) {
                (Content::Data { value, .. }, false) => vec![(value, modelled.value.as_object())],
                (Content::Accessor { get, set }, true) => {
                    vec![(get, modelled.value.as_object()), (set, modelled.setter)]
                }
                _ => Vec::new(),
            };
            for side in sides {
                if let (model::Value::Builtin(id), Some(address)) = side {
                    pending.push_back((id.0 as usize, address));
                }
            }
        }
    }
    paired
}

fn unmodelled(builtin: &Builtin, address: Address) -> Object {
    if !address.is_callable() {
        return Object::new(Kind::Ordinary, Address::OBJECT_PROTOTYPE.into());
    }
    let has_prototype = |property: &model::Property| key(&property.key).as_ref() == Some(name!("prototype"));
    Object::new(Kind::Foreign, Address::FUNCTION_PROTOTYPE.into())
        .with(slots::name(), builtin.name.as_str())
        .with(slots::constructs(), builtin.record.properties.iter().any(has_prototype))
}

fn key(key: &model::Key) -> Option<Key> {
    match key {
        model::Key::String(text) => Some(foreclick_domain::Str::from(text).into()),
        model::Key::Symbol(model::Symbol::WellKnown(name)) => Some(Key::Symbol(Symbol::well_known(name))),
        model::Key::Symbol(_) | model::Key::Private { .. } => None,
    }
}

fn property(realm: &Realm, property: &model::Property) -> Property {
    let mut attributes = Attributes::empty();
    attributes.set(Attributes::ENUMERABLE, property.enumerable);
    attributes.set(Attributes::CONFIGURABLE, property.configurable);
    match &property.content {
        Content::Data { value: content, writable } => {
            attributes.set(Attributes::WRITABLE, *writable);
            Property::data(value(realm, content), attributes)
        }
        Content::Accessor { get, set } => Property {
            value: value(realm, get),
            setter: value(realm, set).as_object(),
            attributes: attributes | Attributes::ACCESSOR,
        },
    }
}

fn value(realm: &Realm, value: &model::Value) -> Value {
    let known = match value {
        model::Value::Undefined => Some(Value::UNDEFINED),
        model::Value::Null => Some(Value::NULL),
        model::Value::Bool(flag) => Some((*flag).into()),
        model::Value::Number(number) => Some(number.get().into()),
        model::Value::String(text) => Some(Value::String(text.into())),
        model::Value::Symbol(model::Symbol::WellKnown(name)) => Some(Value::Symbol(Symbol::well_known(name))),
        model::Value::Builtin(id) => realm.builtin(*id).map(Value::Object),
        _ => None,
    };
    known.unwrap_or_else(|| Value::opaque(Reason::NotRecorded))
}
