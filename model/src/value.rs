//! JavaScript values as the collector saw them.

use serde::{Deserialize, Serialize};

use crate::ScriptId;

/// An object or a scope of the page. It keeps its id for as long as the document lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ObjectId(pub u32);

/// An index into [`crate::Recording::builtins`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct BuiltinId(pub u32);

impl BuiltinId {
    /// The global object, named `globalThis`.
    pub const GLOBAL: Self = Self(0);
}

/// A JavaScript string, which unlike a Rust string may hold lone surrogates.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Text {
    WellFormed(String),
    CodeUnits(Vec<u16>),
}

impl Text {
    pub fn code_units(&self) -> Vec<u16> {
        match self {
            Self::WellFormed(text) => text.encode_utf16().collect(),
            Self::CodeUnits(units) => units.clone(),
        }
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self::WellFormed(text.to_owned())
    }
}

/// A number by its bits, so that NaN equals itself and survives JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Number(u64);

impl Number {
    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

impl From<f64> for Number {
    fn from(number: f64) -> Self {
        Self(if number.is_nan() { f64::NAN } else { number }.to_bits())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Symbol {
    /// A property of `Symbol`, such as `iterator`.
    WellKnown(String),
    /// The result of `Symbol.for` with this key.
    Registered(String),
    /// Any other symbol. Its id is unique in the document.
    Unique { id: u32, description: Option<String> },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Value {
    Undefined,
    Null,
    Bool(bool),
    Number(Number),
    String(Text),
    /// In decimal.
    BigInt(String),
    Symbol(Symbol),
    Object(ObjectId),
    Builtin(BuiltinId),
    /// A variable in its temporal dead zone.
    Uninitialized,
    /// A value that could not be read, or that a size limit left out.
    Unavailable,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Key {
    String(Text),
    Symbol(Symbol),
    /// `#name` (without the `#`) of the class that starts at byte `class` of `script`.
    Private {
        script: ScriptId,
        class: u32,
        name: String,
    },
}
