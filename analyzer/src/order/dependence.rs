//! What each family of actions reads and writes, and so which of them are worth trying after which.

use foreclick_model::Gesture;
use rustc_hash::{FxHashMap, FxHashSet};

use super::action::Action;
use super::state::Arrival;
use super::trace::Cell;

/// A family that has done nothing this often is left alone.
const IDLE_RUNS: u32 = 2;

#[derive(Default)]
struct Family {
    reads: FxHashSet<Cell>,
    /// With the number of runs that wrote each.
    writes: FxHashMap<Cell, u32>,
    runs: u32,
    has_effect: bool,
}

impl Family {
    /// It goes through the smaller of the two.
    fn writes_any(&self, cells: &FxHashSet<Cell>) -> bool {
        if cells.len() <= self.writes.len() {
            cells.iter().any(|cell| self.writes.contains_key(cell))
        } else {
            self.writes.keys().any(|cell| cells.contains(cell))
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// The last action made it possible, or wrote what it reads.
    Follows,
    /// The two do not affect each other, but a third action reads from both, or one that is pending from this.
    Combines,
    Unrelated,
    /// It reaches no code of the app, and changes nothing.
    Idle,
}

#[derive(Default)]
pub struct Dependence(FxHashMap<u64, Family>);

impl Dependence {
    pub fn learn(
        &mut self,
        family: u64,
        reads: &FxHashSet<Cell>,
        writes: &FxHashSet<Cell>,
        has_effect: bool,
    ) {
        let family = self.0.entry(family).or_default();
        family.reads.extend(reads);
        for &cell in writes {
            *family.writes.entry(cell).or_default() += 1;
        }
        family.runs += 1;
        family.has_effect |= has_effect;
    }

    /// How each of a state's actions stands to the action that led there.
    pub fn relations(&self, actions: &[Action], arrival: Option<&Arrival>) -> Vec<Relation> {
        let readers: Vec<&Family> = arrival.map_or(Vec::new(), |arrival| {
            self.0.values().filter(|family| meet(&family.reads, &arrival.written)).collect()
        });
        let pending =
            actions.iter().filter(|action| matches!(action.gesture, Gesture::Wait | Gesture::Reply));
        let pending: Vec<&Family> = pending.filter_map(|action| self.0.get(&action.family)).collect();
        let relation = |(index, action): (usize, &Action)| {
            let Some(family) = self.0.get(&action.family) else { return Relation::Follows };
            if !family.has_effect && family.runs >= IDLE_RUNS {
                return Relation::Idle;
            }
            let Some(arrival) = arrival else { return Relation::Follows };
            if arrival.enabled.contains(&index) || meet(&family.reads, &arrival.written) {
                return Relation::Follows;
            }
            // The user gets in before a timer or a reply, and changes what that will find.
            if pending.iter().any(|later| family.writes_any(&later.reads)) {
                return Relation::Combines;
            }
            // Of two actions that commute, one order is enough.
            let disturbs = self.0.get(&arrival.family).is_some_and(|last| family.writes_any(&last.reads));
            let is_in_order =
                disturbs || family.writes_any(&arrival.written) || action.family >= arrival.family;
            let is_read_with = readers.iter().any(|reader| family.writes_any(&reader.reads));
            if is_in_order && is_read_with { Relation::Combines } else { Relation::Unrelated }
        };
        actions.iter().enumerate().map(relation).collect()
    }

    /// Those of `reads` that a family has never read. It is empty at the family's first run.
    pub fn new_reads(&self, family: u64, reads: &FxHashSet<Cell>) -> FxHashSet<Cell> {
        self.0.get(&family).map(|family| reads - &family.reads).unwrap_or_default()
    }

    /// The actions whose families have written one of `cells`, those that do so most regularly first. Others write by the way,
    /// as any click does that takes the pointer off an element.
    pub fn writers<'a>(&self, actions: &'a [Action], cells: &FxHashSet<Cell>) -> Vec<&'a Action> {
        let share = |action: &Action| {
            let family = self.0.get(&action.family)?;
            let count = cells.iter().filter_map(|cell| family.writes.get(cell)).max()?;
            Some(f64::from(*count) / f64::from(family.runs))
        };
        let mut writers = Vec::from_iter(actions.iter().filter_map(|it| Some((share(it)?, it))));
        writers.sort_by(|a, b| b.0.total_cmp(&a.0));
        writers.into_iter().map(|(_, action)| action).collect()
    }

    /// Whether an action reads what it has just written, as one that counts does.
    pub fn feeds_itself(&self, family: u64, written: &FxHashSet<Cell>) -> bool {
        self.0.get(&family).is_some_and(|family| meet(&family.reads, written))
    }
}

fn meet(a: &FxHashSet<Cell>, b: &FxHashSet<Cell>) -> bool {
    !a.is_disjoint(b)
}

#[cfg(test)]
mod tests {
    use foreclick_domain::Address;
    use foreclick_model::EventSet;

    use super::*;

    fn cells(letters: &str) -> FxHashSet<Cell> {
        letters.bytes().map(|letter| Cell::whole(Address::PAGE.part(letter.into()))).collect()
    }

    /// Each family is given by what it reads and what it writes. The one at `last` has just run.
    fn relations(families: &[(Gesture, &str, &str)], last: usize) -> Vec<Relation> {
        let (mut dependence, mut actions) = (Dependence::default(), Vec::new());
        for (family, &(gesture, reads, writes)) in (0..).zip(families) {
            for _ in 0..IDLE_RUNS {
                dependence.learn(family, &cells(reads), &cells(writes), reads.len() + writes.len() > 0);
            }
            actions.push(Action { family, ..Action::new(gesture, None, 0, EventSet::NONE) });
        }
        let arrival = Arrival {
            family: last as u64,
            written: cells(families[last].2),
            listeners: Vec::new(),
            enabled: Vec::new(),
        };
        dependence.relations(&actions, Some(&arrival))
    }

    #[test]
    fn a_regular_writer_comes_before_one_that_writes_by_the_way() {
        let (mut dependence, mut actions) = (Dependence::default(), Vec::new());
        for (family, runs) in (0..).zip([["b", "ab", "b"], ["b", "b", "b"], ["a", "a", "a"]]) {
            runs.iter().for_each(|writes| dependence.learn(family, &cells(""), &cells(writes), true));
            actions.push(Action { family, ..Action::new(Gesture::Click, None, 0, EventSet::NONE) });
        }
        assert_eq!(
            Vec::from_iter(dependence.writers(&actions, &cells("a")).iter().map(|it| it.family)),
            [2, 0]
        );
    }

    #[test]
    fn an_action_follows_one_whose_writes_it_reads() {
        let families = [("", "a"), ("a", ""), ("z", "z"), ("", "")]
            .map(|(reads, writes)| (Gesture::Click, reads, writes));
        assert_eq!(relations(&families, 0)[1..], [Relation::Follows, Relation::Unrelated, Relation::Idle]);
    }

    #[test]
    fn two_actions_that_a_third_reads_are_combined_in_one_order_only() {
        let families =
            [("", "a"), ("", "b"), ("ab", "")].map(|(reads, writes)| (Gesture::Click, reads, writes));
        assert_eq!(relations(&families, 0)[1], Relation::Combines);
        assert_eq!(relations(&families, 1)[0], Relation::Unrelated);
    }

    #[test]
    fn an_action_is_tried_before_a_timer_that_reads_what_it_writes() {
        let before = |reader| {
            relations(&[(Gesture::Click, "", "a"), (Gesture::Click, "", "b"), (reader, "b", "")], 0)[1]
        };
        assert_eq!(
            (before(Gesture::Wait), before(Gesture::Click)),
            (Relation::Combines, Relation::Unrelated)
        );
    }
}
