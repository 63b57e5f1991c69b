//! Applies snapshots to a heap.

mod environment;
mod nodes;
mod objects;
mod values;

use foreclick_domain::{Address, Heap, Object, Realm, SharedObject, Str, Value};
use foreclick_model::{Recording, Snapshot};
use rustc_hash::FxHashMap;

pub use environment::{TIMERS, timer_address};

use crate::records::Records;

/// How many versions of the object at one address are remembered for sharing.
const VERSIONS_KEPT: usize = 6;

pub struct Replay<'a> {
    pub records: Records<'a>,
    heap: Heap,
    previous: Option<&'a Snapshot>,
    /// What every page starts from.
    blank: Heap,
    texts: FxHashMap<&'a str, Str>,
    /// Page loads mostly make the same objects under the same ids, so they can share them.
    versions: FxHashMap<Address, Vec<SharedObject>>,
    empty_array: SharedObject,
}

impl<'a> Replay<'a> {
    pub fn new(recording: &'a Recording, realm: &'a Realm) -> Self {
        let mut replay = Self {
            records: Records::new(recording, realm),
            heap: realm.heap.clone(),
            previous: None,
            blank: Heap::default(),
            texts: FxHashMap::default(),
            versions: FxHashMap::default(),
            empty_array: SharedObject::new(array(Vec::new())),
        };
        replay.write_replies();
        replay.blank = replay.heap.clone();
        replay
    }

    pub fn begin_page(&mut self) {
        self.records = Records::new(self.records.recording, self.records.realm);
        self.heap = self.blank.clone();
        self.previous = None;
    }

    pub fn apply(&mut self, snapshot: &'a Snapshot) {
        self.records.update(snapshot);
        for (id, record) in &snapshot.records {
            if let Some(address) = self.records.address(*id) {
                let object = self.object(address, record);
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

    fn put(&mut self, address: Address, object: Object) -> Value {
        let versions = self.versions.entry(address).or_default();
        // Objects compare equal whatever the order of their properties, which code can see.
        let known = versions.iter().rfind(|known| ***known == object && known.named().eq(object.named()));
        let shared = known.cloned().unwrap_or_else(|| {
            if versions.len() == VERSIONS_KEPT {
                // The first version stays: it is the one that the next page load starts with.
                versions.remove(1);
            }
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
            self.put_shared(address, self.empty_array.clone())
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
