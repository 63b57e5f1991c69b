//! The commands of the Chrome DevTools Protocol that the collector sends, as types.
//!
//! Only the parameters and results that the collector uses are declared. Types for the whole protocol take minutes to
//! compile, and refuse a reply that has one value newer than they are. A test compares these with the protocol that the
//! installed browser describes.

#[cfg(test)]
mod conformance;
mod domains;
mod types;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use self::domains::*;
pub use self::types::*;

/// It serialises to its parameters.
pub trait Command: Serialize {
    type Response: DeserializeOwned;

    /// The name with its domain, such as `Page.navigate`.
    fn method(&self) -> &'static str;
}

/// A command with plain JSON for its parameters and its result.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Raw(#[serde(skip)] pub &'static str, pub serde_json::Value);

impl Command for Raw {
    type Response = serde_json::Value;

    fn method(&self) -> &'static str {
        self.0
    }
}
