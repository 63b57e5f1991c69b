//! The named properties of an object, in the order in which they were added.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::{Key, Property};

/// Most objects have no more, and are quicker to search, make and copy without an index.
const FEW: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Properties {
    entries: Vec<(Key, Property)>,
    /// The position of each key, once there have been more than [`FEW`]. Copies share it until one gains or loses a key.
    index: Option<Arc<HashTable<u32>>>,
}

impl Properties {
    /// It takes no more room than these need. Their keys differ.
    #[inline]
    pub fn of<const N: usize>(entries: [(Key, Property); N]) -> Self {
        const { assert!(N <= FEW) };
        Self { entries: entries.into(), index: None }
    }

    #[inline]
    fn position(&self, key: &Key) -> Option<usize> {
        match key {
            Key::Name(name) => self.find(key, |other| matches!(other, Key::Name(other) if other == name)),
            Key::Slot(name) => self.find(key, |other| matches!(other, Key::Slot(other) if other == name)),
            Key::Index(_) | Key::Symbol(_) => self.find(key, |other| other == key),
        }
    }

    #[inline(always)]
    fn find(&self, key: &Key, is_it: impl Fn(&Key) -> bool) -> Option<usize> {
        match &self.index {
            None => self.entries.iter().position(|(other, _)| is_it(other)),
            Some(index) => {
                let found =
                    index.find(FxBuildHasher.hash_one(key), |&at| is_it(&self.entries[at as usize].0));
                found.map(|&at| at as usize)
            }
        }
    }

    #[inline]
    pub fn get(&self, key: &Key) -> Option<&Property> {
        Some(&self.entries[self.position(key)?].1)
    }

    #[inline]
    pub fn get_mut(&mut self, key: &Key) -> Option<&mut Property> {
        self.position(key).map(|at| &mut self.entries[at].1)
    }

    pub fn contains_key(&self, key: &Key) -> bool {
        self.position(key).is_some()
    }

    /// A key that it has keeps its place.
    pub fn insert(&mut self, key: Key, property: Property) {
        if let Some(known) = self.get_mut(&key) {
            *known = property;
            return;
        }
        self.entries.push((key, property));
        self.index_from(if self.index.is_some() { self.entries.len() - 1 } else { 0 });
    }

    pub fn remove(&mut self, key: &Key) {
        let Some(at) = self.position(key) else { return };
        self.entries.remove(at);
        if let Some(index) = &mut self.index {
            Arc::make_mut(index).retain(|other| {
                let stays = *other as usize != at;
                *other -= u32::from(*other as usize > at);
                stays
            });
        }
    }

    fn index_from(&mut self, first: usize) {
        if self.index.is_none() && self.entries.len() <= FEW {
            return;
        }
        let hash = |&at: &u32| FxBuildHasher.hash_one(&self.entries[at as usize].0);
        let index = Arc::make_mut(self.index.get_or_insert_default());
        for at in first as u32..self.entries.len() as u32 {
            index.insert_unique(hash(&at), at, hash);
        }
    }

    pub fn shrink_to_fit(&mut self) {
        self.entries.shrink_to_fit();
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Key, &Property)> {
        self.entries.iter().map(|(key, property)| (key, property))
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Property> {
        self.entries.iter_mut().map(|(_, property)| property)
    }
}

/// The order does not count.
impl PartialEq for Properties {
    fn eq(&self, other: &Self) -> bool {
        let agrees = |((key, property), (at_its_place, its)): (&(Key, Property), &(Key, Property))| {
            if key == at_its_place { property == its } else { other.get(key) == Some(property) }
        };
        self.entries.len() == other.entries.len() && self.entries.iter().zip(&other.entries).all(agrees)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Attributes;

    #[test]
    fn it_agrees_with_a_list_on_both_sides_of_few() {
        let mut random = fastrand::Rng::with_seed(1);
        for keys in [4, 12, 40] {
            let (mut properties, mut list) = (Properties::default(), Vec::<(Key, Property)>::new());
            for round in 0..2000 {
                let (key, copy) = (Key::Index(random.u32(..keys)), properties.clone());
                let property = Property::data(f64::from(round).into(), Attributes::PLAIN);
                let at = list.iter().position(|(other, _)| *other == key);
                let before = at.map(|at| list[at].1.clone());
                if random.u8(..3) == 0 {
                    properties.remove(&key);
                    list.retain(|(other, _)| *other != key);
                } else {
                    properties.insert(key.clone(), property.clone());
                    match at {
                        Some(at) => list[at].1 = property,
                        None => list.push((key.clone(), property)),
                    }
                }
                assert_eq!((&properties.entries, copy.get(&key)), (&list, before.as_ref()));
                assert!(list.iter().all(|(key, property)| properties.get(key) == Some(property)));
            }
        }
    }
}
