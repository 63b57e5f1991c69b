//! The analysis, which works in slices on threads of its own.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use foreclick_analyzer::{Analyzer, BUDGETS, Models, Settings, Store, Study};
use foreclick_model::{Analysis, Orders, Recording, Rule, Seconds, Span, Witness};
use foreclick_unit_builder::{Builder, States};

use crate::{UnitCounter, worker};

/// After this time a slice starts no further unit, so that its alarms can be replayed.
const SLICE: Duration = Duration::from_secs(1);

pub struct Assignment {
    pub recording: Arc<Recording>,

    pub deadline: Instant,
    /// When the search for event orders must stop, if it is to go on at all.
    pub end_of_search: Option<Instant>,
    pub on_progress: UnitCounter,
}

#[derive(Default)]
pub struct Analyst {
    settings: Settings,
    store: Option<Arc<dyn Store>>,
    analyzer: Option<Analyzer>,
    builder: Builder,
    study: Study,
    /// How many snapshots, scripts and replies it has seen.
    seen: [usize; 3],
    /// Those of building and analysing.
    seconds: Seconds,
}

impl Analyst {
    pub fn new(settings: Settings, store: Option<Arc<dyn Store>>) -> Self {
        Self { settings, store, ..Self::default() }
    }

    pub fn has_begun(&self) -> bool {
        self.analyzer.is_some()
    }

    /// Whether another slice could find more in the same recording.
    pub fn has_work(&self, may_search: bool) -> bool {
        self.study.has_unchecked_states() || (may_search && !self.study.is_at_rest())
    }

    /// The work starts at once, not when the future is first polled.
    pub fn start(mut self, assignment: Assignment) -> Result<impl Future<Output = Result<(Self, Analysis)>>> {
        worker::start(move || {
            worker::give_way();
            let analysis = self.work(&assignment);
            (self, analysis)
        })
    }

    fn work(
        &mut self,
        Assignment { recording, deadline, end_of_search, on_progress }: &Assignment,
    ) -> Analysis {
        let started = Instant::now();
        // New replies may call for scenarios, which the tabs must not wait for.
        let has_new_replies = self.seen[2] != recording.replies.len();
        let has_grown = std::mem::replace(&mut self.seen, extent(recording)) != self.seen;
        if let Some(analyzer) = self.analyzer.as_mut().filter(|_| has_grown) {
            analyzer.catch_up(recording);
        }
        let analyzer = self.analyzer.get_or_insert_with(|| {
            Analyzer::with_store(recording, Models::embedded(), self.settings.clone(), self.store.clone())
        });
        let needs_states = has_grown || self.study.has_unchecked_states();
        let states = needs_states.then(|| self.builder.catch_up(recording, analyzer.realm()));
        let built = Instant::now();
        if let Some(States { units, idle, requested }) = states {
            self.study.check_for(analyzer, units, built + SLICE, *deadline, on_progress);
            self.study.add_states(units, idle, requested);
        }
        let checked = built.elapsed();
        // A unit costs less than an order of events, and finds more.
        if let Some(end) = end_of_search
            && !self.study.has_unchecked_states()
            && !has_new_replies
        {
            self.study.search(analyzer, &recording.functions_run, BUDGETS.search_slice, *end);
        }
        self.seconds.build += (built - started).as_secs_f64();
        self.seconds.analyze += built.elapsed().as_secs_f64();
        tracing::info!(built = ?built - started, ?checked, searched = ?built.elapsed() - checked, "analysed");
        self.study.analysis(analyzer)
    }

    /// Lets go of the states of these page loads, which it has analysed. The work starts at once.
    pub fn release(
        mut self,
        recording: Arc<Recording>,
        loads: Vec<usize>,
    ) -> Result<impl Future<Output = Result<Self>>> {
        worker::start(move || {
            worker::give_way();
            if let Some(analyzer) = &self.analyzer {
                self.builder.release(&recording, analyzer.realm(), &loads);
                let States { units, idle, requested } = self.builder.states();
                self.study.add_states(units, idle, requested);
            }
            self
        })
    }

    /// The orders of events that show each of these faults. Each gets an equal share of the time that is left.
    pub fn orders(&self, faults: &[((Span, Rule), &Witness)], deadline: Instant) -> Vec<Orders> {
        let Some(analyzer) = &self.analyzer else { return Vec::new() };
        let learn = |(index, &(fault, witness)): (usize, &(_, &Witness))| {
            let share = deadline.saturating_duration_since(Instant::now()) / (faults.len() - index) as u32;
            self.study.orders(analyzer, fault, witness, Instant::now() + share)
        };
        faults.iter().enumerate().filter_map(learn).collect()
    }

    /// Returns the time that it took. Freeing thousands of states takes a while, and nobody need wait for it.
    pub fn dismiss(self) -> Seconds {
        let seconds = self.seconds;
        drop(worker::start(move || drop(self)));
        seconds
    }
}

fn extent(recording: &Recording) -> [usize; 3] {
    let snapshots = recording.pages.iter().map(|page| page.snapshots.len()).sum();
    [snapshots, recording.scripts.len(), recording.replies.len()]
}
