//! The run of a unit over all inputs, which proposes alarms. It depends on nothing that other states have found,
//! so a spare thread can do it ahead of time.

use std::collections::BTreeMap;
use std::time::Instant;

use foreclick_domain::{Heap, Reason};
use foreclick_interpreter::observation::Observation;
use foreclick_interpreter::{BUDGETS, Budget, Monitor, Path, Run, run_unit};

use crate::events::{Recorder, Wiring};
use crate::rules::{self, Context, Draft, Identity};

/// How many paths to an alarm are kept from one run.
const PATHS_OF_AN_ALARM: usize = 16;

type Found = BTreeMap<Identity, (Draft, Vec<Path>)>;

pub struct Proposal {
    pub run: Run,
    pub wiring: Wiring,
    pub found: Found,
    /// Set once the unit has proved too costly with all its random numbers as inputs, as a shuffle is.
    pub fixes_random: bool,
}

struct Gatherer<'a> {
    context: &'a Context<'a>,
    found: Found,
}

impl Monitor for Gatherer<'_> {
    fn observe(&mut self, observation: &Observation<'_>, path: &Path) -> bool {
        if let Some(draft) = rules::draft(observation, self.context) {
            let (_, paths) = self.found.entry(draft.identity()).or_insert((draft, Vec::new()));
            paths.insert(paths.partition_point(|other| other.len() <= path.len()), path.clone());
            paths.truncate(PATHS_OF_AN_ALARM);
        }
        true
    }
}

pub fn propose(context: &Context, heap: &Heap, mut fixes_random: bool, deadline: Instant) -> Proposal {
    let mut gatherer = Gatherer { context, found: Found::new() };
    let mut run_once = |varies_random| {
        let budget = Budget { ticks: BUDGETS.unit_run, deadline: Some(deadline), varies_random };
        let mut recorder = Recorder::new(context.follows_events);
        (
            run_unit(context.program, heap.clone(), None, budget, &mut (&mut gatherer, &mut recorder)),
            recorder.wiring,
        )
    };
    let (mut run, mut wiring) = run_once(!fixes_random);
    // Many random numbers blur the state, and with it what other inputs can do there.
    if run.varied_random && (run.unfinished.is_some() || run.ticks > BUDGETS.sharp_run) {
        fixes_random = run.unfinished.is_some();
        let blurred = run;
        (run, wiring) = run_once(false);
        run.ticks += blurred.ticks;
        run.entered.extend(blurred.entered);
        run.opaque.extend(fixes_random.then(|| (Reason::RandomNumbersFixed.into(), 1)));
    }
    Proposal { run, wiring, found: gatherer.found, fixes_random }
}
