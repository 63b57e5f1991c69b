//! Objects by address.

use std::num::NonZeroU64;

use rustc_hash::FxHashMap;
use triomphe::Arc;

use crate::overlay::Overlay;
use crate::{Key, Object, Value};

/// It has no weak count, so the test for sole ownership before each write is a plain load.
pub type SharedObject = Arc<Object>;

/// Combines two hashes.
#[inline]
pub fn mix(a: u64, b: u64) -> u64 {
    let mut hash = (a.rotate_left(23) ^ b).wrapping_add(a).wrapping_add(0x9e37_79b9_7f4a_7c15);
    hash = (hash ^ hash >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    hash = (hash ^ hash >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    hash ^ hash >> 31
}

/// A hash of where and in which context an object was made, so that two paths that make the same
/// object agree on its address. The lowest bit tells whether it can be called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(NonZeroU64);

impl Address {
    pub const GLOBAL: Self = Self::of(2);
    /// Holds the top-level `let`, `const` and `class` variables of classic scripts.
    pub const GLOBAL_LEXICALS: Self = Self::of(4);
    /// Holds the top-level variables of the models, which the app cannot see.
    pub const MODELS: Self = Self::of(6);
    /// Holds in its slots what the browser keeps for a page; see [`crate::dom`].
    pub const PAGE: Self = Self::of(8);
    /// Holds in its slots the call that a unit starts with; see [`crate::Start`].
    pub const ENTRY: Self = Self::of(10);
    pub const OBJECT_PROTOTYPE: Self = Self::of(12);
    pub const ARRAY_PROTOTYPE: Self = Self::of(14);
    pub const FUNCTION_PROTOTYPE: Self = Self::of(17);

    /// No address is zero, so that an optional one takes a single word.
    #[inline]
    const fn of(bits: u64) -> Self {
        match NonZeroU64::new(bits) {
            Some(bits) => Self(bits),
            None => Self(NonZeroU64::new(!1).unwrap()),
        }
    }

    #[inline]
    pub fn new(hash: u64, callable: bool) -> Self {
        Self::of(hash & !1 | u64::from(callable))
    }

    /// The top-level scope of a module, of which a page has one.
    pub fn module(script: foreclick_model::ScriptId) -> Self {
        Self::new(mix(5, script.0.into()), false)
    }

    /// The address of an object that belongs to this one.
    pub fn part(self, number: u64) -> Self {
        Self::new(mix(self.bits(), number), false)
    }

    pub fn is_callable(self) -> bool {
        self.bits() & 1 == 1
    }

    pub fn bits(self) -> u64 {
        self.0.get()
    }
}

/// A base that never changes, and the objects written since. A clone shares both.
#[derive(Clone, Debug, Default)]
pub struct Heap {
    base: Arc<FxHashMap<Address, SharedObject>>,
    overlay: Overlay,
}

impl Heap {
    /// The same objects, all in the base. Only heaps with one base can be joined.
    pub fn settled(&self) -> Self {
        let mut base = (*self.base).clone();
        base.extend(self.overlay.iter().map(|(address, object)| (address, object.clone())));
        Self { base: Arc::new(base), overlay: Overlay::default() }
    }

    /// Puts what has been written over the base of another heap. It copies nothing.
    pub fn rebase(&mut self, onto: &Self) {
        self.base = onto.base.clone();
    }

    #[inline]
    pub(crate) fn shared(&self, address: Address) -> Option<&SharedObject> {
        self.overlay.get(address).or_else(|| self.base.get(&address))
    }

    #[inline]
    pub fn get(&self, address: Address) -> Option<&Object> {
        self.shared(address).map(|object| &**object)
    }

    #[inline]
    pub fn get_mut(&mut self, address: Address) -> Option<&mut Object> {
        self.overlay.get_mut_or(address, || self.base.get(&address).cloned()).map(Arc::make_mut)
    }

    pub fn insert(&mut self, address: Address, object: impl Into<SharedObject>) {
        self.overlay.insert(address, object.into());
    }

    /// The value of an own property or slot.
    #[inline]
    pub fn read(&self, address: Address, key: &Key) -> Option<&Value> {
        self.get(address)?.get(key)
    }

    /// Every object, in no order.
    pub fn objects(&self) -> impl Iterator<Item = (Address, &Object)> {
        let base = self.base.iter().filter(|(address, _)| self.overlay.get(**address).is_none());
        base.map(|(address, object)| (*address, &**object)).chain(self.written())
    }

    /// The objects that are not those of the base.
    pub fn written(&self) -> impl Iterator<Item = (Address, &Object)> {
        self.overlay.iter().map(|(address, object)| (address, &**object))
    }

    /// The addresses at which two heaps with one base may differ.
    pub fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Address> + 'a {
        self.overlay.differences(&other.overlay).into_iter()
    }
}
