//! Abstract values, objects and heaps.
//!
//! A [`Value`] is a constant wherever it can be. Otherwise it is an [`Unknown`]: a name for one value
//! of one execution, with the [`ValueSet`] that it lies in and the [`Term`] that it came from. Tests
//! narrow a name through [`Facts`], so every copy of the value learns at once.
//!
//! A [`Heap`] is a shared base and a persistent overlay, so a fork is free and a [`Join`] costs what
//! the two sides wrote. This crate knows nothing of syntax or of how instructions run.

pub mod dom;
mod facts;
mod heap;
mod join;
mod key;
mod object;
mod origin;
mod overlay;
mod properties;
mod query;
mod reason;
mod set;
pub mod slots;
mod text;
mod unit;
mod unknown;
mod value;

pub use facts::Facts;
pub use heap::{Address, Heap, SharedObject, mix};
pub use join::Join;
pub use key::{Key, Symbol};
pub use object::{Attributes, Kind, Multiplicity, Object, Property};
pub use origin::{Origin, OriginKind};
pub use query::{Data, Query};
pub use reason::{Opacity, Reason};
pub use set::{Lattice, Numbers, Strings, Types, ValueSet};
pub use text::{Route, Str};
pub use unit::{ObservedCall, Realm, Start, Trigger, Unit};
pub use unknown::{Basis, Input, InputKind, Operation, Term, Unknown, UnknownId};
pub use value::{Value, number_to_string};
