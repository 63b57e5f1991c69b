//! The serialised forms of the parts of an instruction that are not plain data, for `#[serde(with = "portable")]`.

use std::sync::Arc;

use foreclick_domain::{Attributes, Key, Origin, OriginKind, Str, Value};
use foreclick_model::Span;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use crate::{ErrorClass, Range, Site, Usage};

pub trait Portable: Sized {
    type Form: Serialize + DeserializeOwned;

    /// `None` for what lowering never makes.
    fn to_form(&self) -> Option<Self::Form>;
    fn from_form(form: Self::Form) -> Option<Self>;
}

pub fn serialize<T: Portable, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.to_form().ok_or_else(|| ser::Error::custom("it has no serialised form"))?.serialize(serializer)
}

pub fn deserialize<'de, T: Portable, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::from_form(T::Form::deserialize(deserializer)?)
        .ok_or_else(|| de::Error::custom("it stands for nothing"))
}

impl Portable for Str {
    type Form = Vec<u16>;

    fn to_form(&self) -> Option<Self::Form> {
        Some(self.to_vec())
    }

    fn from_form(units: Self::Form) -> Option<Self> {
        Some(units.into())
    }
}

impl Portable for Attributes {
    type Form = u8;

    fn to_form(&self) -> Option<u8> {
        Some(self.bits())
    }

    fn from_form(bits: u8) -> Option<Self> {
        Self::from_bits(bits)
    }
}

const ERROR_CLASSES: [ErrorClass; 4] = ["RangeError", "ReferenceError", "SyntaxError", "TypeError"];

impl Portable for ErrorClass {
    type Form = usize;

    fn to_form(&self) -> Option<usize> {
        ERROR_CLASSES.iter().position(|class| class == self)
    }

    fn from_form(position: usize) -> Option<Self> {
        ERROR_CLASSES.get(position).copied()
    }
}

#[derive(Serialize, Deserialize)]
pub enum KeyForm {
    Index(u32),
    Name(Vec<u16>),
    Slot(Vec<u16>),
}

impl Portable for Key {
    type Form = KeyForm;

    fn to_form(&self) -> Option<KeyForm> {
        match self {
            Self::Index(index) => Some(KeyForm::Index(*index)),
            Self::Name(name) => Some(KeyForm::Name(name.to_vec())),
            Self::Slot(name) => Some(KeyForm::Slot(name.to_vec())),
            Self::Symbol(_) => None,
        }
    }

    fn from_form(form: KeyForm) -> Option<Self> {
        Some(match form {
            KeyForm::Index(index) => Self::Index(index),
            KeyForm::Name(name) => Self::Name(name.into()),
            KeyForm::Slot(name) => Self::Slot(name.into()),
        })
    }
}

const ORIGIN_KINDS: [OriginKind; 5] = [
    OriginKind::AbsentProperty,
    OriginKind::Read,
    OriginKind::Call,
    OriginKind::Literal,
    OriginKind::Declaration,
];

#[derive(Serialize, Deserialize)]
pub enum ValueForm {
    Absent,
    Undefined(Option<(usize, Span)>),
    Null(Option<(usize, Span)>),
    Bool(bool),
    Number(f64),
    String(Vec<u16>),
    BigInt(String),
}

impl Portable for Value {
    type Form = ValueForm;

    fn to_form(&self) -> Option<ValueForm> {
        let form_of =
            |origin: Origin| Some((ORIGIN_KINDS.iter().position(|it| *it == origin.kind)?, origin.span()));
        Some(match self {
            Self::Absent => ValueForm::Absent,
            Self::Undefined(origin) => ValueForm::Undefined(origin.and_then(form_of)),
            Self::Null(origin) => ValueForm::Null(origin.and_then(form_of)),
            Self::Bool(truth) => ValueForm::Bool(*truth),
            Self::Number(number) => ValueForm::Number(*number),
            Self::String(text) => ValueForm::String(text.to_vec()),
            Self::BigInt(number) => ValueForm::BigInt(number.to_string()),
            Self::Object(_) | Self::Symbol(_) | Self::Unknown(_) => return None,
        })
    }

    fn from_form(form: ValueForm) -> Option<Self> {
        let origin_of = |(kind, span): (usize, Span)| {
            let kind = *ORIGIN_KINDS.get(kind)?;
            (span.start <= span.end).then(|| Origin::new(kind, span))
        };
        Some(match form {
            ValueForm::Absent => Self::Absent,
            ValueForm::Undefined(origin) => Self::Undefined(origin.and_then(origin_of)),
            ValueForm::Null(origin) => Self::Null(origin.and_then(origin_of)),
            ValueForm::Bool(truth) => Self::Bool(truth),
            ValueForm::Number(number) => Self::Number(number),
            ValueForm::String(units) => Self::String(units.into()),
            ValueForm::BigInt(digits) => Self::BigInt(Arc::new(digits.parse().ok()?)),
        })
    }
}

/// The first byte, and each range that is set as its distance from that and its length. Small numbers take less room.
impl Portable for Site {
    type Form = (u32, [Option<(i32, u32)>; 4], Usage);

    fn to_form(&self) -> Option<Self::Form> {
        let base = self.whole.start;
        let relative = |range: Range| {
            let form = (range.start.wrapping_sub(base).cast_signed(), range.end.wrapping_sub(range.start));
            (range != Range::default()).then_some(form)
        };
        Some((base, [self.whole, self.focus, self.subject, self.other].map(relative), self.usage))
    }

    fn from_form((base, ranges, usage): Self::Form) -> Option<Self> {
        let absolute = |(distance, length): (i32, u32)| {
            let start = base.wrapping_add_signed(distance);
            Range { start, end: start.wrapping_add(length) }
        };
        let [whole, focus, subject, other] = ranges.map(|range| range.map(absolute).unwrap_or_default());
        Some(Self { whole, focus, subject, other, usage })
    }
}
