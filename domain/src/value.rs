//! What a variable or a property holds.

use std::hash::BuildHasher;
use std::sync::Arc;

use num_bigint::BigInt;
use rustc_hash::FxBuildHasher;

use crate::{Address, Basis, Opacity, Origin, Str, Symbol, Term, Types, Unknown, ValueSet, mix};

/// The variants that own nothing come first, so that one comparison tells them from the others.
#[derive(Clone, Debug, Default)]
pub enum Value {
    /// No value: a missing property, a hole, or a variable in its dead zone.
    #[default]
    Absent,
    Undefined(Option<Origin>),
    Null(Option<Origin>),
    Bool(bool),
    Number(f64),
    Object(Address),
    String(Str),
    Symbol(Symbol),
    BigInt(Arc<BigInt>),
    Unknown(Arc<Unknown>),
}

impl Value {
    pub const UNDEFINED: Self = Self::Undefined(None);
    pub const NULL: Self = Self::Null(None);

    /// A new value that we do not model, and that could be anything.
    pub fn opaque(reason: impl Into<Opacity>) -> Self {
        Self::opaque_in(ValueSet::of_types(Types::ANY), reason)
    }

    /// A new value that we do not model beyond the set that it lies in.
    pub fn opaque_in(set: ValueSet, reason: impl Into<Opacity>) -> Self {
        Unknown::fresh(set, Term::Unrelated, Basis::OPAQUE, Some(reason.into())).into_value()
    }

    /// One of the values in `set`, for a reason that has been forgotten.
    pub fn one_of(set: ValueSet) -> Self {
        Unknown::fresh(set, Term::Unrelated, Basis::JOINED, None).into_value()
    }

    /// Like `*self = value`, which calls the destructor even if there is nothing to free.
    #[inline(always)]
    pub fn put(&mut self, value: Self) {
        self.put_with(|| value);
    }

    /// The same for a value that is made here. To write one field by field and then move it whole stalls the processor.
    #[inline(always)]
    pub fn put_with(&mut self, make: impl FnOnce() -> Self) {
        if matches!(self, Self::String(_) | Self::Symbol(_) | Self::BigInt(_) | Self::Unknown(_)) {
            self.release();
        }
        std::mem::forget(std::mem::replace(self, make()));
    }

    #[inline(never)]
    fn release(&mut self) {
        *self = Self::Absent;
    }

    pub fn set(&self) -> ValueSet {
        ValueSet::of(self)
    }

    #[inline]
    pub fn types(&self) -> Types {
        match self {
            Self::Absent => Types::ABSENT,
            Self::Undefined(_) => Types::UNDEFINED,
            Self::Null(_) => Types::NULL,
            Self::Bool(true) => Types::TRUE,
            Self::Bool(false) => Types::FALSE,
            Self::Number(_) => Types::NUMBER,
            Self::String(_) => Types::STRING,
            Self::Symbol(_) => Types::SYMBOL,
            Self::BigInt(_) => Types::BIGINT,
            Self::Object(address) if address.is_callable() => Types::FUNCTION,
            Self::Object(_) => Types::OBJECT,
            Self::Unknown(unknown) => unknown.set.types(),
        }
    }

    pub fn basis(&self) -> Basis {
        self.as_unknown().map_or(Basis::empty(), |unknown| unknown.basis)
    }

    /// The same value, with this taint if it is not a constant.
    pub fn tainted(mut self, taint: Basis) -> Self {
        if let Self::Unknown(unknown) = &mut self {
            Arc::make_mut(unknown).basis |= taint & Basis::TAINT;
        }
        self
    }

    /// Why the value is opaque, if it is.
    #[inline]
    pub fn opacity(&self) -> Option<&Str> {
        self.as_unknown()?.opacity.as_ref()
    }

    /// The same with its [`Reason`](crate::Reason). Pass it to [`Self::opaque`] for a value that follows from this one.
    pub fn why_opaque(&self) -> Option<Opacity> {
        self.as_unknown()?.why_opaque()
    }

    pub fn is_known(&self) -> bool {
        !matches!(self, Self::Unknown(_))
    }

    pub fn is_absent(&self) -> bool {
        matches!(self, Self::Absent)
    }

    pub fn is_nullish(&self) -> bool {
        matches!(self, Self::Undefined(_) | Self::Null(_))
    }

    pub fn as_unknown(&self) -> Option<&Arc<Unknown>> {
        if let Self::Unknown(unknown) = self { Some(unknown) } else { None }
    }

    pub fn as_object(&self) -> Option<Address> {
        if let Self::Object(address) = self { Some(*address) } else { None }
    }

    pub fn as_number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    pub fn as_string(&self) -> Option<&Str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    pub fn origin(&self) -> Option<Origin> {
        match self {
            Self::Undefined(origin) | Self::Null(origin) => *origin,
            Self::Unknown(unknown) => unknown.set.origin,
            _ => None,
        }
    }

    /// Gives a value that may be null or undefined an origin, unless it has one.
    pub fn coming_from(self, origin: impl FnOnce() -> Origin) -> Self {
        match self {
            Self::Undefined(None) => Self::Undefined(Some(origin())),
            Self::Null(None) => Self::Null(Some(origin())),
            Self::Unknown(mut unknown)
                if unknown.set.origin.is_none()
                    && unknown.opacity.is_none()
                    && unknown.set.types().intersects(Types::NULLISH) =>
            {
                Arc::make_mut(&mut unknown).set.origin = Some(origin());
                Self::Unknown(unknown)
            }
            other => other,
        }
    }

    /// ToBoolean, where the value decides it.
    #[inline]
    pub fn truthiness(&self) -> Option<bool> {
        Some(match self {
            Self::Absent | Self::Undefined(_) | Self::Null(_) => false,
            Self::Bool(flag) => *flag,
            Self::Number(number) => *number != 0.0 && !number.is_nan(),
            Self::String(text) => !text.is_empty(),
            Self::BigInt(number) => number.bits() != 0,
            Self::Symbol(_) | Self::Object(_) => true,
            Self::Unknown(unknown) => return unknown.set.truthiness(),
        })
    }

    /// ToString of a primitive constant other than a symbol.
    pub fn to_text(&self) -> Option<Str> {
        Some(match self {
            Self::Absent | Self::Undefined(_) => "undefined".into(),
            Self::Null(_) => "null".into(),
            Self::Bool(flag) => if *flag { "true" } else { "false" }.into(),
            Self::Number(number) => number_to_string(*number),
            Self::String(text) => text.clone(),
            Self::BigInt(number) => number.to_string().as_str().into(),
            Self::Symbol(_) | Self::Object(_) | Self::Unknown(_) => return None,
        })
    }

    /// A hash that equal values share.
    #[inline(always)]
    pub fn fingerprint(&self) -> u64 {
        let content = match self {
            Self::Absent | Self::Undefined(_) | Self::Null(_) | Self::Bool(_) => 0,
            Self::Number(number) => if number.is_nan() { f64::NAN } else { *number }.to_bits(),
            Self::String(text) => text.fingerprint(),
            Self::Symbol(symbol) => symbol.identity(),
            Self::BigInt(number) => FxBuildHasher.hash_one(number),
            Self::Object(address) => address.bits(),
            Self::Unknown(unknown) => return unknown.id.0,
        };
        mix(self.types().bits().into(), content)
    }
}

pub fn number_to_string(number: f64) -> Str {
    ryu_js::Buffer::new().format(number).into()
}

/// Equal values are the same value in every execution, as `Object.is` has it. Origins do not count.
impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Absent, Self::Absent)
            | (Self::Undefined(_), Self::Undefined(_))
            | (Self::Null(_), Self::Null(_)) => true,
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Number(a), Self::Number(b)) => a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan()),
            (Self::String(a), Self::String(b)) => a == b,
            (Self::Symbol(a), Self::Symbol(b)) => a == b,
            (Self::BigInt(a), Self::BigInt(b)) => a == b,
            (Self::Object(a), Self::Object(b)) => a == b,
            (Self::Unknown(a), Self::Unknown(b)) => a.id == b.id,
            _ => false,
        }
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Bool(flag)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<usize> for Value {
    fn from(number: usize) -> Self {
        Self::Number(number as f64)
    }
}

impl From<Str> for Value {
    fn from(text: Str) -> Self {
        Self::String(text)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::String(text.into())
    }
}

impl From<Address> for Value {
    fn from(address: Address) -> Self {
        Self::Object(address)
    }
}

impl From<BigInt> for Value {
    fn from(number: BigInt) -> Self {
        Self::BigInt(Arc::new(number))
    }
}

/// `None` is null.
impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::NULL, Into::into)
    }
}
