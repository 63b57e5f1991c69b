//! Intrinsics that make objects and symbols, and look inside them.

use foreclick_domain::{
    Address, Attributes, Key, Kind, Multiplicity, Numbers, Object, Property, Reason, Strings, Symbol, Types,
    Value, ValueSet, name, slots,
};
use foreclick_operations::operators::{IS_OBJECT, SAME_VALUE, STRICT_EQUAL};

use super::Call;
use super::Native::{self, OnObject, Plain};
use crate::machine::fork::can_enumerate;
use crate::machine::read::{Found, Subscript, maybe};
use crate::machine::{Control, Interrupt, Machine, derived_from, is_untracked};

pub(super) static NATIVES: &[(&str, Native)] = &[
    ("global", Plain(|_, _| Ok(Address::GLOBAL.into()))),
    ("page", Plain(|_, _| Ok(Address::PAGE.into()))),
    ("entry", Plain(|_, _| Ok(Address::ENTRY.into()))),
    ("objectPrototype", Plain(|_, _| Ok(Address::OBJECT_PROTOTYPE.into()))),
    ("functionPrototype", Plain(|_, _| Ok(Address::FUNCTION_PROTOTYPE.into()))),
    ("arrayPrototype", Plain(|_, _| Ok(Address::ARRAY_PROTOTYPE.into()))),
    ("create", Plain(|machine, call| Ok(machine.allocate(Object::new(Kind::Ordinary, call.get(0))).into()))),
    (
        "createArray",
        Plain(|machine, call| Ok(machine.allocate(Object::array(call.get(0), Vec::new())).into())),
    ),
    (
        "createFunction",
        Plain(|machine, call| Ok(machine.allocate(Object::new(Kind::Foreign, call.get(0))).into())),
    ),
    ("isObject", Native::Operation(&IS_OBJECT)),
    ("isArray", Native::IsArray),
    (
        "getPrototype",
        OnObject(Types::ANY, |machine, address, _| {
            Ok(machine.inspect(address, |object| machine.state.facts.resolve(&object.prototype)))
        }),
    ),
    (
        "setPrototype",
        OnObject(Types::ANY, |machine, address, call| {
            Ok(machine.change(address, |object| object.prototype = call.get(1)))
        }),
    ),
    (
        "isExtensible",
        OnObject(Types::BOOLEAN, |machine, address, _| {
            Ok(machine.inspect(address, |object| object.extensible.into()))
        }),
    ),
    (
        "preventExtensions",
        OnObject(Types::ANY, |machine, address, _| {
            Ok(machine.change(address, |object| object.extensible = false))
        }),
    ),
    ("ownKeys", OnObject(Types::OBJECT, |machine, address, _| Ok(machine.list_keys(address, false)))),
    ("enumerableKeys", OnObject(Types::OBJECT, |machine, address, _| Ok(machine.list_keys(address, true)))),
    (
        "hasOwn",
        OnObject(Types::BOOLEAN, |machine, address, call| Ok(machine.has_own(address, &call.get(1).into()))),
    ),
    (
        "attributes",
        OnObject(Types::NUMBER, |machine, address, call| machine.attributes_of(address, call.get(1).into())),
    ),
    ("ownValue", OnObject(Types::ANY, |machine, address, call| machine.present_value(address, call))),
    (
        "ownSetter",
        OnObject(Types::ANY, |machine, address, call| {
            let setter = |object: &Object| object.property(&Key::of(&call.get(1))?)?.setter;
            Ok(machine.inspect(address, |object| setter(object).map_or(Value::UNDEFINED, Value::Object)))
        }),
    ),
    (
        "define",
        OnObject(Types::ANY, |machine, address, call| {
            let bits = call.get(3);
            if can_enumerate(&bits) {
                return Err(Interrupt::Enumerate(bits));
            }
            let attributes =
                bits.as_number().map_or(Attributes::PLAIN, |bits| Attributes::from_bits_truncate(bits as u8));
            match call.get(1).into() {
                Subscript::Key(key) => {
                    machine.define(
                        address,
                        &key,
                        Property { value: call.get(2), setter: call.get(4).as_object(), attributes },
                    );
                }
                Subscript::Unknown(key) => machine.write_by_unknown(address, &key, call.get(2))?,
            }
            Ok(Value::UNDEFINED)
        }),
    ),
    (
        "remove",
        OnObject(Types::ANY, |machine, address, call| {
            machine.remove(address, &call.get(1).into()).map(|()| Value::UNDEFINED)
        }),
    ),
    (
        "getSlot",
        Plain(|machine, call| match call.get(1) {
            Value::String(name) => {
                machine.get(call.to, &call.get(0), &Subscript::Key(Key::Slot(name)), &call.get(0))
            }
            name => Ok(derived_from(&name)),
        }),
    ),
    (
        "setSlot",
        OnObject(Types::ANY, |machine, address, call| {
            machine.store(address, &Key::Slot(call.text(1)), call.get(2));
            Ok(Value::UNDEFINED)
        }),
    ),
    (
        "trapHolder",
        Plain(|machine, call| match call.get(0) {
            Value::Object(address) => match machine.look_up(address, name!("\0"))? {
                Found::Trap(holder) => Ok(holder.into()),
                _ => Ok(Value::UNDEFINED),
            },
            joined if !is_untracked(&joined) && joined.types().intersects(Types::REFERENCE) => {
                Err(Interrupt::Split(joined))
            }
            _ => Ok(Value::UNDEFINED),
        }),
    ),
    ("get", Plain(|machine, call| machine.get(call.to, &call.get(0), &call.get(1).into(), &call.get(2)))),
    (
        "set",
        Plain(|machine, call| {
            machine
                .set(Some(call.to), &call.get(0), &call.get(1).into(), call.get(2), &call.get(3))
                .map(Value::Bool)
        }),
    ),
    (
        "scan",
        OnObject(Types::NUMBER, |machine, address, call| {
            Ok(machine.scan(address, &call.get(1), &call.get(2)))
        }),
    ),
    (
        "isDense",
        Plain(|machine, call| {
            let elements = machine.plain_elements(&call.get(0));
            Ok(elements.is_some_and(|all| all.iter().all(|one| !one.types().contains(Types::ABSENT))).into())
        }),
    ),
    ("splice", Plain(|machine, call| Ok(machine.splice(call).is_some().into()))),
    (
        "symbol",
        Plain(|machine, call| {
            Ok(Value::Symbol(Symbol::unique(
                machine.fresh_address(false).bits(),
                call.get(0).as_string().cloned(),
            )))
        }),
    ),
    ("wellKnownSymbol", Plain(|_, call| Ok(Value::Symbol(Symbol::well_known(&call.text(0).to_string()))))),
    (
        "registeredSymbol",
        Plain(|_, call| match call.get(0) {
            Value::String(key) => Ok(Value::Symbol(Symbol::registered(key))),
            _ => Ok(Value::opaque_in(ValueSet::of_types(Types::SYMBOL), Reason::UnknownSymbol)),
        }),
    ),
    (
        "symbolDescription",
        Plain(|_, call| match call.get(0) {
            Value::Symbol(symbol) => {
                Ok(symbol.description().cloned().map_or(Value::UNDEFINED, Value::String))
            }
            _ => Ok(Value::opaque_in(Strings::ALL.into(), Reason::UnknownSymbol)),
        }),
    ),
];

impl Machine<'_> {
    fn inspect(&self, address: Address, read: impl FnOnce(&Object) -> Value) -> Value {
        self.state.heap.get(address).map_or_else(|| Value::opaque(Reason::NotRecorded), read)
    }

    fn change(&mut self, address: Address, write: impl FnOnce(&mut Object)) -> Value {
        self.state.heap.get_mut(address).map(write);
        Value::UNDEFINED
    }

    pub(super) fn is_array(&self, value: Value) -> Control<Value> {
        let is_array = |address: &Address| {
            self.state.heap.get(*address).is_some_and(|object| object.kind == Kind::Array)
        };
        match &value {
            Value::Object(address) => Ok(is_array(address).into()),
            opaque if is_untracked(opaque) => Ok(maybe(opaque)),
            Value::Unknown(unknown) if unknown.set.objects().iter().any(is_array) => {
                let all = value.types() == Types::OBJECT && unknown.set.objects().iter().all(is_array);
                if all { Ok(true.into()) } else { Err(Interrupt::Split(value)) }
            }
            _ => Ok(false.into()),
        }
    }

    /// A key that only some of the joined states have is listed. Unknown names follow in unknown number.
    fn list_keys(&mut self, address: Address, only_enumerable: bool) -> Value {
        let Some(object) = self.state.heap.get(address) else { return self.opaque(Reason::NotRecorded) };
        let listed = |key: &Key| {
            let enumerable = object.attributes(key).is_some_and(|bits| bits.contains(Attributes::ENUMERABLE));
            (!only_enumerable || (enumerable && !matches!(key, Key::Symbol(_))))
                && !self.own_value(object, key).is_absent()
        };
        let keys: Vec<Value> =
            object.keys().iter().filter(|key| listed(key)).filter_map(Key::to_value).collect();
        self.run.ticks += keys.len() as u64 / 4;
        let lengths = Numbers::integers(keys.len() as f64, f64::from(u32::MAX));
        let mut array = Object::array(Address::ARRAY_PROTOTYPE.into(), keys);
        if !object.rest.is_absent() {
            array.rest = Value::opaque_in(Strings::ALL.into(), Reason::UnknownNames);
            array.set(name!("length"), Value::one_of(lengths.into()));
        }
        self.allocate(array).into()
    }

    fn attributes_of(&mut self, address: Address, subscript: Subscript) -> Control<Value> {
        if let Subscript::Unknown(key) = &subscript
            && can_enumerate(key)
        {
            return Err(Interrupt::Enumerate(key.clone()));
        }
        let attributes = subscript.key().and_then(|key| self.state.heap.get(address)?.attributes(key));
        let bits = f64::from(attributes.unwrap_or(Attributes::PLAIN).bits());
        let present = self.has_own(address, &subscript);
        Ok(self.select(&present, (-1.0).into(), vec!["true".into(), bits.into()]))
    }

    /// The value or getter of an own property that the model has found to be there.
    fn present_value(&mut self, address: Address, call: &Call) -> Control<Value> {
        let subscript = Subscript::from(call.get(1));
        let own = subscript.key().map(|key| self.inspect(address, |object| self.own_value(object, key)));
        match own {
            Some(Value::Unknown(unknown)) => Ok(unknown.within(unknown.set.only(Types::ANY))),
            Some(Value::Absent)
                if self.state.heap.get(address).is_some_and(|object| object.rest.is_absent()) =>
            {
                Ok(Value::UNDEFINED)
            }
            Some(value) if !value.is_absent() => Ok(value),
            _ => self.get(call.to, &address.into(), &subscript, &address.into()),
        }
    }

    fn scan(&mut self, address: Address, wanted: &Value, from: &Value) -> Value {
        let Some(array) = self.state.heap.get(address) else { return self.opaque(Reason::NotRecorded) };
        let lengths = self.lengths(array);
        let Some(from) = from.as_number().or(from.is_nullish().then_some(0.0)) else {
            return Value::one_of(Numbers::integers(-1.0, lengths.max - 1.0).into());
        };
        let may_be = |element: &Value| match (self.state.facts.resolve(element), wanted) {
            (Value::Absent, _) => false,
            (Value::Number(a), Value::Number(b)) if a == *b => true,
            (element, _) if element.is_known() && wanted.is_known() => element == *wanted,
            (element, _) => [&STRICT_EQUAL, &SAME_VALUE]
                .iter()
                .any(|test| self.apply(test, &[element.clone(), wanted.clone()]).truthiness() != Some(false)),
        };
        let is_ruled_out =
            |element: &Value| matches!((element, wanted), (Value::Object(a), Value::Object(b)) if a != b);
        let mut elements = array.elements.iter().enumerate().skip(from as usize);
        let dense = elements.find(|(_, element)| !is_ruled_out(element) && may_be(element));
        let sparse = array.named().filter_map(|(key, property)| match key {
            Key::Index(index) if f64::from(*index) >= from && may_be(&property.value) => {
                Some(*index as usize)
            }
            _ => None,
        });
        let found = dense.map(|(index, _)| index).into_iter().chain(sparse).min();
        let beyond = from.max(array.elements.len() as f64);
        let result = match found {
            Some(index) => index.into(),
            None if may_be(&array.rest) && beyond < lengths.max => {
                Value::one_of(Numbers::integers(-1.0, lengths.max - 1.0).into())
            }
            None => (-1.0).into(),
        };
        self.run.ticks += array.elements.len() as u64 / 16;
        result
    }

    /// An array with its length, if that is known and all its other properties are elements.
    fn plain_array(&self, array: &Value) -> Option<(&Object, usize)> {
        let array = self.state.heap.get(array.as_object()?).filter(|array| array.kind == Kind::Array)?;
        let length = self.state.facts.resolve(array.get(name!("length"))?).as_number()?;
        let plain = array.extensible
            && array.rest.is_absent()
            && array.multiplicity != Multiplicity::Many
            && array.get(slots::traps()).is_none()
            && array.attributes(name!("length"))?.contains(Attributes::WRITABLE)
            && array.named().all(|(key, _)| !matches!(key, Key::Index(_)));
        (plain && length <= array.elements.len() as f64).then_some((array, length as usize))
    }

    fn plain_elements(&self, array: &Value) -> Option<Vec<Value>> {
        let (array, length) = self.plain_array(array)?;
        Some((0..length as u32).map(|index| self.own_value(array, &Key::Index(index))).collect())
    }

    fn splice(&mut self, call: &Call) -> Option<()> {
        let ((_, length), items) = (self.plain_array(&call.get(0))?, self.plain_elements(&call.get(3))?);
        let start = (call.get(1).as_number()? as usize).min(length);
        let end = start.saturating_add(call.get(2).as_number()? as usize).min(length);
        let array = self.state.heap.get_mut(call.get(0).as_object()?)?;
        array.elements.truncate(length);
        array.elements.splice(start..end, items);
        let length = array.elements.len();
        array.set(name!("length"), length.into());
        self.run.ticks += length as u64 / 16;
        Some(())
    }
}
