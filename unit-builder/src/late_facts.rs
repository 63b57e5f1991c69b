//! What a state learns from the rest of the recording: the server's replies, and which stored keys a load writes.
//!
//! Both grow after the state has been built. So their objects lie in the base of the heap, which can be exchanged
//! without a look at the rest.

use std::collections::BTreeMap;

use foreclick_domain::{Address, Heap, Object, Realm, Str, Value, slots};
use foreclick_model::{Recording, Reply, SentRequest, Snapshot, Text};
use rustc_hash::FxHashSet;

use crate::replay::{REPLIES, array, stored_earlier_address};

#[derive(Default)]
pub struct LateFacts {
    /// The realm with all that is known so far in its base.
    heap: Option<Heap>,
    replies: Vec<Value>,
    /// How many snapshots of each page have been looked at.
    snapshots: Vec<usize>,
    /// The lists of keys that pages have found in storage, by the address of the object that stands for each.
    found_at_load: BTreeMap<Address, Vec<Text>>,
    /// The keys that a load is seen to write when they are missing.
    written_at_load: FxHashSet<Text>,
}

impl LateFacts {
    /// Returns whether the states that have been informed must be so again.
    pub fn catch_up(&mut self, recording: &Recording, realm: &Realm) -> bool {
        let has_new_keys = self.follow_storage(recording);
        if self.heap.is_some() && !has_new_keys && self.replies.len() == recording.replies.len() {
            return false;
        }
        let heap = self.heap.get_or_insert_with(|| realm.heap.clone());
        for (number, reply) in recording.replies.iter().enumerate().skip(self.replies.len()) {
            let address = REPLIES.part(number as u64);
            heap.insert(address, object_of(reply, recording.requests.get(number)));
            self.replies.push(address.into());
        }
        heap.insert(*REPLIES, array(self.replies.clone()));
        if has_new_keys {
            for (&address, keys) in &self.found_at_load {
                let mut stored = Object::bare();
                for key in keys.iter().filter(|key| !self.written_at_load.contains(key)) {
                    stored.set(&Str::from(key).into(), true.into());
                }
                heap.insert(address, stored);
            }
        }
        *heap = heap.settled();
        true
    }

    /// Lets a state see all that is known so far.
    pub fn inform(&self, state: &mut Heap) {
        if let Some(heap) = &self.heap {
            state.rebase(heap);
        }
    }

    /// Returns whether anything is new.
    fn follow_storage(&mut self, recording: &Recording) -> bool {
        let known = (self.found_at_load.len(), self.written_at_load.len());
        self.snapshots.resize(recording.pages.len(), 0);
        for (page, seen) in recording.pages.iter().zip(&mut self.snapshots) {
            let Some(first) = page.snapshots.first() else { continue };
            if *seen == 0 {
                self.found_at_load.insert(stored_earlier_address(first), keys(first).cloned().collect());
            }
            let is_of_the_load = |snapshot: &&Snapshot| snapshot.steps_begun == first.steps_begun;
            for snapshot in page.snapshots[*seen..].iter().take_while(is_of_the_load) {
                let written = keys(snapshot).filter(|&key| keys(first).all(|found| found != key));
                self.written_at_load.extend(written.cloned());
                *seen += 1;
            }
        }
        known != (self.found_at_load.len(), self.written_at_load.len())
    }
}

fn keys(snapshot: &Snapshot) -> impl Iterator<Item = &Text> {
    snapshot.local_storage.iter().map(|(key, _)| key)
}

fn object_of(reply: &Reply, request: Option<&SentRequest>) -> Object {
    Object::bare()
        .with(slots::method(), reply.method.as_str())
        .with(slots::url(), reply.url.as_str())
        .with(slots::status(), f64::from(reply.status))
        .with(slots::content_type(), reply.content_type.as_deref())
        .with(slots::body(), reply.body.as_deref())
        .with(slots::request_body(), request.and_then(|it| it.body.as_deref()))
        .with(slots::operation(), request.and_then(|it| it.operation.as_deref()))
}
