//! What a snapshot holds besides records: changes to built-ins, global variables, and the page's state.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::sync::LazyLock;

use foreclick_domain::{Address, Object, Reason, Value, mix, slots};
use foreclick_model::{Patch, Snapshot, Text, Timer, TimerKind};
use rustc_hash::FxBuildHasher;

use super::{Part, Replay};

/// The array of the page's pending timers.
pub static TIMERS: LazyLock<Address> = LazyLock::new(|| Part::Timers.of(Address::PAGE));

/// The array of the server's replies, which [`crate::late_facts`] supplies.
pub static REPLIES: LazyLock<Address> = LazyLock::new(|| Part::Replies.of(Address::PAGE));

/// The object with the keys that an earlier visit left to the page with this first snapshot, which
/// [`crate::late_facts`] supplies.
pub fn stored_earlier_address(first: &Snapshot) -> Address {
    let keys = first.local_storage.iter().map(|(key, _)| FxBuildHasher.hash_one(key));
    Part::StoredEarlier.of(Address::PAGE).part(keys.fold(0, mix))
}

pub fn timer_address(timer: &Timer) -> Address {
    TIMERS.part(timer.id.into())
}

impl<'a> Replay<'a> {
    pub(super) fn write_environment(&mut self, snapshot: &'a Snapshot) {
        for address in self.changed_builtins(snapshot) {
            self.write_builtin(address, snapshot);
        }
        if self.previous.is_none_or(|previous| previous.global_lexicals != snapshot.global_lexicals) {
            let mut lexicals = self.pristine(Address::GLOBAL_LEXICALS);
            for (name, value) in &snapshot.global_lexicals {
                lexicals.set(&self.string(name).into(), self.value(value));
            }
            self.put(Address::GLOBAL_LEXICALS, lexicals);
        }
        self.write_page(snapshot);
    }

    /// An object as the models left it, with their slots.
    fn pristine(&self, address: Address) -> Object {
        self.records.realm.heap.get(address).cloned().unwrap_or_else(Object::bare)
    }

    fn changed_builtins(&self, snapshot: &Snapshot) -> BTreeSet<Address> {
        let (before, now) = (self.previous.map_or(&[][..], |previous| &previous.patches), &snapshot.patches);
        let new = now.iter().filter(|patch| !before.contains(patch));
        let gone = before.iter().filter(|patch| now.iter().all(|other| other.builtin != patch.builtin));
        let mut changed: BTreeSet<Address> =
            new.chain(gone).filter_map(|patch| self.records.realm.builtin(patch.builtin)).collect();
        if self.previous.is_none_or(|previous| previous.window_attributes != snapshot.window_attributes) {
            changed.insert(Address::GLOBAL);
        }
        changed
    }

    fn write_builtin(&mut self, address: Address, snapshot: &'a Snapshot) {
        let realm = self.records.realm;
        let mut object = self.pristine(address);
        if address == Address::GLOBAL {
            self.set_slots(&mut object, &snapshot.window_attributes);
            object.set(slots::listeners(), self.listeners(address, &[]));
        }
        for patch in snapshot.patches.iter().filter(|patch| realm.builtin(patch.builtin) == Some(address)) {
            let Patch { changed, deleted, listeners, .. } = &**patch;
            for key in deleted {
                object.remove(&self.key(key));
            }
            self.define_all(&mut object, changed);
            if !listeners.is_empty() {
                object.set(slots::listeners(), self.listeners(address, listeners));
            }
        }
        self.put(address, object);
    }

    fn write_page(&mut self, snapshot: &'a Snapshot) {
        let timers = snapshot.timers.iter().map(|timer| self.timer(timer)).collect();
        let mut definitions = Object::bare();
        for (name, constructor) in &snapshot.custom_elements {
            definitions.set(&self.string(name).into(), self.value(constructor));
        }
        if self.previous.is_none_or(|previous| previous.style_rules != snapshot.style_rules) {
            self.write_style_sheets(snapshot);
        }
        let page = self
            .pristine(Address::PAGE)
            .with(slots::document(), self.reference(snapshot.document))
            .with(slots::url(), self.string(&snapshot.url))
            .with(slots::now(), snapshot.now.get())
            .with(slots::local_storage(), self.storage(Part::LocalStorage, &snapshot.local_storage))
            .with(slots::session_storage(), self.storage(Part::SessionStorage, &snapshot.session_storage))
            .with(slots::stored_earlier(), stored_earlier_address(&self.records.snapshots[0]))
            .with(slots::custom_elements(), self.put(Part::CustomElements.of(Address::PAGE), definitions))
            .with(slots::timers(), self.put_array(*TIMERS, timers))
            .with(slots::style_sheets(), Part::StyleSheets.of(Address::PAGE))
            .with(slots::replies(), *REPLIES);
        self.put(Address::PAGE, page);
    }

    /// An array in which each document or shadow root that has rules is followed by their text.
    fn write_style_sheets(&mut self, snapshot: &Snapshot) {
        let mut pairs = Vec::new();
        for rules in snapshot.style_rules.chunk_by(|a, b| a.root == b.root) {
            let text: String =
                rules.iter().flat_map(|it| [&it.selector, "{", &it.declarations, "}"]).collect();
            pairs.extend([self.reference(rules[0].root.unwrap_or(snapshot.document)), text.as_str().into()]);
        }
        self.put_array(Part::StyleSheets.of(Address::PAGE), pairs);
    }

    fn storage(&mut self, part: Part, items: &'a [(Text, Text)]) -> Value {
        let mut storage = Object::bare();
        for (key, text) in items {
            let value = match text {
                Text::WellFormed(text) if text == Snapshot::TOO_LONG => {
                    Value::opaque_in(foreclick_domain::Strings::ALL.into(), Reason::StoredTextTooLong)
                }
                _ => self.text(text).into(),
            };
            storage.set(&self.text(key).into(), value);
        }
        self.put(part.of(Address::PAGE), storage)
    }

    fn timer(&mut self, timer: &'a Timer) -> Value {
        let address = timer_address(timer);
        let kind = match timer.kind {
            TimerKind::Timeout => "timeout",
            TimerKind::Interval => "interval",
            TimerKind::AnimationFrame => "frame",
        };
        let arguments = self.values(&timer.arguments);
        let object = Object::bare()
            .with(slots::id(), f64::from(timer.id))
            .with(slots::kind(), self.string(kind))
            .with(slots::callback(), self.value(&timer.callback))
            .with(slots::arguments(), self.put_array(Part::Arguments.of(address), arguments))
            .with(slots::delay(), f64::from(timer.delay_ms))
            .with(slots::due_in(), f64::from(timer.due_in_ms));
        self.put(address, object)
    }
}
