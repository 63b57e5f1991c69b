//! The names of properties.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use foreclick_model::ScriptId;

use crate::{Str, Value, mix, number_to_string};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Index(u32),
    /// A string that is no array index.
    Name(Str),
    Symbol(Symbol),
    /// An internal slot or a `#private` member. It is never inherited, and reflection does not show it.
    Slot(Str),
}

/// A constant [`Key::Name`], made once.
#[macro_export]
macro_rules! name {
    ($text:literal) => {{
        static KEY: std::sync::LazyLock<$crate::Key> = std::sync::LazyLock::new(|| $crate::Key::from($text));
        &*KEY
    }};
}

/// A constant [`Key::Slot`], made once. A slot that the models know too belongs in [`slots`](crate::slots).
#[macro_export]
macro_rules! slot {
    ($text:literal) => {{
        static KEY: std::sync::LazyLock<$crate::Key> = std::sync::LazyLock::new(|| $crate::Key::slot($text));
        &*KEY
    }};
}

impl Key {
    pub fn slot(name: &str) -> Self {
        Self::Slot(name.into())
    }

    /// `#name` of the class that starts at byte `class` of `script`.
    pub fn private(script: ScriptId, class: u32, name: &str) -> Self {
        Self::slot(&format!("#{name} {}:{class}", script.0))
    }

    /// What a private name would be if its class were at the same byte of another script. `None` for other keys.
    pub fn private_in(&self, script: ScriptId) -> Option<Self> {
        let Self::Slot(slot) = self else { return None };
        let slot = slot.to_string();
        let (name, place) = slot.strip_prefix('#')?.split_once(' ')?;
        Some(Self::private(script, place.split_once(':')?.1.parse().ok()?, name))
    }

    /// The key that a primitive constant converts to.
    pub fn of(value: &Value) -> Option<Self> {
        Some(match value {
            Value::Number(number) if f64::from(*number as u32) == *number && (*number as u32) != u32::MAX => {
                Self::Index(*number as u32)
            }
            Value::Number(number) => Self::Name(number_to_string(*number)),
            Value::Symbol(symbol) => Self::Symbol(symbol.clone()),
            _ => value.to_text()?.into(),
        })
    }

    /// The string or symbol that code sees, or `None` for a slot.
    pub fn to_value(&self) -> Option<Value> {
        match self {
            Self::Index(index) => Some(index.to_string().as_str().into()),
            Self::Name(name) => Some(name.clone().into()),
            Self::Symbol(symbol) => Some(Value::Symbol(symbol.clone())),
            Self::Slot(_) => None,
        }
    }
}

impl From<Str> for Key {
    fn from(text: Str) -> Self {
        text.as_index().map_or(Self::Name(text), Self::Index)
    }
}

impl From<&str> for Key {
    fn from(text: &str) -> Self {
        Str::from(text).into()
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index(index) => index.fmt(formatter),
            Self::Name(name) => name.fmt(formatter),
            Self::Symbol(symbol) => match symbol.description() {
                Some(description) => write!(formatter, "[{description}]"),
                None => Ok(()),
            },
            Self::Slot(name) => formatter.write_str(name.to_string().split(' ').next().unwrap_or_default()),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Symbol(Arc<(u64, Option<Str>)>);

impl Symbol {
    /// Symbols with the same `identity` are the same symbol.
    pub fn unique(identity: u64, description: Option<Str>) -> Self {
        Self(Arc::new((identity, description)))
    }

    /// A property of `Symbol`, such as `iterator`.
    pub fn well_known(name: &str) -> Self {
        let description = Str::from(format!("Symbol.{name}").as_str());
        Self::unique(mix(1, description.fingerprint()), Some(description))
    }

    /// What `Symbol.for` returns.
    pub fn registered(key: Str) -> Self {
        Self::unique(mix(2, key.fingerprint()), Some(key))
    }

    pub fn identity(&self) -> u64 {
        self.0.0
    }

    pub fn description(&self) -> Option<&Str> {
        self.0.1.as_ref()
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.identity());
    }
}
