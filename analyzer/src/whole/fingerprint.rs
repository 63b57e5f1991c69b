//! A hash of a heap, so that two orders of turns which lead to the same state go on as one.

use std::hash::BuildHasher;

use foreclick_domain::{Address, Heap, Object, Value, mix};
use rustc_hash::FxBuildHasher;

/// It is a sum over objects, so a turn changes it by what that turn has written.
pub fn update(hash: u64, before: &Heap, after: &Heap) -> u64 {
    let of =
        |heap: &Heap, address: Address| heap.get(address).map_or(0, |it| mix(address.bits(), of_object(it)));
    let change = |address| of(after, address).wrapping_sub(of(before, address));
    before.differences(after).filter(|&it| it != Address::ENTRY).map(change).fold(hash, u64::wrapping_add)
}

/// The order of its properties does not count.
fn of_object(object: &Object) -> u64 {
    let named = object.named().map(|(key, it)| mix(FxBuildHasher.hash_one(key), of_value(&it.value)));
    let others = object.elements.iter().chain([&object.prototype, &object.rest]);
    others.map(of_value).fold(named.fold(0, u64::wrapping_add), mix)
}

/// Each run gives its unknown values new names, so they go by what they may be.
fn of_value(value: &Value) -> u64 {
    let Some(unknown) = value.as_unknown() else { return value.fingerprint() };
    let kind = mix(value.types().bits().into(), unknown.basis.bits().into());
    unknown.set.objects().iter().map(|it| it.bits()).fold(kind, mix)
}
