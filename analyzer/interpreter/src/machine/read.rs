//! Reading properties.

use foreclick_domain::{
    Address, Attributes, Key, Kind, Lattice, Multiplicity, Numbers, Object, Operation, OriginKind, Reason,
    Types, Value, ValueSet, name, slots,
};
use foreclick_ir::{Dialect, Name, Op, Register};
use foreclick_operations::operators::{CHARACTER_AT, IS_ABSENT, LENGTH, NOT, SELECT};

use super::fork::{MAX_CASES, can_enumerate};
use super::frame::Delivery;
use super::{Control, Interrupt, Machine, derived_from, is_untracked};
use crate::observation::Failure;

/// A prototype chain that joins have made circular ends here.
pub const MAX_CHAIN: usize = 200;

/// A read by an unknown key remembers which key gives which value, up to this many.
const MAX_ENTRIES: usize = 128;

/// `first`, or where that is absent `second`.
static OR_ELSE: Operation = Operation::new(
    "orElse",
    |arguments| arguments[usize::from(arguments[0].is_absent())].clone(),
    |sets| sets[0].only(Types::ANY).join(&sets[1]),
)
.refining(|sets, result| {
    let falls_through = if sets[1].meet(result).is_empty() { Types::empty() } else { Types::ABSENT };
    sets[0] = sets[0].meet(&result.join(&ValueSet::of_types(falls_through)));
});

/// Takes an object and then pairs, and gives the second half of the pair that starts with the object.
static BY_OBJECT: Operation = Operation::new(
    "byObject",
    |arguments| {
        let pair = arguments[1..].chunks(2).find(|pair| pair[0] == arguments[0]);
        pair.map_or(Value::UNDEFINED, |pair| pair[1].clone())
    },
    |sets| sets[1..].chunks(2).fold(ValueSet::default(), |all, pair| all.join(&pair[1])),
)
.refining(|sets, result| {
    let fitting = sets[1..].chunks(2).filter(|pair| !pair[1].meet(result).is_empty());
    sets[0] = fitting.fold(ValueSet::default(), |all, pair| all.join(&pair[0]));
});

#[derive(Clone)]
pub enum Subscript {
    Key(Key),
    Unknown(Value),
}

impl From<Value> for Subscript {
    fn from(value: Value) -> Self {
        Key::of(&value).map_or(Self::Unknown(value), Self::Key)
    }
}

impl Subscript {
    pub fn key(&self) -> Option<&Key> {
        if let Self::Key(key) = self { Some(key) } else { None }
    }
}

pub enum Found {
    Value(Value),
    Getter(Value),
    /// No object has the property, and this one is exotic.
    Trap(Address),
    Nothing,
}

pub fn is_private(key: &Key) -> bool {
    matches!(key, Key::Slot(name) if name.first() == Some(&u16::from(b'#')))
}

/// Whether an unknown value may convert to this key.
pub fn may_name(set: &ValueSet, key: &Key) -> bool {
    match key {
        Key::Slot(_) => false,
        Key::Symbol(_) => set.types().contains(Types::SYMBOL),
        _ if set.types().intersects(Types::REFERENCE) => true,
        Key::Index(index) if set.numbers.contains(f64::from(*index)) => true,
        Key::Index(_) if set.strings.is_empty() => false,
        Key::Index(index) => set.strings.contains(&index.to_string().as_str().into()),
        Key::Name(name) => {
            let number = || name.to_string().parse().is_ok_and(|number| set.numbers.contains(number));
            let others = set.only(Types::NULLISH | Types::BOOLEAN).constants(4).unwrap_or_default();
            set.strings.contains(name)
                || (!set.numbers.is_empty() && number())
                || others.iter().any(|other| other.to_text().as_ref() == Some(name))
        }
    }
}

impl Machine<'_> {
    /// A value as it comes out of an object. One that stands for several objects may give another each time.
    #[inline]
    pub(super) fn loaded(&self, object: &Object, value: &Value) -> Value {
        match value {
            Value::Unknown(unknown) if object.multiplicity == Multiplicity::Many => unknown.sibling(),
            _ => self.state.facts.resolve(value),
        }
    }

    pub(super) fn lengths(&self, array: &Object) -> Numbers {
        array
            .get(name!("length"))
            .map_or(Numbers::ALL, |length| self.state.facts.resolve(length).set().numbers)
    }

    /// The value of an own property. It is or may be absent.
    pub(super) fn own_value(&self, object: &Object, key: &Key) -> Value {
        let value = object.get(key).map(|value| self.loaded(object, value)).unwrap_or_default();
        let (Key::Index(index), Kind::Array) = (key, &object.kind) else { return value };
        if value.is_known() && object.rest.is_absent() {
            return value;
        }
        // Arrays of different lengths were joined, or were written at unknown indexes. They are taken to have no holes.
        let lengths = self.lengths(object);
        let value = if value.is_absent() { rest_of(object) } else { value };
        match &value {
            _ if f64::from(*index) >= lengths.max => Value::Absent,
            Value::Unknown(unknown) if f64::from(*index) < lengths.min => {
                unknown.within(unknown.set.only(Types::ANY))
            }
            _ => value,
        }
    }

    /// The next object of a prototype chain, or the opaque value that hides it.
    pub(super) fn prototype_of(&self, object: &Object) -> Control<Result<Option<Address>, Value>> {
        match self.state.facts.resolve(&object.prototype) {
            opaque if opaque.opacity().is_some() => Ok(Err(derived_from(&opaque))),
            joined @ Value::Unknown(_) => Err(Interrupt::Split(joined)),
            prototype => Ok(Ok(prototype.as_object())),
        }
    }

    pub(super) fn look_up(&self, start: Address, key: &Key) -> Control<Found> {
        let (mut next, mut holder, mut rest) = (Some(start), None, Value::Absent);
        for _ in 0..MAX_CHAIN {
            let Some(address) = next else { break };
            let Some(object) = self.state.heap.get(address) else {
                return Ok(Found::Value(Value::opaque(Reason::NotRecorded)));
            };
            let value = self.own_value(object, key);
            if !value.is_absent() {
                let is_accessor = !matches!(value, Value::Number(_) | Value::String(_) | Value::Bool(_))
                    && object
                        .attributes(key)
                        .is_some_and(|attributes| attributes.contains(Attributes::ACCESSOR));
                return match (is_accessor, value.types().contains(Types::ABSENT)) {
                    (false, false) => Ok(Found::Value(value)),
                    (false, true) => self.or_inherited(object, key, value),
                    (true, _) if value.is_nullish() => Ok(Found::Value(Value::UNDEFINED)),
                    (true, _) if value.is_known() || value.opacity().is_some() => Ok(Found::Getter(value)),
                    (true, _) => Ok(Found::Value(Value::opaque(Reason::JoinedAccessors))),
                };
            }
            if matches!(key, Key::Slot(_)) {
                break;
            }
            if rest.is_absent()
                && (object.kind != Kind::Array || object.rest.opacity().is_some())
                && !matches!(key, Key::Symbol(_))
            {
                rest = rest_of(object);
            }
            holder = holder.or_else(|| object.get(slots::traps()).map(|_| address));
            next = match self.prototype_of(object)? {
                Ok(prototype) => prototype,
                Err(opaque) => return Ok(Found::Value(opaque)),
            };
        }
        Ok(match holder {
            Some(holder) => Found::Trap(holder),
            None if rest.is_absent() => Found::Nothing,
            None => Found::Value(OR_ELSE.apply(&[rest, Value::UNDEFINED])),
        })
    }

    /// Completes the value of a property that only some of the joined states have.
    fn or_inherited(&self, object: &Object, key: &Key, value: Value) -> Control<Found> {
        let inherited = match self.prototype_of(object)? {
            Ok(Some(prototype)) if !matches!(key, Key::Slot(_)) => match self.look_up(prototype, key)? {
                Found::Value(inherited) => inherited,
                Found::Nothing | Found::Trap(_) => Value::UNDEFINED,
                Found::Getter(_) => Value::opaque(Reason::JoinedAccessors),
            },
            Ok(_) => Value::UNDEFINED,
            Err(opaque) => opaque,
        };
        Ok(Found::Value(self.apply(&OR_ELSE, &[value, inherited])))
    }

    pub(super) fn trap(&self, holder: Address, name: &Key) -> Option<Value> {
        let traps = self.state.heap.read(holder, slots::traps())?.as_object()?;
        match self.look_up(traps, name) {
            Ok(Found::Value(trap @ Value::Object(_))) => Some(trap),
            _ => None,
        }
    }

    /// The name and prototype of the class that wraps all values of these types.
    pub(super) fn class_of_primitive(&self, types: Types) -> Option<(&'static str, Address)> {
        let (class, prototype) = match types {
            Types::STRING => ("String", name!("%String.prototype%")),
            Types::NUMBER => ("Number", name!("%Number.prototype%")),
            Types::TRUE | Types::FALSE | Types::BOOLEAN => ("Boolean", name!("%Boolean.prototype%")),
            Types::SYMBOL => ("Symbol", name!("%Symbol.prototype%")),
            Types::BIGINT => ("BigInt", name!("%BigInt.prototype%")),
            _ => return None,
        };
        Some((class, self.intrinsic_object(prototype).unwrap_or(Address::OBJECT_PROTOTYPE)))
    }

    /// [[Get]]. The result of a getter or a trap goes to `to`.
    pub(super) fn get(
        &mut self,
        to: Register,
        object: &Value,
        subscript: &Subscript,
        receiver: &Value,
    ) -> Control<Value> {
        let start = match object {
            Value::Object(address) => *address,
            _ => match self.get_from_other(object, subscript)? {
                Ok(start) => start,
                Err(value) => return Ok(value),
            },
        };
        let key = match subscript {
            Subscript::Key(key) => key,
            Subscript::Unknown(key) => return self.get_by_unknown(start, key),
        };
        if self.mode.guide().is_some() {
            self.read_by_guide(start, key);
        }
        match self.look_up(start, key)? {
            Found::Value(Value::Undefined(_)) if is_private(key) && self.lacks_getter(start, key) => {
                return Err(self.raise(Failure::Thrown, "TypeError", &format!("'{key}' has no getter")));
            }
            Found::Value(value) => return Ok(value),
            Found::Getter(getter) => {
                return Err(self.call(getter, self.state.facts.resolve(receiver), &[], Delivery::To(to)));
            }
            Found::Trap(holder) => {
                if let (Some(trap), Some(key)) = (self.trap(holder, name!("get")), key.to_value()) {
                    let arguments = [holder.into(), key, self.state.facts.resolve(receiver)];
                    return Err(self.call(trap, Value::UNDEFINED, &arguments, Delivery::To(to)));
                }
            }
            Found::Nothing if is_private(key) => return Err(self.raise_missing_private(key)),
            Found::Nothing => {}
        }
        Ok(match self.state.frame.instruction().op {
            Op::Get { name: Name::Constant(Key::Name(_)), .. } => {
                self.coming_from_here(Value::UNDEFINED, OriginKind::AbsentProperty)
            }
            _ => Value::UNDEFINED,
        })
    }

    fn lacks_getter(&self, object: Address, key: &Key) -> bool {
        let property = self.state.heap.get(object).and_then(|object| object.property(key));
        property.is_some_and(|property| property.is_accessor() && property.value.is_nullish())
    }

    pub(super) fn raise_missing_private(&mut self, key: &Key) -> Interrupt {
        let message = format!("Cannot use private member {key} of an object whose class did not declare it");
        self.raise(Failure::Thrown, "TypeError", &message)
    }

    /// For a value that is not one object: the object to read from in its place, or else the result.
    fn get_from_other(&mut self, object: &Value, subscript: &Subscript) -> Control<Result<Address, Value>> {
        let is_slot = subscript.key().is_some_and(|key| matches!(key, Key::Slot(_)) && !is_private(key));
        if is_slot && !object.types().intersects(Types::REFERENCE) {
            return Ok(Err(Value::UNDEFINED));
        }
        let object = if is_slot {
            object.clone()
        } else {
            self.check_coercible(object.clone(), subscript.key(), false)?
        };
        if is_untracked(&object) {
            return Ok(Err(derived_from(&object)));
        } else if let Value::Object(address) = object {
            return Ok(Ok(address));
        }
        if object.types() == Types::STRING {
            match subscript {
                Subscript::Key(key) if key == name!("length") => {
                    return Ok(Err(self.apply(&LENGTH, &[object])));
                }
                Subscript::Key(Key::Index(index)) => {
                    return Ok(Err(self.apply(&CHARACTER_AT, &[object, f64::from(*index).into()])));
                }
                Subscript::Unknown(index)
                    if index.types().contains(Types::NUMBER) && !is_untracked(index) =>
                {
                    return Ok(Err(self.apply(&CHARACTER_AT, &[object, index.clone()])));
                }
                _ => {}
            }
        }
        if let Some((_, prototype)) = self.class_of_primitive(object.types()) {
            return Ok(Ok(prototype));
        }
        match subscript.key().filter(|_| Types::REFERENCE.contains(object.types())) {
            Some(key) => self.get_from_each(&object, key).map(Err),
            None => Err(Interrupt::Split(object)),
        }
    }

    /// Reads a plain property of one of several objects without forking.
    fn get_from_each(&mut self, objects: &Value, key: &Key) -> Control<Value> {
        let mut arguments = vec![objects.clone()];
        for &address in objects.set().objects() {
            let value = match self.look_up(address, key)? {
                Found::Value(value) => value,
                Found::Nothing if matches!(key, Key::Slot(_)) && !is_private(key) => Value::UNDEFINED,
                _ => return Err(Interrupt::Split(objects.clone())),
            };
            arguments.extend([address.into(), value]);
        }
        self.run.ticks += arguments.len() as u64;
        if arguments[1..].chunks(2).all(|pair| pair[1] == arguments[2]) {
            return Ok(arguments.swap_remove(2));
        }
        Ok(self.apply(&BY_OBJECT, &arguments))
    }

    fn get_by_unknown(&mut self, start: Address, key: &Value) -> Control<Value> {
        let Some(mut keys) = self.candidate_keys(start, key) else { return Ok(derived_from(key)) };
        keys.extend(self.inherited_key(start, key).filter(|inherited| !keys.contains(inherited)));
        let mut entries = Vec::new();
        let mut fallback = Value::UNDEFINED;
        for candidate in &keys {
            match (self.look_up(start, candidate)?, candidate.to_value()) {
                (Found::Value(value), Some(name)) => entries.extend([name, value]),
                (Found::Nothing, _) => {}
                _ if can_enumerate(key) => return Err(Interrupt::Enumerate(key.clone())),
                _ => return Ok(self.opaque(Reason::ExoticKey)),
            }
        }
        if key.set().constants(MAX_CASES).is_none() {
            // No object has this key, so this is what the others give.
            match self.look_up(start, name!("\0"))? {
                Found::Nothing => {}
                Found::Value(rest) => fallback = rest,
                _ => return Ok(self.opaque(Reason::ExoticKey)),
            }
            let (set, array) =
                (key.set(), self.state.heap.get(start).filter(|object| object.kind == Kind::Array));
            if let Some(array) = array.filter(|_| set.types() == Types::NUMBER) {
                let inside = set.numbers.leq(&Numbers::integers(0.0, self.lengths(array).min - 1.0));
                fallback = match (rest_of(array), entries.last()) {
                    (Value::Absent, Some(last)) if inside => last.clone(),
                    (rest, _) => OR_ELSE.apply(&[rest, Value::UNDEFINED]),
                };
            }
        }
        Ok(self.select(key, fallback, entries))
    }

    /// A member that every plain object inherits, if the app reads one by a key that the user may spell that way. This
    /// one stands for them all, and survives a change to lower case.
    fn inherited_key(&self, address: Address, key: &Value) -> Option<Key> {
        let is_plain = self.state.heap.get(address)?.prototype == Address::OBJECT_PROTOTYPE.into();
        let is_typed = self.state.frame.code.dialect == Dialect::App && key.basis().is_chosen();
        (is_plain && is_typed && may_name(&key.set(), name!("constructor")))
            .then(|| name!("constructor").clone())
    }

    /// The keys that an unknown value may be: all if they are few, else those that the object has.
    pub(super) fn candidate_keys(&mut self, address: Address, key: &Value) -> Option<Vec<Key>> {
        let set = key.set();
        if is_untracked(key) {
            return None;
        }
        let keys: Vec<Key> = match set.constants(MAX_CASES) {
            Some(constants) => constants.iter().filter_map(Key::of).collect(),
            None => {
                let object = self.state.heap.get(address)?;
                let listed = |key: &Key| {
                    object.attributes(key).is_some_and(|bits| bits.contains(Attributes::ENUMERABLE))
                };
                object
                    .keys()
                    .into_iter()
                    .filter(|candidate| may_name(&set, candidate) && listed(candidate))
                    .collect()
            }
        };
        self.run.ticks += keys.len() as u64;
        Some(keys)
    }

    /// `entries` alternates keys and their values.
    pub(super) fn select(&self, key: &Value, fallback: Value, entries: Vec<Value>) -> Value {
        if entries.len() <= 2 * MAX_ENTRIES {
            return self.apply(&SELECT, &[vec![key.clone(), fallback], entries].concat());
        }
        let values = || entries.iter().skip(1).step_by(2).chain([&fallback]);
        let set = values().fold(ValueSet::default(), |all, value| all.join(&value.set()));
        match values().chain([key]).find_map(Value::why_opaque) {
            Some(reason) => Value::opaque_in(set, reason),
            None => Value::one_of(set),
        }
    }

    /// Whether an object itself has a property.
    pub(super) fn has_own(&mut self, address: Address, subscript: &Subscript) -> Value {
        let Some(object) = self.state.heap.get(address) else {
            return maybe(&Value::opaque(Reason::NotRecorded));
        };
        let rest = object.rest.clone();
        match subscript {
            Subscript::Key(key) => match self.own_value(object, key) {
                Value::Absent
                    if !rest.is_absent() && object.kind != Kind::Array && !matches!(key, Key::Slot(_)) =>
                {
                    maybe(&rest)
                }
                value => self.apply(&NOT, &[self.apply(&IS_ABSENT, &[value])]),
            },
            Subscript::Unknown(key) => {
                let Some(keys) = self.candidate_keys(address, key) else { return maybe(key) };
                let entry = |key: Key| Some([key.to_value()?, self.has_own(address, &Subscript::Key(key))]);
                let entries = keys.into_iter().filter_map(entry).flatten().collect();
                self.select(key, if rest.is_absent() { false.into() } else { maybe(&rest) }, entries)
            }
        }
    }

    /// The `in` operator. The result of a trap goes to `to`.
    pub(super) fn has(&mut self, to: Register, object: &Value, subscript: &Subscript) -> Control<Value> {
        let start = match object {
            Value::Object(address) => *address,
            opaque if opaque.opacity().is_some() => return Ok(maybe(opaque)),
            joined if joined.types().intersects(Types::REFERENCE) => {
                return Err(Interrupt::Split(joined.clone()));
            }
            _ => {
                return Err(self.raise(
                    Failure::Thrown,
                    "TypeError",
                    "Cannot use 'in' operator on a primitive",
                ));
            }
        };
        let key = match subscript {
            Subscript::Key(key) => key,
            Subscript::Unknown(key) if can_enumerate(key) => return Err(Interrupt::Enumerate(key.clone())),
            Subscript::Unknown(key) if matches!(self.look_up(start, name!("\0"))?, Found::Trap(_)) => {
                return Ok(maybe(key));
            }
            Subscript::Unknown(key) => {
                let own = self.has_own(start, subscript);
                let Some(inherited) = self.inherited_key(start, key).and_then(|it| it.to_value()) else {
                    return Ok(own);
                };
                return Ok(self.select(key, own, vec![inherited, true.into()]));
            }
        };
        let own = self.has_own(start, subscript);
        if own.truthiness() == Some(true) || matches!(key, Key::Slot(_)) {
            return Ok(own);
        }
        let found = match (own.is_known(), self.state.heap.get(start).map(|object| self.prototype_of(object)))
        {
            (false, Some(prototype)) => match prototype? {
                Ok(Some(prototype)) => self.look_up(prototype, key)?,
                _ => Found::Nothing,
            },
            _ => self.look_up(start, key)?,
        };
        match found {
            Found::Value(value) if is_untracked(&value) => Ok(maybe(&value)),
            Found::Value(_) | Found::Getter(_) => Ok(true.into()),
            Found::Nothing => Ok(own),
            Found::Trap(holder) => match (self.trap(holder, name!("has")), key.to_value()) {
                (Some(trap), Some(key)) => Err(self.call(
                    trap,
                    Value::UNDEFINED,
                    &[holder.into(), key, object.clone()],
                    Delivery::To(to),
                )),
                _ => Ok(own),
            },
        }
    }
}

/// One of the values that an object holds under unknown names.
fn rest_of(object: &Object) -> Value {
    object.rest.as_unknown().map_or_else(|| object.rest.clone(), |rest| rest.sibling())
}

/// A boolean that is unknown for the same reason as `cause`.
pub fn maybe(cause: &Value) -> Value {
    let booleans = ValueSet::of_types(Types::BOOLEAN);
    cause
        .why_opaque()
        .map_or_else(|| Value::one_of(booleans.clone()), |reason| Value::opaque_in(booleans.clone(), reason))
}
