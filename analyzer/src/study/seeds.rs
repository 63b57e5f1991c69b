//! Which recorded states the search for event orders starts from, and when it gets them.

use std::hash::BuildHasher;

use foreclick_domain::{Start, Trigger, Unit};
use foreclick_interpreter::BUDGETS;
use foreclick_model::{Step, Witness};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::check::count_replies;
use crate::order::{Search, SeedKind};
use crate::witness;

/// How many recorded states of each kind one batch hands to the search.
const IDLE_STATES: usize = 40;
const LOADS_OF_A_UNIT: usize = 3;
/// How often the search starts over because the browser has seen replies that it had to guess.
const MOST_FRESH_STARTS: u32 = 2;

#[derive(Default)]
pub struct Seeds {
    /// The states that were offered last. The idle ones are in the order of their number of steps.
    idle: Vec<Start>,
    requested: Vec<Start>,
    /// Each comes with a hash of the function that it is about to call.
    loads: Vec<(Start, SeedKind, u64)>,
    /// How many of the requested states the search has been given since it last started.
    known_requested: usize,
    /// Whether there has been an offer since the last batch.
    has_news: bool,
    /// The ticks that the search had taken at the last batch, and how many replies there were.
    ticks: u64,
    replies: usize,
    fresh_starts: u32,
    /// Hashes of the states that the search has been given.
    given: FxHashSet<u64>,
}

impl Seeds {
    pub fn offer(&mut self, units: &[Unit], idle: &[Start], requested: &[Start]) {
        (self.idle, self.requested, self.has_news) = (idle.to_vec(), requested.to_vec(), true);
        self.idle.sort_by_key(|start| start.steps.len());
        self.loads.clear();
        let last_script = units.iter().rposition(|unit| matches!(unit.trigger, Trigger::Script(_)));
        for (index, unit) in units.iter().enumerate().filter(|(_, unit)| unit.fired) {
            let is_followed = matches!(unit.trigger, Trigger::Script(_)) && Some(index) != last_script;
            let seed_kind = if is_followed { SeedKind::LoadGoesOn } else { SeedKind::LoadEnds };
            let loads = unit.starts.iter().filter(|start| witness::is_part_of_load(unit, &start.heap));
            let kind = FxBuildHasher.hash_one(unit.function);
            self.loads.extend(loads.take(LOADS_OF_A_UNIT).map(|start| (start.clone(), seed_kind, kind)));
        }
    }

    pub fn has_news(&self) -> bool {
        self.has_news
    }

    /// Gives the search a batch if one is due. The end of a lead never waits.
    pub fn hand_over(&mut self, search: &mut Search) {
        let is_due = search.is_at_rest() || search.ticks >= self.ticks + BUDGETS.batch_of_states;
        if self.has_news && is_due {
            self.hand_over_batch(search);
        } else if self.requested.len() > self.known_requested {
            for start in &self.requested {
                give(search, &mut self.given, start, SeedKind::Prime, 0);
            }
        }
        self.known_requested = self.requested.len();
    }

    fn hand_over_batch(&mut self, search: &mut Search) {
        (self.has_news, self.ticks) = (false, search.ticks);
        let replies = self.idle.first().map_or(0, |start| count_replies(&start.heap));
        let has_new_replies = std::mem::replace(&mut self.replies, replies) < replies;
        if has_new_replies && search.has_lacked_replies && self.fresh_starts < MOST_FRESH_STARTS {
            self.fresh_starts += 1;
            search.start_over();
            self.given.clear();
        }
        for start in self.idle.first().into_iter().chain(&self.requested) {
            give(search, &mut self.given, start, SeedKind::Prime, 0);
        }
        let mut count = 0;
        for start in &self.idle {
            count += usize::from(give(search, &mut self.given, start, SeedKind::Idle, 0));
            if count == IDLE_STATES {
                break;
            }
        }
        for (start, seed_kind, kind) in &self.loads {
            give(search, &mut self.given, start, *seed_kind, *kind);
        }
    }

    /// The idle state of the page that a witness starts on, just after it has been opened.
    pub fn opening_for(&self, witness: &Witness) -> Option<&Start> {
        let mut openings =
            self.idle.iter().filter(|start| matches!(start.steps[..], [] | [Step::Navigate { .. }]));
        let is_its_page = |start: &&Start| !start.steps.is_empty() && witness.steps.starts_with(&start.steps);
        openings.clone().find(is_its_page).or(openings.next())
    }
}

/// Returns whether the state is new to the search.
fn give(
    search: &mut Search,
    given: &mut FxHashSet<u64>,
    start: &Start,
    seed_kind: SeedKind,
    kind: u64,
) -> bool {
    let is_new = given.insert(FxBuildHasher.hash_one((kind, &start.steps)));
    if is_new {
        search.add(start.clone(), seed_kind);
    }
    is_new
}
