//! Records as abstract objects, with the slots that the models of the language expect.

use foreclick_domain::{
    Address, Attributes, Key, Kind, Numbers, Object, Property, Reason, Value, name, slots,
};
use foreclick_model::{self as model, Content, Record, RecordKind};

use super::values::unrecorded;
use super::{Part, Replay, array};

impl<'a> Replay<'a> {
    pub(super) fn object(&mut self, address: Address, record: &'a Record) -> Object {
        let mut object = self.hidden_state(address, record);
        object.prototype = self.value(&record.prototype);
        object.extensible = record.extensible;
        if is_view(record) {
            return object;
        }
        self.define_all(&mut object, &record.properties);
        let is_target = match record.kind {
            RecordKind::Node(_) => true,
            RecordKind::Host { .. } => self.records.inherits(record, "EventTarget.prototype"),
            _ => false,
        };
        if is_target || !record.listeners.is_empty() {
            object.set(slots::listeners(), self.listeners(address, &record.listeners));
        }
        if record.truncated {
            object.rest = Value::opaque(Reason::ObjectTooLarge);
        }
        object
    }

    /// The object without its prototype, properties and listeners.
    fn hidden_state(&mut self, address: Address, record: &'a Record) -> Object {
        match &record.kind {
            RecordKind::Ordinary => Object::bare(),
            RecordKind::Array { length } => empty_array(*length, record),
            RecordKind::Arguments => self.instance("Arguments"),
            RecordKind::Error => self.instance("Error"),
            RecordKind::Closure { function, scope } if self.records.has_scopes(*scope) => {
                let scope = scope.and_then(|scope| self.records.address(scope));
                Object::new(Kind::Closure { function: *function, scope }, Value::NULL)
            }
            RecordKind::Closure { .. } | RecordKind::ForeignFunction => {
                Object::new(Kind::Foreign, Value::NULL).with(slots::constructs(), true)
            }
            RecordKind::CompiledFunction(source) => Object::new(Kind::Foreign, Value::NULL)
                .with(slots::call(), self.hook(name!("callCompiled")))
                .with(slots::source(), self.text(source))
                .with(slots::constructs(), true),
            RecordKind::BoundFunction { target, this, arguments } => {
                let arguments = self.values(arguments);
                Object::new(Kind::Foreign, Value::NULL)
                    .with(slots::call(), self.hook(name!("callBound")))
                    .with(slots::target(), self.value(target))
                    .with(slots::this(), self.value(this))
                    .with(slots::arguments(), self.put_array(Part::Arguments.of(address), arguments))
                    .with(slots::constructs(), self.records.may_construct(target))
            }
            RecordKind::Scope { script, index, parent, slots } => {
                let parent = parent.and_then(|parent| self.records.address(parent));
                let mut scope =
                    Object::new(Kind::Scope { script: *script, index: *index, parent }, Value::NULL);
                scope.elements = self.values(slots);
                scope
            }
            RecordKind::Wrapper(primitive) => self.wrapper(primitive),
            RecordKind::Date(time) => self.instance("Date").with(slots::time(), time.get()),
            RecordKind::RegExp { source, flags } => self
                .instance("RegExp")
                .with(slots::source(), self.text(source))
                .with(slots::flags(), self.string(flags)),
            RecordKind::Map(entries) => {
                let class =
                    if self.records.inherits(record, "WeakMap.prototype") { "WeakMap" } else { "Map" };
                let size = size(entries.len(), record);
                let keys = self.column(Part::Keys.of(address), entries.iter().map(|entry| &entry.0), &size);
                let values =
                    self.column(Part::Values.of(address), entries.iter().map(|entry| &entry.1), &size);
                let map = self.instance(class).with(slots::keys(), keys);
                map.with(slots::values(), values).with(slots::size(), size)
            }
            RecordKind::Set(members) => {
                let class =
                    if self.records.inherits(record, "WeakSet.prototype") { "WeakSet" } else { "Set" };
                let size = size(members.len(), record);
                let keys = self.column(Part::Keys.of(address), members.iter(), &size);
                self.instance(class).with(slots::keys(), keys).with(slots::size(), size)
            }
            RecordKind::Promise => self.instance("Promise").with(slots::state(), self.string("unknown")),
            RecordKind::FulfilledPromise(result) => (self.instance("Promise"))
                .with(slots::state(), self.string("unknown"))
                .with(slots::is_fulfilled(), true)
                .with(slots::result(), self.value(result)),
            RecordKind::Proxy { target, handler } => {
                let proxy = if address.is_callable() {
                    Object::new(Kind::Foreign, Value::NULL)
                        .with(slots::call(), self.hook(name!("callProxy")))
                        .with(slots::constructs(), self.records.may_construct(target))
                } else {
                    Object::bare()
                };
                proxy
                    .with(slots::traps(), self.hook(name!("proxyTraps")))
                    .with(slots::target(), self.value(target))
                    .with(slots::handler(), self.value(handler))
            }
            RecordKind::Node(node) => self.node(address, node),
            RecordKind::Host { interface, attributes } => {
                let mut host = Object::bare();
                self.set_slots(&mut host, attributes);
                host.with(slots::interface(), self.string(interface))
            }
        }
    }

    fn instance(&mut self, class: &'static str) -> Object {
        Object::bare().with(slots::class(), self.string(class))
    }

    /// A top-level variable of the models.
    fn hook(&self, name: &Key) -> Value {
        let hook = self.records.realm.heap.read(Address::MODELS, name);
        hook.cloned().unwrap_or_else(|| Value::opaque(format!("{name}, which has no model").as_str()))
    }

    fn wrapper(&mut self, primitive: &'a model::Value) -> Object {
        let primitive = self.value(primitive);
        let mut wrapper = self.instance(match primitive {
            Value::Bool(_) => "Boolean",
            Value::Number(_) => "Number",
            Value::Symbol(_) => "Symbol",
            Value::BigInt(_) => "BigInt",
            _ => "String",
        });
        match &primitive {
            Value::String(text) => {
                for (index, unit) in (0..).zip(text.chunks(1)) {
                    let character = Property::data(Value::String(unit.into()), Attributes::ENUMERABLE);
                    wrapper.define(Key::Index(index), character);
                }
                wrapper
                    .define(name!("length").clone(), Property::data(text.len().into(), Attributes::empty()));
            }
            Value::Unknown(_) => wrapper.rest = unrecorded(),
            _ => {}
        }
        wrapper.with(slots::primitive(), primitive)
    }

    /// The keys or the values of a collection.
    fn column(
        &mut self,
        address: Address,
        members: impl Iterator<Item = &'a model::Value>,
        size: &Value,
    ) -> Value {
        let members = self.values(members);
        if size.is_known() {
            return self.put_array(address, members);
        }
        let mut column = array(members).with(name!("length"), size.clone());
        column.rest = Value::opaque(Reason::ObjectTooLarge);
        self.put(address, column)
    }
}

/// Whether its properties show state that is kept elsewhere, so that a copy of them would go stale.
fn is_view(record: &Record) -> bool {
    let RecordKind::Host { interface, attributes } = &record.kind else { return false };
    interface == "Storage" || attributes.iter().any(|(name, _)| name == "[[Owner]]")
}

fn size(recorded: usize, record: &Record) -> Value {
    if record.truncated {
        Value::opaque_in(Numbers::integers(recorded as f64, u32::MAX.into()).into(), Reason::ObjectTooLarge)
    } else {
        recorded.into()
    }
}

fn empty_array(length: u32, record: &Record) -> Object {
    // A record does not say whether `length` can be written. It cannot if the array is frozen.
    let is_frozen = !record.extensible
        && !record.properties.is_empty()
        && record.properties.iter().all(|it| !matches!(it.content, Content::Data { writable: true, .. }));
    let attributes = if is_frozen { Attributes::empty() } else { Attributes::WRITABLE };
    let mut array = Object::new(Kind::Array, Value::NULL);
    array.define(name!("length").clone(), Property::data(f64::from(length).into(), attributes));
    array
}
