//! A persistent map from addresses to objects.
//!
//! An address is a hash already, so a trie on its digits is shallow, and compares no keys on the way down. The
//! persistent maps of `imbl` have either that or a difference which skips shared parts, and a heap needs both.

use triomphe::Arc;

use crate::{Address, Object};

const DIGIT_BITS: u32 = 4;
const WIDTH: usize = 1 << DIGIT_BITS;

/// An empty one is a branch with nothing. A third variant would make it three words long, and not two.
#[derive(Clone, Debug)]
enum Slot {
    Leaf(Address, Arc<Object>),
    Branch(Option<Arc<[Slot; WIDTH]>>),
}

impl Default for Slot {
    #[inline]
    fn default() -> Self {
        Self::Branch(None)
    }
}

/// One trie has the few addresses of a single digit, which are fixed and no hashes, and one has all others.
#[derive(Clone, Debug, Default)]
pub struct Overlay([Slot; 2]);

/// The address's trie, and its digits from the first that counts there, at the top of the word.
#[inline]
fn way_to(address: Address) -> (usize, u64) {
    match address.bits() {
        bits if bits < WIDTH as u64 => (0, bits << (u64::BITS - DIGIT_BITS)),
        bits => (1, bits),
    }
}

#[inline]
fn digit(digits: u64, depth: u32) -> usize {
    (digits << (depth * DIGIT_BITS) >> (u64::BITS - DIGIT_BITS)) as usize
}

impl Overlay {
    #[inline]
    pub fn get(&self, address: Address) -> Option<&Arc<Object>> {
        let (trie, mut digits) = way_to(address);
        let mut slot = &self.0[trie];
        loop {
            match slot {
                Slot::Branch(Some(slots)) => slot = &slots[digit(digits, 0)],
                Slot::Leaf(found, object) if *found == address => return Some(object),
                _ => return None,
            }
            digits <<= DIGIT_BITS;
        }
    }

    /// The address's object. If it has none, it gets the one that `otherwise` gives.
    #[inline]
    pub fn get_mut_or(
        &mut self,
        address: Address,
        otherwise: impl FnOnce() -> Option<Arc<Object>>,
    ) -> Option<&mut Arc<Object>> {
        let slot = self.slot_of(address);
        if let Slot::Branch(None) = slot {
            *slot = Slot::Leaf(address, otherwise()?);
        }
        if let Slot::Leaf(_, object) = slot { Some(object) } else { None }
    }

    pub fn insert(&mut self, address: Address, object: Arc<Object>) {
        *self.slot_of(address) = Slot::Leaf(address, object);
    }

    /// Its leaf, or the empty place for it. No other map shares the way there.
    fn slot_of(&mut self, address: Address) -> &mut Slot {
        let (trie, digits) = way_to(address);
        let (mut slot, mut depth) = (&mut self.0[trie], 0);
        loop {
            if let Slot::Leaf(other, _) = *slot
                && other != address
            {
                let mut slots: [Slot; WIDTH] = Default::default();
                slots[digit(way_to(other).1, depth)] = std::mem::take(slot);
                *slot = Slot::Branch(Some(Arc::new(slots)));
            }
            match slot {
                Slot::Branch(Some(slots)) => slot = &mut Arc::make_mut(slots)[digit(digits, depth)],
                _ => return slot,
            }
            depth += 1;
        }
    }

    /// In the order of the addresses.
    pub fn iter(&self) -> impl Iterator<Item = (Address, &Arc<Object>)> {
        let mut open = vec![self.0.iter()];
        std::iter::from_fn(move || {
            loop {
                match open.last_mut()?.next() {
                    Some(Slot::Leaf(address, object)) => return Some((*address, object)),
                    Some(Slot::Branch(Some(slots))) => open.push(slots.iter()),
                    Some(Slot::Branch(None)) => {}
                    None => drop(open.pop()),
                }
            }
        })
    }

    /// The addresses at which the two do not share an object, in order.
    pub fn differences(&self, other: &Self) -> Vec<Address> {
        let mut found = Vec::new();
        self.0.iter().zip(&other.0).for_each(|(one, other)| one.compare(other, 0, &mut found));
        found
    }
}

impl Slot {
    fn compare(&self, other: &Self, depth: u32, found: &mut Vec<Address>) {
        match (self, other) {
            (Self::Branch(None), Self::Branch(None)) => {}
            (Self::Branch(Some(one)), Self::Branch(Some(other))) if Arc::ptr_eq(one, other) => {}
            (Self::Leaf(address, _), Self::Branch(None)) | (Self::Branch(None), Self::Leaf(address, _)) => {
                found.push(*address)
            }
            (Self::Leaf(first, one), Self::Leaf(second, other)) if first == second => {
                found.extend((!Arc::ptr_eq(one, other)).then_some(*first));
            }
            (Self::Leaf(first, _), Self::Leaf(second, _)) => {
                found.extend([first.min(second), first.max(second)])
            }
            _ => (0..WIDTH)
                .for_each(|at| self.below(at, depth).compare(other.below(at, depth), depth + 1, found)),
        }
    }

    /// What it would have under a digit if it were a branch.
    fn below(&self, at: usize, depth: u32) -> &Self {
        match self {
            Self::Branch(Some(slots)) => &slots[at],
            Self::Leaf(address, _) if digit(way_to(*address).1, depth) == at => self,
            _ => &Self::Branch(None),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    type Plain = BTreeMap<Address, Arc<Object>>;

    fn changed(random: &mut fastrand::Rng, (mut overlay, mut plain): (Overlay, Plain)) -> (Overlay, Plain) {
        for _ in 0..random.usize(..60) {
            // Many share long beginnings.
            let bits = random.u64(..40).rotate_left(random.u32(..8) * 9);
            let (address, object) = (Address::new(bits, random.bool()), Arc::new(Object::bare()));
            match random.u8(..3) {
                0 => assert_eq!(overlay.get_mut_or(address, || None).is_some(), plain.contains_key(&address)),
                _ => (overlay.insert(address, object.clone()), plain.insert(address, object)).0,
            }
        }
        (overlay, plain)
    }

    #[test]
    fn it_agrees_with_an_ordered_map() {
        for seed in 0..300 {
            let random = &mut fastrand::Rng::with_seed(seed);
            let common = changed(random, Default::default());
            let ((one, left), (other, right)) = (changed(random, common.clone()), changed(random, common));
            let identity = |(address, object)| (address, Arc::as_ptr(object));
            assert!(one.iter().map(identity).eq(left.iter().map(|(address, it)| identity((*address, it)))));
            let mut addresses = Vec::from_iter(left.keys().chain(right.keys()).copied());
            assert!(
                addresses.iter().all(|it| one.get(*it).map(Arc::as_ptr) == left.get(it).map(Arc::as_ptr))
            );
            addresses.retain(|it| left.get(it).map(Arc::as_ptr) != right.get(it).map(Arc::as_ptr));
            addresses.sort();
            addresses.dedup();
            assert_eq!(one.differences(&other), addresses);
        }
    }
}
