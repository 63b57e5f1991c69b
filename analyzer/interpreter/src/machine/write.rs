//! Writing, defining and deleting properties.

use foreclick_domain::{
    Address, Attributes, Join, Key, Kind, Multiplicity, Numbers, Property, Reason, Types, Value, name, slots,
};
use foreclick_ir::{Member, Register};
use foreclick_operations::operators::ADD;

use super::fork::can_enumerate;
use super::frame::Delivery;
use super::read::{Found, MAX_CHAIN, Subscript, is_private, maybe};
use super::{Control, Interrupt, Machine, is_untracked};
use crate::observation::Failure;

/// A write to one of more objects or keys than this goes to each of them weakly, where it can.
const MAX_TARGETS_APART: usize = 8;

const MAX_LENGTH: f64 = u32::MAX as f64;

/// What an assignment meets along the prototype chain.
enum Obstacle {
    None,
    ReadOnly,
    Setter(Address),
    Trap(Address),
}

impl Machine<'_> {
    fn either(&self, old: &Value, new: &Value) -> Value {
        Join::new(&self.state.facts, &self.state.facts).value(old, new)
    }

    /// Replaces the value of an own property or slot, or adds a plain one.
    pub(super) fn store(&mut self, address: Address, key: &Key, value: Value) {
        let several = self.state.widened
            && self.state.heap.get(address).is_some_and(|object| object.multiplicity == Multiplicity::Many);
        self.store_as(address, key, value, several);
    }

    /// A weak write keeps what was there as a possibility.
    fn store_as(&mut self, address: Address, key: &Key, mut value: Value, weakly: bool) {
        if weakly {
            value = self.either(&self.state.heap.read(address, key).cloned().unwrap_or_default(), &value);
        }
        let Some(object) = self.state.heap.get_mut(address) else { return };
        object.set(key, value);
        if let (Kind::Array, Key::Index(index)) = (&object.kind, key) {
            self.reach(address, Numbers::of(f64::from(*index)), weakly);
        }
    }

    /// Makes an array long enough for a write at one of these indexes.
    fn reach(&mut self, address: Address, indexes: Numbers, weakly: bool) {
        let Some(lengths) = self.state.heap.get(address).map(|array| self.lengths(array)) else { return };
        let least = if weakly { lengths.min } else { lengths.min.max(indexes.min + 1.0) };
        let longer = Numbers::integers(least, lengths.max.max(indexes.max + 1.0).min(MAX_LENGTH));
        if let Some(array) = self.state.heap.get_mut(address).filter(|_| longer != lengths) {
            let length =
                if longer.min == longer.max { longer.min.into() } else { Value::one_of(longer.into()) };
            array.set(name!("length"), length);
        }
    }

    /// Sets an array's length to a valid one, and drops the elements beyond it.
    pub(super) fn resize(&mut self, address: Address, length: Value) {
        let lengths = length.set().numbers;
        let Some(array) = self.state.heap.get_mut(address) else { return };
        array.elements.truncate(lengths.max as usize);
        let beyond = |key: &&Key| matches!(key, Key::Index(index) if f64::from(*index) >= lengths.max);
        for key in array.named().map(|(key, _)| key).filter(beyond).cloned().collect::<Vec<_>>() {
            array.remove(&key);
        }
        if lengths.max == 0.0 {
            array.rest = Value::Absent;
        }
        for index in lengths.min as u32..array.elements.len() as u32 {
            self.store_as(address, &Key::Index(index), Value::Absent, true);
        }
        self.store(address, name!("length"), length);
    }

    /// Adds or replaces an own property, and checks nothing.
    pub(super) fn define(&mut self, address: Address, key: &Key, mut property: Property) {
        let Some(object) = self.state.heap.get(address) else { return };
        let is_array = object.kind == Kind::Array;
        if is_array && key == name!("length") {
            self.resize(address, property.value.clone());
        } else if object.multiplicity == Multiplicity::Many {
            property.value = self.either(&object.get(key).cloned().unwrap_or_default(), &property.value);
        }
        if let Some(object) = self.state.heap.get_mut(address) {
            object.define(key.clone(), property);
        }
        if let (true, Key::Index(index)) = (is_array, key) {
            self.reach(address, Numbers::of(f64::from(*index)), false);
        }
    }

    pub(super) fn define_member(
        &mut self,
        object: &Value,
        subscript: &Subscript,
        value: Value,
        member: Member,
        attributes: Attributes,
    ) -> Control {
        let address = match object {
            Value::Object(address) => *address,
            joined
                if !joined.is_known()
                    && !is_untracked(joined)
                    && joined.types().intersects(Types::REFERENCE) =>
            {
                return Err(Interrupt::Split(joined.clone()));
            }
            _ => return Ok(()),
        };
        let key = match subscript {
            Subscript::Key(key) => key,
            Subscript::Unknown(key) if member == Member::Value => {
                return self.write_by_unknown(address, key, value);
            }
            Subscript::Unknown(key) => {
                return self.write_by_unknown(address, key, Value::opaque(Reason::ComputedAccessor));
            }
        };
        let existing = self.state.heap.get(address).and_then(|object| object.property(key));
        let is_fixed = |property: &Property| !property.attributes.contains(Attributes::CONFIGURABLE);
        if !matches!(key, Key::Slot(_)) && existing.as_ref().is_some_and(is_fixed) {
            return Err(self.raise(
                Failure::Thrown,
                "TypeError",
                &format!("Cannot redefine property: {key}"),
            ));
        }
        let other = existing.filter(Property::is_accessor);
        let accessor = attributes.difference(Attributes::WRITABLE) | Attributes::ACCESSOR;
        let property = match member {
            Member::Value => Property::data(value, attributes),
            Member::Getter => {
                Property { value, setter: other.and_then(|other| other.setter), attributes: accessor }
            }
            Member::Setter => {
                let getter = other.map_or(Value::UNDEFINED, |other| other.value);
                Property { value: getter, setter: value.as_object(), attributes: accessor }
            }
        };
        self.define(address, key, property);
        Ok(())
    }

    /// An assignment, which in strict code throws if it fails.
    pub(super) fn assign(
        &mut self,
        object: &Value,
        subscript: &Subscript,
        value: Value,
        receiver: &Value,
    ) -> Control {
        if !self.set(None, object, subscript, value, receiver)? && self.state.frame.code.strict {
            let name = subscript.key().map(|key| format!(" '{key}'")).unwrap_or_default();
            return Err(self.raise(
                Failure::Thrown,
                "TypeError",
                &format!("Cannot assign to property{name}"),
            ));
        }
        self.state.frame.clear_scratch();
        self.advance()
    }

    /// [[Set]]. If it calls a setter, `to` gets true afterwards.
    pub(super) fn set(
        &mut self,
        to: Option<Register>,
        object: &Value,
        subscript: &Subscript,
        value: Value,
        receiver: &Value,
    ) -> Control<bool> {
        let object = self.check_coercible(object.clone(), subscript.key(), true)?;
        let start = match (&object, self.class_of_primitive(object.types())) {
            (Value::Object(address), _) => *address,
            (_, Some((_, prototype))) => prototype,
            _ if is_untracked(&object) => return Ok(true),
            _ => return self.set_on_each(&object, subscript, &value),
        };
        let (receiver, done) =
            (self.state.facts.resolve(receiver), to.map_or(Delivery::Drop, Delivery::Success));
        let key = match subscript {
            Subscript::Key(key) => key,
            Subscript::Unknown(key)
                if can_enumerate(key) && matches!(self.obstacle(start, name!("\0"))?, Obstacle::Trap(_)) =>
            {
                return Err(Interrupt::Enumerate(key.clone()));
            }
            Subscript::Unknown(key) => {
                if let Some(target) = receiver.as_object() {
                    self.write_by_unknown(self.behind_proxies(target), key, value)?;
                }
                return Ok(true);
            }
        };
        if is_private(key) && self.state.heap.read(start, key).is_none() {
            return Err(self.raise_missing_private(key));
        }
        match self.obstacle(start, key)? {
            Obstacle::None => {}
            Obstacle::ReadOnly => return Ok(false),
            Obstacle::Setter(setter) => return Err(self.call(setter.into(), receiver, &[value], done)),
            Obstacle::Trap(holder) => {
                match (self.state.earlier(0), self.trap(holder, name!("set")), key.to_value()) {
                    (None, Some(trap), Some(key)) => {
                        return Err(self.call(
                            trap,
                            Value::UNDEFINED,
                            &[holder.into(), key, value, receiver],
                            Delivery::Again(0),
                        ));
                    }
                    (None | Some(Value::Undefined(_)), ..) => {}
                    (Some(answer), ..) => return Ok(answer.truthiness() != Some(false)),
                }
            }
        }
        let Some(target) = receiver.as_object() else {
            return Ok(!receiver.is_known() && receiver.types().intersects(Types::REFERENCE));
        };
        let target = if target == start { target } else { self.behind_proxies(target) };
        let Some(own) = self.state.heap.get(target) else { return Ok(true) };
        let writable = |key| own.attributes(key).map(|bits| bits.contains(Attributes::WRITABLE));
        let is_array = own.kind == Kind::Array;
        match writable(key) {
            Some(false) => return Ok(false),
            None if !own.extensible && !matches!(key, Key::Slot(_)) => return Ok(false),
            None if is_array
                && matches!(key, Key::Index(index) if writable(name!("length")) == Some(false) && f64::from(*index) >= self.lengths(own).max) =>
            {
                return Ok(false);
            }
            _ => {}
        }
        if !is_array || key != name!("length") {
            self.store(target, key, value);
            return Ok(true);
        }
        let valid = Numbers::integers(0.0, MAX_LENGTH);
        match &value {
            Value::Number(length) if valid.contains(*length) => self.resize(target, (length + 0.0).into()),
            Value::Unknown(unknown)
                if unknown.set.types() == Types::NUMBER && unknown.set.numbers.meet(&valid).has_range() =>
            {
                self.resize(target, unknown.within(unknown.set.numbers.meet(&valid).into()));
            }
            opaque if opaque.opacity().is_some() => self.resize(target, Value::one_of(valid.into())),
            _ => return Err(self.call_hook(name!("setArrayLength"), &[target.into(), value], done)),
        }
        Ok(true)
    }

    /// A write that a proxy's `set` trap has passed on lands on its target.
    fn behind_proxies(&self, receiver: Address) -> Address {
        let target = |&address: &Address| {
            let proxy =
                self.state.heap.get(address).filter(|object| object.get(slots::handler()).is_some())?;
            proxy.get(slots::traps()).and(proxy.get(slots::target()))?.as_object()
        };
        std::iter::successors(Some(receiver), target).take(MAX_CHAIN).last().unwrap_or(receiver)
    }

    fn obstacle(&self, start: Address, key: &Key) -> Control<Obstacle> {
        let (mut next, mut holder) = (Some(start), None);
        for _ in 0..MAX_CHAIN {
            let Some((address, object)) =
                next.and_then(|address| Some((address, self.state.heap.get(address)?)))
            else {
                break;
            };
            match object.attributes(key) {
                Some(attributes) if attributes.contains(Attributes::WRITABLE) => return Ok(Obstacle::None),
                Some(_) => {
                    return Ok(object
                        .property(key)
                        .and_then(|own| own.setter)
                        .map_or(Obstacle::ReadOnly, Obstacle::Setter));
                }
                None if matches!(key, Key::Slot(_)) => break,
                None => {}
            }
            holder = holder.or_else(|| object.get(slots::traps()).map(|_| address));
            next = self.prototype_of(object)?.unwrap_or_default();
        }
        Ok(holder.map_or(Obstacle::None, Obstacle::Trap))
    }

    fn set_on_each(&mut self, objects: &Value, subscript: &Subscript, value: &Value) -> Control<bool> {
        let set = objects.set();
        let many = set.objects().len() > MAX_TARGETS_APART && Types::REFERENCE.contains(set.types());
        let plain = |key: &&Key| {
            *key != name!("length")
                && set
                    .objects()
                    .iter()
                    .all(|&address| matches!(self.obstacle(address, key), Ok(Obstacle::None)))
        };
        let Some(key) = subscript.key().filter(|_| many).filter(plain) else {
            return Err(Interrupt::Split(objects.clone()));
        };
        self.run.ticks += set.objects().len() as u64;
        set.objects().iter().for_each(|&address| self.store_as(address, key, value.clone(), true));
        Ok(true)
    }

    fn is_worth_enumerating(key: &Value) -> bool {
        can_enumerate(key) && (key.basis().is_chosen() || key.set().constants(MAX_TARGETS_APART).is_some())
    }

    /// Adds the value to each plain property that the key may name, and to those yet to be named.
    pub(super) fn write_by_unknown(&mut self, address: Address, key: &Value, value: Value) -> Control {
        if Self::is_worth_enumerating(key) {
            return Err(Interrupt::Enumerate(key.clone()));
        }
        if self.write_by_guide(address, key, &value) {
            return Ok(());
        }
        let Some(object) = self.state.heap.get(address) else { return Ok(()) };
        let (is_array, rest) = (object.kind == Kind::Array, self.either(&object.rest, &value));
        let appends = is_array && object.get(name!("length")).is_some_and(|length| length == key);
        let keys = match self.candidate_keys(address, key) {
            Some(keys) => keys,
            None => self.state.heap.get(address).map(|object| object.keys()).unwrap_or_default(),
        };
        for candidate in keys.iter().filter(|key| !matches!(key, Key::Slot(_))) {
            let attributes = self.state.heap.get(address).and_then(|object| object.attributes(candidate));
            if attributes == Some(Attributes::PLAIN) {
                self.store_as(address, candidate, value.clone(), true);
            }
        }
        if let Some(object) = self.state.heap.get_mut(address) {
            object.rest = rest;
        }
        let indexes = if key.types() == Types::NUMBER { key.set().numbers } else { Numbers::ALL };
        let indexes = indexes.meet(&Numbers::integers(0.0, MAX_LENGTH - 1.0));
        if appends {
            self.store(address, name!("length"), self.apply(&ADD, &[key.clone(), 1.0.into()]));
        } else if is_array && indexes.has_range() {
            self.reach(address, indexes, true);
        }
        Ok(())
    }

    /// Removes an own property, and checks nothing.
    pub(super) fn remove(&mut self, address: Address, subscript: &Subscript) -> Control {
        let several =
            self.state.heap.get(address).is_some_and(|object| object.multiplicity == Multiplicity::Many);
        let keys = match subscript {
            Subscript::Key(key) if !several => {
                self.state.heap.get_mut(address).into_iter().for_each(|object| object.remove(key));
                return Ok(());
            }
            Subscript::Key(key) => vec![key.clone()],
            Subscript::Unknown(key) if Self::is_worth_enumerating(key) => {
                return Err(Interrupt::Enumerate(key.clone()));
            }
            Subscript::Unknown(key) => self.candidate_keys(address, key).unwrap_or_default(),
        };
        for key in keys {
            if self.state.heap.read(address, &key).is_some() {
                self.store_as(address, &key, Value::Absent, true);
            }
        }
        Ok(())
    }

    pub(super) fn delete(&mut self, to: Register, object: &Value, subscript: &Subscript) -> Control {
        let object = self.check_coercible(object.clone(), subscript.key(), true)?;
        let address = match &object {
            Value::Object(address) => *address,
            opaque if is_untracked(opaque) => return self.finish(to, maybe(opaque)),
            joined if joined.types().intersects(Types::REFERENCE) => return Err(Interrupt::Split(object)),
            _ => return self.finish(to, true.into()),
        };
        let attributes = subscript.key().and_then(|key| self.state.heap.get(address)?.attributes(key));
        if attributes.is_some_and(|attributes| !attributes.contains(Attributes::CONFIGURABLE)) {
            if self.state.frame.code.strict {
                return Err(self.raise(
                    Failure::Thrown,
                    "TypeError",
                    "Cannot delete a property that is not configurable",
                ));
            }
            return self.finish(to, false.into());
        }
        if let (Some(key), None) = (subscript.key(), attributes)
            && let Found::Trap(holder) = self.look_up(address, key)?
            && let (Some(trap), Some(key)) = (self.trap(holder, name!("deleteProperty")), key.to_value())
        {
            return Err(self.call(trap, Value::UNDEFINED, &[holder.into(), key, object], Delivery::To(to)));
        }
        self.remove(address, subscript)?;
        self.finish(to, true.into())
    }
}
