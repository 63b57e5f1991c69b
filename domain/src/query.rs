//! Native functions that read a heap and answer with structured data.

use crate::{Heap, Key, Value};

/// A function that the models call as `$.name(...)`. Its arguments may be unknown.
pub struct Query {
    pub name: &'static str,
    pub run: fn(&Heap, &[Value]) -> Data,
}

/// A tree that the interpreter turns into new arrays and plain objects.
#[derive(Clone, Debug, PartialEq)]
pub enum Data {
    Value(Value),
    Array(Vec<Data>),
    Object(Vec<(Key, Data)>),
}

impl<T: Into<Value>> From<T> for Data {
    fn from(value: T) -> Self {
        Self::Value(value.into())
    }
}
