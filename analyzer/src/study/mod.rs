//! The analysis of one app, which grows as the browser records more of it.

mod jobs;
mod seeds;
mod summary;
mod surveys;
mod units;

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use foreclick_domain::{Start, Unit};
use foreclick_interpreter::on_large_stacks;
use foreclick_model::{Analysis, FunctionId, Orders, Rule, Span, Witness};

use self::seeds::Seeds;
use self::surveys::Surveys;
use self::units::Units;
use crate::analyzer::Analyzer;
use crate::check::Limits;
use crate::hazards::Hazards;
use crate::order::{self, Search};
use crate::rules::Absences;

/// It belongs to one [`Analyzer`], which may catch up between any two calls.
#[derive(Default)]
pub struct Study {
    surveys: Surveys,
    units: Units,
    search: Search,
    seeds: Seeds,
    absences: Absences,
    hazards: Hazards,
    functions_run: BTreeSet<FunctionId>,
    has_unchecked_states: bool,
    has_search_failed: bool,
}

impl Study {
    /// Analyses, in parallel, the states of the units that no earlier call has, with a fresh budget for each unit.
    /// `progress` gets how many units are done, and how many there are.
    pub fn check(
        &mut self,
        analyzer: &Analyzer,
        units: &[Unit],
        deadline: Instant,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) {
        self.units.all.iter_mut().for_each(|entry| entry.checked.renew_budget());
        self.check_for(analyzer, units, deadline, deadline, progress);
    }

    /// Like [`Self::check`], for a slice of time. After `pause` it starts no job but the call's first, and one that is
    /// under way runs on to its budget of ticks or to `deadline`. A unit's budget is renewed when its states change.
    pub fn check_for(
        &mut self,
        analyzer: &Analyzer,
        units: &[Unit],
        pause: Instant,
        deadline: Instant,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) {
        self.units.take_up(units);
        self.surveys.take_up(analyzer);
        let limits = Limits { pause: pause.min(deadline), deadline };
        let entries = &mut self.units.all[..units.len()];
        on_large_stacks(|| jobs::run(analyzer, units, entries, &mut self.surveys, limits, progress));
        self.has_unchecked_states = entries.iter().any(|entry| entry.has_work()) || self.surveys.has_work();
    }

    /// Gives the search for event orders more states to start from: idle ones, of which the `requested` are of special
    /// interest, and those in which the units find the page loading. Call it whenever the states have changed. The
    /// search takes them in as it gets to them.
    pub fn add_states(&mut self, units: &[Unit], idle: &[Start], requested: &[Start]) {
        self.seeds.offer(units, idle, requested);
    }

    /// Searches for event orders for about this many ticks. `functions_run` are those that the browser has run.
    pub fn search(
        &mut self,
        analyzer: &Analyzer,
        functions_run: &BTreeSet<FunctionId>,
        ticks: u64,
        deadline: Instant,
    ) {
        let context = analyzer.context();
        self.functions_run.clone_from(functions_run);
        self.seeds.hand_over(&mut self.search);
        let search = AssertUnwindSafe(|| self.search.go_on(&context, functions_run, ticks, deadline));
        // A panic loses only the job that it happened in.
        self.has_search_failed |= on_large_stacks(|| catch_unwind(search)).is_err();
        tracing::debug!(
            self.search.ticks,
            self.search.moves,
            self.search.moves_ahead,
            is_at_rest = self.is_at_rest(),
            "searched"
        );
    }

    /// The orders of events that show the same fault as a witness does, if the interpreter can repeat that.
    pub fn orders(
        &self,
        analyzer: &Analyzer,
        fault: (Span, Rule),
        witness: &Witness,
        deadline: Instant,
    ) -> Option<Orders> {
        let (context, start) = (analyzer.context(), self.seeds.opening_for(witness)?);
        let learn = AssertUnwindSafe(|| order::learn(&context, start, witness, fault, deadline));
        on_large_stacks(|| catch_unwind(learn)).ok()?
    }

    /// Whether the last check has left states or functions that another would analyse.
    pub fn has_unchecked_states(&self) -> bool {
        self.has_unchecked_states
    }

    /// Whether the search has taken in its states, and has gone long enough without finding anything.
    pub fn is_at_rest(&self) -> bool {
        self.search.is_at_rest() && !self.seeds.has_news()
    }
}

impl Analyzer {
    /// Analyses each unit on its own; a [`Study`] also chains them. `progress` gets how many are done, and how many
    /// there are.
    pub fn analyze(
        &self,
        units: &[Unit],
        deadline: Instant,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Analysis {
        let mut study = Study::default();
        study.check(self, units, deadline, progress);
        study.analysis(self)
    }
}
