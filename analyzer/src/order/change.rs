//! What one action changed in the heap.

use foreclick_domain::{Address, Heap, Key, Kind, Object, Value, slots};
use rustc_hash::FxHashSet;

use super::trace::Cell;

#[derive(Default)]
pub struct Change {
    /// The objects that were there before, and differ.
    pub altered: Vec<Address>,
    /// The new objects that can still be reached.
    pub made: Vec<Address>,
    pub written: FxHashSet<Cell>,
}

impl Change {
    /// Also takes the garbage out of `after`, which is most of what an action makes.
    pub fn between(before: &Heap, after: &mut Heap) -> Self {
        let mut change = Self::default();
        let mut swept = before.clone();
        let mut pending = Vec::new();
        for address in before.differences(after).filter(|&address| address != Address::ENTRY) {
            let (Some(old), Some(new)) = (before.get(address), after.get(address)) else { continue };
            if old != new {
                change.altered.push(address);
                change.note_writes(address, old, new);
                pending.extend(references(new));
                swept.insert(address, new.clone());
            }
        }
        while let Some(address) = pending.pop() {
            if let Some(new) = after.get(address).filter(|_| swept.get(address).is_none()) {
                change.made.push(address);
                pending.extend(references(new));
                swept.insert(address, new.clone());
            }
        }
        *after = swept;
        change
    }

    fn note_writes(&mut self, address: Address, old: &Object, new: &Object) {
        // Every action counts itself on the page, and moves the clock and the focus.
        let is_bookkeeping = |key: &Key| {
            let marks =
                [slots::settled_in(), slots::active_element(), slots::is_edited(), slots::is_being_clicked()];
            (address == Address::PAGE && key != slots::url()) || marks.contains(&key)
        };
        let known = self.written.len();
        let keys = differing_keys(old, new).filter(|key| !is_bookkeeping(key));
        self.written.extend(keys.map(|key| Cell::new(address, &new.kind, &key)));
        if self.written.len() > known {
            self.written.insert(Cell::whole(address));
        }
    }
}

pub fn differing_keys<'a>(old: &'a Object, new: &'a Object) -> impl Iterator<Item = Key> + 'a {
    let indexes = (0..old.elements.len().max(new.elements.len()))
        .filter(|&index| old.elements.get(index) != new.elements.get(index))
        .map(|index| Key::Index(index as u32));
    let changed = new.named().filter(|(key, property)| old.get(key) != Some(&property.value));
    let removed = old.named().filter(|(key, _)| new.get(key).is_none());
    indexes.chain(changed.chain(removed).map(|(key, _)| key.clone()))
}

pub fn values(object: &Object) -> impl Iterator<Item = &Value> {
    object.elements.iter().chain(object.named().map(|(_, property)| &property.value))
}

fn references(object: &Object) -> impl Iterator<Item = Address> {
    let scope = match object.kind {
        Kind::Closure { scope, .. } | Kind::Coroutine { scope, .. } | Kind::Scope { parent: scope, .. } => {
            scope
        }
        _ => None,
    };
    let held = values(object).chain([&object.prototype, &object.rest]).flat_map(|value| match value {
        Value::Object(address) => std::slice::from_ref(address),
        Value::Unknown(unknown) => unknown.set.objects(),
        _ => &[],
    });
    held.copied().chain(object.named().filter_map(|(_, property)| property.setter)).chain(scope)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_has_what_was_written_and_what_can_still_be_reached() {
        let [cart, item, garbage] =
            [1, 2, 3].map(|number| Address::new(foreclick_domain::mix(77, number), false));
        let [last, owner] = ["last", "owner"].map(Key::from);
        let mut before = Heap::default();
        before.insert(cart, Object::bare().with(&owner, "Ada"));
        let mut after = before.clone();
        after.insert(item, Object::bare());
        after.insert(garbage, Object::bare());
        after.get_mut(cart).unwrap().set(&last, item.into());

        let change = Change::between(&before, &mut after);
        assert_eq!((change.altered, change.made), (vec![cart], vec![item]));
        assert_eq!(
            change.written,
            FxHashSet::from_iter([Cell::new(cart, &Kind::Ordinary, &last), Cell::whole(cart)])
        );
        assert!(after.get(item).is_some() && after.get(garbage).is_none());
    }

    #[test]
    fn of_the_page_only_a_new_address_counts_as_written() {
        let writes = |key: &Key| {
            let mut before = Heap::default();
            before.insert(Address::PAGE, Object::bare());
            let mut after = before.clone();
            after.get_mut(Address::PAGE).unwrap().set(key, "new".into());
            !Change::between(&before, &mut after).written.is_empty()
        };
        assert!(writes(slots::url()) && !writes(slots::now()));
    }
}
