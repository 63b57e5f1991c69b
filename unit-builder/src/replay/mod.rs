//! Applies snapshots to a heap.

mod environment;
mod nodes;
mod objects;
mod values;

use std::sync::Arc;

use foreclick_domain::{Address, Heap, Object, Realm, SharedObject, Str, Value};
use foreclick_model::{Page, Recording, Snapshot};
use rustc_hash::FxHashMap;

pub use environment::{REPLIES, TIMERS, stored_earlier_address, timer_address};

use crate::records::{Index, Records};

/// How many versions of the object at one address are remembered for sharing.
const VERSIONS_KEPT: usize = 6;

/// Page loads mostly make the same objects under the same ids, so they can share them.
pub struct Versions {
    by_address: FxHashMap<Address, Vec<SharedObject>>,
    /// What stands for the first, second and later unrecorded value of an object. No two places in a heap share one,
    /// but the versions of an object can: most slots of a bundle's scope are unrecorded in each snapshot.
    unrecorded: FxHashMap<Address, Vec<Value>>,
    empty_array: SharedObject,
}

impl Versions {
    /// Forgets those that no heap holds any more.
    pub fn sweep(&mut self) {
        self.by_address.retain(|_, versions| {
            versions.retain(|version| !version.is_unique());
            !versions.is_empty()
        });
        // Each page puts another object at an address, so its list would grow to the length of the largest.
        self.unrecorded.retain(|_, values| {
            let is_held = |value: &Value| matches!(value, Value::Unknown(it) if Arc::strong_count(it) > 1);
            values.truncate(values.iter().rposition(is_held).map_or(0, |last| last + 1));
            values.shrink_to_fit();
            !values.is_empty()
        });
    }
}

impl Default for Versions {
    fn default() -> Self {
        Self {
            by_address: FxHashMap::default(),
            unrecorded: FxHashMap::default(),
            empty_array: SharedObject::new(array(Vec::new())),
        }
    }
}

/// Goes through the snapshots of one page.
pub struct Replay<'a> {
    pub records: Records<'a>,
    heap: Heap,
    previous: Option<&'a Snapshot>,
    texts: FxHashMap<&'a str, Str>,
    versions: &'a mut Versions,
    /// The object that is being made, and how many unrecorded values it has so far.
    owner: Option<(Address, usize)>,
}

impl<'a> Replay<'a> {
    pub fn new(
        recording: &'a Recording,
        realm: &'a Realm,
        page: &'a Page,
        versions: &'a mut Versions,
    ) -> Self {
        Self {
            records: Records::new(recording, realm, &page.snapshots),
            heap: realm.heap.clone(),
            previous: None,
            texts: FxHashMap::default(),
            versions,
            owner: None,
        }
    }

    /// Goes on from the heap that an earlier replay had after so many snapshots. The index may be of fewer.
    pub fn resume(&mut self, index: Index, heap: Heap, snapshots: usize) {
        self.records.resume(index, snapshots);
        self.heap = heap;
        self.previous = self.records.snapshots[..snapshots].last();
    }

    /// Applies the page's next snapshot.
    pub fn advance(&mut self) {
        let snapshot = self.records.advance();
        for (id, record) in &snapshot.records {
            if let Some(address) = self.records.address(*id) {
                self.owner = Some((address, 0));
                let object = self.object(address, record);
                self.owner = None;
                self.put(address, object);
            }
        }
        self.write_environment(snapshot);
        self.previous = Some(snapshot);
    }

    pub fn heap(&self) -> &Heap {
        &self.heap
    }

    pub fn snapshot(&self) -> Option<&'a Snapshot> {
        self.previous
    }

    fn put(&mut self, address: Address, mut object: Object) -> Value {
        let versions = self.versions.by_address.entry(address).or_default();
        // Objects compare equal whatever the order of their properties, which code can see.
        let known = versions.iter().rfind(|known| ***known == object && known.named().eq(object.named()));
        let shared = known.cloned().unwrap_or_else(|| {
            if versions.len() == VERSIONS_KEPT {
                // The first version stays: it is the one that the next page load starts with.
                versions.remove(1);
            }
            object.shrink_to_fit();
            let shared = SharedObject::new(object);
            versions.push(shared.clone());
            shared
        });
        self.put_shared(address, shared)
    }

    fn put_shared(&mut self, address: Address, object: SharedObject) -> Value {
        if !self.heap.get(address).is_some_and(|current| std::ptr::eq(current, &*object)) {
            self.heap.insert(address, object);
        }
        address.into()
    }

    fn put_array(&mut self, address: Address, elements: Vec<Value>) -> Value {
        if elements.is_empty() {
            self.put_shared(address, self.versions.empty_array.clone())
        } else {
            self.put(address, array(elements))
        }
    }
}

pub fn array(elements: Vec<Value>) -> Object {
    Object::array(Address::ARRAY_PROTOTYPE.into(), elements)
}

/// The objects that hold the hidden state of a recorded one.
#[derive(Clone, Copy)]
enum Part {
    Children,
    Attributes,
    Listeners,
    Keys,
    Values,
    Arguments,
    LocalStorage,
    SessionStorage,
    StoredEarlier,
    CustomElements,
    Timers,
    Replies,
    StyleSheets,
}

impl Part {
    fn of(self, owner: Address) -> Address {
        // The interpreter numbers the parts of its own objects from 0.
        owner.part(u64::MAX - self as u64)
    }
}
