use fastrand::Rng;
use foreclick_domain::{Address, Attributes, Facts, Heap, Join, Key, Lattice, Object, Property, Value};

use crate::for_each_seed;
use crate::generate::{constant, pick, set};

fn keys() -> [Key; 8] {
    let [a, b, c, far] = [0, 1, 3, 5000].map(Key::Index);
    [a, b, c, far, "a".into(), "b".into(), Key::slot("a"), Key::slot("b")]
}

fn addresses() -> [Address; 4] {
    [20, 22, 24, 26].map(|bits| Address::new(bits, false))
}

/// A heap after some writes, additions and deletions.
fn changed(random: &mut Rng, heap: &Heap) -> Heap {
    let mut heap = heap.clone();
    for _ in 0..random.usize(..10) {
        let (address, key) = (pick(random, &addresses()), pick(random, &keys()));
        let Some(object) = heap.get_mut(address) else {
            heap.insert(address, Object::bare());
            continue;
        };
        let drawn = set(random).set;
        let value = if random.bool() || drawn.is_empty() { constant(random) } else { Value::one_of(drawn) };
        match random.u8(..8) {
            0 => object.remove(&key),
            1 => object.prototype = pick(random, &addresses()).into(),
            2 => object.rest = value,
            3 => object.define(key, Property::data(value, Attributes::ENUMERABLE)),
            _ => object.set(&key, value),
        }
    }
    heap
}

fn two_heaps(random: &mut Rng) -> (Heap, Heap) {
    let base = changed(random, &Heap::default()).settled();
    let common = changed(random, &base);
    (changed(random, &common), changed(random, &common))
}

/// A property that an object may lack reads as its `rest`.
fn assert_covers(wide: &Heap, narrow: &Heap) {
    for (address, object) in narrow.objects() {
        let cover = wide.get(address).expect("an object of either side");
        assert!(object.prototype.set().leq(&cover.prototype.set()));
        assert!(object.rest.set().leq(&cover.rest.set()));
        for key in keys() {
            let mut possible = cover.get(&key).cloned().unwrap_or_default().set();
            if possible.contains(&Value::Absent) {
                possible = possible.join(&cover.rest.set());
            }
            let value = object.get(&key).cloned().unwrap_or_default();
            assert!(value.set().leq(&possible), "{key:?} of {object:?} in {cover:?}");
        }
    }
}

#[test]
fn a_join_and_a_widening_cover_both_heaps() {
    let facts = Facts::default();
    for_each_seed(|random| {
        let (left, right) = two_heaps(random);
        for mut join in [Join::new(&facts, &facts), Join::new(&facts, &facts).widening()] {
            let joined = join.heap(&left, &right);
            assert_covers(&joined, &left);
            assert_covers(&joined, &right);
        }
    });
}

#[test]
fn a_second_widening_with_the_same_heap_adds_nothing() {
    let facts = Facts::default();
    for_each_seed(|random| {
        let (left, right) = two_heaps(random);
        let head = Join::new(&facts, &facts).widening().heap(&left, &right);
        let mut again = Join::new(&facts, &facts).widening();
        again.heap(&head, &right);
        assert!(!again.grew, "{head:?} and {right:?}");
    });
}

#[test]
fn a_widening_that_did_not_grow_was_not_needed() {
    let facts = Facts::default();
    for_each_seed(|random| {
        let (left, mut right) = two_heaps(random);
        let mut join = Join::new(&facts, &facts).widening();
        // An object that only the right has is reached through values, and those do count as growth.
        let mut head = left.clone();
        for (address, object) in right.objects().filter(|(address, _)| left.get(*address).is_none()) {
            head.insert(address, object.clone());
        }
        if random.bool() {
            head = Join::new(&facts, &facts).widening().heap(&head, &right);
            right = changed(random, &right);
        }
        let widened = join.heap(&head, &right);
        if !join.grew && right.objects().all(|(address, _)| head.get(address).is_some()) {
            assert_covers(&head, &widened);
        }
    });
}

#[test]
fn differences_name_every_object_that_differs() {
    for_each_seed(|random| {
        let (left, right) = two_heaps(random);
        let differences: Vec<Address> = left.differences(&right).collect();
        for address in addresses() {
            assert!(left.get(address) == right.get(address) || differences.contains(&address));
            assert_eq!(left.settled().get(address), left.get(address));
        }
    });
}
