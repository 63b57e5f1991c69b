//! The shortest known steps to each route, branch and state of an app, which one scan hands on to the next.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use serde::{Deserialize, Serialize};

use crate::Step;

const MOST_WAYS: usize = 2000;
/// One bad night must not cost the corpus.
const MOST_MISSES: u32 = 3;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Corpus {
    /// How many scans have added to it.
    pub scans: u32,
    pub ways: Vec<Way>,
}

/// What steps may lead to. None of it depends on the order in which a scan meets things.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Landmark {
    /// A hash of a script's path and text, and the number of a counter in it.
    Branch(u32, u32),
    /// A hash of the controls of a screen.
    State(u32),
    /// The pattern.
    Route(String),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Way {
    pub steps: Vec<Step>,
    /// Those to which no shorter way is known.
    pub landmarks: BTreeSet<Landmark>,
    /// The files whose functions it was the shortest way to.
    pub files: BTreeSet<String>,
    /// The number of the last scan that took it.
    pub taken: u32,
    /// How many scans have taken it and not come to its landmarks.
    pub misses: u32,
}

impl Corpus {
    pub fn is_empty(&self) -> bool {
        self.ways.is_empty()
    }

    pub fn landmarks(&self) -> impl Iterator<Item = &Landmark> {
        self.ways.iter().flat_map(|way| &way.landmarks)
    }

    pub fn count_branches(&self) -> usize {
        self.landmarks().filter(|it| matches!(it, Landmark::Branch(..))).count()
    }

    /// Takes in the ways that a scan has found. `taken` are the steps of the old ones that it has performed.
    pub fn add_scan(&mut self, found: Vec<Way>, taken: &HashSet<Vec<Step>>) {
        self.scans += 1;
        let reached: HashSet<_> = found.iter().flat_map(|way| &way.landmarks).collect();
        for way in self.ways.iter_mut().filter(|way| taken.contains(&way.steps)) {
            let has_missed = way.landmarks.iter().any(|it| !reached.contains(it));
            (way.taken, way.misses) = (self.scans, if has_missed { way.misses + 1 } else { 0 });
        }
        self.ways.retain(|way| way.misses < MOST_MISSES);
        let taken = self.scans;
        self.unite(Self { scans: taken, ways: found.into_iter().map(|way| Way { taken, ..way }).collect() });
    }

    /// Each landmark goes to the shortest way that has not missed it.
    pub fn unite(&mut self, other: Self) {
        self.scans = self.scans.max(other.scans);
        self.ways.extend(other.ways);
        self.ways.sort_by_key(|way| (way.misses, way.steps.len(), std::cmp::Reverse(way.taken)));
        let (mut claimed, mut positions) = (HashSet::new(), BTreeMap::<String, usize>::new());
        for mut way in std::mem::take(&mut self.ways) {
            way.landmarks.retain(|it| claimed.insert(it.clone()));
            let key = format!("{} {:?}", way.misses, way.steps);
            match positions.get(&key) {
                Some(&at) => {
                    self.ways[at].landmarks.append(&mut way.landmarks);
                    self.ways[at].files.append(&mut way.files);
                }
                None if way.landmarks.is_empty() || self.ways.len() == MOST_WAYS => {}
                None => {
                    positions.insert(key, self.ways.len());
                    self.ways.push(way);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn way(steps: usize, states: &[u32]) -> Way {
        let landmarks = states.iter().copied().map(Landmark::State).collect();
        Way { steps: vec![Step::Reload; steps], landmarks, ..Way::default() }
    }

    fn outline(corpus: &Corpus) -> Vec<(usize, usize)> {
        corpus.ways.iter().map(|way| (way.steps.len(), way.landmarks.len())).collect()
    }

    #[test]
    fn a_landmark_keeps_its_shortest_way_until_that_has_missed_it_three_times() {
        let mut corpus = Corpus::default();
        corpus.add_scan(vec![way(3, &[1, 2])], &HashSet::new());
        corpus.add_scan(vec![way(1, &[1]), way(5, &[2])], &HashSet::new());
        assert_eq!(outline(&corpus), [(1, 1), (3, 1)]);
        for left in [2, 2, 1] {
            corpus.add_scan(Vec::new(), &[way(3, &[]).steps].into());
            assert_eq!(corpus.ways.len(), left);
        }
    }
}
