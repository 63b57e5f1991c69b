//! The abstract interpreter, its models and its rules.
//!
//! A unit is analysed in two stages. A run over all inputs proposes alarms, each with the path that leads
//! to it. Then inputs are chosen for that path, and a run with those inputs decides whether the alarm is
//! `likely`. So the first run may lose precision wherever that saves time, at no cost to the user's trust.

mod check;
mod machine;
mod models;
mod observation;
mod oracle;
mod program;
mod realm;
mod rules;
mod sandbox;
mod survey;
mod vocabulary;
mod witness;

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use foreclick_domain::{Realm, Unit};
use foreclick_ir::Dialect;
use foreclick_model::{Alarm, Analysis, Recording, UnitOutcome};
use rayon::prelude::*;

pub use machine::Ending;
pub use models::Models;
pub use oracle::{Comparison, Precision, Verdict, Verdicts};
pub use rules::{Explanation, explain};
pub use sandbox::{Outcome, Sandbox};

use check::Checked;
use program::Program;
use vocabulary::Vocabulary;

pub struct Analyzer {
    program: Program,
    realm: Realm,
    vocabulary: Vocabulary,
}

impl Analyzer {
    pub fn new(recording: &Recording) -> Self {
        Self::with_models(recording, Models::embedded())
    }

    pub fn with_models(recording: &Recording, models: &Models) -> Self {
        on_large_stacks(|| {
            let program = Program::new(models, recording);
            let realm = realm::merge(&models.heap, &recording.builtins);
            Self { vocabulary: Vocabulary::new(&program, &realm, recording), program, realm }
        })
    }

    /// The heap that the units' states are built on.
    pub fn realm(&self) -> &Realm {
        &self.realm
    }

    /// Analyses units in parallel. `progress` gets how many are done, and how many there are.
    pub fn analyze(
        &self,
        units: &[Unit],
        deadline: Instant,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Analysis {
        let done = AtomicUsize::new(0);
        let check = |unit: &Unit, states: Range<usize>, checked: &mut Checked| {
            let run = AssertUnwindSafe(|| check::check_unit(self, unit, states, deadline, checked));
            if catch_unwind(run).is_err() {
                checked.unfinished = Some("the analyzer failed".into());
            }
            progress(done.fetch_add(1, Ordering::Relaxed).div_ceil(2), units.len());
        };
        // The survey is short and covers all code, so it goes first.
        let mut analysis = on_large_stacks(|| self.survey(deadline));
        let mut results: Vec<Checked> = units.iter().map(|_| Checked::default()).collect();
        // If time runs out, it is the costliest units that lose their further states.
        for states in [0..1, 1..usize::MAX] {
            let mut work: Vec<_> = units.iter().zip(&mut results).collect();
            work.sort_by_key(|(_, checked)| checked.steps);
            on_large_stacks(|| {
                work.into_iter().par_bridge().for_each(|(unit, checked)| check(unit, states.clone(), checked))
            });
        }
        for (index, (unit, checked)) in units.iter().zip(results).enumerate() {
            analysis
                .alarms
                .extend(checked.alarms.into_values().map(|alarm| Alarm { unit: Some(index), ..alarm }));
            for alarm in analysis.alarms.iter_mut().filter(|alarm| alarm.unit.is_none()) {
                if let Some(route) = checked.routes.get(&alarm.span) {
                    (alarm.unit, alarm.witness) = (Some(index), route.clone());
                }
            }
            analysis.functions_analyzed.extend(checked.entered);
            for (reason, count) in checked.opaque {
                *analysis.opaque.entry(reason.to_string()).or_default() += count;
            }
            analysis.units.push(UnitOutcome {
                label: unit.label.clone(),
                function: unit.function,
                fired: unit.fired,
                states: unit.starts.len(),
                steps: checked.steps,
                unfinished: checked.unfinished,
            });
        }
        survey::share_causes(self, &mut analysis.alarms);
        analysis
    }

    fn survey(&self, deadline: Instant) -> Analysis {
        let codes = self.program.recorded_scripts().flat_map(|(.., script)| &script.functions);
        let codes: Vec<_> = codes.filter(|code| code.dialect == Dialect::App).collect();
        let survey = |code: &&_| {
            catch_unwind(AssertUnwindSafe(|| survey::survey(self, code, deadline))).unwrap_or_default()
        };
        let mut analysis = Analysis::default();
        for (code, (alarms, finished)) in codes.iter().zip(codes.par_iter().map(survey).collect::<Vec<_>>()) {
            analysis.alarms.extend(alarms);
            analysis.functions_analyzed.extend(finished.then_some(code.id));
        }
        analysis
    }
}

/// Parsing and lowering recurse as deep as a script nests.
fn on_large_stacks<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    static POOL: OnceLock<Option<rayon::ThreadPool>> = OnceLock::new();
    match POOL.get_or_init(|| {
        rayon::ThreadPoolBuilder::new().stack_size(foreclick_syntax::STACK_BYTES).build().ok()
    }) {
        Some(pool) => pool.install(work),
        None => work(),
    }
}
