//! The analysis of one app, which grows as the browser records more of it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use foreclick_domain::{Address, Heap, Start, Trigger, Unit, slot};
use foreclick_ir::Dialect;
use foreclick_model::{
    Alarm, Analysis, Certainty, FunctionId, Orders, Rule, Span, Step, UnitOutcome, Witness,
};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::check::{self, Checked};
use crate::deadline::has_passed;
use crate::events::{Delivery, Phase};
use crate::order::{self, Ground, Search};
use crate::rules;
use crate::{Analyzer, on_large_stacks, survey, witness};

/// How many recorded states of each kind one round hands to the search.
const IDLE_STATES: usize = 40;
const LOADS_OF_A_UNIT: usize = 3;
/// How often the search starts over because the browser has seen replies that it had to guess.
const MOST_FRESH_STARTS: u32 = 2;

#[derive(Default)]
pub struct Study {
    /// The alarms of each surveyed function, and whether all its paths were followed.
    surveyed: BTreeMap<FunctionId, (Vec<Alarm>, bool)>,
    units: Vec<(Trigger, UnitOutcome, Checked)>,
    search: Search,
    /// Hashes of the states that the search has been given.
    grounds: FxHashSet<u64>,
    /// The idle states of pages that have just been opened.
    openings: Vec<Start>,
    functions_run: BTreeSet<FunctionId>,
    replies: usize,
    fresh_starts: u32,
    has_unchecked_states: bool,
    has_search_failed: bool,
}

impl Study {
    /// Analyses, in parallel, the states of the units that no earlier call has. `progress` gets how many units are
    /// done, and how many there are.
    pub fn check(
        &mut self,
        analyzer: &Analyzer,
        units: &[Unit],
        deadline: Instant,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) {
        // The survey is short and covers all code, so it goes first.
        on_large_stacks(|| self.survey(analyzer, deadline));
        let mut results: Vec<Checked> = units.iter().map(|unit| self.take_up(unit)).collect();
        let done = AtomicUsize::new(0);
        let check = |unit: &Unit, states: usize, checked: &mut Checked| {
            let started = Instant::now();
            let run = AssertUnwindSafe(|| check::check_unit(analyzer, unit, states, deadline, checked));
            if catch_unwind(run).is_err() {
                checked.unfinished = Some("the analyzer failed".into());
            }
            checked.time += started.elapsed();
            progress(done.fetch_add(1, Ordering::Relaxed).div_ceil(2), units.len());
        };
        for states in [1, usize::MAX] {
            let mut work: Vec<_> = units.iter().zip(&mut results).collect();
            // If time runs out, it is the costliest units that lose their further states. If it will not, they go
            // first, so that no thread is left alone with one at the end.
            let needed: Duration = work.iter().map(|(unit, checked)| checked.time_to_come(unit)).sum();
            if states > 1 && Instant::now() + needed < deadline {
                work.sort_by_key(|(unit, checked)| Reverse(checked.time_to_come(unit)));
            } else {
                work.sort_by_key(|(_, checked)| checked.steps);
            }
            on_large_stacks(|| {
                work.into_iter().par_bridge().for_each(|(unit, checked)| check(unit, states, checked))
            });
        }
        self.has_unchecked_states = has_passed(deadline);
        // A unit is gone if its listener has fired since, at a target with another name.
        self.units.retain(|(.., checked)| !checked.alarms.is_empty());
        let current = units.iter().zip(results).map(|(unit, checked)| {
            let outcome = UnitOutcome {
                label: unit.label.clone(),
                function: unit.function,
                fired: unit.fired,
                states: unit.starts.len(),
                steps: checked.steps,
                time: checked.time,
                unfinished: checked.unfinished.clone(),
            };
            (unit.trigger.clone(), outcome, checked)
        });
        self.units.splice(..0, current);
    }

    /// What is known of a unit from earlier rounds.
    fn take_up(&mut self, unit: &Unit) -> Checked {
        let is_same = |(trigger, outcome, _): &(Trigger, UnitOutcome, _)| {
            (trigger, outcome.function, &outcome.label) == (&unit.trigger, unit.function, &unit.label)
        };
        let known = self.units.iter().position(is_same).map(|index| self.units.remove(index));
        known.map_or_else(Checked::default, |(.., checked)| checked.for_next_round())
    }

    /// A name that nothing defined may have turned up since, so functions with alarms are surveyed again.
    fn survey(&mut self, analyzer: &Analyzer, deadline: Instant) {
        let codes = analyzer.program.recorded_scripts().flat_map(|(.., script)| &script.functions);
        let is_open = |id| self.surveyed.get(id).is_none_or(|(alarms, _)| !alarms.is_empty());
        let codes: Vec<_> = codes.filter(|code| code.dialect == Dialect::App && is_open(&code.id)).collect();
        let survey = |code: &&foreclick_ir::Code| {
            let result = catch_unwind(AssertUnwindSafe(|| survey::survey(analyzer, code, deadline)))
                .unwrap_or_default();
            let is_cut_short = !result.1 && has_passed(deadline);
            (!is_cut_short).then_some((code.id, result))
        };
        self.surveyed.extend(codes.par_iter().filter_map(survey).collect::<Vec<_>>());
    }

    /// Gives the search for event orders more states to start from: idle ones, of which the `requested` are of special
    /// interest, and those in which the units find the page loading.
    pub fn add_states(&mut self, units: &[Unit], idle: &[Start], requested: &[Start]) {
        let replies = idle.first().map_or(0, |start| count_replies(&start.heap));
        let has_new_replies = std::mem::replace(&mut self.replies, replies) < replies;
        if has_new_replies && self.search.has_lacked_replies && self.fresh_starts < MOST_FRESH_STARTS {
            self.fresh_starts += 1;
            self.search.start_over();
            self.grounds.clear();
        }
        let mut add = |start: &Start, ground, kind: u64| {
            let is_new = self.grounds.insert(FxBuildHasher.hash_one((kind, &start.steps)));
            if is_new {
                self.search.add(start.clone(), ground);
            }
            is_new
        };
        let mut idle: Vec<&Start> = idle.iter().collect();
        idle.sort_by_key(|start| start.steps.len());
        let is_opening = |start: &&&Start| matches!(start.steps[..], [] | [Step::Navigate { .. }]);
        self.openings = idle.iter().filter(is_opening).map(|&start| start.clone()).collect();
        for start in idle.first().copied().into_iter().chain(requested) {
            add(start, Ground::Prime, 0);
        }
        idle.into_iter().filter(|start| add(start, Ground::Idle, 0)).take(IDLE_STATES).for_each(drop);

        let last_script = units.iter().rposition(|unit| matches!(unit.trigger, Trigger::Script(_)));
        for (index, unit) in units.iter().enumerate().filter(|(_, unit)| unit.fired) {
            let is_followed = matches!(unit.trigger, Trigger::Script(_)) && Some(index) != last_script;
            let ground = if is_followed { Ground::LoadGoesOn } else { Ground::LoadEnds };
            let loads = unit.starts.iter().filter(|start| witness::is_part_of_load(unit, &start.heap));
            for start in loads.take(LOADS_OF_A_UNIT) {
                add(start, ground, FxBuildHasher.hash_one(unit.function));
            }
        }
    }

    /// Searches for event orders for about this many steps. `functions_run` are those that the browser has run.
    pub fn search(
        &mut self,
        analyzer: &Analyzer,
        functions_run: &BTreeSet<FunctionId>,
        steps: u64,
        deadline: Instant,
    ) {
        let context = analyzer.context();
        self.functions_run.clone_from(functions_run);
        let search = AssertUnwindSafe(|| self.search.go_on(&context, functions_run, steps, deadline));
        // A panic loses only the job that it happened in.
        self.has_search_failed |= on_large_stacks(|| catch_unwind(search)).is_err();
        tracing::debug!(self.search.steps, self.search.moves, is_at_rest = self.is_at_rest(), "searched");
    }

    /// The orders of events that show the same fault as a witness does, if the interpreter can repeat that.
    pub fn orders(
        &self,
        analyzer: &Analyzer,
        fault: (Span, Rule),
        witness: &Witness,
        deadline: Instant,
    ) -> Option<Orders> {
        let context = analyzer.context();
        let is_its_page = |start: &&Start| !start.steps.is_empty() && witness.steps.starts_with(&start.steps);
        let start = self.openings.iter().find(is_its_page).or(self.openings.first())?;
        let learn = AssertUnwindSafe(|| order::learn(&context, start, witness, fault, deadline));
        on_large_stacks(|| catch_unwind(learn)).ok()?
    }

    /// Whether time ran out in the last [`Self::check`].
    pub fn has_unchecked_states(&self) -> bool {
        self.has_unchecked_states
    }

    /// Whether the search has gone long enough without finding anything.
    pub fn is_at_rest(&self) -> bool {
        self.search.is_at_rest()
    }

    /// All that has been found so far. Each lead is given once.
    pub fn analysis(&mut self, analyzer: &Analyzer) -> Analysis {
        let mut analysis = Analysis { leads: self.search.harvest.take_leads(), ..Analysis::default() };
        let harvest = &self.search.harvest;
        let unit_among = |entered: &BTreeSet<FunctionId>| {
            self.units.iter().position(|(_, unit, _)| unit.function.is_some_and(|it| entered.contains(&it)))
        };
        for (function, (alarms, is_finished)) in &self.surveyed {
            analysis.alarms.extend(alarms.iter().map(|alarm| self.with_route(alarm.clone())));
            analysis.functions_analyzed.extend(is_finished.then_some(function));
        }
        for (index, (_, outcome, checked)) in self.units.iter().enumerate() {
            analysis
                .alarms
                .extend(checked.alarms.values().map(|alarm| Alarm { unit: Some(index), ..alarm.clone() }));
            analysis.functions_analyzed.extend(&checked.entered);
            for (reason, count) in &checked.opaque {
                *analysis.opaque.entry(reason.to_string()).or_default() += count;
            }
            analysis.units.push(outcome.clone());
        }
        for (alarm, entered) in harvest.alarms.values().flatten() {
            analysis.alarms.push(Alarm { unit: unit_among(entered), ..alarm.clone() });
        }
        analysis.functions_analyzed.extend(&harvest.entered);
        analysis
            .opaque
            .extend(self.has_search_failed.then(|| ("the search for event orders failed".into(), 1)));
        analysis
            .opaque
            .extend((!self.is_at_rest()).then(|| ("event orders for which there was no time".into(), 1)));
        // An escaper with a loop in it leaves a joined value, which keeps its taint.
        let is_tentative =
            |alarm: &Alarm| alarm.flow.as_ref().is_some_and(|flow| flow.certainty == Certainty::May);
        analysis.alarms.retain(|alarm| !(is_tentative(alarm) && harvest.defused.contains(&alarm.span)));
        survey::share_causes(analyzer, &mut analysis.alarms);
        if analyzer.program.policy.settings.follows_events {
            self.add_events(analyzer, &mut analysis);
        }
        analysis
    }

    /// Adds the event graph, and what never happens in it.
    fn add_events(&self, analyzer: &Analyzer, analysis: &mut Analysis) {
        let mut wiring = self.search.harvest.wiring.clone();
        let mut reached = &self.functions_run | &self.search.harvest.entered;
        for (.., checked) in &self.units {
            wiring.absorb(&checked.wiring);
            reached.extend(&checked.entered);
        }
        // The browser has run some listeners that the search has not.
        for (trigger, unit, _) in self.units.iter().filter(|(_, unit, _)| unit.fired) {
            if let (Trigger::Event(event_type), Some(listener)) = (trigger, unit.function)
                && !wiring.delivers(event_type, listener)
            {
                wiring.deliveries.insert(Delivery {
                    event: unit.label.clone(),
                    listener,
                    phase: Phase::Target,
                });
            }
        }
        analysis.edges = wiring.edges();
        let context = analyzer.context();
        let mut absences = rules::absences(&wiring, &reached, &context);
        // A misspelt write has a better name than a note gives it.
        absences.retain(|it| {
            it.rule != Rule::UnreadWrite || analysis.alarms.iter().all(|other| other.span != it.span)
        });
        analysis.alarms.append(&mut absences);
    }

    /// Gives an alarm of the survey the steps with which a unit or the search came by its place.
    fn with_route(&self, alarm: Alarm) -> Alarm {
        let mut units = self.units.iter().enumerate();
        let in_unit =
            units.find_map(|(index, (.., checked))| Some((index, checked.routes.get(&alarm.span)?)));
        let (unit, (witness, recorded_steps)): (_, (Witness, _)) = match in_unit {
            Some((index, route)) => (Some(index), (route.clone(), route.steps.len())),
            None => (None, self.search.harvest.route_to(alarm.span).unwrap_or_default()),
        };
        Alarm { unit, witness, recorded_steps, ..alarm }
    }
}

fn count_replies(heap: &Heap) -> usize {
    let replies = heap.read(Address::PAGE, slot!("replies")).and_then(|list| heap.get(list.as_object()?));
    replies.map_or(0, |list| list.elements.len())
}
