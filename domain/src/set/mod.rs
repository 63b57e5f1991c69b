//! Sets of values.

mod number;
mod string;

use bitflags::bitflags;
use smallvec::SmallVec;

pub use number::Numbers;
pub use string::Strings;

use crate::{Address, Origin, Value};

/// A set with more objects of one type than this no longer tracks them.
const MAX_OBJECTS: usize = 64;

pub trait Lattice: Sized {
    fn leq(&self, other: &Self) -> bool;

    fn join(&self, other: &Self) -> Self;

    /// Above both, like the join, and such that repeated widening soon stops growing.
    fn widen(&self, next: &Self) -> Self;
}

bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Types: u16 {
        const ABSENT = 1;
        const UNDEFINED = 1 << 1;
        const NULL = 1 << 2;
        const TRUE = 1 << 3;
        const FALSE = 1 << 4;
        const NUMBER = 1 << 5;
        const STRING = 1 << 6;
        const SYMBOL = 1 << 7;
        const BIGINT = 1 << 8;
        /// An object that cannot be called.
        const OBJECT = 1 << 9;
        const FUNCTION = 1 << 10;

        const NULLISH = Self::UNDEFINED.bits() | Self::NULL.bits();
        const BOOLEAN = Self::TRUE.bits() | Self::FALSE.bits();
        const REFERENCE = Self::OBJECT.bits() | Self::FUNCTION.bits();
        /// Every value that code can hold.
        const ANY = (1 << 11) - 2;
    }
}

/// The default is the empty set.
#[derive(Clone, Debug, Default)]
pub struct ValueSet {
    /// The types, other than numbers and strings, of which the set holds every value.
    whole_types: Types,
    pub numbers: Numbers,
    pub strings: Strings,
    /// Sorted, and none of a type in `whole_types`.
    objects: SmallVec<[Address; 2]>,
    /// Where its null or undefined came from. This is a remark, and no part of the set.
    pub origin: Option<Origin>,
}

fn type_of(address: Address) -> Types {
    Value::Object(address).types()
}

impl ValueSet {
    /// All values of these types.
    pub fn of_types(types: Types) -> Self {
        Self {
            whole_types: types - Types::NUMBER - Types::STRING,
            numbers: if types.contains(Types::NUMBER) { Numbers::ALL } else { Numbers::NONE },
            strings: if types.contains(Types::STRING) { Strings::ALL } else { Strings::None },
            ..Self::default()
        }
    }

    pub fn of(value: &Value) -> Self {
        match value {
            Value::Unknown(unknown) => unknown.set.clone(),
            Value::Number(number) => Numbers::of(*number).into(),
            Value::String(text) => Strings::of(text).into(),
            Value::Object(address) => Self { objects: [*address].into_iter().collect(), ..Self::default() },
            _ => Self { origin: value.origin(), ..Self::of_types(value.types()) },
        }
    }

    /// The booleans that are possible.
    pub fn booleans(may_be_true: bool, may_be_false: bool) -> Self {
        let mut types = Types::empty();
        types.set(Types::TRUE, may_be_true);
        types.set(Types::FALSE, may_be_false);
        Self::of_types(types)
    }

    /// The types of which the set holds some value.
    pub fn types(&self) -> Types {
        let mut types =
            self.objects.iter().fold(self.whole_types, |types, &address| types | type_of(address));
        types.set(Types::NUMBER, !self.numbers.is_empty());
        types.set(Types::STRING, !self.strings.is_empty());
        types
    }

    pub fn is_empty(&self) -> bool {
        self.types().is_empty()
    }

    pub fn objects(&self) -> &[Address] {
        &self.objects
    }

    /// Whether it holds objects besides [`Self::objects`].
    pub fn has_untracked_objects(&self) -> bool {
        self.whole_types.intersects(Types::REFERENCE)
    }

    pub fn contains(&self, value: &Value) -> bool {
        Self::of(value).leq(self)
    }

    /// The only member.
    pub fn constant(&self) -> Option<Value> {
        if self.types().bits().count_ones() == 1 { self.constants(1)?.pop() } else { None }
    }

    /// The members, if there are at most `limit`.
    pub fn constants(&self, limit: usize) -> Option<Vec<Value>> {
        if self.whole_types.intersects(Types::SYMBOL | Types::BIGINT | Types::REFERENCE) {
            return None;
        }
        let (strings, numbers) = (self.strings.constants()?, self.numbers.constants(limit)?);
        let singles = [
            Value::Absent,
            Value::Undefined(self.origin),
            Value::Null(self.origin),
            false.into(),
            true.into(),
        ];
        let members: Vec<Value> =
            (singles.into_iter().filter(|value| self.whole_types.contains(value.types())))
                .chain(numbers.into_iter().map(Value::Number))
                .chain(strings.iter().cloned().map(Value::String))
                .chain(self.objects.iter().copied().map(Value::Object))
                .collect();
        (members.len() <= limit).then_some(members)
    }

    pub fn meet(&self, other: &Self) -> Self {
        let in_both = |address: &Address| self.holds_object(*address) && other.holds_object(*address);
        Self {
            whole_types: self.whole_types & other.whole_types,
            numbers: self.numbers.meet(&other.numbers),
            strings: self.strings.meet(&other.strings),
            objects: self.objects.iter().chain(&other.objects).copied().filter(in_both).collect(),
            origin: self.origin.or(other.origin),
        }
        .normal()
    }

    fn holds_object(&self, address: Address) -> bool {
        self.whole_types.contains(type_of(address)) || self.objects.binary_search(&address).is_ok()
    }

    fn normal(mut self) -> Self {
        self.objects.sort();
        self.objects.dedup();
        self.objects.retain(|address| !self.whole_types.contains(type_of(*address)));
        if self.objects.len() > MAX_OBJECTS {
            for kind in [Types::OBJECT, Types::FUNCTION] {
                if self.objects.iter().filter(|address| type_of(**address) == kind).count() > MAX_OBJECTS {
                    self.whole_types |= kind;
                    self.objects.retain(|address| type_of(*address) != kind);
                }
            }
        }
        if !self.whole_types.intersects(Types::NULLISH) {
            self.origin = None;
        }
        self
    }

    /// The members of these types.
    pub fn only(&self, types: Types) -> Self {
        self.meet(&Self::of_types(types))
    }

    /// Removes a constant where the lattice can.
    pub fn without(&self, value: &Value) -> Self {
        let mut set = self.clone();
        match value {
            Value::Number(number) => set.numbers = set.numbers.without(*number),
            Value::String(text) => set.strings = set.strings.without(text),
            Value::Object(address) => set.objects.retain(|member| member != address),
            Value::Symbol(_) | Value::BigInt(_) | Value::Unknown(_) => {}
            _ => set.whole_types -= value.types(),
        }
        set.normal()
    }

    pub fn truthy(&self) -> Self {
        let mut set = self.only(Types::ANY - Types::NULLISH - Types::FALSE);
        set.numbers = set.numbers.without(f64::NAN).without(0.0);
        set.strings = set.strings.without(&"".into());
        set
    }

    pub fn falsy(&self) -> Self {
        self.meet(&Self {
            numbers: Numbers::of(0.0).or_nan(true),
            strings: Strings::of(&"".into()),
            ..Self::of_types(Types::ABSENT | Types::NULLISH | Types::FALSE | Types::BIGINT)
        })
    }

    /// ToBoolean, if all members agree on it.
    pub fn truthiness(&self) -> Option<bool> {
        match self.types() {
            Types::BOOLEAN => None,
            _ if self.falsy().is_empty() => Some(true),
            _ if self.truthy().is_empty() => Some(false),
            _ => None,
        }
    }

    fn merged(&self, other: &Self, numbers: Numbers, strings: Strings) -> Self {
        Self {
            whole_types: self.whole_types | other.whole_types,
            numbers,
            strings,
            objects: self.objects.iter().chain(&other.objects).copied().collect(),
            origin: self.origin.or(other.origin),
        }
        .normal()
    }
}

impl Lattice for ValueSet {
    fn leq(&self, other: &Self) -> bool {
        other.whole_types.contains(self.whole_types)
            && self.numbers.leq(&other.numbers)
            && self.strings.leq(&other.strings)
            && self.objects.iter().all(|&address| other.holds_object(address))
    }

    fn join(&self, other: &Self) -> Self {
        self.merged(other, self.numbers.join(&other.numbers), self.strings.join(&other.strings))
    }

    fn widen(&self, next: &Self) -> Self {
        self.merged(next, self.numbers.widen(&next.numbers), self.strings.widen(&next.strings))
    }
}

impl PartialEq for ValueSet {
    fn eq(&self, other: &Self) -> bool {
        self.whole_types == other.whole_types
            && self.numbers == other.numbers
            && self.strings == other.strings
            && self.objects == other.objects
    }
}

impl From<Numbers> for ValueSet {
    fn from(numbers: Numbers) -> Self {
        Self { numbers, ..Self::default() }
    }
}

impl From<Strings> for ValueSet {
    fn from(strings: Strings) -> Self {
        Self { strings, ..Self::default() }
    }
}
