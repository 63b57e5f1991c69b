//! Runs the jobs of one check on all cores, the most promising first.

use std::cmp::Reverse;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use foreclick_domain::{Trigger, Unit};
use foreclick_interpreter::{Unfinished, has_passed};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::surveys::{Occasion, Survey, Surveys};
use super::units::Entry;
use crate::analyzer::Analyzer;
use crate::check::{Limits, check_unit};
use crate::reopen;

/// The events whose handlers are likely to read what the user has entered.
const INPUT_EVENTS: [&str; 7] = ["input", "beforeinput", "change", "submit", "keydown", "keypress", "keyup"];

/// How many units of one function, and how many loads of scripts, go before the units of other kinds.
const FIRST_OF_A_KIND: usize = 4;

/// The order of the jobs that go before any unit's further states.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    InputHandler,
    Handler,
    Fired,
    Survey,
    Unfired,
    /// The survey of a function whose alarms may no longer hold.
    Review,
    /// A unit of a kind that several before it have, such as the load of one more module.
    Alike,
}

enum Job<'a> {
    FirstState(&'a Unit, &'a mut Entry),
    FurtherStates(&'a Unit, &'a mut Entry),
    Survey(&'a mut Survey),
}

struct Workers<'a> {
    analyzer: &'a Analyzer,
    limits: Limits,
    has_begun: AtomicBool,
    /// Each unit counts twice: for its first state, and for the others.
    halves_done: AtomicUsize,
    units: usize,
    progress: &'a (dyn Fn(usize, usize) + Sync),
}

/// `entries` has one for each of `units`.
pub fn run(
    analyzer: &Analyzer,
    units: &[Unit],
    entries: &mut [Entry],
    surveys: &mut Surveys,
    limits: Limits,
    progress: &(dyn Fn(usize, usize) + Sync),
) {
    let halves_done = AtomicUsize::new(entries.iter().map(halves_done).sum());
    let workers =
        Workers { analyzer, limits, has_begun: false.into(), halves_done, units: units.len(), progress };

    let (mut first, mut last) = (Vec::new(), Vec::new());
    let mut kinds = FxHashMap::default();
    for (unit, entry) in units.iter().zip(&mut *entries) {
        let is_a_load = matches!(unit.trigger, Trigger::Script(_));
        let count: &mut usize = kinds.entry(if is_a_load { None } else { unit.function }).or_default();
        *count += 1;
        if entry.awaits_its_turn() {
            let is_alike = *count > FIRST_OF_A_KIND && !reopen::is_reopened(unit);
            first.push((
                if is_alike { Rank::Alike } else { rank_of(unit, analyzer) },
                Job::FirstState(unit, entry),
            ));
        }
    }
    for (occasion, survey) in surveys.due() {
        match occasion {
            Occasion::First => first.push((Rank::Survey, Job::Survey(survey))),
            Occasion::Alarms => first.push((Rank::Review, Job::Survey(survey))),
            Occasion::Names => last.push(Job::Survey(survey)),
        }
    }
    first.sort_by_key(|(rank, _)| *rank);
    workers.work_off(first.into_iter().map(|(_, job)| job));

    let mut further: Vec<_> = units.iter().zip(entries).filter(|(_, entry)| entry.has_work()).collect();
    // If time runs out, it is the costliest units that lose their further states. If it will not, they go first, so
    // that no thread is left alone with one at the end.
    let time_to_come = |entry: &Entry| entry.checked.time_to_come(&entry.keys);
    let needed: Duration = further.iter().map(|(_, entry)| time_to_come(entry)).sum();
    if Instant::now() + needed < limits.pause {
        further.sort_by_cached_key(|(_, entry)| Reverse(time_to_come(entry)));
    } else {
        further.sort_by_key(|(_, entry)| entry.checked.ticks);
    }
    workers.work_off(further.into_iter().map(|(unit, entry)| Job::FurtherStates(unit, entry)).chain(last));
}

fn rank_of(unit: &Unit, analyzer: &Analyzer) -> Rank {
    let is_of_the_app = unit.function.is_some_and(|function| analyzer.program.is_app_function(function));
    match &unit.trigger {
        _ if !unit.fired => Rank::Unfired,
        _ if reopen::is_reopened(unit) => Rank::InputHandler,
        Trigger::Event(name) if is_of_the_app && INPUT_EVENTS.contains(&name.as_str()) => Rank::InputHandler,
        Trigger::Event(_) if is_of_the_app => Rank::Handler,
        _ => Rank::Fired,
    }
}

fn halves_done(entry: &Entry) -> usize {
    usize::from(!entry.awaits_its_turn()) + usize::from(!entry.has_work())
}

impl Workers<'_> {
    fn work_off<'a>(&self, jobs: impl Iterator<Item = Job<'a>> + Send) {
        jobs.take_while(|_| self.admit()).fuse().par_bridge().for_each(|job| match job {
            Job::FirstState(unit, entry) => self.check(unit, entry, 1),
            Job::FurtherStates(unit, entry) => self.check(unit, entry, entry.keys.len()),
            Job::Survey(survey) => survey.run(self.analyzer, self.limits.deadline),
        });
    }

    /// The first job needs no time to be left of the slice, so that short slices get on too.
    fn admit(&self) -> bool {
        let has_begun = self.has_begun.swap(true, Ordering::Relaxed);
        !has_passed(if has_begun { self.limits.pause } else { self.limits.deadline })
    }

    fn check(&self, unit: &Unit, entry: &mut Entry, states: usize) {
        let (started, before) = (Instant::now(), halves_done(entry));
        let (keys, checked) = (&entry.keys[..states], &mut entry.checked);
        if catch_unwind(AssertUnwindSafe(|| check_unit(self.analyzer, unit, keys, self.limits, checked)))
            .is_err()
        {
            checked.unfinished = Some(Unfinished::Crashed);
        }
        checked.time += started.elapsed();
        let gained = halves_done(entry).saturating_sub(before);
        (self.progress)((self.halves_done.fetch_add(gained, Ordering::Relaxed) + gained) / 2, self.units);
    }
}
